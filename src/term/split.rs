//! Ways to divide all values of the unknowns into cases.

use super::{Comparison, Data, Range, RangeData, Substitution, Test, Unknown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// The test holds, or it does not.
    Test(Test),
    /// A natural number `n` is 0 or `n + 1`. A list `q` is empty, or some element in front of `q`.
    /// A member is one of its set. An integer is a natural number `n`, or `-1 - n`.
    Shapes(Unknown),
    /// A natural number `n` is this number plus `n`, or else is less than it.
    From(Unknown, Data),
}

/// Values for unknowns, and a test that holds besides.
#[derive(Clone, Default)]
pub struct Case {
    pub values: Substitution,
    pub test: Option<Test>,
}

impl Case {
    fn where_is(unknown: Unknown, value: Data) -> Case {
        Case {
            values: Substitution::of_data([(unknown, value)]),
            test: None,
        }
    }

    fn where_holds(test: Test) -> Case {
        Case {
            values: Substitution::default(),
            test: Some(test),
        }
    }

    /// What some tests become in this case, with its own.
    pub fn on_tests(&self, tests: &[Test]) -> Vec<Test> {
        let mut all: Vec<Test> = tests.iter().map(|&it| self.values.on_test(it)).collect();
        all.extend(self.test);
        all.retain(|test| !test.follows_from(&[]));
        all
    }
}

impl Split {
    /// The unknown that its cases bring in, and that must not occur before.
    pub fn new_unknown(self) -> Option<Unknown> {
        match self {
            Split::Shapes(Unknown { name, range }) if range == Range::integers() => Some(Unknown {
                name,
                range: Range::naturals(),
            }),
            Split::Test(_) | Split::Shapes(_) | Split::From(..) => None,
        }
    }

    /// There are none if it is ill formed.
    pub fn cases(self) -> Option<Vec<Case>> {
        match self {
            Split::Test(test) => {
                let cases = [test, test.negated()].map(Case::where_holds);
                test.is_defined().then(|| cases.into())
            }
            Split::Shapes(unknown) => {
                let shapes = self.shapes(unknown).into_iter();
                Some(shapes.map(|it| Case::where_is(unknown, it)).collect())
            }
            Split::From(unknown, least) => {
                let itself = Data::unknown(unknown);
                let raised = Data::sum(0, [(least, 1), (itself, 1)]);
                let is_well_formed = unknown.range == Range::naturals()
                    && least.is_never_negative()
                    && !least.unknowns().contains(&unknown);
                is_well_formed.then(|| {
                    vec![
                        Case::where_is(unknown, raised),
                        Case::where_holds(Test::new(itself, Comparison::Less, least)),
                    ]
                })
            }
        }
    }

    fn shapes(self, unknown: Unknown) -> Vec<Data> {
        let rest = Data::unknown(self.new_unknown().unwrap_or(unknown));
        match &*unknown.range.get() {
            RangeData::Naturals => vec![Data::number(0), rest.plus(1)],
            RangeData::Integers => vec![rest, Data::number(-1).minus(rest)],
            RangeData::Members(all) => all.iter().copied().map(Data::element).collect(),
            RangeData::Lists(all) => {
                let longer = all
                    .iter()
                    .map(|&it| Data::joined([Data::element(it), rest]));
                [Data::elements(&[])].into_iter().chain(longer).collect()
            }
        }
    }
}
