//! The checker in `soundness/`, beside `ccsp verify`.

use crate::bench::{Bench, RUNS, table};
use crate::measure::{Fallible, Run, measure};
use std::fs;

impl Bench {
    pub fn recheck(&mut self) -> Fallible<()> {
        let package = self.in_repository("soundness");
        measure(1, "lake", &["--dir", &package, "clean"])
            .map_err(|error| format!("{error}; is Lean installed?"))?;
        let build = measure(1, "lake", &["--dir", &package, "build"])?;
        let checker = format!("{package}/.lake/build/bin/ccsp-recheck");
        table(
            "Rechecking in Lean",
            &["work", "Lean", "`ccsp verify`", "time of Lean / `verify`"],
        );
        println!("| `lake build` from clean | {build} | | |");
        self.at_most("`lake build`, seconds", build.seconds, 900.0);

        let library = self.certificates(&self.in_repository("proofs"), "library")?;
        let paths: Vec<&str> = library.iter().map(String::as_str).collect();
        let run = measure(RUNS, &checker, &paths)?;
        println!("| all {} theorems of `proofs/` | {run} | | |", paths.len());
        self.at_most("rechecking the library, seconds", run.seconds, 60.0);

        // The two sizes of each family give about 100,000 steps and ten times as many.
        for (family, [few, many]) in [
            ("hidden", [12_500, 125_000]),
            ("retries", [14_000, 140_000]),
        ] {
            let small = self.beside_verify(&checker, family, few)?;
            let large = self.beside_verify(&checker, family, many)?;
            self.at_most(
                &format!("rechecking `{family}`, megabytes"),
                small.megabytes,
                2000.0,
            );
            self.at_most(
                &format!("rechecking `{family}`, growth of the time"),
                large.seconds / small.seconds,
                15.0,
            );
        }
        self.beside_verify(&checker, "watchdogs", 8)?;
        Ok(())
    }

    /// The paths of the certificates that `ccsp` writes for a file or a folder.
    fn certificates(&self, input: &str, name: &str) -> Fallible<Vec<String>> {
        let folder = self.scratch(&format!("certificates-{name}"));
        measure(
            1,
            &self.ccsp,
            &["check", "--no-certify", "--certificates", &folder, input],
        )?;
        let mut paths = Vec::new();
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path().display().to_string());
        }
        Ok(paths)
    }

    /// Prints one row, and returns the run of the checker.
    fn beside_verify(&mut self, checker: &str, family: &str, size: usize) -> Fallible<Run> {
        let paths = self.certificates(&self.input(family, size)?, &format!("{family}-{size}"))?;
        let path = paths.first().ok_or("no certificate")?;
        let lean = measure(1, checker, &[path])?;
        let verify = measure(RUNS, &self.ccsp, &["verify", path])?;
        let (_, steps) = lean.output.rsplit_once("steps: ").ok_or("no steps")?;
        let ratio = lean.seconds / verify.seconds;
        println!(
            "| `{family} {size}`, {} steps | {lean} | {verify} | {ratio:.1} |",
            steps.trim()
        );
        self.at_most(
            &format!("rechecking `{family} {size}`, time to `verify`'s"),
            ratio,
            20.0,
        );
        Ok(lean)
    }
}
