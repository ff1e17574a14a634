//! Hypotheses in theorems, in `have` and in exercises.

use crate::{Folder, ccsp, check, repository};

const UNIQUE: &str = "theorem unique: x = <y | y = a.y> if clock: x = a.x
    proof rsp <y | y = a.y>; by clock; by rdp; qed
    proc Twice = a.a.Twice;\n";

#[test]
fn each_way_to_use_a_hypothesis_checks_and_has_a_certificate() {
    let folder = Folder::new();
    let cases = repository("tests/cases/hypotheses.proof");
    folder
        .ccsp(&["check", "--deny-warnings", "--certificates", "out", &cases])
        .exits(0)
        .says("25 proved, 2 refuted");
    folder
        .shell(
            "for it in out/*; do ccsp verify $it || exit 1; done",
            &[],
            b"",
        )
        .exits(0)
        .says("x = z if p: x = y, q: y = z");
}

#[test]
fn a_printed_proof_with_hypotheses_checks() {
    let folder = Folder::with("unique.proof", UNIQUE);
    for equation in [
        "x = <y | y = a.a.y> if h1: x = a.x",
        "x || z = z || <y | y = a.y> if c: x = a.x",
        "b.(tau.x || z) = b.(z || y) if alpha in X, c: x = y",
        "b.(x || w) = b.(<y | y = a.y> || w) if one: x = z, two: z = a.x",
    ] {
        for load in [&[][..], &["--load", "unique.proof"]] {
            let proof = folder
                .ccsp(&[&["prove", equation], load].concat())
                .exits(0)
                .out;
            check(proof).exits(0);
        }
        for format in ["latex", "html"] {
            folder
                .ccsp(&["prove", equation, "--format", format])
                .exits(0);
        }
    }
}

#[test]
fn rw_opens_a_goal_for_each_hypothesis_after_the_main_one() {
    check(format!(
        "{UNIQUE} theorem it: b.Twice = c proof rw unique with x := Twice; qed"
    ))
    .exits(1)
    .says("goal: b.<y | y = a.y> = c\n  = goal: Twice = a.Twice  -- hypothesis clock of unique");
    check(
        "theorem both: x = z if p: x = y, q: y = z by p, q;
           theorem it: a = b proof rw both with z := b; qed",
    )
    .says("add `with y := ...`");
}

#[test]
fn by_says_which_hypothesis_it_lacks() {
    check(format!(
        "{UNIQUE} theorem it: Twice = <y | y = a.y> by unique;"
    ))
    .exits(1)
    .says("`unique` needs its hypothesis `clock`, which here is `Twice = a.Twice`");
}

#[test]
fn a_hypothesis_does_not_outlive_its_lemma_or_reach_a_finer_theory() {
    check("theorem it: a = b proof have same: a = b if h: a = b by h; by same; qed")
        .exits(1)
        .says("needs its hypothesis");
    check("theorem it: a = b proof have same: a = b if h: a = b by h; by h; qed")
        .exits(1)
        .says("no axiom or theorem `h`");
    let strong = "theory strong;
        theorem one: x = <y | y = tau.y> if h: x = tau.x
        proof rsp <y | y = tau.y>; by h; by rdp; qed
        theory reactive;
        theorem it: x = <y | y = tau.y> if k: x = tau.x";
    check(format!("{strong} by one, k;"))
        .exits(1)
        .says("must be proved there");
    check(format!("{strong} proof rw one; by k; qed"))
        .exits(1)
        .says("`k` holds in `reactive`, but this goal must be proved in `strong`");
}

#[test]
fn a_bad_hypothesis_gets_an_error_at_its_place() {
    for (statement, complaint) in [
        ("x = y if h: x = y, h: y = x by h;", "names two hypotheses"),
        ("x = y if rdp: x = y by rdp;", "the name of a rule"),
        ("x = y if h: x by h;", "expected"),
        (
            "b = a.b if h: x = a.x proof rw h with x := b; qed",
            "takes no value in this proof",
        ),
        (
            "x = y if h: x = y proof have l: a = b if h: a = b by h; qed",
            "another hypothesis",
        ),
    ] {
        check(format!("theorem it: {statement}"))
            .says(complaint)
            .says("it.proof:1:");
    }
}

#[test]
fn certification_needs_an_instance_that_meets_the_hypotheses() {
    let certified = |equation| {
        let report = ccsp(&["prove", "--format", "json", equation])
            .exits(0)
            .json();
        report["results"][0]["certified"].clone()
    };
    assert_eq!(certified("b.x = b.a.x if h: x = a.x"), "instances");
    assert_eq!(certified("c.a = c.b if h: a = b"), "none");
    assert_eq!(certified("c.a.x = c.b.x if h: a.x = b.x"), "none");
    // It is true, since nothing meets its hypothesis. So it must not be called false.
    ccsp(&["prove", "c = d if h: a = b"]).exits(3);
}

#[test]
fn a_solution_has_the_hypotheses_of_its_exercise() {
    let sheet = "exercise same using rsp, rdp, aci: x = <y | y = a.y> if clock: x = a.x;\n";
    let proof = "proof rsp <y | y = a.y>; by h; by rdp; qed";
    check(format!(
        "{sheet}theorem same: x = <y | y = a.y> if h: x = a.x {proof}"
    ))
    .exits(0)
    .says("1 of 1 point");
    check(format!(
        "{sheet}theorem same: x = <y | y = a.y> if h: x = <y | y = a.y> by h;"
    ))
    .says("other conditions")
    .says("0 of 1 point");
    let folder = Folder::with("sheet.proof", sheet);
    folder
        .repl(":load sheet.proof\n:exercise same\n:hint\n")
        .says("rsp <");
}
