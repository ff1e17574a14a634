//! Moving a student's answers from an outdated copy of a sheet into the published one.

use crate::syntax::Tokens;
use crate::syntax::lexer::{self, Keyword, Token};
use crate::term::Name;
use crate::theory::Theory;
use std::ops::Range;

/// An item as text. It need not parse, since an answer may be unfinished.
struct Chunk {
    range: Range<usize>,
    tokens: Vec<Token>,
}

impl Chunk {
    fn get_keyword(&self) -> Keyword {
        match self.tokens.first() {
            Some(&Token::Word(keyword, _)) => keyword,
            _ => Keyword::None,
        }
    }

    fn get_name(&self) -> Option<Name> {
        match self.tokens.get(1) {
            Some(&Token::Word(_, name)) => Some(name),
            _ => None,
        }
    }

    fn is_exercise(&self) -> bool {
        self.get_keyword() == Keyword::Exercise
    }

    /// Whether it is `other`, or another version of that.
    fn is_version_of(&self, other: &Chunk) -> bool {
        let has_name = !matches!(self.get_keyword(), Keyword::Import | Keyword::Var);
        self.tokens == other.tokens || (has_name && self.tokens.get(..2) == other.tokens.get(..2))
    }
}

fn split_items(text: &str) -> Vec<Chunk> {
    let tokens = lexer::tokens(text);
    let to_chunk = |item: Tokens| Chunk {
        range: item.span().range(),
        tokens: item.list.iter().map(|it| it.1).collect(),
    };
    Tokens::new(text, &tokens)
        .chunks()
        .into_iter()
        .map(to_chunk)
        .collect()
}

/// `sheet` with the student's own items of `worksheet`, each after the exercise that it followed.
/// Returns `None` if `worksheet` already has the items of `sheet`, and no other exercise.
pub fn update_worksheet(worksheet: &str, sheet: &str) -> Option<String> {
    let [old, new] = [worksheet, sheet].map(split_items);
    let is_among = |item: &Chunk, all: &[Chunk]| all.iter().any(|it| it.tokens == item.tokens);
    let mut old_exercises = old.iter().filter(|it| it.is_exercise());
    if new.iter().all(|it| is_among(it, &old)) && old_exercises.all(|it| is_among(it, &new)) {
        return None;
    }
    // For each item of the sheet, the text to insert after it. The first is for the start.
    let mut insertions = vec![String::new(); new.len() + 1];
    let mut index = 0;
    // The `theory` item that the next of the student's items stands under, if one has come since
    // the last exercise.
    let mut theory: Option<&Chunk> = None;
    let mut previous_end = 0;
    for item in &old {
        let comments = worksheet[previous_end..item.range.start].lines();
        previous_end = item.range.end;
        match item.get_keyword() {
            Keyword::Theory => theory = Some(item),
            Keyword::Hints => {}
            Keyword::Exercise => {
                theory = None;
                let position = new.iter().position(|it| item.is_version_of(it));
                index = position.map_or(new.len(), |position| position + 1);
            }
            _ if let Some(position) = new.iter().position(|it| item.is_version_of(it)) => {
                index = index.max(position + 1);
            }
            _ => {
                let own_comments = comments.filter(|line| !sheet.contains(line.trim()));
                let mut text = String::from_iter(own_comments.flat_map(|line| ["\n", line]));
                text = format!("{text}\n{}", &worksheet[item.range.clone()]);
                let is_theory = |it: &&Chunk| it.get_keyword() == Keyword::Theory;
                let in_force = new[..index]
                    .iter()
                    .rfind(is_theory)
                    .and_then(Chunk::get_name);
                let in_force = in_force.unwrap_or_else(|| Name::new(Theory::default().name()));
                if let Some(own) = theory
                    .and_then(Chunk::get_name)
                    .filter(|&it| it != in_force)
                {
                    text = format!("\ntheory {own};{text}\ntheory {in_force};");
                }
                insertions[index] += &text;
            }
        }
    }
    let mut updated = String::new();
    let mut copied = 0;
    let ends = [0].into_iter().chain(new.iter().map(|it| it.range.end));
    for (end, insertion) in ends.zip(insertions).filter(|it| !it.1.is_empty()) {
        updated.extend([&sheet[copied..end], &insertion, "\n"]);
        copied = end;
    }
    Some(updated + &sheet[copied..])
}

#[cfg(test)]
mod tests {
    use super::update_worksheet;

    const SHEET: &str = "proc P = a;\nexercise one: P = a;\nexercise two: b = b;\n";

    #[test]
    fn answers_and_comments_make_no_worksheet_outdated() {
        let worksheet = format!("-- mine\n{SHEET}theorem one: P = a by auto;\ntheorem two: b =");
        assert_eq!(update_worksheet(&worksheet, SHEET), None);
    }

    #[test]
    fn own_items_follow_their_exercises_into_the_published_sheet() {
        let worksheet = "proc P = c;\nexercise gone: c = c;\ntheorem gone: c = c by aci;\n\
                         exercise one: P = c;\n-- my idea\ntheorem one: P = a proof\n\
                         exercise two: b = b;\ntheory strong;\ntheorem two: b = b by aci;";
        let expected = "proc P = a;\nexercise one: P = a;\n-- my idea\ntheorem one: P = a proof\n\n\
                        exercise two: b = b;\ntheorem gone: c = c by aci;\n\
                        theory strong;\ntheorem two: b = b by aci;\ntheory reactive;\n\n";
        assert_eq!(update_worksheet(worksheet, SHEET).unwrap(), expected);
        assert_eq!(update_worksheet(expected, SHEET), None);
    }
}
