//! A user's formula as the reason why an equation is false.

use super::refutation::{Refutation, in_words};
use super::subjects::{Subject, evaluate};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::formula::{Connective, Formula};
use crate::semantics::{Reason, stray_part};
use crate::support::limits::Meter;
use crate::syntax::ast::FormulaExpr;
use crate::syntax::{Alphabets, Scope};
use crate::term::{Action, Equation};
use crate::theory::Theory;

/// Refutes an equation by a formula, which must lie in the theory's fragment and hold for exactly
/// one side.
pub fn by_formula(
    scope: &mut Scope,
    equation: Equation,
    theory: Theory,
    written: &FormulaExpr,
) -> Fallible<Refutation> {
    let sides = [equation.left, equation.right];
    if !equation.is_closed() {
        return Err(
            Diagnostic::failed("a formula can only tell closed processes apart")
                .note("refute an instance without variables"),
        );
    }
    let alphabet = Alphabets::new(scope, Meter::steps(&scope.limits, 100)).of_all(&sides)?;
    let (formula, _) = scope.meaning(written, &alphabet)?;
    if let Some(part) = stray_part(formula, theory) {
        let shown = part
            .print(200)
            .map_or("a part".into(), |text| format!("the part `{text}`"));
        let error = Diagnostic::failed(format!(
            "{shown} is outside the fragment of the logic for `{theory}`"
        ));
        return Err(error
            .note("such a formula may tell equivalent processes apart")
            .note(advice(part, theory)));
    }
    let holds = |side| {
        let subject = Subject::Term(side);
        evaluate(subject, formula, None, &scope.names, &scope.limits).map(|result| result.holds)
    };
    let left_holds = holds(equation.left)?;
    let right_holds = holds(equation.right)?;
    if left_holds == right_holds {
        let which = if left_holds {
            "both sides"
        } else {
            "neither side"
        };
        return Err(Diagnostic::failed(format!(
            "this formula holds for {which}, so it does not tell them apart"
        )));
    }
    let for_the_left = if left_holds {
        formula
    } else {
        formula.negated()
    };
    Ok(in_words(Reason::new(for_the_left, false), &scope.limits))
}

/// What the fragment has in place of a part.
fn advice(part: Formula, theory: Theory) -> String {
    let timeout = match theory {
        Theory::Reactive => "`until{X}(f, g)`, or as the very first step `<t{X}>f`",
        Theory::TBranching => "`until(f, g)`, or as the very first step `<t>f`",
        Theory::Concrete => "`<tau*><t{X}>f`, or as the very first step `<t{X}>f`",
        Theory::StrongReactive => "`<t{X}>f`",
        Theory::Strong => "`<t>f`",
    };
    match part.get().connective {
        Connective::Step(Action::TIMEOUT)
        | Connective::OptionalStep(Action::TIMEOUT)
        | Connective::Timeout(_)
        | Connective::OptionalTimeout(_)
        | Connective::Until(_)
        | Connective::Idle(_) => {
            format!("here a time-out is written {timeout}; X lists the actions that are allowed")
        }
        _ if !theory.elides_tau() => {
            "here each modality is a single step: `<a>f` or `<tau>f`".into()
        }
        Connective::Step(action) if action.is_visible() => {
            format!(
                "only the very first step is exact; after it, allow for silent steps: \
                 `<tau*><{action}>...`"
            )
        }
        _ => "after the first step there are `<tau*>(f & <a>g)`, `<tau*>(f & <tau?>g)` \
             and `<tau*>!<tau>true`"
            .into(),
    }
}
