//! Goals, the steps that work on them, why a step fails, and hints.
//!
//! Nothing here knows of files. A step sees a goal, the names in scope and the theorems so far.

mod advice;
mod auto;
mod bisim;
mod citing;
mod conditional;
mod crossing;
mod descent;
mod exercise;
mod explain;
mod failure;
mod hint;
mod library;
mod proof;
mod recursion;
mod relation;
mod rewriting;
mod saturating;
mod search;
mod stepper;
mod steps;
mod unanswered;
mod unknowns;
mod vacuous;

pub use advice::Hint;
pub use citing::{Engine, SearchOptions, Tactics};
pub use exercise::{Exercise, Hints, Sought, Task};
pub use explain::Fault;
pub use failure::Failure;
pub use hint::Hinter;
pub use library::{Citation, Entry, Library, Standing, check_hypothesis_names, check_not_a_rule};
pub use proof::{Goal, Proof};
pub use stepper::Stepper;
