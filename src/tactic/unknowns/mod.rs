//! Goals with unknowns, or with instances of families: their steps, and how `by` and `auto` close
//! them.

mod auto;
mod relation;
mod rows;
mod rsp;
mod splitting;
mod steps;
mod strengthening;
mod twins;

pub use splitting::{Cases, Effort, cases_of_fact};
