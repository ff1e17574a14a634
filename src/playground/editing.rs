//! The replies that need no proof to be checked.

use super::places::{Places, Range};
use super::settings::LIMITS;
use crate::ide::{self, Document, Sort, Subjects, Workspace};
use crate::query::Role;
use serde_json::{Value, json};
use std::sync::Arc;

/// The range and the role of each part that has a colour.
pub fn highlights(document: &Arc<Document>) -> Value {
    let places = Places::new(document);
    let mut parts = Vec::new();
    for (span, role) in ide::highlights(&document.source.text) {
        let role = match role {
            Some(Role::Keyword) => "keyword",
            Some(Role::Internal) => "internal",
            Some(Role::Variable) => "variable",
            Some(Role::Reason) => "reason",
            Some(Role::Capitalised) => "capitalised",
            Some(Role::Quoted) => "quoted",
            Some(Role::Action | Role::Number) => continue,
            None => "comment",
        };
        let Range { from, to } = places.range(span);
        parts.push(json!([from, to, role]));
    }
    parts.into()
}

/// They are in the form that CodeMirror takes.
pub fn completions(document: &Arc<Document>, workspace: &Workspace, at: u32) -> Value {
    let offset = Places::new(document).offset(at);
    let found = ide::completions(document, workspace, offset);
    let option = |completion: ide::Completion| {
        let sort = match completion.sort {
            Sort::Keyword => "keyword",
            Sort::Reason => "function",
            Sort::Process => "class",
            Sort::Constant => "constant",
            Sort::Action => "enum",
        };
        json!({"label": completion.word, "type": sort, "detail": completion.detail})
    };
    found.into_iter().map(option).collect()
}

pub fn explanation(document: &Arc<Document>, workspace: &Workspace, at: u32) -> Value {
    let places = Places::new(document);
    match ide::explanation(document, workspace, places.offset(at), &LIMITS) {
        Some(note) => json!({"range": places.range(note.span), "text": note.text}),
        None => Value::Null,
    }
}

pub fn subjects(document: &Arc<Document>, range: Range) -> Value {
    let place = Places::new(document).span(range);
    let Subjects {
        item,
        processes,
        equation,
    } = ide::subjects(&document.source, place);
    json!({"item": item, "processes": processes, "equation": equation})
}
