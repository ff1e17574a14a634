//! The steps `cases` and `induction` on unknowns.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::{Derived, RuleError, Theorem, induction_of};
use crate::syntax::ast::Word;
use crate::tactic::library::check_not_a_rule;
use crate::tactic::proof::Goal;
use crate::tactic::stepper::Stepper;
use crate::term::{Data, Name, Range, Split, Substitution, Unknown, Variables};

/// An induction on one unknown of a goal.
pub struct Induction {
    goal: Goal,
    unknown: Unknown,
    /// The element in front, if the unknown is a list.
    element: Name,
    hypothesis_name: Name,
}

impl Induction {
    pub fn new(goal: &Goal, unknown: Unknown) -> Induction {
        let taken: Vec<Name> = Variables::of(goal.equation())
            .list()
            .iter()
            .map(|it| it.1)
            .collect();
        Induction {
            goal: goal.clone(),
            unknown,
            element: Name::first_fresh("d", |name| taken.contains(&name) || name == unknown.name),
            hypothesis_name: Name::new("ih"),
        }
    }

    /// The base, and the step with its hypothesis.
    pub fn goals(&self) -> Result<[Goal; 2], RuleError> {
        let Induction {
            goal,
            unknown,
            element,
            hypothesis_name,
        } = self;
        let [base, step] = induction_of(goal.equation(), *unknown, *element)?;
        let itself = Data::unknown(*unknown);
        let front = Range::members(unknown.range.elements()).map(|range| Unknown {
            name: *element,
            range,
        });
        let [first, next] = match front {
            Some(front) => [
                Data::elements(&[]),
                Data::joined([Data::unknown(front), itself]),
            ],
            None => [Data::number(0), itself.plus(1)],
        };
        let at = |value| goal.at(&Substitution::of_data([(*unknown, value)]));
        let mut step = at(next).saying(step).knowing(&Vec::from_iter(front));
        let hypothesis = goal
            .context
            .induction_hypothesis([goal.left, goal.right], *unknown)?;
        step.add_induction_hypothesis(*hypothesis_name, hypothesis);
        Ok([at(first).saying(base), step])
    }

    pub fn conclude(&self, proofs: &[Theorem]) -> Derived {
        let Induction {
            goal,
            unknown,
            element,
            ..
        } = self;
        goal.context
            .induction([goal.left, goal.right], *unknown, *element, proofs)
    }
}

impl Stepper<'_> {
    pub(in crate::tactic) fn split(&mut self, goal: &Goal, split: Split) -> Fallible<()> {
        let cases = goal.cases(split).map_err(|error| match error {
            RuleError::NoSplit => Diagnostic::failed(
                "`cases n from E` needs a natural number `n`, and a sum `E` of other natural numbers",
            ),
            error => error.into(),
        })?;
        let (context, sides) = (goal.context, [goal.left, goal.right]);
        self.proof
            .refine(cases, move |proofs| context.split(sides, split, proofs))
    }

    pub(in crate::tactic) fn induction(
        &mut self,
        goal: &Goal,
        word: Word,
        hypothesis_name: Option<Word>,
    ) -> Fallible<()> {
        let unknown = self.scope.unknown(word)?;
        if unknown.range.is_of_members() {
            let message = format!(
                "`{}` ranges over a finite set, so it has no induction",
                word.name
            );
            let advice = format!("`cases {};` gives a goal for each of its values", word.name);
            return Err(Diagnostic::failed(message).at(word.span).note(advice));
        }
        let mut induction = Induction::new(goal, unknown);
        if let Some(name) = hypothesis_name {
            check_not_a_rule(name)?;
            induction.hypothesis_name = name.name;
        }
        self.proof.refine(induction.goals()?.into(), move |proofs| {
            induction.conclude(proofs)
        })
    }
}
