//! From a state to its first steps into the quotient.
//!
//! Write `Z[n]` for the process of n's class, and `H(s)` for the sum of `a.Z[n]` over the steps
//! `s -a-> n`. The *lemma* of a state says `alpha.H(n) = alpha.Z[n]`, and needs one branching axiom
//! at most. With it, both the states and their `H` solve the specification `x_s = a.x_n + ...`.

use super::canon::{Canon, Equality};
use super::states::States;
use super::timeouts::Equator;
use crate::axioms::Axiom;
use crate::derive::{Searched, numbered_spec, step_to_equation, values};
use crate::kernel::{Context, Theorem};
use crate::semantics::{Classes, Edge, Lts};
use crate::support::limits::Limits;
use crate::support::scc;
use crate::term::{Action, Term, Value};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

const TAU: u32 = Action::TAU.label();
const TIMEOUT: u32 = Action::TIMEOUT.label();

/// Proves states equal to their first steps into the quotient, and remembers the lemmas.
pub struct Quotient<'a> {
    states: &'a States,
    partition: Partition<'a>,
    equator: Equator<'a>,
    /// `H` of each state.
    collapsed: Vec<Term>,
    /// The lemma of each state, by its `H`.
    lemmas: FxHashMap<Term, Equality>,
    /// `a.H(n) = a.Z[n]`, by its left side.
    instances: FxHashMap<Term, Theorem>,
    /// `s = H(s)` for states with no cycle ahead.
    finite: FxHashMap<u32, Theorem>,
}

/// The states of a system, divided into classes.
struct Partition<'a> {
    lts: &'a Lts,
    theory: Theory,
    /// The class of each state.
    classes: Vec<u32>,
    /// The class that each class comes to rest in by tau-steps, if there is only one.
    rests_in: Vec<Option<u32>>,
}

impl Partition<'_> {
    fn class_of(&self, state: u32) -> u32 {
        self.classes[state as usize]
    }

    /// The summands of `H(state)`.
    fn edges(&self, state: u32) -> Vec<Edge> {
        let into_class = |edge: &Edge| Edge::new(edge.label, self.class_of(edge.target));
        let mut edges: Vec<Edge> = self.lts.edges(state).iter().map(into_class).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Whether a step of the state into a class can be elided.
    ///
    /// With environments, a time-out that is inert in one is so in all (Lemma `lem:independent`),
    /// and the empty one sees only where tau-steps come to rest.
    fn is_inert(&self, state: u32, edge: Edge) -> bool {
        let own = self.class_of(state);
        match edge.label {
            TAU => self.theory.elides_tau() && edge.target == own,
            TIMEOUT if !self.theory.elides_timeouts() => false,
            TIMEOUT if self.theory.has_environments() => {
                self.lts.is_stable(state) && self.rests_in[edge.target as usize] == Some(own)
            }
            TIMEOUT => edge.target == own,
            _ => false,
        }
    }

    /// For each class, its first member that has no inert step. There is one, since there is no
    /// cycle of inert steps.
    fn representatives(&self) -> Vec<u32> {
        let mut members = vec![0; self.rests_in.len()];
        for state in self.lts.all_states().rev() {
            let edges = self.edges(state);
            if !edges.iter().any(|&edge| self.is_inert(state, edge)) {
                members[self.class_of(state) as usize] = state;
            }
        }
        members
    }
}

/// For each state, the one that it comes to rest in by tau-steps, if there is only one.
fn resting_states(lts: &Lts) -> Vec<Option<u32>> {
    let mut rests_in = vec![None; lts.states()];
    // A component is visited after all those that it leads to.
    let visit = |members: &[u32]| {
        let state = members[0];
        let end = {
            let mut ends = lts.after(state, TAU).map(|next| rests_in[next as usize]);
            let first = ends.next().unwrap_or(Some(state));
            if ends.all(|end| end == first) {
                first
            } else {
                None
            }
        };
        rests_in[state as usize] = end;
    };
    scc::Tarjan::default().run(lts.states(), |state| lts.after(state, TAU), visit);
    rests_in
}

/// The instance of a branching axiom that elides the inert steps of a state.
struct Elision {
    axiom: Axiom,
    /// The labels of the steps that the axiom elides.
    labels: &'static [u32],
    x: Vec<Edge>,
    y: Vec<Edge>,
}

impl Elision {
    /// The state has the `inert` steps, which are sorted and at least one, and the `rest`. The
    /// process of its class has the steps `own`.
    fn new(theory: Theory, inert: &[Edge], rest: Vec<Edge>, own: &[Edge]) -> Elision {
        let mut x = rest;
        let mut y = own.to_vec();
        let (axiom, labels): (_, &[u32]) = match inert {
            // A tau-step would have come first, so all of them are time-outs.
            [Edge { label: TIMEOUT, .. }, ..] => {
                y.retain(|edge| edge.label == TIMEOUT);
                (Axiom::TBranching, &[TIMEOUT])
            }
            [_] => {
                // The tau-step pre-empts the time-outs beside it.
                if theory.has_environments() {
                    x.retain(|edge| edge.label != TIMEOUT);
                }
                (Axiom::Branching, &[TAU])
            }
            _ => (Axiom::TauTBranching, &[TAU, TIMEOUT]),
        };
        Elision {
            axiom,
            labels,
            x,
            y,
        }
    }
}

impl<'a> Quotient<'a> {
    /// The states must have no unguarded cycle.
    pub fn new(context: Context, states: &'a States, limits: &'a Limits) -> Searched<Self> {
        let classes = Classes::new(&states.lts, context.theory, limits)?;
        Ok(Quotient::of(context, states, classes, limits))
    }

    /// As [`Quotient::new`], if there are fewer classes than states.
    pub fn if_smaller(
        context: Context,
        states: &'a States,
        limits: &'a Limits,
    ) -> Searched<Option<Self>> {
        let classes = Classes::new(&states.lts, context.theory, limits)?;
        if classes.quotient.states() >= states.lts.states() {
            return Ok(None);
        }
        Ok(Some(Quotient::of(context, states, classes, limits)))
    }

    fn of(context: Context, states: &'a States, classes: Classes, limits: &'a Limits) -> Self {
        let partition = Partition {
            lts: &states.lts,
            theory: context.theory,
            classes: classes.of.clone(),
            rests_in: resting_states(&classes.quotient),
        };
        let mut lts = Lts::default();
        for state in partition.representatives() {
            lts.push(classes.first_steps(&states.lts, state, context.theory));
        }
        let canon = Canon::new(context, lts, limits);
        let summand =
            |(action, next)| Term::prefix(action, canon.process(partition.class_of(next)));
        let collapsed = states
            .lts
            .all_states()
            .map(|state| Term::sum(states.steps(state).map(summand)))
            .collect();
        Quotient {
            states,
            partition,
            equator: Equator::new(canon),
            collapsed,
            lemmas: FxHashMap::default(),
            instances: FxHashMap::default(),
            finite: FxHashMap::default(),
        }
    }

    fn canon(&self) -> &Canon<'a> {
        &self.equator.canon
    }

    /// `H(state) = Z[state]`, which holds only under a prefix if the state has an inert step.
    fn lemma(&mut self, state: u32) -> Searched<Equality> {
        let context = self.canon().context;
        let class = self.partition.class_of(state);
        let edges = self.partition.edges(state);
        let own = self.canon().edges(class).to_vec();
        let (inert, rest): (Vec<Edge>, Vec<Edge>) = edges
            .iter()
            .partition(|&&edge| self.partition.is_inert(state, edge));
        let start = context.rearrange(self.collapsed[state as usize], self.canon().sum(&edges))?;
        let fold = self.canon().unfold(class)?.flipped()?;
        if inert.is_empty() {
            let proof = start.then(&self.equator.same(&edges, &own)?)?.then(&fold)?;
            return Ok(Equality::Plain(proof));
        }
        let Elision {
            axiom,
            labels,
            x,
            y,
        } = Elision::new(context.theory, &inert, rest, &own);
        let loops: Vec<Edge> = labels
            .iter()
            .map(|&label| Edge::new(label, class))
            .collect();
        // H = tau.Z + x, and likewise for the other two axioms.
        let reduced = start.then(&self.equator.same(&edges, &[&loops[..], &x].concat())?)?;
        // x + y = Z
        let folded = self
            .equator
            .same(&[&x[..], &y].concat(), &own)?
            .then(&fold)?;
        let x = self.canon().sum(&x);
        let y = self.canon().sum(&y);
        // H = tau.(x + y) + x
        let mut unfolded = Vec::new();
        for edge in &loops {
            unfolded.push(folded.flipped()?.prefixed(edge.action())?);
        }
        let opened = reduced.then(&context.sum(unfolded)?.beside(x)?)?;
        // alpha.H = alpha.(x + y) = alpha.Z
        let values = values([("x", Value::Process(x)), ("y", Value::Process(y))]);
        let elided = context.axiom(axiom, values)?;
        let proof = opened
            .prefixed(Equality::alpha())?
            .then(&elided)?
            .then(&folded.prefixed(Equality::alpha())?)?;
        Ok(Equality::Guarded(proof))
    }

    /// `action.H(state) = action.Z[state]`
    fn instance(&mut self, action: Action, state: u32) -> Searched<Theorem> {
        let collapsed = self.collapsed[state as usize];
        let key = Term::prefix(action, collapsed);
        if let Some(known) = self.instances.get(&key) {
            return Ok(known.clone());
        }
        if !self.lemmas.contains_key(&collapsed) {
            let lemma = self.lemma(state)?;
            self.lemmas.insert(collapsed, lemma);
        }
        let instance = self.lemmas[&collapsed].under(action)?;
        self.instances.insert(key, instance.clone());
        Ok(instance)
    }

    /// Proves `root = H(root)`: by induction if no cycle lies ahead of the root, and else by RSP.
    pub fn collapse(&mut self, root: u32) -> Searched<Theorem> {
        // The states of `part` are numbered by their places in `reached`.
        let (part, reached) = self.states.lts.reachable(root);
        let components = scc::components(part.states(), |state| {
            part.edges(state).iter().map(|edge| edge.target)
        });
        let has_loop = |state: u32| part.edges(state).iter().any(|edge| edge.target == state);
        if components.len() != part.states() || part.all_states().any(has_loop) {
            return self.by_rsp(&reached);
        }
        for members in components {
            self.by_induction(reached[members[0] as usize])?;
        }
        Ok(self.finite[&root].clone())
    }

    /// Proves `s = H(s)` for the first of these states. The others are all that it reaches.
    fn by_rsp(&mut self, reached: &[u32]) -> Searched<Theorem> {
        let context = self.canon().context;
        let states = self.states;
        let index: FxHashMap<u32, u32> = reached.iter().copied().zip(0..).collect();
        let summand = |(action, next)| step_to_equation(action, index[&next]);
        let body = |&state: &u32| Term::sum(states.steps(state).map(summand));
        let spec = numbered_spec(reached.iter().map(body).collect());
        // The states are one solution, by their head normal forms.
        let mut premises: Vec<Theorem> = reached
            .iter()
            .map(|&state| states.heads[state as usize].clone())
            .collect();
        // Their `H` are another, by the lemmas. Many states have the same premise.
        let mut solved: FxHashMap<Term, Theorem> = FxHashMap::default();
        for &state in reached {
            let summand = |(action, next)| Term::prefix(action, self.collapsed[next as usize]);
            let body = Term::sum(states.steps(state).map(summand));
            if let Entry::Vacant(entry) = solved.entry(body) {
                let mut summands = Vec::new();
                for (action, next) in states.steps(state) {
                    summands.push(self.instance(action, next)?);
                }
                entry.insert(context.sum(summands)?.flipped()?);
            }
            premises.push(solved[&body].clone());
        }
        Ok(context.rsp(spec, 0, &premises)?)
    }

    /// Proves `state = H(state)`, given that for its successors.
    fn by_induction(&mut self, state: u32) -> Searched<()> {
        if self.finite.contains_key(&state) {
            return Ok(());
        }
        let mut summands = Vec::new();
        for (action, next) in self.states.steps(state) {
            summands.push(
                self.finite[&next]
                    .prefixed(action)?
                    .then(&self.instance(action, next)?)?,
            );
        }
        let proof = self.states.heads[state as usize].then(&self.canon().context.sum(summands)?)?;
        self.finite.insert(state, proof);
        Ok(())
    }

    /// Proves the root equal to `H(root)` without its pre-empted time-outs, or to `Z[root]` if that
    /// has just the same steps.
    pub fn minimal(&mut self, root: u32) -> Searched<Theorem> {
        let collapsed = self.collapse(root)?;
        let class = self.partition.class_of(root);
        let edges = self.partition.edges(root);
        let live: Vec<Edge> = self.equator.live(&edges);
        let proof = collapsed.then(&self.equator.same(&edges, &live)?)?;
        Ok(if live == self.canon().edges(class) {
            proof.then(&self.canon().unfold(class)?.flipped()?)?
        } else {
            proof
        })
    }

    /// `H(left) = H(right)` up to `aci`, for rooted equivalent states.
    pub fn same_first_steps(&mut self, left: u32, right: u32) -> Searched<Theorem> {
        let left = self.partition.edges(left);
        let right = self.partition.edges(right);
        self.equator.same(&left, &right)
    }
}
