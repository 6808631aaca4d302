//! A 0-1 model as a cover or a partition, and rules.

use ateam::Outlook;
use ateam_binary::BinaryModel;
use ateam_cover_model::Kind;
use ateam_cover_model::toolkit::{Lists, Matrix};
use ateam_search::SafeSum;
use ateam_search::sparse::pick;

/// With a smaller share of its rows plain, a model is more its rules than a cover.
const LEAST_PLAIN_SHARE: f64 = 0.5;

pub(super) struct Split {
    pub kind: Kind,
    /// The rows that say that an element is covered.
    pub plain: Vec<u32>,
    /// The other rows.
    pub rules: Vec<u32>,
}

impl Split {
    /// `None` if the model has too few plain rows.
    pub fn of(model: &BinaryModel) -> Option<Self> {
        let rows = || model.system().row_ids();
        let is_unit = |&row: &u32| model.demands()[row as usize] == 1.0 && model.row(row).all(|entry| entry.1 == 1.0);
        let (exact, least): (Vec<u32>, Vec<u32>) =
            rows().filter(is_unit).partition(|&row| model.system().is_equality(row));
        let (kind, plain) = if exact.len() > least.len() { (Kind::Partition, exact) } else { (Kind::Cover, least) };
        let rules = rows().filter(|row| plain.binary_search(row).is_err()).collect();
        let is_mostly_plain = !plain.is_empty() && plain.len() as f64 >= LEAST_PLAIN_SHARE * rows().len() as f64;
        is_mostly_plain.then_some(Self { kind, plain, rules })
    }

    /// For a search that keeps to the rules. While none has a price, the plain team does the same, and better.
    pub fn outlook(&self, multipliers: &[f64]) -> Outlook {
        if self.rules.iter().any(|&row| multipliers[row as usize] != 0.0) { Outlook::Good } else { Outlook::Poor }
    }

    /// For each variable, its elements.
    pub fn sets(&self, model: &BinaryModel) -> Lists {
        Lists::holders_of(|| self.plain.iter().map(|&row| model.row(row).map(|entry| entry.0)), model.costs().len())
    }

    /// Each variable's cost with the rules at these prices.
    pub fn costs(&self, model: &BinaryModel, prices: &[f64]) -> Vec<SafeSum> {
        let mut costs: Vec<SafeSum> = model.costs().iter().map(|&cost| cost.into()).collect();
        for (&row, &price) in self.rules.iter().zip(prices).filter(|(_, price)| **price != 0.0) {
            for (variable, amount) in model.row(row) {
                costs[variable as usize] -= SafeSum::product(price, amount);
            }
        }
        costs
    }

    /// The sets at the prices of a dual, and its multipliers for their elements. No cost is below `least`.
    pub fn matrix(&self, model: &BinaryModel, multipliers: &[f64], least: f64) -> (Matrix, Vec<f64>) {
        let costs = self.costs(model, &pick(multipliers, &self.rules));
        let costs = costs.into_iter().map(|cost| cost.nearest().max(least)).collect();
        (Matrix::new(self.plain.len(), costs, self.sets(model)), pick(multipliers, &self.plain))
    }
}
