//! Definitions with processes as their parameters.

use crate::{Folder, check, repository};

fn with_operators() -> Folder {
    let cases = std::fs::read(repository("tests/cases/operators.proof")).unwrap();
    Folder::with("operators.proof", cases)
}

#[test]
fn each_way_to_define_and_apply_an_operator_checks() {
    with_operators()
        .ccsp(&["check", "operators.proof"])
        .exits(0)
        .says("18 proved, 1 property holds");
}

#[test]
fn a_printed_proof_keeps_the_names_and_checks() {
    let folder = with_operators();
    for (equation, name) in [
        (
            "a.Timeout(x, Timeout(x, y)) = a.Timeout(x, y)",
            "Timeout(x, Timeout(x, y))",
        ),
        ("Until(Until(x)) = Until(x)", "Until(Until(x))"),
        ("Times(2, tau.x) = a.Times(1, x)", "tau.x"),
        (
            "Link(Link(Cell, Cell), Cell) = Link(Cell, Link(Cell, Cell))",
            "Link(Cell, Link(Cell, Cell))",
        ),
        ("G = c.F(d.tau.e)", "F(d.tau.e)"),
        ("Quiet(c(1).b) = tau.b", "c(1)"),
    ] {
        let proof = folder
            .ccsp(&["prove", "--load", "operators.proof", equation])
            .exits(0)
            .says(name)
            .out;
        check(proof).exits(0);
    }
}

#[test]
fn goals_pictures_and_typeset_proofs_keep_the_names() {
    let folder = with_operators();
    check(
        "proc Timeout(x, y) = x + t.y;
         theorem it: a.Timeout(b.x, y) = a.Timeout(c, y) proof cong; qed",
    )
    .exits(1)
    .says("goal: Timeout(b.x, y) = Timeout(c, y)");
    folder
        .repl(":load operators.proof\ntheorem it: b.Until(x) = b.Until(y) proof\ncong;\n")
        .says("Until(x) = Until(y)");
    folder
        .shell(
            "ccsp lts --load operators.proof 'Link(Cell, Cell)' --format dot",
            &[],
            b"",
        )
        .exits(0)
        .says("Link(out.Cell, Cell)");
    for format in ["latex", "html"] {
        let equation = "a.Timeout(tau.tau.x, y) = a.Timeout(tau.x, y)";
        folder
            .ccsp(&[
                "prove",
                "--load",
                "operators.proof",
                equation,
                "--format",
                format,
            ])
            .exits(0)
            .says("Timeout");
    }
}

#[test]
fn what_an_operator_cannot_do_is_refused_at_its_place() {
    let definitions = "proc Timeout(x, y) = x + t.y; proc Count(n) = c(n);
        proc Quiet(x) = hide{c(_)}(x); proc Env(x) = theta{a}(x);\n";
    for (text, message) in ERRORS {
        check(format!("{definitions}{text}"))
            .exits(2)
            .says(message)
            .says("it.proof:");
    }
}

const ERRORS: [(&str, &str); 9] = [
    (
        "proc Grow(x) = x + a.Grow(b.x);",
        "so it would grow each time",
    ),
    (
        "proc Again(x) = x + theta{a}(b.Again(x)); theorem it: Again(a.b) = a by auto;",
        "a variable that is bound outside them",
    ),
    (
        "proc Loop = a.Env(Loop); theorem it: Loop = a by auto;",
        "a variable that is bound outside them",
    ),
    (
        "theorem it: <z | z = a.Env(z)> = a by auto;",
        "a variable that is bound outside them",
    ),
    (
        "theorem it: Quiet(a.x) = a by auto;",
        "under the wildcard `c(_)`",
    ),
    (
        "theorem it: Count(a.b) = a by auto;",
        "of `Count` takes a value",
    ),
    (
        "theorem it: Timeout(a.b) = a by auto;",
        "takes 2 arguments, and here it has 1",
    ),
    (
        "theorem it: Timeout(Nope, b) = a by auto;",
        "no process `Nope`",
    ),
    (
        "theorem it: <z | z = Timeout(z, b)> = a by auto;",
        "unguarded recursion",
    ),
];

#[test]
fn a_false_law_of_an_operator_gets_an_instance() {
    check(
        "proc Timeout(x, y) = x + t.y;
         theorem it: hide{b}(Timeout(x, 0)) = Timeout(x, 0) by auto;",
    )
    .exits(1)
    .says("x := ");
}
