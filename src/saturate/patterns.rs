//! E-matching: the instances of an axiom or a theorem whose one side lies in a class.

use super::graph::Graph;
use super::language::{ENode, Family};
use crate::axioms::Axiom;
use crate::derive::{Fact, Match, Matcher, Thoroughness};
use crate::kernel::{Derived, RuleError, Theorem};
use crate::support::limits::Limit;
use crate::support::stack::deep;
use crate::term::{Action, Node, Range, Substitution, Term, Value, Variable, sorted};
use egg::{Id, Language};
use rustc_hash::FxHashSet;

/// Patterns are taken to be no deeper than this. A deeper one matches when all classes are
/// searched.
const DEEPEST: usize = 12;
/// How many values are tried for a variable that a match leaves open.
const GUESSES: usize = 24;
/// The steps that the kernel's check of an instance costs.
const INSTANCE_COST: usize = 4;
/// How many levels of a pattern are compared with a class before the matcher starts.
const OUTLINE_DEPTH: usize = 3;

/// In how many ways facts are used.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// From left to right, with one way to divide each sum. A theorem is also used backwards if
    /// that makes no term larger.
    Forwards,
    /// The same, with every way to divide a short sum, and with matches that need `x + x = x`.
    EveryWay,
    /// Also from right to left. A variable that a match leaves open is guessed from this goal.
    Backwards([Term; 2]),
}

/// One fact, in one direction.
pub struct Pattern {
    pub fact: Fact,
    /// The side that is matched.
    side: Term,
    /// What a class must look like to match.
    outline: Outline,
    /// Whether the side has no one operator at its top.
    is_shapeless: bool,
    depth: usize,
    thoroughness: Thoroughness,
    /// The variables that only the other side has, with the values to try for them.
    unsettled: Vec<(Variable, Vec<Value>)>,
}

impl Pattern {
    /// The directions in which a fact is used.
    pub fn all_of(fact: &Fact, exact: bool, reach: Reach) -> impl Iterator<Item = Pattern> {
        [false, true]
            .into_iter()
            .filter_map(move |backwards| Pattern::new(fact, backwards, exact, reach))
    }

    fn new(fact: &Fact, backwards: bool, exact: bool, reach: Reach) -> Option<Pattern> {
        let side = fact.side(backwards);
        let unsettled = fact.unsettled(backwards);
        if !is_wanted(fact, backwards, unsettled.is_empty(), reach) {
            return None;
        }
        let guesses = match reach {
            Reach::Backwards(goal) if !unsettled.is_empty() => guesses(goal),
            _ => Vec::new(),
        };
        let with_guesses = |variable: Variable| {
            let (sort, _) = variable;
            let of_its_sort = guesses.iter().filter(|value| value.sort() == sort);
            (variable, of_its_sort.take(GUESSES).copied().collect())
        };
        Some(Pattern {
            fact: fact.clone(),
            side,
            outline: Outline::of(side, exact, OUTLINE_DEPTH),
            is_shapeless: match side.node() {
                Node::Var(_) => true,
                Node::Sum(..) | Node::Nil => !exact,
                _ => false,
            },
            // A variable may stand for a sum whose summands a proviso is about.
            depth: levels(side) + 2,
            thoroughness: if reach == Reach::Forwards {
                Thoroughness::Frugal
            } else {
                Thoroughness::Thorough
            },
            unsettled: unsettled.into_iter().map(with_guesses).collect(),
        })
    }

    /// How far below a class it looks.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The classes where it might match, oldest first.
    pub fn classes(&self, graph: &Graph) -> Vec<Id> {
        if self.is_shapeless {
            graph.classes()
        } else if self.side.is_open() {
            graph.classes_with(&[Family::of(self.side.node())])
        } else {
            graph.class_of(self.side).into_iter().collect()
        }
    }

    /// A quick test, which most classes fail.
    pub fn may_match(&self, graph: &Graph, class: Id) -> bool {
        if self.is_shapeless || self.side.is_open() {
            self.outline.fits(graph, class)
        } else {
            graph.class_of(self.side) == Some(class)
        }
    }

    /// The nodes of a class that have the operator at the top of the pattern.
    pub fn top_nodes<'a>(&self, graph: &'a Graph, class: Id) -> impl Iterator<Item = &'a ENode> {
        let family = Family::of(self.side.node());
        graph[class]
            .iter()
            .filter(move |node| node.discriminant() == family)
    }

    /// The instances of an axiom whose left side is one operator on a prefix or on `0`.
    pub fn plain_instances(&self, graph: &Graph, class: Id) -> Result<Vec<Theorem>, Limit> {
        let mut instances = Vec::new();
        let Some(axiom) = self.fact.axiom() else {
            return Ok(instances);
        };
        let wanted = self.side.node().children()[0].node();
        for outer in self.top_nodes(graph, class) {
            for inner in graph[outer.children[0]]
                .iter()
                .filter(|inner| has_operator(inner, wanted))
            {
                graph.spend(INSTANCE_COST)?;
                let argument = graph.form(inner).map_or(Term::NIL, Term::new);
                instances.extend(accepted(
                    graph,
                    graph.context.apply(axiom, outer.apply([argument])),
                ));
            }
        }
        Ok(instances)
    }

    /// The instances that the general matcher finds.
    pub fn instances(&self, graph: &Graph, class: Id) -> Result<Vec<Theorem>, Limit> {
        let mut instances = Vec::new();
        for Match { values, rest } in self.matches(graph, class)? {
            self.guess(0, values, &mut |values| {
                graph.spend(INSTANCE_COST)?;
                let Some(instance) = accepted(graph, self.fact.instance(graph.context, values))
                else {
                    return Ok(());
                };
                // A sum is one node, so congruence does not carry a change from some of its
                // summands to all.
                let whole = if rest == Term::NIL {
                    None
                } else {
                    instance.beside(rest).ok()
                };
                instances.push(instance);
                instances.extend(whole);
                Ok(())
            })?;
        }
        Ok(instances)
    }

    /// The matches in a class. A frugal search for a law that takes a sum apart stops at the first.
    fn matches(&self, graph: &Graph, class: Id) -> Result<Vec<Match>, Limit> {
        use Axiom::*;
        let is_frugal = self.thoroughness == Thoroughness::Frugal;
        let axiom = self.fact.axiom().filter(|_| is_frugal);
        // These laws take a sum apart. Any one way of doing so leads to the head normal form.
        let distributes = matches!(axiom, Some(HideSum | RenameSum));
        let takes_out = matches!(
            axiom,
            Some(ThetaBlock | ThetaSplit | PsiSkip | PsiPreempt | PsiSplit)
        );
        let mut matches = Vec::new();
        let mut found = |found: Match| {
            if distributes && has_empty_part(&found.values) {
                return false;
            }
            matches.push(found);
            distributes || takes_out
        };

        let mut meter = graph.meter.borrow_mut();
        let mut matcher = Matcher::new(
            graph,
            graph.context,
            &self.fact,
            self.thoroughness,
            &mut meter,
        );
        if self.is_shapeless || !self.side.is_open() {
            let has_variable_summand = self
                .side
                .summands()
                .iter()
                .any(|part| matches!(part.node(), Node::Var(_)));
            let in_sum = self.side.is_sum() && !(has_variable_summand && is_frugal);
            matcher.run(
                &[(self.side, graph[class].data)],
                &Substitution::default(),
                in_sum,
                &mut found,
            )?;
        } else {
            for form in self
                .top_nodes(graph, class)
                .filter_map(|node| graph.form(node))
            {
                matcher.run_on_form(self.side, form, &mut found)?;
            }
        }
        if let Some(&condition) = matcher.waiting.first() {
            graph.wait_for(condition);
        }
        Ok(matches)
    }

    /// Completes the values in every way, from the unsettled variable with this index on.
    fn guess(
        &self,
        index: usize,
        values: Substitution,
        each: &mut dyn FnMut(Substitution) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let Some(((_, name), guesses)) = self.unsettled.get(index) else {
            return each(values);
        };
        for &value in guesses {
            deep(|| self.guess(index + 1, values.clone().with(*name, value), each))?;
        }
        Ok(())
    }
}

/// The instance, if the kernel accepts it. A side condition that is open is noted for a case split.
pub fn accepted(graph: &Graph, instance: Derived) -> Option<Theorem> {
    if let Err(RuleError::Condition(open) | RuleError::Undetermined(open)) = instance {
        graph.wait_for(open);
    }
    instance.ok()
}

/// Whether some variable stands for `0`.
fn has_empty_part(values: &Substitution) -> bool {
    let nil = Value::Process(Term::NIL);
    values.bindings().iter().any(|&(_, value)| value == nil)
}

/// Whether to use a fact in this direction. `is_settled` says that a match gives every variable a
/// value.
fn is_wanted(fact: &Fact, backwards: bool, is_settled: bool, reach: Reach) -> bool {
    if let Reach::Backwards(_) = reach {
        return !(backwards && fact.is_computed());
    }
    if let Fact::Axiom(_) = fact {
        return !backwards;
    }
    let from = fact.side(backwards);
    let matches_only_itself = fact.free_in(backwards).is_empty();
    let never_grows_for_ever = matches_only_itself || fact.side(!backwards).size() <= from.size();
    let matches_everything = matches!(from.node(), Node::Var(_));
    let is_as_written = !backwards && (reach == Reach::EveryWay || !matches_everything);
    is_settled && (never_grows_for_ever || is_as_written)
}

/// How many levels a pattern has above its last variable.
fn levels(pattern: Term) -> usize {
    let mut level = vec![pattern];
    for count in 0..DEEPEST {
        level = sorted(
            level
                .iter()
                .filter(|term| term.is_open())
                .flat_map(|term| term.parts()),
        );
        if level.is_empty() {
            return count;
        }
    }
    DEEPEST
}

/// The terms, actions, sets and renamings in a goal, small ones first.
fn guesses(goal: [Term; 2]) -> Vec<Value> {
    let mut terms = Term::subterms(&[goal[0], goal[1], Term::NIL], |_| true);
    terms.sort_by_key(|term| term.size());
    let mut values = vec![Value::Action(Action::TAU)];
    for term in terms {
        if term.is_valid() {
            values.push(Value::Process(term));
        }
        match term.node() {
            Node::Prefix(action, _) => values.push(Value::Action(action)),
            Node::Par(set, ..) | Node::Hide(set, _) | Node::Psi(set, _) => {
                values.push(Value::Set(set))
            }
            Node::Theta(lower, upper, _) => values.extend([Value::Set(lower), Value::Set(upper)]),
            Node::Rename(renaming, _) => values.push(Value::Renaming(renaming)),
            Node::Nil
            | Node::Var(_)
            | Node::Bound { .. }
            | Node::Sum(..)
            | Node::Rec(..)
            | Node::Guard(..) => {}
            Node::Instance(instance) => {
                let numbers = instance
                    .get()
                    .data
                    .clone()
                    .into_iter()
                    .filter(|it| it.is_never_negative());
                values.extend(numbers.map(|it| Value::Data(Range::naturals(), it)));
            }
        }
    }
    let mut seen = FxHashSet::default();
    values.retain(|&value| seen.insert(value));
    values
}

/// Whether a node could match the operator of a pattern. `0` is the empty sum.
fn has_operator(node: &ENode, pattern: Node) -> bool {
    match (pattern, node.other()) {
        (Node::Nil, None) => node.children.is_empty(),
        (Node::Prefix(alpha, _), Some(Node::Prefix(action, _))) => {
            alpha == action || alpha.variable().is_some()
        }
        _ => node.discriminant() == Family::of(pattern),
    }
}

/// The operators near the top of a pattern.
enum Outline {
    Anything,
    /// A sum, with the outlines of its summands.
    Sum(Vec<Outline>),
    Operator(Node, Vec<Outline>),
}

impl Outline {
    fn of(pattern: Term, exact: bool, depth: usize) -> Outline {
        let inner = |parts: &[Term]| {
            parts
                .iter()
                .map(|&part| Outline::of(part, exact, depth - 1))
                .collect()
        };
        match pattern.node() {
            _ if depth == 0 => Outline::Anything,
            Node::Var(_) => Outline::Anything,
            Node::Sum(..) if !exact => Outline::Sum(inner(&pattern.summands())),
            node => Outline::Operator(node, inner(&node.children())),
        }
    }

    fn fits(&self, graph: &Graph, class: Id) -> bool {
        match self {
            Outline::Anything => true,
            // A class that holds no sum is a sum of one summand.
            Outline::Sum(summands) => {
                graph[class].iter().any(ENode::is_sum)
                    || summands.iter().all(|summand| summand.fits(graph, class))
            }
            Outline::Operator(operator, arguments) => graph[class].iter().any(|node| {
                let mut pairs = arguments.iter().zip(&node.children);
                has_operator(node, *operator)
                    && pairs.all(|(argument, &child)| argument.fits(graph, child))
            }),
        }
    }
}
