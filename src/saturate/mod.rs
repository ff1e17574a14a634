//! Equality saturation with egg, for `by saturate`, `by NAME` and `simplify`.
//!
//! The e-graph only searches. Each union is made for a theorem of the kernel, and egg's explanation
//! of the result is replayed with the kernel's congruence and transitivity.
//!
//! | in egg | here |
//! |---|---|
//! | `define_language!` | `language.rs` |
//! | `EGraph` and an `Analysis` | `graph.rs` |
//! | `fn rules()` | `rules.rs`, which names the searcher of each law |
//! | `Runner` | `saturation.rs` |
//! | `Extractor` and a `CostFunction` | `extract.rs` |
//! | `explain_equivalence` | `replay.rs` |
//!
//! `attempts.rs` proves a goal with these, and `smallest.rs` simplifies a term. Both put
//! `simplifier.rs` in front where a term is large.

mod approximation;
mod attempts;
mod branching;
mod extract;
mod focus;
mod folding;
mod graph;
mod language;
mod leap;
mod pairs;
mod patterns;
mod recursion;
mod replay;
mod request;
mod rsp;
mod rules;
mod saturation;
mod simplifier;
mod smallest;
mod snapshot;
mod sums;
#[cfg(test)]
mod tests;
mod uses;
mod wide;

pub use attempts::{Search, by_branching, prove, without_silent_steps};
pub use extract::size;
pub use request::Request;
pub use saturation::End;
pub use smallest::{Smallest, smallest};
pub use snapshot::{Class, ClassNode, Fixity, Progress, Snapshot, after_rounds};
pub use uses::rule_uses;
