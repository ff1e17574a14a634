//! The processes of a question, explored no further than it needs.

use super::memory::{Memory, Reach};
use super::refutation::{Refutation, explained, in_words};
use super::runs::Run;
use crate::diagnostic::Fallible;
use crate::formula::Formula;
use crate::semantics::{
    self, Explored, Lts, Relation, System, compare, explore, explore_part, is_infinite,
    may_be_infinite, reduced_states,
};
use crate::source::Source;
use crate::support::limits::{Limit, Limits, Meter, SizeFlag};
use crate::syntax::ast::{Expr, FormulaExpr};
use crate::syntax::{Alphabets, Conjunct, LintTarget, Scope};
use crate::term::{Names, Set, Term};
use crate::theory::Theory;
use std::sync::Arc;

/// The first look at a part of the subjects derives this many transitions.
const FIRST_LOOK: usize = 4000;
/// Each further look derives this many times as many.
const GROWTH: usize = 8;
/// A look derives at most the limit on transitions divided by this.
const SHARE: usize = 8;

/// A process that a question is about.
#[derive(Clone)]
pub enum Subject {
    Term(Term),
    /// A system, and its initial state.
    System(Lts, u32),
}

/// Whether a formula holds.
pub struct Evaluation {
    pub holds: bool,
    /// A shortest run that decides that, if one does.
    pub run: Option<Run>,
    /// Which conjunct fails, and for which values.
    pub failed_conjunct: Option<String>,
}

impl Evaluation {
    /// The lines that explain the verdict.
    pub fn get_notes(&self) -> Vec<String> {
        let of_run = self.run.iter().flat_map(|run| &run.notes);
        self.failed_conjunct.iter().chain(of_run).cloned().collect()
    }

    /// Names the first of `conjuncts` that fails by a run as short as that of the whole formula.
    fn name_failed_conjunct(
        &mut self,
        conjuncts: Vec<Conjunct>,
        source: &Source,
        evaluate: impl Fn(Formula) -> Result<Evaluation, Limit>,
    ) {
        let get_length = |it: &Evaluation| it.run.as_ref().map(|run| run.labels.len());
        for conjunct in conjuncts {
            let values = conjunct.bindings.join(", ");
            let subject = match conjunct.span {
                Some(span) => format!("the conjunct `{}`", &source.text[span.range()]),
                None if values.is_empty() => continue,
                None => "it".to_owned(),
            };
            let Ok(part) = evaluate(conjunct.formula) else {
                return;
            };
            if !part.holds && (self.run.is_none() || get_length(&part) <= get_length(self)) {
                let subject = Vec::from_iter(subject.split_whitespace()).join(" ");
                self.failed_conjunct = Some(match &*values {
                    "" => format!("{subject} fails"),
                    _ => format!("{subject} fails for {values}"),
                });
                self.run = part.run.or(self.run.take());
                return;
            }
        }
    }
}

fn terms(subjects: &[Subject]) -> Vec<Term> {
    subjects
        .iter()
        .filter_map(|subject| match subject {
            Subject::Term(term) => Some(*term),
            Subject::System(..) => None,
        })
        .collect()
}

/// One system with a root for each subject. `explored` has those of the terms.
fn joined(mut explored: Explored, subjects: Vec<Subject>) -> Explored {
    let System { lts, roots } = &mut explored.system;
    let mut of_terms = std::mem::take(roots).into_iter();
    for subject in subjects {
        match subject {
            Subject::Term(_) => roots.extend(of_terms.next()),
            Subject::System(part, initial) if lts.states() > 0 => {
                roots.push(initial + lts.append(&part))
            }
            // The first system is moved and not copied, since it may be very large.
            Subject::System(part, initial) => {
                *lts = part;
                roots.push(initial);
            }
        }
    }
    explored
}

/// Explores the subjects completely. With a theory, terms are explored only up to its rooted
/// relation.
pub fn whole(
    subjects: Vec<Subject>,
    up_to: Option<Theory>,
    limits: &Limits,
) -> Result<Explored, Limit> {
    let terms = terms(&subjects);
    let states = match up_to {
        Some(theory) => reduced_states(&terms, theory, limits),
        None => explore(&terms, limits),
    };
    let states = states.map_err(|limit| unless_infinite(limit, &terms, limits))?;
    Ok(joined(states.into(), subjects))
}

/// The limit to report when exploring the terms has reached `limit`. If they certainly have
/// infinitely many states, it says that no limit would be high enough.
pub fn unless_infinite(limit: Limit, terms: &[Term], limits: &Limits) -> Limit {
    let infinite = match limit {
        Limit::States(most) => Limit::InfiniteAt(SizeFlag::States, most),
        Limit::Transitions(most) => Limit::InfiniteAt(SizeFlag::Transitions, most),
        Limit::Terms(most) => Limit::InfiniteAt(SizeFlag::Terms, most),
        Limit::Instances(most) => Limit::InfiniteAt(SizeFlag::Instances, most),
        _ => return limit,
    };
    if is_infinite(terms, limits) {
        infinite
    } else {
        limit
    }
}

/// Puts a question to ever larger parts of the subjects, until `ask` has an answer.
fn deepening<T>(
    subjects: &[Subject],
    memory: &Memory,
    limits: &Limits,
    ask: &mut impl FnMut(&Explored) -> Result<Option<T>, Limit>,
) -> Result<Option<T>, Limit> {
    let terms = terms(subjects);
    let most = limits.transitions / SHARE;
    // Without these, the states are all written out already, and one look takes little time.
    let may_explode = |term: &Term| term.has_parallel() || term.may_grow();
    let first = if terms.iter().any(may_explode) {
        FIRST_LOOK
    } else {
        most
    };
    let mut transitions = first.min(most);
    loop {
        let explored = memory.explored(&terms, Reach::Part(transitions), || {
            let part = explore_part(&terms, transitions, limits)?;
            Ok(joined(part, subjects.to_vec()))
        })?;
        match ask(&explored) {
            Ok(None) if !explored.unexplored.is_empty() => {}
            Err(Limit::Steps(_)) => return Ok(None),
            answer => return answer,
        }
        if transitions == most {
            return Ok(None);
        }
        transitions = most.min(transitions * GROWTH);
    }
}

/// Puts a question to the whole of the subjects, for which `ask` always has an answer. With
/// `parts_first` it tries [`deepening`] before that, and otherwise only if the whole is too large.
fn answer<T>(
    mut subjects: Vec<Subject>,
    theory: Theory,
    parts_first: bool,
    memory: &Memory,
    limits: &Limits,
    mut ask: impl FnMut(&Explored) -> Result<Option<T>, Limit>,
) -> Result<Option<T>, Limit> {
    if parts_first && let Some(answer) = deepening(&subjects, memory, limits, &mut ask)? {
        return Ok(Some(answer));
    }
    let terms = terms(&subjects);
    let whole = memory.explored(&terms, Reach::Whole(theory), || {
        let states = reduced_states(&terms, theory, limits)?;
        Ok(joined(states.into(), std::mem::take(&mut subjects)))
    });
    match whole {
        Ok(whole) => ask(&whole),
        Err(limit) if parts_first => Err(unless_infinite(limit, &terms, limits)),
        Err(limit) => match deepening(&subjects, memory, limits, &mut ask)? {
            None => Err(limit),
            answer => Ok(answer),
        },
    }
}

/// The outcome of a comparison.
enum Settled {
    Equivalent,
    Different(Refutation),
}

/// Compares the first two roots. Returns `None` if the part that was explored does not settle it.
fn compared(
    explored: &Explored,
    relation: Relation,
    limits: &Limits,
) -> Result<Option<Settled>, Limit> {
    let comparison = compare(&explored.system, relation, limits)?;
    if explored.unexplored.is_empty() {
        if comparison.equivalent {
            return Ok(Some(Settled::Equivalent));
        }
        return Ok(Some(Settled::Different(explained(&comparison, limits))));
    }
    // A part can show only a difference, and only by a formula that does not depend on the rest.
    if !comparison.equivalent
        && let Some(reason) = comparison.reason(limits)?
        && reason.is_certain(explored, relation.environment, limits)?
    {
        return Ok(Some(Settled::Different(in_words(reason, limits))));
    }
    Ok(None)
}

impl Settled {
    fn refutation(self) -> Option<Refutation> {
        match self {
            Settled::Equivalent => None,
            Settled::Different(refutation) => Some(refutation),
        }
    }
}

/// Why two processes differ, if they do.
pub fn difference(
    subjects: Vec<Subject>,
    relation: Relation,
    limits: &Limits,
) -> Result<Option<Refutation>, Limit> {
    let parts_first = may_be_infinite(&terms(&subjects));
    let ask = |explored: &Explored| compared(explored, relation, limits);
    let memory = Memory::default();
    let settled = answer(subjects, relation.theory, parts_first, &memory, limits, ask)?;
    Ok(settled.and_then(Settled::refutation))
}

/// A difference that shows within the first steps of two terms, however many states they have.
pub fn early_difference(
    sides: [Term; 2],
    theory: Theory,
    limits: &Limits,
) -> Result<Option<Refutation>, Limit> {
    let mut ask = |explored: &Explored| compared(explored, Relation::of(theory), limits);
    let subjects = sides.map(Subject::Term);
    let settled = deepening(&subjects, &Memory::default(), limits, &mut ask)?;
    Ok(settled.and_then(Settled::refutation))
}

/// What the first transitions of two terms show.
pub enum Look {
    Equivalent,
    Different(Refutation),
    /// There are more, and no difference so far.
    Open,
}

pub fn look(
    sides: [Term; 2],
    theory: Theory,
    transitions: usize,
    limits: &Limits,
) -> Result<Look, Limit> {
    let explored = explore_part(&sides, transitions, limits)?;
    Ok(match compared(&explored, Relation::of(theory), limits)? {
        Some(Settled::Equivalent) => Look::Equivalent,
        Some(Settled::Different(refutation)) => Look::Different(refutation),
        None => Look::Open,
    })
}

/// Evaluates `process |= formula`, as it is written.
pub fn property(
    scope: &mut Scope,
    process: &Expr,
    formula: &FormulaExpr,
    source: &Arc<Source>,
    memory: &Memory,
) -> Fallible<Evaluation> {
    let target = LintTarget::Question(&[process], Some(formula));
    let (term, meaning, alphabet) = scope.read_linted(target, source, |scope| {
        let term = scope.process(process)?;
        let alphabet = memory.turn_to(term, || {
            Alphabets::new(scope, Meter::steps(&scope.limits, 100)).of(term)
        })?;
        Ok((term, scope.meaning(formula, &alphabet)?.0, alphabet))
    })?;
    let Scope { names, limits, .. } = &*scope;
    let evaluate = |it| evaluate_with(Subject::Term(term), it, None, memory, names, limits);
    let mut evaluation = evaluate(meaning)?;
    if !evaluation.holds {
        evaluation.name_failed_conjunct(
            scope.split_conjuncts(formula, &alphabet),
            source,
            evaluate,
        );
    }
    Ok(evaluation)
}

/// Evaluates a formula on a process, in an environment or while that is triggered.
pub fn evaluate(
    subject: Subject,
    formula: Formula,
    environment: Option<Set>,
    names: &Names,
    limits: &Limits,
) -> Result<Evaluation, Limit> {
    let memory = Memory::default();
    evaluate_with(subject, formula, environment, &memory, names, limits)
}

fn evaluate_with(
    subject: Subject,
    formula: Formula,
    environment: Option<Set>,
    memory: &Memory,
    names: &Names,
    limits: &Limits,
) -> Result<Evaluation, Limit> {
    let subjects = vec![subject];
    let terms = terms(&subjects);
    // A run should end in a state that the user can recognise, which minimised parts are not.
    let parts_first =
        may_be_infinite(&terms) || (semantics::speaks_of_runs(formula) && !terms.is_empty());
    let ask = |explored: &Explored| {
        let Some((holds, run)) = semantics::evaluate(explored, environment, formula, limits)?
        else {
            return Ok(None);
        };
        let run = run.map(|run| Run::new(&run, explored, names, limits));
        Ok(Some(Evaluation {
            holds,
            run,
            failed_conjunct: None,
        }))
    };
    let theory = semantics::coarsest_theory(formula);
    answer(subjects, theory, parts_first, memory, limits, ask)?
        .ok_or(Limit::Transitions(limits.transitions))
}
