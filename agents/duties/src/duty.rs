//! The check of a duty from scratch, and of a plan's quotas. Every search answers to this.

use ateam::short;

use crate::clock::{NEVER, Seconds, minutes, or_never, shown, spoken};
use crate::model::{Leg, Link, Network};
use crate::rules::{MOST_BREAKS, Rules, Stretch};

/// What each break still lacks, in seconds.
pub(crate) type Owed = [u16; MOST_BREAKS];

/// What some trips come to as one duty, legal or not.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Duty {
    pub depot: Option<u32>,
    pub kind: Option<u32>,
    pub on: Seconds,
    pub off: Seconds,
    pub driving: Seconds,
    pub work: Seconds,
    pub rests: Seconds,
    pub unpaid: Seconds,
    pub rides: Seconds,
    pub longest_stint: Seconds,
    pub spells: u16,
    pub splits: u16,
    owed: Owed,
    has_broken_link: bool,
    is_far_from_depot: bool,
    pub cost: f64,
}

/// A rule that a duty breaks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Breach {
    Link,
    Depot,
    /// The measure, what the duty has of it, and the limit.
    Length(&'static str, Seconds, Seconds),
    Count(&'static str, u16, u16),
    Break(usize),
    Kind,
}

impl Network {
    pub(crate) fn all_owed(&self) -> Owed {
        std::array::from_fn(|place| self.rules.breaks.get(place).map_or(0, |own| own.owed()))
    }

    /// Credits the free time after a trip to the breaks that it counts for. `start` is sign-on, plus the splits so far.
    #[inline]
    pub(crate) fn credit(&self, owed: &mut Owed, after: &Leg, free: Seconds, start: Seconds) {
        let allowed = self.breaks_at[after.to as usize];
        for (place, own) in self.rules.breaks.iter().enumerate() {
            if allowed >> place & 1 == 1
                && (free < self.least_split || own.splits_count)
                && own.takes(free, after.end - start)
            {
                owed[place] = (Seconds::from(owed[place]) - free).max(0) as u16;
            }
        }
    }

    /// The link between two trips, or else the nearest thing to one, and whether it is sound.
    pub(crate) fn any_link(&self, first: &Leg, second: &Leg) -> (Link, bool) {
        let forced = || {
            let gap = (second.start - first.end).max(0);
            let ride =
                self.transfers.time(first.to, second.from).filter(|_| first.to != second.from).unwrap_or(0).min(gap);
            Link { gap, ride, is_change: first.block != second.block }
        };
        self.link(first, second).map_or_else(|| (forced(), false), |link| (link, true))
    }

    /// Some trips in time order, at least one, as a duty from a depot.
    pub(crate) fn assess(&self, trips: &[u32], depot: Option<u32>) -> Duty {
        let (rules, leg) = (&self.rules, |trip: &u32| &self.legs[*trip as usize]);
        let (first, last) = (leg(&trips[0]), leg(&trips[trips.len() - 1]));
        let signs = (self.sign_on(first, depot), self.sign_off(last, depot));
        let (on, off) = (signs.0.unwrap_or(first.start), signs.1.unwrap_or(last.end));
        let driving = first.end - first.start;
        let mut duty = Duty {
            depot,
            on,
            off,
            driving,
            longest_stint: driving,
            spells: 1,
            owed: self.all_owed(),
            ..Duty::default()
        };
        duty.is_far_from_depot = signs.0.and(signs.1).is_none();
        let mut stretch = Stretch { length: driving, ..Stretch::default() };
        let (mut start, mut central_from) = (on, NEVER);
        for (before, next) in trips.iter().map(leg).zip(trips[1..].iter().map(leg)) {
            let (link, is_sound) = self.any_link(before, next);
            let (free, driving) = (link.free(), next.end - next.start);
            duty.has_broken_link |= !is_sound;
            duty.driving = (duty.driving + driving).min(NEVER);
            duty.rides += link.ride;
            duty.spells += u16::from(link.is_change);
            if let Some(stint) = &rules.stint {
                stretch = stint.after(stretch, link.gap, driving);
                stretch.length = stretch.length.min(NEVER);
                duty.longest_stint = duty.longest_stint.max(stretch.length);
            }
            if free >= self.least_rest {
                self.credit(&mut duty.owed, before, free, start);
            }
            if free >= self.least_split {
                (start, duty.splits) = (start + free, duty.splits + 1);
            } else if free >= self.least_rest {
                duty.rests += free;
                if let Some(unpaid) = &rules.unpaid {
                    let rest = [before.end, before.end + free];
                    duty.unpaid += unpaid.part(rest, on, off);
                    central_from = central_from
                        .min(unpaid.central.as_ref().and_then(|own| own.counts_from(rest, on)).unwrap_or(NEVER));
                }
            }
        }
        let is_rested = (0..MOST_BREAKS).all(|place| self.unpaid_needs >> place & 1 == 0 || duty.owed[place] == 0);
        duty.unpaid = duty.unpaid.min(match &rules.unpaid {
            Some(_) if is_rested && off >= central_from => rules.most_unpaid(),
            Some(unpaid) if is_rested => unpaid.most.0,
            _ => 0,
        });
        duty.work = off - start - duty.unpaid;
        duty.kind = rules.kinds.iter().position(|kind| kind.fits(on, off, duty.splits)).map(|kind| kind as u32);
        let pay = &rules.pay;
        let by_time = pay.for_work(duty.work) + pay.spread * f64::from(off - on) + pay.ride * f64::from(duty.rides);
        duty.cost =
            by_time / 60.0 + pay.duty + pay.change * f64::from(duty.spells - 1) + pay.split * f64::from(duty.splits);
        duty
    }

    /// The cheapest legal duty of some trips, from any depot.
    pub(crate) fn cheapest(&self, trips: &[u32]) -> Option<Duty> {
        let duties = self.bases().map(|depot| self.assess(trips, depot));
        duties.filter(|duty| duty.is_legal(&self.rules)).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The limits on how many duties there are of each depot and each kind.
    pub(crate) fn quotas(&self) -> Vec<Quota> {
        let mut quotas = Vec::new();
        let mut add =
            |row: u32, terms: Vec<(u32, f64)>, most: f64, rule: String| quotas.push(Quota { row, terms, most, rule });
        for (number, depot) in (0..).zip(&self.rules.depots) {
            if let Some(most) = depot.most {
                add(
                    self.depot_row(number),
                    vec![(self.depot_row(number), 1.0)],
                    most.into(),
                    format!("at most {most} duties may be from `{}`", depot.stop),
                );
            }
        }
        let kinds = &self.rules.kinds;
        for (number, kind) in (0..).zip(kinds) {
            for (side, sign, count, share) in
                [("most", 1.0, kind.most, kind.most_share), ("least", -1.0, kind.least, kind.least_share)]
            {
                let rule = |amount: String| {
                    format!("at {side} {amount} duties {} be `{}`", if sign > 0.0 { "may" } else { "must" }, kind.name)
                };
                if let Some(count) = count {
                    add(
                        self.kind_row(number),
                        vec![(self.kind_row(number), sign)],
                        sign * f64::from(count),
                        rule(count.to_string()),
                    );
                }
                if let Some(share) = share {
                    let term = |other: u32| (self.kind_row(other), sign * (f64::from(other == number) - share));
                    add(
                        self.kind_row(number),
                        (0..kinds.len() as u32).map(term).collect(),
                        0.0,
                        rule(format!("{}% of the", short(100.0 * share))),
                    );
                }
            }
        }
        quotas
    }
}

/// A sum of counts of the rows that mark depots and kinds, which must be at most `most`.
pub(crate) struct Quota {
    /// The row that it is about.
    pub row: u32,
    pub terms: Vec<(u32, f64)>,
    pub most: f64,
    pub rule: String,
}

impl Quota {
    /// By how much the counts of the rows exceed it, beyond the rounding of a share.
    pub fn excess(&self, counts: &[i32]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(row, factor)| factor * f64::from(counts[row as usize])).sum();
        if sum > self.most + 1e-9 { sum - self.most } else { 0.0 }
    }
}

impl Duty {
    pub fn spread(&self) -> Seconds {
        self.off - self.on
    }

    /// The minutes of work that it is paid for.
    pub fn paid(&self, rules: &Rules) -> f64 {
        minutes(self.work.max(rules.pay.guarantee.0))
    }

    #[inline]
    pub fn is_legal(&self, rules: &Rules) -> bool {
        !self.has_broken_link && self.breaches(rules).next().is_none()
    }

    pub fn breaches<'a>(&'a self, rules: &'a Rules) -> impl Iterator<Item = Breach> + 'a {
        let limits = &rules.limits;
        let of_kind = self.kind.and_then(|kind| rules.kinds[kind as usize].work);
        let length = |name, own: Seconds, most: Seconds| (own > most).then_some(Breach::Length(name, own, most));
        let count = |name, own: u16, most: Option<u16>| {
            most.filter(|&most| own > most).map(|most| Breach::Count(name, own, most))
        };
        let plain = [
            self.has_broken_link.then_some(Breach::Link),
            self.is_far_from_depot.then_some(Breach::Depot),
            length("spread", self.spread(), or_never(limits.spread)),
            length("driving", self.driving, or_never(limits.driving)),
            length("work", self.work, or_never(limits.work).min(or_never(of_kind))),
            length("longest stint", self.longest_stint, or_never(rules.stint.as_ref().map(|stint| stint.most))),
            count("spells", self.spells, limits.spells),
            count("splits", self.splits, limits.splits),
            (self.kind.is_none() && !rules.kinds.is_empty()).then_some(Breach::Kind),
        ];
        let is_missed = |&place: &usize| self.owed[place] > 0 && self.work >= rules.breaks[place].needed_from();
        plain.into_iter().flatten().chain((0..rules.breaks.len()).filter(is_missed).map(Breach::Break))
    }
}

impl Breach {
    pub fn in_words(self, duty: &Duty, rules: &Rules) -> String {
        match self {
            Self::Link => "one of its trips cannot follow the one before".to_owned(),
            Self::Depot => "there is no transfer from a depot to its start, and back there from its end".to_owned(),
            Self::Length(name, own, most) => {
                format!("its {name} is {}, above the limit of {}", spoken(own), spoken(most))
            }
            Self::Count(name, own, most) => format!("it has {own} {name}, above the limit of {most}"),
            Self::Break(place) => {
                let own = &rules.breaks[place];
                format!("its work of {} needs the break `{}`: {}", spoken(duty.work), own.name, own.demand())
            }
            Self::Kind => {
                format!("it is of no kind, from {} to {} with {} splits", shown(duty.on), shown(duty.off), duty.splits)
            }
        }
    }
}
