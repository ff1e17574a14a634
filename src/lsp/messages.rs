//! The messages for which the types of `lsp_types` are too strict.
//!
//! Its `Uri` refuses a space or a letter that is not percent-encoded, and its positions refuse a
//! number above `u32::MAX`. Its parameters also require fields that this server never reads. So
//! the types here are used for all that an editor sends, and for each reply that contains a URI. A
//! URI is a string, and goes back to the editor exactly as it came.

use crate::ide;
use lsp_server::RequestId;
use lsp_types::{CodeActionKind, Diagnostic, SymbolKind, TextEdit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// The parameters of a message, or `None` if a field that is needed is missing or malformed.
pub fn read<T: DeserializeOwned>(params: &Value) -> Option<T> {
    T::deserialize(params).ok()
}

/// The well-formed entries of a list, or `None` if the value is not a list.
pub fn read_list<T: DeserializeOwned>(list: &Value) -> Option<Vec<T>> {
    Some(list.as_array()?.iter().filter_map(read).collect())
}

/// A message, or a part of one, as JSON.
pub fn to_json(message: impl Serialize) -> Value {
    serde_json::to_value(message).expect("every key in a message is a string")
}

// From the editor.

/// The number that an editor gives to one text of a document. The server only compares it and sends
/// it back, so any value will do.
#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
pub struct Version(Value);

#[derive(Clone, Copy, Deserialize)]
pub struct Position {
    line: u64,
    character: u64,
}

impl From<Position> for ide::Position {
    /// Editors send huge numbers to mean the end of a line or of the text.
    fn from(position: Position) -> ide::Position {
        let clamp = |number| u32::try_from(number).unwrap_or(u32::MAX);
        ide::Position {
            line: clamp(position.line),
            column: clamp(position.character),
        }
    }
}

#[derive(Clone, Copy, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
pub struct TextDocumentIdentifier {
    pub uri: String,
    #[serde(default)]
    pub version: Version,
}

/// What every message about one document has.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: TextDocumentIdentifier,
}

/// The rest of a request for a hover, for completions or for a definition.
#[derive(Deserialize)]
pub struct PositionParams {
    pub position: Position,
}

#[derive(Deserialize)]
pub struct InlayHintParams {
    pub range: Range,
}

#[derive(Deserialize)]
pub struct CodeActionParams {
    pub range: Range,
    /// The kinds of action that the editor wants, if it names any.
    #[serde(rename = "context", default, deserialize_with = "only_in_context")]
    pub only: Option<Vec<CodeActionKind>>,
}

/// Reads `context.only`. A malformed context is no reason to refuse the request.
fn only_in_context<'de, D: Deserializer<'de>>(
    context: D,
) -> Result<Option<Vec<CodeActionKind>>, D::Error> {
    let context = Value::deserialize(context)?;
    Ok(context.get("only").and_then(read_list))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidOpenParams {
    pub text_document: TextDocumentItem,
}

#[derive(Deserialize)]
pub struct TextDocumentItem {
    pub uri: String,
    #[serde(default)]
    pub version: Version,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidChangeParams {
    pub text_document: TextDocumentIdentifier,
    pub content_changes: Vec<ContentChange>,
}

#[derive(Deserialize)]
pub struct ContentChange {
    /// Without a range, the whole text is replaced.
    pub range: Option<Range>,
    pub text: String,
}

#[derive(Deserialize)]
pub struct CancelParams {
    pub id: RequestId,
}

#[derive(Deserialize)]
pub struct ExecuteCommandParams {
    pub command: String,
    pub arguments: Vec<Value>,
}

// To the editor.

#[derive(Serialize)]
pub struct PublishDiagnosticsParams<'a> {
    pub uri: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<&'a Version>,
    pub diagnostics: &'a [Diagnostic],
}

#[derive(Serialize)]
pub struct Location {
    pub uri: String,
    pub range: lsp_types::Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SymbolInformation {
    pub name: String,
    pub kind: SymbolKind,
    pub location: Location,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub container_name: Option<String>,
}

#[derive(Serialize)]
pub struct WorkspaceEdit {
    /// The edits for each URI.
    pub changes: BTreeMap<String, Vec<TextEdit>>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum CodeActionOrCommand {
    CodeAction {
        title: String,
        kind: CodeActionKind,
        edit: WorkspaceEdit,
    },
    Command(lsp_types::Command),
}

#[derive(Serialize)]
pub struct ApplyEditParams<'a> {
    /// The argument of the editor's command, passed on unread.
    pub edit: &'a Value,
}
