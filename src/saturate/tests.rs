//! Each law in the e-graph alone, and `simplify` on terms that the laws have blown up.

use super::patterns::Reach;
use super::rules::{Rewrites, rules};
use super::saturation::Saturation;
use super::{End, Request, prove, smallest};
use crate::axioms::Axiom;
use crate::derive::{Fact, Rewriting};
use crate::kernel::Context;
use crate::support::limits::{Limits, Meter};
use crate::term::{Action, Name, Node, Renaming, Set, Spec, Term};
use crate::testing::{Random, equation, equivalent, for_seeds, term, text};
use crate::theory::Theory;

fn meter() -> Meter {
    Meter::steps(&Limits::default(), 1)
}

fn request(theory: Theory, axioms: impl IntoIterator<Item = Axiom>) -> Request {
    Request {
        egg_only: true,
        ..Request::new(
            Context::new(theory),
            axioms.into_iter().map(Fact::Axiom).collect(),
        )
    }
}

/// How a search for `claim` ends, and the rules that fired on the way.
fn run(request: &Request, claim: &str) -> (End, Vec<String>) {
    let claim = equation(claim);
    let rewrites = Rewrites::new(request, Reach::Forwards).unwrap();
    let mut saturation =
        Saturation::of_goal(request, rewrites, [claim.left, claim.right], &meter()).unwrap();
    let mut fired = Vec::new();
    loop {
        let end = saturation.run(saturation.rounds + 1).unwrap();
        fired.extend(saturation.fired.iter().map(|(rule, _)| rule.to_string()));
        if end != End::OutOfRounds {
            assert_eq!(saturation.proof(end).unwrap().is_some(), end == End::Proved);
            return (end, fired);
        }
    }
}

#[test]
fn the_table_has_a_line_for_each_law() {
    for theory in Theory::ALL {
        let listed: Vec<Axiom> = rules(theory).into_iter().map(|(axiom, _)| axiom).collect();
        assert_eq!(listed, Axiom::of(theory).collect::<Vec<_>>());
    }
}

#[test]
fn each_law_proves_its_example_in_the_graph_and_is_needed_for_that() {
    for axiom in Axiom::TABLE_3
        .into_iter()
        .filter(|axiom| !axiom.is_choice() && *axiom != Axiom::Raa)
    {
        let example = axiom.law().example.clone();
        let helpers = if axiom == Axiom::Rsp {
            vec![Axiom::Rdp]
        } else {
            Vec::new()
        };
        let (end, fired) = run(
            &request(Theory::Reactive, helpers.iter().copied().chain([axiom])),
            &example,
        );
        assert!(
            end == End::Proved && fired.contains(&axiom.to_string()),
            "{axiom}: {fired:?}"
        );
        let (end, _) = run(&request(Theory::Reactive, helpers), &example);
        assert_eq!(end, End::Saturated, "{axiom}");
    }
}

#[test]
fn reactive_approximation_proves_what_priority_does_not() {
    let claim = "a.c + t.(a.d + tau.b) = a.c + t.tau.b";
    let (end, fired) = run(&request(Theory::Reactive, Axiom::TABLE_3), claim);
    assert!(
        end == End::Proved && fired.contains(&"raa".to_owned()),
        "{fired:?}"
    );
    let without_raa = request(Theory::TBranching, Axiom::of(Theory::TBranching));
    let (end, _) = run(&without_raa, claim);
    assert_eq!(end, End::Saturated);
}

/// A sum enters the graph flat and sorted. So a law of choice fires only after another has merged
/// classes.
#[test]
fn each_law_of_choice_puts_a_sum_back_in_form() {
    for (law, claim) in [
        ("assoc", "theta{c}(a + b) + c = a + b + c"),
        ("comm", "d.(a + b) = d.(b + theta{c}(a))"),
        ("idem", "b + theta{c}(b) = b"),
        ("unit", "a + theta{c}(0) = a"),
    ] {
        let (end, fired) = run(&request(Theory::Strong, [Axiom::ThetaIdle]), claim);
        assert!(
            end == End::Proved && fired.contains(&law.to_owned()),
            "{law}: {fired:?}"
        );
    }
}

#[test]
fn a_wide_sum_is_taken_apart_as_a_narrow_one_is() {
    for_seeds(40, |random| {
        let width = random.pick(&[9, 30, 64, 65, 150]);
        let summand = |n| {
            let last = Term::prefix(Action::visible(Name::new(&format!("e{n}"))), Term::NIL);
            Term::prefix(random.action(), last)
        };
        let sum = Term::sum((0..width).map(summand));
        let set = random.set();
        let operator = random.pick(&[
            Node::Hide(set, sum),
            Node::Theta(set, set, sum),
            Node::Psi(set, sum),
        ]);
        let whole = Term::new(operator);
        let egg_only = request(Theory::Strong, Axiom::of(Theory::Strong));
        let mut simplifier =
            super::simplifier::Simplifier::new(egg_only.context, egg_only.axioms());
        let normal = simplifier.simplify(whole, &mut meter()).unwrap().right();
        assert!(
            prove(&egg_only, whole, normal, &mut meter())
                .unwrap()
                .is_some(),
            "{}",
            text(whole)
        );
        true
    });
}

/// A term with any operator, and perhaps with variables.
fn random_term(random: &mut Random) -> Term {
    let closed = random.term(3);
    if random.below(2) == 0 {
        return closed;
    }
    let open = term(random.pick(&[
        "x",
        "a.x + y",
        "tau.x + b.y",
        "t.x + t.y",
        "a.(x + b.y) + z",
    ]));
    let set = random.set();
    let renaming = Renaming::new([(random.visible(), vec![random.visible()])]);
    let operators = [
        Node::Hide(set, open),
        Node::Rename(renaming, open),
        Node::Psi(set, open),
        Node::Sum(closed, open),
    ];
    Term::prefix(random.action(), Term::new(random.pick(&operators)))
}

/// Uses a law at one place, in the direction that tends to make the term larger.
fn blown_up(random: &mut Random, term: Term) -> Term {
    let node = term.node();
    let mut parts = match node {
        Node::Rec(spec, _) => spec.get().bodies.clone(),
        _ => node.children().to_vec(),
    };
    if parts.is_empty() || random.below(3) == 0 {
        return blown_up_at_the_top(random, term);
    }
    let place = random.below(parts.len());
    parts[place] = blown_up(random, parts[place]);
    match node {
        Node::Rec(spec, index) => {
            Spec::new(spec.get().names.clone(), parts).solution(index as usize)
        }
        _ => node.apply(parts),
    }
}

fn blown_up_at_the_top(random: &mut Random, term: Term) -> Term {
    let tau = |rest| Term::prefix(Action::TAU, rest);
    let timeout = |rest| Term::prefix(Action::TIMEOUT, rest);
    let unused = Set::of([Action::visible(Name::new("unused"))]);
    let is_finite = !term.is_open() && !term.has_recursion();
    match (term.node(), random.below(7)) {
        (Node::Prefix(Action::TAU, _), 0) => term.plus(timeout(random.sum(1))),
        (Node::Prefix(action, next), 1) => Term::prefix(action, tau(next)),
        (Node::Prefix(action, next), 2) => Term::prefix(action, timeout(next).plus(next)),
        (Node::Prefix(action, next), 3) => {
            Term::prefix(action, tau(next).plus(timeout(next)).plus(next))
        }
        (Node::Rec(spec, index), _) if term.is_valid() => spec.unfold(index),
        (Node::Hide(..) | Node::Rename(..), 0..4) if term.is_valid() => moved_inwards(random, term),
        (_, 4) if is_finite => Term::new(Node::Hide(unused, term)),
        (_, 5) => term.plus(term),
        _ => term.plus(Term::NIL),
    }
}

fn moved_inwards(random: &mut Random, term: Term) -> Term {
    use Axiom::*;
    let mut laws = [HideSum, HideKeep, RenameSum, RenameTau, RenameT];
    random.0.shuffle(&mut laws);
    let rewritten = |law| {
        let fact = Fact::Axiom(law);
        let mut meter = meter();
        let mut rewriting = Rewriting::new(
            Context::new(Theory::Strong),
            &fact,
            false,
            false,
            &mut meter,
        );
        let (_, proof) = rewriting.run([term, Term::NIL]).ok()?.ok()?;
        Some(proof.right())
    };
    laws.into_iter().find_map(rewritten).unwrap_or(term)
}

#[test]
fn simplifying_undoes_what_the_laws_have_blown_up() {
    let grown = for_seeds(300, |random| {
        let original = random_term(random);
        let large = (0..1 + random.below(6)).fold(original, |term, _| blown_up(random, term));
        let request = Request {
            egg_only: random.0.bool(),
            ..request(Theory::Reactive, Axiom::TABLE_3)
        };
        let mut meter = meter().portion(300_000);
        let proof = smallest(&request, &[large], &|_| false, &mut meter)
            .unwrap()
            .proofs
            .remove(0);
        let story = format!(
            "{}\nbecame {}\nand then {}",
            text(original),
            text(large),
            text(proof.right())
        );
        assert_eq!(proof.left(), large);
        assert!(proof.right().size() <= original.size(), "{story}");
        assert!(
            large.is_open() || equivalent(Theory::Reactive, original, proof.right()),
            "{story}"
        );
        large.size() > original.size()
    });
    assert!(grown > 200);
}
