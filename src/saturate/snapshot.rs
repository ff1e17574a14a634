//! An e-graph as plain data, to be listed, drawn or exported.

use super::extract::{Extraction, Symbols};
use super::language::ENode;
use super::patterns::Reach;
use super::request::Request;
use super::rules::Rewrites;
use super::saturation::{End, Saturation};
use super::smallest::Smallest;
use crate::derive::{Searched, Stop};
use crate::support::limits::{Limit, Meter};
use crate::term::{Names, Node, Term};
use egg::Id;

#[derive(Default)]
pub struct Snapshot {
    /// In the order of their numbers.
    pub classes: Vec<Class>,
    /// The numbers of the classes of the term, or of the two sides.
    pub roots: Vec<usize>,
}

pub struct Class {
    /// It stays the same from round to round. When two classes merge, the smaller number lives on.
    pub number: usize,
    pub smallest: Term,
    pub nodes: Vec<ClassNode>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct ClassNode {
    /// The numbers of their classes.
    pub children: Vec<usize>,
    /// `a.`, `+`, `hide{a}`, or the whole of a variable or a recursion.
    pub operator: String,
    pub fixity: Fixity,
    /// The symbols that it adds to a term.
    pub cost: usize,
}

/// Where an operator stands among its arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fixity {
    /// `a.x`, or an operator without arguments.
    Prefix,
    /// `x + y`
    Infix,
    /// `hide{a}(x)`
    Call,
}

/// An e-graph after some rounds.
pub struct Progress {
    pub snapshot: Snapshot,
    /// How many rounds ran.
    pub rounds: usize,
    /// The rules that united classes in the last of them, and how often.
    pub fired: Vec<(String, usize)>,
    pub end: Result<End, Limit>,
    /// A side condition that stopped a match, because the goal's conditions leave it open.
    pub waiting: Option<String>,
}

/// Runs up to this many rounds on one term, or on the two sides of a goal.
pub fn after_rounds(
    request: &Request,
    terms: &[Term],
    rounds: usize,
    names: &Names,
    meter: &Meter,
) -> Searched<Progress> {
    let rewrites = Rewrites::new(request, Reach::Forwards)?;
    let mut saturation = match *terms {
        [left, right] => Saturation::of_goal(request, rewrites, [left, right], meter)?,
        _ => Saturation::of_terms(request, rewrites, terms, meter)?,
    };
    let end = match saturation.run(rounds) {
        Err(Stop::Limit(limit)) => Err(limit),
        end => Ok(end?),
    };
    Ok(Progress {
        snapshot: Snapshot::of(&mut saturation, names),
        rounds: saturation.rounds,
        fired: saturation
            .fired
            .iter()
            .map(|(rule, count)| (rule.to_string(), *count))
            .collect(),
        end,
        waiting: saturation
            .graph
            .waiting
            .get()
            .map(|condition| condition.to_string()),
    })
}

impl Smallest {
    /// The graph that the terms were extracted from.
    pub fn snapshot(&mut self, names: &Names) -> Snapshot {
        self.saturation
            .as_mut()
            .map(|saturation| Snapshot::of(saturation, names))
            .unwrap_or_default()
    }
}

impl Snapshot {
    fn of(saturation: &mut Saturation, names: &Names) -> Snapshot {
        // A limit may have come between a union and its rebuild.
        saturation.graph.change(0, |graph| graph.egraph.rebuild());
        let graph = &saturation.graph;
        let is_named = |term| names.process(term).is_some();
        let cost = Symbols {
            graph,
            is_named: &is_named,
        };
        let mut extraction = Extraction::new(graph, &is_named);
        let mut classes = Vec::new();
        for class in graph.classes() {
            let smallest = extraction.term(graph, class);
            let number = |class: Id| usize::from(extraction.oldest(class));
            let node = |node: &ENode| ClassNode {
                children: graph.arguments(node).iter().copied().map(number).collect(),
                operator: graph
                    .form(node)
                    .map_or_else(|| node.to_string(), |form| names.operator(form)),
                fixity: fixity(node),
                cost: cost.own(node).shown,
            };
            let mut nodes: Vec<ClassNode> = graph[class].iter().map(node).collect();
            tidy(&mut nodes, number(class));
            classes.push(Class {
                number: number(class),
                smallest,
                nodes,
            });
        }
        classes.sort_by_key(|class| class.number);
        let roots = saturation
            .roots
            .iter()
            .map(|&root| extraction.oldest(graph.find(root)).into());
        Snapshot {
            classes,
            roots: roots.collect(),
        }
    }

    pub fn node_count(&self) -> usize {
        self.classes.iter().map(|class| class.nodes.len()).sum()
    }

    /// Where the class with this number stands in the list.
    pub fn place(&self, number: usize) -> usize {
        self.classes.partition_point(|class| class.number < number)
    }
}

fn fixity(node: &ENode) -> Fixity {
    match node.other() {
        None if node.children.is_empty() => Fixity::Prefix,
        None | Some(Node::Sum(..) | Node::Par(..)) => Fixity::Infix,
        Some(Node::Hide(..) | Node::Rename(..) | Node::Theta(..) | Node::Psi(..)) => Fixity::Call,
        Some(Node::Guard(..) | Node::Instance(_)) => Fixity::Prefix,
        Some(Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Prefix(..) | Node::Rec(..)) => {
            Fixity::Prefix
        }
    }
}

/// egg never removes a node, so a class keeps each sum in every order that it has had. This shows
/// one.
fn tidy(nodes: &mut Vec<ClassNode>, class: usize) {
    let is_sum = |node: &ClassNode| node.operator == "+";
    for sum in nodes.iter_mut().filter(|node| is_sum(node)) {
        sum.children.sort_unstable();
        sum.children.dedup();
        sum.cost = sum.children.len() - 1;
    }
    nodes.retain(|node| !(is_sum(node) && node.children == [class]));
    nodes.sort();
    nodes.dedup();
}
