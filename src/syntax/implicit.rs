//! The pairs of `bisim` and the values of `rsp`, whose unknowns need no `forall`.
//!
//! A name that means nothing else is an unknown there, if it stands in an argument for a parameter
//! that its definition calculates with.

use super::ast::{Datum, DatumKind, Expr, ExprKind, Label, Sign, Solution, Statement, Word};
use super::quantifiers::Setting;
use super::scope::Scope;
use super::values::Kind;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use crate::term::{Data, Equation, Name, NameKind, Range, Term, Test, Unknown};

/// `head := value if tests`
pub struct Solved {
    pub head: Term,
    /// The data of the head.
    pub unknowns: Vec<Unknown>,
    pub value: Term,
    pub tests: Vec<Test>,
    pub span: Span,
}

/// All expressions for data in a term, with their parts.
fn data_in(expr: &Expr) -> Vec<&Datum> {
    let mut found: Vec<&Datum> = Vec::new();
    let mut terms = vec![expr];
    let mut done = 0;
    while let Some(expr) = terms.pop() {
        match &expr.kind {
            ExprKind::Nil | ExprKind::Sibling(..) => {}
            ExprKind::Word(label) => found.extend(label.call.as_deref()),
            ExprKind::Prefix(labels, x) => {
                found.extend(labels.iter().filter_map(|label| label.call.as_deref()));
                terms.push(x);
            }
            ExprKind::Guard(guard, x) => {
                found.push(guard);
                terms.push(x);
            }
            ExprKind::Fold(_, _, x) | ExprKind::Apply(_, x) => terms.push(x),
            ExprKind::Sum(parts) => terms.extend(parts.iter().rev().map(|part| &**part)),
            ExprKind::Par(_, x, y) => terms.extend([&**y, x]),
            ExprKind::Rec(_, equations) => terms.extend(equations.iter().map(|(_, body)| &**body)),
        }
        while let Some(&datum) = found.get(done) {
            done += 1;
            found.extend(datum.parts.iter().map(|part| &**part));
            if let DatumKind::Term(inner) = &datum.kind {
                terms.push(inner);
            }
        }
    }
    found
}

/// What an expression takes its parts for, if that shows.
fn kind_of_parts(datum: &Datum) -> Option<Kind> {
    let has = |is_it: fn(&DatumKind) -> bool| datum.parts.iter().any(|part| is_it(&part.kind));
    match datum.kind {
        DatumKind::Binary(Sign::Join) => Some(Kind::List),
        DatumKind::Call(word) if matches!(&*word.name.text(), "head" | "tail" | "len") => {
            Some(Kind::List)
        }
        DatumKind::Binary(Sign::Less | Sign::AtMost | Sign::Greater | Sign::AtLeast) => {
            Some(Kind::Number)
        }
        DatumKind::Binary(_) if has(|it| matches!(it, DatumKind::Number(_))) => Some(Kind::Number),
        DatumKind::Binary(_) if has(|it| matches!(it, DatumKind::List)) => Some(Kind::List),
        _ => None,
    }
}

impl Scope {
    /// Whether a parameter is a number or a list, by what is done with it, here or where it goes.
    fn kind_of(&self, family: Name, index: usize) -> Option<Kind> {
        self.reached_from((family, index))
            .into_iter()
            .find_map(|(family, index)| {
                let definition = self.families.get(&family)?;
                let name = *definition.parameters.get(index)?;
                let is_it = |part: &Datum| part.as_bare().is_some_and(|word| word.name == name);
                let mut users = data_in(&definition.body)
                    .into_iter()
                    .filter(|it| it.parts.iter().any(|part| is_it(part)));
                users.find_map(kind_of_parts)
            })
    }

    /// Adds the unknowns in the arguments of a call to the setting.
    fn bind_in_call(&self, call: &Datum, setting: &mut Setting) {
        let Some(family) = call.as_capitalised().map(|word| word.name) else {
            return;
        };
        let elements = self.folding.elements(family);
        let arguments = call.parts.iter().enumerate();
        let mut todo: Vec<(&Datum, Kind)> = arguments
            .rev()
            .filter_map(|(at, it)| Some((&**it, self.kind_of(family, at)?)))
            .collect();
        while let Some((datum, kind)) = todo.pop() {
            let inner = match datum.kind {
                DatumKind::List => Kind::Element,
                DatumKind::Binary(_) | DatumKind::Negative => kind,
                _ => kind_of_parts(datum).unwrap_or(kind),
            };
            todo.extend(datum.parts.iter().rev().map(|part| (&**part, inner)));
            let is_free = |word: &Word| {
                !matches!(
                    word.name.kind(),
                    NameKind::Capitalised | NameKind::Tau | NameKind::Timeout
                ) && !self.constants.contains_key(&word.name)
                    && !elements.contains(&word.name)
                    && setting.unknowns.iter().all(|it| it.name != word.name)
            };
            let range = match kind {
                Kind::Number => Some(Range::naturals()),
                Kind::List => Some(Range::lists(elements.clone())),
                Kind::Element => Range::members(elements.clone()),
            };
            if let Some((word, range)) = datum.as_bare().filter(is_free).zip(range) {
                setting.bind(Unknown {
                    name: word.name,
                    range,
                });
            }
        }
    }

    /// The pairs of a `bisim`. None of them knows the conditions of the goal.
    pub fn pairs(&mut self, written: &[Statement]) -> Fallible<Vec<Equation>> {
        let pair = |scope: &mut Scope, pair: &Statement| {
            let mut setting = Setting {
                tests: Vec::new(),
                ..scope.setting.clone()
            };
            if pair.generators.is_empty() && !scope.folding.used.is_empty() {
                for datum in pair.terms().into_iter().flat_map(data_in) {
                    scope.bind_in_call(datum, &mut setting);
                }
            }
            scope.within(setting, |scope| scope.statement(pair))
        };
        self.until_settled(|scope| written.iter().map(|it| pair(scope, it)).collect())
    }

    /// What follows `left` and `right` in an `rsp` with a family.
    pub fn solutions(&mut self, written: &[Vec<Solution>; 2]) -> Fallible<[Vec<Solved>; 2]> {
        self.until_settled(|scope| {
            let mut side = |all: &[Solution]| {
                all.iter()
                    .map(|it| scope.solution(it))
                    .collect::<Fallible<_>>()
            };
            Ok([side(&written[0])?, side(&written[1])?])
        })
    }

    fn solution(
        &mut self,
        Solution {
            head,
            value,
            condition,
        }: &Solution,
    ) -> Fallible<Solved> {
        let span = head.call.as_ref().map_or(head.word.span, |call| call.span);
        let mut setting = Setting {
            is_folded: true,
            ..self.setting.clone()
        };
        let names: Vec<Name> = head
            .arguments()
            .iter()
            .filter_map(|it| Some(it.as_bare()?.name))
            .collect();
        setting
            .tests
            .retain(|test| test.unknowns().iter().all(|it| !names.contains(&it.name)));
        if let Some(call) = &head.call {
            self.bind_in_call(call, &mut setting);
        }
        self.within(setting, |scope| {
            let tests = condition.as_ref().map_or(Ok(Vec::new()), |it| scope.tests(it))?;
            scope.setting.tests.extend(&tests);
            let head = scope.head(head).map_err(|error| error.at(span))?;
            let data = head.as_instance().map(|it| it.get().data.clone()).unwrap_or_default();
            let unknowns: Vec<Unknown> = data.iter().filter_map(|it| it.unknowns().first().copied()).collect();
            let is_plain = unknowns.iter().map(|&it| Data::unknown(it)).eq(data)
                && crate::term::sorted(unknowns.clone()).len() == unknowns.len();
            if head.as_instance().is_none() || !is_plain {
                let message = "before `:=` must stand an instance of a recursive family, with a different name for each number and each list";
                return Err(Diagnostic::failed(message).at(span));
            }
            Ok(Solved { head, unknowns, value: scope.term(value)?, tests, span })
        })
    }

    pub fn head(&mut self, label: &Label) -> Fallible<Term> {
        self.read(false, |reader| reader.word(label))
    }
}
