//! Proofs in the paper's notation, as a document for pdflatex.

use super::notation::{LATEX_FORMULAS, Rule, in_latex, rule};
use super::tex::{escaped, typed};
use crate::axioms::Axiom;
use crate::diagnostic::FORMULA;
use crate::judge::Refutation;
use crate::query::Answer;
use crate::support::limits::Limit;
use crate::term::{NameKind, Names, Notation, Printer, Term};
use crate::write::{Lemma, Link, Reason, Script, ScriptStepKind};
use std::collections::BTreeSet;
use std::fmt::Write;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[utf8]{inputenc}
\usepackage{amsmath}
\usepackage[margin=25mm]{geometry}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright
";

/// A chain whose terms are no wider than this is aligned. Wider ones must break across lines.
const WIDEST_ALIGNED: usize = 44;

const LATEX: Notation = Notation {
    name,
    sign: |sign| match sign {
        " <= " => " \\leq ",
        " >= " => " \\geq ",
        " * " => " \\cdot ",
        " ++ " => " \\mathbin{+\\!\\!+} ",
        "forall{" => "\\forall ",
        "} " => ":\\ ",
        "] " => "]\\, ",
        "Nat" => "\\mathbf{N}",
        other => other,
    },
    dot: ".\\allowbreak ",
    comma: ",\\allowbreak ",
    braces: ["\\{", "\\}"],
    parallel: "\\parallel_{",
    hide: "\\tau_{",
    rename: "\\mathcal{R}_{",
    theta: "\\theta_{",
    psi: "\\psi_{",
    upper_script: "^{",
    end_script: "}",
    bare_parallel: "\\parallel",
    arrow: "\\mapsto ",
    open_recursion: "\\langle ",
    bar: " \\mid ",
    close_recursion: "\\rangle ",
    is_in: " \\in ",
    not_in: " \\notin ",
    differs: " \\neq ",
    union: " \\cup ",
    if_word: " \\quad\\text{if }",
    subset: " \\subseteq ",
    disjoint: " \\cap ",
    after_disjoint: " = \\emptyset ",
};

/// Writes a name or an action. Final digits become a subscript, as in `x_{1}'`.
fn name(text: &str, out: &mut String) {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    let suffix = &text[stem.len()..];
    let digits = suffix.trim_end_matches('\'');
    let primes = &suffix[digits.len()..];
    let index = if digits.is_empty() {
        primes.to_owned()
    } else {
        format!("_{{{digits}}}{primes}")
    };
    _ = match NameKind::of(text) {
        NameKind::Tau => write!(out, "{{\\tau}}"),
        NameKind::Timeout => write!(out, "\\mathrm{{t}}"),
        NameKind::ActionVariable => write!(out, "{{\\{stem}{index}}}"),
        _ if stem.len() == 1 && stem != "_" => write!(out, "{{{stem}{index}}}"),
        _ if text.starts_with('"') => write!(out, "\\text{{\\texttt{{{}}}}}", typed(text)),
        _ => write!(out, "\\text{{\\textit{{{}}}}}", escaped(text)),
    };
}

/// A subscript or superscript cannot break across lines, so this moves long sets out of them, down
/// to the line.
fn lower_long_sets(document: &str) -> String {
    const LONGEST_SCRIPT: usize = 220;
    let mut out = String::new();
    let mut rest = document;
    while let Some(start) = rest.find("{\\{").filter(|&start| start > 0) {
        let before = &rest[..start];
        let set = &rest[start + 1..];
        let end = set.find("\\}}").map_or(0, |end| end + 2);
        if before.ends_with(['_', '^']) && end > LONGEST_SCRIPT {
            out.extend([&before[..start - 1], &set[..end]]);
            rest = &set[end + 1..];
        } else {
            out.push_str(&rest[..=start]);
            rest = set;
        }
    }
    out + rest
}

/// Ends the document, and folds its long lines, since TeX reads each line into a buffer of fixed
/// size.
fn finish_document(document: &str) -> String {
    const WIDTH: usize = 100;
    let document = lower_long_sets(document);
    let mut out = String::with_capacity(document.len());
    let mut width = 0;
    for c in document.chars() {
        let c = if c == ' ' && width > WIDTH { '\n' } else { c };
        width = if c == '\n' { 0 } else { width + 1 };
        // A blank line would end the paragraph.
        if !(c == '\n' && out.ends_with('\n')) {
            out.push(c);
        }
    }
    out + "\\end{document}\n"
}

/// The proof, or why the equation is false.
pub fn latex(answer: &Answer) -> Result<Option<String>, Limit> {
    if let Some(script) = answer.script()? {
        return Ok(Some(proof(&script)?));
    }
    let why = answer.refutation.as_ref();
    Ok(why.map(|why| refutation(answer, why)))
}

fn refutation(answer: &Answer, refutation: &Refutation) -> String {
    let mut printer = Printer::new(&answer.scope.names, &LATEX, 100_000);
    printer.equation(answer.equation);
    let equation = match printer.finish() {
        Ok(equation) => format!("The equation ${equation}$"),
        Err(_) => "The equation".into(),
    };
    let mut out = format!(
        "{PREAMBLE}{equation} is \\textbf{{false}} in the theory \\textsf{{{}}}.\\par\n",
        escaped(answer.theory.name())
    );
    // The note with the formula is in ASCII. The formula is typeset below instead.
    let notes = refutation
        .notes
        .iter()
        .filter(|note| !note.starts_with(FORMULA));
    for line in notes.flat_map(|note| note.lines()) {
        let indent = line.len() - line.trim_start().len();
        let text = with_code_spans(line.trim_start());
        _ = writeln!(
            out,
            "{{\\parskip=0.3ex\\leftskip={indent}ex\\relax {text}\\par}}"
        );
    }
    if let Some(formula) = refutation.logic
        && let Ok(formula) = formula.print_in(&LATEX, Some(&LATEX_FORMULAS), 200_000)
    {
        _ = writeln!(out, "Only the left side satisfies ${formula}$.\\par");
    }
    finish_document(&out)
}

/// A line of a note as TeX. What stands between backticks is set in the typewriter font.
fn with_code_spans(line: &str) -> String {
    let mut out = String::new();
    for (place, piece) in line.split('`').enumerate() {
        let is_code = place % 2 == 1;
        if is_code {
            let code = typed(piece).replace(' ', " \\allowbreak{}");
            _ = write!(out, "\\texttt{{{code}}}");
        } else {
            out += &escaped(piece).replace(',', ",\\allowbreak{}");
        }
    }
    out
}

fn proof(script: &Script) -> Result<String, Limit> {
    let mut document = Document {
        script,
        out: PREAMBLE.into(),
        axioms: BTreeSet::new(),
    };
    for remark in script.remark.iter() {
        _ = writeln!(document.out, "\\emph{{{}}}\\par", escaped(remark));
    }
    if !script.definitions.is_empty() {
        document.out += "\\textbf{Definitions.}\\par\n";
    }
    for definition in &script.definitions {
        let text = document
            .print(|printer| definition.write_body(printer.name(definition.name).text(" := ")))?;
        document.hanging(&text, "");
    }
    for lemma in &script.lemmas {
        document.lemma(lemma)?;
    }
    document.axioms()?;
    Ok(finish_document(&document.out))
}

/// A rule with its premises and its proviso, for use in maths mode.
fn rule_statement(rule: &Rule) -> String {
    let mut maths = String::new();
    if let Some(premises) = rule.premises {
        _ = write!(maths, "{} \\;\\Longrightarrow\\; ", in_latex(premises));
    }
    maths += &in_latex(rule.conclusion);
    if !rule.proviso.is_empty() {
        _ = write!(maths, "$\\quad where {}$\\,", rule.proviso);
    }
    maths
}

/// A proof that is being written.
struct Document<'a> {
    script: &'a Script,
    out: String,
    /// The axioms that have been cited so far.
    axioms: BTreeSet<Axiom>,
}

impl Document<'_> {
    fn print<T>(&self, write: impl FnOnce(&mut Printer) -> T) -> Result<String, Limit> {
        self.script
            .print(&self.script.names, &LATEX, self.out.len(), write)
    }

    /// Lists the laws that the proof has cited.
    fn axioms(&mut self) -> Result<(), Limit> {
        if !self.axioms.is_empty() {
            self.out.push_str("\\medskip\\textbf{Axioms used.}\\par\n");
        }
        for axiom in self.axioms.clone() {
            let maths = match rule(axiom) {
                Some(rule) => rule_statement(&rule),
                None => {
                    self.script
                        .print(&Names::default(), &LATEX, self.out.len(), |printer| {
                            _ = printer.equation(axiom.law().equation)
                        })?
                }
            };
            self.hanging(
                &maths,
                &format!("\\mbox{{({})}}", escaped(&axiom.to_string())),
            );
        }
        Ok(())
    }

    /// Mathematics that may take several lines, and a remark at the right margin.
    fn hanging(&mut self, maths: &str, remark: &str) {
        _ = writeln!(
            self.out,
            "{{\\parskip=0.3ex\\hangindent=4em\\hspace*{{2em}}\
             ${maths}$\\hspace*{{\\fill}}\\quad {remark}\\par}}"
        );
    }

    fn lemma(&mut self, lemma: &Lemma) -> Result<(), Limit> {
        let script = self.script;
        let statement =
            script.print(script.names_for(lemma), &LATEX, self.out.len(), |printer| {
                _ = printer.equation(lemma.equation)
            })?;
        let kind = script.kind_of(lemma);
        let name = escaped(&lemma.name.text());
        let theory = escaped(lemma.theory.name());
        _ = writeln!(
            self.out,
            "\\medskip\\textbf{{{kind} {name}}} (\\textsf{{{theory}}}). ${statement}$\\par"
        );
        for (step, label) in lemma.steps.iter().zip(script.goal_labels(&lemma.steps)) {
            if let Some((side, variable)) = label {
                let variable = self.print(|printer| _ = printer.name(variable))?;
                _ = writeln!(self.out, "On the {side}, equation ${variable}$:\\par");
            }
            self.step(&step.kind)?;
        }
        Ok(())
    }

    /// Writes a step, and records the axioms that it cites.
    fn step(&mut self, step: &ScriptStepKind) -> Result<(), Limit> {
        let script = self.script;
        match step {
            ScriptStepKind::Raa(set) => {
                self.axioms.insert(Axiom::Raa);
                let set = self.print(|printer| _ = printer.name(*set))?;
                _ = writeln!(
                    self.out,
                    "By reactive approximation, for any environment ${set}$:\\par"
                );
            }
            ScriptStepKind::Cases(condition) => {
                let with = self.print(|printer| _ = printer.condition(*condition))?;
                let without = self.print(|printer| _ = printer.condition(condition.negated()))?;
                _ = writeln!(self.out, "First if ${with}$, then if ${without}$:\\par");
            }
            ScriptStepKind::Split(split) => {
                let cases = script.cases(*split, &LATEX, self.out.len())?;
                _ = writeln!(
                    self.out,
                    "First for ${}$:\\par",
                    cases.join("$, then for $")
                );
            }
            ScriptStepKind::Induction(unknown) => {
                let name = self.print(|printer| _ = printer.name(unknown.name))?;
                _ = writeln!(
                    self.out,
                    "By induction on ${name}$. First the base, and then the step:\\par"
                );
            }
            ScriptStepKind::Solutions(sides) => {
                self.axioms.insert(Axiom::Rsp);
                self.out += "By RSP for a family.\\par\n";
                for (side, values) in ["left", "right"].into_iter().zip(sides) {
                    let values = script.relations(values, &LATEX, " := ", self.out.len())?;
                    _ = writeln!(
                        self.out,
                        "On the {side}, take ${}$.\\par",
                        values.join("$, $")
                    );
                }
                self.out += "Both sides solve each equation:\\par\n";
            }
            ScriptStepKind::Rsp(..) => {
                self.axioms.insert(Axiom::Rsp);
                let (spec, solutions) = script.rsp_parts(step, &LATEX, self.out.len())?;
                _ = writeln!(self.out, "By RSP for ${spec}$.\\par");
                for (side, values) in ["left", "right"].into_iter().zip(solutions) {
                    if !values.is_empty() {
                        let values = values.join("$, $");
                        _ = writeln!(self.out, "On the {side}, take ${values}$.\\par");
                    }
                }
                self.out += "Both sides solve each equation:\\par\n";
            }
            ScriptStepKind::Bisim(_) | ScriptStepKind::Covering(_) => {
                self.axioms.insert(Axiom::Bisim);
                let pairs = script.pairs(step, &LATEX, " \\sim ", self.out.len())?;
                let more = if pairs.is_empty() {
                    "the only pair."
                } else {
                    "a pair, and:"
                };
                _ = writeln!(self.out, "By bisim, with the two sides as {more}\\par");
                for pair in &pairs {
                    self.hanging(pair, "");
                }
            }
            ScriptStepKind::Chain(start, links) => {
                for reason in links.iter().flat_map(|link| &link.reasons) {
                    if let Reason::Axiom(axiom) = reason {
                        self.axioms.insert(*axiom);
                    }
                }
                self.chain(*start, links)?;
            }
        }
        Ok(())
    }

    /// Writes a chain of equalities. A narrow one is aligned, and in others each link is a
    /// paragraph.
    fn chain(&mut self, start: Term, links: &[Link]) -> Result<(), Limit> {
        let reasons = |link: &Link| {
            link.reasons
                .iter()
                .map(|&reason| format!("\\mbox{{{}}}", escaped(&self.script.reason(reason))))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let is_narrow = |term: Term| self.script.names.term(term).len() <= WIDEST_ALIGNED;
        let is_aligned = is_narrow(start)
            && links
                .iter()
                .all(|link| is_narrow(link.term) && link.reasons.len() <= 2);
        let first = self.print(|printer| _ = printer.term(start))?;
        let mut lines = Vec::new();
        for link in links {
            lines.push((
                self.print(|printer| _ = printer.term(link.term))?,
                reasons(link),
            ));
        }
        if links.is_empty() {
            lines.push((first.clone(), "aci".into()));
        }
        if is_aligned {
            let lines: Vec<String> = lines
                .iter()
                .map(|(term, reasons)| format!("&= {term} && \\text{{({reasons})}}"))
                .collect();
            _ = writeln!(
                self.out,
                "\\vspace{{-3ex}}\\begin{{align*}}\n{first} {}\n\\end{{align*}}\\par",
                lines.join(" \\\\\n")
            );
        } else {
            self.hanging(&format!("\\phantom{{=}}\\ {first}"), "");
            for (term, reasons) in lines.iter() {
                self.hanging(&format!("= {term}"), &format!("({reasons})"));
            }
            self.out += "\\smallskip\n";
        }
        Ok(())
    }
}
