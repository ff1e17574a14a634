//! Finding `.proof` files, checking them, and taking definitions from them.

use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::session::{Report, Session, Settings, check_file};
use crate::theory::Theory;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// The files named, and the `.proof` files under the folders named. Each is listed once.
pub fn find(paths: &[PathBuf]) -> Report {
    let mut found = Report::default();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut todo: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = todo.pop() {
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        if !path.is_dir() {
            found.files.push(path);
            continue;
        }
        match entries_to_search(&path) {
            Ok(entries) if entries.is_empty() => {
                let message = format!("`{}` has no .proof file", path.display());
                found.add(Diagnostic::warning(message));
            }
            Ok(entries) => todo.extend(entries.into_iter().rev()),
            Err(error) => found.add(Diagnostic::cannot_read(&path.display().to_string(), error)),
        }
    }
    if found.files.is_empty() {
        found.add(Diagnostic::unreadable("no .proof file was found"));
    }
    found
}

/// The folders and `.proof` files in a folder, sorted.
fn entries_to_search(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if !is_hidden(&path) && (path.is_dir() || is_proof_file(&path)) {
            entries.push(path);
        }
    }
    entries.sort();
    Ok(entries)
}

/// Editors and archivers leave hidden copies such as `._name.proof`.
fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_proof_file(path: &Path) -> bool {
    path.is_file()
        && path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("proof"))
}

/// Checks each file by itself, on all cores.
pub fn check_all(files: &[PathBuf], settings: Settings) -> Vec<Report> {
    files
        .par_iter()
        .with_max_len(1)
        .map(|file| check_file(file, settings))
        .collect()
}

/// A session that has read these files. A proof in them that fails costs only that theorem, but a
/// file that cannot be read gives its last error. Warnings and earlier errors go to `remarks`.
pub fn with_definitions(
    files: &[PathBuf],
    settings: Settings,
    remarks: &mut Vec<Diagnostic>,
) -> Fallible<Session> {
    let mut session = Session::new(settings);
    for path in files {
        session.theory = Theory::default();
        let mut diagnostics = session.load(path).diagnostics;
        diagnostics.retain(|diagnostic| {
            matches!(diagnostic.outcome, Outcome::Unreadable | Outcome::Success)
        });
        let last_error = diagnostics
            .iter()
            .rposition(Diagnostic::is_error)
            .map(|place| diagnostics.remove(place));
        remarks.extend(diagnostics);
        if let Some(error) = last_error {
            return Err(Box::new(error));
        }
    }
    Ok(session)
}
