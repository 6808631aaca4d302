//! Gives what fixing leaves of the question to the team for 0-1 programs.

use ateam::{Agent, AgentKind, Context, Outlook, Solver, Step, Subteam};
use ateam_binary::toolkit::Subprogram;
use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::kernels::program::Formulation;
use crate::kernels::table::Table;
use crate::{Dual, Plan, SitingModel};

/// A program with more trips than this is beyond that team.
const MOST_TRIPS: usize = 60_000;
/// Beyond this many pairs, fixing is not even tried.
const MOST_PAIRS: usize = 2_000_000;
/// It starts over when fixing leaves less than this share of its trips.
const RESTART_SHARE: f64 = 0.6;
/// A program with at most this many trips is likely to be solved.
const FEW_TRIPS: usize = 5000;

pub(super) fn kind() -> AgentKind {
    let build = |_: &SitingModel, _: &_| Exact { solve: None, considered: (f64::NAN, f64::NAN) };
    let kind = AgentKind::define("program", "Gives what fixing leaves to the team for 0-1 programs", build);
    kind.may_read::<Dual>().may_read::<Plan>().writes::<Plan>().exact().only_for(super::SUMS).into()
}

/// Reads the best dual, to fix sites and trips by, and the best plan. Writes plans, and claims the inner team's bound.
struct Exact {
    solve: Option<Solve>,
    /// The incumbent and the dual's bound for which a start was last considered.
    considered: (f64, f64),
}

struct Solve {
    formulation: Formulation,
    team: Subteam,
    /// Nothing is proved about plans that cost this much.
    ceiling: f64,
    written: f64,
}

/// What fixing has left, from which the same program can be made again.
#[derive(Serialize, Deserialize)]
struct Remainder {
    /// For each place, the table's sites that may serve it, in rising order.
    sites: Vec<Vec<u32>>,
    /// The program's variables at 1 in the best plan.
    start: Option<Vec<u32>>,
    ceiling: Option<f64>,
}

impl Remainder {
    fn formulation(&self, model: &SitingModel, table: &Table) -> Formulation {
        Formulation::new(model, table, |place, site, _| self.sites[place as usize].binary_search(&site).is_ok())
    }

    fn solver(&self, formulation: &Formulation, seed: u64) -> Solver {
        Subprogram::solver(formulation.program.clone(), self.start.clone()).seed(seed)
    }
}

impl Solve {
    fn kept(team: Subteam, formulation: Formulation, remainder: Remainder, cx: &mut Context<SitingModel>) -> Self {
        let ceiling = remainder.ceiling.unwrap_or(f64::INFINITY);
        team.keep(cx, remainder);
        Self { formulation, team, ceiling, written: f64::INFINITY }
    }

    fn resume(model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Self> {
        let seed = cx.rng().random();
        let (team, (formulation, remainder)) = Subteam::resume(cx, |remainder: Remainder| {
            let fits = remainder.sites.len() == model.place_count();
            let formulation = fits.then(|| remainder.formulation(model, &whole_table(model)))?;
            Some((remainder.solver(&formulation, seed), (formulation, remainder)))
        })?;
        Some(Self::kept(team, formulation, remainder, cx))
    }
}

fn whole_table(model: &SitingModel) -> Table {
    Table::new(model, model.candidates.clone(), |_| f64::INFINITY)
}

impl Agent<SitingModel> for Exact {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if model.place_count() * model.candidates.len() > MOST_PAIRS {
            return cx.leave(format!("there are more than {MOST_PAIRS} pairs"));
        } else if !model.has_capacities() && cx.incumbent().is_finite() {
            return cx.leave("with no capacities, a search over the sites alone is quicker");
        }
        if self.solve.is_none() {
            self.solve = Solve::resume(model, cx);
        }
        let standing = (cx.incumbent(), cx.best::<Dual>().map_or(f64::NEG_INFINITY, |dual| dual.value()));
        if std::mem::replace(&mut self.considered, standing) != standing {
            self.restart_if_smaller(model, cx);
        }
        let Some(solve) = &mut self.solve else { return Step::Sleep };
        cx.set_outlook(if solve.formulation.trip_count() <= FEW_TRIPS { Outlook::Good } else { Outlook::Poor });
        let goes_on = solve.team.step(cx);
        if solve.team.incumbent() < solve.written
            && let Some(ones) = solve.team.answer::<Vec<u32>>()
        {
            solve.written = solve.team.incumbent();
            super::offer(model, cx, solve.formulation.plan(model, &ones));
        }
        let bound = (model.siting().constant() + solve.team.bound_for(cx)).lower();
        cx.claim_bound(bound.min(solve.ceiling));
        if goes_on { Step::Continue } else { cx.leave("the inner team has ended") }
    }
}

impl Exact {
    /// A plan that uses a trip costs at least the bound with its site open, and whatever the trip costs beyond its place's offer.
    fn restart_if_smaller(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) {
        let siting = model.siting();
        let table = whole_table(model);
        cx.spend(table.work());
        let best = cx.best::<Plan>();
        let trips = best.as_ref().and_then(|plan| siting.trips(plan.open(), plan.served_by()).ok());
        let served_by: Option<Vec<Option<u32>>> =
            trips.map(|trips| trips.iter().map(|trip| trip.map(|trip| trip.0)).collect());
        let (ceiling, cutoff) = (cx.incumbent(), cx.cutoff());
        let priced = cx.best::<Dual>().map(|dual| (dual.price(model), dual));
        let keeps = |place: u32, site: u32, cost: f64| {
            let is_used =
                served_by.as_ref().is_some_and(|sites| sites[place as usize] == Some(table.sites[site as usize]));
            let is_too_dear = priced.as_ref().is_some_and(|(pricing, dual)| {
                let excess =
                    (cost * (1.0 - 4.0 * f64::EPSILON) - dual.multipliers[place as usize]).next_down().max(0.0);
                (pricing.bound_if(site, true) + excess).exceeds(cutoff)
            });
            is_used || !is_too_dear
        };
        let sites_of = |place: u32| {
            let links = table.rows.of(place).iter().filter(|link| keeps(place, link.to, link.cost));
            let mut sites: Vec<u32> = links.map(|link| link.to).collect();
            sites.sort_unstable();
            sites
        };
        let sites: Vec<Vec<u32>> = siting.place_ids().map(sites_of).collect();
        let count: usize = sites.iter().map(Vec::len).sum();
        if count > MOST_TRIPS
            || self
                .solve
                .as_ref()
                .is_some_and(|solve| count as f64 >= RESTART_SHARE * solve.formulation.trip_count() as f64)
        {
            return;
        }
        let mut remainder =
            Remainder { sites, start: None, ceiling: Some(ceiling).filter(|ceiling| ceiling.is_finite()) };
        let formulation = remainder.formulation(model, &table);
        remainder.start = best.zip(served_by.as_ref()).map(|(plan, sites)| formulation.ones(plan.open(), sites));
        let team = Subteam::start(remainder.solver(&formulation, cx.rng().random()));
        self.solve = team.ok().map(|team| Solve::kept(team, formulation, remainder, cx));
    }
}
