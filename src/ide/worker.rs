//! The thread that checks one document, and how it is told of edits.
//!
//! Terms are never freed, so once edits have left enough of them behind, a new thread starts
//! afresh.

use super::actions::CodeAction;
use super::checker::{Checker, locked};
use super::document::{Document, common_prefix};
use super::findings::{END, Findings, Found, Problem};
use super::workspace::Workspace;
use crate::session::Settings;
use crate::source::Span;
use crate::support::limits;
use crate::term::{TermLimit, isolated};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};

/// A thread is replaced after this many edits.
const MOST_EDITS: usize = 1000;
/// It is also replaced once it has three times the terms that its first complete check needed, and
/// this many more.
const SPARE_TERMS: usize = 500_000;

/// A request for the code actions at a place.
struct Question {
    place: Span,
    reply: Box<dyn FnOnce(Vec<CodeAction>) + Send>,
}

/// What the thread is doing, and so which news should stop it.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    /// Checking the item that ends at this offset.
    Item(u32),
    /// Answering a question.
    Actions,
    Other,
}

/// What the server has handed to the thread, and what the thread is doing.
struct Inbox {
    document: Arc<Document>,
    workspace: Workspace,
    /// Whether the text or an import has changed since the thread last looked.
    has_news: bool,
    question: Option<Question>,
    task: Task,
    is_closed: bool,
}

impl Inbox {
    /// Answers the waiting question, if there is one, with no actions.
    fn dismiss_question(&mut self) {
        if let Some(question) = self.question.take() {
            (question.reply)(Vec::new());
        }
    }
}

struct Shared {
    inbox: Mutex<Inbox>,
    wake: Condvar,
    /// Stops the present task. It is written only while the inbox is locked, so that it cannot hit
    /// the next task instead.
    cancelled: Arc<AtomicBool>,
    findings: Arc<Mutex<Findings>>,
}

/// Dropping it ends its thread.
pub struct Worker {
    shared: Arc<Shared>,
}

impl Worker {
    /// `checked` is called whenever the findings are complete.
    pub fn start(
        document: Arc<Document>,
        workspace: Workspace,
        settings: Settings,
        checked: impl Fn() + Send + Sync + 'static,
    ) -> Worker {
        let findings = Arc::new(Mutex::new(Findings::new(document.source.clone())));
        let inbox = Mutex::new(Inbox {
            document,
            workspace,
            has_news: true,
            question: None,
            task: Task::Other,
            is_closed: false,
        });
        let shared = Arc::new(Shared {
            inbox,
            wake: Condvar::new(),
            cancelled: Arc::default(),
            findings,
        });
        let own = shared.clone();
        std::thread::spawn(move || {
            while !own.wait_for_work().is_closed {
                let run = || isolated(|| own.run(settings, &checked));
                if catch_unwind(AssertUnwindSafe(run)).is_err() {
                    own.report_panic();
                    checked();
                }
            }
        });
        Worker { shared }
    }

    /// Hands over a new text. A search goes on if the edit comes after its theorem.
    pub fn edit(&self, document: Arc<Document>, workspace: Workspace) {
        let mut inbox = locked(&self.shared.inbox);
        let same = common_prefix(&document.source, &inbox.document.source);
        if !matches!(inbox.task, Task::Item(end) if end <= same) {
            self.shared.cancelled.store(true, Relaxed);
        }
        inbox.document = document;
        self.announce(inbox, workspace);
    }

    /// Starts again from the first import that has changed, if one has. Returns whether one has.
    pub fn follow_imports(&self, workspace: &Workspace) -> bool {
        let has_changed = locked(&self.shared.findings).notice_changes(workspace);
        if has_changed {
            let inbox = locked(&self.shared.inbox);
            self.shared.cancelled.store(true, Relaxed);
            self.announce(inbox, workspace.clone());
        }
        has_changed
    }

    /// Wakes the thread to start again from what has changed.
    fn announce(&self, mut inbox: MutexGuard<Inbox>, workspace: Workspace) {
        inbox.dismiss_question();
        inbox.workspace = workspace;
        inbox.has_news = true;
        self.shared.wake.notify_one();
    }

    /// Stops looking for the actions that were last asked for.
    pub fn withdraw_question(&self) {
        let mut inbox = locked(&self.shared.inbox);
        if inbox.task == Task::Actions {
            self.shared.cancelled.store(true, Relaxed);
        }
        inbox.question = None;
    }

    /// Asks for the actions at a place. An earlier question that is still open gets none.
    pub fn ask(&self, place: Span, reply: impl FnOnce(Vec<CodeAction>) + Send + 'static) {
        let mut inbox = locked(&self.shared.inbox);
        if inbox.task == Task::Actions {
            self.shared.cancelled.store(true, Relaxed);
        }
        inbox.dismiss_question();
        let reply = Box::new(reply);
        inbox.question = Some(Question { place, reply });
        self.shared.wake.notify_one();
    }

    pub fn findings(&self) -> Arc<Mutex<Findings>> {
        self.shared.findings.clone()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let mut inbox = locked(&self.shared.inbox);
        inbox.is_closed = true;
        inbox.dismiss_question();
        self.shared.cancelled.store(true, Relaxed);
        self.shared.wake.notify_one();
    }
}

impl Shared {
    /// Returns the locked inbox once there is work in it or the document is closed.
    fn wait_for_work(&self) -> MutexGuard<'_, Inbox> {
        let is_idle =
            |inbox: &mut Inbox| !inbox.is_closed && !inbox.has_news && inbox.question.is_none();
        self.wake
            .wait_while(locked(&self.inbox), is_idle)
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Ends the findings with an error, so that the editor does not wait for the rest.
    fn report_panic(&self) {
        let mut findings = locked(&self.findings);
        let message = "checking stopped here; this is a bug in ccsp".into();
        let problem = Problem {
            span: Span::new(findings.checked, findings.checked),
            is_error: true,
            message,
        };
        findings.problems.push(Found {
            item_end: END,
            problem,
        });
        findings.checked = END;
        findings.outdated_from = END;
    }

    /// Takes one task after another: news first, then a question whose item has been checked, and
    /// then the next item. Returns when the document is closed, or when it is time for a new
    /// thread.
    fn run(&self, settings: Settings, checked: &dyn Fn()) {
        limits::cancel_when(self.cancelled.clone());
        let terms = TermLimit::new(&settings.limits);
        let was_cancelled = || self.cancelled.load(Relaxed);
        let mut checker = Checker::new(
            locked(&self.inbox).document.clone(),
            settings,
            self.findings.clone(),
        );
        let mut edits = 0;
        let mut terms_of_first_check = None;
        let mut is_finished = false;
        loop {
            let mut inbox = if is_finished {
                self.wait_for_work()
            } else {
                locked(&self.inbox)
            };
            if inbox.is_closed {
                return;
            }
            self.cancelled.store(false, Relaxed);
            if inbox.has_news || edits == 0 {
                let needed = terms_of_first_check.unwrap_or(settings.limits.terms / 3);
                if edits == MOST_EDITS || terms.built() > 3 * needed + SPARE_TERMS {
                    return;
                }
                let document = inbox.document.clone();
                let workspace = inbox.workspace.clone();
                inbox.has_news = false;
                inbox.task = Task::Other;
                edits += 1;
                is_finished = false;
                drop(inbox);
                checker.update(document, workspace);
                continue;
            }
            let next = checker.next();
            let is_ready = |question: &mut Question| {
                is_finished || next.is_some_and(|next| next.start > question.place.end)
            };
            let question = inbox.question.take_if(is_ready);
            inbox.task = match (&question, next) {
                (Some(_), _) => Task::Actions,
                (None, Some(next)) => Task::Item(next.end),
                (None, None) => Task::Other,
            };
            drop(inbox);
            match (question, next) {
                (Some(Question { place, reply }), _) => {
                    let actions = checker.actions(place);
                    reply(if was_cancelled() { Vec::new() } else { actions });
                }
                (None, Some(next)) => checker.step(next, was_cancelled),
                (None, None) => {
                    is_finished = checker.finish(was_cancelled).is_some();
                    if is_finished {
                        terms_of_first_check.get_or_insert(terms.built());
                        checked();
                    }
                }
            }
        }
    }
}
