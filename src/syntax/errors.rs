//! Syntax errors in words.

use super::habits::{find_notation_advice, habit, habit_in_item, quantifier_habit};
use super::lexer::{Keyword, Spanned, StartSymbol, Token};
use super::{Tokens, forms};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::source::Span;

pub type ParseError = lalrpop_util::ParseError<u32, Token, std::convert::Infallible>;

/// The symbols beyond ASCII that a message shows as they were written. Any other is shown by its
/// code point, since it may be invisible or look like another.
const KNOWN_SYMBOLS: &str = "∥→←≠≔‥⧺⊨≤≥";

/// A parse error in words, with a note of advice if there is any.
pub fn explain(error: ParseError, tokens: Tokens, start_symbol: StartSymbol) -> Box<Diagnostic> {
    let (found, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
        ParseError::ExtraToken { token } => (Some(token), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } => (None, Vec::new()),
    };
    let expected: Vec<&str> = expected
        .iter()
        .map(|token| token.trim_matches('"'))
        .filter(|&token| token != "term follows")
        .collect();
    let index = match found {
        Some((found_at, _, _)) => tokens
            .list
            .partition_point(|&(start, _, _)| start < found_at),
        None => tokens.list.len(),
    };
    let wanted = describe(&expected, start_symbol);
    let unclosed = unclosed_bracket(tokens, index, &expected);
    let Some((start, token, end)) = found else {
        let end = tokens.span().end;
        return Diagnostic::unreadable(format!("expected {wanted}, but it ends here"))
            .at(Span::new(end, end))
            .notes(unclosed.or_else(|| form_of_step(tokens, index)));
    };
    let span = Span::new(start, end);
    let text: String = tokens.text[span.range()].chars().take(40).collect();
    let message = match token {
        Token::Unclosed => "this quote is not closed on its line".to_owned(),
        Token::Symbol(c) if !c.is_ascii_graphic() && !KNOWN_SYMBOLS.contains(c) => {
            format!("expected {wanted}, found the character U+{:04X}", c as u32)
        }
        _ => format!("expected {wanted}, found `{text}`"),
    };
    let keywords = expected.iter().filter(|word| Keyword::ALL.contains(word));
    let advice = match start_symbol {
        StartSymbol::Formula => None,
        _ => habit_in_item(tokens, index, &text).or_else(|| habit(tokens, index, &text)),
    };
    let advice = find_notation_advice(tokens, index, &text)
        .or_else(|| quantifier_habit(tokens, index, &text))
        .or(advice)
        .map(str::to_owned)
        .or_else(|| did_you_mean(&text, keywords))
        .or(unclosed);
    let expects_step = expected.contains(&"calc") && !expected.contains(&"name");
    let advice = advice.or_else(|| {
        if expects_step {
            Some(steps_instead_of(&text))
        } else {
            form_of_step(tokens, index)
        }
    });
    Diagnostic::unreadable(message).at(span).notes(advice)
}

/// The note that lists the proof steps, for a word that is none of them.
fn steps_instead_of(word: &str) -> String {
    let steps = forms::STEPS
        .iter()
        .map(|form| form.topics[0])
        .filter(|step| Keyword::ALL.contains(step));
    let list = format!("the steps are `{}`", steps.collect::<Vec<_>>().join("`, `"));
    match word {
        "apply" | "exact" | "use" | "rewrite" | "simp" | "unfold" => {
            format!(
                "`by NAME;` closes a goal with an axiom, and `rw NAME;` rewrites with it; {list}"
            )
        }
        _ => list,
    }
}

/// The note that shows how to write the step that the token at `index` stands in.
fn form_of_step(tokens: Tokens, index: usize) -> Option<String> {
    use Keyword::*;
    let ends_step =
        |(_, token, _): &Spanned| matches!(token, Token::Symbol(';') | Token::Word(Proof | Qed, _));
    let start = tokens.list[..index]
        .iter()
        .rposition(ends_step)
        .map_or(0, |end| end + 1);
    let Token::Word(Rsp | Raa | Cases | Bisim | Rw | Have | Calc, word) = tokens.token(start)?
    else {
        return Option::None;
    };
    if start >= index {
        return Option::None;
    }
    let ways: Vec<&str> = forms::STEPS
        .iter()
        .filter(|form| *form.topics[0] == *word.text())
        .map(|form| form.written)
        .collect();
    Some(format!("this step is written `{}`", ways.join("` or `")))
}

/// The tokens that the parser expected, summed up in a few words.
fn describe(expected: &[&str], start_symbol: StartSymbol) -> String {
    let has = |token| expected.contains(&token);
    let mut words: Vec<String> = Vec::new();
    let shown = |token: &&&str| {
        if !has("name") {
            // After a name nearly anything could follow; say what would end the term.
            return !has("+") || !matches!(**token, "." | "{" | "||" | "if" | "(");
        }
        // The words below, such as "a process" or "a name", already cover some tokens.
        let expects_phrase = has("quoted") && has("(");
        let is_word = Keyword::ALL.contains(token) || matches!(**token, "name" | "quoted");
        !expects_phrase && !is_word
    };
    match (has("name"), has("(")) {
        (true, true) if start_symbol == StartSymbol::Formula => return "a formula".into(),
        (true, true) if has("number") => words.push("a value or an action".into()),
        (true, true) => words.push("a process".into()),
        (true, false) => words.push(if has("quoted") { "an action" } else { "a name" }.into()),
        _ if has("%")
            && let Some(end) = ["]", ")", "}", ";"].into_iter().find(|end| has(end)) =>
        {
            return format!("an operator or `{end}`");
        }
        _ if has("calc") => return "a proof step or `qed`".into(),
        _ if has("theorem") => return "`theorem`, `proc` or another item".into(),
        _ => {}
    }
    words.extend(expected.iter().filter(shown).map(|&token| match token {
        "quoted" => "text in quotes".into(),
        "number" => "a number".into(),
        _ => format!("`{token}`"),
    }));
    match words.pop() {
        None => "nothing more".into(),
        Some(last) if words.is_empty() => last,
        Some(last) => format!("{} or {last}", words.join(", ")),
    }
}

/// The note for a bracket that is open before `index`, where the parser could have closed it.
fn unclosed_bracket(tokens: Tokens, index: usize, expected: &[&str]) -> Option<String> {
    let (open, close) = [('(', ')'), ('<', '>'), ('{', '}')]
        .into_iter()
        .find(|(_, close)| expected.contains(&&*close.to_string()))?;
    let is_open = tokens.count_before(index, open) > tokens.count_before(index, close);
    is_open.then(|| format!("a `{open}` before this is not closed"))
}
