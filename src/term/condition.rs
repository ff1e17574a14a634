//! Equations, and the conditions under which they are stated: on actions, sets and data, and
//! hypotheses.

use super::set::sorted;
use super::{Action, Data, Name, Set, Term, Test, Unknown, interned};
use rustc_hash::FxHashSet;

/// `action in set` or `action notin set`. `alpha = t` is `alpha in {t}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Condition {
    pub action: Action,
    pub set: Set,
    pub member: bool,
}

impl Condition {
    pub fn within(action: Action, set: Set) -> Condition {
        Condition {
            action,
            set,
            member: true,
        }
    }

    pub fn equal(action: Action, other: Action) -> Condition {
        Condition::within(action, Set::of([other]))
    }

    pub fn negated(self) -> Condition {
        Condition {
            member: !self.member,
            ..self
        }
    }

    /// Its truth, where that does not depend on any variable.
    pub fn evaluate(self) -> Option<bool> {
        if self.set.lists(self.action) {
            Some(self.member)
        } else if self.action.variable().is_some() || self.set.is_open() {
            None
        } else {
            Some(!self.member)
        }
    }
}

/// `left subset right`, or else `left disjoint right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SetCondition {
    pub left: Set,
    pub right: Set,
    pub subset: bool,
}

impl SetCondition {
    /// Whether it allows an action whose membership of the two sets is as given.
    pub fn admits(self, in_left: bool, in_right: bool) -> bool {
        !in_left || in_right == self.subset
    }

    /// Whether it holds, and has no variable.
    pub fn is_true(self) -> bool {
        let admits = |&action: &Action| self.admits(true, self.right.lists(action));
        !self.left.is_open() && !self.right.is_open() && self.left.get().actions.iter().all(admits)
    }
}

/// An equation that the variables must meet, in the theory of the theorem that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hypothesis {
    /// What a proof cites it by. It has no bearing on what is proved.
    pub name: Name,
    pub left: Term,
    pub right: Term,
}

impl Hypothesis {
    pub fn sides(self) -> [Term; 2] {
        [self.left, self.right]
    }

    /// Whether the two are the same equation, up to `aci`.
    pub fn says_the_same_as(self, other: Hypothesis) -> bool {
        self.sides().map(Term::normal) == other.sides().map(Term::normal)
    }
}

/// The hypothesis of an induction: the equation holds where its `unknown` has this `value`. Its
/// other variables take all values that meet its conditions, so only those of `value` are free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Induction {
    pub equation: Equation,
    pub unknown: Unknown,
    pub value: Data,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ConditionsData {
    pub on_actions: Vec<Condition>,
    pub on_sets: Vec<SetCondition>,
    /// None of these is true by its form.
    pub on_data: Vec<Test>,
    /// In the order in which they were stated, each once.
    pub hypotheses: Vec<Hypothesis>,
    /// The outermost first.
    pub inductions: Vec<Induction>,
}

interned! {
    /// A conjunction of conditions.
    Conditions, ConditionsData, CONDITIONS
}

fn without_repeats<T: Copy + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.retain(|&item| seen.insert(item));
    items
}

impl Conditions {
    pub fn of(mut all: ConditionsData) -> Conditions {
        all.on_data.retain(|test| !test.follows_from(&[]));
        Conditions::intern(ConditionsData {
            on_actions: sorted(all.on_actions),
            on_sets: sorted(all.on_sets),
            on_data: sorted(all.on_data),
            hypotheses: without_repeats(all.hypotheses),
            inductions: without_repeats(all.inductions),
        })
    }

    pub fn new(
        on_actions: impl IntoIterator<Item = Condition>,
        on_sets: impl IntoIterator<Item = SetCondition>,
    ) -> Conditions {
        Conditions::intern(ConditionsData {
            on_actions: sorted(on_actions),
            on_sets: sorted(on_sets),
            ..ConditionsData::default()
        })
    }

    pub fn none() -> Conditions {
        Conditions::new([], [])
    }

    /// These conditions after a change.
    pub fn changed(self, change: impl FnOnce(&mut ConditionsData)) -> Conditions {
        let mut all = ConditionsData::clone(&self.get());
        change(&mut all);
        Conditions::of(all)
    }

    pub fn and(self, more: impl IntoIterator<Item = Condition>) -> Conditions {
        self.changed(|all| all.on_actions.extend(more))
    }

    pub fn and_tests(self, more: impl IntoIterator<Item = Test>) -> Conditions {
        self.changed(|all| all.on_data.extend(more))
    }

    pub fn and_all(self, more: Conditions) -> Conditions {
        let more = more.get();
        self.changed(|all| {
            all.on_actions.extend(&more.on_actions);
            all.on_sets.extend(&more.on_sets);
            all.on_data.extend(&more.on_data);
            all.hypotheses.extend(&more.hypotheses);
            all.inductions.extend(&more.inductions);
        })
    }

    /// These conditions, with more hypotheses.
    pub fn assuming(self, more: &[Hypothesis]) -> Conditions {
        if more.is_empty() {
            return self;
        }
        self.changed(|all| all.hypotheses.extend(more))
    }

    /// Without those of inductions too.
    pub fn without_hypotheses(self) -> Conditions {
        self.changed(|all| {
            all.hypotheses.clear();
            all.inductions.clear();
        })
    }

    /// Without all that speaks of an unknown with one of these names.
    pub fn without_unknowns(self, names: &[Name]) -> Conditions {
        let avoids = |unknowns: Vec<Unknown>| unknowns.iter().all(|it| !names.contains(&it.name));
        self.changed(|all| {
            all.on_data.retain(|test| avoids(test.unknowns()));
            all.inductions.retain(|it| avoids(it.value.unknowns()));
            all.hypotheses
                .retain(|it| avoids(super::Variables::of_terms(&it.sides()).unknowns()));
        })
    }

    /// Only the conditions on actions and on sets.
    pub fn on_actions_and_sets(self) -> Conditions {
        let all = self.get();
        Conditions::new(all.on_actions.clone(), all.on_sets.clone())
    }

    pub fn tests(self) -> Vec<Test> {
        self.get().on_data.clone()
    }

    pub fn has_inductions(self) -> bool {
        !self.get().inductions.is_empty()
    }

    pub fn has_hypotheses(self) -> bool {
        !self.get().hypotheses.is_empty()
    }

    /// Both sides of each hypothesis.
    pub fn terms(self) -> Vec<Term> {
        self.get()
            .hypotheses
            .iter()
            .flat_map(|hypothesis| hypothesis.sides())
            .collect()
    }

    pub fn len(self) -> usize {
        let all = self.get();
        all.on_actions.len()
            + all.on_sets.len()
            + all.on_data.len()
            + all.hypotheses.len()
            + all.inductions.len()
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether they all hold, whatever values any variables have. No hypothesis is known to.
    pub fn are_true(self) -> bool {
        let all = self.get();
        all.on_actions
            .iter()
            .all(|condition| condition.evaluate() == Some(true))
            && all.on_sets.iter().all(|condition| condition.is_true())
            && all.on_data.is_empty()
            && all.hypotheses.is_empty()
            && all.inductions.is_empty()
    }

    /// The sets that the conditions mention. Each action that is tested counts as a set of its own.
    pub fn sets(self) -> Vec<Set> {
        let all = self.get();
        let mut sets = Vec::with_capacity(2 * (all.on_actions.len() + all.on_sets.len()));
        for condition in &all.on_actions {
            sets.extend([Set::of([condition.action]), condition.set]);
        }
        for condition in &all.on_sets {
            sets.extend([condition.left, condition.right]);
        }
        sets
    }
}

/// `left = right if conditions`, for all values of the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub left: Term,
    pub right: Term,
    pub conditions: Conditions,
}

impl Equation {
    pub fn new(left: Term, right: Term) -> Equation {
        Equation {
            left,
            right,
            conditions: Conditions::none(),
        }
    }

    /// Other sides under the same conditions.
    pub fn with_sides(self, left: Term, right: Term) -> Equation {
        Equation {
            left,
            right,
            ..self
        }
    }

    /// Whether its sides have no variables and its conditions all hold.
    pub fn is_closed(self) -> bool {
        !self.left.is_open() && !self.right.is_open() && self.conditions.are_true()
    }

    /// Whether a side or a hypothesis has an instance or a guard, or there is a condition on data.
    pub fn has_families(self) -> bool {
        let conditions = self.conditions.get();
        self.terms().into_iter().any(Term::has_families)
            || !conditions.on_data.is_empty()
            || !conditions.inductions.is_empty()
    }

    /// Its sides, and then those of its hypotheses.
    pub fn terms(self) -> Vec<Term> {
        [vec![self.left, self.right], self.conditions.terms()].concat()
    }

    pub fn size(self) -> usize {
        self.left.size().saturating_add(self.right.size())
    }
}
