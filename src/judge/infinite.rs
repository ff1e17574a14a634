//! What can be said of processes with infinitely many states.

use super::subjects::early_difference;
use super::{Certified, Judge, TO_CERTIFY, Verdict};
use crate::semantics::{Explorer, has_growing_family, is_infinite, may_be_infinite};
use crate::support::limits::{Limit, Meter};
use crate::term::{Equation, Term};

/// How many steps the two sides may take before they must have become the same term.
const DEPTH: usize = 8;
/// The work that may go into seeing whether they do.
const EFFORT: usize = 20_000;
/// An equation with a family that grows is compared on this many transitions.
const LOOK_AT_GROWING: usize = 20_000;
/// An infinite system is searched for a difference with the limits divided by this.
const SHARE: usize = 100;

impl Judge<'_> {
    /// The verdict on an equation that the kernel has accepted. No time goes into exploring what
    /// has no end.
    pub fn certification(&self, equation: Equation) -> Verdict {
        let sides = [equation.left, equation.right];
        if !equation.is_closed() || !may_be_infinite(&sides) {
            return self.verdict(equation, TO_CERTIFY);
        }
        if has_growing_family(&sides) {
            return self.to_some_depth(equation, LOOK_AT_GROWING);
        }
        let mut explorer = Explorer::new(self.limits);
        explorer.meter = Meter::new(EFFORT, Limit::Steps(EFFORT));
        if meet_within(sides, DEPTH, &mut explorer) == Ok(true) {
            return Verdict::True(Certified::Exact);
        }
        if self.limits.are_lowered() || !is_infinite(&sides, self.limits) {
            return self.verdict(equation, TO_CERTIFY);
        }
        match early_difference(sides, self.theory, &self.limits.modest(SHARE)) {
            Ok(Some(refutation)) => Verdict::False(refutation, equation),
            Err(limit @ (Limit::Interrupted | Limit::Ration)) => Verdict::Unknown(Some(limit)),
            _ => Verdict::Unknown(Some(Limit::Infinite)),
        }
    }
}

/// Whether each side answers each step of the other until, within `depth` steps, both are the same
/// term. They are then strongly bisimilar, and so equal in every theory.
fn meet_within(
    [left, right]: [Term; 2],
    depth: usize,
    explorer: &mut Explorer,
) -> Result<bool, Limit> {
    if left == right || depth == 0 {
        return Ok(left == right);
    }
    let left_moves = explorer.of(left)?.to_vec();
    let right_moves = explorer.of(right)?.to_vec();
    for (ours, theirs) in [(&left_moves, &right_moves), (&right_moves, &left_moves)] {
        for &(action, next) in ours {
            explorer.meter.spend(theirs.len())?;
            let mut is_answered = theirs.contains(&(action, next));
            for &(other, answer) in theirs {
                if !is_answered && other == action {
                    is_answered = meet_within([next, answer], depth - 1, explorer)?;
                }
            }
            if !is_answered {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
