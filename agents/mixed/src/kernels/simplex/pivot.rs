//! The exchange of two variables, which both methods share.

use super::lu::TINY;
use super::{Lp, Place, State};
use crate::matrix::add_to;

/// The pivot by its row and by its column may differ by this share before the factors count as spoilt.
const AGREEMENT: f64 = 1e-7;
/// A weight that cancellation has taken below this would make its row seem the best for ever.
const LEAST_WEIGHT: f64 = 1e-4;

/// The vectors of one pivot.
pub(super) struct Pivot {
    /// The leaving position's row of the inverse.
    pub inverse_row: Vec<f64>,
    /// Its product with each column that is not basic.
    pub row: Vec<(u32, f64)>,
    /// The entering column in terms of the basis.
    pub column: Vec<(u32, f64)>,
    /// Zero between uses.
    by_column: Vec<f64>,
    pub by_row: Vec<f64>,
    pub candidates: Vec<super::dual::Candidate>,
    norm: f64,
}

impl Pivot {
    pub fn new(columns: usize, rows: usize) -> Self {
        let (row, column, candidates) = Default::default();
        let (inverse_row, by_column, by_row) = (vec![0.0; rows], vec![0.0; columns], vec![0.0; rows]);
        Self { inverse_row, row, column, by_column, by_row, candidates, norm: 1.0 }
    }
}

/// Calls `visit` for each entry that is not zero, and leaves it zero. Most runs of a long vector have none.
#[inline]
pub(super) fn drain(dense: &mut [f64], mut visit: impl FnMut(usize, f64)) {
    const RUN: usize = 8;
    let mut visit_run = |first: usize, run: &mut [f64]| {
        for (place, value) in run.iter_mut().enumerate().filter(|(_, value)| **value != 0.0) {
            visit(first + place, std::mem::take(value));
        }
    };
    let (runs, rest) = dense.as_chunks_mut::<RUN>();
    for (number, run) in runs.iter_mut().enumerate() {
        if run.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 != 0 {
            visit_run(number * RUN, run);
        }
    }
    visit_run(runs.len() * RUN, rest);
}

impl Lp {
    pub(super) fn compute_row(&mut self, position: usize) {
        let Pivot { inverse_row, row, by_column, by_row, norm, .. } = &mut self.pivot;
        let (places, first_logical) = (&self.state.places, by_column.len());
        by_row[position] = 1.0;
        self.lu.solve_transposed(by_row);
        inverse_row.fill(0.0);
        row.clear();
        *norm = 0.0;
        drain(by_row, |own, value| {
            if value.abs() > TINY {
                let line = self.scaled.rows.line(own);
                add_to(by_column, value, line);
                inverse_row[own] = value;
                *norm += value * value;
                self.work += 10 + line.len();
                if places[first_logical + own] != Place::Basic {
                    row.push(((first_logical + own) as u32, value));
                }
            }
        });
        drain(by_column, |column, value| {
            if value.abs() > TINY && places[column] != Place::Basic {
                row.push((column as u32, value));
            }
        });
        self.work += first_logical / 4 + by_row.len() / 2 + 8 * row.len();
    }

    pub(super) fn compute_column(&mut self, variable: usize) {
        let Pivot { column, by_row, .. } = &mut self.pivot;
        self.scaled.add_column(by_row, 1.0, variable);
        self.lu.solve(by_row);
        column.clear();
        drain(by_row, |position, value| {
            if value.abs() > TINY {
                column.push((position as u32, value));
            }
        });
        self.work += by_row.len() / 4 + 10 * column.len();
    }

    /// The pivot, unless its row and its column disagree where new factors may mend that.
    pub(super) fn agreed_pivot(&self, position: usize, variable: usize) -> Option<f64> {
        let at = |line: &[(u32, f64)], index: usize| {
            line.iter().find(|entry| entry.0 as usize == index).map(|entry| entry.1)
        };
        let (by_column, by_row) = (at(&self.pivot.column, position)?, at(&self.pivot.row, variable)?);
        let share = if self.lu.updates() == 0 { 0.5 } else { AGREEMENT };
        ((by_column - by_row).abs() <= share * by_column.abs()).then_some(by_column)
    }

    /// Moves a variable that is not basic, whose column has been computed.
    pub(super) fn shift_value(&mut self, variable: usize, step: f64) {
        add_to(&mut self.state.basics, -step, &self.pivot.column);
        self.state.values[variable] += step;
        self.state.course.objective += self.state.reduced_costs[variable] * step;
    }

    /// Lets a variable take a position, whose variable goes to one of its sides with the value that it has.
    pub(super) fn exchange(&mut self, position: usize, entering: usize, pivot: f64, side: usize) {
        let room = self.room(entering);
        let State { reduced_costs, places, values, basis, basics, rooms, weights, course, .. } = &mut self.state;
        let Pivot { inverse_row, row, column, norm, .. } = &mut self.pivot;
        let (leaving, step) = (basis[position] as usize, reduced_costs[entering] / pivot);
        if step != 0.0 {
            add_to(reduced_costs, -step, row);
        }
        (reduced_costs[entering], reduced_costs[leaving]) = (0.0, -step);

        // Forrest and Goldfarb's update of the steepest edges.
        self.lu.solve(inverse_row);
        for &(other, value) in &*column {
            let (ratio, weight) = (value / pivot, &mut weights[other as usize]);
            *weight = (*weight + ratio * (ratio * *norm - 2.0 * inverse_row[other as usize])).max(LEAST_WEIGHT);
        }
        weights[position] = (*norm / (pivot * pivot)).max(LEAST_WEIGHT);
        self.lu.replace(position, pivot, column);

        let is_fixed = self.bounds[leaving][0] == self.bounds[leaving][1];
        (places[leaving], values[leaving]) = (if is_fixed { Place::Fixed } else { Place::AT[side] }, basics[position]);
        (places[entering], basics[position]) = (Place::Basic, values[entering]);
        (basis[position], rooms[position]) = (entering as u32, room);
        course.pivots += 1;
        self.work += 150;
    }
}
