//! Work on all cores, in pieces that do not depend on how many there are.
//!
//! The pool is not rayon's global one, whose threads may all be waiting for the files that they
//! check.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::LazyLock;

/// `None` where no threads can be started. The work is then done on the calling thread.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());

/// The results of the work on each piece, in order. The work must not wait, nor touch a term.
pub fn map<T: Send, R: Send>(
    pieces: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let pieces: Vec<T> = pieces.into_iter().collect();
    if pieces.len() > 1
        && let Some(pool) = POOL.as_ref()
    {
        return pool.install(|| pieces.into_par_iter().map(&work).collect());
    }
    pieces.into_iter().map(work).collect()
}

/// `0..count` in ranges of this length.
pub fn ranges(count: usize, length: usize) -> impl Iterator<Item = std::ops::Range<u32>> {
    (0..count)
        .step_by(length)
        .map(move |start| start as u32..count.min(start + length) as u32)
}
