//! Text that the parser reads in one way and a person in another.

use super::ast::Word;
use super::lexer::{self, Token};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::term::{Name, NameKind};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;
use unicode_security::{MixedScript, skeleton};

/// The ASCII letter or digit that a character passes for, if it is none itself.
fn passes_for(c: char) -> Option<char> {
    if c.is_ascii() {
        return None;
    }
    let only = |text: String| text.parse().ok().filter(char::is_ascii_alphanumeric);
    let text = c.to_string();
    // The skeleton of a capital I is a small l.
    let in_case = |like: char| {
        if like == 'l' && c.is_uppercase() {
            'I'
        } else {
            like
        }
    };
    only(text.nfkc().collect()).or_else(|| only(skeleton(&text).collect()).map(in_case))
}

/// The text as a hasty reader sees it: ligatures are spelt out, and look-alikes become ASCII.
pub fn as_seen(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    text.nfkc()
        .filter(|&c| !Name::is_unseen(c))
        .map(|c| passes_for(c).unwrap_or(c))
        .collect()
}

/// Warnings for the names that look like others and that the lints of an item do not cover: those
/// of processes and constants. With `includes_actions`, actions get such a warning too.
pub fn warn_of_lookalikes(source: &Arc<Source>, includes_actions: bool) -> Vec<Diagnostic> {
    if source.text.is_ascii() {
        return Vec::new();
    }
    let mut warnings = Vec::new();
    let mut seen = FxHashSet::default();
    for (start, token, end) in lexer::tokens(&source.text) {
        let name = match token {
            Token::Word(_, name) if name.kind() == NameKind::Capitalised => name,
            Token::Word(_, name) | Token::Quoted(name) if includes_actions => name,
            _ => continue,
        };
        if !name.text().is_ascii()
            && seen.insert(name)
            && let Some(error) = check_lookalike(name, seen.iter().copied())
        {
            let warning = Diagnostic::warning(error.message).notes(error.notes);
            warnings.push(*warning.at(Span::new(start, end)).within(source));
        }
    }
    warnings
}

/// The error for a chain of prefixes such as `a.model.aut`, if a file is named like its end.
pub fn check_file_name(source: &Source, last_word: Word) -> Option<Box<Diagnostic>> {
    const MAX_FILE_NAME_BYTES: usize = 255;
    if &*last_word.name.text() != "aut" {
        return None;
    }
    let before = &source.text[..last_word.span.end as usize];
    let rest = before.trim_end_matches(|c| c == '.' || Name::may_continue(c));
    let chain = &before[rest.len()..];
    let starts = chain.rmatch_indices('.').skip(1).map(|(at, _)| at + 1);
    let file = starts
        .chain([0])
        .map(|start| &chain[start..])
        .take_while(|name| name.len() <= MAX_FILE_NAME_BYTES)
        .filter(|name| name.contains('.'))
        .find(|name| Path::new(&source.name).with_file_name(name).is_file())?;
    let message = format!("`{file}` is read as actions here, and not as the file of that name");
    let advice =
        format!("to use the file in a term, write `import \"{file}\" as P;` in a .proof file");
    let error = Diagnostic::probable_typo(message).note(advice);
    Some(error.with_confirmation(last_word.name.quoted()))
}

/// The error for a non-ASCII name that looks like other text. `others` are names of the model.
pub fn check_lookalike(name: Name, others: impl Iterator<Item = Name>) -> Option<Box<Diagnostic>> {
    const MIDDLE_DOTS: [char; 5] = ['\u{b7}', '\u{387}', '\u{1427}', '\u{30fb}', '\u{ff65}'];
    const MAX_COMPARED_NAMES: usize = 1000;
    let text = name.text();
    let make_error = |like: &str, character: char| {
        Diagnostic::probable_typo(format!("this name looks like `{like}`, but is another"))
            .note(format!("it has the character U+{:04X}", character as u32))
    };
    let prefixes = text.replace(MIDDLE_DOTS, ".");
    // Other scripts have dots of their own within words.
    if let Some(dot) = text.chars().find(|c| MIDDLE_DOTS.contains(c))
        && (dot == MIDDLE_DOTS[0] || prefixes.is_ascii())
    {
        let advice = format!("did you mean `{prefixes}`?");
        return Some(make_error(&prefixes, dot).note(advice));
    }
    let is_compatibility_form = |c: char| c.nfkc().ne([c]);
    let odd = text
        .chars()
        .find(|&c| Name::is_unseen(c) || is_compatibility_form(c) || passes_for(c).is_some())?;
    let seen = as_seen(&text);
    let has_meaning = (Name::is_known(&seen) && seen != *text)
        || !matches!(
            NameKind::of(&seen),
            NameKind::Action | NameKind::Capitalised
        );
    // A word of one other script may be all look-alikes by chance.
    let is_mixed = !text.is_single_script() || Name::is_unseen(odd) || is_compatibility_form(odd);
    if has_meaning || (is_mixed && seen.is_ascii()) {
        return Some(make_error(&seen, odd));
    }
    let appearance: String = skeleton(&seen).collect();
    let is_twin = |other: &Name| skeleton(&as_seen(&other.text())).eq(appearance.chars());
    let others = others.filter(|&other| is_mixed && other != name && !other.text().is_ascii());
    let twin = others.take(MAX_COMPARED_NAMES).find(is_twin)?;
    Some(make_error(&twin.text(), odd))
}
