//! Where to search. A new match can only lie a little above a class that has changed.

use super::graph::Graph;
use crate::support::limits::Limit;
use egg::Id;
use rustc_hash::FxHashSet;

/// Some classes, oldest first, each with how far above a change it lies.
pub struct Focus {
    classes: Vec<(Id, usize)>,
}

impl Focus {
    /// The classes that lie at most `depth` levels above one of those that were `touched`. There is
    /// no focus if that is most of the graph.
    pub fn above(graph: &Graph, touched: &[Id], depth: usize) -> Result<Option<Focus>, Limit> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut level = touched.to_vec();
        for distance in 0..=depth {
            let mut next = Vec::new();
            graph.spend(level.len() / 8)?;
            while let Some(id) = level.pop() {
                let class = graph.find(id);
                if !seen.insert(class) {
                    continue;
                }
                if 2 * seen.len() > graph.class_count() {
                    return Ok(None);
                }
                // A block is part of its sum, and no level of its own.
                if graph.is_block(class) {
                    level.extend(graph[class].parents());
                    continue;
                }
                found.push((class, distance));
                if distance < depth {
                    next.extend(graph[class].parents());
                }
            }
            level = next;
        }
        found.sort_unstable();
        Ok(Some(Focus { classes: found }))
    }

    /// The classes for a rewrite that looks this far down.
    pub fn within(&self, depth: usize) -> Vec<Id> {
        self.classes
            .iter()
            .filter(|(_, distance)| *distance <= depth)
            .map(|(class, _)| *class)
            .collect()
    }
}
