//! Searches about numbers and lists: how to split, how to match, and what falls on each call.
//!
//! The kernel trusts none of this. It is handed the splits, the values and the measures, and checks
//! them by their form.

mod matching;
mod measures;
mod splitting;
mod values;

pub use matching::matches;
pub use measures::{Exposed, measures};
pub use splitting::{follows, may_hold, simplifying_split, split_for};
pub use values::small_values;
