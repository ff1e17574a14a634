//! Random derivations that mix the rules and the theories, held against the paper's definitions.
//!
//! A rule can be right by itself, and still break what another rule assumes. So each case starts
//! from equations with cycles on which the theories disagree, and then tries rules on them at
//! random.

use crate::axioms::Axiom;
use crate::decide;
use crate::derive::{Carrier, Hnf};
use crate::kernel::beyond::tests::open::random_open_theorem;
use crate::kernel::{Context, Derived, Rule, Theorem, Title};
use crate::semantics::{Classes, Edge, Literal, Lts, explore};
use crate::support::limits::{Limits, Meter};
use crate::term::{
    Action, Name, Node, Renaming, Set, Sort, Spec, Substitution, Term, Value, Variables,
};
use crate::testing::{Random, action, equation, for_seeds, term, text};
use crate::theory::Theory;

/// The literal definitions are too slow for more states than this.
const MOST_STATES: usize = 24;

/// A small system in which most steps are tau-steps and time-outs.
fn silent_system(random: &mut Random) -> Lts {
    let states = 3 + random.below(3);
    let labels = [Action::TAU, Action::TIMEOUT, Action::TIMEOUT, action("b")];
    let mut lts = Lts::default();
    for _ in 0..states {
        let width = random.pick(&[0, 1, 1, 2, 2]);
        lts.push(
            (0..width)
                .map(|_| Edge::new(random.pick(&labels).label(), random.below(states) as u32)),
        );
    }
    lts
}

/// Two terms that `theory` equates and `other` does not, if a short search finds any.
fn disputed(random: &mut Random, theory: Theory, other: Theory) -> Option<[Term; 2]> {
    for _ in 0..300 {
        let lts = silent_system(random);
        let classes = |theory| Classes::new(&lts, theory, &Limits::default()).unwrap().of;
        let ours = classes(theory);
        let theirs = classes(other);
        let mut pairs = (0..lts.states()).flat_map(|p| (0..p).map(move |q| [p, q]));
        if let Some(pair) = pairs.find(|&[p, q]| ours[p] == ours[q] && theirs[p] != theirs[q]) {
            let process = |state: usize| lts.reachable(state as u32).0.to_spec().solution(0);
            return Some(pair.map(|state| Term::prefix(action("a"), process(state))));
        }
    }
    None
}

/// A theorem without premises from the pool: by a colouring, by Table 3, or by symbolic steps.
fn seed(random: &mut Random) -> Option<Theorem> {
    let limits = Limits::default();
    let theory = random.pick(&Theory::ALL);
    let context = Context::new(theory);
    match random.below(7) {
        6 => with_a_hypothesis(random, theory).ok(),
        0 => {
            let axiom = random.pick(&Axiom::all().collect::<Vec<_>>());
            context.axiom(axiom, Substitution::default()).ok()
        }
        1 => match decide::decide(theory, random.cyclic_pair(), &limits) {
            Ok(decide::Decision::Proved(theorem)) => Some(theorem),
            _ => None,
        },
        2 => (0..5).find_map(|_| random_open_theorem(random)),
        _ => {
            let other = random.pick(&Theory::ALL);
            decide::by_bisimulation(theory, disputed(random, theory, other)?, &limits).ok()
        }
    }
}

/// `x = y` if that is assumed, or else that a loop has only one solution.
fn with_a_hypothesis(random: &mut Random, theory: Theory) -> Derived {
    let label = random.pick(&["tau", "t", "b"]);
    let is_loop = random.0.bool();
    let right = if is_loop {
        format!("{label}.x")
    } else {
        "y".into()
    };
    let conditions = equation(&format!("0 = 0 if h: x = {right}")).conditions;
    let context = Context { theory, conditions };
    let hypothesis = context.hypothesis(0)?;
    if !is_loop {
        return Ok(hypothesis);
    }
    let spec = Spec::bind(vec![Name::new("x")], &[term(&right)]);
    context.rsp(
        spec,
        0,
        &[hypothesis, context.apply(Axiom::Rdp, spec.solution(0))?],
    )
}

/// An instance of a theorem with a hypothesis, whose proof may be of any theory.
fn by_discharge(random: &mut Random, premise: &Theorem, other: &Theorem) -> Option<Theorem> {
    let hypothesis = *premise.context().conditions.get().hypotheses.first()?;
    let x = random.pick(&[other.left(), other.left(), term("tau.b"), term("t.b")]);
    let values = crate::derive::values([
        ("x", Value::Process(x)),
        ("y", Value::Process(other.right())),
    ]);
    let hypothesis = values.on_hypothesis(hypothesis);
    let theories = [
        premise.context().theory,
        other.context().theory,
        random.pick(&Theory::ALL),
    ];
    let proof = if hypothesis.sides() == [other.left(), other.right()] {
        other.clone()
    } else {
        decide::by_bisimulation(
            random.pick(&theories),
            hypothesis.sides(),
            &Limits::default().modest(1000),
        )
        .ok()?
    };
    let context = Context::new(random.pick(&theories));
    let instance = context
        .assuming(&[hypothesis])
        .instantiate(premise, values)
        .ok()?;
    let proof = context.import(&proof).unwrap_or(proof);
    context.discharge(&[instance, proof]).ok()
}

fn values_for(random: &mut Random, theorem: &Theorem) -> Substitution {
    let mut values = Substitution::default();
    for &(sort, name) in Variables::of(theorem.equation()).list() {
        let value = match sort {
            Sort::Process if random.below(3) == 0 => {
                Value::Process(silent_system(random).to_spec().solution(0))
            }
            Sort::Process => Value::Process(random.sum(1)),
            Sort::Data(_) => continue,
            Sort::Action => Value::Action(random.action()),
            Sort::Set => Value::Set(random.set()),
            Sort::Renaming => {
                Value::Renaming(Renaming::new([(random.visible(), vec![random.visible()])]))
            }
        };
        values.set(name, value);
    }
    values
}

fn under_an_operator(random: &mut Random, premise: &Theorem, other: &Theorem) -> Derived {
    let context = premise.context();
    let hole = Term::NIL;
    let lower = random.set();
    let operator = match random.below(7) {
        0 => return premise.plus(other),
        1 => return premise.beside(term("x")),
        2 => Node::Par(lower, hole, hole),
        3 => Node::Hide(lower, hole),
        4 => Node::Theta(lower, lower.union(random.set()), hole),
        5 => Node::Psi(lower, hole),
        _ => Node::Prefix(random.action(), hole),
    };
    let premises = [premise.clone(), context.reflexivity(term("y"))?];
    context.congruence(operator, operator, &premises[..operator.children().len()])
}

/// From `E = F`, the two specifications `x = E + alpha.x` and `x = F + alpha.x`, with the proof
/// that their bodies are equal.
fn loops(
    random: &mut Random,
    premise: &Theorem,
) -> Result<([Spec; 2], Theorem), crate::kernel::RuleError> {
    let again = premise
        .context()
        .reflexivity(Term::prefix(random.action(), term("x")))?;
    let bodies = premise.plus(&again)?;
    let specs =
        [bodies.left(), bodies.right()].map(|body| Spec::bind(vec![Name::new("x")], &[body]));
    Ok((specs, bodies))
}

fn by_recursion(random: &mut Random, premise: &Theorem) -> Derived {
    let ([left, right], bodies) = loops(random, premise)?;
    let names = [vec![Name::new("x")], vec![Name::new("x")]];
    premise
        .context()
        .recursion(left.solution(0), right.solution(0), names, &[bodies])
}

/// The same conclusion as [`by_recursion`], because both sides solve the right specification.
fn by_rsp(random: &mut Random, premise: &Theorem) -> Derived {
    let context = premise.context();
    let ([left, right], bodies) = loops(random, premise)?;
    let value = Substitution::default().with(Name::new("x"), Value::Process(left.solution(0)));
    let ours = context
        .apply(Axiom::Rdp, left.solution(0))?
        .then(&context.instantiate(&bodies, value)?)?;
    let theirs = context.apply(Axiom::Rdp, right.solution(0))?;
    context.rsp(right, 0, &[ours, theirs])
}

fn by_cases(premise: &Theorem) -> Derived {
    let context = premise.context();
    let condition = equation("0 = 0 if alpha = tau").conditions.get().on_actions[0];
    let with = context.and(condition).import(premise)?;
    let without = context.and(condition.negated()).import(premise)?;
    context.cases(condition, &with, &without)
}

/// A colouring of one state and the next, with a premise that need not be of `strong`.
fn as_a_premise_of_a_colouring(random: &mut Random, premise: &Theorem) -> Option<Theorem> {
    let limits = Limits::default();
    let strong = Context::new(Theory::Strong);
    let steps = Hnf::new(premise.context(), &limits)
        .head(premise.right())
        .ok()?;
    let premises = [
        premise.then(&steps).ok()?,
        strong.reflexivity(Term::NIL).ok()?,
    ];
    let sides = [premise.left(), Term::NIL];
    let context = Context::new(random.pick(&Theory::ALL));
    context
        .colouring(
            sides,
            &premises,
            vec![0, 0],
            &mut Meter::for_relation(&limits),
        )
        .ok()
}

/// Tries one rule on theorems from the pool. The kernel may well refuse.
fn derive(random: &mut Random, pool: &[Theorem]) -> Option<Theorem> {
    let premise = &pool[random.below(pool.len())];
    let other = &pool[random.below(pool.len())];
    let theory = random.pick(&Theory::ALL);
    let elsewhere = Context::new(random.pick(&[Theory::Reactive, theory]));
    if premise.context().conditions.has_hypotheses() && random.0.bool() {
        return by_discharge(random, premise, other);
    }
    let derived = match random.below(14) {
        0 => premise.symmetry(),
        1 => premise
            .symmetry()
            .and_then(|back| other.transitivity(&back)),
        2 => premise.titled(Title::HeadNormalForm),
        3 | 4 => under_an_operator(random, premise, other),
        5 => by_recursion(random, premise),
        6 => by_rsp(random, premise),
        7 => by_cases(premise),
        8 => {
            let in_any_environment = premise.under(Node::Psi(Set::var(Name::new("X")), Term::NIL));
            in_any_environment
                .and_then(|premise| elsewhere.approximate(&elsewhere.import(&premise)?))
        }
        9 => return as_a_premise_of_a_colouring(random, premise),
        10 => {
            let mut meter = Meter::for_relation(&Limits::default());
            return Carrier::default()
                .carry(premise, &|_| None, &mut meter)
                .ok();
        }
        11 => elsewhere.instantiate(premise, values_for(random, premise)),
        _ => elsewhere.instantiate(premise, Substitution::default()),
    };
    derived.ok()
}

/// Asserts that a closed instance of the theorem is true. Returns whether one was small enough to
/// try.
fn assert_true(random: &mut Random, theorem: &Theorem) -> bool {
    let theory = theorem.context().theory;
    let values = values_for(random, theorem);
    let all = theorem.context().conditions.get();
    let hypotheses: Vec<_> = all
        .hypotheses
        .iter()
        .map(|&it| values.on_hypothesis(it))
        .collect();
    let Ok(instance) = Context::new(theory)
        .assuming(&hypotheses)
        .instantiate(theorem, values)
    else {
        return false;
    };
    if hypotheses
        .iter()
        .any(|hypothesis| is_true(theory, hypothesis.sides()) != Some(true))
    {
        return false;
    }
    let verdict = is_true(theory, [instance.left(), instance.right()]);
    assert!(
        verdict != Some(false),
        "the kernel proved `{} = {}` in {theory}",
        text(instance.left()),
        text(instance.right())
    );
    verdict.is_some()
}

/// What the paper's definitions say of a closed equation, unless it is too large for them.
fn is_true(theory: Theory, sides: [Term; 2]) -> Option<bool> {
    let limits = Limits {
        states: MOST_STATES,
        ..Limits::default()
    };
    let (system, _) = explore(&sides, &limits).ok()?;
    let literal = Literal::new(&system.lts, theory, system.lts.alphabet());
    Some(literal.rooted(system.roots[0], None, system.roots[1]))
}

/// A few theorems to start from, and what 25 random tries of rules make of them.
pub fn random_theorems(random: &mut Random) -> Vec<Theorem> {
    let mut pool: Vec<Theorem> = (0..4).filter_map(|_| seed(random)).collect();
    if pool.is_empty() {
        return pool;
    }
    for _ in 0..25 {
        pool.extend(derive(random, &pool));
    }
    pool
}

#[test]
fn what_a_random_derivation_across_theories_concludes_is_true() {
    let crossed = for_seeds(300, |random| {
        let mut has_crossed = false;
        for theorem in random_theorems(random) {
            let theory = theorem.context().theory;
            let crosses = theorem
                .premises()
                .iter()
                .any(|premise| premise.context().theory != theory);
            let is_colouring = matches!(theorem.rule(), Rule::Colouring(_));
            has_crossed |=
                assert_true(random, &theorem) && crosses && theorem.is_beyond() && !is_colouring;
        }
        has_crossed
    });
    assert!(
        crossed > 100,
        "only {crossed} cases took a theorem beyond Table 3 into another theory"
    );
}
