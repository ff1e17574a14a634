//! The tables of checking and finding proofs.

use crate::bench::{Bench, RUNS, table};
use crate::measure::{Fallible, Run, measure};
use std::fs;

impl Bench {
    pub fn everyday(&mut self) -> Fallible<()> {
        let one = self.scratch("one.proof");
        fs::write(&one, "theorem one: a.tau.b = a.b by branching;")?;
        let class = self.scratch("class");
        fs::create_dir_all(&class)?;
        let kinds = ["complete-7", "typo-2", "restated-0", "automation-0"];
        for (student, kind) in (0..300).zip(kinds.iter().cycle()) {
            let submission = self.in_repository(&format!("tests/cases/grading/{kind}.proof"));
            fs::copy(submission, format!("{class}/{student}.proof"))?;
        }
        let library = self.in_repository("proofs");
        let peterson = self.in_repository("proofs/peterson.proof");
        let laws = self.branching_laws()?;
        let sheet = self.in_repository("tests/cases/grading/sheet.proof");

        table("Everyday work", &["work", "ccsp"]);
        let mut row = |work: &str, runs, arguments: &[&str], seconds| -> Fallible<()> {
            let run = measure(runs, &self.ccsp, arguments)?;
            println!("| {work} | {run} |");
            self.at_most(&format!("{work}, seconds"), run.seconds, seconds);
            Ok(())
        };
        row("start, and check one theorem", 21, &["check", &one], 0.01)?;
        row("`check proofs`", 5, &["check", &library], 1.0)?;
        row(
            "`check proofs/peterson.proof`",
            5,
            &["check", &peterson],
            1.0,
        )?;
        row(
            "prove or refute the 260 open equations of `branching-laws.tsv`",
            RUNS,
            &["check", &laws],
            10.0,
        )?;
        row(
            "`grade` 300 submissions",
            RUNS,
            &["grade", &sheet, &class],
            10.0,
        )
    }

    /// A folder with a file for each row of the table, so that no proof can cite another.
    fn branching_laws(&self) -> Fallible<String> {
        let folder = self.scratch("laws");
        fs::create_dir_all(&folder)?;
        let table = fs::read_to_string(self.in_repository("tests/cases/branching-laws.tsv"))?;
        for (number, row) in table.lines().enumerate().skip(1) {
            let [left, right, verdict] = row.split('\t').collect::<Vec<_>>()[..] else {
                return Err(format!("not a row of the table: {row}").into());
            };
            // Of the plausible rows, just those with `psi` are false.
            let item = if verdict == "false" || (verdict == "plausible" && left.contains("psi")) {
                format!("refute it: {left} = {right};")
            } else {
                format!("theorem it: {left} = {right} by auto;")
            };
            fs::write(format!("{folder}/{number}.proof"), item)?;
        }
        Ok(folder)
    }

    pub fn auto(&mut self) -> Fallible<()> {
        table("Proving and certifying", &["work", "ccsp", "inferences"]);
        for (family, size) in [
            ("menu", 200),
            ("stages", 1000),
            ("watchdogs", 8),
            ("retries", 10_000),
            ("buffer", 14),
            ("pipeline", 64),
        ] {
            let (run, inferences) = self.check(RUNS, family, size, &[])?;
            let work = format!("`{family} {size}`");
            println!("| {work} | {run} | {inferences} |");
            self.within(&work, &run, 5.0, 2000.0);
        }
        let input = self.input("watchdogs", 12)?;
        let left = self.scratch("left.aut");
        let right = self.scratch("right.aut");
        for (side, file) in [("Left", &left), ("Right", &right)] {
            measure(1, &self.ccsp, &["lts", "--load", &input, side, "-o", file])?;
        }
        for (form, arguments) in [
            ("terms", vec!["equiv", "--load", &input, "Left", "Right"]),
            ("`.aut` files", vec!["equiv", &left, &right]),
        ] {
            let run = measure(RUNS, &self.ccsp, &arguments)?;
            let work = format!("`equiv` of `watchdogs 12`, as {form}");
            println!("| {work} | {run} | |");
            self.within(&work, &run, 10.0, 2000.0);
        }
        Ok(())
    }

    pub fn models(&mut self) -> Fallible<()> {
        table("Proofs of models", &["work", "ccsp"]);
        for (family, size, runs, flag, seconds) in [
            ("buffer", 200, RUNS, None, 5.0),
            ("leader", 5, RUNS, None, 0.5),
            ("scheduler", 14, 1, None, 30.0),
            ("lemmas", 20_000, RUNS, Some("--no-certify"), 3.0),
        ] {
            let (run, _) = self.check(runs, family, size, flag.as_slice())?;
            let mut work = format!("`{family} {size}`");
            if let Some(flag) = flag {
                work += &format!(", with `{flag}`");
            }
            println!("| {work} | {run} |");
            self.within(&work, &run, seconds, 4000.0);
        }
        self.printed_scheduler()?;

        let (run, small) = self.printed_system(500)?;
        let (_, large) = self.printed_system(5000)?;
        println!(
            "| `prove` for `system 500` | {run}; prints {small:.2} MB, and {large:.2} MB at 5000 |"
        );
        self.at_most("the proof of `system 500`, megabytes", small, 2.0);
        self.at_most("its growth for ten times the size", large / small, 15.0);
        Ok(())
    }

    /// A printed proof should not be much harder to check than it was to find.
    fn printed_scheduler(&mut self) -> Fallible<()> {
        let model = self.input("scheduler", 8)?;
        let text = fs::read_to_string(&model)?;
        let (definitions, _) = text.split_once("theorem").ok_or("no theorem")?;
        fs::write(&model, definitions)?;
        let printed = self.scratch("printed.proof");
        let claim = "Scheduler = Spec(0, {})";
        let found = measure(
            RUNS,
            &self.ccsp,
            &["prove", "--load", &model, claim, "-o", &printed],
        )?;
        let checked = measure(RUNS, &self.ccsp, &["check", &printed])?;
        println!("| `prove` for `scheduler 8` | {found} |");
        println!("| `check` of what that prints | {checked} |");
        let ratio = checked.seconds / found.seconds;
        self.at_most("checking a proof, to finding it", ratio, 2.0);
        Ok(())
    }

    /// Also returns the megabytes of the printed proof.
    fn printed_system(&self, states: usize) -> Fallible<(Run, f64)> {
        let claim = format!("@{}", self.input("system", states)?);
        let printed = self.scratch("printed.proof");
        let run = measure(1, &self.ccsp, &["prove", &claim, "-o", &printed])?;
        Ok((run, fs::metadata(&printed)?.len() as f64 / 1e6))
    }
}
