//! The definitions of a sheet that only its model answers use.

use crate::session::Session;
use crate::syntax::ast::{ItemKind, SystemImport};
use crate::syntax::{self, lexer, lexer::Token};
use crate::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// The processes that an `answer` uses, except those that an exercise or a theorem outside
/// `hidden_theorems` uses. `session` has read the sheet.
pub fn find_private_definitions(
    session: &Session,
    hidden_theorems: &FxHashSet<Name>,
) -> FxHashSet<Name> {
    // For each definition and lemma, the names in its text.
    let mut references: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    let mut answer_roots = Vec::new();
    let mut public_roots = Vec::new();
    let mut candidates = FxHashSet::default();
    for (source, _) in session.files().filter_map(|it| session.source(it).ok()) {
        for item in syntax::file(&source.text).into_iter().flatten() {
            let tokens = lexer::tokens(&source.text[item.span.range()]);
            let names = tokens.into_iter().filter_map(|(_, token, _)| match token {
                Token::Word(_, name) => Some(name),
                _ => None,
            });
            match item.kind {
                ItemKind::Proc(word, ..)
                | ItemKind::Import(_, Some(SystemImport { name: word, .. })) => {
                    candidates.insert(word.name);
                    references.entry(word.name).or_default().extend(names);
                }
                ItemKind::Answer(..) => answer_roots.extend(names),
                // A property cannot be cited, so it offers students nothing.
                ItemKind::Property(..) => {}
                ItemKind::Search(search) => {
                    public_roots.extend(names.filter(|&name| name != search.sought.name));
                }
                ItemKind::Theorem(word, ..)
                | ItemKind::Refute(word, ..)
                | ItemKind::Assume(word, _)
                    if hidden_theorems.contains(&word.name) =>
                {
                    // An exercise has the name of its solution, and must not lead to that.
                    if session.exercise(word.name).is_none() {
                        references.entry(word.name).or_default().extend(names);
                    }
                }
                _ => public_roots.extend(names),
            }
        }
    }
    let [private, public] = [answer_roots, public_roots].map(|it| find_reachable(it, &references));
    candidates.retain(|name| private.contains(name) && !public.contains(name));
    candidates
}

fn find_reachable(
    mut worklist: Vec<Name>,
    references: &FxHashMap<Name, Vec<Name>>,
) -> FxHashSet<Name> {
    let mut reachable = FxHashSet::default();
    while let Some(name) = worklist.pop() {
        if reachable.insert(name) {
            worklist.extend(references.get(&name).into_iter().flatten());
        }
    }
    reachable
}
