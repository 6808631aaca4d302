//! The reductions that look at one row or column at a time (Lemke, Salkin and Spielberg; Fisher and Kedia).

use ateam_search::SafeSum;

use super::Reduction;
use crate::Kind;

/// Takes free columns and the only columns of rows, and drops what can never matter.
pub(super) fn force(reduction: &mut Reduction) {
    settle_lone_columns(reduction);
    for row in reduction.matrix().row_ids() {
        let mut alive =
            reduction.matrix().row(row).iter().copied().filter(|&column| reduction.column_alive[column as usize]);
        match (reduction.kind, alive.next(), alive.next()) {
            (Kind::Packing, _, None) => reduction.row_alive[row as usize] = false,
            (_, Some(only), None) if reduction.row_alive[row as usize] => reduction.take(only),
            _ => {}
        }
    }
}

/// Decides the columns whose choice depends on no other.
pub(super) fn settle_lone_columns(reduction: &mut Reduction) {
    for column in reduction.matrix().column_ids() {
        let cost = reduction.matrix().cost(column);
        let empty = reduction.matrix().column(column).is_empty();
        if cost < 0.0 && empty || cost <= 0.0 && reduction.kind == Kind::Cover {
            reduction.take(column);
        } else if empty || cost >= 0.0 && reduction.kind == Kind::Packing {
            reduction.column_alive[column as usize] = false;
        }
    }
}

/// Drops each column that costs no less than the cheapest columns of its rows together.
pub(super) fn drop_dear_columns(reduction: &mut Reduction) {
    if reduction.kind != Kind::Cover {
        return;
    }
    let matrix = &reduction.part.matrix;
    let mut cheapest = vec![(f64::INFINITY, 0); matrix.row_count()];
    for column in matrix.column_ids() {
        for &row in matrix.column(column) {
            if matrix.cost(column) < cheapest[row as usize].0 {
                cheapest[row as usize] = (matrix.cost(column), column);
            }
        }
    }
    let least_costs: Vec<f64> = cheapest.iter().map(|&(cost, _)| cost).collect();
    // Costs are multiples of the step, so a saving of less than half of it is none.
    let no_saving = 0.5 * reduction.granularity.step();
    for (column, reduced_cost) in matrix.column_ids().zip(matrix.reduced_costs(&least_costs)) {
        let stand_ins = || matrix.column(column).iter().map(|&row| least_costs[row as usize]).sum::<SafeSum>();
        reduction.column_alive[column as usize] =
            reduced_cost < 0.0 || (stand_ins() - matrix.cost(column)).upper() > no_saving;
    }
    // These stand in for the dropped ones, so they must stay.
    for &(_, column) in &cheapest {
        reduction.column_alive[column as usize] = true;
    }
}
