//! What the runs of a comparison come to.

use super::runs::Trial;
use super::statistics::{deviation, mean, signed_rank_test};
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
];
const OVERALL: &[&str] = &["team", "runs", "primal_integral", "ratio_to_first", "better", "worse", "p_value"];
pub(super) const OVERALL_KEY: &str = "The primal integral is the gap summed over time, so lower is better, and a ratio below 1 beats \
    the first team. Better and worse count the runs that beat that team's, or lose to it. A p value below 0.05 is unlikely to be chance.";
pub(super) const BY_FILE_KEY: &str = "Best and mean cost are objectives. Mean gap is the proven one, as a fraction. Reached counts \
    the runs that met the target, and sd is a standard deviation.";
/// A curve has this many points, evenly spaced on a logarithmic axis from this share of the time.
const CURVE_POINTS: i32 = 200;
const CURVE_START: f64 = 1e-4;

/// All the runs on one file.
pub(super) struct Case {
    pub file: String,
    pub trials: Vec<Trial>,
    /// What makes an objective a cost.
    sign: f64,
    given_target: Option<f64>,
    /// The time budget, if it is what limits the runs.
    budget: Option<f64>,
}

impl Case {
    pub fn new(file: String, maximises: bool, given_target: Option<f64>, budget: Option<f64>) -> Self {
        Self { file, trials: Vec::new(), sign: if maximises { -1.0 } else { 1.0 }, given_target, budget }
    }

    fn best<'a>(&self, trials: impl Iterator<Item = &'a Trial>) -> Option<f64> {
        trials.filter_map(|trial| trial.objective).min_by(|a, b| (self.sign * a).total_cmp(&(self.sign * b)))
    }

    pub fn target(&self) -> Option<f64> {
        self.given_target.or_else(|| self.best(self.trials.iter()))
    }

    fn horizon(&self) -> f64 {
        self.budget.unwrap_or_else(|| self.trials.iter().map(|trial| trial.seconds).fold(0.0, f64::max))
    }

    /// Berthold's primal gap, from 0 at the target to 1.
    fn gap(&self, objective: f64, target: Option<f64>) -> f64 {
        let Some(target) = target.filter(|target| self.sign * objective > self.sign * target) else { return 0.0 };
        ((objective - target).abs() / objective.abs().max(target.abs())).min(1.0)
    }

    pub fn seconds_to_target(&self, trial: &Trial) -> Option<f64> {
        let target = self.target();
        trial.history.iter().find(|(_, objective)| self.gap(*objective, target) == 0.0).map(|(seconds, _)| *seconds)
    }

    /// The primal gap summed over time. It is 1 until the first answer, and the last holds to the end.
    pub fn integral(&self, trial: &Trial) -> f64 {
        let (target, horizon) = (self.target(), self.horizon());
        let (mut total, mut since, mut gap) = (0.0, 0.0, 1.0);
        for &(seconds, objective) in trial.history.iter().filter(|(seconds, _)| *seconds < horizon) {
            total += gap * (seconds - since);
            (since, gap) = (seconds, self.gap(objective, target));
        }
        total + gap * (horizon - since)
    }

    fn trials_of<'a>(&'a self, team: &'a str) -> impl Iterator<Item = &'a Trial> + Clone {
        self.trials.iter().filter(move |trial| trial.team == team)
    }
}

/// The same with headings for people.
pub(super) fn in_words(sheet: &Sheet) -> Sheet {
    let mut sheet = sheet.clone();
    for column in &mut sheet.columns {
        column.heading = column.heading.replace('_', " ");
    }
    sheet
}

fn rounded(value: Option<f64>) -> Cell {
    value.map(|value| (1e6 * value).round() / 1e6).into()
}

/// In the order of their first runs.
fn teams(cases: &[Case]) -> Vec<&str> {
    let mut teams = Vec::new();
    for trial in cases.iter().flat_map(|case| &case.trials) {
        if !teams.contains(&&*trial.team) {
            teams.push(&*trial.team);
        }
    }
    teams
}

pub(super) fn by_file(cases: &[Case]) -> Sheet {
    let row = |case: &Case, team: &str| {
        let all = |figure: &dyn Fn(&Trial) -> Option<f64>| case.trials_of(team).filter_map(figure).collect::<Vec<_>>();
        let costs = all(&|trial| trial.objective);
        let times = all(&|trial| case.seconds_to_target(trial));
        let integrals = all(&|trial| Some(case.integral(trial)));
        vec![
            Cell::Text(case.file.clone()),
            Cell::Text(team.to_owned()),
            Cell::Number(integrals.len() as f64),
            case.best(case.trials_of(team)).into(),
            rounded(mean(&costs)),
            rounded(mean(&all(&|trial| trial.gap))),
            case.target().into(),
            Cell::Number(times.len() as f64),
            rounded(mean(&times)),
            rounded(deviation(&costs)),
            rounded(mean(&integrals)),
            rounded(deviation(&integrals)),
        ]
    };
    let rows =
        cases.iter().flat_map(|case| teams(std::slice::from_ref(case)).into_iter().map(move |team| row(case, team)));
    Sheet::new(BY_FILE, rows)
}

/// Each team beside the first, by the primal integrals of the runs with the same file and seed.
pub(super) fn overall(cases: &[Case]) -> Sheet {
    let row = |team: &str| {
        let (mut own, mut first) = (Vec::new(), Vec::new());
        for case in cases {
            for (trial, rival) in case.trials_of(team).zip(case.trials_of(&case.trials[0].team)) {
                own.push(case.integral(trial));
                first.push(case.integral(rival));
            }
        }
        let differences: Vec<f64> = own.iter().zip(&first).map(|(own, first)| own - first).collect();
        let count = |test: fn(&&f64) -> bool| Cell::Number(differences.iter().filter(test).count() as f64);
        vec![
            Cell::Text(team.to_owned()),
            Cell::Number(own.len() as f64),
            rounded(mean(&own)),
            rounded(mean(&own).zip(mean(&first)).map(|(own, first)| own / first).filter(|ratio| ratio.is_finite())),
            count(|difference| **difference < 0.0),
            count(|difference| **difference > 0.0),
            rounded(Some(signed_rank_test(&differences))),
        ]
    };
    Sheet::new(OVERALL, teams(cases).into_iter().map(row))
}

/// Each team's mean gap in percent, from when all its runs have an answer; and the longest horizon.
pub(super) fn curves(cases: &[Case]) -> (Vec<(String, Vec<Improvement>)>, f64) {
    let horizon = cases.iter().map(Case::horizon).fold(0.0, f64::max);
    let point = |team: &str, seconds: f64| {
        let mut gaps = Vec::new();
        for case in cases {
            let target = case.target();
            for trial in case.trials_of(team) {
                let latest = trial.history.iter().rfind(|(time, _)| *time <= seconds);
                // A run that never finds an answer counts as the whole gap, and holds no curve back.
                gaps.push(if trial.history.is_empty() { 100.0 } else { 100.0 * case.gap(latest?.1, target) });
            }
        }
        Some(Improvement { seconds, agent: String::new(), objective: mean(&gaps), bound: None })
    };
    let times =
        (0..=CURVE_POINTS).rev().map(|left| horizon * CURVE_START.powf(f64::from(left) / f64::from(CURVE_POINTS)));
    let curve = |team: &str| (team.to_owned(), times.clone().filter_map(|seconds| point(team, seconds)).collect());
    (teams(cases).into_iter().map(curve).collect(), horizon)
}

#[test]
fn the_integral_counts_the_wait_and_then_each_gap() {
    for (maximises, history) in [(false, [(1.0, 200.0), (3.0, 100.0)]), (true, [(1.0, 50.0), (3.0, 120.0)])] {
        let trial = Trial { history: history.into(), ..Trial::default() };
        let case = Case::new(String::new(), maximises, Some(100.0), Some(10.0));
        assert_eq!((case.integral(&trial), case.seconds_to_target(&trial)), (2.0, Some(3.0)));
    }
}
