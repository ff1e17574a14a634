//! Asking the semantic checker about an equation: exactly if it is closed, on instances if it is
//! open.

mod aside;
mod formulas;
mod hypotheses;
mod infinite;
mod instances;
mod memory;
mod partners;
mod refutation;
mod runs;
mod shrink;
mod subjects;
#[cfg(test)]
mod tests;
mod unknowns;

pub use aside::Aside;
pub use formulas::by_formula;
pub use memory::Memory;
pub use refutation::Refutation;
pub use runs::RunStep;
pub use subjects::{
    Evaluation, Subject, difference, early_difference, evaluate, property, unless_infinite, whole,
};
pub use unknowns::seems_true;

use crate::semantics::{Relation, compare, reduced_system};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Equation, Names, Substitution, Term, Variables};
use crate::theory::Theory;
use instances::Instances;
use serde::Serialize;
use subjects::{Look, look};

/// How many random instances confirm a theorem that the kernel has accepted. Half as many again
/// have values from the equation itself.
pub const TO_CERTIFY: usize = 32;
/// How many instances are tried in search of a false one.
pub const TO_REFUTE: usize = 400;
/// Instances of a large equation stop after this many symbols in all.
const SYMBOLS: usize = 2_000_000;
/// The search ends once this many instances have reached a limit.
const MOST_STOPPED: usize = 3;
/// Values often fail the conditions, so up to this many are drawn for each instance that is wanted.
const DRAWS_PER_INSTANCE: usize = 20;
/// An instance that may have no end is compared on this many transitions.
const LOOK_AT_FAMILIES: usize = 1000;
/// Shrinking considers only instances with fewer symbols than this.
const LARGEST_SHRUNK: usize = 10_000;

/// How far the semantic checker has confirmed a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Certified {
    /// The equation is closed, and was decided.
    Exact,
    /// The equation is open, and closed instances of it were decided.
    Instances,
    /// Not at all.
    None,
}

/// What the semantic checker says of an equation.
pub enum Verdict {
    /// True, or at least on the instances tried.
    True(Certified),
    /// With the closed equation that is false, which for an open one is an instance.
    False(Refutation, Equation),
    /// A limit was reached, or no instance met the conditions.
    Unknown(Option<Limit>),
}

/// What came of the instances that were not false.
#[derive(Default)]
struct Tally {
    agreed: usize,
    stopped: Vec<Limit>,
}

/// Values that make an open equation false, if one of a few small instances shows that. It is cheap
/// enough to guide a search.
pub fn quickly_falsified(
    theory: Theory,
    equation: Equation,
    meter: &mut Meter,
) -> Result<Option<Substitution>, Limit> {
    const INSTANCES: usize = 4;
    const WORK_PER_SYMBOL: usize = 200;
    meter.spend(INSTANCES * WORK_PER_SYMBOL * equation.size().min(1000))?;
    let judge = Judge {
        theory,
        limits: &Limits::default().modest(500),
        names: &Names::default(),
    };
    let mut source = Instances::of(equation);
    Ok(judge.search(
        &mut source,
        Instances::draw,
        INSTANCES,
        &mut Tally::default(),
    ))
}

/// Whether an equation has unknowns, or conditions that are about data.
fn has_data(equation: Equation) -> bool {
    let conditions = equation.conditions.get();
    equation.terms().into_iter().any(Term::has_unknowns)
        || !conditions.on_data.is_empty()
        || !conditions.inductions.is_empty()
}

/// Gives verdicts in one theory.
pub struct Judge<'a> {
    pub theory: Theory,
    pub limits: &'a Limits,
    pub names: &'a Names,
}

impl Judge<'_> {
    /// Decides a closed equation. Of an open one it tries up to `instances` random instances, and
    /// half as many again with values from the equation itself.
    pub fn verdict(&self, equation: Equation, instances: usize) -> Verdict {
        if equation.is_closed() {
            return match self.refutation(equation, self.limits) {
                Ok(Some(refutation)) => Verdict::False(refutation, equation),
                Ok(None) => Verdict::True(Certified::Exact),
                Err(limit) => Verdict::Unknown(Some(limit)),
            };
        }
        if has_data(equation) {
            return self.on_small_values(equation, instances);
        }
        let size = Term::total_size(&equation.terms());
        let mut wanted = instances.min(SYMBOLS / size.min(SYMBOLS / 4));
        if Variables::of(equation).list().is_empty() {
            wanted = 1;
        }
        let mut source = Instances::of(equation);
        let mut tally = Tally::default();
        let mut found = self.search(&mut source, Instances::draw, wanted, &mut tally);
        if found.is_none() && !source.process_variables().is_empty() {
            let wanted = wanted.div_ceil(2);
            found = self.search(&mut source, Instances::draw_partners, wanted, &mut tally);
        }
        match found {
            Some(values) => self.false_instance(&mut source, values),
            None => self.without_false_instance(tally),
        }
    }

    /// The verdict on an open equation for which no false instance was found.
    fn without_false_instance(&self, Tally { agreed, stopped }: Tally) -> Verdict {
        if stopped.contains(&Limit::Interrupted) {
            return Verdict::Unknown(Some(Limit::Interrupted));
        }
        if agreed > 0 {
            return Verdict::True(Certified::Instances);
        }
        // An instance gets only a share of the limits, but the message names what the user has set.
        Verdict::Unknown(match stopped.first() {
            Some(Limit::Terms(_)) => Some(Limit::Terms(self.limits.terms)),
            Some(Limit::Transitions(_)) => Some(Limit::Transitions(self.limits.transitions)),
            limit => limit.copied(),
        })
    }

    /// Draws instances until one is false, or `wanted` more have been true.
    fn search(
        &self,
        source: &mut Instances,
        draw: fn(&mut Instances) -> Substitution,
        wanted: usize,
        tally: &mut Tally,
    ) -> Option<Substitution> {
        let enough = tally.agreed + wanted;
        for _ in 0..DRAWS_PER_INSTANCE * wanted {
            if tally.agreed == enough || tally.stopped.len() == MOST_STOPPED {
                break;
            }
            let values = draw(source);
            let Some(instance) = self.admitted(source, &values) else {
                continue;
            };
            match self.holds(instance) {
                Ok(true) => tally.agreed += 1,
                Ok(false) => return Some(values),
                Err(limit) => tally.stopped.push(limit),
            }
        }
        None
    }

    /// The instance with these values, if they meet the conditions and are known to meet the
    /// hypotheses.
    fn admitted(&self, source: &Instances, values: &Substitution) -> Option<Equation> {
        let instance = source.instance(values)?;
        let mut truths = source.hypothesis_truths.borrow_mut();
        let is_met = |hypothesis: Equation| {
            if !hypothesis.has_families() {
                return self.holds(hypothesis) == Ok(true);
            }
            // An attempt that is cut short is slow, so there are only a few.
            let may_try = truths.values().filter(|it| it.is_none()).count() < MOST_STOPPED;
            let decide = || may_try.then(|| self.decide_exactly(hypothesis))?;
            *truths
                .entry([hypothesis.left, hypothesis.right])
                .or_insert_with(decide)
                == Some(true)
        };
        source
            .hypotheses(values)?
            .into_iter()
            .all(is_met)
            .then_some(instance)
    }

    /// The truth of a closed equation with families. A comparison that was cut short gives none.
    fn decide_exactly(&self, equation: Equation) -> Option<bool> {
        if equation.left == equation.right {
            return Some(true);
        }
        let limits = &self.instance_limits();
        match (Judge { limits, ..*self }).to_some_depth(equation, LOOK_AT_FAMILIES) {
            Verdict::True(Certified::Exact) => Some(true),
            Verdict::False(..) => Some(false),
            _ => None,
        }
    }

    /// An instance can have infinitely many states, and must then not use up all the time.
    fn instance_limits(&self) -> Limits {
        self.limits.modest(16)
    }

    /// Why the instance with these values is false, if it is.
    pub fn instance(&self, equation: Equation, values: Substitution) -> Option<Refutation> {
        let mut source = Instances::of(equation);
        let instance = self.admitted(&source, &values)?;
        if self.holds(instance) != Ok(false) {
            return None;
        }
        match self.false_instance(&mut source, values) {
            Verdict::False(refutation, _) => Some(refutation),
            _ => None,
        }
    }

    /// Whether an instance shows no difference. One with a family is compared only to some depth.
    fn holds(&self, equation: Equation) -> Result<bool, Limit> {
        let limits = &self.instance_limits();
        if equation.has_families() {
            let seen = look(
                [equation.left, equation.right],
                self.theory,
                LOOK_AT_FAMILIES,
                limits,
            )?;
            return Ok(!matches!(seen, Look::Different(_)));
        }
        let system = reduced_system(&[equation.left, equation.right], self.theory, limits)?;
        Ok(compare(&system, Relation::of(self.theory), limits)?.equivalent)
    }

    fn refutation(&self, equation: Equation, limits: &Limits) -> Result<Option<Refutation>, Limit> {
        let sides = vec![Subject::Term(equation.left), Subject::Term(equation.right)];
        difference(sides, Relation::of(self.theory), limits)
    }

    /// Shrinks values that make the equation false, and explains the instance that they give.
    fn false_instance(&self, source: &mut Instances, values: Substitution) -> Verdict {
        let finite = source.finite_partners(&values);
        let is_false = |values: &Substitution| match self.admitted(source, values) {
            Some(instance) => instance.size() < LARGEST_SHRUNK && self.holds(instance) == Ok(false),
            None => false,
        };
        let values = shrink::shrink(values, &finite, is_false);
        let Some(instance) = self.admitted(source, &values) else {
            return Verdict::Unknown(None);
        };
        let Ok(Some(mut refutation)) = self.refutation(instance, &self.instance_limits()) else {
            return Verdict::Unknown(None);
        };
        let note = self.instance_note(&values, instance);
        refutation.notes.insert(0, note);
        Verdict::False(refutation, instance)
    }

    /// The note that shows the values of the variables, and the equation that they give.
    fn instance_note(&self, values: &Substitution, instance: Equation) -> String {
        let mut assignments = Vec::new();
        for &(name, value) in values.bindings().iter().take(shrink::VARIABLES) {
            assignments.push(self.names.brief(|printer| {
                printer.name(name).text(" := ").value(value);
            }));
        }
        if assignments.is_empty() {
            return "its hypotheses are true".into();
        }
        assignments.sort();
        format!(
            "with {} it says `{}`",
            assignments.join(", "),
            self.names.equation(instance)
        )
    }
}
