//! Which definitions call each other, and which of them have no end.

use super::ast::{Datum, DatumKind, Expr, ExprKind, Sign};
use super::definitions::mentions;
use super::scope::{Scope, Waiting, instance_name};
use super::values::{Spelling, Value};
use crate::term::{Name, Pool, sorted};
use std::rc::Rc;

impl Scope {
    /// The definition of a family or of a plain process, as it was written.
    pub(super) fn general_definition(&self, name: Name) -> Option<Rc<Waiting>> {
        self.families.get(&name).or(self.plain.get(name)).cloned()
    }

    /// The names that a definition uses, with those of its single instances.
    fn named_by(&self, name: Name) -> Vec<Name> {
        let singles = self.singles.get(&name).into_iter().flatten();
        let all = singles
            .map(|it| it.definition.clone())
            .chain(self.general_definition(name));
        all.flat_map(|definition| mentions(&definition.body))
            .collect()
    }

    /// This definition and all that it leads to, and for each the places of those that it calls.
    pub(super) fn calls_from(&self, name: Name) -> (Pool<Name>, Vec<Vec<u32>>) {
        let mut reached = Pool::default();
        let mut calls: Vec<Vec<u32>> = Vec::new();
        reached.intern(name);
        while let Some(&next) = reached.items().get(calls.len()) {
            calls.push(
                self.named_by(next)
                    .into_iter()
                    .map(|it| reached.intern(it))
                    .collect(),
            );
        }
        (reached, calls)
    }

    /// The definitions that lie on a cycle of calls with this one. There are none unless it is
    /// recursive.
    pub(super) fn cycle_through(&self, name: Name) -> Vec<Name> {
        let (reached, calls) = self.calls_from(name);
        let called = |at: u32| calls[at as usize].iter().copied();
        let groups = crate::support::scc::components(calls.len(), called);
        let own = groups
            .into_iter()
            .find(|group| group.contains(&0))
            .unwrap_or_default();
        if own.len() == 1 && !calls[0].contains(&0) {
            return Vec::new();
        }
        own.into_iter().map(|at| *reached.get(at)).collect()
    }

    /// The constants, and the text of a definition and of all that it leads to.
    pub(super) fn sources_of(&self, name: Name) -> Vec<(Name, String)> {
        let constant = |(&name, value): (&Name, &Value)| {
            (
                name,
                format!("const {name} = {};", value.spelt(Spelling::Source)),
            )
        };
        let mut sources = sorted(self.constants.iter().map(constant));
        for &used in self.calls_from(name).0.items() {
            let singles = self.singles.get(&used).into_iter().flatten();
            let own = self.general_definition(used).map(|_| used);
            let keys = own
                .into_iter()
                .chain(singles.map(|it| instance_name(used, &it.arguments)));
            sources.extend(keys.filter_map(|key| Some((used, self.text_of(key)?))));
        }
        sources
    }

    /// From now on, the instances of a recursive definition are made only when they are reached.
    /// Returns whether that is news.
    pub(super) fn mark_endless(&mut self, name: Name) -> bool {
        let cycle = self.cycle_through(name);
        if cycle.is_empty() || self.folding.endless.contains_key(&name) {
            return false;
        }
        let demand = Rc::default();
        self.folding
            .endless
            .extend(cycle.into_iter().map(|it| (it, Rc::clone(&demand))));
        self.folding.version += 1;
        true
    }

    /// Whether the text shows that an instance has no end: calls that no guard can stop lead back
    /// to it, and on the way a parameter grows.
    pub(super) fn plainly_grows(&self, name: Name, arguments: &[Value]) -> bool {
        // Each comes with the place that a parameter has got to, and with whether it has grown.
        let mut reached = Pool::default();
        for (start, value) in arguments.iter().enumerate() {
            reached.clear();
            reached.intern((name, start, false));
            let mut done = 0;
            while let Some(&(caller, place, has_grown)) = reached.items().get(done) {
                done += 1;
                let Some(definition) = self.families.get(&caller) else {
                    continue;
                };
                let Some(&parameter) = definition.parameters.get(place) else {
                    continue;
                };
                // An instance with a definition of its own may stop the growth, unless that has
                // passed it.
                let mut singles = self.singles.get(&caller).into_iter().flatten();
                if !singles.all(|it| {
                    it.arguments
                        .get(place)
                        .is_some_and(|own| is_below(own, value))
                }) {
                    continue;
                }
                for (called, arguments) in unguarded_calls(&definition.body, parameter) {
                    for (at, argument) in arguments.iter().enumerate() {
                        if let Some(grows) = growth(argument, parameter) {
                            reached.intern((called, at, has_grown || grows));
                        }
                    }
                }
            }
            if reached.find(&(name, start, true)).is_some() {
                return true;
            }
        }
        false
    }
}

fn is_below(first: &Value, second: &Value) -> bool {
    match (first, second) {
        (Value::Integer(first), Value::Integer(second)) => first < second,
        (Value::List(first), Value::List(second)) => first.len() < second.len(),
        _ => false,
    }
}

/// The calls in a body that stand under no guard, but for lower bounds on the parameter.
fn unguarded_calls(body: &Expr, parameter: Name) -> Vec<(Name, &[Box<Datum>])> {
    let is_lower_bound = |guard: &Datum| {
        matches!(guard.kind, DatumKind::Binary(Sign::Greater | Sign::AtLeast))
            && growth(&guard.parts[0], parameter).is_some()
            && matches!(guard.parts[1].kind, DatumKind::Number(_))
    };
    // The values of a generator must not depend on the instance.
    let is_constant = |generator: &Datum| {
        generator.as_generator().is_some_and(|(word, values)| {
            word.name != parameter && values.as_capitalised().is_some() && values.parts.is_empty()
        })
    };
    let mut calls = Vec::new();
    let mut todo = vec![body];
    while let Some(expr) = todo.pop() {
        match &expr.kind {
            ExprKind::Word(label) => calls.push((label.word.name, label.arguments())),
            ExprKind::Prefix(_, x) | ExprKind::Apply(_, x) => todo.push(x),
            ExprKind::Guard(guard, x) if is_lower_bound(guard) => todo.push(x),
            ExprKind::Fold(_, all, x) if all.iter().all(|it| is_constant(it)) => todo.push(x),
            ExprKind::Par(_, x, y) => todo.extend([&**x, y]),
            ExprKind::Sum(parts) => todo.extend(parts.iter().map(|part| &**part)),
            _ => {}
        }
    }
    calls
}

/// Whether an argument is more than the parameter, if it is the parameter or more.
fn growth(argument: &Datum, parameter: Name) -> Option<bool> {
    let is_parameter = |datum: &Datum| datum.as_bare().is_some_and(|word| word.name == parameter);
    let adds = |datum: &Datum| match datum.kind {
        DatumKind::Number(digits) => digits.text().parse::<u64>().is_ok_and(|it| it > 0),
        DatumKind::List => !datum.parts.is_empty(),
        _ => false,
    };
    match (&argument.kind, &argument.parts[..]) {
        (DatumKind::Binary(Sign::Plus | Sign::Join), [a, b]) => {
            (is_parameter(a) && adds(b) || adds(a) && is_parameter(b)).then_some(true)
        }
        _ => is_parameter(argument).then_some(false),
    }
}
