//! Continuous columns that are whole at some optimum.
//!
//! With the integers fixed, the rest is an LP, which has an optimum at a vertex. If the matrix of the
//! continuous columns is totally unimodular, and all limits and bounds are whole, so is every vertex.
//! A row with one continuous column is only a bound on it. The others pass if each column, or else each
//! row, has at most two entries, and the signs allow two colours (Heller and Tompkins).

use ateam::Granularity;

use super::Draft;

/// The objective's own variable may be a fraction with a denominator up to this.
const MOST_DIVISOR: u64 = 1_000_000;

/// The least number that makes whole all these values over `unit`.
fn denominator(unit: f64, values: impl Iterator<Item = f64>) -> Option<u64> {
    let step = Granularity::of(values.filter(|value| value.is_finite()).chain([unit])).step();
    (step > 0.0).then(|| (unit.abs() / step).round() as u64).filter(|&count| count <= MOST_DIVISOR)
}

fn least_common_multiple(a: u64, b: u64) -> Option<u64> {
    (1..=b).map(|times| a * times).find(|multiple| multiple % b == 0).filter(|&multiple| multiple <= MOST_DIVISOR)
}

/// Whether nodes can have two colours, so that the ends of each link differ exactly if their entries have one sign.
fn has_two_colours<'a>(nodes: usize, links: impl Iterator<Item = &'a Vec<(u32, f64)>>) -> bool {
    let mut neighbours = vec![Vec::new(); nodes];
    for link in links {
        match link[..] {
            [(a, first), (b, second)] => {
                neighbours[a as usize].push((b as usize, first * second > 0.0));
                neighbours[b as usize].push((a as usize, first * second > 0.0));
            }
            [] | [_] => {}
            _ => return false,
        }
    }
    let mut colours = vec![None; nodes];
    for start in 0..nodes {
        let mut open = vec![(start, colours[start].unwrap_or(false))];
        while let Some((node, colour)) = open.pop() {
            match colours[node].replace(colour) {
                None => open.extend(neighbours[node].iter().map(|&(other, differs)| (other, colour != differs))),
                Some(earlier) if earlier != colour => return false,
                Some(_) => {}
            }
        }
    }
    true
}

impl Draft {
    /// For each column, a number that makes it whole at some optimum. `None` if the model is truly mixed.
    pub(super) fn divisors(&self) -> Option<Vec<f64>> {
        let mut divisors = vec![1; self.columns.len()];
        let mut by_column = vec![Vec::new(); self.columns.len()];
        let mut by_row = Vec::new();
        for row in self.rows.iter().filter(|row| row.lower.is_finite() || row.upper.is_finite()) {
            let own: Vec<(u32, f64)> =
                row.entries.iter().copied().filter(|entry| !self.columns[entry.0 as usize].integer).collect();
            let Some(&(first, unit)) = own.first() else { continue };
            let values = row.entries.iter().map(|entry| entry.1).chain([row.lower, row.upper]);
            let is_even = own.iter().all(|entry| entry.1.abs() == unit.abs());
            let needed = denominator(unit, values).filter(|&needed| own.len() == 1 || is_even && needed == 1);
            let divisor = &mut divisors[first as usize];
            *divisor = needed.and_then(|needed| least_common_multiple(*divisor, needed))?;
            if own.len() > 1 {
                own.iter().for_each(|&(column, value)| by_column[column as usize].push((by_row.len() as u32, value)));
                by_row.push(own);
            }
        }
        let costly = self.columns.iter().filter(|column| column.cost != 0.0).count();
        for column in self.continuous() {
            let own = &self.columns[column];
            let is_objective = own.cost != 0.0 && costly == 1 && by_column[column].is_empty();
            let divisor = denominator(1.0, [own.lower, own.upper].into_iter())
                .and_then(|needed| least_common_multiple(divisors[column], needed));
            divisors[column] = divisor.filter(|&divisor| divisor == 1 || is_objective)?;
        }
        if !has_two_colours(by_row.len(), by_column.iter()) && !has_two_colours(by_column.len(), by_row.iter()) {
            return None;
        }
        Some(divisors.into_iter().map(|divisor| divisor as f64).collect())
    }
}
