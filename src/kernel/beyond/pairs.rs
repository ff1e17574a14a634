//! Whether each move of one side of a pair has an answer from the other.
//!
//! The theory says whether the defender may wait before it answers, whether it may answer by
//! staying where it is, and whether a time-out needs a stable term. docs/beyond.md has the clauses.

use super::moves::{Move, Symbolic, TAU, TIMEOUT};
use super::related::Relation;
use super::truth::{Truth, possible};
use crate::kernel::{Atom, MoveLabel, RuleError, Unanswered};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Conditions, Pool, Set, Term};
use crate::theory::Theory;

/// Something that one side of a pair does.
pub struct Challenge {
    /// The side that does it comes first.
    pub pair: [Term; 2],
    pub step: Move,
    /// Whether it is no real move, and only says that the side is stable.
    pub is_rest: bool,
    /// Whether it must be answered at once, by the root condition.
    pub is_first: bool,
}

/// A challenge without an answer.
pub struct Failure {
    pub challenge: Challenge,
    /// Values for atoms under which the challenge is possible and has no answer.
    pub truth: Vec<(Atom, bool)>,
    /// Pairs that are not related, and would let the defender answer there or wait for longer.
    pub lacking: Vec<[Term; 2]>,
}

impl Failure {
    pub fn unanswered(self, case: Conditions) -> Unanswered {
        let challenge = self.challenge;
        let step = challenge.step;
        Unanswered {
            pair: challenge.pair,
            step: (!challenge.is_rest).then_some((step.kind, step.target)),
            is_first: challenge.is_first,
            environment: None,
            premises: step.premises,
            case,
            truth: self.truth,
            lacking: self.lacking,
        }
    }
}

/// What the defender can do from one of the terms that it waits its way to.
#[derive(Default)]
struct Options {
    answers: Vec<Move>,
    /// Each move by which it may go on waiting, with the place of its target.
    waits: Vec<(Move, usize)>,
    /// Each move that would be among those, with the pair that it lacks.
    lacking: Vec<(Move, [Term; 2])>,
}

/// All that the defender can do against one challenge, as far as it has been worked out.
#[derive(Default)]
struct Defence {
    /// The defender itself, and the terms that it may wait its way to.
    terms: Pool<Term>,
    /// For the first of those terms.
    options: Vec<Options>,
}

impl Challenge {
    /// Whether the defender may leave out a move of this kind, or take one more.
    fn elides(&self, theory: Theory, kind: MoveLabel) -> bool {
        let is_elided = match kind {
            TAU => theory.elides_tau(),
            TIMEOUT => theory.elides_timeouts() && self.step.kind == TIMEOUT,
            _ => false,
        };
        is_elided && !self.is_first
    }
}

impl Symbolic<'_> {
    /// The first challenge without an answer, in a pair. With `is_first` it must be rooted.
    pub fn check(
        &mut self,
        relation: Relation,
        [left, right]: [Term; 2],
        is_first: bool,
    ) -> Result<Option<Failure>, RuleError> {
        for pair in [[left, right], [right, left]] {
            for challenge in self.challenges(relation.theory, pair, is_first)? {
                if let Some(failure) = self.defend(relation, challenge)? {
                    return Ok(Some(failure));
                }
            }
        }
        Ok(None)
    }

    /// All that the first term of the pair does.
    fn challenges(
        &mut self,
        theory: Theory,
        pair @ [mover, _]: [Term; 2],
        is_first: bool,
    ) -> Result<Vec<Challenge>, RuleError> {
        let challenge = |step, is_rest| Challenge {
            pair,
            step,
            is_rest,
            is_first,
        };
        let mut challenges = Vec::new();
        for step in self.all_moves(mover)? {
            challenges.push(challenge(self.in_theory(theory, mover, step)?, false));
        }
        // Where each tau is answered at once, the two sides are stable together anyway.
        if theory.elides_tau() && !is_first {
            challenges.push(challenge(self.rest(mover)?, true));
        }
        Ok(challenges)
    }

    /// A move that leads nowhere, and is possible just if the term is stable.
    fn rest(&mut self, term: Term) -> Result<Move, RuleError> {
        let mut rest = Move::unguarded(Vec::new(), TAU, term);
        rest.barred.push(self.busy(term, Set::of([]))?);
        Ok(rest)
    }

    /// A move of the term as the theory sees it. With environments, only a stable term times out.
    fn in_theory(&mut self, theory: Theory, term: Term, mut step: Move) -> Result<Move, RuleError> {
        if step.kind == TIMEOUT && theory.has_environments() {
            step.barred.push(self.busy(term, Set::of([]))?);
        }
        Ok(step)
    }

    /// Checks that the challenge has an answer wherever it is possible.
    fn defend(
        &mut self,
        relation: Relation,
        challenge: Challenge,
    ) -> Result<Option<Failure>, RuleError> {
        let mut defence = Defence::default();
        defence.terms.intern(challenge.pair[1]);
        loop {
            // The defender may be able to wait without end, so its options are worked out in
            // rounds, and only until they suffice.
            for _ in 0..=defence.options.len() {
                if let Some(&term) = defence.terms.items().get(defence.options.len()) {
                    let options = self.options(relation, &challenge, term, &mut defence.terms)?;
                    defence.options.push(options);
                }
            }
            let mut truth = Vec::new();
            if !defence.can_fail(&challenge.step, &mut truth, self.meter)? {
                return Ok(None);
            }
            if defence.options.len() == defence.terms.items().len() {
                let lacking = defence.lacking(&truth, self.meter)?;
                return Ok(Some(Failure {
                    challenge,
                    truth,
                    lacking,
                }));
            }
        }
    }

    /// What the defender can do once it has become `term`. The terms to which it may go on waiting
    /// are added to `terms`.
    fn options(
        &mut self,
        relation: Relation,
        challenge: &Challenge,
        term: Term,
        terms: &mut Pool<Term>,
    ) -> Result<Options, RuleError> {
        let theory = relation.theory;
        let Move { kind, target, .. } = challenge.step;
        let mut moves = Vec::new();
        for step in self.moves(term, Some(&challenge.step.premises))? {
            moves.push(self.in_theory(theory, term, step)?);
        }

        let mut options = Options::default();
        let mut replies = Vec::new();
        if challenge.is_rest {
            options.answers.push(self.rest(term)?);
        } else {
            replies.extend(moves.iter().filter(|step| step.kind == kind).cloned());
            if challenge.elides(theory, kind) {
                let stay = Move::unguarded(Vec::new(), kind, term);
                replies.push(self.in_theory(theory, term, stay)?);
            }
        }
        for step in replies {
            let pair = [target, step.target];
            if self.related(pair, relation)? {
                options.answers.push(step);
            } else {
                options.lacking.push((step, pair));
            }
        }

        moves.retain(|step| step.premises.is_empty() && challenge.elides(theory, step.kind));
        for step in moves {
            let pair = [challenge.pair[0], step.target];
            if self.related(pair, relation)? {
                let place = terms.intern(step.target) as usize;
                options.waits.push((step, place));
            } else {
                options.lacking.push((step, pair));
            }
        }
        Ok(options)
    }
}

impl Defence {
    /// The options at the terms that the defender is sure to reach, and whether it is sure to reach
    /// no others.
    fn reached(
        &self,
        truth: &[(Atom, bool)],
        meter: &mut Meter,
    ) -> Result<(Vec<&Options>, Truth), Limit> {
        let mut is_reached = vec![false; self.options.len()];
        is_reached[0] = true;
        let mut reached = vec![&self.options[0]];
        let mut is_all = Truth::Known(true);
        let mut done = 0;
        while let Some(&options) = reached.get(done) {
            done += 1;
            for (step, place) in &options.waits {
                if is_reached.get(*place) != Some(&false) {
                    continue;
                }
                match possible(step, truth, meter)? {
                    Truth::Known(true) => {
                        is_reached[*place] = true;
                        reached.push(&self.options[*place]);
                    }
                    Truth::Known(false) => {}
                    open => is_all = open,
                }
            }
        }
        Ok((reached, is_all))
    }

    /// Whether `truth` can be extended so that the challenge is possible and no answer is. If so,
    /// it is left extended.
    fn can_fail(
        &self,
        challenge: &Move,
        truth: &mut Vec<(Atom, bool)>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (reached, is_all) = self.reached(truth, meter)?;
        let mut wanted = vec![possible(challenge, truth, meter)?, is_all];
        for answer in reached.iter().flat_map(|options| &options.answers) {
            wanted.push(possible(answer, truth, meter)?.negated());
        }
        let atom = match Truth::all(wanted) {
            Truth::Known(verdict) => return Ok(verdict),
            Truth::DependsOn(atom) => atom,
        };
        for value in [false, true] {
            truth.push((atom.clone(), value));
            if deep(|| self.can_fail(challenge, truth, meter))? {
                return Ok(true);
            }
            truth.pop();
        }
        Ok(false)
    }

    /// The pairs that might help under these values of the atoms.
    fn lacking(&self, truth: &[(Atom, bool)], meter: &mut Meter) -> Result<Vec<[Term; 2]>, Limit> {
        let (reached, _) = self.reached(truth, meter)?;
        let mut pairs = Vec::new();
        for (step, pair) in reached.iter().flat_map(|options| &options.lacking) {
            if possible(step, truth, meter)? != Truth::Known(false) {
                pairs.push(*pair);
            }
        }
        Ok(pairs)
    }
}
