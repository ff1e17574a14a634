//! Instances of an endless definition that is no family of the kernel's, each read when it is
//! reached.

use super::elaborate::{Wanted, invalid_environment};
use super::evaluate::Evaluator;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, unmade};
use crate::support::limits::Limit;
use crate::term::{Instance, Maker, Name, Node, Target, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// The instances of some definitions that call each other.
#[derive(Default)]
pub struct Demand {
    maker: OnceCell<Maker>,
    /// The definitions in force when the first instance was asked for.
    scope: RefCell<Option<Scope>>,
    /// Each instance that has been named.
    wanted: RefCell<FxHashMap<Name, Wanted>>,
    /// The bodies so far. Each of them reaches a prefix on every way.
    bodies: RefCell<FxHashMap<Name, Term>>,
}

impl Demand {
    /// An instance whose body is yet to be read. The first of all is read at once, so that a
    /// mistake in the definition shows where it is used.
    pub(super) fn instance(self: &Rc<Self>, wanted: Wanted, scope: &Scope) -> Fallible<Term> {
        let (name, family) = (wanted.name, wanted.definition.name.name);
        self.wanted.borrow_mut().entry(name).or_insert(wanted);
        let is_first = self.maker.get().is_none();
        let maker = *self.maker.get_or_init(|| {
            let this = self.clone();
            Maker::new(scope.sources_of(family), move |name| {
                this.body(name).map_err(unmade)
            })
        });
        if is_first {
            self.scope.replace(Some(scope.clone()));
            self.body(name)?;
        }
        Ok(Instance::new(Target::OnDemand(maker, name), Vec::new(), Vec::new()).as_term())
    }

    /// Reads a body, and those of the instances that it has outside a prefix.
    fn body(&self, name: Name) -> Fallible<Term> {
        let mut path: Vec<(Name, Term, Vec<Name>)> = Vec::new();
        let mut on_path = FxHashSet::default();
        let mut next = Some(name);
        loop {
            if let Some(name) = next.filter(|name| !self.bodies.borrow().contains_key(name)) {
                if !on_path.insert(name) {
                    return Err(self.in_instance(name, super::elaborate::unguarded_name(name)));
                }
                let body = self
                    .read(name, path.len())
                    .map_err(|error| self.in_instance(name, error))?;
                path.push((name, body, self.exposed(body)));
            }
            let Some((last, body, exposed)) = path.last_mut() else {
                return Ok(self.bodies.borrow()[&name]);
            };
            next = exposed.pop();
            if next.is_none() {
                self.bodies.borrow_mut().insert(*last, *body);
                on_path.remove(last);
                path.pop();
            }
        }
    }

    /// The body of one instance, which `waiting` others need before they can take a step.
    fn read(&self, name: Name, waiting: usize) -> Fallible<Term> {
        let wanted = self.wanted.borrow()[&name].clone();
        let mut scope = self.scope.take().ok_or(Limit::Unmade)?;
        let limits = scope.limits;
        let body = scope.until_settled(|scope| {
            let evaluator = &mut Evaluator::new(&scope.constants, &limits);
            scope.body_on_demand(&wanted, evaluator)
        });
        scope.warnings.clear();
        self.scope.replace(Some(scope));
        if waiting + self.bodies.borrow().len() >= limits.instances {
            let advice = format!(
                "the family `{}` may have no end: does a guard bound each of its arguments?",
                wanted.definition.name.name
            );
            return Err(Box::<Diagnostic>::from(Limit::Instances(limits.instances)).note(advice));
        }
        let body = body?;
        for part in Term::subterms(&[body], Term::has_families) {
            if let Node::Theta(_, _, x) | Node::Psi(_, x) = part.node()
                && Term::subterms(&[x], Term::has_families)
                    .iter()
                    .any(|&it| self.own(it).is_some())
            {
                return Err(invalid_environment());
            }
        }
        Ok(body)
    }

    fn own(&self, term: Term) -> Option<Name> {
        match term.as_instance()?.target() {
            Target::OnDemand(maker, name) if Some(&maker) == self.maker.get() => Some(name),
            _ => None,
        }
    }

    fn exposed(&self, body: Term) -> Vec<Name> {
        let parts = Term::subterms(&[body], |it| it.has_families() && it.as_prefix().is_none());
        parts
            .into_iter()
            .filter_map(|part| self.own(part))
            .collect()
    }

    fn in_instance(&self, name: Name, error: Box<Diagnostic>) -> Box<Diagnostic> {
        let definition = self.wanted.borrow()[&name].definition.clone();
        let text: String = name.text().chars().take(60).collect();
        error
            .at(definition.name.span)
            .within(&definition.source)
            .note(format!("this is in `{text}`"))
    }
}
