//! Recursive specifications.

use super::set::sorted;
use super::store::Facts;
use super::{Instance, Name, Node, Term, interned};
use crate::support::scc;
use crate::support::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// A term of at most this size is walked as a tree, which is quicker than to note its shared parts.
const SMALL: usize = 64;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct SpecData {
    /// The variables as they were written. Only printing looks at them.
    pub names: Vec<Name>,
    pub bodies: Vec<Term>,
    facts: Facts,
    /// For each equation, the bound variables that it reaches without passing a prefix.
    exposed: Vec<Vec<BoundVariable>>,
}

/// The fields of a [`Node::Bound`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct BoundVariable {
    up: u32,
    index: u32,
}

interned! {
    /// A list of equations `x = E`.
    Spec, SpecData, SPECS
}

impl Spec {
    /// A specification from bodies in which its variables are already [`Node::Bound`].
    pub fn new(names: Vec<Name>, bodies: Vec<Term>) -> Spec {
        let mut facts = bodies
            .iter()
            .map(|body| body.facts())
            .fold(Facts::default(), Facts::join);
        // The specification is itself one of the binders that its bodies need.
        facts.loose = facts.loose.saturating_sub(1);
        let exposed = bodies.iter().map(|&body| exposed(body)).collect();
        let mut data = SpecData {
            names,
            bodies,
            facts,
            exposed,
        };
        data.facts.invalid |=
            data.names.len() != data.bodies.len() || data.unguarded_cycle().is_some();
        Spec::intern(data)
    }

    /// The specification that binds the free variables `names` in `bodies`.
    pub fn bind(names: Vec<Name>, bodies: &[Term]) -> Spec {
        let indices: FxHashMap<Name, u32> = names.iter().copied().zip(0..).collect();
        let mut binder = Replacer::new(
            |term, _| term.is_open(),
            |node, up| match node {
                Node::Var(name) => indices
                    .get(&name)
                    .map(|&index| Term::new(Node::Bound { up, index })),
                _ => None,
            },
        );
        Spec::new(
            names,
            bodies.iter().map(|&body| binder.replace(body, 0)).collect(),
        )
    }

    pub(super) fn facts(self) -> Facts {
        self.get().facts
    }

    pub fn len(self) -> usize {
        self.get().bodies.len()
    }

    /// `<x | S>` for the variable of this equation.
    pub fn solution(self, index: usize) -> Term {
        Term::new(Node::Rec(self, index as u32))
    }

    /// `<S_x | S>`: the equation's body, with the default solution for each variable.
    pub fn unfold(self, index: u32) -> Term {
        opener(|index| self.solution(index as usize)).replace(self.get().bodies[index as usize], 0)
    }

    /// All bodies, with `values` for the variables. There must be one for each equation.
    pub fn bodies_with(self, values: &[Term]) -> Vec<Term> {
        let mut opener = opener(|index| values[index as usize]);
        self.get()
            .bodies
            .iter()
            .map(|&body| opener.replace(body, 0))
            .collect()
    }
}

impl SpecData {
    /// Equations that reach each other without passing any prefix.
    pub fn unguarded_cycle(&self) -> Option<Vec<u32>> {
        let own = |&BoundVariable { up, index }: &BoundVariable| (up == 0).then_some(index);
        scc::cycle(self.bodies.len(), |equation| {
            self.exposed[equation as usize].iter().filter_map(own)
        })
    }
}

/// The bound variables that occur in `body` under no prefix.
fn exposed(body: Term) -> Vec<BoundVariable> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut todo = vec![body];
    while let Some(term) = todo.pop() {
        match term.node() {
            Node::Prefix(..) => {}
            Node::Sum(x, y) if term.size() <= SMALL => todo.extend([x, y]),
            _ if !term.is_loose() || !seen.insert(term) => {}
            Node::Bound { up, index } => found.push(BoundVariable { up, index }),
            Node::Rec(spec, index) => {
                let inner = spec.get();
                // An index out of range makes the term invalid, which its facts record.
                let Some(variables) = inner.exposed.get(index as usize) else {
                    continue;
                };
                for &BoundVariable { up, index } in variables {
                    if up == 0 {
                        todo.push(spec.solution(index as usize));
                    } else {
                        found.push(BoundVariable { up: up - 1, index });
                    }
                }
            }
            node => todo.extend(node.children()),
        }
    }
    sorted(found)
}

/// Replaces variables, knowing how many binders it has passed.
pub(super) struct Replacer<W, L> {
    /// Whether a term, under this many binders, may have a variable to replace.
    wanted: W,
    /// The replacement for a node under this many binders, if it is such a variable.
    leaf: L,
    terms: FxHashMap<(Term, u32), Term>,
    specs: FxHashMap<(Spec, u32), Spec>,
}

impl<W: Fn(Term, u32) -> bool, L: Fn(Node, u32) -> Option<Term>> Replacer<W, L> {
    pub fn new(wanted: W, leaf: L) -> Self {
        Replacer {
            wanted,
            leaf,
            terms: FxHashMap::default(),
            specs: FxHashMap::default(),
        }
    }

    pub fn replace(&mut self, term: Term, passed: u32) -> Term {
        if !(self.wanted)(term, passed) {
            return term;
        }
        let node = term.node();
        if let Some(replacement) = (self.leaf)(node, passed) {
            return replacement;
        }
        let is_remembered = term.size() > SMALL;
        if is_remembered && let Some(&known) = self.terms.get(&(term, passed)) {
            return known;
        }
        let result = deep(|| match node {
            Node::Rec(spec, index) => Term::new(Node::Rec(self.replace_in(spec, passed), index)),
            Node::Instance(instance) => {
                let instance = instance.get();
                let processes = instance.processes.iter();
                let processes = processes.map(|&it| self.replace(it, passed)).collect();
                Instance::new(instance.target, instance.data.clone(), processes).as_term()
            }
            _ => Term::new(node.map(|child| self.replace(child, passed))),
        });
        if is_remembered {
            self.terms.insert((term, passed), result);
        }
        result
    }

    fn replace_in(&mut self, spec: Spec, passed: u32) -> Spec {
        if let Some(&known) = self.specs.get(&(spec, passed)) {
            return known;
        }
        let data = spec.get();
        let bodies = data
            .bodies
            .iter()
            .map(|&body| self.replace(body, passed + 1))
            .collect();
        let result = Spec::new(data.names.clone(), bodies);
        self.specs.insert((spec, passed), result);
        result
    }
}

/// A replacer for the bodies of a specification. It puts `value(index)` for the specification's
/// variable of equation `index`.
fn opener(
    value: impl Fn(u32) -> Term,
) -> Replacer<impl Fn(Term, u32) -> bool, impl Fn(Node, u32) -> Option<Term>> {
    Replacer::new(
        |term: Term, passed| term.facts().loose > passed,
        move |node, passed| match node {
            Node::Bound { up, index } if up == passed => Some(value(index)),
            _ => None,
        },
    )
}

impl Term {
    /// The term with these values for free variables. Unlike a substitution, it takes values that
    /// have variables of specifications around the term.
    pub fn with_arguments(self, values: &[(Name, Term)]) -> Term {
        let value = |node, passed| match node {
            Node::Var(name) => {
                let &(_, value) = values.iter().find(|&&(other, _)| other == name)?;
                Some(value.under_binders(passed))
            }
            _ => None,
        };
        Replacer::new(|term, _| term.is_open(), value).replace(self, 0)
    }

    /// The same term, for a place that lies inside `count` more specifications.
    fn under_binders(self, count: u32) -> Term {
        let is_wanted = |term: Term, passed| count > 0 && term.facts().loose > passed;
        let moved = |node, _| match node {
            Node::Bound { up, index } => Some(Term::new(Node::Bound {
                up: up + count,
                index,
            })),
            _ => None,
        };
        Replacer::new(is_wanted, moved).replace(self, 0)
    }

    /// Whether it has a `theta` or a `psi` over a variable that is bound outside that operator.
    pub fn has_environment_over_variable(self) -> bool {
        let is_environment = |part: &Term| matches!(part.node(), Node::Theta(..) | Node::Psi(..));
        self.facts().invalid
            && Term::subterms(&[self], Term::is_loose)
                .iter()
                .any(is_environment)
    }
}
