//! The Aldebaran format, as mCRL2 and CADP write it.
//!
//! Files are read in pieces, since their text is several times larger than the system in it.

use super::lts::{Edge, Lts};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::{self, ReadError, Source, Span};
use crate::support::cores;
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Action, Pool};
use core::fmt::NumBuffer;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;
use std::hash::BuildHasher;
use std::io::{self, Read, Write};
use std::ops::Range;

/// The size of the buffer for reading, in bytes. A line must fit into it.
const BUFFER: usize = 1 << 20;
/// The bytes that one core reads at a time.
const PIECE: usize = 1 << 16;
/// About how many bytes a line has, for guessing the number of transitions.
const USUAL_LINE: usize = 16;
/// The character with which DOS programs end a file.
const CONTROL_Z: u8 = 0x1a;

/// A parsed file whose labels are still text. Whether `i` is silent, for example, depends on the
/// other process of the command.
pub struct File {
    pub initial: u32,
    /// Whether some line had to be read as Windows-1252.
    pub guessed_encoding: bool,
    /// Whether the label `i` occurs without quotes, as only CADP's silent step does.
    pub has_bare_i: bool,
    states: usize,
    labels: Pool<Box<[u8]>>,
    /// The source state of each of the `edges`.
    sources: Vec<u32>,
    /// The transitions. Each label is an index into `labels`, and not yet an action.
    edges: Vec<Edge>,
}

impl File {
    pub fn labels(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.labels
            .items()
            .iter()
            .map(|label| String::from_utf8_lossy(label))
    }

    /// The index of a label in `labels`, where it is added if it is new.
    #[inline]
    fn intern_label(&mut self, label: &[u8]) -> u32 {
        self.labels.intern_with(
            FxBuildHasher.hash_one(label),
            label,
            |a, b| **a == **b,
            Box::from,
        )
    }

    /// The system, given the action that each of [`File::labels`] stands for.
    pub fn into_lts(mut self, meanings: &[Action]) -> Lts {
        for edge in self.edges.iter_mut() {
            edge.label = meanings[edge.label as usize].label();
        }
        Lts::from_edges(self.states, self.sources, self.edges)
    }
}

/// Writes a system whose initial state is 0.
pub fn write(lts: &Lts, spell: impl Fn(Action) -> String, out: &mut dyn Write) -> io::Result<()> {
    const STATES_PER_PIECE: usize = 1 << 12;
    const PIECES_PER_BATCH: usize = 32;
    writeln!(out, "des (0,{},{})", lts.all_edges().len(), lts.states())?;
    let spelt = |label| (label, format!(",\"{}\",", spell(Action::from_label(label))));
    let labels: FxHashMap<u32, String> = lts.labels().into_iter().map(spelt).collect();
    let format_piece = |(states, text): (&Range<u32>, &mut Vec<u8>)| {
        let mut source = NumBuffer::new();
        let mut target = NumBuffer::new();
        text.clear();
        for state in states.clone() {
            let source = state.format_into(&mut source).as_bytes();
            for edge in lts.edges(state) {
                text.push(b'(');
                text.extend_from_slice(source);
                text.extend_from_slice(labels[&edge.label].as_bytes());
                text.extend_from_slice(edge.target.format_into(&mut target).as_bytes());
                text.extend_from_slice(b")\n");
            }
        }
    };
    let mut texts = vec![Vec::new(); PIECES_PER_BATCH];
    let pieces: Vec<_> = cores::ranges(lts.states(), STATES_PER_PIECE).collect();
    for batch in pieces.chunks(PIECES_PER_BATCH) {
        cores::map(batch.iter().zip(&mut texts), format_piece);
        for text in &texts[..batch.len()] {
            out.write_all(text)?;
        }
    }
    Ok(())
}

/// Reads a file. `name` is for messages.
pub fn read(name: &str, mut input: impl Read, limits: &Limits) -> Fallible<File> {
    let unreadable = |error: ReadError| Diagnostic::cannot_read(name, error);
    // The first bytes show whether the file is in UTF-16, which is then decoded as a whole.
    let mut start = Vec::new();
    input
        .by_ref()
        .take(4)
        .read_to_end(&mut start)
        .map_err(|error| unreadable(error.into()))?;
    let mut input: Box<dyn Read> = Box::new(start.as_slice().chain(input));
    if source::utf16(&start).is_some() {
        let (text, _) = source::read_all(input)
            .and_then(|bytes| source::decode(&bytes))
            .map_err(unreadable)?;
        input = Box::new(io::Cursor::new(text));
    }
    let mut reader = Reader::new(name, limits);
    let mut buffer = vec![0; BUFFER];
    let mut filled = 0;
    loop {
        let count = input
            .read(&mut buffer[filled..])
            .map_err(|error| unreadable(error.into()))?;
        filled += count;
        if count == 0 {
            reader.read_in_parallel(&buffer[..filled])?;
            return reader.finish();
        }
        // The last line may be incomplete, so it waits for the next read.
        let complete = buffer[..filled]
            .iter()
            .rposition(|&byte| byte == b'\n' || byte == b'\r')
            .map_or(0, |end| end + 1);
        reader.read_in_parallel(&buffer[..complete])?;
        buffer.copy_within(complete..filled, 0);
        filled -= complete;
        if filled == BUFFER {
            return Err(reader.error(&buffer[..200], "this line is longer than a megabyte"));
        }
    }
}

struct Reader<'a> {
    name: &'a str,
    limits: &'a Limits,
    file: File,
    /// The number of transitions that the header promises, once it has been read.
    promised: Option<usize>,
    line: usize,
    /// Whether the last line ended in a carriage return, to which a line feed may still belong.
    after_return: bool,
    /// Counts the lines that the fast path does not take.
    meter: Meter,
}

const PROBABILISTIC: &str =
    "this is a probabilistic transition system, and CCSP has no probabilities";

/// A decimal number between blanks. One that is too large becomes `usize::MAX`.
fn number(digits: &[u8]) -> Option<usize> {
    let digits = digits.trim_ascii();
    if digits.is_empty() {
        return None;
    }
    let mut number: usize = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        number = number
            .saturating_mul(10)
            .saturating_add(usize::from(digit - b'0'));
    }
    Some(number)
}

/// Takes the first [`PIECE`] bytes off the text, with the rest of their last line.
fn next_piece<'t>(text: &mut &'t [u8]) -> Option<&'t [u8]> {
    if text.is_empty() {
        return None;
    }
    let beyond = text.get(PIECE..).unwrap_or_default();
    let end = match memchr::memchr(b'\n', beyond) {
        Some(line_feed) => PIECE + line_feed + 1,
        None => text.len(),
    };
    text.split_off(..end)
}

/// The three fields of `(first, middle, last)`. Only the middle one may hold commas.
fn fields(line: &[u8]) -> Option<[&[u8]; 3]> {
    let inner = line.strip_circumfix(b"(", b")")?;
    let first = inner.iter().position(|&byte| byte == b',')?;
    let last = inner.iter().rposition(|&byte| byte == b',')?;
    Some([
        &inner[..first],
        inner.get(first + 1..last)?.trim_ascii(),
        &inner[last + 1..],
    ])
}

impl<'a> Reader<'a> {
    fn new(name: &'a str, limits: &'a Limits) -> Self {
        let file = File {
            initial: 0,
            guessed_encoding: false,
            has_bare_i: false,
            states: 0,
            labels: Pool::default(),
            sources: Vec::new(),
            edges: Vec::new(),
        };
        // Endless blank lines must end in an error. This allows four lines for each transition, and
        // a thousand more.
        let meter = Meter::new(
            limits.transitions.saturating_mul(4).saturating_add(1000),
            Limit::Transitions(limits.transitions),
        );
        Reader {
            name,
            limits,
            file,
            promised: None,
            line: 1,
            after_return: false,
            meter,
        }
    }

    /// An error about the current line. If the line is not text, the error says that instead.
    fn error(&self, line: &[u8], message: &str) -> Box<Diagnostic> {
        if line.iter().copied().any(source::is_binary) {
            return Diagnostic::cannot_read(self.name, ReadError::Binary);
        }
        self.point_at(line, Diagnostic::unreadable(message))
    }

    fn point_at(&self, line: &[u8], diagnostic: Box<Diagnostic>) -> Box<Diagnostic> {
        let source = Source::excerpt(self.name, &String::from_utf8_lossy(line), self.line);
        diagnostic
            .at(Span::new(0, source.text.len() as u32))
            .within(&source)
    }

    /// Reads whole lines on all cores. If a piece has an error, or more transitions than the header
    /// promises, this reader reads it again, so that the message has the right line number.
    fn read_in_parallel(&mut self, mut text: &[u8]) -> Fallible<()> {
        let mut pieces = std::iter::from_fn(|| next_piece(&mut text));
        // A piece can be read by itself only after the header, and if it starts a new line.
        while (self.promised.is_none() || self.after_return)
            && let Some(piece) = pieces.next()
        {
            self.read_lines(piece)?;
        }
        let results = cores::map(pieces, |piece| (piece, self.read_apart(piece)));
        for (piece, result) in results {
            match result {
                Ok(part) if self.has_room_for(part.file.edges.len()) => self.append(part)?,
                _ => self.read_lines(piece)?,
            }
        }
        Ok(())
    }

    /// Reads a piece with a reader of its own, which takes any number of transitions.
    fn read_apart(&self, piece: &[u8]) -> Fallible<Reader<'a>> {
        let mut reader = Reader::new(self.name, self.limits);
        reader.promised = Some(usize::MAX);
        reader.file.states = self.file.states;
        reader.file.sources.reserve(piece.len() / USUAL_LINE);
        reader.file.edges.reserve(piece.len() / USUAL_LINE);
        reader.read_lines(piece)?;
        Ok(reader)
    }

    /// Whether the header has been read, and promises at least `count` more transitions.
    #[inline]
    fn has_room_for(&self, count: usize) -> bool {
        self.promised
            .is_some_and(|promised| self.file.edges.len() + count <= promised)
    }

    /// Takes over what [`Reader::read_apart`] has read of the next piece.
    fn append(&mut self, part: Reader) -> Fallible<()> {
        let file = part.file;
        let places: Vec<u32> = file
            .labels
            .items()
            .iter()
            .map(|label| self.file.intern_label(label))
            .collect();
        self.file.sources.extend(file.sources);
        self.file.edges.extend(
            file.edges
                .iter()
                .map(|edge| Edge::new(places[edge.label as usize], edge.target)),
        );
        self.file.guessed_encoding |= file.guessed_encoding;
        self.file.has_bare_i |= file.has_bare_i;
        let lines_read = part.line - 1;
        self.line += lines_read;
        self.after_return = part.after_return;
        Ok(self.meter.spend(lines_read)?)
    }

    /// The fast path. Reads a line `(12,"label",34)` as tools write it, and returns its length with
    /// its line feed. Any other line is left unread.
    #[inline]
    fn usual_line(&mut self, text: &[u8]) -> Option<usize> {
        let rest = text.strip_prefix(b"(")?;
        let (source, rest) = self.leading_state(rest)?;
        let rest = rest.strip_prefix(b",\"")?;
        let ends_label = |&byte: &u8| byte == b'"' || !(b' '..=b'~').contains(&byte);
        let (label, rest) = rest.split_at(rest.iter().position(ends_label)?);
        let rest = rest.strip_prefix(b"\",")?;
        let (target, rest) = self.leading_state(rest)?;
        let rest = rest.strip_prefix(b")\n")?;
        if !self.has_room_for(1) {
            return None;
        }
        let label = self.file.intern_label(label);
        self.file.sources.push(source);
        self.file.edges.push(Edge::new(label, target));
        Some(text.len() - rest.len())
    }

    /// The number of a state at the start of `text`, and the text after it.
    #[inline]
    fn leading_state<'t>(&self, text: &'t [u8]) -> Option<(u32, &'t [u8])> {
        // Nine digits cannot overflow a `u32`.
        let length = text
            .iter()
            .take(9)
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let (digits, rest) = text.split_at(length);
        let number = digits
            .iter()
            .fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        let is_state = length > 0 && (number as usize) < self.file.states;
        is_state.then_some((number, rest))
    }

    fn read_lines(&mut self, mut text: &[u8]) -> Fallible<()> {
        while !text.is_empty() {
            if let Some(length) = self.usual_line(text) {
                text = &text[length..];
                self.line += 1;
                self.after_return = false;
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
            let line = text[..end].trim_ascii();
            let ending = text.get(end);
            if line.is_ascii() {
                self.read_line(line)?;
            } else {
                self.read_non_ascii_line(line)?;
            }
            let completes_crlf = self.after_return && end == 0 && ending == Some(&b'\n');
            if !completes_crlf {
                self.line += 1;
            }
            self.after_return = ending == Some(&b'\r');
            self.meter.spend(1)?;
            text = text.get(end + 1..).unwrap_or_default();
        }
        Ok(())
    }

    fn read_non_ascii_line(&mut self, line: &[u8]) -> Fallible<()> {
        let (text, guessed) = source::decode(line)
            .map_err(|_| self.error(line, "this line is not text in any one encoding"))?;
        self.file.guessed_encoding |= guessed;
        self.read_line(source::tidy(&text).trim().as_bytes())
    }

    #[inline]
    fn read_line(&mut self, line: &[u8]) -> Fallible<()> {
        match self.promised {
            _ if matches!(line, [] | [CONTROL_Z]) => Ok(()),
            None => self.header(line),
            Some(promised) if self.file.edges.len() == promised => Err(self.error(
                line,
                &format!("the header promises {promised} transitions, but the file goes on"),
            )),
            Some(_) => self
                .transition(line)
                .map_err(|problem| self.error(line, &problem)),
        }
    }

    fn header(&mut self, line: &[u8]) -> Fallible<()> {
        let parts = line
            .strip_prefix(b"des")
            .and_then(|rest| fields(rest.trim_ascii()));
        let Some([Some(initial), Some(transitions), Some(states)]) =
            parts.map(|parts| parts.map(number))
        else {
            let is_probabilistic = parts.is_some_and(|[initial, ..]| initial.contains(&b'/'));
            let problem = if is_probabilistic {
                PROBABILISTIC
            } else {
                "expected a header `des (initial, transitions, states)`"
            };
            return Err(self.error(line, problem));
        };
        if states > self.limits.states {
            return Err(self.point_at(line, Limit::States(self.limits.states).into()));
        }
        if transitions > self.limits.transitions {
            return Err(self.point_at(line, Limit::Transitions(self.limits.transitions).into()));
        }
        self.file.states = states;
        self.file.initial = self
            .state(initial)
            .map_err(|problem| self.error(line, &problem))?;
        self.file.sources.reserve_exact(transitions);
        self.file.edges.reserve_exact(transitions);
        self.promised = Some(transitions);
        Ok(())
    }

    /// Checks that the header allows a state with this number.
    fn state(&self, number: usize) -> Result<u32, String> {
        let states = self.file.states;
        if number >= states {
            return Err(format!(
                "state {number} is out of range: the header has {states} states, numbered from 0"
            ));
        }
        Ok(number as u32)
    }

    #[inline]
    fn transition(&mut self, line: &[u8]) -> Result<(), String> {
        const EXPECTED: &str = "expected a transition `(from, \"label\", to)`";
        let cut_off = || {
            if line.ends_with(b")") {
                EXPECTED.into()
            } else {
                format!("{EXPECTED}; this line is cut off")
            }
        };
        let [from, label, to] = fields(line).ok_or_else(cut_off)?;
        let (Some(from), Some(target)) = (number(from), number(to)) else {
            let problem = if to.contains(&b'/') {
                PROBABILISTIC
            } else {
                EXPECTED
            };
            return Err(problem.into());
        };
        self.file.has_bare_i |= label == b"i";
        let label = match label {
            [b'"', inner @ .., b'"'] => inner,
            // Curly quotes in UTF-8: one of “ ” „ before the label, and “ or ” after it.
            [0xe2, 0x80, 0x9c..=0x9e, inner @ .., 0xe2, 0x80, 0x9c | 0x9d] => inner,
            [b'"', ..] | [.., b'"'] => {
                return Err("the quotes around this label do not match".into());
            }
            [] => return Err("this transition has no label".into()),
            bare => bare,
        };
        let label = if label == "τ".as_bytes() {
            b"tau"
        } else {
            label
        };
        let known = self.file.labels.items().len();
        let index = self.file.intern_label(label);
        let is_new = index as usize == known;
        if is_new && label.iter().copied().any(source::is_binary) {
            return Err(ReadError::Binary.to_string());
        }
        self.file.sources.push(self.state(from)?);
        self.file.edges.push(Edge::new(index, self.state(target)?));
        Ok(())
    }

    fn finish(self) -> Fallible<File> {
        let name = self.name;
        let found = self.file.edges.len();
        match self.promised {
            Some(promised) if promised == found => Ok(self.file),
            Some(promised) => Err(Diagnostic::unreadable(format!(
                "`{name}` is cut off: its header promises {promised} transitions, \
                 and it ends after {found}"
            ))),
            None => Err(Diagnostic::unreadable(format!(
                "`{name}` is empty: it has no header `des (...)`"
            ))),
        }
    }
}
