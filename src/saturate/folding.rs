//! Guesses at smaller terms, which only a law from right to left would reach.
//!
//! `hide{a}(x) + hide{a}(y)` is larger than `hide{a}(x + y)`, but running `hide_sum` backwards
//! would never saturate. So the smaller term is just added to the graph. If the guess is right, the
//! laws from left to right unite the two. If it is wrong, it does no harm.

use crate::term::{Action, Node, Term, Terms, sorted};

/// Larger sums are left as they are.
const LARGEST: usize = 400;

/// Smaller terms that might equal subterms of this one.
pub fn guesses(term: Term) -> Vec<Term> {
    let mut guesses = Vec::new();
    let mut todo = vec![term];
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(part) = todo.pop() {
        if !seen.insert(part) {
            continue;
        }
        if part.is_sum() && part.size() <= LARGEST {
            let summands = part.summands();
            let gathered = operators(part)
                .into_iter()
                .filter_map(|operator| gathered(operator, &summands));
            guesses.extend(
                gathered
                    .chain(unexpanded(&summands))
                    .filter(|guess| guess.size() < part.size()),
            );
        }
        todo.extend(part.parts());
    }
    guesses.retain(|guess| guess.is_valid());
    guesses
}

/// The operators with one argument that might be gathered in a sum.
fn operators(sum: Term) -> Vec<Node> {
    let mut operators = Vec::new();
    for part in Term::subterms(&[sum], |part| !matches!(part.node(), Node::Rec(..))) {
        match part.node().operator() {
            operator @ (Node::Hide(..) | Node::Rename(..) | Node::Psi(..)) => {
                operators.push(operator)
            }
            // `psi` leaves a `theta` after each time-out.
            operator @ Node::Theta(lower, ..) => {
                operators.extend([operator, Node::Psi(lower, Term::NIL)])
            }
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) => {}
            Node::Prefix(..) | Node::Sum(..) | Node::Par(..) => {}
            Node::Guard(..) | Node::Instance(_) => {}
        }
    }
    sorted(operators)
}

/// The sum with one operator in front of all the summands that it could have been moved into.
fn gathered(operator: Node, summands: &[Term]) -> Option<Term> {
    let mut inside = Terms::new();
    let mut outside = Terms::new();
    for &summand in summands {
        match without(operator, summand).filter(|stripped| stripped.size() < summand.size()) {
            Some(stripped) => inside.extend(stripped.summands()),
            None => outside.push(summand),
        }
    }
    if inside.is_empty() {
        return None;
    }
    outside.push(operator.apply([Term::sum(inside)]));
    Some(Term::sum(outside))
}

/// A term that the operator might turn into this one.
fn without(operator: Node, term: Term) -> Option<Term> {
    match (operator, term.node()) {
        (_, node) if node.operator() == operator => Some(node.children()[0]),
        (_, Node::Nil) => Some(term),
        (_, Node::Sum(x, y)) => Some(without(operator, x)?.plus(without(operator, y)?)),
        (Node::Psi(set, _), Node::Prefix(Action::TIMEOUT, rest)) => Some(Term::prefix(
            Action::TIMEOUT,
            without(Node::Theta(set, set, Term::NIL), rest)?,
        )),
        (Node::Psi(..), Node::Prefix(..)) => Some(term),
        (Node::Theta(..), Node::Prefix(action, _)) if action != Action::TAU => Some(term),
        (Node::Rename(renaming, _), Node::Prefix(action, rest)) => {
            let source = renaming
                .pairs()
                .into_iter()
                .find(|(_, images)| images.contains(&action));
            Some(Term::prefix(
                source.map_or(action, |(source, _)| source),
                without(operator, rest)?,
            ))
        }
        (_, Node::Prefix(action, rest)) => Some(Term::prefix(action, without(operator, rest)?)),
        // No law moves an operator into these.
        (_, Node::Var(_) | Node::Bound { .. } | Node::Rec(..) | Node::Par(..))
        | (_, Node::Guard(..) | Node::Instance(_))
        | (_, Node::Hide(..) | Node::Rename(..) | Node::Theta(..) | Node::Psi(..)) => None,
    }
}

/// Compositions whose expansion this sum might be. The side that does not move stands in it
/// unchanged.
fn unexpanded(summands: &[Term]) -> Vec<Term> {
    let mut set = None;
    let mut lefts = Vec::new();
    let mut rights = Vec::new();
    let mut actions = Vec::new();
    for summand in summands {
        let Some((action, next)) = summand.as_prefix() else {
            return Vec::new();
        };
        let Node::Par(synchronised, left, right) = next.node() else {
            return Vec::new();
        };
        set = Some(synchronised);
        actions.push(action);
        lefts.push(left);
        rights.push(right);
    }
    let Some(set) = set else { return Vec::new() };
    let as_if_all_moved = |sides: &[Term]| {
        Term::sum(
            actions
                .iter()
                .zip(sides)
                .map(|(&action, &side)| Term::prefix(action, side)),
        )
    };
    let largest = |sides: &[Term]| {
        sides
            .iter()
            .copied()
            .max_by_key(|side| side.size())
            .unwrap_or(Term::NIL)
    };
    let compose = |left, right| Term::new(Node::Par(set, left, right));
    vec![
        compose(largest(&lefts), largest(&rights)),
        compose(as_if_all_moved(&lefts), largest(&rights)),
        compose(largest(&lefts), as_if_all_moved(&rights)),
    ]
}
