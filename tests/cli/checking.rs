//! `ccsp check`: results, formats, imports and exit codes.

use crate::{Folder, ccsp, check, repository};
use serde_json::json;
use std::io::{BufRead, BufReader};

#[test]
fn the_library_checks_and_every_result_is_certified() {
    let report = ccsp(&["check", "--format", "json", &repository("proofs")])
        .exits(0)
        .json();
    let results = report["results"].as_array().unwrap();
    assert!(
        results
            .iter()
            .filter(|result| result["status"] == "proved")
            .count()
            >= 80
    );
    assert!(
        results
            .iter()
            .all(|result| result["certified"] != "none" || result["status"] == "holds")
    );
    assert_eq!(report["diagnostics"], json!([]));
}

#[test]
fn the_cases_that_must_check_do() {
    for (case, summary) in [
        ("accept", "25 proved\n"),
        ("saturate", "11 proved\n"),
        ("paper", "3 proved, 7 refuted\n"),
    ] {
        ccsp(&["check", &repository(&format!("tests/cases/{case}.proof"))])
            .exits(0)
            .says(summary);
    }
}

#[test]
fn the_kernel_alone_rejects_each_bad_proof() {
    for (file, theorems) in [("reject", 23), ("open-reject", 19)] {
        let file = repository(&format!("tests/cases/{file}.proof"));
        let report = ccsp(&["check", "--no-certify", "--format", "json", &file])
            .exits(1)
            .json();
        assert_eq!(report["results"].as_array().unwrap().len(), theorems);
        for result in report["results"].as_array().unwrap() {
            let expected = if result["name"].as_str().unwrap().starts_with("ok_") {
                "proved"
            } else {
                "failed"
            };
            assert_eq!(result["status"], expected, "{result}");
            assert_eq!(result["certified"], "none", "{result}");
        }
    }
}

#[test]
fn open_laws_operators_and_hypotheses_check() {
    ccsp(&["check", &repository("tests/cases/open.proof")])
        .exits(0)
        .says("17 proved, 3 refuted");
}

#[test]
fn what_the_first_release_stored_still_opens() {
    ccsp(&["check", &repository("tests/stored/language.proof")])
        .exits(0)
        .says("9 proved, 1 refuted");
    ccsp(&["check", &repository("tests/stored/language-3.proof")])
        .exits(0)
        .says("7 proved, 2 properties hold");
    ccsp(&["verify", &repository("tests/stored/certificate-1.json")])
        .exits(0)
        .says("theory: reactive\nvia: concrete\n");
}

#[test]
fn what_the_second_versions_stored_still_opens() {
    ccsp(&["check", &repository("tests/stored/language-2.proof")])
        .exits(0)
        .says("6 proved");
    ccsp(&["verify", &repository("tests/stored/certificate-2.json")])
        .exits(0)
        .says("beyond Table 3: t_loop, bisim");
}

#[test]
fn what_later_versions_stored_still_opens() {
    ccsp(&["check", &repository("tests/stored/language-4.proof")])
        .exits(0)
        .says("1 proved");
    ccsp(&["check", &repository("tests/stored/language-5.proof")])
        .exits(0)
        .says("4 of 4 points");
    ccsp(&["verify", &repository("tests/stored/certificate-3.json")])
        .exits(0)
        .says("beyond Table 3: bisim");
    ccsp(&["check", &repository("tests/stored/language-6.proof")])
        .exits(0)
        .says("2 of 2 points");
    ccsp(&["verify", &repository("tests/stored/certificate-4.json")])
        .exits(0)
        .says("a.(tau.x || y) = a.(z || y) if same: x = z");
    ccsp(&["check", &repository("tests/stored/language-7.proof")])
        .exits(0)
        .says("7 proved, 1 refuted, 1 property holds");
    ccsp(&["check", &repository("tests/stored/language-8.proof")])
        .exits(0)
        .says("2 proved, 2 answered; 4 of 4 points");
    ccsp(&["check", &repository("tests/stored/language-9.proof")])
        .exits(0)
        .says("5 proved");
    ccsp(&["verify", &repository("tests/stored/certificate-5.json")])
        .exits(0)
        .says("Ticks(n) = [n > 0] a.Ticks(n - 1)");
}

#[test]
fn json_has_the_documented_fields() {
    let folder = Folder::with(
        "a.proof",
        "theorem one: a.t.t.b = a.t.b by t_branching;\ntheory concrete;\n\
         theorem two: tau.x + t.y = tau.x by saturate;\ntheory reactive;\n\
         theorem three: c.(tau.a + t) = c.a by two, branching;\nrefute four: a = b;\n\
         assume five: a.tau = a;\ntheorem six: c.a.tau = c.a by five;\n\
         theorem seven: größe + = b by aci;\ntheorem eight: a = a by sorry;",
    );
    let report = folder
        .ccsp(&["check", "a.proof", "--format", "json"])
        .exits(2)
        .json();
    let field = |name: &str| {
        json!(
            report["results"]
                .as_array()
                .unwrap()
                .iter()
                .map(|result| &result[name])
                .collect::<Vec<_>>()
        )
    };
    assert_eq!(
        field("status"),
        json!([
            "proved", "proved", "proved", "refuted", "assumed", "assumed", "failed", "assumed"
        ])
    );
    assert_eq!(
        field("certified"),
        json!([
            "exact",
            "instances",
            "exact",
            "exact",
            "none",
            "none",
            "none",
            "none"
        ])
    );
    assert_eq!(field("line"), json!([1, 3, 5, 6, 7, 8, 9, 10]));
    assert_eq!(
        field("axioms")[2],
        json!(["branching", "psi_preempt", "raa"])
    );
    assert_eq!(field("via")[2], json!(["concrete"]));
    assert_eq!(field("formula")[3], "<a>true");
    let first = json!({
        "file": "a.proof",
        "name": "one",
        "line": 1,
        "theory": "reactive",
        "status": "proved",
        "certified": "exact",
        "axioms": ["t_branching"],
        "via": [],
        "steps": 5,
        "formula": null,
        "message": null,
        "aci": true,
    });
    assert_eq!(report["version"], 1);
    assert_eq!(report["results"][0], first);
    let error = json!({
        "file": "a.proof",
        "line": 9,
        "column": 24,
        "severity": "error",
        "message": "expected a process, found `=`",
    });
    assert!(
        report["diagnostics"].as_array().unwrap().contains(&error),
        "{report}"
    );
}

#[test]
fn the_worst_outcome_decides_the_exit_code() {
    let undecided = "theorem u: x || y = y || x by saturate;";
    let false_one = "theorem f: a = b by auto;";
    check(undecided).exits(3).says("undecided");
    check(format!("{undecided}{false_one}")).exits(1);
    check(format!("{undecided}{false_one} theorem broken: = ;")).exits(2);
    check("assume later: a.tau = a;").exits(1);
    check("refute wrong: a.tau = a;")
        .exits(1)
        .says("it is true");
    check("-- nothing here").exits(0);
    Folder::with("notes.txt", "")
        .ccsp(&["check", "."])
        .exits(2)
        .says("no .proof file");
    ccsp(&["check", "missing.proof"])
        .exits(2)
        .says("cannot read `missing.proof`");
    ccsp(&["check"]).exits(2);
}

#[test]
fn a_theorem_past_the_state_limit_stands_uncertified() {
    let folder = Folder::with(
        "a.proof",
        "theorem g: <x | x = a.(x || b)> = <x | x = a.tau.(x || b)> by branching;",
    );
    folder
        .ccsp(&["check", "a.proof", "--max-states", "500"])
        .exits(0)
        .says("not certified")
        .says("--max-states");
}

#[test]
fn definitions_may_come_in_any_order_but_before_the_theorem() {
    check("proc A = a.B; proc C = A + A; proc B = b.A; theorem g: C = a.b.A by auto;").exits(0);
    check("proc A = a.B; theorem g: A = a.B by aci; proc B = b;")
        .exits(2)
        .says("no process `B`");
    check("proc A = B + a; proc B = A; theorem fine: a = a by aci;")
        .exits(2)
        .says("unguarded recursion")
        .says("1 proved");
    check("proc A = a.theta{a}(A);")
        .exits(2)
        .says("bound outside");
    check("proc B = b; proc A = a.A + theta{a}(B); theorem g: A = a.A + b by auto;").exits(0);
    check("proc A = a.x;")
        .exits(2)
        .says("nothing here may vary");
    check("proc A = a; proc A = b;")
        .exits(2)
        .says("already defined");
    check("theorem g: a = a by aci; theorem g: b = b by aci;")
        .exits(2)
        .says("already taken");
    check("var p, q; theorem g: p + q = q + p by comm; refute h: \"p\" = p;").exits(0);
}

#[test]
fn imports_are_relative_and_read_once() {
    let folder = Folder::with(
        "lib/base.proof",
        "var a; theory strong; proc P = b.P; theorem base: P = b.P by rdp;",
    );
    folder.write("lib/one.proof", "import \"base.proof\";");
    folder.write(
        "work/main.proof",
        "import \"../lib/one.proof\"; import \"../lib/base.proof\"; \
         theorem g: a.tau.P = a.b.P by base, branching;",
    );
    folder.ccsp(&["check", "work"]).exits(0).says("1 proved");
    folder
        .ccsp(&["check", ".", "lib/base.proof"])
        .exits(0)
        .says("2 proved");
    folder.write("lib/one.proof", "assume wish: a = b;");
    folder
        .ccsp(&["check", "work"])
        .exits(1)
        .says("`wish` is assumed");
}

#[test]
fn ci_formats_escape_what_they_must() {
    let folder = Folder::with(
        "a,b.proof",
        "theorem good: a = a by aci;\ntheorem bad: \"<100%&>\" = b by aci;\nproc p = a;",
    );
    let junit = folder.ccsp(&["check", ".", "--format", "junit"]).exits(2);
    junit
        .says(r#"<testsuites name="ccsp" tests="3" failures="1" errors="1">"#)
        .says("&quot;&lt;100%&amp;&gt;&quot;");
    let github = folder
        .ccsp(&["check", "a,b.proof", "--format", "github"])
        .exits(2);
    github.says(
        "::error file=a%2Cb.proof,line=2,col=28::this step is false%0Agoal: \"<100%25&>\" = b%0A",
    );
}

#[test]
fn watching_checks_again_when_an_import_changes() {
    let folder = Folder::with("main.proof", "import \"lib.txt\";");
    folder.write("lib.txt", "theorem g: a = b by aci;");
    let mut child = folder
        .command("exec ccsp check --watch main.proof", &[])
        .spawn()
        .unwrap();
    let mut summaries = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap)
        .filter(|line| line.starts_with("0 proved"));
    assert_eq!(summaries.next().unwrap(), "0 proved, 1 failed; 1 error");
    folder.write("new.txt", "theorem g: a = a by aci; -- mended");
    std::fs::rename(folder.path("new.txt"), folder.path("lib.txt")).unwrap();
    assert_eq!(summaries.next().unwrap(), "0 proved");
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn help_axioms_and_completions() {
    ccsp(&["--help"]).exits(0).says("Examples:");
    ccsp(&["completions", "bash"]).exits(0).says("minimize");
    let count = |theory| {
        ccsp(&["axioms", "--theory", theory])
            .exits(0)
            .out
            .lines()
            .filter(|line| !line.starts_with(' '))
            .count()
    };
    assert_eq!(count("reactive"), 30);
    assert_eq!(count("tbranching"), 29);
    assert_eq!(count("concrete"), 29);
    assert_eq!(count("strong_reactive"), 27);
    assert_eq!(count("strong"), 26);
    ccsp(&["axioms", "brnching"])
        .exits(2)
        .says("did you mean `branching`?");
}

#[test]
fn github_gets_paths_from_the_root_of_the_checkout() {
    let folder = Folder::with("work/a.proof", "theorem bad: a = b by aci;");
    for command in [
        "ccsp check .",
        "ccsp check \"$PWD\"",
        "ccsp check work/../work/./a.proof",
        "cd work; GITHUB_WORKSPACE=$HOME ccsp check .",
    ] {
        folder
            .shell(&format!("{command} --format github"), &[], b"")
            .exits(1)
            .says("::error file=work/a.proof,");
    }
}
