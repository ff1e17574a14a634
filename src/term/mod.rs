//! Hash-consed expressions of CCSP with time-outs.
//!
//! A [`Term`] is a four-byte handle, so equality and hashing take constant time, shared subterms
//! are stored once, and nothing deep is ever dropped. Handles point into pools that belong to the
//! thread that made them. Each job therefore runs on a thread of its own, see [`isolated`], and
//! only text and numbers leave it.
//!
//! Terms are kept as written: `+` is binary and bound variables remember their names. Occurrences
//! of bound variables are de Bruijn indices, so substitution cannot capture.

mod action;
mod call;
mod condition;
mod data;
mod demand;
mod equations;
mod exposed;
mod family;
mod map;
mod name_map;
mod normal;
mod parcel;
mod pool;
mod print;
mod set;
mod spec;
mod split;
mod store;
mod substitution;
mod test;

pub use action::{Action, Name, NameKind};
pub use call::{FUNCTIONS, OPERATORS, arguments_of, is_plain_call, respaced};
pub use condition::{
    Condition, Conditions, ConditionsData, Equation, Hypothesis, Induction, SetCondition,
};
pub use data::{Data, Piece, Quantity, Range, RangeData, Unknown};
pub use demand::Maker;
pub use equations::{Summands, solve, solve_sums};
pub use exposed::{Call, exposed_calls, falling};
pub use family::{Family, Instance, Member, Slot, Target};
pub use map::{TermMap, TermSet};
pub use name_map::NameMap;
pub use parcel::Parcel;
pub use pool::isolated;
pub(crate) use pool::{Pool, interned};
pub use print::{Argument, Names, Notation, Printer, Template};
pub use set::{Renaming, Selection, Set, sorted};
pub use spec::Spec;
pub use split::{Case, Split};
pub use store::TermLimit;
pub use substitution::{Sort, Substitution, Value, Variable, Variables};
pub use test::{Comparison, Test};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// An expression. Terms are ordered by when they were first built.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

/// The outermost operator of a term, with its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    Nil,
    Var(Name),
    /// The variable of equation `index`, in the specification that is `up` binders further out.
    Bound {
        up: u32,
        index: u32,
    },
    Prefix(Action, Term),
    Sum(Term, Term),
    Par(Set, Term, Term),
    Hide(Set, Term),
    Rename(Renaming, Term),
    /// With its lower set first, and then its upper set.
    Theta(Set, Set, Term),
    Psi(Set, Term),
    /// `<x | S>`, where `x` is the variable of the equation with this index.
    Rec(Spec, u32),
    /// `[test] x`, which is `x` where the test holds and `0` elsewhere.
    Guard(Test, Term),
    Instance(Instance),
}

pub type Terms = SmallVec<Term, 4>;

/// The arguments of an operator: at most two.
#[derive(Clone, Copy)]
pub struct Children {
    /// Only the first `count` of these are arguments.
    terms: [Term; 2],
    count: usize,
}

impl std::ops::Deref for Children {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.terms[..self.count]
    }
}

impl IntoIterator for Children {
    type Item = Term;
    type IntoIter = std::iter::Take<std::array::IntoIter<Term, 2>>;

    fn into_iter(self) -> Self::IntoIter {
        self.terms.into_iter().take(self.count)
    }
}

impl Node {
    /// The arguments of the operator. The equations of a specification are not among them, nor
    /// are the processes of an instance.
    #[inline]
    pub fn children(self) -> Children {
        let (terms, count) = match self {
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) | Node::Instance(_) => {
                ([Term::NIL; 2], 0)
            }
            Node::Prefix(_, x)
            | Node::Guard(_, x)
            | Node::Hide(_, x)
            | Node::Rename(_, x)
            | Node::Theta(_, _, x)
            | Node::Psi(_, x) => ([x; 2], 1),
            Node::Sum(x, y) | Node::Par(_, x, y) => ([x, y], 2),
        };
        Children { terms, count }
    }

    /// The same operator, with `f` applied to each argument from left to right.
    #[inline]
    pub fn map(self, mut f: impl FnMut(Term) -> Term) -> Node {
        match self {
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) | Node::Instance(_) => {
                self
            }
            Node::Guard(test, x) => Node::Guard(test, f(x)),
            Node::Prefix(action, x) => Node::Prefix(action, f(x)),
            Node::Sum(x, y) => Node::Sum(f(x), f(y)),
            Node::Par(set, x, y) => Node::Par(set, f(x), f(y)),
            Node::Hide(set, x) => Node::Hide(set, f(x)),
            Node::Rename(renaming, x) => Node::Rename(renaming, f(x)),
            Node::Theta(lower, upper, x) => Node::Theta(lower, upper, f(x)),
            Node::Psi(set, x) => Node::Psi(set, f(x)),
        }
    }

    /// The actions that the operator itself names, and its set variables.
    pub fn parameters(self) -> Set {
        match self {
            Node::Prefix(action, _) => Set::of([action]),
            Node::Par(set, ..) | Node::Hide(set, _) | Node::Psi(set, _) => set,
            Node::Theta(lower, upper, _) => lower.union(upper),
            Node::Rename(renaming, _) => Set::of(
                renaming
                    .pairs()
                    .into_iter()
                    .flat_map(|(from, to)| [vec![from], to].concat()),
            ),
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Sum(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => Set::of([]),
        }
    }

    /// The operator alone, with `0` for each argument.
    pub fn operator(self) -> Node {
        self.map(|_| Term::NIL)
    }

    /// The operator applied to `arguments`, in order.
    #[inline]
    pub fn apply(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        let mut arguments = arguments.into_iter();
        Term::new(self.map(|old| arguments.next().unwrap_or(old)))
    }
}

impl Term {
    pub const NIL: Term = Term(0);

    pub fn var(name: Name) -> Term {
        Term::new(Node::Var(name))
    }

    pub fn prefix(action: Action, rest: Term) -> Term {
        Term::new(Node::Prefix(action, rest))
    }

    /// `[test] term`, unless the form of the test decides it.
    pub fn guarded(test: Test, term: Term) -> Term {
        match test.truth(&[]) {
            Some(true) => term,
            Some(false) => Term::NIL,
            None => Term::new(Node::Guard(test, term)),
        }
    }

    pub fn plus(self, other: Term) -> Term {
        Term::new(Node::Sum(self, other))
    }

    /// The sum as it is written without brackets. The empty sum is `0`.
    pub fn sum(summands: impl IntoIterator<Item = Term>) -> Term {
        summands.into_iter().reduce(Term::plus).unwrap_or(Term::NIL)
    }

    /// A small number that no other term has. A term's arguments have smaller ones.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The number of symbols when written out, up to `u32::MAX`.
    pub fn size(self) -> usize {
        self.facts().size as usize
    }

    /// The sum of the sizes. A single size may already fill a `usize` of 32 bits.
    pub fn total_size(terms: &[Term]) -> usize {
        let sizes = terms.iter().map(|term| term.size());
        sizes.fold(0, usize::saturating_add)
    }

    /// Whether the term has a free variable: for a process, an action, a set, a renaming or data.
    pub fn is_open(self) -> bool {
        self.facts().open
    }

    /// Whether it has a free variable for data.
    pub fn has_unknowns(self) -> bool {
        self.facts().unknowns
    }

    /// Whether it has an instance of a family, or a guard.
    pub fn has_families(self) -> bool {
        self.facts().families
    }

    /// Whether it has an instance of a family, or a recursion that passes `||`, `hide` or `rename`.
    /// Those operators stay after each step, so there may then be infinitely many states.
    pub fn may_grow(self) -> bool {
        self.facts().grows
    }

    /// Whether `||` occurs in it.
    pub fn has_parallel(self) -> bool {
        self.facts().parallel
    }

    /// Whether a recursion variable occurs in it, bound or not, or an instance of a family.
    pub fn has_recursion(self) -> bool {
        self.facts().recursive
    }

    /// Whether the term mentions a variable of a specification around it.
    pub fn is_loose(self) -> bool {
        self.facts().loose > 0
    }

    /// Whether this is a valid expression (section 4 of the paper): no `theta` or `psi` over a
    /// variable bound outside it, and only visible actions in sets. Recursion must pass a prefix
    /// too.
    #[inline]
    pub fn is_valid(self) -> bool {
        let facts = self.facts();
        !facts.invalid && facts.loose == 0
    }

    pub fn as_prefix(self) -> Option<(Action, Term)> {
        match self.node() {
            Node::Prefix(action, rest) => Some((action, rest)),
            _ => None,
        }
    }

    pub fn is_sum(self) -> bool {
        matches!(self.node(), Node::Sum(..))
    }

    /// The summands in reading order, each once, without `0`.
    pub fn summands(self) -> Terms {
        let found = self.along_left_edge();
        if self.facts().normal || are_distinct_and_plain(&found) {
            return found;
        }
        self.summands_of_any_sum()
    }

    /// The slow path of [`Term::summands`], for sums with brackets, repeats or `0`.
    fn summands_of_any_sum(self) -> Terms {
        const SHORT: usize = 48;
        const LONG: usize = 4096;
        let mut found: Terms = SmallVec::new();
        let mut todo: Terms = SmallVec::from([self]);
        // A sum with shared parts can be exponentially long, so the walk skips what it has seen. It
        // remembers that in `found` alone for `SHORT` visits, then in a hash set, and after `LONG`
        // visits in a `TermMap`, which is faster but costs more to start.
        let mut seen = FxHashSet::default();
        let mut seen_later = TermMap::default();
        let mut visits = 0;
        while let Some(term) = todo.pop() {
            visits += 1;
            if visits == SHORT {
                seen.extend(found.iter().copied());
            } else if visits == LONG {
                for term in seen.drain() {
                    *seen_later.slot(term) = Some(());
                }
            }
            let is_new = match visits {
                ..SHORT => true,
                SHORT..LONG => seen.insert(term),
                _ => seen_later.slot(term).replace(()).is_none(),
            };
            if !is_new {
                continue;
            }
            match term.node() {
                Node::Nil => {}
                Node::Sum(x, y) => todo.extend([y, x]),
                _ if visits < SHORT && found.contains(&term) => {}
                _ => found.push(term),
            }
        }
        found
    }

    /// How many summands stand along the left edge of a sum, which is all of them if it has no
    /// brackets.
    pub fn width(self) -> usize {
        let mut width = 1;
        let mut sum = self;
        while let Node::Sum(rest, _) = sum.node() {
            width += 1;
            sum = rest;
        }
        width
    }

    /// The summands of a sum, or else the arguments of the operator.
    pub fn parts(self) -> Terms {
        if self.is_sum() {
            self.summands()
        } else {
            Terms::from(&self.node().children()[..])
        }
    }

    /// The summands of a sum without brackets, apart from a `0` in front.
    fn along_left_edge(mut self) -> Terms {
        let mut found = Terms::new();
        while let Node::Sum(rest, last) = self.node() {
            found.push(last);
            self = rest;
        }
        if self != Term::NIL {
            found.push(self);
        }
        found.reverse();
        found
    }

    /// The distinct subterms of `roots` that `wanted` accepts, in reading order. The walk enters
    /// specifications but no families, and stops at subterms that are not wanted.
    pub fn subterms(roots: &[Term], wanted: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut seen = TermSet::default();
        let mut seen_specs = FxHashSet::default();
        let mut todo: Vec<Term> = roots.iter().rev().copied().collect();
        let mut found = Vec::new();
        while let Some(term) = todo.pop() {
            if wanted(term) && seen.insert(term) {
                found.push(term);
                match term.node() {
                    Node::Rec(spec, _) if seen_specs.insert(spec) => {
                        todo.extend(spec.get().bodies.iter().rev());
                    }
                    Node::Instance(instance) => todo.extend(instance.get().processes.iter().rev()),
                    node => todo.extend(node.children().into_iter().rev()),
                }
            }
        }
        found
    }
}

/// Whether no two of the terms are the same, and none is `0` or a sum.
fn are_distinct_and_plain(terms: &[Term]) -> bool {
    let is_nil_or_sum = |term: &Term| matches!(term.node(), Node::Nil | Node::Sum(..));
    if terms.iter().any(is_nil_or_sum) {
        return false;
    }
    let mut sorted = SmallVec::<Term, 32>::from(terms);
    sorted.sort_unstable();
    sorted.is_sorted_by(|a, b| a < b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_of_any_length_has_each_summand_once() {
        for length in [2, 7, 8, 9, 100, 2047, 2048, 2049, 10_000] {
            let leaf = |n| Term::prefix(Action::visible(Name::new(&format!("a{n}"))), Term::NIL);
            let leaves: Vec<Term> = (0..length).map(leaf).collect();
            let there_and_back = Term::sum(leaves.iter().chain(leaves.iter().rev()).copied());
            let shared = (0..60).fold(there_and_back, |sum, _| sum.plus(Term::NIL).plus(sum));
            assert_eq!(there_and_back.summands()[..], leaves);
            assert_eq!(shared.summands()[..], leaves);
        }
    }
}
