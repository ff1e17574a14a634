//! The semantic checker: transition systems, the five relations on them, and modal formulas.
//!
//! It shares terms with the prover and nothing else. That independence is what it means for a
//! theorem to be certified. `logic` uses `relation`, and both use `system`.

mod logic;
mod relation;
mod system;
#[cfg(test)]
mod tests;

pub use logic::difference::Reason;
pub use logic::fragment::{coarsest_theory, stray_part};
#[cfg(any(test, feature = "fuzzing"))]
pub use logic::model::holds;
pub use logic::overview::Overview;
pub use logic::runs::{Run, evaluate, speaks_of_runs};
pub use relation::classes::{Classes, minimize};
pub use relation::compare::plunge;
pub use relation::compare::{Comparison, Narrow, Relation, compare};
pub use relation::compose::{Plan, plan, reduced_states, reduced_system};
pub use relation::environments::{Finding, Known, Timeouts};
pub use relation::game;
#[cfg(test)]
pub use relation::literal::Literal;
pub use system::dialect::Dialect;
pub use system::explore::{Explored, Explorer, explore, explore_part};
pub use system::infinite::{has_growing_family, is_infinite, may_be_infinite};
pub use system::lts::{Edge, Lts, System};
pub use system::{aut, pohlmann};
