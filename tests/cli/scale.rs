//! Large goals and large models. The work is judged by its count, never by the time.

use crate::{Folder, Ran};

fn sum(summand: impl Fn(usize) -> String, width: usize) -> String {
    (0..width).map(summand).collect::<Vec<_>>().join(" + ")
}

/// Checks a file with `--stats`.
fn counted(file: &str, flags: &[&str]) -> Ran {
    Folder::with("it.proof", file).ccsp(&[&["check", "it.proof", "--stats"], flags].concat())
}

/// The work that `--stats` reports.
#[derive(Debug)]
struct Work {
    steps: usize,
    terms: usize,
    egraph_nodes: usize,
}

impl Work {
    fn total(&self) -> usize {
        self.steps + self.terms + self.egraph_nodes
    }
}

impl Ran {
    fn work(&self) -> Work {
        let line = self
            .err
            .lines()
            .find(|line| line.starts_with("work: "))
            .unwrap();
        let numbers: Vec<usize> = line
            .split(' ')
            .filter_map(|word| word.parse().ok())
            .collect();
        let [steps, terms, egraph_nodes] = numbers.try_into().unwrap();
        Work {
            steps,
            terms,
            egraph_nodes,
        }
    }
}

/// Asserts that the file checks at two sizes, with work that grows about linearly. Returns the work
/// at the larger size.
#[track_caller]
fn assert_linear(file: impl Fn(usize) -> String) -> Work {
    let work_at = |size| counted(&file(size), &["--no-certify"]).exits(0).work();
    let small = work_at(1000);
    let large = work_at(4000);
    assert!(
        large.total() < 6 * small.total() + 5000,
        "{small:?} {large:?}"
    );
    large
}

#[test]
fn operators_are_moved_through_large_terms_in_linear_work() {
    let goals: [&dyn Fn(usize) -> String; 9] = [
        &|n| format!("hide{{h}}({}0) = {}0", "a.h.".repeat(n), "a.".repeat(n)),
        &|n| format!("theta{{a}}(a + {}) = a", sum(|i| format!("b{i}"), n)),
        &|n| {
            format!(
                "theta{{a}}({} + x + a) = theta{{a}}(a + x)",
                sum(|i| format!("b{i}"), n)
            )
        },
        &|n| {
            format!(
                "rename{{a->b}}({}) = {}",
                sum(|i| format!("a.c{i}"), n),
                sum(|i| format!("b.c{i}"), n)
            )
        },
        &|n| {
            format!(
                "psi{{a}}({}) = {}",
                sum(|i| format!("t.(a.c{i} + b)"), n),
                sum(|i| format!("t.a.c{i}"), n)
            )
        },
        &|n| format!("hide{{h}}(h.a + {}) = tau.a", sum(|i| format!("t.c{i}"), n)),
        &|n| {
            format!(
                "hide{{h}}(rename{{b->h}}({}x)) = {}hide{{h}}(rename{{b->h}}(x))",
                "a.b.".repeat(n),
                "a.".repeat(n)
            )
        },
        &|n| format!("theta{{a}}(hide{{h}}({}(a + b))) = tau.a", "h.".repeat(n)),
        &|n| {
            format!(
                "hide{{h}}({}0 ||{{h}} {}0) = {}0",
                "a.h.".repeat(n),
                "h.".repeat(n),
                "a.".repeat(n)
            )
        },
    ];
    for goal in goals {
        let work = assert_linear(|n| format!("theorem g: {} by saturate;", goal(n)));
        assert_eq!(work.egraph_nodes, 0, "{}", goal(2));
    }
    assert_linear(|n| {
        format!(
            "theorem g: {} by hide_keep, hide_tau, hide_zero, branching;",
            goals[0](n)
        )
    });
}

#[test]
fn the_users_theorems_are_used_within_large_terms() {
    let law = "theorem swap: x || y = y || x by bisim;";
    let goals: [&dyn Fn(usize) -> String; 3] = [
        &|n| {
            format!(
                "hide{{h}}({}(x || y)) = {}hide{{h}}(y || x) by saturate",
                "a.h.".repeat(n),
                "a.".repeat(n)
            )
        },
        &|n| {
            format!(
                "hide{{h}}({}(x || y)) = {}hide{{h}}(y || x) \
                 by swap, hide_keep, hide_tau, branching",
                "a.h.".repeat(n),
                "a.".repeat(n)
            )
        },
        &|n| {
            format!(
                "theta{{a}}(a.(x || y) + {}) = a.(y || x) by saturate",
                sum(|i| format!("b{i}"), n)
            )
        },
    ];
    // Of the last goal, the simplifier leaves only a few symbols for the e-graph.
    for (goal, least_nodes) in goals.into_iter().zip([4000, 4000, 1]) {
        let work = assert_linear(|n| format!("{law} theorem g: {};", goal(n)));
        assert!(work.egraph_nodes > least_nodes, "{}", goal(2));
    }
}

#[test]
fn a_cited_step_leaps_only_by_the_laws_that_it_names() {
    let goal = format!("hide{{h}}({}0) = {}0", "a.h.".repeat(30), "a.".repeat(30));
    for laws in [
        "hide_keep, hide_tau, hide_zero",
        "hide_keep, hide_zero, branching",
    ] {
        let ran = counted(
            &format!("theorem g: {goal} by {laws};"),
            &["--format", "json"],
        );
        assert_eq!(ran.json()["results"][0]["status"], "failed");
    }
}

#[test]
fn interleavings_are_expanded_once_each() {
    let jobs: Vec<String> = (0..6).map(|i| format!("a{i}.b{i}")).collect();
    let reversed: Vec<String> = jobs.iter().rev().cloned().collect();
    let ran = counted(
        &format!(
            "theorem g: {} = {} by saturate;",
            jobs.join(" || "),
            reversed.join(" || ")
        ),
        &[],
    );
    assert!(ran.exits(0).says("certified exactly").work().terms < 100 * 3usize.pow(6));
}

/// Two rows of states that do the same, with a silent step between them.
fn ladder(rungs: usize) -> String {
    let rung = |i: usize| {
        let next = (i + 1) % rungs;
        let label = fastrand::Rng::with_seed(i as u64).u8(..3);
        format!(
            "({0},\"a{label}\",{1})\n({2},\"a{label}\",{3})\n({0}, tau, {2})\r\n",
            2 * i,
            2 * next,
            2 * i + 1,
            2 * next + 1
        )
    };
    format!(
        "des (0,{},{})\n{}",
        3 * rungs,
        2 * rungs,
        (0..rungs).map(rung).collect::<String>()
    )
}

#[test]
fn a_quotient_does_not_depend_on_the_number_of_cores() {
    let folder = Folder::with("big.aut", ladder(40_000));
    for (theory, header) in [
        ("reactive", "des (0,40000,40000)"),
        ("strong", "des (0,120000,80000)"),
    ] {
        let on = |cores| {
            folder
                .shell(
                    &format!("RAYON_NUM_THREADS={cores} ccsp minimize big.aut --theory {theory}"),
                    &[],
                    b"",
                )
                .exits(0)
                .out
        };
        let alone = on(1);
        assert!(alone.starts_with(header) && alone == on(5), "{theory}");
    }
}

#[test]
fn an_error_deep_in_a_large_file_has_its_line() {
    let text = ladder(40_000);
    Folder::with("big.aut", text.replace("(70000, tau,", "(70000; tau,"))
        .ccsp(&["minimize", "big.aut"])
        .exits(2)
        .says("big.aut:105004:");
    Folder::with("big.aut", text.replace("(0,120000,", "(0,100000,"))
        .ccsp(&["minimize", "big.aut"])
        .exits(2)
        .says("big.aut:100002:")
        .says("goes on");
}

fn buffer(cells: usize) -> String {
    format!(
        "const N = {cells};
proc Cell(i) = c(i).c(i + 1).Cell(i);
proc Row(i) = [i = 0] Cell(0) + [i > 0] (Row(i - 1) ||{{c(i)}} Cell(i));
proc Holds(n) = [n < N] c(0).Holds(n + 1) + [n > 0] c(N).Holds(n - 1);
const Links = {{c(i) | i in 1..N - 1}};
"
    )
}

#[test]
fn one_hide_around_many_parts_is_moved_inwards() {
    let folder = Folder::with("it.proof", buffer(30));
    let goal = "go.hide{Links}(Row(N - 1)) = go.Holds(0)";
    let small = ["--load", "it.proof", "--max-transitions", "600000"];
    folder
        .ccsp(
            &[
                &[
                    "prove",
                    goal,
                    "-o",
                    "out.proof",
                    "--certificate",
                    "out.json",
                ],
                &small[..],
            ]
            .concat(),
        )
        .exits(0);
    folder
        .ccsp(&["check", "out.proof"])
        .exits(0)
        .says("certified exactly")
        .says("beyond Table 3");
    folder.ccsp(&["verify", "out.json"]).exits(0);
    folder
        .ccsp(&[&["prove", goal, "--table3"], &small[..]].concat())
        .exits(3);
    folder
        .ccsp(
            &[
                &["prove", &goal.replace("Holds(0)", "Holds(1)")],
                &small[..],
            ]
            .concat(),
        )
        .exits(1);
    folder
        .ccsp(&[
            "equiv",
            "--load",
            "it.proof",
            "hide{Links}(Row(N - 1))",
            "Holds(0)",
        ])
        .exits(0);

    let flat = counted(&format!("{} theorem g: {goal} by auto;", buffer(8)), &[]).exits(0);
    assert!(!flat.out.contains("beyond"), "{}", flat.out);
}

#[test]
fn parts_that_are_larger_than_the_whole_cost_little() {
    let ran = crate::ccsp(&[
        "check",
        &crate::repository("proofs/models/leader.proof"),
        "--stats",
    ])
    .exits(0);
    assert!(
        ran.work().terms < 1_000_000 && !ran.out.contains("beyond"),
        "{:?}",
        ran.work()
    );
}

#[test]
fn where_head_normal_forms_are_too_many_the_kernel_finds_the_steps() {
    let scheduler =
        std::fs::read_to_string(crate::repository("proofs/models/scheduler.proof")).unwrap();
    let folder = Folder::with(
        "it.proof",
        scheduler
            .split("theorem")
            .next()
            .unwrap()
            .replace("N = 4", "N = 6"),
    );
    let prove = |goal, more: &[&str]| {
        folder.ccsp(
            &[
                &[
                    "prove",
                    "--load",
                    "it.proof",
                    "--max-transitions",
                    "30000",
                    goal,
                ],
                more,
            ]
            .concat(),
        )
    };
    prove(
        "Scheduler = Spec(0, {})",
        &["-o", "out.proof", "--certificate", "out.json"],
    )
    .exits(0);
    assert!(folder.read("out.json").contains("\"version\":3"));
    folder
        .ccsp(&["verify", "out.json"])
        .exits(0)
        .says("beyond Table 3");
    folder
        .ccsp(&["check", "out.proof", "--max-transitions", "30000"])
        .exits(0);
    prove("Scheduler = Spec(1, {})", &[]).exits(1);
    prove("Scheduler = Spec(0, {})", &["--table3"]).exits(3);
}

#[test]
fn a_printed_proof_has_each_specification_once() {
    let printed = |states: usize| {
        let equation = |i: usize| format!("x{i} = a{}.x{} + b.x{}", i % 7, (i + 1) % states, i / 2);
        let spec = (0..states).map(equation).collect::<Vec<_>>().join(", ");
        let folder = Folder::with(
            "goal",
            format!(
                "<x0 | {spec}> = <x0 | {}>",
                spec.replace("+ b.", "+ b.tau.")
                    .replace("x1 =", "y = y0, y0 = c.y, x1 =")
            ),
        );
        folder.ccsp(&["prove", "@goal", "-o", "out.proof"]).exits(0);
        folder.ccsp(&["check", "out.proof"]).exits(0);
        folder.read("out.proof").len()
    };
    assert!(printed(400) < 5 * printed(100));
}

#[test]
fn another_variable_of_a_named_specification() {
    let spec = "proc P = <x | x = a.y, y = b.x>;";
    counted(
        &format!("{spec} proc Q = c.<y | P>; theorem g: Q = c.<y | x = a.y, y = b.x> by aci;"),
        &[],
    )
    .exits(0);
    for (term, problem) in [
        ("<z | P>", "has no equation in `P`"),
        ("<x | R>", "is no recursion"),
        ("<x | a>", "names no process"),
        ("<x | L>", "before its definition is complete"),
    ] {
        counted(
            &format!("{spec} proc R = a; proc L = a.<x | L>; theorem g: {term} = 0 by aci;"),
            &[],
        )
        .exits(2)
        .says(problem);
    }
}

#[test]
fn a_chain_of_lemmas_counts_each_once() {
    let lemma = |i: usize| {
        format!(
            "proc P{0} = b.P{i}; proc Q{0} = b.Q{i}; theorem l{0}: P{0} = Q{0} by l{i};\n",
            i + 1
        )
    };
    let file = format!(
        "proc P0 = a.tau; proc Q0 = a; theorem l0: P0 = Q0 by branching;\n{}",
        (0..2000).map(lemma).collect::<String>()
    );
    let results = &counted(&file, &["--no-certify", "--format", "json"])
        .exits(0)
        .json()["results"];
    let steps = |place: usize| results[place]["steps"].as_u64().unwrap();
    assert_eq!(steps(2000) - steps(0), 2000 * (steps(1) - steps(0)));
    assert_eq!(results[2000]["axioms"][0], "branching");
}

#[test]
fn the_work_counted_for_a_wide_sum_is_linear() {
    let sum = (0..5000)
        .map(|i| format!("a{i}"))
        .collect::<Vec<_>>()
        .join(" + ");
    let ran = crate::ccsp(&["lts", &sum, "--stats"]).exits(0);
    let steps: usize = ran.err.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!((5000..100_000).contains(&steps), "{}", ran.err);
}
