//! The benchmark families, at any size. Every theorem in them is true.

use std::io::{Result, Write};

/// Those that are proved `by saturate`, each with its size beside Maude.
pub const SATURATED: [(&str, usize); 9] = [
    ("reverse", 100_000),
    ("absorb", 100_000),
    ("timeouts", 100_000),
    ("nested", 100_000),
    ("hidden", 100_000),
    ("blocked", 100_000),
    ("renamed", 100_000),
    ("plunged", 100_000),
    ("shuffle", 9),
];
const OTHERS: &str = "cited, lemmas, system, menu, stages, watchdogs, retries, buffer, \
                      pipeline, scheduler, leader, queue.aut, chain.aut";

fn joined(items: impl Iterator<Item = String>, between: &str) -> String {
    items.collect::<Vec<_>>().join(between)
}

fn sum(stem: &str, indices: impl Iterator<Item = usize>) -> String {
    joined(indices.map(|index| format!("{stem}{index}")), " + ")
}

pub fn write(name: &str, n: usize, out: &mut dyn Write) -> Result<()> {
    let (goal, tactic) = match name {
        "queue.aut" => return queue(n, out),
        "chain.aut" => return chain(n, out),
        "reverse" => (
            format!("{} = {}", sum("a", 0..n), sum("a", (0..n).rev())),
            "saturate",
        ),
        "absorb" => (
            format!(
                "b.(tau.({0}) + {1}) = b.({0})",
                sum("a", 0..n),
                sum("a", 0..n / 2)
            ),
            "saturate",
        ),
        "timeouts" => (format!("a.{}b = a.t.b", "t.".repeat(n)), "saturate"),
        "nested" => (
            format!("{}0 = {}0", "a.tau.".repeat(n), "a.".repeat(n)),
            "saturate",
        ),
        "hidden" => (
            format!("hide{{h}}({}0) = {}0", "a.h.".repeat(n), "a.".repeat(n)),
            "saturate",
        ),
        "blocked" => (
            format!("theta{{a}}(a + {}) = a", sum("b", 0..n)),
            "saturate",
        ),
        "renamed" => (
            format!(
                "rename{{a->b}}({}) = {}",
                sum("a.c", 0..n),
                sum("b.c", 0..n)
            ),
            "saturate",
        ),
        "plunged" => {
            let offers = joined((0..n).map(|i| format!("t.(a.c{i} + b)")), " + ");
            (
                format!("psi{{a}}({offers}) = {}", sum("t.a.c", 0..n)),
                "saturate",
            )
        }
        // 3^n states on each side.
        "shuffle" => {
            let job = |i| format!("a{i}.b{i}");
            (
                format!(
                    "{} = {}",
                    joined((0..n).map(job), " || "),
                    joined((0..n).rev().map(job), " || ")
                ),
                "saturate",
            )
        }
        // As `hidden`, but it ends in a pair that only a theorem equates.
        "cited" => {
            writeln!(out, "theorem swap: x || y = y || x by bisim;")?;
            (
                format!(
                    "hide{{h}}({}(x || y)) = {}hide{{h}}(y || x)",
                    "a.h.".repeat(n),
                    "a.".repeat(n)
                ),
                "saturate",
            )
        }
        "lemmas" => return lemmas(n, out),
        "system" => return system(n, out),
        "scheduler" => {
            return write!(
                out,
                "{}",
                include_str!("../../proofs/models/scheduler.proof")
                    .replace("N = 4", &format!("N = {n}"))
            );
        }
        "leader" => {
            return write!(
                out,
                "{}",
                include_str!("../../proofs/models/leader.proof")
                    .replace("N = 5", &format!("N = {n}"))
            );
        }
        // One case split is enough, though there are 2^n environments.
        "menu" => (
            format!(
                "a.c + t.(a.d + tau.({0})) = a.c + t.tau.({0})",
                sum("m", 0..n)
            ),
            "auto",
        ),
        "stages" => (stages(n, out)?, "auto"),
        "watchdogs" => (watchdogs(n, out)?, "auto"),
        "retries" => (retries(n, out)?, "auto"),
        "buffer" => (buffer(n, out)?, "auto"),
        "pipeline" => (pipeline(n, out)?, "auto"),
        _ => {
            return Err(std::io::Error::other(format!(
                "the families are {}, {OTHERS}",
                SATURATED.map(|family| family.0).join(", ")
            )));
        }
    };
    writeln!(out, "theorem goal: {goal} by {tactic};")
}

/// A library in which each theorem cites the one before.
fn lemmas(n: usize, out: &mut dyn Write) -> Result<()> {
    writeln!(
        out,
        "proc P0 = a.tau; proc Q0 = a; theorem l0: P0 = Q0 by branching;"
    )?;
    (1..n).try_for_each(|i| {
        writeln!(
            out,
            "proc P{i} = b.P{0}; proc Q{i} = b.Q{0}; theorem l{i}: P{i} = Q{i} by l{0};",
            i - 1
        )
    })
}

/// An equation for `prove` between two specifications of n equations, such as `lts --format term`
/// writes.
fn system(n: usize, out: &mut dyn Write) -> Result<()> {
    let spec = |wait: &str| {
        joined(
            (0..n).map(|i| format!("x{i} = a{}.x{} + b.{wait}x{}", i % 7, (i + 1) % n, i / 2)),
            ", ",
        )
    };
    writeln!(out, "<x0 | {}> = <x0 | {}>", spec(""), spec("tau."))
}

/// Reactive approximation at each of n levels. As trees the terms have size 2^n.
fn stages(n: usize, out: &mut dyn Write) -> Result<String> {
    writeln!(out, "proc L0 = f; proc R0 = f;")?;
    for i in 0..n {
        writeln!(
            out,
            "proc L{} = b.c + t.(a.d + tau.(b.e + a.L{i})) + t.tau.a.L{i};",
            i + 1
        )?;
        writeln!(
            out,
            "proc R{} = b.c + t.(a.d + tau.a.R{i}) + t.tau.(b.e + a.R{i});",
            i + 1
        )?;
    }
    Ok(format!("L{n} = R{n}"))
}

/// 3^n states against 2^n, over 2n actions.
fn watchdogs(n: usize, out: &mut dyn Write) -> Result<String> {
    for i in 0..n {
        writeln!(
            out,
            "proc W{i} = done{i}.W{i} + t.(done{i}.W{i} + t.alarm{i}.W{i});"
        )?;
        writeln!(out, "proc V{i} = done{i}.V{i} + t.alarm{i}.V{i};")?;
    }
    for (name, part) in [("Left", "W"), ("Right", "V")] {
        writeln!(
            out,
            "proc {name} = start.({});",
            joined((0..n).map(|i| format!("{part}{i}")), " || ")
        )?;
    }
    Ok("Left = Right".into())
}

fn cells_and_counter(n: usize, out: &mut dyn Write) -> Result<()> {
    (0..n).try_for_each(|i| writeln!(out, "proc Cell{i} = c{i}.c{}.Cell{i};", i + 1))?;
    (0..=n).try_for_each(|i| {
        let fills = (i < n).then(|| format!("c0.Holds{}", i + 1));
        let empties = (i > 0).then(|| format!("c{n}.Holds{}", i - 1));
        writeln!(
            out,
            "proc Holds{i} = {};",
            joined(fills.into_iter().chain(empties), " + ")
        )
    })
}

/// n cells under one `hide`: 2^n states.
fn buffer(n: usize, out: &mut dyn Write) -> Result<String> {
    cells_and_counter(n, out)?;
    let links = joined((1..n).map(|i| format!("c{i}")), ", ");
    Ok(format!(
        "hide{{{links}}}(Cell0{}) = Holds0",
        joined((1..n).map(|i| format!(" ||{{c{i}}} Cell{i}")), "")
    ))
}

/// The same cells with each link hidden at once, which is small if parts are minimised first.
fn pipeline(n: usize, out: &mut dyn Write) -> Result<String> {
    cells_and_counter(n, out)?;
    writeln!(out, "proc Line0 = Cell0;")?;
    (1..n).try_for_each(|i| {
        writeln!(
            out,
            "proc Line{i} = hide{{c{i}}}(Line{} ||{{c{i}}} Cell{i});",
            i - 1
        )
    })?;
    Ok(format!("Line{} = Holds0", n - 1))
}

/// n cells for three values: 4^n states, and (3^(n+1) - 1) / 2 modulo branching bisimilarity.
fn queue(n: usize, out: &mut dyn Write) -> Result<()> {
    let states = 1usize << (2 * n);
    writeln!(out, "des (0,{},{states})", 3 * states / 16 * (n + 7))?;
    for state in 0..states {
        let cell = |i: usize| state >> (2 * i) & 3;
        for value in (1..=3).filter(|_| cell(0) == 0) {
            writeln!(out, "({state},\"put({value})\",{})", state + value)?;
        }
        for i in (0..n - 1).filter(|&i| cell(i) != 0 && cell(i + 1) == 0) {
            writeln!(
                out,
                "({state},\"tau\",{})",
                state + ((3 * cell(i)) << (2 * i))
            )?;
        }
        if cell(n - 1) != 0 {
            writeln!(
                out,
                "({state},\"get({})\",{})",
                cell(n - 1),
                state % (states / 4)
            )?;
        }
    }
    Ok(())
}

/// One path of 2n steps. A round of refinement splits off only one of its n + 1 classes.
fn chain(n: usize, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "des (0,{},{})", 2 * n, 2 * n + 1)?;
    (0..2 * n).try_for_each(|i| {
        writeln!(
            out,
            "({i},\"{}\",{})",
            if i % 2 == 1 { "tau" } else { "a" },
            i + 1
        )
    })
}

/// Stages that each poll and retry for ever: cycles of silent steps and of time-outs.
fn retries(n: usize, out: &mut dyn Write) -> Result<String> {
    for i in 0..n {
        let after = (i + 1) % n;
        writeln!(out, "proc P{i} = go{i}.Try{i} + t.(go{i}.Try{i} + t.P{i});")?;
        writeln!(out, "proc Try{i} = tau.tau.Try{i} + tau.done.P{after};")?;
        writeln!(out, "proc Q{i} = go{i}.done.Q{after};")?;
    }
    Ok("start.P0 = start.Q0".into())
}
