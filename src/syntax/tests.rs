//! Printing and parsing are inverse, and a name means what the manual says.

use super::ast::ItemKind;
use super::{Scope, file, statement};
use crate::term::{Action, Name, Node, Renaming, Set, Spec, Term};
use crate::testing::{Random, equation, for_seeds, term, text};

/// Names that need care: keywords, variables' names, other scripts, quotes.
const ACTIONS: [&str; 20] = [
    "a",
    "in",
    "by",
    "hide",
    "theta",
    "qed",
    "x",
    "y1",
    "alpha",
    "tau",
    "t",
    "Send",
    "größe",
    "送信",
    "τ",
    "send(1, 2)",
    "say \"hi\"",
    "a\\b\n",
    "",
    "a'",
];

fn visible(random: &mut Random) -> Action {
    Action::visible(Name::new(random.pick(&ACTIONS)))
}

fn set(random: &mut Random) -> Set {
    let variables = (random.below(4) == 0).then(|| Name::new("X"));
    Set::new((0..random.below(3)).map(|_| visible(random)), variables)
}

fn renaming(random: &mut Random) -> Renaming {
    Renaming::new((0..random.below(3)).map(|_| {
        let from = visible(random);
        let images = (0..random.below(3)).map(|_| visible(random)).collect();
        (from, images)
    }))
}

/// Any valid term. `widths` has the number of equations of each specification around it.
fn any(random: &mut Random, depth: usize, widths: &[usize]) -> Term {
    let part = |random: &mut Random| any(random, depth.saturating_sub(1), widths);
    Term::new(match random.below(if depth == 0 { 3 } else { 13 }) {
        0 => Node::Nil,
        1 if !widths.is_empty() => {
            let up = random.below(widths.len());
            let bound = Node::Bound {
                up: up as u32,
                index: random.below(widths[widths.len() - 1 - up]) as u32,
            };
            Node::Prefix(visible(random), Term::new(bound))
        }
        1 | 2 => Node::Var(Name::new(random.pick(&["x", "y1", "z'"]))),
        3 => Node::Prefix(
            random.pick(&[
                Action::TAU,
                Action::TIMEOUT,
                Action::var(Name::new("beta2")),
            ]),
            part(random),
        ),
        4 | 5 => Node::Prefix(visible(random), part(random)),
        6 | 7 => Node::Sum(part(random), part(random)),
        8 => Node::Par(set(random), part(random), part(random)),
        9 => Node::Hide(set(random), part(random)),
        10 => Node::Rename(renaming(random), part(random)),
        11 => {
            let lower = set(random);
            let more = set(random);
            let inner = any(random, depth - 1, &[]);
            random.pick(&[
                Node::Psi(lower, inner),
                Node::Theta(lower, lower.union(more), inner),
            ])
        }
        _ => {
            let width = 1 + random.below(2);
            let names = (0..width)
                .map(|_| Name::new(random.pick(&["x", "y1", "a", "in", "Send", "X"])))
                .collect();
            let inner_widths = [widths, &[width]].concat();
            let bodies = (0..width)
                .map(|_| any(random, depth - 1, &inner_widths))
                .collect();
            Node::Rec(Spec::new(names, bodies), random.below(width) as u32)
        }
    })
}

#[test]
fn what_is_printed_parses_back() {
    let unchanged = for_seeds(3000, |random| {
        let original = any(random, 4, &[]);
        let printed = text(original);
        let parsed = term(&text(original));
        // A bound variable is renamed where its name would hide another.
        assert_eq!(parsed.normal(), original.normal(), "{printed}");
        assert_eq!(text(parsed), printed);
        assert!(parsed == original || printed.contains('<'), "{printed}");
        parsed == original
    });
    assert!(unchanged > 2000);
}

#[test]
fn operators_bind_as_the_manual_says() {
    for (short, long) in [
        (
            "a.b + c || d.e ||{a} f + g",
            "((a.(b.0)) + ((c || (d.e)) ||{a} f)) + g",
        ),
        (
            "in.out ||{in, out} by.proof",
            "(\"in\".\"out\") ||{\"in\", \"out\"} (\"by\".\"proof\")",
        ),
        ("rename{a->b, a->c, d->{}}(0)", "rename{d->{}, a->{c,b}}(0)"),
        ("theta{a}(0)", "theta{a}{a}(0)"),
        (
            "τ.α.θ{a}(ψ{}(⟨x | x = β′.x⟩ ∥ “a b”))",
            "tau.alpha.theta{a}(psi{}(<x | x = beta'.x> || \"a b\"))",
        ),
        ("rename{a→b}(a) -- a comment", "rename{a->b}(a)"),
    ] {
        assert_eq!(term(short), term(long), "{short}");
    }
    assert_eq!(
        text(term("<R | R = a\u{fe00}.rename{R}(R)>")),
        r#"<R | R = "a\u{fe00}".rename{R}(R)>"#
    );
    assert_ne!(term("a + (b + c)"), term("a + b + c"));
    assert_ne!(term("\"tau\" + \"x\""), term("tau + x"));
}

#[test]
fn conditions_parse_back() {
    let text = "alpha.x = x if alpha in X, a notin X + Y + {tau,t}, alpha != tau, beta = t";
    assert_eq!(equation(&equation(text).to_string()), equation(text));
    assert_eq!(equation(text).conditions.len(), 4);
}

#[test]
fn invalid_expressions_are_refused_each_in_its_own_words() {
    for (text, complaint) in [
        ("<x | x = a.theta{a}(x)>", "bound outside"),
        ("<x | x = a.psi{a}(<y | y = b.x>)>", "bound outside"),
        ("<x | x = x + a>", "unguarded recursion"),
        (
            "<x | x = y || a, y = hide{a}(<z | z = x>)>",
            "unguarded recursion",
        ),
        ("<x | y = a>", "has no equation"),
        ("<x | x = a, x = b>", "two equations"),
        ("theta{a}{b}(0)", "must be part of"),
        ("hide{tau}(0)", "only visible actions"),
        ("a ||{t} b", "only visible actions"),
        ("rename{a->tau}(0)", "only visible actions"),
        ("psi{alpha}(0)", "may be `tau` or `t`"),
        ("x.a", "is a process variable"),
        ("Send.a", "is capitalised"),
        ("a.Missing", "no process `Missing`"),
    ] {
        let error = Scope::default()
            .statement(&statement(&format!("{text} = 0")).unwrap())
            .unwrap_err();
        assert!(
            error.message.contains(complaint) && error.span.is_some(),
            "{text}: {}",
            error.message
        );
    }
    assert!(term("<x | x = <y | y = a.z, z = x>>").is_valid());
}

#[test]
fn a_syntax_error_costs_one_item() {
    let text = "theorem one: (a + = b by aci;\n\
                theorem two: a = a by aci; theorm three: a = a by aci;\n\
                theorem four: a = a proof calc a = ; qed\n\
                proc P = a.theorem + proc.var;\n\
                refute five: a = \"b;\n\
                assume six: a = b;";
    let read = |item: Result<Box<super::ast::Item>, super::Broken>| match item.map(|item| item.kind)
    {
        Ok(ItemKind::Theorem(name, ..) | ItemKind::Assume(name, _) | ItemKind::Proc(name, ..)) => {
            name.name.to_string()
        }
        Ok(_) => unreachable!(),
        Err(broken) => format!(
            "!{}",
            broken
                .head
                .map_or(String::new(), |(_, word)| word.name.to_string())
        ),
    };
    assert_eq!(
        file(text).into_iter().map(read).collect::<Vec<_>>(),
        ["!one", "two", "!", "!four", "P", "!five", "six"]
    );
}
