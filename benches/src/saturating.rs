//! The tables of equality saturation.

use crate::bench::{Bench, RUNS, geometric_mean, table};
use crate::measure::{Fallible, Run, measure};
use crate::{families, peers};
use std::fs;

/// These runs are short, so their times vary more.
const SHORT_RUNS: usize = 7;

impl Bench {
    pub fn saturate(&mut self) -> Fallible<()> {
        table(
            "Saturation beside Maude",
            &[
                "family",
                "ccsp",
                "nodes in e-graphs",
                "Maude",
                "time of ccsp / Maude",
                "memory of ccsp / Maude",
            ],
        );
        let mut ratios = Vec::new();
        for (family, size) in families::SATURATED {
            let (time, memory) = self.beside_maude(family, family, size)?;
            self.at_most(&format!("`{family}`, time to Maude's"), time, 1.0);
            self.at_most(&format!("`{family}`, memory to Maude's"), memory, 2.0);
            ratios.push(time);
        }
        let (time, _) = self.beside_maude("cited", "hidden", 100_000)?;
        self.at_most("`cited`, time to Maude's for `hidden`", time, 4.0);
        let mean = geometric_mean(&ratios);
        println!(
            "\nOver the first nine rows, the geometric mean of the times' ratios is {mean:.2}."
        );
        self.at_most("time to Maude's, geometric mean", mean, 0.33);
        Ok(())
    }

    /// Prints one row, and returns the ratios of our time and our memory to Maude's.
    fn beside_maude(&self, family: &str, for_maude: &str, size: usize) -> Fallible<(f64, f64)> {
        let (ours, _) = self.check(SHORT_RUNS, family, size, &["--no-certify"])?;
        let theirs = self.maude(for_maude, size)?;
        let time = ours.seconds / theirs.seconds;
        let memory = ours.megabytes / theirs.megabytes;
        let nodes = ours.work.nodes;
        println!("| `{family} {size}` | {ours} | {nodes} | {theirs} | {time:.2} | {memory:.2} |");
        Ok((time, memory))
    }

    fn maude(&self, family: &str, size: usize) -> Fallible<Run> {
        let program = self.scratch("peer.maude");
        fs::write(&program, peers::maude(family, size))?;
        // Maude recurses as deep as its terms are.
        let script = "ulimit -s unlimited; exec maude -no-banner -no-advise \"$0\"";
        let run = measure(SHORT_RUNS, "sh", &["-c", script, &program])
            .map_err(|error| format!("{error}; is Maude installed?"))?;
        if !run.output.contains("result Bool: true") {
            return Err(format!("Maude does not find {family} true: {}", run.output).into());
        }
        Ok(run)
    }

    pub fn egg(&mut self) -> Fallible<()> {
        table(
            "The e-graph alone",
            &["family", "ccsp", "nodes in e-graphs"],
        );
        for (family, _) in families::SATURATED {
            let size = if family == "shuffle" { 6 } else { 10_000 };
            let (run, _) = self.check(RUNS, family, size, &["--no-certify", "--engine", "egg"])?;
            if run.work.nodes == 0.0 {
                return Err(format!("{family} was proved without an e-graph").into());
            }
            println!("| `{family} {size}` | {run} | {} |", run.work.nodes);
            self.at_most(&format!("`{family}` in egg, seconds"), run.seconds, 3.0);
        }
        Ok(())
    }
}
