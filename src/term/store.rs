//! The table of all terms, which makes equal terms one.

use super::{Node, Pool, Set, Term};
use crate::support::limits::{Limit, Limits, TERMS_BUILT};
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::hash::BuildHasher;

/// What is known of a term without walking it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Facts {
    /// The number of symbols when written out, up to `u32::MAX`.
    pub size: u32,
    /// How many binders the term needs around it.
    pub loose: u32,
    /// Whether it has a free variable of any sort.
    pub open: bool,
    /// Whether it is not an expression of the paper; see [`Term::is_valid`].
    pub invalid: bool,
    pub parallel: bool,
    pub recursive: bool,
    /// Whether it has a free variable for data.
    pub unknowns: bool,
    /// Whether it has an instance or a guard.
    pub families: bool,
    /// See [`Term::may_grow`].
    pub grows: bool,
    /// Whether it is known to be its own [`Term::normal`] form.
    pub normal: bool,
}

impl Facts {
    /// The facts of two parts together.
    pub fn join(self, other: Facts) -> Facts {
        Facts {
            size: self.size.saturating_add(other.size),
            loose: self.loose.max(other.loose),
            open: self.open | other.open,
            invalid: self.invalid | other.invalid,
            parallel: self.parallel | other.parallel,
            recursive: self.recursive | other.recursive,
            unknowns: self.unknowns | other.unknowns,
            families: self.families | other.families,
            grows: self.grows | other.grows,
            normal: false,
        }
    }

    /// The facts of a node, given the joined facts of its arguments.
    #[inline]
    fn of(node: Node, arguments: Facts) -> Facts {
        let mut facts = arguments;
        facts.size = facts.size.saturating_add(1);
        facts.grows |=
            facts.loose > 0 && matches!(node, Node::Par(..) | Node::Hide(..) | Node::Rename(..));
        let of_set = |set: Set| Facts {
            open: set.is_open(),
            invalid: !set.is_visible(),
            ..Facts::default()
        };
        let invalid_if = |invalid| Facts {
            invalid,
            ..Facts::default()
        };
        let of_operator = match node {
            Node::Nil | Node::Sum(..) => Facts::default(),
            Node::Var(_) => Facts {
                open: true,
                ..Facts::default()
            },
            Node::Bound { up, .. } => Facts {
                loose: up.saturating_add(1),
                recursive: true,
                ..Facts::default()
            },
            Node::Prefix(action, _) => Facts {
                open: action.variable().is_some(),
                ..Facts::default()
            },
            Node::Par(set, ..) => Facts {
                parallel: true,
                ..of_set(set)
            },
            Node::Hide(set, _) => of_set(set),
            Node::Rename(renaming, _) => Facts {
                open: renaming.variable().is_some(),
                ..invalid_if(!renaming.is_visible())
            },
            Node::Theta(lower, upper, _) => {
                let invalid = facts.loose > 0 || !lower.may_lie_within(upper);
                of_set(lower).join(of_set(upper)).join(invalid_if(invalid))
            }
            Node::Psi(set, _) => of_set(set).join(invalid_if(facts.loose > 0)),
            Node::Rec(spec, index) => spec.facts().join(invalid_if(index as usize >= spec.len())),
            Node::Guard(test, _) => Facts {
                open: true,
                unknowns: true,
                families: true,
                ..invalid_if(!test.is_defined() || test.truth(&[]).is_some() || !test.is_open())
            },
            Node::Instance(instance) => return instance.get().facts,
        };
        facts.join(of_operator)
    }
}

/// Up to this many terms the table grows fourfold. Room that is never used costs no time, and
/// copying does.
const GROWS_FAST_UP_TO: usize = 1 << 21;

struct Entry {
    node: Node,
    facts: Facts,
    /// The first term that was built with this one as its newest argument, or `0` if there is none.
    /// `0` has no arguments, so it is no term's parent.
    parent: Term,
}

/// Most terms are the only parent of their newest argument, and are found through it. That spares
/// them the hash table, whose every use is a cache miss.
struct Store {
    entries: Vec<Entry>,
    /// Each `alpha.0` by its label, since these all have the same argument.
    leaves: Vec<Option<Term>>,
    /// Each process variable by its name. A large model has one for each instance.
    variables: Vec<Option<Term>>,
    /// The terms that are found neither in those two nor as a `parent`.
    others: Pool<Term>,
}

thread_local! {
    static STORE: RefCell<Store> = RefCell::new(Store::new());
}

impl Store {
    /// A store that has only [`Term::NIL`].
    fn new() -> Store {
        let nil = Entry {
            node: Node::Nil,
            facts: Facts {
                size: 1,
                normal: true,
                ..Facts::default()
            },
            parent: Term::NIL,
        };
        Store {
            entries: vec![nil],
            leaves: Vec::new(),
            variables: Vec::new(),
            others: Pool::default(),
        }
    }

    fn intern(&mut self, node: Node) -> Term {
        let (first, second) = match node {
            Node::Sum(x, y) | Node::Par(_, x, y) => (Some(x), Some(y)),
            Node::Prefix(_, x)
            | Node::Guard(_, x)
            | Node::Hide(_, x)
            | Node::Rename(_, x)
            | Node::Theta(_, _, x)
            | Node::Psi(_, x) => (Some(x), None),
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) | Node::Instance(_) => {
                (None, None)
            }
        };
        let new = Term(self.entries.len() as u32);
        let term = self.find_or_register(node, first.max(second), new);
        if term == new {
            self.push(node, first, second);
        }
        term
    }

    /// The term that has this node. If there is none, later searches will find `new`, whose entry
    /// the caller must push.
    #[inline]
    fn find_or_register(&mut self, node: Node, newest_argument: Option<Term>, new: Term) -> Term {
        let Store {
            entries,
            leaves,
            variables,
            others,
        } = self;
        if let Node::Nil = node {
            return Term::NIL;
        }
        if let Node::Prefix(action, Term::NIL) = node {
            let label = action.label() as usize;
            leaves.resize(leaves.len().max(label + 1), None);
            return *leaves[label].get_or_insert(new);
        }
        if let Node::Var(name) = node {
            variables.resize(variables.len().max(name.index() + 1), None);
            return *variables[name.index()].get_or_insert(new);
        }
        if let Some(argument) = newest_argument {
            let parent = entries[argument.index()].parent;
            if parent == Term::NIL {
                entries[argument.index()].parent = new;
                return new;
            }
            if entries[parent.index()].node == node {
                return parent;
            }
        }
        let is_it = |known: &Term, node: &Node| entries[known.index()].node == *node;
        let place = others.intern_with(hash(node), node, is_it, |_| new);
        *others.get(place)
    }

    /// Adds the entry of a new term, whose arguments are `first` and `second`.
    #[inline]
    fn push(&mut self, node: Node, first: Option<Term>, second: Option<Term>) {
        let entries = &mut self.entries;
        let facts_of = |argument: Option<Term>| match argument {
            Some(argument) => entries[argument.index()].facts,
            None => Facts {
                normal: true,
                ..Facts::default()
            },
        };
        let first = facts_of(first);
        let second = facts_of(second);
        let facts = Facts {
            normal: first.normal && second.normal && is_in_order(entries, node),
            ..Facts::of(node, first.join(second))
        };
        if entries.len() == entries.capacity() && entries.len() < GROWS_FAST_UP_TO {
            entries.reserve_exact(3 * entries.len());
        }
        entries.push(Entry {
            node,
            facts,
            parent: Term::NIL,
        });
        if entries.len().is_multiple_of(1024) {
            TERMS_BUILT.fetch_add(1024, std::sync::atomic::Ordering::Relaxed);
        }
    }
}

/// Terms that are built one after another mostly have neighbouring arguments. So they get
/// neighbouring places in the table (the low bits) but different tags (the high ones), which spares
/// cache misses.
#[inline]
fn hash(node: Node) -> u64 {
    const NEIGHBOURS: u32 = 8;
    let mut offset = 0;
    let group = node.map(|child| {
        offset = offset * NEIGHBOURS + child.0 % NEIGHBOURS;
        Term(child.0 / NEIGHBOURS)
    });
    u64::from((FxBuildHasher.hash_one(group) as u32).wrapping_add(offset << 25 | offset))
}

/// Whether a node whose arguments are in normal form is certain to be in normal form too. A sum is
/// if its last summand sorts after the one before. A recursion may still need its variables
/// renamed.
fn is_in_order(entries: &[Entry], node: Node) -> bool {
    match node {
        Node::Sum(rest, last) => {
            let before = if let Node::Sum(_, before) = entries[rest.index()].node {
                before
            } else {
                rest
            };
            Term::NIL < before
                && before < last
                && !matches!(entries[last.index()].node, Node::Sum(..))
        }
        Node::Rec(..) => false,
        Node::Nil
        | Node::Var(_)
        | Node::Bound { .. }
        | Node::Prefix(..)
        | Node::Par(..)
        | Node::Hide(..)
        | Node::Rename(..)
        | Node::Theta(..)
        | Node::Psi(..)
        | Node::Guard(..)
        | Node::Instance(_) => true,
    }
}

impl Term {
    pub fn new(node: Node) -> Term {
        STORE.with_borrow_mut(|store| store.intern(node))
    }

    #[inline]
    pub fn node(self) -> Node {
        STORE.with_borrow(|store| store.entries[self.index()].node)
    }

    #[inline]
    pub(super) fn facts(self) -> Facts {
        STORE.with_borrow(|store| store.entries[self.index()].facts)
    }
}

/// Counts the terms built since it was made, against the limit on their number.
#[derive(Clone, Copy)]
pub struct TermLimit {
    start: usize,
    allowed: usize,
    /// What each term counts for.
    cost: usize,
}

impl TermLimit {
    pub fn new(limits: &Limits) -> TermLimit {
        TermLimit {
            start: STORE.with_borrow(|store| store.entries.len()),
            allowed: limits.terms,
            cost: 1,
        }
    }

    /// For work that keeps a proof with each term, which takes as much memory again.
    pub fn with_proofs(limits: &Limits) -> TermLimit {
        TermLimit {
            cost: 2,
            ..TermLimit::new(limits)
        }
    }

    /// How many terms have been built since it began.
    pub fn built(self) -> usize {
        STORE.with_borrow(|store| store.entries.len()) - self.start
    }

    pub fn check(self) -> Result<(), Limit> {
        if self.built() * self.cost > self.allowed {
            Err(Limit::Terms(self.allowed))
        } else {
            Ok(())
        }
    }
}
