//! Messages on the standard streams. lsp-server's own reader ends at the first malformed one, so
//! this module reads the frames itself.

use super::messages::to_json;
use crate::ide::locked;
use lsp_server::{ErrorCode, Message, Notification, RequestId, Response, ResponseError};
use serde::Serialize;
use serde_json::Value;
use std::collections::HashSet;
use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex};

const LONGEST_HEADER: u64 = 4096;
const LONGEST_BODY: u64 = 1 << 30;

/// The body of the next message, or `None` at the end of the input. Any line before it that is not
/// a header is skipped.
fn frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        let mut limited = input.by_ref().take(LONGEST_HEADER);
        if limited.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // After a length that was too short, the rest of that body stands before the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number
                .trim()
                .parse::<u64>()
                .ok()
                .filter(|&length| length <= LONGEST_BODY);
        } else if line.is_empty()
            && let Some(length) = length
        {
            let mut body = Vec::new();
            input.by_ref().take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

/// An editor's text can hold half of a surrogate pair, and a Rust string cannot. U+FFFD takes its
/// place and its one column, so that later edits still fit.
fn without_lone_surrogates(mut body: Vec<u8>) -> Vec<u8> {
    let mut at = 0;
    while at < body.len()
        && let Some(found) = memchr::memchr2(b'\\', 0xed, &body[at..])
    {
        at += found;
        let rest = &body[at..];
        let unit = escaped_unit(rest);
        let is_escaped_pair = matches!(unit, Some(0xd800..=0xdbff))
            && matches!(escaped_unit(&rest[6..]), Some(0xdc00..=0xdfff));
        if let [0xed, 0xa0..=0xbf, 0x80..=0xbf, ..] = rest {
            // A surrogate that is encoded as if it were a character.
            body[at..at + 3].copy_from_slice("\u{fffd}".as_bytes());
            at += 3;
        } else if is_escaped_pair {
            at += 12;
        } else if let Some(0xd800..=0xdfff) = unit {
            body[at..at + 6].copy_from_slice(b"\\ufffd");
            at += 6;
        } else {
            // The next byte is skipped too, since it may be an escaped backslash.
            at += 2;
        }
    }
    // Neovim passes on the bytes of a file that is not UTF-8.
    String::from_utf8_lossy(&body).into_owned().into_bytes()
}

/// The UTF-16 unit of the escape `\uXXXX` that these bytes begin with.
fn escaped_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

/// The next message. One that is malformed is answered with an error.
pub fn receive(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let body = without_lone_surrogates(frame(input)?);
        let Ok(value) = serde_json::from_slice::<Value>(&body) else {
            refuse_malformed(&Value::Null, ErrorCode::ParseError);
            continue;
        };
        match serde_json::from_slice(&body) {
            Ok(message) => return Some(message),
            Err(_) => refuse_malformed(&value["id"], ErrorCode::InvalidRequest),
        }
    }
}

/// Writes the frame itself, because the `id` of a [`Response`] cannot be null or malformed.
fn refuse_malformed(id: &Value, code: ErrorCode) {
    #[derive(Serialize)]
    struct ErrorResponse<'a> {
        jsonrpc: &'a str,
        id: &'a Value,
        error: ResponseError,
    }
    let response = ErrorResponse {
        jsonrpc: "2.0",
        id,
        error: ResponseError {
            code: code as i32,
            message: "this is no message of JSON-RPC".into(),
            data: None,
        },
    };
    let body = to_json(response).to_string();
    let mut out = io::stdout().lock();
    _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

/// Any thread may send. If the editor has gone, the end of the input will say so.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

pub fn answer(id: RequestId, result: impl Serialize) {
    send(Response::new_ok(id, result));
}

pub fn refuse(id: RequestId, code: ErrorCode, message: &str) {
    send(Response::new_err(id, code as i32, message.into()));
}

pub fn notify(method: &str, params: impl Serialize) {
    send(Notification::new(method.into(), params));
}

/// The requests that have not been answered. Each gets one answer, from whichever thread comes
/// first.
#[derive(Clone, Default)]
pub struct Unanswered {
    ids: Arc<Mutex<HashSet<RequestId>>>,
}

impl Unanswered {
    pub fn add(&self, id: RequestId) {
        locked(&self.ids).insert(id);
    }

    pub fn answer(&self, id: RequestId, result: Value) {
        if locked(&self.ids).remove(&id) {
            answer(id, result);
        }
    }

    pub fn refuse(&self, id: RequestId, code: ErrorCode, message: &str) {
        if locked(&self.ids).remove(&id) {
            refuse(id, code, message);
        }
    }
}
