//! `bisim` on closed equations: the states with their head normal forms, and a colour for each.

use super::canon::Canon;
use super::states::States;
use crate::derive::{Hnf, Searched};
use crate::kernel::{Context, Steps, Theorem};
use crate::semantics::{Classes, may_be_infinite};
use crate::support::limits::{Limits, Meter};
use crate::support::scc;
use crate::term::{Term, TermLimit};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// The states with proofs from Table 3 if they fit the limits, and else [`by_the_kernel`].
fn explore(roots: &[Term], limits: &Limits) -> Searched<States> {
    let mut hnf = Hnf::new(Context::new(Theory::Strong), limits);
    match States::explore(&mut hnf, roots, limits) {
        Err(stop) if stop.is_of_size() && !may_be_infinite(roots) => by_the_kernel(roots, limits),
        states => states,
    }
}

/// The kernel derives all steps of a state in one inference. A head normal form takes several
/// inferences for each step.
fn by_the_kernel(roots: &[Term], limits: &Limits) -> Searched<States> {
    let mut meter = Steps::new_meter(limits);
    let terms = TermLimit::new(limits);
    let mut steps = Steps::new(&mut meter)?;
    States::from_heads(roots, limits, |state| {
        terms.check()?;
        Ok(steps.of(state)?)
    })
}

/// As [`by_classes`], for sides that are known to have many states.
pub fn at_once(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<Theorem> {
    coloured(theory, sides, by_the_kernel(&sides, limits)?, limits)
}

/// Proves the sides equal, with the classes that the semantic checker finds as colours.
pub fn by_classes(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<Theorem> {
    coloured(theory, sides, explore(&sides, limits)?, limits)
}

fn coloured(
    theory: Theory,
    sides: [Term; 2],
    states: States,
    limits: &Limits,
) -> Searched<Theorem> {
    let colours = Classes::new(&states.lts, theory, limits)?.of;
    let mut meter = Meter::for_relation(limits);
    Ok(Context::new(theory).colouring(sides, &states.heads, colours, &mut meter)?)
}

/// Proves the first pair equal, with the classes of the least equivalence that has all the pairs as
/// colours.
pub fn by_pairs(theory: Theory, pairs: &[[Term; 2]], limits: &Limits) -> Searched<Theorem> {
    let states = explore(pairs.as_flattened(), limits)?;
    let colours = least_equivalence(&states);
    let mut meter = Meter::for_relation(limits);
    Ok(Context::new(theory).colouring(pairs[0], &states.heads, colours, &mut meter)?)
}

/// A colour for each state. The roots are related in pairs, and so are states that are the same up
/// to `aci`.
fn least_equivalence(states: &States) -> Vec<u32> {
    let mut links = vec![Vec::new(); states.heads.len()];
    let mut link = |a: u32, b: u32| {
        links[a as usize].push(b);
        links[b as usize].push(a);
    };
    for pair in states.roots.chunks(2) {
        link(pair[0], pair[1]);
    }
    let mut first_with_normal_form = FxHashMap::default();
    for (state, head) in (0..).zip(&states.heads) {
        let first = *first_with_normal_form
            .entry(head.left().normal())
            .or_insert(state);
        link(state, first);
    }
    let mut colours = vec![0; links.len()];
    for members in scc::components(links.len(), |state| links[state as usize].iter().copied()) {
        for &state in members.iter() {
            colours[state as usize] = members[0];
        }
    }
    colours
}

/// Proves the first root of these states equal to its first steps into its quotient, if the
/// quotient has fewer states.
pub fn minimal(context: Context, states: &States, limits: &Limits) -> Searched<Option<Theorem>> {
    let classes = Classes::new(&states.lts, context.theory, limits)?;
    let root = states.roots[0];
    if classes.quotient.states() == states.lts.states() {
        return Ok(None);
    }
    let steps = classes.first_steps(&states.lts, root, context.theory);
    let class = classes.of[root as usize];
    let canon = Canon::new(context, classes.quotient, limits);
    let minimal = if steps == canon.edges(class) {
        canon.process(class)
    } else {
        canon.sum(&steps)
    };
    let sides = [states.heads[root as usize].left(), minimal];
    Ok(Some(by_classes(context.theory, sides, limits)?))
}
