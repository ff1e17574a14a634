//! One self-contained page for an equation: its proof or its refutation, and both systems drawn.

use super::escape;
use super::notation::{HTML_FORMULAS, Rule, in_html, rule};
use super::svg::{Look, decorated_svg};
use crate::axioms::Axiom;
use crate::diagnostic::FORMULA;
use crate::judge::Refutation;
use crate::query::{Answer, Overview, Picture, Portrait};
use crate::support::limits::{Limit, Limits};
use crate::term::{Equation, NameKind, Names, Notation, Printer, Term};
use crate::theory::Theory;
use crate::write::{Lemma, Link, Reason, Script, ScriptStepKind};
use std::collections::BTreeSet;
use std::fmt::Write;

const HTML: Notation = Notation {
    name,
    sign: |sign| match sign {
        " < " => " &lt; ",
        " > " => " &gt; ",
        " <= " => " ≤ ",
        " >= " => " ≥ ",
        " * " => "·",
        "forall{" => "∀ ",
        "} " => ": ",
        "Nat" => "ℕ",
        other => other,
    },
    dot: ".",
    comma: ",",
    braces: ["{", "}"],
    parallel: "∥<span class=\"sub\">",
    hide: "τ<span class=\"sub\">",
    rename: "ℛ<span class=\"sub\">",
    theta: "θ<span class=\"sub\">",
    psi: "ψ<span class=\"sub\">",
    upper_script: "<span class=\"sup\">",
    end_script: "</span>",
    bare_parallel: "∥",
    arrow: "↦",
    open_recursion: "⟨",
    bar: " | ",
    close_recursion: "⟩",
    is_in: " ∈ ",
    not_in: " ∉ ",
    differs: " ≠ ",
    union: " ∪ ",
    if_word: " &ensp;if ",
    subset: " ⊆ ",
    disjoint: " ∩ ",
    after_disjoint: " = ∅",
};

/// Writes a name or an action.
fn name(text: &str, out: &mut String) {
    _ = match NameKind::of(text) {
        NameKind::Tau => write!(out, "τ"),
        NameKind::Timeout => write!(out, "t"),
        NameKind::ActionVariable => {
            write!(
                out,
                "{}",
                escape(&text.replace("alpha", "α").replace("beta", "β"))
            )
        }
        _ => write!(out, "<i>{}</i>", escape(text)),
    };
}

/// The page for an equation that was proved or refuted.
pub fn html(answer: &Answer) -> Result<Option<String>, Limit> {
    let Answer {
        equation,
        theory,
        scope,
        ..
    } = answer;
    let page = || Page {
        equation: *equation,
        theory: *theory,
        names: &scope.names,
        limits: &scope.limits,
        overview: answer.overview(),
    };
    match answer.script()? {
        Some(script) => page().proof(&script).map(Some),
        None => Ok(answer.refutation.as_ref().map(|why| page().refutation(why))),
    }
}

/// What a page shows whether the equation is true or false.
struct Page<'a> {
    equation: Equation,
    theory: Theory,
    names: &'a Names,
    overview: Overview,
    limits: &'a Limits,
}

/// An equation in the paper's notation, or in ASCII if it is too long for that.
fn maths(names: &Names, equation: Equation) -> String {
    let mut printer = Printer::new(names, &HTML, 20_000);
    printer.equation(equation);
    let text = printer
        .finish()
        .unwrap_or_else(|_| escape(&names.equation(equation)));
    format!("<span class=\"maths\">{text}</span>")
}

/// The first classes get colours that are easy to tell apart. Later ones step round by the golden
/// angle.
fn colour(class: u32) -> String {
    const DISTINCT: [&str; 12] = [
        "#7dd3fc", "#fde047", "#86efac", "#f9a8d4", "#fb923c", "#c4b5fd", "#d4d4d8", "#2dd4bf",
        "#f87171", "#a3b53a", "#6b9bf7", "#d6b08a",
    ];
    if let Some(&colour) = DISTINCT.get(class as usize) {
        return colour.into();
    }
    let hue = class * 137 % 360;
    let saturation = 45 + class % 4 * 15;
    let lightness = 62 + class % 3 * 12;
    format!("hsl({hue},{saturation}%,{lightness}%)")
}

/// A note as HTML. What stands between backticks becomes `<code>`.
fn with_code_spans(note: &str) -> String {
    let mut out = String::new();
    for (place, piece) in escape(note).split('`').enumerate() {
        let is_code = place % 2 == 1;
        if is_code {
            _ = write!(out, "<code>{piece}</code>");
        } else {
            out += piece;
        }
    }
    out
}

/// The state whose node shows `origin`, a state of the system that the portrait was taken from.
fn drawn_as(origin: u32, portrait: &Portrait, picture: &Picture) -> Option<u32> {
    let state = *portrait.places().get(&origin)?;
    let node = picture.nodes[state as usize]?;
    Some(picture.members[node as usize])
}

/// A row of the table of axioms.
fn axiom_row(axiom: Axiom) -> String {
    let statement = match rule(axiom) {
        Some(rule) => rule_statement(&rule),
        None => maths(&Names::default(), axiom.law().equation),
    };
    format!("<tr id=\"{axiom}\"><td><code>{axiom}</code></td><td>{statement}</td></tr>\n")
}

/// A rule with its premises above its conclusion, and its proviso below.
fn rule_statement(rule: &Rule) -> String {
    let mut whole = in_html(rule.conclusion);
    if let Some(premises) = rule.premises {
        let premises = in_html(premises);
        whole = format!("<span class=\"rule\"><span>{premises}</span><span>{whole}</span></span>");
    }
    let mut out = format!("<span class=\"maths\">{whole}</span>");
    if !rule.proviso.is_empty() {
        _ = write!(out, "<div class=\"remark\">where {}</div>", rule.proviso);
    }
    out
}

impl Page<'_> {
    /// The whole page: the equation, the verdict, the body, and then the pictures.
    fn document(&self, verdict: &str, body: &str) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{}</h1>\n\
             <p>{verdict} in the theory <code>{}</code>.</p>\n{body}{}</body>\n</html>\n",
            escape(&self.names.equation(self.equation)),
            include_str!("../../web/pages/page.css"),
            maths(self.names, self.equation),
            self.theory,
            self.pictures(),
        )
    }

    fn refutation(&self, refutation: &Refutation) -> String {
        let mut body = String::from("<h2>Why not</h2>\n");
        for note in &refutation.notes {
            // The note with the formula is in ASCII. The formula is typeset below instead.
            if !note.starts_with(FORMULA) {
                _ = writeln!(body, "<pre>{}</pre>", with_code_spans(note));
            }
        }
        if let Some(formula) = refutation.logic
            && let Ok(formula) = formula.print_in(&HTML, Some(&HTML_FORMULAS), 200_000)
        {
            _ = writeln!(
                body,
                "<p>Only the left side satisfies <span class=\"maths\">{formula}</span>.</p>"
            );
        }
        if let Some(formula) = &refutation.formula {
            _ = writeln!(
                body,
                "<p class=\"remark\">For <code>ccsp holds</code>: <code>{}</code></p>",
                escape(formula)
            );
        }
        self.document("<strong class=\"false\">False</strong>", &body)
    }

    fn proof(&self, script: &Script) -> Result<String, Limit> {
        let mut proof = ProofSection {
            script,
            out: String::new(),
            axioms: BTreeSet::new(),
            cites_aci: false,
            cites_hnf: false,
        };
        proof.write()?;
        Ok(self.document("<strong class=\"true\">Proved</strong>", &proof.out))
    }

    /// The systems of both sides, with each state in the colour of its class.
    fn pictures(&self) -> String {
        let overview = match &self.overview {
            Ok(overview) => overview,
            Err(why) => {
                return format!(
                    "<h2>Transition systems</h2>\n<p class=\"remark\">{}</p>\n",
                    escape(why)
                );
            }
        };
        let mut out = String::from("<h2>Transition systems</h2>\n<div class=\"pictures\">\n");
        let mut partings = Vec::new();
        for (index, caption) in ["left side", "right side"].into_iter().enumerate() {
            let side = &overview.sides[index];
            let portrait = Portrait::new(&side.lts, 0, &side.terms, self.names);
            let picture = portrait.picture(self.theory, self.limits);
            let parting = match (overview.parting, &picture) {
                (Some(states), Some(picture)) => drawn_as(states[index], &portrait, picture),
                _ => None,
            };
            if let Some(state) = parting {
                let label = escape(&portrait.label(state));
                partings.push(format!("<code>{label}</code> on the {caption}"));
            }
            let look = |state: u32| {
                let class = side.classes[portrait.origins[state as usize] as usize];
                Look {
                    fill: colour(class),
                    title: format!("class {class}: {}", portrait.title(state)),
                    is_marked: parting == Some(state),
                }
            };
            _ = writeln!(
                out,
                "<figure>\n<figcaption>{caption}</figcaption>\n{}</figure>",
                decorated_svg(&portrait, picture.as_ref(), look)
            );
        }
        out += "</div>\n<p class=\"remark\">States of one colour are equivalent, \
                leaving aside that first steps must match exactly. \
                Dashed arrows are τ-steps, and dotted ones are time-outs.</p>\n";
        if !partings.is_empty() {
            _ = writeln!(
                out,
                "<p>Following the formula, the two part at {}, ringed in red.</p>",
                partings.join(" and ")
            );
        }
        out
    }
}

/// The proof on a page. It records what it cites, for the table at its end.
struct ProofSection<'a> {
    script: &'a Script,
    out: String,
    axioms: BTreeSet<Axiom>,
    cites_aci: bool,
    cites_hnf: bool,
}

impl ProofSection<'_> {
    fn print<T>(&self, write: impl FnOnce(&mut Printer) -> T) -> Result<String, Limit> {
        Ok(format!(
            "<span class=\"maths\">{}</span>",
            self.script
                .print(&self.script.names, &HTML, self.out.len(), write)?
        ))
    }

    fn write(&mut self) -> Result<(), Limit> {
        let script = self.script;
        self.out += "<h2>Proof</h2>\n";
        for remark in script.remark.iter() {
            _ = writeln!(self.out, "<p>{}</p>", escape(remark));
        }
        if !script.definitions.is_empty() {
            self.definitions()?;
        }
        for (index, lemma) in script.lemmas.iter().enumerate() {
            self.lemma(index, lemma)?;
        }
        self.axioms_used();
        Ok(())
    }

    fn definitions(&mut self) -> Result<(), Limit> {
        /// A longer list is folded away at first.
        const MOST_UNFOLDED: usize = 12;
        let definitions = &self.script.definitions;
        let open = if definitions.len() <= MOST_UNFOLDED {
            " open"
        } else {
            ""
        };
        _ = writeln!(self.out, "<details{open}><summary>Definitions</summary>");
        for definition in definitions {
            let text = self.print(|printer| {
                definition.write_body(printer.name(definition.name).text(" := "))
            })?;
            _ = writeln!(self.out, "<div>{text}</div>");
        }
        self.out += "</details>\n";
        Ok(())
    }

    /// The table that the links of [`Self::cite`] lead to.
    fn axioms_used(&mut self) {
        const ACI: &str = "Sums are reordered freely: + is associative, commutative and \
                           idempotent, and 0 is its unit.";
        const HNF: &str =
            "A process equals the sum of its transitions, by the laws of its operators.";
        self.out += "<h2>Axioms used</h2>\n<table>\n";
        for &axiom in &self.axioms {
            self.out += &axiom_row(axiom);
        }
        for (is_cited, name, text) in [(self.cites_aci, "aci", ACI), (self.cites_hnf, "hnf", HNF)] {
            if is_cited {
                _ = writeln!(
                    self.out,
                    "<tr id=\"{name}\"><td><code>{name}</code></td>\
                     <td class=\"remark\">{text}</td></tr>"
                );
            }
        }
        self.out += "</table>\n";
        if !self.cites_aci {
            _ = writeln!(self.out, "<p class=\"remark\">{ACI}</p>");
        }
    }

    /// A reason, as a link that shows its statement.
    fn cite(&mut self, reason: Reason) -> String {
        let name = escape(&self.script.reason(reason));
        let (anchor, statement) = match reason {
            Reason::Axiom(axiom) => {
                self.axioms.insert(axiom);
                let law = axiom.law();
                let mut statement = law.equation.to_string();
                if let Some(proviso) = &law.proviso {
                    _ = write!(statement, ", where {proviso}");
                }
                (name.clone(), statement)
            }
            Reason::Lemma(index) => {
                let equation = self.script.lemmas[index].equation;
                (
                    format!("lemma-{index}"),
                    self.script.names.equation(equation),
                )
            }
            Reason::Hypothesis(hypothesis) => {
                // It stands in the statement of the lemma at hand, so there is nothing to link to.
                let statement = self
                    .script
                    .names
                    .equation(Equation::new(hypothesis.left, hypothesis.right));
                return format!("<abbr title=\"{}\">{name}</abbr>", escape(&statement));
            }
            Reason::InductionHypothesis => {
                return format!("<abbr title=\"the hypothesis of the induction\">{name}</abbr>");
            }
            Reason::Aci => {
                self.cites_aci = true;
                (name.clone(), "the laws of choice".into())
            }
            Reason::Hnf => {
                self.cites_hnf = true;
                (name.clone(), "head normal form".into())
            }
        };
        format!(
            "<a href=\"#{anchor}\" title=\"{}\">{name}</a>",
            escape(&statement)
        )
    }

    fn lemma(&mut self, index: usize, lemma: &Lemma) -> Result<(), Limit> {
        let script = self.script;
        let kind = script.kind_of(lemma);
        let theory = if lemma.theory == script.theorem().theory {
            String::new()
        } else {
            format!(" (in <code>{}</code>)", lemma.theory)
        };
        let is_main_theorem = index + 1 == script.lemmas.len();
        let open = if is_main_theorem { " open" } else { "" };
        // Nothing cites the main theorem, and its name is not the user's.
        let title = if is_main_theorem {
            kind.to_owned()
        } else {
            format!("{kind} {}", escape(&lemma.name.text()))
        };
        let statement = maths(script.names_for(lemma), lemma.equation);
        _ = writeln!(
            self.out,
            "<details id=\"lemma-{index}\"{open}>\
             <summary><strong>{title}</strong>{theory}: {statement}</summary>"
        );
        for (step, label) in lemma.steps.iter().zip(script.goal_labels(&lemma.steps)) {
            let mut text = String::new();
            if let Some((side, variable)) = label {
                let variable = self.print(|printer| _ = printer.name(variable))?;
                text = format!("<p class=\"step\">On the {side}, equation {variable}:</p>");
            }
            text += &self.step(&step.kind)?;
            _ = writeln!(
                self.out,
                "<div style=\"margin-left:{}em\">{text}</div>",
                step.depth.min(8)
            );
        }
        self.out += "</details>\n";
        Ok(())
    }

    fn step(&mut self, step: &ScriptStepKind) -> Result<String, Limit> {
        let sentence = match step {
            ScriptStepKind::Raa(set) => format!(
                "By {}, for any environment {}:",
                self.cite(Reason::Axiom(Axiom::Raa)),
                self.print(|printer| _ = printer.name(*set))?
            ),
            ScriptStepKind::Cases(condition) => {
                let with = self.print(|printer| _ = printer.condition(*condition))?;
                let without = self.print(|printer| _ = printer.condition(condition.negated()))?;
                format!("First if {with}, then if {without}:")
            }
            ScriptStepKind::Rsp(..) => {
                let (spec, solutions) = self.script.rsp_parts(step, &HTML, self.out.len())?;
                let mut text = format!(
                    "By {} for <span class=\"maths\">{spec}</span>.",
                    self.cite(Reason::Axiom(Axiom::Rsp))
                );
                for (side, values) in ["left", "right"].into_iter().zip(solutions) {
                    if !values.is_empty() {
                        let values = values.join(", ");
                        _ = write!(
                            text,
                            "<br>On the {side}, take <span class=\"maths\">{values}</span>."
                        );
                    }
                }
                text + "<br>Both sides solve each equation:"
            }
            ScriptStepKind::Split(split) => {
                let cases = self.script.cases(*split, &HTML, self.out.len())?;
                format!(
                    "First for <span class=\"maths\">{}</span>:",
                    cases.join("</span>, then for <span class=\"maths\">")
                )
            }
            ScriptStepKind::Induction(unknown) => {
                let name = self.print(|printer| _ = printer.name(unknown.name))?;
                format!("By induction on {name}. First the base, and then the step:")
            }
            ScriptStepKind::Solutions(sides) => {
                let mut text = format!("By {} for a family.", self.cite(Reason::Axiom(Axiom::Rsp)));
                for (side, values) in ["left", "right"].into_iter().zip(sides) {
                    let values = self
                        .script
                        .relations(values, &HTML, " := ", self.out.len())?;
                    text += &format!(
                        " On the {side}, take <span class=\"maths\">{}</span>.",
                        values.join(", ")
                    );
                }
                text + " Both sides solve each equation:"
            }
            ScriptStepKind::Bisim(_) | ScriptStepKind::Covering(_) => {
                let pairs = self.script.pairs(step, &HTML, " ∼ ", self.out.len())?;
                let rule = self.cite(Reason::Axiom(Axiom::Bisim));
                let more = if pairs.is_empty() {
                    "the only pair."
                } else {
                    "a pair, and:"
                };
                let lines = pairs
                    .iter()
                    .map(|pair| format!("<br><span class=\"maths\">{pair}</span>"));
                format!(
                    "By {rule}, with the two sides as {more}{}",
                    lines.collect::<String>()
                )
            }
            ScriptStepKind::Chain(start, links) => return self.chain(*start, links),
        };
        Ok(format!("<p class=\"step\">{sentence}</p>"))
    }

    /// A chain of equalities, as a table with a row for each link.
    fn chain(&mut self, start: Term, links: &[Link]) -> Result<String, Limit> {
        let first = self.print(|printer| _ = printer.term(start))?;
        let mut rows = format!("<table><tr><td></td><td>{first}</td></tr>");
        if links.is_empty() {
            _ = write!(
                rows,
                "<tr><td>=</td><td>{first}</td><td class=\"reason\">{}</td></tr>",
                self.cite(Reason::Aci)
            );
        }
        for link in links {
            let reasons: Vec<String> = link
                .reasons
                .iter()
                .map(|&reason| self.cite(reason))
                .collect();
            let term = self.print(|printer| _ = printer.term(link.term))?;
            _ = write!(
                rows,
                "\n<tr><td>=</td><td>{term}</td><td class=\"reason\">{}</td></tr>",
                reasons.join(", ")
            );
        }
        Ok(rows + "</table>")
    }
}
