//! The volume algorithm of Barahona and Anbil (2000): a deflected subgradient method that
//! maximises a Lagrangian bound, and averages the subproblem's solutions into an estimate of the
//! LP solution.

/// How eagerly the method moves.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    /// The step, as a fraction of the one that would close the gap.
    pub step: f64,
    /// The most weight that a new subgradient gets in the direction.
    pub blend: f64,
    /// Failures in a row after which the step shrinks.
    pub patience: u32,
}

impl Pace {
    /// For a full ascent.
    pub const STEADY: Self = Self { step: 0.1, blend: 0.1, patience: 20 };
}

/// Barahona and Anbil's values: the step grows slowly on success, and falls quickly on failure.
const LONGEST_STEP: f64 = 2.0;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.66;
/// With less, the average would stop following the multipliers.
const LEAST_BLEND: f64 = 0.005;
/// Independent sums, so that the compiler may use vector instructions.
const LANES: usize = 4;

/// The state of one ascent.
#[derive(Debug, Clone)]
pub struct Volume {
    centre: Vec<f64>,
    trial: Vec<f64>,
    direction: Vec<f64>,
    /// The least value of each multiplier.
    floor: Vec<f64>,
    best: f64,
    pace: Pace,
    failures: u32,
    has_direction: bool,
}

impl Volume {
    /// Starts at these multipliers. The first `free` may have any sign; the rest stay at or above zero.
    pub fn new(start: Vec<f64>, free: usize) -> Self {
        Self {
            floor: (0..start.len()).map(|index| if index < free { f64::NEG_INFINITY } else { 0.0 }).collect(),
            direction: vec![0.0; start.len()],
            trial: start.clone(),
            centre: start,
            best: f64::NEG_INFINITY,
            pace: Pace::STEADY,
            failures: 0,
            has_direction: false,
        }
    }

    /// Sets the pace from here on.
    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
    }

    /// The pace now. Its step shrinks toward zero as the ascent converges.
    pub fn pace(&self) -> Pace {
        self.pace
    }

    /// The multipliers to evaluate next.
    pub fn trial(&self) -> &[f64] {
        &self.trial
    }

    pub(super) fn trial_mut(&mut self) -> &mut [f64] {
        &mut self.trial
    }

    /// The best multipliers so far.
    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    /// Their value.
    pub fn best(&self) -> f64 {
        self.best
    }

    /// Goes back to the centre to value it afresh, after the function has changed.
    pub fn revalue(&mut self) {
        self.best = f64::NEG_INFINITY;
        self.trial.copy_from_slice(&self.centre);
    }

    /// Adds a multiplier at zero, for a constraint that the averaged solution violates by `violation`.
    pub fn push(&mut self, violation: f64) {
        self.centre.push(0.0);
        self.trial.push(0.0);
        self.floor.push(0.0);
        self.direction.push(violation);
    }

    /// Keeps only the multipliers whose flag is set.
    pub fn retain(&mut self, keep: &[bool]) {
        for values in [&mut self.centre, &mut self.trial, &mut self.floor, &mut self.direction] {
            let mut flags = keep.iter();
            values.retain(|_| flags.next() == Some(&true));
        }
    }

    /// Takes the value and a subgradient at [`trial`](Self::trial), and moves on. `gap` is a guess
    /// at how far the bound can still rise. Returns the weight with which this subproblem's
    /// solution enters the average.
    pub fn advance(&mut self, value: f64, subgradient: &[f64], gap: f64) -> f64 {
        let improved = value > self.best;
        let revalued = self.best == f64::NEG_INFINITY;
        if improved {
            self.best = value;
            self.centre.copy_from_slice(&self.trial);
        }
        let [gg, gd, dd] = self.products(subgradient);
        let blend = match self.has_direction {
            // The blend that makes the new direction shortest, within limits.
            true => ((dd - gd) / (gg - 2.0 * gd + dd).max(1e-300)).clamp(0.1 * self.pace.blend, self.pace.blend),
            false => 1.0,
        };
        self.has_direction = true;
        if !revalued {
            self.adapt(improved, gd >= 0.0);
        }

        let norm = blend * blend * gg + 2.0 * blend * (1.0 - blend) * gd + (1.0 - blend) * (1.0 - blend) * dd;
        let length = self.pace.step * gap / norm.max(1e-3);
        let state = self.trial.iter_mut().zip(&mut self.direction).zip(self.centre.iter().zip(&self.floor));
        for (((trial, direction), (centre, &floor)), slope) in state.zip(subgradient) {
            *direction += blend * (slope - *direction);
            let moved = centre + length * *direction;
            *trial = if moved > floor { moved } else { floor };
        }
        blend
    }

    /// Inner products of subgradient and direction, over the multipliers that are free to move.
    fn products(&self, subgradient: &[f64]) -> [f64; 3] {
        let terms = |g: f64, d: f64, centre: f64, floor: f64| {
            let pinned = (centre <= floor) & (d <= 0.0) & ((g <= 0.0) | self.has_direction);
            let (g, d) = if pinned { (0.0, 0.0) } else { (g, d) };
            [g * g, g * d, d * d]
        };
        let [g, d, centre, floor] =
            [subgradient, &self.direction, &self.centre, &self.floor].map(<[f64]>::as_chunks::<LANES>);
        let mut sums = [[0.0; LANES]; 3];
        for ((g, d), (centre, floor)) in g.0.iter().zip(d.0).zip(centre.0.iter().zip(floor.0)) {
            for lane in 0..LANES {
                let [gg, gd, dd] = terms(g[lane], d[lane], centre[lane], floor[lane]);
                sums[0][lane] += gg;
                sums[1][lane] += gd;
                sums[2][lane] += dd;
            }
        }
        for lane in 0..g.1.len() {
            let rest = terms(g.1[lane], d.1[lane], centre.1[lane], floor.1[lane]);
            for (sum, term) in sums.iter_mut().zip(rest) {
                sum[lane] += term;
            }
        }
        sums.map(|lanes| lanes.iter().sum())
    }

    fn adapt(&mut self, improved: bool, still_rising: bool) {
        self.failures = if improved { 0 } else { self.failures + 1 };
        if improved && still_rising {
            self.pace.step = (self.pace.step * GROWTH).min(LONGEST_STEP);
        } else if self.failures >= self.pace.patience {
            self.failures = 0;
            self.pace.step *= SHRINKAGE;
            self.pace.blend = (self.pace.blend * 0.85).max(LEAST_BLEND);
        }
    }
}
