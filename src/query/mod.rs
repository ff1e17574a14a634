//! Each question that a way in can ask, answered once, as data.

mod certificates;
mod equations;
mod files;
mod portraits;
mod roles;
mod simplification;
mod systems;
#[cfg(test)]
mod tests;
mod tour;

pub use certificates::Verified;
pub use equations::{Answer, Overview, prove};
pub use files::{check_all, find, with_definitions};
pub use portraits::{MOST_DRAWN_STATES, MOST_DRAWN_TRANSITIONS, Picture, Portrait, is_drawable};
pub use roles::{Role, role, wants_reason};
pub use simplification::simplify;
pub use systems::{Contest, Inquiry, Process};
pub use tour::{Sight, Tour};
