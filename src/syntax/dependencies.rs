//! What a scope records about the definitions that items depend on.

use super::review::ItemNotes;
use crate::diagnostic::Diagnostic;
use crate::term::Name;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct UsedDefinitions {
    /// The process names that a statement or a step has led to, through any branch.
    pub names: im::HashSet<Name, FxBuildHasher>,
    /// For each name that a used definition reads as a symbol or an action, that definition.
    pub symbols: im::HashMap<Name, Name, FxBuildHasher>,
    /// The used definitions that have not been linted yet.
    pub unlinted: im::Vector<Rc<ItemNotes>>,
    /// Definitions that a used one calls, but that were made after its use.
    pub late_names: im::Vector<Name>,
}

impl UsedDefinitions {
    pub fn contains(&self, name: Name) -> bool {
        self.names.contains(&name)
    }

    /// Records a new definition of `name`, which counts as used from the next use of any name on.
    pub fn add_definition(&mut self, name: Name) {
        if self.names.remove(&name).is_some() {
            self.late_names.push_back(name);
        }
    }
}

/// The definitions and constants that no statement may depend on.
#[derive(Clone, Default)]
pub struct Failures {
    pub errors: im::HashMap<Name, im::Vector<Diagnostic>, FxBuildHasher>,
    pub reported: im::HashSet<Name, FxBuildHasher>,
    /// The used definitions that compare a symbol which nothing makes yet.
    pub deferred: im::Vector<Rc<ItemNotes>>,
}

impl Failures {
    pub fn insert(&mut self, name: Name, error: Diagnostic, is_reported: bool) {
        self.errors.entry(name).or_default().push_back(error);
        if is_reported {
            self.reported.insert(name);
        }
    }

    pub fn contains(&self, name: Name) -> bool {
        self.errors.contains_key(&name)
    }

    pub fn remove(&mut self, name: Name) {
        self.errors.remove(&name);
        self.reported.remove(&name);
    }

    /// The errors of `name`, unless they have been returned before.
    pub fn take_unreported(&mut self, name: Name) -> im::Vector<Diagnostic> {
        match self.errors.get(&name) {
            Some(errors) if self.reported.insert(name).is_none() => errors.clone(),
            _ => im::Vector::new(),
        }
    }
}
