//! Formulas that tell two states apart, in the fragment that characterises the relation.

use super::fragment::stability;
use super::model::Model;
use super::splits::{Birth, Cause, Splits};
use crate::formula::{Connective, Formula};
use crate::semantics::relation::classes;
use crate::semantics::relation::compare::Relation;
use crate::semantics::relation::refine::Elision;
use crate::semantics::system::expand::Plunged;
use crate::semantics::system::lts::{ENVIRONMENT, Lts, System, TAU};
use crate::support::limits::{Limit, Limits};
use crate::support::stack::deep;
use crate::term::{Action, Set};
use rustc_hash::{FxHashMap, FxHashSet};

/// Pruning tries each part of a formula, so it stops after rebuilding this many subformulas.
const PRUNING_EFFORT: usize = 500_000;
/// A conjunction with more parts than this is not pruned.
const MOST_CONJUNCTS: usize = 1000;

/// A formula for the first root and not the second. `environments` must suffice to separate them.
pub fn distinguish(
    system: &System,
    relation: Relation,
    environments: &[Set],
    limits: &Limits,
) -> Result<Option<Formula>, Limit> {
    let lts = &system.lts;
    let meter = &mut classes::meter(limits);
    let mut plunged = Plunged::new(lts);
    let roots = [system.roots[0], system.roots[1]].map(|root| match relation.environment {
        Some(set) => plunged.node(root, set),
        None => root,
    });
    let expanded = if relation.theory.has_environments() {
        let all = |_| (0..environments.len() as u32).collect();
        Some(plunged.expand(environments, all, meter)?)
    } else {
        None
    };
    let graph = expanded.as_ref().unwrap_or(lts);
    let elision = Elision::of(relation.theory);
    let Some(splits) = Splits::separating(graph, roots, relation.rooted, elision, meter)? else {
        return Ok(None);
    };
    let model = Model::new(lts, limits);
    let mut explainer = Explainer {
        graph,
        plunged,
        environments,
        elision,
        splits,
        model,
        known: FxHashMap::default(),
        depth: 0,
        most_depth: limits.depth,
    };
    let formula = explainer.apart(roots[0], roots[1], relation.rooted)?;
    explainer.prune(formula, roots).map(Some)
}

/// Reads formulas off the history of the splits.
struct Explainer<'a> {
    graph: &'a Lts,
    plunged: Plunged<'a>,
    environments: &'a [Set],
    elision: Elision,
    splits: Splits,
    model: Model<'a>,
    /// The results of [`Explainer::apart`].
    known: FxHashMap<(u32, u32), Formula>,
    /// How many modalities stand above the part that is being built.
    depth: usize,
    most_depth: usize,
}

/// The split that is being explained: some nodes of `block` could do `label` into `into`.
#[derive(Clone, Copy)]
struct Split {
    block: u32,
    /// The time just before the split.
    before: u32,
    label: u32,
    into: u32,
    /// The time at which `into` is meant.
    then: u32,
}

/// A node that [`Explainer::path`] has found.
#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    /// The index of the visit that it was found from.
    previous: usize,
    after_timeout: bool,
}

/// `<tau*>(meanwhile & <tau?>goal)`
fn silently(meanwhile: Formula, goal: Formula) -> Formula {
    Formula::all([meanwhile, goal.under(Connective::OptionalStep(Action::TAU))])
        .under(Connective::Silently)
}

impl Explainer<'_> {
    fn holds(&mut self, node: u32, formula: Formula) -> Result<bool, Limit> {
        self.model.holds(self.plunged.situation(node), formula)
    }

    fn holds_all(&mut self, node: u32, formulas: &[Formula]) -> Result<bool, Limit> {
        for &formula in formulas {
            if !self.holds(node, formula)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A formula for all of `these` and none of `those`.
    fn separate(&mut self, these: &[u32], those: &[u32]) -> Result<Formula, Limit> {
        let mut cases: Vec<Formula> = Vec::new();
        for &this in these {
            if !cases.is_empty() && self.holds(this, Formula::any(cases.iter().copied()))? {
                continue;
            }
            let mut parts: Vec<Formula> = Vec::new();
            for &that in those {
                if self.holds_all(that, &parts)? {
                    parts.push(self.apart(this, that, false)?);
                }
            }
            cases.push(Formula::all(parts));
        }
        Ok(Formula::any(cases))
    }

    /// A formula for `this` and not `that`. `first` asks for one that begins with an exact step.
    fn apart(&mut self, this: u32, that: u32, first: bool) -> Result<Formula, Limit> {
        let time = self.splits.parting(this, that);
        let Birth {
            parent,
            cause,
            is_able,
        } = self.splits.births[time as usize];
        // A split is explained from the side that can do what caused it.
        let this_moved = self.splits.block_at(this, time) == time;
        if this_moved != is_able && time != 0 {
            return Ok(self.apart(that, this, first)?.negated());
        }
        if let Some(&known) = self.known.get(&(this, that)) {
            return Ok(known);
        }
        self.model.meter.spend(4)?;
        let formula = match cause {
            Cause::Start | Cause::Stability => stability(),
            Cause::Step { label, into, then } => {
                let split = Split {
                    block: parent,
                    before: time - 1,
                    label,
                    into,
                    then,
                };
                if self.depth == self.most_depth {
                    return Err(Limit::Depth(self.most_depth));
                }
                self.depth += 1;
                let formula = deep(|| {
                    if first || !self.elision.tau {
                        self.exact(this, that, split)
                    } else {
                        self.branching(this, that, split)
                    }
                });
                self.depth -= 1;
                formula?
            }
        };
        self.known.insert((this, that), formula);
        Ok(formula)
    }

    /// The environment that a label stands for, if it is a time-out in one.
    fn environment(&self, label: u32) -> Option<Set> {
        label
            .checked_sub(ENVIRONMENT)
            .map(|index| self.environments[index as usize])
    }

    /// The modality for exactly one step with this label.
    fn step(&self, label: u32) -> Connective {
        match self.environment(label) {
            Some(set) => Connective::Timeout(set),
            None => Connective::Step(Action::from_label(label)),
        }
    }

    /// Where the step of the split leads from this node, if the node has it.
    fn target(&self, node: u32, split: Split) -> Option<u32> {
        self.graph
            .after(node, split.label)
            .find(|&next| self.splits.block_at(next, split.then) == split.into)
    }

    /// Explains a split by a formula that begins with exactly its step.
    fn exact(&mut self, this: u32, that: u32, split: Split) -> Result<Formula, Limit> {
        let target = self.target(this, split);
        let others: Vec<u32> = self.graph.after(that, split.label).collect();
        let afterwards = self.separate(target.as_slice(), &others)?;
        Ok(afterwards.under(self.step(split.label)))
    }

    /// Explains a split by a formula that allows inert steps before its step. `goal` rules out the
    /// attempts that `that` makes inside the block, and `meanwhile` those that leave it.
    fn branching(&mut self, this: u32, that: u32, split: Split) -> Result<Formula, Limit> {
        let label = split.label;
        let optional = self.elision.covers(split.label);
        let (passed, goal) = self.path(this, split)?;
        let (inside, outside) = self.attempts(that, split)?;
        let mut failures: Vec<u32> = inside
            .iter()
            .flat_map(|&node| self.graph.after(node, label))
            .collect();
        if optional {
            failures.extend(&inside);
        }
        let goal = self.separate(goal.as_slice(), &failures)?;
        let step = self.step(label);
        let environment = self.environment(label);
        let truth = Formula::truth();
        let build = |meanwhile: Formula| match step {
            Connective::Step(Action::TAU) => silently(meanwhile, goal),
            _ if optional => Formula::new(Connective::Until(environment), vec![meanwhile, goal]),
            // Appendix B has no `f &` before a time-out. Since only a stable state times out, it is
            // the same to say that `f` holds there and wherever tau-steps lead from there.
            Connective::Timeout(_) if meanwhile != truth => {
                let always = silently(truth, meanwhile.negated()).negated();
                let times_out = goal.under(step).under(Connective::Silently);
                silently(truth, Formula::all([always, times_out]))
            }
            _ => Formula::all([meanwhile, goal.under(step)]).under(Connective::Silently),
        };
        if outside.is_empty() || !self.holds(that, build(truth))? {
            return Ok(build(truth));
        }
        Ok(build(self.separate(&passed, &outside)?))
    }

    /// Whether the node was in the block that was split.
    fn is_inside(&self, node: u32, split: Split) -> bool {
        self.splits.block_at(node, split.before) == split.block
    }

    /// Whether the step of the split is a time-out that can be inert, so others may precede it.
    fn waits(&self, split: Split) -> bool {
        split.label != TAU && self.elision.covers(split.label)
    }

    /// How `from` does the step: the nodes where `meanwhile` must hold, and the node that it ends
    /// in.
    fn path(&mut self, from: u32, split: Split) -> Result<(Vec<u32>, Option<u32>), Limit> {
        let waits = self.waits(split);
        let mut found = vec![Visit {
            node: from,
            previous: 0,
            after_timeout: false,
        }];
        let mut seen = FxHashSet::from_iter([from]);
        let mut index = 0;
        while let Some(&Visit { node, .. }) = found.get(index) {
            self.model.meter.spend(1)?;
            if let Some(goal) = self.target(node, split) {
                let mut passed = vec![node];
                while index != 0 {
                    let visit = found[index];
                    if visit.after_timeout {
                        passed.extend([visit.node, found[visit.previous].node]);
                    }
                    index = visit.previous;
                }
                return Ok((passed, Some(goal)));
            }
            for edge in self.graph.edges(node) {
                let can_be_inert = edge.label == TAU || (waits && edge.label == split.label);
                if can_be_inert && self.is_inside(edge.target, split) && seen.insert(edge.target) {
                    found.push(Visit {
                        node: edge.target,
                        previous: index,
                        after_timeout: edge.label != TAU,
                    });
                }
            }
            index += 1;
        }
        Ok((Vec::new(), None))
    }

    /// The nodes from which `from` could try the step: those inside the block, and those outside
    /// it.
    fn attempts(&mut self, from: u32, split: Split) -> Result<(Vec<u32>, Vec<u32>), Limit> {
        let waits = self.waits(split);
        let mut found = vec![from];
        let mut seen = FxHashSet::from_iter([from]);
        let mut index = 0;
        // `until` stops where a time-out leaves the block, even if tau-steps lead back into it.
        let mut left_by_timeout = Vec::new();
        while let Some(&node) = found.get(index) {
            self.model.meter.spend(1)?;
            for next in self.graph.after(node, TAU) {
                if seen.insert(next) {
                    found.push(next);
                }
            }
            if waits && self.is_inside(node, split) {
                for next in self.graph.after(node, split.label) {
                    if !self.is_inside(next, split) {
                        left_by_timeout.push(next);
                    } else if seen.insert(next) {
                        found.push(next);
                    }
                }
            }
            index += 1;
        }
        Ok(found
            .into_iter()
            .chain(left_by_timeout)
            .partition(|&node| self.is_inside(node, split)))
    }

    /// Drops parts of the formula for as long as it still tells the two roots apart.
    fn prune(&mut self, mut formula: Formula, [left, right]: [u32; 2]) -> Result<Formula, Limit> {
        let mut effort = 0;
        'again: loop {
            let all = formula.subformulas();
            for &part in all.iter().rev() {
                for simpler in simplifications(part) {
                    effort += all.len();
                    if effort > PRUNING_EFFORT {
                        return Ok(formula);
                    }
                    let candidate = replace(&all, part, simpler);
                    if candidate != formula
                        && self.holds(left, candidate)?
                        && !self.holds(right, candidate)?
                    {
                        formula = candidate;
                        continue 'again;
                    }
                }
            }
            return Ok(formula);
        }
    }
}

/// The formula without one conjunct, or with `true` for one argument of a modality.
fn simplifications(formula: Formula) -> Vec<Formula> {
    let data = formula.get();
    let truth = Formula::truth();
    let needs_its_part = matches!(data.connective, Connective::Not | Connective::Silently);
    if needs_its_part || data.parts.len() > MOST_CONJUNCTS {
        return Vec::new();
    }
    let without = |index: usize| {
        let mut parts = data.parts.clone();
        parts[index] = truth;
        Formula::new(data.connective, parts)
    };
    (0..data.parts.len())
        .filter(|&index| data.parts[index] != truth)
        .map(without)
        .collect()
}

/// Puts `new` for `old` in a formula. `all` lists its subformulas in order, so the formula is the
/// last.
fn replace(all: &[Formula], old: Formula, new: Formula) -> Formula {
    let mut rebuilt = FxHashMap::from_iter([(old, new)]);
    let mut last = new;
    // A formula is interned after its parts, so only later ones can contain `old`.
    for &formula in all.iter().filter(|&&formula| formula > old) {
        let data = formula.get();
        let parts: Vec<Formula> = data
            .parts
            .iter()
            .map(|part| *rebuilt.get(part).unwrap_or(part))
            .collect();
        let is_step = |part: &Formula| {
            matches!(
                part.get().connective,
                Connective::Step(_) | Connective::OptionalStep(_) | Connective::Timeout(_)
            )
        };
        // The fragments have `<tau*>` only in front of a step.
        let lost_step = data.connective == Connective::Silently
            && parts != data.parts
            && !parts[0].conjuncts().iter().any(is_step);
        last = if lost_step {
            silently(Formula::truth(), parts[0])
        } else {
            Formula::new(data.connective, parts)
        };
        rebuilt.insert(formula, last);
    }
    last
}
