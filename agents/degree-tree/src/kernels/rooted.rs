//! A rooted spanning tree whose changes can be undone.

use ateam_graph::Edge;

pub(crate) const NONE: u32 = u32::MAX;

/// A spanning tree as parents and children, whose changes can be undone.
pub struct Rooted {
    parents: Vec<u32>,
    children: Vec<Vec<u32>>,
    /// Each vertex's position among its parent's children.
    places: Vec<u32>,
    degrees: Vec<u32>,
    /// The vertices changed since the last `keep`, with their parents then.
    journal: Vec<(u32, u32)>,
    journalled: Vec<bool>,
    marks: Vec<u64>,
    mark: u64,
}

impl Rooted {
    /// `edges` must be a spanning tree.
    pub fn new(edges: &[Edge]) -> Self {
        let order = edges.len() + 1;
        let mut neighbours = vec![Vec::new(); order];
        for &[from, to] in edges {
            neighbours[from as usize].push(to);
            neighbours[to as usize].push(from);
        }
        let parents = vec![NONE; order];
        let children = vec![Vec::new(); order];
        let places = vec![0; order];
        let degrees = vec![0; order];
        let mut tree = Self {
            parents,
            children,
            places,
            degrees,
            journal: Vec::new(),
            journalled: vec![false; order],
            marks: vec![0; order],
            mark: 0,
        };
        let mut stack: Vec<u32> =
            (0..order as u32).max_by_key(|&vertex| neighbours[vertex as usize].len()).into_iter().collect();
        while let Some(vertex) = stack.pop() {
            for &next in neighbours[vertex as usize]
                .iter()
                .filter(|&&next| next != tree.parents[vertex as usize])
                .collect::<Vec<_>>()
            {
                tree.link(next, vertex);
                stack.push(next);
            }
        }
        tree
    }

    /// The vertex above one. The root has `u32::MAX`.
    #[inline]
    pub fn parent(&self, vertex: u32) -> u32 {
        self.parents[vertex as usize]
    }

    /// The vertices below one.
    #[inline]
    pub fn children(&self, vertex: u32) -> &[u32] {
        &self.children[vertex as usize]
    }

    /// How many edges meet a vertex.
    #[inline]
    pub fn degree(&self, vertex: u32) -> u32 {
        self.degrees[vertex as usize]
    }

    /// The vertex with no parent.
    pub fn root(&self) -> u32 {
        self.parents.iter().position(|&parent| parent == NONE).unwrap_or(0) as u32
    }

    /// The vertices in the order of a depth-first walk.
    pub fn preorder(&self) -> Vec<u32> {
        let mut stack = vec![self.root()];
        let mut walk = Vec::with_capacity(self.parents.len());
        while let Some(vertex) = stack.pop() {
            walk.push(vertex);
            stack.extend(self.children(vertex));
        }
        walk
    }

    /// All its edges.
    pub fn edges(&self) -> Vec<Edge> {
        (0..)
            .zip(&self.parents)
            .filter(|(_, parent)| **parent != NONE)
            .map(|(vertex, &parent)| [vertex, parent])
            .collect()
    }

    /// Hangs a vertex on another, which must not be below it.
    pub fn set_parent(&mut self, vertex: u32, parent: u32) {
        if !self.journalled[vertex as usize] {
            self.journalled[vertex as usize] = true;
            self.journal.push((vertex, self.parent(vertex)));
        }
        self.link(vertex, parent);
    }

    fn link(&mut self, vertex: u32, parent: u32) {
        let old = std::mem::replace(&mut self.parents[vertex as usize], parent);
        if let Some(siblings) = self.children.get_mut(old as usize) {
            let place = self.places[vertex as usize];
            self.places[siblings[siblings.len() - 1] as usize] = place;
            siblings.swap_remove(place as usize);
            self.degrees[old as usize] -= 1;
            self.degrees[vertex as usize] -= 1;
        }
        if let Some(siblings) = self.children.get_mut(parent as usize) {
            self.places[vertex as usize] = siblings.len() as u32;
            siblings.push(vertex);
            self.degrees[parent as usize] += 1;
            self.degrees[vertex as usize] += 1;
        }
    }

    /// Makes the present tree the one that `undo` returns to.
    pub fn keep(&mut self) {
        for (vertex, _) in self.journal.drain(..) {
            self.journalled[vertex as usize] = false;
        }
    }

    /// Returns to the tree that was last kept.
    pub fn undo(&mut self) {
        while let Some((vertex, parent)) = self.journal.pop() {
            self.journalled[vertex as usize] = false;
            self.link(vertex, parent);
        }
    }

    /// The lowest common ancestor. The two climb in turn, so the cost is that of the path between them.
    #[inline]
    pub fn meeting_point(&mut self, mut a: u32, mut b: u32) -> u32 {
        self.mark += 1;
        loop {
            if let Some(mark) = self.marks.get_mut(a as usize) {
                if std::mem::replace(mark, self.mark) == self.mark {
                    return a;
                }
                a = self.parent(a);
            }
            std::mem::swap(&mut a, &mut b);
        }
    }

    /// Cuts the edge above `top`, and hangs what falls by `bottom` on `anchor`.
    pub fn rehang(&mut self, bottom: u32, top: u32, anchor: u32) {
        let mut vertex = bottom;
        let mut parent = anchor;
        while parent != top {
            let next = self.parent(vertex);
            self.set_parent(vertex, parent);
            (vertex, parent) = (next, vertex);
        }
    }
}
