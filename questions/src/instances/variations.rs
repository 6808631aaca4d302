//! Answers near a given one, for users who want alternatives that presolve has hidden from the team.

use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;

use crate::instances::CoverInstance;

/// Variations are made after the deadline, so they get about a tenth of a second.
const MOST_WORK: usize = 30_000_000;

impl CoverInstance {
    /// Choices that differ from `columns` by one set and what follows from that: each chosen set
    /// in turn gives way to its best rivals. Not all of them need be solutions.
    pub(crate) fn exchanges(&self, columns: &[u32], count: usize) -> Vec<Vec<u32>> {
        let rows = self.columns.transposed(self.row_count);
        let counts = self.coverage(columns.iter().copied());
        let cost = |column: u32| self.sign() * self.costs[column as usize];
        let mut ranked: Vec<(f64, Vec<u32>)> = Vec::new();
        let mut work = 0;
        for &leaving in columns.iter().filter(|column| !self.required.contains(column)) {
            let rest: Vec<u32> = columns.iter().copied().filter(|&column| column != leaving).collect();
            let opened: Vec<u32> =
                self.columns.get(leaving).iter().copied().filter(|&row| counts[row as usize] == 1).collect();
            let rivals = self.rivals(&rows, &opened, leaving, &mut work);
            let choices = rivals.iter().take(count).map(|&rival| self.completed(&rows, &rest, &opened, rival, leaving));
            for choice in choices.chain((self.kind == Kind::Packing).then(|| rest.clone())) {
                work += self.row_count + 30 * choice.len();
                ranked.push((choice.iter().copied().map(cost).sum(), choice));
            }
            if work > MOST_WORK {
                break;
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
            .into_iter()
            .map(|(_, choice)| choice)
            .take(MOST_WORK / (1 + self.row_count + 30 * columns.len()))
            .take(20 * count)
            .collect()
    }

    /// The other sets with any of these rows, cheapest for each of them first.
    pub(crate) fn rivals(&self, rows: &Lists, opened: &[u32], leaving: u32, work: &mut usize) -> Vec<u32> {
        let mut hits: Vec<u32> = opened.iter().flat_map(|&row| rows.get(row)).copied().collect();
        *work += 20 * hits.len();
        hits.sort_unstable();
        let runs = hits.chunk_by(|a, b| a == b).filter(|run| run[0] != leaving && !self.forbidden.contains(&run[0]));
        let mut rates: Vec<(f64, u32)> =
            runs.map(|run| (self.sign() * self.costs[run[0] as usize] / run.len() as f64, run[0])).collect();
        rates.sort_by(|a, b| a.0.total_cmp(&b.0));
        rates.into_iter().map(|(_, rival)| rival).collect()
    }

    fn completed(&self, rows: &Lists, rest: &[u32], opened: &[u32], first: u32, leaving: u32) -> Vec<u32> {
        let mut choice = rest.to_vec();
        let mut open = opened.to_vec();
        let mut next = Some(first);
        while let Some(column) = next {
            let has = |row: &u32| self.columns.get(column).binary_search(row).is_ok();
            if self.kind == Kind::Packing {
                choice.retain(|&other| !self.columns.get(other).iter().any(has));
            }
            choice.push(column);
            open.retain(|row| !has(row));
            next = self.rivals(rows, &open, leaving, &mut 0).first().copied().filter(|_| self.kind != Kind::Packing);
        }
        choice
    }
}
