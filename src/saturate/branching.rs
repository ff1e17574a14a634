//! One use of a branching axiom from left to right, on a whole term and without a matcher.

use crate::axioms::{Axiom, Axioms};
use crate::derive::Searched;
use crate::kernel::{Context, Derived, Theorem};
use crate::support::limits::Meter;
use crate::term::{Action, Name, Node, Substitution, Term, Terms, Value, sorted};

/// The branching axioms among these.
pub fn among(axioms: Axioms) -> Axioms {
    let branching = [Axiom::Branching, Axiom::TBranching, Axiom::TauTBranching];
    branching
        .into_iter()
        .filter(|&axiom| axioms.has(axiom))
        .collect()
}

/// Elides tau-steps and time-outs by the branching axioms that it is given.
pub struct Elider {
    context: Context,
    axioms: Axioms,
    /// The last step taken. In a chain of time-outs it is the next one too.
    last: Option<Theorem>,
    /// `alpha.tau.y = alpha.y`, the commonest instance, once it has been needed.
    skip: Option<Theorem>,
    /// The variables of the axioms.
    alpha: Name,
    x: Name,
    y: Name,
}

impl Elider {
    pub fn new(context: Context, axioms: Axioms) -> Elider {
        Elider {
            context,
            axioms,
            last: None,
            skip: None,
            alpha: Name::new("alpha"),
            x: Name::new("x"),
            y: Name::new("y"),
        }
    }

    /// `action.tau.next = action.next`
    fn skip(&mut self, action: Action, next: Term) -> Derived {
        let law = match &self.skip {
            Some(law) => law,
            None => self.skip.insert(self.prove_skip()?),
        };
        let values = Substitution::default()
            .with(self.alpha, Value::Action(action))
            .with(self.y, Value::Process(next));
        self.context.instantiate(law, values)
    }

    /// Proves `alpha.tau.y = alpha.y`, which is `branching` with `0` for `x`.
    fn prove_skip(&self) -> Derived {
        let values = Substitution::default().with(self.x, Value::Process(Term::NIL));
        // The goal's conditions may mention `alpha` or `y`, which would then take no other value.
        let law = Context::new(self.context.theory).axiom(Axiom::Branching, values)?;
        let alpha = Action::var(self.alpha);
        let y = Term::var(self.y);
        let left = Term::prefix(alpha, Term::prefix(Action::TAU, y));
        law.fitted(left, Term::prefix(alpha, y))
    }

    /// One use of a branching axiom on the whole term.
    pub fn elide(&mut self, term: Term, meter: &mut Meter) -> Searched<Option<Theorem>> {
        let Some((action, body)) = term.as_prefix() else {
            return Ok(None);
        };
        if self.axioms == Axioms::default() {
            return Ok(None);
        }
        if self.last.as_ref().is_some_and(|last| last.left() == term) {
            return Ok(self.last.clone());
        }
        match body.node() {
            Node::Prefix(Action::TAU, next) if self.axioms.has(Axiom::Branching) => {
                return Ok(Some(self.skip(action, next)?));
            }
            Node::Prefix(Action::TIMEOUT, _) | Node::Sum(..) => {}
            _ => return Ok(None),
        }
        let summands = body.summands();
        for &summand in &summands {
            let Some((silent, next)) = as_elidable(summand) else {
                continue;
            };
            let offered = next.summands();
            meter.spend(offered.len() / 8)?;
            // `next` must have all the summands but two at most: a tau-step and a time-out.
            if offered.len() + 2 >= summands.len()
                && let Some(proof) = self.instance(action, &summands, (silent, next), &offered)
            {
                self.last = Some(proof.fitted(term, Term::prefix(action, next))?);
                return Ok(self.last.clone());
            }
        }
        Ok(None)
    }

    /// The instance that elides the step `silent.next` among `summands`, if the others are among
    /// `offered`, the summands of `next`.
    fn instance(
        &self,
        action: Action,
        summands: &[Term],
        (silent, next): (Action, Term),
        offered: &[Term],
    ) -> Option<Theorem> {
        let leads_to_next = |&summand: &Term| {
            as_elidable(summand).is_some_and(|(_, target)| target.normal() == next.normal())
        };
        let (steps, x): (Terms, Terms) = summands.iter().copied().partition(leads_to_next);
        let y = if x.is_empty() {
            next
        } else {
            difference(offered, &x)?
        };
        let has_both_actions = steps
            .iter()
            .filter_map(|step| step.as_prefix())
            .any(|(other, _)| other != silent);
        let axiom = if has_both_actions {
            Axiom::TauTBranching
        } else if silent == Action::TAU {
            Axiom::Branching
        } else {
            Axiom::TBranching
        };
        let values = Substitution::default()
            .with(self.alpha, Value::Action(action))
            .with(self.x, Value::Process(Term::sum(x)))
            .with(self.y, Value::Process(y));
        if !self.axioms.has(axiom) {
            return None;
        }
        self.context.axiom(axiom, values).ok()
    }
}

/// The action and the target of a summand that is a tau-step or a time-out.
fn as_elidable(summand: Term) -> Option<(Action, Term)> {
    summand
        .as_prefix()
        .filter(|(action, _)| action.is_tau_or_timeout())
}

/// The sum of the summands in `whole` that are not in `part`, if `whole` has all of `part`. They
/// are compared up to `aci`.
fn difference(whole: &[Term], part: &[Term]) -> Option<Term> {
    let normal_forms = |terms: &[Term]| sorted(terms.iter().map(|term| term.normal()));
    let in_part = normal_forms(part);
    let in_whole = normal_forms(whole);
    if !in_part
        .iter()
        .all(|term| in_whole.binary_search(term).is_ok())
    {
        return None;
    }
    let is_outside_part = |term: &Term| in_part.binary_search(&term.normal()).is_err();
    Some(Term::sum(whole.iter().copied().filter(is_outside_part)))
}
