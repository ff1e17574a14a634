//! `prove`, `simplify` and `verify`.

use super::arguments::{ProofFlags, ProofFormat, Prove, Simplify};
use super::input;
use crate::diagnostic::{Diagnostic, Fallible, Outcome};
use crate::output::{EgraphFile, check_is_no_input, complain, print, with_progress, write_to};
use crate::query::{self, Answer, Verified};
use crate::session::{Override, Report, Rigour, Session, Settings};
use crate::tactic::Goal;
use crate::{report, source};
use serde_json::{Value, json};
use std::path::Path;

/// What a command has found.
#[derive(Default)]
struct Found {
    report: Report,
    /// The proof or the refutation, in the format that was asked for.
    text: Option<String>,
    /// What JSON has beside the report and the proof.
    fields: Vec<(&'static str, Value)>,
}

pub fn prove(Prove { equation, flags }: &Prove, settings: Settings) -> Fallible<Outcome> {
    input::add_argument(equation);
    flags.run("proving", settings, |session, format, egraph| {
        let answer = query::prove(
            session,
            &input::text("equation", equation)?,
            flags.engine.into(),
        )?;
        if let Some(file) = egraph {
            match session.saturate_goal(&Goal::new(answer.theory, answer.equation), usize::MAX) {
                Ok(progress) => file.write(&progress.snapshot, &session.scope.names)?,
                Err(error) => complain([&*Diagnostic::warning(format!(
                    "no e-graph is written: {}",
                    error.message
                ))]),
            }
        }
        flags.present(answer, format)
    })
}

pub fn simplify(Simplify { term, flags }: &Simplify, settings: Settings) -> Fallible<Outcome> {
    input::add_argument(term);
    flags.run("simplifying", settings, |session, format, egraph| {
        let mut simplification =
            query::simplify(session, &input::text("term", term)?, flags.engine.into())?;
        if let Some(file) = egraph {
            file.write(&simplification.egraph(), &session.scope.names)?;
        }
        let term = simplification.term()?;
        let mut found = flags.present(simplification.answer, format)?;
        found.fields = vec![
            ("term", json!(term)),
            ("saturated", json!(simplification.limit.is_none())),
        ];
        // The term goes above its proof, except in a `.proof` file, which would then not check.
        if let Some(term) = term
            && format == ProofFormat::Text
            && !flags.writes_proof_file()
        {
            found.text = Some(match found.text {
                Some(proof) => format!("{term}\n\n{proof}"),
                None => format!("{term}\n"),
            });
        }
        Ok(found)
    })
}

impl ProofFlags {
    fn writes_proof_file(&self) -> bool {
        let ending = self.output.output.as_deref().and_then(Path::extension);
        ending.is_some_and(|ending| ending == "proof")
    }

    /// Fails if two outputs have the same path, or if one is an input.
    fn check_output_paths(&self) -> Fallible<()> {
        let mut seen = Vec::new();
        let paths = [&self.output.output, &self.certificate, &self.egraph];
        for path in paths.into_iter().flatten() {
            check_is_no_input(path)?;
            let is_stream = path == Path::new("-") || (path.exists() && !path.is_file());
            let absolute = std::path::absolute(path).ok();
            if !is_stream && seen.contains(&absolute) {
                let message = format!("`{}` is the path of two outputs", path.display());
                return Err(Diagnostic::unreadable(message));
            }
            seen.push(absolute);
        }
        Ok(())
    }

    /// Runs a search in a session with the files of `--load`, and writes what it finds.
    fn run(
        &self,
        doing: &'static str,
        settings: Settings,
        search: impl FnOnce(&mut Session, ProofFormat, Option<EgraphFile>) -> Fallible<Found>,
    ) -> Fallible<Outcome> {
        let format = self.output.format(self.format, ProofFormat::Text)?;
        let egraph = self.egraph.as_deref().map(EgraphFile::new).transpose()?;
        let found = with_progress(doing, || {
            let settings = Settings {
                rigour: Rigour::Proofs,
                readable: true,
                ..settings
            };
            let mut session = input::session(&self.load, settings)?;
            self.check_output_paths()?;
            session.theory = self.theory.theory;
            session.settings.rigour = Rigour::Certified;
            search(&mut session, format, egraph)
        });
        let Found {
            mut report,
            mut text,
            fields,
        } = found.unwrap_or_else(|error| Found {
            report: Report {
                diagnostics: vec![*error],
                ..Report::default()
            },
            ..Found::default()
        });
        report.overrides = Override::collect_used(settings.overrides);
        if format == ProofFormat::Json {
            let proof = text.map(|proof| ("proof", json!(proof)));
            text = Some(report::json(&report, fields.into_iter().chain(proof)));
        } else {
            complain(&report.diagnostics);
        }
        if let Some(text) = text {
            write_to(self.output.output.as_deref(), |out| {
                out.write_all(text.as_bytes())
            })?;
        }
        Ok(report.outcome())
    }

    /// Writes the certificate, and gives the answer as text.
    fn present(&self, mut answer: Answer, format: ProofFormat) -> Fallible<Found> {
        if let Some(path) = &self.certificate
            && let Some(certificate) = answer.certificate()?
        {
            write_to(Some(path), |out| out.write_all(&certificate))?;
        }
        let text = match format {
            ProofFormat::Json if answer.theorem.is_none() => Ok(None),
            ProofFormat::Text | ProofFormat::Json => report::answer(&answer),
            ProofFormat::Latex => report::latex(&answer),
            ProofFormat::Html => report::html(&answer),
        };
        let text = text.unwrap_or_else(|limit| {
            let error = Box::<Diagnostic>::from(limit);
            answer
                .report
                .add(error.note("the equation is proved, but its proof is too long to print"));
            None
        });
        // The process is about to end, and freeing a large proof takes time.
        std::mem::forget(answer.theorem);
        Ok(Found {
            report: answer.report,
            text,
            fields: Vec::new(),
        })
    }
}

pub fn verify(path: &Path, settings: Settings) -> Fallible<Outcome> {
    let bytes = match path.to_str() {
        Some("-") => source::read_all(std::io::stdin()),
        _ => std::fs::File::open(path)
            .map_err(Into::into)
            .and_then(source::read_all),
    };
    let bytes =
        bytes.map_err(|error| Diagnostic::cannot_read(&path.display().to_string(), error))?;
    let verified = with_progress("verifying", || Verified::of(&bytes, &settings))?;
    complain(&verified.warnings());
    print(&report::verified(&verified, &settings.limits)?)?;
    match verified.fault {
        Some(fault) => Err(fault),
        None => Ok(Outcome::Success),
    }
}
