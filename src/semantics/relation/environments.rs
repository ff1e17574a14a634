//! Comparing time-outs in all environments at once.
//!
//! A system with 200 actions has 2^200 environments. Here an environment is known only in part, and
//! the actions not yet decided are kept on offer. If two sets of time-outs match like that, they
//! match however the rest is decided. If not, one action on which they disagree is decided both
//! ways.

use super::refine::{Elision, refine};
use crate::semantics::system::lts::{Along, Edge, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Pool, Set};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

/// For the labels decided so far, whether the environment allows them.
pub type Known = FxHashMap<u32, bool>;

/// How two sets of time-outs compare, in an environment that is known only in part.
pub enum Finding {
    Same,
    /// The answer may depend on whether the environment allows this action.
    Split(Action),
    Differ,
}

/// Two sets of time-outs, to be compared.
pub struct Timeouts<'a> {
    pub lts: &'a Lts,
    /// The states taken to be equivalent have the same block.
    pub block: &'a [u32],
    pub theory: Theory,
    /// The states that each side's time-outs lead to.
    pub targets: [Vec<u32>; 2],
    /// An idle state of the block that both sides belong to, if time-outs back into it are inert.
    pub home: Option<u32>,
}

/// What can happen after the time-outs, until the environment is triggered. Each step that triggers
/// it leads to node 0, and has a label that stands for its action and the block of its target.
struct Local {
    graph: Lts,
    /// The state of each node.
    states: Vec<u32>,
    /// The node of each state.
    nodes: FxHashMap<u32, u32>,
    /// Nodes that behave alike, whatever the undecided actions turn out to be, have the same class.
    class: Vec<u32>,
}

impl Timeouts<'_> {
    /// An environment that agrees with `known` and in which the two sides differ, if there is one.
    pub fn counterexample(
        &self,
        known: &mut Known,
        meter: &mut Meter,
    ) -> Result<Option<Set>, Limit> {
        match self.step(known, meter)? {
            Finding::Same => Ok(None),
            Finding::Differ => {
                let allowed = known
                    .iter()
                    .filter(|&(_, &is_allowed)| is_allowed)
                    .map(|(&label, _)| Action::from_label(label));
                Ok(Some(Set::of(allowed)))
            }
            Finding::Split(action) => {
                for allowed in [false, true] {
                    known.insert(action.label(), allowed);
                    let found = deep(|| self.counterexample(known, meter))?;
                    known.remove(&action.label());
                    if found.is_some() {
                        return Ok(found);
                    }
                }
                Ok(None)
            }
        }
    }

    /// Compares the two sides as far as `known` decides.
    pub fn step(&self, known: &Known, meter: &mut Meter) -> Result<Finding, Limit> {
        let local = self.local(known, meter)?;
        let exits = [0, 1].map(|side| self.exits(&local, side));
        // Whether a time-out is inert must be settled first, since an inert one brings others with
        // it.
        if let Some(label) = self.split_for_inertness(&local, &exits, known, meter)? {
            return Ok(Finding::Split(Action::from_label(label)));
        }
        let [left, right] = &exits;
        for (ours, theirs) in [(left, right), (right, left)] {
            let their_classes = local.classes(theirs);
            let is_unmatched = |&&node: &&u32| !their_classes.contains(&local.class_of(node));
            if let Some(&exit) = ours.iter().find(is_unmatched) {
                return Ok(match self.split_for_mismatch(&local, exit, theirs, known) {
                    Some(label) => Finding::Split(Action::from_label(label)),
                    None => Finding::Differ,
                });
            }
        }
        Ok(Finding::Same)
    }

    /// An undecided label on which it may depend whether one of the time-outs is inert.
    fn split_for_inertness(
        &self,
        local: &Local,
        exits: &[Vec<u32>; 2],
        known: &Known,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Limit> {
        let is_home = |node: u32| self.is_home(local.state_of(node));
        let leads_home = |edge: &Edge| edge.label == TAU && is_home(edge.target);
        if !local.graph.all_edges().iter().any(leads_home) {
            return Ok(None);
        }
        let offers_allowed_action = |&node: &u32| {
            let initials = self.lts.initials(local.state_of(node));
            initials.iter().any(|label| known.get(label) == Some(&true))
        };
        for &exit in exits.iter().flatten() {
            let reached = local.graph.reach(&[exit], Along::Tau);
            meter.spend(reached.len())?;
            let may_be_inert = reached.iter().any(|&node| is_home(node))
                && !reached.iter().any(offers_allowed_action);
            if !may_be_inert {
                continue;
            }
            for &node in &reached {
                if let Some(label) = self.undecided(local, node, known).next() {
                    return Ok(Some(label));
                }
            }
        }
        Ok(None)
    }

    /// The label to decide next, when `exit` matches none of the other side's exits. There is none
    /// if everything that they offer has been decided.
    ///
    /// Labels of a node whose class the other side does not reach come first. Next in weight is
    /// that only the side of `exit` offers the label, and then that the node is deep.
    fn split_for_mismatch(
        &self,
        local: &Local,
        exit: u32,
        their_exits: &[u32],
        known: &Known,
    ) -> Option<u32> {
        let ours = local.graph.reach(&[exit], Along::Tau);
        let theirs = local.graph.reach(their_exits, Along::Tau);
        let their_labels: FxHashSet<u32> = theirs
            .iter()
            .flat_map(|&node| self.undecided(local, node, known))
            .collect();
        let mut best = None;
        for (nodes, others) in [(&ours, &theirs), (&theirs, &ours)] {
            let other_classes = local.classes(others);
            for &node in nodes.iter().rev() {
                let is_matched = other_classes.contains(&local.class_of(node));
                for label in self.undecided(local, node, known) {
                    let rank = (is_matched, their_labels.contains(&label));
                    if best.is_none_or(|(best_rank, _)| rank < best_rank) {
                        best = Some((rank, label));
                    }
                }
            }
        }
        best.map(|(_, label)| label)
    }

    /// The visible labels that a node offers and that `known` does not decide.
    fn undecided(&self, local: &Local, node: u32, known: &Known) -> impl Iterator<Item = u32> {
        let initials = self.lts.initials(local.state_of(node));
        initials
            .into_iter()
            .filter(|label| !known.contains_key(label))
    }

    /// Whether the state is stable, and in the block of `home`.
    fn is_home(&self, state: u32) -> bool {
        self.home
            .is_some_and(|home| self.block[home as usize] == self.block[state as usize])
            && self.lts.is_stable(state)
    }

    /// Builds the graph of what follows the time-outs, and refines it.
    fn local(&self, known: &Known, meter: &mut Meter) -> Result<Local, Limit> {
        let mut states = vec![u32::MAX];
        let mut nodes = FxHashMap::default();
        let mut node = |state: u32, states: &mut Vec<u32>| {
            *nodes.entry(state).or_insert_with(|| {
                states.push(state);
                states.len() as u32 - 1
            })
        };
        for &state in self.home.iter().chain(self.targets.iter().flatten()) {
            node(state, &mut states);
        }
        let mut graph = Lts::default();
        let mut labels = Pool::default();
        let mut exit = |label: u32, state: u32| {
            let number = labels.intern((label, self.block[state as usize]));
            Edge::new(TIMEOUT + 1 + number, 0)
        };
        graph.push([]);
        while let Some(&state) = states.get(graph.states()) {
            let mut edges = Vec::new();
            let mut may_idle = self.lts.is_stable(state);
            for edge in self.lts.edges(state) {
                match (edge.label, known.get(&edge.label)) {
                    (TAU, _) => edges.push(Edge::new(TAU, node(edge.target, &mut states))),
                    // `exits` may look through this time-out, so its target needs a node.
                    (TIMEOUT, _) if self.is_home(state) => {
                        node(edge.target, &mut states);
                    }
                    (TIMEOUT, _) | (_, Some(false)) => {}
                    (label, allowed) => {
                        may_idle &= allowed.is_none();
                        edges.push(exit(label, edge.target));
                    }
                }
            }
            // An idle state lets the environment change, so all of its behaviour counts.
            if may_idle {
                edges.push(exit(TIMEOUT, state));
            }
            meter.spend(20 * (self.lts.edges(state).len() + 4))?;
            graph.push(edges);
        }
        let elision = Elision {
            tau: self.theory.elides_tau(),
            timeouts: false,
        };
        let class = refine(&graph, elision, meter)?.block;
        Ok(Local {
            graph,
            states,
            nodes,
            class,
        })
    }

    /// The nodes that a side's time-outs lead to, looking through those that are inert for certain.
    fn exits(&self, local: &Local, side: usize) -> Vec<u32> {
        let inert = self.home.map(|home| local.class_of(local.nodes[&home]));
        let mut todo: Vec<u32> = self.targets[side]
            .iter()
            .map(|state| local.nodes[state])
            .collect();
        let mut seen = FxHashSet::default();
        let mut exits = Vec::new();
        while let Some(node) = todo.pop() {
            if !seen.insert(node) {
                continue;
            }
            if Some(local.class_of(node)) == inert {
                todo.extend(local.graph.after(node, TAU));
                let timeouts = self.lts.after(local.state_of(node), TIMEOUT);
                todo.extend(timeouts.filter_map(|state| local.nodes.get(&state)));
            } else {
                exits.push(node);
            }
        }
        exits
    }
}

impl Local {
    fn state_of(&self, node: u32) -> u32 {
        self.states[node as usize]
    }

    fn class_of(&self, node: u32) -> u32 {
        self.class[node as usize]
    }

    fn classes(&self, nodes: &[u32]) -> FxHashSet<u32> {
        nodes.iter().map(|&node| self.class_of(node)).collect()
    }
}
