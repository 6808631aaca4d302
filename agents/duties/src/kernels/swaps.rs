//! Simulated annealing on whole plans, by swapping the tails or the pieces of two duties.

use ateam::Rng;
use rand::Rng as _;

use super::greedy::Shift;
use crate::duty::{Duty, Quota};
use crate::model::{NONE, Network};

/// The trips that may follow each one, nearest first. A good duty seldom passes over more.
const NEIGHBOURS: usize = 24;
/// One move in this many parts a duty, so that their number can also grow.
const MOVES_PER_CUT: u32 = 50;

pub(crate) struct Swaps {
    followers: Vec<Vec<u32>>,
    quotas: Vec<Quota>,
    /// What it costs to exceed a quota by one, and to leave out a trip that must be driven.
    fine: f64,
    /// Some are empty, and then have no duty.
    shifts: Vec<(Vec<u32>, Option<Duty>)>,
    vacant: Vec<u32>,
    /// For each trip its shift, or `NONE` if it is left out.
    owners: Vec<u32>,
    /// How many duties have each row that marks a depot or a kind.
    counts: Vec<i32>,
    pub cost: f64,
    excess: f64,
    left_out: usize,
    drafts: [Vec<u32>; 2],
}

impl Swaps {
    pub fn new(network: &Network, shifts: Vec<Shift>) -> Self {
        let followers = |leg: &crate::model::Leg| {
            let later = network.legs[leg.number as usize + 1..]
                .iter()
                .take_while(|next| next.end - leg.start <= network.most_spread);
            let links = later.filter_map(|next| Some((network.link(leg, next)?, next.number)));
            let mut links: Vec<_> = links.take(10 * NEIGHBOURS).collect();
            links.sort_by_key(|(link, _)| link.gap + 2 * link.ride);
            links.into_iter().take(NEIGHBOURS).map(|(_, next)| next).collect()
        };
        let mut own = Self {
            followers: network.legs.iter().map(followers).collect(),
            quotas: network.quotas(),
            fine: 3.0 * shifts.iter().map(|shift| shift.1.cost).fold(1.0, f64::max),
            shifts: Vec::new(),
            vacant: Vec::new(),
            owners: Vec::new(),
            counts: Vec::new(),
            cost: 0.0,
            excess: 0.0,
            left_out: 0,
            drafts: Default::default(),
        };
        own.load(network, shifts);
        own
    }

    pub fn load(&mut self, network: &Network, shifts: Vec<Shift>) {
        self.shifts = shifts.into_iter().map(|(trips, duty)| (trips, Some(duty))).collect();
        self.vacant.clear();
        self.owners = vec![NONE; network.legs.len()];
        self.counts = vec![0; network.row_count()];
        for place in 0..self.shifts.len() {
            self.count(network, self.shifts[place].1, 1);
            self.shifts[place].0.iter().for_each(|&trip| self.owners[trip as usize] = place as u32);
        }
        self.left_out = self.owners.iter().filter(|&&owner| owner == NONE).count();
        self.cost = self.shifts().map(|(_, duty)| duty.cost).sum::<f64>()
            + self.left_out as f64 * self.price_of_leaving(network);
        self.excess = self.excess();
    }

    fn price_of_leaving(&self, network: &Network) -> f64 {
        network.rules.pay.trip_left_out.unwrap_or(self.fine)
    }

    pub fn shifts(&self) -> impl Iterator<Item = (&[u32], &Duty)> {
        self.shifts.iter().filter_map(|(trips, duty)| Some((&trips[..], duty.as_ref()?)))
    }

    pub fn is_solution(&self, network: &Network) -> bool {
        self.excess == 0.0 && (self.left_out == 0 || network.rules.pay.trip_left_out.is_some())
    }

    fn count(&mut self, network: &Network, duty: Option<Duty>, change: i32) {
        for row in duty.iter().flat_map(|duty| network.column(&[], duty)) {
            self.counts[row as usize] += change;
        }
    }

    fn excess(&self) -> f64 {
        self.quotas.iter().map(|quota| quota.excess(&self.counts)).sum()
    }

    fn vacancy(&mut self) -> usize {
        self.vacant.retain(|&place| self.shifts[place as usize].0.is_empty());
        if self.vacant.is_empty() {
            self.vacant.push(self.shifts.len() as u32);
            self.shifts.push((Vec::new(), None));
        }
        self.vacant[0] as usize
    }

    /// Drafts two new lists of trips, and gives the shifts that they are to replace. A trip that is left out is a
    /// shift of its own.
    fn propose(&mut self, network: &Network, rng: &mut Rng) -> Option<([usize; 2], Option<u32>)> {
        let trip = rng.random_range(0..self.owners.len() as u32);
        let followers = &self.followers[trip as usize];
        let is_cut = followers.is_empty() || rng.random_ratio(1, MOVES_PER_CUT);
        let next = (!is_cut)
            .then(|| followers[rng.random_range(0..followers.len()).min(rng.random_range(0..followers.len()))]);
        let owners = [self.owners[trip as usize], next.map_or(NONE, |next| self.owners[next as usize])];
        let places = match owners {
            [a, b] if a == b => return None,
            _ => owners.map(|owner| if owner == NONE { self.vacancy() } else { owner as usize }),
        };
        let taken = if owners[0] == NONE { Some(trip) } else { next.filter(|_| owners[1] == NONE) };
        let list = |side: usize| if owners[side] == NONE { taken.as_slice() } else { &self.shifts[places[side]].0[..] };
        let (head, tail) = list(0).split_at(list(0).partition_point(|&own| own <= trip));
        let (other_head, other_tail) = list(1).split_at(list(1).partition_point(|&own| Some(own) < next));
        // The piece of the other that moves, and as much of this one's tail as is in its way.
        let length = if other_tail.len() < 2 && rng.random() {
            other_tail.len()
        } else {
            rng.random_range(1..=2 * other_tail.len().max(1)).min(other_tail.len())
        };
        let (piece, other_rest) = other_tail.split_at(length);
        let is_in_way = |own: &&u32| {
            piece.last().is_none_or(|&last| {
                **own < last || network.link(&network.legs[last as usize], &network.legs[**own as usize]).is_none()
            })
        };
        let keeps_rest = !other_rest.is_empty() || rng.random_ratio(1, 3);
        let (displaced, rest) =
            tail.split_at(if keeps_rest { tail.iter().take_while(is_in_way).count() } else { tail.len() });
        for (draft, parts) in self.drafts.iter_mut().zip([[head, piece, rest], [other_head, displaced, other_rest]]) {
            draft.clear();
            parts.iter().for_each(|part| draft.extend_from_slice(part));
        }
        let can_follow = |pair: &[u32]| {
            pair[0] < pair[1]
                && network.link(&network.legs[pair[0] as usize], &network.legs[pair[1] as usize]).is_some()
        };
        self.drafts.iter().rev().all(|draft| draft.windows(2).all(can_follow)).then_some((places, taken))
    }

    /// Tries one move.
    pub fn step(&mut self, network: &Network, temperature: f64, rng: &mut Rng) -> Option<()> {
        let (places, taken) = self.propose(network, rng)?;
        let mut duty_of = |trips: &[u32]| match network.depots.len() as u32 {
            _ if trips.is_empty() => Some(None),
            // The cheapest depot may be full.
            depots @ 2.. if !self.quotas.is_empty() => Some(network.assess(trips, Some(rng.random_range(0..depots))))
                .filter(|duty| duty.is_legal(&network.rules))
                .map(Some),
            _ => network.cheapest(trips).map(Some),
        };
        let (new, old) =
            ([duty_of(&self.drafts[0])?, duty_of(&self.drafts[1])?], places.map(|place| self.shifts[place].1));
        let cost = |duties: [Option<Duty>; 2]| duties.iter().flatten().map(|duty| duty.cost).sum::<f64>();
        let rise = cost(new) - cost(old) - taken.map_or(0.0, |_| self.price_of_leaving(network));
        let allowed = -temperature * rng.random::<f64>().ln();
        if rise - self.fine * self.excess > allowed {
            return None;
        }
        let recount = |own: &mut Self, change: i32| {
            new.iter().for_each(|&duty| own.count(network, duty, change));
            old.iter().for_each(|&duty| own.count(network, duty, -change));
        };
        recount(self, 1);
        let excess = self.excess();
        if rise + self.fine * (excess - self.excess) > allowed {
            recount(self, -1);
            return None;
        }
        (self.cost, self.excess, self.left_out) =
            (self.cost + rise, excess, self.left_out - usize::from(taken.is_some()));
        for ((place, draft), duty) in places.into_iter().zip(&mut self.drafts).zip(new) {
            draft.iter().for_each(|&trip| self.owners[trip as usize] = place as u32);
            std::mem::swap(&mut self.shifts[place].0, draft);
            self.shifts[place].1 = duty;
            if duty.is_none() && !self.vacant.contains(&(place as u32)) {
                self.vacant.push(place as u32);
            }
        }
        Some(())
    }
}
