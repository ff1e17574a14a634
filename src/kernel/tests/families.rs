//! RSP with a family, and `bisim` on pairs with unknowns.

use super::rejects;
use super::unknowns::{accepts, context_of, granted, n_is, natural, number, read, side};
use crate::kernel::{Context, Cover, CoveredPair, Covering, Derived, Theorem};
use crate::support::limits::{Limits, Meter};
use crate::term::{
    Comparison, Conditions, Data, Equation, Family, Instance, Member, Name, Range, Split,
    Substitution, Target, Term, Test, Unknown, Value,
};
use crate::testing::term;
use crate::theory::Theory::{self, *};

fn meter() -> Meter {
    Meter::steps(&Limits::default(), 1)
}

fn family(instance: &str) -> Family {
    Term::families(&[side(instance)])[0]
}

fn parameters(family: Family) -> Vec<Data> {
    family.get().members[0]
        .parameters
        .iter()
        .copied()
        .map(Data::unknown)
        .collect()
}

/// The premise that a value solves the family's one equation, taken for granted.
fn solves(context: Context, family: Family, value: Term) -> Theorem {
    let equation = Equation::new(value, family.bodies_with(&[value])[0]);
    granted(
        context.theory,
        Equation {
            conditions: context.conditions,
            ..equation
        },
    )
}

/// RSP for the solutions `x` and `y`.
fn rsp(context: Context, family: Family, measure: Data) -> Derived {
    let premises = ["x", "y"].map(|it| solves(context, family, term(it)));
    context.family_rsp(family, 0, &[measure], &premises, &mut meter())
}

#[test]
fn two_solutions_of_a_family_agree() {
    let (context, ticks) = (Context::new(Reactive), family("Ticks(n)"));
    let zero = Data::number(0);
    accepts(rsp(context, ticks, zero), "x = y");
    let right = solves(context, ticks, term("y"));
    let wrong = granted(Reactive, read("x = a.x"));
    assert!(
        context
            .family_rsp(ticks, 0, &[zero], &[wrong, right.clone()], &mut meter())
            .is_err()
    );
    let both = [right.clone(), right];
    rejects(
        context.family_rsp(ticks, 0, &[zero], &both[..1], &mut meter()),
        "premises",
    );
    rejects(
        context.family_rsp(ticks, 1, &[zero], &both, &mut meter()),
        "not a valid specification",
    );
}

#[test]
fn a_measure_must_fall_on_each_call_that_the_theory_does_not_guard() {
    let check = |theory, instance, factor| {
        let family = family(instance);
        rsp(
            Context::new(theory),
            family,
            Data::sum(0, [(parameters(family)[0], factor)]),
        )
    };
    for theory in [Reactive, Strong] {
        assert!(check(theory, "Row(n)", 1).is_ok());
        rejects(check(theory, "Row(n)", 0), "not guarded");
    }
    assert!(check(Reactive, "Wait(n)", 1).is_ok());
    assert!(check(Concrete, "Wait(n)", 0).is_ok());
    rejects(check(Reactive, "Wait(n)", 0), "not guarded");
    // This one does fall, but it goes below 0.
    rejects(check(Reactive, "Idle(n)", -1), "not guarded");
    rejects(check(Concrete, "Drift(n)", -1), "not guarded");
    assert!(check(Strong, "Drift(n)", 0).is_ok());
    rejects(check(Strong, "Hidden(n)", 1), "under `hide`");
}

#[test]
fn it_is_not_enough_that_each_call_makes_some_argument_smaller() {
    let unknowns = ["m", "n"].map(|name| Unknown {
        name: Name::new(name),
        range: Range::integers(),
    });
    let [m, n] = unknowns.map(Data::unknown);
    let call = |positive: Data, data: [Data; 2]| {
        let own = Instance::new(Target::Own { up: 0, member: 0 }, data.into(), Vec::new());
        Term::guarded(
            Test::new(positive, Comparison::Greater, Data::number(0)),
            own.as_term(),
        )
    };
    let body = call(m, [m.plus(-1), n.plus(1)]).plus(call(n, [m.plus(1), n.plus(-1)]));
    let member = Member {
        name: Name::new("Swing"),
        slots: Vec::new(),
        parameters: unknowns.into(),
        body,
    };
    let swing = Family::new(vec![member], Vec::new());
    for measure in [m, n, Data::sum(0, [(m, 1), (n, 1)]), m.minus(n)] {
        rejects(rsp(Context::new(Strong), swing, measure), "not guarded");
    }
}

#[test]
fn the_equations_may_not_lean_on_what_is_assumed_of_a_parameter() {
    let ticks = family("Ticks(n)");
    let [own] = parameters(ticks)[..] else {
        unreachable!()
    };
    let zero = Data::number(0);
    let plain = Context::new(Reactive);
    let positive = Conditions::none().and_tests([Test::new(own, Comparison::Greater, zero)]);
    rejects(rsp(plain.under(positive), ticks, zero), "must be new");

    let instance = Instance::new(Target::Member(ticks, 0), vec![own], Vec::new()).as_term();
    let hypothesis = crate::term::Hypothesis {
        name: Name::new("h"),
        left: instance,
        right: term("x"),
    };
    rejects(
        rsp(plain.assuming(&[hypothesis]), ticks, zero),
        "must be new",
    );
    assert!(rsp(context_of(Reactive, read("0 = 0 if m > 0")), ticks, zero).is_ok());
}

fn uses(values: &[&str]) -> Cover {
    Cover::Uses(values.iter().map(|value| (0, n_is(value))).collect())
}

/// Covers for `n = 0` and for `n + 1`.
fn by_shapes(zero: Cover, more: Cover) -> Cover {
    Cover::Split(Split::Shapes(natural("n")), vec![zero, more])
}

/// Proves a goal by one pair. Both have the same cover.
fn covering(theory: Theory, goal: &str, pair: &str, cover: Cover) -> Derived {
    let (goal, pair) = (read(goal), read(pair));
    let pair = CoveredPair {
        sides: [pair.left, pair.right],
        tests: pair.conditions.tests(),
        cover: cover.clone(),
    };
    let covering = Covering {
        theory,
        root: cover,
        pairs: vec![pair],
    };
    context_of(theory, goal).covering([goal.left, goal.right], covering, &mut meter())
}

#[test]
fn a_pair_must_pass_in_each_case_of_its_cover() {
    let goal = "0 || Ticks(n) = Ticks(n)";
    let check = |cover| covering(Strong, goal, goal, cover);
    accepts(check(by_shapes(uses(&[]), uses(&["n"]))), goal);
    rejects(check(uses(&["n"])), "depends on whether");
    rejects(check(by_shapes(uses(&[]), uses(&[]))), "no bisimulation");
    rejects(
        check(by_shapes(uses(&[]), uses(&["n + 1"]))),
        "no bisimulation",
    );
    rejects(
        check(Cover::Split(Split::Shapes(natural("n")), vec![uses(&[])])),
        "premises",
    );
    rejects(
        check(by_shapes(uses(&[]), Cover::Uses(vec![(1, n_is("n"))]))),
        "not in the relation",
    );
    let process = Substitution::default().with(Name::new("x"), Value::Process(term("a")));
    rejects(
        check(by_shapes(uses(&[]), Cover::Uses(vec![(0, process)]))),
        "no data",
    );
}

#[test]
fn a_pair_is_used_only_within_its_range_and_its_conditions() {
    let goal = "Ticks(n) = Clock if n > 0";
    rejects(covering(Reactive, goal, goal, uses(&["n - 1"])), "`n`");
    rejects(
        covering(Reactive, goal, goal, by_shapes(uses(&[]), uses(&["n"]))),
        "does not follow",
    );
    // Without the condition the pair may be used, but it then has the case 0 too.
    let general = "Ticks(n) = Clock";
    rejects(
        covering(Reactive, goal, general, by_shapes(uses(&[]), uses(&["n"]))),
        "no bisimulation",
    );
    let from = Cover::Split(
        Split::From(natural("n"), number("2")),
        vec![uses(&["n + 1"]), uses(&[])],
    );
    assert!(covering(Reactive, goal, goal, from).is_err());
}

#[test]
fn a_side_that_can_only_diverge_is_not_related_to_a_stable_one() {
    let (goal, pair) = ("c.Drift(n) = c.b", "Drift(n) = b");
    assert!(covering(Reactive, goal, pair, uses(&["n", "n + 1", "n + 2"])).is_err());
}

#[test]
fn the_goal_answers_at_once_and_the_theory_is_the_context_s_or_strong() {
    let rooted = "c.tau.Ticks(n) = c.Ticks(n)";
    let pair = "tau.Ticks(n) = Ticks(n)";
    let cover = || by_shapes(uses(&["0"]), uses(&["n + 1"]));
    let theorem = covering(TBranching, rooted, pair, cover()).unwrap();
    rejects(covering(TBranching, pair, pair, cover()), "no bisimulation");
    rejects(covering(Strong, rooted, pair, cover()), "no bisimulation");
    assert!(theorem.is_beyond() && !theorem.is_good_in(Reactive));

    let crate::kernel::Rule::Covering(relation) = theorem.rule() else {
        unreachable!()
    };
    let sides = [theorem.left(), theorem.right()];
    let elsewhere = Context::new(Reactive).covering(sides, (**relation).clone(), &mut meter());
    rejects(elsewhere, "premises are not in");
}
