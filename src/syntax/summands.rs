//! Reading the body of a definition as the summands of a sum.
//!
//! Most of a large model is `[guard] action(i).Next(...)`, read again for each instance. So this
//! gives what [`Elaborator::term`] would, but builds no sum, and makes each action only once.

use super::ast::{Expr, ExprKind, Fold, Label};
use super::elaborate::{Elaborator, SYMBOL};
use super::evaluate::Expander;
use super::values::Value;
use crate::diagnostic::Fallible;
use crate::term::{Action, Summands};

impl Elaborator<'_> {
    pub(super) fn summands(&mut self, body: &Expr) -> Fallible<Summands> {
        let mut all = Summands::default();
        self.add_summands(body, &mut all)?;
        Ok(all)
    }

    /// Pushes one sum, unless a guard fails or a generator is empty. Returns whether it did.
    fn add_summands(&mut self, expr: &Expr, all: &mut Summands) -> Fallible<bool> {
        let mut add = |this: &mut Self| {
            let mut has_any = false;
            let mut add_part = |this: &mut Self, part: &Expr| {
                let is_added = this.add_summands(part, all)?;
                if is_added && has_any {
                    all.plus();
                }
                has_any |= is_added;
                Ok(())
            };
            match &expr.kind {
                ExprKind::Sum(parts) => parts.iter().try_for_each(|it| add_part(this, it))?,
                ExprKind::Fold(Fold::Sum, generators, x) => {
                    this.for_each(generators, &mut |this| add_part(this, x))?
                }
                ExprKind::Guard(guard, x) => {
                    if this.evaluator.boolean(guard)? {
                        add_part(this, x)?;
                    }
                }
                ExprKind::Prefix(labels, rest) if labels.len() == 1 => {
                    all.push(Some(this.known_action(&labels[0])?), this.term(rest)?);
                    has_any = true;
                }
                _ => {
                    return Ok(this
                        .expand(expr)?
                        .map(|term| all.push(None, term))
                        .is_some());
                }
            }
            if !this.evaluator.bindings.is_empty() {
                this.evaluator.meter.spend(SYMBOL)?;
            }
            Ok(has_any)
        };
        self.nested(1, &mut add)
            .map_err(|error| error.at(expr.span))
    }

    fn known_action(&mut self, label: &Label) -> Fallible<Action> {
        let evaluator = &self.evaluator;
        let values = label
            .arguments()
            .iter()
            .map(|it| match evaluator.bound_value(it)? {
                Value::Integer(number) => Some(*number),
                _ => None,
            });
        let is_fixed =
            label.call.is_some() && !label.word.quoted && !evaluator.binds(label.word.name);
        let Some(values) = values.collect::<Option<_>>().filter(|_| is_fixed) else {
            return self.action(label);
        };
        let key = (label.word.name, values);
        if let Some(&action) = evaluator.actions.get(&key) {
            return Ok(action);
        }
        let action = self.action(label)?;
        self.evaluator.actions.insert(key, action);
        Ok(action)
    }
}
