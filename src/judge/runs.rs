//! A run that decides a formula, in words.

use crate::semantics::{self, Explored, Explorer};
use crate::support::limits::Limits;
use crate::term::{Action, Names, Node, Term};
use serde::Serialize;

/// A state that is longer than this is shown part by part.
const WIDEST: usize = 80;
/// At most this many of its parts are shown.
const MOST_PARTS: usize = 40;
/// Of a longer stretch of silent steps, the text shows only both ends.
const LONGEST_SILENCE: usize = 60;

/// A run, ready to be reported.
#[derive(Clone, Debug)]
pub struct Run {
    /// Its visible actions and its time-outs, as an `.aut` file spells them.
    pub labels: Vec<String>,
    /// All its steps, the silent ones too.
    pub steps: Vec<RunStep>,
    /// The state at its end.
    pub state: String,
    /// For people, a line each.
    pub notes: Vec<String>,
}

/// A step of a run, as JSON shows it.
#[derive(Clone, Debug, Serialize)]
pub struct RunStep {
    /// For a hidden step, the name that it had before `hide`.
    action: String,
    hidden: bool,
}

/// A step with the action that it is shown as.
struct Shown {
    action: Action,
    is_silent: bool,
}

impl Run {
    pub fn new(run: &semantics::Run, explored: &Explored, names: &Names, limits: &Limits) -> Run {
        let shown = with_hidden_names(run, explored, limits);
        let end = explored.terms.get(run.end as usize).copied();
        let state = end.map_or_else(|| run.end.to_string(), |term| names.term(term));
        let mut notes = lines_for_steps(&shown);
        // An action that the run itself takes is evidently allowed.
        let is_taken = |action: &Action| run.steps.iter().any(|(other, _)| other == action);
        if let Some(allowed) = run
            .allowed
            .filter(|it| !it.get().actions.iter().all(is_taken))
        {
            notes.push(format!(
                "after the time-out, the environment allows just {allowed}"
            ));
        }
        let parts = match end {
            Some(end) if state.chars().count() > WIDEST => parts_of(end, names),
            _ => Vec::new(),
        };
        if parts.len() < 2 {
            notes.push(format!("it ends in the state `{state}`"));
        } else {
            notes.push("it ends with its parts in these states:".into());
            for &part in parts.iter().take(MOST_PARTS) {
                notes.push(format!("  {}", names.term(part)));
            }
            if parts.len() > MOST_PARTS {
                notes.push("  ...".into());
            }
        }
        let label = |step: &Shown| step.action.text().to_string();
        let step = |step: &Shown| RunStep {
            action: label(step),
            hidden: step.is_hidden(),
        };
        Run {
            labels: shown
                .iter()
                .filter(|step| !step.is_silent)
                .map(label)
                .collect(),
            steps: shown.iter().map(step).collect(),
            state,
            notes,
        }
    }
}

impl Shown {
    fn is_hidden(&self) -> bool {
        self.is_silent && self.action != Action::TAU
    }

    fn line(&self) -> String {
        match self.action {
            Action::TIMEOUT => "  t (a time-out)".into(),
            action if self.is_hidden() => format!("    {action} (hidden)"),
            Action::TAU => "    tau".into(),
            action => format!("  {action}"),
        }
    }
}

/// The steps of the run, each silent one with the name that it had before `hide`. It stays `tau` if
/// its states are not terms, or if finding its name reaches a limit.
fn with_hidden_names(run: &semantics::Run, explored: &Explored, limits: &Limits) -> Vec<Shown> {
    let mut explorer = Explorer::new(limits);
    let mut state = explored.system.roots[0];
    let mut shown = Vec::new();
    for &(action, next) in &run.steps {
        let is_silent = action == Action::TAU;
        let terms = [state, next].map(|state| explored.terms.get(state as usize));
        let action = match terms {
            [Some(&from), Some(&to)] if is_silent => {
                explorer.hidden_action(from, to).unwrap_or(action)
            }
            _ => action,
        };
        shown.push(Shown { action, is_silent });
        state = next;
    }
    shown
}

fn lines_for_steps(steps: &[Shown]) -> Vec<String> {
    if steps.is_empty() {
        return vec!["the run with no action shows it".into()];
    }
    let mut lines = vec!["a shortest run that shows it:".to_owned()];
    for stretch in steps.chunk_by(|a, b| a.is_silent && b.is_silent) {
        if stretch.len() <= LONGEST_SILENCE {
            lines.extend(stretch.iter().map(Shown::line));
            continue;
        }
        let end = LONGEST_SILENCE / 2;
        lines.extend(stretch[..end].iter().map(Shown::line));
        lines.push(format!(
            "    ... and {} more silent steps, then",
            stretch.len() - 2 * end
        ));
        lines.extend(stretch[stretch.len() - end..].iter().map(Shown::line));
    }
    lines
}

/// The first processes that run side by side in a state, from left to right. One with a name is not
/// taken apart.
fn parts_of(state: Term, names: &Names) -> Vec<Term> {
    let mut parts = Vec::new();
    let mut todo = vec![state];
    while let Some(term) = todo.pop()
        && parts.len() <= MOST_PARTS
    {
        if names.process(term).is_some() {
            parts.push(term);
            continue;
        }
        match term.node() {
            Node::Par(_, x, y) => todo.extend([y, x]),
            Node::Hide(_, x) | Node::Rename(_, x) if x.has_parallel() => todo.push(x),
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Hide(..)
            | Node::Rename(..)
            | Node::Theta(..)
            | Node::Psi(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => parts.push(term),
        }
    }
    parts
}
