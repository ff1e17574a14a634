//! Saturation with everything that a goal may cite: `by saturate`, and `simplify`.

use super::citing::{Engine, Tactics};
use super::failure::Failure;
use super::proof::Goal;
use crate::derive::{Fact, Searched, Stop};
use crate::kernel::Theorem;
use crate::saturate::{self, Progress, Request, Search, Smallest};
use crate::support::limits::{Limit, Meter, Metered};
use crate::term::Term;
use std::ops::RangeInclusive;

/// The steps for a search that is only worth it if it is quick.
pub const QUICK: usize = 60_000;

/// The kinds of fact. A proof should rest on the earliest kinds that suffice.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Rank {
    /// An axiom of Table 3.
    Axiom,
    /// A theorem that follows from Table 3.
    Theorem,
    /// A law beyond Table 3, or a theorem that rests on one.
    Beyond,
    /// An assumption, or a theorem that rests on one.
    Assumed,
}

impl Rank {
    const ALL: [Rank; 4] = [Rank::Axiom, Rank::Theorem, Rank::Beyond, Rank::Assumed];

    fn of(fact: &Fact) -> Rank {
        match fact {
            Fact::Axiom(axiom) if !axiom.is_beyond() => Rank::Axiom,
            Fact::Theorem(theorem) if theorem.is_assumed() => Rank::Assumed,
            Fact::Theorem(theorem) if !theorem.is_beyond() => Rank::Theorem,
            _ => Rank::Beyond,
        }
    }
}

impl Tactics<'_> {
    /// A search for this goal with these facts, by the engine that the user has chosen.
    pub(super) fn request(&self, goal: &Goal, facts: Vec<Fact>) -> Request {
        Request {
            egg_only: self.options.engine == Engine::Egg,
            ..Request::new(goal.context, facts)
        }
    }

    pub(super) fn facts_up_to(&self, goal: &Goal, last: Rank) -> Vec<Fact> {
        let facts = self.all_facts(goal).into_iter().map(|(_, fact)| fact);
        facts.filter(|fact| Rank::of(fact) <= last).collect()
    }

    /// A meter with the usual limit on steps, and extra steps for a large goal. The e-graph alone
    /// needs far more steps for each symbol than the simplifier does, so `--engine egg` gets up to
    /// three times the limit on top.
    pub fn meter_for_saturation(&self, goal: &Goal) -> Meter {
        const STEPS_PER_SYMBOL: usize = 400;
        let steps = self.limits.steps;
        let extra_steps = match self.options.engine {
            Engine::Egg => (STEPS_PER_SYMBOL * goal.symbols_if_large()).min(3 * steps),
            Engine::Auto | Engine::Saturate => 0,
        };
        self.meter_for_walk(goal, steps + extra_steps)
    }

    /// `by saturate`. What goes beyond Table 3 gets a meter of its own, after the rest has failed.
    pub(super) fn by_saturation(&self, goal: &Goal) -> Result<Theorem, Failure> {
        let mut search = Search::new(goal.context, [goal.left, goal.right]);
        let mut try_ranks = |ranks| {
            let mut meter = self.meter_for_saturation(goal);
            self.resume(&mut search, goal, ranks, &[], &mut meter)
        };
        match try_ranks(Rank::Axiom..=Rank::Theorem) {
            Ok(proof) => Ok(proof),
            Err(failure) => failure.or(|| try_ranks(Rank::Beyond..=Rank::Assumed)),
        }
    }

    /// Searches once for each of the `ranks` that has a fact, with the facts of that rank and of
    /// all earlier ones. Each search but the last gets half of the steps that are left.
    /// `extra_facts` are added to those that the goal may cite.
    pub fn saturate(
        &self,
        goal: &Goal,
        ranks: RangeInclusive<Rank>,
        extra_facts: &[Fact],
        meter: &mut Meter,
    ) -> Result<Theorem, Failure> {
        let mut search = Search::new(goal.context, [goal.left, goal.right]);
        self.resume(&mut search, goal, ranks, extra_facts, meter)
    }

    /// As [`Tactics::saturate`], with a search that may already have begun.
    fn resume(
        &self,
        search: &mut Search,
        goal: &Goal,
        ranks: RangeInclusive<Rank>,
        extra_facts: &[Fact],
        meter: &mut Meter,
    ) -> Result<Theorem, Failure> {
        let mut facts = self.facts_up_to(goal, *ranks.end());
        facts.extend_from_slice(extra_facts);
        let is_tried =
            |rank: &Rank| ranks.contains(rank) && facts.iter().any(|fact| Rank::of(fact) == *rank);
        let tries: Vec<Rank> = Rank::ALL.into_iter().filter(is_tried).collect();
        let mut failure = Failure::Stalled;
        // Theorems can shorten a search or swamp it, so the axioms get a try of their own.
        for &allowed in &tries {
            let facts = facts
                .iter()
                .filter(|fact| Rank::of(fact) <= allowed)
                .cloned()
                .collect();
            let request = self.request(goal, facts);
            let steps = if tries.last() == Some(&allowed) {
                meter.left()
            } else {
                meter.left() / 2
            };
            let proof = meter.with_portion(steps, |meter| search.prove(request, meter));
            failure = match proof {
                Ok(Some(proof)) => return Ok(proof),
                Ok(None) => Failure::Stalled,
                Err(Stop::Limit(limit @ Limit::Steps(_))) => Failure::Limit(limit),
                Err(stop) => return Err(stop.into()),
            };
        }
        Err(failure)
    }

    /// A short search with Table 3 and what follows from it.
    pub fn saturate_quickly(&self, goal: &Goal) -> Option<Theorem> {
        self.saturate(
            goal,
            Rank::Axiom..=Rank::Theorem,
            &[],
            &mut self.meter().portion(2 * QUICK),
        )
        .ok()
    }

    /// The smallest form of the goal's left side.
    pub fn simplify(&self, goal: &Goal, meter: &mut Meter) -> Searched<Smallest> {
        // First replace each action variable whose value the conditions fix, as in `if alpha = t`.
        let known = self.with_known_actions(goal, goal.left)?;
        let mut smallest = self.smallest(goal, &[known.right()], meter)?;
        let shorter = self.remove_vacuous_operators(goal, smallest.proofs[0].right())?;
        if !shorter.is_trivial() {
            let so_far = smallest.proofs[0].then(&shorter)?;
            smallest = self.smallest(goal, &[so_far.right()], meter)?;
            smallest.proofs[0] = so_far.then(&smallest.proofs[0])?;
        }
        let proof = &mut smallest.proofs[0];
        // If nothing got smaller, the answer is the term as the user wrote it.
        *proof = if proof.is_trivial() {
            goal.context.reflexivity(goal.left)?
        } else {
            known.then(proof)?
        };
        Ok(smallest)
    }

    /// The smallest forms of some terms, by the axioms and theorems that the goal may cite. An
    /// assumption is never used.
    pub(super) fn smallest(
        &self,
        goal: &Goal,
        terms: &[Term],
        meter: &mut Meter,
    ) -> Searched<Smallest> {
        // A named recursion is left as it is, unless it is the very term to simplify.
        let counts_as_one_symbol = |term| self.names.process(term).is_some() && terms != [term];
        let search = |rank, meter: &mut Meter| {
            saturate::smallest(
                &self.request(goal, self.facts_up_to(goal, rank)),
                terms,
                &counts_as_one_symbol,
                meter,
            )
        };
        let facts = self.facts_up_to(goal, Rank::Beyond);
        if facts.into_iter().all(|fact| fact.is_table_3_axiom()) {
            return search(Rank::Axiom, meter);
        }
        let by_axioms = meter
            .with_portion(meter.left() / 2, |meter| search(Rank::Axiom, meter))?
            .proofs;
        let mut smallest = search(Rank::Beyond, meter)?;
        // A proof rests on more than the axioms only if that gives a smaller term.
        for (proof, plain) in smallest.proofs.iter_mut().zip(by_axioms) {
            if saturate::size(plain.right(), &counts_as_one_symbol)
                <= saturate::size(proof.right(), &counts_as_one_symbol)
            {
                *proof = plain;
            }
        }
        Ok(smallest)
    }

    /// The smallest forms of both sides, if they are needed for a message and can be found.
    fn simplify_sides(&self, goal: &Goal) -> Option<Smallest> {
        let meter = &mut self.meter_for_walk(goal, 4 * QUICK);
        let search = || self.smallest(goal, &[goal.left, goal.right], meter).ok();
        self.options.explains.then(search)?
    }

    /// The proof of a goal whose sides have the same smallest form. It is the last attempt, since
    /// the message of a failure would show those forms.
    pub(super) fn join_smallest_forms(&self, goal: &Goal) -> Option<Theorem> {
        let [left, right] = self.simplify_sides(goal)?.proofs.try_into().ok()?;
        let middle = goal.context.rearrange(left.right(), right.right()).ok()?;
        left.then(&middle).ok()?.then(&right.flipped().ok()?).ok()
    }

    /// Notes on how far saturation gets with a goal that it does not prove.
    pub fn smallest_sides(&self, goal: &Goal) -> Vec<String> {
        let Some(smallest) = self.simplify_sides(goal) else {
            return Vec::new();
        };
        let [left, right] = [0, 1].map(|side| smallest.proofs[side].right());
        if left.normal() == right.normal() {
            let steps = self.limits.steps;
            return vec![
                format!("both sides simplify to `{}`", self.names.term(left)),
                format!(
                    "the search stopped at its share of the limit of {steps} steps; \
                     raise `--max-steps`, or prove each side equal to that term"
                ),
            ];
        }
        let note = |(side, proof): (&str, &Theorem)| {
            format!(
                "the smallest form found of the {side} side is `{}`",
                self.names.term(proof.right())
            )
        };
        ["left", "right"]
            .into_iter()
            .zip(&smallest.proofs)
            .map(note)
            .collect()
    }

    /// The e-graph of some terms after at most this many rounds, with no simplifier. If there are
    /// two terms, they count as the sides of a goal.
    pub fn after_rounds(&self, goal: &Goal, terms: &[Term], rounds: usize) -> Searched<Progress> {
        let alone = self.with_engine(Engine::Egg);
        let request = alone.request(goal, self.facts_up_to(goal, Rank::Beyond));
        saturate::after_rounds(
            &request,
            terms,
            rounds,
            self.names,
            &alone.meter_for_saturation(goal),
        )
    }
}
