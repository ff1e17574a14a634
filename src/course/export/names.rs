//! The names of files as text. A zip often does not say which encoding its names are in.

use crate::source::tidy;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_1251};
use std::borrow::Cow;
use std::collections::BTreeSet;

/// The upper half of code page 437, which is what the zip format prescribes.
const CODE_PAGE_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                             └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// How the names in one zip or folder are read, where they are not UTF-8.
pub struct Decoder {
    /// None stands for code page 437.
    encoding: Option<&'static Encoding>,
    /// Whether the byte of `\` can be the second half of a character, as in Big5, Shift-JIS and
    /// GBK.
    has_trail_bytes: bool,
}

impl Decoder {
    /// Guesses one encoding from all the names together.
    pub fn for_names(names: &[&[u8]]) -> Decoder {
        let foreign: BTreeSet<&[u8]> = names
            .iter()
            .flat_map(|name| name.split(|&byte| byte == b'/'))
            .filter(|part| str::from_utf8(part).is_err())
            .collect();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for part in &foreign {
            detector.feed(part, false);
            detector.feed(b"\n", false);
        }
        detector.feed(b"", true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        if !guess.is_single_byte() {
            return Decoder {
                encoding: Some(guess),
                has_trail_bytes: true,
            };
        }
        // A few short names can mislead the detector. If `\` only ever follows the first byte of a
        // character, it is part of that character. To cut the path there could give two students
        // the same name.
        let backslashes = || names.iter().flat_map(|name| backslashes(name));
        if backslashes().next().is_some() && backslashes().all(|(_, is_trail)| is_trail) {
            let fits = |encoding: &&'static Encoding| {
                foreign
                    .iter()
                    .all(|part| decode_exactly(encoding, part).is_some())
            };
            let has_folders = names.iter().any(|name| name.contains(&b'/'));
            if has_folders || foreign.iter().any(|part| may_be_east_asian(part)) {
                let encoding = [BIG5, SHIFT_JIS, GBK].into_iter().find(fits);
                return Decoder {
                    encoding,
                    has_trail_bytes: true,
                };
            }
        }
        // Of the single-byte encodings, only a Cyrillic guess is believed.
        let encoding = Some(guess).filter(|guess| [IBM866, WINDOWS_1251].contains(guess));
        Decoder {
            encoding,
            has_trail_bytes: false,
        }
    }

    /// The name of one file or folder.
    pub fn name(&self, bytes: &[u8]) -> String {
        if let Ok(text) = str::from_utf8(bytes) {
            return tidy(text);
        }
        let decoded = self
            .encoding
            .and_then(|encoding| decode_exactly(encoding, bytes));
        match decoded {
            Some(text) => tidy(&text),
            None => bytes.iter().map(|&byte| from_code_page_437(byte)).collect(),
        }
    }

    /// The names along the path of a zip's member, without any that would lead out of the zip.
    pub fn path(&self, bytes: &[u8]) -> Vec<String> {
        let mut separated = bytes.to_vec();
        let is_utf8 = str::from_utf8(bytes).is_ok();
        for (at, is_trail) in backslashes(bytes) {
            if is_utf8 || !is_trail || !self.has_trail_bytes {
                separated[at] = b'/';
            }
        }
        if self.encoding == Some(SHIFT_JIS) && !is_utf8 {
            // Its katakana are single bytes, so only the decoder knows where a character begins.
            if let Some(text) = decode_exactly(SHIFT_JIS, bytes) {
                separated = text.replace('\\', "/").into_bytes();
            }
        }
        let parts = separated
            .split(|&byte| byte == b'/')
            .filter(|part| !matches!(*part, b"" | b"." | b".."));
        parts.map(|part| self.name(part)).collect()
    }
}

/// The text, unless some bytes are not valid in the encoding.
fn decode_exactly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

/// The place of each `\`, and whether it is the second byte of a character if characters have two.
fn backslashes(name: &[u8]) -> Vec<(usize, bool)> {
    let mut found = Vec::new();
    let mut is_trail = false;
    for (at, &byte) in name.iter().enumerate() {
        if byte == b'\\' {
            found.push((at, is_trail));
        }
        is_trail = !is_trail && byte > 0x80;
    }
    found
}

/// Whether no ASCII letter stands right before the first byte that is not ASCII. In a Latin name
/// such as `Zoë`, one does.
fn may_be_east_asian(name: &[u8]) -> bool {
    let first = name.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    !name[..first].last().is_some_and(u8::is_ascii_alphabetic)
}

fn from_code_page_437(byte: u8) -> char {
    match byte.checked_sub(0x80) {
        Some(place) => CODE_PAGE_437
            .chars()
            .nth(place.into())
            .unwrap_or(char::REPLACEMENT_CHARACTER),
        None => byte.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paths(names: &[&[u8]]) -> Vec<String> {
        let decoder = Decoder::for_names(names);
        names
            .iter()
            .map(|name| decoder.path(name).join("/"))
            .collect()
    }

    #[test]
    fn a_trail_byte_separates_nothing() {
        for (encoding, first, second) in [
            (BIG5, "許志明", "許美玲"),
            (BIG5, "陳成功", "陳成就"),
            (SHIFT_JIS, "能登一郎", "能登花子"),
            (SHIFT_JIS, "十川", "十和田"),
            (GBK, "王錦明", "王錦华"),
        ] {
            for form in ["{}/it.proof", "{}\\it.proof", "{}.proof"] {
                let written = [first, second].map(|name| form.replace("{}", name));
                let bytes = written.each_ref().map(|name| encoding.encode(name).0);
                let read = paths(&[&bytes[0], &bytes[1]]);
                let depth = if form == "{}.proof" { 1 } else { 2 };
                assert!(
                    read.iter().all(|path| path.split('/').count() == depth),
                    "{written:?}: {read:?}"
                );
                assert_ne!(
                    read[0].split('/').next(),
                    read[1].split('/').next(),
                    "{written:?}"
                );
            }
        }
    }

    #[test]
    fn names_are_read_in_their_own_script() {
        for (encoding, names) in [
            (BIG5, ["許志明/a.proof", "許美玲/a.proof"]),
            (SHIFT_JIS, ["能登さくら/a.proof", "山田太郎/a.proof"]),
            (GBK, ["王小明/a.proof", "张伟/a.proof"]),
            (IBM866, ["Иванова/a.proof", "Петров/a.proof"]),
        ] {
            let bytes = names.map(|name| encoding.encode(name).0);
            assert_eq!(paths(&[&bytes[0], &bytes[1]]), names);
        }
    }

    #[test]
    fn code_page_437_keeps_its_backslashes() {
        assert_eq!(CODE_PAGE_437.chars().count(), 128);
        assert_eq!(
            paths(&[b"Zo\x89\\a.proof", b"Ren\x82\\a.proof"]),
            ["Zoë/a.proof", "René/a.proof"]
        );
        assert_eq!(
            paths(&[b"M\x81ller\\a.proof", b"Zo\x89\\b.proof"]),
            ["Müller/a.proof", "Zoë/b.proof"]
        );
    }
}
