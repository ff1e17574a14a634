//! Free variables, and values for them.

use super::{
    Action, Condition, Conditions, ConditionsData, Data, Equation, Hypothesis, Induction, Instance,
    Name, Node, Range, Renaming, Set, SetCondition, Spec, Term, Test, Unknown,
};
use crate::support::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Process,
    Action,
    Set,
    Renaming,
    Data(Range),
}

pub type Variable = (Sort, Name);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Process(Term),
    Action(Action),
    Set(Set),
    Renaming(Renaming),
    /// For an unknown with this range.
    Data(Range, Data),
}

impl Value {
    pub fn sort(self) -> Sort {
        match self {
            Value::Process(_) => Sort::Process,
            Value::Action(_) => Sort::Action,
            Value::Set(_) => Sort::Set,
            Value::Renaming(_) => Sort::Renaming,
            Value::Data(range, _) => Sort::Data(range),
        }
    }

    /// Whether a variable may take this value.
    pub fn is_valid(self) -> bool {
        match self {
            Value::Process(term) => term.is_valid(),
            Value::Action(_) => true,
            Value::Set(set) => set.is_visible(),
            Value::Renaming(renaming) => renaming.is_visible(),
            Value::Data(range, data) => range.has(data),
        }
    }
}

/// Values for some variables, to be put in simultaneously.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substitution {
    /// Sorted by name and then by sort, with at most one value for each variable.
    bindings: SmallVec<(Name, Value), 4>,
}

/// The results so far of one substitution, so that a shared subterm is visited once.
#[derive(Default)]
struct Memo {
    terms: FxHashMap<Term, Term>,
    specs: FxHashMap<Spec, Spec>,
}

/// A term of at most this size is cheaper to substitute in again than to look up in the [`Memo`].
const SMALL_TERM: u32 = 32;

/// Fewer bindings than this are faster to scan than to bisect.
const FEW_BINDINGS: usize = 8;

impl Substitution {
    /// Where the variable's binding is, or else where it belongs.
    fn place(&self, (sort, name): Variable) -> Result<usize, usize> {
        self.bindings
            .binary_search_by_key(&(name, sort), |&(name, value)| (name, value.sort()))
    }

    pub fn get(&self, variable: Variable) -> Option<Value> {
        let (_, value) = if self.bindings.len() < FEW_BINDINGS {
            *self
                .bindings
                .iter()
                .find(|&&(name, value)| (value.sort(), name) == variable)?
        } else {
            self.bindings[self.place(variable).ok()?]
        };
        Some(value)
    }

    #[inline]
    pub fn set(&mut self, name: Name, value: Value) {
        if self.bindings.last().is_none_or(|&(last, _)| last < name) {
            self.bindings.push((name, value));
            return;
        }
        match self.place((value.sort(), name)) {
            Ok(place) => self.bindings[place] = (name, value),
            Err(place) => self.bindings.insert(place, (name, value)),
        }
    }

    pub fn with(mut self, name: Name, value: Value) -> Substitution {
        self.set(name, value);
        self
    }

    pub fn of_data(values: impl IntoIterator<Item = (Unknown, Data)>) -> Substitution {
        let mut all = Substitution::default();
        for (unknown, data) in values {
            all.set_data(unknown, data);
        }
        all
    }

    pub fn set_data(&mut self, unknown: Unknown, data: Data) {
        self.set(unknown.name, Value::Data(unknown.range, data));
    }

    pub fn data(&self, unknown: Unknown) -> Option<Data> {
        match self.get((Sort::Data(unknown.range), unknown.name)) {
            Some(Value::Data(_, data)) => Some(data),
            _ => None,
        }
    }

    pub fn bindings(&self) -> &[(Name, Value)] {
        &self.bindings
    }

    pub fn process(&self, name: Name) -> Option<Term> {
        match self.get((Sort::Process, name)) {
            Some(Value::Process(term)) => Some(term),
            _ => None,
        }
    }

    /// Removes the value of a process variable, and returns it.
    pub fn take_process(&mut self, name: Name) -> Option<Term> {
        let value = self.process(name)?;
        self.bindings
            .retain(|binding| *binding != (name, Value::Process(value)));
        Some(value)
    }

    pub fn on_action(&self, action: Action) -> Action {
        match action
            .variable()
            .and_then(|name| self.get((Sort::Action, name)))
        {
            Some(Value::Action(value)) => value,
            _ => action,
        }
    }

    pub fn on_set(&self, set: Set) -> Set {
        let value = |name| match self.get((Sort::Set, name)) {
            Some(Value::Set(value)) => value,
            _ => Set::var(name),
        };
        if let Some(name) = set.as_variable() {
            return value(name);
        }
        if !set.is_open() {
            return set;
        }
        let data = set.get();
        let values: SmallVec<_, 2> = data
            .variables
            .iter()
            .map(|&name| value(name).get())
            .collect();
        let listed = data.actions.iter().map(|&action| self.on_action(action));
        Set::new(
            listed.chain(values.iter().flat_map(|set| &set.actions).copied()),
            values.iter().flat_map(|set| &set.variables).copied(),
        )
    }

    pub fn on_condition(&self, condition: Condition) -> Condition {
        Condition {
            action: self.on_action(condition.action),
            set: self.on_set(condition.set),
            ..condition
        }
    }

    pub fn on_set_condition(&self, condition: SetCondition) -> SetCondition {
        SetCondition {
            left: self.on_set(condition.left),
            right: self.on_set(condition.right),
            ..condition
        }
    }

    pub fn on_hypothesis(&self, hypothesis: Hypothesis) -> Hypothesis {
        Hypothesis {
            left: self.on_term(hypothesis.left),
            right: self.on_term(hypothesis.right),
            ..hypothesis
        }
    }

    pub fn on_data(&self, data: Data) -> Data {
        data.with(&|unknown| self.data(unknown))
    }

    pub fn on_test(&self, test: Test) -> Test {
        test.with(&|unknown| self.data(unknown))
    }

    pub fn on_induction(&self, induction: Induction) -> Induction {
        Induction {
            value: self.on_data(induction.value),
            ..induction
        }
    }

    pub fn on_conditions(&self, conditions: Conditions) -> Conditions {
        let all = conditions.get();
        Conditions::of(ConditionsData {
            on_actions: all
                .on_actions
                .iter()
                .map(|&it| self.on_condition(it))
                .collect(),
            on_sets: all
                .on_sets
                .iter()
                .map(|&it| self.on_set_condition(it))
                .collect(),
            on_data: all.on_data.iter().map(|&it| self.on_test(it)).collect(),
            hypotheses: all
                .hypotheses
                .iter()
                .map(|&it| self.on_hypothesis(it))
                .collect(),
            inductions: all
                .inductions
                .iter()
                .map(|&it| self.on_induction(it))
                .collect(),
        })
    }

    pub fn on_equation(&self, equation: Equation) -> Equation {
        Equation {
            left: self.on_term(equation.left),
            right: self.on_term(equation.right),
            conditions: self.on_conditions(equation.conditions),
        }
    }

    pub fn on_term(&self, term: Term) -> Term {
        self.on_shared(term, &mut Memo::default())
    }

    fn on_shared(&self, term: Term, memo: &mut Memo) -> Term {
        let facts = term.facts();
        if !facts.open {
            return term;
        }
        if facts.size <= SMALL_TERM {
            return self.on_node(term, memo);
        }
        if let Some(&known) = memo.terms.get(&term) {
            return known;
        }
        let result = deep(|| self.on_node(term, memo));
        memo.terms.insert(term, result);
        result
    }

    #[inline]
    fn on_node(&self, term: Term, memo: &mut Memo) -> Term {
        match term.node() {
            Node::Var(name) => self.process(name).unwrap_or(term),
            Node::Prefix(action, x) => {
                Term::prefix(self.on_action(action), self.on_shared(x, memo))
            }
            Node::Sum(x, y) => match [self.on_shared(x, memo), self.on_shared(y, memo)] {
                // A guard that fails leaves no `0` behind.
                [Term::NIL, rest] if x.has_unknowns() => rest,
                [rest, Term::NIL] if y.has_unknowns() => rest,
                [x, y] => x.plus(y),
            },
            Node::Guard(test, x) => match self.on_test(test) {
                test if test.truth(&[]) == Some(false) => Term::NIL,
                test => Term::guarded(test, self.on_shared(x, memo)),
            },
            Node::Instance(instance) => {
                let instance = instance.get();
                let data = instance.data.iter().map(|&it| self.on_data(it)).collect();
                let processes = instance.processes.iter();
                let processes = processes.map(|&it| self.on_shared(it, memo)).collect();
                Instance::new(instance.target, data, processes).as_term()
            }
            Node::Rec(spec, index) => Term::new(Node::Rec(self.on_spec(spec, memo), index)),
            node => Term::new(self.on_operator(node.map(|child| self.on_shared(child, memo)))),
        }
    }

    /// Substitutes in an operator's sets or renaming, and leaves its arguments alone.
    fn on_operator(&self, node: Node) -> Node {
        match node {
            Node::Par(set, x, y) => Node::Par(self.on_set(set), x, y),
            Node::Hide(set, x) => Node::Hide(self.on_set(set), x),
            Node::Theta(lower, upper, x) => Node::Theta(self.on_set(lower), self.on_set(upper), x),
            Node::Psi(set, x) => Node::Psi(self.on_set(set), x),
            Node::Rename(renaming, x) => {
                match renaming
                    .variable()
                    .and_then(|r| self.get((Sort::Renaming, r)))
                {
                    Some(Value::Renaming(value)) => Node::Rename(value, x),
                    _ => node,
                }
            }
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => node,
        }
    }

    fn on_spec(&self, spec: Spec, memo: &mut Memo) -> Spec {
        if let Some(&known) = memo.specs.get(&spec) {
            return known;
        }
        let data = spec.get();
        let bodies = data
            .bodies
            .iter()
            .map(|&body| self.on_shared(body, memo))
            .collect();
        let result = Spec::new(data.names.clone(), bodies);
        memo.specs.insert(spec, result);
        result
    }
}

/// The free variables of some terms and conditions, in reading order.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    list: Vec<Variable>,
    seen: FxHashSet<Variable>,
}

impl Variables {
    pub fn of_terms(terms: &[Term]) -> Variables {
        let mut found = Variables::default();
        for term in Term::subterms(terms, Term::is_open) {
            match term.node() {
                Node::Var(name) => found.add(Sort::Process, Some(name)),
                Node::Prefix(action, _) => found.add(Sort::Action, action.variable()),
                Node::Par(set, ..) | Node::Hide(set, _) | Node::Psi(set, _) => found.add_set(set),
                Node::Theta(lower, upper, _) => {
                    found.add_set(lower);
                    found.add_set(upper);
                }
                Node::Rename(renaming, _) => found.add(Sort::Renaming, renaming.variable()),
                Node::Guard(test, _) => found.add_unknowns(test.unknowns()),
                Node::Instance(instance) => {
                    found.add_unknowns(instance.get().data.iter().flat_map(|it| it.unknowns()))
                }
                Node::Nil | Node::Bound { .. } | Node::Sum(..) | Node::Rec(..) => {}
            }
        }
        found
    }

    pub fn of(equation: Equation) -> Variables {
        let mut found = Variables::of_terms(&equation.terms());
        for set in equation.conditions.sets() {
            found.add_set(set);
        }
        let conditions = equation.conditions.get();
        found.add_unknowns(conditions.on_data.iter().flat_map(|test| test.unknowns()));
        found.add_unknowns(
            conditions
                .inductions
                .iter()
                .flat_map(|it| it.value.unknowns()),
        );
        found
    }

    /// Whether both have the same variables, in any order.
    pub fn are_those_of(&self, other: &Variables) -> bool {
        self.seen == other.seen
    }

    fn add(&mut self, sort: Sort, name: Option<Name>) {
        if let Some(name) = name
            && self.seen.insert((sort, name))
        {
            self.list.push((sort, name));
        }
    }

    fn add_unknowns(&mut self, unknowns: impl IntoIterator<Item = Unknown>) {
        for Unknown { name, range } in unknowns {
            self.add(Sort::Data(range), Some(name));
        }
    }

    fn add_set(&mut self, set: Set) {
        if set.is_open() {
            let set = set.get();
            for action in set.actions.iter() {
                self.add(Sort::Action, action.variable());
            }
            for &name in set.variables.iter() {
                self.add(Sort::Set, Some(name));
            }
        }
    }

    pub fn has(&self, sort: Sort, name: Name) -> bool {
        self.seen.contains(&(sort, name))
    }

    pub fn has_unknown(&self, unknown: Unknown) -> bool {
        self.has(Sort::Data(unknown.range), unknown.name)
    }

    pub fn unknowns(&self) -> Vec<Unknown> {
        let as_unknown = |&(sort, name): &Variable| match sort {
            Sort::Data(range) => Some(Unknown { name, range }),
            _ => None,
        };
        self.list.iter().filter_map(as_unknown).collect()
    }

    pub fn list(&self) -> &[Variable] {
        &self.list
    }

    pub fn of_sort(&self, sort: Sort) -> impl Iterator<Item = Name> {
        self.list
            .iter()
            .filter(move |&&(other, _)| other == sort)
            .map(|&(_, name)| name)
    }
}
