//! An e-graph for a terminal, for Graphviz, for egg's other tools, and as a picture.

mod picture;

pub use picture::{fits_a_picture, svg};

use super::listings::quoted_for_dot;
use super::{counted, printable};
use crate::saturate::{Class, ClassNode, End, Fixity, Progress, Snapshot};
use crate::term::Names;
use egraph_serialize::{ClassData, Cost, EGraph, Node};
use std::fmt::Write as _;
use std::io::{self, Write};

/// A listing for a terminal ends after this many classes.
const MOST_LISTED: usize = 200;

/// What the roots of an e-graph are called.
fn root_names(egraph: &Snapshot) -> &'static [&'static str] {
    if egraph.roots.len() == 2 {
        &["left side", "right side"]
    } else {
        &["term"]
    }
}

/// The names of the roots that lie in a class.
fn roots_in(egraph: &Snapshot, class: &Class) -> String {
    let roots = egraph.roots.iter().zip(root_names(egraph));
    roots
        .filter(|(root, _)| **root == class.number)
        .map(|(_, name)| *name)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The size in words: `3 classes, 5 nodes`.
fn size(egraph: &Snapshot) -> String {
    let classes = egraph.classes.len();
    let ending = if classes == 1 { "" } else { "es" };
    format!(
        "{classes} class{ending}, {}",
        counted(egraph.node_count(), "node")
    )
}

/// A node with the numbers of classes for its arguments: `a.#3`.
fn spelt(node: &ClassNode) -> String {
    let ClassNode {
        operator,
        children,
        fixity,
        ..
    } = node;
    let children: Vec<String> = children.iter().map(|child| format!("#{child}")).collect();
    match fixity {
        Fixity::Prefix => format!("{operator}{}", children.concat()),
        Fixity::Infix => children.join(&format!(" {operator} ")),
        Fixity::Call => format!("{operator}({})", children.concat()),
    }
}

/// A line for each class: its nodes, and its smallest term.
pub fn listing(egraph: &Snapshot, names: &Names) -> String {
    let mut out = size(egraph) + "\n";
    for class in egraph.classes.iter().take(MOST_LISTED) {
        let nodes: Vec<String> = class.nodes.iter().map(spelt).collect();
        let nodes = format!("#{} = {{ {} }}", class.number, nodes.join(", "));
        let mut roots = roots_in(egraph, class);
        if !roots.is_empty() {
            roots = format!("  ({roots})");
        }
        _ = writeln!(
            out,
            "  {nodes:32}  -- {}{roots}",
            names.term(class.smallest)
        );
    }
    if egraph.classes.len() > MOST_LISTED {
        out += "(that is only the beginning; `:egraph FILE` writes all of it)\n";
    }
    printable(&out)
}

/// Describes the round with this number: the laws that fired, the smallest terms so far, and
/// whether the search has ended. If it ended before this round, no laws are listed.
pub fn round(number: usize, progress: &Progress, names: &Names) -> String {
    let Progress {
        snapshot,
        rounds,
        fired,
        end,
        waiting,
    } = progress;
    let fired: Vec<String> = fired
        .iter()
        .map(|(rule, count)| format!("{rule} ({count})"))
        .collect();
    let mut out = if *rounds < number {
        String::new()
    } else if fired.is_empty() {
        format!("round {rounds}: no law fired\n")
    } else {
        format!("round {rounds}: {}\n", fired.join(", "))
    };
    _ = writeln!(out, "  {}", size(snapshot));
    for (&root, name) in snapshot.roots.iter().zip(root_names(snapshot)) {
        let smallest = snapshot.classes[snapshot.place(root)].smallest;
        _ = writeln!(
            out,
            "  {name}: #{root}, smallest as {}",
            names.term(smallest)
        );
    }
    match (end, waiting) {
        (Ok(End::Proved), _) => {
            out += "the two sides are in one class, so `by saturate` proves it\n"
        }
        (Ok(End::Saturated), None) => {
            out += "the e-graph is saturated: no law has anything to add\n"
        }
        (Ok(End::Saturated), Some(condition)) => {
            _ = writeln!(
                out,
                "the e-graph is saturated, but a law waits to know whether `{condition}`"
            );
        }
        (Ok(End::OutOfRounds), _) => {}
        (Err(limit), _) => _ = writeln!(out, "{limit}"),
    }
    printable(&out)
}

/// As in egg's own pictures, a class is a dashed box, and an arrow goes from a node to a class.
pub fn dot(egraph: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph egraph {{\n  compound=true;\n  node [shape=box, style=rounded];"
    )?;
    for class in &egraph.classes {
        let number = class.number;
        let label = format!("#{number} {}", roots_in(egraph, class));
        writeln!(
            out,
            "  subgraph cluster_{number} {{\n    style=dashed;\n    label=\"{}\";",
            label.trim_end()
        )?;
        for (place, node) in class.nodes.iter().enumerate() {
            writeln!(
                out,
                "    n{number}_{place} [label=\"{}\"];",
                quoted_for_dot(&node.operator)
            )?;
        }
        writeln!(out, "  }}")?;
    }
    for Class { number, nodes, .. } in &egraph.classes {
        for (place, node) in nodes.iter().enumerate() {
            for child in &node.children {
                // Graphviz cannot end an arrow at the box that it starts in.
                let head = if child == number {
                    String::new()
                } else {
                    format!(" [lhead=cluster_{child}]")
                };
                writeln!(out, "  n{number}_{place} -> n{child}_0{head};")?;
            }
        }
    }
    writeln!(out, "}}")
}

/// The format of `egraph-serialize`. In it a node's child is some node of the child's class.
pub fn json(egraph: &Snapshot, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let mut serialized = EGraph::default();
    for class in &egraph.classes {
        let id = class.number.to_string();
        for (place, node) in class.nodes.iter().enumerate() {
            let node = Node {
                op: node.operator.clone(),
                children: node
                    .children
                    .iter()
                    .map(|child| format!("{child}.0").into())
                    .collect(),
                eclass: id.clone().into(),
                cost: Cost::from(u32::try_from(node.cost).unwrap_or(u32::MAX)),
                subsumed: false,
            };
            serialized.add_node(format!("{id}.{place}"), node);
        }
        let extra = [("smallest".to_owned(), names.term(class.smallest))].into();
        serialized.class_data.insert(
            id.into(),
            ClassData {
                typ: Some("process".into()),
                extra,
            },
        );
    }
    serialized.root_eclasses = egraph
        .roots
        .iter()
        .map(|root| root.to_string().into())
        .collect();
    serde_json::to_writer_pretty(&mut *out, &serialized)?;
    writeln!(out)
}
