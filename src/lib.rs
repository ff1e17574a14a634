//! A theorem prover and proof assistant for CCSP with time-outs, the process algebra of Reghem and
//! van Glabbeek's *Branching Bisimilarity for Processes with Time-outs*.
//!
//! A true equation gets a proof from the paper's axioms, replayed by a small kernel and certified
//! by an independent bisimulation checker. A false one gets a formula that tells its sides apart.
//!
//! ```
//! use ccsp::{Answer, Prover};
//!
//! for equation in ["a.t.tau.t.b = a.t.b", "a.t.b = a.b"] {
//!     match Prover::new().prove(equation)? {
//!         Answer::Proved(proof) => println!("{}", proof.script),
//!         Answer::Refuted(refutation) => println!("{}", refutation.explanation),
//!     }
//! }
//! # Ok::<(), ccsp::Error>(())
//! ```
//!
//! Start at [`Prover`]. The manual in the repository's `docs/` describes the language.

// The prover and its Rust interface.
mod api;
mod arithmetic;
mod axioms;
mod decide;
mod derive;
mod diagnostic;
mod formula;
mod judge;
mod kernel;
mod saturate;
mod semantics;
mod session;
mod source;
mod support;
mod syntax;
mod tactic;
mod term;
mod theory;
mod write;

// What a front end calls. These rooms use no terminal and no crate of the feature `cli`, so that a
// browser can run them too. Without that feature, the front ends that call them are left out.
#[cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]
mod course;
#[cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]
mod ide;
#[cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]
mod query;
mod repl;
#[cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]
mod report;

// The front end for a browser.
#[cfg_attr(not(any(feature = "playground", test)), expect(dead_code))]
mod playground;

// The front ends of the `ccsp` command.
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod terminal;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(test)]
mod testing;

pub use api::{
    Answer, Comparison, Equation, Error, Evaluation, Proof, Prover, Quotient, Refutation,
    Simplified,
};
pub use judge::Certified;
pub use session::{Report, Status, TheoremResult};
pub use support::limits::Limits;
pub use theory::Theory;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub use playground::Playground;
