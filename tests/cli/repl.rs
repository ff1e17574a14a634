//! The REPL, from a pipe.

use crate::{Folder, repository};
use std::io::{BufRead, BufReader, Write};

#[test]
fn a_bare_equation_gets_a_proof_or_a_reason() {
    Folder::new()
        .repl("a.t.t.b =\n  a.t.b\n")
        .exits(0)
        .says("by t_branching;");
    Folder::new()
        .repl("a.t.b = a.b;\n")
        .exits(1)
        .says("<a>!<tau*><b>true");
    Folder::new()
        .repl("a = = b\n:frob\n:lod x\nagent P = a;\na = a\n")
        .exits(2)
        .says("did you mean `:load`?")
        .says("`proc P = a.P;`")
        .says("proved");
}

#[test]
fn a_step_that_fails_changes_nothing_and_undo_takes_one_back() {
    let folder = Folder::new();
    let ran = folder.repl(
        "theorem g: a.tau.b.tau.c = a.b.c\nproof\nrw branching;\nrw hide_sum;\n:goals\n:undo\n\
         rw branching at 2;\nrw branching;\nqed\ntheorem h: a = b proof\n:abort\nproc P = a.P;\n\
         :undo\nproc P = b.P;\n:save out.proof\n:show g\n:lts P || t\n:help psi_skip\n:axioms\n\
         :quit\nnever read",
    );
    let goals: Vec<&str> = ran
        .out
        .lines()
        .filter_map(|line| line.strip_prefix("  1. "))
        .collect();
    let start = "a.tau.b.tau.c = a.b.c";
    let first = "a.b.tau.c = a.b.c";
    let second = "a.tau.b.c = a.b.c";
    assert_eq!(goals, [start, first, first, first, start, second, "a = b"]);
    assert_eq!(
        folder.read("out.proof"),
        "theorem g: a.tau.b.tau.c = a.b.c\nproof\n  rw branching at 2;\n  rw branching;\nqed\n\
         proc P = b.P;\n"
    );
    ran.exits(0)
        .says("= a.b.c      by branching;")
        .says("2 states, 3 transitions")
        .says("example:  psi{a}(t.c + b)")
        .says("psi_timeouts");
    folder.ccsp(&["check", "out.proof"]).exits(0);
}

#[test]
fn saving_over_a_loaded_file_loses_nothing() {
    let folder = Folder::with(
        "work/it.proof",
        "-- Mine\nimport \"../lib.proof\";\ntheorem one: P = a.P by rdp; -- easy\n\
         theorem two: a = b by aci;\n",
    );
    folder.write("lib.proof", "proc P = a.P;");
    let input = ":load work/it.proof\nproc Q = a.Later;\ntheorem three: P = a.a.P by one;\n\
                 :save lib.proof\n:save work/it.proof\n:save moved.proof\n";
    folder.repl(input).says("saving over it would lose it");
    let saved = "-- Mine\nimport \"../lib.proof\";\ntheorem one: P = a.P by rdp; -- easy\n\
                 -- theorem two: a = b by aci;\n-- proc Q = a.Later;\n\
                 theorem three: P = a.a.P by one;\n";
    assert_eq!(folder.read("work/it.proof"), saved);
    folder.ccsp(&["check", "."]).exits(0).says("4 proved");
}

#[test]
fn saving_over_another_file_keeps_a_copy_of_it() {
    let folder = Folder::with("it.proof", "theorem old: a = a by aci;");
    let ran = folder
        .repl("theorem new: b = b by aci;\n:save it.proof\n:save it.proof\nquit\nnever read")
        .exits(0);
    let copies: Vec<&str> = ran
        .out
        .lines()
        .filter_map(|line| line.split("before is in ").nth(1))
        .collect();
    assert_eq!(
        copies
            .iter()
            .map(|copy| folder.read(copy))
            .collect::<Vec<_>>(),
        ["theorem old: a = a by aci;"]
    );
}

#[test]
fn unsaved_proofs_can_be_recovered() {
    let folder = Folder::new();
    let ran = folder
        .repl("theorem kept: a.tau = a by branching;\ntheorem open: a = a proof\nsymm;\n")
        .exits(1);
    let path = ran
        .err
        .split("is in ")
        .nth(1)
        .and_then(|rest| rest.split(';').next())
        .unwrap();
    assert_eq!(
        folder.read(path),
        "theorem kept: a.tau = a by branching;\n-- theorem open: a = a\n-- proof\n--   symm;\n"
    );
    assert!(
        !folder
            .repl(&format!(":load {path}\n:show kept\n"))
            .exits(0)
            .says("by branching")
            .err
            .contains("not saved")
    );
}

#[test]
fn steps_as_hints_lead_through_each_proof_of_the_course() {
    for sheet in std::fs::read_dir(repository("proofs/course/sheets")).unwrap() {
        let sheet = std::fs::read_to_string(sheet.unwrap().path()).unwrap();
        if sheet.contains(") find ") {
            continue;
        }
        let folder = Folder::with("sheet.proof", sheet.replace("hints advice;", ""));
        let mut input = ":load sheet.proof\n".to_owned();
        while let Some((_, hint)) = folder
            .repl(&format!("{input}:hint\n"))
            .out
            .split_once("try: ")
        {
            assert!(
                input.lines().count() < 100 && !hint.contains("auto") && !hint.contains("saturate"),
                "{input}"
            );
            input += hint;
        }
        folder
            .repl(&format!("{input}:save solved.proof\n"))
            .exits(0);
        assert!(
            !folder
                .ccsp(&["check", "solved.proof"])
                .exits(0)
                .out
                .contains("not solved"),
            "{input}"
        );
    }
    Folder::new()
        .repl("theorem g: a = b proof\n:hint\n")
        .says("this goal is false");
}

#[test]
fn ctrl_c_ends_a_script_and_keeps_its_work() {
    for rest in [":lts <x | x = a.(x || b)>\nb.tau = b\n", ""] {
        let folder = Folder::new();
        let mut child = folder
            .command("exec ccsp --max-transitions 1000000000 2>&1", &[])
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .map(Result::unwrap);
        let mut input = child.stdin.take().unwrap();
        input
            .write_all(format!("theorem kept: a = a by aci;\n{rest}").as_bytes())
            .unwrap();
        lines.find(|line| line.starts_with("proved")).unwrap();
        folder
            .shell("kill -INT \"$1\"", &[&child.id().to_string()], b"")
            .exits(0);
        let said: String = lines.collect();
        assert!(
            said.contains("what was not saved") && !said.contains("by branching"),
            "{said}"
        );
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn a_forgotten_semicolon_or_a_stray_byte_costs_no_other_line() {
    let folder = Folder::new();
    let input = "proc P = a.P -- loops\ntheorem g: P = a.P\nproof\nby rdp\nqed\nproc Q = b\n  + c\n\
                 Q = c + b\n:save it.proof\n";
    folder
        .repl(input)
        .exits(0)
        .says("`;` is missing")
        .says("proved    g ")
        .says("proved    goal");
    folder
        .ccsp(&["check", "it.proof"])
        .exits(0)
        .says("1 proved");
    folder
        .repl("proc P = (a\ntheorem g: a = a by aci;\n")
        .exits(2)
        .says("proved    g ");
    for stray in [&b"a \0 b"[..], b"\xc3\xa9 \xff"] {
        let input = [b"a = a\n", stray, b"\ntheorem g: b = b by aci;\n"].concat();
        folder
            .shell("exec ccsp", &[], &input)
            .exits(2)
            .says("<input>:2:1")
            .says("proved    g ");
    }
    folder
        .shell("exec ccsp < /dev/zero", &[], b"")
        .exits(2)
        .says("binary");
}

#[test]
fn unsaved_work_is_private() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder
        .shell("umask 022; exec ccsp", &[], b"theorem g: a = a by aci;")
        .says("not saved");
    let state = folder.path(".local/state/ccsp");
    let file = state.read_dir().unwrap().next().unwrap().unwrap().path();
    assert_eq!(
        [state, file].map(|path| path.metadata().unwrap().permissions().mode() & 0o777),
        [0o700, 0o600]
    );
}
