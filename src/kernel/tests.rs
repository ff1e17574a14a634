//! Each rule on what it must accept and on what it must refuse, and each axiom against the
//! semantics.

pub mod derivations;
mod families;
mod forgetting;
mod hypotheses;
mod unknowns;

use super::{Context, Derived, RuleError, Theorem, entails, entails_of_sets, is_contradictory};
use crate::axioms::Axiom;
use crate::derive::{opened, values};
use crate::term::{
    Action, Condition, Equation, Name, Node, Renaming, Set, SetCondition, Sort, Spec, Substitution,
    Term, Value, Variables,
};
use crate::testing::{Random, action, equation, equivalent, for_seeds, term, text};
use crate::theory::Theory::{self, *};

fn plain() -> Context {
    Context::new(Reactive)
}

fn condition(text: &str) -> Condition {
    equation(&format!("0 = 0 if {text}"))
        .conditions
        .get()
        .on_actions[0]
}

/// Takes a premise for granted, so that each rule is tested alone.
fn given_in(theory: Theory, text: &str) -> Theorem {
    let claim = equation(text);
    Context {
        theory,
        conditions: claim.conditions,
    }
    .assume(Name::new("given"), claim.left, claim.right)
    .unwrap()
}

fn given(text: &str) -> Theorem {
    given_in(Reactive, text)
}

#[track_caller]
fn accepts(derived: Derived, conclusion: &str) {
    assert_eq!(derived.unwrap().equation(), equation(conclusion));
}

#[track_caller]
fn rejects(derived: Derived, complaint: &str) {
    match derived {
        Ok(theorem) => panic!("the kernel proved {}", theorem.equation()),
        Err(error) => assert!(error.to_string().contains(complaint), "{error}"),
    }
}

fn spec(text: &str) -> Spec {
    let Node::Rec(spec, _) = term(text).node() else {
        panic!("{text} is no recursion")
    };
    spec
}

fn loose() -> Term {
    Term::new(Node::Bound { up: 0, index: 0 })
}

/// The instance of an axiom that has the left side of `claim`, under the conditions of `claim`.
fn instance(theory: Theory, axiom: Axiom, claim: &str) -> Derived {
    let claim = equation(claim);
    Context {
        theory,
        conditions: claim.conditions,
    }
    .apply(axiom, claim.left)
}

#[test]
fn axioms_accept_their_instances() {
    use Axiom::*;
    for (axiom, claim) in [
        (Assoc, "a + (b + c) = a + b + c"),
        (Comm, "a + x = x + a"),
        (Idem, "a + a = a"),
        (Unit, "a + 0 = a"),
        (HideZero, "hide{a}(0) = 0"),
        (HideSum, "hide{a}(x + b) = hide{a}(x) + hide{a}(b)"),
        (HideKeep, "hide{a}(t.x) = t.hide{a}(x)"),
        (
            HideKeep,
            "hide{I}(alpha.x) = alpha.hide{I}(x) if alpha notin I",
        ),
        (HideTau, "hide{a,I}(a.x) = tau.hide{a,I}(x)"),
        (RenameZero, "rename{a->b}(0) = 0"),
        (RenameSum, "rename{R}(x + y) = rename{R}(x) + rename{R}(y)"),
        (RenameTau, "rename{R}(tau.x) = tau.rename{R}(x)"),
        (RenameT, "rename{R}(t.x) = t.rename{R}(x)"),
        (RenameAction, "rename{a->{}}(a.x) = 0"),
        (RenameAction, "rename{a->b}(c.x) = c.rename{a->b}(x)"),
        (
            RenameAction,
            "rename{a->b}(alpha.x) = b.rename{a->b}(x) if alpha = a",
        ),
        (
            RenameAction,
            "rename{a->b}(alpha.x) = alpha.rename{a->b}(x) if alpha notin {a, tau, t}",
        ),
        (
            Expansion,
            "(a.x + t) ||{a} (a.y + b) \
             = t.(0 ||{a} (a.y + b)) + b.((a.x + t) ||{a} 0) + a.(x ||{a} y)",
        ),
        (Expansion, "a ||{a,b} b = 0"),
        (
            Expansion,
            "alpha.x ||{S} beta.y = alpha.(x ||{S} y) if alpha in S, alpha = beta",
        ),
        (
            Expansion,
            "a.x ||{S} beta.y = 0 if a in S, beta in S, beta != a",
        ),
        (Branching, "t.(tau.(a + b) + a) = t.(a + b)"),
        (TBranching, "a.(t.(b + (t.c + t)) + b) = a.(b + (t.c + t))"),
        (
            TBranching,
            "a.(t.(b + alpha.c) + b) = a.(b + alpha.c) if alpha = t",
        ),
        (TauTBranching, "a.(tau.(x + y) + t.(x + y) + x) = a.(x + y)"),
        (
            Rdp,
            "<y | x = a.y, y = b.x + z> = b.<x | x = a.y, y = b.x + z> + z",
        ),
        (ThetaIdle, "theta{a}{a,b}(b + t) = b + t"),
        (ThetaBlock, "theta{a}(x + tau + b) = theta{a}(x + tau)"),
        (
            ThetaSplit,
            "theta{a}{a,b}(x + a + b) = theta{a}{a,b}(x + a) + theta{a}{a,b}(b)",
        ),
        (ThetaPrefix, "theta{X}(t.x) = t.x"),
        (ThetaTau, "theta{X}(tau.x) = tau.theta{X}(x)"),
        (PsiSkip, "psi{a}(x + b) = psi{a}(x) + b"),
        (PsiPreempt, "psi{X}(x + a + t) = psi{X}(x + a) if a in X"),
        (PsiSplit, "psi{a}(x + tau + a) = psi{a}(x + tau) + a"),
        (PsiPrefix, "psi{X}(tau.x) = tau.x"),
        (
            PsiTimeouts,
            "psi{X}(t.x + t.y) = t.theta{X}(x) + t.theta{X}(y)",
        ),
        (PsiTimeouts, "psi{X}(0) = 0"),
    ] {
        accepts(instance(Reactive, axiom, claim), claim);
    }
}

#[test]
fn axioms_refuse_where_a_side_condition_fails() {
    use Axiom::*;
    for (axiom, left, complaint) in [
        (HideKeep, "hide{a}(a.x)", "a != a"),
        (HideKeep, "hide{I}(a.x)", "a notin I"),
        (HideTau, "hide{a}(b.x)", "b = a"),
        (HideTau, "hide{I}(tau.x)", "tau in I"),
        (RenameAction, "rename{a->b}(tau.x)", "tau notin"),
        (RenameAction, "rename{a->b}(alpha.x)", "alpha notin"),
        (RenameAction, "rename{R}(a.x)", "a listed renaming"),
        (Expansion, "x || a", "a sum of prefixes"),
        (Expansion, "a || (b + hide{a}(b))", "a sum of prefixes"),
        (Expansion, "a ||{S} 0", "depends on whether `a in S`"),
        (Expansion, "0 ||{S} a", "depends on whether `a in S`"),
        (TBranching, "a.(t.(b + c) + b)", "a sum of time-outs"),
        (TBranching, "a.(t.(b + y) + b)", "a sum of time-outs"),
        (TBranching, "a.(t.(b + alpha.c) + b)", "a sum of time-outs"),
        (Rdp, "a.b", "a recursion"),
        (Rsp, "a", "has premises"),
        (Raa, "a", "has premises"),
        (ThetaIdle, "theta{a}(a + b)", "a notin"),
        (ThetaIdle, "theta{a}(tau + b)", "tau notin"),
        (ThetaIdle, "theta{a}(x)", "a sum of prefixes"),
        (ThetaBlock, "theta{a}{a,b}(x + b + c)", "b in"),
        (ThetaBlock, "theta{a}{a,b}(x + a + b)", "b notin"),
        (ThetaBlock, "theta{a}(x + a + tau)", "tau notin"),
        (ThetaSplit, "theta{a}{a,b}(x + b + a)", "b in"),
        (ThetaSplit, "theta{a}(x + a + b)", "b in"),
        (ThetaPrefix, "theta{a}(tau.x)", "tau != tau"),
        (PsiSkip, "psi{a}(x + a)", "a notin"),
        (PsiSkip, "psi{a}(x + tau)", "tau notin"),
        (PsiSkip, "psi{a}(x + t)", "t notin"),
        (PsiPreempt, "psi{a}(x + b + t)", "b in"),
        (PsiSplit, "psi{a}(x + b + a)", "b in"),
        (PsiSplit, "psi{a}(x + a + t)", "t in"),
        (PsiPrefix, "psi{a}(t.x)", "t != t"),
        (PsiTimeouts, "psi{a}(t + a)", "a sum of time-outs"),
    ] {
        rejects(instance(Reactive, axiom, &format!("{left} = 0")), complaint);
    }
    rejects(
        instance(
            Reactive,
            Expansion,
            "alpha.x ||{S} beta.y = 0 if alpha in S, beta in S",
        ),
        "depends on whether",
    );
    rejects(
        instance(
            Reactive,
            Expansion,
            "a.x ||{a,b} beta.y = 0 if beta in {a, b}",
        ),
        "depends on whether",
    );
    rejects(
        instance(
            Reactive,
            RenameAction,
            "rename{a->b}(alpha.x) = 0 if alpha notin {tau, t}",
        ),
        "depends on whether",
    );
    // With L not part of U, theta_prefix and theta_block together would prove `a.y = a.z`.
    rejects(
        instance(
            Reactive,
            ThetaBlock,
            "theta{L}{U}(0 + a.y + a.z) = 0 if a in L",
        ),
        "a notin",
    );
    rejects(
        instance(Concrete, TBranching, "a.(t.(0 + 0) + 0) = 0"),
        "not an axiom of the theory",
    );
    rejects(
        instance(Strong, Branching, "a.(tau.(0 + 0) + 0) = 0"),
        "not an axiom of the theory",
    );
}

#[test]
fn an_expansion_too_wide_for_memory_is_refused() {
    let side = (0..1001)
        .map(|index| format!("a.b{index}"))
        .collect::<Vec<_>>()
        .join(" + ");
    rejects(
        instance(
            Reactive,
            Axiom::Expansion,
            &format!("({side}) ||{{a}} ({side}) = 0"),
        ),
        "more than 1000000 summands",
    );
}

#[test]
fn only_valid_expressions_get_into_theorems() {
    let unguarded = Spec::new(vec![Name::new("x")], vec![loose().plus(term("a"))]).solution(0);
    let over_bound = Term::new(Node::Psi(Set::of([]), loose()));
    let over_bound = Spec::new(
        vec![Name::new("x")],
        vec![Term::prefix(action("a"), over_bound)],
    )
    .solution(0);
    let theta_over_bound = Term::new(Node::Theta(Set::of([]), Set::of([]), loose()));
    let theta_over_bound = Spec::new(
        vec![Name::new("x")],
        vec![Term::prefix(action("a"), theta_over_bound)],
    )
    .solution(0);
    let nameless = Spec::new(Vec::new(), vec![Term::NIL]).solution(0);
    let hides_tau = Term::new(Node::Hide(Set::of([Action::TAU]), Term::NIL));
    let renames_timeout = Term::new(Node::Rename(
        Renaming::new([(action("a"), vec![Action::TIMEOUT])]),
        Term::NIL,
    ));
    let not_nested = Term::new(Node::Theta(Set::of([action("a")]), Set::of([]), Term::NIL));
    for invalid in [
        loose(),
        nameless,
        unguarded,
        over_bound,
        theta_over_bound,
        hides_tau,
        renames_timeout,
        not_nested,
    ] {
        rejects(plain().reflexivity(invalid), "not a valid expression");
        rejects(
            plain().assume(Name::new("h"), Term::NIL, invalid),
            "not a valid expression",
        );
        rejects(
            plain().instantiate(
                &given("<y | y = a.x> = 0"),
                values([("x", Value::Process(invalid))]),
            ),
            "not one that it can take",
        );
    }
    let with_tau = values([("I", Value::Set(Set::of([Action::TAU])))]);
    rejects(
        plain().instantiate(&given("a = b if tau in I"), with_tau),
        "not one that it can take",
    );
    let lower_beyond_upper = values([
        ("L", Value::Set(Set::of([action("a")]))),
        ("U", Value::Set(Set::of([]))),
    ]);
    rejects(
        plain().axiom(Axiom::ThetaTau, lower_beyond_upper),
        "not a valid expression",
    );
}

#[test]
fn reflexivity_symmetry_and_transitivity() {
    accepts(plain().reflexivity(term("a.x")), "a.x = a.x");
    accepts(given("a = b").symmetry(), "b = a");
    accepts(given("a = b").transitivity(&given("b = c")), "a = c");
    rejects(
        given("a = b + 0").transitivity(&given("b = c")),
        "expected the premise",
    );
    rejects(
        given("a = b").transitivity(&given("b = c if a in X")),
        "not in the theory and under the conditions",
    );
    rejects(
        given_in(Strong, "a = b").transitivity(&given("b = c")),
        "not in the theory and under the conditions",
    );
}

#[test]
fn aci() {
    let aci = |text: &str| plain().aci(equation(text).left, equation(text).right);
    for claim in [
        "a + (b + a) + 0 = b + a",
        "c.(x + y) || 0 = c.(y + x) || (0 + 0)",
        "<x | x = a.x + b> = <y | y = b + a.y>",
    ] {
        accepts(aci(claim), claim);
    }
    for claim in [
        "a + a = 0",
        "a || b = b || a",
        "x = y",
        "<x | x = a.x + b.y> = <y | y = a.y + b.y>",
        "<x | x = a.y, y = b> = <y | x = a.y, y = b>",
    ] {
        rejects(aci(claim), "not equal by the laws of choice");
    }
}

#[test]
fn congruence() {
    let premise = [given("a = b")];
    let operator = |text: &str| term(text).node();
    accepts(
        plain().congruence(operator("c"), operator("c"), &premise),
        "c.a = c.b",
    );
    accepts(
        plain().congruence(
            operator("0 ||{c} 0"),
            operator("0 ||{c} 0"),
            &[given("a = b"), given("x = y")],
        ),
        "a ||{c} x = b ||{c} y",
    );
    let equal = given("x = y if alpha = t");
    accepts(
        equal.context().congruence(
            operator("alpha"),
            operator("t"),
            std::slice::from_ref(&equal),
        ),
        "alpha.x = t.y if alpha = t",
    );
    rejects(
        plain().congruence(operator("alpha"), operator("t"), &premise),
        "alpha = t",
    );
    rejects(
        plain().congruence(operator("hide{a}(0)"), operator("hide{b}(0)"), &premise),
        "different operators",
    );
    rejects(
        plain().congruence(operator("x"), operator("y"), &[]),
        "different operators",
    );
    rejects(
        plain().congruence(operator("a + b"), operator("c + d"), &premise),
        "expected 2 premises",
    );
    rejects(
        plain().congruence(operator("c"), operator("c"), &[equal]),
        "under the conditions",
    );
}

#[test]
fn congruence_for_recursion() {
    let recursion = |claim: &str, names: [&str; 2], premises: &[&str]| {
        let names = names.map(|names| names.split(' ').map(Name::new).collect());
        plain().recursion(
            equation(claim).left,
            equation(claim).right,
            names,
            &premises.iter().map(|text| given(text)).collect::<Vec<_>>(),
        )
    };
    let claim = "<x | x = a.tau.x> = <y | y = a.y>";
    accepts(recursion(claim, ["z", "z"], &["a.tau.z = a.z"]), claim);
    rejects(
        recursion(claim, ["z", "z"], &["a.tau.z = a.w"]),
        "expected the premise",
    );
    rejects(recursion(claim, ["z", "z"], &[]), "expected 1 premises");
    rejects(
        recursion(claim, ["z", "w"], &["a.tau.z = a.w"]),
        "same variables",
    );
    rejects(
        recursion(claim, ["z w", "z w"], &["a.tau.z = a.z"]),
        "same variables",
    );
    rejects(
        recursion(claim, ["z z", "z"], &["a.tau.z = a.z"; 2]),
        "same variables",
    );
    rejects(
        recursion(claim, ["z", "z z"], &["a.tau.z = a.z"]),
        "same variables",
    );
    rejects(
        recursion("<x | x = a> = <x | x = a, y = b>", ["z", "z"], &["a = a"]),
        "same variables",
    );
    rejects(recursion("a = b", ["z", "z"], &[]), "different operators");
    rejects(
        recursion("<x | x = a.x> = <x | x = a.z>", ["z", "z"], &["a.z = a.z"]),
        "must be new",
    );
    let swapped = "<x | x = a.y, y = b.x> = <x | y = b.x, x = a.y>";
    accepts(
        recursion(swapped, ["z w", "w z"], &["a.w = a.w", "b.z = b.z"]),
        swapped,
    );
    rejects(
        recursion(
            "<x | x = a.y, y = b.x> = <y | x = a.y, y = b.x>",
            ["z w", "z w"],
            &["a.w = a.w", "b.z = b.z"],
        ),
        "same variables",
    );
    rejects(
        recursion(
            "<x | x = a.y, y = a> = <x | x = a.x, y = a>",
            ["z z", "z w"],
            &["a.z = a.z", "a = a.z"],
        ),
        "same variables",
    );
    rejects(
        recursion(
            "<x | x = a.y, y = b> = <x | x = a.x, y = b>",
            ["z w", "z z"],
            &["a.w = a.z", "b = b"],
        ),
        "same variables",
    );
    rejects(
        recursion(
            "<x | x = a.y, y = b> = <x | x = a.y, y = b>",
            ["z w", "z y"],
            &["a.w = a.y", "b = b"],
        ),
        "same variables",
    );
    let names = || [vec![Name::new("z")], vec![Name::new("z")]];
    rejects(
        plain().recursion(
            spec("<x | x = a>").solution(1),
            term("<x | x = a>"),
            names(),
            &[given("a = a")],
        ),
        "same variables",
    );
    rejects(
        plain().recursion(
            term("<x | x = a>"),
            term("<x | x = b>"),
            names(),
            &[given("a = b if a in X")],
        ),
        "under the conditions",
    );
}

#[test]
fn instantiation_and_weakening() {
    let x = |text: &str| values([("x", Value::Process(term(text)))]);
    accepts(
        plain().instantiate(
            &given("a.x = x + y"),
            x("y").with(Name::new("y"), Value::Process(term("x"))),
        ),
        "a.y = y + x",
    );
    let captured = plain()
        .instantiate(&given("<y | y = a.x> = a.x"), x("y"))
        .unwrap();
    assert_eq!(text(captured.left()), "<y1 | y1 = a.y>");
    let conditional = given("hide{I}(alpha) = alpha if alpha notin I");
    let with = |name: &str| {
        values([
            ("alpha", Value::Action(action(name))),
            ("I", Value::Set(Set::of([action("a")]))),
        ])
    };
    accepts(
        plain().instantiate(&conditional, with("b")),
        "hide{a}(b) = b",
    );
    rejects(plain().instantiate(&conditional, with("a")), "a != a");
    rejects(
        plain().instantiate(&conditional, Substitution::default()),
        "alpha notin I",
    );
    let carries = [
        (Strong, StrongReactive),
        (Strong, TBranching),
        (Strong, Concrete),
        (StrongReactive, Concrete),
    ];
    for (from, to) in Theory::ALL
        .into_iter()
        .flat_map(|from| Theory::ALL.map(|to| (from, to)))
    {
        let proved = Context::new(from)
            .aci(term("a + b"), term("b + a"))
            .unwrap();
        let weakened = Context::new(to).instantiate(&proved, Substitution::default());
        assert_eq!(
            weakened.is_ok(),
            from == to || to == Reactive || carries.contains(&(from, to)),
            "{from} to {to}"
        );
    }
}

#[test]
fn an_assumption_of_tbranching_stays_there() {
    rejects(
        plain().import(&given_in(TBranching, "a = b")),
        "may be false in `reactive`",
    );
    accepts(plain().import(&given_in(Concrete, "a = b")), "a = b");
}

#[test]
fn conditions_between_sets_are_discharged() {
    let law = given("hide{I}(x) = hide{J}(x) if I subset J, I disjoint {b}");
    let under = |conditions: &str| Context {
        conditions: equation(&format!("0 = 0 if {conditions}")).conditions,
        ..plain()
    };
    let with = |left: &str| values([("I", Value::Set(Set::of([action(left)])))]);
    accepts(
        under("a in J").instantiate(&law, with("a")),
        "hide{a}(x) = hide{J}(x) if a in J",
    );
    rejects(
        plain().instantiate(&law, with("a")),
        "`{a} subset J` does not follow",
    );
    rejects(
        under("b in J").instantiate(&law, with("b")),
        "`{b} disjoint {b}` does not follow",
    );
    let narrow = "psi{X}(a) = psi{X}(b) if X disjoint {a}";
    rejects(
        given(narrow).context().approximate(&given(narrow)),
        "must be new",
    );
}

#[test]
fn cases_and_contradictions() {
    let cases = |with: &str, without: &str| {
        plain().cases(condition("a in X"), &given(with), &given(without))
    };
    accepts(cases("x = y if a in X", "x = y if a notin X"), "x = y");
    rejects(
        cases("x = y if a in X", "x = z if a notin X"),
        "expected the premise",
    );
    rejects(
        cases("x = y if a in X", "x = y if a in X"),
        "under the conditions",
    );
    rejects(
        cases("x = y if a in X, b in X", "x = y if a notin X"),
        "under the conditions",
    );
    let vacuous = |claim: &str| given(claim).context().vacuous(term("a"), term("b"));
    accepts(
        vacuous("a = b if alpha in X, alpha = tau"),
        "a = b if alpha in X, alpha = tau",
    );
    rejects(vacuous("a = b if alpha in X, beta notin X"), "can be met");
    rejects(vacuous("a = b"), "can be met");
}

/// RSP, with the default solution on the left and variables on the right.
fn rsp(theory: Theory, conditions: &str, text: &str) -> Derived {
    let context = given_in(theory, &format!("0 = 0 {conditions}")).context();
    let spec = spec(text);
    let names: Vec<Name> = Name::fresh("w", |_| false).take(spec.len()).collect();
    let left = (0..spec.len()).map(|index| context.apply(Axiom::Rdp, spec.solution(index)));
    let right = names
        .iter()
        .zip(opened(spec, &names))
        .map(|(&name, body)| context.assume(name, Term::var(name), body));
    context.rsp(spec, 0, &left.chain(right).collect::<Result<Vec<_>, _>>()?)
}

#[test]
fn rsp_needs_a_guarded_specification() {
    for (theory, conditions, spec, complaint) in [
        (Reactive, "", "<x | x = a.x>", None),
        (
            Reactive,
            "",
            "<x | x = tau.y + y, y = t.a.(x || hide{b}(b))>",
            None,
        ),
        (Reactive, "", "<x | x = <y | y = tau.y + a.x>>", None),
        (Reactive, "if alpha in X", "<x | x = alpha.x>", None),
        (Concrete, "", "<x | x = t.x>", None),
        (StrongReactive, "", "<x | x = tau.x>", None),
        (Strong, "", "<x | x = alpha.x>", None),
        (Reactive, "", "<x | x = tau.x>", Some("a visible action")),
        (
            Reactive,
            "",
            "<x | x = a.x + t.y, y = t.x>",
            Some("a visible action"),
        ),
        (TBranching, "", "<x | x = t.x>", Some("a visible action")),
        (TBranching, "", "<x | x = tau.x>", Some("a visible action")),
        (
            Concrete,
            "",
            "<x | x = tau.x>",
            Some("a visible action or `t`"),
        ),
        (
            Reactive,
            "if alpha != tau",
            "<x | x = alpha.x>",
            Some("a visible action"),
        ),
        (
            Reactive,
            "",
            "<x | x = a || rename{a->b}(tau.x)>",
            Some("a visible action"),
        ),
        (
            Reactive,
            "",
            "<x | x = <y | y = a.y + tau.x>>",
            Some("a visible action"),
        ),
        (Reactive, "", "<x | x = a.hide{a}(x)>", Some("under `hide`")),
        (
            Reactive,
            "",
            "<x | x = <y | y = a.x + hide{a}(a.y)>>",
            Some("under `hide`"),
        ),
    ] {
        match complaint {
            None => accepts(
                rsp(theory, conditions, spec),
                &format!("{spec} = w {conditions}"),
            ),
            Some(complaint) => rejects(rsp(theory, conditions, spec), complaint),
        }
    }
}

#[test]
fn rsp_needs_two_solutions() {
    let rsp = |index, premises: &[&str]| {
        plain().rsp(
            spec("<x | x = a.y, y = b.x>"),
            index,
            &premises.iter().map(|text| given(text)).collect::<Vec<_>>(),
        )
    };
    let solved = ["x = a.y", "y = b.x", "z = a.w", "w = b.z"];
    accepts(rsp(0, &solved), "x = z");
    accepts(rsp(1, &solved), "y = w");
    rejects(rsp(2, &solved), "not a valid expression");
    rejects(rsp(0, &solved[..3]), "expected 4 premises");
    rejects(
        rsp(0, &["x = a.y", "y = b.z", "z = a.w", "w = b.z"]),
        "expected the premise",
    );
    rejects(
        rsp(0, &["x = a.y", "y = b.x", "z = a.w", "w = b.w"]),
        "expected the premise",
    );
    rejects(
        rsp(0, &["x = a.y", "y = b.x", "z = a.w", "w = b.z if a in X"]),
        "under the conditions",
    );
}

#[test]
fn reactive_approximation() {
    let raa = |theory, text: &str| {
        given_in(theory, text)
            .context()
            .approximate(&given_in(theory, text))
    };
    accepts(
        raa(Reactive, "psi{X}(x) = psi{X}(hide{Y}(y)) if a in Y"),
        "x = hide{Y}(y) if a in Y",
    );
    rejects(
        raa(TBranching, "psi{X}(x) = psi{X}(y)"),
        "not an axiom of the theory",
    );
    rejects(
        raa(Strong, "psi{X}(x) = psi{X}(y)"),
        "not an axiom of the theory",
    );
    for premise in [
        "psi{a}(x) = psi{a}(y)",
        "psi{X,a}(x) = psi{X,a}(y)",
        "psi{X}(x) = psi{Y}(y)",
        "psi{X}(x) = y",
        "theta{X}(x) = theta{X}(y)",
    ] {
        rejects(raa(Reactive, premise), "for a set variable X");
    }
    for premise in [
        "psi{X}(x) = psi{X}(psi{X}(x))",
        "psi{X}(<x | x = a ||{X} b.x>) = psi{X}(y)",
        "psi{X}(x) = psi{X}(y) if a in X",
    ] {
        rejects(raa(Reactive, premise), "must be new");
    }
    rejects(
        plain().approximate(&given("psi{X}(a + t.b) = psi{X}(a) if a in X")),
        "under the conditions",
    );
}

#[test]
fn an_assumption_marks_all_that_rests_on_it() {
    let sound = plain().reflexivity(term("a")).unwrap();
    assert!(!sound.symmetry().unwrap().is_assumed());
    assert!(
        sound
            .transitivity(&given("a = b"))
            .unwrap()
            .symmetry()
            .unwrap()
            .is_assumed()
    );
}

#[test]
fn entailment_agrees_with_trying_all_values() {
    let entailed = for_seeds(800, |random| {
        let draw = |random: &mut Random| {
            let subject = random.pick(&["alpha", "alpha", "beta", "a", "tau"]);
            let set = random.pick(&[
                "X",
                "Y",
                "X + Y",
                "{a}",
                "{beta}",
                "{tau, t}",
                "X + {tau}",
                "Y + {a, alpha}",
            ]);
            condition(&format!(
                "{subject} {} {set}",
                random.pick(&["in", "notin"])
            ))
        };
        let of_sets = |random: &mut Random| {
            let [left, right] = [(); 2]
                .map(|()| random.pick(&["X", "Y", "X", "Y", "X + Y", "{a}", "Y + {a}", "{}"]));
            equation(&format!(
                "0 = 0 if {left} {} {right}",
                random.pick(&["subset", "disjoint"])
            ))
            .conditions
        };
        let mut known = plain()
            .conditions
            .and((0..random.below(4)).map(|_| draw(random)));
        let goal = draw(random);
        for _ in 0..random.below(3) {
            known = known.and_all(of_sets(random));
        }
        let set_goal = of_sets(random).get().on_sets[0];
        let mut set_follows = true;
        let actions = ["a", "b", "c", "tau", "t", "d"].map(action);
        let mut follows = true;
        let mut possible = false;
        for choice in 0..25 * 256 {
            let set = |bits: usize| {
                Value::Set(Set::of(
                    (0..4)
                        .filter(|bit| bits >> bit & 1 == 1)
                        .map(|bit| actions[[0, 1, 2, 5][bit]]),
                ))
            };
            let [alpha, beta] =
                [choice / 256 % 5, choice / 1280].map(|place| Value::Action(actions[place]));
            let values = values([
                ("alpha", alpha),
                ("beta", beta),
                ("X", set(choice)),
                ("Y", set(choice >> 4)),
            ]);
            let holds = |condition: &Condition| values.on_condition(*condition).evaluate().unwrap();
            let of_sets = |condition: &SetCondition| values.on_set_condition(*condition).is_true();
            let is_met =
                known.get().on_actions.iter().all(holds) && known.get().on_sets.iter().all(of_sets);
            possible |= is_met;
            follows &= !is_met || holds(&goal);
            set_follows &= !is_met || of_sets(&set_goal);
        }
        assert_eq!(
            (
                entails(known, goal),
                entails_of_sets(known, set_goal),
                is_contradictory(known)
            ),
            (follows, set_follows, !possible),
            "{goal} and {set_goal} from {}",
            Equation {
                conditions: known,
                ..equation("0 = 0")
            }
        );
        follows && possible
    });
    assert!(entailed > 50);
}

#[test]
fn entailment_that_gives_up_implies_nothing() {
    // Twelve pigeons in eleven holes: contradictory, but too hard for the search.
    let holes = (0..11)
        .map(|hole| format!("h{hole}"))
        .collect::<Vec<_>>()
        .join(",");
    let apart = (0..12).flat_map(|i| (0..i).map(move |j| format!("alpha{i} != alpha{j}")));
    let conditions: Vec<String> = (0..12)
        .map(|i| format!("alpha{i} in {{{holes}}}"))
        .chain(apart)
        .collect();
    assert!(!is_contradictory(
        equation(&format!("a = b if {}", conditions.join(", "))).conditions
    ));
}

#[test]
fn each_axiom_is_sound_in_each_of_its_theories() {
    for axiom in Axiom::all().filter(|axiom| !axiom.has_premises()) {
        let accepted = for_seeds(150, |random| {
            let mut values = Substitution::default();
            let lower = random.set();
            for &(sort, name) in Variables::of(axiom.law().equation).list() {
                let value = match (sort, &*name.text()) {
                    (Sort::Process, _) => Value::Process(match random.below(4) {
                        0 => Term::sum(
                            (0..random.below(3))
                                .map(|_| Term::prefix(Action::TIMEOUT, random.term(1))),
                        ),
                        1 => random.lts(3).to_spec().solution(0),
                        2 => random.sum(2),
                        _ => random.term(2),
                    }),
                    (Sort::Data(_), _) => unreachable!("no law has unknowns"),
                    (Sort::Action, _) => Value::Action(random.action()),
                    (Sort::Set, "U") => Value::Set(lower.union(random.set())),
                    (Sort::Set, _) => Value::Set(lower),
                    (Sort::Renaming, _) => Value::Renaming(Renaming::new([(
                        random.visible(),
                        random.set().get().actions.clone(),
                    )])),
                };
                values.set(name, value);
            }
            let instances: Vec<Result<_, RuleError>> = Theory::ALL
                .map(|theory| Context::new(theory).axiom(axiom, values.clone()))
                .into();
            for instance in instances.iter().flatten() {
                let theory = instance.context().theory;
                let left = instance.left();
                let right = instance.right();
                assert!(
                    equivalent(theory, left, right),
                    "{axiom} in {theory}: {} = {}",
                    text(left),
                    text(right)
                );
            }
            instances[0].is_ok()
        });
        assert!(accepted >= 10, "{axiom} was tried only {accepted} times");
    }
}
