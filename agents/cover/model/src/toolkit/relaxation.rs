//! The model with some cuts as further rows, on which every dual agent works.

use std::sync::Arc;

use ateam::{Context, Param};

use crate::toolkit::Matrix;
use crate::{CoverModel, Cut, Dual};

/// The parameter `cuts` of the agents that [draw](Relaxation::draw) a relaxation.
pub const CUTS: Param<usize> = Param::whole("cuts", 20, 0..=1000, "cuts to draw from memory at each start");

/// The model with some cuts as further rows. Its multipliers are the rows' and then the cuts'.
pub struct Relaxation {
    cuts: Vec<Arc<Cut>>,
    /// A column appears in a cut's row as often as its coefficient says.
    extended: Option<Matrix>,
    /// How often each row and cut must be covered.
    pub demands: Vec<f64>,
    /// Outside covering a cut is a limit. It gets slack columns, as a packing's rows do, and its
    /// row's multiplier is the negative of the cut's.
    sign: f64,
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
        let mut start = start.map_or_else(|| Dual::new(vec![0.0; model.row_count()]), Dual::clone);
        // Weak cuts must make room, or duals would grow without end.
        start.cuts.sort_by(|a, b| b.1.total_cmp(&a.1));
        start.cuts.truncate(4 * more.max(10));
        let mut cuts: Vec<_> = start.cuts.iter().map(|(cut, _)| cut.clone()).collect();
        for cut in (0..more).map_while(|_| cx.read::<Cut>()).map(|cut| cut.shared()) {
            if !cuts.iter().any(|known| Arc::ptr_eq(known, &cut)) {
                cuts.push(cut);
            }
        }
        let relaxation = Self::new(model, cuts);
        let multipliers = relaxation.multipliers(&start);
        cx.spend(relaxation.extended.as_ref().map_or(0, |matrix| 6 * matrix.rows().items().len()));
        (relaxation, multipliers)
    }

    /// The cuts must be valid for the model.
    pub fn new(model: &CoverModel, cuts: Vec<Arc<Cut>>) -> Self {
        let mut demands = vec![1.0; model.row_count()];
        let extended = (!cuts.is_empty()).then(|| {
            let mut rows = model.matrix.rows().clone();
            let mut costs = model.matrix.costs().to_vec();
            for inequality in cuts.iter().flat_map(|cut| cut.inequality(model)) {
                let first_slack = costs.len();
                costs.resize(first_slack + if model.has_equalities() { inequality.demand as usize } else { 0 }, 0.0);
                rows.push(inequality.columns.iter().copied().chain(first_slack as u32..costs.len() as u32));
                demands.push(inequality.demand);
            }
            let columns = rows.transposed(costs.len());
            Matrix::new(rows.len(), costs, columns)
        });
        Self { cuts, extended, demands, sign: if model.has_equalities() { -1.0 } else { 1.0 } }
    }

    /// The multipliers of these rows that make a dual, if its cuts are the first of this relaxation's.
    pub fn multipliers(&self, dual: &Dual) -> Vec<f64> {
        let prices = dual.cuts.iter().map(|(_, price)| self.sign * price).chain(std::iter::repeat(0.0));
        dual.multipliers().iter().copied().chain(prices).take(self.demands.len()).collect()
    }

    /// The model's matrix with the cuts' rows.
    pub fn matrix<'a>(&'a self, model: &'a CoverModel) -> &'a Matrix {
        self.extended.as_ref().unwrap_or(&model.matrix)
    }

    /// The dual that some multipliers of these rows make.
    pub fn dual(&self, multipliers: &[f64]) -> Dual {
        let (rows, cuts) = multipliers.split_at(multipliers.len() - self.cuts.len());
        Dual::new(rows.to_vec())
            .with_cuts(self.cuts.iter().cloned().zip(cuts.iter().map(|price| (self.sign * price).max(0.0))))
    }
}
