//! When one name could be a slip for another.

use super::lookalikes::as_seen;
use crate::term::Name;

/// A name without case, separators and look-alike letters, which people are most careless about.
pub fn folded(text: &str) -> String {
    as_seen(text).to_lowercase().replace(['_', '-', ' '], "")
}

/// How unlike two names are, if one could be a slip for the other. Siblings, which differ only in
/// their numbers or arguments, count only with `allow_siblings`.
pub fn distance(written: &str, other: &str, allow_siblings: bool) -> Option<usize> {
    const LONGEST: usize = 100;
    if written == other {
        return Some(0);
    }
    let ours = without_arguments(written);
    let theirs = without_arguments(other);
    let one_lacks_arguments = ours == written || theirs == other;
    if ours == theirs && one_lacks_arguments {
        return Some(1);
    }
    if !allow_siblings && are_siblings(ours, theirs) {
        return None;
    }
    let our_length = ours.chars().count();
    let their_length = theirs.chars().count();
    if our_length.max(their_length) > LONGEST || written.len().max(other.len()) > 4 * LONGEST {
        return None;
    }
    let shorter = our_length.min(their_length);
    let tolerance = if shorter < 3 { 0 } else { 1 + shorter / 8 };
    if strsim::damerau_levenshtein(ours, theirs) > tolerance {
        return None;
    }
    Some(1 + strsim::damerau_levenshtein(written, other))
}

/// `send` for `send(1)`, and for CADP's `send!1`.
fn without_arguments(name: &str) -> &str {
    name.split(['(', '!']).next().unwrap_or(name)
}

/// Whether two names without arguments are the same, or both have numbers and differ only in those.
fn are_siblings(ours: &str, theirs: &str) -> bool {
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    ours == theirs
        || (letters(ours) == letters(theirs) && letters(ours) != ours && letters(theirs) != theirs)
}

/// The candidate that the name is most likely to be a slip for. Numbered names, such as `msg1`
/// beside `msg`, are taken to be meant.
pub fn most_similar(name: Name, candidates: impl Iterator<Item = Name>) -> Option<Name> {
    let mut candidates = candidates.filter(|&other| other != name).peekable();
    candidates.peek()?;
    let written = folded(&name.text());
    let unnumbered = |text: &str| text.replace(|c: char| c.is_ascii_digit() || c == '\'', "");
    let scored = candidates.filter_map(|other| {
        let theirs = folded(&other.text());
        if written != theirs && unnumbered(&written) == unnumbered(&theirs) {
            return None;
        }
        Some((distance(&written, &theirs, false)?, other.text(), other))
    });
    scored.min().map(|(_, _, nearest)| nearest)
}

pub fn has_same_letters(first: &str, second: &str) -> bool {
    let letters = |text: &str| {
        let mut letters: Vec<char> = text.chars().collect();
        letters.sort_unstable();
        letters
    };
    first.len() == second.len() && letters(first) == letters(second)
}
