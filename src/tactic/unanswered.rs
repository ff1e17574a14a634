//! A move without an answer, in words: the pair, the move, and the case in which it has none.

use super::proof::Goal;
use crate::kernel::{Atom, MoveLabel, Premise, Unanswered};
use crate::term::{Action, Names, Set};

const TAU: MoveLabel = MoveLabel::Named(Action::TAU);
const TIMEOUT: MoveLabel = MoveLabel::Named(Action::TIMEOUT);

/// How many of the pairs that a relation lacks are shown.
const PAIRS_SHOWN: usize = 3;

pub struct Words<'a> {
    unanswered: &'a Unanswered,
    goal: &'a Goal,
    names: &'a Names,
    /// The side that moves, and the side that must answer.
    ours: String,
    theirs: String,
}

impl<'a> Words<'a> {
    pub fn of(unanswered: &'a Unanswered, goal: &'a Goal, names: &'a Names) -> Self {
        let [ours, theirs] = unanswered.pair.map(|side| names.term(side));
        Words {
            unanswered,
            goal,
            names,
            ours,
            theirs,
        }
    }

    /// The pair, and what has no answer in it.
    pub fn fault(&self) -> String {
        let Words { ours, theirs, .. } = self;
        let what = match self.unanswered.step {
            None => format!("only `{ours}` can come to rest"),
            Some((kind, target)) => {
                let target = self.names.term(target);
                format!(
                    "the step `{ours} -{}-> {target}` has no answer",
                    label(kind)
                )
            }
        };
        format!("in the pair `{ours} ~ {theirs}`, {what}")
    }

    /// When that happens, and what would have been an answer.
    pub fn details(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(note_on_premises(&self.unanswered.premises));
        notes.extend(self.case());
        notes.push(self.wanted_answer());
        notes
    }

    /// For a relation that the user has given: which pairs would give the move an answer.
    pub fn advice(&self) -> Option<String> {
        let lacking = self
            .unanswered
            .lacking
            .iter()
            .take(PAIRS_SHOWN)
            .map(|pair| {
                let [left, right] = pair.map(|side| self.names.term(side));
                format!("`{left} ~ {right}`")
            });
        let lacking: Vec<String> = lacking.collect();
        let question = if lacking.is_empty() {
            "is a pair missing?".to_owned()
        } else {
            format!("is a pair missing, such as {}?", lacking.join(" or "))
        };
        if self.may_wait() && self.unanswered.step.is_some() {
            return Some(format!(
                "it may take silent steps first, but only through states that are related to \
                 `{}`; {question}",
                self.ours
            ));
        }
        (!lacking.is_empty()).then_some(question)
    }

    fn may_wait(&self) -> bool {
        self.goal.context.theory.elides_tau() && !self.unanswered.is_first
    }

    fn wanted_answer(&self) -> String {
        let theirs = &self.theirs;
        let theory = self.goal.context.theory;
        let Some((kind, target)) = self.unanswered.step else {
            return format!("`{theirs}` reaches no state without a tau-step that is related to it");
        };
        let action = label(kind);
        let way = if self.unanswered.is_first && theory.elides_tau() {
            format!("by doing `{action}` as its very first step")
        } else if self.may_wait() && kind == TIMEOUT && theory.elides_timeouts() {
            "by timing out or by staying put".into()
        } else if self.may_wait() && kind == TAU {
            "by a silent step or by staying put".into()
        } else {
            format!("by doing `{action}`")
        };
        let place = match self.unanswered.environment {
            Some(set) if theory.elides_tau() => format!("in the environment {set}, "),
            _ => String::new(),
        };
        let target = self.names.term(target);
        format!("{place}`{theirs}` reaches no state that is related to `{target}` {way}")
    }

    /// What else must be so for the move to have no answer: conditions besides the goal's own, and
    /// steps that variables have or lack.
    fn case(&self) -> Option<String> {
        let known = self.goal.context.conditions.get();
        let mut facts = Vec::new();
        for condition in &self.unanswered.case.get().on_actions {
            if !known.on_actions.contains(condition) {
                facts.push(format!("`{condition}`"));
            }
        }
        for (atom, holds) in &self.unanswered.truth {
            if !self.is_said_by_premises(atom) {
                facts.push(atom_in_words(atom, *holds));
            }
        }
        (!facts.is_empty()).then(|| format!("this is the case where {}", facts.join(", and ")))
    }

    fn is_said_by_premises(&self, (kind, variables): &Atom) -> bool {
        let premises = &self.unanswered.premises;
        variables.iter().all(|&name| {
            premises
                .iter()
                .any(|premise| premise.variable == name && premise.kind == *kind)
        })
    }
}

fn atom_in_words((kind, variables): &Atom, holds: bool) -> String {
    let action = match kind {
        MoveLabel::Named(action) => format!("`{action}`"),
        MoveLabel::Region(set) if set.is_empty() => {
            "a new action that is in none of the sets".into()
        }
        MoveLabel::Region(set) => format!("a new action that is in {}", only_in(*set)),
    };
    let names: Vec<String> = variables.iter().map(|name| format!("`{name}`")).collect();
    let can = if holds { "can" } else { "cannot" };
    let together = if names.len() > 1 { " together" } else { "" };
    format!("{} {can} do {action}{together}", names.join(" and "))
}

/// The set variables of a region.
fn only_in(region: Set) -> String {
    format!(
        "{} and in no other set",
        region.to_string().trim_matches(['{', '}'])
    )
}

/// How a message writes the label of a move. `alpha` stands for any action of a region.
fn label(kind: MoveLabel) -> String {
    match kind {
        MoveLabel::Named(action) => action.to_string(),
        MoveLabel::Region(_) => "alpha".into(),
    }
}

/// Which steps of its variables a term needs for a step of its own, if any.
fn note_on_premises(premises: &[Premise]) -> Option<String> {
    if premises.is_empty() {
        return None;
    }
    let step = |premise: &Premise| {
        format!(
            "`{} -{}-> {}`",
            premise.variable,
            label(premise.kind),
            premise.next
        )
    };
    let steps: Vec<String> = premises.iter().map(step).collect();
    let region = premises.iter().find_map(|premise| match premise.kind {
        MoveLabel::Region(set) if set.is_empty() => {
            Some(", for a new action `alpha` that is in none of the sets".to_owned())
        }
        MoveLabel::Region(set) => Some(format!(
            ", for a new action `alpha` that is in {}",
            only_in(set)
        )),
        MoveLabel::Named(_) => None,
    });
    Some(format!(
        "it takes that step when {}{}",
        steps.join(" and "),
        region.unwrap_or_default()
    ))
}
