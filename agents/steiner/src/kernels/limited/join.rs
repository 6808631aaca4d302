//! Joins the pieces of a draft, at vertices that have room for an edge.

use ateam::Rng;
use ateam_graph::UnionFind;
use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::Draft;
use crate::kernels::network::{INFINITE, NONE, SCAN};

/// Joining gives up after this many edges have had to make room, and one more for each piece.
const EJECTIONS: usize = 30;

impl Draft<'_> {
    /// Joins the pieces, the smallest first. Where one has no way out, a full vertex gives up an edge for it.
    pub(super) fn join(&mut self, rng: &mut Rng) -> Option<()> {
        let network = self.network;
        let mut pieces = Pieces::of(self);
        let mut ejections = EJECTIONS + pieces.open.len();
        while let Some(piece) = pieces.smallest() {
            let members = std::mem::take(&mut pieces.members[piece]);
            let is_needed = members.iter().any(|&vertex| network.is_required(vertex) || vertex == self.anchor);
            let is_other = |draft: &Self, vertex: u32| draft.has(vertex) && pieces.of[vertex as usize] != piece as u32;
            let roomy: Vec<_> =
                members.iter().filter(|&&vertex| self.has_room(vertex)).map(|&vertex| (vertex, 0)).collect();
            if let Some(goal) =
                self.search(roomy, INFINITE, |draft, vertex| is_other(draft, vertex) && draft.has_room(vertex))
            {
                let first = self.edges.len();
                self.add_path(goal);
                let path = self.edges[first..].iter().flat_map(|&edge| network.wire(edge).ends);
                pieces.merge(piece, pieces.of[goal as usize] as usize, members.into_iter().chain(path));
            } else if !is_needed {
                self.retain(|draft, edge| pieces.of[draft.ends(edge)[0] as usize] != piece as u32);
                pieces.open.retain(|&own| own != piece);
                if members.contains(&self.lure) {
                    self.lure = NONE;
                }
            } else {
                ejections = ejections.checked_sub(1)?;
                // Any blocked vertex will do, its own or another's. Always taking the nearest would go round in
                // circles.
                let is_full = |&vertex: &u32| self.degrees[vertex as usize] > 0 && !self.has_room(vertex);
                let met: Vec<u32> =
                    self.settled.iter().copied().filter(|&vertex| is_other(self, vertex)).filter(is_full).collect();
                let own: Vec<u32> = members.iter().copied().filter(is_full).collect();
                let blocked = *met.choose(rng).filter(|_| own.is_empty() || rng.random_bool(0.8)).or(own.choose(rng))?;
                let edges: Vec<u32> =
                    self.edges.iter().copied().filter(|&edge| self.ends(edge).contains(&blocked)).collect();
                let ejected = *edges.choose(rng)?;
                if is_other(self, blocked) {
                    self.add_path(blocked);
                }
                self.retain(|_, edge| edge != ejected);
                self.drop_dead_ends();
                pieces = Pieces::of(self);
            }
        }
        Some(())
    }
}

/// The connected pieces of a forest.
struct Pieces {
    of: Vec<u32>,
    members: Vec<Vec<u32>>,
    open: Vec<usize>,
}

impl Pieces {
    fn of(draft: &mut Draft) -> Self {
        let order = draft.network.order();
        let mut sets = UnionFind::new(order);
        for &edge in &draft.edges {
            sets.join(draft.ends(edge)[0], draft.ends(edge)[1]);
        }
        let mut pieces = Self { of: vec![NONE; order], members: Vec::new(), open: Vec::new() };
        // A set goes by its least vertex, which so comes first.
        for vertex in draft.network.vertices().filter(|&vertex| draft.has(vertex)) {
            let first = sets.find(vertex);
            if first == vertex {
                pieces.of[vertex as usize] = pieces.members.len() as u32;
                pieces.open.push(pieces.members.len());
                pieces.members.push(Vec::new());
            }
            pieces.of[vertex as usize] = pieces.of[first as usize];
            pieces.members[pieces.of[vertex as usize] as usize].push(vertex);
        }
        draft.work += SCAN * order;
        pieces
    }

    /// `None` once there is only one.
    fn smallest(&self) -> Option<usize> {
        self.open.iter().copied().min_by_key(|&piece| self.members[piece].len()).filter(|_| self.open.len() > 1)
    }

    fn merge(&mut self, piece: usize, into: usize, vertices: impl Iterator<Item = u32>) {
        for vertex in vertices {
            if std::mem::replace(&mut self.of[vertex as usize], into as u32) != into as u32 {
                self.members[into].push(vertex);
            }
        }
        self.open.retain(|&own| own != piece);
    }
}
