//! Fix-and-propagate, and the feasibility pump (Fischetti, Glover and Lodi; Fischetti and Salvagnin).
//!
//! Both round a relaxed solution one variable at a time, surest first, and learn from each conflict.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::ascent::{Ascent, Pace};
use rand::Rng;

use super::informed::{MOST_SIZE, SLICE};
use crate::kernels::ascent::SystemOracle;
use crate::toolkit::{Cdcl, Literal, System, Verdict};
use crate::{Assignment, BinaryModel, Relaxed};

/// A rounding is given up after this many passes' worth of work.
const PASSES: usize = 60;
/// Levels are shaken by up to this much, so that no two roundings are the same.
const MOST_NOISE: f64 = 0.3;
/// Iterations of the volume algorithm that bring a rounding back to the rows.
const PROJECTION_ITERATIONS: usize = 150;
/// The share of the true costs in a projection's objective falls by this factor each time (Achterberg and Berthold).
const COST_FADING: f64 = 0.7;
const MOST_PUMPS: usize = 15;
/// Once there is a solution, a rounding that has failed to beat it this often gives way.
const FAIR_TRIES: usize = 10;

pub(super) fn kinds() -> [AgentKind; 2] {
    let build = |pumps: bool| {
        move |_: &BinaryModel, _: &_| Rounder { pumps, cdcl: None, task: Task::Read, pump: None, failures: 0 }
    };
    [
        AgentKind::define("propagate", "Rounds a relaxed solution, and propagates after each variable", build(false)),
        AgentKind::define("pump", "Rounds and projects in turn, until a rounding meets every row", build(true)),
    ]
    .map(|kind| kind.reads::<Relaxed>().writes::<Assignment>().into())
}

/// Reads relaxed solutions, and writes solutions.
struct Rounder {
    pumps: bool,
    cdcl: Option<Cdcl>,
    task: Task,
    pump: Option<Pump>,
    failures: usize,
}

enum Task {
    Read,
    Round { work_left: usize },
    Project(Box<Ascent<SystemOracle>>),
}

/// The rows, with the distance to a rounding in place of the costs.
struct Pump {
    system: System,
    multipliers: Vec<f64>,
    rounds: usize,
}

impl Agent<BinaryModel> for Rounder {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        if system.size() > MOST_SIZE {
            return cx.leave(format!("the model has more than {MOST_SIZE} entries"));
        } else if model.coverage().is_some() {
            return cx.leave(super::LEFT_TO_SPECIALISTS);
        }
        cx.set_outlook(if self.failures > FAIR_TRIES && cx.incumbent().is_finite() {
            Outlook::Hopeless
        } else {
            Outlook::Fair
        });
        let cdcl = self.cdcl.get_or_insert_with(|| Cdcl::new(system));
        loop {
            let mut work = 0;
            match &mut self.task {
                Task::Read => {
                    let Some(relaxed) = cx.read::<Relaxed>() else { return Step::Sleep };
                    self.pump = None;
                    self.task =
                        begin_rounding(cdcl, system, relaxed.levels().iter().map(|&level| level.into()), cx.rng());
                }
                Task::Round { work_left } => {
                    let verdict = cdcl.solve(&[], SLICE);
                    work = cdcl.take_work();
                    *work_left = work_left.saturating_sub(work);
                    match verdict {
                        Verdict::Refuted(_) => return cx.leave("the rows have no solution"),
                        Verdict::Assigned => {
                            let before = cx.incumbent();
                            super::offer(model, cx, cdcl.ones());
                            self.failures = if cx.incumbent() < before { 0 } else { self.failures + 1 };
                            self.task = Task::Read;
                        }
                        Verdict::Paused if *work_left > 0 => {}
                        Verdict::Paused => {
                            self.failures += 1;
                            let pump = self.pumps.then(|| self.pump.get_or_insert_with(|| Pump::new(system)));
                            self.task = pump.map_or(Task::Read, |pump| pump.begin_projection(model, cdcl));
                        }
                    }
                }
                Task::Project(ascent) => {
                    let pump = self.pump.as_mut().expect("a projection has its pump");
                    work = ascent.iterate(&pump.system, f64::INFINITY);
                    if ascent.iterations >= PROJECTION_ITERATIONS {
                        pump.multipliers = ascent.best().to_vec();
                        self.task = begin_rounding(cdcl, system, ascent.average.iter().copied(), cx.rng());
                    }
                }
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

/// Either the highest levels go first, and are tried at 1 more readily; or those nearest to being whole do.
fn begin_rounding(cdcl: &mut Cdcl, system: &System, levels: impl Iterator<Item = f64>, rng: &mut ateam::Rng) -> Task {
    let noise = MOST_NOISE * rng.random::<f64>().powi(2);
    let shaken: Vec<f64> =
        levels.map(|level| level * (1.0 - noise * rng.random::<f64>()) + 1e-4 * rng.random::<f64>()).collect();
    let is_greedy = rng.random_bool(0.7);
    let threshold = if is_greedy { rng.random_range(0.01..0.5) } else { 0.5 };
    cdcl.rank(shaken.iter().map(|level| if is_greedy { *level } else { (level - 0.5).abs() }));
    for (variable, &level) in (0..).zip(&shaken) {
        cdcl.prefer(Literal::new(variable, level > threshold));
    }
    Task::Round { work_left: PASSES * system.size() }
}

impl Pump {
    fn new(system: &System) -> Self {
        Self { system: system.clone(), multipliers: vec![0.0; system.demands.len()], rounds: 0 }
    }

    fn begin_projection(&mut self, model: &BinaryModel, cdcl: &mut Cdcl) -> Task {
        self.rounds += 1;
        if self.rounds > MOST_PUMPS {
            return Task::Read;
        }
        cdcl.restart();
        let costs = model.costs();
        let length = (costs.iter().map(|cost| cost * cost).sum::<f64>() / costs.len() as f64).sqrt();
        let cost_share = COST_FADING.powi(self.rounds as i32) / length.max(f64::MIN_POSITIVE);
        for ((variable, distance), cost) in (0..).zip(&mut self.system.costs).zip(costs) {
            *distance = cost_share * cost + if cdcl.preference(variable) { -1.0 } else { 1.0 };
        }
        Task::Project(Box::new(SystemOracle::ascent(&self.system, self.multipliers.clone(), Pace::STEADY)))
    }
}
