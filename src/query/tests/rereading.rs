//! Whatever `ccsp` writes, it reads back: in another table of names, and whatever the names are.

use super::errors;
use crate::session::{Rigour, Session, Settings};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::tactic::Engine;
use crate::term::{Name, Node, Renaming, Term, isolated};
use crate::testing::{Random, for_seeds, text};
use crate::theory::Theory;
use crate::write::certificate;

/// Names of axioms, keywords, variables, functions and data, and text that needs escapes.
const NAMES: &str = concat!(
    "q|unit|comm|zebra|x|z1|alpha|X|S1|Z1|Set1|tau|t|true|nil|delta|by|qed|proof|in|if|sum|par|",
    "hide|psi|goal|min(1, 2)|put(1)|put(1,2)|put(t)|f(x)|P(1)|_|1|-1||a b|a, b|",
    r#"a"b|a\b|--|é|τ|日本|(|a'"#,
);

/// Data that could be misread when they are printed as arguments.
const VALUES: &str = concat!(
    r#"t; tau; "t"; "tau"; true; "true"; -9223372036854775807 - 1; 9223372036854775807; -1; "#,
    r#""1"; red; "x"; "alpha"; "Red"; "_"; ""; "a b"; "a\"b"; "a, b"; "("; in; by; sum; head; "#,
    r#""min(1, 2)"; f(t); f(g(1), -2); "f(1,2)"; []; {}; [t, [tau]]; {t, tau, red}; ["a, b"]; "#,
    r#"[-9223372036854775807 - 1]; "é"; "τ""#,
);

/// Runs a job in a table of names that has met the awkward ones in a random order.
fn elsewhere<T: Send>(random: &mut Random, job: impl FnOnce() -> T + Send) -> T {
    let mut names: Vec<&str> = NAMES.split('|').collect();
    random.0.shuffle(&mut names);
    isolated(|| {
        for name in names.iter() {
            Name::new(name);
        }
        job()
    })
}

/// Proves the equation in one table of names, and checks its script and certificate in another.
fn assert_reread(random: &mut Random, definitions: &str, equation: &str, theory: Theory) -> bool {
    let settings = Settings::new(Limits::default(), Rigour::Proofs);
    let written = elsewhere(random, || {
        let mut session = Session::new(settings);
        let report = session.load_text(&Source::new("definitions", definitions));
        assert!(report.is_success(), "{definitions}\n{}", errors(&report));
        session.theory = theory;
        let answer = crate::query::prove(
            &mut session,
            &Source::new("equation", equation),
            Engine::Auto,
        );
        let answer = answer.unwrap_or_else(|error| panic!("{equation}: {}", error.message));
        Some((
            answer.script().unwrap()?.to_text().unwrap(),
            answer.certificate().unwrap()?,
        ))
    });
    let Some((script, certificate)) = written else {
        return false;
    };
    elsewhere(random, || {
        let verified = certificate::verify(&certificate, &settings.limits);
        let verified =
            verified.unwrap_or_else(|error| panic!("{equation}: {}", error.full_message()));
        let mut session = Session::new(settings);
        let report = session.load_text(&Source::new("script", &script));
        assert!(report.is_success(), "{script}\n{}", errors(&report));
        let checked = session.theorem_named(Name::new("goal")).unwrap();
        assert_eq!(
            checked.left().normal(),
            verified.left().normal(),
            "{script}"
        );
        assert_eq!(
            checked.right().normal(),
            verified.right().normal(),
            "{script}"
        );
    });
    true
}

#[test]
fn a_proof_with_awkward_actions_is_read_back() {
    let names: Vec<&str> = NAMES.split('|').collect();
    let proved = for_seeds(200, |random| {
        let sides = if random.below(3) == 0 {
            random.cyclic_pair()
        } else {
            random.pair()
        };
        let mut awkward = || crate::term::Action::visible(Name::new(random.pick(&names)));
        let images =
            ["a", "b", "c"].map(|name| (crate::testing::action(name), vec![awkward(), awkward()]));
        let [left, right] =
            sides.map(|side| text(Term::new(Node::Rename(Renaming::new(images.clone()), side))));
        assert_reread(random, "", &format!("{left} = {right}"), Theory::Reactive)
    });
    assert!(proved > 80);
}

#[test]
fn a_computed_sum_is_read_back_in_any_order() {
    let many_states = "rename{a->{q, unit, comm}}(<x | x = a.t.x + tau.x> || par{i in 1..7}(b(i)))";
    for_seeds(8, |random| {
        for equation in [
            "rename{a->{q, unit, zebra}}(a) = q + unit + zebra",
            "rename{a->{q, unit}}(alpha.x) = \
             q.rename{a->{q, unit}}(x) + unit.rename{a->{q, unit}}(x) if alpha = a",
            &format!("c.{many_states} = c.tau.{many_states} + c.({many_states} || 0)"),
        ] {
            assert!(
                assert_reread(random, "", equation, Theory::Reactive),
                "{equation}"
            );
        }
        true
    });
}

#[test]
fn a_proof_about_instances_with_awkward_values_is_read_back() {
    let values: Vec<&str> = VALUES.split("; ").collect();
    for_seeds(120, |random| {
        let first = random.pick(&values);
        let second = random.pick(&values);
        let definitions = "proc P(v, u) = say(v).P(u, v); proc Q(v) = say(v).done;";
        let equation = format!(
            "P({first}, {second}) + Q({first}) = \
             say({first}).say({second}).P({first}, {second}) + say({first}).tau.done"
        );
        assert!(
            assert_reread(random, definitions, &equation, Theory::Reactive),
            "{equation}"
        );
        true
    });
}

#[test]
fn a_symbol_is_not_printed_as_the_constant_of_its_name() {
    let mut session = Session::new(Settings::new(Limits::default(), Rigour::Proofs));
    session.load_text(&Source::new(
        "definitions",
        "const n = 3; proc P(v, u) = say(v).say(u);",
    ));
    let written = r#"P("n", ["n", m, "a n"])"#;
    let term = session
        .scope
        .process_in(&Source::new("term", written))
        .unwrap();
    assert_eq!(session.scope.names.term(term), written);
}
