//! `ccsp lsp`: the Language Server Protocol over what `ide` knows. This loop itself never waits for
//! a proof.

mod client;
mod messages;
mod requests;
mod shapes;
mod transport;
mod uris;

use crate::diagnostic::Outcome;
use crate::ide::{Document, Note, Worker, Workspace, locked};
use crate::session::Settings;
use client::Client;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Exit, Initialized, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest, ExecuteCommand, Initialize, InlayHintRefreshRequest,
    RegisterCapability, Request as _, Shutdown,
};
use lsp_types::{Diagnostic, InitializeResult, ServerInfo};
use messages::{
    ApplyEditParams, CancelParams, DidChangeParams, DidOpenParams, DocumentParams,
    ExecuteCommandParams, PublishDiagnosticsParams, Version, read,
};
use requests::{METHODS, Question};
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use transport::{Unanswered, answer, notify, refuse};

/// The time between two looks at the imports, which are polled because not every editor watches
/// files. A check that has taken this long also shows what it has found so far.
const PAUSE: Duration = Duration::from_millis(400);

enum Event {
    Message(Message),
    /// The document with this URI has been checked to its end.
    Checked(String),
    /// The editor has closed the input.
    End,
}

/// A document that is open in the editor.
struct Open {
    document: Arc<Document>,
    version: Version,
    worker: Worker,
    /// When the text or an import last changed.
    changed: Instant,
    /// The latest request for code actions.
    question: Option<RequestId>,
    shown: Shown,
}

/// What the editor was last told of a document.
#[derive(Default)]
struct Shown {
    version: Version,
    diagnostics: Vec<Diagnostic>,
    marks: Vec<Note>,
}

struct Server {
    settings: Settings,
    events: Sender<Event>,
    /// The open documents, by their URIs.
    open: BTreeMap<String, Open>,
    workspace: Workspace,
    /// There is none before `initialize`.
    client: Option<Client>,
    unanswered: Unanswered,
    is_shut_down: bool,
    /// How many requests have gone to the editor.
    requests: i32,
}

/// Serves until the editor says `exit` or goes away.
pub fn serve(settings: Settings) -> Outcome {
    let (events, received) = mpsc::channel();
    let sender = events.clone();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(message) = transport::receive(&mut input) {
            _ = sender.send(Event::Message(message));
        }
        _ = sender.send(Event::End);
    });
    let mut server = Server {
        settings,
        events,
        open: BTreeMap::new(),
        workspace: Workspace::default(),
        client: None,
        unanswered: Unanswered::default(),
        is_shut_down: false,
        requests: 0,
    };
    let mut last_look = Instant::now();
    loop {
        match received.recv_timeout(PAUSE / 4) {
            Ok(Event::Message(Message::Notification(notification)))
                if notification.method == Exit::METHOD =>
            {
                break;
            }
            Ok(Event::Message(Message::Notification(notification))) => {
                _ = server.notification(notification)
            }
            Ok(Event::Message(Message::Request(request))) => server.request(request),
            Ok(Event::Message(Message::Response(_))) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Event::Checked(uri)) => server.publish(&uri, true),
            Ok(Event::End) | Err(RecvTimeoutError::Disconnected) => break,
        }
        if last_look.elapsed() >= PAUSE {
            for uri in server.open.keys().cloned().collect::<Vec<_>>() {
                server.publish(&uri, false);
            }
            last_look = Instant::now();
        }
    }
    if server.is_shut_down {
        Outcome::Success
    } else {
        Outcome::Failed
    }
}

impl Open {
    /// Returns whether an import has changed, so that the document is being checked again.
    fn follow_imports(&mut self, workspace: &Workspace) -> bool {
        let has_changed = self.worker.follow_imports(workspace);
        if has_changed {
            self.changed = Instant::now();
        }
        has_changed
    }
}

impl Server {
    fn request(&mut self, request: Request) {
        let Some(client) = self.client.clone() else {
            return self.initialize(request);
        };
        match &*request.method {
            _ if self.is_shut_down => refuse(
                request.id,
                ErrorCode::InvalidRequest,
                "the server has been shut down",
            ),
            Initialize::METHOD => refuse(
                request.id,
                ErrorCode::InvalidRequest,
                "`initialize` comes only once",
            ),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                self.open.clear();
                answer(request.id, ());
            }
            ExecuteCommand::METHOD => self.execute(request, &client),
            method if METHODS.contains(&method) => self.ask_about_document(request, client),
            _ => refuse(
                request.id,
                ErrorCode::MethodNotFound,
                "there is no such request",
            ),
        }
    }

    /// Handles any request that comes before the server is initialised.
    fn initialize(&mut self, request: Request) {
        if request.method != Initialize::METHOD {
            return refuse(
                request.id,
                ErrorCode::ServerNotInitialized,
                "`initialize` comes first",
            );
        }
        let client = Client::new(&request.params);
        let result = InitializeResult {
            capabilities: shapes::capabilities(&client),
            server_info: Some(ServerInfo {
                name: "ccsp".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        };
        answer(request.id, result);
        self.client = Some(client);
    }

    /// Runs the command that stands for a code action, by asking the editor to make its edit.
    fn execute(&mut self, Request { id, params, .. }: Request, client: &Client) {
        let arguments = match read(&params) {
            Some(ExecuteCommandParams { command, arguments }) if command == shapes::APPLY => {
                arguments
            }
            _ => Vec::new(),
        };
        let Some(edit) = arguments.first().filter(|edit| edit.is_object()) else {
            return refuse(id, ErrorCode::InvalidParams, "there is no such command");
        };
        if !client.can_apply_edits {
            return refuse(
                id,
                ErrorCode::RequestFailed,
                "this editor takes no edits from a server",
            );
        }
        self.ask_editor(ApplyWorkspaceEdit::METHOD, ApplyEditParams { edit });
        answer(id, ());
    }

    fn ask_about_document(&mut self, request: Request, client: Client) {
        let uri = read::<DocumentParams>(&request.params)
            .map(|params| params.text_document.uri)
            .unwrap_or_default();
        let Some(open) = self.open.get_mut(&uri) else {
            return refuse(
                request.id,
                ErrorCode::InvalidParams,
                "that document is not open",
            );
        };
        open.follow_imports(&self.workspace);
        if request.method == CodeActionRequest::METHOD {
            open.question = Some(request.id.clone());
        }
        let question = Question {
            uri,
            document: open.document.clone(),
            workspace: self.workspace.clone(),
            findings: open.worker.findings(),
            limits: self.settings.limits,
            client,
            unanswered: self.unanswered.clone(),
        };
        question.start(request, &open.worker);
    }

    /// Sends a request whose answer does not matter.
    fn ask_editor(&mut self, method: &str, params: impl Serialize) {
        self.requests = self.requests.wrapping_add(1);
        transport::send(Request::new(self.requests.into(), method.into(), params));
    }

    /// A notification cannot be answered, so one that is malformed is ignored. So is one that comes
    /// before `initialize` or after `shutdown`. The result only serves to leave early.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let client = self.client.as_ref()?;
        if self.is_shut_down {
            return None;
        }
        match &*method {
            Initialized::METHOD if client.can_watch_files => {
                self.ask_editor(RegisterCapability::METHOD, shapes::watcher_registration());
            }
            Cancel::METHOD => self.cancel(read(&params)?),
            DidChangeWatchedFiles::METHOD | DidSaveTextDocument::METHOD => self.follow_imports(),
            DidOpenTextDocument::METHOD => self.did_open(read(&params)?),
            DidChangeTextDocument::METHOD => self.did_change(read(&params)?),
            DidCloseTextDocument::METHOD => self.did_close(read(&params)?),
            _ => {}
        }
        Some(())
    }

    fn did_open(&mut self, params: DidOpenParams) {
        let opened = params.text_document;
        self.set_text(&opened.uri, opened.text, opened.version);
    }

    fn did_change(&mut self, params: DidChangeParams) {
        let changed = params.text_document;
        let Some(open) = self.open.get(&changed.uri) else {
            return;
        };
        let mut text = open.document.raw.to_string();
        for change in params.content_changes {
            text = match change.range {
                Some(range) => {
                    Document::edited(&text, range.start.into()..range.end.into(), &change.text)
                }
                None => change.text,
            };
        }
        self.set_text(&changed.uri, text, changed.version);
    }

    fn did_close(&mut self, params: DocumentParams) {
        let uri = &params.text_document.uri;
        let Some(closed) = self.open.remove(uri) else {
            return;
        };
        self.workspace.remove(&closed.document);
        let cleared = PublishDiagnosticsParams {
            uri,
            version: None,
            diagnostics: &[],
        };
        notify(PublishDiagnostics::METHOD, cleared);
        self.follow_imports();
    }

    fn cancel(&mut self, CancelParams { id }: CancelParams) {
        self.unanswered.refuse(
            id.clone(),
            ErrorCode::RequestCanceled,
            "the request was cancelled",
        );
        for open in self
            .open
            .values()
            .filter(|open| open.question.as_ref() == Some(&id))
        {
            open.worker.withdraw_question();
        }
    }

    /// Opens a document, or replaces its text, and starts to check it.
    fn set_text(&mut self, uri: &str, text: String, version: Version) {
        let document = Arc::new(Document::new(&uris::path_of(uri), text.into()));
        self.workspace.insert(document.clone());
        self.follow_imports();
        if let Some(open) = self.open.get_mut(uri) {
            open.document = document.clone();
            open.version = version;
            open.changed = Instant::now();
            return open.worker.edit(document, self.workspace.clone());
        }
        let events = self.events.clone();
        let name = uri.to_owned();
        let checked = move || _ = events.send(Event::Checked(name.clone()));
        let open = Open {
            worker: Worker::start(
                document.clone(),
                self.workspace.clone(),
                self.settings,
                checked,
            ),
            document,
            version,
            changed: Instant::now(),
            question: None,
            shown: Shown::default(),
        };
        self.open.insert(uri.to_owned(), open);
    }

    /// Checks again each document with an import that has changed.
    fn follow_imports(&mut self) {
        for open in self.open.values_mut() {
            open.follow_imports(&self.workspace);
        }
    }

    /// Sends the diagnostics of a document, and has the editor refresh its hints. Nothing is sent
    /// about an older text or import. Unless the check has `just_ended`, something is sent only if
    /// the check is slow and has found something new.
    fn publish(&mut self, uri: &str, just_ended: bool) {
        let Some(open) = self.open.get_mut(uri) else {
            return;
        };
        if open.follow_imports(&self.workspace) {
            return;
        }
        let findings = open.worker.findings();
        let findings = locked(&findings);
        let is_current = findings.is_current(&open.document.source);
        let is_complete = findings.is_complete();
        let is_due = if just_ended {
            is_complete
        } else {
            !is_complete && open.changed.elapsed() >= PAUSE
        };
        if !is_current || !is_due {
            return;
        }
        let diagnostics = findings
            .all_problems()
            .map(|found| shapes::diagnostic(&open.document, &found.problem));
        let now = Shown {
            version: open.version.clone(),
            diagnostics: diagnostics.collect(),
            marks: findings.marks.clone(),
        };
        drop(findings);
        let before = std::mem::replace(&mut open.shown, now);
        let now = &open.shown;
        let is_of_old_text = before.version != now.version && !now.diagnostics.is_empty();
        if just_ended || is_of_old_text || before.diagnostics != now.diagnostics {
            let params = PublishDiagnosticsParams {
                uri,
                version: Some(&now.version),
                diagnostics: &now.diagnostics,
            };
            notify(PublishDiagnostics::METHOD, params);
        }
        let has_new_marks = just_ended || before.marks != now.marks;
        if has_new_marks
            && let Some(client) = &self.client
            && client.can_refresh_hints
        {
            self.ask_editor(InlayHintRefreshRequest::METHOD, ());
        }
    }
}
