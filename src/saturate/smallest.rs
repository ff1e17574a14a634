//! The smallest term that saturation finds equal to a given one.

use super::extract::{Extraction, IsNamed, size};
use super::patterns::Reach;
use super::request::Request;
use super::rules::Rewrites;
use super::saturation::Saturation;
use super::simplifier::Simplifier;
use super::{folding, replay};
use crate::axioms::Axiom;
use crate::derive::{Searched, Stop, opened};
use crate::kernel::Theorem;
use crate::support::limits::{Limit, Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Node, Spec, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term with more symbols than this goes through the simplifier before it enters the graph.
const LARGE: usize = 2000;

pub struct Smallest {
    /// For each term, a proof that it equals its smallest form.
    pub proofs: Vec<Theorem>,
    /// What stopped the search before the graph was saturated.
    pub limit: Option<Limit>,
    /// There is none if the terms alone would have been over the limit.
    pub(super) saturation: Option<Saturation>,
}

/// Saturates one graph with all the terms, and extracts each. A term stays as it is unless a
/// smaller is found.
pub fn smallest(
    request: &Request,
    terms: &[Term],
    is_named: IsNamed,
    meter: &mut Meter,
) -> Searched<Smallest> {
    let unchanged = terms.iter().map(|&term| request.context.reflexivity(term));
    let mut search = Search {
        request,
        is_named,
        found: Smallest {
            proofs: unchanged.collect::<Result<_, _>>()?,
            limit: None,
            saturation: None,
        },
        visited: FxHashSet::default(),
    };
    match search.run(meter) {
        Err(Stop::Limit(limit)) => search.found.limit = Some(limit),
        outcome => outcome?,
    }
    Ok(search.found)
}

struct Search<'a> {
    request: &'a Request,
    is_named: IsNamed<'a>,
    found: Smallest,
    /// The recursions whose bodies have been simplified, and the results of that.
    visited: FxHashSet<Term>,
}

impl Search<'_> {
    fn run(&mut self, meter: &mut Meter) -> Searched<()> {
        let starts = self.starts(meter)?;
        let terms: Vec<Term> = starts.iter().map(Theorem::right).collect();
        let rewrites = Rewrites::new(self.request, Reach::Forwards)?;
        let mut saturation = Saturation::of_terms(self.request, rewrites, &terms, meter)?;
        let outcome = self.improve(&mut saturation, &starts);
        *meter = saturation.graph.meter().clone();
        self.found.saturation = Some(saturation);
        outcome
    }

    /// Proofs that the terms equal those that the graph starts with.
    fn starts(&mut self, meter: &mut Meter) -> Searched<Vec<Theorem>> {
        let mut starts = self.found.proofs.clone();
        let mut simplifier = Simplifier::new(
            self.request.context,
            self.request.axioms().without(Axiom::Expansion),
        );
        for (place, start) in starts.iter_mut().enumerate() {
            if start.left().size() <= LARGE || self.request.egg_only {
                continue;
            }
            match meter.with_portion(meter.left() / 2, |meter| {
                simplifier.simplify(start.left(), meter)
            }) {
                Err(Stop::Limit(Limit::Steps(_))) => {}
                simpler => {
                    *start = simpler?;
                    self.offer(place, start.clone());
                }
            }
        }
        Ok(starts)
    }

    /// Saturates and extracts. Each smaller term may suggest further guesses, so that is repeated.
    fn improve(&mut self, saturation: &mut Saturation, starts: &[Theorem]) -> Searched<()> {
        let mut terms: Vec<Term> = starts.iter().map(Theorem::right).collect();
        loop {
            let outcome = self
                .suggest(saturation, &terms)
                .and_then(|()| saturation.run(usize::MAX));
            self.extract(saturation, starts)?;
            outcome?;
            let smaller: Vec<Term> = self.found.proofs.iter().map(Theorem::right).collect();
            if smaller == terms {
                return Ok(());
            }
            terms = smaller;
        }
    }

    /// Gives the graph what no rewrite would find: folded sums, and recursions with simpler bodies.
    fn suggest(&mut self, saturation: &mut Saturation, terms: &[Term]) -> Searched<()> {
        for guess in terms.iter().flat_map(|&term| folding::guesses(term)) {
            saturation.graph.change(0, |graph| graph.add_term(guess));
            saturation.graph.check_meter()?;
        }
        let mut by_spec = FxHashMap::<Spec, Vec<Term>>::default();
        for recursion in outermost_recursions(terms) {
            if let Node::Rec(spec, _) = recursion.node()
                && !(self.is_named)(recursion)
                && self.visited.insert(recursion)
            {
                by_spec.entry(spec).or_default().push(recursion);
            }
        }
        for (spec, recursions) in by_spec {
            let meter = saturation.graph.meter();
            let simpler = meter.with_portion(meter.left() / 2, |meter| {
                self.inside(spec, &recursions, meter)
            })?;
            saturation.apply_theorems("congruence for recursion", simpler);
        }
        Ok(())
    }

    /// That recursions with this specification equal those whose bodies are as small as can be
    /// found.
    fn inside(
        &mut self,
        spec: Spec,
        recursions: &[Term],
        meter: &mut Meter,
    ) -> Searched<Vec<Theorem>> {
        meter.spend(spec.len())?;
        let names = self.request.context.fresh_variables(recursions, spec.len());
        let bodies = deep(|| smallest(self.request, &opened(spec, &names), self.is_named, meter))?;
        self.found.limit = self.found.limit.or(bodies.limit);
        let smaller: Vec<Term> = bodies.proofs.iter().map(Theorem::right).collect();
        let bound = Spec::bind(names.clone(), &smaller);
        let smaller = Spec::new(spec.get().names.clone(), bound.get().bodies.clone());
        let mut proofs = Vec::new();
        for &recursion in recursions {
            let Node::Rec(_, index) = recursion.node() else {
                continue;
            };
            let other = smaller.solution(index as usize);
            // A theorem may have taken away a guard, or put a variable under `theta`.
            if other != recursion && other.is_valid() {
                self.visited.insert(other);
                let names = [names.clone(), names.clone()];
                proofs.push(self.request.context.recursion(
                    recursion,
                    other,
                    names,
                    &bodies.proofs,
                )?);
            }
        }
        Ok(proofs)
    }

    /// Offers the smallest term of each root. This works after a limit too, and takes time in
    /// proportion to the graph.
    fn extract(&mut self, saturation: &mut Saturation, starts: &[Theorem]) -> Searched<()> {
        let graph = &mut saturation.graph;
        graph.change(0, |graph| graph.egraph.rebuild());
        let mut extraction = Extraction::new(graph, self.is_named);
        let terms: Vec<Term> = saturation
            .roots
            .iter()
            .map(|&root| extraction.term(graph, root))
            .collect();
        for (place, (&root, term)) in saturation.roots.iter().zip(terms).enumerate() {
            if !self.is_better(place, term) {
                continue;
            }
            let best = graph.change(0, |graph| extraction.add(graph, root));
            let start = &starts[place];
            let proof = replay::explain(graph, &[[root, best]])?.remove(0);
            self.offer(place, start.then(&proof)?.ending_in(term)?);
        }
        Ok(())
    }

    fn is_better(&self, place: usize, term: Term) -> bool {
        size(term, self.is_named) < size(self.found.proofs[place].right(), self.is_named)
    }

    /// Keeps the proof for the term in this place, if it ends in a smaller term than the best so
    /// far.
    fn offer(&mut self, place: usize, proof: Theorem) {
        if self.is_better(place, proof.right()) {
            self.found.proofs[place] = proof;
        }
    }
}

/// The recursions in these terms that lie inside no other.
fn outermost_recursions(terms: &[Term]) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    let mut todo = terms.to_vec();
    while let Some(term) = todo.pop() {
        if seen.insert(term) {
            match term.node() {
                Node::Rec(..) => found.push(term),
                node => todo.extend(node.children()),
            }
        }
    }
    found
}
