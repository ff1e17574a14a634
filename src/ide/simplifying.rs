//! The action that replaces a term by a smaller one.
//!
//! Only a whole term is replaced: a side of a statement, a line of a `calc`, or the body of a
//! definition without parameters. Part of one might mean something else outside its binders.

use crate::session::Session;
use crate::source::Span;
use crate::syntax::ast::{Expr, Item, ItemKind, Proof, Statement, StepKind};
use crate::term::{Notation, Printer};

/// The limit on the steps of the search. Editors ask for actions at each move of the cursor, so it
/// is low.
const STEPS: usize = 100_000;
const LONGEST_TEXT: usize = 100_000;

/// The term of an item that lies at a place, and a smaller one to put there. `session` is the one
/// before the item.
pub fn smaller_term(session: &Session, item: &Item, place: Span) -> Option<(Span, String)> {
    let overlaps = |expr: &&Expr| expr.span.start <= place.end && place.start <= expr.span.end;
    let mut session = session.clone();
    if let ItemKind::Proc(name, ..) = item.kind {
        // The body may call the process itself, so that name is read as a variable. An equation
        // that holds for the variable also holds for the recursion.
        session.scope.declare(name).ok()?;
    }
    terms(item).into_iter().filter(overlaps).find_map(|expr| {
        let term = session.scope.term(expr).ok()?;
        let smaller = session.simplify_quickly(term, STEPS)?;
        let mut printer = Printer::new(&session.scope.names, &Notation::ASCII, LONGEST_TEXT);
        printer.term(smaller);
        Some((expr.span, printer.finish().ok()?))
    })
}

/// The whole terms of an item, in order.
fn terms(item: &Item) -> Vec<&Expr> {
    fn sides(claim: &Statement) -> [&Expr; 2] {
        [&claim.left, &claim.right]
    }
    let mut terms = Vec::new();
    match &item.kind {
        ItemKind::Proc(_, head, body) if head.is_empty() => terms.push(&**body),
        ItemKind::Theorem(_, claim, _)
        | ItemKind::Refute(_, claim, _)
        | ItemKind::Assume(_, claim) => {
            terms.extend(sides(claim));
        }
        _ => {}
    }
    let ItemKind::Theorem(_, _, Proof::Steps(steps)) = &item.kind else {
        return terms;
    };
    for step in steps {
        match &step.kind {
            StepKind::Have(_, claim, _) => terms.extend(sides(claim)),
            StepKind::Calc(first, links) => {
                terms.push(first);
                terms.extend(links.iter().map(|link| &*link.term));
            }
            _ => {}
        }
    }
    terms
}
