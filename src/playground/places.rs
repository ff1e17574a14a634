//! Places as the page counts them: in UTF-16, from the start of the text. Its lines end in `\n`.

use crate::ide::{Document, Position};
use crate::source::Span;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Range {
    pub from: u32,
    pub to: u32,
}

/// Converts between the page's places in a document and the parser's offsets.
pub struct Places {
    document: Arc<Document>,
    line_starts: Vec<u32>,
}

impl Places {
    pub fn new(document: &Arc<Document>) -> Places {
        let mut line_starts = vec![0];
        for (passed, unit) in (1..).zip(document.raw.encode_utf16()) {
            if unit == u16::from(b'\n') {
                line_starts.push(passed);
            }
        }
        Places {
            document: document.clone(),
            line_starts,
        }
    }

    pub fn place(&self, offset: u32) -> u32 {
        let Position { line, column } = self.document.position(offset);
        let last = self.line_starts.len() - 1;
        self.line_starts[last.min(line as usize)] + column
    }

    pub fn range(&self, span: Span) -> Range {
        Range {
            from: self.place(span.start),
            to: self.place(span.end),
        }
    }

    pub fn offset(&self, place: u32) -> u32 {
        let line = self.line_starts.partition_point(|&start| start <= place) - 1;
        self.document.offset(Position {
            line: line as u32,
            column: place - self.line_starts[line],
        })
    }

    pub fn span(&self, Range { from, to }: Range) -> Span {
        Span::new(self.offset(from.min(to)), self.offset(to))
    }
}
