//! What a search may use.

use crate::axioms::Axioms;
use crate::derive::Fact;
use crate::kernel::{Context, Theorem};

#[derive(Clone)]
pub struct Request {
    pub context: Context,
    pub facts: Vec<Fact>,
    /// Whether terms match only as they are written, without `aci`.
    pub exact: bool,
    /// Whether the user named the facts, as in `by NAME, ...`. The search then also tries them from
    /// right to left, and with every way of dividing a sum among the variables of a pattern. Those
    /// costly attempts get one round for each fact, and one more. Such a search never splits cases.
    pub cited: bool,
    /// Whether the e-graph must do all the work, with no simplifier before it or inside it.
    pub egg_only: bool,
    /// Equalities that the graph starts with.
    pub given: Vec<Theorem>,
}

impl Request {
    /// A search with these facts from left to right, modulo `aci`.
    pub fn new(context: Context, facts: Vec<Fact>) -> Request {
        Request {
            context,
            facts,
            exact: false,
            cited: false,
            egg_only: false,
            given: Vec::new(),
        }
    }

    pub(super) fn axioms(&self) -> Axioms {
        self.facts.iter().filter_map(Fact::axiom).collect()
    }

    /// Whether some fact is a theorem, or an axiom beyond Table 3. The simplifier knows neither.
    pub(super) fn exceeds_table_3_axioms(&self) -> bool {
        !self.facts.iter().all(Fact::is_table_3_axiom)
    }
}
