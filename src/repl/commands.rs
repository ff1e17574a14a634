//! The commands that begin with a colon.

use super::Repl;
use super::help::{COMMANDS, help};
use super::transcript::OpenProof;
use crate::axioms::Axiom;
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::query::Inquiry;
use crate::report;
use crate::source::{Source, Span};
use crate::syntax;
use crate::tactic::{Hint, Hints};
use crate::term::Name;
use crate::theory::Theory;
use crate::write::Script;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The rest of a line that begins like a command: with a colon, and then a letter or `?`.
pub fn after_colon(line: &str) -> Option<&str> {
    let rest = line.trim().strip_prefix(':');
    rest.filter(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '?'))
}

/// Whether the first word is the full name of a command.
pub fn is_command(text: &str) -> bool {
    COMMANDS
        .iter()
        .any(|command| text.split_whitespace().next() == Some(command.name))
}

/// Whether the line is a command that newcomers type without its colon. No equation begins like
/// one.
pub fn is_bare(line: &str) -> bool {
    let words: Vec<&str> = line
        .trim()
        .trim_end_matches(';')
        .split_whitespace()
        .collect();
    match words[..] {
        [
            "help" | "hint" | "quit" | "exit" | "undo" | "abort" | "goals" | "axioms" | "exercises",
        ] => true,
        ["help" | "load" | "save" | "show", argument] => {
            argument.starts_with(char::is_alphanumeric)
        }
        _ => false,
    }
}

/// The path with the ending `.proof`, unless it has an ending or exists as it is.
fn with_ending(path: PathBuf) -> PathBuf {
    let ending = path.extension().and_then(|ending| ending.to_str());
    let has_ending =
        ending.is_some_and(|ending| !ending.is_empty() && ending.chars().all(char::is_alphabetic));
    if has_ending || (path.exists() && !path.is_dir()) {
        path
    } else {
        path.with_added_extension("proof")
    }
}

/// A path as people type or paste it: perhaps in quotes, or with `~/` in front.
fn path(argument: &str) -> PathBuf {
    let argument = argument.trim_matches(['"', '\'', '“', '”']);
    argument
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
        .unwrap_or_else(|| argument.into())
}

/// Moves the end of an item past a comment that follows it on the same line.
fn end_with_comment(source: &Source, end: u32) -> u32 {
    let (_, line) = source.line(end);
    let rest = &source.text[Span::new(end, line.end).range()];
    if rest.trim_start().starts_with("--") {
        line.end
    } else {
        end
    }
}

fn unknown_command(name: &str) -> Box<Diagnostic> {
    let known = COMMANDS.map(|command| format!(":{}", command.name));
    let advice = did_you_mean(&format!(":{name}"), known);
    Diagnostic::unreadable(format!("there is no command `:{name}`"))
        .note(advice.unwrap_or("`:help` lists them".into()))
}

impl Repl {
    /// Runs a command, given without its colon.
    pub(super) fn command(&mut self, text: &str) -> Fallible<()> {
        let text = text.trim_end_matches(';');
        let (name, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let answer = match (name, argument.trim()) {
            ("quit" | "q" | "exit", _) => {
                self.has_quit = true;
                return Ok(());
            }
            ("goals", _) => return self.show_goals(),
            ("undo", _) if let Some(state) = self.earlier.pop() => {
                self.state = state;
                return if self.state.open.is_some() {
                    self.show_goals()
                } else {
                    self.console.print("undone\n")
                };
            }
            ("undo", _) => Ok("there is nothing to undo\n".into()),
            ("abort", _) if self.state.open.is_none() => return self.show_goals(),
            ("abort", _) => {
                self.remember();
                self.state.open = None;
                self.state.watched = None;
                Ok("the proof is given up; `:undo` brings it back\n".into())
            }
            ("help" | "h" | "?", topic) => help(&self.state.session, topic),
            ("axioms", _) => Ok(report::axioms(self.current_theory())),
            ("hint", _) => self.hint(),
            ("exercises", _) => Ok(report::exercises(&self.state.session)),
            ("saturate", subject) => self.saturate(subject),
            ("egraph", "") => self.egraph(None),
            ("egraph", file) => self.egraph(Some(&path(file))),
            (_, "") if let Some(command) = COMMANDS.iter().find(|command| command.name == name) => {
                Err(Diagnostic::unreadable(format!(
                    "this command is written `:{name} {}`",
                    command.argument
                )))
            }
            ("load", file) => return self.load(&with_ending(path(file))),
            ("exercise", name) => return self.exercise(name),
            ("save", file) => self.save(&with_ending(path(file))),
            ("show", theorem) => self.proof_of(theorem),
            ("lts", term) => self.lts(term),
            ("holds", question) => self.holds(question),
            _ => Err(unknown_command(name)),
        };
        match answer {
            Ok(text) => self.console.print(&text),
            Err(error) => self.refuse(&error),
        }
    }

    /// The theory of the open proof, or else the one that was chosen last.
    fn current_theory(&self) -> Theory {
        match &self.state.open {
            Some(proof) => proof.attempt.goal.context.theory,
            None => self.state.session.theory,
        }
    }

    /// The commands that can be completed, without their colons.
    pub fn commands() -> Vec<&'static str> {
        COMMANDS.iter().map(|command| command.name).collect()
    }

    /// The names that can be completed.
    pub fn words(&self) -> Vec<String> {
        let session = &self.state.session;
        let lemmas = self
            .state
            .open
            .iter()
            .flat_map(|proof| proof.attempt.goals().next())
            .flat_map(|goal| goal.lemmas.keys().copied());
        let names = session
            .theorem_names()
            .chain(session.scope.process_names())
            .chain(lemmas)
            .map(|name| name.to_string());
        let fixed = syntax::lexer::Keyword::ALL
            .iter()
            .copied()
            .chain(syntax::forms::STEPS.iter().map(|step| step.topics[0]))
            .chain(Theory::ALL.map(Theory::name))
            .chain(["tau"]);
        let mut words: Vec<String> = names
            .chain(fixed.map(String::from))
            .chain(Axiom::all().map(|axiom| axiom.to_string()))
            .collect();
        words.sort();
        words.dedup();
        words
    }

    fn hint(&self) -> Fallible<String> {
        let session = &self.state.session;
        let step = match &self.state.open {
            Some(proof) if let Some(line) = self.refutation_of_question(proof) => {
                Ok(Hint::Step(line))
            }
            Some(proof) => self
                .console
                .with_progress("searching", || session.hint(&proof.attempt)),
            None => match session.next_exercise() {
                Some(exercise) => session.opening(exercise),
                None => Err(Diagnostic::warning(
                    "no proof is open; begin one with `theorem NAME: E = F proof`",
                )),
            },
        };
        // Having no hint is no fault of the input.
        Ok(match step {
            Ok(Hint::Step(step)) => format!("try: {step}\n"),
            Ok(Hint::Advice(advice)) => format!("advice: {advice}\n"),
            Err(why) => format!("{}\n", why.full_message().replace('\n', "\n  ")),
        })
    }

    /// The `refute` item to type instead, if a proof has just been begun for a true-or-false
    /// question whose equation is false.
    fn refutation_of_question(&self, proof: &OpenProof) -> Option<String> {
        let session = &self.state.session;
        let exercise = session.exercise(proof.attempt.name.name)?;
        if proof.has_steps() || !exercise.is_question {
            return None;
        }
        match session.opening(&exercise) {
            Ok(Hint::Step(line)) if line.starts_with("refute ") => Some(line),
            _ => None,
        }
    }

    /// Types the line that begins an exercise, after those that put its theory and its variables in
    /// force.
    fn exercise(&mut self, name: &str) -> Fallible<()> {
        let session = &self.state.session;
        let Some(exercise) = session.exercise(Name::new(name)) else {
            let advice = did_you_mean(
                name,
                session
                    .exercises
                    .iter()
                    .map(|exercise| exercise.name.text()),
            );
            return self.refuse(
                &Diagnostic::unreadable(format!("there is no exercise `{name}`"))
                    .note(advice.unwrap_or("`:exercises` lists them".into())),
            );
        };
        if session.has_solved(&exercise) {
            return self.console.print(&format!("`{name}` is solved already\n"));
        }
        if exercise.sought().is_some() {
            return self
                .console
                .print(&report::search(&exercise, &session.scope.names));
        }
        let (heading, declaration) = match session.heading(&exercise) {
            Ok(parts) => parts,
            Err(error) => return self.refuse(&error),
        };
        let theory = if session.theory == exercise.theory {
            String::new()
        } else {
            format!("theory {}; ", exercise.theory)
        };
        let mut remarks = format!("exercise {name}, in the theory {}\n", exercise.theory);
        if exercise.is_restricted() {
            remarks.push_str(&(exercise.allowed() + "\n"));
        }
        if exercise.is_question {
            remarks.push_str(&format!(
                "if you find it false, answer `refute {heading} by FORMULA;` instead\n"
            ));
        }
        self.console.print(&remarks)?;
        self.text(&format!("{theory}{declaration}theorem {heading} proof"))
    }

    /// Takes the items of a file as if they were typed. One `:undo` takes all of them back.
    fn load(&mut self, path: &Path) -> Fallible<()> {
        let (source, guessed) = match self.state.session.source(path) {
            Ok(read) => read,
            Err(error) => return self.refuse(&error),
        };
        if guessed {
            self.console
                .complain([&*Diagnostic::guessed_encoding(&source.name)]);
        }
        if let Some(name) = self.state.session.conflicts_with(&source).first() {
            let error = Diagnostic::unreadable(format!(
                "`{}` is not loaded, since it defines `{name}` in another way",
                source.name
            ))
            .note(format!(
                "`{name}` is already defined, \
                 and the file's statements would be read with that definition"
            ))
            .note(
                "`:undo` takes back a definition or a whole `:load`; \
                 or `:save` your work and start `ccsp` again",
            );
            return self.refuse(&error);
        }
        self.remember();
        self.give_up_proof();
        let was_saved = self.state.transcript.is_saved();
        // A file begins in the default theory, and the transcript has to say so.
        if std::mem::take(&mut self.state.session.theory) != Theory::default() {
            self.state
                .transcript
                .add(&format!("theory {};", Theory::default()), None, false);
        }
        self.state.session.hints = Hints::default();
        self.console
            .complain(&syntax::warn_of_lookalikes(&source, false));
        self.load_items(&source)?;
        if was_saved {
            self.state.transcript.mark_saved();
        }
        self.console.print(&format!(
            "loaded {}; the theory is {}\n",
            source.name, self.state.session.theory
        ))
    }

    /// `:save` may replace the very file that is loaded, so the transcript must lose none of it.
    /// Comments are kept, and an item that fails is kept as a comment.
    fn load_items(&mut self, source: &Arc<Source>) -> Fallible<()> {
        let text = |start, end| source.text[Span::new(start, end).range()].trim();
        let tokens = syntax::lexer::tokens(&source.text);
        // The text before this offset is in the transcript.
        let mut done = 0;
        for chunk in syntax::Tokens::new(&source.text, &tokens).chunks() {
            self.state
                .transcript
                .add_remark(text(done, chunk.span().start));
            done = end_with_comment(source, chunk.span().end);
            let items = chunk.item();
            let count = items.len();
            let mut start = chunk.span().start;
            for (place, item) in items.into_iter().enumerate() {
                let is_last = place + 1 == count;
                let end = match &item {
                    Ok(item) if !is_last => item.span.end,
                    _ => done,
                };
                let accepted = match item {
                    Ok(item) => self.item(*item, source, Span::new(start, end))?,
                    Err(broken) => {
                        self.fail(&broken.error.within(source));
                        false
                    }
                };
                if !accepted {
                    self.state.transcript.add_comment(text(start, end));
                }
                start = end;
            }
        }
        self.state
            .transcript
            .add_remark(source.text[done as usize..].trim());
        Ok(())
    }

    fn save(&mut self, path: &Path) -> Fallible<String> {
        if self.state.session.has_read(path) {
            return Err(Diagnostic::unreadable(format!(
                "`{}` is imported here, so saving over it would lose it",
                path.display()
            )));
        }
        let text = self.state.text(path);
        let backup = self.console.save(path, &text)?;
        self.state.transcript.mark_saved();
        self.saved_steps = self.state.open.as_ref().map(|proof| proof.lines.clone());
        let backup = backup.map(|copy| format!("; what it held before is in {}", copy.display()));
        Ok(format!(
            "saved {}{}\n",
            path.display(),
            backup.unwrap_or_default()
        ))
    }

    /// The answer to `:show`: a theorem's proof, or the help on a name that has none.
    fn proof_of(&self, name: &str) -> Fallible<String> {
        let session = &self.state.session;
        let nearest = || did_you_mean(name, session.theorem_names().map(Name::text));
        let unknown =
            || Diagnostic::unreadable(format!("there is no theorem `{name}`")).notes(nearest());
        let Some(theorem) = session.theorem_named(Name::new(name)) else {
            return help(session, name).map_err(|_| unknown());
        };
        let scope = &session.scope;
        let script = Script::of(theorem, Name::new(name), &scope.names, &scope.limits)?;
        Ok(script.to_text()?)
    }

    fn holds(&mut self, text: &str) -> Fallible<String> {
        let mut inquiry = Inquiry::new(self.state.session.scope.clone());
        let evaluation = self.console.with_progress("checking", || {
            inquiry.satisfies(&Source::excerpt("<input>", text, self.lines_read))
        });
        self.console.complain(&inquiry.warnings);
        let evaluation = match evaluation {
            Ok(evaluation) => evaluation,
            Err(error) if text.contains(['|', '⊨']) => return Err(error),
            Err(error) => return Err(error.note("write `:holds E |= F`")),
        };
        if !evaluation.holds {
            self.outcome = self.outcome.max(Outcome::Failed);
        }
        Ok(report::evaluation(&evaluation))
    }

    fn lts(&mut self, text: &str) -> Fallible<String> {
        let mut inquiry = Inquiry::new(self.state.session.scope.clone());
        let states = self.console.with_progress("exploring", || {
            inquiry.states(&Source::excerpt("<input>", text, self.lines_read))
        });
        self.console.complain(&inquiry.warnings);
        let (lts, terms) = states?;
        Ok(report::listing(&lts, |state| {
            inquiry.scope.names.term(terms[state as usize])
        }))
    }
}
