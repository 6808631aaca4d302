//! What the runs of a comparison come to.

use super::case::Case;
use super::measure::{Measure, value_at};
use super::runs::Trial;
use super::statistics::{corrected, deviation, mean, signed_rank_test};
use crate::{Cell, Improvement, Sheet};

const BY_FILE: &[&str] = &[
    "file",
    "team",
    "runs",
    "best",
    "mean_cost",
    "mean_gap",
    "target",
    "reached",
    "mean_seconds_to_target",
    "sd_cost",
    "primal_integral",
    "sd_integral",
    "primal_dual_integral",
];
const OVERALL: &[&str] =
    &["measure", "team", "runs", "integral", "ratio_to_first", "better", "worse", "p_value", "corrected_p"];
pub(super) const OVERALL_KEY: &str = "An integral is a gap summed over time: the primal one to the target, and the primal-dual one to \
    the run's own bound. Lower is better, and a ratio below 1 beats the first team. Better and worse count the runs that beat that \
    team's, or lose to it. A corrected p below 0.05 is unlikely to be chance, even among all these comparisons.";
pub(super) const BY_FILE_KEY: &str = "Best and mean cost are objectives. Mean gap is the proven one, as a fraction. Reached counts \
    the runs that met the target, and sd is a standard deviation.";
/// A curve has this many points, evenly spaced on a logarithmic axis from this share of the time.
const CURVE_POINTS: i32 = 200;
const CURVE_START: f64 = 1e-4;

impl Sheet {
    /// The same with headings for people.
    pub(crate) fn in_words(mut self) -> Self {
        for column in &mut self.columns {
            column.heading = column.heading.replace('_', " ");
        }
        self
    }
}

fn rounded(value: Option<f64>) -> Cell {
    value.map(|value| (1e6 * value).round() / 1e6).into()
}

/// Those that have run, in the order in which they were given.
pub(super) fn teams(cases: &[Case]) -> Vec<&str> {
    let mut teams = Vec::new();
    for case in cases {
        for team in case.teams.iter().filter(|team| case.trials_of(team).next().is_some()) {
            if !teams.contains(&&**team) {
                teams.push(&**team);
            }
        }
    }
    teams
}

pub(super) fn by_file(cases: &[Case]) -> Sheet {
    let row = |case: &Case, team: &str| {
        let all = |figure: &dyn Fn(&Trial) -> Option<f64>| case.trials_of(team).filter_map(figure).collect::<Vec<_>>();
        let costs = all(&|trial| trial.objective);
        let times = all(&|trial| case.seconds_to_target(trial));
        let integrals = all(&|trial| case.integral(Measure::Primal, trial));
        vec![
            Cell::Text(case.file.clone()),
            Cell::Text(team.to_owned()),
            Cell::Number(integrals.len() as f64),
            case.best(case.trials_of(team)).into(),
            rounded(mean(&costs)),
            rounded(mean(&all(&|trial| trial.gap))),
            case.yardstick.target.into(),
            Cell::Number(times.len() as f64),
            rounded(mean(&times)),
            rounded(deviation(&costs)),
            rounded(mean(&integrals)),
            rounded(deviation(&integrals)),
            rounded(mean(&all(&|trial| case.integral(Measure::PrimalDual, trial)))),
        ]
    };
    let rows =
        cases.iter().flat_map(|case| teams(std::slice::from_ref(case)).into_iter().map(move |team| row(case, team)));
    Sheet::new(BY_FILE, rows)
}

/// The integrals of a team's runs, and of the first team's with the same file and seed.
fn paired(cases: &[Case], measure: Measure, team: &str) -> (Vec<f64>, Vec<f64>) {
    let pair = |case: &Case, trial: &Trial| {
        let rival = case.trials_of(&case.teams[0]).find(|rival| rival.seed == trial.seed)?;
        case.integral(measure, trial).zip(case.integral(measure, rival))
    };
    cases.iter().flat_map(|case| case.trials_of(team).filter_map(move |trial| pair(case, trial))).unzip()
}

pub(super) fn overall(cases: &[Case]) -> Sheet {
    let (mut rows, mut p_values) = (Vec::new(), Vec::new());
    for measure in [Measure::Primal, Measure::PrimalDual] {
        for team in teams(cases) {
            let (own, first) = paired(cases, measure, team);
            let differences: Vec<f64> = own.iter().zip(&first).map(|(own, first)| own - first).collect();
            let count = |test: fn(&&f64) -> bool| Cell::from(differences.iter().filter(test).count());
            let is_tested = !own.is_empty() && cases.iter().all(|case| case.teams[0] != team);
            p_values.push(is_tested.then(|| signed_rank_test(&differences)));
            rows.push(vec![
                measure.name().into(),
                team.into(),
                own.len().into(),
                rounded(mean(&own)),
                rounded(mean(&own).zip(mean(&first)).map(|(own, first)| own / first).filter(|ratio| ratio.is_finite())),
                count(|difference| **difference < 0.0),
                count(|difference| **difference > 0.0),
            ]);
        }
    }
    let mut corrected = corrected(&Vec::from_iter(p_values.iter().flatten().copied())).into_iter();
    for (row, p_value) in rows.iter_mut().zip(p_values) {
        row.extend([rounded(p_value), rounded(p_value.and_then(|_| corrected.next()))]);
    }
    Sheet::new(OVERALL, rows)
}

/// Each team's mean gap in percent, from when all its runs have an answer; and the longest horizon.
pub(super) fn curves(cases: &[Case]) -> (Vec<(String, Vec<Improvement>)>, f64) {
    let horizon = cases.iter().map(|case| case.yardstick.seconds).fold(0.0, f64::max);
    let point = |team: &str, seconds: f64| {
        let mut gaps = Vec::new();
        for case in cases {
            for trial in case.trials_of(team) {
                // A run that never finds an answer counts as the whole gap, and holds no curve back.
                let latest = if trial.history.is_empty() { None } else { Some(value_at(&trial.history, seconds)?) };
                gaps.push(100.0 * case.primal_gap(latest));
            }
        }
        Some(Improvement { seconds, agent: String::new(), objective: mean(&gaps), bound: None })
    };
    let times =
        (0..=CURVE_POINTS).rev().map(|left| horizon * CURVE_START.powf(f64::from(left) / f64::from(CURVE_POINTS)));
    let curve = |team: &str| (team.to_owned(), times.clone().filter_map(|seconds| point(team, seconds)).collect());
    (teams(cases).into_iter().map(curve).collect(), horizon)
}
