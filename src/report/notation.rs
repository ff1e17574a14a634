//! The paper's notation for formulas, and for the laws that are not plain equations.

use crate::axioms::Axiom;
use crate::formula::Spelling;

pub const HTML_FORMULAS: Spelling = Spelling {
    truth: "⊤",
    not: "¬",
    and: " ∧ ",
    angles: ["⟨", "⟩"],
    script: ["<span class=\"sub\">", "</span>"],
    hat: ["<span class=\"hat\">", "</span>"],
    epsilon: "ε",
    timeout: "t",
    star: "*",
    definition: ["<b>let</b> ", " = ", " <b>in</b> "],
    variable: "φ",
};

pub const LATEX_FORMULAS: Spelling = Spelling {
    truth: "\\top ",
    not: "\\neg ",
    and: " \\wedge ",
    angles: ["\\langle ", "\\rangle\\allowbreak "],
    script: ["_{", "}"],
    hat: ["\\hat{", "}"],
    epsilon: "\\varepsilon ",
    timeout: "\\mathrm{t}",
    star: "^*",
    definition: ["\\mathbf{let}\\ ", " = ", "\\ \\mathbf{in}\\ \\allowbreak "],
    variable: "\\varphi ",
};

/// A rule with premises or with an indexed sum. `_{...}` and `^{...}` are scripts, and are not
/// nested.
pub struct Rule {
    pub premises: Option<&'static str>,
    pub conclusion: &'static str,
    /// The side condition in words. It is empty if there is none.
    pub proviso: &'static str,
}

/// The axiom as the paper writes it, unless its equation in `axioms/` can be printed as it is.
pub fn rule(axiom: Axiom) -> Option<Rule> {
    let (premises, conclusion, proviso) = match axiom {
        Axiom::Rsp => (
            Some("S"),
            "x = ⟨x | S⟩",
            "S is guarded, and x is one of its variables",
        ),
        Axiom::Raa => (
            Some("ψ_{X}(x) = ψ_{X}(y)"),
            "x = y",
            "the premise holds for every environment X",
        ),
        Axiom::Bisim => (Some("x ∼ y"), "x = y", "the relation is a bisimulation"),
        Axiom::Rdp => (None, "⟨x | S⟩ = ⟨S_{x} | S⟩", ""),
        Axiom::RenameAction => (None, "ℛ(a.x) = ∑_{(a,b) ∈ ℛ} b.ℛ(x)", ""),
        Axiom::TBranching => (
            None,
            "α.(t.(x + ∑_{i} t.y_{i}) + x) = α.(x + ∑_{i} t.y_{i})",
            "",
        ),
        Axiom::ThetaIdle => (
            None,
            "θ_{L}^{U}(∑_{i} α_{i}.x_{i}) = ∑_{i} α_{i}.x_{i}",
            "no action of the sum is silent or in L",
        ),
        Axiom::PsiTimeouts => (None, "ψ_{X}(∑_{i} t.y_{i}) = ∑_{i} t.θ_{X}(y_{i})", ""),
        Axiom::Expansion => (
            Some("x = ∑_{i} α_{i}.x_{i}, y = ∑_{j} β_{j}.y_{j}"),
            "x ∥_{S} y = ∑_{αᵢ ∉ S} α_{i}.(x_{i} ∥_{S} y) \
             + ∑_{βⱼ ∉ S} β_{j}.(x ∥_{S} y_{j}) \
             + ∑_{αᵢ = βⱼ ∈ S} α_{i}.(x_{i} ∥_{S} y_{j})",
            "",
        ),
        _ => return None,
    };
    Some(Rule {
        premises,
        conclusion,
        proviso,
    })
}

/// The premises or the conclusion of a [`Rule`] as HTML.
pub fn in_html(maths: &str) -> String {
    maths
        .replace("_{", "<span class=\"sub\">")
        .replace("^{", "<span class=\"sup\">")
        .replace('}', "</span>")
}

/// The premises or the conclusion of a [`Rule`] as LaTeX.
pub fn in_latex(maths: &str) -> String {
    let mut out = String::new();
    for c in maths.chars() {
        match latex_symbol(c) {
            Some(symbol) => out.push_str(symbol),
            None => out.push(c),
        }
    }
    out
}

fn latex_symbol(c: char) -> Option<&'static str> {
    let symbol = match c {
        'α' => "\\alpha ",
        'β' => "\\beta ",
        'θ' => "\\theta ",
        'ψ' => "\\psi ",
        'ℛ' => "\\mathcal{R}",
        '∑' => "\\sum",
        '∥' => "\\parallel",
        '⟨' => "\\langle ",
        '⟩' => "\\rangle ",
        '|' => "\\mid",
        '∈' => "\\in",
        '∉' => "\\notin",
        '∼' => "\\sim",
        'ᵢ' => "_i",
        'ⱼ' => "_j",
        't' => "\\mathrm{t}",
        _ => return None,
    };
    Some(symbol)
}
