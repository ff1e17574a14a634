//! Files as people save them, damaged files, and output that cannot be written.

use crate::{Folder, check};
use std::os::unix::fs::{PermissionsExt, symlink};

/// The same text as various editors save it.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("no final newline", text.trim_end().into()),
        ("blank lines", format!("{text}\n \n\n").into()),
        (
            "decomposed accents",
            text.replacen('é', "e\u{301}", 1).into(),
        ),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("curly quotes", text.replace("\"é b\"", "“é b”").into()),
    ]
}

#[test]
fn a_proof_gives_the_same_result_however_it_is_saved() {
    let text = "-- Accents\ntheorem good: café.tau.\"é b\" = café.\"é b\" by branching;\n\n\
                theorem bad: café + = a by aci;\n";
    let clean = check(text)
        .exits(2)
        .says("proved    good")
        .says("it.proof:4:21");
    for (variant, bytes) in variants(text) {
        let ran = check(bytes).exits(2).says("it.proof:4:21");
        assert_eq!(ran.out, clean.out, "{variant}");
        assert_eq!(
            ran.err.contains("read as Windows-1252"),
            variant == "Windows-1252"
        );
    }
    check(
        "theorem pasted: α.τ.θ{a}(ψ{a}(rename{a→b}(⟨x | x = a.x⟩ ∥ 0))) = alpha.<x | x = b.x> \
         by saturate;",
    )
    .exits(0);
}

#[test]
fn an_aut_file_gives_the_same_result_however_it_is_saved() {
    let text = "des (0, 3, 4)\n(0, \"é b\", 1)\n\n(1, tau, 2)\n(2, \"é b\", 3)\n";
    for (variant, bytes) in variants(text)
        .into_iter()
        .chain([("a pasted tau", text.replace("tau", "τ").into())])
    {
        let ran = Folder::with("it.aut", bytes)
            .ccsp(&["minimize", "it.aut"])
            .exits(0);
        assert_eq!(
            ran.out, "des (0,2,3)\n(0,\"é b\",1)\n(1,\"é b\",2)\n",
            "{variant}"
        );
        assert_eq!(
            ran.err.contains("read as Windows-1252"),
            variant == "Windows-1252"
        );
    }
    for (_, bytes) in variants(&text.replace(", 3)\n", ", 4)\n")) {
        Folder::with("it.aut", bytes)
            .ccsp(&["minimize", "it.aut"])
            .exits(2)
            .says("it.aut:5:1")
            .says("state 4 is out of range");
    }
}

#[test]
fn the_repl_reads_the_same_variants_from_a_pipe() {
    for (variant, bytes) in variants("proc P = café.P;\nP = café.café.P\n") {
        assert!(
            Folder::new()
                .shell("exec ccsp", &[], &bytes)
                .exits(0)
                .out
                .contains("proved    goal"),
            "{variant}"
        );
    }
}

#[test]
fn a_damaged_aut_file_gets_a_message_that_names_the_cause() {
    for (content, cause) in [
        (&b"des (0,2,2)\n(0,a,1)\n"[..], "is cut off"),
        (b"des (0,2,2)\n(0,a,1)\n(1,\"b", "this line is cut off"),
        (b"des (0,1,2)\n(0,a,1)\n(1,b,0)\n", "the file goes on"),
        (b"des (2,1,2)\n(0,a,1)\n", "state 2 is out of range"),
        (
            b"des (0,1,2)\n(99999999999999999999999,a,1)\n",
            "is out of range",
        ),
        (b"des (0,1,2)\n(0,\"a,1)\n", "quotes"),
        (b"des (0,1,2)\n(-1,a,1)\n", "expected a transition"),
        (b"des (0 1/2 1,1,2)\n(0,a,1)\n", "probabilistic"),
        (b"des (0,1,2)\n(0,a,0 1/3 1)\n", "probabilistic"),
        (b"(0,a,1)\n", "expected a header"),
        (b"", "is empty"),
        (b"\x7fELF\x02\x01\0\0\0", "binary"),
    ] {
        Folder::with("it.aut", content)
            .ccsp(&["minimize", "it.aut"])
            .exits(2)
            .says(cause);
    }
}

#[test]
fn a_damaged_proof_file_gets_a_message_that_names_the_cause() {
    check(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
        .exits(2)
        .says("binary");
    check(b"\xff\xfet\0h\0e")
        .exits(2)
        .says("damaged or cut off");
    check(b"-- caf\xc3\xa9\ntheorem g: caf\xe9 = a by aci;")
        .exits(2)
        .says("mixes UTF-8 with another encoding, first on line 2");
    check("import \"nowhere.proof\"; theorem g: a = a by aci;")
        .exits(2)
        .says("cannot read `nowhere.proof`")
        .says("1 proved");
    check("import \".\";").exits(2).says("not a regular file");
    let folder = Folder::with("a.proof", "import \"b.proof\";");
    folder.write("b.proof", "import \"a.proof\";");
    folder
        .ccsp(&["check", "a.proof"])
        .exits(2)
        .says("a.proof imports b.proof imports a.proof");
    folder.ccsp(&["check", "/dev/zero"]).exits(2).says("binary");
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = Folder::with("real.aut", "precious");
    std::fs::set_permissions(folder.path("real.aut"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.aut", folder.path("link.aut")).unwrap();
    folder.ccsp(&["lts", "a.", "-o", "link.aut"]).exits(2);
    // A limit on file size stands in for a disk that fills up half way.
    let large = "a || b || c || d || e || f || g || h || i";
    folder
        .shell(
            "trap '' XFSZ; ulimit -f 1; exec ccsp \"$@\"",
            &["lts", large, "-o", "link.aut"],
            b"",
        )
        .exits(2)
        .says("cannot write");
    assert_eq!(folder.read("real.aut"), "precious");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    folder.ccsp(&["lts", "a", "-o", "link.aut"]).exits(0);
    assert_eq!(folder.read("real.aut"), "des (0,1,2)\n(0,\"a\",1)\n");
    let permissions = folder.path("real.aut").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o777, 0o640);
    folder
        .ccsp(&["lts", "a", "-o", "nowhere/it.aut"])
        .exits(2)
        .says("cannot write");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::with("it.proof", "theorem g: a = a by aci;");
    for arguments in [
        &["check", "it.proof"][..],
        &["lts", "a"],
        &["axioms"],
        &["completions", "zsh"],
        &["prove", "a = a"],
        &["check", "--watch", "."],
        &["lts", "a", "-o", "/dev/stdout"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder
            .command("exec ccsp \"$@\"", arguments)
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(0), "{arguments:?}");
        assert_eq!(output.stderr, b"", "{arguments:?}");
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder
        .command("exec ccsp equiv a b", &[])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn output_to_an_open_stream_adds_to_it() {
    let system = "des (0,1,2)\n(0,\"a\",1)\n";
    for target in ["/dev/stdout >>", "- >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"] {
        let folder = Folder::with("log", "precious\n");
        folder
            .shell(&format!("ccsp lts a -o {target} log"), &[], b"")
            .exits(0);
        assert_eq!(
            folder.read("log"),
            format!("precious\n{system}"),
            "{target}"
        );
        assert!(!folder.path("-").exists());
    }
    let script = "ccsp prove 'a.tau = a' --certificate - -o it.proof | ccsp verify -";
    Folder::new()
        .shell(script, &[], b"")
        .exits(0)
        .says("a.tau = a");
}

#[test]
fn a_file_never_silently_gets_another_format_than_its_name_says() {
    let folder = Folder::with("sheet.proof", "exercise e: a = a;");
    folder
        .ccsp(&["lts", "a", "-o", "x.png"])
        .exits(2)
        .says("cannot write a .png file")
        .says("aut, dot, svg");
    folder.ccsp(&["prove", "a = a", "-o", "x.PDF"]).exits(2);
    assert!(!folder.path("x.png").exists());
    folder
        .ccsp(&["minimize", "a", "-o", "x.min"])
        .exits(0)
        .says("the file gets `aut`");
    assert_eq!(
        folder
            .ccsp(&["lts", "a", "-o", "x.png", "--format", "dot"])
            .exits(0)
            .err,
        ""
    );
    folder
        .ccsp(&["grade", "sheet.proof", "sheet.proof", "-o", "marks.json"])
        .exits(0);
    assert!(folder.read("marks.json").starts_with('{'));
}

#[test]
fn comments_may_be_in_any_encoding_but_names_only_in_one() {
    let gbk = &b"\xd6\xa4\xc3\xf7 \xc2\xa5"[..];
    let shift_jis = &b"\x95\x5c\x8e\xa6"[..];
    for comment in [gbk, shift_jis] {
        for start in ["", "\u{feff}"] {
            let theorem =
                "\ntheorem g: 发送.\"a--é\".tau = 发送.“a--é” by branching; -- ".as_bytes();
            assert_eq!(
                check([start.as_bytes(), b"--", comment, theorem, comment].concat())
                    .exits(0)
                    .err,
                ""
            );
        }
    }
    for name in ["发送", "שלח", "посл", "é"] {
        check([format!("refute g: {name} = caf").as_bytes(), b"\xe9;"].concat())
            .exits(2)
            .says("mixes UTF-8");
    }
    check(b"theorem g: \x93gro\xdf\x94 = \"gro\xdf\" by aci;")
        .exits(0)
        .says("Windows-1252");
}
