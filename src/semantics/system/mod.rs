//! Transition systems: from terms, from files, and in environments.

pub mod aut;
pub mod dialect;
pub mod expand;
pub mod explore;
mod hidden;
pub mod infinite;
pub mod lts;
pub mod pohlmann;
