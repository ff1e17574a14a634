//! Two small processes side by side: their states, which are equivalent, and where they part.

use super::model::Model;
use crate::formula::{Connective, Formula};
use crate::semantics::relation::classes::Classes;
use crate::semantics::relation::compare::{Relation, compare};
use crate::semantics::system::expand::Situation;
use crate::semantics::system::explore::explore;
use crate::semantics::system::lts::{Along, Lts, System, TIMEOUT};
use crate::support::limits::{Limit, Limits};
use crate::term::Term;
use crate::theory::Theory;

pub struct Overview {
    pub sides: [Side; 2],
    /// On each side, the state in which following the distinguishing formula shows the difference.
    pub parting: Option<[u32; 2]>,
}

/// The states that one of the two processes reaches.
pub struct Side {
    /// Its initial state is 0.
    pub lts: Lts,
    pub terms: Vec<Term>,
    /// The class of each state under the unrooted relation. Both sides number them alike.
    pub classes: Vec<u32>,
}

impl Overview {
    pub fn of(sides: [Term; 2], theory: Theory, limits: &Limits) -> Result<Overview, Limit> {
        let (system, terms) = explore(&sides, limits)?;
        let classes = Classes::new(&system.lts, theory, limits)?.of;
        let comparison = compare(&system, Relation::of(theory), limits)?;
        let parts = [0, 1].map(|side| system.lts.reachable(system.roots[side]));
        let mut parting = None;
        if !comparison.equivalent
            && let Some(reason) = comparison.reason(limits)?
        {
            let states = parting_states(&system, reason.formula, limits)?;
            parting = Some([0, 1].map(|side| {
                let (_, old_numbers) = &parts[side];
                let place = old_numbers.iter().position(|&old| old == states[side]);
                place.unwrap_or_default() as u32
            }));
        }
        let sides = parts.map(|(lts, old_numbers)| {
            let (terms, classes) = old_numbers
                .iter()
                .map(|&state| (terms[state as usize], classes[state as usize]))
                .unzip();
            Side {
                lts,
                terms,
                classes,
            }
        });
        Ok(Overview { sides, parting })
    }
}

/// Follows the formula on both sides, for as long as the side that fails it can keep up.
fn parting_states(
    system: &System,
    mut formula: Formula,
    limits: &Limits,
) -> Result<[u32; 2], Limit> {
    let lts = &system.lts;
    let mut model = Model::new(&system.lts, limits);
    let mut at = [system.roots[0], system.roots[1]].map(Situation::triggered);
    // The side on which the current subformula holds.
    let mut able: usize = 0;
    let mut parted = at;
    loop {
        let data = formula.get();
        if data.connective == Connective::Not {
            able = 1 - able;
        }
        let mut onward = None;
        for &part in data.parts.iter().rev() {
            let mut find = |side: usize| -> Result<Option<Situation>, Limit> {
                for next in moves(lts, at[side], data.connective) {
                    if model.holds(next, part)? == (side == able) {
                        return Ok(Some(next));
                    }
                }
                Ok(None)
            };
            if let (Some(left), Some(right)) = (find(0)?, find(1)?) {
                onward = Some((part, [left, right]));
                break;
            }
        }
        let Some(next) = onward else {
            return Ok(parted.map(|situation| situation.state));
        };
        (formula, at) = next;
        // Looking ahead by tau-steps is not yet a move that the other side has answered.
        if data.connective != Connective::Silently {
            parted = at;
        }
    }
}

/// Where a connective looks from a situation, farthest first.
fn moves(lts: &Lts, at: Situation, connective: Connective) -> Vec<Situation> {
    let after = |from: Situation, label| -> Vec<Situation> {
        let targets = lts.after(from.state, label);
        targets.map(|next| from.moved_to(next)).collect()
    };
    let reach = |from: Situation, along| {
        let farthest_first = lts.reach(&[from.state], along).into_iter().rev();
        farthest_first.map(|state| from.moved_to(state)).collect()
    };
    let state = at.state;
    match connective {
        Connective::Step(action) if action.is_visible() => {
            after(Situation::triggered(state), action.label())
        }
        Connective::Step(action) => after(at, action.label()),
        Connective::OptionalStep(action) => [after(at, action.label()), vec![at]].concat(),
        Connective::Timeout(set) if lts.idles(state, set) => {
            after(Situation::within(state, set), TIMEOUT)
        }
        Connective::Timeout(_) => Vec::new(),
        Connective::Silently => reach(at, Along::Tau),
        Connective::Until(Some(set)) => reach(Situation::within(state, set), Along::TauAndTimeouts),
        Connective::Until(None) => reach(at, Along::TauAndTimeouts),
        _ => vec![at],
    }
}
