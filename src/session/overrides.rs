//! Constants that get their values from the command line.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Source;
use crate::syntax::ast::{Datum, Word};
use crate::syntax::{self, Scope};
use crate::term::Name;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// `--set NAME=VALUE`
#[derive(Debug)]
pub struct Override {
    name: String,
    value: String,
    /// Whether some file has defined the constant. Files are read on several threads.
    is_used: AtomicBool,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
impl Override {
    pub fn parse(argument: &str) -> Fallible<Override> {
        match argument.split_once('=') {
            Some((name, value)) if Name::is_identifier(name.trim()) => Ok(Override {
                name: crate::source::tidy(name.trim()),
                value: value.to_owned(),
                is_used: AtomicBool::new(false),
            }),
            _ => Err(Diagnostic::unreadable(format!(
                "`--set` needs NAME=VALUE, as in `--set N=5`, and has `{argument}`"
            ))),
        }
    }

    /// The value of each constant that has been overridden, by its name.
    pub fn collect_used(all: &[Override]) -> BTreeMap<String, String> {
        let used = all.iter().filter(|it| it.is_used.load(Relaxed));
        used.map(|it| (it.name.clone(), it.value.trim().to_owned()))
            .collect()
    }

    /// Fails if one of them has met no constant of its name, since it was then probably misspelt.
    pub fn check_all_used(all: &[Override]) -> Fallible<()> {
        let is_used = |name: &String| {
            all.iter()
                .any(|it| it.name == *name && it.is_used.load(Relaxed))
        };
        match all.iter().find(|it| !is_used(&it.name)) {
            Some(Override { name, .. }) => Err(Diagnostic::unreadable(format!(
                "`--set` gives a value to `{name}`, but no file has `const {name} = ...;`"
            ))),
            None => Ok(()),
        }
    }
}

/// Defines a constant by its text, or by the last of the overrides that has its name.
pub fn define_constant(
    scope: &mut Scope,
    overrides: &[Override],
    (name, datum): (Word, &Datum),
    source: &Arc<Source>,
) -> Fallible<()> {
    let Some(given) = overrides.iter().rfind(|it| it.name == *name.name.text()) else {
        return scope.set_constant(name, datum, source);
    };
    given.is_used.store(true, Relaxed);
    let text = Source::new(format!("<--set {}>", given.name), &given.value);
    let value = syntax::value(&text.text).map_err(|error| error.within(&text))?;
    scope.override_constant(name, [(datum, source), (&value, &text)])
}
