//! Why a question with capacities has no solution, in the user's words.

use ateam::input::{Input, Source};
use ateam::{Outcome, Registry, Solver, Status};

/// Places of load 3 on a line, and as many sites as there are capacities, each of cost 2.
fn town(places: usize, capacities: &[u32], options: &[(&str, &str)]) -> Outcome {
    let people: String = (0..places).map(|place| format!("p{place},{},0,3\n", 1000 + place)).collect();
    let site = |(site, capacity)| format!("s{site},{},5,{capacity},2\n", 1000 + site);
    let sites: String = capacities.iter().enumerate().map(site).collect();
    let input = Input::new(Source::from_text("places.csv", format!("name,x,y,population\n{people}")))
        .with_source("sets", Source::from_text("sites.csv", format!("name,x,y,capacity,cost\n{sites}")))
        .with("problem", "facility-location");
    let registry = Registry::new().with(ateam_siting::register);
    let loaded = registry.read(&options.iter().fold(input, |input, (name, value)| input.with(name, *value))).unwrap();
    let outcome = Solver::for_loaded(&registry, loaded).threads(1).solve().unwrap();
    assert_eq!(outcome.status, Status::Infeasible);
    outcome
}

#[test]
fn too_little_capacity_is_shown_by_a_plain_sum() {
    let reason = |outcome: Outcome| outcome.reason.unwrap();
    let large = town(2000, &[25; 200], &[]);
    assert_eq!(large.conflict, ["all limits on capacity", "all places"]);
    assert!(reason(large).starts_with("the places have a load of 6000, and the sites a capacity of only 5000"));
    let few = town(2000, &[40; 200], &[("max-sets", "100")]);
    assert_eq!(few.conflict, ["--max-sets", "all limits on capacity", "all places"]);
    assert!(reason(few).contains("at least 150 are needed"));
    assert!(reason(town(2000, &[40; 200], &[("budget", "299")])).contains("cannot buy that much capacity"));
    assert!(reason(town(1, &[2, 2], &[])).starts_with("`p0` has a load of 3, and no site a capacity above 2"));
    assert_eq!(town(2, &[3, 4], &[("forbid", "s1")]).conflict, ["capacity of s0", "p0", "p1", "forbid s1"]);
}

/// There is room for 15, but each site has room for only one place.
#[test]
fn capacity_that_cannot_be_used_is_named_in_the_users_words() {
    let outcome = town(4, &[5, 5, 5], &[]);
    assert_eq!(outcome.conflict, ["p0", "p1", "p2", "p3", "capacity of s0", "capacity of s1", "capacity of s2"]);
}
