//! The item `answer`: a process or a formula, for an exercise that asks to find one.

use super::results::{Status, TheoremResult};
use super::state::Session;
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::formula::Formula;
use crate::judge::{self, Certified, Subject, TO_REFUTE, Verdict};
use crate::source::Source;
use crate::support::limits::Meter;
use crate::syntax::ast::{Answer, Requirement, RequirementKind, Search, Word};
use crate::syntax::{Alphabets, LintTarget, Scope};
use crate::tactic::{Entry, Exercise, Sought, Standing};
use crate::term::{Action, Equation, Name, Term};
use std::rc::Rc;
use std::sync::Arc;

/// A requirement, with the answer in its place.
enum Demand {
    Satisfies(Term, Formula),
    Equal(Equation),
    Unequal(Equation),
}

/// What stands for the name that an exercise seeks.
#[derive(Clone, Copy)]
enum Found {
    Process(Term),
    Formula(Formula),
}

/// Reads requirements with the sheet's definitions, so that a student's own cannot change them.
struct Reader<'a> {
    scope: Scope,
    sought: &'a Sought,
    formulas: Vec<(Name, Formula)>,
}

impl Reader<'_> {
    fn new(sought: &Sought, found: Found) -> Reader<'_> {
        let mut scope = sought.scope.clone();
        let mut formulas = Vec::new();
        match found {
            Found::Process(term) => scope.define_as(sought.name.name, term),
            Found::Formula(formula) => formulas.push((sought.name.name, formula)),
        }
        Reader {
            scope,
            sought,
            formulas,
        }
    }

    fn demand(&mut self, requirement: &Requirement) -> Fallible<Demand> {
        let mut read = || {
            let left = self.scope.process(&requirement.process)?;
            Ok(match &requirement.kind {
                RequirementKind::Satisfies(formula) => {
                    let alphabet = alphabet(&mut self.scope, &[left])?;
                    let (formula, _) =
                        self.scope
                            .meaning_with(formula, &alphabet, &self.formulas)?;
                    Demand::Satisfies(left, formula)
                }
                RequirementKind::Equal(right) => {
                    Demand::Equal(Equation::new(left, self.scope.process(right)?))
                }
                RequirementKind::Unequal(right) => {
                    Demand::Unequal(Equation::new(left, self.scope.process(right)?))
                }
            })
        };
        read().map_err(|error: Box<Diagnostic>| error.within(&self.sought.source))
    }
}

fn alphabet(scope: &mut Scope, terms: &[Term]) -> Fallible<Rc<[Action]>> {
    let meter = Meter::steps(&scope.limits, 100);
    Ok(Alphabets::new(scope, meter).of_all(terms)?)
}

/// Checks that the requirements of an exercise can be read.
pub(super) fn check_requirements(sought: &Sought) -> Fallible<()> {
    let Word { name, span, .. } = sought.name;
    let stand_in = if !sought.is_process() {
        Found::Formula(Formula::truth())
    } else if sought.scope.defines(name) || sought.scope.names.has_constant(name) {
        let message = format!("`{name}` is defined already, so it cannot be what is sought");
        return Err(Diagnostic::unreadable(message).at(span));
    } else {
        Found::Process(Term::NIL)
    };
    let mut reader = Reader::new(sought, stand_in);
    let mut requirements = sought.requirements.iter();
    requirements.try_for_each(|it| reader.demand(it).map(drop))
}

impl Session {
    /// Lints the requirements of an exercise. What is sought counts as a process that may have any
    /// action.
    pub(super) fn lint_requirements(
        &mut self,
        search: &Search,
        source: &Arc<Source>,
    ) -> Fallible<()> {
        for requirement in search.requirements.iter() {
            let mut processes = vec![&*requirement.process];
            let mut formula = None;
            match &requirement.kind {
                RequirementKind::Satisfies(it) => formula = Some(&**it),
                RequirementKind::Equal(it) | RequirementKind::Unequal(it) => processes.push(it),
            }
            let target = LintTarget::Question(&processes, formula);
            self.scope.read_linted(target, source, |_| Ok(()))?;
        }
        Ok(())
    }

    /// Holds an answer against each requirement of its exercise, and records the result.
    pub(super) fn check_answer(
        &mut self,
        name: Word,
        answer: &Answer,
        source: &Arc<Source>,
    ) -> Fallible<TheoremResult> {
        self.check_name(name)?;
        let exercise = self.exercise(name.name).ok_or_else(|| {
            let known = self.exercises.iter().map(|it| it.name.text());
            let advice = did_you_mean(&name.name.text(), known);
            Diagnostic::failed(format!("there is no exercise `{}` to answer", name.name))
                .note(advice.unwrap_or("import its sheet first".into()))
        })?;
        let (sought, found) = match (exercise.sought(), answer) {
            (Some(sought), Answer::Process(expr)) if sought.is_process() => {
                let target = LintTarget::Question(&[expr], None);
                let term = self
                    .scope
                    .read_linted(target, source, |scope| scope.process(expr))?;
                (sought, Found::Process(term))
            }
            (Some(sought), Answer::Formula(expr)) if !sought.is_process() => {
                let mut scope = sought.scope.clone();
                let processes = sought.requirements.iter();
                let processes = processes.map(|it| scope.process(&it.process));
                let processes = processes.collect::<Fallible<Vec<Term>>>()?;
                let alphabet = alphabet(&mut scope, &processes)?;
                let (formula, _) = self.scope.meaning(expr, &alphabet)?;
                (sought, Found::Formula(formula))
            }
            _ => return Err(exercise.other_kind_of_answer()),
        };
        let mut reader = Reader::new(sought, found);
        for requirement in sought.requirements.iter() {
            if let Some(notes) = self.why_unmet(&exercise, reader.demand(requirement)?)? {
                let text = sought.text_of(requirement);
                let error = Diagnostic::failed(format!("this answer does not meet `{text}`"));
                return Err(error.notes(notes));
            }
        }
        self.library.add(Entry {
            name: name.name,
            theorem: None,
            standing: Standing::Answer,
            citations: Vec::new(),
        });
        Ok(TheoremResult {
            status: Status::Holds,
            certified: Certified::Exact,
            outcome: Outcome::Success,
            is_answer: true,
            ..self.result(name, source)
        })
    }

    /// Notes on why a demand is not met, if it is not. A limit is an error.
    fn why_unmet(&self, exercise: &Exercise, demand: Demand) -> Fallible<Option<Vec<String>>> {
        let Scope { names, limits, .. } = &self.scope;
        let difference = |equation| match self.judge(exercise.theory).verdict(equation, TO_REFUTE) {
            Verdict::False(refutation, _) => Ok(Some(refutation.notes)),
            Verdict::True(Certified::Exact) => Ok(None),
            Verdict::Unknown(Some(limit)) => Err(Box::<Diagnostic>::from(limit)),
            Verdict::True(_) | Verdict::Unknown(None) => Err(Diagnostic::new(
                Outcome::Undecided,
                "undecided: the two processes could not be compared",
            )),
        };
        Ok(match demand {
            Demand::Satisfies(term, formula) => {
                let result = judge::evaluate(Subject::Term(term), formula, None, names, limits)?;
                (!result.holds).then(|| result.run.map(|run| run.notes).unwrap_or_default())
            }
            Demand::Equal(equation) => difference(equation)?,
            Demand::Unequal(equation) => difference(equation)?
                .is_none()
                .then(|| vec![format!("the sides are equal in `{}`", exercise.theory)]),
        })
    }
}
