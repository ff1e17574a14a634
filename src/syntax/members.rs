//! Making families: the body of each member is read once, with unknowns for its parameters.
//!
//! A reading may show that a parameter must be fixed, or that a list has more elements, or that a
//! wildcard stands for more actions. All members are then read again.

use super::calls::because;
use super::elaborate::{Elaborator, invalid_environment};
use super::evaluate::Evaluator;
use super::folding::{Folded, process_parameter};
use super::keys::{Key, Shape};
use super::scope::{Scope, Waiting};
use super::values::{Need, Spelling, Value};
use crate::arithmetic::{Exposed, follows, measures};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::support::limits::Meter;
use crate::support::scc;
use crate::term::{
    Comparison, Data, Family, Instance, Member, Name, Node, Range, Slot, Target, Term, Test,
    Unknown, exposed_calls,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most members that are read for one call.
const MOST_MEMBERS: usize = 2000;
/// The most times that they are read.
const MOST_ROUNDS: usize = 100;

/// A member whose calls are still pending.
struct Draft {
    key: Key,
    parameters: Vec<Unknown>,
    body: Term,
    calls: Vec<Name>,
}

fn in_definition(error: Box<Diagnostic>, definition: &Waiting) -> Box<Diagnostic> {
    error.at(definition.name.span).within(&definition.source)
}

impl Scope {
    /// What the calls of a key stand for. There is nothing if it has no data after all, or if
    /// something was found out for which the call must be read again.
    pub(super) fn fold(&mut self, key: &Key) -> Fallible<Option<Folded>> {
        let mut evaluator = Evaluator::new(&self.constants, &self.limits);
        let before = self.clone();
        let mut outcome = Err(in_definition(
            Diagnostic::unreadable(
                "lists here get new elements without end, which is not supported",
            ),
            &key.definition,
        ));
        for _ in 0..MOST_ROUNDS {
            let version = self.folding.version;
            let result = self
                .drafts(key, &mut evaluator)
                .and_then(|drafts| self.link(drafts));
            // What was made with pending calls in it is of no use to anything else.
            let folding = std::mem::replace(self, before.clone()).folding;
            self.folding = folding;
            let is_fixed = |(index, shape)| {
                matches!(shape, &(Shape::Number | Shape::List))
                    && self
                        .folding
                        .fixed
                        .contains_key(&(key.definition.name.name, index))
            };
            if key.shapes.iter().enumerate().any(is_fixed) {
                outcome = Ok(None);
                break;
            }
            if self.folding.version == version {
                outcome = result.map(|names| {
                    self.names = names;
                    self.folding.made.get(&key.name).cloned().flatten()
                });
                break;
            }
        }
        outcome
    }

    /// The member for a key, and all that it calls.
    fn drafts(&mut self, first: &Key, evaluator: &mut Evaluator) -> Fallible<Vec<Draft>> {
        let version = self.folding.version;
        let mut keys = vec![first.clone()];
        let mut seen = FxHashSet::from_iter([first.name]);
        let mut drafts = Vec::new();
        while let Some(key) = keys.get(drafts.len()).cloned() {
            if drafts.len() == MOST_MEMBERS {
                return Err(self.too_many_members(&key));
            }
            let parameters = self.parameters_for(&key);
            let (body, calls) = self
                .member_body(&key, &parameters, evaluator)
                .map_err(|error| self.fix_what_is_needed(&key, error, evaluator))?;
            if self.folding.version != version {
                return Ok(Vec::new());
            }
            let is_new =
                |it: &&Key| !self.folding.made.contains_key(&it.name) && seen.insert(it.name);
            keys.extend(calls.iter().filter(is_new).cloned());
            drafts.push(Draft {
                key,
                parameters,
                body,
                calls: calls.iter().map(|call| call.name).collect(),
            });
        }
        Ok(drafts)
    }

    fn too_many_members(&self, last: &Key) -> Box<Diagnostic> {
        let definition = &last.definition;
        let name = definition.name.name;
        let message = format!(
            "`{name}` needs to know some of its parameters, and they take more than \
             {MOST_MEMBERS} values"
        );
        let reason = (0..last.shapes.len()).find_map(|at| self.folding.fixed.get(&(name, at)));
        let error =
            Diagnostic::unreadable(message).notes(reason.into_iter().flat_map(|it| because(it)));
        in_definition(error, definition)
    }

    fn parameters_for(&self, key: &Key) -> Vec<Unknown> {
        let parameter = |(shape, &name): (&Shape, &Name)| {
            let range = match shape {
                Shape::Number => Range::integers(),
                Shape::List => Range::lists(self.folding.elements(key.definition.name.name)),
                Shape::Process | Shape::Fixed(_) => return None,
            };
            Some(Unknown { name, range })
        };
        key.shapes
            .iter()
            .zip(&key.definition.parameters)
            .filter_map(parameter)
            .collect()
    }

    /// If the error is for lack of the values of some parameters, fixes those.
    fn fix_what_is_needed(
        &mut self,
        key: &Key,
        error: Box<Diagnostic>,
        evaluator: &mut Evaluator,
    ) -> Box<Diagnostic> {
        let definition = &key.definition;
        let error = in_definition(error, definition);
        if let Some(Need::Values(unknowns)) = evaluator.need.take() {
            for (index, &name) in definition.parameters.iter().enumerate() {
                if unknowns.iter().any(|unknown| unknown.name == name) {
                    let reason = Rc::new(*error.clone());
                    self.folding
                        .fixed
                        .insert((definition.name.name, index), reason);
                    self.folding.revise();
                }
            }
        }
        error
    }

    /// The body of a member, and the keys that it calls. A definition of a single instance becomes
    /// a guarded summand.
    fn member_body(
        &mut self,
        key: &Key,
        parameters: &[Unknown],
        evaluator: &mut Evaluator,
    ) -> Fallible<(Term, Vec<Key>)> {
        let mut parameters = parameters.iter();
        let mut processes = (0..).map(|index| Term::var(process_parameter(index)));
        let argument = |shape: &Shape| match shape {
            Shape::Fixed(value) => Some(value.clone()),
            Shape::Process => processes.next().map(Value::Process),
            Shape::Number | Shape::List => parameters.next().copied().map(Value::of_unknown),
        };
        let arguments: Vec<Value> = key.shapes.iter().filter_map(argument).collect();
        let singles = self
            .singles
            .get(&key.definition.name.name)
            .cloned()
            .unwrap_or_default();
        let mut reader = Elaborator::for_member(self, evaluator, key.definition.clone());
        let body = reader.in_each_case(&|reader| {
            for single in &singles {
                if reader
                    .evaluator
                    .are_all_equal(&arguments, &single.arguments)?
                {
                    return reader.body_of(&single.definition, &[]);
                }
            }
            reader.body_of(&key.definition, &arguments)
        })?;
        let (holes, calls) = (reader.holes, reader.calls.unwrap_or_default());
        let body = body.unwrap_or(Term::NIL);
        let filled = self.fill(body, &holes, &FxHashMap::default(), &mut evaluator.meter);
        self.blind_pattern = None;
        Ok((filled?, calls))
    }

    /// Makes a family of each group of drafts that call each other, and returns the names to print
    /// them with.
    fn link(&mut self, drafts: Vec<Draft>) -> Fallible<crate::term::Names> {
        if !self.have_settled_actions(&drafts)? {
            return Ok(self.names.clone());
        }
        let places: FxHashMap<Name, u32> = drafts.iter().map(|it| it.key.name).zip(0..).collect();
        let called = |at: u32| {
            drafts[at as usize]
                .calls
                .iter()
                .filter_map(|it| places.get(it).copied())
        };
        for group in scc::components(drafts.len(), called) {
            let mut group: Vec<&Draft> = group.iter().map(|&at| &drafts[at as usize]).collect();
            group.sort_by_key(|it| (it.key.definition.rank, it.key.name.text()));
            let abbreviates_instance = matches!(group[..], [only] if !only.calls.contains(&only.key.name) && only.body.has_families());
            if !abbreviates_instance && group.iter().all(|draft| !draft.key.has_data()) {
                self.folding
                    .made
                    .extend(group.iter().map(|draft| (draft.key.name, None)));
                self.folding.revise();
                break;
            }
            self.link_group(&group)
                .map_err(|error| in_definition(error, &group[0].key.definition))?;
        }
        Ok(self.names.clone())
    }

    /// Records the actions of each draft. Returns whether a wildcard has seen them all.
    fn have_settled_actions(&mut self, drafts: &[Draft]) -> Fallible<bool> {
        let version = self.folding.version;
        if !std::mem::take(&mut self.has_guessed_actions) {
            return Ok(true);
        }
        let meter = &mut Meter::steps(&self.limits, 100);
        for draft in drafts.iter().rev() {
            let actions = self.actions_of_member(draft.body, meter)?;
            if self.folding.actions.insert(draft.key.name, actions.clone()) != Some(actions) {
                self.folding.version += 1;
            }
        }
        Ok(self.folding.version == version)
    }

    fn link_group(&mut self, group: &[&Draft]) -> Fallible<()> {
        let count = group[0]
            .key
            .shapes
            .iter()
            .filter(|it| **it == Shape::Process)
            .count();
        let processes: Vec<Name> = (0..count).map(process_parameter).collect();
        let passed_on: Vec<Term> = processes.iter().copied().map(Term::var).collect();
        let mut members = Vec::new();
        for draft in group {
            let slot = |shape: &Shape| match shape {
                Shape::Number | Shape::List => Slot::Data,
                Shape::Process => Slot::Process,
                Shape::Fixed(value) => Slot::Fixed(Name::new(&value.spelt(Spelling::Source))),
            };
            members.push(Member {
                name: draft.key.definition.name.name,
                slots: draft.key.shapes.iter().map(slot).collect(),
                parameters: draft.parameters.clone(),
                body: self.linked(draft.body, group, &passed_on)?,
            });
        }
        let family = Family::new(members.clone(), processes);
        if !family.get().is_valid {
            return Err(invalid_environment());
        }
        let needs_naturals = ends_only_for_naturals(family, &mut Meter::steps(&self.limits, 10))?;
        for (place, (draft, member)) in (0..).zip(group.iter().zip(members)) {
            let parts = Term::subterms(&[member.body], Term::has_families);
            let has_guard = parts.iter().any(|it| matches!(it.node(), Node::Guard(..)));
            let data = member
                .parameters
                .iter()
                .copied()
                .map(Data::unknown)
                .collect();
            let term = if member.body.is_loose() || has_guard {
                Instance::new(Target::Member(family, place), data, passed_on.clone()).as_term()
            } else {
                member.body
            };
            let folded = Folded {
                parameters: member.parameters,
                term,
                needs_naturals,
            };
            self.names.add_family(member.name);
            self.folding.used.insert(member.name);
            self.folding.made.insert(draft.key.name, Some(folded));
        }
        Ok(())
    }

    /// A body in which each pending call is one of this group's own, or of a family that is ready.
    fn linked(&self, body: Term, group: &[&Draft], passed_on: &[Term]) -> Fallible<Term> {
        let fault = std::cell::Cell::new(None);
        let body = body.with_instances(|instance, up| {
            let instance = instance.get();
            let mut processes = Vec::new();
            for &process in &instance.processes {
                match self.linked(process, group, passed_on) {
                    Ok(process) if !process.is_loose() => processes.push(process),
                    _ => fault.set(Some("a call of itself in the argument of another family")),
                }
            }
            let Target::Pending(name) = instance.target else {
                return None;
            };
            if let Some(member) = group.iter().position(|draft| draft.key.name == name) {
                if processes != passed_on {
                    fault.set(Some("a call of itself with other processes"));
                }
                let own = Target::Own {
                    up,
                    member: member as u32,
                };
                return Some(Instance::new(own, instance.data.clone(), Vec::new()).as_term());
            }
            let folded = self.folding.made.get(&name)?.as_ref()?;
            if folded
                .demands(&instance.data)
                .iter()
                .any(|&it| !follows(it, &[]))
            {
                fault.set(Some(
                    "a call of a family that has no end at negative numbers",
                ));
            }
            Some(folded.at(&instance.data, &processes))
        });
        match fault.get() {
            Some(fault) => Err(Diagnostic::unreadable(format!(
                "this has {fault}, which is not supported"
            ))),
            None => Ok(body),
        }
    }
}

/// Checks that the calls outside a prefix end, and says whether that needs natural numbers.
fn ends_only_for_naturals(family: Family, meter: &mut Meter) -> Fallible<bool> {
    let mut calls = Vec::new();
    for (caller, body) in family.bodies().into_iter().enumerate() {
        let exposed = exposed_calls(body, &|_| true, meter)?;
        calls.extend(exposed.into_iter().map(|call| Exposed { caller, call }));
    }
    if measures(family, &calls).is_some() {
        return Ok(false);
    }
    let is_natural = |number: Data| Test::new(number, Comparison::AtLeast, Data::number(0));
    let members = &family.get().members;
    let naturals = |member: usize| {
        let parameters = members[member]
            .parameters
            .iter()
            .copied()
            .map(Data::unknown);
        parameters.filter(|it| it.is_number()).map(is_natural)
    };
    let mut stays_natural = true;
    for (caller, member) in members.iter().enumerate() {
        for call in exposed_calls(member.body, &|_| false, meter)? {
            let known: Vec<Test> = naturals(caller).chain(call.tests).collect();
            let mut numbers = call.data.into_iter().filter(|it| it.is_number());
            stays_natural &= numbers.all(|it| follows(is_natural(it), &known));
        }
    }
    for exposed in &mut calls {
        exposed.call.tests.extend(naturals(exposed.caller));
    }
    if stays_natural && measures(family, &calls).is_some() {
        return Ok(true);
    }
    Err(
        Diagnostic::new(Outcome::Unreadable, "the calls outside a prefix must end")
            .note("no measure was found that falls on each of them, and cannot go below 0")
            .note(
                "a guard covers one operand only, so a row is written `[n > 0] (P || Row(n - 1))`",
            ),
    )
}

impl Elaborator<'_> {
    /// Reads the body of a definition with these arguments, as if at the place where it stands.
    fn body_of(&mut self, definition: &Waiting, arguments: &[Value]) -> Fallible<Option<Term>> {
        let variables = definition.variables.clone();
        let outer = std::mem::replace(&mut self.scope.names.variables, variables);
        let names = definition.parameters.iter().copied();
        self.evaluator.bindings = names.zip(arguments.iter().cloned()).collect();
        let body = self.summand(&definition.body);
        self.scope.names.variables = outer;
        body.map_err(|error| error.within(&definition.source))
    }
}

impl Evaluator {
    fn are_all_equal(&mut self, ours: &[Value], theirs: &[Value]) -> Fallible<bool> {
        for (our, their) in ours.iter().zip(theirs) {
            let is_equal = if our.is_open() {
                self.are_equal_open(our.clone(), their.clone())? == Some(true)
            } else {
                our == their
            };
            if !is_equal {
                return Ok(false);
            }
        }
        Ok(ours.len() == theirs.len())
    }
}
