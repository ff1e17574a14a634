//! What the model checker has found out so far.

use crate::formula::Formula;
use crate::semantics::system::expand::Situation;
use rustc_hash::FxHashMap;

/// The truth of formulas in situations. Neighbouring states share an entry, so the table stays in
/// the processor's cache even if a formula is evaluated all over a large system.
#[derive(Default)]
pub struct Truths(FxHashMap<(Formula, Situation), Block>);

/// One bit for each of 32 states.
#[derive(Default)]
struct Block {
    known: u32,
    holding: u32,
}

/// The first situation of the block that has this one, and its bit there.
fn place(at: Situation) -> (Situation, u32) {
    let offset = at.state % u32::BITS;
    (at.moved_to(at.state - offset), 1 << offset)
}

impl Truths {
    pub fn get(&self, formula: Formula, at: Situation) -> Option<bool> {
        let (first, bit) = place(at);
        let block = self.0.get(&(formula, first))?;
        (block.known & bit != 0).then_some(block.holding & bit != 0)
    }

    pub fn set(&mut self, formula: Formula, at: Situation, truth: bool) {
        let (first, bit) = place(at);
        let block = self.0.entry((formula, first)).or_default();
        block.known |= bit;
        if truth {
            block.holding |= bit;
        } else {
            block.holding &= !bit;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Set;

    #[test]
    fn a_truth_is_known_only_where_it_was_set() {
        let formulas = [Formula::truth(), Formula::truth().negated()];
        let environments = [None, Some(Set::of([]))];
        let mut random = fastrand::Rng::with_seed(1);
        let mut truths = Truths::default();
        let mut expected = FxHashMap::default();
        for _ in 0..2000 {
            let formula = formulas[random.usize(..2)];
            let at = Situation::new(random.u32(..100), environments[random.usize(..2)]);
            let truth = random.bool();
            let earlier = expected.insert((formula, at), truth);
            assert_eq!(truths.get(formula, at), earlier);
            truths.set(formula, at, truth);
        }
    }
}
