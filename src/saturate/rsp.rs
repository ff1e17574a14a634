//! RSP as a conditional rewrite.
//!
//! The classes of the graph are a transition system: a class does `a` if it is a sum with a summand
//! `a.x`. A bisimulation between classes gives a specification, with one equation for each pair,
//! that both sides solve. A class has many forms, so the search also chooses among them, such that
//! no cycle of equations avoids all guards.

use super::graph::Graph;
use super::{pairs, replay, sums};
use crate::derive::{Searched, Shapes, numbered_spec, step_to_equation};
use crate::kernel::{Theorem, is_guard};
use crate::term::{Action, Node, Pool, Term};
use egg::Id;
use rustc_hash::FxHashMap;

/// A summand of a pair's equation.
#[derive(Clone, Copy)]
enum Summand {
    /// Both sides have it.
    Shared(Term),
    /// An action, and the pair that it leads to.
    Step(Action, usize),
}

/// One way to read both sides of a pair as sums: for each of their summands, the ways to match it.
type Reading = Vec<Vec<Summand>>;

/// The index of each pair.
type Numbers = FxHashMap<[Term; 2], usize>;

/// Proofs by RSP: of the goal if possible, and else of whichever of its pairs have one.
pub fn conclusions(graph: &mut Graph, goal: [Id; 2]) -> Searched<Vec<Theorem>> {
    let pairs = pairs::of_goals(graph, &[goal])?;
    let numbers: Numbers = pairs.iter().copied().zip(0..).collect();
    let readings = pairs
        .iter()
        .map(|&pair| readings(graph, pair, &numbers))
        .collect::<Searched<Vec<_>>>()?;
    let equations = bisimulation(graph, &readings)?;
    let mut settled = vec![false; pairs.len()];
    let mut found = Vec::new();
    for root in 0..pairs.len() {
        if equations[root].is_some() && !settled[root] {
            found.extend(conclude(graph, root, &pairs, &equations, &mut settled)?);
        }
        // The first pair is the goal.
        if root == 0 && !found.is_empty() {
            break;
        }
    }
    Ok(found)
}

/// The readings of a pair in which every summand has a match on the other side.
fn readings(graph: &Graph, [left, right]: [Term; 2], numbers: &Numbers) -> Searched<Vec<Reading>> {
    let mut readings = Vec::new();
    for ours in graph.sums(left) {
        for theirs in graph.sums(right) {
            graph.spend(1 + ours.len() * theirs.len() / 2)?;
            if let Some(reading) = reading(graph, &ours, &theirs, numbers) {
                readings.push(reading);
            }
        }
    }
    Ok(readings)
}

/// The ways to match each summand of two sums, ours first. There is none if a summand has no match.
fn reading(graph: &Graph, ours: &[Term], theirs: &[Term], numbers: &Numbers) -> Option<Reading> {
    let ways = |a, b| ways_to_match(graph, a, b, numbers);
    let forth = ours
        .iter()
        .map(|&a| theirs.iter().flat_map(|&b| ways(a, b)).collect::<Vec<_>>());
    let back = theirs
        .iter()
        .map(|&b| ours.iter().flat_map(|&a| ways(a, b)).collect());
    let mut reading = Vec::new();
    for ways in forth.chain(back) {
        if ways.is_empty() {
            return None;
        }
        reading.push(ways);
    }
    Some(reading)
}

/// Two summands match if they are the same, or take the same action to one of the pairs.
fn ways_to_match(graph: &Graph, ours: Term, theirs: Term, numbers: &Numbers) -> Vec<Summand> {
    if ours == theirs {
        return vec![Summand::Shared(ours)];
    }
    let their_forms = graph.forms(theirs);
    let mut ways = Vec::new();
    for our_form in graph.forms(ours) {
        for &their_form in &their_forms {
            if let (Node::Prefix(action, x), Node::Prefix(other, y)) = (our_form, their_form)
                && action == other
                && let Some(&next) = numbers.get(&[x, y])
            {
                ways.push(Summand::Step(action, next));
            }
        }
    }
    ways
}

/// An equation for each pair of the largest bisimulation that has a guarded specification.
fn bisimulation(graph: &Graph, readings: &[Vec<Reading>]) -> Searched<Vec<Option<Vec<Summand>>>> {
    let mut related = vec![true; readings.len()];
    loop {
        // Pairs mostly lead to later ones. Going backwards, one pass drops a whole chain that
        // ends in an unrelated pair.
        for pair in (0..readings.len()).rev() {
            related[pair] =
                related[pair] && equation(&readings[pair], |_, next| related[next]).is_some();
        }
        let equations = guarded_equations(graph, readings, &related)?;
        let kept: Vec<bool> = equations.iter().map(Option::is_some).collect();
        if kept == related {
            return Ok(equations);
        }
        related = kept;
    }
}

/// Equations in which a guard may lead to any pair that is still `related`. Another step may lead
/// only to a pair that has its equation already, so that no cycle avoids all guards.
fn guarded_equations(
    graph: &Graph,
    readings: &[Vec<Reading>],
    related: &[bool],
) -> Searched<Vec<Option<Vec<Summand>>>> {
    let mut equations: Vec<Option<Vec<Summand>>> = vec![None; readings.len()];
    loop {
        let mut has_grown = false;
        for pair in (0..readings.len()).rev() {
            graph.spend(1)?;
            if related[pair] && equations[pair].is_none() {
                let may_lead_to = |action, next: usize| {
                    equations[next].is_some() || (related[next] && is_guard(graph.context, action))
                };
                equations[pair] = equation(&readings[pair], may_lead_to);
                has_grown |= equations[pair].is_some();
            }
        }
        if !has_grown {
            return Ok(equations);
        }
    }
}

/// The summands of the first reading that has a match for each, with only such steps as are
/// allowed.
fn equation(
    readings: &[Reading],
    may_lead_to: impl Fn(Action, usize) -> bool,
) -> Option<Vec<Summand>> {
    let is_usable = |summand: &Summand| match *summand {
        Summand::Shared(_) => true,
        Summand::Step(action, next) => may_lead_to(action, next),
    };
    readings.iter().find_map(|reading| {
        reading
            .iter()
            .map(|ways| ways.iter().copied().find(is_usable))
            .collect()
    })
}

/// Uses RSP on the equations that the pair `root` leads to, and marks their pairs as `settled`.
fn conclude(
    graph: &mut Graph,
    root: usize,
    pairs: &[[Term; 2]],
    equations: &[Option<Vec<Summand>>],
    settled: &mut [bool],
) -> Searched<Option<Theorem>> {
    let mut used = Pool::default();
    let mut bodies = Vec::new();
    used.intern(root);
    while let Some(&pair) = used.items().get(bodies.len()) {
        settled[pair] = true;
        let summands = equations[pair]
            .iter()
            .flatten()
            .map(|&summand| match summand {
                Summand::Shared(term) => term,
                Summand::Step(action, next) => step_to_equation(action, used.intern(next)),
            });
        bodies.push(Term::sum(Term::sum(summands).summands()));
    }
    let spec = numbered_spec(bodies);
    // The left sides of the pairs must solve the specification, and so must the right sides.
    let mut claims = Vec::new();
    for side in [0, 1] {
        let values: Vec<Term> = used.items().iter().map(|&pair| pairs[pair][side]).collect();
        claims.extend(values.iter().copied().zip(spec.bodies_with(&values)));
    }
    let ids: Vec<[Id; 2]> = claims
        .iter()
        .map(|&(value, body)| [graph.add_term(value), graph.add_term(body)])
        .collect();
    sums::restore(graph)?;
    if !ids.iter().all(|&pair| graph.equal(pair)) {
        return Ok(None);
    }
    let mut premises = Vec::new();
    for (proof, (value, body)) in replay::explain(graph, &ids)?.iter().zip(claims) {
        premises.push(proof.fitted(value, body)?);
    }
    Ok(Some(graph.context.rsp(spec, 0, &premises)?))
}
