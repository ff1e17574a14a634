//! Axioms and theorems, as things that a step can cite.

use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, Theorem};
use crate::syntax::ast::Tactic;
use crate::term::{
    Action, Data, Equation, Name, Renaming, Set, Sort, Substitution, Term, Unknown, Value,
    Variable, Variables,
};

/// Whether the name is that of a tactic or a law of Table 3, which no theorem may take. The rules
/// beyond it give way to a theorem of their name.
pub fn is_rule(name: Name) -> bool {
    Axiom::named(&name.text()).is_some_and(|axiom| !axiom.is_beyond())
        || Tactic::named(name).is_some()
}

/// Values under which a side of a fact matches a term.
pub struct Match {
    pub values: Substitution,
    /// The summands beside the matched ones.
    pub rest: Term,
}

/// An equation that a step can cite. The hypotheses of a theorem must be among the goal's own.
#[derive(Clone)]
pub enum Fact {
    Axiom(Axiom),
    Theorem(Theorem),
}

impl Fact {
    pub fn equation(&self) -> Equation {
        match self {
            Fact::Axiom(axiom) => axiom.law().equation,
            Fact::Theorem(theorem) => theorem.equation(),
        }
    }

    /// Each variable of a theorem's hypotheses, with itself as its value. It can take no other.
    pub fn fixed(&self) -> Substitution {
        let mut fixed = Substitution::default();
        let Fact::Theorem(theorem) = self else {
            return fixed;
        };
        let conditions = theorem.context().conditions;
        if !conditions.has_hypotheses() && !conditions.has_inductions() {
            return fixed;
        }
        for unknown in conditions
            .get()
            .inductions
            .iter()
            .flat_map(|it| it.value.unknowns())
        {
            fixed.set_data(unknown, Data::unknown(unknown));
        }
        for &(sort, name) in Variables::of_terms(&conditions.terms()).list() {
            let itself = match sort {
                Sort::Process => Value::Process(Term::var(name)),
                Sort::Action => Value::Action(Action::var(name)),
                Sort::Set => Value::Set(Set::var(name)),
                Sort::Renaming => Value::Renaming(Renaming::var(name)),
                Sort::Data(range) => Value::Data(range, Data::unknown(Unknown { name, range })),
            };
            fixed.set(name, itself);
        }
        fixed
    }

    /// The variables of one side to which a match gives values.
    pub fn free_in(&self, backwards: bool) -> Vec<Variable> {
        let fixed = self.fixed();
        let mut variables = Variables::of_terms(&[self.side(backwards)]).list().to_vec();
        variables.retain(|&variable| fixed.get(variable).is_none());
        variables
    }

    /// The variables that a match of one side leaves open on the other.
    pub fn unsettled(&self, backwards: bool) -> Vec<Variable> {
        if self.is_computed() {
            return Vec::new();
        }
        let settled = Variables::of_terms(&[self.side(backwards)]);
        let mut variables = self.free_in(!backwards);
        variables.retain(|&(sort, name)| !settled.has(sort, name));
        variables
    }

    pub fn axiom(&self) -> Option<Axiom> {
        match self {
            Fact::Axiom(axiom) => Some(*axiom),
            Fact::Theorem(_) => None,
        }
    }

    pub fn is_table_3_axiom(&self) -> bool {
        self.axiom().is_some_and(|axiom| !axiom.is_beyond())
    }

    /// Whether the kernel computes its right side, as for expansion. Such a fact can be matched
    /// only from the left.
    pub fn is_computed(&self) -> bool {
        self.axiom().is_some_and(Axiom::is_computed)
    }

    /// The side that is matched when it is used in this direction.
    pub fn side(&self, backwards: bool) -> Term {
        let equation = self.equation();
        if backwards {
            equation.right
        } else {
            equation.left
        }
    }

    /// The fact as a theorem of `context`, with these values for its variables.
    pub fn instance(&self, context: Context, values: Substitution) -> Derived {
        match self {
            Fact::Axiom(axiom) => context.axiom(*axiom, values),
            Fact::Theorem(theorem) if values.bindings().is_empty() => context.import(theorem),
            Fact::Theorem(theorem) => context.instantiate(theorem, values),
        }
    }

    /// The instance for a match, with the summands that it left alone on both sides.
    pub fn instance_at(&self, context: Context, found: &Match) -> Derived {
        self.instance(context, found.values.clone())?
            .beside(found.rest)
    }
}
