//! The command line.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::output::complain;
use crate::support::limits::Limits;
use crate::tactic::Engine;
use crate::theory::Theory;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ccsp                                     start the REPL
  ccsp check proofs                        check every .proof file in a folder
  ccsp prove 'a.t.tau.t.b = a.t.b'         print a proof from the axioms
  ccsp simplify 'hide{b}(a.b.c + a.c)'     print the smallest equal term
  ccsp equiv 'a.t.b' 'a.b'                 say why two processes differ
  ccsp minimize big.aut -o small.aut       reduce a transition system

A term, equation or formula may also be given as @FILE, or as - for standard input.

Exit codes: 0 yes, 1 no, 2 unreadable input, 3 undecided, 4 a bug in ccsp.";

const CHECK_EXAMPLES: &str = "\
Examples:
  ccsp check proofs
  ccsp check --format junit proofs > report.xml
  ccsp check --certificates certificates proofs
  ccsp check --set N=5 model.proof
  ccsp check --watch homework.proof";

const PROVE_EXAMPLES: &str = "\
Examples:
  ccsp prove 'a.t.tau.t.b = a.t.b'
  ccsp prove --load clocks.proof 'Clock = Twice' --certificate clocks.json
  ccsp prove 'tau.a + t.b = tau.a' --format html -o proof.html";

const SIMPLIFY_EXAMPLES: &str = "\
Examples:
  ccsp simplify 'hide{b}(a.b.c + a.c)'
  ccsp simplify 'theta{X}(alpha.x) if alpha != tau'
  ccsp simplify --load laws.proof 'x || 0' --format json
  ccsp simplify 'a.tau.b + a.b' --egraph egraph.svg";

const VERIFY_EXAMPLES: &str = "\
Example:
  ccsp verify clocks.json";

const EQUIV_EXAMPLES: &str = "\
Examples:
  ccsp equiv 'a.t.b' 'a.t.t.b'
  ccsp equiv --unrooted --theory concrete system.aut spec.aut
  ccsp equiv --env a 'a + b' 'a + c'
  ccsp equiv 'a.(b + c)' 'a.b + a.c' -o game.html";

const HOLDS_EXAMPLES: &str = "\
Examples:
  ccsp holds 'a.t.b' '<a><t{}><b>true'
  ccsp holds --env a 'a + b' '!<b>true'
  ccsp holds --load model.proof System 'always !deadlock'";

const LTS_EXAMPLES: &str = "\
Examples:
  ccsp lts 'a.b || t.c'
  ccsp lts 'a.b || t.c' -o system.svg
  ccsp lts 'a + t.b' -o simulator.html
  ccsp lts --encode pohlmann --alphabet a,b 'a + t.b'";

const MINIMIZE_EXAMPLES: &str = "\
Examples:
  ccsp minimize 'a.tau.t.t.b' --format term
  ccsp minimize --theory strong big.aut -o small.aut";

const GRADE_EXAMPLES: &str = "\
Examples:
  ccsp grade sheet.proof submissions/*.proof > marks.csv
  ccsp grade sheet.proof --students export.zip --feedback reasons -o marks.csv";

const AXIOMS_EXAMPLES: &str = "\
Examples:
  ccsp axioms --theory concrete
  ccsp axioms t_branching";

const COMPLETIONS_EXAMPLES: &str = "\
Example:
  ccsp completions bash > ~/.local/share/bash-completion/completions/ccsp";

/// A theorem prover and proof assistant for CCSP with time-outs.
///
/// Without a command it starts the REPL, which reads a pipe just as well.
#[derive(Parser)]
#[command(name = "ccsp", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Forbid the rules that the paper does not have: t_loop, tau_loop and bisim
    #[arg(long, global = true)]
    pub table3: bool,
    /// Give the constant NAME this value, in place of the one in its file; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Say at the end how much work was counted and which rules saturation used, on standard error
    #[arg(long, global = true)]
    pub stats: bool,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the proofs in files, or in all .proof files under folders
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Prove an equation from the axioms, or say why it is false
    #[command(after_help = PROVE_EXAMPLES)]
    Prove(Prove),
    /// Find the smallest equal term by equality saturation, and prove it equal
    #[command(after_help = SIMPLIFY_EXAMPLES)]
    Simplify(Simplify),
    /// Replay a certificate in the kernel alone
    #[command(after_help = VERIFY_EXAMPLES)]
    Verify {
        /// A file written by `ccsp prove --certificate`
        certificate: PathBuf,
    },
    /// Decide whether two processes are equivalent, with the semantic checker
    #[command(after_help = EQUIV_EXAMPLES)]
    Equiv(Equiv),
    /// Decide whether a process satisfies a modal formula
    #[command(after_help = HOLDS_EXAMPLES)]
    Holds(Holds),
    /// Write the transition system of a process
    #[command(after_help = LTS_EXAMPLES)]
    Lts(Lts),
    /// Write the quotient of a process by the unrooted relation
    #[command(after_help = MINIMIZE_EXAMPLES)]
    Minimize(Minimize),
    /// Mark submissions against a sheet of exercises
    #[command(after_help = GRADE_EXAMPLES)]
    Grade(Grade),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Changes nothing; some editors pass it
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<String>,
    },
    /// List the axioms of a theory, or explain one
    #[command(after_help = AXIOMS_EXAMPLES)]
    Axioms {
        /// An axiom to show in full
        name: Option<String>,
        #[command(flatten)]
        theory: TheoryFlag,
    },
    /// Print completions for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct TheoryFlag {
    /// The equivalence, and so the axioms
    #[arg(long, default_value = "reactive", value_name = "T")]
    #[arg(value_parser = theory_parser())]
    pub theory: Theory,
}

fn theory_parser() -> impl TypedValueParser<Value = Theory> {
    PossibleValuesParser::new(Theory::ALL.map(Theory::name)).try_map(|name| name.parse::<Theory>())
}

#[derive(Args)]
pub struct LoadFlag {
    /// Take definitions and theorems from a .proof file; may be repeated
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
}

/// How processes are read.
#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    pub load: LoadFlag,
    /// The label of silent steps in .aut files [default: tau, or i in a file without tau]
    ///
    /// It may be repeated. The first is the one that is written.
    #[arg(long, value_name = "LABEL")]
    pub tau: Vec<String>,
    /// The label of time-outs in .aut files [default: t]
    #[arg(long, value_name = "LABEL")]
    pub timeout: Option<String>,
}

#[derive(Args)]
pub struct OutputFlag {
    /// Replace this file, and write nothing to standard output; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputFlag {
    /// The format that was chosen, or else the one that the file's name suggests.
    pub fn format<T: ValueEnum>(&self, chosen: Option<T>, default: T) -> Fallible<T> {
        /// Other programs expect a certain format under these endings, so it is an error to write
        /// the default format to such a file.
        const WELL_KNOWN: [&str; 24] = [
            "png", "jpg", "jpeg", "gif", "webp", "bmp", "tiff", "pdf", "ps", "eps", "docx", "xlsx",
            "xls", "ods", "zip", "gz", "bz2", "xz", "bcg", "fsm", "svg", "html", "latex", "json",
        ];
        if let Some(format) = chosen {
            return Ok(format);
        }
        let Some(ending) = self.output.as_ref().and_then(|path| path.extension()) else {
            return Ok(default);
        };
        let ending = ending.to_string_lossy().to_lowercase();
        let name = match &*ending {
            "txt" => return Ok(default),
            "proof" => "text",
            "tex" if T::from_str("tikz", true).is_ok() => "tikz",
            "tex" => "latex",
            "htm" => "html",
            "gv" => "dot",
            name => name,
        };
        let spelt = |format: &T| {
            format
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default()
        };
        let formats = T::value_variants()
            .iter()
            .map(spelt)
            .collect::<Vec<_>>()
            .join(", ");
        let advice = format!(
            "the formats are {formats}; `--format` chooses one whatever the file is called"
        );
        match T::from_str(name, true) {
            Ok(format) => Ok(format),
            Err(_) if WELL_KNOWN.contains(&name) => Err(Diagnostic::unreadable(format!(
                "this command cannot write a .{ending} file"
            ))
            .note(advice)),
            Err(_) => {
                let warning = format!(
                    "`.{ending}` names no format, so the file gets `{}`",
                    spelt(&default)
                );
                complain([&*Diagnostic::warning(warning).note(advice)]);
                Ok(default)
            }
        }
    }
}

#[derive(Args)]
pub struct Check {
    /// Files, or folders to search
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
    /// Leave out the semantic checker's confirmation of each theorem
    #[arg(long)]
    pub no_certify: bool,
    /// Also write a certificate for each proved theorem into this folder
    #[arg(long, value_name = "DIR")]
    pub certificates: Option<PathBuf>,
    /// Let a warning fail the run
    #[arg(long)]
    pub deny_warnings: bool,
    /// Check again whenever a file changes
    #[arg(long)]
    pub watch: bool,
    /// What `by auto` searches with; egg takes over `by saturate` and `by NAME` too
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: EngineName,
}

#[derive(Args)]
pub struct Prove {
    /// `E = F`, with any conditions after `if`
    pub equation: String,
    #[command(flatten)]
    pub flags: ProofFlags,
}

#[derive(Args)]
pub struct Simplify {
    /// A term, with any conditions after `if`
    pub term: String,
    #[command(flatten)]
    pub flags: ProofFlags,
}

/// How a proof is found and written.
#[derive(Args)]
pub struct ProofFlags {
    #[command(flatten)]
    pub theory: TheoryFlag,
    #[command(flatten)]
    pub load: LoadFlag,
    /// What searches for the proof
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: EngineName,
    /// [default: as the output file's name ends, or else text]
    #[arg(long, value_enum)]
    pub format: Option<ProofFormat>,
    /// Also write the kernel's proof, for `ccsp verify`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Also write the e-graph, as .svg, .dot or .json
    #[arg(long, value_name = "FILE")]
    pub egraph: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputFlag,
}

#[derive(Args)]
pub struct Equiv {
    /// A term or an .aut file
    pub left: String,
    /// A term or an .aut file
    pub right: String,
    #[command(flatten)]
    pub theory: TheoryFlag,
    #[command(flatten)]
    pub reading: Reading,
    /// Do not demand that first steps match exactly
    #[arg(long)]
    pub unrooted: bool,
    /// Compare in the environment that allows just these actions
    #[arg(long, value_name = "a,b")]
    pub env: Option<String>,
    /// html is a game to play [default: as the output file's name ends, or else text]
    #[arg(long, value_enum)]
    pub format: Option<ComparisonFormat>,
    #[command(flatten)]
    pub output: OutputFlag,
}

#[derive(Args)]
pub struct Holds {
    /// A term or an .aut file
    pub process: String,
    /// A formula such as `<a>!<tau*><b>true`
    pub formula: String,
    /// Evaluate in the environment that allows just these actions
    #[arg(long, value_name = "a,b")]
    pub env: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[arg(long, value_enum, default_value = "text")]
    pub format: VerdictFormat,
}

#[derive(Args)]
pub struct Lts {
    /// A term or an .aut file
    pub process: String,
    /// [default: as the output file's name ends, or else aut]
    #[arg(long, value_enum)]
    pub format: Option<SystemFormat>,
    #[command(flatten)]
    pub reading: Reading,
    /// Put the process in its most general environment
    #[arg(long, value_enum)]
    pub encode: Option<Encoding>,
    /// The actions that environments are made of; to compare two encodings, give both the same
    #[arg(long, value_name = "a,b", requires = "encode")]
    pub alphabet: Option<String>,
    #[command(flatten)]
    pub output: OutputFlag,
}

#[derive(Args)]
pub struct Minimize {
    /// A term or an .aut file
    pub process: String,
    #[command(flatten)]
    pub theory: TheoryFlag,
    /// [default: as the output file's name ends, or else aut]
    #[arg(long, value_enum)]
    pub format: Option<SystemFormat>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: OutputFlag,
}

#[derive(Args)]
pub struct Grade {
    /// A .proof file with exercises
    pub sheet: PathBuf,
    /// Files, or folders to search
    #[arg(required = true, value_name = "SUBMISSION")]
    pub submissions: Vec<PathBuf>,
    /// Take each SUBMISSION as a folder or a zip in which every entry is one student
    #[arg(long)]
    pub students: bool,
    /// Write each student's marks and reasons to a file in this folder
    #[arg(long, value_name = "DIR")]
    pub feedback: Option<PathBuf>,
    /// [default: as the output file's name ends, or else csv]
    #[arg(long, value_enum)]
    pub format: Option<GradeFormat>,
    #[command(flatten)]
    pub output: OutputFlag,
}

/// Declares an enum for each flag whose values need no help text.
macro_rules! choices {
    ($($name:ident: $($value:ident)*;)*) => {$(
        #[derive(Clone, Copy, PartialEq, ValueEnum)]
        pub enum $name { $($value),* }
    )*};
}

choices! {
    CheckFormat: Text Json Junit Github;
    ProofFormat: Text Json Latex Html;
    VerdictFormat: Text Json;
    ComparisonFormat: Text Json Html;
    SystemFormat: Aut Dot Svg Term Tikz Html;
    GradeFormat: Csv Json;
    Encoding: Pohlmann;
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineName {
    /// Every search that there is
    Auto,
    /// Equality saturation, with a simplifier in front
    Saturate,
    /// The e-graph alone
    Egg,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Engine {
        match name {
            EngineName::Auto => Engine::Auto,
            EngineName::Saturate => Engine::Saturate,
            EngineName::Egg => Engine::Egg,
        }
    }
}

/// States, transitions and terms are numbered in 32 bits.
const MOST: u64 = 1_000_000_000;

/// A parser for the numbers from 1 to `most`.
fn up_to(most: u64) -> impl TypedValueParser<Value = usize> {
    clap::value_parser!(u64)
        .range(1..=most)
        .map(|number| usize::try_from(number).unwrap_or(usize::MAX))
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// States in one transition system
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST))]
    #[arg(default_value_t = Limits::default().states)]
    max_states: usize,
    /// Transitions read, or derived for a term and its subterms
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST))]
    #[arg(default_value_t = Limits::default().transitions)]
    max_transitions: usize,
    /// Distinct subterms built for one question
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST))]
    #[arg(default_value_t = Limits::default().terms)]
    max_terms: usize,
    /// Levels of nesting in a term or formula
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST))]
    #[arg(default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// Steps of one search
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST * 1000))]
    #[arg(default_value_t = Limits::default().steps)]
    max_steps: usize,
    /// Instances of process families
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST))]
    #[arg(default_value_t = Limits::default().instances)]
    max_instances: usize,
    /// Bytes in one printed proof, term or formula
    #[arg(long, global = true, value_name = "N", value_parser = up_to(MOST * 1000))]
    #[arg(default_value_t = Limits::default().output)]
    max_output: usize,
}

impl From<LimitFlags> for Limits {
    fn from(flags: LimitFlags) -> Limits {
        Limits {
            states: flags.max_states,
            transitions: flags.max_transitions,
            terms: flags.max_terms,
            depth: flags.max_depth,
            steps: flags.max_steps,
            instances: flags.max_instances,
            output: flags.max_output,
        }
    }
}
