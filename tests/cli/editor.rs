//! `ccsp lsp`, spoken to as an editor would.

use crate::Folder;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout};

/// With these limits, a search for `Up = Up'` would outlast the memory that the test allows.
const NO_LIMITS: &str = "--max-states 1000000000 --max-transitions 1000000000 --max-terms \
                         1000000000 --max-steps 1000000000";
/// Two equal processes with infinitely many states.
const ENDLESS: &str = "proc Up = <x | x = up.(x || down)>;\nproc Up' = <y | y = up.(down || y)>;\n";

/// A client of a running server.
struct Editor {
    folder: Folder,
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    texts: HashMap<String, String>,
    /// Counts requests and versions alike.
    count: u64,
}

/// The place of the first `word` in a text, in UTF-16.
fn place(text: &str, word: &str) -> Value {
    let Some(start) = text.find(word) else {
        panic!("no {word:?} in {text}");
    };
    let before = &text[..start];
    let line = before.matches('\n').count();
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({"line": line, "character": character})
}

/// The byte at a place in a text.
fn offset(text: &str, place: &Value) -> usize {
    let start = text
        .split_inclusive('\n')
        .take(place["line"].as_u64().unwrap() as usize)
        .map(str::len)
        .sum();
    let units: Vec<u16> = text[start..]
        .encode_utf16()
        .take(place["character"].as_u64().unwrap() as usize)
        .collect();
    start + String::from_utf16(&units).unwrap().len()
}

/// The string under `key` in each object of a list.
fn strings_at(list: &Value, key: &str) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|entry| entry[key].as_str().unwrap().to_owned())
        .collect()
}

impl Editor {
    /// An editor that offers Markdown, nested symbols and code actions with edits.
    fn start(flags: &str) -> Editor {
        let literals = json!({"codeActionKind": {"valueSet": ["quickfix"]}});
        let text = json!({
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "codeAction": {"codeActionLiteralSupport": literals},
        });
        Editor::offering(flags, json!({"textDocument": text}))
    }

    fn offering(flags: &str, capabilities: Value) -> Editor {
        let folder = Folder::new();
        let mut server = folder
            .command(&format!("exec ccsp lsp {flags}"), &[])
            .spawn()
            .unwrap();
        let input = server.stdin.take().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor {
            folder,
            server,
            input,
            output,
            texts: HashMap::new(),
            count: 0,
        };
        let result = editor.request("initialize", json!({"capabilities": capabilities}));
        assert_eq!(result["capabilities"]["hoverProvider"], true);
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!(
            "file://{}/{}",
            self.folder.0.path().canonicalize().unwrap().display(),
            name.replace(' ', "%20")
        )
    }

    fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        write!(self.input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn send_request(&mut self, id: impl Into<Value>, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "id": id.into(), "method": method, "params": params}));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The next message that `is_it`. Those before it are dropped.
    fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(
                    self.output.read_line(&mut header).unwrap() > 0,
                    "the server has ended"
                );
            }
            let mut body = vec![0; header.split_whitespace().nth(1).unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            assert!(
                !message.to_string().contains("this is a bug"),
                "{message} on {:?}",
                self.texts
            );
            if is_it(&message) {
                return message;
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send_request(id, method, params);
        let answer = self.wait_for(|message| message["id"] == id && message["method"].is_null());
        assert!(answer["error"].is_null(), "{answer}");
        answer["result"].clone()
    }

    /// Opens or changes a document, and does not wait.
    fn put(&mut self, name: &str, text: &str) {
        self.count += 1;
        let about = json!({
            "uri": self.uri(name),
            "version": self.count,
            "languageId": "ccsp",
            "text": text,
        });
        match self.texts.insert(name.into(), text.into()) {
            None => self.notify("textDocument/didOpen", json!({"textDocument": about})),
            Some(_) => self.notify(
                "textDocument/didChange",
                json!({"textDocument": about, "contentChanges": [{"text": text}]}),
            ),
        }
    }

    /// Opens or changes a document, and returns the first diagnostics for that text.
    fn diagnostics_of(&mut self, name: &str, text: &str) -> Value {
        self.put(name, text);
        let version = self.count;
        self.wait_for(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .clone()
    }

    /// Sends a request about the first `word` of a document. Hints are asked for from there on.
    fn ask(&mut self, method: &str, name: &str, word: &str) -> Value {
        let at = place(&self.texts[name], word);
        let end = if method == "inlayHint" {
            json!({"line": 9999, "character": 0})
        } else {
            at.clone()
        };
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": at,
            "range": {"start": at, "end": end},
            "context": {"diagnostics": []},
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, name: &str, word: &str) -> String {
        self.ask("hover", name, word)["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// The text that results from the action at `word` whose title begins with `title`.
    fn after_action(&mut self, name: &str, word: &str, title: &str) -> String {
        let actions = self.ask("codeAction", name, word);
        let mut text = self.texts[name].clone();
        let chosen = strings_at(&actions, "title")
            .iter()
            .position(|other| other.starts_with(title));
        let Some(chosen) = chosen else {
            panic!("no {title:?} in {actions} for {text}");
        };
        let action = &actions[chosen];
        for edit in action["edit"]["changes"][self.uri(name)]
            .as_array()
            .unwrap()
            .iter()
            .rev()
        {
            let start = offset(&text, &edit["range"]["start"]);
            let end = offset(&text, &edit["range"]["end"]);
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

#[test]
fn diagnostics_are_those_of_check_at_places_in_utf16() {
    let text = "-- 𝜏\r\ntheorem e\u{301}: \"𝜏\".größe.tau = \"𝜏\".größe by branchng;\r\n\
                theorem f: a = b by auto;\r\nproc P = show(\"a, b\");\r\n\
                theorem g: P = P by aci;";
    let mut editor = Editor::start("");
    let found = editor.diagnostics_of("it.proof", text);
    assert_eq!(
        found[0]["range"],
        json!({"start": place(text, "branchng"), "end": place(text, ";")})
    );
    editor.folder.write("it.proof", text);
    let checked = editor.folder.ccsp(&["check", "it.proof"]).exits(1);
    let heads = |text: &str| {
        text.lines()
            .filter_map(|line| {
                line.strip_prefix("error: ")
                    .or(line.strip_prefix("warning: "))
            })
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let messages: Vec<String> = strings_at(&found, "message")
        .iter()
        .map(|message| message.lines().next().unwrap().into())
        .collect();
    assert_eq!(messages.len(), 3);
    assert_eq!(found[2]["severity"], 2);
    assert_eq!(messages, heads(&(checked.out + &checked.err)));

    let change =
        json!({"range": {"start": place(text, "ng;"), "end": place(text, "ng;")}, "text": "i"});
    editor.notify(
        "textDocument/didChange",
        json!({
            "textDocument": {"uri": editor.uri("it.proof"), "version": 99},
            "contentChanges": [change],
        }),
    );
    assert_eq!(
        editor.wait_for(|message| message["params"]["version"] == 99)["params"]["diagnostics"][0],
        found[1]
    );
}

#[test]
fn an_unsaved_import_counts_and_names_lead_into_it() {
    let mut editor = Editor::start("");
    let main = "import \"my lib.proof\";\ntheorem goal: Clock = tick.Clock by rdp;\n\
                theorem more: b.a.tau = b.a by drop;";
    editor
        .folder
        .write("my lib.proof", "proc Clock = <x | x = tick.x>;");
    assert!(strings_at(&editor.diagnostics_of("main.proof", main), "message")[0].contains("drop"));
    let library = "proc Clock = <x | x = tick.x>;\ntheorem drop: a.tau = a by branching;";
    editor.put("my lib.proof", library);
    let uri = editor.uri("main.proof");
    editor.wait_for(|message| {
        message["params"]["uri"] == uri && message["params"]["diagnostics"] == json!([])
    });
    let home = editor.ask("definition", "main.proof", "drop");
    assert_eq!(home["uri"], editor.uri("my lib.proof"));
    assert_eq!(home["range"]["start"], place(library, "drop"));
    assert!(editor.hover("main.proof", "drop").contains("a.tau = a"));
    let clock = editor.hover("main.proof", "Clock");
    assert!(
        clock.contains("<x | x = tick.x>") && clock.contains("-tick-> Clock"),
        "{clock}"
    );
    let mut offered_at = |word| {
        let labels = strings_at(&editor.ask("completion", "main.proof", word), "label");
        let mut names = vec!["drop", "branching", "Clock", "more"];
        names.retain(|name| labels.iter().any(|label| label == name));
        names
    };
    assert_eq!(offered_at("drop"), ["drop", "branching"]);
    assert_eq!(offered_at("b.a.tau"), ["Clock"]);
    // Once it is closed, the file on the disk counts again.
    editor.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": editor.uri("my lib.proof")}}),
    );
    editor.wait_for(|message| {
        message["params"]["uri"] == uri && message["params"]["diagnostics"] != json!([])
    });
}

#[test]
fn goals_marks_outline_and_tokens() {
    let text = "theorem one: a.t.tau.t.b = a.t.b\nproof\n  rw branching;\n  by t_branching;\nqed\n\
        theorem two: x || y = y || x by auto; -- open\ntheorem three: a = b by aci;";
    let mut editor = Editor::start("");
    editor.diagnostics_of("it.proof", text);
    assert!(editor.hover("it.proof", "rw").contains("a.t.t.b = a.t.b"));
    assert!(editor.hover("it.proof", "t_branching").contains("alpha.("));
    let marks = strings_at(&editor.ask("inlayHint", "it.proof", "theorem"), "label");
    assert_eq!(
        marks,
        [
            "proved, certified",
            "proved, certified on instances, beyond Table 3",
            "failed"
        ]
    );
    assert_eq!(
        strings_at(&editor.ask("documentSymbol", "it.proof", "one"), "name"),
        ["one", "two", "three"]
    );
    let tokens = editor.ask("semanticTokens/full", "it.proof", "one");
    // `theorem`, `one`, `a` and `t`: a keyword, a reason, an action and an internal one.
    assert_eq!(
        tokens["data"].as_array().unwrap()[..20],
        [0, 0, 7, 0, 0, 0, 8, 3, 3, 0, 0, 5, 1, 5, 0, 0, 2, 1, 1, 0]
    );
}

#[test]
fn each_kind_of_action_leaves_a_file_that_checks() {
    let mut editor = Editor::start("");
    for (text, word, title, gone) in [
        (
            "theorem e: a.tau = a by branchng;",
            "branchng",
            "Change to `branching`",
            "branchng",
        ),
        (
            "theorem e: a.tau = a by idem;",
            "idem",
            "Use `by branching`",
            "idem",
        ),
        ("theorem e: a.tau = a by sorry;", "sorry", "Hint", "sorry"),
        (
            "-- é\r\ntheorem e: a.t.tau.t.b = a.t.b by auto;\r\n",
            "auto",
            "Replace `auto`",
            "auto",
        ),
        (
            "proc A = <x | x = a.tau.x>;\nproc B = <y | y = a.y>;\ntheorem e: A = B\nproof\n  \
             by auto;\nqed",
            "auto",
            "Replace `auto`",
            "auto",
        ),
        (
            "theorem e: a.tau = a\nproof\n  rw branching; -- why\n",
            "rw",
            "Hint",
            "sorry",
        ),
    ] {
        editor.diagnostics_of("it.proof", text);
        let new = editor.after_action("it.proof", word, title);
        assert!(new != text && !new.contains(gone), "{new}");
        assert!(
            !text.contains('\r') || new.matches('\n').count() == new.matches("\r\n").count(),
            "{new:?}"
        );
        assert_eq!(editor.diagnostics_of("it.proof", &new), json!([]), "{new}");
    }
}

#[test]
fn a_proof_that_is_written_out_cites_a_lemma_whose_name_has_an_invisible_character() {
    let mut editor = Editor::start("");
    let text = "theorem s\u{200d}w: x || y = y || x by bisim;\n\
        theorem e: a.tau.(x || y) = a.(y || x) by saturate;";
    editor.diagnostics_of("it.proof", text);
    let new = editor.after_action("it.proof", "saturate", "Replace `saturate`");
    assert!(new.contains("by s\u{200d}w"), "{new}");
}

#[test]
fn a_term_under_the_cursor_can_be_simplified() {
    let mut editor = Editor::start("");
    for (text, word, simpler) in [
        (
            "proc Clock = tick.tau.Clock + 0;",
            "tick",
            "proc Clock = tick.Clock;",
        ),
        (
            "theorem g: a.tau.x = b + b by sorry;",
            "b + b",
            "theorem g: a.tau.x = b by sorry;",
        ),
        (
            "theorem g: a = a proof calc a = a + 0 by aci; qed",
            "+ 0",
            "theorem g: a = a proof calc a = a by aci; qed",
        ),
    ] {
        editor.diagnostics_of("it.proof", text);
        assert_eq!(
            editor.after_action("it.proof", word, "Simplify to"),
            simpler
        );
    }
    editor.diagnostics_of("it.proof", "proc Clock = tick.Clock;");
    assert_eq!(editor.ask("codeAction", "it.proof", "tick"), json!([]));
}

#[test]
fn actions_keep_to_the_rules_of_an_exercise() {
    let mut editor = Editor::start("");
    let sheet = "exercise e (1 point) stepwise using comm, idem, assoc: a + b + a = a + b;\n\
                 theorem e: a + b + a = a + b";
    editor.diagnostics_of("it.proof", &format!("{sheet} by acii;"));
    assert!(
        !editor
            .ask("codeAction", "it.proof", "acii")
            .to_string()
            .contains("aci`")
    );
    let mut text = format!("{sheet}\nproof\n  by sorry;\nqed\n");
    for _ in 0..10 {
        if editor.diagnostics_of("it.proof", &text) != json!([]) {
            text = editor.after_action("it.proof", "qed", "Hint");
        }
    }
    assert_eq!(
        editor.diagnostics_of("it.proof", &text),
        json!([]),
        "{text}"
    );
}

#[test]
fn advice_is_shown_and_changes_nothing() {
    let mut editor = Editor::start("");
    let text = "hints advice; proc Wait(n) = [n = 0] a + [n > 0] t.Wait(n - 1);
                exercise e using aci, rdp, t_branching: forall{n in Nat} b.t.Wait(n) = b.t.a;
                theorem e: forall{n in Nat} b.t.Wait(n) = b.t.a by sorry;";
    editor.diagnostics_of("it.proof", text);
    let after = editor.after_action("it.proof", "sorry", "Hint: try induction on `n`");
    assert_eq!(after, text);
}

#[test]
fn a_slow_theorem_holds_up_no_hover_and_an_edit_cancels_it() {
    let mut editor = Editor::start(NO_LIMITS);
    editor.put(
        "it.proof",
        &format!(
            "{ENDLESS}theorem slow: Up = Up' by auto;\ntheorem later: a.tau = a by branching;"
        ),
    );
    assert!(editor.hover("it.proof", "branching").contains("alpha.("));
    assert!(editor.hover("it.proof", "Up =").contains("-up->"));
    assert_eq!(editor.ask("inlayHint", "it.proof", "theorem"), json!([]));
    assert_eq!(
        editor.diagnostics_of(
            "it.proof",
            &format!("{ENDLESS}theorem quick: a = a by aci;")
        ),
        json!([])
    );
}

#[test]
fn no_malformed_message_and_no_half_typed_file_ends_the_server() {
    let mut editor = Editor::start("");
    for (body, code) in [
        ("{oops", -32700),
        ("[]", -32600),
        (
            r#"{"jsonrpc": "2.0", "id": 7, "method": "nothing"}"#,
            -32601,
        ),
        (
            r#"{"jsonrpc": "2.0", "id": 8, "method": "textDocument/hover", "params": 3}"#,
            -32602,
        ),
    ] {
        editor.send(body);
        assert_eq!(editor.wait_for(|_| true)["error"]["code"], code, "{body}");
    }
    editor
        .input
        .write_all(b"\xff\xfe no header\r\nContent-Length: many\r\n\r\n")
        .unwrap();
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "file:///none"}}),
    );
    let whole = "const N = 2; proc Q(i) = [i < N] \"é 𝜏\".Q(i + 1);\n\
                 theorem e: <x | x = a.tau.x> = <y | y = a.y>\nproof\n  \
                 have h: a.tau = a by auto;\n  calc <x | x = a.tau.x> = <y | y = a.y> by auto;\n\
                 qed\nproperty p: Q(0) |= !deadlock;";
    for (end, last) in whole.char_indices() {
        let text = &whole[..end + last.len_utf8()];
        editor.diagnostics_of("it.proof", text);
        let at = place(&format!("{text}\0"), "\0");
        for method in [
            "hover",
            "codeAction",
            "completion",
            "definition",
            "documentSymbol",
            "semanticTokens/full",
        ] {
            let params = json!({
                "textDocument": {"uri": editor.uri("it.proof")},
                "position": at,
                "range": {"start": at, "end": at},
            });
            editor.request(&format!("textDocument/{method}"), params);
        }
    }
    assert_eq!(editor.diagnostics_of("it.proof", whole), json!([]));
    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

fn has_problem(message: &Value, text: &str) -> bool {
    message["params"]["diagnostics"]
        .as_array()
        .is_some_and(|all| {
            all.iter()
                .any(|one| one["message"].to_string().contains(text))
        })
}

#[test]
fn a_change_to_an_import_on_the_disk_is_noticed_without_a_word_from_the_editor() {
    let mut editor = Editor::start("");
    editor.folder.write("lib.proof", "proc P = a.b;");
    assert_eq!(
        editor.diagnostics_of(
            "it.proof",
            "import \"lib.proof\";\ntheorem g: P = a.b by auto;"
        ),
        json!([])
    );
    // The size and the time stay as they were.
    let path = editor.folder.path("lib.proof");
    let time = path.metadata().unwrap().modified().unwrap();
    editor.folder.write("lib.proof", "proc P = a.c;");
    std::fs::File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    assert!(
        !editor
            .ask("inlayHint", "it.proof", "import")
            .to_string()
            .contains("proved")
    );
    editor.folder.write("lib.proof", "proc Q = a.b;");
    editor.wait_for(|message| has_problem(message, "no process `P`"));
}

#[test]
fn a_change_to_an_import_that_is_being_checked_starts_it_again() {
    let mut editor = Editor::start(NO_LIMITS);
    editor.folder.write(
        "lib.proof",
        format!("proc P = a.b;\n{ENDLESS}theorem slow: Up = Up' by auto;"),
    );
    editor.put(
        "it.proof",
        "import \"lib.proof\";\ntheorem g: P = a.b by auto;\ntheorem",
    );
    editor.wait_for(|message| has_problem(message, "expected"));
    editor.folder.write("lib.proof", "proc P = a.c;");
    editor.wait_for(|message| has_problem(message, "is false"));
}

#[test]
fn a_save_that_changes_no_import_checks_nothing_again() {
    let mut editor = Editor::start("");
    editor.folder.write("lib.proof", "proc P = a.b;");
    editor.diagnostics_of(
        "it.proof",
        "import \"lib.proof\";\ntheorem g: P = a.b by auto;",
    );
    editor.folder.write("lib.proof", "proc P = a.b;");
    editor.notify(
        "textDocument/didSave",
        json!({"textDocument": {"uri": editor.uri("it.proof")}}),
    );
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    editor.put(
        "other.proof",
        &format!("{ENDLESS}theorem g: Up = Up by aci;"),
    );
    let next = editor.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(next["params"]["uri"], editor.uri("other.proof"));
}

#[test]
fn errors_behind_a_slow_theorem_stay_and_a_waiting_request_can_be_cancelled() {
    let mut editor = Editor::start(NO_LIMITS);
    let later = "theorem wrong: a = b by aci;\ntheorem broken: a + = b by aci;\n";
    assert_eq!(
        editor
            .diagnostics_of("it.proof", later)
            .as_array()
            .unwrap()
            .len(),
        2
    );
    let text = format!("{ENDLESS}theorem slow: Up = Up' by auto;\n{later}proc New = (;");
    let found = editor.diagnostics_of("it.proof", &text);
    let lines: Vec<&Value> = found
        .as_array()
        .unwrap()
        .iter()
        .map(|one| &one["range"]["start"]["line"])
        .collect();
    assert_eq!(lines, [3, 4, 5]);
    let is_old: Vec<bool> = strings_at(&found, "message")
        .iter()
        .map(|text| text.contains("checked again"))
        .collect();
    assert_eq!(is_old, [true, false, false]);

    let at = place(&text, "wrong");
    let params =
        json!({"textDocument": {"uri": editor.uri("it.proof")}, "range": {"start": at, "end": at}});
    editor.send_request("slow", "textDocument/codeAction", params);
    editor.notify("$/cancelRequest", json!({"id": "slow"}));
    assert_eq!(
        editor.wait_for(|message| message["id"] == "slow")["error"]["code"],
        -32800
    );
}

#[test]
fn an_editor_gets_only_what_it_offers_to_take() {
    let text = "theorem e: a.tau = a\nproof\n  have h: a.tau = a by branchng;\nqed\nproc \"";
    let workspace =
        json!({"applyEdit": true, "didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut plain = Editor::offering("", json!({"workspace": workspace}));
    plain.notify("initialized", json!({}));
    let registration = plain.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(
        registration["params"]["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );
    plain.diagnostics_of("it.proof", text);
    assert_eq!(
        plain.ask("hover", "it.proof", "theorem")["contents"]["kind"],
        "plaintext"
    );
    let symbols = plain.ask("documentSymbol", "it.proof", "theorem");
    assert_eq!(strings_at(&symbols, "name"), ["e", "h"]);
    assert_eq!(symbols[1]["containerName"], "e");
    assert_eq!(symbols[1]["location"]["uri"], plain.uri("it.proof"));
    let command = plain.ask("codeAction", "it.proof", "branchng")[0].clone();
    assert!(
        command["command"].is_string() && command["edit"].is_null(),
        "{command}"
    );
    plain.send_request("run", "workspace/executeCommand", command);
    let edit = plain.wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(
        edit["params"]["edit"]["changes"][plain.uri("it.proof")][0]["newText"],
        "branching"
    );

    let mut rich = Editor::start("");
    rich.diagnostics_of("it.proof", text);
    assert_eq!(
        rich.ask("hover", "it.proof", "theorem")["contents"]["kind"],
        "markdown"
    );
    let symbols = rich.ask("documentSymbol", "it.proof", "theorem");
    assert_eq!(strings_at(&symbols, "name"), ["e"]);
    assert_eq!(strings_at(&symbols[0]["children"], "name"), ["h"]);
}

#[test]
fn imports_are_found_from_each_form_of_a_uri() {
    let mut editor = Editor::start("");
    editor.folder.write("lib.proof", "proc P = a.b;");
    for (number, start) in ["file:", "file://localhost", "FILE://"]
        .into_iter()
        .enumerate()
    {
        let uri = editor
            .uri(&format!("it{number}.proof"))
            .replace("file://", start);
        let about = json!({
            "uri": uri,
            "version": 1,
            "text": "import \"lib.proof\"; theorem g: P = a.b by auto;",
        });
        editor.notify("textDocument/didOpen", json!({"textDocument": about}));
        assert_eq!(
            editor.wait_for(|message| message["params"]["uri"] == uri)["params"]["diagnostics"],
            json!([])
        );
    }
}

#[test]
fn odd_but_meaningful_messages_are_served() {
    let capabilities = json!({
        "textDocument": {
            "hover": {"contentFormat": ["html", 3, "markdown"]},
            "codeAction": {"codeActionLiteralSupport": {}},
        },
        "workspace": "none",
    });
    let mut editor = Editor::offering("", capabilities);
    let uri = format!("{} größe [100%].proof", editor.uri("my"));
    let text = "theorem e: a.tau = a by branchng;";
    let opened = json!({"textDocument": {"uri": uri, "text": text}});
    editor.notify("textDocument/didOpen", opened);
    editor.wait_for(|message| message["params"]["uri"] == uri);

    let far = json!({"line": u64::MAX, "character": u64::MAX});
    let params = json!({
        "textDocument": {"uri": uri},
        "position": place(text, "theorem"),
        "range": {"start": place(text, "theorem"), "end": far},
        "context": null,
    });
    let hover = editor.request("textDocument/hover", params.clone());
    assert_eq!(hover["contents"]["kind"], "markdown");
    let actions = editor.request("textDocument/codeAction", params);
    let edits = &actions[0]["edit"]["changes"][&uri];
    assert_eq!(edits[0]["newText"], "branching");

    let negative = json!({"textDocument": {"uri": uri}, "position": {"line": -1, "character": 0}});
    editor.send_request("bad", "textDocument/hover", negative);
    let answer = editor.wait_for(|message| message["id"] == "bad");
    assert_eq!(answer["error"]["code"], -32602);
}

#[test]
fn an_edit_with_a_lone_surrogate_counts() {
    let mut editor = Editor::start("");
    editor.diagnostics_of("it.proof", "theorem g: a = a by aci;");
    let about = json!({"uri": editor.uri("it.proof"), "version": 9});
    let params = json!({
        "textDocument": about,
        "contentChanges": [{"text": "-- HALF \\ud800\ntheorem g: a = b by aci;"}],
    });
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.send(
        message
            .to_string()
            .replace("HALF", "\\udc00\\ud835\\udf0f\\ud835"),
    );
    let found = editor.wait_for(|message| message["params"]["version"] == 9);
    assert_eq!(
        found["params"]["diagnostics"][0]["range"]["start"]["line"],
        1
    );
}
