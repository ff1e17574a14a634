//! What all tables share: the binary, its inputs, and the count of targets.

use crate::families;
use crate::measure::{Fallible, Run, measure};
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const RUNS: usize = 3;

pub enum Tool {
    Ccsp,
    Merc,
}

pub struct Bench {
    root: PathBuf,
    pub ccsp: PathBuf,
    scratch: tempfile::TempDir,
    pub targets: usize,
    /// The targets that were missed, in words.
    pub missed: Vec<String>,
}

pub fn table(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios
        .iter()
        .product::<f64>()
        .powf(1.0 / ratios.len() as f64)
}

/// The number of states that an `.aut` file's header gives.
pub fn states_of(path: &str) -> Fallible<usize> {
    let mut header = String::new();
    BufReader::new(File::open(path)?).read_line(&mut header)?;
    let (_, last) = header.rsplit_once(',').ok_or("no header")?;
    Ok(last.trim().trim_end_matches(')').parse()?)
}

impl Bench {
    pub fn new() -> Fallible<Bench> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let target = root.join("target");
        let build = Command::new(env!("CARGO"))
            .args(["build", "--release", "--quiet", "--target-dir"])
            .arg(&target)
            .current_dir(&root)
            .status()?;
        if !build.success() {
            return Err("ccsp does not build".into());
        }
        Ok(Bench {
            ccsp: target.join("release/ccsp"),
            root,
            scratch: tempfile::tempdir()?,
            targets: 0,
            missed: Vec::new(),
        })
    }

    pub fn at_most(&mut self, what: &str, figure: f64, target: f64) {
        self.targets += 1;
        if figure > target {
            self.missed
                .push(format!("{what}: {figure:.3}, above {target}"));
        }
    }

    pub fn at_least(&mut self, what: &str, figure: f64, target: f64) {
        self.targets += 1;
        if figure < target {
            self.missed
                .push(format!("{what}: {figure:.3}, below {target}"));
        }
    }

    pub fn within(&mut self, work: &str, run: &Run, seconds: f64, megabytes: f64) {
        self.at_most(&format!("{work}, seconds"), run.seconds, seconds);
        self.at_most(&format!("{work}, megabytes"), run.megabytes, megabytes);
    }

    pub fn in_repository(&self, path: &str) -> String {
        self.root.join(path).display().to_string()
    }

    pub fn scratch(&self, name: &str) -> String {
        self.scratch.path().join(name).display().to_string()
    }

    pub fn input(&self, family: &str, size: usize) -> Fallible<String> {
        let path = self.scratch(&format!("{size}-{family}"));
        let mut file = BufWriter::new(File::create(&path)?);
        families::write(family, size, &mut file)?;
        file.flush()?;
        Ok(path)
    }

    /// Checks a family's theorem, and returns the number of its inferences too.
    pub fn check(
        &self,
        runs: usize,
        family: &str,
        size: usize,
        flags: &[&str],
    ) -> Fallible<(Run, f64)> {
        let input = self.input(family, size)?;
        let arguments = [&["check", &input, "--stats", "--format", "json"], flags].concat();
        let run = measure(runs, &self.ccsp, &arguments)?;
        let report: serde_json::Value = serde_json::from_str(&run.output)?;
        let results = report["results"].as_array().ok_or("no results")?;
        let result = results.last().ok_or("no result")?;
        if !flags.contains(&"--no-certify") && result["certified"] != "exact" {
            return Err(format!("{family} {size} is not certified").into());
        }
        let inferences = result["steps"].as_f64().ok_or("no count of steps")?;
        Ok((run, inferences))
    }

    /// Minimises a file, and returns the number of states too.
    pub fn minimal(
        &self,
        runs: usize,
        tool: Tool,
        theory: &str,
        input: &str,
    ) -> Fallible<(Run, usize)> {
        let output = self.scratch("minimal.aut");
        let run = match tool {
            Tool::Merc => {
                let arguments = ["merc", theory, input, &output];
                measure(runs, std::env::current_exe()?, &arguments)?
            }
            Tool::Ccsp => {
                let arguments = [
                    "minimize", input, "--theory", theory, "-o", &output, "--stats",
                ];
                measure(runs, &self.ccsp, &arguments)?
            }
        };
        Ok((run, states_of(&output)?))
    }
}
