//! The rooted Pohlmann encoding (the paper's Table `tab:Pohlmann operator`).
//!
//! It puts a process in its most general environment. Two processes are rooted branching reactive
//! bisimilar just if their encodings, over one alphabet, are rooted t-branching bisimilar.

use super::lts::{Edge, Lts, TAU, TIMEOUT};
use crate::support::limits::{Limit, Limits, Meter};
use crate::term::{Action, Name, Pool, Set};

#[derive(Debug, thiserror::Error)]
pub enum EncodingError {
    #[error("the process does `{0}`, which is not in the alphabet")]
    NotInAlphabet(Action),
    #[error("the encoding needs the label {0} for itself; rename that action")]
    Taken(Action),
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// What the environment is doing, in a state of the encoding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    Root,
    Triggered,
    /// In the environment whose actions are the bits of this number.
    Settled(usize),
}

/// A set of allowed actions, with the labels that the encoding has for it.
struct Environment {
    allowed: Set,
    /// `eps{X}`
    settle: u32,
    /// `t{X}`
    first_timeout: u32,
}

impl Environment {
    /// The environment that allows the actions of the alphabet whose bits are set.
    fn new(alphabet: Set, bits: usize) -> Result<Environment, EncodingError> {
        let allowed = Set::of(
            alphabet
                .get()
                .actions
                .iter()
                .enumerate()
                .filter(|(bit, _)| bits >> bit & 1 == 1)
                .map(|(_, &action)| action),
        );
        let mut names: Vec<_> = allowed
            .get()
            .actions
            .iter()
            .map(|action| action.to_string())
            .collect();
        names.sort();
        let names = names.join(",");
        Ok(Environment {
            allowed,
            settle: new_label(&format!("eps{{{names}}}"), alphabet)?,
            first_timeout: new_label(&format!("t{{{names}}}"), alphabet)?,
        })
    }
}

/// A label of the encoding's own, which the alphabet must not have.
fn new_label(text: &str, alphabet: Set) -> Result<u32, EncodingError> {
    let action = Action::visible(Name::new(text));
    if alphabet.lists(action) {
        return Err(EncodingError::Taken(action));
    }
    Ok(action.label())
}

/// The encoding of `root`, with 0 as its initial state. Its new labels are `eps{X}` for the
/// environment settling on X, `t_eps` for its own time-out, and `t{X}` for a first time-out in X.
pub fn encode(lts: &Lts, root: u32, alphabet: Set, limits: &Limits) -> Result<Lts, EncodingError> {
    for &action in &lts.alphabet().get().actions {
        if !alphabet.lists(action) {
            return Err(EncodingError::NotInAlphabet(action));
        }
    }
    let actions = alphabet.get().actions.len();
    let subsets = 1usize
        .checked_shl(actions as u32)
        .filter(|subsets| subsets.saturating_mul(actions + 1) <= limits.states)
        .ok_or(Limit::States(limits.states))?;
    let change = new_label("t_eps", alphabet)?;
    let mut environments = Vec::new();
    for bits in 0..subsets {
        environments.push(Environment::new(alphabet, bits)?);
    }

    let mut nodes = Pool::default();
    let mut encoded = Lts::default();
    let mut meter = Meter::new(limits.transitions, Limit::Transitions(limits.transitions));
    nodes.intern((root, Stage::Root));
    while let Some(&(state, stage)) = nodes.items().get(encoded.states()) {
        let mut edges = Vec::new();
        let mut add =
            |label, target, stage| edges.push(Edge::new(label, nodes.intern((target, stage))));
        if let Stage::Settled(bits) = stage {
            let set = environments[bits].allowed;
            let idles = lts.idles(state, set);
            for edge in lts.edges(state) {
                match edge.label {
                    TAU => add(TAU, edge.target, stage),
                    TIMEOUT if idles => add(TIMEOUT, edge.target, stage),
                    label if set.lists(edge.action()) => add(label, edge.target, Stage::Triggered),
                    _ => {}
                }
            }
            if idles {
                add(change, state, Stage::Triggered);
            }
        } else {
            for edge in lts.edges(state).iter().filter(|edge| edge.label != TIMEOUT) {
                add(edge.label, edge.target, Stage::Triggered);
            }
            for (bits, environment) in environments.iter().enumerate() {
                add(environment.settle, state, Stage::Settled(bits));
                if stage == Stage::Root && lts.idles(state, environment.allowed) {
                    for next in lts.after(state, TIMEOUT) {
                        add(environment.first_timeout, next, Stage::Settled(bits));
                    }
                }
            }
        }
        meter.spend(edges.len())?;
        if nodes.items().len() > limits.states {
            return Err(Limit::States(limits.states).into());
        }
        encoded.push(edges);
    }
    Ok(encoded)
}
