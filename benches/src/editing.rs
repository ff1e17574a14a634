//! The language server under a stream of edits.

use crate::bench::{Bench, table};
use crate::measure::Fallible;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

const THEOREMS: usize = 1000;
const EDITS: usize = 10_000;

struct Client {
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Client {
    /// Sends a message, and waits for the next one.
    fn exchange(&mut self, message: Value) -> Fallible<Value> {
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.requests.write_all(frame.as_bytes())?;
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            if self.answers.read_line(&mut header)? == 0 {
                return Err("the server has ended".into());
            }
        }
        let length = header.split_whitespace().nth(1).ok_or("no length")?;
        let mut body = vec![0; length.parse()?];
        self.answers.read_exact(&mut body)?;
        Ok(serde_json::from_slice(&body)?)
    }

    fn notify(&mut self, method: &str, params: Value) -> Fallible<Value> {
        self.exchange(json!({"jsonrpc": "2.0", "method": method, "params": params}))
    }
}

/// The resident memory of a process.
fn megabytes(process: u32) -> Fallible<f64> {
    let listed = Command::new("ps")
        .args(["-o", "rss=", "-p", &process.to_string()])
        .output()?;
    Ok(String::from_utf8(listed.stdout)?.trim().parse::<f64>()? * 1024.0 / 1e6)
}

impl Bench {
    /// Each edit puts a new theorem on the last line. Every other one is false, and must be
    /// reported.
    pub fn editor(&mut self) -> Fallible<()> {
        let path = self.input("lemmas", THEOREMS)?;
        let uri = format!("file://{path}");
        let text = std::fs::read_to_string(&path)?;
        let mut server = Command::new(&self.ccsp)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut client = Client {
            requests: server.stdin.take().ok_or("no pipe")?,
            answers: BufReader::new(server.stdout.take().ok_or("no pipe")?),
        };
        client.exchange(json!({
            "jsonrpc": "2.0", "id": 0, "method": "initialize", "params": {"capabilities": {}},
        }))?;
        let document = json!({"uri": uri, "version": 0, "text": text});
        client.notify("textDocument/didOpen", json!({"textDocument": document}))?;

        let mut times = Vec::new();
        let mut memory = Vec::new();
        for edit in 1..=EDITS {
            let text = format!(
                "theorem last: c{edit}.tau.P9 = c{}.Q9 by auto;",
                edit + edit % 2
            );
            let range = json!({
                "start": {"line": THEOREMS, "character": 0},
                "end": {"line": THEOREMS, "character": 999},
            });
            let params = json!({
                "textDocument": {"uri": uri, "version": edit},
                "contentChanges": [{"range": range, "text": text}],
            });
            let started = Instant::now();
            let answer = client.notify("textDocument/didChange", params)?;
            times.push(started.elapsed().as_secs_f64() * 1000.0);
            if answer["params"]["version"] != edit
                || answer["params"]["diagnostics"].as_array().map(Vec::len) != Some(edit % 2)
            {
                return Err(format!("a wrong answer to edit {edit}: {answer}").into());
            }
            if edit % 100 == 50 {
                memory.push(megabytes(server.id())?);
            }
        }
        drop(client);
        server.wait()?;

        times.sort_by(f64::total_cmp);
        let [median, nearly_all, slowest] =
            [EDITS / 2, EDITS / 100 * 99, EDITS - 1].map(|rank| times[rank]);
        let fifth = memory.len() / 5;
        let [early, late] = [&memory[..fifth], &memory[4 * fifth..]]
            .map(|part| part.iter().copied().fold(0.0, f64::max));
        let (afresh, _) = self.check(3, "lemmas", THEOREMS, &[])?;
        table(
            "The editor",
            &["10,000 edits at the end of 1,000 theorems", "measured"],
        );
        println!(
            "| from an edit to its diagnostics | median {median:.1} ms, \
             99% within {nearly_all:.1} ms, slowest {slowest:.0} ms |"
        );
        println!("| most memory in the first and the last 2,000 | {early:.0} MB, {late:.0} MB |");
        println!("| `check` on the whole file | {afresh} |");
        self.at_most("99% of edits, milliseconds", nearly_all, 50.0);
        self.at_most("the editor's late memory to its early", late / early, 1.25);
        Ok(())
    }
}
