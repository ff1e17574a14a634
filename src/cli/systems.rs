//! `equiv`, `holds`, `lts` and `minimize`: the semantic checker on its own.

use super::arguments::{
    self, ComparisonFormat, Equiv, Holds, Minimize, OutputFlag, Reading, SystemFormat,
    VerdictFormat,
};
use super::input;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::output::{complain, print, write_to};
use crate::query::Portrait;
use crate::report;
use crate::semantics::{Lts, Relation};
use crate::session::Settings;
use crate::support::limits::Limits;
use crate::term::Names;
use crate::theory::Theory;

pub fn equiv(equiv: &Equiv, settings: Settings) -> Fallible<Outcome> {
    let format = equiv.output.format(equiv.format, ComparisonFormat::Text)?;
    let mut page = None;
    for argument in [&equiv.left, &equiv.right].into_iter().chain(&equiv.env) {
        input::add_argument(argument);
    }
    let difference = equiv.reading.ask("comparing", settings, |inquiry| {
        let environment = input::actions("env", equiv.env.as_ref(), &mut inquiry.scope)?;
        let relation = Relation {
            theory: equiv.theory.theory,
            rooted: !equiv.unrooted,
            environment,
        };
        let sides = [input::process(&equiv.left)?, input::process(&equiv.right)?];
        if format != ComparisonFormat::Html {
            return inquiry.compare(&sides, relation);
        }
        let contest = inquiry.contest(&sides, relation)?;
        page = Some(report::game(&contest));
        Ok(contest.difference)
    });
    let text = match format {
        ComparisonFormat::Json => Some(report::comparison_json(&difference)),
        ComparisonFormat::Text => difference
            .as_ref()
            .ok()
            .map(|difference| report::comparison(difference.as_ref())),
        ComparisonFormat::Html => page,
    };
    if let Some(text) = text {
        write_to(equiv.output.output.as_deref(), |out| {
            out.write_all(text.as_bytes())
        })?;
    }
    Ok(if difference?.is_none() {
        Outcome::Success
    } else {
        Outcome::Failed
    })
}

pub fn holds(holds: &Holds, settings: Settings) -> Fallible<Outcome> {
    let evaluation = holds.reading.ask("checking", settings, |inquiry| {
        let formula = input::text("formula", &holds.formula)?;
        let environment = input::actions("env", holds.env.as_ref(), &mut inquiry.scope)?;
        inquiry.holds(input::process(&holds.process)?, &formula, environment)
    });
    match (holds.format, &evaluation) {
        (VerdictFormat::Json, _) => print(&report::evaluation_json(&evaluation))?,
        (VerdictFormat::Text, Ok(evaluation)) => print(&report::evaluation(evaluation))?,
        (VerdictFormat::Text, Err(_)) => {}
    }
    Ok(if evaluation?.holds {
        Outcome::Success
    } else {
        Outcome::Failed
    })
}

/// A system to be written, with the names of its states if the format shows those.
#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
enum Shown {
    Bare(Lts),
    Named(Portrait),
}

fn shows_names(format: SystemFormat) -> bool {
    !matches!(format, SystemFormat::Aut | SystemFormat::Term)
}

pub fn lts(command: &arguments::Lts, settings: Settings) -> Fallible<()> {
    let format = command.output.format(command.format, SystemFormat::Aut)?;
    let system = command.reading.ask("exploring", settings, |inquiry| {
        let alphabet = input::actions("alphabet", command.alphabet.as_ref(), &mut inquiry.scope)?;
        let process = input::process(&command.process)?;
        match command.encode {
            Some(_) => inquiry.encoded(process, alphabet).map(Shown::Bare),
            None if shows_names(format) => inquiry.portrait(process, None).map(Shown::Named),
            None => inquiry.lts(process).map(Shown::Bare),
        }
    })?;
    write(
        system,
        format,
        &command.reading,
        &command.output,
        settings.limits,
    )
}

pub fn minimize(command: &Minimize, settings: Settings) -> Fallible<()> {
    let format = command.output.format(command.format, SystemFormat::Aut)?;
    let theory = command.theory.theory;
    let system = command.reading.ask("minimising", settings, |inquiry| {
        let process = input::process(&command.process)?;
        if shows_names(format) {
            inquiry.portrait(process, Some(theory)).map(Shown::Named)
        } else {
            inquiry.minimize(process, theory).map(Shown::Bare)
        }
    })?;
    write(
        system,
        format,
        &command.reading,
        &command.output,
        settings.limits,
    )
}

fn write(
    system: Shown,
    format: SystemFormat,
    reading: &Reading,
    output: &OutputFlag,
    limits: Limits,
) -> Fallible<()> {
    let path = output.output.as_deref();
    let print = |text: String| write_to(path, |out| out.write_all(text.as_bytes()));
    let portrait = match system {
        Shown::Bare(lts) if format == SystemFormat::Aut => {
            let dialect = reading.dialect()?;
            complain(&dialect.check(&lts)?);
            return write_to(path, |out| dialect.write(&lts, out));
        }
        Shown::Bare(lts) if format == SystemFormat::Term => {
            return print(report::as_term(&lts, &limits)? + "\n");
        }
        Shown::Bare(lts) => Portrait::new(&lts, 0, &[], &Names::default()),
        Shown::Named(portrait) => portrait,
    };
    let draw = match format {
        SystemFormat::Dot => return write_to(path, |out| report::dot(&portrait, out)),
        SystemFormat::Html => {
            return print(report::simulator(&portrait)?);
        }
        SystemFormat::Tikz => report::tikz,
        _ => report::svg,
    };
    let picture = portrait.picture(Theory::default(), &limits);
    let instead = match &picture {
        None => Some("is only a note".to_owned()),
        Some(picture) => picture
            .quotient_by
            .map(|theory| format!("shows its quotient in `{theory}`")),
    };
    if let Some(instead) = instead {
        let warning = Diagnostic::warning(format!(
            "the system is too large to draw, so the picture {instead}"
        ));
        complain([&*warning.note("`--format dot` has no such limit")]);
    }
    print(draw(&portrait, picture.as_ref()))
}
