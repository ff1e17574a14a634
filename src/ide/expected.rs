//! What can be said of the items that wait behind a slow theorem: their errors of syntax, and what
//! was wrong with them before the edit.

use super::findings::{END, Found, Problem};
use crate::source::{Source, Span};
use crate::syntax::Tokens;
use rustc_hash::FxHashMap;

const NOT_YET: &str = "\n(this was found before the last change, and is still to be checked again)";

/// A text, and the places of its items in order.
pub struct Items<'a> {
    pub source: &'a Source,
    pub spans: &'a [Span],
}

/// The problems to expect in the `waiting` items of a new text, given the `old` problems of the
/// text `before` the edit.
pub fn problems(old: &[Found], before: &Items, source: &Source, waiting: &[Tokens]) -> Vec<Found> {
    let known = by_item_text(old, before);
    let mut expected = Vec::new();
    for &tokens in waiting {
        let item = tokens.span();
        let earlier = known.get(&source.text[item.range()]);
        // An unchanged item that had no problem need not be parsed again.
        if earlier.is_some_and(Vec::is_empty) {
            continue;
        }
        let syntax_errors: Vec<_> = tokens.item().into_iter().filter_map(Result::err).collect();
        if !syntax_errors.is_empty() {
            expected.extend(syntax_errors.iter().map(|broken| Found {
                item_end: item.end,
                problem: Problem::of(&broken.error, source, item),
            }));
        } else if let Some(earlier) = earlier {
            expected.extend(earlier.iter().map(|found| moved(found, item)));
        }
    }
    expected
}

/// The problems of each item, with places that count from the start of that item. The key is the
/// item's text, so that it is recognised wherever an edit has moved it. Of several items with the
/// same text, only the first counts.
fn by_item_text<'a>(problems: &[Found], items: &Items<'a>) -> FxHashMap<&'a str, Vec<Found>> {
    let mut known: FxHashMap<&str, Vec<Found>> = FxHashMap::default();
    let mut first_places = FxHashMap::default();
    for &span in items.spans {
        let text = &items.source.text[span.range()];
        known.entry(text).or_default();
        first_places.entry(text).or_insert(span);
    }
    for found in problems {
        let Span { start, end } = found.problem.span;
        let begun = items.spans.partition_point(|span| span.start <= start);
        let Some(&item) = items.spans[..begun].last() else {
            continue;
        };
        let text = &items.source.text[item.range()];
        if end <= item.end && first_places[text] == item {
            let mut relative = found.clone();
            relative.problem.span = Span::new(start - item.start, end - item.start);
            known.entry(text).or_default().push(relative);
        }
    }
    known
}

/// Takes a problem whose place counts from the start of its item, and puts it in the item's new
/// place.
fn moved(found: &Found, item: Span) -> Found {
    let Problem {
        span,
        is_error,
        message,
    } = &found.problem;
    Found {
        item_end: if found.item_end == END { END } else { item.end },
        problem: Problem {
            span: Span::new(item.start + span.start, item.start + span.end),
            is_error: *is_error,
            message: format!("{}{NOT_YET}", message.trim_end_matches(NOT_YET)),
        },
    }
}
