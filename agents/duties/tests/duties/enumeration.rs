//! The pricer and the team against every duty and every plan, under random rules.

use ateam::{Instance, Loaded, Rng, Status};
use ateam_columns::{Pricer, Request};
use ateam_duties::{Duties, Network};
use rand::seq::IndexedRandom;
use rand::{Rng as _, SeedableRng};

use crate::random::{Case, case};

/// Each legal column with its cost, by the check alone.
fn all_columns(case: &Case, network: &Network) -> Vec<(Vec<u32>, f64)> {
    let count = case.times.len();
    let marks =
        |first: usize, count: usize| (0..count.max(1)).map(move |mark| (count > 0).then_some((first + mark) as u32));
    let (mut columns, mut chains) = (Vec::new(), Vec::from_iter((0..count as u32).map(|trip| vec![trip])));
    while let Some(chain) = chains.pop() {
        for (depot, kind) in marks(count, case.depots)
            .flat_map(|depot| marks(count + case.depots, case.kinds.max(1)).map(move |kind| (depot, kind)))
        {
            let column: Vec<u32> = chain.iter().copied().chain(depot).chain(kind).collect();
            columns.extend(network.cost(&column).ok().map(|cost| (column, cost)));
        }
        let last = chain[chain.len() - 1] as usize;
        let later = (last + 1..count).filter(|&next| case.times[next][0] >= case.times[last][1]);
        chains.extend(later.map(|next| [&chain[..], &[next as u32]].concat()));
    }
    columns
}

#[test]
fn a_wide_search_finds_the_least_reduced_cost_and_a_narrow_one_bounds_it() {
    let (mut negative, mut narrow) = (0, 0);
    for seed in 0..150 {
        let case = case(seed, 20, [6, 9, 12][seed as usize % 3]);
        let duties = Duties::read(&case.input).unwrap_or_else(|error| panic!("{error}\n{}", case.rules));
        let (network, rng) = (&**duties.network(), &mut Rng::seed_from_u64(seed));
        let (rows, columns) = (network.rows(), all_columns(&case, network));
        for trial in 0..40 {
            let rate = rng.random_range(1.0..12.0);
            let of_trip = |[start, end]: &[i32; 2]| match rng.random_ratio(1, 8) {
                true => f64::NEG_INFINITY,
                false => {
                    rate * f64::from(end - start) / 60.0 * rng.random_range(0.7..1.3) + rng.random_range(-30.0..60.0)
                }
            };
            let mut prices: Vec<f64> = case.times.iter().map(of_trip).collect();
            prices.resize_with(rows.count(), || {
                if rng.random_ratio(1, 20) { f64::NEG_INFINITY } else { rng.random_range(-150.0..150.0) }
            });
            let mut pair = || network.pairs(&columns.choose(rng)?.0).choose(rng).copied().filter(|_| trial % 2 == 1);
            let (together, apart) =
                (Vec::from_iter(pair()), Vec::from_iter([pair(), pair(), pair()].into_iter().flatten()));
            let mut request = Request::new(&rows, &prices, 0);
            (request.together, request.apart, request.seed) = (&together, &apart, rng.random());
            let allowed = columns.iter().filter(|(column, _)| request.allows(network, column));
            let least = allowed.map(|(column, cost)| cost - request.worth(column)).fold(0.0, f64::min);
            negative += usize::from(least < 0.0);
            for effort in [0, 12] {
                request.effort = effort;
                let priced = network.price(&request);
                assert!(priced.columns().iter().all(|column| request.allows(network, column)), "seed {seed}");
                let found = priced
                    .columns()
                    .iter()
                    .map(|column| network.cost(column).unwrap() - request.worth(column))
                    .fold(0.0, f64::min);
                assert!(
                    found.min(priced.least()) <= least + 1e-7,
                    "seed {seed}, trial {trial}: {found} for {least}\n{}",
                    case.rules
                );
                assert!(effort == 0 || priced.least() == 0.0, "seed {seed}");
                narrow += usize::from(priced.least() < found);
            }
        }
    }
    assert!(negative > 3000 && narrow > 30, "{negative} {narrow}");
}

/// The least cost of the plans that have some columns and decide the trips from `trip` on.
fn best_plan<'a>(
    network: &Network,
    columns: &'a [(Vec<u32>, f64)],
    taken: &mut Vec<&'a (Vec<u32>, f64)>,
    [trip, count]: [u32; 2],
) -> f64 {
    let is_held = |taken: &[&(Vec<u32>, f64)], row: u32| taken.iter().any(|(column, _)| column.contains(&row));
    if trip == count {
        let penalties = network.rows().penalties(taken.iter().map(|(column, _)| (&column[..], 1)));
        return penalties
            .map_or(f64::INFINITY, |penalties| penalties.nearest() + taken.iter().map(|own| own.1).sum::<f64>());
    }
    let mut best = best_plan(network, columns, taken, [trip + 1, count]);
    for own in columns.iter().filter(|(column, _)| column[0] == trip) {
        if own.0.iter().all(|&row| row >= count || !is_held(taken, row)) {
            taken.push(own);
            best = best.min(best_plan(network, columns, taken, [trip + 1, count]));
            taken.pop();
        }
    }
    best
}

#[test]
fn the_team_proves_the_best_of_all_plans_or_that_there_is_none() {
    let mut infeasible = 0;
    for seed in 0..120 {
        let case = case(seed, 7, 8);
        let duties = Duties::read(&case.input).unwrap();
        let columns = all_columns(&case, duties.network());
        let best = best_plan(duties.network(), &columns, &mut Vec::new(), [0, 7]);
        let step = duties.granularity().step();
        let outcome = crate::solve(&Loaded::new(duties, "csv"));
        let context = format!(
            "seed {seed}: {best}, step {step}, and {:?} from {:?}\n{}",
            outcome.objective, outcome.bound, case.rules
        );
        if best.is_finite() {
            assert!(outcome.objective.is_some_and(|objective| (objective - best).abs() < 1e-6), "{context}");
        }
        assert_eq!(outcome.status, if best.is_finite() { Status::Optimal } else { Status::Infeasible }, "{context}");
        assert_eq!(outcome.warnings, [] as [&str; 0], "{context}");
        infeasible += usize::from(best.is_infinite());
    }
    assert!((10..80).contains(&infeasible), "{infeasible}");
}
