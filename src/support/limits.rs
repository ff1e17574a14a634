//! Limits on the work done for one question.
//!
//! Work is counted, never timed, so a file gets the same result on every machine.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How much work one theorem or question may take before the answer is "undecided".
///
/// ```
/// let mut limits = ccsp::Limits::default();
/// limits.states = 100;
/// let prover = ccsp::Prover::new().with_limits(limits);
/// let answer = prover.minimize("<x | x = a.(x || b)>");
/// std::assert_matches!(answer, Err(ccsp::Error::Undecided(_)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// States in one transition system.
    pub states: usize,
    /// Transitions read from a file, or derived for a term and its subterms.
    pub transitions: usize,
    /// Distinct subterms built.
    pub terms: usize,
    /// Levels of nesting in a term or formula as written.
    pub depth: usize,
    /// Steps of one search for a proof or a formula.
    pub steps: usize,
    /// Instances of process families.
    pub instances: usize,
    /// Bytes in one printed proof, term or formula.
    pub output: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            states: 5_000_000,
            transitions: 20_000_000,
            terms: 12_000_000,
            depth: 2_000_000,
            steps: 5_000_000,
            instances: 1_000_000,
            output: 100_000_000,
        }
    }
}

impl Limits {
    /// Smaller limits, for work that is only one try among several.
    pub(crate) fn modest(&self, divisor: usize) -> Limits {
        Limits {
            transitions: self.transitions / divisor,
            terms: self.terms / divisor,
            ..*self
        }
    }

    /// Whether a limit on the size of systems is below its default. A search for a difference then
    /// stops early, so the limit is worth naming even if no limit would fit the whole system.
    pub(crate) fn are_lowered(&self) -> bool {
        let usual = Limits::default();
        self.states < usual.states
            || self.transitions < usual.transitions
            || self.terms < usual.terms
    }
}

/// Why work stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the limit of {0} states was reached; raise it with --max-states")]
    States(usize),
    #[error("the limit of {0} transitions was reached; raise it with --max-transitions")]
    Transitions(usize),
    #[error("the limit of {0} subterms was reached; raise it with --max-terms")]
    Terms(usize),
    #[error("the limit of {0} levels of nesting was reached; raise it with --max-depth")]
    Depth(usize),
    #[error("the limit of {0} search steps was reached; raise it with --max-steps")]
    Steps(usize),
    #[error("the limit of {0} bytes of output was reached; raise it with --max-output")]
    Output(usize),
    #[error("the limit of {0} instances of families was reached; raise it with --max-instances")]
    Instances(usize),
    #[error("a number here does not fit in 64 bits, or a list has more than 100000 elements")]
    Data,
    /// An instance that was made on demand has an error, which `diagnostic` keeps.
    #[error("an instance of a family cannot be made")]
    Unmade,
    #[error("this submission has used up its share of work; raise that with --max-steps")]
    Ration,
    #[error(
        "a process here has infinitely many states, so no limit is high enough to explore them all"
    )]
    Infinite,
    /// Like [`Limit::Infinite`], with the limit that was reached.
    #[error("the limit of {1} {0} was reached, but {why}", why = Limit::Infinite)]
    InfiniteAt(SizeFlag, usize),
    #[error("interrupted")]
    Interrupted,
}

/// A limit on the size of a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SizeFlag {
    #[error("states (--max-states)")]
    States,
    #[error("transitions (--max-transitions)")]
    Transitions,
    #[error("subterms (--max-terms)")]
    Terms,
    #[error("instances of families (--max-instances)")]
    Instances,
}

/// Set by Ctrl-C in the REPL. Every loop that counts its work stops when it sees this.
pub static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// Units of work done by all threads, for the progress display.
pub static WORK_DONE: AtomicU64 = AtomicU64::new(0);

/// Terms built by all threads. Like the work, they are reported 1,024 at a time.
pub static TERMS_BUILT: AtomicU64 = AtomicU64::new(0);

/// Nodes added to e-graphs by all threads.
pub static NODES_BUILT: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The work that all meters of this thread may still do together; see [`ration`].
    static RATION: Cell<u64> = const { Cell::new(u64::MAX) };
    /// The flag given to [`cancel_when`].
    static CANCELLED: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// From now on, the meters of this thread stop once the flag is set.
pub fn cancel_when(flag: Arc<AtomicBool>) {
    CANCELLED.set(Some(flag));
}

pub fn is_interrupted() -> bool {
    INTERRUPT.load(Relaxed)
        || CANCELLED.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Relaxed)))
}

/// Whether this thread has a [`ration`]. Work that is handed to another thread would escape it.
pub fn is_rationed() -> bool {
    // Without a ration the count starts at `u64::MAX`, and spending lowers it a little.
    RATION.get() < u64::MAX / 2
}

/// Limits the work of all meters on this thread together, however many theorems it checks.
pub fn ration(limits: &Limits) {
    RATION.set((limits.steps as u64).saturating_mul(8));
}

/// Counts one kind of work against its limit.
#[derive(Clone, Debug)]
pub struct Meter {
    used: usize,
    allowed: usize,
    /// The value of `used` when [`WORK_DONE`] was last told.
    reported: usize,
    exceeded: Limit,
}

impl Meter {
    pub fn new(allowed: usize, exceeded: Limit) -> Meter {
        Meter {
            used: 0,
            allowed,
            reported: 0,
            exceeded,
        }
    }

    /// A meter for a search whose steps are so cheap that `per_step` of them count as one.
    pub fn steps(limits: &Limits, per_step: usize) -> Meter {
        Meter::new(
            limits.steps.saturating_mul(per_step),
            Limit::Steps(limits.steps),
        )
    }

    /// A meter for the kernel's check of a relation, whose steps are looks at transitions.
    pub fn for_relation(limits: &Limits) -> Meter {
        Meter::steps(limits, 20)
    }

    /// Counts work. Fails if it is over the limit or the [`ration`], or if it has been interrupted.
    #[inline]
    pub fn spend(&mut self, amount: usize) -> Result<(), Limit> {
        self.used = self.used.saturating_add(amount);
        if self.used > self.allowed {
            return Err(self.exceeded);
        }
        // The counters and flags that threads share are too slow to touch at every step.
        let unreported = (self.used - self.reported) as u64;
        if unreported >= 1024 {
            WORK_DONE.fetch_add(unreported, Relaxed);
            let ration = RATION.get();
            RATION.set(ration.saturating_sub(unreported));
            self.reported = self.used;
            if is_interrupted() {
                return Err(Limit::Interrupted);
            }
            if unreported > ration {
                return Err(Limit::Ration);
            }
        }
        Ok(())
    }

    /// Fails if spending `amount` would exceed the limit. Nothing is spent.
    pub fn affords(&self, amount: usize) -> Result<(), Limit> {
        if amount > self.left() {
            Err(self.exceeded)
        } else {
            Ok(())
        }
    }

    pub fn left(&self) -> usize {
        self.allowed.saturating_sub(self.used)
    }

    /// Fails if the work is already over its limit.
    pub fn check(&mut self) -> Result<(), Limit> {
        self.spend(0)
    }

    /// How much work it has counted.
    pub fn used(&self) -> usize {
        self.used
    }

    /// A copy that allows at most `amount` more. Its work does not count against this meter.
    pub fn portion(&self, amount: usize) -> Meter {
        Meter {
            allowed: self.allowed.min(self.used.saturating_add(amount)),
            ..self.clone()
        }
    }
}

/// A meter, or something that works with one.
pub trait Metered {
    fn meter(&mut self) -> &mut Meter;

    /// Does work that may use at most `amount` of what is left. The work counts against the meter.
    fn with_portion<T>(&mut self, amount: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let meter = self.meter();
        let allowed = meter.allowed;
        *meter = meter.portion(amount);
        let result = work(self);
        self.meter().allowed = allowed;
        result
    }
}

impl Metered for Meter {
    fn meter(&mut self) -> &mut Meter {
        self
    }
}
