//! First the bound of the whole formula, which stands if time runs out; then the tree, depth first.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use ateam::Proof;
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_volume::Pace;

use crate::ascent::{Ascent, Combination};
use crate::node::Path;
use crate::part::Part;
use crate::polish::Polish;

/// The first ascent ends when its step has shrunk below this, or after this many iterations.
const LEAST_STEP: f64 = 1e-3;
const ROOT_ITERATIONS: usize = 2000;
/// Its multipliers are then polished, except on a formula so small that the tree is likely to end sooner.
const LEAST_SIZE_TO_POLISH: usize = 150_000;
/// Its bound is logged after this many iterations, and again each time that they have doubled.
const FIRST_LOG: usize = 100;
/// A node starts from its parent's multipliers, so its steps shrink after very few failures.
const NODE_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const NODE_ITERATIONS: usize = 40;
/// Steps aim this share beyond the cutoff, or half a unit, so that they do not vanish just short of it.
const OVERSHOOT: f64 = 0.002;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;
/// Where fixing takes this share of a node's variables, it is bounded again before it is split.
const WORTH_ANOTHER_ASCENT: f64 = 0.6;
/// Keeps a variable that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

/// What the searchers share.
#[derive(Default)]
pub(crate) struct Search {
    has_begun: AtomicBool,
    pub tree: OnceLock<Frontier<Branch>>,
    pub tree_work: AtomicUsize,
}

impl Search {
    fn plant(&self, part: Part, prices: Vec<f64>) {
        let values = vec![None; part.variables.len()];
        let root = Branch { parent: Arc::new((part, prices)), values, path: Path::default() };
        self.tree.get_or_init(|| Frontier::new(root, Order::DepthFirst));
    }
}

pub(crate) struct Branch {
    /// The parent's part and prices, and the values to fix in it.
    parent: Arc<(Part, Vec<f64>)>,
    values: Vec<Option<bool>>,
    path: Path,
}

#[derive(Default)]
pub(crate) struct Searcher {
    /// The part that it is bounding, with its node unless that is the first ascent.
    active: Option<(Part, Ascent, Option<Lease<Branch>>)>,
    polishing: Option<(Part, Polish)>,
}

impl Searcher {
    /// Enters a node or takes one iteration. Returns the work done, or `None` if no node is to be had.
    pub fn advance(&mut self, search: &Search, proof: &Proof) -> Option<usize> {
        if let Some((part, polish)) = self.polishing.take() {
            return Some(self.polish(part, polish, search, proof));
        }
        let Some((part, ascent, lease)) = &mut self.active else { return self.enter(search, proof) };
        let (work, cutoff) = (part.size(), proof.cutoff().map(|cutoff| cutoff.0 as f64));
        let reached = if ascent.iterations == 0 { part.fixed_cost as f64 } else { ascent.estimate() };
        let gap = cutoff.map_or(BLIND_GAP * reached.abs().max(10.0), |cutoff| {
            cutoff - reached + (OVERSHOOT * cutoff.abs()).max(0.5)
        });
        ascent.iterate(part, gap.max(0.5));
        let is_over = ascent.estimate() > most_cost(part, proof) as f64 + 0.02
            || part.rows.is_empty()
            || match lease {
                Some(_) => ascent.iterations >= NODE_ITERATIONS,
                None => ascent.iterations >= ROOT_ITERATIONS || ascent.step_size() < LEAST_STEP,
            };
        if lease.is_none()
            && (is_over || ascent.iterations % FIRST_LOG == 0 && (ascent.iterations / FIRST_LOG).is_power_of_two())
        {
            log_bound(part, &ascent.combination(part), proof);
        }
        match self.active.take_if(|_| is_over) {
            Some((part, ascent, Some(lease))) => settle(part, &ascent, lease, proof),
            Some((part, ascent, None)) if work >= LEAST_SIZE_TO_POLISH => {
                let polish = Polish::new(&part, &ascent.average, ascent.prices(), ascent.estimate());
                self.polishing = Some((part, polish));
            }
            Some((part, ascent, None)) => search.plant(part, ascent.prices()),
            None => return Some(work),
        }
        Some(5 * work)
    }

    fn polish(&mut self, part: Part, mut polish: Polish, search: &Search, proof: &Proof) -> usize {
        let (work, before) = (2 * part.size(), polish.estimate);
        polish.iterate(&part);
        if polish.estimate.ceil() > before.ceil() {
            log_bound(&part, &Ascent::new(&part, &polish.prices, NODE_PACE).combination(&part), proof);
        }
        if polish.is_over() {
            search.plant(part, polish.prices);
        } else {
            self.polishing = Some((part, polish));
        }
        work
    }

    fn enter(&mut self, search: &Search, proof: &Proof) -> Option<usize> {
        if !search.has_begun.swap(true, Ordering::Relaxed) {
            let part = Part::whole(proof.formula());
            let (work, ascent) = (10 * part.size(), Ascent::new(&part, &first_prices(&part), Pace::STEADY));
            self.active = Some((part, ascent, None));
            return Some(work);
        }
        // Every node must be logged, so none is pruned unseen.
        let lease = search.tree.get()?.take(f64::INFINITY)?;
        let (parent, prices) = &*lease.parent;
        let work = 4 * parent.size();
        match parent.narrowed(lease.values.clone()) {
            Some((part, kept)) => {
                let ascent = Ascent::new(&part, &ateam_sparse::pick(prices, &kept), NODE_PACE);
                self.active = Some((part, ascent, Some(lease)));
            }
            None => {
                lease.path.close(proof, Vec::new());
                lease.close();
            }
        }
        Some(work)
    }
}

/// Each row that needs something starts at the least cost for a share of any of its variables.
fn first_prices(part: &Part) -> Vec<f64> {
    let mut prices = vec![f64::INFINITY; part.rows.len()];
    for variable in 0..part.variables.len() {
        let helps = || part.column(variable).filter(|&(row, entry)| entry > 0 && part.needs[row] > 0);
        let share = part.costs[variable].max(0) as f64 / helps().count() as f64;
        helps().for_each(|(row, entry)| prices[row] = prices[row].min(share / entry as f64));
    }
    prices.into_iter().map(|price| if price.is_finite() { price } else { 0.0 }).collect()
}

/// The cutoff; or with no solution known, the most that the part can cost.
fn most_cost(part: &Part, proof: &Proof) -> i64 {
    proof.cutoff().map_or_else(|| ceiling(part), |cutoff| cutoff.0)
}

fn ceiling(part: &Part) -> i64 {
    part.fixed_cost + part.costs.iter().map(|&cost| cost.max(0)).sum::<i64>()
}

/// Turns the sum of the whole formula's rows into the objective, by axioms such as `x1 >= 0`, and divides it.
fn log_bound(part: &Part, sum: &Combination, proof: &Proof) {
    let mut rule = sum.rule(part, TRIVIAL);
    for ((variable, &reduced_cost), &cost) in (1..).zip(&sum.reduced_costs).zip(&part.costs) {
        // An entry between 0 and the cost may stay, as the checker raises it to the cost at no loss.
        if reduced_cost != 0 && !(0..=sum.weight * i128::from(cost)).contains(&reduced_cost) {
            let _ = write!(rule, " {}x{variable} {} * +", if reduced_cost < 0 { "~" } else { "" }, reduced_cost.abs());
        }
    }
    let id = proof.derive(format_args!("{rule} {} d", sum.weight));
    let value = -(-sum.bound).div_euclid(sum.weight);
    proof.raise_bound(value.clamp(i64::MIN.into(), ceiling(part).into()) as i64, id);
}

/// An axiom with its variable taken out again, which is `0 >= 0`. It lets a sum of no rows be written like any other.
const TRIVIAL: &str = "x1 x1 w";

/// Logs a node's constraint, and closes or splits it.
fn settle(part: Part, ascent: &Ascent, lease: Lease<Branch>, proof: &Proof) {
    ascent.solution.as_ref().inspect(|(_, ones)| _ = proof.improve(ones));
    let sum = ascent.combination(&part);
    // The rows alone propagate all that they would with a demand that every assignment meets.
    let (most, first) = proof
        .cutoff()
        .map_or((ceiling(&part), TRIVIAL.to_owned()), |(most, id)| (most, format!("{id} {} *", sum.weight)));
    let id = proof.derive(sum.rule(&part, &first));
    let slack = sum.weight * i128::from(most) - sum.bound;
    if slack < 0 {
        lease.path.close(proof, vec![id]);
        return lease.close();
    }
    let values: Vec<Option<bool>> =
        sum.reduced_costs.iter().map(|&cost| (cost.abs() > slack).then_some(cost < 0)).collect();
    let prices = ascent.prices();
    let merit = |&variable: &usize| {
        let level = ascent.average[variable];
        let worth: f64 = part.column(variable).map(|(row, entry)| prices[row] * entry.abs() as f64).sum();
        (LEAST_DOUBT + level * (1.0 - level)) * (worth + 1e-9 * part.span(variable).len() as f64)
    };
    let free = (0..values.len()).filter(|&variable| values[variable].is_none());
    let is_much_smaller = (free.clone().count() as f64) < (1.0 - WORTH_ANOTHER_ASCENT) * values.len() as f64;
    let choice = free.max_by(|a, b| merit(a).total_cmp(&merit(b))).filter(|_| !is_much_smaller);
    let paths = lease.path.split(id, choice.map(|variable| part.variables[variable]));
    let parent = Arc::new((part, prices));
    let child = |(path, value): (Path, bool)| {
        let mut values = values.clone();
        choice.inspect(|&variable| values[variable] = Some(value));
        Node::new(f64::NEG_INFINITY, Branch { parent: parent.clone(), values, path })
    };
    lease.branch(paths.into_iter().zip([false, true]).map(child));
}
