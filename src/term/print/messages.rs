//! Terms in messages, where a long one is cut short.

use super::{Names, Notation, Printer};
use crate::term::{Action, Condition, Data, Equation, Node, Set, SetCondition, Term, Test};
use std::fmt::{self, Write};

/// The most bytes that a term takes up in a message.
const BRIEF: usize = 400;

impl Names {
    /// Text for a person only, in which each set has any name that it was given.
    pub fn casually(&self, write: impl FnOnce(&mut Printer)) -> String {
        let mut printer = Printer::new(self, &Notation::ASCII, BRIEF);
        printer.is_casual = true;
        write(&mut printer);
        printer.excerpt()
    }

    /// Text for a message, which is cut short if it would fill the screen.
    pub fn brief(&self, write: impl FnOnce(&mut Printer)) -> String {
        let mut printer = Printer::new(self, &Notation::ASCII, BRIEF);
        write(&mut printer);
        printer.excerpt()
    }

    pub fn term(&self, term: Term) -> String {
        self.casually(|printer| _ = printer.term(term))
    }

    /// An operator without its arguments, such as `a.` or `hide{a}`. A leaf is shown whole.
    pub fn operator(&self, node: Node) -> String {
        self.casually(|printer| printer.operator(node))
    }

    pub fn equation(&self, equation: Equation) -> String {
        self.brief(|printer| _ = printer.equation(equation))
    }
}

macro_rules! display_briefly {
    ($($type:ty: $method:ident),*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&Names::default().brief(|printer| _ = printer.$method(*self)))
            }
        }
    )*};
}
display_briefly! {
    Term: term,
    Action: action,
    Set: set,
    Condition: condition,
    SetCondition: set_condition,
    Data: data,
    Test: test,
    Equation: equation
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}

impl fmt::Debug for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().chars().try_for_each(|c| f.write_char(c))
    }
}
