//! `theta{X}(Z)` along cycles of tau-steps, in `strong_reactive`, where tau is a guard.
//!
//! Once it is known of each action on offer whether `X` has it, the terms `theta{X}(Z)` solve a
//! specification. So do the processes of their quotient, in which equivalent ones are the same
//! term.

use super::canon::{Canon, environment};
use crate::axioms::Axiom;
use crate::derive::{Hnf, Searched, numbered_spec, step_to_equation};
use crate::kernel::{Context, Derived, Theorem};
use crate::semantics::{Classes, Edge, Known, Lts};
use crate::support::limits::Limits;
use crate::support::scc;
use crate::term::{Action, Node, Pool, Term};
use crate::theory::Theory;

const TAU: u32 = Action::TAU.label();
/// The first label after those of tau and the time-out.
const FIRST_VISIBLE: u32 = Action::TIMEOUT.label() + 1;

/// The classes that some others reach by tau-steps.
pub struct Region<'a> {
    canon: &'a Canon<'a>,
    classes: Pool<u32>,
}

/// What `theta{X}` leaves of a class in a region.
struct Body {
    /// The targets of its tau-steps, as places in the region.
    silent: Vec<u32>,
    /// The sum of its other steps.
    rest: Term,
}

impl Body {
    /// The right side of its equation. `equation_of` gives the equation for a place in the region.
    fn term(&self, equation_of: impl Fn(u32) -> u32) -> Term {
        let steps = self
            .silent
            .iter()
            .map(|&next| step_to_equation(Action::TAU, equation_of(next)));
        let sum = Term::sum(steps.chain([self.rest]));
        Term::sum(sum.summands())
    }
}

impl<'a> Region<'a> {
    /// The region from these classes, if it has a cycle.
    pub fn cyclic(canon: &'a Canon, from: impl Iterator<Item = u32>) -> Option<Region<'a>> {
        let mut classes = Pool::default();
        let mut done = 0;
        for class in from {
            classes.intern(class);
        }
        while let Some(&class) = classes.items().get(done) {
            for next in canon.lts.after(class, TAU) {
                classes.intern(next);
            }
            done += 1;
        }
        let region = Region { canon, classes };
        scc::cycle(done, |place| region.after_tau(*region.classes.get(place)))?;
        Some(region)
    }

    /// The places in the region to which a class has a tau-step.
    fn after_tau(&self, class: u32) -> impl Iterator<Item = u32> {
        self.canon
            .lts
            .after(class, TAU)
            .filter_map(|next| self.classes.find(&next))
    }

    /// The number of its classes and their steps.
    pub fn size(&self) -> usize {
        self.classes
            .items()
            .iter()
            .map(|&class| 1 + self.canon.edges(class).len())
            .sum()
    }

    /// An action on offer in the region of which it is not yet known whether `X` has it.
    pub fn undecided(&self, known: &Known) -> Option<Action> {
        let mut edges = self
            .classes
            .items()
            .iter()
            .flat_map(|&class| self.canon.edges(class));
        edges
            .find(|edge| edge.is_visible() && !known.contains_key(&edge.label))
            .map(|edge| edge.action())
    }

    fn body(&self, class: u32, known: &Known) -> Body {
        let canon = self.canon;
        let silent: Vec<u32> = self.after_tau(class).collect();
        let allowed: Vec<Edge> = canon
            .edges(class)
            .iter()
            .copied()
            .filter(|edge| known.get(&edge.label) == Some(&true))
            .collect();
        let idles = silent.is_empty() && allowed.is_empty();
        let rest = canon.sum(if idles { canon.edges(class) } else { &allowed });
        Body { silent, rest }
    }

    /// For each side's targets, the sum of `t.theta{X}(Z)` equals the same sum in the quotient.
    pub fn unfold(
        &self,
        context: Context,
        known: &Known,
        sides: &[Vec<u32>; 2],
    ) -> Searched<[Theorem; 2]> {
        let limits = self.canon.limits;
        let theta = Node::Theta(environment(), environment(), Term::NIL);
        let classes = self.classes.items();
        let bodies: Vec<Body> = classes
            .iter()
            .map(|&class| self.body(class, known))
            .collect();
        let (block_of, block_count) = blocks(&bodies, limits)?;
        let mut merged = vec![Term::NIL; block_count];
        for (body, &block) in bodies.iter().zip(&block_of) {
            merged[block as usize] = body.term(|next| block_of[next as usize]);
        }
        let quotient = numbered_spec(merged);
        let spec = numbered_spec(bodies.iter().map(|body| body.term(|next| next)).collect());

        // The two solutions of `spec`.
        let ours: Vec<Term> = classes
            .iter()
            .map(|&class| theta.apply([self.canon.process(class)]))
            .collect();
        let theirs: Vec<Term> = block_of
            .iter()
            .map(|&block| quotient.solution(block as usize))
            .collect();
        let mut hnf = Hnf::new(context, limits);
        let mut premises = Vec::new();
        for (&value, body) in ours.iter().zip(spec.bodies_with(&ours)) {
            premises.push(hnf.titled(value)?.ending_in(body)?);
        }
        for (&value, body) in theirs.iter().zip(spec.bodies_with(&theirs)) {
            premises.push(context.apply(Axiom::Rdp, value)?.ending_in(body)?);
        }
        let side = |targets: &[u32]| -> Derived {
            let mut summands = Vec::new();
            for place in targets
                .iter()
                .filter_map(|target| self.classes.find(target))
            {
                summands.push(
                    context
                        .rsp(spec, place, &premises)?
                        .prefixed(Action::TIMEOUT)?,
                );
            }
            context.sum(summands)
        };
        Ok([side(&sides[0])?, side(&sides[1])?])
    }
}

/// Groups the bodies by strong bisimilarity. Returns the block of each, and the number of blocks.
fn blocks(bodies: &[Body], limits: &Limits) -> Searched<(Vec<u32>, usize)> {
    // Each body's rest becomes one step to an extra state, with a label that stands for that rest.
    let end = bodies.len() as u32;
    let mut lts = Lts::default();
    let mut rests = Pool::default();
    for body in bodies {
        let rest = Edge::new(FIRST_VISIBLE + rests.intern(body.rest.normal()), end);
        let silent = body.silent.iter().map(|&next| Edge::new(TAU, next));
        lts.push(silent.chain([rest]));
    }
    lts.push([]);
    let class_of = Classes::new(&lts, Theory::Strong, limits)?.of;
    // The blocks are numbered anew, so that the extra state leaves no gap.
    let mut blocks = Pool::default();
    let block_of = class_of[..bodies.len()]
        .iter()
        .map(|&class| blocks.intern(class))
        .collect();
    Ok((block_of, blocks.items().len()))
}
