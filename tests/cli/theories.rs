//! Citing a theorem in another theory than its own.

use crate::{Folder, ccsp, check, repository};
use serde_json::{Value, json};

/// A file that proves `lemma` in `tbranching`, and then states `goal` in `reactive`.
fn crossing(lemma: &str, goal: &str) -> String {
    format!(
        "proc P = t.b + tau.t.P;\n\
         theory tbranching;\ntheorem l: {lemma}\n\
         theory reactive;\ntheorem goal: {goal}\n"
    )
}

#[test]
fn a_lemma_that_is_false_in_reactive_cannot_be_cited_there() {
    let lemma = "a.P = a.t.b by bisim;";
    let goals = [
        "a.P = a.t.b by l;",
        "a.P = a.t.b proof rw l; qed",
        "a.P = a.t.b by saturate;",
        "a.P = a.t.b by auto;",
        "x ||{p,q} p.q.a.P = x ||{p,q} p.q.a.t.b by l;",
    ];
    for goal in goals {
        let folder = Folder::with("it.proof", crossing(lemma, goal));
        let report = folder
            .ccsp(&["check", "--no-certify", "--format", "json", "."])
            .json();
        assert_eq!(report["results"][0]["status"], "proved");
        assert_eq!(report["results"][1]["status"], "failed", "{goal}");
    }
    check(crossing(lemma, goals[0]))
        .exits(1)
        .says("does not carry over to `reactive`")
        .says("in `reactive`, `l` is false");
}

#[test]
fn a_consequence_of_a_lemma_that_is_false_in_reactive_cannot_be_cited_there() {
    let lemmas = "a.P = a.t.b by bisim; theorem m: x + c.a.P = x + c.a.t.b by l;";
    let folder = Folder::with(
        "it.proof",
        crossing(lemmas, "c.a.P + d = c.a.t.b + d by m;"),
    );
    folder
        .ccsp(&["check", "--no-certify", "."])
        .exits(1)
        .says("does not carry over to `reactive`");
}

#[test]
fn a_lemma_that_is_true_in_both_can_be_cited() {
    let witness_passes = "a.<x | x = t.x> = a by bisim;";
    let witness_fails = "a.tau.P = a.P proof bisim {tau.P ~ P, P ~ t.P, P ~ t.b}; qed";
    let open = format!("{witness_fails} theorem m: x || c.a.tau.P = x || c.a.P by l;");
    // `l` is false in `reactive`, but `m`, which follows from it, is true there.
    let detour =
        "a.P = a.t.b by bisim; theorem m: hide{b}(a.P) ||{a} 0 = hide{b}(a.t.b) ||{a} 0 by l;";
    for (lemma, goal) in [
        (witness_passes, "c.a.<x | x = t.x> = c.a by l;"),
        (witness_passes, "c.a.<x | x = t.x> = c.a by saturate;"),
        (witness_fails, "c.a.tau.P = c.a.P by l;"),
        (witness_fails, "c.a.tau.P = c.a.P proof rw l; qed"),
        (&open, "d || c.a.tau.P = d || c.a.P by m;"),
        (
            detour,
            "c.(hide{b}(a.P) ||{a} 0) = c.(hide{b}(a.t.b) ||{a} 0) by m;",
        ),
    ] {
        check(crossing(lemma, goal)).exits(0);
    }
}

#[test]
fn an_old_certificate_verifies_only_if_its_witness_passes_in_reactive() {
    ccsp(&["verify", &repository("tests/cases/carried.json")])
        .exits(1)
        .says("prove the theorem again");
    // Such a certificate is one of `tbranching`, with a last step that takes it into `reactive`.
    let folder = Folder::new();
    let equation = "a.<x | x = b + t.(b + t.x)> = a.b";
    folder
        .ccsp(&[
            "prove",
            equation,
            "--theory",
            "tbranching",
            "--certificate",
            "it.json",
        ])
        .exits(0);
    let mut old: Value = serde_json::from_str(&folder.read("it.json")).unwrap();
    assert!(old["steps"].to_string().contains("colouring"));
    let reactive = old["objects"].as_array().unwrap().len();
    let last = old["steps"].as_array().unwrap().len() - 1;
    old["objects"]
        .as_array_mut()
        .unwrap()
        .push(json!({"context": ["reactive", []]}));
    old["steps"]
        .as_array_mut()
        .unwrap()
        .push(json!([reactive, {"instantiate": []}, [last]]));
    old["claim"]["context"] = reactive.into();
    folder.write("old.json", old.to_string());
    folder
        .ccsp(&["verify", "old.json"])
        .exits(0)
        .says("reactive");
}
