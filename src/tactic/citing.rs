//! What a step may draw on: the facts that names stand for, and its share of work.

use super::exercise::Exercise;
use super::library::{Citation, Library, Standing};
use super::proof::Goal;
use crate::axioms::{Axiom, BEYOND};
use crate::derive::{Fact, inferences_until};
use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::judge::Judge;
use crate::kernel::{Rule, Theorem, Title};
use crate::support::limits::{Limit, Limits, Meter};
use crate::syntax::ast::{Tactic, Word};
use crate::term::{Name, Names};

/// What looks for a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Every search that there is.
    #[default]
    Auto,
    /// Saturation, with the simplifier in front.
    Saturate,
    /// The e-graph alone.
    Egg,
}

impl Engine {
    /// What to call it in a message.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Auto => "auto",
            Engine::Saturate => "saturate",
            Engine::Egg => "--engine egg",
        }
    }
}

/// How a step may search, and how it reports.
#[derive(Clone, Copy, Default)]
pub struct SearchOptions {
    /// Whether rules match terms only as they are written.
    pub exact: bool,
    /// Whether a `by` may only cite one name, and use it once at each position.
    pub stepwise: bool,
    /// Whether someone will read the proof, so that a short one is worth extra time.
    pub readable: bool,
    /// Whether someone will read why a step failed. Finding out takes time.
    pub explains: bool,
    /// Whether the rules beyond Table 3 are forbidden.
    pub table3: bool,
    /// What `by auto` stands for. With [`Engine::Egg`], every other search is left to the e-graph
    /// too.
    pub engine: Engine,
}

/// What a step may draw on.
#[derive(Clone, Copy)]
pub struct Tactics<'a> {
    pub library: &'a Library,
    pub names: &'a Names,
    pub limits: &'a Limits,
    /// The exercise being solved. Advice keeps to its rules.
    pub exercise: Option<&'a Exercise>,
    pub options: SearchOptions,
}

impl Tactics<'_> {
    pub fn with_engine(self, engine: Engine) -> Self {
        Tactics {
            options: SearchOptions {
                engine,
                ..self.options
            },
            ..self
        }
    }

    /// What `by saturate` searches with: the chosen engine, unless that is the whole of `auto`.
    pub fn saturating(self) -> Self {
        if self.options.engine == Engine::Auto {
            self.with_engine(Engine::Saturate)
        } else {
            self
        }
    }

    pub fn judge(&self, goal: &Goal) -> Judge<'_> {
        Judge {
            theory: goal.context.theory,
            limits: self.limits,
            names: self.names,
        }
    }

    /// A meter for one search.
    pub fn meter(&self) -> Meter {
        Meter::steps(self.limits, 1)
    }

    /// A meter for one walk over the goal. It allows `steps`, and enough more for a large goal that
    /// size alone never stops the walk.
    pub fn meter_for_walk(&self, goal: &Goal, steps: usize) -> Meter {
        const STEPS_PER_SYMBOL: usize = 20;
        Meter::new(
            steps.saturating_add(STEPS_PER_SYMBOL * goal.symbols_if_large()),
            Limit::Steps(self.limits.steps),
        )
    }

    /// Checks that the goal may use an axiom at all.
    pub fn permit(&self, goal: &Goal, axiom: Axiom) -> Fallible<()> {
        let theory = goal.context.theory;
        if !axiom.holds_in(theory) {
            let holds_in = axiom
                .law()
                .theories
                .iter()
                .map(|theory| theory.name())
                .collect::<Vec<_>>()
                .join(", ");
            let error = Diagnostic::failed(format!(
                "`{axiom}` is not an axiom of the theory `{theory}`"
            ));
            return Err(error.note(format!("it holds in {holds_in}")));
        }
        if axiom.is_beyond() && self.options.table3 {
            return Err(Diagnostic::failed(format!(
                "`{axiom}` is {BEYOND}, and `--table3` forbids it"
            )));
        }
        Ok(())
    }

    /// The fact that a name stands for in this goal, and how to record its use. A lemma hides a
    /// theorem of the same name, and a theorem hides an axiom.
    pub fn fact(&self, goal: &Goal, word: Word) -> Fallible<(Fact, Option<Citation>)> {
        let name = word.name;
        if let Some(lemma) = goal.lemmas.get(&name) {
            let own = lemma.context().theory;
            if !lemma.is_good_in(goal.context.theory) {
                let message = format!(
                    "`{name}` holds in `{own}`, but this goal must be proved in `{}`",
                    goal.context.theory
                );
                return Err(Diagnostic::failed(message).at(word.span));
            }
            return Ok((Fact::Theorem(lemma.clone()), None));
        }
        if let Some(place) = self.library.place(name) {
            let theorem = self
                .theorem_at(goal, name, place)
                .map_err(|error| error.at(word.span))?;
            return Ok((Fact::Theorem(theorem), Some(Citation::Theorem(place))));
        }
        if let Some(axiom) = Axiom::named(&name.text()) {
            self.permit(goal, axiom)
                .map_err(|error| error.at(word.span))?;
            return Ok((Fact::Axiom(axiom), Some(Citation::Rule(name))));
        }
        Err(self.unknown_fact(goal, name).at(word.span))
    }

    /// The theorem of a library entry, in a form that this goal can use.
    fn theorem_at(&self, goal: &Goal, name: Name, place: usize) -> Fallible<Theorem> {
        let entry = self.library.entry(place);
        let problem = match (entry.standing, &entry.theorem) {
            (Standing::Equation, Some(theorem)) => {
                return self.cited_in(goal.context.theory, name, theorem);
            }
            (Standing::Equation, None) => format!("`{name}` was not proved, so it cannot be used"),
            (Standing::Property, _) => {
                format!("`{name}` is a `property` and no equation, so it cannot be cited")
            }
            (Standing::Answer, _) => {
                format!("`{name}` is an `answer` and no equation, so it cannot be cited")
            }
            (Standing::Refutation, _) => {
                format!("`{name}` is a `refute`, and says that an equation is false")
            }
        };
        Err(Diagnostic::failed(problem))
    }

    /// The error for citing a name that is no lemma, theorem or axiom.
    fn unknown_fact(&self, goal: &Goal, name: Name) -> Box<Diagnostic> {
        if self.names.has_process(name) {
            let advice = "`by rdp` or `rw rdp` unfolds a recursive definition; \
                          any other is only an abbreviation, and needs no step";
            return Diagnostic::failed(format!("`{name}` is a process, not an axiom or a theorem"))
                .note(advice);
        }
        if let Some(exercise) = self.exercise
            && exercise.given.contains(&name)
        {
            return Diagnostic::failed(format!(
                "the exercise `{name}` has to be solved before it can be cited"
            ));
        }
        let theorems = self
            .library
            .theorems()
            .map(|(name, _)| name)
            .chain(goal.lemmas.keys().copied())
            .map(|name| name.to_string());
        let known = Axiom::all()
            .map(|axiom| axiom.to_string())
            .chain(Tactic::ALL.map(|tactic| tactic.word().to_owned()))
            .chain(theorems);
        let advice = match &*name.text() {
            "ih" => "only the second goal of `induction n;` has a hypothesis `ih`".to_owned(),
            "induction" => "it is a step, and is written `proof induction n; ... qed`".to_owned(),
            text => did_you_mean(text, known)
                .unwrap_or("a theorem sees only what stands before it".into()),
        };
        Diagnostic::failed(format!("there is no axiom or theorem `{name}` here")).note(advice)
    }

    /// Every axiom, theorem and lemma that this goal may name.
    pub(super) fn citable(&self, goal: &Goal) -> Vec<(Name, Fact)> {
        let theory = goal.context.theory;
        let mut lemmas: Vec<_> = goal
            .lemmas
            .iter()
            .map(|(&name, lemma)| (name, lemma))
            .collect();
        lemmas.sort_by_key(|&(name, _)| name);
        let theorems = lemmas.into_iter().chain(self.library.theorems());
        let theorems = theorems
            .filter(|(_, theorem)| theorem.left().normal() != theorem.right().normal())
            .filter_map(|(name, theorem)| Some((name, self.usable_in(theory, theorem).ok()?)));
        let named = |axiom: Axiom| (Name::new(&axiom.law().name), Fact::Axiom(axiom));
        let has_recursion = || goal.left.has_recursion() || goal.right.has_recursion();
        let loops = Axiom::LOOPS
            .into_iter()
            .filter(|&law| self.permit(goal, law).is_ok() && has_recursion())
            .map(named);
        let is_hidden =
            |name| goal.lemmas.contains_key(&name) || self.library.place(name).is_some();
        let axioms = Axiom::of(theory)
            .map(named)
            .chain(loops.filter(|&(name, _)| !is_hidden(name)));
        axioms
            .chain(theorems.map(|(name, theorem)| (name, Fact::Theorem(theorem))))
            .collect()
    }

    /// Whether `--table3` and the exercise, if there is one, allow this rule or theorem.
    pub fn allows(&self, name: Name) -> bool {
        let citation = match self.library.place(name) {
            Some(place) => Citation::Theorem(place),
            None if self.is_forbidden_by_table3(name) => return false,
            None => Citation::Rule(name),
        };
        self.exercise
            .is_none_or(|exercise| exercise.check_citations([citation], self.library).is_ok())
    }

    fn is_forbidden_by_table3(&self, rule: Name) -> bool {
        self.options.table3 && Axiom::named(&rule.text()).is_some_and(Axiom::is_beyond)
    }

    /// The facts that it would be good advice to cite.
    pub fn advisable_facts(&self, goal: &Goal) -> Vec<(Name, Fact)> {
        let mut facts = self.all_facts(goal);
        facts.retain(|(name, fact)| {
            let is_assumed = matches!(fact, Fact::Theorem(theorem) if theorem.is_assumed());
            !is_assumed && (goal.lemmas.contains_key(name) || self.allows(*name))
        });
        facts
    }

    /// The theorems of the library that a search has put into a proof.
    pub fn theorems_in(&self, proof: &Theorem) -> Vec<Citation> {
        let mut citations = Vec::new();
        inferences_until(
            proof,
            |step| self.place_in_library(step).is_some(),
            |step| {
                if let Some(place) = self.place_in_library(step) {
                    citations.push(Citation::Theorem(place));
                }
            },
        );
        citations
    }

    /// The entry whose theorem this inference is. The title is not enough, since a lemma can have
    /// the same name.
    fn place_in_library(&self, step: &Theorem) -> Option<usize> {
        let Rule::Titled(Title::Lemma(name)) = *step.rule() else {
            return None;
        };
        let known = self.library.as_cited(name, step.context().theory)?;
        if known.identity() != step.identity() {
            return None;
        }
        self.library.place(name)
    }
}
