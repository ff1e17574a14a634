//! Formulas of the reactive Hennessy-Milner logic (section 3 of the paper), and their text.

use crate::support::limits::Limit;
use crate::support::stack::deep;
use crate::term::{Action, Names, Notation, Printer, Selection, Set, interned};
use rustc_hash::{FxHashMap, FxHashSet};

/// A conjunction of at most this many parts is flattened into one around it.
const SHORT_CONJUNCTION: usize = 64;

/// A subformula of at most this size is written out each time, and gets no `let`.
const SMALL_SUBFORMULA: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    /// Of any number of formulas. The empty conjunction is `true`.
    And,
    Not,
    /// `<a>`, `<tau>`, `<t>`
    Step(Action),
    /// `<tau?>`, `<t?>`
    OptionalStep(Action),
    /// `<tau*>`
    Silently,
    /// `idle{X}`
    Idle(Set),
    /// `<t{X}>`
    Timeout(Set),
    /// `<t{X}?>`
    OptionalTimeout(Set),
    /// `until{X}(f, g)`, or without an environment `until(f, g)`
    Until(Option<Set>),
    /// `<{a, b}>`, `<!{a}>`
    Among(Selection),
    /// `<{a, b}*>`, `<!{a}*>`
    Run(Selection),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FormulaData {
    pub connective: Connective,
    pub parts: Vec<Formula>,
    /// The number of symbols when written out without `let`, up to `u32::MAX`.
    pub size: u32,
}

interned! {
    /// A hash-consed formula.
    Formula, FormulaData, FORMULAS
}

impl Formula {
    /// Applies a connective, leaving out double negations and needless conjuncts.
    pub fn new(connective: Connective, mut parts: Vec<Formula>) -> Formula {
        if connective == Connective::And {
            let mut seen = FxHashSet::default();
            parts = parts
                .iter()
                .flat_map(|part| part.conjuncts())
                .filter(|&part| seen.insert(part))
                .collect();
        }
        match (connective, &parts[..]) {
            (Connective::And, &[only]) => only,
            (Connective::Not, [only]) if only.get().connective == Connective::Not => {
                only.get().parts[0]
            }
            _ => {
                let size = parts
                    .iter()
                    .fold(1u32, |size, part| size.saturating_add(part.get().size));
                Formula::intern(FormulaData {
                    connective,
                    parts,
                    size,
                })
            }
        }
    }

    pub fn truth() -> Formula {
        Formula::all([])
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::new(Connective::And, parts.into_iter().collect())
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::all(parts.into_iter().map(Formula::negated)).negated()
    }

    pub fn negated(self) -> Formula {
        self.under(Connective::Not)
    }

    /// Applies a connective that takes one formula.
    pub fn under(self, connective: Connective) -> Formula {
        Formula::new(connective, vec![self])
    }

    /// The parts of a short conjunction, or else the formula itself. Long ones stay nested, since
    /// flattening them again and again would take quadratic time.
    pub fn conjuncts(self) -> Vec<Formula> {
        let data = self.get();
        if data.connective == Connective::And && data.parts.len() <= SHORT_CONJUNCTION {
            data.parts.clone()
        } else {
            vec![self]
        }
    }

    /// The distinct subformulas, each after its own parts.
    pub fn subformulas(self) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut todo = vec![self];
        while let Some(formula) = todo.pop() {
            if seen.insert(formula) {
                todo.extend(&formula.get().parts);
            }
        }
        let mut all: Vec<Formula> = seen.into_iter().collect();
        // A formula is interned after its parts, so it has a greater number.
        all.sort_unstable();
        all
    }

    /// The formula as text, with a `let` for each longer part that is used twice.
    pub fn print(self, room: usize) -> Result<String, Limit> {
        self.print_in(&Notation::ASCII, None, room)
    }

    /// Like [`Formula::print`], with actions and sets in `notation`. With a `spelling`, the
    /// connectives are written as in the paper.
    pub fn print_in(
        self,
        notation: &Notation,
        spelling: Option<&Spelling>,
        room: usize,
    ) -> Result<String, Limit> {
        let all = self.subformulas();
        let mut uses: FxHashMap<Formula, usize> = FxHashMap::default();
        for formula in &all {
            for &part in formula.get().parts.iter() {
                *uses.entry(part).or_default() += 1;
            }
        }
        let names = Names::default();
        let mut writer = Writer {
            out: Printer::new(&names, notation, room),
            spelling,
            named: FxHashMap::default(),
        };
        let [open, equals, close] =
            spelling.map_or(["let ", " = ", " in "], |spelling| spelling.definition);
        let deserves_name = |part: &Formula| {
            uses.get(part).is_some_and(|&count| count > 1) && part.get().size > SMALL_SUBFORMULA
        };
        for part in all.into_iter().filter(deserves_name) {
            let name = writer.next_name();
            writer.out.text(open).text(&name).text(equals);
            writer.write(part, false);
            writer.out.text(close);
            writer.named.insert(part, name);
        }
        writer.write(self, false);
        writer.out.finish()
    }
}

/// The paper's symbols for formulas, in some markup.
pub struct Spelling {
    pub truth: &'static str,
    pub not: &'static str,
    pub and: &'static str,
    /// The brackets of a modality.
    pub angles: [&'static str; 2],
    /// What stands before and after a subscript.
    pub script: [&'static str; 2],
    /// What stands before and after an action that is optional.
    pub hat: [&'static str; 2],
    pub epsilon: &'static str,
    pub timeout: &'static str,
    pub star: &'static str,
    /// `let`, `=` and `in`.
    pub definition: [&'static str; 3],
    /// The letter for a part that `let` names.
    pub variable: &'static str,
}

struct Writer<'a> {
    spelling: Option<&'a Spelling>,
    out: Printer<'a>,
    /// The subformulas that a `let` has named so far.
    named: FxHashMap<Formula, String>,
}

impl Writer<'_> {
    /// The name for the next `let`.
    fn next_name(&self) -> String {
        let number = self.named.len() + 1;
        let Some(spelling) = self.spelling else {
            return format!("f{number}");
        };
        let [open, close] = spelling.script;
        format!("{}{open}{number}{close}", spelling.variable)
    }

    /// `tight` says that a conjunction needs brackets here.
    fn write(&mut self, formula: Formula, tight: bool) {
        if let Some(name) = self.named.get(&formula) {
            self.out.text(name);
            return;
        }
        match self.spelling {
            Some(spelling) => self.as_in_the_paper(formula, tight, spelling),
            None => self.in_ascii(formula, tight),
        }
    }

    fn write_all(&mut self, parts: &[Formula], between: &str, tight: bool) {
        for (place, &part) in parts.iter().enumerate() {
            if place > 0 {
                self.out.text(between);
            }
            deep(|| self.write(part, tight));
        }
    }

    fn in_ascii(&mut self, formula: Formula, tight: bool) {
        let data = formula.get();
        let is_bracketed = tight && data.connective == Connective::And && !data.parts.is_empty();
        let out = &mut self.out;
        match data.connective {
            Connective::And if data.parts.is_empty() => out.text("true"),
            Connective::And if is_bracketed => out.text("("),
            Connective::And => out,
            Connective::Not => out.text("!"),
            Connective::Step(action) => out.text("<").action(action).text(">"),
            Connective::OptionalStep(action) => out.text("<").action(action).text("?>"),
            Connective::Silently => out.text("<tau*>"),
            Connective::Idle(set) => out.text("idle").set(set).text(" "),
            Connective::Timeout(set) => out.text("<t").set(set).text(">"),
            Connective::OptionalTimeout(set) => out.text("<t").set(set).text("?>"),
            Connective::Until(Some(set)) => out.text("until").set(set).text("("),
            Connective::Until(None) => out.text("until("),
            Connective::Among(selection) => {
                write_selection(out.text("<"), selection, "!").text(">")
            }
            Connective::Run(selection) => write_selection(out.text("<"), selection, "!").text("*>"),
        };
        if let Connective::Until(_) = data.connective {
            self.write_all(&data.parts, ", ", false);
            self.out.text(")");
        } else {
            self.write_all(&data.parts, " & ", true);
        }
        if is_bracketed {
            self.out.text(")");
        }
    }

    fn as_in_the_paper(&mut self, formula: Formula, tight: bool, spelling: &Spelling) {
        let data = formula.get();
        let is_until = matches!(data.connective, Connective::Until(_));
        let is_conjunction = data.connective == Connective::And && !data.parts.is_empty();
        let is_bracketed = tight && (is_until || is_conjunction);
        if is_bracketed {
            self.out.text("(");
        }
        let mut parts = &data.parts[..];
        if is_until {
            // The first formula stands in front of the modality.
            deep(|| self.write(parts[0], true));
            parts = &parts[1..];
        }
        if !is_conjunction {
            spelling.write_connective(&mut self.out, data.connective);
        }
        self.write_all(parts, spelling.and, true);
        if is_bracketed {
            self.out.text(")");
        }
    }
}

impl Spelling {
    /// Writes what stands in front of a connective's last part. `And` is the empty conjunction.
    fn write_connective(&self, out: &mut Printer, connective: Connective) {
        let [open, close] = self.angles;
        let [open_script, close_script] = self.script;
        let [open_hat, close_hat] = self.hat;
        match connective {
            Connective::And => out.text(self.truth),
            Connective::Not => out.text(self.not),
            Connective::Step(action) => out.text(open).action(action).text(close),
            Connective::OptionalStep(action) => {
                out.text(open).text(open_hat).action(action);
                out.text(close_hat).text(close)
            }
            Connective::Silently => out.text(open).text(self.epsilon).text(close),
            Connective::Idle(set) => out.set(set),
            Connective::Timeout(set) => {
                out.text(open).text(self.timeout);
                out.text(open_script)
                    .set(set)
                    .text(close_script)
                    .text(close)
            }
            Connective::OptionalTimeout(set) => {
                out.text(open);
                out.text(open_hat).text(self.timeout).text(close_hat);
                out.text(open_script)
                    .set(set)
                    .text(close_script)
                    .text(close)
            }
            Connective::Until(environment) => {
                out.text(open).text(self.epsilon).text(open_script);
                match environment {
                    Some(set) => out.set(set),
                    None => out.text(self.timeout),
                };
                out.text(close_script).text(close)
            }
            Connective::Among(selection) => {
                write_selection(out.text(open), selection, self.not).text(close)
            }
            Connective::Run(selection) => {
                write_selection(out.text(open), selection, self.not);
                out.text(self.star).text(close)
            }
        };
    }
}

/// Writes the set of a selection, after `not` if the actions outside it are meant.
fn write_selection<'a, 'b>(
    out: &'a mut Printer<'b>,
    selection: Selection,
    not: &str,
) -> &'a mut Printer<'b> {
    if selection.outside {
        out.text(not);
    }
    out.set(selection.set)
}
