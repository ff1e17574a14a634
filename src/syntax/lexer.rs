//! Text to tokens. The lexer never fails: what it cannot read becomes a token that no rule accepts.

use crate::term::Name;
use unicode_normalization::UnicodeNormalization;

macro_rules! keywords {
    ($($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { None, $($variant),* }

        impl Keyword {
            pub const ALL: &[&str] = &[$($text),*];

            fn of(text: &str) -> Keyword {
                match text { $($text => Keyword::$variant,)* _ => Keyword::None }
            }
        }
    };
}

keywords! {
    Assume "assume" At "at" By "by" Calc "calc" Cases "cases" Cong "cong" Exercise "exercise"
    Have "have" Hide "hide" Hnf "hnf" Idle "idle" If "if" Import "import" In "in" Left "left"
    Let "let" NotIn "notin" Proc "proc" Proof "proof" Psi "psi" Qed "qed" Raa "raa" Refute "refute"
    Rename "rename" Right "right" Rsp "rsp" Rw "rw" Symm "symm" Theorem "theorem" Theory "theory"
    Theta "theta" Until "until" Using "using" Var "var" With "with"
    // The order matters: `is_plain` holds for all that come after `With`.
    Bisim "bisim" Disjoint "disjoint" Subset "subset"
    Always "always" As "as" Const "const" Par "par" Property "property" Sum "sum"
    Stepwise "stepwise" Exists "exists" Forall "forall" From "from" Induction "induction"
    Answer "answer" Find "find" Hints "hints"
}

impl Keyword {
    /// Whether the word was a plain name in the first version of the language. It must stay one
    /// wherever it could stand then.
    pub fn is_plain(self) -> bool {
        self == Keyword::None || self as u8 > Keyword::With as u8
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Word(Keyword, Name),
    Quoted(Name),
    Zero,
    /// Its digits.
    Number(Name),
    /// Any other character. A symbol of two characters is held as its one-character form.
    Symbol(char),
    /// A quote that is not closed on its line.
    Unclosed,
    /// No text spells this. It is put before an argument that must be read as a term.
    TermFollows,
    /// No text spells this. It is put before a value after `:=` that must be read as data.
    DataFollow,
    /// No text spells this. It is the first token of each parse.
    Start(StartSymbol),
}

/// The nonterminal of the grammar that a parse must produce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartSymbol {
    Item,
    Steps,
    Statement,
    Subject,
    Term,
    Formula,
    Actions,
    Question,
    Table,
}

/// A token with its first byte and the byte after its last.
pub type Spanned = (u32, Token, u32);

pub fn tokens(text: &str) -> Vec<Spanned> {
    // Room that is never used costs no time, and growing the list would copy it.
    let mut tokens = Vec::with_capacity(text.len().min(1 << 22));
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
        });
        if rest.starts_with("--") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            continue;
        }
        let Some(first) = rest.chars().next() else {
            return tokens;
        };
        let (token, length) = match first {
            '"' | '“' | '”' | '„' => quoted(rest, first),
            '0'..='9' => number(rest),
            _ if Name::may_start(first) => word(rest),
            _ => symbol(rest, first),
        };
        let start = (text.len() - rest.len()) as u32;
        tokens.push((start, token, start + length as u32));
        rest = &rest[length..];
    }
}

#[inline]
fn word_token(text: &str) -> Token {
    Token::Word(Keyword::of(text), Name::new(text))
}

/// The word at the start of `rest`, and its length in bytes.
fn word(rest: &str) -> (Token, usize) {
    const PRIMES: [char; 2] = ['’', '′'];
    let length = rest
        .find(|c| !Name::may_continue(c) && !PRIMES.contains(&c))
        .unwrap_or(rest.len());
    let text = &rest[..length];
    if text.is_ascii() {
        return (word_token(text), length);
    }
    let text = text.replace(PRIMES, "'");
    (word_token(&Name::respell(&text).unwrap_or(text)), length)
}

fn number(rest: &str) -> (Token, usize) {
    let length = rest
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(rest.len());
    let digits = &rest[..length];
    let token = if digits == "0" {
        Token::Zero
    } else {
        Token::Number(Name::new(digits))
    };
    (token, length)
}

fn symbol(rest: &str, first: char) -> (Token, usize) {
    for (pair, symbol) in [
        ("||", '∥'),
        ("->", '→'),
        ("<-", '←'),
        ("!=", '≠'),
        (":=", '≔'),
        ("..", '‥'),
        ("++", '⧺'),
    ] {
        if rest.starts_with(pair) {
            return (Token::Symbol(symbol), 2);
        }
    }
    let token = match first {
        '∈' => word_token("in"),
        '∉' => word_token("notin"),
        '⊆' => word_token("subset"),
        '∀' => word_token("forall"),
        '∃' => word_token("exists"),
        '∼' => Token::Symbol('~'),
        '⊤' => word_token("true"),
        '⟨' | '\u{3008}' => Token::Symbol('<'),
        '⟩' | '\u{3009}' => Token::Symbol('>'),
        '‖' => Token::Symbol('∥'),
        '↦' => Token::Symbol('→'),
        '∣' | '∨' => Token::Symbol('|'),
        '∧' => Token::Symbol('&'),
        '¬' => Token::Symbol('!'),
        '−' => Token::Symbol('-'),
        '∪' => Token::Symbol('+'),
        _ => Token::Symbol(first),
    };
    (token, first.len_utf8())
}

/// Text in quotes, with the escapes `\"`, `\\` and `\u{...}`. Any other backslash stands for
/// itself.
fn quoted(rest: &str, opening: char) -> (Token, usize) {
    let mut text = String::new();
    let mut tail = &rest[opening.len_utf8()..];
    while let Some(c) = tail.chars().next().filter(|&c| c != '\n') {
        tail = &tail[c.len_utf8()..];
        if c == '"' || (opening != '"' && matches!(c, '“' | '”')) {
            let name = Name::new(&text.nfc().collect::<String>());
            return (Token::Quoted(name), rest.len() - tail.len());
        }
        if c == '\\'
            && let Some((escaped, length)) = escape(tail)
        {
            text.push(escaped);
            tail = &tail[length..];
        } else {
            text.push(c);
        }
    }
    (Token::Unclosed, rest.len() - tail.len())
}

/// The character that `tail` stands for after a backslash, and how many bytes of `tail` that takes.
fn escape(tail: &str) -> Option<(char, usize)> {
    if tail.starts_with(['"', '\\']) {
        return Some((tail.chars().next()?, 1));
    }
    let digits = tail.strip_prefix("u{")?;
    let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
    let code = u32::from_str_radix(&digits[..length], 16).ok()?;
    Some((char::from_u32(code)?, length + "u{}".len()))
}
