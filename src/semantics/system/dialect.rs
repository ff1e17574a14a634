//! What the labels of `.aut` files mean. mCRL2 writes a silent step as `tau`, and CADP as `i`.

use super::aut::{self, File};
use super::lts::Lts;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fallible, did_you_mean};
use crate::term::{Action, Name, respaced};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::{self, Write};

/// The labels that stand for tau and the time-out, where the user has chosen them.
#[derive(Clone, Default)]
pub struct Dialect {
    /// The first is the one that is written.
    pub tau: Vec<String>,
    pub timeout: Option<String>,
    /// How to read a quoted `"i"` that nothing else settles. If this is `None`, it is an error.
    pub is_quoted_i_silent: Option<bool>,
}

/// The actions of a multi-action such as `a|b(1)`, in one order, if the label is one.
fn multi_action(label: &str) -> Option<Vec<String>> {
    if !label.contains('|') {
        return None;
    }
    let mut depth = 0;
    let is_outer_bar = |c| {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        c == '|' && depth == 0
    };
    let mut parts: Vec<String> = label
        .split(is_outer_bar)
        .map(|part| part.trim().to_owned())
        .collect();
    parts.sort_unstable();
    (parts.len() > 1 && !parts[0].is_empty()).then_some(parts)
}

/// Chooses one spelling for labels that differ only in the spaces around their arguments. Where one
/// process has two such labels, they are taken to differ, and the entry is `None`.
fn common_spellings(
    files: &[(&str, &File)],
    written: &FxHashSet<Action>,
) -> FxHashMap<String, Option<Action>> {
    let of_terms: Vec<String> = written
        .iter()
        .map(|action| action.text().to_string())
        .collect();
    let of_files = files
        .iter()
        .map(|(_, file)| file.labels().map(|label| label.to_string()).collect());
    let mut spellings = FxHashMap::default();
    let origins = files.len() + usize::from(!written.is_empty());
    if origins < 2 {
        return spellings;
    }
    for labels in [of_terms].into_iter().chain(of_files) {
        let mut own = FxHashMap::default();
        for label in labels.iter().filter(|label| label.ends_with(')')) {
            let key = respaced(label);
            let has_twin = own
                .insert(key.clone(), label)
                .is_some_and(|other| other != label);
            let spelling = spellings
                .entry(key)
                .or_insert_with(|| Some(Action::visible(Name::new(label))));
            if has_twin {
                *spelling = None;
            }
        }
    }
    spellings
}

/// Gives the same action to visible labels that different tools spell differently.
struct VisibleLabels {
    /// The actions in the text of the question.
    written: FxHashSet<Action>,
    /// For the sorted parts of each multi-action, the first spelling that was met.
    multi_actions: FxHashMap<Vec<String>, Action>,
    spellings: FxHashMap<String, Option<Action>>,
}

impl VisibleLabels {
    fn new(files: &[(&str, &File)], performed: &[Action], asked: &[Action]) -> VisibleLabels {
        let written: FxHashSet<Action> = performed.iter().chain(asked).copied().collect();
        let mut multi_actions = FxHashMap::default();
        for &action in performed.iter().chain(asked) {
            if let Some(parts) = multi_action(&action.text()) {
                multi_actions.insert(parts, action);
            }
        }
        let spellings = common_spellings(files, &written);
        VisibleLabels {
            written,
            multi_actions,
            spellings,
        }
    }

    fn action(&mut self, label: &str) -> Action {
        let action = if !self.spellings.is_empty()
            && let Some(&Some(common)) = self.spellings.get(&respaced(label))
        {
            common
        } else {
            Action::visible(Name::new(label))
        };
        match multi_action(label) {
            Some(parts) if !self.written.contains(&action) => {
                *self.multi_actions.entry(parts).or_insert(action)
            }
            _ => action,
        }
    }
}

/// The error that the file `name` has a quoted `"i"` and no `tau`.
fn report_ambiguous_i(name: &str, has_other_file_tau: bool) -> Box<Diagnostic> {
    let mut error = Diagnostic::unreadable(format!(
        "`{name}` has the label \"i\" and no `tau`, so it is ambiguous"
    ))
    .note(if has_other_file_tau {
        "if `i` is silent, as CADP writes it, give `--tau tau --tau i`"
    } else {
        "if `i` is silent, as CADP writes it, give `--tau i`"
    })
    .note("if `i` is an ordinary action, as mCRL2 writes it, give `--tau tau`");
    error.kind = DiagnosticKind::AmbiguousLabel;
    error
}

fn has(file: &File, wanted: &str) -> bool {
    file.labels().any(|label| label == wanted)
}

impl Dialect {
    fn timeout(&self) -> &str {
        self.timeout.as_deref().unwrap_or("t")
    }

    fn spell(&self, action: Action) -> String {
        match action {
            Action::TAU => self.tau.first().map_or("tau", String::as_str).into(),
            Action::TIMEOUT => self.timeout().into(),
            _ => action.text().to_string(),
        }
    }

    /// For each of the named files of one question, the action that each label stands for.
    /// `performed` are the actions of the question's terms, and `asked` its others.
    pub fn meanings(
        &self,
        files: &[(&str, &File)],
        [performed, asked]: [&[Action]; 2],
        warnings: &mut Vec<Diagnostic>,
    ) -> Fallible<Vec<Vec<Action>>> {
        warnings.extend(self.misfit_warnings(files));
        // The quotient of a file with both `tau` and `i` may have only `i`.
        let i_is_visible = performed.iter().any(|action| &*action.text() == "i")
            || files
                .iter()
                .any(|(_, file)| has(file, "i") && has(file, "tau"));
        let mut visible = VisibleLabels::new(files, performed, asked);
        let mut meanings = Vec::new();
        for &(name, file) in files {
            let mut silent: Vec<&str> = self.tau.iter().map(String::as_str).collect();
            if silent.is_empty() && self.timeout() != "i" && has(file, "i") && !has(file, "tau") {
                let is_silent = match self.is_quoted_i_silent {
                    _ if file.has_bare_i => true,
                    _ if i_is_visible => false,
                    Some(is_silent) => is_silent,
                    None => {
                        let has_tau = files.iter().any(|(_, file)| has(file, "tau"));
                        return Err(report_ambiguous_i(name, has_tau));
                    }
                };
                if is_silent {
                    silent.push("i");
                }
            }
            if silent.is_empty() && self.timeout() != "tau" {
                silent.push("tau");
            }
            let mut meaning = |label: &str| {
                if silent.contains(&label) {
                    Action::TAU
                } else if label == self.timeout() {
                    Action::TIMEOUT
                } else {
                    visible.action(label)
                }
            };
            meanings.push(file.labels().map(|label| meaning(&label)).collect());
        }
        Ok(meanings)
    }

    /// Warnings about labels that the user has chosen and that do not fit these files.
    fn misfit_warnings(&self, files: &[(&str, &File)]) -> Vec<Diagnostic> {
        let occurs = |label: &str| files.iter().any(|(_, file)| has(file, label));
        // `--tau tau` is the way to keep `i` visible, and any `--timeout` the way to keep `t`
        // visible, so those labels need not occur.
        let mut expected = Vec::new();
        for label in &self.tau {
            if label != "tau" {
                expected.push(("--tau", label));
            }
        }
        if let Some(label) = &self.timeout
            && label != "t"
            && !occurs("t")
        {
            expected.push(("--timeout", label));
        }

        let mut warnings = Vec::new();
        for (flag, label) in expected {
            if files.is_empty() || occurs(label) {
                continue;
            }
            let is_list = label.contains(',') && label.split(',').any(|part| occurs(part.trim()));
            let advice = if is_list {
                Some(format!("give `{flag}` once for each label"))
            } else {
                did_you_mean(label, files.iter().flat_map(|(_, file)| file.labels()))
            };
            let message = format!("{flag} names `{label}`, but no file has that label");
            warnings.push(*Diagnostic::warning(message).notes(advice));
        }
        let names_tau = self
            .tau
            .iter()
            .chain(&self.timeout)
            .any(|label| label == "tau");
        if !self.tau.is_empty() && !names_tau && occurs("tau") {
            let warning = Diagnostic::warning(
                "the label `tau` is taken as visible, since --tau does not name it",
            );
            warnings.push(*warning.note("to keep it silent, put `--tau tau` first"));
        }
        warnings
    }

    /// Fails if this dialect cannot spell the system, and warns of labels that a reader would take
    /// for others.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub fn check(&self, lts: &Lts) -> Fallible<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        let mut multi_actions = FxHashMap::default();
        let silent = self.spell(Action::TAU);
        for &action in &lts.alphabet().get().actions {
            let text = action.text();
            let about =
                |problem: &str| format!("in an .aut file the visible action {action} {problem}");
            let refuse = |problem| Err(Diagnostic::unreadable(about(problem)));
            let twin = multi_action(&text).and_then(|parts| multi_actions.insert(parts, action));
            let problem = match &*text {
                text if text == silent || self.tau.iter().any(|label| label == text) => {
                    return refuse("would be read as silent; give tau another label with --tau");
                }
                text if text == self.timeout() => {
                    return refuse(
                        "would be read as the time-out; give that another label with --timeout",
                    );
                }
                text if text.chars().any(|c| c.is_control() && c != '\t') => {
                    return refuse("does not fit on one line");
                }
                "i" => "is silent to CADP, and ambiguous to ccsp if the file has no `tau`".into(),
                "tau" => "is silent to mCRL2, and to ccsp without --tau".into(),
                "τ" => "is silent to ccsp".into(),
                "t" => "is the time-out to ccsp without --timeout".into(),
                text if text.contains('"') => {
                    "has a quote, where mCRL2 and CADP may end the label".into()
                }
                text if crate::source::tidy(text) != text => {
                    "has a kind of space that ccsp reads as a plain one".into()
                }
                _ if let Some(twin) = twin => {
                    format!("is the same multi-action as {twin} to mCRL2 and to ccsp")
                }
                _ => continue,
            };
            warnings.push(*Diagnostic::warning(about(&problem)));
        }
        if !matches!(&*silent, "tau" | "i") && lts.has_label(Action::TAU.label()) {
            let warning = Diagnostic::warning(format!(
                "silent steps are written as `{silent}`, which is visible to mCRL2, to CADP, \
                 and to ccsp without --tau"
            ));
            warnings.push(*warning.note("the first `--tau` is the one that is written"));
        }
        Ok(warnings)
    }

    /// Writes a system whose initial state is 0.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub fn write(&self, lts: &Lts, out: &mut dyn Write) -> io::Result<()> {
        aut::write(lts, |action| self.spell(action), out)
    }

    /// A file by itself.
    #[cfg(any(test, feature = "fuzzing"))]
    pub fn read(&self, file: File) -> Lts {
        let dialect = Dialect {
            is_quoted_i_silent: Some(true),
            ..self.clone()
        };
        let meanings = dialect.meanings(&[("", &file)], [&[], &[]], &mut Vec::new());
        file.into_lts(&meanings.expect("no label is ambiguous")[0])
    }
}
