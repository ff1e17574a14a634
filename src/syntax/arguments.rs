//! Which arguments the parser must read as terms.
//!
//! `P(n + 1)` has a value as its argument, and `P(a.b + c)` a term. One token of lookahead cannot
//! tell the two apart, so a pass over the tokens puts a mark before each argument that has
//! something which only a term can have. An argument such as `x + y` could be either. It is parsed
//! as a value, and its parameter decides later what it is.

use super::lexer::{Keyword, Spanned, Token};
use crate::term::NameKind;
use std::borrow::Cow;

/// A bracket that is open.
struct Bracket {
    kind: Kind,
    /// The index of the first token after the bracket, or after its last comma.
    start: usize,
    /// Whether only a term can have what has come since.
    is_term: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Around the arguments of a process.
    Arguments,
    Grouping,
    Recursion,
    /// Around a guard, a set, a list or the arguments of an action.
    Data,
}

/// The tokens, with [`Token::TermFollows`] before each argument that must be a term.
pub fn marked(tokens: &[Spanned]) -> Cow<'_, [Spanned]> {
    let mut starts = term_arguments(tokens);
    if starts.is_empty() {
        return Cow::Borrowed(tokens);
    }
    starts.sort_unstable();
    let mut starts = starts.into_iter().peekable();
    let mut all = Vec::new();
    for (index, &token @ (start, _, _)) in tokens.iter().enumerate() {
        if starts.next_if_eq(&index).is_some() {
            all.push((start, Token::TermFollows, start));
        }
        all.push(token);
    }
    Cow::Owned(all)
}

/// The index of the first token of each such argument.
fn term_arguments(tokens: &[Spanned]) -> Vec<usize> {
    let token = |index: usize| tokens.get(index).map(|&(_, token, _)| token);
    let mut starts = Vec::new();
    let mut open: Vec<Bracket> = Vec::new();
    for (index, &(_, current, _)) in tokens.iter().enumerate().skip(1) {
        let Token::Symbol(symbol) = current else {
            continue;
        };
        let (_, before, _) = tokens[index - 1];
        let bracket = |kind| Bracket {
            kind,
            start: index + 1,
            is_term: kind == Kind::Recursion,
        };
        if symbol == '(' && is_process_name(before) {
            open.push(bracket(Kind::Arguments));
            continue;
        }
        let Some(inner) = open.last_mut() else {
            continue;
        };
        match symbol {
            '.' | '∥' => inner.is_term = true,
            '(' if matches!(before, Token::Word(..) | Token::Quoted(_)) => {
                open.push(bracket(Kind::Data))
            }
            '(' => open.push(bracket(Kind::Grouping)),
            '[' | '{' => {
                inner.is_term |= symbol == '{' && takes_braces(before);
                open.push(bracket(Kind::Data));
            }
            '<' if token(index + 2) == Some(Token::Symbol('|'))
                && (inner.is_term || !ends_value(before)) =>
            {
                open.push(bracket(Kind::Recursion));
            }
            ',' if inner.kind == Kind::Arguments => {
                starts.extend(inner.is_term.then_some(inner.start));
                *inner = bracket(Kind::Arguments);
            }
            '>' if inner.kind != Kind::Recursion => {}
            ')' | ']' | '}' | '>' => {
                let shows_term = match inner.kind {
                    Kind::Arguments => {
                        starts.extend(inner.is_term.then_some(inner.start));
                        false
                    }
                    Kind::Grouping | Kind::Recursion => inner.is_term,
                    Kind::Data => symbol == ']' && token(index + 1).is_some_and(begins_term),
                };
                open.pop();
                if let Some(outer) = open.last_mut() {
                    outer.is_term |= shows_term;
                }
            }
            ';' => break_off(&mut open, &mut starts),
            _ => {}
        }
    }
    break_off(&mut open, &mut starts);
    starts
}

/// Ends the brackets that were never closed. Their arguments are marked too, so that the parser
/// complains of the missing bracket and not of a `.`.
fn break_off(open: &mut Vec<Bracket>, starts: &mut Vec<usize>) {
    let mut is_term = false;
    while let Some(bracket) = open.pop() {
        is_term |= bracket.is_term;
        if is_term && bracket.kind == Kind::Arguments {
            starts.push(bracket.start);
        }
    }
}

fn is_process_name(token: Token) -> bool {
    matches!(token, Token::Word(_, name) if name.kind() == NameKind::Capitalised)
}

fn takes_braces(token: Token) -> bool {
    use Keyword::{Hide, Par, Psi, Rename, Sum, Theta};
    matches!(
        token,
        Token::Word(Hide | Rename | Theta | Psi | Sum | Par, _)
    )
}

/// Whether a `<` after this token can be a comparison.
fn ends_value(token: Token) -> bool {
    !matches!(token, Token::Symbol(symbol) if symbol != ')' && symbol != '}')
}

/// Whether a `]` before this token must be the end of a guard, and not of a list.
fn begins_term(token: Token) -> bool {
    match token {
        Token::Word(keyword, _) => !matches!(keyword, Keyword::In | Keyword::NotIn),
        Token::Quoted(_) | Token::Zero | Token::Symbol('(' | '[') => true,
        _ => false,
    }
}
