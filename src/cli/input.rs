//! What the arguments of a command stand for: text, definitions and processes.

use super::arguments::{LoadFlag, Reading};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::{complain, with_progress};
use crate::query::{self, Inquiry, Process};
use crate::semantics::Dialect;
use crate::session::{Override, Rigour, Session, Settings};
use crate::source::{self, Source};
use crate::support::inputs::add_input;
use crate::syntax::Scope;
use crate::term::Set;
use std::path::Path;
use std::sync::Arc;

/// The text of an argument. `@FILE` and `-` stand for text too long for a command line.
pub fn text(role: &str, argument: &str) -> Fallible<Arc<Source>> {
    let (source, guessed) = match argument.strip_prefix('@') {
        Some(path) => {
            Source::read(Path::new(path)).map_err(|error| Diagnostic::cannot_read(path, error))?
        }
        None if argument == "-" => {
            let (text, guessed) = source::read_all(std::io::stdin())
                .and_then(|bytes| source::decode_script(&bytes))
                .map_err(|error| Diagnostic::cannot_read("-", error))?;
            (Source::new("<stdin>", &text), guessed)
        }
        None => (Source::new(format!("<{role}>"), argument), false),
    };
    if guessed {
        complain([&*Diagnostic::guessed_encoding(&source.name)]);
    }
    Ok(source)
}

/// Records the file that `argument` names, if any, as an input. An error may come before it is
/// read, and JSON output must not replace it then either.
pub fn add_argument(argument: &str) {
    match argument.strip_prefix('@') {
        Some(path) => add_input(Path::new(path)),
        None if Process::is_file(argument) => add_input(Path::new(argument)),
        None => {}
    }
}

/// A session with the files of `--load`.
pub fn session(files: &LoadFlag, settings: Settings) -> Fallible<Session> {
    files.load.iter().for_each(|path| add_input(path));
    let mut remarks = Vec::new();
    let session = query::with_definitions(&files.load, settings, &mut remarks);
    complain(&remarks);
    let session = session?;
    Override::check_all_used(settings.overrides)?;
    Ok(session)
}

/// The value of `--env` or `--alphabet`.
pub fn actions(role: &str, argument: Option<&String>, scope: &mut Scope) -> Fallible<Option<Set>> {
    let Some(argument) = argument else {
        return Ok(None);
    };
    let source = text(role, argument)?;
    let actions = scope
        .actions(&source.text)
        .map_err(|error| error.within(&source))?;
    Ok(Some(actions))
}

/// A term or an `.aut` file.
pub fn process(argument: &str) -> Fallible<Process> {
    if !argument.starts_with('@') && Process::is_file(argument) {
        return Ok(Process::File(argument.into()));
    }
    text("process", argument).map(Process::Term)
}

impl Reading {
    /// Asks a question of processes that are read in this way, and passes on the warnings.
    pub fn ask<T>(
        &self,
        doing: &'static str,
        settings: Settings,
        question: impl FnOnce(&mut Inquiry) -> Fallible<T>,
    ) -> Fallible<T> {
        let settings = Settings {
            rigour: Rigour::Definitions,
            ..settings
        };
        let scope = session(&self.load, settings)?.scope;
        let mut inquiry = Inquiry {
            dialect: self.dialect()?,
            ..Inquiry::new(scope)
        };
        let answer = with_progress(doing, || question(&mut inquiry));
        complain(&inquiry.warnings);
        answer
    }

    /// What `--tau` and `--timeout` say about the labels in `.aut` files.
    pub fn dialect(&self) -> Fallible<Dialect> {
        if let Some(timeout) = &self.timeout
            && self.tau.contains(timeout)
        {
            return Err(Diagnostic::unreadable(
                "--tau and --timeout cannot name the same label",
            ));
        }
        Ok(Dialect {
            tau: self.tau.iter().map(|label| source::tidy(label)).collect(),
            timeout: self.timeout.as_deref().map(source::tidy),
            is_quoted_i_silent: None,
        })
    }
}
