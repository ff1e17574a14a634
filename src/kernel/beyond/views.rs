//! What a state shows of itself after a time-out, until the environment is triggered.
//!
//! The environment is known only in part. Actions that are not known to be blocked stay on offer,
//! so states with the same view behave alike however the rest is decided.

use crate::support::limits::{Limit, Meter};
use crate::support::scc;
use crate::support::stack::deep;
use crate::term::{Action, Pool, sorted};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

/// A label, with the state, the colour or the view that it leads to.
pub type Edge = (Action, u32);

/// Where the edges with the label tau lead.
fn silent_targets(edges: &[Edge]) -> impl DoubleEndedIterator<Item = u32> {
    let silent = edges.iter().filter(|&&(action, _)| action == Action::TAU);
    silent.map(|&(_, target)| target)
}

/// A transition system with a colour for each state.
pub struct Coloured<'a> {
    pub theory: Theory,
    steps: &'a [Vec<Edge>],
    colours: &'a [u32],
    /// The strongly connected components of tau-steps.
    components: Vec<Vec<u32>>,
    /// The component that each state is in.
    component: Vec<usize>,
}

impl<'a> Coloured<'a> {
    pub fn new(theory: Theory, steps: &'a [Vec<Edge>], colours: &'a [u32]) -> Self {
        let components =
            scc::components(steps.len(), |state| silent_targets(&steps[state as usize]));
        let mut component = vec![0; steps.len()];
        for (number, members) in components.iter().enumerate() {
            for &state in members {
                component[state as usize] = number;
            }
        }
        Coloured {
            theory,
            steps,
            colours,
            components,
            component,
        }
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.steps.len() as u32
    }

    pub fn steps(&self, state: u32) -> impl Iterator<Item = Edge> {
        self.steps[state as usize].iter().copied()
    }

    pub fn colour(&self, state: u32) -> u32 {
        self.colours[state as usize]
    }

    pub fn is_stable(&self, state: u32) -> bool {
        self.steps(state).all(|(action, _)| action != Action::TAU)
    }
}

#[derive(PartialEq, Eq, Hash)]
struct View {
    /// Each visible action with a colour, and tau with a view. Sorted.
    moves: Vec<Edge>,
    is_stable: bool,
    /// The colour of a state that may idle. The environment can then change, so all that the state
    /// does counts.
    colour: Option<u32>,
}

/// The views of the states, under one piece of knowledge about the environment. Each view has a
/// number, so equal views are equal numbers.
pub struct Views<'a> {
    system: &'a Coloured<'a>,
    /// For the actions decided so far, whether the environment allows them.
    pub known: FxHashMap<Action, bool>,
    views: Pool<View>,
    of_component: FxHashMap<usize, u32>,
}

/// All that some views reach by tau.
#[derive(Default)]
struct Below {
    views: FxHashSet<u32>,
    /// The visible moves whose action is not decided, each with the view that has it.
    undecided: Vec<(u32, Edge)>,
}

impl<'a> Views<'a> {
    pub fn new(system: &'a Coloured, known: FxHashMap<Action, bool>) -> Self {
        Views {
            system,
            known,
            views: Pool::default(),
            of_component: FxHashMap::default(),
        }
    }

    pub fn of(&mut self, state: u32, meter: &mut Meter) -> Result<u32, Limit> {
        let system = self.system;
        if !system.theory.elides_tau() {
            return Ok(self.views.intern(View {
                moves: Vec::new(),
                is_stable: false,
                colour: Some(system.colour(state)),
            }));
        }
        let component = system.component[state as usize];
        if let Some(&view) = self.of_component.get(&component) {
            return Ok(view);
        }
        let mut moves = Vec::new();
        let mut has_allowed_action = false;
        for &member in &system.components[component] {
            for (action, next) in system.steps(member) {
                meter.spend(1)?;
                let is_allowed = self.known.get(&action).copied();
                if action == Action::TAU {
                    if system.component[next as usize] != component {
                        moves.push((action, deep(|| self.of(next, meter))?));
                    }
                } else if action != Action::TIMEOUT && is_allowed != Some(false) {
                    has_allowed_action |= is_allowed == Some(true);
                    moves.push((action, system.colour(next)));
                }
            }
        }
        let moves = sorted(moves);
        let is_stable = system.is_stable(state);
        let may_idle = is_stable && !has_allowed_action;
        let view = match self.after_inert_move(&moves) {
            Some(view) => view,
            None => self.views.intern(View {
                moves,
                is_stable,
                colour: may_idle.then(|| system.colour(state)),
            }),
        };
        self.of_component.insert(component, view);
        Ok(view)
    }

    /// The view after one of the tau-moves, if that view has all the other moves.
    fn after_inert_move(&self, moves: &[Edge]) -> Option<u32> {
        // A view has only earlier ones among its moves, so only the latest can have all the others.
        let view = silent_targets(moves).next_back()?;
        let its_moves = &self.views.get(view).moves;
        let is_kept =
            |edge: &Edge| *edge == (Action::TAU, view) || its_moves.binary_search(edge).is_ok();
        moves.iter().all(is_kept).then_some(view)
    }

    /// An action that is not decided, and on which it may depend whether these two sets of views
    /// agree. The choice matters only for the time taken: best is one that just one side has.
    pub fn open_action(
        &self,
        sides: [&[u32]; 2],
        meter: &mut Meter,
    ) -> Result<Option<Action>, Limit> {
        let [left, right] = sides.map(|side| self.below(side));
        let mut ranked = Vec::new();
        for (ours, theirs) in [(&left, &right), (&right, &left)] {
            meter.spend(ours.views.len() + ours.undecided.len())?;
            let their_moves: FxHashSet<Edge> =
                theirs.undecided.iter().map(|&(_, edge)| edge).collect();
            for &(view, edge @ (action, _)) in &ours.undecided {
                let rank = (
                    theirs.views.contains(&view),
                    their_moves.contains(&edge),
                    view,
                );
                ranked.push((rank, action));
            }
        }
        Ok(ranked.into_iter().min().map(|(_, action)| action))
    }

    fn below(&self, views: &[u32]) -> Below {
        let mut below = Below::default();
        let mut todo = views.to_vec();
        while let Some(view) = todo.pop() {
            if !below.views.insert(view) {
                continue;
            }
            for &(action, target) in &self.views.get(view).moves {
                if action == Action::TAU {
                    todo.push(target);
                } else if !self.known.contains_key(&action) {
                    below.undecided.push((view, (action, target)));
                }
            }
        }
        below
    }
}
