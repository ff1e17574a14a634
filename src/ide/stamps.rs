//! Telling whether an imported file is still what it was when it was read.

use super::workspace::Workspace;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// A file of up to this many bytes is compared by a hash of its content. The modification time is
/// less reliable: it can stay the same when the content changes, and change when the content does
/// not.
const MOST_HASHED: u64 = 1 << 20;

/// The state of a file. It is taken just before the file is read, so that a change during the
/// reading is noticed too.
#[derive(Clone)]
pub struct Stamp {
    path: PathBuf,
    state: State,
}

#[derive(Clone, PartialEq)]
enum State {
    /// The text that the editor has.
    Open(Arc<str>),
    Small {
        hash: u64,
    },
    Large {
        modified: Option<SystemTime>,
        size: u64,
    },
    Unreadable,
}

impl Stamp {
    pub fn take(workspace: &Workspace, path: &Path) -> Stamp {
        Stamp {
            path: path.to_owned(),
            state: state(workspace, path),
        }
    }

    pub fn is_current(&self, workspace: &Workspace) -> bool {
        match (&self.state, state(workspace, &self.path)) {
            // To open or close a file that is saved changes nothing.
            (State::Open(text), State::Small { hash }) => hashed(text.as_bytes()) == hash,
            (State::Small { hash }, State::Open(text)) => hashed(text.as_bytes()) == *hash,
            (then, now) => *then == now,
        }
    }
}

fn state(workspace: &Workspace, path: &Path) -> State {
    if let Some(document) = workspace.get(path) {
        return State::Open(document.raw.clone());
    }
    match path.metadata() {
        Ok(data) if data.is_file() && data.len() > MOST_HASHED => State::Large {
            modified: data.modified().ok(),
            size: data.len(),
        },
        Ok(data) if data.is_file() => match std::fs::read(path) {
            Ok(bytes) => State::Small {
                hash: hashed(&bytes),
            },
            Err(_) => State::Unreadable,
        },
        _ => State::Unreadable,
    }
}

fn hashed(bytes: &[u8]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(bytes)
}
