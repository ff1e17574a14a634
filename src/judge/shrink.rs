//! Making a false instance smaller, so that it shows only what matters.

use crate::term::{Node, Set, Spec, Substitution, Term, Value};

/// Shrinking stops after this many instances have been tried.
const TRIES: usize = 2000;
/// At most this many variables are shrunk, and shown.
pub const VARIABLES: usize = 20;
/// A larger value is changed only at its top, since it has too many places.
const LARGE: usize = 500;

/// Simpler values that are still false. Each of `finite` is tried in place of a recursive process.
pub fn shrink(
    mut values: Substitution,
    finite: &[Term],
    is_false: impl Fn(&Substitution) -> bool,
) -> Substitution {
    let mut tries = 0;
    loop {
        let mut found = None;
        for candidate in simpler(&values, finite) {
            if tries == TRIES {
                break;
            }
            tries += 1;
            if is_false(&candidate) {
                found = Some(candidate);
                break;
            }
        }
        match found {
            Some(candidate) => values = candidate,
            None => return values,
        }
    }
}

/// The same values, with one of them a little simpler.
fn simpler(values: &Substitution, finite: &[Term]) -> impl Iterator<Item = Substitution> {
    values
        .bindings()
        .iter()
        .take(VARIABLES)
        .flat_map(move |&(name, value)| {
            simpler_values(value, finite)
                .into_iter()
                .map(move |value| values.clone().with(name, value))
        })
}

fn simpler_values(value: Value, finite: &[Term]) -> Vec<Value> {
    match value {
        Value::Process(term) => {
            let mut terms = smaller(term);
            if term.has_recursion() {
                // They come right after `0`, which is simpler still.
                terms.splice(1..1, finite.iter().copied());
            }
            terms.into_iter().map(Value::Process).collect()
        }
        Value::Set(set) => {
            let actions = &set.get().actions;
            let without =
                |left_out| Set::of(actions.iter().copied().filter(|&action| action != left_out));
            actions
                .iter()
                .map(|&left_out| Value::Set(without(left_out)))
                .collect()
        }
        Value::Action(_) | Value::Renaming(_) | Value::Data(..) => Vec::new(),
    }
}

/// The term with one subterm replaced by `0` or by an argument, outermost first. Some may be
/// invalid.
fn smaller(term: Term) -> Vec<Term> {
    if term == Term::NIL {
        return Vec::new();
    }
    let node = term.node();
    let mut found = vec![Term::NIL];
    found.extend(
        node.children()
            .into_iter()
            .filter(|&child| child != Term::NIL),
    );
    if term.size() > LARGE {
        return found;
    }
    let parts = if let Node::Rec(spec, _) = node {
        spec.get().bodies.clone()
    } else {
        node.children().to_vec()
    };
    for (place, &part) in parts.iter().enumerate() {
        for replacement in smaller(part) {
            let mut parts = parts.clone();
            parts[place] = replacement;
            found.push(if let Node::Rec(spec, index) = node {
                Spec::new(spec.get().names.clone(), parts).solution(index as usize)
            } else {
                node.apply(parts)
            });
        }
    }
    found
}
