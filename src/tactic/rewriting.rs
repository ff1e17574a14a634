//! The step `rw`.

use super::conditional::Conditional;
use super::proof::Goal;
use super::saturating::QUICK;
use super::stepper::Stepper;
use crate::axioms::Axiom;
use crate::derive::{Direct, Fact, Rewriting, RewritingError, Stop};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::{RuleError, Theorem};
use crate::syntax::ast::{Assigned, RewriteOption, Tactic, Word};
use crate::term::{Name, Node, Substitution, Term, Variables};

impl Stepper<'_> {
    /// Rewrites one match of a rule, and closes the goal if its sides are then the same.
    pub(super) fn rewrite(
        &mut self,
        goal: &Goal,
        rule: Word,
        backwards: bool,
        options: &[RewriteOption],
    ) -> Fallible<()> {
        let name = rule.name;
        let has_premises = Axiom::named(&name.text()).is_some_and(Axiom::has_premises);
        if Tactic::named(name).is_some() || has_premises {
            return Err(Diagnostic::failed(format!(
                "`{name}` is not an equation, so it cannot rewrite"
            ))
            .at(rule.span));
        }
        let (fact, citation) = self.tactics().fact(goal, rule)?;
        let fact = self.fitted_to(goal, fact)?;
        self.proof.citations.extend(citation);
        let variables = Variables::of(fact.equation());
        let conditional = Conditional::of(goal, name, &fact);
        let fact = conditional.as_ref().map_or(fact, Conditional::stand_in);
        let mut meter = self.tactics().meter_for_walk(goal, self.scope.limits.steps);
        let mut rewriting = Rewriting::new(
            goal.context,
            &fact,
            backwards,
            self.options.exact,
            &mut meter,
        );
        for option in options {
            match option {
                RewriteOption::At(0) => {
                    return Err(Diagnostic::failed("matches are counted from 1"));
                }
                RewriteOption::At(number) => rewriting.wanted = *number as usize,
                RewriteOption::With(assignments) => {
                    self.assign(name, &fact, &variables, assignments, &mut rewriting.given)?;
                }
            }
        }
        if backwards && fact.is_computed() {
            rewriting.candidates = folding_candidates(goal, &fact, &rewriting.given);
        }
        let (side, proof) = rewriting
            .run([goal.left, goal.right])?
            .map_err(|error| self.rewriting_error(goal, name, &fact, backwards, error))?;
        if let Some(conditional) = conditional {
            return self.rewrite_conditionally(goal, conditional, side, &proof);
        }
        let mut sides = [
            goal.context.reflexivity(goal.left)?,
            goal.context.reflexivity(goal.right)?,
        ];
        sides[side] = proof;
        let [left, right] = sides;
        let next = self.transform(goal, left, right)?;
        if self.same(next.left, next.right) {
            self.proof
                .close(&next, &goal.context.rearrange(next.left, next.right)?)?;
        }
        Ok(())
    }

    /// Goes on with one side rewritten as in the `sketch`, which uses the theorem's stand-in. After
    /// that come the goals for the theorem's hypotheses.
    fn rewrite_conditionally(
        &mut self,
        goal: &Goal,
        theorem: Conditional,
        side: usize,
        sketch: &Theorem,
    ) -> Fallible<()> {
        let values = theorem.uses_in(sketch).pop().unwrap_or_default();
        if let Some(open) = theorem.unsettled(&values) {
            return Err(Diagnostic::failed(format!(
                "the match does not settle `{open}`, which a hypothesis of `{}` has; \
                 add `with {open} := ...`",
                theorem.name
            )));
        }
        let before = [goal.left, goal.right];
        let mut after = before;
        after[side] = sketch.right();
        let is_closed = self.same(after[0], after[1]);
        let mut goals = Vec::from_iter((!is_closed).then(|| goal.with_sides(after[0], after[1])));
        let first_hypothesis = goals.len();
        goals.extend(theorem.goals(goal, &values));

        let context = goal.context;
        let meter = self.tactics().meter_for_walk(goal, self.scope.limits.steps);
        self.proof.refine(goals, move |proofs| {
            let (rest, hypotheses) = proofs.split_at(first_hypothesis);
            let facts = [Fact::Theorem(theorem.instance(&values, hypotheses)?)];
            let rewritten = |side: usize| {
                let mut meter = meter.clone();
                match Direct::new(context, &facts, false, &mut meter)
                    .prove(before[side], after[side])
                {
                    Ok(Some(proof)) => Ok(proof),
                    Ok(None) => Err(RuleError::NotAci(before[side], after[side])),
                    Err(Stop::Limit(limit)) => Err(limit.into()),
                    Err(Stop::Refused(refusal)) => Err(refusal),
                }
            };
            let middle = match rest.first() {
                Some(proof) => proof.clone(),
                None => context.rearrange(after[0], after[1])?,
            };
            rewritten(0)?.then(&middle)?.then(&rewritten(1)?.flipped()?)
        })
    }

    /// Adds to `given` the values that a `with` gives to the variables of the fact `name`.
    fn assign(
        &mut self,
        name: Name,
        fact: &Fact,
        variables: &Variables,
        assignments: &[(Word, Assigned)],
        given: &mut Substitution,
    ) -> Fallible<()> {
        for (word, assigned) in assignments {
            let variable = variables
                .list()
                .iter()
                .find(|&&(_, known)| known == word.name);
            let Some(&(sort, _)) = variable else {
                let error = Diagnostic::failed(format!("`{name}` has no variable `{}`", word.name));
                let equation = self.scope.names.equation(fact.equation());
                return Err(error.at(word.span).note(format!("it is `{equation}`")));
            };
            if fact.fixed().get((sort, word.name)).is_some() {
                let message = format!(
                    "`{}` is a variable of a hypothesis, so it takes no value in this proof",
                    word.name
                );
                return Err(Diagnostic::failed(message).at(word.span));
            }
            given.set(word.name, self.scope.value(sort, *word, assigned)?);
        }
        Ok(())
    }

    /// Why the fact `name` does not rewrite the goal.
    fn rewriting_error(
        &self,
        goal: &Goal,
        name: Name,
        fact: &Fact,
        backwards: bool,
        error: RewritingError,
    ) -> Box<Diagnostic> {
        let pattern = self.scope.names.term(fact.side(backwards));
        let mut meter = self.tactics().meter().portion(QUICK);
        let other_way = Rewriting::new(
            goal.context,
            fact,
            !backwards,
            self.options.exact,
            &mut meter,
        )
        .run([goal.left, goal.right]);
        // A side that is a mere variable or prefix matches almost anywhere, which would be no help.
        let is_telling = fact.side(!backwards).size() >= fact.side(backwards).size();
        let arrow = if backwards { "" } else { "<- " };
        let advice = if is_telling && matches!(other_way, Ok(Ok(_))) {
            format!("; `rw {arrow}{name};` does apply")
        } else {
            String::new()
        };
        Diagnostic::failed(match error {
            RewritingError::TooFew(0) if fact.is_computed() => {
                format!("`{name}` applies nowhere in the goal")
            }
            RewritingError::TooFew(0) => format!(
                "`{name}` matches nowhere: the goal has nothing of the form `{pattern}`{advice}"
            ),
            RewritingError::TooFew(1) => format!("`{name}` has only 1 match in the goal"),
            RewritingError::TooFew(count) => {
                format!("`{name}` has only {count} matches in the goal")
            }
            RewritingError::Refused(refusal) => self.tactics().refusal(goal, name, &refusal),
            RewritingError::Unsettled(open) => {
                format!("matching `{pattern}` does not settle `{open}`; add `with {open} := ...`")
            }
        })
    }
}

/// What a schema used backwards could fold into: what `with` says, or something that the goal
/// mentions.
fn folding_candidates(goal: &Goal, fact: &Fact, given: &Substitution) -> Vec<Term> {
    let mut candidates = vec![given.on_term(fact.side(false))];
    let mut specs = rustc_hash::FxHashSet::default();
    for term in Term::subterms(&[goal.left, goal.right], |_| true) {
        if !term.is_valid() {
            continue;
        }
        match term.node() {
            Node::Rec(spec, _) => {
                if specs.insert(spec) {
                    candidates.extend((0..spec.len()).map(|index| spec.solution(index)));
                }
            }
            Node::Par(..) | Node::Rename(..) | Node::Psi(..) | Node::Instance(_) => {
                candidates.push(term)
            }
            Node::Nil
            | Node::Guard(..)
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Hide(..)
            | Node::Theta(..) => {}
        }
    }
    candidates
}
