//! Items, files and imports: the definitions and theorems in force, and the certification of each.

mod answers;
mod certify;
mod exercises;
mod files;
mod imports;
mod later;
mod models;
mod overrides;
mod refutations;
mod results;
mod sheets;
mod state;
mod theorems;

pub use certify::forbidden_by_table3;
pub use files::check_file;
pub use imports::Import;
pub use overrides::Override;
pub use results::{Report, Status, TheoremResult, say_beyond};
pub use state::{Attempt, Held, Origin, Rigour, Session, Settings, Watcher};
