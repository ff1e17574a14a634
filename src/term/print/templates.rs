//! Operators of the user's own: which terms are printed as their applications.

use crate::term::{Name, Node, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::rc::Rc;

/// A term is compared with at most this many templates, so that printing stays fast.
const MOST_TRIED: usize = 64;

/// The term of a family, with a placeholder for each argument that is a process.
#[derive(PartialEq, Eq, Hash)]
pub struct Template {
    pub family: Name,
    pub arguments: Vec<Argument>,
    pub body: Term,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    /// As it is written.
    Value(String),
    /// A variable of the body.
    Placeholder(Name),
    /// A process for which the template was specially made, because of a wildcard.
    Process(Term),
}

/// A term, read as a template with a process for each placeholder.
pub struct Application {
    pub template: Rc<Template>,
    /// None of these is a placeholder.
    pub arguments: Vec<Argument>,
}

/// The templates that have been used. Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Templates {
    /// By the operator at the top of the body, the latest first.
    distinctive: im::HashMap<Node, im::Vector<Rc<Template>>, FxBuildHasher>,
    /// The terms that were written as applications.
    written: im::HashMap<Term, Rc<Template>, FxBuildHasher>,
}

/// What a template is looked up by.
fn top(term: Term) -> Node {
    match term.node() {
        Node::Rec(spec, index) => Node::Bound {
            up: spec.len() as u32,
            index,
        },
        node => node.operator(),
    }
}

impl Template {
    /// Whether it holds for any processes as arguments, so that a file can define it.
    pub fn is_general(&self) -> bool {
        !self
            .arguments
            .iter()
            .any(|argument| matches!(argument, Argument::Process(_)))
    }

    /// Whether a term of its form is worth its name, even where the user did not write it so. That
    /// is not the case for `x + y` or `a.x`.
    fn is_distinctive(&self) -> bool {
        let node = self.body.node();
        let is_variable = |child: &Term| matches!(child.node(), Node::Var(_));
        match node {
            Node::Prefix(..) | Node::Sum(..) => !node.children().iter().all(is_variable),
            Node::Par(set, ..) if set.is_empty() => !node.children().iter().all(is_variable),
            _ => self.body.is_open(),
        }
    }

    /// The arguments with which it gives this term, up to the names of bound variables.
    fn arguments_for(&self, term: Term) -> Option<Vec<Argument>> {
        let mut values: Vec<(Name, Term)> = Vec::new();
        let mut seen = FxHashSet::default();
        // Each pair comes with whether it lies in a specification of the template.
        let mut todo = vec![(self.body, term, false)];
        while let Some(task @ (pattern, term, is_inside)) = todo.pop() {
            if !seen.insert(task) {
                continue;
            }
            match (pattern.node(), term.node()) {
                _ if !pattern.is_open() && pattern == term => {}
                _ if !pattern.is_open() => return None,
                (Node::Var(_), _) if is_inside && term.is_loose() => return None,
                (Node::Var(name), _) => match values.iter().find(|&&(other, _)| other == name) {
                    Some(&(_, value)) if value != term => return None,
                    Some(_) => {}
                    None => values.push((name, term)),
                },
                (Node::Instance(ours), Node::Instance(theirs)) => {
                    let [ours, theirs] = [ours.get(), theirs.get()];
                    if (ours.target, &ours.data) != (theirs.target, &theirs.data) {
                        return None;
                    }
                    let parts = ours.processes.iter().zip(&theirs.processes);
                    todo.extend(parts.map(|(&ours, &theirs)| (ours, theirs, is_inside)));
                }
                _ if top(pattern) != top(term) => return None,
                (Node::Rec(ours, _), Node::Rec(theirs, _)) => {
                    for (&ours, &theirs) in ours.get().bodies.iter().zip(&theirs.get().bodies) {
                        todo.push((ours, theirs, true));
                    }
                }
                (Node::Rec(..), _) => return None,
                (ours, theirs) => {
                    for (ours, theirs) in ours.children().into_iter().zip(theirs.children()) {
                        todo.push((ours, theirs, is_inside));
                    }
                }
            }
        }
        let filled = |argument: &Argument| match argument {
            Argument::Placeholder(name) => {
                let value = values.iter().find(|(other, _)| other == name);
                Argument::Process(value.map_or(Term::NIL, |&(_, value)| value))
            }
            other => other.clone(),
        };
        Some(self.arguments.iter().map(filled).collect())
    }
}

impl Application {
    pub fn processes(&self) -> impl Iterator<Item = Term> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Process(term) => Some(*term),
            Argument::Value(_) | Argument::Placeholder(_) => None,
        })
    }
}

impl Templates {
    /// Notes that the term was written as an application of the template.
    pub fn add(&mut self, term: Term, template: Rc<Template>) {
        // An argument that is as large as the term could be printed in terms of it, without end.
        let is_smaller = |argument: &Argument| match argument {
            Argument::Process(part) => part.size() < template.body.size(),
            _ => true,
        };
        let is_leaf = template.body.size() == 1;
        if is_leaf || !template.arguments.iter().all(is_smaller) {
            return;
        }
        if template.is_distinctive() {
            let known = self.distinctive.entry(top(template.body)).or_default();
            if !known
                .iter()
                .take(MOST_TRIED)
                .any(|other| *other == template)
            {
                known.push_front(template.clone());
            }
        }
        self.written.insert(term, template);
    }

    /// The term as an application: in the way it was written, or else by the template that says
    /// most about it.
    pub fn application(
        &self,
        term: Term,
        is_wanted: impl Fn(&Template) -> bool,
    ) -> Option<Application> {
        if self.written.is_empty() {
            return None;
        }
        let apply = |template: &Rc<Template>| {
            let arguments = is_wanted(template).then(|| template.arguments_for(term))??;
            Some(Application {
                template: template.clone(),
                arguments,
            })
        };
        self.written.get(&term).and_then(apply).or_else(|| {
            let candidates = self.distinctive.get(&top(term))?.iter().take(MOST_TRIED);
            candidates
                .filter_map(apply)
                .max_by_key(|it| it.template.body.size())
        })
    }
}
