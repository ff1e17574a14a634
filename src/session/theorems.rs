//! From a statement to a result: proving, refuting and assuming.

use super::later::with_later_definition;
use super::results::{Report, Status, TheoremResult};
use super::state::{Attempt, Session};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::{Theorem, Title, forgetting_after, is_contradictory};
use crate::source::{Source, Span};
use crate::support::limits::Limits;
use crate::syntax::LintTarget;
use crate::syntax::ast::{self, ItemKind, Statement, Step, StepKind, Word};
use crate::tactic::{
    Citation, Engine, Entry, Goal, Hint, Hinter, Proof, SearchOptions, Standing, Stepper, Tactics,
    check_hypothesis_names, check_not_a_rule,
};
use crate::term::Name;
use crate::theory::Theory;
use crate::write::certificate;
use crate::write::{Script, Surroundings};
use std::rc::Rc;
use std::sync::Arc;

/// Where nobody will read a proof, the kernel keeps only this many of its inferences. That costs
/// little, and lets most proofs be measured as `prove` measures them.
const KEPT_INFERENCES: usize = 20_000;
/// The most bytes of a proof that is written out into the user's file.
const LONGEST_WRITTEN_OUT: usize = 1 << 20;

impl Session {
    /// The theory that an item of this name is in: an exercise's own, or else the current one.
    fn theory_of(&self, name: Name) -> Theory {
        self.exercises
            .iter()
            .find(|exercise| exercise.name == name)
            .map_or(self.theory, |exercise| exercise.theory)
    }

    /// The result for the item of this name, as a failure until more is known.
    pub(super) fn result(&self, name: Word, source: &Source) -> TheoremResult {
        let (line, _) = source.line(name.span.start);
        TheoremResult::new(
            &source.name,
            name.name.to_string(),
            line,
            self.theory_of(name.name),
        )
    }

    pub(super) fn check_name(&self, name: Word) -> Fallible<()> {
        check_not_a_rule(name)?;
        if self.library.is_taken(name.name) {
            return Err(Diagnostic::unreadable(format!(
                "the name `{}` is already taken",
                name.name
            ))
            .at(name.span));
        }
        Ok(())
    }

    /// States a theorem.
    pub fn begin(
        &mut self,
        name: Word,
        claim: &Statement,
        source: &Arc<Source>,
    ) -> Fallible<Attempt> {
        self.check_name(name)?;
        check_hypothesis_names(claim)?;
        let exercise = self.exercise(name.name);
        // A solution must state its exercise, which has been linted.
        let (equation, setting) = match exercise {
            Some(_) => self.scope.claim(claim)?,
            None => {
                let target = LintTarget::Statement(claim);
                self.scope
                    .read_linted(target, source, |scope| scope.claim(claim))?
            }
        };
        if let Some(exercise) = &exercise {
            exercise
                .check_statement(equation, &self.scope.names)
                .map_err(|error| error.at(claim.span))?;
        }
        if !equation.conditions.is_empty() && is_contradictory(equation.conditions) {
            let warning = Diagnostic::warning(
                "nothing meets these conditions, so the statement says nothing",
            );
            self.scope.warnings.push_back(*warning.at(claim.span));
        }
        let goal = Goal::new(self.theory_of(name.name), equation).read_in(&setting);
        let mut options = self.options();
        if let Some(exercise) = exercise {
            options.exact = exercise.is_exact();
            options.stepwise = exercise.stepwise;
        }
        Ok(Attempt {
            name,
            source: source.clone(),
            proof: Proof::new(goal.clone()),
            goal,
            options,
            aside: None,
        })
    }

    /// Takes a step. After an error the attempt is of no further use.
    pub fn step(&mut self, attempt: &mut Attempt, step: &Step) -> Fallible<()> {
        let exercise = self.exercise(attempt.name.name);
        let mut stepper = Stepper {
            proof: &mut attempt.proof,
            scope: &mut self.scope,
            library: &self.library,
            exercise: exercise.as_deref(),
            options: attempt.options,
        };
        stepper.step(step)
    }

    /// A next step that has been tried, or advice on it.
    pub fn hint(&self, attempt: &Attempt) -> Fallible<Hint> {
        let exercise = self.exercise(attempt.name.name);
        let tactics = Tactics {
            exercise: exercise.as_deref(),
            options: attempt.options,
            ..self.tactics()
        };
        Hinter {
            proof: &attempt.proof,
            scope: &self.scope,
            tactics,
        }
        .hint()
    }

    /// The first goal proved by a search, as text to stand in its place: what must come before the
    /// theorem, and the steps.
    pub fn written_out(&self, attempt: &Attempt, engine: Engine) -> Option<(String, String)> {
        let goal = attempt.goals().next()?;
        let names = &self.scope.names;
        let tactics = Tactics {
            options: SearchOptions {
                readable: true,
                ..self.options()
            },
            ..self.tactics()
        };
        let proof = tactics.with_engine(engine).by_engine(goal).ok()?;
        let proof = proof.fitted(goal.left, goal.right).ok()?;
        let known = |name| {
            goal.lemmas
                .get(&name)
                .cloned()
                .or_else(|| self.library.as_cited(name, goal.context.theory))
        };
        let is_taken = |name| {
            self.library.is_taken(name)
                || goal.lemmas.contains_key(&name)
                || name == attempt.name.name
        };
        let limits = Limits {
            output: self.scope.limits.output.min(LONGEST_WRITTEN_OUT),
            ..self.scope.limits
        };
        let surroundings = Surroundings {
            known: &known,
            is_taken: &is_taken,
        };
        let script = Script::within_a_file(&proof, names, &limits, &surroundings).ok()?;
        script.to_parts(self.theory).ok()
    }

    /// Takes all the steps of a proof, the last of which must finish it.
    fn run(&mut self, mut attempt: Attempt, steps: &[Step]) -> Fallible<Attempt> {
        if let Some(watcher) = &self.watcher {
            watcher(self, &attempt, None);
        }
        for step in steps {
            if attempt.is_finished() {
                return Err(Diagnostic::unreadable(
                    "this step stands after the `qed` that ends the proof",
                )
                .at(step.span));
            }
            self.step(&mut attempt, step)?;
            if let Some(watcher) = &self.watcher {
                watcher(self, &attempt, Some(step));
            }
        }
        if attempt.is_finished() {
            return Ok(attempt);
        }
        let end = steps.last().map_or(attempt.name.span, |step| {
            Span::new(step.span.end, step.span.end)
        });
        Err(Diagnostic::unreadable("this proof has no `qed`").at(end))
    }

    /// Checks a `theorem`, `refute`, `assume`, `property` or `answer`, and records its result.
    pub(super) fn claim(&mut self, item: ItemKind, source: &Arc<Source>, report: &mut Report) {
        // Other work may need the room that the last property's system takes.
        if !matches!(item, ItemKind::Property(..)) {
            self.memory.forget();
        }
        let kept = if self.settings.readable || self.settings.certificates {
            usize::MAX
        } else {
            KEPT_INFERENCES
        };
        forgetting_after(kept, || self.check_claim(item, source, report));
    }

    fn check_claim(&mut self, item: ItemKind, source: &Arc<Source>, report: &mut Report) {
        let (name, checked) = match item {
            ItemKind::Theorem(name, claim, proof) => (
                name,
                self.theorem(name, claim, proof, source)
                    .map(|done| self.conclude(&done, report)),
            ),
            ItemKind::Assume(name, claim) => (
                name,
                self.assume(name, &claim, source)
                    .map(|done| self.conclude(&done, report)),
            ),
            ItemKind::Refute(name, claim, formula) => (
                name,
                self.refute(name, &claim, formula, source)
                    .map(|result| report.results.push(result)),
            ),
            ItemKind::Property(name, process, formula) => (
                name,
                self.property(name, &process, &formula, source, report),
            ),
            ItemKind::Answer(name, answer) => (
                name,
                self.check_answer(name, &answer, source)
                    .map(|result| report.results.push(result)),
            ),
            _ => return,
        };
        if let Err(error) = checked {
            let error = with_later_definition(error, source, name.span);
            self.fail(name, error, source, report);
        }
    }

    fn theorem(
        &mut self,
        name: Word,
        claim: Box<Statement>,
        proof: ast::Proof,
        source: &Arc<Source>,
    ) -> Fallible<Attempt> {
        let steps = match proof {
            ast::Proof::Steps(steps) => steps,
            ast::Proof::By(by) => {
                let span = by.span;
                vec![
                    Step {
                        kind: StepKind::By(by),
                        span,
                    },
                    Step {
                        kind: StepKind::Qed,
                        span,
                    },
                ]
            }
        };
        // A theorem about all values can then be used at any, with nothing written out. An exercise
        // has been read already.
        self.scope.setting.is_folded = self.exercise(name.name).is_none()
            && steps.iter().any(|step| self.library.needs_instances(step));
        let attempt = self.begin(name, &claim, source);
        self.scope.setting.is_folded = false;
        let mut attempt = attempt?;
        // The syntax of a large statement takes as much memory as its proof.
        drop(claim);
        attempt.aside = self.aside(&attempt.goal).map(Rc::new);
        // An exercise that forbids `aci` may only cite lemmas that check without it, so a lemma is
        // first tried in that way.
        let is_lemma = self.exercise(name.name).is_none();
        if is_lemma && self.has_exact_exercise() {
            let mut trial = attempt.clone();
            trial.options.exact = true;
            trial.options.explains = false;
            if let Ok(finished) = self.clone().run(trial, &steps) {
                return Ok(finished);
            }
        }
        self.run(attempt, &steps)
    }

    /// Records that an item of this name failed.
    pub(super) fn fail(
        &mut self,
        name: Word,
        error: Box<Diagnostic>,
        source: &Arc<Source>,
        report: &mut Report,
    ) {
        let message = Some(error.full_message());
        let formula = error.formula.clone();
        report.results.push(TheoremResult {
            message,
            formula,
            outcome: error.outcome,
            ..self.result(name, source)
        });
        report.add(error.at(name.span).within(source));
        self.library.add(Entry {
            name: name.name,
            theorem: None,
            standing: Standing::Equation,
            citations: Vec::new(),
        });
    }

    /// Certifies a finished proof, and makes its theorem available.
    pub fn conclude(&mut self, attempt: &Attempt, report: &mut Report) {
        let Attempt {
            name,
            source,
            goal,
            proof,
            options,
            aside,
        } = attempt;
        let stated = |theorem: &Theorem| {
            theorem.expect(goal.left, goal.right)?;
            goal.context
                .import(theorem)?
                .titled(Title::Lemma(name.name))
        };
        let theorem = match proof.theorem().map(stated) {
            Some(Ok(theorem)) => theorem,
            Some(Err(error)) => return self.fail(*name, error.into(), source, report),
            None => {
                let error = Diagnostic::failed("the proof is not finished");
                return self.fail(*name, error, source, report);
            }
        };
        let (mut result, remark) =
            self.certify(&theorem, aside.as_deref(), self.result(*name, source));
        if self.settings.certificates && result.status == Status::Proved {
            match certificate::write(&theorem) {
                Ok(certificate) => result.certificate = Some(certificate),
                Err(error) => report.add(error.at(name.span).within(source)),
            }
        }
        let mut citations: Vec<Citation> = proof.citations.iter().copied().collect();
        // Unless matching was exact, any step may have used `aci` without citing it.
        if !options.exact {
            citations.push(Citation::Rule(Name::new("aci")));
        }
        let theorem = (result.status != Status::Failed).then_some(theorem);
        self.library.add(Entry {
            name: name.name,
            theorem,
            standing: Standing::Equation,
            citations,
        });
        if let Some(remark) = remark {
            report.add(remark.at(name.span).within(source));
        }
        report.results.push(result);
    }

    fn assume(&mut self, name: Word, claim: &Statement, source: &Arc<Source>) -> Fallible<Attempt> {
        let mut attempt = self.begin(name, claim, source)?;
        let goal = &attempt.goal;
        let assumption = goal.context.assume(name.name, goal.left, goal.right)?;
        attempt.proof.close(goal, &assumption)?;
        attempt.proof.end()?;
        Ok(attempt)
    }
}
