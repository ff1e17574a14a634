//! A stretch of tokens, with the text that they are from.

use super::lexer::{Spanned, Token};
use crate::source::Span;

/// The tokens of a text, or of one item in it.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub(super) text: &'a str,
    pub list: &'a [Spanned],
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, list: &'a [Spanned]) -> Tokens<'a> {
        Tokens { text, list }
    }

    pub fn span(self) -> Span {
        Span::new(
            self.list.first().map_or(0, |&(start, _, _)| start),
            self.list.last().map_or(0, |&(_, _, end)| end),
        )
    }

    pub(super) fn token(self, index: usize) -> Option<Token> {
        self.list.get(index).map(|&(_, token, _)| token)
    }

    /// The token that stands `distance` places before `index`.
    pub(super) fn token_before(self, index: usize, distance: usize) -> Option<Token> {
        self.token(index.checked_sub(distance)?)
    }

    /// How often a symbol occurs before `index`.
    pub(super) fn count_before(self, index: usize, symbol: char) -> usize {
        self.list[..index]
            .iter()
            .filter(|&&(_, token, _)| token == Token::Symbol(symbol))
            .count()
    }
}
