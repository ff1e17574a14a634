//! The rules for hypotheses.
//!
//! A theorem holds for all values that make its hypotheses true in its own theory. They travel with
//! it, since `instantiate` needs each of them again, until `discharge` takes proofs for them.

use super::{Context, Derived, Rule, RuleError, Theorem, expect_premises};
use crate::term::{Equation, Hypothesis, Substitution, Term};

impl Context {
    pub fn assuming(self, hypotheses: &[Hypothesis]) -> Context {
        Context {
            conditions: self.conditions.assuming(hypotheses),
            ..self
        }
    }

    /// The hypothesis with this index.
    pub fn hypothesis(self, index: usize) -> Derived {
        let hypotheses = &self.conditions.get().hypotheses;
        let hypothesis = hypotheses.get(index).ok_or(RuleError::NoSuchHypothesis)?;
        self.conclude(
            hypothesis.left,
            hypothesis.right,
            Rule::Hypothesis(index),
            [],
        )
    }

    /// The first premise has more hypotheses than this context, and the others prove those in turn.
    pub fn discharge(self, premises: &[Theorem]) -> Derived {
        let (theorem, proofs) = premises
            .split_first()
            .ok_or(RuleError::PremiseCount(1, 0))?;
        let all = theorem.context().conditions.get();
        let own = self.conditions.get().hypotheses.len();
        let more = all.hypotheses.get(own..).unwrap_or_default();
        if theorem.context() != self.assuming(more)
            || proofs.iter().any(|proof| proof.context() != self)
        {
            return Err(RuleError::MixedContexts);
        }
        expect_premises(1 + more.len(), premises)?;
        for (proof, hypothesis) in proofs.iter().zip(more) {
            proof.expect(hypothesis.left, hypothesis.right)?;
        }
        self.conclude(theorem.left(), theorem.right(), Rule::Discharge, premises)
    }

    /// With these values, each hypothesis of the other context must be one of ours. So inside a
    /// proof, the variables of its hypotheses are fixed.
    pub(super) fn require_hypotheses(
        self,
        other: Context,
        values: &Substitution,
    ) -> Result<(), RuleError> {
        let ours = self.conditions.get();
        let theirs = other.conditions.get();
        // In a coarser theory a hypothesis says less: `x = tau.x` has one solution in `strong`, and
        // many in `reactive`. A proof that crosses from `tbranching` is good in `reactive` step by
        // step, so there it needs no more than the hypothesis of `reactive`.
        let has_any = !theirs.hypotheses.is_empty() || !theirs.inductions.is_empty();
        if has_any && other.theory != self.theory && other.theory.implies(self.theory) {
            return Err(RuleError::FinerHypothesis(other.theory, self.theory));
        }
        for &induction in &theirs.inductions {
            let needed = values.on_induction(induction);
            if !needed.value.is_defined() || !ours.inductions.contains(&needed) {
                return Err(RuleError::OtherValue(induction.unknown.name));
            }
        }
        for &hypothesis in &theirs.hypotheses {
            let needed = values.on_hypothesis(hypothesis);
            // Data that are too large all look alike, and make a term invalid.
            if !needed.sides().into_iter().all(Term::is_valid)
                || !ours
                    .hypotheses
                    .iter()
                    .any(|own| own.says_the_same_as(needed))
            {
                return Err(RuleError::Hypothesis(Equation::new(
                    needed.left,
                    needed.right,
                )));
            }
        }
        Ok(())
    }
}
