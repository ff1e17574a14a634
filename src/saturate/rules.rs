//! Table 3 as rewrites.
//!
//! The equations themselves stand in `axioms/table3.axioms`, where the kernel reads them too. egg's
//! own `Pattern` can neither match part of a sum, nor bind an action or a set. So each law has one
//! of our searchers, and a match is an instance that the kernel has checked.

use super::graph::Graph;
use super::language::Family;
use super::leap::Leap;
use super::patterns::{Pattern, Reach};
use super::request::Request;
use super::sums::{self, Flattening};
use super::{recursion, wide};
use crate::axioms::{Axiom, Axioms};
use crate::derive::{Fact, Searched};
use crate::kernel::{Rule, Theorem, Title};
use crate::term::Variables;
use crate::theory::Theory;
use egg::{Id, Symbol};

/// Each law that a theory has, with the searcher that finds its matches.
#[rustfmt::skip]
pub fn rules(theory: Theory) -> Vec<(Axiom, Searcher)> {
    use Axiom::*;
    use Searcher::*;
    let table = [
        (Assoc,         Flatten),       // x + (y + z) = (x + y) + z
        (Comm,          Flatten),       // x + y = y + x
        (Idem,          Flatten),       // x + x = x
        (Unit,          Flatten),       // x + 0 = x

        (HideZero,      Plain),         // hide{I}(0) = 0
        (HideSum,       Distribute),    // hide{I}(x + y) = hide{I}(x) + hide{I}(y)
        (HideKeep,      Plain),         // hide{I}(alpha.x) = alpha.hide{I}(x)
        (HideTau,       Plain),         // hide{I}(alpha.x) = tau.hide{I}(x)

        (RenameZero,    Plain),         // rename{R}(0) = 0
        (RenameSum,     Distribute),    // rename{R}(x + y) = rename{R}(x) + rename{R}(y)
        (RenameTau,     Plain),         // rename{R}(tau.x) = tau.rename{R}(x)
        (RenameT,       Plain),         // rename{R}(t.x) = t.rename{R}(x)
        (RenameAction,  Plain),         // rename{R}(alpha.x) = b.rename{R}(x) + ...

        (Expansion,     ModuloChoice),  // (a.x + ...) ||{S} (b.y + ...) = a.(x ||{S} ...) + ...

        (Branching,     ModuloChoice),  // alpha.(tau.(x + y) + x) = alpha.(x + y)
        (TBranching,    ModuloChoice),  // alpha.(t.(x + y) + x) = alpha.(x + y)
        (TauTBranching, ModuloChoice),  // alpha.(tau.(x + y) + t.(x + y) + x) = alpha.(x + y)

        (Rdp,           Unfold),        // <x | x = E> = E, with <x | x = E> for x
        (Rsp,           Solve),         // two solutions of one guarded specification are equal

        (ThetaIdle,     ModuloChoice),  // theta{L}{U}(x) = x
        (ThetaBlock,    TakeOut),       // theta{L}{U}(x + alpha.y + beta.z) = theta{L}{U}(x + alpha.y)
        (ThetaSplit,    TakeOut),       // ... = theta{L}{U}(x + alpha.y) + theta{L}{U}(beta.z)
        (ThetaPrefix,   Plain),         // theta{L}{U}(alpha.x) = alpha.x
        (ThetaTau,      Plain),         // theta{L}{U}(tau.x) = tau.theta{L}{U}(x)

        (PsiSkip,       TakeOut),       // psi{X}(x + alpha.y) = psi{X}(x) + alpha.y
        (PsiPreempt,    TakeOut),       // psi{X}(x + alpha.y + t.z) = psi{X}(x + alpha.y)
        (PsiSplit,      TakeOut),       // psi{X}(x + alpha.y + beta.z) = psi{X}(x + alpha.y) + beta.z
        (PsiPrefix,     Plain),         // psi{X}(alpha.x) = alpha.x
        (PsiTimeouts,   ModuloChoice),  // psi{X}(t.y + ...) = t.theta{X}(y) + ...

        (Raa,           Approximate),   // x = y, if psi{X}(x) = psi{X}(y)
    ];
    table.into_iter().filter(|(axiom, _)| axiom.holds_in(theory)).collect()
}

/// How the matches of a law are found.
#[derive(Clone, Copy, PartialEq)]
pub enum Searcher {
    /// One operator on a prefix or on `0`, matched node by node as egg would: `patterns.rs`.
    Plain,
    /// Any pattern, in which a variable may stand for some of the summands of a sum: `patterns.rs`.
    ModuloChoice,
    /// A sum that is nested, unsorted or has repeats: `sums.rs`.
    Flatten,
    /// An operator on a sum, which is halved, or taken apart whole if it is wide: `wide.rs`.
    Distribute,
    /// One summand under `theta` or `psi`, or all that the law allows if the sum is wide:
    /// `wide.rs`.
    TakeOut,
    /// Each recursion: `recursion.rs`.
    Unfold,
    /// A conditional rewrite, for pairs of classes that the goal would like to be equal: `rsp.rs`.
    Solve,
    /// The same: `approximation.rs`.
    Approximate,
}

/// What a searcher has found.
pub enum Match {
    /// The sides of this theorem are equal.
    Equal(Theorem),
    Flatten(Flattening),
}

/// A law or a theorem in one direction, with its searcher.
pub struct Rewrite {
    pub name: Symbol,
    searcher: Searcher,
    pattern: Pattern,
}

impl Rewrite {
    fn new(searcher: Searcher, pattern: Pattern) -> Rewrite {
        let name = match &pattern.fact {
            Fact::Axiom(axiom) => axiom.to_string(),
            Fact::Theorem(theorem) => match theorem.rule() {
                Rule::Titled(Title::Lemma(name)) => name.to_string(),
                _ => "a lemma".to_owned(),
            },
        };
        Rewrite {
            name: name.into(),
            searcher,
            pattern,
        }
    }

    pub fn axiom(&self) -> Option<Axiom> {
        self.pattern.fact.axiom()
    }

    /// How far below a class it looks.
    pub fn depth(&self) -> usize {
        match self.searcher {
            Searcher::Unfold => 0,
            Searcher::Plain => 1,
            // These look at the summands of a summand, or of an argument.
            Searcher::Flatten | Searcher::Distribute => 2,
            Searcher::ModuloChoice
            | Searcher::TakeOut
            | Searcher::Solve
            | Searcher::Approximate => self.pattern.depth(),
        }
    }

    /// The classes where it might match, oldest first.
    pub fn classes(&self, graph: &Graph) -> Vec<Id> {
        match self.searcher {
            Searcher::Flatten => graph.classes_with(&[Family::Sum]),
            Searcher::Unfold => recursion::classes(graph),
            _ => self.pattern.classes(graph),
        }
    }

    /// Adds its matches in one class to `found`.
    pub fn search(&self, graph: &Graph, class: Id, found: &mut Vec<Match>) -> Searched<()> {
        let pattern = &self.pattern;
        let instances = match self.searcher {
            Searcher::Flatten => {
                let flattenings = sums::flattenings(graph, class, |law| self.axiom() == Some(law))?;
                found.extend(flattenings.into_iter().map(Match::Flatten));
                return Ok(());
            }
            Searcher::Unfold => recursion::unfoldings(graph, class)?,
            _ if !pattern.may_match(graph, class) => return Ok(()),
            Searcher::Plain => pattern.plain_instances(graph, class)?,
            Searcher::ModuloChoice => pattern.instances(graph, class)?,
            Searcher::Distribute | Searcher::TakeOut => wide::instances(pattern, graph, class)?,
            // These start from the goal, and not from a class.
            Searcher::Solve | Searcher::Approximate => Vec::new(),
        };
        found.extend(instances.into_iter().map(Match::Equal));
        Ok(())
    }
}

/// The rewrites of one search, by when they run.
#[derive(Default)]
pub struct Rewrites {
    /// The laws of choice run whenever a sum may have lost its form.
    pub choice: Vec<Rewrite>,
    /// These run in every round.
    pub equations: Vec<Rewrite>,
    /// The simplifier, as rewrites that take many steps at once.
    pub leaps: Vec<Leap>,
    /// The conditional rewrites run when the others stall, and now and then.
    pub has_rsp: bool,
    pub has_raa: bool,
    /// The cited theorems that have a variable on one side only. No rewrite can guess its value, so
    /// congruence for recursion matches them against two bodies at once.
    pub lopsided: Vec<Fact>,
    /// Whether to split on a side condition that a rule waits for.
    pub splits_cases: bool,
}

impl Rewrites {
    pub fn new(request: &Request, reach: Reach) -> Searched<Rewrites> {
        let mut rewrites = Rewrites {
            splits_cases: !request.cited,
            ..Rewrites::default()
        };
        let axioms = request.axioms();
        for (axiom, searcher) in rules(request.context.theory) {
            if axioms.has(axiom) || (axiom.is_choice() && !request.exact) {
                rewrites.add_law(axiom, searcher, request.exact, reach);
            }
        }
        let mut others: Vec<Fact> = request
            .facts
            .iter()
            .filter(|fact| !fact.is_table_3_axiom())
            .cloned()
            .collect();
        others.retain(|fact| !fact.axiom().is_some_and(Axiom::has_premises));
        if axioms.give_priority() && !request.exact {
            others.push(Fact::Theorem(request.context.priority()?));
        }
        for fact in others {
            let patterns = Pattern::all_of(&fact, request.exact, reach);
            rewrites
                .equations
                .extend(patterns.map(|pattern| Rewrite::new(Searcher::ModuloChoice, pattern)));
            if request.cited && !request.exact && is_lopsided(&fact) {
                rewrites.lopsided.push(fact);
            }
        }
        if !request.exact && !request.egg_only {
            rewrites.add_leaps(axioms);
        }
        Ok(rewrites)
    }

    fn add_law(&mut self, axiom: Axiom, searcher: Searcher, exact: bool, reach: Reach) {
        let fact = Fact::Axiom(axiom);
        let searcher = match searcher {
            Searcher::Solve => {
                self.has_rsp = true;
                return;
            }
            Searcher::Approximate => {
                self.has_raa = true;
                return;
            }
            Searcher::Flatten if !exact => {
                let patterns = Pattern::all_of(&fact, exact, Reach::Forwards);
                self.choice
                    .extend(patterns.map(|pattern| Rewrite::new(searcher, pattern)));
                return;
            }
            Searcher::Unfold => searcher,
            // Only the general matcher reads sums as they are written, or a law from right to left.
            _ if exact || reach != Reach::Forwards => Searcher::ModuloChoice,
            _ => searcher,
        };
        self.equations.extend(
            Pattern::all_of(&fact, exact, reach).map(|pattern| Rewrite::new(searcher, pattern)),
        );
    }

    fn add_leaps(&mut self, axioms: Axioms) {
        // A theorem might match only what a leap removes, so it gets the first round.
        self.leaps
            .push(Leap::new(axioms.without(Axiom::Expansion), 2));
        // Expansion can fill any memory, so it waits for a try of RSP too.
        if axioms.has(Axiom::Expansion) {
            self.leaps.push(Leap::new(axioms, PATIENCE + 1));
        }
    }
}

/// The rounds between two tries of the conditional rewrites.
pub const PATIENCE: usize = 6;

/// Whether the fact is a theorem with a variable that stands on one side only.
fn is_lopsided(fact: &Fact) -> bool {
    let Fact::Theorem(theorem) = fact else {
        return false;
    };
    !Variables::of_terms(&[theorem.left()]).are_those_of(&Variables::of_terms(&[theorem.right()]))
}
