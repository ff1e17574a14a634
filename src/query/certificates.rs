//! What a certificate proves.

use crate::derive::Survey;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::session::{Settings, forbidden_by_table3};
use crate::source::Source;
use crate::syntax;
use crate::term::{
    Data, Equation, Name, NameKind, Names, Notation, Printer, Sort, Substitution, Term, Unknown,
    Value, Variables,
};
use crate::theory::Theory;
use crate::write::certificate;
use rustc_hash::FxHashSet;

/// The theorem of a certificate that the kernel has replayed.
pub struct Verified {
    pub equation: Equation,
    pub theory: Theory,
    pub survey: Survey,
    /// Why it does not count: it rests on an assumption, or `--table3` forbids it.
    pub fault: Option<Box<Diagnostic>>,
}

impl Verified {
    /// Replays a certificate in the kernel.
    pub fn of(bytes: &[u8], settings: &Settings) -> Fallible<Verified> {
        let theorem = certificate::verify(bytes, &settings.limits)?;
        let forbidden = forbidden_by_table3(&theorem, settings);
        Ok(Verified {
            equation: with_distinct_names(theorem.equation()),
            theory: theorem.context().theory,
            survey: Survey::of(&theorem),
            fault: certificate::check_unassumed(&theorem).err().or(forbidden),
        })
    }

    /// Warnings of names that make the equation read as another.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        const LONGEST_CHECKED: usize = 100_000;
        let names = Names::default();
        let mut printer = Printer::new(&names, &Notation::ASCII, LONGEST_CHECKED);
        printer.equation(self.equation);
        syntax::warn_of_lookalikes(&Source::new("<equation>", &printer.excerpt()), true)
    }

    /// The process variables whose names do not mark them as such, and so need a `var`.
    pub fn declared_variables(&self) -> Vec<Name> {
        let variables = Variables::of(self.equation);
        variables
            .of_sort(Sort::Process)
            .filter(|name| name.kind() != NameKind::ProcessVariable)
            .collect()
    }
}

/// `equation` with a fresh name for each unknown or process variable that shares its name with
/// another variable. A certificate tells those apart by their sorts, and a text cannot.
fn with_distinct_names(equation: Equation) -> Equation {
    let variables = Variables::of(equation);
    let is_renamable = |sort| matches!(sort, Sort::Process | Sort::Data(_));
    let mut taken: FxHashSet<Name> = variables.list().iter().map(|it| it.1).collect();
    let fixed = variables.list().iter().filter(|it| !is_renamable(it.0));
    let mut seen: FxHashSet<Name> = fixed.map(|it| it.1).collect();
    let mut renaming = Substitution::default();
    for &(sort, old) in variables.list() {
        if !is_renamable(sort) || seen.insert(old) {
            continue;
        }
        let name = Name::first_fresh(&old.text(), |it| taken.contains(&it));
        taken.insert(name);
        let value = match sort {
            Sort::Data(range) => Value::Data(range, Data::unknown(Unknown { name, range })),
            _ => Value::Process(Term::var(name)),
        };
        renaming.set(old, value);
    }
    renaming.on_equation(equation)
}
