//! What all steps work with.

use super::citing::{SearchOptions, Tactics};
use super::exercise::Exercise;
use super::library::{Citation, Library};
use super::proof::{Goal, Proof};
use crate::diagnostic::Fallible;
use crate::kernel::Theorem;
use crate::syntax::Scope;
use crate::term::{Name, Term};

/// Applies steps to a proof. After an error the proof is of no further use, so keep a copy.
pub struct Stepper<'a> {
    pub proof: &'a mut Proof,
    pub scope: &'a mut Scope,
    pub library: &'a Library,
    pub exercise: Option<&'a Exercise>,
    pub options: SearchOptions,
}

impl Stepper<'_> {
    pub(super) fn tactics(&self) -> Tactics<'_> {
        let Scope { names, limits, .. } = &*self.scope;
        Tactics {
            library: self.library,
            names,
            limits,
            exercise: self.exercise,
            options: self.options,
        }
    }

    /// Records that the proof uses this rule.
    pub(super) fn cite(&mut self, rule: &str) {
        self.proof
            .citations
            .push_back(Citation::Rule(Name::new(rule)));
    }

    /// Whether two terms count as the same: up to `aci`, unless matching is exact.
    pub(super) fn same(&self, a: Term, b: Term) -> bool {
        a == b || (!self.options.exact && a.normal() == b.normal())
    }

    /// Goes on with the sides rewritten by these proofs.
    pub(super) fn transform(
        &mut self,
        goal: &Goal,
        left: Theorem,
        right: Theorem,
    ) -> Fallible<Goal> {
        let next = goal.with_sides(left.right(), right.right());
        self.proof.refine(vec![next.clone()], move |proofs| {
            left.then(&proofs[0])?.then(&right.flipped()?)
        })?;
        Ok(next)
    }
}
