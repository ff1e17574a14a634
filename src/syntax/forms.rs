//! How each part of the language is written, for help and for errors.

/// One construct of the language.
pub struct Form {
    /// The words that it is looked up by.
    pub topics: &'static [&'static str],
    pub written: &'static str,
    /// What it does, in a few words.
    pub effect: &'static str,
}

const fn form(
    topics: &'static [&'static str],
    written: &'static str,
    effect: &'static str,
) -> Form {
    Form {
        topics,
        written,
        effect,
    }
}

#[rustfmt::skip]
pub const STEPS: &[Form] = &[
    form(&["by"], "by NAME, ...;", "close the goal with these axioms and theorems"),
    form(&["aci"], "by aci;", "close it by reordering sums and renaming bound variables"),
    form(&["saturate"], "by saturate;", "close it by searching with all the rules"),
    form(&["auto"], "by auto;", "close it with the decision procedure"),
    form(&["sorry"], "by sorry;", "leave a hole; the theorem counts as assumed"),
    form(&["calc"], "calc E = F by ... = G by ...;", "a chain from the left side to the right"),
    form(&["rw", "at", "with"], "rw [<-] NAME [at 2] [with x := E];", "rewrite one match"),
    form(&["have"], "have NAME: E = F by ...;", "prove a lemma first; also with `proof ... qed`"),
    form(&["raa"], "raa X;", "compare the sides in any environment X"),
    form(&["cases"], "cases a in X;", "one goal with a condition, and one without"),
    form(&["cases", "from"], "cases n;  cases n from k;", "a goal for each shape of an unknown"),
    form(&["induction", "ih"], "induction n [as NAME];", "a goal for 0 or [], and one with the hypothesis `ih`"),
    form(&["rsp"], "rsp <x | x = a.x>;", "show that both sides solve a specification"),
    form(&["rsp"], "rsp P left {P(n) := E};", "the same, with a family as the specification"),
    form(&["bisim"], "bisim {P ~ Q, ...};", "close it with these pairs; `by bisim;` finds them"),
    form(&["symm"], "symm;", "swap the sides"),
    form(&["cong"], "cong;", "strip the operator that the sides share"),
    form(&["hnf"], "hnf;", "write both sides as sums of their transitions"),
];

#[rustfmt::skip]
pub const ITEMS: &[Form] = &[
    form(&["proc"], "proc P = E;  proc P(n) = E;", "define a process, or a family of them"),
    form(&["proc", "operator"], "proc Timeout(x, y) = x + t.y;", "define an operator on processes"),
    form(&["const"], "const N = 3;", "name a value or a set of actions"),
    form(&["var"], "var p, q;", "let these names stand for any process"),
    form(&["theory"], "theory concrete;", "choose the equivalence for what follows"),
    form(&["import", "as"], "import \"lib.proof\";",
        "read a file; a system needs a name: `import \"p.aut\" as P;`"),
    form(&["import", "with"], "import \"p.aut\" as P with tau = \"i\";",
        "say which label of the system is silent"),
    form(&["theorem"], "theorem NAME: E = F by ...;", "state and prove an equation"),
    form(&["theorem", "proof", "qed"], "theorem NAME: E = F proof ... qed", "prove it in steps"),
    form(&["refute"], "refute NAME: E = F [by FORMULA];",
        "say that it is false; the formula must tell the sides apart"),
    form(&["assume"], "assume NAME: E = F;",
        "use it without a proof; what cites it counts as assumed"),
    form(&["property"], "property NAME: E |= FORMULA;", "have the model checker confirm a formula"),
    form(&["exercise"], "exercise NAME (2 points): E = F;",
        "set a task; with `=?` it may be false"),
    form(&["exercise", "find"], "exercise NAME find P: P |= f, E = F;",
        "ask for a process, or with a small letter for a formula"),
    form(&["answer"], "answer NAME = E;  answer NAME by f;", "give that process, or that formula"),
    form(&["hints"], "hints advice;",
        "say what a hint tells in the exercises that follow: none, advice or steps"),
];

/// Words that stand inside an item or a step.
#[rustfmt::skip]
pub const PARTS: &[Form] = &[
    form(&["stepwise"], "exercise NAME stepwise: E = F;",
        "each `by` must cite one name and take one step"),
    form(&["using"], "exercise NAME using NAME, ...: E = F;",
        "allow only these axioms, steps and theorems"),
    form(&["left", "right"], "rsp S left {y := E} right {y := F};",
        "give each side's values for the other variables"),
    form(&["if", "in", "notin"], "E = F if a in X, b notin X",
        "a statement with conditions on actions"),
    form(&["subset", "disjoint"], "E = F if X subset Y, X disjoint Z",
        "a statement with conditions on sets"),
    form(&["if", "hypothesis"], "E = F if NAME: G = H",
        "a statement with a hypothesis, which its proof cites by that name"),
    form(&["forall", "Nat", "List"], "forall{n in Nat, q in List(S)} E = F",
        "a statement for all values of some unknowns"),
    form(&["tau"], "tau.E", "a silent step"),
    form(&["t"], "t.E", "a time-out, which happens only when nothing else can"),
    form(&["hide"], "hide{a, b}(E)", "turn these actions into `tau`"),
    form(&["rename"], "rename{a->b, c->{}}(E)", "rename actions, or block them"),
    form(&["theta"], "theta{a, b}(E)", "E in the environment that allows just these actions"),
    form(&["psi"], "psi{a, b}(E)", "the same for a time-out that E begins with"),
    form(&["sum"], "sum{d in Data}(E)", "a choice over all values"),
    form(&["par"], "par{i in 1..N}(E)", "a parallel composition over all values"),
    form(&["always"], "always f", "the formula holds after every run"),
    form(&["deadlock"], "deadlock", "the formula that no visible action can ever come"),
    form(&["idle"], "idle{a, b} f",
        "the formula that it idles while just these are allowed, and satisfies f"),
    form(&["until"], "until{a}(f, g)",
        "the formula that silent steps and time-outs reach g, with f while it waits"),
    form(&["forall", "exists"], "forall{i in S}(f)  exists{i in S}(f)",
        "the formula for each value of a finite set, or for some"),
    form(&["let"], "let f = ... in g", "name a part of a formula"),
];

pub fn all() -> impl Iterator<Item = &'static Form> {
    STEPS.iter().chain(ITEMS).chain(PARTS)
}
