//! What follows from conditions on actions and sets.
//!
//! The conditions imply another one if no values meet them and its negation. Each action variable
//! is tried as each action that is mentioned, and as a visible one that is not. Where tau or the
//! time-out is not mentioned, such an action that lies in no set does all that it could. A
//! condition between sets fails just if some action shows that, so it comes down to the same
//! question.

use crate::support::stack::deep;
use crate::term::{Action, Condition, Conditions, Name, Set, SetCondition, Test};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// A search gives up after this many looks at all the conditions, and then nothing is implied.
const PATIENCE: usize = 200;
/// The searches under one list of conditions share this many more, so that a hard list is slow only
/// once.
const RESERVE: usize = 100_000;

/// Conditions between more set variables than this are not combined. Knowing less implies less.
const MOST_RELATED: usize = 10;

thread_local! {
    static RESERVES: RefCell<FxHashMap<Conditions, usize>> = RefCell::default();
}

pub fn entails(conditions: Conditions, goal: Condition) -> bool {
    let decided = goal.evaluate();
    if decided == Some(true) {
        return true;
    }
    if decided == Some(false) && conditions.is_empty() {
        return false;
    }
    conditions.get().on_actions.binary_search(&goal).is_ok()
        || !may_hold(conditions, &[goal.negated()])
}

pub fn entails_of_sets(conditions: Conditions, goal: SetCondition) -> bool {
    let named = Set::union_of(conditions.sets().into_iter().chain([goal.left, goal.right]));
    let action = Action::var(Name::first_fresh("alpha", |name| {
        named.lists(Action::var(name))
    }));
    let breach = [
        Condition::within(action, goal.left),
        Condition {
            action,
            set: goal.right,
            member: !goal.subset,
        },
    ];
    goal.is_true() || conditions.get().on_sets.contains(&goal) || !may_hold(conditions, &breach)
}

pub fn is_contradictory(conditions: Conditions) -> bool {
    Test::clash(&conditions.get().on_data) || !may_hold(conditions, &[])
}

/// False only if no values meet all these conditions.
fn may_hold(known: Conditions, more: &[Condition]) -> bool {
    let all = known.get();
    let conditions = &[&all.on_actions[..], more].concat();
    let related = Set::union_of(
        all.on_sets
            .iter()
            .flat_map(|condition| [condition.left, condition.right]),
    )
    .get();
    let (on_sets, related) = if related.variables.len() > MOST_RELATED {
        (&[][..], Set::of([]).get())
    } else {
        (&all.on_sets[..], related)
    };
    let mut mentioned = related.actions.clone();
    for condition in conditions {
        mentioned.push(condition.action);
        mentioned.extend(&condition.set.get().actions);
    }
    mentioned.sort_unstable();
    mentioned.dedup();
    let (variables, constants) = mentioned
        .into_iter()
        .partition(|action| action.variable().is_some());
    RESERVES.with_borrow_mut(|reserves| {
        let reserve = reserves.entry(known).or_insert(RESERVE);
        let mut search = Search {
            conditions,
            on_sets,
            related: &related.variables,
            variables,
            constants,
            values: Vec::new(),
            patience: PATIENCE + *reserve,
        };
        let found = search.extend();
        *reserve = search.patience.min(*reserve);
        found
    })
}

/// A search for values of the action variables that meet some conditions.
struct Search<'a> {
    conditions: &'a [Condition],
    on_sets: &'a [SetCondition],
    /// The set variables of `on_sets`, sorted.
    related: &'a [Name],
    variables: Vec<Action>,
    constants: Vec<Action>,
    /// Values for the first variables. A variable as a value is a visible action not mentioned.
    values: Vec<Action>,
    patience: usize,
}

/// What the conditions on actions ask of the set variables.
#[derive(Default)]
struct Demands {
    /// The action must not lie in this variable.
    excluded: FxHashSet<(Action, Name)>,
    /// The action must lie in some variable of this set.
    needed: Vec<(Action, Set)>,
}

impl Search<'_> {
    /// Whether the values so far can be extended to meet the conditions. Giving up says yes.
    fn extend(&mut self) -> bool {
        let Some(patience) = self.patience.checked_sub(1) else {
            return true;
        };
        self.patience = patience;
        if !self.sets_exist() {
            return false;
        }
        let next = self.values.len();
        if next == self.variables.len() {
            return true;
        }
        // The next variable is a constant, or the same as an earlier variable, or a new action.
        for value in [&self.constants[..], &self.variables[..=next]].concat() {
            self.values.truncate(next);
            self.values.push(value);
            if deep(|| self.extend()) {
                return true;
            }
        }
        false
    }

    /// A constant is its own value. A variable may have none yet.
    fn value(&self, action: Action) -> Option<Action> {
        match self.variables.binary_search(&action) {
            Ok(place) => self.values.get(place).copied(),
            Err(_) => Some(action),
        }
    }

    /// Whether the set variables can be chosen to meet those conditions whose actions all have
    /// values.
    fn sets_exist(&mut self) -> bool {
        let Some(demands) = self.demands() else {
            return false;
        };
        let choices = 1 << self.related.len();
        self.patience = self.patience.saturating_sub(choices / 16);
        let is_constrained = |action: Action| {
            !self.on_sets.is_empty() || demands.needed.iter().any(|&(other, _)| other == action)
        };
        // Where one action lies has no bearing on where another does.
        self.constants.iter().chain(&self.values).all(|&action| {
            !is_constrained(action)
                || (0..choices).any(|choice| self.fits(action, choice, &demands))
        })
    }

    /// What the conditions ask of the set variables, unless one of them fails whatever those are.
    fn demands(&self) -> Option<Demands> {
        let mut demands = Demands::default();
        for condition in self.conditions {
            let Some(action) = self.value(condition.action) else {
                continue;
            };
            let Some(listed) = self.listed(condition.set) else {
                continue;
            };
            if listed.contains(&action) {
                if !condition.member {
                    return None;
                }
            } else if !condition.member {
                for &name in &condition.set.get().variables {
                    demands.excluded.insert((action, name));
                }
            } else if action.is_tau_or_timeout() {
                // A set variable holds only visible actions.
                return None;
            } else {
                demands.needed.push((action, condition.set));
            }
        }
        Some(demands)
    }

    /// Whether all is well if the action lies in those of the related variables that the bits of
    /// `choice` pick, and in each other variable from which it is not excluded.
    fn fits(&self, action: Action, choice: usize, demands: &Demands) -> bool {
        let is_excluded = |name: &Name| demands.excluded.contains(&(action, *name));
        let has = |name: &Name| match self.related.binary_search(name) {
            Ok(place) => (choice >> place) & 1 == 1,
            Err(_) => !is_excluded(name),
        };
        if self
            .related
            .iter()
            .any(|name| has(name) && is_excluded(name))
        {
            return false;
        }
        let lies_in_variable = |set: Set| set.get().variables.iter().any(has);
        let mut needed = demands.needed.iter();
        if needed.any(|&(other, set)| other == action && !lies_in_variable(set)) {
            return false;
        }
        let lies_in = |set: Set| Some(self.listed(set)?.contains(&action) || lies_in_variable(set));
        self.on_sets.iter().all(|condition| {
            match (lies_in(condition.left), lies_in(condition.right)) {
                (Some(in_left), Some(in_right)) => condition.admits(in_left, in_right),
                _ => true,
            }
        })
    }

    /// The values of the actions that a set lists, if they all have one.
    fn listed(&self, set: Set) -> Option<Vec<Action>> {
        set.get()
            .actions
            .iter()
            .map(|&action| self.value(action))
            .collect()
    }
}
