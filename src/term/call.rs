//! Names with arguments, such as `send(d1, true)`. To all but printing and patterns they are just
//! text.

use super::action::{Name, NameKind};

/// The built-in functions on data. A call of any other name is a symbol with arguments.
pub const FUNCTIONS: [&str; 5] = ["min", "max", "len", "head", "tail"];
/// Operators that other tools write like calls, as in `hide({a}, P)`. Such a call is refused with
/// advice, and not read as an action.
pub const OPERATORS: [&str; 4] = ["hide", "rename", "theta", "psi"];

/// The name and the arguments, if the text has that form.
pub fn arguments_of(text: &str) -> Option<(&str, Vec<&str>)> {
    let (name, inner) = text.strip_suffix(')')?.split_once('(')?;
    let mut arguments = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (at, c) in inner.char_indices() {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = is_quoted,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => {
                arguments.push(inner[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    arguments.push(inner[start..].trim());
    Some((name, arguments))
}

/// Whether the text has arguments, and is read back as itself without quotes.
pub fn is_plain_call(text: &str) -> bool {
    const LONGEST: usize = 200;
    if text.len() > LONGEST {
        return false;
    }
    let Some((name, arguments)) = arguments_of(text) else {
        return false;
    };
    is_symbol(name)
        && NameKind::of(name) == NameKind::Action
        && !FUNCTIONS.contains(&name)
        && !OPERATORS.contains(&name)
        && arguments.iter().all(|argument| is_plain_argument(argument))
        && format!("{name}({})", arguments.join(", ")) == text
}

fn is_plain_argument(text: &str) -> bool {
    let is_integer = text
        .parse::<i32>()
        .is_ok_and(|number| number.to_string() == text);
    is_integer || is_symbol(text) || is_plain_call(text)
}

fn is_symbol(text: &str) -> bool {
    Name::is_identifier(text) && text != "_" && NameKind::of(text) != NameKind::Capitalised
}

/// The name of an instance, with quotes around each symbol in its arguments that `needs_quotes`.
pub fn with_symbols_quoted(text: &str, needs_quotes: impl Fn(&str) -> bool) -> String {
    let Some(open) = text.find('(') else {
        return text.to_owned();
    };
    let (head, mut rest) = text.split_at(open);
    let mut out = head.to_owned();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => quoted_length(rest),
            _ if Name::may_continue(first) => {
                rest.find(|c| !Name::may_continue(c)).unwrap_or(rest.len())
            }
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        if Name::may_start(first) && needs_quotes(token) {
            out.extend(["\"", token, "\""]);
        } else {
            out.push_str(token);
        }
        rest = after;
    }
    out
}

/// The length of the quoted text at the start, with its quotes.
fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '"' && !is_escaped {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}

/// A label with the spaces around its arguments as ccsp and mCRL2 write them: one after each comma.
pub fn respaced(label: &str) -> String {
    if !label.ends_with(')') {
        return label.to_owned();
    }
    let mut out = String::new();
    for piece in label.split_inclusive(['(', ')', '[', ']', '{', '}', ',']) {
        let (text, sign) = piece.split_at(piece.len() - 1);
        out.extend([text.trim(), sign]);
        if sign == "," {
            out.push(' ');
        }
    }
    out
}
