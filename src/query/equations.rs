//! An equation that comes without a proof: proved, or refuted.

use crate::diagnostic::{Fallible, Outcome};
use crate::judge::{Judge, Refutation, TO_REFUTE, Verdict};
use crate::kernel::Theorem;
use crate::semantics;
use crate::session::{Report, Session, Status, TheoremResult};
use crate::source::Source;
use crate::support::limits::{Limit, Limits};
use crate::syntax::ast::Statement;
use crate::syntax::{self, Extent, Scope};
use crate::tactic::{Engine, Fault, Goal, check_hypothesis_names};
use crate::term::{Equation, Name};
use crate::theory::Theory;
use crate::write::{Script, certificate};
use std::sync::Arc;

/// The systems of an equation's sides, or why there is no picture of them.
pub type Overview = Result<semantics::Overview, &'static str>;

/// A theorem or a refutation for an equation. It has neither if the equation is undecided.
pub struct Answer {
    pub equation: Equation,
    pub theory: Theory,
    /// The names that the asker knows, and the limits on writing the answer out.
    pub scope: Scope,
    pub theorem: Option<Theorem>,
    pub refutation: Option<Refutation>,
    /// The diagnostics, and exactly one result.
    pub report: Report,
}

/// Reads a text as an equation, and proves or refutes it.
pub fn prove(session: &mut Session, source: &Arc<Source>, engine: Engine) -> Fallible<Answer> {
    let claim = syntax::statement(&source.text).map_err(|error| error.within(source))?;
    let mut answer = session.answer(&claim, source, engine)?;
    answer
        .report
        .diagnostics
        .extend(syntax::warn_of_lookalikes(source, false));
    Ok(answer)
}

impl Session {
    /// Reads an equation that is asked about outside a file.
    pub fn read_question(&mut self, claim: &Statement, source: &Arc<Source>) -> Fallible<Equation> {
        self.scope.extent = Extent::SoFar;
        let equation = self.scope.read_linted_statement(claim, source);
        equation.map_err(|error| self.scope.attach_pending_errors(error, source))
    }

    /// Proves or refutes an equation.
    pub fn answer(
        &mut self,
        claim: &Statement,
        source: &Arc<Source>,
        engine: Engine,
    ) -> Fallible<Answer> {
        check_hypothesis_names(claim).map_err(|error| error.within(source))?;
        let equation = self.read_question(claim, source)?;
        let mut goal = Goal::new(self.theory, equation);
        let mut scope = self.scope.clone();
        if let Some(folded) = self
            .tactics()
            .with_engine(engine)
            .folded_for_auto(&goal, &mut scope)
        {
            (goal, self.scope) = (folded, scope);
        }
        let equation = goal.equation();
        let tactics = self.tactics();
        let (line, _) = source.line(claim.span.start);
        let result = TheoremResult::new(&source.name, "goal".into(), line, self.theory);
        let mut answer = Answer {
            equation,
            theory: self.theory,
            scope: self.scope.clone(),
            theorem: None,
            refutation: None,
            report: Report::default(),
        };
        let aside = self.aside(&goal);
        let searcher = tactics.with_engine(engine);
        let explain = |failure| tactics.explain_search(&goal, engine.name(), failure, searcher);
        let (result, remark) = match searcher.by_engine(&goal).map_err(explain) {
            Ok(proof) => {
                let theorem = proof.fitted(goal.left, goal.right)?;
                let (result, remark) = self.certify(&theorem, aside.as_ref(), result);
                answer.theorem = (result.status != Status::Failed).then_some(theorem);
                (result, remark)
            }
            Err(Fault::False(refutation)) => {
                let mut result = result.refuted(equation.is_closed(), &refutation);
                // Unlike a `refute`, the question was after a proof.
                result.outcome = Outcome::Failed;
                answer.refutation = Some(refutation);
                (result, None)
            }
            Err(Fault::Other(mut error)) => {
                error.message = error.message.replace("this step", "this equation");
                let result = TheoremResult {
                    message: Some(error.full_message()),
                    outcome: error.outcome,
                    ..result
                };
                (result, Some(error))
            }
        };
        let report = &mut answer.report;
        report.results.push(result);
        if let Some(remark) = remark {
            report.add(remark.at(claim.span).within(source));
        }
        self.take_warnings(source, report);
        Ok(answer)
    }
}

impl Answer {
    /// The proof, for people to read.
    pub fn script(&self) -> Result<Option<Script>, Limit> {
        let Scope { names, limits, .. } = &self.scope;
        let Some(theorem) = &self.theorem else {
            return Ok(None);
        };
        Script::of(theorem, Name::new("goal"), names, limits).map(Some)
    }

    /// The proof, for the kernel to read.
    pub fn certificate(&self) -> Fallible<Option<Vec<u8>>> {
        self.theorem.as_ref().map(certificate::write).transpose()
    }

    /// The systems of the two sides. For a false equation with variables, they are those of the
    /// instance that refutes it.
    pub fn overview(&self) -> Overview {
        const MOST_STATES: usize = 50_000;
        const MOST_TRANSITIONS: usize = 2_000_000;
        let Scope { names, limits, .. } = &self.scope;
        let judge = Judge {
            theory: self.theory,
            limits,
            names,
        };
        let mut equation = self.equation;
        if self.refutation.is_some()
            && !equation.is_closed()
            && let Verdict::False(_, instance) = judge.verdict(equation, TO_REFUTE)
        {
            equation = instance;
        }
        if equation.left.is_open() || equation.right.is_open() {
            return Err(
                "The equation has variables, so its sides have no one transition system to draw.",
            );
        }
        let small = Limits {
            states: MOST_STATES,
            transitions: MOST_TRANSITIONS,
            ..*limits
        };
        semantics::Overview::of([equation.left, equation.right], self.theory, &small)
            .map_err(|_| "These systems are too large to draw.")
    }
}
