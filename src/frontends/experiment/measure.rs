//! How good a run was over its whole time, after Berthold.

use crate::Improvement;

/// A gap that is summed over time, so that a run which is good early has a small integral.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// From the best answer to a target.
    Primal,
    /// From the best answer to the run's own bound.
    PrimalDual,
}

impl Measure {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Primal => "primal",
            Self::PrimalDual => "primal-dual",
        }
    }
}

/// Each new value of the objective or of the bound, after its time.
pub(super) type History = Vec<(f64, f64)>;

/// Those of the objective, and of the bound.
pub(super) fn histories(improvements: &[Improvement]) -> [History; 2] {
    [|now: &Improvement| now.objective, |now: &Improvement| now.bound].map(|value| {
        let mut history: History = improvements.iter().filter_map(|now| Some((now.seconds, value(now)?))).collect();
        history.dedup_by_key(|(_, value)| *value);
        history
    })
}

pub(super) fn value_at(history: &History, seconds: f64) -> Option<f64> {
    Some(history[..history.partition_point(|(time, _)| *time <= seconds)].last()?.1)
}

/// What the runs on one instance are measured against.
#[derive(Debug, Clone, Copy)]
pub struct Yardstick {
    /// Whether a greater objective is better.
    pub maximises: bool,
    /// The best objective that is known.
    pub target: Option<f64>,
    /// The time up to which gaps are summed. The last gap of a run that ends sooner holds until then.
    pub seconds: f64,
}

impl Yardstick {
    /// The integral of a run with these improvements.
    pub fn integral(&self, measure: Measure, improvements: &[Improvement]) -> f64 {
        let [objectives, bounds] = histories(improvements);
        self.integral_of(&objectives, (measure == Measure::PrimalDual).then_some(&bounds))
    }

    /// Against the bounds if they are given, and otherwise against the target.
    pub(super) fn integral_of(&self, objectives: &History, bounds: Option<&History>) -> f64 {
        let changes = objectives.iter().chain(bounds.into_iter().flatten()).map(|change| change.0.min(self.seconds));
        let mut times: Vec<f64> = changes.chain([0.0, self.seconds]).collect();
        times.sort_by(f64::total_cmp);
        let gap = |time: f64| {
            self.gap(value_at(objectives, time), bounds.map_or(self.target, |bounds| value_at(bounds, time)))
        };
        times.windows(2).map(|span| gap(span[0]) * (span[1] - span[0])).sum()
    }

    /// From 0 at the goal or beyond it, to 1 where either is missing.
    pub(super) fn gap(&self, objective: Option<f64>, goal: Option<f64>) -> f64 {
        let Some((objective, goal)) = objective.zip(goal) else { return 1.0 };
        let excess = if self.maximises { goal - objective } else { objective - goal };
        if excess > 0.0 { (excess / objective.abs().max(goal.abs())).min(1.0) } else { 0.0 }
    }
}

#[test]
fn an_integral_counts_the_wait_and_then_each_gap() {
    let cases = [
        (false, vec![(1.0, 200.0), (3.0, 100.0)], vec![(2.0, 50.0), (6.0, 100.0)], 2.0 + 0.75 + 3.0 * 0.5),
        (true, vec![(1.0, 50.0), (3.0, 120.0)], vec![(0.0, 200.0), (12.0, 120.0)], 1.0 + 2.0 * 0.75 + 7.0 * 0.4),
    ];
    for (maximises, objectives, bounds, primal_dual) in cases {
        let yardstick = Yardstick { maximises, target: Some(100.0), seconds: 10.0 };
        assert_eq!(yardstick.integral_of(&objectives, None), 2.0);
        assert!((yardstick.integral_of(&objectives, Some(&bounds)) - primal_dual).abs() < 1e-12);
        assert_eq!(yardstick.integral_of(&objectives, Some(&Vec::new())), 10.0);
    }
}
