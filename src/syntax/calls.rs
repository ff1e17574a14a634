//! Calls that stay instances of a [`Family`](crate::term::Family), and are not written out.
//!
//! That is so in a statement with `forall`, and everywhere for a definition that has turned out to
//! have no end. Each parameter is then kept as data if its definition allows. One that it needs to
//! know, such as a number in an action, is *fixed*: each of its values gets a member of its own.

use super::ast::{Datum, Word};
use super::elaborate::Elaborator;
use super::evaluate::wrong_argument_count;
use super::keys::{Key, Shape};
use super::parameters::Takes;
use super::scope::Waiting;
use super::values::Need;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::term::{Data, Instance, Name, Target, Term};

impl Elaborator<'_> {
    /// The call as an instance of a family. There is none if it is to be written out.
    pub(super) fn folded(
        &mut self,
        word: Word,
        arguments: &[Box<Datum>],
    ) -> Fallible<Option<Term>> {
        let Some(definition) = self.scope.general_definition(word.name) else {
            return Ok(None);
        };
        let count = definition.parameters.len();
        if count != arguments.len() {
            let has_own = self.scope.names.has_own_instances(word.name);
            let error = wrong_argument_count(word.name, count, arguments.len());
            return if has_own { Ok(None) } else { Err(error) };
        }
        let mut shapes = Vec::new();
        let mut data = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let (shape, datum) = self.shape(&definition, index, argument)?;
            shapes.push(shape);
            data.extend(datum);
        }
        for &list in data.iter().filter(|it| !it.is_number()) {
            self.scope.folding.admit(word.name, list);
        }
        let key = Key::new(definition, shapes);
        let made = self.scope.folding.made.get(&key.name).cloned();
        if matches!(made, Some(None)) || (made.is_none() && !self.may_be_member(&key)) {
            return Ok(None);
        }
        if let Some(calls) = &mut self.calls {
            calls.push(key.clone());
            let processes = self.processes(&key, arguments)?;
            return Ok(Some(
                Instance::new(Target::Pending(key.name), data, processes).as_term(),
            ));
        }
        let has_unknowns = data.iter().any(|it| it.is_open());
        let folded = match made.map_or_else(|| self.scope.fold(&key), Ok) {
            Ok(Some(folded)) => folded,
            Err(error) if has_unknowns => return Err(with_unknowns(word, &error)),
            _ => return Ok(None),
        };
        if let Some(test) = folded
            .demands(&data)
            .into_iter()
            .find(|&it| !self.evaluator.knows(it))
        {
            let message = format!(
                "the calls of `{}` outside a prefix end only if `{test}`",
                word.name
            );
            return if has_unknowns {
                Err(Diagnostic::unreadable(message))
            } else {
                Ok(None)
            };
        }
        let processes = self.processes(&key, arguments)?;
        if processes.iter().any(|it| it.is_loose()) {
            return Err(Diagnostic::unreadable(
                "a recursion variable as an argument of a family with unknowns is not supported",
            ));
        }
        Ok(Some(folded.at(&data, &processes)))
    }

    /// Without data it is a member only if it may be recursive through one that has some, or may be
    /// an abbreviation for a term with instances.
    fn may_be_member(&self, key: &Key) -> bool {
        let name = key.definition.name.name;
        let is_family = |other: &Name| *other != name && self.scope.families.contains_key(other);
        let is_within_itself = self.calls.is_some()
            && self
                .definition
                .as_ref()
                .is_some_and(|it| it.name.name == name)
            && self
                .evaluator
                .bindings
                .iter()
                .any(|(_, value)| value.is_open());
        let leads_to_family = || match self.scope.cycle_through(name) {
            cycle if cycle.is_empty() => {
                self.scope.calls_from(name).0.items().iter().any(is_family)
            }
            cycle => cycle.iter().any(is_family),
        };
        key.has_data() || is_within_itself || leads_to_family()
    }

    /// What the member is made for at this parameter, and the data if it has some.
    fn shape(
        &mut self,
        definition: &Waiting,
        index: usize,
        argument: &Datum,
    ) -> Fallible<(Shape, Option<Data>)> {
        let parameter = (definition.name.name, index);
        let takes = self.scope.takes(parameter);
        if takes == Takes::Process
            || (takes == Takes::Anything && self.looks_like_process(argument))
        {
            return Ok((Shape::Process, None));
        }
        let mut value = self.evaluator.operand(argument)?;
        if value.as_element().is_some() {
            value = self.evaluator.settled(value, "as an argument")?;
        }
        let data = value.as_number().or_else(|| value.as_list());
        Ok(match (data, self.scope.folding.fixed.get(&parameter)) {
            _ if value.has_pattern() => {
                return Err(super::evaluate::pattern_as_argument(argument, &value));
            }
            (Some(data), Some(reason)) if data.is_open() => {
                self.evaluator.need = Some(Need::Values(data.unknowns()));
                let message = format!(
                    "this has an unknown, but `{}` needs to know its parameter `{}`",
                    definition.name.name, definition.parameters[index]
                );
                return Err(Diagnostic::unreadable(message)
                    .at(argument.span)
                    .notes(because(reason)));
            }
            (Some(data), None) if data.is_number() => (Shape::Number, Some(data)),
            (Some(data), None) if data.is_defined() => (Shape::List, Some(data)),
            _ => (Shape::Fixed(value), None),
        })
    }

    fn processes(&mut self, key: &Key, arguments: &[Box<Datum>]) -> Fallible<Vec<Term>> {
        let mut processes = Vec::new();
        for (shape, argument) in key.shapes.iter().zip(arguments) {
            if *shape == Shape::Process {
                processes.push(self.nested(1, |this| this.argument(argument))?);
            }
        }
        Ok(processes)
    }
}

/// Notes that repeat an error of a definition, with its place.
pub fn because(reason: &Diagnostic) -> Vec<String> {
    let place = match (reason.file(), reason.position()) {
        (Some(file), Some((line, column))) => format!("at {file}:{line}:{column}, "),
        _ => String::new(),
    };
    [
        vec![format!("{place}{}", reason.message)],
        reason.notes.clone(),
    ]
    .concat()
}

fn with_unknowns(word: Word, reason: &Diagnostic) -> Box<Diagnostic> {
    let message = format!("`{}` cannot be used with unknowns", word.name);
    let mut error = Diagnostic::new(reason.outcome, message).notes(because(reason));
    error.undefined = reason.undefined.clone();
    error
}
