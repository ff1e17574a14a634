//! The five theories: each is a rooted relation, and the part of Table 3 that is sound for it.

use std::fmt;
use std::str::FromStr;

/// An equivalence on processes, with the axioms that hold for it.
///
/// ```
/// assert_eq!("concrete".parse(), Ok(ccsp::Theory::Concrete));
/// assert_eq!(ccsp::Theory::default().to_string(), "reactive");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Theory {
    /// Branching reactive bisimilarity: Definitions 1 and 2 of the paper.
    #[default]
    Reactive,
    /// t-branching bisimilarity, which elides time-outs but has no environments.
    TBranching,
    /// The version of Appendix B, which never elides a time-out.
    Concrete,
    /// Strong reactive bisimilarity.
    StrongReactive,
    /// Strong bisimilarity, with `t` as an ordinary label.
    Strong,
}

use Theory::*;

impl Theory {
    pub(crate) const ALL: [Theory; 5] = [Reactive, TBranching, Concrete, StrongReactive, Strong];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Reactive => "reactive",
            TBranching => "tbranching",
            Concrete => "concrete",
            StrongReactive => "strong_reactive",
            Strong => "strong",
        }
    }

    /// Whether any two processes that this theory equates are also equal in `other`.
    pub(crate) fn implies(self, other: Theory) -> bool {
        self == other
            || matches!(
                (self, other),
                (Strong, _) | (StrongReactive, Concrete | Reactive) | (Concrete, Reactive)
            )
    }

    /// Whether every derivation from Table 3 in this theory is sound in `other`.
    ///
    /// That is more than [`Theory::implies`]: `reactive` has all the axioms of `tbranching`, but
    /// once silent steps and time-outs form a cycle, neither relation contains the other.
    pub(crate) fn carries_to(self, other: Theory) -> bool {
        self.implies(other) || (self, other) == (TBranching, Reactive)
    }

    /// Whether a tau-step can be inert.
    pub(crate) fn elides_tau(self) -> bool {
        matches!(self, Reactive | TBranching | Concrete)
    }

    /// Whether a time-out can be inert.
    pub(crate) fn elides_timeouts(self) -> bool {
        matches!(self, Reactive | TBranching)
    }

    /// Whether a time-out fires only while the process idles in its environment.
    pub(crate) fn has_environments(self) -> bool {
        matches!(self, Reactive | Concrete | StrongReactive)
    }
}

impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Theory {
    type Err = String;

    fn from_str(name: &str) -> Result<Theory, String> {
        Theory::ALL
            .into_iter()
            .find(|theory| theory.name() == name)
            .ok_or_else(|| {
                let names = Theory::ALL.map(Theory::name).join(", ");
                format!("there is no theory `{name}`; the theories are {names}")
            })
    }
}

impl serde::Serialize for Theory {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
