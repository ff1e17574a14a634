//! What an editor wants to know of a file that is being typed, as plain data with places in bytes.
//!
//! Terms cannot leave their thread. So each open file has a [`Worker`], which checks it and records
//! its [`Findings`] as text. A question that needs no proof is answered afresh from the document,
//! and so never waits for the worker.

mod actions;
mod checker;
mod document;
mod expected;
mod findings;
mod lookup;
mod outline;
mod simplifying;
mod stamps;
mod subjects;
mod worker;
mod workspace;

pub use actions::CodeAction;
pub use checker::{Checker, locked};
pub use document::{Document, Position};
pub use findings::{Findings, Note, Problem};
pub use lookup::{Completion, Sort, completions, definition, explanation};
pub use outline::{Symbol, highlights, symbols};
pub use subjects::{Subjects, subjects};
pub use worker::Worker;
pub use workspace::Workspace;
