//! The stops, with their times to sign on and off, and the transfers between them.

use std::collections::{BTreeMap, BTreeSet};

use ateam::input::{Decision, Doubt, Ground, Input, Names, Source, Table, excerpt, heading_is};
use ateam::{Error, Result, short, unknown};
use ateam_tables::{Columns, Located, Places};
use rustc_hash::FxHashMap;

use super::Listed;
use super::cells::{self, FROM, TO};
use crate::clock::{self, MINUTE, Seconds, spoken};
use crate::instance::{Stop, Transfers};
use crate::rules::Rules;

/// There is a transfer for every two stops where trips start or end.
const MOST_STOPS: usize = 3000;
const STOP: &[&str] = &["stop", "station", "location", "place", "name", "id"];
const TIME: &[&str] =
    &["minutes", "mins", "min", "seconds", "time", "duration", "travel_time", "transfer", "transfer_time"];

/// Every stop that any file names.
pub(super) struct Stops {
    names: Names,
    stops: Vec<Stop>,
    points: Vec<Option<[f64; 2]>>,
    /// How distances are measured between the points, and the metres in their unit if that is known.
    surface: (Places, Option<f64>),
    /// Whether their names are a feed's ids, which no typist has spelt.
    are_ids: bool,
    /// How many the timetable knows, and those of them at which trips start or end.
    known: u32,
    served: BTreeSet<u32>,
}

impl Stops {
    pub fn new(source: &Source) -> Self {
        let surface = (Places::new(Vec::new(), true), Some(1.0));
        Self {
            names: Names::typed_in(source),
            stops: Vec::new(),
            points: Vec::new(),
            surface,
            are_ids: false,
            known: 0,
            served: BTreeSet::new(),
        }
    }

    pub fn add(&mut self, name: &str) -> u32 {
        let number = self.names.add(name);
        if number as usize == self.stops.len() {
            self.stops.push(Stop { name: name.to_owned(), ..Stop::default() });
            self.points.push(None);
        }
        number
    }

    /// One of a feed, with its longitude and latitude.
    pub fn add_known(&mut self, id: &str, title: Option<String>, point: Option<[f64; 2]>) {
        let number = self.add(id) as usize;
        (self.stops[number].title, self.points[number], self.are_ids) = (title, point, true);
    }

    pub fn find(&self, name: &str) -> Option<(u32, &Stop)> {
        self.names.find(name).map(|number| (number, &self.stops[number as usize]))
    }

    /// A side file that lists a stop which the timetable lacks, and lacks one which it has, may have misspelt that.
    fn ask_of_strangers(&self, source: &Source, rules: &Rules, listed: &BTreeMap<u32, usize>) {
        let name = |stop: &u32| &self.stops[*stop as usize].name;
        let is_stranger = |(stop, _): &(&u32, &usize)| {
            **stop >= self.known && rules.depots.iter().all(|depot| depot.stop != *name(stop))
        };
        if let Some(((stranger, &line), missing)) =
            listed.iter().find(is_stranger).zip(self.served.iter().find(|stop| !listed.contains_key(stop)))
        {
            let [stranger, missing] = [stranger, missing].map(|stop| excerpt(name(stop)));
            let doubt =
                Doubt::new(format!("the timetable has no stop `{stranger}`, and its `{missing}` has no such row here"));
            source.ask(
                doubt.assuming("they are different stops", "other-stops").otherwise("spell them alike").on_line(line),
            );
        }
    }

    fn read_table(&mut self, input: &Input, rules: &Rules) -> Result<()> {
        let source = input.side_file("stops")?;
        let table = Table::read(&source, |row| row.find(STOP).is_some())?;
        let mut columns = Columns::new(input, &table, cells::header(&table, "stop,sign_on,sign_off")?);
        let name = cells::require(&table, &mut columns, "stops", STOP)?;
        let mut lengths = |what: &str, headings: &[&str]| match cells::take(&table, &mut columns, what, headings)? {
            Some(column) => cells::lengths(&table, &columns, column, true),
            None => Ok(vec![None; table.rows().len()]),
        };
        let (on, off) = (
            lengths("times to sign on", &["sign_on", "sign_on_time"])?,
            lengths("times to sign off", &["sign_off", "sign_off_time"])?,
        );
        let located = Located::take(input, &table, &mut columns)?.filter(|_| input.option("transfers").is_none());
        columns.finish(&[])?;
        if let Some(located) = &located {
            located.measure(&source);
            if !located.places.geographic {
                self.points.fill(None);
            }
            self.surface = (located.places.with_points(Vec::new()), located.unit().map(ateam_tables::Unit::size));
        }
        let mut lines = BTreeMap::new();
        for (place, row) in table.rows().iter().enumerate() {
            let number = self.add(table.filled(row, name, "stop")?) as usize;
            if let Some(earlier) = lines.insert(number as u32, row.line()) {
                return Err(
                    table.error(row, format!("the stop `{}` is also on line {earlier}", excerpt(row.cell(name))))
                );
            }
            (self.stops[number].sign_on, self.stops[number].sign_off) =
                (on[place].unwrap_or(0), off[place].unwrap_or(0));
            self.points[number] = located.as_ref().map(|located| located.places.points[place]).or(self.points[number]);
        }
        self.ask_of_strangers(&source, rules, &lines);
        Ok(())
    }

    fn read_transfers(&mut self, input: &Input, rules: &Rules) -> Result<FxHashMap<[u32; 2], Option<Seconds>>> {
        let source = input.side_file("transfers")?;
        let table = Table::read(&source, |row| row.find(FROM).and(row.find(TO)).is_some())?;
        let header = cells::header(&table, "from,to,minutes")?;
        let mut columns = Columns::new(input, &table, header);
        let from = cells::require(&table, &mut columns, "stops that transfers leave", FROM)?;
        let to = cells::require(&table, &mut columns, "stops that transfers reach", TO)?;
        let time = cells::require(&table, &mut columns, "times of the transfers", TIME)?;
        let times = cells::lengths(&table, &columns, time, heading_is(header.cell(time), &TIME[..3]))?;
        columns.finish(&[])?;
        let (mut transfers, mut changes) = (FxHashMap::default(), BTreeMap::new());
        for (row, time) in table.rows().iter().zip(times) {
            let pair =
                [self.add(table.filled(row, from, "first stop")?), self.add(table.filled(row, to, "second stop")?)];
            if pair[0] == pair[1] {
                changes.insert(pair[0], row.line());
            }
            if transfers.insert(pair, time).is_some_and(|earlier| earlier != time) {
                let [from, to] = [from, to].map(|column| excerpt(row.cell(column)));
                return Err(table.error(row, format!("an earlier row gives another time from `{from}` to `{to}`")));
            }
        }
        self.ask_of_strangers(&source, rules, &changes);
        if self.served.iter().all(|stop| !changes.contains_key(stop)) {
            source.warn(&source.error(
                "no row goes from one of the trips' stops to itself, so no driver can change vehicles at a stop",
            ));
        }
        Ok(transfers)
    }

    /// The stop that some rules name: by its id, or else by the name that a feed gives it.
    fn named_by_rules(&self, name: &str, rules_name: &str) -> Result<u32> {
        let found = self
            .stops
            .iter()
            .position(|stop| stop.name == name)
            .or_else(|| self.stops.iter().position(|stop| stop.is_called(name)));
        let known = self.stops.iter().map(|stop| &*stop.name).take(ateam::input::MOST_LISTED_HEADINGS);
        found.map(|number| number as u32).ok_or_else(|| Error::in_file(rules_name, unknown("stop", name, known)))
    }

    fn by_speed(&self, source: &Source, rules: &Rules, used: &[usize]) -> Result<Transfers> {
        let (least, speed) = (rules.transfers.least.0, rules.transfers.speed);
        if used.iter().all(|&stop| self.points[stop].is_none()) {
            let finding = format!(
                "with no transfers and no coordinates, a driver changes vehicles only at one stop, in {}",
                spoken(least)
            );
            source.note("no transfers between stops");
            source.decide(Decision::new(Ground::Forced, finding));
            return Ok(Transfers::new(used.len(), true, |from, to| (from == to).then_some(least)));
        }
        let point = |&stop: &usize| {
            let cause = || {
                format!(
                    "the stop `{}` has no coordinates; give them in --stops, or give --transfers",
                    excerpt(&self.stops[stop].name)
                )
            };
            self.points[stop].ok_or_else(|| source.error(cause()))
        };
        let points: Vec<[f64; 2]> = used.iter().map(point).collect::<Result<_>>()?;
        let cause = "the stops' coordinates have no unit, so a speed gives no times; give latitudes and longitudes, or --transfers";
        let (places, metres) = (&self.surface.0, self.surface.1.ok_or_else(|| source.error(cause))?);
        let finding =
            format!("transfers are straight lines at {} km/h, and take at least {}", short(speed), spoken(least));
        source.note(format_args!("transfers at {} km/h", short(speed)));
        source.decide(Decision::new(Ground::Headed, finding));
        let minutes =
            |from: usize, to: usize| places.distance(points[from], points[to]) * metres / (speed * 1000.0 / 60.0);
        Ok(Transfers::new(used.len(), true, |from, to| {
            Some(clock::counted(minutes(from, to).ceil(), MINUTE.into())?.max(least))
        }))
    }

    /// Reads the side files, and keeps the stops that matter, to whose numbers it moves the trips. Gives those, the
    /// depots among them, and the transfers.
    pub fn settle(
        mut self,
        input: &Input,
        rules: &Rules,
        rules_name: &str,
        trips: &mut [Listed],
    ) -> Result<(Vec<Stop>, Vec<u32>, Transfers)> {
        let source = input.source();
        (self.known, self.served) = (self.stops.len() as u32, trips.iter().flat_map(|trip| trip.ends).collect());
        let table = input.option("transfers").map(|_| self.read_transfers(input, rules)).transpose()?;
        if input.option("stops").is_some() {
            self.read_table(input, rules)?;
        }
        if !self.are_ids {
            self.names.ask_of_lookalikes(source, "stops");
        }
        for name in rules.breaks.iter().flat_map(|own| own.at.iter().flatten()) {
            self.named_by_rules(name, rules_name)?;
        }
        let mut depots: Vec<u32> =
            rules.depots.iter().map(|depot| self.named_by_rules(&depot.stop, rules_name)).collect::<Result<_>>()?;
        let (mut used, mut numbers) = (Vec::new(), FxHashMap::default());
        for stop in trips.iter_mut().flat_map(|trip| &mut trip.ends).chain(&mut depots) {
            *stop = *numbers.entry(*stop).or_insert_with(|| {
                used.push(*stop as usize);
                used.len() as u32 - 1
            });
        }
        if used.len() > MOST_STOPS {
            return Err(
                source.error(format!("trips start or end at {} stops, above the limit of {MOST_STOPS}", used.len()))
            );
        }
        let transfers = match table {
            Some(table) => {
                Transfers::new(used.len(), false, |from, to| *table.get(&[used[from] as u32, used[to] as u32])?)
            }
            None => self.by_speed(source, rules, &used)?,
        };
        Ok((used.iter().map(|&stop| self.stops[stop].clone()).collect(), depots, transfers))
    }
}
