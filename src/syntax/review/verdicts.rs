//! Which doubts are probable typos or deserve a warning, given the notes on the rest of the model.

use super::notes::{Doubt, DoubtKind, Notes, OtherSide, Place, Symbol, Usage, Wanted};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::support::limits::{Limit, Meter};
use crate::syntax::evaluate::{Constants, undefined_constant, wrong_argument_count};
use crate::syntax::lookalikes::check_lookalike;
use crate::syntax::parameters::Parameter;
use crate::syntax::similar::has_same_letters;
use crate::syntax::similar::most_similar;
use crate::syntax::values::Value;
use crate::term::{FUNCTIONS, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Functions of mCRL2 and of programming languages, which a modeller may reach for.
const FOREIGN_FUNCTIONS: [&str; 28] = [
    "abs", "append", "card", "ceil", "concat", "cons", "count", "div", "exp", "floor", "if",
    "length", "log", "maximum", "minimum", "mod", "not", "pow", "pred", "rev", "reverse", "rhead",
    "round", "rtail", "size", "snoc", "sqrt", "succ",
];

/// What comparing two names costs.
const COMPARISON: usize = 20;

/// The warning, if one is deserved.
type Verdict = Result<Option<Box<Diagnostic>>, Limit>;

pub struct Reviewer<'a> {
    pub notes: &'a Notes,
    pub constants: &'a Constants,
    pub takes_process: &'a dyn Fn(Parameter) -> bool,
    /// Whether all of the model has been read, so that what is missing will stay missing.
    pub is_complete: bool,
    /// The text after the current item, if a file is being read. It may still pass a symbol.
    pub remaining_text: Option<&'a str>,
    pub meter: Meter,
}

impl Reviewer<'_> {
    pub fn judge(&mut self, doubt: &Doubt) -> Verdict {
        let name = doubt.word.name;
        // A definition is expanded when it is used, so it may name a constant that comes after it.
        let is_constant = doubt.owner.is_some() && self.constants.contains_key(&name);
        match &doubt.kind {
            DoubtKind::Certain(warning) => Ok(Some(warning.clone())),
            _ if is_constant => Ok(None),
            DoubtKind::Symbol(symbol) if symbol.argument_for.is_some_and(self.takes_process) => {
                Ok(None)
            }
            DoubtKind::Symbol(symbol) if symbol.has_arguments => self.call(doubt, symbol),
            DoubtKind::Symbol(symbol) => self.symbol(doubt, symbol),
            DoubtKind::Capitalised(wanted) => self.capitalised(doubt, *wanted),
            DoubtKind::NonAscii if self.constants.contains_key(&name) => Ok(None),
            DoubtKind::NonAscii => {
                let others = self.notes.usages().map(|(other, _)| other);
                Ok(check_lookalike(name, others).map(|it| it.with_confirmation(name.quoted())))
            }
            &DoubtKind::LastAction {
                arguments,
                is_under_prefix,
            } => match self.last_action(doubt, arguments)? {
                None if arguments == 0 => Ok(self.check_nil_spelling(name, is_under_prefix)),
                error => Ok(error),
            },
        }
    }

    /// Other tools write `nil`, `delta` or `stop` for `0`. `stop` is a common action too, so it
    /// gets only a warning, at the end of a sequence in a model that has no other use for it.
    fn check_nil_spelling(&self, name: Name, is_under_prefix: bool) -> Option<Box<Diagnostic>> {
        let usage = self.notes.usage(name);
        let is_nil = match &*name.text() {
            "nil" | "delta" => !usage.is_plainly_action,
            "stop" => {
                let has_counterpart = self.notes.usage(Name::new("start")).is_action;
                is_under_prefix && !usage.is_plainly_action && !has_counterpart
            }
            _ => false,
        };
        is_nil.then(|| {
            let message = format!("`{name}` is an ordinary action here");
            let advice = "the process that does nothing is `0`";
            if &*name.text() == "stop" {
                let warning = Diagnostic::warning(message).note(advice);
                return warning.note("if the action is meant, write `stop.0`");
            }
            let error = Diagnostic::probable_typo(message).note(advice);
            error.with_confirmation(name.quoted())
        })
    }

    /// Whether an error that expanding this place would give has still to be reported.
    fn is_error_unseen(&self, doubt: &Doubt) -> bool {
        let owner = doubt
            .owner
            .and_then(|owner| self.notes.processes.get(owner));
        self.is_complete && owner.is_some_and(|owner| !owner.has_failed)
    }

    /// A process or a constant that is undefined, or has the wrong number of arguments.
    fn capitalised(&mut self, doubt: &Doubt, wanted: Wanted) -> Verdict {
        if !self.is_error_unseen(doubt) {
            return Ok(None);
        }
        let name = doubt.word.name;
        let error = match (wanted, self.notes.processes.get(name)) {
            (Wanted::Argument(parameter, arguments), _) if (self.takes_process)(parameter) => {
                return self.capitalised(doubt, Wanted::Process { arguments });
            }
            (Wanted::Constant | Wanted::Argument(..), _) => {
                self.meter.spend(COMPARISON * self.constants.len())?;
                undefined_constant(name, self.constants)
            }
            (Wanted::Process { .. }, None) => {
                self.meter.spend(COMPARISON * self.notes.processes.len())?;
                let known = self.notes.processes.names().map(Name::text);
                Diagnostic::warning(format!("no process `{name}` is defined"))
                    .notes(did_you_mean(&name.text(), known))
            }
            (Wanted::Process { arguments }, Some(process)) => match process.arities.first() {
                Some(&arity) if !process.arities.contains(&arguments) => {
                    wrong_argument_count(name, arity, arguments)
                }
                _ => return Ok(None),
            },
        };
        let warning = Diagnostic::warning(error.message).notes(error.notes);
        Ok(Some(warning.note(
            "nothing expands this part of the definition yet; it is an error once something does",
        )))
    }

    /// An action with nothing after it, which may be a process whose capital was forgotten.
    fn last_action(&mut self, doubt: &Doubt, arguments: usize) -> Verdict {
        let action = doubt.word.name;
        let text = action.text();
        let Some(&process) = self.notes.by_lower_case.get(&*text.to_lowercase()) else {
            return Ok(None);
        };
        let is_short = match doubt.owner {
            Some(_) => action.is_usual_action(),
            None => text.chars().count() < 3,
        };
        let definitions = self.notes.processes.get(process);
        let fits = definitions.is_some_and(|known| known.arities.contains(&arguments));
        if is_short || !fits {
            return Ok(None);
        }
        let usage = self.notes.usage(action);
        if usage.is_plainly_action || usage.is_made() {
            // Even so, the process is likely to be meant where it would close a loop.
            let Some(owner) = doubt.owner else {
                return Ok(None);
            };
            if !self.reaches(process, owner)? {
                return Ok(None);
            }
        }
        let message = format!("`{action}` is an action here, after which the process stops");
        let error = Diagnostic::probable_typo(message).note(format!("did you mean `{process}`?"));
        Ok(Some(error.with_confirmation(action.quoted())))
    }

    /// Whether a definition that calls the one with `doubt` binds the doubtful name.
    fn is_bound_by_caller(&mut self, doubt: &Doubt) -> Result<bool, Limit> {
        let Some(owner) = doubt.owner else {
            return Ok(false);
        };
        let notes = self.notes;
        self.meter.spend(notes.users.len())?;
        for user in &notes.users {
            if user.bound_names.contains(&doubt.word.name) {
                for &callee in &user.uses {
                    if self.reaches(callee, owner)? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Whether the definition of `start` leads to `goal`.
    fn reaches(&mut self, start: Name, goal: Name) -> Result<bool, Limit> {
        if start == goal {
            return Ok(true);
        }
        let mut uses: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
        for user in &self.notes.users {
            self.meter.spend(1 + user.uses.len())?;
            if let Some(name) = user.name {
                uses.entry(name).or_default().extend(&user.uses);
            }
        }
        let mut seen = FxHashSet::default();
        let mut todo = vec![start];
        while let Some(name) = todo.pop() {
            if seen.insert(name) {
                todo.extend(uses.get(&name).into_iter().flatten());
            }
        }
        Ok(seen.contains(&goal))
    }

    /// A symbol with arguments, which its writer may take for a function.
    fn call(&mut self, doubt: &Doubt, symbol: &Symbol) -> Verdict {
        let name = doubt.word.name;
        let text = name.text();
        let misspelt = FUNCTIONS
            .into_iter()
            .find(|function| has_same_letters(function, &text));
        let looks_like_function = FOREIGN_FUNCTIONS.contains(&&*text) || misspelt.is_some();
        let is_function_meant = match symbol.place {
            Place::Calculated => self.is_error_unseen(doubt),
            Place::Compared(OtherSide::NoSymbol | OtherSide::Symbol) => true,
            _ => {
                looks_like_function
                    && !self.notes.usage(name).is_action
                    && !self
                        .remaining_text
                        .is_some_and(|it| has_prefix_call(it, &text))
            }
        };
        if !is_function_meant {
            return self.never_made(doubt, symbol);
        }
        let advice = match misspelt {
            Some(function) => format!("did you mean `{function}`?"),
            None => format!("the functions are `{}`", FUNCTIONS.join("`, `")),
        };
        let message =
            format!("there is no function `{name}`, so `{name}(...)` is read as a symbol");
        let error = Diagnostic::probable_typo(message).note(advice);
        Ok(Some(classify(error, name, symbol)))
    }

    /// A symbol without arguments, which its writer may take for a parameter, a constant or a
    /// variable.
    fn symbol(&mut self, doubt: &Doubt, symbol: &Symbol) -> Verdict {
        let name = doubt.word.name;
        let usage = self.notes.usage(name);
        if symbol.is_in_condition && usage.is_action {
            return Ok(None);
        }
        let consequence = match symbol.place {
            Place::Calculated if self.is_error_unseen(doubt) => {
                Some("a symbol cannot stand here, so this is an error once this part is expanded")
            }
            Place::Calculated => return Ok(None),
            Place::Compared(OtherSide::NoSymbol) => Some(
                "the other side is never a symbol, so this comparison always has the same result",
            ),
            Place::Compared(OtherSide::Symbol) => Some(
                "the other side is a symbol too, so this comparison always has the same result",
            ),
            _ => None,
        };
        let is_established = usage.is_listed || (usage.is_passed && usage.comparisons > 0);
        if consequence.is_none() && is_established {
            return Ok(None);
        }
        let meant = match symbol.similar {
            Some(parameter) => Some(parameter),
            None => self.similar_constant(name)?,
        };
        let warning = if consequence.is_some() || meant.is_some() {
            read_as_symbol(name)
                .notes(consequence.map(str::to_owned))
                .notes(meant.map(|meant| format!("did you mean `{meant}`?")))
        } else if let Place::Compared(other) = symbol.place
            && doubt.owner.is_none()
            && (symbol.is_variable || (symbol.is_in_condition && other != OtherSide::Constant))
        {
            read_as_symbol(name)
        } else if doubt.owner.is_none() && self.is_taken_for_any_value(name, symbol, usage) {
            not_every_value(name, symbol)
        } else if symbol.is_variable && doubt.owner.is_some() {
            Diagnostic::probable_typo(format!(
                "`{name}` is one symbol here, and not the recursion variable"
            ))
            .note("this parameter takes a value, and not a process")
        } else if symbol.is_out_of_scope
            || (is_lost_parameter(name, symbol, usage) && self.is_bound_by_caller(doubt)?)
        {
            read_as_symbol(name).note(format!(
                "the parameter or generator that binds `{name}` does not reach this place"
            ))
        } else {
            return self.never_made(doubt, symbol);
        };
        Ok(Some(classify(warning, name, symbol)))
    }

    /// A constant that the name may be a slip for. A set such as `Data` is often named after its
    /// members, so sets do not count.
    fn similar_constant(&mut self, name: Name) -> Result<Option<Name>, Limit> {
        self.meter.spend(COMPARISON * self.constants.len())?;
        let is_candidate = |value: &Value| match value {
            Value::Set(_) => false,
            Value::Symbol(text) => **text != *name.text(),
            _ => true,
        };
        let candidates = self
            .constants
            .iter()
            .filter(|(_, value)| is_candidate(value));
        Ok(most_similar(
            name,
            candidates.map(|(constant, _)| *constant),
        ))
    }

    /// Whether the writer of a statement is likely to think that this symbol stands for every
    /// value.
    fn is_taken_for_any_value(&self, name: Name, symbol: &Symbol, usage: Usage) -> bool {
        let Place::Passed(process) = symbol.place else {
            return false;
        };
        if usage.is_in_definition || symbol.action_argument_for.is_some_and(self.takes_process) {
            return false;
        }
        let has_guard = self
            .notes
            .processes
            .get(process)
            .is_some_and(|process| process.has_guard);

        symbol.is_variable
            || usage.is_parameter
            || usage.is_generated
            || (is_parameter_letter(name) && has_guard)
    }

    /// A symbol that is compared with something that can never be it.
    fn never_made(&mut self, doubt: &Doubt, symbol: &Symbol) -> Verdict {
        let name = doubt.word.name;
        let usage = self.notes.usage(name);
        let Place::Compared(other) = symbol.place else {
            return Ok(None);
        };
        if usage.is_made() {
            return Ok(None);
        }
        self.meter.spend(COMPARISON * self.notes.usages().count())?;
        let made = self.notes.usages().filter(|(_, usage)| usage.is_made());
        let meant = most_similar(name, made.map(|(made, _)| made));
        let is_suspect =
            other == OtherSide::Number || (other != OtherSide::Constant && usage.comparisons == 1);
        let is_final = self.is_complete || self.remaining_text.is_some();
        let is_typo =
            meant.is_some() || (is_suspect && is_final && self.is_used_in_own_file(doubt)?);
        let after_doubt = &doubt.source.text[doubt.word.span.end as usize..];
        let is_passed_later = |text: &str| has_uncompared_word(text, &name.text());
        if !is_typo
            || (!self.is_complete && is_passed_later(after_doubt))
            || self.remaining_text.is_some_and(is_passed_later)
        {
            return Ok(None);
        }
        let message = format!(
            "nothing ever makes the symbol `{name}`, so this comparison always has the same result"
        );
        let error = Diagnostic::probable_typo(message)
            .notes(meant.map(|meant| format!("did you mean `{meant}`?")));
        Ok(Some(classify(error, name, symbol)))
    }

    /// Whether another item of the same file uses the definition. A family that is only there to be
    /// imported gets its arguments elsewhere.
    fn is_used_in_own_file(&mut self, doubt: &Doubt) -> Result<bool, Limit> {
        let Some(owner) = doubt.owner else {
            return Ok(true);
        };
        self.meter.spend(self.notes.users.len())?;
        Ok(self.notes.users.iter().any(|user| {
            user.name != Some(owner)
                && Arc::ptr_eq(&user.source, &doubt.source)
                && user.uses.binary_search(&owner).is_ok()
        }))
    }
}

/// Completes the error for a symbol. Where a symbol is calculated with, expanding it is an error
/// anyway, so no result can depend on it and a warning is enough.
fn classify(error: Box<Diagnostic>, name: Name, symbol: &Symbol) -> Box<Diagnostic> {
    match symbol.place {
        Place::Calculated => Diagnostic::warning(error.message).notes(error.notes),
        _ => error.with_confirmation(name.quoted()),
    }
}

/// Whether `text` has a prefix `name(...).`, which shows that `name` is an action.
fn has_prefix_call(text: &str, name: &str) -> bool {
    text.match_indices(&format!("{name}(")).any(|(start, _)| {
        let mut depth = 0;
        let rest = text[start..].split_once(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ';' || (c == ')' && depth == 0)
        });
        rest.is_some_and(|(_, rest)| rest.starts_with('.') && !rest.starts_with(".."))
    })
}

/// Whether `word` occurs in `text` outside a comment, and not beside `=` or `!=`.
fn has_uncompared_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(start, _)| {
        let (before, after) = (&text[..start], &text[start + word.len()..]);
        let line = before.rsplit('\n').next().unwrap_or_default();
        !before.ends_with(Name::may_continue)
            && !after.starts_with(Name::may_continue)
            && !line.contains("--")
            && !before.trim_end().ends_with(['=', '≠'])
            && !after.trim_start().starts_with(['=', '!', '≠'])
    })
}

/// Whether a symbol in a definition has the name of a parameter that was probably meant to reach
/// it.
fn is_lost_parameter(name: Name, symbol: &Symbol, usage: Usage) -> bool {
    if !usage.is_parameter && !usage.is_generated {
        return false;
    }
    match symbol.place {
        // Longer names, as in `Lamp(on)`, and those of ports are often passed on purpose.
        Place::Passed(_) => is_parameter_letter(name) && !usage.is_port,
        Place::Shown | Place::Compared(_) => !usage.is_made(),
        _ => false,
    }
}

/// Whether the name is a single letter, other than those that usually name actions.
fn is_parameter_letter(name: Name) -> bool {
    let text = name.text();
    text.chars().count() == 1 && !matches!(&*text, "a" | "b" | "c")
}

fn read_as_symbol(name: Name) -> Box<Diagnostic> {
    Diagnostic::probable_typo(format!(
        "`{name}` is no parameter or constant here, so it is read as a symbol"
    ))
}

fn not_every_value(name: Name, symbol: &Symbol) -> Box<Diagnostic> {
    if symbol.is_variable {
        Diagnostic::probable_typo(format!("`{name}` is one symbol here, and not a variable")).note(
            "an argument is a value, so this speaks of one instance and not of every process or \
             action",
        )
    } else {
        Diagnostic::probable_typo(format!(
            "`{name}` is one symbol here, and does not stand for every value"
        ))
        .note(format!(
            "this speaks of that one instance alone; for every number, begin the statement with \
             `forall{{{name} in Nat}}`"
        ))
    }
}
