//! Patterns in an operator's set. They stand for actions of its operands, so they are filled in
//! last.

use super::applications::is_placeholder;
use super::folding::{is_process_parameter, process_parameter};
use super::scope::Scope;
use super::values::{Spelling, Value};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use crate::support::limits::{Limit, Meter};
use crate::term::{self, Action, Name, Node, Renaming, Set, Substitution, Target, Term, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that is counted for looking at one symbol.
pub const LOOK: usize = 8;

/// A member of a set with `_` among its arguments, such as `send(_)`.
pub struct Pattern {
    pub form: Value,
    pub span: Span,
    /// In a renaming, what its actions become.
    pub images: Vec<Action>,
}

impl Pattern {
    /// Those of `actions` that have this form.
    pub fn select_matches(&self, actions: &[Action]) -> Vec<Action> {
        let is_match = |action: &Action| self.form.covers(&action.text());
        actions.iter().copied().filter(is_match).collect()
    }
}

/// A variable that stands in a term for an operator's set or renaming, until the operands are
/// known.
pub struct Hole {
    pub variable: Name,
    pub patterns: Vec<Pattern>,
    /// What is listed beside the patterns.
    pub listed: term::Value,
    pub operands: Vec<Term>,
    /// The constant that the set is, if it is nothing else.
    pub constant: Option<Name>,
}

/// What the text of some terms has.
#[derive(Default)]
struct Occurring {
    /// The visible actions, sorted.
    actions: Vec<Action>,
    /// Whether it has the placeholder of a template, or a process parameter of a family.
    has_argument: bool,
    /// A free variable for a process, an action or a renaming, if it has one.
    variable: Option<Name>,
    /// Whether it has an instance whose actions are not known until it is reached.
    is_on_demand: bool,
}

/// The visible actions that the operator at the top of a term brings in.
fn own_actions(term: Term) -> Vec<Action> {
    match term.node() {
        Node::Prefix(action, _) if action.is_visible() => vec![action],
        Node::Rename(renaming, _) => renaming
            .pairs()
            .into_iter()
            .flat_map(|(_, to)| to)
            .collect(),
        _ => Vec::new(),
    }
}

/// `0` for each process parameter of a family that has these arguments.
fn nothing_for(processes: &[Term]) -> Vec<(Name, Term)> {
    (0..processes.len())
        .map(|index| (process_parameter(index), Term::NIL))
        .collect()
}

/// The error for a wildcard over an endless family whose instances are read on demand.
pub fn over_unknown_actions(span: Span) -> Box<Diagnostic> {
    Diagnostic::unreadable("a wildcard over the actions of this endless family is not supported")
        .at(span)
        .note("its instances are made only when they are reached; list the actions instead")
        .note("if the family is finite, it has more instances than `--max-instances` allows")
}

impl Scope {
    /// The visible actions in the text of some terms. `unknowns` has the bodies of their variables.
    fn occurring(
        &mut self,
        terms: &[Term],
        unknowns: &FxHashMap<Name, Term>,
        meter: &mut Meter,
    ) -> Result<Occurring, Limit> {
        let mut found = Occurring::default();
        let mut seen = FxHashSet::default();
        let mut specs = FxHashSet::default();
        let mut todo = terms.to_vec();
        while let Some(term) = todo.pop() {
            meter.spend(LOOK)?;
            if !seen.insert(term) {
                continue;
            }
            match term.node() {
                Node::Var(name) if is_placeholder(name) || is_process_parameter(name) => {
                    found.has_argument = true
                }
                Node::Var(name) => match unknowns.get(&name) {
                    Some(&body) => todo.push(body),
                    None => found.variable = Some(name),
                },
                Node::Prefix(action, _) if let Some(name) = action.variable() => {
                    found.variable = Some(name)
                }
                Node::Rename(renaming, _) if let Some(name) = renaming.variable() => {
                    match self.hole_images.get(&name) {
                        Some(images) => found.actions.extend(&images.get().actions),
                        None => found.variable = Some(name),
                    }
                }
                Node::Rec(spec, _) if specs.insert(spec) => todo.extend(&spec.get().bodies),
                Node::Instance(instance) => {
                    todo.extend(&instance.get().processes);
                    match instance.target() {
                        Target::Member(family, _) => {
                            let parts = Term::subterms_and_bodies(&family.bodies());
                            meter.spend(LOOK * parts.len())?;
                            found.is_on_demand |= parts.iter().any(|part| part.is_on_demand());
                            found
                                .actions
                                .extend(parts.into_iter().flat_map(own_actions));
                        }
                        Target::Pending(key) => match self.folding.made.get(&key) {
                            Some(Some(folded)) => todo.push(
                                folded
                                    .term
                                    .with_arguments(&nothing_for(&instance.get().processes)),
                            ),
                            _ => {
                                self.has_guessed_actions = true;
                                found
                                    .actions
                                    .extend(self.folding.actions.get(&key).into_iter().flatten());
                            }
                        },
                        Target::OnDemand(..) => found.is_on_demand = true,
                        Target::Own { .. } => {}
                    }
                }
                _ => found.actions.extend(own_actions(term)),
            }
            todo.extend(term.node().children());
        }
        found.actions = sorted(found.actions);
        Ok(found)
    }

    /// The actions in the body of a member, as far as those of its pending calls are known.
    pub(super) fn actions_of_member(
        &mut self,
        body: Term,
        meter: &mut Meter,
    ) -> Result<Vec<Action>, Limit> {
        Ok(self
            .occurring(&[body], &FxHashMap::default(), meter)?
            .actions)
    }

    /// The term with each hole replaced by its set or renaming. `unknowns` has the bodies of the
    /// processes that still stand in it as variables.
    pub(super) fn fill(
        &mut self,
        term: Term,
        holes: &[Hole],
        unknowns: &FxHashMap<Name, Term>,
        meter: &mut Meter,
    ) -> Fallible<Term> {
        let mut values = Substitution::default();
        // Inner holes come first, so an outer pattern sees the images of an inner renaming.
        for hole in holes {
            // Through a recursion variable, an operand may reach any part of the whole term.
            let operand = |&it: &Term| values.on_term(if it.is_loose() { term } else { it });
            let operands: Vec<Term> = hole.operands.iter().map(operand).collect();
            let occurring = self.occurring(&operands, unknowns, meter)?;
            let pattern = &hole.patterns[0];
            if occurring.has_argument {
                self.blind_pattern = Some(Name::new(&pattern.form.spelt(Spelling::Source)));
                let message = "this wildcard needs the actions of an argument";
                return Err(Diagnostic::unreadable(message).at(pattern.span));
            }
            if occurring.is_on_demand {
                return Err(over_unknown_actions(pattern.span));
            }
            // `?` stands for a body with an error, which is reported on its own.
            if let Some(variable) = occurring.variable.filter(|it| &*it.text() != "?") {
                let message = format!(
                    "the wildcard `{}` stands over the variable `{variable}`, which is not supported",
                    pattern.form.spelt(Spelling::Source)
                );
                return Err(Diagnostic::unreadable(message)
                    .at(pattern.span)
                    .note("a wildcard means every action of its form, and those of a variable cannot be listed")
                    .note("list the actions instead, or use a set variable"));
            }
            let actions = occurring.actions;
            let mut found = Vec::new();
            for pattern in &hole.patterns {
                meter.spend(LOOK * (actions.len() + values.bindings().len()))?;
                let matches = pattern.select_matches(&actions).into_iter();
                found.extend(matches.map(|action| (action, pattern.images.clone())));
            }
            values.set(hole.variable, self.value_of_hole(hole, found));
        }
        let filled = if holes.is_empty() {
            term
        } else {
            values.on_term(term)
        };
        if term.is_valid() && !filled.is_valid() {
            return Err(Diagnostic::unreadable(
                "the first set of a `theta` here is not part of its second",
            ));
        }
        Ok(filled)
    }

    /// What a hole lists, with the actions that its patterns matched and their images. A set is
    /// noted for the printer too.
    fn value_of_hole(&mut self, hole: &Hole, matched: Vec<(Action, Vec<Action>)>) -> term::Value {
        match hole.listed {
            term::Value::Renaming(listed) => {
                let pairs = listed.pairs().into_iter().chain(matched);
                term::Value::Renaming(Renaming::new(pairs))
            }
            term::Value::Set(listed) => {
                let set = listed.union(Set::of(matched.into_iter().map(|(action, _)| action)));
                if let Some(name) = hole.constant {
                    self.names.add_set(set, name, false);
                }
                let written_length = listed.get().actions.len() + hole.patterns.len();
                if set.get().actions.len() > written_length {
                    self.names
                        .add_patterns(set, as_written(listed, &hole.patterns));
                }
                term::Value::Set(set)
            }
            other => other,
        }
    }
}

/// What stands between the braces of a set with these members and patterns.
fn as_written(listed: Set, patterns: &[Pattern]) -> Name {
    let members = listed.get();
    let variables = members.variables.iter().map(Name::to_string);
    let actions = members.actions.iter().map(|action| action.spelt());
    let patterns = patterns
        .iter()
        .map(|pattern| pattern.form.spelt(Spelling::Source));
    let all: Vec<String> = variables.chain(actions).chain(patterns).collect();
    Name::new(&all.join(","))
}
