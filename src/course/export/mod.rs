//! What a learning platform exports, sorted into students.
//!
//! No student may be merged with another, split or dropped without a warning. So entries are joined
//! only where a platform's label says that they are one student's, and every guess is reported.

mod bundle;
mod entries;
mod layout;
mod names;
mod platforms;

pub use bundle::Bundle;
pub use entries::is_zip;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::decode;
use entries::{Entry, list_folder, list_zip_file};
use layout::{Layout, stem};
use platforms::{Content, Platform, canvas_file_number, in_receipt, recognise};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The entries of an export that belong to one student.
pub struct Student {
    /// What the student's row is called.
    pub submission: String,
    /// The student's name and id, where the platform gives them.
    pub name: Option<String>,
    pub id: Option<String>,
    /// Whether the names of the entries are taken as the labels of a platform.
    is_labelled: bool,
    entries: Vec<Entry>,
}

/// The students of these exports, and what there is to say about how they were found.
pub fn students(exports: &[PathBuf], sheet: &Path) -> Fallible<(Vec<Student>, Vec<Diagnostic>)> {
    let sheet = sheet.canonicalize().unwrap_or_else(|_| sheet.to_owned());
    let mut layout = Layout {
        sheet: &sheet,
        warnings: Vec::new(),
    };
    let mut diagnostics = Vec::new();
    let mut entries = Vec::new();
    for export in exports {
        let shown = export.display();
        let top = top_entries(export, &mut layout.warnings)?;
        let name = export.file_name().unwrap_or_default().to_string_lossy();
        let found = layout.students_entries(&name, top);
        match &group(found.clone())[..] {
            [] => diagnostics.push(*Diagnostic::unreadable(format!(
                "`{shown}` has no students in it"
            ))),
            [only] if !only.is_certain() => layout.warnings.push(format!(
                "`{shown}` has just one entry, so `{}` is taken as its only student",
                only.submission
            )),
            _ => {}
        }
        entries.extend(found);
    }
    let mut students = group(entries);
    correct_blackboard_ids(&mut students);
    let warnings = layout
        .warnings
        .into_iter()
        .chain(possible_splits(&students));
    diagnostics.extend(warnings.map(|warning| *Diagnostic::warning(warning)));
    Ok((students, diagnostics))
}

/// What an export holds, whether it is a folder or a zip.
fn top_entries(export: &Path, warnings: &mut Vec<String>) -> Fallible<Vec<Entry>> {
    let shown = export.display().to_string();
    if !export.is_file() {
        return list_folder(export).map_err(|error| Diagnostic::cannot_read(&shown, error));
    }
    let listing = list_zip_file(export).map_err(|error| {
        Diagnostic::unreadable(format!(
            "`{shown}` is no folder, and cannot be read as a zip: {error}"
        ))
    })?;
    if listing.has_duplicates {
        warnings.push(format!(
            "`{shown}` has several members of one name, and only the last of them was read"
        ));
    }
    Ok(listing.entries)
}

/// One student for each label, and one for each entry that has none.
fn group(entries: Vec<Entry>) -> Vec<Student> {
    let mut groups: Vec<Vec<Entry>> = Vec::new();
    let mut places = BTreeMap::new();
    for entry in entries {
        let place = match recognise(&entry.name) {
            Some(label) => *places
                .entry((label.platform, label.student))
                .or_insert(groups.len()),
            None => groups.len(),
        };
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(entry);
    }
    let mut students = Vec::new();
    for entries in groups {
        if only_look_like_canvas(&entries) {
            students.extend(entries.into_iter().map(Student::unlabelled));
        } else {
            students.push(Student::of(entries));
        }
    }
    students
}

/// A label of Blackboard is `TITLE_USER`, and both parts may contain `_`. What all labels begin with
/// is the title, so each id without a receipt is extended to the rest of its label.
fn correct_blackboard_ids(students: &mut [Student]) {
    let get_label = |student: &Student| {
        let label = recognise(&student.entries[0].name)?;
        (label.platform == Platform::Blackboard).then_some(label.student)
    };
    let labels: BTreeSet<String> = students.iter().filter_map(get_label).collect();
    let (Some(first), Some(last)) = (labels.first(), labels.last()) else {
        return;
    };
    let mut title_ends = first.rmatch_indices('_').map(|(index, _)| index + 1);
    let Some(title_length) = title_ends.find(|&end| last.starts_with(&first[..end])) else {
        return;
    };
    for student in students.iter_mut().filter(|it| it.name.is_none()) {
        if let Some(label) = get_label(student)
            && let Some(id) = &mut student.id
            && id.len() < label.len() - title_length
        {
            *id = label[title_length..].to_owned();
        }
    }
}

/// Canvas gives each file a number of its own. So `hw_1_2_ada.proof` and `hw_1_2_bob.proof` are two
/// students.
fn only_look_like_canvas(entries: &[Entry]) -> bool {
    let mut originals = BTreeMap::new();
    for entry in entries {
        if let Some(label) = recognise(&entry.name)
            && label.platform == Platform::Canvas
            && let Content::Upload(original) = label.content
        {
            let number = canvas_file_number(&entry.name, original);
            let earlier = originals.insert(number, stem(original));
            if earlier.is_some_and(|earlier| earlier != stem(original)) {
                return true;
            }
        }
    }
    false
}

/// A warning for each pair of rows that may be one student's.
fn possible_splits(students: &[Student]) -> Vec<String> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Key {
        Id(String),
        Stem(String),
    }
    let mut seen = BTreeMap::new();
    let mut warnings = Vec::new();
    for student in students {
        let key = match &student.id {
            Some(id) => Key::Id(id.clone()),
            None => Key::Stem(stem(&student.submission)),
        };
        if let Some(other) = seen.insert(key, &student.submission) {
            warnings.push(format!(
                "`{other}` and `{}` may be one student's, but each has a row",
                student.submission
            ));
        }
    }
    warnings
}

impl Student {
    fn unlabelled(entry: Entry) -> Student {
        Student {
            submission: entry.name.clone(),
            name: None,
            id: None,
            is_labelled: false,
            entries: vec![entry],
        }
    }

    /// The student of entries that all have the same label, or of a single entry without one.
    fn of(mut entries: Vec<Entry>) -> Student {
        let first = entries[0].name.clone();
        let Some(label) = recognise(&first) else {
            return Student::unlabelled(entries.remove(0));
        };
        let receipt = entries
            .iter()
            .find(|entry| content(entry) == Some(Content::Receipt))
            .and_then(read_receipt);
        let (name, id) = receipt.as_deref().and_then(in_receipt).unzip();
        let uploads: Vec<&Entry> = entries
            .iter()
            .filter(|entry| matches!(content(entry), Some(Content::Upload(_))))
            .collect();
        let submission = match (&uploads[..], &entries[..]) {
            (&[only], _) | (_, [only]) => only.name.clone(),
            _ => label.student,
        };
        Student {
            submission,
            name: name.or(label.name).map(str::to_owned),
            id: id.or(label.id).map(str::to_owned),
            is_labelled: true,
            entries,
        }
    }

    /// Whether the label is of a form that nobody would choose by accident.
    fn is_certain(&self) -> bool {
        recognise(&self.entries[0].name).is_some_and(|label| label.platform != Platform::Canvas)
    }

    /// Reads the student's files.
    pub fn bundle(&self) -> Bundle {
        let mut bundle = Bundle::default();
        for entry in &self.entries {
            match content(entry).filter(|_| self.is_labelled) {
                Some(Content::Receipt) => continue,
                Some(Content::Upload(original)) if !original.is_empty() => {
                    for name in [without_version(original), original.to_owned()] {
                        bundle.renamed.insert(name, entry.name.clone());
                    }
                }
                _ => {}
            }
            bundle.add(entry);
        }
        bundle
    }

    /// What the teacher must know about this row.
    pub fn warning(&self, bundle: &Bundle) -> Option<Box<Diagnostic>> {
        const SHOWN: usize = 5;
        let row = &self.submission;
        if bundle.answers().next().is_none() {
            let warning = Diagnostic::warning(format!(
                "`{row}` has no .proof file that can be read, so it gets no points"
            ));
            return Some(warning.notes(bundle.remarks().take(SHOWN)));
        }
        if !bundle.problems.is_empty() {
            let warning = Diagnostic::warning(format!("not all of `{row}` was read"));
            return Some(warning.notes(bundle.problems.iter().take(SHOWN).cloned()));
        }
        let folders: BTreeSet<&str> = bundle
            .answers()
            .filter_map(|path| Some(path.rsplit_once('/')?.0))
            .collect();
        if self.is_labelled || folders.len() < 2 {
            return None;
        }
        let folders: Vec<&str> = folders.into_iter().take(SHOWN).collect();
        let warning = Diagnostic::warning(format!(
            "`{row}` has answers in several folders, and is marked as one student"
        ))
        .note(format!("they are in `{}`", folders.join("`, `")))
        .note("if it holds several students, give it to `--students` as an export of its own");
        Some(warning)
    }
}

fn content(entry: &Entry) -> Option<Content<'_>> {
    recognise(&entry.name).map(|label| label.content)
}

fn read_receipt(entry: &Entry) -> Option<String> {
    const LONGEST: u64 = 1 << 16;
    let mut bytes = Vec::new();
    entry.read(LONGEST, &mut bytes).ok()?;
    let (text, _) = decode(&bytes).ok()?;
    Some(text)
}

/// Canvas calls a file `one-1.proof` if it is handed in again.
fn without_version(name: &str) -> String {
    let Some((stem, ending)) = name.split_once('.') else {
        return name.to_owned();
    };
    match stem.rsplit_once('-') {
        Some((stem, version)) if version.parse::<u16>().is_ok() => format!("{stem}.{ending}"),
        _ => name.to_owned(),
    }
}
