//! The rewrites for recursion: RDP, and congruence.
//!
//! A recursion is a leaf of the graph. So congruence is a conditional rewrite, which puts the
//! bodies of two specifications in the graph and waits for them to become equal.

use super::graph::Graph;
use super::language::{ENode, Family};
use super::{replay, sums};
use crate::axioms::Axiom;
use crate::derive::{Direct, Fact, Searched, Stop, opened};
use crate::kernel::Theorem;
use crate::support::limits::{Limit, Metered};
use crate::term::{Instance, Name, Node, Pool, Spec, Target, Term};
use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

/// Specifications with at most this many equations are compared in every order.
const SHORT: usize = 4;
/// The steps for matching two bodies with a cited fact.
const MATCH: usize = 2_000;
/// The steps that one use of RDP costs.
const UNFOLDING_COST: usize = 6;

/// A use of congruence that waits for its premises: two specifications whose bodies are in the
/// graph, opened with the same variables.
struct Candidate {
    specs: [Spec; 2],
    /// For each specification, the variables in the order of its equations.
    names: [Vec<Name>; 2],
    /// The pairs that must become equal, in the order of the first specification.
    bodies: Vec<[Id; 2]>,
}

/// What congruence for recursion remembers during one search.
#[derive(Default)]
pub struct Congruences {
    waiting: Vec<Candidate>,
    /// The pairs of specifications for which candidates have been made.
    tried: FxHashSet<[Spec; 2]>,
}

impl Congruences {
    /// The pairs of bodies that are waited for.
    pub fn premises(&self) -> impl Iterator<Item = [Id; 2]> {
        self.waiting
            .iter()
            .flat_map(|candidate| candidate.bodies.iter().copied())
    }

    /// The recursions whose bodies are now equal. `cited` is matched against each pair of bodies,
    /// since no rewrite can guess a variable that stands on one side of a fact only.
    pub fn conclusions(&mut self, graph: &mut Graph, cited: &[Fact]) -> Searched<Vec<Theorem>> {
        let recursions = one_for_each_spec(graph);
        for (place, &(ours, our_root)) in recursions.iter().enumerate() {
            graph.spend(place)?;
            for &(theirs, their_root) in &recursions[..place] {
                if ours.len() == theirs.len() && self.tried.insert([ours, theirs]) {
                    let new = candidates(graph, [ours, theirs], [our_root, their_root], cited)?;
                    self.waiting.extend(new);
                }
            }
        }
        sums::restore(graph)?;
        let is_ready =
            |candidate: &mut Candidate| candidate.bodies.iter().all(|&pair| graph.equal(pair));
        let ready: Vec<Candidate> = self.waiting.extract_if(.., is_ready).collect();
        let mut found = Vec::new();
        for candidate in ready {
            found.extend(candidate.conclude(graph)?);
        }
        Ok(found)
    }
}

impl Candidate {
    /// For each variable, that its two recursions are equal. The bodies must be equal in the graph.
    fn conclude(&self, graph: &mut Graph) -> Searched<Vec<Theorem>> {
        let [ours, theirs] = self.specs;
        let [our_names, their_names] = &self.names;
        let their_index = |index: usize| {
            let name = our_names[index];
            their_names
                .iter()
                .position(|&other| other == name)
                .unwrap_or_default()
        };
        let our_bodies = opened(ours, our_names);
        let their_bodies = opened(theirs, their_names);
        let mut premises = replay::explain(graph, &self.bodies)?;
        for (index, premise) in premises.iter_mut().enumerate() {
            *premise = premise.fitted(our_bodies[index], their_bodies[their_index(index)])?;
        }
        let mut proofs = Vec::new();
        for index in 0..ours.len() {
            graph.spend(ours.len())?;
            let left = ours.solution(index);
            let right = theirs.solution(their_index(index));
            proofs.push(
                graph
                    .context
                    .recursion(left, right, self.names.clone(), &premises)?,
            );
        }
        Ok(proofs)
    }
}

/// The classes that hold a recursion, or an instance of a family.
pub fn classes(graph: &Graph) -> Vec<Id> {
    let instance = Instance::new(Target::Own { up: 0, member: 0 }, Vec::new(), Vec::new());
    let recursion = Node::Rec(Spec::new(Vec::new(), Vec::new()), 0);
    graph.classes_with(&[Family::of(recursion), Family::of(Node::Instance(instance))])
}

/// RDP on each recursion in a class.
pub fn unfoldings(graph: &Graph, class: Id) -> Searched<Vec<Theorem>> {
    let mut unfoldings = Vec::new();
    let is_recursion = |node: &&ENode| matches!(node.other(), Some(Node::Rec(..)));
    for recursion in graph[class]
        .iter()
        .filter(is_recursion)
        .filter_map(|node| graph.form(node))
    {
        graph.spend(UNFOLDING_COST)?;
        unfoldings.push(graph.context.apply(Axiom::Rdp, Term::new(recursion))?);
    }
    for node in graph[class].iter().filter_map(ENode::other) {
        if let Node::Instance(instance) = node {
            unfoldings.extend(unfolding_of(graph, instance)?);
        }
    }
    Ok(unfoldings)
}

/// RDP on an instance, once. A family may have no end, so a graph unfolds only so many.
fn unfolding_of(graph: &Graph, instance: Instance) -> Searched<Option<Theorem>> {
    let mut unfolded = graph.unfolded.borrow_mut();
    if unfolded.len() >= graph.most_unfolded || !unfolded.insert(instance) {
        return Ok(None);
    }
    graph.spend(UNFOLDING_COST + instance.data_size())?;
    let unfolding = graph.context.apply(Axiom::Rdp, instance.as_term())?;
    Ok(Some(unfolding.with_guards_decided()?))
}

/// Each specification in the graph, with the first of its equations that occurs as a recursion.
fn one_for_each_spec(graph: &Graph) -> Vec<(Spec, u32)> {
    let mut recursions = Vec::new();
    for class in classes(graph) {
        for form in graph.forms_in(class) {
            if let Node::Rec(spec, index) = form {
                recursions.push((spec, index));
            }
        }
    }
    recursions.sort_unstable();
    recursions.dedup_by_key(|&mut (spec, _)| spec);
    recursions
}

/// Puts the bodies of both specifications in the graph, for each way to pair their equations.
fn candidates(
    graph: &mut Graph,
    specs: [Spec; 2],
    roots: [u32; 2],
    cited: &[Fact],
) -> Searched<Vec<Candidate>> {
    let [ours, theirs] = specs;
    let names = graph
        .context
        .fresh_variables(&specs.map(|spec| spec.solution(0)), ours.len());
    let our_bodies = opened(ours, &names);
    let our_ids: Vec<Id> = our_bodies
        .iter()
        .map(|&body| graph.add_term(body))
        .collect();
    let mut candidates = Vec::new();
    for order in orders(ours, theirs, roots) {
        graph.spend(order.len())?;
        let their_names: Vec<Name> = order.iter().map(|&place| names[place]).collect();
        // The order is a permutation, so the loop replaces each second id.
        let mut bodies: Vec<[Id; 2]> = our_ids.iter().map(|&id| [id, id]).collect();
        for (their_body, &place) in opened(theirs, &their_names).into_iter().zip(&order) {
            bodies[place] = [our_ids[place], graph.add_term(their_body)];
            if !cited.is_empty() && !graph.equal(bodies[place]) {
                unite_by_cited(graph, our_bodies[place], their_body, cited)?;
            }
        }
        candidates.push(Candidate {
            specs,
            names: [names.clone(), their_names],
            bodies,
        });
    }
    Ok(candidates)
}

/// Unites two terms, if a brief search proves them equal by the cited facts.
fn unite_by_cited(graph: &mut Graph, left: Term, right: Term, cited: &[Fact]) -> Searched<()> {
    let context = graph.context;
    let proof = graph.meter().with_portion(MATCH, |meter| {
        Direct::new(context, cited, false, meter).prove(left, right)
    });
    match proof {
        Ok(Some(proof)) => {
            graph.change(1, |graph| graph.unite(&proof, "cited".into()));
            Ok(())
        }
        Ok(None) | Err(Stop::Limit(Limit::Steps(_))) => Ok(()),
        Err(stop) => Err(stop),
    }
}

/// Ways to give each equation of `theirs` the place of one of `ours`. Long specifications are
/// paired only as they are written, by the names of their variables, and in order of use.
fn orders(ours: Spec, theirs: Spec, [our_root, their_root]: [u32; 2]) -> Vec<Vec<usize>> {
    let count = ours.len();
    if count <= SHORT {
        return permutations(count);
    }
    let is_new_permutation = |order: &[usize]| {
        !order.is_sorted() && order.iter().collect::<FxHashSet<_>>().len() == count
    };
    let mut orders = vec![(0..count).collect()];
    if let Some(by_name) = order_by_name(ours, theirs)
        && is_new_permutation(&by_name)
    {
        orders.push(by_name);
    }
    let mut by_use = vec![0; count];
    let their_order = in_order_of_use(theirs, their_root);
    for (their_place, our_place) in their_order.into_iter().zip(in_order_of_use(ours, our_root)) {
        by_use[their_place] = our_place;
    }
    if is_new_permutation(&by_use) {
        orders.push(by_use);
    }
    orders
}

/// Every order of `0..count`, with the sorted one first.
fn permutations(count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for next in 0..count {
        for order in std::mem::take(&mut orders) {
            for place in (0..=next).rev() {
                orders.push([&order[..place], &[next], &order[place..]].concat());
            }
        }
    }
    orders
}

/// For each equation of `theirs`, the one of `ours` with the same name, if all have one.
fn order_by_name(ours: Spec, theirs: Spec) -> Option<Vec<usize>> {
    let places: FxHashMap<Name, usize> = ours.get().names.iter().copied().zip(0..).collect();
    theirs
        .get()
        .names
        .iter()
        .map(|name| places.get(name).copied())
        .collect()
}

/// The equations as one meets their variables when reading from `root` on, and then the rest.
fn in_order_of_use(spec: Spec, root: u32) -> Vec<usize> {
    let bodies = &spec.get().bodies;
    let mut met = Pool::default();
    let mut done = 0;
    met.intern(root as usize);
    while let Some(&equation) = met.items().get(done) {
        for term in Term::subterms(&[bodies[equation]], Term::is_loose) {
            if let Node::Bound { up: 0, index } = term.node() {
                met.intern((index as usize).min(bodies.len() - 1));
            }
        }
        done += 1;
    }
    for equation in 0..bodies.len() {
        met.intern(equation);
    }
    met.items().to_vec()
}
