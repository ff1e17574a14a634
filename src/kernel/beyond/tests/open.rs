//! `bisim` on open terms: what it must accept and refuse, and what it proves on closed instances.

use super::{meter, rejects};
use crate::axioms::Axiom;
use crate::decide::{Finding, PairSearch};
use crate::derive::Carrier;
use crate::judge::{Judge, Verdict};
use crate::kernel::{Context, Derived, Relation, Rule, Theorem};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{
    Action, Equation, Name, Names, Node, Renaming, Set, Sort, Spec, Substitution, Term, Value,
    Variables,
};
use crate::testing::{Random, action, equation, equivalent, for_seeds, term};
use crate::theory::Theory::{self, *};

/// The rule on pairs as a bisimulation of `theory`, under the conditions of the first pair.
fn open_in(theory: Theory, pairs: &str) -> Derived {
    let pairs: Vec<Equation> = pairs.split("; ").map(equation).collect();
    let conditions = pairs[0].conditions;
    let pairs: &Vec<_> = &pairs.iter().map(|pair| [pair.left, pair.right]).collect();
    Context { theory, conditions }.pairs(Relation { theory, pairs }, &mut meter())
}

fn open(pairs: &str) -> Derived {
    open_in(Strong, pairs)
}

fn strongly(pairs: &[[Term; 2]]) -> Relation<'_> {
    Relation {
        theory: Strong,
        pairs,
    }
}

#[test]
fn pairs_that_pass() {
    for pairs in [
        "x ||{S} y = y ||{S} x",
        "hide{I}(x ||{S} y) = hide{I}(x) ||{S} hide{I}(y) if I disjoint S",
        "hide{J}(hide{I}(x)) = hide{J}(x) if I subset J",
        "hide{a}(hide{I}(x)) = hide{a}(x) if I subset {a}",
        "alpha.x = beta.x if alpha = beta",
        "a.alpha.x = a.beta.x if alpha = beta",
        "a.(z + hide{I}(x || 0)) = a.(hide{I}(x) + z); x = x || 0",
        "<x | x = a.x + y> = <x | x = a.(a.x + y) + y>; \
         <x | x = a.x + y> = a.<x | x = a.(a.x + y) + y> + y",
        "theta{X}(x ||{X} y) = theta{X}(y ||{X} x); x ||{X} y = y ||{X} x",
        "psi{X}(x + tau.y) = psi{X}(x + tau.y + t.z)",
        "rename{a->b}(x || y) = rename{a->b}(x) || rename{a->b}(y)",
        "theta{}(tau + a) ||{a} a = theta{}(tau) ||{a} a",
        "a ||{a} theta{}(tau + a) = a ||{a} theta{}(tau)",
    ] {
        assert_eq!(
            open(pairs).unwrap().equation(),
            equation(pairs.split("; ").next().unwrap()),
            "{pairs}"
        );
    }
}

#[test]
fn pairs_that_fail() {
    for pairs in [
        "x = y",
        "x = x + y",
        "x + y = x",
        "a.x = a.y",
        "a.x = b.x",
        "alpha.x = beta.x",
        "a.alpha.x = a.beta.x",
        "x ||{S} x = x",
        "hide{I}(x) = x",
        "a.(x + y) = a.x",
        "a.x = a.(x + y)",
        "a.hide{b}(x) = a.hide{c}(x)",
        "a.(x || y) = a.(x || z)",
        "theta{X}(x) = x",
        "psi{X}(x) = x",
        "psi{X}(t.x) = t.x",
        "psi{X}(t.x + y) = t.theta{X}(x) + psi{X}(y)",
        "theta{L}{U}(x) = theta{U}(x)",
        "theta{L}{U}(x) = theta{L}(x)",
        "hide{J}(hide{I}(x)) = hide{J}(x) if J subset I",
        "hide{I}(x) = x if I subset {a}",
        "rename{a->b}(x) = x",
        "rename{a->{}}(c.x) = c.x",
        "hide{I}(x ||{S} y) = hide{I}(x) ||{S} hide{I}(y)",
        "theta{}(tau.z1 + x) = theta{}(tau.z1)",
        "a.(x + y) + a.x = a.(x + y)",
        "a.(x + y) + a.x = a.x",
        // A pair is not its own instance with two values for one variable, nor with one that is
        // bound.
        "a.(x + x) = a.x; a.(x + y) = a.x + 0",
        "b.(x ||{a} y) = b.(y ||{c} x); x ||{a} y = y ||{a} x",
        "a.(y + z) = a.y; x + x = x",
        "a.<x | x = b.x + c.x> = a.<x | x = b.x + c.0>; y = y + 0",
        "c.<x | x = a.x + b.(x || x)> = c.<y | y = a.y + b.(y || 0)>; a.y = a.y + 0",
        "c.<x | x = a.b.x> = c.a.b.0; <x | x = a.y> = a.y",
        "c.<y | x = a.w, y = b> = c.a.w; <x | x = a.w, y = b> = a.w",
        "c.(b.x) = c.(b.x || d); b.x = b.x || 0",
        "c.<x | x = a.w, w = b> = c.<x | x = a.w, w = c>; \
         <x | x = a.y, w = b> = <x | x = a.y, w = c>",
    ] {
        rejects(open(pairs), "no bisimulation");
    }
    rejects(open("rename{R}(x) = x"), "renaming variable");
    rejects(
        Context::new(Strong).pairs(strongly(&[]), &mut meter()),
        "premises",
    );
    let loose = Term::new(Node::Bound { up: 0, index: 0 });
    rejects(
        Context::new(Strong).pairs(
            strongly(&[[Term::NIL; 2], [loose, Term::NIL]]),
            &mut meter(),
        ),
        "not a valid expression",
    );
    let sets = (0..40)
        .map(|i| format!("X{i}"))
        .collect::<Vec<_>>()
        .join(", ");
    rejects(
        Context::new(Strong).pairs(
            strongly(&[[term(&format!("hide{{{sets}}}(x)")); 2]]),
            &mut Meter::new(9999, Limit::Steps(1)),
        ),
        "limit",
    );
}

#[test]
fn sharing_an_action_is_more_than_each_having_one() {
    // Where x and y offer different actions of X, only the left side can time out.
    let idle = |term: &str| format!("psi{{X}}(t + {term})");
    // This times out if x has no action of X, or if x and y share one; that leaves a case out.
    let either = "psi{X}(t + x) + psi{b}(t + theta{X}((x ||{X} y) + b))";
    let zeros = "theta{X}(0) = theta{}(0); theta{b}(0) = theta{}(0)";
    rejects(
        open(&format!(
            "{either} + psi{{}}(t + x + y) = {either} + psi{{}}(x + y) if b notin X; {zeros}"
        )),
        "no bisimulation",
    );
    let both = idle("(x ||{X} y)");
    let whatever = "x ||{X} y";
    rejects(
        open(&format!(
            "{both} + {0} + {1} = {0} + {1} + psi{{X}}({whatever})",
            idle("x"),
            idle("y")
        )),
        "no bisimulation",
    );
    assert!(
        open(&format!(
            "{both} + {0} = {0} + {both} + psi{{X}}(t + x + ({whatever}))",
            idle("x")
        ))
        .is_ok()
    );
}

#[test]
fn figure_1_gives_each_axiom_of_strong_that_is_an_equation() {
    let mut proved = 0;
    for axiom in Axiom::of(Strong).filter(|axiom| axiom.law().proviso.is_none()) {
        let renaming = Renaming::new([
            (action("a"), vec![action("b"), action("c")]),
            (action("b"), vec![]),
        ]);
        let law = axiom.law().equation;
        let values = Substitution::default().with(Name::new("R"), Value::Renaming(renaming));
        let context = Context {
            theory: Strong,
            conditions: law.conditions,
        };
        let found = PairSearch::new(
            Strong,
            [law.left, law.right].map(|side| values.on_term(side)),
        )
        .find(context, &mut meter());
        assert!(matches!(found, Ok(Finding::Found(_))), "{axiom}");
        proved += 1;
    }
    assert_eq!(proved, 20);
}

fn open_set(random: &mut Random) -> Set {
    let listed = (random.below(3) == 0).then(|| action(random.pick(&["a", "b"])));
    Set::new(
        listed,
        (0..random.below(3)).map(|_| Name::new(random.pick(&["X", "X", "Y"]))),
    )
}

fn open_term(random: &mut Random, depth: usize) -> Term {
    let Some(less) = depth.checked_sub(1) else {
        return term(random.pick(&["x", "x", "y", "y", "0"]));
    };
    let set = open_set(random);
    let x = open_term(random, less);
    Term::new(match random.below(10) {
        0 | 1 => Node::Par(set, x, open_term(random, less.min(1))),
        2 => Node::Hide(set, x),
        3 => Node::Rename(
            Renaming::new([(action("a"), random.set().get().actions.clone())]),
            x,
        ),
        4 | 5 => Node::Theta(set, set.union(open_set(random)), x),
        6 => Node::Psi(set, x),
        7 => Node::Sum(x, open_term(random, less)),
        8 => Node::Prefix(action(random.pick(&["a", "tau", "t", "alpha"])), x),
        _ => return x,
    })
}

/// A term that is nearly the same.
fn varied(random: &mut Random, term: Term) -> Term {
    match (term.node(), random.below(6)) {
        (Node::Par(set, x, y), 0) => Term::new(Node::Par(set, y, x)),
        (Node::Par(_, x, y), 1) => Term::new(Node::Par(open_set(random), x, y)),
        (
            node @ (Node::Hide(_, x) | Node::Theta(_, _, x) | Node::Psi(_, x) | Node::Rename(_, x)),
            choice @ 0..3,
        ) => match choice {
            0 => x,
            1 => node.apply([term]),
            _ => Term::new(x.node().map(|part| node.apply([part]))),
        },
        (_, 3) => Term::new(Node::Theta(Set::of([]), open_set(random), term)),
        (node, _) => Term::new(node.map(|part| {
            if random.0.bool() {
                varied(random, part)
            } else {
                part
            }
        })),
    }
}

/// Values with two actions in each region, so that variables can have steps there and share none.
fn instance(random: &mut Random, equation: Equation) -> Option<[Term; 2]> {
    let unnamed: Vec<Action> = (0..8).map(|i| action(&format!("u{i}"))).collect();
    let all = [&unnamed[..], &["a", "b", "tau", "t", "t"].map(action)].concat();
    let mut values = Substitution::default();
    for &(sort, name) in Variables::of(equation).list() {
        let after = |random: &mut Random| {
            Term::sum((0..random.below(3)).map(|_| Term::prefix(random.pick(&all), Term::NIL)))
        };
        values.set(
            name,
            match sort {
                Sort::Process => Value::Process(Term::sum(
                    (0..random.below(4)).map(|_| Term::prefix(random.pick(&all), after(random))),
                )),
                Sort::Action => Value::Action(random.pick(&all)),
                _ => {
                    let bit = if name == Name::new("X") { 2 } else { 4 };
                    let own = (0..8)
                        .filter(|place| {
                            place & bit != 0 && (place & 6 != 6 || equation.conditions.is_empty())
                        })
                        .map(|place| unnamed[place]);
                    Value::Set(Set::of(
                        own.chain(
                            ["a", "b"]
                                .map(action)
                                .into_iter()
                                .filter(|_| random.0.bool()),
                        ),
                    ))
                }
            },
        );
    }
    let is_met = equation
        .conditions
        .get()
        .on_sets
        .iter()
        .all(|&condition| values.on_set_condition(condition).is_true());
    Some([equation.left, equation.right].map(|side| values.on_term(side)))
        .filter(|sides| is_met && sides.iter().all(|side| side.is_valid()))
}

#[test]
fn what_the_open_rule_proves_holds_on_instances() {
    let proved = for_seeds(3000, |random| {
        let depth = 2 + random.below(2);
        let left = open_term(random, depth);
        let conditions =
            equation(random.pick(&["0 = 0", "0 = 0", "0 = 0 if X disjoint Y"])).conditions;
        let claim = Equation {
            left,
            right: varied(random, left),
            conditions,
        };
        let found = PairSearch::new(Strong, [claim.left, claim.right]).find(
            Context {
                theory: Strong,
                conditions,
            },
            &mut meter().portion(1_000_000),
        );
        if !matches!(found, Ok(Finding::Found(_))) || claim.left.normal() == claim.right.normal() {
            return false;
        }
        for [left, right] in (0..60).filter_map(|_| instance(random, claim)) {
            assert!(
                equivalent(Strong, left, right),
                "{claim}, but not {left} = {right}"
            );
        }
        let judge = Judge {
            theory: Strong,
            limits: &Limits::default(),
            names: &Names::default(),
        };
        assert!(
            !matches!(judge.verdict(claim, 30), Verdict::False(..)),
            "{claim}"
        );
        true
    });
    println!("{proved} open equations were proved");
    assert!(proved > 300);
}

#[test]
fn each_theory_has_its_own_answers() {
    let eliding_tau = &[Reactive, TBranching, Concrete][..];
    let eliding_both = &[Reactive, TBranching][..];
    for (pairs, theories) in [
        ("x || y = y || x", &Theory::ALL[..]),
        (
            "a.(tau.x || y) = a.(x || y); tau.x || y = x || y",
            eliding_tau,
        ),
        (
            "alpha.(tau.x ||{S} y) = alpha.(x ||{S} y); tau.x ||{S} y = x ||{S} y",
            eliding_tau,
        ),
        ("a.tau.tau.x = a.x; tau.tau.x = x; tau.x = x", eliding_tau),
        (
            "a.(tau.(x + y) + x) = a.(x + y); tau.(y + x) + x = y + x",
            eliding_tau,
        ),
        ("a.(x || t) = a.x; x || t = x; x || 0 = x", eliding_both),
        ("a.t.t.x = a.t.x; t.t.x = t.x", eliding_both),
        // With environments, only a stable term times out.
        ("tau.x + t.y = tau.x", &[Reactive, Concrete, StrongReactive]),
        (
            "a.(tau.x + t.y) = a.x; tau.x + t.y = x",
            &[Reactive, Concrete],
        ),
        (
            "a.<x | x = t.y + tau.t.x> = a.t.y; <x | x = t.y + tau.t.x> = t.y; \
             t.<x | x = t.y + tau.t.x> = t.y",
            &[TBranching],
        ),
        // The root condition allows neither staying nor waiting.
        ("tau.x = x", &[]),
        ("tau.a + a = tau.a; tau.a + a = a", &[]),
        ("t.t.x = t.x", &[]),
        // The unrooted relations are no congruences for `+` and `psi`.
        ("a.(tau.x + y) = a.(x + y); tau.x = x", &[]),
        ("a.psi{X}(tau.x) = a.psi{X}(x); tau.x = x", &[]),
        // A stable term needs a stable partner.
        ("a.<x | x = tau.x> = a; <x | x = tau.x> = 0", &[]),
        // Only a time-out may be waited for by timing out.
        ("a.t.b = a.b; t.b = b", &[]),
        // Each term on the way must be related to the side that moves.
        (
            "a.(b + c + tau.b) = a.(c + tau.b); b + c + tau.b = c + tau.b",
            &[],
        ),
        // A move that the defender waits by must be possible.
        (
            "a.(x ||{b} tau.c) = a.theta{}(x ||{b} c); x ||{b} tau.c = theta{}(x ||{b} c)",
            &[],
        ),
        ("a.theta{a}(x) = a.x; theta{a}(x) = x", &[]),
        // A variable may have no silent step to wait by.
        ("a.(x + b) = a.x; x + b = x", &[]),
    ] {
        for theory in Theory::ALL {
            let proof = open_in(theory, pairs);
            assert_eq!(
                proof.is_ok(),
                theories.contains(&theory),
                "{pairs} in {theory}"
            );
        }
    }
}

#[test]
fn a_relation_is_of_strong_or_of_its_own_theory() {
    let pairs = &[[term("x || 0"), term("x")]];
    for theory in Theory::ALL {
        for relation in Theory::ALL {
            let proof = Context::new(theory).pairs(
                Relation {
                    theory: relation,
                    pairs,
                },
                &mut meter(),
            );
            assert_eq!(proof.is_ok(), [theory, Strong].contains(&relation));
        }
    }
}

#[test]
fn pairs_of_tbranching_cross_only_if_they_pass_in_reactive() {
    let carried = |theorem: &Theorem| Carrier::default().carry(theorem, &|_| None, &mut meter());
    let in_both = open_in(TBranching, "a.tau.x = a.x; tau.x = x").unwrap();
    let only_there = "a.<x | x = t.y + tau.t.x> = a.t.y; <x | x = t.y + tau.t.x> = t.y; \
                      t.<x | x = t.y + tau.t.x> = t.y";
    let only_there = open_in(TBranching, only_there).unwrap();
    for theorem in [
        &in_both,
        &only_there,
        &only_there.prefixed(Action::TAU).unwrap(),
    ] {
        rejects(Context::new(Reactive).import(theorem), "may be false");
    }
    assert_eq!(carried(&in_both).unwrap().context().theory, Reactive);
    assert!(carried(&only_there).is_err());
}

#[test]
fn waiting_without_end_reaches_the_limit() {
    let pairs = "a.b = a.<x | x = tau.(x || 0)>; b = <x | x = tau.(x || 0)>; b = y || 0";
    rejects(open_in(Reactive, pairs), "limit");
}

/// A term with more silent steps and time-outs, which often change nothing.
fn padded(random: &mut Random, term: Term) -> Term {
    let silent = random.pick(&[Action::TAU, Action::TAU, Action::TIMEOUT]);
    let after = Term::prefix(silent, term);
    match random.below(12) {
        0 | 1 => after,
        2 => after.plus(term),
        3 => after.plus(Term::prefix(Action::TIMEOUT, open_term(random, 0))),
        4 => Term::new(Node::Par(
            Set::of([]),
            term,
            Term::prefix(silent, Term::NIL),
        )),
        5 => {
            let again = Term::prefix(silent, Term::new(Node::Bound { up: 0, index: 0 }));
            let exit = random.pick(&[term, after]);
            Spec::new(vec![Name::new("w")], vec![again.plus(exit)]).solution(0)
        }
        _ if term.node().children().is_empty() => after,
        _ => Term::new(term.node().map(|part| {
            if random.0.bool() {
                padded(random, part)
            } else {
                part
            }
        })),
    }
}

/// The term with a small change somewhere.
fn mutated(random: &mut Random, term: Term) -> Term {
    if random.0.bool() {
        padded(random, term)
    } else {
        varied(random, term)
    }
}

/// What the rule makes of a random equation in a random theory. The search does not look at
/// instances, so it offers the kernel wrong pairs too.
pub fn random_open_theorem(random: &mut Random) -> Option<Theorem> {
    let theory = random.pick(&Theory::ALL);
    let depth = 1 + random.below(2);
    let inner = open_term(random, depth);
    let mut other = padded(random, inner);
    if random.below(4) == 0 {
        other = mutated(random, other);
    }
    let prefix = action(random.pick(&["a", "tau", "t"]));
    let mut goal = [inner, other];
    if theory.elides_tau() && random.below(8) > 0 {
        goal = goal.map(|side| Term::prefix(prefix, side));
    } else if !theory.elides_tau() && random.0.bool() {
        goal = [inner, varied(random, inner)];
    }
    let search = PairSearch {
        tries_instances: false,
        ..PairSearch::new(theory, goal)
    };
    match search.find(Context::new(theory), &mut meter().portion(300_000)) {
        Ok(Finding::Found(proof)) if goal[0].normal() != goal[1].normal() => Some(proof),
        _ => None,
    }
}

#[track_caller]
fn assert_holds_on_instances(random: &mut Random, theorem: &Theorem) {
    let claim = theorem.equation();
    let theory = theorem.context().theory;
    for [left, right] in (0..20).filter_map(|_| instance(random, claim)) {
        assert!(
            equivalent(theory, left, right),
            "{claim} in {theory}, but not {left} = {right}"
        );
    }
    let judge = Judge {
        theory,
        limits: &Limits::default(),
        names: &Names::default(),
    };
    assert!(
        !matches!(judge.verdict(claim, 20), Verdict::False(..)),
        "{claim} in {theory}"
    );
}

/// The pairs with one left out, one changed, or another one as the goal.
fn spoilt(random: &mut Random, pairs: &[[Term; 2]]) -> Vec<[Term; 2]> {
    let mut pairs = pairs.to_vec();
    let place = random.below(pairs.len());
    let side = random.below(2);
    match random.below(4) {
        0 => _ = pairs.remove(place),
        1 => pairs.swap(0, place),
        2 => pairs[place][side] = mutated(random, pairs[place][side]),
        _ => {
            // The change is made behind the goal's prefix and in the pair after it alike.
            let old = pairs[place][side];
            let new = mutated(random, old);
            let replace = |term| if term == old { new } else { term };
            for term in pairs.iter_mut().flatten() {
                *term = replace(Term::new(term.node().map(replace)));
            }
        }
    }
    pairs
}

#[test]
fn what_the_rule_proves_in_any_theory_holds_on_instances() {
    let theories = std::sync::Mutex::new(Vec::new());
    for_seeds(1500, |random| {
        let Some(theorem) = random_open_theorem(random) else {
            return false;
        };
        assert_holds_on_instances(random, &theorem);
        theories.lock().unwrap().push(theorem.context().theory);
        let Rule::Pairs(_, found) = theorem.rule() else {
            return true;
        };
        for theory in Theory::ALL {
            for pairs in &[found.to_vec(), spoilt(random, found), spoilt(random, found)] {
                let meter = &mut meter().portion(300_000);
                if let Ok(other) = Context::new(theory).pairs(Relation { theory, pairs }, meter) {
                    assert_holds_on_instances(random, &other);
                }
            }
        }
        true
    });
    let theories = theories.into_inner().unwrap();
    for theory in Theory::ALL {
        let proved = theories.iter().filter(|&&other| other == theory).count();
        assert!(
            proved > 15,
            "only {proved} equations were proved in {theory}"
        );
    }
}
