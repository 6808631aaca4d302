//! Finds the trips that no legal duty holds.

use ateam_columns::{Pricer, Request};

use crate::clock::{or_never, spoken};
use crate::model::{Leg, Network};

/// A few hundred labels for each trip, which takes a second at most. What that leaves open is the team's to settle.
const EFFORT: u32 = 6;
/// Each search clears most of the trips that are still in doubt.
const MOST_SEARCHES: usize = 20;

impl Network {
    /// The limit that a trip exceeds by its own length, and so in any duty.
    fn outlasted(&self, leg: &Leg) -> Option<String> {
        let (rules, length) = (&self.rules, leg.end - leg.start);
        let limits = [
            ("a stint", or_never(rules.stint.as_ref().map(|stint| stint.most))),
            ("driving", or_never(rules.limits.driving)),
            ("work", rules.most_work()),
            ("spread", or_never(rules.limits.spread)),
        ];
        let (name, most) = limits.into_iter().find(|limit| length > limit.1)?;
        Some(format!("it takes {}, above the limit of {} on {name}", spoken(length), spoken(most)))
    }

    /// The trips that no legal duty holds, by proof.
    pub(crate) fn barred(&self) -> &[u32] {
        self.barred.get_or_init(|| {
            let lone = self.legs.iter().filter(|leg| self.cheapest(&[leg.number]).is_none());
            let (barred, doubtful): (Vec<&Leg>, Vec<&Leg>) = lone.partition(|leg| self.outlasted(leg).is_some());
            let [mut barred, doubtful] =
                [barred, doubtful].map(|legs| Vec::from_iter(legs.iter().map(|leg| leg.number)));
            barred.extend(self.unheld(&barred, doubtful));
            barred.sort_unstable();
            barred
        })
    }

    /// Prices the doubtful trips above any duty's cost. A search that then proves no reduced cost negative shows
    /// that no duty holds one.
    fn unheld(&self, barred: &[u32], mut doubtful: Vec<u32>) -> Vec<u32> {
        let (rows, prize) = (self.rows(), 2.0 * self.cost_range().end() + 1.0);
        for _ in 0..MOST_SEARCHES {
            if doubtful.is_empty() {
                break;
            }
            let mut prices = vec![0.0; rows.count()];
            barred.iter().for_each(|&trip| prices[trip as usize] = f64::NEG_INFINITY);
            doubtful.iter().for_each(|&trip| prices[trip as usize] = prize);
            let priced = self.price(&Request::new(&rows, &prices, EFFORT));
            if priced.columns().is_empty() {
                return if priced.least() >= 0.0 { doubtful } else { Vec::new() };
            }
            priced.columns().iter().flatten().for_each(|&row| prices[row as usize] = 0.0);
            doubtful.retain(|&trip| prices[trip as usize] > 0.0);
        }
        Vec::new()
    }

    /// The rule that bars one of those trips.
    pub(crate) fn bar(&self, trip: u32) -> String {
        self.outlasted(&self.legs[trip as usize]).unwrap_or_else(|| {
            let alone = self.least_illegal(&[trip]);
            let breach =
                alone.breaches(&self.rules).next().map_or(String::new(), |breach| breach.in_words(&alone, &self.rules));
            format!("no other trip helps, and as a duty by itself {breach}")
        })
    }

    /// The cheapest duty of some trips, among those with the fewest breaches.
    pub(crate) fn least_illegal(&self, trips: &[u32]) -> crate::duty::Duty {
        let duties =
            self.bases().map(|depot| self.assess(trips, depot)).map(|duty| (duty.breaches(&self.rules).count(), duty));
        duties.min_by(|a, b| a.0.cmp(&b.0).then(a.1.cost.total_cmp(&b.1.cost))).map(|own| own.1).unwrap_or_default()
    }
}
