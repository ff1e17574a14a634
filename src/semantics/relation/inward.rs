//! `hide` moved inwards, so that each part of a composition hides what only it uses.
//!
//! An action that `||` does not synchronise on may as well be hidden on either side of it. The term
//! keeps its transition system, and its parts have the silent steps that minimising needs.

use crate::support::stack::deep;
use crate::term::{Action, Instance, Node, Set, Target, Term};
use rustc_hash::FxHashMap;

/// A bound on the work, counted in the actions of the hidden sets on the way. Once it is passed,
/// each `hide` stays where it is.
const MOST_LISTED: usize = 20_000_000;

/// Moves `hide` inwards, and remembers the results for shared subterms.
#[derive(Default)]
pub struct Inward {
    known: FxHashMap<(Set, Term), Term>,
    /// The work so far, to be held against [`MOST_LISTED`].
    listed: usize,
}

impl Inward {
    pub fn term(&mut self, term: Term) -> Term {
        self.hidden(Set::of([]), term)
    }

    /// A term for `hide{set}(term)`.
    fn hidden(&mut self, set: Set, term: Term) -> Term {
        let under = |set: Set, term| {
            if set.is_empty() {
                term
            } else {
                Term::new(Node::Hide(set, term))
            }
        };
        if !term.has_parallel() || self.listed > MOST_LISTED {
            return under(set, term);
        }
        if let Some(&known) = self.known.get(&(set, term)) {
            return known;
        }
        self.listed += 16 + set.get().actions.len();
        let moved = deep(|| match term.node() {
            Node::Hide(inner, x) => self.hidden(set.union(inner), x),
            Node::Prefix(action, x) => {
                let action = if set.lists(action) {
                    Action::TAU
                } else {
                    action
                };
                Term::prefix(action, self.hidden(set, x))
            }
            Node::Instance(instance) if let Some(body) = abbreviated(instance) => {
                self.hidden(set, body)
            }
            node @ Node::Sum(..) => Term::new(node.map(|x| self.hidden(set, x))),
            node @ Node::Par(shared, ..) => {
                let (outer, inner): (Vec<Action>, Vec<Action>) = set
                    .get()
                    .actions
                    .iter()
                    .partition(|&&action| shared.lists(action));
                let inner = Set::of(inner);
                let outer = Set::of(outer);
                under(outer, Term::new(node.map(|x| self.hidden(inner, x))))
            }
            node @ (Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Rename(..)
            | Node::Theta(..)
            | Node::Psi(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_)) => under(set, Term::new(node.map(|x| self.term(x)))),
        });
        self.known.insert((set, term), moved);
        moved
    }
}

/// The body of an instance, if its family has no call under a prefix. A row of cells is such an
/// abbreviation, and can only be minimised by parts once it is written out.
fn abbreviated(instance: Instance) -> Option<Term> {
    let Target::Member(family, _) = instance.target() else {
        return None;
    };
    let parts = Term::subterms(&family.bodies(), Term::is_loose);
    let is_recursive = parts.iter().any(|part| part.as_prefix().is_some());
    instance.unfold().ok().filter(|_| !is_recursive)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::{Relation, compare, explore};
    use crate::support::limits::Limits;
    use crate::testing::for_seeds;
    use crate::theory::Theory;

    #[test]
    fn moving_hide_keeps_the_transition_system() {
        let moved = for_seeds(500, |random| {
            let term = random.composition(3);
            let limits = Limits::default().modest(100);
            let moved = Inward::default().term(term);
            let Ok((system, _)) = explore(&[term, moved], &limits) else {
                return false;
            };
            assert!(
                compare(&system, Relation::of(Theory::Strong), &limits)
                    .unwrap()
                    .equivalent,
                "{term} {moved}"
            );
            moved != term
        });
        assert!(moved > 100, "{moved}");
    }
}
