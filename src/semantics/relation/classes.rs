//! The equivalence classes of a system's states, for each of the five unrooted relations.
//!
//! The relations with environments are found between two bounds. *Equivalent for certain* are the
//! states that are so without looking at environments, once pre-empted time-outs are dropped.
//! *Different for certain* are those that a few environments separate. Where the bounds do not
//! meet, [`Timeouts`] either shows that the lower one is a bisimulation, or finds one more
//! environment.

use super::environments::Timeouts;
use super::refine::{Elision, Partition, refine};
use crate::semantics::system::expand::Plunged;
use crate::semantics::system::lts::{Edge, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Pool, Set};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A system's states, grouped.
pub struct Classes {
    /// The class of each state.
    pub of: Vec<u32>,
    /// One state for each class, equivalent to its members.
    pub quotient: Lts,
}

/// A step of refinement is one look at an edge, so a hundred count as one step of search.
pub fn meter(limits: &Limits) -> Meter {
    Meter::steps(limits, 100)
}

impl Classes {
    pub fn new(lts: &Lts, theory: Theory, limits: &Limits) -> Result<Classes, Limit> {
        let meter = &mut meter(limits);
        let certain = Classes::certain(lts, theory, meter)?;
        if !theory.has_environments() || !certain.quotient.has_label(TIMEOUT) {
            return Ok(certain);
        }
        let (partition, _) = in_all_environments(&certain.quotient, theory, |_| false, meter)?;
        let of = certain
            .of
            .iter()
            .map(|&class| partition.block[class as usize])
            .collect();
        Ok(Classes {
            of,
            quotient: quotient(&certain.quotient, &partition, theory),
        })
    }

    /// Groups of states that are equivalent for certain.
    pub fn certain(lts: &Lts, theory: Theory, meter: &mut Meter) -> Result<Classes, Limit> {
        let lts = if theory.has_environments() {
            lts.live()
        } else {
            Cow::Borrowed(lts)
        };
        let elision = Elision {
            timeouts: theory.elides_timeouts() && lts.has_label(TIMEOUT),
            ..Elision::of(theory)
        };
        let partition = refine(&lts, elision, meter)?;
        Ok(Classes {
            quotient: quotient(&lts, &partition, theory),
            of: partition.block,
        })
    }

    /// The first steps of a state, which the rooted relations compare exactly, each into its class.
    pub fn first_steps(&self, lts: &Lts, state: u32, theory: Theory) -> Vec<Edge> {
        let live = |edge: &&Edge| {
            edge.label != TIMEOUT || !theory.has_environments() || lts.is_stable(state)
        };
        let into_class = |edge: &Edge| Edge::new(edge.label, self.of[edge.target as usize]);
        let mut steps: Vec<Edge> = lts
            .edges(state)
            .iter()
            .filter(live)
            .map(into_class)
            .collect();
        steps.sort_unstable();
        steps.dedup();
        steps
    }
}

/// The system with one state for each class that `root` reaches. Its initial state is 0.
pub fn minimize(lts: Lts, root: u32, theory: Theory, limits: &Limits) -> Result<Lts, Limit> {
    let classes = Classes::new(&lts, theory, limits)?;
    drop(lts);
    let (minimal, _) = classes.quotient.reachable(classes.of[root as usize]);
    Ok(minimal)
}

/// The system with a state for each block, which has the steps of its members that are not inert.
fn quotient(lts: &Lts, partition: &Partition, theory: Theory) -> Lts {
    let elision = Elision::of(theory);
    let members = partition.members();
    let block_of = |state: u32| partition.block[state as usize];
    Lts::in_pieces(partition.blocks, |block, quotient| {
        let members = members.of(block);
        let is_inert = |edge: &Edge| edge.target == block && elision.covers(edge.label);
        let steps = members
            .iter()
            .flat_map(|&state| lts.edges(state))
            .map(|edge| Edge::new(edge.label, block_of(edge.target)))
            .filter(|edge| !is_inert(edge));
        // A class whose tau-steps are all inert must not become stable if none of its members is.
        let is_busy_inside = |&state: &u32| {
            !lts.is_stable(state) && lts.after(state, TAU).all(|next| block_of(next) == block)
        };
        if elision.tau && members.iter().all(is_busy_inside) {
            quotient.push(steps.chain([Edge::new(TAU, block)]));
        } else {
            quotient.push(steps);
        }
    })
}

/// The classes of a system without pre-empted time-outs, and environments that suffice to separate
/// them. Stops early, with blocks that are unions of classes, once `enough` says so.
pub fn in_all_environments(
    lts: &Lts,
    theory: Theory,
    enough: impl Fn(&[u32]) -> bool,
    meter: &mut Meter,
) -> Result<(Partition, Vec<Set>), Limit> {
    let mut environments = Pool::default();
    let empty = environments.intern(Set::of([]));
    // Equivalent stable states have the same initial actions, so each such set has its own
    // environments.
    let mut tried: FxHashMap<Vec<u32>, Vec<u32>> = FxHashMap::default();
    loop {
        let chosen = |state| match tried.get(&lts.initials(state)) {
            Some(own) => [&[empty], &own[..]].concat(),
            None => vec![empty],
        };
        let graph = Plunged::new(lts).expand(environments.items(), chosen, meter)?;
        let partition = refine(&graph, Elision::of(theory), meter)?.of_first(lts.states());
        let found = if enough(&partition.block) {
            Vec::new()
        } else {
            counterexamples(lts, &partition, theory, meter)?
        };
        if found.is_empty() {
            return Ok((partition, environments.items().to_vec()));
        }
        for (state, environment) in found {
            tried
                .entry(lts.initials(state))
                .or_default()
                .push(environments.intern(environment));
        }
    }
}

/// For each block whose stable states do not all time out alike: one of them, and an environment
/// that shows it.
fn counterexamples(
    lts: &Lts,
    partition: &Partition,
    theory: Theory,
    meter: &mut Meter,
) -> Result<Vec<(u32, Set)>, Limit> {
    let members = partition.members();
    let mut found = Vec::new();
    for block in 0..partition.blocks as u32 {
        let mut stable = members
            .of(block)
            .iter()
            .copied()
            .filter(|&state| lts.is_stable(state));
        let Some(first) = stable.next() else { continue };
        for other in stable {
            let targets =
                [first, other].map(|state| lts.after(state, TIMEOUT).collect::<Vec<u32>>());
            if targets[0] == targets[1] {
                continue;
            }
            let home = theory.elides_timeouts().then_some(first);
            // A state times out only where the environment allows none of its initial actions.
            let mut known = lts
                .initials(first)
                .into_iter()
                .map(|label| (label, false))
                .collect();
            let timeouts = Timeouts {
                lts,
                block: &partition.block,
                theory,
                targets,
                home,
            };
            if let Some(environment) = timeouts.counterexample(&mut known, meter)? {
                found.push((first, environment));
                break;
            }
        }
    }
    Ok(found)
}
