//! How a submission is read: on top of the sheet, whose definitions, theories and statements are in
//! force before it says anything. Its copies of them are skipped.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::session::{Held, Origin, Session};
use crate::syntax::ast::{Item, ItemKind, SystemImport, Word};
use crate::syntax::lexer::Keyword;
use crate::syntax::{Broken, Parsed};
use crate::term::{Name, Names, sorted};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The files that a submission may read, besides those of the sheet.
pub enum Files {
    /// Only the submission itself, which has this canonical path.
    Disk(PathBuf),
    Memory {
        /// By their paths.
        files: BTreeMap<String, Arc<[u8]>>,
        /// The paths of those that a platform has renamed, by the names that the student gave them.
        renamed: BTreeMap<String, String>,
    },
}

/// A file's name without its folders, and without what systems and platforms change in it: case,
/// spaces and an added `.txt`.
fn plain_name(path: &str) -> String {
    let name = path
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or_default()
        .to_lowercase();
    // Platforms replace spaces.
    let name = name.replace(['+', '_'], " ");
    name.strip_suffix(".txt").unwrap_or(&name).to_owned()
}

/// What a submission may read, and what it cannot replace.
pub struct Submission {
    files: Files,
    /// The canonical paths of the files that the sheet has read, sorted.
    sheet_files: Vec<PathBuf>,
    // What the sheet has defined, proved and asked for.
    processes: FxHashSet<Name>,
    names: Names,
    theorems: FxHashSet<Name>,
    exercises: FxHashMap<Name, Theory>,
}

impl Submission {
    /// `session` has read the sheet.
    pub fn new(session: &Session, files: Files) -> Submission {
        let names = session.library.entries().map(|entry| entry.name);
        Submission {
            files,
            sheet_files: sorted(session.files().cloned()),
            // An instance `P(1)` stands for its family `P`.
            processes: session
                .scope
                .process_names()
                .map(|name| Name::new(name.text().split('(').next().unwrap_or_default()))
                .collect(),
            names: session.scope.names.clone(),
            theorems: names
                .filter(|&name| session.library.is_taken(name))
                .collect(),
            exercises: session
                .exercises
                .iter()
                .map(|exercise| (exercise.name, exercise.theory))
                .collect(),
        }
    }

    /// Whether an item only repeats, or tries to replace, one of the sheet.
    fn is_copy(&self, item: &Parsed) -> bool {
        match item.as_ref().map(|item| &item.kind) {
            Ok(ItemKind::Exercise(_) | ItemKind::Search(_))
            | Err(Broken {
                head: Some((Keyword::Exercise, _)),
                ..
            }) => true,
            Ok(
                ItemKind::Proc(name, ..)
                | ItemKind::Const(name, _)
                | ItemKind::Import(_, Some(SystemImport { name, .. })),
            ) => self.processes.contains(&name.name) || self.names.has_constant(name.name),
            Ok(
                ItemKind::Theorem(name, ..)
                | ItemKind::Refute(name, ..)
                | ItemKind::Assume(name, _)
                | ItemKind::Property(name, ..)
                | ItemKind::Answer(name, _),
            ) => self.theorems.contains(&name.name),
            _ => false,
        }
    }
}

impl Submission {
    /// Whether `path` is the submission itself, on the disk.
    fn is_own_file(&self, path: &Path) -> bool {
        let canonical = || path.canonicalize().unwrap_or_else(|_| path.to_owned());
        matches!(&self.files, Files::Disk(own) if canonical() == *own)
    }

    /// The file of the sheet that `path` leads to, or else one with the same file name.
    fn find_sheet_file(&self, path: &Path) -> Option<Held> {
        let name = plain_name(&path.to_string_lossy());
        let canonical = match self.files {
            Files::Disk(_) => path.canonicalize().ok(),
            Files::Memory { .. } => None,
        };
        let mut files = self.sheet_files.iter();
        let file = (files.clone().find(|it| Some(*it) == canonical.as_ref()))
            .or_else(|| files.find(|it| plain_name(&it.to_string_lossy()) == name))?;
        // The session has read this file already, so its bytes are not needed.
        Some(Held {
            identity: file.clone(),
            bytes: Arc::default(),
        })
    }
}

impl Origin for Submission {
    /// A missing file gets the same error as a forbidden one, so that a submission cannot find out
    /// which files exist.
    fn permit(&self, path: &Path) -> Fallible<()> {
        if self.is_own_file(path) || self.held(path).is_some() {
            return Ok(());
        }
        let name = path.file_name().unwrap_or_default().display();
        Err(match self.files {
            Files::Disk(_) => Diagnostic::unreadable(format!(
                "`{name}` is not the sheet, or a file that the sheet imports"
            ))
            .note("with `--students`, a submission may consist of several files"),
            Files::Memory { .. } => {
                Diagnostic::unreadable(format!("`{name}` was not handed in, and is not the sheet"))
            }
        })
    }

    /// The folders of the student's own machine are gone, so an import is also looked for by its
    /// name alone.
    fn held(&self, path: &Path) -> Option<Held> {
        let Files::Memory { files, renamed } = &self.files else {
            return self
                .find_sheet_file(path)
                .filter(|_| !self.is_own_file(path));
        };
        let handed_in = |path: &str| {
            Some(Held {
                identity: Path::new("<submission>").join(path),
                bytes: files.get(path)?.clone(),
            })
        };
        let written = path.to_string_lossy();
        if let Some(file) = handed_in(&written).or_else(|| self.find_sheet_file(path)) {
            return Some(file);
        }
        let name = plain_name(&written);
        let has_the_name = |other: &str| plain_name(other) == name;
        if let Some((_, path)) = renamed.iter().find(|(original, _)| has_the_name(original))
            && let Some(file) = handed_in(path)
        {
            return Some(file);
        }
        handed_in(files.keys().find(|path| has_the_name(path))?)
    }

    /// Leaves out the copies of the sheet's items, and adds `theory` lines. Up to the student's own
    /// first `theory` line, each answer and the lemmas before it get the theory of its exercise.
    fn edit(&self, mut items: Vec<Parsed>) -> Vec<Parsed> {
        items.retain(|item| !self.is_copy(item));
        let is_theory = |item: &Parsed| {
            item.as_ref()
                .is_ok_and(|item| matches!(item.kind, ItemKind::Theory(_)))
        };
        let first_theory = items.iter().position(is_theory).unwrap_or(items.len());
        let with_own_theory = items.split_off(first_theory);
        let mut edited = Vec::new();
        let mut since_last_answer = Vec::new();
        for item in items {
            let solved = match item.as_ref().map(|item| &item.kind) {
                Ok(ItemKind::Theorem(name, ..) | ItemKind::Refute(name, ..)) => {
                    self.exercises.get(&name.name).map(|theory| (*name, theory))
                }
                _ => None,
            };
            since_last_answer.push(item);
            if let Some((word, theory)) = solved {
                let kind = ItemKind::Theory(Word {
                    name: Name::new(theory.name()),
                    ..word
                });
                edited.push(Ok(Box::new(Item {
                    kind,
                    span: word.span,
                })));
                edited.append(&mut since_last_answer);
            }
        }
        edited
            .into_iter()
            .chain(since_last_answer)
            .chain(with_own_theory)
            .collect()
    }
}
