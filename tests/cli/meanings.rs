//! One text has one meaning, and a verdict rests only on what has been checked.

use crate::{Folder, ccsp, check};

#[test]
fn a_wildcard_covers_the_images_of_a_renaming_with_a_wildcard() {
    let model = "proc I(n) = [n >= 0] rename{a(_) -> b(1)}(a(1));\n\
                 proc O(n) = hide{b(_)}(I(n) + b(2));\n";
    for items in [
        "theorem all: forall{n in Nat} O(n) = tau by auto; theorem five: O(5) = tau by auto;",
        "theorem five: O(5) = tau by auto; theorem all: forall{n in Nat} O(n) = tau by auto;",
    ] {
        check(format!("{model}{items}")).exits(0).says("2 proved");
    }
    check(format!("{model}refute five: O(5) = tau;"))
        .exits(1)
        .says("cannot be refuted");
    check(
        "proc Dev = rename{fault(_) -> err(0)}(work.fault(1));\n\
         proc Sys = rename{err(_) -> bad}(Dev + ok.(0 ||{err(9)} err(9)));\n\
         property unsafe: Sys |= <work><bad>true;",
    )
    .exits(0);
}

#[test]
fn a_wildcard_in_a_formula_covers_the_actions_of_a_process_argument() {
    let model = "proc F(n, x) = [n >= 0] up.F(n + 1, x) + rename{a -> b(1)}(x) + c.b(2);\n";
    check(format!("{model}property none: F(0, a.0) |= [b(_)]false;"))
        .exits(1)
        .says("b(1)");
    check("proc F(n, x) = up.F(n + 1, x) + x; property first: F(0, a.0) |= <a>true;").exits(0);
}

#[test]
fn a_wildcard_over_a_variable_is_an_error() {
    for equation in [
        "hide{c(_)}(c(1).x) = tau.hide{c(1)}(x)",
        "hide{c(_)}(alpha.c(1)) = alpha",
        "c(1) ||{c(_)} x = c(1) ||{c(1)} x",
        "rename{c(_) -> d}(x) = x",
    ] {
        check(format!("theorem h: {equation} by auto;"))
            .exits(2)
            .says("wildcard");
    }
}

#[test]
fn conditions_on_an_action_variable_are_never_data() {
    let statement = "hide{a,b}(alpha) = alpha";
    for conditions in [
        "alpha != a, alpha != b",
        "alpha != a & alpha != b",
        "!(alpha = a) & !(alpha = b)",
    ] {
        check(format!("theorem r: {statement} if {conditions} by auto;")).exits(0);
        check(format!("refute r: {statement} if {conditions};")).exits(1);
    }
    for condition in ["(alpha = c | alpha = d)", "[alpha] != [a]"] {
        check(format!("refute r: {statement} if {condition};")).exits(2);
    }
}

#[test]
fn no_item_changes_a_definition_that_has_been_used() {
    for (model, message) in [
        (
            "proc F(n) = [n >= 0] a; theorem f: F(1) = a by auto;\nconst a = b;",
            "this constant would change `F`",
        ),
        (
            "proc F(n) = a(n).F(n + 1); property p: F(0) |= <a(0)>true;\nproc F(2) = b;",
            "`F(2)` would change `F`",
        ),
        (
            "proc Op(x) = a.x;\nproc Op(0) = b;",
            "`Op` has no single instances",
        ),
    ] {
        check(model).exits(2).says(message).says("it.proof:2:");
    }
    check("proc F(n) = [n >= 0] a; const a = b; theorem f: F(1) = b by auto;").exits(0);
}

#[test]
fn an_instance_refutes_only_if_its_hypotheses_are_decided() {
    let model = "proc L(n) = [n > 0] a.L(n - 1);\n";
    let statement = "forall{n in Nat} L(n) = L(n + 1)";
    let ran = check(format!(
        "{model}refute r: {statement} if h: L(n + 600) = L(n + 601);"
    ));
    assert!(matches!(ran.code, 1 | 3), "{}", ran.shown());
    check(
        "proc C(n) = up.C(n + 1) + [n = 900] bad; proc U = up.U; refute r: x = a if h: C(0) = U;",
    )
    .exits(3);
    check(format!(
        "{model}refute r: {statement} if h: L(n + 1) = a.L(n);"
    ))
    .exits(0);
}

#[test]
fn run_modalities_range_over_every_environment() {
    let process = "t.(b + c + tau.0)";
    ccsp(&["holds", process, "<t{b}>(<b>true & !<c>true)"]).exits(0);
    ccsp(&["holds", process, "always (<b>true => <c>true)"]).exits(1);
}

#[test]
fn a_quoted_i_is_ambiguous_unless_something_settles_it() {
    let folder = Folder::with("quoted.aut", "des (0,2,3)\n(0,\"a\",1)\n(1,\"i\",2)\n");
    folder.write("bare.aut", "des (0,2,3)\n(0,a,1)\n(1,i,2)\n");
    for command in [
        &["equiv", "quoted.aut", "a"][..],
        &["holds", "quoted.aut", "<a>deadlock"],
        &["minimize", "quoted.aut"],
    ] {
        let ran = folder.ccsp(command).exits(2);
        ran.says("`--tau i`").says("`--tau tau`");
    }
    let compare = |arguments: &[&str]| folder.ccsp(&[&["equiv"], arguments].concat());
    compare(&["quoted.aut", "a", "--tau", "i"]).exits(0);
    compare(&["quoted.aut", "a", "--tau", "tau"]).exits(1);
    compare(&["quoted.aut", "quoted.aut"]).exits(0);
    compare(&["quoted.aut", "b"]).exits(1);
    assert_eq!(compare(&["quoted.aut", "a.i"]).exits(0).err, "");
    assert_eq!(compare(&["bare.aut", "a"]).exits(0).err, "");

    let check_import = |import: &str| {
        folder.write("it.proof", format!("{import} theorem g: P = a by auto;"));
        folder.ccsp(&["check", "it.proof"])
    };
    check_import("import \"bare.aut\" as P;").exits(0);
    check_import("import \"quoted.aut\" as P with tau = \"i\";").exits(0);
    check_import("import \"quoted.aut\" as P with tau = \"tau\";")
        .exits(1)
        .says("false");
    check_import("import \"quoted.aut\" as P;")
        .says("with tau = \"i\"")
        .says("failed    g");
    check_import("import \"quoted.aut\" as P with tau = \"j\";").exits(2);
    folder.repl("import \"quoted.aut\" as P with tau = \"i\";\n:save saved.proof\n");
    assert!(
        folder
            .read("saved.proof")
            .contains("as P with tau = \"i\";")
    );
}
