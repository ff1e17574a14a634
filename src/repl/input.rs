//! Items, steps and bare equations, as the REPL takes them.

use super::transcript::{OpenProof, Watched};
use super::{Repl, State};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::query::Answer;
use crate::report;
use crate::session::{Import, Report, Session, Status};
use crate::source::{Source, Span};
use crate::syntax::ast::{Item, ItemKind, Proof, Statement, Step};
use crate::syntax::lexer::Token;
use crate::syntax::{Broken, Tokens, lexer};
use crate::tactic::{Engine, Goal};
use crate::term::{Name, NameKind};
use std::sync::Arc;

/// One thing that can be typed, other than a command.
enum Input {
    Item(Box<Item>),
    Steps(Vec<Step>),
    Equation(Box<Statement>),
    /// A term with any conditions, as the left side of a statement.
    Term(Box<Statement>),
}

fn parse(chunk: Tokens) -> Vec<Result<Input, Broken>> {
    if chunk.is_item() {
        chunk
            .item()
            .into_iter()
            .map(|item| item.map(Input::Item))
            .collect()
    } else if chunk.is_step() {
        vec![chunk.steps().map(Input::Steps)]
    } else {
        vec![equation_or_term(chunk)]
    }
}

fn equation_or_term(chunk: Tokens) -> Result<Input, Broken> {
    let broken = match chunk.statement() {
        Ok(equation) => return Ok(Input::Equation(equation)),
        Err(broken) => broken,
    };
    match chunk.subject() {
        Ok(term) => Ok(Input::Term(term)),
        // A term with conditions may go on, although no equation begins like it.
        Err(other) if other.unfinished => Err(other),
        Err(_) => Err(chunk.as_item_error().unwrap_or(broken)),
    }
}

/// The last item, step or equation of a text.
fn last_input(text: &str) -> Option<Result<Input, Broken>> {
    parse(Tokens::new(text, &lexer::tokens(text)).chunks().pop()?).pop()
}

/// Whether the text stops in the middle of something.
fn is_unfinished(text: &str) -> bool {
    last_input(text).is_some_and(|input| input.is_err_and(|broken| broken.unfinished))
}

/// Whether the text ends in a term, which the next line could still make the start of an equation.
fn ends_in_term(text: &str) -> bool {
    matches!(last_input(text), Some(Ok(Input::Term(_)))) && !text.trim_end().ends_with(';')
}

/// Unfinished text with a `;` after its last token, if that is all it lacks.
pub fn with_semicolon(text: &str) -> Option<String> {
    if !is_unfinished(text) {
        return None;
    }
    let (before, after) = text.split_at(end_of_last_token(text)? as usize);
    let completed = format!("{before};{after}");
    last_input(&completed)?.is_ok().then_some(completed)
}

fn end_of_last_token(text: &str) -> Option<u32> {
    lexer::tokens(text).last().map(|&(_, _, end)| end)
}

/// Whether a line begins a new input, and does not continue the unfinished text before it.
fn begins_anew(unfinished: &str, line: &str) -> bool {
    if !(stands_alone(line) || ends_in_term(unfinished)) {
        return false;
    }
    let whole = format!("{unfinished}{line}");
    let tokens = lexer::tokens(&whole);
    if let Some(last) = Tokens::new(&whole, &tokens).chunks().last()
        && last.span().start as usize >= unfinished.len()
    {
        // The parser itself begins a new chunk on this line.
        return true;
    }
    // Otherwise the line is new only if it makes no sense as a continuation.
    match last_input(&whole) {
        Some(Ok(_)) => false,
        Some(Err(broken)) => !broken.unfinished,
        None => true,
    }
}

/// Whether a line begins an item or a step, or ends in a whole input.
fn stands_alone(line: &str) -> bool {
    let tokens = lexer::tokens(line);
    let tokens = Tokens::new(line, &tokens);
    tokens.is_item() || tokens.is_step() || matches!(last_input(line), Some(Ok(_)))
}

/// Whether the tokens are one word in lower case, with or without a `;`.
fn is_lone_word(chunk: Tokens) -> bool {
    match chunk.list {
        [(_, Token::Word(_, word), _)]
        | [(_, Token::Word(_, word), _), (_, Token::Symbol(';'), _)] => {
            word.kind() != NameKind::Capitalised
        }
        _ => false,
    }
}

/// Parses what is typed during a proof. What looks like a mistyped step is parsed as one, so that
/// the error is about steps.
fn parse_in_proof(chunk: Tokens) -> Vec<Result<Input, Broken>> {
    let as_steps = || vec![chunk.steps().map(Input::Steps)];
    // One word that names no process was meant as a step.
    if !chunk.is_step() && is_lone_word(chunk) {
        return as_steps();
    }
    // So were two words in a row.
    let is_meant_as_step = !chunk.is_item() && chunk.as_item_error().is_some();
    let inputs = parse(chunk);
    if is_meant_as_step && inputs[0].is_err() {
        return as_steps();
    }
    inputs
}

/// Checks an item in a session, and collects all the warnings that are due by now. `defined` is
/// the process that it defines, if it does.
fn check_item(
    session: &mut Session,
    item: Item,
    defined: Option<Name>,
    source: &Arc<Source>,
) -> Report {
    let mut report = Report::default();
    let conflicts_before = session.scope.conflicts.len();
    let process_name = match &item.kind {
        ItemKind::Proc(word, ..) => Some(word.name),
        _ => None,
    };
    session.item(item, source, &mut report);
    if let Some(name) = process_name.filter(|_| report.is_success()) {
        report
            .diagnostics
            .extend(session.scope.lint_new_definition(name));
    }
    if session.scope.conflicts.len() > conflicts_before
        && let Some(error) = report
            .diagnostics
            .iter_mut()
            .find(|diagnostic| diagnostic.is_error())
    {
        error.notes.push("`:undo` takes a definition back".into());
    }
    if let Some(name) = defined {
        report.diagnostics.extend(session.scope.check(name));
    }
    session.take_warnings(source, &mut report);
    report
}

/// Pending text of this many bytes is parsed again only at a line that could end an item. To parse
/// it at each line would take quadratic time.
const LONG_INPUT: usize = 4096;

impl Repl {
    /// Takes a line that is no command, and acts on the pending lines once they are whole.
    pub(super) fn text(&mut self, line: &str) -> Fallible<()> {
        let may_end = self.pending.len() < LONG_INPUT
            || [";", "proof", "qed"].iter().any(|end| line.contains(end));
        if may_end && !self.pending.is_empty() && begins_anew(&self.pending, line) {
            self.end_input()?;
        }
        if self.pending.is_empty() {
            self.first_pending_line = self.lines_read;
        }
        self.pending.extend([line, "\n"]);
        // In a script an equation may have its `=` on the next line. At a terminal a term is
        // answered at once.
        let may_go_on = || {
            is_unfinished(&self.pending) || (!self.is_interactive && ends_in_term(&self.pending))
        };
        if may_end && !may_go_on() {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Acts on the pending lines, now that no more of them will come.
    pub fn end_input(&mut self) -> Fallible<()> {
        if let Some(completed) = with_semicolon(&self.pending) {
            let source = Source::excerpt("<input>", &self.pending, self.first_pending_line);
            let end = end_of_last_token(&source.text).unwrap_or(0);
            self.console.complain([&*Diagnostic::warning(
                "a `;` is missing here, and is taken as read",
            )
            .at(Span::new(end, end))
            .within(&source)]);
            self.pending = completed;
        }
        self.flush()
    }

    /// Acts on the pending lines, whole or not.
    fn flush(&mut self) -> Fallible<()> {
        let source = Source::excerpt(
            "<input>",
            &std::mem::take(&mut self.pending),
            self.first_pending_line,
        );
        let tokens = lexer::tokens(&source.text);
        self.console
            .complain(&crate::syntax::warn_of_lookalikes(&source, false));
        if tokens.is_empty() && !source.text.trim().is_empty() && self.state.open.is_none() {
            self.state.transcript.add_remark(source.text.trim());
        }
        for chunk in Tokens::new(&source.text, &tokens).chunks() {
            self.chunk(chunk, &source)?;
        }
        Ok(())
    }

    fn chunk(&mut self, chunk: Tokens, source: &Arc<Source>) -> Fallible<()> {
        let inputs = if self.state.open.is_some() {
            parse_in_proof(chunk)
        } else {
            parse(chunk)
        };
        for input in inputs {
            match input {
                Ok(Input::Item(item)) => self.typed_item(*item, source)?,
                Ok(Input::Steps(steps)) => self.steps(&steps, source)?,
                Ok(Input::Equation(claim)) => self.equation(&claim, source)?,
                Ok(Input::Term(subject)) => self.term(&subject, source)?,
                // A step can be tried again, so this does not count in the exit code.
                Err(broken) if self.state.open.is_some() => {
                    self.console.complain([&*broken.error.within(source)])
                }
                Err(broken) => self.fail(&broken.error.within(source)),
            }
        }
        Ok(())
    }

    /// Takes an item from the keyboard or a pipe. A theorem with `proof` opens a proof, and any
    /// item but a definition gives up one that is open.
    fn typed_item(&mut self, item: Item, source: &Arc<Source>) -> Fallible<()> {
        self.remember();
        self.state.watched = None;
        if !matches!(item.kind, ItemKind::Proc(..) | ItemKind::Const(..)) {
            self.give_up_proof();
        }
        let ItemKind::Theorem(name, claim, Proof::Steps(steps)) = &item.kind else {
            let span = item.span;
            let was_open = self
                .earlier
                .last()
                .is_some_and(|state| state.open.is_some());
            let accepted = self.item(item, source, span)?;
            if !accepted && !was_open {
                // There is nothing for `:undo` to take back.
                self.earlier.pop();
            }
            return Ok(());
        };
        let attempt = self.state.session.begin(*name, claim, source);
        self.console
            .complain(&self.state.session.scope.take_warnings(source));
        match attempt {
            Ok(attempt) => {
                let head = &source.text[Span::new(item.span.start, claim.span.end).range()];
                let lines = im::vector![format!("{head}\nproof")];
                self.state.open = Some(OpenProof { attempt, lines });
                self.steps(steps, source)
            }
            Err(error) => self.refuse(&error.at(claim.span).within(source)),
        }
    }

    /// Takes a whole item, which stands at `span` with any comments on it, and says whether it was
    /// accepted. One that fails changes nothing.
    pub(super) fn item(&mut self, item: Item, source: &Arc<Source>, span: Span) -> Fallible<bool> {
        let mut session = self.state.session.clone();
        let defined = match &item.kind {
            ItemKind::Proc(name, head, _) => session.scope.defined_by(*name, head).ok(),
            _ => None,
        };
        let imported = match &item.kind {
            ItemKind::Import(path, alias) => {
                let import = Import::find(&source.name, &path.name.text());
                Some((import.path, *alias))
            }
            _ => None,
        };
        let check = || check_item(&mut session, item, defined, source);
        let report = self.console.with_progress("checking", check);
        let is_assumed = report
            .results
            .iter()
            .any(|result| result.status == Status::Assumed);
        // An assumption fails the run, but it is kept, so that later proofs can use it.
        let accepted = report.is_success()
            || (is_assumed && report.outcome() == Outcome::Failed && imported.is_none());
        if accepted {
            self.state.session = session;
            match imported {
                Some((path, alias)) => self.state.transcript.add_import(&path, alias),
                None => self.state.transcript.add(
                    &source.text[span.range()],
                    defined,
                    !report.results.is_empty(),
                ),
            }
        }
        self.show(&report)?;
        Ok(accepted)
    }

    fn show(&mut self, report: &Report) -> Fallible<()> {
        self.outcome = self.outcome.max(report.outcome());
        self.console.complain(&report.diagnostics);
        let mut text = String::new();
        for exercise in &report.exercises {
            text += &format!("exercise  {}\n", exercise.name);
        }
        for result in &report.results {
            text += &report::result_line(result, self.console.colours());
            text += "\n";
        }
        self.console.print(&text)
    }

    /// Applies steps to the open proof, up to the first that fails. Each works on a copy of the
    /// state, so that a failure changes nothing.
    fn steps(&mut self, steps: &[Step], source: &Arc<Source>) -> Fallible<()> {
        for step in steps {
            let State {
                mut session,
                open: Some(mut proof),
                mut transcript,
                ..
            } = self.state.clone()
            else {
                let error = Diagnostic::unreadable("no proof is open")
                    .note("begin one with `theorem NAME: E = F proof`");
                return self.refuse(&error.at(step.span).within(source));
            };
            let stepped = self
                .console
                .with_progress("checking", || session.step(&mut proof.attempt, step));
            if let Err(error) = stepped {
                self.console.complain([&*error.within(source)]);
                break;
            }
            let mut report = Report::default();
            let is_finished = proof.attempt.is_finished();
            let indent = if is_finished { "" } else { "  " };
            session.take_warnings(source, &mut report);
            proof
                .lines
                .push_back(format!("{indent}{}", &source.text[step.span.range()]));
            if is_finished {
                self.console.with_progress("certifying", || {
                    session.conclude(&proof.attempt, &mut report)
                });
                transcript.add(&proof.text(), None, true);
            }
            self.remember();
            let open = if is_finished { None } else { Some(proof) };
            self.state = State {
                session,
                transcript,
                open,
                watched: None,
            };
            self.show(&report)?;
        }
        if self.state.open.is_some() {
            self.show_goals()
        } else {
            Ok(())
        }
    }

    /// Proves or refutes a bare equation.
    fn equation(&mut self, claim: &Statement, source: &Arc<Source>) -> Fallible<()> {
        let session = &mut self.state.session;
        let answer = match self
            .console
            .with_progress("proving", || session.answer(claim, source, Engine::Auto))
        {
            Ok(answer) => answer,
            Err(error) => return self.refuse(&error),
        };
        self.watch(Watched::equation(Goal::new(answer.theory, answer.equation)));
        self.show_answer(&answer)
    }

    /// Simplifies a bare term.
    fn term(&mut self, subject: &Statement, source: &Arc<Source>) -> Fallible<()> {
        let session = &mut self.state.session;
        let simplification = match self.console.with_progress("simplifying", || {
            session.simplify(subject, source, Engine::Auto)
        }) {
            Ok(simplification) => simplification,
            Err(error) => return self.refuse(&error),
        };
        let answer = &simplification.answer;
        self.watch(Watched::term(Goal::new(answer.theory, answer.equation)));
        match simplification.term() {
            Ok(term) => self
                .console
                .print(&term.map(|term| term + "\n").unwrap_or_default())?,
            Err(limit) => self.console.complain([&*Diagnostic::warning(format!(
                "the term is not shown: {limit}"
            ))]),
        }
        if answer.equation.left != answer.equation.right {
            return self.show_answer(answer);
        }
        self.console.complain(&answer.report.diagnostics);
        self.console.print("no smaller term was found\n")
    }

    /// Makes an equation or a term the subject of `:saturate`, unless a proof has a goal for that.
    fn watch(&mut self, watched: Watched) {
        if self.state.open.is_none() {
            self.state.watched = Some(watched);
        }
    }

    fn show_answer(&mut self, answer: &Answer) -> Fallible<()> {
        self.outcome = self.outcome.max(answer.report.outcome());
        self.console.complain(&answer.report.diagnostics);
        match report::answer(answer) {
            Ok(text) => self.console.print(&text.unwrap_or_default())?,
            Err(limit) => self.console.complain([&*Diagnostic::warning(format!(
                "the proof is not shown: {limit}"
            ))]),
        }
        if answer.theorem.is_some() {
            self.console.print(
                &(report::result_line(&answer.report.results[0], self.console.colours()) + "\n"),
            )?;
        }
        Ok(())
    }
}
