//! A term, made as small as saturation can make it; and the e-graph of a term or a goal.

use super::equations::Answer;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::saturate::{Progress, Smallest, Snapshot};
use crate::session::{Report, Session, Status, TheoremResult};
use crate::source::Source;
use crate::support::limits::Limit;
use crate::syntax;
use crate::syntax::ast::Statement;
use crate::tactic::{Engine, Goal};
use crate::term::{Equation, Notation, Printer, Term};
use std::sync::Arc;

pub struct Simplification {
    /// The proof that the term equals its smallest form.
    pub answer: Answer,
    /// What stopped the search while there was more to find.
    pub limit: Option<Limit>,
    smallest: Smallest,
}

/// Reads a text as a term, which may have conditions, and simplifies it.
pub fn simplify(
    session: &mut Session,
    source: &Arc<Source>,
    engine: Engine,
) -> Fallible<Simplification> {
    let subject = syntax::subject(&source.text).map_err(|error| error.within(source))?;
    let mut simplification = session.simplify(&subject, source, engine)?;
    simplification
        .answer
        .report
        .diagnostics
        .extend(syntax::warn_of_lookalikes(source, false));
    Ok(simplification)
}

impl Session {
    /// Simplifies the left side of `subject`, under its conditions.
    pub fn simplify(
        &mut self,
        subject: &Statement,
        source: &Arc<Source>,
        engine: Engine,
    ) -> Fallible<Simplification> {
        let place = |error: Box<Diagnostic>| error.at(subject.span).within(source);
        let goal = Goal::new(self.theory, self.read_question(subject, source)?);
        let tactics = self.tactics().with_engine(engine);
        let smallest = tactics.simplify(&goal, &mut tactics.meter_for_saturation(&goal));
        let smallest = smallest.map_err(|stop| place(stop.into()))?;
        let theorem = smallest.proofs[0].clone();

        let (line, _) = source.line(subject.span.start);
        let result = TheoremResult::new(&source.name, "goal".into(), line, self.theory);
        let (result, remark) = self.certify(&theorem, None, result);
        let mut report = Report::default();
        if let Some(remark) = remark {
            report.add(place(remark));
        }
        if let Some(limit) = smallest.limit {
            let warning =
                Diagnostic::warning(format!("this is the smallest term found so far: {limit}"));
            report.add(place(warning));
        }
        self.take_warnings(source, &mut report);
        let answer = Answer {
            equation: theorem.equation(),
            theory: self.theory,
            scope: self.scope.clone(),
            theorem: (result.status != Status::Failed).then_some(theorem),
            refutation: None,
            report: Report {
                results: vec![result],
                ..report
            },
        };
        Ok(Simplification {
            answer,
            limit: smallest.limit,
            smallest,
        })
    }

    /// A smaller term than this, if a short search finds one.
    pub fn simplify_quickly(&self, term: Term, steps: usize) -> Option<Term> {
        let goal = Goal::new(self.theory, Equation::new(term, Term::NIL));
        let meter = &mut self.tactics().meter().portion(steps);
        let smallest = self.tactics().simplify(&goal, meter).ok()?.proofs[0].right();
        (smallest != term).then_some(smallest)
    }

    /// The e-graph of a goal's two sides, after at most this many rounds.
    pub fn saturate_goal(&self, goal: &Goal, rounds: usize) -> Fallible<Progress> {
        Ok(self
            .tactics()
            .after_rounds(goal, &[goal.left, goal.right], rounds)?)
    }

    /// The same for its left side alone.
    pub fn saturate_term(&self, goal: &Goal, rounds: usize) -> Fallible<Progress> {
        Ok(self.tactics().after_rounds(goal, &[goal.left], rounds)?)
    }
}

impl Simplification {
    /// The smallest term, as text. There is none if the semantic checker has found the proof wrong.
    pub fn term(&self) -> Result<Option<String>, Limit> {
        let Answer { scope, theorem, .. } = &self.answer;
        let Some(theorem) = theorem else {
            return Ok(None);
        };
        let mut printer = Printer::new(&scope.names, &Notation::ASCII, scope.limits.output);
        printer.term(theorem.right());
        printer.finish().map(Some)
    }

    /// The e-graph that the term was extracted from.
    pub fn egraph(&mut self) -> Snapshot {
        self.smallest.snapshot(&self.answer.scope.names)
    }
}
