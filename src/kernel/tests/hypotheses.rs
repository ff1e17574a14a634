//! The rules for hypotheses, and what hypotheses demand of the other rules.

use super::{accepts, given, given_in, rejects, spec};
use crate::derive::values;
use crate::kernel::{Context, Derived, Theorem};
use crate::support::limits::Limits;
use crate::term::{Action, Name, Node, Renaming, Set, Substitution, Value};
use crate::testing::{action, equation, term};
use crate::theory::Theory::{self, *};

fn assuming(theory: Theory, conditions: &str) -> Context {
    let conditions = equation(&format!("0 = 0 if {conditions}")).conditions;
    Context { theory, conditions }
}

#[test]
fn a_hypothesis_is_a_theorem_of_its_context() {
    let context = assuming(Reactive, "h: x = a.x, k: y = b");
    accepts(context.hypothesis(1), "y = b if h: x = a.x, k: y = b");
    rejects(context.hypothesis(2), "no such hypothesis");
    let theorem = context.hypothesis(0).unwrap();
    rejects(
        Context::new(Reactive).import(&theorem),
        "needs the hypothesis",
    );
    rejects(
        theorem.transitivity(&given("a.x = b")),
        "premises are not in",
    );
}

#[test]
fn a_variable_of_a_hypothesis_takes_no_value_whatever_its_sort() {
    let context = assuming(Reactive, "h: alpha.x = hide{I}(rename{R}(x))");
    let theorem = context.hypothesis(0).unwrap().beside(term("y")).unwrap();
    for (name, value) in [
        ("x", Value::Process(term("b"))),
        ("alpha", Value::Action(Action::TAU)),
        ("I", Value::Set(Set::of([action("a")]))),
        ("R", Value::Renaming(Renaming::new([(action("a"), vec![])]))),
    ] {
        rejects(
            context.instantiate(&theorem, values([(name, value)])),
            "needs the hypothesis",
        );
    }
    let other = values([("y", Value::Process(term("x")))]);
    assert!(context.instantiate(&theorem, other).is_ok());
}

#[test]
fn an_instance_has_the_instances_of_the_hypotheses() {
    let general = given("x = y if h: a.x = a.y + 0");
    let b = || values([("x", Value::Process(term("b")))]);
    accepts(
        assuming(Reactive, "k: a.b = a.y").instantiate(&general, b()),
        "b = y if k: a.b = a.y",
    );
    rejects(
        assuming(Reactive, "k: a.y = a.b").instantiate(&general, b()),
        "needs the hypothesis",
    );
}

#[test]
fn recursion_does_not_open_a_variable_of_a_hypothesis() {
    let recursion = |conditions: &str| {
        let context = assuming(Reactive, conditions);
        let bodies = given(&format!("b.x = b.a.x if {conditions}"));
        let names = [vec![Name::new("x")], vec![Name::new("x")]];
        context.recursion(
            term("<x | x = b.x>"),
            term("<x | x = b.a.x>"),
            names,
            &[bodies],
        )
    };
    rejects(recursion("h: x = a.x"), "must be new");
    assert!(recursion("h: y = a.y").is_ok());
}

#[test]
fn rsp_takes_a_solution_from_a_hypothesis() {
    let context = assuming(Reactive, "h: x = a.x, k: y = a.y");
    let solutions = [0, 1].map(|index| context.hypothesis(index).unwrap());
    accepts(
        context.rsp(spec("<x | x = a.x>"), 0, &solutions),
        "x = y if h: x = a.x, k: y = a.y",
    );
    // The variable of the specification is bound, so it is not the `x` of the hypothesis.
    rejects(
        context.rsp(spec("<z | z = a.x>"), 0, &solutions),
        "expected the premise",
    );
}

#[test]
fn the_set_of_raa_is_in_no_hypothesis() {
    let context = assuming(Reactive, "h: psi{X}(x) = psi{X}(y)");
    let theorem = context.hypothesis(0).unwrap();
    rejects(context.approximate(&theorem), "must be new");
    let in_another = theorem
        .under(Node::Psi(Set::var(Name::new("Y")), term("0")))
        .unwrap();
    assert!(context.approximate(&in_another).is_ok());
}

#[test]
fn discharge_needs_a_proof_of_each_further_hypothesis() {
    let plain = Context::new(Reactive);
    let theorem = given("c = d if h: a = b, k: x = y");
    let discharged = |context: Context, proofs: &[Theorem]| {
        context.discharge(&[std::slice::from_ref(&theorem), proofs].concat())
    };
    accepts(
        discharged(plain, &[given("a = b"), given("x = y")]),
        "c = d",
    );
    accepts(
        discharged(
            assuming(Reactive, "h: a = b"),
            &[given("x = y if h: a = b")],
        ),
        "c = d if h: a = b",
    );
    rejects(discharged(plain, &[given("a = b")]), "premises");
    rejects(
        discharged(plain, &[given("x = y"), given("a = b")]),
        "expected the premise",
    );
    rejects(plain.discharge(&[]), "premises");
    // A hypothesis is no proof of itself.
    let themselves = [0, 1].map(|index| theorem.context().hypothesis(index).unwrap());
    rejects(discharged(plain, &themselves), "premises are not in");
    rejects(
        discharged(
            assuming(Reactive, "h: a = c"),
            &[given("x = y if h: a = c")],
        ),
        "premises are not in",
    );
    rejects(
        plain.discharge(&[given("c = d if a in X, h: a = b"), given("a = b")]),
        "premises are not in",
    );
}

#[test]
fn hypotheses_are_met_in_the_theory_of_their_theorem() {
    for own in Theory::ALL {
        let theorem = assuming(own, "h: x = tau.x").hypothesis(0).unwrap();
        for other in Theory::ALL {
            let may_cross = own == other || (own, other) == (TBranching, Reactive);
            assert_eq!(
                assuming(other, "h: x = tau.x").import(&theorem).is_ok(),
                may_cross
            );
            let premises = [theorem.clone(), given_in(other, "x = tau.x")];
            for context in [own, other].map(Context::new) {
                assert_eq!(context.discharge(&premises).is_ok(), own == other);
            }
        }
    }
}

#[test]
fn a_discharged_theorem_crosses_only_if_the_proofs_of_its_hypotheses_do() {
    let through_a_hypothesis = |proof: Theorem| -> Derived {
        let context = assuming(TBranching, &format!("h: {}", proof.equation()));
        let same = Context::new(TBranching).discharge(&[context.hypothesis(0)?, proof])?;
        Context::new(Reactive).instantiate(&same, Substitution::default())
    };
    let sides = [term("a.<x | x = t.b + tau.t.x>"), term("a.t.b")];
    let only_there = crate::decide::by_bisimulation(TBranching, sides, &Limits::default());
    rejects(through_a_hypothesis(only_there.unwrap()), "may be false");
    let anywhere = Context::new(TBranching).aci(term("a + b"), term("b + a"));
    accepts(through_a_hypothesis(anywhere.unwrap()), "a + b = b + a");
}
