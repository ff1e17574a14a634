//! The definitions and theorems in force.

use super::overrides::Override;
use crate::derive::Surveys;
use crate::diagnostic::Fallible;
use crate::judge::{Aside, Judge, Memory};
use crate::kernel::Theorem;
use crate::source::Source;
use crate::support::limits::Limits;
use crate::syntax::ast::{Step, Word};
use crate::syntax::{Parsed, Scope};
use crate::tactic::{Engine, Exercise, Goal, Hints, Library, Proof, SearchOptions, Tactics};
use crate::term::{Equation, Name, Names};
use crate::theory::Theory;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// How much of a file is checked.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Rigour {
    /// Only definitions are read.
    Definitions,
    /// Proofs are checked too, by the kernel alone.
    Proofs,
    /// The semantic checker also decides each exercise.
    Exercises,
    /// It also certifies each theorem.
    Certified,
}

/// What the user has chosen for a whole session.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub limits: Limits,
    pub rigour: Rigour,
    /// Whether `auto` takes extra time to find a proof that reads well.
    pub readable: bool,
    /// Whether the rules beyond Table 3 are forbidden.
    pub table3: bool,
    /// What `by auto` and `by saturate` search with.
    pub engine: Engine,
    /// Whether the result of each proved theorem holds its certificate.
    pub certificates: bool,
    /// Those of the command line, which last as long as the process.
    pub overrides: &'static [Override],
}

impl Settings {
    pub fn new(limits: Limits, rigour: Rigour) -> Settings {
        Settings {
            limits,
            rigour,
            readable: false,
            table3: false,
            engine: Engine::Auto,
            certificates: false,
            overrides: &[],
        }
    }
}

/// Where files come from, and what becomes of them on the way in.
pub trait Origin {
    /// Fails for a file that may not be read.
    fn permit(&self, _: &Path) -> Fallible<()> {
        Ok(())
    }

    /// Is told of each file before it is read or looked for.
    fn will_read(&self, _: &Path) {}

    /// The file that a path stands for, if that is not to be read from the disk.
    fn held(&self, _: &Path) -> Option<Held> {
        None
    }

    /// May change the items of a file before they are checked.
    fn edit(&self, items: Vec<Parsed>) -> Vec<Parsed> {
        items
    }
}

/// A file in memory.
pub struct Held {
    /// What tells it from other files, as a real path does on the disk.
    pub identity: PathBuf,
    pub bytes: Arc<[u8]>,
}

/// The default origin: it reads any file from the disk, and changes nothing.
struct Disk;

impl Origin for Disk {}

/// A callback that sees each theorem's proof as it begins, and again after each step. It is then
/// also given that step.
pub type Watcher = Rc<dyn Fn(&Session, &Attempt, Option<&Step>)>;

/// A theorem that has been stated, and its proof so far.
#[derive(Clone)]
pub struct Attempt {
    pub name: Word,
    pub source: Arc<Source>,
    pub goal: Goal,
    pub(super) proof: Proof,
    pub(super) options: SearchOptions,
    /// The certification, if it has begun.
    pub(super) aside: Option<Rc<Aside>>,
}

impl Attempt {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.proof.goals()
    }

    pub fn is_finished(&self) -> bool {
        self.proof.theorem().is_some()
    }

    /// How many goals are open, and then a numbered line for each.
    pub fn describe_goals(&self, names: &Names) -> String {
        const SHOWN: usize = 12;
        let is_assumed = self.proof.theorem().is_some_and(|it| it.is_assumed());
        let mut text = match self.goals().count() {
            0 if is_assumed => "the proof ends, but it rests on something unproved\n".to_owned(),
            0 if self.is_finished() => "the proof is finished\n".to_owned(),
            0 => "no goals are left; `qed` ends the proof\n".to_owned(),
            1 => "1 goal\n".to_owned(),
            count => format!("{count} goals\n"),
        };
        for (number, goal) in (1..).zip(self.goals().take(SHOWN)) {
            text += &format!("  {number}. {}\n", goal.describe(names));
        }
        if self.goals().count() > SHOWN {
            text += "  ...\n";
        }
        text
    }

    /// A copy that does not keep the certification going.
    pub fn snapshot(&self) -> Attempt {
        Attempt {
            aside: None,
            ..self.clone()
        }
    }
}

/// A file whose items are being read.
#[derive(Clone)]
pub(super) struct OpenFile {
    pub real: PathBuf,
    /// What messages call it.
    pub name: String,
}

/// The definitions, theorems and exercises in force. Cloning takes constant time.
#[derive(Clone)]
pub struct Session {
    pub scope: Scope,
    pub theory: Theory,
    /// What a hint tells in the exercises that are set from here on.
    pub hints: Hints,
    pub settings: Settings,
    pub library: Library,
    pub(super) surveys: Surveys,
    pub(super) memory: Memory,
    pub exercises: im::Vector<Rc<Exercise>>,
    pub origin: Rc<dyn Origin>,
    pub watcher: Option<Watcher>,
    /// The files that have been read, by their real paths.
    pub(super) loaded: im::HashSet<PathBuf>,
    /// The real path of each system that has been imported, by the name that it got.
    pub(super) systems: im::HashMap<Name, PathBuf>,
    /// The files being read, outermost first.
    pub(super) reading: im::Vector<OpenFile>,
}

impl Session {
    pub fn new(settings: Settings) -> Session {
        Session {
            scope: Scope::new(settings.limits),
            theory: Theory::default(),
            hints: Hints::default(),
            settings,
            library: Library::default(),
            surveys: Surveys::default(),
            memory: Memory::default(),
            exercises: im::Vector::new(),
            origin: Rc::new(Disk),
            watcher: None,
            loaded: im::HashSet::new(),
            systems: im::HashMap::new(),
            reading: im::Vector::new(),
        }
    }

    pub(super) fn options(&self) -> SearchOptions {
        SearchOptions {
            exact: false,
            stepwise: false,
            readable: self.settings.readable,
            explains: true,
            table3: self.settings.table3,
            engine: self.settings.engine,
        }
    }

    /// What a search outside any exercise may draw on.
    pub fn tactics(&self) -> Tactics<'_> {
        let Scope { names, limits, .. } = &self.scope;
        Tactics {
            library: &self.library,
            names,
            limits,
            exercise: None,
            options: self.options(),
        }
    }

    pub fn judge(&self, theory: Theory) -> Judge<'_> {
        Judge {
            theory,
            limits: &self.scope.limits,
            names: &self.scope.names,
        }
    }

    pub fn exercise(&self, name: Name) -> Option<Rc<Exercise>> {
        self.exercises
            .iter()
            .find(|exercise| exercise.name == name)
            .cloned()
    }

    pub(super) fn has_exact_exercise(&self) -> bool {
        self.exercises.iter().any(|exercise| exercise.is_exact())
    }

    /// The real paths of the files that have been read.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.loaded.iter()
    }

    /// What the theorem or exercise of this name says.
    pub fn statement_named(&self, name: Name) -> Option<Equation> {
        match self.theorem_named(name) {
            Some(theorem) => Some(theorem.equation()),
            None => self.exercise(name)?.equation(),
        }
    }

    pub fn theorem_named(&self, name: Name) -> Option<&Theorem> {
        self.library
            .entry(self.library.place(name)?)
            .theorem
            .as_ref()
    }

    /// The names of the theorems that can be cited, and of the exercises.
    pub fn theorem_names(&self) -> impl Iterator<Item = Name> {
        self.library
            .theorems()
            .map(|(name, _)| name)
            .chain(self.exercises.iter().map(|exercise| exercise.name))
    }
}
