//! The values of finite data, and how they are spelt in actions and in the names of instances.

use crate::term::{Action, Data, Name, NameKind, Term, Test, Unknown, arguments_of, is_plain_call};
use core::fmt::NumBuffer;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

/// A value of finite data. Values are nested only a few levels deep, so plain recursion is safe.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
// With a tag of one byte, a value is copied in odd pieces, and the processor stalls on them.
#[repr(u64)]
pub enum Value {
    Integer(i64),
    Boolean(bool),
    /// `tau` or `t`.
    Special(Action),
    /// With its arguments, if it has any.
    Symbol(Rc<str>),
    /// Sorted, each once.
    Set(Parts),
    List(Parts),
    /// `_`
    Any,
    /// A symbol with `_` among its arguments.
    Pattern(Rc<str>, Parts),
    /// The argument for a parameter that takes a process. It is part of no other value.
    Process(Term),
    /// Data with unknowns. They too are part of no other value.
    Open(Kind, Data),
}

/// The values inside another. A large model passes the same sets on from instance to instance, so
/// they keep what is asked of them each time.
#[derive(Clone, Debug)]
pub struct Parts(Rc<Measured>);

#[derive(Debug)]
struct Measured {
    values: Vec<Value>,
    size: usize,
    depth: usize,
    has_pattern: bool,
    /// In [`Spelling::Source`], with commas between them.
    text: OnceCell<String>,
}

impl From<Vec<Value>> for Parts {
    fn from(values: Vec<Value>) -> Parts {
        Parts(Rc::new(Measured {
            size: values.iter().map(Value::size).sum(),
            depth: values.iter().map(Value::depth).max().unwrap_or(0),
            has_pattern: values.iter().any(Value::has_pattern),
            text: OnceCell::new(),
            values,
        }))
    }
}

impl FromIterator<Value> for Parts {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Parts {
        Vec::from_iter(values).into()
    }
}

impl std::ops::Deref for Parts {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

impl PartialEq for Parts {
    fn eq(&self, other: &Parts) -> bool {
        **self == **other
    }
}

impl Eq for Parts {}

impl PartialOrd for Parts {
    fn partial_cmp(&self, other: &Parts) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Parts {
    fn cmp(&self, other: &Parts) -> Ordering {
        (**self).cmp(other)
    }
}

impl Parts {
    pub fn has_pattern(&self) -> bool {
        self.0.has_pattern
    }

    fn write(&self, [open, close]: [char; 2], spelling: Spelling, out: &mut String) {
        out.push(open);
        match spelling {
            Spelling::Action => write_all(self, spelling, out),
            Spelling::Source => out.push_str(self.0.text.get_or_init(|| {
                let mut text = String::with_capacity(4 * self.len());
                write_all(self, spelling, &mut text);
                text
            })),
        }
        out.push(close);
    }
}

/// One copy of each set of numbers from 0 to 63, by its bits. The instances of a model then share
/// their sets, and what has been found out about them.
#[derive(Default)]
pub struct SmallSets(FxHashMap<u64, Parts>);

impl SmallSets {
    /// The set with these members, which must be in order.
    pub fn joined(&mut self, runs: [&[Value]; 3]) -> Parts {
        let with = |bits: u64, member: &Value| match *member {
            Value::Integer(number @ 0..64) => Some(bits | 1 << number),
            _ => None,
        };
        let build = || Parts::from(runs.concat());
        match runs.into_iter().flatten().try_fold(0, with) {
            Some(bits) => self.0.entry(bits).or_insert_with(build).clone(),
            None => build(),
        }
    }
}

/// What data with unknowns stand for. An element is held as the list that has only it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Number,
    List,
    Element,
}

/// Why the evaluator has stopped, where that is for lack of a value.
#[derive(Clone)]
pub enum Need {
    /// Whether a test holds.
    Truth(Test),
    /// Which of its possible values an element is.
    Element(Data),
    /// The values of these numbers and lists, which no guards can tell.
    Values(Vec<Unknown>),
}

impl Value {
    pub fn sort(&self) -> &'static str {
        match self {
            Value::Integer(_) => "an integer",
            Value::Boolean(_) => "a boolean",
            Value::Special(_) | Value::Symbol(_) => "a symbol",
            Value::Set(_) => "a set",
            Value::List(_) => "a list",
            Value::Any | Value::Pattern(..) => "a pattern",
            Value::Process(_) => "a process",
            Value::Open(Kind::Number, _) => "an integer",
            Value::Open(Kind::List, _) => "a list",
            Value::Open(Kind::Element, _) => "an unknown element",
        }
    }

    pub fn parts(&self) -> &[Value] {
        match self {
            Value::Set(parts) | Value::List(parts) | Value::Pattern(_, parts) => parts,
            _ => &[],
        }
    }

    /// A measure of the work of copying or comparing it: one for each part, and more for long
    /// symbols.
    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Value::Symbol(text) => 1 + text.len() / 16,
            Value::Set(parts) | Value::List(parts) | Value::Pattern(_, parts) => 1 + parts.0.size,
            _ => 1,
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        match self {
            Value::Set(parts) | Value::List(parts) | Value::Pattern(_, parts) => 1 + parts.0.depth,
            _ => 1,
        }
    }

    #[inline]
    pub fn has_pattern(&self) -> bool {
        match self {
            Value::Any | Value::Pattern(..) => true,
            Value::Set(parts) | Value::List(parts) => parts.has_pattern(),
            _ => false,
        }
    }

    pub fn as_action(&self) -> Option<Action> {
        match self {
            Value::Special(action) => Some(*action),
            Value::Symbol(text) => Some(Action::visible(Name::new(text))),
            _ => None,
        }
    }

    /// A symbol in this value that would be read as other data among the arguments of an action.
    pub fn ambiguous_symbol(&self) -> Option<&str> {
        match self {
            Value::Symbol(text) if reads_as_other_data(text) => Some(text),
            _ => self.parts().iter().find_map(Value::ambiguous_symbol),
        }
    }

    /// Whether the text of an action, or of an argument, has this form.
    pub fn covers(&self, text: &str) -> bool {
        let Value::Pattern(name, wanted) = self else {
            return *self == Value::Any || self.spelt(Spelling::Action) == text;
        };
        let Some((_, found)) = arguments_of(text).filter(|&(called, _)| called == &**name) else {
            return false;
        };
        // A `_` at the end covers all the remaining arguments.
        let fits = found.len() == wanted.len()
            || (found.len() > wanted.len() && wanted.last() == Some(&Value::Any));
        fits && wanted
            .iter()
            .zip(found)
            .all(|(wanted, found)| wanted.covers(found))
    }

    pub fn spelt(&self, spelling: Spelling) -> String {
        let mut out = String::new();
        self.write(spelling, &mut out);
        out
    }

    fn write(&self, spelling: Spelling, out: &mut String) {
        match self {
            Value::Integer(number) => out.push_str(number.format_into(&mut NumBuffer::new())),
            Value::Boolean(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Value::Special(action) => out.push_str(&action.text()),
            Value::Symbol(text) if spelling == Spelling::Action || is_bare(text) => {
                out.push_str(text)
            }
            Value::Symbol(text) => out.push_str(&Name::new(text).quoted()),
            Value::Set(members) => members.write(['{', '}'], spelling, out),
            Value::List(items) => items.write(['[', ']'], spelling, out),
            Value::Any => out.push('_'),
            Value::Open(_, data) => out.push_str(&data.to_string()),
            // It only has to tell instances apart, and no text can spell it.
            Value::Process(term) => out.push_str(&format!("#{}", term.index())),
            Value::Pattern(name, arguments) => out.push_str(&applied(name, arguments, spelling)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    /// As mCRL2 spells it.
    Action,
    /// So that it is read back as the same value.
    Source,
}

/// Whether a symbol is read back as itself without quotes.
fn is_bare(text: &str) -> bool {
    let is_lower_case = !text.is_empty() && text.bytes().all(|it| it.is_ascii_lowercase());
    let is_word = (is_lower_case || Name::is_identifier(text))
        && NameKind::of(text) == NameKind::Action
        && !matches!(text, "true" | "false" | "_");
    is_word || is_plain_call(text)
}

fn reads_as_other_data(text: &str) -> bool {
    let is_integer = text
        .parse::<i64>()
        .is_ok_and(|number| number.to_string() == text);
    is_integer
        || matches!(text, "true" | "false" | "tau" | "t")
        || text.starts_with(['[', '{'])
        || !is_one_argument(text)
}

/// Whether its brackets match, and it has no separator outside them.
fn is_one_argument(text: &str) -> bool {
    let mut depth = 0usize;
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => return false,
            ')' | ']' | '}' => depth -= 1,
            ',' if depth == 0 && text[at..].starts_with(", ") => return false,
            _ => {}
        }
    }
    depth == 0
}

fn write_all(values: &[Value], spelling: Spelling, out: &mut String) {
    for (place, value) in values.iter().enumerate() {
        if place > 0 {
            out.push_str(", ");
        }
        value.write(spelling, out);
    }
}

/// `name(first, second)`
pub fn applied(name: &str, arguments: &[Value], spelling: Spelling) -> String {
    let mut out = String::with_capacity(name.len() + 24 * arguments.len());
    out.push_str(name);
    out.push('(');
    write_all(arguments, spelling, &mut out);
    out.push(')');
    out
}
