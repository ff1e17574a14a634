//! The pairs of classes that the goal would like to be equal: its two sides, and whatever stands in
//! the same place under the same operator in both.

use super::graph::Graph;
use crate::derive::{Searched, Shapes};
use crate::term::{Node, Pool, Term};
use egg::Id;

/// The search ends once it has this many pairs. Others get their turn when classes have merged.
const MOST: usize = 5000;

/// The pairs for these goals, with the goals first. Each class is given by its simplest term.
pub fn of_goals(graph: &Graph, goals: &[[Id; 2]]) -> Searched<Vec<[Term; 2]>> {
    let mut pairs = Pool::default();
    for goal in goals {
        pairs.intern(goal.map(|side| graph[side].data));
    }
    let mut done = 0;
    while done < pairs.items().len() && pairs.items().len() < MOST {
        let [ours, theirs] = pairs.items()[done].map(|side| operators(graph, side));
        graph.spend(1 + ours.len() * theirs.len() / 8)?;
        for our_form in &ours {
            for their_form in &theirs {
                if our_form.operator() != their_form.operator() {
                    continue;
                }
                for (a, b) in our_form.children().into_iter().zip(their_form.children()) {
                    if a != b {
                        pairs.intern([a, b]);
                    }
                }
            }
        }
        done += 1;
    }
    Ok(pairs.items().to_vec())
}

/// The forms of a class and of its summands.
fn operators(graph: &Graph, term: Term) -> Vec<Node> {
    let mut forms: Vec<Node> = graph
        .sums(term)
        .into_iter()
        .flatten()
        .flat_map(|summand| graph.forms(summand))
        .collect();
    forms.sort_unstable();
    forms.dedup();
    forms
}
