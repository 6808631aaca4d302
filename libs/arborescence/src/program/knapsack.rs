//! The cheapest stars that together reach a quota, by dynamic programming over whole sizes.

/// Scratch space, and the last table.
#[derive(Default)]
pub(super) struct Knapsack {
    /// Row `k` has the least cost of reaching each amount with the first `k` stars that cost anything.
    table: Vec<f64>,
    /// Those stars, as value, size and number.
    dear: Vec<(f64, usize, u32)>,
    /// What the stars that cost nothing leave of the quota.
    rest: usize,
    /// And their total.
    free_value: f64,
    pub chosen: Vec<(f64, u32)>,
}

impl Knapsack {
    /// Takes stars as value, size and number. Returns the least total, which is infinite if the
    /// quota is out of reach.
    pub fn solve(&mut self, stars: impl Iterator<Item = (f64, usize, u32)>, quota: usize) -> f64 {
        self.chosen.clear();
        self.dear.clear();
        (self.rest, self.free_value) = (quota, 0.0);
        for (value, size, star) in stars {
            if value <= 0.0 {
                self.chosen.push((value, star));
                self.rest = self.rest.saturating_sub(size);
                self.free_value += value;
            } else if size > 0 {
                self.dear.push((value, size, star));
            }
        }
        self.fill_table();
        let width = self.rest + 1;
        let mut amount = self.rest;
        for (row, &(value, size, star)) in self.dear.iter().enumerate().rev() {
            if self.table[(row + 1) * width + amount] < self.table[row * width + amount] {
                self.chosen.push((value, star));
                amount = amount.saturating_sub(size);
            }
        }
        self.free_value + self.least_cost(self.rest)
    }

    /// After `solve`, a floor under the total if this star had to be open. The table may use the
    /// star a second time, which can only lower the result.
    pub fn forcing(&self, value: f64, size: usize) -> f64 {
        let dear = if value <= 0.0 {
            self.least_cost(self.rest)
        } else {
            value + self.least_cost(self.rest.saturating_sub(size))
        };
        self.free_value + dear
    }

    /// The cells of the last table.
    pub fn cells(&self) -> usize {
        (self.dear.len() + 1) * (self.rest + 1)
    }

    fn least_cost(&self, amount: usize) -> f64 {
        self.table[self.dear.len() * (self.rest + 1) + amount]
    }

    fn fill_table(&mut self) {
        let width = self.rest + 1;
        if self.table.len() < self.cells() {
            self.table.resize(self.cells(), 0.0);
        }
        self.table[..width].fill(f64::INFINITY);
        self.table[0] = 0.0;
        let least = |a: f64, b: f64| if a < b { a } else { b };
        for (row, &(value, size, _)) in self.dear.iter().enumerate() {
            let (before, after) = self.table[row * width..(row + 2) * width].split_at_mut(width);
            let size = size.min(width);
            for (cell, &without) in after[..size].iter_mut().zip(&*before) {
                *cell = least(value, without);
            }
            for ((cell, &without), &others) in after[size..].iter_mut().zip(&before[size..]).zip(&*before) {
                *cell = least(value + others, without);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn it_agrees_with_enumeration() {
        let mut rng = ateam::Rng::seed_from_u64(1);
        let mut knapsack = Knapsack::default();
        for _ in 0..2000 {
            let stars: Vec<(f64, usize, u32)> =
                (0..7).map(|star| (f64::from(rng.random_range(-2..20)), rng.random_range(0..9), star)).collect();
            let quota = rng.random_range(0..30);
            let best = |forced: u32| {
                let subsets = (0..128_u32).filter(|subset| subset & forced == forced);
                let totals = subsets.map(|subset| {
                    let open = stars.iter().filter(|star| subset >> star.2 & 1 == 1);
                    open.fold((0.0, 0), |(value, size), star| (value + star.0, size + star.1))
                });
                totals.filter(|total| total.1 >= quota).map(|total| total.0).fold(f64::INFINITY, f64::min)
            };
            let total = knapsack.solve(stars.iter().copied(), quota);
            assert_eq!(total, best(0));
            assert!(total.is_infinite() || best(knapsack.chosen.iter().map(|star| 1 << star.1).sum()) == total);
            assert!(stars.iter().all(|&(value, size, star)| knapsack.forcing(value, size) <= best(1 << star)));
        }
    }
}
