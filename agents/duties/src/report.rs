//! What a scheduler is told of a plan.

mod events;
mod schedule;
mod tables;

use std::rc::Rc;

use ateam::input::{Source, excerpt};
use ateam::{Allowance, Conflict, Description, Report, Restriction, Shown, Wording, short};
use ateam_tables::Noun;

use crate::clock::{minutes, shown};
use crate::instance::Roster;
use crate::{Answer, Duties};

impl Roster<'_> {
    fn headline(&self) -> String {
        let (trips, left_out) = (self.duties.trips.len(), self.left_out().count());
        format!(
            "{} {}",
            Noun::new("duty").doing(self.shifts.len(), "drive"),
            Noun::new("trip").some_of(trips - left_out, trips)
        )
    }
}

impl Report<Answer> for Duties {
    fn sample(&self) -> Vec<String> {
        let in_words = |trip: &crate::instance::Trip| {
            let [from, to] = [trip.from, trip.to].map(|stop| excerpt(&self.stops[stop as usize].name));
            let (name, block) = (excerpt(&trip.name), excerpt(&self.blocks[trip.block as usize]));
            format!(
                "`{name}` of block `{block}` leaves `{from}` at {}, and reaches `{to}` at {}",
                shown(trip.start),
                shown(trip.end)
            )
        };
        self.trips.iter().take(4).map(in_words).collect()
    }

    fn conflict(&self, _: &Allowance) -> Option<Conflict> {
        let network = self.network();
        let barred = network.barred().first().filter(|_| self.rules.pay.trip_left_out.is_none());
        let restrictions = match barred {
            Some(&trip) => vec![Restriction::among("trips", &self.trip(trip).name)],
            None => {
                let quotas = network.quotas().into_iter().map(|quota| Restriction::named(quota.rule));
                [Restriction::named("every trip is in a legal duty")].into_iter().chain(quotas).collect()
            }
        };
        Some(Conflict::new(restrictions))
    }

    fn wording(&self) -> Option<Wording> {
        let day = self.notes.date.as_ref().map_or(String::new(), |date| format!(" on {date}"));
        let rules =
            if self.notes.rules.is_empty() { String::new() } else { format!(", under the rules {}", self.notes.rules) };
        Some(Wording::new(format!("The cheapest duties that drive the trips{day}{rules}"), "cost", ["duty", "duties"]))
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv", "svg"]
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        let roster = Rc::new(Roster::new(self, &answer).ok()?);
        let hours =
            |of: &dyn Fn(&crate::duty::Duty) -> f64| roster.shifts.iter().map(|(_, duty)| of(duty)).sum::<f64>() / 60.0;
        let (driving, paid) = (hours(&|duty| minutes(duty.driving)), hours(&|duty| duty.paid(&self.rules)));
        let mut description = Description::new(roster.headline())
            .stated("number of duties", roster.shifts.len() as f64)
            .figure("cost", roster.cost(), None)
            .figure("driving", driving, Some("h"))
            .figure("paid", paid, Some("h"))
            .figure("spread", hours(&|duty| minutes(duty.spread())), Some("h"))
            .figure("efficiency", (paid > 0.0).then(|| 100.0 * driving / paid), Some("%"));
        for (number, kind) in (0..).zip(&self.rules.kinds) {
            let count = roster.shifts.iter().filter(|(_, duty)| duty.kind == Some(number)).count();
            description = description.figure(&format!("{} duties", kind.name), count as f64, None);
        }
        let [trips, duties, events, left_out, tods, chart] = [(); 6].map(|()| roster.clone());
        let description = description
            .table("solution", "trips", Shown::OnPage, move || trips.list_trips())
            .table("duties", "duties", Shown::Always, move || duties.list_duties())
            .table("events", "events", Shown::OnPage, move || events.list_events())
            .table("left_out", "trips left out", Shown::LeftOut, move || left_out.list_left_out())
            .table("run_events", "", Shown::Never, move || tods.run_events());
        Some(description.drawing(move || Some(chart.gantt())))
    }

    fn audit(&self, answer: &Answer) -> Vec<String> {
        let Ok(roster) = Roster::new(self, answer) else { return Vec::new() };
        let breaches = roster.breaches();
        let verdict = format!(
            "{}, at a cost of {}, with {}:",
            roster.headline(),
            short(roster.cost()),
            Noun::new("breach").counted(breaches.len())
        );
        [verdict].into_iter().chain(breaches.iter().map(|breach| format!("  {breach}"))).collect()
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        schedule::read(self, table)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        let name = |position: &usize| self.trips.get(position.wrapping_sub(1)).map_or("", |trip| &trip.name);
        answer
            .duties
            .iter()
            .map(|duty| duty.iter().map(name).collect::<Vec<_>>().join(ateam::Cell::SEPARATOR))
            .collect()
    }
}
