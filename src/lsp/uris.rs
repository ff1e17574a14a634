//! Conversions between `file` URIs, in the forms of RFC 8089, and paths.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

/// A document that is no file keeps its URI as its name.
pub fn path_of(uri: &str) -> PathBuf {
    match local_path(uri, cfg!(windows)) {
        Some(path) => path.into(),
        None => uri.into(),
    }
}

pub fn uri_of(path: &Path) -> String {
    uri(&path.to_string_lossy(), cfg!(windows))
}

/// The path for a `file` URI. The system is a parameter so that the tests can cover both.
fn local_path(uri: &str, is_windows: bool) -> Option<String> {
    let (scheme, rest) = uri.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", &*rest),
    };
    if is_windows && has_drive(host) {
        return Some(format!("{host}{path}"));
    }
    if !is_this_machine(host) {
        return Some(format!("//{host}{path}"));
    }
    match path.strip_prefix('/') {
        Some(rest) if is_windows && has_drive(rest) => Some(rest.to_owned()),
        _ => Some(path.to_owned()),
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

fn is_this_machine(host: &str) -> bool {
    let own_name = || std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    host.is_empty()
        || host.eq_ignore_ascii_case("localhost")
        || host.eq_ignore_ascii_case(own_name().trim())
}

fn uri(path: &str, is_windows: bool) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~')
        .remove(b':');
    if !is_windows {
        return format!("file://{}", utf8_percent_encode(path, ESCAPED));
    }
    // A canonical path on Windows begins with `\\?\`, which editors do not understand.
    let path = path
        .replace('\\', "/")
        .replace("//?/UNC/", "//")
        .replace("//?/", "");
    let start = if path.starts_with("//") {
        "file:"
    } else {
        "file:///"
    };
    format!("{start}{}", utf8_percent_encode(&path, ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_of_a_file_uri_is_read() {
        for (uri, is_windows, path) in [
            ("file:///models/my%20m.proof", false, "/models/my m.proof"),
            ("file:/models/m.proof", false, "/models/m.proof"),
            ("FILE://LocalHost/models/m.proof", false, "/models/m.proof"),
            (
                "file://localhost.example/m.proof",
                false,
                "//localhost.example/m.proof",
            ),
            (
                "file://server/share/m.proof",
                true,
                "//server/share/m.proof",
            ),
            (
                "file:////server/share/m.proof",
                true,
                "//server/share/m.proof",
            ),
            ("file:///c%3A/m.proof", true, "c:/m.proof"),
            ("file://c:/m.proof", true, "c:/m.proof"),
            ("file:c:/m.proof", true, "c:/m.proof"),
        ] {
            assert_eq!(local_path(uri, is_windows).as_deref(), Some(path), "{uri}");
        }
        assert_eq!(local_path("untitled:Untitled-1", false), None);
    }

    #[test]
    fn paths_of_windows_become_uris() {
        assert_eq!(
            uri(r"\\?\C:\my models\m.proof", true),
            "file:///C:/my%20models/m.proof"
        );
        assert_eq!(
            uri(r"\\?\UNC\server\share\m.proof", true),
            "file://server/share/m.proof"
        );
    }
}
