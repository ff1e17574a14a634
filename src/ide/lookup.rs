//! The name at a place: where it is defined, what it stands for, and what could be typed there.

use super::document::Document;
use super::findings::Note;
use super::outline::{Symbol, imported, span_of, with_imports};
use super::workspace::Workspace;
use crate::axioms::Axiom;
use crate::query::{Role, role, wants_reason};
use crate::report;
use crate::semantics::explore_part;
use crate::session::{Rigour, Session, Settings};
use crate::source::{Source, Span};
use crate::support::limits::Limits;
use crate::syntax::ast::Tactic;
use crate::syntax::lexer::{self, Keyword, Spanned, Token};
use crate::theory::Theory;
use std::rc::Rc;
use std::sync::Arc;

/// A hover must be quick, so its limits are the user's divided by this.
const LIMIT_DIVISOR: usize = 100;
/// The most bytes of a definition that a hover quotes.
const LONGEST_QUOTE: usize = 1500;
/// The most transitions that a hover lists.
const MOST_STEPS: usize = 12;

/// A word that could be typed.
pub struct Completion {
    pub word: String,
    pub sort: Sort,
    /// What it stands for, in one line. It may be empty.
    pub detail: String,
}

impl Completion {
    fn plain(word: &str, sort: Sort) -> Completion {
        Completion {
            word: word.to_owned(),
            sort,
            detail: String::new(),
        }
    }
}

/// What kind of thing a completion is.
#[derive(Clone, Copy)]
pub enum Sort {
    Keyword,
    Reason,
    Process,
    Constant,
    Action,
}

/// Whether the symbol names a statement, rather than a process, a constant or a file.
fn is_reason(symbol: &Symbol) -> bool {
    !matches!(
        symbol.keyword,
        Keyword::Proc | Keyword::Const | Keyword::Import | Keyword::As
    )
}

/// The symbols that can be used at an offset, each with the document that defines it. The
/// document's own come first. Among them, an exercise comes after the theorem that solves it, and
/// otherwise the nearest comes first.
fn in_scope(
    document: &Arc<Document>,
    workspace: &Workspace,
    offset: u32,
) -> Vec<(Arc<Document>, Symbol)> {
    let mut all = with_imports(document, workspace);
    let is_own = |other: &Arc<Document>| Arc::ptr_eq(other, document);
    all.retain(|(home, symbol)| {
        if symbol.keyword == Keyword::Have {
            // A lemma is local to the rest of its proof.
            return is_own(home) && (symbol.span.start..=symbol.item.end).contains(&offset);
        }
        let is_stated_later = is_own(home) && is_reason(symbol) && symbol.span.start > offset;
        !is_stated_later
    });
    all.sort_by_key(|(home, symbol)| {
        (
            !is_own(home),
            symbol.keyword == Keyword::Exercise,
            offset.abs_diff(symbol.span.start),
        )
    });
    all
}

/// The index of the token for the name at an offset, or for a name that ends there.
pub(super) fn word_at(tokens: &[Spanned], offset: u32) -> Option<usize> {
    let begun = tokens.partition_point(|&(start, _, _)| start <= offset);
    (begun.saturating_sub(2)..begun).rev().find(|&place| {
        let (_, token, end) = tokens[place];
        offset <= end && matches!(token, Token::Word(..) | Token::Quoted(_))
    })
}

/// The symbol that the token at this place refers to, with the document that defines it.
fn symbol_at(
    document: &Arc<Document>,
    workspace: &Workspace,
    tokens: &[Spanned],
    place: usize,
) -> Option<(Arc<Document>, Symbol)> {
    let (start, Token::Word(_, name) | Token::Quoted(name), _) = tokens[place] else {
        return None;
    };
    let name = name.text();
    let cites = role(tokens, place) == Some(Role::Reason);
    let is_it = |symbol: &Symbol| {
        symbol.name == *name
            && is_reason(symbol) == cites
            && (symbol.keyword != Keyword::Import || symbol.span.start == start)
    };
    in_scope(document, workspace, start)
        .into_iter()
        .find(|(_, symbol)| is_it(symbol))
}

/// Where the name at an offset is defined. For an import, that is the start of the file.
pub fn definition(
    document: &Arc<Document>,
    workspace: &Workspace,
    offset: u32,
) -> Option<(Arc<Document>, Span)> {
    let tokens = lexer::tokens(&document.source.text);
    let (home, symbol) = symbol_at(document, workspace, &tokens, word_at(&tokens, offset)?)?;
    match symbol.keyword {
        Keyword::Import => Some((workspace.read(&imported(&home, &symbol))?, Span::default())),
        _ => Some((home, symbol.span)),
    }
}

/// A part of a document, cut short if it is long.
fn quote(document: &Document, span: Span) -> String {
    let text = &document.source.text[span.range()];
    if text.len() <= LONGEST_QUOTE {
        return text.to_owned();
    }
    format!("{} ...", &text[..text.floor_char_boundary(LONGEST_QUOTE)])
}

/// What the name at an offset stands for: an axiom or a theorem with its statement, or a process
/// with its definition and its first steps.
pub fn explanation(
    document: &Arc<Document>,
    workspace: &Workspace,
    offset: u32,
    limits: &Limits,
) -> Option<Note> {
    let source = &document.source.text;
    let tokens = lexer::tokens(source);
    let place = word_at(&tokens, offset)?;
    let span = span_of(&tokens[place]);
    let Some((home, symbol)) = symbol_at(document, workspace, &tokens, place) else {
        let axiom = Axiom::named(&source[span.range()])?;
        if !matches!(role(&tokens, place), Some(Role::Reason | Role::Keyword)) {
            return None;
        }
        let text = report::axiom_in_full(axiom);
        return Some(Note { span, text });
    };
    let mut text = quote(&home, symbol.head);
    if matches!(symbol.keyword, Keyword::Proc | Keyword::As) {
        let call = span.to(arguments(&tokens[place + 1..]).unwrap_or(span));
        if let Some(steps) = first_steps(document, workspace, &source[call.range()], limits) {
            text += &steps;
        }
    }
    Some(Note { span, text })
}

/// If these tokens begin with `(`, the span from there to the matching `)`.
pub(super) fn arguments(tokens: &[Spanned]) -> Option<Span> {
    let &(start, Token::Symbol('('), _) = tokens.first()? else {
        return None;
    };
    let mut depth = 0;
    for &(_, token, end) in tokens {
        match token {
            Token::Symbol('(') => depth += 1,
            Token::Symbol(')') if depth == 1 => return Some(Span::new(start, end)),
            Token::Symbol(')') => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The transitions of a process, as a paragraph to add to its definition. Only the definitions of
/// the document are read, and none of its proofs is checked.
fn first_steps(
    document: &Document,
    workspace: &Workspace,
    process: &str,
    limits: &Limits,
) -> Option<String> {
    let limits = Limits {
        steps: limits.steps / LIMIT_DIVISOR,
        instances: limits.instances / LIMIT_DIVISOR,
        ..limits.modest(LIMIT_DIVISOR)
    };
    let mut session = Session::new(Settings::new(limits, Rigour::Definitions));
    session.origin = Rc::new(workspace.clone());
    session.enter(document.path.clone(), document.source.name.clone());
    session.load_text(&document.source);
    let term = session
        .scope
        .process_in(&Source::new("<hover>", process))
        .ok()?;
    let explored = explore_part(&[term], limits.transitions / 20, &limits).ok()?;
    // The process itself is state 0.
    if explored.unexplored.contains(&0) {
        return None;
    }
    let edges = explored.system.lts.edges(0);
    let mut text = format!("\n\nfirst steps of {process}:");
    for edge in edges.iter().take(MOST_STEPS) {
        let target = explored.terms[edge.target as usize];
        let target = session.scope.names.term(target);
        text += &format!("\n  -{}-> {target}", edge.action());
    }
    if edges.is_empty() {
        text += " none";
    } else if edges.len() > MOST_STEPS {
        text += "\n  ...";
    }
    Some(text)
}

/// Each word that could stand at an offset, once.
pub fn completions(
    document: &Arc<Document>,
    workspace: &Workspace,
    offset: u32,
) -> Vec<Completion> {
    let text = &document.source.text;
    let tokens = lexer::tokens(text);
    // The token that is being typed, if its first letter is there already.
    let typed = word_at(&tokens, offset).filter(|&place| span_of(&tokens[place]).start < offset);
    let place = typed.unwrap_or_else(|| tokens.partition_point(|&(_, _, end)| end <= offset));
    let before = &tokens[..place];
    let keyword = |word: &str| Completion::plain(word, Sort::Keyword);
    if let Some((_, Token::Word(Keyword::Theory, _), _)) = before.last() {
        return Theory::ALL.map(|theory| keyword(theory.name())).into();
    }
    let cites = wants_reason(before);
    let mut found = defined_names(document, workspace, offset, cites);
    if cites {
        found.extend(Axiom::all().map(|axiom| Completion {
            word: axiom.to_string(),
            sort: Sort::Reason,
            detail: axiom.law().equation.to_string(),
        }));
        found.extend(Tactic::ALL.map(|tactic| keyword(tactic.word())));
    } else {
        found.extend(Keyword::ALL.iter().map(|word| keyword(word)));
        found.push(keyword("tau"));
        // Actions are not declared, so those that the document uses elsewhere are offered.
        for (place, token) in tokens.iter().enumerate() {
            if Some(place) != typed && role(&tokens, place) == Some(Role::Action) {
                let action = &text[span_of(token).range()];
                found.push(Completion::plain(action, Sort::Action));
            }
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|completion| seen.insert(completion.word.clone()));
    found
}

/// The names in scope at an offset: those of statements if the place `cites` a reason, and
/// otherwise those of processes and constants.
fn defined_names(
    document: &Arc<Document>,
    workspace: &Workspace,
    offset: u32,
    cites: bool,
) -> Vec<Completion> {
    let mut found = Vec::new();
    for (home, symbol) in in_scope(document, workspace, offset) {
        let is_being_proved =
            Arc::ptr_eq(&home, document) && (symbol.item.start..=symbol.item.end).contains(&offset);
        let sort = match symbol.keyword {
            Keyword::Proc | Keyword::As if !cites => Sort::Process,
            Keyword::Const if !cites => Sort::Constant,
            Keyword::Theorem | Keyword::Assume if cites && !is_being_proved => Sort::Reason,
            Keyword::Have if cites => Sort::Reason,
            _ => continue,
        };
        let head = quote(&home, symbol.head);
        found.push(Completion {
            word: symbol.name,
            sort,
            detail: head.lines().next().unwrap_or_default().to_owned(),
        });
    }
    found
}
