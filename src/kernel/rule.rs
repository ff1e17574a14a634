//! The record of how an inference was made, from which scripts and certificates are written.

use super::Covering;
use crate::axioms::Axiom;
use crate::term::{Condition, Data, Family, Name, Spec, Split, Substitution, Term, Unknown};
use crate::theory::Theory;

/// The last rule of a proof, with what is needed to apply it again.
#[derive(Debug)]
pub enum Rule {
    Axiom(Axiom, Box<Substitution>),
    Reflexivity,
    Symmetry,
    Transitivity,
    Aci,
    Congruence,
    /// The variables of the left and of the right specification.
    Recursion(Box<[Vec<Name>; 2]>),
    /// Also weakening, which is instantiation with no values.
    Instantiate(Box<Substitution>),
    /// With its index in the context.
    Hypothesis(usize),
    Discharge,
    Cases(Condition),
    Vacuous,
    Rsp(Spec, u32),
    /// With the member, and the measure of each.
    FamilyRsp(Family, u32, Box<[Data]>),
    Raa,
    Guard,
    Split(Split),
    /// With the name of the element, if the unknown is a list.
    Induction(Unknown, Name),
    InductionHypothesis,
    /// `bisim` on closed terms: the colour of each premise's state.
    Colouring(Box<[u32]>),
    /// `bisim` by symbolic steps: the theory whose bisimulation the pairs are, and the pairs, of
    /// which the first is concluded.
    Pairs(Theory, Box<[[Term; 2]]>),
    /// `bisim` on pairs with unknowns.
    Covering(Box<Covering>),
    /// For `bisim` on many states: a closed term equals the sum of its steps.
    Steps,
    Assumption(Name),
    Titled(Title),
    /// No rule: the inference was checked, and then its rule and premises were dropped.
    Forgotten,
}

impl Rule {
    /// The law that it is a use of.
    pub fn axiom(&self) -> Option<Axiom> {
        match self {
            Rule::Axiom(axiom, _) => Some(*axiom),
            Rule::Rsp(..) | Rule::FamilyRsp(..) => Some(Axiom::Rsp),
            Rule::Raa => Some(Axiom::Raa),
            Rule::Colouring(_) | Rule::Pairs(..) | Rule::Covering(_) | Rule::Steps => {
                Some(Axiom::Bisim)
            }
            _ => None,
        }
    }

    /// Whether a use of this rule in `tbranching` is also a correct one in `reactive`.
    pub(super) fn is_sound_in_reactive(&self) -> bool {
        match self {
            Rule::Axiom(axiom, _) => axiom.holds_in(Theory::Reactive),
            // These speak of the theory's own relation.
            Rule::Colouring(_) | Rule::Assumption(_) => false,
            Rule::Pairs(theory, _) => *theory == Theory::Strong,
            Rule::Covering(covering) => covering.theory == Theory::Strong,
            // No inference is made by this.
            Rule::Forgotten => false,
            // The two theories have the same guards.
            Rule::Rsp(..) | Rule::FamilyRsp(..) => true,
            // These give strong bisimilarity, or hold for any congruence.
            Rule::Steps | Rule::Reflexivity | Rule::Aci | Rule::Vacuous => true,
            Rule::Symmetry | Rule::Transitivity | Rule::Congruence | Rule::Recursion(_) => true,
            Rule::Instantiate(_) | Rule::Cases(_) | Rule::Raa | Rule::Titled(_) => true,
            // The hypotheses are then read in `reactive` too.
            Rule::Hypothesis(_) | Rule::Discharge | Rule::InductionHypothesis => true,
            // These are about data.
            Rule::Guard | Rule::Split(_) | Rule::Induction(..) => true,
        }
    }
}

/// What to call part of a proof when it is written out. It has no bearing on what is proved.
#[derive(Clone, Copy, Debug)]
pub enum Title {
    Lemma(Name),
    HeadNormalForm,
    /// A use of `rsp` with a family, whose goals are the nearest parts with the title `Solves`.
    Solutions,
    /// That a value solves the equation of this instance, on the left if it is `true`.
    Solves(Term, bool),
}
