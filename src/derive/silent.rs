//! A silent step in front of an operand changes nothing, behind a prefix.
//!
//! `tau.P = tau.Q` says that `P` and `Q` are related without the root condition. Most operators
//! respect that relation too, so `alpha.op(P) = alpha.op(Q)` follows.

use super::values;
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, Theorem};
use crate::term::{Action, Node, Term, Value};

impl Context {
    /// `action.tau.P = action.P`
    fn without_tau(self, action: Action, process: Term) -> Derived {
        let values = values([
            ("alpha", Value::Action(action)),
            ("x", Value::Process(Term::NIL)),
            ("y", Value::Process(process)),
        ]);
        let after_tau = Term::prefix(Action::TAU, process);
        self.axiom(Axiom::Branching, values)?.fitted(
            Term::prefix(action, after_tau),
            Term::prefix(action, process),
        )
    }

    /// From `tau.P = tau.Q`, concludes `action.op(P) = action.op(Q)`. The axiom `lifts` is the one
    /// that says `op(tau.x) = tau.op(x)`.
    pub fn under_operator(
        self,
        action: Action,
        operator: Node,
        lifts: Axiom,
        related: &Theorem,
    ) -> Derived {
        let elided = |after_tau: Term| {
            let lifted = self.apply(lifts, operator.apply([after_tau]))?;
            let inner = lifted.right().node().children()[0];
            lifted
                .prefixed(action)?
                .then(&self.without_tau(action, inner)?)
        };
        elided(related.left())?
            .flipped()?
            .then(&related.under(operator)?.prefixed(action)?)?
            .then(&elided(related.right())?)
    }
}

/// The axiom that says `op(tau.x) = tau.op(x)`, if the operator has one.
pub fn lifting_tau(operator: Node) -> Option<Axiom> {
    match operator {
        Node::Hide(..) => Some(Axiom::HideKeep),
        Node::Rename(..) => Some(Axiom::RenameTau),
        Node::Theta(..) => Some(Axiom::ThetaTau),
        _ => None,
    }
}
