//! What stands outside definitions: terms, equations with their conditions, and values for
//! variables.

use super::ast::LintTarget;
use super::ast::{
    Assigned, Datum, DatumKind, Expr, ExprKind, Label, Proviso, Sign, Statement, Word,
};
use super::elaborate::{Elaborator, refuse};
use super::evaluate::{Evaluator, wrong_sort};
use super::quantifiers::Setting;
use super::review::ActionForm;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::source::{Source, Span};
use crate::term::{
    Action, Comparison, Condition, Conditions, Data, Equation, Hypothesis, NameKind, Node, Range,
    Set, SetCondition, Sort, Split, Term, Test, Unknown, Value, Variables,
};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What `cases` splits on.
pub enum Case {
    Action(Condition),
    Data(Split),
}

impl Scope {
    /// Runs `read` with a new [`Elaborator`]. With `closed`, free variables are refused.
    pub(super) fn read<T>(
        &mut self,
        closed: bool,
        read: impl Fn(&mut Elaborator) -> Fallible<T>,
    ) -> Fallible<T> {
        self.until_settled(|scope| {
            let mut evaluator = Evaluator::new(&scope.constants, &scope.limits);
            evaluator.enter(&scope.setting);
            let mut reader = Elaborator::new(scope, &mut evaluator);
            reader.closed = closed;
            reader.is_folded = reader.scope.setting.is_folded;
            let result = read(&mut reader);
            scope.warnings.extend(evaluator.warnings);
            result
        })
    }

    /// Runs `read` in a setting.
    pub fn within<T>(&mut self, setting: Setting, read: impl FnOnce(&mut Scope) -> T) -> T {
        let outer = std::mem::replace(&mut self.setting, setting);
        let result = read(self);
        self.setting = outer;
        result
    }

    pub fn term(&mut self, expr: &Expr) -> Fallible<Term> {
        self.read(false, |reader| reader.whole(expr))
    }

    /// A term without variables.
    pub fn process(&mut self, expr: &Expr) -> Fallible<Term> {
        self.read(true, |reader| reader.whole(expr))
    }

    /// Parses and reads a whole text as a term without variables.
    pub fn process_in(&mut self, source: &Arc<Source>) -> Fallible<Term> {
        let expr = super::term(&source.text).map_err(|error| error.within(source))?;
        let target = LintTarget::Question(&[&expr], None);
        let term = self.read_linted(target, source, |scope| scope.process(&expr));
        term.map_err(|error| error.at(expr.span).within(source))
    }

    /// What follows `cases`, with what follows its `from`.
    pub fn case(&mut self, subject: &Datum, from: Option<&Datum>) -> Fallible<Case> {
        if let Some(word) = subject.as_bare() {
            let unknown = self.unknown(word)?;
            let Some(from) = from else {
                return Ok(Case::Data(Split::Shapes(unknown)));
            };
            let least = self.read(false, |reader| reader.data(Range::integers(), from))?;
            return Ok(Case::Data(Split::From(unknown, least)));
        }
        if let Some(from) = from {
            return Err(
                Diagnostic::unreadable("only an unknown can stand before `from`").at(from.span),
            );
        }
        self.read(false, |reader| {
            if let Some(condition) = reader.condition(subject)? {
                return Ok(Case::Action(condition));
            }
            reader.evaluator.refuse_action_variable(subject)?;
            let zero = Data::number(0);
            match reader.evaluator.tests(subject)?[..] {
                [] => Ok(Case::Data(Split::Test(Test::new(
                    zero,
                    Comparison::Equal,
                    zero,
                )))),
                [test] => Ok(Case::Data(Split::Test(test))),
                _ => Err(Diagnostic::unreadable("`cases` takes one comparison").at(subject.span)),
            }
        })
    }

    /// The unknown of the setting that has this name.
    pub fn unknown(&self, word: Word) -> Fallible<Unknown> {
        let unknowns = &self.setting.unknowns;
        let found = unknowns.iter().find(|it| it.name == word.name).copied();
        found.ok_or_else(|| {
            let nearest = did_you_mean(&word.name.text(), unknowns.iter().map(|it| it.name.text()));
            let advice = "an unknown is declared by `forall{n in Nat}` in front of the statement";
            refuse(word, "is no unknown here").note(nearest.unwrap_or(advice.into()))
        })
    }

    /// The tests that a condition on data makes.
    pub fn tests(&mut self, condition: &Datum) -> Fallible<Vec<Test>> {
        self.read(false, |reader| {
            reader.evaluator.refuse_action_variable(condition)?;
            reader.evaluator.tests(condition)
        })
    }

    pub fn statement(&mut self, statement: &Statement) -> Fallible<Equation> {
        Ok(self.claim(statement)?.0)
    }

    /// Like [`Scope::statement`], for one that the user asks about. It fails on a probable typo.
    pub fn read_linted_statement(
        &mut self,
        statement: &Statement,
        source: &Arc<Source>,
    ) -> Fallible<Equation> {
        let target = LintTarget::Statement(statement);
        self.read_linted(target, source, |scope| scope.statement(statement))
            .map_err(|error| error.at(statement.span).within(source))
    }

    /// A statement, and the setting in which its proof is read.
    pub fn claim(&mut self, statement: &Statement) -> Fallible<(Equation, Setting)> {
        let mut setting = self.setting.clone();
        let mut tests = Vec::new();
        if !statement.generators.is_empty() {
            let mut evaluator = Evaluator::new(&self.constants, &self.limits);
            tests = evaluator.quantify(&statement.generators, &mut setting)?;
        }
        self.within(setting, |scope| {
            // The sides may need these, to know that a list has a head.
            for proviso in &statement.conditions {
                let Proviso::Condition(condition) = proviso else {
                    continue;
                };
                for conjunct in condition.conjuncts() {
                    if scope
                        .read(false, |reader| reader.condition(conjunct))?
                        .is_none()
                    {
                        let more = scope.tests(conjunct)?;
                        scope.setting.tests.extend(&more);
                        tests.extend(more);
                    }
                }
            }
            let mut equation = scope.until_settled(|scope| scope.without_tests(statement))?;
            if !tests.is_empty() {
                equation.conditions = equation.conditions.and_tests(tests);
            }
            Ok((equation, scope.setting.clone()))
        })
    }

    fn without_tests(&mut self, statement: &Statement) -> Fallible<Equation> {
        let left = self.term(&statement.left)?;
        let right = self.term(&statement.right)?;
        let mut written = Vec::new();
        let mut on_sets = Vec::new();
        let mut hypotheses = Vec::new();
        let mut names = FxHashSet::default();
        for proviso in &statement.conditions {
            match proviso {
                Proviso::Hypothesis(word, left, right) => {
                    if !names.insert(word.name) {
                        return Err(refuse(*word, "names two hypotheses"));
                    }
                    hypotheses.push(Hypothesis {
                        name: word.as_variable()?,
                        left: self.term(left)?,
                        right: self.term(right)?,
                    });
                }
                Proviso::Condition(condition) => {
                    for conjunct in condition.conjuncts() {
                        written.extend(self.read(false, |reader| reader.condition(conjunct))?);
                    }
                }
                Proviso::Sets {
                    left,
                    right,
                    subset,
                } => {
                    let [left, right] = [left, right]
                        .map(|parts| self.read(false, |reader| reader.union(parts, true)));
                    on_sets.push(SetCondition {
                        left: left?,
                        right: right?,
                        subset: *subset,
                    });
                }
            }
        }
        let conditions = Conditions::new(written.clone(), on_sets).assuming(&hypotheses);
        let terms = Equation {
            left,
            right,
            conditions,
        }
        .terms();
        self.warn_of_misspelt_constants(&terms, statement.span);
        let conditions = conditions.and(implied_conditions(&written, &terms));
        Ok(Equation {
            left,
            right,
            conditions,
        })
    }

    /// A misspelt constant is read as a set variable, which makes the statement one about all sets.
    fn warn_of_misspelt_constants(&mut self, sides: &[Term], span: Span) {
        for name in Variables::of_terms(sides).of_sort(Sort::Set) {
            let text = name.text();
            let constants = self.constants.keys().map(|known| known.text());
            if text.len() > 2
                && let Some(advice) = did_you_mean(&text, constants)
            {
                let message = format!("`{name}` is no constant, so it stands for any set");
                let error = Diagnostic::probable_typo(message)
                    .note(advice)
                    .note("a set variable needs a name that is unlike those of the constants");
                self.warnings.push_back(*error.at(span));
            }
        }
    }

    /// The value after `:=`, for a variable of this sort.
    pub fn value(&mut self, sort: Sort, name: Word, assigned: &Assigned) -> Fallible<Value> {
        let label = match assigned {
            Assigned::Term(expr) if let ExprKind::Word(label) = &expr.kind => Some(label),
            _ => None,
        };
        self.read(false, |reader| {
            let wanted = match (sort, assigned, label) {
                (Sort::Process, Assigned::Term(expr), _) => {
                    return reader.whole(expr).map(Value::Process);
                }
                (Sort::Action, _, Some(label)) => return reader.action(label).map(Value::Action),
                (Sort::Set, _, Some(&Label { word, call: None })) => {
                    return reader.set(&Datum::word(word)).map(Value::Set);
                }
                (Sort::Set, Assigned::Braces(members), _) => {
                    return reader.set(members).map(Value::Set);
                }
                (Sort::Renaming, Assigned::Braces(pairs), _) => {
                    return reader.renaming(pairs, None).map(Value::Renaming);
                }
                (Sort::Data(range), Assigned::Data(datum), _) => {
                    return Ok(Value::Data(range, reader.data(range, datum)?));
                }
                (Sort::Data(range), Assigned::Term(expr), _)
                    if let Some(datum) = expr.as_datum() =>
                {
                    return Ok(Value::Data(range, reader.data(range, &datum)?));
                }
                (Sort::Data(_), ..) => "data",
                (Sort::Process, ..) => "a process",
                (Sort::Action, ..) => "an action",
                (Sort::Set, ..) => "a set such as `{a, b}`",
                (Sort::Renaming, ..) => "a renaming such as `{a->b}`",
            };
            Err(refuse(name, &format!("stands for {wanted}")))
        })
    }

    /// A list of visible actions, as `--env` takes it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub fn actions(&mut self, text: &str) -> Fallible<Set> {
        let members = super::actions(text)?;
        // The lint for an environment needs to know which actions are in quotes.
        for word in members.parts.iter().filter_map(|it| it.as_quoted()) {
            let name = ActionForm::from_text(word.name, false).name;
            self.notes.note_usage(name, |usage| usage.is_quoted = true);
        }
        self.read(true, |reader| reader.set(&members))
    }
}

/// In `theta{L}{U}` the lower set is part of the upper. So where a condition says that an action is
/// not in `U`, it is not in `L` either.
fn implied_conditions(written: &[Condition], sides: &[Term]) -> Vec<Condition> {
    let mut implied = Vec::new();
    if written.iter().all(|condition| condition.member) {
        return implied;
    }
    for term in Term::subterms(sides, Term::is_open) {
        let Node::Theta(lower, upper, _) = term.node() else {
            continue;
        };
        for &condition in written {
            let excludes_upper = !condition.member && upper.lies_within(condition.set);
            if excludes_upper && !lower.lies_within(condition.set) {
                implied.push(Condition {
                    set: lower,
                    ..condition
                });
            }
        }
    }
    implied
}

impl Elaborator<'_> {
    /// A term that is no part of another, with its patterns filled in.
    fn whole(&mut self, expr: &Expr) -> Fallible<Term> {
        let term = self.term(expr)?;
        let holes = std::mem::take(&mut self.holes);
        self.scope
            .fill(term, &holes, &Default::default(), &mut self.evaluator.meter)
            .map_err(|error| error.at(expr.span))
    }

    /// A number, a list or an element, as the range has.
    fn data(&mut self, range: Range, datum: &Datum) -> Fallible<Data> {
        let value = self.evaluator.operand(datum)?;
        if range.is_of_numbers() {
            self.evaluator.number(datum, value)
        } else if range.is_of_members() {
            let element = value.as_element();
            element.ok_or_else(|| wrong_sort(datum, &value, "an element must stand here"))
        } else {
            self.evaluator.open_list(datum, value)
        }
    }

    /// The condition, unless it is one on data.
    fn condition(&mut self, mut datum: &Datum) -> Fallible<Option<Condition>> {
        let mut is_negated = false;
        while let DatumKind::Not = datum.kind {
            (datum, is_negated) = (&datum.parts[0], !is_negated);
        }
        let (DatumKind::Binary(sign), [left, right]) = (&datum.kind, &datum.parts[..]) else {
            return Ok(None);
        };
        if !self.is_label(left) {
            return Ok(None);
        }
        let set = match sign {
            Sign::In | Sign::NotIn => self.union(right, false)?,
            Sign::Equal | Sign::Unequal if self.is_label(right) => Set::of([self.label(right)?]),
            _ => return Ok(None),
        };
        Ok(Some(Condition {
            action: self.label(left)?,
            set,
            member: matches!(sign, Sign::In | Sign::Equal) != is_negated,
        }))
    }

    /// Whether it is an action, or a variable for one.
    fn is_label(&self, datum: &Datum) -> bool {
        let (DatumKind::Word(word) | DatumKind::Call(word)) = datum.kind else {
            return false;
        };
        match self.evaluator.lookup(word) {
            Some(value) => value.as_action().is_some(),
            None => self.is_action(datum),
        }
    }

    fn label(&mut self, datum: &Datum) -> Fallible<Action> {
        match datum.kind {
            DatumKind::Word(word) => self.action(&Label { word, call: None }),
            DatumKind::Call(word) => self.action_with_arguments(word, datum),
            _ => Err(Diagnostic::unreadable("an action must stand here").at(datum.span)),
        }
    }

    /// The set in a condition. Unless `only_visible`, it may list tau, `t` and action variables.
    fn union(&mut self, datum: &Datum, only_visible: bool) -> Fallible<Set> {
        let read_part = |part: &Datum| match part.kind {
            DatumKind::Set(_) if only_visible => self.set(part),
            DatumKind::Set(_) => Ok(self.members(part)?.without_patterns()?.set()),
            DatumKind::Word(word)
                if word.name.kind() == NameKind::Capitalised && !word.quoted
                    || self.evaluator.lookup(word).is_some() =>
            {
                self.set(part)
            }
            DatumKind::Word(word) => {
                Err(refuse(word, "is not a set").note(format!("write `{{{}}}`", word.name)))
            }
            _ => Err(Diagnostic::unreadable("a set of actions must stand here").at(part.span)),
        };
        let sets = datum.summands().into_iter().map(read_part);
        Ok(Set::union_of(sets.collect::<Fallible<Vec<Set>>>()?))
    }
}
