//! The model with some cuts as further rows, on which every dual agent works.

use std::sync::Arc;

use ateam::{Context, Param};

use crate::matrix::Matrix;
use crate::{CoverModel, Cut, Dual};

pub(crate) const CUTS: Param<usize> = Param::whole("cuts", 20, 0..=1000, "cuts to draw from memory at each start");

pub(crate) struct Relaxation {
    cuts: Vec<Arc<Cut>>,
    /// A column appears in a cut's row as often as its coefficient says.
    extended: Option<Matrix>,
    pub demands: Vec<f64>,
}

impl Relaxation {
    /// Takes the cuts of `start`, and draws up to `more` others. Also returns `start`'s
    /// multipliers for these rows, or zeros.
    pub fn draw(
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
        start: Option<&Dual>,
        more: usize,
    ) -> (Self, Vec<f64>) {
        let mut multipliers = start.map_or_else(|| vec![0.0; model.row_count()], |dual| dual.multipliers().to_vec());
        let mut inherited = start.map_or(Vec::new(), |dual| dual.cuts.clone());
        // Weak cuts must make room, or duals would grow without end.
        inherited.sort_by(|a, b| b.1.total_cmp(&a.1));
        inherited.truncate(4 * more.max(10));
        let (mut cuts, prices): (Vec<_>, Vec<_>) = inherited.into_iter().unzip();
        for cut in (0..more).map_while(|_| cx.read::<Cut>()).map(|cut| cut.shared()) {
            if !cuts.iter().any(|known| Arc::ptr_eq(known, &cut)) {
                cuts.push(cut);
            }
        }
        multipliers.extend(prices);
        multipliers.resize(model.row_count() + cuts.len(), 0.0);

        let mut demands = vec![1.0; model.row_count()];
        let extended = (!cuts.is_empty()).then(|| {
            let mut rows = model.matrix.rows().clone();
            for inequality in cuts.iter().flat_map(|cut| cut.inequality(model)) {
                rows.push(inequality.columns.iter().copied());
                demands.push(inequality.demand);
            }
            cx.spend(6 * rows.items().len());
            Matrix::new(rows.len(), model.matrix.costs().to_vec(), rows.transposed(model.column_count()))
        });
        (Self { cuts, extended, demands }, multipliers)
    }

    pub fn matrix<'a>(&'a self, model: &'a CoverModel) -> &'a Matrix {
        self.extended.as_ref().unwrap_or(&model.matrix)
    }

    pub fn dual(&self, multipliers: &[f64]) -> Dual {
        let (rows, cuts) = multipliers.split_at(multipliers.len() - self.cuts.len());
        Dual::new(rows.to_vec()).with_cuts(self.cuts.iter().cloned().zip(cuts.iter().copied()))
    }
}
