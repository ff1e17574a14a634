//! `auto` for closed finite-state equations: the completeness theorems of section 5, as a program.
//!
//! 1. [`states`] proves each reachable state equal to the sum of its transitions.
//! 2. [`quotient`] picks in each class a member with no inert step. These give processes `Z`, one
//!    for each class, and one use of RSP turns a side into its first steps into them.
//! 3. [`timeouts`] equates sums whose time-outs match only environment by environment.
//!
//! Where a cycle of elided steps keeps RSP from applying, [`colouring`] goes beyond Table 3. For
//! open equations, [`symbolic`] does.
//!
//! It searches with the semantic checker and justifies with the kernel, so a mistake here can lose
//! a proof but never make one. Proofs grow with the number of transitions.

mod candidates;
mod canon;
mod colouring;
mod covers;
mod cycles;
mod generalising;
mod inward;
mod parts;
mod pruning;
mod quotient;
mod states;
mod symbolic;
mod timeouts;
mod twins;
mod witness;

pub use colouring::by_pairs;
pub use covers::{CoverSearch, Stuck};
pub use generalising::Claim;
pub use states::Cycle;
pub use symbolic::{Finding, Flaw, PairSearch};
pub use twins::are_twins;

use crate::derive::{Hnf, Searched, Stop};
use crate::kernel::{Context, RuleError, Theorem};
use crate::semantics::{Plan, Relation, compare, plan, reduced_system};
use crate::support::limits::{Limit, Limits};
use crate::term::{Term, TermLimit};
use crate::theory::Theory;
use inward::Inward;
use quotient::Quotient;

/// A proof from Table 3 is large if the checker needs more transitions than this to find the
/// states. Each transition between them then takes about a kilobyte.
const LARGE: usize = 4_000_000;
/// The checker derives about this many transitions of subterms for each transition of the whole.
const PER_EDGE: usize = 8;

/// The outcome for an equation between closed terms.
pub enum Decision {
    Proved(Theorem),
    False,
    /// True, but this cycle puts it outside what the axioms are complete for.
    OutOfReach(Cycle),
}

/// Proves a true equation between closed terms by `bisim`.
pub fn by_bisimulation(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<Theorem> {
    let [left, right] = parts::reduced(&mut Hnf::new(Context::new(theory), limits), sides, limits)?;
    let middle = colouring::by_classes(theory, [left.right(), right.right()], limits)?;
    Ok(left.then(&middle)?.then(&right.flipped()?)?)
}

/// The semantic checker's verdict, without a proof.
pub fn is_true(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<bool> {
    let system = reduced_system(&sides, theory, limits)?;
    Ok(compare(&system, Relation::of(theory), limits)?.equivalent)
}

/// Decides an equation between closed terms, by Table 3.
pub fn decide(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<Decision> {
    by_table(theory, sides, usize::MAX, limits)
}

/// As [`decide`], but where that proof would be large, a smaller one goes beyond Table 3.
pub fn decide_frugally(theory: Theory, sides: [Term; 2], limits: &Limits) -> Searched<Decision> {
    let terms = TermLimit::new(limits);
    match by_table(theory, sides, LARGE, limits) {
        Err(Stop::Limit(Limit::Transitions(_) | Limit::States(_))) => {}
        decision => return decision,
    }
    // With `hide` moved inwards, the parts of a composition may become much smaller.
    let mut inward = Inward::new(Context::new(theory), limits)?;
    let moves = [inward.moved(sides[0])?, inward.moved(sides[1])?];
    let moved = moves.each_ref().map(Theorem::right);
    if moved != sides && plan(&moved, theory, true, &capped(limits, LARGE)).is_ok() {
        return by_parts(theory, &moves, &|| *limits);
    }
    match colouring::at_once(theory, sides, limits) {
        Ok(proof) => return Ok(Decision::Proved(proof)),
        Err(Stop::Refused(RuleError::Unanswered(_))) => return Ok(Decision::False),
        Err(Stop::Limit(Limit::Transitions(_) | Limit::States(_)))
            if sides.iter().any(|side| side.has_parallel()) => {}
        Err(stop) => return Err(stop),
    }
    // Terms are never freed, so each of the last tries gets only what the others have left.
    let remaining = || Limits {
        terms: limits.terms.saturating_sub(terms.built()),
        ..*limits
    };
    match by_parts(theory, &moves, &remaining) {
        // The limit to report is the one that the user set.
        Err(Stop::Limit(Limit::Terms(_))) => Err(Limit::Terms(limits.terms).into()),
        decision => decision,
    }
}

/// Decides whether the left sides of two theorems are equal, by deciding it for their right sides:
/// by Table 3 if possible, and else by `bisim`. Each try asks `limits` anew.
fn by_parts(
    theory: Theory,
    [left, right]: &[Theorem; 2],
    limits: &dyn Fn() -> Limits,
) -> Searched<Decision> {
    let sides = [left.right(), right.right()];
    let middle = match decide(theory, sides, &limits()) {
        Ok(Decision::Proved(proof)) => proof,
        Ok(Decision::OutOfReach(_)) => by_bisimulation(theory, sides, &limits())?,
        Err(stop) if stop.is_of_size() && is_true(theory, sides, &limits())? => {
            by_bisimulation(theory, sides, &limits())?
        }
        other => return other,
    };
    let proof = left.then(&middle)?.then(&right.flipped()?)?;
    Ok(Decision::Proved(proof))
}

/// The limits, with at most this many transitions.
fn capped(limits: &Limits, transitions: usize) -> Limits {
    Limits {
        transitions: limits.transitions.min(transitions),
        ..*limits
    }
}

/// Decides by Table 3, with the help of finer theories where a cycle is in the way. It stops with a
/// limit if the checker needs more than `most` transitions.
fn by_table(theory: Theory, sides: [Term; 2], most: usize, limits: &Limits) -> Searched<Decision> {
    let context = Context::new(theory);
    if sides[0].normal() == sides[1].normal() {
        return Ok(Decision::Proved(context.rearrange(sides[0], sides[1])?));
    }
    let cycle = match decide_within(theory, sides, most, limits)? {
        Decision::OutOfReach(cycle) => cycle,
        decision => return Ok(decision),
    };
    // A finer theory elides less, so it accepts more guards.
    for finer in [Theory::Concrete, Theory::Strong, Theory::StrongReactive] {
        if finer == theory || !finer.carries_to(theory) {
            continue;
        }
        if let Decision::Proved(proof) = decide_within(finer, sides, most, limits)? {
            return Ok(Decision::Proved(context.import(&proof)?));
        }
    }
    if theory != Theory::Reactive {
        return Ok(Decision::OutOfReach(cycle));
    }
    // A cycle may run only through time-outs that a tau-step pre-empts. Minimising in `concrete`
    // removes it.
    let mut hnf = Hnf::new(Context::new(Theory::Concrete), limits);
    let [left, right] = sides.map(|side| parts::minimal(&mut hnf, side, limits));
    if let (Some(left), Some(right)) = (left?, right?)
        && let Decision::Proved(middle) =
            decide_within(theory, [left.right(), right.right()], most, limits)?
    {
        let to_middle = context.import(&left)?.then(&middle)?;
        let proof = to_middle.then(&context.import(&right)?.flipped()?)?;
        return Ok(Decision::Proved(proof));
    }
    Ok(Decision::OutOfReach(cycle))
}

/// The three steps that the head of this file lists, in just this theory.
fn decide_within(
    theory: Theory,
    sides: [Term; 2],
    most: usize,
    limits: &Limits,
) -> Searched<Decision> {
    let Plan { system, parts } = plan(&sides, theory, false, &capped(limits, most))?;
    if !compare(&system, Relation::of(theory), limits)?.equivalent {
        return Ok(Decision::False);
    }
    if system.lts.all_edges().len() > most / PER_EDGE {
        return Err(Limit::Transitions(limits.transitions).into());
    }
    drop(system);
    let context = Context::new(theory);
    let mut hnf = Hnf::new(context, limits);
    let ([left, right], states) = parts::explore(&mut hnf, sides, &parts, limits)?;
    if let Some(cycle) = states.unguarded_cycle(context) {
        return Ok(Decision::OutOfReach(cycle));
    }
    let roots = &states.roots;
    let mut quotient = Quotient::new(context, &states, limits)?;
    let [left, right] = [(left, roots[0]), (right, roots[1])]
        .map(|(proof, root)| -> Searched<Theorem> { Ok(proof.then(&quotient.collapse(root)?)?) });
    let middle = quotient.same_first_steps(roots[0], roots[1])?;
    let proof = left?.then(&middle)?.then(&right?.flipped()?)?;
    Ok(Decision::Proved(proof))
}
