//! The parameters of operators: sets of actions, and renamings.

use super::{Action, Name, Pool, interned};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct SetData {
    pub actions: Vec<Action>,
    pub variables: Vec<Name>,
    /// Whether it has a set variable or an action variable.
    open: bool,
    /// Whether all of `actions` are visible.
    visible: bool,
    /// Its variable, if it is nothing else.
    only_variable: Option<Name>,
}

impl SetData {
    fn new(actions: &[Action], variables: &[Name]) -> SetData {
        let only_variable = match (actions, variables) {
            ([], &[only]) => Some(only),
            _ => None,
        };
        SetData {
            actions: actions.to_vec(),
            variables: variables.to_vec(),
            open: !variables.is_empty() || actions.iter().any(|action| action.variable().is_some()),
            visible: actions.iter().all(|action| action.is_visible()),
            only_variable,
        }
    }
}

/// The union of some actions and some set variables. A set variable holds visible actions only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set(u32);

thread_local! {
    static SETS: RefCell<Pool<Rc<SetData>>> = RefCell::default();
}

/// The items in order, each once.
pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// Like [`sorted`], but a few items need no allocation.
fn sorted_few<T: Ord>(items: impl IntoIterator<Item = T>) -> SmallVec<T, 8> {
    let mut items: SmallVec<T, 8> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl Set {
    pub fn new(
        actions: impl IntoIterator<Item = Action>,
        variables: impl IntoIterator<Item = Name>,
    ) -> Set {
        let actions = sorted_few(actions);
        let variables = sorted_few(variables);
        // Side conditions ask for the same few sets again and again, so finding one allocates
        // nothing.
        let is_it = |known: &Rc<SetData>, _: &()| {
            known.actions[..] == actions[..] && known.variables[..] == variables[..]
        };
        let hash = FxBuildHasher.hash_one((&actions[..], &variables[..]));
        let build = |()| Rc::new(SetData::new(&actions, &variables));
        Set(SETS.with_borrow_mut(|sets| sets.intern_with(hash, (), is_it, build)))
    }

    pub fn get(self) -> Rc<SetData> {
        SETS.with_borrow(|sets| sets.get(self.0).clone())
    }

    pub fn of(actions: impl IntoIterator<Item = Action>) -> Set {
        Set::new(actions, [])
    }

    pub fn var(name: Name) -> Set {
        Set::new([], [name])
    }

    pub fn union(self, other: Set) -> Set {
        if self == other {
            return self;
        }
        let a = self.get();
        let b = other.get();
        Set::new(
            a.actions.iter().chain(&b.actions).copied(),
            a.variables.iter().chain(&b.variables).copied(),
        )
    }

    pub fn union_of(sets: impl IntoIterator<Item = Set>) -> Set {
        let sets: Vec<_> = sorted(sets).into_iter().map(Set::get).collect();
        Set::new(
            sets.iter().flat_map(|set| &set.actions).copied(),
            sets.iter().flat_map(|set| &set.variables).copied(),
        )
    }

    /// Whether the action is listed. It may also lie in one of the variables.
    #[inline]
    pub fn lists(self, action: Action) -> bool {
        SETS.with_borrow(|sets| sets.get(self.0).actions.binary_search(&action).is_ok())
    }

    pub fn is_empty(self) -> bool {
        let set = self.get();
        set.actions.is_empty() && set.variables.is_empty()
    }

    /// The set's variable, if it is nothing but one variable.
    #[inline]
    pub fn as_variable(self) -> Option<Name> {
        SETS.with_borrow(|sets| sets.get(self.0).only_variable)
    }

    #[inline]
    pub fn is_open(self) -> bool {
        SETS.with_borrow(|sets| sets.get(self.0).open)
    }

    /// Whether all that it lists are visible actions, as in the set of an operator.
    #[inline]
    pub fn is_visible(self) -> bool {
        SETS.with_borrow(|sets| sets.get(self.0).visible)
    }

    /// Whether `other` lists every action and variable of this set.
    pub fn lies_within(self, other: Set) -> bool {
        self == other || self.union(other) == other
    }

    /// Whether this can be the lower set of a `theta` with the upper set `upper`.
    ///
    /// If `upper` has a variable the inclusion cannot be checked. `theta{L}{U}` is then read as
    /// `theta{L}{L,U}`, which is the same thing wherever the paper defines it.
    pub fn may_lie_within(self, upper: Set) -> bool {
        upper.is_open() || self.lies_within(upper)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum RenamingData {
    Variable(Name),
    /// Actions with their images, sorted. An action that is not listed keeps its name.
    Images(Vec<(Action, Vec<Action>)>),
}

interned! {
    /// A relation on visible actions.
    Renaming, RenamingData, RENAMINGS
}

impl Renaming {
    /// An action that is listed several times gets all the images that it is listed with.
    pub fn new(pairs: impl IntoIterator<Item = (Action, Vec<Action>)>) -> Renaming {
        let mut merged = Vec::new();
        for group in sorted(pairs).chunk_by(|(first, _), (second, _)| first == second) {
            let (from, _) = group[0];
            let images = group.iter().flat_map(|(_, images)| images).copied();
            merged.push((from, sorted(images)));
        }
        Renaming::intern(RenamingData::Images(merged))
    }

    pub fn var(name: Name) -> Renaming {
        Renaming::intern(RenamingData::Variable(name))
    }

    pub fn variable(self) -> Option<Name> {
        match *self.get() {
            RenamingData::Variable(name) => Some(name),
            RenamingData::Images(_) => None,
        }
    }

    /// The actions that it lists, with their images.
    pub fn pairs(self) -> Vec<(Action, Vec<Action>)> {
        match &*self.get() {
            RenamingData::Variable(_) => Vec::new(),
            RenamingData::Images(pairs) => pairs.clone(),
        }
    }

    /// What an action becomes. The renaming must not be a variable.
    pub fn images(self, action: Action) -> Vec<Action> {
        if let RenamingData::Images(pairs) = &*self.get()
            && let Ok(place) = pairs.binary_search_by_key(&action, |&(from, _)| from)
        {
            let (_, images) = &pairs[place];
            return images.clone();
        }
        vec![action]
    }

    pub(super) fn is_visible(self) -> bool {
        match &*self.get() {
            RenamingData::Variable(_) => true,
            RenamingData::Images(pairs) => pairs
                .iter()
                .all(|(from, to)| from.is_visible() && to.iter().all(|to| to.is_visible())),
        }
    }
}

/// The visible actions in a set, or those outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    pub set: Set,
    pub outside: bool,
}

impl Selection {
    pub fn only(set: Set) -> Selection {
        Selection {
            set,
            outside: false,
        }
    }

    pub fn all_but(set: Set) -> Selection {
        Selection { set, outside: true }
    }

    pub fn has(self, action: Action) -> bool {
        action.is_visible() && self.set.lists(action) != self.outside
    }
}
