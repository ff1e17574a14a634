//! Changes to offer at a place: a corrected name, a reason that works, the next hint, a search
//! written out, the beginning of a solution, a smaller term.

use super::checker::{Checked, Checker, Stage, locked};
use super::outline::{Symbol, span_of, symbols};
use super::simplifying::smaller_term;
use super::subjects::readable;
use crate::derive::is_rule;
use crate::diagnostic::{Outcome, suggestion_in};
use crate::session::{Report, Rigour};
use crate::source::{Source, Span};
use crate::syntax::ast::{Item, ItemKind, Proof, Step, StepKind, Tactic};
use crate::syntax::lexer::{Keyword, Spanned, Token};
use crate::syntax::{self, Tokens};
use crate::tactic::{Engine, Hint, Tactics};
use crate::term::{Name, NameKind};

pub struct CodeAction {
    pub title: String,
    /// They are in order, and do not overlap.
    pub edits: Vec<Edit>,
    /// Whether it corrects something that is wrong.
    pub is_fix: bool,
}

/// New text to put in the place of a span.
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    fn replace(span: Span, text: impl Into<String>) -> Edit {
        let text = text.into();
        Edit { span, text }
    }

    fn insert(offset: u32, text: String) -> Edit {
        Edit::replace(Span::new(offset, offset), text)
    }
}

/// Spans that only touch count too, since a cursor is an empty span.
fn overlaps(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

/// A theorem's proof as it is written.
struct WrittenProof {
    steps: Vec<Step>,
    /// Whether it is a lone `by`, with no `proof` and `qed` around it.
    is_short: bool,
    /// Where its first step could stand.
    start: u32,
}

impl Checker {
    /// The actions at a place. The item that it is in, or comes after, must have been checked.
    pub fn actions(&self, place: Span) -> Vec<CodeAction> {
        let Some(item) = self.done.iter().rfind(|item| item.span.start <= place.end) else {
            return Vec::new();
        };
        let mut actions = self.fixes(place);
        if let Some(proof) = self.written_proof(item) {
            actions.extend(self.hint(item, &proof));
            actions.extend(self.written_out(item, &proof, place));
        }
        actions.extend(self.beginning(item));
        actions.extend(self.simplified(item, place));
        actions.retain(|action| keeps_the_rules(item, action));
        actions
    }

    fn text(&self) -> &str {
        &self.document.source.text
    }

    /// The line that holds an offset.
    fn line(&self, offset: u32) -> Span {
        let (_, line) = self.document.source.line(offset);
        line
    }

    /// The corrections that the messages of the problems on these lines suggest.
    fn fixes(&self, place: Span) -> Vec<CodeAction> {
        const MOST_PROBLEMS: usize = 20;
        let lines = self.line(place.start).to(self.line(place.end));
        let problems: Vec<_> = locked(&self.findings)
            .problems
            .iter()
            .map(|found| found.problem.clone())
            .filter(|problem| overlaps(problem.span, lines))
            .take(MOST_PROBLEMS)
            .collect();
        let fix = |title, span, text: &str| CodeAction {
            title,
            edits: vec![Edit::replace(span, text)],
            is_fix: true,
        };
        let mut actions = Vec::new();
        for problem in problems {
            let is_word = matches!(
                self.tokens_in(problem.span),
                [(_, Token::Word(..) | Token::Quoted(_), _)]
            );
            if is_word && let Some(name) = problem.message.lines().find_map(suggestion_in) {
                actions.push(fix(format!("Change to `{name}`"), problem.span, name));
            }
            if let Some(reason) = problem.message.lines().find_map(working_reason_in)
                && let Some(by) = self.by_around(problem.span)
            {
                actions.push(fix(format!("Use `{reason}`"), by, reason));
            }
        }
        actions
    }

    /// The `by` with its names, if a place lies in one.
    fn by_around(&self, place: Span) -> Option<Span> {
        let is_in_list = |&(_, token, _): &Spanned| match token {
            Token::Word(keyword, _) => keyword != Keyword::By,
            _ => token == Token::Symbol(','),
        };
        let tokens = &self.tokens;
        let begun = tokens.partition_point(|&(start, _, _)| start <= place.start);
        let by = tokens[..begun]
            .iter()
            .rposition(|token| !is_in_list(token))?;
        let (start, Token::Word(Keyword::By, _), _) = tokens[by] else {
            return None;
        };
        let names = tokens[by + 1..]
            .iter()
            .take_while(|token| is_in_list(token));
        Some(Span::new(start, span_of(names.last()?).end))
    }

    /// The item, or as much of its beginning as can be read.
    fn parsed(&self, item: &Checked) -> Option<Box<Item>> {
        readable(
            Tokens::new(self.text(), self.tokens_in(item.span)),
            self.text(),
        )
    }

    /// The action that begins a solution below an exercise, unless the file has one.
    fn beginning(&self, item: &Checked) -> Option<CodeAction> {
        let (name, kind, text) = match self.parsed(item)?.kind {
            ItemKind::Exercise(written) => {
                let name = written.name.name;
                let items = self.spans.partition_point(|span| span.end <= item.span.end);
                let session = self.session_after(items);
                let (heading, declaration) = session.heading(&*session.exercise(name)?).ok()?;
                let text = format!("{declaration}theorem {heading}\nproof\n  by sorry;\nqed");
                (name, "a proof of", text)
            }
            ItemKind::Search(search) => {
                let name = search.name.name;
                let is_process = search.sought.name.kind() == NameKind::Capitalised;
                let stand_in = if is_process { "= 0" } else { "by true" };
                let written = &self.text()[search.name.span.range()];
                (
                    name,
                    "an answer to",
                    format!("answer {written} {stand_in};"),
                )
            }
            _ => return None,
        };
        let is_solution = |symbol: &Symbol| {
            matches!(
                symbol.keyword,
                Keyword::Theorem | Keyword::Refute | Keyword::Answer
            ) && *symbol.name == *name.text()
        };
        if symbols(self.text()).iter().any(is_solution) {
            return None;
        }
        // A comment stays with the exercise that it follows.
        let line_end = self.line(item.span.end).end;
        let ends_line = self
            .tokens_in(Span::new(item.span.end, line_end))
            .is_empty();
        let at = if ends_line { line_end } else { item.span.end };
        Some(CodeAction {
            title: format!("Begin {kind} `{name}`"),
            edits: vec![Edit::insert(at, format!("\n\n{text}\n"))],
            is_fix: false,
        })
    }

    /// The action that replaces the term at a place by a smaller one.
    fn simplified(&self, item: &Checked, place: Span) -> Option<CodeAction> {
        const LONGEST_TITLE: usize = 60;
        // An exercise must keep its statement, and is the student's to do.
        if item
            .stages
            .first()
            .is_some_and(|stage| item.before.exercise(stage.attempt.name.name).is_some())
        {
            return None;
        }
        let (span, term) = smaller_term(&item.before, &*self.parsed(item)?, place)?;
        let title = if term.len() <= LONGEST_TITLE {
            format!("Simplify to `{term}`")
        } else {
            "Simplify this term".into()
        };
        Some(CodeAction {
            title,
            edits: vec![Edit::replace(span, term)],
            is_fix: false,
        })
    }

    fn written_proof(&self, item: &Checked) -> Option<WrittenProof> {
        let parsed = self.parsed(item)?;
        let end = parsed.span.end;
        let ItemKind::Theorem(_, claim, proof) = parsed.kind else {
            return None;
        };
        let &(_, _, start) = self
            .tokens_in(item.span)
            .iter()
            .find(|token| span_of(token).start >= claim.span.end)?;
        Some(match proof {
            Proof::Steps(steps) => WrittenProof {
                steps,
                is_short: false,
                start,
            },
            Proof::By(by) => WrittenProof {
                steps: vec![Step {
                    span: Span::new(by.span.start, end),
                    kind: StepKind::By(by),
                }],
                is_short: true,
                start,
            },
        })
    }

    /// The spaces that the line of this offset begins with.
    fn indent(&self, offset: u32) -> &str {
        let line = &self.text()[self.line(offset).range()];
        &line[..line.len() - line.trim_start().len()]
    }

    /// The edit that replaces one step by several, which are given without indentation. A lone `by`
    /// gets `proof` and `qed` around them.
    fn replacing(&self, proof: &WrittenProof, step: &Step, steps: &str) -> Edit {
        if !proof.is_short {
            return Edit::replace(step.span, indented(steps, self.indent(step.span.start)));
        }
        let before = self.text()[..step.span.start as usize].trim_end_matches([' ', '\t']);
        let gap = if before.ends_with('\n') { "" } else { "\n" };
        Edit::replace(
            Span::new(before.len() as u32, step.span.end),
            format!("{gap}proof\n  {}\nqed", indented(steps, "  ")),
        )
    }

    /// The edit that adds steps on new lines after the step `last`, or at the start of the proof.
    fn appending(
        &self,
        item: &Checked,
        proof: &WrittenProof,
        last: Option<Span>,
        steps: &str,
    ) -> Edit {
        let outer = self.indent(item.span.start);
        let indent = match last.map(|step| self.indent(step.start)) {
            _ if steps == "qed" => outer.to_owned(),
            Some("") => "  ".to_owned(),
            Some(indent) => indent.to_owned(),
            None => format!("{outer}  "),
        };
        let after = last.map_or(proof.start, |step| step.end);
        // A comment stays with the step that it follows.
        let line_end = self.line(after).end;
        let ends_line = self.tokens_in(Span::new(after, line_end)).is_empty();
        let at = if ends_line { line_end } else { after };
        Edit::insert(at, indented(&format!("\n{steps}"), &indent))
    }

    /// The hint for where the proof is stuck: at its first `sorry`, at the step that fails, or at
    /// its end.
    fn hint(&self, item: &Checked, proof: &WrittenProof) -> Option<CodeAction> {
        // There is a stage at the start, and one after each step that was taken.
        let mut taken = item.stages.len().checked_sub(1)?;
        if let Some(sorry) = proof
            .steps
            .iter()
            .position(|step| step.cites(Tactic::Sorry))
        {
            taken = taken.min(sorry);
        }
        let stage = &item.stages[taken];
        if stage.attempt.is_finished() {
            return None;
        }
        let hint = match stage.session.hint(&stage.attempt).ok()? {
            Hint::Step(step) => step,
            // The title is all that it has to give.
            Hint::Advice(advice) => {
                return Some(CodeAction {
                    title: format!("Hint: {advice}"),
                    edits: Vec::new(),
                    is_fix: true,
                });
            }
        };
        let title = format!("Hint: {}", hint.lines().next().unwrap_or_default());
        let stuck = proof
            .steps
            .get(taken)
            .filter(|step| !matches!(step.kind, StepKind::Qed));
        let edit = match stuck {
            Some(step) if proof.is_short && hint.starts_with("by ") => {
                Edit::replace(step.span, hint)
            }
            Some(step) if hint != "qed" => self.replacing(proof, step, &hint),
            _ => self.appending(item, proof, stage.step, &hint),
        };
        Some(CodeAction {
            title,
            edits: vec![edit],
            is_fix: true,
        })
    }

    /// The action that replaces the `auto` or `saturate` at a place by the proof that it found. It
    /// is offered only if the item then has the same errors as before.
    fn written_out(&self, item: &Checked, proof: &WrittenProof, place: Span) -> Option<CodeAction> {
        let is_here = |step: &Step| {
            let extent = if proof.is_short { item.span } else { step.span };
            overlaps(place, extent)
        };
        let (number, (tactic, engine)) = proof
            .steps
            .iter()
            .enumerate()
            .filter(|(_, step)| is_here(step))
            .find_map(|(number, step)| Some((number, search_in(step)?)))?;
        // A step has a stage after it only if it succeeded.
        if number + 1 >= item.stages.len() {
            return None;
        }
        let step = &proof.steps[number];
        let Stage {
            session, attempt, ..
        } = &item.stages[number];
        let (preamble, steps) = session.written_out(attempt, engine)?;
        let steps = steps
            .trim_end()
            .lines()
            .map(|line| line.strip_prefix("  ").unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n");
        let mut edits = Vec::new();
        if !preamble.is_empty() {
            edits.push(Edit::insert(item.span.start, preamble + "\n"));
        }
        let is_one_by = steps.starts_with("by ") && steps.matches(';').count() == 1;
        edits.push(if is_one_by {
            Edit::replace(step.span, steps)
        } else {
            self.replacing(proof, step, &steps)
        });
        if self.errors_after(item, &edits) != self.errors_after(item, &[]) {
            return None;
        }
        Some(CodeAction {
            title: format!("Replace `{}` by the proof that it found", tactic.word()),
            edits,
            is_fix: false,
        })
    }

    /// The messages of the errors that checking the item would report after these edits.
    fn errors_after(&self, item: &Checked, edits: &[Edit]) -> Vec<String> {
        let mut text = self.text()[..self.line(item.span.end).end as usize].to_owned();
        for edit in edits.iter().rev() {
            if edit.span.end as usize <= text.len() && edit.span.start >= item.span.start {
                text.replace_range(edit.span.range(), &edit.text);
            }
        }
        let source = Source::new(
            &self.document.source.name,
            &text[item.span.start as usize..],
        );
        let mut session = item.before.clone();
        let mut report = Report::default();
        session.settings.rigour = Rigour::Proofs;
        for parsed in syntax::file(&source.text) {
            session.parsed(parsed, &source, &mut report);
        }
        report
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.outcome != Outcome::Success)
            .map(|error| error.message.clone())
            .collect()
    }
}

/// Whether the action keeps to the rules of the exercise that the item solves, if it solves one. A
/// corrected name is chosen by its spelling alone, so it may be one that the exercise forbids.
fn keeps_the_rules(item: &Checked, action: &CodeAction) -> bool {
    let Some(stage) = item.stages.first() else {
        return true;
    };
    let Some(exercise) = item.before.exercise(stage.attempt.name.name) else {
        return true;
    };
    let is_forbidden = |text: &str| {
        if !Name::is_identifier(text) || text == "qed" {
            return false;
        }
        let tactics = Tactics {
            exercise: Some(&exercise),
            ..item.before.tactics()
        };
        let name = Name::new(text);
        let is_reason = is_rule(name) || item.before.library.place(name).is_some();
        is_reason && !tactics.allows(name)
    };
    !action.edits.iter().any(|edit| is_forbidden(&edit.text))
}

/// The reason in a line such as "`by branching` proves it".
fn working_reason_in(line: &str) -> Option<&str> {
    line.strip_circumfix('`', "` proves it")
}

/// Indents each line but the first.
fn indented(text: &str, indent: &str) -> String {
    text.replace('\n', &format!("\n{indent}"))
}

/// The search that a step calls for, and the engine that runs it.
fn search_in(step: &Step) -> Option<(Tactic, Engine)> {
    if step.cites(Tactic::Auto) {
        Some((Tactic::Auto, Engine::Auto))
    } else if step.cites(Tactic::Saturate) {
        Some((Tactic::Saturate, Engine::Saturate))
    } else {
        None
    }
}
