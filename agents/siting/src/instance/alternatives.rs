//! Plans beside the best: near ones, distant ones, and the best of those that tie.

use ateam::{Allowance, Alternatives, Instance, Solver};
use ateam_cover::Rule;
use ateam_tables::Answer;

use super::{Aim, Siting, Trips};

/// Variations are made after the deadline, so they get about a tenth of a second. This counts the places judged.
const MOST_WORK: usize = 300_000;
/// The nearest rival is often not the best, so at least this many are tried for each site.
const LEAST_RIVALS: usize = 4;

impl Siting {
    /// The plan in which one site gives way to another. With capacities, that takes over its places.
    fn swapped(&self, open: &[u32], trips: &Trips, leaving: u32, coming: u32) -> Option<(f64, Vec<u32>, Trips)> {
        let replaced = |site: u32| if site == leaving { coming } else { site };
        let mut open: Vec<u32> = open.iter().copied().map(replaced).collect();
        open.sort_unstable();
        let given: Vec<Option<u32>> = trips.iter().map(|trip| trip.map(|trip| replaced(trip.0))).collect();
        let trips = self.trips(&open, self.capacities.as_ref().map(|_| &given[..])).ok()?;
        Some((self.judge(&open, &trips).ok()?, open, trips))
    }
}

impl Alternatives<Answer> for Siting {
    /// Each site in turn gives way to those that lie nearest to its own nearest place.
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let Ok((open, trips)) = self.read(answer) else { return Vec::new() };
        let mut others = ateam_search::sparse::positions(&self.statuses, Option::is_none);
        others.retain(|site| open.binary_search(site).is_err());
        let finder = self.distances.among(&others);
        let middle = |site: u32| {
            let own =
                (0..).zip(&trips).filter_map(|(place, trip)| Some((place, trip.filter(|trip| trip.0 == site)?.1)));
            own.min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| nearest.0)
        };
        let free = || open.iter().copied().filter(|&site| self.statuses[site as usize].is_none());
        let pairs = (0..count.max(LEAST_RIVALS)).flat_map(|rank| free().map(move |site| (rank, site)));
        let swap = |(rank, site): (usize, u32)| {
            self.swapped(&open, &trips, site, others[finder.nearest(middle(site)?, rank)?.0 as usize])
        };
        let mut plans: Vec<_> = pairs.take(MOST_WORK / trips.len().max(1)).filter_map(swap).collect();
        plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        plans.iter().take(count).map(|(_, open, trips)| self.answer_with(open, trips)).collect()
    }

    fn must_differ_in_choices(&self) -> bool {
        true
    }

    fn has_tie_break(&self) -> bool {
        self.aim == Aim::Center
    }

    /// The least mean distance within the greatest one that has been found: a p-median with that radius.
    fn break_tie(&self, answer: &Answer, allowance: &Allowance) -> Option<Answer> {
        let median = Self { aim: Aim::Median, radius: Some(self.check(answer).ok()?), ..self.clone() };
        Solver::new(&crate::REGISTRY, median).within(allowance).start_at(answer).solve().ok()?.answer()
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let mut other = self.clone();
        other.rules.extend(earlier.iter().map(|answer| Rule {
            name: "an earlier answer".to_owned(),
            sets: answer.columns.iter().map(|&site| site as u32 - 1).collect(),
            least: 0,
            most: Some(((1.0 - share) * answer.columns.len() as f64 + 1e-9) as usize),
        }));
        Solver::new(&crate::REGISTRY, other).within(allowance).solve().ok()?.answer()
    }
}
