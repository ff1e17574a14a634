//! Reading all that one student handed in, within limits.

use super::entries::{Entry, Kind, has_ending, is_answer, list_zip_bytes};
use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

/// The most bytes of `.proof` and `.aut` files that are read for one student.
const MOST_TEXT: u64 = 4 << 20;
/// The most bytes that are read for one student in all, zips included.
const MOST_BYTES: u64 = 64 << 20;
/// The most files and folders of one student that are looked at.
const MOST_ENTRIES: usize = 2000;
/// The most `.proof` and `.aut` files of one student that are read.
const MOST_ANSWERS: usize = 50;
/// How many zips may stand inside each other.
const DEEPEST: usize = 3;

/// The files of one student, in memory.
#[derive(Default)]
pub struct Bundle {
    /// The `.proof` and `.aut` files, by their paths with `/`.
    pub files: BTreeMap<String, Arc<[u8]>>,
    /// The paths of the files that a platform has renamed, by the names that the student gave them.
    pub renamed: BTreeMap<String, String>,
    /// Why files that may hold answers were not read.
    pub problems: Vec<String>,
    /// The files that were not read because of their endings.
    pub others: Vec<String>,
    // How much has been spent of `MOST_ENTRIES`, `MOST_BYTES` and `MOST_TEXT`.
    entries: usize,
    bytes: u64,
    text: u64,
}

impl Bundle {
    /// The paths of the `.proof` files.
    pub fn answers(&self) -> impl Iterator<Item = &String> {
        self.files.keys().filter(|name| is_answer(name))
    }

    /// Why some files were not read, the most important first.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        let others = self
            .others
            .iter()
            .map(|name| format!("`{name}` does not end in .proof, and was not read"));
        self.problems.iter().cloned().chain(others)
    }

    /// Reads a file, or all that a folder holds.
    pub fn add(&mut self, entry: &Entry) {
        self.add_all(vec![entry.clone()], "", 0);
    }

    /// `depth` counts the student's zips around these entries.
    fn add_all(&mut self, entries: Vec<Entry>, folder: &str, depth: usize) {
        let mut todo: Vec<_> = entries
            .into_iter()
            .rev()
            .map(|entry| (format!("{folder}{}", entry.name), entry))
            .collect();
        while let Some((path, entry)) = todo.pop() {
            if !self.has_room() {
                return;
            }
            let problem = match entry.kind() {
                Kind::File => self.add_file(&entry, &path, depth).err(),
                Kind::Other => Some("is a link or no regular file, and was not read".to_owned()),
                Kind::Folder => match entry.children() {
                    Ok(children) => {
                        let shown = children
                            .into_iter()
                            .rev()
                            .filter(|child| !child.is_hidden());
                        todo.extend(shown.map(|child| (format!("{path}/{}", child.name), child)));
                        None
                    }
                    Err(error) => Some(unreadable(error)),
                },
            };
            if let Some(problem) = problem {
                self.problems.push(format!("`{path}` {problem}"));
            }
        }
    }

    /// Counts one more file, and says whether it is to be looked at.
    fn has_room(&mut self) -> bool {
        self.entries += 1;
        if self.entries == MOST_ENTRIES + 1 {
            self.problems.insert(
                0,
                format!("only the first {MOST_ENTRIES} files were looked at"),
            );
        }
        self.entries <= MOST_ENTRIES
    }

    /// An error is the rest of a sentence that begins with the file's path.
    fn add_file(&mut self, entry: &Entry, path: &str, depth: usize) -> Result<(), String> {
        if has_ending(path, ".zip") {
            return self.add_zip(entry, path, depth);
        }
        if !is_answer(path) && !has_ending(path, ".aut") {
            self.others.push(path.to_owned());
            return Ok(());
        }
        if self.files.len() == MOST_ANSWERS {
            return Err(format!(
                "was not read, since {MOST_ANSWERS} files were before it"
            ));
        }
        if self.files.contains_key(path) {
            return Err("is there twice, and only the first was read".to_owned());
        }
        let bytes = self
            .read(entry, MOST_TEXT - self.text)
            .map_err(unreadable)?;
        self.text += bytes.len() as u64;
        self.files.insert(path.to_owned(), bytes.into());
        Ok(())
    }

    fn add_zip(&mut self, entry: &Entry, path: &str, depth: usize) -> Result<(), String> {
        if depth == DEEPEST {
            return Err(format!(
                "lies within {DEEPEST} other zips, and was not opened"
            ));
        }
        let mut listing = self
            .read(entry, MOST_BYTES)
            .and_then(list_zip_bytes)
            .map_err(unreadable)?;
        listing.entries.retain(|entry| !entry.is_hidden());
        self.add_all(listing.entries, &format!("{path}/"), depth + 1);
        if listing.has_duplicates {
            return Err("has several members of one name, and only the last was read".to_owned());
        }
        Ok(())
    }

    /// Reads a file of at most `most` bytes. What is read counts against the limit even if the file
    /// turns out to be damaged or too long.
    fn read(&mut self, entry: &Entry, most: u64) -> io::Result<Vec<u8>> {
        let room = most.min(MOST_BYTES.saturating_sub(self.bytes));
        let mut bytes = Vec::new();
        let read = entry.read(room + 1, &mut bytes);
        self.bytes += bytes.len() as u64;
        if read? as u64 > room {
            let text = MOST_TEXT >> 20;
            let all = MOST_BYTES >> 20;
            return Err(io::Error::other(format!(
                "a student's answers may have {text} MB, and {all} MB with their zips"
            )));
        }
        Ok(bytes)
    }
}

fn unreadable(error: io::Error) -> String {
    format!("cannot be read: {error}")
}
