//! The loop of equality saturation: search, apply, rebuild.
//!
//! It stands in for egg's `Runner`, whose limits are times and sizes, where ours count work. A
//! round runs the equations, and then the laws of choice until every sum is in form again. The
//! conditional rewrites are costly, so they run when the equations stall, and every few rounds.

use super::approximation::Approximations;
use super::focus::Focus;
use super::graph::{Graph, NODE_COST};
use super::leap::Leaper;
use super::recursion::Congruences;
use super::request::Request;
use super::rules::{Match, PATIENCE, Rewrite, Rewrites};
use super::uses::{self, Uses};
use super::{replay, rsp, sums};
use crate::axioms::Axioms;
use crate::derive::Searched;
use crate::kernel::{Context, Theorem};
use crate::support::limits::{Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Condition, Set, Term};
use egg::{Id, Symbol};
use std::rc::Rc;

/// A graph with no more classes than this is searched whole, and rebuilt after every search.
const SMALL: usize = 200;
/// The steps for a round, beside what its searches cost.
const ROUND_COST: usize = 1024;
/// A round follows a chain of rewrites for up to this many steps for each class in the graph.
const CHAIN_STEPS_PER_CLASS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// The two sides of the goal are in one class.
    Proved,
    /// The rewrites have nothing more to add.
    Saturated,
    OutOfRounds,
}

/// One e-graph, on its way to saturation.
pub struct Saturation {
    pub graph: Graph,
    /// The terms that it started from.
    pub roots: Vec<Id>,
    /// How many rounds have begun.
    pub rounds: usize,
    /// The rules that have united classes in the last round, and how often.
    pub fired: Vec<(Symbol, usize)>,
    /// It stops when these are equal.
    goal: Option<[Id; 2]>,
    rewrites: Rc<Rewrites>,
    /// Whether this is the search for a premise of reactive approximation, which needs neither that
    /// nor RSP.
    is_for_premise: bool,
    /// How many classes had been touched when the equations last searched.
    searched: Option<usize>,
    /// The same for the laws of choice.
    flattened: Option<usize>,
    /// The laws that have no new match, since nothing has changed after an earlier saturation.
    exhausted: Axioms,
    leapers: Vec<Leaper>,
    congruences: Congruences,
    approximations: Approximations,
}

impl Saturation {
    /// A graph with these terms, which will run until it is saturated.
    pub fn of_terms(
        request: &Request,
        rewrites: Rewrites,
        terms: &[Term],
        meter: &Meter,
    ) -> Searched<Saturation> {
        // Written out, the terms may be far larger than they are with their subterms shared.
        let symbols = Term::total_size(terms);
        if meter.affords(symbols * NODE_COST).is_err() {
            meter.affords(Term::subterms(terms, |_| true).len() * NODE_COST)?;
        }
        let mut graph = Graph::new(request.context, request.exact, meter.clone());
        graph.most_unfolded = graph.most_unfolded.saturating_add(symbols);
        let roots = terms.iter().map(|&term| graph.add_term(term)).collect();
        graph.change(request.given.len(), |graph| {
            for equality in &request.given {
                graph.unite(equality, "given".into());
            }
        });
        Ok(Saturation::new(graph, roots, Rc::new(rewrites)))
    }

    /// A graph with the sides of an equation, which will run until they are equal.
    pub fn of_goal(
        request: &Request,
        rewrites: Rewrites,
        sides: [Term; 2],
        meter: &Meter,
    ) -> Searched<Saturation> {
        let saturation = Saturation::of_terms(request, rewrites, &sides, meter)?;
        Ok(Saturation {
            goal: Some([saturation.roots[0], saturation.roots[1]]),
            ..saturation
        })
    }

    /// Goes on in a saturated graph with more rewrites.
    pub fn with_rewrites(mut self, rewrites: Rewrites, meter: &Meter) -> Saturation {
        *self.graph.meter() = meter.clone();
        Saturation {
            goal: self.goal,
            flattened: self.flattened,
            exhausted: self
                .rewrites
                .equations
                .iter()
                .filter_map(Rewrite::axiom)
                .collect(),
            ..Saturation::new(self.graph, self.roots, Rc::new(rewrites))
        }
    }

    fn new(graph: Graph, roots: Vec<Id>, rewrites: Rc<Rewrites>) -> Saturation {
        Saturation {
            leapers: rewrites
                .leaps
                .iter()
                .map(|leap| leap.begin(graph.context))
                .collect(),
            graph,
            roots,
            rounds: 0,
            fired: Vec::new(),
            goal: None,
            rewrites,
            is_for_premise: false,
            searched: None,
            flattened: None,
            exhausted: Axioms::default(),
            congruences: Congruences::default(),
            approximations: Approximations::default(),
        }
    }

    /// Runs until the goal is proved, or nothing changes, or this many rounds have run in all.
    pub fn run(&mut self, most_rounds: usize) -> Searched<End> {
        self.rebuild()?;
        while !self.is_proved() {
            if self.rounds >= most_rounds {
                return Ok(End::OutOfRounds);
            }
            let before = self.progress();
            self.round(self.rounds + 1 == most_rounds)?;
            if self.progress() == before {
                return Ok(End::Saturated);
            }
        }
        Ok(End::Proved)
    }

    /// The proof of the goal after a run, by cases if need be.
    pub fn proof(&mut self, end: End) -> Searched<Option<Theorem>> {
        match (end, self.goal) {
            (End::Proved, Some(goal)) => Ok(replay::explain(&mut self.graph, &[goal])?.pop()),
            (End::Saturated, Some(goal)) if self.rewrites.splits_cases => self.by_cases(goal),
            _ => Ok(None),
        }
    }

    fn is_proved(&self) -> bool {
        self.goal.is_some_and(|goal| self.graph.equal(goal))
    }

    /// A number that grows with each change to the graph.
    fn progress(&self) -> usize {
        self.graph.id_count() + self.graph.touched().len()
    }

    fn round(&mut self, is_last: bool) -> Searched<()> {
        self.rounds += 1;
        self.fired.clear();
        self.graph.waiting.take();
        let before = self.progress();
        let is_everywhere = self.searched.is_none() || self.graph.class_count() <= SMALL;
        let is_whole = is_everywhere && self.exhausted == Axioms::default();
        self.equations(is_everywhere)?;
        // A pattern may ask whether some term is in the graph at all, so only a whole search shows
        // a stall.
        if self.progress() == before && !is_whole {
            self.equations(true)?;
        }
        if self.progress() == before || self.rounds.is_multiple_of(PATIENCE) || is_last {
            self.conditional_rewrites(true)?;
        } else if self.rounds > PATIENCE {
            self.conditional_rewrites(false)?;
        }
        Ok(())
    }

    /// Runs the equations once: on every class, or only near those that have changed.
    fn equations(&mut self, is_everywhere: bool) -> Searched<()> {
        self.graph.spend(ROUND_COST)?;
        let rewrites = self.rewrites.clone();
        let since = self.searched.replace(self.graph.touched().len());
        let focus = if is_everywhere {
            None
        } else {
            self.focus(&rewrites.equations, since)?
        };
        let leaps = self.leaps()?;
        let unions = self.rewrite(&rewrites.equations, focus.as_ref())?;
        self.apply_theorems("simplifier", leaps);
        self.follow_chain(unions)?;
        self.rebuild()
    }

    /// Goes on searching near the last few unions, without a rebuild in between.
    ///
    /// A rebuild walks every class. Moving `hide` past n prefixes takes n searches, each of which
    /// makes one union, so a rebuild after each would take quadratic time.
    ///
    /// egg asks for a rebuild before each search, since a search may miss a match that congruence
    /// would give. None is lost here: `equations` rebuilds afterwards, each class that the rebuild
    /// merges is touched and so searched again, and `round` reports a stall only after a search of
    /// the whole rebuilt graph. None is wrong either, since each match is a kernel theorem.
    fn follow_chain(&mut self, mut unions: usize) -> Searched<()> {
        let classes = self.graph.class_count();
        let rewrites = self.rewrites.clone();
        let end = self.graph.meter().used() + CHAIN_STEPS_PER_CLASS * classes;
        // Until the rebuild, many unions leave many copies of a node in a class.
        let is_chain = |unions: usize| classes > SMALL && unions > 0 && unions <= classes.isqrt();
        while is_chain(unions) && self.graph.meter().used() < end && !self.is_proved() {
            let Some(focus) = self.focus(&rewrites.equations, self.searched)? else {
                break;
            };
            self.searched = Some(self.graph.touched().len());
            unions = self.rewrite(&rewrites.equations, Some(&focus))?;
        }
        Ok(())
    }

    /// Restores congruence, and puts every sum in form. Each of the two can make work for the
    /// other.
    fn rebuild(&mut self) -> Searched<()> {
        let rewrites = self.rewrites.clone();
        loop {
            self.graph.rebuild()?;
            let now = Some(self.graph.touched().len());
            if self.is_proved() || self.flattened == now {
                return Ok(());
            }
            let since = std::mem::replace(&mut self.flattened, now);
            let focus = self.focus(&rewrites.choice, since)?;
            self.rewrite(&rewrites.choice, focus.as_ref())?;
        }
    }

    /// The classes where these rewrites may have new matches, if they last searched when `since`
    /// classes had been touched.
    fn focus(&self, rewrites: &[Rewrite], since: Option<usize>) -> Searched<Option<Focus>> {
        let Some(since) = since else { return Ok(None) };
        let depth = rewrites
            .iter()
            .map(Rewrite::depth)
            .max()
            .unwrap_or_default();
        Ok(Focus::above(
            &self.graph,
            &self.graph.touched()[since..],
            depth,
        )?)
    }

    /// Searches for all the rewrites, and then applies all their matches. Returns the number of
    /// unions.
    fn rewrite(&mut self, rewrites: &[Rewrite], focus: Option<&Focus>) -> Searched<usize> {
        let mut matches = Vec::new();
        let mut looks = 0;
        let exhausted = std::mem::take(&mut self.exhausted);
        for rewrite in rewrites {
            if rewrite.axiom().is_some_and(|law| exhausted.has(law)) {
                continue;
            }
            let classes = match focus {
                Some(focus) => focus.within(rewrite.depth()),
                None => rewrite.classes(&self.graph),
            };
            looks += classes.len();
            let mut found = Vec::new();
            for class in classes {
                rewrite.search(&self.graph, class, &mut found)?;
            }
            if !found.is_empty() {
                matches.push((rewrite.name, found));
            }
        }
        self.graph.spend(looks / 16)?;
        let mut unions = 0;
        for (name, found) in matches {
            unions += self.apply(name, &found);
            self.graph.check_meter()?;
        }
        Ok(unions)
    }

    /// Unites what the matches of one rule say is equal. Returns the number of unions.
    fn apply(&mut self, rule: Symbol, matches: &[Match]) -> usize {
        if matches.is_empty() {
            return 0;
        }
        let unions = self.graph.change(matches.len(), |graph| {
            let mut unions = 0;
            for found in matches {
                let were_apart = match found {
                    Match::Equal(theorem) => graph.unite(theorem, rule),
                    Match::Flatten(flattening) => flattening.apply(graph),
                };
                unions += usize::from(were_apart);
            }
            unions
        });
        if unions > 0 {
            uses::record(
                rule.as_str(),
                Uses {
                    in_graphs: unions,
                    in_simplifier: 0,
                },
            );
            match self.fired.iter_mut().find(|(name, _)| *name == rule) {
                Some((_, count)) => *count += unions,
                None => self.fired.push((rule, unions)),
            }
        }
        unions
    }

    pub fn apply_theorems(&mut self, rule: &str, theorems: Vec<Theorem>) {
        let matches: Vec<Match> = theorems.into_iter().map(Match::Equal).collect();
        self.apply(rule.into(), &matches);
    }

    fn leaps(&mut self) -> Searched<Vec<Theorem>> {
        let mut leaps = Vec::new();
        for leaper in &mut self.leapers {
            if leaper.first_round <= self.rounds {
                leaps.extend(leaper.search(&mut self.graph)?);
            }
        }
        Ok(leaps)
    }

    /// Congruence for recursion, and with `all` the costly RSP and reactive approximation too. Each
    /// adds its premises to the graph, and concludes from those that turn out to be equalities
    /// there.
    fn conditional_rewrites(&mut self, all: bool) -> Searched<()> {
        if self.is_proved() {
            return Ok(());
        }
        let equal = self
            .congruences
            .conclusions(&mut self.graph, &self.rewrites.lopsided)?;
        self.apply_theorems("congruence for recursion", equal);
        if all
            && !self.is_for_premise
            && let Some(goal) = self.goal
        {
            sums::restore(&mut self.graph)?;
            if self.rewrites.has_rsp && !self.is_proved() {
                let equal = rsp::conclusions(&mut self.graph, goal)?;
                self.apply_theorems("rsp", equal);
                sums::restore(&mut self.graph)?;
            }
            if self.rewrites.has_raa && !self.is_proved() {
                let equal = self.approximate(goal)?;
                self.apply_theorems("raa", equal);
            }
        }
        self.rebuild()
    }

    fn approximate(&mut self, goal: [Id; 2]) -> Searched<Vec<Theorem>> {
        let goals: Vec<[Id; 2]> = [goal]
            .into_iter()
            .chain(self.congruences.premises())
            .collect();
        let rewrites = &self.rewrites;
        let prove_premise = |graph: &mut Graph, sides: [Term; 2]| {
            let mut copy = graph.copy_in(graph.context)?;
            let premise = sides.map(|side| copy.add_term(side));
            let search = Saturation {
                is_for_premise: true,
                ..Saturation::new(copy, Vec::new(), rewrites.clone())
            };
            search.prove_for(graph, premise)
        };
        self.approximations
            .conclusions(&mut self.graph, &goals, prove_premise)
    }

    /// Runs a search in a copy of `original`, whose meter pays for it.
    fn prove_for(mut self, original: &mut Graph, goal: [Id; 2]) -> Searched<Option<Theorem>> {
        self.goal = Some(goal);
        let proof = deep(|| match self.run(usize::MAX)? {
            End::Saturated => self.by_cases(goal),
            end => self.proof(end),
        });
        *original.meter() = self.graph.meter().clone();
        proof
    }

    /// Goes on in two copies of the graph: one with the condition that a rule waits for, and one
    /// with its negation.
    fn by_cases(&mut self, goal: [Id; 2]) -> Searched<Option<Theorem>> {
        let Some(condition) = self.graph.waiting.get().map(simplest_case) else {
            return Ok(None);
        };
        let context = self.graph.context;
        let Some(without) = self.in_case(context.and(condition.negated()), goal)? else {
            return Ok(None);
        };
        let Some(with) = self.in_case(context.and(condition), goal)? else {
            return Ok(None);
        };
        Ok(Some(context.cases(condition, &with, &without)?))
    }

    fn in_case(&mut self, context: Context, goal: [Id; 2]) -> Searched<Option<Theorem>> {
        let copy = self.graph.copy_in(context)?;
        let search = Saturation {
            is_for_premise: self.is_for_premise,
            ..Saturation::new(copy, Vec::new(), self.rewrites.clone())
        };
        search.prove_for(&mut self.graph, goal)
    }
}

/// A condition to split on that settles this one: `a in X` for `a notin X + {b, tau}`.
fn simplest_case(condition: Condition) -> Condition {
    let Condition { action, set, .. } = condition;
    let listed = set.get();
    let lists_a_variable = listed
        .actions
        .iter()
        .any(|other| other.variable().is_some());
    if !action.is_visible() || lists_a_variable {
        return Condition::within(action, set);
    }
    Condition::within(action, Set::new([], listed.variables.iter().copied()))
}
