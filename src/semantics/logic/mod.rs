//! Modal formulas: whether one holds, and one that tells two states apart.

pub mod difference;
pub mod fragment;
pub mod model;
pub mod overview;
mod reason;
pub mod runs;
mod splits;
#[cfg(test)]
mod tests;
mod truths;
mod words;
