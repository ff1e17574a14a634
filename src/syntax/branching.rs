//! Reading a term once for each answer to what the evaluator [needs](Need) to know.

use super::elaborate::Elaborator;
use super::symbolic::{QUESTION, elements_of};
use super::values::Need;
use crate::arithmetic::may_hold;
use crate::diagnostic::Fallible;
use crate::support::stack::deep;
use crate::term::{Comparison, Data, Term, Test};

/// Reads a summand, which is `None` where its guard fails.
pub type Read<'r, 'a> = &'r dyn Fn(&mut Elaborator<'a>) -> Fallible<Option<Term>>;

impl<'a> Elaborator<'a> {
    /// What `read` gives. If that depends on unknowns, it is a sum with a guard for each case.
    pub(super) fn in_each_case(&mut self, read: Read<'_, 'a>) -> Fallible<Option<Term>> {
        let holes = self.holes.len();
        let error = match read(self) {
            Err(error) => error,
            term => return term,
        };
        let tests: Vec<Test> = match self.evaluator.need {
            Some(Need::Truth(test)) => vec![test, test.negated()],
            Some(Need::Element(data)) => {
                let is = |element| Test::new(data, Comparison::Equal, Data::element(element));
                elements_of(data).into_iter().map(is).collect()
            }
            Some(Need::Values(_)) | None => return Err(error),
        };
        self.evaluator.need = None;
        self.holes.truncate(holes);
        let mut summands = Vec::new();
        for test in tests {
            self.evaluator.assumed.push(test);
            let is_possible = may_hold(&self.evaluator.assumed);
            let cost = QUESTION * self.evaluator.assumed.len();
            let term = is_possible.then(|| deep(|| self.in_each_case(read)));
            self.evaluator.assumed.pop();
            self.evaluator.meter.spend(cost)?;
            if let Some(term) = term.transpose()?.flatten() {
                summands.push(Term::guarded(test, term));
            }
        }
        Ok(summands.into_iter().reduce(Term::plus))
    }
}
