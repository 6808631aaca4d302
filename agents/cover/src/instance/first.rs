//! Greedy answers, for instances that would otherwise keep the user waiting. The run checks them, and drops one that breaks a rule.

use ateam_cover_model::Kind;

use super::CoverInstance;

/// Above this many entries, presolve takes long enough that a first cover is worth making before it.
const SLOW_PRESOLVE: usize = 200_000;
/// Above this many, the agents take seconds to find any other kind of answer.
const SLOW_SEARCH: usize = 1_000_000;

impl CoverInstance {
    fn is_free_and_larger_than(&self, entries: usize) -> bool {
        self.required.is_empty() && self.forbidden.is_empty() && self.columns.items().len() >= entries
    }

    /// For each row still uncovered, the column with the least cost per row.
    pub(super) fn quick_cover(&self) -> Option<Vec<u32>> {
        self.is_free_and_larger_than(SLOW_PRESOLVE).then_some(())?;
        let mut cheapest = vec![(f64::INFINITY, None); self.row_count];
        for ((column, rows), cost) in (0..).zip(self.columns.iter()).zip(&self.costs) {
            let share = self.sign() * cost / rows.len() as f64;
            for &row in rows {
                if share < cheapest[row as usize].0 {
                    cheapest[row as usize] = (share, Some(column));
                }
            }
        }
        let mut covered = vec![false; self.row_count];
        let mut columns = Vec::new();
        for (row, (_, column)) in cheapest.into_iter().enumerate() {
            if !covered[row] {
                for &row in self.columns.get(column?) {
                    covered[row as usize] = true;
                }
                columns.push(column?);
            }
        }
        Some(columns)
    }

    /// Each column in turn, by its cost per row, if all its rows have room under `times`. A cover then takes any that is still of use.
    pub(super) fn quick_fit(&self, times: &[u32]) -> Option<Vec<u32>> {
        self.is_free_and_larger_than(SLOW_SEARCH).then_some(())?;
        let share =
            |column: u32| self.sign() * self.costs[column as usize] / self.columns.get(column).len().max(1) as f64;
        let mut order: Vec<(f64, u32)> = (0..self.costs.len() as u32).map(|column| (share(column), column)).collect();
        order.retain(|&(share, _)| self.kind != Kind::Packing || share < 0.0);
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut rooms, mut chosen) = (times.to_vec(), Vec::new());
        for must_fit in [true, false].into_iter().take(if self.kind == Kind::Cover { 2 } else { 1 }) {
            order.retain(|&(share, column)| {
                let rows = self.columns.get(column);
                let with_room = rows.iter().filter(|&&row| rooms[row as usize] > 0).count();
                let is_taken = (with_room > 0 || share < 0.0) && (with_room == rows.len() || !must_fit);
                if is_taken {
                    rows.iter().for_each(|&row| rooms[row as usize] = rooms[row as usize].saturating_sub(1));
                    chosen.push(column);
                }
                !is_taken
            });
        }
        Some(chosen)
    }
}

#[test]
fn each_kind_of_large_instance_has_a_first_answer() {
    use ateam::Instance;

    const ROWS: u32 = 1000;
    let runs = (0..200_000).map(|set: u32| {
        (f64::from(50 + set % 7), (0..1 + set % 11).map(|step| (set / 11 + 3 * step) % ROWS).collect())
    });
    for kind in [Kind::Cover, Kind::Partition, Kind::Packing] {
        let instance = CoverInstance::new(kind, ROWS as usize, runs.clone()).unwrap();
        assert!(instance.check(&instance.first_answer().unwrap()).unwrap() > 0.0);
        let counts = instance.coverage(instance.quick_fit(&[2; ROWS as usize]).unwrap().into_iter());
        assert!(counts.iter().all(|&count| count == 2 || count > 2 && kind == Kind::Cover));
    }
}
