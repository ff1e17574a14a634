//! The short way for `by`: two sides that differ by one use of a fact at each of some positions.
//!
//! It walks down both sides together and matches both sides of a fact at once. So it never looks at
//! what the sides share, and has no trouble with variables that only one side of a fact has.

use super::{Fact, Hnf, Matcher, Searched, Shapes, Thoroughness, Written, opened};
use crate::axioms::Axiom;
use crate::kernel::{Context, RuleError, Theorem};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Equation, Node, Spec, Substitution, Term, Terms, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

pub type OtherWay<'a> = &'a dyn Fn([Term; 2]) -> Searched<Option<Theorem>>;

/// The search for such a proof, from some cited facts.
pub struct Direct<'a> {
    context: Context,
    facts: &'a [Fact],
    reading: Written,
    meter: &'a mut Meter,
    /// The outcome for each pair of terms that has been tried.
    known: FxHashMap<(Term, Term), Option<Theorem>>,
    /// Lets terms with the same head normal form count as one step apart.
    pub hnf: Option<Hnf>,
    /// Another way to prove two terms equal, which is tried at each position after the facts.
    pub other_way: Option<OtherWay<'a>>,
    /// If set, side conditions are left to the kernel. What it refuses is collected here, each with
    /// the index of the fact.
    pub refusals: Option<Vec<(usize, RuleError)>>,
}

impl<'a> Direct<'a> {
    pub fn new(context: Context, facts: &'a [Fact], exact: bool, meter: &'a mut Meter) -> Self {
        Direct {
            context,
            facts,
            reading: Written { exact },
            meter,
            known: FxHashMap::default(),
            hnf: None,
            other_way: None,
            refusals: None,
        }
    }

    pub fn prove(&mut self, left: Term, right: Term) -> Searched<Option<Theorem>> {
        if self.reading.class(left) == self.reading.class(right) {
            return Ok(Some(self.context.rearrange(left, right)?));
        }
        if let Some(known) = self.known.get(&(left, right)) {
            return Ok(known.clone());
        }
        self.meter.spend(1)?;
        let mut proof = self.at_top(left, right)?;
        if proof.is_none() {
            proof = deep(|| self.inside(left, right))?;
        }
        if let Some(proof) = &mut proof {
            *proof = proof.fitted(left, right)?;
        }
        self.known.insert((left, right), proof.clone());
        Ok(proof)
    }

    /// One use of a fact, in either direction, on the whole of both terms.
    fn at_top(&mut self, left: Term, right: Term) -> Searched<Option<Theorem>> {
        if let Some(hnf) = &mut self.hnf {
            let left = hnf.titled(left)?;
            let right = hnf.titled(right)?;
            if self.reading.class(left.right()) == self.reading.class(right.right()) {
                return Ok(Some(left.then(&right.flipped()?)?));
            }
        }
        for (index, fact) in self.facts.iter().enumerate() {
            let equation = fact.equation();
            if let Some(proof) = self.by_fact(index, equation, left, right)? {
                return Ok(Some(proof));
            }
            if let Some(proof) = self.by_fact(index, equation, right, left)? {
                return Ok(Some(proof.flipped()?));
            }
        }
        match self.other_way {
            Some(prove) => prove([left, right]),
            None => Ok(None),
        }
    }

    /// An instance of `equation`, the fact with this index, that leads from `from` to `to`.
    fn by_fact(
        &mut self,
        index: usize,
        equation: Equation,
        from: Term,
        to: Term,
    ) -> Searched<Option<Theorem>> {
        let context = self.context;
        let reading = self.reading;
        let fact = &self.facts[index];
        if fact.axiom() == Some(Axiom::Rdp) {
            return self.unfolding(from, to);
        }
        let both_sides = [(equation.left, from), (equation.right, to)];
        let pairs = if fact.is_computed() {
            &both_sides[..1]
        } else {
            &both_sides[..]
        };
        let in_sum = from.is_sum() || to.is_sum();
        let fits = |instance: &Theorem| {
            reading.class(instance.left()) == reading.class(from)
                && reading.class(instance.right()) == reading.class(to)
        };
        let mut matcher = Matcher::new(&reading, context, fact, Thoroughness::Thorough, self.meter);
        matcher.heeds_conditions = self.refusals.is_none();
        let mut proof = None;
        matcher.run(pairs, &Substitution::default(), in_sum, &mut |found| {
            match fact.instance_at(context, &found) {
                Ok(mut instance) => {
                    // The images of an action are a set, so their summands may stand in any order.
                    if reading.exact && fact.axiom() == Some(Axiom::RenameAction) {
                        instance = in_order_of(instance, to);
                    }
                    if fits(&instance) {
                        proof = Some(instance);
                    }
                }
                Err(refusal) => {
                    if let Some(refusals) = &mut self.refusals {
                        refusals.push((index, refusal));
                    }
                }
            }
            proof.is_some()
        })?;
        Ok(proof)
    }

    /// `rdp` at the top, or on one summand. The matcher would try its left side, a variable, on
    /// each part of a sum.
    fn unfolding(&mut self, from: Term, to: Term) -> Searched<Option<Theorem>> {
        let reading = self.reading;
        let summands = if reading.exact {
            Terms::from(&[from])
        } else {
            from.summands()
        };
        self.meter.spend(summands.len() / 8)?;
        for &recursion in &summands {
            if !matches!(recursion.node(), Node::Rec(..) | Node::Instance(_)) {
                continue;
            }
            self.meter.spend(1 + summands.len() / 4)?;
            let instance = self.context.apply(Axiom::Rdp, recursion)?;
            let others = summands
                .iter()
                .copied()
                .filter(|other| other.normal() != recursion.normal());
            // Unless the reading is exact, the recursion may also stay beside its unfolding, by
            // `x + x = x`. That counts only if one of the sides is a sum.
            let rests = [Term::sum(others), from];
            let rests = if reading.exact {
                &rests[..1]
            } else {
                &rests[..]
            };
            for &rest in rests {
                let proof = instance.beside(rest)?;
                let counts = rest != from || from.is_sum() || to.is_sum();
                if reading.class(proof.right()) == reading.class(to) && counts {
                    return Ok(Some(proof));
                }
            }
        }
        Ok(None)
    }

    /// A proof for each of the pairs, if all have one.
    fn prove_all(
        &mut self,
        pairs: impl IntoIterator<Item = (Term, Term)>,
    ) -> Searched<Option<Vec<Theorem>>> {
        let mut proofs = Vec::new();
        for (left, right) in pairs {
            let Some(proof) = self.prove(left, right)? else {
                return Ok(None);
            };
            proofs.push(proof);
        }
        Ok(Some(proofs))
    }

    /// A proof by congruence, from proofs for the summands, the bodies or the arguments.
    fn inside(&mut self, left: Term, right: Term) -> Searched<Option<Theorem>> {
        if (left.is_sum() || right.is_sum()) && !self.reading.exact {
            return self.summands(left, right);
        }
        let ours = left.node();
        let theirs = right.node();
        let may_be_same_operator = match (ours, theirs) {
            (Node::Rec(a, i), Node::Rec(b, j)) if a.len() == b.len() && i == j => {
                return self.bodies([left, right], [a, b]);
            }
            (Node::Rec(..) | Node::Instance(_) | Node::Var(_), _) => return Ok(None),
            // The kernel checks whether the conditions make a variable equal to the other action.
            (Node::Prefix(a, _), Node::Prefix(b, _)) => {
                a == b || a.variable().is_some() || b.variable().is_some()
            }
            _ => ours.operator() == theirs.operator(),
        };
        if !may_be_same_operator {
            return Ok(None);
        }
        let pairs = ours.children().into_iter().zip(theirs.children());
        let Some(arguments) = self.prove_all(pairs)? else {
            return Ok(None);
        };
        match self.context.congruence(ours, theirs, &arguments) {
            Err(RuleError::Condition(_)) => Ok(None),
            proof => Ok(Some(proof?)),
        }
    }

    /// Congruence for two recursions whose equations stand in the same order.
    fn bodies(
        &mut self,
        [left, right]: [Term; 2],
        [ours, theirs]: [Spec; 2],
    ) -> Searched<Option<Theorem>> {
        self.meter.spend(ours.len())?;
        let names = self.context.fresh_variables(&[left, right], ours.len());
        let pairs = opened(ours, &names).into_iter().zip(opened(theirs, &names));
        let Some(bodies) = self.prove_all(pairs)? else {
            return Ok(None);
        };
        let names = [names.clone(), names];
        Ok(Some(self.context.recursion(left, right, names, &bodies)?))
    }

    /// Gives each summand a partner on the other side.
    fn summands(&mut self, left: Term, right: Term) -> Searched<Option<Theorem>> {
        let all_ours = self.reading.summands(left);
        let all_theirs = self.reading.summands(right);
        let our_normals = normal_forms(&all_ours);
        let their_normals = normal_forms(&all_theirs);
        let (shared, ours): (Terms, Terms) = all_ours
            .iter()
            .copied()
            .partition(|summand| their_normals.contains(&summand.normal()));
        let mut theirs = all_theirs;
        theirs.retain(|summand| !our_normals.contains(&summand.normal()));
        let mut proofs = Vec::new();
        let mut reached = FxHashSet::default();
        for (place, &summand) in ours.iter().enumerate() {
            // Mostly the summands stand in the same order.
            let likely = theirs.get(place).into_iter().chain(&theirs).chain(&shared);
            let Some(proof) = self.prove_any(likely.map(|&partner| (summand, partner)))? else {
                return Ok(None);
            };
            reached.insert(proof.right());
            proofs.push(proof);
        }
        for &summand in theirs.iter().filter(|summand| !reached.contains(summand)) {
            let pairs = all_ours.iter().map(|&partner| (partner, summand));
            let Some(proof) = self.prove_any(pairs)? else {
                return Ok(None);
            };
            proofs.push(proof);
        }
        Ok(Some(self.context.sum(proofs)?.beside(Term::sum(shared))?))
    }

    /// A proof for the first pair that has one.
    fn prove_any(
        &mut self,
        pairs: impl Iterator<Item = (Term, Term)>,
    ) -> Searched<Option<Theorem>> {
        for (left, right) in pairs {
            self.meter.spend(1)?;
            if let Some(proof) = self.prove(left, right)? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }
}

fn normal_forms(terms: &[Term]) -> FxHashSet<Term> {
    terms.iter().map(|term| term.normal()).collect()
}

/// The theorem with `sum` as its right side, if that has just the same summands in another order.
fn in_order_of(theorem: Theorem, sum: Term) -> Theorem {
    if Term::sum(sum.summands()) != sum
        || sorted(sum.summands()) != sorted(theorem.right().summands())
    {
        return theorem;
    }
    theorem.ending_in(sum).unwrap_or(theorem)
}
