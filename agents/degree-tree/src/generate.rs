//! Random instances like the ALM family: points in a rectangle of 480 by 640.

use std::fmt::Write;

use ateam::{Generated, Generator, Param, Params, Registry};
use ateam_graph::tsplib_text;
use rand::Rng;

const VERTICES: Param<usize> = Param::whole("vertices", 116, 1..=5_000_000, "points");
const CENTRALS: Param<usize> = Param::whole("centrals", 60, 1..=5_000_000, "how many of them are centrals");
const TIGHTNESS: Param<f64> =
    Param::real("tightness", 0.9, 0.0..=1.0, "the share of the spare degree that the centrals demand");

pub(crate) fn register(registry: &mut Registry) {
    let free = |params: &Params, rng: &mut ateam::Rng| Ok((points(params, rng), Vec::new()));
    registry.add_generator(Generator::new("md-mst", "Random points, for any tree problem", free).param(&VERTICES));
    let fixed = Generator::new("mdf-mst", "Random points, and centrals with their least degrees", with_centrals);
    registry.add_generator(fixed.param(&VERTICES).param(&CENTRALS).param(&TIGHTNESS));
}

fn points(params: &Params, rng: &mut ateam::Rng) -> String {
    tsplib_text(
        &(0..params.get(&VERTICES)).map(|_| [rng.random_range(0..=480), rng.random_range(0..=640)]).collect::<Vec<_>>(),
    )
}

/// In any tree the centrals' degrees, less one each, sum to the number of vertices less two.
fn with_centrals(params: &Params, rng: &mut ateam::Rng) -> Result<Generated, String> {
    let vertices = params.get(&VERTICES);
    let centrals = params.get(&CENTRALS);
    if centrals > vertices || vertices < 2 {
        return Err("there must be two vertices or more, and no more centrals than vertices".to_owned());
    }
    let graph = points(params, rng);
    let mut degrees = vec![1; centrals];
    for _ in 0..(params.get(&TIGHTNESS) * (vertices - 2) as f64) as usize {
        degrees[rng.random_range(0..centrals)] += 1;
    }
    let mut table = "vertex,min_degree\n".to_owned();
    for (vertex, degree) in (1..).zip(degrees) {
        let _ = writeln!(table, "{vertex},{degree}");
    }
    Ok((graph, vec![("centrals", table)]))
}
