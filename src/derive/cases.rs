//! Proof by cases on unknowns, until the guards of an equation are decided.

use super::Stop;
use crate::arithmetic::{simplifying_split, split_for};
use crate::kernel::{Context, Derived, RuleError, Theorem, cases_of, is_contradictory};
use crate::support::limits::{Limit, Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Comparison, Data, Equation, Node, Split, Substitution, Term, Test, Value};
use rustc_hash::FxHashMap;

/// The work that is counted for one case.
const CASE_COST: usize = 500;
/// A condition that is still there after this many splits is left as it is.
const MOST_SIMPLIFYING: usize = 40;

/// Proves an equation that has no open guard. It is also given the values of the splits that led to
/// it, in order.
pub type Leaf<'a, E> = &'a mut dyn FnMut(Equation, &[Substitution]) -> Result<Theorem, E>;

/// The first guard in the terms that these tests do not decide.
pub fn open_guard(terms: &[Term], known: &[Test]) -> Option<Test> {
    let parts = Term::subterms(terms, Term::has_unknowns);
    parts.into_iter().find_map(|part| match part.node() {
        Node::Guard(test, _) if test.truth(known).is_none() => Some(test),
        _ => None,
    })
}

/// The tests that values must pass, to lie in their ranges.
pub fn range_tests(values: &Substitution) -> Vec<Test> {
    let test = |&(_, value): &(_, Value)| match value {
        _ if value.is_valid() => None,
        Value::Data(_, data) if data.is_number() => {
            Some(Test::new(data, Comparison::AtLeast, Data::number(0)))
        }
        Value::Data(_, data) => Some(Test::new(data.length(), Comparison::Equal, Data::number(1))),
        _ => None,
    };
    values.bindings().iter().filter_map(test).collect()
}

/// What some values become when each of the `later` ones is put into them in turn.
pub fn followed_by(values: &Substitution, later: &[Substitution]) -> Substitution {
    let mut all = Substitution::default();
    for &(name, value) in values.bindings() {
        let value = later.iter().fold(value, |value, step| match value {
            Value::Data(range, data) => Value::Data(range, step.on_data(data)),
            Value::Process(term) => Value::Process(step.on_term(term)),
            other => other,
        });
        all.set(name, value);
    }
    all
}

struct Splitter<'a, E> {
    context: Context,
    /// Further tests to decide, in the unknowns as they were at the start.
    wanted: &'a [Test],
    path: Vec<Substitution>,
    leaf: Leaf<'a, E>,
    meter: &'a mut Meter,
}

impl<E: From<Stop>> Splitter<'_, E> {
    fn prove(&mut self, equation: Equation) -> Result<Theorem, E> {
        let refused = |error: RuleError| E::from(Stop::from(error));
        let context = self.context.under(equation.conditions);
        self.meter
            .spend(CASE_COST)
            .map_err(|limit| refused(limit.into()))?;
        if is_contradictory(equation.conditions) {
            return context
                .vacuous(equation.left, equation.right)
                .map_err(refused);
        }
        if let Some(split) = self.next_split(equation) {
            let mut proofs = Vec::new();
            let cases = split.cases().into_iter().flatten();
            for (case, equation) in cases.zip(cases_of(equation, split).map_err(refused)?) {
                self.path.push(case.values);
                proofs.push(deep(|| self.prove(equation))?);
                self.path.pop();
            }
            return context
                .split([equation.left, equation.right], split, &proofs)
                .map_err(refused);
        }
        let left = context.without_guards(equation.left).map_err(refused)?;
        let right = context.without_guards(equation.right).map_err(refused)?;
        let middle = (self.leaf)(equation.with_sides(left.right(), right.right()), &self.path)?;
        let whole = || {
            left.then(&middle)?
                .then(&right.flipped()?)?
                .fitted(equation.left, equation.right)
        };
        whole().map_err(refused)
    }

    fn next_split(&self, equation: Equation) -> Option<Split> {
        let known = equation.conditions.tests();
        let now = |&test: &Test| self.path.iter().fold(test, |test, step| step.on_test(test));
        let mut wanted = self.wanted.iter().map(now);
        let open = open_guard(&[equation.left, equation.right], &known)
            .or_else(|| wanted.find(|test| test.truth(&known).is_none()));
        match open {
            Some(test) if self.path.len() < MOST_SIMPLIFYING => Some(split_for(test, &known)),
            Some(test) => Some(Split::Test(test)),
            None => simplifying_split(&known).filter(|_| self.path.len() < MOST_SIMPLIFYING),
        }
    }
}

impl Context {
    /// Splits until each guard of the sides and each `wanted` test is decided, and the conditions
    /// are as simple as they get. `leaf` proves each case that can arise.
    pub fn by_cases<E: From<Stop>>(
        self,
        sides: [Term; 2],
        wanted: &[Test],
        meter: &mut Meter,
        leaf: Leaf<E>,
    ) -> Result<Theorem, E> {
        let mut splitter = Splitter {
            context: self,
            wanted,
            path: Vec::new(),
            leaf,
            meter,
        };
        splitter.prove(self.equation(sides))
    }

    /// That two terms are equal, if in each case they differ only by their guards and by `aci`.
    pub fn by_arithmetic(self, left: Term, right: Term) -> Derived {
        if left.normal() == right.normal() {
            return self.rearrange(left, right);
        }
        let mut rearrange = |case: Equation, _: &[Substitution]| {
            Ok(self
                .under(case.conditions)
                .rearrange(case.left, case.right)?)
        };
        self.by_cases([left, right], &[], &mut quick_meter(), &mut rearrange)
            .map_err(as_refusal)
    }

    /// An instance of a theorem whose values lie in their ranges, and meet its tests, only because
    /// of the conditions here. So it may have `n - 1` where `n > 0`.
    pub fn instantiate_by_cases(self, theorem: &Theorem, values: &Substitution) -> Derived {
        let mut values = values.clone();
        for unknown in crate::term::Variables::of(theorem.equation()).unknowns() {
            if values.data(unknown).is_none() {
                values.set_data(unknown, Data::unknown(unknown));
            }
        }
        let mut wanted = range_tests(&values);
        wanted.extend(
            theorem
                .context()
                .conditions
                .tests()
                .iter()
                .map(|&it| values.on_test(it)),
        );
        let mut instantiate = |case: Equation, path: &[Substitution]| {
            let context = self.under(case.conditions);
            let instance = context.instantiate(theorem, followed_by(&values, path))?;
            Ok(instance.with_guards_decided()?)
        };
        let sides = [theorem.left(), theorem.right()].map(|side| values.on_term(side));
        self.by_cases(sides, &wanted, &mut quick_meter(), &mut instantiate)
            .map_err(as_refusal)
    }

    /// That a term equals itself without the guards that the conditions decide.
    pub fn without_guards(self, term: Term) -> Derived {
        if self.conditions.get().on_data.is_empty() {
            return self.reflexivity(term);
        }
        self.drop_guards(term, &mut FxHashMap::default())
    }

    fn drop_guards(self, term: Term, known: &mut FxHashMap<Term, Theorem>) -> Derived {
        if let Some(proof) = known.get(&term) {
            return Ok(proof.clone());
        }
        let proof = deep(|| match term.node() {
            _ if !term.has_unknowns() => self.reflexivity(term),
            Node::Guard(test, _) if self.truth(test).is_ok() => {
                let step = self.guard(term)?;
                step.then(&self.drop_guards(step.right(), known)?)
            }
            node => {
                let parts = node
                    .children()
                    .into_iter()
                    .map(|it| self.drop_guards(it, known));
                self.lift(node, &parts.collect::<Result<Vec<_>, _>>()?)
            }
        })?;
        known.insert(term, proof.clone());
        Ok(proof)
    }
}

impl Theorem {
    /// The theorem without the guards that its conditions decide.
    pub fn with_guards_decided(&self) -> Derived {
        let context = self.context();
        let left = context.without_guards(self.left())?;
        left.flipped()?
            .then(self)?
            .then(&context.without_guards(self.right())?)
    }
}

fn quick_meter() -> Meter {
    let limits = Limits::default();
    Meter::new(limits.steps, Limit::Steps(limits.steps))
}

fn as_refusal(stop: Stop) -> RuleError {
    match stop {
        Stop::Limit(limit) => limit.into(),
        Stop::Refused(refusal) => refusal,
    }
}
