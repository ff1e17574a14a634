//! What the unit tests share: text to terms, and seeded random processes.

use crate::semantics::{Classes, Edge, Lts, Relation, compare, explore};
use crate::session::{Rigour, Session, Settings};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::support::scc;
use crate::syntax::{self, Scope};
use crate::term::{
    Action, Equation, Name, Names, Node, Notation, Printer, Renaming, Set, Spec, Term, isolated,
};
use crate::theory::Theory;
use fastrand::Rng;
use rayon::prelude::*;

pub fn term(text: &str) -> Term {
    Scope::default().term(&syntax::term(text).unwrap()).unwrap()
}

pub fn equation(text: &str) -> Equation {
    Scope::default()
        .statement(&syntax::statement(text).unwrap())
        .unwrap()
}

/// An equation that uses these definitions, with its instances folded.
pub fn equation_with(definitions: &str, text: &str) -> Equation {
    let mut session = Session::new(Settings::new(Limits::default(), Rigour::Definitions));
    assert!(
        session
            .load_text(&Source::new("definitions", definitions))
            .is_success()
    );
    session.scope.setting.is_folded = true;
    session
        .scope
        .statement(&syntax::statement(text).unwrap())
        .unwrap()
}

pub fn action(name: &str) -> Action {
    let (action, _) = term(name).as_prefix().unwrap();
    action
}

/// A term in full, for a failure message.
pub fn text(term: Term) -> String {
    let names = Names::default();
    let mut printer = Printer::new(&names, &Notation::ASCII, 1_000_000);
    printer.term(term);
    printer.excerpt()
}

/// Whether two closed terms are equal by the theory's rooted relation.
pub fn equivalent(theory: Theory, left: Term, right: Term) -> bool {
    let limits = Limits::default();
    let (lts, _) = explore(&[left, right], &limits).unwrap();
    compare(&lts, Relation::of(theory), &limits)
        .unwrap()
        .equivalent
}

/// Runs a property on the seeds `0..cases`, or on as many as `CCSP_CASES` says. A failure names its
/// seed. Returns how many cases returned `true`, so that a test can tell that it is not vacuous.
pub fn for_seeds(cases: u64, property: impl Fn(&mut Random) -> bool + Sync) -> usize {
    /// Prints its seed if it is dropped by a panic.
    struct SeedReporter(u64);
    impl Drop for SeedReporter {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the failing seed is {}", self.0);
            }
        }
    }
    let cases = std::env::var("CCSP_CASES").map_or(cases, |count| count.parse().unwrap());
    let case = |seed: &u64| {
        let _reporter = SeedReporter(*seed);
        isolated(|| property(&mut Random(Rng::with_seed(*seed))))
    };
    (0..cases).into_par_iter().filter(case).count()
}

/// A seeded source of small actions, sets, terms and systems.
pub struct Random(pub Rng);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn visible(&mut self) -> Action {
        Action::visible(Name::new(self.pick(&["a", "a", "b", "b", "c"])))
    }

    pub fn action(&mut self) -> Action {
        let visible = self.visible();
        self.pick(&[visible, visible, Action::TAU, Action::TIMEOUT])
    }

    /// Small sums under `||`, `hide`, choice and prefixes.
    pub fn composition(&mut self, depth: usize) -> Term {
        let Some(less) = depth.checked_sub(1) else {
            return self.sum(2);
        };
        let x = self.composition(less);
        let inner = match self.below(5) {
            0 => Term::prefix(self.action(), x),
            1 => x.plus(self.sum(1)),
            _ => Term::new(Node::Par(self.set(), x, self.composition(less / 2))),
        };
        if self.below(3) == 0 {
            inner
        } else {
            Term::new(Node::Hide(self.set(), inner))
        }
    }

    pub fn set(&mut self) -> Set {
        Set::of((0..self.below(3)).map(|_| self.visible()))
    }

    /// A system with this many states. It may have any kind of cycle.
    pub fn lts(&mut self, states: usize) -> Lts {
        let mut lts = Lts::default();
        for _ in 0..states {
            lts.push(
                (0..self.below(4))
                    .map(|_| Edge::new(self.action().label(), self.below(states) as u32)),
            );
        }
        lts
    }

    /// A sum of prefixes.
    pub fn sum(&mut self, depth: usize) -> Term {
        let width = if depth == 0 {
            0
        } else {
            self.pick(&[0, 1, 1, 2, 2, 3])
        };
        Term::sum((0..width).map(|_| Term::prefix(self.action(), self.sum(depth - 1))))
    }

    /// A closed term with finitely many states, and any operator.
    pub fn term(&mut self, depth: usize) -> Term {
        let Some(less) = depth.checked_sub(1) else {
            return self.sum(1);
        };
        Term::new(match self.below(16) {
            0 | 1 => Node::Par(self.set(), self.term(less.min(1)), self.term(less.min(1))),
            2 => Node::Hide(self.set(), self.term(less)),
            3 => Node::Rename(
                Renaming::new([(self.visible(), self.set().get().actions.clone())]),
                self.term(less),
            ),
            4 => {
                let lower = self.set();
                Node::Theta(lower, lower.union(self.set()), self.term(less))
            }
            5 => Node::Psi(self.set(), self.term(less)),
            6 | 7 => Node::Rec(self.lts(1 + less).to_spec(), 0),
            8..11 => Node::Sum(self.term(less), self.term(less)),
            _ => Node::Prefix(self.action(), self.term(less)),
        })
    }

    /// Two closed terms that are often equal, and often nearly so.
    pub fn pair(&mut self) -> [Term; 2] {
        let [mut left, mut right] = match self.below(5) {
            0 => self.crossed(),
            1 => [self.lts(4).to_spec().solution(0); 2],
            2 => [self.sum(3); 2],
            _ => [self.term(3); 2],
        };
        for _ in 0..self.below(4) {
            right = self.somewhere(right, Random::expand);
            std::mem::swap(&mut left, &mut right);
        }
        if self.below(3) == 0 {
            right = self.somewhere(right, Random::mutate);
        }
        [left, right]
    }

    /// Two terms with a cycle of tau-steps and time-outs, which are often equal: states of one
    /// class.
    pub fn cyclic_pair(&mut self) -> [Term; 2] {
        loop {
            let states = 2 + self.below(6);
            let theory = self.pick(&[
                Theory::Reactive,
                Theory::Reactive,
                Theory::TBranching,
                Theory::Concrete,
                Theory::StrongReactive,
            ]);
            let lts = self.lts(states);
            let classes = Classes::new(&lts, theory, &Limits::default()).unwrap().of;
            let left = self.below(states);
            let others = (0..states).filter(|&other| other != left);
            let right = others
                .min_by_key(|&other| classes[other] != classes[left])
                .unwrap();
            let (part, _) = lts.reachable(left as u32);
            let action = self.action();
            let silently = |state| {
                part.edges(state)
                    .iter()
                    .filter(|edge| !edge.is_visible())
                    .map(|edge| edge.target)
            };
            let has_silent_cycle = scc::cycle(part.states(), silently).is_some();
            if has_silent_cycle && (classes[left] == classes[right] || self.below(40) == 0) {
                let (other_part, _) = lts.reachable(right as u32);
                let [left, right] =
                    [part, other_part].map(|side| Term::prefix(action, side.to_spec().solution(0)));
                return [left, self.somewhere(right, Random::expand)];
            }
        }
    }

    /// Two terms with two time-outs each, whose tau-steps after the time-outs are exchanged. Which
    /// time-out matches which may depend on the environment.
    fn crossed(&mut self) -> [Term; 2] {
        let initials = self.sum(1);
        let shared = self.sum(2);
        let beside = self.sum(1);
        let extra = Term::prefix(self.visible(), self.sum(1));
        let offers = [self.sum(2), beside];
        let ways = [shared, shared.plus(extra)].map(|way| Term::prefix(Action::TAU, way));
        let side = |first: usize| {
            let timeouts = [0, 1].map(|index| {
                Term::prefix(Action::TIMEOUT, offers[index].plus(ways[index ^ first]))
            });
            initials.plus(Term::sum(timeouts))
        };
        let context = self.below(3);
        [side(0), side(1)].map(|side| {
            (0..context).fold(side, |side, _| {
                Term::prefix(
                    Action::TIMEOUT,
                    Term::prefix(Action::TAU, side).plus(beside),
                )
            })
        })
    }

    /// Changes the term at one random place.
    fn somewhere(&mut self, term: Term, change: fn(&mut Random, Term) -> Term) -> Term {
        let node = term.node();
        let mut parts = match node {
            Node::Rec(spec, _) => spec.get().bodies.clone(),
            _ => node.children().to_vec(),
        };
        if parts.is_empty() || self.below(3) == 0 {
            return change(self, term);
        }
        let place = self.below(parts.len());
        parts[place] = self.somewhere(parts[place], change);
        match node {
            Node::Rec(spec, index) => {
                Spec::new(spec.get().names.clone(), parts).solution(index as usize)
            }
            _ => node.apply(parts),
        }
    }

    /// Applies an axiom, or a law that follows from them, from right to left.
    fn expand(&mut self, term: Term) -> Term {
        let tau = |x| Term::prefix(Action::TAU, x);
        let timeout = |x| Term::prefix(Action::TIMEOUT, x);
        match (term.node(), self.below(5)) {
            (Node::Prefix(Action::TAU, _), 0) => term.plus(timeout(self.sum(1))),
            (Node::Prefix(action, next), choice) => {
                let keeps = |random: &mut Random, part: &Term| {
                    let Some((first, _)) = part.as_prefix() else {
                        return false;
                    };
                    random.0.bool() || (choice == 2 && first != Action::TIMEOUT)
                };
                let some = Term::sum(next.summands().into_iter().filter(|part| keeps(self, part)));
                let expanded = match choice {
                    2 => timeout(next).plus(some),
                    3 => tau(next).plus(timeout(next)).plus(some),
                    _ => tau(next).plus(some),
                };
                Term::prefix(action, expanded)
            }
            (Node::Rec(spec, index), _) if term.is_valid() => spec.unfold(index),
            // An initial action is never on offer just after a time-out, unless the process idles
            // there.
            (Node::Sum(x, y), _)
                if let (Some((action, _)), Some((Action::TIMEOUT, next))) =
                    (x.as_prefix(), y.as_prefix()) =>
            {
                x.plus(timeout(tau(next).plus(Term::prefix(action, self.sum(1)))))
            }
            (Node::Sum(x, y), _) => y.plus(x).plus(y),
            _ => term.plus(Term::NIL),
        }
    }

    /// Makes a small change that usually changes the behaviour.
    fn mutate(&mut self, term: Term) -> Term {
        match (term.node(), self.below(3)) {
            (Node::Prefix(_, next), 0) => Term::prefix(self.action(), next),
            (Node::Sum(x, _), 0) => x,
            (_, 1) => Term::prefix(self.pick(&[Action::TAU, Action::TIMEOUT]), term),
            _ => term.plus(Term::prefix(self.action(), Term::NIL)),
        }
    }
}
