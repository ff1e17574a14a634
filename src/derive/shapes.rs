//! How the matcher reads a term: as it is written, modulo `aci`, or as a class of an e-graph.

use crate::term::{Node, Term, Terms};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The ways in which a term may be read.
pub trait Shapes {
    /// Whether sums are compared as they are written.
    fn is_exact(&self) -> bool;
    /// Terms with the same class are known to be equal.
    fn class(&self, term: Term) -> Term;
    /// The operators, with their arguments, that the term is equal to. A sum is among them only if
    /// the reading is exact.
    fn forms(&self, term: Term) -> SmallVec<Node, 2>;
    /// The lists of summands that the term is the sum of.
    fn sums(&self, term: Term) -> SmallVec<Terms, 1>;
}

/// Terms read as they stand, or modulo `aci`.
#[derive(Clone, Copy)]
pub struct Written {
    pub exact: bool,
}

impl Written {
    /// The summands of a term, without those that repeat an earlier one up to `aci`.
    pub fn summands(self, term: Term) -> Terms {
        let mut summands = term.summands();
        if summands.len() > 1 {
            let mut seen = FxHashSet::default();
            summands.retain(|summand| seen.insert(summand.normal()));
        }
        summands
    }
}

impl Shapes for Written {
    fn is_exact(&self) -> bool {
        self.exact
    }

    fn class(&self, term: Term) -> Term {
        if self.exact { term } else { term.normal() }
    }

    fn forms(&self, term: Term) -> SmallVec<Node, 2> {
        match term.node() {
            Node::Sum(..) if !self.exact && term.normal().is_sum() => SmallVec::new(),
            // A sum such as `a + a` or `a + 0` has the form of its only summand.
            Node::Sum(..) if !self.exact => match term.summands().first() {
                Some(only) => SmallVec::from([only.node()]),
                None => SmallVec::new(),
            },
            node => SmallVec::from([node]),
        }
    }

    fn sums(&self, term: Term) -> SmallVec<Terms, 1> {
        SmallVec::from([self.summands(term)])
    }
}
