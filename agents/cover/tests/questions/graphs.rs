//! The problems on graphs, with weights and loops.

use ateam::Rng;
use ateam::input::{Input, Source};
use rand::{Rng as _, SeedableRng};

use crate::judge::*;

fn case(problem: &'static str, seed: u64) -> Case {
    let rng = &mut Rng::seed_from_u64(seed);
    let order = rng.random_range(2..=12);
    let weights: Vec<Exact> = (0..order).map(|_| amount(seed, rng)).collect();
    let draw_edge = |_| (rng.random_range(0..order), rng.random_range(0..order));
    let edges: Vec<(usize, usize)> = (0..2 * order).map(draw_edge).collect();

    let mut dimacs = format!("p edge {order} {}\n", edges.len());
    for (vertex, &weight) in weights.iter().enumerate() {
        dimacs += &format!("n {} {}\n", vertex + 1, text(weight));
    }
    for (from, to) in &edges {
        dimacs += &format!("e {} {}\n", from + 1, to + 1);
    }
    let terms = move |subset: u32| {
        let has = |vertex: usize| subset >> vertex & 1 == 1;
        let is_dominated =
            |vertex| has(vertex) || edges.iter().any(|&(a, b)| a == vertex && has(b) || b == vertex && has(a));
        let is_valid = match problem {
            "dominating-set" => (0..order).all(is_dominated),
            "vertex-cover" => edges.iter().all(|&(a, b)| has(a) || has(b)),
            _ => edges.iter().all(|&(a, b)| !(has(a) && has(b))),
        };
        is_valid.then(|| members(subset).map(|vertex| weights[vertex]).collect())
    };
    let input = Input::new(Source::from_text("graph.col", dimacs)).with("problem", problem);
    Case { input, choices: order, maximises: problem == "independent-set", terms: Box::new(terms) }
}

#[test]
fn every_problem_on_a_graph() {
    for problem in ["dominating-set", "vertex-cover", "independent-set"] {
        check_all(300, |seed| case(problem, seed));
    }
}
