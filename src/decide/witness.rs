//! From a move without an answer to values that make an equation false.
//!
//! Each variable gets just the steps that the move needs. They are a good guess, and the semantic
//! checker must still confirm it.

use crate::kernel::{Context, Failure, MoveLabel, Symbolic, entails};
use crate::term::{Action, Condition, Name, Set, Sort, Substitution, Term, Value, Variables};

/// Makes the values for one goal, with new actions where the goal names none that would do.
pub struct Witness {
    goal: [Term; 2],
    context: Context,
    /// The actions and the set variables in the goal and its conditions.
    named: Set,
    /// The actions made so far, each with the set variables that it lies in.
    made: Vec<(Action, Set)>,
}

impl Witness {
    pub fn new(goal: [Term; 2], context: Context) -> Witness {
        let parameters = Term::subterms(&goal, |_| true)
            .into_iter()
            .map(|term| term.node().parameters());
        Witness {
            goal,
            context,
            named: Set::union_of(parameters.chain(context.conditions.sets())),
            made: Vec::new(),
        }
    }

    /// An action of this kind: the one that it names, or else a new one.
    fn action(&mut self, kind: MoveLabel) -> Action {
        match kind {
            MoveLabel::Named(action) => action,
            MoveLabel::Region(region) => self.new_action(region),
        }
    }

    /// An action that occurs nowhere else, and lies in just the set variables of `region`.
    fn new_action(&mut self, region: Set) -> Action {
        let is_taken = |name| {
            let action = Action::visible(name);
            self.named.lists(action) || self.made.iter().any(|&(made, _)| made == action)
        };
        let action = Action::visible(Name::first_fresh("a", is_taken));
        self.made.push((action, region));
        action
    }

    /// A process that differs from every other, since its action is new.
    fn marker(&mut self) -> Term {
        Term::prefix(self.new_action(Set::of([])), Term::NIL)
    }

    /// Values for the variables of the pair. Those in `later` falsify the targets.
    pub fn processes(&mut self, failure: &Failure, later: &Substitution) -> Substitution {
        let mut steps = self.steps_for_move(failure, later);
        steps.extend(self.steps_for_truth(failure));
        let mut values = Substitution::default();
        for name in Variables::of_terms(&failure.challenge.pair).of_sort(Sort::Process) {
            let own = steps
                .iter()
                .filter(|&&(variable, _)| variable == name)
                .map(|&(_, step)| step);
            let process = Term::sum(own.chain(later.process(name)));
            values.set(name, Value::Process(process));
        }
        values
    }

    /// The steps that make the move possible, each with the variable that takes it.
    fn steps_for_move(&mut self, failure: &Failure, later: &Substitution) -> Vec<(Name, Term)> {
        let premises = &failure.challenge.step.premises;
        // The premises in one region synchronise, so they need the same action.
        let shared = premises
            .iter()
            .find(|premise| matches!(premise.kind, MoveLabel::Region(_)))
            .map(|premise| (premise.kind, self.action(premise.kind)));
        let mut steps = Vec::new();
        for premise in premises {
            let action = match shared {
                Some((kind, action)) if kind == premise.kind => action,
                _ => self.action(premise.kind),
            };
            let next = later.process(premise.next).unwrap_or_else(|| self.marker());
            steps.push((premise.variable, Term::prefix(action, next)));
        }
        steps
    }

    /// The further steps that the variables must have for the move to go unanswered.
    fn steps_for_truth(&mut self, failure: &Failure) -> Vec<(Name, Term)> {
        let premises = &failure.challenge.step.premises;
        let mut steps = Vec::new();
        for ((kind, variables), holds) in &failure.truth {
            let has_such_a_step = |&name: &Name| {
                premises
                    .iter()
                    .any(|premise| premise.variable == name && premise.kind == *kind)
            };
            if *holds && !variables.iter().all(has_such_a_step) {
                let step = Term::prefix(self.action(*kind), Term::NIL);
                steps.extend(variables.iter().map(|&name| (name, step)));
            }
        }
        steps
    }

    /// Adds values for the actions and the sets.
    pub fn complete(&mut self, processes: &Substitution, symbolic: &Symbolic) -> Substitution {
        let mut values = Substitution::default();
        let named = self.named.get();
        for &action in &named.actions {
            let Some(name) = action.variable() else {
                continue;
            };
            let value = match symbolic.named.get(&action) {
                Some(&MoveLabel::Named(other)) if other != action => values.on_action(other),
                _ => self.new_action(Set::of([])),
            };
            values.set(name, Value::Action(value));
        }
        for &name in &named.variables {
            let members = self.members(Set::var(name), &values);
            values.set(name, Value::Set(members));
        }
        for name in Variables::of_terms(&self.goal).of_sort(Sort::Process) {
            let process = processes.process(name).unwrap_or(Term::NIL);
            values.set(name, Value::Process(values.on_term(process)));
        }
        values
    }

    /// The value of a set variable: the actions that the conditions put in it, and those that were
    /// made to lie in it.
    fn members(&self, variable: Set, values: &Substitution) -> Set {
        let mut members = Vec::new();
        for &action in &self.named.get().actions {
            if entails(self.context.conditions, Condition::within(action, variable)) {
                members.push(values.on_action(action));
            }
        }
        for &(action, region) in &self.made {
            if variable.lies_within(region) {
                members.push(action);
            }
        }
        Set::of(members)
    }
}
