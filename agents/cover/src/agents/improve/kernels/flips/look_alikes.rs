//! For each column, the few others that are worth swapping it for.

use ateam_cover_model::toolkit::Matrix;

/// Longer lists find few more swaps, and slow every pass.
const LENGTH: usize = 600;
/// The lists are forgotten when they hold this many entries, which is 80 MB.
const ROOM: usize = 10_000_000;
/// Rows are summed in groups, by a table with an entry for each subset of a group.
const GROUP: usize = 6;
const GROUPS: usize = 4;
/// Only so many of a column's rows count as shared. With more, a swap seems worse than it is, never better.
const MOST_SHARED: usize = GROUP * GROUPS;

#[derive(Clone, Copy)]
pub(super) struct LookAlike {
    pub column: u32,
    /// A bit for each row of the first column that this one has too.
    pub shared: u32,
}

/// Lists that are made on first use, as the search meets only a small part of the columns.
pub(super) struct LookAlikes {
    lists: Vec<Option<Box<[LookAlike]>>>,
    entries: usize,
    /// All zero between calls.
    shared: Vec<u32>,
}

impl LookAlikes {
    pub fn new(matrix: &Matrix) -> Self {
        Self { lists: vec![None; matrix.column_count()], entries: 0, shared: vec![0; matrix.column_count()] }
    }

    pub fn of(&mut self, matrix: &Matrix, column: u32, work: &mut usize) -> &[LookAlike] {
        if self.lists[column as usize].is_none() {
            if self.entries > ROOM {
                self.lists.fill(None);
                self.entries = 0;
            }
            let list = self.find(matrix, column, work);
            self.entries += list.len();
            self.lists[column as usize] = Some(list);
        }
        let list = self.lists[column as usize].as_deref().unwrap_or_default();
        *work += 2 * list.len() + (1 << GROUP);
        list
    }

    fn find(&mut self, matrix: &Matrix, column: u32, work: &mut usize) -> Box<[LookAlike]> {
        let mut met = Vec::new();
        for (place, &row) in matrix.column(column).iter().take(MOST_SHARED).enumerate() {
            for &other in matrix.row(row) {
                if self.shared[other as usize] == 0 {
                    met.push(other);
                }
                self.shared[other as usize] |= 1 << place;
            }
            *work += 2 * matrix.row(row).len();
        }
        *work += 10 * met.len();
        let rank = |other: u32| {
            let shared = std::mem::take(&mut self.shared[other as usize]);
            // A shared row counts for twice as much as a foreign one counts against.
            let unlikeness = matrix.column(other).len() as i32 - 3 * shared.count_ones() as i32;
            (unlikeness, LookAlike { column: other, shared })
        };
        let mut ranked: Vec<_> = met.into_iter().map(rank).collect();
        if ranked.len() > LENGTH {
            ranked.select_nth_unstable_by_key(LENGTH, |&(unlikeness, _)| unlikeness);
            ranked.truncate(LENGTH);
        }
        ranked.sort_unstable_by_key(|(_, other)| other.column);
        ranked.into_iter().map(|(_, other)| other).collect()
    }
}

/// The sums of every subset of some values, one for each row of a column.
pub(super) struct Sums([[f32; 1 << GROUP]; GROUPS]);

impl Sums {
    pub fn of(values: impl Iterator<Item = f32>) -> Self {
        let mut tables = [[0.0; 1 << GROUP]; GROUPS];
        for (place, value) in values.take(MOST_SHARED).enumerate() {
            let (without, with) = tables[place / GROUP].split_at_mut(1 << (place % GROUP));
            for (sum, rest) in with.iter_mut().zip(without) {
                *sum = *rest + value;
            }
        }
        Self(tables)
    }

    #[inline]
    pub fn over(&self, subset: u32) -> f32 {
        let part = |group: usize| self.0[group][(subset as usize >> (GROUP * group)) % (1 << GROUP)];
        (part(0) + part(1)) + (part(2) + part(3))
    }
}
