//! Equations with unknowns, which are tried on small values. An instance is decided if it is
//! finite, and is otherwise searched for a difference to some depth.

use super::subjects::{Look, look};
use super::{Certified, Judge, TO_CERTIFY, Verdict};
use crate::arithmetic::small_values;
use crate::semantics::has_growing_family;
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Data, Equation, Names, Node, Substitution, Term, Test, Variables, sorted};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// How many values guide a search, and how many transitions of each instance are derived.
const GLANCE: (usize, usize) = (6, 300);
/// The same for a theorem that the kernel has accepted.
const CERTIFYING: (usize, usize) = (12, 1500);
/// The same in search of a false instance.
const REFUTING: (usize, usize) = (60, 4000);
/// Where no family plainly grows, an instance gets this many times as many transitions.
const FOR_FINITE: usize = 100;
/// How many values the other variables get, for each value of the unknowns.
const OTHERS: usize = 4;

thread_local! {
    /// Whether [`seems_true`] has found a difference in each closed instance that it has tried. The
    /// claims of one search share most of their instances.
    static DIFFERENCES: RefCell<FxHashMap<(Theory, [Term; 2]), bool>> = RefCell::default();
}

/// Whether no small instance is plainly false. It is cheap enough to guide a search.
pub fn seems_true(theory: Theory, equation: Equation, meter: &mut Meter) -> Result<bool, Limit> {
    let (values, transitions) = GLANCE;
    meter.spend(20 * values * transitions)?;
    let judge = Judge {
        theory,
        limits: &Limits::default().modest(500),
        names: &Names::default(),
    };
    let is_false = |values: &Substitution| {
        let instance = values.on_equation(equation);
        if !instance.is_closed() {
            return Ok(super::quickly_falsified(theory, instance, meter)?.is_some());
        }
        let sides = [instance.left, instance.right];
        if let Some(known) = DIFFERENCES.with_borrow(|it| it.get(&(theory, sides)).copied()) {
            return Ok(known);
        }
        let seen = look(sides, theory, transitions, judge.limits);
        let is_different = matches!(seen, Ok(Look::Different(_)));
        if seen.is_ok() {
            DIFFERENCES.with_borrow_mut(|it| it.insert((theory, sides), is_different));
        }
        Ok(is_different)
    };
    let mut answers = values_for(equation, values).into_iter().map({
        let mut is_false = is_false;
        move |values| is_false(&values)
    });
    answers
        .find(|answer| *answer != Ok(false))
        .map_or(Ok(true), |answer| answer.map(|_| false))
}

/// Small values that meet the tests, and some near each large number in a guard or an argument.
fn values_for(equation: Equation, wanted: usize) -> Vec<Substitution> {
    let conditions = equation.conditions.tests();
    let difference = |test: Test| {
        let [left, right] = test.sides();
        left.minus(right)
    };
    let mut numbers: Vec<Data> = conditions.iter().copied().map(difference).collect();
    for part in Term::subterms_and_bodies(&equation.terms()) {
        if let Node::Guard(test, _) = part.node() {
            numbers.push(difference(test));
        } else if let Some(instance) = part.as_instance() {
            numbers.extend(&instance.get().data);
        }
    }
    let constant = |number: Data| Some(number.multiples()?.0.saturating_abs());
    let landmarks = sorted(
        numbers
            .into_iter()
            .filter_map(constant)
            .filter(|&it| it > 2),
    );
    small_values(
        &Variables::of(equation).unknowns(),
        &conditions,
        &landmarks,
        wanted,
    )
}

impl Judge<'_> {
    /// The verdict on an equation with unknowns. If it is false, that is at the smallest values.
    pub(super) fn on_small_values(&self, equation: Equation, instances: usize) -> Verdict {
        let (wanted, transitions) = if instances <= TO_CERTIFY {
            CERTIFYING
        } else {
            REFUTING
        };
        let mut verdict = Verdict::Unknown(None);
        for values in values_for(equation, wanted) {
            match self.at_values(equation, &values, transitions) {
                found @ Verdict::False(..) => {
                    return self.at_least_values(equation, values, found, transitions);
                }
                Verdict::True(_) => verdict = Verdict::True(Certified::Instances),
                stop @ Verdict::Unknown(Some(Limit::Interrupted | Limit::Ration)) => return stop,
                stop if matches!(verdict, Verdict::Unknown(None)) => verdict = stop,
                Verdict::Unknown(_) => {}
            }
        }
        verdict
    }

    /// The verdict on one instance. There is none if the values do not meet the conditions.
    fn at_values(&self, equation: Equation, values: &Substitution, transitions: usize) -> Verdict {
        let holds = |&test: &Test| values.on_test(test).follows_from(&[]);
        let instance = values.on_equation(equation);
        if !equation.conditions.tests().iter().all(holds) || !self.meets_inductions(instance) {
            return Verdict::Unknown(None);
        }
        let conditions = instance.conditions.changed(|all| all.inductions.clear());
        let instance = Equation {
            conditions,
            ..instance
        };
        let mut verdict = if instance.is_closed() {
            self.to_some_depth(instance, transitions)
        } else {
            self.verdict(instance, OTHERS)
        };
        if let Verdict::False(refutation, _) = &mut verdict
            && !values.bindings().is_empty()
        {
            refutation
                .notes
                .insert(0, self.instance_note(values, instance));
        }
        verdict
    }

    /// Lowers each number of a false instance by bisection, since not all below it have been tried.
    fn at_least_values(
        &self,
        equation: Equation,
        mut values: Substitution,
        mut verdict: Verdict,
        transitions: usize,
    ) -> Verdict {
        for unknown in Variables::of(equation).unknowns() {
            let Some((mut false_at, _)) = values.data(unknown).and_then(Data::multiples) else {
                continue;
            };
            let mut lowest = 0;
            while lowest < false_at {
                let middle = lowest.midpoint(false_at);
                let mut lower = values.clone();
                lower.set_data(unknown, Data::number(middle));
                match self.at_values(equation, &lower, transitions) {
                    found @ Verdict::False(..) => {
                        (false_at, values, verdict) = (middle, lower, found)
                    }
                    _ => lowest = middle + 1,
                }
            }
        }
        verdict
    }

    /// Whether each hypothesis of an induction seems to hold, at the value that it has here.
    fn meets_inductions(&self, instance: Equation) -> bool {
        instance
            .conditions
            .get()
            .inductions
            .iter()
            .all(|induction| {
                let values = Substitution::of_data([(induction.unknown, induction.value)]);
                let verdict = self.verdict(values.on_equation(induction.equation), OTHERS);
                !matches!(verdict, Verdict::False(..) | Verdict::Unknown(Some(_)))
            })
    }

    /// The verdict on a closed equation, which is exact only if it has few enough transitions.
    pub(super) fn to_some_depth(&self, equation: Equation, transitions: usize) -> Verdict {
        let sides = [equation.left, equation.right];
        let mut seen = look(sides, self.theory, transitions, self.limits);
        if matches!(seen, Ok(Look::Open)) && !has_growing_family(&sides) {
            seen = look(sides, self.theory, FOR_FINITE * transitions, self.limits);
        }
        match seen {
            Ok(Look::Equivalent) => Verdict::True(Certified::Exact),
            Ok(Look::Open) => Verdict::True(Certified::Instances),
            Ok(Look::Different(refutation)) => Verdict::False(refutation, equation),
            Err(limit) => Verdict::Unknown(Some(limit)),
        }
    }
}
