//! Numbers and lists with unknowns, in normal form.
//!
//! A number is a constant and a sum of multiples of unknowns and of lengths. A list is a row of
//! pieces. An element counts as the list that has only it, so `head` gives a list too.

use super::{Name, interned};
use crate::support::stack::deep;
use std::collections::BTreeMap;

/// Data with more symbols than this are [`Form::Undefined`].
const LARGEST: usize = 100_000;

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum RangeData {
    Naturals,
    /// Only the parameters of a family range over these.
    Integers,
    /// The lists of these elements.
    Lists(Vec<Name>),
    /// These elements. There is at least one.
    Members(Vec<Name>),
}

interned! {
    /// The values that an unknown may take.
    Range, RangeData, RANGES
}

impl Range {
    pub fn naturals() -> Range {
        Range::intern(RangeData::Naturals)
    }

    pub fn integers() -> Range {
        Range::intern(RangeData::Integers)
    }

    pub fn lists(elements: Vec<Name>) -> Range {
        Range::intern(RangeData::Lists(elements))
    }

    /// There is none without elements.
    pub fn members(elements: Vec<Name>) -> Option<Range> {
        (!elements.is_empty()).then(|| Range::intern(RangeData::Members(elements)))
    }

    pub fn is_of_numbers(self) -> bool {
        matches!(*self.get(), RangeData::Naturals | RangeData::Integers)
    }

    pub fn is_of_members(self) -> bool {
        matches!(*self.get(), RangeData::Members(_))
    }

    /// The elements that its values are made of. Numbers have none.
    pub fn elements(self) -> Vec<Name> {
        match &*self.get() {
            RangeData::Naturals | RangeData::Integers => Vec::new(),
            RangeData::Lists(elements) | RangeData::Members(elements) => elements.clone(),
        }
    }

    /// Whether the form of the data shows that they lie in this range.
    pub fn has(self, data: Data) -> bool {
        match (&*self.get(), &data.get().form) {
            (RangeData::Integers, Form::Number(..)) => true,
            (RangeData::Naturals, _) => data.is_never_negative(),
            (RangeData::Lists(all), Form::List(_)) => data.is_made_of(all),
            (RangeData::Members(all), Form::List(pieces)) => {
                matches!(pieces[..], [only] if only.is_single()) && data.is_made_of(all)
            }
            _ => false,
        }
    }
}

/// A variable for data. Two with the same name and different ranges are different.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown {
    pub name: Name,
    pub range: Range,
}

/// A part of a list. `Head` and `Tail` stand only over a list that does not begin with an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Piece {
    /// A value, as it is spelt.
    Element(Name),
    Unknown(Unknown),
    /// The first element, if there is one.
    Head(Data),
    /// All but the first element.
    Tail(Data),
}

impl Piece {
    /// Whether it is certain to be one element.
    pub fn is_single(self) -> bool {
        match self {
            Piece::Element(_) => true,
            Piece::Unknown(unknown) => unknown.range.is_of_members(),
            Piece::Head(_) | Piece::Tail(_) => false,
        }
    }

    fn size(self) -> usize {
        match self {
            Piece::Element(_) | Piece::Unknown(_) => 1,
            Piece::Head(list) | Piece::Tail(list) => 1 + list.size(),
        }
    }
}

/// What a number has multiples of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Quantity {
    Unknown(Unknown),
    Length(Piece),
}

impl Quantity {
    pub fn is_never_negative(self) -> bool {
        match self {
            Quantity::Unknown(unknown) => unknown.range == Range::naturals(),
            Quantity::Length(_) => true,
        }
    }

    pub fn as_data(self) -> Data {
        Data::new(Form::Number(0, vec![(self, 1)]))
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A constant, and a factor for each quantity. They are sorted, and no factor is 0.
    Number(i64, Vec<(Quantity, i64)>),
    List(Vec<Piece>),
    /// What comes of an overflow, or of taking a list for a number. Nothing is known of it, and a
    /// term that has it is invalid.
    Undefined,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct DataEntry {
    pub form: Form,
    size: usize,
    is_open: bool,
}

interned! {
    /// A number or a list.
    Data, DataEntry, DATA
}

impl Data {
    fn new(form: Form) -> Data {
        let (size, is_open) = match &form {
            Form::Number(_, multiples) => {
                let size = |&(quantity, _): &(Quantity, i64)| match quantity {
                    Quantity::Unknown(_) => 1,
                    Quantity::Length(piece) => piece.size(),
                };
                (multiples.iter().map(size).sum(), !multiples.is_empty())
            }
            Form::List(pieces) => (
                pieces.iter().map(|piece| piece.size()).sum(),
                pieces.iter().any(|it| !matches!(it, Piece::Element(_))),
            ),
            Form::Undefined => (0, false),
        };
        if size > LARGEST {
            return Data::undefined();
        }
        Data::intern(DataEntry {
            form,
            size,
            is_open,
        })
    }

    fn undefined() -> Data {
        Data::new(Form::Undefined)
    }

    pub fn number(number: i64) -> Data {
        Data::new(Form::Number(number, Vec::new()))
    }

    pub fn element(element: Name) -> Data {
        Data::elements(&[element])
    }

    pub fn elements(elements: &[Name]) -> Data {
        let pieces = elements.iter().copied().map(Piece::Element);
        Data::new(Form::List(pieces.collect()))
    }

    pub fn unknown(unknown: Unknown) -> Data {
        if unknown.range.is_of_numbers() {
            Quantity::Unknown(unknown).as_data()
        } else {
            Data::new(Form::List(vec![Piece::Unknown(unknown)]))
        }
    }

    /// The list of these pieces, each of which must come from a list.
    pub fn of_pieces(pieces: &[Piece]) -> Data {
        Data::new(Form::List(pieces.to_vec()))
    }

    /// The constant, plus each number times its factor.
    pub fn sum(constant: i64, multiples: impl IntoIterator<Item = (Data, i64)>) -> Data {
        let add = || {
            let mut constant = constant;
            let mut factors = BTreeMap::<Quantity, i64>::new();
            for (number, times) in multiples {
                let Form::Number(own, parts) = &number.get().form else {
                    return None;
                };
                constant = constant.checked_add(own.checked_mul(times)?)?;
                for &(quantity, factor) in parts {
                    let total = factors.entry(quantity).or_default();
                    *total = total.checked_add(factor.checked_mul(times)?)?;
                }
            }
            factors.retain(|_, factor| *factor != 0);
            Some(Form::Number(constant, factors.into_iter().collect()))
        };
        Data::new(add().unwrap_or(Form::Undefined))
    }

    pub fn plus(self, constant: i64) -> Data {
        Data::sum(constant, [(self, 1)])
    }

    pub fn minus(self, other: Data) -> Data {
        Data::sum(0, [(self, 1), (other, -1)])
    }

    pub fn joined(lists: impl IntoIterator<Item = Data>) -> Data {
        let mut all = Vec::new();
        for list in lists {
            match &list.get().form {
                Form::List(pieces) if all.len() <= LARGEST => all.extend(pieces),
                _ => return Data::undefined(),
            }
        }
        Data::new(Form::List(all))
    }

    pub fn head(self) -> Data {
        match self.pieces().as_deref() {
            None => Data::undefined(),
            Some([]) => self,
            Some(&[first, ..]) if first.is_single() => Data::of_pieces(&[first]),
            Some(_) => Data::of_pieces(&[Piece::Head(self)]),
        }
    }

    pub fn tail(self) -> Data {
        match self.pieces().as_deref() {
            None => Data::undefined(),
            Some([]) => self,
            Some([first, rest @ ..]) if first.is_single() => Data::of_pieces(rest),
            Some(_) => Data::of_pieces(&[Piece::Tail(self)]),
        }
    }

    pub fn length(self) -> Data {
        let Some(mut pieces) = self.pieces() else {
            return Data::undefined();
        };
        let count = pieces.len();
        pieces.retain(|piece| !piece.is_single());
        let lengths = pieces.iter().map(|&it| (Quantity::Length(it).as_data(), 1));
        Data::sum((count - pieces.len()) as i64, lengths)
    }

    /// There are none unless it is a list.
    pub fn pieces(self) -> Option<Vec<Piece>> {
        match &self.get().form {
            Form::List(pieces) => Some(pieces.clone()),
            Form::Number(..) | Form::Undefined => None,
        }
    }

    /// Its constant and its factors, if it is a number.
    pub fn multiples(self) -> Option<(i64, Vec<(Quantity, i64)>)> {
        match &self.get().form {
            Form::Number(constant, multiples) => Some((*constant, multiples.clone())),
            Form::List(_) | Form::Undefined => None,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self.get().form, Form::Number(..))
    }

    pub fn is_defined(self) -> bool {
        self.get().form != Form::Undefined
    }

    pub fn is_open(self) -> bool {
        self.get().is_open
    }

    pub fn size(self) -> usize {
        self.get().size
    }

    /// Whether it is a number whose form shows that it is at least 0.
    pub fn is_never_negative(self) -> bool {
        let Form::Number(constant, multiples) = &self.get().form else {
            return false;
        };
        let adds =
            |&(quantity, factor): &(Quantity, i64)| factor > 0 && quantity.is_never_negative();
        *constant >= 0 && multiples.iter().all(adds)
    }

    fn is_made_of(self, all: &[Name]) -> bool {
        let is_within = |piece| match piece {
            Piece::Element(element) => all.contains(&element),
            Piece::Unknown(unknown) => unknown.range.elements().iter().all(|it| all.contains(it)),
            Piece::Head(list) | Piece::Tail(list) => deep(|| list.is_made_of(all)),
        };
        self.pieces().into_iter().flatten().all(is_within)
    }

    /// The data with a value for each unknown that has one.
    pub fn with(self, value: &impl Fn(Unknown) -> Option<Data>) -> Data {
        let of_unknown = |unknown| value(unknown).unwrap_or_else(|| Data::unknown(unknown));
        let of_piece = |piece| match piece {
            Piece::Element(element) => Data::element(element),
            Piece::Unknown(unknown) => of_unknown(unknown),
            Piece::Head(list) => deep(|| list.with(value)).head(),
            Piece::Tail(list) => deep(|| list.with(value)).tail(),
        };
        let of_multiple = |&(quantity, factor): &(Quantity, i64)| match quantity {
            Quantity::Unknown(unknown) => (of_unknown(unknown), factor),
            Quantity::Length(piece) => (of_piece(piece).length(), factor),
        };
        match &self.get().form {
            _ if !self.is_open() => self,
            Form::Number(constant, all) => Data::sum(*constant, all.iter().map(of_multiple)),
            Form::List(pieces) => Data::joined(pieces.iter().copied().map(of_piece)),
            Form::Undefined => self,
        }
    }

    /// Its unknowns in reading order, perhaps with repeats.
    pub fn unknowns(self) -> Vec<Unknown> {
        let of_piece = |piece| match piece {
            Piece::Element(_) => Vec::new(),
            Piece::Unknown(unknown) => vec![unknown],
            Piece::Head(list) | Piece::Tail(list) => deep(|| list.unknowns()),
        };
        let of_multiple = |&(quantity, _): &(Quantity, i64)| match quantity {
            Quantity::Unknown(unknown) => vec![unknown],
            Quantity::Length(piece) => of_piece(piece),
        };
        match &self.get().form {
            Form::Number(_, multiples) => multiples.iter().flat_map(of_multiple).collect(),
            Form::List(pieces) => pieces.iter().copied().flat_map(of_piece).collect(),
            Form::Undefined => Vec::new(),
        }
    }
}
