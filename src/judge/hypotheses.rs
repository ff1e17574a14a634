//! Values that are likely to meet some hypotheses, which chance alone would hardly ever do.
//!
//! They are only a guess. The semantic checker decides whether they do meet them.

use crate::term::{Hypothesis, Name, Node, Sort, Substitution, Term, Value, Variables, solve};
use fastrand::Rng;

/// Changes the values of the process variables that the hypotheses have.
pub fn aim_at(hypotheses: &[Hypothesis], values: &mut Substitution, random: &mut Rng) {
    let mut names = Vec::new();
    let mut bodies = Vec::new();
    for hypothesis in hypotheses {
        let [left, right] = hypothesis.sides();
        let mut readings = [(left, right), (right, left)].into_iter();
        let definition = readings.find_map(|(side, body)| match side.node() {
            Node::Var(name) if !names.contains(&name) => Some((name, body)),
            _ => None,
        });
        match definition {
            Some((name, body)) => {
                names.push(name);
                bodies.push(body);
            }
            None => simplify(*hypothesis, values, random),
        }
    }
    solve_for(&names, &bodies, values, random);
}

/// For the hypotheses `x = E`: the solution of those equations, or else one step towards one. That
/// is all that `x = x + y` or `x = hide{a}(x)` takes.
fn solve_for(names: &[Name], bodies: &[Term], values: &mut Substitution, random: &mut Rng) {
    let mut others = values.clone();
    for &name in names {
        others.take_process(name);
    }
    let open: Vec<Term> = bodies.iter().map(|&body| others.on_term(body)).collect();
    let solutions = solve(names, &open);
    let takes_solution = solutions.iter().all(|it| it.is_valid()) && random.u32(..4) > 0;
    for ((&name, &body), solution) in names.iter().zip(bodies).zip(solutions) {
        let value = if takes_solution {
            solution
        } else {
            values.on_term(body)
        };
        values.set(name, Value::Process(value));
    }
}

/// For any other hypothesis: one variable becomes `0`, another variable, or one of the sides.
fn simplify(hypothesis: Hypothesis, values: &mut Substitution, random: &mut Rng) {
    let names: Vec<Name> = Variables::of_terms(&hypothesis.sides())
        .of_sort(Sort::Process)
        .collect();
    if names.is_empty() {
        return;
    }
    let mut any_name = || names[random.u32(..names.len() as u32) as usize];
    let changed = any_name();
    let choices = [
        Term::NIL,
        Term::var(any_name()),
        hypothesis.left,
        hypothesis.right,
    ];
    let value = values.on_term(choices[random.u32(..4) as usize]);
    values.set(changed, Value::Process(value));
}
