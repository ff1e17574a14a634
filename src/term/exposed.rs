//! The calls in the bodies of a family that no prefix guards, and measures that fall on them.

use super::{Action, Comparison, Data, Family, Node, Target, Term, Test};
use crate::support::limits::{Limit, Meter};

/// A call in a body of a family.
pub struct Call {
    pub member: usize,
    pub data: Vec<Data>,
    /// The guards that it stands under.
    pub tests: Vec<Test>,
}

/// The calls in a body that lie under no prefix for which `is_guard` holds.
pub fn exposed_calls(
    body: Term,
    is_guard: &impl Fn(Action) -> bool,
    meter: &mut Meter,
) -> Result<Vec<Call>, Limit> {
    let mut calls = Vec::new();
    let mut todo = vec![(body, Vec::new())];
    while let Some((term, mut tests)) = todo.pop() {
        meter.spend(1 + tests.len())?;
        let parts = match term.node() {
            _ if !term.is_loose() => continue,
            Node::Prefix(action, _) if is_guard(action) => continue,
            Node::Instance(call) => {
                if let Target::Own { member, .. } = call.target() {
                    calls.push(Call {
                        member: member as usize,
                        data: call.get().data.clone(),
                        tests,
                    });
                }
                continue;
            }
            Node::Guard(test, x) => {
                tests.push(test);
                vec![x]
            }
            Node::Rec(inner, _) => inner.get().bodies.clone(),
            node => node.children().to_vec(),
        };
        todo.extend(parts.into_iter().map(|part| (part, tests.clone())));
    }
    Ok(calls)
}

/// The tests that make a measure fall on a call: it gets smaller, and stays at least 0.
pub fn falling(family: Family, measures: &[Data], caller: usize, call: &Call) -> [Test; 2] {
    let values = family.get().members[call.member].values(&call.data);
    let after = values.on_data(measures[call.member]);
    [
        Test::new(after, Comparison::Less, measures[caller]),
        Test::new(after, Comparison::AtLeast, Data::number(0)),
    ]
}
