//! Printing numbers and lists with unknowns, tests, and the instances of families.

use super::Printer;
use crate::support::stack::deep;
use crate::term::{
    Comparison, Data, Equation, Instance, Name, Piece, Quantity, RangeData, Slot, Target, Term,
    Test, Unknown, Variables,
};

/// Whether a piece is written between the brackets of a list.
fn is_item(piece: &Piece) -> bool {
    piece.is_single() || matches!(piece, Piece::Head(_))
}

fn as_item(list: Data) -> Option<Piece> {
    match list.pieces()?[..] {
        [only] if is_item(&only) => Some(only),
        _ => None,
    }
}

impl Printer<'_> {
    /// Writes a symbol that is given as in ASCII.
    fn sign(&mut self, sign: &'static str) -> &mut Self {
        self.text((self.notation.sign)(sign))
    }

    pub fn data(&mut self, data: Data) -> &mut Self {
        match (data.multiples(), data.pieces()) {
            (Some((constant, multiples)), _) => self.number(constant, multiples),
            (_, Some(pieces)) if pieces.is_empty() => _ = self.text("[]"),
            (_, Some(pieces)) => {
                let runs = pieces.chunk_by(|a, b| is_item(a) && is_item(b));
                self.list(runs, (self.notation.sign)(" ++ "), Printer::run);
            }
            _ => _ = self.text("..."),
        }
        self
    }

    /// The data, as an element if they are one.
    pub fn element_or_data(&mut self, data: Data, is_element: bool) -> &mut Self {
        match as_item(data).filter(|_| is_element) {
            Some(item) => self.piece(item),
            None => _ = self.data(data),
        }
        self
    }

    /// What is added comes first, then the constant, and then what is taken away.
    fn number(&mut self, constant: i64, mut multiples: Vec<(Quantity, i64)>) {
        let text = |quantity: Quantity| {
            quantity
                .as_data()
                .unknowns()
                .first()
                .map(|it| it.name.text())
        };
        multiples.sort_by_cached_key(|&(quantity, _)| text(quantity));
        let mut parts: Vec<_> = multiples
            .into_iter()
            .map(|(it, by)| (Some(it), by))
            .collect();
        if constant != 0 || parts.is_empty() {
            parts.push((None, constant));
        }
        parts.sort_by_key(|&(_, factor)| factor < 0);
        for (place, (quantity, factor)) in parts.into_iter().enumerate() {
            self.text(match (place, factor < 0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            });
            let size = factor.unsigned_abs().to_string();
            match quantity {
                None => _ = self.text(&size),
                Some(quantity) if size == "1" => self.quantity(quantity),
                Some(quantity) => self.text(&size).sign(" * ").quantity(quantity),
            }
        }
    }

    fn quantity(&mut self, quantity: Quantity) {
        match quantity {
            Quantity::Unknown(unknown) => _ = self.name(unknown.name),
            Quantity::Length(piece) => self.function("len", Data::of_pieces(&[piece])),
        }
    }

    fn function(&mut self, name: &str, list: Data) {
        self.name(Name::new(name)).text("(");
        deep(|| self.data(list).text(")"));
    }

    /// Some items, or one other piece.
    fn run(&mut self, pieces: &[Piece]) {
        if is_item(&pieces[0]) {
            self.text("[")
                .list(pieces.iter().copied(), ", ", Printer::piece);
            self.text("]");
        } else {
            self.piece(pieces[0]);
        }
    }

    fn piece(&mut self, piece: Piece) {
        match piece {
            Piece::Element(element) => self.spelt_value(&element.text()),
            Piece::Unknown(unknown) => _ = self.name(unknown.name),
            Piece::Head(list) => self.function("head", list),
            Piece::Tail(list) => self.function("tail", list),
        }
    }

    pub fn test(&mut self, test: Test) -> &mut Self {
        let [left, right] = test.sides();
        let are_elements = as_item(left).is_some() && as_item(right).is_some();
        let sign = match test.comparison() {
            Comparison::Equal => " = ",
            Comparison::Unequal => self.notation.differs,
            Comparison::Less => " < ",
            Comparison::AtMost => " <= ",
            Comparison::Greater => " > ",
            Comparison::AtLeast => " >= ",
        };
        self.element_or_data(left, are_elements)
            .sign(sign)
            .element_or_data(right, are_elements)
    }

    /// `forall{...}` with a space after it, unless there are no unknowns.
    pub fn quantifier(&mut self, unknowns: &[Unknown]) -> &mut Self {
        if unknowns.is_empty() {
            return self;
        }
        self.unknowns
            .extend(unknowns.iter().map(|unknown| unknown.name));
        self.sign("forall{").list(unknowns, ", ", |this, unknown| {
            let is_in = this.notation.is_in;
            this.name(unknown.name).text(is_in);
            match &*unknown.range.get() {
                RangeData::Naturals => _ = this.sign("Nat"),
                RangeData::Integers => _ = this.sign("Int"),
                RangeData::Members(all) => this.elements(all),
                RangeData::Lists(all) => {
                    this.name(Name::new("List")).text("(").elements(all);
                    this.text(")");
                }
            }
        });
        self.sign("} ")
    }

    /// The quantifier of an equation. An unknown that an induction has fixed is not in it.
    pub(super) fn quantifier_of(&mut self, equation: Equation) -> &mut Self {
        let inductions = &equation.conditions.get().inductions;
        let fixed: Vec<Unknown> = inductions
            .iter()
            .flat_map(|it| it.value.unknowns())
            .collect();
        self.unknowns
            .extend(fixed.iter().map(|unknown| unknown.name));
        let mut unknowns = Variables::of(equation).unknowns();
        unknowns.retain(|unknown| !fixed.contains(unknown));
        self.quantifier(&unknowns)
    }

    fn elements(&mut self, all: &[Name]) {
        let [open, close] = self.notation.braces;
        self.text(open)
            .list(all, ", ", |this, it| this.spelt_value(&it.text()));
        self.text(close);
    }

    fn unnamed(&mut self) {
        self.text("_");
    }

    pub(super) fn instance(&mut self, instance: Instance) {
        let instance = instance.get();
        let (family, member, processes) = match (instance.target, &self.family) {
            (Target::Member(family, member), _) => (family, member, instance.processes.clone()),
            (Target::Own { member, .. }, Some((family, processes))) => {
                (*family, member, processes.clone())
            }
            (Target::Own { .. }, None) => return self.unnamed(),
            (Target::Pending(name) | Target::OnDemand(_, name), _) => {
                self.process_name(name);
                return;
            }
        };
        let family = family.get();
        let Some(member) = family.members.get(member as usize) else {
            return self.unnamed();
        };
        self.name(member.name);
        if member.slots.is_empty() {
            return;
        }
        let mut data = instance.data.iter().copied();
        let mut processes = processes.into_iter();
        self.text("(")
            .list(&member.slots, ", ", |this, slot| match slot {
                Slot::Data => data.next().into_iter().for_each(|it| _ = this.data(it)),
                Slot::Process => this.process_argument(processes.next().unwrap_or(Term::NIL)),
                Slot::Fixed(value) => this.spelt_value(&value.text()),
            });
        self.text(")");
    }
}
