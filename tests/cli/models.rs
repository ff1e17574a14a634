//! Data, families, imported systems and properties.

use crate::{Folder, ccsp, check, repository};
use serde_json::json;

fn model(name: &str) -> String {
    repository(&format!("proofs/models/{name}.proof"))
}

#[test]
fn the_models_have_their_known_sizes() {
    for (file, process, [strong, reactive]) in [
        ("abp", "Protocol", [68, 68]),
        ("abp", "hide{Wires}(Protocol)", [24, 3]),
        ("scheduler", "Scheduler", [96, 64]),
        ("philosophers", "Table", [392, 392]),
        ("philosophers", "Mixed", [393, 393]),
        ("queue", "Cells", [27, 15]),
        ("leader", "Election", [52, 2]),
    ] {
        for (theory, states) in [("strong", strong), ("reactive", reactive)] {
            ccsp(&[
                "minimize",
                "--load",
                &model(file),
                process,
                "--theory",
                theory,
            ])
            .exits(0)
            .says(&format!(",{states})\n("));
        }
    }
}

#[test]
fn a_mistake_in_data_is_shown_with_the_instance_that_led_there() {
    for (body, place, words) in [
        ("a(n + true)", "it.proof:1:19", "integer"),
        ("a(head([]))", "it.proof:1:", "empty"),
        ("P(n, n)", "it.proof:1:13", "argument"),
        ("a(1 / (n - n))", "it.proof:1:", "zero"),
        ("[n] a", "it.proof:1:14", "boolean"),
        ("a(n * 9223372036854775807)", "it.proof:1:", "overflow"),
    ] {
        let ran = check(format!(
            "proc P(n) = {body};\nproc Q(n) = b.P(n + 1);\ntheorem g: Q(1) = a by auto;"
        ))
        .exits(2)
        .says(place)
        .says(words);
        let names_instances = ran.err.contains("P(2)") && ran.err.contains("Q(1)");
        assert!(body.starts_with('P') || names_instances, "{}", ran.err);
    }
}

#[test]
fn endless_data_reaches_a_limit_that_names_it() {
    let folder = Folder::with("it.proof", "proc Count(n) = up.Count(n + 1);");
    folder
        .ccsp(&[
            "lts",
            "--load",
            "it.proof",
            "Count(0)",
            "--max-instances",
            "1000",
        ])
        .exits(3)
        .says("--max-instances");
    check("proc Twice(q) = a.Twice([q, q]); property p: Twice([a]) |= always <a>true;")
        .exits(3)
        .says("--max-");
    for endless in [
        "sum{i in 0..4000000000}(a(i))",
        "par{i in 1..9999, j in 1..9999}(a)",
    ] {
        check(format!("theorem g: {endless} = b by aci;"))
            .exits(3)
            .says("--max-");
    }
}

#[test]
fn a_system_from_a_file_is_a_process() {
    let folder = Folder::with(
        "it.proof",
        "import \"abp.aut\" as Impl; proc Buffer = sum{d in {d1, d2}}(r1(d).s4(d).Buffer);
theorem g: hide{c2(_), c3(_), c5(_), c6(_)}(Impl) = Buffer by auto; refute h: Impl = Buffer;",
    );
    folder
        .ccsp(&["check", "it.proof"])
        .exits(2)
        .says("it.proof:1:1");
    folder
        .ccsp(&["lts", "--load", &model("abp"), "Protocol", "-o", "abp.aut"])
        .exits(0);
    folder
        .ccsp(&["check", "it.proof"])
        .exits(0)
        .says("certified exactly");
    folder.write("abp.aut", "des (0,1,2)\n(0,a,7)");
    folder
        .ccsp(&["check", "it.proof"])
        .exits(2)
        .says("abp.aut:2");
}

#[test]
fn a_property_is_in_every_report() {
    let folder = Folder::with(
        "it.proof",
        "proc P = a.t.b + c.c.c.c;\nproperty lives: P |= always !deadlock;\n\
         property starts: P |= <{a}>true;",
    );
    folder
        .ccsp(&["check", "it.proof"])
        .exits(1)
        .says("t (a time-out)")
        .says("holds     starts");
    let report = folder
        .ccsp(&["check", "it.proof", "--format", "json"])
        .exits(1)
        .json();
    assert_eq!(report["results"][0]["status"], "failed");
    assert_eq!(report["results"][0]["run"], json!(["a", "t", "b"]));
    assert_eq!(report["results"][1]["status"], "holds");
    folder
        .ccsp(&["check", "it.proof", "--format", "junit"])
        .exits(1)
        .says("<failure")
        .says("name=\"starts\"");
    folder
        .ccsp(&["check", "it.proof", "--format", "github"])
        .exits(1)
        .says("::error file=it.proof,line=2");
    folder
        .repl(":load it.proof\n:holds P |= <!{}*><b>true\n")
        .says("it ends in the state `0`");
    check("property p: a |= true; theorem g: a = a by p;")
        .exits(1)
        .says("cannot be cited");
}

#[test]
fn a_property_gets_the_same_answer_after_others_as_alone() {
    let definitions = "proc P = a.tau.tau.t.t.b || c;\nproc Q = a.b || c;\n";
    // The formulas are kept by different theories, so the same process is reduced in several ways.
    let claims = [
        "P |= <a><tau*>!<tau*><b>true",
        "P |= <a><tau><tau><t><t><b>true",
        "P |= <a><tau><t>true",
        "P |= always !deadlock",
        "Q |= always !deadlock",
        "Q |= <a><b>true",
        "P |= <a><b>true",
        "P |= <!{}*><b>true",
    ];
    let results = |claims: &[&str]| {
        let items = (1..).zip(claims);
        let items = items.map(|(number, claim)| format!("property p{number}: {claim};\n"));
        let text = format!("{definitions}{}", String::from_iter(items));
        let folder = Folder::with("it.proof", &text);
        let report = folder
            .ccsp(&["check", "it.proof", "--format", "json"])
            .json();
        let results = report["results"].as_array().unwrap().iter();
        Vec::from_iter(results.map(|it| json!([it["status"], it["run"], it["state"]])))
    };
    let together = results(&claims);
    let alone = claims.iter().flat_map(|claim| results(&[claim]));
    assert_eq!(together, Vec::from_iter(alone));
    let holds = together.iter().map(|result| result[0] == "holds");
    assert!(holds.eq([true, true, false, false, false, true, false, true]));
}

#[test]
fn a_run_respects_the_environment() {
    for (process, code) in [
        ("a + t.(a.bad + tau.ok)", 1),
        ("a + t.a.bad", 0),
        ("tau + t.bad", 1),
        ("a + t.(b.bad + tau)", 0),
    ] {
        ccsp(&["holds", process, "<!{}*><bad>true"]).exits(code);
    }
}

#[test]
fn shallow_questions_about_infinite_systems_have_answers() {
    let counter = "<x | x = up.(x || down)>";
    ccsp(&["equiv", counter, "down"]).exits(1).says("formula: ");
    ccsp(&["prove", &format!("{counter} = up.down")])
        .exits(1)
        .says("formula: ");
    assert_eq!(
        ccsp(&[
            "holds",
            counter,
            "<!{}*><down><down><down>true",
            "--format",
            "json"
        ])
        .exits(0)
        .json()["run"],
        json!(["up", "up", "up", "down", "down", "down"])
    );
    // What was explored has ends that look like deadlocks, and a silent run that seems to lead
    // nowhere.
    ccsp(&[
        "holds",
        counter,
        "always !deadlock",
        "--max-transitions",
        "99999",
    ])
    .exits(3);
    ccsp(&[
        "equiv",
        "<x | x = tau.(x || 0)>",
        "<x | x = tau.x>",
        "--max-transitions",
        "99999",
    ])
    .exits(3);
}

#[test]
fn a_long_proof_keeps_its_names_and_its_margin() {
    for (file, equation, name) in [
        (
            model("queue"),
            "Cells = Queue([])",
            "proc Queue([red, blue]) = ",
        ),
        (
            model("abp"),
            "hide{Wires}(Protocol) = Buffer",
            "hide{Wires}(",
        ),
        (
            repository("proofs/peterson.proof"),
            "start.SeenByA = start.S0",
            "-- right, equation x1",
        ),
    ] {
        let proof = ccsp(&["prove", "--load", &file, equation])
            .exits(0)
            .says(name)
            .out;
        assert!(
            proof.lines().all(|line| line.chars().count() <= 100)
                && proof.matches("turn_a,turn_b").count() <= 1,
            "{proof}"
        );
        check(proof).exits(0);
    }
    let folder = Folder::with(
        "it.proof",
        "const X = {a, b}; const few = {c}; proc L(s) = s.t.tau.L(s);",
    );
    check(
        folder
            .ccsp(&[
                "prove",
                "--load",
                "it.proof",
                "hide{few}(hide{X}(L(on))) = on.t.L(on)",
            ])
            .exits(0)
            .says("proc L(\"on\")")
            .out,
    )
    .exits(0);
}

#[test]
fn a_goal_of_rsp_names_its_equation() {
    let start = "theorem g: <x | x = a.a.x> = <x | x = a.x> proof rsp <x | x = a.y, y \
                 = a.x> left {y := b} right {y := b};";
    check(format!("{start} by aci; qed"))
        .exits(1)
        .says("-- left, equation x");
    Folder::new()
        .repl(&format!("{start}\n"))
        .says("-- right, equation y");
}

#[test]
fn a_lemma_with_a_variable_on_one_side_applies_under_recursion() {
    check(
        "theorem h: tau.x + t.y = tau.x + t.z by auto;\n\
         theorem g: <y | x = tau.y + t.x, y = tau.y + t.z + b.x, z = 0> = <x | x \
         = tau.x + t.y + b.z, y = 0, z = tau.x + t.c> by h;",
    )
    .exits(0);
}
