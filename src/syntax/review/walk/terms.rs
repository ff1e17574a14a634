//! The walk over terms, which notes how actions, processes and recursion variables are used.

use super::{NEIGHBOURS, Walk};
use crate::diagnostic::Diagnostic;
use crate::support::stack::deep;
use crate::syntax::ast::{Binding, Datum, Expr, ExprKind, Label, Operator, Word};
use crate::syntax::habits::find_paper_operator_advice;
use crate::syntax::lookalikes::check_file_name;
use crate::syntax::review::actions::Occurrence;
use crate::syntax::review::notes::{DoubtKind, Place, Wanted};
use crate::syntax::similar::has_same_letters;
use crate::syntax::similar::most_similar;
use crate::term::{Name, NameKind};
use std::ops::Range;

impl Walk<'_> {
    pub(super) fn term(&mut self, expr: &Expr) {
        let was_conditional = self.is_conditional;
        let was_under_prefix = self.is_under_prefix;
        deep(|| match &expr.kind {
            ExprKind::Nil => {}
            ExprKind::Word(label) => self.last_label(label),
            ExprKind::Sibling(_, label) => self.last_label(label),
            ExprKind::Prefix(labels, rest) => {
                for label in labels.iter() {
                    self.prefix(label);
                }
                self.is_under_prefix = true;
                self.term(rest);
            }
            ExprKind::Guard(guard, rest) => {
                if let Some(owner) = self.owner {
                    self.notes.note_guard(owner);
                }
                self.is_conditional = true;
                self.datum(guard, Place::Calculated);
                self.term(rest);
            }
            ExprKind::Fold(_, generators, body) => {
                self.is_conditional = true;
                self.with_generators(generators, |this| this.term(body));
            }
            ExprKind::Sum(parts) => {
                for part in parts {
                    self.term(part);
                }
            }
            ExprKind::Par(set, left, right) => {
                let operands = [left, right].map(|it| self.walk_operand(it));
                self.data(set.as_slice(), Place::Action);
                if let Some(set) = set {
                    self.record_operator(&[set], operands.into(), false);
                }
            }
            ExprKind::Apply(operator, operand) => self.operator(operator, operand),
            ExprKind::Rec(chosen, equations) => self.recursion(*chosen, equations),
        });
        self.is_conditional = was_conditional;
        self.is_under_prefix = was_under_prefix;
    }

    /// Walks a term, and returns the range of its occurrences.
    fn walk_operand(&mut self, operand: &Expr) -> Range<usize> {
        let start = self.actions.occurrences.len();
        self.term(operand);
        start..self.actions.occurrences.len()
    }

    fn operator(&mut self, operator: &Operator, operand: &Expr) {
        let operand = self.walk_operand(operand);
        let (sets, removes_actions): (Vec<&Datum>, _) = match operator {
            Operator::Hide(set) | Operator::Rename(set) => (vec![set], true),
            Operator::Psi(set) | Operator::Theta(set, None) => (vec![set], false),
            Operator::Theta(lower, Some(upper)) => (vec![lower, upper], false),
        };
        for set in &sets {
            self.datum(set, Place::Action);
        }
        self.record_operator(&sets, vec![operand], removes_actions);
    }

    fn prefix(&mut self, label: &Label) {
        let word = label.word;
        if !word.quoted && self.parameters.contains(word.name) {
            self.notes
                .note_usage(word.name, |usage| usage.is_port = true);
        }
        self.check_action_name(label);
        self.action(word);
        self.record_performed(word, label.arguments());
        self.data(label.arguments(), Place::Shown);
    }

    /// Reports an action that is probably an operator of the paper, or a parameter with swapped
    /// letters.
    fn check_action_name(&mut self, &Label { word, ref call }: &Label) {
        let is_candidate = call.is_some() || !self.own_parameters.is_empty();
        if !is_candidate || word.quoted || self.parameters.contains(word.name) {
            return;
        }
        let text = word.name.text();
        let is_swapped = |it: &&Name| text.len() > 3 && has_same_letters(&it.text(), &text);
        let advice = match self.own_parameters.iter().find(is_swapped) {
            Some(parameter) => format!("did you mean `{parameter}`?"),
            None if let Some(advice) = find_paper_operator_advice(&text) => advice.to_owned(),
            None => return,
        };
        let error = Diagnostic::probable_typo(format!("`{text}` is an ordinary action here"));
        self.report_typo(
            word,
            error.note(advice).with_confirmation(word.name.quoted()),
        );
    }

    /// A process, a variable, or an action with nothing after it.
    fn last_label(&mut self, label: &Label) {
        let word = label.word;
        let arguments = label.arguments();
        if word.quoted || self.use_value(word) {
            return self.prefix(label);
        }
        if self.recursion_variables.mark_used(word.name) {
            self.actions.occurrences.push(Occurrence::Bound);
            return;
        }
        if !self.recursion_variables.is_empty() {
            self.last_words.push(word);
        }
        if self.is_variable(word.name) {
            if self.notes.processes.get(word.name).is_some() {
                let message = format!("`var {0}` hides the process `{0}` here", word.name);
                let error = Diagnostic::probable_typo(message)
                    .note("the name is read as a variable, which stands for any process")
                    .note("give the variable another name");
                self.report_typo(word, error);
            }
            return;
        }
        if word.name.kind() == NameKind::Capitalised {
            self.uses.push(word.name);
            self.actions
                .occurrences
                .push(Occurrence::Reference(word.name));
            self.capitalised(
                word,
                Wanted::Process {
                    arguments: arguments.len(),
                },
            );
            return self.arguments(word.name, arguments);
        }
        // As a process, the word in `proc Stop = stop;` would be an unguarded recursion.
        let is_own_name =
            |owner: Name| owner.text().to_lowercase() == word.name.text().to_lowercase();
        if !self.is_under_prefix && self.owner.is_some_and(is_own_name) {
            return self.prefix(label);
        }
        self.notes
            .note_usage(word.name, |usage| usage.is_action = true);
        self.record_performed(word, arguments);
        self.check_action_name(label);
        if let Some(error) = check_file_name(self.source, word) {
            self.report_typo(word, error);
        }
        if self.may_mean_a_process(word.name) && self.doubted.insert((word.name, None)) {
            self.doubts.push((
                word,
                DoubtKind::LastAction {
                    arguments: arguments.len(),
                    is_under_prefix: self.is_under_prefix,
                },
            ));
        }
        self.data(arguments, Place::Shown);
    }

    /// A definition may name a process that comes later, but a statement only one that is known.
    fn may_mean_a_process(&self, name: Name) -> bool {
        let processes = &self.notes.by_lower_case;
        let is_known =
            || !processes.is_empty() && processes.contains_key(&*name.text().to_lowercase());
        let is_nil_elsewhere = || matches!(&*name.text(), "nil" | "delta" | "stop");
        (self.owner.is_some() || is_known() || is_nil_elsewhere())
            && name.kind() == NameKind::Action
    }

    fn recursion(&mut self, chosen: Word, equations: &[Binding]) {
        let first_word = self.last_words.len();
        for (variable, _) in equations {
            self.recursion_variables.push(variable.name);
        }
        for (_, body) in equations {
            self.term(body);
        }
        for (variable, _) in equations.iter().rev() {
            let is_used = self.recursion_variables.pop();
            // The other equations of a specification often refer to each other alone.
            let is_needed = variable.name != chosen.name || equations.len() == 1;
            if !is_used && is_needed {
                self.unused_variable(*variable, first_word);
            }
        }
    }

    /// Looks for a misspelling of the variable among the last words of its specification.
    fn unused_variable(&mut self, variable: Word, first_word: usize) {
        let words = &self.last_words[first_word..];
        let words = &words[..words.len().min(NEIGHBOURS)];
        let candidates = words.iter().map(|word| word.name);
        let not_a_process = |name: &Name| name.kind() != NameKind::Capitalised;
        let Some(similar) = most_similar(variable.name, candidates.filter(not_a_process)) else {
            return;
        };
        let Some(&word) = words.iter().find(|word| word.name == similar) else {
            return;
        };
        let reading = if self.is_variable(similar) {
            "a free variable"
        } else {
            "an action"
        };
        let message = format!(
            "`{similar}` is {reading} here, and nothing refers to `{}`",
            variable.name
        );
        let mut error =
            Diagnostic::probable_typo(message).note(format!("did you mean `{}`?", variable.name));
        if !self.is_variable(similar) {
            error = error.with_confirmation(similar.quoted());
        }
        self.report_typo(word, error);
    }
}
