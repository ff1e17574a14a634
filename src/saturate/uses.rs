//! How often each rule has been used, by all threads, for `--stats`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The uses of one rule.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    /// The matches that united two classes.
    pub in_graphs: usize,
    pub in_simplifier: usize,
}

static USES: Mutex<BTreeMap<String, Uses>> = Mutex::new(BTreeMap::new());

pub(super) fn record(rule: &str, more: Uses) {
    let mut all = USES.lock().unwrap_or_else(PoisonError::into_inner);
    let uses = all.entry(rule.to_owned()).or_default();
    uses.in_graphs += more.in_graphs;
    uses.in_simplifier += more.in_simplifier;
}

/// Each rule that has been used, by its name.
pub fn rule_uses() -> BTreeMap<String, Uses> {
    USES.lock().unwrap_or_else(PoisonError::into_inner).clone()
}
