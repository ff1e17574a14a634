//! What the tokens alone tell of a document: what it defines, and how to colour it.

use super::document::Document;
use super::workspace::Workspace;
use crate::query::{Role, role};
use crate::source::Span;
use crate::syntax::Tokens;
use crate::syntax::lexer::{self, Keyword, Spanned, Token};
use std::path::PathBuf;
use std::sync::Arc;

/// A name that a document defines, or a file that it imports.
#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    /// The word that introduces it.
    pub keyword: Keyword,
    /// The name itself.
    pub span: Span,
    /// The item that it is in.
    pub item: Span,
    /// Its definition or statement, without the proof.
    pub head: Span,
}

pub fn span_of(&(start, _, end): &Spanned) -> Span {
    Span::new(start, end)
}

/// The names that a text defines, in order. A `have` comes after its theorem, and a hypothesis
/// counts as one.
pub fn symbols(text: &str) -> Vec<Symbol> {
    let tokens = lexer::tokens(text);
    let mut found = Vec::new();
    for chunk in Tokens::new(text, &tokens).chunks() {
        if chunk.is_item() {
            found.extend((0..chunk.list.len()).filter_map(|place| {
                introduced_at(chunk, place).or_else(|| hypothesis_at(chunk, place))
            }));
        }
    }
    found
}

/// The symbol that the token at this place of an item introduces, if it introduces one.
fn introduced_at(item: Tokens, place: usize) -> Option<Symbol> {
    use Keyword::{
        Answer, As, Assume, Const, Exercise, Have, Import, Proc, Property, Refute, Theorem,
    };
    let [
        (keyword_start, Token::Word(keyword, _), _),
        name_token,
        ref rest @ ..,
    ] = item.list[place..]
    else {
        return None;
    };
    let (_, Token::Word(_, name) | Token::Quoted(name), _) = name_token else {
        return None;
    };
    let defines = match keyword {
        Theorem | Refute | Assume | Property | Exercise | Answer | Proc | Const | Import => {
            place == 0
        }
        // As in `import "file.aut" as Name`.
        As => place == 2,
        Have => matches!(rest, [(_, Token::Symbol(':'), _), ..]),
        _ => false,
    };
    if !defines {
        return None;
    }
    let mut head = item.span();
    if keyword == Have {
        head.start = keyword_start;
    }
    if matches!(keyword, Theorem | Have)
        && let Some(end) = statement_end(&item.list[place + 1..])
    {
        head.end = end;
    }
    Some(Symbol {
        name: name.to_string(),
        keyword,
        span: span_of(&name_token),
        item: item.span(),
        head,
    })
}

/// The hypothesis that follows the `if` or the comma at this place of an item.
fn hypothesis_at(item: Tokens, place: usize) -> Option<Symbol> {
    let [
        (_, Token::Word(Keyword::If, _) | Token::Symbol(','), _),
        name_token @ (start, Token::Word(_, name), _),
        (_, Token::Symbol(':'), _),
        ..,
    ] = item.list[place..]
    else {
        return None;
    };
    let end = statement_end(&item.list[place + 1..])?;
    Some(Symbol {
        name: name.to_string(),
        keyword: Keyword::Have,
        span: span_of(&name_token),
        item: item.span(),
        head: Span::new(start, end),
    })
}

/// The end of the last token before the `by` or `proof` that begins a proof. Where a term must
/// follow, those words begin none.
fn statement_end(tokens: &[Spanned]) -> Option<u32> {
    for &[(_, token, end), (_, next, _)] in tokens.array_windows() {
        let needs_term = matches!(token, Token::Symbol('.' | '+' | '=' | ':' | '(' | '∥'));
        if matches!(next, Token::Word(Keyword::By | Keyword::Proof, _)) && !needs_term {
            return Some(end);
        }
    }
    None
}

/// The path that an import stands for.
pub fn imported(document: &Document, import: &Symbol) -> PathBuf {
    crate::session::Import::find(&document.source.name, &import.name).path
}

/// The symbols of a document and then of all that it imports, each with its document.
pub fn with_imports(
    document: &Arc<Document>,
    workspace: &Workspace,
) -> Vec<(Arc<Document>, Symbol)> {
    let mut documents = vec![document.clone()];
    let mut found = Vec::new();
    let mut done = 0;
    while let Some(document) = documents.get(done).cloned() {
        for symbol in symbols(&document.source.text) {
            let is_script =
                symbol.keyword == Keyword::Import && !symbol.name.to_lowercase().ends_with(".aut");
            if is_script
                && let Some(other) = workspace.read(&imported(&document, &symbol))
                && documents.iter().all(|known| known.path != other.path)
            {
                documents.push(other);
            }
            found.push((document.clone(), symbol));
        }
        done += 1;
    }
    found
}

/// The parts of a text to colour, in order: each token that has a role, and each comment, whose
/// role is `None`.
pub fn highlights(text: &str) -> Vec<(Span, Option<Role>)> {
    let tokens = lexer::tokens(text);
    let mut found = Vec::new();
    let mut previous_end = 0;
    for (place, &(start, _, end)) in tokens.iter().enumerate() {
        add_comments(text, Span::new(previous_end, start), &mut found);
        if let Some(role) = role(&tokens, place) {
            found.push((Span::new(start, end), Some(role)));
        }
        previous_end = end;
    }
    add_comments(text, Span::new(previous_end, text.len() as u32), &mut found);
    found
}

/// The lexer drops comments, so they are looked for in each gap between its tokens.
fn add_comments(text: &str, mut gap: Span, found: &mut Vec<(Span, Option<Role>)>) {
    while let Some(at) = text[gap.range()].find("--") {
        let start = gap.start + at as u32;
        let end = match text[start as usize..].find('\n') {
            Some(length) => start + length as u32,
            None => gap.end,
        };
        found.push((Span::new(start, end), None));
        gap.start = end;
    }
}
