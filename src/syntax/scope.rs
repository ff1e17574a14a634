//! The names in scope: `proc` definitions, constants and declared variables.

use super::ast::{Datum, DatumKind, Expr, LintTarget, Word};
use super::dependencies::{Failures, UsedDefinitions};
use super::evaluate::{Constants, Evaluator};
use super::folding::Folding;
use super::lexer::{self, Token};
use super::parameters::Uses;
use super::quantifiers::Setting;
use super::review::{Extent, ItemNotes, Notes, Walk};
use super::values::{Spelling, Value, applied};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::{Source, Span};
use crate::support::limits::Limits;
use crate::term::{Name, NameKind, NameMap, Names, Set, Spec, Term, solve};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

/// A `proc` definition that is kept as syntax until something uses it.
pub(super) struct Waiting {
    pub name: Word,
    /// Empty unless it defines a family.
    pub parameters: Vec<Name>,
    pub body: Rc<Expr>,
    pub source: Arc<Source>,
    /// The names that had been declared with `var` where it stands.
    pub variables: im::HashSet<Name, FxBuildHasher>,
    /// How many definitions came before it.
    pub rank: usize,
    /// What it does with each parameter, once that has been asked.
    pub uses: OnceCell<Vec<Uses>>,
}

/// The definition of one instance.
#[derive(Clone)]
pub(super) struct Single {
    pub arguments: Vec<Value>,
    pub definition: Rc<Waiting>,
}

#[derive(Clone)]
pub(super) enum Definition {
    Waiting(Rc<Waiting>),
    Ready(Term),
    /// Its error has been reported.
    Broken,
}

/// What names mean. Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Scope {
    pub(super) definitions: NameMap<Definition>,
    pub(super) families: im::HashMap<Name, Rc<Waiting>, FxBuildHasher>,
    /// The definitions without parameters, which stay here after they have been resolved.
    pub(super) plain: NameMap<Rc<Waiting>>,
    /// By the name of their family.
    pub(super) singles: im::HashMap<Name, im::Vector<Single>, FxBuildHasher>,
    pub(super) folding: Folding,
    /// Whether a wildcard has needed the actions of a member that is still being read.
    pub(super) has_guessed_actions: bool,
    /// That of the goal, while a step is being read.
    pub setting: Setting,
    pub(super) constants: Constants,
    /// The place of each variable, in the specifications that `<x | P>` has referred to.
    pub(super) equations: im::HashMap<Spec, Rc<FxHashMap<Name, usize>>, FxBuildHasher>,
    /// How many instances of families have been made.
    pub(super) instances: usize,
    pub names: Names,
    pub limits: Limits,
    /// Remarks on what was read, for the caller to take.
    pub warnings: im::Vector<Diagnostic>,
    pub(super) notes: Notes,
    /// Whether items come from a whole file, or one at a time.
    pub extent: Extent,
    pub(super) used: UsedDefinitions,
    pub(super) failures: Failures,
    /// The definitions since the end of the last file, in order.
    pub(super) definitions_of_file: im::Vector<Rc<ItemNotes>>,
    /// The process that the next formula is about, if that comes in a text of its own.
    pub(super) last_subject: Option<Rc<ItemNotes>>,
    /// For the variable of each renaming with a wildcard, the actions that it can produce.
    pub(super) hole_images: im::HashMap<Name, Set, FxBuildHasher>,
    /// Where each process and constant is defined, from its name to the end of its body.
    places: NameMap<Place>,
    /// The names that have been refused a second definition which differs from their first.
    pub conflicts: im::Vector<Name>,
    /// The pattern on which the last template has failed, if it was for lack of an argument.
    pub(super) blind_pattern: Option<Name>,
}

/// A stretch of some text.
#[derive(Clone)]
struct Place {
    source: Arc<Source>,
    span: Span,
}

impl Place {
    fn new(source: &Arc<Source>, span: Span) -> Place {
        Place {
            source: source.clone(),
            span,
        }
    }

    fn tokens(&self) -> Vec<Token> {
        let tokens = lexer::tokens(&self.source.text[self.span.range()]);
        tokens.into_iter().map(|(_, token, _)| token).collect()
    }
}

impl Scope {
    pub fn new(limits: Limits) -> Scope {
        Scope {
            limits,
            ..Scope::default()
        }
    }

    /// Reads again until nothing new has been found out about the families.
    pub(super) fn until_settled<T>(&mut self, mut read: impl FnMut(&mut Scope) -> T) -> T {
        const MOST_READINGS: usize = 200;
        let mut readings = 0;
        loop {
            let (version, warnings) = (self.folding.version, self.warnings.len());
            let result = read(self);
            readings += 1;
            if self.folding.version == version || readings == MOST_READINGS {
                return result;
            }
            self.warnings.truncate(warnings);
        }
    }

    /// The process that a name has been resolved to.
    pub fn definition(&self, name: Name) -> Option<Term> {
        match self.definitions.get(name) {
            Some(Definition::Ready(term)) => Some(*term),
            _ => None,
        }
    }

    pub fn defines(&self, name: Name) -> bool {
        self.definitions.get(name).is_some() || self.families.contains_key(&name)
    }

    pub fn is_broken(&self, name: Name) -> bool {
        matches!(self.definitions.get(name), Some(Definition::Broken))
    }

    pub fn process_names(&self) -> impl Iterator<Item = Name> {
        self.definitions
            .names()
            .chain(self.families.keys().copied())
    }

    /// The name that a `proc` item with this head defines: a process, a family or one instance.
    pub fn defined_by(&self, name: Word, head: &[Box<Datum>]) -> Fallible<Name> {
        if parameters(head)?.is_some() {
            return Ok(name.name);
        }
        let arguments = Evaluator::new(&self.constants, &self.limits).arguments(head)?;
        Ok(instance_name(name.name, &arguments))
    }

    pub fn set_constant(
        &mut self,
        name: Word,
        datum: &Datum,
        source: &Arc<Source>,
    ) -> Fallible<()> {
        self.override_constant(name, [(datum, source); 2])
    }

    /// Defines a constant that is `written` in one way, by a value that is `given` elsewhere.
    pub fn override_constant(
        &mut self,
        name: Word,
        [written, given]: [(&Datum, &Arc<Source>); 2],
    ) -> Fallible<()> {
        let place = Place::new(written.1, name.span.to(written.0.span));
        self.check_new_constant(name, &place)?;
        let (datum, source) = given;
        self.failures.remove(name.name);
        let value = self.read_linted(LintTarget::Constant(datum), source, |scope| {
            let mut evaluator = Evaluator::new(&scope.constants, &scope.limits);
            let value = evaluator.value(datum);
            let warnings = evaluator.warnings.into_iter();
            scope
                .warnings
                .extend(warnings.map(|it| *Box::new(it).within(source)));
            value
        });
        let value = value.map_err(|error| self.fail_constant(name.name, error.within(source)))?;
        self.constants.insert(name.name, value);
        self.names.add_constant(name.name);
        self.places.insert(name.name, place);
        Ok(())
    }

    /// Records that the constant `name` has this `error`, so that its uses fail without another.
    pub fn fail_constant(&mut self, name: Name, error: Box<Diagnostic>) -> Box<Diagnostic> {
        if !self.constants.contains_key(&name) && !self.defines(name) {
            self.failures.insert(name, (*error).clone(), true);
        }
        error
    }

    fn check_new_constant(&mut self, word: Word, place: &Place) -> Fallible<()> {
        let name = word.as_variable()?;
        if self.constants.contains_key(&name) || self.defines(name) {
            return Err(self.redefinition(word, name, Some(place)));
        }
        let is_reserved = !matches!(name.kind(), NameKind::Action | NameKind::Capitalised)
            || matches!(&*name.text(), "true" | "false" | "_");
        let problem = if self.names.variables.contains(&name) {
            "is declared as a variable"
        } else if is_reserved {
            "has a meaning of its own, so it cannot name a constant"
        } else {
            return self.check_constant_is_unused(word);
        };
        Err(Diagnostic::unreadable(format!("`{name}` {problem}")).at(word.span))
    }

    /// Defines a process by equations `x_s = a.x_n + ...`, of which the first is its own. The
    /// others become `NAME(s)`.
    pub fn define_system(
        &mut self,
        name: Word,
        states: &[u32],
        body: impl Fn(usize, &[Name]) -> Term,
    ) -> Fallible<()> {
        self.check_new(name, name.name, None)?;
        let state = |&number: &u32| instance_name(name.name, &[Value::Integer(number.into())]);
        let names: Vec<Name> = [name.name]
            .into_iter()
            .chain(states[1..].iter().map(state))
            .collect();
        for &state in &names {
            self.check_new(name, state, None)?;
        }
        self.names.add_own_instance(name.name);
        self.notes.note_arity(name.name, 0);
        self.notes.note_arity(name.name, 1);
        let bodies: Vec<Term> = (0..names.len()).map(|place| body(place, &names)).collect();
        for (&name, term) in names.iter().zip(solve(&names, &bodies)) {
            self.set_ready(name, term, false);
        }
        Ok(())
    }

    /// Records the term that a process has been resolved to.
    pub(super) fn set_ready(&mut self, name: Name, term: Term, is_alias: bool) {
        self.definitions.insert(name, Definition::Ready(term));
        // Printing a bare action or `0` by some name that it happens to have would only confuse.
        // An endless definition is printed as its instance.
        if term.size() <= 2 && !term.has_families() || self.folding.endless.contains_key(&name) {
            return;
        }
        if is_alias {
            self.names.add_alias(term, name);
        } else {
            self.names.add_definition(term, name);
        }
    }

    /// Lets a name stand for a closed term.
    pub fn define_as(&mut self, name: Name, term: Term) {
        self.names.variables.remove(&name);
        self.set_ready(name, term, true);
    }

    /// Declares a process variable, as `var` does.
    pub fn declare(&mut self, word: Word) -> Fallible<()> {
        let taken = match word.name.kind() {
            NameKind::Tau | NameKind::Timeout => "an action",
            NameKind::ActionVariable => "an action variable",
            _ if self.defines(word.name) => "a process name",
            _ if self.constants.contains_key(&word.name) => "a constant",
            _ => {
                self.names.variables.insert(word.as_variable()?);
                return Ok(());
            }
        };
        Err(Diagnostic::unreadable(format!(
            "`{}` is {taken}, so it cannot be a process variable",
            word.name
        ))
        .at(word.span))
    }

    /// Records a `proc` item. Its body is resolved when something uses it.
    pub fn define(
        &mut self,
        name: Word,
        head: &[Box<Datum>],
        body: Rc<Expr>,
        source: &Arc<Source>,
    ) -> Fallible<()> {
        let is_pattern = |it: &Datum| matches!(it.kind, DatumKind::Binary(_));
        let advice = "a parameter is a plain name, as in `proc F(n) = [n > 0] a.F(n - 1);`";
        let key = self.defined_by(name, head).map_err(|error| {
            error.notes(head.iter().any(|it| is_pattern(it)).then(|| advice.into()))
        })?;
        let parameters = parameters(head)?.unwrap_or_default();
        let place = Place::new(source, name.span.to(body.span));
        // An instance that has been expanded counts as defined, so this comes first.
        if key != name.name && self.places.get(key).is_none() {
            self.check_family_is_unused(name, key, head.len())?;
        }
        if let Err(error) = self.check_new(name, key, Some(&place)) {
            return Err(error.notes(self.constant_in_head(key, &parameters)));
        }
        let has_singles = key != name.name || self.singles.contains_key(&key);
        let before = has_singles.then(|| self.clone());
        self.places.insert(key, place);
        let notes = self
            .walk(source)
            .definition(name.name, head, &parameters, &body);
        let notes = Rc::new(notes);
        let mut definitions = self
            .notes
            .definitions
            .get(name.name)
            .cloned()
            .unwrap_or_default();
        definitions.push_back(notes.clone());
        self.notes.definitions.insert(name.name, definitions);
        self.definitions_of_file.push_back(notes);
        self.used.add_definition(name.name);
        let variables = self.names.variables.clone();
        let rank = self.definitions.len() + self.families.len();
        let waiting = Rc::new(Waiting {
            name,
            parameters,
            body,
            source: source.clone(),
            variables,
            rank,
            uses: OnceCell::new(),
        });
        if key != name.name {
            self.names.add_own_instance(name.name);
            self.singles
                .entry(name.name)
                .or_default()
                .push_back(Single {
                    arguments: Evaluator::new(&self.constants, &self.limits).arguments(head)?,
                    definition: waiting.clone(),
                });
        } else if waiting.parameters.is_empty() {
            self.plain.insert(key, waiting.clone());
        }
        if waiting.parameters.is_empty() {
            self.definitions.insert(key, Definition::Waiting(waiting));
        } else {
            self.families.insert(key, waiting);
        }
        if let Some(before) = before
            && let Err(error) = self.check_single_instances(name.name)
        {
            *self = before;
            self.failures.insert(name.name, (*error).clone(), true);
            return Err(error);
        }
        Ok(())
    }

    /// The note for a second definition of a family whose head names a constant. Its writer
    /// probably meant to define one instance.
    fn constant_in_head(&self, key: Name, parameters: &[Name]) -> Option<String> {
        if !self.defines(key) {
            return None;
        }
        let constant = parameters
            .iter()
            .find(|name| self.constants.contains_key(name))?;
        let value = self.constants[constant].spelt(Spelling::Source);
        Some(format!(
            "a bare name in the head is a parameter, even if it is a constant too, so this \
             defines the whole family; for one instance write `{value}` in place of `{constant}`"
        ))
    }

    /// Fails unless `key` can name a new process. It is the word itself, or an instance of it.
    fn check_new(&mut self, word: Word, key: Name, place: Option<&Place>) -> Fallible<()> {
        if self.constants.contains_key(&word.name) {
            return Err(self.redefinition(word, word.name, place));
        }
        if self.defines(key) {
            return Err(self.redefinition(word, key, place));
        }
        let problem = if self.names.variables.contains(&word.name) {
            "is declared as a variable"
        } else if word.name.kind() != NameKind::Capitalised {
            "cannot name a process: a process name starts with a capital letter"
        } else {
            return Ok(());
        };
        Err(Diagnostic::unreadable(format!("`{key}` {problem}")).at(word.span))
    }

    /// The error for a second definition of `key`, which stands at `place` if it is text.
    fn redefinition(&mut self, word: Word, key: Name, place: Option<&Place>) -> Box<Diagnostic> {
        let first = self.places.get(key);
        let is_repetition = match (first, place) {
            (Some(first), Some(second)) => first.tokens() == second.tokens(),
            _ => false,
        };
        if !is_repetition {
            self.conflicts.push_back(key);
        }
        let note = first.map(|Place { source, span }| {
            let (line, _) = source.line(span.start);
            format!(
                "the first definition stays in force; it is at {}:{line}",
                source.name
            )
        });
        Diagnostic::unreadable(format!("`{key}` is already defined"))
            .at(word.span)
            .notes(note)
    }

    /// The definition of a process or a constant, as it was written.
    pub fn text_of(&self, name: Name) -> Option<String> {
        let Place { source, span } = self.places.get(name)?;
        let keyword = if self.constants.contains_key(&name) {
            "const"
        } else {
            "proc"
        };
        let rest = &source.text[span.start as usize..];
        let (_, _, end) = lexer::tokens(rest)
            .into_iter()
            .find(|&(_, token, _)| token == Token::Symbol(';'))?;
        Some(format!("{keyword} {}", &rest[..end as usize]))
    }

    /// Records a definition that could not be parsed, so that its uses are not called undefined.
    pub fn define_broken(&mut self, name: Name) {
        if self.definitions.get(name).is_none() {
            self.definitions.insert(name, Definition::Broken);
        }
        self.notes.note_failure(name);
    }

    pub(super) fn walk<'a>(&'a mut self, source: &'a Arc<Source>) -> Walk<'a> {
        Walk::new(&mut self.notes, &self.names, &self.constants, source)
    }
}

/// `P(1, a)`, or just `P` without arguments.
pub(super) fn instance_name(family: Name, arguments: &[Value]) -> Name {
    if arguments.is_empty() {
        family
    } else {
        Name::new(&applied(&family.text(), arguments, Spelling::Source))
    }
}

/// The parameters in the head of a `proc`, unless it has values there.
fn parameters(head: &[Box<Datum>]) -> Fallible<Option<Vec<Name>>> {
    let parameter = |datum: &Datum| {
        datum
            .as_bare()
            .filter(|word| !matches!(&*word.name.text(), "true" | "false"))
    };
    let mut names = Vec::new();
    let words = head.iter().filter_map(|datum| parameter(datum));
    for word in words {
        let refuse = |problem: &str| {
            Diagnostic::unreadable(format!("`{}` {problem}", word.name)).at(word.span)
        };
        if names.contains(&word.name) {
            return Err(refuse("is a parameter twice"));
        }
        if matches!(word.name.kind(), NameKind::Tau | NameKind::Timeout) {
            return Err(refuse("is an action, so it cannot be a parameter"));
        }
        names.push(word.as_variable()?);
    }
    match head.iter().find(|datum| parameter(datum).is_none()) {
        None => Ok(Some(names)),
        Some(_) if names.is_empty() => Ok(None),
        Some(value) => Err(Diagnostic::unreadable(
            "a definition has either parameters or values, and this has both",
        )
        .at(value.span)
        .note("use a parameter here too, and a guard such as `[n = 0] ...` in the body")),
    }
}
