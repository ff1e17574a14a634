//! Closing a goal case by case. The searches see only cases whose guards are decided.

use crate::arithmetic::split_for;
use crate::derive::{Fact, Stop, followed_by, open_guard};
use crate::kernel::{Theorem, cases_of};
use crate::support::stack::deep;
use crate::tactic::citing::Tactics;
use crate::tactic::failure::Failure;
use crate::tactic::proof::Goal;
use crate::term::{Data, Equation, Split, Substitution, Term, Variables};
use std::cell::RefCell;

/// A fact with guards stands for at most this many facts without.
const MOST_CASES: usize = 256;

/// How hard a case is tried.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Effort {
    /// One use of a fact at each place.
    Direct,
    /// A short search, before the case is split further.
    Quick,
    /// The last try.
    Whole,
}

pub type Prove<'a> = &'a dyn Fn(&Goal, Effort) -> Result<Theorem, Failure>;

/// A search by cases.
pub struct Cases<'a> {
    pub tactics: Tactics<'a>,
    pub prove: Prove<'a>,
    /// Whether `prove` may unfold an instance, so that it helps to decide the guards of its body.
    pub unfolds: bool,
    /// The case that was not proved, if there is one.
    pub stuck: RefCell<Option<Goal>>,
}

impl<'a> Cases<'a> {
    pub fn new(tactics: Tactics<'a>, prove: Prove<'a>, unfolds: bool) -> Self {
        Cases {
            tactics,
            prove,
            unfolds,
            stuck: RefCell::default(),
        }
    }

    /// Proves the goal. Beyond what its own guards need, it is split at most `splits` times.
    pub fn solve(&self, goal: &Goal, splits: usize) -> Result<Theorem, Failure> {
        if let Ok(proof) = (self.prove)(goal, Effort::Direct) {
            return Ok(proof.fitted(goal.left, goal.right).map_err(Stop::from)?);
        }
        let mut in_case = |case: Equation, path: &[Substitution]| {
            let leaf = path
                .iter()
                .fold(goal.clone(), |goal, values| goal.at(values))
                .saying(case);
            self.without_guards(&leaf, case != goal.equation(), splits)
        };
        let meter = &mut self.tactics.meter();
        goal.context
            .by_cases([goal.left, goal.right], &[], meter, &mut in_case)
    }

    fn without_guards(&self, goal: &Goal, is_new: bool, splits: usize) -> Result<Theorem, Failure> {
        if is_new && let Ok(proof) = (self.prove)(goal, Effort::Direct) {
            return Ok(proof);
        }
        let Some(split) = self.next_split(goal).filter(|_| splits > 0) else {
            return (self.prove)(goal, Effort::Whole)
                .inspect_err(|_| _ = self.stuck.replace(Some(goal.clone())));
        };
        if let Ok(proof) = (self.prove)(goal, Effort::Quick) {
            return Ok(proof);
        }
        let mut proofs = Vec::new();
        for case in goal.cases(split).map_err(Stop::from)? {
            proofs.push(deep(|| self.solve(&case, splits - 1))?);
        }
        Ok(goal
            .context
            .split([goal.left, goal.right], split, &proofs)
            .map_err(Stop::from)?)
    }

    /// A split for a guard in the body of an instance, or else into the values of a member.
    fn next_split(&self, goal: &Goal) -> Option<Split> {
        let sides = [goal.left, goal.right];
        let known = goal.context.conditions.tests();
        let parts = Term::subterms(&sides, Term::has_unknowns);
        let instances = parts
            .iter()
            .filter(|it| self.unfolds && it.is_valid())
            .filter_map(|it| it.as_instance());
        let bodies: Vec<Term> = instances.filter_map(|it| it.unfold().ok()).collect();
        if let Some(test) = open_guard(&bodies, &known) {
            return Some(split_for(test, &known));
        }
        let mut unknowns = Variables::of_terms(&sides).unknowns().into_iter();
        unknowns
            .find(|it| !self.unfolds || it.range.is_of_members())
            .map(Split::Shapes)
    }
}

impl Goal {
    /// The goal for each case of a split.
    pub fn cases(&self, split: Split) -> Result<Vec<Goal>, crate::kernel::RuleError> {
        let equations = cases_of(self.equation(), split)?;
        let cases = split.cases().into_iter().flatten().zip(equations);
        Ok(cases
            .map(|(case, equation)| self.at(&case.values).saying(equation))
            .collect())
    }

    /// The goal with these values put into its lemmas, as far as those are about the goal's own
    /// unknowns. A lemma stays general in any other.
    pub fn at(&self, values: &Substitution) -> Goal {
        let mut goal = self.clone();
        for (&name, lemma) in &self.lemmas {
            let fact = Fact::Theorem(lemma.clone());
            let general = [fact.free_in(false), fact.free_in(true)].concat();
            let mut own = Substitution::default();
            for &(name, value) in values.bindings() {
                if !general.contains(&(value.sort(), name)) {
                    own.set(name, value);
                }
            }
            let context = lemma
                .context()
                .under(own.on_conditions(lemma.context().conditions));
            if context != lemma.context()
                && let Ok(instance) = context.instantiate(lemma, own)
            {
                goal.lemmas.insert(name, instance);
            }
        }
        goal
    }
}

/// The instances of a theorem that have no guards. There are none unless it has some.
pub fn cases_of_fact(tactics: &Tactics, fact: &Fact) -> Vec<Fact> {
    let Fact::Theorem(theorem) = fact else {
        return Vec::new();
    };
    let sides = [theorem.left(), theorem.right()];
    if !sides.iter().any(|side| side.has_unknowns()) || open_guard(&sides, &[]).is_none() {
        return Vec::new();
    }
    let unknowns = Variables::of(theorem.equation()).unknowns();
    let start = Substitution::of_data(unknowns.into_iter().map(|it| (it, Data::unknown(it))));
    let mut facts = Vec::new();
    let mut collect = |case: Equation, path: &[Substitution]| {
        let context = theorem.context().under(case.conditions);
        let instance = context
            .instantiate(theorem, followed_by(&start, path))?
            .with_guards_decided()?;
        facts.push(Fact::Theorem(instance.clone()));
        Ok::<_, Stop>(instance)
    };
    // The cases that were found before any failure are still of use.
    let meter = &mut tactics.meter().portion(1000 * MOST_CASES);
    _ = theorem.context().by_cases(sides, &[], meter, &mut collect);
    facts
}
