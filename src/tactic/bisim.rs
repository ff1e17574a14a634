//! The step `bisim {P ~ Q, ...}`, and what is wrong with a relation that is not a bisimulation.

use super::proof::Goal;
use super::stepper::Stepper;
use super::unanswered::Words;
use crate::axioms::Axiom;
use crate::decide::by_pairs;
use crate::derive::{Searched, Stop};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::judge::{TO_REFUTE, Verdict};
use crate::kernel::{Relation, RuleError, Theorem};
use crate::support::limits::Meter;
use crate::syntax::ast::Statement;
use crate::term::{Action, Equation, Term, sorted};
use crate::theory::Theory;

impl Stepper<'_> {
    pub(super) fn bisim(&mut self, goal: &Goal, written: &[Statement]) -> Fallible<()> {
        self.tactics().permit(goal, Axiom::Bisim)?;
        self.cite("bisim");
        let given = self.scope.pairs(written)?;
        let has_unknowns = |it: &Equation| {
            it.left.has_unknowns() || it.right.has_unknowns() || !it.conditions.tests().is_empty()
        };
        if let Some(place) = given
            .iter()
            .position(|it| !it.conditions.on_actions_and_sets().is_empty())
        {
            let message = "the conditions of a pair can only be about unknowns";
            return Err(Diagnostic::unreadable(message).at(written[place].span));
        }
        if given.iter().chain([&goal.equation()]).any(has_unknowns) {
            return self.bisim_with_unknowns(goal, written, &given);
        }
        let mut pairs = vec![[goal.left, goal.right]];
        pairs.extend(given.iter().map(|pair| [pair.left, pair.right]));
        let refusal = match self.relate(goal, &pairs) {
            Ok(proof) => return self.proof.close(goal, &proof),
            Err(Stop::Refused(RuleError::Unanswered(refusal))) => refusal,
            Err(stop) => return Err(stop.into()),
        };
        let words = Words::of(&refusal, goal, &self.scope.names);
        let mut error = Diagnostic::failed(format!("this is no bisimulation: {}", words.fault()))
            .notes(words.details())
            .notes(words.advice());
        if let Some(place) = position_of(refusal.pair, &pairs[1..]) {
            let Statement { left, right, .. } = &written[place];
            error = error.at(left.span.to(right.span));
        }
        if !self.options.explains {
            return Err(error);
        }
        let verdict = self
            .tactics()
            .judge(goal)
            .verdict(goal.equation(), TO_REFUTE);
        if let Verdict::False(refutation, _) = verdict {
            let error = error.note("no relation will do, since the goal is false");
            return Err(refutation.attach(error));
        }
        if is_open(&pairs) {
            let [left, right] = refusal.pair;
            let pair = Equation {
                left,
                right,
                conditions: refusal.case.without_hypotheses(),
            };
            error = self.with_verdict_on_pair(error, goal, pair);
        }
        Err(error)
    }

    /// A pair need not meet the root condition, so it is judged behind a prefix.
    fn with_verdict_on_pair(
        &self,
        error: Box<Diagnostic>,
        goal: &Goal,
        pair: Equation,
    ) -> Box<Diagnostic> {
        let tactics = self.tactics();
        let [left, right] = [pair.left, pair.right].map(|side| Term::prefix(Action::TAU, side));
        let judge = tactics.judge(goal);
        if let Verdict::False(..) = judge.verdict(pair.with_sides(left, right), TO_REFUTE)
            && let Verdict::False(refutation, _) = judge.verdict(pair, TO_REFUTE)
        {
            return error.note("this pair is false").notes(refutation.notes);
        }
        error
    }

    /// Proves the first pair, which is the goal's. Closed pairs are checked state by state, and
    /// symbolically only if that reaches a limit.
    fn relate(&self, goal: &Goal, pairs: &[[Term; 2]]) -> Searched<Theorem> {
        if is_open(pairs) {
            return self.relate_symbolically(goal, pairs.to_vec());
        }
        match by_pairs(goal.context.theory, pairs, &self.scope.limits) {
            Err(Stop::Limit(limit)) => self
                .relate_symbolically(goal, pairs.to_vec())
                .map_err(|_| limit.into()),
            proof => Ok(goal.context.import(&proof?)?),
        }
    }

    /// Checks the pairs as a strong bisimulation, and else as one of the goal's theory.
    fn relate_symbolically(&self, goal: &Goal, mut pairs: Vec<[Term; 2]>) -> Searched<Theorem> {
        // The kernel matches pairs as they are written, so the user's way of writing the goal comes
        // first.
        if let Some(place) = position_of(pairs[0], &pairs[1..]) {
            pairs[0] = pairs.remove(place + 1);
            pairs[0].sort_by_key(|side| side.normal() != goal.left.normal());
        }
        let check = |theory| {
            let relation = Relation {
                theory,
                pairs: &pairs,
            };
            goal.context
                .pairs(relation, &mut Meter::for_relation(&self.scope.limits))
        };
        match check(Theory::Strong) {
            Err(_) if goal.context.theory != Theory::Strong => Ok(check(goal.context.theory)?),
            outcome => Ok(outcome?),
        }
    }
}

/// Where a pair stands among others, up to `aci` and symmetry.
fn position_of(wanted: [Term; 2], pairs: &[[Term; 2]]) -> Option<usize> {
    pairs
        .iter()
        .position(|&pair| classes(pair) == classes(wanted))
}

fn is_open(pairs: &[[Term; 2]]) -> bool {
    pairs.iter().flatten().any(|side| side.is_open())
}

/// What a pair is up to `aci` and symmetry.
fn classes(pair: [Term; 2]) -> Vec<Term> {
    sorted(pair.map(Term::normal))
}
