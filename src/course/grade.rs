//! Marking submissions against a sheet.

use super::export::{Bundle, Student};
use super::marks::{Mark, Reading, Standing};
use super::sheet::Sheet;
use super::submission::{Files, Submission};
use crate::diagnostic::{Diagnostic, Outcome};
use crate::session::{Override, Report, Session, Settings, check_file};
use crate::support::limits;
use crate::term::isolated;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The marks of a whole class.
#[derive(Serialize)]
pub struct Gradebook {
    pub exercises: Vec<Task>,
    pub submissions: Vec<Grade>,
    /// The values that `--set` has given to constants, by their names.
    pub overrides: BTreeMap<String, String>,
    /// What is wrong beyond any one submission's marks.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

/// An exercise, as a column of the gradebook.
#[derive(Serialize)]
pub struct Task {
    pub name: String,
    pub points: u32,
}

/// A row of the gradebook, with a mark for each exercise.
#[derive(Serialize)]
pub struct Grade {
    pub submission: String,
    /// The student's name and id, where a learning platform gives them.
    pub name: Option<String>,
    pub id: Option<String>,
    pub marks: Vec<Mark>,
    pub total: u64,
}

/// What is to be marked.
pub enum Class {
    /// Each is a submission of its own.
    Files(Vec<PathBuf>),
    Students(Vec<Student>),
}

/// Marks the submissions on all cores. A sheet that does not check is returned as its report.
pub fn grade(sheet: &Path, class: &Class, settings: Settings) -> Result<Gradebook, Report> {
    let report = check_sheet(sheet, class, settings)?;
    let has_solutions = report.exercises.iter().any(|exercise| exercise.solved);
    let exercises = report
        .exercises
        .into_iter()
        .map(|exercise| Task {
            name: exercise.name,
            points: exercise.points,
        })
        .collect();
    let sheet = &isolated(|| Sheet::new(sheet, settings));
    let marked: Vec<_> = match class {
        Class::Files(files) => files
            .par_iter()
            .map(|file| isolated(|| mark_file(sheet, file, settings)))
            .collect(),
        Class::Students(students) => students
            .par_iter()
            .map(|student| isolated(|| mark_student(sheet, student, settings)))
            .collect(),
    };
    let (submissions, diagnostics): (Vec<Grade>, Vec<Vec<Diagnostic>>) = marked.into_iter().unzip();
    let mut diagnostics = diagnostics.concat();
    if has_solutions
        && matches!(class, Class::Files(_))
        && let [only] = &submissions[..]
        && only.is_blank()
    {
        diagnostics.push(*Diagnostic::warning(
            "the sheet has answers and the submission has none; are the two swapped?",
        ));
    }
    Ok(Gradebook {
        exercises,
        submissions,
        overrides: Override::collect_used(settings.overrides),
        diagnostics,
    })
}

/// The report on the sheet. It is an error if nothing can be marked against the sheet.
fn check_sheet(sheet: &Path, class: &Class, settings: Settings) -> Result<Report, Report> {
    let mut report = check_file(sheet, settings);
    if report.exercises.is_empty() && !is_unusable(&report) {
        report.add(
            Diagnostic::unreadable(format!("`{}` has no exercises", sheet.display()))
                .note("the sheet comes first, and then the submissions"),
        );
    }
    if let Class::Files(files) = class
        && let [only] = &files[..]
        && are_swapped(sheet, only, &report)
    {
        report = Report::default();
        report.add(Diagnostic::unreadable(format!(
            "`{}` is the sheet, so it has to come first",
            only.display()
        )));
    }
    if is_unusable(&report) {
        Err(report)
    } else {
        Ok(report)
    }
}

/// A sheet may hand out an assumption, or be too large to decide, and still be marked against.
fn is_unusable(report: &Report) -> bool {
    let has_false_exercise = report
        .exercises
        .iter()
        .any(|exercise| exercise.is_true == Some(false));
    // An exercise that has a probable typo, or depends on one, is missing from the report.
    let has_typo = report.diagnostics.iter().any(Diagnostic::is_probable_typo);
    has_false_exercise || has_typo || report.outcome() >= Outcome::Unreadable
}

/// Whether the exercises in the report on `sheet` are written in `submission`. That happens when
/// a solution that imports its sheet is given first.
fn are_swapped(sheet: &Path, submission: &Path, report: &Report) -> bool {
    let Some(exercise) = report.exercises.first() else {
        return false;
    };
    let real = |path: &Path| path.canonicalize().ok();
    let home = real(Path::new(&exercise.file));
    home != real(sheet) && home == real(submission)
}

impl Grade {
    fn new(submission: String, marks: Vec<Mark>) -> Grade {
        let total = marks.iter().map(|mark| u64::from(mark.points)).sum();
        Grade {
            submission,
            name: None,
            id: None,
            marks,
            total,
        }
    }

    /// Whether no exercise has been attempted.
    fn is_blank(&self) -> bool {
        self.marks
            .iter()
            .all(|mark| mark.standing == Standing::Missing)
    }
}

/// Reads files one after the other on top of the sheet, and marks each exercise.
fn marks(mut session: Session, paths: &[&Path], names_files: bool) -> (Vec<Mark>, Vec<Diagnostic>) {
    let start = session.clone();
    let mut reports = Vec::new();
    for path in paths {
        session.theory = start.theory;
        session.scope.names.variables = start.scope.names.variables.clone();
        reports.push(session.load(path));
        // What failed in one file may be done in the next.
        session.library.give_way(|entry| {
            let is_unproved = entry
                .theorem
                .as_ref()
                .is_none_or(|theorem| theorem.is_assumed());
            is_unproved && !start.library.is_taken(entry.name)
        });
    }
    let report = Report::merged(reports);
    let reading = Reading {
        session: &session,
        report: &report,
        names_files,
    };
    let marks = session
        .exercises
        .iter()
        .map(|exercise| reading.mark(exercise))
        .collect();
    (marks, report.diagnostics)
}

fn mark_file(sheet: &Sheet, path: &Path, settings: Settings) -> (Grade, Vec<Diagnostic>) {
    let mut session = sheet.open(settings);
    let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    session.origin = Rc::new(Submission::new(&session, Files::Disk(canonical)));
    limits::ration(&settings.limits);
    let (marks, mut diagnostics) = marks(session, &[path], false);
    // The student's errors are in the marks. The teacher is told only of a bug or of a missing
    // file.
    diagnostics.retain(|diagnostic| diagnostic.outcome == Outcome::Disagreement || !path.exists());
    (Grade::new(path.display().to_string(), marks), diagnostics)
}

/// Marks all the files that one student has handed in.
fn mark_student(sheet: &Sheet, student: &Student, settings: Settings) -> (Grade, Vec<Diagnostic>) {
    let mut session = sheet.open(settings);
    let bundle = student.bundle();
    let answers: Vec<&Path> = bundle.answers().map(Path::new).collect();
    let files = Files::Memory {
        files: bundle.files.clone(),
        renamed: bundle.renamed.clone(),
    };
    session.origin = Rc::new(Submission::new(&session, files));
    limits::ration(&settings.limits);
    let (mut marks, disagreements) = best_marks(&session, &answers);
    explain_missing(&mut marks, &bundle);
    let grade = Grade {
        name: student.name.clone(),
        id: student.id.clone(),
        ..Grade::new(student.submission.clone(), marks)
    };
    let warning = student.warning(&bundle).map(|warning| *warning);
    (grade, warning.into_iter().chain(disagreements).collect())
}

/// Each file is read by itself, and then all of them together, in both orders. An exercise gets its
/// best mark. Any disagreements between the kernel and the checker are returned too.
fn best_marks(session: &Session, answers: &[&Path]) -> (Vec<Mark>, Vec<Diagnostic>) {
    let mut readings: Vec<Vec<&Path>> = answers.iter().map(|&answer| vec![answer]).collect();
    if answers.len() > 1 {
        readings.push(answers.to_vec());
        readings.push(answers.iter().rev().copied().collect());
    }
    let (mut best, _) = marks(session.clone(), &[], true);
    let mut disagreements = Vec::new();
    for paths in readings {
        if best.iter().all(|mark| mark.standing == Standing::Solved) {
            break;
        }
        let (marks, mut diagnostics) = marks(session.clone(), &paths, true);
        diagnostics.retain(|diagnostic| diagnostic.outcome == Outcome::Disagreement);
        disagreements.append(&mut diagnostics);
        let is_single_file = paths.len() == 1;
        for (best, mark) in best.iter_mut().zip(marks) {
            if mark.standing > best.standing || (is_single_file && explains_more(&mark, best)) {
                *best = mark;
            }
        }
    }
    (best, disagreements)
}

/// Whether both marks are for a missing answer, and the first has the longer reason. A reason is
/// longer if it names an error that may have hidden the answer.
fn explains_more(mark: &Mark, other: &Mark) -> bool {
    let length = |mark: &Mark| mark.reason.as_ref().map(String::len);
    mark.standing == Standing::Missing
        && other.standing == Standing::Missing
        && length(mark) > length(other)
}

/// Adds to the reason for each missing answer which of the student's files were not read.
fn explain_missing(marks: &mut [Mark], bundle: &Bundle) {
    const MOST_REMARKS: usize = 5;
    let mut remarks = String::new();
    if bundle.answers().next().is_none() {
        remarks += "\nno .proof file was handed in";
    }
    for remark in bundle.remarks().take(MOST_REMARKS) {
        remarks += &format!("\n{remark}");
    }
    for mark in marks {
        if mark.standing == Standing::Missing
            && let Some(reason) = &mut mark.reason
        {
            *reason += &remarks;
        }
    }
}
