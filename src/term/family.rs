//! Families: recursive specifications with an equation for each value of some parameters.
//!
//! A family binds the calls in its bodies, as a [`Spec`](super::Spec) binds its variables. An
//! instance stands for the default solution of the infinite specification, at its arguments.

mod building;
mod unfolding;

use super::store::Facts;
use super::{Data, Name, Node, Term, Unknown, demand, interned};
use rustc_hash::FxHashSet;

/// One definition of a family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    /// Only printing looks at the name and the slots.
    pub name: Name,
    pub slots: Vec<Slot>,
    /// Each ranges over the integers, or over lists.
    pub parameters: Vec<Unknown>,
    pub body: Term,
}

/// What stands at one place between the brackets of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    /// The next of its data.
    Data,
    /// The next of its processes.
    Process,
    /// The value, as it is spelt, for which this member was made.
    Fixed(Name),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FamilyData {
    pub members: Vec<Member>,
    /// The process variables for which an instance has values. Each call passes those on.
    pub processes: Vec<Name>,
    /// Whether each body is a valid expression, whose calls fit the members.
    pub is_valid: bool,
    /// Whether the bodies have no variables but their parameters and the `processes`.
    is_closed: bool,
    has_parallel: bool,
}

interned! {
    /// Definitions with parameters, which may call each other.
    Family, FamilyData, FAMILIES
}

/// What an instance is an instance of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Member(Family, u32),
    /// A call: this member of the family that is `up` binders further out.
    Own {
        up: u32,
        member: u32,
    },
    /// A call in a definition that is still being read.
    Pending(Name),
    /// The instance of this name, whose body the parser makes when it is asked for.
    OnDemand(demand::Maker, Name),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct InstanceData {
    pub target: Target,
    pub data: Vec<Data>,
    pub processes: Vec<Term>,
    pub(super) facts: Facts,
}

interned! {
    /// A member of a family, with its arguments.
    Instance, InstanceData, INSTANCES
}

impl Member {
    fn takes(&self, data: &[Data]) -> bool {
        let fits = |(parameter, &data): (&Unknown, &Data)| parameter.range.has(data);
        self.parameters.len() == data.len() && self.parameters.iter().zip(data).all(fits)
    }
}

impl Family {
    pub fn len(self) -> usize {
        self.get().members.len()
    }

    pub fn bodies(self) -> Vec<Term> {
        self.get().members.iter().map(|it| it.body).collect()
    }
}

impl Instance {
    pub fn new(target: Target, data: Vec<Data>, processes: Vec<Term>) -> Instance {
        let has_unknowns = data.iter().any(|data| data.is_open());
        let own = Facts {
            size: 1,
            open: has_unknowns,
            unknowns: has_unknowns,
            invalid: !data.iter().all(|data| data.is_defined())
                || !processes.iter().all(|process| process.is_valid()),
            recursive: true,
            families: true,
            grows: true,
            ..Facts::default()
        };
        let mut facts = processes.iter().map(|it| it.facts()).fold(own, Facts::join);
        match target {
            Target::Member(family, member) => {
                let family = family.get();
                let member = family.members.get(member as usize);
                let fits = member.is_some_and(|member| member.takes(&data))
                    && family.processes.len() == processes.len();
                facts.invalid |= !(fits && family.is_valid && family.is_closed);
                facts.parallel |= family.has_parallel;
            }
            Target::Own { up, .. } => {
                facts.loose = up.saturating_add(1);
                facts.invalid |= !processes.is_empty();
            }
            Target::Pending(_) => facts.open = true,
            Target::OnDemand(..) => {}
        }
        Instance::intern(InstanceData {
            target,
            data,
            processes,
            facts,
        })
    }

    pub fn target(self) -> Target {
        self.get().target
    }

    /// The symbols in its data. Unfolding it takes time in proportion.
    pub fn data_size(self) -> usize {
        self.get().data.iter().map(|data| data.size()).sum()
    }

    pub fn as_term(self) -> Term {
        Term::new(Node::Instance(self))
    }
}

impl Term {
    pub fn as_instance(self) -> Option<Instance> {
        match self.node() {
            Node::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    /// The families of which the terms have instances, and those that these use.
    pub fn families(roots: &[Term]) -> Vec<Family> {
        let mut families = Vec::new();
        let mut seen = FxHashSet::default();
        let mut todo = roots.to_vec();
        while !todo.is_empty() {
            for term in Term::subterms(&std::mem::take(&mut todo), Term::has_families) {
                if let Some(Target::Member(family, _)) = term.as_instance().map(Instance::target)
                    && seen.insert(family)
                {
                    families.push(family);
                    todo.extend(family.bodies());
                }
            }
        }
        families
    }

    /// All subterms, and those of the families that they use.
    pub fn subterms_and_bodies(roots: &[Term]) -> Vec<Term> {
        let bodies = Term::families(roots).into_iter().flat_map(Family::bodies);
        let all: Vec<Term> = roots.iter().copied().chain(bodies).collect();
        Term::subterms(&all, |_| true)
    }

    /// Whether it is an instance that only the parser can unfold.
    pub fn is_on_demand(self) -> bool {
        matches!(
            self.as_instance().map(Instance::target),
            Some(Target::OnDemand(..))
        )
    }
}
