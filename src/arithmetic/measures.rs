//! A measure for each member of a family, which falls on each of some calls.

use super::follows;
use crate::support::scc;
use crate::term::{Call, Data, Family, Test, Unknown, falling};

/// At most this many ways to weigh the parameters are tried.
const MOST_TRIED: usize = 729;

/// A call, with the member in whose body it stands. Its tests have all that is known there.
pub struct Exposed {
    pub caller: usize,
    pub call: Call,
}

/// Measures that [fall](falling) on each call, if there are any of the usual forms.
///
/// The parameters are weighed alike in each member, by their places. A call that leaves that weight
/// as it is must lead to a member of a lower rank.
pub fn measures(family: Family, calls: &[Exposed]) -> Option<Vec<Data>> {
    let members = &family.get().members;
    let places = members.iter().map(|it| it.parameters.len()).max()?;
    for factors in weighings(places) {
        let weights: Vec<Data> = members
            .iter()
            .map(|it| weight(&it.parameters, &factors))
            .collect();
        let Some(ranks) = ranks(family, &weights, calls) else {
            continue;
        };
        for floor in floors(calls) {
            let scale = members.len() as i64;
            let measure =
                |(&weight, &rank): (&Data, &i64)| Data::sum(rank, [(weight.plus(floor), scale)]);
            let measures: Vec<Data> = weights.iter().zip(&ranks).map(measure).collect();
            let falls = |Exposed { caller, call }: &Exposed| {
                let tests = falling(family, &measures, *caller, call);
                tests.into_iter().all(|test| follows(test, &call.tests))
            };
            if calls.iter().all(falls) {
                return Some(measures);
            }
        }
    }
    None
}

/// Factors for the parameters, the simplest first.
fn weighings(places: usize) -> Vec<Vec<i64>> {
    let mut all = vec![Vec::new()];
    for _ in 0..places {
        let longer = |factors: &Vec<i64>| [0, 1, -1, 2].map(|it| [&factors[..], &[it]].concat());
        all = all.iter().flat_map(longer).collect();
        all.sort_by_key(|factors| {
            factors
                .iter()
                .map(|&it| (2 * it - 1).abs() + it.abs())
                .sum::<i64>()
        });
        all.truncate(MOST_TRIED);
    }
    all
}

fn weight(parameters: &[Unknown], factors: &[i64]) -> Data {
    let size = |&parameter: &Unknown| match Data::unknown(parameter) {
        number if number.is_number() => number,
        list => list.length(),
    };
    Data::sum(0, parameters.iter().map(size).zip(factors.iter().copied()))
}

/// What may have to be added to a weight to keep it from going below 0.
fn floors(calls: &[Exposed]) -> [i64; 2] {
    let in_tests = |it: &Exposed| it.call.tests.iter().flat_map(|test| test.sides()).collect();
    let all = calls
        .iter()
        .flat_map(|it| [in_tests(it), it.call.data.clone()].concat());
    let constants = all.filter_map(|data| Some(data.multiples()?.0.saturating_abs()));
    [0, constants.fold(1, i64::saturating_add).saturating_mul(2)]
}

/// A rank for each member, which falls on each call where the weight is not known to.
fn ranks(family: Family, weights: &[Data], calls: &[Exposed]) -> Option<Vec<i64>> {
    let mut level = vec![Vec::new(); weights.len()];
    for Exposed { caller, call } in calls {
        let [falls, _]: [Test; 2] = falling(family, weights, *caller, call);
        if !follows(falls, &call.tests) {
            level[*caller].push(call.member as u32);
        }
    }
    let successors = |member: u32| level[member as usize].iter().copied();
    if scc::cycle(weights.len(), successors).is_some() {
        return None;
    }
    let mut ranks = vec![0; weights.len()];
    for (rank, component) in (0..).zip(scc::components(weights.len(), successors)) {
        ranks[component[0] as usize] = rank;
    }
    Some(ranks)
}
