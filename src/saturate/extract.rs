//! Extraction: the smallest term in each class.

use super::graph::Graph;
use super::language::{Children, ENode};
use crate::support::stack::deep;
use crate::term::{Node, Term};
use egg::{CostFunction, Extractor, Id};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// egg's `Extractor` passes over all classes until nothing improves, which takes quadratic time on
/// a deep term. A graph with more nodes than this is settled cheapest class first, in one pass.
const MOST_FOR_EGG: usize = 3000;

/// The number of symbols in a term. Sizes compare by the first field, and then by the second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    /// Here a recursion that has a name is one symbol.
    pub shown: usize,
    written_out: usize,
}

impl Size {
    fn of(symbols: usize) -> Size {
        Size {
            shown: symbols,
            written_out: symbols,
        }
    }

    fn plus(self, other: Size) -> Size {
        Size {
            shown: self.shown.saturating_add(other.shown),
            written_out: self.written_out.saturating_add(other.written_out),
        }
    }
}

/// Says which recursions are shown by a name.
pub type IsNamed<'a> = &'a dyn Fn(Term) -> bool;

fn size_of_recursion(recursion: Term, is_named: IsNamed) -> Size {
    Size {
        shown: if is_named(recursion) {
            1
        } else {
            recursion.size()
        },
        written_out: recursion.size(),
    }
}

/// The size of a term, as extraction measures it.
pub fn size(term: Term, is_named: IsNamed) -> Size {
    fn walk(term: Term, is_named: IsNamed, known: &mut FxHashMap<Term, Size>) -> Size {
        if !term.has_recursion() {
            return Size::of(term.size());
        }
        if let Some(&size) = known.get(&term) {
            return size;
        }
        let size = match term.node() {
            Node::Rec(..) => size_of_recursion(term, is_named),
            node => {
                let children = node.children().into_iter();
                deep(|| {
                    children
                        .map(|child| walk(child, is_named, known))
                        .fold(Size::of(1), Size::plus)
                })
            }
        };
        known.insert(term, size);
        size
    }
    walk(term, is_named, &mut FxHashMap::default())
}

/// egg's cost function: the [`Size`] of a term.
#[derive(Clone, Copy)]
pub struct Symbols<'a> {
    pub graph: &'a Graph,
    pub is_named: IsNamed<'a>,
}

impl CostFunction<ENode> for Symbols<'_> {
    type Cost = Size;

    fn cost<C: FnMut(Id) -> Size>(&mut self, node: &ENode, mut costs: C) -> Size {
        node.children
            .iter()
            .fold(self.own(node), |size, &child| size.plus(costs(child)))
    }
}

impl Symbols<'_> {
    /// What a node adds to the size of its children. That is never nothing, so no term contains
    /// itself.
    pub fn own(&self, node: &ENode) -> Size {
        match node.other() {
            Some(operator @ Node::Rec(..)) => size_of_recursion(
                Term::new(self.graph.form(node).unwrap_or(operator)),
                self.is_named,
            ),
            Some(_) => Size::of(1),
            // The signs between the summands, or `0`.
            None => Size::of(node.children.len().saturating_sub(1).max(1)),
        }
    }
}

/// The best node of each class of a graph that has been rebuilt.
pub struct Extraction {
    best: FxHashMap<Id, ENode>,
    /// The first id of each class, which tells where it stood in the input.
    oldest: FxHashMap<Id, Id>,
    terms: FxHashMap<Id, Term>,
}

impl Extraction {
    pub fn new(graph: &Graph, is_named: IsNamed) -> Extraction {
        let cost = Symbols { graph, is_named };
        let best = if graph.id_count() <= MOST_FOR_EGG {
            by_egg(cost)
        } else {
            cheapest_first(cost)
        };
        let mut oldest = FxHashMap::default();
        for id in (0..graph.id_count()).map(Id::from) {
            oldest.entry(graph.find(id)).or_insert(id);
        }
        Extraction {
            best,
            oldest,
            terms: FxHashMap::default(),
        }
    }

    /// The first id of a class. Unlike the canonical one, it changes only when an older class
    /// joins.
    pub fn oldest(&self, class: Id) -> Id {
        self.oldest[&class]
    }

    /// The smallest term of a class, with its summands in the order in which they first came.
    pub fn term(&mut self, graph: &Graph, class: Id) -> Term {
        let class = graph.find(class);
        if let Some(&known) = self.terms.get(&class) {
            return known;
        }
        let node = self.best[&class].clone();
        let mut arguments = graph.arguments(&node).into_owned();
        if node.is_sum() {
            arguments.sort_by_key(|&summand| self.oldest(summand));
        }
        let arguments: Vec<Term> = deep(|| {
            arguments
                .into_iter()
                .map(|child| self.term(graph, child))
                .collect()
        });
        let term = match graph.form(&node) {
            Some(form) => form.apply(arguments),
            None => Term::sum(Term::sum(arguments).summands()),
        };
        self.terms.insert(class, term);
        term
    }

    /// Adds the smallest term of a class node by node, so that egg can explain why it is in that
    /// class.
    pub fn add(&self, graph: &mut Graph, class: Id) -> Id {
        self.add_shared(graph, graph.find(class), &mut FxHashMap::default())
    }

    fn add_shared(&self, graph: &mut Graph, class: Id, added: &mut FxHashMap<Id, Id>) -> Id {
        if let Some(&known) = added.get(&class) {
            return known;
        }
        let ENode { operator, children } = &self.best[&class];
        let children: Children = deep(|| {
            children
                .iter()
                .map(|&child| self.add_shared(graph, child, added))
                .collect()
        });
        let id = graph.add_node(ENode::new(*operator, children), None);
        added.insert(class, id);
        id
    }
}

fn by_egg(cost: Symbols) -> FxHashMap<Id, ENode> {
    let egraph = &cost.graph.egraph;
    let extractor = Extractor::new(egraph, cost);
    egraph
        .classes()
        .map(|class| (class.id, extractor.find_best_node(class.id).clone()))
        .collect()
}

/// Knuth's form of Dijkstra's algorithm: a node is offered once all its children are settled.
fn cheapest_first(mut cost: Symbols) -> FxHashMap<Id, ENode> {
    let classes = cost.graph.egraph.classes();
    let nodes: Vec<(Id, &ENode)> = classes
        .flat_map(|class| class.iter().map(|node| (class.id, node)))
        .collect();
    // For each node, how many of its children have no size yet.
    let mut unsettled: Vec<usize> = nodes.iter().map(|(_, node)| node.children.len()).collect();
    let mut parents = FxHashMap::<Id, Vec<usize>>::default();
    let mut offers = BinaryHeap::new();
    for (place, (_, node)) in nodes.iter().enumerate() {
        for &child in &node.children {
            parents.entry(child).or_default().push(place);
        }
        if node.children.is_empty() {
            offers.push(Reverse((cost.own(node), place)));
        }
    }
    let mut sizes = FxHashMap::default();
    let mut best = FxHashMap::default();
    while let Some(Reverse((size, place))) = offers.pop() {
        let (class, node) = nodes[place];
        if sizes.contains_key(&class) {
            continue;
        }
        sizes.insert(class, size);
        best.insert(class, node.clone());
        for parent in parents.remove(&class).unwrap_or_default() {
            unsettled[parent] -= 1;
            if unsettled[parent] == 0 {
                let (_, node) = nodes[parent];
                let size = cost.cost(node, |child| sizes[&child]);
                offers.push(Reverse((size, parent)));
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::super::patterns::Reach;
    use super::super::request::Request;
    use super::super::rules::Rewrites;
    use super::super::saturation::Saturation;
    use super::*;
    use crate::axioms::Axiom;
    use crate::derive::Fact;
    use crate::kernel::Context;
    use crate::support::limits::{Limits, Meter};
    use crate::testing::for_seeds;
    use crate::theory::Theory;

    fn size_in(best: &FxHashMap<Id, ENode>, mut cost: Symbols, class: Id) -> Size {
        let children = cost;
        cost.cost(&best[&class], |child| size_in(best, children, child))
    }

    #[test]
    fn the_one_pass_finds_terms_as_small_as_those_of_eggs_extractor() {
        for_seeds(100, |random| {
            let facts = Axiom::of(Theory::Reactive).map(Fact::Axiom).collect();
            let request = Request::new(Context::new(Theory::Reactive), facts);
            let rewrites = Rewrites::new(&request, Reach::Forwards).unwrap();
            let meter = Meter::steps(&Limits::default(), 1);
            let mut saturation =
                Saturation::of_terms(&request, rewrites, &random.pair(), &meter).unwrap();
            saturation.run(4).unwrap();
            let cost = Symbols {
                graph: &saturation.graph,
                is_named: &|_| false,
            };
            let [theirs, ours] = [by_egg(cost), cheapest_first(cost)];
            for class in saturation.graph.classes() {
                assert_eq!(size_in(&ours, cost, class), size_in(&theirs, cost, class));
            }
            true
        });
    }
}
