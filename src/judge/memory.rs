//! What has been explored of the process that the last property was about. A model mostly has
//! several properties in a row, and exploring it takes longer than checking one of them.

use crate::semantics::Explored;
use crate::support::limits::Limit;
use crate::syntax::Alphabet;
use crate::term::Term;
use crate::theory::Theory;
use std::cell::RefCell;
use std::rc::Rc;

/// Its clones share what they know, so that the copies of a session hold one system between them.
/// A new one keeps nothing until it is turned to a process.
#[derive(Clone, Default)]
pub struct Memory(Rc<RefCell<Option<Known>>>);

struct Known {
    process: Term,
    alphabet: Alphabet,
    explored: Vec<(Reach, Rc<Explored>)>,
}

/// How far an exploration goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Until it has derived this many transitions.
    Part(usize),
    /// To the end, up to the rooted relation of this theory.
    Whole(Theory),
}

impl Memory {
    pub fn forget(&self) {
        self.0.take();
    }

    /// Returns the alphabet of a process, and forgets any other process.
    pub(super) fn turn_to(
        &self,
        process: Term,
        alphabet: impl FnOnce() -> Result<Alphabet, Limit>,
    ) -> Result<Alphabet, Limit> {
        let known = match self.0.take().filter(|known| known.process == process) {
            Some(known) => known,
            None => Known {
                process,
                alphabet: alphabet()?,
                explored: Vec::new(),
            },
        };
        Ok(self.0.borrow_mut().insert(known).alphabet.clone())
    }

    /// What `explore` gives for these terms, which it must explore as far as `reach` says.
    pub(super) fn explored(
        &self,
        terms: &[Term],
        reach: Reach,
        explore: impl FnOnce() -> Result<Explored, Limit>,
    ) -> Result<Rc<Explored>, Limit> {
        let mut known = self.0.borrow_mut();
        let Some(known) = known.as_mut().filter(|known| terms == [known.process]) else {
            return explore().map(Rc::new);
        };
        if let Some((_, explored)) = known.explored.iter().find(|(other, _)| *other == reach) {
            return Ok(explored.clone());
        }
        // A whole system may be very large, so it goes before anything else is explored.
        let is_part = |(other, _): &(Reach, _)| matches!(other, Reach::Part(_));
        known.explored.retain(is_part);
        let explored = Rc::new(explore()?);
        known.explored.push((reach, explored.clone()));
        Ok(explored)
    }
}
