//! RSP for a specification with an equation for each value of some parameters.

use super::guard::{has_hidden_variable, is_guard};
use super::{Context, Derived, Rule, RuleError, Theorem, expect_premises};
use crate::support::limits::Meter;
use crate::term::{Data, Family, Term, Variables, exposed_calls, falling};

impl Context {
    /// Two solutions of a family agree on a member, for all values of its parameters.
    ///
    /// The premises say `value = body` for each member in turn, first for one solution and then for
    /// the other. Each member has a measure, which must fall on each call that no action guards.
    pub fn family_rsp(
        self,
        family: Family,
        member: u32,
        measures: &[Data],
        premises: &[Theorem],
        meter: &mut Meter,
    ) -> Derived {
        let count = family.len();
        if !family.get().is_valid || member as usize >= count || measures.len() != count {
            return Err(RuleError::InvalidFamily);
        }
        expect_premises(2 * count, premises)?;
        self.check_parameters(family, measures, premises, meter)?;
        self.check_measures(family, measures, meter)?;
        for solution in premises.chunks(count) {
            let values: Vec<Term> = solution.iter().map(Theorem::left).collect();
            for (premise, body) in solution.iter().zip(family.bodies_with(&values)) {
                premise.expect(premise.left(), body)?;
            }
        }
        let left = premises[member as usize].left();
        let right = premises[count + member as usize].left();
        let rule = Rule::FamilyRsp(family, member, measures.into());
        self.infer(left, right, rule, premises)
    }

    /// The equations must hold for all values of the parameters, so the conditions may have none.
    /// And a call gives values only to the parameters of its member, which may have no others.
    fn check_parameters(
        self,
        family: Family,
        measures: &[Data],
        premises: &[Theorem],
        meter: &mut Meter,
    ) -> Result<(), RuleError> {
        let members = &family.get().members;
        let in_conditions = Variables::of(self.equation([Term::NIL; 2]));
        for (place, member) in members.iter().enumerate() {
            let values = [place, members.len() + place].map(|it| premises[it].left());
            let used = Variables::of_terms(&[member.body, values[0], values[1]]);
            let measured = measures[place].unknowns();
            for parameter in members.iter().flat_map(|other| &other.parameters) {
                meter.spend(1)?;
                let is_used = used.has_unknown(*parameter) || measured.contains(parameter);
                if in_conditions.has_unknown(*parameter)
                    || (is_used && !member.parameters.contains(parameter))
                {
                    return Err(RuleError::NotFresh(parameter.name));
                }
            }
        }
        Ok(())
    }

    fn check_measures(
        self,
        family: Family,
        measures: &[Data],
        meter: &mut Meter,
    ) -> Result<(), RuleError> {
        if has_hidden_variable(&family.bodies()) {
            return Err(RuleError::UnderHide);
        }
        for (caller, member) in family.get().members.iter().enumerate() {
            for call in exposed_calls(member.body, &|action| is_guard(self, action), meter)? {
                let tests = falling(family, measures, caller, &call);
                if !tests.iter().all(|test| test.follows_from(&call.tests)) {
                    return Err(RuleError::unguarded(member.name, self.theory));
                }
            }
        }
        Ok(())
    }
}
