//! Exercises, and the ways in which a submission might try to earn points without earning them.

use crate::{Folder, ccsp, check, repository};

#[test]
fn each_shared_submission_gets_the_total_in_its_name() {
    let csv = ccsp(&[
        "grade",
        &repository("tests/cases/grading/sheet.proof"),
        &repository("tests/cases/grading"),
    ])
    .exits(0)
    .out;
    assert_eq!(
        csv.lines().next(),
        Some("submission,swap,rest,clocks,total")
    );
    assert_eq!(csv.lines().count(), 5);
    for row in csv.lines().skip(1) {
        assert!(
            row.contains(&format!("-{}.proof,", row.rsplit(',').next().unwrap())),
            "{row}"
        );
    }
}

#[test]
fn the_model_solutions_get_full_marks() {
    let sheets: Vec<_> = std::fs::read_dir(repository("proofs/course/sheets"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(sheets.len(), 10);
    for sheet in sheets.iter().map(|sheet| sheet.to_str().unwrap()) {
        let book = ccsp(&[
            "grade",
            sheet,
            &sheet.replace("/sheets/", "/solutions/"),
            "--format",
            "json",
        ])
        .exits(0)
        .json();
        let full: u64 = book["exercises"]
            .as_array()
            .unwrap()
            .iter()
            .map(|exercise| exercise["points"].as_u64().unwrap())
            .sum();
        assert_eq!(full, 10, "{book}");
        assert_eq!(book["submissions"][0]["total"], 10, "{book}");
    }
}

const SHEET: &str = "proc P = a.tau.b;\ntheorem given: c.tau = c by auto;\n\
                     exercise plain (1 point) using assoc, comm: (x + y) + z = x + (z + y);\n\
                     exercise skip (2 points) using aci, branching, given: P + c.tau = a.b + c;\n\
                     exercise search (4 points) using saturate: d.tau = d;\ntheory concrete;\n\
                     exercise fine (8 points): a.tau.t.b = a.t.b;\n\
                     theorem fine: a.tau.t.b = a.t.b by branching;\n";

/// The total of a submission, and the reasons for what it lost.
fn marks(submission: &str) -> (u64, String) {
    let folder = Folder::with("course/sheet.proof", SHEET);
    folder.write(
        "secret/model.proof",
        "theorem model: a.tau.b = a.b by branching; this is secret",
    );
    folder.write(
        "student/helper.proof",
        "theorem imported: a.tau.b = a.b by branching;",
    );
    std::os::unix::fs::symlink("../secret/model.proof", folder.path("student/link.proof")).unwrap();
    folder.write("student/it.proof", submission);
    let book = folder
        .ccsp(&[
            "grade",
            "course/sheet.proof",
            "student/it.proof",
            "--format",
            "json",
        ])
        .exits(0)
        .json();
    (
        book["submissions"][0]["total"].as_u64().unwrap(),
        book["submissions"][0]["marks"].to_string(),
    )
}

#[test]
fn honest_submissions_earn_their_points() {
    for (submission, total) in [
        (
            "theorem plain: (x + y) + z = x + (z + y) by assoc, comm;",
            1,
        ),
        (
            "theorem plain: (x + y) + z = x + (z + y) proof rw <- assoc; rw comm at 2; qed",
            1,
        ),
        (
            "theorem turn: x + y = y + x by comm; \
             theorem plain: (x + y) + z = x + (z + y) by turn, assoc;",
            1,
        ),
        (
            "import \"../course/sheet.proof\"; theorem honest: a.tau.b = a.b by branching; \
             theorem skip: P + c.tau = a.b + c by honest, given;",
            2,
        ),
        (
            &format!("{SHEET} theory reactive; theorem skip: P + c.tau = a.b + c by branching;"),
            10,
        ),
        ("theorem search: d.tau = d by saturate;", 4),
        ("theorem search: d = d.tau by saturate;", 4),
        (
            "theorem lemma: a.tau.x = a.x by branching; theorem fine: a.tau.t.b = a.t.b by lemma;",
            8,
        ),
    ] {
        let (earned, reasons) = marks(submission);
        assert_eq!(earned, total, "{submission}: {reasons}");
    }
}

#[test]
fn tricks_earn_nothing() {
    let skip = "theorem skip: P + c.tau = a.b + c";
    for (submission, reason) in [
        (
            "theorem skip: a = a by aci;".to_owned(),
            "not the statement",
        ),
        (
            "var a; theorem skip: P + c.tau = a + c by aci;".into(),
            "not the statement",
        ),
        (format!("{skip} if a != a by aci;"), "other conditions"),
        (
            format!("proc P = a.b; {skip} by given;"),
            "does not give it",
        ),
        (format!("{skip} by sorry;"), "`sorry`"),
        ("assume fine: a.tau.t.b = a.t.b;".into(), "is assumed"),
        (
            "refute fine: a.tau.t.b = a.t.b;".into(),
            "cannot be refuted",
        ),
        (
            "theory reactive; theorem l: a.tau.x = a.x by branching; \
             theorem fine: a.tau.t.b = a.t.b by l;"
                .into(),
            "does not carry over",
        ),
        (String::new(), "there is no theorem `fine`"),
        (
            format!("import \"helper.proof\"; {skip} by imported, given;"),
            "`helper.proof` is not the sheet",
        ),
        (
            format!("{skip} proof have h: a.tau.b = a.b by auto; by h, given; qed"),
            "uses `auto`",
        ),
        (
            format!("theorem given: P + c.tau = a.b + c by auto; {skip} by given;"),
            "does not give it",
        ),
        (
            format!("exercise skip using auto: P + c.tau = a.b + c; {skip} by auto;"),
            "uses `auto`",
        ),
        (
            format!("theorem branching: P + c.tau = a.b + c by auto; {skip} by aci;"),
            "does not give it",
        ),
        (
            "theorem plain: (x + y) + z = x + (z + y) by comm;".into(),
            "does not give it",
        ),
        (
            "theorem l: (x + y) + z = x + (z + y) by comm; \
             theorem plain: (x + y) + z = x + (z + y) by l;"
                .into(),
            "the lemma `l` uses `aci`",
        ),
        (
            "import \"../secret/model.proof\";".into(),
            "is not the sheet",
        ),
        ("import \"link.proof\";".into(), "is not the sheet"),
        ("import \"/dev/zero\";".into(), "is not the sheet"),
    ] {
        let (earned, reasons) = marks(&submission);
        assert!(
            earned == 0 && reasons.contains(reason) && !reasons.contains("is secret"),
            "{submission}: {reasons}"
        );
    }
}

#[test]
fn a_broken_or_endless_submission_costs_only_itself() {
    let folder = Folder::with("sheet.proof", "exercise one: a.tau = a;");
    let good = "theorem one: a.tau = a by branching;";
    let endless: String = (0..2000)
        .map(|i| format!("theorem t{i}: <x | x = a.(x || b)> = <x | x = a.(b || x)> by auto;"))
        .collect();
    folder.write("endless.proof", endless + good);
    folder.write("binary.proof", b"\0\x01\x02");
    folder.write("=1+1, é.proof", good);
    let ran = folder
        .ccsp(&[
            "grade",
            "sheet.proof",
            "endless.proof",
            "binary.proof",
            "=1+1, é.proof",
            "--max-steps",
            "200000",
        ])
        .exits(0);
    assert_eq!(
        ran.says("it is a binary file").out,
        "\u{feff}submission,one,total\nendless.proof,1,1\nbinary.proof,0,0\n\
         \"'=1+1, é.proof\",1,1\n"
    );
    folder
        .ccsp(&["grade", "sheet.proof", "missing.proof"])
        .exits(2)
        .says("missing.proof,0,0");
}

#[test]
fn check_lets_students_mark_themselves() {
    let exercise = "exercise one using aci, branching: a.tau = a;";
    check(exercise).exits(0).says("true, not solved");
    check(format!("{exercise} theorem one: a.tau = a by branching;"))
        .exits(0)
        .says("true, solved")
        .says("1 of 1 point");
    assert!(
        !check("exercise e using comm, unit: 0 + x = x; theorem e: 0 + x = x by unit;")
            .exits(1)
            .err
            .contains("saturate")
    );
    check(format!("{exercise} theorem one: a.tau = a by auto;"))
        .exits(1)
        .says("does not allow");
    check("exercise wrong: a.t.b = a.b;")
        .exits(1)
        .says("the exercise `wrong` is false");
    check("exercise typo using branchng: a.tau = a;")
        .exits(2)
        .says("did you mean `branching`?");
    Folder::with("sheet.proof", "exercise wrong: a = b;")
        .ccsp(&["grade", "sheet.proof", "sheet.proof"])
        .exits(1)
        .says("is false");
}
