//! Line editing on a terminal: prompts, history, completion and highlighting.

use super::recovery::{Recovery, state_folder};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::{colours, complain, is_unread, print};
use crate::query::{Role, role};
use crate::repl::Repl;
use crate::source::Span;
use crate::support::limits::INTERRUPT;
use crate::syntax::lexer::tokens;
use crate::term::Name;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Editor, Helper};
use std::borrow::Cow;
use std::cell::RefCell;
use std::io::ErrorKind;
use std::sync::atomic::Ordering::Relaxed;

// The ANSI codes of styles.
const PLAIN: &str = "0";
const BOLD: &str = "1";
const DIM: &str = "2";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const BOLD_BLUE: &str = "1;34";
const MAGENTA: &str = "35";
const CYAN: &str = "36";

pub(super) fn run(repl: &mut Repl, recovery: &mut Recovery) -> Fallible<()> {
    let broken =
        |error: ReadlineError| Diagnostic::unreadable(format!("cannot read the terminal: {error}"));
    let config = Config::builder()
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        .max_history_size(2000)
        .map_err(broken)?;
    let mut editor: Editor<Assistant, DefaultHistory> =
        Editor::with_config(config.build()).map_err(broken)?;
    // A history that cannot be read or written is no reason to stop.
    let history = state_folder().map(|folder| folder.join("history"));
    if let Some(path) = &history {
        _ = editor.load_history(path);
    }
    print(&format!(
        "ccsp {}. Type an equation such as a.t.t.b = a.t.b, or :help.\n\
         Input goes on over several lines until it is whole, or until a blank line.\n",
        env!("CARGO_PKG_VERSION")
    ))?;
    // Without a handler Ctrl-C ends the REPL, as it does any program.
    _ = ctrlc::set_handler(|| INTERRUPT.store(true, Relaxed));
    // What the next line begins with, after a line that could not be read to its end.
    let mut typed = String::new();
    while !repl.has_quit && !is_unread() {
        editor.set_helper(Some(Assistant {
            words: repl.words(),
            typed: RefCell::default(),
        }));
        let read = editor.readline_with_initial(repl.prompt(), (&std::mem::take(&mut typed), ""));
        INTERRUPT.store(false, Relaxed);
        match read {
            Ok(text) => {
                if let Some(path) = &history {
                    _ = editor.append_history(path);
                }
                repl.enter(&text)?;
            }
            Err(ReadlineError::Interrupted) => repl.discard_input(),
            Err(ReadlineError::Eof) => return repl.end_input(),
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                let warning = Diagnostic::warning("the terminal sent a byte that is not UTF-8");
                complain([&*warning.note("it is left out, and so is what was pasted after it")]);
                typed = editor
                    .helper()
                    .map(|helper| helper.typed.take())
                    .unwrap_or_default();
            }
            Err(error) => return Err(broken(error)),
        }
        // The terminal may be closed at any moment, so unsaved work is copied after each line.
        if let Err(error) = recovery.update(repl) {
            complain([&*error]);
        }
    }
    Ok(())
}

/// What rustyline calls to complete and to colour a line.
struct Assistant {
    /// The names that can be completed.
    words: Vec<String>,
    /// The line so far, in case reading it fails.
    typed: RefCell<String>,
}

impl Helper for Assistant {}

impl Validator for Assistant {}

impl Hinter for Assistant {
    type Hint = String;

    /// Gives no hint. It is called after each key, which lets us keep a copy of the line.
    fn hint(&self, line: &str, _: usize, _: &rustyline::Context) -> Option<String> {
        self.typed.replace(line.to_owned());
        None
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..end];
        if before.starts_with(":load ") || before.starts_with(":save ") {
            return FilenameCompleter::new().complete_path(line, end);
        }
        let start = before.trim_end_matches(Name::may_continue).len();
        let known: Vec<&str> = match &before[..start] {
            ":" => Repl::commands(),
            _ => self.words.iter().map(String::as_str).collect(),
        };
        let matching = known
            .into_iter()
            .filter(|word| word.starts_with(&before[start..]));
        let candidates = matching.map(|word| Pair {
            display: word.into(),
            replacement: word.into(),
        });
        Ok((start, candidates.collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let colours = colours();
        let mut out = String::new();
        let mut done = 0;
        if line.starts_with(':') {
            return colours.paint(BOLD, line).into();
        }
        let tokens = tokens(line);
        for (place, &(start, _, end)) in tokens.iter().enumerate() {
            let style = match role(&tokens, place) {
                Some(Role::Internal) => YELLOW,
                Some(Role::Variable) => CYAN,
                Some(Role::Keyword) => BOLD_BLUE,
                Some(Role::Reason) => GREEN,
                Some(Role::Quoted) => MAGENTA,
                _ => PLAIN,
            };
            // What lies between tokens is white space or a comment.
            out += &colours.paint(DIM, &line[Span::new(done, start).range()]);
            out += &colours.paint(style, &line[Span::new(start, end).range()]);
            done = end;
        }
        (out + &colours.paint(DIM, &line[done as usize..])).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
