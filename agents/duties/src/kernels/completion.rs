//! The relaxed pricing: for each trip, and each amount of work done by its end, a bound on what the rest of a duty adds
//! to its reduced cost.
//!
//! It keeps the limit on work, the whole of the pay, the numbers of splits and of spells, and the need for one
//! break. It grants every duty the most unpaid time, and drops every other rule. Work is counted in cells of a
//! fixed grid of the day, rounded in the duty's favour, so that an error arises once for each duty and each split,
//! and not for each link. A change of block costs the same for every trip that leaves a stop, so those are met as
//! one queue, and the time grows with the trips times the stops.

use multiversion::multiversion;

use super::graph::{Graph, Node, Queue};
use super::layers::{Layer, Layers};
use crate::clock::{Seconds, or_never};

/// Cells of about ten minutes, for the usual limit on work.
pub(super) const LANES: usize = 64;
/// A vector instruction takes this many lanes.
const WIDTH: usize = 8;

/// A value for each number of cells since a duty's start.
pub(super) type Lanes = [f32; LANES];

/// Lanes whose values never fall from one to the next. A copy of the first stands before them and infinities after,
/// so that any shift reads whole vectors.
#[derive(Clone, Copy)]
struct Padded([f32; 1 + 2 * LANES]);

impl Padded {
    const INFINITE: Self = Self([f32::INFINITY; 1 + 2 * LANES]);

    /// `shift` is -1 or more.
    #[inline(always)]
    fn shifted(&self, shift: i32) -> &Lanes {
        self.0[((1 + shift) as usize).min(1 + LANES)..].first_chunk().expect("the padding is as long as the lanes")
    }

    fn of(lanes: &Lanes) -> Self {
        let mut own = Self::INFINITE;
        own.0[0] = lanes[0];
        own.0[1..=LANES].copy_from_slice(lanes);
        own
    }
}

/// One instruction, unlike `min`, which minds NaN.
#[inline(always)]
pub(super) fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn relax(own: &mut Lanes, ahead: &Lanes, cost: f32) {
    for lane in 0..LANES {
        own[lane] = lower(own[lane], ahead[lane] + cost);
    }
}

pub(super) struct Completion {
    /// The seconds in a cell.
    cell: Seconds,
    /// For each node, the cell in which it ends.
    ends: Vec<i32>,
    /// For each node, and in it for each layer.
    values: Vec<Padded>,
    pub layers: Layers,
    least_split: Seconds,
}

impl Completion {
    pub fn new(graph: &Graph, layers: Layers) -> Self {
        let (network, rules) = (graph.network, &graph.network.rules);
        // The last lane is beyond every legal duty, so all that lies past it may count as infinite.
        let cell = (rules.most_work() + rules.most_unpaid()).min(network.most_spread) / (LANES as Seconds - 2) + 1;
        let ends = graph.nodes.iter().map(|node| node.leg.end / cell).collect();
        let mut own = Self {
            cell,
            ends,
            values: vec![Padded::INFINITE; graph.nodes.len() * layers.count()],
            layers,
            least_split: network.least_split,
        };
        fill(&mut own, graph);
        own
    }

    #[inline(always)]
    fn values(&self, node: usize, layer: Layer) -> &Padded {
        &self.values[node * self.layers.count() + self.layers.place(layer)]
    }

    /// What it costs to sign off after a node.
    #[inline(always)]
    fn finish(&self, graph: &Graph, node: &Node, layer: Layer) -> Lanes {
        let (rules, Some(off)) = (&graph.network.rules, node.off) else { return [f32::INFINITY; LANES] };
        let owed = self.layers.main_break.filter(|_| layer.owes);
        let unpaid = if owed.is_some_and(|place| graph.network.unpaid_needs >> place & 1 == 1) {
            0
        } else {
            rules.most_unpaid()
        };
        // From the latest start in the first lane's cell.
        let least = off - ((node.leg.end / self.cell + 1) * self.cell - 1) - unpaid;
        let most = owed.map_or(Seconds::MAX, |place| rules.breaks[place].needed_from() - 1).min(rules.most_work());
        let fee = graph.fee(|kind| {
            off <= or_never(kind.ends_by) && kind.splits.is_none_or(|splits| self.layers.holds(layer, splits))
        });
        let fixed = fee + rules.pay.spread * f64::from(off) / 60.0;
        let mut lanes = [0.0; LANES];
        for (lane, value) in (0..).zip(&mut lanes) {
            let work = least + lane * self.cell;
            *value =
                if work <= most { (fixed + rules.pay.for_work(work) * (1.0 / 60.0)) as f32 } else { f32::INFINITY };
        }
        lanes
    }

    #[inline(always)]
    pub fn end(&self, node: usize) -> i32 {
        self.ends[node]
    }

    /// The lanes that a link adds, at least, where it has this much free time.
    #[inline(always)]
    pub fn shift(&self, from: usize, to: usize, free: Seconds) -> i32 {
        let off = if free >= self.least_split { (free + self.cell - 1) / self.cell } else { 0 };
        (self.ends[to] - self.ends[from] - off).max(-1)
    }

    /// Likewise for a split of any length, with so much work after it. A lane's work is within a cell of its number.
    #[inline(always)]
    pub fn shift_over_split(&self, work: Seconds) -> i32 {
        work / self.cell - 1
    }

    /// The lane of a duty whose work began at `start`, once it is at the end of a node.
    #[inline(always)]
    pub fn lane(&self, node: usize, start: Seconds) -> usize {
        ((self.ends[node] - start.div_euclid(self.cell)).max(0) as usize).min(LANES)
    }

    #[inline(always)]
    pub fn at(&self, node: usize, layer: Layer, lane: usize) -> f32 {
        self.values(node, layer).0[1 + lane.min(LANES)]
    }

    /// The least sum of some costs, one for each lane, and a node's values this many lanes on.
    #[inline(always)]
    pub fn least_with(&self, costs: &Lanes, node: usize, layer: Layer, shift: i32) -> f32 {
        let (ahead, mut least) = (self.values(node, layer).shifted(shift), [f32::INFINITY; WIDTH]);
        for lane in 0..LANES {
            least[lane % WIDTH] = lower(least[lane % WIDTH], costs[lane] + ahead[lane]);
        }
        let halves: [f32; WIDTH / 2] = std::array::from_fn(|lane| lower(least[lane], least[lane + WIDTH / 2]));
        lower(lower(halves[0], halves[2]), lower(halves[1], halves[3]))
    }
}

/// The best that can follow from taking a node of a queue of departures, or any later one.
#[derive(Clone, Copy)]
struct Onward {
    /// If the wait is work, by the lane at the cell of that node's start.
    waiting: Padded,
    /// If it is a split, by the lane at the end of the ride.
    split: Padded,
}

/// Those of one queue, for each node from the last back, and in it for each layer.
struct Onwards<'a> {
    times: &'a [Seconds],
    layers: usize,
    made: Vec<Onward>,
}

impl Onwards<'_> {
    /// The place in the queue of the first node that has been made, and leaves at this time or later.
    #[inline(always)]
    fn from(&self, time: Seconds) -> usize {
        let first = self.times.len() - self.made.len() / self.layers;
        first + self.times[first..].partition_point(|&own| own < time)
    }

    #[inline(always)]
    fn at(&self, place: usize, layer: usize) -> &Onward {
        &self.made[(self.times.len() - 1 - place) * self.layers + layer]
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn fill(table: &mut Completion, graph: &Graph) {
    let (cell, split_cost, layers) =
        (table.cell, graph.network.rules.pay.split as f32, Vec::from_iter(table.layers.all()));
    let of_queue = |queue: &'_ Queue| Vec::with_capacity(queue.nodes.len() * layers.len());
    let mut onwards: Vec<Onwards> = graph
        .departures
        .iter()
        .map(|queue| Onwards { times: &queue.times, layers: layers.len(), made: of_queue(queue) })
        .collect();
    let mut own = vec![[0.0; LANES]; layers.len()];
    for (place, node) in graph.nodes.iter().enumerate().rev() {
        for (own, &layer) in own.iter_mut().zip(&layers) {
            *own = table.finish(graph, node, layer);
        }
        for next in graph.own_neighbours(place, 1) {
            let Some((link, cost)) = graph.link(node, &graph.nodes[next]) else { continue };
            let (shift, cost) = (table.shift(place, next, link.free()), (cost - graph.nodes[next].price) as f32);
            for (own, &layer) in own.iter_mut().zip(&layers) {
                if let Some(layer) = table.layers.after(layer, link.free(), link.is_change) {
                    relax(own, table.values(next, layer).shifted(shift), cost);
                }
            }
        }
        for (queue, onwards) in graph.departures.iter().zip(&onwards).filter(|_| !node.forced_after()) {
            let Some((gap, ride, cost)) = graph.change(node.leg.to, queue.stop) else { continue };
            let after = |free: Seconds| onwards.from(node.leg.end + gap.max(ride + free));
            let (waiting, rested, split) = (after(0), after(table.layers.least_break), after(table.least_split));
            for (own, &layer) in own.iter_mut().zip(&layers) {
                let Some(next) = table.layers.after(layer, 0, true) else { continue };
                let ways = [(waiting, next), (if layer.owes { rested } else { split }, Layer { owes: false, ..next })];
                for (first, layer) in ways {
                    if first < split {
                        let shift = queue.times[first] / cell - table.ends[place];
                        relax(own, onwards.at(first, table.layers.place(layer)).waiting.shifted(shift), cost);
                    }
                }
                if let Some(layer) =
                    table.layers.after(layer, table.least_split, true).filter(|_| split < queue.times.len())
                {
                    relax(
                        own,
                        onwards.at(split, table.layers.place(layer)).split.shifted(ride / cell),
                        cost + split_cost,
                    );
                }
            }
        }
        for (values, own) in table.values[place * layers.len()..].iter_mut().zip(&own) {
            *values = Padded::of(own);
        }

        let Some(number) =
            graph.departures.iter().position(|queue| queue.stop == node.leg.from && !node.forced_before())
        else {
            continue;
        };
        let (onwards, start) = (&mut onwards[number], node.leg.start / cell);
        let later = Some(onwards.from(Seconds::MIN)).filter(|&later| later < onwards.times.len());
        for (number, &layer) in layers.iter().enumerate() {
            let [mut waiting, mut split] = [[f32::INFINITY; LANES]; 2];
            let values = table.values(place, layer);
            relax(&mut waiting, values.shifted(table.ends[place] - start), -node.price as f32);
            relax(
                &mut split,
                values.shifted(table.shift_over_split(node.leg.end - node.leg.start)),
                -node.price as f32,
            );
            if let Some(later) = later {
                relax(
                    &mut waiting,
                    onwards.at(later, number).waiting.shifted(onwards.times[later] / cell - start),
                    0.0,
                );
                relax(&mut split, onwards.at(later, number).split.shifted(0), 0.0);
            }
            onwards.made.push(Onward { waiting: Padded::of(&waiting), split: Padded::of(&split) });
        }
    }
}
