//! The walk over values, which notes the place where each symbol stands.

use super::{NEIGHBOURS, Walk};
use crate::diagnostic::Diagnostic;
use crate::support::stack::deep;
use crate::syntax::ast::{Datum, DatumKind, Sign, Word};
use crate::syntax::parameters::Parameter;
use crate::syntax::review::actions::{ActionForm, Occurrence};
use crate::syntax::review::notes::{DoubtKind, OtherSide, Place, Symbol, Wanted};
use crate::syntax::similar::most_similar;
use crate::term::{FUNCTIONS, Name, NameKind};
use rustc_hash::FxHashSet;

impl Walk<'_> {
    pub(super) fn data(&mut self, data: &[Box<Datum>], place: Place) {
        for datum in data.iter() {
            self.datum(datum, place);
        }
    }

    pub(super) fn datum(&mut self, datum: &Datum, place: Place) {
        let parts = &datum.parts[..];
        deep(|| match datum.kind {
            DatumKind::Number(_) => {}
            DatumKind::Term(ref expr) => self.term(expr),
            DatumKind::Word(word) => self.word(word, false, place),
            DatumKind::Call(word) => self.call(word, parts, place),
            DatumKind::Arrow => self.data(parts, place),
            DatumKind::List => self.data(parts, within(place)),
            DatumKind::Set(count) => self.set(&parts[..count], &parts[count..], within(place)),
            DatumKind::Binary(Sign::Equal | Sign::Unequal) => self.comparison(&parts[0], &parts[1]),
            DatumKind::Binary(Sign::In | Sign::NotIn) => self.membership(&parts[0], &parts[1]),
            DatumKind::Binary(Sign::Plus | Sign::Minus | Sign::Join) => {
                for part in parts.iter() {
                    self.collection(part, place);
                }
            }
            DatumKind::Binary(_) | DatumKind::Not | DatumKind::Negative => {
                self.data(parts, Place::Calculated)
            }
        });
    }

    /// The arguments of a process. A later definition may have to say which of them are processes.
    pub(super) fn arguments(&mut self, family: Name, arguments: &[Box<Datum>]) {
        for (index, argument) in arguments.iter().enumerate() {
            let summands = argument.summands();
            for &summand in &summands {
                self.argument((family, index), summand, summands.len() > 1);
            }
        }
    }

    fn argument(&mut self, parameter @ (family, _): Parameter, datum: &Datum, is_summand: bool) {
        let bare = datum.as_bare();
        let is_bound = bare.is_some_and(|word| self.recursion_variables.mark_used(word.name));
        if let Some(word) = datum.as_capitalised()
            && !is_bound
            && !self.is_variable(word.name)
            && !self.use_value(word)
        {
            self.uses.push(word.name);
            self.actions
                .occurrences
                .push(Occurrence::Reference(word.name));
            self.capitalised(word, Wanted::Argument(parameter, datum.parts.len()));
            return deep(|| self.arguments(word.name, &datum.parts));
        }
        let is_free = |word: Word| {
            self.owner.is_none()
                && self.is_variable(word.name)
                && word.name.kind() != NameKind::ActionVariable
        };
        let is_action = |word: Word| word.name.kind() == NameKind::Action;
        let is_no_symbol = is_summand || is_bound || bare.is_some_and(is_free);
        self.action_argument_for = bare.is_some_and(is_action).then_some(parameter);
        self.argument_for = is_no_symbol.then_some(parameter);
        if is_summand {
            self.collection(datum, Place::Passed(family));
        } else {
            self.datum(datum, Place::Passed(family));
        }
        self.argument_for = None;
        self.action_argument_for = None;
    }

    /// A value that cannot be a symbol itself, but whose members come to be in this place.
    fn collection(&mut self, datum: &Datum, place: Place) {
        let is_name = match datum.kind {
            DatumKind::Word(_) => true,
            DatumKind::Call(word) => !self.is_function(word),
            _ => false,
        };
        self.datum(datum, if is_name { Place::Calculated } else { place });
    }

    fn is_function(&self, word: Word) -> bool {
        !word.quoted
            && FUNCTIONS.contains(&&*word.name.text())
            && !self.parameters.contains(word.name)
    }

    fn call(&mut self, word: Word, arguments: &[Box<Datum>], place: Place) {
        if !self.is_function(word) {
            // No function takes a wildcard, so that confirms a symbol as quotes do.
            let is_wildcard = |it: &Datum| it.as_bare().is_some_and(|it| &*it.name.text() == "_");
            let is_confirmed = place != Place::Action && arguments.iter().any(|it| is_wildcard(it));
            let quoted = word.quoted || is_confirmed;
            self.word(Word { quoted, ..word }, true, place);
            let inner = if matches!(place, Place::Action | Place::Calculated) {
                Place::Shown
            } else {
                place
            };
            let occurrence_count = self.actions.occurrences.len();
            self.data(arguments, within(inner));
            // The arguments in an operator's set say nothing about what a process performs.
            if place == Place::Action {
                self.actions.occurrences.truncate(occurrence_count);
            }
            return;
        }
        self.use_value(word);
        let inner = match &*word.name.text() {
            "head" | "tail" => within(place),
            _ => Place::Shown,
        };
        for argument in arguments.iter() {
            self.collection(argument, inner);
        }
    }

    fn set(&mut self, members: &[Box<Datum>], generators: &[Box<Datum>], place: Place) {
        let inner_set = members
            .iter()
            .find(|member| matches!(member.kind, DatumKind::Set(_)));
        if let Some(inner) = inner_set.filter(|_| place != Place::Action) {
            let warning =
                Diagnostic::warning("the members of this set become members of the set around it")
                    .note("a set holds no sets, but a list does, as in `[{1}, {2}]`")
                    .note("if their union is meant, write `{1} + {2}`");
            // A doubt needs a word, so the opening brace stands in for one.
            let brace = Word {
                name: Name::new("{"),
                quoted: true,
                span: inner.span,
            };
            self.warn(brace, warning);
        }
        self.with_generators(generators, |this| this.data(members, place));
    }

    /// Walks the generators, and then runs `body` with their variables bound.
    pub(super) fn with_generators(
        &mut self,
        generators: &[Box<Datum>],
        body: impl FnOnce(&mut Self),
    ) {
        let mut variables: Vec<Word> = Vec::new();
        let mut taken = FxHashSet::default();
        for generator in generators {
            match generator.as_generator() {
                Some((variable, values)) if taken.insert(variable.name) => {
                    if let (DatumKind::List, [only]) = (&values.kind, &values.parts[..])
                        && matches!(only.kind, DatumKind::Binary(Sign::Range))
                    {
                        self.report_typo(variable, report_range_in_list(variable.name));
                    }
                    self.collection(values, Place::Listed);
                    self.notes
                        .note_usage(variable.name, |usage| usage.is_generated = true);
                    self.generated.insert(variable.name);
                    self.parameters.push(variable.name);
                    variables.push(variable);
                }
                Some((variable, _)) => {
                    self.warn(variable, repeated_variable(variable.name));
                    self.datum(generator, Place::Calculated);
                }
                None => self.datum(generator, Place::Calculated),
            }
        }
        body(self);
        for variable in variables.into_iter().rev() {
            let is_used = self.parameters.pop();
            if !is_used && self.parameters.contains(variable.name) {
                self.warn(variable, hiding_variable(variable.name));
            }
        }
    }

    /// Classifies a value as the other side of a comparison.
    fn as_other_side(&self, datum: &Datum) -> OtherSide {
        let word = match datum.kind {
            DatumKind::Call(word) if self.is_function(word) && &*word.name.text() == "head" => {
                return OtherSide::Unknown;
            }
            DatumKind::Call(word) if self.is_function(word) => return OtherSide::NoSymbol,
            DatumKind::Word(word) | DatumKind::Call(word) => word,
            _ => return OtherSide::NoSymbol,
        };
        if word.quoted {
            OtherSide::Symbol
        } else if self.parameters.contains(word.name) {
            OtherSide::Parameter(word.name)
        } else if self.constants.contains_key(&word.name)
            || word.name.kind() == NameKind::Capitalised
        {
            OtherSide::Constant
        } else if matches!(&*word.name.text(), "true" | "false") {
            OtherSide::NoSymbol
        } else {
            OtherSide::Symbol
        }
    }

    fn comparison(&mut self, left: &Datum, right: &Datum) {
        let mut left_meets = self.as_other_side(right);
        let mut right_meets = self.as_other_side(left);
        if left_meets == OtherSide::Symbol && right_meets == OtherSide::Symbol {
            // Of two symbols, only the one that is more likely to be the slip gets the blame.
            let right_name = head(right);
            if head(left) == right_name {
                left_meets = OtherSide::Constant;
                right_meets = OtherSide::Constant;
            } else if right_name.is_some_and(|name| self.similar_parameter(name).is_some()) {
                left_meets = OtherSide::Constant;
            } else {
                right_meets = OtherSide::Constant;
            }
        }
        self.datum(left, Place::Compared(left_meets));
        self.datum(right, Place::Compared(right_meets));
    }

    fn membership(&mut self, member: &Datum, all: &Datum) {
        let listed = match all.kind {
            DatumKind::Set(count) => &all.parts[..count],
            DatumKind::List => &all.parts[..],
            _ => &[],
        };
        let is_range = matches!(all.kind, DatumKind::Binary(Sign::Range));
        let lists_no_symbol = !listed.is_empty()
            && listed
                .iter()
                .all(|part| self.as_other_side(part) == OtherSide::NoSymbol);
        let member_meets = if is_range || lists_no_symbol {
            OtherSide::NoSymbol
        } else {
            OtherSide::Unknown
        };
        self.datum(member, Place::Compared(member_meets));
        let members_meet = match self.as_other_side(member) {
            OtherSide::Symbol => OtherSide::Constant,
            other => other,
        };
        self.collection(all, Place::Compared(members_meet));
    }

    fn similar_parameter(&self, name: Name) -> Option<Name> {
        most_similar(name, self.parameters.innermost_first().take(NEIGHBOURS))
    }

    fn word(&mut self, word: Word, has_arguments: bool, place: Place) {
        if place == Place::Action {
            return self.action(word);
        }
        self.record_data_word(word, place);
        if word.quoted && place == Place::Listed {
            let name = ActionForm::from_text(word.name, false).name;
            self.notes.note_usage(name, |usage| usage.is_quoted = true);
        }
        if self.use_value(word) {
            if place == Place::Calculated {
                self.numbers.insert(word.name);
            }
            return;
        }
        if !word.quoted {
            match word.name.kind() {
                NameKind::Capitalised => return self.capitalised(word, Wanted::Constant),
                NameKind::Tau | NameKind::Timeout => return,
                _ if matches!(&*word.name.text(), "true" | "false" | "_") => return,
                _ => {}
            }
        }
        self.note_symbol(word.name, place);
        // Where it is calculated with, a symbol is an error as soon as that part is expanded.
        let is_error = place == Place::Calculated && !(self.is_conditional && self.owner.is_some());
        if word.quoted || is_error || !self.doubted.insert((word.name, Some(place))) {
            return;
        }
        let symbol = Symbol {
            place,
            has_arguments,
            is_variable: match self.owner {
                Some(_) => self.recursion_variables.contains(word.name),
                None => self.is_variable(word.name),
            },
            is_in_condition: self.is_in_condition,
            is_out_of_scope: false,
            similar: self.similar_parameter(word.name),
            argument_for: self.argument_for,
            action_argument_for: self.action_argument_for,
        };
        self.doubts.push((word, DoubtKind::Symbol(symbol)));
    }

    fn note_symbol(&mut self, name: Name, place: Place) {
        let is_in_definition = self.owner.is_some();
        self.notes.note_usage(name, |usage| match place {
            Place::Listed => usage.is_listed = true,
            Place::Passed(_) => {
                usage.is_passed = true;
                usage.is_in_definition |= is_in_definition;
            }
            Place::Compared(_) => {
                usage.comparisons += 1;
                usage.is_in_definition |= is_in_definition;
            }
            Place::Shown | Place::Calculated | Place::Action => {}
        });
    }
}

/// The name of a symbol, without its arguments.
fn head(datum: &Datum) -> Option<Name> {
    match datum.kind {
        DatumKind::Word(word) | DatumKind::Call(word) => Some(word.name),
        _ => None,
    }
}

/// The place of the parts of a value that is in this place.
fn within(place: Place) -> Place {
    match place {
        Place::Compared(OtherSide::Constant) => place,
        Place::Compared(_) => Place::Compared(OtherSide::Unknown),
        Place::Calculated => Place::Shown,
        _ => place,
    }
}

fn report_range_in_list(name: Name) -> Box<Diagnostic> {
    Diagnostic::probable_typo(format!(
        "`{name}` gets one value here, which is the whole range"
    ))
    .note("a range has no brackets: `i in 1..3`; for a list with one set, write `[{1..3}]`")
}

fn repeated_variable(name: Name) -> Box<Diagnostic> {
    Diagnostic::warning(format!(
        "`{name}` has its values already, so this is read as a filter on them"
    ))
    .note("a second variable needs a name of its own")
    .note(format!(
        "if the filter is meant, write `!({name} notin ...)`"
    ))
}

fn hiding_variable(name: Name) -> Box<Diagnostic> {
    Diagnostic::warning(format!(
        "this makes a new `{name}`, which hides the outer one and is never used"
    ))
    .note(format!(
        "to test the outer `{name}`, write `!({name} notin ...)`"
    ))
}
