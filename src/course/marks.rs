//! What one reading of a submission earns for each exercise, and why not more.

use crate::diagnostic::{Outcome, did_you_mean};
use crate::session::{Report, Session, Status, TheoremResult};
use crate::tactic::Exercise;
use crate::term::Name;
use serde::Serialize;

/// What a submission gets for one exercise.
#[derive(Serialize)]
pub struct Mark {
    pub exercise: String,
    pub points: u32,
    /// Why the exercise's points were lost.
    pub reason: Option<String>,
    #[serde(
        rename = "basis",
        skip_serializing_if = "std::ops::Not::not",
        serialize_with = "crate::session::say_beyond"
    )]
    pub beyond_table3: bool,
    #[serde(skip)]
    pub standing: Standing,
}

/// How far an answer got, from worst to best. Of several readings, the one that got furthest
/// counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// There is no answer.
    Missing,
    /// An item under another name seems to be meant as the answer.
    NearlyNamed,
    /// The answer has a `sorry`.
    Unfinished,
    Wrong,
    Solved,
}

/// A submission that has been read.
pub struct Reading<'a> {
    pub session: &'a Session,
    pub report: &'a Report,
    /// Whether a place needs its file's name.
    pub names_files: bool,
}

impl Reading<'_> {
    fn place(&self, file: &str, line: usize) -> String {
        if self.names_files {
            format!("{file}, line {line}")
        } else {
            format!("line {line}")
        }
    }

    pub fn mark(&self, exercise: &Exercise) -> Mark {
        let name = exercise.name.to_string();
        let item = if exercise.sought().is_some() {
            "answer"
        } else {
            "theorem"
        };
        let results = || {
            self.report
                .results
                .iter()
                .filter(|result| result.name == name)
        };
        let result = results()
            .find(|result| result.solves(exercise.is_question))
            .or_else(|| results().next());
        let (standing, reason) = match result {
            Some(result) if result.solves(exercise.is_question) => {
                (Standing::Solved, String::new())
            }
            Some(result) if result.status == Status::Holds && exercise.sought().is_some() => {
                (Standing::Wrong, "it is a property, not an answer".into())
            }
            Some(result) if result.status == Status::Holds => {
                (Standing::Wrong, "it is a property, not a theorem".into())
            }
            Some(result) if result.status == Status::Refuted => {
                (Standing::Wrong, "it is refuted, not proved".into())
            }
            Some(result) => {
                let message = result.message.as_deref().unwrap_or_default();
                // A copy of the sheet may have a `sorry` for each answer, so any real attempt in
                // another file ranks above that.
                let standing = if message.contains("`sorry`") {
                    Standing::Unfinished
                } else {
                    Standing::Wrong
                };
                let place = self.place(&result.file, result.line);
                (standing, format!("{place}: {message}"))
            }
            None => match self.near_miss(exercise) {
                Some(miss) => (
                    Standing::NearlyNamed,
                    format!("there is no {item} `{name}`, but {miss}"),
                ),
                None => (
                    Standing::Missing,
                    format!(
                        "there is no {item} `{name}`{}",
                        self.stray_error().unwrap_or_default()
                    ),
                ),
            },
        };
        let is_solved = standing == Standing::Solved;
        Mark {
            beyond_table3: result.is_some_and(|result| result.beyond_table3),
            exercise: name,
            points: if is_solved { exercise.points } else { 0 },
            reason: (!is_solved).then_some(reason),
            standing,
        }
    }

    /// Describes an item that seems meant for the exercise, but has another name.
    fn near_miss(&self, exercise: &Exercise) -> Option<String> {
        let others = || {
            self.report
                .results
                .iter()
                .filter(|result| self.session.exercise(Name::new(&result.name)).is_none())
        };
        let name = exercise.name.text();
        let names = &self.session.scope.names;
        let differs_in_case =
            |result: &&TheoremResult| result.name.to_lowercase() == name.to_lowercase();
        let states_it = |result: &&TheoremResult| {
            self.session
                .statement_named(Name::new(&result.name))
                .is_some_and(|stated| exercise.check_statement(stated, names).is_ok())
        };
        let is_misspelt = |result: &&TheoremResult| did_you_mean(&name, [&result.name]).is_some();
        let (result, how) = if let Some(result) = others().find(differs_in_case) {
            (result, "has that name in another case")
        } else if let Some(result) = others().find(states_it) {
            (result, "has its statement under another name")
        } else {
            (others().find(is_misspelt)?, "has nearly that name")
        };
        let place = self.place(&result.file, result.line);
        Some(format!("`{}` ({place}) {how}", result.name))
    }

    /// Describes the first error that belongs to no theorem, since it may be why one is missing.
    fn stray_error(&self) -> Option<String> {
        const MOST_LOOKED_AT: usize = 100;
        let belongs_to_a_theorem = |message: String| {
            self.report
                .results
                .iter()
                .any(|result| result.message.as_ref() == Some(&message))
        };
        let cause = self
            .report
            .diagnostics
            .iter()
            .filter(|error| error.outcome == Outcome::Unreadable)
            .take(MOST_LOOKED_AT)
            .find(|error| !belongs_to_a_theorem(error.full_message()))?;
        let Some((line, _)) = cause.position() else {
            return Some(format!(", and {}", cause.message));
        };
        let place = self.place(cause.file().unwrap_or_default(), line);
        Some(format!(", and {place} cannot be read: {}", cause.message))
    }
}
