//! Sums of rows along a path of continuous variables (Marchand and Wolsey), such as a set of nodes in a network.

use super::mir::{Cut, NEAR, Rounder};
use super::sum::{Sum, Vertex};

/// Longer paths take their time, and seldom give a cut that these miss.
const MOST_ROWS: usize = 12;

/// A slack row would weaken the cut, and the rounding takes variable bounds by itself.
pub fn may_pass(vertex: &Vertex, row: usize) -> bool {
    vertex.slack(row) <= NEAR && vertex.program.bounded_by(vertex.program.rows.line(row)).is_none()
}

/// The cut from the shortest path from a row that gives one.
pub fn cut(vertex: &Vertex, rounder: &mut Rounder, sum: &mut Sum, first: usize) -> Option<Cut> {
    sum.clear(vertex);
    sum.add_row(vertex, first, 1.0);
    for _ in 1..MOST_ROWS {
        if let Some(cut) = rounder.cut(sum) {
            return Some(cut);
        }
        let (row, multiplier) = next_row(vertex, rounder, sum)?;
        sum.add_row(vertex, row, multiplier);
    }
    rounder.cut(sum)
}

/// A continuous variable between its bounds weakens the cut. This gives a row that cancels the worst of them.
fn next_row(vertex: &Vertex, rounder: &Rounder, sum: &Sum) -> Option<(usize, f64)> {
    let program = vertex.program;
    let is_new = |row: usize| !sum.has_had(vertex.of_row(row)) && may_pass(vertex, row);
    let (mut worst, mut next) = (NEAR, None);
    for (column, coefficient) in sum.terms().filter(|term| vertex.is_continuous_column(term.0)) {
        let [below, above] = rounder.distances(column);
        let harm = coefficient.abs() * below.min(above);
        if harm > worst
            && let Some(&(row, entry)) = program.columns.line(column).iter().find(|entry| is_new(entry.0 as usize))
        {
            (worst, next) = (harm, Some((row as usize, -coefficient / entry)));
        }
    }
    next
}
