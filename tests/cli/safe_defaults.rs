//! Under default settings nothing leaks, nothing is overwritten, and no report hides a setting.

use crate::Folder;
use serde_json::json;

const SHEET: &str = "exercise one (10 points): a.tau = a;\n";
const SOLUTION: &str = "theorem one: a.tau = a by auto;\n";

#[test]
fn a_submission_imports_only_the_sheet_and_its_imports() {
    let folder = Folder::with("sheet.proof", format!("import \"lib.proof\";\n{SHEET}"));
    folder.write("lib.proof", "proc Library = b;");
    folder.write("solutions.proof", SOLUTION);
    folder.write(
        "subs/ada.proof",
        format!("import \"../sheet.proof\"; import \"../lib.proof\";\n{SOLUTION}"),
    );
    folder.write("subs/bob.proof", "import \"ada.proof\";");
    folder.write("subs/eve.proof", "import \"../solutions.proof\";");
    let ran = folder.ccsp(&["grade", "sheet.proof", "subs"]).exits(0);
    assert_eq!(
        ran.out,
        "submission,one,total\nsubs/ada.proof,10,10\nsubs/bob.proof,0,0\nsubs/eve.proof,0,0\n"
    );
    ran.says("`ada.proof` is not the sheet");
}

#[test]
fn definitions_that_only_a_model_answer_uses_are_hidden() {
    let sheet = "proc Given = b;\nimport \"part.proof\";\nproc Model = Part;\n\
                 property before: Model |= <a>true;\n\
                 exercise two (2 points) find P: P |= <a><b>true, P != Given;\n\
                 answer two = Model;\nproperty sanity: Model |= <a>true;";
    let folder = Folder::with("sheet.proof", sheet);
    folder.write("part.proof", "proc Part = a.Given;");
    for (submission, total) in [
        ("answer two = Model;", 0),
        ("import \"sheet.proof\"; answer two = Part;", 0),
        ("answer two = a.Given;", 2),
        ("proc Model = a.b; answer two = Model;", 2),
        ("proc Model = c; answer two = Model;", 0),
    ] {
        folder.write("ada.proof", submission);
        let ran = folder.ccsp(&["grade", "sheet.proof", "ada.proof", "--format", "json"]);
        assert_eq!(ran.json()["submissions"][0]["total"], total, "{submission}");
    }
}

#[test]
fn no_output_replaces_an_input() {
    let inputs = [
        ("m.proof", "import \"lib.proof\"; proc P = a;"),
        ("lib.proof", "proc Q = b;"),
        ("broken.proof", "proc = ;"),
        ("equation.json", "a = a"),
        ("it.aut", "des (0,1,2)\n(0,\"a\",1)\n"),
        ("sheet.proof", SHEET),
        ("subs/ada.proof", SOLUTION),
        ("subs/bob/notes.txt", "notes"),
    ];
    let folder = Folder::new();
    for (path, text) in inputs {
        folder.write(path, text);
    }
    std::os::unix::fs::symlink("m.proof", folder.path("link.proof")).unwrap();
    for command in [
        "prove --load m.proof 'a = a' -o m.proof",
        "prove --load m.proof 'a = a' -o ./link.proof",
        "prove --load m.proof 'a = a' -o lib.proof",
        "prove --load m.proof 'a = a' --certificate m.proof",
        "prove --load broken.proof --load m.proof 'a = a' --format json -o m.proof",
        "prove @equation.json --egraph equation.json",
        "prove - -o equation.json < equation.json",
        "simplify --load m.proof a -o m.proof",
        "minimize it.aut -o it.aut",
        "lts it.aut -o it.aut",
        "equiv it.aut a --format json -o it.aut",
        "grade sheet.proof subs -o sheet.proof",
        "grade sheet.proof subs -o subs/ada.proof",
        "grade sheet.proof --students subs -o subs/ada.proof",
        "grade sheet.proof --students subs -o subs/bob/notes.txt",
    ] {
        let ran = folder.shell(&format!("ccsp {command}"), &[], b"");
        ran.exits(2).says("it is an input of this command");
        for (path, text) in inputs {
            assert_eq!(folder.read(path), text, "{command}");
        }
    }
    folder
        .ccsp(&["prove", "a = a", "-o", "out", "--certificate", "out"])
        .exits(2)
        .says("two outputs");
    for _ in 0..2 {
        folder.ccsp(&["prove", "a = a", "-o", "out"]).exits(0);
    }
}

#[test]
fn the_certificates_of_a_checked_file_are_those_of_this_run() {
    let theorems = "theorem kept: a = a by aci; theorem changed: b = b by aci;";
    let folder = Folder::with(
        "it.proof",
        format!("{theorems} theorem gone: c = c by aci;"),
    );
    folder.write("other.proof", theorems);
    folder.write(
        "out/it.notes.json",
        "{\"these\": \"are notes, and no certificate\"}",
    );
    folder
        .ccsp(&["check", ".", "--certificates", "out"])
        .exits(0);
    folder.write("it.proof", theorems.replace("b = b", "b = c"));
    folder
        .ccsp(&["check", "it.proof", "--certificates", "out"])
        .exits(1);
    let listing = folder.shell("ls out", &[], b"").out;
    assert_eq!(
        listing,
        "it.kept.json\nit.notes.json\nother.changed.json\nother.kept.json\n"
    );
}

#[test]
fn every_format_says_what_was_overridden() {
    let folder = Folder::with("it.proof", "const N = 2; theorem g: a(N) = a(3) by aci;");
    let check = |value, format| folder.ccsp(&["check", ".", "--set", value, "--format", format]);
    check("N=3", "text").exits(0).says("with --set N=3");
    check("N=3", "github").says("::notice::checked with --set N=3");
    check("N=3", "junit").says(r#"<property name="--set N" value="3"/>"#);
    assert_eq!(check("N=3", "json").json()["overrides"], json!({"N": "3"}));
    let annotations = check("N=(", "github").exits(2).out;
    assert!(
        annotations.contains("::error title=--set N::"),
        "{annotations}"
    );
    assert!(!annotations.contains("file=<"), "{annotations}");
}

#[test]
fn junit_includes_warnings() {
    Folder::with("it.proof", "theorem g: show(\"a, b\") = show(a, b) by aci;")
        .ccsp(&["check", "it.proof", "--format", "junit"])
        .exits(0)
        .says("<system-err>it.proof:1: warning: ");
}
