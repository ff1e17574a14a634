//! Terms as text. What is printed in [`Notation::ASCII`] parses back to the same term.

mod data;
mod messages;
mod names;
mod notation;
mod printer;
mod templates;

pub use names::Names;
pub use notation::Notation;
pub use printer::Printer;
pub use templates::{Argument, Template};
