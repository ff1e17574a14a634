//! The item `refute`, with a formula of the user's or without.

use super::results::TheoremResult;
use super::state::Session;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::judge;
use crate::source::{Source, Span};
use crate::syntax::ast::{FormulaExpr, Statement, Word};
use crate::tactic::{Entry, Standing};
use std::sync::Arc;

impl Session {
    pub(super) fn refute(
        &mut self,
        name: Word,
        claim: &Statement,
        formula: Option<(Box<FormulaExpr>, Span)>,
        source: &Arc<Source>,
    ) -> Fallible<TheoremResult> {
        let goal = self.begin(name, claim, source)?.goal;
        let theory = goal.context.theory;
        let equation = goal.equation();
        let is_question = self
            .exercise(name.name)
            .is_some_and(|exercise| exercise.is_question);
        let refutation = match formula {
            Some((formula, span)) => judge::by_formula(&mut self.scope, equation, theory, &formula)
                .map_err(|error| error.at(span))?,
            None if is_question => {
                let error = Diagnostic::failed(format!(
                    "the exercise `{}` asks for a formula that tells the sides apart",
                    name.name
                ));
                return Err(error.at(claim.span).note("add `by FORMULA` before the `;`"));
            }
            None => {
                let found = self
                    .refutation(theory, equation)
                    .map_err(|error| error.at(claim.span))?;
                let Some(refutation) = found else {
                    let message = format!(
                        "`{}` cannot be refuted: it is true in `{theory}`",
                        name.name
                    );
                    return Err(Diagnostic::failed(message).at(claim.span));
                };
                refutation
            }
        };
        self.library.add(Entry {
            name: name.name,
            theorem: None,
            standing: Standing::Refutation,
            citations: Vec::new(),
        });
        Ok(self
            .result(name, source)
            .refuted(equation.is_closed(), &refutation))
    }
}
