//! What has been found out about the definitions as [families](crate::term::Family).

use super::demand::Demand;
use super::parameters::Parameter;
use super::symbolic::{elements_of, in_order};
use crate::diagnostic::Diagnostic;
use crate::term::{Action, Comparison, Data, Name, Substitution, Term, Test, Unknown};
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// The variable that stands in a family for its process with this index. No text spells it.
pub fn process_parameter(index: usize) -> Name {
    Name::new(&format!("%{index}"))
}

pub fn is_process_parameter(name: Name) -> bool {
    name.text().starts_with('%')
}

/// What the calls of one key stand for.
#[derive(Clone)]
pub struct Folded {
    pub parameters: Vec<Unknown>,
    /// An instance at those parameters, or the body itself if that is a plain abbreviation.
    pub term: Term,
    /// Whether its calls outside a prefix end only if no number is negative.
    pub needs_naturals: bool,
}

impl Folded {
    pub fn at(&self, data: &[Data], processes: &[Term]) -> Term {
        let values = self.parameters.iter().copied().zip(data.iter().copied());
        let processes = processes.iter().enumerate();
        let processes: Vec<_> = processes
            .map(|(at, &it)| (process_parameter(at), it))
            .collect();
        Substitution::of_data(values)
            .on_term(self.term)
            .with_arguments(&processes)
    }

    /// The tests that must hold at a call with these data.
    pub fn demands(&self, data: &[Data]) -> Vec<Test> {
        let numbers = data
            .iter()
            .filter(|it| self.needs_naturals && it.is_number());
        numbers
            .map(|&it| Test::new(it, Comparison::AtLeast, Data::number(0)))
            .collect()
    }
}

type Map<K, V> = im::HashMap<K, V, FxBuildHasher>;

/// What has been found out about the definitions as families.
#[derive(Clone, Default)]
pub struct Folding {
    /// It grows with each finding that changes how earlier text is read, which is then read again.
    pub version: usize,
    /// Each parameter that is fixed, with the reason.
    pub fixed: Map<Parameter, Rc<Diagnostic>>,
    /// The elements that the lists of each definition may have.
    elements: Map<Name, Vec<Name>>,
    /// By the name of its key. There is none for a key that turned out to have no data.
    pub made: Map<Name, Option<Folded>>,
    /// The definitions that have no end.
    pub endless: Map<Name, Rc<Demand>>,
    /// The definitions of which a family has been made.
    pub used: im::HashSet<Name, FxBuildHasher>,
    /// While a family is being made, the actions that each of its members has been seen to have.
    pub actions: Map<Name, Vec<Action>>,
}

impl Folding {
    /// Records a finding that makes the families so far out of date.
    pub fn revise(&mut self) {
        self.version += 1;
        self.made.retain(|_, folded| folded.is_none());
    }

    pub fn elements(&self, definition: Name) -> Vec<Name> {
        self.elements.get(&definition).cloned().unwrap_or_default()
    }

    /// Lets the lists of a definition have the elements of this one.
    pub fn admit(&mut self, definition: Name, list: Data) {
        let known = self.elements(definition);
        let all = in_order([known.clone(), elements_of(list)].concat());
        if all != known {
            self.elements.insert(definition, all);
            self.revise();
        }
    }
}
