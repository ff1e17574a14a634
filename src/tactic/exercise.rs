//! Exercises, and whether a theorem solves one.

use super::library::{Citation, Library};
use crate::axioms::Axiom;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::{Source, Span};
use crate::support::stack::deep;
use crate::syntax::Scope;
use crate::syntax::ast::{Requirement, Tactic, Word};
use crate::term::{
    Conditions, Data, Equation, Name, NameKind, Names, Node, Spec, Substitution, Term, Unknown,
    Variables, sorted,
};
use crate::theory::Theory;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// How much a hint tells.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Hints {
    None,
    /// Which law or step to try, and where.
    Advice,
    #[default]
    Steps,
}

/// What an exercise asks for.
pub enum Task {
    Prove(Equation),
    Find(Box<Sought>),
}

/// A process or a formula that must meet some requirements.
pub struct Sought {
    pub name: Word,
    pub requirements: Rc<[Requirement]>,
    /// The definitions that were in force where it was asked for.
    pub scope: Scope,
    pub source: Arc<Source>,
}

impl Sought {
    pub fn is_process(&self) -> bool {
        self.name.name.kind() == NameKind::Capitalised
    }

    /// The requirement as it is written, on one line and without comments.
    pub fn text_of(&self, requirement: &Requirement) -> String {
        let text = &self.source.text[requirement.span.range()];
        let mut line = String::new();
        let mut last_end = 0;
        for (start, _, end) in crate::syntax::lexer::tokens(text) {
            if start > last_end {
                line.push(' ');
            }
            line += &text[start as usize..end as usize];
            last_end = end;
        }
        line
    }
}

/// A task, and the rules that a solution must keep to.
pub struct Exercise {
    pub name: Name,
    /// Where its name stands.
    pub source: Arc<Source>,
    pub span: Span,
    pub points: u32,
    pub theory: Theory,
    pub hints: Hints,
    pub task: Task,
    /// Whether it asks if the equation holds, so that a refutation can solve it too.
    pub is_question: bool,
    /// Whether each `by` must be a single step.
    pub stepwise: bool,
    /// The rules, theorems and earlier exercises that a solution may use, if that is restricted.
    pub using: Option<Vec<Name>>,
    /// Those of them that are theorems or exercises.
    pub given: Vec<Name>,
    /// How many entries the library had when it was set.
    pub theorems_before: usize,
}

/// Whether two lists of conditions differ at most in the names and the order of their hypotheses.
fn are_the_same(ours: Conditions, theirs: Conditions) -> bool {
    let hypotheses = |all: Conditions| sorted(all.get().hypotheses.iter().map(|it| it.sides()));
    ours.without_hypotheses() == theirs.without_hypotheses()
        && hypotheses(ours) == hypotheses(theirs)
}

/// `term` with one name for all its recursion variables. `cache` has the results for subterms.
fn erase_binder_names(term: Term, cache: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&erased) = cache.get(&term) {
        return erased;
    }
    let erased = deep(|| match term.node() {
        Node::Rec(spec, index) => {
            let solution_key = spec.solution(0);
            if let Some(Node::Rec(erased, _)) = cache.get(&solution_key).map(|it| it.node()) {
                return erased.solution(index as usize);
            }
            let bodies = Vec::from_iter(
                spec.get()
                    .bodies
                    .iter()
                    .map(|&it| erase_binder_names(it, cache)),
            );
            let erased = Spec::new(vec![Name::new("x"); bodies.len()], bodies);
            cache.insert(solution_key, erased.solution(0));
            erased.solution(index as usize)
        }
        node => Term::new(node.map(|child| erase_binder_names(child, cache))),
    });
    cache.insert(term, erased);
    erased
}

/// `equation` under each one-to-one renaming of its unknowns to those of `target` that keeps their
/// ranges.
fn rename_unknowns(equation: Equation, target: Equation) -> impl Iterator<Item = Equation> {
    const MOST_RENAMINGS: usize = 5040;
    let [old, new] = [equation, target].map(|it| Variables::of(it).unknowns());
    let mut renamings: Vec<Vec<Unknown>> = vec![Vec::new()];
    for unknown in &old {
        let extended = renamings.iter().flat_map(|images| {
            let is_free = |it: &&Unknown| it.range == unknown.range && !images.contains(it);
            let candidates = new.iter().filter(is_free);
            Vec::from_iter(candidates.map(|&image| [images, &[image][..]].concat()))
        });
        renamings = extended.take(MOST_RENAMINGS).collect();
    }
    let renamed = renamings.into_iter().map(move |images| {
        let images = images.into_iter().map(Data::unknown);
        Substitution::of_data(old.iter().copied().zip(images)).on_equation(equation)
    });
    renamed.chain([equation])
}

impl Exercise {
    pub fn equation(&self) -> Option<Equation> {
        match self.task {
            Task::Prove(equation) => Some(equation),
            Task::Find(_) => None,
        }
    }

    pub fn sought(&self) -> Option<&Sought> {
        match &self.task {
            Task::Prove(_) => None,
            Task::Find(sought) => Some(sought),
        }
    }

    /// The task in one line.
    pub fn describe(&self, names: &Names) -> String {
        match &self.task {
            Task::Prove(Equation { left, right, .. }) if self.is_question => {
                format!("{} =? {}", names.term(*left), names.term(*right))
            }
            Task::Prove(equation) => names.equation(*equation),
            Task::Find(sought) => {
                let all = sought.requirements.iter().map(|it| sought.text_of(it));
                format!(
                    "find {}: {}",
                    sought.name.name,
                    Vec::from_iter(all).join(", ")
                )
            }
        }
    }

    /// What kind of item solves it.
    pub fn form_of_answer(&self) -> String {
        let name = self.name;
        match self.sought() {
            Some(sought) if sought.is_process() => format!("write `answer {name} = PROCESS;`"),
            Some(_) => format!("write `answer {name} by FORMULA;`"),
            None => format!("write a `theorem` with the name `{name}`"),
        }
    }

    /// The error for an item that has its name, but is of another kind than it asks for.
    pub fn other_kind_of_answer(&self) -> Box<Diagnostic> {
        let wanted = match self.sought() {
            Some(sought) if sought.is_process() => "a process",
            Some(_) => "a formula",
            None => "a proof",
        };
        Diagnostic::failed(format!("the exercise `{}` asks for {wanted}", self.name))
            .note(self.form_of_answer())
    }

    /// Whether a solution may cite this name. Listing `aci` allows each law of choice.
    pub fn allows(&self, name: Name) -> bool {
        let is_choice = Axiom::named(&name.text()).is_some_and(Axiom::is_choice);
        // A search is no single step, so a stepwise exercise has to name it.
        let searches = matches!(Tactic::named(name), Some(Tactic::Auto | Tactic::Saturate));
        match &self.using {
            Some(using) => {
                using.contains(&name) || (is_choice && using.contains(&Name::new("aci")))
            }
            None => !(self.stepwise && searches),
        }
    }

    /// Whether rules must match terms exactly as they are written.
    pub fn is_exact(&self) -> bool {
        !self.allows(Name::new("aci"))
    }

    /// Checks that a theorem states this exercise exactly, though it may swap the sides and rename
    /// unknowns and recursion variables.
    pub fn check_statement(&self, stated: Equation, names: &Names) -> Fallible<()> {
        let equation = self.equation().ok_or_else(|| self.other_kind_of_answer())?;
        let get_sides = |it: &Equation| {
            sorted(
                [it.left, it.right].map(|side| erase_binder_names(side, &mut FxHashMap::default())),
            )
        };
        let expected_sides = get_sides(&equation);
        let has_sides = |it: &Equation| get_sides(it) == expected_sides;
        let stated = rename_unknowns(stated, equation)
            .filter(has_sides)
            .max_by_key(|it| are_the_same(it.conditions, equation.conditions))
            .unwrap_or(stated);
        let sides = [stated.left, stated.right];
        let up_to_aci = |sides: [Term; 2]| sorted(sides.map(Term::normal));
        let problem = if has_sides(&stated) {
            if are_the_same(stated.conditions, equation.conditions) {
                return Ok(());
            }
            "has other conditions than"
        } else if up_to_aci([equation.left, equation.right]) == up_to_aci(sides) {
            "has its summands in another order or other brackets, so it is not the statement of"
        } else {
            "is not the statement of"
        };
        let error = Diagnostic::failed(format!("this {problem} the exercise `{}`", self.name));
        Err(error.note(format!("the exercise is `{}`", names.equation(equation))))
    }

    /// Checks all that a proof cites, and all that its lemmas cite. A theorem that the exercise
    /// lists is not looked into: either the sheet provides it, or it solves an earlier exercise and
    /// was checked against that.
    pub fn check_citations(
        &self,
        citations: impl IntoIterator<Item = Citation>,
        library: &Library,
    ) -> Fallible<()> {
        if !self.is_restricted() {
            return Ok(());
        }
        // Each citation comes with the lemma that makes it, unless the proof itself does.
        let mut todo: Vec<(Citation, Option<Name>)> = citations
            .into_iter()
            .map(|citation| (citation, None))
            .collect();
        todo.reverse();
        let mut seen = FxHashSet::default();
        while let Some((citation, lemma)) = todo.pop() {
            if !seen.insert(citation) {
                continue;
            }
            let offence = match citation {
                Citation::Theorem(place) => {
                    let entry = library.entry(place);
                    if !self.given.contains(&entry.name) {
                        for &inner in entry.citations.iter().rev() {
                            todo.push((inner, Some(entry.name)));
                        }
                    }
                    continue;
                }
                Citation::Search if !self.stepwise => continue,
                Citation::Search => "has a `by` that takes several steps at once".to_owned(),
                Citation::Rule(rule) if self.allows(rule) && !self.given.contains(&rule) => {
                    continue;
                }
                Citation::Rule(rule) => {
                    format!(
                        "uses `{rule}`, which the exercise `{}` does not allow",
                        self.name
                    )
                }
            };
            let offender = match lemma {
                Some(lemma) => format!("the lemma `{lemma}`"),
                None => "the proof".to_owned(),
            };
            return Err(Diagnostic::failed(format!("{offender} {offence}")).note(self.allowed()));
        }
        Ok(())
    }

    pub fn is_restricted(&self) -> bool {
        self.stepwise || self.using.is_some()
    }

    /// Its rules, in words.
    pub fn allowed(&self) -> String {
        const STEPWISE: &str = "each `by` cites one name, and uses it once at each place";
        let Some(using) = &self.using else {
            return format!(
                "the exercise is stepwise: {STEPWISE}; `auto` and `saturate` are not allowed"
            );
        };
        let names: Vec<String> = using.iter().map(Name::to_string).collect();
        let exact = if self.is_exact() {
            "; without `aci`, a rule matches terms only as they are written"
        } else {
            ""
        };
        let stepwise = if self.stepwise {
            format!("\nit is stepwise: {STEPWISE}")
        } else {
            String::new()
        };
        format!(
            "the exercise allows only {}{exact}{stepwise}",
            names.join(", ")
        )
    }
}
