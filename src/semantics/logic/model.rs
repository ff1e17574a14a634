//! The model checker: Tables 1 and 2 of the paper.
//!
//! It evaluates a formula only where it is asked to, and at most once, so each subformula takes
//! linear time.
//!
//! A system may be explored only in part. The answer is then one of two bounds, in which whatever
//! depends on the rest goes against the formula, or in its favour. The same two bounds
//! serve for an environment that is decided only in part; see [`Model::find_environment`].

use super::truths::Truths;
use crate::formula::{Connective, Formula};
use crate::semantics::system::expand::{Environment, Situation};
use crate::semantics::system::lts::{Along, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Selection, Set};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::ops::Range;

/// Whether a state satisfies a formula, in an environment or while that is triggered.
pub fn holds(
    lts: &Lts,
    state: u32,
    environment: Option<Set>,
    formula: Formula,
    limits: &Limits,
) -> Result<bool, Limit> {
    Model::new(lts, limits).holds(Situation::new(state, environment), formula)
}

/// Evaluates formulas on one system, and remembers the results.
pub struct Model<'a> {
    pub lts: &'a Lts,
    /// The states whose steps are not known.
    pub unexplored: Range<u32>,
    /// Whether a modality is taken to hold where that depends on an unexplored state or on an
    /// undecided action. Each negation flips this.
    hopeful: bool,
    /// The results so far, kept apart for the two values of `hopeful`.
    known_if_doubtful: Truths,
    known_if_hopeful: Truths,
    /// The first action that an evaluation has needed and a partial environment leaves open.
    undecided_action: Cell<Option<Action>>,
    pub meter: Meter,
}

/// A situation on the current path of [`Model::search`].
struct Frame {
    /// Its place among the open situations.
    place: usize,
    /// The earliest such place that it is known to reach.
    earliest: usize,
    /// Its successors that are still to be tried.
    onward: Vec<Situation>,
}

impl Frame {
    fn new(place: usize, onward: Vec<Situation>) -> Frame {
        Frame {
            place,
            earliest: place,
            onward,
        }
    }
}

/// What a search along a path finds at one situation.
enum Found {
    Goal,
    Onward(Vec<Situation>),
}

impl<'a> Model<'a> {
    pub fn new(lts: &'a Lts, limits: &Limits) -> Self {
        Model {
            lts,
            unexplored: 0..0,
            hopeful: false,
            known_if_doubtful: Truths::default(),
            known_if_hopeful: Truths::default(),
            undecided_action: Cell::new(None),
            meter: Meter::steps(limits, 10),
        }
    }

    fn known(&mut self, at: Situation) -> &mut Truths {
        // Where the two bounds agree, one table of results serves both.
        let is_partial = matches!(at.environment, Some(Environment::Partial { .. }));
        if self.hopeful && (is_partial || !self.unexplored.is_empty()) {
            &mut self.known_if_hopeful
        } else {
            &mut self.known_if_doubtful
        }
    }

    /// Whether the formula holds, whatever lies beyond the part that was explored.
    pub fn holds(&mut self, at: Situation, formula: Formula) -> Result<bool, Limit> {
        if let Some(known) = self.known(at).get(formula, at) {
            return Ok(known);
        }
        self.meter.spend(1)?;
        let truth = deep(|| self.evaluate(at, formula))?;
        self.known(at).set(formula, at, truth);
        Ok(truth)
    }

    /// Whether the formula fails, whatever lies beyond the part that was explored.
    pub fn fails(&mut self, at: Situation, formula: Formula) -> Result<bool, Limit> {
        Ok(!self.compute_bound(at, formula, !self.hopeful)?)
    }

    /// The upper bound on the truth of the formula if `hopeful`, and otherwise the lower bound.
    fn compute_bound(
        &mut self,
        at: Situation,
        formula: Formula,
        hopeful: bool,
    ) -> Result<bool, Limit> {
        let outer = std::mem::replace(&mut self.hopeful, hopeful);
        let holds = self.holds(at, formula);
        self.hopeful = outer;
        holds
    }

    /// The situation with its environment triggered if the state is certain to idle in it.
    pub fn settled(&self, at: Situation) -> Situation {
        if at.environment.is_some()
            && !self.unexplored.contains(&at.state)
            && self.idles_if_undecided_are(at, true)
        {
            Situation::triggered(at.state)
        } else {
            at
        }
    }

    /// Whether `environment` allows a visible action. An undecided one counts as `default`.
    fn allows(&self, environment: Environment, action: Action, default: bool) -> bool {
        match environment {
            Environment::Exact(allowed) => allowed.lists(action),
            Environment::Arbitrary { blocked } => !blocked.lists(action),
            Environment::Partial { allowed, .. } if allowed.lists(action) => true,
            Environment::Partial { blocked, .. } if blocked.lists(action) => false,
            Environment::Partial { .. } => {
                self.undecided_action.update(|first| first.or(Some(action)));
                default
            }
        }
    }

    fn idles_if_undecided_are(&self, at: Situation, allowed: bool) -> bool {
        let offers_allowed_action = |environment| {
            let mut actions = self.lts.edges(at.state).iter().map(|edge| edge.action());
            actions.any(|it| it.is_visible() && self.allows(environment, it, allowed))
        };
        self.lts.is_stable(at.state) && !at.environment.is_some_and(offers_allowed_action)
    }

    /// Whether the state is stable, and offers nothing that its environment, if it has one, allows.
    fn idles_here(&self, at: Situation) -> bool {
        self.idles_if_undecided_are(at, !self.hopeful)
    }

    /// The steps with an action of `selection` that the environment allows.
    pub fn visible_steps(&self, at: Situation, selection: Selection) -> Vec<(Action, Situation)> {
        let environment = at.environment.filter(|_| !self.idles_here(at));
        let is_taken = |action| {
            selection.has(action)
                && environment.is_none_or(|it| self.allows(it, action, self.hopeful))
        };
        let edges = self.lts.edges(at.state).iter();
        edges
            .filter(|edge| is_taken(edge.action()))
            .map(|edge| (edge.action(), Situation::triggered(edge.target)))
            .collect()
    }

    /// The steps of a run. Whatever a run can do after a time-out, it can do in one of two
    /// environments: the empty one, or the largest in which the state idles.
    pub fn run_steps(&self, at: Situation, selection: Selection) -> Vec<(Action, Situation)> {
        let lts = self.lts;
        let mut steps = self.visible_steps(at, selection);
        for next in self.silent_steps(at) {
            steps.push((Action::TAU, next));
        }
        if lts.has_timeout(at.state) && self.idles_here(at) {
            let blocked = Set::of(lts.initials(at.state).into_iter().map(Action::from_label));
            for environment in [
                Environment::Arbitrary { blocked },
                Environment::Exact(Set::of([])),
            ] {
                let environment = Some(environment);
                for state in lts.after(at.state, TIMEOUT) {
                    steps.push((Action::TIMEOUT, Situation { state, environment }));
                }
            }
        }
        for (_, next) in &mut steps {
            *next = self.settled(*next);
        }
        steps
    }

    /// A situation in which a run that has reached `at` can end with `formula` true.
    pub fn find_end_of_run(
        &mut self,
        at: Situation,
        formula: Formula,
    ) -> Result<Option<Situation>, Limit> {
        let Some(Environment::Arbitrary { blocked }) = at.environment else {
            return Ok(self.holds(at, formula)?.then_some(at));
        };
        let outer_action = self.undecided_action.take();
        let allowed = self.find_environment(at.state, blocked, formula);
        self.undecided_action.set(outer_action);
        Ok(allowed?.map(|allowed| Situation::within(at.state, allowed)))
    }

    /// The actions of an environment that blocks `blocked`, and in which `formula` holds of `state`.
    ///
    /// This is branch and bound. An action is decided only when the two bounds differ and the
    /// evaluation has asked for it.
    fn find_environment(
        &mut self,
        state: u32,
        blocked: Set,
        formula: Formula,
    ) -> Result<Option<Set>, Limit> {
        /// In a partly explored system the bounds may differ however the actions are decided.
        const MAX_SPLITS_IF_PARTLY_EXPLORED: usize = 256;
        let is_partly_explored = !self.unexplored.is_empty();
        let mut split_count = 0;
        let mut worklist = vec![(Set::of([]), blocked)];
        while let Some((allowed, blocked)) = worklist.pop() {
            self.meter.spend(1)?;
            let environment = Some(Environment::Partial { allowed, blocked });
            let at = Situation { state, environment };
            self.undecided_action.set(None);
            if !self.compute_bound(at, formula, true)? {
                continue;
            }
            if (is_partly_explored && self.hopeful) || self.compute_bound(at, formula, false)? {
                return Ok(Some(allowed));
            }
            split_count += 1;
            if is_partly_explored && split_count > MAX_SPLITS_IF_PARTLY_EXPLORED {
                break;
            }
            // Results from the table do not say which action they depended on.
            let action = match self.undecided_action.get() {
                None => self.find_offered_action(state, allowed.union(blocked))?,
                action => action,
            };
            if let Some(action) = action.map(|action| Set::of([action])) {
                worklist.push((allowed.union(action), blocked));
                worklist.push((allowed, blocked.union(action)));
            }
        }
        Ok(None)
    }

    /// A visible action outside `decided` that is offered while the environment at `state` lasts.
    fn find_offered_action(&mut self, state: u32, decided: Set) -> Result<Option<Action>, Limit> {
        let states = self.lts.reach(&[state], Along::TauAndTimeouts);
        self.meter.spend(states.len())?;
        let edges = states.into_iter().flat_map(|it| self.lts.edges(it));
        let mut actions = edges.map(|edge| edge.action());
        Ok(actions.find(|&it| it.is_visible() && !decided.lists(it)))
    }

    /// The rows of Tables 1 and 2, one arm for each connective.
    fn evaluate(&mut self, at: Situation, formula: Formula) -> Result<bool, Limit> {
        let Situation { state, environment } = at;
        let data = formula.get();
        let Some(&first) = data.parts.first() else {
            // Only the empty conjunction has no parts.
            return Ok(true);
        };
        Ok(match data.connective {
            Connective::And => {
                for &part in &data.parts {
                    if !self.holds(at, part)? {
                        return Ok(false);
                    }
                }
                true
            }
            Connective::Not => self.fails(at, first)?,
            _ if self.unexplored.contains(&state) => self.hopeful,
            Connective::Among(wanted) => {
                for (_, next) in self.visible_steps(at, wanted) {
                    if self.holds(next, first)? {
                        return Ok(true);
                    }
                }
                false
            }
            Connective::Run(wanted) => self.search(self.settled(at), formula, |this, at| {
                if this.find_end_of_run(at, first)?.is_some() {
                    return Ok(Found::Goal);
                }
                let steps = this.run_steps(at, wanted).into_iter();
                Ok(Found::Onward(steps.map(|(_, next)| next).collect()))
            })?,
            Connective::Step(action) if action.is_visible() => {
                let is_allowed = |it| self.allows(it, action, self.hopeful) || self.idles_here(at);
                self.lts.after(state, action.label()).next().is_some()
                    && environment.is_none_or(is_allowed)
                    && self.after(Situation::triggered(state), action.label(), first)?
            }
            Connective::Step(action) => self.after(at, action.label(), first)?,
            Connective::OptionalStep(action) => {
                self.holds(at, first)? || self.after(at, action.label(), first)?
            }
            Connective::Idle(set) => {
                self.idles(at, set) && self.holds(Situation::within(state, set), first)?
            }
            Connective::Timeout(set) => {
                self.idles(at, set) && self.after(Situation::within(state, set), TIMEOUT, first)?
            }
            Connective::OptionalTimeout(set) => {
                self.idles(at, set)
                    && self.within_a_timeout(Situation::within(state, set), first)?
            }
            Connective::Silently => self.search(at, formula, |this, at| {
                if this.holds(at, first)? {
                    return Ok(Found::Goal);
                }
                Ok(Found::Onward(this.silent_steps(at)))
            })?,
            Connective::Until(set) => self.search(at, formula, |this, at| {
                this.wait(at, set, first, data.parts[1])
            })?,
        })
    }

    /// Whether the state idles both in `set` and in the environment that it is in.
    fn idles(&self, at: Situation, set: Set) -> bool {
        self.lts.idles(at.state, set) && self.idles_here(at)
    }

    /// Whether the formula holds after some step with this label, in the same environment.
    fn after(&mut self, at: Situation, label: u32, formula: Formula) -> Result<bool, Limit> {
        for next in self.lts.after(at.state, label) {
            if self.holds(at.moved_to(next), formula)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the formula holds here, or after one time-out.
    fn within_a_timeout(&mut self, at: Situation, formula: Formula) -> Result<bool, Limit> {
        Ok(self.holds(at, formula)? || self.after(at, TIMEOUT, formula)?)
    }

    pub fn silent_steps(&self, at: Situation) -> Vec<Situation> {
        let targets = self.lts.after(at.state, TAU);
        targets.map(|next| at.moved_to(next)).collect()
    }

    /// One stage of `until`: go on silently, or idle here and time out.
    fn wait(
        &mut self,
        at: Situation,
        set: Option<Set>,
        meanwhile: Formula,
        goal: Formula,
    ) -> Result<Found, Limit> {
        let mut onward = self.silent_steps(at);
        let waiting = match set {
            Some(set) => Situation::within(at.state, set),
            None => at,
        };
        if set.is_none_or(|set| self.idles(at, set)) && self.holds(waiting, meanwhile)? {
            if self.within_a_timeout(waiting, goal)? {
                return Ok(Found::Goal);
            }
            for next in self.lts.after(at.state, TIMEOUT) {
                if self.holds(waiting.moved_to(next), meanwhile)? {
                    onward.push(waiting.moved_to(next));
                }
            }
        }
        Ok(Found::Onward(onward))
    }

    /// Whether some path from `from` reaches a goal. Records the truth of `formula` wherever the
    /// search went: as in Tarjan's algorithm, it is false in each finished component, and all that
    /// is still open reaches the path to the goal.
    fn search(
        &mut self,
        from: Situation,
        formula: Formula,
        look: impl Fn(&mut Self, Situation) -> Result<Found, Limit>,
    ) -> Result<bool, Limit> {
        let mut open = Vec::new();
        let mut places = FxHashMap::<Situation, usize>::default();
        let mut path = vec![Frame::new(0, vec![from])];
        while let Some(frame) = path.last_mut() {
            let Some(at) = frame.onward.pop() else {
                let Frame {
                    place, earliest, ..
                } = *frame;
                path.pop();
                if let Some(before) = path.last_mut() {
                    before.earliest = before.earliest.min(earliest);
                }
                if earliest == place {
                    for at in open.drain(place..) {
                        self.known(at).set(formula, at, false);
                    }
                }
                continue;
            };
            self.meter.spend(1)?;
            let found = match self.known(at).get(formula, at) {
                Some(true) => Found::Goal,
                Some(false) => continue,
                None if let Some(&place) = places.get(&at) => {
                    frame.earliest = frame.earliest.min(place);
                    continue;
                }
                None if !self.unexplored.contains(&at.state) => look(self, at)?,
                None if self.hopeful => Found::Goal,
                None => continue,
            };
            places.insert(at, open.len());
            open.push(at);
            match found {
                Found::Onward(onward) => path.push(Frame::new(open.len() - 1, onward)),
                Found::Goal => {
                    for at in open {
                        self.known(at).set(formula, at, true);
                    }
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
