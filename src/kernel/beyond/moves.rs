//! Figure 1 of the paper for open terms. A term has finitely many *moves*, and the steps of each
//! closed instance are just the instances of those.

use crate::kernel::{Context, MoveLabel, Premise, RuleError, decide};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{
    Action, Condition, Name, Node, Renaming, Set, SetCondition, Sort, Term, Variables,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const TAU: MoveLabel = MoveLabel::Named(Action::TAU);
pub const TIMEOUT: MoveLabel = MoveLabel::Named(Action::TIMEOUT);

/// What one move spends from a meter, on which one look at a step of a closed term costs 1.
pub const COST: usize = 20;

#[derive(Clone)]
pub struct Move {
    /// The steps of variables that it needs. Premises in a region are all for one action, which is
    /// the move's own action unless that is hidden.
    pub premises: Vec<Premise>,
    /// Its guard: none of the moves in these lists is possible.
    pub barred: Vec<Rc<[Move]>>,
    pub kind: MoveLabel,
    pub target: Term,
}

impl Move {
    pub fn unguarded(premises: Vec<Premise>, kind: MoveLabel, target: Term) -> Move {
        Move {
            premises,
            barred: Vec::new(),
            kind,
            target,
        }
    }

    fn cost(&self) -> usize {
        COST * (1 + self.premises.len() + self.barred.len())
    }
}

/// Derives the moves of the terms in some pairs, under some conditions.
pub struct Symbolic<'a> {
    pub context: Context,
    pub meter: &'a mut Meter,
    /// The kinds of step that the pairs can tell apart.
    kinds: Vec<MoveLabel>,
    /// The kind of each action that is named. Actions that the conditions make equal have the same.
    pub named: FxHashMap<Action, MoveLabel>,
    /// No new variable has one of these names.
    taken: Variables,
    /// The number in the name of the last new variable.
    numbered: usize,
    /// What the context has said about conditions so far.
    membership: FxHashMap<Condition, bool>,
    busy: FxHashMap<(Term, Set), Rc<[Move]>>,
    /// The moves of closed parts of compositions, which have no premises.
    closed: FxHashMap<Term, Rc<[Move]>>,
    pub image_order: ImageOrder,
}

/// The place of each image of an action under a renaming. It orders moves, and adds or removes
/// none.
pub type ImageOrder = FxHashMap<(Renaming, Action, Action), usize>;

impl<'a> Symbolic<'a> {
    pub fn new(
        context: Context,
        pairs: &[[Term; 2]],
        meter: &'a mut Meter,
    ) -> Result<Self, RuleError> {
        let taken = Variables::of_terms(pairs.as_flattened());
        let on_sets = &context.conditions.get().on_sets;
        if let Some(name) = taken.of_sort(Sort::Renaming).next() {
            return Err(RuleError::RenamingVariable(name));
        }
        let subterms = Term::subterms_and_bodies(pairs.as_flattened());
        if let Some(&instance) = subterms.iter().find(|term| term.is_on_demand()) {
            return Err(RuleError::UnknownActions(instance));
        }
        meter.spend(subterms.len())?;
        let mut sets = vec![Set::of([Action::TAU, Action::TIMEOUT])];
        sets.extend(subterms.into_iter().map(|term| term.node().parameters()));
        sets.extend(
            on_sets
                .iter()
                .flat_map(|condition| [condition.left, condition.right]),
        );
        let mentioned = Set::union_of(sets).get();

        let (variables, mut distinct): (Vec<Action>, Vec<Action>) = mentioned
            .actions
            .iter()
            .partition(|action| action.variable().is_some());
        let mut named = FxHashMap::default();
        for &constant in &distinct {
            named.insert(constant, MoveLabel::Named(constant));
        }
        for variable in variables {
            meter.spend(COST * distinct.len() * (1 + context.conditions.len()))?;
            let equal = first_equal(context, variable, &distinct)?;
            named.insert(variable, MoveLabel::Named(equal.unwrap_or(variable)));
            if equal.is_none() {
                distinct.push(variable);
            }
        }

        let mut kinds: Vec<MoveLabel> = distinct.into_iter().map(MoveLabel::Named).collect();
        for region in regions(&mentioned.variables, on_sets, meter)? {
            kinds.push(MoveLabel::Region(region));
        }
        Ok(Symbolic {
            context,
            meter,
            kinds,
            named,
            taken,
            numbered: 0,
            membership: FxHashMap::default(),
            busy: FxHashMap::default(),
            closed: FxHashMap::default(),
            image_order: ImageOrder::default(),
        })
    }

    fn lies_in(&mut self, kind: MoveLabel, set: Set) -> Result<bool, RuleError> {
        let condition = match kind {
            MoveLabel::Region(region) => return Ok(overlaps(region, set)),
            MoveLabel::Named(action) => Condition::within(action, set),
        };
        if let Some(truth) = condition.evaluate() {
            return Ok(truth);
        }
        if !self.membership.contains_key(&condition) {
            self.meter.spend(COST * self.context.conditions.len())?;
            self.membership
                .insert(condition, decide(self.context, condition)?);
        }
        Ok(self.membership[&condition])
    }

    /// Each move of a term, with new variables in its premises.
    pub fn all_moves(&mut self, term: Term) -> Result<Vec<Move>, RuleError> {
        self.numbered = 0;
        self.moves(term, None)
    }

    /// The moves that keep a term from idling in a set. The names in their premises do not matter.
    pub fn busy(&mut self, term: Term, set: Set) -> Result<Rc<[Move]>, RuleError> {
        if !self.busy.contains_key(&(term, set)) {
            let mut busy = Vec::new();
            for step in self.moves(term, None)? {
                if step.kind == TAU || self.lies_in(step.kind, set)? {
                    busy.push(step);
                }
            }
            self.busy.insert((term, set), busy.into());
        }
        Ok(self.busy[&(term, set)].clone())
    }

    /// A step of each kind for a variable, each to a new variable.
    fn any_step(&mut self, variable: Name) -> Vec<Premise> {
        let mut premises = Vec::new();
        for place in 0..self.kinds.len() {
            premises.push(Premise {
                variable,
                kind: self.kinds[place],
                next: self.new_variable(),
            });
        }
        premises
    }

    fn new_variable(&mut self) -> Name {
        loop {
            self.numbered += 1;
            let name = Name::new(&format!("z{}", self.numbered));
            if !self.taken.has(Sort::Process, name) {
                return name;
            }
        }
    }

    /// The moves of a term whose premises are among those `given`, or else all its moves.
    pub fn moves(&mut self, term: Term, given: Option<&[Premise]>) -> Result<Vec<Move>, RuleError> {
        let mut moves = Vec::new();
        match term.node() {
            Node::Nil | Node::Bound { .. } => {}
            Node::Var(variable) => {
                let premises = match given {
                    Some(given) => given.to_vec(),
                    None => self.any_step(variable),
                };
                for premise in premises {
                    if premise.variable == variable {
                        let target = Term::var(premise.next);
                        moves.push(Move::unguarded(vec![premise], premise.kind, target));
                    }
                }
            }
            Node::Prefix(action, next) => {
                let kind = self.named.get(&action).copied();
                let kind = kind.unwrap_or(MoveLabel::Named(action));
                moves = vec![Move::unguarded(Vec::new(), kind, next)];
            }
            Node::Sum(..) => {
                for summand in term.summands() {
                    moves.extend(self.of_argument(summand, given)?);
                }
            }
            Node::Rec(spec, index) => {
                let body = spec.get().bodies[index as usize];
                self.meter
                    .spend(COST * Term::subterms(&[body], Term::is_loose).len())?;
                moves = self.of_argument(spec.unfold(index), given)?;
            }
            Node::Instance(instance) => {
                let body = instance.unfold()?;
                let parts = Term::subterms(&[body], Term::has_families).len();
                self.meter
                    .spend(COST * (1 + 2 * parts) + instance.data_size() * parts)?;
                moves = self.of_argument(body, given)?;
            }
            Node::Guard(test, x) => {
                if self.context.truth(test)? {
                    moves = self.of_argument(x, given)?;
                }
            }
            Node::Par(set, x, y) => {
                let left = self.of_part(x, given)?;
                let right = self.of_part(y, given)?;
                moves = self.parallel(set, [x, y], [&left, &right])?;
            }
            Node::Hide(set, x) => {
                for mut step in self.of_argument(x, given)? {
                    step.target = Term::new(Node::Hide(set, step.target));
                    if self.lies_in(step.kind, set)? {
                        step.kind = TAU;
                    }
                    moves.push(step);
                }
            }
            Node::Rename(renaming, x) => {
                for step in self.of_argument(x, given)? {
                    let target = Term::new(Node::Rename(renaming, step.target));
                    for kind in self.images(renaming, step.kind) {
                        moves.push(Move {
                            kind,
                            target,
                            ..step.clone()
                        });
                    }
                }
            }
            Node::Theta(lower, upper, x) => {
                for mut step in self.of_argument(x, given)? {
                    if step.kind == TAU {
                        step.target = Term::new(Node::Theta(lower, upper, step.target));
                    } else if !self.lies_in(step.kind, lower.union(upper))? {
                        step.barred.push(self.busy(x, lower)?);
                    }
                    moves.push(step);
                }
            }
            Node::Psi(set, x) => {
                for mut step in self.of_argument(x, given)? {
                    if step.kind == TIMEOUT {
                        step.barred.push(self.busy(x, set)?);
                        step.target = Term::new(Node::Theta(set, set, step.target));
                    }
                    moves.push(step);
                }
            }
        }
        self.meter
            .spend(COST + moves.iter().map(Move::cost).sum::<usize>())?;
        Ok(moves)
    }

    fn of_argument(
        &mut self,
        argument: Term,
        given: Option<&[Premise]>,
    ) -> Result<Vec<Move>, RuleError> {
        deep(|| self.moves(argument, given))
    }

    /// The moves of one side of a `||`. The states of a composition share their closed parts.
    fn of_part(&mut self, part: Term, given: Option<&[Premise]>) -> Result<Rc<[Move]>, RuleError> {
        if let Some(known) = self.closed.get(&part) {
            self.meter.spend(known.len())?;
            return Ok(known.clone());
        }
        let moves: Rc<[Move]> = self.of_argument(part, given)?.into();
        if !part.is_open() {
            self.closed.insert(part, moves.clone());
        }
        Ok(moves)
    }

    /// What a renaming makes of a kind. It lists only named actions, so it leaves a region alone.
    fn images(&self, renaming: Renaming, kind: MoveLabel) -> Vec<MoveLabel> {
        let MoveLabel::Named(action) = kind else {
            return vec![kind];
        };
        let mut images = renaming.images(action);
        images.sort_by_key(|&image| self.image_order.get(&(renaming, action, image)));
        images.into_iter().map(MoveLabel::Named).collect()
    }

    fn parallel(
        &mut self,
        set: Set,
        [x, y]: [Term; 2],
        [left, right]: [&[Move]; 2],
    ) -> Result<Vec<Move>, RuleError> {
        let both = |x, y| Term::new(Node::Par(set, x, y));
        let mut moves = Vec::new();
        for ours in left {
            if !self.lies_in(ours.kind, set)? {
                moves.push(Move {
                    target: both(ours.target, y),
                    ..ours.clone()
                });
                continue;
            }
            let partners = right.iter().filter(|theirs| theirs.kind == ours.kind);
            self.meter
                .spend(COST * partners.clone().count() + right.len())?;
            for theirs in partners {
                moves.push(Move {
                    premises: [&ours.premises[..], &theirs.premises].concat(),
                    barred: [&ours.barred[..], &theirs.barred].concat(),
                    kind: ours.kind,
                    target: both(ours.target, theirs.target),
                });
            }
        }
        for theirs in right {
            if !self.lies_in(theirs.kind, set)? {
                moves.push(Move {
                    target: both(x, theirs.target),
                    ..theirs.clone()
                });
            }
        }
        Ok(moves)
    }
}

/// The first of the `others` that the context makes equal to an action.
fn first_equal(
    context: Context,
    action: Action,
    others: &[Action],
) -> Result<Option<Action>, RuleError> {
    for &other in others {
        if decide(context, Condition::equal(action, other))? {
            return Ok(Some(other));
        }
    }
    Ok(None)
}

/// Each choice of the set variables that an unnamed action may lie in, under these conditions.
fn regions(
    variables: &[Name],
    conditions: &[SetCondition],
    meter: &mut Meter,
) -> Result<Vec<Set>, RuleError> {
    let mut regions = vec![Set::of([])];
    for &name in variables {
        meter.spend(COST * regions.len())?;
        let without_and_with = |region: Set| [region, region.union(Set::var(name))];
        regions = regions.into_iter().flat_map(without_and_with).collect();
    }
    for condition in conditions {
        regions.retain(|&region| {
            condition.admits(
                overlaps(region, condition.left),
                overlaps(region, condition.right),
            )
        });
    }
    Ok(regions)
}

/// Whether the actions of a region lie in a set.
fn overlaps(region: Set, set: Set) -> bool {
    region
        .get()
        .variables
        .iter()
        .any(|name| set.get().variables.contains(name))
}
