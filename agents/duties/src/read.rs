//! From a table of trips or a GTFS feed, with its side files, to an instance.

mod blocks;
mod cells;
mod gtfs;
mod stops;
mod timetable;

use std::cell::RefCell;
use std::sync::OnceLock;

use ateam::input::{Decision, Ground, Input, Names, Source, excerpt};
use ateam::{Error, Loaded, Problem, ProblemOption, Registry, Result, unknown};
use ateam_tables::options::{COLUMNS, COORDINATES};

use crate::Duties;
use crate::clock::{Seconds, shown};
use crate::instance::{Notes, Trip};
use crate::rules::{RULEBOOK, Rules};
use stops::Stops;

/// A pricing looks at every two trips, so beyond this one would take seconds.
const MOST_TRIPS: usize = 20_000;

const OPTIONS: &[ProblemOption] = &[
    ProblemOption::value(
        "rules",
        "FILE",
        "The agreement: a TOML file, or a name that `ateam rules` lists [default: basic]",
    ),
    ProblemOption::value(
        "transfers",
        "FILE",
        "A table `from,to,minutes`. From a stop to itself is the time to change vehicles",
    ),
    ProblemOption::value("stops", "FILE", "A table of stops: `stop`, and any of sign_on, sign_off, coordinates"),
];
const FEED_OPTIONS: &[ProblemOption] = &[
    ProblemOption::value("date", "DATE", "The day of a GTFS feed to plan, as 2027-01-31"),
    ProblemOption::repeated(
        "routes",
        "ROUTES",
        "Only these routes of a GTFS feed, by their ids or short names, with commas between",
    ),
];

pub(crate) fn problem() -> Problem {
    let is_implied = |input: &Input| {
        let is_told = ["rules", "transfers"].iter().any(|option| input.option(option).is_some());
        input.option("problem").is_none_or(|name| name == "duties") && (is_told || gtfs::is_feed(input.source()))
    };
    Problem::new("duties", read).options(&[OPTIONS, FEED_OPTIONS, &COLUMNS[2..], COORDINATES]).implied_by(is_implied)
}

/// The trips as they were read, before their stops and blocks are settled.
#[derive(Default)]
struct Timetable {
    trips: Vec<Listed>,
    notes: Notes,
}

struct Listed {
    name: String,
    /// Empty if it has none.
    block: String,
    ends: [u32; 2],
    times: [Seconds; 2],
}

fn check_count(source: &Source, trips: usize) -> Result<()> {
    match trips {
        0 => Err(source.error("there are no trips")),
        1..=MOST_TRIPS => Ok(()),
        _ => Err(source.error(format!(
            "there are more than the limit of {MOST_TRIPS} trips; plan some routes or one depot at a time"
        ))),
    }
}

fn rules(input: &Input) -> Result<(Rules, String)> {
    let name = input.option("rules").unwrap_or(RULEBOOK.built_in[0].0);
    if input.option("rules").is_none() {
        input.source().note(format_args!("the rules `{name}`, as --rules names no others"));
    }
    let source = match RULEBOOK.built_in.iter().find(|own| own.0 == name) {
        Some((name, toml)) => Source::from_text(name, *toml),
        None => input.side_file("rules").map_err(|error| match error.kind() {
            ateam::ErrorKind::Io if !name.contains(['.', '/', '\\']) => {
                Error::new(unknown("rules", name, RULEBOOK.built_in.iter().map(|own| own.0)))
            }
            _ => error,
        })?,
    };
    Ok((Rules::read(&source)?, name.to_owned()))
}

impl Duties {
    /// Like [`Registry::read`], which would hide its type.
    pub fn read(input: &Input) -> Result<Self> {
        let (registry, latest) = (Registry::new().with(crate::register), RefCell::new(None));
        // Where a file is read several times and is not refused, every reading poses the same question.
        registry.read_with(input, |input| {
            let (duties, format) = read(input)?;
            latest.replace(Some(duties.clone()));
            Ok(Loaded::new(duties, format))
        })?;
        latest.take().ok_or_else(|| input.source().error("it was not read"))
    }
}

fn read(input: &Input) -> Result<(Duties, &'static str)> {
    let is_feed = gtfs::is_feed(input.source());
    let format = if is_feed { "gtfs" } else { "csv" };
    if let Some(asked) = input.option("format").filter(|&asked| asked != format) {
        return Err(input.source().error(format!("--format says {}, and this is read as {format}", excerpt(asked))));
    }
    let what = if is_feed { "a GTFS feed" } else { "a table of trips" };
    input.check_options(what, &[OPTIONS, if is_feed { FEED_OPTIONS } else { &[] }, &COLUMNS[2..], COORDINATES])?;
    let (rules, rules_name) = rules(input)?;
    let mut stops = Stops::new(input.source());
    let Timetable { trips: mut listed, mut notes } =
        if is_feed { gtfs::read(input, &mut stops)? } else { timetable::read(input, &mut stops)? };
    let (stops, depots, transfers) = stops.settle(input, &rules, &rules_name, &mut listed)?;

    let mut blocks = Names::typed_in(input.source());
    let trip = |Listed { name, block, ends: [from, to], times: [start, end] }| Trip {
        name,
        block: if block.is_empty() { blocks::UNKNOWN } else { blocks.add(&block) },
        from,
        to,
        start,
        end,
    };
    let mut trips: Vec<Trip> = listed.into_iter().map(trip).collect();
    if !is_feed {
        blocks.ask_of_lookalikes(input.source(), "blocks");
    }
    warn_of_overlaps(input.source(), &trips, blocks.list());
    (notes.rules, notes.first_built_block) = (rules_name, blocks.list().len());
    input.expect_work(trips.iter().filter(|trip| trip.block == blocks::UNKNOWN).count().pow(2))?;
    let built = blocks::build(input.source(), &mut trips, &mut blocks, &transfers)?;
    if built > 0 {
        let finding =
            format!("the trips with no block are chained into {built}, the fewest vehicles that can run them");
        input.source().note(format_args!("{built} blocks built"));
        input.source().decide(Decision::new(Ground::Forced, finding));
    }
    Ok((
        Duties { trips, stops, blocks: blocks.into_list(), transfers, rules, depots, notes, network: OnceLock::new() },
        format,
    ))
}

/// No duty can have both of two such trips, so the question is clear all the same.
fn warn_of_overlaps(source: &Source, trips: &[Trip], blocks: &[String]) {
    let mut sorted: Vec<&Trip> = trips.iter().filter(|trip| trip.block != blocks::UNKNOWN).collect();
    sorted.sort_by_key(|trip| (trip.block, trip.start, trip.end));
    if let Some([first, second]) =
        sorted.windows(2).find(|pair| pair[0].block == pair[1].block && pair[1].start < pair[0].end)
    {
        let [block, first, second_name] =
            [&blocks[first.block as usize], &first.name, &second.name].map(|name| excerpt(name));
        let cause = format!(
            "the block `{block}` is one vehicle, but starts `{second_name}` at {}, before it ends `{first}`",
            shown(second.start)
        );
        source.warn(&source.error(cause));
    }
}
