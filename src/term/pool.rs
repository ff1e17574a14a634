//! Interning: equal values get the same number.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// Values numbered from 0 in the order in which they were first seen.
pub struct Pool<T> {
    items: Vec<T>,
    table: HashTable<Slot>,
}

/// An item's number, with part of its hash so that growing and probing need not read the item.
struct Slot {
    id: u32,
    short_hash: u32,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool {
            items: Vec::new(),
            table: HashTable::new(),
        }
    }
}

/// Folds a hash into the 32 bits that a [`Slot`] keeps.
fn shorten(hash: u64) -> u32 {
    (hash ^ hash >> 32) as u32
}

/// Widens a short hash again. The table uses both the lowest and the highest bits.
fn spread(short: u32) -> u64 {
    u64::from(short) << 32 | u64::from(short)
}

impl<T: Hash + Eq> Pool<T> {
    pub fn intern(&mut self, item: T) -> u32 {
        self.intern_with(
            FxBuildHasher.hash_one(&item),
            item,
            |known, item| known == item,
            |item| item,
        )
    }

    pub fn find(&self, item: &T) -> Option<u32> {
        self.find_with(FxBuildHasher.hash_one(item), |known| known == item)
    }
}

impl<T> Pool<T> {
    /// The number of the item that has this hash and that `is_it` accepts.
    pub fn find_with(&self, hash: u64, is_it: impl Fn(&T) -> bool) -> Option<u32> {
        let short_hash = shorten(hash);
        let holds_it = |slot: &Slot| slot.short_hash == short_hash && is_it(self.get(slot.id));
        self.table
            .find(spread(short_hash), holds_it)
            .map(|slot| slot.id)
    }

    /// Interns by a key, and builds the item only if the key is new.
    #[inline]
    pub fn intern_with<K>(
        &mut self,
        hash: u64,
        key: K,
        same: impl Fn(&T, &K) -> bool,
        build: impl FnOnce(K) -> T,
    ) -> u32 {
        let short_hash = shorten(hash);
        let items = &mut self.items;
        let holds_it =
            |slot: &Slot| slot.short_hash == short_hash && same(&items[slot.id as usize], &key);
        let rehash = |slot: &Slot| spread(slot.short_hash);
        match self.table.entry(spread(short_hash), holds_it, rehash) {
            Entry::Occupied(entry) => entry.get().id,
            Entry::Vacant(entry) => {
                let id = items.len() as u32;
                items.push(build(key));
                entry.insert(Slot { id, short_hash });
                id
            }
        }
    }

    #[inline]
    pub fn get(&self, id: u32) -> &T {
        &self.items[id as usize]
    }

    pub fn clear(&mut self) {
        // Clearing a table takes time in proportion to its capacity. A mostly empty one is dropped,
        // so that later small uses do not each pay for it.
        if self.table.capacity() > 4 * self.items.len() + 64 {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.items.clear();
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}

/// Declares a handle for values of a type, with a pool for each thread.
macro_rules! interned {
    ($(#[$doc:meta])* $handle:ident, $data:ty, $pool:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $handle(u32);

        thread_local! {
            static $pool: std::cell::RefCell<$crate::term::Pool<std::rc::Rc<$data>>> =
                Default::default();
        }

        impl $handle {
            fn intern(data: $data) -> $handle {
                $handle($pool.with_borrow_mut(|pool| pool.intern(std::rc::Rc::new(data))))
            }

            pub fn get(self) -> std::rc::Rc<$data> {
                $pool.with_borrow(|pool| pool.get(self.0).clone())
            }
        }
    };
}
pub(crate) use interned;

/// Runs a job with empty pools, and frees them afterwards. No handle may be passed in or out.
///
/// Starting empty also makes a job's result independent of the jobs before it.
pub fn isolated<R: Send>(job: impl FnOnce() -> R + Send) -> R {
    let thread = std::thread::Builder::new().stack_size(16 << 20);
    std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, job)
            .expect("the system has room for a thread")
            .join()
    })
    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
