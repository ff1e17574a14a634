//! Choosing splits that decide a test.
//!
//! A split by substitution is preferred, since it leaves no condition behind: `n > 0` becomes true
//! by its form once `n` is `n + 1`.

use crate::support::limits::is_interrupted;
use crate::support::stack::deep;
use crate::term::{Comparison, Data, Piece, Quantity, Range, Split, Test, Unknown};

/// A number that is known to be less than this is split into its values.
const FEW: i64 = 12;
/// The work for one question about some tests. A step costs the square of the number of tests.
const MAX_WORK_PER_QUESTION: usize = 20_000;
/// The most splits for one such question.
const MAX_SPLITS: usize = 400;

/// A split that brings a test nearer to being decided where the `known` ones hold.
pub fn split_for(test: Test, known: &[Test]) -> Split {
    simplifying_split(known)
        .or_else(|| by_substitution(test))
        .unwrap_or(Split::Test(test))
}

/// A split after which one of the tests that hold is simpler, or true by its form.
pub fn simplifying_split(known: &[Test]) -> Option<Split> {
    known.iter().find_map(|&test| {
        if test.is_of_lists() {
            return by_substitution(test);
        }
        // The second case of such a split would be the very same problem.
        let makes_progress = |split: &Split| match *split {
            Split::From(unknown, least) => {
                !Test::new(Data::unknown(unknown), Comparison::Less, least).follows_from(known)
            }
            Split::Test(_) | Split::Shapes(_) => true,
        };
        match test.margins()[..] {
            [margin] => to_absorb(margin).filter(makes_progress),
            [one, other] => to_meet(one, other).filter(makes_progress),
            // Either side of a `!=` is an inequality.
            _ => {
                let less = test.comparing(Comparison::Less);
                let is_open = less.truth(known).is_none();
                let greater = test.comparing(Comparison::Greater);
                (is_open || greater.truth(known).is_none()).then_some(Split::Test(if is_open {
                    less
                } else {
                    greater
                }))
            }
        }
    })
}

/// False only if no values meet all the tests. The work is bounded, and an interrupt ends it.
pub fn may_hold(tests: &[Test]) -> bool {
    let mut work = 0;
    let mut split_count = 0;
    let mut worklist = vec![tests.to_vec()];
    while let Some(tests) = worklist.pop() {
        work += tests.len() * tests.len();
        if Test::clash(&tests) {
            continue;
        }
        split_count += 1;
        if work > MAX_WORK_PER_QUESTION || split_count > MAX_SPLITS || is_interrupted() {
            return true;
        }
        let Some(cases) = simplifying_split(&tests).and_then(Split::cases) else {
            return true;
        };
        worklist.extend(cases.iter().rev().map(|case| case.on_tests(&tests)));
    }
    false
}

/// Whether splitting shows that a test holds wherever the `known` ones do.
pub fn follows(test: Test, known: &[Test]) -> bool {
    test.follows_from(known) || !may_hold(&[known, &[test.negated()]].concat())
}

/// A split by substitution for a test that may or may not hold.
fn by_substitution(test: Test) -> Option<Split> {
    let [left, right] = test.sides();
    if test.is_of_lists() {
        return for_lists(left, right, test.comparison());
    }
    let margins = match test.comparison() {
        Comparison::Unequal => test.negated().margins(),
        _ => test.margins(),
    };
    let is_open = |margin: &Data| !margin.is_never_negative() && !is_negative(*margin);
    let margin = margins.into_iter().find(is_open)?;
    to_absorb(margin).or_else(|| to_absorb(Data::number(-1).minus(margin)))
}

fn is_negative(number: Data) -> bool {
    Data::number(-1).minus(number).is_never_negative()
}

/// The unknown whose shape would let `head` or `tail` be worked out, or this piece be told.
fn first_unknown(piece: Piece) -> Option<Unknown> {
    match piece {
        Piece::Element(_) => None,
        Piece::Unknown(unknown) => Some(unknown),
        Piece::Head(list) | Piece::Tail(list) => deep(|| first_unknown(*list.pieces()?.first()?)),
    }
}

/// Two lists of unknown length are not split, since that would never end. Nor does it help to
/// split a list that is to differ from a longer one.
fn for_lists(left: Data, right: Data, comparison: Comparison) -> Option<Split> {
    let is_bounded = |list: Data| {
        let mut pieces = list.pieces().into_iter().flatten();
        pieces.all(|piece| piece.is_single() || matches!(piece, Piece::Head(_)))
    };
    let is_short = |list: Data| comparison == Comparison::Equal || list.size() <= FEW as usize;
    if ![left, right]
        .into_iter()
        .any(|it| is_bounded(it) && is_short(it))
    {
        return None;
    }
    let [ours, theirs] = [left, right].map(|list| list.pieces().unwrap_or_default());
    let same = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let mut firsts = ours.get(same).into_iter().chain(theirs.get(same));
    firsts
        .find_map(|&piece| first_unknown(piece))
        .map(Split::Shapes)
}

fn unknown_of(quantity: Quantity) -> Option<Unknown> {
    match quantity {
        Quantity::Unknown(unknown) => Some(unknown),
        Quantity::Length(piece) => first_unknown(piece),
    }
}

/// A split after which it is plainer that a number is at least 0.
fn to_absorb(margin: Data) -> Option<Split> {
    let (constant, multiples) = margin.multiples()?;
    for &(quantity, _) in &multiples {
        match quantity {
            Quantity::Unknown(it) if it.range == Range::integers() => {
                return Some(Split::Shapes(it));
            }
            Quantity::Length(piece @ (Piece::Head(_) | Piece::Tail(_))) => {
                return first_unknown(piece).map(Split::Shapes);
            }
            Quantity::Unknown(_) | Quantity::Length(_) => {}
        }
    }
    let (gains, losses): (Vec<_>, Vec<_>) = multiples.iter().partition(|&&(_, factor)| factor > 0);
    let first_of = |part: &[(Quantity, i64)]| unknown_of(part.first()?.0).map(Split::Shapes);
    match (&gains[..], &losses[..]) {
        _ if margin.is_never_negative() || is_negative(margin) => None,
        // It is an upper bound, which has no substitution unless it leaves few values.
        ([], _) => first_of(&losses).filter(|_| constant < FEW),
        (&[(Quantity::Unknown(unknown), factor)], []) => {
            let least = constant.checked_neg()?.checked_add(factor - 1)? / factor;
            Some(from(unknown, Data::number(least)))
        }
        (_, []) => first_of(&gains).filter(|_| constant >= -FEW),
        (&[(Quantity::Unknown(unknown), 1)], _) if constant <= 0 => {
            Some(from(unknown, Data::unknown(unknown).minus(margin)))
        }
        (&[(Quantity::Unknown(_), 1)], _) => first_of(&losses).filter(|_| constant < FEW),
        _ => None,
    }
}

/// The split for `unknown >= least`. Where that is 1, the other case needs no condition.
fn from(unknown: Unknown, least: Data) -> Split {
    if least == Data::number(1) {
        Split::Shapes(unknown)
    } else {
        Split::From(unknown, least)
    }
}

/// A split for two numbers that are each other's negatives, and so both 0.
fn to_meet(one: Data, other: Data) -> Option<Split> {
    let is_raise = |split: &Split| matches!(split, Split::From(..));
    let splits = [one, other].map(to_absorb);
    let mut splits = splits.into_iter().flatten();
    splits.clone().find(is_raise).or_else(|| splits.next())
}
