//! What has been accepted, as text for `:save`.

use crate::session::{Attempt, Session};
use crate::syntax::ast::SystemImport;
use crate::tactic::Goal;
use crate::term::Name;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

#[derive(Clone)]
enum Entry {
    /// An item or a comment, with the process that it defines if it is a `proc`.
    Text(String, Option<Name>),
    /// An absolute path, since it is written relative to wherever the file is saved.
    Import(PathBuf, Option<SystemImport>),
}

/// The items that have been accepted, in order, with their comments.
#[derive(Clone, Default)]
pub struct Transcript {
    entries: im::Vector<Entry>,
    /// Whether it has a proof or a definition that is in no file.
    has_unsaved_work: bool,
}

fn commented(text: &str) -> String {
    text.lines()
        .map(|line| format!("-- {line}"))
        .collect::<Vec<_>>()
        .join("\n")
}

impl Transcript {
    /// Adds the text of an item. Only a proof or a definition counts as unsaved work.
    pub fn add(&mut self, text: &str, defines: Option<Name>, is_proof: bool) {
        self.has_unsaved_work |= is_proof || defines.is_some();
        self.entries
            .push_back(Entry::Text(text.to_owned(), defines));
    }

    /// Adds comments, if there are any.
    pub fn add_remark(&mut self, comments: &str) {
        if !comments.is_empty() {
            self.add(&format!("\n{comments}"), None, false);
        }
    }

    /// Keeps text that does not check.
    pub fn add_comment(&mut self, text: &str) {
        self.add(&commented(text), None, true);
    }

    pub fn add_import(&mut self, path: &Path, system: Option<SystemImport>) {
        self.entries.push_back(Entry::Import(
            path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            system,
        ));
    }

    pub fn is_saved(&self) -> bool {
        !self.has_unsaved_work
    }

    pub fn mark_saved(&mut self) {
        self.has_unsaved_work = false;
    }
}

/// The way from a folder to a file, both given by their real paths. It has `/` on every system.
fn relative(folder: &Path, file: &Path) -> String {
    let shared = folder
        .components()
        .zip(file.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared == 0 {
        // No relative path leads to another drive.
        return file
            .display()
            .to_string()
            .trim_start_matches(r"\\?\")
            .replace(MAIN_SEPARATOR, "/");
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = file
        .components()
        .skip(shared)
        .map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

/// All that `:undo` restores. Cloning takes constant time.
#[derive(Clone)]
pub struct State {
    pub session: Session,
    pub transcript: Transcript,
    pub open: Option<OpenProof>,
    /// What `:saturate` and `:egraph` are about, until the next step or item.
    pub watched: Option<Watched>,
}

/// The proof under way.
#[derive(Clone)]
pub struct OpenProof {
    pub attempt: Attempt,
    /// Its text so far: the heading, and then each step.
    pub lines: im::Vector<String>,
}

impl OpenProof {
    pub fn has_steps(&self) -> bool {
        self.lines.len() > 1
    }

    pub fn text(&self) -> String {
        self.lines.iter().cloned().collect::<Vec<_>>().join("\n")
    }
}

/// An equation or a term, and how far its e-graph has been taken.
#[derive(Clone)]
pub struct Watched {
    pub goal: Goal,
    /// Whether only the left side of the goal counts.
    pub is_term: bool,
    pub rounds: usize,
}

impl Watched {
    pub fn equation(goal: Goal) -> Watched {
        Watched {
            goal,
            is_term: false,
            rounds: 0,
        }
    }

    pub fn term(goal: Goal) -> Watched {
        Watched {
            goal,
            is_term: true,
            rounds: 0,
        }
    }
}

impl State {
    /// The text of a file at `path`. What would not check is in it as comments.
    pub fn text(&self, path: &Path) -> String {
        let mut scope = self.session.scope.clone();
        scope.finish();
        let folder = Path::new(".")
            .join(path)
            .parent()
            .and_then(|folder| folder.canonicalize().ok())
            .unwrap_or_default();
        let entries = self.transcript.entries.iter().map(|entry| match entry {
            Entry::Text(text, Some(name)) if scope.is_broken(*name) => commented(text),
            Entry::Text(text, _) => text.clone(),
            Entry::Import(file, system) => {
                let path = Name::new(&relative(&folder, file)).quoted();
                match system.map(|it| (it.name.name, it.tau)) {
                    Some((name, Some((_, label)))) => {
                        format!(
                            "import {path} as {name} with tau = {};",
                            label.name.quoted()
                        )
                    }
                    Some((name, None)) => format!("import {path} as {name};"),
                    None => format!("import {path};"),
                }
            }
        });
        let unfinished = self.open.iter().map(|proof| commented(&proof.text()));
        entries
            .chain(unfinished)
            .map(|entry| entry + "\n")
            .collect::<String>()
            .trim_start()
            .to_owned()
    }
}
