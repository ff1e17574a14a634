//! Lints: text that is valid, but probably does not mean what its writer thinks.
//!
//! Any lower-case name is a valid symbol or action, so a misspelt one is no syntax error. Each item
//! is walked once to take [`Notes`]. A statement is linted at once. A definition is linted when a
//! statement first uses it, or at the end of the file, when as much as possible has been read.

mod actions;
mod bound;
mod misspelled_actions;
mod notes;
mod verdicts;
mod walk;

pub use actions::{ActionForm, ActionNotes, Occurrence};
pub use misspelled_actions::ActionLint;
pub use notes::{ItemNotes, Notes};
pub use verdicts::Reviewer;
pub use walk::Walk;

use crate::diagnostic::Diagnostic;
use notes::{Doubt, DoubtKind, Place};
use rustc_hash::FxHashSet;

/// How much of a model has been read.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Extent {
    /// More definitions or questions may come, as in the REPL.
    SoFar,
    #[default]
    Complete,
}

/// Which of an item's doubts a review covers.
#[derive(Clone, Copy, PartialEq)]
pub enum DoubtFilter {
    All,
    /// The symbols in comparisons, which a later item can show to be misspelt.
    Comparisons,
    /// Those that are errors once their branch is expanded.
    UnexpandedErrors,
}

impl DoubtFilter {
    fn accepts(self, doubt: &Doubt) -> bool {
        let place = match &doubt.kind {
            DoubtKind::Symbol(symbol) => Some(symbol.place),
            DoubtKind::Capitalised(_) => Some(Place::Calculated),
            _ => None,
        };
        match self {
            DoubtFilter::All => true,
            DoubtFilter::Comparisons => matches!(place, Some(Place::Compared(_))),
            DoubtFilter::UnexpandedErrors => place == Some(Place::Calculated),
        }
    }
}

impl ItemNotes {
    /// Whether it compares a symbol that no argument or constant has so far.
    pub fn compares_unmade_symbol(&self, notes: &Notes) -> bool {
        self.doubts.iter().any(|doubt| {
            DoubtFilter::Comparisons.accepts(doubt) && !notes.usage(doubt.word.name).is_made()
        })
    }
}

impl Reviewer<'_> {
    /// The diagnostics for the doubts of one item, at most one for each name.
    pub fn review(&mut self, item: &ItemNotes, filter: DoubtFilter) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut reported = FxHashSet::default();
        for doubt in item.doubts.iter().filter(|doubt| filter.accepts(doubt)) {
            if !reported.contains(&doubt.word.name)
                && let Ok(Some(diagnostic)) = self.judge(doubt)
            {
                reported.insert(doubt.word.name);
                diagnostics.push(*diagnostic.at(doubt.word.span).within(&doubt.source));
            }
        }
        diagnostics
    }
}
