//! A first plan: each trip in turn joins the duty to which it adds least.

use crate::clock::minutes;
use crate::duty::Duty;
use crate::model::Network;

/// Some trips, and what they come to.
pub(crate) type Shift = (Vec<u32>, Duty);

/// Adds the trips that some legal duties lack, to those or to new ones. A trip that fits nowhere is left out.
pub(crate) fn complete(network: &Network, mut shifts: Vec<Shift>) -> Vec<Shift> {
    let mut is_held = vec![false; network.legs.len()];
    for &trip in shifts.iter().flat_map(|shift| &shift.0) {
        is_held[trip as usize] = true;
    }
    let pay = &network.rules.pay;
    for leg in network.legs.iter().filter(|leg| !is_held[leg.number as usize]) {
        let alone = network.cheapest(&[leg.number]);
        let mut best = (alone.map_or(f64::INFINITY, |duty| duty.cost), None);
        for (place, (trips, duty)) in shifts.iter_mut().enumerate() {
            let last = &network.legs[trips[trips.len() - 1] as usize];
            let is_near = last.number < leg.number && leg.end - duty.on <= network.most_spread;
            let link = is_near.then(|| network.link(last, leg)).flatten();
            let Some(link) = link.filter(|link| link.free() < network.least_split) else { continue };
            trips.push(leg.number);
            if let Some(longer) = network.cheapest(trips) {
                // Under a guarantee a wait is free, but it uses up time that another trip could have had.
                let rise = (longer.cost - duty.cost)
                    .max((pay.work + pay.spread) * minutes(link.gap).min(minutes(longer.work - duty.work)));
                if rise < best.0 {
                    best = (rise, Some((place, longer)));
                }
            }
            trips.pop();
        }
        match best.1 {
            Some((place, longer)) => {
                shifts[place].0.push(leg.number);
                shifts[place].1 = longer;
            }
            None => shifts.extend(alone.map(|duty| (vec![leg.number], duty))),
        }
    }
    shifts
}
