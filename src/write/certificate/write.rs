//! A theorem as a certificate.

use super::format::{
    self, Certificate, Claim, CoverPart, CoveredPair, FORMAT, Inference, Object, Ref, Rule, VERSION,
};
use crate::derive::inferences;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::kernel::{self, Context, Cover, Theorem};
use crate::support::stack::deep;
use crate::term::{
    Action, Condition, Data, Family, Name, Names, Node, Notation, Piece, Printer, Quantity, Range,
    RangeData, Set, SetCondition, Slot, Spec, Split, Substitution, Target, Term, Test, Unknown,
    Value,
};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

/// The longest statement that is also given as text.
const READABLE: usize = 100_000;

/// The bytes of a certificate for the theorem, which must have kept its whole proof.
pub fn write(theorem: &Theorem) -> Fallible<Vec<u8>> {
    let mut table = Table::default();
    let claim = Claim {
        context: table.add(Key::Context(theorem.context())),
        left: table.term(theorem.left()),
        right: table.term(theorem.right()),
    };
    let mut steps = Vec::new();
    let mut places = FxHashMap::default();
    inferences(theorem, |step| {
        let premises: Vec<u32> = step
            .premises()
            .iter()
            .map(|premise| places[&premise.identity()])
            .collect();
        let place = match table.rule(step) {
            None => premises[0],
            Some(rule) => {
                let context = table.add(Key::Context(step.context()));
                steps.push(Inference(context, rule, premises));
                steps.len() as u32 - 1
            }
        };
        places.insert(step.identity(), place);
    });
    if table.has_instance_on_demand {
        let message = "no certificate can be written: it could not hold the endless family that this proof unfolds";
        let limit = "a certificate holds an endless family only if it could be used with `forall`";
        return Err(Diagnostic::new(Outcome::Undecided, message).note(limit));
    }
    let names = Names::default();
    let mut printer = Printer::new(&names, &Notation::ASCII, READABLE);
    printer.equation(theorem.equation());
    let mut certificate = Certificate {
        format: FORMAT.into(),
        version: VERSION,
        // The name of a family says nothing without its definition.
        statement: printer
            .finish()
            .ok()
            .filter(|_| !theorem.equation().has_families()),
        claim,
        objects: table.objects,
        steps,
    };
    certificate.version = certificate.version_needed();
    let mut bytes = serde_json::to_vec(&certificate).expect("plain data always has a JSON form");
    bytes.push(b'\n');
    Ok(bytes)
}

/// Anything that is stored as an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Value(Value),
    Condition(Condition),
    SetCondition(SetCondition),
    Context(Context),
    Spec(Spec),
    Data(Data),
    Test(Test),
    Family(Family),
}

/// The objects of a certificate. Each is stored once, after its parts.
#[derive(Default)]
struct Table {
    objects: Vec<Object>,
    places: FxHashMap<Key, Ref>,
    has_instance_on_demand: bool,
}

fn texts(names: &[Name]) -> Vec<String> {
    names.iter().map(Name::to_string).collect()
}

fn written_range(range: Range) -> format::Range {
    match &*range.get() {
        RangeData::Naturals => format::Range::Naturals,
        RangeData::Integers => format::Range::Integers,
        RangeData::Lists(all) => format::Range::Lists(texts(all)),
        RangeData::Members(all) => format::Range::Members(texts(all)),
    }
}

fn written_unknown(unknown: Unknown) -> format::Unknown {
    format::Unknown(unknown.name.to_string(), written_range(unknown.range))
}

impl Table {
    fn add(&mut self, key: Key) -> Ref {
        if let Some(&place) = self.places.get(&key) {
            return place;
        }
        let object = deep(|| self.object(key));
        let place = self.objects.len() as Ref;
        self.objects.push(object);
        *self.places.entry(key).or_insert(place)
    }

    fn value(&mut self, value: Value) -> Ref {
        self.add(Key::Value(value))
    }

    fn term(&mut self, term: Term) -> Ref {
        self.value(Value::Process(term))
    }

    fn action(&mut self, action: Action) -> Ref {
        self.value(Value::Action(action))
    }

    fn set(&mut self, set: Set) -> Ref {
        self.value(Value::Set(set))
    }

    fn actions(&mut self, actions: &[Action]) -> Vec<Ref> {
        actions.iter().map(|&action| self.action(action)).collect()
    }

    fn object(&mut self, key: Key) -> Object {
        match key {
            Key::Value(Value::Action(Action::TAU)) => Object::Tau,
            Key::Value(Value::Action(Action::TIMEOUT)) => Object::Timeout,
            Key::Value(Value::Action(action)) if action.is_visible() => {
                Object::Action(action.text().to_string())
            }
            Key::Value(Value::Action(action)) => Object::ActionVariable(action.text().to_string()),
            Key::Value(Value::Set(set)) => Object::Set(
                self.actions(&set.get().actions),
                texts(&set.get().variables),
            ),
            Key::Value(Value::Renaming(renaming)) => match renaming.variable() {
                Some(name) => Object::RenamingVariable(name.to_string()),
                None => Object::Renaming(
                    renaming
                        .pairs()
                        .iter()
                        .map(|(from, to)| (self.action(*from), self.actions(to)))
                        .collect(),
                ),
            },
            Key::Value(Value::Data(range, data)) => {
                Object::Value(written_range(range), self.data(data))
            }
            Key::Data(data) => self.form(data),
            Key::Test(test) => {
                let [left, right] = test.sides();
                let sign = format::COMPARISONS
                    .iter()
                    .find(|it| it.1 == test.comparison());
                Object::Test(
                    self.data(left),
                    sign.map_or("", |it| it.0).into(),
                    self.data(right),
                )
            }
            Key::Family(family) => self.family(family),
            Key::Context(context)
                if let Some(&last) = context.conditions.get().inductions.last() =>
            {
                let others =
                    context.under(context.conditions.changed(|all| _ = all.inductions.pop()));
                let own = self.add(Key::Context(context.under(last.equation.conditions)));
                let equation = [
                    own,
                    self.term(last.equation.left),
                    self.term(last.equation.right),
                ];
                Object::Induction(
                    self.add(Key::Context(others)),
                    equation,
                    written_unknown(last.unknown),
                    self.data(last.value),
                )
            }
            Key::Value(Value::Process(term)) => self.node(term.node()),
            Key::Condition(Condition {
                action,
                set,
                member,
            }) => Object::Condition(self.action(action), member, self.set(set)),
            Key::SetCondition(SetCondition {
                left,
                right,
                subset,
            }) => {
                let left = self.set(left);
                let right = self.set(right);
                if subset {
                    Object::Subset(left, right)
                } else {
                    Object::Disjoint(left, right)
                }
            }
            Key::Context(Context { theory, conditions }) if conditions.has_hypotheses() => {
                let mut hypotheses = Vec::new();
                for hypothesis in &conditions.get().hypotheses {
                    let sides = hypothesis.sides().map(|side| self.term(side));
                    hypotheses.push((hypothesis.name.to_string(), sides));
                }
                let conditions = conditions.without_hypotheses();
                Object::Hypotheses(
                    self.add(Key::Context(Context { theory, conditions })),
                    hypotheses,
                )
            }
            Key::Context(Context { theory, conditions }) => {
                let all = conditions.get();
                let keys = all
                    .on_actions
                    .iter()
                    .map(|&c| Key::Condition(c))
                    .chain(all.on_sets.iter().map(|&c| Key::SetCondition(c)))
                    .chain(all.on_data.iter().map(|&c| Key::Test(c)));
                Object::Context(theory.to_string(), keys.map(|key| self.add(key)).collect())
            }
            Key::Spec(spec) => {
                let spec = spec.get();
                let mut equations = Vec::new();
                for (name, &body) in spec.names.iter().zip(&spec.bodies) {
                    // The reader refuses characters that cannot be seen.
                    let name = name.text().replace(Name::is_unseen, "_");
                    equations.push((name, self.term(body)));
                }
                Object::Specification(equations)
            }
        }
    }

    fn node(&mut self, node: Node) -> Object {
        match node {
            Node::Nil => Object::Nil,
            Node::Var(name) => Object::Variable(name.to_string()),
            Node::Bound { up, index } => Object::Bound(up, index),
            Node::Prefix(action, x) => Object::Prefix(self.action(action), self.term(x)),
            Node::Sum(x, y) => Object::Sum(self.term(x), self.term(y)),
            Node::Par(set, x, y) => Object::Parallel(self.set(set), self.term(x), self.term(y)),
            Node::Hide(set, x) => Object::Hide(self.set(set), self.term(x)),
            Node::Rename(renaming, x) => {
                Object::Rename(self.value(Value::Renaming(renaming)), self.term(x))
            }
            Node::Theta(lower, upper, x) => {
                Object::Theta(self.set(lower), self.set(upper), self.term(x))
            }
            Node::Psi(set, x) => Object::Psi(self.set(set), self.term(x)),
            Node::Rec(spec, index) => Object::Recursion(self.add(Key::Spec(spec)), index),
            Node::Guard(test, x) => Object::Guard(self.add(Key::Test(test)), self.term(x)),
            Node::Instance(instance) => {
                let instance = instance.get();
                let data = instance.data.iter().map(|&it| self.data(it)).collect();
                let processes = instance.processes.iter().map(|&it| self.term(it)).collect();
                match instance.target {
                    Target::Member(family, member) => {
                        Object::Instance(self.add(Key::Family(family)), member, data, processes)
                    }
                    Target::Own { up, member } => Object::Call(up, member, data),
                    Target::Pending(_) | Target::OnDemand(..) => {
                        self.has_instance_on_demand = true;
                        Object::Nil
                    }
                }
            }
        }
    }

    fn data(&mut self, data: Data) -> Ref {
        self.add(Key::Data(data))
    }

    fn form(&mut self, data: Data) -> Object {
        match (data.multiples(), data.pieces().as_deref()) {
            (Some((0, multiples)), _) if let [(quantity, 1)] = multiples[..] => match quantity {
                Quantity::Unknown(unknown) => Object::Unknown(written_unknown(unknown)),
                Quantity::Length(piece) => Object::Length(self.data(Data::of_pieces(&[piece]))),
            },
            (Some((constant, multiples)), _) => {
                let multiple =
                    |(quantity, factor): (Quantity, i64)| (factor, self.data(quantity.as_data()));
                Object::Number(constant, multiples.into_iter().map(multiple).collect())
            }
            (_, Some(&[Piece::Element(element)])) => Object::Element(element.to_string()),
            (_, Some(&[Piece::Unknown(unknown)])) => Object::Unknown(written_unknown(unknown)),
            (_, Some(&[Piece::Head(list)])) => Object::Head(self.data(list)),
            (_, Some(&[Piece::Tail(list)])) => Object::Tail(self.data(list)),
            (_, pieces) => {
                let pieces = pieces.unwrap_or_default().iter();
                Object::Join(
                    pieces
                        .map(|&it| self.data(Data::of_pieces(&[it])))
                        .collect(),
                )
            }
        }
    }

    fn family(&mut self, family: Family) -> Object {
        let family = family.get();
        let slot = |slot: &Slot| match slot {
            Slot::Data => "data".to_owned(),
            Slot::Process => "process".to_owned(),
            Slot::Fixed(value) => format!("={value}"),
        };
        let mut members = Vec::new();
        for member in &family.members {
            let slots = member.slots.iter().map(slot).collect();
            let parameters = member
                .parameters
                .iter()
                .copied()
                .map(written_unknown)
                .collect();
            members.push(format::Member(
                member.name.to_string(),
                slots,
                parameters,
                self.term(member.body),
            ));
        }
        Object::Family(texts(&family.processes), members)
    }

    fn split(&mut self, split: Split) -> format::Split {
        match split {
            Split::Test(test) => format::Split::Test(self.add(Key::Test(test))),
            Split::Shapes(unknown) => format::Split::Shapes(written_unknown(unknown)),
            Split::From(unknown, least) => {
                format::Split::From(written_unknown(unknown), self.data(least))
            }
        }
    }

    fn cover(&mut self, cover: &Cover) -> Vec<CoverPart> {
        let mut parts = Vec::new();
        let mut todo = vec![cover];
        while let Some(cover) = todo.pop() {
            parts.push(match cover {
                Cover::Split(split, covers) => {
                    todo.extend(covers.iter().rev());
                    CoverPart::Split(self.split(*split))
                }
                Cover::Uses(uses) => CoverPart::Uses(
                    uses.iter()
                        .map(|(place, values)| (*place as u32, self.values(values)))
                        .collect(),
                ),
            });
        }
        parts
    }

    fn covering(&mut self, sides: [Ref; 2], covering: &kernel::Covering) -> Rule {
        let mut pairs = Vec::new();
        for pair in &covering.pairs {
            let tests = pair
                .tests
                .iter()
                .map(|&test| self.add(Key::Test(test)))
                .collect();
            pairs.push(CoveredPair(
                pair.sides.map(|side| self.term(side)),
                tests,
                self.cover(&pair.cover),
            ));
        }
        Rule::Covering(
            sides,
            covering.theory == Theory::Strong,
            self.cover(&covering.root),
            pairs,
        )
    }

    fn values(&mut self, values: &Substitution) -> Vec<(String, Ref)> {
        values
            .bindings()
            .iter()
            .map(|&(name, value)| (name.to_string(), self.value(value)))
            .collect()
    }

    fn pairs(&mut self, pairs: &[[Term; 2]]) -> Vec<[Ref; 2]> {
        pairs
            .iter()
            .map(|pair| pair.map(|side| self.term(side)))
            .collect()
    }

    /// The rule of a step, unless it only gives its premise a title.
    fn rule(&mut self, step: &Theorem) -> Option<Rule> {
        let left = step.left();
        let right = step.right();
        let operator = |term: Term| Term::new(term.node().operator());
        Some(match step.rule() {
            kernel::Rule::Titled(_) => return None,
            kernel::Rule::Axiom(axiom, values) => {
                Rule::Axiom(axiom.to_string(), self.values(values))
            }
            kernel::Rule::Reflexivity => Rule::Reflexivity(self.term(left)),
            kernel::Rule::Symmetry => Rule::Symmetry,
            kernel::Rule::Transitivity => Rule::Transitivity,
            kernel::Rule::Aci => Rule::Aci(self.term(left), self.term(right)),
            kernel::Rule::Congruence => {
                Rule::Congruence(self.term(operator(left)), self.term(operator(right)))
            }
            kernel::Rule::Recursion(names) => Rule::Recursion(
                self.term(left),
                self.term(right),
                [texts(&names[0]), texts(&names[1])],
            ),
            kernel::Rule::Instantiate(values) => Rule::Instantiate(self.values(values)),
            kernel::Rule::Hypothesis(index) => Rule::Hypothesis(*index as u32),
            kernel::Rule::Discharge => Rule::Discharge,
            kernel::Rule::Cases(condition) => Rule::Cases(self.add(Key::Condition(*condition))),
            kernel::Rule::Vacuous => Rule::Vacuous(self.term(left), self.term(right)),
            kernel::Rule::Rsp(spec, index) => Rule::Rsp(self.add(Key::Spec(*spec)), *index),
            kernel::Rule::FamilyRsp(family, member, measures) => {
                let measures = measures.iter().map(|&it| self.data(it)).collect();
                Rule::FamilyRsp(self.add(Key::Family(*family)), *member, measures)
            }
            kernel::Rule::Guard => Rule::Guard(self.term(left)),
            kernel::Rule::Split(split) => {
                Rule::Split([self.term(left), self.term(right)], self.split(*split))
            }
            kernel::Rule::Induction(unknown, element) => Rule::Induction(
                [self.term(left), self.term(right)],
                written_unknown(*unknown),
                element.to_string(),
            ),
            kernel::Rule::InductionHypothesis => Rule::InductionHypothesis,
            kernel::Rule::Covering(covering) => {
                let sides = [self.term(left), self.term(right)];
                self.covering(sides, covering)
            }
            kernel::Rule::Raa => Rule::Raa,
            kernel::Rule::Steps => Rule::Steps(self.term(left)),
            kernel::Rule::Colouring(colours) => {
                Rule::Colouring(self.term(left), self.term(right), colours.to_vec())
            }
            kernel::Rule::Pairs(Theory::Strong, pairs) => Rule::Pairs(self.pairs(pairs)),
            kernel::Rule::Pairs(_, pairs) => Rule::Bisimulation(self.pairs(pairs)),
            // Whoever wants a certificate keeps the whole proof. If not, `verify` reports the gap.
            kernel::Rule::Forgotten => {
                Rule::Assumption("forgotten".into(), self.term(left), self.term(right))
            }
            kernel::Rule::Assumption(name) => {
                Rule::Assumption(name.to_string(), self.term(left), self.term(right))
            }
        })
    }
}
