//! The conflict graph, whose independent sets are the solutions.
//!
//! In a packing, two columns conflict if they share a row. In a cover whose rows are all pairs, two
//! columns of a row cannot both be left out, so the columns left out are an independent set.

use ateam_search::SafeSum;
use ateam_search::sparse::{Lists, positions};

use crate::toolkit::Matrix;
use crate::{CoverModel, Kind, Selection};

/// About 100 MB. A row of `k` columns makes `k * k` entries.
const MOST_ENTRIES: usize = 25_000_000;

/// A graph whose independent sets are a model's solutions. Its vertices are the model's columns, less the slacks.
#[non_exhaustive]
pub struct Conflicts {
    /// For each vertex, those that it conflicts with.
    pub neighbours: Lists,
    /// What each vertex in the independent set takes off the objective. All are positive.
    pub gains: Vec<f64>,
    /// The objective of the empty independent set.
    pub base: SafeSum,
}

impl Conflicts {
    pub(crate) fn of(model: &CoverModel) -> Option<Self> {
        let matrix = &model.matrix;
        let (vertices, base) = match model.kind {
            Kind::Packing => (matrix.column_count() - matrix.row_count(), model.constant),
            Kind::Cover if matrix.rows().iter().all(|row| row.len() == 2) => {
                (matrix.column_count(), model.constant + matrix.costs().iter().copied().sum::<SafeSum>())
            }
            _ => return None,
        };
        let gains = matrix.costs()[..vertices].iter().map(|cost| cost.abs()).collect();
        Some(Self { neighbours: rivals(matrix, vertices)?, gains, base })
    }

    /// The graph whose vertices are disjoint groups of these. It keeps only the groups that are
    /// independent sets, and is `None` if there is no such group.
    pub fn merged(&self, groups: &mut Vec<Vec<u32>>) -> Option<Self> {
        let mut group_of = vec![None; self.gains.len()];
        let around = |group: &[u32]| -> Vec<u32> {
            group.iter().flat_map(|&vertex| self.neighbours.get(vertex)).copied().collect()
        };
        groups.retain_mut(|group| {
            group.sort_unstable();
            ateam_search::sparse::are_below(group, self.gains.len())
                && around(group).iter().all(|neighbour| group.binary_search(neighbour).is_err())
        });
        for (number, group) in (0..).zip(&*groups) {
            for &vertex in group {
                group_of[vertex as usize] = Some(number);
            }
        }
        let rivals =
            |group: &Vec<u32>| around(group).into_iter().filter_map(|vertex| group_of[vertex as usize]).collect();
        let gains = groups.iter().map(|group| group.iter().map(|&vertex| self.gains[vertex as usize]).sum()).collect();
        let neighbours = Lists::of_sets(groups.iter().map(rivals).collect());
        (!groups.is_empty()).then_some(Self { neighbours, gains, base: self.base })
    }

    /// Whether every vertex is worth the same.
    pub fn has_equal_gains(&self) -> bool {
        self.gains.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// The solution that an independent set stands for.
    pub fn solution(&self, model: &CoverModel, independent: &[u32]) -> Selection {
        Selection::new(self.translate(model, independent))
    }

    /// The independent set that a solution stands for.
    pub fn independent_set(&self, model: &CoverModel, solution: &Selection) -> Vec<u32> {
        self.translate(model, solution.columns())
    }

    fn translate(&self, model: &CoverModel, columns: &[u32]) -> Vec<u32> {
        let mut is_listed = vec![false; model.column_count()];
        for &column in columns {
            is_listed[column as usize] = true;
        }
        positions(&is_listed[..self.gains.len()], |&is_listed| is_listed == (model.kind == Kind::Packing))
    }
}

/// For each column of a cover, those that make a row of two with it, in rising order.
pub fn partners(matrix: &Matrix) -> Lists {
    let mut lists = Lists::default();
    let mut partners = Vec::new();
    for column in matrix.column_ids() {
        let pairs = matrix.column(column).iter().map(|&row| matrix.row(row)).filter(|row| row.len() == 2);
        partners.extend(pairs.map(|pair| pair[0] ^ pair[1] ^ column));
        lists.push_set(&mut partners);
    }
    lists
}

/// Extends a clique of a graph with sorted lists, until none of the `usable` vertices fits.
/// Each time it takes the one of greatest `merit`. Returns the work done.
pub fn extend_clique<Merit: PartialOrd>(
    graph: &Lists,
    clique: &mut Vec<u32>,
    usable: impl Fn(u32) -> bool,
    mut merit: impl FnMut(u32) -> Merit,
) -> usize {
    let Some(fewest) = clique.iter().map(|&member| graph.get(member)).min_by_key(|list| list.len()) else { return 0 };
    let mut candidates: Vec<u32> = fewest.iter().copied().filter(|&vertex| usable(vertex)).collect();
    let mut work = fewest.len();
    for place in 0.. {
        if place == clique.len() {
            let rated = candidates.iter().map(|&vertex| (merit(vertex), vertex));
            let Some((_, best)) = rated.reduce(|best, next| if next.0 > best.0 { next } else { best }) else { break };
            clique.push(best);
        }
        let neighbours = graph.get(clique[place]);
        work += 10 * candidates.len();
        candidates.retain(|vertex| neighbours.binary_search(vertex).is_ok());
    }
    work
}

/// For each of the first `count` columns, the others among them that share a row with it, in
/// rising order. `None` if the lists would be too long.
pub fn rivals(matrix: &Matrix, count: usize) -> Option<Lists> {
    if matrix.rows().iter().map(|row| row.len().pow(2)).sum::<usize>() > MOST_ENTRIES {
        return None;
    }
    let mut lists = Lists::default();
    let mut rivals = Vec::new();
    let mut last_seen_by = vec![u32::MAX; count];
    for column in 0..count as u32 {
        last_seen_by[column as usize] = column;
        for &rival in matrix.column(column).iter().flat_map(|&row| matrix.row(row)) {
            if let Some(seen_by) = last_seen_by.get_mut(rival as usize).filter(|seen_by| **seen_by != column) {
                *seen_by = column;
                rivals.push(rival);
            }
        }
        lists.push(rivals.drain(..));
    }
    // The lists are symmetric, so transposing only sorts them.
    Some(lists.transposed(count))
}
