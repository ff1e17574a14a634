//! Measures `ccsp` beside its peers, and prints the tables of docs/performance.md.
//!
//! Each table also checks our own targets for its figures. A missed target is named at the end, and
//! makes the run fail.
//!
//! With the names of some sections it runs only those. `family NAME N` prints one input.

mod bench;
mod editing;
mod families;
mod growth;
mod measure;
mod minimising;
mod peers;
mod proving;
mod rechecking;
mod saturating;
mod unknowns;

use bench::Bench;
use measure::Fallible;
use std::io::BufWriter;
use std::process::ExitCode;

type Section = fn(&mut Bench) -> Fallible<()>;

const SECTIONS: [(&str, Section); 11] = [
    ("everyday", Bench::everyday),
    ("saturate", Bench::saturate),
    ("egg", Bench::egg),
    ("minimize", Bench::minimize),
    ("auto", Bench::auto),
    ("models", Bench::models),
    ("families", Bench::families),
    ("recheck", Bench::recheck),
    ("editor", Bench::editor),
    ("growth", Bench::growth),
    ("sizes", Bench::sizes),
];

fn main() -> Fallible<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["family", name, size] => {
            families::write(name, size.parse()?, &mut BufWriter::new(std::io::stdout()))?
        }
        ["merc", theory, input, output] => peers::merc(theory, input, output)?,
        ["launch", program, ref arguments @ ..] => measure::launch(program, arguments)?,
        ref chosen => return run_sections(chosen),
    }
    Ok(ExitCode::SUCCESS)
}

fn run_sections(chosen: &[&str]) -> Fallible<ExitCode> {
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        return Err(format!(
            "there is no section {unknown}; there are {}",
            names.join(", ")
        )
        .into());
    }
    let mut bench = Bench::new()?;
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.contains(&name) {
            section(&mut bench)?;
        }
    }
    let met = bench.targets - bench.missed.len();
    println!("\nTargets met: {met} of {}.", bench.targets);
    for miss in &bench.missed {
        println!("Missed: {miss}.");
    }
    Ok(if bench.missed.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
