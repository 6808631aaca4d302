//! A plan's trips and its duties as tables.

use ateam::{Column, Naming, Sheet};

use crate::clock::{Seconds, minutes, shown};
use crate::duty::Duty;
use crate::instance::Roster;

impl Roster<'_> {
    pub(super) fn stop_title(&self, stop: u32) -> &str {
        let stop = &self.duties.stops[stop as usize];
        stop.title.as_deref().unwrap_or(&stop.name)
    }

    fn depot(&self, duty: &Duty) -> Option<&str> {
        Some(&self.duties.rules.depots[duty.depot? as usize].stop)
    }

    /// Adds the columns that say what some trips are.
    fn with_trips(&self, sheet: Sheet, numbers: &[u32]) -> Sheet {
        let duties = self.duties;
        let trips = || numbers.iter().map(|&number| duties.trip(number));
        let sheet = sheet
            .with_column(Column::names("trip", Naming::Elements), trips().map(|trip| &*trip.name))
            .with_column("block", trips().map(|trip| &*duties.blocks[trip.block as usize]))
            .with_column("from", trips().map(|trip| self.stop_title(trip.from)))
            .with_column("to", trips().map(|trip| self.stop_title(trip.to)))
            .with_column("start", trips().map(|trip| shown(trip.start)))
            .with_column("end", trips().map(|trip| shown(trip.end)));
        duties.notes.carried.iter().fold(sheet, |sheet, (heading, cells)| {
            sheet.with_column(
                Column::own(heading),
                numbers.iter().map(|&number| &*cells[duties.network().places[number as usize] as usize]),
            )
        })
    }

    pub(super) fn list_trips(&self) -> Sheet {
        let rows = || {
            self.shifts
                .iter()
                .zip(&self.labels)
                .flat_map(|((trips, duty), label)| trips.iter().map(move |&trip| (trip, duty, label)))
        };
        let sheet = Sheet::default()
            .with_column("duty", rows().map(|row| &**row.2))
            .with_any("depot", (!self.duties.depots.is_empty()).then(|| rows().map(|row| self.depot(row.1))));
        self.with_trips(sheet, &Vec::from_iter(rows().map(|row| row.0)))
    }

    pub(super) fn list_left_out(&self) -> Sheet {
        let (network, trips) = (self.duties.network(), Vec::from_iter(self.left_out()));
        let reason = |trip: &u32| match network.barred().binary_search(trip) {
            Ok(_) => format!("no legal duty holds it: {}", network.bar(*trip)),
            Err(_) => "this plan pays its price instead".to_owned(),
        };
        self.with_trips(Sheet::default(), &trips).with_column("reason", trips.iter().map(reason))
    }

    pub(super) fn list_duties(&self) -> Sheet {
        let (rules, each) = (&self.duties.rules, || self.shifts.iter().map(|(_, duty)| duty));
        let in_minutes = |heading: &str| Column::measured(heading, Some("min"));
        let lengths = |of: fn(&Duty) -> Seconds| each().map(move |duty| minutes(of(duty)));
        let kind = |duty: &Duty| duty.kind.map(|kind| &*rules.kinds[kind as usize].name);
        Sheet::default()
            .with_column("duty", self.labels.iter().map(String::as_str))
            .with_any("kind", (!rules.kinds.is_empty()).then(|| each().map(kind)))
            .with_any("depot", (!rules.depots.is_empty()).then(|| each().map(|duty| self.depot(duty))))
            .with_column("on", each().map(|duty| shown(duty.on)))
            .with_column("off", each().map(|duty| shown(duty.off)))
            .with_column("trips", self.shifts.iter().map(|(trips, _)| trips.len()))
            .with_column(Column::from("spells").detail(), each().map(|duty| usize::from(duty.spells)))
            .with_column(in_minutes("spread"), lengths(Duty::spread))
            .with_column(in_minutes("driving"), lengths(|duty| duty.driving))
            .with_column(in_minutes("rests"), lengths(|duty| duty.rests))
            .with_column(in_minutes("unpaid").detail(), lengths(|duty| duty.unpaid))
            .with_column(in_minutes("splits").detail(), lengths(|duty| duty.spread() - duty.work - duty.unpaid))
            .with_column(in_minutes("rides").detail(), lengths(|duty| duty.rides))
            .with_column(in_minutes("work").detail(), lengths(|duty| duty.work))
            .with_column(in_minutes("paid"), each().map(|duty| duty.paid(rules)))
            .with_column("cost", each().map(|duty| duty.cost))
    }
}
