//! Theorems of `tbranching`, proved again in `reactive`.
//!
//! The kernel lets a theorem cross only if it rests on no bisimulation of `tbranching` and no
//! assumption. Any other proof is repeated here, inference by inference, so that each bisimulation
//! has to pass the tests of `reactive`.

use super::{Searched, Stop};
use crate::kernel::{Context, Covering, Derived, Relation, Rule, RuleError, Theorem, Title};
use crate::support::limits::{Limit, Meter, is_interrupted};
use crate::support::stack::deep;
use crate::term::Equation;
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// Looks for a proof of an equation in `reactive`, where the old proof does not work.
pub type Afresh<'a> = &'a dyn Fn(Equation) -> Option<Theorem>;

/// Remembers what has been carried, so that a lemma is repeated only once.
#[derive(Default)]
pub struct Carrier {
    /// By the identity of the original theorem.
    carried: FxHashMap<usize, Carried>,
}

struct Carried {
    /// It is kept so that no other inference gets its identity.
    _original: Theorem,
    outcome: Searched<Theorem>,
}

impl Carrier {
    /// The same equation as a theorem of `reactive`.
    pub fn carry(
        &mut self,
        theorem: &Theorem,
        afresh: Afresh,
        meter: &mut Meter,
    ) -> Searched<Theorem> {
        let context = Context {
            theory: Theory::Reactive,
            ..theorem.context()
        };
        if theorem.is_good_in(Theory::Reactive) {
            return Ok(context.import(theorem)?);
        }
        if let Some(known) = self.carried.get(&theorem.identity()) {
            return known.outcome.clone();
        }
        let mut carried = deep(|| self.repeat(context, theorem, afresh, meter));
        // A lemma may be true in `reactive` although a relation in its proof is not.
        let is_lemma_or_relation = matches!(
            theorem.rule(),
            Rule::Colouring(_)
                | Rule::Pairs(..)
                | Rule::Covering(_)
                | Rule::Titled(Title::Lemma(_))
        );
        if carried.is_err()
            && is_lemma_or_relation
            && let Some(proof) = afresh(theorem.equation())
        {
            carried = with_title_of(theorem, &proof).map_err(Stop::from);
        }
        // A failure that may be due to an interrupt must not be remembered.
        if carried.is_err() && is_interrupted() {
            return Err(Limit::Interrupted.into());
        }
        let entry = Carried {
            _original: theorem.clone(),
            outcome: carried.clone(),
        };
        self.carried.insert(theorem.identity(), entry);
        carried
    }

    /// What a theorem has been carried to, if it has.
    pub fn known(&self, theorem: &Theorem) -> Option<&Theorem> {
        self.carried.get(&theorem.identity())?.outcome.as_ref().ok()
    }

    /// The theorem's last inference, made in `context` from its carried premises.
    fn repeat(
        &mut self,
        context: Context,
        theorem: &Theorem,
        afresh: Afresh,
        meter: &mut Meter,
    ) -> Searched<Theorem> {
        let left = theorem.left();
        let right = theorem.right();
        if let Rule::Colouring(colours) = theorem.rule() {
            // Its premises are in `strong`, and must stay there.
            return Ok(context.colouring(
                [left, right],
                theorem.premises(),
                colours.to_vec(),
                meter,
            )?);
        }
        let mut premises = Vec::new();
        for premise in theorem.premises() {
            premises.push(self.carry(premise, afresh, meter)?);
        }
        let repeated = match (theorem.rule(), &premises[..]) {
            (Rule::Symmetry, [premise]) => premise.symmetry(),
            (Rule::Transitivity, [first, second]) => first.transitivity(second),
            (Rule::Congruence, _) => context.congruence(left.node(), right.node(), &premises),
            (Rule::Recursion(names), _) => {
                context.recursion(left, right, (**names).clone(), &premises)
            }
            (Rule::Instantiate(values), [premise]) => {
                context.instantiate(premise, (**values).clone())
            }
            (&Rule::Cases(condition), [with, without]) => context.cases(condition, with, without),
            (Rule::Discharge, _) => context.discharge(&premises),
            (&Rule::Rsp(spec, index), _) => context.rsp(spec, index, &premises),
            (Rule::Pairs(_, pairs), []) => {
                let theory = context.theory;
                context.pairs(Relation { theory, pairs }, meter)
            }
            (Rule::FamilyRsp(family, member, measures), _) => {
                context.family_rsp(*family, *member, measures, &premises, meter)
            }
            (&Rule::Split(split), _) => context.split([left, right], split, &premises),
            (&Rule::Induction(unknown, element), _) => {
                context.induction([left, right], unknown, element, &premises)
            }
            (Rule::Covering(covering), []) => {
                let covering = Covering {
                    theory: context.theory,
                    ..(**covering).clone()
                };
                context.covering([left, right], covering, meter)
            }
            (&Rule::Assumption(name), []) => context.assume(name, left, right),
            (&Rule::Titled(title), [premise]) => premise.titled(title),
            _ => Err(RuleError::StaysIn(theorem.context().theory, context.theory)),
        };
        Ok(repeated?)
    }
}

/// A new proof, with the sides and the title of the theorem that it replaces.
fn with_title_of(theorem: &Theorem, proof: &Theorem) -> Derived {
    let proof = proof.fitted(theorem.left(), theorem.right())?;
    match *theorem.rule() {
        Rule::Titled(title) => proof.titled(title),
        _ => Ok(proof),
    }
}
