//! Breaking the long lines of a `.proof` file between tokens.

use std::cmp::Reverse;

/// No line is wider, unless one name is.
const WIDTH: usize = 100;
/// A break may come this much before the margin, if it is then inside fewer brackets.
const SLACK: usize = 45;

/// Appends a line, as several if it is too wide.
pub fn push_wrapped(out: &mut String, line: &str) {
    let mut rest = line.trim_start();
    let mut margin = line[..line.len() - rest.len()].to_owned();
    let indent = margin.clone();
    let mut is_comment = rest.starts_with("--");
    while let Some(at) = place_to_break(rest, WIDTH.saturating_sub(margin.len()), is_comment) {
        out.extend([&margin, rest[..at].trim_end(), "\n"]);
        rest = rest[at..].trim_start();
        margin = format!("{indent}{}", if is_comment { "-- " } else { "    " });
        is_comment |= rest.starts_with("--");
    }
    out.extend([&margin, rest, "\n"]);
}

/// A place where a line could end. The best place is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Break {
    is_near_margin: bool,
    /// Far from the margin this is 0, so that only the length of the line counts.
    cost: Reverse<isize>,
    at: usize,
}

/// Where to end the first line of a text, if it is wider than `room`.
///
/// A break costs more the more brackets it is in. It is cheapest before an operator, then after a
/// comma, and dearest after a closing bracket. A quoted name is never broken.
fn place_to_break(text: &str, room: usize, is_comment: bool) -> Option<usize> {
    let is_too_wide = text.chars().nth(room).is_some();
    if !is_too_wide {
        return None;
    }
    let mut best: Option<Break> = None;
    let mut depth = 0isize;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (column, (at, c)) in text.char_indices().enumerate() {
        let after = &text[at + c.len_utf8()..];
        let is_before_operator = || {
            let signs = ["+ ", "||", "= ", "by "];
            signs.iter().any(|sign| after.starts_with(sign))
        };
        let cost = match c {
            _ if is_comment => (c == ' ' && column > 2).then_some(0),
            _ if std::mem::take(&mut is_escaped) => None,
            '\\' => {
                is_escaped = true;
                None
            }
            '"' => {
                is_quoted = !is_quoted;
                None
            }
            _ if is_quoted => None,
            // A comment at the end moves to a line of its own.
            ' ' if after.starts_with("-- ") && column < room => return Some(at),
            ' ' if is_before_operator() => Some(4 * depth),
            ',' => Some(4 * depth + 1),
            ' ' | '.' => Some(4 * depth + 6),
            '(' | '{' | '[' => {
                depth += 1;
                Some(4 * depth + 6)
            }
            ')' | '}' | ']' => {
                depth -= 1;
                Some(4 * depth + 20)
            }
            _ => None,
        };
        if column >= room && best.is_some() {
            break;
        }
        if let Some(cost) = cost
            && !after.is_empty()
        {
            let is_near_margin = column + SLACK >= room;
            let candidate = Break {
                is_near_margin,
                cost: Reverse(if is_near_margin { cost } else { 0 }),
                at: at + 1,
            };
            best = best.max(Some(candidate));
        }
    }
    best.map(|best| best.at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_fit_and_names_stay_whole() {
        let name = format!("\"{}\"", "a, b. (c) \\\" ".repeat(10));
        for line in [
            "a.".repeat(300) + "0",
            format!("  x = {}y", "(b + ".repeat(80)) + &")".repeat(150),
            format!("a + {name} + b"),
        ] {
            let mut out = String::new();
            push_wrapped(&mut out, &line);
            let bare = |text: &str| text.split_whitespace().collect::<String>();
            assert_eq!(bare(&out), bare(&line));
            let is_only_name = |line: &str| line.trim().trim_start_matches("+ ") == name;
            let fits = |line: &str| line.len() <= WIDTH || is_only_name(line);
            assert!(out.lines().all(fits), "{out}");
        }
    }
}
