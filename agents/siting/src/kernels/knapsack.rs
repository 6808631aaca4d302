//! The knapsack of one site in the Lagrangian bound, by branch-and-bound (Horowitz and Sahni).

/// A search that needs more nodes gives the continuous bound, which is valid too.
const MOST_NODES: usize = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub profit: f64,
    pub load: f64,
    pub place: u32,
}

#[derive(Default)]
pub(crate) struct Knapsack {
    pub offers: Vec<Offer>,
    /// The places of the best choice that was found.
    pub chosen: Vec<u32>,
    path: Vec<u32>,
    best: f64,
    nodes: usize,
}

impl Knapsack {
    /// At least the greatest profit of the offers that fit, but for the rounding of its sums; and the work done.
    pub fn solve(&mut self, room: f64) -> (f64, usize) {
        // The sums of loads round, which must not keep out what fits. Whole loads are exact.
        let is_whole = self.offers.iter().all(|offer| offer.load as u32 as f64 == offer.load);
        let room = if is_whole { room } else { room * (1.0 + 1e-12) };
        self.offers.retain(|offer| offer.load <= room);
        self.chosen.clear();
        if self.offers.iter().map(|offer| offer.load).sum::<f64>() <= room {
            self.chosen.extend(self.offers.iter().map(|offer| offer.place));
            return (self.offers.iter().map(|offer| offer.profit).sum(), 4 * self.offers.len());
        }
        self.offers.sort_unstable_by(|a, b| (b.profit / b.load).total_cmp(&(a.profit / a.load)));
        (self.best, self.nodes) = (0.0, 0);
        self.search(0, room, 0.0);
        let value = if self.nodes > MOST_NODES { self.continuous(0, room) } else { self.best };
        (value, 30 * (self.offers.len() + self.nodes))
    }

    fn continuous(&self, first: usize, mut room: f64) -> f64 {
        let mut profit = 0.0;
        for offer in &self.offers[first..] {
            if offer.load > room {
                return profit + offer.profit * room / offer.load;
            }
            room -= offer.load;
            profit += offer.profit;
        }
        profit
    }

    fn search(&mut self, next: usize, room: f64, profit: f64) {
        self.nodes += 1;
        let Some(&offer) = self.offers.get(next).filter(|_| self.nodes <= MOST_NODES) else {
            if profit > self.best {
                self.best = profit;
                self.chosen.clone_from(&self.path);
            }
            return;
        };
        if offer.load <= room {
            self.path.push(offer.place);
            self.search(next + 1, room - offer.load, profit + offer.profit);
            self.path.pop();
        }
        if profit + self.continuous(next + 1, room) > self.best {
            self.search(next + 1, room, profit);
        }
    }
}
