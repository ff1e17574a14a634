//! Comparisons of data, and what their form says of them.
//!
//! Nothing here searches. What the form leaves open is settled by a [`Split`](super::Split).

use super::{Data, Piece, Unknown, interned};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct TestData {
    pub left: Data,
    pub comparison: Comparison,
    pub right: Data,
}

interned! {
    /// A comparison of two numbers, or an equality or inequality of two lists.
    Test, TestData, TESTS
}

impl Test {
    pub fn new(left: Data, comparison: Comparison, right: Data) -> Test {
        Test::intern(TestData {
            left,
            comparison,
            right,
        })
    }

    pub fn comparison(self) -> Comparison {
        self.get().comparison
    }

    pub fn sides(self) -> [Data; 2] {
        let test = self.get();
        [test.left, test.right]
    }

    /// The same sides, compared in another way.
    pub fn comparing(self, comparison: Comparison) -> Test {
        let [left, right] = self.sides();
        Test::new(left, comparison, right)
    }

    pub fn negated(self) -> Test {
        self.comparing(match self.comparison() {
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtLeast => Comparison::Less,
        })
    }

    pub fn with(self, value: &impl Fn(Unknown) -> Option<Data>) -> Test {
        let [left, right] = self.sides().map(|side| side.with(value));
        Test::new(left, self.comparison(), right)
    }

    pub fn unknowns(self) -> Vec<Unknown> {
        self.sides().map(Data::unknowns).concat()
    }

    pub fn is_open(self) -> bool {
        self.sides().into_iter().any(Data::is_open)
    }

    pub fn is_of_lists(self) -> bool {
        let is_list = |side: Data| side.is_defined() && !side.is_number();
        matches!(self.comparison(), Comparison::Equal | Comparison::Unequal)
            && self.sides().into_iter().all(is_list)
    }

    pub fn is_defined(self) -> bool {
        self.is_of_lists() || self.sides().into_iter().all(Data::is_number)
    }

    /// For a test of numbers other than `!=`, the numbers that are all at least 0 just if it holds.
    pub fn margins(self) -> Vec<Data> {
        let [left, right] = self.sides();
        match self.comparison() {
            _ if self.is_of_lists() => Vec::new(),
            Comparison::Unequal => Vec::new(),
            Comparison::Equal => vec![left.minus(right), right.minus(left)],
            Comparison::Less => vec![right.minus(left).plus(-1)],
            Comparison::AtMost => vec![right.minus(left)],
            Comparison::Greater => vec![left.minus(right).plus(-1)],
            Comparison::AtLeast => vec![left.minus(right)],
        }
    }

    /// Whether it holds by its form, or by one of the `known` tests and its form.
    pub fn follows_from(self, known: &[Test]) -> bool {
        if !self.is_defined() {
            return false;
        }
        let [left, right] = self.sides();
        let is_known = |other: &Test| {
            other.comparison() == self.comparison()
                && match other.sides() {
                    sides if self.is_of_lists() => sides == [left, right] || sides == [right, left],
                    [a, b] => {
                        let difference = a.minus(b);
                        difference.is_defined()
                            && [left.minus(right), right.minus(left)].contains(&difference)
                    }
                }
        };
        let is_at_least_zero = |margin: Data| {
            let mut others = known.iter().flat_map(|other| other.margins());
            margin.is_never_negative() || others.any(|it| margin.minus(it).is_never_negative())
        };
        match (self.is_of_lists(), self.comparison()) {
            (true, Comparison::Equal) => left == right || known.iter().any(is_known),
            (true, _) => plainly_differ(left, right) || known.iter().any(is_known),
            (false, Comparison::Unequal) => {
                known.iter().any(is_known)
                    || self.comparing(Comparison::Less).follows_from(known)
                    || self.comparing(Comparison::Greater).follows_from(known)
            }
            (false, _) => self.margins().into_iter().all(is_at_least_zero),
        }
    }

    /// Whether it holds, if it or its negation [follows](Test::follows_from).
    pub fn truth(self, known: &[Test]) -> Option<bool> {
        if self.follows_from(known) {
            Some(true)
        } else {
            self.negated().follows_from(known).then_some(false)
        }
    }

    /// Whether one of the tests is plainly false if the others hold.
    pub fn clash(tests: &[Test]) -> bool {
        tests.iter().any(|test| test.negated().follows_from(tests))
    }
}

/// Whether two lists have different lengths, or have different elements after the same beginning.
fn plainly_differ(left: Data, right: Data) -> bool {
    let ours = left.pieces().into_iter().flatten();
    let theirs = right.pieces().into_iter().flatten();
    let first_difference = ours.zip(theirs).find(|(a, b)| a != b);
    matches!(
        first_difference,
        Some((Piece::Element(_), Piece::Element(_)))
    ) || Test::new(left.length(), Comparison::Unequal, right.length()).follows_from(&[])
}
