//! Finds the nodes from which a change of block can be worth following, without looking at each.

use super::Search;
use crate::clock::Seconds;
use crate::kernels::completion::{Lanes, lower};
use crate::kernels::layers::Layer;

/// The least costs, by lane, of the labels at a node of a queue of arrivals or at any earlier one.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    /// If the wait is work, by the lane at the end of that node.
    working: Lanes,
    /// If it is a split, by the lane in which each label arrived.
    off: Lanes,
}

/// The nodes of a queue of arrivals from which a driver can change to the node that is being visited.
#[derive(Clone, Copy)]
pub(super) struct Entrance {
    /// No label that comes by it has a lower estimate.
    estimate: f32,
    queue: usize,
    /// The splits of the labels that come by it, and their best layer once they have.
    splits: usize,
    layer: Layer,
    /// Their places in the queue.
    places: [usize; 2],
    cost: f32,
    /// The lanes that a split adds, if there is one.
    over_split: Option<i32>,
}

impl Search<'_> {
    /// The least estimate by way of an entrance's nodes up to this place in their queue.
    #[inline(always)]
    fn estimate(&self, entrance: &Entrance, last: usize, place: usize) -> f32 {
        let (waiting, from) = (
            &self.waiting[entrance.queue * self.completion.layers.splits + entrance.splits][last],
            self.graph.arrivals[entrance.queue].nodes[last],
        );
        let (costs, shift) = match entrance.over_split {
            Some(shift) => (&waiting.off, shift),
            None => (&waiting.working, self.completion.end(place) - self.completion.end(from as usize)),
        };
        self.completion.least_with(costs, place, entrance.layer, shift) + entrance.cost
    }

    /// Lets the nodes of a queue that have arrived by the start of one join those that wait. Returns how many wait.
    #[inline(always)]
    fn arrive(&mut self, number: usize, splits: usize, place: usize) -> usize {
        let count = self.completion.layers.splits;
        let (queue, waiting) = (&self.graph.arrivals[number], &mut self.waiting[number * count + splits]);
        let has_arrived = |&&from: &&u32| {
            (from as usize) < place && self.graph.nodes[from as usize].leg.end <= self.graph.nodes[place].leg.start
        };
        while let Some(&from) = queue.nodes.get(waiting.len()).filter(has_arrived) {
            let costs = self.costs[from as usize * count + splits];
            let mut own = Waiting { working: costs, off: costs };
            if let Some(earlier) = waiting.last() {
                let shift =
                    self.completion.end(from as usize) - self.completion.end(queue.nodes[waiting.len() - 1] as usize);
                own.working
                    .iter_mut()
                    .skip(shift as usize)
                    .zip(&earlier.working)
                    .for_each(|(own, &earlier)| *own = lower(*own, earlier));
                own.off.iter_mut().zip(&earlier.off).for_each(|(own, &earlier)| *own = lower(*own, earlier));
            }
            waiting.push(own);
        }
        waiting.len()
    }

    #[inline(always)]
    fn find_entrances(&mut self, place: usize, entrances: &mut Vec<Entrance>) {
        let (graph, network, node) = (self.graph, self.graph.network, &self.graph.nodes[place]);
        for (number, queue) in graph.arrivals.iter().enumerate() {
            let Some((gap, ride, cost)) = graph.change(queue.stop, node.leg.from) else { continue };
            let mut arrived = 0;
            for splits in 0..self.completion.layers.splits {
                arrived = self.arrive(number, splits, place);
            }
            let by = |latest: Seconds| queue.times[..arrived].partition_point(|&time| time <= latest);
            let (first, last) = (by(node.leg.end - network.most_spread - 1), by(node.leg.start - gap));
            let split = by(node.leg.start - ride - network.least_split).min(last).max(first);
            let over_split = Some(self.completion.shift_over_split(ride + node.leg.end - node.leg.start));
            let ways = [
                ([split, last], None, 0, 0.0),
                ([first, split], over_split, network.least_split, network.rules.pay.split),
            ];
            for (places, over_split, free, fee) in ways {
                for splits in (0..self.completion.layers.splits).filter(|_| places[0] < places[1]) {
                    let Some(layer) =
                        self.completion.layers.after(Layer { splits, changes: 0, owes: false }, free, true)
                    else {
                        continue;
                    };
                    let cost = cost + (fee - node.price) as f32;
                    let mut entrance =
                        Entrance { estimate: 0.0, queue: number, splits, layer, places, cost, over_split };
                    entrance.estimate = self.estimate(&entrance, places[1] - 1, place);
                    if entrance.estimate < self.limit() {
                        entrances.push(entrance);
                    }
                }
            }
        }
        self.work += 200 * graph.arrivals.len();
        entrances.sort_unstable_by(|a, b| a.estimate.total_cmp(&b.estimate));
    }

    /// Follows the changes of block into a node, the most promising queues first, each from its latest arrival back.
    #[inline(always)]
    pub(super) fn follow_changes(&mut self, place: usize) {
        let (graph, node) = (self.graph, &self.graph.nodes[place]);
        let mut entrances = std::mem::take(&mut self.entrances);
        if !node.forced_before() {
            self.find_entrances(place, &mut entrances);
        }
        for entrance in entrances.drain(..) {
            for last in (entrance.places[0]..entrance.places[1]).rev() {
                if self.estimate(&entrance, last, place) >= self.limit() {
                    break;
                }
                let from = graph.arrivals[entrance.queue].nodes[last] as usize;
                if graph.nodes[from].leg.block != node.leg.block {
                    self.follow(from, entrance.splits, place);
                }
            }
        }
        self.entrances = entrances;
    }
}
