//! A kernel proof as a script that a person can read and `ccsp check` accepts.
//!
//! Chains of transitivity become `calc`, with congruences folded into their terms and `aci` left
//! out. What is used twice becomes a lemma, and states and large shared terms become definitions.

use super::chains::{self, Grain, Surroundings};
use super::naming::{self, Definition};
use super::outline::{Lemma, Reason, ScriptStep, ScriptStepKind};
use crate::axioms::BEYOND;
use crate::derive::Survey;
use crate::kernel::Theorem;
use crate::support::limits::{Limit, Limits};
use crate::term::{Name, Names, Notation, Printer, Term};
use rustc_hash::FxHashMap;

pub struct Script {
    pub names: Names,
    pub definitions: Vec<Definition>,
    /// The user's own text for what instances on demand are made from, by the name that each
    /// defines.
    pub(super) sources: Vec<(Name, String)>,
    /// Each may cite those before it. The last one is the theorem.
    pub lemmas: Vec<Lemma>,
    /// What it needs beyond Table 3, in words.
    pub remark: Option<String>,
    /// The user's own names, for the theorem's statement.
    given: Names,
    /// The same, without the constants that the script has added.
    known: Names,
    /// The most bytes that its text may have.
    pub(super) room: usize,
}

fn remark(theorem: &Theorem) -> Option<String> {
    if !theorem.is_beyond() {
        return None;
    }
    let axioms = Survey::of(theorem).axioms;
    let beyond: Vec<String> = axioms
        .iter()
        .filter(|axiom| axiom.is_beyond())
        .map(ToString::to_string)
        .collect();
    Some(format!(
        "This proof goes {BEYOND}: it uses {}.",
        beyond.join(", ")
    ))
}

impl Script {
    /// `given` are the names that the user knows.
    pub fn of(
        theorem: &Theorem,
        name: Name,
        given: &Names,
        limits: &Limits,
    ) -> Result<Script, Limit> {
        let lemmas = chains::lemmas(theorem, name, limits, Grain::default(), &Surroundings::NONE)?;
        Script::of_lemmas(lemmas, theorem, given, limits)
    }

    /// A script that cites the theorems of a file, and takes none of its names.
    pub fn within_a_file(
        theorem: &Theorem,
        given: &Names,
        limits: &Limits,
        file: &Surroundings,
    ) -> Result<Script, Limit> {
        let lemmas = chains::lemmas(theorem, Name::new("goal"), limits, Grain::default(), file)?;
        Script::of_lemmas(lemmas, theorem, given, limits)
    }

    /// Whether the user has a definition of this name already.
    pub(super) fn is_given(&self, name: Name) -> bool {
        self.known.has_process(name) || self.known.has_constant(name)
    }

    fn of_lemmas(
        mut lemmas: Vec<Lemma>,
        theorem: &Theorem,
        given: &Names,
        limits: &Limits,
    ) -> Result<Script, Limit> {
        let known = given.clone();
        // A family that the script defines as a whole can have no definitions of single instances.
        let terms: Vec<Term> = lemmas
            .iter()
            .flat_map(|lemma| lemma.equation.terms())
            .collect();
        let members = Term::families(&terms)
            .into_iter()
            .flat_map(|it| it.get().members.clone());
        let mut given = given.without_instances_of(&Vec::from_iter(members.map(|it| it.name)));
        let (names, definitions) = loop {
            let (names, definitions) = naming::name_terms(&mut lemmas, &given);
            // Neither can an operator, so one that would need both is written out.
            match &naming::find_operators_with_instances(&definitions)[..] {
                [] => break (names, definitions),
                operators => given = given.without_instances_of(operators),
            }
        };
        let sources = super::families::sources_on_demand(&terms);
        Ok(Script {
            given: given.with_constants_of(&names),
            known,
            names,
            definitions,
            sources,
            lemmas,
            remark: remark(theorem),
            room: limits.output,
        })
    }

    /// A script that brings in no names of its own.
    pub fn for_hint(
        theorem: &Theorem,
        given: &Names,
        limits: &Limits,
        grain: Grain,
    ) -> Result<Script, Limit> {
        let mut lemmas = chains::lemmas(
            theorem,
            Name::new("goal"),
            limits,
            grain,
            &Surroundings::NONE,
        )?;
        // This is for the tidying alone, which changes terms up to `aci`. The names are dropped.
        if !grain.exact {
            naming::name_terms(&mut lemmas, given);
        }
        Ok(Script {
            names: given.clone(),
            definitions: Vec::new(),
            sources: Vec::new(),
            remark: None,
            lemmas,
            given: given.clone(),
            known: given.clone(),
            room: 10_000,
        })
    }

    /// Roughly how many lines a reader has to follow. `hnf` stands for several.
    pub fn length(&self) -> usize {
        let length = |step: &ScriptStep| match &step.kind {
            ScriptStepKind::Chain(_, links) => links
                .iter()
                .map(|link| link.reasons.len() + usize::from(link.reasons.contains(&Reason::Hnf)))
                .sum(),
            ScriptStepKind::Bisim(pairs) => 2 + pairs.len(),
            ScriptStepKind::Covering(pairs) => 2 + pairs.len(),
            _ => 1,
        };
        self.lemmas
            .iter()
            .map(|lemma| 1 + lemma.steps.iter().map(length).sum::<usize>())
            .sum()
    }

    pub fn theorem(&self) -> &Lemma {
        &self.lemmas[self.lemmas.len() - 1]
    }

    /// The names for a lemma's statement. The theorem is stated as the user did, if that is not
    /// huge.
    pub fn names_for(&self, lemma: &Lemma) -> &Names {
        let as_given = std::ptr::eq(lemma, self.theorem())
            && naming::is_printable(lemma.equation, &self.given);
        if as_given { &self.given } else { &self.names }
    }

    /// `ih`, with a number if a hypothesis of the theorem has that name.
    pub fn get_induction_hypothesis_name(&self) -> Name {
        let conditions = self.theorem().equation.conditions.get();
        Name::first_fresh("ih", |name| {
            conditions.hypotheses.iter().any(|it| it.name == name)
        })
    }

    pub fn reason(&self, reason: Reason) -> String {
        match reason {
            Reason::Aci => "aci".into(),
            Reason::Hnf => "hnf".into(),
            Reason::Axiom(axiom) => axiom.to_string(),
            Reason::Hypothesis(hypothesis) => hypothesis.name.to_string(),
            Reason::InductionHypothesis => self.get_induction_hypothesis_name().to_string(),
            Reason::Lemma(index) => self.lemmas[index].name.to_string(),
        }
    }

    /// For each step that begins a goal of `rsp`, the side and the variable of the equation that it
    /// proves.
    pub fn goal_labels(&self, steps: &[ScriptStep]) -> Vec<Option<(&'static str, Name)>> {
        // The variables of the latest `rsp` whose goals stand at each depth.
        let mut variables: FxHashMap<usize, Vec<Name>> = FxHashMap::default();
        let mut labels = Vec::new();
        for step in steps {
            let mut label = None;
            if let Some(goal) = step.goal
                && let Some(names) = variables.get(&step.depth)
            {
                let side = if goal < names.len() { "left" } else { "right" };
                label = Some((side, names[goal % names.len()]));
            }
            labels.push(label);
            if let ScriptStepKind::Rsp(spec, index, _) = step.kind {
                let names =
                    Printer::new(&self.names, &Notation::ASCII, 0).specification(spec, index);
                variables.insert(step.depth + 1, names);
            }
        }
        labels
    }

    /// What a text in words calls the lemma.
    pub fn kind_of(&self, lemma: &Lemma) -> &'static str {
        if lemma.steps.is_empty() {
            "Assumption"
        } else if std::ptr::eq(lemma, self.theorem()) {
            "Theorem"
        } else {
            "Lemma"
        }
    }
}
