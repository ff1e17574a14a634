//! A transition system as a `tikzpicture`, laid out as the SVG is. It needs only
//! `\usepackage{tikz}`.

use super::drawing::{Drawing, StateBox, caption, style};
use super::layout::{ENTRY, LOOP_RADIUS, Line, Point, RADIUS};
use super::tex::escaped;
use crate::query::{Picture, Portrait};
use std::fmt::Write;

/// Points for each unit of the layout, which makes its font ten points high.
const SCALE: f64 = 0.7;

/// A point as TikZ writes a coordinate.
fn at(point: Point) -> String {
    format!("({:.1},{:.1})", point.x, point.y)
}

/// Lines of text as the content of a node.
fn lines(lines: &[String]) -> String {
    let line = |line: &String| {
        if line == "τ" {
            "$\\tau$".into()
        } else {
            format!("{{{}}}", escaped(line))
        }
    };
    lines.iter().map(line).collect::<Vec<_>>().join("\\\\")
}

pub fn tikz(portrait: &Portrait, picture: Option<&Picture>) -> String {
    let mut out = format!(
        "% This needs \\usepackage{{tikz}}.\n\
         \\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=latex, \
         font=\\sffamily\\small, align=center,\n  \
         state/.style={{draw, rounded corners={:.1}pt, minimum height={:.1}pt, inner sep=0pt}},\n  \
         solid step/.style={{->}}, dashed step/.style={{->, dashed, gray}},\n  \
         dotted step/.style={{->, dotted, thick, orange!75!black}}]\n",
        RADIUS * SCALE - 0.1,
        2.0 * RADIUS * SCALE
    );
    let mut size = Point::default();
    if let Some(picture) = picture {
        let Drawing {
            nodes,
            bundles,
            layout,
        } = Drawing::new(portrait, picture);
        size = layout.size;
        for (node, StateBox { label, width }) in nodes.into_iter().enumerate() {
            let weight = if node == 0 { ", very thick" } else { "" };
            _ = writeln!(
                out,
                "\\node[state{weight}, minimum width={:.1}pt] (s{node}) at {} {{{}}};",
                width * SCALE,
                at(layout.states[node]),
                lines(&[label])
            );
        }
        _ = writeln!(
            out,
            "\\draw[->, thick] {} -- (s0);",
            at(layout.states[0] - Point::new(0.0, RADIUS + ENTRY))
        );
        for (bundle, route) in bundles.iter().zip(&layout.routes) {
            _ = writeln!(
                out,
                "\\draw[{} step] {};",
                style(bundle.action).dashes,
                path(&route.line)
            );
        }
        // The labels come last, so that no arrow is drawn over one.
        for (bundle, route) in bundles.iter().zip(&layout.routes) {
            _ = writeln!(
                out,
                "\\node[fill=white, inner sep=1pt] at {} {{{}}};",
                at(route.label),
                lines(&bundle.labels)
            );
        }
    }
    let caption = caption(portrait, picture);
    if !caption.is_empty() {
        _ = writeln!(
            out,
            "\\node[below] at {} {{{}}};",
            at(Point::new(size.x / 2.0, size.y)),
            lines(&caption)
        );
    }
    out + "\\end{tikzpicture}\n"
}

fn path(line: &Line) -> String {
    match line {
        Line::Curve(points) => {
            let curve = |points: &[Point]| {
                format!(
                    "\n  .. controls {} and {} .. {}",
                    at(points[0]),
                    at(points[1]),
                    at(points[2])
                )
            };
            at(points[0]) + &points[1..].chunks(3).map(curve).collect::<String>()
        }
        Line::Loop { centre, ends } => {
            let [start, end] =
                ends.map(|end| (end.y - centre.y).atan2(end.x - centre.x).to_degrees());
            format!(
                "{} arc[start angle={start:.0}, delta angle={:.0}, radius={LOOP_RADIUS}]",
                at(ends[0]),
                (end - start).rem_euclid(360.0)
            )
        }
    }
}
