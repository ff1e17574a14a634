//! Solving equations between free variables, as `proc` defines it: equations that refer to each
//! other form one specification, and the others are abbreviations.

use super::spec::Replacer;
use super::{Action, Name, Node, Spec, Term};
use crate::support::scc;
use rustc_hash::FxHashMap;

/// The right side of an equation, as a sum that is not built yet.
///
/// Solving replaces its variables, so a term that was built for it would only be built again. For
/// a large model, that would double the number of terms.
#[derive(Clone, Default)]
pub struct Summands(Vec<Piece>);

/// The pieces of a sum stand in postfix order.
#[derive(Clone, Copy)]
enum Piece {
    /// A summand, with the action that stands in front of it, if that is kept apart.
    Summand(Option<Action>, Term),
    Plus,
}

impl From<Term> for Summands {
    fn from(term: Term) -> Summands {
        Summands(vec![Piece::Summand(None, term)])
    }
}

impl Summands {
    pub fn push(&mut self, action: Option<Action>, term: Term) {
        self.0.push(Piece::Summand(action, term));
    }

    /// Joins the last two sums.
    pub fn plus(&mut self) {
        self.0.push(Piece::Plus);
    }

    /// The number of terms that building it takes, at most.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn is_just(&self, term: Term) -> bool {
        matches!(self.0[..], [Piece::Summand(None, only)] if only == term)
    }

    pub fn to_term(&self) -> Term {
        self.built(|term| term)
    }

    fn built(&self, mut replace: impl FnMut(Term) -> Term) -> Term {
        let mut sums = super::Terms::new();
        for &piece in &self.0 {
            let sum = match piece {
                Piece::Summand(None, term) => replace(term),
                Piece::Summand(Some(action), term) => Term::prefix(action, replace(term)),
                Piece::Plus => {
                    let [right, left] = [sums.pop(), sums.pop()].map(|it| it.unwrap_or(Term::NIL));
                    left.plus(right)
                }
            };
            sums.push(sum);
        }
        sums.pop().unwrap_or(Term::NIL)
    }

    /// The names of its free process variables, perhaps with repeats.
    fn variables(&self) -> Vec<Name> {
        let name = |term: Term| match term.node() {
            Node::Var(name) => Some(name),
            _ => None,
        };
        let mut names = Vec::with_capacity(self.size() / 2 + 1);
        let mut larger = Vec::new();
        for &piece in &self.0 {
            if let Piece::Summand(_, term) = piece {
                match name(term) {
                    Some(name) => names.push(name),
                    None => larger.push(term),
                }
            }
        }
        names.extend(
            Term::subterms(&larger, Term::is_open)
                .into_iter()
                .filter_map(name),
        );
        names
    }
}

/// The default solution of the equations `name = body`.
pub fn solve(names: &[Name], bodies: &[Term]) -> Vec<Term> {
    solve_sums(
        names,
        &Vec::from_iter(bodies.iter().map(|&body| body.into())),
    )
}

/// As [`solve`], for bodies that are not built yet.
pub fn solve_sums(names: &[Name], bodies: &[Summands]) -> Vec<Term> {
    let indices: FxHashMap<Name, u32> = names.iter().copied().zip(0..).collect();
    let index_of = |name| indices.get(&name).copied();
    let uses_of = |body: &Summands| body.variables().into_iter().filter_map(index_of).collect();
    let uses: Vec<Vec<u32>> = bodies.iter().map(uses_of).collect();
    let components = scc::components(names.len(), |equation| {
        uses[equation as usize].iter().copied()
    });
    let mut solutions = vec![Term::NIL; names.len()];
    for members in components {
        // A variable of this component becomes bound. Any other that it uses is already solved.
        let value = |node, up| {
            let Node::Var(name) = node else {
                return None;
            };
            index_of(name).map(|used| match members.binary_search(&used) {
                Ok(index) => Term::new(Node::Bound {
                    up,
                    index: index as u32,
                }),
                Err(_) => solutions[used as usize],
            })
        };
        let mut replacer = Replacer::new(|term: Term, _| term.is_open(), value);
        let own: Vec<Term> = members
            .iter()
            .map(|&member| bodies[member as usize].built(|term| replacer.replace(term, 0)))
            .collect();
        let is_recursive = own[0].is_loose();
        if is_recursive {
            let names = members.iter().map(|&member| names[member as usize]);
            let spec = Spec::new(names.collect(), own);
            for (index, &member) in members.iter().enumerate() {
                solutions[member as usize] = spec.solution(index);
            }
        } else {
            solutions[members[0] as usize] = own[0];
        }
    }
    solutions
}
