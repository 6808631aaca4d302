//! The team against every plan, on problems whose columns are listed in secret.

use std::time::Duration;

use ateam::{Granularity, Outcome, Registry, Rng, Solver, Status};
use ateam_columns::{Columns, Priced, Pricer, Request, Row, Rows};
use rand::{Rng as _, SeedableRng};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Manner {
    /// It gives the one best column that keeps to the pairs.
    Exact,
    IgnoresPairs,
    Heuristic,
    /// It gives a column that its own check refuses.
    Wrong,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Listed {
    /// The least and the most of each row, and its penalty.
    rows: Vec<(u32, Option<u32>, Option<f64>)>,
    /// How many more times the first row may be held than the second.
    limit: Option<f64>,
    columns: Vec<(Vec<u32>, f64)>,
    manner: Manner,
}

impl Pricer for Listed {
    fn rows(&self) -> Rows {
        let row = |&(least, most, penalty): &(u32, Option<u32>, Option<f64>)| {
            Row::between(least, most).or_pay(penalty.unwrap_or(f64::INFINITY))
        };
        let mut rows: Rows = self.rows.iter().map(row).collect();
        self.limit.into_iter().for_each(|most| rows.limit([(0, 1.0), (1, -1.0)], most));
        rows
    }

    fn cost(&self, column: &[u32]) -> Result<f64, String> {
        self.columns.iter().find(|own| own.0 == column).map(|own| own.1).ok_or("it is not listed".to_owned())
    }

    fn price(&self, request: &Request) -> Priced {
        let allowed = self.columns.iter().filter(|own| self.manner != Manner::Exact || request.allows(self, &own.0));
        let best = allowed.min_by(|a, b| (a.1 - request.worth(&a.0)).total_cmp(&(b.1 - request.worth(&b.0))));
        let columns = Vec::from_iter(best.map(|own| own.0.clone()));
        match self.manner {
            Manner::Heuristic => Priced::heuristic(columns),
            Manner::Wrong => Priced::exact(vec![vec![0; 9]]),
            _ => Priced::exact(columns),
        }
    }

    fn cost_range(&self) -> std::ops::RangeInclusive<f64> {
        0.0..=self.columns.iter().map(|own| own.1).fold(0.0, f64::max)
    }

    fn granularity(&self) -> Granularity {
        Granularity::of(self.columns.iter().map(|own| own.1).chain(self.rows.iter().filter_map(|row| row.2)))
    }
}

impl Listed {
    /// A partition, or else rows of every sort, whose columns may hold one twice.
    fn random(seed: u64, rows: u32, columns: usize, is_partition: bool, manner: Manner) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let unit = [1.0, 0.25, 1e6, 1e-4 / 3.0][seed as usize % 4];
        let mut row = || {
            let least = if is_partition { 1 } else { rng.random_range(1..=3) };
            let most =
                (is_partition || rng.random()).then(|| least + if is_partition { 0 } else { rng.random_range(0..=1) });
            (least, most, rng.random_ratio(1, 6).then(|| unit * f64::from(rng.random_range(0..30))))
        };
        let mut own = Self { rows: (0..rows).map(|_| row()).collect(), limit: None, columns: Vec::new(), manner };
        own.limit = (!is_partition && rng.random_ratio(1, 3)).then_some(1.0);
        while own.columns.len() < columns {
            let mut column: Vec<u32> = (0..rng.random_range(1..=4)).map(|_| rng.random_range(0..rows)).collect();
            column.sort_unstable();
            column.dedup_by(|a, b| a == b && is_partition);
            if own.cost(&column).is_err() {
                own.columns.push((column, unit * f64::from(rng.random_range(0..20))));
            }
        }
        own
    }

    /// The least cost of meeting the rows from the columns at `first` and after, beside these counts.
    fn best(&self, first: usize, counts: &[u32]) -> f64 {
        let Some((column, cost)) = self.columns.get(first) else {
            let is_within = self.limit.is_none_or(|most| f64::from(counts[0]) - f64::from(counts[1]) <= most);
            let short = self.rows.iter().zip(counts).filter(|(row, count)| **count < row.0);
            let penalties: f64 =
                short.map(|(row, count)| row.2.unwrap_or(f64::INFINITY) * f64::from(row.0 - count)).sum();
            return if is_within { penalties } else { f64::INFINITY };
        };
        let (mut counts, mut best) = (counts.to_vec(), f64::INFINITY);
        for times in 0..=12 {
            if self.rows.iter().zip(&counts).any(|(row, &count)| count > row.1.unwrap_or(24)) {
                break;
            }
            best = best.min(f64::from(times) * cost + self.best(first + 1, &counts));
            column.iter().for_each(|&row| counts[row as usize] += 1);
        }
        best
    }

    fn solve(&self, steps: u64) -> Outcome {
        let mut registry = Registry::new();
        ateam_columns::add_problem::<Self>(&mut registry, "listed", |input| {
            Err(input.source().error("it has no files"))
        });
        Solver::new(&registry, Columns::new("listed", self.clone()))
            .threads(1)
            .max_steps(steps)
            .time(Duration::from_secs(600))
            .solve()
            .unwrap()
    }
}

#[test]
fn branching_on_pairs_proves_the_best_partition_or_that_there_is_none() {
    let mut infeasible = 0;
    for seed in 0..100 {
        let listed = Listed::random(seed, 9, 18, true, Manner::Exact);
        let (best, outcome) = (listed.best(0, &[0; 9]), listed.solve(5000));
        let context = format!("seed {seed}: {best}, and {:?} from {:?}", outcome.objective, outcome.bound);
        assert_eq!(outcome.status, if best.is_finite() { Status::Optimal } else { Status::Infeasible }, "{context}");
        assert!(outcome.objective.is_none_or(|objective| (objective - best).abs() <= 1e-9 * best), "{context}");
        assert_eq!(outcome.warnings, [] as [&str; 0], "{context}");
        infeasible += usize::from(best.is_infinite());
    }
    assert!((5..60).contains(&infeasible), "{infeasible}");
}

#[test]
fn no_bound_passes_the_optimum_whatever_the_rows_and_the_pricer() {
    let (mut solvable, mut solved, mut proved) = (0, 0, 0);
    for seed in 0..90 {
        let manner = [Manner::Exact, Manner::IgnoresPairs, Manner::Heuristic][seed as usize % 3];
        let listed = if seed % 5 == 0 {
            Listed::random(seed, 9, 18, true, manner)
        } else {
            Listed::random(seed, 4, 6, false, manner)
        };
        let (best, outcome) = (listed.best(0, &vec![0; listed.rows.len()]), listed.solve(150));
        let context = format!("seed {seed}: {best}, and {:?} from {:?}: {listed:?}", outcome.objective, outcome.bound);
        assert!(outcome.bound.is_none_or(|bound| bound <= best * (1.0 + 1e-9)), "{context}");
        assert!(outcome.objective.is_none_or(|objective| objective >= best * (1.0 - 1e-9)), "{context}");
        assert!(outcome.status != Status::Infeasible || best.is_infinite(), "{context}");
        assert!(manner != Manner::Heuristic || outcome.bound == Some(0.0), "{context}");
        assert_eq!(outcome.warnings, [] as [&str; 0], "{context}");
        solvable += usize::from(best.is_finite());
        solved += usize::from(outcome.objective.is_some_and(|objective| objective <= best * (1.0 + 1e-9)));
        proved += usize::from(outcome.status == Status::Optimal);
    }
    assert!(4 * solved >= 3 * solvable && 5 * proved >= solvable, "{solvable} {solved} {proved}");
}

#[test]
fn a_wrong_pricer_is_named_and_proves_nothing() {
    let outcome = Listed::random(1, 9, 18, true, Manner::Wrong).solve(100);
    assert_eq!((outcome.status, outcome.bound), (Status::Unknown, Some(0.0)));
    assert!(
        outcome.warnings[0].contains(
            "the pricer gave the column [0, 0, 0, 0, 0, 0, 0, 0, 0], which fails its check: it is not listed"
        )
    );
}

#[test]
fn the_covering_team_works_on_the_pool_and_shows_in_the_result() {
    let mut listed = Listed::random(4, 60, 1500, true, Manner::Heuristic);
    listed.rows.fill((1, None, None));
    listed.columns.iter_mut().for_each(|own| own.1 = 10.0 + own.1 % 3.0);
    let outcome = listed.solve(1500);
    let steps = |wanted: &dyn Fn(&str) -> bool| {
        outcome.agents.iter().filter(|agent| wanted(&agent.name)).map(|agent| agent.steps).sum::<u64>()
    };
    assert!(outcome.objective.is_some() && steps(&|name| name.starts_with("recombine/")) > 0, "{:?}", outcome.agents);
}
