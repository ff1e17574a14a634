//! Seeded closed instances of an open equation.

use super::hypotheses::aim_at;
use super::partners::{Partners, accepting, following};
use crate::arithmetic::small_values;
use crate::term::{
    Action, Condition, Equation, Name, Node, Renaming, Set, SetCondition, Sort, Spec, Substitution,
    Term, Unknown, Value, Variable, Variables,
};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

const SEED: u64 = 0x6363_7370;

/// Draws values for the variables of one equation. The seed is fixed, so a verdict never varies.
pub struct Instances {
    equation: Equation,
    variables: Vec<Variable>,
    /// The equation's own visible actions.
    own: Vec<Action>,
    /// Visible actions that the equation lacks: one more than it has variables.
    fresh: Vec<Action>,
    /// The equation's conditions on sets, and that the lower set of each `theta` is part of the
    /// upper.
    on_sets: Vec<SetCondition>,
    random: Rng,
    /// How often [`Instances::draw`] and [`Instances::draw_partners`] have been called.
    drawn: usize,
    partners_drawn: usize,
    /// The truth of each instance of a hypothesis with families, or `None` if it is undecided.
    pub hypothesis_truths: RefCell<FxHashMap<[Term; 2], Option<bool>>>,
}

impl Instances {
    pub fn of(equation: Equation) -> Instances {
        let nodes: Vec<Node> = Term::subterms_and_bodies(&equation.terms())
            .into_iter()
            .map(Term::node)
            .collect();
        let named = nodes
            .iter()
            .map(|node| node.parameters())
            .chain(equation.conditions.sets());
        let mut own = Set::union_of(named).get().actions.clone();
        let mut on_sets = equation.conditions.get().on_sets.clone();
        for &node in &nodes {
            if let Node::Theta(left, right, _) = node
                && right.is_open()
            {
                on_sets.push(SetCondition {
                    left,
                    right,
                    subset: true,
                });
            }
        }
        own.retain(|action: &Action| action.is_visible());
        own.sort_by_cached_key(|action| action.text());
        own.dedup();
        let variables = Variables::of(equation).list().to_vec();
        let taken = Set::of(own.iter().copied());
        let names = ('a'..='s')
            .map(|letter| Name::new(&letter.to_string()))
            .chain(Name::fresh("act", |_| false));
        let fresh = names
            .map(Action::visible)
            .filter(|&action| !taken.lists(action))
            .take(variables.len() + 1)
            .collect();
        Instances {
            equation,
            variables,
            own,
            fresh,
            on_sets,
            random: Rng::with_seed(SEED),
            drawn: 0,
            partners_drawn: 0,
            hypothesis_truths: RefCell::default(),
        }
    }

    /// The equation with these values, if they meet its conditions.
    pub fn instance(&self, values: &Substitution) -> Option<Equation> {
        let conditions = self.equation.conditions.get();
        for &condition in &conditions.on_actions {
            if values.on_condition(condition).evaluate() != Some(true) {
                return None;
            }
        }
        for &condition in &conditions.on_sets {
            if !values.on_set_condition(condition).is_true() {
                return None;
            }
        }
        if !conditions
            .on_data
            .iter()
            .all(|&test| values.on_test(test).follows_from(&[]))
        {
            return None;
        }
        let left = values.on_term(self.equation.left);
        let right = values.on_term(self.equation.right);
        (left.is_valid() && right.is_valid()).then(|| Equation::new(left, right))
    }

    /// The hypotheses with these values, if they are valid expressions then.
    pub fn hypotheses(&self, values: &Substitution) -> Option<Vec<Equation>> {
        let instance = |&hypothesis| {
            let [left, right] = values.on_hypothesis(hypothesis).sides();
            (left.is_valid() && right.is_valid()).then(|| Equation::new(left, right))
        };
        self.equation
            .conditions
            .get()
            .hypotheses
            .iter()
            .map(instance)
            .collect()
    }

    /// Values that are likely to meet the conditions. The first give each variable an action of its
    /// own; later ones are random and grow.
    pub fn draw(&mut self) -> Substitution {
        self.drawn += 1;
        let mut values = Substitution::default();
        for (place, (sort, name)) in self.variables.clone().into_iter().enumerate() {
            let value = match sort {
                Sort::Process if self.drawn == 1 => {
                    Value::Process(Term::prefix(self.fresh[place], Term::NIL))
                }
                Sort::Action if self.drawn == 1 => Value::Action(self.fresh[place]),
                Sort::Process => Value::Process(self.process(1 + self.drawn.ilog(5).min(2))),
                Sort::Action => Value::Action(self.action()),
                Sort::Set => Value::Set(Set::of(self.some_visible())),
                Sort::Renaming => Value::Renaming(self.renaming()),
                Sort::Data(range) => {
                    let all = small_values(&[Unknown { name, range }], &[], &[], 3);
                    let chosen = &all[self.random.usize(..all.len())];
                    chosen.bindings()[0].1
                }
            };
            values.set(name, value);
        }
        self.repair(&mut values);
        values
    }

    /// Values as [`Instances::draw`] gives them, but with processes that come from the equation.
    /// The first accept all that it synchronises on; later ones follow its runs, or are its
    /// subterms.
    pub fn draw_partners(&mut self) -> Substitution {
        let mut values = self.draw();
        let partners = self.partners(&values);
        let synchronised = partners.synchronised();
        let all = Set::union_of(synchronised.iter().copied());
        let mut alphabets = vec![all, all.union(partners.renamed), Set::of(self.own.clone())];
        alphabets.extend(synchronised.into_iter().take(4));
        alphabets.retain(|alphabet| !alphabet.is_empty());
        alphabets.dedup();
        let acceptor = alphabets.get(self.partners_drawn).copied().map(accepting);
        self.partners_drawn += 1;
        // Variables that synchronise with each other get far only if they have the same value.
        let shared =
            acceptor.unwrap_or_else(|| self.partner(&partners, alphabets.first().copied()));
        let names = self.process_variables();
        for &name in &names {
            let value = match self.random.u32(..4) {
                0 if acceptor.is_none() => self.partner(&partners, alphabets.first().copied()),
                // This variable keeps its random value.
                1 if acceptor.is_none() && names.len() > 1 => continue,
                _ => shared,
            };
            values.set(name, Value::Process(value));
        }
        self.aim_at_hypotheses(&mut values);
        values
    }

    /// Finite processes that may do as well as a recursive one among these values.
    pub fn finite_partners(&mut self, values: &Substitution) -> Vec<Term> {
        const RUNS: usize = 16;
        let instance = Equation::new(
            values.on_term(self.equation.left),
            values.on_term(self.equation.right),
        );
        let mut runs = Vec::new();
        for partners in [self.partners(values), Partners::of(instance)] {
            runs.extend((0..RUNS).map(|_| following(&partners.run(&mut self.random), Term::NIL)));
        }
        runs.sort_by_key(|run| run.size());
        runs.dedup();
        runs
    }

    pub fn process_variables(&self) -> Vec<Name> {
        self.variables
            .iter()
            .filter(|&&(sort, _)| sort == Sort::Process)
            .map(|&(_, name)| name)
            .collect()
    }

    /// The parts of the equation, once its actions, sets and renamings have these values.
    fn partners(&self, values: &Substitution) -> Partners {
        let mut others = Substitution::default();
        for &(name, value) in values.bindings() {
            if value.sort() != Sort::Process {
                others.set(name, value);
            }
        }
        Partners::of(Equation::new(
            others.on_term(self.equation.left),
            others.on_term(self.equation.right),
        ))
    }

    /// A subterm of the equation, or a process that follows a run of one of its operands.
    fn partner(&mut self, partners: &Partners, synchronised: Option<Set>) -> Term {
        if self.random.u32(..5) == 0
            && let Some(subterm) = partners.subterm(&mut self.random)
        {
            return subterm;
        }
        let mut run = partners.run(&mut self.random);
        if self.random.u32(..3) == 0 {
            run.truncate(self.random.u32(..=run.len() as u32) as usize);
        }
        let rest = match (self.random.u32(..5), synchronised) {
            (0, _) => Term::NIL,
            (1, Some(set)) => accepting(set),
            _ => self.process(2),
        };
        following(&run, rest)
    }

    /// One of the equation's own actions, or a fresh one. If it has few, more fresh ones are on
    /// offer.
    fn visible(&mut self) -> Action {
        let fresh = self.fresh.len().min(if self.own.len() < 2 { 3 } else { 1 });
        let place = self.random.u32(..(self.own.len() + fresh) as u32) as usize;
        match self.own.get(place) {
            Some(&action) => action,
            None => self.fresh[place - self.own.len()],
        }
    }

    fn some_visible(&mut self) -> Vec<Action> {
        (0..self.random.u32(..4)).map(|_| self.visible()).collect()
    }

    fn renaming(&mut self) -> Renaming {
        let renamed = self.some_visible();
        Renaming::new(renamed.into_iter().map(|from| (from, self.some_visible())))
    }

    fn action(&mut self) -> Action {
        match self.random.u32(..4) {
            0 => Action::TAU,
            1 => Action::TIMEOUT,
            _ => self.visible(),
        }
    }

    /// A random process with at most `depth` prefixes in a row.
    fn process(&mut self, depth: u32) -> Term {
        match self.random.u32(..12) {
            _ if depth == 0 => Term::NIL,
            0 => Term::NIL,
            1 if depth > 1 => {
                let again = Term::prefix(self.action(), Term::new(Node::Bound { up: 0, index: 0 }));
                let x = Name::new("x");
                let body = Term::sum(again.plus(self.process(depth - 1)).summands());
                Spec::new(vec![x], vec![body]).solution(0)
            }
            1..8 => self.prefixed(depth),
            _ => Term::sum([self.prefixed(depth), self.prefixed(depth)]),
        }
    }

    fn prefixed(&mut self, depth: u32) -> Term {
        Term::prefix(self.action(), self.process(depth - 1))
    }

    /// Changes values so that conditions hold which chance alone would rarely meet.
    fn repair(&mut self, values: &mut Substitution) {
        let conditions = self.equation.conditions.get();
        for &condition in &conditions.on_actions {
            self.choose_listed_action(condition, values);
        }
        for &condition in &conditions.on_actions {
            repair_membership(condition, values);
        }
        for &condition in &self.on_sets {
            repair_sets(condition, values);
        }
        self.aim_at_hypotheses(values);
    }

    /// Some draws are left to chance, since a hypothesis may have solutions of other forms too.
    fn aim_at_hypotheses(&mut self, values: &mut Substitution) {
        let conditions = self.equation.conditions.get();
        if !conditions.hypotheses.is_empty() && !self.drawn.is_multiple_of(4) {
            aim_at(&conditions.hypotheses, values, &mut self.random);
        }
    }

    /// Where a variable must lie in a set, gives it one of the actions that the set lists. If the
    /// set has variables too, this is done only sometimes, so that those get their turn.
    fn choose_listed_action(&mut self, condition: Condition, values: &mut Substitution) {
        let set = condition.set.get();
        let Some(name) = condition.action.variable() else {
            return;
        };
        if !condition.member || set.actions.is_empty() {
            return;
        }
        if set.variables.is_empty() || self.random.u32(..3) == 0 {
            let listed = set.actions[self.random.u32(..set.actions.len() as u32) as usize];
            values.set(name, Value::Action(values.on_action(listed)));
        }
    }
}

/// Makes a false condition on a visible action true, by changing the variables of its set.
fn repair_membership(condition: Condition, values: &mut Substitution) {
    let action = values.on_action(condition.action);
    if !action.is_visible() || values.on_condition(condition).evaluate() != Some(false) {
        return;
    }
    if !condition.member {
        restrict_variables(values, condition.set, |listed| listed != action);
    } else if let Some(&name) = condition.set.get().variables.first() {
        enlarge_variable(values, name, Set::of([action]));
    }
}

/// Changes the variables of two sets so that the left is a subset of the right, or else so that the
/// two are disjoint.
fn repair_sets(condition: SetCondition, values: &mut Substitution) {
    let SetCondition {
        left,
        right,
        subset,
    } = condition;
    if !subset {
        for (side, other) in [(left, right), (right, left)] {
            let other = values.on_set(other);
            restrict_variables(values, side, |action| !other.lists(action));
        }
    } else if let Some(&name) = right.get().variables.first() {
        let left = values.on_set(left);
        let right = values.on_set(right);
        enlarge_variable(values, name, filtered(left, |action| !right.lists(action)));
    } else {
        let right = values.on_set(right);
        restrict_variables(values, left, |action| right.lists(action));
    }
}

fn enlarge_variable(values: &mut Substitution, name: Name, more: Set) {
    let old = values.on_set(Set::var(name));
    values.set(name, Value::Set(old.union(more)));
}

/// Keeps only some actions in the value of each variable of the set.
fn restrict_variables(values: &mut Substitution, set: Set, keep: impl Fn(Action) -> bool) {
    for &name in &set.get().variables {
        let old = values.on_set(Set::var(name));
        values.set(name, Value::Set(filtered(old, &keep)));
    }
}

fn filtered(set: Set, keep: impl Fn(Action) -> bool) -> Set {
    let actions = &set.get().actions;
    Set::of(actions.iter().copied().filter(|&action| keep(action)))
}
