//! The system of a process, as far as the page has looked at it.
//!
//! States are numbered as they are met. So each request lists all the states that the page has
//! looked around, and any worker can get the same numbers by looking again. A digest of each look
//! tells the page whether what it knows is still true of the file.

use super::settings::LIMITS;
use super::views::VIEW;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ide::{Document, Workspace};
use crate::query::Tour;
use crate::report;
use crate::session::{Rigour, Session, Settings};
use crate::source::Source;
use crate::syntax;
use serde::Deserialize;
use serde_json::{Value, json};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

#[derive(Deserialize)]
pub struct Route {
    pub path: String,
    /// The process.
    text: String,
    /// The states to look around, after the initial one.
    looks: Vec<u32>,
}

/// A large system, and the route that has been taken through it.
pub struct Visit {
    route: Route,
    tour: Tour,
    digests: Vec<String>,
}

impl Visit {
    /// Whether the route goes further along the one that has been taken.
    fn is_start_of(&self, route: &Route) -> bool {
        let taken = &self.route;
        taken.path == route.path
            && taken.text == route.text
            && taken.looks.len() < route.looks.len()
            && route.looks.starts_with(&taken.looks)
    }
}

/// The states of the last look, or a small system as a whole. `last` is the visit that this worker
/// has made since the files last changed, which saves looking again.
pub fn system(
    route: Route,
    document: &Document,
    workspace: &Workspace,
    last: &mut Option<Visit>,
) -> Fallible<Value> {
    let (mut tour, mut digests) = match last.take().filter(|visit| visit.is_start_of(&route)) {
        Some(visit) => (visit.tour, visit.digests),
        None => {
            let tour = begin(&route.text, document, workspace)?;
            if let Some(portrait) = tour.small_portrait() {
                let system = report::system_data(&portrait);
                return Ok(json!({"digests": [digest(&system)], "system": system}));
            }
            (tour, Vec::new())
        }
    };
    let mut system = Value::Null;
    for &state in [0].iter().chain(&route.looks).skip(digests.len()) {
        system = report::sights_data(&tour.look_around(state)?);
        digests.push(digest(&system));
    }
    let reply = json!({"digests": digests, "system": system});
    *last = Some(Visit {
        route,
        tour,
        digests,
    });
    Ok(reply)
}

/// Only the definitions of the file are read for it.
fn begin(process: &str, document: &Document, workspace: &Workspace) -> Fallible<Tour> {
    let mut session = Session::new(Settings::new(LIMITS, Rigour::Definitions));
    session.origin = Rc::new(workspace.clone());
    session.enter(document.path.clone(), document.source.name.clone());
    session.load_text(&document.source);
    let term = session.scope.process_in(&Source::new(VIEW, process));
    let term = term.map_err(|error| with_advice_on_values(error, process))?;
    Ok(Tour::new(term, session.scope.names, LIMITS))
}

/// A term from the file may have the parameters of its definition, or the unknowns of its theorem.
fn with_advice_on_values(error: Box<Diagnostic>, process: &str) -> Box<Diagnostic> {
    if process.contains('(') && syntax::subject(process).is_ok() {
        error.note("if it has parameters, type a value for each into the field, as in `Count(0)`")
    } else {
        error
    }
}

/// It is text, since a number in JSON has too few bits.
fn digest(system: &Value) -> String {
    let mut hasher = DefaultHasher::new();
    system.to_string().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}
