//! The requests about one document. Each is answered on a thread of its own, or by the document's
//! worker.

use super::client::Client;
use super::messages::{
    CodeActionParams, InlayHintParams, Location, PositionParams, Range, read, to_json,
};
use super::shapes;
use super::transport::Unanswered;
use super::uris::uri_of;
use crate::ide::{self, CodeAction, Document, Findings, Worker, Workspace};
use crate::source::Span;
use crate::support::limits::Limits;
use crate::term::isolated;
use lsp_server::{ErrorCode, Request, RequestId};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest,
    InlayHintRequest, Request as _, SemanticTokensFullRequest,
};
use lsp_types::{CodeActionKind, CompletionItem, Hover, InlayHint};
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// How long an answer waits for checking to reach its place.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

/// The requests that a [`Question`] can answer.
pub const METHODS: [&str; 7] = [
    HoverRequest::METHOD,
    InlayHintRequest::METHOD,
    CodeActionRequest::METHOD,
    Completion::METHOD,
    GotoDefinition::METHOD,
    DocumentSymbolRequest::METHOD,
    SemanticTokensFullRequest::METHOD,
];

/// A document as it was when the question came.
pub struct Question {
    pub uri: String,
    pub document: Arc<Document>,
    pub workspace: Workspace,
    pub findings: Arc<Mutex<Findings>>,
    pub limits: Limits,
    pub client: Client,
    pub unanswered: Unanswered,
}

impl Question {
    /// Starts to answer a request, and does not wait for the answer.
    pub fn start(self, Request { id, method, params }: Request, worker: &Worker) {
        self.unanswered.add(id.clone());
        if method == CodeActionRequest::METHOD {
            return self.ask_for_actions(id, &params, worker);
        }
        std::thread::spawn(move || {
            let answer = || isolated(|| self.answer(&method, &params));
            let unanswered = &self.unanswered;
            match catch_unwind(AssertUnwindSafe(answer)) {
                Ok(Some(result)) => unanswered.answer(id, result),
                Ok(None) => {
                    unanswered.refuse(id, ErrorCode::InvalidParams, "a position is missing")
                }
                Err(_) => unanswered.refuse(id, ErrorCode::InternalError, "this is a bug in ccsp"),
            }
        });
    }

    /// Code actions need the terms of the proofs, which only the worker's thread can use.
    fn ask_for_actions(self, id: RequestId, params: &Value, worker: &Worker) {
        let Some(CodeActionParams { range, only }) = read(params) else {
            return self
                .unanswered
                .refuse(id, ErrorCode::InvalidParams, "a range is missing");
        };
        worker.ask(self.span(range), move |actions| {
            let wanted: Vec<_> = actions
                .iter()
                .filter(|action| is_wanted(action, only.as_deref()))
                .map(|action| shapes::action(&self.client, &self.document, &self.uri, action))
                .collect();
            self.unanswered.answer(id, to_json(wanted));
        });
    }

    fn offset(&self, params: PositionParams) -> u32 {
        self.document.offset(params.position.into())
    }

    /// A range that starts after its end becomes empty.
    fn span(&self, range: Range) -> Span {
        let start = self.document.offset(range.start.into());
        let end = self.document.offset(range.end.into());
        Span::new(start.min(end), end)
    }

    /// The findings, once they reach this far or [`LONGEST_WAIT`] has passed.
    fn findings(&self, offset: u32) -> MutexGuard<'_, Findings> {
        let started = Instant::now();
        loop {
            let findings = ide::locked(&self.findings);
            if findings.reach(&self.document.source) > offset || started.elapsed() > LONGEST_WAIT {
                return findings;
            }
            drop(findings);
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// The result of a request, or `None` if its parameters are malformed.
    fn answer(&self, method: &str, params: &Value) -> Option<Value> {
        let document = &self.document;
        Some(match method {
            HoverRequest::METHOD => to_json(self.hover(read(params)?)),
            InlayHintRequest::METHOD => to_json(self.inlay_hints(read(params)?)),
            Completion::METHOD => to_json(self.completions(read(params)?)),
            GotoDefinition::METHOD => to_json(self.definition(read(params)?)),
            DocumentSymbolRequest::METHOD if self.client.has_nested_symbols => {
                to_json(shapes::nested_outline(document))
            }
            DocumentSymbolRequest::METHOD => to_json(shapes::flat_outline(document, &self.uri)),
            SemanticTokensFullRequest::METHOD => to_json(shapes::semantic_tokens(document)),
            _ => unreachable!("`{method}` is not answered on a thread of its own"),
        })
    }

    /// What the name at a position stands for, and then the goals after the step there.
    fn hover(&self, params: PositionParams) -> Option<Hover> {
        let document = &self.document;
        let offset = self.offset(params);
        let name = ide::explanation(document, &self.workspace, offset, &self.limits);
        let goals = self
            .findings(offset)
            .goals_at(&document.source, offset)
            .cloned();
        let span = name.as_ref().or(goals.as_ref())?.span;
        let notes = [name, goals].into_iter().flatten();
        let texts: Vec<String> = notes.map(|note| note.text).collect();
        Some(shapes::hover(&self.client, document, span, &texts))
    }

    fn inlay_hints(&self, params: InlayHintParams) -> Vec<InlayHint> {
        let span = self.span(params.range);
        let findings = self.findings(span.end);
        let end = findings.reach(&self.document.source).min(span.end);
        findings
            .marks
            .iter()
            .filter(|mark| (span.start..=end).contains(&mark.span.end))
            .map(|mark| shapes::inlay_hint(&self.document, mark))
            .collect()
    }

    fn completions(&self, params: PositionParams) -> Vec<CompletionItem> {
        ide::completions(&self.document, &self.workspace, self.offset(params))
            .into_iter()
            .map(|found| shapes::completion(&self.client, found))
            .collect()
    }

    fn definition(&self, params: PositionParams) -> Option<Location> {
        let (home, span) = ide::definition(&self.document, &self.workspace, self.offset(params))?;
        // An editor recognises the document only by its own spelling of the URI.
        let uri = if Arc::ptr_eq(&home, &self.document) {
            self.uri.clone()
        } else {
            uri_of(&home.path)
        };
        let range = shapes::range(&home, span);
        Some(Location { uri, range })
    }
}

/// Whether the action is of one of the kinds that the editor asks for, if it names any. Kinds form
/// a hierarchy: `refactor` includes `refactor.rewrite`, and the empty kind includes all.
fn is_wanted(action: &CodeAction, only: Option<&[CodeActionKind]>) -> bool {
    let Some(kinds) = only else {
        return true;
    };
    let own = shapes::action_kind(action);
    let own = own.as_str();
    kinds
        .iter()
        .map(CodeActionKind::as_str)
        .any(|kind| kind.is_empty() || kind == own || own.starts_with(&format!("{kind}.")))
}
