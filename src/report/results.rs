//! The results of `check` and `prove`, as text and as JSON.

use super::{Colours, counted, printable};
use crate::axioms::BEYOND;
use crate::diagnostic::Outcome;
use crate::judge::Certified;
use crate::session::{Report, Status, TheoremResult};
use serde_json::json;
use std::collections::BTreeMap;
use std::fmt::Write;

// The ANSI codes of styles.
const BOLD: &str = "1";
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

/// What became of a theorem, on one line. A refutation or a property has its reason below that.
pub fn result_line(result: &TheoremResult, colours: Colours) -> String {
    let (word, style) = match result.status {
        Status::Proved => ("proved", GREEN),
        Status::Refuted => ("refuted", GREEN),
        Status::Holds if result.is_answer => ("answered", GREEN),
        Status::Holds => ("holds", GREEN),
        Status::Assumed => ("assumed", YELLOW),
        Status::Failed if result.outcome == Outcome::Undecided => ("undecided", YELLOW),
        Status::Failed => ("failed", RED),
    };
    let mut line = format!(
        "{} {}",
        colours.paint(style, &format!("{word:9}")),
        result.name
    );
    if result.status == Status::Proved {
        line += match result.certified {
            Certified::Exact => " (certified exactly",
            Certified::Instances => " (certified on instances",
            Certified::None => " (not certified",
        };
        for theory in result.via.iter() {
            _ = write!(line, ", via {theory}");
        }
        if result.beyond_table3 {
            _ = write!(line, ", {BEYOND}");
        }
        line += ")";
    }
    if result.status == Status::Refuted && result.theory != Default::default() {
        _ = write!(line, " (in {})", result.theory);
    }
    if matches!(result.status, Status::Refuted | Status::Holds) {
        for note in result.message.iter().flat_map(|message| message.lines()) {
            _ = write!(line, "\n            {}", printable(note));
        }
    }
    line
}

/// A line of the text report, and the place in a file that it is about.
struct Row<'a> {
    file: &'a str,
    line: usize,
    text: String,
}

/// The theorems and exercises of each file in the order in which they stand, and then the summary.
pub fn text(report: &Report, colours: Colours) -> String {
    let mut rows = Vec::new();
    for result in &report.results {
        rows.push(Row {
            file: &result.file,
            line: result.line,
            text: result_line(result, colours),
        });
    }
    for exercise in &report.exercises {
        let truth = match (exercise.is_true, exercise.certified) {
            _ if exercise.is_question => "true or false",
            _ if exercise.sought == Some("process") => "asks for a process",
            _ if exercise.sought.is_some() => "asks for a formula",
            (Some(true), Certified::Instances) => "true on instances",
            (Some(true), _) => "true",
            (Some(false), _) => "false",
            (None, _) => "undecided",
        };
        let points = counted(exercise.points as usize, "point");
        let solved = if exercise.solved {
            "solved"
        } else {
            "not solved"
        };
        rows.push(Row {
            file: &exercise.file,
            line: exercise.line,
            text: format!("exercise  {} ({points}): {truth}, {solved}", exercise.name),
        });
    }
    rows.sort_by_key(|row| (row.file, row.line));
    let mut out = String::new();
    for rows in rows.chunk_by(|a, b| a.file == b.file) {
        _ = writeln!(out, "{}", colours.paint(BOLD, &printable(rows[0].file)));
        for row in rows {
            _ = writeln!(out, "  {}", row.text);
        }
    }
    out + &summary(report) + "\n"
}

/// One line that counts the results, the points and the errors.
pub fn summary(report: &Report) -> String {
    let results = || report.results.iter();
    let count = |status| results().filter(|result| result.status == status).count();
    let undecided = results()
        .filter(|result| result.outcome == Outcome::Undecided)
        .count();
    let answers = results().filter(|result| result.is_answer).count();
    let held = count(Status::Holds) - answers;
    let held_words = if held == 1 {
        "property holds"
    } else {
        "properties hold"
    };
    let mut summary = format!("{} proved", count(Status::Proved));
    for (words, number) in [
        ("refuted", count(Status::Refuted)),
        (held_words, held),
        ("answered", answers),
        ("assumed", count(Status::Assumed)),
        ("undecided", undecided),
        ("failed", count(Status::Failed) - undecided),
    ] {
        if number > 0 {
            _ = write!(summary, ", {number} {words}");
        }
    }
    if !report.exercises.is_empty() {
        let mut earned = 0;
        let mut full = 0;
        for exercise in &report.exercises {
            full += exercise.points as usize;
            if exercise.solved {
                earned += exercise.points as usize;
            }
        }
        _ = write!(summary, "; {earned} of {}", counted(full, "point"));
    }
    let errors = report
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .count();
    if errors > 0 {
        _ = write!(summary, "; {}", counted(errors, "error"));
    }
    if !report.overrides.is_empty() {
        _ = write!(summary, "; {}", format_overrides(&report.overrides));
    }
    summary
}

/// `with --set N=3 --set M=4`
pub fn format_overrides(overrides: &BTreeMap<String, String>) -> String {
    let mut text = "with".to_owned();
    for (name, value) in overrides {
        _ = write!(text, " --set {name}={value}");
    }
    printable(&text.replace('\n', " "))
}

/// The report as a JSON object, to which the fields in `more` are added.
pub fn json(
    report: &Report,
    more: impl IntoIterator<Item = (&'static str, serde_json::Value)>,
) -> String {
    let diagnostics = report.diagnostics.iter().map(|diagnostic| {
        let (line, column) = diagnostic.position().unwrap_or((1, 1));
        json!({
            "file": diagnostic.file(),
            "line": line,
            "column": column,
            "severity": diagnostic.severity(),
            "message": diagnostic.full_message(),
        })
    });
    let mut object = json!({
        "version": 1,
        "results": report.results,
        "diagnostics": diagnostics.collect::<Vec<_>>(),
    });
    if !report.exercises.is_empty() {
        object["exercises"] = json!(report.exercises);
    }
    if !report.overrides.is_empty() {
        object["overrides"] = json!(report.overrides);
    }
    for (field, value) in more {
        object[field] = value;
    }
    format!("{object:#}\n")
}
