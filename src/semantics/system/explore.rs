//! Figure 1 of the paper: the transitions of a closed term.

use super::lts::{Edge, Lts, System};
use crate::support::limits::{Limit, Limits, Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Action, Node, Set, Spec, Term, TermLimit, TermMap};
use std::ops::Range;

type Move = (Action, Term);

/// The states that closed terms reach, and the term that each state is.
pub fn explore(terms: &[Term], limits: &Limits) -> Result<(System, Vec<Term>), Limit> {
    Explorer::new(limits).system(terms)
}

/// A system, of which perhaps only the beginning is known.
pub struct Explored {
    pub system: System,
    /// The term that each state is. States that come from files have none.
    pub terms: Vec<Term>,
    /// The states whose steps are not known. They have no edges in the system.
    pub unexplored: Range<u32>,
}

impl From<(System, Vec<Term>)> for Explored {
    fn from((system, terms): (System, Vec<Term>)) -> Explored {
        Explored {
            system,
            terms,
            unexplored: 0..0,
        }
    }
}

/// The states nearest to the terms. Exploration stops after deriving about `transitions`
/// transitions.
pub fn explore_part(
    terms: &[Term],
    transitions: usize,
    limits: &Limits,
) -> Result<Explored, Limit> {
    let limits = Limits {
        transitions,
        ..*limits
    };
    let (mut system, terms, stopped) = Explorer::new(&limits).as_far_as_allowed(terms);
    if let Some(limit @ (Limit::Interrupted | Limit::Ration | Limit::Unmade)) = stopped {
        return Err(limit);
    }
    let unexplored = system.lts.states() as u32..terms.len() as u32;
    for _ in unexplored.clone() {
        system.lts.push([]);
    }
    Ok(Explored {
        system,
        terms,
        unexplored,
    })
}

/// Remembers the transitions of each subterm, since the states of a composition share most of
/// theirs.
pub struct Explorer {
    known: TermMap<Range<u32>>,
    moves: Vec<Move>,
    pub meter: Meter,
    terms: TermLimit,
    most_states: usize,
    /// Counts the instances of families that are unfolded.
    instances: Meter,
}

impl Metered for Explorer {
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Explorer {
    pub fn new(limits: &Limits) -> Explorer {
        Explorer {
            known: TermMap::default(),
            moves: Vec::new(),
            meter: Meter::new(limits.transitions, Limit::Transitions(limits.transitions)),
            terms: TermLimit::new(limits),
            most_states: limits.states,
            instances: Meter::new(limits.instances, Limit::Instances(limits.instances)),
        }
    }

    pub fn system(&mut self, terms: &[Term]) -> Result<(System, Vec<Term>), Limit> {
        let (system, terms, stopped) = self.as_far_as_allowed(terms);
        match stopped {
            Some(limit) => Err(limit),
            None => Ok((system, terms)),
        }
    }

    /// Explores breadth first. Also returns the limit that stopped it, if one did.
    fn as_far_as_allowed(&mut self, terms: &[Term]) -> (System, Vec<Term>, Option<Limit>) {
        let mut states = Vec::new();
        let mut numbers = TermMap::default();
        let mut number = |term: Term, states: &mut Vec<Term>| {
            *numbers.slot(term).get_or_insert_with(|| {
                states.push(term);
                states.len() as u32 - 1
            })
        };
        let roots = terms
            .iter()
            .map(|&term| number(term, &mut states))
            .collect();
        let mut lts = Lts::default();
        while let Some(&state) = states.get(lts.states()) {
            let moves = if states.len() > self.most_states {
                Err(Limit::States(self.most_states))
            } else {
                self.meter.spend(1).and_then(|()| self.moves_of(state))
            };
            let moves = match moves {
                Ok(moves) => moves,
                Err(limit) => return (System { lts, roots }, states, Some(limit)),
            };
            lts.push(
                self.moves[moves]
                    .iter()
                    .map(|&(action, next)| Edge::new(action.label(), number(next, &mut states))),
            );
        }
        (System { lts, roots }, states, None)
    }

    /// Where the term's transitions stand in `self.moves`, sorted.
    fn moves_of(&mut self, term: Term) -> Result<Range<usize>, Limit> {
        if let Some(known) = self.known.get(term) {
            return Ok(known.start as usize..known.end as usize);
        }
        let mut moves = deep(|| self.derive(term))?;
        self.meter.spend(moves.len() + 1)?;
        self.terms.check()?;
        moves.sort_unstable();
        moves.dedup();
        let start = self.moves.len();
        self.moves.extend(moves);
        *self.known.slot(term) = Some(start as u32..self.moves.len() as u32);
        Ok(start..self.moves.len())
    }

    /// The term's transitions, sorted.
    pub fn of(&mut self, term: Term) -> Result<&[Move], Limit> {
        self.moves_of(term).map(|moves| &self.moves[moves])
    }

    /// The rules of Figure 1, one arm for each operator.
    fn derive(&mut self, term: Term) -> Result<Vec<Move>, Limit> {
        let node = term.node();
        let again = |next: Term| node.apply([next]);
        Ok(match node {
            // A closed term has no guard.
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Guard(..) => Vec::new(),
            Node::Instance(instance) => {
                self.instances.spend(1)?;
                self.meter.spend(instance.data_size())?;
                self.terms.check()?;
                let body = instance.unfold()?;
                deep(|| self.derive(body))?
            }
            Node::Prefix(action, next) => vec![(action, next)],
            Node::Sum(..) => {
                let mut moves = Vec::new();
                for summand in term.summands() {
                    match summand.as_prefix() {
                        Some(only) => moves.push(only),
                        None => moves.extend(self.of(summand)?),
                    }
                    self.meter.affords(moves.len())?;
                }
                moves
            }
            Node::Rec(spec, index) => match plain_steps(spec, index) {
                Some(moves) => moves,
                None => deep(|| self.derive(spec.unfold(index)))?,
            },
            Node::Par(set, x, y) => self.parallel(set, x, y)?,
            Node::Hide(set, x) => {
                // Hiding twice is hiding once, which keeps recursion through `hide` finite.
                let hidden = |next: Term| {
                    if next.node().operator() == node.operator() {
                        next
                    } else {
                        again(next)
                    }
                };
                let rule = |&(action, next): &Move| {
                    let action = if set.lists(action) {
                        Action::TAU
                    } else {
                        action
                    };
                    (action, hidden(next))
                };
                self.of(x)?.iter().map(rule).collect()
            }
            Node::Rename(renaming, x) => {
                let rule = |&(action, next): &Move| {
                    renaming
                        .images(action)
                        .into_iter()
                        .map(move |b| (b, again(next)))
                };
                self.of(x)?.iter().flat_map(rule).collect()
            }
            Node::Theta(lower, upper, x) => {
                let moves = self.of(x)?;
                let idles = idles(moves, lower);
                let rule = |&(action, next): &Move| match action {
                    Action::TAU => Some((action, again(next))),
                    _ => (idles || upper.lists(action)).then_some((action, next)),
                };
                moves.iter().filter_map(rule).collect()
            }
            Node::Psi(set, x) => {
                let moves = self.of(x)?;
                let idles = idles(moves, set);
                let rule = |&(action, next): &Move| match action {
                    Action::TIMEOUT => {
                        idles.then(|| (action, Term::new(Node::Theta(set, set, next))))
                    }
                    _ => Some((action, next)),
                };
                moves.iter().filter_map(rule).collect()
            }
        })
    }

    fn parallel(&mut self, set: Set, x: Term, y: Term) -> Result<Vec<Move>, Limit> {
        let left = self.moves_of(x)?;
        let right = self.moves_of(y)?;
        let left = &self.moves[left];
        let right = &self.moves[right];
        let synchronised = set.get();
        let waits = |action: Action| synchronised.actions.binary_search(&action).is_ok();
        let both = |x, y| Term::new(Node::Par(set, x, y));
        let mut moves = Vec::with_capacity(left.len() + right.len());
        for &(action, next) in left {
            if waits(action) {
                let first = right.partition_point(|&(other, _)| other < action);
                let partners = right[first..]
                    .iter()
                    .take_while(|&&(other, _)| other == action);
                moves.extend(partners.map(|&(_, partner)| (action, both(next, partner))));
            } else {
                moves.push((action, both(next, y)));
            }
            self.terms.check()?;
        }
        for &(action, next) in right.iter().filter(|(action, _)| !waits(*action)) {
            moves.push((action, both(x, next)));
            self.terms.check()?;
        }
        Ok(moves)
    }
}

/// The steps of an equation `x = a.y + b.P + ...`, which need no unfolding.
fn plain_steps(spec: Spec, index: u32) -> Option<Vec<Move>> {
    let step = |summand: Term| {
        let (action, next) = summand.as_prefix()?;
        match next.node() {
            Node::Bound { up: 0, index } => Some((action, spec.solution(index as usize))),
            _ => (!next.is_loose()).then_some((action, next)),
        }
    };
    spec.get().bodies[index as usize]
        .summands()
        .into_iter()
        .map(step)
        .collect()
}

fn idles(moves: &[Move], environment: Set) -> bool {
    !moves
        .iter()
        .any(|&(action, _)| action == Action::TAU || environment.lists(action))
}
