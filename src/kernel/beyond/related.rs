//! Which terms a list of pairs relates.

use super::moves::{COST, Symbolic};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Node, Substitution, Term, Value};
use crate::theory::Theory;

/// Pairs that are claimed to be a bisimulation of a theory. The first is claimed to be rooted.
#[derive(Clone, Copy)]
pub struct Relation<'a> {
    pub theory: Theory,
    pub pairs: &'a [[Term; 2]],
}

impl Symbolic<'_> {
    /// Whether two terms are equal by `aci`, or an instance of a pair.
    pub fn related(&mut self, [left, right]: [Term; 2], relation: Relation) -> Result<bool, Limit> {
        self.meter.spend(COST + relation.pairs.len())?;
        let normal = [left.normal(), right.normal()];
        if normal[0] == normal[1] {
            return Ok(true);
        }
        for &[first, second] in relation.pairs {
            for pair in [[first, second], [second, first]] {
                if pair.map(Term::normal) == normal
                    || matches(vec![(pair[0], left), (pair[1], right)], self.meter)?
                {
                    return Ok(true);
                }
            }
        }
        // Where steps are elided this would be unsound: `tau.a` is related to `a`, but `tau.a + b`
        // must not be related to `a + b`.
        if relation.theory == Theory::Strong {
            return self.have_related_parts([left, right], relation);
        }
        Ok(false)
    }

    /// Whether two terms are one operator over related arguments.
    fn have_related_parts(
        &mut self,
        [left, right]: [Term; 2],
        relation: Relation,
    ) -> Result<bool, Limit> {
        if left.is_sum() || right.is_sum() {
            let ours = left.summands();
            let theirs = right.summands();
            return Ok(self.each_is_related(&ours, &theirs, relation)?
                && self.each_is_related(&theirs, &ours, relation)?);
        }
        let ours = left.node();
        let theirs = right.node();
        let is_same_operator = match (ours, theirs) {
            (Node::Prefix(alpha, _), Node::Prefix(beta, _)) => {
                self.named[&alpha] == self.named[&beta]
            }
            _ => ours.operator() == theirs.operator(),
        };
        if !is_same_operator {
            return Ok(false);
        }
        for (x, y) in ours.children().into_iter().zip(theirs.children()) {
            if !deep(|| self.related([x, y], relation))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether each of `these` is related to one of `those`.
    fn each_is_related(
        &mut self,
        these: &[Term],
        those: &[Term],
        relation: Relation,
    ) -> Result<bool, Limit> {
        'these: for &this in these {
            for &that in those {
                if deep(|| self.related([this, that], relation))? {
                    continue 'these;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}

/// Whether one choice of values for the process variables turns each pattern into its term.
fn matches(mut todo: Vec<(Term, Term)>, meter: &mut Meter) -> Result<bool, Limit> {
    let mut values = Substitution::default();
    while let Some((pattern, term)) = todo.pop() {
        meter.spend(1)?;
        let ours = pattern.node();
        let theirs = term.node();
        let fits = match (ours, theirs) {
            _ if !pattern.is_open() => pattern.normal() == term.normal(),
            (Node::Var(name), _) if let Some(value) = values.process(name) => {
                value.normal() == term.normal()
            }
            (Node::Var(name), _) => {
                values.set(name, Value::Process(term));
                !term.is_loose()
            }
            (Node::Rec(ours, i), Node::Rec(theirs, j)) => {
                let patterns = ours.get().bodies.clone();
                todo.extend(patterns.into_iter().zip(theirs.get().bodies.clone()));
                i == j && ours.len() == theirs.len()
            }
            (Node::Instance(ours), Node::Instance(theirs)) => {
                let [ours, theirs] = [ours.get(), theirs.get()];
                todo.extend(ours.processes.iter().copied().zip(theirs.processes.clone()));
                ours.target == theirs.target && ours.data == theirs.data
            }
            _ => {
                todo.extend(ours.children().into_iter().zip(theirs.children()));
                ours.operator() == theirs.operator()
            }
        };
        if !fits {
            return Ok(false);
        }
    }
    Ok(true)
}
