//! One day of a GTFS feed, as a folder or a zip archive. `gtfs-structures` reads its records.

mod calendar;

use ateam::input::{Input, Source, excerpt};
use ateam::{Result, unknown};
use gtfs_structures::{RawFrequency, RawStopTime, RawTrip, Route, Stop};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::DeserializeOwned;

use super::{Listed, MOST_TRIPS, Stops, Timetable};
use crate::clock::{LATEST, Seconds, shown};

/// A long file is looked up from this often, to see if the reading is still wanted.
const RECORDS_PER_LOOK: usize = 1 << 16;

pub(super) fn is_feed(source: &Source) -> bool {
    ["trips.txt", "stop_times.txt"].iter().any(|name| source.has_member(name))
}

/// One file of a feed.
struct File(Source);

impl File {
    fn optional(input: &Input, name: &str) -> Result<Option<Self>> {
        Ok(input.member(name)?.map(Self))
    }

    fn required(input: &Input, name: &str) -> Result<Self> {
        Self::optional(input, name)?.ok_or_else(|| input.source().error(format!("this GTFS feed has no {name}")))
    }

    /// Calls `visit` with each record, and gives any cause that it returns the record's line. Only the columns that are
    /// named are read, so that a fault in a colour or a headsign stops nothing.
    fn each<T: DeserializeOwned>(&self, used: &[&str], mut visit: impl FnMut(T) -> Result<(), String>) -> Result<()> {
        let source = &self.0;
        let mut reader =
            csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(source.text().as_bytes());
        let all = reader.headers().map_err(|error| source.error(error))?.clone();
        let columns: Vec<usize> = (0..all.len()).filter(|&column| used.contains(&&all[column])).collect();
        let header: csv::StringRecord = columns.iter().map(|&column| &all[column]).collect();
        let (mut row, mut cells) = (csv::StringRecord::new(), csv::StringRecord::new());
        for count in 0.. {
            if !reader.read_record(&mut row).map_err(|error| source.error(error))? {
                break;
            } else if count % RECORDS_PER_LOOK == 0 {
                source.check_stop()?;
            }
            if row.iter().all(str::is_empty) {
                continue;
            }
            cells.clear();
            cells.extend(columns.iter().map(|&column| row.get(column).unwrap_or_default()));
            let record = cells.deserialize(Some(&header)).map_err(|error| match error.kind() {
                csv::ErrorKind::Deserialize { err, .. } => {
                    match err.field().and_then(|field| header.get(field as usize)) {
                        Some(heading) => format!("`{heading}`: {}", err.kind()),
                        None => err.kind().to_string(),
                    }
                }
                _ => error.to_string(),
            });
            let line = row.position().map_or(0, |position| position.line() as usize);
            record.and_then(&mut visit).map_err(|cause| source.error_on_line(line, cause))?;
        }
        Ok(())
    }

    fn all<T: DeserializeOwned>(&self, used: &[&str]) -> Result<Vec<T>> {
        let mut records = Vec::new();
        self.each(used, |record| {
            records.push(record);
            Ok(())
        })?;
        Ok(records)
    }
}

/// The first or the last call of a trip.
#[derive(Clone, Copy)]
struct Call {
    sequence: u32,
    stop: u32,
    time: Option<u32>,
}

/// What each route is called, for those that `--routes` asks for.
fn routes(input: &Input) -> Result<FxHashMap<String, String>> {
    let mut routes: Vec<Route> =
        File::required(input, "routes.txt")?.all(&["route_id", "route_short_name", "route_long_name", "route_type"])?;
    let is_called = |route: &Route, name: &str| {
        [Some(&route.id), route.short_name.as_ref(), route.long_name.as_ref()]
            .into_iter()
            .flatten()
            .any(|own| own == name)
    };
    let title = |route: &Route| {
        [&route.short_name, &route.long_name]
            .into_iter()
            .flatten()
            .find(|name| !name.is_empty())
            .unwrap_or(&route.id)
            .clone()
    };
    let mut wanted = FxHashSet::default();
    for list in input.values("routes") {
        // A name may hold a comma itself.
        let names = if routes.iter().any(|route| is_called(route, list)) {
            vec![&**list]
        } else {
            list.split(',').map(str::trim).collect()
        };
        for name in names {
            let by_id = routes.iter().any(|route| route.id == name);
            let meant: Vec<&Route> = routes.iter().filter(|route| is_called(route, name)).collect();
            if let Some(other) = meant.iter().find(|route| by_id && route.id != name) {
                let cause = format!(
                    "--routes: `{}` is one route's id, and the name of the route `{}`; name the first by its own name, or the second by its id",
                    excerpt(name),
                    excerpt(&other.id)
                );
                return Err(input.source().error(cause));
            } else if meant.is_empty() {
                let titles: Vec<String> = routes.iter().map(title).take(ateam::input::MOST_LISTED_HEADINGS).collect();
                return Err(input
                    .source()
                    .error(format!("--routes: {}", unknown("route", name, titles.iter().map(String::as_str)))));
            }
            wanted.extend(meant.iter().map(|route| route.id.clone()));
        }
    }
    routes.retain(|route| wanted.is_empty() || wanted.contains(&route.id));
    Ok(routes.iter().map(|route| (route.id.clone(), title(route))).collect())
}

/// For each trip that has frequencies, the times at which it leaves.
fn departures(input: &Input) -> Result<FxHashMap<String, Vec<std::iter::StepBy<std::ops::Range<u32>>>>> {
    let mut departures: FxHashMap<String, Vec<_>> = FxHashMap::default();
    let Some(file) = File::optional(input, "frequencies.txt")? else { return Ok(departures) };
    file.each(&["trip_id", "start_time", "end_time", "headway_secs"], |own: RawFrequency| {
        if own.headway_secs == 0 || own.end_time < own.start_time || own.end_time > LATEST as u32 {
            return Err("a frequency needs a headway above 0, and an end from its start to a week".to_owned());
        }
        departures
            .entry(own.trip_id)
            .or_default()
            .push((own.start_time..own.end_time).step_by(own.headway_secs as usize));
        Ok(())
    })?;
    Ok(departures)
}

/// The stops and the times at which a trip starts and ends.
type Course = ([u32; 2], [Seconds; 2]);

fn courses(input: &Input, trips: &[RawTrip], stops: &Stops) -> Result<Vec<Option<Course>>> {
    let places: FxHashMap<&str, usize> = trips.iter().map(|trip| &*trip.id).zip(0..).collect();
    let mut calls: Vec<Option<[Call; 2]>> = vec![None; trips.len()];
    let file = File::required(input, "stop_times.txt")?;
    file.each(&["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"], |own: RawStopTime| {
        let Some(&place) = places.get(&*own.trip_id) else { return Ok(()) };
        let (stop, _) =
            stops.find(&own.stop_id).ok_or_else(|| format!("stops.txt has no stop `{}`", excerpt(&own.stop_id)))?;
        let times = [own.departure_time.or(own.arrival_time), own.arrival_time.or(own.departure_time)];
        let [leaves, arrives] = times.map(|time| Call { sequence: own.stop_sequence, stop, time });
        let [first, last] = calls[place].get_or_insert([leaves, arrives]);
        *first = std::cmp::min_by_key(*first, leaves, |call| call.sequence);
        *last = std::cmp::max_by_key(*last, arrives, |call| call.sequence);
        Ok(())
    })?;
    let course = |(trip, calls): (&RawTrip, Option<[Call; 2]>)| {
        let fault = |cause: &str| file.0.error(format!("the trip `{}` {cause}", excerpt(&trip.id)));
        match calls
            .filter(|[first, last]| first.sequence < last.sequence)
            .map(|calls| (calls.map(|call| call.stop), calls.map(|call| call.time)))
        {
            None => {
                file.0.warn(&fault("has fewer than two stops, and is passed over"));
                Ok(None)
            }
            Some((ends, [Some(start), Some(end)])) if start <= end && end <= LATEST as u32 => {
                Ok(Some((ends, [start as Seconds, end as Seconds])))
            }
            Some((_, [Some(_), Some(_)])) => Err(fault(
                "ends before it starts, or after more than a week; a time after midnight is written as 24:20:00",
            )),
            Some(_) => Err(fault("has no time at its first stop or at its last")),
        }
    };
    trips.iter().zip(calls).map(course).collect()
}

pub(super) fn read(input: &Input, stops: &mut Stops) -> Result<Timetable> {
    let (routes, departures) = (routes(input)?, departures(input)?);
    let (mut trips, mut ids) = (Vec::new(), FxHashSet::default());
    File::required(input, "trips.txt")?.each(&["trip_id", "service_id", "route_id", "block_id"], |trip: RawTrip| {
        if !ids.insert(trip.id.clone()) {
            return Err(format!("an earlier trip has the id `{}`", excerpt(&trip.id)));
        } else if routes.contains_key(&trip.route_id) || input.values("routes").is_empty() {
            trips.push(trip);
        }
        Ok(())
    })?;
    let runs =
        |trip: &RawTrip| departures.get(&trip.id).map_or(1, |spans| spans.iter().map(ExactSizeIterator::len).sum());
    let (date, services) = calendar::day(input, trips.iter().map(|trip| (&*trip.service_id, runs(trip))))?;
    trips.retain(|trip| services.contains(&trip.service_id));
    super::check_count(input.source(), trips.iter().map(runs).sum::<usize>().min(MOST_TRIPS + 1))?;

    File::required(input, "stops.txt")?.each(&["stop_id", "stop_name", "stop_lat", "stop_lon"], |stop: Stop| {
        let point = stop
            .longitude
            .zip(stop.latitude)
            .filter(|(longitude, latitude)| longitude.abs() <= 180.0 && latitude.abs() <= 90.0);
        stops.add_known(&stop.id, stop.name, point.map(Into::into));
        Ok(())
    })?;
    input.expect_work(1000 * trips.len())?;
    let mut listed = Vec::new();
    for (trip, course) in trips.iter().zip(courses(input, &trips, stops)?) {
        let Some((ends, [start, end])) = course else { continue };
        match departures.get(&trip.id) {
            // Many vehicles share such a trip, so its block is none of theirs.
            Some(spans) => listed.extend(spans.iter().cloned().flatten().map(|time| time as Seconds).map(|time| {
                (
                    Listed {
                        name: format!("{}@{}", trip.id, shown(time)),
                        block: String::new(),
                        ends,
                        times: [time, time + end - start],
                    },
                    trip,
                )
            })),
            None => listed.push((
                Listed {
                    name: trip.id.clone(),
                    block: trip.block_id.clone().unwrap_or_default(),
                    ends,
                    times: [start, end],
                },
                trip,
            )),
        }
    }
    listed.sort_by(|(a, _), (b, _)| (a.times, &a.name).cmp(&(b.times, &b.name)));
    listed.dedup_by(|(a, _), (b, _)| a.name == b.name);
    super::check_count(input.source(), listed.len())?;

    let mut timetable = Timetable::default();
    let route = |trip: &RawTrip| routes.get(&trip.route_id).unwrap_or(&trip.route_id).clone();
    timetable.notes.carried.push(("route".to_owned(), listed.iter().map(|(_, trip)| route(trip)).collect()));
    timetable.notes.feed_ids = listed.iter().map(|(_, trip)| [trip.service_id.clone(), trip.id.clone()]).collect();
    timetable.notes.date = Some(date.to_string());
    timetable.trips = listed.into_iter().map(|(own, _)| own).collect();
    Ok(timetable)
}
