//! The instance, and the two kinds of item with their checks.

use std::sync::Arc;

use ateam::input::Input;
use ateam::{Granularity, Instance, Item, Model};
use ateam_graph::{Graph, prim};
use serde::{Deserialize, Serialize};

/// With no presolve, the instance is its own model.
#[derive(Clone, Serialize, Deserialize)]
pub struct Cities(pub Graph);

/// The cities in order, numbered from 0.
#[derive(Serialize, Deserialize)]
pub struct Tour(pub Vec<u32>);

/// Held and Karp's penalties on the cities' degrees.
#[derive(Serialize, Deserialize)]
pub struct Penalties(pub Vec<f64>);

#[derive(Serialize, Deserialize)]
pub struct Answer {
    /// Numbered from 1.
    tour: Vec<u32>,
}

impl Cities {
    pub fn read(input: &Input) -> ateam::Result<(Self, &'static str)> {
        let ateam_graph::GraphFile { graph, format, .. } = ateam_graph::read(input)?;
        match graph.order() >= 3 && graph.vertices().all(|city| graph.degree(city) + 1 == graph.order()) {
            true => Ok((Self(graph), format)),
            false => Err(input.source().error("a tour needs a complete graph of three cities or more")),
        }
    }
}

impl Item<Cities> for Tour {
    const KIND: &'static str = "primal";

    fn check(&self, Cities(graph): &Cities) -> Result<f64, String> {
        let mut sorted = self.0.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(graph.vertices()) {
            return Err("a tour visits each city once".to_owned());
        }
        Ok(self.0.iter().zip(self.0.iter().cycle().skip(1)).map(|(&from, &to)| graph.cost(from, to)).sum())
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.0)
    }
}

impl Penalties {
    /// The bound, and each city's degree less two, in the cheapest 1-tree: a spanning tree of all
    /// cities but the first, with the first's two cheapest edges.
    pub fn one_tree(&self, Cities(graph): &Cities) -> (f64, Vec<f64>) {
        let cost = |from: u32, to: u32| graph.cost(from, to) + self.0[from as usize] + self.0[to as usize];
        let mut others: Vec<u32> = graph.vertices().skip(1).collect();
        others.sort_by(|&a, &b| cost(0, a).total_cmp(&cost(0, b)));
        let edges = [prim(&others, cost), vec![[0, others[0]], [0, others[1]]]].concat();
        let mut excess = vec![-2.0; graph.order()];
        for &end in edges.as_flattened() {
            excess[end as usize] += 1.0;
        }
        let length: f64 = edges.iter().map(|&[from, to]| graph.cost(from, to)).sum();
        (length + excess.iter().zip(&self.0).map(|(excess, penalty)| excess * penalty).sum::<f64>(), excess)
    }
}

impl Item<Cities> for Penalties {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, cities: &Cities) -> Result<f64, String> {
        let limit = 1000.0 * cities.0.largest_cost();
        match self.0.len() == cities.0.order() && self.0.iter().all(|penalty| penalty.abs() <= limit) {
            true => Ok(self.one_tree(cities).0),
            false => Err("each city needs one penalty of a sensible size".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self.0.iter().map(|penalty| penalty.to_bits()).collect::<Vec<_>>())
    }
}

impl Model for Cities {
    type Solution = Tour;
}

impl Instance for Cities {
    type Model = Self;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "tsp"
    }

    fn describe(&self) -> String {
        format!("{} cities", self.0.order())
    }

    fn granularity(&self) -> Granularity {
        self.0.granularity(&[])
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        Tour(answer.tour.iter().map(|city| city.wrapping_sub(1)).collect()).check(self)
    }

    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self::clone(self))
    }

    fn answer(&self, _: &Self, tour: &Tour) -> Answer {
        Answer { tour: tour.0.iter().map(|city| city + 1).collect() }
    }
}
