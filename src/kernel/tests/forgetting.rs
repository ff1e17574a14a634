//! A theorem whose proof is forgotten says the same of itself as one that keeps it.

use super::{given_in, rejects};
use crate::axioms::Axiom;
use crate::decide::{Decision, by_bisimulation, decide};
use crate::derive::Survey;
use crate::kernel::{Context, Rule, Theorem, forgetting_after, forgotten_inferences};
use crate::support::limits::Limits;
use crate::term::{Action, Substitution, Term};
use crate::testing::{for_seeds, term};
use crate::theory::Theory;

fn decided(theory: Theory, sides: [Term; 2]) -> Option<Theorem> {
    match decide(theory, sides, &Limits::default()) {
        Ok(Decision::Proved(proof)) => Some(proof),
        _ => None,
    }
}

#[test]
fn forgetting_changes_neither_the_theorem_nor_what_it_rests_on() {
    let proved = for_seeds(100, |random| {
        let theory = random.pick(&Theory::ALL);
        let sides = random.pair();
        let Some(kept) = decided(theory, sides) else {
            return false;
        };
        let forgotten = forgetting_after(random.below(20), || decided(theory, sides)).unwrap();
        assert_eq!(forgotten.equation(), kept.equation());
        let mut axioms = Vec::new();
        crate::derive::inferences(&kept, |step| axioms.extend(step.rule().axiom()));
        assert_eq!(Survey::of(&forgotten).axioms, crate::term::sorted(axioms));
        true
    });
    assert!(proved > 20);
}

#[test]
fn a_forgotten_inference_holds_no_premises_and_is_counted() {
    forgetting_after(1, || {
        let step = Context::new(Theory::Reactive)
            .apply(Axiom::HideZero, term("hide{a}(0)"))
            .unwrap();
        let prefixed = step.prefixed(Action::TAU).unwrap();
        assert!(matches!(step.rule(), Rule::Axiom(..)));
        assert!(matches!(prefixed.rule(), Rule::Forgotten) && prefixed.premises().is_empty());
        assert!(prefixed.basis().axioms.has(Axiom::HideZero));
        assert_eq!(forgotten_inferences(), 1);
    });
}

#[test]
fn forgetting_hides_no_assumption_and_no_colouring() {
    forgetting_after(0, || {
        let assumed = given_in(Theory::Reactive, "a = b")
            .prefixed(Action::TAU)
            .unwrap();
        assert!(assumed.is_assumed());
        assert_eq!(Survey::of(&assumed).assumptions.len(), 1);

        let sides = [term("a.<x | x = t.b + tau.t.x>"), term("a.t.b")];
        let coloured = by_bisimulation(Theory::TBranching, sides, &Limits::default()).unwrap();
        let prefixed = coloured.prefixed(Action::TAU).unwrap();
        assert!(prefixed.is_beyond());
        let crossed =
            Context::new(Theory::Reactive).instantiate(&prefixed, Substitution::default());
        rejects(crossed, "may be false in `reactive`");
    });
}
