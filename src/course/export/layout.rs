//! Finding the entries that belong to students. An export may wrap them in a folder or a zip, and
//! put files of its own beside them.

use super::bundle::Bundle;
use super::entries::{Entry, Kind, has_ending, is_answer};
use super::platforms::{Platform, recognise};
use crate::source::Source;
use crate::syntax::{self, ast::ItemKind};
use rustc_hash::FxHashSet;
use std::path::Path;

/// How many folders or zips may stand around the students.
const DEEPEST: usize = 8;
/// The most bytes in a zip of a class that lies in another zip.
const MOST_BYTES: u64 = 256 << 20;

/// The search for the students in an export.
pub struct Layout<'a> {
    /// The real path of the sheet.
    pub sheet: &'a Path,
    /// The guesses that were made, and the entries that were left out.
    pub warnings: Vec<String>,
}

impl Layout<'_> {
    /// The entries of the students, given those at the top of the export with this name.
    pub fn students_entries(&mut self, export: &str, top: Vec<Entry>) -> Vec<Entry> {
        let top = self.unwrapped(export, top, 0);
        let mut entries: Vec<Entry> = top
            .into_iter()
            .flat_map(|entry| self.ungrouped(entry))
            .collect();
        // Names like those of Canvas can arise by accident, so they do not count.
        let is_of_a_platform = entries
            .iter()
            .any(|entry| platform(entry).is_some_and(|it| it != Platform::Canvas));
        entries.retain(|entry| {
            let is_stray = is_loose_file(entry) && (is_of_a_platform || is_record(&entry.name));
            if is_stray {
                self.leave_out(entry);
            }
            !is_stray
        });
        entries
    }

    /// Warns that an entry gets no row, unless it is the platform's own index.
    fn leave_out(&mut self, entry: &Entry) {
        if !is_index(&entry.name) {
            self.warnings.push(format!(
                "`{}` is taken for no student's, and gets no row",
                entry.name
            ));
        }
    }

    /// The entries without litter and the sheet. A hidden one stays if it is a student's.
    fn without_clutter(&self, mut entries: Vec<Entry>) -> Vec<Entry> {
        let holds_answers = |entry: &Entry| {
            entry.children().is_ok_and(|children| {
                children
                    .iter()
                    .any(|child| !child.is_hidden() && is_answer(&child.name))
            })
        };
        let belongs_to_a_student =
            |entry: &Entry| platform(entry).is_some() || holds_answers(entry);
        entries.retain(|entry| {
            !entry.is_litter()
                && !entry.is_file_at(self.sheet)
                && (!entry.is_hidden() || belongs_to_a_student(entry))
        });
        entries
    }

    /// What a folder or a zip holds.
    fn inside(&self, entry: &Entry) -> Option<Vec<Entry>> {
        let entries = match entry.kind() {
            Kind::Folder => entry.children().ok()?,
            _ if entry.is_zip() => entry.open_as_zip(MOST_BYTES).ok()?.entries,
            _ => return None,
        };
        Some(self.without_clutter(entries))
    }

    /// Goes into the only folder or zip among the entries, for as long as that holds a class.
    fn unwrapped(&mut self, outer: &str, entries: Vec<Entry>, depth: usize) -> Vec<Entry> {
        let entries = self.without_clutter(entries);
        let Some(wrapper) = self.only_container(&entries) else {
            return entries;
        };
        let Some(inner) = self.inside(wrapper) else {
            return entries;
        };
        let is_named_alike = stem(outer) == stem(&wrapper.name);
        let has_index = entries.iter().any(|entry| is_index(&entry.name));
        match self.holds_a_class(&inner, is_named_alike, depth) {
            Evidence::None => return entries,
            Evidence::Weak if !has_index => self.warnings.push(format!(
                "`{}` is the only folder, so each entry in it is taken as a student",
                wrapper.name
            )),
            _ => {}
        }
        for entry in entries.iter().filter(|entry| entry.name != wrapper.name) {
            self.leave_out(entry);
        }
        self.unwrapped(&wrapper.name, inner, depth + 1)
    }

    /// The one entry that could hold answers, if it is not labelled as a student's.
    fn only_container<'e>(&self, entries: &'e [Entry]) -> Option<&'e Entry> {
        let is_sheet = |entry: &Entry| {
            self.sheet
                .file_name()
                .is_some_and(|name| *name == *entry.name)
        };
        let mut containers = entries
            .iter()
            .filter(|entry| !is_loose_file(entry) && !is_sheet(entry));
        match (containers.next(), containers.next()) {
            (Some(only), None) if platform(only).is_none() => Some(only),
            _ => None,
        }
    }

    /// How sure it is that the entries of a folder are several students. `is_named_alike` says that
    /// the folder has the name of the zip or folder around it, as a mere wrapper often has.
    fn holds_a_class(&self, entries: &[Entry], is_named_alike: bool, depth: usize) -> Evidence {
        if depth == DEEPEST {
            return Evidence::None;
        }
        if entries.iter().any(|entry| platform(entry).is_some()) {
            return Evidence::Strong;
        }
        if let Some(only) = self.only_container(entries) {
            // If the evidence further in is weak, `unwrapped` warns of it when it gets there.
            let inner = self.inside(only).unwrap_or_default();
            let is_class = self.holds_a_class(&inner, false, depth + 1) != Evidence::None;
            return if is_class {
                Evidence::Strong
            } else {
                Evidence::None
            };
        }
        let candidates: Vec<&Entry> = entries
            .iter()
            .filter(|entry| !is_loose_file(entry))
            .collect();
        let has_folders = candidates.iter().any(|entry| !is_answer(&entry.name));
        if candidates.len() < 2 {
            Evidence::None
        } else if is_named_alike || answer_the_same(&candidates) {
            Evidence::Strong
        } else if has_folders {
            Evidence::Weak
        } else {
            Evidence::None
        }
    }

    /// A folder for a group or an assignment stands for the labelled students in it.
    fn ungrouped(&self, entry: Entry) -> Vec<Entry> {
        if entry.kind() != Kind::Folder || platform(&entry).is_some() {
            return vec![entry];
        }
        let inner = self.inside(&entry).unwrap_or_default();
        let labels: Vec<_> = inner
            .iter()
            .filter_map(|child| recognise(&child.name))
            .collect();
        // One student's own files can have names like those of Canvas.
        let is_group = labels
            .iter()
            .any(|label| label.platform != Platform::Canvas)
            || labels.iter().any(|label| label.name != labels[0].name);
        if is_group { inner } else { vec![entry] }
    }
}

/// How sure it is that some entries are several students, and not the files of one.
#[derive(PartialEq)]
enum Evidence {
    None,
    Weak,
    Strong,
}

fn platform(entry: &Entry) -> Option<Platform> {
    recognise(&entry.name).map(|label| label.platform)
}

/// Whether it is a file that holds no answers and bears no student's label.
fn is_loose_file(entry: &Entry) -> bool {
    entry.kind() == Kind::File
        && !is_answer(&entry.name)
        && !entry.is_zip()
        && platform(entry).is_none()
}

fn is_index(name: &str) -> bool {
    matches!(&*name.to_lowercase(), "index.html" | "index.htm")
}

/// Whether a platform or a teacher would keep such a file beside the students.
fn is_record(name: &str) -> bool {
    is_index(name)
        || matches!(&*stem(name), "readme" | "manifest" | "grades" | "marks")
        || [".csv", ".xls", ".xlsx", ".ods", ".json", ".xml", ".yml"]
            .iter()
            .any(|ending| has_ending(name, ending))
}

/// The name in lower case, without its endings.
pub fn stem(name: &str) -> String {
    let name = name.to_lowercase();
    let name = name.strip_suffix(".txt").unwrap_or(&name);
    match name.rsplit_once('.') {
        Some((stem, ending))
            if ending.len() <= 5 && ending.bytes().all(|byte| byte.is_ascii_alphabetic()) =>
        {
            stem.to_owned()
        }
        _ => name.to_owned(),
    }
}

/// Whether two of the first few entries have a theorem of one name, as two students' answers would.
fn answer_the_same(entries: &[&Entry]) -> bool {
    const LOOKED_AT: usize = 10;
    let mut seen = FxHashSet::default();
    for entry in entries.iter().take(LOOKED_AT) {
        let mut bundle = Bundle::default();
        bundle.add(entry);
        let mut names = FxHashSet::default();
        for path in bundle.answers() {
            let Ok((source, _)) = Source::decoded(path, &bundle.files[path]) else {
                continue;
            };
            for item in syntax::file(&source.text).into_iter().flatten() {
                if let ItemKind::Theorem(name, ..) | ItemKind::Refute(name, ..) = item.kind {
                    names.insert(name.name);
                }
            }
        }
        if !seen.is_disjoint(&names) {
            return true;
        }
        seen.extend(names);
    }
    false
}
