//! The steps of a proof script.

use super::citing::Tactics;
use super::conditional::Conditional;
use super::explain::Fault;
use super::failure::Failure;
use super::library::{Citation, check_hypothesis_names, check_not_a_rule};
use super::proof::Goal;
use super::saturating::QUICK;
use super::stepper::Stepper;
use super::unknowns::{Cases, Effort, cases_of_fact};
use crate::axioms::Axiom;
use crate::derive::{Fact, Hnf};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::Theorem;
use crate::source::Span;
use crate::syntax::Case;
use crate::syntax::ast::{By, Expr, Link, Statement, Step, StepKind, Tactic, Word};
use crate::term::{Condition, Equation, Name, NameKind, Node, Set, Sort, Term, Variables};
use std::cell::Cell;

/// How many of the names in a `by` an error speaks of.
const NAMES_SHOWN: usize = 10;
/// How often a `by` splits a goal, beyond what the guards of the goal itself need.
const MOST_SPLITS: usize = 4;
/// How many open goals an error lists.
const GOALS_SHOWN: usize = 5;

/// What the names in a `by` stand for.
#[derive(Default)]
struct Cited {
    facts: Vec<(Name, Fact)>,
    conditionals: Vec<Conditional>,
    citations: Vec<Citation>,
    /// Of the tactics among the names, the one that takes precedence.
    tactic: Option<Tactic>,
}

/// The error for a `by` that has several names, or a rule with premises.
fn not_stepwise(premised: Option<Axiom>) -> Box<Diagnostic> {
    let Some(rule) = premised else {
        return Diagnostic::failed("in this exercise each `by` cites one name")
            .note("write the steps out, with `calc` or `rw`; `aci` need not be cited");
    };
    let written = match rule {
        Axiom::Rsp => "rsp <x | x = ...>;",
        Axiom::Raa => "raa X;",
        _ => "bisim {P ~ Q, ...};",
    };
    Diagnostic::failed(format!(
        "in this exercise `{rule}` counts only as a step that is written out"
    ))
    .note(format!("that is `{written}`"))
}

impl Stepper<'_> {
    /// Takes a step, and holds it to the rules of the exercise.
    pub fn step(&mut self, step: &Step) -> Fallible<()> {
        let cited = self.proof.citations.len();
        let warning_count = self.scope.warnings.len();
        self.fold_goal_for(step)
            .map_err(|error| error.at(step.span))?;
        let setting = self.proof.goals().next().map(Goal::setting);
        let outer = std::mem::replace(&mut self.scope.setting, setting.unwrap_or_default());
        let taken = self.take(step);
        self.scope.setting = outer;
        // A typo in a step cannot change what is proved.
        let mut warnings = self.scope.warnings.split_off(warning_count);
        warnings.retain(|warning| !warning.is_probable_typo());
        self.scope.warnings.append(warnings);
        let Some(exercise) = self.exercise.filter(|exercise| exercise.is_restricted()) else {
            return taken;
        };
        let rules = exercise.allowed();
        if let Err(mut error) = taken {
            if !error.notes.contains(&rules) {
                error = error.note(rules);
            }
            return Err(error);
        }
        exercise
            .check_citations(self.proof.citations.skip(cited), self.library)
            .map_err(|error| error.at(step.span))
    }

    fn take(&mut self, step: &Step) -> Fallible<()> {
        let Some(goal) = &self.proof.goals().next().cloned() else {
            if let StepKind::Qed = step.kind {
                return self.proof.end().map_err(|error| error.at(step.span));
            }
            let error = Diagnostic::failed("no goal is left for this step");
            return Err(error.note("`qed` ends the proof").at(step.span));
        };
        let result = match &step.kind {
            // These say themselves which equation failed.
            StepKind::Qed => return Err(self.unfinished(goal).at(step.span)),
            StepKind::By(by) => return self.by(goal, by),
            StepKind::Calc(first, links) => return self.calc(goal, first, links),
            StepKind::Have(name, claim, by) => return self.have(goal, *name, claim, by.as_ref()),

            StepKind::Rewrite {
                rule,
                backwards,
                options,
            } => self.rewrite(goal, *rule, *backwards, options),
            StepKind::Raa(name) => self.approximate(goal, *name),
            StepKind::Cases(subject, from) => match self.scope.case(subject, from.as_deref())? {
                Case::Action(condition) => self.cases(goal, condition),
                Case::Data(split) => self.split(goal, split),
            },
            StepKind::Induction(word, name) => self.induction(goal, *word, *name),
            StepKind::Rsp { spec, values } => self.rsp(goal, spec, values),
            StepKind::FamilyRsp { family, values } => self
                .rsp_by_name(goal, *family, values)
                .unwrap_or_else(|| self.family_rsp(goal, *family, values)),
            StepKind::Symm => {
                let swapped = goal.with_sides(goal.right, goal.left);
                self.proof
                    .refine(vec![swapped], |proofs| proofs[0].flipped())
            }
            StepKind::Bisim(pairs) => self.bisim(goal, pairs),
            StepKind::Cong => self.congruence(goal),
            StepKind::Hnf => self.head_normal_forms(goal),
        };
        result.map_err(|error| self.with_goal(error, goal).at(step.span))
    }

    /// States a lemma, which inherits the goal's conditions. A `by` proves it at once.
    fn have(
        &mut self,
        goal: &Goal,
        name: Word,
        claim: &Statement,
        by: Option<&By>,
    ) -> Fallible<()> {
        check_not_a_rule(name)?;
        check_hypothesis_names(claim)?;
        let (
            Equation {
                left,
                right,
                conditions,
            },
            setting,
        ) = self.scope.claim(claim)?;
        let outer = goal.context.conditions.get();
        for (word, new) in claim.hypothesis_names().zip(&conditions.get().hypotheses) {
            if outer
                .hypotheses
                .iter()
                .any(|old| old.name == new.name && old != new)
            {
                let message = format!("`{}` already names another hypothesis", new.name);
                return Err(Diagnostic::failed(message).at(word.span));
            }
        }
        // What the goal says of an unknown does not hold of another with its name.
        let generators = claim.generators.iter().filter_map(|it| it.as_generator());
        let own: Vec<Name> = generators.map(|(word, _)| word.name).collect();
        let lemma = Goal {
            origin: None,
            context: goal
                .context
                .under(goal.context.conditions.without_unknowns(&own)),
            ..goal.with_sides(left, right)
        }
        .under(conditions)
        .read_in(&setting);
        self.proof.begin_lemma(name.name, lemma.clone());
        if let Some(by) = by {
            self.by(&lemma, by)?;
            self.proof.end()?;
        }
        Ok(())
    }

    fn cases(&mut self, goal: &Goal, condition: Condition) -> Fallible<()> {
        let context = goal.context;
        let cases = [condition, condition.negated()].map(|case| Goal {
            context: context.and(case),
            ..goal.clone()
        });
        self.proof.refine(cases.into(), move |proofs| {
            context.cases(condition, &proofs[0], &proofs[1])
        })
    }

    fn with_goal(&self, mut error: Box<Diagnostic>, goal: &Goal) -> Box<Diagnostic> {
        error
            .notes
            .insert(0, format!("goal: {}", goal.describe(&self.scope.names)));
        error
    }

    /// The error for a proof that ends with goals open.
    fn unfinished(&self, first: &Goal) -> Box<Diagnostic> {
        let goals: Vec<&Goal> = self.proof.goals().collect();
        let error = Diagnostic::failed(match goals.len() {
            1 => "the proof ends, but a goal is still open".to_owned(),
            count => format!("the proof ends, but {count} goals are still open"),
        });
        let error = error.notes(
            goals
                .iter()
                .take(GOALS_SHOWN)
                .map(|goal| format!("goal: {}", goal.describe(&self.scope.names))),
        );
        if self.options.explains {
            self.tactics().with_verdict(first, error)
        } else {
            error
        }
    }

    /// Closes the first goal.
    fn by(&mut self, goal: &Goal, by: &By) -> Fallible<()> {
        let theorem = self
            .justify(goal, by)
            .map_err(|fault| self.with_goal(fault.into(), goal).at(by.span))?;
        self.proof.close(goal, &theorem)
    }

    /// Looks up the names in a `by`.
    fn resolve(&self, goal: &Goal, by: &By) -> Fallible<Cited> {
        let tactics = self.tactics();
        let mut cited = Cited::default();
        for &word in &by.names {
            if let Some(tactic) = Tactic::named(word.name) {
                cited.tactic = Some(cited.tactic.map_or(tactic, |other| other.min(tactic)));
                cited.citations.push(Citation::Rule(word.name));
                continue;
            }
            let (fact, citation) = match tactics.fact(goal, word) {
                Ok(found) => found,
                Err(error) if self.options.explains => {
                    return Err(tactics.with_verdict(goal, error));
                }
                Err(error) => return Err(error),
            };
            match Conditional::of(goal, word.name, &fact) {
                Some(conditional) => cited.conditionals.push(conditional),
                None => {
                    let mut cases = cases_of_fact(&tactics, &fact);
                    cases.extend(self.twins_for(goal, &fact));
                    cited
                        .facts
                        .extend([fact].into_iter().chain(cases).map(|it| (word.name, it)));
                }
            }
            cited.citations.extend(citation);
        }
        Ok(cited)
    }

    /// Proves an equation by what a `by` cites, and records the citations.
    fn justify(&mut self, goal: &Goal, by: &By) -> Result<Theorem, Fault> {
        let Cited {
            facts,
            conditionals,
            mut citations,
            tactic,
        } = self.resolve(goal, by)?;
        // A forbidden name is refused before the search, whether or not it would work.
        if let Some(exercise) = self.exercise {
            exercise.check_citations(citations.iter().copied(), self.library)?;
        }
        let mut tactics = self.tactics();
        // Every tactic works up to `aci`.
        if tactic.is_some() {
            tactics.options.exact = false;
        }
        let premised = facts
            .iter()
            .find_map(|(_, fact)| fact.axiom().filter(|axiom| axiom.has_premises()));
        let is_single =
            by.names.iter().all(|word| word.name == by.names[0].name) && premised.is_none();
        if self.options.stepwise && !is_single {
            return Err(not_stepwise(premised).into());
        }
        let mut is_search = !is_single;
        let mut unproved = None;
        let mut stuck = None;
        let proof = match tactic {
            Some(Tactic::Sorry) => {
                let hole = goal
                    .context
                    .assume(Tactic::Sorry.name(), goal.left, goal.right);
                return hole.map_err(|error| Fault::Other(error.into()));
            }
            Some(Tactic::Auto) => tactics.by_engine(goal),
            Some(Tactic::Saturate) => tactics.saturating().by_engine(goal),
            Some(Tactic::Hnf | Tactic::Aci) | None if goal.equation().has_families() => {
                let unfolds = tactic == Some(Tactic::Hnf)
                    || facts.iter().any(|it| it.1.axiom() == Some(Axiom::Rdp));
                let has_searched = Cell::new(false);
                let prove = |case: &Goal, effort| {
                    let proof = self.in_one_case(tactics, case, by, effort)?;
                    has_searched.set(has_searched.get() || effort != Effort::Direct);
                    Ok(proof)
                };
                // `bisim` splits by itself.
                let is_relation = premised == Some(Axiom::Bisim);
                let cases = Cases::new(tactics, &prove, unfolds);
                let proof = if is_relation {
                    prove(goal, Effort::Whole)
                } else {
                    cases.solve(goal, MOST_SPLITS)
                };
                is_search |= has_searched.get();
                stuck = cases
                    .stuck
                    .take()
                    .filter(|case| case.equation() != goal.equation());
                proof
            }
            Some(Tactic::Hnf | Tactic::Aci) | None => {
                let mut facts: Vec<Fact> = facts.iter().map(|(_, fact)| fact.clone()).collect();
                let with_hnf = tactic == Some(Tactic::Hnf);
                if !conditionals.is_empty() {
                    let prove = |goal: &Goal, facts: &[Fact]| {
                        let meter = &mut tactics.meter_for_saturation(goal);
                        tactics.cited(goal, facts, with_hnf, meter).ok()
                    };
                    let instances = tactics.instances(goal, &conditionals, &facts, &prove);
                    facts.extend(instances.facts);
                    unproved = instances.unproved;
                }
                tactics.specialised(goal, |goal| {
                    let meter = &mut tactics.meter_for_saturation(goal);
                    if let Some(proof) = tactics.at_once(goal, &facts, with_hnf, meter)? {
                        return Ok(proof);
                    }
                    is_search = true;
                    tactics.searched(goal, &facts, with_hnf, meter)
                })
            }
        };
        let searches = matches!(tactic, Some(Tactic::Auto | Tactic::Saturate));
        let reason = by
            .names
            .iter()
            .take(NAMES_SHOWN)
            .map(|word| word.name.to_string())
            .collect::<Vec<_>>()
            .join(", ");
        let shown = &facts[..facts.len().min(NAMES_SHOWN)];
        let proof = proof.map_err(|failure| match failure {
            Failure::NotFound | Failure::Stalled | Failure::Limit(_) if !self.options.explains => {
                Diagnostic::failed(format!("`{reason}` does not give this step")).into()
            }
            failure if searches => tactics.explain_search(goal, &reason, failure, tactics),
            failure => {
                let mut notes = tactics.notes_on_conditionals(&conditionals, unproved.as_ref());
                notes.extend(stuck.map(|case: Goal| {
                    format!("it stops at the case: {}", case.describe(tactics.names))
                }));
                tactics
                    .explain(goal, &reason, shown, failure)
                    .with_first_notes(notes)
            }
        })?;
        if searches && self.library.len() > 0 {
            citations.extend(tactics.theorems_in(&proof));
        }
        if is_search {
            citations.push(Citation::Search);
        }
        self.proof.citations.extend(citations);
        Ok(proof)
    }

    /// Proves one case of a goal with unknowns by what a `by` cites.
    fn in_one_case(
        &self,
        tactics: Tactics,
        goal: &Goal,
        by: &By,
        effort: Effort,
    ) -> Result<Theorem, Failure> {
        let cited = self.resolve(goal, by).map_err(Failure::Explained)?;
        let with_hnf = cited.tactic == Some(Tactic::Hnf);
        let mut facts: Vec<Fact> = cited.facts.into_iter().map(|(_, fact)| fact).collect();
        let meter = |goal: &Goal| match effort {
            Effort::Whole => tactics.meter_for_saturation(goal),
            Effort::Direct | Effort::Quick => tactics.meter_for_walk(goal, QUICK),
        };
        if !cited.conditionals.is_empty() {
            let prove = |goal: &Goal, facts: &[Fact]| {
                tactics.cited(goal, facts, with_hnf, &mut meter(goal)).ok()
            };
            facts.extend(
                tactics
                    .instances(goal, &cited.conditionals, &facts, &prove)
                    .facts,
            );
        }
        tactics.specialised(goal, |goal| match effort {
            Effort::Direct => tactics
                .at_once(goal, &facts, with_hnf, &meter(goal))?
                .ok_or(Failure::NotFound),
            Effort::Quick | Effort::Whole => {
                tactics.cited(goal, &facts, with_hnf, &mut meter(goal))
            }
        })
    }

    fn calc(&mut self, goal: &Goal, first: &Expr, links: &[Link]) -> Fallible<()> {
        let misplaced = |this: &Self, end: &str, side: &str, span: Span| {
            let error = Diagnostic::failed(format!(
                "the chain must {end} with the {side} side of the goal"
            ))
            .at(span);
            this.with_goal(error, goal)
        };
        let mut current = self.scope.term(first)?;
        let Some(mut chain) = self.alike(goal, goal.left, current) else {
            let mut error = misplaced(self, "start", "left", first.span);
            if self.same(current, goal.right) {
                error = error.note("`symm;` swaps the sides");
            }
            return Err(error);
        };
        for Link { term, by } in links {
            let link = goal.with_sides(current, self.scope.term(term)?);
            let proof = self.justify(&link, by).map_err(|fault| match fault {
                Fault::False(_) => self
                    .with_goal(fault.into(), &link)
                    .at(term.span)
                    .label(format!("differs from `{}`", self.scope.names.term(current))),
                Fault::Other(error) => self.with_goal(error, &link).at(by.span),
            })?;
            chain = chain.then(&proof.fitted(current, link.right)?)?;
            current = link.right;
        }
        let Some(end) = self.alike(goal, current, goal.right) else {
            let last = links.last().map_or(first.span, |link| link.term.span);
            return Err(misplaced(self, "end", "right", last));
        };
        if !self.same(current, goal.right) {
            chain = chain.then(&end)?;
        }
        self.proof.close(goal, &chain)
    }

    /// That two terms count as the same in a goal. With unknowns they need only be so in each case.
    fn alike(&self, goal: &Goal, left: Term, right: Term) -> Option<Theorem> {
        if self.same(left, right) {
            return goal.context.rearrange(left, right).ok();
        }
        let may_split =
            !self.options.exact && goal.with_sides(left, right).equation().has_families();
        may_split.then(|| goal.context.by_arithmetic(left, right).ok())?
    }

    fn head_normal_forms(&mut self, goal: &Goal) -> Fallible<()> {
        self.cite("hnf");
        let mut hnf = Hnf::new(goal.context, &self.scope.limits);
        self.transform(goal, hnf.titled(goal.left)?, hnf.titled(goal.right)?)?;
        Ok(())
    }

    /// `raa X`: goes on with both sides under `psi{X}`.
    fn approximate(&mut self, goal: &Goal, word: Word) -> Fallible<()> {
        // Looking the rule up fails in a theory that does not have it.
        let raa = Word {
            name: Name::new("raa"),
            ..word
        };
        self.tactics().fact(goal, raa)?;
        self.cite("raa");
        if word.as_variable()?.kind() != NameKind::Capitalised {
            return Err(Diagnostic::failed(
                "`raa` takes a set variable, which is capitalised, as in `raa X;`",
            )
            .at(word.span));
        }
        if Variables::of(goal.equation()).has(Sort::Set, word.name) {
            let error = Diagnostic::failed(format!(
                "`{}` must be new, but it occurs in the goal, its conditions or its hypotheses",
                word.name
            ));
            return Err(error
                .at(word.span)
                .note("it stands for every environment, so nothing may be known about it"));
        }
        let context = goal.context;
        let psi = |side| Term::new(Node::Psi(Set::var(word.name), side));
        self.proof.refine(
            vec![goal.with_sides(psi(goal.left), psi(goal.right))],
            move |proofs| context.approximate(&proofs[0]),
        )
    }

    /// `cong`: a goal for each argument of the operator that both sides have at the top.
    fn congruence(&mut self, goal: &Goal) -> Fallible<()> {
        let context = goal.context;
        let ours = goal.left.node();
        let theirs = goal.right.node();
        if let (Node::Rec(a, i), Node::Rec(b, j)) = (ours, theirs)
            && a.len() == b.len()
        {
            return self.congruence_for_recursion(goal, [a, b], [i, j].map(|index| index as usize));
        }
        // A trial with trivial premises lets the kernel say whether the operators agree.
        let unchanged = ours
            .children()
            .into_iter()
            .map(|child| context.reflexivity(child))
            .collect::<Result<Vec<_>, _>>()?;
        if context.congruence(ours, theirs, &unchanged).is_err() {
            return Err(Diagnostic::failed(
                "`cong` needs the same operator at the top of both sides, \
                 with the same action or set",
            ));
        }
        let goals = ours
            .children()
            .into_iter()
            .zip(theirs.children())
            .map(|(left, right)| goal.with_sides(left, right));
        self.proof.refine(goals.collect(), move |proofs| {
            context.congruence(ours, theirs, proofs)
        })
    }
}
