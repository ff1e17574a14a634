//! Following a parameter from one definition to those that it is passed on to.

use super::parameters::{Parameter, Takes, Uses, uses_in};
use super::scope::{Scope, Waiting};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use rustc_hash::FxHashSet;

impl Waiting {
    fn uses(&self) -> &[Uses] {
        self.uses
            .get_or_init(|| uses_in(&self.body, &self.parameters))
    }
}

impl Scope {
    /// The parameters to which this one is passed on, itself first.
    pub(super) fn reached_from(&self, start: Parameter) -> Vec<Parameter> {
        let mut reached = vec![start];
        let mut seen = FxHashSet::from_iter([start]);
        let mut done = 0;
        while let Some(&parameter) = reached.get(done) {
            done += 1;
            if let Some(uses) = self.uses_of(parameter) {
                reached.extend(uses.passed.iter().filter(|&&next| seen.insert(next)));
            }
        }
        reached
    }

    fn uses_of(&self, (family, index): Parameter) -> Option<&Uses> {
        self.families.get(&family)?.uses().get(index)
    }

    pub(super) fn takes(&self, parameter: Parameter) -> Takes {
        let mut takes = Takes::Anything;
        let mut has_singles = false;
        for reached @ (family, _) in self.reached_from(parameter) {
            match self.uses_of(reached) {
                Some(uses) if uses.is_value => return Takes::Value,
                Some(uses) if uses.is_process => takes = Takes::Process,
                None if self.names.has_own_instances(family) => return Takes::Value,
                _ => {}
            }
            has_singles |= self.singles.contains_key(&family);
        }
        // A single instance is chosen by its arguments, even if no body uses them.
        if takes == Takes::Anything && has_singles {
            return Takes::Value;
        }
        takes
    }

    /// Fails if the family calls itself with an argument that has grown from a process parameter.
    /// That would be no abbreviation, since it could stand for a term without end.
    pub(super) fn check_growth(&self, family: &Waiting) -> Fallible<()> {
        let name = family.name.name;
        for (index, uses) in family.uses().iter().enumerate() {
            let comes_back = |&(&argument, _): &(&Parameter, &Span)| {
                self.reached_from(argument).contains(&(name, index))
            };
            let first = uses
                .grown
                .iter()
                .filter(comes_back)
                .map(|(_, &span)| span)
                .min_by_key(|span| span.start);
            if let Some(span) = first
                && self.takes((name, index)) == Takes::Process
            {
                let message = format!(
                    "this argument is larger than `{}`, \
                     so it would grow each time that `{name}` calls itself",
                    family.parameters[index]
                );
                return Err(Diagnostic::unreadable(message)
                    .at(span)
                    .within(&family.source)
                    .note(
                        "that is not supported: \
                         a definition may call itself only with the same processes",
                    ));
            }
        }
        Ok(())
    }
}
