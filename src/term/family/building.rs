//! Making a family, and finding out whether it is a valid one.

use super::{Family, FamilyData, Member, Target};
use crate::term::{Name, Node, RangeData, Sort, Term, Unknown, Variables};
use rustc_hash::FxHashSet;

impl Member {
    fn has_proper_parameters(&self) -> bool {
        let is_proper =
            |it: &Unknown| matches!(*it.range.get(), RangeData::Integers | RangeData::Lists(_));
        self.parameters.iter().all(is_proper) && are_distinct(&self.parameters)
    }
}

fn are_distinct<T: Eq + std::hash::Hash>(items: &[T]) -> bool {
    items.iter().collect::<FxHashSet<_>>().len() == items.len()
}

/// Whether all that the body leaves to the binder around it are calls that fit the members.
fn has_fitting_calls(body: Term, members: &[Member]) -> bool {
    let mut seen = FxHashSet::default();
    let mut todo = vec![(body, 0)];
    while let Some((term, passed)) = todo.pop() {
        match term.node() {
            _ if !term.is_loose() || !seen.insert((term, passed)) => {}
            Node::Bound { up, .. } if up >= passed => return false,
            Node::Instance(call) => {
                let call = call.get();
                let Target::Own { up, member } = call.target else {
                    return false;
                };
                let called = members.get(member as usize);
                if up != passed || !called.is_some_and(|it| it.takes(&call.data)) {
                    return false;
                }
            }
            Node::Rec(spec, _) => todo.extend(spec.get().bodies.iter().map(|&it| (it, passed + 1))),
            node => todo.extend(node.children().into_iter().map(|child| (child, passed))),
        }
    }
    true
}

impl Family {
    pub fn new(members: Vec<Member>, processes: Vec<Name>) -> Family {
        let is_valid = |member: &Member| {
            member.has_proper_parameters()
                && !member.body.facts().invalid
                && has_fitting_calls(member.body, &members)
        };
        let is_closed = |member: &Member| {
            let is_bound = |&(sort, name): &(Sort, Name)| match sort {
                Sort::Process => processes.contains(&name),
                Sort::Data(range) => member.parameters.contains(&Unknown { name, range }),
                Sort::Action | Sort::Set | Sort::Renaming => false,
            };
            let variables = Variables::of_terms(&[member.body]);
            variables.list().iter().all(is_bound)
        };
        Family::intern(FamilyData {
            is_valid: members.iter().all(is_valid) && are_distinct(&processes),
            is_closed: members.iter().all(is_closed),
            has_parallel: members.iter().any(|member| member.body.has_parallel()),
            members,
            processes,
        })
    }
}
