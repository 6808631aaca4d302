//! The instance, its model, and a tour with its check.

use std::sync::Arc;

use ateam::input::Input;
use ateam::{Granularity, Instance, Item, Model};
use ateam_graph::{Costs, Graph};
use serde::{Deserialize, Serialize};

/// Nearly every edge of a good tour joins a city to one of this many nearest.
pub const NEIGHBOURS: usize = 8;

/// The problem as the user stated it.
#[derive(Serialize, Deserialize)]
pub struct Cities(Arc<Graph>);

/// What the agents work on: quick distances, and each city's nearest others.
pub struct Map {
    pub costs: Costs,
    pub near: Vec<Vec<(u32, f64)>>,
}

/// The cities in order, numbered from 0, and each city's place in that order.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tour {
    pub order: Vec<u32>,
    pub places: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Answer {
    /// Numbered from 1.
    tour: Vec<u32>,
}

impl Cities {
    pub fn read(input: &Input) -> ateam::Result<(Self, &'static str)> {
        let ateam_graph::GraphFile { graph, format, .. } = ateam_graph::read(input)?;
        match graph.order() >= 3 && graph.vertices().all(|city| graph.degree(city) + 1 == graph.order()) {
            true => Ok((Self(Arc::new(graph)), format)),
            false => Err(input.source().error("a tour needs a complete graph of three cities or more")),
        }
    }
}

impl Tour {
    pub fn new(order: Vec<u32>) -> Self {
        let mut places = vec![0; order.len()];
        for (place, &city) in order.iter().enumerate() {
            places[city as usize] = place;
        }
        Self { order, places }
    }
}

fn length(order: &[u32], cost: impl Fn(u32, u32) -> f64) -> f64 {
    order.iter().zip(order.iter().cycle().skip(1)).map(|(&from, &to)| cost(from, to)).sum()
}

impl Item<Map> for Tour {
    const KIND: &'static str = "primal";

    fn check(&self, map: &Map) -> Result<f64, String> {
        let is_placed = |(place, &city): (usize, &u32)| self.places.get(city as usize) == Some(&place);
        let has_all = self.order.len() == map.near.len() && self.places.len() == map.near.len();
        match has_all && self.order.iter().enumerate().all(is_placed) {
            true => Ok(length(&self.order, |from, to| map.costs.get(from, to))),
            false => Err("a tour visits each city once".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        // The same from any start and in either direction.
        let edges = self.order.iter().zip(self.order.iter().cycle().skip(1));
        edges.fold(0, |sum, (&a, &b)| {
            sum.wrapping_add(ateam::fingerprint(a + 1).wrapping_mul(ateam::fingerprint(b + 1)))
        })
    }
}

impl Model for Map {
    type Solution = Tour;

    /// Each city has two edges, which cost at least as much as its two cheapest.
    fn floor(&self) -> f64 {
        self.near.iter().map(|near| near[0].1 + near[1].1).sum::<f64>() / 2.0
    }
}

impl Instance for Cities {
    type Model = Map;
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
        let order: Vec<u32> = answer.tour.iter().map(|city| city.wrapping_sub(1)).collect();
        let mut sorted = order.clone();
        sorted.sort_unstable();
        match sorted.into_iter().eq(self.0.vertices()) {
            true => Ok(length(&order, |from, to| self.0.cost(from, to))),
            false => Err("a tour visits each city once".to_owned()),
        }
    }

    fn presolve(self: &Arc<Self>) -> Result<Map, String> {
        Ok(Map { costs: Costs::new(self.0.clone(), 0.0), near: self.0.neighbours(NEIGHBOURS, |_| true).lists })
    }

    fn answer(&self, _: &Map, tour: &Tour) -> Answer {
        Answer { tour: tour.order.iter().map(|city| city + 1).collect() }
    }

    fn adopt(&self, _: &Map, answer: &Answer) -> Option<Tour> {
        self.check(answer).ok()?;
        Some(Tour::new(answer.tour.iter().map(|city| city - 1).collect()))
    }
}
