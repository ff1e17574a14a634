//! How much a hint tells in an exercise: nothing, which law to try and where, or the step.

use super::exercise::{Exercise, Hints};
use super::hint::Hinter;
use super::proof::Goal;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::syntax::ast::{By, Expr, Link, StepKind};
use crate::syntax::{Tokens, lexer};
use crate::term::Term;

pub enum Hint {
    /// Text to type as it stands.
    Step(String),
    Advice(String),
}

impl Hint {
    /// The hint for an exercise, if that is the same wherever the student stands in it.
    pub fn fixed_for(exercise: &Exercise) -> Fallible<Option<Hint>> {
        let advice = match exercise.hints {
            Hints::None => {
                let message = format!("the sheet gives no hints for `{}`", exercise.name);
                return Err(Diagnostic::failed(message));
            }
            _ if exercise.sought().is_some() => format!(
                "{}; if it is wrong, you are told which requirement it fails",
                exercise.form_of_answer()
            ),
            // Any other advice would show whether the equation is true.
            Hints::Advice if exercise.is_question => {
                "let each side answer the steps of the other; the pairs that you meet are a \
                 bisimulation, or a step without an answer gives a formula"
                    .into()
            }
            Hints::Advice | Hints::Steps => return Ok(None),
        };
        Ok(Some(Hint::Advice(advice)))
    }
}

impl Hinter<'_> {
    /// As much as the exercise allows, if there is one.
    pub fn hint(&self) -> Fallible<Hint> {
        let (Some(exercise), Some(goal)) = (self.tactics.exercise, self.proof.goals().next())
        else {
            return self.step().map(Hint::Step);
        };
        if let Some(hint) = Hint::fixed_for(exercise)? {
            return Ok(hint);
        }
        let step = self.step()?;
        if exercise.hints == Hints::Steps {
            return Ok(Hint::Step(step));
        }
        let advice = self.advice(goal, &step).ok_or_else(|| self.no_hint());
        advice.map(Hint::Advice)
    }

    /// What a student is told in place of `step`, which the goal has accepted.
    fn advice(&self, goal: &Goal, step: &str) -> Option<String> {
        let steps = Tokens::new(step, &lexer::tokens(step)).steps().ok()?;
        Some(match &steps.first()?.kind {
            StepKind::By(by) => self.law_at(by, [goal.left, goal.right]),
            StepKind::Calc(start, links) => {
                let Link { term, by } = links.first()?;
                self.law_at(by, [self.read(goal, start)?, self.read(goal, term)?])
            }
            StepKind::Rewrite {
                rule, backwards, ..
            } => {
                let direction = if *backwards {
                    ", from right to left,"
                } else {
                    ""
                };
                let place = self.changed_by(goal, step)?;
                format!("try `{}`{direction} on `{}`", rule.name, self.shown(place))
            }
            StepKind::Have(_, claim, _) => format!(
                "prove a lemma about `{}` first, with `have`",
                self.shown(self.read(goal, &claim.left)?)
            ),
            StepKind::Raa(_) => "compare the sides in any one environment, with `raa`".into(),
            StepKind::Cases(..) => {
                "use `cases` to settle a side condition or a guard that is still open".into()
            }
            StepKind::Induction(unknown, _) => format!("try induction on `{}`", unknown.name),
            StepKind::Rsp { .. } | StepKind::FamilyRsp { .. } => {
                "look for guarded equations that both sides solve, and use `rsp`".into()
            }
            StepKind::Bisim(_) => {
                "list the pairs of states that the same steps lead to, and use `bisim`".into()
            }
            StepKind::Symm => "swap the sides".into(),
            StepKind::Cong => "the sides share their outermost operator, so look inside it".into(),
            StepKind::Hnf => "work out the first steps of each side, as `hnf` does".into(),
            StepKind::Qed => "no goal is left here, so `qed` comes next".into(),
        })
    }

    fn law_at(&self, by: &By, sides: [Term; 2]) -> String {
        let names: Vec<String> = by.names.iter().map(|it| format!("`{}`", it.name)).collect();
        let place = self.shown(where_they_differ(sides));
        format!("try {} on `{place}`", names.join(" and "))
    }

    /// The part of the goal that an `rw` changes.
    fn changed_by(&self, goal: &Goal, step: &str) -> Option<Term> {
        let after = self.tried(step)?;
        let is_closed = after.goals().count() < self.proof.goals().count();
        Some(where_they_differ(match after.goals().next() {
            Some(next) if !is_closed && next.left != goal.left => [goal.left, next.left],
            Some(next) if !is_closed => [goal.right, next.right],
            _ => [goal.left, goal.right],
        }))
    }

    fn read(&self, goal: &Goal, expr: &Expr) -> Option<Term> {
        let mut scope = self.scope.clone();
        scope.within(goal.setting(), |it| it.term(expr)).ok()
    }

    fn shown(&self, term: Term) -> String {
        self.scope.names.term(term)
    }
}

/// The smallest part of the first term outside which the second is the same. A prefix in front of
/// it is included, since the branching laws need one.
fn where_they_differ([mut ours, mut theirs]: [Term; 2]) -> Term {
    let operator = |term: Term| term.node().map(|_| Term::NIL);
    let mut prefix = None;
    while operator(ours) == operator(theirs) {
        let operands = std::iter::zip(ours.node().children(), theirs.node().children());
        let different: Vec<(Term, Term)> = operands.filter(|(a, b)| a != b).collect();
        let [only] = different[..] else { break };
        prefix = ours.as_prefix().map(|_| ours);
        (ours, theirs) = only;
    }
    prefix.unwrap_or(ours)
}
