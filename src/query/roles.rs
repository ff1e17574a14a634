//! What each token is to a reader, for highlighting. It needs no parse, so it serves half-typed
//! text.

use crate::derive::is_rule;
use crate::syntax::lexer::{Keyword, Spanned, Token};
use crate::term::NameKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Keyword,
    /// `tau` or `t`.
    Internal,
    Variable,
    /// An axiom, a tactic or a theorem.
    Reason,
    /// A process, a set or a constant.
    Capitalised,
    Action,
    Quoted,
    Number,
}

/// Whether the word after these tokens names a reason: it follows `rw`, or stands in a list after
/// `by` or `using`.
pub fn wants_reason(before: &[Spanned]) -> bool {
    const LONGEST_LIST: usize = 200;
    let mut tokens = before
        .iter()
        .rev()
        .map(|&(_, token, _)| token)
        .take(2 * LONGEST_LIST);
    // Each round goes back over one name of the list and the comma after it.
    loop {
        match (tokens.next(), tokens.next()) {
            (_, Some(Token::Symbol('.'))) => return false,
            (Some(Token::Word(Keyword::By | Keyword::Using | Keyword::Rw, _)), _)
            | (Some(Token::Symbol('←')), Some(Token::Word(Keyword::Rw, _))) => return true,
            (Some(Token::Symbol(',')), Some(Token::Word(..))) => {}
            _ => return false,
        }
    }
}

/// The role of the token at `place`. A symbol has none.
pub fn role(tokens: &[Spanned], place: usize) -> Option<Role> {
    use Keyword::{Answer, Assume, Exercise, Have, Property, Refute, Theorem};
    let token_at = |place: usize| tokens.get(place).map(|&(_, token, _)| token);
    let before = place.checked_sub(1).and_then(token_at);
    let after = token_at(place + 1);
    let is_prefixed = [before, after].contains(&Some(Token::Symbol('.')));
    let (_, token, _) = tokens[place];
    let (keyword, name) = match token {
        Token::Word(keyword, name) => (keyword, name),
        Token::Quoted(_) | Token::Unclosed | Token::TermFollows | Token::DataFollow => {
            return Some(Role::Quoted);
        }
        Token::Number(_) | Token::Zero => return Some(Role::Number),
        Token::Symbol(_) | Token::Start(_) => return None,
    };
    let is_answered = matches!(before, Some(Token::Word(Answer, _))) && keyword.is_plain();
    let is_named = is_answered
        || matches!(
            before,
            Some(Token::Word(
                Theorem | Refute | Assume | Property | Exercise | Have,
                _
            ))
        );
    Some(match name.kind() {
        _ if is_named || wants_reason(&tokens[..place]) => Role::Reason,
        NameKind::Tau | NameKind::Timeout => Role::Internal,
        NameKind::ProcessVariable | NameKind::ActionVariable => Role::Variable,
        NameKind::Capitalised => Role::Capitalised,
        _ if is_prefixed => Role::Action,
        _ if keyword != Keyword::None => Role::Keyword,
        _ if is_rule(name) => Role::Reason,
        NameKind::Action => Role::Action,
    })
}
