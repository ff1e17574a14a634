//! `bisim` with unknowns: a search for the cover of each pair, and if need be for more pairs.
//!
//! A pair is checked as it stands. A guard that is open splits it. A move without an answer looks
//! for an instance of a known pair, and else adds a pair that seems to be true on small values.

use super::generalising::{Claim, Tester};
use crate::arithmetic::{follows, matches, may_hold, simplifying_split, split_for};
use crate::derive::{Searched, Stop, corresponding_data, open_guard, range_tests};
use crate::kernel::{
    Context, Cover, CoveredPair, Covering, Relation, RuleError, Theorem, Unanswered, cases_of,
};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Data, Equation, Name, Split, Substitution, Term, Test};
use crate::theory::Theory;
use rustc_hash::FxHashSet;

/// The search gives up when it has added this many pairs.
const MOST_ADDED: usize = 48;
/// One case uses at most this many instances of pairs. A side that can wait for ever would go on.
const MOST_USES: usize = 48;
/// A pair is split at most this often on any way to a case.
const DEEPEST: usize = 40;
/// Of those splits, at most this many are guesses that might make a known pair match.
const MOST_GUESSES: usize = 3;
/// The work that is counted for trying to match one pair.
const MATCH_COST: usize = 200;

/// Where a search got stuck.
pub struct Stuck {
    /// The place of the pair among those that were given, if it is one of them.
    pub given: Option<usize>,
    /// There is none if the search gave up.
    pub unanswered: Option<Box<Unanswered>>,
}

/// A search for a bisimulation between the sides of a goal.
pub struct CoverSearch<'a> {
    context: Context,
    /// That of the context, or `strong`.
    theory: Theory,
    /// The goal comes first, and then those that were given.
    pairs: Vec<Claim>,
    /// For each of those, the place of the given pair that it is a case of.
    origins: Vec<Option<usize>>,
    /// There is none if no pairs may be added.
    tester: Option<Tester>,
    failed: FxHashSet<Claim>,
    added: usize,
    meter: &'a mut Meter,
}

/// A cover, or a move that has no answer.
type Covered = Result<Cover, Option<Box<Unanswered>>>;

/// How far a pair has been split.
#[derive(Clone, Copy, Default)]
struct Depth {
    splits: usize,
    guesses: usize,
}

/// What to do about a move without an answer.
enum Remedy {
    Use(Vec<(usize, Substitution)>),
    Split(Split),
    Guess(Split),
    None,
}

impl<'a> CoverSearch<'a> {
    /// Without `given` pairs it finds its own.
    pub fn new(
        context: Context,
        theory: Theory,
        sides: [Term; 2],
        given: Option<&[Equation]>,
        meter: &'a mut Meter,
    ) -> Self {
        let goal = context.equation(sides);
        let (mut pairs, mut origins) = (vec![Claim::of(goal)], vec![None]);
        if open_guard(&sides, &[]).is_some() {
            pairs.extend(without_guards(context, goal, meter));
            origins.resize(pairs.len(), None);
        }
        for (place, &pair) in given.unwrap_or_default().iter().enumerate() {
            pairs.extend(without_guards(context, pair, meter));
            origins.resize(pairs.len(), Some(place));
        }
        CoverSearch {
            context,
            theory,
            origins,
            pairs,
            tester: given
                .is_none()
                .then(|| Tester::new(theory, context.conditions)),
            failed: FxHashSet::default(),
            added: 0,
            meter,
        }
    }

    pub fn run(mut self) -> Searched<Result<Theorem, Stuck>> {
        let sides = self.pairs[0].sides;
        'again: loop {
            let goal = self.equation(&self.pairs[0]);
            let root = match self.cover(goal, true, Depth::default())? {
                Ok(cover) => cover,
                Err(unanswered) => {
                    return Ok(Err(Stuck {
                        given: None,
                        unanswered,
                    }));
                }
            };
            // The goal is rooted, so its cover will do for it as a pair too.
            let mut covers = vec![root.clone()];
            while let Some(claim) = self.pairs.get(covers.len()) {
                let place = covers.len();
                match self.cover(self.equation(claim), false, Depth::default())? {
                    Ok(cover) => covers.push(cover),
                    Err(unanswered) if place < self.origins.len() || unanswered.is_none() => {
                        let given = self.origins.get(place).copied().flatten();
                        return Ok(Err(Stuck { given, unanswered }));
                    }
                    // The earlier pairs may have relied on this one, so all are covered again.
                    Err(_) => {
                        self.failed.insert(self.pairs[place].clone());
                        self.pairs.truncate(place);
                        continue 'again;
                    }
                }
            }
            if self.tester.is_some()
                && let Some(proof) = self.with_fewer_pairs(sides)
            {
                return Ok(Ok(proof));
            }
            let pair = |(Claim { sides, tests }, cover)| CoveredPair {
                sides,
                tests,
                cover,
            };
            let pairs = self.pairs.into_iter().zip(covers).map(pair).collect();
            let covering = Covering {
                theory: self.theory,
                root,
                pairs,
            };
            return Ok(Ok(self.context.covering(sides, covering, self.meter)?));
        }
    }

    /// The proof without the pairs that turned out to be instances of later ones, if there are any.
    fn with_fewer_pairs(&mut self, sides: [Term; 2]) -> Option<Theorem> {
        let added = &self.pairs[self.origins.len()..];
        let is_needed = |&(place, claim): &(usize, &Claim)| {
            !added[place + 1..].iter().any(|later| later.includes(claim))
        };
        let needed = added.iter().enumerate().filter(is_needed);
        let needed: Vec<Equation> = needed.map(|(_, claim)| self.equation(claim)).collect();
        if needed.len() == added.len() {
            return None;
        }
        let search = CoverSearch::new(self.context, self.theory, sides, Some(&needed), self.meter);
        search.run().ok()?.ok()
    }

    fn equation(&self, claim: &Claim) -> Equation {
        let conditions = self
            .context
            .conditions
            .on_actions_and_sets()
            .and_tests(claim.tests.clone());
        self.context.under(conditions).equation(claim.sides)
    }

    fn cover(&mut self, pair: Equation, is_rooted: bool, depth: Depth) -> Searched<Covered> {
        let known = pair.conditions.tests();
        if Test::clash(&known) {
            return Ok(Ok(Cover::Uses(Vec::new())));
        }
        if let Some(split) = simplifying_split(&known).filter(|_| depth.splits < DEEPEST / 2) {
            return self.split(pair, is_rooted, split, depth);
        }
        let case = self.context.under(pair.conditions);
        let mut uses: Vec<(usize, Substitution)> = Vec::new();
        while uses.len() <= MOST_USES {
            let instance = |(place, values): &(usize, Substitution)| {
                self.pairs[*place].sides.map(|it| values.on_term(it))
            };
            let pairs: Vec<[Term; 2]> = uses.iter().map(instance).collect();
            let relation = Relation {
                theory: self.theory,
                pairs: &pairs,
            };
            let unanswered = match case.first_unanswered(
                relation,
                &[[pair.left, pair.right]],
                is_rooted,
                self.meter,
            ) {
                Ok(None) => return Ok(Ok(Cover::Uses(uses))),
                Ok(Some(unanswered)) => unanswered,
                Err(RuleError::OpenTest(test)) => {
                    return self.split(pair, is_rooted, split_for(test, &known), depth);
                }
                Err(error) => return Err(Stop::from(error)),
            };
            match self.remedy(pair, &unanswered, &uses)? {
                Remedy::Use(more) => uses.extend(more),
                Remedy::Split(split) => return self.split(pair, is_rooted, split, depth),
                Remedy::Guess(split) if depth.guesses < MOST_GUESSES => {
                    let depth = Depth {
                        guesses: depth.guesses + 1,
                        ..depth
                    };
                    let covered = self.split(pair, is_rooted, split, depth)?;
                    return Ok(covered.map_err(|_| Some(Box::new(unanswered))));
                }
                _ if self.added == MOST_ADDED => break,
                Remedy::Guess(_) | Remedy::None => return Ok(Err(Some(Box::new(unanswered)))),
            }
        }
        Ok(Err(None))
    }

    fn split(
        &mut self,
        pair: Equation,
        is_rooted: bool,
        split: Split,
        depth: Depth,
    ) -> Searched<Covered> {
        if depth.splits == DEEPEST {
            return Ok(Err(None));
        }
        let depth = Depth {
            splits: depth.splits + 1,
            ..depth
        };
        let mut covers = Vec::new();
        for case in cases_of(pair, split)? {
            match deep(|| self.cover(case, is_rooted, depth))? {
                Ok(cover) => covers.push(cover),
                failure => return Ok(failure),
            }
        }
        Ok(Ok(Cover::Split(split, covers)))
    }

    fn remedy(
        &mut self,
        pair: Equation,
        unanswered: &Unanswered,
        uses: &[(usize, Substitution)],
    ) -> Searched<Remedy> {
        let known = pair.conditions.tests();
        let is_swapped = unanswered.pair[0] != pair.left;
        let mut lacking = Vec::new();
        for &[ours, theirs] in &unanswered.lacking {
            let sides = if is_swapped {
                [theirs, ours]
            } else {
                [ours, theirs]
            };
            if self.theory == Theory::Strong {
                lacking.push(super::candidates::inner(sides));
            }
            lacking.push(sides);
        }
        lacking.dedup();
        if let Some(test) = open_guard(lacking.as_flattened(), &known) {
            return Ok(Remedy::Split(split_for(test, &known)));
        }
        let mut remedy = self.by_known_pairs(&lacking, &known, uses)?;
        if matches!(remedy, Remedy::Guess(_)) && crosses_zero(lacking.as_flattened()) {
            return Ok(remedy);
        }
        if let (Remedy::Guess(_) | Remedy::None, Some(tester)) = (&remedy, &mut self.tester) {
            remedy = Remedy::None;
            for &sides in lacking.iter().take_while(|_| self.added < MOST_ADDED) {
                let claim = Claim {
                    sides,
                    tests: known.clone(),
                };
                let is_new =
                    |claim: &Claim| !self.failed.contains(claim) && !self.pairs.contains(claim);
                if let Some(claim) = tester.most_general(claim, &self.pairs, is_new, self.meter)? {
                    self.pairs.push(claim);
                    self.added += 1;
                    return Ok(Remedy::Use(Vec::new()));
                }
            }
        }
        Ok(remedy)
    }

    /// The instances of known pairs that are lacking, or else a split that may give one.
    fn by_known_pairs(
        &mut self,
        lacking: &[[Term; 2]],
        known: &[Test],
        uses: &[(usize, Substitution)],
    ) -> Searched<Remedy> {
        let mut more = Vec::new();
        let mut remedy = Remedy::None;
        for sides in lacking
            .iter()
            .flat_map(|&[left, right]| [[left, right], [right, left]])
        {
            for (place, claim) in self.pairs.iter().enumerate() {
                self.meter.spend(MATCH_COST)?;
                let mut data = Vec::new();
                if !(0..2).all(|side| corresponding_data(claim.sides[side], sides[side], &mut data))
                {
                    continue;
                }
                let found = matches(&data, &Substitution::default(), false);
                if let (Remedy::None, true, Some(split)) = (&remedy, found.is_empty(), guess(&data))
                {
                    remedy = Remedy::Guess(split);
                }
                for values in found {
                    let mut demands = range_tests(&values);
                    demands.extend(claim.tests.iter().map(|&test| values.on_test(test)));
                    demands.retain(|test| !test.follows_from(known));
                    match demands.first() {
                        None if values.bindings().iter().all(|it| it.1.is_valid()) => {
                            more.push((place, values))
                        }
                        Some(&test) if demands.iter().all(|&it| follows(it, known)) => {
                            remedy = Remedy::Split(split_for(test, known));
                        }
                        Some(&test)
                            if !matches!(remedy, Remedy::Split(_))
                                && may_hold(&[known, &demands].concat()) =>
                        {
                            remedy = Remedy::Guess(split_for(test, known));
                        }
                        _ => {}
                    }
                }
            }
        }
        let mut seen = FxHashSet::from_iter(uses.iter().cloned());
        more.retain(|it| seen.insert(it.clone()));
        Ok(if more.is_empty() {
            remedy
        } else {
            Remedy::Use(more)
        })
    }
}

/// The cases of a pair in which it has no guards, since no state would match a guard.
fn without_guards(context: Context, pair: Equation, meter: &mut Meter) -> Vec<Claim> {
    let sides = [pair.left, pair.right];
    let mut cases = Vec::new();
    // Only the cases are wanted, so the proof of each is a hole.
    let mut note = |case: Equation, _: &[Substitution]| {
        cases.push(Claim::of(case));
        Ok::<_, Stop>(context.under(case.conditions).assume(
            Name::new("case"),
            case.left,
            case.right,
        )?)
    };
    let is_split = open_guard(&sides, &[]).is_some()
        && context
            .under(pair.conditions)
            .by_cases(sides, &[], meter, &mut note)
            .is_ok();
    if is_split {
        cases
    } else {
        vec![Claim::of(pair)]
    }
}

/// Whether some number in the terms may lie on either side of 0. More pairs of that kind would only
/// move the line, so it is better to split.
fn crosses_zero(terms: &[Term]) -> bool {
    let has_sign =
        |it: Data| it.is_never_negative() || Data::number(-1).minus(it).is_never_negative();
    let parts = Term::subterms(terms, Term::has_unknowns).into_iter();
    let mut data = parts
        .filter_map(Term::as_instance)
        .flat_map(|it| it.get().data.clone());
    data.any(|it| it.is_number() && !has_sign(it))
}

/// A split of an unknown that stands where a pattern has more than an unknown.
fn guess(data: &[(Data, Data)]) -> Option<Split> {
    let is_plain = |it: Data| {
        it.unknowns()
            .first()
            .is_some_and(|&only| Data::unknown(only) == it)
    };
    let mut places = data.iter().filter(|&&(pattern, _)| !is_plain(pattern));
    places
        .find_map(|(_, data)| data.unknowns().first().copied())
        .map(Split::Shapes)
}

impl Claim {
    /// Whether the other is an instance of this one.
    fn includes(&self, other: &Claim) -> bool {
        let mut data = Vec::new();
        let meets = |values: &Substitution| {
            self.tests
                .iter()
                .all(|&it| follows(values.on_test(it), &other.tests))
        };
        (0..2).all(|side| corresponding_data(self.sides[side], other.sides[side], &mut data))
            && matches(&data, &Substitution::default(), true)
                .iter()
                .any(meets)
    }

    fn of(equation: Equation) -> Claim {
        Claim {
            sides: [equation.left, equation.right],
            tests: equation.conditions.tests(),
        }
    }
}
