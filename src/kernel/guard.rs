//! The side condition of RSP (section 5.1 of the paper).

use super::{Context, RuleError, entails};
use crate::support::scc;
use crate::term::{Action, Condition, Name, Node, Set, Spec, Term};
use crate::theory::Theory;
use rustc_hash::FxHashSet;

/// Checks that no variable of the specification lies under `hide`, and that no cycle of its
/// equations avoids all guards. Substituting equations into each other then guards every variable.
pub fn check_guarded(context: Context, spec: Spec) -> Result<(), RuleError> {
    let data = spec.get();
    if has_hidden_variable(&data.bodies) {
        return Err(RuleError::UnderHide);
    }
    let uses: Vec<Vec<u32>> = data
        .bodies
        .iter()
        .map(|&body| unguarded_in(context, body))
        .collect();
    match scc::cycle(uses.len(), |equation| {
        uses[equation as usize].iter().copied()
    }) {
        Some(cycle) => Err(RuleError::unguarded(
            data.names[cycle[0] as usize],
            context.theory,
        )),
        None => Ok(()),
    }
}

/// An inner specification's variable counts too: unfolding it can bring ours under the `hide`.
pub(super) fn has_hidden_variable(bodies: &[Term]) -> bool {
    Term::subterms(bodies, Term::is_loose)
        .iter()
        .any(|term| matches!(term.node(), Node::Hide(..)))
}

impl RuleError {
    pub fn unguarded(name: Name, theory: Theory) -> RuleError {
        RuleError::Unguarded(name, guards_in_words(theory))
    }
}

/// The actions that guard nothing, because the theory can elide them.
fn elidable(theory: Theory) -> &'static [Action] {
    match theory {
        Theory::Reactive | Theory::TBranching => &[Action::TAU, Action::TIMEOUT],
        Theory::Concrete => &[Action::TAU],
        Theory::StrongReactive | Theory::Strong => &[],
    }
}

fn guards_in_words(theory: Theory) -> &'static str {
    match theory {
        Theory::Reactive | Theory::TBranching => "a visible action",
        Theory::Concrete => "a visible action or `t`",
        Theory::StrongReactive | Theory::Strong => "a prefix",
    }
}

pub fn is_guard(context: Context, action: Action) -> bool {
    let elidable = elidable(context.theory).iter().copied();
    action.is_visible()
        || entails(
            context.conditions,
            Condition::within(action, Set::of(elidable)).negated(),
        )
}

/// The equations whose variables have an occurrence in `body` that is under no guard.
fn unguarded_in(context: Context, body: Term) -> Vec<u32> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut todo = vec![(body, 0)];
    while let Some((term, passed)) = todo.pop() {
        match term.node() {
            Node::Prefix(action, _) if is_guard(context, action) => {}
            _ if !term.is_loose() || !seen.insert((term, passed)) => {}
            Node::Bound { up, index } if up == passed => found.push(index),
            Node::Rec(inner, _) => {
                todo.extend(inner.get().bodies.iter().map(|&body| (body, passed + 1)))
            }
            node => todo.extend(node.children().into_iter().map(|child| (child, passed))),
        }
    }
    found
}
