//! `check`, once or whenever a file changes.

use super::arguments::{Check, CheckFormat};
use super::certificates;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::output::{colours, complain, is_unread, print, say, with_progress};
use crate::query::{check_all, find};
use crate::report;
use crate::session::{Override, Report, Rigour, Session, Settings};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

pub fn check(check: &Check, settings: Settings) -> Fallible<Outcome> {
    let rigour = if check.no_certify {
        Rigour::Exercises
    } else {
        settings.rigour
    };
    let settings = Settings {
        rigour,
        engine: check.engine.into(),
        certificates: check.certificates.is_some(),
        ..settings
    };
    loop {
        let started = SystemTime::now();
        let mut found = find(&check.paths);
        // A folder without proofs is a missing student to `grade`, and nothing special here.
        found.diagnostics.retain(Diagnostic::is_error);
        let reports = with_progress("checking", || match &found.files[..] {
            [only] if !check.watch => {
                let mut session = Session::new(settings);
                let report = session.check(only);
                // The process is about to end, and freeing a large proof takes time.
                std::mem::forget(session);
                vec![report]
            }
            files => check_all(files, settings),
        });
        let listed = found.files.clone();
        let mut report = Report::merged([found].into_iter().chain(reports));
        if let Some(folder) = &check.certificates
            && let Err(error) = certificates::write_all(folder, &listed, &mut report)
        {
            report.add(error);
        }
        if let Err(error) = Override::check_all_used(settings.overrides) {
            report.add(error);
        }
        report.overrides = Override::collect_used(settings.overrides);
        if check.deny_warnings {
            report.deny_warnings();
        }
        // The stamps are taken before the report is printed, since its reader may change a file at
        // once.
        let before = if check.watch {
            stamps(&report.files)
        } else {
            Vec::new()
        };
        if check.format == CheckFormat::Text {
            complain(&report.diagnostics);
        }
        print(&match check.format {
            CheckFormat::Text => report::text(&report, colours()),
            CheckFormat::Json => report::json(&report, []),
            CheckFormat::Junit => report::junit(&report),
            CheckFormat::Github => report::github(&report),
        })?;
        if !check.watch || is_unread() {
            return Ok(report.outcome());
        }
        say("watching for changes; Ctrl-C stops\n");
        wait_for_change(&report.files, &before, started, || {
            find(&check.paths).files != listed
        });
    }
}

/// What shows that a file has changed.
#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
}

/// The stamp of each file, or `None` for one that is missing.
fn stamps(files: &[PathBuf]) -> Vec<Option<Stamp>> {
    let stamp = |file: &PathBuf| {
        let data = file.metadata().ok()?;
        Some(Stamp {
            modified: data.modified().ok(),
            length: data.len(),
        })
    };
    files.iter().map(stamp).collect()
}

/// Polls the files, since that works alike on every file system, and with editors that replace a
/// file to save it. It returns at once if a file was changed during the check that began at
/// `since`.
fn wait_for_change(
    files: &[PathBuf],
    before: &[Option<Stamp>],
    since: SystemTime,
    others_changed: impl Fn() -> bool,
) {
    let mut times = before.iter().flatten().filter_map(|stamp| stamp.modified);
    if times.any(|time| (since..SystemTime::now()).contains(&time)) {
        return;
    }
    while stamps(files) == before && !others_changed() {
        std::thread::sleep(Duration::from_millis(200));
    }
}
