//! Why a search did not close a goal.

use crate::derive::Stop;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::judge::Refutation;
use crate::kernel::Theorem;
use crate::support::limits::Limit;

pub enum Failure {
    /// What was cited does not give it. The goal may be true or false.
    NotFound,
    /// The search has nothing more to add. It is incomplete, so that is no fault of the step.
    Stalled,
    Limit(Limit),
    False(Refutation),
    /// A failure that comes with its own error message.
    Explained(Box<Diagnostic>),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        match stop {
            Stop::Limit(limit) => Failure::Limit(limit),
            Stop::Refused(_) => Failure::Explained(
                Diagnostic::new(Outcome::Disagreement, stop.to_string())
                    .note("the search is at fault; this is a bug in ccsp"),
            ),
        }
    }
}

impl Failure {
    /// Whether another search could still succeed.
    pub fn leaves_hope(&self) -> bool {
        matches!(
            self,
            Failure::NotFound | Failure::Stalled | Failure::Limit(Limit::Steps(_))
        )
    }

    /// Tries another search. If that only stalls, the first failure is the more telling.
    pub fn or(self, search: impl FnOnce() -> Result<Theorem, Failure>) -> Result<Theorem, Failure> {
        if !self.leaves_hope() {
            return Err(self);
        }
        match search() {
            Err(Failure::Stalled) => Err(self),
            outcome => outcome,
        }
    }
}
