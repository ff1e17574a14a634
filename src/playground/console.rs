//! The REPL in a page. What it prints and saves is collected for the reply.

use super::settings::for_the_page;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ide::{Document, Workspace};
use crate::repl::{Console, Repl, loses_lines};
use crate::report::{self, Colours};
use crate::saturate::Snapshot;
use crate::session::{Origin, Session, Settings};
use crate::term::Names;
use serde_json::{Value, json};
use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Default)]
struct Page {
    workspace: RefCell<Workspace>,
    output: RefCell<String>,
    /// The files that the page is to store, each with its path.
    saved: RefCell<Vec<(PathBuf, String)>>,
    /// The text of each file that the current input has read, by its path.
    read_files: RefCell<BTreeMap<PathBuf, String>>,
}

/// A workspace with just these texts, by their paths.
pub fn to_workspace(files: BTreeMap<String, String>) -> Workspace {
    let mut workspace = Workspace::without_disk();
    for (path, text) in files {
        workspace.insert(Arc::new(Document::new(Path::new(&path), text.into())));
    }
    workspace
}

pub struct PageRepl {
    repl: Repl,
    page: Rc<Page>,
}

impl PageRepl {
    pub fn new(settings: Settings) -> PageRepl {
        let page = Rc::new(Page::default());
        let mut session = Session::new(settings);
        session.origin = page.clone();
        let repl = Repl::new(session, page.clone(), true);
        PageRepl { repl, page }
    }

    pub fn enter(&mut self, text: &str, workspace: Workspace) -> Fallible<Value> {
        let PageRepl { repl, page } = self;
        page.workspace.replace(workspace);
        repl.enter(text)?;
        let unsaved = repl.has_unsaved_work();
        let commands = Repl::commands().into_iter().map(|name| format!(":{name}"));
        Ok(json!({
            "output": for_the_page(&page.output.take()),
            "prompt": repl.prompt(),
            "words": commands.chain(repl.words()).collect::<Value>(),
            "saved": page.saved.take(),
            "readFiles": page.read_files.take(),
            "unsaved": unsaved.then(|| repl.transcript(Path::new("unsaved.proof"))),
            "hasQuit": repl.has_quit,
        }))
    }
}

/// The files change between lines, and the REPL's sessions all see the latest ones.
impl Origin for Page {
    fn permit(&self, path: &Path) -> Fallible<()> {
        self.workspace.borrow().permit(path)
    }

    fn held(&self, path: &Path) -> Option<crate::session::Held> {
        let held = self.workspace.borrow().held(path)?;
        let mut read_files = self.read_files.borrow_mut();
        let entry = read_files.entry(held.identity.clone());
        entry.or_insert_with(|| String::from_utf8_lossy(&held.bytes).into());
        Some(held)
    }
}

impl Console for Page {
    fn print(&self, text: &str) -> Fallible<()> {
        self.output.borrow_mut().push_str(text);
        Ok(())
    }

    fn show_diagnostic(&self, diagnostic: &Diagnostic) {
        let text = report::render(diagnostic, self.colours());
        self.output.borrow_mut().push_str(&text);
    }

    fn colours(&self) -> Colours {
        Colours(false)
    }

    /// The page itself shows that it is waiting.
    fn begin_work(&self, _: &'static str) -> Box<dyn Any> {
        Box::new(())
    }

    fn save(&self, path: &Path, text: &str) -> Fallible<Option<PathBuf>> {
        if path.parent() != Some(Path::new("")) {
            return Err(Diagnostic::unreadable(
                "the playground saves a file under a name without folders",
            ));
        }
        let workspace = self.workspace.borrow();
        let at = |path: &Path| workspace.get(path).filter(|document| document.path == path);
        let mut saved = self.saved.borrow_mut();
        let mut copy = None;
        if let Some(old) = at(path)
            && loses_lines(&old.raw, text)
        {
            let mut names = (1..).map(|number| PathBuf::from(format!("replaced-{number}.proof")));
            copy = names.find(|name| at(name).is_none());
            saved.extend(copy.clone().map(|copy| (copy, old.raw.to_string())));
        }
        saved.push((path.to_owned(), text.to_owned()));
        Ok(copy)
    }

    fn save_egraph(&self, _: &Path, _: &Snapshot, _: &Names) -> Fallible<()> {
        Err(
            Diagnostic::unreadable("the playground writes no e-graph to a file")
                .note("its view `E-graph` draws one"),
        )
    }
}
