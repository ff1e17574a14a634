//! The files that this process reads, so that none of its outputs replaces one.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Canonical paths. Files are read on several threads.
static INPUT_PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Records `path` as an input, whether or not it is read later.
pub fn add_input(path: &Path) {
    if let Ok(canonical) = path.canonicalize() {
        let mut paths = INPUT_PATHS.lock().unwrap_or_else(PoisonError::into_inner);
        paths.insert(canonical);
    }
}

/// Opens `path` for reading, and records it as an input.
pub fn open_input(path: impl AsRef<Path>) -> io::Result<File> {
    add_input(path.as_ref());
    File::open(path)
}

/// Whether `path` is a regular file that has been recorded as an input, under any name.
#[cfg(feature = "cli")]
pub fn is_input(path: &Path) -> bool {
    let paths = INPUT_PATHS.lock().unwrap_or_else(PoisonError::into_inner);
    path.is_file() && path.canonicalize().is_ok_and(|it| paths.contains(&it))
}
