//! Refinement that remembers why it split each block, so that formulas can be read off.
//!
//! Unlike the fast refinement it splits in two, by one label and one block, and goes breadth first:
//! the earliest reason for a difference gives the shallowest formula.

use crate::semantics::relation::refine::Elision;
use crate::semantics::system::lts::{Edge, Lts, TAU};
use crate::support::limits::{Limit, Meter};
use std::collections::VecDeque;

/// Blocks up to this size are always used as splitters. Of a larger one only the smaller half is,
/// until nothing else is left, which keeps long chains linear.
const SMALL: usize = 256;

/// Why a block was split.
#[derive(Clone, Copy)]
pub enum Cause {
    /// The start, where the roots of a rooted relation are set apart.
    Start,
    /// Some states can reach a stable one.
    Stability,
    /// Some states can do `label` into the block `into`, as that was at time `then`.
    Step { label: u32, into: u32, then: u32 },
}

/// How a block came to be. A block's number is also the time at which it was made.
#[derive(Clone, Copy)]
pub struct Birth {
    pub parent: u32,
    pub cause: Cause,
    /// Whether the new block has the states that can do what `cause` says, or else the others.
    pub is_able: bool,
}

/// A partition of the nodes of a graph, with the history of its blocks.
pub struct Splits {
    elision: Elision,
    /// The edges into each node, with their sources as targets.
    reversed: Lts,
    block: Vec<u32>,
    members: Vec<Vec<u32>>,
    /// Each node's place among the members of its block.
    place: Vec<u32>,
    /// The nodes that the current split has found to be able. Between splits there are none.
    marked: Vec<bool>,
    pub births: Vec<Birth>,
    /// The blocks that are still to be used as splitters.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
}

impl Splits {
    /// Refines until the two roots are apart, if they ever are.
    pub fn separating(
        graph: &Lts,
        roots: [u32; 2],
        rooted: bool,
        elision: Elision,
        meter: &mut Meter,
    ) -> Result<Option<Splits>, Limit> {
        let backwards = graph.all_states().flat_map(|node| {
            graph
                .edges(node)
                .iter()
                .map(move |edge| Edge::new(edge.label, node))
        });
        let targets = graph.all_edges().iter().map(|edge| edge.target).collect();
        let mut splits = Splits {
            elision,
            reversed: Lts::from_edges(graph.states(), targets, backwards.collect()),
            block: vec![0; graph.states()],
            members: vec![graph.all_states().collect()],
            place: graph.all_states().collect(),
            marked: vec![false; graph.states()],
            births: vec![Birth {
                parent: 0,
                cause: Cause::Start,
                is_able: false,
            }],
            queue: VecDeque::from([0]),
            queued: vec![true],
        };
        if rooted {
            splits.move_out(0, roots.to_vec(), Cause::Start, true);
        }
        if elision.tau {
            let stable = graph
                .all_states()
                .filter(|&node| graph.is_stable(node) && splits.block[node as usize] == 0);
            splits.split(stable.collect(), TAU, Cause::Stability, meter)?;
        }
        let mut blocks_at_last_sweep = 0;
        while splits.block[roots[0] as usize] == splits.block[roots[1] as usize] {
            if splits.queue.is_empty() {
                // Large blocks were passed over, so all are tried until that splits nothing.
                let blocks = splits.births.len();
                if blocks == blocks_at_last_sweep {
                    return Ok(None);
                }
                blocks_at_last_sweep = blocks;
                for block in 0..blocks as u32 {
                    splits.enqueue(block);
                }
            }
            if let Some(splitter) = splits.queue.pop_front() {
                splits.split_by(splitter, meter)?;
            }
        }
        Ok(Some(splits))
    }

    /// The block that a node was in at a time.
    pub fn block_at(&self, node: u32, time: u32) -> u32 {
        let mut block = self.block[node as usize];
        while block > time {
            block = self.births[block as usize].parent;
        }
        block
    }

    /// The time at which two nodes were separated. They must have been.
    pub fn parting(&self, a: u32, b: u32) -> u32 {
        let mut a = self.block[a as usize];
        let mut b = self.block[b as usize];
        let mut time = 0;
        while a != b {
            time = a.max(b);
            a = a.min(b);
            b = self.births[time as usize].parent;
        }
        time
    }

    fn enqueue(&mut self, block: u32) {
        if !self.queued[block as usize] {
            self.queued[block as usize] = true;
            self.queue.push_back(block);
        }
    }

    /// For each label, splits the blocks by whether their nodes can do it into the block `into`.
    fn split_by(&mut self, into: u32, meter: &mut Meter) -> Result<(), Limit> {
        self.queued[into as usize] = false;
        let then = self.births.len() as u32 - 1;
        let entering = self.members[into as usize]
            .iter()
            .flat_map(|&node| self.reversed.edges(node));
        let inert = |edge: &&Edge| {
            self.elision.covers(edge.label) && self.block[edge.target as usize] == into
        };
        let mut entering: Vec<Edge> = entering.filter(|edge| !inert(edge)).copied().collect();
        meter.spend(4 * (entering.len() + self.members[into as usize].len()))?;
        // Visible actions come first, as they make the plainest reasons.
        entering.sort_unstable_by_key(|edge| (!edge.is_visible(), *edge));
        entering.dedup();
        for group in entering.chunk_by(|a, b| a.label == b.label) {
            let label = group[0].label;
            let sources = group.iter().map(|edge| edge.target).collect();
            self.split(sources, label, Cause::Step { label, into, then }, meter)?;
        }
        Ok(())
    }

    /// Splits each block into the nodes that reach one of `able` by inert steps, and the rest.
    fn split(
        &mut self,
        mut able: Vec<u32>,
        label: u32,
        cause: Cause,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        for &node in able.iter() {
            self.marked[node as usize] = true;
        }
        if self.elision.tau {
            self.add_inert_sources(&mut able, label, meter)?;
        }
        meter.spend(4 * able.len())?;
        able.sort_unstable_by_key(|&node| self.block[node as usize]);
        let groups: Vec<&[u32]> = able
            .chunk_by(|&a, &b| self.block[a as usize] == self.block[b as usize])
            .collect();
        for group in groups {
            let block = self.block[group[0] as usize];
            let members = &self.members[block as usize];
            // The smaller side moves, so that a node changes its block at most log n times.
            if 2 * group.len() <= members.len() {
                self.move_out(block, group.to_vec(), cause, true);
            } else if group.len() < members.len() {
                let unable = members
                    .iter()
                    .copied()
                    .filter(|&node| !self.marked[node as usize])
                    .collect();
                self.move_out(block, unable, cause, false);
            }
        }
        for &node in able.iter() {
            self.marked[node as usize] = false;
        }
        Ok(())
    }

    /// Adds and marks the nodes that reach one of `able` inside their block, by tau-steps and, if
    /// it can be inert, by `label`.
    fn add_inert_sources(
        &mut self,
        able: &mut Vec<u32>,
        label: u32,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let can_be_inert = self.elision.covers(label);
        let mut done = 0;
        while let Some(&node) = able.get(done) {
            done += 1;
            let by_label = self
                .reversed
                .after(node, label)
                .take_while(|_| can_be_inert);
            for source in self.reversed.after(node, TAU).chain(by_label) {
                meter.spend(1)?;
                let is_inert = self.block[source as usize] == self.block[node as usize];
                if is_inert && !self.marked[source as usize] {
                    self.marked[source as usize] = true;
                    able.push(source);
                }
            }
        }
        Ok(())
    }

    /// Makes a new block of some nodes of `parent`.
    fn move_out(&mut self, parent: u32, moved: Vec<u32>, cause: Cause, is_able: bool) {
        let new = self.births.len() as u32;
        for (new_place, &node) in (0..).zip(&moved) {
            let rest = &mut self.members[parent as usize];
            let place = self.place[node as usize];
            rest.swap_remove(place as usize);
            if let Some(&filler) = rest.get(place as usize) {
                self.place[filler as usize] = place;
            }
            self.block[node as usize] = new;
            self.place[node as usize] = new_place;
        }
        self.members.push(moved);
        self.births.push(Birth {
            parent,
            cause,
            is_able,
        });
        self.queued.push(false);
        self.enqueue(new);
        if self.members[parent as usize].len() <= SMALL {
            self.enqueue(parent);
        }
    }
}
