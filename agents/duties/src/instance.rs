//! A timetable with its rules, and the check of a plan against them.

mod roster;

use std::sync::{Arc, OnceLock};

use ateam::input::excerpt;
use ateam::{Annex, Granularity, Instance, Report};
use ateam_columns::{Column, ColumnModel, Plan, Pricer};
use ateam_tables::Noun;
use serde::{Deserialize, Serialize};

use crate::Network;
use crate::clock::Seconds;
use crate::duty::Duty;
use crate::kernels::greedy::{self, Shift};
use crate::rules::Rules;
pub(crate) use roster::Roster;

/// A reason names this many of the trips that no duty holds.
const MOST_NAMED: usize = 20;

/// Trips to be driven, each in exactly one duty. [`Registry::read`](ateam::Registry::read) makes one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Duties {
    pub(crate) trips: Vec<Trip>,
    pub(crate) stops: Vec<Stop>,
    pub(crate) blocks: Vec<String>,
    pub(crate) transfers: Transfers,
    pub(crate) rules: Rules,
    /// The stop of each of the rules' depots.
    pub(crate) depots: Vec<u32>,
    #[serde(skip)]
    pub(crate) notes: Notes,
    #[serde(skip)]
    pub(crate) network: OnceLock<Arc<Network>>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Trip {
    pub name: String,
    pub block: u32,
    pub from: u32,
    pub to: u32,
    pub start: Seconds,
    pub end: Seconds,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Stop {
    pub name: String,
    /// What a feed calls it, beside its id.
    pub title: Option<String>,
    pub sign_on: Seconds,
    pub sign_off: Seconds,
}

impl Stop {
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.title.as_deref() == Some(name)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Transfers {
    stops: usize,
    /// From each stop to each. A negative one is no way.
    times: Vec<Seconds>,
    /// Whether a driver can stay on a vehicle to its next trip, however far that is. An estimate must not forbid
    /// what the timetable does.
    pub follow_blocks: bool,
}

impl Transfers {
    /// The time that it takes to get to another stop, if there is a way, and none to stay at one.
    pub(crate) fn ride(&self, from: u32, to: u32) -> Option<Seconds> {
        if from == to { Some(0) } else { self.time(from, to) }
    }

    pub fn new(stops: usize, follow_blocks: bool, time: impl Fn(usize, usize) -> Option<Seconds>) -> Self {
        let times = (0..stops * stops).map(|pair| time(pair / stops, pair % stops).unwrap_or(-1)).collect();
        Self { stops, times, follow_blocks }
    }

    #[inline]
    pub fn time(&self, from: u32, to: u32) -> Option<Seconds> {
        Some(self.times[from as usize * self.stops + to as usize]).filter(|&time| time >= 0)
    }

    pub fn all(&self) -> impl Iterator<Item = Seconds> {
        self.times.iter().copied().filter(|&time| time >= 0)
    }
}

/// What only the reports use.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Notes {
    /// The name or the file of the rules.
    pub rules: String,
    /// A feed's day.
    pub date: Option<String>,
    /// The user's other columns, each with a cell for each trip.
    pub carried: Vec<(String, Vec<String>)>,
    /// For each trip of a feed, its `service_id` and its `trip_id`.
    pub feed_ids: Vec<[String; 2]>,
    /// The blocks from this one on were built here.
    pub first_built_block: usize,
}

/// A plan.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    /// Each duty's trips in time order, by their positions from 1.
    pub duties: Vec<Vec<usize>>,
    /// The same by their names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<Vec<String>>,
    /// Each duty's depot, if the rules have any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub depots: Vec<String>,
    /// The names of the trips that are in no duty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    /// What the user calls each duty, in a plan of the user's own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
}

impl Network {
    pub(crate) fn plan<'a>(&self, shifts: impl Iterator<Item = (&'a [u32], &'a Duty)>) -> Plan {
        shifts.map(|(trips, duty)| (Column::new(self.column(trips, duty)), 1)).collect()
    }

    /// The duties of a checked plan.
    pub(crate) fn shifts(&self, plan: &Plan) -> Vec<Shift> {
        let parts = plan.columns().iter().map(|(column, _)| self.parts(column.rows()));
        parts.map(|(trips, depot)| (trips.to_vec(), self.assess(trips, depot))).collect()
    }
}

impl Duties {
    /// Its pricer.
    pub fn network(&self) -> &Arc<Network> {
        self.network.get_or_init(|| Arc::new(Network::new(self)))
    }

    /// A trip, by its number in time order.
    pub(crate) fn trip(&self, number: u32) -> &Trip {
        &self.trips[self.network().places[number as usize] as usize]
    }

    /// The duties in the order of their sign-on.
    pub(crate) fn answer_of(&self, mut shifts: Vec<Shift>) -> Answer {
        shifts.sort_by_key(|(trips, duty)| (duty.on, trips[0]));
        let position = |&trip: &u32| self.network().places[trip as usize] as usize + 1;
        let duties: Vec<Vec<usize>> = shifts.iter().map(|(trips, _)| trips.iter().map(position).collect()).collect();
        let mut is_held = vec![false; self.trips.len() + 1];
        duties.iter().flatten().for_each(|&position| is_held[position] = true);
        Answer {
            names: duties
                .iter()
                .map(|duty| duty.iter().map(|position| self.trips[position - 1].name.clone()).collect())
                .collect(),
            depots: shifts
                .iter()
                .filter_map(|(_, duty)| Some(self.rules.depots[duty.depot? as usize].stop.clone()))
                .collect(),
            left_out: (1..=self.trips.len())
                .filter(|&position| !is_held[position])
                .map(|position| self.trips[position - 1].name.clone())
                .collect(),
            labels: Vec::new(),
            duties,
        }
    }
}

impl Instance for Duties {
    type Model = ColumnModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "duties"
    }

    fn describe(&self) -> String {
        let counts = [("trip", self.trips.len()), ("block", self.blocks.len()), ("stop", self.stops.len())];
        counts.map(|(noun, count)| Noun::new(noun).counted(count)).join(", ")
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let roster = Roster::new(self, answer)?;
        match &roster.breaches()[..] {
            [] => Ok(roster.cost()),
            [only] => Err(only.clone()),
            [first, others @ ..] => Err(format!("{first}; and {} more", others.len())),
        }
    }

    fn presolve(self: &Arc<Self>) -> Result<ColumnModel, String> {
        let network = self.network();
        if self.rules.pay.trip_left_out.is_some() || network.barred().is_empty() {
            return Ok(ColumnModel::new(network.clone()));
        }
        let barred = network.barred();
        let named = |&trip: &u32| format!("`{}` ({})", excerpt(&self.trip(trip).name), network.bar(trip));
        let list = barred.iter().take(MOST_NAMED).map(named).collect::<Vec<_>>().join(", ");
        let others =
            if barred.len() > MOST_NAMED { format!(" and {} more", barred.len() - MOST_NAMED) } else { String::new() };
        Err(format!(
            "no legal duty holds {list}{others}. To plan the other trips, give `trip_left_out` a price under [pay] in the rules"
        ))
    }

    fn annex(&self) -> Annex {
        serde_json::to_value(&self.notes).unwrap_or_default()
    }

    fn set_annex(&mut self, annex: Annex) {
        self.notes = serde_json::from_value(annex).unwrap_or_default();
    }

    fn answer(&self, _: &ColumnModel, plan: &Plan) -> Answer {
        self.answer_of(self.network().shifts(plan))
    }

    /// Keeps the duties that are still legal, and adds the other trips greedily.
    fn adopt(&self, _: &ColumnModel, answer: &Answer) -> Option<Plan> {
        let network = self.network();
        let shifts = greedy::complete(network, Roster::salvage(self, answer));
        Some(network.plan(shifts.iter().map(|(trips, duty)| (&trips[..], duty))))
    }

    fn first_answer(&self) -> Option<Answer> {
        Some(self.answer_of(greedy::complete(self.network(), Vec::new())))
    }

    fn granularity(&self) -> Granularity {
        self.network().granularity()
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }
}
