//! Resolving `proc` definitions. They may refer to later ones, so each waits as syntax until
//! something uses it. Of a family, only the instances that are used are ever made.

use super::applications::is_placeholder;
use super::ast::{Datum, DatumKind, Expr, ExprKind};
use super::elaborate::{Elaborator, UNGUARDED, Wanted, invalid_environment, unguarded, unusable};
use super::evaluate::Evaluator;
use super::folding::is_process_parameter;
use super::patterns::Hole;
use super::scope::{Definition, Scope, Waiting};
use super::values::Value;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::support::limits::{Limit, Meter, is_interrupted};
use crate::term::{self, Name, NameKind, Node, Sort, Spec, Summands, Term, TermLimit, Variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// After each so many instances, the definition of the last is looked at for signs of having no
/// end. It is a prime, so that definitions which take turns are all looked at.
const LOOK_FOR_GROWTH: usize = 251;

/// A process that is being resolved.
struct Member {
    name: Name,
    definition: Rc<Waiting>,
    /// The place of the member whose body first used it.
    user: Option<usize>,
    /// With a variable for each process that is not ready.
    body: Summands,
    holes: Vec<Hole>,
    /// Whether its body is just another process.
    is_alias: bool,
    /// Whether it has a process as an argument. It is then printed by its template, and may be
    /// open.
    is_application: bool,
}

/// What reading the body of a definition gave.
struct Body {
    term: Fallible<Summands>,
    /// The processes that it uses and that are not ready.
    uses: Vec<Wanted>,
    holes: Vec<Hole>,
    /// The term for the last process name in it.
    last_process: Option<Term>,
}

/// The note that says which instance an error is in, and how that came to be needed.
fn instance_note(group: &[Member], last: usize) -> Option<String> {
    const SHOWN: usize = 4;
    const WIDEST: usize = 60;
    if group[last].definition.parameters.is_empty() {
        return None;
    }
    let chain = || std::iter::successors(Some(&group[last]), |member| Some(&group[member.user?]));
    let quote = |member: &Member| {
        let text = if member.is_application {
            format!("{}(...)", member.definition.name.name).into()
        } else {
            member.name.text()
        };
        format!(
            "`{}{}`",
            &text[..text.floor_char_boundary(WIDEST)],
            if text.len() > WIDEST { "..." } else { "" }
        )
    };
    let names: Vec<String> = chain().take(SHOWN).map(quote).collect();
    let more = if chain().nth(SHOWN).is_some() {
        ", and so on"
    } else {
        ""
    };
    Some(format!(
        "this is in {}{more}",
        names.join(", which is used by ")
    ))
}

impl Scope {
    /// The term for a process that is used outside any definition.
    pub(super) fn resolved(&mut self, wanted: Wanted, evaluator: &mut Evaluator) -> Fallible<Term> {
        let name = wanted.name;
        let cause = self.resolve(vec![wanted], evaluator).into_iter().next();
        match (self.definition(name), cause) {
            (Some(term), _) => Ok(term),
            // Nothing else will report what is wrong with an instance.
            (None, Some(cause)) if cause.outcome == Outcome::Undecided || !self.defines(name) => {
                Err(Box::new(cause))
            }
            (None, cause) => {
                let mut error = unusable(name).notes(cause.as_ref().map(Diagnostic::full_message));
                error.undefined = cause.and_then(|cause| cause.undefined);
                Err(error)
            }
        }
    }

    /// The processes among `names` that still wait, in the order of their definitions.
    fn waiting(&self, names: impl Iterator<Item = Name>) -> Vec<Wanted> {
        let wanted = |name| match self.definitions.get(name)? {
            Definition::Waiting(definition) => Some(Wanted {
                name,
                definition: definition.clone(),
                arguments: Vec::new(),
            }),
            _ => None,
        };
        let mut all: Vec<Wanted> = names.filter_map(wanted).collect();
        all.sort_by_key(|wanted| wanted.definition.rank);
        all
    }

    /// Resolves every definition that still waits, and returns what is wrong with them.
    pub fn finish(&mut self) -> Vec<Diagnostic> {
        let waiting = self.waiting(self.definitions.names());
        let names: Vec<Name> = waiting.iter().map(|wanted| wanted.name).collect();
        let mut errors = self.resolve_named(&names);
        let mut families: Vec<Rc<Waiting>> = self.families.values().cloned().collect();
        families.sort_by_key(|family| family.rank);
        errors.extend(
            families
                .iter()
                .filter_map(|family| self.unreported_fault(family)),
        );
        // An error of a failed constant has been reported where the constant is defined.
        let is_failed_constant = |name: &str| self.failures.contains(Name::new(name));
        errors.retain(|error| !error.undefined.as_deref().is_some_and(is_failed_constant));
        for wanted in self.waiting(names.into_iter()) {
            self.definitions.insert(wanted.name, Definition::Broken);
        }
        errors
    }

    /// Marks the definitions without parameters as used, since [`Scope::finish`] has expanded them.
    pub fn mark_plain_definitions_used(&mut self) {
        for name in Vec::from_iter(self.plain.names()) {
            self.mark_used(name);
        }
    }

    /// What is wrong with a family as an operator, unless that has been said.
    fn unreported_fault(&mut self, family: &Rc<Waiting>) -> Option<Diagnostic> {
        let name = family.name.name;
        if self.notes.has_failed(name) {
            return None;
        }
        let fault = self.fault_of_operator(family)?;
        self.notes.note_failure(name);
        Some(*fault)
    }

    /// The error in a definition, once all that it uses is defined. Until then a later definition
    /// could put it right.
    pub fn check(&mut self, name: Name) -> Option<Diagnostic> {
        let mut todo = vec![name];
        let mut seen = FxHashSet::default();
        while let Some(name) = todo.pop() {
            let waiting = match (self.definitions.get(name), self.families.get(&name)) {
                (Some(Definition::Waiting(waiting)), _) | (_, Some(waiting)) => waiting,
                (None, None) if !self.constants.contains_key(&name) => return None,
                _ => continue,
            };
            if seen.insert(name) {
                todo.extend(mentions(&waiting.body));
            }
        }
        if let Some(family) = self.families.get(&name) {
            return self.fault_of_operator(family).map(|fault| *fault);
        }
        self.mark_used(name);
        self.resolve_named(&[name]).into_iter().next()
    }

    fn resolve_named(&mut self, names: &[Name]) -> Vec<Diagnostic> {
        self.until_settled(|scope| {
            let waiting = scope.waiting(names.iter().copied());
            scope.resolve(
                waiting,
                &mut Evaluator::new(&scope.constants, &scope.limits),
            )
        })
    }

    /// The body of an instance of an endless definition, with all that it uses resolved.
    pub(super) fn body_on_demand(
        &mut self,
        wanted: &Wanted,
        evaluator: &mut Evaluator,
    ) -> Fallible<Term> {
        let body = self.read_body(&wanted.definition, wanted.arguments.clone(), evaluator);
        let term = body.term?.to_term();
        let mut resolved = FxHashMap::default();
        for used in body.uses {
            resolved.insert(used.name, self.resolved(used, evaluator)?);
        }
        let term = self.fill(term, &body.holes, &resolved, &mut evaluator.meter)?;
        Ok(term.with_arguments(&Vec::from_iter(resolved)))
    }

    /// Reads the body of a definition with these arguments, as if at the place where it stands.
    fn read_body(
        &mut self,
        definition: &Rc<Waiting>,
        arguments: Vec<Value>,
        evaluator: &mut Evaluator,
    ) -> Body {
        let outer_variables =
            std::mem::replace(&mut self.names.variables, definition.variables.clone());
        let first_warning = self.warnings.len();
        evaluator.bindings = definition
            .parameters
            .iter()
            .copied()
            .zip(arguments)
            .collect();
        let mut reader = Elaborator::for_definition(self, evaluator, definition.clone());
        let term = reader.summands(&definition.body);
        let body = Body {
            term,
            uses: reader.wanted.unwrap_or_default(),
            holes: reader.holes,
            last_process: reader.last_process,
        };
        self.names.variables = outer_variables;
        self.warnings.extend(evaluator.warnings.drain(..));
        // The definition may stand in another file than the term that uses it.
        for new in first_warning..self.warnings.len() {
            self.warnings[new].source = Some(definition.source.clone());
        }
        body
    }

    /// The bodies of these processes and of all that they use. Each definition gets at most one
    /// error.
    fn expand(
        &mut self,
        wanted: Vec<Wanted>,
        evaluator: &mut Evaluator,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Vec<Member>> {
        let mut group = Vec::<Member>::new();
        let mut blamed = FxHashSet::default();
        let terms = TermLimit::new(&self.limits);
        let mut seen: FxHashSet<Name> = wanted.iter().map(|wanted| wanted.name).collect();
        let mut queue: VecDeque<_> = wanted.into_iter().map(|wanted| (wanted, None)).collect();
        let mut instances = self.instances;
        let mut unbuilt = 0;
        let version = self.folding.version;
        let outer_bindings = std::mem::take(&mut evaluator.bindings);
        let outer_warnings = std::mem::take(&mut evaluator.warnings);
        while let Some((wanted, user)) = queue.pop_front() {
            let definition = wanted.definition;
            let is_instance = !wanted.arguments.is_empty();
            let is_application = wanted
                .arguments
                .iter()
                .any(|value| matches!(value, Value::Process(_)));
            let name = definition.name.name;
            let grows = is_instance
                && group.len() % LOOK_FOR_GROWTH == LOOK_FOR_GROWTH - 1
                && self.plainly_grows(name, &wanted.arguments);
            let mut body = self.read_body(&definition, wanted.arguments, evaluator);
            if is_instance {
                instances += 1;
                if let Err(limit) = terms.check() {
                    body.term = Err(limit.into());
                } else if instances + queue.len() > self.limits.instances {
                    body.term = Err(Limit::Instances(self.limits.instances).into());
                }
            }
            let has_no_end = match &body.term {
                Ok(_) => grows,
                Err(error) => {
                    is_instance && error.outcome == Outcome::Undecided && !is_interrupted()
                }
            };
            // All is then read again, with what has been found out.
            if (has_no_end && self.mark_endless(name)) || self.folding.version != version {
                group.clear();
                break;
            }
            if body.term.is_ok() {
                for used in body.uses {
                    if seen.insert(used.name) {
                        queue.push_back((used, Some(group.len())));
                    }
                }
            }
            // A body with an error stays open, and so does every solution that depends on it.
            let (mut summands, error) = match body.term {
                Ok(summands) => (summands, None),
                Err(error) => (Term::var(Name::new("?")).into(), Some(error)),
            };
            // Only what is built counts towards the limit on terms.
            unbuilt += summands.size();
            if unbuilt > self.limits.terms / 2 {
                summands = summands.to_term().into();
            }
            group.push(Member {
                name: wanted.name,
                definition: definition.clone(),
                user,
                is_alias: body.last_process.is_some_and(|it| summands.is_just(it)),
                body: summands,
                holes: body.holes,
                is_application,
            });
            let Some(mut error) = error else { continue };
            self.notes.note_failure(definition.name.name);
            let is_endless = is_instance && error.outcome == Outcome::Undecided;
            if is_endless {
                error = error.note(format!(
                    "the family `{}` may have no end: does a guard bound each of its arguments?",
                    definition.name.name
                ));
            }
            if blamed.insert(definition.rank) || is_endless {
                errors.push(
                    *error
                        .at(definition.name.span)
                        .within(&definition.source)
                        .notes(instance_note(&group, group.len() - 1)),
                );
            }
            if is_endless {
                group.clear();
                break;
            }
        }
        evaluator.bindings = outer_bindings;
        evaluator.warnings = outer_warnings;
        (!group.is_empty()).then_some(group)
    }

    /// Fills in the patterns of the bodies. A body for which that fails keeps its holes.
    fn fill_bodies(
        &mut self,
        group: &mut [Member],
        meter: &mut Meter,
        errors: &mut Vec<Diagnostic>,
    ) {
        if group.iter().all(|member| member.holes.is_empty()) {
            return;
        }
        let unknowns: FxHashMap<Name, Term> = group
            .iter()
            .map(|member| (member.name, member.body.to_term()))
            .collect();
        for member in group {
            let Waiting { name, source, .. } = &*member.definition;
            match self.fill(unknowns[&member.name], &member.holes, &unknowns, meter) {
                Ok(filled) => member.body = filled.into(),
                Err(error) => errors.push(*error.at(name.span).within(source)),
            }
        }
    }

    /// Resolves these processes and all that they use. Those that fail go on waiting.
    fn resolve(&mut self, wanted: Vec<Wanted>, evaluator: &mut Evaluator) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let Some(mut group) = self.expand(wanted, evaluator, &mut errors) else {
            return errors;
        };
        group.sort_by_key(|member| member.definition.rank);
        // Making a template on the way may have resolved some of them, and that must stand.
        for member in &mut group {
            if let Some(term) = self.definition(member.name) {
                member.body = term.into();
                member.holes.clear();
            }
        }
        let names: Vec<Name> = group.iter().map(|member| member.name).collect();
        self.fill_bodies(&mut group, &mut evaluator.meter, &mut errors);
        let bodies: Vec<Summands> = group
            .iter_mut()
            .map(|it| std::mem::take(&mut it.body))
            .collect();
        let mut blamed = FxHashSet::default();
        let mut solved: Vec<_> = group
            .iter()
            .zip(term::solve_sums(&names, &bodies))
            .collect();
        // Aliases come last, so that a term is printed by the name of its real definition.
        solved.sort_by_key(|(member, _)| member.is_alias);
        for (member, term) in solved {
            let definition = &member.definition;
            if self.definition(member.name).is_some() {
                continue;
            }
            if member.is_application && term.is_valid() && has_only_placeholders(term) {
                self.definitions
                    .insert(member.name, Definition::Ready(term));
                self.instances += 1;
            } else if term.is_valid() && !term.is_open() {
                self.set_ready(member.name, term, member.is_alias);
                self.instances += usize::from(!definition.parameters.is_empty());
            } else if let Node::Rec(spec, _) = term.node()
                && !term.is_valid()
                && blamed.insert(spec)
                && let Some(error) = why_invalid(spec)
            {
                self.notes.note_failure(definition.name.name);
                errors.push(*error.at(definition.name.span).within(&definition.source));
            }
        }
        errors
    }
}

/// Whether the term is complete but for its arguments. An error or an unfilled pattern leaves
/// another variable.
fn has_only_placeholders(term: Term) -> bool {
    Variables::of_terms(&[term])
        .list()
        .iter()
        .all(|&(sort, name)| {
            is_placeholder(name) || is_process_parameter(name) || matches!(sort, Sort::Data(_))
        })
}

/// The error for an invalid specification, unless it is invalid only through another that it uses.
fn why_invalid(spec: Spec) -> Option<Box<Diagnostic>> {
    let data = spec.get();
    if let Some(cycle) = data.unguarded_cycle() {
        return Some(unguarded(spec, &cycle).note(UNGUARDED));
    }
    let mut bodies = data.bodies.iter();
    bodies
        .any(|body| body.has_environment_over_variable())
        .then(invalid_environment)
}

/// The capitalised names that an expression uses as processes or as their arguments, and does not
/// bind itself.
pub(super) fn mentions(expr: &Expr) -> Vec<Name> {
    let mut found = Vec::new();
    let mut bound = FxHashSet::default();
    let mut todo = vec![expr];
    while let Some(expr) = todo.pop() {
        match &expr.kind {
            ExprKind::Word(label)
                if !label.word.quoted && label.word.name.kind() == NameKind::Capitalised =>
            {
                found.push(label.word.name);
                let mut arguments: Vec<&Datum> = label.arguments().iter().map(|it| &**it).collect();
                while let Some(argument) = arguments.pop() {
                    found.extend(argument.as_capitalised().map(|word| word.name));
                    arguments.extend(argument.parts.iter().map(|it| &**it));
                    if let DatumKind::Term(expr) = &argument.kind {
                        todo.push(expr);
                    }
                }
            }
            ExprKind::Sibling(_, process) => found.push(process.word.name),
            ExprKind::Nil | ExprKind::Word(_) => {}
            ExprKind::Prefix(_, x)
            | ExprKind::Apply(_, x)
            | ExprKind::Guard(_, x)
            | ExprKind::Fold(_, _, x) => todo.push(x),
            ExprKind::Par(_, x, y) => todo.extend([&**x, y]),
            ExprKind::Sum(parts) => todo.extend(parts.iter().map(|part| &**part)),
            ExprKind::Rec(_, equations) => {
                bound.extend(equations.iter().map(|(variable, _)| variable.name));
                todo.extend(equations.iter().map(|(_, body)| &**body));
            }
        }
    }
    found.retain(|name| !bound.contains(name));
    found
}
