//! Subgradient optimisation of the Lagrangian bound.

use std::sync::Arc;

use ateam::{AgentKind, Context, Outlook, Params, Step};
use ateam_search::ascent::{Ascent, Climb, History, Pace, Subgradient};
use ateam_search::sparse::pick;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::kernels::ascent::SiteOracle;
use crate::kernels::table::Table;
use crate::{Dual, Levels, Plan, SitingModel};

/// An ascent that has not converged ends after this many iterations.
const MOST_ITERATIONS: usize = 3000;
/// Checking a dual costs as much as ten iterations or so. The first is written after this many, and each later one after half as many again as all before.
const FIRST_WRITE: usize = 40;
const MOST_BETWEEN_WRITES: usize = 200;
/// A place's list reaches this much beyond its offer, and beyond its second-nearest site in the best plan.
const MARGIN: f64 = 1.2;
/// Lists are shortened, which weakens the bound, where they would have more links than this: about 500 MB.
const MOST_LINKS: usize = 40_000_000;
const SHRINKAGES: [f64; 5] = [1.0, 0.85, 0.7, 0.55, 0.4];
/// Up to this many pairs are simply all listed.
const FEW_PAIRS: usize = 1_000_000;
/// Where there are many candidates for each open site, near ones gain much the same. The ascent then runs on a
/// *core*, of this many for each open site at first and at most. Each dual that it writes is priced on all.
const FIRST_CORE: usize = 20;
const MOST_CORE: usize = 60;
/// Of the sites outside the core that would lower the bound, this many for each open site then come in.
const NEWCOMERS: usize = 6;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "subgradient",
        "Raises the Lagrangian bound, with a knapsack for each site that has a capacity",
        Subgradient::<SiteClimb>::build,
    );
    kind.may_read::<Dual>()
        .may_read::<Plan>()
        .may_read::<Levels>()
        .writes::<Dual>()
        .writes::<Levels>()
        .only_for(super::SUMS)
        .into()
}

/// Reads the best dual and the best plan. Writes duals, and its estimate of the LP's solution.
struct SiteClimb {
    ascent: Ascent<SiteOracle>,
    next_write: usize,
}

/// The best dual; or else each place offers a little more than its trip in the best plan.
fn starting_multipliers(model: &SitingModel, cx: &mut Context<SitingModel>) -> Vec<f64> {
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
fn oracle_for(
    model: &SitingModel,
    sites: Vec<u32>,
    multipliers: &[f64],
    cx: &mut Context<SitingModel>,
) -> Option<SiteOracle> {
    let siting = model.siting();
    let open = cx.best::<Plan>().map_or(Vec::new(), |plan| plan.open().to_vec());
    let finder = siting.distances.among(&open);
    let reach = |place: u32| {
        let second = finder.nearest(place, 1).map_or(f64::INFINITY, |near| siting.rate(place) * near.1);
        MARGIN * second.max(multipliers[place as usize])
    };
    let table = match model.place_count() * model.candidates.len() <= FEW_PAIRS {
        true => Table::new(model, sites, |_| f64::INFINITY),
        false => Table::for_bound(model, sites, reach, &SHRINKAGES, MOST_LINKS)?,
    };
    cx.spend(table.work());
    let statuses = pick(&siting.statuses, &table.sites);
    Some(SiteOracle::new(model, Arc::new(table), statuses))
}

impl Climb<SitingModel> for SiteClimb {
    const FRUITLESS_ASCENTS: usize = 2;
    const LEAST_GAIN: f64 = 0.02;

    fn begin(model: &SitingModel, cx: &mut Context<SitingModel>, _: &Params, _: History) -> Result<Self, Step> {
        let multipliers = starting_multipliers(model, cx);
        let mut sites = model.candidates.clone();
        if let Some(plan) = cx.best::<Plan>()
            && sites.len() > MOST_CORE * plan.open().len()
            && sites.len() * model.place_count() > FEW_PAIRS
        {
            let sample = sites.choose_multiple(cx.rng(), FIRST_CORE * (1 + plan.open().len())).copied().collect();
            sites = [sample, plan.open().to_vec(), super::favoured(cx)].concat();
            sites.sort_unstable();
            sites.dedup();
        }
        match oracle_for(model, sites, &multipliers, cx) {
            Some(oracle) => {
                Ok(Self { ascent: oracle.ascent(model, multipliers, Pace::STEADY), next_write: FIRST_WRITE })
            }
            None => Err(cx.leave(format!("the bound would need more than {MOST_LINKS} pairs"))),
        }
    }

    fn iterate(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> usize {
        self.ascent.iterate(model, cx.incumbent() - model.constant)
    }

    fn is_over(&self, model: &SitingModel, cx: &Context<SitingModel>) -> bool {
        self.ascent.has_converged()
            || self.ascent.iterations >= MOST_ITERATIONS
            || self.ascent.estimate() + model.constant > cx.cutoff().min(1e50)
    }

    fn write(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>, is_over: bool) {
        let ascent = &mut self.ascent;
        if is_over || ascent.iterations >= self.next_write {
            self.next_write = ascent.iterations + (ascent.iterations / 2).min(MOST_BETWEEN_WRITES);
            let table = &ascent.oracle.table;
            cx.write(Dual { multipliers: ascent.best().to_vec() });
            cx.write(Levels::of(&table.sites, &ascent.average));
            cx.spend(10 * table.size());
            if table.sites.len() < model.candidates.len() {
                renew_core(model, ascent, cx);
            }
        }
    }

    fn outlook(&self, model: &SitingModel, cx: &mut Context<SitingModel>, history: History) -> Outlook {
        let is_smoothed =
            cx.best::<Plan>().is_some_and(|plan| super::smoothing::misfit(model, plan.open().len()).is_none());
        // The other agents lean on its first ascent; later ones only polish.
        match history.ascents {
            _ if is_smoothed => Outlook::Poor,
            0 => Outlook::Decisive,
            _ => Outlook::Fair,
        }
    }
}

fn renew_core(model: &SitingModel, ascent: &mut Ascent<SiteOracle>, cx: &mut Context<SitingModel>) {
    let open = 1 + ascent.average.iter().sum::<f64>() as usize;
    let reduced_costs = Dual { multipliers: ascent.best().to_vec() }.price(model).reduced_costs;
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for (&site, reduced_cost) in model.candidates.iter().zip(reduced_costs) {
        match ascent.oracle.table.number(site) {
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
    let Some(oracle) = oracle_for(model, sites, ascent.best(), cx) else { return };
    let level = |&site: &u32| ascent.oracle.table.number(site).map_or(0.0, |old| ascent.average[old as usize]);
    ascent.average = oracle.table.sites.iter().map(level).collect();
    ascent.oracle = oracle;
    ascent.volume.revalue();
}
