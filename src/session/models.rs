//! The items `property` and `import ... as`.

use super::results::{Report, Status, TheoremResult};
use super::state::Session;
use crate::diagnostic::{Diagnostic, Fallible, Outcome, did_you_mean};
use crate::judge::{self, Certified, Evaluation};
use crate::semantics::{Dialect, aut};
use crate::source::Source;
use crate::support::inputs::open_input;
use crate::syntax::ast::{Expr, FormulaExpr, SystemImport, Word};
use crate::tactic::{Entry, Standing};
use crate::term::{Action, Name, Term};
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::Arc;

impl Session {
    /// Model-checks a `property`, and records its result.
    pub(super) fn property(
        &mut self,
        name: Word,
        process: &Expr,
        formula: &FormulaExpr,
        source: &Arc<Source>,
        report: &mut Report,
    ) -> Fallible<()> {
        self.check_name(name)?;
        let evaluation = judge::property(&mut self.scope, process, formula, source, &self.memory)?;
        let notes = Some(evaluation.get_notes()).filter(|notes| !notes.is_empty());
        let Evaluation { holds, run, .. } = evaluation;
        let mut result = TheoremResult {
            certified: Certified::Exact,
            ..self.result(name, source)
        };
        if holds {
            result.message = notes.map(|notes| notes.join("\n"));
            result.status = Status::Holds;
            result.outcome = Outcome::Success;
        } else {
            let error = Diagnostic::failed(format!("the property `{}` does not hold", name.name))
                .notes(notes.unwrap_or_default());
            result.message = Some(error.full_message());
            report.add(error.at(name.span).within(source));
        }
        if let Some(run) = run {
            result.run = Some(run.labels);
            result.trace = Some(run.steps);
            result.state = Some(run.state);
        }
        report.results.push(result);
        self.library.add(Entry {
            name: name.name,
            theorem: None,
            standing: Standing::Property,
            citations: Vec::new(),
        });
        Ok(())
    }

    /// Defines a process as the system in an `.aut` file.
    pub(super) fn import_system(
        &mut self,
        path: &Path,
        SystemImport { name, tau }: SystemImport,
        importer: &Arc<Source>,
        report: &mut Report,
    ) -> Fallible<()> {
        let shown = path.display().to_string();
        report.files.push(path.to_owned());
        let real = self.identity(path);
        if self.systems.get(&name.name) == Some(&real) {
            return Ok(());
        }
        let input: Fallible<Box<dyn Read>> = match self.origin.held(path) {
            Some(held) => Ok(Box::new(Cursor::new(held.bytes))),
            None => open_input(path)
                .map(|file| Box::new(file) as _)
                .map_err(|error| Diagnostic::cannot_read(&shown, error)),
        };
        let file = input
            .and_then(|input| aut::read(&shown, input, &self.scope.limits))
            .inspect_err(|_| self.scope.define_broken(name.name))?;
        if file.guessed_encoding {
            self.scope
                .warnings
                .push_back(*Diagnostic::guessed_encoding(&shown).at(name.span));
        }
        let meanings = get_label_meanings(&shown, &file, tau)
            .inspect_err(|_| self.scope.define_broken(name.name))?;
        let initial = file.initial;
        let (lts, numbers) = file.into_lts(&meanings).reachable(initial);
        let body = |state: usize, names: &[Name]| {
            let summands = lts.edges(state as u32).iter().map(|edge| {
                let target = Term::var(names[edge.target as usize]);
                Term::prefix(edge.action(), target)
            });
            Term::sum(summands)
        };
        self.scope.define_system(name, &numbers, body)?;
        self.scope.note_system(name.name, &meanings, importer);
        self.systems.insert(name.name, real);
        Ok(())
    }
}

/// The action of each label of an imported file. `tau` has the words of `with tau = "i"`.
fn get_label_meanings(
    file_name: &str,
    file: &aut::File,
    tau: Option<(Word, Word)>,
) -> Fallible<Vec<Action>> {
    let mut dialect = Dialect::default();
    if let Some((key, label)) = tau {
        let text = label.name.text();
        let has_label = |expected: &str| file.labels().any(|it| it == expected);
        if &*key.name.text() != "tau" {
            let message = format!("expected `tau`, found `{}`", key.name);
            return Err(Diagnostic::unreadable(message).at(key.span));
        }
        if !matches!(&*text, "tau" | "i") && !has_label(&text) {
            let message = format!("`{file_name}` has no label {}", label.name.quoted());
            return Err(Diagnostic::unreadable(message)
                .at(label.span)
                .notes(did_you_mean(&text, file.labels())));
        }
        dialect.tau = vec![text.to_string(), "tau".to_owned()];
    }
    let meanings = dialect.meanings(&[(file_name, file)], [&[], &[]], &mut Vec::new());
    meanings.map(|mut all| all.remove(0)).map_err(|error| {
        Diagnostic::failed(error.message)
            .note("if `i` is silent, as CADP writes it, end the import with `with tau = \"i\";`")
            .note("if `i` is an ordinary action, end it with `with tau = \"tau\";`")
    })
}
