//! The processes of a quotient: one for each class.

use crate::axioms::Axiom;
use crate::derive::values;
use crate::kernel::{Context, Derived, Theorem};
use crate::semantics::{Edge, Lts};
use crate::support::limits::Limits;
use crate::term::{self, Action, Name, Node, Set, Term, Value};

/// An equation that holds as it is, or only under a prefix.
#[derive(Clone)]
pub enum Equality {
    Plain(Theorem),
    /// `alpha.E = alpha.F`
    Guarded(Theorem),
}

impl Equality {
    /// The action variable in a guarded equality.
    pub fn alpha() -> Action {
        Action::var(Name::new("alpha"))
    }

    /// `action.E = action.F`
    pub fn under(&self, action: Action) -> Derived {
        match self {
            Equality::Plain(proof) => proof.prefixed(action),
            Equality::Guarded(proof) => proof
                .context()
                .instantiate(proof, values([("alpha", Value::Action(action))])),
        }
    }
}

/// The canonical processes: one for each class, written `Z` in the comments of this directory.
pub struct Canon<'a> {
    pub context: Context,
    pub limits: &'a Limits,
    /// The steps of each class's process, none of them inert.
    pub lts: Lts,
    processes: Vec<Term>,
}

/// The variable that stands for every environment.
pub fn environment() -> Set {
    Set::var(Name::new("X"))
}

impl<'a> Canon<'a> {
    pub fn new(context: Context, lts: Lts, limits: &'a Limits) -> Self {
        // The underscore tells whoever writes the proof out that no user chose these names.
        let names: Vec<Name> = lts
            .all_states()
            .map(|class| Name::new(&format!("_{class}")))
            .collect();
        let summand =
            |edge: &Edge| Term::prefix(edge.action(), Term::var(names[edge.target as usize]));
        let bodies: Vec<Term> = lts
            .all_states()
            .map(|class| Term::sum(lts.edges(class).iter().map(summand)))
            .collect();
        Canon {
            context,
            limits,
            lts,
            processes: term::solve(&names, &bodies),
        }
    }

    pub fn process(&self, class: u32) -> Term {
        self.processes[class as usize]
    }

    pub fn edges(&self, class: u32) -> &[Edge] {
        self.lts.edges(class)
    }

    /// The term `a.Z` for a step with action `a` into the class of `Z`.
    pub fn summand(&self, edge: &Edge) -> Term {
        Term::prefix(edge.action(), self.process(edge.target))
    }

    pub fn sum(&self, edges: &[Edge]) -> Term {
        Term::sum(edges.iter().map(|edge| self.summand(edge)))
    }

    /// `Z = a.Z' + ...`
    pub fn unfold(&self, class: u32) -> Derived {
        let process = self.process(class);
        if matches!(process.node(), Node::Rec(..)) {
            self.context.apply(Axiom::Rdp, process)
        } else {
            self.context.reflexivity(process)
        }
    }
}
