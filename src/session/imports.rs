//! Which file an `import` names.

use std::path::{Component, Path, PathBuf};

pub struct Import {
    pub path: PathBuf,
    /// The other file that it would name, if the importer were read by its real path and not by a
    /// link.
    pub passed_over: Option<PathBuf>,
}

impl Import {
    /// The file is looked for beside the importer. If the importer is a link, the file is then
    /// looked for beside the link's target.
    pub fn find(importer: &str, written: &str) -> Import {
        let only = |path| Import {
            path,
            passed_over: None,
        };
        let importer = Path::new(importer);
        let near = beside(importer, written);
        let far = match importer.canonicalize() {
            Ok(real) if importer.is_symlink() => beside(&real, written),
            _ => return only(near),
        };
        if !far.exists() {
            return only(near);
        }
        if !near.exists() {
            return only(far);
        }
        let is_other = near.canonicalize().ok() != far.canonicalize().ok();
        Import {
            path: near,
            passed_over: is_other.then_some(far),
        }
    }
}

/// A path that was written on Windows, with `\`, is found elsewhere too.
fn beside(file: &Path, written: &str) -> PathBuf {
    let folder = file.parent().unwrap_or(Path::new(""));
    let path = folder.join(written);
    let portable = folder.join(written.replace('\\', "/"));
    if !path.exists() && portable.exists() {
        tidy_path(&portable)
    } else {
        tidy_path(&path)
    }
}

/// The path without `dir/..`, where that names the same file. One file then has one name in
/// messages.
fn tidy_path(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir && tidy.file_name().is_some() {
            tidy.pop();
        } else {
            tidy.push(component);
        }
    }
    if tidy.canonicalize().ok() == path.canonicalize().ok() {
        tidy
    } else {
        path.to_owned()
    }
}
