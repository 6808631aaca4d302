//! The covering and partitioning searches that keep to rules, each with only a dual beside it.

use ateam::input::{Input, Source};
use ateam::{Registry, Rng, Solver, Team};
use rand::{Rng as _, SeedableRng};

const ELEMENTS: usize = 14;
const SETS: usize = 150;
/// The rules: at most so many sets in all, and at least so many of the first third, which are the dearer.
const MOST: usize = 5;
const LEAST: usize = 2;

/// Each set's cost, and its elements as bits.
fn sets(seed: u64) -> Vec<(u32, usize)> {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut set = |number: usize| {
        let mask = (0..rng.random_range(2..=4)).fold(0_usize, |mask, _| mask | 1 << rng.random_range(0..ELEMENTS));
        (3 * mask.count_ones().pow(2) + rng.random_range(0..9) + if number < SETS / 3 { 12 } else { 0 }, mask)
    };
    (0..SETS).map(&mut set).collect()
}

/// By dynamic programming over the elements covered and the two counts.
fn optimum(sets: &[(u32, usize)], is_exact: bool) -> u32 {
    let mut costs = vec![[[u32::MAX; LEAST + 1]; MOST + 1]; 1 << ELEMENTS];
    costs[0][0][0] = 0;
    for (number, &(cost, mask)) in sets.iter().enumerate() {
        // Downward, so that no set is taken twice.
        for count in (0..MOST).rev() {
            for covered in (0..costs.len()).filter(|covered| !is_exact || covered & mask == 0) {
                for dear in 0..=LEAST {
                    let total = costs[covered][count][dear].saturating_add(cost);
                    let next = &mut costs[covered | mask][count + 1][LEAST.min(dear + usize::from(number < SETS / 3))];
                    *next = total.min(*next);
                }
            }
        }
    }
    costs[costs.len() - 1].iter().map(|counts| counts[LEAST]).min().unwrap()
}

fn alone(agent: &str, sets: &[(u32, usize)], relation: &str) -> f64 {
    let sum = |amount: &dyn Fn(usize) -> i64| -> String {
        (0..SETS).filter(|&set| amount(set) != 0).map(|set| format!("{:+} x{} ", amount(set), set + 1)).collect()
    };
    let mut text = format!("min: {};\n", sum(&|set| sets[set].0.into()));
    for element in 0..ELEMENTS {
        text += &format!("{}{relation} 1;\n", sum(&|set| (sets[set].1 >> element & 1) as i64));
    }
    text += &format!("{}>= -{MOST};\n{}>= {LEAST};\n", sum(&|_| -1), sum(&|set| (set < SETS / 3).into()));
    let registry = Registry::new().with(ateam_cover::register);
    let loaded = registry.read(&Input::new(Source::from_text("rules.opb", text)).with("problem", "binary")).unwrap();
    let team = format!(
        "problem = 'binary'
        memory = {{ solutions.holds = 'primal', duals.holds = 'dual' }}
        agent.subgradient = {{ kind = 'subgradient', writes = ['duals'] }}
        agent.search = {{ kind = '{agent}', reads = ['solutions', 'duals'], writes = ['solutions'] }}"
    );
    let solver = Solver::for_loaded(&registry, loaded).team(Team::parse(&registry, "alone", &team).unwrap());
    let outcome = solver.threads(1).max_steps(200).time(std::time::Duration::from_secs(600)).solve().unwrap();
    assert!(outcome.warnings.is_empty(), "{outcome:?}");
    outcome.objective.unwrap()
}

#[test]
fn each_ends_near_the_optimum_under_a_limit_and_a_quota() {
    for seed in 0..4 {
        let sets = sets(seed);
        for (agent, relation, allowance) in [("row-weighting", ">=", 1.02), ("wedelin", "=", 1.05)] {
            let (found, best) = (alone(agent, &sets, relation), f64::from(optimum(&sets, relation == "=")));
            assert!((best..=allowance * best).contains(&found), "seed {seed}: {agent} has {found} against {best}");
        }
    }
}
