//! `check --certificates`: a file for each theorem that was proved.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::write_to;
use crate::session::{Report, TheoremResult};
use rustc_hash::FxHashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// File systems allow 255 bytes, and a name has two such parts.
const LONGEST_PART: usize = 100;

/// Replaces the certificates of `checked_files` by those that the report holds, and notes their
/// paths in it.
pub fn write_all(folder: &Path, checked_files: &[PathBuf], report: &mut Report) -> Fallible<()> {
    fs::create_dir_all(folder)
        .and_then(|()| remove_certificates(folder, checked_files))
        .map_err(|error| {
            Diagnostic::unreadable(format!("cannot write `{}`: {error}", folder.display()))
        })?;
    let mut taken = FxHashSet::default();
    for result in &mut report.results {
        let Some(certificate) = result.certificate.take() else {
            continue;
        };
        let path = folder.join(file_name(result, &mut taken));
        write_to(Some(&path), |out| out.write_all(&certificate))?;
        result.certificate_path = Some(path.display().to_string());
    }
    Ok(())
}

/// Removes the certificates that earlier runs have written to `directory` for `checked_files`.
fn remove_certificates(directory: &Path, checked_files: &[PathBuf]) -> io::Result<()> {
    let prefixes: FxHashSet<String> = checked_files.iter().map(|it| get_prefix(it)).collect();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let prefix = name.strip_suffix(".json").and_then(|it| it.split_once('.'));
        if prefix.is_some_and(|(prefix, _)| prefixes.contains(prefix)) && is_certificate(&path) {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// Whether the file at `path` begins as each certificate of `check` does.
fn is_certificate(path: &Path) -> bool {
    const HEADER: &[u8] = br#"{"format":"ccsp-certificate""#;
    let mut start = [0; HEADER.len()];
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && start == HEADER
}

/// The part of a certificate's file name that stands for its source file.
fn get_prefix(source_path: &Path) -> String {
    portable(
        &source_path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy(),
    )
}

/// `FILE.THEOREM.json`, with a number if an earlier theorem has taken that. Names that differ only
/// in case count as the same, as they do on some file systems.
fn file_name(result: &TheoremResult, taken: &mut FxHashSet<String>) -> String {
    let prefix = get_prefix(Path::new(&result.file));
    let stem = format!("{prefix}.{}", portable(&result.name));
    let mut name = format!("{stem}.json");
    let mut number = 1;
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem}.{number}.json");
    }
    name
}

/// The text, cut short, with `_` for each character that a shell or a file system may treat
/// specially.
fn portable(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || c == '-';
    let start = &text[..text.floor_char_boundary(LONGEST_PART)];
    start.replace(|c| !is_plain(c), "_")
}
