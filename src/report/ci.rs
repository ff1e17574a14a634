//! Formats for continuous integration.

use super::results::{format_overrides, summary};
use super::{escape, printable};
use crate::axioms::BEYOND;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::session::Report;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// A test case of JUnit.
struct Case<'a> {
    file: &'a str,
    name: String,
    line: usize,
    outcome: Outcome,
    message: String,
    is_beyond: bool,
}

impl Case<'_> {
    /// The element that says what went wrong, if anything did.
    fn fault(&self) -> Option<&'static str> {
        match self.outcome {
            Outcome::Success => None,
            Outcome::Failed | Outcome::Undecided => Some("failure"),
            Outcome::Unreadable | Outcome::Disagreement => Some("error"),
        }
    }

    fn write(&self, out: &mut String) {
        let name = escape(&self.name);
        let file = escape(self.file);
        _ = write!(
            out,
            r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{}""#,
            self.line
        );
        let first = escape(self.message.lines().next().unwrap_or_default());
        let message = escape(&self.message);
        _ = match self.fault() {
            None if self.is_beyond => {
                writeln!(
                    out,
                    ">\n      <system-out>{BEYOND}</system-out>\n    </testcase>"
                )
            }
            None => writeln!(out, "/>"),
            Some(kind) => {
                writeln!(
                    out,
                    ">\n      <{kind} message=\"{first}\">{message}</{kind}>\n    </testcase>"
                )
            }
        };
    }
}

/// A suite for each file, with a case for each theorem and for each error outside any theorem. The
/// warnings of a file are the `system-err` of its suite.
pub fn junit(report: &Report) -> String {
    let mut cases = cases(report);
    cases.sort_by_key(|case| (case.file, case.line));
    number_repeated_names(&mut cases);
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ccsp\" {}>\n",
        counts(&cases)
    );
    let mut suites: BTreeMap<&str, (&[Case], String)> = BTreeMap::new();
    for cases in cases.chunk_by(|a, b| a.file == b.file) {
        suites.entry(cases[0].file).or_default().0 = cases;
    }
    for warning in report.diagnostics.iter().filter(|it| !it.is_error()) {
        let file = get_file(warning).unwrap_or(NO_FILE);
        let line = warning.position().map_or(1, |(line, _)| line);
        let (_, warnings) = suites.entry(file).or_default();
        _ = writeln!(
            warnings,
            "{file}:{line}: warning: {}",
            warning.full_message()
        );
    }
    if suites.is_empty() && !report.overrides.is_empty() {
        suites.entry(NO_FILE).or_default();
    }
    for (file, (cases, warnings)) in suites {
        let file = escape(file);
        _ = writeln!(out, r#"  <testsuite name="{file}" {}>"#, counts(cases));
        write_properties(report, &mut out);
        for case in cases {
            case.write(&mut out);
        }
        if !warnings.is_empty() {
            _ = writeln!(out, "    <system-err>{}</system-err>", escape(&warnings));
        }
        out += "  </testsuite>\n";
    }
    out + "</testsuites>\n"
}

/// Writes a property for each constant that `--set` has overridden.
fn write_properties(report: &Report, out: &mut String) {
    if report.overrides.is_empty() {
        return;
    }
    *out += "    <properties>\n";
    for (name, value) in &report.overrides {
        let [name, value] = [name, value].map(|it| escape(it));
        _ = writeln!(
            out,
            r#"      <property name="--set {name}" value="{value}"/>"#
        );
    }
    *out += "    </properties>\n";
}

/// The name of the suite for diagnostics outside any file.
const NO_FILE: &str = "ccsp";

/// `--set N`, if the diagnostic is in the value of that flag.
fn get_flag(diagnostic: &Diagnostic) -> Option<&str> {
    let name = diagnostic.file()?.strip_circumfix("<", ">")?;
    name.starts_with("--set ").then_some(name)
}

fn get_file(diagnostic: &Diagnostic) -> Option<&str> {
    diagnostic.file().filter(|_| get_flag(diagnostic).is_none())
}

fn cases(report: &Report) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    let mut errors_of_theorems: FxHashSet<(&str, &str)> = FxHashSet::default();
    for result in &report.results {
        cases.push(Case {
            file: &result.file,
            name: result.name.clone(),
            line: result.line,
            outcome: result.outcome,
            message: result.message.clone().unwrap_or_default(),
            is_beyond: result.beyond_table3,
        });
        if let Some(message) = &result.message {
            errors_of_theorems.insert((&result.file, message));
        }
    }
    for error in report
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
    {
        let file = get_file(error).unwrap_or(NO_FILE);
        let line = error.position().map_or(1, |(line, _)| line);
        let message = error.full_message();
        if !errors_of_theorems.contains(&(file, &*message)) {
            cases.push(Case {
                file,
                name: get_flag(error).map_or_else(|| format!("line {line}"), str::to_owned),
                line,
                outcome: error.outcome,
                message,
                is_beyond: false,
            });
        }
    }
    cases
}

/// Makes the names within each file distinct, since CI services merge cases with the same name.
fn number_repeated_names(cases: &mut [Case]) {
    let mut uses: FxHashMap<(&str, String), usize> = FxHashMap::default();
    for case in cases {
        let count = uses.entry((case.file, case.name.clone())).or_default();
        *count += 1;
        if *count > 1 {
            case.name = format!("{} ({count})", case.name);
        }
    }
}

/// The attributes that sum up a suite.
fn counts(cases: &[Case]) -> String {
    let count = |fault| {
        cases
            .iter()
            .filter(|case| case.fault() == Some(fault))
            .count()
    };
    format!(
        r#"tests="{}" failures="{}" errors="{}""#,
        cases.len(),
        count("failure"),
        count("error")
    )
}

/// The path of a file from the root of the checkout, if it lies there. GitHub attaches a message
/// to a file only by such a path.
fn in_workspace(file: &str) -> Option<String> {
    let root = std::env::var_os("GITHUB_WORKSPACE").map_or_else(|| ".".into(), PathBuf::from);
    let root = root.canonicalize().ok()?;
    let path = Path::new(".").join(file);
    // Only the folder is resolved, so that a link to a file keeps its own name.
    let real = path.parent()?.canonicalize().ok()?.join(path.file_name()?);
    let inside = real.strip_prefix(root).ok()?;
    let parts: Vec<_> = inside.iter().map(|part| part.to_string_lossy()).collect();
    Some(parts.join("/"))
}

/// Escapes the message of a workflow command.
fn command_data(text: &str) -> String {
    let escaped = text
        .replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A");
    printable(&escaped)
}

/// The property of a workflow command that names its file.
fn file_property(file: &str) -> String {
    let path = in_workspace(file).unwrap_or_else(|| file.trim_start_matches("./").to_owned());
    let path = command_data(&path).replace(':', "%3A").replace(',', "%2C");
    format!(" file={path}")
}

/// Workflow commands, which GitHub shows on the lines that they are about, and then the summary.
pub fn github(report: &Report) -> String {
    let mut out = String::new();
    for diagnostic in &report.diagnostics {
        _ = write!(out, "::{}", diagnostic.severity());
        if let Some(file) = get_file(diagnostic) {
            out += &file_property(file);
            if let Some((line, column)) = diagnostic.position() {
                _ = write!(out, ",line={line},col={column}");
            }
        } else if let Some(flag) = get_flag(diagnostic) {
            _ = write!(out, " title={flag}");
        }
        _ = writeln!(out, "::{}", command_data(&diagnostic.full_message()));
    }
    for result in report.results.iter().filter(|result| result.beyond_table3) {
        _ = writeln!(
            out,
            "::notice{},line={}::`{}` is {BEYOND}",
            file_property(&result.file),
            result.line,
            command_data(&result.name)
        );
    }
    if !report.overrides.is_empty() {
        let overrides = format_overrides(&report.overrides);
        _ = writeln!(out, "::notice::checked {}", command_data(&overrides));
    }
    out + &summary(report) + "\n"
}
