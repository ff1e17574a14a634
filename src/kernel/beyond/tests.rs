//! `bisim` on what it must accept and refuse, and against the paper's definitions.

pub mod open;

use super::colouring::{check_colours, check_first_steps};
use super::views::Coloured;
use crate::decide;
use crate::derive::Hnf;
use crate::kernel::{Context, Derived, Theorem};
use crate::kernel::{RuleError, Steps, Title};
use crate::semantics::{Edge, Literal, Lts};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Action, Equation, Name, Set, Substitution, Term, isolated};
use crate::testing::{action, equation, for_seeds, term};
use crate::theory::Theory::{self, *};
use rayon::prelude::*;

fn meter() -> Meter {
    Meter::for_relation(&Limits::default())
}

#[track_caller]
fn rejects(derived: Derived, complaint: &str) {
    match derived {
        Ok(theorem) => panic!("the kernel proved {}", theorem.equation()),
        Err(error) => assert!(error.to_string().contains(complaint), "{error}"),
    }
}

/// Every way to colour so many states, up to the names of the colours.
fn colourings(states: usize) -> Vec<Vec<u32>> {
    let longer = |colours: Vec<u32>| {
        (0..=colours.iter().max().map_or(0, |most| most + 1))
            .map(move |next| [&colours[..], &[next]].concat())
    };
    (0..states).fold(vec![Vec::new()], |all, _| {
        all.into_iter().flat_map(longer).collect()
    })
}

/// A colouring that passes relates only equivalent states, and the true classes pass. Returns
/// whether any that joins two states did.
fn assert_agrees(lts: &Lts, alphabet: Set, colourings: &[Vec<u32>]) -> bool {
    let steps: Vec<Vec<(Action, u32)>> = lts
        .all_states()
        .map(|state| {
            lts.edges(state)
                .iter()
                .map(|edge| (edge.action(), edge.target))
                .collect()
        })
        .collect();
    let pairs: Vec<[u32; 2]> = lts
        .all_states()
        .flat_map(|p| (0..p).map(move |q| [p, q]))
        .collect();
    let mut joined = false;
    let meter = &mut Meter::new(usize::MAX, Limit::Ration);
    for theory in Theory::ALL {
        let literal = Literal::new(lts, theory, alphabet);
        let rooted: Vec<bool> = pairs
            .iter()
            .map(|&[p, q]| literal.rooted(p, None, q))
            .collect();
        for colours in colourings {
            let system = Coloured::new(theory, &steps, colours);
            let about = || format!("{colours:?} in {theory} on {steps:?}");
            let same = |&[p, q]: &[u32; 2]| colours[p as usize] == colours[q as usize];
            // In `strong_reactive` the rule does not look at environments, so it is only sound.
            let must_pass = theory != StrongReactive
                && pairs
                    .iter()
                    .all(|pair| same(pair) == literal.unrooted(pair[0], None, pair[1]));
            if check_colours(&system, meter).is_err() {
                assert!(!must_pass, "{}", about());
                continue;
            }
            for (pair, &is_true) in pairs.iter().zip(&rooted) {
                assert!(
                    !same(pair) || literal.unrooted(pair[0], None, pair[1]),
                    "{}",
                    about()
                );
                let passes = check_first_steps(&system, *pair, meter).is_ok();
                assert!(
                    if passes {
                        is_true
                    } else {
                        !(is_true && must_pass)
                    },
                    "{pair:?} with {}",
                    about()
                );
                joined |= same(pair);
            }
        }
    }
    joined
}

/// Tries one of each isomorphic kind among the systems over tau, t and so many actions that have at
/// most `most` transitions.
fn every_system(states: usize, actions: usize, most: u32) -> usize {
    let labels = 2 + actions;
    let bits = states * labels * states;
    let edge = |bit: usize| (bit / states / labels, bit / states % labels, bit % states);
    let orders: Vec<Vec<usize>> = (0..states.pow(states as u32))
        .map(|code| {
            (0..states)
                .map(|place| code / states.pow(place as u32) % states)
                .collect::<Vec<_>>()
        })
        .filter(|order| (0..states).all(|state| order.contains(&state)))
        .collect();
    let batch = |high: u32| {
        isolated(|| {
            let all = [Action::TAU, Action::TIMEOUT, action("a"), action("b")];
            let alphabet = Set::of(all[2..labels].iter().copied());
            let colourings = colourings(states);
            let edges = |code: u32| (0..bits).filter(move |bit| code >> bit & 1 == 1).map(edge);
            let renamed = |code, order: &Vec<usize>| {
                edges(code)
                    .map(|(from, label, to)| {
                        1 << ((order[from] * labels + label) * states + order[to])
                    })
                    .sum::<u32>()
            };
            let codes = (high << 16..(high + 1) << 16).filter(|&code| {
                code >> bits == 0
                    && code.count_ones() <= most
                    && orders.iter().all(|order| renamed(code, order) >= code)
            });
            let test = |code| {
                let (sources, edges) = edges(code)
                    .map(|(from, label, to)| {
                        (from as u32, Edge::new(all[label].label(), to as u32))
                    })
                    .unzip();
                assert_agrees(
                    &Lts::from_edges(states, sources, edges),
                    alphabet,
                    &colourings,
                );
                1
            };
            codes.map(test).sum::<usize>()
        })
    };
    (0..1u32 << bits.saturating_sub(16))
        .into_par_iter()
        .filter(|high| high.count_ones() <= most)
        .map(batch)
        .sum()
}

#[test]
fn colourings_of_every_small_system() {
    let most = std::env::var("CCSP_TRANSITIONS").map_or(5, |most| most.parse().unwrap());
    let tried = [every_system(2, 2, 16), every_system(3, 1, most)];
    println!("{tried:?} systems of two and of three states");
    assert!(tried[0] > 1 << 15 && tried[1] > 10_000);
}

#[test]
fn colourings_of_random_systems() {
    let joined = for_seeds(1500, |random| {
        let states = 4 + random.below(3);
        assert_agrees(
            &random.lts(states),
            Set::of(["a", "b", "c"].map(action)),
            &colourings(states),
        )
    });
    assert!(joined > 500);
}

/// The rule on two terms, with these further pairs.
fn closed(theory: Theory, pairs: &str) -> Derived {
    let pairs: Vec<[Term; 2]> = pairs
        .split(", ")
        .map(equation)
        .map(|pair| [pair.left, pair.right])
        .collect();
    decide::by_pairs(theory, &pairs, &Limits::default()).map_err(|stop| match stop {
        crate::derive::Stop::Refused(error) => error,
        crate::derive::Stop::Limit(limit) => limit.into(),
    })
}

#[test]
fn time_outs_are_compared_in_each_environment() {
    let crossed = "b + t.(a.d + tau.(a + b)) + t.tau.a = b + t.(a.d + tau.a) + t.tau.(a + b)";
    for theory in [Reactive, Concrete] {
        assert!(closed(theory, crossed).is_ok_and(|theorem| theorem.is_beyond()));
        assert!(closed(theory, "a + t.(a.b + tau.c) = a + t.c").is_ok());
        rejects(
            closed(theory, &crossed.replace("b + t.(", "t.(")),
            "no bisimulation",
        );
        rejects(closed(theory, "t.(a + tau.b) = t.b"), "no bisimulation");
        // With `a` allowed, only stability tells these apart; and with it blocked, only the colour
        // does.
        rejects(
            closed(theory, "t.(a + tau.<x | x = tau.x + a>) = t.a"),
            "no bisimulation",
        );
        rejects(closed(theory, "t.(a + t.b) = t.a"), "no bisimulation");
        let others = "t.a + t.<x | x = tau.x>";
        rejects(
            closed(
                theory,
                &format!("{others} + t.<x | x = tau.x + a> = {others}"),
            ),
            "no bisimulation",
        );
        assert!(closed(theory, "a + t.<x | x = tau.x + a> = a + t.<x | x = tau.x>").is_ok());
    }
    let exchanged = "t.(a + tau.(a + c + t.b)) + t.(a + c) = t.(a + tau.(a + c)) + t.(a + c + t.b)";
    assert!(closed(Reactive, exchanged).is_ok());
    rejects(closed(TBranching, crossed), "no bisimulation");
    assert!(closed(StrongReactive, "tau.a + t.b = tau.a").is_ok());
    rejects(closed(StrongReactive, "t.tau.a = t.a"), "no bisimulation");
}

#[test]
fn each_test_is_made_and_the_result_is_marked() {
    rejects(closed(Reactive, "a.t.b = a.b, t.b = b"), "no bisimulation");
    rejects(closed(Reactive, "tau.a = a"), "no bisimulation");
    assert!(
        closed(Reactive, "a.tau = a, tau = 0")
            .and_then(|theorem| theorem.symmetry())
            .unwrap()
            .is_beyond()
    );
}

/// Equal in `tbranching`, and not in `reactive`.
const ONLY_T_BRANCHING: &str = "a.<x | x = t.b + tau.t.x> = a.t.b";

fn coloured(theory: Theory, text: &str) -> Theorem {
    let Equation { left, right, .. } = equation(text);
    decide::by_bisimulation(theory, [left, right], &Limits::default()).unwrap()
}

#[test]
fn a_colouring_of_tbranching_stays_there_whatever_is_built_on_it() {
    let context = Context::new(TBranching);
    let lemma = coloured(TBranching, ONLY_T_BRANCHING);
    let condition = equation("0 = 0 if alpha = a").conditions.get().on_actions[0];
    let case = |condition| context.and(condition).import(&lemma).unwrap();
    let consequences = [
        Ok(lemma.clone()),
        lemma.symmetry(),
        context
            .reflexivity(lemma.left())
            .unwrap()
            .transitivity(&lemma),
        lemma.prefixed(action("c")),
        lemma.beside(term("x")),
        lemma.titled(Title::Lemma(Name::new("l"))),
        context.instantiate(&lemma, Substitution::default()),
        context.cases(condition, &case(condition), &case(condition.negated())),
    ];
    for consequence in consequences {
        let crossed =
            Context::new(Reactive).instantiate(&consequence.unwrap(), Substitution::default());
        rejects(crossed, "may be false in `reactive`");
    }
}

#[test]
fn a_colouring_of_a_finer_relation_crosses_even_by_way_of_tbranching() {
    let strong = coloured(Strong, "<x | x = t.x> = <x | x = t.t.x>");
    let between = Context::new(TBranching).import(&strong).unwrap();
    assert!(
        Context::new(Reactive)
            .import(&between.prefixed(action("a")).unwrap())
            .is_ok()
    );
    assert!(
        Context::new(Reactive)
            .import(&coloured(Concrete, "a.<x | x = tau.x + tau.b> = a.b"))
            .is_ok()
    );
}

#[test]
fn two_hundred_actions_are_not_enumerated() {
    let menu = (0..200)
        .map(|i| format!("m{i}"))
        .collect::<Vec<_>>()
        .join(" + ");
    let crossed = format!(
        "b + t.(a.d + tau.({menu} + a + b)) + t.tau.({menu} + a) \
         = b + t.(a.d + tau.({menu} + a)) + t.tau.({menu} + a + b)"
    );
    let limits = Limits {
        steps: 2000,
        ..Limits::default()
    };
    let Equation { left, right, .. } = equation(&crossed);
    assert!(decide::by_bisimulation(Reactive, [left, right], &limits).is_ok());
}

#[test]
fn the_premises_must_fix_the_steps() {
    let head = |theory, text| {
        Hnf::new(Context::new(theory), &Limits::default())
            .titled(term(text))
            .unwrap()
    };
    let given = |text| {
        let claim = equation(text);
        Context {
            theory: Strong,
            conditions: claim.conditions,
        }
        .assume(Name::new("given"), claim.left, claim.right)
        .unwrap()
    };
    let rule = |premises: &[Theorem], count| {
        Context::new(Reactive).colouring(
            [term("a"), term("a + a")],
            premises,
            (0..count).collect(),
            &mut meter(),
        )
    };
    let [a, nil] = ["a", "0"].map(|text| head(Strong, text));
    assert_eq!(
        rule(&[a.clone(), nil.clone()], 2).unwrap().equation(),
        equation("a = a + a")
    );
    assert!(
        rule(&[given("a = a"), nil.clone()], 2)
            .unwrap()
            .is_assumed()
    );
    rejects(rule(&[a.clone(), nil.clone()], 1), "expected 1 premises");
    rejects(rule(std::slice::from_ref(&a), 1), "`0` is not a state");
    for premise in [
        head(Reactive, "b"),
        given("b = b if c in X"),
        given("b = hide{c}(b)"),
        given("x = 0"),
        given("b = alpha"),
    ] {
        rejects(
            rule(&[a.clone(), nil.clone(), premise], 3),
            "is not a state",
        );
    }
}

#[test]
fn steps_gives_just_the_transitions_of_a_closed_term() {
    let limits = Limits::default().modest(100);
    let checked = for_seeds(2000, |random| {
        let state = random.term(4);
        let mut meter = Steps::new_meter(&limits);
        let head = Steps::new(&mut meter).unwrap().of(state).unwrap();
        let by_table = crate::derive::Hnf::new(Context::new(Theory::Strong), &limits)
            .titled(state)
            .unwrap();
        assert!(
            head.is_beyond()
                && head.context() == Context::new(Theory::Strong)
                && head.left() == state
        );
        let Ok((system, _)) =
            crate::semantics::explore(&[by_table.right(), head.right(), state], &limits)
        else {
            return false;
        };
        let classes = crate::semantics::Classes::new(&system.lts, Theory::Strong, &limits)
            .unwrap()
            .of;
        assert!(
            system
                .roots
                .iter()
                .all(|&root| classes[root as usize] == classes[0]),
            "{state}"
        );
        true
    });
    assert!(checked > 1500);
}

#[test]
fn steps_refuses_a_term_that_is_open_or_invalid() {
    let mut meter = Steps::new_meter(&Limits::default());
    let mut steps = Steps::new(&mut meter).unwrap();
    let loose = Term::new(crate::term::Node::Bound { up: 0, index: 0 });
    for state in [term("a + x"), term("alpha.b"), term("hide{I}(a)"), loose] {
        assert!(
            matches!(steps.of(state), Err(RuleError::NotAState(_))),
            "{state}"
        );
    }
}
