//! A script as a `.proof` file.

use super::outline::{Lemma, Link, Reason, ScriptStep, ScriptStepKind};
use super::quoting::quote_probable_typos;
use super::script::Script;
use super::wrap::push_wrapped;
use crate::support::limits::Limit;
use crate::support::stack::deep;
use crate::term::{
    Case, Equation, Name, Names, Notation, Printer, Split, Target, Term, arguments_of, sorted,
};
use crate::theory::Theory;
use std::ops::Range;

/// Reasons are aligned after terms up to this wide.
const WIDEST_ALIGNED: usize = 70;
/// Deeper steps are indented no further.
const DEEPEST: usize = 8;
/// A list goes on in a new line if its next item would end beyond this column.
const WIDEST_LIST: usize = 96;

/// The text of a script, as far as it has been written.
struct Text<'a> {
    script: &'a Script,
    out: String,
    /// The ranges of `out` that hold the proofs of theorems.
    proof_ranges: Vec<Range<usize>>,
}

impl Script {
    pub fn to_text(&self) -> Result<String, Limit> {
        let mut text = Text::new(self);
        text.file()?;
        Ok(quote_probable_typos(text.out, &text.proof_ranges))
    }

    /// For a file that is in this theory: the new items that must stand before the theorem, and its
    /// steps.
    pub fn to_parts(&self, theory: Theory) -> Result<(String, String), Limit> {
        let mut before = Text::new(self);
        let mut steps = Text::new(self);
        before.definitions(|name| !self.is_given(name))?;
        let mut current = theory;
        for lemma in self.lemmas_before_theorem() {
            // A lemma without steps is in the file already.
            if lemma.steps.is_empty() {
                continue;
            }
            // A `have` would inherit the hypotheses, and those would fix its variables.
            let hypotheses = |lemma: &Lemma| lemma.equation.conditions.terms();
            let has_them_all = hypotheses(lemma).starts_with(&hypotheses(self.theorem()));
            if lemma.theory == self.theorem().theory && has_them_all {
                steps.lemma("  ", "have", lemma, &[])?;
            } else {
                before.change_theory(&mut current, lemma.theory);
                before.lemma("", "theorem", lemma, &[])?;
            }
        }
        before.change_theory(&mut current, theory);
        steps.steps("", &self.theorem().steps)?;
        Ok((before.out, steps.out))
    }

    /// A local lemma is not among them, since it is written where it is cited.
    fn lemmas_before_theorem(&self) -> impl Iterator<Item = &Lemma> {
        let before = self.lemmas[..self.lemmas.len() - 1].iter();
        before.filter(|lemma| !lemma.is_local())
    }

    /// The local lemmas that a step cites.
    fn local_lemmas(&self, step: &ScriptStepKind) -> Vec<&Lemma> {
        let ScriptStepKind::Chain(_, links) = step else {
            return Vec::new();
        };
        let index = |reason: &Reason| match *reason {
            Reason::Lemma(index) if self.lemmas[index].is_local() => Some(index),
            _ => None,
        };
        let cited = sorted(
            links
                .iter()
                .flat_map(|link| &link.reasons)
                .filter_map(index),
        );
        cited.into_iter().map(|index| &self.lemmas[index]).collect()
    }

    /// Pairs or values, each with its conditions. Only a pair has its `forall`.
    pub fn relations(
        &self,
        all: &[Equation],
        notation: &Notation,
        sign: &str,
        used: usize,
    ) -> Result<Vec<String>, Limit> {
        let print = |&equation: &Equation| {
            self.print(&self.names, notation, used, |printer| {
                if sign.contains(":=") {
                    printer.without_quantifier(equation, sign);
                } else {
                    printer.relation(equation, sign);
                }
            })
        };
        all.iter().map(print).collect()
    }

    /// What holds in each case of a split, as a list of equations or tests.
    pub fn cases(
        &self,
        split: Split,
        notation: &Notation,
        used: usize,
    ) -> Result<Vec<String>, Limit> {
        let print = |case: Case| {
            self.print(&self.names, notation, used, |printer| {
                for &(name, value) in case.values.bindings() {
                    printer.name(name).text(" := ").value(value);
                }
                case.test
                    .into_iter()
                    .for_each(|test| _ = printer.test(test));
            })
        };
        split.cases().into_iter().flatten().map(print).collect()
    }

    /// One step alone, without indentation.
    pub fn step_text(&self, step: &ScriptStep) -> Result<String, Limit> {
        let mut text = Text::new(self);
        text.step("", &step.kind)?;
        Ok(text.out.trim_end().to_owned())
    }

    /// Text in this script's names. `used` is how much of the room for output is gone.
    pub fn print<T>(
        &self,
        names: &Names,
        notation: &Notation,
        used: usize,
        write: impl FnOnce(&mut Printer) -> T,
    ) -> Result<String, Limit> {
        let mut printer = Printer::new(names, notation, self.room.saturating_sub(used));
        write(&mut printer);
        printer.finish().map_err(|_| Limit::Output(self.room))
    }

    /// The pairs of a `bisim` step.
    pub fn pairs(
        &self,
        step: &ScriptStepKind,
        notation: &Notation,
        sign: &str,
        mut used: usize,
    ) -> Result<Vec<String>, Limit> {
        let pairs = match step {
            ScriptStepKind::Bisim(pairs) => pairs,
            ScriptStepKind::Covering(pairs) => return self.relations(pairs, notation, sign, used),
            _ => return Ok(Vec::new()),
        };
        let print = |&[left, right]: &[Term; 2]| {
            let pair = self.print(&self.names, notation, used, |printer| {
                _ = printer.term(left).text(sign).term(right)
            })?;
            used += pair.len();
            Ok(pair)
        };
        pairs.iter().map(print).collect()
    }

    /// The three parts of an `rsp` step: its specification, and the values on each side.
    pub fn rsp_parts(
        &self,
        step: &ScriptStepKind,
        notation: &Notation,
        used: usize,
    ) -> Result<(String, [Vec<String>; 2]), Limit> {
        let ScriptStepKind::Rsp(spec, index, solutions) = step else {
            return Ok(Default::default());
        };
        let mut variables = Vec::new();
        let spec = self.print(&self.names, notation, used, |printer| {
            variables = printer.specification(*spec, *index)
        })?;
        let mut used = used + spec.len();
        let mut values = [Vec::new(), Vec::new()];
        for (values, solution) in values.iter_mut().zip(solutions) {
            for (place, (&name, &value)) in variables.iter().zip(solution).enumerate() {
                // The main variable stands for the goal's own side.
                if place == *index as usize {
                    continue;
                }
                let value = self.print(&self.names, notation, used, |printer| {
                    _ = printer.name(name).text(" := ").term(value)
                })?;
                used += value.len();
                values.push(value);
            }
        }
        Ok((spec, values))
    }
}

/// The name of the family that these are solutions of.
fn family_of([values, _]: &[Vec<Equation>; 2]) -> String {
    match values
        .first()
        .and_then(|it| it.left.as_instance())
        .map(|it| it.target())
    {
        Some(Target::Member(family, member)) => {
            family.get().members[member as usize].name.to_string()
        }
        _ => String::new(),
    }
}

/// Items with commas, on as many lines as they need.
fn filled(items: impl IntoIterator<Item = impl AsRef<str>>, indent: &str) -> String {
    let mut out = String::new();
    let mut width = indent.len();
    for item in items {
        let item = item.as_ref();
        if !out.is_empty() && width + item.len() > WIDEST_LIST {
            out.extend([",\n", indent]);
            width = indent.len();
        } else if !out.is_empty() {
            out.push_str(", ");
        }
        out.push_str(item);
        width += item.len() + 2;
    }
    out
}

/// The links of a step that is written as a single `by`. There is at most one.
fn as_single_by(step: &ScriptStepKind) -> Option<&[Link]> {
    match step {
        ScriptStepKind::Chain(_, links) if links.len() < 2 => Some(links),
        _ => None,
    }
}

impl<'a> Text<'a> {
    fn new(script: &'a Script) -> Self {
        Text {
            script,
            out: String::new(),
            proof_ranges: Vec::new(),
        }
    }

    /// Text in the script's names, within the room that is left.
    fn print<T>(&self, write: impl FnOnce(&mut Printer) -> T) -> Result<String, Limit> {
        self.script
            .print(&self.script.names, &Notation::ASCII, self.out.len(), write)
    }

    fn line(&mut self, indent: &str, text: &str) {
        for line in format!("{indent}{text}").split('\n') {
            push_wrapped(&mut self.out, line);
        }
    }

    /// Leaves one blank line, except at the start.
    fn gap(&mut self) {
        if !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn definitions(&mut self, is_wanted: impl Fn(Name) -> bool) -> Result<(), Limit> {
        let sources = &self.script.sources;
        for (_, text) in sources.iter().filter(|(name, _)| is_wanted(*name)) {
            self.line("", text);
        }
        let has_source = |name: Name| {
            let text = name.text();
            let family = arguments_of(&text).map_or(name, |(family, _)| Name::new(family));
            sources.iter().any(|(defined, _)| *defined == family)
        };
        for definition in &self.script.definitions {
            if !is_wanted(definition.defines()) || has_source(definition.defines()) {
                continue;
            }
            let body = self.print(|printer| definition.write_body(printer))?;
            self.line("", &format!("{} = {body};", definition.head()));
        }
        Ok(())
    }

    fn change_theory(&mut self, current: &mut Theory, next: Theory) {
        if std::mem::replace(current, next) != next {
            self.line("", &format!("theory {next};"));
        }
    }

    fn file(&mut self) -> Result<(), Limit> {
        let script = self.script;
        if let Some(remark) = &script.remark {
            self.line("-- ", remark);
        }
        let mut variables: Vec<String> =
            script.names.variables.iter().map(Name::to_string).collect();
        variables.sort();
        if !variables.is_empty() {
            self.line("", &format!("var {};", variables.join(", ")));
        }
        self.definitions(|_| true)?;
        // A `have` is in the theory of its theorem, so the lemmas of other theories stand before
        // it. So do all lemmas if it has hypotheses, which would fix their variables.
        let theorem = script.theorem();
        let takes_lemmas = !theorem.equation.conditions.has_hypotheses();
        let mut theory = Theory::default();
        let (inside, before): (Vec<&Lemma>, Vec<&Lemma>) =
            script.lemmas_before_theorem().partition(|lemma| {
                takes_lemmas && lemma.theory == theorem.theory && !lemma.steps.is_empty()
            });
        for lemma in before {
            self.item(&mut theory, lemma, &[])?;
        }
        self.item(&mut theory, theorem, &inside)?;
        if self.out.len() > script.room {
            Err(Limit::Output(script.room))
        } else {
            Ok(())
        }
    }

    /// A lemma as an item of the file, whose `theory` so far may have to change for it.
    fn item(&mut self, theory: &mut Theory, lemma: &Lemma, inside: &[&Lemma]) -> Result<(), Limit> {
        self.gap();
        self.change_theory(theory, lemma.theory);
        let keyword = if lemma.steps.is_empty() {
            "assume"
        } else {
            "theorem"
        };
        self.lemma("", keyword, lemma, inside)
    }

    /// What stands after `by` for a link. Where none is needed, that is `aci`.
    fn reasons(&self, link: Option<&Link>) -> String {
        let Some(link) = link else {
            return "aci".into();
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = link.reasons.iter().filter(|&&reason| seen.insert(reason));
        filled(
            distinct.map(|&reason| self.script.reason(reason)),
            "        ",
        )
    }

    /// A statement and its proof, which begins with a `have` for each of the lemmas `inside`.
    fn lemma(
        &mut self,
        indent: &str,
        keyword: &str,
        lemma: &Lemma,
        inside: &[&Lemma],
    ) -> Result<(), Limit> {
        let statement = self.script.print(
            self.script.names_for(lemma),
            &Notation::ASCII,
            self.out.len(),
            |printer| _ = printer.equation(lemma.equation),
        )?;
        let head = format!("{keyword} {}: {statement}", lemma.name);
        if lemma.steps.is_empty() {
            self.line(indent, &format!("{head};"));
        } else if inside.is_empty()
            && let [step] = &lemma.steps[..]
            && let Some(links) = as_single_by(&step.kind)
            && self.script.local_lemmas(&step.kind).is_empty()
        {
            let reasons = self.reasons(links.first());
            self.line(indent, &format!("{head} by {reasons};"));
        } else {
            self.line(indent, &head);
            let proof_start = self.out.len();
            self.line(indent, "proof");
            for lemma in inside {
                self.lemma(&format!("{indent}  "), "have", lemma, &[])?;
            }
            self.steps(indent, &lemma.steps)?;
            self.line(indent, "qed");
            if keyword == "theorem" {
                self.proof_ranges.push(proof_start..self.out.len());
            }
        }
        Ok(())
    }

    /// Each goal of an `rsp` gets a comment that names its equation.
    fn steps(&mut self, indent: &str, steps: &[ScriptStep]) -> Result<(), Limit> {
        for (step, label) in steps.iter().zip(self.script.goal_labels(steps)) {
            let indent = format!("{indent}{}", "  ".repeat(1 + step.depth.min(DEEPEST)));
            for lemma in self.script.local_lemmas(&step.kind) {
                deep(|| self.lemma(&indent, "have", lemma, &[]))?;
            }
            if let Some((side, variable)) = label {
                let comment = format!("-- {side}, equation {variable}");
                if let Some(links) = as_single_by(&step.kind) {
                    let reasons = self.reasons(links.first());
                    self.line(&indent, &format!("by {reasons};  {comment}"));
                    continue;
                }
                self.line(&indent, &comment);
            }
            self.step(&indent, &step.kind)?;
        }
        Ok(())
    }

    fn step(&mut self, indent: &str, step: &ScriptStepKind) -> Result<(), Limit> {
        let script = self.script;
        let text = match step {
            ScriptStepKind::Raa(name) => format!("raa {name};"),
            ScriptStepKind::Cases(condition) => {
                let condition = self.print(|printer| _ = printer.condition(*condition))?;
                format!("cases {condition};")
            }
            ScriptStepKind::Bisim(_) | ScriptStepKind::Covering(_) => {
                let pairs = script.pairs(step, &Notation::ASCII, " ~ ", self.out.len())?;
                format!("bisim {{{}}};", filled(pairs, &format!("{indent}       ")))
            }
            ScriptStepKind::Split(Split::Test(test)) => {
                format!("cases {};", self.print(|printer| _ = printer.test(*test))?)
            }
            ScriptStepKind::Split(Split::Shapes(unknown)) => format!("cases {};", unknown.name),
            ScriptStepKind::Split(Split::From(unknown, least)) => {
                format!(
                    "cases {} from {};",
                    unknown.name,
                    self.print(|printer| _ = printer.data(*least))?
                )
            }
            ScriptStepKind::Induction(unknown) => {
                match &*self.script.get_induction_hypothesis_name().text() {
                    "ih" => format!("induction {};", unknown.name),
                    name => format!("induction {} as {name};", unknown.name),
                }
            }
            ScriptStepKind::Solutions(sides) => {
                let mut text = format!("rsp {}", family_of(sides));
                for (side, values) in ["left ", "right"].into_iter().zip(sides) {
                    if values.iter().any(|value| value.left != value.right) {
                        let values =
                            script.relations(values, &Notation::ASCII, " := ", self.out.len())?;
                        text += &format!(
                            "\n{indent}  {side} {{{}}}",
                            filled(values, &format!("{indent}         "))
                        );
                    }
                }
                text + ";"
            }
            ScriptStepKind::Rsp(..) => {
                let (spec, values) = script.rsp_parts(step, &Notation::ASCII, self.out.len())?;
                let mut text = format!("rsp {spec}");
                for (side, values) in ["left ", "right"].into_iter().zip(values) {
                    if !values.is_empty() {
                        let values = filled(values, &format!("{indent}         "));
                        text += &format!("\n{indent}  {side} {{{values}}}");
                    }
                }
                text + ";"
            }
            ScriptStepKind::Chain(start, links) => match as_single_by(step) {
                Some(links) => format!("by {};", self.reasons(links.first())),
                None => return self.calc(indent, *start, links),
            },
        };
        self.line(indent, &text);
        Ok(())
    }

    fn calc(&mut self, indent: &str, start: Term, links: &[Link]) -> Result<(), Limit> {
        let script = self.script;
        let start = self.print(|printer| _ = printer.term(start))?;
        self.line(indent, &format!("calc {start}"));
        // All terms are printed first, since the widest says where the reasons stand.
        let mut terms = Vec::new();
        let mut used = self.out.len();
        for link in links {
            let term = script.print(&script.names, &Notation::ASCII, used, |printer| {
                _ = printer.term(link.term)
            })?;
            used += term.len();
            terms.push(term);
        }
        let width = terms
            .iter()
            .map(|term| term.chars().count())
            .filter(|&width| width <= WIDEST_ALIGNED)
            .max()
            .unwrap_or(0);
        for (place, (term, link)) in terms.iter().zip(links).enumerate() {
            let reasons = self.reasons(Some(link));
            let end = if place + 1 == links.len() { ";" } else { "" };
            self.line(indent, &format!("   = {term:width$}  by {reasons}{end}"));
        }
        Ok(())
    }
}
