//! The part of the walk that records which actions are performed, and which are referred to by
//! operators and formulas.

use super::Walk;
use crate::support::stack::deep;
use crate::syntax::ast::{Datum, DatumKind, FormulaExpr, FormulaKind, Label, Modality, Sign, Word};
use crate::syntax::review::actions::{ActionForm, Listing, ListingKind, Mention, Occurrence};
use crate::syntax::review::notes::Place;
use crate::term::{NameKind, respaced};
use std::ops::Range;

impl Walk<'_> {
    fn is_bound(&self, word: Word) -> bool {
        !word.quoted && self.parameters.contains(word.name)
    }

    /// Whether the word is a visible action or a constant, and no variable of any kind.
    fn is_action_or_constant(&self, word: Word) -> bool {
        word.quoted
            || (!self.is_bound(word)
                && !self.is_variable(word.name)
                && !matches!(word.name.kind(), NameKind::Tau | NameKind::Timeout))
    }

    fn make_form(&self, word: Word, arguments: &[Box<Datum>]) -> ActionForm {
        if arguments.is_empty() && word.quoted {
            return ActionForm::from_text(word.name, true);
        }
        let literal = |argument: &Datum| match argument.kind {
            DatumKind::Number(digits) => digits.text().parse::<i64>().ok().map(|_| digits),
            DatumKind::Word(word) if !word.quoted && !is_placeholder(argument) => {
                let is_value = self.is_bound(word)
                    || self.constants.contains_key(&word.name)
                    || word.name.kind() == NameKind::Capitalised;
                (!is_value).then_some(word.name)
            }
            _ => None,
        };
        ActionForm {
            name: word.name,
            arguments: (!arguments.is_empty())
                .then(|| arguments.iter().map(|it| literal(it)).collect()),
            is_variadic: arguments.last().is_some_and(|it| is_placeholder(it)),
            irregular_text: None,
        }
    }

    /// Records the action of a prefix, or the image of a renaming.
    pub(super) fn record_performed(&mut self, word: Word, arguments: &[Box<Datum>]) {
        let occurrence = if self.is_bound(word) {
            Occurrence::Bound
        } else if !self.is_action_or_constant(word) {
            return;
        } else if !word.quoted && word.name.kind() == NameKind::Capitalised {
            Occurrence::Reference(word.name)
        } else if word.quoted && *word.name.text() != respaced(&word.name.text()) {
            // The writer knows of the spacing, so this is not the action with our spacing.
            self.notes.note_usage(word.name, |it| it.is_quoted = true);
            Occurrence::Action(ActionForm::from_text(word.name, true))
        } else {
            let form = self.make_form(word, arguments);
            self.notes
                .note_usage(form.name, |it| it.is_performed = true);
            Occurrence::Action(form)
        };
        self.actions.occurrences.push(occurrence);
    }

    /// Adds the actions that a set lists to `mentions`. The images of a renaming go to `images`.
    fn collect_mentions(
        &mut self,
        datum: &Datum,
        mentions: &mut Vec<Mention>,
        images: &mut Vec<Mention>,
    ) {
        let parts = &datum.parts[..];
        deep(|| match datum.kind {
            DatumKind::Word(word) | DatumKind::Call(word) => {
                mentions.extend(self.make_mention(word, parts, datum))
            }
            DatumKind::Arrow => {
                self.collect_mentions(&parts[0], mentions, &mut Vec::new());
                self.collect_mentions(&parts[1], images, &mut Vec::new());
            }
            DatumKind::Set(count) => {
                let variables = parts[count..].iter().filter_map(|it| it.as_generator());
                let variables: Vec<Word> = variables.map(|(word, _)| word).collect();
                variables
                    .iter()
                    .for_each(|it| self.parameters.push(it.name));
                for member in &parts[..count] {
                    self.collect_mentions(member, mentions, images);
                }
                variables.iter().for_each(|_| _ = self.parameters.pop());
            }
            DatumKind::Binary(Sign::Plus) => {
                for part in parts {
                    self.collect_mentions(part, mentions, images);
                }
            }
            _ => {}
        });
    }

    fn make_mention(
        &mut self,
        word: Word,
        arguments: &[Box<Datum>],
        whole: &Datum,
    ) -> Option<Mention> {
        if word.quoted {
            self.notes.note_usage(word.name, |it| it.is_quoted = true);
        }
        let is_set_variable = !word.quoted
            && word.name.kind() == NameKind::Capitalised
            && self.owner.is_none()
            && !self.constants.contains_key(&word.name);
        (self.is_action_or_constant(word) && !is_set_variable).then(|| Mention {
            word,
            form: self.make_form(word, arguments),
            span: whole.span,
            is_wildcard: arguments.iter().any(|it| is_placeholder(it)),
        })
    }

    /// Records the sets of an operator, whose `operands` have been walked.
    pub(super) fn record_operator(
        &mut self,
        sets: &[&Datum],
        operands: Vec<Range<usize>>,
        removes_actions: bool,
    ) {
        let (mut mentions, mut images) = (Vec::new(), Vec::new());
        for set in sets {
            self.collect_mentions(set, &mut mentions, &mut images);
        }
        let occurrences = &mut self.actions.occurrences;
        if removes_actions {
            occurrences.extend(
                mentions
                    .iter()
                    .map(|it| Occurrence::Removed(it.form.clone())),
            );
        }
        for image in images {
            self.notes
                .note_usage(image.form.name, |it| it.is_performed = true);
            occurrences.push(Occurrence::Action(image.form));
        }
        if !mentions.is_empty() {
            let kind = match operands.len() {
                1 => ListingKind::UnaryOperator,
                _ => ListingKind::Parallel,
            };
            self.actions.listings.push(Listing {
                kind,
                mentions,
                operands,
            });
        }
    }

    /// Walks a formula about the process at `operand`, or without one about the last subject.
    pub(super) fn formula(&mut self, formula: &FormulaExpr, operand: Option<Range<usize>>) {
        let first_occurrence = self.actions.occurrences.len();
        let mut mentions = Vec::new();
        self.walk_subformula(formula, &mut mentions);
        self.actions.occurrences.truncate(first_occurrence);
        self.actions.listings.push(Listing {
            kind: ListingKind::Formula,
            mentions,
            operands: Vec::from_iter(operand),
        });
    }

    fn walk_subformula(&mut self, formula: &FormulaExpr, mentions: &mut Vec<Mention>) {
        let mut generators: &[Box<Datum>] = &[];
        let set = match &formula.kind {
            FormulaKind::Forall(all) | FormulaKind::Exists(all) => {
                generators = all;
                None
            }
            FormulaKind::Diamond(modality) | FormulaKind::Always(modality) => match &**modality {
                Modality::Among { set, .. } => Some(set),
                Modality::One {
                    action,
                    environment,
                    ..
                } => {
                    self.walk_modal_action(action, mentions);
                    environment.as_ref()
                }
            },
            FormulaKind::Idle(set) | FormulaKind::Until(Some(set)) => Some(set),
            _ => None,
        };
        if let Some(set) = set {
            self.datum(set, Place::Action);
            self.collect_mentions(set, mentions, &mut Vec::new());
        }
        self.with_generators(generators, |this| {
            for part in &formula.parts {
                deep(|| this.walk_subformula(part, mentions));
            }
        });
    }

    fn walk_modal_action(&mut self, label: &Label, mentions: &mut Vec<Mention>) {
        let bare = Datum::word(label.word);
        let datum = label.call.as_deref().unwrap_or(&bare);
        self.datum(datum, Place::Action);
        self.collect_mentions(datum, mentions, &mut Vec::new());
    }
}

fn is_placeholder(argument: &Datum) -> bool {
    argument
        .as_bare()
        .is_some_and(|word| &*word.name.text() == "_")
}
