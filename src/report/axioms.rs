//! The axioms, for `ccsp axioms` and `:help`.

use crate::axioms::{Axiom, BEYOND};
use crate::theory::Theory;
use std::fmt::Write;

const WIDTH: usize = 80;

/// Fills indented lines with the words of a text. Each line begins with a newline.
fn wrapped(text: &str, indent: usize) -> String {
    let mut out = String::new();
    let mut width = WIDTH;
    for word in text.split(' ') {
        if width + word.len() >= WIDTH {
            _ = write!(out, "\n{:indent$}{word}", "");
            width = word.len();
        } else {
            _ = write!(out, " {word}");
            width += word.len() + 1;
        }
    }
    out
}

/// The equation of an axiom, and under it any proviso.
fn statement(axiom: Axiom, indent: usize) -> String {
    let law = axiom.law();
    let proviso = law
        .proviso
        .as_ref()
        .map(|proviso| wrapped(&format!("where {proviso}"), indent));
    format!("{}{}", law.equation, proviso.unwrap_or_default())
}

/// A table of the axioms of a theory.
pub fn axioms(theory: Theory) -> String {
    let mut out = String::new();
    for axiom in Axiom::of(theory) {
        _ = writeln!(out, "{:16} {}", axiom.to_string(), statement(axiom, 19));
    }
    out
}

/// An axiom with its condition, its theories and an example.
pub fn axiom_in_full(axiom: Axiom) -> String {
    let law = axiom.law();
    let theories: Vec<&str> = law.theories.iter().map(|theory| theory.name()).collect();
    let beyond = if axiom.is_beyond() {
        format!(" ({BEYOND})")
    } else {
        String::new()
    };
    let reasons = match axiom {
        Axiom::Rsp => "rsp, rdp".into(),
        Axiom::Raa => "raa, psi_preempt".into(),
        _ => axiom.to_string(),
    };
    format!(
        "{axiom}: {}\n  theories: {}{beyond}\n  example:  {} by {reasons}\n",
        statement(axiom, 2),
        theories.join(", "),
        law.example
    )
}
