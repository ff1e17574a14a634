//! Quotes for the names in a printed proof that a lint would take for typos.
//!
//! A term does not remember the user's quotes, and expanding data drops the branches that made a
//! name plausible. So the lints run on the printed text, and their confirmations are applied.

use crate::syntax::find_confirmations;
use std::ops::Range;

/// A lint reports a name once in each item, so each further occurrence takes another pass.
const MAX_PASSES: usize = 100;

/// `script` with its probable typos in quotes. Steps are not linted, so the `proof_ranges` are
/// blanked out before it is parsed.
pub fn quote_probable_typos(mut script: String, proof_ranges: &[Range<usize>]) -> String {
    const SHORT_PROOF: &str = "by aci;";
    let mut outline = script.clone();
    for range in proof_ranges {
        let padding = " ".repeat(range.len() - SHORT_PROOF.len());
        outline.replace_range(range.clone(), &(padding + SHORT_PROOF));
    }
    for _ in 0..MAX_PASSES {
        let replacements = find_confirmations(&outline);
        if replacements.is_empty() {
            break;
        }
        for (span, quoted) in replacements.iter().rev() {
            outline.replace_range(span.range(), quoted);
            script.replace_range(span.range(), quoted);
        }
    }
    script
}
