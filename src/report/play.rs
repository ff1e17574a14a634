//! Two pages to play with: a simulator for one process, and the bisimulation game for two.
//!
//! Each is one file that loads nothing. The scripts in `web/pages` make it from JSON, and the
//! playground gives them the same JSON. Only the pictures in that are markup.

use super::drawing::label;
use super::escape;
use super::svg::svg;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::query::{Contest, Portrait, Sight};
use crate::semantics::Edge;
use crate::semantics::game::{Challenge, Claim, Move, Position};
use crate::term::{Action, Set};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

/// The most transitions in a simulator.
const MOST_TRANSITIONS: usize = 100_000;
const SIDES: [&str; 2] = ["left", "right"];

/// One of the two pages.
struct Page {
    /// What its title begins with.
    kind: &'static str,
    body: &'static str,
    script: &'static str,
    /// The function of that script that takes the data.
    start: &'static str,
}

const SIMULATOR: Page = Page {
    kind: "Simulator for",
    body: include_str!("../../web/pages/simulator.html"),
    script: include_str!("../../web/pages/simulator.js"),
    start: "simulate",
};

const GAME: Page = Page {
    kind: "Bisimulation game:",
    body: include_str!("../../web/pages/game.html"),
    script: include_str!("../../web/pages/game.js"),
    start: "playGame",
};

impl Page {
    /// The whole page, with its styles, its data and its scripts inside it.
    fn with(&self, title: &str, data: &Value) -> String {
        let Page {
            kind, body, start, ..
        } = self;
        let title = escape(title);
        // A `</script>` in the data would end the element that holds it.
        let data = data.to_string().replace('<', "\\u003c");
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{kind} {title}</title>\n<style>\n{}{}</style>\n</head>\n\
             <body class=\"alone\">\n<h1>{title}</h1>\n\
             {body}<noscript>This page needs JavaScript.</noscript>\n\
             <script type=\"application/json\" id=\"data\">{data}</script>\n\
             <script type=\"module\">\n{}\n\
             {start}(document, JSON.parse(document.getElementById(\"data\").textContent));\n\
             </script>\n</body>\n</html>\n",
            include_str!("../../web/pages/page.css"),
            include_str!("../../web/pages/play.css"),
            self.one_module(),
        )
    }

    /// The script and all that it imports, joined. Each import stands on one line.
    fn one_module(&self) -> String {
        let modules = [
            include_str!("../../web/pages/elements.js"),
            include_str!("../../web/pages/system.js"),
            include_str!("../../web/pages/layout.js"),
            include_str!("../../web/pages/picture.js"),
            self.script,
        ];
        let lines = modules.into_iter().flat_map(str::lines);
        let lines: Vec<&str> = lines.filter(|line| !line.starts_with("import ")).collect();
        lines.join("\n")
    }
}

fn step_data(action: Action, target: u32) -> Value {
    json!([label(action, "τ"), target])
}

/// The states of a system, and its picture if it is small. The script draws a large one.
pub fn system_data(portrait: &Portrait) -> Value {
    let state = |state: u32| {
        let edges = portrait.lts.edges(state).iter();
        let steps: Vec<Value> = edges
            .map(|edge| step_data(edge.action(), edge.target))
            .collect();
        json!({"label": portrait.label(state), "title": portrait.title(state), "steps": steps})
    };
    let states: Vec<Value> = portrait.lts.all_states().map(state).collect();
    let picture = portrait.whole_picture();
    let picture = picture.map(|picture| svg(portrait, Some(&picture)));
    json!({"states": states, "picture": picture})
}

/// The same for some states of a large system, by their numbers.
pub fn sights_data(sights: &[Sight]) -> Value {
    let mut states = serde_json::Map::new();
    for sight in sights {
        let steps = sight.steps.as_ref().map(|steps| {
            let steps = steps
                .iter()
                .map(|&(action, target)| step_data(action, target));
            steps.collect::<Vec<Value>>()
        });
        let state = json!({"label": sight.label, "title": sight.title, "steps": steps});
        states.insert(sight.state.to_string(), state);
    }
    json!({"states": states, "picture": null})
}

/// A page on which the reader steps through a system.
pub fn simulator(portrait: &Portrait) -> Fallible<String> {
    let transitions = portrait.lts.all_edges().len();
    if transitions > MOST_TRANSITIONS {
        let error = Diagnostic::new(
            Outcome::Undecided,
            format!(
                "a simulator may have {MOST_TRANSITIONS} transitions, \
                 and this system has {transitions}"
            ),
        );
        return Err(error.note("`ccsp minimize --format html` simulates its quotient"));
    }
    Ok(SIMULATOR.with(&portrait.title(0), &system_data(portrait)))
}

/// A page on which the reader plays the bisimulation game.
pub fn game(contest: &Contest) -> String {
    let [left, right] = contest.sides.each_ref().map(|side| side.title(0));
    GAME.with(&format!("{left}  against  {right}"), &game_data(contest))
}

/// The two systems, and each position of the game in words.
pub fn game_data(contest: &Contest) -> Value {
    let Contest {
        relation,
        sides,
        game,
        difference,
    } = contest;
    let narrator = Narrator {
        contest,
        places: sides.each_ref().map(Portrait::places),
    };
    let mut positions = Vec::new();
    for (index, position) in game.positions.items().iter().enumerate() {
        let turn = match position {
            Position::Attack(_) => "attack",
            Position::Defend(..) => "defend",
            Position::Choose(_) => "choose",
        };
        let moves: Vec<Value> = game.moves[index]
            .iter()
            .map(|(step, next)| json!([narrator.step(position, step), next]))
            .collect();
        let states = current_states(position);
        positions.push(json!({
            "turn": turn,
            "states": ([0, 1].map(|side| narrator.places[side][&states[side]])),
            "text": narrator.position(position),
            "moves": moves,
            "rank": game.ranks[index],
        }));
    }
    let is_exact = relation.rooted || !relation.theory.elides_tau();
    let rules = format!(
        "The theory is {}, and first steps {} match exactly.",
        relation.theory,
        if is_exact { "must" } else { "need not" }
    );
    json!({
        "sides": sides.each_ref().map(system_data),
        "rules": rules,
        "positions": positions,
        "reason": difference.as_ref().map(|why| why.notes.join("\n")),
    })
}

/// The state that each side has reached in a position. A step of the attacker's has already been
/// taken when the defender is to answer it.
fn current_states(position: &Position) -> [u32; 2] {
    match position {
        &Position::Defend(claim, side, Challenge::Step(step)) => {
            let mut states = claim.states;
            states[side] = step.target;
            states
        }
        Position::Attack(claim) | Position::Defend(claim, ..) => claim.states,
        Position::Choose(claims) => claims[claims.len() - 1].states,
    }
}

/// Puts positions and moves into words.
struct Narrator<'a> {
    contest: &'a Contest,
    /// For each side, the number in its portrait of each of the game's states.
    places: [FxHashMap<u32, u32>; 2],
}

/// What an environment allows, in words.
fn allowing(set: Set) -> String {
    let mut labels: Vec<String> = set
        .get()
        .actions
        .iter()
        .map(|&action| label(action, "τ"))
        .collect();
    labels.sort();
    if labels.is_empty() {
        "nothing".into()
    } else {
        format!("only {}", labels.join(", "))
    }
}

impl Narrator<'_> {
    fn state(&self, side: usize, state: u32) -> String {
        self.contest.sides[side].label(self.places[side][&state])
    }

    fn path(&self, side: usize, from: u32, path: &[Edge]) -> String {
        let mut text = self.state(side, from);
        for edge in path {
            let action = label(edge.action(), "τ");
            text += &format!(" –{action}→ {}", self.state(side, edge.target));
        }
        text
    }

    fn claim(&self, claim: Claim) -> String {
        let environment = claim
            .environment
            .map(|set| format!(" while the environment allows {}", allowing(set)));
        format!(
            "{} and {} are equivalent{}",
            self.state(0, claim.states[0]),
            self.state(1, claim.states[1]),
            environment.unwrap_or_default()
        )
    }

    /// The clause of the paper that allows a challenge. Definitions 1 and 2 are those of the theory
    /// `reactive`, so no clause is named in the other theories.
    fn clause(&self, claim: Claim, challenge: Challenge) -> &'static str {
        match (challenge, claim.environment) {
            _ if self.contest.relation.theory != Theory::Reactive => "",
            _ if claim.rooted => " (Definition 2)",
            (Challenge::Step(_), None) => " (Clause 1.a)",
            (Challenge::Step(step), _) if step.action() == Action::TAU => " (Clause 2.a)",
            (Challenge::Step(step), _) if step.is_visible() => " (Clause 2.b)",
            (Challenge::Trigger, _) => " (Clause 2.c)",
            (Challenge::Step(_), _) => " (Clause 2.d)",
            (Challenge::Rest, _) => " (Clause 2.e)",
        }
    }

    fn position(&self, position: &Position) -> String {
        match *position {
            Position::Attack(claim) => format!("The defender claims that {}.", self.claim(claim)),
            Position::Defend(claim, attacked, challenge) => {
                let side = 1 - attacked;
                format!(
                    "On the {}, {} has to {}{}.",
                    SIDES[side],
                    self.state(side, claim.states[side]),
                    self.task(claim, challenge),
                    self.clause(claim, challenge)
                )
            }
            Position::Choose(_) => {
                "That answer rests on several claims, and the attacker picks one to doubt.".into()
            }
        }
    }

    /// What the defender has to do to meet a challenge.
    fn task(&self, claim: Claim, challenge: Challenge) -> String {
        let theory = self.contest.relation.theory;
        let is_exact = claim.rooted || !theory.elides_tau();
        match challenge {
            Challenge::Trigger if is_exact => "go on in a new environment".into(),
            Challenge::Trigger => {
                "choose, by any τ-steps, the state in which to meet a new environment".into()
            }
            Challenge::Rest => "reach a state without a τ-step, by τ-steps".into(),
            Challenge::Step(step) if is_exact => {
                format!("answer with exactly one step {}", label(step.action(), "τ"))
            }
            Challenge::Step(step) => match step.action() {
                Action::TAU => "answer with any number of τ-steps, or with none".into(),
                Action::TIMEOUT if theory.elides_timeouts() && claim.environment.is_some() => {
                    "answer with τ-steps and time-outs, by way of a state that idles".into()
                }
                Action::TIMEOUT if theory.elides_timeouts() => {
                    "answer with any τ-steps and time-outs".into()
                }
                action => format!(
                    "answer with the step {}, after any τ-steps",
                    label(action, "τ")
                ),
            },
        }
    }

    fn step(&self, position: &Position, step: &Move) -> String {
        match (step, position) {
            (&Move::Challenge(side, challenge), &Position::Attack(claim)) => {
                let place = SIDES[side];
                let state = self.state(side, claim.states[side]);
                match challenge {
                    Challenge::Step(step) => {
                        format!("{place}: {}", self.path(side, claim.states[side], &[step]))
                    }
                    Challenge::Trigger => {
                        format!("{place}: {state} idles, so the environment may change")
                    }
                    Challenge::Rest => format!("{place}: {state} is at rest, with no τ-step"),
                }
            }
            (Move::Answer(path), &Position::Defend(claim, side, _)) => {
                let stays = if path.is_empty() { "stay in " } else { "" };
                format!(
                    "{}: {stays}{}",
                    SIDES[1 - side],
                    self.path(1 - side, claim.states[1 - side], path)
                )
            }
            (&Move::Environment(set), _) => format!("let the environment allow {}", allowing(set)),
            (&Move::Doubt(claim), _) => format!("doubt that {}", self.claim(claim)),
            (Move::Challenge(..) | Move::Answer(_), _) => {
                unreachable!("each position has only moves of its own kind")
            }
        }
    }
}
