//! A process as people are shown it: its states with their names, and a system small enough to
//! draw.

use crate::semantics::{Classes, Lts};
use crate::support::limits::{Limit, Limits};
use crate::term::{Names, Term};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// The most states and transitions in a picture that someone can still read.
pub const MOST_DRAWN_STATES: usize = 64;
pub const MOST_DRAWN_TRANSITIONS: usize = 160;
/// A state without a name is shown as its term if that is this short, and otherwise as its number.
const LONGEST_TERM: usize = 22;
const LONGEST_NAME: usize = 32;

pub fn is_drawable(lts: &Lts) -> bool {
    lts.states() <= MOST_DRAWN_STATES && lts.all_edges().len() <= MOST_DRAWN_TRANSITIONS
}

fn name_of(term: Term, names: &Names) -> Option<String> {
    match names.process(term) {
        Some(name) => Some(name.to_string()),
        None => names.application(term, true).map(|_| names.term(term)),
    }
}

/// A short text for the state with this term and this number.
pub(super) fn label_of(term: Term, state: u32, names: &Names) -> String {
    if let Some(name) = name_of(term, names)
        && name.chars().count() <= LONGEST_NAME
    {
        return name;
    }
    // A large term is not worth printing only to measure it.
    if term.size() <= 1000 {
        let text = names.term(term);
        if text.chars().count() <= LONGEST_TERM {
            return text;
        }
    }
    // A number alone would read as the process `0`.
    format!("#{state}")
}

/// The part of a system that one process reaches, with what its states are called.
pub struct Portrait {
    /// Its initial state is 0.
    pub lts: Lts,
    /// Each state's number in the system that it was taken from.
    pub origins: Vec<u32>,
    /// The term of each state. A state from an `.aut` file has none.
    terms: Vec<Option<Term>>,
    names: Names,
}

/// What is drawn of a portrait.
pub struct Picture {
    pub lts: Lts,
    /// The state that each node is named after.
    pub members: Vec<u32>,
    /// The node of each state. A quotient has none for those that only a pre-empted time-out leads
    /// to.
    pub nodes: Vec<Option<u32>>,
    /// The relation, if it is a quotient.
    pub quotient_by: Option<Theory>,
}

impl Portrait {
    /// What `root` reaches. `terms` are those of the system's first states.
    pub fn new(system: &Lts, root: u32, terms: &[Term], names: &Names) -> Portrait {
        let (lts, origins) = system.reachable(root);
        Portrait {
            lts,
            terms: origins
                .iter()
                .map(|&state| terms.get(state as usize).copied())
                .collect(),
            origins,
            names: names.clone(),
        }
    }

    /// The state that each number of the whole system has become.
    pub fn places(&self) -> FxHashMap<u32, u32> {
        self.origins.iter().copied().zip(0..).collect()
    }

    pub fn name(&self, state: u32) -> Option<String> {
        name_of(self.terms[state as usize]?, &self.names)
    }

    /// What a state is called in pictures and in text about them.
    pub fn label(&self, state: u32) -> String {
        match self.terms[state as usize] {
            Some(term) => label_of(term, state, &self.names),
            None => state.to_string(),
        }
    }

    /// The state in full.
    pub fn title(&self, state: u32) -> String {
        match self.terms[state as usize] {
            Some(term) => self.names.term(term),
            None => format!("state {state}"),
        }
    }

    fn quotient_picture(&self, theory: Theory, limits: &Limits) -> Result<Picture, Limit> {
        let classes = Classes::new(&self.lts, theory, limits)?;
        let (lts, origins) = classes.quotient.reachable(classes.of[0]);
        let places: FxHashMap<u32, u32> = origins.into_iter().zip(0..).collect();
        let nodes: Vec<Option<u32>> = classes
            .of
            .iter()
            .map(|class| places.get(class).copied())
            .collect();
        let mut members = vec![None; lts.states()];
        let is_named = |state: &u32| {
            self.terms[*state as usize].is_some_and(|term| self.names.process(term).is_some())
        };
        // A node is named after its first member that has a name, or else after its first member.
        let named = self.lts.all_states().filter(is_named);
        for state in named.chain(self.lts.all_states()) {
            if let Some(node) = nodes[state as usize] {
                members[node as usize].get_or_insert(state);
            }
        }
        Ok(Picture {
            lts,
            members: members.into_iter().map(Option::unwrap_or_default).collect(),
            nodes,
            quotient_by: Some(theory),
        })
    }

    /// The quotient by the theory's unrooted relation, in which each class is named after a member.
    pub fn minimal(self, theory: Theory, limits: &Limits) -> Result<Portrait, Limit> {
        let Picture { lts, members, .. } = self.quotient_picture(theory, limits)?;
        Ok(Portrait {
            lts,
            terms: members
                .iter()
                .map(|&state| self.terms[state as usize])
                .collect(),
            origins: members,
            names: self.names,
        })
    }

    /// The system itself, if it can be drawn.
    pub fn whole_picture(&self) -> Option<Picture> {
        let states = self.lts.all_states();
        is_drawable(&self.lts).then(|| Picture {
            lts: self.lts.clone(),
            members: states.clone().collect(),
            nodes: states.map(Some).collect(),
            quotient_by: None,
        })
    }

    /// The system itself if it can be drawn, or else its quotient in `strong`, or else that in
    /// `theory`.
    pub fn picture(&self, theory: Theory, limits: &Limits) -> Option<Picture> {
        if let Some(whole) = self.whole_picture() {
            return Some(whole);
        }
        [Theory::Strong, theory]
            .into_iter()
            .filter_map(|theory| self.quotient_picture(theory, limits).ok())
            .find(|picture| is_drawable(&picture.lts))
    }
}
