//! Derived rules: ways of calling the kernel that `saturate`, `decide` and the proof steps share.
//!
//! Nothing here is trusted. A mistake can only make the kernel refuse.

mod anchored;
mod carry;
mod cases;
mod direct;
mod environment;
mod fact;
mod hnf;
mod matching;
mod operators;
mod portions;
mod rewrite;
mod shapes;
mod silent;
mod solutions;
mod survey;

pub use anchored::AnchoredSum;
pub use carry::Carrier;
pub use cases::{followed_by, open_guard, range_tests};
pub use direct::Direct;
pub use fact::{Fact, Match, is_rule};
pub use hnf::Hnf;
pub use matching::Matcher;
pub use operators::Operators;
pub use portions::Thoroughness;
pub use rewrite::{Rewriting, RewritingError};
pub use shapes::{Shapes, Written};
pub use silent::lifting_tau;
pub use solutions::{Obstacle, Solutions, Values, corresponding_data};
pub use survey::{Survey, Surveys, inferences, inferences_until};

use crate::axioms::Axiom;
use crate::diagnostic::Diagnostic;
use crate::kernel::{Context, Derived, Rule, RuleError, Theorem, Title};
use crate::support::limits::Limit;
use crate::term::{Action, Name, Node, Set, Sort, Spec, Substitution, Term, Value, Variables};

/// Why a search ended without an answer.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Stop {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("the kernel refused a step: {0}")]
    Refused(RuleError),
}

impl Stop {
    /// Whether there were too many states, transitions or terms.
    pub fn is_of_size(&self) -> bool {
        matches!(
            self,
            Stop::Limit(Limit::States(_) | Limit::Transitions(_) | Limit::Terms(_))
        )
    }
}

impl From<RuleError> for Stop {
    fn from(error: RuleError) -> Stop {
        if let RuleError::Limit(limit) = error {
            Stop::Limit(limit)
        } else {
            Stop::Refused(error)
        }
    }
}

pub type Searched<T> = Result<T, Stop>;

/// Values for variables given by name, as the axioms spell them.
pub fn values<const N: usize>(bindings: [(&str, Value); N]) -> Substitution {
    let mut values = Substitution::default();
    for (name, value) in bindings {
        values.set(Name::new(name), value);
    }
    values
}

/// Gives each process variable the term in the same place.
fn process_values(names: [Name; 3], terms: [Term; 3]) -> Substitution {
    let mut values = Substitution::default();
    for (name, term) in names.into_iter().zip(terms) {
        values.set(name, Value::Process(term));
    }
    values
}

/// The process variable with this name.
pub fn variable(name: &str) -> Term {
    Term::var(Name::new(name))
}

/// Names for opening the specifications of these terms.
pub fn fresh_variables(terms: &[Term], count: usize) -> Vec<Name> {
    let free = Variables::of_terms(terms);
    Name::fresh("z", |name| free.has(Sort::Process, name))
        .take(count)
        .collect()
}

/// The bodies of a specification, with free variables for its own.
pub fn opened(spec: Spec, names: &[Name]) -> Vec<Term> {
    let variables: Vec<Term> = names.iter().map(|&name| Term::var(name)).collect();
    spec.bodies_with(&variables)
}

/// The summand `action.x`, where `x` is the variable of the equation with this index.
pub fn step_to_equation(action: Action, index: u32) -> Term {
    Term::prefix(action, Term::new(Node::Bound { up: 0, index }))
}

/// The specification with these bodies, whose variables are called `x0`, `x1`, and so on.
pub fn numbered_spec(bodies: Vec<Term>) -> Spec {
    let names = (0..bodies.len())
        .map(|index| Name::new(&format!("x{index}")))
        .collect();
    Spec::new(names, bodies)
}

impl Theorem {
    /// Whether both sides are the same term.
    pub fn is_trivial(&self) -> bool {
        self.left() == self.right()
    }

    /// Symmetry, without a new inference where one can be saved.
    pub fn flipped(&self) -> Derived {
        if self.is_trivial() {
            Ok(self.clone())
        } else if let Rule::Symmetry = self.rule() {
            Ok(self.premises()[0].clone())
        } else {
            self.symmetry()
        }
    }

    /// Transitivity, with `aci` in the middle if that is needed.
    pub fn then(&self, next: &Theorem) -> Derived {
        let first = self.ending_in(next.left())?;
        if first.is_trivial() {
            Ok(next.clone())
        } else if next.is_trivial() {
            Ok(first)
        } else {
            first.transitivity(next)
        }
    }

    /// The theorem with its right side rearranged by `aci`.
    pub fn ending_in(&self, right: Term) -> Derived {
        if self.right() == right {
            return Ok(self.clone());
        }
        match self.rule() {
            Rule::Reflexivity | Rule::Aci => self.context().rearrange(self.left(), right),
            _ => self.transitivity(&self.context().aci(self.right(), right)?),
        }
    }

    /// The theorem with both sides rearranged by `aci`.
    pub fn fitted(&self, left: Term, right: Term) -> Derived {
        if self.left() == left {
            return self.ending_in(right);
        }
        self.context()
            .aci(left, self.left())?
            .then(self)?
            .ending_in(right)
    }

    /// From `E = F`, concludes `action.E = action.F`.
    pub fn prefixed(&self, action: Action) -> Derived {
        self.under(Node::Prefix(action, Term::NIL))
    }

    /// Congruence for an operator with one argument.
    pub fn under(&self, operator: Node) -> Derived {
        self.context().lift(operator, std::slice::from_ref(self))
    }

    /// From `E = F` and `G = H`, concludes `E + G = F + H`.
    pub fn plus(&self, other: &Theorem) -> Derived {
        self.context().lift(
            Node::Sum(Term::NIL, Term::NIL),
            &[self.clone(), other.clone()],
        )
    }

    /// The theorem with a summand added to both sides, unless that is `0`.
    pub fn beside(&self, rest: Term) -> Derived {
        if rest == Term::NIL {
            Ok(self.clone())
        } else {
            self.plus(&self.context().reflexivity(rest)?)
        }
    }
}

impl Context {
    /// As [`fresh_variables`], for a proof here, whose hypotheses may have taken some names.
    pub fn fresh_variables(self, terms: &[Term], count: usize) -> Vec<Name> {
        fresh_variables(&[terms, &self.conditions.terms()].concat(), count)
    }

    /// `aci`, unless the terms are the same as they stand.
    pub fn rearrange(self, left: Term, right: Term) -> Derived {
        if left == right {
            self.reflexivity(left)
        } else {
            self.aci(left, right)
        }
    }

    /// Congruence, which is reflexivity if no argument changes.
    pub fn lift(self, operator: Node, arguments: &[Theorem]) -> Derived {
        if arguments.iter().all(Theorem::is_trivial) {
            self.reflexivity(operator.apply(arguments.iter().map(Theorem::left)))
        } else {
            self.congruence(operator, operator, arguments)
        }
    }

    /// The sum of the left sides equals the sum of the right sides.
    pub fn sum(self, summands: impl IntoIterator<Item = Theorem>) -> Derived {
        let mut summands = summands.into_iter();
        let Some(first) = summands.next() else {
            return self.reflexivity(Term::NIL);
        };
        summands.try_fold(first, |sum, next| sum.plus(&next))
    }

    /// A theorem of a finer theory, or one with fewer conditions, as a theorem here.
    pub fn import(self, theorem: &Theorem) -> Derived {
        if theorem.context() == self {
            Ok(theorem.clone())
        } else {
            self.instantiate(theorem, Substitution::default())
        }
    }

    /// The instance of an axiom whose left side is exactly `term`.
    pub fn apply(self, axiom: Axiom, term: Term) -> Derived {
        let mut values = Substitution::default();
        read_off(axiom.law().equation.left, term, &mut values);
        let instance = self.axiom(axiom, values)?;
        instance.expect(term, instance.right())?;
        Ok(instance)
    }

    /// The law L-tau of section 5.2, `tau.x + t.y = tau.x`, by reactive approximation.
    pub fn priority(self) -> Derived {
        let busy = Term::prefix(Action::TAU, variable("x"));
        let timeout = Term::prefix(Action::TIMEOUT, variable("y"));
        let context = Context::new(self.theory);
        let psi = |term| Term::new(Node::Psi(Set::var(Name::new("X")), term));
        let preempted =
            context.apply(Axiom::PsiPreempt, psi(Term::NIL.plus(busy).plus(timeout)))?;
        let law = context.approximate(&preempted.fitted(psi(busy.plus(timeout)), psi(busy))?)?;
        law.titled(Title::Lemma(Name::new("priority")))
    }
}

/// Binds the variables of an axiom's side to the parts of a term of the same shape.
fn read_off(pattern: Term, term: Term, values: &mut Substitution) {
    let mut bind_set = |pattern: Set, set: Set| {
        if let Some(name) = pattern.as_variable() {
            values.set(name, Value::Set(set));
        }
    };
    let pattern = pattern.node();
    let node = term.node();
    match (pattern, node) {
        (Node::Var(name), _) => values.set(name, Value::Process(term)),
        (Node::Prefix(alpha, _), Node::Prefix(action, _)) => {
            if let Some(name) = alpha.variable() {
                values.set(name, Value::Action(action));
            }
        }
        (Node::Rename(pattern, _), Node::Rename(renaming, _)) => {
            if let Some(name) = pattern.variable() {
                values.set(name, Value::Renaming(renaming));
            }
        }
        (Node::Par(a, ..), Node::Par(b, ..))
        | (Node::Hide(a, _), Node::Hide(b, _))
        | (Node::Psi(a, _), Node::Psi(b, _)) => bind_set(a, b),
        (Node::Theta(l, u, _), Node::Theta(lower, upper, _)) => {
            bind_set(l, lower);
            bind_set(u, upper);
        }
        // These operators have no parameters.
        (Node::Nil | Node::Bound { .. } | Node::Sum(..) | Node::Rec(..), _) => {}
        // No law has these.
        (Node::Guard(..) | Node::Instance(_), _) => {}
        // The term has another shape, which shows when the instance is compared with it.
        (Node::Prefix(..) | Node::Rename(..) | Node::Par(..), _)
        | (Node::Hide(..) | Node::Psi(..) | Node::Theta(..), _) => {}
    }
    for (pattern, term) in pattern.children().into_iter().zip(node.children()) {
        read_off(pattern, term, values);
    }
}

impl From<RuleError> for Box<Diagnostic> {
    fn from(error: RuleError) -> Self {
        if let RuleError::Limit(limit) = error {
            limit.into()
        } else {
            Diagnostic::failed(error.to_string())
        }
    }
}

impl From<Stop> for Box<Diagnostic> {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(limit) => limit.into(),
            Stop::Refused(error) => error.into(),
        }
    }
}
