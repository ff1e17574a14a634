//! `simplify`, the e-graph as users see it, and `--engine egg`.

use crate::{Folder, ccsp, check, repository};
use serde_json::Value;

/// Simplifies with these arguments, checks the proof, and returns the term.
#[track_caller]
fn simplified(folder: &Folder, arguments: &[&str]) -> String {
    let answer = folder
        .ccsp(&[&["simplify", "--format", "json"], arguments].concat())
        .exits(0)
        .json();
    check(answer["proof"].as_str().unwrap())
        .exits(0)
        .says("goal (certified");
    answer["term"].as_str().unwrap().to_owned()
}

#[test]
fn simplify_gives_the_smallest_term_with_a_proof_that_checks() {
    for (term, smallest) in [
        ("a.tau.tau.b + a.b + 0", "a.b"),
        ("hide{b}(a.b.c + a.c)", "a.c"),
        ("a || b", "a || b"),
        ("a.b ||{a} a.c ||{b} 0", "a.c"),
        ("tau.x + t.y + z", "tau.x + z"),
        ("c + b + a + b", "c + b + a"),
        ("hide{I}(alpha.0) if alpha notin I", "alpha"),
        ("a.alpha.x if alpha = tau", "a.x"),
        ("a.<x | x = a.x>", "<x | x = a.x>"),
        ("<x | x = a.tau.x + a.x>", "<x | x = a.x>"),
        (
            "<x | x = a.<y | y = b.tau.y + c.x + 0>>",
            "<x | x = a.<y | y = b.y + c.x>>",
        ),
        ("hide{a}(x) + b.hide{a}(y) + z", "z + hide{a}(x + b.y)"),
        ("a.(0 || b.c) + b.(a || c)", "a || b.c"),
    ] {
        for engine in ["auto", "egg"] {
            assert_eq!(
                simplified(&Folder::new(), &[term, "--engine", engine]),
                smallest,
                "{term}"
            );
        }
    }
}

#[test]
fn simplify_keeps_to_the_theory_and_uses_the_theorems_that_are_loaded() {
    let laws = "theorem par_zero: x || 0 = x by bisim;\nassume wrong: a.a = a;\n\
                proc Clock = tick.tau.Clock;";
    let folder = Folder::with("laws.proof", laws);
    assert_eq!(simplified(&folder, &["a.t.t.b"]), "a.t.b");
    assert_eq!(
        simplified(&folder, &["a.t.t.tau.b", "--theory", "concrete"]),
        "a.t.t.b"
    );
    assert_eq!(
        simplified(&folder, &["a.tau", "--theory", "strong"]),
        "a.tau"
    );
    assert_eq!(simplified(&folder, &["a.(y || 0)"]), "a.(y || 0)");
    let loaded = |more: &[&str]| simplified(&folder, &[&["--load", "laws.proof"], more].concat());
    assert_eq!(loaded(&["a.(y || 0)"]), "a.y");
    assert_eq!(loaded(&["a.(y || 0)", "--table3"]), "a.(y || 0)");
    assert_eq!(loaded(&["b.a.a"]), "b.a.a");
    assert_eq!(loaded(&["tick.Clock + tick.tau.Clock"]), "Clock");
    // The axioms suffice here, so the proof does not go beyond them.
    let answer = folder
        .ccsp(&[
            "simplify",
            "--load",
            "laws.proof",
            "a || 0",
            "--format",
            "json",
        ])
        .json();
    assert_eq!(answer["term"], "a");
    assert_eq!(answer["results"][0].get("basis"), None);
}

#[test]
fn simplify_prints_the_term_and_then_the_proof() {
    let folder = Folder::new();
    let printed = folder
        .ccsp(&["simplify", "a.tau.b", "--certificate", "c.json"])
        .exits(0)
        .out;
    assert_eq!(
        printed,
        "a.b\n\ntheorem goal: a.tau.b = a.b by branching;\n"
    );
    folder
        .ccsp(&["verify", "c.json"])
        .exits(0)
        .says("a.tau.b = a.b");
    folder
        .ccsp(&["simplify", "a.tau.b", "-o", "it.proof"])
        .exits(0);
    folder.ccsp(&["check", "it.proof"]).exits(0);
    ccsp(&["simplify", "a.b = a"]).exits(2).says("<term>:1:5");
    assert_eq!(
        ccsp(&["simplify", "a.", "--format", "json"])
            .exits(2)
            .json()["diagnostics"][0]["column"],
        3
    );
}

#[test]
fn a_limit_gives_the_best_term_so_far_and_says_so() {
    let endless = "a.tau.<x | x = up.(x || down)>";
    let ran = ccsp(&["simplify", endless, "--max-steps", "50000"]).exits(0);
    assert!(
        ran.out.starts_with("a.<x | x = up.(x || down)>\n"),
        "{}",
        ran.out
    );
    ran.says("smallest term found so far").says("--max-steps");
    for (steps, saturated) in [("1", false), ("100000", true)] {
        let answer = ccsp(&[
            "simplify",
            "a.tau",
            "--max-steps",
            steps,
            "--format",
            "json",
        ])
        .exits(0)
        .json();
        assert_eq!(answer["saturated"], saturated);
        assert_eq!(answer["term"], if saturated { "a" } else { "a.tau" });
    }
}

#[test]
fn a_deep_term_is_simplified_by_either_engine() {
    let folder = Folder::with("term", format!("hide{{h}}({}0)", "a.h.".repeat(3000)));
    for engine in ["auto", "egg"] {
        let ran = folder.ccsp(&[
            "simplify",
            "@term",
            "--engine",
            engine,
            "--max-output",
            "100000",
        ]);
        assert_eq!(
            ran.out.lines().next(),
            Some(&*vec!["a"; 3000].join(".")),
            "{}",
            ran.shown()
        );
    }
}

#[test]
fn a_failed_saturation_shows_the_smallest_form_of_each_side() {
    for flag in ["--engine=saturate", "--engine=egg", "--table3"] {
        ccsp(&["prove", "a.tau.(x || y) + 0 = a.(y || x)", flag])
            .exits(3)
            .says("the left side is `a.(x || y)`");
    }
    check("theorem g: a.tau.(x || y) = a.(y || x) + a.(y || x) by saturate;")
        .exits(3)
        .says("the smallest form found of the left side is `a.(x || y)`")
        .says("the smallest form found of the right side is `a.(y || x)`");
}

/// The operators in the class of each root of a serialized e-graph.
fn root_operators(egraph: &Value) -> Vec<Vec<&str>> {
    let nodes = egraph["nodes"].as_object().unwrap();
    for child in nodes
        .values()
        .flat_map(|node| node["children"].as_array().unwrap())
    {
        assert!(
            nodes.contains_key(child.as_str().unwrap()),
            "no node {child}"
        );
    }
    let operators = |root: &Value| {
        let members = nodes.values().filter(|node| node["eclass"] == *root);
        members.map(|node| node["op"].as_str().unwrap()).collect()
    };
    egraph["root_eclasses"]
        .as_array()
        .unwrap()
        .iter()
        .map(operators)
        .collect()
}

#[test]
fn the_egraph_is_written_in_the_format_of_its_ending() {
    let folder = Folder::new();
    let read = |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap();
    for file in ["g.json", "g.dot", "g.SVG"] {
        folder
            .ccsp(&["prove", "hide{b}(a.b) = a", "--egraph", file])
            .exits(0)
            .says("theorem goal");
    }
    let proved = read("g.json");
    assert_eq!(proved["root_eclasses"][0], proved["root_eclasses"][1]);
    assert!(root_operators(&proved)[0].contains(&"hide{b}"));
    let nodes = egraph_serialize::EGraph::from_json_file(folder.path("g.json"))
        .unwrap()
        .nodes
        .len();
    assert_eq!(
        folder.read("g.SVG").matches("class=\"enode\"").count(),
        nodes
    );
    assert!(
        folder.read("g.dot").starts_with("digraph")
            && folder.read("g.dot").contains("[label=\"hide{b}\"]")
    );

    folder
        .ccsp(&["prove", "a.b = a.c", "--egraph", "false.json"])
        .exits(1);
    assert_eq!(root_operators(&read("false.json")), [["a."], ["a."]]);
    folder
        .ccsp(&["simplify", "\"<&\\\"\" + 0 + x", "--egraph", "odd.svg"])
        .exits(0);
    assert!(folder.read("odd.svg").contains("&lt;&amp;"));
    folder
        .ccsp(&["simplify", "a + a.tau", "--egraph", "term.json"])
        .exits(0);
    assert_eq!(root_operators(&read("term.json")), [["a.", "a."]]);

    folder
        .ccsp(&["prove", "a = a", "--egraph", "g.png"])
        .exits(2)
        .says(".svg, .dot or .json");
    let large = "a.".repeat(400) + "0";
    folder
        .ccsp(&["simplify", &large, "--egraph", "large.svg"])
        .exits(0)
        .says("too large to draw");
}

#[test]
fn the_repl_saturates_one_round_at_a_time() {
    let script = "theorem g: hide{b}(a.b) = a proof\n:egraph\n:saturate\n:saturate\n:undo\n\
                  :saturate\n:saturate\n:egraph it.dot\nby saturate;\nqed\n";
    let folder = Folder::new();
    let out = folder
        .repl(script)
        .exits(0)
        .says("(left side)")
        .says("the two sides are in one class")
        .out;
    let rounds: Vec<&str> = out
        .lines()
        .filter(|line| line.starts_with("round"))
        .collect();
    assert_eq!(
        rounds[..3],
        [
            "round 1: hide_keep (1)",
            "round 2: hide_tau (1)",
            "round 2: hide_tau (1)"
        ]
    );
    assert!(folder.read("it.dot").contains("left side, right side"));

    folder
        .repl(":saturate a.tau\n:saturate\n:egraph\n")
        .exits(0)
        .says("round 2: no law fired")
        .says("is saturated");
    folder
        .repl("a.tau = a\n:saturate\n")
        .exits(0)
        .says("round 1: branching (1)");
    folder
        .repl(":saturate hide{I}(alpha) = alpha\n")
        .says("waits to know whether");
    folder.repl(":saturate\n").exits(2).says("there is no goal");
}

#[test]
fn the_repl_simplifies_a_bare_term_but_an_equation_may_still_go_on_in_the_next_line() {
    let folder = Folder::new();
    let out = folder
        .repl("a.tau.b\nc + c;\ntheta{X}(alpha.x)\n  if alpha != tau\nd\n")
        .exits(0)
        .out;
    let terms: Vec<&str> = out.lines().filter(|line| !line.contains(' ')).collect();
    assert_eq!(terms, ["a.b", "c", "alpha.x", "d"]);
    assert!(out.ends_with("no smaller term was found\n"));
    folder
        .repl("a.tau.b\n  = a.c\n")
        .exits(1)
        .says("false: a.tau.b = a.c");
    folder
        .repl("theorem g: a = a proof\nreflexivity\n")
        .says("error");
}

/// How often `--stats` says that a rule was used.
#[derive(Debug, PartialEq)]
struct Uses {
    all: u64,
    in_egraphs: u64,
}

fn uses(stats: &str, rule: &str) -> Uses {
    let line = stats
        .lines()
        .find_map(|line| line.strip_prefix(&format!("{rule}: ")))
        .unwrap_or("0 uses, 0");
    let numbers: Vec<u64> = line
        .split(' ')
        .filter_map(|word| word.parse().ok())
        .collect();
    Uses {
        all: numbers[0],
        in_egraphs: numbers[1],
    }
}

#[test]
fn the_egg_engine_leaves_nothing_to_the_simplifier() {
    let claim = format!("hide{{h}}({}0) = {}0", "a.h.".repeat(500), "a.".repeat(500));
    for reason in [
        "auto",
        "saturate",
        "hide_keep, hide_tau, hide_zero, branching",
    ] {
        let folder = Folder::with("it.proof", format!("theorem g: {claim} by {reason};"));
        let stats = folder
            .ccsp(&["check", "it.proof", "--engine", "egg", "--stats"])
            .exits(0)
            .err;
        let Uses { all, in_egraphs } = uses(&stats, "hide_tau");
        assert!(in_egraphs >= 500 && in_egraphs == all, "{stats}");
    }
    let stats = ccsp(&["prove", &claim, "--engine", "saturate", "--stats"])
        .exits(0)
        .err;
    assert_eq!(
        uses(&stats, "hide_tau"),
        Uses {
            all: 500,
            in_egraphs: 0
        }
    );
    assert!(stats.lines().last().unwrap().starts_with("work: "));
    let folder = Folder::with("it.proof", "theorem g: x || y = y || x by auto;");
    folder
        .ccsp(&["check", "it.proof", "--engine", "egg"])
        .exits(3);
}

#[test]
fn the_egg_engine_proves_the_example_of_each_law() {
    let table = std::fs::read_to_string(repository("axioms/table3.axioms")).unwrap();
    let examples: Vec<&str> = table
        .split("example \"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect();
    assert_eq!(examples.len(), 30);
    for example in examples {
        let ran = ccsp(&["prove", example, "--engine", "egg", "--stats"]).exits(0);
        assert!(!ran.err.ends_with(" 0 nodes in e-graphs\n"), "{example}");
        check(ran.out).exits(0);
    }
}
