//! What the playground's workers run: requests and replies in JSON, over `ide`, `query` and `repl`.
//! `web/playground/protocol.ts` has the page's side of each.
//!
//! A browser has no threads to share, so nothing here can be interrupted. The page stops work by
//! ending the worker. Each item has a reply of its own, so the page knows which one it has stopped.

mod checking;
mod console;
mod editing;
mod places;
mod settings;
mod state;
mod systems;
#[cfg(test)]
mod tests;
mod views;
mod worksheets;

pub use state::Playground;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::decode_script;
use checking::GivenUp;
use console::PageRepl;
use places::Range;
use serde::Deserialize;
use serde_json::{Value, json};
use settings::{for_the_page, readable, settings};
use std::collections::BTreeMap;
use systems::Route;
use views::Question;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Request {
    /// New texts for some files. One without a text has been deleted.
    Files {
        changed: BTreeMap<String, Option<String>>,
    },
    /// The text of a file from the user's disk.
    Decode {
        name: String,
        bytes: Vec<u8>,
    },
    /// Begins to check a file, from the first item that has changed.
    Start {
        path: String,
        given_up: Vec<GivenUp>,
    },
    /// Checks the next item, or finishes the file.
    Step,
    Actions {
        path: String,
        given_up: Vec<GivenUp>,
        range: Range,
    },
    Highlights {
        path: String,
    },
    Completions {
        path: String,
        at: u32,
    },
    Explanation {
        path: String,
        at: u32,
    },
    Subjects {
        path: String,
        range: Range,
    },
    /// For the picture of a process, and for the simulator.
    System(Route),
    Game(Question),
    Proof(Question),
    Egraph {
        round: usize,
        #[serde(flatten)]
        question: Question,
    },
    /// The path of the file that an import means.
    ResolveImport {
        importer: String,
        written: String,
    },
    /// The published sheet with the answers of a worksheet, if that is outdated.
    UpdateWorksheet {
        path: String,
        sheet: String,
    },
    /// Input for the REPL. An input that is replayed comes with the files that it had read.
    Enter {
        text: String,
        files: Option<BTreeMap<String, String>>,
    },
}

impl Playground {
    /// Answers a request with `{"reply": ...}` or `{"error": "..."}`.
    pub fn answer(&mut self, request: &str) -> String {
        let reply = match serde_json::from_str(request) {
            Ok(request) => self.reply(request),
            Err(error) => Err(Diagnostic::unreadable(format!("bad request: {error}"))),
        };
        match reply {
            Ok(reply) => json!({"reply": reply}),
            Err(error) => json!({"error": for_the_page(&error.full_message())}),
        }
        .to_string()
    }

    fn reply(&mut self, request: Request) -> Fallible<Value> {
        let workspace = &self.workspace;
        Ok(match request {
            Request::Files { changed } => {
                self.change_files(changed);
                Value::Null
            }
            Request::Decode { name, bytes } => {
                let decoded = decode_script(&bytes);
                let (text, is_guessed) =
                    decoded.map_err(|error| Diagnostic::cannot_read(&name, error))?;
                let warning = is_guessed.then(|| Diagnostic::guessed_encoding(&name).message);
                json!({"text": text, "warning": warning})
            }
            Request::Start { path, given_up } => {
                self.start(&path, given_up, settings())?.progress()
            }
            Request::Step => self.checking()?.step(),
            Request::Actions {
                path,
                given_up,
                range,
            } => self.start(&path, given_up, readable())?.actions(range),
            Request::Highlights { path } => editing::highlights(&self.document(&path)?),
            Request::Completions { path, at } => {
                editing::completions(&self.document(&path)?, workspace, at)
            }
            Request::Explanation { path, at } => {
                editing::explanation(&self.document(&path)?, workspace, at)
            }
            Request::Subjects { path, range } => editing::subjects(&self.document(&path)?, range),
            Request::System(route) => {
                let document = self.document(&route.path)?;
                systems::system(route, &document, workspace, &mut self.visit)?
            }
            Request::Game(question) => views::game(&self.setting(question)?)?,
            Request::Proof(question) => self.proof(question)?,
            Request::Egraph { round, question } => {
                views::saturation(self.setting(question)?, round)?
            }
            Request::ResolveImport { importer, written } => {
                json!(
                    workspace
                        .resolve_import(&importer, &written)
                        .map(|it| &it.path)
                )
            }
            Request::UpdateWorksheet { path, sheet } => {
                json!(worksheets::update_worksheet(
                    &self.document(&path)?.raw,
                    &sheet
                ))
            }
            Request::Enter { text, files } => {
                let repl = self.repl.get_or_insert_with(|| PageRepl::new(settings()));
                repl.enter(
                    &text,
                    files.map_or_else(|| workspace.clone(), console::to_workspace),
                )?
            }
        })
    }
}
