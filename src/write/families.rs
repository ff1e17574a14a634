//! What a script needs for families: their definitions, and the steps that have unknowns.

use crate::derive::inferences_until;
use crate::kernel::{Covering, Rule, Theorem, Title};
use crate::term::{
    Conditions, Equation, Family, Name, Printer, Slot, Substitution, Target, Term, Value, sorted,
};

/// The proof of one goal of an `rsp` with a family.
pub struct Solves<'a> {
    /// The instance whose equation it is.
    head: Term,
    is_left: bool,
    pub proof: &'a Theorem,
}

/// The goals of the `rsp` that gave this theorem, in their order.
pub fn goals_of_rsp(theorem: &Theorem) -> Vec<Solves<'_>> {
    let mut goals = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut todo = vec![theorem];
    while let Some(step) = todo.pop() {
        match *step.rule() {
            _ if !seen.insert(step.identity()) => {}
            Rule::Titled(Title::Solves(head, is_left)) => goals.push(Solves {
                head,
                is_left,
                proof: &step.premises()[0],
            }),
            _ => todo.extend(step.premises()),
        }
    }
    let member = |head: Term| match head.as_instance().map(|it| it.target()) {
        Some(Target::Member(_, member)) => member,
        _ => 0,
    };
    goals.sort_by_key(|goal| (!goal.is_left, member(goal.head)));
    goals
}

/// For each side, each instance with its value and its tests.
pub fn solutions(goals: &[Solves]) -> [Vec<Equation>; 2] {
    let value = |goal: &Solves| Equation {
        left: goal.head,
        right: goal.proof.left(),
        conditions: Conditions::none().and_tests(goal.proof.context().conditions.tests()),
    };
    [true, false].map(|side| {
        goals
            .iter()
            .filter(|it| it.is_left == side)
            .map(value)
            .collect()
    })
}

/// The pairs after the first, which is the goal.
pub fn pairs_with_unknowns(covering: &Covering) -> Vec<Equation> {
    let pairs = covering.pairs.iter().skip(1).map(|pair| Equation {
        left: pair.sides[0],
        right: pair.sides[1],
        conditions: Conditions::none().and_tests(pair.tests.clone()),
    });
    pairs.collect()
}

/// Whether a proof only splits, and then rearranges.
pub fn is_arithmetic(theorem: &Theorem) -> bool {
    let mut is_plain = true;
    let stops = |step: &Theorem| {
        !matches!(
            step.rule(),
            Rule::Split(_) | Rule::Transitivity | Rule::Symmetry | Rule::Congruence
        )
    };
    inferences_until(theorem, stops, |step| {
        is_plain &= !stops(step)
            || matches!(
                step.rule(),
                Rule::Reflexivity | Rule::Aci | Rule::Guard | Rule::Vacuous
            );
    });
    is_plain
}

/// The definitions that the instances on demand among these terms need, each once.
pub fn sources_on_demand(terms: &[Term]) -> Vec<(Name, String)> {
    let maker = |part: Term| match part.as_instance()?.target() {
        Target::OnDemand(maker, _) => Some(maker),
        _ => None,
    };
    let bodies = Term::families(terms).into_iter().flat_map(Family::bodies);
    let parts = Term::subterms(
        &Vec::from_iter(terms.iter().copied().chain(bodies)),
        Term::has_families,
    );
    let makers = sorted(parts.into_iter().filter_map(maker));
    let mut sources: Vec<(Name, String)> = makers.into_iter().flat_map(|it| it.sources()).collect();
    let mut seen = rustc_hash::FxHashSet::default();
    sources.retain(|source| seen.insert(source.clone()));
    sources
}

/// The members that have one name, as one `proc` with a guarded summand for each.
pub struct FamilyDefinition {
    pub name: Name,
    parameters: Vec<Name>,
    members: Vec<(Family, usize)>,
}

impl FamilyDefinition {
    pub fn all_of(families: &[Family]) -> Vec<FamilyDefinition> {
        let mut all: Vec<FamilyDefinition> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for &family in families.iter().rev() {
            for (place, member) in family.get().members.iter().enumerate() {
                if !seen.insert((member.name, member.slots.clone())) {
                    continue;
                }
                match all.iter_mut().find(|it| it.name == member.name) {
                    Some(known) => known.members.push((family, place)),
                    None => all.push(FamilyDefinition {
                        name: member.name,
                        parameters: Vec::new(),
                        members: vec![(family, place)],
                    }),
                }
            }
        }
        for definition in &mut all {
            definition.parameters = definition.name_parameters();
        }
        all
    }

    fn slots_at(&self, index: usize) -> impl Iterator<Item = Slot> {
        self.members.iter().filter_map(move |&(family, place)| {
            family.get().members[place].slots.get(index).copied()
        })
    }

    /// A parameter for data keeps its name.
    fn name_parameters(&self) -> Vec<Name> {
        let (family, first) = self.members[0];
        let mut names = vec![None; family.get().members[first].slots.len()];
        for &(family, place) in &self.members {
            let member = &family.get().members[place];
            let for_data = names
                .iter_mut()
                .zip(&member.slots)
                .filter(|(_, slot)| **slot == Slot::Data);
            for ((name, _), parameter) in for_data.zip(&member.parameters) {
                *name = Some(parameter.name);
            }
        }
        for index in 0..names.len() {
            let stem = if self.slots_at(index).any(|it| it == Slot::Process) {
                "x"
            } else {
                "value"
            };
            names[index] = names[index].or(Some(Name::first_fresh(stem, |it| {
                names.contains(&Some(it))
            })));
        }
        names.into_iter().flatten().collect()
    }

    /// `Count(n)`
    pub fn head(&self) -> Name {
        let parameters: Vec<String> = self.parameters.iter().map(Name::to_string).collect();
        if parameters.is_empty() {
            return self.name;
        }
        Name::new(&format!("{}({})", self.name, parameters.join(", ")))
    }

    pub fn write_body(&self, printer: &mut Printer) {
        for (number, &(family, place)) in self.members.iter().enumerate() {
            let all = family.get();
            let member = &all.members[place];
            let mut guards = Vec::new();
            let mut processes = Vec::new();
            for (index, (slot, &parameter)) in member.slots.iter().zip(&self.parameters).enumerate()
            {
                match slot {
                    Slot::Fixed(value) => guards.push(format!("{parameter} = {value}")),
                    Slot::Process => processes.push(Term::var(parameter)),
                    Slot::Data => {
                        guards.extend(sorted(self.slots_at(index)).into_iter().filter_map(|it| {
                            match it {
                                Slot::Fixed(value) => Some(format!("{parameter} != {value}")),
                                Slot::Data | Slot::Process => None,
                            }
                        }))
                    }
                }
            }
            let mut values = Substitution::default();
            for (&name, &variable) in all.processes.iter().zip(&processes) {
                values.set(name, Value::Process(variable));
            }
            printer.text(if number > 0 { " + " } else { "" });
            printer.within_family(family, processes);
            printer.case_of_family(
                &self.parameters,
                &guards.join(" & "),
                values.on_term(member.body),
            );
        }
    }
}
