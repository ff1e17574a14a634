//! A picture with everything in its place, as SVG and TikZ both draw it.
//!
//! Tau-steps are dashed and grey, time-outs are dotted and orange, and the initial state has a
//! heavy ring and an arrow pointing at it.

use super::counted;
use super::layout::{Arrow, Layout, Point, RADIUS, lay_out};
use crate::query::{Picture, Portrait};
use crate::term::Action;
use std::collections::BTreeMap;
use unicode_width::UnicodeWidthStr;

const LONGEST_LABEL: usize = 48;
/// The size of the font.
pub const FONT: f64 = 14.0;
/// The height of a line of text.
pub const LINE: f64 = 1.15 * FONT;

pub struct Drawing {
    pub nodes: Vec<StateBox>,
    pub bundles: Vec<Bundle>,
    pub layout: Layout,
}

/// The rounded box that stands for a state.
pub struct StateBox {
    pub label: String,
    pub width: f64,
}

/// One arrow. All visible steps from one state to another share an arrow.
pub struct Bundle {
    pub from: u32,
    pub to: u32,
    /// One of its actions.
    pub action: Action,
    pub labels: Vec<String>,
}

impl Drawing {
    pub fn new(portrait: &Portrait, picture: &Picture) -> Drawing {
        let node = |&state: &u32| {
            let label = portrait.label(state).replace(char::is_control, " ");
            let width = (extent(std::slice::from_ref(&label)).x + 16.0).max(2.0 * RADIUS);
            StateBox { label, width }
        };
        let nodes: Vec<_> = picture.members.iter().map(node).collect();
        let bundles = bundles(picture);
        let arrow = |bundle: &Bundle| Arrow {
            from: bundle.from as usize,
            to: bundle.to as usize,
            label: extent(&bundle.labels),
        };
        let layout = lay_out(
            &nodes.iter().map(|node| node.width).collect::<Vec<_>>(),
            &bundles.iter().map(arrow).collect::<Vec<_>>(),
        );
        Drawing {
            nodes,
            bundles,
            layout,
        }
    }
}

/// The lines that say that the picture shows a quotient, or that there is no picture. A picture of
/// the system itself has no caption.
pub fn caption(portrait: &Portrait, picture: Option<&Picture>) -> Vec<String> {
    let size = format!(
        "{} and {}",
        counted(portrait.lts.states(), "state"),
        counted(portrait.lts.all_edges().len(), "transition")
    );
    let Some(picture) = picture else {
        return vec![
            "This system is too large to draw:".into(),
            format!("{size}."),
        ];
    };
    match picture.quotient_by {
        Some(theory) => vec![
            format!("The system has {size}."),
            format!("This is its quotient in the theory {theory}."),
        ],
        None => Vec::new(),
    }
}

/// How an edge is drawn.
pub struct Style {
    pub colour: &'static str,
    /// `solid`, `dashed` or `dotted`, as Graphviz calls them.
    pub dashes: &'static str,
}

pub fn style(action: Action) -> Style {
    let (colour, dashes) = match action {
        Action::TAU => ("#6b7280", "dashed"),
        Action::TIMEOUT => ("#c2570c", "dotted"),
        _ => ("#111827", "solid"),
    };
    Style { colour, dashes }
}

/// The action's own text, in quotes only if it could be taken for tau or the time-out.
pub fn label(action: Action, tau: &str) -> String {
    match &*action.text() {
        _ if action == Action::TAU => tau.into(),
        "tau" | "t" | "τ" => action.to_string(),
        text => text.into(),
    }
}

/// The arrows of a picture. Of a state's loops, the visible one comes first.
fn bundles(Picture { lts, .. }: &Picture) -> Vec<Bundle> {
    let mut bundles = BTreeMap::new();
    for from in lts.all_states() {
        for edge in lts.edges(from) {
            let mut text = label(edge.action(), "τ").replace(char::is_control, " ");
            if let Some((cut, _)) = text.char_indices().nth(LONGEST_LABEL) {
                text.replace_range(cut.., "...");
            }
            let new = || Bundle {
                from,
                to: edge.target,
                action: edge.action(),
                labels: Vec::new(),
            };
            // A tau-step and a time-out each get an arrow of their own.
            let kind = (!edge.is_visible()).then_some(edge.label);
            bundles
                .entry((from, edge.target, kind))
                .or_insert_with(new)
                .labels
                .push(text);
        }
    }
    bundles.into_values().collect()
}

/// The room that lines of text take in any common sans-serif font.
pub fn extent(lines: &[String]) -> Point {
    let width = |line: &String| {
        let is_wide = |c: char| c.is_uppercase() || "mw".contains(c);
        line.width() as f64 + 0.4 * line.matches(is_wide).count() as f64
    };
    Point::new(
        lines.iter().map(width).fold(1.0, f64::max) * FONT * 0.6,
        lines.len() as f64 * LINE,
    )
}
