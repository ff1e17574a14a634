//! The laws of `axioms/`, parsed: the thirty of Table 3, and those beyond it.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::syntax::{self, Scope};
use crate::term::Equation;
use crate::theory::Theory;
use std::fmt;
use std::rc::Rc;

const TABLE: &str = concat!(
    include_str!("../axioms/table3.axioms"),
    include_str!("../axioms/beyond.axioms")
);

/// What is said of all that needs more than the paper has.
pub const BEYOND: &str = "beyond Table 3";

/// A law, in the order of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[rustfmt::skip]
pub enum Axiom {
    Assoc, Comm, Idem, Unit,
    HideZero, HideSum, HideKeep, HideTau,
    RenameZero, RenameSum, RenameTau, RenameT, RenameAction,
    Expansion,
    Branching, TBranching, TauTBranching,
    Rdp, Rsp,
    ThetaIdle, ThetaBlock, ThetaSplit, ThetaPrefix, ThetaTau,
    PsiSkip, PsiPreempt, PsiSplit, PsiPrefix, PsiTimeouts,
    Raa,
    TLoop, TauLoop, Bisim,
}

/// What the file says of an axiom.
pub struct Law {
    pub name: Rc<str>,
    pub equation: Equation,
    pub theories: Vec<Theory>,
    /// In words, the part of a schema that its equation cannot state.
    pub proviso: Option<Rc<str>>,
    pub example: Rc<str>,
}

thread_local! {
    static LAWS: Vec<Rc<Law>> = parse().expect("the tests parse the built-in table");
}

fn parse() -> Fallible<Vec<Rc<Law>>> {
    let law = |law: syntax::ast::AxiomEntry| {
        let remark = |key: &str| {
            law.remarks
                .iter()
                .find(|(k, _)| *k.text() == *key)
                .map(|(_, text)| text.text())
        };
        let theories = match &*law.theories[0].name.text() {
            "all" => Ok(Theory::ALL.to_vec()),
            _ => law
                .theories
                .iter()
                .map(|word| word.name.text().parse())
                .collect(),
        };
        Ok(Rc::new(Law {
            name: law.name.name.text(),
            equation: Scope::default().statement(&law.claim)?,
            theories: theories.map_err(Diagnostic::unreadable)?,
            proviso: remark("where"),
            example: remark("example").unwrap_or_default(),
        }))
    };
    syntax::table(TABLE)?.into_iter().map(law).collect()
}

impl Axiom {
    #[rustfmt::skip]
    pub const TABLE_3: [Axiom; 30] = {
        use Axiom::*;
        [
            Assoc, Comm, Idem, Unit, HideZero, HideSum, HideKeep, HideTau,
            RenameZero, RenameSum, RenameTau, RenameT, RenameAction, Expansion,
            Branching, TBranching, TauTBranching, Rdp, Rsp,
            ThetaIdle, ThetaBlock, ThetaSplit, ThetaPrefix, ThetaTau,
            PsiSkip, PsiPreempt, PsiSplit, PsiPrefix, PsiTimeouts, Raa,
        ]
    };

    pub const LOOPS: [Axiom; 2] = [Axiom::TLoop, Axiom::TauLoop];

    pub fn all() -> impl Iterator<Item = Axiom> {
        Axiom::TABLE_3
            .into_iter()
            .chain(Axiom::LOOPS)
            .chain([Axiom::Bisim])
    }

    pub fn is_beyond(self) -> bool {
        !Axiom::TABLE_3.contains(&self)
    }

    pub fn law(self) -> Rc<Law> {
        LAWS.with(|laws| laws[self as usize].clone())
    }

    pub fn named(name: &str) -> Option<Axiom> {
        Axiom::all().find(|axiom| *axiom.law().name == *name)
    }

    pub fn holds_in(self, theory: Theory) -> bool {
        self.law().theories.contains(&theory)
    }

    /// The part of Table 3 that a theory has.
    pub fn of(theory: Theory) -> impl Iterator<Item = Axiom> {
        Axiom::TABLE_3
            .into_iter()
            .filter(move |axiom| axiom.holds_in(theory))
    }

    /// Whether it is one of the four laws that `aci` stands for.
    pub fn is_choice(self) -> bool {
        matches!(self, Axiom::Assoc | Axiom::Comm | Axiom::Idem | Axiom::Unit)
    }

    /// Whether it has premises, and so is a rule of inference and not an equation.
    pub fn has_premises(self) -> bool {
        matches!(self, Axiom::Rsp | Axiom::Raa | Axiom::Bisim)
    }

    /// Whether it is a law of some operator but choice and prefix, which head normal forms are made
    /// with.
    pub fn serves_hnf(self) -> bool {
        !self.is_choice() && !self.has_premises() && self.holds_in(Theory::Strong)
    }

    /// Whether the kernel works out the right side from the left.
    pub fn is_computed(self) -> bool {
        matches!(
            self,
            Axiom::RenameAction | Axiom::Expansion | Axiom::Rdp | Axiom::PsiTimeouts
        )
    }
}

/// A set of axioms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axioms(u64);

impl FromIterator<Axiom> for Axioms {
    fn from_iter<I: IntoIterator<Item = Axiom>>(axioms: I) -> Axioms {
        axioms.into_iter().fold(Axioms::default(), Axioms::with)
    }
}

impl Axioms {
    pub fn has(self, axiom: Axiom) -> bool {
        self.0 & (1 << axiom as u8) != 0
    }

    pub fn with(self, axiom: Axiom) -> Axioms {
        Axioms(self.0 | (1 << axiom as u8))
    }

    pub fn without(self, axiom: Axiom) -> Axioms {
        Axioms(self.0 & !(1 << axiom as u8))
    }

    pub fn union(self, other: Axioms) -> Axioms {
        Axioms(self.0 | other.0)
    }

    /// The members, in the order of the files.
    pub fn iter(self) -> impl Iterator<Item = Axiom> {
        Axiom::all().filter(move |&axiom| self.has(axiom))
    }

    /// Whether they give the law L-tau, `tau.x + t.y = tau.x`.
    pub fn give_priority(self) -> bool {
        self.has(Axiom::Raa) && self.has(Axiom::PsiPreempt)
    }
}

impl fmt::Display for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.law().name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variants_follow_the_file() {
        assert_eq!(parse().unwrap().len(), Axiom::all().count());
        for (index, axiom) in Axiom::all().enumerate() {
            assert_eq!(axiom as usize, index);
            assert_eq!(
                axiom.to_string().replace('_', ""),
                format!("{axiom:?}").to_lowercase()
            );
        }
    }

    #[test]
    fn each_theory_leaves_out_what_is_unsound_in_it() {
        let missing = |theory| {
            Axiom::TABLE_3
                .into_iter()
                .filter(|a| !a.holds_in(theory))
                .collect::<Vec<_>>()
        };
        let branching = [Axiom::Branching, Axiom::TBranching, Axiom::TauTBranching];
        assert_eq!(missing(Theory::Reactive), []);
        assert_eq!(missing(Theory::TBranching), [Axiom::Raa]);
        assert_eq!(missing(Theory::Concrete), [Axiom::TBranching]);
        assert_eq!(missing(Theory::StrongReactive), branching);
        assert_eq!(
            missing(Theory::Strong),
            [&branching[..], &[Axiom::Raa]].concat()
        );
    }
}
