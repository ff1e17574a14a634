//! `grade --students`, on exports as learning platforms make them.

use crate::Folder;
use std::io::{Cursor, Write};
use zip::write::{SimpleFileOptions, ZipWriter};

const SHEET: &str = "proc P = a.tau;\nexercise one using aci, branching: P = a;\n\
                     exercise two (2 points) using aci, t_branching: b.t.t.c = b.t.c;\n";
const ONE: &str = "theorem one: P = a by branching;\n";
const TWO: &str = "theorem two: b.t.t.c = b.t.c by t_branching;\n";

fn zipped(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A class in which each student hands in something unusual.
fn export() -> Vec<(&'static str, Vec<u8>)> {
    let both = format!("{ONE}{TWO}");
    vec![
        (
            "Ada_12_assignsubmission_file_/one.proof",
            format!("import \"../../course/sheet.proof\";\n{ONE}").into(),
        ),
        ("Ada_12_assignsubmission_file_/two.PROOF.txt", TWO.into()),
        ("Ben/answers.pdf", b"%PDF".into()),
        (
            "Cem/work.zip",
            zipped(&[
                ("work\\a.proof", b"theorem one: a = P by l;".into()),
                ("work/z.proof", b"theorem l: a.tau = a by branching;".into()),
                ("__MACOSX/work/._a.proof", vec![0, 5]),
            ]),
        ),
        (
            "Dee/a sheet.proof",
            format!("{SHEET}theorem one: P = a by sorry;").into(),
        ),
        ("Dee/mine.proof", both.clone().into()),
        (
            "Eve/it.proof",
            format!(
                "{}{}",
                ONE.replace("one", "One"),
                TWO.replace("two", "second")
            )
            .into(),
        ),
        ("Fay/broken.zip", b"PK\x03\x04 cut off".into()),
        (
            "Gus/bomb.zip",
            zipped(&[
                ("big.proof", vec![b' '; 5 << 20]),
                ("small.proof", ONE.into()),
            ]),
        ),
        (
            "Hal/it.proof",
            format!("import \"../Dee/mine.proof\"; import \"/etc/hostname\"; {TWO}").into(),
        ),
        ("zoë.proof", both.into()),
        (".DS_Store", vec![0]),
    ]
}

#[test]
fn each_entry_of_a_folder_or_a_zip_is_one_row() {
    let folder = Folder::with("sheet.proof", SHEET);
    for (name, bytes) in export().iter() {
        folder.write(&format!("class/{name}"), bytes);
    }
    folder.write("class.zip", zipped(&export()));
    for class in ["class", "class.zip"] {
        let ran = folder
            .ccsp(&[
                "grade",
                "sheet.proof",
                "--students",
                class,
                "--feedback",
                "out",
            ])
            .exits(0);
        let rows = "Ada_12_assignsubmission_file_,1,2,3\nBen,0,0,0\nCem,1,0,1\nDee,1,2,3\n\
                    Eve,0,0,0\nFay,0,0,0\nGus,1,0,1\nHal,0,2,2\nzoë.proof,1,2,3\n";
        assert_eq!(ran.out, format!("\u{feff}submission,one,two,total\n{rows}"));
        for (student, reason) in [
            ("Ben", "`Ben/answers.pdf` does not end in .proof"),
            (
                "Eve",
                "`One` (Eve/it.proof, line 1) has that name in another case",
            ),
            ("Eve", "has its statement under another name"),
            ("Fay", "`Fay/broken.zip` cannot be read"),
            ("Gus", "may have 4 MB"),
            ("Hal", "`mine.proof` was not handed in"),
            ("zoë_proof", "3 of 3 points"),
        ] {
            let feedback = folder.read(&format!("out/{student}.txt"));
            assert!(feedback.contains(reason), "{feedback}");
        }
    }
}

#[test]
fn no_name_in_a_zip_leads_out_of_the_feedback_folder() {
    let folder = Folder::with("sheet.proof", SHEET);
    folder.write(
        "class.zip",
        zipped(&[
            ("../../x/it.proof", ONE.into()),
            ("X/it.proof", TWO.into()),
            ("c:a\nb/it.proof", TWO.into()),
        ]),
    );
    folder
        .ccsp(&[
            "grade",
            "--students",
            "sheet.proof",
            "class.zip",
            "--feedback",
            "out",
        ])
        .exits(0);
    let mut names: Vec<_> = std::fs::read_dir(folder.path("out"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    names.sort();
    assert_eq!(names, ["X.txt", "c_a_b.txt", "x (2).txt"]);
}

#[test]
fn a_zip_or_swapped_arguments_get_a_message_and_no_marks() {
    let folder = Folder::with("sheet.proof", SHEET);
    folder.write("class.zip", zipped(&export()));
    folder.write("imports.proof", format!("import \"sheet.proof\"; {ONE}"));
    folder.write("bare.proof", TWO);
    folder.write("copies.proof", format!("{SHEET}{ONE}"));
    for ([sheet, submission], message) in [
        (["sheet.proof", "class.zip"], "--students"),
        (["class.zip", "sheet.proof"], "comes first"),
        (["imports.proof", "sheet.proof"], "has to come first"),
        (["bare.proof", "sheet.proof"], "comes first"),
    ] {
        assert_eq!(
            folder
                .ccsp(&["grade", sheet, submission])
                .exits(2)
                .says(message)
                .out,
            ""
        );
    }
    folder
        .ccsp(&["grade", "copies.proof", "sheet.proof"])
        .says("swapped");
    folder
        .ccsp(&["grade", "sheet.proof", "--students", "bare.proof"])
        .exits(2)
        .says("cannot be read as a zip");
}

/// What `grade --students` says of a class.
struct Graded {
    /// Each is `submission=total`, or `submission (name, id)=total` if the student is known.
    rows: Vec<String>,
    warnings: String,
}

/// Grades these files as a folder and as a zip, which must give the same rows.
fn marked(files: &[(&str, &str)]) -> Graded {
    let folder = Folder::with("sheet.proof", SHEET);
    let files: Vec<(&str, Vec<u8>)> = files
        .iter()
        .map(|(name, text)| (*name, text.as_bytes().into()))
        .collect();
    for (name, bytes) in files.iter() {
        folder.write(&format!("export/{name}"), bytes);
    }
    folder.write("export.zip", zipped(&files));
    let of_folder = grade(&folder, "export");
    assert_eq!(of_folder.rows, grade(&folder, "export.zip").rows);
    of_folder
}

fn grade(folder: &Folder, export: &str) -> Graded {
    let ran = folder
        .ccsp(&[
            "grade",
            "sheet.proof",
            "--students",
            export,
            "--format",
            "json",
        ])
        .exits(0);
    let row = |row: &serde_json::Value| {
        let person = match (row["name"].as_str(), row["id"].as_str()) {
            (None, None) => String::new(),
            (name, id) => format!(" ({}, {})", name.unwrap_or("-"), id.unwrap_or("-")),
        };
        format!(
            "{}{person}={}",
            row["submission"].as_str().unwrap(),
            row["total"]
        )
    };
    let book = ran.json();
    let submissions = book["submissions"].as_array().unwrap();
    Graded {
        rows: submissions.iter().map(row).collect(),
        warnings: ran.err,
    }
}

#[test]
fn a_folder_around_the_class_is_no_student() {
    for (files, warning) in [
        (
            vec![
                ("hw/ada/a.proof", ONE),
                ("hw/bob/a.proof", TWO),
                ("index.html", "<p>"),
            ],
            "",
        ),
        (
            vec![("export/ada/a.proof", ONE), ("export/bob/a.proof", TWO)],
            "",
        ),
        (
            vec![
                ("a/b/ada/a.proof", ONE),
                ("a/b/bob/a.proof", TWO),
                ("__MACOSX/a/._b", ""),
            ],
            "only folder",
        ),
        (
            vec![
                ("hw/ada/a.proof", ONE),
                ("hw/bob/a.proof", TWO),
                ("task.pdf", ""),
            ],
            "`task.pdf` is taken for no",
        ),
        (
            vec![
                ("ada/a.proof", ONE),
                ("bob/a.proof", TWO),
                ("index.html", ""),
            ],
            "",
        ),
        (
            vec![
                ("ada/a.proof", ONE),
                ("bob/a.proof", TWO),
                ("grades.csv", ""),
            ],
            "`grades.csv`",
        ),
    ] {
        let Graded { rows, warnings } = marked(&files);
        assert_eq!(rows, ["ada=1", "bob=2"], "{files:?}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{files:?}: {warnings}"
        );
    }
    let both = format!("{ONE}{TWO}");
    assert_eq!(
        marked(&[("hw/ada.proof", ONE), ("hw/bob.proof", &both)]).rows,
        ["ada.proof=1", "bob.proof=3"]
    );
    let folder = Folder::with("sheet.proof", SHEET);
    let inner = zipped(&[("ada/a.proof", ONE.into()), ("bob/a.proof", both.into())]);
    folder.write("export.zip", zipped(&[("inner.zip", inner)]));
    assert_eq!(grade(&folder, "export.zip").rows, ["ada=1", "bob=3"]);
}

#[test]
fn every_guess_is_reported() {
    for (files, rows, warning) in [
        (
            vec![("ada/a.proof", ONE), ("ada/b.proof", TWO)],
            vec!["ada=3"],
            "its only student",
        ),
        (
            vec![("ada/a.proof", ONE), ("ada.proof", TWO)],
            vec!["ada=1", "ada.proof=2"],
            "may be one student's",
        ),
        (
            vec![("ada/a.proof", ONE), ("bob.pdf", "")],
            vec!["ada=1", "bob.pdf=0"],
            "`bob.pdf` has no .proof file",
        ),
        (
            vec![
                ("a/ada/a.proof", ONE),
                ("a/bob/a.proof", TWO),
                ("b/cem/a.proof", ONE),
            ],
            vec!["a=3", "b=1"],
            "`a` has answers in several folders",
        ),
    ] {
        let marked = marked(&files);
        assert_eq!(marked.rows, rows);
        assert!(marked.warnings.contains(warning), "{}", marked.warnings);
    }
}

#[test]
fn a_platform_s_labels_join_the_entries_of_one_student() {
    let lemma = "theorem l: a.tau = a by branching;";
    let uses = "import \"my lemmas.proof\"; theorem one: P = a by l;";
    let receipt = "Name: Ada Lovelace (a_lov)\nAssignment: HW 1\n";
    for (files, rows) in [
        (
            vec![
                ("ada_11_901_my+lemmas-1.proof", lemma),
                ("ada_11_902_one.proof", uses),
                ("ada_12_903_one.proof", ONE),
                ("ada_LATE_11_904_two.proof", TWO),
            ],
            vec!["ada_11 (ada, 11)=3", "ada_12_903_one.proof (ada, 12)=1"],
        ),
        (
            vec![
                ("Ada_7_assignsubmission_file_/a.proof", ONE),
                ("Ada_7_assignsubmission_onlinetext_/onlinetext.html", "<p>"),
                ("Ada_8_assignsubmission_file_my lemmas.proof", lemma),
                ("Ada_8_assignsubmission_file_one.proof", uses),
                (". Bo_9_assignsubmission_file/a.proof", TWO),
            ],
            vec![
                ". Bo_9_assignsubmission_file (. Bo, 9)=2",
                "Ada_7_assignsubmission_file_ (Ada, 7)=1",
                "Ada_8 (Ada, 8)=1",
            ],
        ),
        (
            vec![
                ("A/Ada_7_assignsubmission_file/a.proof", ONE),
                ("B/Bo_9_assignsubmission_file/a.proof", TWO),
            ],
            vec![
                "Ada_7_assignsubmission_file (Ada, 7)=1",
                "Bo_9_assignsubmission_file (Bo, 9)=2",
            ],
        ),
        (
            vec![
                ("HW 1_a_lov_attempt_2026-10-01-12-00-00.txt", receipt),
                ("HW 1_a_lov_attempt_2026-10-01-12-00-00_a.proof", ONE),
                ("HW 1_a_lov_attempt_2026-10-02-09-00-00_a.proof", TWO),
                ("HW 1_bob_attempt_2026-10-01-12-00-00_a.proof", TWO),
            ],
            vec![
                "HW 1_a_lov (Ada Lovelace, a_lov)=3",
                "HW 1_bob_attempt_2026-10-01-12-00-00_a.proof (-, bob)=2",
            ],
        ),
        (
            vec![("hw_1_2_ada.proof", ONE), ("hw_1_2_bob.proof", TWO)],
            vec!["hw_1_2_ada.proof=1", "hw_1_2_bob.proof=2"],
        ),
    ] {
        let marked = marked(&files);
        assert_eq!(marked.rows, rows);
        assert_eq!(marked.warnings, "");
    }
}

/// Replaces the first `count` occurrences of some bytes by as many others.
fn patch(bytes: &mut [u8], old: &[u8], new: &[u8], count: usize) {
    for _ in 0..count {
        let at = bytes
            .windows(old.len())
            .position(|window| window == old)
            .unwrap();
        bytes[at..at + old.len()].copy_from_slice(new);
    }
}

#[test]
fn names_in_big5_stay_apart() {
    let folder = Folder::with("sheet.proof", SHEET);
    let mut zip = zipped(&[
        ("AAAAAA/a.proof", ONE.into()),
        ("BBBBBB/a.proof", TWO.into()),
    ]);
    // Each name is in the zip twice. In Big5, the second byte of both is that of a backslash.
    patch(&mut zip, b"AAAAAA", b"\xb3\x5c\xa7\xd3\xa9\xfa", 2);
    patch(&mut zip, b"BBBBBB", b"\xb3\x5c\xac\xfc\xac\xc2", 2);
    folder.write("export.zip", zip);
    assert_eq!(grade(&folder, "export.zip").rows, ["許志明=1", "許美玲=2"]);
}

#[test]
fn a_damaged_member_keeps_its_row() {
    let folder = Folder::with("sheet.proof", SHEET);
    let mut zip = zipped(&[("ada/a.proof", ONE.into()), ("bob/a.proof", TWO.into())]);
    let second = zip
        .windows(4)
        .rposition(|window| window == b"PK\x03\x04")
        .unwrap();
    zip[second] = b'X';
    folder.write("export.zip", zip);
    let Graded { rows, warnings } = grade(&folder, "export.zip");
    assert_eq!(rows, ["ada=1", "bob=0"]);
    assert!(
        warnings.contains("`bob/a.proof` cannot be read"),
        "{warnings}"
    );
}
