//! The three tests of a colouring: offers, exits and first steps. docs/beyond.md states them.

use super::offers::{Lack, Role, lacking};
use super::views::{Coloured, Edge, Views};
use crate::support::limits::{Limit, Meter};
use crate::support::stack::deep;
use crate::term::{Action, Set};

pub enum Fault {
    /// The first state has the step, and the second cannot match it. Without a step, the first
    /// state is stable and the second cannot become so.
    Uneven {
        pair: [u32; 2],
        step: Option<Edge>,
        is_first: bool,
        environment: Option<Set>,
    },
    Limit(Limit),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(limit)
    }
}

impl Lack {
    fn fault(self, is_first: bool, environment: Option<Set>) -> Fault {
        Fault::Uneven {
            pair: self.pair,
            step: self.step,
            is_first,
            environment,
        }
    }
}

/// Tests 1 and 2, for each colour.
pub fn check_colours(system: &Coloured, meter: &mut Meter) -> Result<(), Fault> {
    let mut states: Vec<u32> = system.states().collect();
    states.sort_by_key(|&state| system.colour(state));
    let groups: Vec<&[u32]> = states
        .chunk_by(|&a, &b| system.colour(a) == system.colour(b))
        .filter(|members| members.len() > 1)
        .collect();
    for members in &groups {
        check_offers(system, members, Offers::ActionsAndStability, meter)?;
        if !system.theory.has_environments() {
            check_offers(system, members, Offers::Timeouts, meter)?;
        }
    }
    if !system.theory.has_environments() {
        return Ok(());
    }
    let mut anywhere = Views::new(system, Default::default());
    for members in groups {
        let stable: Vec<u32> = members
            .iter()
            .copied()
            .filter(|&state| system.is_stable(state))
            .collect();
        let exits = Exits {
            system,
            members: &stable,
            is_first: false,
        };
        // Most colours pass while nothing is known of the environment, and they share those views.
        if stable.len() > 1 && exits.lacking(&mut anywhere, meter)?.is_some() {
            exits.check(meter)?;
        }
    }
    Ok(())
}

/// The two halves of Test 1.
#[derive(Clone, Copy, PartialEq)]
enum Offers {
    /// These must be reached by inert tau-steps.
    ActionsAndStability,
    /// These may be reached by inert time-outs too.
    Timeouts,
}

/// Test 1, for the states of one colour.
fn check_offers(
    system: &Coloured,
    members: &[u32],
    offers: Offers,
    meter: &mut Meter,
) -> Result<(), Fault> {
    let colour = system.colour(members[0]);
    let of_timeouts = offers == Offers::Timeouts;
    let role = |(action, next): Edge, _: &mut Meter| {
        let is_elided = match action {
            Action::TAU => system.theory.elides_tau(),
            Action::TIMEOUT => of_timeouts && system.theory.elides_timeouts(),
            _ => false,
        };
        Ok(if is_elided && system.colour(next) == colour {
            Role::Inert
        } else if (action == Action::TIMEOUT) == of_timeouts {
            Role::Offer(system.colour(next))
        } else {
            Role::Ignored
        })
    };
    match lacking(system, members, !of_timeouts, role, meter)? {
        Some(lack) => Err(lack.fault(false, None)),
        None => Ok(()),
    }
}

/// Test 3.
pub fn check_first_steps(
    system: &Coloured,
    roots: [u32; 2],
    meter: &mut Meter,
) -> Result<(), Fault> {
    let has_environments = system.theory.has_environments();
    let role = |(action, next): Edge, _: &mut Meter| {
        Ok(if action == Action::TIMEOUT && has_environments {
            Role::Ignored
        } else {
            Role::Offer(system.colour(next))
        })
    };
    if let Some(lack) = lacking(system, &roots, false, role, meter)? {
        return Err(lack.fault(true, None));
    }
    if has_environments && system.is_stable(roots[0]) {
        let exits = Exits {
            system,
            members: &roots,
            is_first: true,
        };
        exits.check(meter)?;
    }
    Ok(())
}

/// Stable states with the same initial actions, whose time-outs are to be compared.
struct Exits<'a> {
    system: &'a Coloured<'a>,
    members: &'a [u32],
    /// Whether they are the two sides, whose first time-outs cannot be elided.
    is_first: bool,
}

impl Exits<'_> {
    /// The members idle in the environments that block all their initial actions.
    fn check(&self, meter: &mut Meter) -> Result<(), Fault> {
        let initials = self.system.steps(self.members[0]).map(|(action, _)| action);
        let blocked = initials
            .filter(|action| action.is_visible())
            .map(|action| (action, false));
        self.check_in(Views::new(self.system, blocked.collect()), meter)
    }

    /// If the exits differ under what `views` knows, decides one more action both ways.
    fn check_in(&self, mut views: Views, meter: &mut Meter) -> Result<(), Fault> {
        meter.spend(views.known.len())?;
        let Some(lack) = self.lacking(&mut views, meter)? else {
            return Ok(());
        };
        let Some(action) = views.open_action([lack.value.as_slice(), &lack.had], meter)? else {
            let allowed = views
                .known
                .keys()
                .copied()
                .filter(|action| views.known[action]);
            return Err(lack.fault(self.is_first, Some(Set::of(allowed))));
        };
        for is_allowed in [false, true] {
            let mut known = views.known.clone();
            known.insert(action, is_allowed);
            deep(|| self.check_in(Views::new(self.system, known), meter))?;
        }
        Ok(())
    }

    fn lacking(&self, views: &mut Views, meter: &mut Meter) -> Result<Option<Lack>, Limit> {
        let elides = self.system.theory.elides_timeouts() && !self.is_first;
        let own = if elides {
            Some(views.of(self.members[0], meter)?)
        } else {
            None
        };
        // Beside the members, the walk meets only states with their view. All tau-steps keep that.
        let role = |(action, next): Edge, meter: &mut Meter| {
            Ok(match action {
                Action::TAU => Role::Inert,
                Action::TIMEOUT => match views.of(next, meter)? {
                    view if Some(view) == own => Role::Inert,
                    view => Role::Offer(view),
                },
                _ => Role::Ignored,
            })
        };
        lacking(self.system, self.members, false, role, meter)
    }
}
