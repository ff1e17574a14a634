//! Citing a theorem in another theory than its own.

use super::citing::{SearchOptions, Tactics};
use super::library::Library;
use super::proof::Goal;
use crate::derive::{Searched, Stop};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::judge::{TO_REFUTE, Verdict};
use crate::kernel::{RuleError, Theorem};
use crate::support::limits::Meter;
use crate::term::{Equation, Name};
use crate::theory::Theory;

impl Tactics<'_> {
    /// The theorem in a form that the kernel lets a proof in `theory` use.
    pub(super) fn usable_in(&self, theory: Theory, theorem: &Theorem) -> Searched<Theorem> {
        let own = theorem.context().theory;
        if theorem.is_good_in(theory) {
            return Ok(theorem.clone());
        }
        if !own.carries_to(theory) {
            return Err(RuleError::CoarserTheory(own, theory).into());
        }
        // Without a library, the search cannot come back here.
        let library = Library::default();
        let options = SearchOptions {
            table3: self.options.table3,
            ..SearchOptions::default()
        };
        let alone = Tactics {
            library: &library,
            exercise: None,
            options,
            ..*self
        };
        let prove_afresh = |equation: Equation| alone.by_engine(&Goal::new(theory, equation)).ok();
        let mut meter = Meter::for_relation(self.limits);
        self.library
            .carrier
            .borrow_mut()
            .carry(theorem, &prove_afresh, &mut meter)
    }

    /// As [`Tactics::usable_in`], with an error that says why the theorem `name` cannot be used.
    pub(super) fn cited_in(
        &self,
        theory: Theory,
        name: Name,
        theorem: &Theorem,
    ) -> Fallible<Theorem> {
        let own = theorem.context().theory;
        let refusal =
            format!("`{name}` is a theorem of `{own}`, and does not carry over to `{theory}`");
        match self.usable_in(theory, theorem) {
            Ok(usable) => return Ok(usable),
            Err(Stop::Refused(RuleError::CoarserTheory(..))) => {
                return Err(Diagnostic::failed(refusal));
            }
            Err(_) => {}
        }
        let judge = self.judge(&Goal::new(theory, theorem.equation()));
        let reason = format!(
            "its proof uses `bisim`, and a bisimulation of `{own}` need not be one of `{theory}`"
        );
        Err(match judge.verdict(theorem.equation(), TO_REFUTE) {
            Verdict::False(refutation, _) => Diagnostic::failed(refusal)
                .note(reason)
                .note(format!("in `{theory}`, `{name}` is false:"))
                .notes(refutation.notes),
            Verdict::True(_) | Verdict::Unknown(_) => {
                let message = format!(
                    "undecided: `{name}` is a theorem of `{own}`, \
                     and no proof of it was found in `{theory}`"
                );
                Diagnostic::new(Outcome::Undecided, message)
                    .note(reason)
                    .note(format!("prove it in `{theory}`, and cite that"))
            }
        })
    }
}
