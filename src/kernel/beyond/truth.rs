//! Whether a move is possible, under an assignment to the statements that this depends on.

use super::moves::Move;
use crate::kernel::{Atom, MoveLabel, Premise};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Name, sorted};

/// What the atoms that have been decided so far say about a move.
#[derive(PartialEq)]
pub enum Truth {
    Known(bool),
    DependsOn(Atom),
}

impl Truth {
    pub fn negated(self) -> Truth {
        match self {
            Truth::Known(value) => Truth::Known(!value),
            open => open,
        }
    }

    pub fn all(parts: Vec<Truth>) -> Truth {
        if parts.contains(&Truth::Known(false)) {
            return Truth::Known(false);
        }
        let open = parts.into_iter().find(|part| *part != Truth::Known(true));
        open.unwrap_or(Truth::Known(true))
    }

    /// Variables that share an action still share it if some are left out. So a true atom settles
    /// those with fewer variables, and a false atom those with more.
    fn of_atom((kind, variables): Atom, truth: &[(Atom, bool)]) -> Truth {
        let is_within =
            |these: &[Name], those: &[Name]| these.iter().all(|name| those.contains(name));
        for ((known_kind, known), value) in truth {
            let settles = if *value {
                is_within(&variables, known)
            } else {
                is_within(known, &variables)
            };
            if *known_kind == kind && settles {
                return Truth::Known(*value);
            }
        }
        Truth::DependsOn((kind, variables))
    }
}

/// Whether the premises of a move can be met, and its guard holds.
pub fn possible(step: &Move, truth: &[(Atom, bool)], meter: &mut Meter) -> Result<Truth, Limit> {
    meter.spend(1 + step.premises.len() * (step.premises.len() + truth.len()))?;
    let mut parts = Vec::new();
    for premise in &step.premises {
        parts.push(Truth::of_atom(atom_of(premise, &step.premises), truth));
    }
    for other in step.barred.iter().flat_map(|moves| moves.iter()) {
        parts.push(deep(|| possible(other, truth, meter))?.negated());
    }
    Ok(Truth::all(parts))
}

/// Variables that each have a step with a named action share that action. In a region they may not,
/// so there the atom is about all the variables of the move.
fn atom_of(premise: &Premise, all: &[Premise]) -> Atom {
    let variables = match premise.kind {
        MoveLabel::Named(_) => vec![premise.variable],
        MoveLabel::Region(_) => {
            let in_region = all.iter().filter(|other| other.kind == premise.kind);
            sorted(in_region.map(|other| other.variable))
        }
    };
    (premise.kind, variables)
}
