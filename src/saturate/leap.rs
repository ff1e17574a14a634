//! The simplifier as a rewrite, which takes a large term to its normal form in one step.
//!
//! An unfolding or a theorem may expose a large term in the middle of a search. The ordinary
//! rewrites would put a node in the graph for each step on its way.

use super::graph::Graph;
use super::language::Family;
use super::simplifier::Simplifier;
use crate::axioms::Axioms;
use crate::derive::{Searched, Stop};
use crate::kernel::{Context, Theorem};
use crate::support::limits::{Limit, Metered};
use crate::term::{Name, Node, Renaming, Set, Term};
use rustc_hash::FxHashSet;

/// A term of at most this size is left to single steps, whose terms the other laws can then match.
const SMALL: usize = 32;
/// One leap may take one in this many of the steps that are left.
const SHARE: usize = 16;

/// The simplifier with these axioms, as a rewrite that runs from some round on.
#[derive(Clone, Copy)]
pub struct Leap {
    axioms: Axioms,
    pub first_round: usize,
}

/// What a leap remembers during one search.
pub struct Leaper {
    pub first_round: usize,
    /// There is none once a leap has proved too long.
    simplifier: Option<Simplifier>,
    /// The terms that have been simplified.
    taken: FxHashSet<Term>,
}

impl Leap {
    pub fn new(axioms: Axioms, first_round: usize) -> Leap {
        Leap {
            axioms,
            first_round,
        }
    }

    pub fn begin(self, context: Context) -> Leaper {
        let simplifier = Some(Simplifier::new(context, self.axioms));
        Leaper {
            first_round: self.first_round,
            simplifier,
            taken: FxHashSet::default(),
        }
    }
}

impl Leaper {
    /// The normal forms of the large terms that are new in the graph.
    pub fn search(&mut self, graph: &mut Graph) -> Searched<Vec<Theorem>> {
        let mut leaps = Vec::new();
        for term in large_operators(graph) {
            let Some(simplifier) = &mut self.simplifier else {
                break;
            };
            if !self.taken.insert(term) {
                continue;
            }
            let meter = graph.meter();
            match meter.with_portion(meter.left() / SHARE, |meter| {
                simplifier.simplify(term, meter)
            }) {
                Err(Stop::Limit(Limit::Steps(_))) => self.simplifier = None,
                leap => leaps.push(leap?),
            }
        }
        Ok(leaps)
    }
}

/// The large terms in the graph whose top operator the simplifier can move inwards.
fn large_operators(graph: &Graph) -> Vec<Term> {
    let set = Set::of([]);
    let families = [
        Node::Hide(set, Term::NIL),
        Node::Rename(Renaming::var(Name::new("R")), Term::NIL),
        Node::Theta(set, set, Term::NIL),
        Node::Psi(set, Term::NIL),
        Node::Par(set, Term::NIL, Term::NIL),
    ]
    .map(Family::of);
    let forms = graph
        .classes_with(&families)
        .into_iter()
        .flat_map(|class| graph.forms_in(class));
    let terms = forms
        .filter(|&form| families.contains(&Family::of(form)))
        .map(Term::new);
    terms.filter(|term| term.size() > SMALL).collect()
}
