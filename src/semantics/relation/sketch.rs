//! A quick first partition of a large system, which refinement then makes exact.
//!
//! Each round replaces a state's number by a hash of it and of a *sketch* of the state's signature:
//! a word in which each entry sets a few bits. A union of signatures is then one instruction, and a
//! round reads the edges in order and sorts nothing.
//!
//! Equivalent states have equal signatures, so they are never parted. A collision only leaves two
//! others together.

use crate::semantics::system::lts::{Edge, Lts, TAU};
use crate::support::cores;
use crate::support::limits::{Limit, Meter};
use crate::support::scc::Tarjan;
use crate::term::Pool;
use rustc_hash::FxHashSet;

/// After each window of this many rounds, sketching stops unless it still finds many new classes.
const WINDOW: usize = 4;
const MOST_WINDOWS: usize = 32;
/// The states that one core takes at a time.
const PIECE: usize = 1 << 14;
/// The number of classes is estimated from a sample of about this many.
const SAMPLE: usize = 4096;

/// A set of signature entries, in which each entry sets a few bits.
#[derive(Clone, Copy, Default)]
struct Sketch(u64);

/// A hash of two words: the halves of their product, folded together.
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    product as u64 ^ (product >> 64) as u64
}

impl Sketch {
    #[inline]
    fn of(edge: &Edge, numbers: &[u32]) -> Sketch {
        let hash = mix(
            u64::from(edge.label) << 32 | u64::from(numbers[edge.target as usize]),
            0,
        );
        // One bit in 4, in 16 and in 256, so that signatures of any size leave some bits clear.
        let dense = hash & hash.rotate_left(13);
        let sparse = dense & dense.rotate_left(29);
        Sketch(dense & 0xff_ffff | sparse & 0xffff_ff00_0000 | sparse & sparse.rotate_left(7))
    }

    #[inline]
    fn union(self, other: Sketch) -> Sketch {
        Sketch(self.0 | other.0)
    }

    /// The new number of a state that has this sketch and had the number `before`.
    #[inline]
    fn number(self, before: u32) -> u32 {
        (mix(self.0, u64::from(before)) >> 32) as u32
    }
}

/// A block for each state, and their number. Edges that are not `observed` are left to refinement.
pub fn blocks(
    lts: &Lts,
    elides_tau: bool,
    observed: impl Fn(u32) -> bool + Sync,
    meter: &mut Meter,
) -> Result<(Vec<u32>, usize), Limit> {
    let mut numbers = vec![0; lts.states()];
    let mut before = vec![0; lts.states()];
    let mut silent = elides_tau.then(|| Silent::of(lts));
    let mut classes = 1;
    for _ in 0..MOST_WINDOWS {
        meter.spend((lts.states() + lts.all_edges().len()) / 8)?;
        for _ in 0..WINDOW {
            std::mem::swap(&mut numbers, &mut before);
            match &mut silent {
                Some(silent) => silent.round(&observed, &before, &mut numbers),
                None => strong_round(lts, &before, &mut numbers),
            }
        }
        // Refinement looks only where something changed, so it is faster once few classes are
        // still to be found.
        let earlier = classes;
        classes = estimate(&numbers, earlier);
        if classes <= earlier + (earlier / 8).max(2 * WINDOW) {
            break;
        }
    }
    if let Some(Silent { places, .. }) = silent {
        let by_state = |by_place: Vec<u32>| -> Vec<u32> {
            places
                .iter()
                .map(|&place| by_place[place as usize])
                .collect()
        };
        numbers = by_state(numbers);
        before = by_state(before);
    }
    // The last two numbers together are less likely to collide than one.
    let mut blocks = Pool::default();
    for (number, before) in numbers.iter_mut().zip(before) {
        *number = blocks.intern(u64::from(*number) << 32 | u64::from(before));
    }
    Ok((numbers, blocks.items().len()))
}

/// About how many different numbers there are, given that there are at least `known`.
fn estimate(numbers: &[u32], known: usize) -> usize {
    let one_in = (known / SAMPLE).next_power_of_two();
    let is_sampled = |&&number: &&u32| number as usize & (one_in - 1) == 0;
    let sample: FxHashSet<_> = numbers.iter().filter(is_sampled).collect();
    sample.len() * one_in
}

/// A round in which no step is inert, so that all cores can share the states.
fn strong_round(lts: &Lts, before: &[u32], numbers: &mut [u32]) {
    let pieces = cores::ranges(lts.states(), PIECE).zip(numbers.chunks_mut(PIECE));
    cores::map(pieces, |(states, numbers)| {
        for (state, number) in states.zip(numbers) {
            let mut sketch = Sketch::default();
            for edge in lts.edges(state) {
                sketch = sketch.union(Sketch::of(edge, before));
            }
            *number = sketch.number(before[state as usize]);
        }
    });
}

/// What a round needs to look through tau-steps.
struct Silent {
    /// The system with each state after those that it reaches by tau-steps. Those on one cycle
    /// stand together.
    lts: Lts,
    /// Where each state stands in it.
    places: Vec<u32>,
    /// Whether the state in this place is the last of its strongly connected component.
    is_last: Vec<bool>,
    sketches: Vec<Sketch>,
}

impl Silent {
    fn of(lts: &Lts) -> Silent {
        let mut order: Vec<u32> = Vec::with_capacity(lts.states());
        let mut is_last = Vec::with_capacity(lts.states());
        Tarjan::default().run(
            lts.states(),
            |state| lts.after(state, TAU),
            |members| {
                order.extend(members);
                is_last.extend((1..=members.len()).map(|place| place == members.len()));
            },
        );
        let mut places = vec![0; order.len()];
        for (place, &state) in order.iter().enumerate() {
            places[state as usize] = place as u32;
        }
        let moved = |edge: &Edge| Edge::new(edge.label, places[edge.target as usize]);
        let ordered = Lts::in_pieces(order.len(), |place, piece| {
            piece.push(lts.edges(order[place as usize]).iter().map(moved));
        });
        Silent {
            lts: ordered,
            places,
            is_last,
            sketches: vec![Sketch::default(); lts.states()],
        }
    }

    /// A round that looks through inert tau-steps. `before` and `numbers` are indexed by place.
    fn round(&mut self, observed: impl Fn(u32) -> bool, before: &[u32], numbers: &mut [u32]) {
        // A step within a cycle finds an empty sketch, and its target adds its own entries.
        self.sketches.fill(Sketch::default());
        let mut first = 0;
        let mut sketch = Sketch::default();
        for (state, &is_last) in self.is_last.iter().enumerate() {
            let own = before[state];
            for edge in self.lts.edges(state as u32) {
                if edge.label == TAU && before[edge.target as usize] == own {
                    sketch = sketch.union(self.sketches[edge.target as usize]);
                } else if observed(edge.label) {
                    sketch = sketch.union(Sketch::of(edge, before));
                }
            }
            if is_last {
                self.sketches[first..=state].fill(sketch);
                numbers[first..=state].fill(sketch.number(own));
                first = state + 1;
                sketch = Sketch::default();
            }
        }
    }
}
