//! The visible actions that a term has, as far as its text tells.

use super::scope::Scope;
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Name, Node, Spec, Target, Term, TermSet, sorted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A specification with no more equations than this is walked again, and its alphabet is not kept.
const FEW_EQUATIONS: usize = 8;

/// Sorted actions. Some may never be reached.
pub type Alphabet = Rc<[Action]>;

/// What stands in an alphabet for the actions of instances that are made on demand. No text spells
/// it.
pub fn any_action() -> Action {
    Action::visible(Name::new("\n"))
}

/// Computes alphabets, and remembers them.
pub struct Alphabets<'a> {
    /// For process names that still stand in a term as variables.
    scope: &'a Scope,
    terms: FxHashMap<Term, Alphabet>,
    specs: FxHashMap<Spec, Alphabet>,
    pub meter: Meter,
}

impl<'a> Alphabets<'a> {
    pub fn new(scope: &'a Scope, meter: Meter) -> Self {
        Alphabets {
            scope,
            terms: FxHashMap::default(),
            specs: FxHashMap::default(),
            meter,
        }
    }

    pub fn of(&mut self, term: Term) -> Result<Alphabet, Limit> {
        if let Some(known) = self.terms.get(&term) {
            return Ok(known.clone());
        }
        let alphabet = deep(|| self.compute(term))?;
        self.meter.spend(alphabet.len() / 8)?;
        self.terms.insert(term, alphabet.clone());
        Ok(alphabet)
    }

    fn compute(&mut self, term: Term) -> Result<Alphabet, Limit> {
        match term.node() {
            Node::Hide(set, x) => {
                let inner = self.of(x)?;
                Ok(inner
                    .iter()
                    .copied()
                    .filter(|&action| !set.lists(action))
                    .collect())
            }
            Node::Rename(renaming, x) => {
                let inner = self.of(x)?;
                let mut images: Vec<Action> = inner
                    .iter()
                    .flat_map(|&action| renaming.images(action))
                    .collect();
                // A recursion variable or a process parameter brings actions that are not seen
                // from here.
                if x.is_loose() || x.is_open() {
                    images.extend(renaming.pairs().into_iter().flat_map(|(_, to)| to));
                }
                Ok(sorted(images).into())
            }
            Node::Rec(spec, _) => self.of_spec(spec),
            Node::Instance(instance) => {
                let mut parts = instance.get().processes.clone();
                match instance.target() {
                    Target::Member(family, _) => parts.extend(family.bodies()),
                    Target::OnDemand(..) => return Ok([any_action()].into()),
                    Target::Own { .. } | Target::Pending(_) => {}
                }
                self.of_all(&parts)
            }
            Node::Nil
            | Node::Guard(..)
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Par(..)
            | Node::Theta(..)
            | Node::Psi(..) => self.of_all(&[term]),
        }
    }

    fn of_spec(&mut self, spec: Spec) -> Result<Alphabet, Limit> {
        if !self.specs.contains_key(&spec) {
            let alphabet = self.of_all(&spec.get().bodies)?;
            self.specs.insert(spec, alphabet);
        }
        Ok(self.specs[&spec].clone())
    }

    pub fn of_all(&mut self, terms: &[Term]) -> Result<Alphabet, Limit> {
        let mut found = FxHashSet::default();
        let mut seen = TermSet::default();
        let mut todo = terms.to_vec();
        while let Some(term) = todo.pop() {
            self.meter.spend(1)?;
            if !seen.insert(term) {
                continue;
            }
            let node = term.node();
            if let Node::Rec(spec, index) = node {
                // All solutions of a specification have one alphabet, so the first stands for them.
                if index > 0 && !seen.insert(spec.solution(0)) {
                    continue;
                }
                let bodies = &spec.get().bodies;
                if bodies.len() <= FEW_EQUATIONS {
                    todo.extend(bodies);
                    continue;
                }
            }
            if has_own_alphabet(node) || self.terms.contains_key(&term) {
                let part = self.of(term)?;
                self.meter.spend(part.len() / 8)?;
                found.extend(part.iter());
                continue;
            }
            if let Node::Var(name) = node {
                todo.extend(self.scope.definition(name));
            } else if let Node::Prefix(action, _) = node
                && action.is_visible()
            {
                found.insert(action);
            }
            todo.extend(node.children());
        }
        Ok(sorted(found).into())
    }
}

/// Whether the operator does more than pass on the actions of its arguments, with any of its own.
fn has_own_alphabet(node: Node) -> bool {
    match node {
        Node::Hide(..) | Node::Rename(..) | Node::Rec(..) | Node::Instance(_) => true,
        Node::Nil
        | Node::Guard(..)
        | Node::Var(_)
        | Node::Bound { .. }
        | Node::Prefix(..)
        | Node::Sum(..)
        | Node::Par(..)
        | Node::Theta(..)
        | Node::Psi(..) => false,
    }
}
