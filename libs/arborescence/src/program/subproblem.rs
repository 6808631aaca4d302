//! The Lagrangian subproblem: the best stars under some reduced costs.

use super::knapsack::Knapsack;
use super::{Group, Program, Slot, Star, Variable};

/// The last solution, and scratch space.
#[derive(Default)]
pub(crate) struct Subproblem {
    pub chosen: Vec<Variable>,
    star_values: Vec<f64>,
    options: Vec<(f64, u32)>,
    stars: Vec<(f64, u32)>,
    knapsack: Knapsack,
    /// The work of the last solve's knapsacks.
    pub extra_work: usize,
}

/// Keeps the cheapest of `items`: all that are negative, but between `least` and `most` of them.
/// Returns their sum, which is infinite if there are too few.
#[inline]
fn keep_best(items: &mut Vec<(f64, u32)>, least: usize, most: usize) -> f64 {
    if items.len() < least {
        return f64::INFINITY;
    }
    let negative = items.iter().filter(|item| item.0 < 0.0).count();
    let count = negative.max(least).min(most);
    if count == negative {
        items.retain(|item| item.0 < 0.0);
    } else if count < items.len() {
        items.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
        items.truncate(count);
    }
    items.iter().map(|item| item.0).sum()
}

/// What is saved by giving up a kept item, when another is forced in.
fn displaced(kept: &[(f64, u32)], most: usize) -> f64 {
    let dearest = kept.iter().map(|item| item.0).fold(f64::NEG_INFINITY, f64::max);
    if kept.len() < most { dearest.max(0.0) } else { dearest }
}

#[inline]
fn best_option(slot: &Slot, reduced_costs: &[f64]) -> (f64, Variable) {
    let options =
        reduced_costs[slot.options.start as usize..slot.options.end as usize].iter().copied().zip(slot.options.clone());
    options.fold((f64::INFINITY, slot.options.start), |best, option| if option.0 < best.0 { option } else { best })
}

impl Subproblem {
    /// The value of a star if it is open. Leaves its counting options in `self.options`.
    #[inline]
    fn open(&mut self, program: &Program, star: &Star, reduced_costs: &[f64]) -> f64 {
        let mut value = reduced_costs[star.hub as usize];
        self.options.clear();
        for slot in &program.slots[star.slots.clone()] {
            let best = best_option(slot, reduced_costs);
            if slot.counts {
                self.options.push(best);
            } else {
                value += best.0.min(0.0);
            }
        }
        value + keep_best(&mut self.options, star.least, usize::MAX)
    }

    /// Leaves in `self.stars` a group's best stars if only their number counts, and returns their value.
    fn choose_by_count(&mut self, group: &Group) -> f64 {
        self.stars.clear();
        self.stars.extend(group.stars.clone().map(|star| (self.star_values[star], star as u32)));
        keep_best(&mut self.stars, group.least, group.most)
    }

    /// The value of a group's best stars if only its quota counts.
    fn choose_by_quota(&mut self, program: &Program, group: &Group) -> f64 {
        if group.quota == 0 {
            return f64::NEG_INFINITY;
        }
        let stars = group.stars.clone().map(|star| (self.star_values[star], program.stars[star].size, star as u32));
        let value = self.knapsack.solve(stars, group.quota);
        self.extra_work += self.knapsack.cells() / 2;
        value
    }

    /// Leaves a group's open stars in `self.stars`, and returns their value. Each of its two rules
    /// alone is a relaxation, so the dearer of them is one too.
    fn choose_stars(&mut self, program: &Program, group: &Group) -> f64 {
        let (by_count, by_quota) = (self.choose_by_count(group), self.choose_by_quota(program, group));
        if by_quota >= by_count {
            self.stars.clone_from(&self.knapsack.chosen);
        }
        by_count.max(by_quota)
    }

    /// Returns the least value, which is infinite if the stars allow no solution.
    pub fn solve(&mut self, program: &Program, reduced_costs: &[f64]) -> f64 {
        self.chosen.clear();
        self.star_values.clear();
        self.extra_work = 0;
        for star in &program.stars {
            let value = self.open(program, star, reduced_costs);
            self.star_values.push(value);
        }
        let mut total = 0.0;
        for group in &program.groups {
            total += self.choose_stars(program, group);
            for place in 0..self.stars.len() {
                let star = &program.stars[self.stars[place].1 as usize];
                self.open(program, star, reduced_costs);
                let extras = program.slots[star.slots.clone()]
                    .iter()
                    .filter(|slot| !slot.counts)
                    .map(|slot| best_option(slot, reduced_costs));
                let options = self.options.iter().copied().chain(extras.filter(|option| option.0 < 0.0));
                self.chosen.extend(options.map(|option| option.1).chain([star.hub]));
            }
        }
        total
    }

    /// After `solve`, how much the value would rise if each variable had to be 1.
    pub fn regrets(&mut self, program: &Program, reduced_costs: &[f64]) -> Vec<f64> {
        let mut regrets = vec![f64::INFINITY; reduced_costs.len()];
        for group in &program.groups {
            let (by_count, by_quota) = (self.choose_by_count(group), self.choose_by_quota(program, group));
            let star_displaced = displaced(&self.stars, group.most);
            for star in &program.stars[group.stars.clone()] {
                let value = self.open(program, star, reduced_costs);
                if value == f64::INFINITY {
                    continue;
                }
                let mut star_regret = (value - star_displaced).max(0.0);
                if group.quota > 0 && by_count.max(by_quota).is_finite() {
                    let forced = (by_count + star_regret).max(self.knapsack.forcing(value, star.size));
                    star_regret = (forced - by_count.max(by_quota)).max(0.0);
                }
                let slot_displaced = displaced(&self.options, usize::MAX);
                regrets[star.hub as usize] = star_regret;
                for slot in &program.slots[star.slots.clone()] {
                    let replaced =
                        best_option(slot, reduced_costs).0.min(if slot.counts { slot_displaced } else { 0.0 });
                    for option in slot.options.clone() {
                        regrets[option as usize] = star_regret + reduced_costs[option as usize] - replaced
                    }
                }
            }
        }
        regrets
    }
}
