//! `by bisim`: finding the relation, and the laws that it gives.

use super::citing::Tactics;
use super::failure::Failure;
use super::proof::Goal;
use super::saturating::QUICK;
use super::unanswered::Words;
use crate::decide::{self, Decision, Finding, Flaw, PairSearch};
use crate::derive::{Searched, Stop, variable};
use crate::kernel::{Context, RuleError, Theorem, Title};
use crate::saturate::without_silent_steps;
use crate::support::limits::Meter;
use crate::term::{Action, Name, Node, Set, Term};
use crate::theory::Theory;
use rustc_hash::FxHashSet;

/// The search for pairs gets the steps divided by this. If it needs more, it hardly ever ends.
const SHARE: usize = 5;
/// How many parts of a goal are compared with each other.
const MOST_PARTS: usize = 40;
/// A skeleton shares nothing, so it is as large as its term written out.
const LARGEST_SKELETON: usize = 1000;

impl Tactics<'_> {
    /// Proves the goal by a bisimulation that it finds.
    pub fn bisimulation(&self, goal: &Goal) -> Result<Theorem, Failure> {
        let theory = goal.context.theory;
        let sides = [goal.left, goal.right];
        if self.needs_families(goal) {
            match self.relate_families(goal) {
                Err(failure)
                    if failure.leaves_hope()
                        && !goal.left.has_unknowns()
                        && !goal.right.has_unknowns() => {}
                outcome => return outcome,
            }
        }
        if sides.iter().any(|side| side.is_open()) {
            return self.symbolically(goal);
        }
        let proof = decide::is_true(theory, sides, self.limits).and_then(|is_true| {
            if !is_true {
                return Ok(None);
            }
            decide::by_bisimulation(theory, sides, self.limits).map(Some)
        });
        let proof = match proof {
            Ok(proof) => proof.ok_or(Failure::NotFound)?,
            Err(Stop::Limit(limit)) => {
                return self.symbolically(goal).map_err(|_| Failure::Limit(limit));
            }
            // Here the rule does not look at environments, and Table 3 does.
            Err(Stop::Refused(RuleError::Unanswered(_))) if theory == Theory::StrongReactive => {
                match decide::decide(theory, sides, self.limits)? {
                    Decision::Proved(proof) => proof,
                    Decision::False | Decision::OutOfReach(_) => return Err(Failure::NotFound),
                }
            }
            Err(stop) => return Err(stop.into()),
        };
        Ok(goal.context.import(&proof).map_err(Stop::from)?)
    }

    /// Looks for a relation between terms, without exploring the states. A strong bisimulation is
    /// tried first, since its theorem can be cited in any theory.
    fn symbolically(&self, goal: &Goal) -> Result<Theorem, Failure> {
        match self.relation_of(Theory::Strong, goal) {
            Err(failure) if goal.context.theory != Theory::Strong => {
                failure.or(|| self.relation_of(goal.context.theory, goal))
            }
            outcome => outcome,
        }
    }

    fn relation_of(&self, theory: Theory, goal: &Goal) -> Result<Theorem, Failure> {
        match self.find_pairs(theory, goal) {
            Ok(Finding::Found(proof)) => Ok(proof),
            Ok(Finding::Lacking(flaw)) => {
                match self.judge(goal).instance(goal.equation(), flaw.values) {
                    Some(refutation) => Err(Failure::False(refutation)),
                    None => Err(Failure::Stalled),
                }
            }
            Err(Stop::Refused(
                RuleError::RenamingVariable(_)
                | RuleError::UnknownActions(_)
                | RuleError::OpenTest(_),
            )) => Err(Failure::Stalled),
            Err(stop) => Err(stop.into()),
        }
    }

    fn find_pairs(&self, theory: Theory, goal: &Goal) -> Searched<Finding> {
        let meter = Meter::for_relation(self.limits);
        let mut share = meter.portion(meter.left() / SHARE);
        PairSearch::new(theory, [goal.left, goal.right]).find(goal.context, &mut share)
    }

    /// Notes on where `by bisim` gets stuck with an open goal.
    pub fn why_unrelated(&self, goal: &Goal) -> Vec<String> {
        if self.needs_families(goal) {
            return self.why_no_cover(goal);
        }
        if !goal.left.is_open() && !goal.right.is_open() {
            return Vec::new();
        }
        let theory = goal.context.theory;
        let thorough = PairSearch {
            tries_instances: false,
            ..PairSearch::new(theory, [goal.left, goal.right])
        };
        let finding = thorough.find(goal.context, &mut self.quick_meter(theory));
        match finding.or_else(|_| self.find_pairs(theory, goal)) {
            Ok(Finding::Lacking(Flaw {
                unanswered: Some(unanswered),
                ..
            })) => {
                let words = Words::of(&unanswered, goal, self.names);
                let mut notes = vec![format!("`bisim` gets stuck: {}", words.fault())];
                notes.extend(words.details());
                notes
            }
            Err(Stop::Refused(refusal)) => vec![refusal.to_string()],
            _ => Vec::new(),
        }
    }

    /// Laws for the goal's `||`, and equations between its parts that Table 3 may not reach: those
    /// with a variable under an operator, and closed ones with recursion.
    pub fn static_laws(&self, goal: &Goal) -> Vec<Theorem> {
        let mut laws = Vec::new();
        if goal.left.has_parallel() || goal.right.has_parallel() {
            laws = self.parallel_laws(goal.context.theory);
        }
        // One part from each class of those that have been proved equal.
        let mut distinct = Vec::new();
        let mut seen = FxHashSet::default();
        for part in self.parts_to_compare(goal) {
            if !seen.insert(part.normal()) {
                continue;
            }
            let law = distinct
                .iter()
                .find_map(|&other| self.law_between(goal.context, [part, other]));
            match law {
                Some(law) => laws.push(law),
                None => distinct.push(part),
            }
        }
        laws
    }

    /// That `||` is commutative and associative, and has the unit 0. Where silent steps are elided,
    /// also that an operand may lose one.
    pub(super) fn parallel_laws(&self, theory: Theory) -> Vec<Theorem> {
        let [x, y, z] = ["x", "y", "z"].map(variable);
        let mut laws = Vec::new();
        for (name, sides) in [
            ("par_comm", [par(x, y), par(y, x)]),
            ("par_assoc", [par(par(x, y), z), par(x, par(y, z))]),
            (
                "par_unit",
                [Term::new(Node::Par(Set::of([]), x, Term::NIL)), x],
            ),
        ] {
            laws.extend(self.named_law(theory, Theory::Strong, name, sides));
        }
        if theory.elides_tau() {
            let sides = [par(Term::prefix(Action::TAU, x), y), par(x, y)].map(behind_any_prefix);
            laws.extend(self.named_law(theory, theory, "par_tau", sides));
        }
        laws
    }

    /// `alpha.(tau.x ||{S} tau.y) = alpha.(x ||{S} y)`
    pub(super) fn silent_operands(&self, theory: Theory) -> Option<Theorem> {
        let [x, y] = ["x", "y"].map(variable);
        let [tau_x, tau_y] = [x, y].map(|operand| Term::prefix(Action::TAU, operand));
        let sides = [par(tau_x, tau_y), par(x, y)].map(behind_any_prefix);
        self.named_law(theory, theory, "par_taus", sides)
    }

    /// A lemma of `theory`, by a bisimulation of `relation`.
    fn named_law(
        &self,
        theory: Theory,
        relation: Theory,
        name: &str,
        sides: [Term; 2],
    ) -> Option<Theorem> {
        let law = self.relate_quickly(Context::new(theory), relation, sides)?;
        law.titled(Title::Lemma(Name::new(name))).ok()
    }

    /// The smallest subterms of the goal. Their skeletons come first, since a law between those is
    /// more general.
    fn parts_to_compare(&self, goal: &Goal) -> Vec<Term> {
        let sides = [goal.left, goal.right];
        let [left, right] = without_silent_steps(goal.context, sides, &mut self.meter())
            .map_or(sides, |proofs| proofs.map(|proof| proof.right()));
        let mut parts = Term::subterms(&[left, right, Term::NIL], |_| true);
        parts.retain(|part| part.is_valid());
        parts.sort_by_key(|part| part.size());
        parts.truncate(MOST_PARTS);
        let skeletons = parts
            .iter()
            .filter(|part| part.size() <= LARGEST_SKELETON)
            .map(|&part| skeleton(part, &mut Name::fresh("x", |_| false)));
        skeletons.chain(parts.iter().copied()).collect()
    }

    /// A cheap proof by `bisim` that two parts are equal, if Table 3 may not reach that.
    fn law_between(&self, context: Context, sides: [Term; 2]) -> Option<Theorem> {
        if sides.iter().any(|side| side.is_open()) {
            if !sides.iter().any(|&side| is_static(side)) {
                return None;
            }
            return self.relate_quickly(context, Theory::Strong, sides);
        }
        if !sides.iter().any(|side| side.has_recursion()) {
            return None;
        }
        let limits = self.limits.modest(1000);
        if !decide::is_true(context.theory, sides, &limits).ok()? {
            return None;
        }
        decide::by_bisimulation(context.theory, sides, &limits).ok()
    }

    /// A bisimulation of `strong` or of the context's theory, if one is found soon.
    pub(super) fn relate_quickly(
        &self,
        context: Context,
        theory: Theory,
        sides: [Term; 2],
    ) -> Option<Theorem> {
        match PairSearch::new(theory, sides).find(context, &mut self.quick_meter(theory)) {
            Ok(Finding::Found(proof)) => Some(proof),
            _ => None,
        }
    }

    /// A meter for a short search for a bisimulation of this theory. Waiting makes that longer.
    fn quick_meter(&self, theory: Theory) -> Meter {
        let steps = if theory.elides_tau() {
            20 * QUICK
        } else {
            4 * QUICK
        };
        Meter::for_relation(self.limits).portion(steps)
    }
}

fn par(left: Term, right: Term) -> Term {
    Term::new(Node::Par(Set::var(Name::new("S")), left, right))
}

fn behind_any_prefix(term: Term) -> Term {
    Term::prefix(Action::var(Name::new("alpha")), term)
}

/// Whether the term's operator is one that its steps keep, at least for a while.
fn is_static(term: Term) -> bool {
    match term.node() {
        Node::Nil
        | Node::Var(_)
        | Node::Prefix(..)
        | Node::Sum(..)
        | Node::Rec(..)
        | Node::Guard(..)
        | Node::Instance(_) => false,
        Node::Bound { .. }
        | Node::Par(..)
        | Node::Hide(..)
        | Node::Rename(..)
        | Node::Theta(..)
        | Node::Psi(..) => true,
    }
}

/// The static operators at the top of a term, over variables.
fn skeleton(term: Term, names: &mut dyn Iterator<Item = Name>) -> Term {
    if term == Term::NIL {
        term
    } else if is_static(term) {
        Term::new(term.node().map(|part| skeleton(part, names)))
    } else {
        names.next().map_or(term, Term::var)
    }
}
