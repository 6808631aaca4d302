//! An answer's duties with all that they come to, and every rule that they break.

use ateam::input::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, Duties};
use crate::clock::{shown, spoken};
use crate::duty::Breach;
use crate::kernels::greedy::Shift;

pub(crate) struct Roster<'a> {
    pub duties: &'a Duties,
    pub shifts: Vec<Shift>,
    pub labels: Vec<String>,
    /// For each trip in time order, the duties that have it.
    holders: Vec<Vec<usize>>,
}

impl Duties {
    /// Some trips as a duty: from the depot of this name, or else from the one that suits it best.
    fn shift(&self, mut trips: Vec<u32>, depot: Option<&String>) -> Result<Shift, String> {
        trips.sort_unstable();
        let number = |name: &String| {
            let found = self.rules.depots.iter().position(|depot| depot.stop == *name);
            found.map(|number| number as u32).ok_or_else(|| format!("`{}` is no depot of the rules", excerpt(name)))
        };
        let duty = match depot.filter(|name| !name.is_empty()).map(number).transpose()? {
            Some(depot) => self.network().assess(&trips, Some(depot)),
            None => self.network().least_illegal(&trips),
        };
        Ok((trips, duty))
    }
}

impl<'a> Roster<'a> {
    /// Fails if the answer is not one of this timetable at all.
    pub fn new(duties: &'a Duties, answer: &Answer) -> Result<Self, String> {
        let (network, count) = (duties.network(), duties.trips.len());
        let number = |&position: &usize| {
            let number = network.numbers.get(position.wrapping_sub(1));
            number
                .copied()
                .ok_or_else(|| format!("there is no trip {position}, as they are numbered from 1 to {count}"))
        };
        let mut own = Self { duties, shifts: Vec::new(), labels: Vec::new(), holders: vec![Vec::new(); count] };
        for (place, positions) in answer.duties.iter().enumerate() {
            let trips: Vec<u32> = positions.iter().map(number).collect::<Result<_, _>>()?;
            if !(1..=count).contains(&trips.len()) {
                return Err(format!("duty {} has {} trips", place + 1, trips.len()));
            } else if answer
                .names
                .get(place)
                .is_some_and(|names| !trips.iter().map(|&trip| &duties.trip(trip).name).eq(names))
            {
                return Err(format!("the trips of duty {} have other names in this timetable", place + 1));
            }
            trips.iter().for_each(|&trip| own.holders[trip as usize].push(place));
            own.shifts.push(duties.shift(trips, answer.depots.get(place))?);
            own.labels.push(answer.labels.get(place).cloned().unwrap_or_else(|| (place + 1).to_string()));
        }
        let left_out: FxHashSet<&String> = own.left_out().map(|trip| &duties.trip(trip).name).collect();
        match answer.left_out.iter().find(|name| !left_out.contains(name)) {
            Some(name) => Err(format!("the trip `{}` is said to be left out, and is not", excerpt(name))),
            None => Ok(own),
        }
    }

    /// What is legal of an answer to a timetable that may have changed. Trips go by their names, if it has them.
    pub fn salvage(duties: &Duties, answer: &Answer) -> Vec<Shift> {
        let network = duties.network();
        let named: FxHashMap<&String, usize> = duties.trips.iter().map(|trip| &trip.name).zip(1..).collect();
        let (mut is_held, mut shifts) = (vec![false; duties.trips.len()], Vec::new());
        for (place, positions) in answer.duties.iter().enumerate() {
            let by_names = answer
                .names
                .get(place)
                .map(|names| Vec::from_iter(names.iter().filter_map(|name| named.get(name).copied())));
            let numbers = by_names
                .as_ref()
                .unwrap_or(positions)
                .iter()
                .filter_map(|position| network.numbers.get(position.wrapping_sub(1)));
            let trips: Vec<u32> =
                numbers.copied().filter(|&trip| !std::mem::replace(&mut is_held[trip as usize], true)).collect();
            if !trips.is_empty() {
                shifts.extend(
                    duties.shift(trips, answer.depots.get(place)).ok().filter(|shift| shift.1.is_legal(&duties.rules)),
                );
            }
        }
        shifts
    }

    /// In time order.
    pub fn left_out(&self) -> impl Iterator<Item = u32> + Clone {
        (0..).zip(&self.holders).filter(|(_, holders)| holders.is_empty()).map(|(trip, _)| trip)
    }

    pub fn cost(&self) -> f64 {
        let penalties = self.left_out().count() as f64 * self.duties.rules.pay.trip_left_out.unwrap_or(0.0);
        self.shifts.iter().map(|(_, duty)| duty.cost).sum::<f64>() + penalties
    }

    fn broken_links(&self, trips: &[u32]) -> Vec<String> {
        let (duties, network) = (self.duties, self.duties.network());
        let cause = |pair: &[u32]| {
            let [first, second] = [pair[0], pair[1]].map(|trip| duties.trip(trip));
            let [from, to] = [first.to, second.from].map(|stop| excerpt(&duties.stops[stop as usize].name));
            let way = if first.to == second.from {
                format!("a change of vehicle at `{to}`")
            } else {
                format!("the transfer from `{from}` to `{to}`")
            };
            let why = match duties.transfers.time(first.to, second.from) {
                _ if second.start < first.end => {
                    format!("it starts at {}, before that ends at {}", shown(second.start), shown(first.end))
                }
                Some(time) => {
                    format!("{way} takes {}, and there is {}", spoken(time), spoken(second.start - first.end))
                }
                None => format!("{way} is not possible"),
            };
            format!("`{}` cannot follow `{}`, as {why}", excerpt(&second.name), excerpt(&first.name))
        };
        let is_broken =
            |pair: &&[u32]| network.link(&network.legs[pair[0] as usize], &network.legs[pair[1] as usize]).is_none();
        trips.windows(2).filter(is_broken).map(cause).collect()
    }

    pub fn breaches(&self) -> Vec<String> {
        let (network, rules) = (self.duties.network(), &self.duties.rules);
        let (mut faults, mut counts) = (Vec::new(), vec![0; network.row_count()]);
        for ((trips, duty), label) in self.shifts.iter().zip(&self.labels) {
            let in_words = |breach: Breach| {
                if breach == Breach::Link { self.broken_links(trips) } else { vec![breach.in_words(duty, rules)] }
            };
            faults.extend(
                duty.breaches(rules).flat_map(in_words).map(|cause| format!("duty `{}`: {cause}", excerpt(label))),
            );
            network.column(&[], duty).into_iter().for_each(|row| counts[row as usize] += 1);
        }
        let mut add = |cause: String| faults.push(cause);
        for (trip, holders) in (0..).zip(&self.holders) {
            let name = || excerpt(&self.duties.trip(trip).name);
            match holders[..] {
                [] if rules.pay.trip_left_out.is_none() => add(format!("the trip `{}` is in no duty", name())),
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|place| excerpt(&self.labels[place]));
                    add(format!("the trip `{}` is in duty `{first}`, and again in duty `{second}`", name()));
                }
                _ => {}
            }
        }
        for quota in network.quotas().into_iter().filter(|quota| quota.excess(&counts) > 0.0) {
            add(format!("{}, and {} of {} are", quota.rule, counts[quota.row as usize], self.shifts.len()));
        }
        faults
    }
}
