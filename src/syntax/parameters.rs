//! Which parameters of a family take a process.
//!
//! A parameter does if its definition uses it only as one, or only passes it on as one. That is
//! read off the syntax, so it does not depend on which instances are made.

use super::ast::{Datum, DatumKind, Expr, ExprKind, Label, Operator, Word};
use crate::source::Span;
use crate::support::stack::deep;
use crate::term::{Name, NameKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a parameter takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    Value,
    Process,
    /// Nothing ever uses it.
    Anything,
}

/// A family, and the index of one of its parameters.
pub type Parameter = (Name, usize);

/// What one definition does with one of its parameters.
#[derive(Default)]
pub struct Uses {
    pub is_value: bool,
    pub is_process: bool,
    /// Where it is passed on, as a whole argument or as a part of one.
    pub passed: FxHashSet<Parameter>,
    /// The arguments of which it is a part.
    pub grown: FxHashMap<Parameter, Span>,
}

/// What a definition does with each of its parameters.
pub fn uses_in(body: &Expr, parameters: &[Name]) -> Vec<Uses> {
    let mut walk = Walk {
        places: parameters.iter().copied().zip(0..).collect(),
        uses: parameters.iter().map(|_| Uses::default()).collect(),
        around: Vec::new(),
    };
    walk.term(body);
    walk.uses
}

/// One pass over the body of a definition.
struct Walk {
    /// The index of each parameter that no other binder hides.
    places: FxHashMap<Name, usize>,
    uses: Vec<Uses>,
    /// The arguments that the current place lies in, each parameter once.
    around: Vec<(Parameter, Span)>,
}

impl Walk {
    fn uses_of(&mut self, word: Word) -> Option<&mut Uses> {
        let &place = self.places.get(&word.name).filter(|_| !word.quoted)?;
        Some(&mut self.uses[place])
    }

    /// Runs `inside` where these words no longer mean parameters.
    fn hiding(&mut self, words: impl Iterator<Item = Word>, inside: impl FnOnce(&mut Self)) {
        let hidden: Vec<_> = words
            .filter_map(|word| self.places.remove_entry(&word.name))
            .collect();
        inside(self);
        self.places.extend(hidden);
    }

    fn term(&mut self, expr: &Expr) {
        deep(|| match &expr.kind {
            ExprKind::Nil => {}
            ExprKind::Word(label) => self.last_label(label),
            ExprKind::Sibling(_, label) => self.last_label(label),
            ExprKind::Prefix(labels, rest) => {
                for label in labels {
                    self.action(label);
                }
                self.term(rest);
            }
            ExprKind::Guard(guard, rest) => {
                self.value(guard);
                self.term(rest);
            }
            ExprKind::Fold(_, generators, body) => {
                self.with_generators(generators, |this| this.term(body))
            }
            ExprKind::Sum(parts) => parts.iter().for_each(|part| self.term(part)),
            ExprKind::Par(set, left, right) => {
                self.values(set.as_slice());
                self.term(left);
                self.term(right);
            }
            ExprKind::Apply(operator, operand) => {
                let (Operator::Hide(set)
                | Operator::Rename(set)
                | Operator::Psi(set)
                | Operator::Theta(set, _)) = &**operator;
                self.value(set);
                if let Operator::Theta(_, upper) = &**operator {
                    self.values(upper.as_slice());
                }
                self.term(operand);
            }
            ExprKind::Rec(_, equations) => {
                self.hiding(equations.iter().map(|&(word, _)| word), |this| {
                    equations.iter().for_each(|(_, body)| this.term(body));
                })
            }
        });
    }

    fn last_label(&mut self, label: &Label) {
        match &label.call {
            Some(call) if self.is_call_of_process(call) => self.arguments(label.word, &call.parts),
            Some(_) => self.action(label),
            None => {
                self.note_arguments_around(label.word);
                if let Some(uses) = self.uses_of(label.word) {
                    uses.is_process = true;
                }
            }
        }
    }

    fn is_call_of_process(&self, datum: &Datum) -> bool {
        let DatumKind::Call(word) = datum.kind else {
            return false;
        };
        let is_parameter = self.places.contains_key(&word.name);
        !word.quoted && word.name.kind() == NameKind::Capitalised && !is_parameter
    }

    fn note_arguments_around(&mut self, word: Word) {
        let around = self.around.clone();
        if let Some(uses) = self.uses_of(word) {
            for (parameter, span) in around {
                uses.passed.insert(parameter);
                uses.grown.entry(parameter).or_insert(span);
            }
        }
    }

    fn arguments(&mut self, family: Word, arguments: &[Box<Datum>]) {
        for (index, argument) in arguments.iter().enumerate() {
            let parameter = (family.name, index);
            if let Some(word) = argument.as_bare() {
                self.note_arguments_around(word);
                if let Some(uses) = self.uses_of(word) {
                    uses.passed.insert(parameter);
                }
                continue;
            }
            let outer = self.around.len();
            if self.around.iter().all(|&(other, _)| other != parameter) {
                self.around.push((parameter, argument.span));
            }
            for summand in argument.summands() {
                match summand.kind {
                    DatumKind::Term(ref expr) => self.term(expr),
                    DatumKind::Word(word) => self.note_arguments_around(word),
                    DatumKind::Call(word) if self.is_call_of_process(summand) => {
                        deep(|| self.arguments(word, &summand.parts))
                    }
                    _ => self.value(summand),
                }
            }
            self.around.truncate(outer);
        }
    }

    fn action(&mut self, label: &Label) {
        self.word_as_value(label.word);
        self.values(label.arguments());
    }

    fn word_as_value(&mut self, word: Word) {
        if let Some(uses) = self.uses_of(word) {
            uses.is_value = true;
        }
    }

    fn values(&mut self, data: &[Box<Datum>]) {
        data.iter().for_each(|datum| self.value(datum));
    }

    fn value(&mut self, datum: &Datum) {
        if let DatumKind::Word(word) | DatumKind::Call(word) = datum.kind {
            self.word_as_value(word);
        }
        deep(|| match datum.kind {
            DatumKind::Set(count) => {
                let (members, generators) = datum.parts.split_at(count);
                self.with_generators(generators, |this| this.values(members));
            }
            _ => self.values(&datum.parts),
        });
    }

    fn with_generators(&mut self, generators: &[Box<Datum>], inside: impl FnOnce(&mut Self)) {
        let mut variables = Vec::new();
        for generator in generators {
            match generator.as_generator() {
                Some((variable, values)) => {
                    self.value(values);
                    variables.push(variable);
                }
                None => self.value(generator),
            }
        }
        self.hiding(variables.into_iter(), inside);
    }
}
