//! The laws of `hide`, `rename`, `||`, `theta` and `psi`, as steps that move an operator inwards.

use super::anchored::Swap;
use super::environment::Environment;
use super::{Searched, Stop, process_values, variable};
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, RuleError, Theorem, decide};
use crate::support::limits::{Limit, Meter};
use crate::term::{Action, Condition, Name, Node, Substitution, Term, Terms};
use std::cell::OnceCell;

/// Makes the steps in one context. It keeps two lemmas, each proved when it is first needed.
pub struct Operators {
    context: Context,
    swap: OnceCell<Swap>,
    /// `(z + t.y) + tau.x = z + tau.x`
    priority: Option<Theorem>,
}

/// Whether the kernel refused only because the term has not the form that the law needs.
pub fn is_stuck(stop: &Stop) -> bool {
    matches!(
        stop,
        Stop::Refused(RuleError::Shape(..) | RuleError::Undetermined(_) | RuleError::Condition(_))
    )
}

impl Operators {
    pub fn new(context: Context) -> Operators {
        Operators {
            context,
            swap: OnceCell::new(),
            priority: None,
        }
    }

    /// One step for the term's outermost operator, by the axioms that `allows` accepts.
    pub fn step(
        &self,
        term: Term,
        allows: impl Fn(Axiom) -> bool,
        meter: &mut Meter,
    ) -> Searched<Option<Theorem>> {
        meter.spend(1)?;
        let step = match term.node() {
            Node::Par(..) if !allows(Axiom::Expansion) => Ok(None),
            Node::Par(..) => self.expansion(term, meter).map(Some),
            Node::Theta(..) | Node::Psi(..) => {
                self.environment(term, true, &allows, meter).map(Some)
            }
            Node::Hide(..) | Node::Rename(..) => self.distribute(term, &allows),
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) => Ok(None),
            Node::Prefix(..) | Node::Sum(..) | Node::Guard(..) | Node::Instance(_) => Ok(None),
        };
        match step {
            Err(stop) if is_stuck(&stop) => Ok(None),
            step => step,
        }
    }

    /// One step for `hide` or `rename`, if there is a law for it that `allows` accepts.
    fn distribute(&self, term: Term, allows: impl Fn(Axiom) -> bool) -> Searched<Option<Theorem>> {
        match self.distribution(term)? {
            Some(axiom) if allows(axiom) => Ok(Some(self.context.apply(axiom, term)?)),
            _ => Ok(None),
        }
    }

    /// The law that applies to a term `hide{I}(x)` or `rename{R}(x)`. There is one only if `x` is
    /// `0`, a sum or a prefix.
    pub fn distribution(&self, term: Term) -> Result<Option<Axiom>, RuleError> {
        Ok(match term.node() {
            Node::Hide(set, argument) => match argument.node() {
                Node::Nil => Some(Axiom::HideZero),
                Node::Sum(..) => Some(Axiom::HideSum),
                Node::Prefix(action, _) => {
                    let is_hidden = decide(self.context, Condition::within(action, set))?;
                    Some(if is_hidden {
                        Axiom::HideTau
                    } else {
                        Axiom::HideKeep
                    })
                }
                _ => None,
            },
            Node::Rename(_, argument) => match argument.node() {
                Node::Nil => Some(Axiom::RenameZero),
                Node::Sum(..) => Some(Axiom::RenameSum),
                Node::Prefix(Action::TAU, _) => Some(Axiom::RenameTau),
                Node::Prefix(Action::TIMEOUT, _) => Some(Axiom::RenameT),
                Node::Prefix(..) => Some(Axiom::RenameAction),
                _ => None,
            },
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) => None,
            Node::Guard(..) | Node::Instance(_) => None,
            Node::Prefix(..) | Node::Sum(..) | Node::Par(..) | Node::Theta(..) | Node::Psi(..) => {
                None
            }
        })
    }

    /// The expansion theorem, which costs a step for each summand.
    pub fn expansion(&self, term: Term, meter: &mut Meter) -> Searched<Theorem> {
        let widths: usize = term
            .node()
            .children()
            .iter()
            .map(|side| side.summands().len())
            .sum();
        meter.spend(widths)?;
        let expanded = match self.context.apply(Axiom::Expansion, term) {
            Err(RuleError::TooWide(_)) => {
                // This is reported as the meter's own limit, which overspending a copy reveals.
                let overspent = meter.clone().spend(usize::MAX);
                return Err(overspent.err().unwrap_or(Limit::Interrupted).into());
            }
            expanded => expanded?,
        };
        meter.spend(expanded.right().width().saturating_sub(widths))?;
        Ok(expanded)
    }

    /// `theta` or `psi` of a sum of prefixes. If `partly`, other summands may stay under the
    /// operator.
    pub fn environment(
        &self,
        whole: Term,
        partly: bool,
        allows: &dyn Fn(Axiom) -> bool,
        meter: &mut Meter,
    ) -> Searched<Theorem> {
        Environment::new(self.context, whole, allows, &self.swap)?.move_inwards(partly, meter)
    }

    /// The sum without its time-outs, if it has some and a tau-step too.
    pub fn preempted(&mut self, sum: Term, meter: &mut Meter) -> Searched<Option<Theorem>> {
        let context = self.context;
        let summands = sum.summands();
        let Some(x) = summands
            .iter()
            .find_map(|&summand| after(Action::TAU, summand))
        else {
            return Ok(None);
        };
        let timeout_targets: Terms = summands
            .iter()
            .filter_map(|&summand| after(Action::TIMEOUT, summand))
            .collect();
        if timeout_targets.is_empty() {
            return Ok(None);
        }
        meter.spend(summands.len())?;
        let law = match &self.priority {
            Some(law) => law,
            None => self
                .priority
                .insert(priority_in_sum(Context::new(context.theory))?),
        };
        let names = ["x", "y", "z"].map(Name::new);
        let tau_step = Term::prefix(Action::TAU, x);
        let live: Terms = summands
            .iter()
            .copied()
            .filter(|&summand| after(Action::TIMEOUT, summand).is_none())
            .collect();
        // The proof starts from the result, and its left side gains one time-out at a time.
        let mut rest = Term::sum(live.iter().copied().filter(|&summand| summand != tau_step));
        let mut proof = context.rearrange(rest.plus(tau_step), Term::sum(live))?;
        for y in timeout_targets {
            proof = context
                .instantiate(law, process_values(names, [x, y, rest]))?
                .then(&proof)?;
            rest = rest.plus(Term::prefix(Action::TIMEOUT, y));
        }
        Ok(Some(proof.fitted(sum, proof.right())?))
    }
}

/// The `x` of a summand `action.x`.
fn after(action: Action, summand: Term) -> Option<Term> {
    match summand.as_prefix() {
        Some((own, next)) if own == action => Some(next),
        _ => None,
    }
}

/// Proves `(z + t.y) + tau.x = z + tau.x`. No hypothesis of `context` may mention these variables.
fn priority_in_sum(context: Context) -> Derived {
    let [x, y, z] = ["x", "y", "z"].map(variable);
    let law = context.priority()?;
    let tau_step = Term::prefix(Action::TAU, x);
    let in_sum = context
        .instantiate(&law, Substitution::default())?
        .beside(z)?;
    let timeout = Term::prefix(Action::TIMEOUT, y);
    in_sum.fitted(z.plus(timeout).plus(tau_step), z.plus(tau_step))
}
