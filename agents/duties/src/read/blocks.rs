//! Chains trips into the fewest blocks: a least path cover, by a greatest matching of each trip with the next
//! (Dantzig and Fulkerson, 1954).

use ateam::Result;
use ateam::input::{Names, Source};

use crate::instance::{Transfers, Trip};

pub(super) const UNKNOWN: u32 = u32::MAX;

/// Gives a block to each trip that has none, and returns how many that took.
pub(super) fn build(source: &Source, trips: &mut [Trip], blocks: &mut Names, transfers: &Transfers) -> Result<usize> {
    let mut loose: Vec<&mut Trip> = trips.iter_mut().filter(|trip| trip.block == UNKNOWN).collect();
    loose.sort_by_key(|trip| (trip.start, trip.end));
    // What a vehicle loses between two trips, if it can run both. Empty running counts again, as it is what drivers
    // must ride.
    let loss = |first: usize, second: usize| {
        let (a, b) = (&loose[first], &loose[second]);
        let running = transfers.ride(a.to, b.from)?;
        (first < second && a.end + running <= b.start).then(|| b.start - a.end + 2 * running)
    };
    let count = loose.len();
    let (mut next, mut previous) = (vec![None; count], vec![None; count]);
    let mut waiting: Vec<usize> = Vec::new();
    for (trip, before) in previous.iter_mut().enumerate() {
        if let Some((_, place)) =
            waiting.iter().enumerate().filter_map(|(place, &last)| Some((loss(last, trip)?, place))).min()
        {
            let last = waiting.swap_remove(place);
            (next[last], *before) = (Some(trip), Some(last));
        }
        waiting.push(trip);
    }
    // Each pass grows trees of alternating paths from the ends of all blocks. One that finds no path proves the
    // matching greatest (Berge).
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        source.check_stop()?;
        let (mut unseen, mut reached_from): (Vec<usize>, _) = ((0..count).collect(), vec![0; count]);
        for root in 0..count {
            let mut queue = std::collections::VecDeque::from_iter(next[root].is_none().then_some(root));
            let mut found = None;
            while let Some(first) = queue.pop_front().filter(|_| found.is_none()) {
                unseen.retain(|&second| {
                    let is_reached = found.is_none() && loss(first, second).is_some();
                    if is_reached {
                        reached_from[second] = first;
                        match previous[second] {
                            Some(before) => queue.push_back(before),
                            None => found = Some(second),
                        }
                    }
                    !is_reached
                });
            }
            while let Some(second) = found {
                previous[second] = Some(reached_from[second]);
                (found, has_grown) = (next[reached_from[second]].replace(second), true);
            }
        }
    }
    let before = blocks.list().len();
    for trip in 0..count {
        loose[trip].block = match previous[trip] {
            Some(before) => loose[before].block,
            None => {
                let mut names = (blocks.list().len() - before + 1..).map(|number| format!("vehicle {number}"));
                let name = names.find(|name| blocks.find(name).is_none());
                blocks.add(&name.unwrap_or_default())
            }
        };
    }
    Ok(blocks.list().len() - before)
}
