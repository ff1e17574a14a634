//! What stands between braces: sets of actions, and renamings.

use super::ast::{Datum, DatumKind, Word};
use super::elaborate::{Elaborator, refuse};
use super::evaluate::{Expander, PART, wrong_sort};
use super::patterns::{Hole, Pattern};
use super::values::Value;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use crate::support::stack::deep;
use crate::term::{self, Action, Name, NameKind, Renaming, Set, Term};

/// What is listed between the braces of a set, with its constants and generators expanded.
#[derive(Default)]
pub struct Members {
    pub actions: Vec<(Action, Span)>,
    pub variables: Vec<Name>,
    pub patterns: Vec<Pattern>,
    /// The constant that they are, if they are nothing else.
    constant: Option<Name>,
}

impl Members {
    pub fn set(&self) -> Set {
        Set::new(
            self.actions.iter().map(|&(action, _)| action),
            self.variables.iter().copied(),
        )
    }

    /// The visible actions, each at its place.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.actions.iter().filter_map(|&(action, span)| {
            Some(Word {
                name: action.name()?,
                quoted: true,
                span,
            })
        })
    }

    /// Fails unless all the actions are visible.
    pub fn visible(self) -> Fallible<Members> {
        let Some(&(action, span)) = self.actions.iter().find(|(action, _)| !action.is_visible())
        else {
            return Ok(self);
        };
        let why = if action.variable().is_some() {
            "it may be `tau` or `t`, and "
        } else {
            ""
        };
        Err(Diagnostic::unreadable(format!(
            "`{action}` cannot stand here: {why}only visible actions can"
        ))
        .at(span))
    }

    /// Fails if there is a pattern.
    pub fn without_patterns(self) -> Fallible<Members> {
        let Some(pattern) = self.patterns.first() else {
            return Ok(self);
        };
        Err(Diagnostic::unreadable(
            "a pattern cannot stand here: there is no operand whose actions it could match",
        )
        .at(pattern.span))
    }

    fn add(&mut self, datum: &Datum, value: &Value) -> Fallible<()> {
        if let Some(action) = value.as_action() {
            self.actions.push((action, datum.span));
            return Ok(());
        }
        match value {
            Value::Set(members) => {
                for member in members.iter() {
                    self.add(datum, member)?;
                }
            }
            Value::Pattern(..) => self.patterns.push(Pattern {
                form: value.clone(),
                span: datum.span,
                images: Vec::new(),
            }),
            _ => return Err(wrong_sort(datum, value, "an action must stand here")),
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    pub fn members(&mut self, datum: &Datum) -> Fallible<Members> {
        let mut members = Members::default();
        self.gather(datum, &mut members)?;
        if let [only] = &datum.parts[..]
            && let Some(word) = only.as_bare()
            && self.scope.names.has_constant(word.name)
            && !self.evaluator.binds(word.name)
        {
            members.constant = Some(word.name);
        }
        Ok(members)
    }

    fn gather(&mut self, datum: &Datum, members: &mut Members) -> Fallible<()> {
        match datum.kind {
            DatumKind::Set(count) => {
                let (listed, generators) = datum.parts.split_at(count);
                self.for_each(generators, &mut |this| {
                    listed
                        .iter()
                        .try_for_each(|member| deep(|| this.gather(member, members)))
                })?;
            }
            DatumKind::Word(word) if self.evaluator.lookup(word).is_none() => {
                match word.name.kind() {
                    NameKind::Capitalised if !word.quoted => {
                        members.variables.push(self.set_variable(word)?)
                    }
                    _ => members.actions.push((self.named_action(word)?, word.span)),
                }
            }
            _ => {
                let value = self.evaluator.value(datum)?;
                self.evaluator.meter.spend(PART * value.size())?;
                members.add(datum, &value)?;
            }
        }
        Ok(())
    }

    /// A set of visible actions that belongs to no operator.
    pub fn set(&mut self, datum: &Datum) -> Fallible<Set> {
        Ok(self.members(datum)?.visible()?.without_patterns()?.set())
    }

    /// Records a [`Hole`], and returns the variable that stands for it.
    fn hole(
        &mut self,
        patterns: Vec<Pattern>,
        listed: term::Value,
        operands: &[Term],
        constant: Option<Name>,
    ) -> Name {
        // No text spells this name. A wildcard around a renaming needs its images before the hole
        // is filled, so renamings with other images get other names.
        let mut variable = Name::new(&format!("?{}", self.holes.len()));
        if let term::Value::Renaming(listed) = listed {
            let of_patterns = patterns.iter().flat_map(|it| it.images.iter().copied());
            let of_actions = listed.pairs().into_iter().flat_map(|(_, images)| images);
            let images = Set::of(of_patterns.chain(of_actions));
            variable = Name::new(&format!("{variable}{images:?}"));
            self.scope.hole_images.insert(variable, images);
        }
        self.holes.push(Hole {
            variable,
            patterns,
            listed,
            operands: operands.to_vec(),
            constant,
        });
        variable
    }

    /// An operator's set. One with a wildcard is a [`Hole`].
    pub fn operator_set(&mut self, datum: &Datum, operands: &[Term]) -> Fallible<Set> {
        let members = self.members(datum)?.visible()?;
        let set = members.set();
        if members.patterns.is_empty() {
            if let Some(name) = members.constant {
                self.scope.names.add_set(set, name, true);
            }
            return Ok(set);
        }
        let listed = term::Value::Set(set);
        let variable = self.hole(members.patterns, listed, operands, members.constant);
        Ok(Set::var(variable))
    }

    /// A renaming. It may have wildcards only if it has an `operand`.
    pub fn renaming(&mut self, datum: &Datum, operand: Option<Term>) -> Fallible<Renaming> {
        let count = match datum.kind {
            DatumKind::Set(count) => count,
            _ => 0,
        };
        let (listed, generators) = datum.parts.split_at(count);
        if let [only] = &datum.parts[..]
            && let Some(word) = only.as_bare()
            && word.name.kind() == NameKind::Capitalised
            && self.evaluator.lookup(word).is_none()
        {
            return Ok(Renaming::var(self.free(word, "a renaming")?));
        }
        let mut pairs = Vec::new();
        let mut sources = Members::default();
        self.for_each(generators, &mut |this| {
            for member in listed {
                let (from, images) = this.arrow(member)?;
                for &(action, _) in &from.actions {
                    pairs.push((action, images.clone()));
                }
                for pattern in from.patterns {
                    sources.patterns.push(Pattern {
                        images: images.clone(),
                        ..pattern
                    });
                }
            }
            Ok(())
        })?;
        let renaming = Renaming::new(pairs);
        if let Some(operand) = operand
            && !sources.patterns.is_empty()
        {
            let listed = term::Value::Renaming(renaming);
            let variable = self.hole(sources.patterns, listed, &[operand], None);
            return Ok(Renaming::var(variable));
        }
        sources.without_patterns()?;
        Ok(renaming)
    }

    /// The two sides of one `from -> to` in a renaming.
    fn arrow(&mut self, member: &Datum) -> Fallible<(Members, Vec<Action>)> {
        const NEEDED: &str = "needs an image, as in `rename{a->b, c->{}}`";
        let (DatumKind::Arrow, [from, to]) = (&member.kind, &member.parts[..]) else {
            return Err(match member.as_bare() {
                Some(word) => refuse(word, NEEDED),
                None => Diagnostic::unreadable(format!("this {NEEDED}")).at(member.span),
            });
        };
        let from = self.members(from)?.visible()?;
        let to = self.members(to)?.visible()?.without_patterns()?;
        if let Some(name) = from.variables.first().or(to.variables.first()) {
            let message = format!("`{name}` is capitalised, so it is not an action");
            return Err(Diagnostic::unreadable(message)
                .at(member.span)
                .note("a renaming cannot have a set variable"));
        }
        let images: Vec<Action> = to.actions.iter().map(|&(image, _)| image).collect();
        self.evaluator
            .meter
            .spend(from.actions.len() * images.len())?;
        Ok((from, images))
    }
}
