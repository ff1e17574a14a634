//! `bisim` on pairs with unknowns.
//!
//! Each pair holds for all values that meet its own tests. It comes with a *cover*, which splits it
//! until its guards are decided, and then says which instances of the pairs each case needs. A case
//! is checked against those as if they had no unknowns.

use super::Relation;
use crate::kernel::{Context, Cover, CoveredPair, Covering, Derived, Rule, RuleError, cases_of};
use crate::support::limits::Meter;
use crate::support::stack::deep;
use crate::term::{Equation, Substitution, Term, Test, Value};

impl Context {
    /// The two sides are equal if they and each pair pass in each case of their covers.
    pub fn covering(self, sides: [Term; 2], covering: Covering, meter: &mut Meter) -> Derived {
        self.require_relation_of(covering.theory)?;
        let root = self.under(self.conditions.without_hypotheses());
        self.check_cover(root.equation(sides), &covering.root, true, &covering, meter)?;
        // A pair is used at other values than the goal's, so the goal's tests are not its own.
        let shared = self.conditions.on_actions_and_sets();
        for pair in &covering.pairs {
            let own = self.under(shared.and_tests(pair.tests.iter().copied()));
            self.check_cover(
                own.equation(pair.sides),
                &pair.cover,
                false,
                &covering,
                meter,
            )?;
        }
        self.conclude(sides[0], sides[1], Rule::Covering(Box::new(covering)), [])
    }

    fn check_cover(
        self,
        pair: Equation,
        cover: &Cover,
        is_rooted: bool,
        covering: &Covering,
        meter: &mut Meter,
    ) -> Result<(), RuleError> {
        meter.spend(pair.conditions.len() + pair.size().min(1000))?;
        let case = self.under(pair.conditions);
        match cover {
            _ if Test::clash(&pair.conditions.tests()) => Ok(()),
            Cover::Split(split, covers) => {
                let cases = cases_of(pair, *split)?;
                if cases.len() != covers.len() {
                    return Err(RuleError::PremiseCount(cases.len(), covers.len()));
                }
                cases.into_iter().zip(covers).try_for_each(|(pair, cover)| {
                    deep(|| self.check_cover(pair, cover, is_rooted, covering, meter))
                })
            }
            Cover::Uses(uses) => {
                let mut pairs = Vec::new();
                for (place, values) in uses {
                    let used = covering.pairs.get(*place).ok_or(RuleError::NoSuchPair)?;
                    pairs.push(case.instance_of_pair(used, values)?);
                }
                let relation = Relation {
                    theory: covering.theory,
                    pairs: &pairs,
                };
                case.require_answers(relation, &[[pair.left, pair.right]], is_rooted, meter)
            }
        }
    }

    fn instance_of_pair(
        self,
        pair: &CoveredPair,
        values: &Substitution,
    ) -> Result<[Term; 2], RuleError> {
        for &(name, value) in values.bindings() {
            if !matches!(value, Value::Data(..)) {
                return Err(RuleError::NoSuchPair);
            }
            if !value.is_valid() {
                return Err(RuleError::BadValue(name));
            }
        }
        self.require_tests(&pair.tests, values)?;
        Ok(pair.sides.map(|side| values.on_term(side)))
    }
}
