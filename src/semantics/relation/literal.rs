//! The paper's definitions, clause by clause, as greatest fixed points over pairs and triples.
//!
//! This is far too slow for use. The tests hold the fast checker against it.

use crate::semantics::system::lts::{Lts, TAU, TIMEOUT};
use crate::term::Set;
use crate::theory::Theory;

/// `(P, None, Q)` is the pair R(P, Q), and `(P, Some(X), Q)` is the triple R(P, X, Q).
type Related = (u32, Option<Set>, u32);

pub struct Literal<'a> {
    lts: &'a Lts,
    theory: Theory,
    environments: Vec<Set>,
    /// For each pair and triple, at its [`Literal::place`].
    related: Vec<bool>,
    /// What each state reaches by tau-steps.
    silently: Vec<Vec<u32>>,
}

pub fn subsets(set: Set) -> Vec<Set> {
    let actions = &set.get().actions;
    (0..1 << actions.len())
        .map(|bits| {
            Set::of(
                (0..actions.len())
                    .filter(|i| bits >> i & 1 == 1)
                    .map(|i| actions[i]),
            )
        })
        .collect()
}

/// The states that `from` reaches by tau-steps. It does not call [`Lts::reach`], so that a mistake
/// there cannot mislead both checkers.
fn silently(lts: &Lts, from: u32) -> Vec<u32> {
    let mut found = vec![from];
    let mut done = 0;
    while let Some(&state) = found.get(done) {
        for next in lts.after(state, TAU) {
            if !found.contains(&next) {
                found.push(next);
            }
        }
        done += 1;
    }
    found
}

impl<'a> Literal<'a> {
    /// Starts with everything related, and removes what breaks a clause until nothing does.
    pub fn new(lts: &'a Lts, theory: Theory, alphabet: Set) -> Self {
        let environments = if theory.has_environments() {
            subsets(alphabet)
        } else {
            Vec::new()
        };
        let mut all: Vec<Related> = Vec::new();
        for x in environments.iter().copied().map(Some).chain([None]) {
            all.extend(
                lts.all_states()
                    .flat_map(|p| lts.all_states().map(move |q| (p, x, q))),
            );
        }
        let silently = lts.all_states().map(|state| silently(lts, state)).collect();
        let mut literal = Literal {
            lts,
            theory,
            environments,
            related: vec![true; all.len()],
            silently,
        };
        // Each state is related to itself by any of the definitions.
        all.retain(|&(p, _, q)| p != q);
        while let Some(&(p, x, q)) = all
            .iter()
            .find(|&&(p, x, q)| literal.unrooted(p, x, q) && !literal.clauses(p, x, q))
        {
            for place in [literal.place((p, x, q)), literal.place((q, x, p))] {
                literal.related[place] = false;
            }
        }
        literal
    }

    fn place(&self, (p, x, q): Related) -> usize {
        let environment = match x {
            None => 0,
            Some(set) => {
                let index = self.environments.iter().position(|&known| known == set);
                1 + index.expect("an environment must be part of the alphabet")
            }
        };
        (environment * self.lts.states() + p as usize) * self.lts.states() + q as usize
    }

    /// Definitions 1 and 3.
    pub fn unrooted(&self, p: u32, x: Option<Set>, q: u32) -> bool {
        self.related[self.place((p, x, q))]
    }

    /// Definitions 2 and 4.
    pub fn rooted(&self, p: u32, x: Option<Set>, q: u32) -> bool {
        let both = |x| self.first_steps(p, x, q) && self.first_steps(q, x, p);
        let pair = || both(None) && self.environments.iter().all(|&y| both(Some(y)));
        match x {
            None => pair(),
            Some(set) => {
                let one_idles = self.lts.idles(p, set) || self.lts.idles(q, set);
                both(x) && (!one_idles || pair())
            }
        }
    }

    /// Whether Q matches, by one transition, each transition that P can take in the environment.
    fn first_steps(&self, p: u32, x: Option<Set>, q: u32) -> bool {
        self.lts.edges(p).iter().all(|edge| {
            let matched = |after| {
                self.lts
                    .after(q, edge.label)
                    .any(|next| self.unrooted(edge.target, after, next))
            };
            match (edge.label, x) {
                (TAU, _) => matched(x),
                (TIMEOUT, None) => self.theory.has_environments() || matched(None),
                (TIMEOUT, Some(set)) => !self.lts.idles(p, set) || matched(x),
                _ => x.is_some_and(|set| !set.lists(edge.action())) || matched(None),
            }
        })
    }

    /// Whether the pair or triple meets the clauses of its definition, given what is still related.
    fn clauses(&self, p: u32, x: Option<Set>, q: u32) -> bool {
        let lts = self.lts;
        let onward = &self.silently[q as usize];
        let idles = x.is_some_and(|set| lts.idles(p, set));
        // Clause 1.b
        let in_each_environment = || {
            self.environments
                .iter()
                .all(|&y| self.unrooted(p, Some(y), q))
        };
        if x.is_none() && !in_each_environment() {
            return false;
        }
        if !self.theory.elides_tau() {
            return self.first_steps(p, x, q) && (!idles || self.unrooted(p, None, q));
        }
        let steps = lts.edges(p).iter().all(|edge| {
            let branching = |after: Option<Set>| {
                let is_goal = |q2| self.unrooted(edge.target, after, q2);
                onward.iter().any(|&q1| {
                    self.unrooted(p, x, q1)
                        && (lts.after(q1, edge.label).any(is_goal)
                            || (edge.label == TAU && is_goal(q1)))
                })
            };
            match (edge.label, self.theory) {
                // Clauses 1.a and 2.a
                (TAU, _) => branching(x),
                // Clause 2 of Definition 3
                (TIMEOUT, Theory::TBranching) => self.waits(p, None, q, edge.target),
                (TIMEOUT, _) if !idles => true,
                // Clause 2.d, as Appendix B has it and as Definition 1 has it
                (TIMEOUT, Theory::Concrete) => onward
                    .iter()
                    .flat_map(|&q1| lts.after(q1, TIMEOUT))
                    .any(|q2| self.unrooted(edge.target, x, q2)),
                (TIMEOUT, _) => self.waits(p, x, q, edge.target),
                // Clauses 1.a and 2.b
                _ => x.is_some_and(|set| !set.lists(edge.action())) || branching(None),
            }
        });
        // Clauses 2.c and 2.e
        let triggered = !idles || onward.iter().any(|&q0| self.unrooted(p, None, q0));
        let respects_stability = !lts.is_stable(p) || onward.iter().any(|&q0| lts.is_stable(q0));
        steps && triggered && respects_stability
    }

    /// Whether Q matches the time-out from P to `goal` by a path of tau-steps and time-outs. The
    /// paper numbers the states on that path: tau-steps lead from an even one to an odd one, and a
    /// time-out from there to the next even one.
    fn waits(&self, p: u32, x: Option<Set>, q: u32, goal: u32) -> bool {
        let mut even = vec![q];
        let mut done = 0;
        while let Some(&start) = even.get(done) {
            done += 1;
            for &odd in &self.silently[start as usize] {
                let may_time_out = match x {
                    Some(set) => self.lts.idles(odd, set),
                    None => self.unrooted(p, None, odd),
                };
                if !may_time_out {
                    continue;
                }
                let is_goal = |end| self.unrooted(goal, x, end);
                if self.lts.after(odd, TIMEOUT).any(is_goal) || is_goal(odd) {
                    return true;
                }
                for next in self.lts.after(odd, TIMEOUT) {
                    if self.unrooted(p, x, next) && !even.contains(&next) {
                        even.push(next);
                    }
                }
            }
        }
        false
    }
}
