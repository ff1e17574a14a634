//! Recognising processes with infinitely many states, for which no limit is high enough.

use super::explore::{Explorer, explore_part};
use crate::support::limits::{Limit, Limits};
use crate::term::{Action, Data, Family, Instance, Node, Target, Term};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// How many transitions of the terms are explored to find recursions. Following those recursions
/// may take ten times as many in all.
const LOOK: usize = 4000;

/// Whether there is an instance of a family, or recursion passes an operator that stays. There may
/// then be infinitely many states.
pub fn may_be_infinite(terms: &[Term]) -> bool {
    terms.iter().any(|term| term.may_grow())
}

/// Whether the terms certainly reach infinitely many states. They do if a recursion in them starts
/// a copy of itself beside something else, by steps that no operator can block. It can then do so
/// for ever.
pub fn is_infinite(terms: &[Term], limits: &Limits) -> bool {
    may_be_infinite(terms) && some_recursion_copies_itself(terms, limits) == Ok(true)
}

/// Whether the terms use a family whose data grow by a step that no guard can stop.
pub fn has_growing_family(terms: &[Term]) -> bool {
    let grows =
        |family: Family| (0..family.len()).any(|it| !growing_steps(family, it as u32).is_empty());
    Term::families(terms).into_iter().any(grows)
}

/// The actions by which a member can always go to itself with larger data.
fn growing_steps(family: Family, member: u32) -> Vec<Action> {
    let own = &family.get().members[member as usize];
    let size = |data: Data| {
        if data.is_number() {
            data
        } else {
            data.length()
        }
    };
    let grows = |summand: Term| {
        let (action, next) = summand.as_prefix()?;
        let call = next.as_instance()?.get();
        let growth = |(&parameter, &data)| size(data).minus(size(Data::unknown(parameter)));
        let mut growths = own.parameters.iter().zip(&call.data).map(growth);
        let is_own = call.target == Target::Own { up: 0, member };
        (is_own
            && growths.any(|it| !it.is_open() && it != Data::number(0) && it.is_never_negative()))
        .then_some(action)
    };
    own.body.summands().into_iter().filter_map(grows).collect()
}

/// The actions that some `||` synchronises on, or that some renaming changes.
fn blockable_actions(terms: &[Term]) -> FxHashSet<Action> {
    let mut blockable = FxHashSet::default();
    for term in Term::subterms_and_bodies(terms) {
        match term.node() {
            Node::Par(set, ..) => blockable.extend(set.get().actions.iter().copied()),
            Node::Rename(renaming, _) => {
                blockable.extend(renaming.pairs().into_iter().map(|(from, _)| from));
            }
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Hide(..)
            | Node::Theta(..)
            | Node::Psi(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => {}
        }
    }
    blockable
}

fn some_recursion_copies_itself(terms: &[Term], limits: &Limits) -> Result<bool, Limit> {
    let blockable = blockable_actions(terms);
    let reached = explore_part(terms, LOOK, limits)?.terms;
    let mut explorer = Explorer::new(&Limits {
        transitions: 10 * LOOK,
        ..*limits
    });
    let mut tried = FxHashSet::default();
    for (part, _) in reached.into_iter().flat_map(running_parts) {
        explorer.meter.spend(1)?;
        if let Some(Target::Member(family, member)) = part.as_instance().map(Instance::target)
            && growing_steps(family, member)
                .iter()
                .any(|it| !blockable.contains(it))
        {
            return Ok(true);
        }
        let is_new_recursion = matches!(part.node(), Node::Rec(..)) && tried.insert(part);
        if is_new_recursion && copies_itself(part, &blockable, &mut explorer)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether steps that cannot be blocked lead the recursion to a state in which it runs under a
/// `||`.
fn copies_itself(
    recursion: Term,
    blockable: &FxHashSet<Action>,
    explorer: &mut Explorer,
) -> Result<bool, Limit> {
    const MOST_STATES: usize = 200;
    let mut seen = FxHashSet::from_iter([recursion]);
    let mut queue = VecDeque::from([recursion]);
    while let Some(state) = queue.pop_front()
        && seen.len() < MOST_STATES
    {
        if running_parts(state).contains(&(recursion, true)) {
            return Ok(true);
        }
        for &(action, next) in explorer.of(state)? {
            if !blockable.contains(&action) && seen.insert(next) {
                queue.push_back(next);
            }
        }
    }
    Ok(false)
}

/// The parts of a state that can move in their own right, each with whether it is under a `||`.
fn running_parts(state: Term) -> Vec<(Term, bool)> {
    let mut parts = Vec::new();
    let mut seen = FxHashSet::default();
    let mut todo = vec![(state, false)];
    while let Some((term, is_beside)) = todo.pop() {
        if !seen.insert((term, is_beside)) {
            continue;
        }
        match term.node() {
            Node::Par(_, x, y) => todo.extend([(x, true), (y, true)]),
            Node::Hide(_, x) | Node::Rename(_, x) => todo.push((x, is_beside)),
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Theta(..)
            | Node::Psi(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => parts.push((term, is_beside)),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    #[test]
    fn only_a_recursion_that_nothing_stops_counts_as_infinite() {
        for (text, expected) in [
            ("<x | x = up.(down || x)>", true),
            ("a.hide{up}(b || <x | x = up.y, y = t.(x || down)>)", true),
            ("<x | x = up.(down || x)> ||{up} up.up", false),
            ("rename{up->{}}(<x | x = up.(down || x)>)", false),
            ("<x | x = up.(0 ||{up} x)>", false),
            ("<x | x = a.hide{b}(x)>", false),
            ("a ||{b} b.<x | x = up.(down || x)>", false),
        ] {
            assert_eq!(
                is_infinite(&[term(text)], &Limits::default()),
                expected,
                "{text}"
            );
        }
    }
}
