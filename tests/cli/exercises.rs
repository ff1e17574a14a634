//! Stepwise exercises, questions, what a sheet must not give away, and exercises in the REPL.

use crate::{Folder, check, repository};

#[test]
fn a_stepwise_by_cites_one_name_once_at_each_place() {
    let sheet =
        "exercise e stepwise using aci, branching, t_branching: a.tau.tau.b + c.tau = a.b + c;";
    let answer = |proof: &str| {
        check(format!(
            "{sheet} theorem e: a.tau.tau.b + c.tau = a.b + c {proof}"
        ))
    };
    answer("proof calc a.tau.tau.b + c.tau = a.tau.b + c by branching = a.b + c by branching; qed")
        .exits(0);
    answer("proof rw branching; rw branching; rw branching; qed").exits(0);
    let refused = answer("by branching;")
        .exits(1)
        .says("does not give it in one step")
        .says("it is stepwise");
    assert!(!refused.err.contains("proves it"), "{}", refused.err);
    answer("by aci, branching;")
        .exits(1)
        .says("each `by` cites one name");
    answer("proof have h: a.tau.tau.b = a.b by branching; rw h; by branching; qed")
        .exits(1)
        .says("in one step");
    let with_lemma = |proof: &str| {
        check(format!(
            "{sheet} theorem l: a.tau.tau.b = a.b {proof} theorem e: a.tau.tau.b + c.tau = a.b + c \
             proof rw l; by branching; qed"
        ))
    };
    with_lemma("by branching;")
        .exits(1)
        .says("the lemma `l` has a `by` that takes several steps");
    with_lemma("proof rw branching; rw branching; qed").exits(0);
    check(format!(
        "{} theorem e: a.tau.tau.b + c.tau = a.b + c by branching;",
        sheet.replace("stepwise", "")
    ))
    .exits(0);
    check("exercise e stepwise: a.tau = a; theorem e: a.tau = a by auto;")
        .exits(1)
        .says("`auto`");
    check(
        "exercise stepwise stepwise: stepwise.tau = stepwise; \
         theorem stepwise: stepwise.tau = stepwise by branching;",
    )
    .exits(0);
}

#[test]
fn rules_with_premises_count_only_when_written_out() {
    for (rule, statement, proof) in [
        ("bisim", "a.tau = a", "bisim {tau ~ 0};"),
        ("raa", "tau.a + t.b = tau.a", "raa X; by psi_preempt;"),
        (
            "rsp",
            "<x | x = a.x> = a.<y | y = a.y>",
            "rsp <x | x = a.x>; by rdp; by rdp;",
        ),
    ] {
        let start = format!(
            "exercise e stepwise using aci, rdp, psi_preempt, {rule}: {statement}; \
             theorem e: {statement}"
        );
        check(format!("{start} by {rule};"))
            .exits(1)
            .says("only as a step that is written out");
        check(format!("{start} proof {proof} qed")).exits(0);
    }
}

#[test]
fn a_question_is_solved_by_a_proof_or_by_a_formula() {
    let sheet = "exercise yes: a.tau =? a; exercise no: a.t.b =? a.b;";
    let unanswered = Folder::with("it.proof", sheet)
        .ccsp(&["check", ".", "--format", "json"])
        .exits(0)
        .json();
    assert!(unanswered["exercises"][0]["true"].is_null());
    assert!(unanswered["exercises"][1]["true"].is_null());
    assert_eq!(
        check(sheet)
            .exits(0)
            .out
            .matches("true or false, not solved")
            .count(),
        2
    );
    let refute = |formula: &str| {
        check(format!(
            "{sheet} theorem yes: a = a.tau by branching; refute no: a.t.b = a.b {formula};"
        ))
    };
    refute("by <a><tau*><b>true")
        .exits(0)
        .says("2 of 2 points")
        .says("formula: !<a><tau*><b>true");
    refute("by <a>until{}(true, <tau*><b>true & !<tau*><c>true) & [a]!<tau*><b>true").exits(0);
    refute("").exits(1).says("asks for a formula");
    refute("by <a>true").exits(1).says("holds for both sides");
    refute("by <b>true").exits(1).says("holds for neither side");
    refute("by <a><b>true")
        .exits(1)
        .says("the part `<b>true` is outside")
        .says("<tau*><b>");
    refute("by <a><tau*>(<t>true & <b>true)")
        .exits(1)
        .says("the part `<t>true` is outside");
    check(format!("{sheet} refute yes: a.tau = a by <a><tau>true;"))
        .exits(1)
        .says("the part `<tau>true`");
    check("theory strong; refute r: a.tau = a by <a><tau>true;").exits(0);
    check("refute r: x = a by <a>true;")
        .exits(1)
        .says("closed processes");
    check("exercise e: x =? a;").exits(2).says("no variables");
}

/// The points that a submission earns.
fn total(sheet: &str, submission: &str) -> u64 {
    let folder = Folder::with("sheet.proof", sheet);
    folder.write("it.proof", submission);
    folder
        .ccsp(&["grade", "sheet.proof", "it.proof", "--format", "json"])
        .exits(0)
        .json()["submissions"][0]["total"]
        .as_u64()
        .unwrap()
}

#[test]
fn the_lemmas_of_model_solutions_are_not_there_for_students() {
    let exercise = "exercise e using aci, branching: c.a.tau = c.a;";
    let lemma = "theorem step: a.tau = a by branching;";
    let solution = "theorem e: c.a.tau = c.a by step;";
    for sheet in [
        format!("{exercise} {lemma} {solution}"),
        format!("{lemma} {exercise} {solution}"),
    ] {
        assert_eq!(total(&sheet, solution), 0);
        assert_eq!(
            total(&sheet, &format!("import \"sheet.proof\"; {solution}")),
            0
        );
        assert_eq!(
            total(
                &sheet,
                &format!("theorem step: alpha.tau = alpha by branching; {solution}")
            ),
            1
        );
    }
    let handed_out = format!("theorem step: b.tau = b by branching; {exercise}");
    assert_eq!(total(&handed_out, &format!("{lemma} {solution}")), 1);
    assert_eq!(total(&format!("{lemma} {exercise}"), solution), 1);
}

#[test]
fn no_search_uses_aci_where_that_is_forbidden() {
    for (laws, statement) in [
        ("raa, psi_preempt", "t.y + tau.x = tau.x"),
        ("raa, psi_preempt", "tau.x + t.y = tau.x"),
        ("rsp, rdp", "<x | x = a.x + b> = <y | y = b + a.y>"),
    ] {
        let answer = |using: &str| {
            check(format!(
                "exercise e using {using}: {statement}; theorem e: {statement} by {laws};"
            ))
        };
        assert_ne!(answer(laws).code, 0, "{statement}");
        answer(&format!("aci, {laws}")).exits(0);
    }
}

#[test]
fn copying_the_using_lists_earns_under_a_fifth_of_the_course() {
    let mut earned = 0;
    let mut full = 0;
    for sheet in std::fs::read_dir(repository("proofs/course/sheets")).unwrap() {
        let sheet = std::fs::read_to_string(sheet.unwrap().path()).unwrap();
        if !sheet.contains(" using ") {
            continue;
        }
        let answer = |exercise: &str| {
            let (head, rest) = exercise.split_once(':').unwrap();
            let name = head.split(' ').next().unwrap();
            let (_, allowed) = head.split_once("using").unwrap();
            let statement = rest.split(';').next().unwrap().replace("=?", "=");
            format!("theorem {name}: {statement} by {allowed};\n")
        };
        let submission: String = sheet.split("\nexercise ").skip(1).map(answer).collect();
        earned += total(&sheet, &submission);
        full += 10;
    }
    assert!(earned > 0 && 5 * earned < full, "{earned} of {full}");
}

#[test]
fn the_repl_lists_exercises_and_begins_one_in_its_theory() {
    let sheet = "var p; theory strong; exercise one (2 points): p + 0 = p; theory reactive; \
                 exercise two: a =? b;\nexercise three stepwise using aci, one: b.(a + 0) = b.a;";
    let folder = Folder::with("sheet.proof", sheet);
    let input = "import \"sheet.proof\";\n:exercise one\nby unit;\nqed\n:exercise two\n\
                 refute two: a = b by <a>true;\n:exercises\n:save it.proof\n";
    folder
        .repl(input)
        .exits(0)
        .says("in the theory strong")
        .says("solved  one (2 points)")
        .says("solved  two (1 point): a =? b")
        .says("open    three")
        .says("3 of 4 points");
    folder
        .ccsp(&["check", "it.proof"])
        .exits(0)
        .says("3 of 4 points");
    folder
        .repl(":load sheet.proof\n:exercise onee\n")
        .says("did you mean `one`?");
}

#[test]
fn hints_say_what_comes_first_and_never_go_round() {
    let folder = Folder::new();
    let sheet = "exercise first: tau.x + t.y = tau.x; \
                 exercise second using aci, first: tau.a + t.b = tau.a;\n";
    folder
        .repl(&format!("{sheet}:exercise second\n:hint\nby first;\n"))
        .says("`first` has to come first")
        .says("has to be solved before");
    for detour in [
        "rw <- idem; rw <- idem; rw comm;",
        "rw <- idem at 2; rw comm; rw <- idem;",
        "rw comm; rw comm at 2; rw <- idem;",
    ] {
        let mut input = format!(
            "exercise e stepwise using assoc, comm, idem: x + y + x = x + y;\n:exercise e\n\
             {detour}\n"
        );
        while !input.ends_with("qed\n") {
            let said = folder.repl(&format!("{input}:hint\n")).out;
            let Some((_, hint)) = said.split_once("try: ") else {
                panic!("{input}{said}");
            };
            input += hint;
            assert!(input.lines().count() < 40, "{input}");
        }
        folder.repl(&input).exits(0).says("proved    e");
    }
    for step in ["by Clock;", "proof rw Clock; qed"] {
        check(format!(
            "proc Clock = tick.Clock; theorem g: Clock = tick.Clock {step}"
        ))
        .exits(1)
        .says("is a process")
        .says("`by rdp`");
    }
}

#[test]
fn the_images_of_a_renamed_action_may_stand_in_any_order() {
    for sum in [
        "q.rename{a->{q,unit}}(0) + unit.rename{a->{q,unit}}(0)",
        "unit.rename{a->{q,unit}}(0) + q.rename{a->{q,unit}}(0)",
    ] {
        let claim = format!("rename{{a->{{q,unit}}}}(a) = {sum}");
        crate::check(format!(
            "exercise e using rename_action: {claim}; theorem e: {claim} by rename_action;"
        ))
        .exits(0);
    }
}
