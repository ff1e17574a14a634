//! The semantic checker's word on a theorem, and on an equation that is said to be false.

use super::results::{Status, TheoremResult};
use super::state::{Rigour, Session, Settings};
use crate::axioms::BEYOND;
use crate::derive::Survey;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::judge::{Aside, Certified, Refutation, TO_REFUTE, Verdict};
use crate::kernel::Theorem;
use crate::support::limits::Limit;
use crate::tactic::{Failure, Goal};
use crate::term::{Equation, Name};
use crate::theory::Theory;

/// Why `--table3` forbids a finished theorem, if it does. How the proof was found plays no part.
pub fn forbidden_by_table3(theorem: &Theorem, settings: &Settings) -> Option<Box<Diagnostic>> {
    if !settings.table3 || !theorem.is_beyond() {
        return None;
    }
    Some(Diagnostic::failed(format!(
        "the proof goes {BEYOND}, and `--table3` forbids that"
    )))
}

/// The error for the theorem `name`, which is an assumption or rests on some.
fn rests_on_assumptions(
    name: &str,
    assumptions: impl IntoIterator<Item = Name>,
) -> Box<Diagnostic> {
    let names: Vec<String> = assumptions
        .into_iter()
        .map(|name| format!("`{name}`"))
        .collect();
    if names == [format!("`{name}`")] {
        Diagnostic::failed(format!("`{name}` is assumed, not proved"))
    } else {
        Diagnostic::failed(format!(
            "`{name}` is not proved: it rests on {}",
            names.join(", ")
        ))
    }
}

/// Puts the semantic checker's verdict into the result of a proved theorem. Returns what there is
/// to remark on it.
fn record_verdict(verdict: Verdict, result: &mut TheoremResult) -> Option<Box<Diagnostic>> {
    let name = &result.name;
    match verdict {
        Verdict::True(certified) => {
            result.certified = certified;
            None
        }
        // Nothing that the user could do would change that, so it is no cause for a warning.
        Verdict::Unknown(Some(Limit::Infinite)) => None,
        Verdict::Unknown(limit) => {
            let why = match limit {
                Some(limit) => limit.to_string(),
                None => "no instance was found that meets its conditions".into(),
            };
            Some(Diagnostic::warning(format!(
                "`{name}` is proved, but not certified: {why}"
            )))
        }
        Verdict::False(refutation, _) => {
            result.status = Status::Failed;
            let message =
                format!("the kernel accepts `{name}`, but the semantic checker finds it false");
            let error = refutation.attach(Diagnostic::new(Outcome::Disagreement, message));
            Some(error.note("this is a bug in ccsp; please report it"))
        }
    }
}

impl Session {
    /// Begins to certify a goal on a second thread while it is being proved, if that pays.
    pub fn aside(&self, goal: &Goal) -> Option<Aside> {
        if self.settings.rigour != Rigour::Certified {
            return None;
        }
        Aside::start(goal.equation(), goal.context.theory, self.scope.limits)
    }

    /// Fills in the result for a theorem, and says what is amiss with it.
    pub fn certify(
        &mut self,
        theorem: &Theorem,
        aside: Option<&Aside>,
        mut result: TheoremResult,
    ) -> (TheoremResult, Option<Box<Diagnostic>>) {
        let Survey {
            steps,
            axioms,
            aci,
            via,
            assumptions,
        } = self.surveys.add(theorem);
        result = TheoremResult {
            steps,
            aci,
            via,
            status: Status::Proved,
            beyond_table3: theorem.is_beyond(),
            axioms: axioms.iter().map(ToString::to_string).collect(),
            ..result
        };
        let verdict = (self.settings.rigour == Rigour::Certified).then(|| {
            let early = aside.and_then(Aside::verdict);
            early.unwrap_or_else(|| self.judge(result.theory).certification(theorem.equation()))
        });
        let remark = if let Some(error) = forbidden_by_table3(theorem, &self.settings) {
            result.status = Status::Failed;
            Some(error)
        } else if theorem.is_assumed() {
            result.status = Status::Assumed;
            let mut error = rests_on_assumptions(&result.name, assumptions);
            if let Some(Verdict::False(refutation, _)) = verdict {
                error = refutation.attach(error.note("it is also false"));
            }
            Some(error)
        } else {
            verdict.and_then(|verdict| record_verdict(verdict, &mut result))
        };
        result.outcome = remark
            .as_ref()
            .map_or(Outcome::Success, |remark| remark.outcome);
        result.message = remark.as_ref().map(|remark| remark.full_message());
        result.formula = remark.as_ref().and_then(|remark| remark.formula.clone());
        (result, remark)
    }

    /// Why an equation is false, if it is. An open one is false if an instance is found that is.
    pub fn refutation(&self, theory: Theory, equation: Equation) -> Fallible<Option<Refutation>> {
        let tactics = self.tactics();
        let goal = Goal::new(theory, equation);
        let limit = match self.judge(theory).verdict(equation, TO_REFUTE) {
            Verdict::False(refutation, _) => return Ok(Some(refutation)),
            Verdict::True(Certified::Exact) => return Ok(None),
            Verdict::True(_) => None,
            Verdict::Unknown(limit) => limit,
        };
        // The checker has not settled it. A proof would, and so would a move without an answer.
        if tactics.saturate_quickly(&goal).is_some() {
            return Ok(None);
        }
        if let Some(limit) = limit
            && equation.is_closed()
        {
            return Err(limit.into());
        }
        match (tactics.bisimulation(&goal), limit) {
            (Ok(_), _) => Ok(None),
            (Err(Failure::False(refutation)), _) => Ok(Some(refutation)),
            (Err(_), Some(limit)) => Err(limit.into()),
            (Err(_), None) => Err(Diagnostic::new(
                Outcome::Undecided,
                "undecided: no false instance was found, and no proof either",
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::limits::Limits;
    use crate::testing::term;

    #[test]
    fn table3_refuses_a_finished_theorem_that_goes_beyond_it() {
        let limits = Limits::default();
        let sides = [term("a.<x | x = t.x>"), term("a")];
        let theorem = crate::decide::by_bisimulation(Theory::Reactive, sides, &limits)
            .ok()
            .unwrap();
        for (table3, status) in [(false, Status::Proved), (true, Status::Failed)] {
            let mut session = Session::new(Settings {
                table3,
                ..Settings::new(limits, Rigour::Proofs)
            });
            let result = TheoremResult::new("it.proof", "it".into(), 1, Theory::Reactive);
            let (result, _) = session.certify(&theorem, None, result);
            assert_eq!(result.status, status);
        }
    }
}
