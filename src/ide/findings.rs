//! What checking a document has found so far. Any thread can read it.

use super::document::common_prefix;
use super::stamps::Stamp;
use super::workspace::Workspace;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use std::sync::Arc;

/// An offset after every item. Checking reaches it once it has also reported the problems that can
/// be found only at the end of the file.
pub const END: u32 = u32::MAX;

/// An error or a warning, with a place in the document.
#[derive(Clone, PartialEq)]
pub struct Problem {
    pub span: Span,
    pub is_error: bool,
    pub message: String,
}

impl Problem {
    /// A diagnostic about another file is shown at `fallback`, and its message then begins with its
    /// own file and line.
    pub fn of(diagnostic: &Diagnostic, source: &Source, fallback: Span) -> Problem {
        let mut problem = Problem {
            span: diagnostic.span.unwrap_or(fallback),
            is_error: diagnostic.is_error(),
            message: diagnostic.full_message(),
        };
        if let Some(file) = diagnostic.file()
            && file != source.name
            && let Some((line, _)) = diagnostic.position()
        {
            problem.span = fallback;
            problem.message = format!("{file}:{line}: {}", problem.message);
        }
        problem
    }
}

/// A problem, and how far checking has to get to find it.
#[derive(Clone)]
pub struct Found {
    /// The end of the item whose check reports the problem, or [`END`].
    pub item_end: u32,
    pub problem: Problem,
}

/// A text to show about a part of the document.
#[derive(Clone, PartialEq)]
pub struct Note {
    pub span: Span,
    pub text: String,
}

/// A file that was read for the import at `item`.
pub struct Imported {
    pub item: Span,
    pub stamp: Stamp,
}

pub struct Findings {
    /// The text that the places are in.
    pub source: Arc<Source>,
    /// The end of the last item that has been checked, or [`END`].
    pub checked: u32,
    pub problems: Vec<Found>,
    /// The goals after each step, and at the start of each proof.
    pub goals: Vec<Note>,
    /// What became of each theorem, at its name.
    pub marks: Vec<Note>,
    /// What is wrong with the items that are still to be checked, as far as that is known. Each
    /// problem counts only until checking reaches the end of its item.
    pub expected: Vec<Found>,
    pub imports: Vec<Imported>,
    /// From here on, the findings rest on an import that has changed. It is [`END`] if none has.
    pub outdated_from: u32,
}

impl Findings {
    pub fn new(source: Arc<Source>) -> Findings {
        Findings {
            source,
            checked: 0,
            problems: Vec::new(),
            goals: Vec::new(),
            marks: Vec::new(),
            expected: Vec::new(),
            imports: Vec::new(),
            outdated_from: END,
        }
    }

    /// Forgets what was found after `end`. The rest also holds for `source`, which must begin with
    /// the same text.
    pub fn rewind(&mut self, source: &Arc<Source>, end: u32) {
        self.source = source.clone();
        self.checked = end;
        self.problems.retain(|found| found.item_end <= end);
        self.goals.retain(|goal| goal.span.end <= end);
        self.marks.retain(|mark| mark.span.end <= end);
        self.imports.retain(|import| import.item.end <= end);
    }

    pub fn is_complete(&self) -> bool {
        self.checked == END
    }

    /// Whether the findings are about this very text, and no import has changed since it was read.
    pub fn is_current(&self, source: &Arc<Source>) -> bool {
        Arc::ptr_eq(&self.source, source) && self.outdated_from == END
    }

    /// The problems that have been found, and those that are expected further on.
    pub fn all_problems(&self) -> impl Iterator<Item = &Found> {
        let is_ahead = |expected: &&Found| expected.item_end > self.checked;
        self.problems
            .iter()
            .chain(self.expected.iter().filter(is_ahead))
    }

    /// Looks at each import again. Returns whether one has changed.
    pub fn notice_changes(&mut self, workspace: &Workspace) -> bool {
        for import in &self.imports {
            if !import.stamp.is_current(workspace) {
                self.outdated_from = self.outdated_from.min(import.item.start);
                return true;
            }
        }
        false
    }

    /// How far into this text, which may be newer, the findings can be relied on.
    pub fn reach(&self, source: &Arc<Source>) -> u32 {
        self.checked.min(self.valid_up_to(source))
    }

    fn valid_up_to(&self, source: &Arc<Source>) -> u32 {
        if Arc::ptr_eq(source, &self.source) {
            self.outdated_from
        } else {
            self.outdated_from.min(common_prefix(source, &self.source))
        }
    }

    /// The goals after the step at this offset. They are also shown for the rest of the line on
    /// which that step ends.
    pub fn goals_at(&self, source: &Arc<Source>, offset: u32) -> Option<&Note> {
        let begun = self.goals.partition_point(|goal| goal.span.start <= offset);
        let goals = self.goals[..begun].last()?;
        let (_, last_line) = source.line(goals.span.end.min(source.text.len() as u32));
        let is_near = offset <= last_line.end;
        (is_near && goals.span.end <= self.valid_up_to(source)).then_some(goals)
    }
}
