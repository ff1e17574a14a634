use super::Playground;
use super::settings::for_the_page;
use crate::report;
use crate::session::{Rigour, Settings, check_file};
use crate::support::limits::{Limit, Limits, SizeFlag};
use crate::term::isolated;
use serde_json::{Value, json};
use std::path::Path;

const PATH: &str = "it.proof";

/// A worker, and the text of the open file.
struct Page {
    worker: Playground,
    text: String,
}

impl Page {
    fn with(text: &str) -> Page {
        let mut page = Page {
            worker: Playground::default(),
            text: text.to_owned(),
        };
        page.write(PATH, text);
        page
    }

    fn write(&mut self, path: &str, text: &str) {
        self.ask("files", json!({"changed": {path: text}}));
    }

    /// The reply or the error. A request is about the open file, unless it names another.
    fn answer(&mut self, ask: &str, fields: Value) -> Value {
        let mut request = json!({"ask": ask, "path": PATH, "givenUp": [], "looks": []});
        for (name, value) in fields.as_object().unwrap() {
            request[name] = value.clone();
        }
        serde_json::from_str(&self.worker.answer(&request.to_string())).unwrap()
    }

    #[track_caller]
    fn ask(&mut self, ask: &str, fields: Value) -> Value {
        let mut answer = self.answer(ask, fields);
        assert!(answer["error"].is_null(), "{answer}");
        answer["reply"].take()
    }

    /// The last reply of a check.
    fn check(&mut self, fields: Value) -> Value {
        let mut progress = self.ask("start", fields);
        while progress["verdict"].is_null() {
            progress = self.ask("step", json!({}));
        }
        progress
    }

    /// Where a part of the text begins, as the page counts.
    fn place(&self, part: &str) -> usize {
        let before = &self.text[..self.text.find(part).unwrap()];
        before.encode_utf16().count()
    }

    fn subjects_at(&mut self, part: &str) -> Value {
        let at = self.place(part);
        self.ask("subjects", json!({"range": {"from": at, "to": at}}))
    }

    /// The answer of a view, for the equation at a part of the text.
    fn view_at(&mut self, view: &str, part: &str) -> Value {
        let subjects = self.subjects_at(part);
        let question = json!({"item": subjects["item"], "text": subjects["equation"], "round": 1});
        self.answer(view, question)
    }

    fn enter(&mut self, text: &str) -> Value {
        self.ask("enter", json!({"text": text}))
    }
}

#[track_caller]
fn assert_says(value: &Value, part: &str) {
    assert!(
        value.as_str().is_some_and(|text| text.contains(part)),
        "{value}"
    );
}

#[test]
fn the_verdict_is_that_of_the_command() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = crate::query::find(&[root.join("proofs")]).files;
    assert!(files.len() > 40);
    for file in &files {
        let expected = check_file(file, Settings::new(Limits::default(), Rigour::Certified));
        let verdict = isolated(|| {
            let mut page = Page::with("");
            for other in &files {
                let (source, _) = crate::source::Source::read(other).unwrap();
                page.write(&source.name, &source.text);
            }
            page.check(json!({"path": file}))["verdict"].take()
        });
        assert_eq!(
            verdict["text"],
            report::text(&expected, report::Colours(false)),
            "{file:?}"
        );
    }
}

#[test]
fn places_are_counted_in_utf_16() {
    let mut page = Page::with("-- 𝜏 e\u{301}\ntheorem it: \"𝜏\".a = \"𝜏\".a by asoc;\n");
    let progress = page.check(json!({}));
    assert_eq!(
        progress["verdict"]["summary"],
        "0 proved, 1 failed; 1 error"
    );
    let range = json!({"from": page.place("asoc"), "to": page.place(";")});
    assert_eq!(progress["problems"][0]["range"], range);
    let actions = page.ask("actions", json!({"range": range}));
    let change = json!({"from": range["from"], "to": range["to"], "insert": "assoc"});
    assert_eq!(actions[0]["changes"], json!([change]));
}

#[test]
fn an_item_that_is_given_up_is_undecided_and_the_rest_is_checked() {
    let mut page = Page::with(
        "theorem one: a.t.t = a.t by auto;\ntheorem two: b = b by auto;\n\
         theorem three: c.a.t.t = c.a.t by one;",
    );
    let given_up = json!([{"end": page.place("\ntheorem two"), "reason": "stopped"}]);
    let progress = page.check(json!({"givenUp": given_up}));
    assert_says(
        &progress["verdict"]["summary"],
        "1 proved, 1 undecided, 1 failed",
    );
    assert_eq!(progress["problems"][0]["message"], "undecided: stopped");
    assert_eq!(progress["problems"][0]["range"]["from"], page.place("one"));
}

#[test]
fn an_import_is_found_by_the_end_of_its_path_and_follows_changes() {
    let mut page = Page::with("import \"../sheets/one.proof\";\ntheorem it: P = a by rdp;");
    let progress = page.check(json!({}));
    assert_says(
        &progress["problems"][0]["message"],
        "there is no file `../sheets/one.proof` here",
    );
    page.write("course/solutions/one.proof", "proc P = c;");
    page.write("course/sheets/one.proof", "proc P = a;");
    assert_eq!(page.check(json!({}))["verdict"]["summary"], "1 proved");
    page.write("course/sheets/one.proof", "proc P = b;");
    assert_says(&page.check(json!({}))["verdict"]["summary"], "1 failed");
}

#[test]
fn an_import_never_chooses_between_two() {
    let mut page = Page::with("import \"../sheets/one.proof\";\ntheorem it: P = a by rdp;");
    page.write("one.proof.txt", "proc P = a;");
    assert_eq!(page.check(json!({}))["verdict"]["summary"], "1 proved");
    page.write("course/sheets/one.proof", "proc P = b;");
    assert_says(
        &page.check(json!({}))["problems"][0]["message"],
        "`one.proof.txt`, `course/sheets/one.proof`",
    );
}

#[test]
fn the_subjects_are_those_at_the_cursor() {
    let mut page = Page::with(
        "const N = 2;\nproc Count(n) = up.Count(n + 1);\n\n-- above\n\
         theorem it: (a + b) || c -- left\n  = d.Count(N)\nproof\n  \
         have lemma: e = f by sorry;\n  calc g = h by sorry = i by aci;\nqed\n\
         exercise question: j =? k;",
    );
    let sides = ["(a + b) || c", "d.Count(N)"];
    let statement = json!(sides.join(" = "));
    for (part, equation, processes) in [
        ("up", &Value::Null, vec!["Count(n)"]),
        ("above", &statement, sides.to_vec()),
        ("d.", &statement, vec![sides[1], sides[0]]),
        ("Count(N)", &statement, vec!["Count(N)", sides[1], sides[0]]),
        ("N)", &statement, vec![sides[1], sides[0]]),
        ("lemma", &json!("e = f"), vec!["e", "f"]),
        ("aci", &json!("h = i"), vec!["h", "i"]),
        ("question", &json!("j = k"), vec!["j", "k"]),
    ] {
        let subjects = page.subjects_at(part);
        assert_eq!(subjects["equation"], *equation, "{part}");
        assert_eq!(subjects["processes"], json!(processes), "{part}");
    }
    let range = json!({"from": page.place("a + b"), "to": page.place(") ||")});
    assert_eq!(
        page.ask("subjects", json!({"range": range}))["processes"][0],
        "a + b"
    );
}

#[test]
fn an_infinite_system_is_explored_where_it_is_looked_at() {
    let mut page = Page::with("proc Count(n) = up.Count(n + 1) + [n > 0] down.Count(n - 1);");
    let of_family = page.answer("system", json!({"text": "Count(n)"}));
    assert_says(&of_family["error"], "type a value for each");
    let system = page.ask("system", json!({"text": "Count(0)"}))["system"].take();
    assert!(system["picture"].is_null());
    let states = system["states"].as_object().unwrap();
    let (last, state) = states
        .iter()
        .find(|(_, state)| state["steps"].is_null())
        .unwrap();
    let number: u32 = last.parse().unwrap();
    assert_eq!(state["title"], format!("Count({number})"));
    let more = page.ask("system", json!({"text": "Count(0)", "looks": [number]}));
    let steps = more["system"]["states"][last]["steps"].as_array().unwrap();
    assert!(
        steps.contains(&json!(["up", number + 1])) && steps.contains(&json!(["down", number - 1]))
    );
    assert_says(
        &page.answer("system", json!({"text": "Count(0)", "looks": [9999]}))["error"],
        "no state 9999",
    );
    assert_says(
        &page.ask("system", json!({"text": "a.b"}))["system"]["picture"],
        "</svg>",
    );
}

#[test]
fn a_route_gives_the_same_states_in_any_worker_until_they_change() {
    let text = "proc Up(n) = up.Up(n + 1) + [n > 9000] side.Up(2 * n);";
    let look = |page: &mut Page, looks: &[u32]| {
        page.ask("system", json!({"text": "Up(0)", "looks": looks}))
    };
    let mut page = Page::with(text);
    look(&mut page, &[]);
    look(&mut page, &[59]);
    let stepwise = look(&mut page, &[59, 118]);
    assert_eq!(stepwise["system"]["states"]["118"]["title"], "Up(118)");

    let mut other = Page::with(&format!("proc Other = up;\n{text}"));
    assert_eq!(look(&mut other, &[59, 118]), stepwise);

    // This changes only what the last look sees.
    page.write(PATH, &text.replace("9000", "130"));
    let changed = look(&mut page, &[59, 118]);
    let is_same = |place: usize| changed["digests"][place] == stepwise["digests"][place];
    assert_eq!([0, 1, 2].map(is_same), [true, true, false]);
}

#[test]
fn the_goal_at_a_sorry_is_the_one_that_it_leaves_unproved() {
    let mut page = Page::with(
        "theorem lone: a.tau = a by sorry;\n\
         theorem long: b.tau.t.t = b.t proof rw branching; by sorry; qed",
    );
    page.ask("start", json!({}));
    let lone = page.ask("step", json!({}))["goals"].take();
    assert_eq!(
        lone[1]["text"],
        "`sorry` leaves this unproved\n  a.tau = a\n"
    );
    let long = page.ask("step", json!({}))["goals"].take();
    assert_says(&long[2]["text"], "unproved\n  b.t.t = b.t");
    assert_says(&long[3]["text"], "it rests on something unproved");
}

#[test]
fn a_limit_names_no_flag() {
    let claim = format!("{}b = b", "a.".repeat(600));
    let mut page = Page::with(&format!("theorem deep: {claim} by auto;"));
    let ending = "was reached; the command `ccsp` has higher limits than the playground";
    let in_file = page.check(json!({}))["problems"][0]["message"].take();
    for text in [in_file, page.enter(&claim)["output"].take()] {
        assert_says(&text, ending);
        assert!(!text.to_string().contains("--max"), "{text}");
    }
    let infinite = Limit::InfiniteAt(SizeFlag::Instances, 9).to_string();
    assert!(
        for_the_page(&infinite).starts_with("the limit of 9 instances of families was reached")
    );
}

#[test]
fn a_proof_is_the_users_own_if_there_is_one() {
    let mut page = Page::with(
        "proc Wait(n) = [n = 0] alarm + [n > 0] t.Wait(n - 1);\n\
         theorem general: forall{n in Nat} a.t.Wait(n) = a.t.alarm by auto;\n\
         theorem cited: a.t.Wait(9) = a.t.alarm by general;\n\
         theorem lacking: a.t.t = a.t by sorry;\nrefute wrong: a.t.b = a.b;\n\
         hints advice;\nexercise set: a.tau = a;\nexercise done: b.tau = b;\n\
         theorem done: b.tau = b by branching;",
    );
    for (part, is_written, verdict) in [
        ("general", true, "Proved"),
        ("cited", true, "Proved"),
        ("lacking", false, "Proved"),
        ("wrong", false, "False"),
        ("theorem done", true, "Proved"),
    ] {
        let answer = page.view_at("proof", part);
        assert_eq!(answer["reply"]["isWritten"], is_written, "{part}: {answer}");
        assert_says(&answer["reply"]["page"], verdict);
    }
    assert_says(
        &page.view_at("proof", "set")["error"],
        "only your own proof",
    );
    assert_says(
        &page.view_at("egraph", "set")["error"],
        "give its steps away",
    );
}

#[test]
fn a_solution_is_viewed_in_the_theory_of_its_exercise() {
    let mut page = Page::with(
        "theory concrete;\nexercise question: a.t.t =? a.t;\ntheory reactive;\n\
         refute question: a.t.t = a.t by <a><t><t>true;\ntheorem other: a.t.t = a.t by auto;",
    );
    assert_says(
        &page.view_at("game", "refute")["reply"]["reason"],
        "formula",
    );
    assert!(page.view_at("game", "other")["reply"]["reason"].is_null());
    assert_says(
        &page.view_at("egraph", "other")["reply"]["account"],
        "round 1: t_branching",
    );
}

#[test]
fn an_exercise_offers_to_begin_its_proof_until_it_has_one() {
    let mut page = Page::with("var p;\nexercise it: a.tau.p = a.p; -- easy\n");
    let range = json!({"from": page.place("it:"), "to": page.place("it:")});
    let change = page.ask("actions", json!({"range": range}))[0]["changes"][0].take();
    assert_eq!(change["from"], page.text.trim_end().len());
    let begun = format!("{}{}", page.text, change["insert"].as_str().unwrap());
    page.write(PATH, &begun.replace("sorry", "branching"));
    assert_eq!(
        page.check(json!({}))["verdict"]["summary"],
        "1 proved; 1 of 1 point"
    );
    assert_eq!(page.ask("actions", json!({"range": range})), json!([]));
}

#[test]
fn an_exercise_with_find_offers_to_begin_its_answer() {
    for (exercise, answer) in [
        ("exercise it find P: P || a = a;", "answer it = 0;"),
        ("exercise it find f: a |= f;", "answer it by true;"),
    ] {
        let mut page = Page::with(exercise);
        let range = json!({"range": {"from": 0, "to": 0}});
        let inserted = page.ask("actions", range.clone())[0]["changes"][0]["insert"].take();
        assert_eq!(inserted, format!("\n\n{answer}\n"));
        page.write(PATH, &format!("{exercise}\n{answer}"));
        assert_says(&page.check(json!({}))["verdict"]["summary"], "1 of 1 point");
        assert_eq!(page.ask("actions", range), json!([]));
    }
}

#[test]
fn the_repl_loads_and_saves_the_files_of_the_page() {
    let mut page = Page::with("proc Clock = tick.Clock;");
    assert_says(&page.enter(":load it")["output"], "loaded it.proof");
    assert_says(
        &page.enter(":load other")["output"],
        "there is no file `other.proof` here",
    );
    assert_eq!(
        page.enter("theorem once: Clock = tick.Clock proof")["prompt"],
        "proof> "
    );
    assert_says(&page.enter("by rdp;\nqed")["unsaved"], "theorem once");
    page.write("mine.proof", "-- precious");
    let answer = page.enter(":save mine");
    assert_eq!(
        answer["saved"][0],
        json!(["replaced-1.proof", "-- precious"])
    );
    assert_eq!(answer["saved"][1][0], "mine.proof");
    assert!(answer["unsaved"].is_null());
    page.write(PATH, answer["saved"][1][1].as_str().unwrap());
    assert_eq!(page.check(json!({}))["verdict"]["summary"], "1 proved");
}

#[test]
fn a_request_that_makes_no_sense_gets_an_error() {
    let mut page = Page::with("a");
    assert_says(&page.answer("dance", json!({}))["error"], "bad request");
    assert_says(
        &page.answer("step", json!({}))["error"],
        "no file is being checked",
    );
    let file = json!({"name": "cat.png", "bytes": [137, 80, 78, 71, 0, 0, 0, 13, 1, 2, 3]});
    assert_says(
        &page.answer("decode", file)["error"],
        "cannot read `cat.png`",
    );
}
