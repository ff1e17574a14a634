//! Answers that must neither mislead nor leave the user stuck.

use crate::{Folder, ccsp, check, repository};

#[test]
fn two_instances_that_are_one_term_do_not_take_each_other_s_name() {
    let folder = Folder::with(
        "it.proof",
        "proc Busy(i) = work.finish; proc Idle(i) = rest(i).wake; proc Same = Idle(1);",
    );
    let ran = folder.repl(":load it.proof\ntheorem g: a.Busy(1) + b.Busy(2) = c.Same proof\n");
    ran.says("a.work.finish + b.work.finish = c.Idle(1)");
    let ran = folder.ccsp(&[
        "holds",
        "--load",
        "it.proof",
        "a.Busy(1) + b.Busy(2)",
        "[b]deadlock",
        "--format",
        "json",
    ]);
    assert_eq!(ran.json()["run"], serde_json::json!(["b", "work"]));
    let ran = folder.ccsp(&[
        "holds",
        "--load",
        "it.proof",
        "a.Busy(1) + b.Busy(2)",
        "<{b}>true",
        "--format",
        "json",
    ]);
    assert_eq!(ran.json()["state"], "work.finish");
}

#[test]
fn single_steps_are_a_run_too() {
    for (process, formula, run) in [
        ("a", "[a]!deadlock", vec!["a"]),
        ("a.b", "<a><b>deadlock", vec!["a", "b"]),
        ("b.c", "[!{a}]false", vec!["b"]),
    ] {
        let ran = ccsp(&["holds", process, formula, "--format", "json"]);
        assert_eq!(ran.json()["run"], serde_json::json!(run), "{formula}");
    }
    assert!(
        ccsp(&["holds", "a", "!deadlock & [b]deadlock", "--format", "json"]).json()["state"]
            .is_string()
    );
    assert!(ccsp(&["holds", "a.b", "always [c]false", "--format", "json"]).json()["run"].is_null());
}

#[test]
fn a_run_shows_its_hidden_steps_by_their_names() {
    let process = "hide{b}(rename{c->d}(hide{a}(a.tau.b.c ||{a} a) + e.0))";
    let ran = ccsp(&["holds", process, "<{}*><d>true", "--format", "json"]).exits(0);
    let steps = ran.json()["trace"].as_array().unwrap().clone();
    let steps: Vec<String> = steps
        .iter()
        .map(|step| format!("{} {}", step["action"], step["hidden"]))
        .collect();
    assert_eq!(
        steps,
        ["\"a\" true", "\"tau\" false", "\"b\" true", "\"d\" false"]
    );
    assert_eq!(ran.json()["run"], serde_json::json!(["d"]));
    ccsp(&["holds", "<x | x = hide{a}(a.b.x)>", "<{b}*><b><tau><b>true"])
        .exits(0)
        .says("a (hidden)");
}

#[test]
fn the_last_state_is_shown_part_by_part_with_its_wildcards() {
    let model = "proc User(i) = check(i).take(i).work(i).free(i).User(i);\n        \
                 proc Lock(held) = sum{i in 1..3}([!held] check(i).Lock(held) + take(i).Lock(true) \
                 + free(i).Lock(false));\n        \
                 proc System = hide{check(_), take(_)}(par{i in 1..3}(User(i)) ||{check(_), \
                 take(_), free(_)} Lock(false));\n        \
                 property exclusive: System |= always [work(1)][{}*][work(2)]false;";
    let folder = Folder::with("it.proof", model);
    folder
        .ccsp(&["check", "it.proof"])
        .exits(1)
        .says("check(2) (hidden)")
        .says("in these states")
        .says("  Lock(true)\n");
    let ran = folder.ccsp(&["check", "it.proof", "--format", "json"]);
    assert!(
        ran.json()["results"][0]["state"]
            .as_str()
            .unwrap()
            .starts_with("hide{check(_),take(_)}(")
    );
}

#[test]
fn a_pair_is_called_false_only_if_it_is() {
    let ran = check("theorem g: a.tau.b.tau.x = a.b.x proof bisim {tau.b.tau.x ~ b.x}; qed");
    assert!(
        !ran.says("is a pair missing, such as")
            .err
            .contains("is false")
    );
    check("theorem g: a.x + a.y = a.y + a.tau.x proof bisim {x ~ y}; qed").says("no bisimulation");
}

#[test]
fn a_file_that_redefines_a_name_is_not_loaded() {
    let [six, seven] = ["6-recursion", "7-bisimulations"]
        .map(|name| repository(&format!("proofs/course/sheets/{name}.proof")));
    let ran = Folder::new().repl(&format!(
        ":load {six}\n:load {seven}\n:undo\n:load {seven}\n"
    ));
    let ran = ran
        .says("is not loaded, since it defines `Poll`")
        .says("exercise  waiting");
    assert!(!ran.err.contains("is false"), "{}", ran.err);
    let folder = Folder::with("a.proof", "proc P = a.b;");
    folder.write("b.proof", "proc P = a . b; theorem g: P = a.b by aci;");
    folder
        .repl(":load a.proof\n:load b.proof\n")
        .says("proved    g");
}

#[test]
fn a_mistake_gets_advice_that_fits_it() {
    for (text, advice) in [
        (
            "exercise e (1.5 points): a = a;",
            "points are a whole number",
        ),
        ("refute r: a |= <a>true;", "`refute` takes an equation"),
        ("theorem r: a |= <a>true;", "`|=` stands only in `property"),
        (
            "theorem g: a = a proof rsp <x | x = x>; qed",
            "put a visible action in front of it",
        ),
        (
            "theory concrete; theorem g: a = a proof rsp <x | x = x>; qed",
            "a visible action or a time-out",
        ),
        (
            "theorem g: a = a proof rsp x = a.x; qed",
            "written `rsp <x | x = a.x>;`",
        ),
        ("theorem g: a = a proof raa; qed", "written `raa X;`"),
        (
            "theorem g: a = a proof apply branching; qed",
            "the steps are `by`, `calc`, `rw`",
        ),
        (
            "theorem g: a = a proof rw tbranching; qed",
            "did you mean `t_branching`?",
        ),
        (
            "const N = 2; proc Buf(n) = a; proc Buf(N) = full;",
            "write `2` in place of `N`",
        ),
        ("proc P = a;\nproc P = b;", "it.proof:1"),
        (
            "theorem g: P = a by auto;\nproc P = a;",
            "`P` is defined later, on line 2",
        ),
        (
            "proc P = a.Q;\ntheorem g: P = a by auto;\nproc Q = 0;",
            "`Q` is defined later, on line 3",
        ),
        (
            "const A = B + 1;\nconst B = 1;",
            "`B` is defined later, on line 2",
        ),
    ] {
        check(text).says(advice);
    }
}

#[test]
fn the_repl_helps_whoever_guesses() {
    let folder = Folder::new();
    for topic in [
        "refute", "theorem", "proc", "property", "stepwise", "concrete",
    ] {
        assert!(
            folder
                .repl(&format!(":help {topic}\n"))
                .exits(0)
                .out
                .contains(topic),
            "{topic}"
        );
    }
    folder
        .repl("proc P = a.P;\n:help P\n")
        .says("proc P = a.P;");
    folder
        .repl("theorem g: a.tau = a proof\napply branching;\n")
        .says("the steps are");
    folder
        .repl("proc P = a;\nundo\nproc P = b;\nP = b\n")
        .exits(0)
        .says("undone");
}

#[test]
fn no_limit_is_advised_for_infinitely_many_states() {
    let counter = "proc C = up.(down || C);";
    let folder = Folder::with(
        "it.proof",
        format!("{counter} theorem u: C = up.(down || C) by rdp;"),
    );
    folder
        .ccsp(&["check", "it.proof", "--deny-warnings"])
        .exits(0)
        .says("certified exactly");
    folder.write(
        "it.proof",
        format!("{counter} theorem u: a.tau.C = a.C by branching;"),
    );
    folder
        .ccsp(&["check", "it.proof", "--deny-warnings"])
        .exits(0)
        .says("not certified");
    let ran = folder.ccsp(&[
        "prove",
        "--load",
        "it.proof",
        "C || C = C",
        "--max-transitions",
        "100000",
    ]);
    assert!(
        !ran.exits(3)
            .says("infinitely many states")
            .err
            .contains("raise")
    );
}

#[test]
fn a_page_labels_the_goals_of_rsp_and_lists_only_what_is_cited() {
    let page = ccsp(&[
        "prove",
        "<x | x = a.a.x> = <y | y = a.y>",
        "--format",
        "html",
    ])
    .exits(0)
    .out;
    assert!(page.contains("On the left, equation") && page.contains("On the right, equation"));
    for name in ["hnf", "aci", "rdp", "rsp"] {
        assert_eq!(
            page.contains(&format!("<tr id=\"{name}\"")),
            page.contains(&format!("href=\"#{name}\"")),
            "{name}"
        );
    }
}
