//! A large neighbourhood of a solution: part of it stays, and the rest is to be solved afresh.

use ateam::Context;
use ateam_cover_model::toolkit::{Matrix, Part, core};
use ateam_cover_model::{CoverModel, Dual, Kind, Selection};
use ateam_search::sparse::{pick, positions};
use rand::Rng;
use rand::seq::IndexedRandom;

/// Twice a pricing core, as the best way to cover a few freed rows may lie further down.
const COLUMNS_PER_ROW: usize = 10;
/// Their columns are on offer too: good solutions know of columns that reduced costs miss.
const OTHER_SOLUTIONS: usize = 4;

/// Links grow with the square of a column's length, and on a dense instance would take gigabytes.
/// This many are ample to draw from.
const MOST_LINKS: usize = 1_000_000;

pub(crate) struct Neighbourhood {
    pub part: Part,
    pub multipliers: Vec<f64>,
    kept: Vec<u32>,
    /// The cost of the columns that were set free, which is the cost to beat.
    pub freed_cost: f64,
}

impl Neighbourhood {
    /// The whole solution, given the model's columns that solve the free part.
    pub fn completed(&self, model: &CoverModel, columns: &[u32]) -> Option<Selection> {
        model.repair([&self.kept, columns].concat())
    }
}

/// Draws neighbourhoods, larger after a search that finished and smaller after one that did not.
pub(crate) struct Neighbourhoods {
    rows: f64,
    /// The columns of least reduced cost, kept while the dual that priced them is the one read.
    core: Part,
    multipliers: Vec<f64>,
    dual: Option<u64>,
}

impl Neighbourhoods {
    pub fn new(rows: usize) -> Self {
        Self { rows: rows as f64, core: Part::default(), multipliers: Vec::new(), dual: None }
    }

    pub fn resize(&mut self, rows: usize) {
        self.rows = rows as f64;
    }

    pub fn adapt(&mut self, model: &CoverModel, finished: bool) {
        self.rows = (self.rows * if finished { 1.1 } else { 0.85 }).min(model.row_count() as f64).max(10.0);
    }

    /// Frees connected columns of a solution from memory. The columns on offer in their place are
    /// those of several solutions and those of least reduced cost.
    pub fn draw(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Neighbourhood> {
        let matrix = model.matrix();
        let base = cx.read::<Selection>()?;
        self.refresh_core(matrix, cx);
        let (freed, counts) = self.free_columns(matrix, base.columns(), cx.rng());
        let is_open = |&row: &u32| counts[row as usize] == 0;
        let rows = positions(&counts, |&count| count == 0);
        let mut columns = freed.columns().to_vec();
        if model.kind() == Kind::Cover {
            columns.extend(
                rows.iter()
                    .flat_map(|&row| self.core.matrix.row(row))
                    .map(|&column| self.core.columns[column as usize]),
            );
            for other in (0..OTHER_SOLUTIONS).filter_map(|_| cx.read::<Selection>()) {
                columns.extend(other.columns().iter().filter(|&&column| matrix.column(column).iter().any(is_open)));
            }
        } else {
            // Few columns fit exactly, so all of them are on offer.
            columns.extend(matrix.column_ids().filter(|&column| matrix.column(column).iter().all(is_open)));
            cx.spend(4 * matrix.column_count());
        }
        cx.spend(20 * (columns.len() + matrix.row_count()));
        columns.sort_unstable();
        columns.dedup();
        Some(Neighbourhood {
            multipliers: pick(&self.multipliers, &rows),
            part: Part::of(matrix, rows, columns),
            kept: base.columns().iter().copied().filter(|&column| !freed.contains(column)).collect(),
            freed_cost: matrix.cost_of(freed.columns()),
        })
    }

    fn refresh_core(&mut self, matrix: &Matrix, cx: &mut Context<CoverModel>) {
        let dual = cx.read::<Dual>();
        let serial = dual.as_ref().map(|dual| dual.serial());
        if self.core.columns.is_empty() || serial != self.dual {
            self.dual = serial;
            self.multipliers = dual.map_or_else(|| matrix.cheapest_shares(), |dual| dual.multipliers().to_vec());
            self.core =
                core(matrix, &matrix.reduced_costs(&self.multipliers).collect::<Vec<_>>(), COLUMNS_PER_ROW, &[]);
            cx.spend(4 * matrix.size());
        }
    }

    /// Returns the freed columns, and how often the others cover each row.
    fn free_columns(&self, matrix: &Matrix, solution: &[u32], rng: &mut ateam::Rng) -> (Selection, Vec<u32>) {
        let mut counts = matrix.coverage(solution);
        let mut owners = vec![None; matrix.row_count()];
        for (place, &column) in solution.iter().enumerate() {
            for &row in matrix.column(column) {
                owners[row as usize] = Some(place);
            }
        }
        let mut is_kept = vec![true; solution.len()];
        let mut freed = Vec::new();
        let mut open_rows = 0.0;
        let mut frontier = Vec::new();
        while open_rows < self.rows && freed.len() < solution.len() {
            let place = match frontier.len() {
                0 => rng.random_range(0..solution.len()),
                // A column is listed once for each link to the freed ones, so close ones come first.
                length => frontier.swap_remove(rng.random_range(0..length)),
            };
            if !std::mem::take(&mut is_kept[place]) {
                continue;
            }
            freed.push(solution[place]);
            for &row in matrix.column(solution[place]) {
                counts[row as usize] -= 1;
                open_rows += f64::from(counts[row as usize] == 0);
                if frontier.len() >= MOST_LINKS {
                    continue;
                }
                let linked =
                    self.core.matrix.row(row).choose(rng).map_or(&[][..], |&rival| self.core.matrix.column(rival));
                frontier.extend(linked.iter().filter_map(|&row| owners[row as usize]).filter(|&owner| is_kept[owner]));
            }
        }
        (Selection::new(freed), counts)
    }
}
