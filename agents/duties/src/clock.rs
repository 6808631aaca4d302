//! Times of day and lengths of time, as people write them.

use jiff::civil::Date;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A length of time, or a time after the midnight at which the day begins. Feeds have seconds, so all is exact in
/// those.
pub(crate) type Seconds = i32;

pub(crate) const MINUTE: Seconds = 60;
pub(crate) const HOUR: Seconds = 60 * MINUTE;
pub(crate) const DAY: Seconds = 24 * HOUR;
/// No time, and no length of time, is beyond this.
pub(crate) const LATEST: Seconds = 7 * DAY;
/// Stands for no limit. A few of these still add up without overflow.
pub(crate) const NEVER: Seconds = 1 << 28;

pub(crate) fn minutes(seconds: Seconds) -> f64 {
    f64::from(seconds) / f64::from(MINUTE)
}

/// A number of some unit, to the nearest second, if it is in range.
pub(crate) fn counted(number: f64, unit: f64) -> Option<Seconds> {
    Some((number * unit).round())
        .filter(|seconds| (0.0..=f64::from(LATEST)).contains(seconds))
        .map(|seconds| seconds as Seconds)
}

/// As `07:05`, or with seconds if it has any. A time before midnight has a minus.
pub(crate) fn shown(time: Seconds) -> String {
    let whole = with_seconds(time);
    whole.strip_suffix(":00").unwrap_or(&whole).to_owned()
}

pub(crate) fn with_seconds(time: Seconds) -> String {
    let (sign, time) = (if time < 0 { "-" } else { "" }, time.abs());
    format!("{sign}{:02}:{:02}:{:02}", time / HOUR, time / MINUTE % 60, time % MINUTE)
}

/// A length of time in a sentence, as `45 min` or `6 h 30 min`.
pub(crate) fn spoken(length: Seconds) -> String {
    let parts = [(length / HOUR, "h"), (length / MINUTE % 60, "min"), (length % MINUTE, "s")];
    let words: Vec<String> =
        parts.iter().filter(|part| part.0 != 0).map(|(count, unit)| format!("{count} {unit}")).collect();
    if words.is_empty() { "0 min".to_owned() } else { words.join(" ") }
}

/// Reads `7:05`, `25:10:30`, `7h05` and `7:05 pm`.
pub(crate) fn parse(text: &str) -> Option<Seconds> {
    let text = text.trim().to_ascii_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    let half = [("am", 0), ("pm", 12)].into_iter().find_map(|(word, hours)| Some((text.strip_suffix(word)?, hours)));
    let number = |digits: &str| digits.parse::<u16>().ok().filter(|_| !digits.starts_with('+')).map(Seconds::from);
    let sixtieths = |digits: &str| number(digits).filter(|&count| count < 60 && digits.len() == 2);
    let (hours, minutes, seconds) =
        match half.map_or(&*text, |half| half.0).trim().split([':', 'h']).collect::<Vec<_>>()[..] {
            [hours, minutes] => (number(hours)?, sixtieths(minutes)?, 0),
            [hours, minutes, seconds] => (number(hours)?, sixtieths(minutes)?, sixtieths(seconds)?),
            _ => return None,
        };
    let hours = match half {
        Some((_, added)) => Some(hours % 12 + added).filter(|_| (1..=12).contains(&hours))?,
        None => hours,
    };
    Some(hours * HOUR + minutes * MINUTE + seconds).filter(|&time| time <= LATEST)
}

/// A time, and its date if it has one. It also reads what spreadsheets and data frames make of times past 24:00.
pub(crate) fn parse_dated(text: &str) -> Option<(Option<Date>, Seconds)> {
    if let Some((days, time)) = text.split_once(" day") {
        let time = Seconds::from(days.parse::<u8>().ok()?) * DAY + parse(time.trim_start_matches(['s', ',']))?;
        return (time <= LATEST).then_some((None, time));
    }
    let Some((date, time)) =
        text.split_at_checked(10).and_then(|(date, time)| Some((date.parse::<Date>().ok()?, time)))
    else {
        return Some((None, parse(text)?));
    };
    let time = if time.is_empty() { 0 } else { parse(time.trim_start_matches('T'))? };
    // A spreadsheet's first day is the one after its times of day.
    let days = date.since(Date::constant(1899, 12, 31)).ok()?.get_days().max(0);
    Some(if days < LATEST / DAY { (None, days * DAY + time) } else { (Some(date), time) })
}

/// A length of time in a file of rules: minutes, or hours and minutes in quotes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(pub Seconds);

/// The seconds of a limit that may be absent.
pub(crate) fn or_never(length: Option<Length>) -> Seconds {
    length.map_or(NEVER, |length| length.0)
}

impl std::fmt::Display for Length {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&spoken(self.0))
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_f64(minutes(self.0))
    }
}

struct LengthVisitor;

impl Visitor<'_> for LengthVisitor {
    type Value = Length;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("minutes, as in 390, or hours and minutes in quotes, as in \"6:30\", up to a week")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Length, E> {
        let fault = || E::invalid_value(serde::de::Unexpected::Other(&number.to_string()), &self);
        counted(number, MINUTE.into()).map(Length).ok_or_else(fault)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Length, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Length, E> {
        self.visit_f64(number as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Length, E> {
        parse(text).map(Length).ok_or_else(|| E::invalid_value(serde::de::Unexpected::Str(text), &self))
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(LengthVisitor)
    }
}

#[test]
fn times_are_read_as_people_and_programs_write_them() {
    let time = |text| parse_dated(text).map(|(date, time)| (date.map(|date| date.day()), with_seconds(time)));
    for text in ["25:10", "25:10:00", "25h10", "1 days 01:10:00", "1 day, 1:10:00", "1900-01-01 01:10:00"] {
        assert_eq!(time(text), Some((None, "25:10:00".into())), "{text}");
    }
    assert_eq!(["12:05 AM", "12:05 pm", "1:05 p.m."].map(parse), [300, 43_500, 47_100].map(Some));
    assert_eq!(time("2027-01-05T06:30:15"), Some((Some(5), "06:30:15".into())));
    for text in ["7:5", "7:60", "-1:00", "13:00 pm", "200:00", "7", "7.30", "", "noon", "éééééé"] {
        assert_eq!(time(text), None, "{text}");
    }
}
