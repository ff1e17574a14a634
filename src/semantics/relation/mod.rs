//! The five equivalences on the states of a system, rooted and unrooted.

pub mod classes;
pub mod compare;
pub mod compose;
pub mod environments;
pub mod game;
mod inward;
#[cfg(test)]
pub mod literal;
pub mod refine;
mod sketch;
