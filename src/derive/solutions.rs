//! RSP with a family, as a user states it: for natural numbers, and under conditions.
//!
//! The kernel's rule has no conditions, and its parameters are integers. So each value and each
//! body is put under guards for its range and its conditions, which makes it `0` elsewhere. Each
//! call that no action guards gets guards that make a measure fall. Splitting then shows that none
//! of those guards ever fails.

use super::cases::followed_by;
use super::{Searched, Stop};
use crate::arithmetic::{Exposed, follows, matches, measures};
use crate::kernel::{Context, Derived, RuleError, Theorem, Title, is_guard};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{
    Call, Comparison, Data, Equation, Family, Instance, Member, Name, Node, Range, Spec,
    Substitution, Target, Term, Test, Unknown, Value, Variables, exposed_calls, falling,
};

/// The values of one member on the left and on the right.
#[derive(Clone)]
pub struct Values {
    /// One for each parameter: a natural number, or a list.
    pub unknowns: Vec<Unknown>,
    pub tests: Vec<Test>,
    pub sides: [Term; 2],
}

/// Why RSP cannot be used in this way.
pub enum Obstacle {
    /// A call in the equation of this member, and a test that it may fail.
    OutOfRange(usize, Term, Test),
    Refused(RuleError),
    /// The goal is no instance of the values of any member.
    OtherGoal,
}

impl From<RuleError> for Obstacle {
    fn from(error: RuleError) -> Obstacle {
        Obstacle::Refused(error)
    }
}

/// Two solutions of a family, which have passed all side conditions.
pub struct Solutions {
    /// The goal's, without what it says of the unknowns of the values.
    shared: Context,
    goal: Equation,
    family: Family,
    processes: Vec<Term>,
    values: Vec<Values>,
    /// The family for the kernel, and its measures.
    guarded: Family,
    measures: Vec<Data>,
    /// The member of which the goal is an instance, with the data for that.
    main: (usize, Vec<Data>),
}

fn as_data(unknowns: &[Unknown]) -> Vec<Data> {
    unknowns.iter().copied().map(Data::unknown).collect()
}

fn under_guards(tests: &[Test], term: Term) -> Term {
    tests
        .iter()
        .rfold(term, |term, &test| Term::guarded(test, term))
}

impl Values {
    fn at(&self, data: &[Data]) -> Substitution {
        Substitution::of_data(self.unknowns.iter().copied().zip(data.iter().copied()))
    }

    /// What some data must meet, to have these values.
    fn demands(&self, data: &[Data]) -> Vec<Test> {
        let numbers = data.iter().filter(|it| it.is_number());
        let in_range = numbers.map(|&it| Test::new(it, Comparison::AtLeast, Data::number(0)));
        in_range
            .chain(self.tests.iter().map(|&test| self.at(data).on_test(test)))
            .collect()
    }
}

/// The data at the same places of a pattern and a term, if the two have one shape.
pub fn corresponding_data(pattern: Term, term: Term, found: &mut Vec<(Data, Data)>) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut todo = vec![(pattern, term)];
    while let Some(pair @ (pattern, term)) = todo.pop() {
        match (pattern.node(), term.node()) {
            _ if !seen.insert(pair) => {}
            _ if !pattern.is_open() && !pattern.has_families() => {
                if pattern.normal() != term.normal() {
                    return false;
                }
            }
            (Node::Var(_), _) => {}
            (Node::Instance(ours), Node::Instance(theirs)) if ours.target() == theirs.target() => {
                let [ours, theirs] = [ours.get(), theirs.get()];
                found.extend(ours.data.iter().copied().zip(theirs.data.iter().copied()));
                todo.extend(
                    ours.processes
                        .iter()
                        .copied()
                        .zip(theirs.processes.iter().copied()),
                );
            }
            (Node::Guard(ours, x), Node::Guard(theirs, y)) => {
                found.extend(ours.sides().into_iter().zip(theirs.sides()));
                todo.push((x, y));
            }
            (Node::Rec(ours, _), Node::Rec(theirs, _)) => {
                todo.extend(
                    ours.get()
                        .bodies
                        .iter()
                        .copied()
                        .zip(theirs.get().bodies.iter().copied()),
                );
            }
            (ours, theirs) if ours.operator() == theirs.operator() => {
                todo.extend(ours.children().into_iter().zip(theirs.children()));
            }
            _ => return false,
        }
    }
    true
}

impl Solutions {
    /// `values` has an entry for each member of the family.
    pub fn new(
        goal: (Context, [Term; 2]),
        (family, processes): (Family, Vec<Term>),
        values: Vec<Values>,
        meter: &mut Meter,
    ) -> Result<Solutions, Obstacle> {
        let (context, sides) = goal;
        let own: Vec<Name> = values
            .iter()
            .flat_map(|it| &it.unknowns)
            .map(|it| it.name)
            .collect();
        let mut solutions = Solutions {
            shared: context.under(context.conditions.without_unknowns(&own)),
            goal: context.equation(sides),
            family,
            processes,
            values,
            guarded: family,
            measures: Vec::new(),
            main: (0, Vec::new()),
        };
        solutions.check_calls(meter)?;
        solutions.add_guards(meter)?;
        solutions.main = solutions.find_main().ok_or(Obstacle::OtherGoal)?;
        Ok(solutions)
    }

    /// The body of a member at some data, with its calls as they are.
    fn body(&self, member: usize, data: &[Data]) -> Term {
        let family = self.family.get();
        let mut values = family.members[member].values(data);
        for (&name, &process) in family.processes.iter().zip(&self.processes) {
            values.set(name, Value::Process(process));
        }
        values.on_term(family.members[member].body)
    }

    fn instance(&self, member: usize, data: Vec<Data>) -> Term {
        let target = Target::Member(self.family, member as u32);
        Instance::new(target, data, self.processes.clone()).as_term()
    }

    /// Each call must stay among the data for which there are values.
    fn check_calls(&self, meter: &mut Meter) -> Result<(), Obstacle> {
        for (member, values) in self.values.iter().enumerate() {
            let body = self.body(member, &as_data(&values.unknowns));
            for call in exposed_calls(body, &|_| false, meter).map_err(RuleError::from)? {
                let known = [
                    self.shared.conditions.tests(),
                    values.tests.clone(),
                    call.tests,
                ]
                .concat();
                let called = &self.values[call.member];
                let lacks = |(unknown, &data): (&Unknown, &Data)| {
                    let is_outside = !data.is_number() && !unknown.range.has(data);
                    is_outside.then(|| Test::new(data, Comparison::Equal, Data::unknown(*unknown)))
                };
                let outside = called.unknowns.iter().zip(&call.data).find_map(lacks);
                let mut demands = called.demands(&call.data).into_iter();
                if let Some(test) = outside.or(demands.find(|&test| !follows(test, &known))) {
                    return Err(Obstacle::OutOfRange(
                        member,
                        self.instance(call.member, call.data),
                        test,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Makes the kernel's family, whose parameters are new.
    fn add_guards(&mut self, meter: &mut Meter) -> Result<(), RuleError> {
        let terms = self
            .values
            .iter()
            .flat_map(|values| values.sides)
            .chain(self.processes.clone());
        let used = [
            Variables::of(self.goal),
            Variables::of_terms(&Vec::from_iter(terms)),
        ];
        let used: Vec<Name> = used
            .iter()
            .flat_map(Variables::unknowns)
            .map(|it| it.name)
            .collect();
        let mut members = Vec::new();
        for (place, values) in self.values.iter().enumerate() {
            let parameter = |(unknown, name): (&Unknown, Name)| Unknown {
                name,
                range: if unknown.range.is_of_numbers() {
                    Range::integers()
                } else {
                    unknown.range
                },
            };
            let names = Name::fresh("p", |name| used.contains(&name));
            let parameters: Vec<Unknown> =
                values.unknowns.iter().zip(names).map(parameter).collect();
            let data = as_data(&parameters);
            members.push(Member {
                body: under_guards(&values.demands(&data), self.body(place, &data)),
                parameters,
                ..self.family.get().members[place].clone()
            });
        }
        let plain = Family::new(members.clone(), Vec::new());
        let guards = |action| is_guard(self.shared, action);
        let mut calls = Vec::new();
        for (caller, member) in members.iter().enumerate() {
            let is_hide = |part: &Term| matches!(part.node(), Node::Hide(..));
            if Term::subterms(&[member.body], Term::is_loose)
                .iter()
                .any(is_hide)
            {
                return Err(RuleError::UnderHide);
            }
            let exposed = exposed_calls(member.body, &guards, meter)?;
            calls.extend(exposed.into_iter().map(|call| Exposed { caller, call }));
        }
        let name = calls
            .first()
            .map_or(members[0].name, |it| members[it.caller].name);
        self.measures =
            measures(plain, &calls).ok_or(RuleError::unguarded(name, self.shared.theory))?;
        for (caller, member) in members.iter_mut().enumerate() {
            let tests = |call: &Call| falling(plain, &self.measures, caller, call);
            member.body = with_falling(member.body, &guards, &tests);
        }
        self.guarded = Family::new(members, Vec::new());
        Ok(())
    }

    fn find_main(&self) -> Option<(usize, Vec<Data>)> {
        let goal = [self.goal.left, self.goal.right];
        let context = self.shared.under(self.goal.conditions);
        for (member, values) in self.values.iter().enumerate() {
            let mut pairs = Vec::new();
            for (&pattern, side) in values.sides.iter().zip(goal) {
                let before = pairs.len();
                if !corresponding_data(pattern, side, &mut pairs) {
                    pairs.truncate(before);
                }
            }
            let mut others = Variables::of_terms(&values.sides).unknowns();
            others.retain(|unknown| !values.unknowns.contains(unknown));
            let fixed = Substitution::of_data(others.into_iter().map(|it| (it, Data::unknown(it))));
            // Where the match leaves an unknown open, the goal's own of that name is tried.
            for found in matches(&pairs, &fixed, false)
                .into_iter()
                .chain([Substitution::default()])
            {
                let value =
                    |&unknown: &Unknown| found.data(unknown).unwrap_or(Data::unknown(unknown));
                let data: Vec<Data> = values.unknowns.iter().map(value).collect();
                let demands = values.demands(&data);
                let at = |side| under_guards(&demands, values.at(&data).on_term(side));
                let fits = |(side, value)| context.by_arithmetic(side, at(value)).is_ok();
                if goal.into_iter().zip(values.sides).all(fits) {
                    return Some((member, data));
                }
            }
        }
        None
    }

    /// What is left to prove: each equation on the left, and then each on the right. Each comes
    /// with the instance whose equation it is.
    pub fn goals(&self) -> Vec<(Term, Equation)> {
        let mut goals = Vec::new();
        for side in [0, 1] {
            for (member, values) in self.values.iter().enumerate() {
                let data = as_data(&values.unknowns);
                let right = self.body(member, &data).with_calls(|called, data| {
                    let called = &self.values[called as usize];
                    called.at(data).on_term(called.sides[side])
                });
                let equation = Equation {
                    left: values.sides[side],
                    right,
                    conditions: self.shared.conditions.and_tests(values.tests.clone()),
                };
                goals.push((self.instance(member, data), equation));
            }
        }
        goals
    }

    /// The goal, from a proof of each of [`Solutions::goals`].
    pub fn conclude(&self, proofs: &[Theorem], meter: &mut Meter) -> Searched<Theorem> {
        let members = &self.guarded.get().members;
        let mut proofs = proofs.iter().zip(self.goals());
        let mut premises = Vec::new();
        for side in [0, 1] {
            let at_parameters = |(values, member): (&Values, &Member)| {
                let data = as_data(&member.parameters);
                under_guards(
                    &values.demands(&data),
                    values.at(&data).on_term(values.sides[side]),
                )
            };
            let solution: Vec<Term> = self.values.iter().zip(members).map(at_parameters).collect();
            let bodies = self.guarded.bodies_with(&solution);
            for (member, (proof, (head, _))) in proofs.by_ref().take(members.len()).enumerate() {
                let proof = proof.titled(Title::Solves(head, side == 0))?;
                premises.push(self.for_integers(
                    member,
                    &proof,
                    [solution[member], bodies[member]],
                    meter,
                )?);
            }
        }
        let (main, data) = &self.main;
        let general =
            self.shared
                .family_rsp(self.guarded, *main as u32, &self.measures, &premises, meter)?;
        let context = self.shared.under(self.goal.conditions);
        let instance = context.instantiate(&general, members[*main].values(data))?;
        let whole = || -> Derived {
            context
                .by_arithmetic(self.goal.left, instance.left())?
                .then(&instance)?
                .then(&context.by_arithmetic(instance.right(), self.goal.right)?)?
                .fitted(self.goal.left, self.goal.right)?
                .titled(Title::Solutions)
        };
        Ok(whole()?)
    }

    /// The kernel's premise for a member, from the proof of its equation for natural numbers.
    fn for_integers(
        &self,
        member: usize,
        proof: &Theorem,
        sides: [Term; 2],
        meter: &mut Meter,
    ) -> Searched<Theorem> {
        let values = &self.values[member];
        let parameters = as_data(&self.guarded.get().members[member].parameters);
        let demands = values.demands(&parameters);
        let mut start = values.at(&parameters);
        for unknown in Variables::of(proof.equation()).unknowns() {
            if start.data(unknown).is_none() {
                start.set_data(unknown, Data::unknown(unknown));
            }
        }
        let mut in_case = |case: Equation, path: &[Substitution]| -> Result<Theorem, Stop> {
            let context = self.shared.under(case.conditions);
            let now = |&test: &Test| path.iter().fold(test, |test, step| step.on_test(test));
            if demands
                .iter()
                .map(now)
                .any(|test| context.truth(test) == Ok(false))
            {
                return Ok(context.rearrange(case.left, case.right)?);
            }
            let instance = context.instantiate(proof, followed_by(&start, path))?;
            Ok(instance.with_guards_decided()?)
        };
        self.shared.by_cases(sides, &demands, meter, &mut in_case)
    }
}

/// A body with these tests as guards in front of each call that no action guards.
fn with_falling(
    term: Term,
    is_guard: &impl Fn(crate::term::Action) -> bool,
    tests: &impl Fn(&Call) -> [Test; 2],
) -> Term {
    let inside = |part| deep(|| with_falling(part, is_guard, tests));
    match term.node() {
        _ if !term.is_loose() => term,
        Node::Prefix(action, _) if is_guard(action) => term,
        Node::Instance(call) if let Target::Own { member, .. } = call.target() => {
            let call = Call {
                member: member as usize,
                data: call.get().data.clone(),
                tests: Vec::new(),
            };
            under_guards(&tests(&call), term)
        }
        Node::Rec(spec, index) => {
            let spec = spec.get();
            let bodies = spec.bodies.iter().copied().map(inside).collect();
            Spec::new(spec.names.clone(), bodies).solution(index as usize)
        }
        node => Term::new(node.map(inside)),
    }
}
