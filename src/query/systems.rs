//! Questions for the semantic checker: comparing, model checking, exploring and minimising.

use super::portraits::Portrait;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fallible, Outcome};
use crate::judge::{self, Evaluation, Refutation, Subject};
use crate::semantics::game::{Game, MOST_ACTIONS, MOST_MOVES};
use crate::semantics::pohlmann::{self, EncodingError};
use crate::semantics::{Dialect, Explored, Lts, Relation, System, aut, explore, minimize, plunge};
use crate::source::Source;
use crate::support::inputs::open_input;
use crate::support::limits::Meter;
use crate::syntax::ast::FormulaExpr;
use crate::syntax::{self, Alphabets, Extent, LintTarget, Scope};
use crate::term::{Action, Set, Term, sorted};
use crate::theory::Theory;
use rayon::prelude::*;
use std::path::Path;
use std::sync::Arc;

/// A process as the user has given it.
pub enum Process {
    Term(Arc<Source>),
    /// The path of an `.aut` file.
    File(String),
}

impl Process {
    /// Whether the text names a file. A term has no `/` outside quotes, and none needs to end in
    /// `.aut`.
    pub fn is_file(text: &str) -> bool {
        let is_path =
            text.starts_with(['/', '.']) || (text.contains('/') && Path::new(text).exists());
        is_path || text.to_ascii_lowercase().ends_with(".aut")
    }
}

/// How processes are read, and what there was to remark on them.
pub struct Inquiry {
    pub scope: Scope,
    pub dialect: Dialect,
    pub warnings: Vec<Diagnostic>,
}

/// The most states of a system on which a game is played.
const MOST_STATES: usize = 1000;

fn too_large_for_a_game() -> Box<Diagnostic> {
    Diagnostic::new(
        Outcome::Undecided,
        "these processes are too large for a game",
    )
    .note(format!(
        "a game may have {MOST_STATES} states, {MOST_MOVES} moves, \
         and {MOST_ACTIONS} actions on offer around a time-out"
    ))
    .note("`ccsp minimize` may make them small enough")
}

/// Two processes, and the game that compares them.
pub struct Contest {
    pub relation: Relation,
    pub sides: [Portrait; 2],
    /// It has the states of the system that the portraits were taken from.
    pub game: Game,
    pub difference: Option<Refutation>,
}

impl Inquiry {
    pub fn new(mut scope: Scope) -> Inquiry {
        scope.extent = Extent::SoFar;
        Inquiry {
            scope,
            dialect: Dialect::default(),
            warnings: Vec::new(),
        }
    }

    /// Why two processes differ, if they do.
    pub fn compare(
        &mut self,
        sides: &[Process; 2],
        relation: Relation,
    ) -> Fallible<Option<Refutation>> {
        let compare = |inquiry: &mut Inquiry| {
            let (subjects, _) = inquiry.subjects(sides, relation.environment, None)?;
            Ok(judge::difference(
                subjects,
                relation,
                &inquiry.scope.limits,
            )?)
        };
        self.ask_each_reading(compare, Option::is_none)
    }

    /// Calls `ask`. If a quoted `"i"` is ambiguous, both readings must give the same verdict.
    fn ask_each_reading<T>(
        &mut self,
        ask: impl Fn(&mut Inquiry) -> Fallible<T>,
        get_verdict: impl Fn(&T) -> bool,
    ) -> Fallible<T> {
        let warning_count = self.warnings.len();
        let ambiguity = match ask(self) {
            Err(error) if error.kind == DiagnosticKind::AmbiguousLabel => error,
            result => return result,
        };
        let results = [false, true].map(|is_silent| {
            self.warnings.truncate(warning_count);
            self.dialect.is_quoted_i_silent = Some(is_silent);
            ask(self)
        });
        self.dialect.is_quoted_i_silent = None;
        match results {
            [Ok(visible), Ok(silent)] if get_verdict(&visible) == get_verdict(&silent) => {
                let warning = Diagnostic::warning(ambiguity.message)
                    .note("the verdict is the same either way; any explanation has `i` silent");
                self.warnings.push(*warning);
                Ok(silent)
            }
            _ => Err(ambiguity),
        }
    }

    /// Evaluates the formula in `source` on a process.
    pub fn holds(
        &mut self,
        process: Process,
        source: &Arc<Source>,
        environment: Option<Set>,
    ) -> Fallible<Evaluation> {
        self.ask_each_reading(
            |inquiry| inquiry.evaluate_formula(&process, source, environment),
            |evaluation| evaluation.holds,
        )
    }

    fn evaluate_formula(
        &mut self,
        process: &Process,
        source: &Arc<Source>,
        environment: Option<Set>,
    ) -> Fallible<Evaluation> {
        let written = syntax::formula(&source.text).map_err(|error| error.within(source))?;
        let is_file = matches!(process, Process::File(_));
        let (mut subjects, alphabet) =
            self.subjects(std::slice::from_ref(process), environment, Some(&written))?;
        if is_file {
            self.scope.set_system_as_subject(&alphabet, source);
        }
        let target = LintTarget::Question(&[], Some(&written));
        let meaning = self
            .scope
            .read_linted(target, source, |scope| scope.meaning(&written, &alphabet));
        self.warnings.extend(self.scope.take_warnings(source));
        let (formula, _) = meaning.map_err(|error| error.within(source))?;
        Ok(judge::evaluate(
            subjects.remove(0),
            formula,
            environment,
            &self.scope.names,
            &self.scope.limits,
        )?)
    }

    /// The same for a text `process |= formula`.
    pub fn satisfies(&mut self, source: &Arc<Source>) -> Fallible<Evaluation> {
        let evaluation = syntax::question(&source.text).and_then(|(process, formula)| {
            judge::property(
                &mut self.scope,
                &process,
                &formula,
                source,
                &Default::default(),
            )
        });
        self.warnings.extend(self.scope.take_warnings(source));
        self.warnings
            .extend(syntax::warn_of_lookalikes(source, false));
        evaluation.map_err(|error| error.within(source))
    }

    /// All that the process reaches. Its initial state is 0.
    pub fn lts(&mut self, process: Process) -> Fallible<Lts> {
        let System { lts, roots } = self.explored(process, None)?.system;
        let (reachable, _) = lts.reachable(roots[0]);
        Ok(reachable)
    }

    /// The same with the names of its states, or with a theory, its quotient with those.
    pub fn portrait(&mut self, process: Process, up_to: Option<Theory>) -> Fallible<Portrait> {
        let Explored { system, terms, .. } = self.explored(process, up_to)?;
        let portrait = Portrait::new(&system.lts, system.roots[0], &terms, &self.scope.names);
        Ok(match up_to {
            Some(theory) => portrait.minimal(theory, &self.scope.limits)?,
            None => portrait,
        })
    }

    /// Sets up the game for a relation between two processes.
    pub fn contest(&mut self, sides: &[Process; 2], relation: Relation) -> Fallible<Contest> {
        let (subjects, _) = self.subjects(sides, relation.environment, None)?;
        let limits = &self.scope.limits;
        let Explored {
            mut system, terms, ..
        } = judge::whole(subjects.clone(), None, limits)?;
        let mut played = relation;
        if !relation.theory.has_environments() {
            system = plunge(&system, played.environment.take());
        }
        let roots = [system.roots[0], system.roots[1]];
        if system.lts.states() > MOST_STATES {
            return Err(too_large_for_a_game());
        }
        let game = Game::new(&system.lts, roots, played).ok_or_else(too_large_for_a_game)?;
        let sides = roots.map(|root| Portrait::new(&system.lts, root, &terms, &self.scope.names));
        Ok(Contest {
            relation,
            sides,
            game,
            difference: judge::difference(subjects, relation, limits)?,
        })
    }

    /// The system of a term, and the term that each of its states is.
    pub fn states(&mut self, source: &Arc<Source>) -> Fallible<(Lts, Vec<Term>)> {
        let (system, terms) = explore(&[self.term(source)?], &self.scope.limits)?;
        Ok((system.lts, terms))
    }

    /// The Pohlmann encoding. Without an alphabet it takes the process's own.
    pub fn encoded(&mut self, process: Process, alphabet: Option<Set>) -> Fallible<Lts> {
        let lts = self.lts(process)?;
        let encoded = pohlmann::encode(
            &lts,
            0,
            alphabet.unwrap_or_else(|| lts.alphabet()),
            &self.scope.limits,
        );
        encoded.map_err(|error| match error {
            EncodingError::Limit(limit) => limit.into(),
            error => Diagnostic::unreadable(error.to_string()),
        })
    }

    /// The quotient by the theory's unrooted relation.
    pub fn minimize(&mut self, process: Process, theory: Theory) -> Fallible<Lts> {
        let System { lts, roots } = self.explored(process, Some(theory))?.system;
        Ok(minimize(lts, roots[0], theory, &self.scope.limits)?)
    }

    fn term(&mut self, source: &Arc<Source>) -> Fallible<Term> {
        let term = self.scope.process_in(source);
        self.warnings.extend(self.scope.take_warnings(source));
        term
    }

    fn files(&mut self, paths: &[&str]) -> Fallible<Vec<aut::File>> {
        let limits = &self.scope.limits;
        let read = |path: &&str| {
            let file = open_input(path).map_err(|error| Diagnostic::cannot_read(path, error))?;
            aut::read(path, file, limits)
        };
        let files: Vec<_> = if paths.len() > 1 {
            paths.par_iter().map(read).collect()
        } else {
            paths.iter().map(read).collect()
        };
        let files = files.into_iter().collect::<Fallible<Vec<aut::File>>>()?;
        for (path, file) in paths.iter().zip(&files) {
            if file.guessed_encoding {
                self.warnings.push(*Diagnostic::guessed_encoding(path));
            }
        }
        Ok(files)
    }

    fn explored(&mut self, process: Process, up_to: Option<Theory>) -> Fallible<Explored> {
        let (subjects, _) = self.subjects(&[process], None, None)?;
        Ok(judge::whole(subjects, up_to, &self.scope.limits)?)
    }

    /// Reads the processes of a question, and finds their visible actions. The environment and the
    /// formula help to say what the labels in a file mean. Unless there is a file, a formula or an
    /// action in the environment, nothing needs the actions, and they are left out.
    fn subjects(
        &mut self,
        processes: &[Process],
        environment: Option<Set>,
        formula: Option<&FormulaExpr>,
    ) -> Fallible<(Vec<Subject>, Vec<Action>)> {
        let mut terms = Vec::new();
        let mut paths = Vec::new();
        for process in processes {
            match process {
                Process::Term(source) => terms.push(self.term(source)?),
                Process::File(path) => paths.push(path.as_str()),
            }
        }
        let files = self.files(&paths)?;
        let limits = &self.scope.limits;
        // Whatever is wrong with the formula is said once its process is known.
        let mut named = Vec::new();
        if let Some(formula) = formula
            && let Ok((_, actions)) = self.scope.clone().meaning(formula, &[])
        {
            named = actions;
        }
        if let Some(set) = environment {
            named.extend(set.get().actions.iter().copied());
        }
        // Only now are all names known.
        for process in processes {
            if let Process::Term(source) = process {
                self.warnings
                    .extend(syntax::warn_of_lookalikes(source, false));
            }
        }
        let needs_alphabet = !files.is_empty() || !named.is_empty() || formula.is_some();
        let performed = Alphabets::new(&self.scope, Meter::steps(limits, 100))
            .of_all(if needs_alphabet { &terms } else { &[] })?;
        let by_name: Vec<_> = paths.iter().copied().zip(&files).collect();
        let meanings = self
            .dialect
            .meanings(&by_name, [&performed, &named], &mut self.warnings)?;
        let alphabet = performed
            .iter()
            .chain(meanings.iter().flatten())
            .copied()
            .filter(|action| action.is_visible());
        let alphabet = sorted(alphabet);
        if let Some(set) = environment {
            self.scope.lint_environment(set, &alphabet)?;
        }
        let mut terms = terms.into_iter().map(Subject::Term);
        let mut files = files.into_iter().zip(meanings).map(|(file, meanings)| {
            let initial = file.initial;
            Subject::System(file.into_lts(&meanings), initial)
        });
        let subject = |process: &Process| match process {
            Process::Term(_) => terms.next(),
            Process::File(_) => files.next(),
        };
        Ok((processes.iter().filter_map(subject).collect(), alphabet))
    }
}
