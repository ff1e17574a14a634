//! Closed terms on their way to another thread, whose tables number everything differently.

use super::{Action, Name, Node, Pool, Renaming, Set, Spec, Term, TermMap};
use crate::support::stack::deep;

/// Terms without handles. Each `u32` is an index into one of these lists, or among the
/// specifications in `items`. An item refers only to earlier items.
#[derive(Default)]
pub struct Parcel {
    /// The visible actions. Their indices start at 2, after tau and the time-out.
    actions: Vec<String>,
    sets: Vec<Vec<u32>>,
    renamings: Vec<Vec<(u32, Vec<u32>)>>,
    items: Vec<Item>,
    roots: Vec<u32>,
}

/// A term, or the bodies of the next specification.
enum Item {
    Nil,
    Bound(u32, u32),
    Prefix(u32, u32),
    Sum(u32, u32),
    Par(u32, u32, u32),
    Hide(u32, u32),
    Rename(u32, u32),
    Theta(u32, u32, u32),
    Psi(u32, u32),
    Rec(u32, u32),
    Spec(Box<[u32]>),
}

/// Numbers the parts of terms for a [`Parcel`].
#[derive(Default)]
struct Packer {
    actions: Pool<Action>,
    sets: Pool<Set>,
    renamings: Pool<Renaming>,
    specs: Pool<Spec>,
    places: TermMap<u32>,
    items: Vec<Item>,
}

impl Packer {
    fn term(&mut self, term: Term) -> u32 {
        if let Some(&place) = self.places.get(term) {
            return place;
        }
        let item = deep(|| match term.node() {
            Node::Nil | Node::Var(_) | Node::Guard(..) | Node::Instance(_) => Item::Nil,
            Node::Bound { up, index } => Item::Bound(up, index),
            Node::Prefix(action, x) => Item::Prefix(self.actions.intern(action), self.term(x)),
            Node::Sum(x, y) => Item::Sum(self.term(x), self.term(y)),
            Node::Par(set, x, y) => Item::Par(self.sets.intern(set), self.term(x), self.term(y)),
            Node::Hide(set, x) => Item::Hide(self.sets.intern(set), self.term(x)),
            Node::Rename(renaming, x) => {
                Item::Rename(self.renamings.intern(renaming), self.term(x))
            }
            Node::Theta(lower, upper, x) => Item::Theta(
                self.sets.intern(lower),
                self.sets.intern(upper),
                self.term(x),
            ),
            Node::Psi(set, x) => Item::Psi(self.sets.intern(set), self.term(x)),
            Node::Rec(spec, index) => Item::Rec(self.spec(spec), index),
        });
        let place = self.items.len() as u32;
        self.items.push(item);
        *self.places.slot(term) = Some(place);
        place
    }

    fn spec(&mut self, spec: Spec) -> u32 {
        if let Some(place) = self.specs.find(&spec) {
            return place;
        }
        let data = spec.get();
        let bodies = data.bodies.iter().map(|&body| self.term(body)).collect();
        self.items.push(Item::Spec(bodies));
        self.specs.intern(spec)
    }
}

impl Parcel {
    /// Packs the terms, unless one of them has a free variable or an instance of a family.
    pub fn of(terms: &[Term]) -> Option<Parcel> {
        if terms
            .iter()
            .any(|term| term.is_open() || term.has_families())
        {
            return None;
        }
        let mut packer = Packer::default();
        for action in [Action::TAU, Action::TIMEOUT] {
            packer.actions.intern(action);
        }
        let roots = terms.iter().map(|&term| packer.term(term)).collect();
        let mut places = |actions: &[Action]| {
            actions
                .iter()
                .map(|&action| packer.actions.intern(action))
                .collect::<Vec<u32>>()
        };
        let sets = packer
            .sets
            .items()
            .iter()
            .map(|set| places(&set.get().actions))
            .collect();
        let pairs = |renaming: &Renaming| {
            renaming
                .pairs()
                .into_iter()
                .map(|(from, to)| (places(&[from])[0], places(&to)))
                .collect()
        };
        let renamings = packer.renamings.items().iter().map(pairs).collect();
        let actions = packer.actions.items()[2..]
            .iter()
            .map(|action| action.text().to_string())
            .collect();
        Some(Parcel {
            actions,
            sets,
            renamings,
            items: packer.items,
            roots,
        })
    }

    /// The terms, in this thread's tables. Their bound variables have lost their names.
    pub fn open(self) -> Vec<Term> {
        let visible = self
            .actions
            .iter()
            .map(|text| Action::visible(Name::new(text)));
        let actions: Vec<Action> = [Action::TAU, Action::TIMEOUT]
            .into_iter()
            .chain(visible)
            .collect();
        let listed = |places: &[u32]| {
            places
                .iter()
                .map(|&place| actions[place as usize])
                .collect::<Vec<_>>()
        };
        let sets: Vec<Set> = self.sets.iter().map(|set| Set::of(listed(set))).collect();
        let renaming = |pairs: &Vec<(u32, Vec<u32>)>| {
            Renaming::new(
                pairs
                    .iter()
                    .map(|(from, to)| (actions[*from as usize], listed(to))),
            )
        };
        let renamings: Vec<Renaming> = self.renamings.iter().map(renaming).collect();
        let mut terms = Vec::<Term>::with_capacity(self.items.len());
        let mut specs = Vec::new();
        for item in self.items {
            let term = |place: u32| terms[place as usize];
            let set = |place: u32| sets[place as usize];
            let node = match item {
                Item::Nil => Node::Nil,
                Item::Bound(up, index) => Node::Bound { up, index },
                Item::Prefix(action, x) => Node::Prefix(actions[action as usize], term(x)),
                Item::Sum(x, y) => Node::Sum(term(x), term(y)),
                Item::Par(shared, x, y) => Node::Par(set(shared), term(x), term(y)),
                Item::Hide(hidden, x) => Node::Hide(set(hidden), term(x)),
                Item::Rename(renaming, x) => Node::Rename(renamings[renaming as usize], term(x)),
                Item::Theta(lower, upper, x) => Node::Theta(set(lower), set(upper), term(x)),
                Item::Psi(allowed, x) => Node::Psi(set(allowed), term(x)),
                Item::Rec(spec, index) => Node::Rec(specs[spec as usize], index),
                Item::Spec(bodies) => {
                    specs.push(Spec::new(
                        vec![Name::new("x"); bodies.len()],
                        bodies.iter().copied().map(term).collect(),
                    ));
                    // A placeholder, so that each term has the index of its item.
                    Node::Nil
                }
            };
            terms.push(Term::new(node));
        }
        self.roots
            .iter()
            .map(|&root| terms[root as usize])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, term};

    #[test]
    fn a_parcel_opens_to_the_terms_that_went_in() {
        for_seeds(500, |random| {
            let terms = random.pair();
            let opened = Parcel::of(&terms).unwrap().open();
            assert_eq!(
                [opened[0].normal(), opened[1].normal()],
                terms.map(Term::normal)
            );
            true
        });
        assert!(Parcel::of(&[term("a.x")]).is_none());
    }
}
