//! `prove`, `verify`, and what they write.

use crate::{Folder, ccsp, repository};
use serde_json::json;

/// Proves an equation, and checks what was printed and what was certified.
#[track_caller]
fn round_trip(folder: &Folder, arguments: &[&str]) -> String {
    let prove = [
        "prove",
        "-o",
        "printed.proof",
        "--certificate",
        "proof.json",
    ];
    folder.ccsp(&[&prove, arguments].concat()).exits(0);
    let printed = folder.read("printed.proof");
    assert!(!printed.contains("auto") && !printed.contains("saturate"));
    folder.ccsp(&["check", "printed.proof"]).exits(0);
    folder.ccsp(&["verify", "proof.json"]).exits(0);
    printed
}

#[test]
fn a_small_proof_is_the_one_a_teacher_would_write() {
    let expected = "theorem goal: a.t.tau.t.b = a.t.b\nproof\n  calc a.t.tau.t.b\n     \
                    = a.t.t.b  by branching\n     = a.t.b    by t_branching;\nqed\n";
    assert_eq!(
        round_trip(&Folder::new(), &["a.t.tau.t.b = a.t.b"]),
        expected
    );
    assert_eq!(
        round_trip(&Folder::new(), &["a + b = b + a"]),
        "theorem goal: a + b = b + a by aci;\n"
    );
}

#[test]
fn printed_proofs_stand_alone() {
    let folder = Folder::with(
        "defs.proof",
        "var p; proc S1 = a.Z1; proc Z1 = tau.S1 + h1; proc Again = S1; proc Part = tau.S1; \
         theorem h1: hide{I}(0) + p = p by hide_zero;",
    );
    for equation in [
        "tau.p + t.\"p\" = tau.p",
        "hide{I}(alpha) = alpha if alpha notin I",
        "Again || Again = S1 || a.(h1 + tau.S1)",
        "hide{h1}(S1) = <x | x = a.(tau + tau.x)>",
    ] {
        round_trip(&folder, &["--load", "defs.proof", equation]);
    }
    round_trip(
        &folder,
        &[
            "--engine",
            "saturate",
            "--theory",
            "strong",
            "<x | x = a.x> = <y | y = a.a.y>",
        ],
    );
    let peterson = round_trip(
        &folder,
        &[
            "--load",
            &repository("proofs/peterson.proof"),
            "start.SeenByA = start.S0",
        ],
    );
    assert!(peterson.contains("theory concrete;") && peterson.contains("proc Z1 ="));
    round_trip(
        &folder,
        &[
            "--load",
            &repository("proofs/abp.proof"),
            "Reliable = Buffer",
        ],
    );
}

#[test]
fn parts_are_minimised_before_they_are_composed() {
    let cells = (0..40).map(|i| {
        format!(
            "proc Cell{i} = c{i}.c{0}.Cell{i}; \
             proc Line{0} = hide{{c{i}}}(Line{i} ||{{c{i}}} Cell{i});",
            i + 1
        )
    });
    let counter =
        (1..41).map(|i| format!("proc Holds{i} = in.Holds{} + c40.Holds{};", i + 1, i - 1));
    let ends = "proc Line0 = in.c0.Line0; proc Holds0 = in.Holds1; proc Holds41 = c40.Holds40;";
    let folder = Folder::with(
        "line.proof",
        cells.chain(counter).collect::<String>() + ends,
    );
    round_trip(&folder, &["--load", "line.proof", "Line40 = Holds0"]);
    folder
        .ccsp(&["equiv", "--load", "line.proof", "Line40", "Holds1"])
        .exits(1)
        .says("!<c40>true");
    folder
        .ccsp(&[
            "holds",
            "--load",
            "line.proof",
            "Line40",
            "<in><tau*><c40>!<tau*><c40>true",
        ])
        .exits(0);
}

#[test]
fn environments_are_never_enumerated() {
    let menu = (0..200)
        .map(|i| format!("m{i}"))
        .collect::<Vec<_>>()
        .join(" + ");
    for (left, right) in [
        (
            format!("a.c + t.(a.d + tau.({menu}))"),
            format!("a.c + t.tau.({menu})"),
        ),
        (
            format!("a.c + t.({menu} + tau.(a.d + tau.e))"),
            format!("a.c + t.({menu} + tau.e)"),
        ),
        (
            format!("b + t.(a.d + tau.(b.e + a.({menu}))) + t.tau.a.({menu})"),
            format!("b + t.(a.d + tau.a.({menu})) + t.tau.(b.e + a.({menu}))"),
        ),
    ] {
        round_trip(&Folder::new(), &[&format!("{left} = {right}")]);
        ccsp(&["equiv", &left, &right.replace("m137", "m137.other")])
            .exits(1)
            .says("m137");
    }
}

#[test]
fn each_outcome_has_its_exit_code_and_its_json() {
    let status = |equation, code| {
        ccsp(&["prove", equation, "--format", "json"])
            .exits(code)
            .json()["results"][0]["status"]
            .clone()
    };
    assert_eq!(status("a.tau = a", 0), json!("proved"));
    assert_eq!(status("a.tau = tau", 1), json!("refuted"));
    assert_eq!(status("x = a", 1), json!("refuted"));
    assert_eq!(
        status("rename{R}(x) || rename{R}(y) = rename{R}(x || y)", 3),
        json!("failed")
    );
    assert_eq!(
        ccsp(&["prove", "a = ", "--format", "json"]).exits(2).json()["diagnostics"][0]["column"],
        json!(4)
    );
    let borrowed = ccsp(&[
        "prove",
        "<x | x = a + t.x> = <x | x = a + t.(a + t.x)>",
        "--format",
        "json",
    ])
    .exits(0)
    .json();
    assert_eq!(borrowed["results"][0]["via"], json!(["concrete"]));
    ccsp(&["prove", "--engine", "saturate", "x || y = y || x"]).exits(3);
}

#[test]
fn a_damaged_certificate_is_refused() {
    let folder = Folder::new();
    folder
        .ccsp(&["prove", "a.t.t.b = a.t.b", "--certificate", "good.json"])
        .exits(0);
    assert!(
        folder
            .ccsp(&["verify", "good.json"])
            .exits(0)
            .out
            .starts_with("a.t.t.b = a.t.b\ntheory: reactive\naxioms: t_branching")
    );
    let good = folder.read("good.json");
    for (damaged, code, complaint) in [
        (good[..good.len() / 2].to_owned(), 2, "cut off"),
        (String::new(), 2, "not a certificate"),
        ("[".repeat(100_000), 2, "not a certificate"),
        (
            good.replace("\"version\":1", "\"version\":9"),
            2,
            "version 9",
        ),
        (good.replace("t_branching", "magic"), 2, "no axiom"),
        (
            good.replace("\"nil\"", "{\"sum\":[900,900]}"),
            2,
            "not the place of an earlier term",
        ),
        (
            good.replace("\"nil\"", "{\"variable\":\"a + b\"}"),
            2,
            "cannot name",
        ),
        (
            good.replace("{\"action\":\"b\"}", "{\"action\":\"e\u{301}\"}"),
            2,
            "composed form",
        ),
        (
            good.replace("t_branching", "branching"),
            1,
            "the kernel refuses",
        ),
        (
            good.replace("reactive", "concrete"),
            1,
            "not an axiom of the theory",
        ),
        (
            good.replace("= a.t.b", "= a.b"),
            1,
            "something other than what it claims",
        ),
    ] {
        folder.write("bad.json", damaged);
        assert_eq!(
            folder
                .ccsp(&["verify", "bad.json"])
                .exits(code)
                .says(complaint)
                .out,
            ""
        );
    }
}

#[test]
fn a_certificate_that_assumes_is_no_success() {
    let certificate = json!({
        "format": "ccsp-certificate",
        "version": 1,
        "statement": "a = 0",
        "claim": {"context": 0, "left": 3, "right": 1},
        "objects": [{"context": ["reactive", []]}, "nil", {"action": "a"}, {"prefix": [2, 1]}],
        "steps": [[0, {"assumption": ["wish", 3, 1]}, []]],
    });
    Folder::with("it.json", certificate.to_string())
        .ccsp(&["verify", "it.json"])
        .exits(1)
        .says("assumed: wish");
}

#[test]
fn labels_stay_text_when_typeset() {
    let equation = r#""</svg><script>$\input{x}%".tau.送信 = "</svg><script>$\input{x}%".送信"#;
    let html = ccsp(&["prove", equation, "--format", "html"])
        .exits(0)
        .says("<details")
        .says("<svg")
        .says("id=\"branching\"")
        .out;
    assert!(
        !html.contains("<script") && !html.contains("src=") && html.matches("</svg>").count() == 2
    );
    let latex = ccsp(&["prove", equation, "--format", "latex"])
        .exits(0)
        .says("\\tau")
        .says("\\end{document}")
        .out;
    assert!(!latex.contains("\\input{") && !latex.contains('%') && latex.is_ascii());
    ccsp(&["prove", "a.t.tau.t.b = a.t.b", "--format", "latex"]).says("\\begin{align*}");
    ccsp(&["prove", "a.(b + c) = a.b + a.c", "--format", "html"])
        .exits(1)
        .says("class=\"parting\"")
        .says("the two part at <code>b + c</code> on the left");
    ccsp(&[
        "prove",
        "a || b || c || d || e || f || g = g || f || e || d || c || b || a",
        "--format",
        "html",
    ])
    .exits(0)
    .says("too large to draw");
}

#[test]
fn a_small_certificate_of_a_huge_equation_is_printed_in_short() {
    // Forty specifications inside each other, then sixty doublings, over a variable called S1.
    let mut objects = vec![
        json!({"context": ["reactive", []]}),
        json!({"action": "a"}),
        json!({"variable": "S1"}),
    ];
    let mut add = |object: serde_json::Value| {
        objects.push(object);
        objects.len() - 1
    };
    let mut term = add(json!("nil"));
    for up in 0..40 {
        let bound = add(json!({"bound": [up, 0]}));
        term = add(json!({"sum": [term, bound]}));
    }
    for _ in 0..40 {
        let body = add(json!({"prefix": [1, term]}));
        let spec = add(json!({"specification": [["_x", body]]}));
        term = add(json!({"recursion": [spec, 0]}));
    }
    for _ in 0..60 {
        term = add(json!({"sum": [term, term]}));
    }
    term = add(json!({"sum": [2, term]}));
    let certificate = json!({
        "format": "ccsp-certificate",
        "version": 1,
        "statement": null,
        "claim": {"context": 0, "left": term, "right": term},
        "objects": objects,
        "steps": [[0, {"reflexivity": term}, []]],
    });
    let printed = Folder::with("it.json", certificate.to_string())
        .ccsp(&["verify", "it.json"])
        .exits(0)
        .says("variables: S1")
        .out;
    assert!(
        printed.len() < 20_000 && !printed.contains("where S1 ="),
        "{printed}"
    );
}

#[test]
fn no_variable_has_a_character_that_cannot_be_seen() {
    for item in [
        "refute g: <x? | x? = a.x> = a;",
        "var p?;",
        "theorem g: psi{X?}(a) = a by auto;",
        "refute g: a = b if a in X?;",
        "theorem g: a = a proof raa X?; qed",
        "refute g: rename{R?}(a) = a;",
    ] {
        for unseen in ["\u{200d}", "\u{fe0f}", "\u{3164}"] {
            crate::check(item.replace('?', unseen))
                .exits(2)
                .says("cannot be seen");
        }
    }
    let folder = Folder::new();
    folder
        .ccsp(&[
            "prove",
            "<loop | loop = a.x> = a.x",
            "--certificate",
            "it.json",
        ])
        .exits(0);
    folder.write(
        "it.json",
        folder
            .read("it.json")
            .replace("[\"loop\"", "[\"x\u{200d}\""),
    );
    folder
        .ccsp(&["verify", "it.json"])
        .exits(2)
        .says("cannot be seen");
}
