//! The Lagrangian relaxation of the greatest degrees (Gavish; Volgenant).
//!
//! Each edge also pays the penalties of its two ends, and each vertex gets back its penalty times
//! its limit. A tree within the limits gets back at least what it pays. So the cheapest tree at
//! those prices, which Kruskal's algorithm finds, bounds them all from below.

use ateam_graph::{Edge, Graph, UnionFind};
use ateam_search::SafeSum;
use ateam_search::ascent::Oracle;

use crate::CappedModel;

/// Sorting a link costs about this many of the visits that `Context::spend` counts.
const WORK_PER_LINK: usize = 25;
/// Steps are sized by the gap, held within these shares of the bound, as a poor incumbent would
/// make them wild and a closed gap would stall them.
const LEAST_GAP: f64 = 0.0005;
const MOST_GAP: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    /// The lower first.
    pub ends: Edge,
    pub cost: f64,
}

impl Link {
    pub fn of(graph: &Graph, [from, to]: Edge) -> Self {
        Self { ends: [from.min(to), from.max(to)], cost: graph.cost(from, to) }
    }

    /// Rounded down, so that a tree of these prices is still a lower bound.
    pub fn price(&self, penalties: &[f64]) -> f64 {
        (SafeSum::from(self.cost) + penalties[self.ends[0] as usize] + penalties[self.ends[1] as usize]).lower()
    }
}

/// The trees that have the first `forced` of some links, and no link but these.
pub(crate) struct Relaxation {
    pub links: Vec<Link>,
    forced: usize,
    /// Each link's price and index, in Kruskal's order. It is kept, as it changes little.
    ranking: Vec<(f64, u32)>,
    /// The last solution, as places in `ranking`.
    pub chosen: Vec<usize>,
    /// By how much each vertex passes its limit in that.
    excesses: Vec<f64>,
}

impl Relaxation {
    pub fn new(links: Vec<Link>, forced: usize) -> Self {
        let ranking = (0..links.len() as u32).map(|index| (0.0, index)).collect();
        Self { links, forced, ranking, chosen: Vec::new(), excesses: Vec::new() }
    }

    pub fn work(&self) -> usize {
        WORK_PER_LINK * self.links.len() + self.excesses.len()
    }

    pub fn ranked(&self, place: usize) -> Link {
        self.links[self.ranking[place].1 as usize]
    }

    /// The bound at these penalties; `None` if there is no such tree.
    pub fn cheapest_tree(&mut self, model: &CappedModel, penalties: &[f64]) -> Option<SafeSum> {
        for (price, index) in &mut self.ranking {
            *price = self.links[*index as usize].price(penalties);
        }
        self.ranking[self.forced..].sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut bound = SafeSum::ZERO;
        self.excesses.clear();
        for (&penalty, &limit) in penalties.iter().zip(model.max_degrees()) {
            bound += SafeSum::product(-penalty, f64::from(limit));
            self.excesses.push(-f64::from(limit));
        }
        let mut parts = UnionFind::new(penalties.len());
        self.chosen.clear();
        for (place, &(price, index)) in self.ranking.iter().enumerate() {
            let [from, to] = self.links[index as usize].ends;
            if parts.join(from, to) {
                bound += price;
                self.chosen.push(place);
                self.excesses[from as usize] += 1.0;
                self.excesses[to as usize] += 1.0;
            } else if place < self.forced {
                return None;
            } else if self.chosen.len() + 1 == penalties.len() {
                break;
            }
        }
        (self.chosen.len() + 1 == penalties.len()).then_some(bound)
    }

    /// By how much each link would raise the last bound at least. The cheapest tree with another link gives
    /// up the dearest free link on the cycle that it closes. It is infinite where that cycle is all forced.
    pub fn reduced_costs(&self) -> Vec<f64> {
        // Kruskal's merges, with no path compression: each root notes when it was absorbed.
        let order = self.excesses.len();
        let mut absorbed = vec![(usize::MAX, 0); order];
        let mut sizes = vec![1; order];
        let mut reduced_costs = vec![0.0; self.links.len()];
        for (place, &(price, index)) in self.ranking.iter().enumerate() {
            let [mut a, mut b] = self.links[index as usize].ends.map(|end| end as usize);
            let mut latest = 0;
            while a != b && absorbed[a].0.min(absorbed[b].0) != usize::MAX {
                let earlier = if absorbed[a].0 < absorbed[b].0 { &mut a } else { &mut b };
                (latest, *earlier) = absorbed[*earlier];
            }
            if a != b {
                let (small, large) = if sizes[a] < sizes[b] { (a, b) } else { (b, a) };
                absorbed[small] = (place, large);
                sizes[large] += sizes[small];
            } else if latest < self.forced {
                reduced_costs[index as usize] = f64::INFINITY;
            } else {
                reduced_costs[index as usize] = (SafeSum::from(price) - self.ranking[latest].0).lower().max(0.0);
            }
        }
        reduced_costs
    }
}

/// Its links must span the graph.
impl Oracle for Relaxation {
    type Problem = CappedModel;

    const LEAST_STEP: f64 = 1e-4;

    fn solve(&mut self, model: &CappedModel, penalties: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        let bound = self.cheapest_tree(model, penalties).expect("the links span the graph");
        subgradient.copy_from_slice(&self.excesses);
        (bound.lower(), self.work())
    }

    fn gap(&self, model: &CappedModel, reached: f64, target: f64) -> f64 {
        // The dearest edge in use keeps the steps alive where the costs sum to nothing.
        let dearest = self.chosen.last().map_or(0.0, |&place| self.ranked(place).cost.abs());
        let scale = reached.abs() + dearest + model.granularity.step();
        (target - reached).clamp(LEAST_GAP * scale, MOST_GAP * scale)
    }

    fn variables(&self, _: &CappedModel) -> usize {
        self.links.len()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        for &place in &self.chosen {
            average[self.ranking[place].1 as usize] += weight;
        }
    }
}
