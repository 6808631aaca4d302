//! Subgradient optimisation of the Lagrangian bound.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::ascent::Pace;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::kernels::ascent::Ascent;
use crate::kernels::table::Table;
use crate::{Dual, Levels, Plan, SitingModel};

/// An ascent ends when its step has shrunk below this, or after this many iterations.
const LEAST_STEP: f64 = 5e-4;
const MOST_ITERATIONS: usize = 3000;
/// It leaves after this many ascents in a row that closed less than `LEAST_GAIN` of the gap.
const FRUITLESS_ASCENTS: usize = 2;
const LEAST_GAIN: f64 = 0.02;
/// Checking a dual costs as much as ten iterations or so. The first is written after this many, and each later one after half as many again as all before.
const FIRST_WRITE: usize = 40;
const MOST_BETWEEN_WRITES: usize = 200;
/// A place's list reaches this much beyond its offer, and beyond its second-nearest site in the best plan.
const MARGIN: f64 = 1.2;
/// Lists are shortened, which weakens the bound, where they would have more links than this: about 500 MB.
const MOST_LINKS: f64 = 4e7;
const SAMPLED_PLACES: usize = 200;
/// Up to this many pairs are simply all listed.
const FEW_PAIRS: usize = 1_000_000;
/// Where there are many candidates for each open site, near ones gain much the same. The ascent then runs on a
/// *core*, of this many for each open site at first and at most. Each dual that it writes is priced on all.
const FIRST_CORE: usize = 20;
const MOST_CORE: usize = 60;
/// Of the sites outside the core that would lower the bound, this many for each open site then come in.
const NEWCOMERS: usize = 6;
/// It waits this many steps for a plan to size its lists by.
const FIRST_STEP: u64 = 12;

pub(super) fn kind() -> AgentKind {
    let build = |_: &SitingModel, _: &_| Subgradient { climb: None, ascents: 0, fruitless: 0 };
    let kind = AgentKind::define(
        "subgradient",
        "Raises the Lagrangian bound, with a knapsack for each site that has a capacity",
        build,
    );
    kind.may_read::<Dual>()
        .may_read::<Plan>()
        .may_read::<Levels>()
        .writes::<Dual>()
        .writes::<Levels>()
        .starts_after(FIRST_STEP)
        .only_for(super::SUMS)
        .into()
}

/// Reads the best dual and the best plan. Writes duals, and its estimate of the LP's solution.
struct Subgradient {
    climb: Option<Climb>,
    ascents: usize,
    fruitless: usize,
}

struct Climb {
    ascent: Ascent,
    first_bound: f64,
    next_write: usize,
}

/// The best dual; or else each place offers a little more than its trip in the best plan.
pub(super) fn starting_multipliers(model: &SitingModel, cx: &mut Context<SitingModel>) -> Vec<f64> {
    if let Some(dual) = cx.best::<Dual>() {
        return dual.multipliers.clone();
    }
    let siting = model.siting();
    let open = cx.best::<Plan>().map_or(model.candidates.clone(), |plan| plan.open().to_vec());
    let share = open.iter().map(|&site| siting.opening_cost(site).max(0.0)).sum::<f64>() / model.place_count() as f64;
    let finder = siting.distances.among(&open);
    let offer = |place: u32| {
        let [first, second] = [0, 1]
            .map(|rank| finder.nearest(place, rank).map(|near| near.1).filter(|&distance| distance <= model.longest));
        let forfeit = siting.forfeit(place).lower();
        let distance = first.map_or(0.0, |first| 0.7 * first + 0.3 * second.unwrap_or(first));
        if siting.rate(place) == 0.0 && forfeit.is_finite() {
            0.5 * forfeit
        } else {
            (siting.rate(place) * distance + share).min(forfeit)
        }
    };
    siting.place_ids().map(offer).chain(model.limits.iter().map(|_| 0.0)).collect()
}

/// Lists of some sites, for a bound near these multipliers. `None` if even short ones would be too many.
pub(super) fn table_for(
    model: &SitingModel,
    sites: Vec<u32>,
    multipliers: &[f64],
    cx: &mut Context<SitingModel>,
    most_links: f64,
) -> Option<Table> {
    let siting = model.siting();
    let open = cx.best::<Plan>().map_or(Vec::new(), |plan| plan.open().to_vec());
    let finder = siting.distances.among(&open);
    let is_small = model.place_count() * model.candidates.len() <= FEW_PAIRS;
    let radius = |place: u32| match siting.rate(place) {
        0.0 if siting.radius.is_none() && siting.has_lengths && !model.has_capacities() && !is_small => 0.0,
        rate if rate == 0.0 || is_small => f64::INFINITY,
        rate => {
            MARGIN
                * finder.nearest(place, 1).map_or(f64::INFINITY, |near| near.1).max(multipliers[place as usize] / rate)
        }
    };
    let radii: Vec<f64> = siting.place_ids().map(|place| radius(place).min(model.longest)).collect();
    let candidates = siting.distances.among(&sites);
    let stride = model.place_count().div_ceil(SAMPLED_PLACES);
    let links = |shrinkage: f64| {
        let mut count = 0;
        siting
            .place_ids()
            .step_by(stride)
            .for_each(|place| candidates.within(place, shrinkage * radii[place as usize], |_, _| count += stride));
        count as f64
    };
    let shrinkage = [1.0, 0.85, 0.7, 0.55, 0.4].into_iter().find(|&shrinkage| links(shrinkage) <= most_links)?;
    let table = Table::new(model, sites, |place| shrinkage * radii[place as usize]);
    cx.spend(table.work());
    Some(table)
}

impl Agent<SitingModel> for Subgradient {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        // The other agents lean on its first ascent; later ones only polish.
        let is_smoothed =
            cx.best::<Plan>().is_some_and(|plan| super::smoothing::misfit(model, plan.open().len()).is_none());
        cx.set_outlook(match self.ascents {
            _ if is_smoothed => Outlook::Poor,
            0 => Outlook::Decisive,
            _ => Outlook::Fair,
        });
        let Some(mut climb) = self.climb.take().or_else(|| Climb::begin(model, cx)) else {
            return cx.leave(format!("the bound would need more than {MOST_LINKS} pairs"));
        };
        let ascent = &mut climb.ascent;
        let constant = model.siting().constant().nearest();
        let is_over = |ascent: &Ascent, cutoff: f64| {
            ascent.step_size() < LEAST_STEP
                || ascent.iterations >= MOST_ITERATIONS
                || ascent.estimate() + constant > cutoff.min(1e50)
        };
        while cx.spend(ascent.iterate(model, cx.incumbent() - constant)) && !is_over(ascent, cx.cutoff()) {}
        if is_over(ascent, cx.cutoff()) || ascent.iterations >= climb.next_write {
            climb.next_write = ascent.iterations + (ascent.iterations / 2).min(MOST_BETWEEN_WRITES);
            cx.write(Dual { multipliers: ascent.best.clone() });
            cx.write(Levels::of(&ascent.table.sites, &ascent.average));
            cx.spend(10 * ascent.table.size());
            if ascent.table.sites.len() < model.candidates.len() {
                renew_core(model, ascent, cx);
            }
        }
        if !is_over(ascent, cx.cutoff()) {
            self.climb = Some(climb);
            return Step::Continue;
        }
        let gap = (cx.incumbent() - cx.bound()).min(cx.bound().abs());
        self.fruitless = if cx.bound() - climb.first_bound > LEAST_GAIN * gap { 0 } else { self.fruitless + 1 };
        self.ascents += 1;
        if self.fruitless < FRUITLESS_ASCENTS {
            Step::Continue
        } else {
            cx.leave(format!("{FRUITLESS_ASCENTS} ascents gained nothing"))
        }
    }
}

fn renew_core(model: &SitingModel, ascent: &mut Ascent, cx: &mut Context<SitingModel>) {
    let open = 1 + ascent.average.iter().sum::<f64>() as usize;
    let reduced_costs = Dual { multipliers: ascent.best.clone() }.price(model).reduced_costs;
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for (&site, reduced_cost) in model.candidates.iter().zip(reduced_costs) {
        match ascent.table.number(site) {
            Some(number) if ascent.average[number as usize] > Levels::LEAST => inside.push((f64::NEG_INFINITY, site)),
            Some(_) => inside.push((reduced_cost, site)),
            // The noise spreads them, as the very best all lie side by side.
            None if reduced_cost < 0.0 => outside.push((reduced_cost * cx.rng().random::<f64>().powi(4), site)),
            None => {}
        }
    }
    let mut sites = Vec::new();
    for (mut ranked, count) in [(inside, MOST_CORE), (outside, NEWCOMERS)] {
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        sites.extend(ranked.iter().take(count * open).map(|entry| entry.1));
    }
    sites.sort_unstable();
    if let Some(table) = table_for(model, sites, &ascent.best, cx, MOST_LINKS) {
        ascent.change_table(model, table);
    }
}

impl Climb {
    fn begin(model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Self> {
        let multipliers = starting_multipliers(model, cx);
        let mut sites = model.candidates.clone();
        if let Some(plan) = cx
            .best::<Plan>()
            .filter(|plan| sites.len() > MOST_CORE * plan.open().len() && sites.len() * model.place_count() > FEW_PAIRS)
        {
            let sample = sites.choose_multiple(cx.rng(), FIRST_CORE * (1 + plan.open().len())).copied().collect();
            sites = [sample, plan.open().to_vec(), super::favoured(cx)].concat();
            sites.sort_unstable();
            sites.dedup();
        }
        let table = Arc::new(table_for(model, sites, &multipliers, cx, MOST_LINKS)?);
        let statuses = ateam_search::sparse::pick(&model.siting().statuses, &table.sites);
        Some(Self {
            ascent: Ascent::new(model, table, statuses, multipliers, Pace::STEADY),
            first_bound: cx.bound(),
            next_write: FIRST_WRITE,
        })
    }
}
