//! Partition refinement for strong, stability respecting branching, and t-branching bisimilarity.
//!
//! Only *dirty* states are looked at again: those with an edge into a block made since their own
//! block was last split, and those that reach one by inert steps. They differ from the rest of
//! their block, and are told apart by signatures. The largest part keeps the block's number, so a
//! state changes its block at most log n times.
//!
//! Signatures are inductive, an idea of Martens and Laveaux: a state names the signature of its
//! inert successor and does not copy it, and takes that successor's signature if it adds nothing.

use super::sketch;
use crate::semantics::system::lts::{ENVIRONMENT, Edge, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Meter};
use crate::support::scc::Tarjan;
use crate::term::Pool;
use crate::theory::Theory;
use rustc_hash::FxBuildHasher;
use std::cell::OnceCell;
use std::collections::VecDeque;
use std::hash::BuildHasher;

/// Which steps are inert when they stay inside a block.
#[derive(Clone, Copy)]
pub struct Elision {
    pub tau: bool,
    pub timeouts: bool,
}

impl Elision {
    pub fn of(theory: Theory) -> Elision {
        Elision {
            tau: theory.elides_tau(),
            timeouts: theory.elides_timeouts(),
        }
    }

    /// Whether a step with this label can be inert.
    #[inline]
    pub fn covers(self, label: u32) -> bool {
        if label == TAU {
            self.tau
        } else {
            self.timeouts && (label == TIMEOUT || label >= ENVIRONMENT)
        }
    }
}

/// A block for each state. Blocks are numbered from 0.
pub struct Partition {
    pub block: Vec<u32>,
    pub blocks: usize,
}

/// The states of a partition, sorted by block.
pub struct Members {
    /// Where each block starts in `states`, and at last where they all end.
    starts: Vec<u32>,
    states: Vec<u32>,
}

impl Members {
    pub fn of(&self, block: u32) -> &[u32] {
        let start = self.starts[block as usize] as usize;
        let end = self.starts[block as usize + 1] as usize;
        &self.states[start..end]
    }
}

impl Partition {
    /// The partition of the first `states` states, with blocks numbered as they first occur.
    pub fn of_first(&self, states: usize) -> Partition {
        let mut numbers = Pool::default();
        let block = self.block[..states]
            .iter()
            .map(|&block| numbers.intern(block))
            .collect();
        Partition {
            block,
            blocks: numbers.items().len(),
        }
    }

    pub fn members(&self) -> Members {
        let mut starts = vec![0u32; self.blocks + 1];
        for &block in self.block.iter() {
            starts[block as usize] += 1;
        }
        for block in 0..self.blocks {
            starts[block + 1] += starts[block];
        }
        let mut states = vec![0; self.block.len()];
        for (state, &block) in self.block.iter().enumerate().rev() {
            starts[block as usize] -= 1;
            states[starts[block as usize] as usize] = state as u32;
        }
        Members { starts, states }
    }
}

/// A system with this many states is sketched first.
const LARGE: usize = 1 << 15;

/// The coarsest partition that is a bisimulation, where `elision` says which steps can be inert.
pub fn refine(lts: &Lts, elision: Elision, meter: &mut Meter) -> Result<Partition, Limit> {
    let start = if lts.states() < LARGE {
        Partition {
            block: vec![0; lts.states()],
            blocks: 1,
        }
    } else {
        sketched(lts, elision, meter)?
    };
    refine_from(start, lts, elision, meter)
}

fn sketched(lts: &Lts, elision: Elision, meter: &mut Meter) -> Result<Partition, Limit> {
    // A sketch cannot look through time-outs, so it ignores those that can be inert.
    let is_observed = |label| label == TAU || !elision.covers(label);
    let (block, blocks) = sketch::blocks(lts, elision.tau, is_observed, meter)?;
    Ok(Partition { block, blocks })
}

/// Refines a partition, which must not separate any equivalent states.
fn refine_from(
    start: Partition,
    lts: &Lts,
    elision: Elision,
    meter: &mut Meter,
) -> Result<Partition, Limit> {
    if start.blocks == lts.states() {
        return Ok(start);
    }
    let Members {
        starts,
        states: order,
    } = start.members();
    let mut places = vec![Place::default(); order.len()];
    for (position, &state) in (0..).zip(&order) {
        places[state as usize] = Place {
            block: start.block[state as usize],
            position,
        };
    }
    let blocks = starts
        .windows(2)
        .map(|range| Block {
            start: range[0],
            dirty: range[0],
            end: range[1],
        })
        .collect();
    let queue = (0..start.blocks as u32).collect();
    // These are as large as the system, so they are freed before the work begins.
    drop((start, starts));
    let mut refiner = Refiner {
        lts,
        elision,
        sources: &OnceCell::new(),
        order,
        places,
        blocks,
        queue,
    };
    let mut scratch = Scratch::default();
    while let Some(block) = refiner.queue.pop_front() {
        refiner.refine_block(block, &mut scratch, meter)?;
    }
    Ok(Partition {
        block: refiner.places.iter().map(|place| place.block).collect(),
        blocks: refiner.blocks.len(),
    })
}

/// Marks a source whose edge can be inert.
const ELIDABLE: u32 = 1 << 31;

/// For each state, the sources of the edges into it.
struct Sources {
    starts: Vec<u32>,
    sources: Vec<u32>,
}

impl Sources {
    fn of(lts: &Lts, elision: Elision) -> Sources {
        let mut starts = vec![0u32; lts.states() + 1];
        for edge in lts.all_edges().iter() {
            starts[edge.target as usize] += 1;
        }
        for state in 0..lts.states() {
            starts[state + 1] += starts[state];
        }
        let mut sources = vec![0; lts.all_edges().len()];
        for state in lts.all_states() {
            for edge in lts.edges(state) {
                let slot = &mut starts[edge.target as usize];
                *slot -= 1;
                sources[*slot as usize] = if elision.covers(edge.label) {
                    state | ELIDABLE
                } else {
                    state
                };
            }
        }
        Sources { starts, sources }
    }

    fn at(&self, state: u32) -> &[u32] {
        &self.sources
            [self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }
}

/// The states `order[start..end]`, of which those from `dirty` on are dirty.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    dirty: u32,
    end: u32,
}

/// A state's block, and its index in [`Refiner::order`].
#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    position: u32,
}

struct Refiner<'a> {
    lts: &'a Lts,
    elision: Elision,
    /// Computed when first needed, which is once a block splits.
    sources: &'a OnceCell<Sources>,
    /// All states, with those of each block together.
    order: Vec<u32>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    /// The blocks that have dirty states.
    queue: VecDeque<u32>,
}

/// Buffers that are reused from block to block. Dirty states are indexed by their order.
#[derive(Default)]
struct Scratch {
    /// For each dirty state, the number of its signature.
    keys: Vec<u32>,
    signatures: Signatures,
    tarjan: Tarjan,
    /// The time-out labels that stay among the dirty states.
    looping: Vec<u32>,
    /// Where the parts of a block that splits end in the order: the clean part, then one for each
    /// key.
    ends: Vec<u32>,
    /// The dirty states while they are sorted by key, and then the states that changed their block.
    sorted: Vec<u32>,
}

/// In a signature: the state has no tau-step (Clause 2.e of Definition 1).
const STABLE: u64 = (u32::MAX as u64 - 1) << 32;
/// In a signature, with a key: an inert step leads to a state with that key.
const INERT: u64 = (u32::MAX as u64) << 32;

/// In a signature: the state has a step with this label into this block.
fn entry(label: u32, block: u32) -> u64 {
    u64::from(label) << 32 | u64::from(block)
}

/// Numbers the distinct signatures.
#[derive(Default)]
struct Signatures {
    /// The signature being built.
    next: Vec<u64>,
    /// The distinct signatures, one after another.
    entries: Vec<u64>,
    /// For each key, where its signature starts and ends in `entries`.
    known: Pool<(u32, u32)>,
}

impl Signatures {
    fn clear(&mut self) {
        self.entries.clear();
        self.known.clear();
    }

    /// The number of keys given out.
    fn count(&self) -> usize {
        self.known.items().len()
    }

    /// Returns the key of the signature that was built, and starts the next one.
    fn finish(&mut self) -> u32 {
        self.next.sort_unstable();
        self.next.dedup();
        let key = match self.inherited_key() {
            Some(key) => key,
            None => self.intern(),
        };
        self.next.clear();
        key
    }

    /// The key of an inert successor to whose signature the one being built adds nothing.
    #[inline]
    fn inherited_key(&self) -> Option<u32> {
        // Only the latest key can have all the others in its signature, and it is sorted last.
        let (&last, rest) = self.next.split_last()?;
        if last < INERT {
            return None;
        }
        let key = last as u32;
        let &(start, end) = self.known.get(key);
        let inherited = &self.entries[start as usize..end as usize];
        let adds_nothing = rest
            .iter()
            .all(|entry| inherited.binary_search(entry).is_ok());
        adds_nothing.then_some(key)
    }

    /// The key of the signature being built, which is stored if it is new.
    #[inline]
    fn intern(&mut self) -> u32 {
        let count = self.count();
        let Signatures {
            next,
            entries,
            known,
        } = self;
        let place = (entries.len() as u32, (entries.len() + next.len()) as u32);
        let key = known.intern_with(
            FxBuildHasher.hash_one(&next),
            (),
            |&(start, end), ()| entries[start as usize..end as usize] == **next,
            |()| place,
        );
        if known.items().len() > count {
            entries.extend_from_slice(next);
        }
        key
    }
}

impl<'a> Refiner<'a> {
    fn sources(&self, state: u32) -> &'a [u32] {
        self.sources
            .get_or_init(|| Sources::of(self.lts, self.elision))
            .at(state)
    }

    /// Makes a state dirty, by moving it to the dirty end of its block. A block of one state cannot
    /// split, and stays clean.
    #[inline]
    fn mark(&mut self, state: u32) {
        let Place {
            block: number,
            position,
        } = self.places[state as usize];
        let block = &mut self.blocks[number as usize];
        if position >= block.dirty || block.end - block.start == 1 {
            return;
        }
        if block.dirty == block.end {
            self.queue.push_back(number);
        }
        block.dirty -= 1;
        let other = std::mem::replace(&mut self.order[block.dirty as usize], state);
        self.order[position as usize] = other;
        self.places[other as usize].position = position;
        self.places[state as usize].position = block.dirty;
    }

    /// Gives keys to the dirty states of a block, and splits it by those.
    fn refine_block(
        &mut self,
        number: u32,
        scratch: &mut Scratch,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if self.elision.tau {
            self.mark_inert_sources(number);
        }
        let Block { start, dirty, end } = self.blocks[number as usize];
        let states = &self.order[dirty as usize..end as usize];
        scratch.keys.clear();
        scratch.keys.resize(states.len(), 0);
        let count = match states {
            [_] => 1,
            _ if self.elision.tau => self.branching_keys(number, scratch, meter)?,
            _ => self.strong_keys(states, scratch, meter)?,
        };
        meter.spend(states.len())?;
        self.blocks[number as usize].dirty = end;
        if count > 1 || dirty > start {
            self.split(number, dirty, count, scratch);
        }
        Ok(())
    }

    /// Whatever reaches a dirty state by inert steps is dirty.
    fn mark_inert_sources(&mut self, number: u32) {
        let Block { start, end, .. } = self.blocks[number as usize];
        let mut position = end;
        loop {
            // Marking lowers `dirty`, so the states marked here are visited in their turn.
            let dirty = self.blocks[number as usize].dirty;
            if dirty <= start || position <= dirty {
                break;
            }
            position -= 1;
            for &source in self.sources(self.order[position as usize]) {
                if source >= ELIDABLE && self.places[(source - ELIDABLE) as usize].block == number {
                    self.mark(source - ELIDABLE);
                }
            }
        }
    }

    /// Gives each of the states a key for its own edges. Returns the number of keys.
    fn strong_keys(
        &self,
        states: &[u32],
        scratch: &mut Scratch,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let Scratch {
            keys, signatures, ..
        } = scratch;
        signatures.clear();
        let mut work = 0;
        for (key, &state) in keys.iter_mut().zip(states) {
            let edges = self.lts.edges(state);
            work += edges.len();
            signatures.next.extend(
                edges
                    .iter()
                    .map(|edge| entry(edge.label, self.places[edge.target as usize].block)),
            );
            *key = signatures.finish();
        }
        meter.spend(work)?;
        Ok(signatures.count())
    }

    /// The index among the dirty states of block `number`, if the edge leads to one.
    #[inline]
    fn dirty_index(&self, number: u32, dirty: u32, edge: &Edge) -> Option<u32> {
        let place = self.places[edge.target as usize];
        (place.block == number && place.position >= dirty).then(|| place.position - dirty)
    }

    /// Gives each dirty state a key, looking through inert steps. Returns the number of keys.
    ///
    /// One pass looks through tau-steps at everything else. A time-out that can be inert gets a
    /// pass of its own, which looks through tau-steps and that time-out (Clause 2.d).
    fn branching_keys(
        &self,
        number: u32,
        scratch: &mut Scratch,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let mut looping = std::mem::take(&mut scratch.looping);
        looping.clear();
        if self.elision.timeouts {
            self.find_looping_timeouts(number, &mut looping);
        }
        let has_no_own_pass = |label| looping.binary_search(&label).is_err();
        meter.spend(self.pass(number, TAU, has_no_own_pass, scratch))?;
        let mut count = scratch.signatures.count();
        for &timeout in &looping {
            let before = scratch.keys.clone();
            meter.spend(self.pass(number, timeout, |label| label == timeout, scratch))?;
            let mut pairs = Pool::default();
            for (key, before) in scratch.keys.iter_mut().zip(before) {
                *key = pairs.intern((before, *key));
            }
            count = pairs.items().len();
        }
        scratch.looping = looping;
        Ok(count)
    }

    /// Collects, in order, the labels of the time-outs between dirty states of a block.
    fn find_looping_timeouts(&self, number: u32, looping: &mut Vec<u32>) {
        let Block { dirty, end, .. } = self.blocks[number as usize];
        for &state in &self.order[dirty as usize..end as usize] {
            for edge in self.lts.edges(state) {
                let is_timeout = edge.label != TAU && self.elision.covers(edge.label);
                if is_timeout && self.dirty_index(number, dirty, edge).is_some() {
                    looping.push(edge.label);
                }
            }
        }
        looping.sort_unstable();
        looping.dedup();
    }

    /// Gives each dirty state a key for the `observed` edges that it reaches by tau-steps and
    /// `silent` steps among the dirty states. Returns the work done.
    fn pass(
        &self,
        number: u32,
        silent: u32,
        observed: impl Fn(u32) -> bool,
        scratch: &mut Scratch,
    ) -> usize {
        /// The key of a state in the component that is being worked on, or in a later one.
        const PENDING: u32 = u32::MAX;
        let Scratch {
            keys,
            signatures,
            tarjan,
            ..
        } = scratch;
        let Block { dirty, end, .. } = self.blocks[number as usize];
        let states = &self.order[dirty as usize..end as usize];
        let edges = |index: u32| self.lts.edges(states[index as usize]);
        let inert = move |edge: &Edge| {
            if edge.label == TAU || edge.label == silent {
                self.dirty_index(number, dirty, edge)
            } else {
                None
            }
        };
        signatures.clear();
        keys.fill(PENDING);
        let mut work = 0;
        let successors = |index| {
            edges(index)
                .iter()
                .take_while(move |edge| edge.label <= silent)
                .filter_map(inert)
        };
        // The states on a cycle of inert steps share a signature, and its successors have theirs.
        tarjan.run(states.len(), successors, |members| {
            for &member in members {
                let edges = edges(member);
                work += edges.len();
                if silent == TAU && edges.first().is_none_or(|edge| edge.label != TAU) {
                    signatures.next.push(STABLE);
                }
                for edge in edges {
                    match inert(edge).map(|index| keys[index as usize]) {
                        Some(PENDING) => {}
                        Some(key) => signatures.next.push(INERT | u64::from(key)),
                        None if observed(edge.label) => {
                            signatures
                                .next
                                .push(entry(edge.label, self.places[edge.target as usize].block));
                        }
                        None => {}
                    }
                }
            }
            let key = signatures.finish();
            for &member in members.iter() {
                keys[member as usize] = key;
            }
        });
        2 * work
    }

    /// Sorts the dirty states of a block, which start at `dirty`, by their `count` keys, and fills
    /// in [`Scratch::ends`].
    fn sort_by_key(&mut self, number: u32, dirty: u32, count: usize, scratch: &mut Scratch) {
        let Scratch {
            keys, ends, sorted, ..
        } = scratch;
        let end = self.blocks[number as usize].end;
        ends.clear();
        ends.resize(count + 1, 0);
        ends[0] = dirty;
        for &key in keys.iter() {
            ends[key as usize + 1] += 1;
        }
        for key in 0..count {
            ends[key + 1] += ends[key];
        }
        if count > 1 {
            sorted.clear();
            sorted.extend_from_slice(&self.order[dirty as usize..end as usize]);
            for (&state, &key) in sorted.iter().zip(keys.iter()) {
                let position = &mut ends[key as usize];
                self.order[*position as usize] = state;
                self.places[state as usize].position = *position;
                *position += 1;
            }
            // Each part's start has advanced to its end, which belongs one place further on.
            ends.rotate_right(1);
            ends[0] = dirty;
        }
    }

    /// Splits a block into its clean states, which end at `dirty`, and one part for each key.
    fn split(&mut self, number: u32, dirty: u32, count: usize, scratch: &mut Scratch) {
        self.sort_by_key(number, dirty, count, scratch);
        let Scratch { ends, sorted, .. } = scratch;
        let Block { start, end, .. } = self.blocks[number as usize];
        let part = |index: usize| match index {
            0 => (start, ends[0]),
            _ => (ends[index - 1], ends[index]),
        };
        let largest = (0..=count)
            .map(part)
            .max_by_key(|(start, end)| end - start)
            .unwrap_or((start, end));
        sorted.clear();
        for (start, end) in (0..=count).map(part).filter(|&(start, end)| start < end) {
            let block = Block {
                start,
                dirty: end,
                end,
            };
            if (start, end) == largest {
                self.blocks[number as usize] = block;
                continue;
            }
            let moved = &self.order[start as usize..end as usize];
            for &state in moved.iter() {
                self.places[state as usize].block = self.blocks.len() as u32;
            }
            sorted.extend_from_slice(moved);
            self.blocks.push(block);
        }
        for &moved in sorted.iter() {
            self.mark_neighbours(moved, number);
        }
    }

    /// Marks the states whose signatures changed when `moved` left the block `old`.
    fn mark_neighbours(&mut self, moved: u32, old: u32) {
        let new = self.places[moved as usize].block;
        for &source in self.sources(moved) {
            if source < ELIDABLE || self.places[(source - ELIDABLE) as usize].block != new {
                self.mark(source & !ELIDABLE);
            }
        }
        let no_longer_inert = |edge: &Edge| {
            self.elision.covers(edge.label) && self.places[edge.target as usize].block == old
        };
        if self.elision.tau && self.lts.edges(moved).iter().any(no_longer_inert) {
            self.mark(moved);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::limits::Limits;

    #[test]
    fn a_sketch_changes_no_class() {
        let parted = crate::testing::for_seeds(3000, |random| {
            let mut lts = Lts::default();
            let mut parted = false;
            let states = 1 + random.below(30);
            let labels = [TAU, TAU, TAU, TIMEOUT, 2, 4, ENVIRONMENT];
            for _ in 0..states {
                lts.push(
                    (0..random.below(4))
                        .map(|_| Edge::new(random.pick(&labels), random.below(states) as u32)),
                );
            }
            for elision in Theory::ALL.map(Elision::of) {
                let meter = &mut Meter::steps(&Limits::default(), 1);
                let sketch = sketched(&lts, elision, meter).unwrap();
                parted |= sketch.blocks > 1;
                let plain = refine(&lts, elision, meter).unwrap();
                let quick = refine_from(sketch, &lts, elision, meter).unwrap();
                assert_eq!(plain.of_first(states).block, quick.of_first(states).block);
            }
            parted
        });
        assert!(parted > 0);
    }
}
