//! Rules in sentences, by which a user checks that a file says what was meant.

use ateam::short;

use super::{Break, Counts, Kind, Rules, Stint, Unpaid};
use crate::clock::{Length, shown};

pub(crate) fn listed(parts: impl IntoIterator<Item = Option<String>>, conjunction: &str) -> String {
    match &Vec::from_iter(parts.into_iter().flatten())[..] {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        parts => parts.concat(),
    }
}

fn some(length: Length) -> Option<Length> {
    (length.0 > 0).then_some(length)
}

impl Break {
    /// Such as `a rest of 30 min, at depot`.
    pub fn demand(&self) -> String {
        let sort = if self.splits_count { "rest or split" } else { "rest" };
        let rests = match (self.in_all, some(self.length)) {
            (Some(sum), Some(each)) => format!("{sum} of {sort}, in pieces of {each} or more"),
            (Some(sum), None) => format!("{sum} of {sort} in all"),
            (None, Some(each)) => format!("a {sort} of {each}"),
            (None, None) => format!("a {sort}"),
        };
        let begins = [
            some(self.begins_from).map(|from| format!("at least {from}")),
            self.begins_by.map(|by| format!("at most {by}")),
        ];
        let when =
            begins.iter().any(Option::is_some).then(|| format!(", begun {} after sign-on", listed(begins, "and")));
        let place = self.at.as_ref().map(|stops| format!(", at {}", listed(stops.iter().cloned().map(Some), "or")));
        [Some(rests), when, place].into_iter().flatten().collect()
    }

    fn sentence(&self) -> String {
        let who = match (self.from_work, self.above_work) {
            (Some(work), _) => format!("Work of {work} or more"),
            (_, Some(work)) => format!("Work above {work}"),
            _ => "Every duty".to_owned(),
        };
        format!("{who} needs the break `{}`: {}.", self.name, self.demand())
    }
}

impl Stint {
    fn sentence(&self) -> String {
        let way = |pause: &super::Pause| match pause.times {
            1 => Some(format!("a gap of {}", pause.gap)),
            times => Some(format!("{times} gaps of {}", pause.gap)),
        };
        let what = if self.counts == Counts::Time { "lasts" } else { "has driving of" };
        format!("A stint {what} at most {}, and ends after {}.", self.most, listed(self.ends_at.iter().map(way), "or"))
    }
}

impl Unpaid {
    fn sentence(&self) -> String {
        let needs = self.needs.iter().map(|name| Some(format!("`{name}`")));
        let parts = [
            Some(format!("Rests are unpaid, up to {} in a duty", self.most)),
            self.central.as_ref().map(|own| {
                format!(", or {} if one has {} at least {} from both ends", own.most, own.length, own.margin)
            }),
            some(self.margin).map(|margin| format!("; but not within {margin} of either end")),
            some(self.least).map(|least| format!("; not a part shorter than {least}")),
            (!self.needs.is_empty()).then(|| format!("; and only in a duty that has {}", listed(needs, "and"))),
        ];
        parts.into_iter().flatten().collect::<String>() + "."
    }
}

impl Kind {
    fn sentence(&self) -> String {
        let tests = [
            self.splits.map(|splits| format!("has {splits} split{}", if splits == 1 { "" } else { "s" })),
            self.starts_from.map(|time| format!("signs on from {}", shown(time.0))),
            self.starts_by.map(|time| format!("signs on by {}", shown(time.0))),
            self.ends_by.map(|time| format!("signs off by {}", shown(time.0))),
            self.spread.map(|spread| format!("has a spread of at most {spread}")),
        ];
        let limits = [
            self.work.map(|work| format!("has at most {work} of work")),
            self.least.map(|count| format!("numbers at least {count}")),
            self.most.map(|count| format!("numbers at most {count}")),
            self.least_share.map(|share| format!("makes up at least {}% of the duties", short(100.0 * share))),
            self.most_share.map(|share| format!("makes up at most {}% of the duties", short(100.0 * share))),
        ];
        let (tests, limits) = (listed(tests, "and"), listed(limits, "and"));
        let who = if tests.is_empty() { "Any other duty".to_owned() } else { format!("A duty that {tests}") };
        format!("{who} is `{}`.{}", self.name, if limits.is_empty() { limits } else { format!(" That kind {limits}.") })
    }
}

impl Rules {
    pub(super) fn sentences(&self) -> Vec<String> {
        let (limits, pay) = (&self.limits, &self.pay);
        let most = [
            limits.spread.map(|most| format!("{most} of spread")),
            limits.driving.map(|most| format!("{most} of driving")),
            limits.work.map(|most| format!("{most} of work")),
            limits.spells.map(|most| format!("{most} spells")),
            limits.splits.map(|most| format!("{most} splits")),
        ];
        let mut sentences = Vec::new();
        sentences
            .extend(most.iter().any(Option::is_some).then(|| format!("A duty has at most {}.", listed(most, "and"))));
        sentences.extend(self.stint.iter().map(Stint::sentence));
        sentences.push(some(self.gaps.rest).map_or("Any free time is a rest.".to_owned(), |least| {
            format!("A free time of {least} or more is a rest.")
        }));
        sentences.extend(self.gaps.split.map(|least| format!("One of {least} or more is a split, which is no work.")));
        sentences.extend(self.breaks.iter().map(Break::sentence));
        sentences.extend(self.unpaid.iter().map(Unpaid::sentence));
        sentences.extend(self.kinds.iter().map(Kind::sentence));
        if !self.kinds.is_empty() {
            sentences
                .push("A duty is of the first kind that fits it, and one that fits none is not allowed.".to_owned());
        }
        let depot = |own: &super::Depot| {
            Some(own.stop.clone() + &own.most.map_or(String::new(), |most| format!(" ({most} duties at most)")))
        };
        if !self.depots.is_empty() {
            sentences.push(format!(
                "A duty ends at the depot where it starts: {}.",
                listed(self.depots.iter().map(depot), "or")
            ));
        }
        let rate = |rate: f64, what: String| (rate > 0.0).then(|| format!("{} {what}", short(rate)));
        let guarantee = some(pay.guarantee).map_or(String::new(), |least| format!(" (as if it had at least {least})"));
        let costs = [
            rate(pay.duty, "as such".to_owned()),
            rate(pay.work, format!("for each minute of work{guarantee}")),
            rate(pay.overtime, format!("more for each beyond {}", pay.overtime_after.unwrap_or_default())),
            rate(pay.spread, "for each minute of spread".to_owned()),
            rate(pay.ride, "for each minute of riding".to_owned()),
            rate(pay.change, "for each change of block".to_owned()),
            rate(pay.split, "for each split".to_owned()),
        ];
        sentences.push(format!("A duty costs {}.", listed(costs, "and")));
        sentences.push(pay.trip_left_out.map_or("No trip may be left out.".to_owned(), |price| {
            format!("A trip that is left out costs {}.", short(price))
        }));
        sentences
    }
}
