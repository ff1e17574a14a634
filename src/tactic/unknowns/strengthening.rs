//! Statements that say a little more than a goal. An induction often works only for one of those,
//! since its hypothesis is stronger too.

use crate::decide::Claim;
use crate::term::{Action, Name, Node, Term, Variables};

/// Pairs of sides of which these are an instance, the most promising first.
pub fn stronger_sides(sides: [Term; 2]) -> Vec<[Term; 2]> {
    let claim = Claim {
        sides,
        tests: Vec::new(),
    };
    let separated: Vec<[Term; 2]> = claim.separations().iter().map(|it| it.sides).collect();
    let mut all = Vec::from_iter(behind_any_action(sides));
    all.extend(separated.iter().copied().filter_map(behind_any_action));
    all.extend(separated);
    all
}

/// With a variable for the action that both sides begin with. The hypothesis can then be used
/// behind a silent step or a time-out.
fn behind_any_action(sides: [Term; 2]) -> Option<[Term; 2]> {
    let [Node::Prefix(ours, left), Node::Prefix(theirs, right)] = sides.map(Term::node) else {
        return None;
    };
    if ours != theirs || ours.variable().is_some() {
        return None;
    }
    let variables = Variables::of_terms(&sides);
    let is_taken = |name| variables.list().iter().any(|it| it.1 == name);
    let any = Action::var(Name::first_fresh("alpha", is_taken));
    Some([left, right].map(|rest| Term::prefix(any, rest)))
}
