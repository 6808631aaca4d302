//! Units of length and of time, in a radius and in a heading.

use ateam::input::excerpt;
use ateam::{Error, Result};

/// What a distance may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dimension {
    /// So far.
    Length,
    /// So long.
    Time,
}

/// A unit of length or of time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    /// Its short name, such as `km`.
    pub symbol: &'static str,
    dimension: Dimension,
    /// In metres or in seconds.
    size: f64,
}

/// Each unit, and what else it is called.
const UNITS: [(Unit, &str); 8] = [
    (Unit::METRE, "metre metres meter meters"),
    (Unit::length("km", 1000.0), "kms kilometre kilometres kilometer kilometers"),
    (Unit::length("mi", 1609.344), "mile miles"),
    (Unit::length("ft", 0.3048), "foot feet"),
    (Unit::length("yd", 0.9144), "yard yards"),
    (Unit::SECOND, "sec secs second seconds"),
    (Unit::MINUTE, "mins minute minutes"),
    (Unit::time("h", 3600.0), "hr hrs hour hours"),
];

impl Unit {
    /// The metre.
    pub const METRE: Self = Self::length("m", 1.0);
    /// The second.
    pub const SECOND: Self = Self::time("s", 1.0);
    /// The minute.
    pub const MINUTE: Self = Self::time("min", 60.0);

    const fn length(symbol: &'static str, size: f64) -> Self {
        Self { symbol, dimension: Dimension::Length, size }
    }

    const fn time(symbol: &'static str, size: f64) -> Self {
        Self { symbol, dimension: Dimension::Time, size }
    }

    /// That of a coordinate system. A surveyor's foot is called a foot, and keeps its own size.
    pub(crate) fn of_metres(size: f64) -> Self {
        let is_near = |unit: &Self| unit.dimension == Dimension::Length && (unit.size / size - 1.0).abs() < 1e-4;
        Self::length(UNITS.map(|known| known.0).into_iter().find(is_near).map_or("map units", |unit| unit.symbol), size)
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        let is_called = |(unit, names): &&(Self, &str)| {
            names.split(' ').chain([unit.symbol]).any(|name| name.eq_ignore_ascii_case(word))
        };
        UNITS.iter().find(is_called).map(|(unit, _)| *unit)
    }

    /// The unit that ends a heading, as in `distance (km)`, `duration_s` and `TotalMinutes`.
    pub fn of_heading(heading: &str) -> Option<Self> {
        let last = heading.split(|c: char| !c.is_alphanumeric()).rfind(|word| !word.is_empty())?;
        let camel_hump = last.rfind(char::is_uppercase).filter(|_| last.ends_with(char::is_lowercase));
        let unit = Self::named(last).or_else(|| Self::named(&last[camel_hump?..]))?;
        // A lone letter is more likely a name, and the `m` of a time is a minute.
        let is_time = ["time", "duration"].iter().any(|word| heading.to_lowercase().contains(word));
        match heading.trim().len() {
            1 => None,
            _ if is_time && last.eq_ignore_ascii_case("m") => Some(Self::MINUTE),
            _ => Some(unit),
        }
    }

    /// Whether both are lengths, or both times.
    pub fn is_like(self, other: Self) -> bool {
        self.dimension == other.dimension
    }

    /// Its size in metres or in seconds.
    pub fn size(self) -> f64 {
        self.size
    }

    /// What it measures.
    pub fn dimension(self) -> Dimension {
        self.dimension
    }
}

impl Dimension {
    /// What a heading speaks of, by its unit or its words.
    pub fn of_heading(heading: &str) -> Option<Self> {
        let small = heading.to_lowercase();
        let has_word = |words: &[&str]| small.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word));
        match Unit::of_heading(heading) {
            Some(unit) => Some(unit.dimension),
            None if has_word(&["time", "traveltime", "duration"]) => Some(Self::Time),
            None => has_word(&["length", "len", "distance", "dist"]).then_some(Self::Length),
        }
    }
}

/// What `--radius` says.
#[derive(Debug, Clone)]
pub struct Radius {
    text: String,
    /// The number, in its own unit.
    pub amount: f64,
    /// The unit that it was given in.
    pub unit: Option<Unit>,
}

impl Radius {
    /// Reads a number, perhaps with a unit.
    pub fn parse(text: &str) -> Result<Self> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let word = &text.trim()[number.len()..];
        let amount = number.trim().parse::<f64>().ok().filter(|amount| amount.is_finite() && *amount >= 0.0);
        match amount.filter(|_| word.is_empty() || Unit::named(word).is_some()) {
            Some(amount) => Ok(Self { text: excerpt(text), amount, unit: Unit::named(word) }),
            None => Err(Error::new(format!(
                "--radius {}: expected a distance from 0 up, such as 400, 400m, 1.5km, 2mi or 15min",
                excerpt(text)
            ))),
        }
    }

    /// What a text comes to in metres or in seconds, if it has a unit, for a [sweep](ateam::ProblemOption::swept_in_units).
    pub fn amount(text: &str) -> Option<(f64, &'static str)> {
        let Self { amount, unit, .. } = Self::parse(text).ok()?;
        let base = |unit: Unit| if unit.dimension == Dimension::Time { Unit::SECOND } else { Unit::METRE };
        Some(unit.map_or((amount, ""), |unit| (amount * unit.size, base(unit).symbol)))
    }

    /// The radius in the unit of the data. `no_unit` says what to do if only the radius has one.
    pub fn measured_in(&self, unit: Option<Unit>, no_unit: &str) -> Result<f64> {
        let fault = |cause: &str| Error::new(format!("--radius {}: {cause}", self.text));
        match (self.unit, unit) {
            (None, _) => Ok(self.amount),
            (Some(_), None) => Err(fault(no_unit)),
            (Some(own), Some(unit)) if !own.is_like(unit) => Err(fault(&format!(
                "the distances are in `{}`, which `{}` cannot be turned into; minutes are `min`",
                unit.symbol, own.symbol
            ))),
            (Some(own), Some(unit)) => Ok(self.amount * own.size / unit.size),
        }
    }
}

#[test]
fn headings_and_radii_carry_units() {
    let symbol = |heading| Unit::of_heading(heading).map(|unit| unit.symbol);
    let headings = ["distance (km)", "duration_s", "TotalMinutes", "Total_Miles", "time [m]", "items", "s"];
    assert_eq!(headings.map(symbol), [Some("km"), Some("s"), Some("min"), Some("mi"), Some("min"), None, None]);
    let in_seconds = |text| Radius::parse(text)?.measured_in(Some(Unit::SECOND), "");
    assert_eq!((in_seconds("15 min").unwrap(), in_seconds("15").unwrap()), (900.0, 15.0));
    assert!(in_seconds("15m").is_err() && in_seconds("15 parsecs").is_err());
}
