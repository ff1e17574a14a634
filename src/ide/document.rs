//! A text as an editor has it and as the parser has it, and conversions between places in the two.
//!
//! The two texts can differ, because the parser's is tidied: for example, its accents are composed.
//! An editor counts columns in UTF-16, and the parser counts bytes.

use crate::source::{Source, Span, tidy};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, is_nfc_quick};

/// A line and a column in UTF-16, both from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

pub struct Document {
    /// Its real path, or for one that was never saved, its name.
    pub path: PathBuf,
    /// The editor's text.
    pub raw: Arc<str>,
    /// The parser's text. All offsets are into this.
    pub source: Arc<Source>,
    /// The boundaries in each line that is not ASCII. In the other lines, a column is a byte.
    boundaries: OnceLock<FxHashMap<u32, Vec<Boundary>>>,
}

/// A place in a line where one character with its accents ends and the next begins.
#[derive(Clone, Copy)]
struct Boundary {
    /// In the parser's text, from the start of the line.
    byte: u32,
    /// In the editor's text.
    column: u32,
}

/// Where each line starts, and its text. A line ends at `\n`, `\r\n` or `\r`.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next.take()?;
        let rest = &text[start..];
        let Some(length) = memchr::memchr2(b'\n', b'\r', rest.as_bytes()) else {
            return Some((start, rest));
        };
        let is_crlf = rest[length..].starts_with("\r\n");
        next = Some(start + length + if is_crlf { 2 } else { 1 });
        Some((start, &rest[..length]))
    })
}

/// A place in the editor's text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    byte: usize,
    /// Whether it lies between the two UTF-16 units of the character at that byte.
    is_inside: bool,
}

fn place_in(text: &str, Position { line, column }: Position) -> Place {
    let Some((start, line)) = lines(text).nth(line as usize) else {
        return Place {
            byte: text.len(),
            is_inside: false,
        };
    };
    let mut units = 0;
    for (at, c) in line.char_indices() {
        if units + c.len_utf16() > column as usize {
            return Place {
                byte: start + at,
                is_inside: units < column as usize,
            };
        }
        units += c.len_utf16();
    }
    Place {
        byte: start + line.len(),
        is_inside: false,
    }
}

/// Whether normalisation never joins this character to the one before it.
fn stands_alone(c: char) -> bool {
    canonical_combining_class(c) == 0 && is_nfc_quick(std::iter::once(c)) != IsNormalized::Maybe
}

/// The boundaries in a line of the editor's text, including its start and its end.
fn boundaries(line: &str, is_first_line: bool) -> Vec<Boundary> {
    let mut cuts: Vec<usize> = line
        .char_indices()
        .filter(|&(at, c)| at == 0 || stands_alone(c))
        .map(|(at, _)| at)
        .collect();
    cuts.push(line.len());
    let mut boundary = Boundary { byte: 0, column: 0 };
    let mut all = vec![boundary];
    for &[start, end] in cuts.array_windows() {
        let piece = &line[start..end];
        // A byte-order mark is dropped only at the very start of the text, but `tidy` would drop
        // it from any piece.
        let starts_text = is_first_line && boundary.byte == 0;
        let is_kept = piece.is_ascii() || (piece.starts_with('\u{feff}') && !starts_text);
        let length = if is_kept {
            piece.len()
        } else {
            tidy(piece).len()
        };
        boundary.byte += length as u32;
        boundary.column += piece.encode_utf16().count() as u32;
        all.push(boundary);
    }
    all
}

/// The canonical path of a file. A name that leads to no file stays as it is.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Document {
    pub fn new(path: &Path, raw: Arc<str>) -> Document {
        let source = Source::new(path.display().to_string(), &raw);
        Document {
            path: real_path(path),
            raw,
            source,
            boundaries: OnceLock::new(),
        }
    }

    /// The text with a range of it replaced. A place beyond the end of a line, or of the text, is
    /// that end.
    pub fn edited(text: &str, range: Range<Position>, new: &str) -> String {
        let start = place_in(text, range.start);
        let end = place_in(text, range.end).max(start);
        // If a character is cut in two, U+FFFD stands for the half that remains, so that later
        // columns still agree with the editor's.
        let half = |cut: Place| if cut.is_inside { "\u{fffd}" } else { "" };
        let mut rest = &text[end.byte..];
        if end.is_inside {
            rest = &rest[rest.ceil_char_boundary(1)..];
        }
        [&text[..start.byte], half(start), new, half(end), rest].concat()
    }

    /// The boundaries in a line, or `None` if it is ASCII.
    fn boundaries(&self, line: u32) -> Option<&[Boundary]> {
        let all = self.boundaries.get_or_init(|| {
            let mut all = FxHashMap::default();
            for (number, (_, text)) in (0..).zip(lines(&self.raw)) {
                if !text.is_ascii() {
                    all.insert(number, boundaries(text, number == 0));
                }
            }
            all
        });
        all.get(&line).map(Vec::as_slice)
    }

    /// The editor's position for an offset in the parser's text.
    pub fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.source.text.len() as u32);
        let (number, span) = self.source.line(offset);
        let line = number as u32 - 1;
        let byte = offset - span.start;
        let column = match self.boundaries(line) {
            Some(all) => all[all.partition_point(|boundary| boundary.byte <= byte) - 1].column,
            None => byte,
        };
        Position { line, column }
    }

    /// The offset in the parser's text for an editor's position. A position beyond the end of a
    /// line, or of the text, is that end.
    pub fn offset(&self, Position { line, column }: Position) -> u32 {
        let Some(Span { start, end }) = self.source.line_at(line as usize) else {
            return self.source.text.len() as u32;
        };
        let byte = match self.boundaries(line) {
            Some(all) => all[all.partition_point(|boundary| boundary.column <= column) - 1].byte,
            None => column,
        };
        let offset = start.saturating_add(byte).min(end);
        self.source.text.floor_char_boundary(offset as usize) as u32
    }

    /// Gives new text the line ends that this document has.
    pub fn with_its_line_ends(&self, text: &str) -> String {
        if self.raw.contains("\r\n") {
            text.replace('\n', "\r\n")
        } else {
            text.to_owned()
        }
    }
}

/// The length in bytes of the longest common prefix of two texts.
pub fn common_prefix(a: &Source, b: &Source) -> u32 {
    // Comparing whole blocks is much faster than comparing byte by byte.
    const BLOCK: usize = 256;
    let a = a.text.as_bytes();
    let b = b.text.as_bytes();
    let blocks = a.chunks(BLOCK).zip(b.chunks(BLOCK));
    let equal_blocks = blocks.take_while(|(a, b)| a == b).count();
    let skipped = (equal_blocks * BLOCK).min(a.len()).min(b.len());
    let bytes = a[skipped..].iter().zip(&b[skipped..]);
    (skipped + bytes.take_while(|(a, b)| a == b).count()) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(line: u32, column: u32) -> Position {
        Position { line, column }
    }

    #[test]
    fn places_are_counted_in_the_editors_own_text() {
        let raw = "\u{feff}a.b\r\ne\u{301}\u{a0}𝜏.größe + c\rd";
        let document = Document::new(Path::new("it.proof"), raw.into());
        for (word, position) in [
            ("a.b", at(0, 1)),
            ("𝜏", at(1, 3)),
            ("größe", at(1, 6)),
            ("c", at(1, 14)),
            ("d", at(2, 0)),
        ] {
            let offset = document.source.text.find(word).unwrap() as u32;
            assert_eq!(
                (document.position(offset), document.offset(position)),
                (position, offset),
                "{word}"
            );
        }
        assert_eq!(document.offset(at(9, 9)), document.source.text.len() as u32);
        assert_eq!(
            Document::edited(raw, at(1, 3)..at(1, 99), "x"),
            "\u{feff}a.b\r\ne\u{301}\u{a0}x\rd"
        );
        assert_eq!(
            Document::edited("a𝜏b", at(0, 2)..at(0, 2), "x"),
            "a\u{fffd}x\u{fffd}b"
        );
    }
}
