//! The answers to single questions, as text and as JSON.

use super::printable;
use crate::axioms::BEYOND;
use crate::diagnostic::Fallible;
use crate::judge::{Evaluation, Refutation};
use crate::query::{Answer, Verified};
use crate::semantics::Lts;
use crate::support::limits::{Limit, Limits};
use crate::term::{Names, Notation, Printer};
use crate::theory::Theory;
use crate::write::abbreviate;
use serde_json::json;
use std::fmt::Write;

/// The proof as a `.proof` file, or why the equation is false. The theory is named unless it is the
/// default.
pub fn answer(answer: &Answer) -> Result<Option<String>, Limit> {
    if let Some(script) = answer.script()? {
        return script.to_text().map(Some);
    }
    let place = if answer.theory == Theory::default() {
        String::new()
    } else {
        format!(" in {}", answer.theory)
    };
    let verdict = format!(
        "false{place}: {}",
        answer.scope.names.equation(answer.equation)
    );
    Ok(answer
        .refutation
        .as_ref()
        .map(|why| refutation(&verdict, why)))
}

/// A verdict, and under it the reason.
fn refutation(verdict: &str, why: &Refutation) -> String {
    let mut text = format!("{verdict}\n");
    for line in why.notes.iter().flat_map(|note| note.lines()) {
        _ = writeln!(text, "  {line}");
    }
    printable(&text)
}

/// The answer of `ccsp equiv`.
pub fn comparison(difference: Option<&Refutation>) -> String {
    match difference {
        Some(why) => refutation("not equivalent", why),
        None => "equivalent\n".into(),
    }
}

/// The answer of `ccsp equiv` as JSON. After an error, `equivalent` is null.
pub fn comparison_json(difference: &Fallible<Option<Refutation>>) -> String {
    let (equivalent, formula, message) = match difference {
        Ok(None) => (Some(true), None, None),
        Ok(Some(why)) => (
            Some(false),
            why.formula.as_ref(),
            Some(why.notes.join("\n")),
        ),
        Err(error) => (None, None, Some(error.full_message())),
    };
    let object = json!({
        "version": 1,
        "equivalent": equivalent,
        "formula": formula,
        "message": message,
    });
    format!("{object}\n")
}

/// The answer of `ccsp holds`.
pub fn evaluation(evaluation: &Evaluation) -> String {
    let mut text = String::from(if evaluation.holds {
        "holds\n"
    } else {
        "does not hold\n"
    });
    for note in evaluation.get_notes() {
        _ = writeln!(text, "  {note}");
    }
    printable(&text)
}

/// The answer of `ccsp holds` as JSON. After an error, `holds` is null.
pub fn evaluation_json(evaluation: &Fallible<Evaluation>) -> String {
    let known = evaluation.as_ref().ok();
    let run = known.and_then(|known| known.run.as_ref());
    let message = evaluation.as_ref().err().map(|error| error.full_message());
    let object = json!({
        "version": 1,
        "holds": known.map(|known| known.holds),
        "run": run.map(|run| &run.labels),
        "state": run.map(|run| &run.state),
        "message": message,
        "trace": run.map(|run| &run.steps),
    });
    format!("{object}\n")
}

/// A system as one recursion.
pub fn as_term(lts: &Lts, limits: &Limits) -> Result<String, Limit> {
    let names = Names::default();
    let mut printer = Printer::new(&names, &Notation::ASCII, limits.output);
    printer.term(lts.to_spec().solution(0));
    printer.finish()
}

/// The answer of `ccsp verify`: the equation, and what its proof rests on.
pub fn verified(verified: &Verified, limits: &Limits) -> Result<String, Limit> {
    let survey = &verified.survey;
    let (names, definitions) = abbreviate(verified.equation);
    let mut printer = Printer::new(&names, &Notation::ASCII, limits.output);
    printer.equation(verified.equation);
    for definition in &definitions {
        definition.write_body(printer.text("\nwhere ").name(definition.name).text(" = "));
    }
    let mut text = printer.finish()? + "\n";
    let mut line = |title: &str, items: Vec<String>| {
        if !items.is_empty() {
            _ = writeln!(text, "{title}: {}", items.join(", "));
        }
    };
    let mut axioms = strings(&survey.axioms);
    if survey.aci {
        axioms.push("aci".into());
    }
    let beyond = survey.axioms.iter().filter(|axiom| axiom.is_beyond());
    let assumed = survey
        .assumptions
        .iter()
        .map(|name| name.text().escape_debug().to_string());
    line("variables", strings(verified.declared_variables()));
    line("theory", vec![verified.theory.to_string()]);
    line("via", strings(&survey.via));
    line("axioms", axioms);
    line(BEYOND, strings(beyond));
    line("steps", vec![survey.steps.to_string()]);
    line("assumed", assumed.collect());
    Ok(text)
}

fn strings(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}
