//! Why a comparison came out as it did: a formula that has been confirmed, and its retelling.

use super::{model, reason, words};
use crate::formula::Formula;
use crate::semantics::relation::compare::{Comparison, Relation, plunge};
use crate::semantics::system::expand::Situation;
use crate::semantics::system::explore::Explored;
use crate::semantics::system::lts::System;
use crate::support::limits::{Limit, Limits};
use crate::term::Set;

/// Why two processes differ.
pub struct Reason {
    /// Holds for the left one and not for the right.
    pub formula: Formula,
    /// What to do to see the difference, on several lines.
    pub words: String,
    /// Whether the formula is about `theta{X}` of each side. It is so only if the formula does not
    /// tell the sides themselves apart in the environment X.
    pub about_theta: bool,
}

impl Reason {
    pub fn new(formula: Formula, about_theta: bool) -> Reason {
        Reason {
            formula,
            words: words::describe(formula, about_theta),
            about_theta,
        }
    }

    /// Whether the formula tells the roots apart whatever lies beyond the part that was explored.
    pub fn is_certain(
        &self,
        explored: &Explored,
        environment: Option<Set>,
        limits: &Limits,
    ) -> Result<bool, Limit> {
        let mut model = model::Model::new(&explored.system.lts, limits);
        model.unexplored = explored.unexplored.clone();
        let left = Situation::new(explored.system.roots[0], environment);
        let right = Situation::new(explored.system.roots[1], environment);
        Ok(!self.about_theta
            && model.holds(left, self.formula)?
            && model.fails(right, self.formula)?)
    }
}

impl Comparison<'_> {
    /// A formula that tells the two apart, after the model checker has confirmed it on both.
    pub fn reason(&self, limits: &Limits) -> Result<Option<Reason>, Limit> {
        let Relation {
            theory,
            environment,
            ..
        } = self.relation;
        let found = if theory.has_environments() || environment.is_none() {
            reason::distinguish(&self.reduced, self.relation, &self.environments, limits)?
        } else {
            // These theories see a time-out that `theta` drops, and the logic of Table 1 does not.
            let relation = Relation {
                environment: None,
                ..self.relation
            };
            reason::distinguish(&plunge(&self.reduced, environment), relation, &[], limits)?
        };
        let Some(formula) = found else {
            return Ok(None);
        };
        let about_theta = !separates(formula, self.system, environment, limits)?;
        if about_theta && !separates(formula, &plunge(self.system, environment), None, limits)? {
            return Ok(None);
        }
        Ok(Some(Reason::new(formula, about_theta)))
    }
}

/// Whether the formula holds for the first root, and not for the second.
fn separates(
    formula: Formula,
    system: &System,
    environment: Option<Set>,
    limits: &Limits,
) -> Result<bool, Limit> {
    let holds = |root| model::holds(&system.lts, root, environment, formula, limits);
    Ok(holds(system.roots[0])? && !holds(system.roots[1])?)
}
