//! Partition crossover of two trees.
//!
//! The edges that only one of them has fall into connected patches. Each vertex of a patch keeps a
//! valid degree whichever tree the patch follows, so the patches can be chosen one by one, as long
//! as the whole stays connected.

use ateam_graph::{Edge, Tree, UnionFind};

use crate::DegreeModel;

/// Testing which patches fit ends after this many passes' worth of work over the graph.
const MOST_PASSES: usize = 100;

#[derive(Default, Clone)]
struct Patch {
    /// The edges of the base tree, and those of the other.
    sides: [Vec<Edge>; 2],
    gain: f64,
    is_taken: bool,
}

impl Patch {
    fn edges(&self) -> &[Edge] {
        &self.sides[usize::from(self.is_taken)]
    }
}

/// The base tree with the cheaper parts of the other, if any fit; and the work done.
pub(crate) fn splice(model: &DegreeModel, base: &Tree, other: &Tree) -> (Option<Tree>, usize) {
    let order = model.graph.order();
    let mut patches = gainful_patches(model, [base, other]);
    let mut disputed: Vec<Edge> = patches.iter().flat_map(Patch::edges).copied().collect();
    disputed.sort_unstable();
    let mut edges: Vec<Edge> =
        base.edges().iter().copied().filter(|edge| disputed.binary_search(edge).is_err()).collect();
    let pieces = pieces(order, &edges);

    // Mostly all the patches fit together. Where they do not, halving finds those that do.
    let mut work = 0;
    let mut ranges = vec![(0, patches.len())];
    while let Some((start, end)) = ranges.pop().filter(|_| work < MOST_PASSES * order) {
        patches[start..end].iter_mut().for_each(|patch| patch.is_taken = true);
        let mut parts = UnionFind::new(disputed.len() + 1);
        let mut joining = patches.iter().flat_map(Patch::edges);
        if !joining.all(|&[from, to]| parts.join(pieces[from as usize], pieces[to as usize])) {
            patches[start..end].iter_mut().for_each(|patch| patch.is_taken = false);
            let middle = start.midpoint(end);
            ranges.extend([(middle, end), (start, middle)].into_iter().filter(|_| end - start > 1));
        }
        work += disputed.len();
    }
    edges.extend(patches.iter().flat_map(Patch::edges));
    let has_gained = patches.iter().any(|patch| patch.is_taken);
    (has_gained.then(|| model.tree(edges)).flatten(), 100 * order + 10 * work)
}

/// The patches in which the second tree is cheaper, best first.
fn gainful_patches(model: &DegreeModel, trees: [&Tree; 2]) -> Vec<Patch> {
    let unshared = [0, 1].map(|side| {
        let is_unshared = |edge: &Edge| trees[1 - side].edges().binary_search(edge).is_err();
        trees[side].edges().iter().copied().filter(is_unshared).collect::<Vec<_>>()
    });
    let groups = pieces(model.graph.order(), &unshared.concat());
    let mut patches = vec![Patch::default(); model.graph.order()];
    for (side, sign) in [(0, 1.0), (1, -1.0)] {
        for &edge in &unshared[side] {
            let patch = &mut patches[groups[edge[0] as usize] as usize];
            patch.sides[side].push(edge);
            patch.gain += sign * model.costs.get(edge[0], edge[1]);
        }
    }
    patches.retain(|patch| patch.gain > 0.0 && patch.sides[0].len() == patch.sides[1].len());
    patches.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    patches
}

/// For each vertex, its connected piece under these edges. Pieces are numbered from 0 with no gaps.
fn pieces(order: usize, edges: &[Edge]) -> Vec<u32> {
    let mut parts = UnionFind::new(order);
    for &[from, to] in edges {
        parts.join(from, to);
    }
    let mut numbers = vec![0; order];
    for (number, root) in (0..).zip((0..order as u32).filter(|&vertex| parts.find(vertex) == vertex)) {
        numbers[root as usize] = number;
    }
    (0..order as u32).map(|vertex| numbers[parts.find(vertex) as usize]).collect()
}
