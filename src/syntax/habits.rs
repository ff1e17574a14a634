//! Our spelling for the notations of the paper, CCS, CAAL, mCRL2 and programming languages.

use super::Tokens;
use super::lexer::{Keyword, Spanned, Token};
use crate::term::Name;

/// Advice for the notation of the paper, of LaTeX and of programming languages. It holds in terms
/// and formulas alike.
pub fn find_notation_advice(tokens: Tokens, index: usize, text: &str) -> Option<&'static str> {
    let get_text = |index: usize| {
        let token = tokens.list.get(index);
        token.map_or("", |&(start, _, end)| {
            &tokens.text[start as usize..end as usize]
        })
    };
    let [second_last, last] = [2, 1].map(|distance| get_text(index.wrapping_sub(distance)));
    let next = get_text(index + 1);
    let is_word = |index| matches!(tokens.token(index), Some(Token::Word(..)));
    let is_comparison = |text| matches!(text, "<" | ">" | "≤" | "≥");
    let is_in_guard = tokens.count_before(index, '[') > tokens.count_before(index, ']');
    let is_in_braces = tokens.count_before(index, '{') > tokens.count_before(index, '}');
    let is_after_by = tokens.list[..index]
        .iter()
        .rev()
        .map(|&(_, token, _)| token)
        .take_while(|token| matches!(token, Token::Word(..) | Token::Symbol(',')))
        .any(|token| matches!(token, Token::Word(Keyword::By | Keyword::Rw, _)));
    Some(match (last, text, next) {
        (_, "{", _) if let Some(advice) = find_paper_operator_advice(last) => advice,
        ("_", "{", _) if matches!(second_last, "∥" | "‖" | "||") => {
            "the paper's `P ∥_{a} Q` is written `P ||{a} Q`"
        }
        ("|" | "∣", "{", _) if matches!(get_text(index.wrapping_sub(3)), "<" | "⟨") => {
            "the equations of a recursion have no braces: `<x | x = a.x>`"
        }
        _ if text.starts_with(|c| ('₀'..='₉').contains(&c)) => {
            "a subscript is written as a plain digit: `x1`"
        }
        (_, "↔" | "≈" | "≃" | "≡" | "⇔", _) => EQUATION,
        (_, "~" | "∼", _)
            if tokens.count_before(index, '=') == 0
                && !matches!(last, "." | "(" | "+" | ":" | "") =>
        {
            EQUATION
        }
        ("&", "&", _) => "conjunction is a single `&`",
        (_, "||", _) if is_in_guard || (is_in_braces && !is_word(index + 1)) => {
            "disjunction is a single `|`"
        }
        ("=", "=", _) if is_in_guard || is_in_braces => "equality is a single `=`",
        (_, "(", "*") | ("(", "*", _) => "a comment starts with `--`, and ends with its line",
        (_, "\\", _) if is_word(index + 1) && LATEX_NAMES.contains(&next) => {
            "names have no backslash: write `tau`, `theta{a}(P)`, `psi{a}(P)` or `P || Q`"
        }
        (_, ".", _) if is_after_by => "a step ends with `;`",
        (_, "?" | "!", _)
            if is_word(index.wrapping_sub(1))
                && next.starts_with(|c: char| c.is_alphanumeric()) =>
        {
            "data are arguments of an action: `c(1).P` sends, \
             and `sum{d in Data}(c(d).P(d))` receives"
        }
        _ if is_comparison(text)
            && (is_in_guard || is_in_braces)
            && [second_last, get_text(index.wrapping_sub(3))]
                .into_iter()
                .any(is_comparison) =>
        {
            "comparisons cannot be chained: write `0 < k & k < n`"
        }
        ("" | ";", _, "=" | "(") if text.starts_with(char::is_uppercase) => {
            "a definition begins with `proc`: `proc P = a.P;`"
        }
        _ => return None,
    })
}

/// Our spelling of the operator that `name` is in the paper, such as `τ_I`, or `tau_` before a set.
pub fn find_paper_operator_advice(name: &str) -> Option<&'static str> {
    Some(match name.split_once('_')? {
        ("τ", _) | ("tau", "") => "the paper's `τ_{a}(P)` is written `hide{a}(P)`",
        ("θ", _) | ("theta", "") => "the paper's `θ_{a}(P)` is written `theta{a}(P)`",
        ("ψ", _) | ("psi", "") => "the paper's `ψ_{a}(P)` is written `psi{a}(P)`",
        _ => return None,
    })
}

const EQUATION: &str = "an equation is written with `=`, and `theory` chooses the equivalence";
const LATEX_NAMES: [&str; 6] = ["tau", "theta", "psi", "parallel", "mid", "langle"];

/// Advice for an error in or just behind a `forall` or an `exists`.
pub fn quantifier_habit(tokens: Tokens, index: usize, text: &str) -> Option<&'static str> {
    let is_quantifier = |(_, token, _): &Spanned| matches!(token, Token::Word(_, word) if matches!(&*word.text(), "forall" | "exists"));
    let start = tokens.list[..index].iter().rposition(is_quantifier)?;
    let has_since =
        |symbol| tokens.count_before(index, symbol) > tokens.count_before(start, symbol);
    let is_in_property = matches!(tokens.token(0), Some(Token::Word(Keyword::Property, _)));
    let compares = matches!(text, "<" | ">" | "<=" | ">=" | "≤" | "≥" | "!=" | "≠");
    Some(if is_in_property && index == start + 1 && text == "{" {
        "a property is about one process; after `|=`, `forall{i in 1..N}(f)` ranges over a finite set"
    } else if index == start + 1 || (text == ":" && !has_since('}')) {
        "the values stand in braces, as in `forall{m in Nat, n in Nat}`"
    } else if compares && has_since('}') && !has_since('=') {
        "a condition on the values stands between the braces, as in `forall{n in S, n > 0}`"
    } else {
        return None;
    })
}

/// Advice that depends on the kind of item.
pub fn habit_in_item(tokens: Tokens, index: usize, text: &str) -> Option<&'static str> {
    let Token::Word(keyword, _) = tokens.token(0)? else {
        return None;
    };
    let is_in_head = tokens.count_before(index, ':') == 0;
    let is_satisfies =
        text == "⊨" || (text == "|" && tokens.token(index + 1) == Some(Token::Symbol('=')));
    let is_in_brackets =
        tokens.token(2) == Some(Token::Symbol('(')) && tokens.count_before(index, ')') == 0;
    Some(match keyword {
        Keyword::Exercise if is_in_head && is_in_brackets => {
            "points are a whole number, as in `(2 points)`"
        }
        Keyword::Refute if is_satisfies => {
            "`refute` takes an equation; to say that a formula fails, \
             write `property NAME: P |= !(f);`"
        }
        Keyword::Property if text == "=" => {
            "a property is written `property NAME: P |= f;`; an equation is a `theorem`"
        }
        Keyword::Property => return None,
        _ if is_satisfies => {
            "`|=` stands only in `property NAME: P |= f;`, and in the REPL after `:holds`"
        }
        _ => return None,
    })
}

/// Advice for an unexpected token that another tool's language would have there.
pub fn habit(tokens: Tokens, index: usize, text: &str) -> Option<&'static str> {
    let before = tokens.token_before(index, 1);
    let word_before = match before {
        Some(Token::Word(_, name)) => name.text(),
        _ => "".into(),
    };
    if let Some(advice) = open_call(tokens, index).and_then(|name| operator_habit(&name.text())) {
        return Some(advice);
    }
    let follows_fold = matches!(before, Some(Token::Word(Keyword::Sum | Keyword::Par, _)));
    let follows_equals = before == Some(Token::Symbol('='));
    let is_in_item = |item| matches!(tokens.token(0), Some(Token::Word(first, _)) if first == item);
    Some(match (&*word_before, text) {
        _ if follows_fold => {
            "a sum over data is written `sum{d in Data}(a(d).P)`, and likewise `par`"
        }
        (_, ":") if open_call(tokens, index).is_some() => {
            "parameters have no sorts: write `proc P(n, b) = ...;`"
        }
        ("if", _) | (_, "then") if tokens.count_before(index, ':') == 0 => GUARD,
        (_, "by" | "proof") if is_in_item(Keyword::Exercise) => {
            "leave the exercise as it is, and answer it with a `theorem` of the same name and \
             statement"
        }
        (_, "?") if follows_equals => {
            "`=?` only poses the question in an exercise; an answer has `=`"
        }
        (_, "|") => "parallel composition is `P || Q`, or `P ||{a,b} Q` to synchronise on a and b",
        (_, "'" | "’" | "‘" | "!" | "?" | "~" | "¯") => NO_CO_ACTIONS,
        (_, "\\") => {
            "there is no restriction operator: `rename{a->{}}(P)` blocks a, and `hide{a}(P)` \
             turns it into tau"
        }
        (_, "[") => "for the relabelling `P[b/a]` write `rename{a->b}(P)`; choice is `+`",
        (_, "->" | "→") => "a prefix is written `a.P`, and a guard `[n < N] a.P`",
        (_, "<" | ">" | "≤" | "≥") if !follows_equals && is_in_item(Keyword::Proc) => GUARD,
        (_, "←" | "<-") => "between `<` and a negative number there must be a space",
        (_, "*" | "#" | "%" | "/" | "–" | "—") => "a comment starts with `--`",
        (_, "agent" | "process" | "def") => "a definition is written `proc P = a.P;`",
        (_, "lemma" | "example") => "write `theorem NAME: E = F by ...;`",
        (_, "act" | "set" | "sort") => {
            "actions need no declaration, and a set or a sort is a constant: \
             `const Data = {d1, d2};`"
        }
        (_, "init") => {
            "there is no initial process: name it with `proc`, and use it in a theorem or a command"
        }
        (_, ".") => {
            "only an action can stand before `.`: there is no sequential composition of processes"
        }
        (_, "=") if follows_equals => "an equation has a single `=`",
        _ => return None,
    })
}

const GUARD: &str = "a guard is written `[n < N] a.P`, and for the other case `+ [n >= N] b.Q`";
const NO_CO_ACTIONS: &str = "there are no co-actions: both sides do the same action, \
                             and `||` lists it. For CCS's `(a.P | 'a.Q) \\ {a}` \
                             write `hide{a}(a.P ||{a} a.Q)`";

/// The name whose arguments a token stands among.
fn open_call(tokens: Tokens, index: usize) -> Option<Name> {
    let mut depth = 0;
    let opening = tokens.list[..index].iter().rposition(|(_, token, _)| {
        match token {
            Token::Symbol(')') => depth += 1,
            Token::Symbol('(') => depth -= 1,
            _ => {}
        }
        depth < 0
    })?;
    match tokens.token_before(opening, 1)? {
        Token::Word(_, name) => Some(name),
        _ => None,
    }
}

/// Our spelling of an operator that other tools write with arguments.
pub fn operator_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "hide" => "the set comes first: `hide{a,b}(P)`",
        "rename" => "the renaming comes first: `rename{a->b}(P)`",
        "theta" | "psi" => "the set comes first: `theta{a}(P)`, `psi{a}(P)`",
        "block" | "allow" => {
            "to block actions, rename them to nothing: `rename{a->{}, b(_)->{}}(P)`"
        }
        "comm" => NO_CO_ACTIONS,
        _ => return find_paper_operator_advice(name),
    })
}
