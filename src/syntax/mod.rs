//! Text to syntax trees, by the grammar in `grammar/`, and syntax trees to terms.
//!
//! A file is cut into items before it is parsed. An item's first tokens (`theorem NAME :`) can
//! stand nowhere else, so a syntax error costs exactly one item, and recovery takes linear time.

mod alphabet;
mod applications;
mod arguments;
pub mod ast;
mod branching;
mod calls;
mod definitions;
mod demand;
mod dependencies;
mod elaborate;
mod endless;
mod errors;
mod evaluate;
mod folding;
pub mod forms;
mod formulas;
mod habits;
mod implicit;
mod keys;
pub mod lexer;
mod lints;
mod lookalikes;
mod members;
mod parameters;
mod passing;
mod patterns;
mod quantifiers;
mod review;
mod scope;
mod sets;
mod similar;
mod slips;
mod statements;
mod steps;
mod summands;
mod symbolic;
#[cfg(test)]
mod tests;
mod tokens;
mod uses;
mod values;

lalrpop_util::lalrpop_mod!(
    #[allow(
        clippy::all,
        unused_imports,
        unreachable_code,
        reason = "generated code"
    )]
    grammar,
    "/ccsp.rs"
);

pub use alphabet::{Alphabet, Alphabets};
pub use ast::LintTarget;
pub use elaborate::UNGUARDED;
pub use formulas::Conjunct;
pub use implicit::Solved;
pub use lints::find_confirmations;
pub use lookalikes::warn_of_lookalikes;
pub use quantifiers::Setting;
pub use review::Extent;
pub use scope::Scope;
pub use statements::Case;
pub use tokens::Tokens;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use ast::{AxiomEntry, Expr, FormulaExpr, Item, Root, Statement, Step, Word};
use errors::ParseError;
use lexer::{Keyword, Spanned, StartSymbol, Token};

/// A stretch of text that could not be parsed.
pub struct Broken {
    pub error: Box<Diagnostic>,
    /// The keyword and the name, if it begins like an item.
    pub head: Option<(Keyword, Word)>,
    /// Whether more text could complete it.
    pub unfinished: bool,
}

/// An item, or why there is none.
pub type Parsed = Result<Box<Item>, Broken>;

/// Parses `$tokens` from a start symbol, and unwraps the variant of [`Root`] that it produces.
macro_rules! parse_as {
    ($tokens:expr, $start:ident) => {
        parse_as!($tokens, $start => $start)
    };
    ($tokens:expr, $start:ident => $variant:ident) => {
        $tokens.parse(StartSymbol::$start).map(|root| match root {
            Root::$variant(tree) => tree,
            _ => unreachable!("each start symbol has one production"),
        })
    };
}

impl<'a> Tokens<'a> {
    /// Whether an item begins at `index`. Keywords may be used as actions too, so a keyword counts
    /// only with the tokens that follow it in an item, or else just after the end of another item.
    fn starts_item(self, index: usize) -> bool {
        use Keyword::*;
        let Some(Token::Word(keyword, word)) = self.token(index) else {
            return false;
        };
        let second = match self.token(index + 1) {
            Some(Token::Word(keyword, name)) if keyword.is_plain() => Some(Token::Word(None, name)),
            token => token,
        };
        let third = self.token(index + 2);
        match (keyword, second, third) {
            (
                Theorem | Refute | Assume | Exercise | Property,
                Some(Token::Word(..)),
                Some(Token::Symbol(':')),
            ) => true,
            (
                Exercise,
                Some(Token::Word(name, _)),
                Some(Token::Symbol('(') | Token::Word(Using | Stepwise | Find, _)),
            ) => name.is_plain() || self.follows_end(index),
            (Proc | Const, Some(Token::Word(None, _)), Some(Token::Symbol('='))) => true,
            (Proc, Some(Token::Word(None, _)), Some(Token::Symbol('('))) => true,
            (Theory | Var, Some(Token::Word(None, _)), Some(Token::Symbol(';' | ','))) => true,
            (Import, Some(Token::Quoted(_)), _) => true,
            // In the REPL, `answer if ...` is a term with its conditions.
            (Answer | Hints, Some(Token::Word(second, _)), _) => {
                self.follows_end(index) && second != If
            }
            // Items of other tools' languages each get their own advice.
            (None, Some(Token::Word(..)), _) => {
                self.follows_end(index)
                    && matches!(&*word.text(), "agent" | "lemma" | "act" | "init" | "sort")
            }
            (
                Theorem | Refute | Assume | Exercise | Proc | Theory | Var | Import | Const
                | Property,
                _,
                _,
            ) => self.follows_end(index) && !continues_term(second),
            _ => false,
        }
    }

    /// Whether the token at `index` is the first, or follows a `;` or a `qed`.
    fn follows_end(self, index: usize) -> bool {
        match self.token_before(index, 1) {
            Some(Token::Symbol(';')) | None => true,
            // In `a.qed` the word is an action.
            Some(Token::Word(Keyword::Qed, _)) => {
                self.token_before(index, 2) != Some(Token::Symbol('.'))
            }
            _ => false,
        }
    }

    /// Whether the first tokens are those of an item.
    pub fn is_item(self) -> bool {
        self.starts_item(0)
    }

    /// Whether the first tokens are those of a proof step, and not of an equation.
    pub fn is_step(self) -> bool {
        use Keyword::*;
        let Some(Token::Word(keyword, _)) = self.token(0) else {
            return false;
        };
        let begins_step = matches!(
            keyword,
            By | Calc | Rw | Have | Raa | Cases | Rsp | Symm | Cong | Hnf | Qed | Bisim
        );
        let is_induction = keyword == Induction && matches!(self.token(1), Some(Token::Word(..)));
        is_induction || (begins_step && !continues_term(self.token(1)))
    }

    /// Cuts the tokens before each item.
    pub fn chunks(self) -> Vec<Tokens<'a>> {
        let mut cuts: Vec<usize> = (0..self.list.len())
            .filter(|&at| at == 0 || self.starts_item(at))
            .collect();
        cuts.push(self.list.len());
        cuts.windows(2)
            .map(|cut| Tokens {
                list: &self.list[cut[0]..cut[1]],
                ..self
            })
            .collect()
    }

    fn parse(self, start: StartSymbol) -> Result<Root, Broken> {
        let list = steps::marked(self.list);
        let list = arguments::marked(&list);
        let offset = self.span().start;
        let stream = std::iter::once((offset, Token::Start(start), offset));
        let result = grammar::RootParser::new().parse(stream.chain(list.iter().copied()));
        result.map_err(|error| Broken {
            unfinished: matches!(error, ParseError::UnrecognizedEof { .. }),
            error: errors::explain(error, self, start),
            head: self.head(),
        })
    }

    /// Stands for an item that is not to be read, with the error at its name.
    pub fn unread(self, error: Box<Diagnostic>) -> Broken {
        let head = self.head();
        let place = head.map_or(self.span(), |(_, name)| name.span);
        Broken {
            error: error.at(place),
            head,
            unfinished: false,
        }
    }

    /// The keyword and the name of the item that the tokens begin, if they begin one.
    pub fn head(self) -> Option<(Keyword, Word)> {
        let [
            (_, Token::Word(keyword, _), _),
            (start, Token::Word(_, name), end),
            ..,
        ] = *self.list
        else {
            return None;
        };
        let name = Word {
            name,
            quoted: false,
            span: Span::new(start, end),
        };
        self.is_item().then_some((keyword, name))
    }

    /// Parses a chunk. Something unreadable after a whole item does not spoil that item.
    pub fn item(self) -> Vec<Parsed> {
        let parse = |list: &[Spanned]| parse_as!(Tokens::new(self.text, list), Item);
        let broken = match parse(self.list) {
            Ok(item) => return vec![Ok(item)],
            Err(broken) => broken,
        };
        let place = broken.error.span.unwrap_or_default().start;
        let cut = self.list.partition_point(|&(start, _, _)| start < place);
        let (before, after) = self.list.split_at(cut);
        match parse(before) {
            Ok(item) if !after.is_empty() && is_closed(&item) => vec![Ok(item), parse(after)],
            _ => vec![Err(broken)],
        }
    }

    /// The error for two words in a row, which begin no equation, and so were meant as an item.
    pub fn as_item_error(self) -> Option<Broken> {
        let is_word = |index| matches!(self.token(index), Some(Token::Word(..)));
        if !is_word(0) || !is_word(1) {
            return None;
        }
        self.item().pop()?.err()
    }

    pub fn steps(self) -> Result<Vec<Step>, Broken> {
        parse_as!(self, Steps)
    }

    /// An equation, which may end in `;`.
    pub fn statement(self) -> Result<Box<Statement>, Broken> {
        parse_as!(self.without_semicolon(), Statement)
    }

    /// A term with any conditions, which may end in `;`. It becomes the left side of the statement.
    pub fn subject(self) -> Result<Box<Statement>, Broken> {
        parse_as!(self.without_semicolon(), Subject => Statement)
    }

    fn without_semicolon(self) -> Self {
        match self.list {
            [list @ .., (_, Token::Symbol(';'), _)] => Tokens { list, ..self },
            _ => self,
        }
    }
}

/// Whether a word with this token after it is part of a term, and so is no keyword.
fn continues_term(next: Option<Token>) -> bool {
    matches!(next, Some(Token::Symbol('.' | '=' | '+' | '∥')))
}

/// Whether every `proof` in the item has its `qed`.
fn is_closed(item: &Item) -> bool {
    let ast::ItemKind::Theorem(_, _, ast::Proof::Steps(steps)) = &item.kind else {
        return true;
    };
    let change = |step: &Step| match step.kind {
        ast::StepKind::Have(_, _, None) => 1,
        ast::StepKind::Qed => -1,
        _ => 0,
    };
    // The `proof` of the theorem itself is not among the steps, so it has a `qed` to spare.
    steps.iter().map(change).sum::<i64>() < 0
}

/// Parses all of a text as one thing.
fn whole<T>(text: &str, parse: impl FnOnce(Tokens) -> Result<T, Broken>) -> Fallible<T> {
    parse(Tokens::new(text, &lexer::tokens(text))).map_err(|broken| broken.error)
}

/// The items of a file, in order.
pub fn file(text: &str) -> Vec<Parsed> {
    Tokens::new(text, &lexer::tokens(text))
        .chunks()
        .into_iter()
        .flat_map(Tokens::item)
        .collect()
}

pub fn term(text: &str) -> Fallible<Box<Expr>> {
    whole(text, |tokens| parse_as!(tokens, Term))
}

pub fn statement(text: &str) -> Fallible<Box<Statement>> {
    whole(text, |tokens| tokens.statement())
}

/// A term with any conditions; see [`Tokens::subject`].
pub fn subject(text: &str) -> Fallible<Box<Statement>> {
    whole(text, |tokens| tokens.subject())
}

pub fn formula(text: &str) -> Fallible<Box<FormulaExpr>> {
    whole(text, |tokens| parse_as!(tokens, Formula))
}

fn actions(text: &str) -> Fallible<Box<ast::Datum>> {
    whole(text, |tokens| parse_as!(tokens, Actions))
}

/// One value, such as `5` or `{a, b}`.
pub fn value(text: &str) -> Fallible<Box<ast::Datum>> {
    match <[_; 1]>::try_from(std::mem::take(&mut actions(text)?.parts)) {
        Ok([only]) => Ok(only),
        Err(_) => {
            Err(Diagnostic::unreadable("one value must stand here")
                .at(Span::new(0, text.len() as u32)))
        }
    }
}

/// `process |= formula`
pub fn question(text: &str) -> Fallible<(Box<Expr>, Box<FormulaExpr>)> {
    whole(text, |tokens| parse_as!(tokens, Question))
}

/// The laws in a file of `axioms/`.
pub fn table(text: &str) -> Fallible<Vec<AxiomEntry>> {
    let laws = whole(text, |tokens| parse_as!(tokens, Table))?;
    Ok(laws.into_iter().map(|law| *law).collect())
}
