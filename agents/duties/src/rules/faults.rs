//! What can be wrong with a file of rules.

use std::collections::BTreeSet;

use ateam::input::{Source, excerpt};
use ateam::{Error, Result, unknown};
use toml::de::{DeTable, DeValue};

use super::{MOST_BREAKS, MOST_PAUSES, Rules};
use crate::clock::{HOUR, Length, MINUTE, or_never};

/// Each depot has a search of its own, and each kind a row of the master.
const MOST_DEPOTS: usize = 50;
const MOST_KINDS: usize = 50;
/// A label keeps what a break still lacks in 16 bits of seconds.
const LONGEST_BREAKS: Length = Length(18 * HOUR);
/// A limit below this was surely meant in hours.
const SHORTEST_LIMIT: Length = Length(25 * MINUTE);
/// Rates beyond this could carry a duty's cost past what sums hold exactly.
const MOST_RATE: f64 = 1e9;

/// The table, its place among those of its name, the key, and the cause.
type Fault = (&'static str, usize, &'static str, String);

pub(super) fn of_toml(source: &Source, error: &toml::de::Error) -> Error {
    let message = error.message();
    // The message lists the keys, each in backticks, after the unknown one.
    let mut quoted = message.split('`').skip(1).step_by(2);
    let cause = match quoted.next() {
        Some(key) if message.starts_with("unknown field") => unknown("key", key, quoted),
        Some(key) if message.starts_with("missing field") => format!("this table needs the key `{key}`"),
        _ if message.contains("map, expected a sequence") => {
            "this is one of a list, so its heading has double brackets, as in [[break]]".to_owned()
        }
        _ => message.to_owned(),
    };
    error.span().map_or_else(|| source.error(&cause), |span| source.error_at(span.start, &cause))
}

/// Where a key stands, or else its table.
fn offset(source: &Source, (table, place, key, _): &Fault) -> Option<usize> {
    let root = DeTable::parse(source.text()).ok()?;
    let mut value = root.get_ref().get(*table)?;
    if let DeValue::Array(list) = value.get_ref() {
        value = list.get(*place)?;
    }
    Some(value.get_ref().get(*key).unwrap_or(value).span().start)
}

fn ensure(
    holds: bool,
    (table, place): (&'static str, usize),
    key: &'static str,
    cause: impl ToString,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err((table, place, key, cause.to_string())) }
}

fn in_minutes(length: Option<Length>, table: (&'static str, usize), key: &'static str) -> Result<(), Fault> {
    let Some(length) = length else { return Ok(()) };
    let cause = format!("`{key}` is only {length}; a bare number is minutes, and hours are written as \"9:00\"");
    ensure(length >= SHORTEST_LIMIT, table, key, cause)
}

fn distinct<'a>(
    table: &'static str,
    key: &'static str,
    most: usize,
    names: impl Iterator<Item = &'a String>,
) -> Result<(), Fault> {
    let mut seen = BTreeSet::new();
    for (place, name) in names.enumerate() {
        ensure(place < most, (table, place), key, format!("there may be {most} of [[{table}]] at most"))?;
        ensure(
            seen.insert(name),
            (table, place),
            key,
            format!("`{}` is the {key} of an earlier [[{table}]]", excerpt(name)),
        )?;
    }
    Ok(())
}

impl Rules {
    pub(super) fn check(&self, source: &Source) -> Result<()> {
        let checks = [Self::check_limits, Self::check_breaks, Self::check_unpaid, Self::check_kinds, Self::check_pay];
        checks.iter().try_for_each(|check| check(self)).map_err(|fault| match offset(source, &fault) {
            Some(offset) => source.error_at(offset, fault.3),
            None => source.error(fault.3),
        })
    }

    fn check_limits(&self) -> Result<(), Fault> {
        let limits = &self.limits;
        for (key, limit) in [("spread", limits.spread), ("driving", limits.driving), ("work", limits.work)] {
            in_minutes(limit, ("limits", 0), key)?;
        }
        ensure(limits.spells != Some(0), ("limits", 0), "spells", "every duty has at least one spell")?;
        if let Some(stint) = &self.stint {
            in_minutes(Some(stint.most), ("stint", 0), "most")?;
            let cause = format!(
                "`ends_at` lists 1 to {MOST_PAUSES} ways to end a stint, such as {{ gap = 20, times = 2 }}, with `times` from 1"
            );
            let are_sound =
                (1..=MOST_PAUSES).contains(&stint.ends_at.len()) && stint.ends_at.iter().all(|pause| pause.times > 0);
            ensure(are_sound, ("stint", 0), "ends_at", cause)?;
        }
        in_minutes(self.gaps.split, ("gaps", 0), "split")?;
        ensure(
            self.gaps.rest.0 < or_never(self.gaps.split),
            ("gaps", 0),
            "rest",
            "a rest must be shorter than a split",
        )?;
        let speed = self.transfers.speed;
        ensure((0.1..=1e4).contains(&speed), ("transfers", 0), "speed", "the speed is in km/h, from 0.1 to 10000")?;
        distinct("depot", "stop", MOST_DEPOTS, self.depots.iter().map(|depot| &depot.stop))
    }

    fn check_breaks(&self) -> Result<(), Fault> {
        distinct("break", "name", MOST_BREAKS, self.breaks.iter().map(|own| &own.name))?;
        for (place, own) in self.breaks.iter().enumerate() {
            let table = ("break", place);
            ensure(
                own.from_work.and(own.above_work).is_none(),
                table,
                "above_work",
                "give `from_work` or `above_work`, not both",
            )?;
            for (key, work) in
                [("from_work", own.from_work), ("above_work", own.above_work), ("begins_by", own.begins_by)]
            {
                in_minutes(work.filter(|work| work.0 > 0), table, key)?;
            }
            ensure(
                own.begins_from.0 <= or_never(own.begins_by),
                table,
                "begins_by",
                "`begins_by` is before `begins_from`",
            )?;
            let cause = "no rest is so long, as that is a split; shorten it, or add `splits_count = true`";
            ensure(own.splits_count || own.length.0 < or_never(self.gaps.split), table, "length", cause)?;
            let cause = format!("`in_all` is above 0, and {LONGEST_BREAKS} at most");
            ensure(own.in_all.is_none_or(|sum| sum.0 > 0 && sum <= LONGEST_BREAKS), table, "in_all", cause)?;
            let cause = "`at` lists no stop; leave it out for a break that may be anywhere";
            ensure(own.at.as_ref().is_none_or(|stops| !stops.is_empty()), table, "at", cause)?;
        }
        Ok(())
    }

    fn check_unpaid(&self) -> Result<(), Fault> {
        let Some(unpaid) = &self.unpaid else { return Ok(()) };
        let names = || self.breaks.iter().map(|own| own.name.as_str());
        for needed in &unpaid.needs {
            ensure(names().any(|name| name == needed), ("unpaid", 0), "needs", unknown("break", needed, names()))?;
        }
        let is_higher = unpaid.central.as_ref().is_none_or(|central| central.most >= unpaid.most);
        ensure(
            is_higher,
            ("unpaid", 0),
            "central",
            "`central` raises the most unpaid time, so its `most` cannot be the lower",
        )
    }

    fn check_kinds(&self) -> Result<(), Fault> {
        distinct("kind", "name", MOST_KINDS, self.kinds.iter().map(|kind| &kind.name))?;
        for (place, kind) in self.kinds.iter().enumerate() {
            let table = ("kind", place);
            for (key, share) in [("least_share", kind.least_share), ("most_share", kind.most_share)] {
                let cause = format!("`{key}` is a fraction from 0 to 1, such as 0.3 for 30%");
                ensure(share.is_none_or(|share| (0.0..=1.0).contains(&share)), table, key, cause)?;
            }
            for (key, length) in [
                ("spread", kind.spread),
                ("work", kind.work),
                ("starts_by", kind.starts_by),
                ("ends_by", kind.ends_by),
                ("starts_from", kind.starts_from),
            ] {
                in_minutes(length.filter(|length| length.0 > 0), table, key)?;
            }
            let are_in_order = kind.least_share.unwrap_or(0.0) <= kind.most_share.unwrap_or(1.0);
            ensure(are_in_order, table, "least_share", "`least_share` is above `most_share`")?;
            ensure(
                kind.least.unwrap_or(0) <= kind.most.unwrap_or(u32::MAX),
                table,
                "least",
                "`least` is above `most`",
            )?;
            let may_start = kind.starts_from.unwrap_or_default().0 <= or_never(kind.starts_by);
            ensure(
                may_start,
                table,
                "starts_by",
                "`starts_by` is before `starts_from`; a time after midnight is written as \"25:00\"",
            )?;
            let cause = "no duty has a split, as [gaps] does not say how long one is";
            ensure(kind.splits.unwrap_or(0) == 0 || self.gaps.split.is_some(), table, "splits", cause)?;
        }
        let least: f64 = self.kinds.iter().filter_map(|kind| kind.least_share).sum();
        ensure(least <= 1.0 + 1e-9, ("kind", 0), "least_share", "the least shares add up to more than 1")?;
        let most: f64 = self.kinds.iter().map(|kind| kind.most_share.unwrap_or(1.0)).sum();
        let cause = "the most shares add up to less than 1, and every duty is of some kind; add a kind for the others";
        ensure(self.kinds.is_empty() || most >= 1.0 - 1e-9, ("kind", 0), "most_share", cause)
    }

    fn check_pay(&self) -> Result<(), Fault> {
        let (pay, table) = (&self.pay, ("pay", 0));
        let rates = [
            ("duty", pay.duty),
            ("work", pay.work),
            ("overtime", pay.overtime),
            ("spread", pay.spread),
            ("ride", pay.ride),
            ("change", pay.change),
            ("split", pay.split),
        ];
        for (key, rate) in rates.into_iter().chain(pay.trip_left_out.map(|price| ("trip_left_out", price))) {
            ensure(
                (0.0..=MOST_RATE).contains(&rate),
                table,
                key,
                format!("`{key}` is a cost from 0 to {MOST_RATE:e}"),
            )?;
        }
        let cause = "no duty costs anything; under [pay], give `work` for each minute of it, or `duty` for each duty";
        ensure(rates.iter().any(|rate| rate.1 > 0.0), table, "work", cause)?;
        in_minutes(Some(pay.guarantee).filter(|guarantee| guarantee.0 > 0), table, "guarantee")?;
        in_minutes(pay.overtime_after.filter(|after| after.0 > 0), table, "overtime_after")?;
        ensure(
            pay.guarantee.0 == 0 || pay.work > 0.0,
            table,
            "guarantee",
            "a guarantee is paid as work, so it needs `work`",
        )?;
        ensure(
            pay.overtime == 0.0 || pay.overtime_after.is_some(),
            table,
            "overtime",
            "`overtime` needs `overtime_after`",
        )
    }
}
