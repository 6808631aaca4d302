//! All the runs on one instance.

use super::measure::{Measure, Yardstick};
use super::runs::Trial;

pub(super) struct Case {
    pub file: String,
    /// The first is the one that the others are set beside.
    pub teams: Vec<String>,
    pub trials: Vec<Trial>,
    /// It follows the runs so far, unless the target is given, and the time is what limits them.
    pub yardstick: Yardstick,
    given_target: Option<f64>,
    budget: Option<f64>,
}

impl Case {
    pub fn new(
        file: &str,
        teams: Vec<String>,
        maximises: bool,
        given_target: Option<f64>,
        budget: Option<f64>,
    ) -> Self {
        let yardstick = Yardstick { maximises, target: given_target, seconds: budget.unwrap_or(0.0) };
        Self { file: file.to_owned(), teams, trials: Vec::new(), yardstick, given_target, budget }
    }

    pub fn enter(&mut self, trial: Trial) {
        self.yardstick.seconds = self.budget.unwrap_or(self.yardstick.seconds.max(trial.seconds));
        self.trials.retain(|other| other.setting != trial.setting);
        self.trials.push(trial);
        self.yardstick.target = self.given_target.or_else(|| self.best(self.trials.iter()));
    }

    pub fn has_given_target(&self) -> bool {
        self.given_target.is_some()
    }

    pub fn best<'a>(&self, trials: impl Iterator<Item = &'a Trial>) -> Option<f64> {
        trials.filter_map(|trial| trial.objective).reduce(if self.yardstick.maximises { f64::max } else { f64::min })
    }

    pub fn primal_gap(&self, objective: Option<f64>) -> f64 {
        self.yardstick.gap(objective, self.yardstick.target)
    }

    pub fn seconds_to_target(&self, trial: &Trial) -> Option<f64> {
        Some(trial.history.iter().find(|(_, objective)| self.primal_gap(Some(*objective)) == 0.0)?.0)
    }

    /// `None` if the run was stored without the history that it takes.
    pub fn integral(&self, measure: Measure, trial: &Trial) -> Option<f64> {
        let bounds = match measure {
            Measure::Primal => None,
            Measure::PrimalDual => Some(trial.bound_history.as_ref()?),
        };
        Some(self.yardstick.integral_of(&trial.history, bounds))
    }

    pub fn trials_of<'a>(&'a self, team: &'a str) -> impl Iterator<Item = &'a Trial> + Clone {
        self.trials.iter().filter(move |trial| trial.team == team)
    }
}
