//! Normal forms under the four laws of choice and the renaming of bound variables.

use super::set::sorted;
use super::{Name, Node, Spec, Term};
use crate::support::stack::deep;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The normal forms that have been computed.
#[derive(Default)]
struct Known {
    /// By the index of the term.
    terms: Vec<Option<Term>>,
    specs: FxHashMap<Spec, Spec>,
}

thread_local! {
    static KNOWN: RefCell<Known> = RefCell::default();
}

impl Term {
    /// The term with every sum flattened and sorted, without `0` or repeats, and with one name for
    /// all bound variables. Two terms have the same normal form just if `aci` equates them.
    pub fn normal(self) -> Term {
        if self.facts().normal {
            return self;
        }
        let known = KNOWN.with_borrow(|known| known.terms.get(self.index()).copied().flatten());
        if let Some(normal) = known {
            return normal;
        }
        let normal = deep(|| match self.node() {
            Node::Sum(..) => Term::sum(sorted(self.summands().into_iter().map(Term::normal))),
            Node::Rec(spec, index) => Term::new(Node::Rec(spec.normal(), index)),
            node => {
                let normal = node.map(Term::normal);
                if normal == node {
                    self
                } else {
                    Term::new(normal)
                }
            }
        });
        KNOWN.with_borrow_mut(|Known { terms, .. }| {
            let needed = self.max(normal).index() + 1;
            if terms.len() < needed {
                terms.resize(needed, None);
            }
            terms[self.index()] = Some(normal);
            terms[normal.index()] = Some(normal);
        });
        normal
    }
}

impl Spec {
    /// The specification with its bodies in normal form, and every variable named `x`.
    pub fn normal(self) -> Spec {
        if let Some(normal) = KNOWN.with_borrow(|known| known.specs.get(&self).copied()) {
            return normal;
        }
        let bodies: Vec<Term> = self.get().bodies.iter().map(|body| body.normal()).collect();
        let normal = Spec::new(vec![Name::new("x"); bodies.len()], bodies);
        KNOWN.with_borrow_mut(|known| known.specs.insert(self, normal));
        normal
    }
}
