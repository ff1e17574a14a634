//! Formulas with runs, against their definition written out with no shortcuts.

use super::{fragment::coarsest_theory, model::holds, runs::evaluate};
use crate::formula::{Connective, Formula};
use crate::semantics::system::lts::{Edge, TIMEOUT};
use crate::semantics::{Explored, Lts, System, minimize};
use crate::support::limits::Limits;
use crate::term::{Action, Selection, Set};
use crate::testing::{Random, action, for_seeds};
use std::collections::BTreeSet;

/// A state, and the actions that the environment allows unless it is triggered.
type Place = (u32, Option<BTreeSet<Action>>);

fn steps(lts: &Lts, state: u32) -> impl Iterator<Item = (Action, u32)> {
    lts.edges(state)
        .iter()
        .map(|edge| (edge.action(), edge.target))
}

/// Every step of a run from a place.
fn moves(lts: &Lts, (state, environment): &Place) -> Vec<(Action, Place)> {
    let offers = |wanted: Action| steps(lts, *state).any(|(action, _)| action == wanted);
    let idles =
        !offers(Action::TAU) && !environment.iter().flatten().any(|&allowed| offers(allowed));
    let mut environments = vec![BTreeSet::new()];
    for other in ["a", "b", "c"]
        .map(action)
        .into_iter()
        .filter(|&a| !offers(a))
    {
        for mut environment in environments.clone() {
            environment.insert(other);
            environments.push(environment);
        }
    }
    let mut moves = Vec::new();
    for (action, next) in steps(lts, *state) {
        match action {
            Action::TAU => moves.push((action, (next, environment.clone()))),
            Action::TIMEOUT if idles => moves.extend(
                environments
                    .iter()
                    .map(|set| (action, (next, Some(set.clone())))),
            ),
            Action::TIMEOUT => {}
            _ if idles || environment.as_ref().is_none_or(|set| set.contains(&action)) => {
                moves.push((action, (next, None)))
            }
            _ => {}
        }
    }
    moves
}

/// The places that runs reach with at most `most` visible actions and time-outs.
fn reached(lts: &Lts, from: &Place, wanted: Selection, most: usize) -> BTreeSet<Place> {
    let mut all = BTreeSet::from([(from.clone(), 0)]);
    loop {
        let known = all.len();
        for (place, length) in all.clone() {
            for (action, next) in moves(lts, &place) {
                if action.is_visible() && !wanted.has(action) {
                    continue;
                }
                // Without a bound the length stays 0, so that the search ends.
                let length = length + usize::from(action != Action::TAU && most < usize::MAX);
                if length <= most {
                    all.insert((next, length));
                }
            }
        }
        if all.len() == known {
            return all.into_iter().map(|(place, _)| place).collect();
        }
    }
}

/// Whether the formula holds, straight from the definitions.
fn literally(lts: &Lts, place: &Place, formula: Formula) -> bool {
    let parts = &formula.get().parts;
    let after = |is_wanted: &dyn Fn(Action) -> bool| {
        moves(lts, place)
            .iter()
            .any(|(action, next)| is_wanted(*action) && literally(lts, next, parts[0]))
    };
    match formula.get().connective {
        Connective::And => parts.iter().all(|&part| literally(lts, place, part)),
        Connective::Not => !literally(lts, place, parts[0]),
        Connective::Step(wanted) => after(&|action| action == wanted),
        Connective::Among(wanted) => after(&|action| action.is_visible() && wanted.has(action)),
        Connective::Run(wanted) => reached(lts, place, wanted, usize::MAX)
            .iter()
            .any(|end| literally(lts, end, parts[0])),
        _ => unreachable!(),
    }
}

fn selection(random: &mut Random) -> Selection {
    let set = random.set();
    random.pick(&[
        Selection::only(set),
        Selection::all_but(set),
        Selection::all_but(Set::of([])),
    ])
}

fn formula(random: &mut Random, depth: usize) -> Formula {
    let Some(depth) = depth.checked_sub(1) else {
        return Formula::truth();
    };
    let inner = formula(random, depth);
    let inner = if depth > 0 && random.below(2) == 0 {
        inner.negated()
    } else {
        inner
    };
    match random.below(8) {
        0 => Formula::all([inner, formula(random, depth)]),
        1 => inner.under(Connective::Step(random.visible())),
        2 => inner.under(Connective::Among(selection(random))),
        3..6 => inner
            .under(Connective::Among(selection(random)))
            .under(Connective::Run(selection(random))),
        _ => inner.under(Connective::Run(selection(random))),
    }
}

#[test]
fn runs_are_those_of_the_definition() {
    let limits = Limits::default();
    let true_ones = for_seeds(3000, |random| {
        let lts = random.lts(6);
        let formula = formula(random, 3);
        let truth = literally(&lts, &(0, None), formula);
        assert_eq!(holds(&lts, 0, None, formula, &limits), Ok(truth));
        let minimal = minimize(lts, 0, coarsest_theory(formula), &limits).unwrap();
        let is_unrooted = matches!(formula.get().connective, Connective::Run(_));
        assert!(!is_unrooted || holds(&minimal, 0, None, formula, &limits) == Ok(truth));
        truth
    });
    assert!(true_ones > 500 && true_ones % 3000 < 2900, "{true_ones}");
}

#[test]
fn runs_end_in_every_environment_after_a_timeout() {
    let limits = Limits::default();
    let timeout_prefix = |lts: &Lts| {
        let mut prefixed = Lts::default();
        prefixed.push([Edge::new(TIMEOUT, 1)]);
        prefixed.append(lts);
        prefixed
    };
    let true_count = for_seeds(3000, |random| {
        let lts = timeout_prefix(&random.lts(5));
        let literals = (0..3).map(|_| {
            let depth = 1 + random.below(2);
            let part = formula(random, depth);
            random.pick(&[part, part.negated()])
        });
        let no_action = Selection::only(Set::of([]));
        let formula = Formula::all(literals).under(Connective::Run(no_action));
        let truth = literally(&lts, &(0, None), formula);
        assert_eq!(holds(&lts, 0, None, formula, &limits), Ok(truth));
        truth
    });
    assert!(true_count > 200, "{true_count}");
}

#[test]
fn a_run_is_real_and_shortest() {
    let long_ones = for_seeds(3000, |random| {
        let lts = random.lts(8);
        let wanted = selection(random);
        let stuck = Formula::truth()
            .under(Connective::Among(selection(random)))
            .negated();
        let explored = Explored::from((
            System {
                lts: lts.clone(),
                roots: vec![0],
            },
            Vec::new(),
        ));
        let (truth, run) = evaluate(
            &explored,
            None,
            stuck.under(Connective::Run(wanted)),
            &Limits::default(),
        )
        .unwrap()
        .unwrap();
        assert_eq!(truth, run.is_some());
        let Some(run) = run else { return false };
        let nothing = Selection::only(Set::of([]));
        let mut places = reached(&lts, &(0, None), nothing, 0);
        let mut state = 0;
        for &(action, next) in &run.steps {
            assert!(
                lts.after(state, action.label())
                    .any(|target| target == next)
            );
            state = next;
        }
        assert_eq!(state, run.end);
        let labels: Vec<Action> = run
            .steps
            .iter()
            .map(|&(action, _)| action)
            .filter(|&action| action != Action::TAU)
            .collect();
        for &label in &labels {
            let next = places
                .iter()
                .flat_map(|place| moves(&lts, place))
                .filter(|&(action, _)| action == label);
            places = next
                .flat_map(|(_, place)| reached(&lts, &place, nothing, 0))
                .collect();
        }
        assert!(
            places
                .iter()
                .any(|place| place.0 == run.end && literally(&lts, place, stuck))
        );
        let Some(fewer) = labels.len().checked_sub(1) else {
            return false;
        };
        assert!(
            !reached(&lts, &(0, None), wanted, fewer)
                .iter()
                .any(|place| literally(&lts, place, stuck))
        );
        true
    });
    assert!(long_ones > 200, "{long_ones}");
}
