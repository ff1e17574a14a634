//! Head normal forms (Lemma `lem:head-normal form`): each term equals the sum of its transitions.
//!
//! A variable, a guard that is open, and an operator that waits for either, stay as summands.

use super::Searched;
use super::operators::{Operators, is_stuck};
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, Theorem, Title};
use crate::support::limits::{Limit, Limits, Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Node, Term, TermLimit, TermMap};

/// A transition with its proof takes about this many times the memory of a bare one.
const PROOF_COST: usize = 8;

/// Proves terms equal to their head normal forms, and remembers the proofs.
pub struct Hnf {
    pub context: Context,
    known: TermMap<Theorem>,
    operators: Operators,
    pub meter: Meter,
    terms: TermLimit,
}

impl Metered for Hnf {
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Hnf {
    pub fn new(context: Context, limits: &Limits) -> Hnf {
        let meter = Meter::new(
            limits.transitions / PROOF_COST,
            Limit::Transitions(limits.transitions),
        );
        Hnf {
            context,
            known: TermMap::default(),
            operators: Operators::new(context),
            meter,
            terms: TermLimit::with_proofs(limits),
        }
    }

    /// `term = a.x + b.y + ...`, as one flat sum without repeats, to be written as one step.
    pub fn titled(&mut self, term: Term) -> Searched<Theorem> {
        let head = self.head(term)?;
        let summands = head.right().summands();
        self.meter.spend(summands.len())?;
        let flat = head.ending_in(Term::sum(summands))?;
        Ok(if head.is_trivial() {
            flat
        } else {
            flat.titled(Title::HeadNormalForm)?
        })
    }

    /// Proves the term equal to a sum of its transitions, which may be nested and have repeats.
    pub fn head(&mut self, term: Term) -> Searched<Theorem> {
        if let Node::Nil | Node::Var(_) | Node::Prefix(..) = term.node() {
            return Ok(self.context.reflexivity(term)?);
        }
        if let Some(known) = self.known.get(term) {
            return Ok(known.clone());
        }
        self.meter.spend(1)?;
        self.terms.check()?;
        let head = deep(|| self.derive(term))?;
        *self.known.slot(term) = Some(head.clone());
        Ok(head)
    }

    /// Brings the arguments to head normal form, and then moves the operator inwards.
    fn derive(&mut self, term: Term) -> Searched<Theorem> {
        let context = self.context;
        let node = term.node();
        if let Node::Rec(..) | Node::Instance(_) | Node::Guard(..) = node {
            let unfolded = match node {
                Node::Guard(test, _) if context.truth(test).is_err() => {
                    return Ok(context.reflexivity(term)?);
                }
                Node::Guard(..) => context.guard(term)?,
                _ => context.apply(Axiom::Rdp, term)?,
            };
            self.meter
                .spend(term.as_instance().map_or(0, |it| it.data_size()))?;
            return Ok(unfolded.then(&self.head(unfolded.right())?)?);
        }
        let arguments = node
            .children()
            .into_iter()
            .map(|child| self.head(child))
            .collect::<Searched<Vec<_>>>()?;
        let inner = context.lift(node, &arguments)?;
        let outer = match inner.right().node() {
            Node::Par(..) => self.expand(inner.right(), &arguments),
            Node::Theta(..) | Node::Psi(..) => {
                self.operators
                    .environment(inner.right(), false, &|_| true, &mut self.meter)
            }
            Node::Hide(..) | Node::Rename(..) => self.distribute(inner.right()),
            Node::Sum(..) => return Ok(inner),
            // A recursion is unfolded above, and the others have nothing to move inwards.
            Node::Rec(..)
            | Node::Instance(_)
            | Node::Guard(..)
            | Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Prefix(..) => {
                return Ok(inner);
            }
        };
        match outer {
            Ok(outer) => Ok(inner.then(&outer)?),
            Err(stop) if is_stuck(&stop) => Ok(inner),
            Err(stop) => Err(stop),
        }
    }

    /// `hide` or `rename` of a head normal form.
    fn distribute(&mut self, term: Term) -> Searched<Theorem> {
        let context = self.context;
        let Some(axiom) = self.operators.distribution(term)? else {
            return Ok(context.reflexivity(term)?);
        };
        let step = context.apply(axiom, term)?;
        if let (Axiom::HideSum | Axiom::RenameSum, Node::Sum(x, y)) = (axiom, step.right().node()) {
            return Ok(step.then(&self.head(x)?.plus(&self.head(y)?)?)?);
        }
        Ok(step)
    }

    /// The expansion theorem. The side that stands still is folded back to what it was, so that the
    /// states are those of Figure 1.
    fn expand(&mut self, term: Term, arguments: &[Theorem]) -> Searched<Theorem> {
        let context = self.context;
        let expanded = self.operators.expansion(term, &mut self.meter)?;
        let summands = expanded.right().summands();
        self.terms.check()?;
        if arguments.iter().all(Theorem::is_trivial) {
            return Ok(expanded);
        }
        let folds = [arguments[0].flipped()?, arguments[1].flipped()?];
        let mut folded = Vec::new();
        for summand in summands {
            folded.push(fold_sides(context, summand, &folds)?);
        }
        Ok(expanded.then(&context.sum(folded)?)?)
    }
}

/// Rewrites each side of `a.(x || y)` by the fold for that side, if the fold starts from it.
fn fold_sides(context: Context, summand: Term, folds: &[Theorem; 2]) -> Derived {
    let Some((action, next)) = summand.as_prefix() else {
        return context.reflexivity(summand);
    };
    let sides = next.node().children();
    let fold_side = |i: usize| {
        if sides[i] == folds[i].left() {
            Ok(folds[i].clone())
        } else {
            context.reflexivity(sides[i])
        }
    };
    context
        .lift(next.node(), &[fold_side(0)?, fold_side(1)?])?
        .prefixed(action)
}
