//! A table indexed by names, for a session that is copied before each item.

use super::Name;
use std::rc::Rc;

const PAGE: usize = 64;

type Page<T> = [Option<(Name, T)>; PAGE];

/// Cloning takes constant time, since a page is copied only when it changes. A model may have a
/// million names, and for those this is several times smaller than an `im::HashMap`.
#[derive(Clone)]
pub struct NameMap<T> {
    pages: Rc<Vec<Option<Rc<Page<T>>>>>,
    len: usize,
}

impl<T> Default for NameMap<T> {
    fn default() -> Self {
        NameMap {
            pages: Rc::default(),
            len: 0,
        }
    }
}

impl<T: Clone> NameMap<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, name: Name) -> Option<&T> {
        let page = self.pages.get(name.index() / PAGE)?.as_ref()?;
        let (_, value) = page[name.index() % PAGE].as_ref()?;
        Some(value)
    }

    /// The entries, in the order in which their names were first seen.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &T)> {
        let entries = self.pages.iter().flatten().flat_map(|page| page.iter());
        entries.flatten().map(|(name, value)| (*name, value))
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.iter().map(|(name, _)| name)
    }

    pub fn insert(&mut self, name: Name, value: T) {
        self.len += usize::from(self.get(name).is_none());
        let pages = Rc::make_mut(&mut self.pages);
        let number = name.index() / PAGE;
        if number >= pages.len() {
            pages.resize(number + 1, None);
        }
        let page = pages[number].get_or_insert_with(|| Rc::new([const { None }; PAGE]));
        Rc::make_mut(page)[name.index() % PAGE] = Some((name, value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_keeps_its_entries_when_the_original_changes() {
        let names: Vec<Name> = (0..200).map(|n| Name::new(&format!("n{n}"))).collect();
        let mut map = NameMap::default();
        map.insert(names[150], 1);
        let copy = map.clone();
        map.insert(names[150], 2);
        map.insert(names[3], 3);
        assert_eq!(copy.iter().collect::<Vec<_>>(), [(names[150], &1)]);
        assert_eq!(
            map.iter().collect::<Vec<_>>(),
            [(names[3], &3), (names[150], &2)]
        );
        assert_eq!((map.len(), map.get(names[199])), (2, None));
    }
}
