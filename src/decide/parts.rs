//! Minimising the parts of a composition before composing them, with proofs.

use super::colouring;
use super::quotient::Quotient;
use super::states::States;
use crate::derive::{Hnf, Searched};
use crate::kernel::Theorem;
use crate::semantics::plan;
use crate::support::limits::Limits;
use crate::support::stack::deep;
use crate::term::{Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A part may use one in this many of the transitions that the limit allows. One that needs more is
/// not minimised, and neither is any term around it.
const PART_SHARE: usize = 16;

/// Minimises the `wanted` parts of both sides. Returns the proofs that the sides equal the results,
/// and the states of the results.
pub fn explore(
    hnf: &mut Hnf,
    sides: [Term; 2],
    wanted: &FxHashSet<Term>,
    limits: &Limits,
) -> Searched<([Theorem; 2], States)> {
    let proofs = Minimiser::new(hnf, wanted, false, limits).sides(sides)?;
    let states = States::explore(hnf, &proofs.each_ref().map(Theorem::right), limits)?;
    Ok((proofs, states))
}

/// Proves the sides equal to terms in which the large parts are minimised. For a part with an
/// unguarded cycle it uses `bisim`.
pub fn reduced(hnf: &mut Hnf, sides: [Term; 2], limits: &Limits) -> Searched<[Theorem; 2]> {
    let has_parts = sides.iter().any(|side| side.has_parallel());
    let wanted = if has_parts {
        plan(&sides, hnf.context.theory, false, limits)?.parts
    } else {
        FxHashSet::default()
    };
    Minimiser::new(hnf, &wanted, true, limits).sides(sides)
}

/// The proof that a term equals its first steps into its quotient, if it is within the axioms'
/// reach.
pub fn minimal(hnf: &mut Hnf, term: Term, limits: &Limits) -> Searched<Option<Theorem>> {
    let wanted = plan(&[term], hnf.context.theory, false, limits)?.parts;
    let ([proof, _], states) = explore(hnf, [term, term], &wanted, limits)?;
    if states.unguarded_cycle(hnf.context).is_some() {
        return Ok(None);
    }
    let mut quotient = Quotient::new(hnf.context, &states, limits)?;
    Ok(Some(proof.then(&quotient.minimal(states.roots[0])?)?))
}

/// Replaces the wanted parts of a term by their quotients, from the leaves up.
struct Minimiser<'a> {
    wanted: &'a FxHashSet<Term>,
    hnf: &'a mut Hnf,
    limits: &'a Limits,
    /// Whether it may use more than Table 3.
    beyond: bool,
    /// By the term, and whether that is an argument of `||`.
    known: FxHashMap<(Term, bool), Reduced>,
}

#[derive(Clone)]
struct Reduced {
    /// That the term equals its replacement.
    proof: Theorem,
    /// Whether no part in it had too many transitions.
    is_small: bool,
}

impl<'a> Minimiser<'a> {
    fn new(
        hnf: &'a mut Hnf,
        wanted: &'a FxHashSet<Term>,
        beyond: bool,
        limits: &'a Limits,
    ) -> Self {
        Minimiser {
            wanted,
            hnf,
            limits,
            beyond,
            known: FxHashMap::default(),
        }
    }

    fn sides(mut self, [left, right]: [Term; 2]) -> Searched<[Theorem; 2]> {
        let left = self.reduce(left, false)?;
        let right = self.reduce(right, false)?;
        Ok([left.proof, right.proof])
    }

    /// `is_part` says that the term is an argument of `||`.
    fn reduce(&mut self, term: Term, is_part: bool) -> Searched<Reduced> {
        let context = self.hnf.context;
        if self.wanted.is_empty() || (!is_part && !term.has_parallel()) {
            let proof = context.reflexivity(term)?;
            return Ok(Reduced {
                proof,
                is_small: true,
            });
        }
        if let Some(known) = self.known.get(&(term, is_part)) {
            return Ok(known.clone());
        }
        let node = term.node();
        let mut arguments = Vec::new();
        let mut is_small = true;
        for child in node.children() {
            let argument = deep(|| self.reduce(child, matches!(node, Node::Par(..))))?;
            is_small &= argument.is_small;
            arguments.push(argument.proof);
        }
        let mut proof = context.lift(node, &arguments)?;
        if is_part && is_small && self.wanted.contains(&term) {
            let most = self.limits.transitions / PART_SHARE;
            match States::attempt(self.hnf, &[proof.right()], most, self.limits)? {
                None => is_small = false,
                Some(states) => {
                    if let Some(minimal) = self.minimise(&states)? {
                        proof = proof.then(&minimal)?;
                    }
                }
            }
        }
        let reduced = Reduced { proof, is_small };
        self.known.insert((term, is_part), reduced.clone());
        Ok(reduced)
    }

    /// Proves the root of the states equal to a process with fewer states, if that can be done.
    fn minimise(&self, states: &States) -> Searched<Option<Theorem>> {
        let context = self.hnf.context;
        if states.unguarded_cycle(context).is_some() {
            if !self.beyond {
                return Ok(None);
            }
            return colouring::minimal(context, states, self.limits);
        }
        let Some(mut quotient) = Quotient::if_smaller(context, states, self.limits)? else {
            return Ok(None);
        };
        Ok(Some(quotient.minimal(0)?))
    }
}
