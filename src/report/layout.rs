//! Where the states and arrows of a picture go.
//!
//! States stand in rows by their distance from state 0. Between two rows of states is a row for
//! labels. An arrow has a place of its own in each row that it crosses, so that it meets no state
//! and no label. Rows are ordered, and then spaced, by the mean position of each place's
//! neighbours.

use std::cmp::Ordering;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Mul, Sub};

/// Half the height of a state, which has round ends.
pub const RADIUS: f64 = 17.0;
pub const LOOP_RADIUS: f64 = 12.0;
/// The room between neighbours in a row, and between rows.
const GAP: Point = Point { x: 20.0, y: 24.0 };
/// The room above state 0, for the arrow that points at it.
pub const ENTRY: f64 = 28.0;
/// How many times the rows are arranged in each direction.
const SWEEPS: usize = 12;

/// A position, with `y` growing downwards; or a width and a height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    fn at_angle(angle: f64) -> Point {
        Point::new(angle.cos(), angle.sin())
    }

    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        Point::new(self.x * factor, self.y * factor)
    }
}

/// A point on a line, with a unit vector that gives a direction there.
#[derive(Clone, Copy)]
pub struct Ray {
    pub point: Point,
    pub direction: Point,
}

/// An arrow to be placed. A state may have up to three loops.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    /// The size of its label.
    pub label: Point,
}

pub enum Line {
    /// Cubic Bézier curves: the start, and then two control points and an end for each.
    Curve(Vec<Point>),
    /// The long way round a circle, clockwise, between two points on it.
    Loop { centre: Point, ends: [Point; 2] },
}

/// Where an arrow and its label are drawn.
pub struct Route {
    pub line: Line,
    /// The centre of the label.
    pub label: Point,
}

pub struct Layout {
    /// The centre of each state.
    pub states: Vec<Point>,
    pub routes: Vec<Route>,
    /// Everything lies between the origin and this.
    pub size: Point,
}

impl Route {
    /// The tip of the arrow, and the direction in which it points.
    pub fn head(&self) -> Ray {
        let (tip, direction) = match &self.line {
            Line::Curve(points) => {
                let tip = points[points.len() - 1];
                let last_control = points[points.len() - 2];
                (tip, tip - last_control)
            }
            // The head lies along the chord, which leans in from the tangent.
            Line::Loop {
                centre,
                ends: [_, tip],
            } => {
                let out = *tip - *centre;
                (*tip, Point::new(-out.y, out.x) + out * 0.4)
            }
        };
        Ray {
            point: tip,
            direction: direction * (1.0 / direction.length()),
        }
    }
}

/// A state, a label, or a place that an arrow passes.
#[derive(Default)]
struct Place {
    row: usize,
    /// How far it reaches to the left and to the right of `x`.
    left: f64,
    right: f64,
    height: f64,
    x: f64,
    neighbours: Vec<usize>,
}

impl Place {
    /// Enlarges the place of a state of this width for its loop with this number. The first loop
    /// is on the right, and the others are on the left.
    fn make_room_for_loop(&mut self, number: usize, width: f64, label: Point) {
        let reach = width / 2.0 + 2.0 * LOOP_RADIUS + label.x;
        if number == 0 {
            self.right = self.right.max(reach);
            self.height = self.height.max(label.y);
        } else {
            self.left = self.left.max(reach);
            self.height = self.height.max(2.0 * (RADIUS + LOOP_RADIUS));
        }
    }
}

/// The vertical extent of a row.
#[derive(Clone, Copy)]
struct Band {
    top: f64,
    bottom: f64,
}

/// Lays out states of these widths. Those that state 0 does not reach get the first row too.
pub fn lay_out(widths: &[f64], arrows: &[Arrow]) -> Layout {
    lay_out_in_rows(widths, &depths(widths.len(), arrows), arrows)
}

/// The same, with each state in the row that `depths` gives.
pub fn lay_out_in_rows(widths: &[f64], depths: &[usize], arrows: &[Arrow]) -> Layout {
    let state = |(width, depth): (&f64, &usize)| Place {
        row: 2 * depth,
        left: width / 2.0,
        right: width / 2.0,
        height: 2.0 * RADIUS,
        ..Place::default()
    };
    let mut places: Vec<Place> = widths.iter().zip(depths).map(state).collect();
    let mut loops = vec![0; widths.len()];
    let mut paths = Vec::new();
    for arrow in arrows {
        if arrow.from == arrow.to {
            let state = arrow.from;
            places[state].make_room_for_loop(loops[state], widths[state], arrow.label);
            paths.push(Path::Loop(loops[state]));
            loops[state] += 1;
        } else {
            paths.push(add_places_along(arrow, &mut places));
        }
    }
    let mut rows = vec![Vec::new(); places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
    for place in 0..places.len() {
        rows[places[place].row].push(place);
    }
    arrange(&mut places, &mut rows);
    let width = move_to_left_margin(&mut places);

    let mut bands = Vec::new();
    let mut top = ENTRY + GAP.y / 2.0;
    for row in &rows {
        let height = row
            .iter()
            .map(|&place| places[place].height)
            .fold(0.0, f64::max);
        bands.push(Band {
            top,
            bottom: top + height,
        });
        top += height + GAP.y;
    }
    let size = Point::new(width, top);
    let router = Router {
        places,
        bands,
        widths,
        loops,
    };
    Layout {
        states: (0..widths.len())
            .map(|state| router.centre(state))
            .collect(),
        routes: arrows
            .iter()
            .zip(&paths)
            .map(|(arrow, path)| router.route(arrow, path))
            .collect(),
        size,
    }
}

/// Shifts all places so that the leftmost is at the margin. Returns the width of the picture.
fn move_to_left_margin(places: &mut [Place]) -> f64 {
    let left_edges = places.iter().map(|place| place.x - place.left);
    let shift = left_edges.fold(f64::MAX, f64::min) - GAP.x;
    for place in places.iter_mut() {
        place.x -= shift;
    }
    let right_edges = places.iter().map(|place| place.x + place.right);
    right_edges.fold(0.0, f64::max) + GAP.x
}

/// The distance of each state from state 0, or 0 if there is no path to it.
fn depths(states: usize, arrows: &[Arrow]) -> Vec<usize> {
    let mut depths = vec![None; states];
    let mut queue = std::collections::VecDeque::from([(0, 0)]);
    while let Some((state, depth)) = queue.pop_front() {
        if let Some(unknown @ None) = depths.get_mut(state) {
            *unknown = Some(depth);
            queue.extend(
                arrows
                    .iter()
                    .filter(|arrow| arrow.from == state)
                    .map(|arrow| (arrow.to, depth + 1)),
            );
        }
    }
    depths.into_iter().map(Option::unwrap_or_default).collect()
}

enum Path {
    /// Which of its state's loops it is.
    Loop(usize),
    /// The places between its ends. The first has the label.
    Through(Vec<usize>),
}

/// Gives an arrow a place in each row that it crosses. An arrow within a row dips into the row
/// below.
fn add_places_along(arrow: &Arrow, places: &mut Vec<Place>) -> Path {
    let from = places[arrow.from].row;
    let to = places[arrow.to].row;
    let rows: Vec<usize> = match to.cmp(&from) {
        Ordering::Equal => vec![from + 1],
        Ordering::Greater => (from + 1..to).collect(),
        Ordering::Less => (to + 1..from).rev().collect(),
    };
    let inner: Vec<usize> = (places.len()..places.len() + rows.len()).collect();
    places.extend(rows.into_iter().map(|row| Place {
        row,
        ..Place::default()
    }));
    let label = &mut places[inner[0]];
    label.left = arrow.label.x / 2.0;
    label.right = arrow.label.x / 2.0;
    label.height = arrow.label.y;
    for pair in [&[arrow.from], &inner[..], &[arrow.to]].concat().windows(2) {
        places[pair[0]].neighbours.push(pair[1]);
        places[pair[1]].neighbours.push(pair[0]);
    }
    Path::Through(inner)
}

/// Orders and spaces the rows, in sweeps that look up and down by turns, and at last both ways.
fn arrange(places: &mut [Place], rows: &mut [Vec<usize>]) {
    for sweep in 0..2 * SWEEPS {
        let downwards = sweep % 2 == 0;
        for index in 0..rows.len() {
            let number = if downwards {
                index
            } else {
                rows.len() - 1 - index
            };
            let is_pulling = |other: &Place| sweep > SWEEPS || (other.row < number) == downwards;
            let mut targets: Vec<Target> = rows[number]
                .iter()
                .map(|&place| Target {
                    place,
                    x: mean_of_neighbours(places, place, is_pulling),
                })
                .collect();
            targets.sort_by(|a, b| a.x.total_cmp(&b.x));
            rows[number] = targets.iter().map(|target| target.place).collect();
            space(places, &targets);
        }
    }
}

/// The mean `x` of the neighbours that pull on a place, or its own `x` if none does.
fn mean_of_neighbours(places: &[Place], place: usize, is_pulling: impl Fn(&Place) -> bool) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for &neighbour in &places[place].neighbours {
        if is_pulling(&places[neighbour]) {
            sum += places[neighbour].x;
            count += 1.0;
        }
    }
    if count > 0.0 {
        sum / count
    } else {
        places[place].x
    }
}

/// Where a place would stand if nothing were in its way.
struct Target {
    place: usize,
    x: f64,
}

/// Neighbours in a row that touch each other, and so move together.
struct Block {
    /// The sum, over its members, of the distance from where each is packed to its target.
    total_shift: f64,
    members: usize,
}

impl Block {
    fn shift(&self) -> f64 {
        self.total_shift / self.members as f64
    }
}

/// Puts the places of a row as near to their targets as they can be without overlap. They are
/// packed tightly from the left and then shifted, and places that would collide move as one block.
fn space(places: &mut [Place], targets: &[Target]) {
    let mut blocks = Vec::<Block>::new();
    let mut offsets = Vec::new();
    let mut end = 0.0;
    for target in targets {
        let place = &places[target.place];
        let offset = end + place.left;
        end = offset + place.right + GAP.x;
        offsets.push(offset);
        let mut block = Block {
            total_shift: target.x - offset,
            members: 1,
        };
        while let Some(before) = blocks.pop_if(|before| before.shift() > block.shift()) {
            block.total_shift += before.total_shift;
            block.members += before.members;
        }
        blocks.push(block);
    }
    let shifts = blocks
        .iter()
        .flat_map(|block| std::iter::repeat_n(block.shift(), block.members));
    for ((target, offset), shift) in targets.iter().zip(offsets).zip(shifts) {
        places[target.place].x = offset + shift;
    }
}

/// Draws arrows through places whose positions are settled.
struct Router<'a> {
    places: Vec<Place>,
    /// The band of each row.
    bands: Vec<Band>,
    widths: &'a [f64],
    /// How many loops each state has.
    loops: Vec<usize>,
}

impl Router<'_> {
    fn centre(&self, place: usize) -> Point {
        let Band { top, bottom } = self.bands[self.places[place].row];
        Point::new(self.places[place].x, (top + bottom) / 2.0)
    }

    /// Where an arrow meets a state on its way to or from a place, and the direction from the state
    /// there.
    fn port(&self, state: usize, place: usize) -> Ray {
        let centre = self.centre(state);
        let straight = self.widths[state] / 2.0 - RADIUS;
        let way = self.centre(place) - centre;
        // The port leans half as much as the straight line to the place. That keeps the arrow clear
        // of loops and of the neighbours of the state.
        let lean = way.x.atan2(way.y.abs() + straight);
        let out = Point::new((lean / 2.0).sin(), (lean / 2.0).cos().copysign(way.y));
        Ray {
            point: centre + Point::new(straight * lean / FRAC_PI_2, 0.0) + out * RADIUS,
            direction: out,
        }
    }

    fn route(&self, arrow: &Arrow, path: &Path) -> Route {
        let inner = match path {
            Path::Loop(number) => return self.route_loop(arrow, *number),
            Path::Through(inner) => inner,
        };
        let from = self.centre(arrow.from);
        let to = self.centre(arrow.to);
        let label = self.centre(inner[0]);
        let mut stops = vec![self.port(arrow.from, inner[0])];
        if self.places[arrow.from].row == self.places[arrow.to].row {
            stops.push(Ray {
                point: label,
                direction: Point::new(1f64.copysign(to.x - from.x), 0.0),
            });
        } else {
            // The line crosses each row vertically, so that it stays within its place.
            let upwards = to.y < from.y;
            let direction = Point::new(0.0, if upwards { -1.0 } else { 1.0 });
            for &place in inner {
                let Band { top, bottom } = self.bands[self.places[place].row];
                let crossings = if upwards {
                    [bottom, top]
                } else {
                    [top, bottom]
                };
                for y in crossings {
                    let point = Point::new(self.places[place].x, y);
                    stops.push(Ray { point, direction });
                }
            }
        }
        let port = self.port(arrow.to, inner[inner.len() - 1]);
        stops.push(Ray {
            point: port.point,
            direction: port.direction * -1.0,
        });
        Route {
            line: curve_through(&stops),
            label,
        }
    }

    /// A state's first loop is on its right, and the other two share its left.
    fn route_loop(&self, arrow: &Arrow, number: usize) -> Route {
        const DISTANCE: f64 = RADIUS + 0.55 * LOOP_RADIUS;
        let (side, degrees): (f64, f64) = match number {
            0 => (1.0, 0.0),
            _ if self.loops[arrow.from] == 2 => (-1.0, 180.0),
            1 => (-1.0, 146.0),
            _ => (-1.0, 214.0),
        };
        let end = self.centre(arrow.from)
            + Point::new(side * (self.widths[arrow.from] / 2.0 - RADIUS), 0.0);
        let centre = end + Point::at_angle(degrees.to_radians()) * DISTANCE;
        // The law of cosines gives the angle at which the loop cuts the round end of the state.
        let spread = ((DISTANCE.powi(2) + RADIUS.powi(2) - LOOP_RADIUS.powi(2))
            / (2.0 * DISTANCE * RADIUS))
            .acos();
        let ends = [-spread, spread]
            .map(|turn| end + Point::at_angle(degrees.to_radians() + turn) * RADIUS);
        let label = centre + Point::new(side * (LOOP_RADIUS + 2.0 + arrow.label.x / 2.0), 0.0);
        Route {
            line: Line::Loop { centre, ends },
            label,
        }
    }
}

/// A smooth curve that passes each stop in the direction of that stop.
fn curve_through(stops: &[Ray]) -> Line {
    let mut points = vec![stops[0].point];
    for pair in stops.windows(2) {
        let start = pair[0];
        let end = pair[1];
        let pull = |direction: Point| {
            let span = if direction.y == 0.0 {
                end.point.x - start.point.x
            } else {
                end.point.y - start.point.y
            };
            direction * (span.abs() * 0.4)
        };
        points.push(start.point + pull(start.direction));
        points.push(end.point - pull(end.direction));
        points.push(end.point);
    }
    Line::Curve(points)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn states_and_labels_lie_apart_and_within_the_picture() {
        for_seeds(300, |random| {
            let states = 1 + random.below(64);
            let widths: Vec<f64> = (0..states)
                .map(|_| 2.0 * RADIUS + random.below(100) as f64)
                .collect();
            let mut arrows = Vec::<Arrow>::new();
            for to in 1..states + random.below(96) {
                let from = random.below(to.min(states));
                let to = if to < states {
                    to
                } else {
                    random.below(states)
                };
                let earlier = arrows
                    .iter()
                    .filter(|arrow| (arrow.from, arrow.to) == (from, to))
                    .count();
                let lines = if earlier == 0 { 1 + random.below(4) } else { 1 };
                let label = Point::new(1.0 + random.below(400) as f64, 16.0 * lines as f64);
                if earlier < 3 {
                    arrows.push(Arrow { from, to, label });
                }
            }
            let layout = lay_out(&widths, &arrows);
            let states = layout
                .states
                .iter()
                .zip(&widths)
                .map(|(&at, &width)| (at, Point::new(width, 2.0 * RADIUS)));
            let labels = layout
                .routes
                .iter()
                .zip(&arrows)
                .map(|(route, arrow)| (route.label, arrow.label));
            let boxes: Vec<[Point; 2]> = states
                .chain(labels)
                .map(|(at, size)| [at - size * 0.5, at + size * 0.5])
                .collect();
            let before = |a: Point, b: Point| a.x < b.x && a.y < b.y;
            for (index, &[low, high]) in boxes.iter().enumerate() {
                assert!(before(Point::default(), low) && before(high, layout.size));
                assert!(
                    boxes[..index]
                        .iter()
                        .all(|other| !(before(low, other[1]) && before(other[0], high)))
                );
            }
            assert!(
                layout
                    .routes
                    .iter()
                    .all(|route| (route.head().direction.length() - 1.0).abs() < 1e-6)
            );
            true
        });
    }
}
