//! The kernel: the only maker of a [`Theorem`].
//!
//! Everything that searches is outside it, and can at worst lose a proof. A theorem's fields are
//! private to this module, and each function here that returns one is a rule of inference that
//! checks its own side conditions. Beyond this directory the kernel relies on `term` and `axioms`.
//!
//! A theorem records what it rests on. Unless it is told to forget them, it also holds its
//! premises, so that a proof is a graph from which a script or a certificate can be written.

mod basis;
mod beyond;
mod cover;
mod entail;
mod error;
mod families;
mod guard;
mod history;
mod hypotheses;
mod rule;
mod schema;
#[cfg(test)]
pub mod tests;
mod unknowns;

pub use basis::Basis;
pub use beyond::{Failure, Relation, Steps, Symbolic};
pub use cover::{Cover, CoveredPair, Covering};
pub use entail::{entails, entails_of_sets, is_contradictory};
pub use error::{Atom, MoveLabel, Premise, RuleError, Unanswered};
pub use guard::{check_guarded, is_guard};
pub use history::{forgetting_after, forgotten_inferences};
pub use rule::{Rule, Title};
pub use schema::decide;
pub use unknowns::{cases_of, induction_of};

use crate::axioms::Axiom;
use crate::term::{
    Condition, Conditions, Equation, Name, Node, Sort, Spec, Substitution, Term, Variables,
};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::rc::Rc;

pub type Derived = Result<Theorem, RuleError>;

/// The theory and the conditions under which an equation is claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    pub theory: Theory,
    pub conditions: Conditions,
}

/// A proved equation. It holds for all values of its variables that meet its conditions.
#[derive(Clone)]
pub struct Theorem(Rc<Inference>);

struct Inference {
    context: Context,
    left: Term,
    right: Term,
    basis: Basis,
    rule: Rule,
    premises: SmallVec<Theorem, 2>,
}

/// An array or a slice of theorems.
trait Premises<'a>: IntoIterator<Item = &'a Theorem> + Clone {}

impl<'a, T: IntoIterator<Item = &'a Theorem> + Clone> Premises<'a> for T {}

impl Drop for Inference {
    fn drop(&mut self) {
        // A loop, since a proof may be millions of inferences deep.
        while let Some(premise) = self.premises.pop() {
            if let Some(mut last_use) = Rc::into_inner(premise.0) {
                self.premises.append(&mut last_use.premises);
            }
        }
    }
}

impl Context {
    pub fn new(theory: Theory) -> Context {
        Context {
            theory,
            conditions: Conditions::none(),
        }
    }

    pub fn and(self, condition: Condition) -> Context {
        Context {
            conditions: self.conditions.and([condition]),
            ..self
        }
    }

    /// The one place where a theorem is made.
    #[inline]
    fn conclude<'a>(
        self,
        left: Term,
        right: Term,
        rule: Rule,
        premises: impl Premises<'a>,
    ) -> Derived {
        for side in [left, right] {
            if !side.is_valid() {
                return Err(RuleError::Invalid(side));
            }
        }
        let basis = Basis::of(
            &rule,
            self.theory,
            premises.clone().into_iter().map(Theorem::basis),
        );
        let mut inference = Inference {
            context: self,
            left,
            right,
            basis,
            rule: Rule::Forgotten,
            premises: SmallVec::new(),
        };
        if history::keeps(basis) {
            inference.rule = rule;
            inference.premises.extend(premises.into_iter().cloned());
        }
        Ok(Theorem(Rc::new(inference)))
    }

    /// Concludes from premises that must all have this context.
    fn infer<'a>(
        self,
        left: Term,
        right: Term,
        rule: Rule,
        premises: impl Premises<'a>,
    ) -> Derived {
        if premises
            .clone()
            .into_iter()
            .any(|premise| premise.context() != self)
        {
            return Err(RuleError::MixedContexts);
        }
        self.conclude(left, right, rule, premises)
    }

    fn require(self, condition: Condition) -> Result<(), RuleError> {
        if entails(self.conditions, condition) {
            Ok(())
        } else {
            Err(RuleError::Condition(condition))
        }
    }

    fn require_axiom(self, axiom: Axiom) -> Result<(), RuleError> {
        if axiom.holds_in(self.theory) {
            Ok(())
        } else {
            Err(RuleError::NotInTheory(axiom, self.theory))
        }
    }

    /// Checks values for the variables of an equation that holds under `conditions`.
    fn require_all(self, conditions: Conditions, values: &Substitution) -> Result<(), RuleError> {
        for &(name, value) in values.bindings() {
            if !value.is_valid() {
                return Err(RuleError::BadValue(name));
            }
        }
        let conditions = conditions.get();
        for &condition in &conditions.on_sets {
            let instance = values.on_set_condition(condition);
            if !entails_of_sets(self.conditions, instance) {
                return Err(RuleError::SetCondition(instance));
            }
        }
        for &condition in &conditions.on_actions {
            self.require(values.on_condition(condition))?;
        }
        self.require_tests(&conditions.on_data, values)
    }

    /// An instance of a law in `axioms/`.
    pub fn axiom(self, axiom: Axiom, values: Substitution) -> Derived {
        self.require_axiom(axiom)?;
        let law = axiom.law().equation;
        self.require_all(law.conditions, &values)?;
        let left = values.on_term(law.left);
        let right = schema::right_side(self, axiom, left, &values)?
            .unwrap_or_else(|| values.on_term(law.right));
        self.conclude(left, right, Rule::Axiom(axiom, Box::new(values)), [])
    }

    /// `E = E`
    pub fn reflexivity(self, term: Term) -> Derived {
        self.conclude(term, term, Rule::Reflexivity, [])
    }

    /// Any number of uses of the four laws of choice, and renaming of bound variables.
    pub fn aci(self, left: Term, right: Term) -> Derived {
        if left.normal() != right.normal() {
            return Err(RuleError::NotAci(left, right));
        }
        self.conclude(left, right, Rule::Aci, [])
    }

    /// Equal arguments give equal results (Theorem `thm:congruence`). `left` and `right` are the
    /// operator, which for a prefix may have two actions that the conditions make equal.
    pub fn congruence(self, left: Node, right: Node, premises: &[Theorem]) -> Derived {
        match (left, right) {
            (Node::Prefix(alpha, _), Node::Prefix(beta, _)) if alpha != beta => {
                self.require(Condition::equal(alpha, beta))?;
            }
            _ if left.operator() != right.operator() => return Err(RuleError::DifferentOperators),
            _ => {}
        }
        expect_premises(left.children().len(), premises)?;
        let left = left.apply(premises.iter().map(Theorem::left));
        let right = right.apply(premises.iter().map(Theorem::right));
        self.infer(left, right, Rule::Congruence, premises)
    }

    /// Congruence for recursion (Definition `def:congruence`, part 2).
    ///
    /// Both specifications are opened with the same new variables, which `names` lists in the order
    /// of each one's equations. The premises equate the bodies, in the order of the left. They must
    /// do so for all values, so no hypothesis may speak of those variables.
    pub fn recursion(
        self,
        left: Term,
        right: Term,
        names: [Vec<Name>; 2],
        premises: &[Theorem],
    ) -> Derived {
        let (Node::Rec(left_spec, i), Node::Rec(right_spec, j)) = (left.node(), right.node())
        else {
            return Err(RuleError::DifferentOperators);
        };
        let [ours, theirs] = &names;
        let place: FxHashMap<Name, usize> = theirs.iter().copied().zip(0..).collect();
        let distinct: FxHashSet<Name> = ours.iter().copied().collect();
        let sizes = [right_spec.len(), ours.len(), theirs.len(), distinct.len()];
        if sizes.iter().any(|&size| size != left_spec.len())
            || ours.iter().any(|name| !place.contains_key(name))
            || !(left.is_valid() && right.is_valid())
            || ours[i as usize] != theirs[j as usize]
        {
            return Err(RuleError::DifferentVariables);
        }
        let free = Variables::of(Equation {
            left,
            right,
            conditions: self.conditions,
        });
        if let Some(&name) = ours.iter().find(|&&name| free.has(Sort::Process, name)) {
            return Err(RuleError::NotFresh(name));
        }
        let open = |spec: Spec, names: &[Name]| {
            spec.bodies_with(&names.iter().map(|&x| Term::var(x)).collect::<Vec<_>>())
        };
        let right_bodies = open(right_spec, theirs);
        expect_premises(ours.len(), premises)?;
        for ((premise, body), name) in premises.iter().zip(open(left_spec, ours)).zip(ours) {
            premise.expect(body, right_bodies[place[name]])?;
        }
        self.infer(left, right, Rule::Recursion(Box::new(names)), premises)
    }

    /// Gives values to the variables of a theorem, and moves it into this context. Its proof must
    /// be good in the theory here, and the conditions here must imply the theorem's.
    pub fn instantiate(self, theorem: &Theorem, values: Substitution) -> Derived {
        let Context { theory, conditions } = theorem.context();
        if !theory.carries_to(self.theory) {
            return Err(RuleError::CoarserTheory(theory, self.theory));
        }
        if !theorem.is_good_in(self.theory) {
            return Err(RuleError::StaysIn(theory, self.theory));
        }
        self.require_all(conditions, &values)?;
        self.require_hypotheses(theorem.context(), &values)?;
        let left = values.on_term(theorem.left());
        let right = values.on_term(theorem.right());
        self.conclude(left, right, Rule::Instantiate(Box::new(values)), [theorem])
    }

    /// From `E = F` with a condition, and `E = F` with its negation, conclude `E = F`.
    pub fn cases(self, condition: Condition, with: &Theorem, without: &Theorem) -> Derived {
        if with.context() != self.and(condition)
            || without.context() != self.and(condition.negated())
        {
            return Err(RuleError::MixedContexts);
        }
        without.expect(with.left(), with.right())?;
        self.conclude(
            with.left(),
            with.right(),
            Rule::Cases(condition),
            [with, without],
        )
    }

    /// Anything holds under conditions that nothing meets.
    pub fn vacuous(self, left: Term, right: Term) -> Derived {
        if !is_contradictory(self.conditions) {
            return Err(RuleError::Satisfiable);
        }
        self.conclude(left, right, Rule::Vacuous, [])
    }

    /// RSP: two solutions of a guarded specification agree on the variable `index`.
    ///
    /// The premises say `value = body` for each equation in turn, first for one solution and then
    /// for the other.
    pub fn rsp(self, spec: Spec, index: u32, premises: &[Theorem]) -> Derived {
        let recursion = spec.solution(index as usize);
        if !recursion.is_valid() {
            return Err(RuleError::Invalid(recursion));
        }
        check_guarded(self, spec)?;
        expect_premises(2 * spec.len(), premises)?;
        for solution in premises.chunks(spec.len()) {
            let values: Vec<Term> = solution.iter().map(Theorem::left).collect();
            for (premise, body) in solution.iter().zip(spec.bodies_with(&values)) {
                premise.expect(premise.left(), body)?;
            }
        }
        let left = premises[index as usize].left();
        let right = premises[spec.len() + index as usize].left();
        self.infer(left, right, Rule::Rsp(spec, index), premises)
    }

    /// Reactive approximation: from `psi{X}(E) = psi{X}(F)`, conclude `E = F`.
    ///
    /// `X` stands for every environment, so it may occur nowhere else.
    pub fn approximate(self, premise: &Theorem) -> Derived {
        self.require_axiom(Axiom::Raa)?;
        let (Node::Psi(set, left), Node::Psi(other, right)) =
            (premise.left().node(), premise.right().node())
        else {
            return Err(RuleError::NotApproximation);
        };
        let environment = set
            .as_variable()
            .filter(|_| set == other)
            .ok_or(RuleError::NotApproximation)?;
        if Variables::of(Equation {
            left,
            right,
            conditions: self.conditions,
        })
        .has(Sort::Set, environment)
        {
            return Err(RuleError::NotFresh(environment));
        }
        self.infer(left, right, Rule::Raa, [premise])
    }

    /// An equation taken on trust. Whatever rests on it is marked for good.
    pub fn assume(self, name: Name, left: Term, right: Term) -> Derived {
        self.conclude(left, right, Rule::Assumption(name), [])
    }
}

fn expect_premises(expected: usize, premises: &[Theorem]) -> Result<(), RuleError> {
    if premises.len() == expected {
        Ok(())
    } else {
        Err(RuleError::PremiseCount(expected, premises.len()))
    }
}

impl Theorem {
    /// From `E = F`, conclude `F = E`.
    pub fn symmetry(&self) -> Derived {
        self.context()
            .infer(self.right(), self.left(), Rule::Symmetry, [self])
    }

    /// From `E = F` and `F = G`, conclude `E = G`.
    pub fn transitivity(&self, next: &Theorem) -> Derived {
        next.expect(self.right(), next.right())?;
        self.context()
            .infer(self.left(), next.right(), Rule::Transitivity, [self, next])
    }

    /// The same theorem, with a title.
    pub fn titled(&self, title: Title) -> Derived {
        self.context()
            .infer(self.left(), self.right(), Rule::Titled(title), [self])
    }

    /// Checks that this theorem has exactly these sides.
    pub fn expect(&self, left: Term, right: Term) -> Result<(), RuleError> {
        if (self.left(), self.right()) == (left, right) {
            return Ok(());
        }
        Err(RuleError::WrongPremise(
            Equation::new(left, right),
            Equation::new(self.left(), self.right()),
        ))
    }

    pub fn context(&self) -> Context {
        self.0.context
    }

    pub fn left(&self) -> Term {
        self.0.left
    }

    pub fn right(&self) -> Term {
        self.0.right
    }

    pub fn equation(&self) -> Equation {
        Equation {
            left: self.left(),
            right: self.right(),
            conditions: self.context().conditions,
        }
    }

    pub fn rule(&self) -> &Rule {
        &self.0.rule
    }

    pub fn premises(&self) -> &[Theorem] {
        &self.0.premises
    }

    pub fn basis(&self) -> Basis {
        self.0.basis
    }

    pub fn is_assumed(&self) -> bool {
        self.basis().has_assumption
    }

    /// Whether it rests on more than Table 3.
    pub fn is_beyond(&self) -> bool {
        self.basis().is_beyond()
    }

    /// Whether its proof shows that the equation holds in this theory.
    pub fn is_good_in(&self, theory: Theory) -> bool {
        self.context().theory.implies(theory)
            || (theory == Theory::Reactive && self.basis().is_good_in_reactive)
    }

    /// A number that no other living inference has.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// Whether anything but one other inference holds on to this one.
    pub fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }
}
