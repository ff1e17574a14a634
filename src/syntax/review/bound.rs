//! The names that are bound at a point of a walk, and whether each has been used.

use crate::term::Name;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Bound {
    /// Innermost last.
    names: Vec<Name>,
    /// For each binder of a name, whether it has been used.
    binders: FxHashMap<Name, Vec<bool>>,
}

impl Bound {
    pub fn push(&mut self, name: Name) {
        self.names.push(name);
        self.binders.entry(name).or_default().push(false);
    }

    /// Ends the innermost binder, and returns whether it was used.
    pub fn pop(&mut self) -> bool {
        let name = self.names.pop();
        name.and_then(|name| self.binders.get_mut(&name)?.pop())
            .unwrap_or(false)
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn contains(&self, name: Name) -> bool {
        self.binders
            .get(&name)
            .is_some_and(|binders| !binders.is_empty())
    }

    /// Records a use of the name. Returns whether it is bound.
    pub fn mark_used(&mut self, name: Name) -> bool {
        let Some(is_used) = self
            .binders
            .get_mut(&name)
            .and_then(|binders| binders.last_mut())
        else {
            return false;
        };
        *is_used = true;
        true
    }

    pub fn innermost_first(&self) -> impl Iterator<Item = Name> {
        self.names.iter().rev().copied()
    }
}
