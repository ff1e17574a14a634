//! Properties of the whole: what is proved is true, what is true is proved, and proofs can be
//! checked again.

#[cfg(feature = "cli")]
mod rechecking;
mod rereading;
mod unknowns;

use crate::axioms::Axiom;
use crate::diagnostic::Outcome;
use crate::kernel::Theorem;
use crate::report::{Colours, render};
use crate::semantics::{explore, holds};
use crate::session::{Report, Rigour, Session, Settings, Status};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::support::scc;
use crate::syntax::{self, Scope, lexer};
use crate::tactic::{Engine, Failure, Goal};
use crate::term::{Action, Name, Names, Term, isolated};
use crate::testing::{Random, equivalent, for_seeds, term, text};
use crate::theory::Theory;
use crate::write::{Script, certificate};
use rayon::prelude::*;

fn session(theory: Theory, rigour: Rigour, readable: bool) -> Session {
    let mut session = Session::new(Settings {
        readable,
        ..Settings::new(
            Limits {
                steps: 300_000,
                ..Limits::default()
            },
            rigour,
        )
    });
    session.theory = theory;
    session
}

fn errors(report: &Report) -> String {
    report
        .diagnostics
        .iter()
        .map(|diagnostic| render(diagnostic, Colours(false)))
        .collect()
}

/// The printed proof checks without search, and the certificate verifies, both with the same
/// statement.
fn assert_reproducible(theorem: &Theorem) {
    let limits = Limits::default();
    let script = Script::of(theorem, Name::new("goal"), &Names::default(), &limits)
        .unwrap()
        .to_text()
        .unwrap();
    assert!(
        !script.contains("auto") && !script.contains("saturate"),
        "{script}"
    );
    let mut checker = Session::new(Settings::new(limits, Rigour::Proofs));
    let report = checker.load_text(&Source::new("printed", &script));
    assert!(report.is_success(), "{script}\n{}", errors(&report));
    let again = checker.theorem_named(Name::new("goal")).unwrap();
    assert_eq!(
        (again.context(), again.equation()),
        (theorem.context(), theorem.equation()),
        "{script}"
    );
    let verified = certificate::verify(&certificate::write(theorem).unwrap(), &limits).unwrap();
    assert_eq!(
        (verified.context(), verified.equation()),
        (theorem.context(), theorem.equation())
    );
}

/// Whether the terms have no cycle of steps that the theory can elide.
fn is_within_reach(theory: Theory, sides: [Term; 2]) -> bool {
    let (system, _) = explore(&sides, &Limits::default()).unwrap();
    let lts = system.lts;
    let unguarded = |action| match theory {
        Theory::Strong | Theory::StrongReactive => false,
        _ => action == Action::TAU || (action == Action::TIMEOUT && theory.elides_timeouts()),
    };
    scc::cycle(lts.states(), |state| {
        lts.edges(state)
            .iter()
            .filter(|edge| unguarded(edge.action()))
            .map(|edge| edge.target)
    })
    .is_none()
}

/// Asks for an answer, and checks its reason. Returns whether the equation was proved.
fn assert_answered(theory: Theory, sides: [Term; 2], is_true: bool, readable: bool) -> bool {
    let source = Source::new(
        "equation",
        &format!("{} = {}", text(sides[0]), text(sides[1])),
    );
    let mut session = Session::new(Settings {
        readable,
        ..Settings::new(Limits::default(), Rigour::Proofs)
    });
    session.theory = theory;
    let answer = session
        .answer(
            &syntax::statement(&source.text).unwrap(),
            &source,
            Engine::Auto,
        )
        .unwrap();
    let about = format!("{} in {theory}\n{}", source.text, errors(&answer.report));
    assert_eq!(answer.refutation.is_none(), is_true, "{about}");
    if let Some(refutation) = answer.refutation {
        let formula = Scope::default()
            .formula(&refutation.formula.expect(&about))
            .unwrap();
        let limits = Limits::default();
        let (system, _) = explore(&sides, &limits).unwrap();
        let holds_on = |side: usize| holds(&system.lts, system.roots[side], None, formula, &limits);
        assert_eq!([holds_on(0), holds_on(1)], [Ok(true), Ok(false)], "{about}");
    } else {
        let theorem = answer.theorem.as_ref().expect(&about);
        assert!(
            !(theorem.is_beyond() && is_within_reach(theory, sides)),
            "{about}"
        );
        assert_reproducible(theorem);
    }
    answer.theorem.is_some()
}

#[test]
fn each_shared_verdict_is_proved_or_refuted() {
    let rows: Vec<&str> = include_str!("../../tests/cases/verdicts.tsv")
        .lines()
        .skip(1)
        .collect();
    rows.par_iter().for_each(|row| {
        let row: Vec<&str> = row.split('\t').collect();
        let verdicts = &row[2..7];
        let sides = [row[7], row[8]];
        for (theory, &verdict) in Theory::ALL.into_iter().zip(verdicts) {
            isolated(|| assert_answered(theory, sides.map(term), verdict == "rooted", true));
        }
    });
}

#[test]
fn each_random_equation_is_proved_or_refuted() {
    let proved = for_seeds(600, |random| {
        let sides = random.pair();
        let readable = random.below(4) == 0;
        let [in_reactive, .., in_strong] = Theory::ALL.map(|theory| {
            assert_answered(
                theory,
                sides,
                equivalent(theory, sides[0], sides[1]),
                readable,
            )
        });
        in_reactive && !in_strong
    });
    println!("{proved} pairs were proved in `reactive` and are not strongly bisimilar");
    assert!(proved > 100);
}

#[test]
fn each_random_equation_with_a_cycle_is_proved_or_refuted() {
    let proved = for_seeds(300, |random| {
        let sides = random.cyclic_pair();
        assert!(!is_within_reach(Theory::Reactive, sides));
        let [in_reactive, ..] = Theory::ALL.map(|theory| {
            assert_answered(theory, sides, equivalent(theory, sides[0], sides[1]), false)
        });
        in_reactive
    });
    println!("{proved} pairs were proved in `reactive`");
    assert!(proved > 150);
}

#[test]
fn each_shared_law_is_proved_or_refuted() {
    let rows: Vec<Vec<&str>> = include_str!("../../tests/cases/laws.tsv")
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    let by_a_move = |row: &&Vec<&str>| {
        isolated(|| {
            let mut session = Session::new(Settings::new(Limits::default(), Rigour::Certified));
            session.theory = Theory::Strong;
            let [left, right, truth] = [row[0], row[1], row[2]];
            let source = Source::new("law", &format!("{left} = {right}"));
            let answer = super::prove(&mut session, &source, Engine::Auto).unwrap();
            let found = [answer.theorem.is_some(), answer.refutation.is_some()];
            assert_eq!(
                found,
                [truth == "true", truth == "false"],
                "{}",
                errors(&answer.report)
            );
            if let Some(theorem) = &answer.theorem {
                assert_reproducible(theorem);
            }
            let related = session
                .tactics()
                .bisimulation(&Goal::new(Theory::Strong, answer.equation));
            assert_eq!(related.is_ok(), truth == "true", "{}", source.text);
            matches!(related, Err(Failure::False(_)))
        })
    };
    let refuted = rows.par_iter().filter(by_a_move).count();
    println!("{refuted} false laws were refuted by the instance of a failed move");
    assert!(refuted > 100);
}

/// Whether `auto` proves or refutes the equation in `reactive`. A proof must check as it is
/// printed.
fn settled(equation: &str) -> bool {
    isolated(|| {
        let mut session = Session::new(Settings::new(Limits::default(), Rigour::Certified));
        let answer =
            super::prove(&mut session, &Source::new("law", equation), Engine::Auto).unwrap();
        if let Some(theorem) = &answer.theorem {
            assert_reproducible(theorem);
            return true;
        }
        assert!(answer.refutation.is_some(), "{}", errors(&answer.report));
        false
    })
}

#[test]
fn each_branching_law_is_proved_or_refuted() {
    let rows: Vec<&str> = include_str!("../../tests/cases/branching-laws.tsv")
        .lines()
        .skip(1)
        .collect();
    rows.par_iter().for_each(|row| {
        let [left, right, verdict] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let is_true = settled(&format!("{left} = {right}"));
        // Of the plausible rows, just those with `psi` have a false instance.
        let should_be = verdict == "true" || (verdict == "plausible" && !left.contains("psi"));
        assert_eq!(is_true, should_be, "{row}");
    });
}

#[test]
fn each_law_from_the_literature_is_proved_or_refuted() {
    for row in include_str!("../../tests/cases/textbook.tsv")
        .lines()
        .skip(1)
    {
        let fields: Vec<&str> = row.split('\t').collect();
        assert_eq!(settled(fields[1]), fields[2] == "true", "{row}");
    }
}

#[test]
fn what_saturation_proves_the_checker_confirms() {
    let proved = for_seeds(400, |random| {
        let [left, right] = random.pair();
        let theory = random.pick(&[
            Theory::Reactive,
            Theory::Reactive,
            Theory::TBranching,
            Theory::Concrete,
            Theory::StrongReactive,
            Theory::Strong,
        ]);
        let source = Source::new("equation", &format!("{} = {}", text(left), text(right)));
        let answer = session(theory, Rigour::Proofs, false)
            .answer(
                &syntax::statement(&source.text).unwrap(),
                &source,
                Engine::Saturate,
            )
            .unwrap();
        assert!(
            !errors(&answer.report).contains("bug"),
            "{}",
            errors(&answer.report)
        );
        if let Some(theorem) = &answer.theorem {
            assert_reproducible(theorem);
        }
        assert!(
            answer.theorem.is_none() || equivalent(theory, left, right),
            "{} in {theory}",
            source.text
        );
        answer.theorem.is_some() && left.normal() != right.normal()
    });
    assert!(proved > 60, "only {proved} were proved");
}

/// One use of an axiom somewhere in a term, in a context of its own.
fn one_step(random: &mut Random, term: Term, theory: Theory) -> Option<(Axiom, Term)> {
    let axioms: Vec<Axiom> = Axiom::of(theory)
        .filter(|axiom| !axiom.has_premises() && !axiom.is_choice())
        .collect();
    let axiom = random.pick(&axioms);
    let fact = crate::derive::Fact::Axiom(axiom);
    let mut meter = crate::support::limits::Meter::steps(&Limits::default(), 1);
    let mut rewriting = crate::derive::Rewriting::new(
        crate::kernel::Context::new(theory),
        &fact,
        false,
        false,
        &mut meter,
    );
    rewriting.wanted = 1 + random.below(2);
    let (_, proof) = rewriting.run([term, Term::NIL]).ok()?.ok()?;
    Some((axiom, proof.right()))
}

#[test]
fn by_succeeds_when_each_name_is_needed_once() {
    let tried = for_seeds(500, |random| {
        let start = random.pair()[1];
        let mut ends = [start; 2];
        let mut names = Vec::new();
        // Steps to both sides make a peak, which no search forwards alone can cross.
        for _ in 0..200 {
            let side = random.below(2);
            if let Some((axiom, next)) = one_step(random, ends[side], Theory::Reactive)
                && names.len() < 2
                && !names.contains(&axiom.to_string())
            {
                ends[side] = next;
                names.push(axiom.to_string());
            }
        }
        let text = format!(
            "theorem goal: {} = {} by {};",
            text(ends[0]),
            text(ends[1]),
            names.join(", ")
        );
        if !names.is_empty() {
            let report = Session::new(Settings::new(Limits::default(), Rigour::Proofs))
                .load_text(&Source::new("by", &text));
            assert!(
                report.is_success(),
                "{text}\nfrom {}",
                crate::testing::text(start)
            );
        }
        names.len() == 2
    });
    assert!(tried > 150, "only {tried} goals needed two names");
}

#[test]
fn each_example_of_the_table_follows_from_its_axiom() {
    for axiom in Axiom::all() {
        let example = crate::report::axiom_in_full(axiom)
            .split("example:")
            .nth(1)
            .unwrap()
            .to_owned();
        let report = session(Theory::Reactive, Rigour::Certified, false)
            .load_text(&Source::new("example", &format!("theorem it: {example};")));
        assert!(
            report.is_success() && report.results[0].axioms.contains(&axiom.to_string()),
            "{example}\n{}",
            errors(&report)
        );
    }
}

/// The text with a few tokens replaced by others from it.
fn mutated(random: &mut Random, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..1 + random.below(6) {
        let tokens = lexer::tokens(&text);
        let alike = |a: lexer::Token, b: lexer::Token| match (a, b) {
            (lexer::Token::Word(k, x), lexer::Token::Word(l, y)) => {
                k == l && Axiom::named(&x.text()).is_some() == Axiom::named(&y.text()).is_some()
            }
            _ => std::mem::discriminant(&a) == std::mem::discriminant(&b),
        };
        let (start, old, old_end) = random.pick(&tokens);
        let mut candidates = tokens.to_vec();
        candidates.retain(|&(_, new, _)| alike(old, new));
        let (new_start, _, new_end) = random.pick(&candidates);
        let old = text[start as usize..old_end as usize].to_owned();
        let new = text[new_start as usize..new_end as usize].to_owned();
        // Changing one place mostly breaks a proof. Changing a stretch alike can leave it standing.
        let end = text.floor_char_boundary(old_end as usize + random.pick(&[0, 0, 300]));
        let stretch = text[start as usize..end]
            .replace(&format!("{old}."), &format!("{new}."))
            .replacen(&old, &new, 1);
        text.replace_range(start as usize..end, &stretch);
    }
    text
}

#[test]
fn whatever_the_kernel_accepts_of_a_mutated_script_is_true() {
    let scripts = [
        include_str!("../../tests/cases/accept.proof"),
        include_str!("../../tests/cases/reject.proof"),
    ];
    let broken = for_seeds(150, |random| {
        let script = random.pick(&scripts);
        let text = mutated(random, script);
        let report = session(Theory::Reactive, Rigour::Certified, false)
            .load_text(&Source::new("mutated", &text));
        assert!(
            report.outcome() != Outcome::Disagreement && !errors(&report).contains("bug"),
            "{}",
            errors(&report)
        );
        assert!(
            report
                .results
                .iter()
                .any(|result| result.status == Status::Proved)
        );
        !report.is_success()
    });
    assert!(broken > 100);
}

/// Changes one number or name in a JSON value, somewhere.
fn damage(random: &mut Random, value: &mut serde_json::Value) {
    use serde_json::Value;
    match value {
        Value::Array(items) if !items.is_empty() => {
            let place = random.below(items.len());
            damage(random, &mut items[place]);
        }
        Value::Object(fields) => fields.values_mut().for_each(|field| damage(random, field)),
        Value::Number(number) => {
            *value = random.below(number.as_u64().unwrap() as usize + 2).into()
        }
        Value::Bool(truth) => *truth = !*truth,
        Value::String(text) if Axiom::named(text).is_some() => {
            *text = random.pick(&Axiom::TABLE_3).to_string()
        }
        Value::String(text) if text.parse::<Theory>().is_ok() => {
            *text = random.pick(&Theory::ALL).to_string()
        }
        Value::String(text) if text == "tau" => *text = "timeout".into(),
        Value::String(text) => {
            *text = random
                .pick(&["a", "b", "x", "y", "X", "tau", "alpha", "symmetry"])
                .into()
        }
        _ => {}
    }
}

#[test]
fn whatever_the_kernel_accepts_of_a_mutated_certificate_is_true() {
    let accepted = for_seeds(400, |random| {
        let [left, right] = random.pair();
        let theory = random.pick(&Theory::ALL);
        let proof = match crate::decide::decide(theory, [left, right], &Limits::default()) {
            Ok(crate::decide::Decision::Proved(theorem)) if random.below(3) > 0 => Ok(theorem),
            _ => crate::decide::by_bisimulation(theory, [left, right], &Limits::default()),
        };
        let Ok(theorem) = proof else { return false };
        let sound: serde_json::Value =
            serde_json::from_slice(&certificate::write(&theorem).unwrap()).unwrap();
        let mut survivors = 0;
        for _ in 0..10 {
            let mut damaged = sound.clone();
            let part = random.pick(&["objects", "steps"]);
            damage(random, &mut damaged[part]);
            // Every step that the kernel takes counts, whatever the certificate goes on to claim.
            let mut proved = Vec::new();
            _ = certificate::replay(
                damaged.to_string().as_bytes(),
                &Limits::default(),
                &mut proved,
            );
            let Some(last) = proved
                .last()
                .filter(|last| last.equation() != theorem.equation())
            else {
                continue;
            };
            let names = Names::default();
            let limits = Limits {
                transitions: 1_000_000,
                ..Limits::default()
            };
            let verdict = crate::judge::Judge {
                theory: last.context().theory,
                limits: &limits,
                names: &names,
            }
            .verdict(last.equation(), 20);
            assert!(
                !matches!(verdict, crate::judge::Verdict::False(..)),
                "{}",
                last.equation()
            );
            survivors += 1;
        }
        survivors > 0
    });
    assert!(accepted > 50);
}
