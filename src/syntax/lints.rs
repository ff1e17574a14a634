//! Running the lints, and failing each item that has a probable typo or depends on one.

use super::ast::{ItemKind, LintTarget};
use super::calls::because;
use super::parameters::{Parameter, Takes};
use super::review::{
    ActionForm, ActionLint, ActionNotes, DoubtFilter, Extent, ItemNotes, Occurrence, Reviewer,
};
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fallible, Outcome};
use crate::source::{Source, Span};
use crate::support::limits::{Limit, Meter};
use crate::term::{Action, Name, NameKind, respaced};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

/// The work of searching through all names, for one item.
const MAX_WORK_PER_ITEM: usize = 5_000_000;
/// At most this many definitions are linted again at each statement.
const MAX_DEFERRED_DEFINITIONS: usize = 50;

impl Scope {
    /// Runs `read`, which elaborates `target`. Fails too if `target` has a probable typo, or
    /// depends on a definition or a constant that has failed.
    pub fn read_linted<T>(
        &mut self,
        target: LintTarget,
        source: &Arc<Source>,
        read: impl FnOnce(&mut Scope) -> Fallible<T>,
    ) -> Fallible<T> {
        let walk = self.walk(source);
        let (item, end) = match target {
            LintTarget::Statement(statement) => (walk.statement(statement), statement.span.end),
            LintTarget::Constant(value) => (walk.constant(value), value.span.end),
            LintTarget::Question(processes, formula) => {
                let end = processes.last().map_or(0, |it| it.span.end);
                (walk.question(processes, formula), end)
            }
        };
        let first_warning = self.warnings.len();
        let result = read(self);
        for &name in item
            .free_names
            .iter()
            .filter(|it| it.kind() == NameKind::Capitalised)
        {
            self.mark_used(name);
        }
        let mut warnings = self.warnings.split_off(first_warning);

        let is_in_file = self.extent == Extent::Complete;
        let remaining_text = is_in_file.then(|| &source.text[end as usize..]);
        self.lint_used_definitions(remaining_text);
        let subject = self.last_subject.clone();
        let subject = subject
            .as_ref()
            .map_or(&[][..], |it| &it.actions.occurrences);
        let actions = ActionLint::run(&self.notes, &self.constants, &item, subject);
        let settled: FxHashSet<u32> = actions.settled_spans.iter().map(|it| it.start).collect();
        warnings.retain(|it| {
            it.is_error()
                || it.source.is_some()
                || it.span.is_none_or(|it| !settled.contains(&it.start))
        });
        warnings.extend(self.review_doubts(&item, DoubtFilter::All, remaining_text, false));
        warnings.extend(actions.diagnostics);
        let (mut errors, warnings): (Vec<_>, Vec<_>) =
            warnings.into_iter().partition(Diagnostic::is_error);
        self.warnings.extend(warnings);

        let dependency = self.find_failed_dependency(&item);
        if matches!(target, LintTarget::Question([_, ..], _)) {
            self.last_subject = Some(Rc::new(item));
        }
        let mut error = match (result, dependency) {
            (Err(_), Some(error)) if error.kind == DiagnosticKind::FollowUp => return Err(error),
            (Err(error), _) | (Ok(_), Some(error)) => error,
            (Ok(value), None) if errors.is_empty() => return Ok(value),
            (Ok(_), None) => Box::new(errors.remove(0)),
        };
        self.warnings.extend(errors);
        // The exit code 1 of a question means that its answer is "no".
        if !is_in_file && error.outcome == Outcome::Failed {
            error.outcome = Outcome::Unreadable;
        }
        Err(error)
    }

    fn review_doubts(
        &self,
        item: &ItemNotes,
        filter: DoubtFilter,
        remaining_text: Option<&str>,
        is_complete: bool,
    ) -> Vec<Diagnostic> {
        let takes_process =
            |parameter @ (family, _): Parameter| match self.families.contains_key(&family) {
                true => self.takes(parameter) != Takes::Value,
                // The REPL may still get a definition that takes a process here.
                false => !is_complete && !self.defines(family),
            };
        let mut reviewer = Reviewer {
            notes: &self.notes,
            constants: &self.constants,
            takes_process: &takes_process,
            is_complete,
            remaining_text,
            meter: Meter::new(MAX_WORK_PER_ITEM, Limit::Steps(MAX_WORK_PER_ITEM)),
        };
        reviewer.review(item, filter)
    }

    /// All lints of one definition.
    fn lint_definition(
        &self,
        definition: &ItemNotes,
        remaining_text: Option<&str>,
        is_complete: bool,
    ) -> Vec<Diagnostic> {
        let mut diagnostics =
            self.review_doubts(definition, DoubtFilter::All, remaining_text, is_complete);
        let actions = ActionLint::run(&self.notes, &self.constants, definition, &[]);
        let locate = |it: Diagnostic| *Box::new(it).within(&definition.source);
        diagnostics.extend(actions.diagnostics.into_iter().map(locate));
        diagnostics
    }

    /// Lints the definitions that have been used since the last call. Their errors are reported
    /// only once a statement depends on them, since a step cannot change what is proved.
    fn lint_used_definitions(&mut self, remaining_text: Option<&str>) {
        let deferred = std::mem::take(&mut self.failures.deferred).into_iter();
        let unlinted = std::mem::take(&mut self.used.unlinted).into_iter();
        let definitions = deferred
            .map(|it| (it, false))
            .chain(unlinted.map(|it| (it, true)));
        for (definition, is_new) in definitions {
            let Some(name) = definition.owner else {
                continue;
            };
            let diagnostics = if is_new {
                self.lint_definition(&definition, remaining_text, false)
            } else {
                self.review_doubts(&definition, DoubtFilter::Comparisons, remaining_text, false)
            };
            for diagnostic in diagnostics {
                if diagnostic.is_error() {
                    self.failures.insert(name, diagnostic, false);
                } else {
                    self.warnings.push_back(diagnostic);
                }
            }
            if !self.failures.contains(name)
                && self.failures.deferred.len() < MAX_DEFERRED_DEFINITIONS
                && definition.compares_unmade_symbol(&self.notes)
            {
                self.failures.deferred.push_back(definition);
            }
        }
    }

    /// The error for an item that depends on a failed definition or constant. The errors of those
    /// are queued for reporting.
    fn find_failed_dependency(&mut self, item: &ItemNotes) -> Option<Box<Diagnostic>> {
        if self.failures.errors.is_empty() {
            return None;
        }
        let mut failed_names = Vec::new();
        let mut visited = FxHashSet::default();
        let mut worklist = item.free_names.clone();
        while let Some(name) = worklist.pop() {
            if visited.insert(name) {
                failed_names.extend(self.failures.contains(name).then_some(name));
                for definition in self.notes.definitions.get(name).into_iter().flatten() {
                    worklist.extend(&definition.free_names);
                }
            }
        }
        for &name in &failed_names {
            self.warnings.extend(self.failures.take_unreported(name));
        }
        let is_constant = |name: &&Name| !self.defines(**name);
        let &name = failed_names
            .iter()
            .find(is_constant)
            .or(failed_names.first())?;
        let cause = &self.failures.errors[&name][0];
        let message = format!("this depends on `{name}`, whose definition has an error");
        let kind = if self.defines(name) {
            cause.kind
        } else {
            DiagnosticKind::FollowUp
        };
        let error = Diagnostic::new(cause.outcome, message).with_kind(kind);
        Some(error.notes(because(cause).into_iter().take(1)))
    }

    /// The lints of the newest definition of `name`, as far as they can be decided before its use.
    pub fn lint_new_definition(&self, name: Name) -> Vec<Diagnostic> {
        let definition = self.notes.definitions.get(name).and_then(im::Vector::last);
        let mut diagnostics =
            definition.map_or(Vec::new(), |it| self.lint_definition(it, None, false));
        diagnostics.retain(Diagnostic::is_error);
        diagnostics
    }

    /// At the end of a file, the lints of the definitions that nothing has used, and those that
    /// need the whole file.
    pub fn lint_remaining_definitions(&mut self) -> Vec<Diagnostic> {
        self.lint_used_definitions(None);
        let mut diagnostics = Vec::new();
        for definition in std::mem::take(&mut self.failures.deferred) {
            diagnostics.extend(self.review_doubts(
                &definition,
                DoubtFilter::Comparisons,
                None,
                true,
            ));
        }
        for definition in std::mem::take(&mut self.definitions_of_file) {
            let Some(name) = definition.owner else {
                continue;
            };
            diagnostics.extend(if self.used.contains(name) {
                self.review_doubts(&definition, DoubtFilter::UnexpandedErrors, None, true)
            } else {
                self.lint_definition(&definition, None, true)
            });
        }
        diagnostics
    }

    /// Makes a system with these `labels` the subject of the next formula.
    pub fn set_system_as_subject(&mut self, labels: &[Action], source: &Arc<Source>) {
        let notes = make_system_notes(None, labels, false, source);
        self.last_subject = Some(Rc::new(notes));
    }

    /// Records the labels of the imported system `name`.
    pub fn note_system(&mut self, name: Name, labels: &[Action], source: &Arc<Source>) {
        let notes = make_system_notes(Some(name), labels, true, source);
        for occurrence in &notes.actions.occurrences {
            match occurrence {
                Occurrence::Action(form) => self
                    .notes
                    .note_usage(form.name, |it| it.is_performed = true),
                Occurrence::IrregularLabel(_) => self.notes.has_irregular_labels = true,
                _ => {}
            }
        }
        self.notes
            .definitions
            .insert(name, im::vector![Rc::new(notes)]);
    }

    /// The error of a question, with the other probable typos as notes. A question has no report
    /// that could list those.
    pub fn attach_pending_errors(
        &mut self,
        mut error: Box<Diagnostic>,
        source: &Arc<Source>,
    ) -> Box<Diagnostic> {
        for other in self.take_warnings(source).iter().filter(|it| it.is_error()) {
            let mut notes = because(other);
            notes.retain(|note| !error.notes.contains(note));
            error = error.notes(notes);
        }
        error
    }

    /// Takes the diagnostics about what has been read. Those that name no source are about
    /// `source`.
    pub fn take_warnings(&mut self, source: &Arc<Source>) -> Vec<Diagnostic> {
        let diagnostics = self.take_definition_warnings().into_iter();
        diagnostics.map(|it| *Box::new(it).within(source)).collect()
    }

    /// Like [`Scope::take_warnings`], when only definitions were read, whose diagnostics name their
    /// source.
    pub fn take_definition_warnings(&mut self) -> Vec<Diagnostic> {
        let queued = std::mem::take(&mut self.notes.warnings) + std::mem::take(&mut self.warnings);
        // One span in a family is read once for each instance.
        let mut seen = FxHashSet::default();
        let is_new = |it: &Diagnostic| {
            let location = |span: Span| (it.file().map(str::to_owned), span.start, span.end);
            it.span.is_none_or(|span| seen.insert(location(span)))
        };
        queued.into_iter().filter(is_new).collect()
    }
}

/// The notes of a transition system. Its arguments count as computed, since it has lost its text.
fn make_system_notes(
    owner: Option<Name>,
    labels: &[Action],
    keeps_spacing: bool,
    source: &Arc<Source>,
) -> ItemNotes {
    let mut actions = ActionNotes::default();
    let mut forms = FxHashSet::default();
    let mut symbols = FxHashSet::default();
    for label in labels.iter().filter_map(|label| label.name()) {
        let form = ActionForm::from_text(label, false);
        if keeps_spacing && respaced(&label.text()) != *label.text() {
            actions.occurrences.push(Occurrence::IrregularLabel(label));
            symbols.insert(form.name);
        } else {
            forms.insert(form);
        }
        let arguments = ActionForm::from_text(label, true);
        let is_symbol = |name: &Name| name.kind() != NameKind::Capitalised;
        symbols.extend(
            arguments
                .arguments()
                .iter()
                .flatten()
                .copied()
                .filter(is_symbol),
        );
    }
    actions
        .occurrences
        .extend(forms.into_iter().map(Occurrence::Action));
    actions
        .occurrences
        .extend(symbols.into_iter().map(Occurrence::Symbol));
    ItemNotes {
        owner,
        source: source.clone(),
        free_names: Vec::new(),
        doubts: Vec::new(),
        actions,
    }
}

/// The replacements that confirm each probable typo in the definitions and statements of `text`,
/// in the order of their spans. Nothing is elaborated but the constants.
pub fn find_confirmations(text: &str) -> Vec<(Span, String)> {
    let source = Source::new("<script>", text);
    let mut scope = Scope::default();
    let mut diagnostics = Vec::new();
    for item in super::file(&source.text).into_iter().flatten() {
        let result = match &item.kind {
            ItemKind::Const(name, value) => scope.set_constant(*name, value, &source),
            ItemKind::Var(words) => words.iter().try_for_each(|&it| scope.declare(it)),
            ItemKind::Proc(name, head, body) => scope.define(*name, head, body.clone(), &source),
            ItemKind::Theorem(_, statement, _) | ItemKind::Assume(_, statement) => {
                scope.read_linted(LintTarget::Statement(statement), &source, |_| Ok(()))
            }
            _ => Ok(()),
        };
        diagnostics.extend(result.err().map(|error| *error));
    }
    diagnostics.extend(scope.take_definition_warnings());
    // A normalised text has other offsets.
    diagnostics.retain(|_| source.text == text);
    let replacement = |it: Diagnostic| it.span.zip(it.confirmation);
    let mut replacements: Vec<_> = diagnostics.into_iter().filter_map(replacement).collect();
    replacements.sort_by_key(|(span, _)| span.start);
    replacements.dedup_by_key(|(span, _)| span.start);
    replacements
}
