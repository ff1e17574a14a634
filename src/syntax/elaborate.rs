//! Syntax trees to terms: what each name means, and which expressions are refused.

use super::ast::{Binding, Datum, DatumKind, Expr, ExprKind, Fold, Label, Operator, Word};
use super::evaluate::{Evaluator, Expander, wrong_argument_count, wrong_sort};
use super::keys::Key;
use super::parameters::Takes;
use super::patterns::Hole;
use super::scope::{Definition, Scope, Waiting, instance_name};
use super::values::{Kind, Value};

use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::support::limits::Limit;
use crate::support::stack::deep;
use crate::term::{Action, Name, NameKind, Node, OPERATORS, Set, Spec, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The advice for an unguarded recursion.
pub const UNGUARDED: &str = "put an action, `tau.` or `t.` in front of it somewhere on the way";

/// The work that is counted for each symbol of a term under a parameter or a generator, where data
/// can repeat it many times.
pub(super) const SYMBOL: usize = 32;

/// A process that is not resolved yet.
#[derive(Clone)]
pub(super) struct Wanted {
    pub name: Name,
    pub definition: Rc<Waiting>,
    pub arguments: Vec<Value>,
}

/// Where a recursion variable is bound.
#[derive(Clone, Copy)]
struct Binder {
    /// How many specifications stand around the one that binds it.
    level: u32,
    /// The index of its equation.
    index: u32,
}

/// Reads one term, or the body of one definition.
pub(super) struct Elaborator<'a> {
    pub scope: &'a mut Scope,
    pub evaluator: &'a mut Evaluator,
    /// Whether free variables are refused.
    pub closed: bool,
    /// In a definition, the processes that it uses and that are not ready. They become free
    /// variables.
    pub wanted: Option<Vec<Wanted>>,
    /// The definition whose body is being read.
    pub definition: Option<Rc<Waiting>>,
    /// Whether each call that can stay an instance of a family does.
    pub is_folded: bool,
    /// In a member of a family, the members that it calls. Those calls are left pending.
    pub calls: Option<Vec<Key>>,
    pub holes: Vec<Hole>,
    /// The term for the process name that was read last.
    pub last_process: Option<Term>,
    /// The binders of each name, innermost last.
    bound: FxHashMap<Name, Vec<Binder>>,
    /// How many specifications stand around the current place.
    binders: u32,
    /// The levels of nesting around the current place.
    pub depth: usize,
}

impl Expander for Elaborator<'_> {
    fn evaluator(&mut self) -> &mut Evaluator {
        self.evaluator
    }
}

pub(super) fn unusable(name: Name) -> Box<Diagnostic> {
    Diagnostic::unreadable(format!("the definition of `{name}` cannot be used"))
}

/// The error "`word` problem", at the word.
pub(super) fn refuse(word: Word, problem: &str) -> Box<Diagnostic> {
    Diagnostic::unreadable(format!("`{}` {problem}", word.name)).at(word.span)
}

pub(super) fn invalid_environment() -> Box<Diagnostic> {
    Diagnostic::unreadable(
        "`theta` and `psi` cannot be applied to a variable that is bound outside them",
    )
    .note(
        "the paper calls such an expression invalid: its transitions would depend on their own \
         absence",
    )
}

pub(super) fn unguarded(spec: Spec, cycle: &[u32]) -> Box<Diagnostic> {
    unguarded_name(spec.get().names[cycle[0] as usize])
}

pub(super) fn unguarded_name(name: Name) -> Box<Diagnostic> {
    Diagnostic::unreadable(format!(
        "unguarded recursion: `{name}` reaches itself without passing any prefix"
    ))
}

impl<'a> Elaborator<'a> {
    pub fn new(scope: &'a mut Scope, evaluator: &'a mut Evaluator) -> Self {
        Elaborator {
            scope,
            evaluator,
            closed: false,
            wanted: None,
            definition: None,
            is_folded: false,
            calls: None,
            holes: Vec::new(),
            last_process: None,
            bound: FxHashMap::default(),
            binders: 0,
            depth: 0,
        }
    }

    pub fn for_definition(
        scope: &'a mut Scope,
        evaluator: &'a mut Evaluator,
        definition: Rc<Waiting>,
    ) -> Self {
        Elaborator {
            definition: Some(definition),
            closed: true,
            wanted: Some(Vec::new()),
            ..Elaborator::new(scope, evaluator)
        }
    }

    pub fn for_member(
        scope: &'a mut Scope,
        evaluator: &'a mut Evaluator,
        definition: Rc<Waiting>,
    ) -> Self {
        Elaborator {
            wanted: None,
            is_folded: true,
            calls: Some(Vec::new()),
            ..Elaborator::for_definition(scope, evaluator, definition)
        }
    }

    fn binder(&self, word: Word) -> Option<Binder> {
        self.bound
            .get(&word.name)
            .and_then(|binders| binders.last())
            .copied()
    }

    pub fn is_recursion_variable(&self, word: Word) -> bool {
        self.binder(word).is_some()
    }

    pub fn kind(&self, word: Word) -> NameKind {
        if word.quoted {
            NameKind::Action
        } else if self.binder(word).is_some() || self.scope.names.variables.contains(&word.name) {
            NameKind::ProcessVariable
        } else {
            word.name.kind()
        }
    }

    /// The name of a free variable, unless none is allowed here. `sort` is for the message.
    pub fn free(&self, word: Word, sort: &str) -> Fallible<Name> {
        if self.closed {
            let advice = format!("for an action of this name write `\"{}\"`", word.name);
            return Err(refuse(
                word,
                &format!("is {sort} variable, but nothing here may vary"),
            )
            .note(advice));
        }
        word.as_variable()
    }

    /// A capitalised name in a set that is no constant.
    pub fn set_variable(&self, word: Word) -> Fallible<Name> {
        let nearest = || {
            did_you_mean(
                &word.name.text(),
                self.scope.constants.keys().map(|name| name.text()),
            )
        };
        self.free(word, "a set")
            .map_err(|error| error.notes(nearest()))
    }

    pub fn action(&mut self, label: &Label) -> Fallible<Action> {
        let word = label.word;
        if let Some(call) = &label.call {
            return self.action_with_arguments(word, call);
        }
        // A recursion variable hides a parameter or a constant of the same name.
        let value = self.evaluator.lookup(word);
        let Some(value) = value.filter(|_| self.binder(word).is_none()).cloned() else {
            return self.named_action(word);
        };
        let value = match value {
            Value::Open(Kind::Element, _) => self.evaluator.settled(value, "as an action")?,
            _ => value,
        };
        value.as_action().ok_or_else(|| {
            let problem = format!("is {}, but an action must stand here", value.sort());
            refuse(word, &problem)
        })
    }

    pub fn action_with_arguments(&mut self, word: Word, call: &Datum) -> Fallible<Action> {
        let name = word.name.text();
        let takes_set_and_operand =
            call.parts.len() == 2 && matches!(call.parts[0].kind, DatumKind::Set(_));
        let looks_like_operator =
            !word.quoted && (OPERATORS.contains(&&*name) || takes_set_and_operand);
        if looks_like_operator && let Some(advice) = super::habits::operator_habit(&name) {
            return Err(refuse(word, "is not written like this").note(advice));
        }
        if self.kind(word) == NameKind::Capitalised && self.evaluator.lookup(word).is_none() {
            // This fails, with the error for a capitalised name.
            return self.named_action(word);
        }
        let value = self.evaluator.symbol(word, &call.parts)?;
        value
            .as_action()
            .ok_or_else(|| wrong_sort(call, &value, "one action must stand here"))
    }

    /// The action for a word that is no parameter and no constant.
    pub fn named_action(&self, word: Word) -> Fallible<Action> {
        let name = word.name;
        match self.kind(word) {
            NameKind::Tau => Ok(Action::TAU),
            NameKind::Timeout => Ok(Action::TIMEOUT),
            NameKind::Action => Ok(Action::visible(name)),
            NameKind::ActionVariable => self.free(word, "an action").map(Action::var),
            NameKind::ProcessVariable => Err(refuse(
                word,
                "is a process variable, but an action must stand here",
            )
            .note(format!("for an action of this name write `\"{name}\"`"))),
            NameKind::Capitalised if self.scope.defines(name) => {
                Err(
                    refuse(word, "is a process, but an action must stand here").note(
                        "only an action can stand before `.`: there is no sequential composition \
                         of processes",
                    ),
                )
            }
            NameKind::Capitalised => Err(refuse(word, "is capitalised, so it is not an action")
                .note(format!(
                    "write `{}`, or keep the capital in quotes: `\"{name}\"`",
                    name.text().to_lowercase()
                ))),
        }
    }

    /// Runs `body` at `levels` more levels of nesting, unless that exceeds the limit.
    pub fn nested<T>(
        &mut self,
        levels: usize,
        body: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.depth + levels > self.scope.limits.depth {
            return Err(Limit::Depth(self.scope.limits.depth).into());
        }
        self.depth += levels;
        let result = deep(|| body(self));
        self.depth -= levels;
        result
    }

    pub fn term(&mut self, expr: &Expr) -> Fallible<Term> {
        Ok(self.summand(expr)?.unwrap_or(Term::NIL))
    }

    /// The term, or `None` where a guard fails or a generator is empty, so that a sum can leave it
    /// out.
    pub fn summand(&mut self, expr: &Expr) -> Fallible<Option<Term>> {
        let read = |this: &mut Self| this.nested(1, |this| this.expand(expr));
        if self.is_folded {
            self.in_each_case(&read)
        } else {
            read(self)
        }
        .map_err(|error| error.at(expr.span))
    }

    /// One level of [`Elaborator::summand`]. The larger cases are functions that are never inlined,
    /// which keeps the stack frame of each level small.
    #[inline]
    pub fn expand(&mut self, expr: &Expr) -> Fallible<Option<Term>> {
        if !self.evaluator.bindings.is_empty() {
            let symbols = match &expr.kind {
                ExprKind::Prefix(labels, _) => labels.len(),
                _ => 1,
            };
            self.evaluator.meter.spend(SYMBOL * symbols)?;
        }
        Ok(match &expr.kind {
            ExprKind::Nil => Some(Term::NIL),
            ExprKind::Word(label) => Some(self.word(label)?),
            ExprKind::Prefix(labels, rest) => {
                let actions = labels
                    .iter()
                    .map(|label| self.action(label))
                    .collect::<Fallible<Vec<_>>>()?;
                let rest = self.nested(actions.len() - 1, |this| this.term(rest))?;
                Some(
                    actions
                        .into_iter()
                        .rfold(rest, |rest, action| Term::prefix(action, rest)),
                )
            }
            ExprKind::Sum(parts) => {
                let mut sum = None;
                for part in parts {
                    sum = joined(Fold::Sum, sum, self.summand(part)?);
                }
                sum
            }
            ExprKind::Guard(guard, x) => {
                if self.evaluator.boolean(guard)? {
                    self.summand(x)?
                } else {
                    None
                }
            }
            ExprKind::Fold(fold, generators, x) => {
                let mut all = None;
                self.for_each(generators, &mut |this| {
                    all = joined(*fold, all, this.summand(x)?);
                    Ok(())
                })?;
                all
            }
            ExprKind::Par(set, x, y) => {
                let operands = [self.term(x)?, self.term(y)?];
                Some(self.parallel(set.as_deref(), operands)?)
            }
            ExprKind::Apply(operator, x) => {
                let operand = self.term(x)?;
                Some(self.apply(operator, operand)?)
            }
            ExprKind::Rec(chosen, equations) => Some(self.recursion(*chosen, equations)?),
            ExprKind::Sibling(chosen, process) => Some(self.sibling(*chosen, process)?),
        })
    }

    #[inline(never)]
    fn parallel(&mut self, set: Option<&Datum>, [x, y]: [Term; 2]) -> Fallible<Term> {
        let set = match set {
            Some(set) => self.operator_set(set, &[x, y])?,
            None => Set::of([]),
        };
        Ok(Term::new(Node::Par(set, x, y)))
    }

    #[inline(never)]
    fn apply(&mut self, operator: &Operator, x: Term) -> Fallible<Term> {
        Ok(Term::new(match operator {
            Operator::Psi(_) | Operator::Theta(..) if x.is_loose() => {
                return Err(invalid_environment());
            }
            Operator::Hide(set) => Node::Hide(self.operator_set(set, &[x])?, x),
            Operator::Psi(set) => Node::Psi(self.operator_set(set, &[x])?, x),
            Operator::Rename(pairs) => Node::Rename(self.renaming(pairs, Some(x))?, x),
            Operator::Theta(lower, upper) => {
                let lower = self.operator_set(lower, &[x])?;
                let upper = match upper {
                    Some(upper) => self.operator_set(upper, &[x])?,
                    None => lower,
                };
                if !lower.may_lie_within(upper) {
                    let message = format!(
                        "the first set of `theta`, {lower}, must be part of the second, {upper}"
                    );
                    return Err(Diagnostic::unreadable(message));
                }
                Node::Theta(lower, upper, x)
            }
        }))
    }

    /// A label with nothing after it: a variable, a process, or an action `a` that means `a.0`.
    #[inline(never)]
    pub fn word(&mut self, label: &Label) -> Fallible<Term> {
        let word = label.word;
        let is_value = self.evaluator.lookup(word).is_some();
        let is_alone = label.call.is_none();
        match (self.kind(word), self.binder(word)) {
            (NameKind::ProcessVariable, Some(Binder { level, index })) if is_alone => {
                let up = self.binders - level - 1;
                Ok(Term::new(Node::Bound { up, index }))
            }
            (NameKind::ProcessVariable, None) if is_alone && !is_value => {
                self.free(word, "a process").map(Term::var)
            }
            (NameKind::Capitalised, _) if !is_value => {
                let process = self.process(word, label.arguments())?;
                self.last_process = Some(process);
                Ok(process)
            }
            _ if is_alone
                && is_value
                && let Some(process) = self.process_argument(word) =>
            {
                Ok(process)
            }
            _ => Ok(Term::prefix(self.action(label)?, Term::NIL)),
        }
    }

    /// The process that a parameter holds. A `0` is one only if the parameter takes a process.
    fn process_argument(&self, word: Word) -> Option<Term> {
        match self.evaluator.lookup(word)? {
            Value::Process(term) => Some(*term),
            Value::Integer(0) => {
                let definition = self.definition.as_ref()?;
                let index = definition
                    .parameters
                    .iter()
                    .position(|&name| name == word.name)?;
                (self.scope.takes((definition.name.name, index)) == Takes::Process)
                    .then_some(Term::NIL)
            }
            _ => None,
        }
    }

    /// A process name, or an instance of a family.
    pub fn process(&mut self, word: Word, arguments: &[Box<Datum>]) -> Fallible<Term> {
        if self.definition.is_none() {
            self.scope.mark_used(word.name);
        }
        if (self.is_folded || self.scope.folding.endless.contains_key(&word.name))
            && let Some(term) = self.folded(word, arguments)?
        {
            return Ok(term);
        }
        if let Some(term) = self.application(word, arguments)? {
            return Ok(term);
        }
        let arguments = self.evaluator.arguments(arguments)?;
        self.instance(word, arguments)
    }

    /// In a definition, this is a variable if the instance is not ready yet.
    pub fn instance(&mut self, word: Word, mut arguments: Vec<Value>) -> Fallible<Term> {
        let name = instance_name(word.name, &arguments);
        let size: usize = arguments.iter().map(Value::size).sum();
        self.evaluator.meter.spend(SYMBOL / 2 * size)?;
        let scope = &*self.scope;
        let definition = match (scope.definitions.get(name), scope.families.get(&word.name)) {
            (Some(Definition::Ready(term)), _) => return Ok(*term),
            (Some(Definition::Waiting(definition)), _) => {
                // This instance has a definition of its own, which has no parameters.
                arguments.clear();
                definition.clone()
            }
            (Some(Definition::Broken), _) => return Err(unusable(name)),
            (None, Some(family)) if family.parameters.len() == arguments.len() => family.clone(),
            (None, Some(family)) => {
                return Err(wrong_argument_count(
                    word.name,
                    family.parameters.len(),
                    arguments.len(),
                ));
            }
            (None, None) => return Err(self.no_such_instance(word, name, arguments.len())),
        };
        let wanted = Wanted {
            name,
            definition,
            arguments,
        };
        if let Some(demand) = scope.folding.endless.get(&word.name) {
            let is_open = |value: &Value| matches!(value, Value::Process(it) if it.is_open());
            if wanted.arguments.iter().any(is_open) {
                let problem = "has no end, and then a process as its argument is not supported";
                return Err(refuse(word, problem));
            }
            return demand.instance(wanted, scope);
        }
        let Some(later) = &mut self.wanted else {
            return self.scope.resolved(wanted, self.evaluator);
        };
        later.push(wanted);
        Ok(Term::var(name))
    }

    /// The error for a name that is no family, with this many arguments.
    pub fn no_such_instance(
        &self,
        word: Word,
        instance: Name,
        arguments: usize,
    ) -> Box<Diagnostic> {
        match self.scope.definitions.get(word.name) {
            Some(Definition::Broken) => unusable(word.name),
            Some(_) => wrong_argument_count(word.name, 0, arguments),
            None => self.undefined(word, instance),
        }
    }

    fn undefined(&self, word: Word, name: Name) -> Box<Diagnostic> {
        let text = word.name.text();
        let lower = word.name.text().to_lowercase();
        let advice = match &*lower {
            "nil" | "delta" | "stop" => Some("the process that does nothing is `0`".to_owned()),
            _ => did_you_mean(&text, self.scope.process_names().map(Name::text)),
        };
        let as_action = || {
            format!(
                "define it first with `proc {text} = ...;`, or for an action write `{lower}` or \
                 `\"{text}\"`"
            )
        };
        Diagnostic::unreadable(format!("no process `{name}` is defined here"))
            .note(advice.unwrap_or_else(as_action))
            .lacking(&text)
    }

    /// `<x | P>`
    #[inline(never)]
    fn sibling(&mut self, chosen: Word, label: &Label) -> Fallible<Term> {
        const DEEPEST: usize = 100;
        let word = label.word;
        if self.kind(word) != NameKind::Capitalised {
            return Err(refuse(word, "has no `=`, and names no process").note(
                "write `<x | x = ...>`, or `<x | P>` for a process `P` that is defined by one",
            ));
        }
        if self.evaluator.opening.contains(&word.name) || self.evaluator.opening.len() == DEEPEST {
            return Err(refuse(
                word,
                "is needed here before its definition is complete",
            ));
        }
        // Its equations are needed now, so it cannot wait with the definition that this stands in.
        let wanted = self.wanted.take();
        self.evaluator.opening.push(word.name);
        let process = self.word(label);
        self.evaluator.opening.pop();
        self.wanted = wanted;
        let Node::Rec(spec, _) = process?.node() else {
            return Err(refuse(
                word,
                "is no recursion, so it has no equations to choose from",
            ));
        };
        let places = self
            .scope
            .equations
            .entry(spec)
            .or_insert_with(|| Rc::new(spec.get().names.iter().copied().zip(0..).collect()));
        let missing = || refuse(chosen, &format!("has no equation in `{}`", word.name));
        places
            .get(&chosen.name)
            .map(|&place| spec.solution(place))
            .ok_or_else(missing)
    }

    /// `<x | x = ..., y = ...>`
    #[inline(never)]
    fn recursion(&mut self, chosen: Word, equations: &[Binding]) -> Fallible<Term> {
        let level = self.binders;
        for (index, &(word, _)) in equations.iter().enumerate() {
            if matches!(word.name.kind(), NameKind::Tau | NameKind::Timeout) {
                return Err(refuse(
                    word,
                    "is an action, so it cannot be a recursion variable",
                ));
            }
            if self
                .binder(word)
                .is_some_and(|binder| binder.level == level)
            {
                return Err(refuse(word, "has two equations"));
            }
            self.bound
                .entry(word.as_variable()?)
                .or_default()
                .push(Binder {
                    level,
                    index: index as u32,
                });
        }
        let Some(Binder { index, .. }) = self.binder(chosen).filter(|binder| binder.level == level)
        else {
            return Err(refuse(chosen, "has no equation between these brackets"));
        };
        self.binders += 1;
        let bodies = equations
            .iter()
            .map(|(_, body)| self.term(body))
            .collect::<Fallible<_>>()?;
        self.binders -= 1;
        for (word, _) in equations {
            self.bound.entry(word.name).or_default().pop();
        }
        let spec = Spec::new(
            equations.iter().map(|(word, _)| word.name).collect(),
            bodies,
        );
        if let Some(cycle) = spec.get().unguarded_cycle() {
            let (_, body) = &equations[cycle[0] as usize];
            return Err(unguarded(spec, &cycle).at(body.span).note(UNGUARDED));
        }
        Ok(spec.solution(index as usize))
    }
}

/// The sum or the parallel composition of two terms, either of which may be absent.
fn joined(fold: Fold, before: Option<Term>, next: Option<Term>) -> Option<Term> {
    let (Some(x), Some(y)) = (before, next) else {
        return before.or(next);
    };
    Some(match fold {
        Fold::Sum => x.plus(y),
        Fold::Par => Term::new(Node::Par(Set::of([]), x, y)),
    })
}
