//! Runs the examples in the README and the manual, each page in a folder of its own.
//!
//! | block | what must hold |
//! |---|---|
//! | `proof` | it checks |
//! | `proof NAME` | it is saved under that name, for the commands after it |
//! | `console` | each `$` command prints the lines under it |
//! | `repl` | the lines after a prompt, typed into one REPL for the whole page, print the others |
//! | `json NAME` | as `proof NAME` |
//!
//! In what is printed, a line `...` stands for any lines. Indentation must be exact, and blank
//! lines do not count.

use crate::{Folder, repository};
use std::path::Path;

/// Whether the lines are the expected ones, where `...` stands for any number of lines.
fn matches(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=found.len()).any(|skipped| matches(rest, &found[skipped..]))
        }
        ([wanted, rest @ ..], [line, lines @ ..]) => wanted == line && matches(rest, lines),
        _ => expected.is_empty() && found.is_empty(),
    }
}

fn without_blanks<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    lines
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
        .collect()
}

#[track_caller]
fn assert_prints<'a>(page: &str, expected: impl Iterator<Item = &'a str>, printed: &str) {
    let expected = without_blanks(expected);
    assert!(
        matches(&expected, &without_blanks(printed.lines())),
        "{page} shows\n{}\n\nbut this is printed:\n{printed}",
        expected.join("\n")
    );
}

fn run_console(page: &str, folder: &Folder, block: &str) {
    for example in format!("\n{block}").split("\n$ ").skip(1) {
        let mut lines = example.lines();
        let command = lines.next().unwrap();
        let ran = folder.shell(&format!("exec 2>&1; {command}"), &[], b"");
        assert_prints(page, lines, &ran.out);
    }
}

/// The REPL of one page. For each block it is started afresh, and given all the input so far.
#[derive(Default)]
struct Repl {
    typed: String,
    printed: String,
}

impl Repl {
    fn run(&mut self, page: &str, folder: &Folder, block: &str) {
        let mut expected = Vec::new();
        for line in block.lines() {
            match line.strip_prefix("ccsp> ").or(line.strip_prefix("proof> ")) {
                Some(input) => self.typed += &format!("{input}\n"),
                None => expected.push(line),
            }
        }
        let input = format!("{}:quit\n", self.typed);
        let mut all = folder.shell("exec ccsp 2>&1", &[], input.as_bytes()).out;
        // The session of the page goes on, so it does not show what is printed on quitting.
        for on_quitting in ["error: the proof of", "what was not saved"] {
            if let Some(start) = all.find(on_quitting) {
                all.truncate(start);
            }
        }
        assert_prints(page, expected.into_iter(), &all[self.printed.len()..]);
        self.printed = all;
    }
}

/// Returns the number of examples run.
fn run_page(page: &str) -> usize {
    let text = std::fs::read_to_string(repository(page)).unwrap();
    let folder = Folder::new();
    folder
        .shell("cp -R \"$1\" .", &[&repository("proofs")], b"")
        .exits(0);
    let mut repl = Repl::default();
    let mut examples = 0;
    for block in text.split("```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        match info.split(' ').collect::<Vec<_>>()[..] {
            ["proof"] => {
                folder.write("example.proof", body);
                folder.ccsp(&["check", "example.proof"]).exits(0);
            }
            ["proof" | "json", name] => folder.write(name, body),
            ["console"] => run_console(page, &folder, body),
            ["repl"] => repl.run(page, &folder, body),
            // Installing, building, and text that is not ours to run.
            ["sh" | "text" | "yaml" | "toml" | "rust" | "lua"] => continue,
            _ => panic!("{page} has a block of the unknown kind {info:?}"),
        }
        examples += 1;
    }
    examples
}

fn pages() -> Vec<String> {
    let entries = std::fs::read_dir(repository("docs")).unwrap();
    let pages = entries.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages = pages.filter(|page| page.ends_with(".md"));
    pages
        .chain(["README.md".into(), "CHANGELOG.md".into()])
        .collect()
}

#[test]
fn the_picture_of_an_egraph_is_what_its_command_draws() {
    let folder = Folder::new();
    folder
        .ccsp(&["prove", "hide{b}(a.b) = a", "--egraph", "egraph.svg"])
        .exits(0);
    let shown = std::fs::read_to_string(repository("docs/egraph.svg")).unwrap();
    assert_eq!(folder.read("egraph.svg"), shown);
}

#[test]
fn every_example_does_what_it_shows() {
    assert!(pages().iter().map(|page| run_page(page)).sum::<usize>() > 30);
}

#[test]
fn an_example_must_be_indented_as_it_is_printed() {
    assert!(matches(&["a", "...", "  c"], &["a", "b", "  c"]));
    assert!(!matches(&["a", "...", "c"], &["a", "b", "  c"]));
}

/// The text of a page outside its blocks of code.
fn prose(path: &Path) -> String {
    std::fs::read_to_string(path)
        .unwrap()
        .split("```")
        .step_by(2)
        .collect()
}

/// The anchor that GitHub gives to a heading.
fn anchor(heading: &str) -> String {
    let title = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

/// The targets of the page's links that lead nowhere.
fn dead_links(page: &Path) -> Vec<String> {
    let is_alive = |target: &str| {
        let (file, wanted) = target.split_once('#').unwrap_or((target, ""));
        let path = if file.is_empty() {
            page.to_owned()
        } else {
            page.with_file_name(file)
        };
        let has_anchor = || {
            prose(&path)
                .lines()
                .any(|line| line.starts_with('#') && anchor(line) == wanted)
        };
        target.starts_with("https://") || (path.exists() && (wanted.is_empty() || has_anchor()))
    };
    let outside_code: String = prose(page).split('`').step_by(2).collect();
    let targets = outside_code
        .split("](")
        .skip(1)
        .map(|rest| rest.split(')').next().unwrap());
    targets
        .filter(|target| !is_alive(target))
        .map(String::from)
        .collect()
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        assert_eq!(
            dead_links(Path::new(&repository(&page))),
            [""; 0],
            "in {page}"
        );
    }
    let folder = Folder::with(
        "a.md",
        "# A `b`\n[1](#a-b) [2](#c) [3](a.md) [4](b.md) `[5](x)`",
    );
    assert_eq!(dead_links(&folder.path("a.md")), ["#c", "b.md"]);
}

#[test]
fn the_manual_has_each_axiom_as_the_program_prints_it() {
    let printed = Folder::new().ccsp(&["axioms"]).exits(0).out;
    assert!(
        std::fs::read_to_string(repository("docs/axioms.md"))
            .unwrap()
            .contains(&printed)
    );
}
