//! What checking found: plain data, which can leave the thread that did the work.

use crate::diagnostic::{Diagnostic, DiagnosticKind, Outcome};
use crate::judge::{Certified, Refutation};
use crate::theory::Theory;
use serde::Serialize;

/// What became of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The kernel accepts its proof.
    Proved,
    /// It is a `refute`, and its sides do differ.
    Refuted,
    /// It is false, its proof does not check, or it is undecided.
    Failed,
    /// It is an assumption, or rests on one.
    Assumed,
    /// It is a `property` or an `answer`, and the model checker confirms it.
    Holds,
}

/// The result for one `theorem`, `refute`, `assume`, `property` or `answer`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TheoremResult {
    /// The file that it stands in.
    pub file: String,
    /// Its name.
    pub name: String,
    /// The line that it begins on, from 1.
    pub line: usize,
    /// The theory that it is stated in.
    pub theory: Theory,
    /// What became of it.
    pub status: Status,
    /// How far the semantic checker has confirmed that.
    pub certified: Certified,
    /// The axioms that it rests on, through its lemmas too.
    pub axioms: Vec<String>,
    /// The other theories that it borrows from.
    pub via: Vec<Theory>,
    /// The number of its kernel inferences.
    pub steps: usize,
    /// For a false equation, a formula that holds on the left and not on the right.
    pub formula: Option<String>,
    /// What went wrong, or why a refuted equation is false.
    pub message: Option<String>,
    /// Whether it also uses the laws of choice without naming them.
    pub aci: bool,
    /// Whether it rests on `t_loop`, `tau_loop` or `bisim`, which the paper does not have.
    #[serde(
        rename = "basis",
        skip_serializing_if = "std::ops::Not::not",
        serialize_with = "say_beyond"
    )]
    pub beyond_table3: bool,
    /// For a property that a run decides, the visible actions and the time-outs of a shortest one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<Vec<String>>,
    /// All the steps of that run, the hidden ones too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) trace: Option<Vec<crate::judge::RunStep>>,
    /// The state at the end of that run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<String>,
    /// Its certificate, if one was asked for and has not been written yet.
    #[serde(skip)]
    pub(crate) certificate: Option<Vec<u8>>,
    #[serde(rename = "certificate", skip_serializing_if = "Option::is_none")]
    pub(crate) certificate_path: Option<String>,
    #[serde(skip)]
    pub(crate) outcome: Outcome,
    /// Whether it is an `answer` that meets its requirements.
    #[serde(rename = "answer", skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_answer: bool,
}

/// Serialises the flag `beyond_table3` as words. It is skipped unless it is set.
pub fn say_beyond<S: serde::Serializer>(_: &bool, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(crate::axioms::BEYOND)
}

impl TheoremResult {
    /// A failure, until more is known.
    pub(crate) fn new(file: &str, name: String, line: usize, theory: Theory) -> TheoremResult {
        TheoremResult {
            file: file.into(),
            name,
            line,
            theory,
            status: Status::Failed,
            certified: Certified::None,
            axioms: Vec::new(),
            via: Vec::new(),
            steps: 0,
            formula: None,
            message: None,
            aci: false,
            beyond_table3: false,
            run: None,
            trace: None,
            state: None,
            certificate: None,
            certificate_path: None,
            outcome: Outcome::Failed,
            is_answer: false,
        }
    }

    /// Whether it solves the exercise of its name. A `refute` of a question has had to give its
    /// formula.
    pub(crate) fn solves(&self, is_question: bool) -> bool {
        self.status == Status::Proved
            || self.is_answer
            || (is_question && self.status == Status::Refuted)
    }

    /// The result once the equation is known to be false.
    pub(crate) fn refuted(self, is_closed: bool, refutation: &Refutation) -> TheoremResult {
        TheoremResult {
            status: Status::Refuted,
            certified: if is_closed {
                Certified::Exact
            } else {
                Certified::Instances
            },
            formula: refutation.formula.clone(),
            message: Some(refutation.notes.join("\n")),
            outcome: Outcome::Success,
            ..self
        }
    }
}

/// The result for one `exercise`.
#[derive(Clone, Debug, Serialize)]
pub struct ExerciseResult {
    pub file: String,
    pub name: String,
    pub line: usize,
    pub points: u32,
    /// Whether it has `=?`.
    #[serde(rename = "question", skip_serializing_if = "std::ops::Not::not")]
    pub is_question: bool,
    /// For an exercise with `find`, `process` or `formula`.
    #[serde(rename = "find", skip_serializing_if = "Option::is_none")]
    pub sought: Option<&'static str>,
    /// Unknown for a question, with `find`, or if a limit was reached.
    #[serde(rename = "true")]
    pub is_true: Option<bool>,
    pub certified: Certified,
    /// Whether a theorem of its name proves it within its rules.
    pub solved: bool,
}

/// All that checking a file found.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) results: Vec<TheoremResult>,
    pub(crate) exercises: Vec<ExerciseResult>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The files that were read, or looked for.
    pub(crate) files: Vec<std::path::PathBuf>,
    /// The values that `--set` has given to constants, by their names.
    pub(crate) overrides: std::collections::BTreeMap<String, String>,
}

impl Report {
    /// A result for each theorem whose name could be read, in order.
    pub fn results(&self) -> &[TheoremResult] {
        &self.results
    }

    /// Whether everything was read, and proved or refuted as stated, with nothing assumed.
    pub fn is_success(&self) -> bool {
        self.outcome() == Outcome::Success
    }

    pub(crate) fn outcome(&self) -> Outcome {
        let outcomes = self.results.iter().map(|result| result.outcome);
        outcomes
            .chain(self.diagnostics.iter().map(|diagnostic| diagnostic.outcome))
            .max()
            .unwrap_or_default()
    }

    #[expect(
        clippy::boxed_local,
        reason = "diagnostics are built and returned in boxes"
    )]
    pub(crate) fn add(&mut self, diagnostic: Box<Diagnostic>) {
        if diagnostic.kind != DiagnosticKind::FollowUp {
            self.diagnostics.push(*diagnostic);
        }
    }

    pub(crate) fn mark_solved_exercises(&mut self) {
        for exercise in &mut self.exercises {
            exercise.solved = self
                .results
                .iter()
                .any(|result| result.name == exercise.name && result.solves(exercise.is_question));
        }
    }

    /// Makes each warning an error.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn deny_warnings(&mut self) {
        let warnings = self
            .diagnostics
            .iter_mut()
            .filter(|diagnostic| !diagnostic.is_error());
        for warning in warnings {
            warning.outcome = Outcome::Failed;
            warning
                .notes
                .push("`--deny-warnings` makes this an error".into());
        }
    }

    /// The reports of several files as one. A file that many import is reported once.
    pub(crate) fn merged(reports: impl IntoIterator<Item = Report>) -> Report {
        let mut all = Report::default();
        let mut results = Seen::default();
        let mut exercises = Seen::default();
        let mut diagnostics = Seen::default();
        for report in reports {
            all.files.extend(report.files);
            results.add_new(&mut all.results, report.results, Key::of_theorem);
            // An exercise that several files import is solved if one of them solves it.
            for solved in report.exercises.iter().filter(|exercise| exercise.solved) {
                for known in &mut all.exercises {
                    if Key::of_exercise(known) == Key::of_exercise(solved) {
                        known.solved = true;
                    }
                }
            }
            exercises.add_new(&mut all.exercises, report.exercises, Key::of_exercise);
            diagnostics.add_new(&mut all.diagnostics, report.diagnostics, Key::of_diagnostic);
        }
        all
    }
}

/// What makes entries of two reports the same.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    file: String,
    /// A line, or for a diagnostic, a byte.
    position: usize,
    /// A name, or for a diagnostic, its message.
    text: String,
}

impl Key {
    fn of_theorem(result: &TheoremResult) -> Key {
        Key {
            file: result.file.clone(),
            position: result.line,
            text: result.name.clone(),
        }
    }

    fn of_exercise(result: &ExerciseResult) -> Key {
        Key {
            file: result.file.clone(),
            position: result.line,
            text: result.name.clone(),
        }
    }

    fn of_diagnostic(diagnostic: &Diagnostic) -> Key {
        Key {
            file: diagnostic.file().unwrap_or_default().into(),
            position: diagnostic.span.map_or(0, |span| span.start as usize),
            text: diagnostic.message.clone(),
        }
    }
}

/// The keys of the entries that earlier reports had.
#[derive(Default)]
struct Seen(rustc_hash::FxHashSet<Key>);

impl Seen {
    /// Appends the entries that no earlier report had. Repetitions within `new` stay.
    fn add_new<T>(&mut self, all: &mut Vec<T>, mut new: Vec<T>, key: impl Fn(&T) -> Key) {
        new.retain(|item| !self.0.contains(&key(item)));
        self.0.extend(new.iter().map(key));
        all.extend(new);
    }
}
