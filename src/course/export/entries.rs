//! The files and folders of an export, alike whether they are on the disk or in a zip.
//!
//! Nothing is unpacked outside memory, and no link is followed.

use super::names::Decoder;
use crate::support::inputs::{add_input, open_input};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use zip::ZipArchive;

/// Folders nest at most this deep. The rest of a longer path becomes one name.
const DEEPEST_FOLDER: usize = 64;

trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

type Archive = Arc<Mutex<ZipArchive<Box<dyn Stream>>>>;

/// A file or a folder.
#[derive(Clone)]
pub struct Entry {
    pub name: String,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Disk(PathBuf),
    /// With its number in the zip.
    Member(Archive, usize),
    /// A folder in a zip, with what it holds.
    Folder(Arc<[Entry]>),
}

#[derive(PartialEq)]
pub enum Kind {
    File,
    Folder,
    /// A link, a device, or something that has gone.
    Other,
}

/// A member of a zip, and the part of its path that is still to be sorted into folders.
struct Member<'a> {
    path: &'a [String],
    /// A folder has none.
    number: Option<usize>,
}

/// The entries at the top of a zip.
pub struct Listing {
    pub entries: Vec<Entry>,
    /// Of two members with one name, only the later can be read.
    pub has_duplicates: bool,
}

pub fn has_ending(name: &str, ending: &str) -> bool {
    name.to_lowercase().ends_with(ending)
}

/// Whether it is the name of a `.proof` file. Some systems add `.txt` to an ending that they do not
/// know.
pub fn is_answer(name: &str) -> bool {
    has_ending(name, ".proof") || has_ending(name, ".proof.txt")
}

/// Whether a file begins as a zip does, whatever it is called.
pub fn is_zip(path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    let mut start = [0; 4];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    // The second signature is that of an empty zip.
    read.is_ok() && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}

pub fn list_folder(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut found = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.file_name()))
        .collect::<io::Result<Vec<_>>>()?;
    found.sort();
    let names: Vec<&[u8]> = found.iter().map(|name| name.as_encoded_bytes()).collect();
    let decoder = Decoder::for_names(&names);
    // An upload is an input even if it is not read. The marks of an earlier run are not.
    for path in found.iter().map(|name| folder.join(name)) {
        if !path
            .extension()
            .is_some_and(|it| it == "csv" || it == "json")
        {
            add_input(&path);
        }
    }
    let entries = found.iter().map(|name| Entry {
        name: decoder.name(name.as_encoded_bytes()),
        place: Place::Disk(folder.join(name)),
    });
    Ok(entries.collect())
}

pub fn list_zip_file(path: &Path) -> io::Result<Listing> {
    list_zip(Box::new(BufReader::new(open_input(path)?)))
}

pub fn list_zip_bytes(bytes: Vec<u8>) -> io::Result<Listing> {
    list_zip(Box::new(Cursor::new(bytes)))
}

/// Only the zip's directory is read, so a member is listed even if it is damaged.
fn list_zip(stream: Box<dyn Stream>) -> io::Result<Listing> {
    let zip = ZipArchive::new(stream)?;
    let names: Vec<&[u8]> = zip.file_names_raw().collect();
    let decoder = Decoder::for_names(&names);
    let mut paths = Vec::new();
    for (number, name) in names.iter().enumerate() {
        let mut path = decoder.path(name);
        // A folder's name ends in a separator, but only the decoder knows which bytes are
        // separators. So we add a letter, and see whether that begins a new part of the path.
        let is_folder = decoder.path(&[*name, b"a"].concat()).len() > path.len();
        if path.len() > DEEPEST_FOLDER {
            let rest = path.split_off(DEEPEST_FOLDER).join("/");
            path.push(rest);
        }
        paths.push((path, if is_folder { None } else { Some(number) }));
    }
    let members = paths
        .iter()
        .map(|(path, number)| Member {
            path,
            number: *number,
        })
        .collect();
    let has_duplicates = zip.has_duplicate_names();
    Ok(Listing {
        entries: sort_into_folders(members, &Arc::new(Mutex::new(zip))),
        has_duplicates,
    })
}

/// Builds the tree of folders from the flat list of members that a zip has.
fn sort_into_folders(members: Vec<Member>, archive: &Archive) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut folders: BTreeMap<&String, Vec<Member>> = BTreeMap::new();
    for Member { path, number } in members {
        match (path, number) {
            ([], _) => {}
            ([name], Some(number)) => {
                entries.push(Entry {
                    name: name.clone(),
                    place: Place::Member(archive.clone(), number),
                });
            }
            ([name, path @ ..], _) => folders
                .entry(name)
                .or_default()
                .push(Member { path, number }),
        }
    }
    for (name, members) in folders {
        let place = Place::Folder(sort_into_folders(members, archive).into());
        entries.push(Entry {
            name: name.clone(),
            place,
        });
    }
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    entries
}

impl Entry {
    pub fn kind(&self) -> Kind {
        match &self.place {
            Place::Member(..) => Kind::File,
            Place::Folder(_) => Kind::Folder,
            Place::Disk(path) => match path.symlink_metadata() {
                Ok(data) if data.is_dir() => Kind::Folder,
                Ok(data) if data.is_file() => Kind::File,
                _ => Kind::Other,
            },
        }
    }

    pub fn is_zip(&self) -> bool {
        has_ending(&self.name, ".zip") && self.kind() == Kind::File
    }

    /// Whether file managers or archivers left it behind.
    pub fn is_litter(&self) -> bool {
        self.name.starts_with("._")
            || ["__macosx", ".ds_store", "thumbs.db", "desktop.ini"]
                .contains(&&*self.name.to_lowercase())
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('.') || self.is_litter()
    }

    /// Whether it is this file on the disk, which is given by its real path.
    pub fn is_file_at(&self, real: &Path) -> bool {
        matches!(&self.place, Place::Disk(path) if path.canonicalize().is_ok_and(|own| own == real))
    }

    /// What a folder holds, sorted by name.
    pub fn children(&self) -> io::Result<Vec<Entry>> {
        match &self.place {
            Place::Disk(path) => list_folder(path),
            Place::Folder(entries) => Ok(entries.to_vec()),
            Place::Member(..) => Ok(Vec::new()),
        }
    }

    /// Adds at most `most` bytes of a file to `bytes`. What a zip says of its sizes is not
    /// believed.
    pub fn read(&self, most: u64, bytes: &mut Vec<u8>) -> io::Result<usize> {
        match &self.place {
            Place::Disk(path) => open_input(path)?.take(most).read_to_end(bytes),
            Place::Member(archive, number) => {
                let mut zip = archive
                    .lock()
                    .unwrap_or_else(|poisoned| poisoned.into_inner());
                zip.by_index(*number)?.take(most).read_to_end(bytes)
            }
            Place::Folder(_) => Err(io::ErrorKind::IsADirectory.into()),
        }
    }

    /// The entries of a zip that holds a whole class. One within another zip may have `most` bytes.
    pub fn open_as_zip(&self, most: u64) -> io::Result<Listing> {
        if let Place::Disk(path) = &self.place {
            return list_zip_file(path);
        }
        let mut bytes = Vec::new();
        self.read(most, &mut bytes)?;
        list_zip_bytes(bytes)
    }
}
