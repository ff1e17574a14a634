//! Which definitions have been used. No later item may change what those mean.

use super::ast::Word;
use super::parameters::Takes;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::term::{Name, NameKind};

impl Scope {
    /// Records that `root` and all definitions that it leads to have been used.
    pub(super) fn mark_used(&mut self, root: Name) {
        if self.used.contains(root) && self.used.late_names.is_empty() {
            return;
        }
        let mut worklist = Vec::from_iter(std::mem::take(&mut self.used.late_names));
        worklist.push(root);
        while let Some(name) = worklist.pop() {
            if self.used.names.insert(name).is_some() {
                continue;
            }
            let definitions = self.notes.definitions.get(name).cloned();
            for definition in definitions.into_iter().flatten() {
                for &free in &definition.free_names {
                    if self.constants.contains_key(&free) {
                        continue;
                    }
                    if free.kind() == NameKind::Capitalised {
                        worklist.push(free);
                    } else {
                        self.used.symbols.entry(free).or_insert(name);
                    }
                }
                self.used.unlinted.push_back(definition);
            }
            // A definition made after the single instance may have shown what a parameter takes.
            if let Err(error) = self.check_single_instances(name) {
                self.failures.insert(name, *error, false);
            }
        }
    }

    /// Fails if a constant named `word` would change a definition that has been used.
    pub(super) fn check_constant_is_unused(&self, word: Word) -> Fallible<()> {
        let Some(definition) = self.used.symbols.get(&word.name) else {
            return Ok(());
        };
        let name = word.name;
        let message = format!("this constant would change `{definition}`, which is used above");
        Err(Diagnostic::unreadable(message)
            .at(word.span)
            .note(format!(
                "`{definition}` has been read with `{name}` as a symbol or an action"
            ))
            .note("move the constant before that use, or give it another name"))
    }

    /// Fails if the single instance `key` would change a family that has been used.
    pub(super) fn check_family_is_unused(
        &self,
        word: Word,
        key: Name,
        arity: usize,
    ) -> Fallible<()> {
        let family = self.families.get(&word.name);
        if !self.used.contains(word.name) || family.is_none_or(|it| it.parameters.len() != arity) {
            return Ok(());
        }
        let message = format!("`{key}` would change `{}`, which is used above", word.name);
        Err(Diagnostic::unreadable(message)
            .at(word.span)
            .note("move this definition before that use"))
    }

    /// Fails if the family `name` has both a process parameter and a definition of one instance.
    pub(super) fn check_single_instances(&self, name: Name) -> Fallible<()> {
        let (Some(family), Some(singles)) = (self.families.get(&name), self.singles.get(&name))
        else {
            return Ok(());
        };
        let arity = family.parameters.len();
        let single = singles.iter().find(|it| it.arguments.len() == arity);
        let index = (0..arity).find(|&index| self.takes((name, index)) == Takes::Process);
        let Some((single, index)) = single.zip(index) else {
            return Ok(());
        };
        let message = format!(
            "the parameter `{}` of `{name}` takes a process, so `{name}` has no single instances",
            family.parameters[index]
        );
        Err(Diagnostic::unreadable(message)
            .at(single.definition.name.span)
            .within(&single.definition.source)
            .note("give this instance a name of its own"))
    }
}
