//! Values for unknowns that turn patterns into given data.

use crate::term::{Data, Piece, Quantity, Substitution, Unknown};

/// No more matches than this are looked for, and no more tries are made than the square of it.
const MOST: usize = 16;

/// The ways to extend `given` so that each pattern becomes its data. With `in_range` the form
/// of each value shows that it lies in its range. Without, `n - 1` may be the value of a natural
/// number, and `head(q)` that of a member.
///
/// A number is solved only once all of its other unknowns have values, so `m + n` alone has no
/// match.
pub fn matches(pairs: &[(Data, Data)], given: &Substitution, in_range: bool) -> Vec<Substitution> {
    let is_allowed = |&(unknown, value): &(Unknown, Data)| {
        unknown.range.has(value)
            || (!in_range
                && value.is_open()
                && (value.is_number()
                    || matches!(value.pieces().as_deref(), Some([Piece::Head(_)]))))
    };
    let mut found = Vec::new();
    let mut todo = vec![given.clone()];
    for _ in 0..MOST * MOST {
        let Some(values) = todo.pop() else { break };
        match next_choices(pairs, &values) {
            Some(choices) => {
                let choices = choices.into_iter().rev();
                for (unknown, value) in choices.filter(is_allowed) {
                    let mut more = values.clone();
                    more.set_data(unknown, value);
                    todo.push(more);
                }
            }
            None if found.len() < MOST => found.push(values),
            None => break,
        }
    }
    found
}

/// The values to try for one more unknown, of which there are none if the match has failed. It is
/// `None` if the match is complete.
fn next_choices(pairs: &[(Data, Data)], values: &Substitution) -> Option<Vec<(Unknown, Data)>> {
    let mut choices = None;
    let mut is_complete = true;
    for &(pattern, data) in pairs {
        let mut open = pattern.unknowns();
        open.retain(|&unknown| values.data(unknown).is_none());
        if open.is_empty() {
            if values.on_data(pattern) != data {
                return Some(Vec::new());
            }
            continue;
        }
        is_complete = false;
        let ours = if pattern.is_number() {
            for_number(pattern, data, &open, values)
        } else {
            for_list(pattern, data, values)
        };
        // A pattern with fewer choices goes first.
        choices = [choices, ours].into_iter().flatten().min_by_key(Vec::len);
    }
    (!is_complete).then(|| choices.unwrap_or_default())
}

fn for_number(
    pattern: Data,
    data: Data,
    open: &[Unknown],
    values: &Substitution,
) -> Option<Vec<(Unknown, Data)>> {
    let &[unknown] = open else { return None };
    let (_, multiples) = pattern.multiples()?;
    let &(_, factor) = multiples
        .iter()
        .find(|it| it.0 == Quantity::Unknown(unknown))?;
    let others = Data::sum(
        0,
        [
            (pattern, 1),
            (Data::unknown(unknown), factor.checked_neg()?),
        ],
    );
    let quotient = || {
        let (constant, multiples) = data.minus(values.on_data(others)).multiples()?;
        let divided = |it: i64| (it.checked_rem(factor)? == 0).then(|| it / factor);
        let parts = multiples
            .iter()
            .map(|&(it, times)| Some((it.as_data(), divided(times)?)));
        Some(Data::sum(
            divided(constant)?,
            parts.collect::<Option<Vec<_>>>()?,
        ))
    };
    Some(Vec::from_iter(quotient().map(|value| (unknown, value))))
}

/// Goes along the pattern as far as it has values, and tries each length for the next unknown.
fn for_list(pattern: Data, data: Data, values: &Substitution) -> Option<Vec<(Unknown, Data)>> {
    let pattern = pattern.pieces()?;
    let Some(pieces) = data.pieces() else {
        return Some(Vec::new());
    };
    let mut rest = &pieces[..];
    for (place, &piece) in pattern.iter().enumerate() {
        let alone = Data::of_pieces(&[piece]);
        if alone.unknowns().iter().all(|&it| values.data(it).is_some()) {
            let known = values.on_data(alone).pieces()?;
            let Some(after) = rest.strip_prefix(&known[..]) else {
                return Some(Vec::new());
            };
            rest = after;
            continue;
        }
        let later = &pattern[place + 1..];
        return match piece {
            Piece::Unknown(unknown) => {
                let lengths = if piece.is_single() {
                    1..=rest.len().min(1)
                } else if later.iter().all(|it| it.is_single()) {
                    let length = rest.len().saturating_sub(later.len());
                    length..=length
                } else {
                    0..=rest.len().min(MOST)
                };
                Some(
                    lengths
                        .map(|it| (unknown, Data::of_pieces(&rest[..it])))
                        .collect(),
                )
            }
            _ => None,
        };
    }
    None
}
