//! The item `exercise`, and how to begin on one.

use super::answers::check_requirements;
use super::results::{ExerciseResult, Report};
use super::state::{Rigour, Session};
use crate::axioms::Axiom;
use crate::derive::is_rule;
use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::judge::{Certified, TO_REFUTE, Verdict};
use crate::source::Source;
use crate::syntax::ast::{self, Word};
use crate::tactic::{
    Exercise, Hint, Sought, Standing, Task, check_hypothesis_names, check_not_a_rule,
};
use crate::term::{Name, NameKind, Notation, Printer, Sort, Variables};
use std::rc::Rc;
use std::sync::Arc;

fn points_of(written: Option<(u32, Word)>) -> Fallible<u32> {
    match written {
        None => Ok(1),
        Some((number, unit)) if matches!(&*unit.name.text(), "point" | "points") => Ok(number),
        Some((_, unit)) => {
            Err(Diagnostic::unreadable("expected `point` or `points`").at(unit.span))
        }
    }
}

impl Session {
    /// Adds an exercise to the session and, if the rigour asks for it, checks that it is true.
    pub(super) fn set_exercise(
        &mut self,
        written: &ast::Exercise,
        source: &Arc<Source>,
        report: &mut Report,
    ) -> Fallible<()> {
        let ast::Exercise {
            name,
            points,
            using,
            claim,
            stepwise,
            is_question,
        } = written;
        let stepwise = *stepwise;
        let is_question = *is_question;
        self.check_exercise_name(*name)?;
        let points = points_of(*points)?;
        for &word in using.iter().flatten() {
            self.check_usable(word)?;
        }
        check_hypothesis_names(claim)?;
        let equation = self.scope.read_linted_statement(claim, source)?;
        if is_question && !equation.is_closed() {
            let error = Diagnostic::unreadable("the sides of `=?` may have no variables");
            return Err(error
                .at(claim.span)
                .note("a formula can only tell closed processes apart"));
        }
        let using: Option<Vec<Name>> = using
            .as_ref()
            .map(|words| words.iter().map(|word| word.name).collect());
        let given = using
            .iter()
            .flatten()
            .copied()
            .filter(|&name| self.statement_named(name).is_some())
            .collect();
        self.exercises.push_back(Rc::new(Exercise {
            is_question,
            stepwise,
            using,
            given,
            ..self.new_exercise(*name, points, Task::Prove(equation), source)
        }));
        if self.settings.rigour < Rigour::Exercises {
            return Ok(());
        }
        // Whoever checks the sheet is not to learn the answer to a question.
        let verdict = if is_question {
            Verdict::Unknown(None)
        } else {
            self.judge(self.theory).verdict(equation, TO_REFUTE)
        };
        let (is_true, certified, problem) = match verdict {
            Verdict::True(certified) => (Some(true), certified, None),
            Verdict::False(refutation, _) => {
                let error = Diagnostic::failed(format!("the exercise `{}` is false", name.name));
                (
                    Some(false),
                    Certified::Exact,
                    Some(refutation.attach(error)),
                )
            }
            Verdict::Unknown(limit) => (None, Certified::None, limit.map(Into::into)),
        };
        let file = source.name.clone();
        let (line, _) = source.line(name.span.start);
        report.exercises.push(ExerciseResult {
            file,
            name: name.name.to_string(),
            line,
            points,
            is_question,
            sought: None,
            is_true,
            certified,
            solved: false,
        });
        match problem {
            Some(problem) => Err(problem.at(claim.span)),
            None => Ok(()),
        }
    }

    /// Adds an exercise that asks for a process or a formula.
    pub(super) fn set_search(
        &mut self,
        search: ast::Search,
        source: &Arc<Source>,
        report: &mut Report,
    ) -> Fallible<()> {
        let name = search.name;
        self.check_exercise_name(name)?;
        let points = points_of(search.points)?;
        self.lint_requirements(&search, source)?;
        let sought = Sought {
            name: search.sought,
            requirements: search.requirements,
            scope: self.scope.clone(),
            source: source.clone(),
        };
        check_requirements(&sought)?;
        if self.settings.rigour >= Rigour::Exercises {
            let (line, _) = source.line(name.span.start);
            report.exercises.push(ExerciseResult {
                file: source.name.clone(),
                name: name.name.to_string(),
                line,
                points,
                is_question: false,
                sought: Some(if sought.is_process() {
                    "process"
                } else {
                    "formula"
                }),
                is_true: None,
                certified: Certified::None,
                solved: false,
            });
        }
        let exercise = self.new_exercise(name, points, Task::Find(Box::new(sought)), source);
        self.exercises.push_back(Rc::new(exercise));
        Ok(())
    }

    /// An exercise with no rules, as it would be set here.
    fn new_exercise(&self, name: Word, points: u32, task: Task, source: &Arc<Source>) -> Exercise {
        Exercise {
            name: name.name,
            source: source.clone(),
            span: name.span,
            points,
            theory: self.theory,
            hints: self.hints,
            task,
            is_question: false,
            stepwise: false,
            using: None,
            given: Vec::new(),
            theorems_before: self.library.len(),
        }
    }

    fn check_exercise_name(&self, word: Word) -> Fallible<()> {
        check_not_a_rule(word)?;
        let taken = if self.exercise(word.name).is_some() {
            "an exercise"
        } else if self.library.place(word.name).is_some() {
            "a theorem; an exercise stands before its solution"
        } else {
            return Ok(());
        };
        Err(Diagnostic::unreadable(format!("`{}` is already {taken}", word.name)).at(word.span))
    }

    /// Checks that a name after `using` stands for something that a solution could cite.
    fn check_usable(&self, word: Word) -> Fallible<()> {
        let is_known = is_rule(word.name)
            || Axiom::named(&word.name.text()).is_some()
            || self.theorem_names().any(|known| known == word.name);
        if is_known {
            return Ok(());
        }
        let known = Axiom::all()
            .map(|axiom| axiom.to_string())
            .chain(self.theorem_names().map(|name| name.to_string()));
        let error = Diagnostic::unreadable(format!(
            "there is no rule, theorem or earlier exercise `{}`",
            word.name
        ));
        Err(error
            .at(word.span)
            .notes(did_you_mean(&word.name.text(), known)))
    }

    /// Whether the exercise is proved without assumptions, or answered, or as a question refuted.
    pub fn has_solved(&self, exercise: &Exercise) -> bool {
        let Some(place) = self.library.place(exercise.name) else {
            return false;
        };
        let entry = self.library.entry(place);
        match &entry.theorem {
            Some(theorem) => !theorem.is_assumed(),
            None if entry.standing == Standing::Answer => true,
            None => exercise.is_question && entry.standing == Standing::Refutation,
        }
    }

    /// The first exercise for which no solution has been given, right or wrong.
    pub fn next_exercise(&self) -> Option<&Exercise> {
        self.exercises
            .iter()
            .find(|exercise| self.library.place(exercise.name).is_none())
            .map(|exercise| &**exercise)
    }

    /// `NAME: E = F`, and the `var` line that must stand before it, if any.
    pub fn heading(&self, exercise: &Exercise) -> Fallible<(String, String)> {
        let equation = exercise
            .equation()
            .ok_or_else(|| exercise.other_kind_of_answer())?;
        let mut names = self.scope.names.clone();
        let undeclared = |name: &Name| {
            name.kind() != NameKind::ProcessVariable && !names.variables.contains(name)
        };
        let variables: Vec<Name> = Variables::of(equation)
            .of_sort(Sort::Process)
            .filter(undeclared)
            .collect();
        let declaration = variables
            .iter()
            .map(|name| format!("var {name}; "))
            .collect();
        names.variables.extend(variables);
        let mut printer = Printer::new(&names, &Notation::ASCII, self.scope.limits.output);
        printer.name(exercise.name).text(": ").equation(equation);
        Ok((printer.finish()?, declaration))
    }

    /// The hint for how to begin. For a question, a step gives the answer away.
    pub fn opening(&self, exercise: &Exercise) -> Fallible<Hint> {
        if let Some(hint) = Hint::fixed_for(exercise)? {
            return Ok(hint);
        }
        let (heading, declaration) = self.heading(exercise)?;
        let refutation = match exercise.equation() {
            Some(equation) if exercise.is_question => self.refutation(exercise.theory, equation)?,
            _ => None,
        };
        Ok(Hint::Step(
            match refutation.and_then(|refutation| refutation.formula) {
                Some(formula) => format!("refute {heading} by {formula};"),
                None => format!("{declaration}theorem {heading} proof"),
            },
        ))
    }
}
