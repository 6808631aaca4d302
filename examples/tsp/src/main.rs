//! The travelling salesman problem, added from outside: `cargo run -p tsp -- solve examples/towns.csv`.

mod agents;
mod problem;

use ateam::{Problem, Registry};
use problem::{Cities, Penalties};

fn main() {
    let mut registry = Registry::new();
    registry
        .add_problem(Problem::new("tsp", Cities::read))
        .add_memory_kind::<Cities, Penalties>()
        .add_team("tsp", include_str!("../team.toml"));
    ateam::cli::main(&registry.with(agents::register))
}
