//! A cut, stored as the recipe that proves it.

mod derive;
mod family;
mod premise;

use std::sync::{Arc, OnceLock};

use ateam::{Item, Premise};
pub use family::CutFamily;
use serde::{Deserialize, Serialize};

use crate::{CoverModel, Selection};

/// An inequality that dual vectors may use beside the rows. Its coefficients are always derived
/// from the model, so no agent can forge one; but a [family of your own](CutFamily) is trusted to derive them.
#[derive(Debug, Serialize, Deserialize)]
pub struct Cut {
    recipe: Recipe,
    /// What it proves in the first model that asked, with that model's identity.
    #[serde(skip)]
    derived: OnceLock<(u64, Result<Arc<Inequality>, String>)>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Recipe {
    BellmoreRatliff { prices: Vec<(u32, f64)> },
    BalasNg { rows: Vec<u32> },
    ZeroHalf { rows: Vec<u32> },
    Clique { columns: Vec<u32> },
    Outside { family: String, recipe: serde_json::Value },
}

/// The chosen columns among `columns` number at least `demand` in a cover, and at most that in a
/// partition or a packing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inequality {
    /// In rising order. A column with coefficient 2 is listed twice.
    pub columns: Vec<u32>,
    /// The right-hand side.
    pub demand: f64,
    /// It holds for every solution that costs less than this.
    pub ceiling: f64,
}

impl Inequality {
    /// An inequality that every solution meets.
    pub fn new(mut columns: Vec<u32>, demand: u32) -> Self {
        columns.sort_unstable();
        Self { columns, demand: demand.into(), ceiling: f64::INFINITY }
    }

    /// The same, for only the solutions that cost less than `ceiling`.
    #[must_use]
    pub fn below(self, ceiling: f64) -> Self {
        Self { ceiling, ..self }
    }

    /// Whether it rules out a solution of this model, which has this cost.
    pub fn excludes(&self, model: &CoverModel, solution: &Selection, cost: f64) -> bool {
        let count = self.columns.iter().filter(|&&column| solution.contains(column)).count() as f64;
        let is_broken = if model.has_equalities() { count > self.demand } else { count < self.demand };
        // A cost that only a rounding puts below the ceiling is not below it.
        is_broken && cost <= model.granularity().cutoff(model.granularity().round_up(self.ceiling))
    }

    /// Each column that it has, with its coefficient.
    pub fn coefficients(&self) -> impl Iterator<Item = (u32, usize)> {
        self.columns.chunk_by(u32::eq).map(|repeats| (repeats[0], repeats.len()))
    }
}

impl Cut {
    /// Bellmore and Ratliff's cut, from prices on some rows: any cover that costs less than their
    /// sum has a column that costs less than the prices of its rows.
    pub fn bellmore_ratliff(mut prices: Vec<(u32, f64)>) -> Self {
        prices.sort_unstable_by_key(|&(row, _)| row);
        Self { recipe: Recipe::BellmoreRatliff { prices }, derived: OnceLock::new() }
    }

    /// Balas and Ng's cut: covering all these rows takes two columns, or one that has them all.
    pub fn balas_ng(rows: Vec<u32>) -> Self {
        Self { recipe: Recipe::BalasNg { rows: as_set(rows) }, derived: OnceLock::new() }
    }

    /// Half the sum of these rows, rounded (Caprara and Fischetti). In a partition or a packing
    /// this is the subset-row cut. It adds something only if the rows are odd in number.
    pub fn zero_half(rows: Vec<u32>) -> Self {
        Self { recipe: Recipe::ZeroHalf { rows: as_set(rows) }, derived: OnceLock::new() }
    }

    /// Of columns that share rows two by two, a partition or a packing has one at most. Of columns
    /// that are a whole row two by two, a cover lacks one at most.
    pub fn clique(columns: Vec<u32>) -> Self {
        Self { recipe: Recipe::Clique { columns: as_set(columns) }, derived: OnceLock::new() }
    }

    /// A cut of a family of your own.
    pub fn of_family<F: CutFamily>(recipe: &F) -> Self {
        Self::register_family::<F>();
        // A recipe that JSON cannot hold becomes null, which its check refuses.
        let recipe = serde_json::to_value(recipe).unwrap_or_default();
        Self { recipe: Recipe::Outside { family: F::NAME.to_owned(), recipe }, derived: OnceLock::new() }
    }

    /// Lets this process check the cuts of a family that come from a checkpoint or a worker. Call it
    /// where you register the agent that writes them.
    pub fn register_family<F: CutFamily>() {
        family::register::<F>();
    }

    /// What it says about a model's columns, or why its recipe proves nothing there.
    pub fn inequality(&self, model: &CoverModel) -> Result<Arc<Inequality>, String> {
        let derive = || {
            let inequality = match &self.recipe {
                Recipe::BellmoreRatliff { prices } => derive::bellmore_ratliff(model, prices),
                Recipe::BalasNg { rows } => derive::balas_ng(model, rows),
                Recipe::ZeroHalf { rows } => derive::zero_half(model, rows),
                Recipe::Clique { columns } => derive::clique(model, columns),
                Recipe::Outside { family, recipe } => family::derive(model, family, recipe),
            };
            inequality.map(Arc::new)
        };
        // A dual may be carried to another run, where the same recipe proves something else.
        let (owner, derived) = self.derived.get_or_init(|| (model.identity, derive()));
        if *owner == model.identity { derived.clone() } else { derive() }
    }
}

fn as_set(mut items: Vec<u32>) -> Vec<u32> {
    items.sort_unstable();
    items.dedup();
    items
}

impl Item<CoverModel> for Cut {
    const KIND: &'static str = "cut";

    /// A demand is the stronger the fewer columns can meet it, and a limit the more it holds back.
    fn check(&self, model: &CoverModel) -> Result<f64, String> {
        let Inequality { columns, demand, .. } = &*self.inequality(model)?;
        let size = (1 + columns.len()) as f64;
        Ok(if model.has_equalities() { size / (1.0 + demand) } else { demand / size })
    }

    fn premises(&self, model: &CoverModel) -> Vec<Box<dyn Premise<CoverModel>>> {
        let Recipe::Outside { family, .. } = &self.recipe else { return Vec::new() };
        let Ok(inequality) = self.inequality(model) else { return Vec::new() };
        vec![Box::new(premise::OutsideCut { family: family.clone(), inequality })]
    }

    fn fingerprint(&self) -> u64 {
        match &self.recipe {
            Recipe::BellmoreRatliff { prices } => {
                prices.iter().fold(0, |hash, &(row, price)| ateam::fingerprint((hash, row, price.to_bits())))
            }
            Recipe::BalasNg { rows } => ateam::fingerprint(rows),
            Recipe::ZeroHalf { rows } => ateam::fingerprint(("zero-half", rows)),
            Recipe::Clique { columns } => ateam::fingerprint(("clique", columns)),
            Recipe::Outside { family, recipe } => ateam::fingerprint((family, recipe.to_string())),
        }
    }
}
