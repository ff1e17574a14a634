//! Minimising the parts of a composition before composing them.
//!
//! Each rooted relation is a congruence, so a part may be replaced by its first steps into its own
//! quotient. A pipeline of 64 cells is then never larger than 130 states.
//!
//! But a part can be far larger than the whole, whose other parts never let it reach most of its
//! states. So the whole and the parts take turns, with ever more room, until one of the two ways
//! ends.

use super::classes::{self, Classes};
use super::inward::Inward;
use crate::semantics::system::explore::Explorer;
use crate::semantics::system::lts::{Edge, System};
use crate::support::limits::{Limit, Limits, Meter, Metered};
use crate::support::stack::deep;
use crate::term::{Node, Term};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

/// The transitions that the first turn may derive.
const FIRST_TURN: usize = 50_000;
/// Each further turn may derive this many times as many.
const GROWTH: usize = 3;
/// A turn gets at most the limit on transitions divided by this.
const TURN_SHARE: usize = 8;
/// A part gets at most the limit divided by this. A larger part is left as it is, and so are the
/// terms around it.
const PART_SHARE: usize = 16;

/// A system, and the term that each state is.
type States = (System, Vec<Term>);

/// A system whose roots are equivalent to these closed terms, by the theory's rooted relation.
pub fn reduced_system(terms: &[Term], theory: Theory, limits: &Limits) -> Result<System, Limit> {
    let (system, _) = reduced_states(terms, theory, limits)?;
    Ok(system)
}

/// The same, with the term that each state is.
pub fn reduced_states(terms: &[Term], theory: Theory, limits: &Limits) -> Result<States, Limit> {
    let mut composer = Composer::new(theory, limits);
    let mut inward = Inward::default();
    match composer.turns(terms, |term| inward.term(term))? {
        Way::Whole(states) => Ok(states),
        Way::Parts { terms, .. } => composer.explorer.system(&terms),
    }
}

/// How the states of some terms are best found, for a search that will find them again with proofs.
pub struct Plan {
    /// Its roots are equivalent to the terms.
    pub system: System,
    /// The parts that minimising makes smaller.
    pub parts: FxHashSet<Term>,
}

/// Plans the exploration of the terms, leaving each `hide` where it is. With `all_parts`, fails
/// with a limit if some part is too large to minimise.
pub fn plan(
    terms: &[Term],
    theory: Theory,
    all_parts: bool,
    limits: &Limits,
) -> Result<Plan, Limit> {
    let mut composer = Composer::new(theory, limits);
    match composer.turns(terms, |term| term)? {
        Way::Whole((system, _)) => Ok(Plan {
            system,
            parts: FxHashSet::default(),
        }),
        Way::Parts { terms, all_minimal } => {
            if all_parts && !all_minimal {
                return Err(Limit::Transitions(limits.transitions));
            }
            let (system, _) = composer.explorer.system(&terms)?;
            Ok(Plan {
                system,
                parts: composer.shrunk,
            })
        }
    }
}

/// Which of the two ways ended first.
enum Way {
    /// The terms were explored as they are.
    Whole(States),
    /// Their parts were minimised, except for any that are too large.
    Parts { terms: Vec<Term>, all_minimal: bool },
}

/// A term with its parts replaced.
#[derive(Clone, Copy)]
struct Reduced {
    term: Term,
    /// Whether each part was small enough to be minimised.
    all_minimal: bool,
}

struct Composer {
    explorer: Explorer,
    theory: Theory,
    /// The limit on transitions.
    transitions: usize,
    /// The transitions that one part may take in this turn.
    part_size: usize,
    /// The parts that minimising has made smaller.
    shrunk: FxHashSet<Term>,
    meter: Meter,
    /// The results of [`Composer::with_reduced_parts`], by its arguments.
    reduced: FxHashMap<(Term, bool), Reduced>,
}

impl Composer {
    fn new(theory: Theory, limits: &Limits) -> Composer {
        let explorer = Explorer::new(limits);
        let meter = classes::meter(limits);
        Composer {
            explorer,
            theory,
            transitions: limits.transitions,
            part_size: 0,
            shrunk: FxHashSet::default(),
            meter,
            reduced: FxHashMap::default(),
        }
    }

    /// Tries the whole and the parts in turn. Each term is rewritten by `arrange` before it is
    /// taken apart.
    fn turns(
        &mut self,
        terms: &[Term],
        mut arrange: impl FnMut(Term) -> Term,
    ) -> Result<Way, Limit> {
        if !terms.iter().any(|term| term.has_parallel()) {
            return Ok(Way::Parts {
                terms: terms.to_vec(),
                all_minimal: true,
            });
        }
        let mut room = FIRST_TURN;
        loop {
            if let Some(states) = self.attempt(terms, room)? {
                return Ok(Way::Whole(states));
            }
            let is_last = room * GROWTH > self.transitions / TURN_SHARE;
            self.part_size = self.transitions / PART_SHARE;
            if !is_last {
                self.part_size = self.part_size.min(room / 2);
            }
            // A part that was too large may fit now.
            self.reduced.retain(|_, known| known.all_minimal);
            let mut replaced = Vec::new();
            let mut all_minimal = true;
            for &term in terms {
                let reduced = self.with_reduced_parts(arrange(term), false)?;
                replaced.push(reduced.term);
                all_minimal &= reduced.all_minimal;
            }
            if all_minimal || is_last {
                return Ok(Way::Parts {
                    terms: replaced,
                    all_minimal,
                });
            }
            room *= GROWTH;
        }
    }

    /// Explores the terms, unless that takes more than `transitions`.
    fn attempt(&mut self, terms: &[Term], transitions: usize) -> Result<Option<States>, Limit> {
        let explored = self
            .explorer
            .with_portion(transitions, |explorer| explorer.system(terms));
        match explored {
            Ok(states) => Ok(Some(states)),
            Err(Limit::Transitions(_) | Limit::States(_)) => {
                // It is an error only if the overall limit is used up too.
                self.explorer.meter.check()?;
                Ok(None)
            }
            Err(limit) => Err(limit),
        }
    }

    /// Minimises the operands of each `||`, innermost first. `is_part` says that the term is such
    /// an operand itself.
    fn with_reduced_parts(&mut self, term: Term, is_part: bool) -> Result<Reduced, Limit> {
        if !is_part && !term.has_parallel() {
            return Ok(Reduced {
                term,
                all_minimal: true,
            });
        }
        if let Some(&known) = self.reduced.get(&(term, is_part)) {
            return Ok(known);
        }
        let node = term.node();
        // `hide` and `rename` add no states, so what is under them is minimised along with them.
        let children_are_parts = matches!(node, Node::Par(..));
        let mut arguments = Vec::new();
        let mut all_minimal = true;
        for child in node.children() {
            let child = deep(|| self.with_reduced_parts(child, children_are_parts))?;
            arguments.push(child.term);
            all_minimal &= child.all_minimal;
        }
        let mut result = Reduced {
            term: node.apply(arguments),
            all_minimal,
        };
        if is_part && all_minimal {
            match self.minimal(result.term)? {
                Some(minimal) if minimal != result.term => {
                    self.shrunk.insert(term);
                    result.term = minimal;
                }
                Some(_) => {}
                None => result.all_minimal = false,
            }
        }
        self.reduced.insert((term, is_part), result);
        Ok(result)
    }

    /// A term for the quotient of the part that is rooted equivalent to it. There is none if the
    /// part is too large for this turn.
    fn minimal(&mut self, part: Term) -> Result<Option<Term>, Limit> {
        let Some((System { lts, .. }, _)) = self.attempt(&[part], self.part_size)? else {
            return Ok(None);
        };
        let classes = Classes::certain(&lts, self.theory, &mut self.meter)?;
        if classes.quotient.states() == lts.states() {
            return Ok(Some(part));
        }
        let spec = classes.quotient.to_spec();
        let steps = classes.first_steps(&lts, 0, self.theory);
        let solution = |class: u32| spec.solution(class as usize);
        let summand = |edge: &Edge| Term::prefix(edge.action(), solution(edge.target));
        let rooted_as_it_is = steps == classes.quotient.edges(classes.of[0]);
        Ok(Some(if rooted_as_it_is {
            solution(classes.of[0])
        } else {
            Term::sum(steps.iter().map(summand))
        }))
    }
}
