//! Max-cut: split a graph's vertices in two, with the most weight on the edges between the sides.

use std::sync::Arc;

use ateam::rand::Rng as _;
use ateam::{Instance, Item, Model, Problem, Registry, Rng};
use ateam_generic::Moves;
use ateam_graph::Graph;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
struct MaxCut(Graph);

/// Each vertex's side.
#[derive(Clone, Serialize, Deserialize)]
struct Sides(Vec<bool>);

impl Item<MaxCut> for Sides {
    const KIND: &'static str = "primal";
    /// Models minimise, so the cost is the weight negated.
    fn check(&self, MaxCut(graph): &MaxCut) -> Result<f64, String> {
        if self.0.len() != graph.order() {
            return Err("each vertex needs a side".to_owned());
        }
        let edges = graph.vertices().filter(|&from| self.0[from as usize]).flat_map(|from| graph.edges_at(from));
        Ok(edges.filter(|&(to, _)| !self.0[to as usize]).map(|(_, weight)| -weight).sum())
    }
    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.0)
    }
}

impl Model for MaxCut {
    type Solution = Sides;
}

impl Instance for MaxCut {
    type Model = Self;
    type Answer = Sides;
    fn problem(&self) -> &str {
        "max-cut"
    }
    fn describe(&self) -> String {
        self.0.describe()
    }
    fn maximises(&self) -> bool {
        true
    }
    fn check(&self, sides: &Sides) -> Result<f64, String> {
        sides.check(self).map(|cost| -cost)
    }
    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self::clone(self))
    }
    fn answer(&self, _: &Self, sides: &Sides) -> Sides {
        sides.clone()
    }
    fn adopt(&self, _: &Self, sides: &Sides) -> Option<Sides> {
        Some(sides.clone())
    }
}

impl Moves for MaxCut {
    /// The vertex that changes sides.
    type Move = usize;
    fn parts(&self) -> usize {
        self.0.order()
    }
    fn start(&self, rng: &mut Rng) -> Sides {
        Sides(self.0.vertices().map(|_| rng.random()).collect())
    }
    fn propose(&self, Sides(sides): &Sides, vertex: usize, _: &mut Rng) -> (usize, f64) {
        let rise = |(other, weight): (u32, f64)| if sides[other as usize] == sides[vertex] { -weight } else { weight };
        (vertex, self.0.edges_at(vertex as u32).map(rise).sum())
    }
    fn apply(&self, sides: &mut Sides, vertex: usize) {
        sides.0[vertex] ^= true;
    }
}

fn registry() -> Registry {
    let problem =
        Problem::new("max-cut", |input| ateam_graph::read(input).map(|file| (MaxCut(file.graph), file.format)));
    let mut registry = Registry::new().with(ateam_generic::register::<MaxCut>);
    registry.add_problem(problem).add_team("max-cut", include_str!("../team.toml"));
    registry
}

fn main() {
    ateam::cli::main(&registry())
}

#[test]
fn it_does_what_every_problem_must() {
    use ateam::input::{Input, Source};
    use ateam::testkit::{Conformance, subsets};

    let ring = |order: usize| {
        let edges = (0..order).map(|at| format!("{at} {}\n{at} {}\n", (at + 1) % order, (at + 2) % order));
        Input::new(Source::from_text("ring.txt", edges.collect::<String>()))
    };
    let sides = subsets(7).map(|side| Sides((1..=7).map(|vertex| side.contains(&vertex)).collect()));
    Conformance::new(&registry()).small(ring(7), sides).large(ring(500)).check().unwrap();
}
