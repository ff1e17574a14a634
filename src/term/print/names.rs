//! Which terms and sets are printed by a name, and which names are taken.

use super::templates::{Application, Template, Templates};
use crate::term::{Name, NameKind, NameMap, Node, Set, Spec, Term};
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// The names that a reader of the text knows.
#[derive(Clone, Default)]
pub struct Names {
    /// Terms to print as a process name.
    processes: im::HashMap<Term, Name, FxBuildHasher>,
    /// All names of processes, even those that no term is printed as.
    process_names: NameMap<()>,
    /// Terms that several definitions have. Either name would mislead, so they are spelt out.
    shared: im::HashSet<Term, FxBuildHasher>,
    /// Specifications whose solutions print as `<x | P>`: that process, and the variables in its
    /// definition.
    pub(super) specs: im::HashMap<Spec, (Name, Rc<[Name]>), FxBuildHasher>,
    /// Sets to print as the name of a constant.
    pub(super) sets: im::HashMap<Set, Name, FxBuildHasher>,
    /// Names of constants that were written with a pattern. Such a name means other sets in other
    /// places, so only text for a person uses it.
    loose_sets: im::HashMap<Set, Name, FxBuildHasher>,
    /// Sets that were written with patterns, and what stood between their braces.
    pub(super) patterns: im::HashMap<Set, Name, FxBuildHasher>,
    pub(super) constants: im::HashSet<Name, FxBuildHasher>,
    /// Whether a constant could be taken for a symbol.
    pub(super) has_lower_case_constants: bool,
    templates: Templates,
    /// The families of which an instance has a definition of its own.
    with_own_instances: im::HashSet<Name, FxBuildHasher>,
    /// Names declared with `var`.
    pub variables: im::HashSet<Name, FxBuildHasher>,
    /// The names that a script has for unknowns.
    pub unknowns: im::HashSet<Name, FxBuildHasher>,
}

impl Names {
    /// Prints the term by this name from now on, unless it has one.
    pub fn add_process(&mut self, term: Term, name: Name) {
        self.processes.entry(term).or_insert(name);
        self.process_names.insert(name, ());
    }

    /// Names a term after a definition of the user's that is more than an alias. If another
    /// definition has the same term, the term loses its name.
    pub fn add_definition(&mut self, term: Term, name: Name) {
        self.process_names.insert(name, ());
        if self.shared.contains(&term) {
            return;
        }
        if self
            .processes
            .insert(term, name)
            .is_some_and(|other| other != name)
        {
            self.processes.remove(&term);
            self.shared.insert(term);
        }
    }

    /// Another name for a term that has one, or would have one if it were not shared.
    pub fn add_alias(&mut self, term: Term, name: Name) {
        if self.shared.contains(&term) {
            self.process_names.insert(name, ());
        } else {
            self.add_process(term, name);
        }
    }

    /// Prints the term as an application of the template from now on, and others of its form too.
    pub fn add_application(&mut self, term: Term, template: impl Into<Rc<Template>>) {
        let template = template.into();
        self.process_names.insert(template.family, ());
        self.templates.add(term, template);
    }

    /// The term as an application. Unless it is `for_a_person`, it must be one that a file can
    /// define.
    pub fn application(&self, term: Term, for_a_person: bool) -> Option<Application> {
        // With a bare action as its argument, such a family may mean something else.
        self.templates.application(term, |template| {
            !self.has_own_instances(template.family) && (for_a_person || template.is_general())
        })
    }

    /// Takes the name of a family, whose instances are printed by that name.
    pub fn add_family(&mut self, name: Name) {
        self.process_names.insert(name, ());
    }

    /// Forgets the names of the written-out instances of these families.
    pub fn without_instances_of(&self, families: &[Name]) -> Names {
        let is_instance = |name: &Name| {
            let text = name.text();
            let family = text.split_once('(').map_or(&*text, |(family, _)| family);
            families.contains(&Name::new(family))
        };
        let mut names = self.clone();
        if !families.is_empty() {
            names.processes.retain(|_, name| !is_instance(name));
            names.with_own_instances.extend(families.iter().copied());
        }
        names
    }

    pub fn add_own_instance(&mut self, family: Name) {
        self.with_own_instances.insert(family);
    }

    pub fn has_own_instances(&self, family: Name) -> bool {
        self.with_own_instances.contains(&family)
    }

    /// Shows a person this text in place of the members of the set.
    pub fn add_patterns(&mut self, set: Set, written: Name) {
        self.patterns.entry(set).or_insert(written);
    }

    /// The `x` and the `P` of `<x | P>`, if the term can be written so.
    pub fn sibling(&self, term: Term) -> Option<(Name, Name)> {
        let Node::Rec(spec, index) = term.node() else {
            return None;
        };
        self.specs
            .get(&spec)
            .map(|(process, variables)| (variables[index as usize], *process))
    }

    pub fn add_constant(&mut self, name: Name) {
        self.constants.insert(name);
        self.has_lower_case_constants |= name.kind() != NameKind::Capitalised;
    }

    pub fn has_constant(&self, name: Name) -> bool {
        self.constants.contains(&name)
    }

    /// Gives an operator's set this name, unless it has one. It is printed so only if the name is
    /// `exact`.
    pub fn add_set(&mut self, set: Set, name: Name, exact: bool) {
        let names = if exact {
            &mut self.sets
        } else {
            &mut self.loose_sets
        };
        names.entry(set).or_insert(name);
    }

    /// The name of a constant that has stood for this set.
    pub fn set(&self, set: Set) -> Option<Name> {
        self.sets
            .get(&set)
            .or_else(|| self.loose_sets.get(&set))
            .copied()
    }

    /// These names of processes, with the constants of `other`.
    pub fn with_constants_of(&self, other: &Names) -> Names {
        Names {
            processes: self.processes.clone(),
            process_names: self.process_names.clone(),
            specs: self.specs.clone(),
            templates: self.templates.clone(),
            with_own_instances: self.with_own_instances.clone(),
            variables: self.variables.clone(),
            ..other.clone()
        }
    }

    pub fn process(&self, term: Term) -> Option<Name> {
        self.processes.get(&term).copied()
    }

    pub fn has_process(&self, name: Name) -> bool {
        self.process_names.get(name).is_some()
    }
}
