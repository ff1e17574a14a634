//! Copies of the work that would otherwise be lost.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::write_private;
use crate::repl::{Repl, loses_lines};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Where the REPL keeps its history and unsaved work.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_STATE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    let folder = chosen
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("ccsp");
    std::fs::create_dir_all(&folder).ok()?;
    // Making the folder private also protects the files that are already in it.
    #[cfg(unix)]
    std::fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o700)).ok()?;
    Some(folder)
}

/// A path for a new file in the state folder, named after the time and this process.
fn state_file(kind: &str) -> PathBuf {
    let time = SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .as_millis();
    state_folder()
        .unwrap_or_else(std::env::temp_dir)
        .join(format!("{kind}-{time}-{}.proof", std::process::id()))
}

/// Copies a file that is about to be replaced by `text`, if it has a line that would be lost.
pub fn back_up(path: &Path, text: &str) -> Fallible<Option<PathBuf>> {
    if !path.is_file() {
        return Ok(None);
    }
    let Ok(old) = std::fs::read(path) else {
        return Ok(None);
    };
    if !loses_lines(&String::from_utf8_lossy(&old), text) {
        return Ok(None);
    }
    let copy = state_file("replaced");
    write_private(&copy, &old)?;
    Ok(Some(copy))
}

/// A file that holds the transcript while that has something unsaved.
#[derive(Default)]
pub struct Recovery {
    path: Option<PathBuf>,
}

impl Recovery {
    /// Writes or removes the file. Returns its path if it is needed.
    pub fn update(&mut self, repl: &Repl) -> Fallible<Option<&Path>> {
        if !repl.has_unsaved_work() {
            if let Some(path) = self.path.take() {
                _ = std::fs::remove_file(path);
            }
            return Ok(None);
        }
        let path = self.path.get_or_insert_with(|| state_file("unsaved"));
        let text = repl.transcript(path);
        let with_text = |error: Box<Diagnostic>| error.note(format!("this was not saved:\n{text}"));
        write_private(path, text.as_bytes()).map_err(with_text)?;
        Ok(Some(path))
    }
}
