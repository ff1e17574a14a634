//! The nodes of the e-graph: egg's `Language`.
//!
//! A sum is one node with any number of children, and `0` is the empty sum. With `assoc` and `comm`
//! as ordinary rewrites, thirty summands would be too many. A recursion is a leaf.

use crate::term::{Node, Term};
use egg::{Id, Language};
use smallvec::SmallVec;
use std::fmt;
use std::mem::{Discriminant, discriminant};

pub type Children = SmallVec<Id, 4>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ENode {
    pub operator: Operator,
    pub children: Children,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    /// An operator of the calculus, with `0` for each argument. Choice is one of these only in a
    /// graph that matches terms as they are written.
    Other(Node),
    /// A sum whose children are its summands.
    Sum,
    /// A sum whose children are blocks. Whenever a child joins another class, egg copies its
    /// parent, so one node with thousands of children would take quadratic time and memory.
    WideSum,
    /// A run of summands in a wide sum. No rule sees it, and its class holds nothing else.
    Block,
}

/// What egg indexes classes by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Other(Discriminant<Node>),
    Sum,
    Block,
}

impl Family {
    pub fn of(node: Node) -> Family {
        Family::Other(discriminant(&node))
    }
}

impl ENode {
    pub fn new(operator: Operator, children: impl Into<Children>) -> ENode {
        ENode {
            operator,
            children: children.into(),
        }
    }

    /// Whether it is a sum of any width.
    pub fn is_sum(&self) -> bool {
        matches!(self.operator, Operator::Sum | Operator::WideSum)
    }

    /// Its operator in the calculus, unless it is a sum or a block.
    pub fn other(&self) -> Option<Node> {
        match self.operator {
            Operator::Other(node) => Some(node),
            Operator::Sum | Operator::WideSum | Operator::Block => None,
        }
    }

    /// The term that it makes of these arguments.
    pub fn apply(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        match self.other() {
            Some(operator) => operator.apply(arguments),
            None => Term::sum(arguments),
        }
    }
}

impl Language for ENode {
    type Discriminant = Family;

    fn discriminant(&self) -> Family {
        match self.operator {
            Operator::Other(node) => Family::of(node),
            Operator::Sum | Operator::WideSum => Family::Sum,
            Operator::Block => Family::Block,
        }
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// The operator without its arguments, as egg expects: `a.`, `+`, `hide{a}`.
impl fmt::Display for ENode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.other() {
            Some(node) => f.write_str(&crate::term::Names::default().operator(node)),
            None if self.children.is_empty() => f.write_str("0"),
            None => f.write_str("+"),
        }
    }
}
