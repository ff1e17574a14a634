//! The pairs that a search for a bisimulation tries, when a move has no answer yet.

use crate::derive::fresh_variables;
use crate::support::stack::deep;
use crate::term::{Name, Node, Sort, Spec, Substitution, Term, Value, Variables};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

pub type Pair = [Term; 2];

/// A pair in standard form, so that pairs which differ only in names are tried once.
pub struct Candidate {
    pub pair: Pair,
    /// The old name of each variable, with the new.
    pub names: Vec<(Name, Name)>,
    /// Whether it says more than the pair that is lacking.
    pub is_general: bool,
}

/// The pairs that would relate one of those that are `lacking`. A general pair comes before a
/// special one, since it may serve for many others, or for infinitely many.
pub fn candidates(theory: Theory, lacking: &[Pair]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for &pair in lacking {
        let general = match theory {
            Theory::Strong => inner(pair),
            _ => generalised(pair),
        };
        candidates.extend([standard(general, general != pair), standard(pair, false)]);
    }
    candidates
}

/// The pair with a new variable for each largest subterm that both sides have.
fn generalised(pair: Pair) -> Pair {
    let [ours, theirs] = pair.map(|side| Term::subterms(&[side], |_| true));
    let theirs: FxHashSet<Term> = theirs.into_iter().collect();
    let mut shared = ours;
    shared.retain(|part| theirs.contains(part) && part.is_valid() && part.size() > 1);
    let variables = fresh_variables(&pair, shared.len())
        .into_iter()
        .map(Term::var);
    let mut replacements = shared.into_iter().zip(variables).collect();
    pair.map(|side| replaced(side, &mut replacements))
}

/// The term with some subterms replaced. Each result is added to the `replacements`.
fn replaced(term: Term, replacements: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&known) = replacements.get(&term) {
        return known;
    }
    let result = deep(|| match term.node() {
        Node::Rec(spec, index) => {
            let spec = spec.get();
            let bodies = spec.bodies.iter().map(|&body| replaced(body, replacements));
            Spec::new(spec.names.clone(), bodies.collect()).solution(index as usize)
        }
        node => Term::new(node.map(|child| replaced(child, replacements))),
    });
    replacements.insert(term, result);
    result
}

/// The pair without the context that its sides share.
pub fn inner(mut pair: Pair) -> Pair {
    loop {
        let [ours, theirs] = pair.map(Term::node);
        let mut differing = ours
            .children()
            .into_iter()
            .zip(theirs.children())
            .filter(|(a, b)| a.normal() != b.normal());
        match (differing.next(), differing.next()) {
            (Some((a, b)), None) if ours.operator() == theirs.operator() => pair = [a, b],
            _ => return pair,
        }
    }
}

/// The pair with the larger side first and its variables named in order.
fn standard(pair: Pair, is_general: bool) -> Candidate {
    let pair = if pair[0].size() < pair[1].size() {
        [pair[1], pair[0]]
    } else {
        pair
    };
    let fresh = ["x", "y", "z", "w"]
        .map(Name::new)
        .into_iter()
        .chain(Name::fresh("x", |_| false).skip(1));
    let names: Vec<(Name, Name)> = Variables::of_terms(&pair)
        .of_sort(Sort::Process)
        .zip(fresh)
        .collect();
    let mut renaming = Substitution::default();
    for &(old, new) in &names {
        renaming.set(old, Value::Process(Term::var(new)));
    }
    let pair = pair.map(|side| renaming.on_term(side));
    Candidate {
        pair,
        names,
        is_general,
    }
}
