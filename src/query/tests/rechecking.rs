//! The kernel and `ccsp-recheck`, the checker in `soundness/`, kept in step.
//!
//! These tests need Lean, so `cargo test` leaves them out. After `lake build`, run them with
//! `cargo test --lib rechecking -- --ignored`.

use crate::axioms::Axiom;
use crate::kernel::tests::derivations;
use crate::query::{check_all, find, prove};
use crate::session::{Rigour, Session, Settings};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::syntax::{self, Scope};
use crate::tactic::Engine;
use crate::term::isolated;
use crate::testing::{Random, for_seeds, text};
use crate::theory::Theory;
use crate::write::certificate;
use rayon::prelude::*;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::Command;

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

fn run(arguments: &[impl AsRef<std::ffi::OsStr>]) -> Ran {
    let program = repository("soundness/.lake/build/bin/ccsp-recheck");
    let output = Command::new(program)
        .args(arguments)
        .output()
        .expect("`lake build` must come first");
    Ran {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Gives the certificates to one run of the checker, in files that are named after their places.
fn recheck(certificates: &[impl AsRef<[u8]>]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (place, bytes) in certificates.iter().enumerate() {
        let path = folder.path().join(format!("{place}.json"));
        std::fs::write(&path, bytes).unwrap();
        paths.push(path);
    }
    run(&paths)
}

#[track_caller]
fn assert_accepted(certificates: &[Vec<u8>]) {
    if certificates.is_empty() || recheck(certificates).code == Some(0) {
        return;
    }
    for bytes in certificates {
        let ran = recheck(&[bytes]);
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(5000)]);
        assert_eq!(ran.code, Some(0), "{}\n{start}", ran.err);
    }
    panic!("the checker accepts these certificates only one at a time");
}

fn certificate_of(theory: Theory, equation: &str) -> Option<Vec<u8>> {
    isolated(|| {
        let mut session = Session::new(Settings {
            readable: true,
            ..Settings::new(Limits::default(), Rigour::Proofs)
        });
        session.theory = theory;
        let answer = prove(
            &mut session,
            &Source::new("equation", equation),
            Engine::Auto,
        );
        answer.unwrap().certificate().unwrap()
    })
}

fn certificates_in(paths: &[&str]) -> Vec<Vec<u8>> {
    let settings = Settings {
        certificates: true,
        ..Settings::new(Limits::default(), Rigour::Proofs)
    };
    let paths: Vec<PathBuf> = paths.iter().map(|path| repository(path)).collect();
    let reports = check_all(&find(&paths).files, settings);
    let results = reports.into_iter().flat_map(|report| report.results);
    results.filter_map(|result| result.certificate).collect()
}

fn rows(table: &str) -> Vec<Vec<&str>> {
    table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect()
}

#[test]
#[ignore = "needs Lean"]
fn lean_states_each_law_as_the_files_do() {
    let printed = run(&["--laws"]).out;
    let entries = syntax::table(&printed).unwrap();
    assert_eq!(entries.len(), Axiom::all().count());
    for (entry, axiom) in entries.iter().zip(Axiom::all()) {
        let law = axiom.law();
        assert_eq!(entry.name.name.text(), law.name);
        let theories = entry
            .theories
            .iter()
            .map(|word| word.name.text().parse().unwrap());
        assert_eq!(theories.collect::<Vec<Theory>>(), law.theories, "{axiom}");
        let proviso = entry.remarks.first().map(|(_, words)| words.text());
        assert_eq!(proviso, law.proviso, "{axiom}");

        // Lean has no names for bound variables, so those laws are compared up to `aci`.
        let stated = Scope::default().statement(&entry.claim).unwrap();
        if stated.left.has_recursion() {
            assert_eq!(stated.left.normal(), law.equation.left.normal(), "{axiom}");
        } else {
            assert_eq!(stated.left, law.equation.left, "{axiom}");
        }
        assert_eq!(stated.right, law.equation.right, "{axiom}");
        assert_eq!(stated.conditions, law.equation.conditions, "{axiom}");
    }
}

#[test]
#[ignore = "needs Lean"]
fn the_library_the_cases_and_the_stored_files_are_accepted() {
    let certificates = certificates_in(&["proofs", "tests/cases", "tests/stored"]);
    assert!(certificates.len() > 200, "{}", certificates.len());
    assert_accepted(&certificates);
    let entries = std::fs::read_dir(repository("tests/stored")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let stored: Vec<PathBuf> = paths
        .filter(|path| path.extension().unwrap() == "json")
        .collect();
    assert_eq!(run(&stored).code, Some(0));
}

#[test]
#[ignore = "needs Lean"]
fn each_true_row_of_the_tables_is_accepted() {
    let mut equations = Vec::new();
    for row in rows(include_str!("../../../tests/cases/verdicts.tsv")) {
        for (theory, &verdict) in Theory::ALL.into_iter().zip(&row[2..7]) {
            if verdict == "rooted" {
                equations.push((theory, format!("{} = {}", row[7], row[8])));
            }
        }
    }
    for row in rows(include_str!("../../../tests/cases/laws.tsv")) {
        if row[2] == "true" {
            equations.push((Theory::Strong, format!("{} = {}", row[0], row[1])));
        }
    }
    for row in rows(include_str!("../../../tests/cases/branching-laws.tsv")) {
        if row[2] == "true" {
            equations.push((Theory::Reactive, format!("{} = {}", row[0], row[1])));
        }
    }
    for row in rows(include_str!("../../../tests/cases/textbook.tsv")) {
        if row[2] == "true" {
            equations.push((Theory::Reactive, row[1].to_owned()));
        }
    }
    assert!(equations.len() > 1000);
    equations.par_chunks(200).for_each(|some| {
        let proved = some
            .iter()
            .map(|(theory, equation)| certificate_of(*theory, equation).expect(equation));
        assert_accepted(&proved.collect::<Vec<_>>());
    });
}

#[test]
#[ignore = "needs Lean"]
fn the_false_theorem_of_release_33c4eb1_is_refused() {
    let ran = run(&[repository("tests/cases/carried.json")]);
    assert_eq!((ran.code, &*ran.out), (Some(1), ""));
    assert!(ran.err.contains("step 7"), "{}", ran.err);
}

#[test]
#[ignore = "needs Lean"]
fn the_claim_is_printed_from_the_objects_and_reads_back() {
    let equation = r#"hide{I, "x"}(alpha.(x + "a b") || (y ||{c} 0))
        + rename{a->{b,c}, d->{}}(<z | z = v.w, w = t.z>)
        = theta{a}{a,b}(psi{X}("tau")) if alpha = t, alpha notin I + {t}, I disjoint X"#;
    let bytes = certificate_of(Theory::Concrete, equation).unwrap();
    let mut certificate: Value = serde_json::from_slice(&bytes).unwrap();
    certificate["statement"] = json!("0 = 0");
    let ran = recheck(&[certificate.to_string()]);
    let lines: Vec<&str> = ran.out.lines().collect();
    let [printed, stated] = [lines[0], equation].map(crate::testing::equation);
    assert_eq!(printed.left.normal(), stated.left.normal());
    assert_eq!(
        (printed.right, printed.conditions),
        (stated.right, stated.conditions)
    );
    assert_eq!(lines[1], "theory: concrete");
}

/// Changes one theory, premise, value, colour, number or comparison.
fn damage(random: &mut Random, certificate: &mut Value) {
    let objects = certificate["objects"].as_array().unwrap().len();
    let steps = certificate["steps"].as_array().unwrap().len();
    let contexts =
        (0..objects).filter(|&place| certificate["objects"][place].get("context").is_some());
    let context = random.pick(&contexts.collect::<Vec<_>>());
    let place = random.below(steps);
    let (path, value) = match random.below(9) {
        7 => (
            format!("/objects/{}/number/0", random.below(objects)),
            json!(random.below(4) as i64 - 1),
        ),
        8 => (
            format!("/objects/{}/test/1", random.below(objects)),
            json!(random.pick(&["<", ">=", "!="])),
        ),
        0 => (
            format!("/objects/{context}/context/0"),
            json!(random.pick(&Theory::ALL)),
        ),
        1 => (format!("/steps/{place}/0"), json!(context)),
        2 => (
            format!("/steps/{place}/2/{}", random.below(2)),
            json!(random.below(steps)),
        ),
        3 => (
            format!("/steps/{place}/1/axiom/1/{}/1", random.below(4)),
            json!(random.below(objects)),
        ),
        4 => (
            format!("/steps/{place}/1/instantiate/{}/1", random.below(2)),
            json!(random.below(objects)),
        ),
        _ => {
            let colourings = (0..steps)
                .rfind(|&place| certificate["steps"][place][1].get("colouring").is_some());
            let place = colourings.unwrap_or(place);
            (
                format!("/steps/{place}/1/colouring/2/{}", random.below(8)),
                json!(random.below(6)),
            )
        }
    };
    if let Some(old) = certificate.pointer_mut(&path) {
        *old = value;
    }
}

/// Damages the certificates. What the kernel still accepts, the checker must accept. On the rest it
/// must end with a verdict. Returns how many the kernel accepted.
fn assert_in_step(random: &mut Random, certificates: &[Vec<u8>]) -> usize {
    let mut accepted = Vec::new();
    let mut refused = Vec::new();
    for bytes in certificates {
        let whole: Value = serde_json::from_slice(bytes).unwrap();
        for _ in 0..12 {
            let mut damaged = whole.clone();
            damage(random, &mut damaged);
            if damaged == whole {
                continue;
            }
            let bytes = damaged.to_string().into_bytes();
            let verified = certificate::verify(&bytes, &Limits::default());
            if verified.is_ok_and(|theorem| !theorem.is_assumed()) {
                accepted.push(bytes);
            } else {
                refused.push(bytes);
            }
        }
    }
    assert_accepted(&accepted);
    if !refused.is_empty() {
        let ran = recheck(&refused);
        std::assert_matches!(ran.code, Some(0..=2), "{}", ran.err);
    }
    accepted.len()
}

#[test]
#[ignore = "needs Lean"]
fn random_derivations_are_accepted_whenever_the_kernel_accepts_them() {
    let survived = for_seeds(100, |random| {
        let theorems = derivations::random_theorems(random);
        let certificates: Vec<Vec<u8>> = theorems
            .iter()
            .map(|it| certificate::write(it).unwrap())
            .collect();
        assert_accepted(&certificates);
        assert_in_step(random, &certificates) > 0
    });
    assert!(survived > 50, "{survived}");
}

#[test]
#[ignore = "needs Lean"]
fn random_equations_are_accepted_whenever_the_kernel_accepts_them() {
    let survived = for_seeds(100, |random| {
        let [left, right] = random.cyclic_pair().map(text);
        let equation = format!("{left} = {right}");
        let proved = Theory::ALL
            .into_iter()
            .filter_map(|theory| certificate_of(theory, &equation));
        let certificates: Vec<Vec<u8>> = proved.collect();
        assert_accepted(&certificates);
        assert_in_step(random, &certificates) > 0
    });
    assert!(survived > 10, "{survived}");
}

#[test]
#[ignore = "needs Lean"]
fn theorems_of_random_families_are_accepted_whenever_the_kernel_accepts_them() {
    let survived = for_seeds(100, |random| {
        let theorems = super::unknowns::Case::random(random).theorems();
        let certificates: Vec<Vec<u8>> = theorems
            .iter()
            .map(|it| certificate::write(it).unwrap())
            .collect();
        assert_accepted(&certificates);
        assert_in_step(random, &certificates) > 0
    });
    assert!(survived > 5, "{survived}");
}

#[test]
#[ignore = "needs Lean"]
fn a_claim_is_printed_with_the_families_that_it_uses() {
    let ran = run(&[repository("tests/stored/certificate-5.json")]);
    let lines: Vec<&str> = ran.out.lines().collect();
    assert!(lines[0].starts_with("forall{n in Nat} "), "{}", ran.out);
    let definition = "proc Ticks(n in Int) = [n > 0] a.Ticks(n - 1)";
    assert!(lines.contains(&definition), "{}", ran.out);
}

#[test]
#[ignore = "needs Lean"]
fn damaged_theorems_of_the_library_are_accepted_whenever_the_kernel_accepts_them() {
    let mut certificates = certificates_in(&["proofs"]);
    certificates.retain(|bytes| bytes.len() < 20_000);
    let survived = for_seeds(2, |random| assert_in_step(random, &certificates) > 10);
    assert!(survived > 0);
}

/// A certificate in `strong`, whose first objects are the context, `0` and the action `a`.
fn in_strong(
    objects: impl IntoIterator<Item = Value>,
    steps: Value,
    [left, right]: [usize; 2],
) -> String {
    let first = [
        json!({"context": ["strong", []]}),
        json!("nil"),
        json!({"action": "a"}),
    ];
    let objects: Vec<Value> = first.into_iter().chain(objects).collect();
    let claim = json!({"context": 0, "left": left, "right": right});
    let certificate = json!({
        "format": "ccsp-certificate",
        "version": 3,
        "claim": claim,
        "objects": objects,
        "steps": steps,
    });
    certificate.to_string()
}

#[test]
#[ignore = "needs Lean"]
fn a_damaged_deep_or_enormous_certificate_gets_a_verdict_that_names_its_place() {
    let a = || [json!({"prefix": [2, 1]})];
    let chain = |length: usize| {
        a().into_iter()
            .chain((3..length).map(|place| json!({"prefix": [2, place]})))
    };
    let doubled = |operator: fn(usize) -> Value| {
        a().into_iter()
            .chain([json!({"set": [[], []]})])
            .chain((4..100).map(move |place| operator(if place == 4 { 3 } else { place })))
    };
    let steps_of = |place: usize| json!([[0, {"steps": place}, []]]);
    let unguarded = [
        json!({"bound": [0, 0]}),
        json!({"specification": [["x", 3]]}),
        json!({"recursion": [4, 0]}),
    ];
    let dangling = [
        json!({"bound": [0, 5]}),
        json!({"prefix": [2, 3]}),
        json!({"specification": [["x", 4]]}),
        json!({"recursion": [5, 0]}),
    ];
    let reflexivity = |place: usize| json!([[0, {"reflexivity": place}, []]]);
    for (certificate, code, words) in [
        (
            in_strong(a(), json!([[0, {"aci": [1, 3]}, []]]), [1, 3]),
            1,
            "step 0",
        ),
        (in_strong(a(), reflexivity(1), [1, 3]), 1, "something else"),
        (
            in_strong(a(), json!([[0, {"assumption": ["h", 1, 3]}, []]]), [1, 3]),
            1,
            "assumption",
        ),
        (
            in_strong(a(), json!([[0, "symmetry", [0]]]), [1, 1]),
            2,
            "step 0",
        ),
        (
            in_strong(a(), json!([[0, "magic", []]]), [1, 1]),
            2,
            "step 0",
        ),
        (
            in_strong([json!({"sum": [3, 3]})], reflexivity(1), [1, 1]),
            2,
            "object 3",
        ),
        (in_strong(dangling, reflexivity(6), [6, 6]), 2, "object 5"),
        (in_strong([], json!([]), [1, 1]), 2, "no steps"),
        ("[".repeat(1_000_000), 2, "nested"),
        ("[1e999999999]".to_owned(), 2, "number"),
        (String::new(), 2, "damaged"),
        (
            in_strong(
                chain(1_000_000),
                json!([[0, {"aci": [1, 1_000_000]}, []]]),
                [1, 1],
            ),
            1,
            "step 0",
        ),
        (
            in_strong(
                chain(2_100_000),
                json!([[0, {"aci": [1, 2_100_000]}, []]]),
                [1, 1],
            ),
            3,
            "step 0",
        ),
        (in_strong(unguarded, steps_of(5), [1, 1]), 3, "step 0"),
        (
            in_strong(
                doubled(|place| json!({"parallel": [4, place, place]})),
                steps_of(100),
                [1, 1],
            ),
            3,
            "step 0",
        ),
    ] {
        let ran = recheck(&[certificate]);
        assert_eq!(ran.code, Some(code), "{}", ran.err);
        assert!(ran.err.contains(words), "{}", ran.err);
    }
    let wide = in_strong(
        doubled(|place| json!({"sum": [place, place]})),
        json!([[0, {"aci": [100, 3]}, []]]),
        [100, 3],
    );
    let ran = recheck(&[wide]);
    assert!(
        ran.code == Some(0) && ran.out.contains("\nwhere #"),
        "{}",
        ran.err
    );
}
