//! Any text as TeX that pdflatex prints.

/// Text for the typewriter font, which has every ASCII character in its own place.
pub fn typed(text: &str) -> String {
    let character = |c: char| {
        if "\\{}$&#^_%~\"".contains(c) {
            format!("\\symbol{{{}}}", c as u32)
        } else {
            letter(c)
        }
    };
    text.chars().map(character).collect()
}

/// Text for the ordinary fonts. The characters that those lack are set in the typewriter font.
pub fn escaped(text: &str) -> String {
    let character = |c: char| match c {
        '_' => "\\_".into(),
        _ if "\\{}$&#^%~\"<>|".contains(c) => format!("\\texttt{{{}}}", typed(&c.to_string())),
        _ => letter(c),
    };
    text.chars().map(character).collect()
}

/// pdflatex's own fonts have the common Latin letters. Any other is given by its code point.
fn letter(c: char) -> String {
    if is_in_standard_fonts(c) {
        c.to_string()
    } else {
        format!("[U+{:04X}]", c as u32)
    }
}

fn is_in_standard_fonts(c: char) -> bool {
    let is_ascii = c == ' ' || c.is_ascii_graphic();
    let is_western = ('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c);
    is_ascii || is_western || "ŒœŠšŽžČčŁłŃńŚśŹźŻżĆćŘřĚěŐőŰű".contains(c)
}
