//! Timing whole processes.

use std::ffi::OsStr;
use std::io::{Read, Seek};
use std::process::Command;
use std::time::Instant;
use wait4::Wait4;

pub type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
    pub work: Work,
}

/// What `--stats` has counted. Without that flag it is all zero.
#[derive(Default)]
pub struct Work {
    pub steps: f64,
    pub terms: f64,
    pub nodes: f64,
}

impl Work {
    fn read(report: &str) -> Fallible<Work> {
        let Some(line) = report.lines().find(|line| line.starts_with("work: ")) else {
            return Ok(Work::default());
        };
        let counts: Vec<f64> = line
            .split(' ')
            .filter_map(|word| word.parse().ok())
            .collect();
        match counts[..] {
            [steps, terms, nodes] => Ok(Work {
                steps,
                terms,
                nodes,
            }),
            _ => Err(format!("cannot read `{line}`").into()),
        }
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// Runs a command, and writes its seconds and megabytes to standard error.
///
/// A child's peak memory is never reported as less than its parent's, so this is a process of its
/// own.
pub fn launch(program: &str, arguments: &[&str]) -> Fallible<()> {
    let started = Instant::now();
    let usage = Command::new(program).args(arguments).spawn()?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    if !usage.status.success() {
        return Err(format!("{program} {arguments:?} ended with {}", usage.status).into());
    }
    eprint!("\n{seconds} {}", usage.rusage.maxrss as f64 / 1e6);
    Ok(())
}

/// The run with the median time. A command that fails is an error, so no wrong answer is ever
/// timed.
pub fn measure(runs: usize, program: impl AsRef<OsStr>, arguments: &[&str]) -> Fallible<Run> {
    let mut all = Vec::new();
    for _ in 0..runs {
        let mut file = tempfile::tempfile()?;
        let mut output = String::new();
        let launched = Command::new(std::env::current_exe()?)
            .arg("launch")
            .arg(&program)
            .args(arguments)
            .stdout(file.try_clone()?)
            .output()?;
        let report = String::from_utf8(launched.stderr)?;
        if !launched.status.success() {
            return Err(report.into());
        }
        let (seconds, megabytes) = report
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .ok_or("no figures")?;
        file.rewind()?;
        file.read_to_string(&mut output)?;
        all.push(Run {
            seconds: seconds.parse()?,
            megabytes: megabytes.parse()?,
            output,
            work: Work::read(&report)?,
        });
    }
    all.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(all.swap_remove(runs / 2))
}
