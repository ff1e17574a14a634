//! The [`Prover`], and its questions about equations and files.

use super::answers::{Answer, Equation, Error, Proof, Refutation, Simplified, rendered};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::query::{self, Verified};
use crate::session::{Report, Rigour, Session, Settings};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::syntax::{self, ast::Statement};
use crate::tactic::Engine;
use crate::term::{Names, isolated};
use crate::theory::Theory;
use std::path::Path;
use std::sync::Arc;

/// Answers questions in one theory, with some definitions.
///
/// It keeps nothing between questions, so threads can share one.
///
/// ```
/// use ccsp::{Answer, Prover, Theory};
///
/// let prover = Prover::new()
///     .with_theory(Theory::Strong)
///     .with_definitions("proc Clock = tick.Clock; proc Twice = tick.tick.Twice;");
/// std::assert_matches!(prover.prove("Clock = Twice")?, Answer::Proved(_));
/// # Ok::<(), ccsp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Prover {
    pub(super) theory: Theory,
    limits: Limits,
    definitions: String,
    table3: bool,
}

impl Prover {
    /// A prover for [`Theory::Reactive`], with the default limits and no definitions.
    pub fn new() -> Prover {
        Prover::default()
    }

    /// Sets the theory of the equations given to it. Files choose their own.
    #[must_use]
    pub fn with_theory(self, theory: Theory) -> Prover {
        Prover { theory, ..self }
    }

    /// Sets how much work a question may take.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Prover {
        Prover { limits, ..self }
    }

    /// Forbids the rules that the paper does not have, as `--table3` does.
    ///
    /// ```
    /// let answer = ccsp::Prover::new().with_table3_only().prove("x || y = y || x");
    /// std::assert_matches!(answer, Err(ccsp::Error::Undecided(_)));
    /// ```
    #[must_use]
    pub fn with_table3_only(self) -> Prover {
        Prover {
            table3: true,
            ..self
        }
    }

    /// Adds the `proc` and `var` items of a text, for use in the equations given to it.
    #[must_use]
    pub fn with_definitions(self, text: &str) -> Prover {
        Prover {
            definitions: self.definitions + text + "\n",
            ..self
        }
    }

    fn settings(&self, rigour: Rigour) -> Settings {
        Settings {
            readable: true,
            table3: self.table3,
            ..Settings::new(self.limits, rigour)
        }
    }

    /// Runs a question on a thread of its own, in a session that has the definitions.
    pub(super) fn in_session<T: Send>(
        &self,
        question: impl FnOnce(Session) -> Fallible<T> + Send,
    ) -> Result<T, Error> {
        self.in_session_with(Rigour::Definitions, question)
    }

    /// The same, where `rigour` says how much of the text with the definitions is read.
    fn in_session_with<T: Send>(
        &self,
        rigour: Rigour,
        question: impl FnOnce(Session) -> Fallible<T> + Send,
    ) -> Result<T, Error> {
        let answer = isolated(|| {
            let mut session = Session::new(self.settings(rigour));
            fail_on_error(session.load_text(&Source::new("<definitions>", &self.definitions)))?;
            session.theory = self.theory;
            session.settings.rigour = Rigour::Certified;
            question(session)
        });
        answer.map_err(|error| Error::from(&*error))
    }

    /// Parses an equation, and runs a question about it as [`Self::in_session`] does.
    fn ask<T: Send>(
        &self,
        equation: &str,
        question: impl FnOnce(Session, &Statement, &Arc<Source>) -> Fallible<T> + Send,
    ) -> Result<T, Error> {
        self.in_session(|session| {
            let source = Source::new("<equation>", equation);
            syntax::statement(&source.text)
                .and_then(|claim| question(session, &claim, &source))
                .map_err(|error| error.within(&source))
        })
    }

    /// Reads an equation.
    ///
    /// ```
    /// let equation = ccsp::Prover::new().parse("τ.(a.0) = (a)")?;
    /// assert_eq!(equation.to_string(), "tau.a = a");
    /// assert!(ccsp::Prover::new().parse("a. = b").is_err());
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn parse(&self, equation: &str) -> Result<Equation, Error> {
        self.ask(equation, |mut session, claim, _| {
            Equation::of(
                session.scope.statement(claim)?,
                &session.scope.names,
                &self.limits,
            )
        })
    }

    /// Proves an equation from the axioms, or refutes it.
    ///
    /// ```
    /// use ccsp::{Answer, Prover};
    ///
    /// let Answer::Proved(proof) = Prover::new().prove("a.t.t.b = a.t.b")? else { panic!() };
    /// assert_eq!(proof.script, "theorem goal: a.t.t.b = a.t.b by t_branching;\n");
    /// assert_eq!(proof.result.axioms, ["t_branching"]);
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn prove(&self, equation: &str) -> Result<Answer, Error> {
        self.ask(equation, |mut session, claim, source| {
            let mut answer = session.answer(claim, source, Engine::Auto)?;
            answer
                .report
                .diagnostics
                .extend(syntax::warn_of_lookalikes(source, false));
            Ok(match proof_in(&mut answer)? {
                Some(proof) => Answer::Proved(Box::new(proof)),
                None => Answer::Refuted(answer.refutation.unwrap_or_default().into()),
            })
        })
    }

    /// Finds the smallest term that equality saturation can prove equal to this one. The term may
    /// have variables, and conditions after `if`. Any theorems among the definitions serve as
    /// further rewrites.
    ///
    /// ```
    /// let simplified = ccsp::Prover::new().simplify("hide{b}(a.b.c + a.c)")?;
    /// assert_eq!(simplified.term, "a.c");
    /// assert!(ccsp::Prover::new().check_text(&simplified.proof.script).is_success());
    ///
    /// let prover = ccsp::Prover::new().with_definitions("theorem unit_par: x || 0 = x by bisim;");
    /// assert_eq!(prover.simplify("a.(y || 0)")?.term, "a.y");
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn simplify(&self, term: &str) -> Result<Simplified, Error> {
        self.in_session_with(Rigour::Proofs, |mut session| {
            let mut simplification =
                query::simplify(&mut session, &Source::new("<term>", term), Engine::Auto)?;
            let proof = proof_in(&mut simplification.answer)?;
            let (Some(term), Some(proof)) = (simplification.term()?, proof) else {
                return Err(Diagnostic::failed("the result has no proof"));
            };
            Ok(Simplified {
                term,
                proof,
                saturated: simplification.limit.is_none(),
            })
        })
    }

    /// Says why an equation is false, or `None` if it is true. For a closed one this builds no
    /// proof.
    ///
    /// ```
    /// let refutation = ccsp::Prover::new().refute("a.t.b = a.b")?.expect("waiting can be seen");
    /// assert_eq!(refutation.formula.as_deref(), Some("<a>!<tau*><b>true"));
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn refute(&self, equation: &str) -> Result<Option<Refutation>, Error> {
        self.ask(equation, |mut session, claim, source| {
            let equation = session.read_question(claim, source)?;
            Ok(session.refutation(self.theory, equation)?.map(Into::into))
        })
    }

    /// Replays a certificate in the kernel, and returns what it proves, and in which theory.
    ///
    /// ```
    /// use ccsp::{Answer, Prover, Theory};
    ///
    /// let Answer::Proved(proof) = Prover::new().prove("a.tau = a")? else { panic!() };
    /// let (equation, theory) = Prover::new().verify(&proof.certificate)?;
    /// assert_eq!((equation.to_string().as_str(), theory), ("a.tau = a", Theory::Reactive));
    /// # Ok::<(), ccsp::Error>(())
    /// ```
    pub fn verify(&self, certificate: &[u8]) -> Result<(Equation, Theory), Error> {
        let verified = isolated(|| -> Fallible<_> {
            let Verified {
                equation,
                theory,
                fault,
                ..
            } = Verified::of(certificate, &self.settings(Rigour::Proofs))?;
            if let Some(fault) = fault {
                return Err(fault);
            }
            Ok((
                Equation::of(equation, &Names::default(), &self.limits)?,
                theory,
            ))
        });
        verified.map_err(|error| Error::from(&*error))
    }

    /// Checks and certifies a `.proof` file, as `ccsp check` does.
    ///
    /// ```
    /// let report = ccsp::Prover::new().check_file("proofs/branching.proof");
    /// assert!(report.is_success(), "{}", report.errors().join("\n"));
    /// ```
    pub fn check_file(&self, path: impl AsRef<Path>) -> Report {
        crate::session::check_file(path.as_ref(), self.settings(Rigour::Certified))
    }

    /// Checks the text of a `.proof` file. Its imports are relative to the working directory.
    ///
    /// ```
    /// let report = ccsp::Prover::new().check_text("theorem wrong: tau.a = a by branching;");
    /// assert_eq!(report.results()[0].status, ccsp::Status::Failed);
    /// assert!(report.errors()[0].contains("this step is false"));
    /// ```
    pub fn check_text(&self, text: &str) -> Report {
        isolated(|| {
            Session::new(self.settings(Rigour::Certified)).load_text(&Source::new("<text>", text))
        })
    }
}

impl Report {
    /// Each error, as the command line would print it.
    pub fn errors(&self) -> Vec<String> {
        rendered(
            self.diagnostics
                .iter()
                .filter(|diagnostic| diagnostic.is_error()),
        )
    }

    /// Each warning, as the command line would print it.
    pub fn warnings(&self) -> Vec<String> {
        rendered(
            self.diagnostics
                .iter()
                .filter(|diagnostic| !diagnostic.is_error()),
        )
    }
}

/// The proof in an answer, if it has one.
fn proof_in(answer: &mut query::Answer) -> Fallible<Option<Proof>> {
    let result = answer.report.results.remove(0);
    let warnings = answer.report.warnings();
    fail_on_error(std::mem::take(&mut answer.report))?;
    let Some((script, certificate)) = answer.script()?.zip(answer.certificate()?) else {
        return Ok(None);
    };
    Ok(Some(Proof {
        script: script.to_text()?,
        certificate,
        result,
        warnings,
    }))
}

/// Fails with the first error in the report, if it has any.
fn fail_on_error(report: Report) -> Fallible<()> {
    match report.diagnostics.into_iter().find(Diagnostic::is_error) {
        Some(error) => Err(Box::new(error)),
        None => Ok(()),
    }
}
