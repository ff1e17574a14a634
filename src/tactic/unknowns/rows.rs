//! *Rows*: families that call themselves outside a prefix. Their instances grow with their data, so
//! no finite list of pairs describes them, and `auto` has to rewrite them away first.

use crate::axioms::Axiom;
use crate::derive::{Fact, Rewriting, open_guard};
use crate::kernel::Theorem;
use crate::tactic::citing::Tactics;
use crate::tactic::proof::Goal;
use crate::tactic::saturating::QUICK;
use crate::term::{Term, exposed_calls};

/// A side is rewritten at most this many times.
const MOST_REWRITES: usize = 12;

impl Tactics<'_> {
    /// Whether the terms use a row, and have unknowns.
    pub(super) fn has_rows(&self, terms: &[Term]) -> bool {
        let is_row = |body| {
            exposed_calls(body, &|_| true, &mut self.meter()).is_ok_and(|calls| !calls.is_empty())
        };
        let families = Term::families(terms).into_iter();
        terms.iter().any(|term| term.has_unknowns())
            && families.flat_map(|family| family.bodies()).any(is_row)
    }

    /// That a side of the goal equals a term with fewer rows, or with smaller ones.
    pub(super) fn without_rows(
        &self,
        goal: &Goal,
        side: Term,
        theorems: &[Fact],
    ) -> Option<Theorem> {
        let mut proof = goal.context.reflexivity(side).ok()?;
        for _ in 0..MOST_REWRITES {
            let term = proof.right();
            let replaced = || {
                theorems
                    .iter()
                    .find_map(|it| self.replace_row(goal, term, it))
            };
            let Some(step) = replaced().or_else(|| self.unfold_row(goal, term)) else {
                break;
            };
            proof = proof.then(&step).ok()?;
        }
        Some(proof)
    }

    /// One use of a theorem that has rows on one side only, from that side to the other.
    fn replace_row(&self, goal: &Goal, term: Term, theorem: &Fact) -> Option<Theorem> {
        let [on_left, on_right] = [false, true].map(|it| self.has_rows(&[theorem.side(it)]));
        (on_left != on_right).then(|| self.rewrite_once(goal, term, theorem, on_right))?
    }

    /// Unfolds the first row whose guards are decided.
    fn unfold_row(&self, goal: &Goal, term: Term) -> Option<Theorem> {
        let parts = Term::subterms(&[term], Term::has_unknowns).into_iter();
        let mut rows = parts.filter(|it| it.as_instance().is_some() && self.has_rows(&[*it]));
        rows.find_map(|row| {
            let step = goal
                .context
                .apply(Axiom::Rdp, row)
                .ok()?
                .with_guards_decided()
                .ok()?;
            let is_decided = open_guard(&[step.right()], &[]).is_none();
            is_decided.then(|| self.rewrite_once(goal, term, &Fact::Theorem(step), false))?
        })
    }

    fn rewrite_once(
        &self,
        goal: &Goal,
        term: Term,
        fact: &Fact,
        backwards: bool,
    ) -> Option<Theorem> {
        let meter = &mut self.meter_for_walk(goal, QUICK / 8);
        let mut rewriting = Rewriting::new(goal.context, fact, backwards, false, meter);
        let (_, proof) = rewriting.run([term, Term::NIL]).ok()?.ok()?;
        Some(proof)
    }
}
