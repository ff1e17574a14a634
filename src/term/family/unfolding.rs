//! Putting values for the parameters and the calls in the bodies of a family.

use super::{Family, Instance, Member, Target};
use crate::support::limits::Limit;
use crate::term::spec::Replacer;
use crate::term::{Data, Node, Substitution, Term, Value};

impl Member {
    /// These data, as values for its parameters.
    pub fn values(&self, data: &[Data]) -> Substitution {
        Substitution::of_data(self.parameters.iter().copied().zip(data.iter().copied()))
    }
}

impl Family {
    /// The bodies, with a value for each call. `values` has one for each member, in terms of its
    /// parameters.
    pub fn bodies_with(self, values: &[Term]) -> Vec<Term> {
        let members = &self.get().members;
        let value = |member: u32, data: &[Data]| {
            let member = member as usize;
            members[member].values(data).on_term(values[member])
        };
        let bodies = self.bodies().into_iter();
        bodies.map(|body| body.with_calls(value)).collect()
    }
}

impl Instance {
    /// The body with the arguments put in, and an instance for each call. The instance must be
    /// valid.
    pub fn unfold(self) -> Result<Term, Limit> {
        let instance = self.get();
        let (family, member) = match instance.target {
            Target::Member(family, member) => (family, member),
            Target::OnDemand(maker, name) => return maker.body(name),
            Target::Own { .. } | Target::Pending(_) => return Ok(Term::NIL),
        };
        let all = family.get();
        let member = &all.members[member as usize];
        let mut values = member.values(&instance.data);
        for (&name, &process) in all.processes.iter().zip(&instance.processes) {
            values.set(name, Value::Process(process));
        }
        let body = values.on_term(member.body).with_calls(|member, data| {
            let target = Target::Member(family, member);
            Instance::new(target, data.to_vec(), instance.processes.clone()).as_term()
        });
        if body.is_valid() {
            Ok(body)
        } else {
            Err(Limit::Data)
        }
    }
}

impl Term {
    /// A body of a family, with a value for each call: for its member and its data.
    pub fn with_calls(self, value: impl Fn(u32, &[Data]) -> Term) -> Term {
        let of_call = |node, passed| {
            let Node::Instance(call) = node else {
                return None;
            };
            match call.target() {
                Target::Own { up, member } if up == passed => Some(value(member, &call.get().data)),
                _ => None,
            }
        };
        Replacer::new(|term: Term, passed| term.facts().loose > passed, of_call).replace(self, 0)
    }

    /// The term with each instance replaced for which `value` has a replacement. It is also told
    /// how many specifications stand around the instance.
    pub fn with_instances(self, value: impl Fn(Instance, u32) -> Option<Term>) -> Term {
        let of_node = |node, passed| match node {
            Node::Instance(instance) => value(instance, passed),
            _ => None,
        };
        Replacer::new(|term: Term, _| term.has_families(), of_node).replace(self, 0)
    }
}
