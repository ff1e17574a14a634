//! The `ccsp` command: arguments in, text and an exit code out.

mod arguments;
mod certificates;
mod check;
mod grade;
mod input;
mod proofs;
mod systems;

use crate::axioms::Axiom;
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::output::{complain, print, say, write_to};
use crate::session::{Override, Rigour, Settings};
use crate::term::isolated;
use crate::{lsp, report, terminal};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// Runs the `ccsp` command on this process's arguments, and exits.
pub fn main() -> ExitCode {
    let Arguments {
        command,
        table3,
        set,
        stats,
        limits,
    } = Arguments::parse();
    let settings = Settings {
        table3,
        ..Settings::new(limits.into(), Rigour::Certified)
    };
    // The process ends without freeing its terms one by one, which takes time after a large proof.
    isolated(|| {
        let outcome = run(command, &set, settings).unwrap_or_else(|error| {
            complain([&*error]);
            error.outcome
        });
        if stats {
            say(&report::statistics());
        }
        std::process::exit(outcome.exit_code().into())
    })
}

fn run(command: Option<Command>, set: &[String], mut settings: Settings) -> Fallible<Outcome> {
    let overrides = set
        .iter()
        .map(|it| Override::parse(it))
        .collect::<Fallible<Vec<_>>>()?;
    settings.overrides = overrides.leak();
    let Some(command) = command else {
        return terminal::run(settings);
    };
    match command {
        Command::Check(check) => return check::check(&check, settings),
        Command::Grade(grade) => return grade::grade(&grade, settings),
        Command::Prove(prove) => return proofs::prove(&prove, settings),
        Command::Simplify(simplify) => return proofs::simplify(&simplify, settings),
        Command::Verify { certificate } => return proofs::verify(&certificate, settings),
        Command::Equiv(equiv) => return systems::equiv(&equiv, settings),
        Command::Holds(holds) => return systems::holds(&holds, settings),
        Command::Lsp { .. } => return Ok(lsp::serve(settings)),
        Command::Lts(lts) => systems::lts(&lts, settings)?,
        Command::Minimize(minimize) => systems::minimize(&minimize, settings)?,
        Command::Axioms { name: None, theory } => print(&report::axioms(theory.theory))?,
        Command::Axioms {
            name: Some(name), ..
        } => print(&axiom_named(&name)?)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ccsp", &mut script);
            write_to(None, |out| out.write_all(&script))?;
        }
    }
    Ok(Outcome::Success)
}

/// The axiom with this name in full. `aci` stands for the four laws of choice.
fn axiom_named(name: &str) -> Fallible<String> {
    if name == "aci" {
        let laws = Axiom::TABLE_3.into_iter().filter(|axiom| axiom.is_choice());
        return Ok(laws.map(report::axiom_in_full).collect());
    }
    let Some(axiom) = Axiom::named(name) else {
        let advice = did_you_mean(name, Axiom::all().map(|axiom| axiom.to_string()));
        return Err(Diagnostic::unreadable(format!("there is no axiom `{name}`")).notes(advice));
    };
    Ok(report::axiom_in_full(axiom))
}
