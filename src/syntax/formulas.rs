//! Syntax trees to formulas.

use super::alphabet::any_action;
use super::ast::{Datum, FormulaExpr, FormulaKind, Label, Modality, Repeat, Word};
use super::elaborate::{Elaborator, SYMBOL};
use super::evaluate::{Evaluator, Expander};
use super::patterns::{LOOK, over_unknown_actions};
use super::scope::Scope;
use super::slips;
use super::values::{Spelling, Value};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::formula::{Connective, Formula};
use crate::source::Span;
use crate::support::stack::deep;
use crate::term::{Action, Name, Selection, Set};
use rustc_hash::FxHashMap;

/// A part of a formula that must hold for the whole to hold.
pub struct Conjunct {
    pub formula: Formula,
    /// The innermost operand of `&` that it lies in.
    pub span: Option<Span>,
    /// The values of the `forall`s around it, each as `i = 2`.
    pub bindings: Vec<String>,
}

impl Scope {
    #[cfg(any(test, feature = "fuzzing"))]
    pub fn formula(&mut self, text: &str) -> Fallible<Formula> {
        let (formula, _) = self.clone().meaning(&*super::formula(text)?, &[])?;
        Ok(formula)
    }

    /// Reads a formula about a process with this sorted alphabet. Also returns the actions that the
    /// formula names, and warns of those that the process lacks.
    pub fn meaning(
        &mut self,
        expr: &FormulaExpr,
        alphabet: &[Action],
    ) -> Fallible<(Formula, Vec<Action>)> {
        self.meaning_with(expr, alphabet, &[])
    }

    /// The same, where some formulas have names already.
    pub fn meaning_with(
        &mut self,
        expr: &FormulaExpr,
        alphabet: &[Action],
        known: &[(Name, Formula)],
    ) -> Fallible<(Formula, Vec<Action>)> {
        self.read_formula(alphabet, known, |reader| reader.formula(expr, 0))
    }

    /// The conjuncts of a formula, through `&`, `forall`, `always` and `[...]`. The formula holds
    /// if all of them do.
    pub fn split_conjuncts(&self, expr: &FormulaExpr, alphabet: &[Action]) -> Vec<Conjunct> {
        let read = self
            .clone()
            .read_formula(alphabet, &[], |reader| reader.read_conjuncts(expr, None));
        read.map(|(conjuncts, _)| conjuncts).unwrap_or_default()
    }

    fn read_formula<T>(
        &mut self,
        alphabet: &[Action],
        known: &[(Name, Formula)],
        read: impl Fn(&mut Reader) -> Fallible<T>,
    ) -> Fallible<(T, Vec<Action>)> {
        // Variables declared for terms mean nothing in a formula.
        let variables = std::mem::take(&mut self.names.variables);
        let read = self.read(true, |terms| {
            let mut reader = Reader {
                terms,
                alphabet,
                lets: predefined().into_iter().chain(known.to_vec()).collect(),
                named: Vec::new(),
            };
            Ok((read(&mut reader)?, reader.named))
        });
        self.names.variables = variables;
        let (formula, named) = read?;
        if !alphabet.contains(&any_action()) {
            self.warnings.extend(slips::in_formula(&named, alphabet));
        }
        Ok((
            formula,
            named
                .iter()
                .map(|word| Action::visible(word.name))
                .collect(),
        ))
    }
}

/// The formulas that have a name without any `let`.
fn predefined() -> FxHashMap<Name, Formula> {
    let truth = Formula::truth();
    let no_action = Selection::only(Set::of([]));
    let any_action = Selection::all_but(Set::of([]));
    let deadlock = truth
        .under(Connective::Among(any_action))
        .under(Connective::Run(no_action))
        .negated();
    [
        ("true", truth),
        ("false", truth.negated()),
        ("deadlock", deadlock),
    ]
    .into_iter()
    .map(|(name, formula)| (Name::new(name), formula))
    .collect()
}

struct Reader<'a, 'b> {
    terms: &'a mut Elaborator<'b>,
    alphabet: &'a [Action],
    lets: FxHashMap<Name, Formula>,
    /// The visible actions that have been read.
    named: Vec<Word>,
}

impl Expander for Reader<'_, '_> {
    fn evaluator(&mut self) -> &mut Evaluator {
        self.terms.evaluator
    }
}

impl Reader<'_, '_> {
    /// `expr` has been read as a whole before, which has checked its depth.
    fn read_conjuncts(
        &mut self,
        expr: &FormulaExpr,
        span: Option<Span>,
    ) -> Fallible<Vec<Conjunct>> {
        let read_part = |this: &mut Self, part, span| deep(|| this.read_conjuncts(part, span));
        let mut conjuncts = Vec::new();
        match &expr.kind {
            FormulaKind::And => {
                for part in &expr.parts {
                    conjuncts.extend(read_part(self, part, part.span)?);
                }
            }
            FormulaKind::Forall(generators) => self.for_each(generators, &mut |this| {
                conjuncts.extend(read_part(this, &expr.parts[0], span)?);
                Ok(())
            })?,
            FormulaKind::Let(word) => {
                let value = self.formula(&expr.parts[0], 0)?;
                let outer = self.lets.clone();
                self.lets.insert(word.name, value);
                conjuncts = read_part(self, &expr.parts[1], span)?;
                self.lets = outer;
            }
            FormulaKind::Always(_) | FormulaKind::Invariant => {
                let connective = self.connective(&expr.kind)?;
                conjuncts = read_part(self, &expr.parts[0], span)?;
                for Conjunct { formula, .. } in &mut conjuncts {
                    *formula = formula.negated().under(connective).negated();
                }
            }
            _ => {
                let bindings = self.terms.evaluator.bindings.iter();
                let bindings =
                    bindings.map(|(name, it)| format!("{name} = {}", it.spelt(Spelling::Source)));
                conjuncts.push(Conjunct {
                    bindings: bindings.collect(),
                    formula: self.formula(expr, 0)?,
                    span,
                });
            }
        }
        Ok(conjuncts)
    }

    fn formula(&mut self, expr: &FormulaExpr, depth: usize) -> Fallible<Formula> {
        // This only checks the limit on nesting.
        self.terms.nested(depth + 1, |_| Ok(()))?;
        let part = |this: &mut Self, part| deep(|| this.formula(part, depth + 1));
        if let FormulaKind::Let(word) = expr.kind {
            let value = part(self, &expr.parts[0])?;
            let hidden = self.lets.insert(word.name, value);
            let body = part(self, &expr.parts[1]);
            match hidden {
                Some(hidden) => self.lets.insert(word.name, hidden),
                None => self.lets.remove(&word.name),
            };
            return body;
        }
        if let FormulaKind::Forall(generators) | FormulaKind::Exists(generators) = &expr.kind {
            let mut parts = Vec::new();
            self.for_each(generators, &mut |this| {
                parts.push(part(this, &expr.parts[0])?);
                Ok(())
            })?;
            return Ok(match (&expr.kind, &parts[..]) {
                (_, &[only]) => only,
                (FormulaKind::Forall(_), _) => Formula::new(Connective::And, parts),
                _ => Formula::any(parts),
            });
        }
        if !self.terms.evaluator.bindings.is_empty() {
            self.terms.evaluator.meter.spend(4 * SYMBOL)?;
        }
        let connective = self.connective(&expr.kind)?;
        let parts = expr
            .parts
            .iter()
            .map(|expr| part(self, expr))
            .collect::<Fallible<Vec<_>>>()?;
        Ok(match expr.kind {
            FormulaKind::Name(word) => self
                .lets
                .get(&word.name)
                .copied()
                .ok_or_else(|| unknown(word))?,
            FormulaKind::Or => Formula::any(parts),
            FormulaKind::Implies => Formula::any(vec![parts[0].negated(), parts[1]]),
            FormulaKind::Always(_) | FormulaKind::Invariant => {
                parts[0].negated().under(connective).negated()
            }
            _ => Formula::new(connective, parts),
        })
    }

    #[inline(never)]
    fn connective(&mut self, kind: &FormulaKind) -> Fallible<Connective> {
        Ok(match kind {
            FormulaKind::Name(_)
            | FormulaKind::Let(_)
            | FormulaKind::And
            | FormulaKind::Or
            | FormulaKind::Implies
            | FormulaKind::Forall(_)
            | FormulaKind::Exists(_) => Connective::And,
            FormulaKind::Not => Connective::Not,
            FormulaKind::Invariant => Connective::Run(Selection::all_but(Set::of([]))),
            FormulaKind::Diamond(modality) | FormulaKind::Always(modality) => {
                self.modality(modality)?
            }
            FormulaKind::Idle(set) => Connective::Idle(self.set(set)?),
            FormulaKind::Until(Some(set)) => Connective::Until(Some(self.set(set)?)),
            FormulaKind::Until(None) => Connective::Until(None),
        })
    }

    fn set(&mut self, datum: &Datum) -> Fallible<Set> {
        let members = self.terms.members(datum)?.visible()?;
        self.named.extend(members.words());
        let mut sets = vec![members.set()];
        for pattern in &members.patterns {
            if self.alphabet.contains(&any_action()) {
                return Err(over_unknown_actions(pattern.span));
            }
            self.terms
                .evaluator
                .meter
                .spend(LOOK * self.alphabet.len())?;
            let matching = pattern.select_matches(self.alphabet);
            if matching.is_empty() {
                let form = pattern.form.spelt(Spelling::Source);
                let warning = Diagnostic::warning(format!("no action here has the form `{form}`"));
                self.terms
                    .scope
                    .warnings
                    .push_back(*warning.at(pattern.span));
            }
            sets.push(Set::of(matching));
        }
        Ok(Set::union_of(sets))
    }

    /// The actions of a pattern or of a named set that stands without braces.
    fn as_set(&mut self, Label { word, call }: &Label) -> Fallible<Option<Set>> {
        let is_set = match call {
            Some(call) => self
                .terms
                .evaluator
                .symbol(*word, &call.parts)
                .is_ok_and(|value| value.has_pattern()),
            None => matches!(
                self.terms.evaluator.lookup(*word),
                Some(Value::Set(_) | Value::Pattern(..))
            ),
        };
        if !is_set {
            return Ok(None);
        }
        let set = match call {
            Some(call) => self.set(call)?,
            None => self.set(&Datum::word(*word))?,
        };
        Ok(Some(set))
    }

    fn modality(&mut self, modality: &Modality) -> Fallible<Connective> {
        let (label, environment, repeat) = match modality {
            Modality::Among {
                set,
                outside,
                is_run,
            } => {
                let connective = if *is_run {
                    Connective::Run
                } else {
                    Connective::Among
                };
                return Ok(connective(Selection {
                    set: self.set(set)?,
                    outside: *outside,
                }));
            }
            Modality::One {
                action,
                environment,
                repeat,
            } => (action, environment, *repeat),
        };
        if environment.is_none()
            && matches!(repeat, Repeat::Once)
            && let Some(set) = self.as_set(label)?
        {
            return Ok(Connective::Among(Selection::only(set)));
        }
        let action = self.terms.action(label)?;
        let span = label
            .call
            .as_ref()
            .map_or(label.word.span, |call| call.span);
        self.named.extend(action.name().map(|name| Word {
            name,
            quoted: true,
            span,
        }));
        let environment = match environment {
            Some(set) => Some(self.set(set)?),
            None => None,
        };
        let problem = match (action, environment, repeat) {
            (Action::TIMEOUT, Some(set), Repeat::Once) => return Ok(Connective::Timeout(set)),
            (Action::TIMEOUT, Some(set), Repeat::Optional) => {
                return Ok(Connective::OptionalTimeout(set));
            }
            (Action::TAU, None, Repeat::Any) => return Ok(Connective::Silently),
            (_, _, Repeat::Any) => {
                "only `tau` can be repeated with `*`, or a set of actions as in `<{a, b}*>`"
            }
            (_, Some(_), _) => "only `t` takes an environment",
            (action, None, Repeat::Optional) if !action.is_visible() => {
                return Ok(Connective::OptionalStep(action));
            }
            // The paper's hat changes nothing on a visible action.
            (action, None, _) => return Ok(Connective::Step(action)),
        };
        Err(Diagnostic::unreadable(problem).at(span))
    }
}

fn unknown(word: Word) -> Box<Diagnostic> {
    let advice = match &*word.name.text() {
        "tt" | "ff" | "T" | "F" | "True" | "False" => {
            "the constants are `true` and `false`".to_owned()
        }
        name => format!("to say that an action is possible, write `<{name}>true`"),
    };
    Diagnostic::unreadable(format!("no `let` defines `{}`", word.name))
        .at(word.span)
        .note(advice)
}
