//! Tidying the terms of a script, and naming those that deserve it.

use super::families::FamilyDefinition;
use super::operators::Operator;
use super::outline::{Lemma, ScriptStepKind};
use crate::derive::{fresh_variables, opened};
use crate::support::scc;
use crate::support::stack::deep;
use crate::term::{
    Action, Equation, Family, Name, NameKind, Names, Node, Notation, Printer, Set, Sort, Spec,
    Target, Template, Term, Variables, arguments_of,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A closed term that is used twice gets a name if it has more symbols than this.
const LARGE: usize = 24;
/// A state gets a name if it has more symbols than this.
const LARGE_STATE: usize = 4;

/// A specification with more symbols than this is written once, however many of its solutions are
/// used.
const LARGE_SPECIFICATION: usize = 60;
/// A set that is used twice gets a name if its actions have more letters than this.
const LARGE_SET: usize = 20;

/// A `proc` or `const` that a script needs.
pub struct Definition {
    pub name: Name,
    body: Body,
}

enum Body {
    /// In a recursive group, the names of the group stand in it as variables. Were they closed
    /// terms, a part around them could get a name of its own, and so become another equation of the
    /// group.
    Process(Term),
    /// A solution of a specification that an earlier process has written out.
    Sibling(Name, Name),
    Set(Set),
    Operator(Operator),
    Family(FamilyDefinition),
}

impl Definition {
    /// What stands before the `=` in a file. A symbol is quoted there, or it would be a parameter.
    pub fn head(&self) -> String {
        let text = self.name.text();
        let literal = |argument: &str| match argument {
            "true" | "false" => argument.to_owned(),
            // Alone these are refused as parameters, and in quotes they are other values.
            "t" | "tau" => format!("head([{argument}])"),
            _ if Name::is_identifier(argument) => Name::new(argument).quoted(),
            _ => argument.to_owned(),
        };
        match (&self.body, arguments_of(&text)) {
            (Body::Set(_), _) => format!("const {text}"),
            (Body::Operator(_) | Body::Family(_), _) | (_, None) => format!("proc {text}"),
            (_, Some((name, arguments))) => {
                let arguments: Vec<String> = arguments.into_iter().map(literal).collect();
                format!("proc {name}({})", arguments.join(", "))
            }
        }
    }

    pub fn write_body(&self, printer: &mut Printer) {
        match self.body {
            Body::Process(term) => _ = printer.definition(term),
            Body::Sibling(variable, process) => _ = printer.sibling(variable, process),
            Body::Set(set) => _ = printer.set(set),
            Body::Operator(ref operator) => operator.write_body(printer),
            Body::Family(ref family) => family.write_body(printer),
        }
    }

    /// The process, the constant or the whole family that it defines.
    pub fn defines(&self) -> Name {
        match &self.body {
            Body::Operator(operator) => operator.family,
            Body::Family(family) => family.name,
            Body::Process(_) | Body::Sibling(..) | Body::Set(_) => self.name,
        }
    }
}

/// The operators among `definitions` of which a single instance is defined too.
pub fn find_operators_with_instances(definitions: &[Definition]) -> Vec<Name> {
    let mut operators = Vec::new();
    let mut with_instances = FxHashSet::default();
    for definition in definitions {
        if let Body::Operator(operator) = &definition.body {
            operators.push(operator.family);
        } else if let Some((family, _)) = definition.name.text().split_once('(') {
            with_instances.insert(Name::new(family));
        }
    }
    operators.retain(|family| with_instances.contains(family));
    operators
}

/// Whether the equation is short enough to be written out with these names.
pub fn is_printable(equation: Equation, names: &Names) -> bool {
    let mut printer = Printer::new(names, &Notation::ASCII, 100_000);
    printer.equation(equation);
    printer.finish().is_ok()
}

/// Names for an equation that has families or is too large to be written out, and none for any
/// other.
pub fn abbreviate(equation: Equation) -> (Names, Vec<Definition>) {
    let none = Names::default();
    if is_printable(equation, &none) && !equation.has_families() {
        return (none, Vec::new());
    }
    let set_variables = Variables::of(equation).of_sort(Sort::Set).collect();
    choose(&equation.terms(), &[], &none, &set_variables)
}

/// Tidies the terms of the lemmas in place, and chooses the definitions that they are written with.
pub fn name_terms(lemmas: &mut [Lemma], given: &Names) -> (Names, Vec<Definition>) {
    let mut terms = Vec::new();
    let mut states = Vec::new();
    let last = lemmas.len() - 1;
    let statement = [lemmas[last].equation.left, lemmas[last].equation.right];
    let mut tidier = Tidier::following(statement, given);
    let mut set_variables = FxHashSet::default();
    for (index, lemma) in lemmas.iter_mut().enumerate() {
        set_variables.extend(Variables::of(lemma.equation).of_sort(Sort::Set));
        terms.extend(lemma.equation.conditions.terms());
        let mut tidy = |term: &mut Term| {
            *term = tidier.tidy(*term, given);
            *term
        };
        let Equation { left, right, .. } = &mut lemma.equation;
        terms.extend(if index == last {
            statement
        } else {
            [tidy(left), tidy(right)]
        });
        for step in &mut lemma.steps {
            match &mut step.kind {
                ScriptStepKind::Chain(start, links) => {
                    // Text shows only the reason of a single link, so its terms need no names.
                    let is_shown = links.len() > 1;
                    let rest = links.iter_mut().map(|link| &mut link.term);
                    for term in std::iter::once(start).chain(rest) {
                        let term = tidy(term);
                        if is_shown {
                            terms.push(term);
                        }
                    }
                }
                ScriptStepKind::Rsp(spec, _, solutions) => {
                    states.extend(solutions.iter_mut().flatten().map(&mut tidy));
                    terms.extend(&spec.get().bodies);
                }
                // A relation is checked on its terms as they are written.
                ScriptStepKind::Bisim(pairs) => states.extend(pairs.iter().flatten()),
                ScriptStepKind::Covering(pairs) => {
                    terms.extend(pairs.iter().flat_map(|it| it.terms()))
                }
                ScriptStepKind::Solutions(sides) => {
                    terms.extend(sides.iter().flatten().flat_map(|it| it.terms()))
                }
                ScriptStepKind::Split(_) | ScriptStepKind::Induction(_) => {}
                ScriptStepKind::Raa(name) => _ = set_variables.insert(*name),
                ScriptStepKind::Cases(condition) => {
                    set_variables.extend(&condition.set.get().variables)
                }
            }
        }
    }
    terms.extend(&states);
    let (mut names, definitions) = choose(&terms, &states, given, &set_variables);
    let variables = Variables::of_terms(&terms);
    names
        .unknowns
        .extend(variables.unknowns().iter().map(|unknown| unknown.name));
    names.variables.extend(
        variables
            .of_sort(Sort::Process)
            .filter(|name| name.kind() != NameKind::ProcessVariable),
    );
    (names, definitions)
}

/// Writes all terms that are equal by `aci` in one way, without `+ 0`.
struct Tidier {
    /// The way to write each normal form.
    chosen: FxHashMap<Term, Term>,
}

impl Tidier {
    /// A tidier that writes the parts of the statement as the user did. Of several equal parts, it
    /// prefers one that has a name.
    fn following(statement: [Term; 2], given: &Names) -> Tidier {
        let mut chosen = FxHashMap::default();
        for term in Term::subterms(&statement, |_| true) {
            if !term.is_valid() {
                continue;
            }
            // Other sums are left out. Each part of a long sum is a subterm, and finding all their
            // normal forms would be quadratic.
            if given.process(term).is_some() {
                chosen.insert(term.normal(), term);
            } else if !term.is_sum() || statement.contains(&term) {
                chosen.entry(term.normal()).or_insert(term);
            }
        }
        Tidier { chosen }
    }

    fn tidy(&mut self, term: Term, given: &Names) -> Term {
        if let Some(&chosen) = self.chosen.get(&term.normal()) {
            return chosen;
        }
        let tidy = deep(|| match term.node() {
            _ if given.process(term).is_some() => term,
            _ if given.application(term, false).is_some() && !term.is_sum() => term,
            Node::Sum(..) => {
                let summands = term.summands().into_iter();
                let sum = Term::sum(summands.map(|summand| self.tidy(summand, given)));
                // A tidied summand may be a sum or 0 itself, so the whole is flattened again.
                Term::sum(sum.summands())
            }
            node => Term::new(node.map(|child| self.tidy(child, given))),
        });
        self.chosen.insert(term.normal(), tidy);
        tidy
    }
}

/// Whether `proc` definitions, one for each equation, are wanted and would give this very
/// specification.
fn is_group(spec: Spec, given: &Names) -> bool {
    let is_named = |index| given.process(spec.solution(index)).is_some();
    let is_wanted = spec.get().names[0].text().starts_with('_') || (0..spec.len()).all(is_named);
    if !is_wanted || !spec.solution(0).is_valid() || spec.solution(0).is_open() {
        return false;
    }
    let names = fresh_variables(&[], spec.len());
    let places: FxHashMap<Name, u32> = names.iter().copied().zip(0..).collect();
    let used = |&body: &Term| {
        Variables::of_terms(&[body])
            .of_sort(Sort::Process)
            .map(|name| places[&name])
            .collect()
    };
    let uses: Vec<Vec<u32>> = opened(spec, &names).iter().map(used).collect();
    // Definitions form one specification only if they are all recursive through each other.
    !uses[0].is_empty()
        && scc::components(spec.len(), |index| uses[index as usize].iter().copied()).len() == 1
}

/// How the terms of a script use their parts.
struct Usage {
    /// How often each subterm would be written.
    uses: FxHashMap<Term, usize>,
    /// The specifications to write as groups of `proc` definitions.
    groups: Vec<Spec>,
    /// The large specifications of which several solutions are used, each with the solution at
    /// which it is written out.
    shared: FxHashMap<Spec, Term>,
    /// The terms to write as applications of the user's operators.
    applications: Vec<(Term, Rc<Template>)>,
    families: Vec<Family>,
}

fn usage(roots: &[Term], given: &Names) -> Usage {
    let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
    let mut is_grouped: FxHashMap<Spec, bool> = FxHashMap::default();
    let mut solutions: FxHashMap<Spec, Vec<Term>> = FxHashMap::default();
    let mut applications = Vec::new();
    let mut templates = FxHashSet::default();
    let mut families = Vec::new();
    let mut todo = roots.to_vec();
    while let Some(term) = todo.pop() {
        let count = uses.entry(term).or_default();
        *count += 1;
        if *count > 1 {
            continue;
        }
        if let Some(application) = given.application(term, false) {
            todo.extend(application.processes());
            if templates.insert(application.template.clone()) {
                todo.extend(parts_of(application.template.body));
            }
            applications.push((term, application.template));
            // A named term may be spelt out all the same, in its own definition.
            if given.process(term).is_none() {
                continue;
            }
        }
        match term.node() {
            Node::Rec(spec, _) if is_grouped.get(&spec) == Some(&true) => {}
            Node::Rec(spec, _) => {
                is_grouped
                    .entry(spec)
                    .or_insert_with(|| is_group(spec, given));
                let is_shared =
                    term.size() > LARGE_SPECIFICATION && term.is_valid() && !term.is_open();
                if is_shared {
                    solutions.entry(spec).or_default().push(term);
                }
                if !is_shared || solutions[&spec].len() == 1 {
                    todo.extend(&spec.get().bodies);
                }
            }
            Node::Instance(instance) => {
                todo.extend(&instance.get().processes);
                if let Target::Member(family, _) = instance.target()
                    && !families.contains(&family)
                {
                    families.push(family);
                    todo.extend(family.bodies());
                }
            }
            node => todo.extend(node.children()),
        }
    }
    let mut groups: Vec<Spec> = is_grouped
        .into_iter()
        .filter(|&(_, is_grouped)| is_grouped)
        .map(|(spec, _)| spec)
        .collect();
    groups.sort_unstable();
    let shared = solutions
        .into_iter()
        .filter(|(_, terms)| terms.len() > 1)
        .filter_map(|(spec, terms)| Some((spec, terms.into_iter().min()?)));
    Usage {
        uses,
        groups,
        shared: shared.collect(),
        applications,
        families,
    }
}

/// The arguments of the term's operator, or the bodies of its specification.
fn parts_of(term: Term) -> Vec<Term> {
    match term.node() {
        Node::Rec(spec, _) => spec.get().bodies.clone(),
        node => node.children().to_vec(),
    }
}

/// The sets of operators that have a name or deserve one, in order.
fn named_sets(terms: impl Iterator<Item = Term>, given: &Names) -> Vec<Set> {
    let mut uses: FxHashMap<Set, usize> = FxHashMap::default();
    for term in terms {
        let sets = match term.node() {
            Node::Par(set, ..) | Node::Hide(set, _) | Node::Psi(set, _) => vec![set],
            Node::Theta(lower, upper, _) => vec![lower, upper],
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..)
            | Node::Sum(..)
            | Node::Rename(..)
            | Node::Rec(..)
            | Node::Guard(..)
            | Node::Instance(_) => continue,
        };
        for set in sets {
            *uses.entry(set).or_default() += 1;
        }
    }
    // In a constant, `true` and `false` would be read as truth values.
    let is_value = |action: &Action| {
        action.variable().is_none() && !["true", "false"].contains(&&*action.text())
    };
    let mut sets = Vec::new();
    for (set, uses) in uses {
        let listed = set.get();
        let can_be_constant =
            listed.variables.is_empty() && !set.is_empty() && listed.actions.iter().all(is_value);
        if !can_be_constant {
            continue;
        }
        let letters: usize = listed
            .actions
            .iter()
            .map(|action| action.text().len())
            .sum();
        if given.set(set).is_some() || (uses > 1 && letters > LARGE_SET) {
            sets.push(set);
        }
    }
    sets.sort_unstable();
    sets
}

/// Definitions for the given names that `roots` use, for recursive groups, for `states`, and for
/// whatever else is large and shared.
fn choose(
    roots: &[Term],
    states: &[Term],
    given: &Names,
    set_variables: &FxHashSet<Name>,
) -> (Names, Vec<Definition>) {
    let usage = usage(roots, given);
    let mut namer = Namer {
        given,
        names: Names::default(),
        definitions: Vec::new(),
    };
    namer.names.variables = given.variables.clone();
    let free = Variables::of_terms(roots);
    let is_taken = |name: Name| {
        given.has_process(name)
            || given.variables.contains(&name)
            || set_variables.contains(&name)
            || [Sort::Process, Sort::Set, Sort::Renaming]
                .into_iter()
                .any(|sort| free.has(sort, name))
    };
    let [for_groups, for_others, for_sets] = ["Z", "S", "Set"]
        .map(|stem| Name::fresh(stem, |name| is_taken(name) || given.has_constant(name)).skip(1));
    namer.define_sets(&usage, is_taken, for_sets);
    namer.define_operators(&usage);
    for family in FamilyDefinition::all_of(&usage.families) {
        namer.names.add_family(family.name);
        namer.definitions.push(Definition {
            name: family.head(),
            body: Body::Family(family),
        });
    }
    namer.define_groups(&usage, for_groups);
    namer.define_terms(&usage, states, for_others);
    namer.share_specifications(&usage);
    (namer.names, namer.definitions)
}

/// The definitions of a script, while they are being chosen. A name that the user has given is
/// preferred to a fresh one.
struct Namer<'a> {
    given: &'a Names,
    names: Names,
    definitions: Vec<Definition>,
}

impl Namer<'_> {
    fn define_process(&mut self, name: Name, term: Term, body: Term) {
        self.names.add_process(term, name);
        self.definitions.push(Definition {
            name,
            body: Body::Process(body),
        });
    }

    fn define_sets(
        &mut self,
        usage: &Usage,
        is_taken: impl Fn(Name) -> bool,
        mut fresh: impl Iterator<Item = Name>,
    ) {
        for set in named_sets(usage.uses.keys().copied(), self.given) {
            let is_usable = |&name: &Name| {
                name.kind() == NameKind::Capitalised
                    && !is_taken(name)
                    && !self.names.has_constant(name)
            };
            let given = self.given.set(set).filter(is_usable);
            let Some(name) = given.or_else(|| fresh.next()) else {
                break;
            };
            self.names.add_constant(name);
            self.names.add_set(set, name, true);
            self.definitions.push(Definition {
                name,
                body: Body::Set(set),
            });
        }
    }

    fn define_operators(&mut self, usage: &Usage) {
        let mut templates = FxHashSet::default();
        for (term, template) in &usage.applications {
            self.names.add_application(*term, template.clone());
            templates.insert(template.clone());
        }
        for operator in Operator::all_of(&Vec::from_iter(templates)) {
            self.definitions.push(Definition {
                name: operator.head(),
                body: Body::Operator(operator),
            });
        }
    }

    fn define_groups(&mut self, usage: &Usage, mut fresh: impl Iterator<Item = Name>) {
        for &spec in &usage.groups {
            let name = |index| {
                self.given
                    .process(spec.solution(index))
                    .or_else(|| fresh.next())
            };
            let group: Vec<Name> = (0..spec.len()).filter_map(name).collect();
            for (index, (&name, body)) in group.iter().zip(opened(spec, &group)).enumerate() {
                self.define_process(name, spec.solution(index), body);
            }
        }
    }

    /// Defines the terms that the user has named, and those that are too large to repeat.
    fn define_terms(
        &mut self,
        usage: &Usage,
        states: &[Term],
        mut fresh: impl Iterator<Item = Name>,
    ) {
        // A term comes after its parts, whose names make it shorter.
        let mut terms: Vec<Term> = usage.uses.keys().copied().collect();
        terms.retain(|&term| self.names.process(term).is_none());
        terms.sort_unstable();
        let states: FxHashSet<Term> = states.iter().copied().collect();
        // How many symbols each term without a name is written with. A name counts as one.
        let mut sizes: FxHashMap<Term, usize> = FxHashMap::default();
        for term in terms {
            let size_over = |parts: &[Term]| {
                parts
                    .iter()
                    .map(|part| sizes.get(part).copied().unwrap_or(1))
                    .fold(1, usize::saturating_add)
            };
            let (size, holds_specification) = match term.node() {
                _ if let Some(application) = self.names.application(term, false) => {
                    (size_over(&Vec::from_iter(application.processes())), false)
                }
                Node::Rec(spec, _) => match usage.shared.get(&spec) {
                    Some(&first) => (2, first == term),
                    None => (size_over(&spec.get().bodies), false),
                },
                node => (size_over(&node.children()), false),
            };
            let deserves_name = holds_specification
                || (usage.uses[&term] > 1 && size > LARGE)
                || (states.contains(&term) && size > LARGE_STATE);
            let mut name = self.given.process(term);
            // A definition would write out the instances in it.
            if name.is_none()
                && deserves_name
                && term.is_valid()
                && !term.is_open()
                && !term.has_families()
            {
                name = fresh.next();
            }
            match name {
                Some(name) => self.define_process(name, term, term),
                None => _ = sizes.insert(term, size),
            }
        }
    }

    /// Makes the other solutions of a shared specification refer to the one that writes it out.
    fn share_specifications(&mut self, usage: &Usage) {
        for &first in usage.shared.values() {
            self.names.share_specification(first);
        }
        for definition in &mut self.definitions {
            if let Body::Process(term) = definition.body
                && let Some((variable, process)) = self.names.sibling(term)
                && process != definition.name
            {
                definition.body = Body::Sibling(variable, process);
            }
        }
    }
}
