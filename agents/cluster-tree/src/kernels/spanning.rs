//! The minimum spanning tree of the chosen vertices, updated as one comes or goes.

use ateam_graph::{Edge, Tree, UnionFind, prim};

use crate::ClusterModel;

/// A vertex of the tree. Parents come before their children; the root is first, and its own parent.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub vertex: u32,
    pub parent: u32,
    /// The cost of the edge to the parent.
    pub weight: f64,
}

/// The cheapest tree on a choice of vertices.
#[derive(Default)]
pub struct Spanning {
    pub(crate) nodes: Vec<Node>,
    /// The objective, in which a missing edge is very dear.
    pub cost: f64,
}

/// Updates a spanning tree as vertices come and go. It holds scratch space, and a count of its work.
pub struct Updater {
    /// Each vertex's position in the tree being worked on, or `ABSENT`.
    positions: Vec<u32>,
    links: Vec<(f64, Edge)>,
    edges: Vec<Edge>,
    costs: Vec<f64>,
    parts: Vec<u32>,
    joined: UnionFind,
    /// For each vertex of the tree being built: its degree, and its neighbours combined by xor.
    ends: Vec<(u32, u32)>,
    peeled: Vec<u32>,
    /// The work done so far, for `Context::spend`.
    pub work: usize,
}

const ABSENT: u32 = u32::MAX;

impl Spanning {
    /// Spans these distinct vertices.
    pub fn of(model: &ClusterModel, vertices: &[u32]) -> Self {
        let mut updater = Updater::new(model);
        let mut tree = Self::default();
        updater.edges = model.costs.spanning_tree(vertices);
        updater.build(model, vertices.iter().copied(), &mut tree);
        tree
    }

    /// The sum of the sizes of the terms of `cost`, by which its rounding error grows.
    pub(crate) fn magnitude(&self) -> f64 {
        self.cost.abs() + self.nodes.iter().map(|node| node.weight.abs()).sum::<f64>()
    }

    /// Becomes like another, in its own space.
    pub fn copy_from(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.cost = other.cost;
    }

    /// The chosen vertices.
    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = u32> + Clone + '_ {
        self.nodes.iter().map(|node| node.vertex)
    }

    fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.nodes.iter().skip(1).map(|node| [node.vertex, self.nodes[node.parent as usize].vertex])
    }

    /// The vertices that the tree joins to one of them.
    pub fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        self.edges().filter(move |edge| edge.contains(&vertex)).map(move |[from, to]| from ^ to ^ vertex)
    }

    /// The tree, if it keeps every rule.
    pub fn to_tree(&self, model: &ClusterModel) -> Option<Tree> {
        Some(Tree::new(self.vertices().collect(), self.edges().collect()))
            .filter(|tree| model.instance.check_tree(tree).is_ok())
    }
}

impl Updater {
    /// Space for trees of this model.
    pub fn new(model: &ClusterModel) -> Self {
        let order = model.graph().order();
        let (links, edges, costs, parts, peeled) = Default::default();
        Self {
            positions: vec![ABSENT; order],
            links,
            edges,
            costs,
            parts,
            joined: UnionFind::default(),
            ends: vec![(0, 0); order],
            peeled,
            work: 0,
        }
    }

    /// The objective if a vertex joined (Chin and Houck). Going from the leaves up, each node
    /// keeps the cheaper of its parent edge and its best link to the newcomer, and passes the
    /// dearer one on to compete with its parent's link.
    #[inline]
    pub fn cost_with(&mut self, model: &ClusterModel, tree: &Spanning, vertex: u32) -> f64 {
        self.costs.clear();
        self.costs.extend(tree.vertices().map(|other| model.costs.get(vertex, other)));
        self.work += 20 + 4 * tree.nodes.len();
        let mut change = 0.0;
        for (position, node) in tree.nodes.iter().enumerate().skip(1).rev() {
            let link = self.costs[position];
            // Most nodes are nearer their parents than the newcomer, so this branch is well predicted.
            let passed = if link < node.weight {
                change += link - node.weight;
                node.weight
            } else {
                link
            };
            let above = &mut self.costs[node.parent as usize];
            *above = if passed < *above { passed } else { *above };
        }
        tree.cost + change + self.costs.first().unwrap_or(&0.0) + model.instance.vertex_cost(vertex)
    }

    /// The same pass, keeping track of the edges.
    pub fn insert(&mut self, model: &ClusterModel, tree: &Spanning, vertex: u32, result: &mut Spanning) {
        self.links.clear();
        self.links.extend(tree.vertices().map(|other| (model.costs.get(vertex, other), [vertex, other])));
        self.edges.clear();
        for (position, node) in tree.nodes.iter().enumerate().skip(1).rev() {
            let link = self.links[position];
            let own = (node.weight, [node.vertex, tree.nodes[node.parent as usize].vertex]);
            let (kept, passed) = if link.0 < own.0 { (link, own) } else { (own, link) };
            self.edges.push(kept.1);
            if passed.0 < self.links[node.parent as usize].0 {
                self.links[node.parent as usize] = passed;
            }
        }
        self.edges.extend(self.links.first().map(|link| link.1));
        self.build(model, tree.vertices().chain([vertex]), result);
    }

    /// Takes a vertex out, and joins the pieces by the cheapest edges among its neighbours and
    /// among the edges that presolve has left.
    pub fn remove(&mut self, model: &ClusterModel, tree: &Spanning, vertex: u32, result: &mut Spanning) {
        self.edges.clear();
        self.edges.extend(tree.edges().filter(|edge| !edge.contains(&vertex)));
        if self.edges.len() + 2 < tree.nodes.len() {
            self.reconnect(model, tree, vertex);
        }
        self.build(model, tree.vertices().filter(|&other| other != vertex), result);
    }

    fn reconnect(&mut self, model: &ClusterModel, tree: &Spanning, vertex: u32) {
        let mut sizes = vec![0];
        self.parts.clear();
        for (position, node) in (0..).zip(&tree.nodes) {
            let starts_part = position > 0 && tree.nodes[node.parent as usize].vertex == vertex;
            if starts_part {
                sizes.push(0);
            }
            let part =
                if starts_part || position == 0 { sizes.len() as u32 - 1 } else { self.parts[node.parent as usize] };
            sizes[part as usize] += 1;
            self.parts.push(part);
            self.positions[node.vertex as usize] = position;
        }
        self.positions[vertex as usize] = ABSENT;
        let largest = (0..sizes.len() as u32).max_by_key(|&part| sizes[part as usize]);

        self.links.clear();
        let patch = prim(&tree.neighbours(vertex).collect::<Vec<_>>(), |from, to| model.costs.get(from, to));
        self.links.extend(patch.into_iter().map(|[from, to]| (model.costs.get(from, to), [from, to])));
        let dearest = self.links.iter().map(|link| link.0).fold(f64::NEG_INFINITY, f64::max);
        for (node, &part) in
            tree.nodes.iter().zip(&self.parts).filter(|(node, part)| Some(**part) != largest && node.vertex != vertex)
        {
            for &(other, cost) in model.near.lists[node.vertex as usize].iter().take_while(|edge| edge.1 < dearest) {
                self.work += 3;
                if self.parts.get(self.positions[other as usize] as usize).is_some_and(|&theirs| theirs != part) {
                    self.links.push((cost, [node.vertex, other]));
                }
            }
        }
        self.links.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.joined.reset(sizes.len());
        for &(_, edge) in &self.links {
            let [from, to] = edge.map(|end| self.parts[self.positions[end as usize] as usize]);
            if self.joined.join(from, to) {
                self.edges.push(edge);
            }
        }
        for vertex in tree.vertices() {
            self.positions[vertex as usize] = ABSENT;
        }
        self.work += 200 + 10 * tree.nodes.len();
    }

    /// Orders `self.edges` by peeling leaves: a leaf's one neighbour is all that is left of its xor.
    fn build(
        &mut self,
        model: &ClusterModel,
        vertices: impl DoubleEndedIterator<Item = u32> + Clone,
        result: &mut Spanning,
    ) {
        for &[from, to] in &self.edges {
            for (end, other) in [(from, to), (to, from)] {
                let (degree, neighbours) = &mut self.ends[end as usize];
                (*degree, *neighbours) = (*degree + 1, *neighbours ^ other);
            }
        }
        result.nodes.clear();
        result.cost = 0.0;
        let Some(root) = vertices.clone().next() else { return };
        self.peeled.clear();
        for mut vertex in vertices.rev() {
            while self.ends[vertex as usize].0 == 1 && vertex != root {
                self.peeled.push(vertex);
                let parent = self.ends[vertex as usize].1;
                self.ends[vertex as usize].0 = 0;
                self.ends[parent as usize] = (self.ends[parent as usize].0 - 1, self.ends[parent as usize].1 ^ vertex);
                vertex = parent;
            }
        }
        result.nodes.push(Node { vertex: root, parent: 0, weight: 0.0 });
        (result.cost, self.positions[root as usize]) = (model.instance.vertex_cost(root), 0);
        for &vertex in self.peeled.iter().rev() {
            let parent = std::mem::take(&mut self.ends[vertex as usize].1);
            let node =
                Node { vertex, parent: self.positions[parent as usize], weight: model.costs.get(vertex, parent) };
            self.positions[vertex as usize] = result.nodes.len() as u32;
            result.cost += node.weight + model.instance.vertex_cost(vertex);
            result.nodes.push(node);
        }
        for vertex in result.vertices() {
            self.positions[vertex as usize] = ABSENT;
        }
        self.work += 50 + 25 * result.nodes.len();
    }
}
