//! `by NAME`: closing a goal with cited facts.

use super::citing::{Engine, Tactics};
use super::failure::Failure;
use super::proof::Goal;
use crate::axioms::Axiom;
use crate::derive::{Direct, Fact, Hnf, Searched, Stop, inferences_until};
use crate::kernel::{Rule, Theorem, entails, is_contradictory};
use crate::saturate::{self, Request};
use crate::support::limits::{Limit, Meter, Metered};
use crate::term::{Action, Condition, Node, Pool, Set, Sort, Substitution, Term, Value, Variables};

/// A direct match is tried before any e-graph, and gets the steps divided by this.
const DIRECT_SHARE: usize = 4;
/// How many states `hnf` unfolds when it is cited beside other names.
const UNFOLDINGS: usize = 24;

/// Whether a proof uses `aci` outside the theorems that it was given.
fn rearranges(proof: &Theorem, facts: &[Fact]) -> bool {
    let is_given = |step: &Theorem| {
        facts
            .iter()
            .any(|fact| matches!(fact, Fact::Theorem(given) if given.identity() == step.identity()))
    };
    let mut found = false;
    inferences_until(proof, is_given, |step| match step.rule() {
        Rule::Aci => found = true,
        // A forgotten inference rests on no given theorem, so any `aci` in it is the search's own.
        Rule::Forgotten => found |= step.basis().has_aci,
        _ => {}
    });
    found && !is_given(proof)
}

impl Tactics<'_> {
    /// Runs a search on the goal with each action variable replaced by what the conditions make it.
    pub fn specialised(
        &self,
        goal: &Goal,
        search: impl FnOnce(&Goal) -> Result<Theorem, Failure>,
    ) -> Result<Theorem, Failure> {
        let context = goal.context;
        if context.conditions.is_empty() {
            return search(goal);
        }
        if is_contradictory(context.conditions) {
            return Ok(context.vacuous(goal.left, goal.right).map_err(Stop::from)?);
        }
        let left = self.with_known_actions(goal, goal.left)?;
        let right = self.with_known_actions(goal, goal.right)?;
        let middle = search(&goal.with_sides(left.right(), right.right()))?;
        Ok(left
            .then(&middle)
            .and_then(|proof| proof.then(&right.flipped()?))
            .map_err(Stop::from)?)
    }

    /// That a side of the goal equals itself with each action variable replaced by what the
    /// conditions make it.
    pub(super) fn with_known_actions(&self, goal: &Goal, side: Term) -> Searched<Theorem> {
        let context = goal.context;
        let listed = Set::union_of(context.conditions.sets()).get();
        let mut values = Substitution::default();
        for name in Variables::of(goal.equation()).of_sort(Sort::Action) {
            let candidates = listed
                .actions
                .iter()
                .copied()
                .chain([Action::TAU, Action::TIMEOUT]);
            let equal = candidates
                .filter(|&a| entails(context.conditions, Condition::equal(Action::var(name), a)));
            if let Some(action) = equal.min_by_key(|action| (action.variable().is_some(), *action))
            {
                values.set(name, Value::Action(action));
            }
        }
        let mut meter = self.meter_for_walk(goal, self.limits.steps);
        match Direct::new(context, &[], true, &mut meter).prove(side, values.on_term(side))? {
            Some(proof) => Ok(proof),
            None => Ok(context.reflexivity(side)?),
        }
    }

    /// One use of a fact at each position where the sides differ.
    pub fn directly(
        &self,
        goal: &Goal,
        facts: &[Fact],
        with_hnf: bool,
        meter: &mut Meter,
    ) -> Searched<Option<Theorem>> {
        let facts: Vec<Fact> = facts
            .iter()
            .filter(|fact| !fact.axiom().is_some_and(Axiom::has_premises))
            .cloned()
            .collect();
        // If a law of choice is cited, an exact match is tried first. The proof then records the
        // law under its own name, and not as `aci`.
        let names_choice = facts
            .iter()
            .any(|fact| fact.axiom().is_some_and(Axiom::is_choice));
        let exactness: &[bool] = if self.options.exact {
            &[true]
        } else if names_choice {
            &[true, false]
        } else {
            &[false]
        };
        for &exact in exactness {
            let steps = if exact == self.options.exact {
                meter.left()
            } else {
                meter.left() / 2
            };
            let proof = meter.with_portion(steps, |meter| {
                let mut direct = Direct::new(goal.context, &facts, exact, meter);
                direct.hnf = with_hnf.then(|| Hnf::new(goal.context, self.limits));
                direct.prove(goal.left, goal.right)
            });
            match proof {
                Ok(None) | Err(Stop::Limit(Limit::Steps(_))) => {}
                proof => return proof,
            }
        }
        Ok(None)
    }

    /// Both tries of `by` with these facts.
    pub fn cited(
        &self,
        goal: &Goal,
        facts: &[Fact],
        with_hnf: bool,
        meter: &mut Meter,
    ) -> Result<Theorem, Failure> {
        match self.at_once(goal, facts, with_hnf, meter)? {
            Some(proof) => Ok(proof),
            None => self.searched(goal, facts, with_hnf, meter),
        }
    }

    /// The first try of `by`. In a stepwise exercise it is the only one.
    pub fn at_once(
        &self,
        goal: &Goal,
        facts: &[Fact],
        with_hnf: bool,
        meter: &Meter,
    ) -> Result<Option<Theorem>, Failure> {
        // A match is what a stepwise exercise and `hnf` mean. Anywhere else it is a shortcut.
        if self.options.engine == Engine::Egg && !self.options.stepwise && !with_hnf {
            return Ok(None);
        }
        let steps = if self.options.stepwise {
            meter.left()
        } else {
            meter.left() / DIRECT_SHARE
        };
        let mut share = self.meter_for_walk(goal, steps);
        let proof = self.directly(goal, facts, with_hnf, &mut share)?;
        if proof.is_none() && self.options.stepwise {
            share.check().map_err(Failure::Limit)?;
            return Err(Failure::NotFound);
        }
        Ok(proof)
    }

    /// The second try of `by`, in an e-graph.
    pub fn searched(
        &self,
        goal: &Goal,
        facts: &[Fact],
        with_hnf: bool,
        meter: &mut Meter,
    ) -> Result<Theorem, Failure> {
        // `bisim` is no rewrite rule. If it fails by itself, it gives laws to the other facts.
        let is_bisim = |fact: &Fact| fact.axiom() == Some(Axiom::Bisim);
        let mut facts = facts.to_vec();
        if facts.iter().any(is_bisim) {
            facts.retain(|fact| !is_bisim(fact));
            match self.bisimulation(goal) {
                Err(Failure::Stalled | Failure::Limit(_)) if !facts.is_empty() => {
                    facts.extend(self.static_laws(goal).into_iter().map(Fact::Theorem));
                }
                outcome => return outcome,
            }
        }
        let mut request = Request {
            exact: self.options.exact,
            cited: true,
            ..self.request(goal, facts)
        };
        let mut spare = meter.clone();
        let proof = saturate::prove(&request, goal.left, goal.right, meter);
        let is_unproved = matches!(proof, Ok(None) | Err(Stop::Limit(Limit::Steps(_))));
        if is_unproved && with_hnf && !request.facts.is_empty() {
            request.given = self.unfoldings(goal);
            if let Ok(Some(proof)) = saturate::prove(&request, goal.left, goal.right, &mut spare) {
                return Ok(proof);
            }
        }
        let proof = proof?.ok_or(Failure::NotFound)?;
        // The rules with premises rearrange sums even when matching is exact.
        if self.options.exact && rearranges(&proof, &request.facts) {
            return Err(Failure::NotFound);
        }
        Ok(proof)
    }

    /// The head normal forms of the operators that are nearest to the top of the goal, and of those
    /// after them.
    fn unfoldings(&self, goal: &Goal) -> Vec<Theorem> {
        let mut hnf = Hnf::new(goal.context, self.limits);
        let mut met = Pool::default();
        let mut found = Vec::new();
        for side in [goal.left, goal.right] {
            met.intern(side);
        }
        let mut done = 0;
        while found.len() < UNFOLDINGS
            && let Some(&term) = met.items().get(done)
        {
            done += 1;
            match term.node() {
                node @ (Node::Nil | Node::Var(_) | Node::Prefix(..) | Node::Sum(..)) => {
                    for part in node.children() {
                        met.intern(part);
                    }
                }
                Node::Bound { .. }
                | Node::Par(..)
                | Node::Hide(..)
                | Node::Rename(..)
                | Node::Theta(..)
                | Node::Psi(..)
                | Node::Guard(..)
                | Node::Instance(_)
                | Node::Rec(..) => {
                    let Ok(unfolding) = hnf.titled(term) else {
                        break;
                    };
                    met.intern(unfolding.right());
                    found.push(unfolding);
                }
            }
        }
        found
    }
}
