//! A table of trips.

use ateam::Result;
use ateam::input::{Doubt, Input, Names, Row, Table, excerpt, heading_is};
use ateam_tables::Columns;

use super::cells::{self, FROM, TO};
use super::{Listed, Stops, Timetable};
use crate::clock::{self, DAY, HOUR, LATEST, MINUTE, Seconds, shown};

const TRIP: &[&str] = &["trip", "trip_number", "trip_no", "journey", "task", "leg", "id", "name"];
const BLOCK: &[&str] = &["block", "block_number", "block_no", "vehicle", "bus", "tour"];
const START: &[&str] =
    &["start_time", "departure", "departure_time", "depart", "departs", "dep", "dep_time", "start", "begin"];
const END: &[&str] = &["end_time", "arrival", "arrival_time", "arrive", "arrives", "arr", "arr_time", "end", "finish"];
/// A column with such a heading may say that a trip does not run.
const STRIKES_OUT: &[&str] = &["cancelled", "canceled", "deleted", "runs", "operates", "optional", "required"];
const DAYS: &[&str] = &["day", "days", "date", "weekday", "day_type", "service", "service_date", "calendar"];

/// A way to read times that are bare numbers: its name for `--assume`, its meaning, and the reading.
type Notation = (&'static str, &'static str, fn(f64) -> Option<Seconds>);

const NOTATIONS: [Notation; 5] = [
    ("hhmm", "730 is 7:30", |number| {
        Some(number).filter(|own| own.fract() == 0.0).and_then(|own| hours_and_minutes(own / 100.0))
    }),
    ("minutes-of-day", "times are minutes after midnight", |number| clock::counted(number, MINUTE.into())),
    ("seconds-of-day", "times are seconds after midnight", |number| clock::counted(number, 1.0)),
    ("hh.mm", "7.30 is 7:30", hours_and_minutes),
    ("hours-of-day", "7.5 is 7:30", |number| clock::counted(number, HOUR.into())),
];

fn hours_and_minutes(number: f64) -> Option<Seconds> {
    let minutes = (100.0 * number.fract()).round();
    clock::counted(60.0 * number.trunc() + minutes, MINUTE.into()).filter(|_| minutes < 60.0)
}

pub(super) fn read(input: &Input, stops: &mut Stops) -> Result<Timetable> {
    let source = input.source();
    let is_header = |row: &Row| {
        [START, END, FROM].iter().filter(|headings| row.find(headings).is_some()).count() >= 2
            || row.find(&TRIP[..1]).and(row.find(BLOCK)).is_some()
    };
    let table = Table::read(source, is_header)?;
    let header = cells::header(&table, "trip,block,from,to,start,end")?;
    if header.find(&["service_id"]).and(header.find(&["route_id"])).is_some() && header.find(START).is_none() {
        return Err(source.error("this is one file of a GTFS feed; name its folder or its zip archive"));
    }
    super::check_count(source, table.rows().len())?;
    let mut columns = Columns::new(input, &table, header);
    let start = cells::require(
        &table,
        &mut columns,
        "times at which trips start",
        &[&["start"], START].concat()[usize::from(header.find(&START[..7]).is_some())..],
    )?;
    let end = cells::require(
        &table,
        &mut columns,
        "times at which trips end",
        &[&["end"], END].concat()[usize::from(header.find(&END[..7]).is_some())..],
    )?;
    let from = cells::require(&table, &mut columns, "stops where trips start", FROM)?;
    let to = cells::require(&table, &mut columns, "stops where trips end", TO)?;
    let trip = cells::take(&table, &mut columns, "names of the trips", TRIP)?;
    let block = cells::take(&table, &mut columns, "blocks", BLOCK)?;

    let (mut timetable, mut names) = (Timetable::default(), Names::default());
    for ((place, row), times) in table.rows().iter().enumerate().zip(times(&table, &columns, [start, end])?) {
        let name =
            trip.map_or(Ok((place + 1).to_string()), |trip| table.filled(row, trip, "trip").map(str::to_owned))?;
        if let Some(earlier) = table.rows()[..place].get(names.add(&name) as usize) {
            return Err(table.error(row, format!("the trip `{}` is also on line {}", excerpt(&name), earlier.line())));
        }
        let ends = [stops.add(table.filled(row, from, "first stop")?), stops.add(table.filled(row, to, "last stop")?)];
        timetable.trips.push(Listed { name, block: block.map_or("", |block| row.cell(block)).to_owned(), ends, times });
    }
    for column in columns.open() {
        let (heading, cells) = (header.cell(column), || table.rows().iter().map(|row| row.cell(column)));
        let varies = cells().zip(cells().skip(1)).any(|(a, b)| a != b);
        if columns.is_state(column) && !heading_is(heading, &["direction"])
            || varies && heading_is(heading, STRIKES_OUT)
        {
            continue;
        } else if varies && heading_is(heading, DAYS) {
            let doubt = Doubt::new(format!(
                "{} differs between trips, and duties are planned for one day",
                columns.label(column)
            ));
            source.ask(
                doubt
                    .assuming("all the trips run on one day", "one-day")
                    .otherwise("keep one day's rows")
                    .on_line(header.line()),
            );
        }
        columns.settle(column);
        timetable.notes.carried.push((heading.to_owned(), cells().map(str::to_owned).collect()));
    }
    columns.finish(&[])?;
    Ok(timetable)
}

/// Each row's start and end.
fn times(table: &Table, columns: &Columns, pair: [usize; 2]) -> Result<Vec<[Seconds; 2]>> {
    let is_numeric = table.rows().iter().all(|row| pair.iter().all(|&column| row.is_number(column)));
    let mut times =
        if is_numeric { numeric_times(table, columns, pair)? } else { written_times(table, columns, pair)? };
    let Some(place) = times.iter().position(|[start, end]| end < start) else { return Ok(times) };
    let (row, [start, end]) = (&table.rows()[place], times[place]);
    let cause = format!("this trip ends at {}, before it starts at {}", shown(end), shown(start));
    let passes_midnight =
        |&[start, end]: &[Seconds; 2]| start < DAY && (end >= start && end <= DAY || start - end > DAY / 2);
    if !times.iter().all(passes_midnight) {
        return Err(table.error(row, cause));
    }
    for [start, end] in &mut times {
        *end += if end < start { DAY } else { 0 };
    }
    let day_begins = quietest_time(&times);
    if times.iter().any(|[start, _]| *start < day_begins) {
        let doubt = Doubt::new(format!("{cause}, so other times may be after midnight too"));
        let doubt = doubt.assuming(format!("times before {} are after midnight", shown(day_begins)), "after-midnight");
        table.source().ask(doubt.assuming("only such ends are after midnight", "before-dawn").on_line(row.line()));
    }
    for own in times.iter_mut().filter(|own| own[0] < day_begins && !table.source().assumes("before-dawn")) {
        *own = own.map(|time| time + DAY);
    }
    Ok(times)
}

/// The start that ends the longest time before noon in which no trip starts.
fn quietest_time(times: &[[Seconds; 2]]) -> Seconds {
    let mut starts: Vec<Seconds> = times.iter().map(|own| own[0]).chain([0]).collect();
    starts.sort_unstable();
    starts.windows(2).filter(|pair| pair[0] < DAY / 4).max_by_key(|pair| pair[1] - pair[0]).map_or(0, |pair| pair[1])
}

fn written_times(table: &Table, columns: &Columns, pair: [usize; 2]) -> Result<Vec<[Seconds; 2]>> {
    let fault = |row: &Row, column: usize, what: &str| {
        table.error(row, format!("{} is `{}`, {what}", columns.label(column), excerpt(row.cell(column))))
    };
    let cells = || table.rows().iter().flat_map(|row| pair.map(|column| (row, column)));
    let parse = |(row, column): (&Row, usize)| {
        clock::parse_dated(table.filled(row, column, "time")?)
            .ok_or_else(|| fault(row, column, "which is no time such as 7:05 or 25:10"))
    };
    let dated: Vec<_> = cells().map(parse).collect::<Result<_>>()?;
    let first_day = dated.iter().filter_map(|own| own.0).min();
    let since_first_day = |((row, column), &(date, time)): ((&Row, usize), &(Option<jiff::civil::Date>, Seconds))| {
        match (date, first_day) {
            (None, None) => Ok(time),
            (Some(date), Some(first)) => {
                let days = date.since(first).map_or(i32::MAX, |span| span.get_days());
                Some(days.saturating_mul(DAY).saturating_add(time))
                    .filter(|&time| time <= LATEST)
                    .ok_or_else(|| fault(row, column, "more than a week after the first day"))
            }
            _ => Err(fault(row, column, "with no date, and other times have one")),
        }
    };
    let times: Vec<Seconds> = cells().zip(&dated).map(since_first_day).collect::<Result<_>>()?;
    Ok(times.as_chunks().0.to_vec())
}

fn numeric_times(table: &Table, columns: &Columns, pair: [usize; 2]) -> Result<Vec<[Seconds; 2]>> {
    let (source, header) = (table.source(), columns.header());
    let (starts, ends) = (table.required_numbers(pair[0], "start")?, table.required_numbers(pair[1], "end")?);
    let read_by = |read: &dyn Fn(f64, usize) -> Option<Seconds>| -> Option<Vec<[Seconds; 2]>> {
        starts.iter().zip(&ends).map(|(&start, &end)| Some([read(start, 0)?, read(end, 1)?])).collect()
    };
    let fault = || table.error(header, "the times are not all from 0 to a week; write them as 7:05 or 25:10");
    if let [Some(first), Some(second)] = pair.map(|column| cells::unit_of(header.cell(column))) {
        return read_by(&|number, side| clock::counted(number, [first, second][side])).ok_or_else(fault);
    }
    // A day of trips lasts more than an hour, and less than two days.
    let is_likely =
        |times: &Vec<[Seconds; 2]>| (HOUR..2 * DAY).contains(&times.as_flattened().iter().copied().max().unwrap_or(0));
    let fitting: Vec<_> = NOTATIONS
        .iter()
        .filter_map(|own| Some((own, read_by(&|number, _| own.2(number)).filter(is_likely)?)))
        .collect();
    let doubt = Doubt::new("the times are bare numbers").otherwise("write them as 7:30").on_line(header.line());
    if !fitting.is_empty() {
        source.ask(fitting.iter().fold(doubt, |doubt, ((name, meaning, _), _)| doubt.assuming(meaning, name)));
    }
    let told = fitting.iter().position(|((name, ..), _)| source.assumes(name)).unwrap_or(0);
    fitting.into_iter().nth(told).map(|own| own.1).ok_or_else(fault)
}
