//! `bisim` on open equations: a search for pairs that the kernel accepts.
//!
//! It starts from the goal, and adds a pair for each move that has no answer yet. A pair that fails
//! whatever is added is taken out for good, and its failure is kept as a way to falsify it.

use super::candidates::{Candidate, Pair, candidates};
use super::witness::Witness;
use crate::derive::Searched;
use crate::judge::quickly_falsified;
use crate::kernel::{Context, Failure, Relation, Rule, RuleError, Symbolic, Theorem, Unanswered};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Action, Equation, Substitution, Term, Value};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A relation with at most this many pairs is searched for pairs that it does not need.
const FEW: usize = 24;

/// Whether there is a bisimulation that relates the sides of an equation.
pub enum Finding {
    Found(Theorem),
    Lacking(Flaw),
}

/// Why a pair is in no bisimulation that the kernel would accept.
#[derive(Clone)]
pub struct Flaw {
    /// Values that are likely to make it false.
    pub values: Substitution,
    /// A move without an answer, in this pair or in one that it needs. There is none if the pair
    /// was dropped for a false instance.
    pub unanswered: Option<Rc<Unanswered>>,
}

/// A search for a bisimulation between the sides of a goal.
#[derive(Clone, Copy)]
pub struct PairSearch {
    /// The theory whose bisimulation is wanted: the context's, or `strong`.
    pub theory: Theory,
    pub goal: Pair,
    /// Whether a pair is tried on a few instances first. Where steps are elided, a move has many
    /// answers to choose from, and a wrong one may take many more pairs to fail. Without this the
    /// search is slower, but it finds the move that is really at fault.
    pub tries_instances: bool,
}

impl PairSearch {
    pub fn new(theory: Theory, goal: Pair) -> PairSearch {
        PairSearch {
            theory,
            goal,
            tries_instances: theory.elides_tau(),
        }
    }

    /// Searches, by cases where it depends on a condition that the context leaves open.
    pub fn find(self, context: Context, meter: &mut Meter) -> Searched<Finding> {
        let theory = self.theory;
        let open = match Attempt::new(context, self, meter).and_then(Attempt::run) {
            Ok(Ok(pairs)) => {
                let pairs = &pairs;
                return Ok(Finding::Found(
                    context.pairs(Relation { theory, pairs }, meter)?,
                ));
            }
            Ok(Err(flaw)) => return Ok(Finding::Lacking(flaw)),
            Err(RuleError::Undetermined(open)) => open,
            Err(error) => return Err(error.into()),
        };
        let with = match deep(|| self.find(context.and(open), meter))? {
            Finding::Found(proof) => proof,
            lacking => return Ok(lacking),
        };
        let without = match deep(|| self.find(context.and(open.negated()), meter))? {
            Finding::Found(proof) => proof,
            lacking => return Ok(lacking),
        };
        // Mostly the same pairs serve in both cases, and the kernel can then tell the cases apart
        // itself.
        if let (Rule::Pairs(_, ours), Rule::Pairs(_, theirs)) = (with.rule(), without.rule()) {
            let mut all = Vec::new();
            for &pair in ours.iter().chain(theirs.iter()) {
                if !all.contains(&pair) {
                    all.push(pair);
                }
            }
            let pairs = &all;
            if let Ok(proof) = context.pairs(Relation { theory, pairs }, meter) {
                return Ok(Finding::Found(proof));
            }
        }
        Ok(Finding::Found(context.cases(open, &with, &without)?))
    }
}

/// A search without a case split.
struct Attempt<'a> {
    search: PairSearch,
    symbolic: Symbolic<'a>,
    witness: Witness,
    /// The goal comes first.
    pairs: Vec<Pair>,
    failed: FxHashMap<Pair, Flaw>,
}

impl<'a> Attempt<'a> {
    fn new(context: Context, search: PairSearch, meter: &'a mut Meter) -> Result<Self, RuleError> {
        let goal = search.goal;
        Ok(Attempt {
            search,
            symbolic: Symbolic::new(context, &[goal], meter)?,
            witness: Witness::new(goal, context),
            pairs: vec![goal],
            failed: FxHashMap::default(),
        })
    }

    fn check(&mut self, place: usize) -> Result<Option<Failure>, RuleError> {
        let relation = Relation {
            theory: self.search.theory,
            pairs: &self.pairs,
        };
        self.symbolic.check(relation, self.pairs[place], place == 0)
    }

    fn run(mut self) -> Result<Result<Vec<Pair>, Flaw>, RuleError> {
        // How many of the pairs, from the first on, have an answer to each move.
        let mut passed = 0;
        while passed < self.pairs.len() {
            let Some(failure) = self.check(passed)? else {
                passed += 1;
                continue;
            };
            let candidates = candidates(self.search.theory, &failure.lacking);
            if let Some(new) = self.first_promising(&candidates)? {
                self.pairs.push(new);
                continue;
            }
            let mut flaw = self.flaw(failure, &candidates);
            if passed == 0 {
                flaw.values = self.witness.complete(&flaw.values, &self.symbolic);
                return Ok(Err(flaw));
            }
            // The earlier pairs may have relied on this one, so they are checked again.
            self.failed.insert(self.pairs.remove(passed), flaw);
            passed = 0;
        }
        if self.pairs.len() <= FEW {
            self.remove_spare_pairs()?;
        }
        Ok(Ok(self.pairs))
    }

    /// The first candidate that has not been tried, and that has no plainly false instance.
    fn first_promising(&mut self, candidates: &[Candidate]) -> Result<Option<Pair>, RuleError> {
        for &Candidate { pair, .. } in candidates {
            if self.failed.contains_key(&pair) || self.pairs.contains(&pair) {
                continue;
            }
            let Some(values) = self.falsifying_values(pair)? else {
                return Ok(Some(pair));
            };
            self.failed.insert(
                pair,
                Flaw {
                    values,
                    unanswered: None,
                },
            );
        }
        Ok(None)
    }

    fn falsifying_values(&mut self, pair: Pair) -> Result<Option<Substitution>, RuleError> {
        if !self.search.tries_instances {
            return Ok(None);
        }
        // A pair need not meet the root condition, so it is judged behind a prefix.
        let [left, right] = pair.map(|side| Term::prefix(Action::TAU, side));
        let conditions = self.symbolic.context.conditions.without_hypotheses();
        let equation = Equation {
            left,
            right,
            conditions,
        };
        Ok(quickly_falsified(
            self.search.theory,
            equation,
            self.symbolic.meter,
        )?)
    }

    /// The flaw of a pair in which none of the candidates can give a move its answer.
    fn flaw(&mut self, failure: Failure, candidates: &[Candidate]) -> Flaw {
        let mut later = Substitution::default();
        let has_failed = |candidate: &&Candidate| self.failed.contains_key(&candidate.pair);
        if let Some(candidate) = candidates.iter().find(has_failed) {
            let flaw = &self.failed[&candidate.pair];
            for &(old, new) in &candidate.names {
                let value = flaw.values.process(new).unwrap_or(Term::NIL);
                later.set(old, Value::Process(value));
            }
        }
        // A general pair may fail for a reason that has nothing to do with the goal.
        let mut exact = candidates.iter().filter(|candidate| !candidate.is_general);
        let deeper =
            exact.find_map(|candidate| self.failed.get(&candidate.pair)?.unanswered.clone());
        let values = self.witness.processes(&failure, &later);
        let case = self.symbolic.context.conditions;
        let unanswered = deeper.unwrap_or_else(|| Rc::new(failure.unanswered(case)));
        Flaw {
            values,
            unanswered: Some(unanswered),
        }
    }

    /// Takes out each pair after the goal that the others can do without.
    fn remove_spare_pairs(&mut self) -> Result<(), RuleError> {
        for place in (1..self.pairs.len()).rev() {
            let spare = self.pairs.remove(place);
            if !self.is_bisimulation()? {
                self.pairs.insert(place, spare);
            }
        }
        Ok(())
    }

    fn is_bisimulation(&mut self) -> Result<bool, RuleError> {
        for place in 0..self.pairs.len() {
            if self.check(place)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
