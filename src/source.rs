//! Text as people save it: the one place where bytes become characters.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Tidied text, and what to call it in messages.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The number of the text's first line in its file.
    first_line: usize,
    line_starts: OnceLock<Vec<u32>>,
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it begins as {0} but is damaged or cut off")]
    Damaged(&'static str),
    #[error("it mixes UTF-8 with another encoding, first on line {0}; save it as UTF-8")]
    Mixed(usize),
    #[error("it is larger than {} MB", LARGEST >> 20)]
    TooLarge,
}

/// Spans are 32 bits wide, and tidying can lengthen a text.
const LARGEST: u64 = 1 << 30;

/// The byte order mark of UTF-8.
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Arc<Source> {
        Source::excerpt(name, text, 1)
    }

    /// Part of a longer text, from line `first_line` on.
    pub fn excerpt(name: impl Into<String>, text: &str, first_line: usize) -> Arc<Source> {
        Arc::new(Source {
            name: name.into(),
            text: tidy(text),
            first_line,
            line_starts: OnceLock::new(),
        })
    }

    /// Reads a file. The flag says that it had to be taken as Windows-1252.
    pub fn read(path: &Path) -> Result<(Arc<Source>, bool), ReadError> {
        let bytes = read_all(crate::support::inputs::open_input(path)?)?;
        Source::decoded(&path.display().to_string(), &bytes)
    }

    /// Like [`Source::read`], for the bytes of a file.
    pub fn decoded(name: &str, bytes: &[u8]) -> Result<(Arc<Source>, bool), ReadError> {
        let (text, guessed) = decode_script(bytes)?;
        Ok((Source::new(name, &text), guessed))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1))
                .collect()
        })
    }

    /// The number of the line that holds this byte, and the bytes of that line.
    pub fn line(&self, offset: u32) -> (usize, Span) {
        let starts = self.line_starts();
        let index = starts.partition_point(|&start| start <= offset) - 1;
        let end = starts
            .get(index + 1)
            .map_or(self.text.len() as u32, |next| next - 1);
        (index + self.first_line, Span::new(starts[index], end))
    }

    /// The bytes of the line with this index, from 0.
    pub fn line_at(&self, index: usize) -> Option<Span> {
        let start = *self.line_starts().get(index)?;
        let (_, line) = self.line(start);
        Some(line)
    }

    /// Line and column, counted in characters from 1.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let (number, line) = self.line(offset);
        let before = &self.text[Span::new(line.start, offset).range()];
        (number, before.chars().count() + 1)
    }
}

/// Reads a whole stream. A binary one is refused after its first bytes, since it may never end.
pub fn read_all(mut stream: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    stream.by_ref().take(4096).read_to_end(&mut bytes)?;
    if utf16(&bytes).is_none() && bytes.iter().copied().any(is_binary) {
        return Err(ReadError::Binary);
    }
    stream.take(LARGEST + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST {
        Err(ReadError::TooLarge)
    } else {
        Ok(bytes)
    }
}

/// The encoding of a text that begins like this, if it is UTF-16.
pub fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    // Without a byte order mark, UTF-16 shows by the zero bytes of its first two characters.
    match start {
        // The mark of UTF-32.
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0xff, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Whether this is a control character that text files do not contain.
pub fn is_binary(byte: u8) -> bool {
    byte < 0x20 && !matches!(byte, b'\t' | b'\n' | 0x0b | 0x0c | b'\r' | 0x1a | 0x1b)
}

/// Bytes as text. The flag says that they had to be taken as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<(String, bool), ReadError> {
    let marked = utf16(bytes).or(bytes.starts_with(UTF_8_MARK).then_some(UTF_8));
    let (text, damaged) = marked.unwrap_or(UTF_8).decode_with_bom_removal(bytes);
    if text.bytes().any(is_binary) {
        return Err(ReadError::Binary);
    }
    if !damaged {
        return Ok((text.into_owned(), false));
    }
    if let Some(encoding) = marked {
        return Err(ReadError::Damaged(encoding.name()));
    }
    // With two encodings, one name could be spelt in two ways and silently become two actions.
    if has_utf8(bytes) {
        return Err(mixed(bytes));
    }
    Ok((from_windows_1252(bytes).into_owned(), true))
}

fn from_windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    text
}

/// Like [`decode`], for text with comments. A comment cannot change a name, so it may be in another
/// encoding than the code.
pub fn decode_script(bytes: &[u8]) -> Result<(String, bool), ReadError> {
    if utf16(bytes).is_some()
        || str::from_utf8(bytes).is_ok()
        || bytes.iter().copied().any(is_binary)
    {
        return decode(bytes);
    }
    let lines: Vec<(&[u8], &[u8])> = bytes
        .split_inclusive(|byte| b"\n\r".contains(byte))
        .map(|line| line.split_at(comment_start(line)))
        .collect();
    let code = lines
        .iter()
        .flat_map(|(code, _)| code.iter().chain(b"\n"))
        .copied()
        .collect::<Vec<u8>>();
    let is_guessed = str::from_utf8(&code).is_err();
    if is_guessed && bytes.starts_with(UTF_8_MARK) {
        return Err(ReadError::Damaged(UTF_8.name()));
    }
    // If a comment has accents in UTF-8, then Windows-1252 is a poor guess for the code.
    let has_accents = |comment: &[u8]| {
        str::from_utf8(comment)
            .is_ok_and(|text| text.contains(|c| ('\u{80}'..'\u{500}').contains(&c)))
    };
    if is_guessed && (has_utf8(&code) || lines.iter().any(|(_, comment)| has_accents(comment))) {
        return Err(mixed(bytes));
    }
    let piece = |bytes| match str::from_utf8(bytes) {
        Ok(text) if !is_guessed => text.into(),
        _ => from_windows_1252(bytes),
    };
    let text = lines
        .iter()
        .flat_map(|&(code, comment)| [piece(code), piece(comment)])
        .collect();
    Ok((text, is_guessed))
}

/// Where a line's `--` outside quotes is, or else its end.
fn comment_start(line: &[u8]) -> usize {
    let mut at = 0;
    let mut quote = None;
    while at < line.len() {
        at += match (&line[at..], quote) {
            ([b'-', b'-', ..], None) => return at,
            ([b'\\', b'"' | b'\\', ..], Some(_)) => 2,
            // A straight quote, or the UTF-8 of `“`, `”` or `„`, which cannot close a straight one.
            ([opening @ b'"', ..], _)
            | ([0xe2, 0x80, opening @ 0x9c..=0x9e, ..], None | Some(0x9c..=0x9e)) => {
                quote = if quote.is_some() {
                    None
                } else {
                    Some(*opening)
                };
                1
            }
            _ => 1,
        };
    }
    line.len()
}

/// Whether bytes that are not valid UTF-8 as a whole contain a real UTF-8 character beyond ASCII.
fn has_utf8(bytes: &[u8]) -> bool {
    // In Windows-1252, a letter such as `ß` before a closing quote or a no-break space, as in
    // `groß”`, happens to be a valid UTF-8 sequence. The character keeps the low six bits of its
    // second byte.
    let is_accident = |before: &str, c: char| {
        ('\u{500}'..'\u{800}').contains(&c)
            && matches!(0x80 | (c as u32 & 0x3f), 0x92..=0x94 | 0xa0)
            && before.ends_with(|c: char| c.is_ascii_alphabetic())
    };
    bytes.utf8_chunks().any(|chunk| {
        chunk
            .valid()
            .char_indices()
            .any(|(at, c)| !c.is_ascii() && !is_accident(&chunk.valid()[..at], c))
    })
}

/// The error for mixed encodings, at the first byte that is not UTF-8.
fn mixed(bytes: &[u8]) -> ReadError {
    let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    ReadError::Mixed(tidy(before).matches('\n').count() + 1)
}

/// One kind of line end, one kind of space, and accents composed.
pub fn tidy(text: &str) -> String {
    let mut text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .to_owned();
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text.replace(['\u{a0}', '\u{202f}'], " ");
        if !is_nfc(&text) {
            text = text.nfc().collect();
        }
    }
    text
}
