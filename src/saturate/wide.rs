//! The laws that take a sum apart under an operator.
//!
//! Each use of one leaves a new sum in the graph, so taking out one summand at a time would need
//! quadratic room. On a wide sum, one match therefore uses the law on all the summands that it
//! allows.

use super::graph::Graph;
use super::patterns::Pattern;
use crate::axioms::Axiom;
use crate::derive::{AnchoredSum, Searched, Shapes};
use crate::kernel::{Context, Derived, Theorem, decide};
use crate::term::{Action, Condition, Node, Set, Term, Terms};
use egg::Id;

/// A sum with more summands than this is wide.
const NARROW: usize = 8;

/// The instances of a law in a class: one for each wide sum, or else those that the matcher finds.
pub fn instances(pattern: &Pattern, graph: &Graph, class: Id) -> Searched<Vec<Theorem>> {
    let mut instances = Vec::new();
    let Some(axiom) = pattern.fact.axiom() else {
        return Ok(instances);
    };
    for node in pattern.top_nodes(graph, class) {
        let Some(operator) = node.other() else {
            continue;
        };
        let widest = graph
            .sums(graph[node.children[0]].data)
            .into_iter()
            .max_by_key(Terms::len);
        if let Some(summands) = widest.filter(|summands| summands.len() > NARROW) {
            graph.spend(4 * summands.len())?;
            instances.extend(on_all_summands(graph, axiom, operator, &summands)?);
        }
    }
    if instances.is_empty() {
        return Ok(pattern.instances(graph, class)?);
    }
    Ok(instances)
}

/// Uses the law on `operator(summands)` for each summand that it applies to, if there is one.
fn on_all_summands(
    graph: &Graph,
    axiom: Axiom,
    operator: Node,
    summands: &[Term],
) -> Searched<Option<Theorem>> {
    let context = graph.context;
    if let Axiom::HideSum | Axiom::RenameSum = axiom {
        let proof = from_the_end(context, axiom, operator, summands[0], &summands[1..])?;
        return Ok(Some(proof));
    }
    let as_prefix = |&summand: &Term| {
        let prefix = graph
            .forms(summand)
            .into_iter()
            .find(|form| matches!(form, Node::Prefix(..)));
        prefix.map_or(summand, Term::new)
    };
    let mut summands: Terms = summands.iter().map(as_prefix).collect();
    // All of these laws but one need a summand that keeps the process from idling.
    let mut anchor = None;
    if axiom != Axiom::PsiSkip {
        let Some(place) = summands
            .iter()
            .position(|&summand| is_anchor(context, operator, summand))
        else {
            return Ok(None);
        };
        anchor = Some(summands.remove(place));
    }
    // The kernel says whether the law applies to a summand, on the smallest sum that has it.
    let least = anchor.map_or(Term::NIL, |anchor| Term::NIL.plus(anchor));
    let is_allowed = |summand: &Term| {
        context
            .apply(axiom, operator.apply([least.plus(*summand)]))
            .is_ok()
    };
    let (taken, rest): (Terms, Terms) = summands.into_iter().partition(is_allowed);
    if taken.is_empty() {
        return Ok(None);
    }
    let Some(anchor) = anchor else {
        let proof = from_the_end(context, axiom, operator, Term::sum(rest), &taken)?;
        return Ok(Some(proof));
    };
    let mut sum = AnchoredSum::new(context, operator, Term::sum(rest), anchor)?;
    let mut proof = context.reflexivity(sum.term())?;
    for summand in taken {
        proof = followed_by(&sum.add(summand, axiom)?, &proof)?;
    }
    Ok(Some(proof))
}

/// Whether the summand is known to keep the process under `theta` or `psi` from idling.
fn is_anchor(context: Context, operator: Node, summand: Term) -> bool {
    let (Node::Theta(busy, ..) | Node::Psi(busy, _)) = operator else {
        return false;
    };
    let Some((action, _)) = summand.as_prefix() else {
        return false;
    };
    let busy_or_tau = busy.union(Set::of([Action::TAU]));
    decide(context, Condition::within(action, busy_or_tau)) == Ok(true)
}

/// Uses a law on `operator(rest + summands)` once for each of the summands, from the last to the
/// first.
fn from_the_end(
    context: Context,
    axiom: Axiom,
    operator: Node,
    rest: Term,
    summands: &[Term],
) -> Derived {
    let mut sum = rest;
    let mut proof = context.reflexivity(operator.apply([sum]))?;
    for &summand in summands {
        sum = sum.plus(summand);
        proof = followed_by(&context.apply(axiom, operator.apply([sum]))?, &proof)?;
    }
    Ok(proof)
}

/// A step that takes out one summand, and then a proof about the operator on the others.
fn followed_by(step: &Theorem, others: &Theorem) -> Derived {
    match step.right().node() {
        Node::Sum(_, taken_out) => step.then(&others.beside(taken_out)?),
        _ => step.then(others),
    }
}
