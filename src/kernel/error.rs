//! Why the kernel refused an inference.

use crate::axioms::Axiom;
use crate::support::limits::Limit;
use crate::term::{Action, Condition, Conditions, Equation, Name, Set, SetCondition, Term, Test};
use crate::theory::Theory;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RuleError {
    #[error("`{0}` is not an axiom of the theory `{1}`")]
    NotInTheory(Axiom, Theory),
    #[error("a theorem of `{0}` cannot be used in `{1}`")]
    CoarserTheory(Theory, Theory),
    #[error(
        "this theorem of `{0}` rests on `bisim` or on an assumption, so it may be false in `{1}`"
    )]
    StaysIn(Theory, Theory),
    #[error("the side condition `{0}` does not hold")]
    Condition(Condition),
    #[error("the side condition `{0}` does not follow")]
    SetCondition(SetCondition),
    #[error("the condition `{0}` does not follow")]
    Test(Test),
    #[error("it depends on whether `{0}`; split on that with `cases`")]
    OpenTest(Test),
    #[error("these are not the cases of a number or a list")]
    NoSplit,
    #[error("`{0}` ranges over no natural numbers and no lists, so it has no induction")]
    NoInduction(Name),
    #[error("the hypothesis of the induction is for another value of `{0}`")]
    OtherValue(Name),
    #[error("the family is not a valid specification, with a measure for each member")]
    InvalidFamily,
    #[error("a pair is used that is not in the relation, or with values that are no data")]
    NoSuchPair,
    #[error("`bisim` on pairs cannot tell which actions `{0}` has")]
    UnknownActions(Term),
    #[error("it needs the hypothesis `{0}`")]
    Hypothesis(Equation),
    #[error("the hypotheses of a theorem of `{0}` must be proved there, and not in `{1}`")]
    FinerHypothesis(Theory, Theory),
    #[error("the context has no such hypothesis")]
    NoSuchHypothesis,
    #[error("it depends on whether `{0}`; split on that with `cases`")]
    Undetermined(Condition),
    #[error("the side condition fails: `{0}` must be {1}")]
    Shape(Term, &'static str),
    #[error("`{0}` has premises, so it has no instances")]
    HasPremises(Axiom),
    #[error("the result would have more than {0} summands")]
    TooWide(usize),
    #[error("`{0}` is not a valid expression")]
    Invalid(Term),
    #[error("the value for `{0}` is not one that it can take")]
    BadValue(Name),
    #[error("`{0}` and `{1}` are not equal by the laws of choice")]
    NotAci(Term, Term),
    #[error("the two sides have different operators")]
    DifferentOperators,
    #[error("the two specifications do not have the same variables")]
    DifferentVariables,
    #[error("`{0}` must be new, but it already occurs")]
    NotFresh(Name),
    #[error("the specification is not guarded: `{0}` reaches itself without passing {1}")]
    Unguarded(Name, &'static str),
    #[error(
        "the specification is not guarded: a variable lies under `hide`, \
         which could remove its guard"
    )]
    UnderHide,
    #[error("the premise must be `psi{{X}}(E) = psi{{X}}(F)` for a set variable X")]
    NotApproximation,
    #[error("`{0}` is not a state that equals a sum of prefixes in `strong`, with a colour")]
    NotAState(Term),
    #[error("`bisim` cannot tell what the renaming variable `{0}` does")]
    RenamingVariable(Name),
    #[error(
        "this is no bisimulation: `{}` has a step that `{}` does not answer",
        .0.pair[0],
        .0.pair[1]
    )]
    Unanswered(Box<Unanswered>),
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("the conditions can be met")]
    Satisfiable,
    #[error("the premises are not in the theory and under the conditions of the conclusion")]
    MixedContexts,
    #[error("expected {0} premises, found {1}")]
    PremiseCount(usize, usize),
    #[error("expected the premise `{0}`, found `{1}`")]
    WrongPremise(Equation, Equation),
}

/// A label, or any of the unnamed actions that lie in just these set variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MoveLabel {
    Named(Action),
    Region(Set),
}

/// `variable -kind-> next`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Premise {
    pub variable: Name,
    pub kind: MoveLabel,
    pub next: Name,
}

/// "These variables all have a step with one action of this kind."
pub type Atom = (MoveLabel, Vec<Name>);

/// A step of the first of two related terms, for which the second has no answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Unanswered {
    pub pair: [Term; 2],
    /// None says that the first is stable, and the second cannot become so.
    pub step: Option<(MoveLabel, Term)>,
    /// Whether it is a first step, which must be answered at once.
    pub is_first: bool,
    /// For a time-out, an environment in which it has no answer.
    pub environment: Option<Set>,
    /// The steps of variables that it takes, and the case in which it has no answer.
    pub premises: Vec<Premise>,
    pub case: Conditions,
    pub truth: Vec<(Atom, bool)>,
    /// Pairs that the relation lacks, and that might give it an answer.
    pub lacking: Vec<[Term; 2]>,
}
