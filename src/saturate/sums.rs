//! The four laws of choice, which keep sums flat, sorted and free of repeats.
//!
//! Merging classes unsorts the children of a sum, and can turn a child into a sum itself. Each law
//! looks for the sums that it applies to first, and then all faults of a sum are put right at once.

use super::graph::Graph;
use super::language::{Children, Family};
use crate::axioms::Axiom;
use crate::support::limits::Limit;
use egg::Id;
use std::borrow::Cow;

/// A class that is several sums is flattened into its parents in at most this many ways.
const WAYS: usize = 3;

type Summands<'a> = Cow<'a, [Id]>;

/// A sum, and the flat sum that it equals.
pub struct Flattening {
    /// The children of the sum, some with the summands of a sum in their class.
    parts: Vec<(Id, Option<Children>)>,
    flat: Children,
}

/// Restores congruence and the form of sums, for a rule that has added premises and wants to read
/// them.
pub fn restore(graph: &mut Graph) -> Result<(), Limit> {
    while !graph.egraph.clean {
        graph.rebuild()?;
        let mut pending = Vec::new();
        for class in graph.classes_with(&[Family::Sum]) {
            pending.extend(flattenings(graph, class, |_| true)?);
        }
        graph.change(pending.len(), |graph| {
            for flattening in &pending {
                flattening.apply(graph);
            }
        });
    }
    Ok(())
}

/// The flat forms that a class lacks, for those of its sums whose first fault is `wanted`.
pub fn flattenings(
    graph: &Graph,
    class: Id,
    wanted: impl Fn(Axiom) -> bool,
) -> Result<Vec<Flattening>, Limit> {
    let mut found = Vec::new();
    for sum in graph[class].iter().filter(|node| node.is_sum()) {
        let summands = graph.arguments(sum);
        // Each of the four laws looks at the sum, and one of them pays.
        if wanted(Axiom::Assoc) {
            graph.spend(1 + summands.len() / 4)?;
        }
        if !first_fault(graph, &summands, class).is_some_and(&wanted) {
            continue;
        }
        let ways: Vec<Vec<Summands>> = summands
            .iter()
            .map(|&child| ways(graph, child, class))
            .collect();
        // Every child takes its best way, and then one child at a time takes another.
        let others =
            (0..ways.len()).flat_map(|place| (1..ways[place].len()).map(move |way| (place, way)));
        for (place, way) in [(0, 0)].into_iter().chain(others) {
            let chosen = |index: usize| ways[index].get(if index == place { way } else { 0 });
            let flat = flattened(&summands, chosen);
            graph.spend(flat.len() / 4)?;
            if graph.class_of_sum(&flat) != Some(class) {
                let part = |index: usize| {
                    (
                        summands[index],
                        chosen(index).map(|way| Children::from(&way[..])),
                    )
                };
                found.push(Flattening {
                    parts: (0..summands.len()).map(part).collect(),
                    flat,
                });
            }
        }
    }
    Ok(found)
}

/// The summands in order and each once, with the `inner` ones in place of those that have some.
fn flattened<'a>(summands: &[Id], inner: impl Fn(usize) -> Option<&'a Summands<'a>>) -> Children {
    let mut flat = Children::new();
    for (index, &summand) in summands.iter().enumerate() {
        match inner(index) {
            Some(inner) => flat.extend(inner.iter()),
            None => flat.push(summand),
        }
    }
    flat.sort_unstable();
    flat.dedup();
    flat
}

/// The first law of choice that applies to a sum in this class.
fn first_fault(graph: &Graph, summands: &[Id], class: Id) -> Option<Axiom> {
    let inner = summands
        .iter()
        .find_map(|&child| ways(graph, child, class).into_iter().next());
    match inner {
        Some(inner) if !inner.is_empty() => Some(Axiom::Assoc),
        Some(_) => Some(Axiom::Unit),
        None if summands.len() == 1 => Some(Axiom::Unit),
        None if !summands.is_sorted() => Some(Axiom::Comm),
        None if !summands.is_sorted_by(|a, b| a < b) => Some(Axiom::Idem),
        None => None,
    }
}

impl Flattening {
    /// The nested sum joins the class by congruence, and equals the flat one by `aci` alone.
    /// Returns whether those two were apart.
    pub fn apply(&self, graph: &mut Graph) -> bool {
        let mut children = Children::new();
        for (child, inner) in &self.parts {
            children.push(match inner {
                Some(inner) => graph.add_sum(inner, None),
                None => *child,
            });
        }
        let nested = graph.add_sum(&children, None);
        let flat = match self.flat[..] {
            [only] => only,
            _ => graph.add_sum(&self.flat, None),
        };
        !graph.equal([nested, flat]) && graph.egraph.union_trusted(nested, flat, "aci")
    }
}

/// The sums in a class that do not have that class itself as a summand. After `tau.x + t.y = tau.x`
/// one has, and flattening it gains nothing.
fn proper_sums(graph: &Graph, class: Id) -> impl Iterator<Item = Summands<'_>> {
    let sums = graph[class]
        .iter()
        .filter(|node| node.is_sum())
        .map(|sum| graph.arguments(sum));
    sums.filter(move |summands| !summands.contains(&class))
}

/// The sums to put in place of `child` in a sum of the class `parent`, best first.
fn ways(graph: &Graph, child: Id, parent: Id) -> Vec<Summands<'_>> {
    let mut sums: Vec<Summands> = proper_sums(graph, child)
        .filter(|sum| !sum.contains(&parent))
        .collect();
    if sums.len() > 1 {
        let is_flat = |sum: &Summands| {
            sum.is_sorted_by(|a, b| a < b)
                && sum
                    .iter()
                    .all(|&part| proper_sums(graph, part).next().is_none())
        };
        sums.sort_by_cached_key(|sum| (!is_flat(sum), sum.len()));
        let flat = sums.iter().take(WAYS).filter(|sum| is_flat(sum)).count();
        sums.truncate(flat.max(1));
    }
    sums
}
