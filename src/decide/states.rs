//! A transition system in which each state comes with the proof of its transitions.

use crate::derive::{Hnf, Searched, Stop};
use crate::kernel::{Context, Theorem, is_guard};
use crate::semantics::{Edge, Lts};
use crate::support::limits::{Limit, Limits, Metered};
use crate::support::scc;
use crate::term::{Action, Pool, Term};

pub struct States {
    pub lts: Lts,
    /// The state of each term that the search started from.
    pub roots: Vec<u32>,
    /// For each state, `state = a.x + b.y + ...`.
    pub heads: Vec<Theorem>,
    terms: Pool<Term>,
}

/// States, each with the action that leads to the next, and from the last to the first.
pub struct Cycle(pub Vec<(Term, Action)>);

impl States {
    pub fn explore(hnf: &mut Hnf, roots: &[Term], limits: &Limits) -> Searched<States> {
        States::from_heads(roots, limits, |state| hnf.titled(state))
    }

    /// `head` proves a state equal to the sum of its steps.
    pub fn from_heads(
        roots: &[Term],
        limits: &Limits,
        mut head: impl FnMut(Term) -> Searched<Theorem>,
    ) -> Searched<States> {
        let mut terms = Pool::default();
        let roots = roots.iter().map(|&root| terms.intern(root)).collect();
        let mut lts = Lts::default();
        let mut heads = Vec::new();
        while let Some(&state) = terms.items().get(heads.len()) {
            if terms.items().len() > limits.states {
                return Err(Limit::States(limits.states).into());
            }
            let head = head(state)?;
            let steps = head
                .right()
                .summands()
                .into_iter()
                .filter_map(Term::as_prefix);
            lts.push(steps.map(|(action, next)| Edge::new(action.label(), terms.intern(next))));
            heads.push(head);
        }
        Ok(States {
            lts,
            roots,
            heads,
            terms,
        })
    }

    /// Explores, unless that takes more than this many transitions, or too many states.
    pub fn attempt(
        hnf: &mut Hnf,
        roots: &[Term],
        transitions: usize,
        limits: &Limits,
    ) -> Searched<Option<States>> {
        let explored = hnf.with_portion(transitions, |hnf| States::explore(hnf, roots, limits));
        match explored {
            Err(Stop::Limit(Limit::Transitions(_) | Limit::States(_))) => {
                // It is an error only if the whole meter is spent, and not just this portion.
                hnf.meter.check()?;
                Ok(None)
            }
            explored => explored.map(Some),
        }
    }

    /// A state's transitions in the order of its head normal form.
    pub fn steps(&self, state: u32) -> impl Iterator<Item = (Action, u32)> {
        let prefixes = self.heads[state as usize]
            .right()
            .summands()
            .into_iter()
            .filter_map(Term::as_prefix);
        prefixes.filter_map(|(action, next)| Some((action, self.terms.find(&next)?)))
    }

    /// A cycle of steps that do not count as guards, and so keep RSP from applying.
    pub fn unguarded_cycle(&self, context: Context) -> Option<Cycle> {
        let is_tau_guard = is_guard(context, Action::TAU);
        let is_timeout_guard = is_guard(context, Action::TIMEOUT);
        let is_unguarded = move |edge: &&Edge| match edge.action() {
            Action::TAU => !is_tau_guard,
            Action::TIMEOUT => !is_timeout_guard,
            _ => false,
        };
        let edges = |state| self.lts.edges(state).iter().filter(is_unguarded);
        let cycle = scc::cycle(self.lts.states(), |state| {
            edges(state).map(|edge| edge.target)
        })?;
        let mut steps = Vec::new();
        for (place, &state) in cycle.iter().enumerate() {
            let next = cycle[(place + 1) % cycle.len()];
            let edge = edges(state).find(|edge| edge.target == next)?;
            steps.push((*self.terms.get(state), edge.action()));
        }
        Some(Cycle(steps))
    }
}
