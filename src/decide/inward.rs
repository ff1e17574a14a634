//! `hide` moved inwards, with a proof, so that each part of a composition hides what only it uses.
//!
//! Table 3 has no law for `hide` over `||` or over itself, so those two are proved by `bisim`
//! first.

use super::symbolic::{Finding, PairSearch};
use crate::axioms::Axiom;
use crate::derive::{Operators, Searched, values, variable};
use crate::kernel::{Context, Derived, RuleError, Theorem, Title};
use crate::support::limits::{Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Conditions, Name, Node, Set, SetCondition, Term, Value};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// Holds the two laws, and remembers the proof for each term.
pub struct Inward {
    context: Context,
    /// `hide{I,J}(x ||{S} y) = hide{I}(hide{J}(x) ||{S} hide{J}(y)) if J disjoint S`
    over_parallel: Theorem,
    /// `hide{I}(hide{J}(x)) = hide{I,J}(x)`
    twice: Theorem,
    known: FxHashMap<Term, Theorem>,
    meter: Meter,
}

fn hide(set: Set, term: Term) -> Term {
    Term::new(Node::Hide(set, term))
}

/// Proves a law by `bisim`, as a lemma with this name.
fn prove_law(context: Context, name: &str, sides: [Term; 2], limits: &Limits) -> Searched<Theorem> {
    match PairSearch::new(Theory::Strong, sides).find(context, &mut Meter::for_relation(limits))? {
        Finding::Found(law) => Ok(law.titled(Title::Lemma(Name::new(name)))?),
        Finding::Lacking(_) => Err(RuleError::Shape(sides[0], "the side of a law").into()),
    }
}

impl Inward {
    pub fn new(context: Context, limits: &Limits) -> Searched<Inward> {
        let [i, j, s] = ["I", "J", "S"].map(|name| Set::var(Name::new(name)));
        let [x, y] = ["x", "y"].map(variable);
        let parallel = |x, y| Term::new(Node::Par(s, x, y));

        let disjoint = SetCondition {
            left: j,
            right: s,
            subset: false,
        };
        let if_disjoint = Context {
            conditions: Conditions::new([], [disjoint]),
            ..context
        };
        let sides = [
            hide(i.union(j), parallel(x, y)),
            hide(i, parallel(hide(j, x), hide(j, y))),
        ];
        let over_parallel = prove_law(if_disjoint, "hide_inwards", sides, limits)?;

        let sides = [hide(i, hide(j, x)), hide(i.union(j), x)];
        let twice = prove_law(Context::new(context.theory), "hide_twice", sides, limits)?;
        Ok(Inward {
            context,
            over_parallel,
            twice,
            known: FxHashMap::default(),
            meter: Meter::steps(limits, 4),
        })
    }

    /// Proves the term equal to one in which each `hide` around a composition is as far in as it
    /// can go.
    pub fn moved(&mut self, term: Term) -> Searched<Theorem> {
        if !term.has_parallel() {
            return Ok(self.context.reflexivity(term)?);
        }
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let proof = deep(|| match self.step(term)? {
            Some(step) => Ok(step.then(&self.moved(step.right())?)?),
            None => self.in_arguments(term),
        })?;
        self.known.insert(term, proof.clone());
        Ok(proof)
    }

    fn in_arguments(&mut self, term: Term) -> Searched<Theorem> {
        let mut arguments = Vec::new();
        for child in term.node().children() {
            arguments.push(self.moved(child)?);
        }
        Ok(self.context.lift(term.node(), &arguments)?)
    }

    /// One step that moves a `hide` at the top of the term inwards, if there is one.
    fn step(&mut self, term: Term) -> Searched<Option<Theorem>> {
        let Node::Hide(set, argument) = term.node() else {
            return Ok(None);
        };
        self.meter.spend(1 + set.get().actions.len())?;
        match argument.node() {
            Node::Hide(inner, x) => Ok(Some(self.merge(set, inner, x)?)),
            Node::Par(shared, x, y) => self.enter_parallel(set, shared, x, y),
            // Whatever Table 3 has for the other operators.
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Rename(..)
            | Node::Theta(..)
            | Node::Psi(..)
            | Node::Guard(..)
            | Node::Instance(_)
            | Node::Rec(..) => {
                Operators::new(self.context).step(term, |_: Axiom| true, &mut self.meter)
            }
        }
    }

    /// Makes one `hide` of `hide{outer}(hide{inner}(x))`.
    fn merge(&self, outer: Set, inner: Set, x: Term) -> Derived {
        let values = values([
            ("I", Value::Set(outer)),
            ("J", Value::Set(inner)),
            ("x", Value::Process(x)),
        ]);
        self.context.instantiate(&self.twice, values)
    }

    /// In `hide{hidden}(x ||{shared} y)`, moves the actions that are not shared to both sides.
    fn enter_parallel(
        &self,
        hidden: Set,
        shared: Set,
        x: Term,
        y: Term,
    ) -> Searched<Option<Theorem>> {
        let (staying, moving): (Vec<Action>, Vec<Action>) = hidden
            .get()
            .actions
            .iter()
            .partition(|&&action| shared.lists(action));
        let is_any_moving = !moving.is_empty();
        let values = values([
            ("I", Value::Set(Set::of(staying))),
            ("J", Value::Set(Set::of(moving))),
            ("S", Value::Set(shared)),
            ("x", Value::Process(x)),
            ("y", Value::Process(y)),
        ]);
        if !is_any_moving {
            return Ok(None);
        }
        Ok(Some(self.context.instantiate(&self.over_parallel, values)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_seeds;
    use crate::theory::Theory;

    #[test]
    fn no_hidden_action_stays_outside_a_composition_that_does_not_share_it() {
        let moved = for_seeds(100, |random| {
            let term = random.composition(3);
            let proof = Inward::new(Context::new(Theory::Reactive), &Limits::default())
                .unwrap()
                .moved(term)
                .unwrap();
            for part in Term::subterms(&[proof.right()], Term::has_parallel) {
                if let Node::Hide(set, x) = part.node() {
                    assert!(
                        matches!(x.node(), Node::Par(shared, ..) if set.lies_within(shared)),
                        "{part}"
                    );
                }
            }
            assert_eq!(proof.left(), term);
            proof.is_beyond()
        });
        assert!(moved > 20, "{moved}");
    }
}
