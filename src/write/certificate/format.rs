//! The format. Stored certificates depend on every name here.

use crate::axioms::Axiom;
use crate::term::Comparison;
use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "ccsp-certificate";
/// The latest version. A certificate is written in the earliest that can hold it.
pub const VERSION: u32 = 5;

/// The sign of each comparison.
pub const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
];

/// The place of an earlier entry in `objects`.
pub type Ref = u32;

/// The part that every version has.
#[derive(Deserialize)]
pub struct Header {
    pub format: String,
    pub version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: String,
    pub version: u32,
    /// The equation as text, unless that is too long.
    pub statement: Option<String>,
    pub claim: Claim,
    pub objects: Vec<Object>,
    pub steps: Vec<Inference>,
}

impl Certificate {
    /// The earliest version that has all that it uses.
    pub fn version_needed(&self) -> u32 {
        // The other objects and rules of version 5 refer to one of these objects.
        let is_covering = |Inference(_, rule, _): &Inference| {
            matches!(
                rule,
                Rule::Covering(..) | Rule::Split(..) | Rule::Induction(..)
            )
        };
        let is_about_data = |object: &Object| {
            matches!(
                object,
                Object::Unknown(_)
                    | Object::Number(..)
                    | Object::Element(_)
                    | Object::Join(_)
                    | Object::Family(..)
                    | Object::Call(..)
            )
        };
        if self.objects.iter().any(is_about_data) || self.steps.iter().any(is_covering) {
            return 5;
        }
        let is_of_version_4 = |Inference(_, rule, _): &Inference| {
            matches!(
                rule,
                Rule::Bisimulation(_) | Rule::Hypothesis(_) | Rule::Discharge
            )
        };
        let has_hypotheses = self
            .objects
            .iter()
            .any(|object| matches!(object, Object::Hypotheses(..)));
        if has_hypotheses || self.steps.iter().any(is_of_version_4) {
            return 4;
        }
        let is_steps = |Inference(_, rule, _): &Inference| matches!(rule, Rule::Steps(_));
        if self.steps.iter().any(is_steps) {
            return 3;
        }
        let is_set_condition =
            |object: &Object| matches!(object, Object::Subset(..) | Object::Disjoint(..));
        let is_beyond = |Inference(_, rule, _): &Inference| match rule {
            Rule::Axiom(name, _) => Axiom::named(name).is_some_and(Axiom::is_beyond),
            rule => matches!(rule, Rule::Colouring(..) | Rule::Pairs(_)),
        };
        if self.objects.iter().any(is_set_condition) || self.steps.iter().any(is_beyond) {
            2
        } else {
            1
        }
    }
}

/// What the last step must conclude.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub context: Ref,
    pub left: Ref,
    pub right: Ref,
}

/// A part of a term or a context. It refers only to objects before it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Object {
    Tau,
    Timeout,
    Action(String),
    ActionVariable(String),
    /// Actions, and set variables.
    Set(Vec<Ref>, Vec<String>),
    Renaming(Vec<(Ref, Vec<Ref>)>),
    RenamingVariable(String),
    /// An action, whether it is a member, and a set.
    Condition(Ref, bool, Ref),
    Subset(Ref, Ref),
    Disjoint(Ref, Ref),
    /// A theory, and conditions.
    Context(String, Vec<Ref>),
    /// A context, and further hypotheses for it: each a name, and two sides.
    Hypotheses(Ref, Vec<(String, [Ref; 2])>),
    Specification(Vec<(String, Ref)>),
    Nil,
    Variable(String),
    Bound(u32, u32),
    Prefix(Ref, Ref),
    Sum(Ref, Ref),
    Parallel(Ref, Ref, Ref),
    Hide(Ref, Ref),
    Rename(Ref, Ref),
    Theta(Ref, Ref, Ref),
    Psi(Ref, Ref),
    Recursion(Ref, u32),
    Unknown(Unknown),
    /// A constant, and numbers with their factors.
    Number(i64, Vec<(i64, Ref)>),
    Length(Ref),
    /// The list that has only this element.
    Element(String),
    Join(Vec<Ref>),
    Head(Ref),
    Tail(Ref),
    /// Two data, with one of `=`, `!=`, `<`, `<=`, `>` and `>=` between them.
    Test(Ref, String, Ref),
    /// Data, as the value of an unknown with this range.
    Value(Range, Ref),
    Guard(Ref, Ref),
    /// How many binders further out its family is, the member, and data.
    Call(u32, u32, Vec<Ref>),
    /// Its process parameters, and its members.
    Family(Vec<String>, Vec<Member>),
    /// A family, the member, data and processes.
    Instance(Ref, u32, Vec<Ref>, Vec<Ref>),
    /// A context, with one more hypothesis of an induction. That is an equation, as a context and
    /// two sides, and then an unknown with its value.
    Induction(Ref, [Ref; 3], Unknown, Ref),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Range {
    Naturals,
    Integers,
    Lists(Vec<String>),
    Members(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub struct Unknown(pub String, pub Range);

/// Its name and its slots, which are only for printing, and then its parameters and its body.
/// A slot is `data`, `process`, or a value after `=`.
#[derive(Serialize, Deserialize)]
pub struct Member(pub String, pub Vec<String>, pub Vec<Unknown>, pub Ref);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Split {
    Test(Ref),
    Shapes(Unknown),
    From(Unknown, Ref),
}

/// A cover is a list of these, in which each split is followed by the covers of its cases.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CoverPart {
    Split(Split),
    /// The places of pairs, each with values.
    Uses(Vec<(u32, Vec<(String, Ref)>)>),
}

/// Its sides, its tests and its cover.
#[derive(Serialize, Deserialize)]
pub struct CoveredPair(pub [Ref; 2], pub Vec<Ref>, pub Vec<CoverPart>);

/// A context, a rule, and the places of its premises among the earlier steps.
#[derive(Serialize, Deserialize)]
pub struct Inference(pub Ref, pub Rule, pub Vec<u32>);

/// A rule of the kernel, with the arguments that it needs besides its premises.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    Axiom(String, Vec<(String, Ref)>),
    Reflexivity(Ref),
    Symmetry,
    Transitivity,
    Aci(Ref, Ref),
    /// Terms with the left and the right operator. Their arguments do not matter.
    Congruence(Ref, Ref),
    Recursion(Ref, Ref, [Vec<String>; 2]),
    Instantiate(Vec<(String, Ref)>),
    /// With its index in the context.
    Hypothesis(u32),
    Discharge,
    Cases(Ref),
    Vacuous(Ref, Ref),
    Rsp(Ref, u32),
    Raa,
    Assumption(String, Ref, Ref),
    /// The two sides, and the colour of each premise's state.
    Colouring(Ref, Ref, Vec<u32>),
    /// A strong bisimulation.
    Pairs(Vec<[Ref; 2]>),
    /// A bisimulation of the step's own theory.
    Bisimulation(Vec<[Ref; 2]>),
    Steps(Ref),
    Guard(Ref),
    Split([Ref; 2], Split),
    /// With the name of the element in front, which matters only for a list.
    Induction([Ref; 2], Unknown, String),
    /// The last hypothesis of an induction in the step's context.
    InductionHypothesis,
    /// A family, the member, and a measure for each.
    FamilyRsp(Ref, u32, Vec<Ref>),
    /// The sides, whether the bisimulation is strong, the cover of the sides, and the pairs.
    Covering([Ref; 2], bool, Vec<CoverPart>, Vec<CoveredPair>),
}
