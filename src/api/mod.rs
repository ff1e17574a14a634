//! The library's interface: text in, plain data out.

mod answers;
mod prover;
mod systems;

pub use answers::{Answer, Equation, Error, Proof, Refutation, Simplified};
pub use prover::Prover;
pub use systems::{Comparison, Evaluation, Quotient};
