//! Operators that change nothing about a recursive process, as `hide{log}` does if it has no `log`.
//! No rewrite removes them, since that takes `rsp`.

use super::citing::Tactics;
use super::proof::Goal;
use crate::decide::{Decision, decide};
use crate::derive::Searched;
use crate::kernel::Theorem;
use crate::support::stack::deep;
use crate::term::{Node, Term};

/// The decision procedure runs at most this often for one term.
const MAX_DECISIONS: usize = 16;
/// A larger term is left as it is.
const MAX_TERM_SIZE: usize = 10_000;

impl Tactics<'_> {
    /// The proof that `term` equals itself without its vacuous operators.
    pub(super) fn remove_vacuous_operators(&self, goal: &Goal, term: Term) -> Searched<Theorem> {
        let is_small = term.size() <= MAX_TERM_SIZE;
        self.remove_operators(goal, term, &mut if is_small { MAX_DECISIONS } else { 0 })
    }

    fn remove_operators(
        &self,
        goal: &Goal,
        term: Term,
        decisions_left: &mut usize,
    ) -> Searched<Theorem> {
        let context = goal.context;
        let node = term.node();
        let is_leaf = node.children().is_empty() || self.names.process(term).is_some();
        if *decisions_left == 0 || is_leaf || term.has_families() {
            return Ok(context.reflexivity(term)?);
        }
        let mut operands = Vec::new();
        for child in node.children() {
            operands.push(deep(|| self.remove_operators(goal, child, decisions_left))?);
        }
        let proof = context.lift(node, &operands)?;
        let is_unary = matches!(
            node,
            Node::Hide(..) | Node::Rename(..) | Node::Theta(..) | Node::Psi(..)
        );
        if is_unary && !term.is_open() && *decisions_left > 0 {
            *decisions_left -= 1;
            let sides = [proof.right(), operands[0].right()];
            if let Ok(Decision::Proved(removal)) =
                decide(context.theory, sides, &self.limits.modest(500))
            {
                return Ok(proof.then(&context.import(&removal)?)?);
            }
        }
        Ok(proof)
    }
}
