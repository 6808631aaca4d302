//! The vocabulary in which an agreement is stated. `docs/duties.md` defines each word.

mod explain;
mod faults;

use ateam::input::Source;
use ateam::{Result, Rulebook};
use serde::{Deserialize, Serialize};

use crate::clock::{Length, Seconds, or_never};

/// A label of the pricing has a counter for each way to end a stint, and for each break.
pub(crate) const MOST_PAUSES: usize = 4;
pub(crate) const MOST_BREAKS: usize = 8;

pub(crate) const RULEBOOK: Rulebook = Rulebook {
    built_in: &[("basic", include_str!("../rules/basic.toml")), ("austria", include_str!("../rules/austria.toml"))],
    keys: &["limits", "stint", "gaps", "break", "unpaid", "kind", "depot", "pay", "transfers"],
    explain: |source| Rules::read(source).map(|rules| rules.sentences()),
};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rules {
    #[serde(default)]
    pub limits: Limits,
    pub stint: Option<Stint>,
    #[serde(default)]
    pub gaps: Gaps,
    #[serde(default, rename = "break")]
    pub breaks: Vec<Break>,
    pub unpaid: Option<Unpaid>,
    #[serde(default, rename = "kind")]
    pub kinds: Vec<Kind>,
    #[serde(default, rename = "depot")]
    pub depots: Vec<Depot>,
    #[serde(default)]
    pub pay: Pay,
    #[serde(default)]
    pub transfers: Travel,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    pub spread: Option<Length>,
    pub driving: Option<Length>,
    pub work: Option<Length>,
    pub spells: Option<u16>,
    pub splits: Option<u16>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stint {
    pub most: Length,
    #[serde(default)]
    pub counts: Counts,
    pub ends_at: Vec<Pause>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Counts {
    #[default]
    Driving,
    /// Also the gaps that do not end it.
    Time,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pause {
    pub gap: Length,
    #[serde(default = "once")]
    pub times: u8,
}

fn once() -> u8 {
    1
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Gaps {
    #[serde(default)]
    pub rest: Length,
    pub split: Option<Length>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Break {
    pub name: String,
    pub from_work: Option<Length>,
    pub above_work: Option<Length>,
    #[serde(default)]
    pub length: Length,
    pub in_all: Option<Length>,
    #[serde(default)]
    pub begins_from: Length,
    pub begins_by: Option<Length>,
    pub at: Option<Vec<String>>,
    #[serde(default)]
    pub splits_count: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Unpaid {
    #[serde(default)]
    pub needs: Vec<String>,
    #[serde(default)]
    pub margin: Length,
    #[serde(default)]
    pub least: Length,
    pub most: Length,
    pub central: Option<Central>,
}

/// A higher cap on unpaid time, for a duty with a rest near its middle.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Central {
    pub length: Length,
    pub margin: Length,
    pub most: Length,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Kind {
    pub name: String,
    pub splits: Option<u16>,
    pub starts_from: Option<Length>,
    pub starts_by: Option<Length>,
    pub ends_by: Option<Length>,
    pub spread: Option<Length>,
    pub work: Option<Length>,
    pub least: Option<u32>,
    pub most: Option<u32>,
    pub least_share: Option<f64>,
    pub most_share: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Depot {
    pub stop: String,
    pub most: Option<u32>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Pay {
    pub duty: f64,
    pub work: f64,
    pub guarantee: Length,
    pub overtime: f64,
    pub overtime_after: Option<Length>,
    pub spread: f64,
    pub ride: f64,
    pub change: f64,
    pub split: f64,
    pub trip_left_out: Option<f64>,
}

/// How transfers follow from coordinates.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Travel {
    /// In km/h, along a straight line.
    pub speed: f64,
    pub least: Length,
}

impl Default for Travel {
    /// A car in town, allowing for roads that are not straight; and time to hand a vehicle over.
    fn default() -> Self {
        Self { speed: 20.0, least: Length(300) }
    }
}

impl Rules {
    pub fn read(source: &Source) -> Result<Self> {
        let rules: Self = toml::from_str(source.text()).map_err(|error| faults::of_toml(source, &error))?;
        rules.check(source).map(|()| rules)
    }

    /// The most unpaid time that any duty has.
    pub fn most_unpaid(&self) -> Seconds {
        self.unpaid.as_ref().map_or(0, |unpaid| unpaid.central.as_ref().map_or(unpaid.most, |central| central.most).0)
    }

    /// The most work of a duty of any kind.
    pub fn most_work(&self) -> Seconds {
        let of_kinds = self.kinds.iter().map(|kind| or_never(kind.work)).max();
        or_never(self.limits.work).min(of_kinds.unwrap_or(Seconds::MAX))
    }
}

/// How far a stint has come.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Stretch {
    pub length: Seconds,
    /// For each way to end it, the gaps so far that count toward that.
    pub pauses: [u8; MOST_PAUSES],
}

impl Stint {
    /// The stint after a gap, and then a trip of this length.
    #[inline]
    pub fn after(&self, mut stretch: Stretch, gap: Seconds, driving: Seconds) -> Stretch {
        for (count, pause) in stretch.pauses.iter_mut().zip(&self.ends_at) {
            *count += u8::from(gap >= pause.gap.0);
            if *count >= pause.times {
                return Stretch { length: driving, ..Stretch::default() };
            }
        }
        stretch.length += driving + if self.counts == Counts::Time { gap } else { 0 };
        stretch
    }
}

impl Break {
    /// The least work that needs it.
    pub fn needed_from(&self) -> Seconds {
        self.from_work.map(|work| work.0).or(self.above_work.map(|work| work.0 + 1)).unwrap_or(0)
    }

    /// What its rests must add up to. Any one is enough where it names no sum.
    pub fn owed(&self) -> u16 {
        self.in_all.map_or(1, |sum| sum.0 as u16)
    }

    /// Whether a rest of this length counts, if it begins so long after sign-on, splits apart.
    #[inline]
    pub fn takes(&self, length: Seconds, begins: Seconds) -> bool {
        length >= self.length.0 && begins >= self.begins_from.0 && begins <= or_never(self.begins_by)
    }
}

impl Unpaid {
    /// The unpaid part of a rest, in a duty that signs on and off at these times.
    #[inline]
    pub fn part(&self, rest: [Seconds; 2], on: Seconds, off: Seconds) -> Seconds {
        let part = rest[1].min(off - self.margin.0) - rest[0].max(on + self.margin.0);
        if part >= self.least.0 { part } else { 0 }
    }
}

impl Central {
    /// The earliest sign-off at which a rest is central, if there is one.
    #[inline]
    pub fn counts_from(&self, rest: [Seconds; 2], on: Seconds) -> Option<Seconds> {
        let end = rest[0].max(on + self.margin.0) + self.length.0;
        (end <= rest[1]).then_some(end + self.margin.0)
    }
}

impl Kind {
    pub fn fits(&self, on: Seconds, off: Seconds, splits: u16) -> bool {
        self.splits.is_none_or(|own| own == splits)
            && self.starts_from.is_none_or(|from| on >= from.0)
            && on <= or_never(self.starts_by)
            && off <= or_never(self.ends_by)
            && off - on <= or_never(self.spread)
    }
}

impl Pay {
    /// The cost of so much work, times sixty. It never falls as the work grows.
    #[inline]
    pub fn for_work(&self, work: Seconds) -> f64 {
        let overtime = (work - or_never(self.overtime_after)).max(0);
        self.work * f64::from(work.max(self.guarantee.0)) + self.overtime * f64::from(overtime)
    }
}
