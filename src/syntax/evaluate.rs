//! Expressions for data to their values.

use super::ast::{Datum, DatumKind, Sign, Word};
use super::values::{Kind, Need, Parts, SmallSets, Spelling, Value, applied};
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::support::limits::{Limit, Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Comparison, Data, FUNCTIONS, Name, NameKind, Test, sorted};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The most levels of nesting in a value.
const DEEPEST: usize = 64;
/// The work for each part of a value that is built, in units of a byte of text.
pub const PART: usize = 16;

pub type Constants = im::HashMap<Name, Value, FxBuildHasher>;

/// Evaluates data, and counts the work of expanding them.
pub struct Evaluator {
    constants: Constants,
    /// Parameters and the variables of generators, innermost last.
    pub bindings: Vec<(Name, Value)>,
    pub meter: Meter,
    /// The limit on search steps, which also bounds the size of one value.
    steps: usize,
    /// The processes `P` of each `<x | P>` that is being resolved.
    pub opening: Vec<Name>,
    /// The families whose definitions are being read for processes as arguments.
    pub applying: Vec<Name>,
    /// Remarks on values, one for each place, for the caller to take.
    pub warnings: Vec<Diagnostic>,
    /// The tests of the guards around the place that is being read.
    pub assumed: Vec<Test>,
    /// The conditions of the statement.
    pub given: Vec<Test>,
    /// What the last error was for lack of, if it was.
    pub need: Option<Need>,
    /// The action for each name with numbers as its arguments, as far as they have been made.
    pub actions: FxHashMap<(Name, SmallVec<i64, 2>), Action>,
    small_sets: SmallSets,
}

/// Anything that has an [`Evaluator`], and so can run code for each value of some generators.
pub trait Expander: Sized {
    fn evaluator(&mut self) -> &mut Evaluator;

    /// Calls `body` for each choice of values. `name in values` binds the name, and anything else
    /// is a filter.
    fn for_each(
        &mut self,
        generators: &[Box<Datum>],
        body: &mut dyn FnMut(&mut Self) -> Fallible<()>,
    ) -> Fallible<()> {
        let outer = self.evaluator().bindings.len();
        choose(self, generators, outer, body)
    }
}

/// Goes through the remaining generators. The bindings from index `outer` on were made by earlier
/// generators of the same list.
fn choose<E: Expander>(
    this: &mut E,
    generators: &[Box<Datum>],
    outer: usize,
    body: &mut dyn FnMut(&mut E) -> Fallible<()>,
) -> Fallible<()> {
    let Some((first, rest)) = generators.split_first() else {
        return body(this);
    };
    let evaluator = this.evaluator();
    // A second `name in values` for the same name is a filter.
    let is_new = |word: Word| {
        evaluator.bindings[outer..]
            .iter()
            .all(|&(bound, _)| bound != word.name)
    };
    let Some((word, collection)) = first.as_generator().filter(|&(word, _)| is_new(word)) else {
        if evaluator.boolean(first)? {
            deep(|| choose(this, rest, outer, body))?;
        }
        return Ok(());
    };
    let name = word.as_variable()?;
    let values = evaluator.collection(collection)?;
    if values.has_pattern() {
        return Err(
            wrong_sort(collection, &values, "its members cannot be listed")
                .note("`_` can stand only in an operator's set or in a formula"),
        );
    }
    for value in values.parts() {
        this.evaluator().meter.spend(PART)?;
        this.evaluator().bindings.push((name, value.clone()));
        let done = deep(|| choose(this, rest, outer, body));
        this.evaluator().bindings.pop();
        done?;
    }
    Ok(())
}

impl Expander for Evaluator {
    fn evaluator(&mut self) -> &mut Evaluator {
        self
    }
}

/// The error for a value of the wrong sort.
pub fn wrong_sort(datum: &Datum, value: &Value, but: &str) -> Box<Diagnostic> {
    let text: String = value.spelt(Spelling::Source).chars().take(60).collect();
    Diagnostic::unreadable(format!("`{text}` is {}, but {but}", value.sort())).at(datum.span)
}

pub fn pattern_as_argument(datum: &Datum, value: &Value) -> Box<Diagnostic> {
    wrong_sort(datum, value, "`_` cannot stand in an argument of a process")
}

pub fn wrong_argument_count(name: Name, wanted: usize, found: usize) -> Box<Diagnostic> {
    let wanted = match wanted {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{wanted} arguments"),
    };
    Diagnostic::unreadable(format!("`{name}` takes {wanted}, and here it has {found}"))
}

pub fn undefined_constant(name: Name, constants: &Constants) -> Box<Diagnostic> {
    let of_naturals = "only an unknown of an equation can range over all natural numbers; \
                       here a finite set such as `0..9` must stand";
    let advice = (&*name.text() == "Nat")
        .then(|| of_naturals.to_owned())
        .or_else(|| did_you_mean(&name.text(), constants.keys().map(|known| known.text())))
        .unwrap_or_else(|| {
            format!("define it first with `const {name} = ...;`; a symbol is written in lower case")
        });
    Diagnostic::unreadable(format!("no constant `{name}` is defined here"))
        .note(advice)
        .lacking(&name.text())
}

impl Evaluator {
    pub fn new(constants: &Constants, limits: &Limits) -> Evaluator {
        Evaluator {
            constants: constants.clone(),
            bindings: Vec::new(),
            opening: Vec::new(),
            applying: Vec::new(),
            warnings: Vec::new(),
            assumed: Vec::new(),
            given: Vec::new(),
            need: None,
            actions: FxHashMap::default(),
            small_sets: SmallSets::default(),
            meter: Meter::steps(limits, 160),
            steps: limits.steps,
        }
    }

    /// Fails if a value with this many members would be too large. Call it before building the
    /// value.
    fn check_size(&self, members: usize) -> Fallible<()> {
        // Values of up to a million members pass even a small limit on steps. The meter enforces
        // that.
        let most = self.steps.saturating_mul(3).max(1 << 20);
        if members > most {
            Err(Limit::Steps(self.steps).into())
        } else {
            Ok(())
        }
    }

    fn warn(&mut self, datum: &Datum, warning: Box<Diagnostic>) {
        const MOST: usize = 20;
        let is_new = self
            .warnings
            .iter()
            .all(|earlier| earlier.span != Some(datum.span));
        if is_new && self.warnings.len() < MOST {
            self.warnings.push(*warning.at(datum.span));
        }
    }

    /// Whether a parameter or a generator binds the name.
    pub fn binds(&self, name: Name) -> bool {
        self.bindings.iter().any(|&(bound, _)| bound == name)
    }

    /// The value of a parameter or a constant.
    pub fn lookup(&self, word: Word) -> Option<&Value> {
        if word.quoted || (self.bindings.is_empty() && self.constants.is_empty()) {
            return None;
        }
        self.bindings
            .iter()
            .rfind(|(bound, _)| *bound == word.name)
            .map(|(_, value)| value)
            .or_else(|| self.constants.get(&word.name))
    }

    /// The value of a word, if a parameter or a generator binds it.
    #[inline]
    pub fn bound_value(&self, datum: &Datum) -> Option<&Value> {
        match datum.kind {
            DatumKind::Word(word) if !word.quoted => {
                let binding = self.bindings.iter().rfind(|(bound, _)| *bound == word.name);
                binding.map(|(_, value)| value)
            }
            _ => None,
        }
    }

    /// The truth of the commonest guards, which need no value to be built: `r in set` and
    /// `state = idle`.
    fn plain_truth(&self, datum: &Datum) -> Option<bool> {
        let (&DatumKind::Binary(sign), [left, right]) = (&datum.kind, &datum.parts[..]) else {
            return None;
        };
        match (sign, self.bound_value(left)?, &right.kind) {
            (Sign::In | Sign::NotIn, member @ (Value::Integer(_) | Value::Symbol(_)), _) => {
                match self.bound_value(right)? {
                    Value::Set(all) if !all.has_pattern() => {
                        Some(all.binary_search(member).is_ok() == (sign == Sign::In))
                    }
                    _ => None,
                }
            }
            (Sign::Equal | Sign::Unequal, ours @ Value::Symbol(_), &DatumKind::Word(word)) => {
                let theirs = self.word(word).ok().filter(|it| !it.is_open())?;
                Some((*ours == theirs) == (sign == Sign::Equal))
            }
            _ => None,
        }
    }

    pub fn boolean(&mut self, datum: &Datum) -> Fallible<bool> {
        if let Some(truth) = self.plain_truth(datum) {
            self.meter
                .spend(PART)
                .map_err(|limit| Box::<Diagnostic>::from(limit).at(datum.span))?;
            return Ok(truth);
        }
        match self.value(datum)? {
            Value::Boolean(truth) => Ok(truth),
            other => Err(wrong_sort(datum, &other, "a boolean must stand here")),
        }
    }

    pub fn collection(&mut self, datum: &Datum) -> Fallible<Value> {
        match self.value_in(datum, "as a set or a range")? {
            values @ (Value::Set(_) | Value::List(_)) => Ok(values),
            other => Err(wrong_sort(datum, &other, "a set or a list must stand here")),
        }
    }

    /// The arguments of a process.
    pub fn arguments(&mut self, data: &[Box<Datum>]) -> Fallible<Vec<Value>> {
        let mut arguments = Vec::with_capacity(data.len());
        for datum in data {
            let value = self.value(datum)?;
            if value.has_pattern() {
                return Err(pattern_as_argument(datum, &value));
            }
            arguments.push(value);
        }
        Ok(arguments)
    }

    /// The value, which must have no unknowns.
    pub fn value(&mut self, datum: &Datum) -> Fallible<Value> {
        self.value_in(datum, "here")
    }

    /// The same. `place` says where it stands, in case it has unknowns.
    #[inline]
    fn value_in(&mut self, datum: &Datum, place: &str) -> Fallible<Value> {
        match self.operand(datum)? {
            open @ Value::Open(..) => self.settled(open, place).map_err(|it| it.at(datum.span)),
            value => Ok(value),
        }
    }

    /// The value, which may have unknowns.
    #[inline]
    pub fn operand(&mut self, datum: &Datum) -> Fallible<Value> {
        match self.bound_value(datum) {
            Some(value) => Ok(value.clone()),
            None => self.computed(datum),
        }
    }

    fn computed(&mut self, datum: &Datum) -> Fallible<Value> {
        deep(|| self.compute(datum)).map_err(|error| error.at(datum.span))
    }

    fn compute(&mut self, datum: &Datum) -> Fallible<Value> {
        let parts = &datum.parts[..];
        self.meter.spend(PART / 4)?;
        let value = match datum.kind {
            DatumKind::Number(digits) => {
                Value::Integer(digits.text().parse().map_err(|_| overflow())?)
            }
            DatumKind::Word(word) => return self.word(word),
            DatumKind::Call(word) => self.call(word, parts)?,
            DatumKind::Not => Value::Boolean(!self.boolean(&parts[0])?),
            // The least integer has no positive counterpart.
            DatumKind::Negative if let DatumKind::Number(digits) = parts[0].kind => {
                let number = format!("-{digits}").parse();
                Value::Integer(number.map_err(|_| overflow().at(parts[0].span))?)
            }
            DatumKind::Negative => {
                let value = self.operand(&parts[0])?;
                let number = self.number(&parts[0], value)?;
                self.calculate_open(Sign::Minus, Data::number(0), number)?
            }
            DatumKind::Binary(sign) => self.binary(sign, &parts[0], &parts[1])?,
            DatumKind::List => {
                let items = parts.iter().map(|part| self.operand(part));
                let items = items.collect::<Fallible<Vec<Value>>>()?;
                if items.iter().any(Value::is_open) {
                    return self.list_of_open(items);
                }
                Value::List(items.into())
            }
            DatumKind::Set(count) => self.set(&parts[..count], &parts[count..])?,
            DatumKind::Term(_) => {
                return Err(Diagnostic::unreadable(
                    "this is a process, but a value must stand here",
                ));
            }
            DatumKind::Arrow => {
                return Err(Diagnostic::unreadable(
                    "`->` can stand only between the braces of `rename`",
                ));
            }
        };
        self.meter.spend(PART / 2 * (value.size() - 1))?;
        if value.depth() > DEEPEST {
            let message = format!(
                "undecided: the limit of {DEEPEST} levels of nesting in a value was reached"
            );
            return Err(Diagnostic::new(Outcome::Undecided, message));
        }
        Ok(value)
    }

    /// A set in braces. A member that is itself a set contributes its own members.
    fn set(&mut self, listed: &[Box<Datum>], generators: &[Box<Datum>]) -> Fallible<Value> {
        let mut members = Vec::new();
        self.for_each(generators, &mut |this| {
            for datum in listed {
                let member = this.value_in(datum, "in a set")?;
                this.meter.spend(PART * member.size())?;
                this.check_size(members.len() + member.parts().len())?;
                match member {
                    Value::Set(inner) => members.extend_from_slice(&inner),
                    other => members.push(other),
                }
            }
            Ok(())
        })?;
        Ok(Value::Set(sorted(members).into()))
    }

    fn word(&self, word: Word) -> Fallible<Value> {
        if let Some(value) = self.lookup(word) {
            return Ok(value.clone());
        }
        let text = word.name.text();
        Ok(match (&*text, word.name.kind()) {
            _ if word.quoted => Value::Symbol(text),
            ("true" | "false", _) => Value::Boolean(&*text == "true"),
            ("_", _) => Value::Any,
            (_, NameKind::Tau) => Value::Special(Action::TAU),
            (_, NameKind::Timeout) => Value::Special(Action::TIMEOUT),
            (_, NameKind::Capitalised) => {
                return Err(undefined_constant(word.name, &self.constants));
            }
            _ => Value::Symbol(text),
        })
    }

    /// A built-in function, unless the name is quoted or bound. Anything else is a symbol.
    fn call(&mut self, word: Word, parts: &[Box<Datum>]) -> Fallible<Value> {
        let name = word.name.text();
        if word.quoted || !FUNCTIONS.contains(&&*name) || self.lookup(word).is_some() {
            return self.symbol(word, parts);
        }
        Ok(match (&*name, parts) {
            ("min" | "max", [a, b]) => {
                let wanted = if &*name == "min" {
                    Sign::AtMost
                } else {
                    Sign::AtLeast
                };
                let values = [self.operand(a)?, self.operand(b)?];
                let is_first = self.compare(wanted, [a, b], values.clone())?;
                values[usize::from(!is_first)].clone()
            }
            ("len", [items]) => match self.operand(items)? {
                all @ (Value::Set(_) | Value::List(_)) => Value::Integer(all.parts().len() as i64),
                open @ Value::Open(..) => {
                    Value::of_data(Kind::Number, self.open_list(items, open)?.length())?
                }
                other => return Err(wrong_sort(items, &other, "a set or a list must stand here")),
            },
            (part @ ("head" | "tail"), [items]) => match self.operand(items)? {
                Value::List(items) if items.is_empty() => {
                    let message = format!("this list is empty, so it has no {part}");
                    return Err(Diagnostic::unreadable(message));
                }
                Value::List(items) if part == "head" => items[0].clone(),
                Value::List(items) => Value::List(items[1..].to_vec().into()),
                other => {
                    let list = self.open_list(items, other)?;
                    self.part_of_open(part, list)?
                }
            },
            ("min" | "max", _) => return Err(wrong_argument_count(word.name, 2, parts.len())),
            _ => return Err(wrong_argument_count(word.name, 1, parts.len())),
        })
    }

    /// A symbol with arguments, or a pattern.
    pub fn symbol(&mut self, word: Word, parts: &[Box<Datum>]) -> Fallible<Value> {
        let is_symbol = || {
            word.quoted
                || !matches!(
                    word.name.kind(),
                    NameKind::Capitalised | NameKind::Tau | NameKind::Timeout
                )
        };
        let name = match self.lookup(word) {
            Some(Value::Symbol(name)) => name.clone(),
            None if is_symbol() => word.name.text(),
            _ => {
                return Err(Diagnostic::unreadable(format!(
                    "`{}` is no visible action, so it takes no arguments here",
                    word.name
                ))
                .at(word.span));
            }
        };
        let arguments = parts
            .iter()
            .map(|part| self.value_in(part, "inside an action"))
            .collect::<Fallible<Vec<Value>>>()?;
        self.meter
            .spend(PART * arguments.iter().map(Value::size).sum::<usize>())?;
        for (part, argument) in parts.iter().zip(&arguments) {
            if matches!(argument, Value::Set(_) | Value::List(_)) && argument.has_pattern() {
                return Err(wrong_sort(
                    part,
                    argument,
                    "`_` can stand only for a whole argument",
                ));
            }
            if let Some(text) = argument.ambiguous_symbol() {
                self.warn(part, ambiguous(&name, text));
            }
        }
        if arguments.iter().any(Value::has_pattern) {
            return Ok(Value::Pattern(name, arguments.into()));
        }
        Ok(Value::Symbol(
            applied(&name, &arguments, Spelling::Action).into(),
        ))
    }

    fn binary(&mut self, sign: Sign, left: &Datum, right: &Datum) -> Fallible<Value> {
        use Sign::*;
        let truth = match sign {
            Or => self.boolean(left)? || self.boolean(right)?,
            And => self.boolean(left)? && self.boolean(right)?,
            Equal => self.are_equal(left, right)?,
            Unequal => !self.are_equal(left, right)?,
            In => self.is_member(left, right)?,
            NotIn => !self.is_member(left, right)?,
            Less | AtMost | Greater | AtLeast => {
                let values = [self.operand(left)?, self.operand(right)?];
                self.compare(sign, [left, right], values)?
            }
            Range => {
                let first = self.bound(left)?;
                let last = self.bound(right)?;
                let count = last.saturating_sub(first).max(0);
                let count = usize::try_from(count).unwrap_or(usize::MAX);
                self.check_size(count)?;
                self.meter.spend(count.saturating_mul(PART))?;
                return Ok(Value::Set((first..=last).map(Value::Integer).collect()));
            }
            Join => return self.join(left, right),
            Plus | Minus | Times | Over | Modulo => return self.arithmetic(sign, left, right),
        };
        Ok(Value::Boolean(truth))
    }

    /// An end of a range.
    fn bound(&mut self, datum: &Datum) -> Fallible<i64> {
        match self.value_in(datum, "as an end of a range")? {
            Value::Integer(number) => Ok(number),
            other => Err(wrong_sort(datum, &other, "an integer must stand here")),
        }
    }

    fn compare(&mut self, sign: Sign, data: [&Datum; 2], values: [Value; 2]) -> Fallible<bool> {
        let (comparison, holds): (_, fn(Ordering) -> bool) = match sign {
            Sign::Less => (Comparison::Less, Ordering::is_lt),
            Sign::AtMost => (Comparison::AtMost, Ordering::is_le),
            Sign::Greater => (Comparison::Greater, Ordering::is_gt),
            _ => (Comparison::AtLeast, Ordering::is_ge),
        };
        if let [Value::Integer(a), Value::Integer(b)] = values {
            return Ok(holds(a.cmp(&b)));
        }
        let [ours, theirs] = values;
        let left = self.number(data[0], ours)?;
        let right = self.number(data[1], theirs)?;
        self.decide(Test::new(left, comparison, right))
    }

    fn join(&mut self, left: &Datum, right: &Datum) -> Fallible<Value> {
        match [self.operand(left)?, self.operand(right)?] {
            [Value::List(front), Value::List(back)] => {
                self.check_size(front.len() + back.len())?;
                Ok(Value::List(front.iter().chain(&*back).cloned().collect()))
            }
            [front, back] => {
                let lists = [self.open_list(left, front)?, self.open_list(right, back)?];
                Value::of_data(Kind::List, Data::joined(lists))
            }
        }
    }

    fn are_equal(&mut self, left: &Datum, right: &Datum) -> Fallible<bool> {
        let ours = self.operand(left)?;
        let theirs = self.operand(right)?;
        if (ours.is_open() || theirs.is_open())
            && let Some(is_equal) = self.are_equal_open(ours.clone(), theirs.clone())?
        {
            return Ok(is_equal);
        }
        // A symbol such as `none` may stand in for a value of any sort.
        let has_symbol = matches!(ours, Value::Symbol(_)) || matches!(theirs, Value::Symbol(_));
        if ours.sort() != theirs.sort() && !has_symbol {
            let problem = format!("it is compared with {}", ours.sort());
            return Err(wrong_sort(right, &theirs, &problem));
        }
        self.meter.spend(ours.size())?;
        Ok(ours == theirs)
    }

    /// Whether the collection on the right has the value on the left, or a pattern that covers it.
    fn is_member(&mut self, left: &Datum, right: &Datum) -> Fallible<bool> {
        let member = self.operand(left)?;
        if let (DatumKind::Binary(Sign::Range), [first, last]) = (&right.kind, &right.parts[..])
            && member.as_number().is_some()
        {
            let [least, most] = [self.operand(first)?, self.operand(last)?];
            return Ok(
                self.compare(Sign::AtLeast, [left, first], [member.clone(), least])?
                    && self.compare(Sign::AtMost, [left, last], [member, most])?,
            );
        }
        let all = self.collection(right)?;
        self.meter.spend(all.size())?;
        if member.is_open() && !all.has_pattern() {
            for other in all.parts() {
                if self.are_equal_open(member.clone(), other.clone())? == Some(true) {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let member = self.settled(member, "beside a wildcard")?;
        if matches!((&member, &all), (Value::Set(_), Value::Set(_))) {
            self.warn(left, set_in_set());
        }
        let covers = |other: &Value| {
            *other == member
                || (other.has_pattern() && other.covers(&member.spelt(Spelling::Action)))
        };
        Ok(all.parts().iter().any(covers))
    }

    /// `+`, `-`, `*`, `/` and `%` on integers, and the first two on sets.
    fn arithmetic(&mut self, sign: Sign, left: &Datum, right: &Datum) -> Fallible<Value> {
        let is_additive = matches!(sign, Sign::Plus | Sign::Minus);
        match self.operand(left)? {
            ours @ (Value::Integer(_) | Value::Open(..)) => match (ours, self.operand(right)?) {
                (Value::Integer(a), Value::Integer(b)) => calculate(sign, a, b).map(Value::Integer),
                (ours, theirs) => {
                    let [a, b] = [self.number(left, ours)?, self.number(right, theirs)?];
                    self.calculate_open(sign, a, b)
                }
            },
            Value::Set(ours) if is_additive => self.union_or_difference(sign, ours, right),
            other if is_additive => Err(wrong_sort(
                left,
                &other,
                "an integer or a set must stand here",
            )),
            other => Err(wrong_sort(left, &other, "an integer must stand here")),
        }
    }

    fn union_or_difference(&mut self, sign: Sign, ours: Parts, right: &Datum) -> Fallible<Value> {
        // Most often one member is added or taken away, and often that changes nothing.
        if let (DatumKind::Set(1), [only]) = (&right.kind, &right.parts[..])
            && let Some(member @ (Value::Integer(_) | Value::Symbol(_))) = self.bound_value(only)
            && !ours.has_pattern()
        {
            let added = [member.clone()];
            let runs: [&[Value]; 3] = match (sign, ours.binary_search(member)) {
                (Sign::Plus, Err(at)) => [&ours[..at], &added, &ours[at..]],
                (Sign::Minus, Ok(at)) => [&ours[..at], &[], &ours[at + 1..]],
                _ => return Ok(Value::Set(ours)),
            };
            return Ok(Value::Set(self.small_sets.joined(runs)));
        }
        let theirs = match self.value(right)? {
            Value::Set(theirs) => theirs,
            other => return Err(wrong_sort(right, &other, "a set must stand here")),
        };
        if sign == Sign::Plus {
            self.check_size(ours.len() + theirs.len())?;
            return Ok(Value::Set(sorted([&ours[..], &theirs].concat()).into()));
        }
        if ours.has_pattern() || theirs.has_pattern() {
            return Err(Diagnostic::unreadable(
                "`-` cannot be used on a set with a pattern, whose members are not known yet",
            ));
        }
        self.meter.spend(ours.len())?;
        let kept = ours
            .iter()
            .filter(|member| theirs.binary_search(member).is_err());
        Ok(Value::Set(kept.cloned().collect()))
    }
}

/// Integer arithmetic. Division rounds down, so a remainder has the sign of the divisor.
pub fn calculate(sign: Sign, a: i64, b: i64) -> Fallible<i64> {
    // Rust's division rounds towards zero, which is upwards for a negative quotient.
    let rust_rounds_up = || {
        a.checked_rem(b)
            .is_some_and(|rest| rest != 0 && (rest < 0) != (b < 0))
    };
    let result = match sign {
        Sign::Plus => a.checked_add(b),
        Sign::Minus => a.checked_sub(b),
        Sign::Times => a.checked_mul(b),
        _ if b == 0 => return Err(Diagnostic::unreadable("this divides by zero")),
        Sign::Over => a
            .checked_div(b)
            .map(|quotient| quotient - i64::from(rust_rounds_up())),
        _ => Some(a.wrapping_rem(b) + if rust_rounds_up() { b } else { 0 }),
    };
    result.ok_or_else(overflow)
}

pub fn overflow() -> Box<Diagnostic> {
    Diagnostic::unreadable("overflow: this integer does not fit in 64 bits")
}

fn ambiguous(name: &str, symbol: &str) -> Box<Diagnostic> {
    let quoted = Name::new(symbol).quoted();
    Diagnostic::warning(format!(
        "the symbol `{quoted}` loses its quotes here, so other data make the same action"
    ))
    .note(format!(
        "an action is its text, and `{name}({quoted})` is `{name}({symbol})`"
    ))
}

fn set_in_set() -> Box<Diagnostic> {
    Diagnostic::warning("this is a set, so it is a member of no set")
        .note(
            "a set that is listed in a set is spread out; a list such as `[{1}, {2}]` can hold \
             sets",
        )
        .note("for a subset, write `A - B = {}`")
}
