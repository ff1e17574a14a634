//! The limits in a browser, and what is said when one is reached.

use crate::session::{Rigour, Settings};
use crate::support::limits::Limits;

/// These keep a worker within the stack and the memory that a browser gives it. The limit on steps
/// is the command's, so that a search finds the same proofs.
pub const LIMITS: Limits = Limits {
    states: 500_000,
    transitions: 4_000_000,
    terms: 2_000_000,
    depth: 500,
    steps: 5_000_000,
    instances: 200_000,
    output: 2_000_000,
};

pub fn settings() -> Settings {
    Settings::new(LIMITS, Rigour::Certified)
}

/// The settings of the worker that gives hints and views. It keeps whole proofs, to print them.
pub fn readable() -> Settings {
    Settings {
        readable: true,
        ..settings()
    }
}

/// A text without the advice to raise a limit, since only the command has those flags.
pub fn for_the_page(text: &str) -> String {
    if !text.contains("--max-") {
        return text.to_owned();
    }
    let advice = "the command `ccsp` has higher limits than the playground";
    let mut text = text.to_owned();
    for flag in [
        "states",
        "transitions",
        "terms",
        "depth",
        "steps",
        "instances",
        "output",
    ] {
        text = text.replace(&format!("raise it with --max-{flag}"), advice);
        text = text.replace(&format!(" (--max-{flag})"), "");
    }
    text
}
