//! Strongly connected components, by Tarjan's algorithm without recursion.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// The buffers of a search, kept so that a caller with many small graphs allocates once.
#[derive(Default)]
pub struct Tarjan {
    /// For each node, the least height on `open` that it is known to reach, or `UNSEEN` or `DONE`.
    /// Heights count from 1.
    low: Vec<u32>,
    /// The stack of nodes that have been entered and belong to no finished component.
    open: Vec<u32>,
}

/// A node on the path of the depth-first search.
struct Frame<I> {
    node: u32,
    /// Its height on [`Tarjan::open`].
    height: u32,
    /// The successors that are still to be visited.
    successors: I,
}

impl Tarjan {
    /// Calls `found` on each component of the nodes `0..count`, after all those that it reaches.
    pub fn run<I: Iterator<Item = u32>>(
        &mut self,
        count: usize,
        successors: impl Fn(u32) -> I,
        mut found: impl FnMut(&[u32]),
    ) {
        let Tarjan { low, open } = self;
        let mut path = SmallVec::<Frame<I>, 16>::new();
        low.clear();
        low.resize(count, UNSEEN);
        for root in 0..count as u32 {
            if low[root as usize] != UNSEEN {
                continue;
            }
            let mut entering = Some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    let height = open.len() as u32;
                    low[node as usize] = height;
                    path.push(Frame {
                        node,
                        height,
                        successors: successors(node),
                    });
                }
                let Some(frame) = path.last_mut() else {
                    break;
                };
                let node = frame.node as usize;
                let height = frame.height;
                match frame.successors.next() {
                    Some(next) if low[next as usize] == UNSEEN => entering = Some(next),
                    Some(next) => low[node] = low[node].min(low[next as usize]),
                    None => {
                        path.pop();
                        if low[node] == height {
                            found(&open[height as usize - 1..]);
                            for member in open.drain(height as usize - 1..) {
                                low[member as usize] = DONE;
                            }
                        } else if let Some(&Frame { node: parent, .. }) = path.last() {
                            low[parent as usize] = low[parent as usize].min(low[node]);
                        }
                    }
                }
            }
        }
    }
}

/// The components of the nodes `0..count`, each sorted, and listed after all those that it reaches.
pub fn components<I: Iterator<Item = u32>>(
    count: usize,
    successors: impl Fn(u32) -> I,
) -> Vec<Vec<u32>> {
    let mut all = Vec::new();
    Tarjan::default().run(count, successors, |members| all.push(members.to_vec()));
    for members in all.iter_mut() {
        members.sort_unstable();
    }
    all
}

/// The nodes along some cycle, in order, if there is one.
pub fn cycle<I: Iterator<Item = u32>>(
    count: usize,
    successors: impl Fn(u32) -> I,
) -> Option<Vec<u32>> {
    let mut cyclic: Option<FxHashSet<u32>> = None;
    Tarjan::default().run(count, &successors, |members| {
        let has_cycle =
            || members.len() > 1 || successors(members[0]).any(|next| next == members[0]);
        if cyclic.is_none() && has_cycle() {
            cyclic = Some(members.iter().copied().collect());
        }
    });
    let members = cyclic?;
    // Each member has a successor in the component, so a walk within it must repeat a node.
    let mut place = FxHashMap::default();
    let mut walk = Vec::new();
    let mut node = *members.iter().min()?;
    while !place.contains_key(&node) {
        place.insert(node, walk.len());
        walk.push(node);
        node = successors(node).find(|next| members.contains(next))?;
    }
    Some(walk.split_off(place[&node]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_they_reach() {
        let edges: [&[u32]; 5] = [&[1], &[2, 3], &[0], &[4], &[3]];
        assert_eq!(
            components(5, |n| edges[n as usize].iter().copied()),
            [vec![3, 4], vec![0, 1, 2]]
        );
    }

    #[test]
    fn a_cycle_is_found_only_where_there_is_one() {
        let cyclic: [&[u32]; 3] = [&[1], &[2], &[1]];
        assert_eq!(
            cycle(3, |n| cyclic[n as usize].iter().copied()),
            Some(vec![1, 2])
        );
        let diamond: [&[u32]; 3] = [&[1, 2], &[2], &[]];
        assert_eq!(cycle(3, |n| diamond[n as usize].iter().copied()), None);
    }
}
