//! `auto` on a goal with unknowns or with endless families: rewriting, pairs, RSP, or one
//! induction.

use super::rsp::{goals_of, plain_unknowns};
use super::splitting::{Cases, Effort};
use super::steps::Induction;
use super::strengthening::stronger_sides;
use crate::axioms::Axiom;
use crate::derive::{Fact, Hnf, Solutions, Stop, Values};
use crate::diagnostic::{Diagnostic, Outcome};
use crate::judge::{TO_REFUTE, Verdict, seems_true};
use crate::kernel::{Theorem, check_guarded};
use crate::saturate;
use crate::semantics::explore_part;
use crate::support::limits::{Limit, is_interrupted};
use crate::tactic::citing::Tactics;
use crate::tactic::failure::Failure;
use crate::tactic::proof::Goal;
use crate::tactic::saturating::{QUICK, Rank};
use crate::term::{Node, Target, Term, Unknown, Variables};
use std::cell::RefCell;

/// A closed goal with at most this many transitions is decided before anything else is tried.
const SMALL: usize = 20_000;
/// How often a goal of an induction or of RSP is split for the guards of its instances.
const SPLITS: usize = 3;
/// How many more general statements get an induction.
const STRONGER: usize = 3;

/// The laws that rewriting may use, beside the theorems.
#[derive(Clone, Copy)]
enum Laws {
    /// `rdp` alone.
    Unfolding,
    /// Also the branching laws and RSP.
    Sequential,
    All,
}

/// One goal, and how far the attempts on it have got.
struct Search<'a> {
    tactics: Tactics<'a>,
    /// The goal at which an induction or RSP stopped, with the step that led to it.
    stuck: RefCell<Option<(String, Goal)>>,
}

impl Tactics<'_> {
    /// Whether a goal is for the searches of this file, rather than for the decision procedure.
    pub(in crate::tactic) fn needs_families(&self, goal: &Goal) -> bool {
        let equation = goal.equation();
        let is_small = || {
            explore_part(&[goal.left, goal.right], SMALL, self.limits)
                .is_ok_and(|it| it.unexplored.is_empty())
        };
        equation.has_families()
            && (goal.left.is_open()
                || goal.right.is_open()
                || !equation.conditions.tests().is_empty()
                || !is_small())
    }

    /// A short proof from the theorems and `rdp`, which looks at no state.
    pub(super) fn by_general_theorems(&self, goal: &Goal) -> Option<Theorem> {
        let search = Search {
            tactics: *self,
            stuck: RefCell::default(),
        };
        let rewrite = |effort| search.rewrite(goal, effort, &[Laws::Unfolding], QUICK / 8);
        rewrite(Effort::Direct).or_else(|| rewrite(Effort::Quick))
    }

    pub(in crate::tactic) fn auto_with_families(&self, goal: &Goal) -> Result<Theorem, Failure> {
        let search = Search {
            tactics: *self,
            stuck: RefCell::default(),
        };
        // At large values even a glance at the states takes long.
        if goal.equation().is_closed()
            && let Some(proof) = self.by_general_theorems(goal)
        {
            return Ok(proof);
        }
        let has_hypotheses =
            goal.context.conditions != goal.context.conditions.without_hypotheses();
        let is_plausible = has_hypotheses
            || seems_true(goal.context.theory, goal.equation(), &mut self.meter())
                .map_err(Failure::Limit)?;
        if is_plausible && let Some(proof) = search.prove(goal) {
            return Ok(proof);
        }
        if is_interrupted() {
            return Err(Failure::Limit(Limit::Interrupted));
        }
        if !Variables::of(goal.equation()).unknowns().is_empty() || !is_plausible {
            return match self.judge(goal).verdict(goal.equation(), TO_REFUTE) {
                Verdict::False(refutation, _) => Err(Failure::False(refutation)),
                _ => self
                    .join_smallest_forms(goal)
                    .ok_or_else(|| Failure::Explained(search.undecided(goal))),
            };
        }
        Err(Failure::Stalled)
    }
}

impl Search<'_> {
    fn prove(&self, goal: &Goal) -> Option<Theorem> {
        self.in_cases(goal, 1, &|goal, effort| {
            self.rewrite(goal, effort, &[Laws::Sequential], QUICK / 8)
        })
        .or_else(|| self.relate(goal))
        .or_else(|| self.by_rsp(goal))
        .or_else(|| self.by_closed_rsp(goal))
        .or_else(|| self.after_rows(goal))
        .or_else(|| self.by_induction(goal))
        .or_else(|| self.in_cases(goal, SPLITS, &|goal, effort| self.close(goal, effort)))
        .or_else(|| self.by_stronger_induction(goal))
    }

    fn in_cases(
        &self,
        goal: &Goal,
        splits: usize,
        prove: &dyn Fn(&Goal, Effort) -> Option<Theorem>,
    ) -> Option<Theorem> {
        self.in_cases_or_stuck(goal, splits, prove).ok()
    }

    /// The error is the case that has no proof.
    fn in_cases_or_stuck(
        &self,
        goal: &Goal,
        splits: usize,
        prove: &dyn Fn(&Goal, Effort) -> Option<Theorem>,
    ) -> Result<Theorem, Box<Goal>> {
        let prove = |goal: &Goal, effort| prove(goal, effort).ok_or(Failure::Stalled);
        let cases = Cases::new(self.tactics, &prove, true);
        cases
            .solve(goal, splits)
            .map_err(|_| Box::new(cases.stuck.take().unwrap_or(goal.clone())))
    }

    fn theorems(&self, goal: &Goal) -> Vec<Fact> {
        let last = if self.tactics.options.table3 {
            Rank::Theorem
        } else {
            Rank::Beyond
        };
        let mut facts = self.tactics.facts_up_to(goal, last);
        facts.retain(|fact| fact.axiom().is_none());
        facts
    }

    /// A direct match, or else a search with each of these sets of laws in turn.
    fn rewrite(
        &self,
        goal: &Goal,
        effort: Effort,
        all_laws: &[Laws],
        steps: usize,
    ) -> Option<Theorem> {
        let tactics = &self.tactics;
        let theorems = self.theorems(goal);
        let with = |laws: Laws| {
            let is_wanted = |axiom: &Axiom| match laws {
                Laws::Unfolding => *axiom == Axiom::Rdp,
                Laws::Sequential => matches!(
                    axiom,
                    Axiom::Rdp
                        | Axiom::Rsp
                        | Axiom::Branching
                        | Axiom::TBranching
                        | Axiom::TauTBranching
                ),
                Laws::All => true,
            };
            let axioms = Axiom::of(goal.context.theory)
                .filter(is_wanted)
                .map(Fact::Axiom);
            axioms
                .chain(theorems.iter().cloned())
                .collect::<Vec<Fact>>()
        };
        if effort == Effort::Direct {
            return tactics
                .directly(
                    goal,
                    &with(Laws::Unfolding),
                    false,
                    &mut tactics.meter_for_walk(goal, QUICK / 8),
                )
                .ok()?;
        }
        all_laws.iter().find_map(|&laws| {
            let request = tactics.request(goal, with(laws));
            saturate::prove(
                &request,
                goal.left,
                goal.right,
                &mut tactics.meter_for_walk(goal, steps),
            )
            .ok()?
        })
    }

    /// Closes a goal whose first steps are the same, up to one use of a theorem after each.
    fn by_first_steps(&self, goal: &Goal) -> Option<Theorem> {
        let mut hnf = Hnf::new(goal.context, &self.tactics.limits.modest(100));
        let [left, right] = [hnf.titled(goal.left).ok()?, hnf.titled(goal.right).ok()?];
        let middle = self.rewrite(
            &goal.with_sides(left.right(), right.right()),
            Effort::Direct,
            &[],
            0,
        )?;
        left.then(&middle)
            .and_then(|proof| proof.then(&right.flipped()?))
            .ok()
    }

    fn relate(&self, goal: &Goal) -> Option<Theorem> {
        let sides = [goal.left, goal.right];
        if self.tactics.options.table3 || self.tactics.has_rows(&sides) {
            return None;
        }
        self.tactics.relate_families(goal).ok()
    }

    /// Closes one case of an induction or of RSP.
    fn close(&self, goal: &Goal, effort: Effort) -> Option<Theorem> {
        let tactics = &self.tactics;
        match effort {
            Effort::Direct => self
                .rewrite(goal, effort, &[], 0)
                .or_else(|| self.by_first_steps(goal)),
            Effort::Quick => self.rewrite(
                goal,
                effort,
                &[Laws::Unfolding, Laws::Sequential],
                QUICK / 4,
            ),
            Effort::Whole if !tactics.needs_families(goal) => tactics.auto(goal).ok(),
            Effort::Whole => self
                .rewrite(goal, effort, &[Laws::Unfolding, Laws::Sequential], QUICK)
                .or_else(|| self.relate(goal))
                .or_else(|| self.with_static_laws(goal))
                .or_else(|| self.after_rows(goal))
                .or_else(|| self.rewrite(goal, effort, &[Laws::All], 2 * QUICK)),
        }
    }

    /// The proofs that the sides equal terms with fewer rows.
    fn without_rows(&self, goal: &Goal) -> Option<[Theorem; 2]> {
        let theorems = self.theorems(goal);
        let reduced = |side| self.tactics.without_rows(goal, side, &theorems);
        Some([reduced(goal.left)?, reduced(goal.right)?])
    }

    /// Rewrites all rows away, and closes what is left.
    fn after_rows(&self, goal: &Goal) -> Option<Theorem> {
        if !self.tactics.has_rows(&[goal.left, goal.right]) {
            return None;
        }
        let [left, right] = self.without_rows(goal)?;
        let rest = goal.with_sides(left.right(), right.right());
        if self.tactics.has_rows(&[rest.left, rest.right]) {
            return None;
        }
        let middle = self.in_cases(&rest, 0, &|goal, effort| self.close(goal, effort))?;
        left.then(&middle)
            .and_then(|proof| proof.then(&right.flipped()?))
            .ok()
    }

    /// Rewriting with the laws of `||`, which `bisim` proves first.
    fn with_static_laws(&self, goal: &Goal) -> Option<Theorem> {
        let tactics = &self.tactics;
        if tactics.options.table3 || !(goal.left.has_parallel() || goal.right.has_parallel()) {
            return None;
        }
        let laws = tactics
            .parallel_laws(goal.context.theory)
            .into_iter()
            .map(Fact::Theorem);
        let facts = laws
            .chain([Fact::Axiom(Axiom::Rdp)])
            .chain(self.theorems(goal))
            .collect();
        saturate::prove(
            &tactics.request(goal, facts),
            goal.left,
            goal.right,
            &mut tactics.meter_for_walk(goal, 2 * QUICK),
        )
        .ok()?
    }

    /// Proves each of the goals that a step leaves, and notes the first at which it stops.
    fn close_all(&self, step: String, goals: &[Goal]) -> Option<Vec<Theorem>> {
        let close =
            |goal| self.in_cases_or_stuck(goal, SPLITS, &|goal, effort| self.close(goal, effort));
        match goals.iter().map(close).collect() {
            Ok(proofs) => Some(proofs),
            Err(stuck) => {
                self.stuck.borrow_mut().get_or_insert((step, *stuck));
                None
            }
        }
    }

    /// Where one side is a family at plain unknowns, the other side may solve its equation.
    fn by_rsp(&self, goal: &Goal) -> Option<Theorem> {
        let sides = [goal.left, goal.right];
        sides.into_iter().find_map(|side| {
            let instance = side.as_instance()?;
            let Target::Member(family, _) = instance.target() else {
                return None;
            };
            if family.len() > 1 || !family.bodies()[0].is_loose() || self.tactics.has_rows(&sides) {
                return None;
            }
            let values = Values {
                unknowns: plain_unknowns(instance)?,
                tests: goal.context.conditions.tests(),
                sides,
            };
            let meter = &mut self.tactics.meter();
            let processes = instance.get().processes.clone();
            let solutions = Solutions::new(
                (goal.context, sides),
                (family, processes),
                vec![values],
                meter,
            )
            .ok()?;
            let step = format!("rsp {};", family.get().members[0].name);
            let proofs = self.close_all(step, &goals_of(goal, &solutions))?;
            solutions
                .conclude(&proofs, meter)
                .map_err(|_: Stop| ())
                .ok()
        })
    }

    /// Where one side is a recursion with one equation, the other side may solve that.
    fn by_closed_rsp(&self, goal: &Goal) -> Option<Theorem> {
        let context = goal.context;
        let solve = |recursion: Term, other: Term| {
            let Node::Rec(spec, _) = recursion.node() else {
                return None;
            };
            if spec.len() > 1 || check_guarded(context, spec).is_err() {
                return None;
            }
            let equation = goal.with_sides(other, spec.bodies_with(&[other])[0]);
            // `auto` would come back here if that goal were as hard as this one.
            let close = |goal: &Goal, effort| match effort {
                Effort::Whole => self
                    .rewrite(goal, effort, &[Laws::Unfolding], QUICK)
                    .or_else(|| self.relate(goal)),
                Effort::Direct | Effort::Quick => self.close(goal, effort),
            };
            let solves = self.in_cases(&equation, 1, &close)?;
            context
                .rsp(
                    spec,
                    0,
                    &[context.apply(Axiom::Rdp, recursion).ok()?, solves],
                )
                .ok()
        };
        solve(goal.left, goal.right).or_else(|| solve(goal.right, goal.left)?.flipped().ok())
    }

    fn by_induction(&self, goal: &Goal) -> Option<Theorem> {
        let mut unknowns = Variables::of_terms(&[goal.left, goal.right]).unknowns();
        unknowns.retain(|unknown| !unknown.range.is_of_members());
        // An unknown on which a guard depends is the likeliest.
        unknowns.sort_by_key(|&unknown| !is_guarded_on(goal, unknown));
        unknowns.into_iter().find_map(|unknown| {
            let induction = Induction::new(goal, unknown);
            let proofs = self.close_all(
                format!("induction {};", unknown.name),
                &induction.goals().ok()?,
            )?;
            induction.conclude(&proofs).ok()
        })
    }

    /// Proves a more general statement by induction, and cites it.
    fn by_stronger_induction(&self, goal: &Goal) -> Option<Theorem> {
        let tactics = &self.tactics;
        // The user should hear where the goal itself is stuck.
        let search = Search {
            tactics: *tactics,
            stuck: RefCell::default(),
        };
        let is_plausible = |general: &Goal| {
            seems_true(
                goal.context.theory,
                general.equation(),
                &mut tactics.meter(),
            ) == Ok(true)
        };
        let general = stronger_sides([goal.left, goal.right])
            .into_iter()
            .map(|[left, right]| goal.with_sides(left, right))
            .filter(is_plausible)
            .take(STRONGER)
            .find_map(|general| search.by_induction(&general))?;
        let meter = &mut tactics.meter_for_walk(goal, QUICK);
        tactics
            .directly(goal, &[Fact::Theorem(general)], false, meter)
            .ok()?
    }

    /// Notes on what rewriting makes of a goal that is stuck.
    fn what_is_left(&self, stuck: &Goal) -> Vec<String> {
        match self.without_rows(stuck) {
            Some([left, right]) if !left.is_trivial() || !right.is_trivial() => {
                let rest = stuck.with_sides(left.right(), right.right()).equation();
                vec![format!(
                    "rewriting brings it to: {}",
                    self.tactics.names.equation(rest)
                )]
            }
            _ => self.tactics.smallest_sides(stuck),
        }
    }

    fn undecided(&self, goal: &Goal) -> Box<Diagnostic> {
        let tactics = &self.tactics;
        let mut error = Diagnostic::new(
            Outcome::Undecided,
            "undecided: no proof was found, and no false instance either",
        );
        if let Some((step, stuck)) = self.stuck.take() {
            error = error
                .note(format!(
                    "after `{step}` it stops at the goal: {}",
                    stuck.describe(tactics.names)
                ))
                .notes(self.what_is_left(&stuck));
        }
        if tactics.options.explains
            && !tactics.options.table3
            && !tactics.has_rows(&[goal.left, goal.right])
        {
            error = error.notes(tactics.why_no_cover(goal));
        }
        error.note("a lemma that gives the missing step, or a more general statement, may help")
    }
}

/// Whether the body of an instance in the goal has a guard that depends on the unknown.
fn is_guarded_on(goal: &Goal, unknown: Unknown) -> bool {
    let parts = Term::subterms(&[goal.left, goal.right], Term::has_unknowns);
    let instances = parts
        .iter()
        .filter(|it| it.is_valid())
        .filter_map(|it| it.as_instance());
    let bodies: Vec<Term> = instances.filter_map(|it| it.unfold().ok()).collect();
    Term::subterms(&bodies, Term::has_unknowns).into_iter().any(
        |part| matches!(part.node(), Node::Guard(test, _) if test.unknowns().contains(&unknown)),
    )
}
