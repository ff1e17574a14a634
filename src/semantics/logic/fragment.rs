//! The fragments of the logic that characterise the relations (Definition `def:subclass`).
//!
//! | theory | the fragment has, beside `true`, `!` and `&` |
//! |---|---|
//! | `strong` | `<a>f`, `<tau>f`, `<t>f` |
//! | `strong_reactive` | `<a>f`, `<tau>f`, `<t{X}>f` |
//! | the other three | `<tau*>(f & <a>g)`, `<tau*>(f & <tau?>g)`, `<tau*>!<tau>true`, and: |
//! | `concrete` | `<tau*><t{X}>f` |
//! | `tbranching` | `until(f, g)` |
//! | `reactive` | `until{X}(f, g)` |
//!
//! `<tau*>f` counts as `<tau*><tau?>f`, which means the same. The fragment of a rooted relation
//! begins with one step as in the first two rows.

use crate::formula::{Connective, Formula};
use crate::term::Action;
use crate::theory::Theory;
use rustc_hash::FxHashSet;

/// `<tau*>!<tau>true`
pub fn stability() -> Formula {
    Formula::truth()
        .under(Connective::Step(Action::TAU))
        .negated()
        .under(Connective::Silently)
}

pub fn is_in_fragment(formula: Formula, theory: Theory, rooted: bool) -> bool {
    let fragments = Fragments::of(formula, theory);
    if rooted {
        fragments.rooted.contains(&formula)
    } else {
        fragments.unrooted.contains(&formula)
    }
}

/// The subformula that is to blame if the formula lies outside the theory's fragments. Whatever `!`
/// and `&` make of the two fragments counts as inside, since the rooted relation keeps its truth.
pub fn stray_part(formula: Formula, theory: Theory) -> Option<Formula> {
    let fragments = Fragments::of(formula, theory);
    let mut stray = fragments.first_modality_outside(formula)?;
    // A modality is at fault itself unless it has the right form around a part that is.
    let mut is_first = true;
    loop {
        let data = stray.get();
        let inner = match data.connective {
            Connective::And | Connective::Not => data.parts.clone(),
            Connective::Silently if theory.elides_tau() => after_silence(data.parts[0], theory),
            connective
                if is_exact_step(connective, theory) && (is_first || !theory.elides_tau()) =>
            {
                data.parts.clone()
            }
            connective if is_waiting(connective, theory) => data.parts.clone(),
            _ => Vec::new(),
        };
        let is_outside = |part: &Formula| !fragments.unrooted.contains(part);
        let Some(part) = inner.into_iter().find(is_outside) else {
            return Some(stray);
        };
        stray = part;
        is_first = false;
    }
}

/// Whether this is one of the theory's modalities for a single step, with no silent ones around it.
fn is_exact_step(connective: Connective, theory: Theory) -> bool {
    match connective {
        Connective::Step(Action::TIMEOUT) => !theory.has_environments(),
        Connective::Step(_) => true,
        Connective::Timeout(_) => theory.has_environments(),
        _ => false,
    }
}

/// Whether this is the theory's form of `until`, if it has one.
fn is_waiting(connective: Connective, theory: Theory) -> bool {
    let Connective::Until(environment) = connective else {
        return false;
    };
    theory.elides_timeouts() && environment.is_some() == theory.has_environments()
}

/// The `f` and the `g` of `<tau*>(f & <a>g)`, given what follows `<tau*>`. If that has no step, it
/// is read as `<tau?>` of itself.
fn after_silence(formula: Formula, theory: Theory) -> Vec<Formula> {
    let mut parts = formula.conjuncts();
    let is_step = |step: &Formula| match step.get().connective {
        Connective::Step(action) => action.is_visible(),
        Connective::OptionalStep(action) => action == Action::TAU,
        Connective::Timeout(_) => theory == Theory::Concrete && parts.len() == 1,
        _ => false,
    };
    if let Some(place) = parts.iter().rposition(is_step) {
        let step = parts.remove(place).get();
        parts.extend(&step.parts);
    }
    parts
}

/// The subformulas of a formula that lie in each of a theory's two fragments.
struct Fragments {
    unrooted: FxHashSet<Formula>,
    rooted: FxHashSet<Formula>,
}

impl Fragments {
    fn of(formula: Formula, theory: Theory) -> Fragments {
        let mut unrooted = FxHashSet::default();
        let mut rooted = FxHashSet::default();
        for part in formula.subformulas() {
            let data = part.get();
            let all_in = |fragment: &FxHashSet<Formula>, parts: &[Formula]| {
                parts.iter().all(|part| fragment.contains(part))
            };
            let is_exact_step =
                is_exact_step(data.connective, theory) && all_in(&unrooted, &data.parts);
            let is_boolean = matches!(data.connective, Connective::And | Connective::Not);
            if is_exact_step || (is_boolean && all_in(&rooted, &data.parts)) {
                rooted.insert(part);
            }
            let is_unrooted = match data.connective {
                _ if is_boolean => all_in(&unrooted, &data.parts),
                _ if !theory.elides_tau() => is_exact_step,
                Connective::Silently => {
                    part == stability() || all_in(&unrooted, &after_silence(data.parts[0], theory))
                }
                connective => is_waiting(connective, theory) && all_in(&unrooted, &data.parts),
            };
            if is_unrooted {
                unrooted.insert(part);
            }
        }
        Fragments { unrooted, rooted }
    }

    /// The leftmost modality that lies in neither fragment and has only `!` and `&` above it.
    fn first_modality_outside(&self, formula: Formula) -> Option<Formula> {
        let mut todo = vec![formula];
        let mut seen = FxHashSet::default();
        while let Some(part) = todo.pop() {
            if self.unrooted.contains(&part) || self.rooted.contains(&part) || !seen.insert(part) {
                continue;
            }
            match part.get().connective {
                Connective::And | Connective::Not => todo.extend(part.get().parts.iter().rev()),
                _ => return Some(part),
            }
        }
        None
    }
}

/// The coarsest theory whose rooted relation keeps the formula's truth (Theorem
/// `thm:modal characterisation`).
pub fn coarsest_theory(formula: Formula) -> Theory {
    let keeps = |&theory: &Theory| {
        is_in_fragment(formula, theory, true) || is_in_fragment(formula, theory, false)
    };
    if is_of_runs(formula) {
        return Theory::Concrete;
    }
    // No formula at all tells strongly bisimilar states apart.
    Theory::ALL
        .into_iter()
        .find(keeps)
        .unwrap_or(Theory::Strong)
}

/// Whether it says only where runs lead, and which visible step can end them. Equivalent states
/// have runs to equivalent places, and in `concrete` those have the same time-outs.
fn is_of_runs(formula: Formula) -> bool {
    let mut kept = FxHashSet::default();
    for part in formula.subformulas() {
        let data = part.get();
        let all_kept = |parts: &[Formula]| parts.iter().all(|part| kept.contains(part));
        let is_last_step = |step: Formula| match step.get().connective {
            Connective::Step(action) => action.is_visible() && all_kept(&step.get().parts),
            Connective::Among(_) => all_kept(&step.get().parts),
            _ => false,
        };
        let is_kept = match data.connective {
            Connective::And | Connective::Not => all_kept(&data.parts),
            Connective::Run(_) => all_kept(&data.parts) || is_last_step(data.parts[0]),
            _ => false,
        };
        if is_kept {
            kept.insert(part);
        }
    }
    kept.contains(&formula)
}
