//! Simulated annealing over spanning trees, in which wrong degrees are fined and not forbidden.

mod moves;

use ateam::Context;
use ateam_graph::Edge;

use super::rooted::Rooted;
use crate::DegreeModel;
use crate::instance::Rule;

/// The temperature is held for this many moves, so that updating it costs nothing.
const MOVES_PER_BATCH: usize = 512;
/// A move takes about as long as visiting this many entries of a list, the unit of `Context::spend`.
const WORK_PER_MOVE: usize = 45;
/// The fine for a leaf that has become an inner vertex against the rule.
const FORBIDDEN: f64 = 1e6;
/// The usual fine for one missing degree.
pub(crate) const FINE: f64 = 0.7;
/// How much the fine rises by the end of a cooling.
const FINE_GROWTH: f64 = 3.0;

/// One cooling. Temperatures and the fine are in units of the local spread of edge costs.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// Moves to try for each active vertex.
    pub sweeps: f64,
    /// The first temperature.
    pub heat: f64,
    /// What a missing degree costs at first.
    pub fine: f64,
}

/// Simulated annealing on a spanning tree, which may break the least degrees on its way.
pub struct Annealer {
    tree: Rooted,
    /// Fines by degree when centrals are free: highest midway, so that shortfalls gather and a
    /// central can close.
    fines: Vec<f64>,
    /// The vertices whose edges may be moved.
    active: Vec<u32>,
    schedule: Schedule,
    scale: f64,
    batches: (usize, usize),
    temperature: f64,
    fine: f64,
    cost: f64,
    /// The sum of fines, in units of `fine`.
    faults: f64,
    /// The cost of the tree last kept, which has no faults unless this is infinite.
    pub kept_cost: f64,
}

impl Annealer {
    /// Starts from any spanning tree.
    pub fn new(model: &DegreeModel, edges: &[Edge]) -> Self {
        let degree = if let Rule::Free(degree) = model.rule { f64::from(degree) } else { 0.0 };
        let fines = (0..degree as u32)
            .map(f64::from)
            .map(|own| ((own - 1.0) * (degree - own) / (degree - 2.0)).max(0.0))
            .collect();
        let schedule = Schedule { sweeps: 0.0, heat: 0.0, fine: 0.0 };
        let tree = Rooted::new(edges);
        let cost = model.costs.total(edges);
        let mut annealer = Self {
            tree,
            fines,
            active: Vec::new(),
            schedule,
            scale: 0.0,
            batches: (0, 0),
            temperature: 0.0,
            fine: 0.0,
            cost,
            faults: 0.0,
            kept_cost: f64::INFINITY,
        };
        annealer.faults =
            model.graph.vertices().map(|vertex| annealer.fault(model, vertex, annealer.tree.degree(vertex))).sum();
        annealer.keep_if_best();
        annealer
    }

    /// Begins a cooling that moves only the `active` vertices.
    pub fn heat(&mut self, model: &DegreeModel, active: Vec<u32>, schedule: Schedule) {
        let reach = 2 * self.fines.len().max(2);
        let spread = |&vertex: &u32| {
            let near = &model.near.lists[vertex as usize];
            near.get(reach).or(near.last()).map_or(0.0, |edge| edge.1 - near[0].1)
        };
        self.scale = (active.iter().map(spread).sum::<f64>() / active.len() as f64).max(1e-9 * model.costs.missing());
        let batches = (schedule.sweeps * active.len() as f64 / MOVES_PER_BATCH as f64).ceil() as usize;
        (self.active, self.schedule, self.batches) = (active, schedule, (0, batches));
    }

    /// Cools until the step ends. Returns true once the cooling is over, with the best tree restored.
    pub fn cool(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> bool {
        while self.batches.0 < self.batches.1 {
            self.batches.0 += 1;
            let progress = self.batches.0 as f64 / self.batches.1 as f64;
            self.temperature = self.scale * self.schedule.heat * (1.0 - progress);
            self.fine = self.scale * self.schedule.fine * (1.0 + (FINE_GROWTH - 1.0) * progress.powi(3));
            let rng = cx.rng();
            for _ in 0..MOVES_PER_BATCH {
                self.try_move(model, rng);
            }
            if !cx.spend(MOVES_PER_BATCH * WORK_PER_MOVE) {
                return false;
            }
        }
        if self.kept_cost.is_finite() {
            self.tree.undo();
            (self.cost, self.faults) = (self.kept_cost, 0.0);
        }
        true
    }

    /// The edges of the present tree.
    pub fn edges(&self) -> Vec<Edge> {
        self.tree.edges()
    }

    #[inline]
    fn fault(&self, model: &DegreeModel, vertex: u32, degree: u32) -> f64 {
        match &model.rule {
            Rule::Free(_) => self.fines.get(degree as usize).copied().unwrap_or(0.0),
            Rule::Fixed(degrees) => degrees[vertex as usize]
                .map_or(FORBIDDEN * f64::from(degree.saturating_sub(1)), |least| least.saturating_sub(degree).into()),
        }
    }

    #[inline]
    fn keep_if_best(&mut self) {
        // The least real fault is 1, so anything below a half is rounding.
        if self.faults < 0.5 && self.cost <= self.kept_cost {
            (self.kept_cost, self.faults) = (self.cost, 0.0);
            self.tree.keep();
        }
    }
}
