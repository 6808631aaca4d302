//! Raises the Lagrangian bound of a large question through a smoothed subproblem.
//!
//! The plain subproblem opens only the sites that gain most, and among very many candidates those lie side
//! by side, so a subgradient step mends one spot of the map. Here every site is open in part, the more so the
//! more it gains, and each place scales its offer until it is served once (as in Sinkhorn's scaling). As
//! the *heat* falls, that becomes the LP. No proof rests on this, as each dual is priced anew when written.

use ateam::{Agent, AgentKind, Context, Outlook, Step};

use crate::kernels::pricing;
use crate::kernels::table::Table;
use crate::{Dual, Levels, Plan, SitingModel};

/// With fewer places, or fewer candidates for each open site, subgradient steps converge as soon.
const LEAST_PLACES: usize = 20_000;
const LEAST_CHOICE: usize = 15;
/// The heat is a share of what a site must gain to open. The bound falls short by a few times that.
const FIRST_HEAT: f64 = 0.15;
const LAST_HEAT: f64 = 0.0015;
const ITERATIONS: usize = 400;
/// After each stretch of this many it writes a dual, and lists each place's sites anew.
const STRETCH: usize = 80;
/// A step of 1 would mend an even error at once, and overshoots with momentum.
const STEP: f64 = 0.7;
const MOMENTUM: f64 = 0.85;
/// The logarithm of how often a place is served counts up to this, as it is minus infinity for none.
const LARGEST_ERROR: f64 = 3.0;
/// A place's list reaches this much beyond its offer.
const MARGIN: f64 = 1.25;
/// It leaves where the lists would have more links than this, about 700 MB.
const MOST_LINKS: f64 = 6e7;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("smoothing", "Raises the bound where there are very many candidates", |_, _| Smoothing(None));
    kind.reads::<Plan>().writes::<Dual>().writes::<Levels>().only_for(super::SUMS).into()
}

/// Reads a plan for its first offers. Writes duals, and the levels of the sites.
struct Smoothing(Option<Cooling>);

struct Cooling {
    table: Option<Table>,
    /// The places' offers, and then a price of 0 for each limit but the main one.
    multipliers: Vec<f64>,
    velocities: Vec<f64>,
    gains: Vec<f64>,
    levels: Vec<f64>,
    /// How many sites the first plan has.
    open: f64,
    iterations: usize,
}

/// Why it does not suit a question whose plans open this many sites.
pub(super) fn misfit(model: &SitingModel, open: usize) -> Option<String> {
    let links = (model.place_count() * model.candidates.len()) as f64 * MARGIN * MARGIN / open.max(1) as f64;
    if model.place_count() < LEAST_PLACES || model.candidates.len() < LEAST_CHOICE * open {
        Some(format!("there are fewer than {LEAST_PLACES} places, or {LEAST_CHOICE} candidates for each open site"))
    } else if model.has_capacities() || model.siting().budget.is_some() || open < 2 {
        Some("there are capacities, a budget, or a single site".to_owned())
    } else {
        (links > MOST_LINKS).then(|| format!("its lists would have more than {MOST_LINKS} links"))
    }
}

impl Agent<SitingModel> for Smoothing {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        let Some(plan) = cx.best::<Plan>() else { return Step::Sleep };
        if let Some(reason) = misfit(model, plan.open().len()).filter(|_| self.0.is_none()) {
            return cx.leave(reason);
        }
        cx.set_outlook(Outlook::Decisive);
        let cooling = self.0.get_or_insert_with(|| Cooling::new(model, plan.open()));
        cx.spend(cooling.iterate(model));
        if cooling.iterations.is_multiple_of(STRETCH) {
            cooling.table = None;
            cx.write(Dual { multipliers: cooling.multipliers.clone() });
            cx.write(Levels::of(&model.candidates, &cooling.levels));
        }
        if cooling.iterations < ITERATIONS { Step::Continue } else { cx.leave("it has cooled") }
    }
}

impl Cooling {
    /// Each place first offers for a trip halfway between its two nearest sites, which varies little over a district.
    fn new(model: &SitingModel, open: &[u32]) -> Self {
        let (siting, places) = (model.siting(), model.place_count());
        let finder = siting.distances.among(open);
        let offer = |place: u32| {
            let trips =
                [0, 1].map(|rank| finder.nearest(place, rank).map_or(model.nearest[place as usize], |near| near.1));
            (0.5 * siting.rate(place) * (trips[0] + trips[1]).min(2.0 * model.longest))
                .min(siting.forfeit(place).lower())
        };
        let zeros = vec![0.0; model.candidates.len()];
        Self {
            table: None,
            multipliers: siting.place_ids().map(offer).chain(model.limits.iter().map(|_| 0.0)).collect(),
            velocities: vec![0.0; places],
            gains: zeros.clone(),
            levels: zeros,
            open: open.len() as f64,
            iterations: 0,
        }
    }

    /// Returns the work done.
    fn iterate(&mut self, model: &SitingModel) -> usize {
        let (siting, places) = (model.siting(), model.place_count());
        let reach = |place: u32| MARGIN * self.multipliers[place as usize] / siting.rate(place).max(f64::MIN_POSITIVE);
        let table = self.table.take().unwrap_or_else(|| Table::new(model, model.candidates.clone(), reach));
        let work = pricing::gains(model, &table, &self.multipliers, &mut self.gains, &mut []);
        let heat = FIRST_HEAT * (LAST_HEAT / FIRST_HEAT).powf(self.iterations as f64 / ITERATIONS as f64);
        // On an even map a site gains a third of what its places offer, as a cone holds a third of its cylinder.
        let typical_gain = self.multipliers[..places].iter().sum::<f64>() / (3.0 * self.open);
        self.open_in_part(model, (heat * typical_gain).max(f64::MIN_POSITIVE));

        for (place, (offer, velocity)) in (0..).zip(self.multipliers.iter_mut().zip(&mut self.velocities)) {
            let cheaper = table.rows.of(place).iter().take_while(|link| link.cost < *offer);
            let served: f64 = cheaper.map(|link| self.levels[link.to as usize]).sum();
            *velocity = MOMENTUM * *velocity - STEP * heat / 3.0 * served.ln().clamp(-LARGEST_ERROR, LARGEST_ERROR);
            *offer = (*offer * velocity.exp()).min(table.horizons[place as usize]);
        }
        self.table = Some(table);
        self.iterations += 1;
        2 * work
    }

    /// Gives each site a level that grows exponentially with what it saves, at the price that keeps the limit on their number.
    fn open_in_part(&mut self, model: &SitingModel, temperature: f64) {
        let siting = model.siting();
        for (gain, &site) in self.gains.iter_mut().zip(&model.candidates) {
            *gain -= siting.opening_cost(site);
        }
        let is_free = |(_, site): &(&f64, &u32)| siting.statuses[**site as usize].is_none();
        let savings = || self.gains.iter().zip(&model.candidates).filter(is_free).map(|(saving, _)| *saving);
        let greatest = savings().fold(0.0, f64::max);
        let total: f64 = savings().map(|saving| ((saving - greatest) / temperature).exp()).sum();
        let required = model.candidates.len() - savings().count();
        let room = |most: usize| most.saturating_sub(required).max(1) as f64;
        let price = siting.max_sets.map_or(0.0, |most| (greatest + temperature * (total / room(most)).ln()).max(0.0));
        for ((level, saving), &site) in self.levels.iter_mut().zip(&self.gains).zip(&model.candidates) {
            let own = ((saving - price) / temperature).clamp(-50.0, 50.0).exp();
            *level = siting.statuses[site as usize].map_or(own, f64::from);
        }
        if siting.max_sets.is_some() && model.has_main_limit {
            self.multipliers[model.place_count()] = price;
        }
    }
}
