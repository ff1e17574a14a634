//! How the work grows with the size.

use crate::bench::{Bench, Tool, table};
use crate::measure::Fallible;

/// Each family, its two sizes, and what its size is counted in.
const ROWS: [(&str, [usize; 2], &str); 20] = [
    ("reverse", [100_000, 1_000_000], "symbols"),
    ("absorb", [100_000, 1_000_000], "symbols"),
    ("timeouts", [100_000, 1_000_000], "symbols"),
    ("nested", [50_000, 500_000], "symbols"),
    ("hidden", [20_000, 200_000], "symbols"),
    ("blocked", [20_000, 200_000], "symbols"),
    ("renamed", [20_000, 200_000], "symbols"),
    ("plunged", [20_000, 200_000], "symbols"),
    ("shuffle", [7, 9], "transitions"),
    ("cited", [10_000, 100_000], "symbols"),
    ("lemmas", [2000, 20_000], "theorems"),
    ("menu", [2000, 20_000], "symbols"),
    ("stages", [1000, 10_000], "symbols"),
    ("watchdogs", [8, 11], "transitions of the smaller side"),
    ("retries", [1000, 10_000], "symbols"),
    ("buffer", [100, 316], "transitions of all parts"),
    ("pipeline", [64, 202], "transitions of all parts"),
    ("scheduler", [6, 9], "transitions"),
    ("queue.aut", [8, 10], "transitions"),
    ("chain.aut", [200_000, 2_000_000], "transitions"),
];

fn size(family: &str, n: usize) -> f64 {
    let n = n as f64;
    match family {
        "shuffle" => 3f64.powf(n) * n,
        "watchdogs" => 2f64.powf(n) * n,
        "scheduler" => 2f64.powf(n) * n * (n + 1.0),
        "buffer" | "pipeline" => n * n,
        "queue.aut" => 4f64.powf(n) * (n + 7.0),
        _ => n,
    }
}

struct Figures {
    /// All that `--stats` counts, and the inferences.
    count: f64,
    seconds: f64,
    megabytes: f64,
}

impl Bench {
    /// The target is for the count, since that is the same in every run. Sizes that are not exactly
    /// tenfold are scaled to that.
    pub fn growth(&mut self) -> Fallible<()> {
        table(
            "Growth for ten times the size",
            &[
                "family",
                "sizes",
                "size counted in",
                "count",
                "time",
                "memory",
            ],
        );
        for (family, [few, many], unit) in ROWS {
            let small = self.figures(family, few)?;
            let large = self.figures(family, many)?;
            let exponent = 1.0 / (size(family, many) / size(family, few)).log10();
            let count = (large.count / small.count).powf(exponent);
            let time = (large.seconds / small.seconds).powf(exponent);
            let memory = (large.megabytes / small.megabytes).powf(exponent);
            println!(
                "| `{family}` | {few} to {many} | {unit} | {count:.1} | {time:.1} | {memory:.1} |"
            );
            self.at_most(&format!("`{family}`, growth of the count"), count, 15.0);
        }
        Ok(())
    }

    fn figures(&self, family: &str, size: usize) -> Fallible<Figures> {
        let (run, inferences) = if family.ends_with(".aut") {
            let (run, _) = self.minimal(1, Tool::Ccsp, "reactive", &self.input(family, size)?)?;
            (run, 0.0)
        } else {
            self.check(1, family, size, &["--no-certify"])?
        };
        Ok(Figures {
            count: run.work.steps + run.work.terms + run.work.nodes + inferences,
            seconds: run.seconds,
            megabytes: run.megabytes,
        })
    }
}
