//! What went wrong, where, and what that means for the run.

use crate::source::{ReadError, Source, Span};
use crate::support::limits::Limit;
use std::cell::RefCell;
use std::sync::Arc;

/// How a run ends. Where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    #[default]
    Success,
    /// A limit was reached, or the equation is true but beyond the axioms.
    Undecided,
    /// False, a proof that does not check, or something assumed.
    Failed,
    /// Input that cannot be read.
    Unreadable,
    /// The kernel and the semantic checker disagree.
    Disagreement,
}

impl Outcome {
    pub fn exit_code(self) -> u8 {
        match self {
            Outcome::Success => 0,
            Outcome::Failed => 1,
            Outcome::Unreadable => 2,
            Outcome::Undecided => 3,
            Outcome::Disagreement => 4,
        }
    }
}

/// The classes of diagnostics that are reported in a special way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DiagnosticKind {
    #[default]
    Other,
    /// Valid text that is probably a typing error. It fails its item and each item that depends on
    /// that one.
    ProbableTypo,
    /// A consequence of an error that has been reported. Its item fails without a second message.
    FollowUp,
    /// A label of an `.aut` file that may be silent or visible.
    AmbiguousLabel,
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    /// [`Outcome::Success`] makes it a warning.
    pub outcome: Outcome,
    pub message: String,
    pub source: Option<Arc<Source>>,
    pub span: Option<Span>,
    /// A few words to stand under the span.
    pub label: String,
    pub notes: Vec<String>,
    /// A formula that holds for the left side of a false equation and not for the right.
    pub formula: Option<String>,
    /// The process or constant whose definition is missing, if that is the cause.
    pub undefined: Option<String>,
    /// For a probable typo, the replacement for `span` that confirms the text as it was read.
    pub confirmation: Option<String>,
}

/// How the note with the formula begins.
pub const FORMULA: &str = "formula: ";

pub type Fallible<T> = Result<T, Box<Diagnostic>>;

impl Diagnostic {
    pub fn new(outcome: Outcome, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic {
            outcome,
            message: message.into(),
            ..Diagnostic::default()
        })
    }

    pub fn unreadable(message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::new(Outcome::Unreadable, message)
    }

    pub fn cannot_read(name: &str, error: impl Into<ReadError>) -> Box<Diagnostic> {
        Diagnostic::unreadable(format!("cannot read `{name}`: {}", error.into()))
    }

    /// The warning for a text whose encoding had to be guessed.
    pub fn guessed_encoding(name: &str) -> Box<Diagnostic> {
        Diagnostic::warning(format!(
            "`{name}` is not UTF-8, so it was read as Windows-1252"
        ))
    }

    pub fn failed(message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::new(Outcome::Failed, message)
    }

    pub fn warning(message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::new(Outcome::Success, message)
    }

    pub fn probable_typo(message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::failed(message).with_kind(DiagnosticKind::ProbableTypo)
    }

    pub fn with_kind(mut self: Box<Self>, kind: DiagnosticKind) -> Box<Self> {
        self.kind = kind;
        self
    }

    pub fn is_probable_typo(&self) -> bool {
        self.kind == DiagnosticKind::ProbableTypo
    }

    /// Adds the note on how to confirm a probable typo: by `quoted` in place of the span.
    pub fn with_confirmation(mut self: Box<Self>, quoted: String) -> Box<Self> {
        let note = format!("if the text is correct, write `{quoted}`: quotes keep it as it is");
        self.confirmation = Some(quoted);
        self.note(note)
    }

    /// Gives it a place, unless it has a more exact one.
    pub fn at(mut self: Box<Self>, span: Span) -> Box<Self> {
        self.span.get_or_insert(span);
        self
    }

    /// Says which text the span is in, unless that is known.
    pub fn within(mut self: Box<Self>, source: &Arc<Source>) -> Box<Self> {
        self.source.get_or_insert_with(|| source.clone());
        self
    }

    /// Records that the cause is a missing definition of this name.
    pub fn lacking(mut self: Box<Self>, name: &str) -> Box<Self> {
        self.undefined = Some(name.to_owned());
        self
    }

    pub fn label(mut self: Box<Self>, label: impl Into<String>) -> Box<Self> {
        self.label = label.into();
        self
    }

    pub fn note(self: Box<Self>, note: impl Into<String>) -> Box<Self> {
        self.notes([note.into()])
    }

    pub fn notes(mut self: Box<Self>, notes: impl IntoIterator<Item = String>) -> Box<Self> {
        // A formula stays on the last line.
        let last = self.notes.pop_if(|last| last.starts_with(FORMULA));
        self.notes.extend(notes.into_iter().chain(last));
        self
    }

    pub fn is_error(&self) -> bool {
        self.outcome != Outcome::Success
    }

    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    pub fn file(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.name.as_str())
    }

    /// Line and column, from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        Some(self.source.as_ref()?.position(self.span?.start))
    }

    /// The message and its notes, a line each.
    pub fn full_message(&self) -> String {
        let mut text = self.message.clone();
        for note in &self.notes {
            text.push('\n');
            text.push_str(note);
        }
        text
    }
}

thread_local! {
    /// Why the last instance could not be made that was asked for on demand.
    static UNMADE: RefCell<Option<Box<Diagnostic>>> = RefCell::default();
}

/// Carries an error through code that can only report a limit.
pub fn unmade(error: Box<Diagnostic>) -> Limit {
    UNMADE.set(Some(error));
    Limit::Unmade
}

impl From<Limit> for Box<Diagnostic> {
    fn from(limit: Limit) -> Self {
        if limit == Limit::Unmade
            && let Some(error) = UNMADE.with_borrow(Clone::clone)
        {
            return error;
        }
        Diagnostic::new(Outcome::Undecided, format!("undecided: {limit}"))
    }
}

/// The word that a note of [`did_you_mean`] names.
pub fn suggestion_in(note: &str) -> Option<&str> {
    note.strip_circumfix("did you mean `", "`?")
}

/// A note that names the known word nearest to a misspelt one, if any is near.
pub fn did_you_mean<T: AsRef<str>>(
    word: &str,
    known: impl IntoIterator<Item = T>,
) -> Option<String> {
    let length = word.chars().count();
    let near = |known: &T| {
        length <= 100 && known.as_ref().chars().count().abs_diff(length) <= length / 3 + 1
    };
    let plain = |text: &str| text.to_lowercase().replace('_', "");
    let scored = known.into_iter().filter(near).map(|known| {
        let known = known.as_ref();
        // A name that differs only in `_` beats any other.
        let distance = strsim::damerau_levenshtein(&word.to_lowercase(), &known.to_lowercase());
        (plain(word) != plain(known), distance, known.to_owned())
    });
    let (_, distance, nearest) = scored.min()?;
    (distance <= (length + 1) / 3).then(|| format!("did you mean `{nearest}`?"))
}
