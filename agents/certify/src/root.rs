//! The bound of the whole formula, which stands if time runs out: an ascent, rounds of cuts, and a polish.

use std::fmt::Write;

use ateam::Proof;
use ateam_search::ascent::{Ascent, Pace};

use crate::ascent::{Combination, PartOracle, climb};
use crate::cuts::{Cut, Separator};
use crate::part::Part;
use crate::pdhg::Pdhg;

/// An ascent that has not converged ends after this many iterations.
const ITERATIONS: usize = 2000;
/// Its bound is logged after this many iterations, and again each time that they have doubled.
const FIRST_LOG: usize = 100;
/// A round of cuts starts near the optimum, so its first steps are short.
const ROUND_PACE: Pace = Pace { step: 0.02, ..Pace::STEADY };
/// The cuts end with a round that closes less than this share of the gap.
const LEAST_GAIN: f64 = 0.005;
/// The multipliers are then polished, except on a formula so small that the tree is likely to end sooner.
const LEAST_SIZE_TO_POLISH: usize = 150_000;

pub(crate) struct Root {
    /// The formula's rows and the cuts.
    part: Part,
    cuts: Vec<Cut>,
    separator: Separator,
    /// The estimate before this round of cuts.
    before: f64,
    stage: Stage,
}

#[expect(clippy::large_enum_variant, reason = "a proof has only one")]
enum Stage {
    Ascending(Ascent<PartOracle>),
    Polishing(Pdhg),
    Over(Vec<f64>),
}

impl Root {
    pub fn new(proof: &Proof) -> Self {
        let part = Part::whole(proof.formula(), &[]);
        let stage = Stage::Ascending(PartOracle::ascent(&part, first_prices(&part), Pace::STEADY));
        Self { part, cuts: Vec::new(), separator: Separator::new(proof.formula()), before: f64::NEG_INFINITY, stage }
    }

    pub fn size(&self) -> usize {
        self.part.size()
    }

    /// Gives up what the tree starts from, once the root is over: the rows with the cuts that are worth
    /// keeping, and their prices.
    pub fn take_result(&mut self) -> Option<(Part, Vec<f64>)> {
        let Stage::Over(prices) = &mut self.stage else { return None };
        Some((std::mem::take(&mut self.part), std::mem::take(prices)))
    }

    /// One iteration, and whatever follows the last of a stage. Returns the work done.
    pub fn advance(&mut self, proof: &Proof) -> usize {
        let Self { part, stage, .. } = self;
        let size = part.size();
        match stage {
            Stage::Ascending(ascent) => {
                let is_settled = climb(ascent, part, proof);
                let is_over = is_settled || ascent.iterations >= ITERATIONS || ascent.has_converged();
                if is_over || ascent.iterations % FIRST_LOG == 0 && (ascent.iterations / FIRST_LOG).is_power_of_two() {
                    log_bound(part, &Combination::of(part, ascent.best()), proof);
                }
                if !is_over {
                    return size;
                }
                let (prices, average, estimate) =
                    (ascent.best().to_vec(), std::mem::take(&mut ascent.average), ascent.estimate());
                5 * size + self.end_round(prices, &average, estimate, is_settled, proof)
            }
            Stage::Polishing(pdhg) => {
                let before = pdhg.estimate;
                pdhg.iterate(part);
                if pdhg.estimate.ceil() > before.ceil() {
                    log_bound(part, &Combination::of(part, &pdhg.prices), proof);
                }
                if pdhg.is_over() {
                    *stage = Stage::Over(std::mem::take(&mut pdhg.prices));
                }
                2 * size
            }
            Stage::Over(_) => 0,
        }
    }

    /// Drops the cuts that have no price, and looks for more if the last ones paid. Returns the work done.
    fn end_round(
        &mut self,
        mut prices: Vec<f64>,
        average: &[f64],
        estimate: f64,
        is_settled: bool,
        proof: &Proof,
    ) -> usize {
        let had_cuts = !self.cuts.is_empty();
        for (cut, price) in std::mem::take(&mut self.cuts).into_iter().zip(prices.split_off(proof.formula().rows.len()))
        {
            if price > 0.0 {
                self.cuts.push(cut);
                prices.push(price);
            } else {
                proof.forget(&[cut.id]);
            }
        }
        let gap = proof.best_value().map_or(estimate.abs(), |best| best as f64 - estimate);
        let has_paid = estimate - std::mem::replace(&mut self.before, estimate) > LEAST_GAIN * gap.max(1.0);
        let kept = self.cuts.len();
        let mut work = 0;
        if has_paid && !is_settled {
            work += self.separator.add_cuts(average, &mut self.cuts, proof);
        }
        if had_cuts || !self.cuts.is_empty() {
            self.part = Part::whole(proof.formula(), &self.cuts);
            prices.resize(self.part.rows.len(), 0.0);
            work += 10 * self.part.size();
        }
        self.stage = if self.cuts.len() > kept {
            Stage::Ascending(PartOracle::ascent(&self.part, prices, ROUND_PACE))
        } else if self.part.size() >= LEAST_SIZE_TO_POLISH {
            Stage::Polishing(Pdhg::new(&self.part, average, prices, estimate))
        } else {
            Stage::Over(prices)
        };
        work
    }
}

/// Each row that needs something starts at the least cost for a share of any of its variables.
fn first_prices(part: &Part) -> Vec<f64> {
    let mut prices = vec![f64::INFINITY; part.rows.len()];
    for variable in 0..part.variables.len() {
        let helps = || part.column(variable).filter(|&(row, entry)| entry > 0 && part.needs[row] > 0);
        let share = part.costs[variable].max(0) as f64 / helps().count() as f64;
        helps().for_each(|(row, entry)| prices[row] = prices[row].min(share / entry as f64));
    }
    prices.into_iter().map(|price| if price.is_finite() { price } else { 0.0 }).collect()
}

/// Turns the sum of the whole formula's rows into the objective, by axioms such as `x1 >= 0`, and divides it.
fn log_bound(part: &Part, sum: &Combination, proof: &Proof) {
    let mut rule = sum.rule(part, Proof::EMPTY_SUM);
    for ((variable, &reduced_cost), &cost) in (1..).zip(&sum.reduced_costs).zip(&part.costs) {
        // An entry between 0 and the cost may stay, as the checker raises it to the cost at no loss.
        if reduced_cost != 0 && !(0..=sum.weight * i128::from(cost)).contains(&reduced_cost) {
            let _ = write!(rule, " {}x{variable} {} * +", if reduced_cost < 0 { "~" } else { "" }, reduced_cost.abs());
        }
    }
    let id = proof.derive(format_args!("{rule} {} d", sum.weight));
    let value = -(-sum.bound).div_euclid(sum.weight);
    proof.raise_bound(value.clamp(i64::MIN.into(), part.ceiling().into()) as i64, id);
}
