//! The shortest run that shows why a formula holds or fails, where one does.

use super::model::Model;
use crate::formula::{Connective, Formula};
use crate::semantics::system::expand::{Environment, Situation};
use crate::semantics::system::explore::Explored;
use crate::support::limits::{Limit, Limits};
use crate::term::{Action, Selection, Set};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// A path from the first root of a system.
pub struct Run {
    /// Each action, silent or not, and the state that it leads to.
    pub steps: Vec<(Action, u32)>,
    pub end: u32,
    /// The actions that the environment must allow after the last time-out at which they matter.
    pub allowed: Option<Set>,
}

/// The step from one claim to the next. There is none where both are about one state.
type Step = Option<Action>;

/// That a formula has this truth in this situation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Claim {
    formula: Formula,
    truth: bool,
    at: Situation,
}

/// For each claim that the search has reached, the claim and the step that it came by.
type Predecessors = FxHashMap<Claim, Option<(Claim, Step)>>;

/// The truth of a formula in the first root, if the explored part settles it, and a run that
/// decides it.
pub fn evaluate(
    explored: &Explored,
    environment: Option<Set>,
    formula: Formula,
    limits: &Limits,
) -> Result<Option<(bool, Option<Run>)>, Limit> {
    let mut model = Model::new(&explored.system.lts, limits);
    model.unexplored = explored.unexplored.clone();
    let at = Situation::new(explored.system.roots[0], environment);
    let truth = model.holds(at, formula)?;
    if !truth && !model.fails(at, formula)? {
        return Ok(None);
    }
    let mut runner = Runner {
        model,
        shown_by_steps: shown_by_steps(formula),
    };
    let run = if speaks_of_runs(formula) {
        runner.shortest(Claim { formula, truth, at })?
    } else {
        None
    };
    Ok(Some((truth, run)))
}

/// Whether the formula has a modality over a set of actions, so that a run is worth showing. The
/// paper's own modalities spell out their path, so a run would only repeat them.
pub fn speaks_of_runs(formula: Formula) -> bool {
    let is_of_runs = |part: &Formula| {
        matches!(
            part.get().connective,
            Connective::Run(_) | Connective::Among(_)
        )
    };
    formula.subformulas().iter().any(is_of_runs)
}

/// The pairs of a subformula and a truth value for which taking steps may show that the subformula
/// has that value.
fn shown_by_steps(formula: Formula) -> FxHashSet<(Formula, bool)> {
    let mut found = FxHashSet::default();
    for part in formula.subformulas() {
        let data = part.get();
        for truth in [false, true] {
            let inside = |truth| {
                data.parts
                    .iter()
                    .any(|&inner| found.contains(&(inner, truth)))
            };
            let is_shown = match data.connective {
                Connective::Not => inside(!truth),
                Connective::And => inside(truth),
                Connective::Step(Action::TIMEOUT) => false,
                Connective::Run(_)
                | Connective::Step(_)
                | Connective::Among(_)
                | Connective::Silently => truth,
                _ => false,
            };
            if is_shown {
                found.insert((part, truth));
            }
        }
    }
    found
}

/// Searches for a run, from claim to claim.
struct Runner<'a> {
    model: Model<'a>,
    shown_by_steps: FxHashSet<(Formula, bool)>,
}

impl Runner<'_> {
    fn is_true(&mut self, Claim { formula, truth, at }: Claim) -> Result<bool, Limit> {
        if truth {
            self.model.holds(at, formula)
        } else {
            self.model.fails(at, formula)
        }
    }

    /// The claims of which any one would show this one, each with the step to it. Returns `None` if
    /// the run ends here.
    fn onward(
        &mut self,
        Claim { formula, truth, at }: Claim,
    ) -> Result<Option<Vec<(Step, Claim)>>, Limit> {
        if !self.shown_by_steps.contains(&(formula, truth)) {
            return Ok(None);
        }
        let data = formula.get();
        let end_of_run = match data.connective {
            Connective::Run(_) => self
                .model
                .find_end_of_run(self.model.settled(at), data.parts[0])?,
            _ => None,
        };
        let model = &self.model;
        let here = |formula, truth| (None, Claim { formula, truth, at });
        let holds = |formula, at| Claim {
            formula,
            truth: true,
            at,
        };
        let to = |part| move |(action, next)| (Some(action), holds(part, next));
        let silently = || {
            model
                .silent_steps(at)
                .into_iter()
                .map(|next| (Action::TAU, next))
        };
        let first = data.parts[0];
        Ok(Some(match data.connective {
            Connective::Not => vec![here(first, !truth)],
            // One run cannot show two things, so it stops where a conjunction needs more than one.
            Connective::And if truth => {
                let mut needing_steps = data.parts.clone();
                needing_steps.retain(|&part| self.shown_by_steps.contains(&(part, true)));
                let [only] = needing_steps[..] else {
                    return Ok(None);
                };
                vec![here(only, true)]
            }
            Connective::And => data.parts.iter().map(|&part| here(part, false)).collect(),
            Connective::Step(Action::TAU) => silently().map(to(first)).collect(),
            Connective::Step(action) => {
                let wanted = Selection::only(Set::of([action]));
                model
                    .visible_steps(at, wanted)
                    .into_iter()
                    .map(to(first))
                    .collect()
            }
            Connective::Among(wanted) => model
                .visible_steps(at, wanted)
                .into_iter()
                .map(to(first))
                .collect(),
            Connective::Run(wanted) => {
                let mut claims = Vec::from_iter(end_of_run.map(|end| (None, holds(first, end))));
                claims.extend(model.run_steps(at, wanted).into_iter().map(to(formula)));
                claims
            }
            // Of the rest, only `<tau*>` is shown by steps.
            _ => {
                let mut claims = vec![here(first, true)];
                claims.extend(silently().map(to(formula)));
                claims
            }
        }))
    }

    /// Breadth first by visible actions and time-outs, and between two of those by silent steps.
    fn shortest(&mut self, start: Claim) -> Result<Option<Run>, Limit> {
        let mut before = Predecessors::default();
        let mut now = VecDeque::from([(start, None)]);
        let mut later = VecDeque::new();
        loop {
            if now.is_empty() {
                now = std::mem::take(&mut later);
            }
            let Some((claim, came)) = now.pop_front() else {
                return Ok(None);
            };
            self.model.meter.spend(1)?;
            if before.contains_key(&claim) || !self.is_true(claim)? {
                continue;
            }
            before.insert(claim, came);
            let Some(onward) = self.onward(claim)? else {
                return Ok(run_to(claim, &before));
            };
            for (step, next) in onward {
                let entry = (next, Some((claim, step)));
                match step {
                    None => now.push_front(entry),
                    Some(Action::TAU) => now.push_back(entry),
                    Some(_) => later.push_back(entry),
                }
            }
        }
    }
}

/// The run that led to a claim. An empty one is returned only if the formula asked for a run.
fn run_to(last: Claim, before: &Predecessors) -> Option<Run> {
    let mut steps = Vec::new();
    let mut asks_for_run = false;
    let mut allowed = None;
    let mut claim = last;
    while let Some((earlier, step)) = before[&claim] {
        if let Some(action) = step {
            steps.push((action, claim.at.state));
        }
        asks_for_run |= matches!(earlier.formula.get().connective, Connective::Run(_));
        if let (Some(Environment::Arbitrary { .. }), Some(Environment::Exact(set))) =
            (earlier.at.environment, claim.at.environment)
        {
            allowed = allowed.or((step.is_none() && !set.is_empty()).then_some(set));
        }
        claim = earlier;
    }
    if steps.is_empty() && !asks_for_run {
        return None;
    }
    steps.reverse();
    let end = last.at.state;
    Some(Run {
        steps,
        end,
        allowed,
    })
}
