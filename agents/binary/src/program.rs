//! A linear model as its author states it, and the check of an answer against it.

mod formula;

use std::collections::BTreeMap;

use ateam::Granularity;
use ateam_search::sparse::{Line, Sparse};
use ateam_search::{Fixing, SafeSum};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::BinaryModel;
use crate::kernels::walk::{Terrain, Walk};
use crate::system::{Part, System};

/// Whole numbers up to this are exact as floats, and so are their sums.
const EXACT: f64 = (1_u64 << 52) as f64;

/// From this many rows on, presolve takes about a tenth of a second.
const SLOW_PRESOLVE: usize = 20_000;
/// So many sweeps of annealing take about half as long as presolve does.
const QUICK_SWEEPS: u32 = 5;

/// A minimisation over 0-1 variables, numbered from 0.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Program {
    costs: Vec<f64>,
    /// Terms, kept apart so that their sum loses nothing.
    constants: Vec<f64>,
    rows: Sparse,
    limits: Vec<[Option<f64>; 2]>,
    fixed: Vec<(u32, bool)>,
    /// By how much a row may miss its limits. Checkpoints are tied to the serde form, so it lists only the rows
    /// in which that makes a difference.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    tolerances: BTreeMap<usize, f64>,
}

/// Why an assignment is no solution, or why there is none.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// This row comes to this, outside its limits.
    Row(usize, f64),
    /// This variable is fixed at its other value.
    Variable(u32),
    /// This row cannot be met, given what the others force.
    Unsatisfiable(usize),
    /// Several rows contradict one another.
    Contradiction,
}

impl Program {
    /// A program with these costs, this constant term, and no rows.
    pub fn new(costs: Vec<f64>, constant: f64) -> Self {
        let (rows, limits, fixed, tolerances) = Default::default();
        Self { costs, constants: vec![constant], rows, limits, fixed, tolerances }
    }

    /// Adds a variable, and returns its number.
    pub fn add_variable(&mut self, cost: f64) -> u32 {
        self.costs.push(cost);
        self.costs.len() as u32 - 1
    }

    /// Adds to the constant term.
    pub fn add_constant(&mut self, constant: f64) {
        self.constants.push(constant);
    }

    /// Adds a row over distinct variables, which must exist.
    pub fn add_row(&mut self, entries: impl IntoIterator<Item = (u32, f64)>, lower: Option<f64>, upper: Option<f64>) {
        self.rows.push(entries);
        self.limits.push([lower, upper]);
    }

    /// Lets a row miss its limits by this much, which must be less than a millionth.
    pub fn tolerate(&mut self, row: usize, tolerance: f64) {
        let (line, limits) = (self.rows.line(row as u32), self.limits[row]);
        // Numbers of six decimals or fewer miss by a millionth or more, if at all.
        let is_exact = |&value: &f64| value.fract() == 0.0 || Granularity::of([value]).step() > 0.0;
        if !line.values.iter().chain(limits.iter().flatten()).all(is_exact)
            && Form::of(line, limits).limits != Form::of(line, widened(limits, tolerance)).limits
        {
            self.tolerances.insert(row, tolerance);
        }
    }

    /// The same program with no row allowed to miss its limits, if any is.
    pub fn without_tolerance(&self) -> Option<Self> {
        (!self.tolerances.is_empty()).then(|| Self { tolerances: BTreeMap::new(), ..self.clone() })
    }

    /// The least and the most that a row may come to: its limits, and its tolerance beyond them.
    pub fn allowed(&self, row: usize) -> [Option<f64>; 2] {
        self.tolerances.get(&row).map_or(self.limits[row], |&tolerance| widened(self.limits[row], tolerance))
    }

    /// Fixes a variable.
    pub fn fix(&mut self, variable: u32, value: bool) {
        self.fixed.push((variable, value));
    }

    /// Each variable's cost.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The constant term.
    pub fn constant(&self) -> f64 {
        self.constants.iter().copied().sum::<SafeSum>().nearest()
    }

    /// Each row's entries, and its lower and upper limit.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (impl Iterator<Item = (u32, f64)>, [Option<f64>; 2])> {
        self.rows.lines().map(Line::iter).zip(self.limits.iter().copied())
    }

    /// One of the [`rows`](Self::rows).
    pub fn row(&self, row: usize) -> (impl Iterator<Item = (u32, f64)>, [Option<f64>; 2]) {
        (self.rows.line(row as u32).iter(), self.limits[row])
    }

    /// The fixed variables, with their values.
    pub fn fixed(&self) -> &[(u32, bool)] {
        &self.fixed
    }

    /// The step between objective values.
    pub fn granularity(&self) -> Granularity {
        Granularity::of(self.costs.iter().chain(&self.constants).copied())
    }

    /// The cost of setting these distinct variables to 1, if that is a solution.
    pub fn check(&self, ones: &[u32]) -> Result<f64, Fault> {
        let mut is_one = vec![false; self.costs.len()];
        for &variable in ones {
            is_one[variable as usize] = true;
        }
        if let Some(&(variable, _)) = self.fixed.iter().find(|&&(variable, value)| is_one[variable as usize] != value) {
            return Err(Fault::Variable(variable));
        }
        for (row, line) in self.rows.lines().enumerate() {
            let [lower, upper] = self.allowed(row);
            let activity: SafeSum = line.iter().filter(|entry| is_one[entry.0 as usize]).map(|entry| entry.1).sum();
            let is_low = lower.is_some_and(|lower| (SafeSum::from(lower) - activity).exceeds(noise(line, lower)));
            let is_high = upper.is_some_and(|upper| (activity - upper).exceeds(noise(line, upper)));
            if is_low || is_high {
                return Err(Fault::Row(row, activity.nearest()));
            }
        }
        let costs = ones.iter().map(|&variable| self.costs[variable as usize]);
        Ok(costs.chain(self.constants.iter().copied()).sum::<SafeSum>().nearest())
    }

    /// The variables at 1 in a solution that a short walk finds, if the program is so large that presolve is slow.
    pub(crate) fn quick_solution(&self) -> Option<Vec<u32>> {
        let equalities = self.limits.iter().filter(|[lower, upper]| lower.is_some() && lower == upper).count();
        if self.rows.len() < SLOW_PRESOLVE || !Walk::suits(self.rows.len(), equalities) {
            return None;
        }
        let terrain =
            Terrain { costs: &self.costs, rows: &self.rows, columns: &self.rows.transposed(self.costs.len()) };
        let limits =
            self.limits.iter().map(|[lower, upper]| [lower.unwrap_or(-f64::INFINITY), upper.unwrap_or(f64::INFINITY)]);
        let mut walk = Walk::new(terrain, limits, &self.fixed);
        let rng = &mut ateam::Rng::seed_from_u64(1);
        for sweep in 1..=QUICK_SWEEPS {
            walk.anneal(terrain, 0..self.costs.len() as u32, f64::from(sweep) / f64::from(QUICK_SWEEPS), rng);
        }
        walk.finish(terrain, rng)
    }

    /// The model that agents work on, or why there is no solution.
    pub fn presolve(&self) -> Result<BinaryModel, Fault> {
        let (system, origins) = self.normal_form();
        let whole = Part::whole(system, self.constants.iter().copied().sum());
        let fixings: Vec<Fixing> = self.fixed.iter().map(|&(variable, value)| Fixing { variable, value }).collect();
        let blame = |row: Option<u32>| match row {
            Some(row) => Fault::Unsatisfiable(origins[row as usize]),
            None => Fault::Variable(self.fixed[0].0),
        };
        Ok(BinaryModel::new(whole.fixing(&fixings).map_err(blame)?, self.granularity()))
    }

    /// Like [`presolve`](Self::presolve), and then with the reductions for general models: probing,
    /// equivalent and dominated variables, tighter coefficients, and cliques. A model of sets and
    /// elements is spared them, as its own agents need its form.
    pub fn presolve_fully(&self) -> Result<BinaryModel, Fault> {
        let model = self.presolve()?;
        if model.coverage.is_some() {
            return Ok(model);
        }
        let (part, aliases) = crate::presolve::reduce(model.part).ok_or(Fault::Contradiction)?;
        Ok(BinaryModel { aliases, ..BinaryModel::new(part, model.granularity) })
    }

    /// Equalities and then lower limits, each with the row that it came from.
    fn normal_form(&self) -> (System, Vec<usize>) {
        let forms: Vec<Form> =
            self.rows.lines().enumerate().map(|(row, line)| Form::of(line, self.allowed(row))).collect();
        let mut rows = Sparse::default();
        let mut demands = Vec::new();
        let mut origins = Vec::new();
        let mut push = |row: usize, sign: f64, demand: f64| {
            let step = forms[row].step;
            let scaled = |value: f64| if step == 1.0 || step == 0.0 { value } else { (value / step).round() };
            rows.push(self.rows.line(row as u32).iter().map(|(variable, value)| (variable, sign * scaled(value))));
            demands.push(sign * demand);
            origins.push(row);
        };
        let (equalities, others): (Vec<usize>, Vec<usize>) =
            (0..forms.len()).partition(|&row| forms[row].is_equality());
        for &row in &equalities {
            push(row, 1.0, forms[row].limits[0].unwrap_or_default());
        }
        for row in others {
            for (sign, limit) in [1.0, -1.0].into_iter().zip(forms[row].limits) {
                if let Some(limit) = limit {
                    push(row, sign, limit);
                }
            }
        }
        (System::new(self.costs.clone(), rows, demands, equalities.len()), origins)
    }
}

fn widened([lower, upper]: [Option<f64>; 2], tolerance: f64) -> [Option<f64>; 2] {
    [lower.map(|lower| lower - tolerance), upper.map(|upper| upper + tolerance)]
}

/// How far a row's decimals, as floats, can seem to miss a limit that they meet on paper.
fn noise(line: Line, limit: f64) -> f64 {
    let inexact = line.values.iter().chain([&limit]).filter(|value| value.fract() != 0.0);
    f64::EPSILON * inexact.map(|value| value.abs()).sum::<f64>()
}

/// A row divided by the common step of its coefficients, so that searches can add it up exactly.
struct Form {
    /// Zero if there is none; the row then stays as it is.
    step: f64,
    limits: [Option<f64>; 2],
}

impl Form {
    fn of(line: Line, [lower, upper]: [Option<f64>; 2]) -> Self {
        let sizes = line.values.iter().copied().chain(line.ones.first().map(|_| 1.0));
        let granularity = Granularity::of(sizes);
        let step = granularity.step();
        let total = line.ones.len() as f64 + line.values.iter().map(|value| value.abs()).sum::<f64>();
        // The least multiple of the step that meets a lower limit, as the check judges that.
        let raised = |limit: f64| {
            let allowed = SafeSum::from(limit) - noise(line, limit);
            let nearest = (limit / step).round();
            nearest + f64::from(allowed.exceeds(granularity.tidy(nearest * step)))
        };
        if total < 0.25 * EXACT * step || step == 1.0 && total < EXACT {
            return Self { step, limits: [lower.map(raised), upper.map(|upper| -raised(-upper))] };
        }
        let lowered = |limit: f64| (SafeSum::from(limit) - noise(line, limit)).lower();
        Self { step: 0.0, limits: [lower.map(lowered), upper.map(|upper| -lowered(-upper))] }
    }

    fn is_equality(&self) -> bool {
        self.step > 0.0 && self.limits[0].is_some() && self.limits[0] == self.limits[1]
    }
}
