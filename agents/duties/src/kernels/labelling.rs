//! The pricing: a labelling search through the trips in time order, with dominance (Irnich and Desaulniers, 2005).
//!
//! A label whose relaxed completion is not negative is dropped. Of the others, each trip keeps the best that no other
//! dominates, up to a width. A narrow search is a heuristic, and one that drops nothing for its width is exact. In
//! between, the least estimate of what was dropped bounds the reduced cost of every duty that was missed.

mod beam;
mod entrances;

use ateam_columns::{Priced, Pricer, Request};
use beam::Beam;
use entrances::{Entrance, Waiting};
use multiversion::multiversion;

use super::completion::{Completion, LANES, Lanes, lower};
use super::graph::{Graph, Node};
use super::label::{Label, Resources};
use super::layers::{Layer, Layers};
use crate::clock::Seconds;
use crate::model::Network;

/// The labels of all trips together, which take about a hundred bytes each.
const MOST_LABELS: usize = 5_000_000;
/// The labels for each trip at the least effort. Half as many saves little, as the relaxed pricing then takes most
/// of the time.
const LEAST_WIDTH: usize = 8;
/// A label is ranked as if up to this share of its next hours will be unpaid. Each search draws its own share, so that
/// what one misses the next finds; that was as good as four times the width.
const MOST_HOPE: f32 = 0.6;

pub(crate) fn price(network: &Network, request: &Request) -> Priced {
    let (mut columns, mut least, mut work) = (Vec::new(), 0.0_f64, 0);
    for depot in network.bases() {
        let graph = Graph::new(network, request, depot);
        let mut search = Search::new(&graph, request);
        if !run(&mut search) {
            return Priced::heuristic(Vec::new());
        }
        least = least.min(f64::from(search.beam.least_dropped) - search.rounding);
        work += search.work;
        columns.extend(search.best_from.into_iter().chain(search.best_to).flatten().map(|best| best.1));
    }
    columns.sort_unstable();
    columns.dedup();
    Priced::bounded(columns, least).costing(work)
}

/// All that most labels are looked at for, in a tenth of the room.
#[derive(Clone, Copy)]
struct Brief {
    cost: f32,
    lane: u8,
    changes: u8,
    owes: bool,
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    request: &'a Request<'a>,
    resources: Resources<'a>,
    completion: Completion,
    beam: Beam,
    rounding: f64,
    labels: Vec<Label>,
    /// For each node visited, and in it for each number of splits: where its labels lie, and the least cost among
    /// them in each lane.
    ranges: Vec<std::ops::Range<usize>>,
    costs: Vec<Lanes>,
    brief: Vec<Brief>,
    waiting: Vec<Vec<Waiting>>,
    entrances: Vec<Entrance>,
    /// By trip, the best column that begins with it, and the best that ends with it, each after its reduced cost.
    best_from: Vec<Option<(f64, Vec<u32>)>>,
    best_to: Vec<Option<(f64, Vec<u32>)>>,
    work: usize,
    hope: f32,
    /// The times after its start between which a usual duty can have unpaid rests.
    window: [Seconds; 2],
}

/// Returns false if the run has ended.
#[multiversion(targets("x86_64+avx2"))]
fn run(search: &mut Search) -> bool {
    for place in 0..search.graph.nodes.len() {
        if search.request.has_ended() {
            return false;
        }
        search.visit(place);
    }
    true
}

/// More than the single floats of an estimate can be off by. It takes a few additions for each trip of a duty.
fn rounding(graph: &Graph, request: &Request) -> f64 {
    let (network, count) = (graph.network, graph.nodes.len());
    let shortest = graph.nodes.iter().map(|node| node.leg.end - node.leg.start).min().unwrap_or(0);
    let trips = if shortest > 0 { count.min((network.most_spread / shortest) as usize) } else { count } as f64;
    let dearest = graph.nodes.iter().map(|node| node.price.abs()).fold(0.0, f64::max);
    let marks = request.prices[network.legs.len()..].iter().map(|price| price.abs()).filter(|price| price.is_finite());
    let latest = graph.nodes.last().map_or(0, |node| node.leg.start) + 2 * network.most_spread;
    let of_clock = network.rules.pay.spread * f64::from(latest) / 60.0;
    let largest_sum = trips * dearest + marks.sum::<f64>() + network.cost_range().end() + of_clock;
    f64::from(f32::EPSILON) * (trips + 4.0) * largest_sum
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph<'a>, request: &'a Request<'a>) -> Self {
        let (network, count) = (graph.network, graph.nodes.len());
        let (pay, margin) = (&network.rules.pay, network.rules.unpaid.as_ref().map_or(0, |unpaid| unpaid.margin.0));
        let usual_work = pay.overtime_after.unwrap_or_default().max(pay.guarantee).0 + network.rules.most_unpaid();
        let completion = Completion::new(graph, Layers::new(network));
        Self {
            graph,
            request,
            resources: Resources::new(network),
            beam: Beam::new((LEAST_WIDTH << request.effort).min(MOST_LABELS / count.max(1))),
            rounding: rounding(graph, request),
            labels: Vec::new(),
            ranges: Vec::new(),
            costs: Vec::new(),
            brief: Vec::new(),
            waiting: vec![Vec::new(); graph.arrivals.len() * completion.layers.splits],
            entrances: Vec::new(),
            best_from: vec![None; network.legs.len()],
            best_to: vec![None; network.legs.len()],
            completion,
            work: 0,
            hope: MOST_HOPE * f32::from(request.seed as u16) / f32::from(u16::MAX),
            window: [margin, usual_work - margin],
        }
    }

    /// Ranks a label for the beam, unless it cannot end in a negative reduced cost.
    #[inline]
    fn offer(&mut self, mut label: Label, place: usize) {
        let layer = self.completion.layers.of(&label);
        let ahead = |start: Seconds| self.completion.at(place, layer, self.completion.lane(place, start));
        label.estimate = label.cost as f32 + ahead(label.start);
        if label.estimate >= self.rounding as f32 {
            return;
        }
        let cap = self.graph.network.rules.most_unpaid();
        let age = self.graph.nodes[place].leg.end - label.start;
        let hoped = (self.window[1] - age.max(self.window[0])).max(0) as f32 * self.hope;
        let lacking = (cap - label.unpaid - hoped as Seconds).max(0);
        label.rank = (label.cost as f32 + ahead(label.start - lacking)).min(f32::MAX);
        self.beam.offer(label);
    }

    fn sift(&mut self, node: &Node) {
        self.work += self.beam.sift(|one, other| self.resources.dominates(&self.labels, one, other, node.leg.end));
    }

    /// What an estimate must be below.
    #[inline(always)]
    fn limit(&self) -> f32 {
        lower(self.beam.threshold, self.rounding as f32)
    }

    /// Extends the labels of one node that have so many splits to another node.
    #[inline(always)]
    fn follow(&mut self, from: usize, splits: usize, place: usize) {
        let (graph, node, layers) = (self.graph, &self.graph.nodes[place], &self.completion.layers);
        let group = from * layers.splits + splits;
        if self.ranges[group].is_empty() {
            return;
        }
        let Some((link, cost)) = graph.link(&graph.nodes[from], node) else { return };
        let Some(rested) = layers.after(Layer { splits, changes: 0, owes: false }, link.free(), link.is_change) else {
            return;
        };
        let (shift, cost) = (self.completion.shift(from, place, link.free()), cost - node.price);
        self.work += 50;
        if self.completion.least_with(&self.costs[group], place, rested, shift) + cost as f32 >= self.limit() {
            return;
        }
        self.work += 3 * self.ranges[group].len();
        for parent in self.ranges[group].clone() {
            let Brief { cost: own, lane, changes, owes } = self.brief[parent];
            let layer = Layer { splits, changes: changes.into(), owes };
            let Some(layer) = self.completion.layers.after(layer, link.free(), link.is_change) else { continue };
            let ahead = self.completion.at(place, layer, (i32::from(lane) + shift).max(0) as usize);
            if own + cost as f32 + ahead < self.limit()
                && let Some(label) =
                    self.resources.extend(&self.labels, parent, [&graph.nodes[from].leg, &node.leg], link, cost)
            {
                self.work += 50;
                self.offer(label, place);
            }
        }
        if self.beam.is_crowded() {
            self.sift(node);
        }
    }

    #[inline(always)]
    fn visit(&mut self, place: usize) {
        let (graph, node) = (self.graph, &self.graph.nodes[place]);
        self.beam.clear();
        if let Some(label) = self.resources.begin(node) {
            self.offer(label, place);
        }
        for from in graph.own_neighbours(place, 0) {
            for splits in 0..self.completion.layers.splits {
                self.follow(from, splits, place);
            }
        }
        self.follow_changes(place);
        self.sift(node);
        let first = self.labels.len();
        for splits in 0..self.completion.layers.splits {
            self.keep(place, splits);
        }
        self.finish(node, first);
    }

    /// Stores those of the beam's labels that have so many splits as the node's.
    fn keep(&mut self, place: usize, splits: usize) {
        let (first, mut costs) = (self.labels.len(), [f32::INFINITY; LANES]);
        for label in &self.beam.labels {
            let (layer, lane) =
                (self.completion.layers.of(label), self.completion.lane(place, label.start).min(LANES - 1));
            if layer.splits == splits {
                costs[lane] = costs[lane].min(label.cost as f32);
                let (cost, lane, changes) = (label.cost as f32, lane as u8, layer.changes as u8);
                self.brief.push(Brief { cost, lane, changes, owes: layer.owes });
                self.labels.push(*label);
            }
        }
        self.ranges.push(first..self.labels.len());
        self.costs.push(costs);
    }

    /// Ends a duty with each of a node's labels, from the `first`, that may be the best to begin or to end as it does.
    fn finish(&mut self, node: &Node, first: usize) {
        let (network, Some(off)) = (self.graph.network, node.off) else { return };
        for label in &self.labels[first..] {
            let fee = self.graph.fee(|kind| kind.splits.is_none_or(|splits| splits == label.splits));
            let (pay, work) = (&network.rules.pay, off - label.start - label.unpaid.min(network.rules.most_unpaid()));
            let least = label.cost + fee + (pay.for_work(work) + pay.spread * f64::from(off)) / 60.0;
            let beats = |best: &Option<(f64, Vec<u32>)>, cost: f64| cost < best.as_ref().map_or(0.0, |best| best.0);
            let (from, to) = (label.first as usize, label.trip as usize);
            if beats(&self.best_from[from], least) || beats(&self.best_to[to], least) {
                let path = std::iter::successors(Some(label), |own| self.labels.get(own.parent as usize));
                let mut trips: Vec<u32> = path.map(|own| own.trip).collect();
                trips.reverse();
                let duty = network.assess(&trips, self.graph.depot);
                self.work += 300;
                if duty.is_legal(&network.rules) {
                    let column = network.column(&trips, &duty);
                    let reduced_cost = duty.cost - self.request.worth(&column);
                    for best in [&mut self.best_from[from], &mut self.best_to[to]] {
                        if beats(best, reduced_cost) {
                            *best = Some((reduced_cost, column.clone()));
                        }
                    }
                }
            }
        }
    }
}
