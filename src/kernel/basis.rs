//! What a theorem rests on. Each theorem records this as it is made, so that it can be cited
//! after its proof has been forgotten.

use super::rule::{Rule, Title};
use crate::axioms::{Axiom, Axioms};
use crate::theory::Theory;

/// The rules and the theories of all the inferences in a proof.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    pub axioms: Axioms,
    /// One bit for each theory.
    theories: u8,
    /// Whether the laws of choice are used without being named.
    pub has_aci: bool,
    pub has_assumption: bool,
    /// Whether part of the proof has the title of a lemma.
    pub has_lemma: bool,
    /// Whether the proof is also good in `reactive`. Only in `tbranching` can it fail to be.
    pub is_good_in_reactive: bool,
}

impl Basis {
    /// The basis of an inference by this rule, from premises with these bases.
    #[inline]
    pub(super) fn of(rule: &Rule, theory: Theory, premises: impl Iterator<Item = Basis>) -> Basis {
        let mut basis = Basis {
            axioms: rule.axiom().into_iter().collect(),
            theories: 1 << theory as u8,
            has_aci: matches!(rule, Rule::Aci),
            has_assumption: matches!(rule, Rule::Assumption(_)),
            has_lemma: matches!(rule, Rule::Titled(Title::Lemma(_))),
            is_good_in_reactive: theory.implies(Theory::Reactive) || rule.is_sound_in_reactive(),
        };
        for premise in premises {
            basis.axioms = basis.axioms.union(premise.axioms);
            basis.theories |= premise.theories;
            basis.has_aci |= premise.has_aci;
            basis.has_assumption |= premise.has_assumption;
            basis.has_lemma |= premise.has_lemma;
            basis.is_good_in_reactive &= premise.is_good_in_reactive;
        }
        basis
    }

    /// Whether some inference was made in this theory.
    pub fn has_theory(self, theory: Theory) -> bool {
        self.theories & (1 << theory as u8) != 0
    }

    /// Whether it has more than Table 3.
    pub fn is_beyond(self) -> bool {
        self.axioms.iter().any(Axiom::is_beyond)
    }
}
