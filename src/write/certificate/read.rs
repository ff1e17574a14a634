//! A certificate replayed in the kernel.

mod families;

use super::format::{Certificate, FORMAT, Header, Inference, Object, Ref, Rule, VERSION};
use crate::axioms::Axiom;
use crate::derive::{Carrier, Stop};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::kernel::{Context, Derived, Relation, RuleError, Steps, Theorem, entails};
use crate::source;
use crate::support::limits::{Limits, Meter};
use crate::syntax::{self, Scope};
use crate::term::{
    Action, Condition, Conditions, Data, Equation, Family, Hypothesis, Name, NameKind, Node,
    Renaming, Set, SetCondition, Sort, Spec, Substitution, Term, TermLimit, Test, Value, Variables,
};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

fn damaged(problem: impl std::fmt::Display) -> Box<Diagnostic> {
    Diagnostic::unreadable(format!("the certificate is damaged: {problem}"))
}

fn refused(place: usize, refusal: &RuleError) -> Box<Diagnostic> {
    let error = Diagnostic::failed(format!(
        "the kernel refuses step {place} of the certificate: {refusal}"
    ));
    match refusal {
        RuleError::StaysIn(_, theory) => error
            .note(format!(
                "its bisimulation does not pass the tests of `{theory}`"
            ))
            .note("an earlier ccsp overlooked that, and could accept a false equation in this way")
            .note("prove the theorem again: if it is true, it gets a new certificate"),
        _ => error,
    }
}

/// The theorem that a certificate proves. It may rest on assumptions.
pub fn verify(bytes: &[u8], limits: &Limits) -> Fallible<Theorem> {
    replay(bytes, limits, &mut Vec::new())
}

/// As [`verify`], leaving in `proved` each step that the kernel took.
pub fn replay(bytes: &[u8], limits: &Limits, proved: &mut Vec<Theorem>) -> Fallible<Theorem> {
    let certificate = parse(bytes)?;
    let mut for_steps = Steps::new_meter(limits);
    let mut reader = Reader {
        steps: Steps::new(&mut for_steps)?,
        objects: Vec::new(),
        references: FxHashMap::default(),
        images: FxHashMap::default(),
        meter: Meter::steps(limits, 20),
        relations: Meter::for_relation(limits),
        carrier: Carrier::default(),
        carrying: Meter::for_relation(limits),
    };
    for (place, object) in certificate.objects.iter().enumerate() {
        let read = reader
            .object(object)
            .map_err(|error| error.note(format!("in object {place}")))?;
        reader.objects.push(read);
    }
    let terms = TermLimit::new(limits);
    for (place, inference) in certificate.steps.iter().enumerate() {
        let theorem = reader.inference(place, inference, proved)?;
        terms.check()?;
        proved.push(theorem);
    }
    let Some(theorem) = proved.last() else {
        return Err(damaged("it has no steps"));
    };
    reader.check_claim(&certificate, theorem, limits)?;
    Ok(theorem.clone())
}

/// The header is read first, so that a later version is reported as such and not as damage.
fn parse(bytes: &[u8]) -> Fallible<Certificate> {
    let (text, _) = source::decode(bytes).map_err(damaged)?;
    let header: Header = match serde_json::from_str(&text) {
        Ok(header) => header,
        Err(_) if !text.contains(FORMAT) => {
            return Err(Diagnostic::unreadable(
                "this is not a certificate; `ccsp prove --certificate FILE` writes one",
            ));
        }
        Err(error) if error.is_eof() => return Err(damaged("it is cut off")),
        Err(error) => return Err(damaged(error)),
    };
    if header.format != FORMAT {
        return Err(damaged(format!("its format is not `{FORMAT}`")));
    }
    if !(1..=VERSION).contains(&header.version) {
        let message = format!(
            "the certificate has version {}, and this ccsp reads versions 1 to {VERSION}",
            header.version
        );
        return Err(Diagnostic::unreadable(message));
    }
    let certificate: Certificate = serde_json::from_str(&text).map_err(damaged)?;
    if certificate.version_needed() > header.version {
        return Err(damaged(format!(
            "it uses more than version {} has",
            header.version
        )));
    }
    Ok(certificate)
}

pub fn check_unassumed(theorem: &Theorem) -> Fallible<()> {
    // The hypothesis of an induction is not printed with the claim.
    if theorem.is_assumed() || theorem.context().conditions.has_inductions() {
        return Err(Diagnostic::failed(
            "the certificate rests on an assumption, so it proves nothing",
        ));
    }
    Ok(())
}

/// Whether the text says this equation up to `aci`, with at least its conditions.
fn states(text: &str, equation: Equation, limits: &Limits) -> bool {
    let mut scope = Scope::new(*limits);
    scope
        .names
        .variables
        .extend(Variables::of(equation).of_sort(Sort::Process));
    let same = |stated: Equation| {
        let sides = [(stated.left, equation.left), (stated.right, equation.right)];
        let conditions = stated
            .conditions
            .and_all(equation.conditions.without_hypotheses());
        let stated_hypotheses = &stated.conditions.get().hypotheses;
        let is_stated = |(ours, theirs): (&Hypothesis, &Hypothesis)| ours.says_the_same_as(*theirs);
        let hypotheses = &equation.conditions.get().hypotheses;
        sides.iter().all(|(a, b)| a.normal() == b.normal())
            && conditions == stated.conditions
            && hypotheses.len() <= stated_hypotheses.len()
            && hypotheses.iter().zip(stated_hypotheses).all(is_stated)
    };
    syntax::statement(text)
        .and_then(|statement| scope.statement(&statement))
        .is_ok_and(same)
}

/// A use of the variable of equation `index`, in the specification `up` binders further out.
#[derive(Clone, Copy)]
struct Reference {
    up: u32,
    index: u32,
}

/// What an object of the certificate has been read as.
#[derive(Clone, Copy)]
enum Read {
    Value(Value),
    Condition(Condition),
    SetCondition(SetCondition),
    Context(Context),
    Spec(Spec),
    Data(Data),
    Test(Test),
    Family(Family),
}

struct Reader<'a> {
    steps: Steps<'a>,
    objects: Vec<Read>,
    /// For each loose term, its reference with the highest index to each binder outside it. That
    /// is enough to check that a specification has an equation for each of its variables.
    references: FxHashMap<Term, Vec<Reference>>,
    /// The images of each action under each renaming, as the certificate lists them.
    images: FxHashMap<(Renaming, Action), Vec<Action>>,
    meter: Meter,
    relations: Meter,
    /// For bisimulations of `tbranching` that are used in `reactive`, and so must pass its tests
    /// too.
    carrier: Carrier,
    carrying: Meter,
}

/// Defines, for each kind of object, a method that gets the one at a place or reports the damage.
macro_rules! getters {
    ($($name:ident: $type:ty = $pattern:pat => $value:ident;)*) => {$(
        fn $name(&self, place: Ref) -> Fallible<$type> {
            match self.objects.get(place as usize) {
                Some(&$pattern) => Ok($value),
                _ => {
                    let kind = stringify!($name);
                    Err(damaged(format!("{place} is not the place of an earlier {kind}")))
                }
            }
        }
    )*};
}

/// The parser composes accents, so two names that differ only in that would print as one.
fn name(text: &str) -> Fallible<Name> {
    if !unicode_normalization::is_nfc(text) {
        return Err(damaged(format!(
            "the name {text:?} is not in Unicode's composed form, NFC"
        )));
    }
    Ok(Name::new(text))
}

/// A variable's name, which must not print as something else.
fn variable(text: &str, sort: Sort) -> Fallible<Name> {
    let fits = match (sort, NameKind::of(text)) {
        (Sort::Process, kind) => !matches!(
            kind,
            NameKind::Tau | NameKind::Timeout | NameKind::ActionVariable
        ),
        (Sort::Action, kind) => kind == NameKind::ActionVariable,
        (Sort::Set | Sort::Renaming, kind) => kind == NameKind::Capitalised,
        (Sort::Data(_), kind) => !matches!(kind, NameKind::Tau | NameKind::Timeout),
    };
    // The process parameters of a family are numbered.
    let is_parameter = sort == Sort::Process
        && text
            .strip_prefix('%')
            .is_some_and(|it| it.parse::<u16>().is_ok());
    if (fits && Name::is_identifier(text)) || is_parameter {
        name(text)
    } else {
        Err(damaged(format!(
            "{text:?} cannot name this kind of variable"
        )))
    }
}

fn variables(texts: &[String], sort: Sort) -> Fallible<Vec<Name>> {
    texts.iter().map(|text| variable(text, sort)).collect()
}

impl Reader<'_> {
    getters! {
        value: Value = Read::Value(it) => it;
        term: Term = Read::Value(Value::Process(it)) => it;
        action: Action = Read::Value(Value::Action(it)) => it;
        set: Set = Read::Value(Value::Set(it)) => it;
        renaming: Renaming = Read::Value(Value::Renaming(it)) => it;
        condition: Condition = Read::Condition(it) => it;
        context: Context = Read::Context(it) => it;
        specification: Spec = Read::Spec(it) => it;
        data: Data = Read::Data(it) => it;
        test: Test = Read::Test(it) => it;
        family: Family = Read::Family(it) => it;
    }

    fn actions(&self, places: &[Ref]) -> Fallible<Vec<Action>> {
        places.iter().map(|&place| self.action(place)).collect()
    }

    fn object(&mut self, object: &Object) -> Fallible<Read> {
        let action = |action| Ok(Read::Value(Value::Action(action)));
        let node = match object {
            Object::Tau => return action(Action::TAU),
            Object::Timeout => return action(Action::TIMEOUT),
            Object::Action(text) => return action(Action::visible(name(text)?)),
            Object::ActionVariable(text) => {
                return action(Action::var(variable(text, Sort::Action)?));
            }
            Object::Set(actions, names) => {
                let set = Set::new(self.actions(actions)?, variables(names, Sort::Set)?);
                return Ok(Read::Value(Value::Set(set)));
            }
            Object::Renaming(pairs) => {
                return Ok(Read::Value(Value::Renaming(self.listed_renaming(pairs)?)));
            }
            Object::RenamingVariable(text) => {
                let renaming = Renaming::var(variable(text, Sort::Renaming)?);
                return Ok(Read::Value(Value::Renaming(renaming)));
            }
            &Object::Condition(action, member, set) => {
                return Ok(Read::Condition(Condition {
                    action: self.action(action)?,
                    set: self.set(set)?,
                    member,
                }));
            }
            &Object::Subset(left, right) | &Object::Disjoint(left, right) => {
                let left = self.set(left)?;
                let right = self.set(right)?;
                let subset = matches!(object, Object::Subset(..));
                if !left.union(right).is_visible() {
                    return Err(damaged(
                        "a condition between sets has an action that is not visible",
                    ));
                }
                return Ok(Read::SetCondition(SetCondition {
                    left,
                    right,
                    subset,
                }));
            }
            Object::Context(theory, conditions) => {
                let mut on_actions = Vec::new();
                let mut on_sets = Vec::new();
                let mut tests = Vec::new();
                for &place in conditions {
                    match self.objects.get(place as usize) {
                        Some(&Read::SetCondition(condition)) => on_sets.push(condition),
                        Some(&Read::Test(test)) => tests.push(test),
                        _ => on_actions.push(self.condition(place)?),
                    }
                }
                return Ok(Read::Context(Context {
                    theory: theory.parse().map_err(damaged)?,
                    conditions: Conditions::new(on_actions, on_sets).and_tests(tests),
                }));
            }
            Object::Hypotheses(context, equations) => {
                return self.with_hypotheses(*context, equations).map(Read::Context);
            }
            Object::Specification(equations) => return self.spec(equations).map(Read::Spec),
            Object::Unknown(_)
            | Object::Number(..)
            | Object::Length(_)
            | Object::Element(_)
            | Object::Join(_)
            | Object::Head(_)
            | Object::Tail(_) => return self.data_object(object).map(Read::Data),
            Object::Test(left, sign, right) => {
                return self.comparison(*left, sign, *right).map(Read::Test);
            }
            Object::Value(range, data) => {
                return Ok(Read::Value(Value::Data(
                    families::range(range)?,
                    self.data(*data)?,
                )));
            }
            Object::Family(processes, members) => {
                return self.members(processes, members).map(Read::Family);
            }
            Object::Induction(context, equation, unknown, value) => {
                return self
                    .with_induction(*context, *equation, unknown, *value)
                    .map(Read::Context);
            }
            &Object::Guard(test, x) => Node::Guard(self.test(test)?, self.term(x)?),
            Object::Call(up, member, data) => self.call(*up, *member, data)?,
            Object::Instance(family, member, data, processes) => {
                self.instance(*family, *member, data, processes)?
            }
            Object::Nil => Node::Nil,
            Object::Variable(text) => Node::Var(variable(text, Sort::Process)?),
            &Object::Bound(up, index) => Node::Bound { up, index },
            &Object::Prefix(action, x) => Node::Prefix(self.action(action)?, self.term(x)?),
            &Object::Sum(x, y) => Node::Sum(self.term(x)?, self.term(y)?),
            &Object::Parallel(set, x, y) => Node::Par(self.set(set)?, self.term(x)?, self.term(y)?),
            &Object::Hide(set, x) => Node::Hide(self.set(set)?, self.term(x)?),
            &Object::Rename(renaming, x) => Node::Rename(self.renaming(renaming)?, self.term(x)?),
            &Object::Theta(lower, upper, x) => {
                Node::Theta(self.set(lower)?, self.set(upper)?, self.term(x)?)
            }
            &Object::Psi(set, x) => Node::Psi(self.set(set)?, self.term(x)?),
            &Object::Recursion(spec, index) => {
                let spec = self.specification(spec)?;
                if index as usize >= spec.len() {
                    return Err(damaged("a recursion has no such equation"));
                }
                Node::Rec(spec, index)
            }
        };
        let term = Term::new(node);
        if term.is_loose() {
            let references = self.references_out_of(node)?;
            self.references.insert(term, references);
        }
        Ok(Read::Value(Value::Process(term)))
    }

    fn with_hypotheses(
        &mut self,
        context: Ref,
        equations: &[(String, [Ref; 2])],
    ) -> Fallible<Context> {
        let context = self.context(context)?;
        self.meter.spend(context.conditions.len())?;
        let mut hypotheses = Vec::new();
        for (text, [left, right]) in equations {
            if !Name::is_identifier(text) {
                return Err(damaged(format!("{text:?} cannot name a hypothesis")));
            }
            let hypothesis = Hypothesis {
                name: name(text)?,
                left: self.term(*left)?,
                right: self.term(*right)?,
            };
            if !hypothesis.sides().into_iter().all(Term::is_valid) {
                return Err(damaged("a hypothesis is not a valid expression"));
            }
            hypotheses.push(hypothesis);
        }
        let with_all = context.assuming(&hypotheses);
        // A step refers to a hypothesis by its place, so none may be dropped as a repeat.
        if with_all.conditions.len() != context.conditions.len() + hypotheses.len() {
            return Err(damaged("a context has the same hypothesis twice"));
        }
        Ok(with_all)
    }

    /// The references of a term to the binders outside it, from those of its parts.
    fn references_out_of(&mut self, node: Node) -> Fallible<Vec<Reference>> {
        match node {
            Node::Bound { up, index } => Ok(vec![Reference { up, index }]),
            // No specification has an equation for a call.
            Node::Instance(call) if let crate::term::Target::Own { up, .. } = call.target() => {
                Ok(vec![Reference {
                    up,
                    index: u32::MAX,
                }])
            }
            Node::Rec(spec, _) => {
                let mut references = self.references_in(&spec.get().bodies)?;
                references.retain(|reference| reference.up > 0);
                for reference in &mut references {
                    reference.up -= 1;
                }
                Ok(references)
            }
            _ => self.references_in(&node.children()),
        }
    }

    /// The kernel orders the images of an action by when their names were first seen, which differs
    /// from run to run. The certificate's own order is the one that its steps were made with.
    fn listed_renaming(&mut self, pairs: &[(Ref, Vec<Ref>)]) -> Fallible<Renaming> {
        let pairs = pairs
            .iter()
            .map(|(from, to)| Ok((self.action(*from)?, self.actions(to)?)));
        let pairs = pairs.collect::<Fallible<Vec<_>>>()?;
        let renaming = Renaming::new(pairs.clone());
        for (action, images) in pairs {
            self.steps.order_images(renaming, action, &images);
            self.images.insert((renaming, action), images);
        }
        Ok(renaming)
    }

    /// An instance of `rename_action`, with its summands in the certificate's order.
    fn in_listed_order(&self, instance: Theorem) -> Derived {
        let Node::Rename(renaming, prefix) = instance.left().node() else {
            return Ok(instance);
        };
        let Some((action, rest)) = prefix.as_prefix() else {
            return Ok(instance);
        };
        let is_meant = |&listed: &Action| {
            listed == action
                || entails(
                    instance.context().conditions,
                    Condition::equal(action, listed),
                )
        };
        let listed = match action.variable() {
            Some(_) => renaming
                .pairs()
                .into_iter()
                .map(|(from, _)| from)
                .find(is_meant),
            None => Some(action),
        };
        let Some(images) = listed.and_then(|listed| self.images.get(&(renaming, listed))) else {
            return Ok(instance);
        };
        let rest = Term::new(Node::Rename(renaming, rest));
        let sum = Term::sum(images.iter().map(|&image| Term::prefix(image, rest)));
        // A certificate may list an action twice, and then has no one order for it.
        instance.ending_in(sum).or(Ok(instance))
    }

    /// For each binder that these terms refer to, their reference with the highest index.
    fn references_in(&mut self, terms: &[Term]) -> Fallible<Vec<Reference>> {
        let mut all: Vec<Reference> = terms
            .iter()
            .filter_map(|term| self.references.get(term))
            .flatten()
            .copied()
            .collect();
        self.meter.spend(all.len() + terms.len())?;
        all.sort_unstable_by_key(|reference| (reference.up, std::cmp::Reverse(reference.index)));
        all.dedup_by_key(|reference| reference.up);
        Ok(all)
    }

    fn spec(&mut self, equations: &[(String, Ref)]) -> Fallible<Spec> {
        for (text, _) in equations {
            if text.contains(Name::is_unseen) {
                return Err(damaged(format!(
                    "the variable \"{}\" has a character that cannot be seen",
                    text.escape_default()
                )));
            }
        }
        let bodies = equations
            .iter()
            .map(|&(_, body)| self.term(body))
            .collect::<Fallible<Vec<Term>>>()?;
        let is_dangling =
            |reference: &Reference| reference.up == 0 && reference.index as usize >= bodies.len();
        if bodies.is_empty() || self.references_in(&bodies)?.iter().any(is_dangling) {
            return Err(damaged("a variable of a specification has no equation"));
        }
        let names = equations.iter().map(|(text, _)| name(text));
        Ok(Spec::new(names.collect::<Fallible<_>>()?, bodies))
    }

    fn values(&self, bindings: &[(String, Ref)]) -> Fallible<Substitution> {
        let mut values = Substitution::default();
        for (name, place) in bindings {
            values = values.with(Name::new(name), self.value(*place)?);
        }
        Ok(values)
    }

    /// A premise of `tbranching` is checked again, with the same witnesses, before `reactive` may
    /// use it.
    fn usable_in(&mut self, context: Context, premise: &Theorem) -> Derived {
        let own = premise.context().theory;
        if premise.is_good_in(context.theory) || !own.carries_to(context.theory) {
            return Ok(premise.clone());
        }
        self.carrier
            .carry(premise, &|_| None, &mut self.carrying)
            .map_err(|stop| match stop {
                Stop::Limit(limit) => limit.into(),
                Stop::Refused(_) => RuleError::StaysIn(own, context.theory),
            })
    }

    /// Replays the step at `place`, whose premises are among those `proved` before it.
    fn inference(
        &mut self,
        place: usize,
        inference: &Inference,
        proved: &[Theorem],
    ) -> Fallible<Theorem> {
        let Inference(context, rule, premises) = inference;
        let premises: Option<Vec<Theorem>> = premises
            .iter()
            .map(|&premise| proved.get(premise as usize).cloned())
            .collect();
        let Some(premises) = premises else {
            return Err(damaged(format!(
                "step {place} cites a step that does not come before it"
            )));
        };
        let context = self.context(*context)?;
        let derived = self
            .step(context, rule, &premises)
            .map_err(|error| error.note(format!("in step {place}")))?;
        let theorem = derived.map_err(|refusal| match refusal {
            RuleError::Limit(limit) => limit.into(),
            _ => refused(place, &refusal),
        })?;
        if theorem.context() != context {
            return Err(damaged(format!(
                "step {place} is not in the context of its premises"
            )));
        }
        Ok(theorem)
    }

    /// Checks that the theorem is what the certificate claims, both as objects and as text.
    fn check_claim(
        &self,
        certificate: &Certificate,
        theorem: &Theorem,
        limits: &Limits,
    ) -> Fallible<()> {
        let claim = &certificate.claim;
        let claimed = (
            self.context(claim.context)?,
            self.term(claim.left)?,
            self.term(claim.right)?,
        );
        let is_claimed = claimed == (theorem.context(), theorem.left(), theorem.right());
        let statement = certificate.statement.as_deref();
        if is_claimed && statement.is_none_or(|text| states(text, theorem.equation(), limits)) {
            return Ok(());
        }
        let error =
            Diagnostic::failed("the certificate proves something other than what it claims");
        Err(error.note(format!(
            "it proves `{}` in `{}`",
            theorem.equation(),
            theorem.context().theory
        )))
    }

    /// The first pair, if the pairs are a bisimulation of `theory`.
    fn relate(
        &mut self,
        context: Context,
        theory: Theory,
        places: &[[Ref; 2]],
    ) -> Fallible<Derived> {
        let mut pairs = Vec::new();
        for &[left, right] in places {
            pairs.push([self.term(left)?, self.term(right)?]);
        }
        let pairs = &pairs;
        Ok(context.pairs(Relation { theory, pairs }, &mut self.relations))
    }

    /// Applies a rule. The outer error is damage to the certificate or a limit, and the inner one
    /// is the kernel's refusal.
    fn step(&mut self, context: Context, rule: &Rule, premises: &[Theorem]) -> Fallible<Derived> {
        self.meter.spend(1 + context.conditions.len())?;
        Ok(match (rule, premises) {
            (Rule::Axiom(name, values), []) => {
                let axiom = Axiom::named(name)
                    .ok_or_else(|| damaged(format!("there is no axiom {name:?}")))?;
                let instance = context.axiom(axiom, self.values(values)?);
                match axiom {
                    Axiom::RenameAction => {
                        instance.and_then(|instance| self.in_listed_order(instance))
                    }
                    _ => instance,
                }
            }
            (&Rule::Reflexivity(term), []) => context.reflexivity(self.term(term)?),
            (Rule::Symmetry, [premise]) => premise.symmetry(),
            (Rule::Transitivity, [first, second]) => first.transitivity(second),
            (&Rule::Aci(left, right), []) => context.aci(self.term(left)?, self.term(right)?),
            (&Rule::Congruence(left, right), _) => {
                context.congruence(self.term(left)?.node(), self.term(right)?.node(), premises)
            }
            (Rule::Recursion(left, right, [ours, theirs]), _) => {
                let names = [
                    variables(ours, Sort::Process)?,
                    variables(theirs, Sort::Process)?,
                ];
                context.recursion(self.term(*left)?, self.term(*right)?, names, premises)
            }
            (Rule::Instantiate(values), [premise]) => {
                let open_parts = Term::subterms(&premise.equation().terms(), Term::is_open);
                let comparisons =
                    premise.context().conditions.get().hypotheses.len() * context.conditions.len();
                self.meter.spend(open_parts.len() + comparisons)?;
                let values = self.values(values)?;
                self.usable_in(context, premise)
                    .and_then(|premise| context.instantiate(&premise, values))
            }
            (&Rule::Hypothesis(index), []) => context.hypothesis(index as usize),
            (Rule::Discharge, _) => context.discharge(premises),
            (&Rule::Cases(condition), [with, without]) => {
                context.cases(self.condition(condition)?, with, without)
            }
            (&Rule::Vacuous(left, right), []) => {
                context.vacuous(self.term(left)?, self.term(right)?)
            }
            (&Rule::Rsp(spec, index), _) => context.rsp(self.specification(spec)?, index, premises),
            (&Rule::Steps(state), []) => self.steps.of(self.term(state)?),
            (Rule::Raa, [premise]) => context.approximate(premise),
            (Rule::Colouring(left, right, colours), _) => context.colouring(
                [self.term(*left)?, self.term(*right)?],
                premises,
                colours.clone(),
                &mut self.relations,
            ),
            (Rule::Pairs(pairs), []) => self.relate(context, Theory::Strong, pairs)?,
            (Rule::Bisimulation(pairs), []) => self.relate(context, context.theory, pairs)?,
            (&Rule::Guard(term), []) => context.guard(self.term(term)?),
            (Rule::Split(sides, split), _) => {
                let sides = self.sides(context, *sides, premises.len())?;
                context.split(sides, self.split(split)?, premises)
            }
            (Rule::Induction(sides, unknown, element), _) => {
                let sides = self.sides(context, *sides, 2)?;
                let unknown = families::unknown(unknown)?;
                context.induction(
                    sides,
                    unknown,
                    variable(element, Sort::Data(unknown.range))?,
                    premises,
                )
            }
            (Rule::InductionHypothesis, []) => match context.conditions.get().inductions.last() {
                Some(last) => context
                    .under(last.equation.conditions)
                    .induction_hypothesis([last.equation.left, last.equation.right], last.unknown),
                None => Err(RuleError::NoSuchHypothesis),
            },
            (Rule::FamilyRsp(family, member, measures), _) => {
                let (family, measures) = (self.family(*family)?, self.all_data(measures)?);
                context.family_rsp(family, *member, &measures, premises, &mut self.relations)
            }
            (Rule::Covering(sides, is_strong, root, pairs), []) => {
                let theory = if *is_strong {
                    Theory::Strong
                } else {
                    context.theory
                };
                let covering = self.covering(theory, root, pairs)?;
                context.covering(
                    self.sides(context, *sides, 1)?,
                    covering,
                    &mut self.relations,
                )
            }
            (Rule::Assumption(name, left, right), []) => {
                context.assume(Name::new(name), self.term(*left)?, self.term(*right)?)
            }
            _ => {
                return Err(damaged(format!(
                    "this rule cannot have {} premises",
                    premises.len()
                )));
            }
        })
    }
}
