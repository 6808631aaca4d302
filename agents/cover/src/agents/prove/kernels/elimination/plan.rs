//! Which tables to make: the vertex of least degree is always eliminated next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam_cover_model::toolkit::Matrix;
use rustc_hash::FxHashSet;

/// A table with a wider scope would be one long step.
pub(crate) const WIDEST: usize = 20;
/// All tables are kept, to trace the solution back: 200 MB, and a second or two of work.
pub(crate) const MOST_VALUES: usize = 25_000_000;
/// A table's own bookkeeping takes as much memory as this many values.
const TABLE_OVERHEAD: usize = 30;

/// Columns keep their numbers, and rows follow them.
type Vertex = u32;

pub(super) struct Table {
    /// In rising order.
    pub scope: Vec<Vertex>,
    pub operation: Operation,
}

pub(super) enum Operation {
    /// One entry of the matrix: its column, and then its row.
    Entry,
    /// The sum of two tables. `shared_rows` has the bits of the rows that both have.
    Join { parts: [usize; 2], projections: [Projection; 2], shared_rows: usize },
    /// A table less the vertex at one place of its scope, which is this column or else a row.
    Forget { part: usize, place: usize, column: Option<u32> },
}

/// Turns a state of one scope into the state of a part of it, by looking up each half of its bits.
pub(super) struct Projection {
    half: usize,
    low: Vec<u32>,
    high: Vec<u32>,
}

impl Projection {
    fn new(scope: &[Vertex], part: &[Vertex]) -> Self {
        let images = |vertices: &[Vertex]| {
            let mut images = vec![0];
            for vertex in vertices {
                let bit = part.binary_search(vertex).map_or(0, |place| 1 << place);
                images.extend(images.clone().into_iter().map(|image| image | bit));
            }
            images
        };
        let half = scope.len() / 2;
        Self { half, low: images(&scope[..half]), high: images(&scope[half..]) }
    }

    #[inline]
    pub fn of(&self, state: usize) -> usize {
        (self.low[state & ((1 << self.half) - 1)] | self.high[state >> self.half]) as usize
    }
}

pub(super) fn plan(matrix: &Matrix) -> Option<Vec<Table>> {
    if matrix.columns().items().len() * 2 * TABLE_OVERHEAD > MOST_VALUES {
        return None;
    }
    let first_row = matrix.column_count() as Vertex;
    let entries = || {
        matrix.column_ids().flat_map(|column| matrix.column(column).iter().map(move |row| [column, first_row + row]))
    };
    let order = elimination_order(matrix.column_count() + matrix.row_count(), entries())?;
    let mut planner = Planner::new(&order, first_row);
    for entry in entries() {
        let table = planner.add(entry.to_vec(), Operation::Entry)?;
        planner.file(table);
    }
    for (turn, &vertex) in order.iter().enumerate() {
        let part = planner.join_bucket(turn)?;
        let mut scope = planner.tables[part].scope.clone();
        let place = scope.binary_search(&vertex).ok()?;
        scope.remove(place);
        let table =
            planner.add(scope, Operation::Forget { part, place, column: (vertex < first_row).then_some(vertex) })?;
        planner.file(table);
    }
    planner.join_bucket(order.len())?;
    Some(planner.tables)
}

/// `None` as soon as every vertex that is left has too many neighbours.
fn elimination_order(count: usize, edges: impl Iterator<Item = [Vertex; 2]>) -> Option<Vec<Vertex>> {
    let mut neighbours = vec![FxHashSet::default(); count];
    for [a, b] in edges {
        neighbours[a as usize].insert(b);
        neighbours[b as usize].insert(a);
    }
    let mut queue: BinaryHeap<_> = (0..).zip(&neighbours).map(|(vertex, near)| Reverse((near.len(), vertex))).collect();
    let mut is_gone = vec![false; count];
    let mut order = Vec::new();
    let mut values = 0;
    while let Some(Reverse((degree, vertex))) = queue.pop() {
        if degree != neighbours[vertex as usize].len() || std::mem::replace(&mut is_gone[vertex as usize], true) {
            continue;
        }
        values += 2 << degree.min(WIDEST);
        if degree >= WIDEST || values > MOST_VALUES {
            return None;
        }
        order.push(vertex);
        let bag = std::mem::take(&mut neighbours[vertex as usize]);
        for &member in &bag {
            let near = &mut neighbours[member as usize];
            near.remove(&vertex);
            near.extend(bag.iter().filter(|&&other| other != member));
            queue.push(Reverse((near.len(), member)));
        }
    }
    Some(order)
}

struct Planner {
    tables: Vec<Table>,
    /// Each vertex's turn, and for each turn the tables that wait for it. The last bucket has those
    /// with nothing left to eliminate.
    turns: Vec<usize>,
    buckets: Vec<Vec<usize>>,
    first_row: Vertex,
    values: usize,
}

impl Planner {
    fn new(order: &[Vertex], first_row: Vertex) -> Self {
        let mut turns = vec![0; order.len()];
        for (turn, &vertex) in order.iter().enumerate() {
            turns[vertex as usize] = turn;
        }
        Self { tables: Vec::new(), turns, buckets: vec![Vec::new(); order.len() + 1], first_row, values: 0 }
    }

    fn add(&mut self, scope: Vec<Vertex>, operation: Operation) -> Option<usize> {
        self.values += TABLE_OVERHEAD + (1 << scope.len());
        self.tables.push(Table { scope, operation });
        (self.values <= MOST_VALUES).then_some(self.tables.len() - 1)
    }

    fn file(&mut self, table: usize) {
        let turn = self.tables[table].scope.iter().map(|&vertex| self.turns[vertex as usize]).min();
        self.buckets[turn.unwrap_or(self.turns.len())].push(table);
    }

    /// Small tables go first, so that the wide ones are copied least.
    fn join_bucket(&mut self, turn: usize) -> Option<usize> {
        let mut bucket = std::mem::take(&mut self.buckets[turn]);
        bucket.sort_by_key(|&table| self.tables[table].scope.len());
        let (&first, rest) = bucket.split_first()?;
        rest.iter().try_fold(first, |joined, &next| self.join([joined, next]))
    }

    fn join(&mut self, parts: [usize; 2]) -> Option<usize> {
        let scopes = parts.map(|part| &self.tables[part].scope[..]);
        let mut scope = scopes.concat();
        scope.sort_unstable();
        scope.dedup();
        let is_shared_row =
            |vertex: &Vertex| *vertex >= self.first_row && scopes.iter().all(|scope| scope.contains(vertex));
        let shared_rows: usize =
            (0..).zip(&scope).map(|(place, vertex)| usize::from(is_shared_row(vertex)) << place).sum();
        // Each shared row has three ways, not two, which costs time as more values would.
        self.values +=
            ((1 << scope.len()) as f64 * (1.5_f64.powi(shared_rows.count_ones() as i32) - 1.0) / 8.0) as usize;
        let projections = scopes.map(|part| Projection::new(&scope, part));
        self.add(scope, Operation::Join { parts, projections, shared_rows })
    }
}
