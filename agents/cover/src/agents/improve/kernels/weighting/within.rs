//! Flips that keep to further rules. The matrix's costs, which have the rules' prices in them, only rank the columns.

use ateam_cover_model::toolkit::Matrix;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Weighting;
use crate::agents::ruled::rules::Rules;

/// A rule that wants more columns picks one from a random run of this many of its own.
const MOST_CANDIDATES: usize = 200;

impl Weighting {
    /// Mends a rule that is broken. Otherwise it drops the column that is missed least of those that hold up the last
    /// move's addition, and covers random rows while the rules allow. Returns whether it then has a solution.
    pub fn step_within(
        &mut self,
        matrix: &Matrix,
        rules: &mut Rules,
        obstacle: &mut u32,
        rng: &mut ateam::Rng,
    ) -> bool {
        self.moves = self.moves.wrapping_add(1);
        self.work += 30;
        let broken = rules.broken.members().choose(rng).copied();
        let rule = broken.unwrap_or(*obstacle);
        if let Some(column) = self.least_missed(rules, rule).or_else(|| self.best_member(rules, rule, rng)) {
            self.flip_within(matrix, rules, column);
        }
        let mut has_added = false;
        while rules.broken.members().is_empty()
            && let Some(column) = self.best_addition(matrix, rng)
        {
            if let Some(rule) = rules.obstacle(column) {
                *obstacle = rule;
                break;
            }
            self.flip_within(matrix, rules, column);
            self.raise_weights(matrix);
            has_added = true;
        }
        if !has_added && broken.is_none() {
            self.raise_weights(matrix);
        }
        self.uncovered.members().is_empty() && rules.broken.members().is_empty()
    }

    fn flip_within(&mut self, matrix: &Matrix, rules: &mut Rules, column: u32) {
        rules.flip(column);
        if self.chosen[column as usize] {
            self.remove(matrix, column);
        } else {
            self.add(matrix, column);
            self.protect(column);
        }
    }

    /// Of the chosen columns whose going would help a rule, if possible one that no other rule needs.
    fn least_missed(&mut self, rules: &Rules, rule: u32) -> Option<u32> {
        let least = self.removals.least()?;
        if rules.is_helped_by(rule, least) && rules.obstacle(least).is_none() {
            return Some(least);
        }
        self.work += 10 * rules.chosen.members().len();
        let helpful = rules.chosen.members().iter().copied().filter(|&column| rules.is_helped_by(rule, column));
        helpful.min_by_key(|&column| (rules.obstacle(column).is_some(), self.loss(column)))
    }

    /// Of the columns whose coming would help a rule.
    fn best_member(&mut self, rules: &Rules, rule: u32, rng: &mut ateam::Rng) -> Option<u32> {
        let members = rules.members(rule);
        self.work += 5 * MOST_CANDIDATES.min(members.len());
        let skipped = rng.random_range(0..=members.len().saturating_sub(MOST_CANDIDATES));
        let helpful =
            members.iter().skip(skipped).filter(|&(column, amount)| amount > 0.0 && !self.chosen[column as usize]);
        helpful.take(MOST_CANDIDATES).map(|entry| entry.0).max_by_key(|&column| self.gain(column))
    }
}
