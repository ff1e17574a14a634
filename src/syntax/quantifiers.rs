//! `forall`: the unknowns of a statement, and their ranges.

use super::ast::{Datum, DatumKind, Sign, Word};
use super::elaborate::refuse;
use super::evaluate::{Evaluator, wrong_sort};
use super::symbolic::{element, in_order};
use super::values::Value;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::term::{Comparison, Data, Name, NameKind, Range, Test, Unknown};

/// A finite range has at most this many values, since a proof may have a case for each.
const MOST_ELEMENTS: usize = 1000;

/// What the terms of a statement or of a step are read under.
#[derive(Clone, Default)]
pub struct Setting {
    pub unknowns: Vec<Unknown>,
    /// What is known of the unknowns.
    pub tests: Vec<Test>,
    /// Whether an instance at known arguments stays an instance too, and is not written out.
    pub is_folded: bool,
}

impl Setting {
    /// Adds an unknown. It hides any other of its name, with what was known of that.
    pub fn bind(&mut self, unknown: Unknown) {
        let is_hidden = |other: &Unknown| other.name == unknown.name;
        self.unknowns.retain(|other| !is_hidden(other));
        self.tests
            .retain(|test| !test.unknowns().iter().any(is_hidden));
        self.unknowns.push(unknown);
        self.is_folded = true;
    }
}

impl Evaluator {
    pub fn enter(&mut self, setting: &Setting) {
        let binding = |&it: &Unknown| (it.name, Value::of_unknown(it));
        self.bindings = setting.unknowns.iter().map(binding).collect();
        self.given = setting.tests.clone();
    }

    /// Adds the unknowns of a `forall` to the setting. Returns the tests that its filters and its
    /// ranges make.
    pub fn quantify(
        &mut self,
        generators: &[Box<Datum>],
        setting: &mut Setting,
    ) -> Fallible<Vec<Test>> {
        let mut tests = Vec::new();
        let mut names = Vec::new();
        for generator in generators {
            self.enter(setting);
            let more = match generator.as_generator() {
                Some((word, values)) if !names.contains(&word.name) => {
                    names.push(word.name);
                    let (unknown, bounds) = self.unknown(word, values)?;
                    setting.bind(unknown);
                    bounds
                }
                _ if let Some(word) =
                    generator.as_bare().filter(|&it| self.lookup(it).is_none())
                    && !matches!(&*word.name.text(), "true" | "false") =>
                {
                    let advice = format!("each unknown has its own, as in `{} in Nat`", word.name);
                    return Err(refuse(word, "has no range").note(advice));
                }
                _ => {
                    self.refuse_action_variable(generator)?;
                    self.tests(generator)?
                }
            };
            setting.tests.extend(&more);
            tests.extend(more);
        }
        Ok(tests)
    }

    /// Fails if a condition on data has an action variable, which would be read as a symbol.
    pub fn refuse_action_variable(&self, condition: &Datum) -> Fallible<()> {
        let is_variable = |word: &Word| {
            word.name.kind() == NameKind::ActionVariable && self.lookup(*word).is_none()
        };
        let Some(word) = condition.bare_words().into_iter().find(is_variable) else {
            return Ok(());
        };
        Err(refuse(
            word,
            "is an action variable, so it cannot stand in a condition on data",
        )
        .note(format!(
            "after `if`, a condition on it is `{0} = a`, `{0} != a`, `{0} in X` or \
                 `{0} notin X`; `!` negates one, and `,` or `&` joins several",
            word.name
        )))
    }

    fn unknown(&mut self, word: Word, values: &Datum) -> Fallible<(Unknown, Vec<Test>)> {
        let name = word.as_variable()?;
        if matches!(name.kind(), NameKind::Tau | NameKind::Timeout)
            || matches!(&*name.text(), "true" | "false" | "_")
        {
            return Err(refuse(
                word,
                "has a meaning of its own, so it cannot be an unknown",
            ));
        }
        let is_builtin = |word: Word, text: &str| {
            !word.quoted && *word.name.text() == *text && self.lookup(word).is_none()
        };
        let range = match (&values.kind, &values.parts[..]) {
            (&DatumKind::Word(word), _) if is_builtin(word, "Nat") => Range::naturals(),
            (&DatumKind::Call(word), [elements]) if is_builtin(word, "List") => {
                Range::lists(self.finite(elements)?)
            }
            (DatumKind::Binary(Sign::Range), [first, last])
                if let Some(bounds) = self.open_bounds([first, last])? =>
            {
                let range = Range::naturals();
                let itself = Data::unknown(Unknown { name, range });
                let tests = vec![
                    Test::new(itself, Comparison::AtLeast, bounds[0]),
                    Test::new(itself, Comparison::AtMost, bounds[1]),
                ];
                if bounds
                    .iter()
                    .flat_map(|it| it.unknowns())
                    .any(|it| it.name == name)
                {
                    return Err(refuse(word, "stands in its own range"));
                }
                return Ok((Unknown { name, range }, tests));
            }
            _ => match Range::members(self.finite(values)?) {
                Some(range) => range,
                None => return self.make_unsatisfiable_unknown(name, values),
            },
        };
        Ok((Unknown { name, range }, Vec::new()))
    }

    /// An unknown over the empty set `values`. The kernel has no empty range, so it gets one value
    /// at which the statement can be read, and a test that fails.
    fn make_unsatisfiable_unknown(
        &mut self,
        name: Name,
        values: &Datum,
    ) -> Fallible<(Unknown, Vec<Test>)> {
        let sample = match values.kind {
            DatumKind::Binary(Sign::Range) => self.value(&values.parts[0])?,
            _ => Value::Integer(0),
        };
        let range = Range::members(vec![element(&sample)]).unwrap_or(Range::naturals());
        let zero = Data::number(0);
        Ok((
            Unknown { name, range },
            vec![Test::new(zero, Comparison::Less, zero)],
        ))
    }

    /// The ends of a range `first..last`, if one of them has unknowns.
    fn open_bounds(&mut self, ends: [&Datum; 2]) -> Fallible<Option<[Data; 2]>> {
        let [first, last] = [self.operand(ends[0])?, self.operand(ends[1])?];
        if !first.is_open() && !last.is_open() {
            return Ok(None);
        }
        let bounds = [self.number(ends[0], first)?, self.number(ends[1], last)?];
        if !self.knows(Test::new(bounds[0], Comparison::AtLeast, Data::number(0))) {
            let message = "a range with unknowns that may begin below 0 is not supported";
            return Err(Diagnostic::unreadable(message).at(ends[0].span));
        }
        Ok(Some(bounds))
    }

    /// The members of a finite set.
    fn finite(&mut self, datum: &Datum) -> Fallible<Vec<Name>> {
        if let Some(word) = datum.as_bare().filter(|&it| self.lookup(it).is_none()) {
            let ranges = "an unknown ranges over `Nat`, over a finite set, or over `List(S)` for a \
                          finite set `S`";
            return Err(refuse(word, "is no finite set here")
                .note(ranges)
                .lacking(&word.name.text()));
        }
        let values = self.collection(datum)?;
        let problem = match values.parts().len() {
            _ if values.has_pattern() => "its members cannot be listed".to_owned(),
            ..=MOST_ELEMENTS => return Ok(in_order(values.parts().iter().map(element).collect())),
            _ => {
                format!("an unknown can have at most {MOST_ELEMENTS} values, unless it is in `Nat`")
            }
        };
        Err(wrong_sort(datum, &values, &problem))
    }
}
