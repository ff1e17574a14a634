//! Endless families, and theorems for all values of some unknowns.

use crate::{Folder, Ran, ccsp, check, repository};

const DEFINITIONS: &str = "
const Data = {red, blue};
proc Count(n) = up.Count(n + 1) + [n > 0] down.Count(n - 1);
proc Ticks(n) = [n > 0] a.Ticks(n - 1);
proc Wait(n) = [n = 0] alarm + [n > 0] t.Wait(n - 1);
proc Say(q) = [q != []] say(head(q)).Say(tail(q));
proc Show(n) = show(n).Show(n + 1);
proc Lock = take.give.Lock;
proc Locks(n) = [n > 0] (Lock || Locks(n - 1));
proc Pool(f, h) = [f > 0] take.Pool(f - 1, h + 1) + [h > 0] give.Pool(f + 1, h - 1);
";

const SEMAPHORE: &str = "theorem semaphore: forall{n in Nat} Locks(n) = Pool(n, 0) by auto;\n";

fn check_with_definitions(items: &str) -> Ran {
    check(format!("{DEFINITIONS}{items}"))
}

fn loading(items: &str, arguments: &[&str]) -> Ran {
    let folder = Folder::with("it.proof", format!("{DEFINITIONS}{items}"));
    folder.ccsp(&[arguments, &["--load", "it.proof"]].concat())
}

#[test]
fn the_cases_are_proved_by_auto_and_certified_on_instances() {
    let file = repository("tests/cases/families.proof");
    let report = ccsp(&["check", "--format", "json", &file]).exits(0).json();
    let results = report["results"].as_array().unwrap();
    let proved = results.iter().filter(|it| it["status"] == "proved");
    assert_eq!(
        proved.filter(|it| it["certified"] == "instances").count(),
        14
    );
    assert_eq!(results.len(), 18);
}

#[test]
fn the_kernel_alone_proves_none_of_the_false_ones() {
    let file = repository("tests/cases/families-reject.proof");
    ccsp(&["check", "--no-certify", &file]).says("\n0 proved, 14 failed");
}

#[test]
fn auto_proves_other_statements_of_these_kinds() {
    ccsp(&["check", &repository("tests/cases/unknowns.proof")]).exits(0);
}

#[test]
fn the_textbook_proofs_stay_within_table_3() {
    for name in ["buffer", "semaphore", "watchdog"] {
        let file = repository(&format!("proofs/families/{name}.proof"));
        ccsp(&["check", "--table3", &file]).exits(0);
    }
}

#[test]
fn only_the_instances_that_are_reached_are_made() {
    for (process, formula) in [
        ("Count(0)", "<up><down>true"),
        ("Show(0)", "<show(0)><show(1)>true"),
        (
            "Count(0) ||{up, down} <x | x = up.down.x>",
            "always !deadlock",
        ),
        (
            "Show(0) ||{show(0), show(1), show(2)} show(0).show(1)",
            "[show(0)][show(1)]deadlock",
        ),
    ] {
        loading("", &["holds", process, formula, "--max-instances", "5000"]).exits(0);
    }
    loading("", &["equiv", "Count(0)", "Count(1)"]).exits(1);
}

#[test]
fn a_mistake_in_a_late_instance_is_shown_at_its_place() {
    check("proc P(n) = a(6 / (300 - n)).P(n + 1);\nproperty p: P(0) |= always !deadlock;")
        .exits(2)
        .says("it.proof:1:15")
        .says("P(300)");
}

#[test]
fn a_false_statement_gets_its_smallest_values() {
    for (statement, values) in [
        ("forall{n in Nat} Ticks(n) = [n < 3] Ticks(n)", "n := 3"),
        (
            "forall{m in Nat, n in Nat} Ticks(m) = Ticks(n) if m > n",
            "m := 1, n := 0",
        ),
        (
            "forall{q in List(Data)} Say(q ++ [red]) = Say([red] ++ q)",
            "q := [blue]",
        ),
        ("forall{n in Nat} [n != 5000] a = a", "n := 5000"),
    ] {
        loading("", &["prove", statement])
            .exits(1)
            .says(values)
            .says("formula: ");
    }
}

#[test]
fn auto_shows_the_goal_that_needs_a_lemma() {
    loading(
        "",
        &[
            "prove",
            "--table3",
            "forall{n in Nat} Locks(n) = Pool(n, 0)",
        ],
    )
    .exits(3)
    .says("after `induction n;`")
    .says("Lock || Pool(n, 0) = Pool(n + 1, 0)");
}

#[test]
fn what_lies_outside_the_fragment_is_refused_only_with_unknowns() {
    for (definition, words) in [
        ("a(n)", "inside an action"),
        ("[n * n > 3] a", "product"),
        ("[n % 2 = 0] a", "remainder"),
        ("sum{i in 1..n}(a)", "range"),
        ("[n < 3] a.theta{a}(P(n + 1))", "`theta`"),
    ] {
        let with = |statement| {
            check(format!(
                "proc P(n) = {definition};\ntheorem g: {statement} by aci;"
            ))
        };
        with("P(2) = P(2) + 0").exits(0);
        with("forall{n in Nat} P(n) = P(n) + 0")
            .exits(2)
            .says("it.proof:2:")
            .says(words);
    }
}

#[test]
fn a_general_theorem_is_used_at_any_value_and_in_any_step() {
    let folder = Folder::with(
        "it.proof",
        format!(
            "{DEFINITIONS}{SEMAPHORE}
            proc Many = Locks(30);
            theorem cited: Locks(100000) = Pool(100000, 0) by semaphore;
            theorem rewritten: a.Locks(500) = a.Pool(500, 0) proof rw semaphore; qed
            theorem saturated: forall{{k in Nat}} a.tau.Locks(k + 2) = a.Pool(k + 2, 0) by saturate;
            theorem found: Locks(60) = Pool(60, 0) by auto;
            theorem named: Many = Pool(30, 0) by semaphore;"
        ),
    );
    folder.ccsp(&["check", "--no-certify", "it.proof"]).exits(0);
}

#[test]
fn a_row_at_known_arguments_is_certified_by_parts() {
    check_with_definitions(&format!(
        "{SEMAPHORE}theorem cited: Locks(40) = Pool(40, 0) by semaphore;"
    ))
    .exits(0)
    .says("cited (certified exactly");
}

#[test]
fn a_theorem_about_one_instance_serves_a_proof_about_all() {
    check_with_definitions(
        "theorem base: Locks(0) = Pool(0, 0) by auto;
        theorem two: Locks(2) = Pool(2, 0) by auto;
        theorem all: forall{n in Nat} Locks(n) = Pool(n, 0) proof induction n; by base; by auto; qed
        theorem mixed: forall{n in Nat} a.Locks(2) + b.Locks(n) = a.Pool(2, 0) + b.Pool(n, 0)
        proof rw two; rw all; qed",
    )
    .exits(0);
}

#[test]
fn the_repl_cites_a_general_theorem_in_a_goal_that_it_has_written_out() {
    Folder::new()
        .repl(&format!("{DEFINITIONS}{SEMAPHORE}theorem five: a.Locks(5) = a.Pool(5, 0) proof\nrw semaphore;\nqed\n"))
        .exits(0)
        .says("five (certified exactly");
}

#[test]
fn the_goals_of_an_induction_show_the_hypothesis_and_get_hints() {
    let statement = "theorem g: forall{n in Nat} b.t.Wait(n) = b.t.alarm proof";
    Folder::new()
        .repl(&format!(
            "{DEFINITIONS}{statement}\n:hint\ninduction n;\n:abort\n"
        ))
        .says("induction n;")
        .says("b.t.Wait(n + 1) = b.t.alarm  -- ih: b.t.Wait(n) = b.t.alarm");
}

#[test]
fn a_printed_proof_checks_alone_and_can_be_typeset() {
    for statement in [
        "forall{n in Nat} alpha.t.Wait(n) = alpha.t.alarm",
        "forall{n in Nat} Locks(n) = Pool(n, 0)",
        "forall{q in List(Data)} a.hide{say(_)}(Say(q)) = a",
        "forall{n in Nat} rename{b->c}(Ticks(n)) = Ticks(n)",
        "Count(2) || Count(3) = Count(5)",
        "Show(0) = show(0).Show(1)",
    ] {
        let script = loading("", &["prove", statement]).exits(0).out;
        assert!(!script.contains("auto"), "{script}");
        check(&script).exits(0);
        loading("", &["prove", statement, "--format", "latex"])
            .exits(0)
            .says("\\end{");
        loading("", &["prove", statement, "--format", "html"])
            .exits(0)
            .says("</html>");
    }
}

#[test]
fn a_proof_that_unfolds_instances_on_demand_says_that_it_has_no_certificate() {
    loading(
        "",
        &[
            "prove",
            "Show(0) = show(0).Show(1)",
            "--certificate",
            "c.json",
        ],
    )
    .exits(3)
    .says("no certificate can be written");
}

#[test]
fn a_file_keeps_its_own_meaning_for_the_new_words() {
    check(
        "const Nat = 0..1; proc List(n) = forall.exists.induction.from;
        theorem ih: forall{n in Nat} [n < 2] List(n) = List(0) by auto;
        theorem induction: forall.a + 0 = forall.a by ih, aci;",
    )
    .exits(0);
}

#[test]
fn a_formula_may_range_over_a_finite_set() {
    for (formula, code) in [
        ("forall{i in 1..2}(<c(i)>true)", 0),
        ("forall{i in 1..3}(<c(i)>true)", 1),
        ("exists{i in 2..3}(<c(i)><b>true)", 0),
        ("exists{i in 1..0}(true)", 1),
        ("forall{i in 1..3}(<c(i)><b>true => [c(i)]<b>true)", 0),
        ("false => false => false", 0),
    ] {
        ccsp(&["holds", "c(1) + c(2).b", formula]).exits(code);
    }
}

#[test]
fn set_overrides_a_constant_and_what_depends_on_it() {
    let folder = Folder::with(
        "it.proof",
        "const N = 2; const All = 1..N; proc P = sum{i in All}(c(i));
        property third: P |= <c(3)>true;",
    );
    folder.ccsp(&["check", "it.proof"]).exits(1);
    folder.ccsp(&["check", "it.proof", "--set", "N=3"]).exits(0);
    folder
        .ccsp(&["check", "it.proof", "--set", "All={3, 4}"])
        .exits(0);
    folder
        .ccsp(&[
            "holds",
            "--set",
            "N=9",
            "--load",
            "it.proof",
            "P",
            "<c(9)>true",
        ])
        .exits(0);
    for (argument, words) in [
        ("M=3", "`const M"),
        ("N", "NAME=VALUE"),
        ("N=1 +", "<--set N>"),
        ("N=1,2", "one value"),
    ] {
        folder
            .ccsp(&["check", "it.proof", "--set", argument])
            .exits(2)
            .says(words);
    }
}

#[test]
fn a_counterexample_beyond_the_small_values_is_found_and_lowered() {
    for (statement, least) in [
        ("Ticks(n) ||{a} Ticks(100) = Ticks(n)", "n := 101 "),
        ("Ticks(2 * n) ||{a} Ticks(300) = Ticks(2 * n)", "n := 151 "),
    ] {
        let statement = format!("forall{{n in Nat}} {statement}");
        loading("", &["prove", &statement]).exits(1).says(least);
    }
}

#[test]
fn a_growing_family_is_not_written_out_for_having_a_single_instance() {
    let counter = "proc C(0) = up.C(1); proc C(n) = up.C(n + 1) + down.C(n - 1);";
    let ran = loading(counter, &["prove", "a = a", "--stats"]).exits(0);
    let terms: usize = ran.err.split_whitespace().nth(3).unwrap().parse().unwrap();
    assert!(terms < 10_000, "{}", ran.err);
    // This one does stop the growth.
    let finite = "proc F(400) = 0; proc F(n) = a.F(n + 1);
                  theorem it: F(0) = Ticks(400) by auto;";
    check_with_definitions(finite)
        .exits(0)
        .says("certified exactly");
}

#[test]
fn a_slip_with_unknowns_gets_the_form_that_was_meant() {
    for (item, advice) in [
        ("proc F(n + 1) = a.F(n);", "a parameter is a plain name"),
        (
            "theorem it: Count(n) = Count(n) by aci;",
            "`forall{n in Nat}`",
        ),
        (
            "theorem it: forall n in Nat, a = a by aci;",
            "stand in braces",
        ),
        (
            "theorem it: forall{n: Nat} a = a by aci;",
            "stand in braces",
        ),
        (
            "theorem it: forall{m, n in Nat} a = a by aci;",
            "`m in Nat`",
        ),
        ("theorem it: forall{n in nat} a = a by aci;", "over `Nat`"),
        (
            "theorem it: forall{n in Nat} n > 0 => a = a by aci;",
            "between the braces",
        ),
        (
            "theorem it: forall{n in Nat} Ticks(n) = Ticks(n) by induction;",
            "is a step",
        ),
        (
            "theorem it: forall{n in Nat} Ticks(n) = Ticks(n) proof induction n; by ih; qed",
            "second goal",
        ),
        (
            "theorem it: a = a proof rsp Count {Count(n) := a}; qed",
            "`rsp P left {P(n) := E};`",
        ),
        (
            "property it: forall{n in Nat} Count(n) |= true;",
            "about one process",
        ),
        (
            "property it: a |= forall{n in Nat}(true);",
            "a finite set such as",
        ),
        (
            "property it: a |= forall{i in 1..2}(i != 1 => true);",
            "between the braces",
        ),
    ] {
        check_with_definitions(item).says(advice);
    }
}
