//! Syntax trees: what was written, and where.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::source::Span;
use crate::support::stack::{deep, drop_parts};
use crate::term::{Name, NameKind};
use std::rc::Rc;

/// The result of a parse. The start symbol determines the variant.
pub enum Root {
    Item(Box<Item>),
    Steps(Vec<Step>),
    Statement(Box<Statement>),
    Term(Box<Expr>),
    Formula(Box<FormulaExpr>),
    Actions(Box<Datum>),
    Question((Box<Expr>, Box<FormulaExpr>)),
    #[expect(clippy::vec_box, reason = "the parser's stack holds boxes")]
    Table(Vec<Box<AxiomEntry>>),
}

/// A name as it was written.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub name: Name,
    pub quoted: bool,
    pub span: Span,
}

impl Word {
    /// Its name, for use as a variable. A name with an invisible character is refused: it reads
    /// like another, and so could make a false statement look true.
    pub fn as_variable(self) -> Fallible<Name> {
        let Some(unseen) = self.name.text().chars().find(|&c| Name::is_unseen(c)) else {
            return Ok(self.name);
        };
        let message = format!(
            "the name of this variable has the character U+{:04X}, which cannot be seen",
            unseen as u32
        );
        Err(Diagnostic::unreadable(message)
            .at(self.span)
            .note("type the name again without it"))
    }
}

/// An expression for a value.
pub struct Datum {
    pub kind: DatumKind,
    pub parts: Data,
    pub span: Span,
}

/// A list of expressions for values. They are boxed because the parser's stack holds boxes.
pub type Data = Vec<Box<Datum>>;

pub enum DatumKind {
    /// With its digits.
    Number(Name),
    Word(Word),
    Call(Word),
    Not,
    Negative,
    Binary(Sign),
    List,
    /// The first parts, of which there are this many, are its members. The rest are its generators.
    Set(usize),
    /// `from -> to`, in a renaming.
    Arrow,
    /// An argument of a process that can only be a term.
    Term(Box<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    Or,
    And,
    Equal,
    Unequal,
    In,
    NotIn,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Range,
    Plus,
    Minus,
    Join,
    Times,
    Over,
    Modulo,
}

impl Datum {
    pub fn new(start: u32, end: u32, kind: DatumKind, parts: Data) -> Box<Datum> {
        Box::new(Datum {
            kind,
            parts,
            span: Span::new(start, end),
        })
    }

    pub fn word(word: Word) -> Box<Datum> {
        Datum::new(
            word.span.start,
            word.span.end,
            DatumKind::Word(word),
            Vec::new(),
        )
    }

    pub fn term(expr: Box<Expr>) -> Box<Datum> {
        Datum::new(
            expr.span.start,
            expr.span.end,
            DatumKind::Term(expr),
            Vec::new(),
        )
    }

    pub fn binary(kind: DatumKind, left: Box<Datum>, right: Box<Datum>) -> Box<Datum> {
        Datum::new(left.span.start, right.span.end, kind, vec![left, right])
    }

    pub fn set(start: u32, end: u32, members: Data, generators: Data) -> Box<Datum> {
        Datum::new(
            start,
            end,
            DatumKind::Set(members.len()),
            members.into_iter().chain(generators).collect(),
        )
    }

    /// There is none if it has a term in it.
    fn copy(&self) -> Option<Box<Datum>> {
        let kind = match self.kind {
            DatumKind::Number(digits) => DatumKind::Number(digits),
            DatumKind::Word(word) => DatumKind::Word(word),
            DatumKind::Call(word) => DatumKind::Call(word),
            DatumKind::Not => DatumKind::Not,
            DatumKind::Negative => DatumKind::Negative,
            DatumKind::Binary(sign) => DatumKind::Binary(sign),
            DatumKind::List => DatumKind::List,
            DatumKind::Set(count) => DatumKind::Set(count),
            DatumKind::Arrow => DatumKind::Arrow,
            DatumKind::Term(_) => return None,
        };
        let parts = self.parts.iter().map(|part| deep(|| part.copy()));
        Some(Datum::new(
            self.span.start,
            self.span.end,
            kind,
            parts.collect::<Option<_>>()?,
        ))
    }

    /// The name and the values, if it has the form `name in values`.
    pub fn as_generator(&self) -> Option<(Word, &Datum)> {
        let DatumKind::Binary(Sign::In) = self.kind else {
            return None;
        };
        Some((self.parts[0].as_bare()?, &self.parts[1]))
    }

    /// The name, if it is a capitalised one without quotes. It may have arguments.
    pub fn as_capitalised(&self) -> Option<Word> {
        let (DatumKind::Word(word) | DatumKind::Call(word)) = self.kind else {
            return None;
        };
        (!word.quoted && word.name.kind() == NameKind::Capitalised).then_some(word)
    }

    /// What stands between the `+` signs, from left to right.
    pub fn summands(&self) -> Vec<&Datum> {
        self.operands_of(Sign::Plus)
    }

    fn operands_of(&self, sign: Sign) -> Vec<&Datum> {
        let mut operands = Vec::new();
        let mut worklist = vec![self];
        while let Some(datum) = worklist.pop() {
            match datum.kind {
                DatumKind::Binary(other) if other == sign => {
                    worklist.extend([&*datum.parts[1], &datum.parts[0]])
                }
                _ => operands.push(datum),
            }
        }
        operands
    }

    /// What stands between the `&` signs, from left to right.
    pub fn conjuncts(&self) -> Vec<&Datum> {
        self.operands_of(Sign::And)
    }

    /// Each unquoted name without arguments in the expression.
    pub fn bare_words(&self) -> Vec<Word> {
        let mut words = Vec::new();
        let mut worklist = vec![self];
        while let Some(datum) = worklist.pop() {
            words.extend(datum.as_bare());
            worklist.extend(datum.parts.iter().rev().map(|part| &**part));
        }
        words
    }

    /// The name, if it is in quotes. It may have arguments.
    pub fn as_quoted(&self) -> Option<Word> {
        let (DatumKind::Word(word) | DatumKind::Call(word)) = self.kind else {
            return None;
        };
        word.quoted.then_some(word)
    }

    /// The name, if it is nothing but one without quotes.
    pub fn as_bare(&self) -> Option<Word> {
        match self.kind {
            DatumKind::Word(word) if !word.quoted => Some(word),
            _ => None,
        }
    }
}

// Syntax trees can be a million levels deep, so even dropping them needs `deep`.
impl Drop for Datum {
    fn drop(&mut self) {
        drop_parts(std::mem::take(&mut self.parts));
    }
}

/// An action or a process, with any arguments.
pub struct Label {
    pub word: Word,
    /// The whole as a [`DatumKind::Call`], if it has arguments.
    pub call: Option<Box<Datum>>,
}

impl Label {
    pub fn into_datum(self) -> Box<Datum> {
        self.call.unwrap_or_else(|| Datum::word(self.word))
    }

    pub fn arguments(&self) -> &[Box<Datum>] {
        match &self.call {
            Some(call) => &call.parts,
            None => &[],
        }
    }
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub type Binding = (Word, Box<Expr>);

pub enum ExprKind {
    Nil,
    Word(Label),
    Prefix(Vec<Label>, Box<Expr>),
    /// `[condition] E`
    Guard(Box<Datum>, Box<Expr>),
    /// `sum{...}(E)` or `par{...}(E)`, with its generators.
    Fold(Fold, Data, Box<Expr>),
    #[expect(clippy::vec_box, reason = "the parser's stack holds boxes")]
    Sum(Vec<Box<Expr>>),
    Par(Option<Box<Datum>>, Box<Expr>, Box<Expr>),
    Apply(Box<Operator>, Box<Expr>),
    Rec(Word, Vec<Binding>),
    /// `<x | P>`: another variable of the specification that a process is defined by.
    Sibling(Word, Box<Label>),
}

impl Expr {
    pub fn new(start: u32, end: u32, kind: ExprKind) -> Box<Expr> {
        Box::new(Expr {
            kind,
            span: Span::new(start, end),
        })
    }
}

impl Expr {
    /// The same text as data, if it is one that could be either, such as `m + len(q)`.
    pub fn as_datum(&self) -> Option<Box<Datum>> {
        let Span { start, end } = self.span;
        match &self.kind {
            ExprKind::Nil => Some(Datum::new(
                start,
                end,
                DatumKind::Number(Name::new("0")),
                Vec::new(),
            )),
            ExprKind::Word(Label { word, call: None }) => Some(Datum::word(*word)),
            ExprKind::Word(Label {
                call: Some(call), ..
            }) => call.copy(),
            ExprKind::Sum(parts) => {
                let parts = parts.iter().map(|part| deep(|| part.as_datum()));
                let plus = |a, b| Datum::binary(DatumKind::Binary(Sign::Plus), a, b);
                parts.collect::<Option<Vec<_>>>()?.into_iter().reduce(plus)
            }
            _ => None,
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        drop_parts(std::mem::replace(&mut self.kind, ExprKind::Nil));
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    Sum,
    Par,
}

pub enum Operator {
    Hide(Box<Datum>),
    Rename(Box<Datum>),
    Theta(Box<Datum>, Option<Box<Datum>>),
    Psi(Box<Datum>),
}

pub struct Statement {
    /// What stands between the braces of its `forall`, if it has one.
    pub generators: Data,
    pub left: Box<Expr>,
    pub right: Box<Expr>,
    pub conditions: Vec<Proviso>,
    pub span: Span,
}

impl Statement {
    /// Its sides, and then those of its hypotheses.
    pub fn terms(&self) -> Vec<&Expr> {
        let mut terms = vec![&*self.left, &self.right];
        for proviso in &self.conditions {
            if let Proviso::Hypothesis(_, left, right) = proviso {
                terms.extend([&**left, right]);
            }
        }
        terms
    }

    pub fn hypothesis_names(&self) -> impl Iterator<Item = Word> {
        self.conditions.iter().filter_map(|proviso| match proviso {
            Proviso::Hypothesis(name, ..) => Some(*name),
            Proviso::Condition(_) | Proviso::Sets { .. } => None,
        })
    }
}

/// What may follow `if`.
pub enum Proviso {
    /// On an action, or on data.
    Condition(Box<Datum>),
    Hypothesis(Word, Box<Expr>, Box<Expr>),
    /// `subset`, or else `disjoint`.
    Sets {
        left: Box<Datum>,
        right: Box<Datum>,
        subset: bool,
    },
}

/// What `by` accepts beside axioms and theorems. Where a step names several, the one that is
/// declared first here takes the lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tactic {
    Sorry,
    Auto,
    Saturate,
    Hnf,
    Aci,
}

impl Tactic {
    pub const ALL: [Tactic; 5] = [
        Tactic::Aci,
        Tactic::Hnf,
        Tactic::Saturate,
        Tactic::Auto,
        Tactic::Sorry,
    ];

    pub fn word(self) -> &'static str {
        match self {
            Tactic::Sorry => "sorry",
            Tactic::Auto => "auto",
            Tactic::Saturate => "saturate",
            Tactic::Hnf => "hnf",
            Tactic::Aci => "aci",
        }
    }

    pub fn name(self) -> Name {
        Name::new(self.word())
    }

    pub fn named(name: Name) -> Option<Tactic> {
        let text = name.text();
        Tactic::ALL
            .into_iter()
            .find(|tactic| *tactic.word() == *text)
    }
}

pub struct By {
    pub names: Vec<Word>,
    pub span: Span,
}

/// `= term by ...` in a `calc`.
pub struct Link {
    pub term: Box<Expr>,
    pub by: By,
}

pub struct Step {
    pub kind: StepKind,
    pub span: Span,
}

impl Step {
    /// Whether it is a `by` that names this tactic.
    pub fn cites(&self, tactic: Tactic) -> bool {
        let StepKind::By(By { names, .. }) = &self.kind else {
            return false;
        };
        names.iter().any(|word| word.name == tactic.name())
    }
}

pub enum StepKind {
    By(By),
    Calc(Box<Expr>, Vec<Link>),
    Rewrite {
        rule: Word,
        backwards: bool,
        options: Vec<RewriteOption>,
    },
    /// Without a `by`, the steps up to the matching [`StepKind::Qed`] prove it.
    Have(Word, Box<Statement>, Option<By>),
    Raa(Word),
    /// A condition, or an unknown with what follows `from`.
    Cases(Box<Datum>, Option<Box<Datum>>),
    /// The unknown, and the name of the hypothesis if one is given.
    Induction(Word, Option<Word>),
    Rsp {
        spec: Box<Expr>,
        /// What follows `left`, and what follows `right`.
        values: [Vec<Solution>; 2],
    },
    FamilyRsp {
        family: Word,
        values: [Vec<Solution>; 2],
    },
    /// Each pair `P ~ Q` has the parts of a statement.
    Bisim(Vec<Statement>),
    Symm,
    Cong,
    Hnf,
    Qed,
}

/// `head := value if condition`, in an `rsp`.
pub struct Solution {
    pub head: Label,
    pub value: Box<Expr>,
    pub condition: Option<Box<Datum>>,
}

pub enum RewriteOption {
    At(u32),
    With(Vec<(Word, Assigned)>),
}

/// What follows `:=`.
pub enum Assigned {
    Term(Box<Expr>),
    Braces(Box<Datum>),
    /// What can only be a number or a list.
    Data(Box<Datum>),
}

pub enum Proof {
    By(By),
    /// All that follows `proof`, the closing `qed` included.
    Steps(Vec<Step>),
}

pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

/// What follows the path in the import of a transition system.
#[derive(Clone, Copy)]
pub struct SystemImport {
    pub name: Word,
    /// The key and the label of `with tau = "i"`.
    pub tau: Option<(Word, Word)>,
}

pub enum ItemKind {
    Import(Word, Option<SystemImport>),
    Const(Word, Box<Datum>),
    Property(Word, Box<Expr>, Box<FormulaExpr>),
    Theory(Word),
    Var(Vec<Word>),
    /// With the parameters of a family, or the arguments of one instance.
    Proc(Word, Data, Rc<Expr>),
    Theorem(Word, Box<Statement>, Proof),
    /// With a formula that tells the sides apart, if one is given.
    Refute(Word, Box<Statement>, Option<(Box<FormulaExpr>, Span)>),
    Assume(Word, Box<Statement>),
    Hints(Word),
    Exercise(Exercise),
    Search(Search),
    Answer(Word, Answer),
}

pub struct Exercise {
    pub name: Word,
    /// The number, and the word after it.
    pub points: Option<(u32, Word)>,
    pub stepwise: bool,
    /// Whether it has `=?`, and so may be false.
    pub is_question: bool,
    pub using: Option<Vec<Word>>,
    pub claim: Box<Statement>,
}

/// An exercise with `find`.
pub struct Search {
    pub name: Word,
    pub points: Option<(u32, Word)>,
    /// What the requirements call the answer.
    pub sought: Word,
    pub requirements: Rc<[Requirement]>,
}

pub struct Requirement {
    pub process: Box<Expr>,
    pub kind: RequirementKind,
    pub span: Span,
}

pub enum RequirementKind {
    Satisfies(Box<FormulaExpr>),
    Equal(Box<Expr>),
    Unequal(Box<Expr>),
}

pub enum Answer {
    Process(Box<Expr>),
    Formula(Box<FormulaExpr>),
}

pub struct FormulaExpr {
    pub kind: FormulaKind,
    /// Each operand of `&` has one.
    pub span: Option<Span>,
    #[expect(clippy::vec_box, reason = "the parser's stack holds boxes")]
    pub parts: Vec<Box<FormulaExpr>>,
}

pub enum FormulaKind {
    Name(Word),
    Let(Word),
    Not,
    And,
    Or,
    Implies,
    /// With its generators.
    Forall(Data),
    Exists(Data),
    Diamond(Box<Modality>),
    /// `[...]f`
    Always(Box<Modality>),
    /// `always`
    Invariant,
    Idle(Box<Datum>),
    Until(Option<Box<Datum>>),
}

/// What stands between the brackets of `<...>` or `[...]`.
pub enum Modality {
    One {
        action: Label,
        environment: Option<Box<Datum>>,
        repeat: Repeat,
    },
    Among {
        set: Box<Datum>,
        outside: bool,
        is_run: bool,
    },
}

/// The mark after the action of a modality: none, `?` or `*`.
#[derive(Clone, Copy)]
pub enum Repeat {
    Once,
    Optional,
    Any,
}

#[expect(clippy::vec_box, reason = "the parser's stack holds boxes")]
impl FormulaExpr {
    pub fn new(kind: FormulaKind, parts: Vec<Box<FormulaExpr>>) -> Box<FormulaExpr> {
        Box::new(FormulaExpr {
            kind,
            span: None,
            parts,
        })
    }

    /// A conjunction or disjunction, unless it has only one part.
    pub fn chain(kind: FormulaKind, mut parts: Vec<Box<FormulaExpr>>) -> Box<FormulaExpr> {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            FormulaExpr::new(kind, parts)
        }
    }
}

impl Drop for FormulaExpr {
    fn drop(&mut self) {
        drop_parts(std::mem::take(&mut self.parts));
    }
}

/// A row of `axioms/table3.axioms`.
pub struct AxiomEntry {
    pub name: Word,
    pub theories: Vec<Word>,
    pub claim: Box<Statement>,
    pub remarks: Vec<(Name, Name)>,
}

/// The text of an item or a question that is to be linted.
#[derive(Clone, Copy)]
pub enum LintTarget<'a> {
    Statement(&'a Statement),
    /// Processes, and a formula about them. Without processes it is about the last subject.
    Question(&'a [&'a Expr], Option<&'a FormulaExpr>),
    Constant(&'a Datum),
}
