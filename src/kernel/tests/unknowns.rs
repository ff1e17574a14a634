//! The rules for guards, cases and induction, and what unknowns demand of the other rules.

use super::rejects;
use crate::axioms::Axiom;
use crate::derive::values;
use crate::kernel::{Context, Derived, Theorem, cases_of, induction_of};
use crate::term::{Data, Equation, Name, Range, Split, Substitution, Term, Test, Unknown, Value};
use crate::testing::{equation_with, term};
use crate::theory::Theory::{self, *};

const DEFINITIONS: &str = "
    proc Ticks(n) = [n > 0] a.Ticks(n - 1);
    proc Pair(m, n) = [m > 0] a.Pair(m - 1, n) + [n > 0] b.Pair(m, n - 1);
    proc Say(q) = [q != []] say(head(q)).Say(tail(q));
    proc Odd(n) = a;
    proc Odd(3) = b;
    proc Row(n) = [n > 0] (a || Row(n - 1));
    proc Idle(n) = t.Idle(n + 1);
    proc Drift(n) = tau.Drift(n + 1) + b;
    proc Wait(n) = [n = 0] b + [n > 0] t.Wait(n - 1);
    proc Hidden(n) = [n > 0] hide{a}(Hidden(n - 1)) + [n = 0] a.Hidden(1);
    proc Clock = a.Clock;";

/// An equation about the definitions above, in which `m`, `n`, `q` and `d` are unknowns.
pub fn read(text: &str) -> Equation {
    let unknowns = "forall{m in Nat, n in Nat, q in List({red, blue}), d in {red, blue}}";
    equation_with(DEFINITIONS, &format!("{unknowns} {text}"))
}

pub fn side(text: &str) -> Term {
    read(&format!("{text} = 0")).left
}

pub fn test(text: &str) -> Test {
    read(&format!("0 = 0 if {text}")).conditions.tests()[0]
}

pub fn natural(name: &str) -> Unknown {
    Unknown {
        name: Name::new(name),
        range: Range::naturals(),
    }
}

pub fn number(text: &str) -> Data {
    side(&format!("Ticks({text})"))
        .as_instance()
        .unwrap()
        .get()
        .data[0]
}

fn list() -> Unknown {
    test("q != []").unknowns()[0]
}

pub fn context_of(theory: Theory, equation: Equation) -> Context {
    Context {
        theory,
        conditions: equation.conditions,
    }
}

pub fn granted(theory: Theory, equation: Equation) -> Theorem {
    let context = context_of(theory, equation);
    context
        .assume(Name::new("given"), equation.left, equation.right)
        .unwrap()
}

fn under(conditions: &str) -> Context {
    context_of(Reactive, read(&format!("0 = 0 if {conditions}")))
}

fn plain() -> Context {
    Context::new(Reactive)
}

pub fn n_is(value: &str) -> Substitution {
    Substitution::of_data([(natural("n"), number(value))])
}

#[track_caller]
pub fn accepts(derived: Derived, conclusion: &str) {
    assert_eq!(derived.unwrap().equation(), read(conclusion));
}

#[test]
fn a_guard_is_decided_only_by_its_form_and_the_conditions() {
    let guarded = side("[n > 2] a");
    accepts(under("n > 5").guard(guarded), "[n > 2] a = a if n > 5");
    accepts(under("n <= 2").guard(guarded), "[n > 2] a = 0 if n <= 2");
    for open in [plain(), under("n > 1"), under("m > 5"), under("n != 2")] {
        rejects(open.guard(guarded), "depends on whether");
    }
    rejects(plain().guard(term("a")), "a guard");
}

#[test]
fn what_follows_by_form_holds_for_all_small_values() {
    let tests = [
        "n > 0",
        "n = 0",
        "n != 1",
        "m < n",
        "m <= n",
        "m + 1 = n",
        "n - m != 1",
        "2 * m >= n",
        "m + n > 1",
        "q = []",
        "q != [red]",
        "len(q) > n",
        "q ++ [d] = [red]",
        "[d] ++ q != q ++ [d]",
    ]
    .map(test);
    let unknowns = [
        natural("m"),
        natural("n"),
        list(),
        test("d = red").unknowns()[0],
    ];
    let mut followed = 0;
    for values in crate::arithmetic::small_values(&unknowns, &[], &[], 300) {
        let holds = |test: Test| values.on_test(test).truth(&[]).unwrap();
        for known in tests
            .into_iter()
            .flat_map(|it| [it, it.negated()])
            .filter(|&it| holds(it))
        {
            for test in tests {
                if let Some(truth) = test.truth(&[known]) {
                    assert_eq!(holds(test), truth, "{test} where {known}");
                    followed += usize::from(test != known && test != known.negated());
                }
            }
        }
    }
    assert!(followed > 500, "{followed}");
}

#[test]
fn rdp_unfolds_an_instance_and_keeps_its_open_guards() {
    let unfolded = |text| plain().apply(Axiom::Rdp, side(text));
    accepts(unfolded("Ticks(n + 1)"), "Ticks(n + 1) = a.Ticks(n)");
    accepts(unfolded("Ticks(n)"), "Ticks(n) = [n > 0] a.Ticks(n - 1)");
    accepts(unfolded("Ticks(-1 - n)"), "Ticks(-1 - n) = 0");
    accepts(
        unfolded("Say([red] ++ q)"),
        "Say([red] ++ q) = say(red).Say(q)",
    );
    accepts(unfolded("Odd(n + 4)"), "Odd(n + 4) = a");
    accepts(unfolded("Odd(n)"), "Odd(n) = [n = 3] b + [n != 3] a");
}

#[test]
fn a_value_must_lie_in_its_range_and_meet_the_conditions() {
    let general = granted(Reactive, read("Ticks(n) = b"));
    accepts(
        plain().instantiate(&general, n_is("2 * m + 1")),
        "Ticks(2 * m + 1) = b",
    );
    for outside in ["-1", "n - 1", "m - n"] {
        rejects(under("n > m").instantiate(&general, n_is(outside)), "`n`");
    }
    let green = Data::element(Name::new("green"));
    let of_lists = granted(Reactive, read("Say(q) = b"));
    rejects(
        plain().instantiate(&of_lists, Substitution::of_data([(list(), green)])),
        "`q`",
    );

    let conditional = granted(Reactive, read("Ticks(n) = b if n > 0"));
    accepts(
        plain().instantiate(&conditional, n_is("m + 1")),
        "Ticks(m + 1) = b",
    );
    rejects(
        plain().instantiate(&conditional, n_is("m")),
        "does not follow",
    );
    rejects(plain().import(&conditional), "does not follow");
}

#[test]
fn tests_that_clash_make_anything_equal_and_no_others_do() {
    assert!(under("n > 2, n < 2").vacuous(term("a"), term("b")).is_ok());
    assert!(under("n > 2, n < 4").vacuous(term("a"), term("b")).is_err());
}

fn split(goal: &str, split: Split, cases: &[&str]) -> Derived {
    let goal = read(goal);
    let premises: Vec<Theorem> = cases.iter().map(|it| granted(Reactive, read(it))).collect();
    context_of(Reactive, goal).split([goal.left, goal.right], split, &premises)
}

#[test]
fn a_split_needs_each_of_its_cases() {
    let goal = "Ticks(n) = b";
    let shapes = Split::Shapes(natural("n"));
    accepts(
        split(goal, shapes, &["Ticks(0) = b", "Ticks(n + 1) = b"]),
        goal,
    );
    rejects(split(goal, shapes, &["Ticks(n + 1) = b"]), "premises");
    assert!(split(goal, shapes, &["Ticks(0) = b", "Ticks(n + 2) = b"]).is_err());

    let by_test = Split::Test(test("n > m"));
    let [yes, no] = ["Ticks(n) = b if n > m", "Ticks(n) = b if n <= m"];
    accepts(split(goal, by_test, &[yes, no]), goal);
    rejects(
        split(goal, by_test, &[yes, "Ticks(n) = b if n < m"]),
        "premises are not in",
    );

    let from = |least| Split::From(natural("n"), number(least));
    accepts(
        split(
            goal,
            from("m"),
            &["Ticks(m + n) = b", "Ticks(n) = b if n < m"],
        ),
        goal,
    );
    rejects(
        split(goal, from("n"), &["Ticks(2 * n) = b", goal]),
        "not the cases",
    );

    let cases = ["[]", "[blue] ++ q", "[red] ++ q"].map(|it| format!("Say({it} ++ [d]) = b"));
    let goal = read("Say(q ++ [d]) = b");
    let expected = cases_of(goal, Split::Shapes(list())).unwrap();
    assert_eq!(expected, cases.map(|it| read(&it)));
}

#[test]
fn a_split_puts_its_values_into_conditions_and_hypotheses() {
    let goal = read("x = b if n != m, h: x = Ticks(n)");
    let cases = [
        "x = b if 0 != m, h: x = Ticks(0)",
        "x = b if n + 1 != m, h: x = Ticks(n + 1)",
    ];
    assert_eq!(
        cases_of(goal, Split::Shapes(natural("n"))).unwrap(),
        cases.map(read)
    );
}

/// The base and the step, taken for granted.
fn parts(theory: Theory, goal: Equation, unknown: Unknown) -> [Theorem; 2] {
    induction_of(goal, unknown, Name::new("e"))
        .unwrap()
        .map(|it| granted(theory, it))
}

fn induction(goal: Equation, unknown: Unknown, premises: &[Theorem]) -> Derived {
    context_of(Reactive, goal).induction([goal.left, goal.right], unknown, Name::new("e"), premises)
}

#[test]
fn induction_needs_its_base_and_its_step() {
    let (goal, n) = (read("Ticks(n) = b"), natural("n"));
    let [base, step] = parts(Reactive, goal, n);
    assert_eq!(
        (base.left(), step.left()),
        (side("Ticks(0)"), side("Ticks(n + 1)"))
    );
    accepts(
        induction(goal, n, &[base.clone(), step.clone()]),
        "Ticks(n) = b",
    );
    rejects(
        induction(goal, n, &[step.clone(), step.clone()]),
        "premises are not in",
    );
    rejects(
        induction(goal, n, &parts(Strong, goal, n)),
        "premises are not in",
    );
    // This step would assume more than the goal.
    let [_, other] = parts(Reactive, read("Ticks(n) = c"), n);
    let leaning = other
        .context()
        .assume(Name::new("given"), step.left(), step.right());
    rejects(
        induction(goal, n, &[base, leaning.unwrap()]),
        "premises are not in",
    );
}

#[test]
fn induction_on_a_list_has_a_new_element_in_front() {
    let goal = read("Say(q) = Say([d])");
    assert!(induction(goal, list(), &parts(Reactive, goal, list())).is_ok());
    let complaint = |unknown, name| {
        induction_of(goal, unknown, Name::new(name))
            .unwrap_err()
            .to_string()
    };
    assert!(complaint(list(), "d").contains("must be new"));
    assert!(complaint(test("d = red").unknowns()[0], "e").contains("no induction"));
}

/// The context of the step of an induction on `n`, and its hypothesis.
fn in_step(theory: Theory, goal: &str) -> (Context, Theorem) {
    let (goal, n) = (read(goal), natural("n"));
    let hypothesis = context_of(theory, goal).induction_hypothesis([goal.left, goal.right], n);
    (parts(theory, goal, n)[1].context(), hypothesis.unwrap())
}

#[test]
fn the_hypothesis_is_for_one_value_and_general_in_the_rest() {
    let (step, hypothesis) = in_step(Reactive, "Pair(m, n) = x");
    rejects(
        step.instantiate(&hypothesis, n_is("n + 1")),
        "another value",
    );
    rejects(step.instantiate(&hypothesis, n_is("0")), "another value");
    rejects(plain().import(&hypothesis), "another value");
    let mut others = values([("x", Value::Process(term("b")))]);
    others.set_data(natural("m"), number("n + 1"));
    assert_eq!(
        step.instantiate(&hypothesis, others).unwrap().left(),
        side("Pair(n + 1, n)")
    );
}

#[test]
fn the_hypothesis_keeps_the_conditions_and_hypotheses_of_the_goal() {
    let (step, hypothesis) = in_step(Reactive, "Ticks(n) = Clock if n > 0");
    rejects(step.import(&hypothesis), "does not follow");
    let (step, hypothesis) = in_step(Reactive, "x = b if h: x = Ticks(n)");
    rejects(step.import(&hypothesis), "needs the hypothesis");
}

#[test]
fn a_hypothesis_of_a_finer_theory_is_not_one_of_a_coarser() {
    let (_, hypothesis) = in_step(Strong, "Ticks(n) = b");
    let (step, _) = in_step(Reactive, "Ticks(n) = b");
    rejects(step.import(&hypothesis), "must be proved there");
}

#[test]
fn an_inner_induction_cannot_move_the_value_of_an_outer_hypothesis() {
    let (step, hypothesis) = in_step(Reactive, "Ticks(n) = b");
    let inner = step.equation([side("Ticks(n)"), term("c")]);
    let [base, next] = induction_of(inner, natural("n"), Name::new("e")).unwrap();
    for (part, value, other) in [(base, "0", "n"), (next, "n + 1", "n")] {
        let context = context_of(Reactive, part);
        assert!(context.instantiate(&hypothesis, n_is(value)).is_ok());
        rejects(
            context.instantiate(&hypothesis, n_is(other)),
            "another value",
        );
    }
}
