//! A large neighbourhood of a solution: most variables stay, and the rest are to be solved afresh.

use ateam::Context;
use ateam_lagrangian::Fixing;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::system::{Part, System};
use crate::{Assignment, BinaryModel, Dual};

/// Variables at zero that are set free for each one at 1.
const ZEROS_PER_ONE: usize = 5;
const OTHER_SOLUTIONS: usize = 6;
/// Links drawn from each freed variable to others that share a row with a rival of it.
const LINKS: usize = 12;
const FEWEST_ONES: f64 = 3.0;
/// A finished search lets the next grow by the first, and an unfinished one shrinks it by the second.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.85;

pub(crate) struct Neighbourhood {
    pub part: Part,
    /// The model's.
    pub multipliers: Vec<f64>,
    /// The cost of the solution at its centre, which is the cost to beat.
    pub cost: f64,
}

/// Draws neighbourhoods, larger after a search that finished and smaller after one that did not.
pub(crate) struct Neighbourhoods {
    ones: f64,
}

impl Neighbourhoods {
    pub fn new(ones: usize) -> Self {
        Self { ones: ones as f64 }
    }

    pub fn adapt(&mut self, model: &BinaryModel, finished: bool) {
        let factor = if finished { GROWTH } else { SHRINKAGE };
        self.ones = (self.ones * factor).min(model.costs().len() as f64).max(FEWEST_ONES);
    }

    /// Frees linked variables of a solution from memory. On offer in their place are the variables
    /// of other solutions, and those of least reduced cost, that share a row with them.
    pub fn draw(&self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Neighbourhood> {
        let system = model.system();
        let base = cx.read::<Assignment>()?;
        let dual = cx.read::<Dual>();
        let multipliers = dual.map_or_else(|| vec![0.0; system.demands.len()], |dual| dual.multipliers().to_vec());
        // The flags of a coverage model only follow the sets, so they are always free.
        let is_flag = |variable: u32| model.coverage.as_ref().is_some_and(|coverage| !coverage.is_set(variable));
        let ones: Vec<u32> = base.ones().iter().copied().filter(|&variable| !is_flag(variable)).collect();
        let freed = linked(system, &ones, self.ones as usize, cx.rng());

        let mut is_free: Vec<bool> = system.variables().map(is_flag).collect();
        let mut is_touched = vec![false; system.demands.len()];
        for &variable in &freed {
            is_free[variable as usize] = true;
            system.columns.line(variable).visit(|row, _| is_touched[row] |= is_local(system, row as u32));
        }
        let is_near = |variable: u32| system.columns.line(variable).iter().any(|(row, _)| is_touched[row as usize]);
        let has_local_rows = is_touched.contains(&true);
        let is_zero = |variable: &u32| base.ones().binary_search(variable).is_err();
        let on_offer =
            |variable: &u32| !is_flag(*variable) && is_zero(variable) && (!has_local_rows || is_near(*variable));
        let mut zeros: Vec<(f64, u32)> = Vec::new();
        for variable in system.variables().filter(on_offer) {
            let reduced_cost = system.costs[variable as usize] - system.columns.line(variable).dot(&multipliers);
            zeros.push((reduced_cost * cx.rng().random_range(0.5..1.0), variable));
        }
        zeros.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let cheapest = zeros.iter().take(ZEROS_PER_ONE * self.ones as usize).map(|zero| zero.1);
        let others: Vec<_> = (0..OTHER_SOLUTIONS).filter_map(|_| cx.read::<Assignment>()).collect();
        for variable in others.iter().flat_map(|other| other.ones()).copied().filter(on_offer).chain(cheapest) {
            is_free[variable as usize] = true;
        }

        let fixed = system.variables().filter(|&variable| !is_free[variable as usize]);
        let fixings: Vec<Fixing> = fixed.map(|variable| Fixing { variable, value: !is_zero(&variable) }).collect();
        cx.spend(8 * system.size());
        Some(Neighbourhood { part: system.fixing(&fixings).ok()?, multipliers, cost: base.value() })
    }
}

/// A row that half the variables are in, such as a budget, says nothing about which are near each other.
fn is_local(system: &System, row: u32) -> bool {
    let length = system.rows.line(row).len();
    4 * length < system.costs.len() || length * system.demands.len() < 4 * system.rows.entries()
}

/// Up to `count` of `ones`, each near an earlier one where that can be had.
fn linked(system: &System, ones: &[u32], count: usize, rng: &mut ateam::Rng) -> Vec<u32> {
    let mut owners = vec![None; system.demands.len()];
    for (place, &variable) in ones.iter().enumerate() {
        system.columns.line(variable).visit(|row, _| owners[row] = Some(place));
    }
    let hop = |variable: u32, rng: &mut ateam::Rng| {
        let column = system.columns.line(variable);
        let (row, _) = column.iter().nth(rng.random_range(0..column.len().max(1)))?;
        Some(row).filter(|&row| is_local(system, row))
    };
    let mut is_freed = vec![false; ones.len()];
    let mut freed = Vec::new();
    let mut queue = std::collections::VecDeque::new();
    while freed.len() < count.min(ones.len()) {
        let place = queue.pop_front().unwrap_or_else(|| rng.random_range(0..ones.len()));
        if is_freed[place] {
            continue;
        }
        is_freed[place] = true;
        freed.push(ones[place]);
        for _ in 0..LINKS {
            let rival = hop(ones[place], rng).and_then(|row| system.rows.line(row).ones.choose(rng).copied());
            queue.extend(rival.and_then(|rival| owners[hop(rival, rng)? as usize]));
        }
    }
    freed
}
