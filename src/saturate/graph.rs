//! egg's `EGraph`, with terms going in and out, and a theorem behind each union.
//!
//! Every id, canonical or not, stands for one term. Unions are made between the ids of the exact
//! two sides of a theorem, so that egg's explanations speak of those terms and not of their
//! classes.

use super::language::{Children, ENode, Family, Operator};
use crate::derive::{Shapes, Written};
use crate::kernel::{Context, Theorem, decide};
use crate::support::limits::{Limit, Meter, Metered, NODES_BUILT};
use crate::support::stack::{self, deep};
use crate::term::{Condition, Instance, Node, Term, TermMap, Terms, sorted};
use egg::{Analysis, DidMerge, EClass, EGraph, Id, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;

/// The search steps that one new node costs.
pub const NODE_COST: usize = 8;
/// A sum with more summands than this is stored in blocks of this many.
const BLOCK: usize = 64;
/// How many instances of families a graph may unfold, beside one for each symbol of its terms.
const FEW_UNFOLDED: usize = 8;
/// egg recurses along the paths of its explanation forest, which may be as long as the graph is
/// large.
const STACK_PER_NODE: usize = 256;

/// egg's analysis. Each class's data is the simplest term that has been added to it.
#[derive(Clone, Default)]
pub struct Simplest {
    /// The term of each id, up to `aci`.
    terms: Vec<Term>,
    /// Each class that was made or merged, in order.
    touched: Vec<Id>,
}

/// A term that is no sum can stand for its class among the summands of another.
fn simpler(a: Term, b: Term) -> Term {
    std::cmp::min_by_key(a, b, |term| (term.is_sum(), term.size()))
}

impl Analysis<ENode> for Simplest {
    type Data = Term;

    fn make(egraph: &mut EGraph<ENode, Simplest>, _: &ENode, id: Id) -> Term {
        egraph.analysis.terms[usize::from(id)]
    }

    fn merge(&mut self, best: &mut Term, other: Term) -> DidMerge {
        if *best == other {
            return DidMerge(false, false);
        }
        let before = std::mem::replace(best, simpler(*best, other));
        DidMerge(*best != before, *best != other)
    }

    fn modify(egraph: &mut EGraph<ENode, Simplest>, id: Id) {
        egraph.analysis.touched.push(id);
    }
}

#[derive(Clone)]
pub struct Graph {
    pub egraph: EGraph<ENode, Simplest>,
    pub context: Context,
    /// Whether terms match only as they are written, without `aci`.
    pub exact: bool,
    /// Searchers spend from it while they read the graph.
    pub meter: RefCell<Meter>,
    /// The first side condition that stopped a match because the context leaves it open.
    pub waiting: Cell<Option<Condition>>,
    /// The instances of families that have been unfolded, and how many may be.
    pub unfolded: RefCell<FxHashSet<Instance>>,
    pub most_unfolded: usize,
    /// The id of each term that has been added.
    ids: TermMap<Id>,
    /// The id of each node as it was added, with children that need not be canonical.
    nodes: FxHashMap<ENode, Id>,
    /// The theorem behind each union. Those by `aci` need none.
    reasons: FxHashMap<(Id, Id), Theorem>,
    /// The classes of terms that were looked up and not added, until the graph next changes.
    looked_up: RefCell<FxHashMap<Term, Option<Id>>>,
}

impl std::ops::Index<Id> for Graph {
    type Output = EClass<ENode, Term>;

    fn index(&self, id: Id) -> &Self::Output {
        &self.egraph[id]
    }
}

impl Metered for Graph {
    fn meter(&mut self) -> &mut Meter {
        self.meter.get_mut()
    }
}

/// Reading the graph.
impl Graph {
    pub fn new(context: Context, exact: bool, meter: Meter) -> Graph {
        let egraph = EGraph::default()
            .with_explanations_enabled()
            .without_explanation_length_optimization();
        Graph {
            egraph,
            context,
            exact,
            meter: RefCell::new(meter),
            waiting: Cell::default(),
            unfolded: RefCell::default(),
            most_unfolded: FEW_UNFOLDED,
            ids: TermMap::default(),
            nodes: FxHashMap::default(),
            reasons: FxHashMap::default(),
            looked_up: RefCell::default(),
        }
    }

    pub fn spend(&self, steps: usize) -> Result<(), Limit> {
        self.meter.borrow_mut().spend(steps)
    }

    /// Fails if the meter is spent. Adding a node spends from it, but cannot report that.
    pub fn check_meter(&self) -> Result<(), Limit> {
        self.meter.borrow_mut().check()
    }

    /// Notes a side condition that a rule needs, if the context leaves it open.
    pub fn wait_for(&self, condition: Condition) {
        if self.waiting.get().is_none() && decide(self.context, condition).is_err() {
            self.waiting.set(Some(condition));
        }
    }

    /// The term that exactly this id stands for.
    pub fn term(&self, id: Id) -> Term {
        self.egraph.analysis.terms[usize::from(id)]
    }

    /// Each class that has been made or merged, in order.
    pub fn touched(&self) -> &[Id] {
        &self.egraph.analysis.touched
    }

    pub fn class_count(&self) -> usize {
        self.egraph.number_of_classes()
    }

    /// The number of ids, which is that of the nodes that have ever been added.
    pub fn id_count(&self) -> usize {
        self.egraph.nodes().len()
    }

    pub fn find(&self, id: Id) -> Id {
        self.egraph.find(id)
    }

    pub fn equal(&self, [left, right]: [Id; 2]) -> bool {
        self.find(left) == self.find(right)
    }

    pub fn is_block(&self, class: Id) -> bool {
        self[class].nodes[0].operator == Operator::Block
    }

    /// The classes of all terms, oldest first.
    pub fn classes(&self) -> Vec<Id> {
        let classes = self
            .egraph
            .classes()
            .filter(|class| class.nodes[0].operator != Operator::Block);
        sorted(classes.map(|class| class.id))
    }

    /// The classes that had an operator of one of these families at the last rebuild, oldest first.
    pub fn classes_with(&self, families: &[Family]) -> Vec<Id> {
        sorted(
            families
                .iter()
                .filter_map(|family| self.egraph.classes_for_op(family))
                .flatten(),
        )
    }

    /// The children of a node. Those of a wide sum are its summands.
    pub fn arguments<'a>(&self, node: &'a ENode) -> Cow<'a, [Id]> {
        if node.operator != Operator::WideSum {
            return Cow::Borrowed(&node.children);
        }
        node.children
            .iter()
            .flat_map(|&block| &self[block].nodes[0].children)
            .copied()
            .collect()
    }

    /// A node as an operator on the simplest terms of its children, unless it is a sum.
    pub fn form(&self, node: &ENode) -> Option<Node> {
        let operator = node.other()?;
        if let Node::Rec(..) = operator {
            // The node has lost the names of the bound variables, but its term has them.
            return match self.nodes.get(node) {
                Some(&id) => Some(self.term(id).node()),
                None => Some(operator),
            };
        }
        let mut children = node.children.iter();
        Some(operator.map(|zero| children.next().map_or(zero, |&child| self[child].data)))
    }

    /// The forms of a class's nodes.
    pub fn forms_in(&self, class: Id) -> impl Iterator<Item = Node> {
        self[class].iter().filter_map(|node| self.form(node))
    }

    /// The class of a term, if the graph has it.
    pub fn class_of(&self, term: Term) -> Option<Id> {
        if let Some(&id) = self.ids.get(term) {
            return Some(self.find(id));
        }
        if let Some(&known) = self.looked_up.borrow().get(&term) {
            return known;
        }
        let parts = self.parts(term);
        let children: Option<Children> =
            deep(|| parts.into_iter().map(|part| self.class_of(part)).collect());
        let class = children.and_then(|children| match self.operator(term) {
            Operator::Sum => self.class_of_sum(&self.in_order(children)),
            operator => self.egraph.lookup(ENode { operator, children }),
        });
        self.looked_up.borrow_mut().insert(term, class);
        class
    }

    /// The class of the sum of these classes in this order, if the graph has it.
    pub fn class_of_sum(&self, summands: &[Id]) -> Option<Id> {
        let lookup = |operator, children: &[Id]| self.egraph.lookup(ENode::new(operator, children));
        match summands {
            [only] => Some(self.find(*only)),
            _ if summands.len() <= BLOCK => lookup(Operator::Sum, summands),
            _ => {
                let blocks = summands
                    .chunks(BLOCK)
                    .map(|block| lookup(Operator::Block, block));
                lookup(Operator::WideSum, &blocks.collect::<Option<Children>>()?)
            }
        }
    }

    /// The theorem for which two ids were united, in the direction from the first to the second.
    pub fn reason(&self, from: Id, to: Id) -> Option<&Theorem> {
        self.reasons.get(&(from, to))
    }

    /// The terms that become the children of the node for a term.
    fn parts(&self, term: Term) -> Terms {
        if self.exact {
            Terms::from(&term.node().children()[..])
        } else {
            term.parts()
        }
    }

    fn operator(&self, term: Term) -> Operator {
        match term.node() {
            node if self.exact => Operator::Other(node.operator()),
            Node::Sum(..) | Node::Nil => Operator::Sum,
            Node::Rec(..) => Operator::Other(term.normal().node()),
            node => Operator::Other(node.operator()),
        }
    }

    /// The summands sorted by their classes, each id once.
    fn in_order(&self, mut summands: Children) -> Children {
        summands.sort_unstable_by_key(|&summand| (self.find(summand), summand));
        summands.dedup();
        summands
    }
}

/// Changing the graph.
impl Graph {
    pub fn add_term(&mut self, term: Term) -> Id {
        if let Some(&id) = self.ids.get(term) {
            return id;
        }
        let parts = self.parts(term);
        let children: Children =
            deep(|| parts.into_iter().map(|part| self.add_term(part)).collect());
        let id = match self.operator(term) {
            Operator::Sum => match &self.in_order(children)[..] {
                [only] => *only,
                summands => self.add_sum(summands, Some(term)),
            },
            operator => self.add_node(ENode { operator, children }, Some(term)),
        };
        // Recursions that differ only by `aci` share a node, and it stands for the smallest of
        // them.
        if matches!(term.node(), Node::Rec(..)) && term.size() < self.term(id).size() {
            self.egraph.analysis.terms[usize::from(id)] = term;
        }
        *self.ids.slot(term) = Some(id);
        id
    }

    /// The id of the sum of exactly these ids in this order. `term` is what it stands for, if that
    /// is at hand.
    pub fn add_sum(&mut self, summands: &[Id], term: Option<Term>) -> Id {
        if summands.len() <= BLOCK {
            return self.add_node(ENode::new(Operator::Sum, summands), term);
        }
        let mut blocks = Children::new();
        for block in summands.chunks(BLOCK) {
            blocks.push(self.add_node(ENode::new(Operator::Block, block), None));
        }
        self.add_node(ENode::new(Operator::WideSum, blocks), term)
    }

    /// The id of exactly this node. `term` is what it stands for, if that is at hand.
    pub fn add_node(&mut self, node: ENode, term: Option<Term>) -> Id {
        // egg would give a known node a second id while the graph awaits a rebuild.
        if let Some(&id) = self.nodes.get(&node) {
            return id;
        }
        let term =
            term.unwrap_or_else(|| node.apply(node.children.iter().map(|&child| self.term(child))));
        // Running out is noticed by the next step that can report it.
        _ = self.spend(NODE_COST + node.children.len() / 2);
        NODES_BUILT.fetch_add(1, Relaxed);
        self.egraph.analysis.terms.push(term);
        let classes = self.class_count();
        let id = self.egraph.add_uncanonical(node.clone());
        if node.operator != Operator::Block {
            self.ids.slot(term).get_or_insert(id);
        }
        self.nodes.insert(node, id);
        let has_joined_a_class = self.class_count() == classes;
        if has_joined_a_class && simpler(self[id].data, term) != self[id].data {
            self.egraph.set_analysis_data(id, term);
            self.egraph.clean = false;
        }
        id
    }

    /// Adds the sides of a theorem, and unites them. Returns whether they were apart.
    pub fn unite(&mut self, theorem: &Theorem, rule: Symbol) -> bool {
        let left = self.add_term(theorem.left());
        let right = self.add_term(theorem.right());
        if self.equal([left, right]) {
            return false;
        }
        self.reasons.insert((left, right), theorem.clone());
        self.egraph.union_trusted(left, right, rule)
    }

    /// Runs changes to the graph, with the stack that egg needs for up to `unions` unions.
    pub fn change<T>(&mut self, unions: usize, changes: impl FnOnce(&mut Graph) -> T) -> T {
        // A new map, since clearing one takes as long as it ever was large.
        self.looked_up.take();
        stack::reserve((self.id_count() + unions) * STACK_PER_NODE, || {
            changes(self)
        })
    }

    /// Restores congruence, and counts the work. egg's `rebuild` walks every class.
    pub fn rebuild(&mut self) -> Result<(), Limit> {
        if !self.egraph.clean {
            self.spend(self.class_count() / 4)?;
            self.change(0, |graph| graph.egraph.rebuild());
        }
        Ok(())
    }

    /// A copy under other conditions. Whoever works on it must hand its meter back.
    pub fn copy_in(&self, context: Context) -> Result<Graph, Limit> {
        self.spend(self.id_count())?;
        Ok(Graph {
            context,
            ..self.clone()
        })
    }
}

impl Shapes for Graph {
    fn is_exact(&self) -> bool {
        self.exact
    }

    fn class(&self, term: Term) -> Term {
        match self.class_of(term) {
            Some(class) => self[class].data,
            None => Written { exact: self.exact }.class(term),
        }
    }

    fn forms(&self, term: Term) -> SmallVec<Node, 2> {
        match self.class_of(term) {
            Some(class) => self.forms_in(class).collect(),
            None => Written { exact: self.exact }.forms(term),
        }
    }

    fn sums(&self, term: Term) -> SmallVec<Terms, 1> {
        let Some(class) = self.class_of(term) else {
            return Written { exact: self.exact }.sums(term);
        };
        let class = &self[class];
        let mut sums = SmallVec::new();
        if class.iter().any(|node| !node.is_sum()) {
            sums.push(SmallVec::from([class.data]));
        }
        for sum in class.iter().filter(|node| node.is_sum()) {
            // A sum that is out of order is skipped, since the class gets the sorted one too.
            let summands = self.arguments(sum);
            if summands.is_sorted_by(|a, b| a < b) {
                sums.push(summands.iter().map(|&summand| self[summand].data).collect());
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Action;

    #[test]
    fn merging_says_which_side_changed() {
        let small = Term::NIL;
        let large = Term::prefix(Action::TAU, Term::NIL);
        for (mut best, other, changed) in [
            (large, small, (true, false)),
            (small, large, (false, true)),
            (small, small, (false, false)),
        ] {
            let DidMerge(ours, theirs) = Simplest::default().merge(&mut best, other);
            assert_eq!((best, (ours, theirs)), (small, changed));
        }
    }
}
