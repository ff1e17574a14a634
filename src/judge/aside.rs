//! The checker at work on a closed equation, on a thread of its own, while the prover looks for a
//! proof.

use super::{Certified, Subject, Verdict, difference};
use crate::semantics::{Relation, may_be_infinite};
use crate::support::limits::{self, Limit, Limits};
use crate::term::{Equation, Parcel};
use crate::theory::Theory;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::Builder;
use std::time::Duration;

/// An equation with fewer symbols is decided in less time than a thread takes to start.
const SMALL: usize = 1000;
/// The same for an equation with `||`, which can have far more states than symbols.
const SMALL_WITH_PARTS: usize = 40;

/// A verdict that another thread is working on. Dropping it stops the work.
pub struct Aside {
    /// Whether the equation is true.
    answer: Receiver<Result<bool, Limit>>,
    cancelled: Arc<AtomicBool>,
}

impl Aside {
    /// Starts to decide the equation, unless a thread would not pay or cannot be had.
    pub fn start(equation: Equation, theory: Theory, limits: Limits) -> Option<Aside> {
        if !is_worth_a_thread(equation) {
            return None;
        }
        let parcel = Parcel::of(&[equation.left, equation.right])?;
        let cancelled = Arc::new(AtomicBool::new(false));
        let flag = cancelled.clone();
        let (sender, answer) = mpsc::channel();
        let work = move || {
            limits::cancel_when(flag);
            let subjects = parcel.open().into_iter().map(Subject::Term).collect();
            let refutation = difference(subjects, Relation::of(theory), &limits);
            // Sending fails only if the answer is no longer wanted.
            _ = sender.send(refutation.map(|refutation| refutation.is_none()));
        };
        Builder::new().stack_size(16 << 20).spawn(work).ok()?;
        Some(Aside { answer, cancelled })
    }

    /// Waits for the verdict. There is none if the equation is false: the caller must then ask
    /// again, so that the reason speaks of the terms as they were written.
    pub fn verdict(&self) -> Option<Verdict> {
        loop {
            return match self.answer.recv_timeout(Duration::from_millis(20)) {
                Ok(Ok(is_true)) => is_true.then_some(Verdict::True(Certified::Exact)),
                Ok(Err(limit)) => Some(Verdict::Unknown(Some(limit))),
                Err(RecvTimeoutError::Timeout) if !limits::is_interrupted() => continue,
                Err(RecvTimeoutError::Timeout) => Some(Verdict::Unknown(Some(Limit::Interrupted))),
                Err(RecvTimeoutError::Disconnected) => None,
            };
        }
    }
}

fn is_worth_a_thread(equation: Equation) -> bool {
    // A browser has no threads, and packing the equation for one would be in vain.
    if cfg!(target_family = "wasm") {
        return false;
    }
    let sides = [equation.left, equation.right];
    let has_parts = sides.iter().any(|side| side.has_parallel());
    let small = if has_parts { SMALL_WITH_PARTS } else { SMALL };
    if !equation.is_closed() || equation.size() < small || limits::is_rationed() {
        return false;
    }
    // A system that may be infinite is left to `Judge::certification`.
    !may_be_infinite(&sides)
}

impl Drop for Aside {
    fn drop(&mut self) {
        self.cancelled.store(true, Relaxed);
    }
}
