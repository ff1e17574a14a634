//! The ways to divide the summands of a sum among the variables of a pattern.

use smallvec::SmallVec;

/// Of at most this many summands, every subset is tried.
const SHORT: usize = 6;
/// Of a longer sum, at most this many summands are tried alone.
const MOST_SINGLES: usize = 1000;

/// How many of the ways to match a sum are tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Thoroughness {
    /// Summands of the pattern pick different summands, and variables take just what is left.
    Frugal,
    /// Also matches that need `x + x = x`, and every way to divide a short sum.
    Thorough,
}

/// Some summands, by their places in a sum.
pub type Places = SmallVec<usize, 4>;

/// The choices of summands for one variable. The last variable must take all that are `untaken`.
pub fn portions(
    untaken: Places,
    taken: &[usize],
    is_last: bool,
    thoroughness: Thoroughness,
) -> SmallVec<Places, 1> {
    match thoroughness {
        Thoroughness::Frugal if is_last => SmallVec::from([untaken]),
        Thoroughness::Frugal => {
            let half = untaken.len().div_ceil(2);
            SmallVec::from([untaken[..half].into()])
        }
        Thoroughness::Thorough if is_last => subsets(taken)
            .into_iter()
            .map(|again| untaken.iter().copied().chain(again).collect())
            .collect(),
        Thoroughness::Thorough => {
            // Taking nothing is least likely to be what is meant, so it comes last.
            let mut all = subsets(&[&untaken, taken].concat());
            all.rotate_left(1);
            all.into()
        }
    }
}

/// Subsets of the places, small ones first. For a long list they are only the empty set, single
/// places, and the whole.
fn subsets(places: &[usize]) -> Vec<Places> {
    let count = places.len();
    let mut all: Vec<Places> = if count <= SHORT {
        let subset = |bits: u32| {
            (0..count)
                .filter(|i| bits >> i & 1 == 1)
                .map(|i| places[i])
                .collect()
        };
        (0..1 << count).map(subset).collect()
    } else {
        let singles = places
            .iter()
            .take(MOST_SINGLES)
            .map(|&place| SmallVec::from([place]));
        [Places::new(), places.into()]
            .into_iter()
            .chain(singles)
            .collect()
    };
    all.sort_by_key(SmallVec::len);
    all
}
