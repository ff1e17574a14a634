//! Utilities that every room may use. They know nothing of processes.

pub mod cores;
pub mod inputs;
pub mod limits;
pub mod scc;
pub mod stack;
