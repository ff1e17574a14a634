//! `grade`: finds the submissions, has them marked, and writes the marks and the feedback.

use super::arguments::{Grade, GradeFormat};
use crate::course::{self, Class, Gradebook, is_zip};
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::output::{complain, say, with_progress, write_to};
use crate::query::find;
use crate::report;
use crate::session::{Override, Report, Settings};
use std::path::{Path, PathBuf};

pub fn grade(grade: &Grade, settings: Settings) -> Fallible<Outcome> {
    let format = grade.output.format(grade.format, GradeFormat::Csv)?;
    if grade.sheet.is_dir() || is_zip(&grade.sheet) {
        let error = Diagnostic::unreadable(format!(
            "`{}` is a folder or a zip, and so not a sheet",
            grade.sheet.display()
        ));
        return Err(
            error.note("the sheet comes first: `ccsp grade sheet.proof --students export.zip`")
        );
    }
    let (class, mut found) = if grade.students {
        students(grade)?
    } else {
        files(grade)?
    };
    let book = match with_progress("marking", || course::grade(&grade.sheet, &class, settings)) {
        Ok(book) => book,
        Err(report) => {
            complain(&report.diagnostics);
            return Ok(report.outcome());
        }
    };
    Override::check_all_used(settings.overrides)?;
    let bytes = match format {
        GradeFormat::Json => report::grades_json(&book).into_bytes(),
        GradeFormat::Csv => {
            // A table has no room for the reasons.
            if grade.feedback.is_none() {
                say(&report::lost_points(&book));
            }
            report::grades_csv(&book).map_err(|error| Diagnostic::unreadable(error.to_string()))?
        }
    };
    write_to(grade.output.output.as_deref(), |out| out.write_all(&bytes))?;
    if let Some(folder) = &grade.feedback {
        write_feedback(&book, folder)?;
    }
    found.diagnostics.extend(book.diagnostics);
    complain(&found.diagnostics);
    Ok(found.outcome())
}

/// The students of the exports, and the warnings from finding them.
fn students(grade: &Grade) -> Fallible<(Class, Report)> {
    let (students, diagnostics) = course::students(&grade.submissions, &grade.sheet)?;
    Ok((
        Class::Students(students),
        Report {
            diagnostics,
            ..Report::default()
        },
    ))
}

/// The `.proof` files among the submissions, and the warnings from finding them.
fn files(grade: &Grade) -> Fallible<(Class, Report)> {
    const ADVICE: &str = "with `--students`, each entry of a folder or a zip is one student";
    if let Some(zip) = grade.submissions.iter().find(|path| is_zip(path)) {
        return Err(Diagnostic::unreadable(format!(
            "`{}` is a zip, not a .proof file",
            zip.display()
        ))
        .note(ADVICE));
    }
    let mut found = find(&grade.submissions);
    // The sheet may lie in a folder of submissions. It is marked only if it is named as one.
    let sheet = grade.sheet.canonicalize().ok();
    found
        .files
        .retain(|file| grade.submissions.contains(file) || file.canonicalize().ok() != sheet);
    if let Some(zip) = first_zip_in(&grade.submissions) {
        found.add(
            Diagnostic::warning(format!("`{}` is a zip, and was not marked", zip.display()))
                .note(ADVICE),
        );
    }
    Ok((Class::Files(std::mem::take(&mut found.files)), found))
}

/// The first zip, by its path, that lies directly in one of these folders.
fn first_zip_in(folders: &[PathBuf]) -> Option<PathBuf> {
    let listings = folders.iter().filter_map(|folder| folder.read_dir().ok());
    let paths = listings
        .flatten()
        .filter_map(Result::ok)
        .map(|entry| entry.path());
    paths.filter(|path| is_zip(path)).min()
}

/// The name of a row, changed so that every system allows it as the name of a file.
fn safe_file_name(submission: &str) -> String {
    const LONGEST: usize = 200;
    let name = submission
        .trim_start_matches(['.', '/'])
        .replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
    // A file that ends in `.proof.txt` would be taken for an answer.
    name[..name.floor_char_boundary(LONGEST)].replace(".proof", "_proof")
}

/// Writes a file for each row. Names that differ only in case are numbered, since some systems do
/// not tell them apart.
fn write_feedback(book: &Gradebook, folder: &Path) -> Fallible<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Diagnostic::unreadable(format!(
            "cannot make the folder `{}`: {error}",
            folder.display()
        ))
    })?;
    let mut taken = rustc_hash::FxHashSet::default();
    for grade in &book.submissions {
        let name = safe_file_name(&grade.submission);
        let mut file = format!("{name}.txt");
        let mut number = 1;
        while !taken.insert(file.to_lowercase()) {
            number += 1;
            file = format!("{name} ({number}).txt");
        }
        write_to(Some(&folder.join(file)), |out| {
            out.write_all(report::feedback(book, grade).as_bytes())
        })?;
    }
    Ok(())
}
