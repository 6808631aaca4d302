//! Belief propagation with decimation, for covering (Zhao, Habibulla and Zhou).
//!
//! Let each cover be drawn with a chance that falls exponentially with its cost. Messages between
//! rows and columns estimate how likely each column is to be in it, which is exact on a tree and
//! nearly so on a random instance. The likeliest columns are taken, a few at a time.

use ateam_cover_model::toolkit::Matrix;
use ateam_search::sparse::positions;

/// Messages stay above this, so that no product of them is zero.
const LEAST_MESSAGE: f32 = 1e-6;

/// The weight of a message's old value. With none, messages swing back and forth.
const DAMPING: f64 = 0.5;

pub(crate) struct Beliefs {
    /// For each entry, row by row: the chance that the row's other columns cover it.
    messages: Vec<f32>,

    /// For each column, the odds against it. They are its own reluctance times its rows' messages.
    odds: Vec<f64>,
    is_covered: Vec<bool>,
    uncovered: Vec<u32>,
    /// For each column of the row in hand, the chance that it is left out if that row is ignored.
    absences: Vec<f64>,
    pub taken: Vec<u32>,
}

impl Beliefs {
    /// A column of cost `c` is `exp(c / temperature)` times less likely than if it were free.
    pub fn new(matrix: &Matrix, temperature: f64) -> Self {
        Self {
            messages: vec![1.0; matrix.rows().items().len()],
            odds: matrix.costs().iter().map(|cost| (cost / temperature).min(200.0).exp()).collect(),
            is_covered: vec![false; matrix.row_count()],
            uncovered: matrix.row_ids().collect(),
            absences: Vec::new(),
            taken: Vec::new(),
        }
    }

    pub fn is_cover(&self) -> bool {
        self.uncovered.is_empty()
    }

    /// Renews the messages of every uncovered row. Returns the work done.
    pub fn sweep(&mut self, matrix: &Matrix) -> usize {
        let mut entries = 0;

        for &row in &self.uncovered {
            let columns = matrix.row(row);
            let messages = &mut self.messages[matrix.rows().places(row)];
            self.absences.clear();
            let mut all_absent = 1.0;
            for (&column, &message) in columns.iter().zip(&*messages) {
                let odds = self.odds[column as usize];
                let absence = (odds / (odds + f64::from(message))).max(1e-12);
                self.absences.push(absence);
                all_absent *= absence;
            }
            for ((&column, message), absence) in columns.iter().zip(messages).zip(&self.absences) {
                let old = f64::from(*message);
                let fresh = 1.0 - all_absent / absence;
                *message = ((DAMPING * old + (1.0 - DAMPING) * fresh) as f32).max(LEAST_MESSAGE);
                self.odds[column as usize] *= f64::from(*message) / old;
            }
            entries += columns.len();
        }
        6 * entries
    }

    /// Takes the likeliest columns: this share of all that are expected to be taken, and one at least.
    pub fn decimate(&mut self, matrix: &Matrix, share: f64) -> usize {
        let expected: f64 = self.odds.iter().map(|odds| 1.0 / (1.0 + odds)).sum();
        let mut open = positions(&self.odds, |odds| odds.is_finite());
        let count = ((share * expected) as usize + 1).min(open.len());
        let by_odds = |a: &u32, b: &u32| self.odds[*a as usize].total_cmp(&self.odds[*b as usize]);
        open.select_nth_unstable_by(count - 1, by_odds);
        let odds_then: Vec<f64> = open[..count].iter().map(|&column| self.odds[column as usize]).collect();
        for (&column, then) in open.iter().zip(odds_then) {
            // One that has just lost a row to another must be judged afresh.
            if self.odds[column as usize] == then {
                self.take(matrix, column);
            }
        }
        self.uncovered.retain(|&row| !self.is_covered[row as usize]);
        10 * matrix.column_count()
    }

    fn take(&mut self, matrix: &Matrix, column: u32) {
        self.odds[column as usize] = f64::INFINITY;
        if matrix.column(column).iter().all(|&row| self.is_covered[row as usize]) {
            return;
        }
        self.taken.push(column);
        for &row in matrix.column(column) {
            if !std::mem::replace(&mut self.is_covered[row as usize], true) {
                let messages = &self.messages[matrix.rows().places(row)];
                for (&other, &message) in matrix.row(row).iter().zip(messages) {
                    self.odds[other as usize] /= f64::from(message);
                }
            }
        }
    }
}
