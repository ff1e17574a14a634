//! The REPL, on a pseudo-terminal.

use crate::Folder;
use rexpect::session::{PtySession, spawn_command};
use std::io::Write;
use std::process::Command;

/// A question that keeps the REPL busy until it is interrupted or reaches its limit.
const ENDLESS: &str = ":lts <x | x = a.(x || b)>\r";

fn start(folder: &Folder, arguments: &[&str]) -> PtySession {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ccsp"));
    command
        .args(arguments)
        .env("XDG_STATE_HOME", folder.path(""))
        .env("TERM", "xterm")
        .env("NO_COLOR", "1");
    let mut terminal = spawn_command(command, Some(200_000)).unwrap();
    terminal.exp_string("ccsp> ").unwrap();
    terminal
}

/// Types the keys, and waits for each of the expected texts in turn.
#[track_caller]
fn types(terminal: &mut PtySession, keys: impl AsRef<[u8]>, expected: &[&str]) {
    terminal
        .process()
        .get_file_handle()
        .unwrap()
        .write_all(keys.as_ref())
        .unwrap();
    for text in expected {
        terminal.exp_string(text).unwrap();
    }
}

#[test]
fn lines_that_come_at_once_or_during_a_search_are_all_taken() {
    let folder = Folder::new();
    let terminal = &mut start(&folder, &["--max-states", "50000"]);
    types(
        terminal,
        "theorem one: a = a by aci;\rtheorem two: b = b by aci;\r",
        &["proved    one", "proved    two", "ccsp> "],
    );
    types(terminal, ENDLESS, &["\n"]);
    types(
        terminal,
        "theorem three: c = c by aci;\rtheorem four: d = d by aci;\r",
        &["proved    three", "proved    four"],
    );
}

#[test]
fn unfinished_input_has_a_prompt_of_its_own() {
    let folder = Folder::new();
    let terminal = &mut start(&folder, &[]);
    types(terminal, "theorem g: a.tau =\r", &[" ...> "]);
    types(terminal, "a proof\r", &["proof> "]);
    types(terminal, "by branching\r", &["(no `;` yet) ...> "]);
    types(terminal, "qed\r", &["proved    g"]);
}

#[test]
fn neither_a_stray_byte_nor_ctrl_c_ends_it() {
    let folder = Folder::new();
    let terminal = &mut start(&folder, &["--max-transitions", "1000000000"]);
    types(terminal, "theorem kept: a = a", &[]);
    types(terminal, b"\xff", &["not UTF-8", "ccsp> "]);
    types(terminal, " by aci;\r", &["proved    kept", "ccsp> "]);
    types(terminal, ENDLESS, &["exploring"]);
    types(terminal, "\x03", &["interrupted", "ccsp> "]);
    types(terminal, "b.tau = b\r", &["by branching"]);
}
