//! Why a step failed: it is false, or it is true and what it cites does not give it.

use super::citing::{Engine, Tactics};
use super::exercise::Hints;
use super::failure::Failure;
use super::proof::Goal;
use super::saturating::QUICK;
use crate::axioms::Axiom;
use crate::derive::{Direct, Fact, Rewriting, RewritingError, Survey};
use crate::diagnostic::{Diagnostic, Outcome};
use crate::judge::{Certified, Judge, Refutation, TO_REFUTE, Verdict};
use crate::kernel::{Context, RuleError, decide};
use crate::semantics::has_growing_family;
use crate::support::limits::Limit;
use crate::term::{Action, Name, Term};

const FALSE: &str = "this step is false";
/// Advice looks for a proof by `auto` or `bisim` only if the equation is smaller than this.
const SMALL: usize = 1000;
/// Advice lists at most this many axioms. Beyond that it says `saturate`.
const MOST_AXIOMS: usize = 4;

/// What is wrong with a step.
pub enum Fault {
    False(Refutation),
    Other(Box<Diagnostic>),
}

impl Fault {
    pub fn with_first_notes(mut self, first: Vec<String>) -> Fault {
        let notes = match &mut self {
            Fault::False(refutation) => &mut refutation.notes,
            Fault::Other(error) => &mut error.notes,
        };
        notes.splice(0..0, first);
        self
    }
}

impl From<Box<Diagnostic>> for Fault {
    fn from(error: Box<Diagnostic>) -> Fault {
        Fault::Other(error)
    }
}

impl From<Fault> for Box<Diagnostic> {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::False(refutation) => refutation.attach(Diagnostic::failed(FALSE)),
            Fault::Other(error) => error,
        }
    }
}

fn is_bisim(fact: &Fact) -> bool {
    fact.axiom() == Some(Axiom::Bisim)
}

impl Tactics<'_> {
    /// The error for a goal that `reason`, which cites `facts`, did not close.
    pub fn explain(
        &self,
        goal: &Goal,
        reason: &str,
        facts: &[(Name, Fact)],
        failure: Failure,
    ) -> Fault {
        let stuck = match failure {
            Failure::False(_) | Failure::Stalled
                if facts.iter().any(|(_, fact)| is_bisim(fact)) =>
            {
                self.why_unrelated(goal)
            }
            _ => Vec::new(),
        };
        self.diagnose(goal, reason, facts, failure)
            .with_first_notes(stuck)
    }

    /// Whether the goal is false, and otherwise what each fact does to it.
    fn diagnose(
        &self,
        goal: &Goal,
        reason: &str,
        facts: &[(Name, Fact)],
        failure: Failure,
    ) -> Fault {
        let (outcome, limit) = match failure {
            Failure::False(refutation) => return Fault::False(refutation),
            Failure::Explained(diagnostic) => return Fault::Other(diagnostic),
            Failure::Limit(limit @ (Limit::Interrupted | Limit::Ration)) => {
                return Fault::Other(limit.into());
            }
            Failure::Limit(limit) => (Outcome::Undecided, Some(limit)),
            Failure::NotFound => (Outcome::Failed, None),
            Failure::Stalled => (Outcome::Undecided, None),
        };
        // A search that reached its limit has had most of the time that an answer may take.
        // The states of a growing family would use up any limit.
        let share = match (outcome, limit) {
            (Outcome::Failed, _) if has_growing_family(&[goal.left, goal.right]) => 50,
            (_, Some(_)) => 4,
            (_, None) => 1,
        };
        let limits = self.limits.modest(share);
        let judge = Judge {
            limits: &limits,
            ..self.judge(goal)
        };
        let is_alone = facts.len() == 1;
        let truth = match judge.verdict(goal.equation(), TO_REFUTE) {
            Verdict::False(mut refutation, _) => {
                let misuses = facts
                    .iter()
                    .filter_map(|(name, fact)| self.misuse(goal, *name, fact, is_alone));
                // The refutation's last note stays last.
                let last = refutation.notes.len().saturating_sub(1);
                refutation.notes.splice(last..last, misuses);
                return Fault::False(refutation);
            }
            Verdict::True(Certified::Exact) => "this step is true, but ",
            Verdict::True(_) => "this step is true on every instance tried, but ",
            Verdict::Unknown(_) => "",
        };
        let message = match limit {
            Some(limit) => format!("undecided: {truth}{limit}"),
            None if outcome == Outcome::Undecided => {
                format!("undecided: {truth}`{reason}` finds no proof")
            }
            None if self.options.stepwise && reason != "aci" => {
                format!("{truth}`{reason}` does not give it in one step")
            }
            None => format!("{truth}`{reason}` does not give it"),
        };
        let faults = facts
            .iter()
            .filter(|(_, fact)| !is_bisim(fact))
            .map(|(name, fact)| {
                self.misuse(goal, *name, fact, is_alone)
                    .unwrap_or_else(|| self.effect(goal, *name, fact))
            });
        let seems_true = !truth.is_empty();
        Diagnostic::new(outcome, message)
            .notes(faults)
            .notes(self.what_works(goal, seems_true))
            .into()
    }

    /// As [`Tactics::explain`], after a search by `searcher`. If that leaves the goal undecided,
    /// the error says how far saturation got.
    pub fn explain_search(
        &self,
        goal: &Goal,
        reason: &str,
        failure: Failure,
        searcher: Tactics,
    ) -> Fault {
        let has_saturated = matches!(failure, Failure::Stalled | Failure::Limit(Limit::Steps(_)));
        match self.explain(goal, reason, &[], failure) {
            Fault::Other(mut error) if has_saturated => {
                error.notes.splice(0..0, searcher.smallest_sides(goal));
                Fault::Other(error)
            }
            fault => fault,
        }
    }

    /// For a goal that could not even be tried, adds to `error` that it is false or what proves it.
    pub fn with_verdict(&self, goal: &Goal, error: Box<Diagnostic>) -> Box<Diagnostic> {
        match self.judge(goal).verdict(goal.equation(), TO_REFUTE) {
            Verdict::False(refutation, _) => {
                refutation.attach(error.note(format!("besides, {FALSE}")))
            }
            verdict => error.notes(self.what_works(goal, matches!(verdict, Verdict::True(_)))),
        }
    }

    /// Why the kernel refuses an instance of the fact `name`, in words.
    pub fn refusal(&self, goal: &Goal, name: Name, refusal: &RuleError) -> String {
        match *refusal {
            RuleError::Condition(condition) if decide(goal.context, condition).is_err() => {
                format!(
                    "`{name}` has the side condition `{condition}`, which does not follow here; \
                     split on it with `cases`"
                )
            }
            RuleError::Condition(condition) => {
                format!("`{name}` has the side condition `{condition}`, which fails")
            }
            RuleError::SetCondition(condition) => {
                format!("`{name}` has the side condition `{condition}`, which does not follow here")
            }
            RuleError::Shape(term, shape) => format!(
                "`{name}` has the side condition that `{}` is {shape}, which fails",
                self.names.term(term)
            ),
            _ => format!("`{name}` does not apply: {refusal}"),
        }
    }

    /// What keeps a fact from applying where it seems to.
    fn misuse(&self, goal: &Goal, name: Name, fact: &Fact, is_alone: bool) -> Option<String> {
        let facts = std::slice::from_ref(fact);
        let mut meter = self.meter().portion(QUICK);
        if fact.axiom().is_some_and(Axiom::has_premises) {
            return None;
        }
        let mut direct = Direct::new(goal.context, facts, self.options.exact, &mut meter);
        direct.refusals = Some(Vec::new());
        if let Ok(Some(_)) = direct.prove(goal.left, goal.right) {
            return None;
        }
        for (_, refusal) in direct.refusals.take().unwrap_or_default() {
            if !matches!(refusal, RuleError::Shape(_, "a recursion")) {
                return Some(self.refusal(goal, name, &refusal));
            }
        }
        let prefixed = |side| Term::prefix(Action::visible(Name::new("a")), side);
        if let Ok(Some(_)) = direct.prove(prefixed(goal.left), prefixed(goal.right)) {
            return Some(format!(
                "`{name}` needs a prefix in front: \
                 the very first step of a process is never elided"
            ));
        }
        if let Some(note) = self.fixed_variables(goal, name, fact) {
            return Some(note);
        }
        match Rewriting::new(goal.context, fact, false, self.options.exact, &mut meter)
            .run([goal.left, goal.right])
        {
            // One fact among several may be meant for a term that another of them produces.
            Ok(Err(RewritingError::Refused(refusal))) if is_alone => {
                Some(self.refusal(goal, name, &refusal))
            }
            _ => None,
        }
    }

    /// Says so if the fact would close the goal, were the variables of its hypotheses not fixed.
    fn fixed_variables(&self, goal: &Goal, name: Name, fact: &Fact) -> Option<String> {
        let fixed = fact.fixed();
        let fixed: Vec<String> = fixed
            .bindings()
            .iter()
            .map(|(name, _)| format!("`{name}`"))
            .collect();
        if fixed.is_empty() {
            return None;
        }
        let general = Context::new(goal.context.theory)
            .assume(name, fact.side(false), fact.side(true))
            .ok()?;
        let mut meter = self.meter().portion(QUICK);
        self.directly(goal, &[Fact::Theorem(general)], false, &mut meter)
            .ok()??;
        Some(format!(
            "`{name}` is not for all values: the hypotheses speak of one particular {}",
            fixed.join(" and one ")
        ))
    }

    /// What a fact does to the goal, if anything.
    fn effect(&self, goal: &Goal, name: Name, fact: &Fact) -> String {
        if let Some(axiom) = fact.axiom()
            && axiom.has_premises()
        {
            return format!("`{name}` has premises; the step `{axiom} ...;` makes them goals");
        }
        let mut meter = self.meter().portion(QUICK);
        let written = if self.options.exact {
            " as it is written"
        } else {
            ""
        };
        match Rewriting::new(goal.context, fact, false, self.options.exact, &mut meter)
            .run([goal.left, goal.right])
        {
            Ok(Err(RewritingError::Refused(_))) => {
                format!("`{name}` does not apply to the goal as that stands")
            }
            Ok(Ok((_, proof))) => format!(
                "`{name}` turns `{}` into `{}`",
                self.names.term(proof.left()),
                self.names.term(proof.right())
            ),
            _ => format!(
                "`{name}` is `{}`, and its left side matches nothing here{written}",
                self.names.equation(fact.equation())
            ),
        }
    }

    /// A note that names a reason that does close the goal.
    fn what_works(&self, goal: &Goal, is_true: bool) -> Option<String> {
        let reason = || self.working_reason(goal, is_true);
        match self
            .exercise
            .map_or(Hints::Steps, |exercise| exercise.hints)
        {
            Hints::None => None,
            Hints::Advice => Some(format!("try `{}`", reason()?)),
            Hints::Steps => Some(format!("`by {}` proves it", reason()?)),
        }
    }

    /// What could stand after `by` to close the goal. The most specific reason comes first.
    fn working_reason(&self, goal: &Goal, is_true: bool) -> Option<String> {
        if let Some(name) = self.single_reason(goal, &self.advisable_facts(goal)) {
            return Some(name.to_string());
        }
        if let Some(reason) = self.reason_from_saturation(goal) {
            return Some(reason);
        }
        if !is_true || goal.equation().size() >= SMALL {
            return None;
        }
        let may_advise_auto = self.allows(Name::new("auto")) && self.options.engine == Engine::Auto;
        let auto = || {
            let proof = may_advise_auto.then(|| self.auto(goal).ok())??;
            (!proof.is_assumed()).then(|| "auto".to_owned())
        };
        if goal.equation().is_closed()
            && let Some(reason) = auto()
        {
            return Some(reason);
        }
        let bisim = Name::new("bisim");
        let is_hidden_by_theorem = self.library.place(bisim).is_some();
        let may_advise_bisim =
            !is_hidden_by_theorem && !self.options.stepwise && self.allows(bisim);
        if may_advise_bisim && self.bisimulation(goal).is_ok() {
            return Some("bisim".into());
        }
        if goal.equation().is_closed() {
            None
        } else {
            auto()
        }
    }

    /// If saturation proves the goal: the axioms that it uses, where citing those is enough, and
    /// otherwise `saturate`.
    fn reason_from_saturation(&self, goal: &Goal) -> Option<String> {
        let axioms = Survey::of(&self.saturate_quickly(goal)?).axioms;
        let names: Vec<String> = axioms.iter().map(Axiom::to_string).collect();
        let used: Vec<Fact> = axioms.into_iter().map(Fact::Axiom).collect();
        let may_cite = (1..=MOST_AXIOMS).contains(&used.len())
            && !self.options.stepwise
            && names.iter().all(|name| self.allows(Name::new(name)));
        if may_cite {
            let mut meter = self.meter().portion(QUICK);
            if self.cited(goal, &used, false, &mut meter).is_ok() {
                return Some(names.join(", "));
            }
        }
        self.allows(Name::new("saturate"))
            .then(|| "saturate".into())
    }

    /// The one fact, or `aci`, that closes the goal by itself.
    pub fn single_reason(&self, goal: &Goal, facts: &[(Name, Fact)]) -> Option<Name> {
        if !self.options.exact && goal.left.normal() == goal.right.normal() {
            return Some(Name::new("aci"));
        }
        let mut meter = self.meter().portion(10 * QUICK);
        for (name, fact) in facts {
            let proof = self.directly(goal, std::slice::from_ref(fact), false, &mut meter);
            if let Ok(Some(proof)) = proof
                && !proof.is_assumed()
            {
                return Some(*name);
            }
        }
        None
    }
}
