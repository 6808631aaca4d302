//! A duty so far, and when one such is as good as another whatever follows.

use super::graph::Node;
use crate::clock::{NEVER, Seconds, or_never};
use crate::duty::Owed;
use crate::model::{Leg, Link, NONE, Network};
use crate::rules::Stretch;

#[derive(Clone, Copy)]
pub(super) struct Label {
    /// Its links less its trips' prices, and less what the spread would cost up to its sign-on.
    pub cost: f64,
    /// No duty that begins so has a lower reduced cost.
    pub estimate: f32,
    /// The same, if it has only as much unpaid time as is likely. A narrow search keeps the lowest.
    pub rank: f32,
    pub parent: u32,
    pub trip: u32,
    pub first: u32,
    on: Seconds,
    /// Sign-on, plus the splits so far.
    pub start: Seconds,
    driving: Seconds,
    stretch: Stretch,
    pub owed: Owed,
    /// Each stays 0 if no rule counts it.
    pub changes: u16,
    pub splits: u16,
    /// Its unpaid time before any cap: if it signs off much later, and if it does so at once.
    pub unpaid: Seconds,
    unpaid_now: Seconds,
    /// The sign-off from which it has a central rest.
    central_from: Seconds,
    /// The rest before its last trip, which may be empty.
    rest: [Seconds; 2],
}

/// The rules, as labels need them.
pub(super) struct Resources<'a> {
    network: &'a Network,
    most_driving: Seconds,
    most_stint: Seconds,
    most_work: Seconds,
    most_unpaid: Seconds,
    /// What a central rest adds to the cap.
    central_gain: Seconds,
    /// Until so long after sign-on, and after its start, a later one can be a loss: a rest may come too early to count.
    young: [Seconds; 2],
    kinds_tell_starts: bool,
}

impl<'a> Resources<'a> {
    pub fn new(network: &'a Network) -> Self {
        let rules = &network.rules;
        let margins =
            rules.unpaid.iter().flat_map(|unpaid| [Some(unpaid.margin), unpaid.central.as_ref().map(|own| own.margin)]);
        let young = [margins.flatten().max(), rules.breaks.iter().map(|own| own.begins_from).max()];
        Self {
            network,
            most_driving: or_never(rules.limits.driving),
            most_stint: or_never(rules.stint.as_ref().map(|stint| stint.most)),
            most_work: rules.most_work(),
            most_unpaid: rules.most_unpaid(),
            central_gain: rules.most_unpaid() - rules.unpaid.as_ref().map_or(0, |unpaid| unpaid.most.0),
            young: young.map(|length| length.unwrap_or_default().0),
            kinds_tell_starts: rules
                .kinds
                .iter()
                .any(|kind| kind.starts_from.or(kind.starts_by).or(kind.spread).is_some()),
        }
    }

    fn is_within_limits(&self, label: &Label, leg: &Leg) -> bool {
        let limits = &self.network.rules.limits;
        label.driving <= self.most_driving
            && label.stretch.length <= self.most_stint
            && leg.end - label.on <= self.network.most_spread
            && limits.spells.is_none_or(|most| label.changes < most)
            && limits.splits.is_none_or(|most| label.splits <= most)
    }

    /// A duty that begins with a node.
    pub fn begin(&self, node: &Node) -> Option<Label> {
        let (on, driving) = (node.on?, node.leg.end - node.leg.start);
        let label = Label {
            cost: -node.price - self.network.rules.pay.spread * f64::from(on) / 60.0,
            estimate: 0.0,
            rank: 0.0,
            parent: NONE,
            trip: node.leg.number,
            first: node.leg.number,
            on,
            start: on,
            driving,
            stretch: Stretch { length: driving, ..Stretch::default() },
            owed: self.network.all_owed(),
            changes: 0,
            splits: 0,
            unpaid: 0,
            unpaid_now: 0,
            central_from: NEVER,
            rest: [0; 2],
        };
        self.is_within_limits(&label, &node.leg).then_some(label)
    }

    /// One of the labels with a further trip. `cost` is that of the link less the trip's price.
    #[inline]
    pub fn extend(
        &self,
        labels: &[Label],
        parent: usize,
        [from, to]: [&Leg; 2],
        link: Link,
        cost: f64,
    ) -> Option<Label> {
        let (network, rules, old) = (self.network, &self.network.rules, &labels[parent]);
        let (free, driving) = (link.free(), to.end - to.start);
        let mut label = Label { cost: old.cost + cost, parent: parent as u32, trip: to.number, rest: [0; 2], ..*old };
        label.driving += driving;
        label.changes += u16::from(link.is_change && rules.limits.spells.is_some());
        if let Some(stint) = &rules.stint {
            label.stretch = stint.after(label.stretch, link.gap, driving);
        }
        if free >= network.least_rest {
            network.credit(&mut label.owed, from, free, label.start);
        }
        if free >= network.least_split {
            label.start += free;
            label.splits += u16::from(rules.limits.splits.is_some() || !rules.kinds.is_empty());
        } else if let Some(unpaid) = rules.unpaid.as_ref().filter(|_| free >= network.least_rest) {
            label.rest = [from.end, from.end + free];
            label.unpaid += unpaid.part(label.rest, label.on, NEVER);
            let central_from = unpaid.central.as_ref().and_then(|own| own.counts_from(label.rest, label.on));
            label.central_from = label.central_from.min(central_from.unwrap_or(NEVER));
        }
        if !self.is_within_limits(&label, to) {
            return None;
        }
        label.unpaid_now = self.unpaid_at(labels, &label, to.end);
        Some(label)
    }

    /// The rests of which a sign-off from `now` on may leave a part paid, the latest first.
    fn recent_rests<'l>(
        &self,
        labels: &'l [Label],
        label: &'l Label,
        now: Seconds,
    ) -> impl Iterator<Item = [Seconds; 2]> + use<'l, 'a> {
        let (legs, margin) =
            (&self.network.legs, self.network.rules.unpaid.as_ref().map_or(0, |unpaid| unpaid.margin.0));
        let path = std::iter::successors(Some(label), |own| labels.get(own.parent as usize));
        let recent = path.take_while(move |own| legs[own.trip as usize].start > now - margin);
        recent.map(|own| own.rest).filter(|rest| rest[1] > rest[0])
    }

    /// A label's unpaid time before any cap, if it signs off at a time with no further rest.
    #[inline]
    fn unpaid_at(&self, labels: &[Label], label: &Label, off: Seconds) -> Seconds {
        let Some(unpaid) = self.network.rules.unpaid.as_ref().filter(|_| label.unpaid > 0) else { return 0 };
        let lost = |rest| unpaid.part(rest, label.on, NEVER) - unpaid.part(rest, label.on, off);
        label.unpaid - self.recent_rests(labels, label, off).map(lost).sum::<Seconds>()
    }

    /// Whether every way to finish `other` into a legal duty also finishes `one` into one of the same kind, at no
    /// more cost. Both end with one trip, at `now`.
    ///
    /// Less work never costs more, nor breaks a rule. The gaps that count toward the end of a stint must be the same,
    /// as a stint that ends sooner can leave the next one too long.
    #[inline]
    pub fn dominates(&self, labels: &[Label], one: &Label, other: &Label, now: Seconds) -> bool {
        let lead = one.start - other.start;
        let is_ahead = (one.cost <= other.cost)
            & (lead >= 0)
            & (one.on >= other.on)
            & (one.stretch.length <= other.stretch.length)
            & (one.stretch.pauses == other.stretch.pauses)
            & (one.changes <= other.changes)
            & (one.splits == other.splits)
            & (one.unpaid + lead >= other.unpaid.min(self.most_unpaid));
        if !is_ahead || one.owed.iter().zip(&other.owed).fold(false, |any, (own, other)| any | (own > other)) {
            return false;
        }
        // All further driving is work, and the other has only so much of that left.
        let room = self.most_work - (now - other.start - other.unpaid.min(self.most_unpaid));
        (one.driving <= other.driving || one.driving + room <= self.most_driving)
            && (one.on == other.on || now - one.on >= self.young[0] && !self.kinds_tell_starts)
            && (lead == 0 || now - one.start >= self.young[1])
            && (one.central_from <= other.central_from.max(now) || lead >= self.central_gain)
            && self.keeps_its_lead(labels, one, other, now)
    }

    /// Whether `one`'s later start makes up for any unpaid time that it lacks, whenever they sign off.
    ///
    /// The other's excess grows only while one of its rests comes into the window, and falls at once only when one
    /// of this one's reaches the least length. So it is greatest at the end of the first, or just before the second.
    fn keeps_its_lead(&self, labels: &[Label], one: &Label, other: &Label, now: Seconds) -> bool {
        let lead = one.start - other.start;
        let Some(unpaid) =
            self.network.rules.unpaid.as_ref().filter(|_| one.unpaid_now + lead < other.unpaid.min(self.most_unpaid))
        else {
            return true;
        };
        let ends = self.recent_rests(labels, other, now).map(|rest| rest[1]);
        let jumps =
            self.recent_rests(labels, one, now).map(|rest| rest[0].max(one.on + unpaid.margin.0) + unpaid.least.0 - 1);
        let holds = |off: Seconds| {
            self.unpaid_at(labels, one, off) + lead >= self.unpaid_at(labels, other, off).min(self.most_unpaid)
        };
        one.unpaid_now + lead >= other.unpaid_now.min(self.most_unpaid)
            && ends.chain(jumps).all(|time| holds(now.max(time + unpaid.margin.0)))
    }
}
