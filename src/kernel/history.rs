//! Whether a theorem keeps its proof.
//!
//! `check` needs a theorem and not its history, and storing inferences takes longer than checking
//! them. So, as in HOL Light, the kernel can check an inference and then forget it. Nothing here
//! bears on what is proved.

use super::basis::Basis;
use std::cell::Cell;

#[derive(Clone, Copy)]
struct Counts {
    /// How many more inferences are kept.
    room: usize,
    forgotten: usize,
}

thread_local! {
    static COUNTS: Cell<Counts> = const { Cell::new(Counts { room: usize::MAX, forgotten: 0 }) };
}

/// Does some work, during which only the first `kept` inferences are sure to keep their premises.
pub fn forgetting_after<T>(kept: usize, work: impl FnOnce() -> T) -> T {
    let before = COUNTS.replace(Counts {
        room: kept,
        forgotten: 0,
    });
    let result = work();
    COUNTS.set(before);
    result
}

/// How many inferences have been forgotten within the current [`forgetting_after`].
pub fn forgotten_inferences() -> usize {
    COUNTS.get().forgotten
}

/// Whether to keep the rule and the premises of a new inference.
#[inline]
pub(super) fn keeps(basis: Basis) -> bool {
    // Exercises must find the lemmas that a proof cites, reports name its assumptions, and a proof
    // that is not good in `reactive` may have to be repeated there.
    if basis.has_lemma || basis.has_assumption || !basis.is_good_in_reactive {
        return true;
    }
    let mut counts = COUNTS.get();
    let has_room = counts.room > 0;
    if has_room {
        counts.room -= 1;
    } else {
        counts.forgotten += 1;
    }
    COUNTS.set(counts);
    has_room
}
