//! Input that is huge, deep or endless. Each run has a cap on its time and memory.

use crate::{Folder, ccsp, check};

const MILLION: usize = 1_000_000;

/// Definitions of `P0` to `P60`, each of which has two copies of the one before.
fn doubling(operator: &str) -> String {
    let mut text = "proc P0 = a;\n".to_owned();
    for i in 0..60 {
        text += &format!("proc P{} = P{i} {operator} P{i};\n", i + 1);
    }
    text
}

#[test]
fn a_million_brackets() {
    check(format!(
        "theorem g: {}a{} = a by aci;",
        "(".repeat(MILLION),
        ")".repeat(MILLION)
    ))
    .exits(0);
    check(format!(
        "theorem g: {}a = a by aci; theorem h: a = a by aci;",
        "(".repeat(MILLION)
    ))
    .exits(2)
    .says("1 proved");
}

#[test]
fn a_term_a_million_deep_is_proved_printed_and_dropped() {
    let chain = "a.".repeat(MILLION);
    let folder = Folder::with("equation", format!("{chain}tau.b = {chain}b"));
    assert!(
        folder
            .ccsp(&["prove", "@equation"])
            .exits(0)
            .out
            .ends_with(" by branching;\n")
    );
    folder
        .ccsp(&["prove", "@equation", "--max-depth", "1000"])
        .exits(3)
        .says("--max-depth");
    folder.write(
        "a.proof",
        format!(
            "theorem g: {}b{} = b + a by aci;",
            "(a + ".repeat(MILLION),
            ")".repeat(MILLION)
        ),
    );
    folder.ccsp(&["check", "."]).exits(0);
}

#[test]
fn fifty_thousand_hides() {
    let hidden = format!("{}a.b.c{}", "hide{b}(".repeat(50_000), ")".repeat(50_000));
    check(format!(
        "theorem g: {hidden} = a.c by auto; refute h: {hidden} = a.b;"
    ))
    .exits(0)
    .says("certified exactly");
}

#[test]
fn deep_recursions_lemmas_and_imports() {
    check(format!(
        "theorem g: {}x{} = <x | x = a.x> by auto;",
        "<x | x = a.".repeat(50_000),
        ">".repeat(50_000)
    ))
    .exits(0);
    check(format!(
        "theorem g: a = a proof {}{}",
        "have h: a = a proof ".repeat(50_000),
        "by aci; qed ".repeat(50_001)
    ))
    .exits(0);
    check(format!(
        "refute g: {}a{} = b;",
        "<x | x = ".repeat(200_000),
        ">".repeat(200_000)
    ))
    .exits(0);
    let folder = Folder::with("3000.proof", "");
    for i in 0..3000 {
        folder.write(
            &format!("{i}.proof"),
            format!("import \"{}.proof\";", i + 1),
        );
    }
    folder.ccsp(&["check", "0.proof"]).exits(0);
}

#[test]
fn a_formula_a_hundred_thousand_deep() {
    let folder = Folder::with("steps", "<a>".repeat(100_000) + "true");
    folder.write(
        "shared",
        "let f = <a>true in ".to_owned() + &"let f = f & <a>f in ".repeat(100_000) + "f",
    );
    folder.write("long", "a.".repeat(100_000) + "0");
    folder.write("short", "a.".repeat(99_999) + "0");
    folder.ccsp(&["holds", "<x | x = a.x>", "@shared"]).exits(0);
    folder.ccsp(&["holds", "@long", "@steps"]).exits(0);
    folder.ccsp(&["holds", "@short", "@steps"]).exits(1);
    let formula = folder
        .ccsp(&["equiv", "@long", "@short", "--format", "json"])
        .exits(1)
        .json()["formula"]
        .as_str()
        .unwrap()
        .to_owned();
    folder
        .shell("exec ccsp holds @long -", &[], formula.as_bytes())
        .exits(0);
}

#[test]
fn infinitely_many_states() {
    ccsp(&[
        "equiv",
        "<x | x = a.(x || b)>",
        "<x | x = a.(b || x)>",
        "--max-terms",
        "99999",
    ])
    .exits(3)
    .says("--max-");
    check("theorem g: <x | x = a.(x || b)> = <x | x = a.(b || x)> by saturate;")
        .exits(3)
        .says("--max-steps");
    ccsp(&["lts", "<x | x = a.(x || b)>", "--max-states", "100"])
        .exits(3)
        .says("the limit of 100 states")
        .says("--max-states");
    ccsp(&[
        "prove",
        "<x | x = a.(x || b)> = <x | x = a.tau.(x || b)>",
        "--max-transitions",
        "10000",
    ])
    .exits(0)
    .says("not certified");
}

#[test]
fn sixty_definitions_that_double() {
    check(doubling("||") + "theorem g: P60 = a by auto;")
        .exits(3)
        .says("--max-terms");
    check(doubling("||") + "theorem g: P60 = a proof hnf; qed")
        .exits(3)
        .says("--max-");
    check(
        doubling("+")
            + "theorem g: hide{b}(P60) = a by auto; theorem h: P60 = a.tau proof rw branching; qed",
    )
    .exits(0);
    let folder = Folder::with("it.proof", doubling("||"));
    folder
        .ccsp(&[
            "prove",
            "--load",
            "it.proof",
            "b.tau.P60 = b.P60",
            "--certificate",
            "it.json",
            "--max-terms",
            "9999",
        ])
        .exits(0);
    folder
        .ccsp(&["verify", "it.json"])
        .exits(0)
        .says("where S1 = ");
}

#[test]
fn an_aut_header_is_not_believed() {
    Folder::with("it.aut", "des (0,1,1000000000000000000)\n(0,a,1)\n")
        .ccsp(&["minimize", "it.aut"])
        .exits(3)
        .says("--max-states");
    Folder::with("it.aut", "des (0,1000000000000000000,2)\n(0,a,1)\n")
        .ccsp(&["minimize", "it.aut"])
        .exits(3)
        .says("--max-transitions");
}

#[test]
fn a_limit_is_never_a_no() {
    for flag in [
        "--max-states",
        "--max-transitions",
        "--max-depth",
        "--max-output",
    ] {
        let equation =
            "hide{c}(<x | x = a.c.x> ||{c} <x | x = c.b.x>) + 0 = <x | x = a.y, y = a.b.y + b.x>";
        // Saturation needs no states, so it may still find the proof, which is then not certified.
        let ran = ccsp(&["prove", equation, flag, "1"]).says(flag);
        assert!(
            ran.code == 3 || (ran.code == 0 && ran.err.contains("not certified")),
            "{}",
            ran.shown()
        );
    }
}

#[test]
fn a_search_that_is_cut_short_is_no_wrong_proof() {
    let chain = |length| {
        (0..length)
            .map(|i| format!("c{i}"))
            .collect::<Vec<_>>()
            .join(".")
    };
    let theorem = |length| {
        format!(
            "theorem g: hide{{h}}({0}) = {0} by hide_keep, hide_zero;",
            chain(length)
        )
    };
    check(
        [9, 10, 40]
            .map(|length| theorem(length).replace("g:", &format!("g{length}:")))
            .concat(),
    )
    .exits(0);
    Folder::with("it.proof", theorem(40))
        .ccsp(&["check", ".", "--max-steps", "30"])
        .exits(3)
        .says("--max-steps");
    check(theorem(40).replace(", hide_zero", ""))
        .exits(1)
        .says("does not give it");

    let beyond = "x || y = y || x";
    check(format!("theorem g: {beyond} by saturate;")).exits(3);
    ccsp(&["prove", beyond, "--engine", "saturate"]).exits(3);
}
