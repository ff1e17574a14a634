//! Certificates: a proof DAG as JSON, and its replay in the kernel. docs/certificates.md has the
//! format.
//!
//! Nothing in a certificate is believed. Its steps name a rule and its arguments, and the kernel
//! works out each conclusion again.

mod format;
mod read;
mod write;

#[cfg(test)]
pub use read::replay;
pub use read::{check_unassumed, verify};
pub use write::write;
