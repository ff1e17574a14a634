//! The tables beside merc.

use crate::bench::{Bench, RUNS, Tool, geometric_mean, states_of, table};
use crate::measure::{Fallible, measure};
use std::fs;

impl Bench {
    pub fn minimize(&mut self) -> Fallible<()> {
        table(
            "Minimising beside merc",
            &[
                "input",
                "theory",
                "states left",
                "ccsp",
                "merc",
                "time of merc / ccsp",
            ],
        );
        let mut ratios = Vec::new();
        for (family, size) in [("queue.aut", 10), ("chain.aut", 500_000)] {
            let input = self.input(family, size)?;
            for theory in ["strong", "reactive"] {
                let (ours, states) = self.minimal(RUNS, Tool::Ccsp, theory, &input)?;
                let (theirs, expected) = self.minimal(RUNS, Tool::Merc, theory, &input)?;
                if states != expected {
                    return Err(
                        format!("{family} has {states} states, and {expected} by merc").into(),
                    );
                }
                let ratio = theirs.seconds / ours.seconds;
                println!(
                    "| `{family} {size}` | `{theory}` | {states} | {ours} | {theirs} | {ratio:.1} |"
                );
                let work = format!("`{family}` in `{theory}`");
                self.at_least(&format!("{work}, merc's time to ours"), ratio, 3.0);
                let memory = ours.megabytes / theirs.megabytes;
                self.at_most(&format!("{work}, memory to merc's"), memory, 1.5);
                ratios.push(ratio);
            }
        }
        let mean = geometric_mean(&ratios);
        println!("\nThe geometric mean of the ratios is {mean:.1}.");
        self.at_least("merc's time to ours, geometric mean", mean, 6.0);
        Ok(())
    }

    pub fn sizes(&mut self) -> Fallible<()> {
        table(
            "Minimal sizes beside merc",
            &[
                "left side of",
                "states",
                "strong: ccsp, merc",
                "branching: ccsp, merc",
            ],
        );
        for (family, size) in [
            ("reverse", 300),
            ("absorb", 300),
            ("timeouts", 300),
            ("nested", 300),
            ("menu", 200),
            ("stages", 100),
            ("watchdogs", 6),
            ("retries", 100),
            ("buffer", 10),
            ("pipeline", 10),
            ("queue.aut", 7),
            ("chain.aut", 3000),
        ] {
            let input = self.left_side(family, size)?;
            // merc has no time-outs, so for both tools the time-out becomes a visible action.
            let renamed = fs::read_to_string(&input)?.replace("\"t\"", "\"tick\"");
            fs::write(&input, renamed)?;
            print!("| `{family} {size}` | {} |", states_of(&input)?);
            for theory in ["strong", "reactive"] {
                let (_, ours) = self.minimal(1, Tool::Ccsp, theory, &input)?;
                let (_, theirs) = self.minimal(1, Tool::Merc, theory, &input)?;
                print!(" {ours}, {theirs} |");
                let what = format!("`{family}` in `{theory}`, states more or fewer than merc's");
                self.at_most(&what, ours.abs_diff(theirs) as f64, 0.0);
            }
            println!();
        }
        Ok(())
    }

    /// An `.aut` file for the left side of a family's theorem.
    fn left_side(&self, family: &str, size: usize) -> Fallible<String> {
        let input = self.input(family, size)?;
        if family.ends_with(".aut") {
            return Ok(input);
        }
        let text = fs::read_to_string(&input)?;
        let (_, goal) = text.split_once("theorem goal: ").ok_or("no theorem")?;
        let (left, _) = goal.split_once(" = ").ok_or("no equation")?;
        let system = self.scratch("left.aut");
        measure(
            1,
            &self.ccsp,
            &["lts", "--load", &input, left, "-o", &system],
        )?;
        Ok(system)
    }
}
