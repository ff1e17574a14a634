//! `rw`: one use of a fact, at its n-th match in reading order.

use super::{Fact, Match, Matcher, Searched, Shapes, Stop, Thoroughness, Written, opened};
use crate::axioms::Axiom;
use crate::kernel::{Context, Derived, RuleError, Theorem};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Name, Node, Spec, Substitution, Term};
use rustc_hash::FxHashSet;

/// The summands `0` that an instance leaves are removed down to this depth.
const TIDY_DEPTH: usize = 4;

/// Why there was nothing to rewrite.
pub enum RewritingError {
    /// There are only this many matches.
    TooFew(usize),
    /// The pattern matches, but the kernel refuses the instance.
    Refused(RuleError),
    /// The other side of the fact has a variable that the match does not settle.
    Unsettled(Name),
}

/// The search for the match that is to be rewritten.
pub struct Rewriting<'a> {
    context: Context,
    fact: &'a Fact,
    backwards: bool,
    reading: Written,
    meter: &'a mut Meter,
    /// Values chosen by the user.
    pub given: Substitution,
    /// Which match to rewrite, from 1.
    pub wanted: usize,
    /// Terms that a schema used backwards may fold into.
    pub candidates: Vec<Term>,
    /// How many matches have been passed.
    seen: usize,
    /// The first instance that the kernel refused.
    refused: Option<RuleError>,
    /// Subterms without a match, each with whether it was a summand. Shared terms would otherwise
    /// be searched exponentially often.
    without_match: FxHashSet<(Term, bool)>,
}

impl<'a> Rewriting<'a> {
    pub fn new(
        context: Context,
        fact: &'a Fact,
        backwards: bool,
        exact: bool,
        meter: &'a mut Meter,
    ) -> Self {
        // Modulo themselves the laws of choice would match everywhere and change nothing.
        let reading = Written {
            exact: exact || fact.axiom().is_some_and(Axiom::is_choice),
        };
        Rewriting {
            context,
            fact,
            backwards,
            reading,
            meter,
            given: Substitution::default(),
            wanted: 1,
            candidates: Vec::new(),
            seen: 0,
            refused: None,
            without_match: FxHashSet::default(),
        }
    }

    /// Rewrites one of the two sides. Returns which, and the proof that it equals its new form.
    pub fn run(&mut self, sides: [Term; 2]) -> Searched<Result<(usize, Theorem), RewritingError>> {
        if let Some(name) = self.unsettled() {
            return Ok(Err(RewritingError::Unsettled(name)));
        }
        for (side, term) in sides.into_iter().enumerate() {
            if let Some(proof) = self.within(term, false)? {
                return Ok(Ok((side, proof)));
            }
        }
        Ok(Err(match self.refused.take() {
            Some(refusal) if self.seen == 0 => RewritingError::Refused(refusal),
            _ => RewritingError::TooFew(self.seen),
        }))
    }

    /// A variable of the other side that gets a value neither from the match nor from the user.
    fn unsettled(&self) -> Option<Name> {
        let mut unsettled = self.fact.unsettled(self.backwards).into_iter();
        let (_, name) = unsettled.find(|&variable| self.given.get(variable).is_none())?;
        Some(name)
    }

    /// Looks for the wanted match in the term: at its top, and then inside it.
    fn within(&mut self, term: Term, is_summand: bool) -> Searched<Option<Theorem>> {
        if self.without_match.contains(&(term, is_summand)) {
            return Ok(None);
        }
        self.meter.spend(1)?;
        let before = self.seen;
        // A pattern that is a sum was already tried on the sum that this term is part of.
        let tried = is_summand && !self.reading.exact && (term.is_sum() || self.is_sum_pattern());
        if !tried && let Some(proof) = self.at_top(term)? {
            return Ok(Some(proof));
        }
        let proof = deep(|| match term.node() {
            Node::Rec(spec, index) => self.in_bodies(term, spec, index),
            node => self.in_arguments(node),
        })?;
        if self.seen == before {
            self.without_match.insert((term, is_summand));
        }
        Ok(proof)
    }

    /// Whether a schema is used backwards. Its right side is no pattern, so its left side is
    /// matched against the candidates, and the instances are compared with the term.
    fn is_folding(&self) -> bool {
        self.backwards && self.fact.is_computed()
    }

    /// Whether a match may cover several summands of a sum.
    fn is_sum_pattern(&self) -> bool {
        self.fact.side(self.backwards).is_sum() || self.is_folding()
    }

    /// Proofs for all the terms, of which one is rewritten.
    fn one_of(&mut self, terms: &[Term], are_summands: bool) -> Searched<Option<Vec<Theorem>>> {
        for (place, &term) in terms.iter().enumerate() {
            if let Some(proof) = self.within(term, are_summands)? {
                let mut proofs = terms
                    .iter()
                    .map(|&term| self.context.reflexivity(term))
                    .collect::<Result<Vec<_>, _>>()?;
                proofs[place] = proof;
                return Ok(Some(proofs));
            }
        }
        Ok(None)
    }

    fn in_arguments(&mut self, node: Node) -> Searched<Option<Theorem>> {
        let are_summands = matches!(node, Node::Sum(..));
        let Some(proofs) = self.one_of(&node.children(), are_summands)? else {
            return Ok(None);
        };
        Ok(Some(self.context.lift(node, &proofs)?))
    }

    fn in_bodies(&mut self, term: Term, spec: Spec, index: u32) -> Searched<Option<Theorem>> {
        self.meter.spend(spec.len())?;
        // The new variables must not capture one that the replacement brings in.
        let replacement = self.given.on_term(self.fact.side(!self.backwards));
        let names = self
            .context
            .fresh_variables(&[term, replacement], spec.len());
        let Some(proofs) = self.one_of(&opened(spec, &names), false)? else {
            return Ok(None);
        };
        let bodies: Vec<Term> = proofs.iter().map(Theorem::right).collect();
        let bound = Spec::bind(names.clone(), &bodies);
        // The result gets back the names that the user wrote.
        let rewritten = Spec::new(spec.get().names.clone(), bound.get().bodies.clone())
            .solution(index as usize);
        if !rewritten.is_valid() {
            return Err(Stop::Refused(RuleError::Invalid(rewritten)));
        }
        let names = [names.clone(), names];
        Ok(Some(
            self.context.recursion(term, rewritten, names, &proofs)?,
        ))
    }

    /// The instances of the fact that apply to the whole term, each with the term as its left side.
    /// No two have the same result, and none leaves the term as it is.
    fn instances(&mut self, term: Term) -> Searched<Vec<Theorem>> {
        let context = self.context;
        let fact = self.fact;
        let reading = self.reading;
        let is_folding = self.is_folding();
        let (pattern, subjects) = if is_folding {
            (fact.side(false), &self.candidates[..])
        } else {
            (fact.side(self.backwards), std::slice::from_ref(&term))
        };
        let in_sum = !is_folding && pattern.is_sum();
        let mut instances = Vec::new();
        let mut results = FxHashSet::default();
        for &subject in subjects {
            for thoroughness in [Thoroughness::Frugal, Thoroughness::Thorough] {
                let mut matcher = Matcher::new(&reading, context, fact, thoroughness, self.meter);
                matcher.heeds_conditions = false;
                let before = instances.len();
                matcher.run(&[(pattern, subject)], &self.given, in_sum, &mut |found| {
                    match directed_instance(context, fact, &found, self.backwards) {
                        Ok(instance) => {
                            let source = reading.class(instance.left());
                            let result = reading.class(instance.right());
                            if source != result && results.insert(result) {
                                instances.push(instance);
                            }
                        }
                        // The left side of `rdp` is a variable, so it matches any term.
                        Err(RuleError::Shape(_, "a recursion")) => {}
                        Err(error) => _ = self.refused.get_or_insert(error),
                    }
                    !is_folding && self.seen + instances.len() >= self.wanted
                })?;
                // Matches that need `x + x = x` count only where there is no other.
                if instances.len() > before {
                    break;
                }
            }
        }
        Ok(if is_folding {
            self.folds_of(term, instances)
        } else {
            instances
        })
    }

    /// Those instances whose left side is a part of the sum `term`, each with the other summands
    /// added to both sides.
    fn folds_of(&self, term: Term, instances: Vec<Theorem>) -> Vec<Theorem> {
        let reading = self.reading;
        let summands = reading.summands(term);
        let mut folds = Vec::new();
        for instance in instances {
            let used: FxHashSet<Term> = instance
                .left()
                .summands()
                .into_iter()
                .map(Term::normal)
                .collect();
            let others = summands
                .iter()
                .filter(|summand| !used.contains(&summand.normal()));
            if let Ok(whole) = instance.beside(Term::sum(others.copied()))
                && reading.class(whole.left()) == reading.class(term)
            {
                folds.push(whole);
            }
        }
        folds
    }

    /// Counts the matches at the top of the term, and rewrites the wanted one if it is among them.
    fn at_top(&mut self, term: Term) -> Searched<Option<Theorem>> {
        let instances = self.instances(term)?;
        let chosen = instances.get(self.wanted - self.seen - 1);
        self.seen += instances.len();
        let Some(proof) = chosen else {
            return Ok(None);
        };
        let result = if self.reading.exact {
            proof.right()
        } else {
            without_zeros(proof.right(), TIDY_DEPTH)
        };
        Ok(Some(proof.fitted(term, result)?))
    }
}

/// The instance for a match, in the direction in which the fact is used.
fn directed_instance(context: Context, fact: &Fact, found: &Match, backwards: bool) -> Derived {
    let instance = match (fact.instance_at(context, found), fact) {
        (Err(refusal @ (RuleError::BadValue(_) | RuleError::Test(_))), Fact::Theorem(theorem))
            if theorem.equation().has_families() =>
        {
            let by_cases = context.instantiate_by_cases(theorem, &found.values);
            by_cases.map_err(|_| refusal)?.beside(found.rest)?
        }
        (instance, _) => instance?,
    };
    if backwards {
        instance.flipped()
    } else {
        Ok(instance)
    }
}

/// The term without the summands `0` that an instance leaves near its top.
fn without_zeros(term: Term, depth: usize) -> Term {
    if depth == 0 {
        return term;
    }
    match term.node() {
        Node::Sum(..) => Term::sum(
            term.summands()
                .into_iter()
                .map(|summand| without_zeros(summand, depth - 1)),
        ),
        node => Term::new(node.map(|child| without_zeros(child, depth - 1))),
    }
}
