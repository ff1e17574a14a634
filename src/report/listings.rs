//! Transition systems as text that needs no layout: for Graphviz, and for a terminal.

use super::counted;
use super::drawing::{Style, label, style};
use crate::query::{MOST_DRAWN_STATES, MOST_DRAWN_TRANSITIONS, Portrait, is_drawable};
use crate::semantics::Lts;
use std::fmt::Write as _;
use std::io::{self, Write};

/// Text to stand between quotes in a file for Graphviz.
pub(super) fn quoted_for_dot(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ")
}

/// A transition system for Graphviz. Unlike a picture, it may have any size.
pub fn dot(portrait: &Portrait, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph lts {{\n  node [shape=circle];\n  start [shape=point];\n  start -> 0;"
    )?;
    for state in portrait.lts.all_states() {
        if let Some(name) = portrait.name(state) {
            writeln!(
                out,
                r#"  {state} [label="{}", shape=ellipse];"#,
                quoted_for_dot(&name)
            )?;
        }
        for edge in portrait.lts.edges(state) {
            let Style { colour, dashes } = style(edge.action());
            let label = quoted_for_dot(&label(edge.action(), "tau"));
            writeln!(
                out,
                r#"  {state} -> {} [label="{label}", color="{colour}", style={dashes}];"#,
                edge.target
            )?;
        }
    }
    writeln!(out, "}}")
}

/// A line for each state and each transition, for a terminal.
pub fn listing(lts: &Lts, describe: impl Fn(u32) -> String) -> String {
    let mut out = format!(
        "{}, {}\n",
        counted(lts.states(), "state"),
        counted(lts.all_edges().len(), "transition")
    );
    for state in lts.all_states().take(MOST_DRAWN_STATES) {
        _ = writeln!(out, "{state}: {}", describe(state));
        for edge in lts.edges(state).iter().take(MOST_DRAWN_TRANSITIONS) {
            _ = writeln!(out, "    -{}-> {}", edge.action(), edge.target);
        }
    }
    if !is_drawable(lts) {
        out += "(that is only the beginning; `ccsp lts` writes all of it)\n";
    }
    out
}
