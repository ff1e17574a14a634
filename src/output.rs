//! Writing to the standard streams and to files, without losing anything or panicking.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::report::{self, Colours, egraph};
use crate::saturate::Snapshot;
use crate::support::inputs::is_input;
use crate::support::limits::WORK_DONE;
use crate::term::Names;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

/// Whether standard output shows colours.
pub fn colours() -> Colours {
    Colours::of(&io::stdout())
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Writes errors and warnings to standard error.
pub fn complain<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let colours = Colours::of(&io::stderr());
    for diagnostic in diagnostics {
        say(&report::render(diagnostic, colours));
    }
}

/// Writes to standard output.
pub fn print(text: &str) -> Fallible<()> {
    write_to(None, |out| out.write_all(text.as_bytes()))
}

/// Whether the reader of standard output has gone, as `head` does. That is no error, but work that
/// would go on for ever should end.
pub fn is_unread() -> bool {
    UNREAD.load(Relaxed)
}

static UNREAD: AtomicBool = AtomicBool::new(false);

/// Fails if `path` is an input of this run.
pub fn check_is_no_input(path: &Path) -> Fallible<()> {
    if is_input(path) || (path.is_file() && is_stream(path, io::stdin())) {
        let message = format!(
            "cannot write `{}`: it is an input of this command",
            path.display()
        );
        return Err(Diagnostic::unreadable(message).note("give the output another name"));
    }
    Ok(())
}

/// Writes to a file that is not an input of this run, or to standard output if the path is `-` or
/// there is none.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Fallible<()> {
    path.map(check_is_no_input).transpose()?;
    overwrite(path, write)
}

/// Like [`write_to`], but `path` may be an input.
pub fn overwrite(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Fallible<()> {
    let path = path.filter(|path| *path != Path::new("-") && !is_stream(path, io::stdout()));
    let written = match path {
        Some(path) if is_stream(path, io::stderr()) => buffered(io::stderr().lock(), write),
        Some(path) => replace(path, false, write),
        None => buffered(io::stdout().lock(), write),
    };
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            if path.is_none() {
                UNREAD.store(true, Relaxed);
            }
            Ok(())
        }
        written => written.map_err(|error| unwritable(path, &error)),
    }
}

/// A file to write an e-graph to. Its ending says in which format.
pub struct EgraphFile<'a> {
    path: &'a Path,
    format: EgraphFormat,
}

enum EgraphFormat {
    Svg,
    Dot,
    Json,
}

impl<'a> EgraphFile<'a> {
    pub fn new(path: &'a Path) -> Fallible<EgraphFile<'a>> {
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase());
        let format = match ending.as_deref() {
            Some("svg") => EgraphFormat::Svg,
            Some("dot" | "gv") => EgraphFormat::Dot,
            Some("json") => EgraphFormat::Json,
            _ => {
                let message = format!(
                    "the name `{}` does not say how to write the e-graph",
                    path.display()
                );
                return Err(Diagnostic::unreadable(message).note("end it in .svg, .dot or .json"));
            }
        };
        Ok(EgraphFile { path, format })
    }

    pub fn write(&self, snapshot: &Snapshot, names: &Names) -> Fallible<()> {
        if matches!(self.format, EgraphFormat::Svg) && !egraph::fits_a_picture(snapshot) {
            let warning = Diagnostic::warning(
                "the e-graph is too large to draw, so the picture gives only its size",
            )
            .note("a .dot or .json file can hold it, and a low --max-steps makes it smaller");
            complain([&*warning]);
        }
        write_to(Some(self.path), |out| match self.format {
            EgraphFormat::Svg => out.write_all(egraph::svg(snapshot, names).as_bytes()),
            EgraphFormat::Dot => egraph::dot(snapshot, out),
            EgraphFormat::Json => egraph::json(snapshot, names, out),
        })
    }
}

/// Writes a file that no other user can read.
pub fn write_private(path: &Path, bytes: &[u8]) -> Fallible<()> {
    replace(path, true, |out| out.write_all(bytes)).map_err(|error| unwritable(Some(path), &error))
}

fn unwritable(path: Option<&Path>, error: &io::Error) -> Box<Diagnostic> {
    let target = match path {
        Some(path) => format!("`{}`", path.display()),
        None => "to standard output".into(),
    };
    Diagnostic::unreadable(format!("cannot write {target}: {error}"))
}

/// Whether the path is another name for a stream that is already open.
#[cfg(unix)]
fn is_stream(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let open = stream
        .as_fd()
        .try_clone_to_owned()
        .and_then(|stream| File::from(stream).metadata());
    match (fs::metadata(path), open) {
        (Ok(named), Ok(open)) => named.dev() == open.dev() && named.ino() == open.ino(),
        _ => false,
    }
}

#[cfg(not(unix))]
fn is_stream<S>(_: &Path, _: S) -> bool {
    false
}

/// Whether the path leads to an open descriptor, such as `/dev/fd/3`. The file behind it is not
/// ours to replace.
fn is_descriptor(path: &Path) -> bool {
    const MOST_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
    let lists_descriptors = |folder: PathBuf| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    };
    std::iter::successors(Some(path.to_owned()), target)
        .take(MOST_LINKS)
        .filter_map(|link| link.parent()?.canonicalize().ok())
        .any(lists_descriptors)
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}

/// Writes a temporary file and renames it, so that the file at `path` holds either all of the new
/// text or all of the old.
fn replace(
    path: &Path,
    is_private: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old
        .as_ref()
        .is_some_and(|old| !old.is_file() || is_descriptor(path))
    {
        // A device or a pipe can only be written to.
        return buffered(File::options().append(true).open(path)?, write);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // A link stays a link, and its target is replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    let create = |temporary: &Path| options.write(true).create_new(true).open(temporary);
    let new = tempfile::Builder::new()
        .prefix(".ccsp")
        .make_in(path.parent().unwrap_or(&path), create)
        .map_err(|error| error.kind())?;
    buffered(new.as_file(), write)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_data()?;
    new.persist(path).map_err(|error| error.error)?;
    Ok(())
}

/// Does some work, with a spinner on the terminal once it has taken a second.
pub fn with_progress<T>(doing: &'static str, work: impl FnOnce() -> T) -> T {
    let _spinner = Spinner::start(doing);
    work()
}

/// The thread that draws a spinner. Dropping this ends it.
pub struct Spinner(Option<(Sender<()>, JoinHandle<()>)>);

impl Spinner {
    pub fn start(doing: &'static str) -> Spinner {
        if !io::stderr().is_terminal() {
            return Spinner(None);
        }
        let (working, finished) = mpsc::channel();
        let before = WORK_DONE.load(Relaxed);
        let thread = std::thread::spawn(move || spin(doing, before, &finished));
        Spinner(Some((working, thread)))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((working, thread)) = self.0.take() {
            drop(working);
            _ = thread.join();
        }
    }
}

/// Shows a spinner until the sender of `finished` is dropped. It counts the steps that are done
/// beyond `steps_before`.
fn spin(doing: &str, steps_before: u64, finished: &Receiver<()>) {
    let is_working_after = |millis| {
        finished.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout)
    };
    if !is_working_after(1000) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner()
        .with_style(style.tick_chars("|/-\\ "))
        .with_elapsed(Duration::from_secs(1));
    loop {
        let steps = HumanCount(WORK_DONE.load(Relaxed) - steps_before);
        bar.set_message(format!("{doing}: {steps} steps"));
        bar.tick();
        if !is_working_after(120) {
            break;
        }
    }
    bar.finish_and_clear();
}
