//! Saying so when a name is undefined only because its definition comes too late.

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::term::Name;

/// The error, with the line of the missing definition if that stands after the item at `place`.
pub fn with_later_definition(
    mut error: Box<Diagnostic>,
    source: &Source,
    place: Span,
) -> Box<Diagnostic> {
    let Some(name) = error.undefined.take() else {
        return error;
    };
    let Some(line) = later_definition(&name, source, place.end as usize) else {
        return error;
    };
    error
        .notes
        .retain(|note| !note.starts_with("define it first") && !note.starts_with("did you mean"));
    error.note(format!(
        "`{name}` is defined later, on line {line}, and an item sees only what stands before it; \
         move that definition up"
    ))
}

/// The line of the first `proc NAME` or `const NAME` after the byte `from`.
fn later_definition(name: &str, source: &Source, from: usize) -> Option<usize> {
    let text = &source.text;
    for offset in memchr::memmem::find_iter(&text.as_bytes()[from..], name) {
        let at = from + offset;
        let before = text[..at].trim_end();
        let is_whole_word = !text[at + name.len()..].starts_with(Name::may_continue);
        let follows_keyword =
            before.len() < at && (before.ends_with("proc") || before.ends_with("const"));
        if !is_whole_word || !follows_keyword {
            continue;
        }
        let (number, line) = source.line(at as u32);
        let is_in_comment = text[line.start as usize..at].contains("--");
        if !is_in_comment {
            return Some(number);
        }
    }
    None
}
