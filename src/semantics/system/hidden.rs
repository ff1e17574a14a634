//! Which action a silent step was before `hide` made it silent.

use super::explore::Explorer;
use crate::support::limits::Limit;
use crate::term::{Action, Node, Term};

/// Where a silent step of a term comes from.
enum Origin {
    /// The step is that of an operand, from the first term to the second.
    Inside(Term, Term),
    Action(Action),
}

impl Explorer {
    /// The action behind a silent step between two states. It is `tau` if no `hide` had a part in
    /// it.
    pub fn hidden_action(&mut self, mut from: Term, mut to: Term) -> Result<Action, Limit> {
        loop {
            self.meter.spend(1)?;
            match self.origin(from, to)? {
                Origin::Inside(inner_from, inner_to) => (from, to) = (inner_from, inner_to),
                Origin::Action(action) => return Ok(action),
            }
        }
    }

    /// Undoes the last rule of Figure 1 in a derivation of the silent step from `from` to `to`.
    fn origin(&mut self, from: Term, to: Term) -> Result<Origin, Limit> {
        // The steps of operands that would give this step, if they exist.
        let mut candidates = Vec::new();
        match from.node() {
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Prefix(..) | Node::Guard(..) => {}
            Node::Instance(instance) => return Ok(Origin::Inside(instance.unfold()?, to)),
            Node::Rec(spec, index) => return Ok(Origin::Inside(spec.unfold(index), to)),
            Node::Sum(..) => {
                for summand in from.summands() {
                    candidates.push((summand, to));
                }
            }
            Node::Par(_, x, y) => {
                if let Node::Par(_, next_x, next_y) = to.node() {
                    if y == next_y {
                        candidates.push((x, next_x));
                    }
                    if x == next_x {
                        candidates.push((y, next_y));
                    }
                }
            }
            Node::Hide(set, x) => {
                if let Node::Hide(_, inner) = to.node() {
                    // The operand may have reached `to` itself, since hiding twice is hiding once.
                    for &(action, next) in self.of(x)? {
                        if set.lists(action) && (next == inner || next == to) {
                            return Ok(Origin::Action(action));
                        }
                    }
                    candidates.extend([(x, inner), (x, to)]);
                }
            }
            Node::Rename(_, x) => {
                if let Node::Rename(_, next) = to.node() {
                    candidates.push((x, next));
                }
            }
            Node::Theta(_, _, x) => {
                if let Node::Theta(_, _, next) = to.node() {
                    candidates.push((x, next));
                }
            }
            Node::Psi(_, x) => candidates.push((x, to)),
        }
        for (inner_from, inner_to) in candidates {
            let moves = self.of(inner_from)?;
            if moves.binary_search(&(Action::TAU, inner_to)).is_ok() {
                return Ok(Origin::Inside(inner_from, inner_to));
            }
        }
        Ok(Origin::Action(Action::TAU))
    }
}
