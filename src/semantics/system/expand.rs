//! A system with its time-outs spelt out for some environments.
//!
//! The nodes are the states, and `theta{X}(s)` for those s that do not idle in X. Where s idles in
//! X, each time-out to n becomes an edge labelled with X to `theta{X}(n)`.

use super::lts::{ENVIRONMENT, Edge, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Meter};
use crate::term::Set;
use rustc_hash::FxHashMap;

/// The visible actions that an environment allows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Environment {
    Exact(Set),
    /// After the time-out of a run: any environment that blocks these actions. The run goes on in
    /// the largest one, and may end in each.
    Arbitrary {
        blocked: Set,
    },
    /// Some environment of which only these actions have been decided.
    Partial {
        allowed: Set,
        blocked: Set,
    },
}

/// A state, and the environment that it is in unless that is triggered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Situation {
    pub state: u32,
    pub environment: Option<Environment>,
}

impl Situation {
    /// The state in the environment that allows just these actions, or else in a triggered one.
    pub fn new(state: u32, allowed: Option<Set>) -> Situation {
        Situation {
            state,
            environment: allowed.map(Environment::Exact),
        }
    }

    pub fn triggered(state: u32) -> Situation {
        Situation::new(state, None)
    }

    pub fn within(state: u32, allowed: Set) -> Situation {
        Situation::new(state, Some(allowed))
    }

    /// Another state in the same environment.
    pub fn moved_to(self, state: u32) -> Situation {
        Situation { state, ..self }
    }
}

/// Numbers the nodes `theta{X}(s)`, which come after the states of a system.
pub struct Plunged<'a> {
    lts: &'a Lts,
    nodes: Vec<(u32, Set)>,
    numbers: FxHashMap<(u32, Set), u32>,
}

impl<'a> Plunged<'a> {
    pub fn new(lts: &'a Lts) -> Self {
        Plunged {
            lts,
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// The node for `theta{environment}(state)`.
    pub fn node(&mut self, state: u32, environment: Set) -> u32 {
        if self.lts.idles(state, environment) {
            return state;
        }
        *self.numbers.entry((state, environment)).or_insert_with(|| {
            self.nodes.push((state, environment));
            (self.lts.states() + self.nodes.len() - 1) as u32
        })
    }

    /// The state and the environment that a node stands for.
    pub fn situation(&self, node: u32) -> Situation {
        let Some(index) = (node as usize).checked_sub(self.lts.states()) else {
            return Situation::triggered(node);
        };
        let (state, environment) = self.nodes[index];
        Situation::within(state, environment)
    }

    /// Adds the nodes to a graph that has just the states so far.
    pub fn complete(&mut self, graph: &mut Lts) {
        let lts = self.lts;
        while let Some(&(state, environment)) = self.nodes.get(graph.states() - lts.states()) {
            let in_environment = |&edge: &Edge| match edge.label {
                TAU => Some(Edge::new(TAU, self.node(edge.target, environment))),
                _ if environment.lists(edge.action()) => Some(edge),
                _ => None,
            };
            graph.push(lts.edges(state).iter().filter_map(in_environment));
        }
    }

    /// The graph with time-outs labelled by environments. For each state, `chosen` gives the
    /// indices of the `environments` in which it is to time out.
    pub fn expand(
        &mut self,
        environments: &[Set],
        chosen: impl Fn(u32) -> Vec<u32>,
        meter: &mut Meter,
    ) -> Result<Lts, Limit> {
        let lts = self.lts;
        let mut graph = Lts::default();
        let mut edges = Vec::new();
        for state in lts.all_states() {
            edges.extend(lts.edges(state).iter().filter(|edge| edge.label != TIMEOUT));
            if lts.has_timeout(state) {
                for index in chosen(state) {
                    let environment = environments[index as usize];
                    if !lts.idles(state, environment) {
                        continue;
                    }
                    for next in lts.after(state, TIMEOUT) {
                        edges.push(Edge::new(ENVIRONMENT + index, self.node(next, environment)));
                    }
                }
            }
            meter.spend(8 * (edges.len() + 1))?;
            graph.push(edges.drain(..));
        }
        self.complete(&mut graph);
        Ok(graph)
    }
}
