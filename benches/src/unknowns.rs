//! The table of theorems for every N, and of expanding a large family.

use crate::bench::{Bench, table};
use crate::measure::{Fallible, Run, measure};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// The release that expanding is compared with.
const RELEASE: &str = "33c4eb1";
const TURNS: usize = 5;

const LONG_ROW: &str = "
proc Link(x, y) = hide{mid}(rename{out->mid}(x) ||{mid} rename{in->mid}(y));
proc Cell = in.out.Cell;
proc Row(n) = [n = 0] Cell + [n > 0] Link(Cell, Row(n - 1));
proc Buf(free, full) = [free > 0] in.Buf(free - 1, full + 1) + [full > 0] out.Buf(free + 1, full - 1);
theorem one_more: forall{f in Nat, k in Nat} Link(Cell, Buf(f, k)) = Buf(f + 1, k) if f + k > 0 by bisim;
theorem buffer: forall{n in Nat} Row(n) = Buf(n + 1, 0) by auto;
theorem long_row: Row(10000) = Buf(10001, 0) by buffer;
";

fn succeed(command: &mut Command) -> Fallible<()> {
    if command.status()?.success() {
        Ok(())
    } else {
        Err(format!("{command:?} fails").into())
    }
}

fn median(mut runs: Vec<Run>) -> Run {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}

impl Bench {
    pub fn families(&mut self) -> Fallible<()> {
        let release = self.earlier_release()?;
        table("Families", &["work", "ccsp"]);
        let cases = self.in_repository("tests/cases/families.proof");
        let run = measure(TURNS, &self.ccsp, &["check", &cases])?;
        println!("| `families.proof`, all by `auto` and certified | {run} |");
        self.at_most("families.proof, seconds", run.seconds, 2.0);

        let row = self.scratch("row.proof");
        fs::write(&row, LONG_ROW)?;
        let run = measure(TURNS, &self.ccsp, &["check", "--no-certify", &row])?;
        println!(
            "| prove the buffer for every n, and cite it for `Row(10000)`, with `--no-certify` | {run} |"
        );
        self.at_most("the long row, seconds", run.seconds, 0.1);

        let model = self.in_repository("tests/cases/commit.proof");
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..TURNS {
            ours.push(measure(1, &self.ccsp, &["check", &model])?);
            theirs.push(measure(1, &release, &["check", &model])?);
        }
        let (ours, theirs) = (median(ours), median(theirs));
        let speed = theirs.seconds / ours.seconds;
        println!("| `commit.proof` | {ours} |");
        println!("| the same in release {RELEASE} | {theirs}, which is {speed:.1} times as long |");
        self.at_least("commit.proof, times as fast as the release", speed, 4.0);
        self.at_most("commit.proof, megabytes", ours.megabytes, theirs.megabytes);
        Ok(())
    }

    /// Builds the release from the history, unless that has been done.
    fn earlier_release(&self) -> Fallible<PathBuf> {
        let folder = PathBuf::from(self.in_repository(&format!("target/release-{RELEASE}")));
        let program = folder.join("target/release/ccsp");
        if program.exists() {
            return Ok(program);
        }
        let archive = self.scratch("release.tar");
        fs::create_dir_all(&folder)?;
        let root = self.in_repository(".");
        succeed(Command::new("git").args(["-C", &root, "archive", "-o", &archive, RELEASE]))?;
        succeed(
            Command::new("tar")
                .args(["-xf", &archive])
                .current_dir(&folder),
        )?;
        let build = [
            "build",
            "--release",
            "--locked",
            "--quiet",
            "--target-dir",
            "target",
        ];
        succeed(Command::new(env!("CARGO")).args(build).current_dir(&folder))?;
        Ok(program)
    }
}
