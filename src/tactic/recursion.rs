//! The steps that open specifications: `rsp`, and `cong` on two recursions.

use super::proof::{Goal, Origin};
use super::stepper::Stepper;
use crate::derive::opened;
use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::kernel::{Context, check_guarded, is_guard};
use crate::source::Span;
use crate::syntax::UNGUARDED;
use crate::syntax::ast::{Expr, Label, Solution, Word};
use crate::term::{Action, Name, NameKind, Node, Sort, Spec, Term, Variables};
use rustc_hash::FxHashMap;

/// `rsp` takes fewer prefixes as guards than a definition does, so the usual advice would mislead.
fn with_guards_of_rsp(mut error: Box<Diagnostic>, context: Context) -> Box<Diagnostic> {
    if is_guard(context, Action::TAU) {
        return error;
    }
    let guards = if is_guard(context, Action::TIMEOUT) {
        "a visible action or a time-out"
    } else {
        "a visible action"
    };
    for note in error.notes.iter_mut().filter(|note| *note == UNGUARDED) {
        *note = format!(
            "for `rsp` in `{}`, put {guards} in front of it somewhere on the way",
            context.theory
        );
    }
    error
}

/// For each variable of `theirs`, the equation of `ours` that it is paired with. They are paired by
/// name if that pairs the two main variables, and otherwise by place.
fn pairing(ours: &[Name], theirs: &[Name], our_main: usize, their_main: usize) -> Vec<usize> {
    let places: FxHashMap<Name, usize> = ours.iter().copied().zip(0..).collect();
    let by_name: Option<Vec<usize>> = theirs
        .iter()
        .map(|name| places.get(name).copied())
        .collect();
    if let Some(order) = by_name
        && order[their_main] == our_main
    {
        return order;
    }
    let mut order: Vec<usize> = (0..ours.len()).collect();
    order.swap(our_main, their_main);
    order
}

impl Stepper<'_> {
    /// `rsp`: for each side and each equation, the goal that the side's values solve it.
    pub(super) fn rsp(
        &mut self,
        goal: &Goal,
        spec: &Expr,
        values: &[Vec<Solution>; 2],
    ) -> Fallible<()> {
        self.cite("rsp");
        let span = spec.span;
        let context = goal.context;
        let written = self
            .scope
            .term(spec)
            .map_err(|error| with_guards_of_rsp(error, context))?;
        let Node::Rec(spec, index) = written.node() else {
            return Err(Diagnostic::failed("`rsp` takes a specification")
                .note("write `rsp <x | x = a.x>;`"));
        };
        self.apply_rsp(goal, (spec, index), span, values)
    }

    /// `rsp NAME`, where `NAME` is a recursive definition and no family with unknowns. Returns
    /// `None` for any other name.
    pub(super) fn rsp_by_name(
        &mut self,
        goal: &Goal,
        name: Word,
        values: &[Vec<Solution>; 2],
    ) -> Option<Fallible<()>> {
        let is_instance = |it: &Name| it.text().split('(').next() == Some(&*name.name.text());
        let as_solution = |term: Term| match term.node() {
            Node::Rec(spec, index) => Some((spec, index)),
            _ => None,
        };
        let label = Label {
            word: name,
            call: None,
        };
        let defined = self.scope.clone().head(&label).ok().and_then(as_solution);
        let sides = [goal.left, goal.right].into_iter().filter_map(as_solution);
        let mut named_sides = sides.filter(|&(spec, _)| {
            defined.is_some_and(|it| it.0 == spec) || spec.get().names.iter().any(is_instance)
        });
        let solution = named_sides.next().or(defined)?;
        self.cite("rsp");
        Some(self.apply_rsp(goal, solution, name.span, values))
    }

    fn apply_rsp(
        &mut self,
        goal: &Goal,
        (spec, index): (Spec, u32),
        span: Span,
        values: &[Vec<Solution>; 2],
    ) -> Fallible<()> {
        let context = goal.context;
        check_guarded(context, spec).map_err(|error| Box::<Diagnostic>::from(error).at(span))?;
        let mut goals = Vec::new();
        let [left_values, right_values] = values;
        for (side, main, bindings) in [
            ("left", goal.left, left_values),
            ("right", goal.right, right_values),
        ] {
            let solution = self.solution(spec, index as usize, main, bindings, side)?;
            let bodies = spec.bodies_with(&solution);
            for ((&value, body), &name) in solution.iter().zip(bodies).zip(&spec.get().names) {
                goals.push(Goal {
                    origin: Some(Origin::Rsp(side, name)),
                    ..goal.with_sides(value, body)
                });
            }
        }
        self.proof
            .refine(goals, move |proofs| context.rsp(spec, index, proofs))
    }

    /// The values that one side gives to the variables of a specification.
    fn solution(
        &mut self,
        spec: Spec,
        index: usize,
        main: Term,
        bindings: &[Solution],
        side: &str,
    ) -> Fallible<Vec<Term>> {
        let names = &spec.get().names;
        let places: FxHashMap<Name, usize> = names.iter().copied().zip(0..).collect();
        let mut values = vec![None; names.len()];
        for Solution {
            head,
            value,
            condition,
        } in bindings
        {
            let word = head.word;
            let refuse = |problem: &str| {
                Diagnostic::failed(format!("`{}` {problem}", word.name)).at(word.span)
            };
            let instance_index = match head.call {
                Some(_) => self.find_instance(spec, head),
                None => None,
            };
            let Some(place) = instance_index.or(places.get(&word.name).copied()) else {
                let nearest = did_you_mean(&word.name.text(), names.iter().map(|name| name.text()));
                return Err(refuse("is not a variable of the specification").notes(nearest));
            };
            if (head.call.is_some() && instance_index.is_none()) || condition.is_some() {
                return Err(refuse(
                    "is a variable, so it takes no arguments and no conditions",
                ));
            }
            let value = self.scope.term(value)?;
            if place == index && !self.same(value, main) {
                return Err(refuse(&format!(
                    "stands for the {side} side of the goal, so it takes no other value"
                )));
            }
            if values[place].replace(value).is_some() {
                return Err(refuse("has two values"));
            }
        }
        values[index] = Some(main);
        if bindings.is_empty() && main == spec.solution(index) {
            return Ok((0..spec.len()).map(|index| spec.solution(index)).collect());
        }
        let missing = |name: &Name| {
            Diagnostic::failed(format!(
                "`{name}` needs a value on the {side}: add `{side} {{{name} := ...}}`"
            ))
        };
        values
            .iter()
            .zip(names)
            .map(|(value, name)| value.ok_or_else(|| missing(name)))
            .collect()
    }

    /// The index of the equation of `spec` that defines the instance `head`.
    fn find_instance(&mut self, spec: Spec, head: &Label) -> Option<usize> {
        match self.scope.clone().head(head).ok()?.node() {
            Node::Rec(other, index) if other == spec => Some(index as usize),
            _ => None,
        }
    }

    /// `cong` on two recursions of the same length: a goal for each pair of bodies, opened with the
    /// same variables.
    pub(super) fn congruence_for_recursion(
        &mut self,
        goal: &Goal,
        [ours, theirs]: [Spec; 2],
        [our_main, their_main]: [usize; 2],
    ) -> Fallible<()> {
        let Goal {
            context,
            left,
            right,
            ..
        } = goal.clone();
        let [our_names, their_names] = [ours, theirs].map(|spec| spec.get().names.clone());
        let free = Variables::of(goal.equation());
        let usable = |&name: &Name| {
            name.kind() == NameKind::ProcessVariable && !free.has(Sort::Process, name)
        };
        let names = if our_names.iter().all(usable) {
            our_names.clone()
        } else {
            context.fresh_variables(&[left, right], ours.len())
        };
        let order = pairing(&our_names, &their_names, our_main, their_main);
        let renamed: Vec<Name> = order.iter().map(|&place| names[place]).collect();
        let mut goals: Vec<Goal> = opened(ours, &names)
            .into_iter()
            .map(|body| goal.with_sides(body, body))
            .collect();
        for (body, place) in opened(theirs, &renamed).into_iter().zip(order) {
            goals[place].right = body;
        }
        self.proof.refine(goals, move |proofs| {
            context.recursion(left, right, [names.clone(), renamed.clone()], proofs)
        })
    }
}
