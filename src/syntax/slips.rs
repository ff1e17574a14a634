//! The lints that need the alphabet of a process: actions of a formula or of an environment that
//! the process lacks.

use super::ast::Word;
use super::review::ActionForm;
use super::scope::Scope;
use super::similar::{distance, folded};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::term::{Action, Name, Set};

/// The most pairs of names that are compared for one environment.
const MAX_COMPARISONS: usize = 250_000;

/// The note that names the nearest of these actions.
fn meant(action: Action, others: impl Iterator<Item = Action>) -> Option<String> {
    let written = folded(&action.text());
    let near =
        others.filter_map(|other| Some((distance(&written, &folded(&other.text()), true)?, other)));
    near.min()
        .map(|(_, nearest)| format!("did you mean `{nearest}`?"))
}

/// A warning for each action of a formula that the process lacks. `alphabet` is sorted.
pub fn in_formula(words: &[Word], alphabet: &[Action]) -> Vec<Diagnostic> {
    const MOST: usize = 20;
    let mut seen = rustc_hash::FxHashSet::default();
    let is_lacking = |word: &&Word| {
        alphabet.binary_search(&Action::visible(word.name)).is_err() && seen.insert(word.name)
    };
    let warn = |word: &Word| {
        let action = Action::visible(word.name);
        let advice = meant(action, alphabet.iter().copied());
        *Diagnostic::warning(format!("the process has no action `{action}`"))
            .at(word.span)
            .notes(advice)
    };
    words
        .iter()
        .filter(is_lacking)
        .take(MOST)
        .map(warn)
        .collect()
}

impl Scope {
    /// Fails if an action of `environment` seems to be misspelt. `alphabet` is sorted.
    pub fn lint_environment(&self, environment: Set, alphabet: &[Action]) -> Fallible<()> {
        let is_suspect = |action: &&Action| {
            let name = action
                .name()
                .map(|it| ActionForm::from_text(it, false).name);
            let usage = name.map(|name| self.notes.usage(name)).unwrap_or_default();
            let has_arguments = name != action.name();
            alphabet.binary_search(action).is_err()
                && !usage.is_quoted
                && !(usage.is_performed && has_arguments)
        };
        let actions = &environment.get().actions;
        let suspects = actions.iter().filter(is_suspect);
        for &action in suspects.take(1 + MAX_COMPARISONS / (1 + alphabet.len())) {
            let disallowed = alphabet.iter().filter(|&&other| !environment.lists(other));
            if let Some(advice) = meant(action, disallowed.copied()) {
                let message = format!("the environment allows `{action}`, which no process has");
                let quoted = Name::new(&action.text()).quoted();
                return Err(Diagnostic::unreadable(message)
                    .note(advice)
                    .with_confirmation(quoted));
            }
        }
        Ok(())
    }
}
