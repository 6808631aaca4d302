//! The agents that use HiGHS.

mod lns;
mod lp;
mod mip;

use ateam::AgentKind;
use ateam_highs::{Mip, MipLimits, Row};

use crate::CoverModel;
use crate::matrix::Matrix;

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
    Mip::new(matrix.costs().to_vec(), rows(model, matrix), MipLimits { cutoff, step: model.granularity.step(), nodes })
}
