//! Lagrangian branch-and-bound on the sites.

use std::sync::Arc;

use ateam::{AgentKind, Context, Granularity, Item, Model, Outlook};
use ateam_search::ascent::{Ascent, Pace};
use ateam_search::sparse::{pick, positions};
use ateam_search::tree::{BranchAndBound, Exact, Narrowed, Outline, Root, Strategy, Subproblem};
use ateam_search::{Fixing, Pricing, SafeSum};

use crate::kernels::ascent::SiteOracle;
use crate::kernels::pricing;
use crate::kernels::table::Table;
use crate::{Dual, Plan, SitingModel};

/// With more links than this a node takes too long for any tree.
const MOST_LINKS: usize = 3_000_000;
/// Offers rise as sites close, so a list that is cut reaches as many times beyond its offer as there is room for.
const REACHES: [f64; 4] = [3.0, 2.0, 1.5, 1.2];
const ITERATIONS: usize = 60;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.2, blend: 0.15, patience: 5 };
/// A node gets a table of its own once this share of its parent's sites is left.
const COMPACTION: f64 = 0.7;
/// A tree is likely to close a gap below this share, if it has at most this many sites to place.
const GAP_IN_REACH: f64 = 0.02;
const FEW_SITES: usize = 60;
/// With more places than this, it starts only once the gap is that small.
const FEW_PLACES: usize = 300;
/// Any tree is likely to close one below this.
const NARROW_GAP: f64 = 3e-4;

pub(super) fn kind() -> AgentKind {
    let kind = BranchAndBound::<Sites>::define("Proves optimality by search over the sites");
    kind.reads::<Dual>().may_read::<Plan>().only_for(super::SUMS).into()
}

/// The plans that open none but a table's sites, of which some are fixed. With no capacities, the model has no constant.
struct Sites {
    model: Arc<SitingModel>,
    table: Arc<Table>,
    statuses: Vec<Option<bool>>,
    /// The free sites, by their numbers in the table and in the model.
    numbers: Vec<u32>,
    free: Vec<u32>,
    open: Vec<u32>,
    ceiling: f64,
    /// Its table counts only if that is not its parent's.
    size: usize,
}

impl Sites {
    fn new(model: Arc<SitingModel>, ceiling: f64, table: Arc<Table>, statuses: Vec<Option<bool>>) -> Self {
        let numbers = positions(&statuses, Option::is_none);
        let open = pick(&table.sites, &positions(&statuses, |&status| status == Some(true)));
        let size = model.place_count() + statuses.len() + if Arc::strong_count(&table) == 1 { table.size() } else { 0 };
        Self { free: pick(&table.sites, &numbers), model, table, statuses, numbers, open, ceiling, size }
    }

    /// The plans within a status for each of the model's sites, with lists that suit these multipliers.
    fn within(model: &Arc<SitingModel>, statuses: &[Option<bool>], multipliers: &[f64]) -> Option<Self> {
        let sites = positions(statuses, |&status| status != Some(false));
        let offers = &multipliers[..model.place_count()];
        // A place with a site of its own may offer next to nothing, until that closes.
        let mean = offers.iter().sum::<f64>() / offers.len() as f64;
        let table = match sites.len() * offers.len() <= MOST_LINKS {
            true => Table::new(model, sites, |_| f64::INFINITY),
            false => Table::for_bound(model, sites, |place| offers[place as usize].max(mean), &REACHES, MOST_LINKS)?,
        };
        let statuses = pick(statuses, &table.sites);
        Some(Self::new(model.clone(), model.ceiling(), Arc::new(table), statuses))
    }

    /// Whether some limit is broken whatever becomes of the free sites, by more than rounding.
    fn breaks_a_limit(&self, statuses: &[Option<bool>]) -> bool {
        let mut least = vec![0.0; self.model.limits.len()];
        for (&site, status) in self.table.sites.iter().zip(statuses) {
            self.model.takings.line(site).visit(|limit, amount| {
                least[limit] += status.map_or(amount.min(0.0), |is_open| f64::from(is_open) * amount)
            });
        }
        least.iter().zip(&self.model.limits).any(|(least, most)| *least > most + 1e-9 * most.abs().max(1.0))
    }
}

fn gap(cx: &Context<SitingModel>) -> f64 {
    (cx.incumbent() - cx.bound()) / cx.incumbent().abs()
}

impl Subproblem for Sites {
    type Oracle = SiteOracle;

    const STRATEGY: Strategy = Strategy::BestFirst;

    fn problem(&self) -> &SitingModel {
        &self.model
    }

    fn size(&self) -> usize {
        self.size
    }

    fn variables(&self) -> &[u32] {
        &self.free
    }

    fn rows(&self) -> Vec<u32> {
        (0..self.model.row_count() as u32).collect()
    }

    fn ones(&self) -> &[u32] {
        &self.open
    }

    fn ceiling(&self) -> Option<SafeSum> {
        Some(self.ceiling.into())
    }

    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], _: bool) -> (Narrowed<Self>, usize) {
        let model = &self.model;
        let mut statuses = self.statuses.clone();
        for fixing in fixings {
            statuses[self.numbers[fixing.variable as usize] as usize] = Some(fixing.value);
        }
        let kept = positions(&statuses, |&status| status != Some(false));
        let narrowed = if self.breaks_a_limit(&statuses) {
            Narrowed::Infeasible
        } else if !statuses.contains(&None) {
            let plan = Plan::new(pick(&self.table.sites, &kept), None);
            plan.check(model).map_or(Narrowed::Infeasible, |cost| Narrowed::Solved(cost.into(), plan.open().to_vec()))
        } else {
            let (table, statuses) = match (kept.len() as f64) < COMPACTION * statuses.len() as f64 {
                true => (Arc::new(self.table.restricted(&kept)), pick(&statuses, &kept)),
                false => (self.table.clone(), statuses),
            };
            let child = Self::new(model.clone(), self.ceiling, table, statuses);
            let oracle = SiteOracle::new(model, child.table.clone(), child.statuses.clone());
            Narrowed::Open(child, oracle.ascent(model, multipliers.to_vec(), PACE), ITERATIONS)
        };
        (narrowed, model.check_work())
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        let Self { model, table, .. } = self;
        let mut gains = vec![0.0; table.sites.len()];
        pricing::gains(model, table, multipliers, &mut gains, &mut []);
        let sites =
            table.sites.iter().zip(&self.statuses).zip(gains).map(|((&site, &status), gain)| (site, status, gain));
        let mut pricing = pricing::price(model, multipliers, |place| table.horizons[place as usize], sites);
        pricing.reduced_costs = pick(&pricing.reduced_costs, &self.numbers);
        pricing
    }

    /// The level of a site that is often open and often not says most.
    fn merit(&self, ascent: &Ascent<SiteOracle>, variable: u32) -> f64 {
        let level = ascent.average[self.numbers[variable as usize] as usize];
        level * level * (1.0 - level) + 1e-6 * level
    }
}

impl Exact for Sites {
    type Model = SitingModel;

    /// About 300 MB.
    const ROOM: usize = 25_000_000;

    fn granularity(model: &SitingModel) -> Granularity {
        model.granularity
    }

    fn misfit(model: &SitingModel) -> Option<String> {
        model.has_capacities().then(|| super::WITH_CAPACITIES.to_owned())
    }

    fn root(model: &Arc<SitingModel>, cx: &mut Context<SitingModel>) -> Root<Self> {
        let is_far = gap(cx) > GAP_IN_REACH && model.place_count() > FEW_PLACES;
        let Some(dual) = cx.best::<Dual>().filter(|_| !is_far) else { return Root::Premature };
        let pricing = dual.price(model);
        if pricing.bound.exceeds(cx.cutoff()) {
            return Root::Closed;
        }
        let mut statuses = model.siting().statuses.clone();
        for Fixing { variable, value } in pricing.fixings(cx.cutoff().into()) {
            statuses[model.candidates[variable as usize] as usize] = Some(value);
        }
        let Some(root) = Self::within(model, &statuses, &dual.multipliers) else {
            return Root::Misfit(format!("the lists would have more than {MOST_LINKS} pairs"));
        };
        cx.spend(root.table.work());
        Root::Open(root, dual.multipliers.clone())
    }

    fn rebuild(model: &Arc<SitingModel>, outline: &Outline) -> Option<Self> {
        let (rows, sites) = (model.row_count(), model.rooms.len());
        let values = (outline.fits(rows, sites) && outline.rows.len() == rows).then(|| outline.values(sites))?;
        Self::within(model, &values, &outline.multipliers)
    }

    fn solution(_: &SitingModel, open: Vec<u32>) -> Plan {
        Plan::new(open, None)
    }

    fn round(&self, ascent: &Ascent<SiteOracle>, cx: &mut Context<SitingModel>) {
        let plan = Plan::new(pick(&self.table.sites, &positions(&ascent.oracle.levels, |&level| level > 0.5)), None);
        if plan.check(&self.model).is_ok_and(|cost| self.model.granularity.tidy(cost) <= cx.cutoff()) {
            cx.write(plan);
        }
    }

    fn outlook(_: &SitingModel, cx: &mut Context<SitingModel>, _: Outlook) -> Outlook {
        let is_small = cx.best::<Plan>().is_none_or(|plan| plan.open().len() <= FEW_SITES);
        if gap(cx) < NARROW_GAP || is_small { Outlook::Good } else { Outlook::Poor }
    }
}
