//! Imports, and the files that `ccsp` writes.

use crate::{Folder, ccsp};

#[test]
fn a_system_that_two_files_import_is_read_once() {
    let folder = Folder::with("one.aut", "des (0,1,2)\n(0,\"a\",1)");
    folder.write("other.aut", "des (0,1,2)\n(0,\"b\",1)");
    folder.write("a.proof", "import \"one.aut\" as One;");
    folder.write("sub/b.proof", "import \"../one.aut\" as One;");
    folder.write(
        "it.proof",
        "import \"a.proof\"; import \"sub/b.proof\"; theorem g: One = a by auto;",
    );
    folder.ccsp(&["check", "it.proof"]).exits(0);
    folder.write("sub/b.proof", "import \"../other.aut\" as One;");
    folder
        .ccsp(&["check", "it.proof"])
        .exits(2)
        .says("`One` is already defined");
}

#[test]
fn a_file_finds_its_imports_whether_it_is_reached_by_a_link_or_not() {
    let folder = Folder::with("lib/real.proof", "import \"base.proof\"; proc P = a.Q;");
    folder.write("lib/base.proof", "proc Q = b;");
    std::os::unix::fs::symlink("lib/real.proof", folder.path("link.proof")).unwrap();
    for [first, second] in [
        ["link.proof", "lib/real.proof"],
        ["lib/real.proof", "link.proof"],
    ] {
        folder.write(
            "it.proof",
            format!("import \"{first}\"; import \"{second}\"; theorem g: P = a.b by aci;"),
        );
        folder
            .ccsp(&["check", "it.proof", "--deny-warnings"])
            .exits(0);
    }
    folder.write("base.proof", "proc Q = c;");
    folder
        .ccsp(&["check", "link.proof"])
        .exits(0)
        .says("which is another file");
}

#[test]
fn an_import_that_was_written_on_windows_is_found() {
    let folder = Folder::with("lib/base.proof", "proc Q = b;");
    folder.write(
        "it.proof",
        "import \"lib\\\\base.proof\"; theorem g: Q = b by aci;",
    );
    folder.ccsp(&["check", "it.proof"]).exits(0);
}

#[test]
fn spaces_between_arguments_make_no_other_action() {
    let folder = Folder::with("it.aut", "des (0,1,2)\n(0,\"put(1,true)\",1)");
    folder.write("wide.aut", "des (0,1,2)\n(0,\"put( 1 , true )\",1)");
    folder.write(
        "both.aut",
        "des (0,2,2)\n(0,\"put(1,true)\",1)\n(0,\"put(1, true)\",1)",
    );
    folder.ccsp(&["equiv", "put(1,true)", "it.aut"]).exits(0);
    folder.ccsp(&["equiv", "wide.aut", "it.aut"]).exits(0);
    folder
        .ccsp(&["holds", "it.aut", "<put(1, true)>true"])
        .exits(0);
    folder.ccsp(&["equiv", "both.aut", "it.aut"]).exits(1);
    folder.write(
        "it.proof",
        "import \"it.aut\" as P; refute g: P = put(1, true);",
    );
    folder
        .ccsp(&["check", "it.proof"])
        .exits(1)
        .says("their spaces differ");
    folder.write(
        "it.proof",
        "import \"it.aut\" as P; theorem g: P = \"put(1,true)\" by auto;",
    );
    folder
        .ccsp(&["check", "it.proof", "--deny-warnings"])
        .exits(0);
}

#[test]
fn a_huge_value_is_refused_before_it_is_built() {
    let folder = Folder::new();
    for value in [
        "0..49000000",
        "0..30000000",
        "-9000000000000000000..9000000000000000000",
    ] {
        let script = format!("ulimit -v 1500000; ccsp lts 'a(len({value}))'");
        folder.shell(&script, &[], b"").exits(3).says("--max-steps");
    }
    ccsp(&["lts", "a(len(0..100000))"])
        .exits(0)
        .says("a(100001)");
}

#[test]
fn save_adds_the_ending_and_load_finds_the_file() {
    let folder = Folder::with("lib/base.proof", "proc Q = b;");
    folder.write("out/keep", "");
    folder
        .repl("import \"lib/base.proof\";\n:save out/mine\n")
        .says("saved out/mine.proof");
    assert_eq!(
        folder.read("out/mine.proof"),
        "import \"../lib/base.proof\";\n"
    );
    folder.repl(":load out/mine\nQ = b\n").exits(0);
}

#[test]
fn junit_gives_each_case_a_name_of_its_own() {
    let folder = Folder::with("it.proof", "theory a; theory b; theory c;");
    let ran = folder.ccsp(&["check", "it.proof", "--format", "junit"]);
    ran.says("name=\"line 1\"")
        .says("name=\"line 1 (2)\"")
        .says("name=\"line 1 (3)\"");
}
