//! Checking a file, one item for each request.

use super::places::{Places, Range};
use super::settings::for_the_page;
use crate::ide::{Checker, CodeAction, Document, Findings, Note, Workspace, locked};
use crate::report::{self, Colours};
use crate::session::Settings;
use crate::source::Span;
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::{Arc, Mutex};

/// The most problems that the page is told of.
const MOST_PROBLEMS: usize = 200;

/// An item at which an earlier worker was stopped, or ran out of stack or memory.
#[derive(Deserialize)]
pub struct GivenUp {
    end: u32,
    reason: String,
}

pub struct Checking {
    pub checker: Checker,
    settings: Settings,
    places: Places,
    given_up: Vec<GivenUp>,
    /// The page has the marks and the goals up to this offset.
    told: u32,
}

fn new_checker(document: Arc<Document>, settings: Settings) -> Checker {
    let findings = Arc::new(Mutex::new(Findings::new(document.source.clone())));
    Checker::new(document, settings, findings)
}

impl Checking {
    pub fn new(document: Arc<Document>, settings: Settings) -> Checking {
        Checking {
            places: Places::new(&document),
            checker: new_checker(document, settings),
            settings,
            given_up: Vec::new(),
            told: 0,
        }
    }

    /// Takes a new text of the file, or another file.
    pub fn update(
        &mut self,
        document: Arc<Document>,
        workspace: Workspace,
        given_up: Vec<GivenUp>,
    ) {
        if document.path != self.checker.document.path {
            self.checker = new_checker(document.clone(), self.settings);
        }
        self.places = Places::new(&document);
        self.checker.update(document, workspace);
        self.given_up = given_up;
        self.told = 0;
    }

    /// Checks the first items, of which there may be fewer than this.
    pub fn check_first(&mut self, items: usize) {
        while self.checker.done.len() < items
            && let Some(next) = self.checker.next()
        {
            self.check(next);
        }
    }

    fn check(&mut self, item: Span) {
        let end = self.places.place(item.end);
        match self.given_up.iter().find(|given_up| given_up.end == end) {
            Some(given_up) => self.checker.give_up(item, &given_up.reason),
            None => self.checker.step(item, || false),
        }
    }

    /// Checks the next item. If there is none, the reply has the verdict. The page asks ahead, and
    /// its requests after that get null.
    pub fn step(&mut self) -> Value {
        if locked(&self.checker.findings).is_complete() {
            return Value::Null;
        }
        if let Some(next) = self.checker.next() {
            self.check(next);
            return self.progress();
        }
        let last = self.checker.finish(|| false).unwrap_or_default();
        let report = self.checker.whole_report(&last);
        let mut progress = self.progress();
        progress["verdict"] = json!({
            "text": report::text(&report, Colours(false)),
            "summary": report::summary(&report),
            "isSuccess": report.is_success(),
        });
        progress
    }

    /// The problems so far, the marks and goals that are new to the page, and the next item.
    pub fn progress(&mut self) -> Value {
        let findings = locked(&self.checker.findings);
        let places = &self.places;
        let problems = findings.all_problems().take(MOST_PROBLEMS).map(|found| {
            let problem = &found.problem;
            json!({
                "range": places.range(problem.span),
                "isError": problem.is_error,
                "message": for_the_page(&problem.message),
            })
        });
        let told = std::mem::replace(&mut self.told, findings.checked);
        let new = |notes: &[Note]| notes.partition_point(|note| note.span.start < told);
        let marks = findings.marks[new(&findings.marks)..].iter();
        let marks = marks.map(|mark| json!({"at": places.place(mark.span.end), "text": mark.text}));
        let goals = findings.goals[new(&findings.goals)..].iter();
        let goals = goals.map(|goal| json!({"range": self.reach(goal), "text": goal.text}));
        json!({
            "problems": problems.collect::<Value>(),
            "marks": marks.collect::<Value>(),
            "goals": goals.collect::<Value>(),
            "next": self.checker.next().map(|item| places.range(item)),
        })
    }

    /// Goals are shown from their step up to the next item, unless a later step comes first.
    fn reach(&self, goals: &Note) -> Range {
        let items = &self.checker.spans;
        let next = items.partition_point(|item| item.start <= goals.span.start);
        let end = items.get(next).map_or(u32::MAX, |item| item.start - 1);
        self.places.range(Span::new(goals.span.start, end))
    }

    /// The actions at a place. The items up to there are checked first.
    pub fn actions(&mut self, range: Range) -> Value {
        let place = self.places.span(range);
        let items = &self.checker.spans;
        self.check_first(items.partition_point(|item| item.start <= place.end));
        let action = |action: CodeAction| {
            let changes = action.edits.iter().map(|edit| {
                let Range { from, to } = self.places.range(edit.span);
                json!({"from": from, "to": to, "insert": edit.text})
            });
            json!({"title": action.title, "changes": changes.collect::<Value>()})
        };
        self.checker
            .actions(place)
            .into_iter()
            .map(action)
            .collect()
    }
}
