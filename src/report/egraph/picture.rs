//! An e-graph as SVG. A class is a dashed box with its nodes side by side, and an arrow goes from a
//! node to the class of each argument.

use super::super::drawing::extent;
use super::super::escape;
use super::super::layout::{Arrow, Layout, Line, Point, RADIUS, Ray, Route, lay_out_in_rows};
use super::super::svg::{Canvas, curve, pair};
use super::{roots_in, size};
use crate::saturate::{Class, Snapshot};
use crate::term::Names;

const MOST_CLASSES: usize = 250;
const MOST_ARROWS: usize = 800;
const LONGEST_LABEL: usize = 40;
const NODE_HEIGHT: f64 = 22.0;
/// The room between the things in a class.
const GAP: f64 = 8.0;
const INK: &str = "#111827";
const GREY: &str = r##" fill="#6b7280" font-size="11""##;

/// Whether the e-graph is small enough to be drawn.
pub fn fits_a_picture(egraph: &Snapshot) -> bool {
    let nodes = egraph.classes.iter().flat_map(|class| &class.nodes);
    egraph.classes.len() <= MOST_CLASSES
        && nodes.map(|node| node.children.len()).sum::<usize>() <= MOST_ARROWS
}

/// The picture, or a note of the size of an e-graph that is too large for one.
pub fn svg(egraph: &Snapshot, names: &Names) -> String {
    let mut canvas = Canvas::default();
    if !fits_a_picture(egraph) || egraph.classes.is_empty() {
        let caption = [
            "This e-graph is too large to draw:".to_owned(),
            size(egraph) + ".",
        ];
        let room = extent(&caption) + Point::new(24.0, 24.0);
        canvas.text(room * 0.5, &caption, "");
        return canvas.finish(room);
    }
    let boxes: Vec<ClassBox> = egraph
        .classes
        .iter()
        .map(|class| ClassBox::new(egraph, class))
        .collect();
    let (loops, edges): (Vec<Edge>, Vec<Edge>) = edges(egraph, &boxes)
        .into_iter()
        .partition(|edge| edge.from == edge.to);
    let arrows: Vec<Arrow> = edges
        .iter()
        .map(|edge| Arrow {
            from: edge.from,
            to: edge.to,
            label: Point::default(),
        })
        .collect();
    let widths: Vec<f64> = boxes.iter().map(|class| class.width).collect();
    let Layout {
        states: centres,
        routes,
        size,
    } = lay_out_in_rows(&widths, &depths(egraph, &edges), &arrows);

    for ((class, shape), &centre) in egraph.classes.iter().zip(&boxes).zip(&centres) {
        shape.draw(&mut canvas, centre, &names.term(class.smallest));
    }
    for (edge, route) in edges.iter().zip(routes) {
        edge.draw(&mut canvas, centres[edge.from], centres[edge.to], route);
    }
    for edge in &loops {
        edge.draw_loop(&mut canvas, centres[edge.from]);
    }
    canvas.finish(size)
}

/// The box of a class, with its title and its nodes in a row.
struct ClassBox {
    width: f64,
    is_root: bool,
    /// Its number, and the roots in it.
    title: Label,
    nodes: Vec<Label>,
}

struct Label {
    text: String,
    /// How far its centre is to the right of the centre of the box.
    centre: f64,
    width: f64,
}

impl ClassBox {
    fn new(egraph: &Snapshot, class: &Class) -> ClassBox {
        let roots = roots_in(egraph, class);
        let mut end = GAP;
        let mut place = |text: &str, scale: f64, margin: f64| {
            let mut text = text.trim_end().replace(char::is_control, " ");
            if let Some((cut, _)) = text.char_indices().nth(LONGEST_LABEL) {
                text.replace_range(cut.., "...");
            }
            let width = extent(std::slice::from_ref(&text)).x * scale + margin;
            end += width + GAP;
            Label {
                text,
                centre: end - GAP - width / 2.0,
                width,
            }
        };
        let mut title = place(&format!("#{} {roots}", class.number), 0.75, 0.0);
        let mut nodes: Vec<Label> = class
            .nodes
            .iter()
            .map(|node| place(&node.operator, 1.0, 14.0))
            .collect();
        let width = end + GAP / 2.0;
        for label in nodes.iter_mut().chain([&mut title]) {
            label.centre -= width / 2.0;
        }
        ClassBox {
            width,
            is_root: !roots.is_empty(),
            title,
            nodes,
        }
    }

    fn draw(&self, canvas: &mut Canvas, centre: Point, smallest: &str) {
        let fill = if self.is_root { "#dbeafe" } else { "#f3f4f6" };
        let outline = rectangle(centre, Point::new(self.width, 2.0 * RADIUS));
        canvas.shape(&format!(
            "<rect class=\"eclass\" {outline} rx=\"12\" fill=\"{fill}\" stroke=\"#6b7280\" \
             stroke-dasharray=\"5 3\"><title>{}</title></rect>",
            escape(smallest)
        ));
        let at = |label: &Label| centre + Point::new(label.centre, 0.0);
        canvas.text(
            at(&self.title),
            std::slice::from_ref(&self.title.text),
            GREY,
        );
        for node in &self.nodes {
            let outline = rectangle(at(node), Point::new(node.width, NODE_HEIGHT));
            canvas.shape(&format!(
                r##"<rect class="enode" {outline} rx="4" fill="#ffffff" stroke="{INK}"/>"##
            ));
            canvas.text(at(node), std::slice::from_ref(&node.text), "");
        }
    }
}

/// The attributes that give a `rect` its position and size.
fn rectangle(centre: Point, size: Point) -> String {
    let corner = centre - size * 0.5;
    format!(
        r#"x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}""#,
        corner.x, corner.y, size.x, size.y
    )
}

/// An argument of a node. Classes are given by their places in the list.
struct Edge {
    from: usize,
    to: usize,
    /// How far from the centre of its class it leaves the node. A first argument leaves on the
    /// left.
    offset: f64,
}

fn edges(egraph: &Snapshot, boxes: &[ClassBox]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (from, class) in egraph.classes.iter().enumerate() {
        for (node, label) in class.nodes.iter().zip(&boxes[from].nodes) {
            for (index, &child) in node.children.iter().enumerate() {
                let share = (index + 1) as f64 / (node.children.len() + 1) as f64;
                edges.push(Edge {
                    from,
                    to: egraph.place(child),
                    offset: label.centre + (share - 0.5) * label.width,
                });
            }
        }
    }
    edges
}

impl Edge {
    /// Follows a route between the two classes, but starts it at the node.
    fn draw(&self, canvas: &mut Canvas, from: Point, to: Point, route: Route) {
        let head = route.head();
        let Line::Curve(mut points) = route.line else {
            return;
        };
        let down = if to.y < from.y { -1.0 } else { 1.0 };
        points[0] = from + Point::new(self.offset, down * NODE_HEIGHT / 2.0);
        points[1] = points[0] + Point::new(0.0, down * RADIUS);
        let outline = curve(&points);
        canvas.shape(&format!(
            r#"<path d="{outline}" fill="none" stroke="{INK}"/>"#
        ));
        canvas.arrowhead(head, INK);
    }

    /// An arrow that leaves a node downwards, and turns back to the node's own class.
    fn draw_loop(&self, canvas: &mut Canvas, centre: Point) {
        let start = centre + Point::new(self.offset, NODE_HEIGHT / 2.0);
        let tip = centre + Point::new(self.offset - 16.0, RADIUS);
        let [start, out, back, end] = [
            start,
            start + Point::new(0.0, 28.0),
            tip + Point::new(0.0, 24.0),
            tip,
        ]
        .map(pair);
        canvas.shape(&format!(
            r#"<path d="M{start}C{out} {back} {end}" fill="none" stroke="{INK}"/>"#
        ));
        let head = Ray {
            point: tip,
            direction: Point::new(0.0, -1.0),
        };
        canvas.arrowhead(head, INK);
    }
}

/// The row of each class: below all that point to it, apart from arrows that close a cycle.
fn depths(egraph: &Snapshot, edges: &[Edge]) -> Vec<usize> {
    fn visit(class: usize, edges: &[Edge], seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[class], true) {
            for edge in edges.iter().filter(|edge| edge.from == class) {
                visit(edge.to, edges, seen, finished);
            }
            finished.push(class);
        }
    }
    let count = egraph.classes.len();
    let mut seen = vec![false; count];
    let mut finished = Vec::new();
    for class in egraph
        .roots
        .iter()
        .map(|&root| egraph.place(root))
        .chain(0..count)
    {
        visit(class, edges, &mut seen, &mut finished);
    }
    // In reverse postorder, only an arrow that closes a cycle leads to a class that is already
    // placed.
    let mut depths = vec![0; count];
    let mut is_placed = vec![false; count];
    for &class in finished.iter().rev() {
        is_placed[class] = true;
        for edge in edges
            .iter()
            .filter(|edge| edge.from == class && !is_placed[edge.to])
        {
            depths[edge.to] = depths[edge.to].max(depths[class] + 1);
        }
    }
    depths
}
