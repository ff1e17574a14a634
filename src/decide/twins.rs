//! A term with instances of families equals its *twin*, in which those are written out.

use super::{Decision, decide};
use crate::axioms::Axiom;
use crate::derive::Searched;
use crate::kernel::{Context, RuleError, Theorem};
use crate::support::limits::{Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Node, Term};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// Proves `folded = written` in `strong`, from Table 3. It follows the two terms down together, and
/// looks at states only where `written` is a recursion. So a long row of cells is no harder than
/// its text.
pub fn are_twins(folded: Term, written: Term, limits: &Limits) -> Searched<Theorem> {
    let mut twins = Twins {
        context: Context::new(Theory::Strong),
        known: FxHashMap::default(),
        meter: Meter::steps(limits, 1),
        limits,
    };
    twins.prove(folded, written)
}

struct Twins<'a> {
    context: Context,
    known: FxHashMap<[Term; 2], Theorem>,
    meter: Meter,
    limits: &'a Limits,
}

impl Twins<'_> {
    fn prove(&mut self, folded: Term, written: Term) -> Searched<Theorem> {
        if folded == written {
            return Ok(self.context.reflexivity(folded)?);
        }
        if let Some(known) = self.known.get(&[folded, written]) {
            return Ok(known.clone());
        }
        self.meter.spend(4)?;
        let proof = deep(|| self.by_shape(folded, written))?;
        self.known.insert([folded, written], proof.clone());
        Ok(proof)
    }

    fn by_shape(&mut self, folded: Term, written: Term) -> Searched<Theorem> {
        let (ours, theirs) = (folded.node(), written.node());
        if let Node::Instance(instance) = ours
            && (!matches!(theirs, Node::Rec(..)) || instance.unfold()? == written)
        {
            let step = self.context.apply(Axiom::Rdp, folded)?;
            return Ok(step.then(&self.prove(step.right(), written)?)?);
        }
        if ours.operator() == theirs.operator() {
            let parts = ours.children().into_iter().zip(theirs.children());
            let proofs = parts.map(|(our, their)| self.prove(our, their));
            let proofs = proofs.collect::<Searched<Vec<Theorem>>>()?;
            return Ok(self.context.lift(ours, &proofs)?);
        }
        if !folded.is_open()
            && !written.is_open()
            && let Decision::Proved(proof) = decide(Theory::Strong, [folded, written], self.limits)?
        {
            return Ok(proof.fitted(folded, written)?);
        }
        Err(RuleError::NotAci(folded, written).into())
    }
}
