//! A transition system as SVG.

use super::drawing::{Bundle, Drawing, FONT, LINE, StateBox, Style, caption, extent, style};
use super::escape;
use super::layout::{ENTRY, LOOP_RADIUS, Line, Point, RADIUS, Ray, Route};
use crate::query::{Picture, Portrait};
use std::fmt::Write;

/// How one state is drawn.
pub struct Look {
    pub fill: String,
    /// Shown when the pointer rests on it.
    pub title: String,
    /// Whether it is ringed in red, as a state where two systems part.
    pub is_marked: bool,
}

/// The picture with its caption. If there is no picture, the caption says so.
pub fn svg(portrait: &Portrait, picture: Option<&Picture>) -> String {
    decorated_svg(portrait, picture, |state| Look {
        fill: "#ffffff".into(),
        title: portrait.title(state),
        is_marked: false,
    })
}

/// Each node gets the look of the state that it is named after.
pub(super) fn decorated_svg(
    portrait: &Portrait,
    picture: Option<&Picture>,
    look: impl Fn(u32) -> Look,
) -> String {
    let mut canvas = Canvas::default();
    let mut size = Point::new(0.0, 12.0);
    if let Some(picture) = picture {
        let Drawing {
            nodes,
            bundles,
            layout,
        } = Drawing::new(portrait, picture);
        for (bundle, route) in bundles.iter().zip(&layout.routes) {
            canvas.arrow(bundle, route);
        }
        for (place, node) in nodes.into_iter().enumerate() {
            canvas.state(
                place == 0,
                node,
                layout.states[place],
                &look(picture.members[place]),
            );
        }
        size = layout.size;
    }
    let caption = caption(portrait, picture);
    if !caption.is_empty() {
        let room = extent(&caption) + Point::new(24.0, 12.0);
        size = Point::new(size.x.max(room.x), size.y + room.y);
        canvas.text(
            Point::new(size.x / 2.0, size.y - room.y / 2.0 - 6.0),
            &caption,
            "",
        );
    }
    canvas.finish(size)
}

/// An SVG that is being drawn.
#[derive(Default)]
pub(super) struct Canvas {
    body: String,
    /// Text goes on top of all lines.
    texts: String,
}

/// A point as the data of a path has it.
pub(super) fn pair(point: Point) -> String {
    format!("{:.1} {:.1}", point.x, point.y)
}

/// The data of a path for the points of a [`Line::Curve`].
pub(super) fn curve(points: &[Point]) -> String {
    let rest: Vec<String> = points[1..].iter().copied().map(pair).collect();
    format!("M{}C{}", pair(points[0]), rest.join(" "))
}

impl Canvas {
    /// Adds an element, which will lie below all text.
    pub fn shape(&mut self, element: &str) {
        _ = writeln!(self.body, "{element}");
    }

    pub fn finish(self, size: Point) -> String {
        let Point {
            x: width,
            y: height,
        } = size;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" \
             width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"{FONT}\" text-anchor=\"middle\">\n\
             <rect width=\"{width:.0}\" height=\"{height:.0}\" fill=\"#ffffff\"/>\n{}{}</svg>\n",
            self.body, self.texts
        )
    }

    pub fn arrowhead(&mut self, head: Ray, colour: &str) {
        let Ray {
            point: tip,
            direction,
        } = head;
        let corner = |side: f64| {
            tip - direction * 9.0 + Point::new(direction.y, -direction.x) * (3.5 * side)
        };
        let [tip, a, b] = [tip, corner(1.0), corner(-1.0)].map(pair);
        _ = writeln!(self.body, r#"<path d="M{tip}L{a}L{b}z" fill="{colour}"/>"#);
    }

    fn state(&mut self, is_initial: bool, node: StateBox, at: Point, look: &Look) {
        let StateBox { label, width } = node;
        let Look {
            fill,
            title,
            is_marked,
        } = look;
        let shape = |margin: f64| {
            let size = Point::new(width + 2.0 * margin, 2.0 * (RADIUS + margin));
            let radius = RADIUS + margin;
            let corner = at - size * 0.5;
            format!(
                r#"x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius}""#,
                corner.x, corner.y, size.x, size.y
            )
        };
        if *is_marked {
            _ = writeln!(
                self.body,
                r##"<rect class="parting" {} fill="none" stroke="#dc2626" stroke-width="4"/>"##,
                shape(5.0)
            );
        }
        let (class, weight) = if is_initial {
            ("state initial", 3)
        } else {
            ("state", 1)
        };
        let title = escape(title);
        _ = writeln!(
            self.body,
            "<rect class=\"{class}\" {} fill=\"{fill}\" stroke=\"#111827\" \
             stroke-width=\"{weight}\"><title>{title}</title></rect>",
            shape(0.0)
        );
        if is_initial {
            let tail = pair(at - Point::new(0.0, RADIUS + ENTRY));
            _ = writeln!(
                self.body,
                r##"<path d="M{tail}v20" stroke="#111827" stroke-width="2"/>"##
            );
            let head = Ray {
                point: at - Point::new(0.0, RADIUS + 1.0),
                direction: Point::new(0.0, 1.0),
            };
            self.arrowhead(head, "#111827");
        }
        self.text(at, &[label], "");
    }

    /// Adds lines of text that are centred on a point.
    pub fn text(&mut self, at: Point, lines: &[String], attributes: &str) {
        for (index, line) in lines.iter().enumerate() {
            let y = at.y + (index as f64 - (lines.len() as f64 - 1.0) / 2.0) * LINE + FONT * 0.35;
            _ = writeln!(
                self.texts,
                r#"<text x="{:.1}" y="{y:.1}" pointer-events="none"{attributes}>{}</text>"#,
                at.x,
                escape(line)
            );
        }
    }

    fn arrow(&mut self, bundle: &Bundle, route: &Route) {
        /// A white outline, which keeps a label readable on top of its arrow.
        const HALO: &str =
            r##" stroke="#ffffff" stroke-width="7" stroke-linejoin="round" paint-order="stroke""##;
        let Style { colour, dashes } = style(bundle.action);
        let outline = match &route.line {
            Line::Curve(points) => curve(points),
            Line::Loop { ends, .. } => {
                format!(
                    "M{}A{LOOP_RADIUS} {LOOP_RADIUS} 0 1 1 {}",
                    pair(ends[0]),
                    pair(ends[1])
                )
            }
        };
        let pattern = match dashes {
            "dashed" => r#" stroke-dasharray="7 4""#,
            "dotted" => r#" stroke-dasharray="1 4" stroke-linecap="round" stroke-width="2.2""#,
            _ => "",
        };
        _ = writeln!(
            self.body,
            r#"<path class="{dashes}" d="{outline}" fill="none" stroke="{colour}"{pattern}/>"#
        );
        self.arrowhead(route.head(), colour);
        self.text(
            route.label,
            &bundle.labels,
            if bundle.from == bundle.to { "" } else { HALO },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::svg;
    use crate::testing::for_seeds;

    #[test]
    fn every_state_of_any_small_system_is_drawn_somewhere() {
        for_seeds(200, |random| {
            let states = 1 + random.below(14);
            let portrait =
                crate::query::Portrait::new(&random.lts(states), 0, &[], &Default::default());
            let lts = &portrait.lts;
            let picture = svg(
                &portrait,
                portrait
                    .picture(Default::default(), &Default::default())
                    .as_ref(),
            );
            assert_eq!(picture.matches("class=\"state").count(), lts.states());
            assert!(
                !picture.contains("NaN") && !picture.contains("inf"),
                "{lts:?}"
            );
            true
        });
    }
}
