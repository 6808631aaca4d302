//! A k-d tree in one array. It is built for each choice of sites, so it has to be cheap to build.

/// A run this short is searched point by point.
const LEAF: usize = 24;

#[derive(Clone, Copy)]
struct Node {
    point: [f64; 3],
    number: u32,
    /// The axis by which the run that has it in the middle is split.
    axis: u32,
}

pub(crate) struct Tree(Vec<Node>);

#[inline]
pub(super) fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

fn split(nodes: &mut [Node]) {
    if nodes.len() > LEAF {
        let extent = |axis: usize| {
            let values = || nodes.iter().map(|node| node.point[axis]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
        let (below, middle, above) =
            nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| a.point[axis].total_cmp(&b.point[axis]));
        middle.axis = axis as u32;
        split(below);
        split(above);
    }
}

/// Visits the nodes within the squared `reach`, nearer side first. `visit` may shrink the reach.
fn search(nodes: &[Node], from: [f64; 3], reach: &mut f64, visit: &mut impl FnMut(u32, f64, &mut f64)) {
    let is_leaf = nodes.len() <= LEAF;
    let middle = nodes.len() / 2;
    for node in if is_leaf { nodes } else { &nodes[middle..=middle] } {
        let squared = squared_distance(from, node.point);
        if squared <= *reach {
            visit(node.number, squared, reach);
        }
    }
    if !is_leaf {
        let axis = nodes[middle].axis as usize;
        let offset = from[axis] - nodes[middle].point[axis];
        let (below, above) = (&nodes[..middle], &nodes[middle + 1..]);
        let (near, far) = if offset < 0.0 { (below, above) } else { (above, below) };
        search(near, from, reach, visit);
        if offset * offset <= *reach {
            search(far, from, reach, visit);
        }
    }
}

impl Tree {
    pub(super) fn new(points: impl Iterator<Item = [f64; 3]>) -> Self {
        let mut nodes: Vec<Node> = (0..).zip(points).map(|(number, point)| Node { point, number, axis: 0 }).collect();
        split(&mut nodes);
        Self(nodes)
    }

    #[inline]
    pub(super) fn within(&self, from: [f64; 3], mut squared_reach: f64, visit: &mut impl FnMut(u32, f64)) {
        search(&self.0, from, &mut squared_reach, &mut |number, squared, _| visit(number, squared));
    }

    /// The point that is `rank` places after the nearest, with its squared distance.
    pub(super) fn nearest(&self, from: [f64; 3], rank: usize) -> Option<(u32, f64)> {
        let mut found: Vec<(u32, f64)> = Vec::with_capacity(rank + 2);
        search(&self.0, from, &mut { f64::INFINITY }, &mut |number, squared, reach| {
            found.insert(found.partition_point(|other| other.1 <= squared), (number, squared));
            found.truncate(rank + 1);
            *reach = found.get(rank).map_or(f64::INFINITY, |last| last.1);
        });
        found.get(rank).copied()
    }
}
