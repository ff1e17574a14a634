//! `equiv`, `holds`, `lts`, `minimize`, and `.aut` files.

use crate::{Folder, ccsp};
use serde_json::json;

#[test]
fn a_difference_comes_with_a_formula_that_holds_confirms() {
    for (left, right, options) in [
        ("a.t.b", "a.b", &[][..]),
        ("tau.a", "a", &[]),
        ("tau.a + b", "a + b", &["--unrooted"]),
        ("a.t.t.b", "a.t.b", &["--theory", "concrete"]),
        ("a.b + c", "a.c + c", &["--env", "a"]),
    ] {
        let verdict = ccsp(&[&["equiv", left, right, "--format", "json"], options].concat())
            .exits(1)
            .json();
        let environment = if options.first() == Some(&"--env") {
            options
        } else {
            &[]
        };
        for (process, code) in [(left, 0), (right, 1)] {
            ccsp(
                &[
                    &["holds", process, verdict["formula"].as_str().unwrap()],
                    environment,
                ]
                .concat(),
            )
            .exits(code);
        }
    }
    assert_eq!(
        ccsp(&["equiv", "tau.a", "a", "--unrooted", "--format", "json"])
            .exits(0)
            .json()["equivalent"],
        json!(true)
    );
    ccsp(&["equiv", "a + b", "a + c", "--env", "a"]).exits(0);
    ccsp(&["equiv", "a + b", "a + c", "--env", ""]).exits(1);
    ccsp(&["equiv", "a", "x"])
        .exits(2)
        .says("nothing here may vary");
    ccsp(&["equiv", "a", "a", "--env", "tau"])
        .exits(2)
        .says("only visible actions");
    ccsp(&["holds", "a", "<a>tt"])
        .exits(2)
        .says("the constants are `true` and `false`");
}

#[test]
fn both_dialects_are_read() {
    let folder = Folder::with(
        "mcrl2.aut",
        "des (2,4,3)   \n(0,\"tau\",1)\n(2,\"put(1, [a|b])\",0)\n(1,\"t\",1)\n(0,\"tau\",1)\n",
    );
    folder.write(
        "cadp.aut",
        "des(0, 3, 3)\n(0, put(1, [a|b]), 1)\n( 1 , i , 2 )\n(2, t, 2)\n",
    );
    let term = "\"put(1, [a|b])\".tau.<x | x = t.x>";
    assert_eq!(
        folder
            .ccsp(&["equiv", "--theory", "strong", "mcrl2.aut", term])
            .exits(0)
            .err,
        ""
    );
    folder
        .ccsp(&["equiv", "--theory", "strong", term, "cadp.aut"])
        .exits(0);
    folder.ccsp(&["equiv", "mcrl2.aut", "cadp.aut"]).exits(0);
    folder
        .ccsp(&[
            "holds",
            "cadp.aut",
            "<\"put(1, [a|b])\"><i><\"t\">true",
            "--tau",
            "tau",
            "--timeout",
            "none",
        ])
        .exits(0);
    folder
        .ccsp(&[
            "holds",
            "cadp.aut",
            "<\"put(1, [a|b])\"><t>true",
            "--timeout",
            "i",
        ])
        .exits(0);
}

#[test]
fn what_is_written_reads_back() {
    let folder = Folder::new();
    let process = r#""say \"a, b\"".tau.t.t.größe + "x""#;
    folder.ccsp(&["lts", process, "-o", "all.aut"]).exits(0);
    folder
        .ccsp(&["equiv", "--theory", "strong", "all.aut", process])
        .exits(0);
    for (theory, states) in [
        ("reactive", 4),
        ("tbranching", 4),
        ("concrete", 5),
        ("strong_reactive", 6),
        ("strong", 6),
    ] {
        folder
            .ccsp(&["minimize", "--theory", theory, "all.aut", "-o", "small.aut"])
            .exits(0);
        assert!(
            folder
                .read("small.aut")
                .lines()
                .next()
                .unwrap()
                .ends_with(&format!(",{states})")),
            "{theory}"
        );
        let term = folder
            .ccsp(&["minimize", "--theory", theory, process, "--format", "term"])
            .exits(0)
            .out;
        folder
            .ccsp(&[
                "equiv",
                "--theory",
                theory,
                "--unrooted",
                "small.aut",
                &term,
            ])
            .exits(0);
    }
    ccsp(&["lts", "\"tau\".tau"]).exits(2).says("--tau");
    ccsp(&["lts", "\"tau\".tau", "--tau", "i"])
        .exits(0)
        .says("(0,\"tau\",1)\n(1,\"i\",2)");
}

#[test]
fn the_encoding_takes_reactive_to_tbranching() {
    let folder = Folder::new();
    for (process, file) in [("tau.a + t.b", "left.aut"), ("tau.a", "right.aut")] {
        folder
            .ccsp(&[
                "lts",
                process,
                "--encode",
                "pohlmann",
                "--alphabet",
                "a,b",
                "-o",
                file,
            ])
            .exits(0);
    }
    folder
        .ccsp(&["equiv", "--theory", "tbranching", "left.aut", "right.aut"])
        .exits(0);
    assert!(folder.read("left.aut").contains("\"eps{a,b}\""));
    ccsp(&["lts", "a + b", "--encode", "pohlmann", "--alphabet", "a"])
        .exits(2)
        .says("not in the alphabet");
    let many = (0..70)
        .map(|i| format!("a{i}"))
        .collect::<Vec<_>>()
        .join(" + ");
    ccsp(&["lts", &many, "--encode", "pohlmann"])
        .exits(3)
        .says("--max-states");
}

#[test]
fn pictures_tell_the_kinds_of_step_apart() {
    let process = r#"tau."<b>&\"" + t + a"#;
    let svg = ccsp(&["lts", process, "--format", "svg"])
        .exits(0)
        .says("&lt;b&gt;&amp;&quot;")
        .says("state initial")
        .out;
    assert!(
        ["dashed", "dotted", "solid"]
            .iter()
            .all(|style| svg.contains(&format!("class=\"{style}\"")))
    );
    ccsp(&["lts", process, "--format", "dot"])
        .exits(0)
        .says(r#"label="<b>&amp;\"""#)
        .says("style=dotted");
    ccsp(&["minimize", "0", "--format", "svg"])
        .exits(0)
        .says("state initial");
    ccsp(&["lts", "a || b || c || d || e || f || g", "--format", "svg"])
        .exits(0)
        .says("128 states and 448 transitions");
}

#[test]
fn long_labels_on_a_small_system_are_drawn() {
    let process = "a + b.<x | x = receive.a.x>";
    ccsp(&["lts", process, "--format", "svg"])
        .exits(0)
        .says(">receive</text>");
    ccsp(&[
        "prove",
        &format!("{process} = {process} + a"),
        "--format",
        "html",
    ])
    .exits(0)
    .says(">receive</text>");
}

#[test]
fn a_file_equals_its_quotient_and_its_twin_in_the_other_dialect() {
    let folder = Folder::with(
        "cadp.aut",
        "des (0,4,4)\n(0,a,1)\n(1,i,2)\n(1,b,3)\n(2,\"c|d(1|2)\",0)\n",
    );
    folder.write(
        "mcrl2.aut",
        folder
            .read("cadp.aut")
            .replace(",i,", ",tau,")
            .replace("c|d(1|2)", "d(1|2) | c"),
    );
    folder.write("both.aut", "des (0,2,3)\n(0,i,1)\n(1,tau,2)\n");
    folder
        .ccsp(&["equiv", "--theory", "strong", "cadp.aut", "mcrl2.aut"])
        .exits(0);
    folder
        .ccsp(&["equiv", "mcrl2.aut", "<x | x = a.(b + tau.\"d(1|2)|c\".x)>"])
        .exits(0);
    folder
        .ccsp(&["holds", "mcrl2.aut", "<a><tau><\"c|d(1|2)\">true"])
        .exits(0);
    folder
        .ccsp(&["holds", "mcrl2.aut", "<a><tau><\"c|d(2|1)\">true"])
        .exits(1);
    for file in ["cadp.aut", "mcrl2.aut", "both.aut"] {
        folder.ccsp(&["minimize", file, "-o", "small.aut"]).exits(0);
        folder.ccsp(&["equiv", file, "small.aut"]).exits(0);
    }
    folder.ccsp(&["equiv", "small.aut", "i"]).exits(0);
}

#[test]
fn labels_that_do_not_fit_get_a_warning() {
    let folder = Folder::with(
        "it.aut",
        "des (0,4,5)\n(0,c,1)\n(1,a,2)\n(2,b,3)\n(3,tau,4)\n",
    );
    let compare = |flags: &str| folder.shell(&format!("ccsp equiv it.aut c {flags}"), &[], b"");
    assert_eq!(compare("--tau tau --tau a --tau b").exits(0).err, "");
    compare("--tau a,b")
        .exits(1)
        .says("no file has that label")
        .says("once for each label");
    compare("--tau a --tau b")
        .exits(1)
        .says("`tau` is taken as visible");
    compare("--timeout wait")
        .exits(1)
        .says("no file has that label");
    for (process, flags, warning) in [
        ("i.tau", &[][..], "silent to CADP"),
        ("\"tau\"", &["--tau", "i"], "silent to mCRL2"),
        ("\"a|b\" + \"b|a\"", &[], "same multi-action"),
        (r#""a\"b""#, &[], "has a quote"),
        ("tau", &["--tau", "hidden"], "written as `hidden`"),
        ("\"t\"", &["--timeout", "wait"], "is the time-out"),
    ] {
        ccsp(&[&["lts", process], flags].concat())
            .exits(0)
            .says(warning);
    }
    assert_eq!(ccsp(&["lts", "a.tau.t", "--tau", "i"]).err, "");
}

#[test]
fn a_narrow_difference_is_called_so() {
    const ROOT: &str = "--unrooted";
    const CYCLE: &str = "cycle of silent steps";
    for (left, right, remarks) in [
        ("tau.a", "a", &[ROOT][..]),
        ("b.<x | x = tau.x + a>", "b.a", &[CYCLE]),
        ("b.<x | x = tau.tau.x>", "b", &[CYCLE]),
        ("tau.<x | x = tau.x + a>", "a", &[ROOT, CYCLE]),
        ("b.<x | x = tau.x + a>", "b.c", &[]),
        ("tau.a + b", "a + b", &[]),
    ] {
        for ran in [
            ccsp(&["equiv", left, right]),
            ccsp(&["prove", &format!("{left} = {right}")]),
        ] {
            let said = ran.exits(1).out;
            for remark in [ROOT, CYCLE] {
                assert_eq!(said.contains(remark), remarks.contains(&remark), "{said}");
            }
        }
    }
    assert!(
        !ccsp(&["equiv", "tau.a", "a", "--theory", "strong"])
            .exits(1)
            .out
            .contains("--unrooted")
    );
}

#[test]
fn states_carry_their_names() {
    let folder = Folder::with(
        "it.proof",
        "proc Idle = go.Busy + t.Idle; proc Busy = tau.done.Idle;",
    );
    let draw = |command, format| {
        folder
            .ccsp(&[command, "--load", "it.proof", "Idle", "--format", format])
            .exits(0)
    };
    draw("lts", "svg")
        .says(">Idle</text>")
        .says(">Busy</text>")
        .says(">done.Idle</text>");
    draw("minimize", "svg").says(">Busy</text>");
    draw("lts", "dot").says("1 [label=\"Busy\"");
    draw("lts", "tikz")
        .says("\\begin{tikzpicture}")
        .says("{{Busy}}")
        .says("arc[");
    draw("lts", "html").says("\"label\":\"Busy\"");
    folder.ccsp(&["lts", "a", "-o", "a.tex"]).exits(0);
    assert!(folder.read("a.tex").contains("tikzpicture"));
}

#[test]
fn a_large_system_is_shown_by_its_quotient() {
    let large = ["a.b"; 5].join(" || ");
    let svg = ccsp(&["lts", &large, "--format", "svg"])
        .exits(0)
        .says("243 states")
        .says("its quotient in the theory strong")
        .out;
    assert_eq!(svg.matches("class=\"state").count(), 21);
    let page = |left: &str| {
        ccsp(&["prove", &format!("c.({left}) = c.d"), "--format", "html"])
            .exits(1)
            .out
    };
    let drawn = page(&large);
    let undrawn = page("a || b || c || d || e || f || g");
    assert_eq!(
        [&drawn, &undrawn].map(|page| page.matches("class=\"parting\"").count()),
        [2, 1]
    );
    assert!(drawn.contains("on the left side and") && !undrawn.contains("on the left side"));
}

#[test]
fn formulas_and_rules_are_in_the_papers_notation() {
    ccsp(&["prove", "a.t.b = a.b", "--format", "html"])
        .exits(1)
        .says("⟨<i>a</i>⟩¬⟨ε⟩⟨<i>b</i>⟩⊤");
    ccsp(&["prove", "a.t.b = a.b", "--format", "latex"])
        .exits(1)
        .says("\\neg \\langle \\varepsilon");
    ccsp(&["prove", "tau.a + t.b = tau.a", "--format", "html"])
        .exits(0)
        .says("class=\"rule\"");
    ccsp(&["prove", "tau.a + t.b = tau.a", "--format", "latex"])
        .exits(0)
        .says("\\Longrightarrow")
        .says("\\mbox{(raa)}");
}

#[test]
fn a_game_has_the_exit_code_of_its_verdict_and_a_limit() {
    ccsp(&["equiv", "a.t.t", "a", "--format", "html"])
        .exits(0)
        .says("\"reason\":null");
    ccsp(&[
        "equiv", "--theory", "strong", "--env", "a", "a + b", "b", "--format", "html",
    ])
    .exits(1)
    .says("formula: ");
    ccsp(&[
        "equiv",
        "t + a + b + c + d + e + f + g + h",
        "t",
        "--format",
        "html",
    ])
    .exits(3)
    .says("too large for a game");
}
