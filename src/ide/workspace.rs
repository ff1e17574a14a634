//! The open documents, and which of them a path stands for.

use super::document::{Document, real_path};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::session::{Held, Import, Origin};
use crate::source::{decode_script, read_all};
use crate::syntax::lexer::{self, Keyword, Token};
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// The open documents, by their real paths. They stand in for what is on the disk.
#[derive(Clone, Default)]
pub struct Workspace {
    documents: im::HashMap<PathBuf, Arc<Document>>,
    /// Whether these documents are all the files that there are.
    lacks_disk: bool,
}

impl Workspace {
    pub fn without_disk() -> Workspace {
        Workspace {
            lacks_disk: true,
            ..Workspace::default()
        }
    }

    pub fn insert(&mut self, document: Arc<Document>) {
        self.documents.insert(document.path.clone(), document);
    }

    pub fn remove(&mut self, document: &Document) {
        self.documents.remove(&document.path);
    }

    /// The document at a path, if it is open. Without a disk, it may also be the only one that
    /// the path can stand for.
    pub fn get(&self, path: &Path) -> Option<&Arc<Document>> {
        match self.documents.get(&real_path(path)) {
            None if self.lacks_disk => match self.find_candidates(path)[..] {
                [first, ref rest @ ..] if rest.iter().all(|it| it.raw == first.raw) => Some(first),
                _ => None,
            },
            found => found,
        }
    }

    /// The document that `import "written";` means in the file `importer`, if there is no disk to
    /// tell that from.
    pub fn resolve_import(&self, importer: &str, written: &str) -> Option<&Arc<Document>> {
        let resolve = || self.get(&Import::find(importer, written).path);
        self.lacks_disk.then(resolve)?
    }

    /// The documents that `path` may stand for, shortest path first: those whose paths end in it,
    /// and those that have its file name and no directory, as each file from the user's disk has.
    fn find_candidates(&self, path: &Path) -> Vec<&Arc<Document>> {
        let written = path.to_string_lossy().replace('\\', "/");
        let is_named = |part: &Component| matches!(part, Component::Normal(_));
        let parts = without_txt(Path::new(&written)).components();
        let ending: PathBuf = parts.skip_while(|part| !is_named(part)).collect();
        let Some(name) = ending.file_name() else {
            return Vec::new();
        };
        let mut candidates = Vec::from_iter(self.documents.values().filter(|document| {
            let own = without_txt(&document.path);
            (own.ends_with(&ending) || own == name) && !imports_namesake(document)
        }));
        candidates.sort_by_key(|document| (document.path.as_os_str().len(), &document.path));
        candidates
    }

    /// The document at a path: the open one, or else the file on the disk.
    pub fn read(&self, path: &Path) -> Option<Arc<Document>> {
        if let Some(document) = self.get(path) {
            return Some(document.clone());
        }
        if self.lacks_disk || !path.is_file() {
            return None;
        }
        let bytes = read_all(File::open(path).ok()?).ok()?;
        let (text, _) = decode_script(&bytes).ok()?;
        Some(Arc::new(Document::new(path, text.into())))
    }
}

/// `path` without the `.txt` that some editors add.
fn without_txt(path: &Path) -> &Path {
    let stem = path.to_str().and_then(|it| it.strip_suffix(".txt"));
    stem.map_or(path, Path::new)
}

/// Whether `document` imports a file of its own name, as a solution imports its sheet. It is not
/// what such an import means.
fn imports_namesake(document: &Document) -> bool {
    let name = without_txt(&document.path).file_name();
    lexer::tokens(&document.raw).array_windows().any(|pair| {
        matches!(pair, [(_, Token::Word(Keyword::Import, _), _), (_, Token::Quoted(path), _)]
            if without_txt(Path::new(&*path.text())).file_name() == name)
    })
}

impl Origin for Workspace {
    fn permit(&self, path: &Path) -> Fallible<()> {
        if self.lacks_disk && self.get(path).is_none() {
            let candidates = self.find_candidates(path);
            if !candidates.is_empty() {
                let paths = Vec::from_iter(candidates.iter().map(|it| it.path.to_string_lossy()));
                let message = format!("`{}` could mean several files here", path.display());
                return Err(Diagnostic::unreadable(message).note(format!(
                    "write one of these paths: `{}`",
                    paths.join("`, `")
                )));
            }
            let message = format!("there is no file `{}` here", path.display());
            return Err(Diagnostic::unreadable(message).note("`Open` adds a file from your disk"));
        }
        Ok(())
    }

    fn held(&self, path: &Path) -> Option<Held> {
        self.get(path).map(|document| Held {
            identity: document.path.clone(),
            bytes: document.raw.as_bytes().into(),
        })
    }
}
