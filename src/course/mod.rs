//! Marking a class's submissions against a sheet of exercises.

mod export;
mod grade;
mod marks;
mod model_answers;
mod sheet;
mod submission;

pub use export::{is_zip, students};
pub use grade::{Class, Grade, Gradebook, grade};
