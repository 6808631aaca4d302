//! Disjoint sets.

/// Tracks which vertices are already joined.
#[derive(Debug, Clone, Default)]
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    /// `count` vertices, each on its own.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// Starts over with `count` vertices, keeping the allocation.
    pub fn reset(&mut self, count: usize) {
        self.0.clear();
        self.0.extend(0..count as u32);
    }

    /// The vertex that stands for this one's set.
    #[inline]
    pub fn find(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            self.0[vertex as usize] = self.0[self.0[vertex as usize] as usize];
            vertex = self.0[vertex as usize];
        }
        vertex
    }

    /// Joins two sets, and returns whether they were apart.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
