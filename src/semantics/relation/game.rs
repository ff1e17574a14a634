//! Definitions 1 to 4 as a game, solved for both players.
//!
//! The attacker doubts that two states are related, and names a clause. The defender shows the path
//! that the clause asks for, and the attacker picks which of the claims along it to doubt next. A
//! player who cannot move loses, and the defender wins a play that never ends.

use super::compare::Relation;
use crate::semantics::system::lts::{Along, Edge, Lts, TAU, TIMEOUT};
use crate::term::{Action, Pool, Set, sorted};
use crate::theory::Theory;
use std::collections::VecDeque;

/// A game with more moves than this is not built.
pub const MOST_MOVES: usize = 60_000;
/// Nor is one in which the environment matters for more actions, since each subset is a move.
pub const MOST_ACTIONS: usize = 7;

/// That the left state and the right one are related, in an environment or while that is triggered.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Claim {
    pub states: [u32; 2],
    pub environment: Option<Set>,
    pub rooted: bool,
}

/// What the attacker shows of one state, for the defender to match with the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Challenge {
    Step(Edge),
    /// The state idles, so the environment may change.
    Trigger,
    /// The state has no tau-step.
    Rest,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Position {
    /// The attacker is to challenge this claim.
    Attack(Claim),
    /// The defender is to answer a challenge that was made on this side.
    Defend(Claim, usize, Challenge),
    /// The attacker is to doubt one of these claims. The last is about where both have arrived.
    Choose(Vec<Claim>),
}

/// A move from one position to the next. Only `Answer` is the defender's.
pub enum Move {
    Challenge(usize, Challenge),
    Environment(Set),
    Answer(Vec<Edge>),
    Doubt(Claim),
}

/// A solved game, which starts in position 0.
pub struct Game {
    pub positions: Pool<Position>,
    /// For each position, its moves and the positions that they lead to.
    pub moves: Vec<Vec<(Move, u32)>>,
    /// Where the attacker wins, the most moves that this takes.
    pub ranks: Vec<Option<u32>>,
}

/// A move, and the position that it leads to.
type Choice = (Move, Position);

/// A path by which the defender may answer a step.
#[derive(Clone)]
struct Way {
    path: Vec<Edge>,
    /// The states on it that must be related to the attacker's first state.
    between: Vec<u32>,
    end: u32,
}

impl Game {
    /// Builds and solves the game, unless it would be too large. Only a theory with environments
    /// may be given one.
    pub fn new(lts: &Lts, states: [u32; 2], relation: Relation) -> Option<Game> {
        let Relation {
            theory,
            rooted,
            environment,
        } = relation;
        let mut rules = Rules {
            lts,
            theory,
            work: 0,
        };
        let mut positions = Pool::default();
        let mut moves = Vec::new();
        positions.intern(Position::Attack(Claim {
            states,
            environment,
            rooted: rooted && theory.elides_tau(),
        }));
        while let Some(position) = positions.items().get(moves.len()) {
            let own = match position {
                &Position::Attack(claim) => rules.attacks(claim)?,
                &Position::Defend(claim, side, challenge) => {
                    rules.answers(claim, side, challenge)?
                }
                Position::Choose(claims) => claims
                    .iter()
                    .map(|&claim| (Move::Doubt(claim), Position::Attack(claim)))
                    .collect(),
            };
            rules.spend(own.len())?;
            moves.push(
                own.into_iter()
                    .map(|(step, next)| (step, positions.intern(next)))
                    .collect(),
            );
        }
        Some(Game {
            ranks: ranks(positions.items(), &moves),
            positions,
            moves,
        })
    }
}

/// Works back from the positions in which the defender has no answer.
fn ranks(positions: &[Position], moves: &[Vec<(Move, u32)>]) -> Vec<Option<u32>> {
    let mut sources = vec![Vec::new(); moves.len()];
    let mut ranks = vec![None; moves.len()];
    for (position, own) in moves.iter().enumerate() {
        for (_, next) in own.iter() {
            sources[*next as usize].push(position);
        }
    }
    // How many more of a position's moves must lead to a win for the attacker, for it to be one.
    let mut needed = Vec::new();
    let mut queue = VecDeque::new();
    for (position, own) in moves.iter().enumerate() {
        let is_defenders = matches!(positions[position], Position::Defend(..));
        needed.push(if is_defenders { own.len() } else { 1 });
        if needed[position] == 0 {
            queue.push_back((position, 0));
        }
    }
    while let Some((position, rank)) = queue.pop_front() {
        ranks[position] = Some(rank);
        for &source in &sources[position] {
            if needed[source] == 1 {
                queue.push_back((source, rank + 1));
            }
            needed[source] = needed[source].saturating_sub(1);
        }
    }
    ranks
}

/// Finds the moves of a position. Its methods return `None` once the game is too large.
struct Rules<'a> {
    lts: &'a Lts,
    theory: Theory,
    work: usize,
}

impl Rules<'_> {
    fn spend(&mut self, moves: usize) -> Option<()> {
        self.work += moves;
        (self.work <= MOST_MOVES).then_some(())
    }

    /// The environments that can matter before the next visible action, smallest first. Without a
    /// time-out ahead, none does.
    fn environments(&self, states: [u32; 2]) -> Option<Vec<Set>> {
        let lts = self.lts;
        let ahead = lts.reach(&states, Along::TauAndTimeouts);
        if !self.theory.has_environments() || !ahead.iter().any(|&state| lts.has_timeout(state)) {
            return Some(Vec::new());
        }
        let labels = sorted(ahead.iter().flat_map(|&state| lts.initials(state)));
        if labels.len() > MOST_ACTIONS {
            return None;
        }
        let subset = |bits: u32| {
            let places = (0..labels.len()).filter(|place| bits >> place & 1 == 1);
            Set::of(places.map(|place| Action::from_label(labels[place])))
        };
        let mut subsets: Vec<u32> = (0..1 << labels.len()).collect();
        subsets.sort_by_key(|bits| bits.count_ones());
        Some(subsets.into_iter().map(subset).collect())
    }

    fn attacks(&self, claim: Claim) -> Option<Vec<Choice>> {
        let mut moves = Vec::new();
        for side in 0..2 {
            for challenge in self.challenges(claim, side) {
                let next = Position::Defend(claim, side, challenge);
                moves.push((Move::Challenge(side, challenge), next));
            }
        }
        if claim.environment.is_none() {
            for set in self.environments(claim.states)? {
                let within = Claim {
                    environment: Some(set),
                    ..claim
                };
                moves.push((Move::Environment(set), Position::Attack(within)));
            }
        }
        Some(moves)
    }

    /// The challenges that the attacker can make on one side of a claim.
    fn challenges(&self, claim: Claim, side: usize) -> Vec<Challenge> {
        let lts = self.lts;
        let state = claim.states[side];
        let idles = claim.environment.is_some_and(|set| lts.idles(state, set));
        let mut challenges = Vec::new();
        for &edge in lts.edges(state) {
            let is_possible = match edge.label {
                TAU => true,
                TIMEOUT => idles || !self.theory.has_environments(),
                _ => claim.environment.is_none_or(|set| set.lists(edge.action())),
            };
            if is_possible {
                challenges.push(Challenge::Step(edge));
            }
        }
        if idles {
            challenges.push(Challenge::Trigger);
        }
        // If the other state is at rest too, there is nothing to ask.
        let rests_alone = lts.is_stable(state) && !lts.is_stable(claim.states[1 - side]);
        if rests_alone && !self.is_exact(claim) {
            challenges.push(Challenge::Rest);
        }
        challenges
    }

    /// Whether a step must be answered by the same step, with no silent ones before it.
    fn is_exact(&self, claim: Claim) -> bool {
        claim.rooted || !self.theory.elides_tau()
    }

    fn answers(&mut self, claim: Claim, side: usize, challenge: Challenge) -> Option<Vec<Choice>> {
        let ours = claim.states[side];
        let theirs = claim.states[1 - side];
        let is_exact = self.is_exact(claim);
        let silently = if is_exact {
            vec![(theirs, Vec::new())]
        } else {
            self.lts.shortest_paths(theirs, Along::Tau)
        };
        let pair = |ours, theirs, environment| Claim {
            states: if side == 0 {
                [ours, theirs]
            } else {
                [theirs, ours]
            },
            environment,
            rooted: false,
        };
        let mut answers = Vec::new();
        match challenge {
            Challenge::Trigger => {
                for (end, path) in silently {
                    let triggered = Claim {
                        rooted: claim.rooted,
                        ..pair(ours, end, None)
                    };
                    answers.push((Move::Answer(path), Position::Attack(triggered)));
                }
            }
            Challenge::Rest => {
                for (end, path) in silently {
                    if self.lts.is_stable(end) {
                        answers.push((Move::Answer(path), Position::Attack(claim)));
                    }
                }
            }
            Challenge::Step(step) => {
                let ways = if step.label == TIMEOUT && !is_exact && self.theory.elides_timeouts() {
                    self.waits(theirs, claim.environment)?
                } else {
                    self.matching_steps(silently, step.label, is_exact)
                };
                // A visible action triggers the environment.
                let onward = if step.is_visible() {
                    None
                } else {
                    claim.environment
                };
                for way in ways {
                    let mut claims = Vec::new();
                    for state in way.between {
                        if state != theirs {
                            claims.push(pair(ours, state, claim.environment));
                        }
                    }
                    claims.push(pair(step.target, way.end, onward));
                    let next = match claims[..] {
                        [only] => Position::Attack(only),
                        _ => Position::Choose(claims),
                    };
                    answers.push((Move::Answer(way.path), next));
                }
            }
        }
        Some(answers)
    }

    /// The ways to take a step with this label after one of the `silent` paths. Unless the answer
    /// must be exact, a tau-step may also be answered by none.
    fn matching_steps(
        &self,
        silent: Vec<(u32, Vec<Edge>)>,
        label: u32,
        is_exact: bool,
    ) -> Vec<Way> {
        let mut ways = Vec::new();
        for (before, path) in silent {
            // Appendix B asks nothing of the state before a time-out.
            let between = if label == TIMEOUT {
                Vec::new()
            } else {
                vec![before]
            };
            let stay = Way {
                path,
                between,
                end: before,
            };
            if label == TAU && !is_exact {
                ways.push(stay.clone());
            }
            for end in self.lts.after(before, label) {
                ways.push(stay.followed_by(Edge::new(label, end)));
            }
        }
        ways
    }

    /// The paths of Clause 2.d, or of Clause 2 of Definition 3, but none that claims more than
    /// another to the same state.
    fn waits(&mut self, from: u32, environment: Option<Set>) -> Option<Vec<Way>> {
        // The beginnings from which a path may go on: the empty one, and those that end in a
        // time-out.
        let mut stages = vec![Way {
            path: Vec::new(),
            between: Vec::new(),
            end: from,
        }];
        let mut ways = Vec::new();
        let mut done = 0;
        while let Some(stage) = stages.get(done).cloned() {
            done += 1;
            for (resting, silent) in self.lts.shortest_paths(stage.end, Along::Tau) {
                let mut between = stage.between.clone();
                match environment {
                    Some(set) if !self.lts.idles(resting, set) => continue,
                    Some(_) => {}
                    None => between.push(resting),
                }
                between.retain(|&state| state != from);
                let rest = Way {
                    path: [&stage.path[..], &silent].concat(),
                    between: sorted(between),
                    end: resting,
                };
                rest.add_unless_covered(&mut ways);
                for next in self.lts.after(resting, TIMEOUT) {
                    let mut timed_out = rest.followed_by(Edge::new(TIMEOUT, next));
                    timed_out.add_unless_covered(&mut ways);
                    timed_out.between = sorted(rest.between.iter().copied().chain([next]));
                    timed_out.add_unless_covered(&mut stages);
                }
            }
            self.spend(stages.len() / 8)?;
        }
        Some(ways)
    }
}

impl Way {
    /// This way with one more step, and no more claims.
    fn followed_by(&self, edge: Edge) -> Way {
        Way {
            path: [&self.path[..], &[edge]].concat(),
            between: self.between.clone(),
            end: edge.target,
        }
    }

    /// Adds this way to the list, unless one there has the same end and claims no more.
    fn add_unless_covered(&self, known: &mut Vec<Way>) {
        let covers = |way: &Way| {
            way.end == self.end && way.between.iter().all(|state| self.between.contains(state))
        };
        if !known.iter().any(covers) {
            known.push(self.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::{System, compare};
    use crate::support::limits::Limits;
    use crate::testing::for_seeds;

    #[test]
    fn the_defender_wins_just_if_the_states_are_equivalent() {
        let defended = for_seeds(1500, |random| {
            let states = 2 + random.below(4);
            let system = System {
                lts: random.lts(states),
                roots: vec![0, 1],
            };
            let mut defended = false;
            for (theory, rooted) in Theory::ALL
                .into_iter()
                .flat_map(|theory| [(theory, false), (theory, true)])
            {
                let environment =
                    (theory.has_environments() && random.below(3) == 0).then(|| random.set());
                let relation = Relation {
                    theory,
                    rooted,
                    environment,
                };
                let wins = Game::new(&system.lts, [0, 1], relation).unwrap().ranks[0].is_none();
                assert_eq!(
                    wins,
                    compare(&system, relation, &Limits::default())
                        .unwrap()
                        .equivalent,
                    "{relation:?} {system:?}"
                );
                defended |= wins;
            }
            defended
        });
        assert!(defended > 100, "{defended}");
    }
}
