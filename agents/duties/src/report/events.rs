//! What happens in each duty, in time order: as a table, as TODS, and as a Gantt chart.

use ateam::{Bar, Cell, Column, Drawing, Naming, Shade, Sheet};

use crate::clock::{HOUR, Seconds, minutes, shown, with_seconds};
use crate::instance::Roster;
use crate::kernels::greedy::Shift;

/// What a table with no feed behind it gives as its day's `service_id`.
const SERVICE: &str = "daily";

#[derive(Clone, Copy, PartialEq)]
enum Doing {
    SignOn,
    /// With its number, and that of its spell from 1.
    Trip(u32, usize),
    Wait,
    Rest,
    Split,
    Ride,
    SignOff,
}

struct Event {
    doing: Doing,
    stops: [u32; 2],
    times: [Seconds; 2],
}

impl Doing {
    fn word(self) -> &'static str {
        match self {
            Self::SignOn => "sign on",
            Self::Trip(..) => "trip",
            Self::Wait => "wait",
            Self::Rest => "rest",
            Self::Split => "split",
            Self::Ride => "ride",
            Self::SignOff => "sign off",
        }
    }

    fn trip(self) -> Option<u32> {
        if let Self::Trip(trip, _) = self { Some(trip) } else { None }
    }
}

impl Roster<'_> {
    /// They follow one another with no time between, from sign-on to sign-off.
    fn events(&self, (trips, duty): &Shift) -> Vec<Event> {
        let network = self.duties.network();
        let leg = |trip: &u32| &network.legs[*trip as usize];
        let (first, last) = (leg(&trips[0]), leg(&trips[trips.len() - 1]));
        let [home, away] = duty.depot.map_or([first.from, last.to], |depot| [network.depots[depot as usize]; 2]);
        let (mut events, mut now) = (Vec::new(), (home, duty.on));
        let mut add = |doing: Doing, stop: u32, until: Seconds| {
            let (from, since) = std::mem::replace(&mut now, (stop, until));
            if until > since || from != stop || matches!(doing, Doing::SignOn | Doing::SignOff | Doing::Trip(..)) {
                events.push(Event { doing, stops: [from, stop], times: [since.min(until), until] });
            }
        };
        add(Doing::SignOn, home, (duty.on + network.signs[home as usize][0]).min(first.start));
        let mut spell = 1;
        for (place, next) in trips.iter().map(leg).enumerate() {
            if let Some(before) = place.checked_sub(1).map(|before| leg(&trips[before])) {
                let (link, _) = network.any_link(before, next);
                let doing = match link.free() {
                    free if free >= network.least_split => Doing::Split,
                    free if free >= network.least_rest => Doing::Rest,
                    _ => Doing::Wait,
                };
                add(doing, before.to, before.end + link.free());
                spell += usize::from(link.is_change);
            }
            add(Doing::Ride, next.from, next.start);
            add(Doing::Trip(next.number, spell), next.to, next.end);
        }
        add(Doing::Ride, away, (duty.off - network.signs[away as usize][1]).max(last.end));
        add(Doing::SignOff, away, duty.off);
        events
    }

    /// Each with the place of its duty, and its own in that.
    fn all_events(&self) -> Vec<(usize, usize, Event)> {
        let of_duty =
            |(duty, shift)| self.events(shift).into_iter().enumerate().map(move |(place, event)| (duty, place, event));
        self.shifts.iter().enumerate().flat_map(of_duty).collect()
    }

    pub(super) fn list_events(&self) -> Sheet {
        let (duties, events) = (self.duties, self.all_events());
        let each = || events.iter().map(|own| &own.2);
        let trips = || each().map(|event| event.doing.trip().map(|trip| duties.trip(trip)));
        Sheet::default()
            .with_column("duty", events.iter().map(|own| &*self.labels[own.0]))
            .with_column("event", each().map(|event| event.doing.word()))
            .with_column("start", each().map(|event| shown(event.times[0])))
            .with_column("end", each().map(|event| shown(event.times[1])))
            .with_column(
                Column::measured("length", Some("min")),
                each().map(|event| minutes(event.times[1] - event.times[0])),
            )
            .with_column("from", each().map(|event| self.stop_title(event.stops[0])))
            .with_column("to", each().map(|event| self.stop_title(event.stops[1])))
            .with_column(Column::names("trip", Naming::Elements), trips().map(|trip| trip.map(|trip| &*trip.name)))
            .with_column("block", trips().map(|trip| trip.map(|trip| &*duties.blocks[trip.block as usize])))
    }

    /// `run_events.txt` of the Transit Operational Data Standard, version 2.
    pub(super) fn run_events(&self) -> Sheet {
        let (duties, notes) = (self.duties, &self.duties.notes);
        let ids = |trip: u32| notes.feed_ids.get(duties.network().places[trip as usize] as usize);
        let row = |(duty, place, Event { doing, stops, times }): (usize, usize, Event)| {
            let (label, trip) = (&self.labels[duty], doing.trip());
            let service = ids(self.shifts[duty].0[0]).map_or(SERVICE, |ids| &ids[0]);
            let piece = if let Doing::Trip(_, spell) = doing { format!("{label}-{spell}") } else { String::new() };
            // A block that was built here is none of the feed's.
            let block =
                trip.map(|trip| duties.trip(trip).block as usize).filter(|&block| block < notes.first_built_block);
            let id = trip.map(|trip| ids(trip).map_or(&*duties.trip(trip).name, |ids| &ids[1]));
            // Its times have no minus, and a sign-on before midnight is rare.
            let [start, end] = [0, 1].map(|side| {
                [&*duties.stops[stops[side] as usize].name, &with_seconds(times[side].max(0))].map(Cell::from)
            });
            let first: [Cell; 8] = [
                service.into(),
                label.as_str().into(),
                (10 * (place + 1)).into(),
                piece.into(),
                block.map(|block| &*duties.blocks[block]).into(),
                "driver".into(),
                doing.word().into(),
                id.into(),
            ];
            [&first[..], &start, &end].concat()
        };
        let header = "service_id run_id event_sequence piece_id block_id job_type event_type trip_id start_location start_time end_location end_time";
        Sheet::new(&Vec::from_iter(header.split(' ')), self.all_events().into_iter().map(row))
    }

    pub(super) fn gantt(&self) -> Drawing {
        let duties = self.duties;
        let bar = |shade: Shade, name: &str, times: [Seconds; 2]| {
            let name = format!("{name}, {} to {}", shown(times[0]), shown(times[1]));
            Bar { hours: times.map(|time| f64::from(time) / f64::from(HOUR)), shade, name }
        };
        let of_event = |Event { doing, times, .. }: Event| match doing {
            Doing::Trip(trip, _) => {
                let trip = duties.trip(trip);
                Some(bar(
                    Shade::Work(trip.block as usize),
                    &format!("{} of {}", trip.name, duties.blocks[trip.block as usize]),
                    times,
                ))
            }
            _ if times[0] == times[1] || doing == Doing::Wait => None,
            Doing::Rest => Some(bar(Shade::Pause, doing.word(), times)),
            Doing::Split => Some(bar(Shade::Absence, doing.word(), times)),
            _ => Some(bar(Shade::Overhead, doing.word(), times)),
        };
        let lane = |(shift, label): (&Shift, &String)| {
            (label.clone(), self.events(shift).into_iter().filter_map(of_event).collect())
        };
        let mut lanes: Vec<(String, Vec<Bar>)> = self.shifts.iter().zip(&self.labels).map(lane).collect();
        for trip in self.left_out().map(|trip| duties.trip(trip)) {
            let missed = bar(Shade::Missed, &trip.name, [trip.start, trip.end]);
            let has_room =
                |lane: &&mut (String, Vec<Bar>)| lane.1.last().is_some_and(|last| last.hours[1] <= missed.hours[0]);
            match lanes[self.shifts.len()..].iter_mut().find(has_room) {
                Some(lane) => lane.1.push(missed),
                None => lanes.push(("left out".to_owned(), vec![missed])),
            }
        }
        let key = [
            (Shade::Work(0), "trip; the colour changes with the vehicle"),
            (Shade::Overhead, "signing on or off, or a ride"),
            (Shade::Pause, "rest"),
            (Shade::Absence, "split"),
            (Shade::Missed, "trip left out"),
        ];
        Drawing::gantt(lanes, &key)
    }
}
