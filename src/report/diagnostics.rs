//! Diagnostics as codespan draws them.

use super::printable;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Chars, Config, emit_to_write_style};
use std::io::IsTerminal;
use std::ops::Range;

/// How many bytes of a long line are shown before a span.
const BYTES_BEFORE: usize = 60;
/// How many bytes of a long line are shown from the start of a span on.
const BYTES_AFTER: usize = 100;

/// Whether a stream shows colours.
#[derive(Clone, Copy, PartialEq)]
pub struct Colours(pub bool);

impl Colours {
    /// A terminal gets colours, unless `NO_COLOR` or `TERM` says that it should not.
    pub fn of(stream: &impl IsTerminal) -> Colours {
        let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
        Colours(stream.is_terminal() && !is_unwanted && !is_dumb)
    }

    /// Text in the style with this ANSI code.
    pub fn paint(self, style: &str, text: &str) -> String {
        if self.0 {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }
}

/// The part of one line that is shown. A generated line can be megabytes long.
struct Excerpt {
    name: String,
    text: String,
    /// Where the span begins in the whole file.
    line: usize,
    column: usize,
}

impl Excerpt {
    /// The excerpt around a span, and the bytes of the excerpt that the span covers.
    fn of(source: &Source, span: Span) -> (Excerpt, Range<usize>) {
        let text = &source.text;
        let (_, line) = source.line(span.start);
        let line = line.range();
        let span = span.range();
        let fits = line.len() <= BYTES_BEFORE + BYTES_AFTER;
        let start = if fits {
            line.start
        } else {
            text.floor_char_boundary(span.start.saturating_sub(BYTES_BEFORE).max(line.start))
        };
        let end = if fits {
            line.end
        } else {
            text.floor_char_boundary((span.start + BYTES_AFTER).min(line.end))
        };
        let dots = |cut: bool| if cut { "..." } else { "" };
        let before = printable(&format!(
            "{}{}",
            dots(start > line.start),
            &text[start..span.start]
        ));
        let marked = printable(&text[span.start..span.end.min(end)]);
        let after = printable(&text[span.end.min(end)..end]);
        let text = format!("{before}{marked}{after}{}", dots(end < line.end));
        let (line, column) = source.position(span.start as u32);
        let excerpt = Excerpt {
            name: printable(&source.name),
            text,
            line,
            column,
        };
        (excerpt, before.len()..before.len() + marked.len())
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(self.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.column)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, Error> {
        Ok(0..self.text.len())
    }
}

/// A diagnostic with its notes, and with the line that it is about if it has a place.
pub fn render(diagnostic: &Diagnostic, colours: Colours) -> String {
    let severity = if diagnostic.is_error() {
        Severity::Error
    } else {
        Severity::Warning
    };
    let notes = diagnostic
        .notes
        .iter()
        .map(|note| printable(note))
        .collect();
    let mut drawn = codespan::Diagnostic::new(severity)
        .with_message(printable(&diagnostic.message))
        .with_notes(notes);
    let mut excerpt = Excerpt {
        name: String::new(),
        text: String::new(),
        line: 1,
        column: 1,
    };
    if let (Some(source), Some(span)) = (&diagnostic.source, diagnostic.span) {
        let marked;
        (excerpt, marked) = Excerpt::of(source, span);
        drawn
            .labels
            .push(Label::primary((), marked).with_message(printable(&diagnostic.label)));
    }
    let mut buffer = if colours.0 {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    let config = Config {
        chars: Chars::ascii(),
        ..Config::default()
    };
    match emit_to_write_style(&mut buffer, &config, &excerpt, &drawn) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!(
            "{}: {}\n",
            diagnostic.severity(),
            printable(&diagnostic.full_message())
        ),
    }
}
