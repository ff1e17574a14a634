//! The step `rsp` with a family as its specification.

use crate::derive::{Obstacle, Solutions, Stop, Values};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::RuleError;
use crate::syntax::Solved;
use crate::syntax::ast::{Solution, Word};
use crate::tactic::proof::{Goal, Origin};
use crate::tactic::stepper::Stepper;
use crate::term::{
    Data, Family, Instance, Name, Range, Substitution, Target, Term, Unknown, Variables,
};

const SIDES: [&str; 2] = ["left", "right"];

fn member_of(term: Term) -> Option<(Family, usize)> {
    match term.as_instance()?.target() {
        Target::Member(family, member) => Some((family, member as usize)),
        _ => None,
    }
}

/// The unknowns that an instance has as its data, if those are all different unknowns.
pub fn plain_unknowns(instance: Instance) -> Option<Vec<Unknown>> {
    let mut unknowns = Vec::new();
    for &data in &instance.get().data {
        let &unknown = data.unknowns().first()?;
        if Data::unknown(unknown) != data
            || unknown.range.is_of_members()
            || unknowns.contains(&unknown)
        {
            return None;
        }
        unknowns.push(unknown);
    }
    Some(unknowns)
}

/// The goal for each equation of the solutions.
pub fn goals_of(goal: &Goal, solutions: &Solutions) -> Vec<Goal> {
    let all = solutions.goals();
    let half = all.len() / 2;
    let goal_for = |(place, (head, equation)): (usize, (Term, _))| Goal {
        origin: Some(Origin::Member(SIDES[place / half], head)),
        ..goal
            .clone()
            .saying(equation)
            .knowing(&Variables::of_terms(&[head]).unknowns())
    };
    all.into_iter().enumerate().map(goal_for).collect()
}

impl Stepper<'_> {
    pub(in crate::tactic) fn family_rsp(
        &mut self,
        goal: &Goal,
        name: Word,
        written: &[Vec<Solution>; 2],
    ) -> Fallible<()> {
        self.cite("rsp");
        let mut given = self.scope.solutions(written)?;
        let sides = [goal.left, goal.right];
        let is_named = |&term: &Term| {
            member_of(term).is_some_and(|(family, _)| {
                family.get().members.iter().any(|it| it.name == name.name)
            })
        };
        let heads = given.iter().flatten().map(|solved| solved.head);
        let Some(first) = heads.chain(sides).find(is_named) else {
            let message = format!(
                "neither a side of the goal nor a value given here is an instance of `{}`",
                name.name
            );
            let advice = format!(
                "write `rsp {0} left {{{0}(n) := ...}};`, for a recursive family",
                name.name
            );
            return Err(Diagnostic::failed(message).at(name.span).note(advice));
        };
        let (Some((family, _)), Some(instance)) = (member_of(first), first.as_instance()) else {
            return Ok(());
        };
        let processes = instance.get().processes.clone();
        // A side without values is the family itself, or else the value of the other side.
        for side in [0, 1] {
            let other = sides[1 - side]
                .as_instance()
                .filter(|_| is_named(&sides[1 - side]));
            if let Some(unknowns) = other.and_then(plain_unknowns)
                && given[side].is_empty()
                && !is_named(&sides[side])
            {
                given[side].push(Solved {
                    head: sides[1 - side],
                    unknowns,
                    value: sides[side],
                    tests: goal.context.conditions.tests(),
                    span: name.span,
                });
            }
        }
        for solved in given.iter().flatten() {
            let is_of_family = member_of(solved.head).is_some_and(|(other, _)| other == family)
                && solved
                    .head
                    .as_instance()
                    .is_some_and(|it| it.get().processes == processes);
            if !is_of_family {
                let message = format!("this is no equation of the family `{}`", name.name);
                return Err(Diagnostic::failed(message).at(solved.span));
            }
        }
        let values =
            (0..family.len()).map(|member| self.values_of(family, member, &processes, &given));
        let values = values.collect::<Fallible<_>>()?;
        let mut meter = self.tactics().meter();
        let solutions = Solutions::new(
            (goal.context, sides),
            (family, processes),
            values,
            &mut meter,
        )
        .map_err(|obstacle| self.obstacle(family, obstacle))?;
        self.proof
            .refine(goals_of(goal, &solutions), move |proofs| {
                solutions
                    .conclude(proofs, &mut meter.clone())
                    .map_err(|stop| match stop {
                        Stop::Limit(limit) => RuleError::Limit(limit),
                        Stop::Refused(refusal) => refusal,
                    })
            })
    }

    /// The values of one member, in the unknowns of the first that is given for it.
    fn values_of(
        &self,
        family: Family,
        member: usize,
        processes: &[Term],
        given: &[Vec<Solved>; 2],
    ) -> Fallible<Values> {
        let is_its = |solved: &&Solved| member_of(solved.head) == Some((family, member));
        let natural = |parameter: &Unknown| Unknown {
            range: if parameter.range.is_of_numbers() {
                Range::naturals()
            } else {
                parameter.range
            },
            ..*parameter
        };
        let unknowns = match given.iter().flatten().find(is_its) {
            Some(solved) => solved.unknowns.clone(),
            None => family.get().members[member]
                .parameters
                .iter()
                .map(natural)
                .collect(),
        };
        let data: Vec<Data> = unknowns.iter().copied().map(Data::unknown).collect();
        let target = Target::Member(family, member as u32);
        let itself = Instance::new(target, data.clone(), processes.to_vec()).as_term();
        let mut values = Values {
            unknowns,
            tests: Vec::new(),
            sides: [itself; 2],
        };
        for (side, given) in given
            .iter()
            .enumerate()
            .filter(|(_, given)| !given.is_empty())
        {
            let mut own = given.iter().filter(is_its);
            let head = self.scope.names.term(itself);
            let Some(solved) = own.next() else {
                let side = SIDES[side];
                return Err(Diagnostic::failed(format!(
                    "`{head}` needs a value on the {side}: add `{head} := ...`"
                )));
            };
            if let Some(second) = own.next() {
                return Err(Diagnostic::failed(format!("`{head}` has two values")).at(second.span));
            }
            let renaming = Substitution::of_data(solved.unknowns.iter().copied().zip(data.clone()));
            values.sides[side] = renaming.on_term(solved.value);
            values
                .tests
                .extend(solved.tests.iter().map(|&test| renaming.on_test(test)));
        }
        Ok(values)
    }

    fn obstacle(&self, family: Family, obstacle: Obstacle) -> Box<Diagnostic> {
        match obstacle {
            Obstacle::OutOfRange(member, call, test) => {
                let caller: Name = family.get().members[member].name;
                let call = self.scope.names.term(call);
                let error = Diagnostic::failed(format!("the equation of `{caller}` calls `{call}`, for which there may be no value"));
                error.note(if test.is_of_lists() && test.comparison() == crate::term::Comparison::Equal {
                    "that list may have elements, or a form, that the values do not allow".to_owned()
                } else {
                    format!("nothing there says that `{test}`")
                })
            }
            Obstacle::Refused(refusal @ RuleError::Unguarded(..)) => Box::<Diagnostic>::from(refusal)
                .note("such calls are allowed only if some measure falls on each of them, and cannot go below 0"),
            Obstacle::Refused(refusal) => refusal.into(),
            Obstacle::OtherGoal => Diagnostic::failed(
                "the two sides of the goal are not the left and the right value of one instance",
            )
            .note("a side for which no values are given stands for the family itself")
            .note("`left` gives the values for the left side of the goal, and `right` for its right side"),
        }
    }
}
