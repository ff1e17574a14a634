//! The reason for a "no", for people.

use crate::diagnostic::{Diagnostic, FORMULA};
use crate::formula::Formula;
use crate::semantics::{Comparison, Narrow, Reason};
use crate::support::limits::{Limit, Limits};

/// A formula with this many bytes or more is left out of the notes.
const TOO_LONG: usize = 2000;

/// Why an equation is false.
#[derive(Clone, Default)]
pub struct Refutation {
    /// Holds on the left and not on the right. There is none if looking for it reached a limit.
    pub formula: Option<String>,
    /// The same formula as a value, to be printed in other notations.
    pub logic: Option<Formula>,
    /// The explanation, for people. The last note has the formula.
    pub notes: Vec<String>,
}

impl Refutation {
    /// Adds the notes and the formula to a diagnostic.
    pub fn attach(self, mut diagnostic: Box<Diagnostic>) -> Box<Diagnostic> {
        diagnostic.notes.extend(self.notes);
        diagnostic.formula = self.formula;
        diagnostic
    }
}

/// The refutation that gives this reason.
pub fn in_words(reason: Reason, limits: &Limits) -> Refutation {
    let formula = match reason.formula.print(limits.output) {
        Ok(formula) => formula,
        Err(limit) => return stopped_by(limit),
    };
    let last = match formula.len() {
        ..TOO_LONG => format!("{FORMULA}{formula}"),
        length => format!("{FORMULA}it has {length} bytes; --format json has it"),
    };
    Refutation {
        formula: Some(formula),
        logic: Some(reason.formula),
        notes: vec![reason.words, last],
    }
}

fn stopped_by(limit: Limit) -> Refutation {
    without_formula(format!(
        "there is no formula for the difference, because {limit}"
    ))
}

fn without_formula(why: String) -> Refutation {
    Refutation {
        notes: vec![why],
        ..Refutation::default()
    }
}

/// The refutation for a comparison that found a difference. Failing to find a reason never changes
/// the verdict.
pub fn explained(comparison: &Comparison, limits: &Limits) -> Refutation {
    let mut refutation = match comparison.reason(limits) {
        Ok(Some(reason)) => in_words(reason, limits),
        Ok(None) => {
            without_formula("no formula for the difference was found; this is a bug in ccsp".into())
        }
        Err(limit) => stopped_by(limit),
    };
    if let Ok(Some(narrow)) = comparison.narrow(limits) {
        // The formula stays last.
        let last = refutation.notes.len() - 1;
        refutation.notes.insert(last, remark(narrow).to_owned());
    }
    refutation
}

fn remark(narrow: Narrow) -> &'static str {
    match narrow {
        Narrow::FirstSteps => {
            "They differ only in their first steps: `ccsp equiv --unrooted` finds them equivalent."
        }
        Narrow::SilentCycle => {
            "They differ only by a cycle of silent steps, in which a process never comes to rest."
        }
        Narrow::Both => {
            "They differ only by a cycle of silent steps, in which a process never comes to rest,\n\
             and in their first steps, which `ccsp equiv --unrooted` would overlook."
        }
    }
}
