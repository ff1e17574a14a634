//! `:saturate` and `:egraph`, which show equality saturation one round at a time.

use super::Repl;
use super::transcript::Watched;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::report::egraph;
use crate::saturate::Progress;
use crate::source::Source;
use crate::syntax;
use crate::tactic::Goal;
use std::path::Path;

impl Repl {
    /// Runs one more round. With an equation or a term, it begins a new e-graph.
    pub(super) fn saturate(&mut self, argument: &str) -> Fallible<String> {
        let mut watched = if argument.is_empty() {
            self.watched()?
        } else {
            self.read_watched(argument)?
        };
        watched.rounds += 1;
        let progress = self.progress(&watched)?;
        let text = egraph::round(watched.rounds, &progress, &self.state.session.scope.names);
        self.remember();
        self.state.watched = Some(Watched {
            rounds: progress.rounds,
            ..watched
        });
        Ok(text)
    }

    /// Lists the classes, or writes the e-graph to a file.
    pub(super) fn egraph(&self, path: Option<&Path>) -> Fallible<String> {
        let snapshot = self.progress(&self.watched()?)?.snapshot;
        let names = &self.state.session.scope.names;
        let Some(path) = path else {
            return Ok(egraph::listing(&snapshot, names));
        };
        self.console.save_egraph(path, &snapshot, names)?;
        Ok(format!("wrote {}\n", path.display()))
    }

    /// What the commands are about: the equation or term that was given last, or else the first
    /// open goal.
    fn watched(&self) -> Fallible<Watched> {
        if let Some(watched) = &self.state.watched {
            return Ok(watched.clone());
        }
        if let Some(proof) = &self.state.open
            && let Some(goal) = proof.attempt.goals().next()
        {
            return Ok(Watched::equation(goal.clone()));
        }
        Err(Diagnostic::unreadable("there is no goal to saturate").note(
            "write `:saturate E = F` or `:saturate E`, \
             or begin a proof with `theorem NAME: E = F proof`",
        ))
    }

    /// Reads the argument of `:saturate` as a term, or else as an equation.
    fn read_watched(&mut self, text: &str) -> Fallible<Watched> {
        let source = Source::excerpt("<input>", text, self.lines_read);
        let session = &mut self.state.session;
        let mut goal = |statement| {
            Ok(Goal::new(
                session.theory,
                session.scope.statement(statement)?,
            ))
        };
        let watched: Fallible<Watched> = match &syntax::subject(&source.text) {
            Ok(term) => goal(term).map(Watched::term),
            Err(_) => match &syntax::statement(&source.text) {
                Ok(equation) => goal(equation).map(Watched::equation),
                Err(error) => Err(error.clone()),
            },
        };
        watched.map_err(|error| error.within(&source))
    }

    /// The e-graph is built anew each time, so that `:undo` needs no copy of it.
    fn progress(&self, watched: &Watched) -> Fallible<Progress> {
        let session = &self.state.session;
        self.console.with_progress("saturating", || {
            if watched.is_term {
                session.saturate_term(&watched.goal, watched.rounds)
            } else {
                session.saturate_goal(&watched.goal, watched.rounds)
            }
        })
    }
}
