//! A relation on terms with unknowns, as the rule `covering` is given it.

use crate::term::{Split, Substitution, Term, Test};
use crate::theory::Theory;

/// Splits a pair until its guards are decided, and says which pairs each case needs.
#[derive(Clone, Debug)]
pub enum Cover {
    /// With a cover for each case.
    Split(Split, Vec<Cover>),
    /// The places of some pairs, each with values for its unknowns.
    Uses(Vec<(usize, Substitution)>),
}

#[derive(Clone, Debug)]
pub struct CoveredPair {
    pub sides: [Term; 2],
    pub tests: Vec<Test>,
    pub cover: Cover,
}

/// A bisimulation with unknowns, and how it answers the first steps of an equation.
#[derive(Clone, Debug)]
pub struct Covering {
    /// That of the context, or else `strong`.
    pub theory: Theory,
    pub root: Cover,
    pub pairs: Vec<CoveredPair>,
}
