//! The laws that no equation can state in full: those with a `where` in `axioms/table3.axioms`.

use super::{Context, RuleError, entails};
use crate::axioms::Axiom;
use crate::term::{Action, Condition, Name, Node, Renaming, Set, Substitution, Term};
use rustc_hash::FxHashMap;

/// The expansion theorem multiplies widths, so one use of it could fill the memory.
const WIDEST: usize = 1_000_000;

/// Checks the proviso of an axiom whose left side is `left`, and works out the right side of those
/// that leave it open.
pub(super) fn right_side(
    context: Context,
    axiom: Axiom,
    left: Term,
    values: &Substitution,
) -> Result<Option<Term>, RuleError> {
    match (axiom, left.node()) {
        _ if axiom.has_premises() => Err(RuleError::HasPremises(axiom)),
        (Axiom::Rdp, Node::Rec(spec, index)) => Ok(Some(spec.unfold(index))),
        (Axiom::Rdp, Node::Instance(instance)) if left.is_valid() => Ok(Some(instance.unfold()?)),
        (Axiom::Rdp, _) => Err(RuleError::Shape(left, "a recursion")),
        (Axiom::Expansion, Node::Par(set, x, y)) => expansion(context, set, x, y).map(Some),
        (Axiom::RenameAction, Node::Rename(renaming, x)) => renamed(context, renaming, x).map(Some),
        (Axiom::TBranching, _) => {
            timeouts(context, values.on_term(Term::var(Name::new("y"))))?;
            Ok(None)
        }
        (Axiom::ThetaIdle, Node::Theta(lower, _, x)) => {
            let busy = lower.union(Set::of([Action::TAU]));
            for (action, _) in prefixes(x)? {
                context.require(Condition::within(action, busy).negated())?;
            }
            Ok(None)
        }
        (Axiom::PsiTimeouts, Node::Psi(set, x)) => {
            let plunge = |y| Term::prefix(Action::TIMEOUT, Term::new(Node::Theta(set, set, y)));
            Ok(Some(Term::sum(
                timeouts(context, x)?.into_iter().map(plunge),
            )))
        }
        _ => Ok(None),
    }
}

fn prefixes(sum: Term) -> Result<Vec<(Action, Term)>, RuleError> {
    let prefixes: Option<_> = sum.summands().into_iter().map(Term::as_prefix).collect();
    prefixes.ok_or(RuleError::Shape(sum, "a sum of prefixes"))
}

/// What follows the time-out in each summand.
fn timeouts(context: Context, sum: Term) -> Result<Vec<Term>, RuleError> {
    let is_timeout = |action| {
        entails(
            context.conditions,
            Condition::equal(action, Action::TIMEOUT),
        )
    };
    let mut rests = Vec::new();
    for summand in sum.summands() {
        match summand.as_prefix() {
            Some((action, rest)) if action == Action::TIMEOUT || is_timeout(action) => {
                rests.push(rest)
            }
            _ => return Err(RuleError::Shape(sum, "a sum of time-outs")),
        }
    }
    Ok(rests)
}

/// Whether a condition holds, if the context says.
pub fn decide(context: Context, condition: Condition) -> Result<bool, RuleError> {
    match condition.evaluate() {
        Some(truth) => Ok(truth),
        None if entails(context.conditions, condition) => Ok(true),
        None if entails(context.conditions, condition.negated()) => Ok(false),
        None => Err(RuleError::Undetermined(condition)),
    }
}

/// The right side of `rename_action`.
fn renamed(context: Context, renaming: Renaming, prefix: Term) -> Result<Term, RuleError> {
    let Some((mut action, rest)) = prefix.as_prefix().filter(|_| renaming.variable().is_none())
    else {
        return Err(RuleError::Shape(
            Term::new(Node::Rename(renaming, prefix)),
            "a listed renaming of a prefix",
        ));
    };
    if action.variable().is_some() {
        for (listed, _) in renaming.pairs() {
            if decide(context, Condition::equal(action, listed))? {
                action = listed;
                break;
            }
        }
    }
    let rest = Term::new(Node::Rename(renaming, rest));
    Ok(Term::sum(
        renaming
            .images(action)
            .into_iter()
            .map(|image| Term::prefix(image, rest)),
    ))
}

/// The right side of the expansion theorem: the steps of `x` alone, then those of `y` alone, then
/// those that they take together.
fn expansion(context: Context, set: Set, x: Term, y: Term) -> Result<Term, RuleError> {
    let step = |action, x, y| Term::prefix(action, Term::new(Node::Par(set, x, y)));
    let mut summands = Vec::new();
    let mut waiting = Vec::new();
    for (alpha, next) in prefixes(x)? {
        if decide(context, Condition::within(alpha, set))? {
            waiting.push((alpha, next));
        } else {
            summands.push(step(alpha, next, y));
        }
    }
    let mut offered = Vec::new();
    let mut partners = FxHashMap::<Action, Vec<Term>>::default();
    for (beta, next) in prefixes(y)? {
        if decide(context, Condition::within(beta, set))? {
            if !partners.contains_key(&beta) {
                offered.push(beta);
            }
            partners.entry(beta).or_default().push(next);
        } else {
            summands.push(step(beta, x, next));
        }
    }
    let variables: Vec<Action> = offered
        .iter()
        .copied()
        .filter(|beta| beta.variable().is_some())
        .collect();
    for (alpha, next) in waiting {
        // Two different constants never synchronise, so those need no look.
        let others = if alpha.variable().is_some() {
            &offered
        } else {
            &variables
        };
        for &beta in [alpha]
            .iter()
            .chain(others.iter().filter(|&&beta| beta != alpha))
        {
            if let Some(partners) = partners.get(&beta)
                && (alpha == beta || decide(context, Condition::equal(alpha, beta))?)
            {
                if summands.len() + partners.len() > WIDEST {
                    return Err(RuleError::TooWide(WIDEST));
                }
                summands.extend(partners.iter().map(|&partner| step(alpha, next, partner)));
            }
        }
    }
    Ok(Term::sum(summands))
}
