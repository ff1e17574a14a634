//! A closed term equals the sum of its steps (Lemma `lem:head-normal form`), as one inference.

use super::moves::{COST, Symbolic};
use super::truth::{Truth, possible};
use crate::kernel::{Context, Derived, MoveLabel, Rule, RuleError};
use crate::support::limits::{Limit, Limits, Meter, Metered};
use crate::term::{Action, Renaming, Term};
use crate::theory::Theory;

/// The most moves of one state and its parts. Each `||` can multiply them, and so fill the memory.
const WIDEST: usize = 1_000_000;

/// Remembers the steps of parts, which the states of a composition share.
pub struct Steps<'a>(Symbolic<'a>);

impl Metered for Steps<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.0.meter
    }
}

impl<'a> Steps<'a> {
    pub fn new_meter(limits: &Limits) -> Meter {
        Meter::new(
            limits.transitions.saturating_mul(2 * COST),
            Limit::Transitions(limits.transitions),
        )
    }

    pub fn new(meter: &'a mut Meter) -> Result<Self, RuleError> {
        Symbolic::new(Context::new(Theory::Strong), &[], meter).map(Steps)
    }

    /// Says in which order the steps come that a renaming makes of one action.
    pub fn order_images(&mut self, renaming: Renaming, action: Action, images: &[Action]) {
        for (place, &image) in images.iter().enumerate() {
            self.0.image_order.insert((renaming, action, image), place);
        }
    }

    /// `state = a.x + b.y + ...`, in `strong`.
    pub fn of(&mut self, state: Term) -> Derived {
        if state.is_open() || !state.is_valid() {
            return Err(RuleError::NotAState(state));
        }
        let moves = self.with_portion(WIDEST * COST, |steps| steps.0.all_moves(state));
        let mut summands = Vec::new();
        // Without variables a move has no premises, so its guard is true or false.
        for step in moves? {
            let is_possible = possible(&step, &[], self.0.meter)? == Truth::Known(true);
            if is_possible && let MoveLabel::Named(action) = step.kind {
                summands.push(Term::prefix(action, step.target));
            }
        }
        self.0
            .context
            .conclude(state, Term::sum(summands), Rule::Steps, [])
    }
}
