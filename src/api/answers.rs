//! What questions about equations are answered with.

use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::report::{Colours, render};
use crate::session::TheoremResult;
use crate::support::limits::Limits;
use crate::term::{self, Names, Notation, Printer};
use std::fmt;

/// Why a question got no answer. Each variant holds the message that the command line would print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read, or a certificate does not check.
    #[error("{0}")]
    Invalid(String),
    /// A limit was reached, or the equation is true but beyond the axioms.
    #[error("{0}")]
    Undecided(String),
    /// The kernel and the semantic checker disagree, which is a bug in this crate.
    #[error("{0}")]
    Disagreement(String),
}

impl From<&Diagnostic> for Error {
    fn from(diagnostic: &Diagnostic) -> Error {
        let message = render(diagnostic, Colours(false)).trim_end().to_owned();
        match diagnostic.outcome {
            Outcome::Undecided => Error::Undecided(message),
            Outcome::Disagreement => Error::Disagreement(message),
            _ => Error::Invalid(message),
        }
    }
}

/// A well-formed equation. It displays as text that parses to it again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The left side.
    pub left: String,
    /// The right side.
    pub right: String,
    /// The conditions after `if`, and then the hypotheses, each as `name: left = right`.
    pub conditions: Vec<String>,
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.left, self.right)?;
        if !self.conditions.is_empty() {
            write!(f, " if {}", self.conditions.join(", "))?;
        }
        Ok(())
    }
}

impl Equation {
    pub(super) fn of(
        equation: term::Equation,
        names: &Names,
        limits: &Limits,
    ) -> Fallible<Equation> {
        let text = |write: &dyn Fn(&mut Printer)| {
            let mut printer = Printer::new(names, &Notation::ASCII, limits.output);
            write(&mut printer);
            printer.finish()
        };
        let conditions = equation.conditions.get();
        let on_actions = conditions
            .on_actions
            .iter()
            .map(|&c| text(&|printer| _ = printer.condition(c)));
        let on_sets = conditions
            .on_sets
            .iter()
            .map(|&c| text(&|printer| _ = printer.set_condition(c)));
        let hypotheses = conditions
            .hypotheses
            .iter()
            .map(|&h| text(&|printer| _ = printer.hypothesis(h)));
        Ok(Equation {
            left: text(&|printer| _ = printer.term(equation.left))?,
            right: text(&|printer| _ = printer.term(equation.right))?,
            conditions: on_actions
                .chain(on_sets)
                .chain(hypotheses)
                .collect::<Result<_, _>>()?,
        })
    }
}

/// An equation is true or false, and either way there is a reason.
#[derive(Clone, Debug)]
pub enum Answer {
    /// It is true.
    Proved(Box<Proof>),
    /// It is false.
    Refuted(Refutation),
}

/// A proof from the axioms that the kernel has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// A `.proof` file that checks without `auto` or `saturate`.
    pub script: String,
    /// A certificate for [`Prover::verify`].
    pub certificate: Vec<u8>,
    /// The axioms that it rests on, and how it was certified.
    pub result: TheoremResult,
    /// Signs that the equation is not the one that was meant.
    pub warnings: Vec<String>,
}

/// The smallest term that saturation has found equal to a given one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simplified {
    /// The term. It is the given one if no smaller was found.
    pub term: String,
    /// The proof that the given term equals it.
    pub proof: Proof,
    /// Whether the search ran to its end. If a limit stopped it, a higher limit may give a smaller
    /// term.
    pub saturated: bool,
}

/// Why an equation is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// A formula that holds for the left side and not for the right; for an open equation, in the
    /// instance that the explanation gives. There is none if looking for it reached a limit.
    pub formula: Option<String>,
    /// The reason in words.
    pub explanation: String,
}

impl From<crate::judge::Refutation> for Refutation {
    fn from(refutation: crate::judge::Refutation) -> Refutation {
        Refutation {
            formula: refutation.formula,
            explanation: refutation.notes.join("\n"),
        }
    }
}

/// Each diagnostic as the command line would print it.
pub(super) fn rendered<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    diagnostics
        .into_iter()
        .map(|diagnostic| render(diagnostic, Colours(false)))
        .collect()
}
