//! Each agent on models that presolve leaves open.

use ateam::{Rng, Team, testkit};
use rand::seq::index::sample;
use rand::{Rng as _, SeedableRng};

use crate::{read, registry, terms};

/// Plants with fixed costs and capacities, between which each demand may be split.
pub fn plants(count: usize, seed: u64) -> String {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut costs = Vec::from_iter((0..count).map(|plant| (plant, f64::from(rng.random_range(200..400)))));
    let mut loads = Vec::from_iter((0..count).map(|plant| vec![(plant, -f64::from(rng.random_range(60..160)))]));
    let mut rows = String::new();
    for _ in 0..2 * count {
        let first = costs.len();
        for plant in sample(rng, count, 5) {
            loads[plant].push((costs.len(), 1.0));
            costs.push((costs.len(), f64::from(rng.random_range(1..40)) / 8.0));
        }
        rows += &format!("{} = {}.5\n", terms((first..costs.len()).map(|at| (at, 1.0))), rng.random_range(5..30));
    }
    rows.extend(loads.into_iter().map(|load| format!("{} <= 0\n", terms(load))));
    let binaries: String = (0..count).map(|plant| format!(" x{plant}")).collect();
    format!("Minimize\n{}\nSubject To\n{rows}Binaries\n{binaries}\nEnd\n", terms(costs))
}

#[test]
fn each_heuristic_is_a_good_team_member() {
    let kinds = ["jump", "local-mip", "propagate", "dive", "pump", "rebranch", "lns"];
    for kind in kinds.into_iter().filter(|&kind| kind != "lns" || cfg!(feature = "highs")) {
        let reads = if ["propagate", "pump"].contains(&kind) { "['r']" } else { "['m', 'r']" };
        // The root's LP comes from a search whose own solutions go elsewhere.
        let team = format!(
            "problem = 'mixed'
            memory = {{ m.holds = 'primal', other.holds = 'primal', r.holds = 'relaxed' }}
            agent.root = {{ kind = 'branch-and-bound', writes = ['other', 'r'], share = 0.05 }}
            agent.start = {{ kind = 'propagate', writes = ['m'], share = 0.05 }}
            agent.own = {{ kind = '{kind}', reads = {reads}, writes = ['m'], after = 0 }}"
        );
        let team = Team::parse(&registry(), "test", &team).unwrap();
        let report = testkit::check_agent_on(&registry(), read(&plants(80, 1)), team, "own");
        assert!(report.as_ref().is_ok_and(|report| report.writes > 0), "{kind}: {report:?}");
    }
}

/// It is given the optimum, or a solution that is nearly that, so that it starts again on what the solution leaves.
#[cfg(feature = "highs")]
#[test]
fn highs_agrees_with_the_checked_search_after_its_restarts() {
    use crate::{expect, solver, team_of};

    for seed in 0..30 {
        let file = plants(18, seed);
        let checked = || solver(&file).team(team_of(&["branch-and-bound"]));
        let best = checked().solve().unwrap();
        expect(&best, best.bound.unwrap(), &file);
        for start in [&best, &checked().gap(0.05).solve().unwrap()] {
            expect(
                &solver(&file).team(team_of(&["mip"])).start_from(start).solve().unwrap(),
                best.bound.unwrap(),
                &file,
            );
        }
    }
}
