//! Reactive approximation as a conditional rewrite, for sums that differ only in their time-outs.

use super::graph::Graph;
use super::pairs;
use crate::derive::{Searched, Shapes, Stop};
use crate::kernel::Theorem;
use crate::support::limits::{Limit, Metered};
use crate::term::{Action, Equation, Name, Node, Set, Sort, Term, Terms, Variables};
use egg::Id;
use rustc_hash::FxHashSet;

/// The most steps for one premise, so that a hopeless one leaves some for the others.
const EFFORT: usize = 1_000_000;

/// A search for a premise, in a copy of the graph.
pub trait PremiseSearch: Fn(&mut Graph, [Term; 2]) -> Searched<Option<Theorem>> {}

impl<F: Fn(&mut Graph, [Term; 2]) -> Searched<Option<Theorem>>> PremiseSearch for F {}

/// What reactive approximation remembers during one search.
#[derive(Default)]
pub struct Approximations {
    /// The pairs of sums that have been tried.
    tried: FxHashSet<[Term; 2]>,
}

impl Approximations {
    /// What follows for the first pair whose premise can be proved.
    pub fn conclusions(
        &mut self,
        graph: &mut Graph,
        goals: &[[Id; 2]],
        prove: impl PremiseSearch,
    ) -> Searched<Vec<Theorem>> {
        // Inner pairs come first, since the outer ones may then need nothing more.
        for [left, right] in pairs::of_goals(graph, goals)?.into_iter().rev() {
            let ours = Parts::all_of(graph, left);
            let theirs = Parts::all_of(graph, right);
            graph.spend(1 + ours.len() * theirs.len())?;
            let mut readings = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
            let Some((a, b)) = readings.find(|(a, b)| a.differs_only_in_timeouts(b)) else {
                continue;
            };
            let sides = [a.prefixes(), b.prefixes()];
            if !self.tried.insert(sides) {
                continue;
            }
            let Some(proof) = approximate(graph, &prove, sides)? else {
                continue;
            };
            let whole = proof.beside(Term::sum(a.others.iter().copied()))?;
            if is_unknown(graph, &proof) || is_unknown(graph, &whole) {
                return Ok(vec![proof, whole]);
            }
        }
        Ok(Vec::new())
    }
}

/// Whether the graph does not yet have both sides of the theorem in one class.
fn is_unknown(graph: &Graph, proof: &Theorem) -> bool {
    graph
        .class_of(proof.left())
        .is_none_or(|class| graph.class_of(proof.right()) != Some(class))
}

/// The summands of a sum, by kind.
#[derive(Default)]
struct Parts {
    timeouts: Terms,
    steps: Terms,
    /// Those that are no prefixes. No law takes them out of `psi`, so they stay outside it.
    others: Terms,
}

impl Parts {
    /// The parts of each sum in the class of a term.
    fn all_of(graph: &Graph, term: Term) -> Vec<Parts> {
        graph
            .sums(term)
            .into_iter()
            .map(|sum| Parts::of(graph, sum))
            .collect()
    }

    fn of(graph: &Graph, summands: Terms) -> Parts {
        let mut parts = Parts::default();
        for summand in summands {
            match graph
                .forms(summand)
                .into_iter()
                .find(|form| matches!(form, Node::Prefix(..)))
            {
                Some(Node::Prefix(Action::TIMEOUT, _)) => parts.timeouts.push(summand),
                Some(_) => parts.steps.push(summand),
                None => parts.others.push(summand),
            }
        }
        parts
    }

    fn differs_only_in_timeouts(&self, other: &Parts) -> bool {
        self.steps == other.steps && self.others == other.others && self.timeouts != other.timeouts
    }

    fn prefixes(&self) -> Term {
        Term::sum(self.steps.iter().chain(&self.timeouts).copied())
    }
}

/// Proves two sums equal, if the search finds them equal under `psi{X}` for a new `X`.
fn approximate(
    graph: &mut Graph,
    prove: &impl PremiseSearch,
    [left, right]: [Term; 2],
) -> Searched<Option<Theorem>> {
    let context = graph.context;
    let taken = Variables::of(Equation {
        left,
        right,
        conditions: context.conditions,
    });
    let environment = Set::var(Name::first_fresh("X", |name| taken.has(Sort::Set, name)));
    let sides = [left, right].map(|side| Term::new(Node::Psi(environment, side)));
    match graph.with_portion(EFFORT + graph.id_count(), |graph| prove(graph, sides)) {
        Ok(Some(premise)) => Ok(Some(
            context.approximate(&premise.fitted(sides[0], sides[1])?)?,
        )),
        Ok(None) | Err(Stop::Limit(Limit::Steps(_))) => {
            graph.check_meter()?;
            Ok(None)
        }
        Err(stop) => Err(stop),
    }
}
