//! A graph with costs and prizes in whole numbers.

/// A cost or a prize. All those of a network sum to at most [`MOST_TOTAL`].
pub type Cost = i64;

/// Leaves room to add a few infinities, and for reductions that repeat edges.
pub const MOST_TOTAL: Cost = 1 << 58;
/// More than any tree costs.
pub const INFINITE: Cost = 1 << 60;
/// The prize of a vertex that every tree must have.
pub const REQUIRED: Cost = INFINITE;
/// No vertex, or no edge.
pub const NONE: u32 = u32::MAX;

/// What it takes to settle a vertex of a shortest-path search, and to look at one link, in units of work.
pub(crate) const SETTLE: usize = 60;
pub(crate) const SCAN: usize = 6;

/// An edge with its cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wire {
    /// Its vertices.
    pub ends: [u32; 2],
    /// It is not negative.
    pub cost: Cost,
}

impl Wire {
    /// The end that is not this one.
    #[inline]
    pub fn other(&self, end: u32) -> u32 {
        self.ends[0] ^ self.ends[1] ^ end
    }
}

/// An edge, as seen from one of its ends.
#[derive(Debug, Clone, Copy, Default)]
pub struct Link {
    /// The other end.
    pub head: u32,
    /// Twice the edge's number, and 1 more if it is seen from its second end. So `arc ^ 1` leads back.
    pub arc: u32,
    /// The edge's cost.
    pub cost: Cost,
}

impl Link {
    /// The edge's number.
    #[inline]
    pub fn edge(&self) -> u32 {
        self.arc / 2
    }
}

/// The *value* of a tree in it is its offset, the tree's edges, and the prizes that the tree leaves out.
#[derive(Debug, Clone)]
pub struct Network {
    starts: Vec<u32>,
    links: Vec<Link>,
    wires: Vec<Wire>,
    prizes: Vec<Cost>,
    /// The cheapest edge at each vertex.
    cheapest: Vec<Cost>,
    required: Vec<u32>,
    offset: Cost,
    step: Cost,
    /// The sum of the prizes of the vertices that are not required.
    total_prize: Cost,
}

impl Network {
    /// A vertex for each prize. No two edges may have the same ends.
    pub fn new(prizes: Vec<Cost>, wires: Vec<Wire>, offset: Cost) -> Self {
        let order = prizes.len();
        let mut starts = vec![0; order + 2];
        for end in wires.iter().flat_map(|wire| wire.ends) {
            starts[end as usize + 2] += 1;
        }
        for vertex in 2..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut links = vec![Link::default(); 2 * wires.len()];
        let mut cheapest = vec![INFINITE; order];
        for (edge, wire) in (0..).zip(&wires) {
            for side in 0..2 {
                let tail = wire.ends[side] as usize;
                links[starts[tail + 1] as usize] =
                    Link { head: wire.ends[1 - side], arc: 2 * edge + side as u32, cost: wire.cost };
                starts[tail + 1] += 1;
                cheapest[tail] = cheapest[tail].min(wire.cost);
            }
        }
        Self {
            starts,
            links,
            wires,
            cheapest,
            offset,
            step: 1,
            prizes: Vec::new(),
            required: Vec::new(),
            total_prize: 0,
        }
        .with_prizes(prizes)
    }

    /// The same edges with other prizes.
    #[must_use]
    pub fn with_prizes(self, prizes: Vec<Cost>) -> Self {
        let required = (0..).zip(&prizes).filter(|own| *own.1 == REQUIRED).map(|own| own.0).collect();
        let total_prize = prizes.iter().filter(|&&prize| prize != REQUIRED).sum();
        Self { prizes, required, total_prize, ..self }
    }

    /// Says that every tree's value is a multiple of this.
    #[must_use]
    pub fn in_steps_of(self, step: Cost) -> Self {
        Self { step, ..self }
    }

    /// The least by which the values of two trees can differ.
    pub fn step(&self) -> Cost {
        self.step
    }

    /// How many vertices it has.
    #[inline]
    pub fn order(&self) -> usize {
        self.prizes.len()
    }

    /// Its vertices and its edges together.
    pub fn size(&self) -> usize {
        self.prizes.len() + self.wires.len()
    }

    /// All vertices.
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.order() as u32
    }

    /// The edges at a vertex.
    #[inline]
    pub fn links(&self, vertex: u32) -> &[Link] {
        &self.links[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// All edges.
    pub fn wires(&self) -> &[Wire] {
        &self.wires
    }

    /// One edge.
    #[inline]
    pub fn wire(&self, edge: u32) -> &Wire {
        &self.wires[edge as usize]
    }

    /// The edge between two vertices.
    pub fn between(&self, from: u32, to: u32) -> Option<&Link> {
        let (from, to) = if self.links(from).len() <= self.links(to).len() { (from, to) } else { (to, from) };
        self.links(from).iter().find(|link| link.head == to)
    }

    /// Each vertex's prize, or [`REQUIRED`].
    pub fn prizes(&self) -> &[Cost] {
        &self.prizes
    }

    /// One vertex's.
    #[inline]
    pub fn prize(&self, vertex: u32) -> Cost {
        self.prizes[vertex as usize]
    }

    /// The vertices that every tree must have.
    pub fn required(&self) -> &[u32] {
        &self.required
    }

    /// Whether every tree must have this vertex.
    #[inline]
    pub fn is_required(&self, vertex: u32) -> bool {
        self.prize(vertex) == REQUIRED
    }

    /// Whether a vertex is required, or worth more than its cheapest edge. No other is worth having as a leaf.
    #[inline]
    pub fn is_terminal(&self, vertex: u32) -> bool {
        self.prize(vertex) > self.cheapest[vertex as usize] || self.is_required(vertex)
    }

    /// The cost of the cheapest edge at a vertex.
    pub(crate) fn cheapest(&self, vertex: u32) -> Cost {
        self.cheapest[vertex as usize]
    }

    /// The part of a vertex's prize that any edge into it outweighs. A path may count that off and stay positive.
    #[inline]
    pub(crate) fn discount(&self, vertex: u32) -> Cost {
        if self.total_prize == 0 { 0 } else { self.prize(vertex).min(self.cheapest[vertex as usize]) }
    }

    /// Whether any vertex that is not required has a prize.
    pub fn has_prizes(&self) -> bool {
        self.total_prize > 0
    }

    /// The first vertex of the greatest prize, which is a required one if there is any.
    pub fn richest(&self) -> u32 {
        self.vertices().rev().max_by_key(|&vertex| self.prize(vertex)).expect("a network has a vertex")
    }

    /// The last of a tree's vertices that has their greatest prize.
    pub(crate) fn richest_of(&self, vertices: &[u32]) -> u32 {
        *vertices.iter().max_by_key(|&&vertex| self.prize(vertex)).expect("a tree has a vertex")
    }

    /// What every tree pays.
    pub fn offset(&self) -> Cost {
        self.offset
    }

    /// The value of a tree before its edges are added and its prizes taken off.
    pub fn baseline(&self) -> Cost {
        self.offset + self.total_prize
    }

    /// The work of one search through all of it.
    pub(crate) fn search_work(&self) -> usize {
        SETTLE * self.order() + SCAN * self.links.len()
    }

    /// A flag for each vertex, which is set for these.
    pub fn flags(&self, vertices: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut flags = vec![false; self.order()];
        for vertex in vertices {
            flags[vertex as usize] = true;
        }
        flags
    }
}
