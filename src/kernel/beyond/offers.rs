//! Whether some states all reach the same offers by inert steps. Each test of a colouring asks
//! this, with its own idea of what is inert and what is an offer.

use super::views::{Coloured, Edge};
use crate::support::limits::{Limit, Meter};
use crate::support::scc::Tarjan;
use crate::term::{Action, Pool, sorted};

/// What a step counts as in one test.
pub enum Role {
    Inert,
    /// Its label is on offer, with this colour or view.
    Offer(u32),
    Ignored,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offer {
    Stability,
    /// A label, with a colour or a view.
    Move(Action, u32),
}

impl Offer {
    fn value(self) -> Option<u32> {
        match self {
            Offer::Stability => None,
            Offer::Move(_, value) => Some(value),
        }
    }
}

/// An offer of one state that another does not reach.
pub struct Lack {
    pub pair: [u32; 2],
    /// The step that makes the offer. There is none if the offer is to be stable.
    pub step: Option<Edge>,
    /// The colour or view of that step.
    pub value: Option<u32>,
    /// The colours or views that the other state does reach.
    pub had: Vec<u32>,
}

/// The states that some members reach by inert steps, as nodes that are numbered from 0.
#[derive(Default)]
struct InertGraph {
    states: Pool<u32>,
    successors: Vec<Vec<u32>>,
    /// The offers of each node, with the steps that make them.
    offers: Vec<Vec<(Offer, Option<Edge>)>>,
}

/// Checks that all members reach the same offers by inert steps. They do if each strongly connected
/// component that no inert step leaves has every offer that there is.
pub fn lacking(
    system: &Coloured,
    members: &[u32],
    counts_stability: bool,
    role: impl FnMut(Edge, &mut Meter) -> Result<Role, Limit>,
    meter: &mut Meter,
) -> Result<Option<Lack>, Limit> {
    let graph = InertGraph::explore(system, members, counts_stability, role, meter)?;
    let nodes = graph.successors.len();
    let all_offers = graph.offers_of(0..nodes as u32).len();
    let mut lack = None;
    let successors = |node: u32| graph.successors[node as usize].iter().copied();
    Tarjan::default().run(nodes, successors, |component| {
        let component = sorted(component.iter().copied());
        let mut onward = component.iter().flat_map(|&node| successors(node));
        let is_bottom = onward.all(|next| component.binary_search(&next).is_ok());
        if is_bottom && lack.is_none() {
            let had = graph.offers_of(component.iter().copied());
            if had.len() < all_offers {
                lack = graph.lack_of(component[0], &had);
            }
        }
    });
    Ok(lack)
}

impl InertGraph {
    fn explore(
        system: &Coloured,
        members: &[u32],
        counts_stability: bool,
        mut role: impl FnMut(Edge, &mut Meter) -> Result<Role, Limit>,
        meter: &mut Meter,
    ) -> Result<InertGraph, Limit> {
        let mut graph = InertGraph::default();
        for &member in members {
            graph.states.intern(member);
        }
        while let Some(&state) = graph.states.items().get(graph.successors.len()) {
            let mut successors = Vec::new();
            let mut offers = Vec::new();
            let is_stable = system.is_stable(state);
            if counts_stability && is_stable {
                offers.push((Offer::Stability, None));
            }
            // A tau-step pre-empts every time-out, where there are environments.
            let may_time_out = is_stable || !system.theory.has_environments();
            for step @ (action, next) in system.steps(state) {
                if action == Action::TIMEOUT && !may_time_out {
                    continue;
                }
                meter.spend(1)?;
                match role(step, meter)? {
                    Role::Inert => successors.push(graph.states.intern(next)),
                    Role::Offer(value) => offers.push((Offer::Move(action, value), Some(step))),
                    Role::Ignored => {}
                }
            }
            graph.successors.push(successors);
            graph.offers.push(offers);
        }
        Ok(graph)
    }

    /// Sorted, and each once.
    fn offers_of(&self, nodes: impl Iterator<Item = u32>) -> Vec<Offer> {
        let offers = nodes.flat_map(|node| &self.offers[node as usize]);
        sorted(offers.map(|&(offer, _)| offer))
    }

    /// The first offer that is not among those which `node` has reached.
    fn lack_of(&self, node: u32, had: &[Offer]) -> Option<Lack> {
        let mut missing = Vec::new();
        for (owner, offers) in (0..).zip(&self.offers) {
            for &(offer, step) in offers {
                if had.binary_search(&offer).is_err() {
                    missing.push((owner, offer, step));
                }
            }
        }
        // A step explains a failure better than stability does.
        let (owner, offer, step) = missing
            .into_iter()
            .min_by_key(|&(_, offer, _)| offer == Offer::Stability)?;
        Some(Lack {
            pair: [*self.states.get(owner), *self.states.get(node)],
            step,
            value: offer.value(),
            had: had.iter().filter_map(|offer| offer.value()).collect(),
        })
    }
}
