//! Taking summands out of `theta` or `psi`, one at a time.
//!
//! The laws for that have the form `theta{L}{U}(x + alpha.y + beta.z) = ...`, where `alpha.y` keeps
//! the process from idling. We call that summand the *anchor*. The sum is built up with the anchor
//! in last place, so that each use of a law takes constant time, however wide the sum is.

use super::process_values;
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, RuleError, Theorem};
use crate::term::{Name, Node, Term};

/// The lemma that moves a new summand past the anchor. An instance of it takes constant time, where
/// `aci` would read the whole sum.
#[derive(Clone)]
pub struct Swap {
    /// `(x + z) + y = (x + y) + z`
    law: Theorem,
    /// `x`, `y` and `z`.
    variables: [Name; 3],
}

impl Swap {
    pub fn new(context: Context) -> Result<Swap, RuleError> {
        let variables = ["x", "y", "z"].map(Name::new);
        let [x, y, z] = variables.map(Term::var);
        let law = Context::new(context.theory).aci(x.plus(z).plus(y), x.plus(y).plus(z))?;
        Ok(Swap { law, variables })
    }
}

/// The term `operator(rest + anchor)`, to which summands can be added.
#[derive(Clone)]
pub struct AnchoredSum {
    pub context: Context,
    operator: Node,
    rest: Term,
    anchor: Term,
    swap: Swap,
}

impl AnchoredSum {
    pub fn new(
        context: Context,
        operator: Node,
        rest: Term,
        anchor: Term,
    ) -> Result<AnchoredSum, RuleError> {
        let swap = Swap::new(context)?;
        Ok(AnchoredSum::with_swap(
            context, operator, rest, anchor, swap,
        ))
    }

    /// As [`AnchoredSum::new`], for a caller that has the lemma already.
    pub(super) fn with_swap(
        context: Context,
        operator: Node,
        rest: Term,
        anchor: Term,
        swap: Swap,
    ) -> AnchoredSum {
        AnchoredSum {
            context,
            operator,
            rest,
            anchor,
            swap,
        }
    }

    /// The operator on the summands so far.
    pub fn term(&self) -> Term {
        self.operator.apply([self.rest.plus(self.anchor)])
    }

    /// Adds a summand, and proves by `axiom` what the new term is in terms of the old.
    pub fn add(&mut self, summand: Term, axiom: Axiom) -> Derived {
        let values = process_values(self.swap.variables, [self.rest, self.anchor, summand]);
        let swapped = self
            .context
            .instantiate(&self.swap.law, values)?
            .under(self.operator)?;
        self.rest = self.rest.plus(summand);
        swapped.then(&self.context.apply(axiom, swapped.right())?)
    }

    /// As [`AnchoredSum::add`], where no more will be added, so the anchor need not come last
    /// again.
    pub(super) fn add_last(&self, summand: Term, axiom: Axiom) -> Derived {
        let sum = self.rest.plus(self.anchor).plus(summand);
        self.context.apply(axiom, self.operator.apply([sum]))
    }

    /// Adds summands that `axiom` drops, and proves that the new term equals the old.
    pub fn add_dropped(
        &mut self,
        summands: impl IntoIterator<Item = Term>,
        axiom: Axiom,
    ) -> Derived {
        let mut proof = self.context.reflexivity(self.term())?;
        for summand in summands {
            proof = self.add(summand, axiom)?.then(&proof)?;
        }
        Ok(proof)
    }
}
