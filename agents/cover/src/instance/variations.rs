//! Answers near a given one, for users who want alternatives that presolve has hidden from the team.

use ateam::Instance;
use ateam_cover_model::Kind;
use ateam_search::sparse::Lists;

use super::{CoverInstance, DemandInstance};

/// Variations are made after the deadline, so they get about a tenth of a second.
const MOST_WORK: usize = 30_000_000;
/// The best rival by its price is often not the best by the objective, so at least this many are tried.
const LEAST_RIVALS: usize = 8;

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

impl DemandInstance {
    /// The best solutions in which one chosen set gives way to a rival.
    pub(super) fn swaps(&self, columns: &[u32], count: usize) -> Vec<Vec<u32>> {
        let rows = self.sets.columns.transposed(self.sets.row_count);
        let sign = if self.maximises() { -1.0 } else { 1.0 };
        let mut ranked: Vec<(f64, Vec<u32>)> = Vec::new();
        let mut work = 0;
        for (place, &leaving) in columns.iter().enumerate().filter(|(_, column)| !self.sets.required.contains(column)) {
            let rivals = self.sets.rivals(&rows, self.sets.columns.get(leaving), leaving, &mut work);
            for rival in rivals.into_iter().filter(|rival| !columns.contains(rival)).take(count.max(LEAST_RIVALS)) {
                let mut choice = columns.to_vec();
                choice[place] = rival;
                work += 20 * self.sets.row_count + self.sets.costs.len();
                ranked.extend(
                    self.judge(&choice, &self.reckon(&choice)).ok().map(|objective| (sign * objective, choice)),
                );
            }
            if work > MOST_WORK {
                break;
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, choice)| choice).take(2 * count).collect()
    }
}
