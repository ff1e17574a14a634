//! A family applied to processes, as in `Timeout(a.x, b)`.
//!
//! The definition is read once, with a placeholder for each process. That gives a *template*, and
//! an application is the template with its arguments put in. So it is an abbreviation, and adds no
//! equation to a recursion around it.

use super::ast::{Datum, DatumKind, Label, Sign, Word};
use super::elaborate::{Elaborator, SYMBOL, Wanted, invalid_environment, refuse};
use super::evaluate::{Evaluator, wrong_argument_count, wrong_sort};
use super::parameters::Takes;
use super::scope::{Scope, Waiting, instance_name};
use super::values::{Spelling, Value};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::source::Span;
use crate::support::stack::deep;
use crate::term::{
    self, Argument, FUNCTIONS, Name, NameKind, Sort, Substitution, Template, Term, Variables,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What an argument is, as far as can be told without its parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Looks {
    /// A bare action and `0` count as values, and become processes where the parameter is used.
    Value,
    /// It is a process if the parameter takes one.
    Either,
    Process,
}

/// The variable that stands in a template for the argument with this index. No text spells it.
fn placeholder(index: usize) -> Name {
    Name::new(&format!("#{index}"))
}

pub(super) fn is_placeholder(name: Name) -> bool {
    name.text().starts_with('#')
}

/// The process that a bare action or `0` stands for.
pub(super) fn as_process(value: &Value) -> Option<Term> {
    match value {
        Value::Process(term) => Some(*term),
        Value::Integer(0) => Some(Term::NIL),
        _ => Some(Term::prefix(value.as_action()?, Term::NIL)),
    }
}

impl Elaborator<'_> {
    fn looks(&self, argument: &Datum) -> Looks {
        if !matches!(argument.kind, DatumKind::Binary(Sign::Plus)) {
            return self.looks_alone(argument);
        }
        // Actions cannot be added up as values.
        let of_summand = |summand| {
            let at_least = if self.is_action(summand) {
                Looks::Either
            } else {
                Looks::Value
            };
            self.looks_alone(summand).max(at_least)
        };
        argument
            .summands()
            .into_iter()
            .map(of_summand)
            .max()
            .unwrap_or(Looks::Value)
    }

    /// Whether it is a parameter that holds a set, alone or with a set in braces added. This is
    /// quicker to tell than how it [looks](Self::looks).
    fn is_set(&self, argument: &Datum) -> bool {
        let first = match (&argument.kind, &argument.parts[..]) {
            (DatumKind::Binary(Sign::Plus), [first, added])
                if matches!(added.kind, DatumKind::Set(_)) =>
            {
                first
            }
            _ => argument,
        };
        matches!(first.kind, DatumKind::Word(word)
            if matches!(self.evaluator.lookup(word), Some(Value::Set(_))) && !self.is_recursion_variable(word))
    }

    pub(super) fn looks_like_process(&self, argument: &Datum) -> bool {
        self.looks(argument) != Looks::Value
    }

    fn looks_alone(&self, datum: &Datum) -> Looks {
        let word = match datum.kind {
            DatumKind::Term(_) => return Looks::Process,
            DatumKind::Word(word) | DatumKind::Call(word) if !word.quoted => word,
            _ => return Looks::Value,
        };
        let is_alone = datum.parts.is_empty();
        match (self.kind(word), self.evaluator.lookup(word)) {
            _ if is_alone && self.is_recursion_variable(word) => Looks::Either,
            (_, Some(Value::Process(_))) => Looks::Process,
            (NameKind::ProcessVariable, None) if is_alone && !self.closed => Looks::Either,
            (NameKind::Capitalised, None) if self.scope.defines(word.name) => Looks::Process,
            (NameKind::Capitalised, None) => Looks::Either,
            _ => Looks::Value,
        }
    }

    pub(super) fn is_action(&self, datum: &Datum) -> bool {
        let (DatumKind::Word(word) | DatumKind::Call(word)) = datum.kind else {
            return false;
        };
        match self.evaluator.lookup(word) {
            Some(value) => value.as_action().is_some(),
            None => {
                word.quoted || datum.parts.is_empty() || !FUNCTIONS.contains(&&*word.name.text())
            }
        }
    }

    /// The term for a call that has a process among its arguments, and none for any other call.
    pub(super) fn application(
        &mut self,
        word: Word,
        arguments: &[Box<Datum>],
    ) -> Fallible<Option<Term>> {
        let is_value =
            |argument: &Datum| self.is_set(argument) || self.looks(argument) == Looks::Value;
        if arguments.iter().all(|argument| is_value(argument)) {
            return Ok(None);
        }
        let Some(family) = self.scope.families.get(&word.name).cloned() else {
            return self.without_family(word, arguments).map(|()| None);
        };
        let takes: Vec<Takes> = (0..arguments.len())
            .map(|index| self.scope.takes((word.name, index)))
            .collect();
        let mut has_process = false;
        for (index, argument) in arguments.iter().enumerate() {
            match (self.looks(argument), takes[index]) {
                (Looks::Process, Takes::Value) => {
                    return Err(takes_no_process(&family, index).at(argument.span));
                }
                (Looks::Value, _) | (_, Takes::Value) => {}
                _ => has_process = true,
            }
        }
        if !has_process {
            return Ok(None);
        }
        if family.parameters.len() != arguments.len() {
            return Err(wrong_argument_count(
                word.name,
                family.parameters.len(),
                arguments.len(),
            ));
        }

        let first_hole = self.holes.len();
        let mut values = Vec::new();
        for (argument, takes) in arguments.iter().zip(takes) {
            values.push(match takes {
                _ if takes == Takes::Value
                    || (takes == Takes::Anything && self.looks(argument) == Looks::Value) =>
                {
                    let argument = std::slice::from_ref(argument);
                    self.evaluator.arguments(argument)?.remove(0)
                }
                _ => Value::Process(self.nested(1, |this| this.argument(argument))?),
            });
        }
        let call = Call {
            family,
            values,
            written: arguments,
            first_hole,
        };
        if self.evaluator.applying.contains(&word.name) {
            self.call_of_itself(call).map(Some)
        } else {
            self.by_template(call).map(Some)
        }
    }

    /// Reports what is wrong with a call of something that is no family, before its arguments are
    /// blamed for being no values.
    fn without_family(&self, word: Word, arguments: &[Box<Datum>]) -> Fallible<()> {
        if self.scope.names.has_own_instances(word.name) {
            return Ok(());
        }
        Err(self.no_such_instance(word, word.name, arguments.len()))
    }

    /// An argument as a process.
    pub(super) fn argument(&mut self, argument: &Datum) -> Fallible<Term> {
        if self.looks(argument) == Looks::Value {
            return self.value_as_process(argument);
        }
        if let DatumKind::Binary(Sign::Plus) = argument.kind {
            return self.sum_of_arguments(argument);
        }
        self.summand_of_argument(argument)
    }

    fn sum_of_arguments(&mut self, datum: &Datum) -> Fallible<Term> {
        let DatumKind::Binary(Sign::Plus) = datum.kind else {
            return self.summand_of_argument(datum);
        };
        let left = deep(|| self.sum_of_arguments(&datum.parts[0]))?;
        let right = deep(|| self.sum_of_arguments(&datum.parts[1]))?;
        Ok(left.plus(right))
    }

    fn summand_of_argument(&mut self, datum: &Datum) -> Fallible<Term> {
        let term = match datum.kind {
            DatumKind::Term(ref expr) => self.term(expr),
            DatumKind::Word(word) => self.word(&Label { word, call: None }),
            DatumKind::Call(word) if self.looks_alone(datum) != Looks::Value => {
                self.process(word, &datum.parts)
            }
            _ => self.value_as_process(datum),
        };
        term.map_err(|error| error.at(datum.span))
    }

    fn value_as_process(&mut self, datum: &Datum) -> Fallible<Term> {
        let value = self.evaluator.value(datum)?;
        as_process(&value).ok_or_else(|| wrong_sort(datum, &value, "a process must stand here"))
    }

    /// A call inside the family's own definition. It becomes an equation of the template, so its
    /// arguments must be known by now.
    fn call_of_itself(&mut self, call: Call) -> Fallible<Term> {
        for family in &self.evaluator.applying {
            self.scope.check_growth(&self.scope.families[family])?;
        }
        if let Some(definition) = &self.definition {
            self.scope.check_growth(definition)?;
        }
        let name = call.family.name.name;
        for (term, span) in call.processes() {
            let has_pattern = self.holes.len() > call.first_hole;
            if term.is_loose() || has_pattern {
                let message = format!(
                    "`{name}` calls itself here, \
                     and then a recursion variable or a wildcard in its argument is not supported"
                );
                return Err(Diagnostic::unreadable(message).at(span));
            }
        }
        self.instance(call.family.name, call.values)
    }

    fn by_template(&mut self, mut call: Call) -> Fallible<Term> {
        let mut general = call.values.clone();
        for (index, value) in general.iter_mut().enumerate() {
            if let Value::Process(term) = value {
                *term = Term::var(placeholder(index));
            }
        }
        let mut body = self.scope.template(&call.family, &general, self.evaluator);
        // A wildcard stands for the actions of its operand, so it needs the argument itself.
        if body.is_err() && self.scope.blind_pattern.take().is_some() {
            self.complete_arguments(&mut call)?;
            for (general, value) in general.iter_mut().zip(&call.values) {
                if matches!(value, Value::Process(term) if has_known_actions(*term)) {
                    *general = value.clone();
                }
            }
            body = self.scope.template(&call.family, &general, self.evaluator);
            if body.is_err()
                && let Some(pattern) = self.scope.blind_pattern
            {
                return Err(open_under_wildcard(&call, pattern));
            }
        }
        let body = body?;

        let size = Term::subterms(&[body], Term::is_open).len();
        self.evaluator.meter.spend(2 * SYMBOL * size)?;
        let mut values = Vec::new();
        for (index, value) in call.values.iter().enumerate() {
            if let Value::Process(term) = value {
                values.push((placeholder(index), *term));
            }
        }
        let term = body.with_arguments(&values);
        if term.is_loose() && term.has_environment_over_variable() {
            return Err(invalid_environment());
        }
        let is_loose_in_instance = |it: &Term| it.as_instance().is_some() && it.is_loose();
        if term.has_families()
            && Term::subterms(&[term], Term::is_loose)
                .iter()
                .any(is_loose_in_instance)
        {
            return Err(Diagnostic::unreadable(
                "a recursion variable as an argument of an endless family is not supported",
            ));
        }
        self.scope
            .names
            .add_application(term, template(&call.family, &general, body));
        Ok(term)
    }

    /// Resolves the processes that the arguments name, and fills in their patterns.
    fn complete_arguments(&mut self, call: &mut Call) -> Fallible<()> {
        let terms: Vec<Term> = call.processes().map(|(term, _)| term).collect();
        let variables = Variables::of_terms(&terms);
        let is_named = |wanted: &&Wanted| variables.has(Sort::Process, wanted.name);
        let named: Vec<Wanted> = self
            .wanted
            .iter()
            .flatten()
            .filter(is_named)
            .cloned()
            .collect();
        let mut resolved = FxHashMap::default();
        let mut values = Substitution::default();
        for wanted in named {
            let name = wanted.name;
            if self.evaluator.opening.contains(&name) {
                let problem = format!(
                    "has a wildcard, so it needs `{name}` before that definition is complete"
                );
                return Err(refuse(
                    Word {
                        span: call.written[0].span,
                        ..call.family.name
                    },
                    &problem,
                ));
            }
            self.evaluator.opening.push(name);
            let term = self.scope.resolved(wanted, self.evaluator);
            self.evaluator.opening.pop();
            let term = term?;
            resolved.insert(name, term);
            values.set(name, term::Value::Process(term));
        }
        let holes = &self.holes[call.first_hole..];
        for value in &mut call.values {
            if let Value::Process(term) = value
                && !term.is_loose()
            {
                let filled = self
                    .scope
                    .fill(*term, holes, &resolved, &mut self.evaluator.meter)?;
                *term = values.on_term(filled);
            }
        }
        Ok(())
    }
}

/// Whether it has no variables but unknowns, and so shows all its actions.
fn has_known_actions(term: Term) -> bool {
    let variables = Variables::of_terms(&[term]);
    !term.is_loose() && variables.list().len() == variables.unknowns().len()
}

/// A family, and arguments of which some are processes.
struct Call<'a> {
    family: Rc<Waiting>,
    values: Vec<Value>,
    written: &'a [Box<Datum>],
    /// The holes from this index on stand in the arguments.
    first_hole: usize,
}

impl Call<'_> {
    fn processes(&self) -> impl Iterator<Item = (Term, Span)> {
        self.values
            .iter()
            .zip(self.written)
            .filter_map(|(value, written)| match value {
                Value::Process(term) => Some((*term, written.span)),
                _ => None,
            })
    }
}

impl Scope {
    /// The term of the family for these arguments. A failure leaves no trace but a blind pattern,
    /// since other arguments may be tried next.
    fn template(
        &mut self,
        family: &Rc<Waiting>,
        arguments: &[Value],
        evaluator: &mut Evaluator,
    ) -> Fallible<Term> {
        let name = instance_name(family.name.name, arguments);
        if let Some(term) = self.definition(name) {
            return Ok(term);
        }
        let earlier = self.blind_pattern.take();
        let before = self.clone();
        let wanted = Wanted {
            name,
            definition: family.clone(),
            arguments: arguments.to_vec(),
        };
        evaluator.applying.push(family.name.name);
        let term = self.resolved(wanted, evaluator);
        evaluator.applying.pop();
        if term.is_err() && self.blind_pattern.is_some() {
            self.blind_pattern = std::mem::replace(self, before).blind_pattern;
        } else if term.is_ok() {
            self.blind_pattern = earlier;
        }
        term
    }

    /// What is wrong with the family whatever processes it is applied to, if it is one whose
    /// parameters all take processes: an argument that grows, or recursion through `theta` or
    /// `psi`.
    pub(super) fn fault_of_operator(&self, family: &Rc<Waiting>) -> Option<Box<Diagnostic>> {
        if let Err(error) = self.check_growth(family) {
            return Some(error);
        }
        let places = 0..family.parameters.len();
        let takes: Vec<Takes> = places
            .clone()
            .map(|index| self.takes((family.name.name, index)))
            .collect();
        if takes.contains(&Takes::Value) || !takes.contains(&Takes::Process) {
            return None;
        }
        let arguments: Vec<Value> = places
            .map(|index| Value::Process(Term::var(placeholder(index))))
            .collect();
        let mut evaluator = Evaluator::new(&self.constants, &self.limits);
        evaluator.meter = evaluator.meter.portion(self.limits.steps);
        let error = self
            .clone()
            .template(family, &arguments, &mut evaluator)
            .err()?;
        let is_its_own =
            error.outcome != Outcome::Undecided && error.message == invalid_environment().message;
        is_its_own.then_some(error)
    }
}

/// How to print the applications of a template.
fn template(family: &Waiting, arguments: &[Value], body: Term) -> Template {
    let argument = |(index, value): (usize, &Value)| match value {
        Value::Process(term) if *term == Term::var(placeholder(index)) => {
            Argument::Placeholder(placeholder(index))
        }
        Value::Process(term) => Argument::Process(*term),
        value => Argument::Value(value.spelt(Spelling::Source)),
    };
    Template {
        family: family.name.name,
        arguments: arguments.iter().enumerate().map(argument).collect(),
        body,
    }
}

fn takes_no_process(family: &Waiting, index: usize) -> Box<Diagnostic> {
    Diagnostic::unreadable(format!(
        "this is a process, but the parameter `{}` of `{}` takes a value",
        family.parameters[index], family.name.name
    ))
    .note(
        "a parameter takes a process only if its definition never uses it as an action or as data",
    )
}

fn open_under_wildcard(call: &Call, pattern: Name) -> Box<Diagnostic> {
    let open = call.processes().find(|&(term, _)| !has_known_actions(term));
    let message = format!(
        "this argument has a variable, and `{}` puts it under the wildcard `{pattern}`; \
         that is not supported",
        call.family.name.name
    );
    Diagnostic::unreadable(message)
        .at(open.map_or(call.written[0].span, |(_, span)| span))
        .note(
            "a wildcard stands for the actions that its operand has, \
               and those of a variable are not known",
        )
        .note("list the actions in the definition, or give it a process without variables")
}
