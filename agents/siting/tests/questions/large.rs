//! p-centers whose covers are too large to state whole.

use std::time::Duration;

use ateam::input::{Input, Source};
use ateam::{Outcome, Registry, Rng, Solver, Team};
use rand::{Rng as _, SeedableRng};

/// Two towns too far apart to share a site, so that the optimum is the greater of their own least radii.
fn towns() -> (String, f64) {
    let rng = &mut Rng::seed_from_u64(1);
    let (mut table, mut optimum) = (String::from("x,y\n"), 0.0_f64);
    for east in [0.0, 5000.0] {
        let points: Vec<[f64; 2]> = (0..2000)
            .map(|_| [east + f64::from(rng.random_range(0..999)), f64::from(rng.random_range(0..999))])
            .collect();
        table.extend(points.iter().map(|[x, y]| format!("{x},{y}\n")));
        let radius = |a: &[f64; 2]| points.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1])).fold(0.0, f64::max);
        optimum = optimum.max(points.iter().map(radius).fold(f64::INFINITY, f64::min));
    }
    (table, optimum)
}

#[test]
fn each_agent_reaches_the_optimum_from_samples_and_the_bound_stays_below_it() {
    let registry = Registry::new().with(ateam_siting::register);
    let (table, optimum) = towns();
    let input = Input::new(Source::from_text("places.csv", table)).with("problem", "p-center").with("max-sets", "2");
    let loaded = registry.read(&input).unwrap();
    let solve = |without: [&str; 2]| -> Outcome {
        let changes = without.into_iter().fold(ateam::Changes::new(), |changes, agent| changes.without(agent));
        let solver = Solver::for_loaded(&registry, loaded.clone())
            .team(Team::load_with(&registry, "p-center", &changes).unwrap());
        solver.threads(1).max_steps(250).time(Duration::from_secs(600)).solve().unwrap()
    };
    for without in [["covers", "cover-bound"], ["recentre", "cover-bound"]] {
        let outcome = solve(without);
        assert!((outcome.objective.unwrap() / optimum - 1.0).abs() < 1e-9, "{outcome:?} against {optimum}");
        assert!(outcome.bound.unwrap() <= optimum * (1.0 + 1e-9));
    }
    let bound = solve(["covers", "recentre"]).bound.unwrap();
    assert!((0.9 * optimum..=optimum * (1.0 + 1e-9)).contains(&bound), "{bound} against {optimum}");
}

fn run(table: String, options: [(&str, &str); 3], steps: u64) -> Outcome {
    let registry = Registry::new().with(ateam_siting::register);
    let input = Input::new(Source::from_text("places.csv", table));
    let loaded =
        registry.read(&options.into_iter().fold(input, |input, (name, value)| input.with(name, value))).unwrap();
    Solver::for_loaded(&registry, loaded).threads(1).max_steps(steps).time(Duration::from_secs(600)).solve().unwrap()
}

/// The best sites are in different towns, so the spacing leaves the optimum as it is.
#[test]
fn a_rule_does_not_cost_the_bound() {
    let (table, optimum) = towns();
    let bound = run(table, [("problem", "p-center"), ("max-sets", "2"), ("min-spacing", "20")], 400).bound.unwrap();
    assert!((0.9 * optimum..=optimum * (1.0 + 1e-9)).contains(&bound), "{bound} against {optimum}");
}
