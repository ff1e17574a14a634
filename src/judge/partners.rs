//! Values for process variables that come from the equation itself.
//!
//! A small random process never gets far in `x ||{p,q,r,s} p.q.r.s.a`, so it cannot show a
//! difference that lies behind the synchronisation. A process that goes along with the other
//! operand can.

use crate::semantics::explore_part;
use crate::support::limits::Limits;
use crate::term::{
    Action, Equation, Name, Node, Set, Sort, Spec, Substitution, Term, Value, Variables,
};
use fastrand::Rng;
use rustc_hash::FxHashSet;

/// The most steps in a run, and the most symbols in a subterm that serves as a value.
const LONGEST: usize = 200;
/// A run is taken from the states that are found with about this many transitions.
const EXPLORED: usize = 2000;

/// The parts of an equation, with `0` for each process variable.
pub struct Partners {
    /// The operands of each `||` that synchronises, with its set. Without any, the two sides.
    operands: Vec<(Term, Option<Set>)>,
    subterms: Vec<Term>,
    /// The actions that some renaming changes.
    pub renamed: Set,
}

impl Partners {
    /// The equation may have no other variables than those for processes.
    pub fn of(equation: Equation) -> Partners {
        let mut zeros = Substitution::default();
        for name in Variables::of(equation).of_sort(Sort::Process) {
            zeros.set(name, Value::Process(Term::NIL));
        }
        let sides = [zeros.on_term(equation.left), zeros.on_term(equation.right)];
        let mut subterms = Term::subterms(&sides, |_| true);
        let mut operands = Vec::new();
        let mut renamed = Vec::new();
        for term in &subterms {
            match term.node() {
                Node::Par(set, left, right) if !set.is_empty() => {
                    operands.extend([(left, Some(set)), (right, Some(set))]);
                }
                Node::Rename(renaming, _) => {
                    renamed.extend(renaming.pairs().iter().map(|&(from, _)| from));
                }
                Node::Nil
                | Node::Var(_)
                | Node::Bound { .. }
                | Node::Prefix(..)
                | Node::Sum(..)
                | Node::Par(..)
                | Node::Hide(..)
                | Node::Theta(..)
                | Node::Psi(..)
                | Node::Rec(..)
                | Node::Guard(..)
                | Node::Instance(_) => {}
            }
        }
        let is_usable = |term: Term| term != Term::NIL && term.is_valid() && !term.is_open();
        operands.retain(|&(operand, _)| is_usable(operand));
        if operands.is_empty() {
            for side in sides {
                if is_usable(side) {
                    operands.push((side, None));
                }
            }
        }
        subterms.retain(|&term| is_usable(term) && term.size() <= LONGEST);
        Partners {
            operands,
            subterms,
            renamed: Set::of(renamed),
        }
    }

    /// The sets that the equation synchronises on, each once.
    pub fn synchronised(&self) -> Vec<Set> {
        let mut seen = FxHashSet::default();
        self.operands
            .iter()
            .filter_map(|&(_, set)| set)
            .filter(|&set| seen.insert(set))
            .collect()
    }

    /// A random closed subterm that is small enough to serve as a value.
    pub fn subterm(&self, random: &mut Rng) -> Option<Term> {
        pick(&self.subterms, random)
    }

    /// The actions that a partner has to do, in order, to follow one random run of an operand.
    pub fn run(&self, random: &mut Rng) -> Vec<Action> {
        let Some((operand, set)) = pick(&self.operands, random) else {
            return Vec::new();
        };
        let Ok(explored) = explore_part(&[operand], EXPLORED, &Limits::default()) else {
            return Vec::new();
        };
        let lts = &explored.system.lts;
        let mut state = explored.system.roots[0];
        let mut run = Vec::new();
        for _ in 0..LONGEST.min(2 * lts.states()) {
            let Some(edge) = pick(lts.edges(state), random) else {
                break;
            };
            if edge.is_visible() && set.is_none_or(|set| set.lists(edge.action())) {
                run.push(edge.action());
            }
            state = edge.target;
        }
        run
    }
}

fn pick<T: Copy>(items: &[T], random: &mut Rng) -> Option<T> {
    if items.is_empty() {
        return None;
    }
    // A `usize` would be drawn differently on a 32-bit machine.
    Some(items[random.u32(..items.len() as u32) as usize])
}

/// The process that does these actions in turn, and then behaves as `rest`.
pub fn following(run: &[Action], rest: Term) -> Term {
    run.iter()
        .rfold(rest, |rest, &action| Term::prefix(action, rest))
}

/// The process that accepts each of these actions for ever.
pub fn accepting(actions: Set) -> Term {
    if actions.is_empty() {
        return Term::NIL;
    }
    let mut actions = actions.get().actions.clone();
    actions.sort_by_cached_key(|action| action.text());
    let again = Term::new(Node::Bound { up: 0, index: 0 });
    let body = Term::sum(
        actions
            .into_iter()
            .map(|action| Term::prefix(action, again)),
    );
    Spec::new(vec![Name::new("x")], vec![body]).solution(0)
}
