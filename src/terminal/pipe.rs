//! Input that is no terminal: a pipe or a file.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::{complain, is_unread};
use crate::repl::Repl;
use crate::source::{self, ReadError, Source, Span};
use crate::support::limits::INTERRUPT;
use std::io::{BufRead, Read};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, SyncSender};

/// The exit code of a program that Ctrl-C has ended.
pub const INTERRUPTED: i32 = 130;
const LONGEST_LINE: u64 = 1 << 28;
/// After this many lines that are not text, the input is taken for a binary file and not for a
/// script with stray bytes.
const MOST_STRAYS: usize = 20;

/// A line, or `None` at the end.
type Message = Result<Option<Vec<u8>>, ReadError>;

/// Sends the lines of standard input, and returns the last message. This runs on a thread of its
/// own, so that Ctrl-C is heard while it waits.
fn send_lines(sender: &SyncSender<Message>) -> Message {
    let mut input: Box<dyn BufRead> = Box::new(std::io::stdin().lock());
    if source::utf16(input.fill_buf()?).is_some() {
        // UTF-16 cannot be split into lines byte by byte, so all of it is decoded first.
        let (text, _) = source::decode(&source::read_all(input)?)?;
        input = Box::new(std::io::Cursor::new(text));
    }
    loop {
        let mut line = Vec::new();
        let length = input
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)?;
        if length as u64 == LONGEST_LINE {
            return Err(ReadError::Binary);
        }
        if length == 0 || sender.send(Ok(Some(line))).is_err() {
            return Ok(None);
        }
    }
}

pub(super) fn run(repl: &mut Repl) -> Fallible<()> {
    let (sender, lines) = mpsc::sync_channel(16);
    let waker = sender.clone();
    // Nobody is there to go on after an interrupted search, so Ctrl-C ends the script.
    _ = ctrlc::set_handler(move || {
        if INTERRUPT.swap(true, Relaxed) {
            std::process::exit(INTERRUPTED);
        }
        _ = waker.try_send(Ok(None));
    });
    std::thread::spawn(move || sender.send(send_lines(&sender)));
    let unreadable = |error| Diagnostic::cannot_read("<input>", error);
    let mut has_guessed = false;
    let mut strays = 0;
    while !(repl.has_quit || INTERRUPT.load(Relaxed) || is_unread()) {
        let message = lines.recv().unwrap_or(Ok(None));
        let Some(bytes) = message.map_err(unreadable)? else {
            break;
        };
        let text = match source::decode_script(&bytes) {
            Ok((text, guessed)) => {
                if guessed && !has_guessed {
                    has_guessed = true;
                    complain([&*Diagnostic::guessed_encoding("<input>")]);
                }
                text
            }
            Err(error) if strays == MOST_STRAYS => return Err(unreadable(error)),
            Err(_) => {
                strays += 1;
                skip_stray_line(repl, &bytes);
                continue;
            }
        };
        for line in source::tidy(&text).lines() {
            repl.line(line)?;
        }
    }
    if !INTERRUPT.load(Relaxed) {
        repl.end_input()?;
        repl.give_up_proof();
    }
    Ok(())
}

/// Reports a line that cannot be decoded.
fn skip_stray_line(repl: &mut Repl, bytes: &[u8]) {
    repl.lines_read += 1;
    let line = Source::excerpt("<input>", &String::from_utf8_lossy(bytes), repl.lines_read);
    let span = Span::new(0, line.text.trim_end().len() as u32);
    let error = Diagnostic::unreadable("this line has a byte that is not text, so it is left out");
    repl.fail(&error.at(span).within(&line));
}
