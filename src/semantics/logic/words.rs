//! A distinguishing formula, retold as an experiment that is nested as the formula is.
//!
//! A modality that holds becomes something to do. One that fails becomes what is so after every way
//! of doing it, so a negation only ever stands before a single step.

use crate::formula::{Connective, Formula};
use crate::support::stack::deep;
use crate::term::{Action, Set};

/// Reports put up to fourteen columns in front of a line.
const WIDTH: usize = 86;
/// An experiment with more lines, or with a deeper indent, is cut.
const MOST_LINES: usize = 40;
const DEEPEST: usize = 44;
/// The lines that are shown of an experiment that is cut.
const LINES_WHEN_CUT: usize = 12;

const ENVIRONMENT_STAYS: &str = " (the environment stays so until the process idles)";
/// The verb of a move that has nothing but silent steps.
const REACH_SILENTLY: &str = "reach, by silent steps or none,";
const NO_SILENCE_FIRST: &str = " with no silent step first";

/// Retells a formula that holds for the left side and not for the right.
pub fn describe(formula: Formula, about_theta: bool) -> String {
    let (able, unable, formula) = match formula.get().connective {
        Connective::Not => ("right", "left", formula.negated()),
        _ => ("left", "right", formula),
    };
    let mut teller = Teller::default();
    let the = if about_theta {
        "Under `theta`, the"
    } else {
        "The"
    };
    let heading = if formula.get().connective == Connective::And {
        teller.conditions(2, formula, true);
        format!("{the} {able} side meets all these conditions, and the {unable} side does not:")
    } else {
        teller.experiment(2, formula);
        format!("{the} {able} side can do this, and the {unable} side cannot:")
    };
    if !teller.is_cut {
        return format!("{heading}\n{}", teller.lines.join("\n"));
    }
    teller.lines.truncate(LINES_WHEN_CUT);
    format!(
        "{the} {able} side can do something that the {unable} side cannot.\n\
         It is too long to tell in full, and begins:\n{}\n  ...",
        teller.lines.join("\n")
    )
}

/// A modality, as something to do.
struct Move {
    /// What to do, as an order.
    verb: String,
    silence: Silence,
    /// Whether an environment stays in force after it.
    stays: bool,
    /// What holds afterwards.
    goal: Formula,
}

/// Whether silent steps may go before a move.
#[derive(Clone, Copy, PartialEq)]
enum Silence {
    /// The verb says all that needs saying.
    Unsaid,
    Forbidden,
    Allowed,
}

impl Silence {
    /// The words that follow the verb of a move that can be made, or of one that cannot.
    fn words(self, can: bool) -> &'static str {
        match self {
            Silence::Unsaid => "",
            Silence::Forbidden => NO_SILENCE_FIRST,
            Silence::Allowed if can => ", after silent steps if need be",
            Silence::Allowed => ", even after silent steps",
        }
    }
}

impl Move {
    fn new(verb: impl Into<String>, silence: Silence, goal: Formula) -> Move {
        Move {
            verb: verb.into(),
            silence,
            stays: false,
            goal,
        }
    }

    fn with_environment(self, stays: bool) -> Move {
        Move { stays, ..self }
    }

    /// The modality as one move. There is none for silent steps with a condition on the way, nor
    /// for `&` and `!`.
    fn of(formula: Formula) -> Option<Move> {
        let data = formula.get();
        let goal = *data.parts.last()?;
        Some(match data.connective {
            Connective::Step(Action::TAU) => Move::new("take a silent step", Silence::Unsaid, goal),
            Connective::Step(Action::TIMEOUT) => Move::new("time out", Silence::Forbidden, goal),
            Connective::Step(action) => {
                Move::new(format!("do `{action}`"), Silence::Forbidden, goal)
            }
            Connective::OptionalStep(Action::TAU) => {
                Move::new("take at most one silent step", Silence::Unsaid, goal)
            }
            Connective::Timeout(set) => {
                let verb = format!("time out{NO_SILENCE_FIRST},{}", environment(set));
                Move::new(verb, Silence::Unsaid, goal).with_environment(true)
            }
            Connective::Until(set) if data.parts[0] == Formula::truth() => {
                Move::new(waiting(set), Silence::Unsaid, goal).with_environment(set.is_some())
            }
            Connective::Silently => Move::after_silence(goal),
            _ => return None,
        })
    }

    /// The move for `<tau*>then`, which takes in the first step of `then` where it can.
    fn after_silence(then: Formula) -> Move {
        let data = then.get();
        let truth = Formula::truth();
        match data.connective {
            Connective::Not if data.parts[0] == truth.under(Connective::Step(Action::TAU)) => {
                let verb = "come to rest, with no silent step left";
                Move::new(verb, Silence::Unsaid, truth)
            }
            Connective::Step(action) if action.is_visible() => {
                Move::new(format!("do `{action}`"), Silence::Allowed, data.parts[0])
            }
            Connective::Timeout(set) => {
                let verb = format!("time out{}", environment(set));
                Move::new(verb, Silence::Allowed, data.parts[0]).with_environment(true)
            }
            Connective::OptionalStep(Action::TAU) => {
                Move::new(REACH_SILENTLY, Silence::Unsaid, data.parts[0])
            }
            _ => Move::new(REACH_SILENTLY, Silence::Unsaid, then),
        }
    }

    fn is_only_silent(&self) -> bool {
        self.verb == REACH_SILENTLY
    }

    /// The words that introduce what is so however the move is made.
    fn every_way(&self) -> String {
        let verb = &self.verb;
        if self.silence == Silence::Allowed {
            format!("every way to {verb}, after silent steps or none, leads to a state where")
        } else if self.is_only_silent() {
            "whatever silent steps it takes, if any, it is then in a state where".into()
        } else {
            let silence = self.silence.words(true);
            format!("every way to {verb}{silence} leads to a state where")
        }
    }
}

fn environment(set: Set) -> String {
    if set.is_empty() {
        " while the environment blocks everything".into()
    } else {
        format!(" while the environment allows only {set}")
    }
}

/// The verb for `until`.
fn waiting(set: Option<Set>) -> String {
    let environment = set.map(environment).unwrap_or_default();
    format!("idle through some time-outs or none{environment}")
}

/// Collects the lines of an experiment.
#[derive(Default)]
struct Teller {
    lines: Vec<String>,
    /// Whether the experiment has become too long or too deep. Nothing is added after that.
    is_cut: bool,
}

impl Teller {
    /// Adds a line, wrapped with a hanging indent.
    fn say(&mut self, indent: usize, text: &str) {
        self.is_cut |= self.lines.len() >= MOST_LINES || indent > DEEPEST;
        if self.is_cut {
            return;
        }
        let mut line = " ".repeat(indent);
        for (place, word) in text.split_inclusive([' ', ',']).enumerate() {
            // A bullet stays with its first word, and a space with the comma before it.
            let may_break = place > 1 && word != " ";
            if may_break && line.chars().count() + word.trim_end().chars().count() > WIDTH {
                self.lines.push(line.trim_end().to_owned());
                line = " ".repeat(indent + 4);
            }
            line += word;
        }
        self.lines.push(line);
    }

    /// Gives orders that a state can follow just if it satisfies the modality.
    fn experiment(&mut self, indent: usize, mut formula: Formula) {
        let mut then = "";
        while !self.is_cut {
            let data = formula.get();
            let step = if let Some(step) = Move::of(formula) {
                step
            } else if let Connective::Until(set) = data.connective {
                let wait = format!("{then}{}, keeping on the way to states where", waiting(set));
                self.say(indent, &wait);
                then = "then ";
                self.conditions(indent + 2, data.parts[0], true);
                Move::new("end that wait", Silence::Unsaid, data.parts[1])
                    .with_environment(set.is_some())
            } else {
                let text = formula.print(WIDTH).unwrap_or("the formula".into());
                return self.say(indent, &format!("satisfy `{text}`"));
            };
            let order = format!("{then}{}{}", step.verb, step.silence.words(true));
            if step.goal == Formula::truth() {
                return self.say(
                    indent,
                    if step.is_only_silent() {
                        "stop"
                    } else {
                        &order
                    },
                );
            }
            let is_boolean = matches!(
                step.goal.get().connective,
                Connective::And | Connective::Not
            );
            if step.stays {
                self.say(indent, &order);
                self.say(
                    indent,
                    &format!("and be in a state where{ENVIRONMENT_STAYS}"),
                );
            } else if step.is_only_silent() {
                self.say(indent, &format!("{order} a state where"));
            } else if is_boolean {
                self.say(indent, &format!("{order}, and reach a state where"));
            } else {
                // The goal is another modality, which becomes the next order.
                self.say(indent, &order);
                formula = step.goal;
                then = "then ";
                continue;
            }
            return self.conditions(indent + 2, step.goal, true);
        }
    }

    /// Lists what is so in a state that satisfies the formula, or if not `holds`, in one that fails
    /// it.
    fn conditions(&mut self, indent: usize, formula: Formula, holds: bool) {
        if self.is_cut {
            return;
        }
        let data = formula.get();
        match data.connective {
            Connective::Not => deep(|| self.conditions(indent, data.parts[0], !holds)),
            Connective::And if holds => {
                for &part in &data.parts {
                    deep(|| self.conditions(indent, part, true));
                }
            }
            Connective::And => self.one_fails(indent, &data.parts),
            _ => self.modality(indent, formula, holds),
        }
    }

    /// Says that at least one of the formulas fails.
    fn one_fails(&mut self, indent: usize, parts: &[Formula]) {
        if parts.is_empty() {
            return self.say(indent, "- something impossible is so");
        }
        self.say(indent, "- at least one of these is so:");
        for &part in parts {
            // A conjunction among alternatives has to stay together.
            let is_list = part.get().connective == Connective::Not
                && part.negated().get().connective == Connective::And;
            let mut inner = indent + 2;
            if is_list {
                self.say(inner, "- all of these are so:");
                inner += 2;
            }
            deep(|| self.conditions(inner, part, false));
        }
    }

    /// One item of a list of conditions, which says that a modality holds or that it fails.
    fn modality(&mut self, indent: usize, formula: Formula, holds: bool) {
        let data = formula.get();
        let can = if holds { "can" } else { "cannot" };
        match Move::of(formula) {
            Some(step) if step.goal == Formula::truth() && !step.is_only_silent() => {
                let silence = step.silence.words(holds);
                self.say(indent, &format!("- it {can} {}{silence}", step.verb));
            }
            Some(step) if !holds => {
                let stays = if step.stays { ENVIRONMENT_STAYS } else { "" };
                self.say(indent, &format!("- {}{stays}", step.every_way()));
                self.conditions(indent + 2, step.goal, false);
            }
            None if !holds && let Connective::Until(set) = data.connective => {
                let wait = waiting(set);
                self.say(
                    indent,
                    &format!("- every way to {wait} either passes a state where"),
                );
                self.conditions(indent + 4, data.parts[0], false);
                if data.parts[1] != Formula::truth() {
                    self.say(indent + 2, "or ends in one where");
                    self.conditions(indent + 4, data.parts[1], false);
                }
            }
            _ => {
                self.say(indent, &format!("- it {can} do this:"));
                self.experiment(indent + 4, formula);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Scope;

    fn told(formula: &str) -> String {
        describe(Scope::default().formula(formula).unwrap(), false)
    }

    #[test]
    fn an_experiment_is_nested_as_its_formula_is() {
        let lines = [
            "The left side can do this, and the right side cannot:",
            "  do `accept` with no silent step first",
            "  then reach, by silent steps or none, a state where",
            "    - it cannot do `deliver`, even after silent steps",
        ];
        assert_eq!(
            told("<accept><tau*><tau?>!<tau*><deliver>true"),
            lines.join("\n")
        );
        assert!(told("!<a>true").starts_with("The right side can"));
    }

    #[test]
    fn what_cannot_be_done_is_never_nested() {
        let lines = [
            "  do `a` with no silent step first, and reach a state where",
            "    - every way to do `b`, after silent steps or none, leads to a state where",
            "      - at least one of these is so:",
            "        - it can do `c`, after silent steps if need be",
            "        - it cannot do `d`, even after silent steps",
        ];
        assert!(told("<a>!<tau*><b>(!<tau*><c>true & <tau*><d>true)").ends_with(&lines.join("\n")));
    }

    #[test]
    fn lines_are_short_and_a_cut_experiment_claims_nothing() {
        let wide = (0..40)
            .map(|i| format!("action{i}"))
            .collect::<Vec<_>>()
            .join(",");
        for formula in [
            format!("<t{{{wide}}}>!until{{{wide}}}(<tau*><a>true, <tau*><b>true)"),
            "<a>!<b>".repeat(200) + "true",
        ] {
            assert!(
                told(&formula).lines().all(|line| line.len() <= WIDTH),
                "{}",
                told(&formula)
            );
        }
        assert!(!told(&("<a>".repeat(200) + "true")).contains("can do this"));
    }
}
