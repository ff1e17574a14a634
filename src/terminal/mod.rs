//! The REPL on the standard streams: at a terminal, or reading a pipe.

mod editor;
mod pipe;
mod recovery;

use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::output::{self, EgraphFile, Spinner};
use crate::repl::{Console, Repl};
use crate::report::Colours;
use crate::saturate::Snapshot;
use crate::session::{Session, Settings};
use crate::support::limits::INTERRUPT;
use crate::term::Names;
use recovery::Recovery;
use std::any::Any;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

pub fn run(settings: Settings) -> Fallible<Outcome> {
    let is_interactive = std::io::stdin().is_terminal();
    let mut repl = Repl::new(Session::new(settings), Rc::new(Streams), is_interactive);
    let mut recovery = Recovery::default();
    let ended = if is_interactive {
        editor::run(&mut repl, &mut recovery)
    } else {
        pipe::run(&mut repl)
    };
    if let Some(path) = recovery.update(&repl)? {
        output::say(&format!(
            "what was not saved is in {}; `:load` it to go on\n",
            path.display()
        ));
    }
    if !is_interactive && INTERRUPT.load(Relaxed) {
        std::process::exit(pipe::INTERRUPTED);
    }
    ended?;
    Ok(if is_interactive {
        Outcome::Success
    } else {
        repl.outcome
    })
}

/// The standard streams, and the disk.
struct Streams;

impl Console for Streams {
    fn print(&self, text: &str) -> Fallible<()> {
        output::print(text)
    }

    fn show_diagnostic(&self, diagnostic: &Diagnostic) {
        output::complain([diagnostic]);
    }

    fn colours(&self) -> Colours {
        output::colours()
    }

    fn begin_work(&self, doing: &'static str) -> Box<dyn Any> {
        Box::new(Spinner::start(doing))
    }

    fn save(&self, path: &Path, text: &str) -> Fallible<Option<PathBuf>> {
        let copy = recovery::back_up(path, text)?;
        output::overwrite(Some(path), |out| out.write_all(text.as_bytes()))?;
        Ok(copy)
    }

    fn save_egraph(&self, path: &Path, egraph: &Snapshot, names: &Names) -> Fallible<()> {
        EgraphFile::new(path)?.write(egraph, names)
    }
}
