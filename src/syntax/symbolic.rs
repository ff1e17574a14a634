//! Values with unknowns in them.
//!
//! The evaluator calculates with these as far as their normal form allows. Where it needs to know
//! more, it fails and says what it [needs](Need). The term around that place is then read once for
//! each answer, under a guard.

use super::ast::{Datum, Sign};
use super::evaluate::{Evaluator, overflow, wrong_sort};
use super::values::{Kind, Need, Spelling, Value};
use crate::arithmetic::follows;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::term::{Comparison, Data, Name, Piece, Test, Unknown, sorted};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The work that is counted for asking whether a test follows from one other.
pub const QUESTION: usize = 2000;

thread_local! {
    /// The value that each element of a list stands for.
    static ELEMENTS: RefCell<FxHashMap<Name, Value>> = RefCell::default();
}

/// The name by which the kernel knows a value, as an element.
pub fn element(value: &Value) -> Name {
    let name = Name::new(&value.spelt(Spelling::Source));
    ELEMENTS.with_borrow_mut(|all| _ = all.entry(name).or_insert_with(|| value.clone()));
    name
}

pub fn value_of(element: Name) -> Value {
    let known = ELEMENTS.with_borrow(|all| all.get(&element).cloned());
    known.unwrap_or_else(|| Value::Symbol(element.text()))
}

/// The elements that a list may have, in the order of their values.
pub fn elements_of(list: Data) -> Vec<Name> {
    let mut found = Vec::new();
    let mut todo = vec![list];
    while let Some(list) = todo.pop() {
        for piece in list.pieces().into_iter().flatten() {
            match piece {
                Piece::Element(element) => found.push(element),
                Piece::Unknown(unknown) => found.extend(unknown.range.elements()),
                Piece::Head(inner) | Piece::Tail(inner) => todo.push(inner),
            }
        }
    }
    in_order(found)
}

pub fn in_order(elements: Vec<Name>) -> Vec<Name> {
    let mut elements = sorted(elements);
    elements.sort_by_cached_key(|&element| value_of(element));
    elements
}

impl Value {
    pub fn of_unknown(unknown: Unknown) -> Value {
        let kind = match unknown.range {
            range if range.is_of_numbers() => Kind::Number,
            range if range.is_of_members() => Kind::Element,
            _ => Kind::List,
        };
        Value::Open(kind, Data::unknown(unknown))
    }

    /// An ordinary value, unless the data have unknowns.
    pub fn of_data(kind: Kind, data: Data) -> Fallible<Value> {
        if data.is_open() {
            return Ok(Value::Open(kind, data));
        }
        if let Some((number, _)) = data.multiples() {
            return Ok(Value::Integer(number));
        }
        let known = |piece| match piece {
            Piece::Element(element) => Some(value_of(element)),
            _ => None,
        };
        let pieces = data.pieces().ok_or_else(overflow)?;
        let mut items: Vec<Value> = pieces.into_iter().filter_map(known).collect();
        match kind {
            Kind::Element => items.pop().ok_or_else(overflow),
            Kind::Number | Kind::List => Ok(Value::List(items.into())),
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Value::Open(..))
    }

    pub fn as_number(&self) -> Option<Data> {
        match *self {
            Value::Integer(number) => Some(Data::number(number)),
            Value::Open(Kind::Number, data) => Some(data),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<Data> {
        match self {
            Value::List(items) => Some(Data::elements(&Vec::from_iter(items.iter().map(element)))),
            &Value::Open(Kind::List, data) => Some(data),
            _ => None,
        }
    }

    /// The list that has only this value.
    pub fn as_element(&self) -> Option<Data> {
        match *self {
            Value::Open(Kind::Element, data) => Some(data),
            Value::Open(..) => None,
            _ => Some(Data::element(element(self))),
        }
    }
}

impl Evaluator {
    fn needs(&mut self, need: Need, message: String) -> Box<Diagnostic> {
        self.need = Some(need);
        Diagnostic::unreadable(message)
    }

    /// The error for a place where data with unknowns are not supported.
    pub fn unsupported(&mut self, data: &[Data], what: &str) -> Box<Diagnostic> {
        let unknowns = data.iter().flat_map(|data| data.unknowns()).collect();
        self.needs(Need::Values(unknowns), format!("{what} is not supported"))
    }

    /// Whether a test holds under the guards around this place.
    pub fn decide(&mut self, test: Test) -> Fallible<bool> {
        if !test.is_defined() {
            return Err(overflow());
        }
        if let Some(truth) = test.truth(&self.assumed) {
            return Ok(truth);
        }
        self.meter.spend(QUESTION * (1 + self.assumed.len()))?;
        for (test, truth) in [(test, true), (test.negated(), false)] {
            if follows(test, &self.assumed) {
                return Ok(truth);
            }
        }
        let message = format!("this depends on whether `{test}`, which is not supported here");
        Err(self.needs(Need::Truth(test), message))
    }

    /// Whether a test holds, by the guards around this place and the conditions of the statement.
    pub fn knows(&self, test: Test) -> bool {
        follows(test, &[&self.given[..], &self.assumed].concat())
    }

    /// The value itself, unless it has unknowns. `place` says where it stands.
    pub fn settled(&mut self, value: Value, place: &str) -> Fallible<Value> {
        match value {
            Value::Open(Kind::Element, data) => {
                let is_it = |&it: &Name| {
                    Test::new(data, Comparison::Equal, Data::element(it))
                        .follows_from(&self.assumed)
                };
                if let Some(element) = elements_of(data).into_iter().find(is_it) {
                    return Ok(value_of(element));
                }
                let message = format!("an unknown element {place} is not supported");
                Err(self.needs(Need::Element(data), message))
            }
            Value::Open(kind, data) => {
                let sort = if kind == Kind::Number {
                    "number"
                } else {
                    "list"
                };
                Err(self.unsupported(&[data], &format!("an unknown {sort} {place}")))
            }
            _ => Ok(value),
        }
    }

    /// An operand of arithmetic. An unknown element must be settled for that.
    pub fn number(&mut self, datum: &Datum, value: Value) -> Fallible<Data> {
        let value = match value {
            Value::Open(Kind::Element, _) => self.settled(value, "in arithmetic")?,
            _ => value,
        };
        let number = value.as_number();
        number.ok_or_else(|| wrong_sort(datum, &value, "an integer must stand here"))
    }

    pub fn open_list(&mut self, datum: &Datum, value: Value) -> Fallible<Data> {
        let value = match value {
            Value::Open(Kind::Element, _) => self.settled(value, "as a list")?,
            _ => value,
        };
        let list = value.as_list();
        list.ok_or_else(|| wrong_sort(datum, &value, "a list must stand here"))
    }

    pub fn calculate_open(&mut self, sign: Sign, a: Data, b: Data) -> Fallible<Value> {
        let constant = |it: Data| Some(it.multiples().filter(|_| !it.is_open())?.0);
        let result = match (sign, constant(a), constant(b)) {
            (_, Some(a), Some(b)) => {
                return super::evaluate::calculate(sign, a, b).map(Value::Integer);
            }
            (Sign::Plus, ..) => Data::sum(0, [(a, 1), (b, 1)]),
            (Sign::Minus, ..) => a.minus(b),
            (Sign::Times, Some(factor), _) => Data::sum(0, [(b, factor)]),
            (Sign::Times, _, Some(factor)) => Data::sum(0, [(a, factor)]),
            (Sign::Times, ..) => return Err(self.unsupported(&[a, b], "a product of unknowns")),
            (Sign::Over, ..) => return Err(self.unsupported(&[a, b], "a quotient of unknowns")),
            _ => return Err(self.unsupported(&[a, b], "a remainder of unknowns")),
        };
        Value::of_data(Kind::Number, result)
    }

    /// Whether two values are equal, of which one has unknowns.
    pub fn are_equal_open(&mut self, ours: Value, theirs: Value) -> Fallible<Option<bool>> {
        let is_element = |value: &Value| matches!(value, Value::Open(Kind::Element, _));
        let both = |part: fn(&Value) -> Option<Data>| part(&ours).zip(part(&theirs));
        let as_elements = both(Value::as_element);
        let sides = as_elements
            .or(both(Value::as_number))
            .or(both(Value::as_list));
        if let Some((left, right)) = sides {
            return self
                .decide(Test::new(left, Comparison::Equal, right))
                .map(Some);
        }
        for (one, other) in [(&ours, &theirs), (&theirs, &ours)] {
            if is_element(one) {
                let known = self.settled(one.clone(), "in this comparison")?;
                return self.are_equal_open(known, other.clone());
            }
        }
        let is_symbol = |value: &Value| matches!(value, Value::Symbol(_));
        Ok((is_symbol(&ours) || is_symbol(&theirs)).then_some(false))
    }

    /// `head` or `tail` of a list with unknowns, which must be certain not to be empty.
    pub fn part_of_open(&mut self, part: &str, list: Data) -> Fallible<Value> {
        let has_elements = Test::new(list, Comparison::Unequal, Data::elements(&[]));
        if !self.knows(has_elements) {
            let message = format!("this list may be empty, and then it has no {part}");
            return Err(Diagnostic::unreadable(message)
                .note(format!("put the guard `[{has_elements}]` in front of it")));
        }
        match part {
            "head" => Value::of_data(Kind::Element, list.head()),
            _ => Value::of_data(Kind::List, list.tail()),
        }
    }

    /// A list between brackets, of which some item has unknowns.
    pub fn list_of_open(&mut self, items: Vec<Value>) -> Fallible<Value> {
        let mut parts = Vec::new();
        for item in items {
            match item.as_element() {
                Some(part) => parts.push(part),
                None => return self.settled(item, "as an element of a list"),
            }
        }
        Value::of_data(Kind::List, Data::joined(parts))
    }

    /// The tests that a condition is the conjunction of.
    pub fn tests(&mut self, condition: &Datum) -> Fallible<Vec<Test>> {
        let outer = self.assumed.len();
        let found = self.assume_conjuncts(condition);
        let tests = self.assumed.split_off(outer);
        found.map(|()| tests)
    }

    fn assume_conjuncts(&mut self, condition: &Datum) -> Fallible<()> {
        loop {
            let error = match self.boolean(condition) {
                Ok(true) => return Ok(()),
                Ok(false) => {
                    let zero = Data::number(0);
                    self.assumed.push(Test::new(zero, Comparison::Less, zero));
                    return Ok(());
                }
                Err(error) => error,
            };
            let Some(Need::Truth(test)) = self.need.take() else {
                return Err(error);
            };
            let mut is_needed = |test: &Test| {
                self.assumed.push(test.negated());
                let without = self.boolean(condition);
                self.assumed.pop();
                self.need = None;
                matches!(without, Ok(false))
            };
            let Some(conjunct) = [test, test.negated()].into_iter().find(&mut is_needed) else {
                let message = "a condition on unknowns must be a comparison, or several with `&`";
                return Err(Diagnostic::unreadable(message).at(condition.span));
            };
            self.assumed.push(conjunct);
        }
    }
}
