//! Warnings for the author of a sheet: exercises whose rules seem too few, or too many.

use super::results::Report;
use super::state::Session;
use crate::diagnostic::Diagnostic;
use crate::judge::{TO_REFUTE, Verdict};
use crate::support::limits::is_interrupted;
use crate::tactic::{
    Citation, Entry, Exercise, Goal, Hinter, Proof, SearchOptions, Standing, Tactics,
};
use crate::term::Name;
use rustc_hash::FxHashSet;

impl Session {
    /// Reviews the exercises that stand in the file of this name. Those that it only imports are
    /// left alone, so a submission gets none of these warnings.
    pub(super) fn review_sheet(&self, file: &str, report: &mut Report) {
        for exercise in self.exercises.iter().filter(|it| it.source.name == *file) {
            let warning = if self.has_solved(exercise) {
                self.unused_rules(exercise)
            } else {
                self.lack_of_rules(exercise)
            };
            if let Some(warning) = warning {
                report.add(warning.at(exercise.span).within(&exercise.source));
            }
        }
    }

    fn unused_rules(&self, exercise: &Exercise) -> Option<Box<Diagnostic>> {
        let solution = self.library.entry(self.library.place(exercise.name)?);
        // A refutation or an answer cites nothing.
        solution.theorem.as_ref()?;
        // Any step may use `aci` without citing it.
        let mut used = FxHashSet::from_iter([Name::new("aci")]);
        let mut seen = FxHashSet::default();
        let mut todo = solution.citations.clone();
        while let Some(citation) = todo.pop() {
            match citation {
                Citation::Rule(rule) => _ = used.insert(rule),
                Citation::Theorem(place) if seen.insert(place) => {
                    let lemma = self.library.entry(place);
                    used.insert(lemma.name);
                    if !exercise.given.contains(&lemma.name) {
                        todo.extend(&lemma.citations);
                    }
                }
                Citation::Theorem(_) | Citation::Search => {}
            }
        }
        let listed = exercise.using.iter().flatten();
        let unused: Vec<String> = listed
            .filter(|name| !used.contains(name))
            .map(|name| format!("`{name}`"))
            .collect();
        (!unused.is_empty()).then(|| {
            Diagnostic::warning(format!(
                "the solution of `{}` does not use {}, which the exercise lists",
                exercise.name,
                unused.join(" or ")
            ))
            .note("if that is what the exercise is to practise, it needs a harder statement")
        })
    }

    fn lack_of_rules(&self, exercise: &Exercise) -> Option<Box<Diagnostic>> {
        let equation = exercise.equation().filter(|_| exercise.using.is_some())?;
        let goal = Goal::new(exercise.theory, equation);
        let session = self.with_earlier_ones_granted(exercise)?;
        let hinter = Hinter {
            proof: &Proof::new(goal.clone()),
            scope: &session.scope,
            tactics: Tactics {
                exercise: Some(exercise),
                options: SearchOptions {
                    exact: exercise.is_exact(),
                    stepwise: exercise.stepwise,
                    ..session.options()
                },
                ..session.tactics()
            },
        };
        // A false exercise has had its error, and a false question needs no rule.
        let is_false = || {
            let verdict = self.judge(exercise.theory).verdict(equation, TO_REFUTE);
            matches!(verdict, Verdict::False(..))
        };
        if is_false() || hinter.next_step(&goal).is_some() || is_interrupted() {
            return None;
        }
        let warning = Diagnostic::warning(format!(
            "the exercise `{}` seems unsolvable with its rules",
            exercise.name
        ));
        Some(warning.note(exercise.allowed()).note(
            "the search for a proof is not complete; a model solution in this file would settle it",
        ))
    }

    /// The session with a theorem for each exercise that this one may cite. There is none if
    /// `auto` does not prove one of them.
    fn with_earlier_ones_granted(&self, exercise: &Exercise) -> Option<Session> {
        let mut session = self.clone();
        let is_proved = |name| self.theorem_named(name).is_some_and(|it| !it.is_assumed());
        for &name in exercise.given.iter().filter(|&&name| !is_proved(name)) {
            let earlier = self.exercise(name)?;
            session.library.give_way(|entry| entry.name == name);
            let goal = Goal::new(earlier.theory, earlier.equation()?);
            let proof = self.tactics().auto(&goal).ok()?;
            session.library.add(Entry {
                name,
                theorem: Some(proof.fitted(goal.left, goal.right).ok()?),
                standing: Standing::Equation,
                citations: Vec::new(),
            });
        }
        Some(session)
    }
}
