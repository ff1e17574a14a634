//! A table indexed by terms, for work that meets millions of them.

use super::Term;
use rustc_hash::FxHashSet;

const PAGE: usize = 256;

/// Terms that are built together are mostly used together, so unlike a hash table this stays in the
/// cache.
#[derive(Clone)]
pub struct TermMap<T> {
    pages: Vec<Option<Box<[Option<T>; PAGE]>>>,
}

impl<T> Default for TermMap<T> {
    fn default() -> Self {
        TermMap { pages: Vec::new() }
    }
}

impl<T> TermMap<T> {
    #[inline]
    pub fn get(&self, term: Term) -> Option<&T> {
        let page = self.pages.get(term.index() / PAGE)?.as_ref()?;
        page[term.index() % PAGE].as_ref()
    }

    /// The place for the term's value, to read or to fill.
    #[inline]
    pub fn slot(&mut self, term: Term) -> &mut Option<T> {
        let page_number = term.index() / PAGE;
        if page_number >= self.pages.len() {
            self.pages.resize_with(page_number + 1, || None);
        }
        let page = self.pages[page_number].get_or_insert_with(|| Box::new([const { None }; PAGE]));
        &mut page[term.index() % PAGE]
    }
}

/// The terms that a walk has met. A few are hashed, since a [`TermMap`] takes time to set up.
#[derive(Default)]
pub struct TermSet {
    first: FxHashSet<Term>,
    all: Option<TermMap<()>>,
}

impl TermSet {
    const FEW: usize = 4096;

    /// Returns whether the term is new.
    #[inline]
    pub fn insert(&mut self, term: Term) -> bool {
        if let Some(all) = &mut self.all {
            return all.slot(term).replace(()).is_none();
        }
        let is_new = self.first.insert(term);
        if self.first.len() == TermSet::FEW {
            let all = self.all.insert(TermMap::default());
            self.first
                .drain()
                .for_each(|term| *all.slot(term) = Some(()));
        }
        is_new
    }
}
