//! Equations between sums of steps into the quotient.
//!
//! Sums with different time-outs are equated by reactive approximation, with one variable `X` for
//! all environments. If an initial action is in `X`, no time-out fires. Otherwise both sides are
//! sums of `t.theta{X}(Z)`, which [`Pruner`] brings to a form in which equivalent ones are the same
//! term.

use super::canon::{Canon, environment};
use super::cycles::Region;
use super::pruning::Pruner;
use crate::axioms::Axiom;
use crate::derive::{AnchoredSum, Hnf, Searched, values};
use crate::kernel::{Context, Theorem};
use crate::semantics::{Edge, Finding, Known, Timeouts};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Action, Condition, Node, Term, Value};
use rustc_hash::FxHashSet;

/// The work here is mostly looks at edges, and this many count as one step of search.
const LOOKS_PER_STEP: usize = 20;

/// What unfolding costs for each edge along a cycle, in looks at edges.
const CYCLE_COST: usize = 1000;

/// What a case split costs for each initial step, in looks at edges.
const SPLIT_COST: usize = 20;

/// Proves equations between sums of steps into a [`Canon`].
pub struct Equator<'a> {
    pub canon: Canon<'a>,
    /// The partition that [`Timeouts`] asks for, in which each class is a block of its own.
    blocks: Vec<u32>,
    /// `tau.x + t.y = tau.x`, once it has been needed.
    priority: Option<Theorem>,
    meter: Meter,
}

fn is_timeout(edge: &Edge) -> bool {
    edge.action() == Action::TIMEOUT
}

fn is_tau(edge: &Edge) -> bool {
    edge.action() == Action::TAU
}

/// The time-outs among the edges, in order and each once.
fn timeouts_among(edges: &[Edge]) -> Vec<Edge> {
    let mut timeouts: Vec<Edge> = edges.iter().copied().filter(is_timeout).collect();
    timeouts.sort_unstable();
    timeouts.dedup();
    timeouts
}

impl<'a> Equator<'a> {
    pub fn new(canon: Canon<'a>) -> Self {
        let blocks = canon.lts.all_states().collect();
        let meter = Meter::steps(canon.limits, LOOKS_PER_STEP);
        Equator {
            canon,
            blocks,
            priority: None,
            meter,
        }
    }

    /// The edges without the time-outs that the theory lets a tau-step among them pre-empt.
    pub fn live(&self, edges: &[Edge]) -> Vec<Edge> {
        let preempted = self.canon.context.theory.has_environments() && edges.iter().any(is_tau);
        edges
            .iter()
            .copied()
            .filter(|edge| !(preempted && is_timeout(edge)))
            .collect()
    }

    /// Proves two sums equal that have the same steps but for time-outs, and whose time-outs match
    /// in each environment.
    pub fn same(&mut self, left: &[Edge], right: &[Edge]) -> Searched<Theorem> {
        let context = self.canon.context;
        let sides = [left, right].map(|edges| self.canon.sum(edges));
        if sides[0].normal() == sides[1].normal() {
            return Ok(context.rearrange(sides[0], sides[1])?);
        }
        if left.iter().any(is_tau) {
            return Ok(self.preempt(left)?.then(&self.preempt(right)?.flipped()?)?);
        }
        let timeouts = [left, right].map(timeouts_among);
        // An initial action that no time-out leads to can be added to both sides afterwards.
        let offered = self.offered_after(timeouts.iter().flatten());
        let (initials, beside): (Vec<Edge>, Vec<Edge>) = left
            .iter()
            .filter(|edge| !is_timeout(edge))
            .partition(|edge| offered.contains(&edge.label));
        let premise =
            self.in_every_environment(context, &initials, &timeouts, &mut Known::default())?;
        Ok(context
            .approximate(&premise)?
            .beside(self.canon.sum(&beside))?
            .fitted(sides[0], sides[1])?)
    }

    /// Drops the time-outs of a sum that has a tau-step, by `tau.x + t.y = tau.x`.
    fn preempt(&mut self, edges: &[Edge]) -> Searched<Theorem> {
        let context = self.canon.context;
        let priority = match &self.priority {
            Some(law) => law,
            None => self.priority.insert(context.priority()?),
        };
        let (timeouts, mut others): (Vec<Edge>, Vec<Edge>) =
            edges.iter().partition(|edge| is_timeout(edge));
        let place = others.iter().position(is_tau).unwrap_or_default();
        let busy = others.remove(place);
        let mut proof = context.reflexivity(self.canon.summand(&busy))?;
        for timeout in timeouts {
            let [x, y] =
                [busy, timeout].map(|edge| Value::Process(self.canon.process(edge.target)));
            proof = proof
                .beside(self.canon.summand(&timeout))?
                .then(&context.instantiate(priority, values([("x", x), ("y", y)]))?)?;
        }
        let proof = proof.beside(self.canon.sum(&others))?;
        Ok(proof.fitted(self.canon.sum(edges), proof.right())?)
    }

    /// The labels on offer along the tau-paths from the targets of these edges.
    fn offered_after<'e>(&self, edges: impl Iterator<Item = &'e Edge>) -> FxHashSet<u32> {
        let mut todo: Vec<u32> = edges.map(|edge| edge.target).collect();
        let mut seen = FxHashSet::default();
        let mut offered = FxHashSet::default();
        while let Some(class) = todo.pop() {
            if seen.insert(class) {
                offered.extend(self.canon.edges(class).iter().map(|edge| edge.label));
                todo.extend(self.canon.lts.after(class, Action::TAU.label()));
            }
        }
        offered
    }

    /// `psi{X}(initials + left) = psi{X}(initials + right)`. The initial actions in `known` are
    /// outside `X`.
    fn in_every_environment(
        &mut self,
        context: Context,
        initials: &[Edge],
        timeouts: &[Vec<Edge>; 2],
        known: &mut Known,
    ) -> Searched<Theorem> {
        let psi = Node::Psi(environment(), Term::NIL);
        let [left, right] = timeouts
            .each_ref()
            .map(|side| psi.apply([self.canon.sum(&[initials, side].concat())]));
        self.meter.spend(SPLIT_COST * initials.len())?;
        let is_undecided = |edge: &Edge| !known.contains_key(&edge.label);
        let Some(place) = initials.iter().position(is_undecided) else {
            // `X` has no initial action, so the process idles and its time-outs can fire.
            let mut hnf = Hnf::new(context, self.canon.limits);
            let waiting = self
                .after_timeouts(context, timeouts, known)?
                .beside(self.canon.sum(initials))?;
            return Ok(hnf
                .head(left)?
                .then(&waiting)?
                .then(&hnf.head(right)?.flipped()?)?);
        };
        // If `X` has this action, it pre-empts the time-outs of both sides.
        let initial = initials[place];
        let allowed = Condition::within(initial.action(), environment());
        let others = [&initials[..place], &initials[place + 1..]].concat();
        let rest = self.canon.sum(&others);
        let anchored = AnchoredSum::new(
            context.and(allowed),
            psi,
            rest,
            self.canon.summand(&initial),
        )?;
        let [ours, theirs] = timeouts.each_ref().map(|side| {
            let summands = side.iter().map(|edge| self.canon.summand(edge));
            anchored.clone().add_dropped(summands, Axiom::PsiPreempt)
        });
        let with = ours?.then(&theirs?.flipped()?)?.fitted(left, right)?;
        known.insert(initial.label, false);
        let without = deep(|| {
            self.in_every_environment(context.and(allowed.negated()), initials, timeouts, known)
        })?;
        Ok(context.cases(allowed, &with, &without)?)
    }

    /// Equates the two sums of `t.theta{X}(Z)`, splitting on an action only while they differ.
    fn after_timeouts(
        &mut self,
        context: Context,
        timeouts: &[Vec<Edge>; 2],
        known: &mut Known,
    ) -> Searched<Theorem> {
        let targets: [Vec<u32>; 2] = timeouts
            .each_ref()
            .map(|side| side.iter().map(|edge| edge.target).collect());
        // Only where tau is a guard can a cycle of tau-steps have come this far.
        let region = if context.theory.elides_tau() {
            None
        } else {
            Region::cyclic(&self.canon, targets.iter().flatten().copied())
        };
        let comparison = Timeouts {
            lts: &self.canon.lts,
            block: &self.blocks,
            theory: context.theory,
            targets,
            home: None,
        };
        let open = match comparison.step(known, &mut self.meter)? {
            Finding::Split(action) => Some(action),
            Finding::Same | Finding::Differ => {
                region.as_ref().and_then(|region| region.undecided(known))
            }
        };
        if let Some(action) = open {
            return self.by_cases(action, context, timeouts, known);
        }
        if let Some(region) = region {
            self.meter.spend(CYCLE_COST * region.size())?;
            let [left, right] = region.unfold(context, known, &comparison.targets)?;
            return Ok(left.then(&right.flipped()?)?);
        }
        let mut pruner = Pruner::new(&self.canon, context, known, &mut self.meter);
        let mut pruned = |edges: &[Edge]| -> Searched<Theorem> {
            let mut summands = Vec::new();
            for edge in edges {
                summands.push(pruner.prune(edge.target)?.equality.under(Action::TIMEOUT)?);
            }
            Ok(context.sum(summands)?)
        };
        let [left, right] = timeouts;
        Ok(pruned(left)?.then(&pruned(right)?.flipped()?)?)
    }

    /// [`Equator::after_timeouts`], once with the action in `X` and once with it outside.
    fn by_cases(
        &mut self,
        action: Action,
        context: Context,
        timeouts: &[Vec<Edge>; 2],
        known: &mut Known,
    ) -> Searched<Theorem> {
        let condition = Condition::within(action, environment());
        let mut case = |condition: Condition| {
            known.insert(action.label(), condition.member);
            let proof = deep(|| self.after_timeouts(context.and(condition), timeouts, known));
            known.remove(&action.label());
            proof
        };
        let with = case(condition)?;
        let without = case(condition.negated())?;
        Ok(context.cases(condition, &with, &without)?)
    }
}
