//! How Moodle, Canvas and Blackboard name what a student hands in.

/// What the name of an entry in an export says.
#[derive(Debug, PartialEq)]
pub struct Labelled<'a> {
    pub platform: Platform,
    /// The start of the name, which is the same in all of this student's entries.
    pub student: String,
    pub name: Option<&'a str>,
    pub id: Option<&'a str>,
    pub content: Content<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Platform {
    Moodle,
    Canvas,
    Blackboard,
}

#[derive(Debug, PartialEq)]
pub enum Content<'a> {
    /// With the name that the student gave it. That is empty for a folder of uploads.
    Upload(&'a str),
    /// What was typed into a web form.
    Text,
    /// The platform's own record of an attempt.
    Receipt,
}

/// Takes the name of an entry apart, if it has the form of some platform's names.
pub fn recognise(entry: &str) -> Option<Labelled<'_>> {
    moodle(entry)
        .or_else(|| blackboard(entry))
        .or_else(|| parse_canvas_quiz(entry))
        .or_else(|| canvas(entry))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Ada Lovelace_7_assignsubmission_file_`, as a folder or in front of the name of a file.
fn moodle(entry: &str) -> Option<Labelled<'_>> {
    let (student, rest) = entry.split_once("_assignsubmission_")?;
    let (plugin, original) = rest.split_once('_').unwrap_or((rest, ""));
    let (name, id) = match student.rsplit_once('_') {
        Some((name, id)) if is_number(id) => (name, Some(id)),
        _ => (student, None),
    };
    Some(Labelled {
        platform: Platform::Moodle,
        student: student.to_owned(),
        name: Some(name),
        id,
        content: if plugin == "file" {
            Content::Upload(original)
        } else {
            Content::Text
        },
    })
}

const WORDS_FOR_ATTEMPT: [&str; 10] = [
    "attempt",
    "versuch",
    "poging",
    "intento",
    "tentative",
    "tentativo",
    "tentativa",
    "försök",
    "forsøk",
    "forsøg",
];

/// `Sheet 1_ada_attempt_2026-10-01-12-00-00_one.proof`, and the same with `.txt` for the receipt.
/// The word before the time is in the teacher's language.
fn blackboard(entry: &str) -> Option<Labelled<'_>> {
    /// Each `0` stands for any digit.
    const TIME: &str = "_0000-00-00-00-00-00";
    let is_time = |text: &[u8]| {
        let fits = |(byte, wanted): (&u8, u8)| {
            if wanted == b'0' {
                byte.is_ascii_digit()
            } else {
                *byte == wanted
            }
        };
        text.iter().zip(TIME.bytes()).all(fits)
    };
    let start = entry.as_bytes().windows(TIME.len()).position(is_time)?;
    let (student, word) = entry[..start].rsplit_once('_')?;
    let (title, mut user) = student.rsplit_once('_')?;
    // A user name may contain `_`, as `ab_12` does.
    if is_number(user)
        && let Some((rest, letters)) = title.rsplit_once('_')
        && letters.chars().all(char::is_lowercase)
    {
        user = &student[rest.len() + 1..];
    }
    // A student may call a file `ada_hw_2026-...`, so an unknown word is no label. A word that is
    // not ASCII is taken for "attempt" in a language that the list lacks.
    if word.is_ascii() && !WORDS_FOR_ATTEMPT.contains(&&*word.to_lowercase()) {
        return None;
    }
    let content = match &entry[start + TIME.len()..] {
        ".txt" => Content::Receipt,
        rest => Content::Upload(rest.strip_prefix('_').unwrap_or(rest)),
    };
    Some(Labelled {
        platform: Platform::Blackboard,
        student: student.to_owned(),
        name: None,
        id: Some(user),
        content,
    })
}

/// `lovelaceada_11_901_one.proof`: the name, the student's number, the file's number and the file's
/// name. `LATE` may follow the name, and anonymous marking has `anon_` with a code in place of name
/// and number.
fn canvas(entry: &str) -> Option<Labelled<'_>> {
    let parts: Vec<&str> = entry.split('_').collect();
    let is_anonymous = matches!(parts[..], ["anon", ..] | ["LATE", "anon", ..]);
    let id_place = match parts[..] {
        ["anon", ..] => 1,
        ["LATE", "anon", ..] => 2,
        _ => 1 + parts.iter().skip(1).position(|part| is_number(part))?,
    };
    let id = *parts.get(id_place)?;
    let start_of_part = |place: usize| {
        parts[..place]
            .iter()
            .map(|part| part.len() + 1)
            .sum::<usize>()
    };
    let content = match parts[id_place + 1..] {
        ["text.html" | "link.html"] => Content::Text,
        [file, _, ..] if is_number(file) => Content::Upload(&entry[start_of_part(id_place + 2)..]),
        _ => return None,
    };
    let name = &entry[..start_of_part(id_place) - 1];
    let name = name
        .strip_suffix("_LATE")
        .or(name.strip_suffix("_late"))
        .unwrap_or(name);
    Some(Labelled {
        platform: Platform::Canvas,
        student: format!("{}_{id}", if is_anonymous { "anon" } else { name }),
        name: if is_anonymous { None } else { Some(name) },
        id: Some(id),
        content,
    })
}

/// `doejane12_question_7_88_one.proof`: the name and the student's number in one word, the
/// question's number, the file's number and the file's name.
fn parse_canvas_quiz(entry: &str) -> Option<Labelled<'_>> {
    let (student, rest) = entry.split_once("_question_")?;
    let (question_number, rest) = rest.split_once('_')?;
    let (file_number, original) = rest.split_once('_')?;
    let name = student.trim_end_matches(|c: char| c.is_ascii_digit());
    let id = &student[name.len()..];
    // An assignment's upload may have such a name after its own label.
    let is_quiz = [id, question_number, file_number]
        .into_iter()
        .all(is_number)
        && canvas(&entry[..student.len() + 1]).is_none();
    is_quiz.then(|| Labelled {
        platform: Platform::Canvas,
        student: student.to_owned(),
        name: Some(name.trim_end_matches('_')),
        id: Some(id),
        content: Content::Upload(original),
    })
}

/// The number that Canvas gives to each file.
pub fn canvas_file_number<'a>(entry: &'a str, original: &str) -> Option<&'a str> {
    entry
        .strip_suffix(original)?
        .trim_end_matches('_')
        .rsplit('_')
        .next()
}

/// The name and the user name in a receipt of Blackboard, which begins `Name: Ada Lovelace (ada)`.
pub fn in_receipt(receipt: &str) -> Option<(&str, &str)> {
    let (_, person) = receipt.lines().next()?.split_once(':')?;
    let (name, user) = person.trim().strip_suffix(')')?.rsplit_once('(')?;
    Some((name.trim(), user))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_platform_s_names_are_taken_apart() {
        use Content::*;
        for (entry, student, name, id, content) in [
            (
                "Ada L_7_assignsubmission_file_",
                "Ada L_7",
                Some("Ada L"),
                "7",
                Upload(""),
            ),
            (
                "Ada L_7_assignsubmission_file",
                "Ada L_7",
                Some("Ada L"),
                "7",
                Upload(""),
            ),
            (
                "Ada L_7_assignsubmission_file_a_b.proof",
                "Ada L_7",
                Some("Ada L"),
                "7",
                Upload("a_b.proof"),
            ),
            (
                "Ada L_7_assignsubmission_onlinetext_",
                "Ada L_7",
                Some("Ada L"),
                "7",
                Text,
            ),
            (
                "ada_11_901_a_1_2_b.proof",
                "ada_11",
                Some("ada"),
                "11",
                Upload("a_1_2_b.proof"),
            ),
            (
                "de_ada_LATE_11_901_a.proof",
                "de_ada_11",
                Some("de_ada"),
                "11",
                Upload("a.proof"),
            ),
            ("ada_11_text.html", "ada_11", Some("ada"), "11", Text),
            (
                "LATE_anon_x7Ab2_901_a.proof",
                "anon_x7Ab2",
                None,
                "x7Ab2",
                Upload("a.proof"),
            ),
            (
                "HW_1_2_ada_attempt_2026-10-01-12-00-00_a.proof",
                "HW_1_2_ada",
                None,
                "ada",
                Upload("a.proof"),
            ),
            (
                "HW_ada_Versuch_2026-10-01-12-00-00.txt",
                "HW_ada",
                None,
                "ada",
                Receipt,
            ),
        ] {
            let found = recognise(entry).unwrap_or_else(|| panic!("{entry}"));
            assert_eq!(
                (&*found.student, found.name, found.id, found.content),
                (student, name, Some(id), content)
            );
        }
    }

    #[test]
    fn other_names_say_nothing() {
        for entry in [
            "ada",
            "ada_11",
            "ada_11_901",
            "hw_1_ada.proof",
            "anon",
            "a_b_c_2026-10-01-12-00-00",
            "",
            "_",
        ] {
            assert_eq!(recognise(entry), None, "{entry}");
        }
    }
}
