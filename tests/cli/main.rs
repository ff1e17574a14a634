//! The `ccsp` command, run as its users run it.
#![cfg(unix)]

mod advice;
mod beyond;
mod certificates;
mod checking;
mod course;
mod diagnostics;
mod docs;
mod editor;
mod exercises;
mod families;
mod files;
mod grading;
mod hypotheses;
mod inputs;
mod limits;
mod meanings;
mod messages;
mod models;
mod operators;
mod printed_proofs;
mod proving;
mod repl;
mod safe_defaults;
mod saturation;
mod scale;
mod slips;
mod steps;
mod students;
mod systems;
mod terminal;
mod theories;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A path in the repository.
fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// An empty working directory, which is also the home of the commands run in it.
struct Folder(tempfile::TempDir);

/// A command that has ended: its exit code, its standard output and its standard error.
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// A folder with one file in it.
    fn with(name: &str, content: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write(name, content);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A shell with `ccsp` on its path. It ends whatever takes more than 4 GB, or hangs.
    fn command(&self, script: &str, arguments: &[&str]) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_ccsp")).parent().unwrap();
        let mut command = Command::new("sh");
        command
            .arg("-c")
            .arg(format!(
                "ulimit -v 4194304 2>/dev/null; ulimit -t 200; {script}"
            ))
            .arg("sh")
            .args(arguments);
        command.env(
            "PATH",
            format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()),
        );
        command
            .env("HOME", self.0.path())
            .env_remove("XDG_STATE_HOME")
            .env_remove("GITHUB_WORKSPACE")
            .current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a script to its end, and asserts that nothing in it panicked.
    fn shell(&self, script: &str, arguments: &[&str], input: &[u8]) -> Ran {
        let mut child = self.command(script, arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // Writing on this thread could block for ever, once the pipe of the output is full.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let out = String::from_utf8(output.stdout).unwrap();
        let err = String::from_utf8(output.stderr).unwrap();
        assert!(
            !err.contains("panicked") && !err.contains("this is a bug"),
            "{err}"
        );
        let Some(code) = output.status.code() else {
            panic!("{}: {err}", output.status);
        };
        Ran { code, out, err }
    }

    fn ccsp(&self, arguments: &[&str]) -> Ran {
        self.shell("exec ccsp \"$@\"", arguments, b"")
    }

    fn repl(&self, input: &str) -> Ran {
        self.shell("exec ccsp", &[], input.as_bytes())
    }
}

fn ccsp(arguments: &[&str]) -> Ran {
    Folder::new().ccsp(arguments)
}

/// Checks a file with this content.
fn check(content: impl AsRef<[u8]>) -> Ran {
    Folder::with("it.proof", content).ccsp(&["check", "it.proof"])
}

impl Ran {
    /// The start of the output, for the message of a failed assertion.
    fn shown(&self) -> String {
        format!("exit {}\n{}{}", self.code, self.out, self.err)
            .chars()
            .take(4000)
            .collect()
    }

    #[track_caller]
    fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "{}", self.shown());
        self
    }

    /// Asserts that either stream has the text.
    #[track_caller]
    fn says(self, text: &str) -> Ran {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no {text:?} in {}",
            self.shown()
        );
        self
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
