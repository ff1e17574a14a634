//! The processes and the equation that the cursor is on. The syntax alone decides that.

use super::checker::readable_beginning;
use super::lookup::{arguments, word_at};
use super::outline::{span_of, symbols};
use crate::source::{Source, Span};
use crate::syntax::ast::{Answer, Exercise, Item, ItemKind, Proof, Statement, Step, StepKind};
use crate::syntax::lexer::{self, Keyword, Spanned, Token};
use crate::syntax::{self, Tokens};
use crate::term::NameKind;

/// What could be drawn, played or proved, each as text on one line.
#[derive(Default)]
pub struct Subjects {
    /// The number of the item that they belong to, from 0.
    pub item: usize,
    /// The nearest to the cursor comes first.
    pub processes: Vec<String>,
    pub equation: Option<String>,
}

/// The subjects of a selection, if that is a term or an equation, or else those of its item. Between
/// two items, the lines up to the second belong to that one.
pub fn subjects(source: &Source, place: Span) -> Subjects {
    let tokens = lexer::tokens(&source.text);
    let items = Tokens::new(&source.text, &tokens).chunks();
    let (_, line) = source.line(place.start);
    let is_passed = |item: &Tokens| item.span().end <= line.start;
    let begun = items.partition_point(|item| item.span().start <= place.start);
    let number = match items[..begun].last() {
        Some(last) if !is_passed(last) || begun == items.len() => begun - 1,
        _ => begun,
    };
    let mut finder = Finder {
        text: &source.text,
        tokens: &tokens,
        cursor: place.start,
        found: Subjects {
            item: number,
            ..Subjects::default()
        },
    };
    finder.selection(place);
    if finder.found.processes.is_empty() {
        finder.name();
    }
    if let Some(&tokens) = items.get(number)
        && let Some(item) = readable(tokens, &source.text)
    {
        finder.item(&item, tokens);
    }
    finder.found
}

/// The item, or as much of its beginning as can be read.
pub(super) fn readable(tokens: Tokens, text: &str) -> Option<Box<Item>> {
    match tokens.item().into_iter().next()? {
        Ok(parsed) => Some(parsed),
        Err(broken) => readable_beginning(tokens, text, &broken)?.ok(),
    }
}

struct Finder<'a> {
    text: &'a str,
    tokens: &'a [Spanned],
    cursor: u32,
    found: Subjects,
}

impl Finder<'_> {
    /// The tokens in a span, without the comments and line breaks between them.
    fn on_one_line(&self, span: Span) -> String {
        let first = self
            .tokens
            .partition_point(|&(start, _, _)| start < span.start);
        let mut line = String::new();
        let mut last_end = span.start;
        for &(start, _, end) in &self.tokens[first..] {
            if end > span.end {
                break;
            }
            if start > last_end && !line.is_empty() {
                line.push(' ');
            }
            line += &self.text[Span::new(start, end).range()];
            last_end = end;
        }
        line
    }

    fn is_at_cursor(&self, span: Span) -> bool {
        (span.start..=span.end).contains(&self.cursor)
    }

    fn process(&mut self, span: Span) {
        let text = self.on_one_line(span);
        if !self.found.processes.contains(&text) {
            self.found.processes.push(text);
        }
    }

    fn sides(&mut self, left: Span, right: Span) {
        if self.is_at_cursor(right) {
            self.process(right);
        }
        self.process(left);
        self.process(right);
    }

    /// The first equation that is found is the one that counts.
    fn statement(&mut self, claim: &Statement) {
        if self.found.equation.is_none() {
            self.found.equation = Some(self.on_one_line(claim.span));
            self.sides(claim.left.span, claim.right.span);
        }
    }

    /// The same for two terms that are not written as a statement.
    fn equate(&mut self, left: Span, right: Span) {
        if self.found.equation.is_none() {
            let sides = [left, right].map(|side| self.on_one_line(side));
            self.found.equation = Some(sides.join(" = "));
            self.sides(left, right);
        }
    }

    fn selection(&mut self, place: Span) {
        let selected = self.on_one_line(place);
        if let Ok(claim) = syntax::statement(&selected) {
            let sides = [&claim.left, &claim.right];
            let sides = sides.map(|side| selected[side.span.range()].to_owned());
            self.found.processes.extend(sides);
            self.found.equation = Some(selected);
        } else if syntax::subject(&selected).is_ok() {
            self.process(place);
        }
    }

    /// The name of a process at the cursor, with its arguments. It is passed over if the file
    /// defines it as a constant.
    fn name(&mut self) {
        let Some(place) = word_at(self.tokens, self.cursor) else {
            return;
        };
        let (_, Token::Word(_, name), _) = self.tokens[place] else {
            return;
        };
        let is_constant = || {
            let mut symbols = symbols(self.text).into_iter();
            symbols.any(|symbol| symbol.keyword == Keyword::Const && *symbol.name == *name.text())
        };
        if name.kind() == NameKind::Capitalised && !is_constant() {
            self.call(&self.tokens[place..]);
        }
    }

    /// The name that these tokens begin with, and any arguments after it.
    fn call(&mut self, tokens: &[Spanned]) {
        let name = span_of(&tokens[0]);
        self.process(name.to(arguments(&tokens[1..]).unwrap_or(name)));
    }

    fn item(&mut self, item: &Item, tokens: Tokens) {
        match &item.kind {
            ItemKind::Proc(..) => self.call(&tokens.list[1..]),
            ItemKind::Import(_, Some(system)) => self.process(system.name.span),
            ItemKind::Property(_, process, _) | ItemKind::Answer(_, Answer::Process(process)) => {
                self.process(process.span)
            }
            ItemKind::Theorem(_, claim, proof) => {
                // A step means something else outside the binders and conditions of its theorem.
                let is_plain = claim.generators.is_empty() && claim.conditions.is_empty();
                if is_plain
                    && let Proof::Steps(steps) = proof
                    && let Some(step) = steps.iter().find(|step| self.is_at_cursor(step.span))
                {
                    self.step(step);
                }
                self.statement(claim);
            }
            ItemKind::Refute(_, claim, _) | ItemKind::Assume(_, claim) => self.statement(claim),
            ItemKind::Exercise(Exercise {
                claim,
                is_question: true,
                ..
            }) => self.equate(claim.left.span, claim.right.span),
            ItemKind::Exercise(exercise) => self.statement(&exercise.claim),
            _ => {}
        }
    }

    /// The statement of a lemma, or the link of a chain that the cursor is in.
    fn step(&mut self, step: &Step) {
        match &step.kind {
            StepKind::Have(_, claim, _) => self.statement(claim),
            StepKind::Calc(first, links) => {
                let mut left = first.span;
                for link in links {
                    let right = link.term.span;
                    if self.cursor <= link.by.span.end {
                        return self.equate(left, right);
                    }
                    left = right;
                }
            }
            _ => {}
        }
    }
}
