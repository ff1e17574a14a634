//! A theorem written out: as a script for people, or as a certificate for the kernel.

pub mod certificate;
mod chains;
mod families;
mod naming;
mod operators;
mod outline;
mod quoting;
mod script;
mod text;
mod wrap;

pub use chains::{Grain, Surroundings};
pub use naming::abbreviate;
pub use outline::{Lemma, Link, Reason, ScriptStepKind};
pub use script::Script;
