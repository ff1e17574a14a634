//! Room to recurse.
//!
//! Terms, proofs and formulas may be a million levels deep. Every recursive function wraps its
//! body in [`deep`], which continues on a new stack segment when the current one runs low.
//!
//! In a browser, the calls of WebAssembly are on a stack that nothing can grow. So the playground
//! has a low limit on depth, and a tree that is too deep for it must still be dropped.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

/// With fewer bytes of stack left than this, a new segment is started.
const RED_ZONE: usize = 128 << 10;
/// The bytes in a new segment.
const SEGMENT: usize = 8 << 20;

/// Runs one level of a recursion.
#[inline]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    reserve(0, body)
}

/// Runs code that recurses without [`deep`], such as egg's, with `bytes` of stack in one piece.
#[inline]
pub fn reserve<R>(bytes: usize, body: impl FnOnce() -> R) -> R {
    if cfg!(target_family = "wasm") {
        return body();
    }
    stacker::maybe_grow(bytes + RED_ZONE, bytes + SEGMENT, body)
}

/// Below this many levels of [`drop_parts`], a value is set aside.
const MOST_DROP_LEVELS: u32 = 32;

thread_local! {
    static DROP_LEVEL: Cell<u32> = const { Cell::new(0) };
    /// It has no destructor, so that the destructors of other tables of the thread can use it.
    static SET_ASIDE: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Drops the parts of a tree's node, and takes little stack however deep the tree is. The outermost
/// call drops what the inner ones have set aside.
pub fn drop_parts<T: 'static>(parts: T) {
    let level = DROP_LEVEL.get();
    if level == MOST_DROP_LEVELS {
        return SET_ASIDE.with(|list| list.borrow_mut().push(Box::new(parts)));
    }
    DROP_LEVEL.set(level + 1);
    drop(parts);
    if level == 0 {
        while let set_aside = SET_ASIDE.with(|list| list.take())
            && !set_aside.is_empty()
        {
            drop(set_aside);
        }
    }
    DROP_LEVEL.set(level);
}

#[cfg(test)]
mod tests {
    use super::drop_parts;
    use std::rc::Rc;

    struct Link {
        next: Option<Box<Link>>,
        _counted: Rc<()>,
    }

    impl Drop for Link {
        fn drop(&mut self) {
            drop_parts(self.next.take());
        }
    }

    #[test]
    fn a_long_chain_is_dropped_whole_on_a_small_stack() {
        let links_left = || {
            let counted = Rc::new(());
            let mut next = None;
            for _ in 0..100_000 {
                let _counted = counted.clone();
                next = Some(Box::new(Link { next, _counted }));
            }
            drop(next);
            Rc::strong_count(&counted) - 1
        };
        let thread = std::thread::Builder::new().stack_size(64 << 10);
        assert_eq!(thread.spawn(links_left).unwrap().join().unwrap(), 0);
    }
}
