//! The simplifier: Table 3 from left to right and from the leaves up, without an e-graph.
//!
//! Operators move inwards until they are gone, and silent steps are elided. It never uses `rdp`, so
//! it leaves recursions as they are, and always ends.

use super::branching::{self, Elider};
use super::uses::{self, Uses};
use crate::axioms::Axioms;
use crate::derive::{Operators, Searched};
use crate::kernel::{Context, Rule, Theorem};
use crate::support::limits::Meter;
use crate::term::{Node, Term, TermMap};

pub struct Simplifier {
    context: Context,
    axioms: Axioms,
    seen: TermMap<Seen>,
    /// The proofs for terms that are likely to come again.
    proofs: TermMap<Theorem>,
    elider: Elider,
    operators: Operators,
    /// How many steps have used each set of axioms. There are few such sets.
    uses: Vec<(Axioms, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    /// No law applies to the term.
    Simple,
    Changed,
}

impl Drop for Simplifier {
    fn drop(&mut self) {
        for &(axioms, steps) in &self.uses {
            for axiom in axioms.iter() {
                uses::record(
                    &axiom.to_string(),
                    Uses {
                        in_graphs: 0,
                        in_simplifier: steps,
                    },
                );
            }
        }
    }
}

/// The work is kept on lists, since the stack of a million calls would cost more than the proof.
struct Work {
    todo: Vec<Task>,
    /// The proofs for the terms that are finished. There is none for a term that stays as it is.
    done: Vec<Option<Theorem>>,
}

enum Task {
    /// A term `is_new` if a law has just made it, so that the arguments of its operators are simple
    /// already.
    Visit { term: Term, is_new: bool },
    /// The results for the term's parts are done, from the place `first` on.
    Join { term: Term, first: u32 },
    /// The last two results are a step from the term, and the rest of the way.
    Chain(Term),
}

impl Simplifier {
    pub fn new(context: Context, axioms: Axioms) -> Simplifier {
        Simplifier {
            context,
            axioms,
            seen: TermMap::default(),
            proofs: TermMap::default(),
            elider: Elider::new(context, branching::among(axioms)),
            operators: Operators::new(context),
            uses: Vec::new(),
        }
    }

    /// Proves the term equal to one to which none of the laws applies.
    pub fn simplify(&mut self, term: Term, meter: &mut Meter) -> Searched<Theorem> {
        let mut work = Work {
            todo: vec![Task::Visit {
                term,
                is_new: false,
            }],
            done: Vec::new(),
        };
        while let Some(task) = work.todo.pop() {
            match task {
                Task::Visit { term, is_new } => self.visit(term, is_new, &mut work),
                Task::Join { term, first } => self.join(term, first as usize, &mut work, meter)?,
                Task::Chain(term) => {
                    let rest = work.done.pop().flatten();
                    let step = work.done.pop().flatten();
                    self.finish(term, chained(step, rest)?, &mut work);
                }
            }
        }
        let proof = match work.done.pop().flatten() {
            Some(proof) => proof,
            None => self.context.reflexivity(term)?,
        };
        match self.preempted(proof.right(), meter)? {
            Some(step) => Ok(proof.then(&step)?),
            None => Ok(proof),
        }
    }

    /// Finishes a term at once if it can, and else schedules its parts, and their join after them.
    fn visit(&self, term: Term, is_new: bool, work: &mut Work) {
        let node = term.node();
        if let Node::Nil | Node::Var(_) | Node::Rec(..) | Node::Prefix(_, Term::NIL) = node {
            work.done.push(None);
            return;
        }
        if let Some(known) = self.known(term) {
            work.done.push(known);
            return;
        }
        work.todo.push(Task::Join {
            term,
            first: work.done.len() as u32,
        });
        if let Node::Prefix(_, body) = node {
            work.todo.push(Task::Visit { term: body, is_new });
        } else if !is_new || term.is_sum() {
            work.todo.extend(
                term.parts()
                    .iter()
                    .rev()
                    .map(|&term| Task::Visit { term, is_new }),
            );
        }
    }

    /// Puts the simplified parts of a term together, and tries one step at its top.
    fn join(
        &mut self,
        term: Term,
        first: usize,
        work: &mut Work,
        meter: &mut Meter,
    ) -> Searched<()> {
        let inner = self.congruence(term, &work.done[first..])?;
        work.done.truncate(first);
        let step = match term.node() {
            Node::Prefix(..) => {
                let prefix = inner.as_ref().map_or(term, Theorem::right);
                let proof = self.elided(prefix, inner, meter)?;
                self.finish(term, proof, work);
                return Ok(());
            }
            Node::Sum(..) => {
                self.finish(term, inner, work);
                return Ok(());
            }
            // With other arguments it is another term, which may be known.
            _ if inner.is_some() => inner,
            // These are finished when they are visited, or are not valid terms.
            Node::Nil | Node::Var(_) | Node::Rec(..) | Node::Bound { .. } => None,
            Node::Guard(..) | Node::Instance(_) => None,
            Node::Par(..) | Node::Hide(..) | Node::Rename(..) | Node::Theta(..) | Node::Psi(..) => {
                let step = self
                    .operators
                    .step(term, |axiom| self.axioms.has(axiom), meter)?;
                self.counted(step)
            }
        };
        match step {
            None => self.finish(term, None, work),
            Some(step) => {
                work.todo.extend([
                    Task::Chain(term),
                    Task::Visit {
                        term: step.right(),
                        is_new: true,
                    },
                ]);
                work.done.push(Some(step));
            }
        }
        Ok(())
    }

    /// The result for a term, if that is at hand.
    fn known(&self, term: Term) -> Option<Option<Theorem>> {
        match self.seen.get(term)? {
            Seen::Simple => Some(None),
            Seen::Changed => self.proofs.get(term).cloned().map(Some),
        }
    }

    /// Records the result for a term.
    fn finish(&mut self, term: Term, proof: Option<Theorem>, work: &mut Work) {
        let simplest = proof.as_ref().map_or(term, Theorem::right);
        self.seen.slot(simplest).get_or_insert(Seen::Simple);
        if let Some(proof) = &proof {
            // Most terms come only once, and keeping their theorems would take most of the memory.
            // But the states of a composition are shared, and a proof that is not forgotten is kept
            // anyway.
            let has_come_before = self.seen.slot(term).replace(Seen::Changed).is_some();
            if has_come_before || term.has_parallel() || !matches!(proof.rule(), Rule::Forgotten) {
                *self.proofs.slot(term) = Some(proof.clone());
            }
        }
        work.done.push(proof);
    }

    /// Counts the axioms of a step as used.
    fn counted(&mut self, step: Option<Theorem>) -> Option<Theorem> {
        let axioms = step.as_ref()?.basis().axioms;
        match self.uses.iter_mut().find(|(known, _)| *known == axioms) {
            Some((_, steps)) => *steps += 1,
            None => self.uses.push((axioms, 1)),
        }
        step
    }

    /// That the term equals itself with its parts changed, unless none has changed.
    fn congruence(&self, term: Term, changes: &[Option<Theorem>]) -> Searched<Option<Theorem>> {
        let context = self.context;
        Ok(match (changes, term.node()) {
            _ if changes.iter().all(Option::is_none) => None,
            ([Some(x), Some(y)], Node::Sum(left, right))
                if [x.left(), y.left()] == [left, right] =>
            {
                Some(x.plus(y)?)
            }
            ([Some(only)], node) if !term.is_sum() => Some(only.under(node)?),
            (_, node) => {
                let mut proofs = Vec::with_capacity(changes.len());
                for (change, part) in changes.iter().zip(term.parts()) {
                    proofs.push(match change {
                        Some(proof) => proof.clone(),
                        None => context.reflexivity(part)?,
                    });
                }
                let proof = if term.is_sum() {
                    context.sum(proofs)?
                } else {
                    context.lift(node, &proofs)?
                };
                Some(proof.fitted(term, proof.right())?)
            }
        })
    }

    /// Goes on from a proof that ends in `prefix`, as long as a law applies to the whole of that.
    fn elided(
        &mut self,
        mut prefix: Term,
        mut proof: Option<Theorem>,
        meter: &mut Meter,
    ) -> Searched<Option<Theorem>> {
        while let Some((action, body)) = prefix.as_prefix() {
            if let Some(known) = self.known(prefix) {
                return chained(proof, known);
            }
            let step = self.elider.elide(prefix, meter)?;
            let step = match self.counted(step) {
                Some(step) => step,
                None if let Some(step) = self.preempted(body, meter)? => step.prefixed(action)?,
                None => break,
            };
            prefix = step.right();
            proof = chained(proof, Some(step))?;
        }
        Ok(proof)
    }

    /// The sum without the time-outs that a tau-step pre-empts, if the axioms give that law.
    fn preempted(&mut self, sum: Term, meter: &mut Meter) -> Searched<Option<Theorem>> {
        if !self.axioms.give_priority() || !sum.is_sum() {
            return Ok(None);
        }
        let step = self.operators.preempted(sum, meter)?;
        Ok(self.counted(step))
    }
}

/// Transitivity, where no proof means no change.
fn chained(first: Option<Theorem>, second: Option<Theorem>) -> Searched<Option<Theorem>> {
    Ok(match (first, second) {
        (Some(first), Some(second)) => Some(first.then(&second)?),
        (first, second) => first.or(second),
    })
}
