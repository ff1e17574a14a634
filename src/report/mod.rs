//! Results as text, for people and for other programs. Nothing here proves or decides anything.

mod answers;
mod axioms;
mod ci;
mod diagnostics;
mod drawing;
pub mod egraph;
mod grades;
mod html;
mod latex;
mod layout;
mod listings;
mod notation;
mod play;
mod results;
mod statistics;
mod svg;
mod tex;
mod tikz;

pub use answers::{
    answer, as_term, comparison, comparison_json, evaluation, evaluation_json, verified,
};
pub use axioms::{axiom_in_full, axioms};
pub use ci::{github, junit};
pub use diagnostics::{Colours, render};
pub use grades::{exercises, feedback, grades_csv, grades_json, lost_points, search};
pub use html::html;
pub use latex::latex;
pub use listings::{dot, listing};
pub use play::{game, game_data, sights_data, simulator, system_data};
pub use results::{json, result_line, summary, text};
pub use statistics::statistics;
pub use svg::svg;
pub use tikz::tikz;

/// Escapes text for XML and HTML. Characters that XML forbids are written as `\u{...}`.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            '\u{fffe}' | '\u{ffff}' => escaped.extend(c.escape_unicode()),
            _ if c.is_control() => escaped.extend(c.escape_unicode()),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Replaces control characters by `?`, so that input cannot send escape codes to a terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "?")
}

/// A number with its noun: `1 thing`, `2 things`.
fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
