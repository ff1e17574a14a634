//! A system that is explored only where someone looks at it, and so may be of any size.

use super::portraits::{MOST_DRAWN_STATES, Portrait, is_drawable, label_of};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::semantics::{Explorer, explore};
use crate::support::limits::Limits;
use crate::term::{Action, Names, Pool, Term};
use rustc_hash::FxHashSet;

/// One look around ends once it has met this many states.
const STATES_AT_A_LOOK: usize = 60;
/// The most transitions of one state.
const MOST_STEPS: usize = 20_000;

pub struct Tour {
    /// The states that have been met. The initial one is 0.
    states: Pool<Term>,
    names: Names,
    limits: Limits,
}

/// A state as it is shown.
pub struct Sight {
    pub state: u32,
    pub label: String,
    pub title: String,
    /// Its transitions, if they have been looked for.
    pub steps: Option<Vec<(Action, u32)>>,
}

impl Tour {
    pub fn new(process: Term, names: Names, limits: Limits) -> Tour {
        let mut states = Pool::default();
        states.intern(process);
        Tour {
            states,
            names,
            limits,
        }
    }

    /// The whole system, if it is small enough to be drawn.
    pub fn small_portrait(&self) -> Option<Portrait> {
        let limits = Limits {
            states: MOST_DRAWN_STATES,
            ..self.limits
        };
        let (system, terms) = explore(&[*self.states.get(0)], &limits).ok()?;
        is_drawable(&system.lts).then(|| Portrait::new(&system.lts, 0, &terms, &self.names))
    }

    /// A state that has been met, and those nearest to it.
    pub fn look_around(&mut self, centre: u32) -> Fallible<Vec<Sight>> {
        if centre as usize >= self.states.items().len() {
            return Err(Diagnostic::unreadable(format!(
                "there is no state {centre}"
            )));
        }
        let mut explorer = Explorer::new(&self.limits);
        let mut met = vec![centre];
        let mut is_met = FxHashSet::from_iter([centre]);
        let mut sights = Vec::new();
        while let Some(&state) = met.get(sights.len()) {
            let term = *self.states.get(state);
            let steps = if state == centre {
                Some(self.steps(term, &mut explorer)?)
            } else if met.len() < STATES_AT_A_LOOK {
                // A limit is reported when someone looks at this very state.
                self.steps(term, &mut explorer).ok()
            } else {
                None
            };
            let targets = steps.iter().flatten().map(|&(_, target)| target);
            met.extend(targets.filter(|&target| is_met.insert(target)));
            sights.push(Sight {
                state,
                label: label_of(term, state, &self.names),
                title: self.names.term(term),
                steps,
            });
        }
        Ok(sights)
    }

    fn steps(&mut self, term: Term, explorer: &mut Explorer) -> Fallible<Vec<(Action, u32)>> {
        let moves = explorer.of(term)?;
        if moves.len() > MOST_STEPS {
            let message = format!(
                "this state has {} transitions, and at most {MOST_STEPS} can be shown",
                moves.len()
            );
            return Err(Diagnostic::new(Outcome::Undecided, message));
        }
        let step = |&(action, next): &(Action, Term)| (action, self.states.intern(next));
        Ok(moves.iter().map(step).collect())
    }
}
