//! `bisim` on a goal with unknowns, with the user's pairs or with pairs that it finds.

use crate::decide::{CoverSearch, Stuck};
use crate::derive::{Searched, Stop};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::judge::{TO_REFUTE, Verdict, seems_true};
use crate::kernel::{RuleError, Theorem};
use crate::support::limits::Meter;
use crate::syntax::ast::Statement;
use crate::tactic::citing::Tactics;
use crate::tactic::failure::Failure;
use crate::tactic::proof::Goal;
use crate::tactic::stepper::Stepper;
use crate::tactic::unanswered::Words;
use crate::term::Equation;
use crate::theory::Theory;

/// A search for pairs gets the steps divided by this.
const SHARE: usize = 5;

impl Tactics<'_> {
    /// A strong bisimulation is tried first, since its theorem can be cited in any theory.
    fn cover(&self, goal: &Goal, given: Option<&[Equation]>) -> Searched<Result<Theorem, Stuck>> {
        let search = |theory| {
            let meter = Meter::for_relation(self.limits);
            let mut share = meter.portion(meter.left() / if given.is_some() { 1 } else { SHARE });
            CoverSearch::new(
                goal.context,
                theory,
                [goal.left, goal.right],
                given,
                &mut share,
            )
            .run()
        };
        let theory = goal.context.theory;
        let plain = Equation {
            conditions: goal.context.conditions.without_hypotheses(),
            ..goal.equation()
        };
        if theory != Theory::Strong
            && (given.is_some() || seems_true(Theory::Strong, plain, &mut self.meter())?)
            && let Ok(Ok(proof)) = search(Theory::Strong)
        {
            return Ok(Ok(proof));
        }
        search(theory)
    }

    pub(in crate::tactic) fn relate_families(&self, goal: &Goal) -> Result<Theorem, Failure> {
        match self.cover(goal, None) {
            Ok(Ok(proof)) => Ok(proof),
            Ok(Err(_))
            | Err(Stop::Refused(RuleError::RenamingVariable(_) | RuleError::UnknownActions(_))) => {
                Err(Failure::Stalled)
            }
            Err(stop) => Err(stop.into()),
        }
    }

    /// Notes on where the search for pairs gets stuck.
    pub(in crate::tactic) fn why_no_cover(&self, goal: &Goal) -> Vec<String> {
        match self.cover(goal, None) {
            Ok(Err(Stuck {
                unanswered: Some(unanswered),
                ..
            })) => {
                let words = Words::of(&unanswered, goal, self.names);
                [
                    vec![format!("`bisim` gets stuck: {}", words.fault())],
                    words.details(),
                ]
                .concat()
            }
            Ok(Err(_)) => vec![
                "`bisim` keeps needing new pairs, or a side may wait for longer than any bound"
                    .into(),
            ],
            Err(Stop::Refused(refusal)) => vec![refusal.to_string()],
            Ok(Ok(_)) | Err(Stop::Limit(_)) => Vec::new(),
        }
    }
}

impl Stepper<'_> {
    pub(in crate::tactic) fn bisim_with_unknowns(
        &mut self,
        goal: &Goal,
        written: &[Statement],
        pairs: &[Equation],
    ) -> Fallible<()> {
        let tactics = self.tactics();
        let Stuck { given, unanswered } = match tactics.cover(goal, Some(pairs))? {
            Ok(proof) => return self.proof.close(goal, &proof),
            Err(stuck) => stuck,
        };
        let mut error = match &unanswered {
            Some(unanswered) => {
                let words = Words::of(unanswered, goal, tactics.names);
                Diagnostic::failed(format!("this is no bisimulation: {}", words.fault()))
                    .notes(words.details())
                    .notes(words.advice())
            }
            None => Diagnostic::failed("these pairs cannot be checked: an answer takes more silent steps, or more cases, than any bound")
                .note("prove by `induction` that those steps can be left out, and rewrite with that"),
        };
        if let Some(place) = given {
            error = error.at(written[place].span);
        }
        if self.options.explains
            && let Verdict::False(refutation, _) =
                tactics.judge(goal).verdict(goal.equation(), TO_REFUTE)
        {
            error = refutation.attach(error.note("no relation will do, since the goal is false"));
        }
        Err(error)
    }
}
