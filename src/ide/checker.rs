//! Checking a document item by item, and again only from the item that changed.

use super::document::{Document, common_prefix};
use super::expected::{self, Items};
use super::findings::{END, Findings, Found, Imported, Note, Problem};
use super::outline::span_of;
use super::stamps::Stamp;
use super::workspace::Workspace;
use crate::axioms::BEYOND;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::judge::Certified;
use crate::session::{Attempt, Held, Origin, Report, Session, Settings, Status, TheoremResult};
use crate::source::{Source, Span};
use crate::syntax::ast::{ItemKind, Proof, Tactic};
use crate::syntax::lexer::{self, Keyword, Spanned, Token};
use crate::syntax::{self, Broken, Parsed, Tokens};
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard};

/// The state of a proof at its start, or after one of its steps.
pub struct Stage {
    /// The step that led here. There is none at the start.
    pub step: Option<Span>,
    /// Whether that step is `by sorry`.
    is_sorry: bool,
    pub session: Session,
    pub attempt: Attempt,
}

/// An item that has been checked.
pub struct Checked {
    pub span: Span,
    /// The session from which checking starts again if the item changes.
    pub before: Session,
    /// The stages of its proof, as far as that got.
    pub stages: Vec<Stage>,
    imports: Vec<Stamp>,
    report: Report,
}

/// Reads the imports of one item from the workspace, and stamps each file first. The stamp goes
/// into the findings at once, since the file may change while a slow theorem in it is checked.
struct Stamping {
    workspace: Workspace,
    item: Span,
    findings: Arc<Mutex<Findings>>,
}

impl Origin for Stamping {
    fn permit(&self, path: &Path) -> Fallible<()> {
        self.workspace.permit(path)
    }

    fn will_read(&self, path: &Path) {
        let stamp = Stamp::take(&self.workspace, path);
        let item = self.item;
        locked(&self.findings)
            .imports
            .push(Imported { item, stamp });
    }

    fn held(&self, path: &Path) -> Option<Held> {
        self.workspace.held(path)
    }
}

/// Locks a mutex even if a thread has panicked with it. The server must outlive a bug in a check.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// The state of checking one document. It holds terms, so it stays on the thread of its worker.
pub struct Checker {
    pub document: Arc<Document>,
    pub workspace: Workspace,
    pub tokens: Vec<Spanned>,
    /// The place of each item, checked or not.
    pub spans: Vec<Span>,
    /// The first items, which have been checked.
    pub done: Vec<Checked>,
    /// The session after the items that are done.
    session: Session,
    pub findings: Arc<Mutex<Findings>>,
}

impl Checker {
    pub fn new(
        document: Arc<Document>,
        settings: Settings,
        findings: Arc<Mutex<Findings>>,
    ) -> Checker {
        let mut session = Session::new(settings);
        session.enter(document.path.clone(), document.source.name.clone());
        Checker {
            document,
            workspace: Workspace::default(),
            tokens: Vec::new(),
            spans: Vec::new(),
            done: Vec::new(),
            session,
            findings,
        }
    }

    /// Takes a new text, and forgets every item from the first one that has changed or whose
    /// imports have.
    pub fn update(&mut self, document: Arc<Document>, workspace: Workspace) {
        let source = &document.source;
        let same = common_prefix(source, &self.document.source);
        self.tokens = lexer::tokens(&source.text);
        let items = Tokens::new(&source.text, &self.tokens).chunks();
        let spans: Vec<Span> = items.iter().map(|item| item.span()).collect();
        let is_unchanged = |&(done, &span): &(&Checked, &Span)| {
            done.span == span
                && span.end <= same
                // A later item can show that a symbol is no typo.
                && !done.report.diagnostics.iter().any(Diagnostic::is_probable_typo)
                && done
                    .imports
                    .iter()
                    .all(|stamp| stamp.is_current(&workspace))
        };
        let kept = self
            .done
            .iter()
            .zip(&spans)
            .take_while(is_unchanged)
            .count();
        if let Some(first) = self.done.drain(kept..).next() {
            self.session = first.before;
        }
        let old: Vec<_> = locked(&self.findings).all_problems().cloned().collect();
        let before = Items {
            source: &self.document.source,
            spans: &self.spans,
        };
        let expected = expected::problems(&old, &before, source, &items[kept..]);
        let mut findings = locked(&self.findings);
        findings.rewind(source, self.done_up_to());
        findings.expected = expected;
        findings.outdated_from = END;
        self.session.origin = Rc::new(workspace.clone());
        self.spans = spans;
        self.document = document;
        self.workspace = workspace;
    }

    /// The end of the last item that has been checked.
    fn done_up_to(&self) -> u32 {
        self.done.last().map_or(0, |done| done.span.end)
    }

    /// The place of the next item to check.
    pub fn next(&self) -> Option<Span> {
        self.spans.get(self.done.len()).copied()
    }

    /// The tokens that start within a span.
    pub fn tokens_in(&self, span: Span) -> &[Spanned] {
        let place = |offset| self.tokens.partition_point(|&(start, _, _)| start < offset);
        &self.tokens[place(span.start)..place(span.end)]
    }

    /// Checks the next item, which is at `span`. Nothing is kept of it if it `was_cancelled`.
    pub fn step(&mut self, span: Span, was_cancelled: impl Fn() -> bool) {
        self.take(span, |tokens| tokens.item(), was_cancelled);
    }

    /// Passes over the next item, which is at `span`, and counts it as undecided for this reason.
    pub fn give_up(&mut self, span: Span, reason: &str) {
        let error = Diagnostic::new(Outcome::Undecided, format!("undecided: {reason}"));
        self.take(span, |tokens| vec![Err(tokens.unread(error))], || false);
    }

    fn take(
        &mut self,
        span: Span,
        parse: impl FnOnce(Tokens) -> Vec<Parsed>,
        was_cancelled: impl Fn() -> bool,
    ) {
        let source = self.document.source.clone();
        let mut session = self.session.clone();
        let stages = Rc::default();
        session.watcher = Some(watcher(&source, span, &stages, &self.findings));
        session.origin = Rc::new(Stamping {
            workspace: self.workspace.clone(),
            item: span,
            findings: self.findings.clone(),
        });
        let tokens = Tokens::new(&source.text, self.tokens_in(span));
        let mut report = Report::default();
        let mut marks = Vec::new();
        for item in parse(tokens) {
            let mut is_import = false;
            if let Ok(ItemKind::Import(path, _)) = item.as_ref().map(|item| &item.kind) {
                is_import = true;
                let imported = self
                    .workspace
                    .resolve_import(&source.name, &path.name.text());
                marks.extend(imported.map(|document| Note {
                    span: path.span,
                    text: format!("reads {}", document.path.display()),
                }));
            }
            if let Err(broken) = &item
                && let Some(beginning) = readable_beginning(tokens, &source.text, broken)
            {
                // This is checked only so that the watcher records the goals of an unfinished
                // proof.
                let mut scratch = session.clone();
                scratch.parsed(beginning, &source, &mut Report::default());
            }
            let is_first_result = report.results.is_empty();
            session.parsed(item, &source, &mut report);
            // The results of an import are about the theorems of another file.
            if is_first_result
                && !is_import
                && let Some(name) = tokens.list.get(1)
                && let Some(result) = report.results.first()
            {
                marks.push(Note {
                    span: span_of(name),
                    text: mark(result),
                });
            }
        }
        if was_cancelled() {
            return locked(&self.findings).rewind(&source, self.done_up_to());
        }
        session.watcher = None;
        session.origin = self.session.origin.clone();
        let mut findings = locked(&self.findings);
        for diagnostic in &report.diagnostics {
            findings.problems.push(Found {
                item_end: span.end,
                problem: Problem::of(diagnostic, &source, span),
            });
        }
        findings.marks.extend(marks);
        findings.checked = span.end;
        let imports = findings
            .imports
            .iter()
            .rev()
            .take_while(|import| import.item == span)
            .map(|import| import.stamp.clone())
            .collect();
        self.done.push(Checked {
            span,
            before: std::mem::replace(&mut self.session, session),
            stages: stages.take(),
            imports,
            report,
        });
    }

    /// Adds the problems that can be found only at the end of the file. Returns them too, unless
    /// it `was_cancelled`, and then it adds nothing.
    pub fn finish(&self, was_cancelled: impl Fn() -> bool) -> Option<Report> {
        let source = &self.document.source;
        let mut report = Report::default();
        report
            .diagnostics
            .extend(syntax::warn_of_lookalikes(source, false));
        self.session.clone().finish(&mut report);
        // A problem in another file is shown here.
        let first_import = self
            .done
            .iter()
            .find(|done| !done.imports.is_empty())
            .map(|done| done.span)
            .unwrap_or_default();
        if was_cancelled() {
            return None;
        }
        let mut findings = locked(&self.findings);
        for diagnostic in &report.diagnostics {
            findings.problems.push(Found {
                item_end: END,
                problem: Problem::of(diagnostic, source, first_import),
            });
        }
        findings.checked = END;
        Some(report)
    }

    /// The report that `ccsp check` would give, if `last` is what [`Checker::finish`] returned.
    pub fn whole_report(&self, last: &Report) -> Report {
        let mut whole = Report::default();
        for report in self.done.iter().map(|done| &done.report).chain([last]) {
            whole.results.extend_from_slice(&report.results);
            whole.exercises.extend_from_slice(&report.exercises);
            whole.diagnostics.extend_from_slice(&report.diagnostics);
        }
        whole.mark_solved_exercises();
        whole
    }

    /// The session after the first items, which must have been checked.
    pub fn session_after(&self, items: usize) -> &Session {
        self.done
            .get(items)
            .map_or(&self.session, |next| &next.before)
    }
}

/// Records each stage of the proof at `item`. Its goals go into the findings at once, since the
/// next step may be slow.
fn watcher(
    source: &Arc<Source>,
    item: Span,
    stages: &Rc<RefCell<Vec<Stage>>>,
    findings: &Arc<Mutex<Findings>>,
) -> crate::session::Watcher {
    let source = source.clone();
    let stages = stages.clone();
    let findings = findings.clone();
    Rc::new(move |session, attempt, step| {
        // The proofs in imported files are watched too.
        if !Arc::ptr_eq(&attempt.source, &source) {
            return;
        }
        let is_sorry = step.is_some_and(|step| step.cites(Tactic::Sorry));
        let step = step.map(|step| step.span);
        let mut stages = stages.borrow_mut();
        let mut findings = locked(&findings);
        // A proof may be tried twice, and then only the second try counts.
        if step.is_none() {
            stages.clear();
            let is_of_this_item = |goal: &mut Note| goal.span.start >= item.start;
            while findings.goals.pop_if(is_of_this_item).is_some() {}
        }
        let mut session = session.clone();
        session.watcher = None;
        let stage = Stage {
            step,
            is_sorry,
            session,
            attempt: attempt.snapshot(),
        };
        // A lone `by` is reported twice: as a step, and as the `qed` of its theorem.
        findings.goals.pop_if(|goal| Some(goal.span) == step);
        findings.goals.push(Note {
            span: step.unwrap_or(Span::new(item.start, attempt.name.span.end)),
            text: goals_to_show(&stage, &stages),
        });
        stages.push(stage);
    })
}

/// The goals of a stage. At a `sorry` it is the goal before it, which the user has still to prove.
fn goals_to_show(stage: &Stage, earlier: &[Stage]) -> String {
    let names = &stage.session.scope.names;
    let repeats_sorry = |last: &Stage| last.is_sorry && last.step == stage.step;
    if (stage.is_sorry || earlier.last().is_some_and(repeats_sorry))
        && let Some(before) = earlier.iter().rfind(|before| before.step != stage.step)
        && let Some(goal) = before.attempt.goals().next()
    {
        return format!("`sorry` leaves this unproved\n  {}\n", goal.describe(names));
    }
    stage.attempt.describe_goals(names)
}

/// A theorem with a syntax error in its proof, up to the last whole step before that error.
pub fn readable_beginning(tokens: Tokens, text: &str, broken: &Broken) -> Option<Parsed> {
    let Some((Keyword::Theorem, _)) = broken.head else {
        return None;
    };
    let error = broken.error.span?;
    let ends_step = |&(_, token, end): &Spanned| {
        end <= error.start
            && matches!(
                token,
                Token::Symbol(';') | Token::Word(Keyword::Proof | Keyword::Qed, _)
            )
    };
    let last = tokens.list.iter().rposition(ends_step)?;
    let item = Tokens::new(text, &tokens.list[..=last])
        .item()
        .pop()?
        .ok()?;
    matches!(item.kind, ItemKind::Theorem(_, _, Proof::Steps(_))).then_some(Ok(item))
}

/// What became of a theorem, in a few words to show beside its name.
fn mark(result: &TheoremResult) -> String {
    let word = match (result.status, result.certified) {
        (Status::Proved, Certified::Exact) => "proved, certified",
        (Status::Proved, Certified::Instances) => "proved, certified on instances",
        (Status::Proved, Certified::None) => "proved",
        (Status::Refuted, _) => "refuted",
        (Status::Holds, _) => "holds",
        (Status::Assumed, _) => "assumed",
        (Status::Failed, _) if result.outcome == Outcome::Undecided => "undecided",
        (Status::Failed, _) => "failed",
    };
    if result.beyond_table3 {
        format!("{word}, {BEYOND}")
    } else {
        word.into()
    }
}
