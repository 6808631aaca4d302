//! The timetable as a network of trips in time order, and as a problem of columns.
//!
//! A column is a duty: its trips, a row for its depot if the rules have any, and one for its kind. Where they have
//! no kinds, one row marks every duty, so that branching can fix their number.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use ateam::Granularity;
use ateam_columns::{Column, Pair, Priced, Pricer, Request, Row, Rows};

use crate::clock::{Length, MINUTE, Seconds, minutes, or_never};
use crate::duty::Duty;
use crate::instance::{Duties, Transfers};
use crate::kernels::labelling;
use crate::rules::Rules;

/// Stands for no trip.
pub(crate) const NONE: u32 = u32::MAX;

/// A trip, with all that the searches need of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Leg {
    pub start: Seconds,
    pub end: Seconds,
    pub from: u32,
    pub to: u32,
    pub block: u32,
    /// Its place in time order.
    pub number: u32,
    /// The trip to which its vehicle takes the driver whatever the transfers say, if any.
    pub onward: u32,
}

/// What lies between two trips of a duty.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub gap: Seconds,
    pub ride: Seconds,
    pub is_change: bool,
}

impl Link {
    #[inline]
    pub fn free(self) -> Seconds {
        self.gap - self.ride
    }
}

/// The [`Pricer`] of a [`Duties`].
pub struct Network {
    pub(crate) legs: Vec<Leg>,
    /// Each leg's place among the instance's trips, and each trip's among the legs.
    pub(crate) places: Vec<u32>,
    pub(crate) numbers: Vec<u32>,
    pub(crate) rules: Rules,
    pub(crate) transfers: Transfers,
    /// Each stop's time to sign on, and to sign off.
    pub(crate) signs: Vec<[Seconds; 2]>,
    pub(crate) depots: Vec<u32>,
    /// For each stop, a bit for each break that may be taken there.
    pub(crate) breaks_at: Vec<u8>,
    /// A bit for each break that unpaid time needs.
    pub(crate) unpaid_needs: u8,
    pub(crate) least_rest: Seconds,
    pub(crate) least_split: Seconds,
    /// No legal duty has a longer spread.
    pub(crate) most_spread: Seconds,
    cost_range: RangeInclusive<f64>,
    pub(crate) barred: OnceLock<Vec<u32>>,
}

fn bits(flags: impl DoubleEndedIterator<Item = bool>) -> u8 {
    flags.rev().fold(0, |bits, flag| bits << 1 | u8::from(flag))
}

impl Network {
    pub(crate) fn new(duties: &Duties) -> Self {
        let Duties { trips, stops, rules, transfers, .. } = duties;
        let mut places: Vec<u32> = (0..trips.len() as u32).collect();
        places.sort_by_key(|&place| (trips[place as usize].start, trips[place as usize].end));
        let (mut legs, mut numbers) = (Vec::<Leg>::new(), vec![0; trips.len()]);
        let mut latest = vec![NONE; duties.blocks.len()];
        for (number, &place) in (0..).zip(&places) {
            let trip = &trips[place as usize];
            let before = std::mem::replace(&mut latest[trip.block as usize], number);
            if let Some(before) = legs.get_mut(before as usize).filter(|_| transfers.follow_blocks) {
                before.onward = number;
            }
            legs.push(Leg {
                start: trip.start,
                end: trip.end,
                from: trip.from,
                to: trip.to,
                block: trip.block,
                number,
                onward: NONE,
            });
            numbers[place as usize] = number;
        }
        let allows = |stop: &crate::instance::Stop, at: &Option<Vec<String>>| {
            at.as_ref().is_none_or(|at| at.iter().any(|name| stop.is_called(name)))
        };
        let is_needed = |name: &String| rules.unpaid.as_ref().is_some_and(|unpaid| unpaid.needs.contains(name));
        let mut own = Self {
            legs,
            places,
            numbers,
            signs: stops.iter().map(|stop| [stop.sign_on, stop.sign_off]).collect(),
            depots: duties.depots.clone(),
            breaks_at: stops.iter().map(|stop| bits(rules.breaks.iter().map(|own| allows(stop, &own.at)))).collect(),
            unpaid_needs: bits(rules.breaks.iter().map(|own| is_needed(&own.name))),
            least_rest: rules.gaps.rest.0.max(1),
            least_split: or_never(rules.gaps.split),
            rules: rules.clone(),
            transfers: transfers.clone(),
            most_spread: 0,
            cost_range: 0.0..=0.0,
            barred: OnceLock::new(),
        };
        own.measure();
        own
    }

    fn measure(&mut self) {
        let all = || self.bases().flat_map(|depot| self.legs.iter().map(move |leg| (leg, depot)));
        let first = all().filter_map(|(leg, depot)| self.sign_on(leg, depot)).min().unwrap_or(0);
        let last = all().filter_map(|(leg, depot)| self.sign_off(leg, depot)).max().unwrap_or(0);
        let (pay, spread) = (&self.rules.pay, or_never(self.rules.limits.spread).min(last - first).max(0));
        let shortest = self.legs.iter().map(|leg| leg.end - leg.start).min().unwrap_or(0);
        // Work is at least the driving. Spread and rides fit in the longest spread, and there is a link for each
        // trip at most.
        let least = pay.duty + pay.for_work(shortest) / 60.0 + pay.spread * minutes(shortest);
        let links = (pay.change + pay.split)
            * self.legs.len().min((spread / shortest.max(1)) as usize + usize::from(shortest == 0) * self.legs.len())
                as f64;
        let most = pay.duty + pay.for_work(spread) / 60.0 + (pay.spread + pay.ride) * minutes(spread) + links;
        (self.most_spread, self.cost_range) = (spread, least * (1.0 - 1e-12)..=most * (1.0 + 1e-12));
    }

    /// Each depot by its number, or just `None` if the rules have no depots.
    pub(crate) fn bases(&self) -> impl Iterator<Item = Option<u32>> + Clone + use<> {
        let count = self.depots.len() as u32;
        (0..count.max(1)).map(move |depot| (count > 0).then_some(depot))
    }

    /// When a duty that begins with a trip signs on, if there is a way from its depot.
    pub(crate) fn sign_on(&self, leg: &Leg, depot: Option<u32>) -> Option<Seconds> {
        let stop = depot.map_or(leg.from, |depot| self.depots[depot as usize]);
        Some(leg.start - self.transfers.ride(stop, leg.from)? - self.signs[stop as usize][0])
    }

    pub(crate) fn sign_off(&self, leg: &Leg, depot: Option<u32>) -> Option<Seconds> {
        let stop = depot.map_or(leg.to, |depot| self.depots[depot as usize]);
        Some(leg.end + self.transfers.ride(leg.to, stop)? + self.signs[stop as usize][1])
    }

    /// `None` if one driver cannot take the second trip after the first.
    #[inline]
    pub(crate) fn link(&self, first: &Leg, second: &Leg) -> Option<Link> {
        let (gap, is_change, stays) = (second.start - first.end, first.block != second.block, first.to == second.from);
        let needed = match self.transfers.time(first.to, second.from) {
            _ if stays && !is_change => 0,
            time if first.onward == second.number => time.unwrap_or(gap).min(gap).max(0),
            time => time?,
        };
        (gap >= needed).then_some(Link { gap, ride: if stays { 0 } else { needed }, is_change })
    }

    pub(crate) fn depot_row(&self, depot: u32) -> u32 {
        self.legs.len() as u32 + depot
    }

    pub(crate) fn kind_row(&self, kind: u32) -> u32 {
        self.depot_row(self.depots.len() as u32) + kind
    }

    pub(crate) fn row_count(&self) -> usize {
        self.kind_row(self.rules.kinds.len().max(1) as u32) as usize
    }

    pub(crate) fn column(&self, trips: &[u32], duty: &Duty) -> Vec<u32> {
        let depot = duty.depot.map(|depot| self.depot_row(depot));
        trips.iter().copied().chain(depot).chain([self.kind_row(duty.kind.unwrap_or(0))]).collect()
    }

    /// A column's trips, which are numbered in time order.
    pub fn trips<'a>(&self, column: &'a Column) -> &'a [u32] {
        self.parts(column.rows()).0
    }

    /// The column of the cheapest legal duty that has just these trips, if there is one.
    pub fn duty(&self, mut trips: Vec<u32>) -> Option<Column> {
        trips.sort_unstable();
        trips.dedup();
        let duty =
            trips.last().filter(|&&last| (last as usize) < self.legs.len()).and_then(|_| self.cheapest(&trips))?;
        Some(Column::new(self.column(&trips, &duty)))
    }

    /// A column's trips and its depot.
    pub(crate) fn parts<'a>(&self, column: &'a [u32]) -> (&'a [u32], Option<u32>) {
        let (trips, marks) = column.split_at(column.partition_point(|&row| row < self.depot_row(0)));
        (trips, marks.first().filter(|&&row| row < self.kind_row(0)).map(|row| row - self.depot_row(0)))
    }
}

impl Pricer for Network {
    fn rows(&self) -> Rows {
        let trip = self.rules.pay.trip_left_out.map_or(Row::exactly(1), |price| Row::exactly(1).or_pay(price));
        let marks = self.row_count() - self.legs.len();
        let mut rows: Rows = self.legs.iter().map(|_| trip).chain((0..marks).map(|_| Row::FREE)).collect();
        for quota in self.quotas() {
            rows.limit(quota.terms, quota.most);
        }
        rows
    }

    fn cost(&self, column: &[u32]) -> Result<f64, String> {
        let (trips, depot) = self.parts(column);
        if trips.is_empty() || !trips.is_sorted_by(|a, b| a < b) || depot.is_some() == self.depots.is_empty() {
            return Err("a duty needs distinct trips, and a depot if the rules have any".to_owned());
        }
        let duty = self.assess(trips, depot);
        match duty.breaches(&self.rules).next() {
            Some(breach) => Err(breach.in_words(&duty, &self.rules)),
            None if self.column(trips, &duty) != column => Err("the duty is of another kind".to_owned()),
            None => Ok(duty.cost),
        }
    }

    fn price(&self, request: &Request) -> Priced {
        labelling::price(self, request)
    }

    fn cost_range(&self) -> RangeInclusive<f64> {
        self.cost_range.clone()
    }

    /// Every length that is paid is a sum of the times here, so it is a multiple of their common divisor.
    fn granularity(&self) -> Granularity {
        let Rules { pay, unpaid, .. } = &self.rules;
        let mut of_rules =
            vec![pay.guarantee, pay.overtime_after.unwrap_or_default(), Length(self.rules.most_unpaid())];
        of_rules.extend(unpaid.iter().flat_map(|unpaid| [unpaid.margin, unpaid.most]));
        let times = self
            .legs
            .iter()
            .flat_map(|leg| [leg.start, leg.end])
            .chain(self.signs.concat())
            .chain(self.transfers.all());
        let is_in_minutes = times.chain(of_rules.iter().map(|length| length.0)).all(|time| time % MINUTE == 0);
        let rates =
            [pay.work, pay.overtime, pay.spread, pay.ride].map(|rate| if is_in_minutes { rate } else { rate / 60.0 });
        Granularity::of(rates.into_iter().chain([pay.duty, pay.change, pay.split]).chain(pay.trip_left_out))
    }

    /// Each trip with the next, and with the depot.
    fn pairs(&self, column: &[u32]) -> Vec<Pair> {
        let (trips, depot) = self.parts(column);
        let with_depot =
            depot.into_iter().flat_map(|depot| trips.iter().map(move |&trip| [trip, self.depot_row(depot)]));
        trips.windows(2).map(|pair| [pair[0], pair[1]]).chain(with_depot).collect()
    }
}
