//! A cut, stored as the recipe that proves it.

use std::sync::OnceLock;

use ateam::Item;
use ateam_sum::SafeSum;
use serde::{Deserialize, Serialize};

use crate::{CoverModel, Kind};

/// An inequality that dual vectors may use beside the rows. Its coefficients are always derived
/// from the model, so no agent can forge one.
#[derive(Debug, Serialize, Deserialize)]
pub struct Cut {
    recipe: Recipe,
    #[serde(skip)]
    derived: OnceLock<Result<Inequality, String>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Recipe {
    BellmoreRatliff { prices: Vec<(u32, f64)> },
    BalasNg { rows: Vec<u32> },
}

/// The chosen columns among `columns` number at least `demand`.
#[derive(Debug)]
pub(crate) struct Inequality {
    /// A column with coefficient 2 is listed twice.
    pub columns: Vec<u32>,
    pub demand: f64,
    /// It holds for every solution that costs less than this.
    pub ceiling: f64,
}

impl Cut {
    /// Bellmore and Ratliff's cut, from prices on some rows: any cover that costs less than their
    /// sum has a column that costs less than the prices of its rows.
    pub fn bellmore_ratliff(mut prices: Vec<(u32, f64)>) -> Self {
        prices.sort_unstable_by_key(|&(row, _)| row);
        Self { recipe: Recipe::BellmoreRatliff { prices }, derived: OnceLock::new() }
    }

    /// Balas and Ng's cut: covering all these rows takes two columns, or one that has them all.
    pub fn balas_ng(mut rows: Vec<u32>) -> Self {
        rows.sort_unstable();
        rows.dedup();
        Self { recipe: Recipe::BalasNg { rows }, derived: OnceLock::new() }
    }

    pub(crate) fn inequality(&self, model: &CoverModel) -> Result<&Inequality, String> {
        self.derived.get_or_init(|| self.derive(model)).as_ref().map_err(String::clone)
    }

    fn derive(&self, model: &CoverModel) -> Result<Inequality, String> {
        let weights: Vec<(u32, f64)> = match &self.recipe {
            Recipe::BellmoreRatliff { prices } => prices.clone(),
            Recipe::BalasNg { rows } => rows.iter().map(|&row| (row, 1.0)).collect(),
        };
        let sound =
            |&(row, weight): &(u32, f64)| (row as usize) < model.row_count() && weight >= 0.0 && weight.is_finite();
        if model.kind != Kind::Cover || weights.is_empty() || !weights.iter().all(sound) {
            return Err("a cut needs a covering model and some of its rows, with prices of zero or more".to_owned());
        }
        let mut loads = vec![SafeSum::ZERO; model.column_count()];
        for &(row, weight) in &weights {
            for &column in model.columns_of(row) {
                loads[column as usize] += weight;
            }
        }
        let total: SafeSum = weights.iter().map(|&(_, weight)| weight).sum();
        let columns = model.matrix.column_ids();
        Ok(match self.recipe {
            // A cover's loads sum to the total at least. If none exceeded its column's cost, so would the costs.
            Recipe::BellmoreRatliff { .. } => Inequality {
                columns: columns.filter(|&column| loads[column as usize].upper() > model.cost(column)).collect(),
                demand: 1.0,
                ceiling: (model.constant + total).lower(),
            },
            Recipe::BalasNg { .. } => {
                let coefficient =
                    |load: SafeSum| usize::from(load.nearest() > 0.0) + usize::from(load.nearest() == total.nearest());
                let columns =
                    columns.flat_map(|column| std::iter::repeat_n(column, coefficient(loads[column as usize])));
                Inequality { columns: columns.collect(), demand: 2.0, ceiling: f64::INFINITY }
            }
        })
    }
}

impl Item<CoverModel> for Cut {
    const KIND: &'static str = "cut";

    /// The fewer columns can meet its demand, the stronger a cut is.
    fn check(&self, model: &CoverModel) -> Result<f64, String> {
        self.inequality(model).map(|inequality| inequality.demand / (1 + inequality.columns.len()) as f64)
    }

    fn fingerprint(&self) -> u64 {
        match &self.recipe {
            Recipe::BellmoreRatliff { prices } => {
                prices.iter().fold(0, |hash, &(row, price)| ateam::fingerprint((hash, row, price.to_bits())))
            }
            Recipe::BalasNg { rows } => ateam::fingerprint(rows),
        }
    }
}
