//! The travelling salesman problem, on the generic agents alone: `cargo run -p tsp -- solve examples/towns.csv`.

mod moves;
mod problem;
mod rebuild;

use ateam::{Problem, Registry};
use problem::{Cities, Map};

fn main() {
    let mut registry = Registry::new();
    registry.add_problem(Problem::new("tsp", Cities::read)).add_team("tsp", include_str!("../team.toml"));
    ateam_generic::register::<Map>(&mut registry);
    ateam_generic::register_genetic::<Map>(&mut registry);
    ateam_generic::register_alns::<Map>(&mut registry);
    ateam::cli::main(&registry)
}
