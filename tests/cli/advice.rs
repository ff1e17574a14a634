//! Correct input is accepted, and the advice for other input fits it.

use crate::{Folder, ccsp, check};

const TICKS: &str = "proc Ticks(n) = [n > 0] tick.Ticks(n - 1);\n";

#[test]
fn a_solution_may_rename_the_unknowns_of_its_exercise() {
    let sheet = format!(
        "{TICKS}exercise e (2 points): forall{{m in Nat, n in Nat, m > n}} \
         Ticks(m) + Ticks(n) = Ticks(n) + Ticks(m);\n"
    );
    let solve = |generators: &str, [x, y]: [&str; 2]| {
        check(format!(
            "{sheet}theorem e: forall{{{generators}}} \
             Ticks({x}) + Ticks({y}) = Ticks({y}) + Ticks({x}) by aci;"
        ))
    };
    solve("j in Nat, k in Nat, j > k", ["j", "k"]).says("2 of 2 points");
    solve("m in Nat, n in Nat, n > m", ["n", "m"]).says("2 of 2 points");
    solve("j in Nat, k in Nat, j > k + 1", ["j", "k"]).says("0 of 2 points");
    solve("k in Nat", ["k + 1", "k"]).says("0 of 2 points");
}

#[test]
fn a_solution_may_rename_recursion_variables() {
    check("exercise e: <x | x = a.x> = <x | x = a.a.x>; theorem e: <y | y = a.y> = <z | z = a.a.z> by auto;")
        .says("1 of 1 point");
}

#[test]
fn an_induction_hides_no_hypothesis() {
    let statement = "forall{m in Nat, n in Nat} Ticks(m) + Ticks(n) = Ticks(n) + Ticks(m)";
    let prove = |conditions: &str, steps: &str| {
        check(format!(
            "{TICKS}theorem g: {statement} {conditions} proof {steps} qed"
        ))
    };
    prove("", "induction m; by aci; induction n; by aci;")
        .says("-- ih1: ")
        .says("-- ih: ");
    prove(
        "",
        "induction m as outer; by aci; induction n as inner; by aci;",
    )
    .says("-- outer: ")
    .says("-- inner: ");
    prove(
        "if ih: x = y",
        "induction m; by aci; have it: x = y by ih1; by aci;",
    )
    .exits(0);
    prove("", "induction m as comm;").says("`comm`");
}

#[test]
fn any_recursive_definition_can_be_the_specification_of_rsp() {
    for (definitions, equation, step) in [
        ("proc Q = a.Q;", "<x | x = a.a.x> = Q", "rsp Q;"),
        (
            "proc Q = a.Q;",
            "<x | x = a.a.x> = <y | y = a.a.a.y>",
            "rsp Q;",
        ),
        (
            "proc Q = a.R; proc R = b.Q; proc P = a.b.P;",
            "P = Q",
            "rsp Q left {R := b.P};",
        ),
        (
            "proc B(n) = c(n).B(1 - n); proc P = c(0).c(1).P;",
            "P = B(0)",
            "rsp B left {B(1) := c(1).P};",
        ),
    ] {
        let goal_count = if step.contains("left") { 4 } else { 2 };
        let steps = "by auto; ".repeat(goal_count);
        check(format!(
            "{definitions} theorem g: {equation} proof {step} {steps} qed"
        ))
        .exits(0);
    }
}

#[test]
fn an_empty_range_is_proved_with_a_warning() {
    Folder::with(
        "it.proof",
        "const N = 3; theorem g: forall{i in 2..N} a(i) = a(i) by aci;",
    )
    .ccsp(&["check", "it.proof", "--set", "N=1"])
    .exits(0)
    .says("warning");
}

#[test]
fn a_failed_constant_is_reported_once() {
    check("const Size = 6 / 0; proc P = a(Size); theorem g: P = a(Size) by auto;")
        .exits(2)
        .says("; 1 error");
}

#[test]
fn lists_are_tried_near_the_lengths_in_guards() {
    check("proc Box(q) = [len(q) < 6] put; refute r: forall{q in List({red, blue})} Box(q) = put;")
        .exits(0);
}

#[test]
fn a_failed_property_names_its_value_and_its_conjunct() {
    for (formula, note) in [
        ("forall{i in 1..3}(<a(i)>true)", "it fails for i = 3"),
        ("<a(1)>true & <b>true", "the conjunct `<b>true` fails"),
        (
            "forall{i in 1..2}([a(i)](true & <b>true))",
            "the conjunct `<b>true` fails for i = 2",
        ),
    ] {
        check(format!("property p: a(1).b + a(2) |= {formula};"))
            .exits(1)
            .says(note);
    }
}

#[test]
fn simplify_removes_an_operator_that_changes_nothing() {
    let folder = Folder::with("it.proof", "proc Clock = tick.Clock;");
    for (term, expected) in [
        ("hide{log}(Clock)", "Clock"),
        ("Clock + rename{a->b}(Clock)", "Clock"),
        ("rename{tick->b}(Clock)", "rename{tick->b}(Clock)"),
    ] {
        let ran = folder.ccsp(&["simplify", "--load", "it.proof", term]);
        assert_eq!(ran.exits(0).out.lines().next(), Some(expected));
    }
}

#[test]
fn a_goal_has_brackets_where_the_sets_of_parallel_differ() {
    check("theorem g: (x || y) ||{a} z = x || y || z proof qed")
        .says("(x || y) ||{a} z = x || y || z");
}

#[test]
fn canvas_quizzes_and_blackboard_names_give_one_row_each() {
    let folder = Folder::with("sheet.proof", "exercise one: a = a;");
    for (export, entries, expected_ids) in [
        (
            "canvas",
            &[
                "doejane12_question_7_88_one.proof",
                "doejane12_question_8_89_two.proof",
                "roejohn13_question_7_90_one.proof",
            ][..],
            ["12", "13"],
        ),
        (
            "blackboard",
            &[
                "Sheet 1_ab_12_attempt_2026-10-01-12-00-00_one.proof",
                "Sheet 1_c_d_12_attempt_2026-10-01-12-00-00_one.proof",
            ],
            ["ab_12", "c_d_12"],
        ),
    ] {
        for entry in entries {
            folder.write(&format!("{export}/{entry}"), "theorem one: a = a by aci;");
        }
        let ran = folder.ccsp(&[
            "grade",
            "sheet.proof",
            "--students",
            export,
            "--format",
            "json",
        ]);
        let rows = ran.json()["submissions"].as_array().unwrap().clone();
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| &row["id"])),
            expected_ids
        );
        assert_eq!(ran.err, "");
    }
}

#[test]
fn foreign_notation_gets_our_spelling() {
    for (equation, advice) in [
        ("τ_{a}(a) = tau", "`hide{a}(P)`"),
        ("θ_{a}(a) = a", "`theta{a}(P)`"),
        ("a ∥_{a} a = a", "`P ||{a} Q`"),
        ("⟨x|{x = a.x}⟩ = a", "`<x | x = a.x>`"),
        ("x₁ = x₁", "`x1`"),
        ("[1 = 1 && 2 = 2] a = a", "a single `&`"),
        ("[1 = 1 || 2 = 2] a = a", "a single `|`"),
        ("[1 == 1] a = a", "a single `=`"),
        ("a == a", "a single `=`"),
        ("a (* note *) = a", "a comment starts with `--`"),
        ("a ~ a", "an equation is written with `=`"),
        ("c?x.a = a", "`sum{d in Data}(c(d).P(d))`"),
        ("\\tau.a = a", "no backslash"),
        (
            "forall{k in Nat, n in Nat, 0 < k < n} a = a",
            "`0 < k & k < n`",
        ),
    ] {
        check(format!("theorem g: {equation} by auto;"))
            .exits(2)
            .says(advice);
    }
    for (text, advice) in [
        ("P = a.P;", "`proc P = a.P;`"),
        ("proc Q = b;\nP = a.P;", "`proc P = a.P;`"),
        ("(* note *) proc P = a;", "a comment starts with `--`"),
        ("theorem g: a = a by aci.", "a step ends with `;`"),
        ("property p: a |= true && true;", "a single `&`"),
        ("proc P = a.stop;", "the process that does nothing is `0`"),
    ] {
        check(text).says(advice);
    }
    ccsp(&["prove", "a(2 − 1) = a(1)"]).exits(0);
}

#[test]
fn the_language_server_accepts_the_id_of_its_client() {
    let ran = ccsp(&["lsp", "--stdio", "--clientProcessId=123"]);
    assert!(!ran.err.contains("unexpected argument"), "{}", ran.err);
}
