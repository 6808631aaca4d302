//! An operator's own schedule: a table with a row for each trip of each duty.

use ateam::Result;
use ateam::input::{Names, Source, Table, excerpt};

use crate::clock::{parse, shown};
use crate::{Answer, Duties};

const DUTY: &[&str] = &["duty", "run", "shift", "crew", "driver", "duty_number", "run_number"];
const TRIP: &[&str] = &["trip", "trip_number", "trip_no", "journey", "task", "leg"];

pub(super) fn read(duties: &Duties, source: &Source) -> Result<Answer> {
    let table = Table::read(source, |row| row.find(DUTY).and(row.find(TRIP)).is_some())?;
    let columns = table.header().and_then(|header| Some((header, header.find(DUTY)?, header.find(TRIP)?)));
    let (header, duty, trip) = columns.ok_or_else(|| source.error("there is no header such as `duty,trip`"))?;
    let (depot, start) = (header.find(&["depot"]).filter(|_| !duties.depots.is_empty()), header.find(&["start_time"]));
    table.uses_only(&Vec::from_iter([Some(duty), Some(trip), depot, start].into_iter().flatten()));
    let (mut trips, mut labels, mut answer) = (Names::default(), Names::default(), Answer::default());
    for own in &duties.trips {
        trips.add(&own.name);
    }
    // A table of events also has rows for rests and rides.
    for row in table.rows().iter().filter(|row| !row.cell(trip).is_empty() && !row.cell(duty).is_empty()) {
        let name = row.cell(trip);
        // TODS tells the runs of one trip with frequencies apart by their times, and a saved table guards a name
        // that looks like a formula.
        let timed = start.and_then(|start| parse(row.cell(start))).map(|time| format!("{name}@{}", shown(time)));
        let spellings = [Some(name), timed.as_deref(), name.strip_prefix('\'')];
        let Some(place) = spellings.into_iter().flatten().find_map(|name| trips.find(name)) else {
            table.warn(row, format!("the timetable has no trip `{}`", excerpt(name)));
            continue;
        };
        let number = labels.add(row.cell(duty)) as usize;
        if number == answer.duties.len() {
            answer.duties.push(Vec::new());
            answer.depots.extend(depot.map(|depot| row.cell(depot).to_owned()));
        }
        answer.duties[number].push(place as usize + 1);
    }
    for positions in &mut answer.duties {
        positions.sort_by_key(|position| duties.network().numbers[position - 1]);
    }
    Ok(Answer { labels: labels.into_list(), ..answer })
}
