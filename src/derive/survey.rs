//! What a proof rests on.

use crate::axioms::Axiom;
use crate::kernel::{Rule, Theorem, Title, forgotten_inferences};
use crate::term::Name;
use crate::theory::Theory;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Visits each inference of a proof once, after its premises.
pub fn inferences<'a>(theorem: &'a Theorem, visit: impl FnMut(&'a Theorem)) {
    inferences_until(theorem, |_| false, visit);
}

/// As [`inferences`], but it skips the premises of any premise that `is_end` accepts.
pub fn inferences_until<'a>(
    theorem: &'a Theorem,
    is_end: impl Fn(&Theorem) -> bool,
    mut visit: impl FnMut(&'a Theorem),
) {
    let mut seen = FxHashSet::default();
    // Each inference on the way down from the theorem, with the index of its next premise.
    let mut path = vec![(theorem, 0u32)];
    while let Some((current, next)) = path.last_mut() {
        let Some(premise) = current.premises().get(*next as usize) else {
            visit(current);
            path.pop();
            continue;
        };
        *next += 1;
        // Only a shared inference can be met twice, so the others need not be remembered.
        if premise.is_shared() && !seen.insert(premise.identity()) {
            continue;
        }
        if premise.premises().is_empty() || is_end(premise) {
            visit(premise);
        } else {
            path.push((premise, 0));
        }
    }
}

/// The size of a proof, and what it uses.
#[derive(Clone)]
pub struct Survey {
    /// The kernel's inferences, each counted once however often it is used. If part of the proof is
    /// forgotten, this includes the inferences that the search made in vain.
    pub steps: usize,
    pub axioms: Vec<Axiom>,
    /// Whether the laws of choice are used without being named.
    pub aci: bool,
    /// The other theories that it borrows from, finest first.
    pub via: Vec<Theory>,
    pub assumptions: BTreeSet<Name>,
}

impl Survey {
    pub fn of(theorem: &Theorem) -> Survey {
        Surveys::default().add(theorem)
    }
}

/// The surveys of named theorems, so that one which cites them need not walk their proofs again.
/// Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Surveys {
    /// By the identity of the theorem.
    records: im::HashMap<usize, Rc<Record>, FxBuildHasher>,
}

/// The identities of some named theorems.
type Identities = im::HashSet<usize, FxBuildHasher>;

/// What is remembered of a named theorem.
struct Record {
    /// It is kept so that no other inference gets its identity.
    theorem: Theorem,
    /// The inferences outside the theorems that it cites.
    own_steps: usize,
    /// All its inferences, with those inside the theorems that it cites.
    steps: usize,
    assumptions: BTreeSet<Name>,
    /// The identities of the named theorems that it cites directly.
    cited: Vec<usize>,
    /// The named theorems that it rests on, itself included.
    all: Identities,
}

impl Surveys {
    /// The record of an inference, if that is a named theorem which has been surveyed.
    fn record(&self, step: &Theorem) -> Option<&Record> {
        if !matches!(step.rule(), Rule::Titled(Title::Lemma(_))) {
            return None;
        }
        self.records.get(&step.identity()).map(Rc::as_ref)
    }

    /// Surveys a theorem that has just been proved, and remembers the result.
    pub fn add(&mut self, theorem: &Theorem) -> Survey {
        let record = self.walk(theorem);
        let basis = theorem.basis();
        let is_borrowed =
            |&theory: &Theory| theory != theorem.context().theory && basis.has_theory(theory);
        let survey = Survey {
            steps: record.steps,
            axioms: basis.axioms.iter().collect(),
            aci: basis.has_aci,
            via: Theory::ALL.into_iter().rev().filter(is_borrowed).collect(),
            assumptions: record.assumptions.clone(),
        };
        self.records.insert(theorem.identity(), Rc::new(record));
        survey
    }

    /// Walks the part of a proof that lies outside the theorems that it cites.
    fn walk(&self, theorem: &Theorem) -> Record {
        let mut own_steps = 0;
        let mut assumptions = BTreeSet::new();
        let mut cited = Vec::new();
        let mut is_partly_forgotten = false;
        let visit = |step: &Theorem| {
            if let Some(known) = self.record(step) {
                cited.push(known.theorem.identity());
                assumptions.extend(&known.assumptions);
                return;
            }
            match *step.rule() {
                Rule::Titled(_) => {}
                Rule::Forgotten => is_partly_forgotten = true,
                Rule::Assumption(name) => {
                    assumptions.insert(name);
                    own_steps += 1;
                }
                _ => own_steps += 1,
            }
        };
        inferences_until(theorem, |step| self.record(step).is_some(), visit);
        if is_partly_forgotten {
            own_steps += forgotten_inferences();
        }
        let (mut all, cited_steps) = self.below(&cited);
        all.insert(theorem.identity());
        let steps = own_steps + cited_steps;
        Record {
            theorem: theorem.clone(),
            own_steps,
            steps,
            assumptions,
            cited,
            all,
        }
    }

    /// These named theorems with all that they rest on, and the inferences in them.
    fn below(&self, cited: &[usize]) -> (Identities, usize) {
        // Starting from the largest keeps a long chain of lemmas linear.
        let largest = cited
            .iter()
            .map(|cited| &self.records[cited])
            .max_by_key(|record| record.all.len());
        let mut all = largest.map(|record| record.all.clone()).unwrap_or_default();
        let mut steps = largest.map_or(0, |record| record.steps);
        let mut todo = cited.to_vec();
        while let Some(next) = todo.pop() {
            if !all.contains(&next) {
                all.insert(next);
                steps += self.records[&next].own_steps;
                todo.extend(&self.records[&next].cited);
            }
        }
        (all, steps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Context;
    use crate::testing::{for_seeds, term};

    #[test]
    fn a_theorem_that_is_cited_along_two_ways_is_counted_once() {
        for_seeds(50, |random| {
            let first = Context::new(Theory::Strong)
                .aci(term("a + b"), term("b + a"))
                .unwrap();
            let mut theorems = Vec::<Theorem>::new();
            let mut surveys = Surveys::default();
            for _ in 0..12 {
                let mut cite = || {
                    if theorems.is_empty() {
                        first.clone()
                    } else {
                        theorems[random.below(theorems.len())].clone()
                    }
                };
                let sum = cite()
                    .prefixed(crate::term::Action::TAU)
                    .unwrap()
                    .plus(&cite())
                    .unwrap();
                theorems.push(sum.titled(Title::Lemma(Name::new("l"))).unwrap());
                let newest = &theorems[theorems.len() - 1];
                assert_eq!(surveys.add(newest).steps, Survey::of(newest).steps);
            }
            true
        });
    }
}
