//! The rules for unknown numbers and lists: guards, cases and induction.
//!
//! They are rules about data, and no laws of processes. So they are sound in every theory, and a
//! proof that uses them stays within Table 3.

use super::{Context, Derived, Rule, RuleError, Theorem, expect_premises};
use crate::term::{
    Conditions, Data, Equation, Induction, Name, Node, Range, RangeData, Split, Substitution, Term,
    Test, Unknown, Variables,
};

/// What an equation says in each case of a split.
pub fn cases_of(equation: Equation, split: Split) -> Result<Vec<Equation>, RuleError> {
    require_new(split.new_unknown(), equation)?;
    let mut equations = Vec::new();
    for case in split.cases().ok_or(RuleError::NoSplit)? {
        let mut instance = case.values.on_equation(equation);
        instance.conditions = instance.conditions.and_tests(case.test);
        equations.push(instance);
    }
    Ok(equations)
}

/// The base and the step of an induction. For a list, `element` names the one in front.
pub fn induction_of(
    equation: Equation,
    unknown: Unknown,
    element: Name,
) -> Result<[Equation; 2], RuleError> {
    let itself = Data::unknown(unknown);
    let (first, next) = match &*unknown.range.get() {
        RangeData::Naturals => (Data::number(0), itself.plus(1)),
        RangeData::Lists(all) if let Some(range) = Range::members(all.clone()) => {
            let name = element;
            require_new(Some(Unknown { name, range }), equation)?;
            let front = Data::unknown(Unknown { name, range });
            (Data::elements(&[]), Data::joined([front, itself]))
        }
        _ => return Err(RuleError::NoInduction(unknown.name)),
    };
    let at = |value| Substitution::of_data([(unknown, value)]).on_equation(equation);
    let mut step = at(next);
    step.conditions = with_induction(step.conditions, equation, unknown);
    Ok([at(first), step])
}

fn with_induction(conditions: Conditions, equation: Equation, unknown: Unknown) -> Conditions {
    conditions.changed(|all| {
        all.inductions.push(Induction {
            equation,
            unknown,
            value: Data::unknown(unknown),
        })
    })
}

fn require_new(unknown: Option<Unknown>, equation: Equation) -> Result<(), RuleError> {
    match unknown {
        Some(unknown) if Variables::of(equation).has_unknown(unknown) => {
            Err(RuleError::NotFresh(unknown.name))
        }
        _ => Ok(()),
    }
}

impl Context {
    pub fn equation(self, [left, right]: [Term; 2]) -> Equation {
        Equation {
            left,
            right,
            conditions: self.conditions,
        }
    }

    /// The same theory, with other conditions.
    pub fn under(self, conditions: Conditions) -> Context {
        Context { conditions, ..self }
    }

    /// Whether a test holds, if the conditions plainly say.
    pub fn truth(self, test: Test) -> Result<bool, RuleError> {
        let truth = test.truth(&self.conditions.get().on_data);
        truth.ok_or(RuleError::OpenTest(test))
    }

    /// `[test] E = E` where the test holds, and `[test] E = 0` where it fails.
    pub fn guard(self, guarded: Term) -> Derived {
        let Node::Guard(test, term) = guarded.node() else {
            return Err(RuleError::Shape(guarded, "a guard"));
        };
        let result = if self.truth(test)? { term } else { Term::NIL };
        self.conclude(guarded, result, Rule::Guard, [])
    }

    /// An equation holds if it does in each of its [`cases_of`].
    pub fn split(self, sides: [Term; 2], split: Split, premises: &[Theorem]) -> Derived {
        self.expect_each(&cases_of(self.equation(sides), split)?, premises)?;
        self.conclude(sides[0], sides[1], Rule::Split(split), premises)
    }

    /// An equation holds if both parts of its [`induction_of`] do.
    pub fn induction(
        self,
        sides: [Term; 2],
        unknown: Unknown,
        element: Name,
        premises: &[Theorem],
    ) -> Derived {
        let parts = induction_of(self.equation(sides), unknown, element)?;
        self.expect_each(&parts, premises)?;
        let rule = Rule::Induction(unknown, element);
        self.conclude(sides[0], sides[1], rule, premises)
    }

    /// An equation holds under its own hypothesis of induction. From that theorem, `instantiate`
    /// gives each use of the hypothesis.
    pub fn induction_hypothesis(self, sides: [Term; 2], unknown: Unknown) -> Derived {
        let conditions = with_induction(self.conditions, self.equation(sides), unknown);
        self.under(conditions)
            .conclude(sides[0], sides[1], Rule::InductionHypothesis, [])
    }

    fn expect_each(self, equations: &[Equation], premises: &[Theorem]) -> Result<(), RuleError> {
        expect_premises(equations.len(), premises)?;
        for (equation, premise) in equations.iter().zip(premises) {
            if premise.context() != self.under(equation.conditions) {
                return Err(RuleError::MixedContexts);
            }
            premise.expect(equation.left, equation.right)?;
        }
        Ok(())
    }

    /// With these values, each of the tests must follow from the conditions here.
    pub(super) fn require_tests(
        self,
        tests: &[Test],
        values: &Substitution,
    ) -> Result<(), RuleError> {
        for &test in tests {
            let test = values.on_test(test);
            if self.truth(test) != Ok(true) {
                return Err(RuleError::Test(test));
            }
        }
        Ok(())
    }
}
