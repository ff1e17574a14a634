//! Labelled transition systems, in two flat arrays.

use crate::support::cores;
use crate::term::{Action, Name, Node, Set, Spec, Term, sorted};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

pub const TAU: u32 = Action::TAU.label();
pub const TIMEOUT: u32 = Action::TIMEOUT.label();
/// Labels from here on are no actions: `ENVIRONMENT + i` is a time-out in the i-th environment.
pub const ENVIRONMENT: u32 = 1 << 31;
/// A visible action that no process has.
pub const FRESH: u32 = ENVIRONMENT - 2;

/// A transition without its source. The label is an [`Action::label`], [`FRESH`], or a time-out in
/// an [`ENVIRONMENT`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub label: u32,
    pub target: u32,
}

impl Edge {
    pub fn new(label: u32, target: u32) -> Edge {
        Edge { label, target }
    }

    pub fn action(self) -> Action {
        Action::from_label(self.label)
    }

    pub fn is_visible(self) -> bool {
        self.label > TIMEOUT
    }
}

/// The steps that [`Lts::reach`] follows.
#[derive(Clone, Copy)]
pub enum Along {
    Tau,
    TauAndTimeouts,
}

impl Along {
    fn follows(self, label: u32) -> bool {
        match self {
            Along::Tau => label == TAU,
            Along::TauAndTimeouts => label == TAU || label == TIMEOUT,
        }
    }
}

/// States are numbers. Each one's edges are sorted, so tau-steps come first and time-outs second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lts {
    /// The edges of state `s` are `edges[starts[s]..starts[s + 1]]`.
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

/// A transition system, and the states in it that were asked about.
#[derive(Clone, Debug)]
pub struct System {
    pub lts: Lts,
    pub roots: Vec<u32>,
}

impl Default for Lts {
    fn default() -> Lts {
        Lts {
            starts: vec![0],
            edges: Vec::new(),
        }
    }
}

impl Lts {
    /// Builds a system from edges in any order. `sources[i]` is the source of `edges[i]`.
    pub fn from_edges(states: usize, sources: Vec<u32>, mut edges: Vec<Edge>) -> Lts {
        let mut starts = vec![0u32; states + 1];
        for &source in sources.iter() {
            starts[source as usize + 1] += 1;
        }
        for state in 0..states {
            starts[state + 1] += starts[state];
        }
        if !sources.is_sorted() {
            let mut next = starts.clone();
            let mut placed = vec![Edge::default(); edges.len()];
            for (&source, &edge) in sources.iter().zip(&edges) {
                placed[next[source as usize] as usize] = edge;
                next[source as usize] += 1;
            }
            edges = placed;
        }
        let mut kept = 0;
        for state in 0..states {
            let own = starts[state] as usize..starts[state + 1] as usize;
            starts[state] = kept as u32;
            kept = sort_and_compact(&mut edges, own, kept);
        }
        starts[states] = kept as u32;
        edges.truncate(kept);
        Lts { starts, edges }
    }

    /// Builds a system on all cores. `push` must add just the state that it is given.
    pub fn in_pieces(states: usize, push: impl Fn(u32, &mut Lts) + Sync) -> Lts {
        let pieces = cores::map(cores::ranges(states, 1 << 14), |states| {
            let mut piece = Lts::default();
            for state in states {
                push(state, &mut piece);
            }
            piece
        });
        let mut whole = Lts::default();
        let edge_count = pieces.iter().map(|piece| piece.edges.len()).sum();
        whole.edges.reserve_exact(edge_count);
        for piece in pieces {
            let offset = whole.edges.len() as u32;
            let starts = piece.starts[1..].iter().map(|start| start + offset);
            whole.starts.extend(starts);
            whole.edges.extend(piece.edges);
        }
        whole
    }

    /// Adds a state, and returns it. Its edges may lead to states still to come.
    pub fn push(&mut self, edges: impl IntoIterator<Item = Edge>) -> u32 {
        let start = self.edges.len();
        self.edges.extend(edges);
        let own = start..self.edges.len();
        let end = sort_and_compact(&mut self.edges, own, start);
        self.edges.truncate(end);
        self.starts.push(end as u32);
        self.states() as u32 - 1
    }

    pub fn states(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn all_states(&self) -> std::ops::Range<u32> {
        0..self.states() as u32
    }

    pub fn all_edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline]
    pub fn edges(&self, state: u32) -> &[Edge] {
        &self.edges[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }

    /// The targets of the state's edges with this label.
    pub fn after(&self, state: u32, label: u32) -> impl Iterator<Item = u32> {
        let edges = self.edges(state);
        let first = if label == TAU {
            0
        } else {
            edges.partition_point(|edge| edge.label < label)
        };
        edges[first..]
            .iter()
            .take_while(move |edge| edge.label == label)
            .map(|edge| edge.target)
    }

    pub fn has_timeout(&self, state: u32) -> bool {
        self.after(state, TIMEOUT).next().is_some()
    }

    /// The states in `from`, and then the others that they reach, nearest first.
    pub fn reach(&self, from: &[u32], along: Along) -> Vec<u32> {
        self.breadth_first(from, along, |_, _| {})
    }

    /// The states that [`Lts::reach`] finds from one state, each with a shortest path to it.
    pub fn shortest_paths(&self, from: u32, along: Along) -> Vec<(u32, Vec<Edge>)> {
        let mut paths = vec![Vec::new()];
        let states = self.breadth_first(&[from], along, |source, edge| {
            let path = [&paths[source][..], &[edge]].concat();
            paths.push(path);
        });
        states.into_iter().zip(paths).collect()
    }

    /// Calls `on_new` with each edge that finds a new state, and with the index that the source of
    /// that edge has in the result.
    fn breadth_first(
        &self,
        from: &[u32],
        along: Along,
        mut on_new: impl FnMut(usize, Edge),
    ) -> Vec<u32> {
        let mut seen: FxHashSet<u32> = from.iter().copied().collect();
        let mut found = from.to_vec();
        let mut index = 0;
        while let Some(&state) = found.get(index) {
            let edges = self.edges(state).iter();
            for &edge in edges.take_while(|edge| along.follows(edge.label)) {
                if seen.insert(edge.target) {
                    found.push(edge.target);
                    on_new(index, edge);
                }
            }
            index += 1;
        }
        found
    }

    /// Whether the state has no tau-step.
    #[inline]
    pub fn is_stable(&self, state: u32) -> bool {
        self.edges(state)
            .first()
            .is_none_or(|edge| edge.label != TAU)
    }

    /// Whether the state can do neither tau nor any action of the environment.
    pub fn idles(&self, state: u32, environment: Set) -> bool {
        self.is_stable(state)
            && !self
                .edges(state)
                .iter()
                .any(|edge| environment.lists(edge.action()))
    }

    /// The labels of the visible actions that the state can do.
    pub fn initials(&self, state: u32) -> Vec<u32> {
        let mut labels: Vec<u32> = self
            .edges(state)
            .iter()
            .filter(|e| e.is_visible())
            .map(|e| e.label)
            .collect();
        labels.dedup();
        labels
    }

    pub fn has_label(&self, label: u32) -> bool {
        self.edges.iter().any(|edge| edge.label == label)
    }

    /// The visible actions that occur.
    pub fn alphabet(&self) -> Set {
        Set::of(
            self.labels()
                .into_iter()
                .filter(|&label| label > TIMEOUT)
                .map(Action::from_label),
        )
    }

    /// The labels that occur, in order.
    pub fn labels(&self) -> Vec<u32> {
        let of_piece = |edges: &[Edge]| {
            let mut labels = FxHashSet::default();
            for edge in edges.iter() {
                labels.insert(edge.label);
            }
            labels
        };
        let pieces = cores::map(self.edges.chunks(1 << 18), of_piece);
        sorted(pieces.into_iter().flatten())
    }

    /// The state's edges that some environment lets it take: a tau-step pre-empts every time-out.
    pub fn live_edges(&self, state: u32) -> impl Iterator<Item = Edge> {
        let stable = self.is_stable(state);
        self.edges(state)
            .iter()
            .copied()
            .filter(move |edge| stable || edge.label != TIMEOUT)
    }

    /// The system with only its [`Lts::live_edges`].
    pub fn live(&self) -> Cow<'_, Lts> {
        let is_preempted = |state| !self.is_stable(state) && self.has_timeout(state);
        if !self.all_states().any(is_preempted) {
            return Cow::Borrowed(self);
        }
        let mut live = Lts::default();
        for state in self.all_states() {
            live.push(self.live_edges(state));
        }
        Cow::Owned(live)
    }

    /// Adds a copy of another system, and returns what was added to its state numbers.
    pub fn append(&mut self, other: &Lts) -> u32 {
        let states = self.states() as u32;
        let edges = self.edges.len() as u32;
        self.starts
            .extend(other.starts[1..].iter().map(|start| start + edges));
        self.edges.extend(
            other
                .edges
                .iter()
                .map(|edge| Edge::new(edge.label, edge.target + states)),
        );
        states
    }

    /// The part that `root` reaches, numbered breadth first from 0, and each state's old number.
    pub fn reachable(&self, root: u32) -> (Lts, Vec<u32>) {
        let mut number = vec![u32::MAX; self.states()];
        let mut old = vec![root];
        let mut part = Lts::default();
        number[root as usize] = 0;

        while let Some(&state) = old.get(part.states()) {
            part.push(self.edges(state).iter().map(|edge| {
                let target = &mut number[edge.target as usize];
                if *target == u32::MAX {
                    *target = old.len() as u32;
                    old.push(edge.target);
                }
                Edge::new(edge.label, *target)
            }));
        }
        (part, old)
    }

    /// The specification with an equation `x_s = a.x_n + ...` for each state.
    pub fn to_spec(&self) -> Spec {
        let summand = |edge: &Edge| {
            let variable = Node::Bound {
                up: 0,
                index: edge.target,
            };
            Term::prefix(edge.action(), Term::new(variable))
        };
        let names = self
            .all_states()
            .map(|state| Name::new(&format!("x{state}")))
            .collect();
        let body = |state| Term::sum(self.edges(state).iter().map(summand));
        Spec::new(names, self.all_states().map(body).collect())
    }
}

/// Sorts `edges[own]`, and moves them down to start at `to`, without duplicates. Returns where they
/// end.
fn sort_and_compact(edges: &mut [Edge], own: std::ops::Range<usize>, mut to: usize) -> usize {
    edges[own.clone()].sort_unstable();
    let first = to;
    for from in own {
        if to == first || edges[to - 1] != edges[from] {
            edges[to] = edges[from];
            to += 1;
        }
    }
    to
}
