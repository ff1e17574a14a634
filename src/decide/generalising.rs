//! Making a pair with unknowns as general as small values allow, so that a few pairs are enough.

use crate::derive::corresponding_data;
use crate::judge::seems_true;
use crate::support::limits::{Limit, Meter};
use crate::term::{
    Action, Conditions, Data, Equation, Instance, Name, Piece, Range, Substitution, Target, Term,
    Test, Unknown, Variables, sorted,
};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// A pair is made more general at most this many times.
const MOST_STEPS: usize = 8;

/// A pair, for all values of its unknowns that meet its tests.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Claim {
    pub sides: [Term; 2],
    pub tests: Vec<Test>,
}

/// Asks the semantic checker about pairs, and remembers its answers.
pub struct Tester {
    theory: Theory,
    /// Those on actions and sets.
    conditions: Conditions,
    known: FxHashMap<Claim, bool>,
}

impl Tester {
    pub fn new(theory: Theory, conditions: Conditions) -> Tester {
        Tester {
            theory,
            conditions: conditions.on_actions_and_sets(),
            known: FxHashMap::default(),
        }
    }

    fn seems_related(&mut self, claim: &Claim, meter: &mut Meter) -> Result<bool, Limit> {
        if let Some(&answer) = self.known.get(claim) {
            return Ok(answer);
        }
        // A pair need not meet the root condition, so it is judged behind a prefix.
        let [left, right] = claim.sides.map(|side| Term::prefix(Action::TAU, side));
        let conditions = self.conditions.and_tests(claim.tests.clone());
        let answer = seems_true(
            self.theory,
            Equation {
                left,
                right,
                conditions,
            },
            meter,
        )?;
        self.known.insert(claim.clone(), answer);
        Ok(answer)
    }

    /// A claim of which this one is an instance, and which seems to be true. It must be one that
    /// `is_new` accepts. The `others` show in which way the data of a pair may grow.
    pub fn most_general(
        &mut self,
        claim: Claim,
        others: &[Claim],
        is_new: impl Fn(&Claim) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Claim>, Limit> {
        let mut claim = claim.without_idle_tests();
        if !self.seems_related(&claim, meter)? {
            return Ok(None);
        }
        'steps: for _ in 0..MOST_STEPS {
            for general in claim.generalisations(others) {
                if is_new(&general) && self.seems_related(&general, meter)? {
                    claim = general;
                    continue 'steps;
                }
            }
            break;
        }
        Ok(is_new(&claim).then_some(claim))
    }
}

/// The term with other data in its instances. `change` is called for each in reading order.
fn with_data(term: Term, change: &impl Fn(Data, Range) -> Data) -> Term {
    let Some(instance) = term.as_instance() else {
        let inside = |part| crate::support::stack::deep(|| with_data(part, change));
        return if term.has_families() {
            Term::new(term.node().map(inside))
        } else {
            term
        };
    };
    let instance = instance.get();
    let Target::Member(family, member) = instance.target else {
        return term;
    };
    let parameters = &family.get().members[member as usize].parameters;
    let data = instance
        .data
        .iter()
        .zip(parameters)
        .map(|(&it, parameter)| change(it, parameter.range));
    Instance::new(instance.target, data.collect(), instance.processes.clone()).as_term()
}

impl Claim {
    fn unknowns(&self) -> Vec<Unknown> {
        Variables::of_terms(&self.sides).unknowns()
    }

    /// The data of its instances, in reading order, each with the range of its parameter.
    fn data(&self) -> Vec<(Data, Range)> {
        let found = std::cell::RefCell::new(Vec::new());
        for side in self.sides {
            with_data(side, &|data, range| {
                found.borrow_mut().push((data, range));
                data
            });
        }
        found.into_inner()
    }

    fn with(&self, data: &[Data]) -> Claim {
        let next = Cell::new(0);
        let change = |_, _| data[next.replace(next.get() + 1)];
        Claim {
            sides: self.sides.map(|side| with_data(side, &change)),
            tests: self.tests.clone(),
        }
    }

    /// Without the tests that have an unknown which the sides lack.
    fn without_idle_tests(mut self) -> Claim {
        let own = self.unknowns();
        self.tests
            .retain(|test| test.unknowns().iter().all(|it| own.contains(it)));
        self
    }

    /// For each number that is known, or that shares an unknown with another, the claim with a new
    /// unknown in its place.
    pub fn separations(&self) -> Vec<Claim> {
        const MOST_PLACES: usize = 6;
        let data: Vec<Data> = self.data().into_iter().map(|(it, _)| it).collect();
        if data.len() > MOST_PLACES {
            return Vec::new();
        }
        let taken: Vec<Name> = self.unknowns().iter().map(|it| it.name).collect();
        let new = Data::unknown(Unknown {
            name: Name::first_fresh("k", |name| taken.contains(&name)),
            range: Range::naturals(),
        });
        let separate = |place: usize| {
            let mut others = data.clone();
            let old = std::mem::replace(&mut others[place], new);
            let is_shared = |unknown| others.iter().any(|it| it.unknowns().contains(&unknown));
            let is_tied = old.unknowns().into_iter().all(is_shared);
            (old.is_number() && old.is_never_negative() && is_tied).then(|| self.with(&others))
        };
        let claims = (0..data.len()).filter_map(separate);
        claims
            .filter(|claim| claim.sides.iter().all(|it| it.is_valid()))
            .collect()
    }

    /// Claims that say a little more.
    fn generalisations(&self, others: &[Claim]) -> Vec<Claim> {
        const LARGEST: usize = 1000;
        if self.sides.iter().any(|side| side.size() > LARGEST) {
            return Vec::new();
        }
        let mut all = Vec::new();
        for place in 0..self.tests.len() {
            let mut fewer = self.clone();
            fewer.tests.remove(place);
            all.push(fewer);
        }
        all.extend(self.unknowns().into_iter().flat_map(|it| self.lowered(it)));
        all.extend(others.iter().flat_map(|other| self.extrapolated(other)));
        all
    }

    /// With `n` where it has `n + 1` throughout, or `q` where it has an element next to `q`.
    fn lowered(&self, unknown: Unknown) -> Vec<Claim> {
        let old: Vec<Data> = self.data().into_iter().map(|(data, _)| data).collect();
        if unknown.range.is_of_numbers() {
            let values = Substitution::of_data([(unknown, Data::unknown(unknown).plus(-1))]);
            let stays_natural = |&it: &Data| {
                !it.unknowns().contains(&unknown) || values.on_data(it).is_never_negative()
            };
            let lowered = Claim {
                sides: self.sides.map(|side| values.on_term(side)),
                tests: self
                    .tests
                    .iter()
                    .map(|&test| values.on_test(test))
                    .collect(),
            };
            return Vec::from_iter(old.iter().all(stays_natural).then_some(lowered));
        }
        if unknown.range.is_of_members() || !self.tests.is_empty() {
            return Vec::new();
        }
        let without_neighbour = |step: isize| {
            let mut removed = Vec::new();
            let mut shorten = |&data: &Data| {
                let mut pieces = data.pieces().unwrap_or_default();
                let Some(at) = pieces.iter().position(|&it| it == Piece::Unknown(unknown)) else {
                    return (!data.unknowns().contains(&unknown)).then_some(data);
                };
                let beside = at
                    .checked_add_signed(step)
                    .filter(|&it| it < pieces.len())?;
                removed.push(pieces.remove(beside));
                Some(Data::of_pieces(&pieces))
            };
            let new: Vec<Data> = old.iter().map(&mut shorten).collect::<Option<_>>()?;
            matches!(sorted(removed)[..], [only] if only.is_single()).then(|| self.with(&new))
        };
        [-1, 1].into_iter().filter_map(without_neighbour).collect()
    }

    /// If it differs from the other only by data that lie further out, the claims that go on in
    /// that direction.
    fn extrapolated(&self, other: &Claim) -> Vec<Claim> {
        let is_alike =
            (0..2).all(|it| corresponding_data(other.sides[it], self.sides[it], &mut Vec::new()));
        let (ours, theirs) = (self.data(), other.data());
        if !is_alike || ours.len() != theirs.len() {
            return Vec::new();
        }
        let taken: Vec<Name> = self.unknowns().iter().map(|it| it.name).collect();
        let new = |stem, range| {
            let name = Name::first_fresh(stem, |name| taken.contains(&name));
            Data::unknown(Unknown { name, range })
        };
        let pairs = || {
            ours.iter()
                .zip(&theirs)
                .map(|(&(our, range), &(their, _))| (our, their, range))
        };
        let by_number = |(our, their, _): (Data, Data, Range)| {
            if our == their {
                return Some(our);
            }
            let (step, rest) = our.minus(their).multiples()?;
            // Numbers are followed downwards only below 0, where no guard is likely to stop them.
            let is_negative = Data::number(-1).minus(their).is_never_negative();
            ((step > 0 || is_negative) && rest.is_empty())
                .then(|| Data::sum(0, [(their, 1), (new("k", Range::naturals()), step)]))
        };
        let mut all: Vec<Option<Vec<Data>>> = vec![pairs().map(by_number).collect()];
        for is_behind in [true, false] {
            let mut added = Vec::new();
            let by_list = |(our, their, range): (Data, Data, Range)| {
                if our == their {
                    return Some(our);
                }
                let (longer, shorter) = (our.pieces()?, their.pieces()?);
                let more = if is_behind {
                    longer.strip_prefix(&shorter[..])
                } else {
                    longer.strip_suffix(&shorter[..])
                };
                added.push((more?.to_vec(), range));
                let more = new("q", added[0].1);
                Some(Data::joined(if is_behind {
                    [their, more]
                } else {
                    [more, their]
                }))
            };
            let data: Option<Vec<Data>> = pairs().map(by_list).collect();
            all.push(data.filter(|_| added.iter().all(|it| *it == added[0])));
        }
        let claims = all.into_iter().flatten().map(|data| self.with(&data));
        claims
            .filter(|claim| claim != self && claim.sides.iter().all(|it| it.is_valid()))
            .collect()
    }
}
