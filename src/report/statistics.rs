//! What `--stats` prints.

use super::counted;
use crate::saturate::rule_uses;
use crate::support::limits::{NODES_BUILT, TERMS_BUILT, WORK_DONE};
use std::sync::atomic::Ordering::Relaxed;

/// How often saturation has used each rule, and all the work that was counted.
pub fn statistics() -> String {
    let mut text = String::new();
    for (rule, uses) in rule_uses() {
        let all = counted(uses.in_graphs + uses.in_simplifier, "use");
        text += &format!("{rule}: {all}, {} in e-graphs\n", uses.in_graphs);
    }
    let [steps, terms, nodes] =
        [&WORK_DONE, &TERMS_BUILT, &NODES_BUILT].map(|count| count.load(Relaxed));
    text + &format!("work: {steps} steps, {terms} terms, {nodes} nodes in e-graphs\n")
}
