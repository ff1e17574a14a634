//! The views of an equation.

use super::checking::GivenUp;
use super::settings::readable;
use super::state::Playground;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ide::Checker;
use crate::query::{self, Answer, Inquiry, Process};
use crate::report::{self, egraph};
use crate::saturate::End;
use crate::semantics::Relation;
use crate::session::{Report, Session};
use crate::source::Source;
use crate::syntax::lexer::Keyword;
use crate::syntax::{self, Tokens};
use crate::tactic::{Engine, Goal, Hints};
use crate::term::Name;
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;

/// What messages call the text in a view's field.
pub const VIEW: &str = "<view>";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Question {
    path: String,
    given_up: Vec<GivenUp>,
    /// The number of the item that the cursor is in.
    item: usize,
    /// The equation.
    text: String,
}

/// An equation, and the place in the file where it is read.
pub struct Setting {
    equation: Arc<Source>,
    /// It is in the theory of the item.
    session: Session,
    /// The name of the item, if that is a theorem.
    theorem: Option<Name>,
    /// Whether the item is an exercise, or solves one, on which hints do not give the steps.
    hides_steps: bool,
}

/// The keyword and the name that an item begins with.
fn head(checker: &Checker, item: usize) -> Option<(Keyword, Name)> {
    let tokens = checker.tokens_in(*checker.spans.get(item)?);
    let (keyword, name) = Tokens::new(&checker.document.source.text, tokens).head()?;
    Some((keyword, name.name))
}

impl Playground {
    /// Checks the file as far as the question needs.
    pub(super) fn setting(&mut self, question: Question) -> Fallible<Setting> {
        let item = question.item;
        let checking = self.start(&question.path, question.given_up, readable())?;
        let (keyword, name) = head(&checking.checker, item).unzip();
        let items_read = match keyword {
            // A definition may use later ones.
            Some(Keyword::Proc) => usize::MAX,
            // These define nothing, and may be slow.
            Some(Keyword::Theorem | Keyword::Refute | Keyword::Assume | Keyword::Property) => item,
            _ => item.saturating_add(1),
        };
        checking.check_first(items_read);
        let mut session = checking.checker.session_after(items_read).clone();
        let exercise = name.and_then(|name| session.exercise(name));
        if let Some(exercise) = &exercise {
            session.theory = exercise.theory;
        }
        Ok(Setting {
            equation: Source::new(VIEW, &question.text),
            session,
            theorem: name.filter(|_| keyword == Some(Keyword::Theorem)),
            hides_steps: exercise.is_some_and(|exercise| exercise.hints != Hints::Steps),
        })
    }

    /// The page for the user's own proof, or else for what `auto` finds.
    pub(super) fn proof(&mut self, question: Question) -> Fallible<Value> {
        let item = question.item;
        let mut setting = self.setting(question)?;
        if setting.theorem.is_some() {
            let checking = self.checking()?;
            checking.check_first(item + 1);
            if let Some(answer) = written_proof(&setting, checking.checker.session_after(item + 1))
            {
                return typeset(answer, true);
            }
        }
        if setting.hides_steps {
            return Err(Diagnostic::failed(
                "the cursor is in an exercise, so only your own proof is shown, once it is finished",
            ));
        }
        typeset(
            query::prove(&mut setting.session, &setting.equation, Engine::Auto)?,
            false,
        )
    }
}

pub fn game(
    Setting {
        session, equation, ..
    }: &Setting,
) -> Fallible<Value> {
    let claim = syntax::statement(&equation.text)?;
    if !claim.generators.is_empty() || !claim.conditions.is_empty() {
        let error = Diagnostic::unreadable("a game needs two processes without variables");
        return Err(error.note("put values in their place, and leave out `forall` and `if`"));
    }
    let sides = [&claim.left, &claim.right]
        .map(|side| Process::Term(Source::new(VIEW, &equation.text[side.span.range()])));
    let mut inquiry = Inquiry::new(session.scope.clone());
    let contest = inquiry.contest(&sides, Relation::of(session.theory))?;
    Ok(report::game_data(&contest))
}

/// The e-graph of an equation or a term, after this many rounds.
pub fn saturation(setting: Setting, round: usize) -> Fallible<Value> {
    if setting.hides_steps {
        return Err(Diagnostic::failed(
            "the cursor is in an exercise, and the e-graph would give its steps away",
        ));
    }
    let Setting {
        mut session,
        equation: subject,
        ..
    } = setting;
    let term = syntax::subject(&subject.text);
    let is_term = term.is_ok();
    let claim = term.or_else(|_| syntax::statement(&subject.text))?;
    let goal = Goal::new(session.theory, session.scope.statement(&claim)?);
    let progress = if is_term {
        session.saturate_term(&goal, round)?
    } else {
        session.saturate_goal(&goal, round)?
    };
    let names = &session.scope.names;
    // Nothing has fired before the first round, so that line of the account is left out.
    let account = egraph::round(round.max(1), &progress, names);
    Ok(json!({
        "account": account,
        "picture": egraph::svg(&progress.snapshot, names),
        "classes": egraph::listing(&progress.snapshot, names),
        "isLast": !matches!(progress.end, Ok(End::OutOfRounds)),
    }))
}

/// The theorem at the cursor, if it is proved and states the equation. `after` has checked it.
fn written_proof(setting: &Setting, after: &Session) -> Option<Answer> {
    let before = &setting.session;
    let theorem = after.theorem_named(setting.theorem?)?;
    let claim = syntax::statement(&setting.equation.text).ok()?;
    let mut scope = before.scope.clone();
    let stated = scope.statement(&claim).ok()?;
    // A theorem that cites one about all values has its instances folded.
    scope.setting.is_folded = true;
    let is_it = [Some(stated), scope.statement(&claim).ok()].contains(&Some(theorem.equation()));
    (is_it && !theorem.is_assumed()).then(|| Answer {
        equation: theorem.equation(),
        theory: before.theory,
        scope: after.scope.clone(),
        theorem: Some(theorem.clone()),
        refutation: None,
        report: Report::default(),
    })
}

fn typeset(answer: Answer, is_written: bool) -> Fallible<Value> {
    match report::html(&answer)? {
        Some(page) => Ok(json!({"page": page, "isWritten": is_written})),
        None => {
            let mut errors = answer.report.diagnostics.into_iter();
            let error = errors.find(Diagnostic::is_error).map(Box::new);
            Err(error.unwrap_or_else(|| Diagnostic::failed("no proof was found")))
        }
    }
}
