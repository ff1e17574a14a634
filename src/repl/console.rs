//! What the REPL needs from the terminal or the page that it runs in.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::report::Colours;
use crate::saturate::Snapshot;
use crate::term::Names;
use std::any::Any;
use std::path::{Path, PathBuf};

pub trait Console {
    /// Shows an answer. An error means that there is nowhere to write.
    fn print(&self, text: &str) -> Fallible<()>;

    /// Shows an error or a warning.
    fn show_diagnostic(&self, diagnostic: &Diagnostic);

    fn colours(&self) -> Colours;

    /// Shows that work is going on, until the result is dropped.
    fn begin_work(&self, doing: &'static str) -> Box<dyn Any>;

    /// Writes a file. If that would lose some of what the file held, it makes a copy first, and
    /// returns the path of that.
    fn save(&self, path: &Path, text: &str) -> Fallible<Option<PathBuf>>;

    fn save_egraph(&self, path: &Path, egraph: &Snapshot, names: &Names) -> Fallible<()>;
}

impl dyn Console {
    pub fn complain<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        for diagnostic in diagnostics {
            self.show_diagnostic(diagnostic);
        }
    }

    pub fn with_progress<T>(&self, doing: &'static str, work: impl FnOnce() -> T) -> T {
        let _shown = self.begin_work(doing);
        work()
    }
}

/// Whether replacing the text `old` by `new` would lose one of its lines.
pub fn loses_lines(old: &str, new: &str) -> bool {
    let kept: rustc_hash::FxHashSet<&str> = new.lines().map(str::trim).collect();
    !old.lines().all(|line| kept.contains(line.trim()))
}
