//! `auto`: the order in which searches are tried, so that a proof rests on as little as it can.

use super::citing::{Engine, Tactics};
use super::descent::Means;
use super::failure::Failure;
use super::proof::Goal;
use super::saturating::{QUICK, Rank};
use super::unknowns::{Cases, Effort};
use crate::axioms::BEYOND;
use crate::decide::{Cycle, Decision, by_bisimulation, decide, decide_frugally};
use crate::derive::{Fact, Stop};
use crate::diagnostic::{Diagnostic, Outcome};
use crate::judge::{
    Refutation, TO_REFUTE, Verdict, early_difference, quickly_falsified, unless_infinite,
};
use crate::kernel::Theorem;
use crate::saturate::by_branching;
use crate::semantics::{is_infinite, may_be_infinite};
use crate::support::limits::{Limit, Meter, Metered};
use crate::term::{Equation, Name, Term};
use crate::write::Script;

/// Equations up to this size get the shorter of two proofs, where the proof is to be read.
const SMALL: usize = 80;
/// A proof by a loop law is preferred to a relation if it has at most this many lines.
const SHORT: usize = 12;

/// A proof, or nothing if the next attempt should be made. A failure ends the search.
type Attempted = Result<Option<Theorem>, Failure>;

/// One of the searches that `auto` tries.
struct Attempt {
    /// Whether it suits the goal, given what the earlier attempts have found out.
    is_for: fn(&Auto) -> bool,
    search: fn(&mut Auto, &mut Meter) -> Attempted,
    budget: Budget,
}

#[derive(Clone, Copy)]
enum Budget {
    /// All that `--max-steps` allows. A search through states has the limits on those instead.
    Whole,
    /// A small share, for a search that is only worth it if it succeeds soon.
    Quick,
}

/// The searches, in the order in which they are tried.
#[rustfmt::skip]
const ATTEMPTS: [Attempt; 18] = {
    use {Budget::*, Means::*};
    const fn attempt(
        is_for: fn(&Auto) -> bool,
        search: fn(&mut Auto, &mut Meter) -> Attempted,
        budget: Budget,
    ) -> Attempt {
        Attempt { is_for, search, budget }
    }
    [
        // An equation with variables. Table 3 comes first, and an assumption last.
        attempt(|auto| auto.is_open,          |auto, meter| auto.glance_at_instances(meter), Whole),
        attempt(|auto| auto.seems_true(),     |auto, meter| auto.saturate(meter),            Whole),
        attempt(|auto| auto.seems_true(),     |auto, meter| auto.descend(Table3, meter),     Whole),
        attempt(|auto| auto.seems_true(),     |auto, meter| auto.use_conditionals(meter),    Whole),
        attempt(|auto| auto.may_relate(),     |auto, _| auto.relate_symbolically(),          Whole),
        attempt(|auto| auto.is_open,          |auto, _| auto.look_for_false_instance(),      Whole),
        attempt(|auto| auto.may_relate(),     |auto, meter| auto.descend(Beyond, meter),     Whole),
        attempt(|auto| auto.may_relate(),     |auto, meter| auto.relate_simplified(meter),   Whole),
        attempt(|auto| auto.is_open,          |auto, meter| auto.use_everything(meter),      Whole),

        // A closed equation. The branching axioms take linear time, and often suffice.
        attempt(|auto| !auto.is_open,         |auto, meter| auto.elide_silent_steps(meter),  Whole),
        // Exploring infinitely many states would use up the limits before it found a difference.
        attempt(|auto| auto.is_infinite(),    |auto, _| Ok(auto.saturate_quickly()),         Quick),
        attempt(|auto| auto.may_be_endless(), |auto, _| auto.look_for_difference(),          Whole),
        // The paper's completeness proof. It stops at a cycle of silent steps, or at a limit.
        attempt(|auto| !auto.is_open,         |auto, _| auto.decide(),                       Whole),
        attempt(|auto| auto.is_too_large(),   |auto, _| auto.look_for_difference(),          Whole),
        // The equation may not depend on what makes it hard.
        attempt(|auto| !auto.is_open,         |auto, _| Ok(auto.saturate_quickly()),         Quick),
        // A short proof by a loop law reads better than a relation.
        attempt(|auto| auto.may_use_cycle(),  |auto, meter| Ok(auto.use_loop_laws(meter)),   Quick),
        attempt(|auto| auto.may_use_cycle(),  |auto, _| auto.colour_states(),                Whole),
        // The laws of `||` may give it without a look at any state.
        attempt(|auto| auto.has_hit_limit(),  |auto, meter| Ok(auto.use_static_laws(meter)), Quick),
    ]
};

impl Tactics<'_> {
    /// A proof by the engine that the user has chosen, with no facts cited.
    pub fn by_engine(&self, goal: &Goal) -> Result<Theorem, Failure> {
        self.specialised(goal, |goal| match self.options.engine {
            Engine::Auto => self.auto(goal),
            Engine::Saturate | Engine::Egg if goal.equation().has_families() => {
                let prove = |goal: &Goal, effort| match effort {
                    Effort::Direct => Err(Failure::Stalled),
                    Effort::Quick => self.saturate_quickly(goal).ok_or(Failure::Stalled),
                    Effort::Whole => self.by_saturation(goal),
                };
                Cases::new(*self, &prove, true).solve(goal, 2)
            }
            Engine::Saturate | Engine::Egg => self.by_saturation(goal),
        })
    }

    /// Makes each attempt that suits the goal, until one proves it or ends the search.
    pub fn auto(&self, goal: &Goal) -> Result<Theorem, Failure> {
        if self.needs_families(goal) {
            match self.auto_with_families(goal) {
                // It has no unknowns, so the usual searches can go on with it.
                Err(Failure::Stalled) => {}
                outcome => return outcome,
            }
        }
        let has_variables = goal.left.is_open() || goal.right.is_open();
        let has_hypotheses = goal.context.conditions.has_hypotheses();
        // Closed sides are decided, which ends the search only if they turn out to be equal.
        if has_hypotheses
            && !has_variables
            && let Ok(proof) = self.auto(&Goal::new(
                goal.context.theory,
                Equation::new(goal.left, goal.right),
            ))
        {
            return Ok(goal.context.import(&proof).map_err(Stop::from)?);
        }
        let mut auto = Auto {
            tactics: *self,
            goal,
            is_open: has_variables || has_hypotheses,
            failure: Failure::Stalled,
            is_false: false,
            false_instance: None,
            cycle: None,
        };
        for attempt in &ATTEMPTS {
            if !(attempt.is_for)(&auto) {
                continue;
            }
            let mut meter = match attempt.budget {
                Budget::Whole => self.meter(),
                Budget::Quick => self.meter().portion(2 * QUICK),
            };
            if let Some(proof) = (attempt.search)(&mut auto, &mut meter)? {
                return Ok(proof);
            }
        }
        if auto.is_open
            && auto.false_instance.is_none()
            && let Some(proof) = self.join_smallest_forms(goal)
        {
            return Ok(proof);
        }
        Err(auto.give_up())
    }
}

/// One goal, and what the attempts so far have found out about it.
struct Auto<'a> {
    tactics: Tactics<'a>,
    goal: &'a Goal,
    /// Whether a side has a variable, or there is a hypothesis.
    is_open: bool,
    /// The most telling reason why there is no proof yet.
    failure: Failure,
    /// Whether an instance is known to be false.
    is_false: bool,
    false_instance: Option<Refutation>,
    /// The cycle that puts a closed equation outside the reach of Table 3.
    cycle: Option<Cycle>,
}

impl Auto<'_> {
    fn sides(&self) -> [Term; 2] {
        [self.goal.left, self.goal.right]
    }

    /// Whether it is open, and no instance has been found to be false.
    fn seems_true(&self) -> bool {
        self.is_open && !self.is_false && self.failure.leaves_hope()
    }

    fn may_relate(&self) -> bool {
        self.seems_true() && !self.tactics.options.table3
    }

    fn may_be_endless(&self) -> bool {
        !self.is_open && may_be_infinite(&self.sides())
    }

    fn is_infinite(&self) -> bool {
        !self.is_open && is_infinite(&self.sides(), self.tactics.limits)
    }

    fn has_hit_limit(&self) -> bool {
        !self.is_open && matches!(self.failure, Failure::Limit(_))
    }

    /// Whether the states are finitely many, but too many.
    fn is_too_large(&self) -> bool {
        self.has_hit_limit() && !self.may_be_endless()
    }

    fn may_use_cycle(&self) -> bool {
        self.cycle.is_some() && !self.tactics.options.table3
    }

    /// Notes why a search failed, and goes on if another could still succeed.
    fn continue_after(&mut self, outcome: Result<Theorem, Failure>) -> Attempted {
        match outcome {
            Ok(proof) => return Ok(Some(proof)),
            Err(Failure::Stalled) => {}
            Err(failure) if failure.leaves_hope() => self.failure = failure,
            Err(failure) => return Err(failure),
        }
        Ok(None)
    }

    fn imported(&self, proof: &Theorem) -> Result<Theorem, Failure> {
        Ok(self.goal.context.import(proof).map_err(Stop::from)?)
    }

    fn saturate(&mut self, meter: &mut Meter) -> Attempted {
        let ranks = Rank::Axiom..=Rank::Theorem;
        self.continue_after(self.tactics.saturate(self.goal, ranks, &[], meter))
    }

    /// A false equation is spared the searches for a proof.
    fn glance_at_instances(&mut self, meter: &mut Meter) -> Attempted {
        let values = quickly_falsified(self.goal.context.theory, self.goal.equation(), meter);
        self.is_false = matches!(values, Ok(Some(_)));
        Ok(None)
    }

    fn descend(&mut self, means: Means, meter: &mut Meter) -> Attempted {
        let proof = self.tactics.by_descent(self.goal, means, meter);
        self.continue_after(
            proof
                .map_err(Failure::from)
                .and_then(|proof| proof.ok_or(Failure::Stalled)),
        )
    }

    /// Saturation with instances of the theorems that have hypotheses.
    fn use_conditionals(&mut self, meter: &mut Meter) -> Attempted {
        let Auto { tactics, goal, .. } = *self;
        let mut theorems = tactics.all_conditionals(goal);
        theorems.retain(|conditional| !conditional.theorem.is_assumed());
        if theorems.is_empty() {
            return Ok(None);
        }
        let mut facts: Vec<Fact> = tactics
            .all_facts(goal)
            .into_iter()
            .map(|(_, fact)| fact)
            .collect();
        facts.retain(|fact| matches!(fact, Fact::Theorem(theorem) if !theorem.is_assumed()));
        let prove = |hypothesis: &Goal, _: &[Fact]| {
            let proof = tactics.saturate_quickly(hypothesis);
            proof.or_else(|| {
                tactics
                    .bisimulation(hypothesis)
                    .ok()
                    .filter(|_| !tactics.options.table3)
            })
        };
        let instances = tactics.instances(goal, &theorems, &facts, &prove).facts;
        if instances.is_empty() {
            return Ok(None);
        }
        if let Some(proof) = tactics.directly(
            goal,
            &instances,
            false,
            &mut tactics.meter_for_walk(goal, QUICK),
        )? {
            return Ok(Some(proof));
        }
        self.continue_after(tactics.saturate(goal, Rank::Theorem..=Rank::Beyond, &instances, meter))
    }

    /// `bisim` after the theorems and the axioms have made both sides as small as they can.
    fn relate_simplified(&mut self, meter: &mut Meter) -> Attempted {
        let Auto { tactics, goal, .. } = *self;
        let simplify = |meter: &mut Meter| tactics.smallest(goal, &[goal.left, goal.right], meter);
        let Ok(smallest) = meter.with_portion(4 * QUICK, simplify) else {
            return Ok(None);
        };
        let [left, right] = &smallest.proofs[..] else {
            return Ok(None);
        };
        let simpler = goal.with_sides(left.right(), right.right());
        let mut proof = None;
        if !left.is_trivial() || !right.is_trivial() {
            proof = tactics.bisimulation(&simpler).ok();
            proof = proof.or_else(|| tactics.by_descent(&simpler, Means::Beyond, meter).ok()?);
        }
        let Some(middle) = proof.or_else(|| tactics.relate_in_any_environment(&simpler)) else {
            return Ok(None);
        };
        let whole = left
            .then(&middle)
            .and_then(|proof| proof.then(&right.flipped()?));
        Ok(Some(whole.map_err(Stop::from)?))
    }

    fn relate_symbolically(&mut self) -> Attempted {
        match self.tactics.bisimulation(self.goal) {
            Err(failure @ Failure::False(_)) => {
                self.failure = failure;
                Ok(None)
            }
            outcome => self.continue_after(outcome),
        }
    }

    fn look_for_false_instance(&mut self) -> Attempted {
        let verdict = self
            .tactics
            .judge(self.goal)
            .verdict(self.goal.equation(), TO_REFUTE);
        if let Verdict::False(refutation, _) = verdict {
            self.is_false = true;
            self.false_instance = Some(refutation);
        }
        Ok(None)
    }

    /// Saturation with every fact, also with those beyond Table 3 and with assumptions.
    fn use_everything(&mut self, meter: &mut Meter) -> Attempted {
        if !self.failure.leaves_hope() {
            return Ok(None);
        }
        if self.false_instance.is_some() {
            // Only an assumption can prove what is false.
            return Ok(self
                .tactics
                .saturate(self.goal, Rank::Assumed..=Rank::Assumed, &[], meter)
                .ok());
        }
        self.continue_after(self.with_static_laws(Rank::Assumed, meter))
    }

    fn elide_silent_steps(&self, meter: &mut Meter) -> Attempted {
        Ok(by_branching(self.goal.context, self.sides(), meter)?)
    }

    fn look_for_difference(&self) -> Attempted {
        match early_difference(self.sides(), self.goal.context.theory, self.tactics.limits) {
            Ok(None) => Ok(None),
            Ok(Some(why)) => Err(Failure::False(why)),
            Err(limit) => Err(Failure::Limit(limit)),
        }
    }

    fn decide(&mut self) -> Attempted {
        let decide = if self.tactics.options.table3 || self.may_be_endless() {
            decide
        } else {
            decide_frugally
        };
        match decide(self.goal.context.theory, self.sides(), self.tactics.limits) {
            Ok(Decision::Proved(proof)) => return Ok(Some(self.shorter(self.imported(&proof)?))),
            Ok(Decision::False) => return Err(Failure::NotFound),
            Ok(Decision::OutOfReach(cycle)) => self.cycle = Some(cycle),
            Err(Stop::Limit(limit)) => self.failure = Failure::Limit(limit),
            Err(stop) => return Err(stop.into()),
        }
        Ok(None)
    }

    fn saturate_quickly(&self) -> Option<Theorem> {
        self.tactics.saturate_quickly(self.goal)
    }

    fn use_loop_laws(&self, meter: &mut Meter) -> Option<Theorem> {
        if self.goal.equation().size() > SMALL {
            return None;
        }
        let proof = self
            .tactics
            .saturate(self.goal, Rank::Beyond..=Rank::Beyond, &[], meter)
            .ok();
        proof.filter(|proof| self.length(proof) <= SHORT)
    }

    fn colour_states(&mut self) -> Attempted {
        match by_bisimulation(self.goal.context.theory, self.sides(), self.tactics.limits) {
            Err(Stop::Limit(limit)) => {
                self.failure = Failure::Limit(limit);
                Ok(None)
            }
            proof => Ok(Some(self.imported(&proof?)?)),
        }
    }

    fn use_static_laws(&self, meter: &mut Meter) -> Option<Theorem> {
        self.with_static_laws(Rank::Beyond, meter).ok()
    }

    /// Saturation with laws about the goal's operators, which `bisim` proves first.
    fn with_static_laws(&self, last: Rank, meter: &mut Meter) -> Result<Theorem, Failure> {
        let Auto { tactics, goal, .. } = self;
        let laws = if tactics.options.table3 {
            Vec::new()
        } else {
            tactics.static_laws(goal)
        };
        let laws: Vec<Fact> = laws.into_iter().map(Fact::Theorem).collect();
        match tactics.directly(goal, &laws, false, &mut tactics.meter_for_walk(goal, QUICK))? {
            Some(proof) => Ok(proof),
            None => tactics.saturate(goal, Rank::Beyond..=last, &laws, meter),
        }
    }

    /// The number of lines in a proof's script.
    fn length(&self, proof: &Theorem) -> usize {
        let script = Script::of(
            proof,
            Name::new("goal"),
            self.tactics.names,
            self.tactics.limits,
        );
        script.map_or(usize::MAX, |script| script.length())
    }

    /// The proof by saturation instead, if someone will read it and it is no longer.
    fn shorter(&self, decided: Theorem) -> Theorem {
        if !self.tactics.options.readable || self.goal.equation().size() > SMALL {
            return decided;
        }
        let saturated = self.saturate_quickly();
        saturated
            .filter(|saturated| self.length(saturated) <= self.length(&decided))
            .unwrap_or(decided)
    }

    /// Why no attempt has found a proof.
    fn give_up(self) -> Failure {
        // A random instance tends to be plainer than one built from a move that has no answer.
        if let Some(refutation) = self.false_instance {
            return Failure::False(refutation);
        }
        let explanation = match (&self.failure, &self.cycle) {
            (Failure::Limit(limit), _) if self.is_open => self.undecided(limit.to_string()),
            (Failure::Stalled | Failure::NotFound, _) if self.is_open => {
                self.undecided("saturation has nothing more to add".into())
            }
            (Failure::Limit(limit), _) => self.too_large(*limit),
            (_, Some(cycle)) => self.out_of_reach(cycle),
            _ => return self.failure,
        };
        Failure::Explained(explanation)
    }

    /// The search is incomplete, so an equation without a false instance is not thereby wrong.
    fn undecided(&self, why: String) -> Box<Diagnostic> {
        Diagnostic::new(
            Outcome::Undecided,
            "undecided: no proof was found, and no false instance either",
        )
        .note(why)
        .notes(self.tactics.smallest_sides(self.goal))
        .note("`auto` is complete only for closed equations; try `raa`, `cases`, `rsp` or a lemma")
    }

    fn too_large(&self, limit: Limit) -> Box<Diagnostic> {
        let limits = self.tactics.limits;
        let limit = unless_infinite(limit, &self.sides(), limits);
        let advice =
            "prove it from its parts, with `rsp`, `rdp` or `bisim` on terms with variables";
        match limit {
            Limit::InfiniteAt(..) if !limits.are_lowered() => {
                Box::<Diagnostic>::from(Limit::Infinite).note(advice)
            }
            Limit::InfiniteAt(..) => Box::<Diagnostic>::from(limit).note(advice),
            _ if self.goal.equation().has_families() => Box::<Diagnostic>::from(limit).note(
                "a family here may have no end; if so, state and prove a theorem with `forall`",
            ),
            _ if self.may_be_endless() => Box::<Diagnostic>::from(limit)
                .note(
                    "a recursion here passes through an operator, \
                     so there may be infinitely many states",
                )
                .note(format!("if so, no limit is high enough; {advice}")),
            _ => limit.into(),
        }
    }

    fn out_of_reach(&self, Cycle(steps): &Cycle) -> Box<Diagnostic> {
        const SHOWN: usize = 8;
        let names = self.tactics.names;
        let theory = self.goal.context.theory;
        let mut path = String::new();
        for &(state, action) in steps.iter().take(SHOWN) {
            path += &format!("{} -{action}-> ", names.term(state));
        }
        if steps.len() > SHOWN {
            path += &format!("... ({} steps in all) ", steps.len());
        }
        let kinds = if theory.elides_timeouts() {
            "tau-steps and time-outs"
        } else {
            "tau-steps"
        };
        let (first_state, _) = steps[0];
        let reach = format!("`{theory}` is complete only for processes without a cycle of {kinds}");
        Diagnostic::new(
            Outcome::Undecided,
            "this equation is true, but outside the reach of the axioms",
        )
        .note(format!("{reach}, and no finer theory proves it"))
        .note(format!("the cycle: {path}{}", names.term(first_state)))
        .note(format!("without `--table3` it is proved, {BEYOND}"))
    }
}
