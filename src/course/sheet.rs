//! A sheet as its submissions see it: without its model solutions.

use super::model_answers::find_private_definitions;
use crate::session::{Origin, Report, Rigour, Session, Settings};
use crate::syntax::Parsed;
use crate::syntax::ast::{ItemKind, SystemImport};
use crate::tactic::Citation;
use crate::term::Name;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A sheet, with what it hides from students. Names are text, since each submission is marked on a
/// thread of its own.
#[derive(Clone)]
pub struct Sheet {
    path: PathBuf,
    hidden_theorems: FxHashSet<String>,
    hidden_definitions: FxHashSet<String>,
}

impl Sheet {
    pub fn new(path: &Path, settings: Settings) -> Sheet {
        let mut session = Session::new(settings);
        let report = load_uncertified(&mut session, path);
        let own = report.results.iter().map(|it| Name::new(&it.name));
        let theorems = model_solutions(&session, &own.collect(), &get_listed_names(&session));
        let definitions = find_private_definitions(&session, &theorems);
        let to_text = |names: FxHashSet<Name>| names.iter().map(Name::to_string).collect();
        Sheet {
            path: path.to_owned(),
            hidden_theorems: to_text(theorems),
            hidden_definitions: to_text(definitions),
        }
    }

    /// A session that has read the sheet and forgotten its model solutions. A submission may reuse
    /// the name of any remaining theorem, except those that a `using` lists.
    pub fn open(&self, settings: Settings) -> Session {
        let mut session = Session::new(settings);
        session.origin = Rc::new(self.clone());
        load_uncertified(&mut session, &self.path);
        let listed = get_listed_names(&session);
        let library = &mut session.library;
        library.forget(|name| self.hidden_theorems.contains(&*name.text()));
        library.give_way(|entry| !listed.contains(&entry.name));
        session
    }
}

impl Origin for Sheet {
    /// Leaves out the hidden definitions. Only hidden items use them.
    fn edit(&self, mut items: Vec<Parsed>) -> Vec<Parsed> {
        items.retain(|item| match item.as_ref().map(|item| &item.kind) {
            Ok(ItemKind::Proc(name, ..) | ItemKind::Import(_, Some(SystemImport { name, .. }))) => {
                !self.hidden_definitions.contains(&*name.name.text())
            }
            _ => true,
        });
        items
    }
}

fn load_uncertified(session: &mut Session, path: &Path) -> Report {
    let rigour = std::mem::replace(&mut session.settings.rigour, Rigour::Proofs);
    let report = session.load(path);
    session.settings.rigour = rigour;
    report
}

/// The theorems and exercises that some `using` lists.
fn get_listed_names(session: &Session) -> FxHashSet<Name> {
    let exercises = session.exercises.iter();
    exercises.flat_map(|it| it.given.iter().copied()).collect()
}

/// The names that students may not cite: the solutions on the sheet, and their lemmas. A theorem
/// counts as such a lemma if it stands after the first exercise, or if it is one of the sheet's
/// `own` and the solution of a restricted exercise rests on it. Those that a `using` has `listed`
/// never count.
fn model_solutions(
    session: &Session,
    own: &FxHashSet<Name>,
    listed: &FxHashSet<Name>,
) -> FxHashSet<Name> {
    let Session {
        library, exercises, ..
    } = session;
    let mut hidden: FxHashSet<Name> = exercises
        .iter()
        .map(|exercise| exercise.name)
        .filter(|&name| library.place(name).is_some())
        .collect();
    let Some(first) = exercises.front() else {
        return hidden;
    };
    if hidden.is_empty() {
        // The sheet has no solutions, so all its theorems are there to be used.
        return hidden;
    }
    hidden.extend(
        library
            .entries()
            .skip(first.theorems_before)
            .map(|entry| entry.name)
            .filter(|name| !listed.contains(name)),
    );
    let mut todo: Vec<usize> = exercises
        .iter()
        .filter(|exercise| exercise.is_restricted())
        .filter_map(|exercise| library.place(exercise.name))
        .collect();
    let mut seen = FxHashSet::default();
    while let Some(place) = todo.pop() {
        for &citation in &library.entry(place).citations {
            let Citation::Theorem(cited) = citation else {
                continue;
            };
            let name = library.entry(cited).name;
            if !listed.contains(&name) && seen.insert(cited) {
                if own.contains(&name) {
                    hidden.insert(name);
                }
                todo.push(cited);
            }
        }
    }
    hidden
}
