//! The REPL. It takes the items and steps of a file, a line at a time, and answers through a
//! [`Console`].

mod commands;
mod console;
mod help;
mod input;
mod saturating;
mod transcript;

pub use console::{Console, loses_lines};

use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::session::Session;
use crate::syntax::Extent;
use std::path::Path;
use std::rc::Rc;
use transcript::{OpenProof, State, Transcript};

pub struct Repl {
    console: Rc<dyn Console>,
    state: State,
    /// The states that `:undo` goes back to, the latest last.
    earlier: Vec<State>,
    /// Lines that are not yet a whole item or step.
    pending: String,
    /// The number of the first pending line.
    first_pending_line: usize,
    pub lines_read: usize,
    /// The open proof as `:save` last wrote it.
    saved_steps: Option<im::Vector<String>>,
    /// The worst that has happened, not counting steps that could be tried again.
    pub outcome: Outcome,
    /// Whether a person types the lines, and they do not come from a script.
    is_interactive: bool,
    pub has_quit: bool,
}

impl Repl {
    pub fn new(mut session: Session, console: Rc<dyn Console>, is_interactive: bool) -> Repl {
        session.settings.readable = true;
        session.scope.extent = Extent::SoFar;
        Repl {
            console,
            state: State {
                session,
                transcript: Transcript::default(),
                open: None,
                watched: None,
            },
            earlier: Vec::new(),
            pending: String::new(),
            first_pending_line: 1,
            lines_read: 0,
            saved_steps: None,
            outcome: Outcome::Success,
            is_interactive,
            has_quit: false,
        }
    }

    pub fn prompt(&self) -> &'static str {
        match (self.pending.is_empty(), self.state.open.is_some()) {
            (true, false) => "ccsp> ",
            (true, true) => "proof> ",
            _ if input::with_semicolon(&self.pending).is_some() => "(no `;` yet) ...> ",
            _ => " ...> ",
        }
    }

    /// Takes what a person has entered at the prompt. A blank line ends an unfinished input.
    pub fn enter(&mut self, text: &str) -> Fallible<()> {
        if text.trim().is_empty() {
            self.lines_read += 1;
            return self.end_input();
        }
        text.lines().try_for_each(|line| self.line(line))
    }

    /// Takes one line. An error means that there is nowhere to write.
    pub fn line(&mut self, line: &str) -> Fallible<()> {
        self.lines_read += 1;
        if self.has_quit {
            return Ok(());
        }
        match commands::after_colon(line) {
            // `theorem name` may have its colon on the next line.
            Some(command) if self.pending.is_empty() || commands::is_command(command) => {
                self.end_input()?;
                self.command(command)
            }
            None if self.pending.is_empty() && commands::is_bare(line) => self.command(line.trim()),
            _ => self.text(line),
        }
    }

    /// Forgets the lines that are not yet a whole item or step.
    #[cfg(feature = "cli")]
    pub fn discard_input(&mut self) {
        self.pending.clear();
    }

    /// Whether there is a definition, a proof or a step that is in no file.
    pub fn has_unsaved_work(&self) -> bool {
        let has_unsaved_steps = self.state.open.as_ref().is_some_and(|proof| {
            proof.has_steps() && Some(&proof.lines) != self.saved_steps.as_ref()
        });
        has_unsaved_steps || !self.state.transcript.is_saved()
    }

    /// What `:save` would write to this path.
    pub fn transcript(&self, path: &Path) -> String {
        self.state.text(path)
    }

    /// Reports an error, and counts it in the exit code.
    pub fn fail(&mut self, error: &Diagnostic) {
        self.outcome = self.outcome.max(error.outcome);
        self.console.complain([error]);
    }

    /// Calls [`Repl::fail`] and returns `Ok`, for an error that ends the work on a line but not the
    /// REPL.
    fn refuse(&mut self, error: &Diagnostic) -> Fallible<()> {
        self.fail(error);
        Ok(())
    }

    /// Saves the state for `:undo`.
    fn remember(&mut self) {
        self.earlier.push(self.state.clone());
    }

    /// Ends a proof that is still open. Its text stays in the transcript as a comment.
    pub fn give_up_proof(&mut self) {
        let Some(proof) = self.state.open.take() else {
            return;
        };
        let name = proof.attempt.name.name;
        // An exercise that was only looked at is no failure.
        if !proof.has_steps() && self.state.session.exercise(name).is_some() {
            return;
        }
        self.state.transcript.add_comment(&proof.text());
        self.fail(&Diagnostic::failed(format!(
            "the proof of `{name}` was not finished"
        )));
    }

    fn show_goals(&self) -> Fallible<()> {
        let Some(OpenProof { attempt, .. }) = &self.state.open else {
            return self.console.print("no proof is open\n");
        };
        self.console
            .print(&attempt.describe_goals(&self.state.session.scope.names))
    }
}
