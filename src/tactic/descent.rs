//! `auto` on an open equation that no single search proves: each place at which the sides differ
//! gets the search that suits it.
//!
//! The walk goes down both sides together, as that of `by` does, and into recursions too. Behind a
//! prefix it also goes into the operands of `||`, `hide`, `rename` and `theta`, which then need not
//! meet the root condition.

use super::citing::Tactics;
use super::proof::Goal;
use super::saturating::{QUICK, Rank};
use crate::derive::{Direct, Fact, Searched, lifting_tau};
use crate::judge::quickly_falsified;
use crate::kernel::Theorem;
use crate::support::limits::{Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Action, Name, Node, Set, Sort, Term, Variables};
use crate::theory::Theory;
use std::cell::RefCell;

/// What the searches at each place may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Means {
    Table3,
    /// Also `bisim`, the loop laws, and the theorems that rest on them.
    Beyond,
}

struct Descent<'a> {
    tactics: Tactics<'a>,
    goal: &'a Goal,
    means: Means,
    /// For all the searches together.
    meter: RefCell<&'a mut Meter>,
}

impl Tactics<'_> {
    /// Proves the goal from equations between its parts. The goal itself is not searched for.
    pub(super) fn by_descent(
        &self,
        goal: &Goal,
        means: Means,
        meter: &mut Meter,
    ) -> Searched<Option<Theorem>> {
        let descent = Descent {
            tactics: *self,
            goal,
            means,
            meter: RefCell::new(meter),
        };
        descent.walk([goal.left, goal.right])
    }

    /// Reactive approximation, with a bisimulation for its premise. That lets the answer to a first
    /// time-out depend on the environment.
    pub(super) fn relate_in_any_environment(&self, goal: &Goal) -> Option<Theorem> {
        let context = goal.context;
        if !context.theory.has_environments() {
            return None;
        }
        let taken = Variables::of(goal.equation());
        let environment = Set::var(Name::first_fresh("X", |name| taken.has(Sort::Set, name)));
        let sides = [goal.left, goal.right].map(|side| Term::new(Node::Psi(environment, side)));
        let premise = self.relate_quickly(context, context.theory, sides)?;
        context.approximate(&premise).ok()
    }
}

impl Descent<'_> {
    fn walk(&self, [left, right]: [Term; 2]) -> Searched<Option<Theorem>> {
        let at_place = |sides| self.at_place(sides);
        let mut meter = self.meter.borrow().portion(QUICK);
        let mut direct = Direct::new(self.goal.context, &[], false, &mut meter);
        direct.other_way = Some(&at_place);
        deep(|| direct.prove(left, right))
    }

    fn at_place(&self, [left, right]: [Term; 2]) -> Searched<Option<Theorem>> {
        let place = self.goal.with_sides(left, right);
        if [left, right] != [self.goal.left, self.goal.right] {
            let theory = place.context.theory;
            if quickly_falsified(theory, place.equation(), &mut self.meter.borrow_mut())?.is_some()
            {
                return Ok(None);
            }
            if let Some(proof) = self.search(&place)? {
                return Ok(Some(proof));
            }
        }
        self.behind_prefix([left, right])
    }

    fn search(&self, place: &Goal) -> Searched<Option<Theorem>> {
        let tactics = self.tactics;
        let saturate = |last| {
            let mut meter = self.meter.borrow_mut();
            meter.with_portion(QUICK, |meter| {
                tactics.saturate(place, last..=last, &[], meter).ok()
            })
        };
        let mut proof = saturate(Rank::Axiom).or_else(|| saturate(Rank::Theorem));
        if proof.is_none() && self.means == Means::Beyond {
            self.meter.borrow_mut().spend(QUICK)?;
            let relate =
                |theory| tactics.relate_quickly(place.context, theory, [place.left, place.right]);
            proof = relate(Theory::Strong)
                .or_else(|| relate(place.context.theory))
                .or_else(|| saturate(Rank::Beyond))
                .or_else(|| tactics.relate_in_any_environment(place));
        }
        self.meter.borrow_mut().check()?;
        Ok(proof)
    }

    /// `alpha.op(P) = alpha.op(Q)`, from `tau.P = tau.Q`.
    fn behind_prefix(&self, [left, right]: [Term; 2]) -> Searched<Option<Theorem>> {
        let context = self.goal.context;
        let (Some((action, ours)), Some((other, theirs))) = (left.as_prefix(), right.as_prefix())
        else {
            return Ok(None);
        };
        let operator = ours.node();
        let is_alike = action == other && operator.operator() == theirs.node().operator();
        let is_parallel = matches!(operator, Node::Par(..)) && self.means == Means::Beyond;
        let lifts = lifting_tau(operator);
        if !context.theory.elides_tau() || !is_alike || !(is_parallel || lifts.is_some()) {
            return Ok(None);
        }
        let mut related = Vec::new();
        for (ours, theirs) in operator
            .children()
            .into_iter()
            .zip(theirs.node().children())
        {
            let sides = [ours, theirs].map(|operand| Term::prefix(Action::TAU, operand));
            let Some(proof) = self.walk(sides)? else {
                return Ok(None);
            };
            related.push(proof);
        }
        match lifts {
            Some(lifts) => Ok(Some(context.under_operator(
                action,
                operator,
                lifts,
                &related[0],
            )?)),
            None => self.under_parallel(action, operator, &related),
        }
    }

    /// From `tau.P = tau.Q` for both operands, the equation for their compositions behind a prefix.
    fn under_parallel(
        &self,
        action: Action,
        operator: Node,
        related: &[Theorem],
    ) -> Searched<Option<Theorem>> {
        let context = self.goal.context;
        let both = context.lift(operator, related)?.prefixed(action)?;
        let Some(law) = self.tactics.silent_operands(context.theory) else {
            return Ok(None);
        };
        let facts = [Fact::Theorem(law)];
        let mut meter = self.meter.borrow().portion(QUICK);
        let mut direct = Direct::new(context, &facts, true, &mut meter);
        let mut elided = |side: fn(&Theorem) -> Term| {
            let operands = related.iter().map(|proof| side(proof).node().children()[0]);
            direct.prove(side(&both), Term::prefix(action, operator.apply(operands)))
        };
        let (Some(left), Some(right)) = (elided(Theorem::left)?, elided(Theorem::right)?) else {
            return Ok(None);
        };
        Ok(Some(left.flipped()?.then(&both)?.then(&right)?))
    }
}
