//! Moving the environment operators `theta` and `psi` into a sum of prefixes.
//!
//! The laws take out one summand at a time. The proof is built in the opposite order: it starts
//! with the operator on the fewest summands, and its left side gains one summand with each step.

use super::Searched;
use super::anchored::{AnchoredSum, Swap};
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, RuleError, Theorem, decide};
use crate::support::limits::Meter;
use crate::term::{Action, Condition, Node, Set, Term, Terms};
use std::cell::OnceCell;

/// A term `theta{L}{U}(sum)` or `psi{X}(sum)`, and the laws that may be used on it.
pub struct Environment<'a> {
    context: Context,
    allows: &'a dyn Fn(Axiom) -> bool,
    swap: &'a OnceCell<Swap>,
    whole: Term,
    operator: Node,
    sum: Term,
    is_theta: bool,
    /// The actions that keep the process from idling, beside tau.
    busy: Set,
    /// The actions that may happen, beside tau.
    allowed: Set,
}

/// The summands under the operator, by what happens to them.
struct Summands {
    count: usize,
    /// The first one that keeps the process from idling.
    anchor: Option<Term>,
    /// Those that are no prefixes, and so stay under the operator.
    kept: Terms,
    /// Those that `psi_skip` takes out, which needs no anchor.
    skipped: Terms,
    others: Terms,
}

impl<'a> Environment<'a> {
    pub fn new(
        context: Context,
        whole: Term,
        allows: &'a dyn Fn(Axiom) -> bool,
        swap: &'a OnceCell<Swap>,
    ) -> Result<Self, RuleError> {
        let operator = whole.node();
        let (busy, allowed, sum) = match operator {
            Node::Theta(lower, upper, sum) => (lower, lower.union(upper), sum),
            Node::Psi(set, sum) => (set, set, sum),
            _ => return Err(RuleError::Shape(whole, "theta or psi")),
        };
        let is_theta = matches!(operator, Node::Theta(..));
        Ok(Environment {
            context,
            allows,
            swap,
            whole,
            operator,
            sum,
            is_theta,
            busy,
            allowed,
        })
    }

    /// Proves the term equal to one with the operator further in. If `partly`, summands that are no
    /// prefixes may stay under it.
    pub fn move_inwards(&self, partly: bool, meter: &mut Meter) -> Searched<Theorem> {
        let summands = self.classify(partly, meter)?;
        let mut proof = match summands.anchor {
            None => self.without_anchor(&summands)?,
            Some(anchor) if summands.count == 1 => self.on_one_prefix(anchor)?,
            Some(anchor) => self.with_anchor(anchor, &summands)?,
        };
        for &summand in &summands.skipped {
            let sum_so_far = proof.left().node().children()[0];
            let wider = self.operator.apply([sum_so_far.plus(summand)]);
            let step = self.context.apply(self.permitted(Axiom::PsiSkip)?, wider)?;
            proof = step.then(&proof.beside(summand)?)?;
        }
        if proof.is_trivial() {
            return Err(RuleError::Shape(self.sum, "a sum of prefixes").into());
        }
        Ok(proof.fitted(self.whole, proof.right())?)
    }

    fn classify(&self, partly: bool, meter: &mut Meter) -> Searched<Summands> {
        let mut all = self.sum.summands();
        meter.spend(all.len())?;
        let count = all.len();
        let anchor = all
            .iter()
            .position(|&summand| self.is_tau_or_in(self.busy, summand) == Ok(true))
            .map(|place| all.remove(place));
        let mut kept = Terms::new();
        let mut skipped = Terms::new();
        let mut others = Terms::new();
        for summand in all {
            if partly && summand.as_prefix().is_none() {
                kept.push(summand);
            } else if self.is_skipped(summand)? {
                skipped.push(summand);
            } else {
                others.push(summand);
            }
        }
        Ok(Summands {
            count,
            anchor,
            kept,
            skipped,
            others,
        })
    }

    /// The proof for all but the skipped summands, if none is known to keep the process from
    /// idling.
    fn without_anchor(&self, summands: &Summands) -> Derived {
        let Summands {
            count,
            kept,
            others,
            ..
        } = summands;
        let context = self.context;
        if self.is_theta {
            if *count == 1 && !(self.allows)(Axiom::ThetaIdle) {
                return self.on_one_prefix(others.first().copied().unwrap_or(self.sum));
            }
            return context.apply(self.permitted(Axiom::ThetaIdle)?, self.whole);
        }
        // Under `psi`, the others are all time-outs.
        let remaining = Term::sum(kept.iter().chain(others).copied());
        let term = self.operator.apply([remaining]);
        if kept.is_empty() && (self.allows)(Axiom::PsiTimeouts) {
            context.apply(Axiom::PsiTimeouts, term)
        } else {
            context.reflexivity(term)
        }
    }

    /// The proof for all but the skipped summands. Each of the others is dropped, or split off from
    /// the anchor.
    fn with_anchor(&self, anchor: Term, summands: &Summands) -> Derived {
        let Summands { kept, others, .. } = summands;
        let context = self.context;
        let rest = Term::sum(kept.iter().copied());
        let mut anchored =
            AnchoredSum::with_swap(context, self.operator, rest, anchor, self.swap()?);
        let mut proof = if kept.is_empty() {
            context
                .aci(anchored.term(), self.operator.apply([anchor]))?
                .then(&self.on_one_prefix(anchor)?)?
        } else {
            context.reflexivity(anchored.term())?
        };
        for (place, &summand) in others.iter().enumerate() {
            let is_allowed = self.is_tau_or_in(self.allowed, summand)?;
            let axiom = self.permitted(match (self.is_theta, is_allowed) {
                (true, false) => Axiom::ThetaBlock,
                (false, false) => Axiom::PsiPreempt,
                (true, true) => Axiom::ThetaSplit,
                (false, true) => Axiom::PsiSplit,
            })?;
            let step = if place + 1 == others.len() {
                anchored.add_last(summand, axiom)?
            } else {
                anchored.add(summand, axiom)?
            };
            let after_step = match axiom {
                Axiom::ThetaSplit => proof.plus(&self.on_one_prefix(summand)?)?,
                Axiom::PsiSplit => proof.beside(summand)?,
                _ => proof,
            };
            proof = step.then(&after_step)?;
        }
        Ok(proof)
    }

    /// The law for the operator on this summand alone, or reflexivity if that law is not allowed.
    fn on_one_prefix(&self, summand: Term) -> Derived {
        let axiom = match (self.is_theta, action_of(summand)?) {
            (true, Action::TAU) => Axiom::ThetaTau,
            (true, _) => Axiom::ThetaPrefix,
            (false, _) => Axiom::PsiPrefix,
        };
        let term = self.operator.apply([summand]);
        if (self.allows)(axiom) {
            self.context.apply(axiom, term)
        } else {
            self.context.reflexivity(term)
        }
    }

    /// The lemma of an [`AnchoredSum`], which is proved only once.
    fn swap(&self) -> Result<Swap, RuleError> {
        if let Some(swap) = self.swap.get() {
            return Ok(swap.clone());
        }
        let swap = Swap::new(self.context)?;
        Ok(self.swap.get_or_init(|| swap).clone())
    }

    /// The axiom, or an error if it is not allowed.
    fn permitted(&self, axiom: Axiom) -> Result<Axiom, RuleError> {
        if (self.allows)(axiom) {
            Ok(axiom)
        } else {
            Err(RuleError::Shape(
                self.whole,
                "a term that the cited laws apply to",
            ))
        }
    }

    /// Whether `psi_skip` applies to the summand.
    fn is_skipped(&self, summand: Term) -> Result<bool, RuleError> {
        Ok(!self.is_theta
            && !self.is_tau_or_in(self.busy, summand)?
            && !self.is_timeout(summand)?)
    }

    /// Whether the summand's action is tau or lies in the set.
    fn is_tau_or_in(&self, set: Set, summand: Term) -> Result<bool, RuleError> {
        let action = action_of(summand)?;
        if action == Action::TAU {
            return Ok(true);
        }
        // Only a variable can still turn out to be tau.
        let set = if action.variable().is_some() {
            set.union(Set::of([Action::TAU]))
        } else {
            set
        };
        decide(self.context, Condition::within(action, set))
    }

    fn is_timeout(&self, summand: Term) -> Result<bool, RuleError> {
        let action = action_of(summand)?;
        if action.variable().is_some() {
            decide(self.context, Condition::equal(action, Action::TIMEOUT))
        } else {
            Ok(action == Action::TIMEOUT)
        }
    }
}

fn action_of(summand: Term) -> Result<Action, RuleError> {
    match summand.as_prefix() {
        Some((action, _)) => Ok(action),
        None => Err(RuleError::Shape(summand, "a prefix")),
    }
}
