//! The trips that one pricing may use, with their prices and the links that branching leaves.

use ateam_columns::{Pair, Request};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::clock::Seconds;
use crate::model::{Leg, Link, NONE, Network};
use crate::rules::Kind;

pub(super) struct Node {
    pub leg: Leg,
    pub price: f64,
    /// If a duty may begin with it, when that signs on; and likewise for its end.
    pub on: Option<Seconds>,
    pub off: Option<Seconds>,
    /// The trip that must come before it, and the one that must follow.
    forced: [u32; 2],
    is_in_a_pair: bool,
    /// The nodes before and after it in its block.
    in_block: [u32; 2],
}

impl Node {
    pub fn forced_before(&self) -> bool {
        self.forced[0] != NONE
    }

    pub fn forced_after(&self) -> bool {
        self.forced[1] != NONE
    }
}

/// The nodes that leave one stop, or that reach it, in the order of those times.
pub(super) struct Queue {
    pub stop: u32,
    pub times: Vec<Seconds>,
    pub nodes: Vec<u32>,
}

fn queues(nodes: &[Node], call: impl Fn(&Node) -> Option<(u32, Seconds)>) -> Vec<Queue> {
    let mut calls: Vec<_> = nodes.iter().zip(0..).filter_map(|(node, place)| Some((call(node)?, place))).collect();
    calls.sort_unstable();
    let queue = |calls: &[((u32, Seconds), u32)]| {
        let (times, nodes) = calls.iter().map(|&((_, time), node)| (time, node)).unzip();
        Queue { stop: calls[0].0.0, times, nodes }
    };
    calls.chunk_by(|a, b| a.0.0 == b.0.0).map(queue).collect()
}

pub(super) struct Graph<'a> {
    pub network: &'a Network,
    pub depot: Option<u32>,
    /// In time order.
    pub nodes: Vec<Node>,
    /// A node that is forced to follow another is in no queue of departures, and that other in none of arrivals.
    pub departures: Vec<Queue>,
    pub arrivals: Vec<Queue>,
    apart: FxHashSet<Pair>,
    /// What any duty costs beside its times and its links, less its depot's price.
    fee: f64,
    kind_prices: &'a [f64],
}

impl<'a> Graph<'a> {
    pub fn new(network: &'a Network, request: &Request<'a>, depot: Option<u32>) -> Self {
        let count = network.legs.len();
        let (mut forced, mut is_in_a_pair) = (vec![[NONE; 2]; count], vec![false; count]);
        let mut is_open: Vec<bool> = request.prices[..count].iter().map(|price| price.is_finite()).collect();
        let own_row = depot.map(|depot| network.depot_row(depot));
        let pairs =
            request.together.iter().map(|pair| (pair, true)).chain(request.apart.iter().map(|pair| (pair, false)));
        for (&[first, second], is_together) in pairs {
            if second as usize >= count {
                is_open[first as usize] &= (Some(second) == own_row) == is_together;
                continue;
            }
            (is_in_a_pair[first as usize], is_in_a_pair[second as usize]) = (true, true);
            if is_together {
                (forced[first as usize][1], forced[second as usize][0]) = (second, first);
            }
        }
        let node = |leg: &Leg| {
            let (place, forced) = (leg.number as usize, forced[leg.number as usize]);
            let on = network.sign_on(leg, depot).filter(|_| forced[0] == NONE);
            let off = network.sign_off(leg, depot).filter(|_| forced[1] == NONE);
            Node {
                leg: *leg,
                price: request.prices[place],
                on,
                off,
                forced,
                is_in_a_pair: is_in_a_pair[place],
                in_block: [NONE; 2],
            }
        };
        let mut nodes: Vec<Node> = network.legs.iter().filter(|leg| is_open[leg.number as usize]).map(node).collect();
        let mut latest = FxHashMap::default();
        for place in 0..nodes.len() {
            if let Some(before) = latest.insert(nodes[place].leg.block, place) {
                (nodes[before].in_block[1], nodes[place].in_block[0]) = (place as u32, before as u32);
            }
        }
        let departures = queues(&nodes, |node| (!node.forced_before()).then_some((node.leg.from, node.leg.start)));
        let arrivals = queues(&nodes, |node| (!node.forced_after()).then_some((node.leg.to, node.leg.end)));
        let kind_prices = &request.prices[network.kind_row(0) as usize..];
        let fee = network.rules.pay.duty - own_row.map_or(0.0, |row| request.prices[row as usize]);
        Self {
            network,
            depot,
            nodes,
            departures,
            arrivals,
            apart: request.apart.iter().copied().collect(),
            fee,
            kind_prices,
        }
    }

    /// That fee less the highest price of a kind that may fit. It is infinite if none does.
    pub fn fee(&self, may_fit: impl Fn(&Kind) -> bool) -> f64 {
        let kinds = self.network.rules.kinds.iter().zip(self.kind_prices);
        let best = kinds.filter(|(kind, _)| may_fit(kind)).fold(f64::NEG_INFINITY, |best, (_, &price)| best.max(price));
        self.fee - if self.network.rules.kinds.is_empty() { self.kind_prices[0] } else { best }
    }

    /// The nodes that the queues do not stand for, before a node if `side` is 0 and after it if 1: the one that
    /// branching forces, or else those of its block.
    pub fn own_neighbours(&self, place: usize, side: usize) -> impl Iterator<Item = usize> {
        let (node, spread) = (&self.nodes[place], self.network.most_spread);
        let forced = self.nodes.binary_search_by_key(&node.forced[side], |node| node.leg.number).ok();
        let next = move |&own: &usize| {
            Some(self.nodes[own].in_block[side]).filter(|&next| next != NONE).map(|next| next as usize)
        };
        let in_block = std::iter::successors(next(&place).filter(|_| node.forced[side] == NONE), next);
        forced
            .into_iter()
            .chain(in_block.take_while(move |&own| (self.nodes[own].leg.start - node.leg.start).abs() <= spread))
    }

    /// For a change of block between two stops: the least gap, the ride, and the cost.
    #[inline(always)]
    pub fn change(&self, from: u32, to: u32) -> Option<(Seconds, Seconds, f32)> {
        let (gap, pay) = (self.network.transfers.time(from, to)?, &self.network.rules.pay);
        let ride = if from == to { 0 } else { gap };
        Some((gap, ride, (pay.change + pay.ride * f64::from(ride) * (1.0 / 60.0)) as f32))
    }

    /// The link between two nodes, and what it costs.
    #[inline(always)]
    pub fn link(&self, first: &Node, second: &Node) -> Option<(Link, f64)> {
        let link = self.network.link(&first.leg, &second.leg)?;
        if first.is_in_a_pair | second.is_in_a_pair && !self.allows(first, second) {
            return None;
        }
        let (pay, is_split) = (&self.network.rules.pay, link.free() >= self.network.least_split);
        let cost = pay.ride * f64::from(link.ride) * (1.0 / 60.0)
            + pay.change * f64::from(link.is_change)
            + pay.split * f64::from(is_split);
        Some((link, cost))
    }

    fn allows(&self, first: &Node, second: &Node) -> bool {
        let pair = [first.leg.number, second.leg.number];
        [NONE, pair[1]].contains(&first.forced[1])
            && [NONE, pair[0]].contains(&second.forced[0])
            && !self.apart.contains(&pair)
    }
}
