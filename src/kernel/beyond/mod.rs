//! The rule `bisim`, which is no part of the paper. docs/beyond.md explains it, and
//! `soundness/` proves it sound.
//!
//! It checks a relation that it is given, and neither searches for one nor refines one. Nothing
//! else in the kernel depends on this folder.

mod colouring;
mod covers;
mod moves;
mod offers;
mod pairs;
mod related;
mod steps;
#[cfg(test)]
pub(super) mod tests;
mod truth;
mod views;

pub use moves::Symbolic;
pub use pairs::Failure;
pub use related::Relation;
pub use steps::Steps;

use super::{Context, Derived, MoveLabel, Rule, RuleError, Theorem, Unanswered, expect_premises};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Conditions, Term};
use crate::theory::Theory;
use colouring::{Fault, check_colours, check_first_steps};
use rustc_hash::FxHashMap;
use views::{Coloured, Edge};

/// The left sides of a colouring's premises, numbered. Terms that are equal by `aci` are one state.
struct States(FxHashMap<Term, u32>);

impl States {
    fn of(premises: &[Theorem]) -> States {
        let states = premises.iter().map(|premise| premise.left().normal());
        States(states.zip(0..).collect())
    }

    fn number(&self, state: Term) -> Result<u32, RuleError> {
        let number = self.0.get(&state.normal());
        number.copied().ok_or(RuleError::NotAState(state))
    }

    /// The steps that a premise spells out.
    fn steps(&self, premise: &Theorem) -> Result<Vec<Edge>, RuleError> {
        let state = premise.left();
        let sum = premise.right();
        if premise.context() != Context::new(Theory::Strong) || state.is_open() || sum.is_open() {
            return Err(RuleError::NotAState(state));
        }
        let mut steps = Vec::new();
        for summand in sum.summands() {
            let (action, next) = summand.as_prefix().ok_or(RuleError::NotAState(state))?;
            steps.push((action, self.number(next)?));
        }
        Ok(steps)
    }
}

impl Context {
    /// Two closed terms are equal if a colouring of the states passes the three tests.
    ///
    /// The premises say `state = a.x + b.y + ...` for the two, and for each state that those reach.
    /// They must be proved in `strong`: in a coarser theory they would not fix the steps.
    pub fn colouring(
        self,
        sides: [Term; 2],
        premises: &[Theorem],
        colours: Vec<u32>,
        meter: &mut Meter,
    ) -> Derived {
        expect_premises(colours.len(), premises)?;
        let states = States::of(premises);
        let mut steps = Vec::with_capacity(premises.len());
        for premise in premises {
            steps.push(states.steps(premise)?);
        }
        let system = Coloured::new(self.theory, &steps, &colours);
        let [left, right] = sides;
        let roots = [states.number(left)?, states.number(right)?];
        let state = |number: u32| premises[number as usize].left();
        match check_colours(&system, meter).and_then(|()| check_first_steps(&system, roots, meter))
        {
            Ok(()) => self.conclude(left, right, Rule::Colouring(colours.into()), premises),
            Err(Fault::Limit(limit)) => Err(limit.into()),
            Err(Fault::Uneven {
                pair,
                step,
                is_first,
                environment,
            }) => Err(RuleError::Unanswered(Box::new(Unanswered {
                pair: pair.map(state),
                step: step.map(|(action, next)| (MoveLabel::Named(action), state(next))),
                is_first,
                environment,
                premises: Vec::new(),
                case: Conditions::none(),
                truth: Vec::new(),
                lacking: Vec::new(),
            }))),
        }
    }

    /// The first pair is equal if each move of either side of each pair has an answer.
    ///
    /// The relation's theory is that of the context, or else `strong`. That has fewer answers, but
    /// it relates more terms, and what it proves is good in every theory.
    pub fn pairs(self, relation: Relation, meter: &mut Meter) -> Derived {
        let Relation { theory, pairs } = relation;
        self.require_relation_of(theory)?;
        let &[left, right] = pairs.first().ok_or(RuleError::PremiseCount(1, 0))?;
        self.require_answers(relation, pairs, true, meter)?;
        self.conclude(left, right, Rule::Pairs(theory, pairs.into()), [])
    }

    fn require_relation_of(self, theory: Theory) -> Result<(), RuleError> {
        if theory == self.theory || theory == Theory::Strong {
            Ok(())
        } else {
            Err(RuleError::MixedContexts)
        }
    }

    fn require_answers(
        self,
        relation: Relation,
        checked: &[[Term; 2]],
        is_rooted: bool,
        meter: &mut Meter,
    ) -> Result<(), RuleError> {
        match self.first_unanswered(relation, checked, is_rooted, meter)? {
            Some(unanswered) => Err(RuleError::Unanswered(Box::new(unanswered))),
            None => Ok(()),
        }
    }

    /// A move in one of the `checked` pairs that has no answer within the relation. With
    /// `is_rooted`, the first of those pairs must answer at once.
    ///
    /// Where the conditions leave open what a move depends on, the pairs must pass either way.
    pub fn first_unanswered(
        self,
        relation: Relation,
        checked: &[[Term; 2]],
        is_rooted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Unanswered>, RuleError> {
        match self.first_failure(relation, checked, is_rooted, meter) {
            Err(RuleError::Undetermined(open)) => {
                let mut in_case = |condition| {
                    let case = self.and(condition);
                    deep(|| case.first_unanswered(relation, checked, is_rooted, meter))
                };
                match in_case(open)? {
                    None => in_case(open.negated()),
                    found => Ok(found),
                }
            }
            failure => Ok(failure?.map(|failure| failure.unanswered(self.conditions))),
        }
    }

    fn first_failure(
        self,
        relation: Relation,
        checked: &[[Term; 2]],
        is_rooted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Failure>, RuleError> {
        let all = [relation.pairs, checked].concat();
        if let Some(&invalid) = all.iter().flatten().find(|term| !term.is_valid()) {
            return Err(RuleError::Invalid(invalid));
        }
        let mut symbolic = Symbolic::new(self, &all, meter)?;
        for (place, &pair) in checked.iter().enumerate() {
            if let Some(failure) = symbolic.check(relation, pair, is_rooted && place == 0)? {
                return Ok(Some(failure));
            }
        }
        Ok(None)
    }
}
