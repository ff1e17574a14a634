//! What a sheet lets a hint tell, exercises with `find`, and the warnings for a sheet's author.

use crate::{Folder, Ran, ccsp, check, repository};
use std::fs;

const SKIP: &str = "exercise skip stepwise using aci, branching: c.(d + a.tau.b) = c.(d + a.b);\n";

fn in_the_repl(sheet: &str, input: &str) -> Ran {
    Folder::with("sheet.proof", sheet).repl(&format!(":load sheet.proof\n{input}"))
}

fn course_file(path: &str) -> String {
    fs::read_to_string(repository(&format!("proofs/course/{path}"))).unwrap()
}

fn sheet_names() -> Vec<String> {
    let entries = fs::read_dir(repository("proofs/course/sheets")).unwrap();
    entries
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .collect()
}

#[test]
fn a_sheet_chooses_how_much_a_hint_tells() {
    for (choice, hint, after_a_slip) in [
        ("", "try: by branching;", true),
        ("hints steps;", "try: by branching;", true),
        (
            "hints advice;",
            "advice: try `branching` on `a.tau.b`",
            false,
        ),
        ("hints none;", "the sheet gives no hints for `skip`", false),
    ] {
        let ran = in_the_repl(
            &format!("{choice}{SKIP}"),
            ":exercise skip\n:hint\nby aci;\n",
        );
        assert_eq!(
            ran.err.contains("`by branching` proves it"),
            after_a_slip,
            "{choice}"
        );
        ran.says(hint);
    }
    check("hints some;")
        .exits(2)
        .says("`none`, `advice` or `steps`");
}

#[test]
fn the_choice_of_hints_stays_with_its_sheet() {
    let folder = Folder::with("strict.proof", "hints none; exercise first: a.tau = a;");
    folder.write("open.proof", SKIP);
    for (sheets, input, hint) in [
        (":load strict.proof\n:load open.proof\n", "skip", "try: "),
        (
            "import \"strict.proof\";\nexercise own: b.tau = b;\n",
            "own",
            "try: ",
        ),
        (":load strict.proof\nhints steps;\n", "first", "no hints"),
    ] {
        folder
            .repl(&format!("{sheets}:exercise {input}\n:hint\n"))
            .says(hint);
    }
}

#[test]
fn advice_does_not_show_whether_a_question_is_true() {
    let hints = |equation| {
        let sheet = format!("hints advice; exercise it using bisim: {equation};");
        let ran = in_the_repl(&sheet, ":hint\n:exercise it\n:hint\nsymm;\n:hint\n");
        let advice = ran.out.lines().filter(|line| line.starts_with("advice: "));
        advice.map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(hints("a.tau =? a").len(), 3);
    assert_eq!(hints("a.tau =? a"), hints("tau.a =? a"));
}

#[test]
fn each_exercise_of_the_course_gets_advice_and_no_step() {
    for name in sheet_names() {
        let sheet = course_file(&format!("sheets/{name}"));
        let exercises = sheet
            .lines()
            .filter_map(|it| it.strip_prefix("exercise ")?.split(' ').next());
        let input: Vec<String> = exercises
            .map(|it| format!(":exercise {it}\n:hint\n"))
            .collect();
        let ran = in_the_repl(&sheet, &input.concat());
        let count = |words| ran.out.matches(words).count();
        assert_eq!(
            count("advice: ") + count("has to come first"),
            input.len(),
            "{}",
            ran.out
        );
        assert_eq!(count("try: "), 0, "{}", ran.out);
    }
}

const FIND: &str = "
proc Spec = t.b;
exercise process (2 points) find P: P ||{a} 0 = Spec, P |= <a>true, P != a + t.b;
exercise formula (3 points) find f: a.b |= f, a.(b + c) |= !f;
exercise proof (4 points): a.tau = a;
";

fn graded(answers: &str) -> (u64, String) {
    let folder = Folder::with("sheet.proof", FIND);
    folder.write("it.proof", answers);
    let arguments = ["grade", "sheet.proof", "it.proof", "--format", "json"];
    let book = folder.ccsp(&arguments).exits(0).json();
    let row = &book["submissions"][0];
    (row["total"].as_u64().unwrap(), row["marks"].to_string())
}

#[test]
fn any_answer_that_meets_the_requirements_earns_the_points() {
    for (answers, points) in [
        ("answer process = a.a + t.b;", 2),
        (
            "proc P = a.P + t.t.t.b + a; proc Q = a.P + t.tau.b; answer process = Q;",
            2,
        ),
        ("answer formula by <a>!<c>true;", 3),
        (
            "import \"sheet.proof\"; answer formula by [a][{c}]false;",
            3,
        ),
    ] {
        assert_eq!(graded(answers).0, points, "{answers}");
    }
    let copied = format!("{FIND}answer process = a.a + t.b; answer formula by [a][c]false;");
    assert_eq!(graded(&copied).0, 5);
    check(copied).exits(0).says("2 answered; 5 of 9 points");
}

#[test]
fn a_wrong_answer_is_told_which_requirement_it_fails() {
    for (answers, reason) in [
        (
            "answer process = a + b;",
            "does not meet `P ||{a} 0 = Spec`",
        ),
        ("answer process = t.b;", "does not meet `P |= <a>true`"),
        ("answer process = a.tau + t.b;", "the sides are equal"),
        ("answer formula by true;", "does not meet `a.(b + c) |= !f`"),
        ("answer formula = a;", "asks for a formula"),
        ("answer process by true;", "asks for a process"),
        ("answer proof = a;", "asks for a proof"),
        ("answer process = a.x + t.b;", "`x`"),
        ("answer process = a +;", "expected a process"),
        (
            "theorem process: a = a by aci;",
            "answer process = PROCESS;",
        ),
        (
            "property process: a |= true;",
            "it is a property, not an answer",
        ),
        ("", "there is no answer `process`"),
        // The requirements keep the meaning that they have on the sheet.
        ("proc Spec = b; answer process = a.a + b;", "does not meet"),
        (
            "var a; answer process = t.b;",
            "does not meet `P |= <a>true`",
        ),
    ] {
        let (total, marks) = graded(answers);
        assert!(total == 0 && marks.contains(reason), "{answers}: {marks}");
    }
}

#[test]
fn an_answer_that_reaches_a_limit_is_undecided() {
    let text = "exercise it find P: P |= always <a>true; answer it = <x | x = a.(x || b)>;";
    Folder::with("it.proof", text)
        .ccsp(&["check", "it.proof", "--max-transitions", "1000"])
        .exits(3)
        .says("not solved");
}

#[test]
fn a_fault_in_the_requirements_is_shown_on_the_sheet() {
    for (sheet, words) in [
        ("exercise it find P: P = Missing;", "`Missing`"),
        ("exercise it find f: a |= g;", "`g`"),
        ("proc P = a; exercise it find P: P = a;", "defined already"),
    ] {
        check(sheet).exits(2).says(words);
    }
}

#[test]
fn the_repl_takes_an_answer_and_saves_it() {
    let folder = Folder::with("sheet.proof", FIND);
    let input = ":load sheet.proof\n:exercise process\nproc Mine = a.a + t.b;\n\
                 answer process = Mine;\n:exercises\n:save it.proof\n";
    folder
        .repl(input)
        .exits(0)
        .says("write `answer process = PROCESS;`")
        .says("solved  process (2 points): find P: P ||{a} 0 = Spec, ");
    folder
        .ccsp(&["grade", "sheet.proof", "it.proof"])
        .says("it.proof,2,0,0,2");
}

#[test]
fn a_sheet_is_warned_of_too_few_rules_and_of_too_many() {
    const TOO_FEW: &str = "exercise it using aci, branching: a.t.t.b = a.t.b;";
    const TOO_MANY: &str = "exercise it using aci, branching, rsp: a.tau = a;";
    const SOLUTION: &str = "theorem lemma: a.tau = a by branching; theorem it: a.tau = a by lemma;";
    check(TOO_FEW)
        .exits(0)
        .says("`it` seems unsolvable with its rules");
    check(format!("{TOO_MANY}{SOLUTION}"))
        .exits(0)
        .says("does not use `rsp`, which");
    let unfinished = "exercise first using aci, branching: a.tau = a;
                      exercise second using aci, first: b.a.tau = b.a;
                      theorem first: a.tau = a by sorry;";
    assert!(!check(unfinished).err.contains("unsolvable"));
    // A student who imports the sheet is not its author.
    for (sheet, submission) in [(TOO_FEW, ""), (TOO_MANY, SOLUTION)] {
        let folder = Folder::with("sheet.proof", sheet);
        folder.write("it.proof", format!("import \"sheet.proof\"; {submission}"));
        folder
            .ccsp(&["check", "it.proof", "--deny-warnings"])
            .exits(0);
    }
}

#[test]
fn the_course_lists_just_the_rules_that_its_solutions_use() {
    let sheets = repository("proofs/course/sheets");
    ccsp(&["check", &sheets, "--deny-warnings"]).exits(0);
    for name in sheet_names() {
        let solutions = course_file(&format!("solutions/{name}"));
        let (_import, solutions) = solutions.split_once('\n').unwrap();
        let both = course_file(&format!("sheets/{name}")) + solutions;
        Folder::with("it.proof", both)
            .ccsp(&["check", "it.proof", "--deny-warnings"])
            .exits(0);
    }
}

#[test]
fn the_exercises_on_rsp_need_it() {
    for name in sheet_names() {
        let sheet = course_file(&format!("sheets/{name}"));
        let ran = check(sheet.replace(", rsp", "")).exits(0);
        let unsolvable = ran.err.matches("seems unsolvable").count();
        assert_eq!(
            unsolvable,
            sheet.matches(", rsp").count(),
            "{name}\n{}",
            ran.err
        );
    }
}
