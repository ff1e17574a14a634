//! The theorems so far, and what each of them cited.

use crate::derive::{Carrier, is_rule};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::Theorem;
use crate::syntax::ast::{Statement, Word};
use crate::term::Name;
use crate::theory::Theory;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::rc::Rc;

/// Something that a proof used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Citation {
    /// An axiom or a tactic.
    Rule(Name),
    /// The entry with this index.
    Theorem(usize),
    /// A `by` that took more than one step, which a `stepwise` exercise does not allow.
    Search,
}

/// What kind of thing an item says.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Equation,
    Refutation,
    Property,
    /// An `answer` that meets its requirements.
    Answer,
}

/// A `theorem`, `assume`, `refute`, `property` or `answer` that has been checked.
pub struct Entry {
    pub name: Name,
    /// There is one only for an equation that has not failed.
    pub theorem: Option<Theorem>,
    pub standing: Standing,
    pub citations: Vec<Citation>,
}

/// The entries in the order in which they were checked. Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Library {
    entries: im::Vector<Rc<Entry>>,
    places: im::HashMap<Name, usize, FxBuildHasher>,
    /// The names that a later entry may take over.
    yielding: im::HashSet<Name, FxBuildHasher>,
    /// Whether some theorem has an instance of a family.
    has_families: bool,
    /// The theorems of `tbranching` that have been proved again in `reactive`.
    pub(super) carrier: Rc<RefCell<Carrier>>,
}

/// Checks that a name for a theorem or lemma would not hide a rule.
pub fn check_not_a_rule(word: Word) -> Fallible<()> {
    if is_rule(word.name) {
        let message = format!("`{}` is the name of a rule; choose another", word.name);
        return Err(Diagnostic::unreadable(message).at(word.span));
    }
    Ok(())
}

pub fn check_hypothesis_names(claim: &Statement) -> Fallible<()> {
    claim.hypothesis_names().try_for_each(check_not_a_rule)
}

impl Library {
    /// Adds an entry, unless its name is taken.
    pub fn add(&mut self, entry: Entry) {
        if !self.is_taken(entry.name) {
            self.has_families |= entry
                .theorem
                .as_ref()
                .is_some_and(|it| it.equation().has_families());
            self.yielding.remove(&entry.name);
            self.places.insert(entry.name, self.entries.len());
            self.entries.push_back(Rc::new(entry));
        }
    }

    pub fn has_families(&self) -> bool {
        self.has_families
    }

    pub fn is_taken(&self, name: Name) -> bool {
        self.places.contains_key(&name) && !self.yielding.contains(&name)
    }

    /// Lets later entries take the names of those that `yields` accepts.
    pub fn give_way(&mut self, yields: impl Fn(&Entry) -> bool) {
        let names = self
            .places
            .iter()
            .filter(|(_, place)| yields(&self.entries[**place]))
            .map(|(name, _)| *name);
        self.yielding.extend(names);
    }

    /// The index of the entry that this name stands for.
    pub fn place(&self, name: Name) -> Option<usize> {
        self.places.get(&name).copied()
    }

    pub fn entry(&self, place: usize) -> &Entry {
        &self.entries[place]
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().map(|entry| &**entry)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Takes away the names that are `unwanted`. Their entries stay, since other entries cite them
    /// by index.
    pub fn forget(&mut self, unwanted: impl Fn(Name) -> bool) {
        self.places.retain(|&name, _| !unwanted(name));
    }

    /// The theorem that citing this name has put into a proof in this theory.
    pub fn as_cited(&self, name: Name, theory: Theory) -> Option<Theorem> {
        let theorem = self.entry(self.place(name)?).theorem.as_ref()?;
        if theorem.is_good_in(theory) {
            return Some(theorem.clone());
        }
        self.carrier.borrow().known(theorem).cloned()
    }

    /// The theorems that can be cited by name.
    pub fn theorems(&self) -> impl Iterator<Item = (Name, &Theorem)> {
        let named = self
            .entries()
            .enumerate()
            .filter(|(place, entry)| self.place(entry.name) == Some(*place));
        named.filter_map(|(_, entry)| Some((entry.name, entry.theorem.as_ref()?)))
    }
}
