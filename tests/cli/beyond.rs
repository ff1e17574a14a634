//! The rules beyond Table 3: what they prove, and that they say so.

use crate::{Folder, ccsp, check, repository};
use serde_json::json;

const POLLING: &str = "a.<x | x = b + t.(b + t.x)> = a.b";

#[test]
fn the_true_cases_check_and_the_kernel_alone_rejects_the_false_ones() {
    let results = |case: &str, code| {
        let report = ccsp(&[
            "check",
            "--no-certify",
            "--format",
            "json",
            &repository(&format!("tests/cases/{case}.proof")),
        ]);
        report.exits(code).json()["results"]
            .as_array()
            .unwrap()
            .clone()
    };
    for result in results("beyond", 0) {
        assert_eq!(
            result["basis"].is_null(),
            result["name"] == "spins",
            "{result}"
        );
    }
    let rejected = results("beyond-reject", 1);
    assert!(rejected.len() == 24 && rejected.iter().all(|result| result["status"] == "failed"));
}

#[test]
fn every_format_says_what_a_proof_rests_on() {
    let folder = Folder::with(
        "it.proof",
        format!(
            "theorem g: {POLLING} by auto;\ntheorem h: c.{} by g;",
            POLLING.replace("= a.b", "= c.a.b")
        ),
    );
    for format in ["text", "json", "junit", "github"] {
        let said = folder
            .ccsp(&["check", ".", "--format", format])
            .exits(0)
            .out;
        assert_eq!(said.matches("beyond Table 3").count(), 2, "{said}");
    }
    for format in ["text", "json", "latex", "html"] {
        folder
            .ccsp(&[
                "prove",
                POLLING,
                "--format",
                format,
                "--certificate",
                "it.json",
            ])
            .exits(0)
            .says("beyond Table 3")
            .says("bisim");
    }
    folder
        .ccsp(&["verify", "it.json"])
        .exits(0)
        .says("beyond Table 3: bisim");
    folder
        .repl(&format!("{POLLING}\n"))
        .exits(0)
        .says("beyond Table 3)");
    folder.ccsp(&["verify", "it.json", "--table3"]).exits(1);
    folder.write(
        "old.json",
        folder
            .read("it.json")
            .replace("\"version\":2", "\"version\":1"),
    );
    folder
        .ccsp(&["verify", "old.json"])
        .exits(2)
        .says("more than version 1 has");
    let plain = folder
        .ccsp(&[
            "prove",
            "a.tau = a",
            "--certificate",
            "it.json",
            "--format",
            "json",
        ])
        .exits(0);
    assert!(!plain.out.contains("beyond") && folder.read("it.json").contains("\"version\":1"));
}

#[test]
fn table3_forbids_them() {
    ccsp(&["prove", POLLING, "--table3"])
        .exits(3)
        .says("outside the reach");
    ccsp(&["prove", "x || y = y || x", "--table3"]).exits(3);
    for proof in [
        "by t_loop;",
        "by bisim;",
        "proof bisim {<x | x = t.x> ~ 0}; qed",
    ] {
        let folder = Folder::with(
            "it.proof",
            format!("theorem g: a.<x | x = t.x> = a {proof}"),
        );
        folder.ccsp(&["check", "."]).exits(0);
        folder
            .ccsp(&["check", ".", "--table3"])
            .exits(1)
            .says("`--table3` forbids it");
    }
}

#[test]
fn auto_prefers_a_loop_law_and_prints_any_relation() {
    let axioms = |equation| {
        ccsp(&["prove", equation, "--format", "json"])
            .exits(0)
            .json()["results"][0]["axioms"]
            .clone()
    };
    assert_eq!(axioms("b.<x | x = a + t.x> = b.a"), json!(["t_loop"]));
    assert_eq!(
        axioms("b.<x | x = tau.x + tau.a> = b.a"),
        json!(["branching", "tau_loop"])
    );
    ccsp(&["prove", "x || 0 = x"])
        .exits(0)
        .says("bisim {x || 0 ~ x};");
    for equation in [
        "a.tau.(x || y) + tau.z + t.w = tau.(z || 0) + a.(y || x)",
        "hide{I}(hide{a}(tau.x + t.y)) = hide{a, I}(tau.x)",
        "(x || 0) + c.<y | y = d + t.(d + t.y)> = x + c.d",
    ] {
        check(ccsp(&["prove", equation]).exits(0).out).exits(0);
    }
}

#[test]
fn a_stored_name_wins() {
    let own = "theorem bisim: a.tau = a by branching; theorem t_loop: b.tau = b by branching;\n\
               var subset, disjoint;\n";
    let ran = check(format!(
        "{own}theorem g: a.tau + b.tau + bisim + subset = a + b + bisim + subset by bisim, t_loop;"
    ))
    .exits(0);
    assert!(!ran.out.contains("beyond"));
    check(format!(
        "{own}exercise e using bisim: c.tau = c; theorem e: c.tau = c proof bisim {{tau ~ 0}}; qed"
    ))
    .exits(1)
    .says("does not allow");
    let smuggled = "exercise e using bisim: c.tau = c; theorem bisim: c.tau = c by auto; \
                    theorem e: c.tau = c by bisim;";
    check(smuggled)
        .exits(1)
        .says("the lemma `bisim` uses `auto`");
}
