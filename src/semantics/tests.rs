//! The fast checker against the literal definitions, the modal logic and the Pohlmann encoding.

use super::{
    Classes, Lts, Relation, System, aut, compare, explore, holds, minimize, pohlmann,
    reduced_system,
};
use crate::semantics::logic::fragment::is_in_fragment;
use crate::semantics::relation::literal::{Literal, subsets};
use crate::support::limits::Limits;
use crate::syntax::Scope;
use crate::term::{Action, Node, Set, Term};
use crate::testing::{Random, action, equivalent, for_seeds, term, text};
use crate::theory::Theory;

fn alphabet() -> Set {
    Set::of(["a", "b", "c"].map(action))
}

fn relation(theory: Theory, rooted: bool) -> Relation {
    Relation {
        theory,
        rooted,
        environment: None,
    }
}

fn related(system: &System, relation: Relation) -> bool {
    compare(system, relation, &Limits::default())
        .unwrap()
        .equivalent
}

fn side_by_side(left: &Lts, right: &Lts) -> System {
    let mut lts = left.clone();
    let offset = lts.append(right);
    System {
        lts,
        roots: vec![0, offset],
    }
}

/// Two related terms, or two states of one random system.
fn small_system(random: &mut Random) -> System {
    loop {
        if random.below(3) == 0 {
            let states = 3 + random.below(8);
            return System {
                lts: random.lts(states),
                roots: vec![0, 1],
            };
        }
        let (system, _) = explore(&random.pair(), &Limits::default()).unwrap();
        if system.lts.states() <= 24 {
            return system;
        }
    }
}

fn transitions(text: &str) -> Vec<String> {
    let (system, terms) = explore(&[term(text)], &Limits::default()).unwrap();
    let mut steps: Vec<String> = system
        .lts
        .edges(0)
        .iter()
        .map(|edge| format!("{} {}", edge.action(), terms[edge.target as usize]))
        .collect();
    steps.sort();
    steps
}

#[test]
fn each_rule_of_figure_1() {
    assert_eq!(transitions("a.b + tau + 0"), ["a b", "tau 0"]);
    assert_eq!(
        transitions("(a.b + t) ||{a} (a.c + d)"),
        ["a b ||{a} c", "d (a.b + t) ||{a} 0", "t 0 ||{a} (a.c + d)"]
    );
    assert_eq!(
        transitions("hide{a}(a.b + c)"),
        ["c hide{a}(0)", "tau hide{a}(b)"]
    );
    assert_eq!(
        transitions("rename{a->{b,c}, d->{}}(a + d + e + t)")
            .iter()
            .map(|step| &step[..1])
            .collect::<String>(),
        "bcet"
    );
    assert_eq!(
        transitions("<x | x = a.y, y = b.x>"),
        ["a <y | x = a.y, y = b.x>"]
    );
    assert_eq!(transitions("theta{a}{a,b}(a + b + c + t)"), ["a 0", "b 0"]);
    assert_eq!(
        transitions("theta{a}{a,b}(b + c + t.a)"),
        ["b 0", "c 0", "t a"]
    );
    assert_eq!(transitions("theta{a}(tau.b + c + t)"), ["tau theta{a}(b)"]);
    assert_eq!(transitions("psi{a}(b + t.c)"), ["b 0", "t theta{a}(c)"]);
    assert_eq!(transitions("psi{a}(a + b + t.c)"), ["a 0", "b 0"]);
}

#[test]
fn the_verdicts_are_those_of_the_definitions() {
    let equal = for_seeds(500, |random| {
        let system = small_system(random);
        let p = system.roots[0];
        let q = system.roots[1];
        for theory in Theory::ALL {
            let literal = Literal::new(&system.lts, theory, alphabet());
            let environments = subsets(alphabet())
                .into_iter()
                .filter(|_| theory.has_environments());
            for environment in environments.map(Some).chain([None]) {
                let verdict = |rooted| {
                    related(
                        &system,
                        Relation {
                            theory,
                            rooted,
                            environment,
                        },
                    )
                };
                assert_eq!(
                    verdict(false),
                    literal.unrooted(p, environment, q),
                    "{theory} in {environment:?}: {system:?}"
                );
                assert_eq!(
                    verdict(true),
                    literal.rooted(p, environment, q),
                    "rooted {theory} in {environment:?}: {system:?}"
                );
            }
        }
        p != q && related(&system, Relation::of(Theory::Reactive))
    });
    assert!(equal > 100, "only {equal} pairs were equal");
}

#[test]
fn the_classes_are_those_of_the_definitions() {
    let merged = for_seeds(1000, |random| {
        let lts = if random.0.bool() {
            random.lts(7)
        } else {
            small_system(random).lts
        };
        let counts = Theory::ALL.map(|theory| {
            let literal = Literal::new(&lts, theory, alphabet());
            let classes = Classes::new(&lts, theory, &Limits::default()).unwrap();
            for (p, q) in lts.all_states().flat_map(|p| (0..p).map(move |q| (p, q))) {
                assert_eq!(
                    classes.of[p as usize] == classes.of[q as usize],
                    literal.unrooted(p, None, q),
                    "{theory}: {p}, {q} in {lts:?}"
                );
            }
            classes.quotient.states()
        });
        counts[0] < counts[4]
    });
    assert!(merged > 300, "only {merged} systems had anything to elide");
}

#[test]
fn an_environment_is_theta_in_every_theory() {
    let equal = for_seeds(300, |random| {
        let sides = random.pair();
        let set = random.set();
        let theory = random.pick(&Theory::ALL);
        let (system, _) = explore(&sides, &Limits::default()).unwrap();
        let [left, right] = sides.map(|side| Term::new(Node::Theta(set, set, side)));
        let verdict = related(
            &system,
            Relation {
                theory,
                rooted: true,
                environment: Some(set),
            },
        );
        assert_eq!(
            verdict,
            equivalent(theory, left, right),
            "{theory}: {} and {}",
            text(left),
            text(right)
        );
        verdict
    });
    assert!(equal > 50);
}

#[test]
fn a_minimised_system_is_equivalent_and_has_no_two_equivalent_states() {
    let smaller = for_seeds(600, |random| {
        let lts = if random.0.bool() {
            random.lts(7)
        } else {
            small_system(random).lts
        };
        let limits = Limits::default();
        let sizes = Theory::ALL.map(|theory| {
            let minimal = minimize(lts.clone(), 0, theory, &limits).unwrap();
            let both = side_by_side(&minimal, &lts);
            let literal = Literal::new(&both.lts, theory, alphabet());
            assert!(
                literal.unrooted(0, None, both.roots[1]),
                "{theory}: {lts:?} became {minimal:?}"
            );
            assert!(
                minimal
                    .all_states()
                    .all(|p| (0..p).all(|q| !literal.unrooted(p, None, q))),
                "{theory}: {minimal:?}"
            );
            minimal.states()
        });
        sizes[0] < lts.reachable(0).0.states()
    });
    assert!(smaller > 200);
}

#[test]
fn the_pohlmann_encoding_keeps_verdicts() {
    let equal = for_seeds(500, |random| {
        let system = small_system(random);
        let [left, right] = [0, 1].map(|side| {
            pohlmann::encode(
                &system.lts,
                system.roots[side],
                alphabet(),
                &Limits::default(),
            )
            .unwrap()
        });
        let verdict = related(&system, Relation::of(Theory::Reactive));
        assert_eq!(
            related(
                &side_by_side(&left, &right),
                Relation::of(Theory::TBranching)
            ),
            verdict,
            "{system:?}"
        );
        verdict
    });
    assert!(equal > 100);
}

#[test]
fn minimising_the_parts_keeps_the_whole() {
    let smaller = for_seeds(12, |random| {
        let theory = random.pick(&Theory::ALL);
        let mut whole = Term::NIL;
        let states = |term| explore(&[term], &Limits::default()).unwrap().1.len();
        while states(whole) < 6000 {
            let part = Term::prefix(
                random.action(),
                Term::prefix(Action::TAU, random.lts(3).to_spec().solution(0)),
            );
            whole = Term::new(Node::Par(Set::of([]), whole, part));
        }
        let reduced = reduced_system(&[whole], theory, &Limits::default()).unwrap();
        let (flat, _) = explore(&[whole], &Limits::default()).unwrap();
        assert!(
            related(&side_by_side(&reduced.lts, &flat.lts), Relation::of(theory)),
            "{theory}: {}",
            text(whole)
        );
        reduced.lts.states() < flat.lts.states()
    });
    assert!(smaller >= 4, "the parts were hardly ever minimised");
}

#[test]
fn each_fragment_has_its_own_modalities() {
    for (text, theory) in [
        (
            "<a>!<tau*>(<tau*><b>true & <tau?>until{a}(true, <tau*>!<tau>true))",
            Theory::Reactive,
        ),
        ("<t>until(true, true) | <a>true", Theory::TBranching),
        ("<tau*><t{a}>true", Theory::Concrete),
        ("<a><tau><t{}>true", Theory::StrongReactive),
        ("<a><t>true", Theory::Strong),
        ("<tau*>(<a>true & <b>true)", Theory::Strong),
    ] {
        assert_eq!(
            super::coarsest_theory(Scope::default().formula(text).unwrap()),
            theory,
            "{text}"
        );
    }
}

#[test]
fn every_difference_has_a_formula_in_its_fragment() {
    let different = for_seeds(1500, |random| {
        let mut system = small_system(random);
        let limits = Limits::default();
        let mut differs = false;
        for (theory, rooted) in Theory::ALL
            .into_iter()
            .flat_map(|theory| [(theory, true), (theory, false)])
        {
            let environment = (random.below(3) == 0).then(|| random.set());
            let relation = Relation {
                theory,
                rooted,
                environment,
            };
            let verdict = related(&system, relation);
            system.roots.reverse();
            let comparison = compare(&system, relation, &limits).unwrap();
            assert_eq!(comparison.equivalent, verdict);
            if !verdict {
                let reason = comparison
                    .reason(&limits)
                    .unwrap()
                    .unwrap_or_else(|| panic!("no formula for {relation:?}: {system:?}"));
                let text = reason.formula.print(100_000).unwrap();
                assert_eq!(
                    Scope::default().formula(&text).unwrap(),
                    reason.formula,
                    "{text}"
                );
                assert!(
                    is_in_fragment(reason.formula, theory, rooted),
                    "{text} for {relation:?}"
                );
                assert!(
                    !reason.about_theta || (environment.is_some() && !theory.has_environments())
                );
                let truth = [0, 1].map(|side| {
                    holds(
                        &system.lts,
                        system.roots[side],
                        environment,
                        reason.formula,
                        &limits,
                    )
                    .unwrap()
                });
                assert!(
                    reason.about_theta || truth == [true, false],
                    "{text} for {relation:?}: {system:?}"
                );
                differs = true;
            }
        }
        differs
    });
    assert!(different > 700);
}

#[test]
fn each_row_of_tables_1_and_2() {
    let satisfies = |process: &str, environment: Option<&str>, formula: &str| {
        let mut scope = Scope::default();
        let limits = Limits::default();
        let environment = environment.map(|text| scope.actions(text).unwrap());
        holds(
            &explore(&[term(process)], &limits).unwrap().0.lts,
            0,
            environment,
            scope.formula(formula).unwrap(),
            &limits,
        )
        .unwrap()
    };
    for (process, environment, formula, truth) in [
        ("a.b", None, "<a><b>true & !<b>true", true),
        ("a.b + a", None, "[a]<b>true | false", false),
        ("a + b", Some("a"), "<b>true", false),
        ("a + b", Some("c"), "<b>true", true),
        ("a.(a + b)", Some("a"), "<a><b>true", true),
        ("tau.(a + b)", Some("a"), "<tau><b>true", false),
        (
            "tau + t.(a + b)",
            Some("a"),
            "<t>(<a>true & !<b>true)",
            true,
        ),
        ("a + t", None, "idle{a} true", false),
        ("a + t", Some("a"), "idle{b} true", false),
        ("c + t.(a + b)", None, "<t{a}>!<b>true", true),
        ("tau + t", None, "<t{}>true", false),
        ("a", None, "<t{b}?><a>true", true),
        ("a", None, "<t{a}?><a>true", false),
        ("tau.tau.a", None, "<tau*><a>true & !<tau?><a>true", true),
        ("<x | x = tau.x>", None, "<tau*>!<tau>true", false),
        ("t.tau.t.a", None, "until{}(!<a>true, <a>true)", true),
        ("t.(b + t.a)", None, "until{b}(true, <a>true)", false),
        ("t.(b + t.a)", None, "until{}(!<b>true, <a>true)", false),
        ("c + t.a", Some("c"), "until{}(true, <a>true)", false),
        (
            "tau + t.a",
            None,
            "until(true, <a>true) & !until{}(true, <a>true)",
            true,
        ),
        ("a.a", None, "let f = <a>true in f & <a>f & !<a><a>f", true),
    ] {
        assert_eq!(
            satisfies(process, environment, formula),
            truth,
            "{process} and {formula} in {environment:?}"
        );
    }
}

#[test]
fn the_shared_verdicts_agree() {
    let rows: Vec<Vec<&str>> = include_str!("../../tests/cases/verdicts.tsv")
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    assert_eq!(rows.len(), 640);
    for row in rows {
        let sides = [term(row[7]), term(row[8])];
        let verdict_of_each_theory = &row[2..7];
        let (system, _) = explore(&sides, &Limits::default()).unwrap();
        for (theory, &expected) in Theory::ALL.into_iter().zip(verdict_of_each_theory) {
            let verdicts = [true, false].map(|rooted| related(&system, relation(theory, rooted)));
            assert_eq!(
                verdicts,
                [expected == "rooted", expected != "differ"],
                "{theory}: {row:?}"
            );
        }
    }
}

#[test]
fn an_aut_file_reads_back_as_it_was_written() {
    for_seeds(100, |random| {
        let lts = random.lts(6);
        let dialect = super::Dialect::default();
        let mut bytes = Vec::new();
        dialect.write(&lts, &mut bytes).unwrap();
        assert_eq!(
            dialect.read(aut::read("test", &bytes[..], &Limits::default()).unwrap()),
            lts
        );
        true
    });
}
