//! The [`Prover`]'s questions for the semantic checker.

use super::answers::{Error, Refutation, rendered};
use super::prover::Prover;
use crate::diagnostic::Fallible;
use crate::query::{Inquiry, Process};
use crate::semantics::Relation;
use crate::source::Source;

/// Whether two processes are equivalent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Why they differ, or `None` if they are equivalent.
    pub difference: Option<Refutation>,
    /// Signs that the question is not the one that was meant.
    pub warnings: Vec<String>,
}

/// Whether a process satisfies a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// Whether it does.
    pub holds: bool,
    /// If a run decides that, the visible actions and the time-outs of a shortest one.
    pub run: Option<Vec<String>>,
    /// Signs that the question is not the one that was meant.
    pub warnings: Vec<String>,
}

/// The smallest transition system for a process. Its initial state is 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quotient {
    /// The number of its states.
    pub states: usize,
    /// Each with its source, its action as a term would spell that, and its target.
    pub transitions: Vec<(usize, String, usize)>,
    /// Signs that the process is not the one that was meant.
    pub warnings: Vec<String>,
}

/// A term or the path of an `.aut` file.
fn read_process(text: &str) -> Process {
    if Process::is_file(text) {
        Process::File(text.into())
    } else {
        Process::Term(Source::new("<process>", text))
    }
}

impl Prover {
    /// Puts a question to the semantic checker. Returns the answer and the warnings.
    fn inquire<T: Send>(
        &self,
        question: impl FnOnce(&mut Inquiry) -> Fallible<T> + Send,
    ) -> Result<(T, Vec<String>), Error> {
        self.in_session(|session| {
            let mut inquiry = Inquiry::new(session.scope);
            Ok((question(&mut inquiry)?, rendered(&inquiry.warnings)))
        })
    }

    fn related(&self, left: &str, right: &str, rooted: bool) -> Result<Comparison, Error> {
        let relation = Relation {
            theory: self.theory,
            rooted,
            environment: None,
        };
        let (difference, warnings) =
            self.inquire(|inquiry| inquiry.compare(&[left, right].map(read_process), relation))?;
        Ok(Comparison {
            difference: difference.map(Into::into),
            warnings,
        })
    }

    /// Compares two processes by the theory's rooted relation, as `ccsp equiv` does. Here and
    /// below, a process is a closed term or the path of an `.aut` file.
    ///
    /// ```
    /// let prover = ccsp::Prover::new();
    /// assert!(prover.compare("a.t.t.b", "a.t.b")?.difference.is_none());
    /// assert!(prover.compare("tau.a", "a")?.difference.is_some());
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn compare(&self, left: &str, right: &str) -> Result<Comparison, Error> {
        self.related(left, right, true)
    }

    /// The same, without demanding that first steps match exactly.
    ///
    /// ```
    /// assert!(ccsp::Prover::new().compare_unrooted("tau.a", "a")?.difference.is_none());
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn compare_unrooted(&self, left: &str, right: &str) -> Result<Comparison, Error> {
        self.related(left, right, false)
    }

    /// Evaluates a formula, as `ccsp holds` does.
    ///
    /// ```
    /// assert!(ccsp::Prover::new().holds("a.t.b", "<a><t{}><b>true")?.holds);
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn holds(&self, process: &str, formula: &str) -> Result<Evaluation, Error> {
        let formula = Source::new("<formula>", formula);
        let (evaluation, warnings) =
            self.inquire(|inquiry| inquiry.holds(read_process(process), &formula, None))?;
        Ok(Evaluation {
            holds: evaluation.holds,
            run: evaluation.run.map(|run| run.labels),
            warnings,
        })
    }

    /// Minimises a process by the theory's unrooted relation, as `ccsp minimize` does.
    ///
    /// ```
    /// let quotient = ccsp::Prover::new().minimize("a.tau.t.t")?;
    /// assert_eq!((quotient.states, quotient.transitions), (2, vec![(0, "a".into(), 1)]));
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn minimize(&self, process: &str) -> Result<Quotient, Error> {
        let ((states, transitions), warnings) = self.inquire(|inquiry| {
            let lts = inquiry.minimize(read_process(process), self.theory)?;
            let mut transitions = Vec::new();
            for state in lts.all_states() {
                for edge in lts.edges(state) {
                    transitions.push((state as usize, edge.action().spelt(), edge.target as usize));
                }
            }
            Ok((lts.states(), transitions))
        })?;
        Ok(Quotient {
            states,
            transitions,
            warnings,
        })
    }
}
