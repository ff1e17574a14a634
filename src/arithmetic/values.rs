//! The values of some unknowns, from the smallest on.

use crate::term::{Data, Name, RangeData, Substitution, Test, Unknown};

/// No more ways to give values are looked at than this many for each that is wanted.
const TRIES: usize = 50;
/// The length up to which a list is tried near a landmark.
const LONGEST_LIST: usize = 1000;

/// Up to `wanted` ways to give values to the unknowns that meet the tests. They are ordered by the
/// sum of the numbers and of the lengths of the lists.
///
/// After them come some values near the `landmarks`, which small values would never reach.
pub fn small_values(
    unknowns: &[Unknown],
    tests: &[Test],
    landmarks: &[i64],
    wanted: usize,
) -> Vec<Substitution> {
    let meets =
        |values: &Substitution| tests.iter().all(|&it| values.on_test(it).follows_from(&[]));
    let mut found = Vec::new();
    let mut tries = TRIES * wanted;
    for size in 0..=(2 * wanted) {
        let all = of_size(unknowns, size, tries);
        tries = tries.saturating_sub(all.len());
        found.extend(all.into_iter().filter(meets));
        if found.len() >= wanted {
            break;
        }
    }
    found.truncate(wanted);
    let largest = |unknown: Unknown| {
        let number = |values: &Substitution| Some(values.data(unknown)?.multiples()?.0);
        found.iter().filter_map(number).max().unwrap_or(-1)
    };
    let mut far = Vec::new();
    let numbers = unknowns.iter().filter(|it| it.range.is_of_numbers());
    for (&unknown, &landmark) in numbers.flat_map(|it| landmarks.iter().map(move |at| (it, at))) {
        for number in [-1, 0, 1].map(|step| landmark.saturating_add(step)) {
            for mut values in (0..2).flat_map(|size| of_size(unknowns, size, 2)) {
                values.set_data(unknown, Data::number(number));
                if number > largest(unknown) && meets(&values) && !far.contains(&values) {
                    far.push(values);
                }
            }
        }
    }
    let lists = unknowns
        .iter()
        .filter(|it| matches!(*it.range.get(), RangeData::Lists(_)));
    for (&unknown, &landmark) in lists.flat_map(|it| landmarks.iter().map(move |at| (it, at))) {
        let lengths = [-1, 0, 1].map(|step| landmark.saturating_add(step) as usize);
        let lengths = lengths.into_iter().filter(|&length| length <= LONGEST_LIST);
        for list in lengths.flat_map(|length| values_of_size(unknown, length, 2)) {
            for mut values in (0..2).flat_map(|size| of_size(unknowns, size, 2)) {
                values.set_data(unknown, list);
                if meets(&values) && !far.contains(&values) && !found.contains(&values) {
                    far.push(values);
                }
            }
        }
    }
    far.truncate(wanted);
    found.extend(far);
    found
}

/// At most `most` of the ways to give values whose sizes add up to `size`.
fn of_size(unknowns: &[Unknown], size: usize, most: usize) -> Vec<Substitution> {
    // Each comes with the size that it has so far.
    let mut all = vec![(Substitution::default(), 0)];
    for (place, &unknown) in unknowns.iter().enumerate() {
        let is_last = unknowns[place + 1..]
            .iter()
            .all(|it| it.range.is_of_members());
        for (values, used) in std::mem::take(&mut all) {
            let left = size - used;
            let sizes = match (unknown.range.is_of_members(), is_last) {
                (true, _) => 0..=0,
                (false, true) => left..=left,
                (false, false) => 0..=left,
            };
            for own in sizes.rev() {
                for value in values_of_size(unknown, own, most.saturating_sub(all.len())) {
                    let mut values = values.clone();
                    values.set_data(unknown, value);
                    all.push((values, used + own));
                }
            }
        }
    }
    all.retain(|&(_, used)| used == size);
    all.into_iter().map(|(values, _)| values).collect()
}

fn values_of_size(unknown: Unknown, size: usize, most: usize) -> Vec<Data> {
    let mut values = match &*unknown.range.get() {
        RangeData::Naturals | RangeData::Integers => vec![Data::number(size as i64)],
        RangeData::Members(all) => all.iter().copied().map(Data::element).collect(),
        RangeData::Lists(all) => {
            let mut lists: Vec<Vec<Name>> = vec![Vec::new()];
            for _ in 0..size {
                let longer = lists
                    .iter()
                    .flat_map(|list| all.iter().map(move |&it| [list, &[it][..]].concat()));
                lists = longer.take(most).collect();
            }
            lists.iter().map(|list| Data::elements(list)).collect()
        }
    };
    values.truncate(most);
    values
}
