//! The parts of a written proof: lemmas, their steps, and the reasons for those.

use crate::axioms::Axiom;
use crate::term::{Condition, Equation, Hypothesis, Name, Spec, Split, Term, Unknown};
use crate::theory::Theory;

pub struct Lemma {
    pub name: Name,
    pub theory: Theory,
    pub equation: Equation,
    /// An assumption has none.
    pub steps: Vec<ScriptStep>,
}

/// A step, and how many steps with subgoals it stands under.
pub struct ScriptStep {
    pub depth: usize,
    pub kind: ScriptStepKind,
    /// If it is the first step for a goal of `rsp`, the number of that goal.
    pub goal: Option<usize>,
}

pub enum ScriptStepKind {
    /// With no links, the sides are equal by `aci`.
    Chain(Term, Vec<Link>),
    Raa(Name),
    Cases(Condition),
    /// The goal's own sides need not be among the pairs.
    Bisim(Vec<[Term; 2]>),
    /// With the left and the right solution.
    Rsp(Spec, u32, [Vec<Term>; 2]),
    Split(Split),
    Induction(Unknown),
    /// `bisim` on pairs with unknowns, each with its own tests.
    Covering(Vec<Equation>),
    /// `rsp` with a family. On each side it has, for each member, an instance and its value.
    Solutions([Vec<Equation>; 2]),
}

/// One line of a `calc`: the next term, and why it equals the one before.
#[derive(Clone)]
pub struct Link {
    pub term: Term,
    pub reasons: Vec<Reason>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason {
    Aci,
    Hnf,
    Axiom(Axiom),
    /// The lemma with this index.
    Lemma(usize),
    Hypothesis(Hypothesis),
    InductionHypothesis,
}

impl ScriptStep {
    pub fn new(depth: usize, kind: ScriptStepKind) -> ScriptStep {
        ScriptStep {
            depth,
            kind,
            goal: None,
        }
    }
}

impl Lemma {
    /// Whether it needs the hypothesis of an induction, and so must stand inside the step of that.
    pub fn is_local(&self) -> bool {
        self.equation.conditions.has_inductions()
    }

    /// All that its steps cite.
    pub fn reasons(&mut self) -> impl Iterator<Item = &mut Reason> {
        let links = self.steps.iter_mut().flat_map(|step| match &mut step.kind {
            ScriptStepKind::Chain(_, links) => &mut links[..],
            _ => &mut [],
        });
        links.flat_map(|link| &mut link.reasons)
    }
}
