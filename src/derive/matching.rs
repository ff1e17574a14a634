//! Matching a side of a fact against a term, modulo the laws of choice.
//!
//! The same matcher reads plain terms and e-graph classes, through [`Shapes`]. In a sum, each
//! summand of the pattern that is no variable picks a summand of the term. The variables are
//! settled last, most constrained first, and may stand for `0`.
//!
//! The search backtracks. Each choice goes on with a copy of the [`State`], and each step returns
//! whether the caller has asked to stop.

use super::portions::{Places, Thoroughness, portions};
use super::shapes::Shapes;
use super::{Fact, Match};
use crate::arithmetic::matches;
use crate::axioms::Axiom;
use crate::kernel::{Context, decide};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{
    Action, Condition, ConditionsData, Data, Name, Node, Set, Sort, Substitution, Term, Terms,
    Value,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// A thorough match tries at most this many sums of prefixes for a variable of a schema.
const MOST_HEADS: usize = 4;

/// Called for each match. Returns whether to stop.
type Found<'f> = &'f mut dyn FnMut(Match) -> bool;

/// Summands of a term that are still to be shared among some variables of the pattern.
#[derive(Clone)]
struct Share {
    variables: SmallVec<Name, 2>,
    summands: Rc<Terms>,
    /// The places of the summands that some part of the pattern has matched.
    taken: SmallVec<usize, 2>,
}

#[derive(Clone)]
enum Task {
    /// The pattern must match the whole term.
    Term { pattern: Term, term: Term },
    /// A summand of the pattern must pick a summand from the share with this index.
    Pick { pattern: Term, share: usize },
}

/// A match in progress.
#[derive(Clone, Default)]
struct State {
    values: Substitution,
    /// The last one is done first. The shares are settled when no task is left.
    tasks: SmallVec<Task, 4>,
    shares: SmallVec<Share, 2>,
    /// Set patterns such as `{X, a}`, with the sets that they must equal.
    unions: Vec<(Set, Set)>,
    /// Patterns for data, with the data that they must equal. They are solved last.
    data: Vec<(Data, Data)>,
}

/// Finds the matches of one fact.
pub struct Matcher<'a, S> {
    shapes: &'a S,
    context: Context,
    axiom: Option<Axiom>,
    conditions: Rc<ConditionsData>,
    /// The values that every match has.
    fixed: Substitution,
    thoroughness: Thoroughness,
    meter: &'a mut Meter,
    /// Whether side conditions rule matches out. Without that, the kernel can say which one fails.
    pub heeds_conditions: bool,
    /// Conditions that stopped a match because the context leaves them open.
    pub waiting: Vec<Condition>,
}

/// The variable for the summands beside a match. No user can write its name.
fn rest_variable() -> Name {
    Name::new("+")
}

impl<'a, S: Shapes> Matcher<'a, S> {
    pub fn new(
        shapes: &'a S,
        context: Context,
        fact: &Fact,
        thoroughness: Thoroughness,
        meter: &'a mut Meter,
    ) -> Self {
        let axiom = fact.axiom();
        let conditions = fact.equation().conditions.get();
        Matcher {
            shapes,
            context,
            axiom,
            conditions,
            fixed: fact.fixed(),
            thoroughness,
            meter,
            heeds_conditions: true,
            waiting: Vec::new(),
        }
    }

    /// Matches each pattern against its term, all with the same values, starting from `given`. With
    /// `in_sum`, the terms may have further summands, the same in each. Returns whether `found`
    /// stopped it.
    pub fn run(
        &mut self,
        pairs: &[(Term, Term)],
        given: &Substitution,
        in_sum: bool,
        found: Found,
    ) -> Result<bool, Limit> {
        let extend = |pattern: Term| {
            if in_sum && !self.shapes.is_exact() {
                pattern.plus(Term::var(rest_variable()))
            } else {
                pattern
            }
        };
        let tasks = pairs
            .iter()
            .rev()
            .map(|&(pattern, term)| Task::Term {
                pattern: extend(pattern),
                term,
            })
            .collect();
        let mut state = State {
            tasks,
            ..self.start()
        };
        for &(name, value) in given.bindings() {
            state.values.set(name, value);
        }
        self.solve(state, found)
    }

    fn start(&self) -> State {
        State {
            values: self.fixed.clone(),
            ..State::default()
        }
    }

    /// Matches a pattern against one form of a term.
    pub fn run_on_form(&mut self, pattern: Term, form: Node, found: Found) -> Result<bool, Limit> {
        let mut state = self.start();
        if self.descend(pattern.node(), form, &mut state) {
            self.solve(state, found)
        } else {
            Ok(false)
        }
    }

    /// Does the next task, or else settles a share, or else reports the match.
    fn solve(&mut self, mut state: State, found: Found) -> Result<bool, Limit> {
        self.meter.spend(1 + state.tasks.len() / 16)?;
        deep(|| match state.tasks.pop() {
            Some(Task::Term { pattern, term }) => self.match_term(pattern, term, state, found),
            Some(Task::Pick { pattern, share }) => self.pick(pattern, share, &state, found),
            None if state.shares.is_empty() => self.finish(state, found),
            None => self.settle_share(state, found),
        })
    }

    fn match_term(
        &mut self,
        pattern: Term,
        term: Term,
        mut state: State,
        found: Found,
    ) -> Result<bool, Limit> {
        let shapes = self.shapes;
        let node = pattern.node();
        let equals_term = |known: Term| known == term || shapes.class(known) == shapes.class(term);
        if let Node::Var(name) = node {
            let Some(value) = state.values.process(name) else {
                state.values.set(name, Value::Process(term));
                return self.solve(state, found);
            };
            return if equals_term(value) {
                self.solve(state, found)
            } else if shapes.is_exact() {
                Ok(false)
            } else {
                // The value may still have the same summands as the term.
                self.match_sum(pattern, term, &state, found)
            };
        }
        if !pattern.is_open() {
            return Ok(equals_term(pattern) && self.solve(state, found)?);
        }
        if matches!(node, Node::Sum(..)) && !shapes.is_exact() {
            return self.match_sum(pattern, term, &state, found);
        }
        for form in shapes.forms(term) {
            if could_match(node, form) {
                let mut state = state.clone();
                if self.descend(node, form, &mut state) && self.solve(state, found)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Matches two operators, and leaves their arguments as tasks.
    fn descend(&mut self, pattern: Node, form: Node, state: &mut State) -> bool {
        let fits = match (pattern, form) {
            (Node::Prefix(alpha, _), Node::Prefix(action, _)) => match alpha.variable() {
                Some(name) => {
                    state.bind(name, Value::Action(action)) && self.is_admissible(&state.values)
                }
                None => alpha == action,
            },
            (Node::Par(a, ..), Node::Par(b, ..))
            | (Node::Hide(a, _), Node::Hide(b, _))
            | (Node::Psi(a, _), Node::Psi(b, _)) => state.match_set(a, b),
            (Node::Theta(l, u, _), Node::Theta(lower, upper, _)) => {
                state.match_set(l, lower) && state.match_set(u, upper)
            }
            (Node::Rename(a, _), Node::Rename(b, _)) => match a.variable() {
                Some(name) => state.bind(name, Value::Renaming(b)),
                None => a == b,
            },
            (Node::Rec(ours, i), Node::Rec(theirs, j)) => {
                let ours = ours.get();
                let theirs = theirs.get();
                for (&pattern, &term) in ours.bodies.iter().zip(&theirs.bodies) {
                    state.tasks.push(Task::Term { pattern, term });
                }
                i == j && ours.bodies.len() == theirs.bodies.len()
            }
            (Node::Instance(ours), Node::Instance(theirs)) => {
                let [ours, theirs] = [ours.get(), theirs.get()];
                for (&pattern, &term) in ours.processes.iter().zip(&theirs.processes) {
                    state.tasks.push(Task::Term { pattern, term });
                }
                state
                    .data
                    .extend(ours.data.iter().copied().zip(theirs.data.iter().copied()));
                ours.target == theirs.target
            }
            (Node::Guard(ours, _), Node::Guard(theirs, _)) => {
                state
                    .data
                    .extend(ours.sides().into_iter().zip(theirs.sides()));
                ours.comparison() == theirs.comparison()
            }
            (Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Sum(..), _) => {
                pattern.operator() == form.operator()
            }
            // The form has another operator.
            (Node::Prefix(..) | Node::Par(..) | Node::Hide(..) | Node::Rename(..), _)
            | (Node::Theta(..) | Node::Psi(..) | Node::Rec(..), _)
            | (Node::Guard(..) | Node::Instance(_), _) => false,
        };
        let arguments = pattern.children().into_iter().zip(form.children());
        for (pattern, term) in arguments.rev() {
            state.tasks.push(Task::Term { pattern, term });
        }
        fits
    }

    /// Whether no side condition has failed, among those whose variables all have values.
    fn is_admissible(&mut self, values: &Substitution) -> bool {
        if !self.heeds_conditions {
            return true;
        }
        for &condition in &self.conditions.on_actions {
            if !has_values(condition, values) {
                continue;
            }
            let condition = values.on_condition(condition);
            match decide(self.context, condition) {
                Ok(true) => {}
                Ok(false) => return false,
                Err(_) => {
                    self.waiting.push(condition);
                    return false;
                }
            }
        }
        true
    }

    /// The place of each summand, by its class.
    fn places(&mut self, summands: &[Term]) -> Result<FxHashMap<Term, usize>, Limit> {
        self.meter.spend(summands.len() / 4)?;
        Ok(summands
            .iter()
            .map(|&summand| self.shapes.class(summand))
            .zip(0..)
            .collect())
    }

    /// The places of these parts, if each of them has one.
    fn locate(
        &self,
        parts: &[Term],
        places: &FxHashMap<Term, usize>,
    ) -> Option<SmallVec<usize, 2>> {
        parts
            .iter()
            .map(|&part| places.get(&self.shapes.class(part)).copied())
            .collect()
    }

    /// Matches modulo the laws of choice. The closed summands of the pattern are looked up at once,
    /// the open ones become tasks, and the variables share what is left.
    fn match_sum(
        &mut self,
        pattern: Term,
        term: Term,
        state: &State,
        found: Found,
    ) -> Result<bool, Limit> {
        let mut variables = SmallVec::new();
        let mut open = Terms::new();
        let mut closed = Terms::new();
        for part in pattern.summands() {
            match part.node() {
                Node::Var(name) => variables.push(name),
                _ if part.is_open() => open.push(part),
                _ => closed.push(part),
            }
        }
        for summands in self.shapes.sums(term) {
            self.meter.spend(summands.len() / 8)?;
            let places = if closed.is_empty() {
                FxHashMap::default()
            } else {
                self.places(&summands)?
            };
            let Some(taken) = self.locate(&closed, &places) else {
                continue;
            };
            let has_candidate = |&part: &Term| {
                summands
                    .iter()
                    .any(|&summand| self.could_pick(part, summand))
            };
            if !open.iter().all(has_candidate) {
                continue;
            }
            let mut state = state.clone();
            let share = state.shares.len();
            for &pattern in open.iter().rev() {
                state.tasks.push(Task::Pick { pattern, share });
            }
            state.shares.push(Share {
                variables: variables.clone(),
                summands: Rc::new(summands),
                taken,
            });
            if self.solve(state, found)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A quick test of whether some form of the summand has the operator of the pattern.
    fn could_pick(&self, pattern: Term, summand: Term) -> bool {
        let pattern = pattern.node();
        self.shapes
            .forms(summand)
            .into_iter()
            .any(|form| could_match(pattern, form))
    }

    /// Tries the pattern on each summand of a share that is not taken. A thorough match then tries
    /// those that are, since `x + x = x`.
    fn pick(
        &mut self,
        pattern: Term,
        share: usize,
        state: &State,
        found: Found,
    ) -> Result<bool, Limit> {
        let Share {
            summands, taken, ..
        } = &state.shares[share];
        self.meter.spend(summands.len() / 8)?;
        let untaken = (0..summands.len()).filter(|place| !taken.contains(place));
        let again: &[usize] = match self.thoroughness {
            Thoroughness::Frugal => &[],
            Thoroughness::Thorough => taken,
        };
        for place in untaken.chain(again.iter().copied()) {
            if self.could_pick(pattern, summands[place]) {
                let mut state = state.clone();
                state.shares[share].taken.push(place);
                if self.match_term(pattern, summands[place], state, found)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Settles one variable of the most constrained share. One that has a value comes first.
    fn settle_share(&mut self, mut state: State, found: Found) -> Result<bool, Limit> {
        let index = state.most_constrained_share();
        let variables = &mut state.shares[index].variables;
        for place in 0..variables.len() {
            if let Some(value) = state.values.process(variables[place]) {
                variables.remove(place);
                return self.take_value(value, index, state, found);
            }
        }
        self.choose_value(index, state, found)
    }

    /// Marks the summands of a variable's value as taken from a share, which must have them all.
    fn take_value(
        &mut self,
        value: Term,
        index: usize,
        mut state: State,
        found: Found,
    ) -> Result<bool, Limit> {
        let places = if value == Term::NIL {
            FxHashMap::default()
        } else {
            self.places(&state.shares[index].summands)?
        };
        for parts in std::iter::once(value.summands()).chain(self.shapes.sums(value)) {
            if let Some(taken) = self.locate(&parts, &places) {
                state.shares[index].taken.extend(taken);
                return self.solve(state, found);
            }
        }
        Ok(false)
    }

    /// Tries each value for the first variable of a share. If there is no variable left, every
    /// summand must have been taken.
    fn choose_value(
        &mut self,
        index: usize,
        mut state: State,
        found: Found,
    ) -> Result<bool, Limit> {
        let share = &mut state.shares[index];
        let summands = share.summands.clone();
        let mut is_taken: SmallVec<bool, 16> = std::iter::repeat_n(false, summands.len()).collect();
        for &place in &share.taken {
            is_taken[place] = true;
        }
        let (taken, untaken): (Places, Places) =
            (0..summands.len()).partition(|&place| is_taken[place]);
        if share.variables.is_empty() {
            state.shares.remove(index);
            return Ok(untaken.is_empty() && self.solve(state, found)?);
        }
        let name = share.variables.remove(0);
        let is_last = share.variables.is_empty();
        for mut places in portions(untaken, &taken, is_last, self.thoroughness) {
            self.meter.spend(places.len() / 4)?;
            places.sort_unstable();
            let value = Term::sum(places.iter().map(|&place| summands[place]));
            let mut state = state.clone();
            state.values.set(name, Value::Process(value));
            state.shares[index].taken.extend(places);
            if self.solve(state, found)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Completes the values of a match, and reports it.
    fn finish(&mut self, state: State, found: Found) -> Result<bool, Limit> {
        let mut values = state.values;
        for (pattern, set) in state.unions {
            if !match_union(pattern, set, &mut values) {
                return Ok(false);
            }
        }
        let rest = values.take_process(rest_variable()).unwrap_or(Term::NIL);
        // The schemas need some variables to be sums of prefixes. A class may hold such a sum
        // although the term that stands for it is not one.
        let (shaped, only): (&[&str], _) = match self.axiom {
            Some(Axiom::Expansion) => (&["x", "y"], None),
            Some(Axiom::ThetaIdle) => (&["x"], None),
            Some(Axiom::PsiTimeouts) => (&["x"], Some(Action::TIMEOUT)),
            Some(Axiom::TBranching) => (&["y"], Some(Action::TIMEOUT)),
            _ => (&[], None),
        };
        if !state.data.is_empty() {
            self.meter.spend(4 * state.data.len())?;
            let mut all = matches(&state.data, &values, self.heeds_conditions).into_iter();
            return Ok(all.any(|values| found(Match { values, rest })));
        }
        let mut variants: SmallVec<Substitution, 1> = SmallVec::from([values]);
        for name in shaped.iter().map(|name| Name::new(name)) {
            let Some(value) = variants[0].process(name) else {
                continue;
            };
            let heads = self.heads(value, only)?;
            if heads.is_empty() {
                if self.heeds_conditions {
                    return Ok(false);
                }
                continue;
            }
            for values in std::mem::take(&mut variants) {
                for &head in &heads {
                    variants.push(values.clone().with(name, Value::Process(head)));
                }
            }
        }
        Ok(variants
            .into_iter()
            .any(|values| found(Match { values, rest })))
    }

    /// Sums of prefixes that the term is equal to, with `only` as their action if that is given.
    fn heads(&mut self, term: Term, only: Option<Action>) -> Result<Terms, Limit> {
        let shapes = self.shapes;
        let is_frugal = self.thoroughness == Thoroughness::Frugal;
        let is_wanted = |form: &Node| match *form {
            Node::Prefix(action, _) => only.is_none_or(|only| only == action),
            _ => false,
        };
        let prefixes = |summand: Term| {
            shapes
                .forms(summand)
                .into_iter()
                .filter(is_wanted)
                .map(Term::new)
        };
        let mut heads = Terms::new();
        if term
            .summands()
            .iter()
            .all(|summand| is_wanted(&summand.node()))
        {
            heads.push(term);
        }
        if shapes.is_exact() || (is_frugal && !heads.is_empty()) {
            return Ok(heads);
        }
        for summands in shapes.sums(term) {
            self.meter.spend(summands.len() / 2)?;
            if let [single] = summands[..] {
                heads.extend(prefixes(single));
                continue;
            }
            let smallest: Option<Terms> = summands
                .iter()
                .map(|&summand| prefixes(summand).min_by_key(|prefix| prefix.size()))
                .collect();
            if let Some(smallest) = smallest {
                heads.push(Term::sum(smallest));
            }
        }
        heads.sort_by_key(|head| head.size());
        heads.dedup_by_key(|head| head.normal());
        heads.truncate(if is_frugal { 1 } else { MOST_HEADS });
        Ok(heads)
    }
}

impl State {
    /// Gives a variable a value. Returns false if it has another one already.
    fn bind(&mut self, name: Name, value: Value) -> bool {
        if let Some(known) = self.values.get((value.sort(), name)) {
            return known == value;
        }
        self.values.set(name, value);
        true
    }

    /// Matches a set. A pattern such as `{X, a}` is put off until the other variables have values.
    fn match_set(&mut self, pattern: Set, set: Set) -> bool {
        if let Some(name) = pattern.as_variable() {
            self.bind(name, Value::Set(set))
        } else if pattern.is_open() {
            self.unions.push((pattern, set));
            true
        } else {
            pattern == set
        }
    }

    /// The index of the share that has the fewest variables without a value.
    fn most_constrained_share(&self) -> usize {
        let is_free = |name: &&Name| self.values.process(**name).is_none();
        (0..self.shares.len())
            .min_by_key(|&index| self.shares[index].variables.iter().filter(is_free).count())
            .unwrap_or_default()
    }
}

/// Whether every variable of the condition has a value.
fn has_values(condition: Condition, values: &Substitution) -> bool {
    let action_has_value = |action: &Action| {
        action
            .variable()
            .is_none_or(|name| values.get((Sort::Action, name)).is_some())
    };
    let set_has_value = |&name: &Name| values.get((Sort::Set, name)).is_some();
    let set = condition.set.get();
    action_has_value(&condition.action)
        && set.actions.iter().all(action_has_value)
        && set.variables.iter().all(set_has_value)
}

/// Matches a pattern such as `{X, a}`. A set variable without a value gets all of `set` that the
/// pattern does not list.
fn match_union(pattern: Set, set: Set, values: &mut Substitution) -> bool {
    let wanted = set.get();
    let unlisted = Set::new(
        wanted
            .actions
            .iter()
            .copied()
            .filter(|&action| !pattern.lists(action)),
        wanted.variables.iter().copied(),
    );
    for &name in &pattern.get().variables {
        if values.get((Sort::Set, name)).is_none() {
            values.set(name, Value::Set(unlisted));
        }
    }
    values.on_set(pattern) == set
}

/// A quick test of two operators, which spares most copies of the state.
fn could_match(pattern: Node, form: Node) -> bool {
    match (pattern, form) {
        (Node::Prefix(alpha, _), Node::Prefix(action, _)) => {
            alpha == action || alpha.variable().is_some()
        }
        _ => std::mem::discriminant(&pattern) == std::mem::discriminant(&form),
    }
}
