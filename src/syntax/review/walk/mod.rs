//! One pass over the syntax of an item, which takes the notes. It sees every branch of every
//! family, whether or not an instance is ever made.

mod actions;
mod terms;
mod values;

use super::actions::{ActionForm, ActionNotes, Occurrence};
use super::bound::Bound;
use super::notes::{Doubt, DoubtKind, ItemNotes, Notes, OtherSide, Place, User, Wanted};
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::ast::{Datum, Expr, FormulaExpr, Proviso, Statement, Word};
use crate::syntax::evaluate::Constants;
use crate::syntax::parameters::Parameter;
use crate::term::{Name, NameKind, Names, sorted};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

/// A name is compared with at most this many others, which keeps the walk linear.
const NEIGHBOURS: usize = 16;

/// The state of the pass over one item.
pub struct Walk<'a> {
    notes: &'a mut Notes,
    names: &'a Names,
    constants: &'a Constants,
    source: &'a Arc<Source>,
    /// The process that is being defined.
    owner: Option<Name>,
    /// Parameters, and the variables of generators.
    parameters: Bound,
    recursion_variables: Bound,
    /// The variables of all generators in this item.
    generated: FxHashSet<Name>,
    /// The parameters that are calculated with.
    numbers: FxHashSet<Name>,
    /// Whether this part may never be expanded, so that an error in it would go unseen.
    is_conditional: bool,
    is_under_prefix: bool,
    is_in_condition: bool,
    free_names: FxHashSet<Name>,
    actions: ActionNotes,
    /// See `Symbol::argument_for`.
    argument_for: Option<Parameter>,
    action_argument_for: Option<Parameter>,
    /// Those in the head of the definition.
    own_parameters: Vec<Name>,
    /// The actions and free variables that end a term.
    last_words: Vec<Word>,
    /// The processes that the item names.
    uses: Vec<Name>,
    doubts: Vec<(Word, DoubtKind)>,
    /// A symbol is doubted once for each kind of place, and a last action once.
    doubted: FxHashSet<(Name, Option<Place>)>,
}

impl<'a> Walk<'a> {
    pub fn new(
        notes: &'a mut Notes,
        names: &'a Names,
        constants: &'a Constants,
        source: &'a Arc<Source>,
    ) -> Self {
        Walk {
            notes,
            names,
            constants,
            source,
            owner: None,
            parameters: Bound::default(),
            recursion_variables: Bound::default(),
            generated: FxHashSet::default(),
            numbers: FxHashSet::default(),
            is_conditional: false,
            is_under_prefix: false,
            is_in_condition: false,
            free_names: FxHashSet::default(),
            actions: ActionNotes::default(),
            argument_for: None,
            action_argument_for: None,
            own_parameters: Vec::new(),
            last_words: Vec::new(),
            uses: Vec::new(),
            doubts: Vec::new(),
            doubted: FxHashSet::default(),
        }
    }

    /// Walks a `proc` item.
    pub fn definition(
        mut self,
        name: Name,
        head: &[Box<Datum>],
        parameters: &[Name],
        body: &Expr,
    ) -> ItemNotes {
        self.owner = Some(name);
        self.notes.note_arity(name, head.len());
        for &parameter in parameters {
            self.notes
                .note_usage(parameter, |usage| usage.is_parameter = true);
            self.parameters.push(parameter);
        }
        if parameters.is_empty() {
            self.data(head, Place::Listed);
        }
        self.own_parameters = parameters.to_vec();
        self.is_conditional = !parameters.is_empty();
        self.term(body);
        self.finish()
    }

    /// Walks the value of a `const` item.
    pub fn constant(mut self, value: &Datum) -> ItemNotes {
        self.datum(value, Place::Listed);
        self.finish()
    }

    /// Walks an equation with its quantifier and its conditions.
    pub fn statement(mut self, statement: &Statement) -> ItemNotes {
        let mut conditions = Vec::new();
        for generator in &statement.generators {
            match generator.as_generator() {
                Some((word, values)) if !self.parameters.contains(word.name) => {
                    self.datum(values, Place::Listed);
                    self.parameters.push(word.name);
                }
                _ => conditions.push(generator),
            }
        }
        for term in statement.terms() {
            self.term(term);
        }
        for proviso in &statement.conditions {
            match proviso {
                Proviso::Condition(condition) => conditions.push(condition),
                Proviso::Sets { left, right, .. } => conditions.extend([left, right]),
                Proviso::Hypothesis(..) => {}
            }
        }
        self.is_in_condition = true;
        for conjunct in conditions.into_iter().flat_map(|it| it.conjuncts()) {
            if self.has_action_or_set_variable(conjunct) {
                for word in conjunct.bare_words() {
                    self.use_value(word);
                }
            } else {
                self.datum(conjunct, Place::Calculated);
            }
        }
        self.finish()
    }

    /// Walks some processes, and a formula about them. Without a process, the formula is about the
    /// subject that was read before it.
    pub fn question(mut self, processes: &[&Expr], formula: Option<&FormulaExpr>) -> ItemNotes {
        for process in processes {
            self.term(process);
        }
        if let Some(formula) = formula {
            let operand = 0..self.actions.occurrences.len();
            self.formula(formula, (!processes.is_empty()).then_some(operand));
        }
        self.finish()
    }

    fn has_action_or_set_variable(&self, condition: &Datum) -> bool {
        condition.bare_words().into_iter().any(|word| {
            matches!(
                word.name.kind(),
                NameKind::ActionVariable | NameKind::Capitalised
            ) && !self.parameters.contains(word.name)
                && !self.constants.contains_key(&word.name)
        })
    }

    /// Completes the doubts with what the whole item has shown, and returns the item's notes.
    fn finish(self) -> ItemNotes {
        let mut doubts = Vec::new();
        for (word, mut kind) in self.doubts {
            if let DoubtKind::Symbol(symbol) = &mut kind {
                symbol.is_out_of_scope = self.generated.contains(&word.name);
                if let Place::Compared(OtherSide::Parameter(parameter)) = symbol.place
                    && self.numbers.contains(&parameter)
                {
                    symbol.place = Place::Compared(OtherSide::Number);
                }
            }
            let doubt = Doubt {
                word,
                kind,
                owner: self.owner,
                source: self.source.clone(),
            };
            doubts.push(doubt);
        }
        if !self.uses.is_empty() {
            let user = User {
                name: self.owner,
                uses: sorted(self.uses),
                bound_names: sorted(self.generated.into_iter().chain(self.own_parameters)),
                source: self.source.clone(),
            };
            self.notes.users.push_back(Rc::new(user));
        }
        ItemNotes {
            owner: self.owner,
            source: self.source.clone(),
            free_names: sorted(self.free_names),
            doubts,
            actions: self.actions,
        }
    }

    fn warn(&mut self, word: Word, warning: Box<Diagnostic>) {
        let warning = warning.at(word.span).within(self.source);
        self.notes.warnings.push_back(*warning);
    }

    fn report_typo(&mut self, word: Word, error: Box<Diagnostic>) {
        self.doubts.push((word, DoubtKind::Certain(error)));
    }

    /// Whether the word is a parameter or a constant. It then counts as used.
    fn use_value(&mut self, word: Word) -> bool {
        if word.quoted {
            return false;
        }
        if self.parameters.mark_used(word.name) {
            return true;
        }
        if !self.recursion_variables.contains(word.name) {
            let is_first_use = self.free_names.insert(word.name);
            let is_action = word.name.kind() == NameKind::Action;
            if is_first_use && is_action && !word.name.text().is_ascii() {
                self.doubts.push((word, DoubtKind::NonAscii));
            }
        }
        self.constants.contains_key(&word.name)
    }

    /// Records a word among data, from where it may get into an action.
    fn record_data_word(&mut self, word: Word, place: Place) {
        let is_named =
            word.name.kind() == NameKind::Capitalised || self.constants.contains_key(&word.name);
        let occurrence = match place {
            Place::Compared(_) | Place::Action => return,
            _ if word.quoted => Occurrence::Symbol(ActionForm::from_text(word.name, false).name),
            Place::Passed(_) | Place::Listed if self.is_parameter_or_recursion_variable(word) => {
                Occurrence::Bound
            }
            _ if self.is_parameter_or_recursion_variable(word) => return,
            _ if is_named && self.owner.is_none() && !self.constants.contains_key(&word.name) => {
                return;
            }
            _ if is_named => Occurrence::Reference(word.name),
            _ => Occurrence::Symbol(word.name),
        };
        self.actions.occurrences.push(occurrence);
    }

    fn is_parameter_or_recursion_variable(&self, word: Word) -> bool {
        self.parameters.contains(word.name) || self.recursion_variables.contains(word.name)
    }

    fn is_variable(&self, name: Name) -> bool {
        self.recursion_variables.contains(name)
            || self.names.variables.contains(&name)
            || matches!(
                name.kind(),
                NameKind::ProcessVariable | NameKind::ActionVariable
            )
    }

    /// Doubts a capitalised name, if expanding the definition might never check it.
    fn capitalised(&mut self, word: Word, wanted: Wanted) {
        if self.is_conditional && self.owner.is_some() {
            self.doubts.push((word, DoubtKind::Capitalised(wanted)));
        }
    }

    /// A word in a place where only an action can stand.
    fn action(&mut self, word: Word) {
        if self.use_value(word) {
            return;
        }
        if !word.quoted && word.name.kind() == NameKind::Capitalised {
            return self.capitalised(word, Wanted::Constant);
        }
        self.notes.note_usage(word.name, |usage| {
            usage.is_action = true;
            usage.is_plainly_action = true;
        });
    }
}
