//! Whether two states are equivalent.

use super::classes::{self, Classes, in_all_environments};
use super::refine::{Elision, refine};
use crate::semantics::system::expand::Plunged;
use crate::semantics::system::lts::{Edge, FRESH, Lts, System, TAU, TIMEOUT};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::Set;
use crate::theory::Theory;

/// One of the equivalences, rooted or not.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    pub theory: Theory,
    pub rooted: bool,
    /// Compare `theta{X}` of both sides.
    pub environment: Option<Set>,
}

impl Relation {
    /// The congruence that a theory axiomatises.
    pub fn of(theory: Theory) -> Relation {
        Relation {
            theory,
            rooted: true,
            environment: None,
        }
    }
}

/// A verdict, with what is needed to explain it.
pub struct Comparison<'a> {
    pub equivalent: bool,
    pub system: &'a System,
    pub relation: Relation,
    /// The system with certainly equivalent states merged. For a rooted relation its roots are
    /// copies, which no step returns to.
    pub reduced: System,
    /// Environments that suffice to separate the roots.
    pub environments: Vec<Set>,
}

/// Compares the first two roots of a system.
pub fn compare<'a>(
    system: &'a System,
    mut relation: Relation,
    limits: &Limits,
) -> Result<Comparison<'a>, Limit> {
    let theory = relation.theory;
    let meter = &mut classes::meter(limits);
    // Where no step is elided, the rooted relation is the same as the unrooted one.
    relation.rooted &= theory.elides_tau();
    let (reduced, mut equivalent) = merge_certain(system, relation, meter)?;
    let mut environments = vec![Set::of([])];
    let environments_matter = theory.has_environments() && reduced.lts.has_label(TIMEOUT);
    if !equivalent && (environments_matter || relation.environment.is_some()) {
        let mut plunged = plunge(&reduced, relation.environment);
        if relation.rooted {
            add_fresh_loops(&mut plunged);
        }
        let System { lts, roots } = plunged;
        let apart = |block: &[u32]| block[roots[0] as usize] != block[roots[1] as usize];
        let partition = if theory.has_environments() {
            let (partition, needed) = in_all_environments(&lts, theory, apart, meter)?;
            environments = needed;
            partition
        } else {
            refine(&lts, Elision::of(theory), meter)?
        };
        equivalent = !apart(&partition.block);
    }
    Ok(Comparison {
        equivalent,
        system,
        relation,
        reduced,
        environments,
    })
}

/// Builds [`Comparison::reduced`], and says whether that already shows the roots to be equivalent.
fn merge_certain(
    system: &System,
    relation: Relation,
    meter: &mut Meter,
) -> Result<(System, bool), Limit> {
    let classes = Classes::certain(&system.lts, relation.theory, meter)?;
    if !relation.rooted {
        let class = |&root: &u32| classes.of[root as usize];
        let roots: Vec<u32> = system.roots.iter().map(class).collect();
        let equivalent = roots[0] == roots[1];
        let lts = classes.quotient;
        return Ok((System { lts, roots }, equivalent));
    }
    let first_steps = |&root: &u32| classes.first_steps(&system.lts, root, relation.theory);
    let steps: Vec<Vec<Edge>> = system.roots.iter().map(first_steps).collect();
    let equivalent = steps[0] == steps[1];
    let mut lts = classes.quotient;
    let roots = steps.into_iter().map(|steps| lts.push(steps)).collect();
    Ok((System { lts, roots }, equivalent))
}

/// Replaces each root by a copy that also has a loop with a fresh action. Two states are rooted
/// equivalent just if these copies are equivalent, since no other state can stand in for them.
fn add_fresh_loops(System { lts, roots }: &mut System) {
    for root in roots {
        let own_loop = Edge::new(FRESH, lts.states() as u32);
        *root = lts.push([lts.edges(*root), &[own_loop]].concat());
    }
}

/// The system with `theta{X}` of each root as its roots.
pub fn plunge(system: &System, environment: Option<Set>) -> System {
    let mut plunged = Plunged::new(&system.lts);
    let mut lts: Lts = system.lts.clone();
    let roots = system
        .roots
        .iter()
        .map(|&root| environment.map_or(root, |set| plunged.node(root, set)))
        .collect();
    plunged.complete(&mut lts);
    System { lts, roots }
}

/// The only thing that keeps two processes apart, if it is one that many readers would overlook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Narrow {
    /// They are equivalent, but not rooted equivalent.
    FirstSteps,
    /// They would be equivalent without their cycles of tau-steps.
    SilentCycle,
    /// They would be equivalent without those cycles, but not rooted equivalent.
    Both,
}

impl Comparison<'_> {
    /// For processes that differ, what it would take to call them equivalent.
    pub fn narrow(&self, limits: &Limits) -> Result<Option<Narrow>, Limit> {
        let relation = self.relation;
        let unrooted = Relation {
            rooted: false,
            ..relation
        };
        if relation.rooted && compare(&self.reduced, unrooted, limits)?.equivalent {
            return Ok(Some(Narrow::FirstSteps));
        }
        if !relation.theory.elides_tau() {
            return Ok(None);
        }
        // A cycle of tau-steps lies within one class, so in the reduced system it is a loop.
        let Some(loopless) = without_tau_loops(&self.reduced) else {
            return Ok(None);
        };
        if compare(&loopless, relation, limits)?.equivalent {
            return Ok(Some(Narrow::SilentCycle));
        }
        if relation.rooted && compare(&loopless, unrooted, limits)?.equivalent {
            return Ok(Some(Narrow::Both));
        }
        Ok(None)
    }
}

/// The system without its tau-steps from a state to itself, if it has any.
fn without_tau_loops(system: &System) -> Option<System> {
    let has_loop = |state| system.lts.after(state, TAU).any(|next| next == state);
    if !system.lts.all_states().any(has_loop) {
        return None;
    }
    let mut lts = Lts::default();
    for state in system.lts.all_states() {
        let edges = system.lts.edges(state).iter().copied();
        lts.push(edges.filter(|&edge| edge != Edge::new(TAU, state)));
    }
    let roots = system.roots.clone();
    Some(System { lts, roots })
}
