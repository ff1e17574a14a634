//! Each import points down the diagram in docs/internals.md, and no two files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A module may use those in earlier rows. Within a row, none uses another.
const FLOORS: [&[&str]; 18] = [
    &["support", "theory"],
    &["source"],
    &["diagnostic", "term"],
    &["formula", "arithmetic"],
    &["syntax"],
    &["axioms"],
    &["kernel", "semantics"],
    &["derive", "judge"],
    &["saturate", "decide", "write"],
    &["tactic"],
    &["session"],
    &["query", "course"],
    &["report"],
    &["output", "api", "fuzzing", "ide", "repl"],
    &["terminal", "lsp", "playground"],
    &["cli"],
    &["lib"],
    &["main"],
];

/// Each source file's module path, and its code without comments and tests.
fn modules() -> BTreeMap<Vec<String>, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = BTreeMap::new();
    let mut todo: Vec<PathBuf> = vec![root.clone()];
    while let Some(path) = todo.pop() {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if matches!(name, "tests" | "testing") {
            continue;
        }
        if path.is_dir() {
            todo.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code: Vec<&str> = code
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect();
            let module = path.strip_prefix(&root).unwrap().with_extension("");
            let module = module.iter().map(|part| part.to_str().unwrap().to_owned());
            found.insert(
                module.filter(|part| part != "mod").collect(),
                code.join("\n"),
            );
        }
    }
    found
}

/// The paths of the statements that begin with `keyword`, made absolute. A list in braces gives
/// one path for each of its entries.
fn paths(module: &[String], code: &str, keyword: &str) -> Vec<Vec<String>> {
    let mut all = Vec::new();
    for statement in format!("\n{code}").split(&format!("\n{keyword} ")).skip(1) {
        let statement: String = statement
            .split(';')
            .next()
            .unwrap()
            .split_whitespace()
            .collect();
        let (stem, leaves) = statement.split_once('{').unwrap_or(("", &statement));
        for leaf in leaves
            .split([',', '{', '}'])
            .filter(|leaf| !leaf.is_empty())
        {
            let mut path = module.to_vec();
            for part in format!("{stem}{leaf}").split("::") {
                match part {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    "self" => {}
                    _ => path.push(part.to_owned()),
                }
            }
            all.push(path);
        }
    }
    all
}

/// The file that defines what a path names, looking through re-exports.
fn home(modules: &BTreeMap<Vec<String>, String>, path: &[String]) -> Option<Vec<String>> {
    let length = (1..=path.len())
        .rev()
        .find(|&length| modules.contains_key(&path[..length]))?;
    let module = &path[..length];
    let exports = ["pub use", "pub(crate) use"]
        .map(|keyword| paths(module, &modules[module], keyword))
        .concat();
    match exports
        .iter()
        .find(|export| export.last() == path.get(length) && **export != path)
    {
        Some(export) => home(modules, export),
        None => Some(module.to_vec()),
    }
}

#[test]
fn imports_point_downwards() {
    let floor = |room: &str| {
        FLOORS
            .iter()
            .position(|floor| floor.contains(&room))
            .unwrap_or_else(|| panic!("no floor has `{room}`"))
    };
    let modules = modules();
    for (module, code) in &modules {
        let imported = paths(module, code, "use")
            .into_iter()
            .filter_map(|path| home(&modules, &path))
            .map(|path| path[0].clone());
        let named = code
            .split("crate::")
            .skip(1)
            .map(|rest| rest.chars().take_while(char::is_ascii_lowercase).collect());
        for used in imported
            .chain(named)
            .filter(|used: &String| !used.is_empty() && *used != module[0])
        {
            assert!(floor(&used) < floor(&module[0]), "{module:?} uses `{used}`");
        }
        assert!(
            module[0] == "saturate" || !code.contains("egg::"),
            "{module:?} uses egg"
        );
    }
}

#[test]
fn no_two_files_import_each_other() {
    let modules = modules();
    let mut edges = BTreeSet::new();
    for (module, code) in &modules {
        let used = paths(module, code, "use")
            .into_iter()
            .filter_map(|path| home(&modules, &path));
        edges.extend(used.map(|used| (module.clone(), used)));
    }
    assert!(edges.len() > 500, "only {} imports were found", edges.len());
    let mutual: Vec<_> = edges
        .iter()
        .filter(|(a, b)| a < b && edges.contains(&(b.clone(), a.clone())))
        .collect();
    assert!(mutual.is_empty(), "{mutual:?}");
}
