//! A cover's costs as small whole numbers, for the methods that count.

use ateam_cover_model::CoverModel;
use ateam_search::SafeSum;

/// Sums of such weights stay exact, in integers and in floats.
const HEAVIEST: f64 = 1e6;

pub(crate) struct Units {
    /// For each column, at least 1.
    pub weights: Vec<u64>,
    /// No column costs less than its weight times this.
    unit: f64,
    constant: SafeSum,
}

impl Units {
    /// `None` if the costs have no common step, or too fine a one.
    pub fn of(model: &CoverModel) -> Option<Self> {
        let costs = model.matrix().costs();
        let step = if model.has_equal_costs() { *costs.first()? } else { model.granularity().step() };
        let weight = |cost: &f64| Some((cost / step).round()).filter(|weight| (1.0..=HEAVIEST).contains(weight));
        let weights: Vec<f64> = costs.iter().map(weight).collect::<Option<_>>()?;
        let share = |(cost, &weight): (&f64, &f64)| {
            let share: f64 = cost / weight;
            // The division may have rounded up.
            if share.mul_add(weight, -cost) > 0.0 { share.next_down() } else { share }
        };
        let unit = costs.iter().zip(&weights).map(share).fold(step, f64::min);
        Some(Self {
            weights: weights.into_iter().map(|weight| weight as u64).collect(),
            unit,
            constant: model.constant(),
        })
    }

    /// The least objective of a cover that has this weight or more.
    pub fn bound(&self, weight: u64) -> f64 {
        (self.constant + SafeSum::product(weight as f64, self.unit)).lower()
    }

    /// About the most that a cover with this objective can weigh: to steer by, and no proof.
    pub fn within(&self, objective: f64) -> u64 {
        ((objective - self.constant.nearest()) / self.unit + 1e-6) as u64
    }
}
