//! Between the two readings of `Buf(3, 0)`.
//!
//! Without `forall`, the instances of a finite family are written out, as a recursion of their own.
//! A theorem about all values speaks of the family itself. Both are printed alike, so a step that
//! meets both must see through the difference.

use crate::decide::are_twins;
use crate::derive::{Fact, Stop};
use crate::diagnostic::Fallible;
use crate::kernel::Theorem;
use crate::syntax::ast::{By, Step, StepKind, Tactic, Word};
use crate::syntax::{self, Scope, Setting};
use crate::tactic::citing::{Engine, Tactics};
use crate::tactic::library::Library;
use crate::tactic::proof::Goal;
use crate::tactic::stepper::Stepper;
use crate::term::{Name, Notation, Printer, Term};

/// A term with a longer text than this is left as it is.
const LONGEST: usize = 10_000;

impl Library {
    /// Whether a step speaks of families, or cites a theorem that does.
    pub fn needs_instances(&self, step: &Step) -> bool {
        let has_families = |word: &Word| {
            let theorem = self
                .place(word.name)
                .and_then(|it| self.entry(it).theorem.as_ref());
            theorem.is_some_and(|it| it.equation().has_families())
        };
        let cites = |by: &By| by.names.iter().any(has_families);
        match &step.kind {
            StepKind::By(by) => cites(by),
            StepKind::Calc(_, links) => links.iter().any(|link| cites(&link.by)),
            StepKind::Rewrite { rule, .. } => has_families(rule),
            StepKind::Have(_, claim, by) => !claim.generators.is_empty() || by.iter().any(cites),
            StepKind::Bisim(pairs) => pairs.iter().any(|pair| !pair.generators.is_empty()),
            StepKind::FamilyRsp { .. } => true,
            _ => false,
        }
    }
}

/// What the text of a term means where instances stay instances.
fn read_folded(term: Term, scope: &mut Scope) -> Option<Term> {
    let mut printer = Printer::new(&scope.names, &Notation::ASCII, LONGEST);
    printer.term(term);
    let expr = syntax::term(&printer.finish().ok()?).ok()?;
    let setting = Setting {
        is_folded: true,
        ..Setting::default()
    };
    let warnings = scope.warnings.clone();
    let folded = scope.within(setting, |scope| scope.term(&expr));
    scope.warnings = warnings;
    folded.ok()
}

impl Tactics<'_> {
    /// The goal with its instances folded, if it has too many states for a quick decision and the
    /// theorems about families give it at once.
    pub fn folded_for_auto(&self, goal: &Goal, scope: &mut Scope) -> Option<Goal> {
        if goal.is_folded || !self.library.has_families() || self.options.engine != Engine::Auto {
            return None;
        }
        let folded = goal.with_sides(
            read_folded(goal.left, scope)?,
            read_folded(goal.right, scope)?,
        );
        let follows = self.needs_families(&folded) && self.by_general_theorems(&folded).is_some();
        follows.then_some(Goal {
            is_folded: true,
            ..folded
        })
    }
}

impl Stepper<'_> {
    /// Goes on with the first goal folded, if the step needs that.
    pub(in crate::tactic) fn fold_goal_for(&mut self, step: &Step) -> Fallible<()> {
        let Some(goal) = &self
            .proof
            .goals()
            .next()
            .filter(|it| !it.is_folded)
            .cloned()
        else {
            return Ok(());
        };
        let is_auto = |word: &Word| Tactic::named(word.name) == Some(Tactic::Auto);
        let is_needed = match &step.kind {
            StepKind::By(by) if by.names.iter().any(is_auto) => self
                .tactics()
                .folded_for_auto(goal, &mut self.scope.clone())
                .is_some(),
            _ => self.library.needs_instances(step),
        };
        if !is_needed {
            return Ok(());
        }
        let [left, right] = [self.folded_twin(goal.left)?, self.folded_twin(goal.right)?];
        let [left, right] = [goal.context.import(&left)?, goal.context.import(&right)?];
        let folded = Goal {
            is_folded: true,
            ..goal.with_sides(left.left(), right.left())
        };
        self.proof.refine(vec![folded], move |proofs| {
            left.flipped()?.then(&proofs[0])?.then(&right)
        })
    }

    /// The theorem `folded = written`. Its left side is the term itself if no twin is found.
    fn folded_twin(&mut self, written: Term) -> Fallible<Theorem> {
        let folded = read_folded(written, self.scope).unwrap_or(written);
        let twins = |folded| are_twins(folded, written, &self.scope.limits);
        twins(folded)
            .or_else(|_| twins(written))
            .map_err(|stop| match stop {
                Stop::Limit(limit) => limit.into(),
                Stop::Refused(refusal) => refusal.into(),
            })
    }

    /// A theorem with written-out instances, in the form that a folded goal has.
    pub(in crate::tactic) fn fitted_to(&mut self, goal: &Goal, fact: Fact) -> Fallible<Fact> {
        let Some(theorem) = written_theorem(goal, &fact) else {
            return Ok(fact);
        };
        let context = theorem.context();
        let left = context.import(&self.folded_twin(theorem.left())?)?;
        let right = context.import(&self.folded_twin(theorem.right())?)?;
        Ok(Fact::Theorem(left.then(theorem)?.then(&right.flipped()?)?))
    }

    /// For each closed instance in the goal that the fact has written out, the equation between the
    /// two.
    pub(in crate::tactic) fn twins_for(&self, goal: &Goal, fact: &Fact) -> Vec<Fact> {
        let Some(theorem) = written_theorem(goal, fact) else {
            return Vec::new();
        };
        let in_theorem = Term::subterms(&[theorem.left(), theorem.right()], |_| true);
        let twin = |instance: Term| {
            let written = self
                .scope
                .definition(Name::new(&self.scope.names.term(instance)))?;
            let is_wanted = written != instance && in_theorem.contains(&written);
            is_wanted.then(|| are_twins(instance, written, &self.scope.limits).ok())?
        };
        let parts = Term::subterms(&[goal.left, goal.right], Term::has_families).into_iter();
        let instances = parts.filter(|it| it.as_instance().is_some() && !it.is_open());
        instances.filter_map(twin).map(Fact::Theorem).collect()
    }
}

/// The fact, if the goal is folded and the fact may have written-out instances.
fn written_theorem<'a>(goal: &Goal, fact: &'a Fact) -> Option<&'a Theorem> {
    let Fact::Theorem(theorem) = fact else {
        return None;
    };
    let has_unknowns = theorem.left().has_unknowns() || theorem.right().has_unknowns();
    (goal.is_folded && goal.equation().has_families() && !has_unknowns).then_some(theorem)
}
