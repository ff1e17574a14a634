//! Hints: one next step that leads to a proof, within an exercise's rules.
//!
//! Each hint starts a search afresh, and two searches may find opposite ways. So an `rw` is offered
//! only if the search after it finds a shorter chain. Otherwise the hint is the whole chain.

use super::citing::{SearchOptions, Tactics};
use super::proof::{Goal, Proof};
use super::stepper::Stepper;
use crate::axioms::Axiom;
use crate::decide::{Decision, decide};
use crate::derive::{Fact, Survey};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::judge::{TO_REFUTE, Verdict};
use crate::kernel::{Theorem, Title};
use crate::saturate::{self, Request};
use crate::syntax::{Scope, Tokens, lexer};
use crate::term::{Name, Notation, Term};
use crate::write::{Grain, Lemma, Link, Reason, Script, ScriptStepKind};

/// The steps for the search behind a hint.
const EFFORT: usize = 1_500_000;
/// How many matches of a rule are tried for an `rw`.
const MATCHES: usize = 12;

fn has_axiom(facts: &[(Name, Fact)], axiom: Axiom) -> bool {
    facts.iter().any(|(_, fact)| fact.axiom() == Some(axiom))
}

/// The fact, with a theorem turned into an assumption. A hint then cites the theorem by its name,
/// and does not repeat its proof.
fn opaque(name: Name, fact: &Fact) -> Option<Fact> {
    let Fact::Theorem(theorem) = fact else {
        return Some(fact.clone());
    };
    let assumed = theorem
        .context()
        .assume(name, theorem.left(), theorem.right())
        .ok()?;
    assumed.titled(Title::Lemma(name)).ok().map(Fact::Theorem)
}

/// Looks for the next step of a proof.
pub struct Hinter<'a> {
    pub proof: &'a Proof,
    pub scope: &'a Scope,
    pub tactics: Tactics<'a>,
}

impl Hinter<'_> {
    /// A step that has been tried, as the user would type it.
    pub fn step(&self) -> Fallible<String> {
        let Some(goal) = self.proof.goals().next() else {
            return Ok("qed".into());
        };
        let verdict = self.tactics.judge(goal).verdict(goal.equation(), TO_REFUTE);
        if let Verdict::False(refutation, _) = verdict {
            let error = Diagnostic::failed("this goal is false, so no step leads to a proof");
            return Err(refutation.attach(error));
        }
        self.next_step(goal).ok_or_else(|| self.no_hint())
    }

    /// The first step of some proof of the goal.
    pub fn next_step(&self, goal: &Goal) -> Option<String> {
        let facts = self.tactics.advisable_facts(goal);
        self.closing_step(goal, &facts)
            .or_else(|| self.step_from_search(goal, facts))
            .or_else(|| self.step_for_unknowns(goal))
            .or_else(|| self.automatic_step())
            .or_else(|| self.relation_step(goal))
    }

    /// A `by` with one name that closes the goal.
    fn closing_step(&self, goal: &Goal, facts: &[(Name, Fact)]) -> Option<String> {
        let mut candidates = vec!["by aci;".to_owned()];
        if let Some(name) = self.tactics.single_reason(goal, facts) {
            candidates.push(format!("by {name};"));
        }
        // Any name closes a goal whose sides are identical, and `aci` may be forbidden.
        if goal.left == goal.right
            && let Some((name, _)) = facts.first()
        {
            candidates.push(format!("by {name};"));
        }
        candidates.into_iter().find(|step| self.is_accepted(step))
    }

    /// The first step of a proof that a search finds from these facts.
    fn step_from_search(&self, goal: &Goal, mut facts: Vec<(Name, Fact)>) -> Option<String> {
        let by_hnf = self.laws_through_hnf(&facts);
        for &axiom in &by_hnf {
            facts.push((Name::new("hnf"), Fact::Axiom(axiom)));
        }
        let scripts = |goal: &Goal| -> Vec<Script> {
            self.proofs(goal, &facts)
                .into_iter()
                .filter_map(|proof| self.script(&proof, &by_hnf))
                .collect()
        };
        let found = scripts(goal);
        let best = found.first()?;
        let is_nearer = |next: &Goal| {
            scripts(next)
                .first()
                .is_some_and(|script| script.length() < best.length())
        };
        found
            .iter()
            .find_map(|script| self.first_step(goal, script, &is_nearer))
    }

    /// Where an exercise allows `hnf`, the search may use the laws that it stands for. These are
    /// the ones that are not among the facts already.
    fn laws_through_hnf(&self, facts: &[(Name, Fact)]) -> Vec<Axiom> {
        let exercise = self.tactics.exercise;
        if !exercise.is_some_and(|exercise| exercise.allows(Name::new("hnf"))) {
            return Vec::new();
        }
        Axiom::TABLE_3
            .into_iter()
            .filter(|&axiom| axiom.serves_hnf() && !has_axiom(facts, axiom))
            .collect()
    }

    /// The split, induction, RSP or relation with which `auto` begins on a goal with families.
    fn step_for_unknowns(&self, goal: &Goal) -> Option<String> {
        let mut tactics = self.tactics;
        tactics.options.table3 |= !tactics.allows(Name::new("bisim"));
        tactics.options.explains = false;
        if !tactics.needs_families(goal) {
            return None;
        }
        let script = self.script(&tactics.auto_with_families(goal).ok()?, &[])?;
        let step = script.step_text(script.theorem().steps.first()?).ok()?;
        self.is_accepted(&step).then_some(step)
    }

    /// A `by` that leaves the whole goal to a search.
    fn automatic_step(&self) -> Option<String> {
        ["by bisim;", "by auto;", "by saturate;"]
            .into_iter()
            .find(|step| self.is_accepted(step))
            .map(str::to_owned)
    }

    /// The step `bisim {...}` with its relation written out.
    fn relation_step(&self, goal: &Goal) -> Option<String> {
        if !self.tactics.allows(Name::new("bisim")) {
            return None;
        }
        let proof = self.tactics.bisimulation(goal).ok()?;
        let script = self.script(&proof, &[])?;
        let step = script.step_text(script.theorem().steps.first()?).ok()?;
        self.is_accepted(&step).then_some(step)
    }

    /// Why there is no hint.
    pub(super) fn no_hint(&self) -> Box<Diagnostic> {
        let error = Diagnostic::failed("no hint: the search found no proof of this goal");
        let Some(exercise) = self.tactics.exercise else {
            return error;
        };
        let is_unsolved = |name: Name| self.tactics.library.place(name).is_none();
        if let Some(earlier) = exercise.given.iter().find(|&&name| is_unsolved(name)) {
            return Diagnostic::failed(format!(
                "the exercise `{earlier}` has to come first: this one builds on it"
            ))
            .note(format!("`:abort`, and then `:exercise {earlier}`"));
        }
        if exercise.is_restricted() {
            return error.note(exercise.allowed());
        }
        error
    }

    fn is_accepted(&self, step: &str) -> bool {
        self.tried(step).is_some()
    }

    /// The proof after a step, if that step is accepted.
    pub(super) fn tried(&self, step: &str) -> Option<Proof> {
        let mut scope = self.scope.clone();
        let mut proof = self.proof.clone();
        let Tactics {
            library,
            exercise,
            options,
            ..
        } = self.tactics;
        let options = SearchOptions {
            explains: false,
            ..options
        };
        let mut stepper = Stepper {
            proof: &mut proof,
            scope: &mut scope,
            library,
            exercise,
            options,
        };
        let steps = Tokens::new(step, &lexer::tokens(step)).steps().ok()?;
        for step in &steps {
            stepper.step(step).ok()?;
        }
        Some(proof)
    }

    /// Proofs of the goal from these facts, the most promising first.
    fn proofs(&self, goal: &Goal, facts: &[(Name, Fact)]) -> Vec<Theorem> {
        let search = |cited: bool, with_premises: bool| {
            let facts = facts
                .iter()
                .filter(|(_, fact)| with_premises || !fact.axiom().is_some_and(Axiom::has_premises))
                .filter_map(|(name, fact)| opaque(*name, fact));
            let request = Request {
                exact: self.tactics.options.exact,
                cited,
                ..Request::new(goal.context, facts.collect())
            };
            let mut meter = self.tactics.meter().portion(EFFORT);
            saturate::prove(&request, goal.left, goal.right, &mut meter)
                .ok()
                .flatten()
        };
        // Rules with premises come last. After `raa X;` the goal could be approximated again, and
        // the hints would go round in circles.
        let saturated = search(false, false)
            .or_else(|| search(false, true))
            .or_else(|| search(true, true));
        [saturated, self.decided(goal, facts)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The proof that the completeness theorem gives, if it needs no axiom besides these facts.
    fn decided(&self, goal: &Goal, facts: &[(Name, Fact)]) -> Option<Theorem> {
        if !goal.equation().is_closed() {
            return None;
        }
        let decision = decide(
            goal.context.theory,
            [goal.left, goal.right],
            self.tactics.limits,
        );
        let Ok(Decision::Proved(proof)) = decision else {
            return None;
        };
        let mut axioms = Survey::of(&proof).axioms.into_iter();
        axioms.all(|axiom| has_axiom(facts, axiom)).then_some(proof)
    }

    /// A proof as a script that says `hnf` for each of the axioms `by_hnf`.
    fn script(&self, proof: &Theorem, by_hnf: &[Axiom]) -> Option<Script> {
        let SearchOptions {
            exact, stepwise, ..
        } = self.tactics.options;
        let mut script = Script::for_hint(
            proof,
            &self.scope.names,
            &self.scope.limits,
            Grain { exact, stepwise },
        )
        .ok()?;
        for reason in script.lemmas.iter_mut().flat_map(Lemma::reasons) {
            if matches!(reason, Reason::Axiom(axiom) if by_hnf.contains(axiom)) {
                *reason = Reason::Hnf;
            }
        }
        Some(script)
    }

    /// A step that begins this script. For a chain, a lemma or a single `rw` is preferred, since
    /// those give less away.
    fn first_step(
        &self,
        goal: &Goal,
        script: &Script,
        is_nearer: &dyn Fn(&Goal) -> bool,
    ) -> Option<String> {
        let step = script.theorem().steps.first()?;
        let mut candidates = Vec::new();
        if let ScriptStepKind::Chain(start, links) = &step.kind {
            candidates.push(self.lemma_first(script, links, goal));
            if links.len() > 1 {
                candidates.push(self.rewrite_for(script, *start, links, is_nearer));
            }
        }
        candidates.push(script.step_text(step).ok());
        candidates
            .into_iter()
            .flatten()
            .find(|step| self.is_accepted(step))
    }

    /// A `have` for the first lemma that the chain cites and the goal does not have.
    fn lemma_first(&self, script: &Script, links: &[Link], goal: &Goal) -> Option<String> {
        let lemma = links
            .iter()
            .flat_map(|link| &link.reasons)
            .filter_map(|reason| match reason {
                Reason::Lemma(index) => script.lemmas.get(*index),
                _ => None,
            })
            .find(|lemma| !lemma.steps.is_empty())?;
        let is_the_goal = links.len() == 1
            && lemma.equation.left.normal() == goal.left.normal()
            && lemma.equation.right.normal() == goal.right.normal();
        if is_the_goal {
            return script.step_text(&lemma.steps[0]).ok();
        }
        let name = Name::first_fresh("lemma", |name| {
            goal.lemmas.contains_key(&name) || self.tactics.library.place(name).is_some()
        });
        let statement = script
            .print(&script.names, &Notation::ASCII, 0, |printer| {
                _ = printer.equation(lemma.equation)
            })
            .ok()?;
        Some(format!("have {name}: {statement} proof"))
    }

    /// An `rw` that takes one side of the goal along the chain.
    fn rewrite_for(
        &self,
        script: &Script,
        start: Term,
        links: &[Link],
        is_nearer: &dyn Fn(&Goal) -> bool,
    ) -> Option<String> {
        let mut terms = vec![self.class(start)];
        terms.extend(links.iter().map(|link| self.class(link.term)));
        let place = |term: Term| terms.iter().position(|&known| known == self.class(term));
        let shortens_chain = |next: &Goal| match (place(next.left), place(next.right)) {
            (Some(from), Some(to)) => from <= to && to - from < links.len(),
            _ => false,
        };
        let open_goals = self.proof.goals().count();
        let is_progress = |after: &Proof| {
            let next = after.goals().next();
            after.goals().count() < open_goals
                || next.is_some_and(|next| shortens_chain(next) && is_nearer(next))
        };
        let ends = [&links[0], &links[links.len() - 1]];
        // A step forwards is simpler than one backwards, and tends to make the goal smaller.
        for arrow in ["", "<- "] {
            for &reason in ends.iter().flat_map(|link| &link.reasons) {
                if reason == Reason::Hnf {
                    return self.hnf_step();
                }
                let rule = script.reason(reason);
                for number in 1..=MATCHES {
                    let step = match number {
                        1 => format!("rw {arrow}{rule};"),
                        _ => format!("rw {arrow}{rule} at {number};"),
                    };
                    let Some(after) = self.tried(&step) else {
                        break;
                    };
                    if is_progress(&after) {
                        return Some(step);
                    }
                }
            }
        }
        None
    }

    /// The step `hnf;`, if it changes the goal.
    fn hnf_step(&self) -> Option<String> {
        let sides = |proof: &Proof| {
            let goal = proof.goals().next()?;
            Some([self.class(goal.left), self.class(goal.right)])
        };
        let after = self.tried("hnf;")?;
        (sides(&after) != sides(self.proof)).then(|| "hnf;".into())
    }

    /// What a term is compared by: its normal form for `aci`, unless matching is exact.
    fn class(&self, term: Term) -> Term {
        if self.tactics.options.exact {
            term
        } else {
            term.normal()
        }
    }
}
