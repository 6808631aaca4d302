//! Which services of a feed run on which day.

use std::collections::{BTreeMap, BTreeSet};

use ateam::input::{Decision, Doubt, Ground, Input, excerpt};
use ateam::{Error, Result};
use gtfs_structures::{Calendar, CalendarDate, Exception};
use jiff::civil::{Date, Weekday};

use super::File;

/// Feeds that never end say 2099 or 9999. The days that a refusal offers are among a service's first so many.
const MOST_DAYS: usize = 800;
const COLUMNS: [&str; 10] = [
    "service_id",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
    "start_date",
    "end_date",
];

type Services = BTreeSet<String>;

struct Calendars {
    weekly: Vec<Calendar>,
    exceptions: BTreeMap<Date, Vec<CalendarDate>>,
    /// The trips of each service.
    sizes: BTreeMap<String, usize>,
}

impl Calendars {
    fn on(&self, date: Date) -> Services {
        let runs = |own: &&Calendar| (own.start_date..=own.end_date).contains(&date) && own.valid_weekday(date);
        let mut services: Services = self.weekly.iter().filter(runs).map(|own| own.id.clone()).collect();
        for exception in self.exceptions.get(&date).into_iter().flatten() {
            match exception.exception_type {
                Exception::Added => services.insert(exception.service_id.clone()),
                Exception::Deleted => services.remove(&exception.service_id),
            };
        }
        services.retain(|service| self.sizes.contains_key(service));
        services
    }

    /// The days that have trips, each with its services.
    fn days(&self) -> Vec<(Date, Services)> {
        let span = |own: &Calendar| {
            let end = own.end_date;
            std::iter::successors(Some(own.start_date), |date| date.tomorrow().ok())
                .take_while(move |date| *date <= end)
                .take(MOST_DAYS)
        };
        let dates: BTreeSet<Date> = self.weekly.iter().flat_map(span).chain(self.exceptions.keys().copied()).collect();
        dates
            .into_iter()
            .take(10 * MOST_DAYS)
            .map(|date| (date, self.on(date)))
            .filter(|day| !day.1.is_empty())
            .collect()
    }

    /// Offers the busiest working day, Saturday and Sunday, the busiest of them first.
    fn choices(&self, days: &[(Date, Services)]) -> Vec<(String, Date)> {
        let size = |services: &Services| services.iter().map(|service| self.sizes[service]).sum::<usize>();
        let sort = |date: Date| {
            if date.weekday() == Weekday::Saturday || date.weekday() == Weekday::Sunday {
                date.weekday()
            } else {
                Weekday::Monday
            }
        };
        let busiest = |wanted: Weekday| {
            days.iter()
                .rev()
                .filter(|day| sort(day.0) == wanted)
                .map(|day| (size(&day.1), day.0))
                .max_by_key(|day| day.0)
        };
        let mut choices: Vec<_> =
            [Weekday::Monday, Weekday::Saturday, Weekday::Sunday].into_iter().filter_map(busiest).collect();
        choices.sort_by_key(|choice| std::cmp::Reverse(choice.0));
        choices
            .into_iter()
            .map(|(trips, date)| (format!("{:?} {date} is meant, with {trips} trips", date.weekday()), date))
            .collect()
    }
}

/// The day to plan, and the services that run on it. `trips` has each trip's service, and how often it runs.
pub(super) fn day<'a>(input: &Input, trips: impl Iterator<Item = (&'a str, usize)>) -> Result<(Date, Services)> {
    let source = input.source();
    let (weekly, dated) = (File::optional(input, "calendar.txt")?, File::optional(input, "calendar_dates.txt")?);
    if weekly.is_none() && dated.is_none() {
        return Err(source.error("this GTFS feed has neither calendar.txt nor calendar_dates.txt"));
    }
    let weekly = weekly.map_or(Ok(Vec::new()), |file| file.all(&COLUMNS))?;
    let mut calendars = Calendars { weekly, exceptions: BTreeMap::new(), sizes: BTreeMap::new() };
    for own in
        dated.map_or(Ok(Vec::new()), |file| file.all::<CalendarDate>(&["service_id", "date", "exception_type"]))?
    {
        calendars.exceptions.entry(own.date).or_default().push(own);
    }
    for (service, runs) in trips {
        *calendars.sizes.entry(service.to_owned()).or_default() += runs;
    }

    let parse = |text: &str| {
        text.trim()
            .parse::<Date>()
            .map_err(|_| Error::new(format!("--date must be a day such as 2027-01-31, not `{}`", excerpt(text))))
    };
    let told = input.option("date").map(parse).transpose()?;
    if let Some((date, services)) = told.map(|date| (date, calendars.on(date))).filter(|day| !day.1.is_empty()) {
        source.note(format_args!("{:?} {date}", date.weekday()));
        return Ok((date, services));
    }
    let days = calendars.days();
    let (Some(first), Some(last)) = (days.first(), days.last()) else {
        return Err(source.error("no trip runs on any day"));
    };
    let choices = calendars.choices(&days);
    if let Some(date) = told {
        let error = source.error(format!("no trip runs on {date}; they run between {} and {}", first.0, last.0));
        return Err(choices.iter().fold(error, |error, (meaning, date)| {
            input.advise(error, meaning, vec![("date".to_owned(), date.to_string())])
        }));
    } else if days.iter().all(|day| day.1 == first.1) {
        source.decide(
            Decision::new(Ground::Forced, "every day has the same trips").settled_by("date", first.0.to_string()),
        );
        return Ok(first.clone());
    }
    let doubt = Doubt::new(format!("the trips differ from day to day, between {} and {}", first.0, last.0))
        .otherwise("name a day with --date");
    source.ask(choices.iter().fold(doubt, |doubt, (meaning, date)| doubt.or(meaning, "date", date.to_string())));
    Ok((choices[0].1, calendars.on(choices[0].1)))
}
