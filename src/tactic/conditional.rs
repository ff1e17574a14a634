//! Citing a theorem whose hypotheses the goal does not have.
//!
//! The searches know only facts that can be used as they stand. So such a theorem is first turned
//! into some of its instances, each with proofs of its hypotheses.

use super::citing::Tactics;
use super::proof::{Goal, Origin};
use super::saturating::QUICK;
use super::unknowns::cases_of_fact;
use crate::derive::{Fact, Matcher, Thoroughness, Written, inferences};
use crate::kernel::{Context, Derived, Rule, RuleError, Theorem};
use crate::support::limits::Meter;
use crate::term::{Hypothesis, Name, Sort, Substitution, Term, Value, Variable, Variables};
use rustc_hash::FxHashSet;

/// How many instances of one theorem are tried for one step.
const MOST_INSTANCES: usize = 200;

/// A theorem with hypotheses that a goal must prove before it can use the theorem.
#[derive(Clone)]
pub struct Conditional {
    pub name: Name,
    pub theorem: Theorem,
    unmet: Vec<Hypothesis>,
    /// The goal's context.
    context: Context,
    /// The same equation, assumed without those hypotheses. A proof from it only shows which
    /// instances are wanted, and is then thrown away.
    stand_in: Theorem,
}

impl Conditional {
    /// There is none if the fact can be used as it stands.
    pub fn of(goal: &Goal, name: Name, fact: &Fact) -> Option<Conditional> {
        let Fact::Theorem(theorem) = fact else {
            return None;
        };
        let conditions = theorem.context().conditions;
        let ours = goal.context.conditions.get();
        // A lemma shares the hypotheses of the proof around it. A theorem's are its own, even if
        // they read the same.
        let is_lemma = goal
            .lemmas
            .get(&name)
            .is_some_and(|lemma| lemma.identity() == theorem.identity());
        let (met, unmet): (Vec<_>, Vec<_>) = conditions
            .get()
            .hypotheses
            .iter()
            .partition(|hypothesis| is_lemma && ours.hypotheses.contains(hypothesis));
        if unmet.is_empty() {
            return None;
        }
        let without_unmet = Context {
            conditions: conditions.changed(|all| all.hypotheses = met),
            ..goal.context
        };
        Some(Conditional {
            name,
            theorem: theorem.clone(),
            unmet,
            context: goal.context,
            stand_in: without_unmet
                .assume(name, theorem.left(), theorem.right())
                .ok()?,
        })
    }

    pub fn stand_in(&self) -> Fact {
        Fact::Theorem(self.stand_in.clone())
    }

    /// The values with which a proof has used the stand-in.
    pub fn uses_in(&self, proof: &Theorem) -> Vec<Substitution> {
        let is_stand_in = |step: &Theorem| step.identity() == self.stand_in.identity();
        let mut uses = Vec::new();
        let mut is_used = false;
        inferences(proof, |step| {
            is_used |= is_stand_in(step);
            if let Rule::Instantiate(values) = step.rule()
                && is_stand_in(&step.premises()[0])
            {
                uses.push((**values).clone());
            }
        });
        if is_used && uses.is_empty() {
            uses.push(Substitution::default());
        }
        uses
    }

    /// The variables of a hypothesis that have no value.
    fn unsettled_in(&self, hypothesis: Hypothesis, values: &Substitution) -> Vec<Variable> {
        let fixed = self.stand_in().fixed();
        let mut variables = Variables::of_terms(&hypothesis.sides()).list().to_vec();
        variables.retain(|&variable| values.get(variable).or(fixed.get(variable)).is_none());
        variables
    }

    /// A variable of some hypothesis that has no value.
    pub fn unsettled(&self, values: &Substitution) -> Option<Name> {
        let mut all = self
            .unmet
            .iter()
            .flat_map(|&it| self.unsettled_in(it, values));
        all.next().map(|(_, name)| name)
    }

    /// Where the hypotheses must be proved. If that is in a finer theory than the goal's, then the
    /// goal's own hypotheses are of no use there.
    fn home(&self) -> Context {
        let theory = self.theorem.context().theory;
        if theory == self.context.theory || !theory.implies(self.context.theory) {
            return self.context;
        }
        Context {
            theory,
            conditions: self.context.conditions.without_hypotheses(),
        }
    }

    /// A goal for each hypothesis, with these values.
    pub fn goals(&self, goal: &Goal, values: &Substitution) -> Vec<Goal> {
        let context = self.home();
        let theory = Some(context.theory).filter(|&theory| theory != self.context.theory);
        let goal_for = |&hypothesis: &Hypothesis| {
            let Hypothesis { name, left, right } = values.on_hypothesis(hypothesis);
            Goal {
                context,
                origin: Some(Origin::Hypothesis {
                    name,
                    of: self.name,
                    theory,
                }),
                ..goal.with_sides(left, right)
            }
        };
        self.unmet.iter().map(goal_for).collect()
    }

    /// The instance for these values, from proofs of its [`Conditional::goals`].
    pub fn instance(&self, values: &Substitution, proofs: &[Theorem]) -> Derived {
        let home = self.home();
        let mut assumed = home;
        let mut premises = Vec::new();
        for (&hypothesis, proof) in self.unmet.iter().zip(proofs) {
            let hypothesis = values.on_hypothesis(hypothesis);
            let with_it = assumed.assuming(&[hypothesis]);
            if with_it != assumed {
                assumed = with_it;
                premises.push(proof.fitted(hypothesis.left, hypothesis.right)?);
            }
        }
        premises.insert(0, assumed.instantiate(&self.theorem, values.clone())?);
        self.context.import(&home.discharge(&premises)?)
    }

    /// The ways to go on from `given`, so that each pattern matches its term.
    fn matches(
        &self,
        pairs: &[(Term, Term)],
        given: &Substitution,
        meter: &mut Meter,
    ) -> Vec<Substitution> {
        let mut all = Vec::new();
        let reading = Written { exact: false };
        let fact = self.stand_in();
        let mut matcher = Matcher::new(&reading, self.context, &fact, Thoroughness::Frugal, meter);
        // A limit only makes the matches fewer.
        _ = matcher.run(pairs, given, false, &mut |found| {
            all.push(found.values);
            all.len() == MOST_INSTANCES
        });
        all
    }

    /// The ways to give values to the variables that only the hypotheses have, so that those read
    /// like some of the facts.
    fn completed(
        &self,
        values: Substitution,
        facts: &[Fact],
        meter: &mut Meter,
    ) -> Vec<Substitution> {
        let mut ways = vec![values];
        for &hypothesis in &self.unmet {
            for way in std::mem::take(&mut ways) {
                if self.unsettled_in(hypothesis, &way).is_empty() {
                    ways.push(way);
                    continue;
                }
                for (fact, backwards) in facts.iter().flat_map(|fact| [(fact, false), (fact, true)])
                {
                    let pairs = [
                        (hypothesis.left, fact.side(backwards)),
                        (hypothesis.right, fact.side(!backwards)),
                    ];
                    ways.extend(self.matches(&pairs, &way, meter));
                }
            }
            ways.truncate(MOST_INSTANCES);
        }
        ways
    }

    /// Values that may be of use further into a search: those that the facts suggest, and those
    /// with which a side of the theorem matches a part of the goal.
    fn guesses(&self, goal: &Goal, facts: &[Fact], meter: &mut Meter) -> Vec<Substitution> {
        let mut starts = vec![Substitution::default()];
        let parts = Term::subterms(&[goal.left, goal.right], |_| true);
        for part in parts
            .into_iter()
            .filter(|part| part.is_valid())
            .take(MOST_INSTANCES)
        {
            for side in [self.theorem.left(), self.theorem.right()] {
                starts.extend(self.matches(&[(side, part)], &Substitution::default(), meter));
            }
        }
        let mut guesses = Vec::new();
        for start in starts.into_iter().take(MOST_INSTANCES) {
            guesses.extend(self.completed(start, facts, meter));
        }
        guesses.truncate(MOST_INSTANCES);
        guesses
            .into_iter()
            .map(|values| self.kept_general(values, goal))
            .collect()
    }

    /// The values, with a new variable for each process variable that has none. It could otherwise
    /// be taken for one of the goal's.
    fn kept_general(&self, mut values: Substitution, goal: &Goal) -> Substitution {
        let mut open = Variables::of_terms(&[self.theorem.left(), self.theorem.right()])
            .list()
            .to_vec();
        open.retain(|&variable @ (sort, _)| {
            sort == Sort::Process && values.get(variable).is_none()
        });
        let fresh = self
            .context
            .fresh_variables(&[goal.left, goal.right], open.len());
        for ((_, name), new) in open.into_iter().zip(fresh) {
            values.set(name, Value::Process(Term::var(new)));
        }
        values
    }
}

/// The instances that some conditional theorems have for one goal.
#[derive(Default)]
pub struct Instances {
    pub facts: Vec<Fact>,
    /// A hypothesis that stands in the way of closing the goal at once.
    pub unproved: Option<Goal>,
}

/// A search for a proof of a hypothesis, from these facts.
pub type Prover<'a> = &'a dyn Fn(&Goal, &[Fact]) -> Option<Theorem>;

impl Tactics<'_> {
    /// Every axiom, theorem and lemma that this goal may cite as it stands.
    pub(super) fn all_facts(&self, goal: &Goal) -> Vec<(Name, Fact)> {
        let mut facts = self.citable(goal);
        facts.retain(|(name, fact)| Conditional::of(goal, *name, fact).is_none());
        for (name, fact) in facts.clone() {
            facts.extend(
                cases_of_fact(self, &fact)
                    .into_iter()
                    .map(|case| (name, case)),
            );
        }
        facts
    }

    /// Every theorem and lemma that this goal may cite once it has proved their hypotheses.
    pub(super) fn all_conditionals(&self, goal: &Goal) -> Vec<Conditional> {
        let facts = self.citable(goal).into_iter();
        facts
            .filter_map(|(name, fact)| Conditional::of(goal, name, &fact))
            .collect()
    }

    /// Instances whose hypotheses follow from the `facts`. One that would close the goal at once is
    /// worth a search by `prove`. For any other, each hypothesis must be one use of a fact.
    pub(super) fn instances(
        &self,
        goal: &Goal,
        theorems: &[Conditional],
        facts: &[Fact],
        prove: Prover,
    ) -> Instances {
        let mut found = Instances::default();
        let meter = &mut self.meter_for_walk(goal, 10 * QUICK);
        let at_once = |goal: &Goal, facts: &[Fact]| {
            self.directly(
                goal,
                facts,
                false,
                &mut self.meter_for_walk(goal, QUICK / 100),
            )
            .ok()?
        };
        let mut seen = FxHashSet::default();
        // One theorem may give the hypothesis of another, whichever is named first.
        for theorem in theorems.iter().chain(theorems.iter().rev().skip(1)) {
            let known = [facts, &found.facts].concat();
            for values in theorem.guesses(goal, &known, meter) {
                if let Ok(instance) = proved_instance(theorem, goal, &values, &known, &at_once)
                    && seen.insert(instance.equation())
                {
                    found.facts.push(Fact::Theorem(instance));
                }
            }
        }
        let known = [facts, &found.facts].concat();
        if at_once(goal, &known).is_some() {
            return found;
        }
        for theorem in theorems {
            let Ok(Some(sketch)) = self.directly(goal, &[theorem.stand_in()], false, meter) else {
                continue;
            };
            for values in theorem.uses_in(&sketch) {
                let completed = theorem.completed(values.clone(), &known, meter);
                let values = completed.first().unwrap_or(&values);
                match proved_instance(theorem, goal, values, &known, prove) {
                    Ok(instance) => found.facts.push(Fact::Theorem(instance)),
                    Err(unproved) => found.unproved = found.unproved.or(unproved.map(|goal| *goal)),
                }
            }
        }
        found
    }

    /// Why a step cannot use a conditional theorem.
    pub(super) fn notes_on_conditionals(
        &self,
        theorems: &[Conditional],
        unproved: Option<&Goal>,
    ) -> Vec<String> {
        let Some(
            goal @ Goal {
                origin: Some(Origin::Hypothesis { name, of, theory }),
                ..
            },
        ) = unproved
        else {
            let note = |theorem: &Conditional| {
                format!(
                    "`{}` is `{}`, and it is used only where the other names give its hypotheses",
                    theorem.name,
                    self.names.equation(theorem.theorem.equation())
                )
            };
            return theorems.iter().map(note).collect();
        };
        let [left, right] = [goal.left, goal.right].map(|side| self.names.term(side));
        let mut notes = vec![format!(
            "`{of}` needs its hypothesis `{name}`, which here is `{left} = {right}`, \
             and the other names do not give that"
        )];
        notes.extend(theory.map(|theory| {
            format!("`{of}` is a theorem of `{theory}`, so its hypotheses must be proved there")
        }));
        notes.push(format!("`rw {of};` makes each hypothesis a goal"));
        notes
    }
}

/// The instance for these values. The error has the hypothesis that `prove` failed on, if any.
fn proved_instance(
    theorem: &Conditional,
    goal: &Goal,
    values: &Substitution,
    facts: &[Fact],
    prove: Prover,
) -> Result<Theorem, Option<Box<Goal>>> {
    let home = theorem.home();
    let mut facts = facts.to_vec();
    if home != goal.context {
        facts.retain(|fact| match fact {
            Fact::Axiom(axiom) => axiom.holds_in(home.theory),
            Fact::Theorem(theorem) => theorem.is_good_in(home.theory),
        });
    }
    let mut proofs = Vec::new();
    for hypothesis in theorem.goals(goal, values) {
        match prove(&hypothesis, &facts) {
            Some(proof) => proofs.push(proof),
            None => return Err(Some(Box::new(hypothesis))),
        }
    }
    theorem
        .instance(values, &proofs)
        .map_err(|_: RuleError| None)
}
