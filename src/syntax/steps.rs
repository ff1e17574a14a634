//! Two things in a step that the parser cannot tell by itself.
//!
//! In `bisim {P(m, n) ~ Q(m, n) if m > 0, n > 0, R ~ S}` one token of lookahead cannot tell the two
//! commas apart. So a pass over the tokens turns the first into `&`.
//!
//! And in `rw lemma with n := k + 1` the value is no term, so it gets a mark in front.

use super::lexer::{Keyword, Spanned, Token};
use std::borrow::Cow;

pub fn marked(tokens: &[Spanned]) -> Cow<'_, [Spanned]> {
    let mut all = Cow::Borrowed(tokens);
    for (index, pair) in tokens.windows(2).enumerate() {
        if let Token::Word(Keyword::Bisim | Keyword::Left | Keyword::Right, _) = pair[0].1
            && pair[1].1 == Token::Symbol('{')
        {
            for comma in commas_between_conditions(&tokens[index + 2..]) {
                all.to_mut()[index + 2 + comma].1 = Token::Symbol('&');
            }
        }
    }
    let mut is_in_with = false;
    let mut marks = Vec::new();
    for (index, &(_, token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Word(Keyword::Rw, _) => is_in_with = true,
            Token::Symbol(';') => is_in_with = false,
            Token::Symbol('≔') if is_in_with && is_data(&tokens[index + 1..]) => {
                marks.push(index + 1)
            }
            _ => {}
        }
    }
    if marks.is_empty() {
        return all;
    }
    let mut marked = Vec::new();
    for (index, &token @ (start, _, _)) in all.iter().enumerate() {
        marked.extend(
            marks
                .binary_search(&index)
                .ok()
                .map(|_| (start, Token::DataFollow, start)),
        );
        marked.push(token);
    }
    Cow::Owned(marked)
}

/// Whether the value at the start has something that no term has outside its brackets.
fn is_data(tokens: &[Spanned]) -> bool {
    let mut depth = 0usize;
    for (index, &(_, token, _)) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).map(|next| next.1);
        match token {
            Token::Symbol(';' | '≔') => break,
            Token::Symbol('(' | '[' | '{') => depth += 1,
            Token::Symbol(')' | ']' | '}') if depth != 1 => depth = depth.saturating_sub(1),
            // A list ends where a guard would go on with its term.
            Token::Symbol(']')
                if matches!(
                    next,
                    Some(Token::Symbol(',' | ';') | Token::Word(Keyword::At, _))
                ) =>
            {
                return true;
            }
            Token::Symbol(')' | ']' | '}') => depth = 0,
            _ if depth > 0 => {}
            Token::Number(_) | Token::Symbol('-' | '*' | '⧺') => return true,
            Token::Symbol(',' | '.' | '<') | Token::Word(Keyword::At, _) => break,
            _ => {}
        }
    }
    false
}

/// The commas up to the closing brace that follow an `if`, and after which no new item begins.
fn commas_between_conditions(tokens: &[Spanned]) -> Vec<usize> {
    let mut commas = Vec::new();
    let mut depth = 0usize;
    let mut is_in_conditions = false;
    for (index, &(_, token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Word(Keyword::Bisim | Keyword::Left | Keyword::Right, _)
                if tokens
                    .get(index + 1)
                    .is_some_and(|next| next.1 == Token::Symbol('{')) =>
            {
                break;
            }
            Token::Symbol('(' | '[' | '{') => depth += 1,
            Token::Symbol(')' | ']' | '}') if depth > 0 => depth -= 1,
            Token::Symbol('}' | ';') => break,
            _ if depth > 0 => {}
            // After a symbol that needs an operand, `if` is an action.
            Token::Word(Keyword::If, _) if index > 0 => {
                is_in_conditions |=
                    !matches!(tokens[index - 1].1, Token::Symbol(symbol) if !")>".contains(symbol));
            }
            Token::Symbol(',') if is_in_conditions => commas.push(index),
            Token::Symbol('~' | '≔') if is_in_conditions => {
                commas.pop();
                is_in_conditions = false;
            }
            _ => {}
        }
    }
    commas
}
