use super::{Judge, TO_CERTIFY, Verdict};
use crate::support::limits::Limits;
use crate::term::{Equation, Name, Names, Node, Set, Term};
use crate::testing::{equation, equivalent, for_seeds};
use crate::theory::Theory;

/// The note with the values of a false instance, if certification finds one.
fn false_instance(equation: Equation) -> Option<String> {
    let judge = Judge {
        theory: Theory::Reactive,
        limits: &Limits::default(),
        names: &Names::default(),
    };
    match judge.verdict(equation, TO_CERTIFY) {
        Verdict::False(refutation, _) => Some(refutation.notes[0].clone()),
        _ => None,
    }
}

#[test]
fn certification_gets_past_a_synchronisation_and_shows_small_values() {
    let long = "a.".repeat(40);
    for (statement, values) in [
        (
            "x ||{p,q,r,s} p.q.r.s.a.t.b = x ||{p,q,r,s} p.q.r.s.a.t.c",
            "x := p.q.r.s it",
        ),
        ("x ||{a,b} a.b.a = x ||{a,b} a.b.a.b", "x := a.b.a.b it"),
        (
            "x ||{a,b} y ||{a,b} a.b.a.b.c = x ||{a,b} y ||{a,b} a.b.a.b.d",
            "x := a.b.a.b, y := a.b.a.b it",
        ),
        (
            "hide{p,q}(x ||{p,q} p.c.q.p.q.t.a) = hide{p,q}(x ||{p,q} p.c.q.p.q.t.b)",
            "x := p.q.p.q it",
        ),
        (
            "rename{u->a, a->u}(x) ||{a} a.a.a.a.a.b = rename{u->a, a->u}(x) ||{a} a.a.a.a.a.c",
            "u",
        ),
        (
            "x ||{a,b} a.b.b.a.(y + c) = x ||{a,b} a.b.b.a.(y + tau.c)",
            "x := a.b.b.a",
        ),
        (
            &format!("x ||{{a}} {long}b = x ||{{a}} {long}c"),
            &format!("x := {}a it", &long[2..]),
        ),
    ] {
        let found = false_instance(equation(statement)).expect(statement);
        assert!(found.contains(values), "{found}");
    }
}

#[test]
fn certification_finds_any_difference_that_lies_behind_a_synchronisation() {
    let different = for_seeds(100, |random| {
        let ends = random.pair();
        let gates = ["p", "q", "r"].map(crate::testing::action);
        let run: Vec<_> = (0..4 + random.below(8))
            .map(|_| random.pick(&gates))
            .collect();
        let [left, right] = ends.map(|end| super::partners::following(&run, end));
        let beside_x = |side| Term::new(Node::Par(Set::of(gates), Term::var(Name::new("x")), side));
        let is_different = !equivalent(Theory::Reactive, left, right);
        let found = false_instance(Equation::new(beside_x(left), beside_x(right)));
        assert_eq!(found.is_some(), is_different);
        is_different
    });
    assert!(different > 15);
}
