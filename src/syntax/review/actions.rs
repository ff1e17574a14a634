//! The actions that an item performs and those that its operators and formulas refer to, as they
//! are written. Every branch counts, whatever the arguments of a family are.

use crate::source::Span;
use crate::syntax::ast::Word;
use crate::term::{Name, arguments_of, respaced};
use std::ops::Range;
use std::rc::Rc;

/// An action or a wildcard as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ActionForm {
    pub name: Name,
    /// The text of each literal argument. A computed argument or a `_` is `None`.
    pub arguments: Option<Rc<[Option<Name>]>>,
    /// Whether a last `_` covers any further arguments.
    pub is_variadic: bool,
    /// The quoted text, if its arguments are not spaced as ours are.
    pub irregular_text: Option<Name>,
}

impl ActionForm {
    /// The form of an action's full text. With `has_literals` false, only its arity is kept.
    pub fn from_text(text: Name, has_literals: bool) -> ActionForm {
        let whole = text.text();
        let (name, arguments) = match arguments_of(&whole) {
            Some((name, arguments)) => {
                let literal = |argument| has_literals.then(|| Name::new(&respaced(argument)));
                let arguments = arguments.into_iter().map(literal).collect();
                (Name::new(name), Some(arguments))
            }
            None => (text, None),
        };
        ActionForm {
            name,
            arguments,
            is_variadic: false,
            irregular_text: (has_literals && respaced(&whole) != *whole).then_some(text),
        }
    }

    pub fn arguments(&self) -> &[Option<Name>] {
        self.arguments.as_deref().unwrap_or_default()
    }

    pub fn matches_arity(&self, other: &ActionForm) -> bool {
        let [own_count, other_count] = [self, other].map(|form| form.arguments().len());
        own_count == other_count
            || (self.is_variadic && own_count < other_count)
            || (other.is_variadic && other_count < own_count)
    }

    /// Whether some action could have both forms.
    pub fn overlaps(&self, other: &ActionForm) -> bool {
        let is_literal = |form: &ActionForm| !form.arguments().contains(&None);
        let is_spaced_differently =
            self.irregular_text != other.irregular_text && is_literal(self) && is_literal(other);
        self.overlaps_up_to_spacing(other) && !is_spaced_differently
    }

    pub fn overlaps_up_to_spacing(&self, other: &ActionForm) -> bool {
        let mut pairs = self.arguments().iter().zip(other.arguments());
        self.name == other.name
            && self.matches_arity(other)
            && pairs.all(|(left, right)| left.is_none() || right.is_none() || left == right)
    }
}

impl std::fmt::Display for ActionForm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(text) = self.irregular_text {
            return text.quoted().fmt(f);
        }
        let Some(arguments) = &self.arguments else {
            return self.name.fmt(f);
        };
        let text = |argument: &Option<Name>| argument.map_or("_".into(), Name::text);
        let arguments: Vec<_> = arguments.iter().map(text).collect();
        write!(f, "{}({})", self.name, arguments.join(", "))
    }
}

/// Something in the text of a term that contributes to its actions.
pub enum Occurrence {
    /// A prefix, or the image of a renaming.
    Action(ActionForm),
    /// A label of an imported system whose arguments are not spaced as ours are.
    IrregularLabel(Name),
    /// An action that `hide` or `rename` takes away.
    Removed(ActionForm),
    /// A process name or a constant.
    Reference(Name),
    /// A symbol among data, which a parameter could turn into an action.
    Symbol(Name),
    /// A parameter or a recursion variable, which may bring in actions from elsewhere.
    Bound,
}

/// An action, a wildcard or a constant in the set of an operator or in a formula.
pub struct Mention {
    pub word: Word,
    pub form: ActionForm,
    /// With the arguments.
    pub span: Span,
    pub is_wildcard: bool,
}

/// An operator's set or a formula, with the processes that it applies to.
pub struct Listing {
    pub kind: ListingKind,
    pub mentions: Vec<Mention>,
    /// For each operand, its range in [`ActionNotes::occurrences`].
    pub operands: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListingKind {
    UnaryOperator,
    Parallel,
    Formula,
}

#[derive(Default)]
pub struct ActionNotes {
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
    pub listings: Vec<Listing>,
}
