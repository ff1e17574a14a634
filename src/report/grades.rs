//! Exercises and marks, for a spreadsheet, a program or a student.

use super::results::format_overrides;
use super::{counted, printable};
use crate::course::{Grade, Gradebook};
use crate::session::Session;
use crate::tactic::Exercise;
use crate::term::Names;
use serde_json::json;
use std::fmt::Write;

/// Puts `'` before a cell that begins like a formula, which a spreadsheet would run.
fn as_text_cell(cell: &str) -> String {
    let is_formula = cell.starts_with(['\t', '\r', '\n'])
        || cell
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

/// A row for each submission, with a column for each exercise.
pub fn grades_csv(book: &Gradebook) -> Result<Vec<u8>, csv::Error> {
    let mut header = vec!["submission".to_owned()];
    header.extend(
        book.exercises
            .iter()
            .map(|exercise| as_text_cell(&exercise.name)),
    );
    header.push("total".into());
    let mut rows = vec![header];
    for grade in &book.submissions {
        let mut row = vec![as_text_cell(&grade.submission)];
        row.extend(grade.marks.iter().map(|mark| mark.points.to_string()));
        row.push(grade.total.to_string());
        rows.push(row);
    }
    let cells = || rows.iter().flatten();
    // Without a byte-order mark, Excel takes accented names for its local code page.
    let mut bytes = if cells().all(|cell| cell.is_ascii()) {
        Vec::new()
    } else {
        "\u{feff}".into()
    };
    // Some spreadsheets also split cells at `;` or at a tab, unless the cell is quoted.
    let quoting = if cells().any(|cell| cell.contains([';', '\t'])) {
        csv::QuoteStyle::NonNumeric
    } else {
        csv::QuoteStyle::Necessary
    };
    let mut writer = csv::WriterBuilder::new()
        .quote_style(quoting)
        .from_writer(&mut bytes);
    for row in &rows {
        writer.write_record(row)?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}

pub fn grades_json(book: &Gradebook) -> String {
    let mut object =
        json!({"version": 1, "exercises": book.exercises, "submissions": book.submissions});
    if !book.overrides.is_empty() {
        object["overrides"] = json!(book.overrides);
    }
    format!("{object:#}\n")
}

/// The reason for each lost point.
pub fn lost_points(book: &Gradebook) -> String {
    let mut out = String::new();
    for grade in &book.submissions {
        for mark in &grade.marks {
            let Some(reason) = &mark.reason else { continue };
            _ = writeln!(
                out,
                "{}: {}: {}",
                grade.submission,
                mark.exercise,
                reason.replace('\n', "\n    ")
            );
        }
    }
    printable(&out)
}

/// One student's marks, with the reasons.
pub fn feedback(book: &Gradebook, grade: &Grade) -> String {
    let full = book
        .exercises
        .iter()
        .map(|exercise| exercise.points as usize)
        .sum();
    let mut out = format!(
        "{}: {} of {}\n\n",
        grade.submission,
        grade.total,
        counted(full, "point")
    );
    for (mark, exercise) in grade.marks.iter().zip(&book.exercises) {
        _ = writeln!(
            out,
            "{}: {} of {}",
            mark.exercise, mark.points, exercise.points
        );
        for line in mark.reason.iter().flat_map(|reason| reason.lines()) {
            _ = writeln!(out, "  {line}");
        }
    }
    if !book.overrides.is_empty() {
        _ = writeln!(out, "\nmarked {}", format_overrides(&book.overrides));
    }
    printable(&out)
}

/// A line for each exercise, and the points so far.
pub fn exercises(session: &Session) -> String {
    if session.exercises.is_empty() {
        return "there are no exercises; `:load` a sheet\n".into();
    }
    let mut out = String::new();
    let mut earned = 0;
    let mut full = 0;
    for exercise in &session.exercises {
        let points = exercise.points as usize;
        let is_solved = session.has_solved(exercise);
        let names = &session.scope.names;
        earned += if is_solved { points } else { 0 };
        full += points;
        let statement = exercise.describe(names);
        _ = writeln!(
            out,
            "{:7} {} ({}): {statement}",
            if is_solved { "solved" } else { "open" },
            exercise.name,
            counted(points, "point")
        );
    }
    printable(&format!("{out}{earned} of {}\n", counted(full, "point")))
}

/// What an exercise with `find` asks for, and how to answer it.
pub fn search(exercise: &Exercise, names: &Names) -> String {
    printable(&format!(
        "exercise {}, in the theory {}\n{}\n{}\n",
        exercise.name,
        exercise.theory,
        exercise.describe(names),
        exercise.form_of_answer()
    ))
}
