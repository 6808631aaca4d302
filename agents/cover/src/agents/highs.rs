//! The agents that use HiGHS.

mod lns;
mod lp;
mod mip;

use ateam::AgentKind;
use ateam_cover_model::CoverModel;
use ateam_cover_model::toolkit::Matrix;
use ateam_highs::{Mip, MipLimits, Row};

/// HiGHS keeps many copies of a model, with cuts and conflicts beside them. Past this size it
/// would dwarf the rest of the run, and not finish.
const MOST_ENTRIES: usize = 1_000_000;
/// A row weighs as much as this many entries, through its slack, its factor and its watches.
const ENTRIES_PER_ROW: usize = 20;

/// Whether HiGHS may be given a matrix of this size.
fn fits(rows: usize, entries: usize) -> bool {
    entries + ENTRIES_PER_ROW * rows <= MOST_ENTRIES
}

pub(super) fn kinds() -> [AgentKind; 3] {
    [lp::kind(), mip::kind(), lns::kind()]
}

fn rows(model: &CoverModel, matrix: &Matrix) -> Vec<Row> {
    let upper = if model.has_equalities() { 1.0 } else { f64::INFINITY };
    matrix
        .rows()
        .iter()
        .map(|columns| Row { entries: columns.iter().map(|&column| (column, 1.0)).collect(), lower: 1.0, upper })
        .collect()
}

fn start_mip(model: &CoverModel, matrix: &Matrix, cutoff: f64, nodes: Option<usize>) -> Mip {
    Mip::new(
        matrix.costs().to_vec(),
        rows(model, matrix),
        MipLimits { cutoff, step: model.granularity().step(), nodes },
    )
}
