//! A network while it is being changed. It starts with the numbers of the one that it is made from.

use ateam_search::sparse::pick;
use smallvec::SmallVec;

use super::lift::Lift;
use crate::kernels::network::{Cost, MOST_TOTAL, NONE, Network, REQUIRED, Wire};

/// The arcs that leave a vertex, taken before any is changed.
pub(super) type Arcs = SmallVec<[u32; 8]>;

pub(super) struct Editor<'a> {
    lift: &'a mut Lift,
    /// An edge that is gone has the ends [`NONE`].
    wires: Vec<Wire>,
    pub prizes: Vec<Cost>,
    pub is_gone: Vec<bool>,
    pub degrees: Vec<u32>,
    /// Each vertex's arcs, as a doubly linked list.
    firsts: Vec<u32>,
    neighbours: Vec<[u32; 2]>,
    offset: Cost,
    /// The cost of all edges.
    total: Cost,
    pub required: usize,
    /// The vertices whose edges or prizes have changed.
    pub touched: Vec<u32>,
    /// Whether a required vertex has been deleted.
    is_infeasible: bool,
}

impl<'a> Editor<'a> {
    pub fn new(network: &Network, lift: &'a mut Lift) -> Self {
        let order = network.order();
        let mut editor = Self {
            lift,
            wires: network.wires().to_vec(),
            prizes: network.prizes().to_vec(),
            is_gone: vec![false; order],
            degrees: vec![0; order],
            firsts: vec![NONE; order],
            neighbours: vec![[NONE; 2]; 2 * network.wires().len()],
            offset: network.offset(),
            total: network.wires().iter().map(|wire| wire.cost).sum(),
            required: network.required().len(),
            touched: Vec::new(),
            is_infeasible: false,
        };
        (0..2 * network.wires().len() as u32).rev().for_each(|arc| editor.attach(arc));
        editor
    }

    #[inline]
    fn tail(&self, arc: u32) -> u32 {
        self.wires[arc as usize / 2].ends[arc as usize % 2]
    }

    #[inline]
    pub fn head(&self, arc: u32) -> u32 {
        self.tail(arc ^ 1)
    }

    #[inline]
    pub fn cost(&self, arc: u32) -> Cost {
        self.wires[arc as usize / 2].cost
    }

    #[inline]
    pub fn has_edge(&self, edge: u32) -> bool {
        self.wires[edge as usize].ends[0] != NONE
    }

    #[inline]
    pub fn arcs(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        let some = |arc: u32| (arc != NONE).then_some(arc);
        std::iter::successors(some(self.firsts[vertex as usize]), move |&arc| some(self.neighbours[arc as usize][1]))
    }

    /// The cost of the edge between two vertices, and its number.
    pub fn between(&self, a: u32, b: u32) -> Option<(Cost, u32)> {
        let (from, to) = if self.degrees[a as usize] <= self.degrees[b as usize] { (a, b) } else { (b, a) };
        self.arcs(from).find(|&arc| self.head(arc) == to).map(|arc| (self.cost(arc), arc / 2))
    }

    fn attach(&mut self, arc: u32) {
        let tail = self.tail(arc) as usize;
        let next = std::mem::replace(&mut self.firsts[tail], arc);
        self.neighbours[arc as usize] = [NONE, next];
        if next != NONE {
            self.neighbours[next as usize][0] = arc;
        }
        self.degrees[tail] += 1;
    }

    fn detach(&mut self, arc: u32) {
        let (tail, [previous, next]) = (self.tail(arc), self.neighbours[arc as usize]);
        match previous {
            NONE => self.firsts[tail as usize] = next,
            _ => self.neighbours[previous as usize][1] = next,
        }
        if next != NONE {
            self.neighbours[next as usize][0] = previous;
        }
        self.degrees[tail as usize] -= 1;
        self.touched.push(tail);
    }

    pub fn delete_edge(&mut self, edge: u32) {
        if self.has_edge(edge) {
            self.detach(2 * edge);
            self.detach(2 * edge + 1);
            self.total -= self.wires[edge as usize].cost;
            self.wires[edge as usize].ends = [NONE; 2];
        }
    }

    /// Every tree then leaves its prize out.
    pub fn delete_vertex(&mut self, vertex: u32) {
        while self.firsts[vertex as usize] != NONE {
            self.delete_edge(self.firsts[vertex as usize] / 2);
        }
        match std::mem::take(&mut self.prizes[vertex as usize]) {
            REQUIRED => self.is_infeasible = true,
            prize => self.offset += prize,
        }
        self.is_gone[vertex as usize] = true;
        self.touched.push(vertex);
    }

    pub fn require(&mut self, vertex: u32) {
        self.is_infeasible |= self.is_gone[vertex as usize];
        if std::mem::replace(&mut self.prizes[vertex as usize], REQUIRED) != REQUIRED {
            self.required += 1;
            self.touched.push(vertex);
        }
    }

    /// Of this edge and one that is there already, the cheaper stays.
    fn add_edge(&mut self, ends: [u32; 2], cost: Cost, part: u32) {
        match self.between(ends[0], ends[1]) {
            Some((own, _)) if own <= cost => return,
            Some((_, edge)) => self.delete_edge(edge),
            None => {}
        }
        let edge = self.wires.len() as u32;
        self.wires.push(Wire { ends, cost });
        self.lift.of_edges.push(part);
        self.neighbours.extend([[NONE; 2]; 2]);
        self.total += cost;
        self.attach(2 * edge);
        self.attach(2 * edge + 1);
    }

    /// Makes one vertex of an edge that a tree has exactly when it has either end, and returns that vertex. The edge is
    /// paid for in advance, so a tree that leaves the vertex out gets its cost back.
    pub fn contract(&mut self, edge: u32) -> u32 {
        let Wire { ends: [a, b], cost } = self.wires[edge as usize];
        let (kept, lost) = if self.degrees[a as usize] >= self.degrees[b as usize] { (a, b) } else { (b, a) };
        self.delete_edge(edge);
        self.offset += cost;
        let prizes = [self.prizes[kept as usize], std::mem::take(&mut self.prizes[lost as usize])];
        self.required -= usize::from(prizes == [REQUIRED; 2]);
        self.prizes[kept as usize] = if prizes.contains(&REQUIRED) { REQUIRED } else { prizes[0] + prizes[1] - cost };
        let [own, other] = [kept, lost].map(|vertex| self.lift.of_vertices[vertex as usize]);
        self.lift.of_vertices[kept as usize] = self.lift.join([own, other, self.lift.of_edges[edge as usize]]);
        for arc in self.arcs(lost).collect::<Arcs>() {
            let (head, cost, part) = (self.head(arc), self.cost(arc), self.lift.of_edges[arc as usize / 2]);
            self.delete_edge(arc / 2);
            self.add_edge([kept, head], cost, part);
        }
        self.is_gone[lost as usize] = true;
        kept
    }

    /// Contracts an edge that some best tree has.
    pub fn fix(&mut self, edge: u32) {
        self.require(self.wires[edge as usize].ends[0]);
        self.contract(edge);
    }

    /// Replaces a vertex that some best tree only passes through by an edge for each of these pairs of its arcs. Its
    /// prize must be no more than any of them costs. It stays if the sums of costs could overflow.
    pub fn bypass(&mut self, vertex: u32, pairs: &[[u32; 2]]) {
        let prize = self.prizes[vertex as usize];
        let mut total = self.total - self.arcs(vertex).map(|arc| self.cost(arc)).sum::<Cost>();
        for &[a, b] in pairs {
            total = total.saturating_add(self.cost(a) + self.cost(b));
        }
        if total > 2 * MOST_TOTAL {
            return;
        }
        let mut edges: SmallVec<[_; 8]> = SmallVec::new();
        for &[a, b] in pairs {
            let [first, second] = [a, b].map(|arc| self.lift.of_edges[arc as usize / 2]);
            let part = self.lift.join([first, second, self.lift.of_vertices[vertex as usize]]);
            edges.push(([self.head(a), self.head(b)], self.cost(a) + self.cost(b) - prize, part));
        }
        self.delete_vertex(vertex);
        for (ends, cost, part) in edges {
            self.add_edge(ends, cost, part);
        }
    }

    /// What is left, less all that the required vertices cannot reach; or `None` if that holds no tree. Vertices are
    /// numbered breadth first, which keeps neighbours near in memory.
    pub fn finish(mut self) -> Option<Network> {
        let vertices = 0..self.prizes.len() as u32;
        let root = vertices.clone().find(|&vertex| self.prizes[vertex as usize] == REQUIRED);
        let (mut numbers, mut kept) = (vec![NONE; self.prizes.len()], Vec::new());
        let (mut wires, mut of_edges) = (Vec::new(), Vec::new());
        for start in root.map_or(vertices.clone(), |root| root..root + 1) {
            if self.is_gone[start as usize] || numbers[start as usize] != NONE {
                continue;
            }
            let mut next = kept.len();
            numbers[start as usize] = next as u32;
            kept.push(start);
            while let Some(&vertex) = kept.get(next) {
                for arc in self.arcs(vertex) {
                    let number = &mut numbers[self.head(arc) as usize];
                    if *number == NONE {
                        *number = kept.len() as u32;
                        kept.push(self.head(arc));
                    }
                    if *number > next as u32 {
                        wires.push(Wire { ends: [next as u32, *number], cost: self.cost(arc) });
                        of_edges.push(self.lift.of_edges[arc as usize / 2]);
                    }
                }
                next += 1;
            }
        }
        for vertex in vertices.filter(|&vertex| numbers[vertex as usize] == NONE) {
            match self.prizes[vertex as usize] {
                REQUIRED => self.is_infeasible = true,
                prize => self.offset += prize,
            }
        }
        let lift = self.lift;
        (lift.of_vertices, lift.origins) = (pick(&lift.of_vertices, &kept), pick(&lift.origins, &kept));
        lift.of_edges = of_edges;
        (!self.is_infeasible && !kept.is_empty()).then(|| Network::new(pick(&self.prizes, &kept), wires, self.offset))
    }
}
