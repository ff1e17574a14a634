//! What a worker keeps from one request to the next.

use super::checking::{Checking, GivenUp};
use super::console::PageRepl;
use super::systems::Visit;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ide::{Document, Workspace};
use crate::session::Settings;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// The state of one worker.
pub struct Playground {
    pub(super) workspace: Workspace,
    pub(super) checking: Option<Checking>,
    pub(super) visit: Option<Visit>,
    pub(super) repl: Option<PageRepl>,
}

impl Default for Playground {
    fn default() -> Playground {
        Playground {
            workspace: Workspace::without_disk(),
            checking: None,
            visit: None,
            repl: None,
        }
    }
}

impl Playground {
    pub(super) fn change_files(&mut self, changed: BTreeMap<String, Option<String>>) {
        self.visit = None;
        for (path, text) in changed {
            let is_deleted = text.is_none();
            let document = Document::new(Path::new(&path), text.unwrap_or_default().into());
            if is_deleted {
                self.workspace.remove(&document);
            } else {
                self.workspace.insert(Arc::new(document));
            }
        }
    }

    pub(super) fn document(&self, path: &str) -> Fallible<Arc<Document>> {
        let document = self.workspace.get(Path::new(path)).cloned();
        document.ok_or_else(|| Diagnostic::unreadable(format!("there is no file `{path}`")))
    }

    pub(super) fn checking(&mut self) -> Fallible<&mut Checking> {
        let checking = self.checking.as_mut();
        checking.ok_or_else(|| Diagnostic::unreadable("no file is being checked"))
    }

    /// The settings count only at the first call, since a worker has one job.
    pub(super) fn start(
        &mut self,
        path: &str,
        given_up: Vec<GivenUp>,
        settings: Settings,
    ) -> Fallible<&mut Checking> {
        let document = self.document(path)?;
        let checking = self
            .checking
            .get_or_insert_with(|| Checking::new(document.clone(), settings));
        checking.update(document, self.workspace.clone(), given_up);
        Ok(checking)
    }
}
