//! Files and their items, read into a session.

use super::imports::Import;
use super::later::with_later_definition;
use super::overrides::define_constant;
use super::results::Report;
use super::state::{OpenFile, Rigour, Session, Settings};
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::source::{Source, Span};
use crate::support::stack::deep;
use crate::syntax::ast::{Item, ItemKind, SystemImport, Word};
use crate::syntax::lexer::Keyword;
use crate::syntax::{self, Broken, Parsed};
use crate::tactic::Hints;
use crate::term::{Name, isolated};
use crate::theory::Theory;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Checks a file on a thread of its own.
pub fn check_file(path: &Path, settings: Settings) -> Report {
    isolated(|| Session::new(settings).check(path))
}

impl Session {
    /// Reads a file that the user has asked about. If it is a sheet, its rules are reviewed too.
    pub fn check(&mut self, path: &Path) -> Report {
        let mut report = self.load(path);
        if self.settings.rigour >= Rigour::Exercises {
            self.review_sheet(&path.display().to_string(), &mut report);
        }
        report
    }

    /// Reads a file. Its theory and its variables stay in force afterwards.
    pub fn load(&mut self, path: &Path) -> Report {
        let mut report = Report::default();
        if let Err(error) = self.read(path, &mut report) {
            report.add(error.within(&Source::new(path.display().to_string(), "")));
        }
        self.finish(&mut report);
        report
    }

    /// Reads text as [`Session::load`] reads a file. Imports are relative to the source's name.
    pub fn load_text(&mut self, source: &Arc<Source>) -> Report {
        let mut report = Report::default();
        self.items(source, &mut report);
        self.finish(&mut report);
        report
    }

    /// What can be said only at the end of a file.
    pub fn finish(&mut self, report: &mut Report) {
        self.memory.forget();
        report.diagnostics.extend(self.scope.finish());
        // Definitions alone are read for the sake of a question that is still to come.
        if self.settings.rigour > Rigour::Definitions {
            report
                .diagnostics
                .extend(self.scope.lint_remaining_definitions());
        }
        report
            .diagnostics
            .extend(self.scope.take_definition_warnings());
        self.scope.mark_plain_definitions_used();
        report.mark_solved_exercises();
    }

    /// The names that this text defines otherwise than the session already does.
    pub fn conflicts_with(&self, source: &Arc<Source>) -> Vec<Name> {
        let mut trial = self.clone();
        trial.settings.rigour = Rigour::Definitions;
        trial.scope.conflicts.clear();
        trial.items(source, &mut Report::default());
        let is_old =
            |name: &Name| self.scope.defines(*name) || self.scope.names.has_constant(*name);
        trial.scope.conflicts.into_iter().filter(is_old).collect()
    }

    /// What tells a file from all others: its real path. A pipe has none, and keeps the given one.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        match self.origin.held(path) {
            Some(held) => held.identity,
            None => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
        }
    }

    pub fn has_read(&self, path: &Path) -> bool {
        let real = self.identity(path);
        self.loaded.contains(&real) || self.systems.values().any(|system| *system == real)
    }

    /// The text of a file, and whether its encoding had to be guessed.
    pub fn source(&self, path: &Path) -> Fallible<(Arc<Source>, bool)> {
        self.origin.permit(path)?;
        let name = path.display().to_string();
        let decoded = match self.origin.held(path) {
            Some(held) => Source::decoded(&name, &held.bytes),
            None => Source::read(path),
        };
        decoded.map_err(|error| Diagnostic::cannot_read(&name, error))
    }

    /// Reads the items of a file, unless it has been read before.
    fn read(&mut self, path: &Path, report: &mut Report) -> Fallible<()> {
        let name = path.display().to_string();
        self.origin.permit(path)?;
        report.files.push(path.to_owned());
        let real = self.identity(path);
        if let Some(start) = self.reading.iter().position(|file| file.real == real) {
            let open = self.reading.iter().skip(start);
            let mut cycle: Vec<&str> = open.map(|file| file.name.as_str()).collect();
            cycle.push(&name);
            return Err(
                Diagnostic::unreadable("the imports form a cycle").note(cycle.join(" imports "))
            );
        }
        if self.loaded.contains(&real) {
            return Ok(());
        }
        let (source, is_encoding_guessed) = self.source(path)?;
        if is_encoding_guessed {
            report.add(Diagnostic::guessed_encoding(&name).within(&source));
        }
        self.enter(real, name);
        deep(|| self.items(&source, report));
        self.reading.pop_back();
        Ok(())
    }

    fn items(&mut self, source: &Arc<Source>, report: &mut Report) {
        let items = self.origin.edit(syntax::file(&source.text));
        report
            .diagnostics
            .extend(syntax::warn_of_lookalikes(source, false));
        for item in items {
            self.parsed(item, source, report);
        }
    }

    /// Takes an item as the parser gives it: whole, or broken by a syntax error.
    pub fn parsed(&mut self, item: Parsed, source: &Arc<Source>, report: &mut Report) {
        match item {
            Ok(item) => self.item(*item, source, report),
            Err(broken) => self.broken(broken, source, report),
        }
    }

    /// Says that the items to come are those of this file, so that importing it is a cycle.
    pub fn enter(&mut self, real: PathBuf, name: String) {
        self.loaded.insert(real.clone());
        self.reading.push_back(OpenFile { real, name });
    }

    /// Reports an item with a syntax error. Its name is still recorded, so that later uses of it
    /// are not reported as undefined.
    fn broken(
        &mut self,
        Broken { error, head, .. }: Broken,
        source: &Arc<Source>,
        report: &mut Report,
    ) {
        match head {
            Some((
                Keyword::Theorem
                | Keyword::Refute
                | Keyword::Assume
                | Keyword::Property
                | Keyword::Answer,
                name,
            )) => {
                return self.fail(name, error, source, report);
            }
            Some((Keyword::Proc, name)) => self.scope.define_broken(name.name),
            Some((Keyword::Const, name)) => {
                return report.add(self.scope.fail_constant(name.name, error.within(source)));
            }
            _ => {}
        }
        report.add(error.within(source));
    }

    pub fn item(&mut self, item: Item, source: &Arc<Source>, report: &mut Report) {
        let done = match item.kind {
            ItemKind::Import(path, system) => self.import(path, system, source, report),
            ItemKind::Const(name, value) => define_constant(
                &mut self.scope,
                self.settings.overrides,
                (name, &value),
                source,
            ),
            ItemKind::Theory(word) => theory_named(word).map(|theory| self.theory = theory),
            ItemKind::Hints(word) => hints_named(word).map(|hints| self.hints = hints),
            ItemKind::Var(words) => words
                .into_iter()
                .try_for_each(|word| self.scope.declare(word)),
            ItemKind::Proc(name, head, body) => self.scope.define(name, &head, body, source),
            _ if self.settings.rigour == Rigour::Definitions => Ok(()),
            ItemKind::Exercise(exercise) => self.set_exercise(&exercise, source, report),
            ItemKind::Search(search) => self.set_search(search, source, report),
            claim => {
                self.claim(claim, source, report);
                Ok(())
            }
        };
        if let Err(error) = done {
            let error = with_later_definition(error, source, item.span);
            report.add(error.at(item.span).within(source));
        }
        self.take_warnings(source, report);
    }

    pub fn take_warnings(&mut self, source: &Arc<Source>, report: &mut Report) {
        report.diagnostics.extend(self.scope.take_warnings(source));
    }

    /// The item `import`: of a `.proof` file, or with a name, of a transition system.
    fn import(
        &mut self,
        path: Word,
        system: Option<SystemImport>,
        importer: &Arc<Source>,
        report: &mut Report,
    ) -> Fallible<()> {
        let span = path.span;
        let Import { path, passed_over } = Import::find(&importer.name, &path.name.text());
        if let Some(other) = passed_over {
            let message = format!(
                "this file is read through a link, so this import is `{}`",
                path.display()
            );
            let note = format!(
                "by its real path it would import `{}`, which is another file",
                other.display()
            );
            report.add(
                Diagnostic::warning(message)
                    .note(note)
                    .at(span)
                    .within(importer),
            );
        }
        self.origin.will_read(&path);
        self.origin.permit(&path)?;
        if path.exists() && !path.is_file() && self.origin.held(&path).is_none() {
            return Err(Diagnostic::unreadable(format!(
                "cannot import `{}`: it is not a regular file",
                path.display()
            )));
        }
        if let Some(system) = system {
            return self.import_system(&path, system, importer, report);
        }
        let extension = path.extension();
        if extension.is_some_and(|ending| ending.eq_ignore_ascii_case("aut")) {
            return Err(
                Diagnostic::unreadable("a transition system is imported under a name")
                    .note("write `import \"...\" as P;`"),
            );
        }
        self.import_items(&path, span, report)
    }

    /// An imported file starts from the default theory and hints and no variables, and gives
    /// back none of them.
    /// Of its results, only those that fail the run or answer an exercise are reported.
    fn import_items(&mut self, path: &Path, span: Span, report: &mut Report) -> Fallible<()> {
        let hiding_before = self.variables_hiding_definitions();
        let theory = std::mem::take(&mut self.theory);
        let hints = std::mem::take(&mut self.hints);
        let variables = std::mem::take(&mut self.scope.names.variables);
        let first = report.results.len();
        let read = self.read(path, report);
        self.theory = theory;
        self.hints = hints;
        self.scope.names.variables = variables;

        let mut hiding = self.variables_hiding_definitions();
        hiding.retain(|name| !hiding_before.contains(name));
        hiding.sort_unstable();
        for name in hiding {
            let warning = Diagnostic::warning(format!(
                "`var {name}` hides the process `{name}` that this import defines"
            ));
            self.scope.warnings.push_back(
                *warning
                    .at(span)
                    .note("in this file the name stands for any process"),
            );
        }
        let mut imported = report.results.split_off(first);
        imported.retain(|result| {
            result.outcome != Outcome::Success || self.exercise(Name::new(&result.name)).is_some()
        });
        report.results.extend(imported);
        read
    }

    /// The declared variables that have the name of a process.
    fn variables_hiding_definitions(&self) -> Vec<Name> {
        let variables = self.scope.names.variables.iter().copied();
        variables.filter(|&name| self.scope.defines(name)).collect()
    }
}

fn theory_named(word: Word) -> Fallible<Theory> {
    let nearest = || did_you_mean(&word.name.text(), Theory::ALL.map(Theory::name));
    word.name
        .text()
        .parse()
        .map_err(|error: String| Diagnostic::unreadable(error).at(word.span).notes(nearest()))
}

fn hints_named(word: Word) -> Fallible<Hints> {
    match &*word.name.text() {
        "none" => Ok(Hints::None),
        "advice" => Ok(Hints::Advice),
        "steps" => Ok(Hints::Steps),
        other => Err(Diagnostic::unreadable(format!(
            "expected `none`, `advice` or `steps`, found `{other}`"
        ))
        .at(word.span)),
    }
}
