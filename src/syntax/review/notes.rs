//! What is noted of a model as it is read: how each name is used, and which places may be slips.

use super::actions::ActionNotes;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::ast::Word;
use crate::syntax::parameters::Parameter;
use crate::term::{Name, NameMap};
use rustc_hash::FxBuildHasher;
use std::rc::Rc;
use std::sync::Arc;

/// What is known of the names in a model. Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Notes {
    /// Each definition of a process name, the general one and those of single instances.
    pub definitions: NameMap<im::Vector<Rc<ItemNotes>>>,
    /// The warnings that are due at the next review.
    pub warnings: im::Vector<Diagnostic>,
    /// Whether an imported system has a label whose arguments are not spaced as ours are.
    pub has_irregular_labels: bool,
    usages: NameMap<Usage>,
    pub processes: NameMap<Process>,
    /// The same processes, by their names in lower case.
    pub by_lower_case: im::HashMap<Box<str>, Name, FxBuildHasher>,
    /// Each definition and statement that uses a process.
    pub users: im::Vector<Rc<User>>,
}

/// The result of walking one definition, constant or statement.
pub struct ItemNotes {
    /// The process that it defines, if it is a definition.
    pub owner: Option<Name>,
    pub source: Arc<Source>,
    /// The unquoted names that no parameter, generator or recursion binds, sorted.
    pub free_names: Vec<Name>,
    pub doubts: Vec<Doubt>,
    pub actions: ActionNotes,
}

/// The ways in which one lower-case name is used, anywhere in the model.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Usage {
    /// As a symbol in a constant, in the values of a generator, or in the head of an instance.
    pub is_listed: bool,
    /// As a symbol in the argument of a process.
    pub is_passed: bool,
    /// How often it is compared with something, as a symbol.
    pub comparisons: u32,
    /// As a symbol that a definition passes or compares.
    pub is_in_definition: bool,
    pub is_parameter: bool,
    /// As the variable of a generator.
    pub is_generated: bool,
    /// As a parameter that holds an action.
    pub is_port: bool,
    pub is_action: bool,
    /// As an action, in a place where no process could have been meant.
    pub is_plainly_action: bool,
    /// As an action of a prefix or as the image of a renaming.
    pub is_performed: bool,
    /// In quotes, in a constant or in the set of an operator.
    pub is_quoted: bool,
}

impl Usage {
    /// Whether a parameter could come to hold this symbol.
    pub fn is_made(self) -> bool {
        self.is_listed || self.is_passed
    }
}

/// What the definitions of one name have in common.
#[derive(Clone, Default)]
pub struct Process {
    /// The numbers of arguments that it is defined with. It is empty if they are not known.
    pub arities: Vec<usize>,
    pub has_guard: bool,
    /// Whether an error in it has been reported.
    pub has_failed: bool,
}

/// A definition or a statement that uses processes.
pub struct User {
    /// The process that it defines, if it is a definition.
    pub name: Option<Name>,
    /// The processes that it names, sorted.
    pub uses: Vec<Name>,
    /// Its parameters, and the variables of its generators.
    pub bound_names: Vec<Name>,
    pub source: Arc<Source>,
}

/// A word that may not mean what its writer thinks.
pub struct Doubt {
    pub word: Word,
    pub kind: DoubtKind,
    /// The process in whose definition it stands.
    pub owner: Option<Name>,
    pub source: Arc<Source>,
}

pub enum DoubtKind {
    /// A probable typo, whatever the rest of the model says.
    Certain(Box<Diagnostic>),
    /// An unbound name with non-ASCII characters.
    NonAscii,
    Symbol(Symbol),
    /// A capitalised name in a part of a definition that may never be expanded.
    Capitalised(Wanted),
    /// An action with nothing after it, where a process could stand too.
    LastAction {
        arguments: usize,
        is_under_prefix: bool,
    },
}

/// What a capitalised name must be, given its place.
#[derive(Clone, Copy)]
pub enum Wanted {
    Process {
        arguments: usize,
    },
    Constant,
    /// Either of those, by what the parameter takes. It has this many arguments itself.
    Argument(Parameter, usize),
}

/// An unquoted name in a value that is neither a parameter nor a constant.
pub struct Symbol {
    pub place: Place,
    pub has_arguments: bool,
    /// Whether it would be a variable if it stood in a term.
    pub is_variable: bool,
    /// Whether it stands in a condition of a statement.
    pub is_in_condition: bool,
    /// Whether a generator of the same item binds this name, somewhere else.
    pub is_out_of_scope: bool,
    /// A parameter in scope with nearly this name.
    pub similar: Option<Name>,
    /// A parameter for which it is no symbol at all, if that takes a process.
    pub argument_for: Option<Parameter>,
    /// A parameter for which it is an action followed by `0`, if that takes a process.
    pub action_argument_for: Option<Parameter>,
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// In a constant, or in the values of a generator.
    Listed,
    /// In an argument of this process.
    Passed(Name),
    /// In an argument of an action.
    Shown,
    Compared(OtherSide),
    /// Where only an integer, a boolean, a set or a list can stand.
    Calculated,
    /// In the set of an operator.
    Action,
}

/// What a symbol is compared with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum OtherSide {
    /// A value that is never a symbol.
    NoSymbol,
    /// Another symbol, which is written out too.
    Symbol,
    Parameter(Name),
    /// A parameter that is calculated with.
    Number,
    /// A constant, which the writer may mean to change.
    Constant,
    Unknown,
}

impl Notes {
    pub fn usage(&self, name: Name) -> Usage {
        self.usages.get(name).copied().unwrap_or_default()
    }

    /// Each name that has been used.
    pub fn usages(&self) -> impl Iterator<Item = (Name, Usage)> {
        self.usages.iter().map(|(name, &usage)| (name, usage))
    }

    pub fn note_usage(&mut self, name: Name, change: impl FnOnce(&mut Usage)) {
        let before = self.usage(name);
        let mut after = before;
        change(&mut after);
        if after != before {
            self.usages.insert(name, after);
        }
    }

    /// Notes that a process is defined, with this number of arguments.
    pub fn note_arity(&mut self, name: Name, arity: usize) {
        self.note_process(name, |process| {
            if !process.arities.contains(&arity) {
                process.arities.push(arity);
            }
        });
    }

    pub fn note_guard(&mut self, name: Name) {
        self.note_process(name, |process| process.has_guard = true);
    }

    pub fn note_failure(&mut self, name: Name) {
        self.note_process(name, |process| process.has_failed = true);
    }

    pub fn has_failed(&self, name: Name) -> bool {
        self.processes
            .get(name)
            .is_some_and(|process| process.has_failed)
    }

    fn note_process(&mut self, name: Name, change: impl FnOnce(&mut Process)) {
        let known = self.processes.get(name).cloned();
        if known.is_none() {
            self.by_lower_case
                .insert(name.text().to_lowercase().into(), name);
        }
        let mut process = known.unwrap_or_default();
        change(&mut process);
        self.processes.insert(name, process);
    }
}
