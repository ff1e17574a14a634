//! What the editor has said that it can do. The server uses no other optional part of the protocol.

use super::messages::{read, read_list};
use lsp_types::{CompletionItemKind, MarkupKind};
use serde_json::Value;

#[derive(Clone, Default)]
pub struct Client {
    pub has_markdown: bool,
    pub has_nested_symbols: bool,
    /// Without these, a code action is a command that asks the editor to make the edit.
    pub has_action_literals: bool,
    /// The kinds that the editor lists. Every editor knows those of the protocol's first version.
    pub completion_kinds: Vec<CompletionItemKind>,
    pub can_refresh_hints: bool,
    pub can_watch_files: bool,
    pub can_apply_edits: bool,
}

impl Client {
    /// Reads the parameters of `initialize`. Each capability is read by itself, because
    /// `lsp_types::ClientCapabilities` refuses them all if one is incomplete or has an unknown
    /// value.
    pub fn new(params: &Value) -> Client {
        let capability = |path: &str| params.pointer(&format!("/capabilities/{path}"));
        let is_set = |path| capability(path).and_then(read) == Some(true);
        let hover_formats: Vec<MarkupKind> = capability("textDocument/hover/contentFormat")
            .and_then(read_list)
            .unwrap_or_default();
        Client {
            has_markdown: hover_formats.first() == Some(&MarkupKind::Markdown),
            has_nested_symbols: is_set(
                "textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ),
            has_action_literals: capability("textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            completion_kinds: capability("textDocument/completion/completionItemKind/valueSet")
                .and_then(read_list)
                .unwrap_or_default(),
            can_refresh_hints: is_set("workspace/inlayHint/refreshSupport"),
            can_watch_files: is_set("workspace/didChangeWatchedFiles/dynamicRegistration"),
            can_apply_edits: is_set("workspace/applyEdit"),
        }
    }
}
