//! egg's explanations, replayed in the kernel.
//!
//! A flat explanation can be exponentially long, so this walks the trees, each shared one once.

use super::graph::Graph;
use super::language::ENode;
use crate::derive::Searched;
use crate::kernel::Theorem;
use crate::support::stack::{self, deep};
use egg::{Id, TreeTerm};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// egg explains by recursion, which is at most as deep as the graph has nodes.
const STACK_PER_NODE: usize = 640;

/// Proves the terms of each pair of ids equal. They must be in one class.
pub fn explain(graph: &mut Graph, pairs: &[[Id; 2]]) -> Searched<Vec<Theorem>> {
    stack::reserve(graph.id_count() * STACK_PER_NODE, || {
        let explain = |&[left, right]: &[Id; 2]| {
            let explanation = graph.egraph.explain_id_equivalence(left, right);
            let mut replay = Replay {
                graph,
                known: FxHashMap::default(),
            };
            let (proof, _) = replay.chain(left, &explanation.explanation_trees)?;
            Ok(proof.fitted(graph.term(left), graph.term(right))?)
        };
        pairs.iter().map(explain).collect()
    })
}

struct Replay<'a> {
    graph: &'a mut Graph,
    /// The proof of each shared step, and the id that it ends in.
    known: FxHashMap<*const TreeTerm<ENode>, (Theorem, Id)>,
}

impl Replay<'_> {
    /// The proof that a chain of steps gives, and the id that it ends in. Its first entry is its
    /// start.
    fn chain(&mut self, start: Id, steps: &[Rc<TreeTerm<ENode>>]) -> Searched<(Theorem, Id)> {
        let mut proof: Option<Theorem> = None;
        let mut end = start;
        for step in &steps[1..] {
            let key = Rc::as_ptr(step);
            let (next, to) = match self.known.get(&key) {
                Some(known) => known.clone(),
                None => deep(|| self.step(end, step))?,
            };
            if Rc::strong_count(step) > 1 {
                self.known.insert(key, (next.clone(), to));
            }
            proof = Some(match proof {
                Some(proof) => proof.then(&next)?,
                None => next,
            });
            end = to;
        }
        match proof {
            Some(proof) => Ok((proof, end)),
            None => Ok((self.graph.context.reflexivity(self.graph.term(start))?, end)),
        }
    }

    /// One step from the id `from`: a rewrite at the top, or else congruence.
    fn step(&mut self, from: Id, step: &TreeTerm<ENode>) -> Searched<(Theorem, Id)> {
        let context = self.graph.context;
        if step.forward_rule.is_some() || step.backward_rule.is_some() {
            let to = self.graph.add_node(step.node.clone(), None);
            let proof = match (self.graph.reason(from, to), self.graph.reason(to, from)) {
                (Some(reason), _) => context.import(reason)?,
                (_, Some(reason)) => context.import(reason)?.flipped()?,
                (None, None) => context.rearrange(self.graph.term(from), self.graph.term(to))?,
            };
            return Ok((proof, to));
        }
        let mut node = step.node.clone();
        let mut arguments = Vec::with_capacity(node.children.len());
        for (child, steps) in node.children.iter_mut().zip(&step.child_proofs) {
            let (proof, end) = self.chain(*child, steps)?;
            arguments.push(proof);
            *child = end;
        }
        let proof = match node.other() {
            Some(operator) => context.lift(operator, &arguments)?,
            None => context.sum(arguments)?,
        };
        Ok((proof, self.graph.add_node(node, None)))
    }
}
