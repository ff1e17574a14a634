//! A normal form for `theta{X}(Z)`, when `X` is known only in part.
//!
//! Along the tau-paths from `Z`, wherever it cannot idle, the actions known to be outside `X` are
//! dropped. A tau-step that has become inert is then elided. The result stays under `theta{X}`, so
//! the actions that are not yet decided need no case split, or at worst one each.

use super::canon::{Canon, Equality, environment};
use crate::axioms::Axiom;
use crate::derive::{AnchoredSum, Hnf, Searched, values};
use crate::kernel::{Context, Derived, Theorem};
use crate::semantics::{Edge, Known};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Action, Condition, Node, Term, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// What pruning costs for a class and for each of its edges, in looks at edges.
const EDGE_COST: usize = 100;

/// The normal form of one class.
#[derive(Clone)]
pub struct Pruned {
    /// `theta{X}(Z) = theta{X}(pruned)`
    pub equality: Equality,
    /// `pruned = a.x + ...`
    head: Theorem,
}

/// Prunes classes for one state of knowledge about `X`, each of them once.
pub struct Pruner<'a> {
    canon: &'a Canon<'a>,
    context: Context,
    known: &'a Known,
    meter: &'a mut Meter,
    theta: Node,
    done: FxHashMap<u32, Pruned>,
}

impl<'a> Pruner<'a> {
    pub fn new(canon: &'a Canon, context: Context, known: &'a Known, meter: &'a mut Meter) -> Self {
        let theta = Node::Theta(environment(), environment(), Term::NIL);
        Pruner {
            canon,
            context,
            known,
            meter,
            theta,
            done: FxHashMap::default(),
        }
    }

    pub fn prune(&mut self, class: u32) -> Searched<Pruned> {
        if let Some(done) = self.done.get(&class) {
            return Ok(done.clone());
        }
        self.meter
            .spend(EDGE_COST * (self.canon.edges(class).len() + 1))?;
        let pruned = deep(|| self.derive(class))?;
        self.done.insert(class, pruned.clone());
        Ok(pruned)
    }

    fn derive(&mut self, class: u32) -> Searched<Pruned> {
        let canon = self.canon;
        let context = self.context;
        let theta = self.theta;
        let unfolded = context.import(&canon.unfold(class)?)?;
        let is_blocked = |edge: &&Edge| {
            edge.action() == Action::TIMEOUT || self.known.get(&edge.label) == Some(&false)
        };
        let (blocked, mut kept): (Vec<Edge>, Vec<Edge>) =
            canon.edges(class).iter().partition(is_blocked);
        // A visible action that is decided and not blocked lies in `X`.
        let prevents_idling =
            |edge: &Edge| edge.action() == Action::TAU || self.known.contains_key(&edge.label);
        let Some(place) = kept.iter().position(prevents_idling) else {
            // The process may idle, and then `theta` blocks none of its steps.
            return Ok(Pruned {
                equality: Equality::Plain(context.reflexivity(theta.apply([unfolded.left()]))?),
                head: unfolded,
            });
        };
        let anchor = kept.remove(place);
        let mut anchored =
            AnchoredSum::new(context, theta, canon.sum(&kept), canon.summand(&anchor))?;
        let dropped = anchored.add_dropped(
            blocked.iter().map(|edge| canon.summand(edge)),
            Axiom::ThetaBlock,
        )?;
        let mut proof = unfolded.under(theta)?.then(&dropped)?;
        kept.insert(place, anchor);
        let (silent, visible): (Vec<Edge>, Vec<Edge>) =
            kept.iter().partition(|edge| edge.action() == Action::TAU);
        let next = silent
            .iter()
            .map(|edge| self.prune(edge.target))
            .collect::<Searched<Vec<Pruned>>>()?;
        let steps: Vec<Term> = next
            .iter()
            .map(|next| Term::prefix(Action::TAU, next.head.left()))
            .collect();
        let visible_steps = visible.iter().map(|edge| canon.summand(edge));
        let sum = Term::sum(visible_steps.chain(steps.iter().copied()));
        if theta.apply([sum]).normal() != proof.right().normal() {
            proof = proof.then(&self.replace_silent(&silent, &next, &steps, &visible)?)?;
        }
        let proof = proof.ending_in(theta.apply([sum]))?;
        if context.theory.elides_tau() {
            for (next, step) in next.into_iter().zip(steps) {
                if let Some(others) = self.beside_inert_step(sum, step, &next)? {
                    let elided = self.elide(sum, others, &next.head)?;
                    let guarded = proof.prefixed(Equality::alpha())?.then(&elided)?;
                    return Ok(Pruned {
                        equality: Equality::Guarded(guarded),
                        head: next.head,
                    });
                }
            }
        }
        Ok(Pruned {
            equality: Equality::Plain(proof),
            head: context.reflexivity(sum)?,
        })
    }

    /// The summands of `sum` beside the tau-step `step`, if its target `next` has them all too.
    fn beside_inert_step(
        &mut self,
        sum: Term,
        step: Term,
        next: &Pruned,
    ) -> Searched<Option<Term>> {
        let offered: FxHashSet<Term> = next
            .head
            .right()
            .summands()
            .into_iter()
            .map(Term::normal)
            .collect();
        let summands = sum.summands();
        self.meter.spend(offered.len())?;
        let is_other = |summand: &Term| summand.normal() != step.normal();
        let others = || summands.iter().copied().filter(is_other);
        if !others().all(|summand| offered.contains(&summand.normal())) {
            return Ok(None);
        }
        Ok(Some(Term::sum(others())))
    }

    /// `theta{X}(visible + silent) = theta{X}(visible + steps)`, where `steps` lead to the pruned
    /// `next`.
    fn replace_silent(
        &self,
        silent: &[Edge],
        next: &[Pruned],
        steps: &[Term],
        visible: &[Edge],
    ) -> Searched<Theorem> {
        let canon = self.canon;
        let context = self.context;
        let theta = self.theta;
        let old: Vec<Term> = silent.iter().map(|edge| canon.summand(edge)).collect();
        let anchored = |summands: &[Term]| {
            let rest = Term::sum(summands[1..].iter().copied());
            AnchoredSum::new(context, theta, rest, summands[0])
        };
        let mut sides = [anchored(&old)?, anchored(steps)?];
        // On the tau-steps alone, `theta` moves past each prefix, to where `next` applies.
        let mut hnf = Hnf::new(context, canon.limits);
        let mut summands = Vec::new();
        for next in next {
            summands.push(next.equality.under(Action::TAU)?);
        }
        let middle = context.sum(summands)?;
        let [ours, theirs] = &sides;
        let mut proof = hnf
            .head(ours.term())?
            .then(&middle)?
            .then(&hnf.head(theirs.term())?.flipped()?)?;
        // The visible steps are added one by one, by cases if it is open whether `X` allows them.
        for edge in visible {
            let summand = canon.summand(edge);
            let add = |context, axiom, sides: &mut [AnchoredSum; 2]| {
                self.add_to_both(context, axiom, summand, sides, &proof)
            };
            proof = if self.known.contains_key(&edge.label) {
                add(context, Axiom::ThetaSplit, &mut sides)?
            } else {
                let allowed = Condition::within(edge.action(), environment());
                let mut copy = sides.clone();
                let with = add(context.and(allowed), Axiom::ThetaSplit, &mut sides)?;
                let without = add(context.and(allowed.negated()), Axiom::ThetaBlock, &mut copy)?;
                context.cases(allowed, &with, &without)?
            };
        }
        Ok(proof)
    }

    /// Adds a summand to two sums that `proof` equates, and proves the new sums equal in `context`.
    /// `axiom` is the law that takes the summand out again.
    fn add_to_both(
        &self,
        context: Context,
        axiom: Axiom,
        summand: Term,
        [ours, theirs]: &mut [AnchoredSum; 2],
        proof: &Theorem,
    ) -> Derived {
        ours.context = context;
        theirs.context = context;
        let our_step = ours.add(summand, axiom)?;
        let their_step = theirs.add(summand, axiom)?;
        let split_off = if axiom == Axiom::ThetaSplit {
            self.theta.apply([summand])
        } else {
            Term::NIL
        };
        our_step
            .then(&context.import(proof)?.beside(split_off)?)?
            .then(&their_step.flipped()?)
    }

    /// `alpha.theta{X}(sum) = alpha.theta{X}(n)`, where `sum` is `tau.n + others`, and `head`
    /// unfolds n to a sum that has all of `others`.
    fn elide(&self, sum: Term, others: Term, head: &Theorem) -> Derived {
        let context = self.context;
        let theta = self.theta;
        let branching = |action, x, y| {
            let values = values([
                ("alpha", Value::Action(action)),
                ("x", Value::Process(x)),
                ("y", Value::Process(y)),
            ]);
            context.axiom(Axiom::Branching, values)
        };
        // tau.(tau.n + others) = tau.n
        let opened = head
            .prefixed(Action::TAU)?
            .beside(others)?
            .prefixed(Action::TAU)?;
        let silent = opened
            .then(&branching(Action::TAU, others, head.right())?)?
            .then(&head.flipped()?.prefixed(Action::TAU)?)?;
        // alpha.theta{X}(tau.term) = alpha.tau.theta{X}(term) = alpha.theta{X}(term)
        let drop_tau = |term: Term| -> Derived {
            let before = theta.apply([Term::prefix(Action::TAU, term)]);
            let passed = context
                .apply(Axiom::ThetaTau, before)?
                .prefixed(Equality::alpha())?;
            passed.then(&branching(
                Equality::alpha(),
                Term::NIL,
                theta.apply([term]),
            )?)
        };
        drop_tau(sum)?
            .flipped()?
            .then(&silent.under(theta)?.prefixed(Equality::alpha())?)?
            .then(&drop_tau(head.left())?)
    }
}
