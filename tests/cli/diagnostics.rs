//! Snapshots of what a student reads.

use crate::check;

fn errors(text: &str) -> String {
    check(text).err
}

#[test]
fn false_steps() {
    insta::assert_snapshot!(errors(
        "theorem chain: a.t.t.b = a.b\nproof\n  calc a.t.t.b\n     = a.t.b  by t_branching\n     \
         = a.b  by t_branching;\nqed\ntheorem open: a.(x + y) = a.x + a.y by auto;\n\
         theorem root: tau.a = a by branching;\n"
    ));
}

#[test]
fn true_steps_with_wrong_reasons() {
    insta::assert_snapshot!(errors(
        "theorem wrong: a.tau.b = a.b by t_branching;\n\
         theorem short: a.tau.t.t.b = a.t.b by branching;\n\
         theorem side: theta{a}(b + c) = theta{a}(b) + theta{a}(c) by theta_split;\n\
         theorem typo: a.tau = a by branchng;\ntheorem open: tau.x + t.y = tau.x proof raa X; qed\n\
         theory strong;\ntheorem absent: a.tau = a by branching;\n"
    ));
}

#[test]
fn beyond_the_axioms() {
    let text = "theorem polls: b.<x | x = a.x + t.x> = b.<x | x = a.x> by auto;\n\
                theorem open: x || y = y || x by auto;\n";
    insta::assert_snapshot!(
        crate::Folder::with("it.proof", text)
            .ccsp(&["check", "it.proof", "--table3"])
            .err
    );
}

#[test]
fn relations_that_are_none() {
    insta::assert_snapshot!(errors(
        "proc Poll = b + t.Again; proc Again = b + t.c;\n\
         theorem missing: a.tau.b.tau.c = a.b.c proof bisim {tau.b.tau.c ~ b.c}; qed\n\
         theorem root: tau.a = a proof bisim {}; qed\n\
         theorem waits: a.Poll = a.b proof bisim {Poll ~ b, Again ~ b}; qed\n\
         theorem rests: a.<x | x = tau.x> = a proof bisim {<x | x = tau.x> ~ 0}; qed\n\
         theorem open: a.(x || 0) = a.x proof bisim {x ||{S} 0 ~ x, x || 0 ~ x}; qed\n\
         theorem named: hide{a}(x ||{S} y) = hide{a}(x) ||{S} hide{a}(y) by bisim;\n"
    ));
}

#[test]
fn syntax() {
    insta::assert_snapshot!(errors(
        "theorem bracket: (a + b = a by aci;\ntheorem semicolon: a = a by aci\n\
         theorem quote: \"a = a by aci;\ntheorem end: a = a proof by aci;\ntheory concret;\n\
         proc P = a.P; theorm q: a = a by aci;\nproc Loop = Loop + a;\n"
    ));
}

#[test]
fn habits_from_other_tools() {
    insta::assert_snapshot!(errors(
        "proc A = a | b;\nproc B = 'a.0;\nproc C = a \\ {a};\nproc D = a[b/a];\nagent E = a.E;\n\
         proc F = a.nil;\nproc G = a.delta;\nproc H = Send.0;\nproc I = a.Nil;\n\
         proc J = send!1.J;\nproc L = sum d: D . a(d);\nproc M(n: Nat) = a;\n\
         proc N(n) = (n < 2) -> a;\nproc K = (a + b).c;\n"
    ));
}

#[test]
fn a_long_line_is_shown_in_part() {
    let errors = errors(&format!(
        "theorem long: {}+ = a by aci;",
        "a.b + ".repeat(50_000)
    ));
    assert!(
        errors.contains("it.proof:1:300015") && errors.len() < 600,
        "{errors}"
    );
}
