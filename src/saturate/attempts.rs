//! The ways in which a goal is tried, in order.
//!
//! A node in an e-graph costs about ten times as much as a step of the simplifier. So a large goal
//! is simplified first, and the e-graph gets what is left.

use super::branching;
use super::patterns::Reach;
use super::request::Request;
use super::rules::{PATIENCE, Rewrites};
use super::saturation::{End, Saturation};
use super::simplifier::Simplifier;
use crate::axioms::{Axiom, Axioms};
use crate::derive::{Searched, Stop};
use crate::kernel::{Context, Theorem};
use crate::support::limits::{Limit, Meter, Metered};
use crate::term::Term;

/// A goal with at most this many symbols is small.
const SMALL: usize = 64;
/// Cited facts first run forwards for two rounds for each name, and this many more.
const SPARE_ROUNDS: usize = 6;

/// One way to try a goal.
struct Attempt {
    /// Whether it applies to a goal.
    is_for: fn(&Search) -> bool,
    start: Start,
    method: Method,
    budget: Budget,
}

#[rustfmt::skip]
const ATTEMPTS: [Attempt; 11] = {
    use {Budget::*, Method::*, Start::*};
    const fn attempt(is_for: fn(&Search) -> bool, start: Start, method: Method, budget: Budget) -> Attempt {
        Attempt { is_for, start, method, budget }
    }
    [
        attempt(Search::is_trivial,           AsWritten,          Compare,   Rest),
        // On a small goal the e-graph tends to find a shorter proof than the simplifier.
        attempt(Search::is_small_for_table_3, WithoutSilentSteps, Saturate,  Brief),
        // Often the simplifier is all that is needed.
        attempt(Search::trusts_simplifier,    OperatorsInwards,   Compare,   Half),
        // Expansion can fill any memory, so it comes later, and no e-graph starts from its result.
        attempt(Search::trusts_simplifier,    Expanded,           Compare,   Half),
        // What the simplifier has left is often far smaller than the goal.
        attempt(Search::is_large_and_uncited, OperatorsInwards,   Saturate,  Most),
        attempt(Search::is_small_for_table_3, WithoutSilentSteps, Saturate,  Rest),
        // Most uses of `by` need each name once or twice, from left to right.
        attempt(Search::is_cited,             AsWritten,          FewRounds, Share),
        // These two never saturate, so one round for each name is all that `by` promises.
        attempt(Search::is_cited,             AsWritten,          EveryWay,  Share),
        attempt(Search::is_cited,             AsWritten,          Backwards, Share),
        attempt(Search::is_cited,             AsWritten,          Saturate,  Rest),
        // A theorem might match only what the simplifier removes.
        attempt(Search::distrusts_simplifier, AsWritten,          Saturate,  Rest),
    ]
};

/// What the simplifier does to both sides first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Start {
    AsWritten,
    /// The three branching axioms.
    WithoutSilentSteps,
    /// Every law but expansion.
    OperatorsInwards,
    /// Every law.
    Expanded,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// No e-graph: the sides must be the same up to `aci`.
    Compare,
    /// From left to right, until the graph is saturated.
    Saturate,
    /// From left to right, for a few rounds.
    FewRounds,
    /// With every way to divide a sum.
    EveryWay,
    /// From right to left too.
    Backwards,
}

/// How many of the steps that are left an attempt may use.
#[derive(Clone, Copy, PartialEq)]
enum Budget {
    /// 40,000.
    Brief,
    /// One in sixteen, and more for a large goal.
    Share,
    Half,
    /// All of them, unless the goal will be tried again as it is written.
    Most,
    Rest,
}

/// Searches for a proof of `left = right`, as [`Search::prove`] does.
pub fn prove(
    request: &Request,
    left: Term,
    right: Term,
    meter: &mut Meter,
) -> Searched<Option<Theorem>> {
    Search::new(request.context, [left, right]).prove(request.clone(), meter)
}

/// A proof by the branching axioms alone, from left to right.
pub fn by_branching(
    context: Context,
    sides: [Term; 2],
    meter: &mut Meter,
) -> Searched<Option<Theorem>> {
    compared(&without_silent_steps(context, sides, meter)?)
}

/// That each side equals a term to which no branching axiom applies, outside recursion.
pub fn without_silent_steps(
    context: Context,
    sides: [Term; 2],
    meter: &mut Meter,
) -> Searched<[Theorem; 2]> {
    let sides = [
        context.reflexivity(sides[0])?,
        context.reflexivity(sides[1])?,
    ];
    simplified(
        &sides,
        branching::among(Axiom::of(context.theory).collect()),
        meter,
    )
}

/// One goal, and what the attempts so far have found out about it.
pub struct Search {
    goal: [Term; 2],
    request: Request,
    /// Proofs that the sides equal simpler terms.
    starts: Vec<(Start, [Theorem; 2])>,
    /// The starts from which going forwards has nothing more to add.
    saturated: Vec<Start>,
    /// The last graph that was saturated. A request with more facts goes on from there.
    graph: Option<(Start, Saturation)>,
    /// The limit that stopped an attempt before it had done what it promises.
    cut_short: Option<Limit>,
}

impl Search {
    pub fn new(context: Context, goal: [Term; 2]) -> Search {
        let request = Request::new(context, Vec::new());
        Search {
            goal,
            request,
            starts: Vec::new(),
            saturated: Vec::new(),
            graph: None,
            cut_short: None,
        }
    }

    /// Searches for a proof. `None` says that the rules have nothing more to add, and a search that
    /// is cut short ends in a limit. After either, it can be asked again with more theorems.
    pub fn prove(&mut self, request: Request, meter: &mut Meter) -> Searched<Option<Theorem>> {
        self.request = request;
        self.saturated.clear();
        self.cut_short = None;
        for attempt in &ATTEMPTS {
            if !(attempt.is_for)(self) {
                continue;
            }
            let steps = self.steps(attempt.budget, meter);
            match meter.with_portion(steps, |meter| self.attempt(attempt, meter)) {
                Ok(None) => {}
                // If the whole meter is spent, so is the search.
                Err(Stop::Limit(Limit::Steps(_))) => meter.check()?,
                outcome => return outcome,
            }
        }
        match self.cut_short {
            Some(limit) => Err(limit.into()),
            None => Ok(None),
        }
    }

    /// Whether the sides are the same up to `aci`, and it is not for the e-graph to find that out.
    fn is_trivial(&self) -> bool {
        self.may_simplify() && self.goal[0].normal() == self.goal[1].normal()
    }

    fn is_small(&self) -> bool {
        let [left, right] = self.goal;
        left.size().saturating_add(right.size()) <= SMALL
    }

    fn may_simplify(&self) -> bool {
        !self.request.exact && !self.request.egg_only
    }

    fn is_cited(&self) -> bool {
        self.request.cited
    }

    fn is_small_for_table_3(&self) -> bool {
        self.is_small() && !self.is_cited() && !self.distrusts_simplifier()
    }

    fn is_large_and_uncited(&self) -> bool {
        self.may_simplify() && !self.is_small() && !self.is_cited()
    }

    /// Whether the sides are compared after the simplifier has moved their operators inwards.
    fn trusts_simplifier(&self) -> bool {
        if self.is_cited() {
            self.may_simplify() && !self.is_small()
        } else {
            !self.distrusts_simplifier()
        }
    }

    /// Whether a search without cited names must saturate from the goal as it is written.
    fn distrusts_simplifier(&self) -> bool {
        !self.is_cited() && (!self.may_simplify() || self.request.exceeds_table_3_axioms())
    }

    fn steps(&self, budget: Budget, meter: &Meter) -> usize {
        const BRIEF: usize = 40_000;
        const STEPS_PER_SYMBOL: usize = 100;
        match budget {
            // A search that is brief already has no steps to spare for a second try.
            Budget::Brief if meter.left() < 16 * BRIEF => meter.left(),
            Budget::Brief => BRIEF,
            Budget::Share => {
                meter.left() / 16 + STEPS_PER_SYMBOL * Term::subterms(&self.goal, |_| true).len()
            }
            Budget::Half => meter.left() / 2,
            Budget::Most if self.distrusts_simplifier() => meter.left() / 2,
            Budget::Most | Budget::Rest => meter.left(),
        }
    }

    fn attempt(&mut self, attempt: &Attempt, meter: &mut Meter) -> Searched<Option<Theorem>> {
        if attempt.method == Method::Saturate && self.saturated.contains(&attempt.start) {
            return Ok(None);
        }
        let sides = self.start(attempt.start, meter)?;
        if self.may_simplify()
            && let Some(proof) = compared(&sides)?
        {
            return Ok(Some(proof));
        }
        if attempt.method == Method::Compare {
            return Ok(None);
        }
        let [left, right] = &sides;
        let Some(middle) = self.in_graph(attempt, [left.right(), right.right()], meter)? else {
            return Ok(None);
        };
        Ok(Some(left.then(&middle)?.then(&right.flipped()?)?))
    }

    /// The sides, simplified as far as `start` says.
    fn start(&mut self, start: Start, meter: &mut Meter) -> Searched<[Theorem; 2]> {
        if let Some((_, known)) = self.starts.iter().find(|(known, _)| *known == start) {
            return Ok(known.clone());
        }
        let context = self.request.context;
        let written = [
            context.reflexivity(self.goal[0])?,
            context.reflexivity(self.goal[1])?,
        ];
        let earlier = self.starts.iter().rfind(|(known, _)| *known < start);
        let latest = earlier.map_or(&written, |(_, sides)| sides);
        let axioms = self.request.axioms();
        let sides = match start {
            Start::AsWritten => latest.clone(),
            Start::WithoutSilentSteps => simplified(latest, branching::among(axioms), meter)?,
            Start::OperatorsInwards => simplified(latest, axioms.without(Axiom::Expansion), meter)?,
            Start::Expanded if !latest.iter().any(|side| side.right().has_parallel()) => {
                latest.clone()
            }
            Start::Expanded => simplified(latest, axioms, meter)?,
        };
        self.starts.push((start, sides.clone()));
        Ok(sides)
    }

    /// Runs an attempt in an e-graph, and notes how it ended for the attempts to come.
    fn in_graph(
        &mut self,
        attempt: &Attempt,
        sides: [Term; 2],
        meter: &mut Meter,
    ) -> Searched<Option<Theorem>> {
        let reach = match attempt.method {
            Method::Compare | Method::Saturate | Method::FewRounds => Reach::Forwards,
            Method::EveryWay => Reach::EveryWay,
            Method::Backwards => Reach::Backwards(sides),
        };
        let rewrites = Rewrites::new(&self.request, reach)?;
        let most_rounds = self.rounds(attempt.method, &rewrites);
        let is_resumable =
            |(start, _): &mut (Start, Saturation)| *start == attempt.start && !self.request.cited;
        let saturation = match self.graph.take_if(is_resumable) {
            Some((_, saturated)) => Ok(saturated.with_rewrites(rewrites, meter)),
            None => Saturation::of_goal(&self.request, rewrites, sides, meter),
        };
        let mut saturation =
            saturation.inspect_err(|stop| self.note_limit(stop, attempt, 0, most_rounds))?;
        let end = saturation.run(most_rounds);
        let proof = end.clone().and_then(|end| saturation.proof(end));
        *meter = saturation.graph.meter().clone();
        if let Err(stop) = &proof {
            self.note_limit(stop, attempt, saturation.rounds, most_rounds);
        }
        if let Some(proof) = proof? {
            return Ok(Some(proof.fitted(sides[0], sides[1])?));
        }
        if end? == End::Saturated && reach == Reach::Forwards {
            self.saturated.push(attempt.start);
            self.graph = Some((attempt.start, saturation));
        }
        Ok(None)
    }

    /// Notes a limit that has stopped an attempt in this round, unless the attempt promised no
    /// more.
    fn note_limit(&mut self, stop: &Stop, attempt: &Attempt, round: usize, most_rounds: usize) {
        let is_unfinished = match attempt.method {
            Method::Compare | Method::FewRounds => false,
            Method::Saturate => attempt.budget != Budget::Brief,
            Method::EveryWay | Method::Backwards => round < most_rounds,
        };
        if let Stop::Limit(limit) = stop
            && is_unfinished
        {
            self.cut_short = Some(*limit);
        }
    }

    fn rounds(&self, method: Method, rewrites: &Rewrites) -> usize {
        let names = self.request.facts.len();
        match method {
            Method::Compare => 0,
            Method::Saturate => usize::MAX,
            Method::FewRounds if rewrites.has_rsp || rewrites.has_raa => 4 * PATIENCE,
            Method::FewRounds => 2 * names + SPARE_ROUNDS,
            Method::EveryWay | Method::Backwards => names + 1,
        }
    }
}

/// The theorems, with their right sides simplified.
fn simplified(
    [left, right]: &[Theorem; 2],
    axioms: Axioms,
    meter: &mut Meter,
) -> Searched<[Theorem; 2]> {
    let mut simplifier = Simplifier::new(left.context(), axioms);
    let left = left.then(&simplifier.simplify(left.right(), meter)?)?;
    let right = right.then(&simplifier.simplify(right.right(), meter)?)?;
    Ok([left, right])
}

/// That the left sides are equal, if the right sides are by `aci`.
fn compared([left, right]: &[Theorem; 2]) -> Searched<Option<Theorem>> {
    if left.right() != right.right() && left.right().normal() != right.right().normal() {
        return Ok(None);
    }
    Ok(Some(left.then(&right.flipped()?)?))
}
