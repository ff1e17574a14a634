//! Instances that the parser makes when they are reached.
//!
//! An endless family whose data are more than numbers and lists has no [`Family`](super::Family).
//! The parser then gives one equation of its specification at a time.

use super::{Name, Term};
use crate::support::limits::Limit;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Reads the body of the instance that has a name.
type Read = Rc<dyn Fn(Name) -> Result<Term, Limit>>;

/// The text of the definitions that bodies are read from, by the name that each defines.
type Sources = Vec<(Name, String)>;

/// A source of bodies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Maker(u32);

thread_local! {
    static MAKERS: RefCell<Vec<(Read, Sources)>> = RefCell::default();
    /// Each body is read once, so an instance can never have two.
    static BODIES: RefCell<FxHashMap<(Maker, Name), Term>> = RefCell::default();
}

impl Maker {
    pub fn new(sources: Sources, read: impl Fn(Name) -> Result<Term, Limit> + 'static) -> Maker {
        MAKERS.with_borrow_mut(|makers| {
            let maker = Maker(makers.len() as u32);
            makers.push((Rc::new(read), sources));
            maker
        })
    }

    pub fn sources(self) -> Sources {
        MAKERS.with_borrow(|makers| makers[self.0 as usize].1.clone())
    }

    pub(super) fn body(self, name: Name) -> Result<Term, Limit> {
        if let Some(body) = BODIES.with_borrow(|bodies| bodies.get(&(self, name)).copied()) {
            return Ok(body);
        }
        let read = MAKERS.with_borrow(|makers| makers[self.0 as usize].0.clone());
        let body = read(name)?;
        if !body.is_valid() || body.is_open() {
            return Err(Limit::Data);
        }
        BODIES.with_borrow_mut(|bodies| bodies.insert((self, name), body));
        Ok(body)
    }
}
