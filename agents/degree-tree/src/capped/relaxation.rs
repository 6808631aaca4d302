//! The Lagrangian relaxation of the greatest degrees (Gavish; Volgenant).
//!
//! Each edge also pays the penalties of its two ends, and each vertex gets back its penalty times
//! its limit. A tree within the limits gets back at least what it pays. So the cheapest tree at
//! those prices, which Kruskal's algorithm finds, bounds them all from below.

use ateam::Item;
use ateam_graph::{Edge, Graph, UnionFind};
use ateam_search::SafeSum;
use ateam_search::ascent::Volume;
use serde::{Deserialize, Serialize};

use super::CappedModel;

/// Sorting a link costs about this many of the visits that `Context::spend` counts.
const WORK_PER_LINK: usize = 25;
/// Steps are sized by the gap, held within these shares of the bound, as a poor incumbent would
/// make them wild and a closed gap would stall them.
const LEAST_GAP: f64 = 0.0005;
const MOST_GAP: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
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

/// A dual: what each vertex charges for each of its edges.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Penalties(pub Vec<f64>);

impl Item<CappedModel> for Penalties {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &CappedModel) -> Result<f64, String> {
        if self.0.len() != model.graph().order() || !self.0.iter().all(|penalty| (0.0..1e30).contains(penalty)) {
            return Err("it needs a finite penalty from 0 up for each vertex".to_owned());
        }
        let links = model.links().ok_or("the graph is too large to check it on")?;
        let mut relaxation = Relaxation::new(links.to_vec(), 0);
        Ok(relaxation.solve(model, &self.0).ok_or("the usable edges span no tree")?.lower())
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self.0.iter().map(|penalty| penalty.to_bits()).collect::<Vec<_>>())
    }
}

/// The trees that have the first `forced` of some links, and no link but these.
pub(super) struct Relaxation {
    pub links: Vec<Link>,
    pub forced: usize,
    /// Each link's price and index, in Kruskal's order. It is kept, as it changes little.
    pub ranking: Vec<(f64, u32)>,
    /// The last solution, as places in `ranking`.
    pub chosen: Vec<usize>,
    /// By how much each vertex passes its limit in that.
    pub excesses: Vec<f64>,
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
    pub fn solve(&mut self, model: &CappedModel, penalties: &[f64]) -> Option<SafeSum> {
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

    /// One step of the ascent. Returns the bound at the trial, and the weight of its tree in an average.
    pub fn climb(&mut self, model: &CappedModel, volume: &mut Volume, incumbent: f64) -> Option<(f64, f64)> {
        let bound = self.solve(model, volume.trial())?.lower();
        let reached = bound.max(volume.best());
        // The dearest edge in use keeps the steps alive where the costs sum to nothing.
        let scale = reached.abs() + self.ranked(*self.chosen.last()?).cost.abs() + model.granularity.step();
        let gap = (incumbent - reached).clamp(LEAST_GAP * scale, MOST_GAP * scale);
        Some((bound, volume.advance(bound, &self.excesses, gap)))
    }

    /// The links, forced ones first, that a tree of cost `cutoff` or less can have, by the last
    /// solution and its `bound`. The cheapest tree with another link gives up the dearest free
    /// link on the cycle that it closes, so the bound rises by the difference.
    pub fn survivors(&self, bound: SafeSum, cutoff: f64) -> Vec<u32> {
        // Kruskal's merges, with no path compression: each root notes when it was absorbed.
        let order = self.excesses.len();
        let mut absorbed = vec![(usize::MAX, 0); order];
        let mut sizes = vec![1; order];
        let mut survivors = Vec::new();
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
            }
            if a != b || latest >= self.forced && !(bound + price - self.ranking[latest].0).exceeds(cutoff) {
                survivors.push(index);
            }
        }
        survivors
    }
}
