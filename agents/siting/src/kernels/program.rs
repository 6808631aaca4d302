//! A siting question as a 0-1 program: a variable for each site, each listed trip, and each place that is left out.

use ateam::Restriction;
use ateam_binary::Program;

use super::table::Table;
use crate::{Plan, Siting, SitingModel};

/// A conflict is sought only among this many pairs.
const MOST_PAIRS: usize = 3_000_000;

pub(crate) struct Formulation {
    pub program: Program,
    /// What each row is to the user, unless it only says that a site must be open to serve.
    pub restrictions: Vec<Option<Restriction>>,
    /// The place and the site of each variable after the sites' own; with no site, the place is left out.
    trips: Vec<(u32, Option<u32>)>,
    site_count: usize,
}

impl Formulation {
    fn of_sites(siting: &Siting, costs: Vec<f64>) -> Self {
        let mut own = Self {
            site_count: costs.len(),
            program: Program::new(costs, 0.0),
            restrictions: Vec::new(),
            trips: Vec::new(),
        };
        for limit in siting.limits() {
            // The program makes its own allowance for decimals.
            let most = siting.budget.filter(|_| limit.name == "--budget").unwrap_or(limit.most);

            own.add_row(Some(ateam_cover::Rule::restriction(&limit.name)), limit.amounts, None, Some(most));
        }
        for (site, &status) in (0..).zip(&siting.statuses) {
            if let Some(value) = status {
                own.program.fix(site, value);
            }
        }
        own
    }

    fn add_row(
        &mut self,
        restriction: Option<Restriction>,
        entries: Vec<(u32, f64)>,
        lower: Option<f64>,
        upper: Option<f64>,
    ) {
        self.program.add_row(entries, lower, upper);
        self.restrictions.push(restriction);
    }

    /// Each place takes exactly one of its choices, which are sites or none, each with its cost.
    fn assign(&mut self, siting: &Siting, choices: impl Iterator<Item = (u32, Vec<(Option<u32>, f64)>)>) {
        let mut members = vec![Vec::new(); self.site_count];
        for (place, choices) in choices {
            let mut row = Vec::new();
            for (site, cost) in choices {
                let variable = self.program.add_variable(cost);
                self.trips.push((place, site));
                row.push((variable, 1.0));
                if let Some(site) = site {
                    self.add_row(None, vec![(site, 1.0), (variable, -1.0)], Some(0.0), None);
                    members[site as usize].push((variable, siting.loads[place as usize]));
                }
            }
            self.add_row(Some(siting.place_restriction(place)), row, Some(1.0), Some(1.0));
        }
        for (site, mut row) in
            (0..).zip(members).filter(|(site, row)| siting.capacity(*site).is_finite() && !row.is_empty())
        {
            row.push((site, -siting.capacity(site)));
            self.add_row(Some(siting.capacity_restriction(site)), row, None, Some(0.0));
        }
    }

    /// The rules alone, with no objective. `None` if that would be too large.
    pub fn of_rules(siting: &Siting) -> Option<Self> {
        let sites: Vec<u32> = (0..siting.costs.len() as u32).collect();
        let finder = siting.distances.among(&sites);
        let mut lists = Vec::new();
        let mut pairs = 0;
        for place in siting.place_ids().filter(|&place| siting.forfeit(place).nearest() == f64::INFINITY) {
            let mut near = Vec::new();
            finder.within(place, siting.reach(), |site, _| near.push(site));
            pairs += near.len();
            lists.push(Some((place, near)).filter(|_| pairs <= MOST_PAIRS)?);
        }
        let mut own = Self::of_sites(siting, vec![0.0; sites.len()]);
        if siting.capacities.is_some() {
            own.assign(
                siting,
                lists
                    .into_iter()
                    .map(|(place, near)| (place, near.into_iter().map(|site| (Some(site), 0.0)).collect())),
            );
            return Some(own);
        }
        for (place, near) in lists {
            own.add_row(
                Some(siting.place_restriction(place)),
                near.into_iter().map(|site| (site, 1.0)).collect(),
                Some(1.0),
                None,
            );
        }
        Some(own)
    }

    /// The whole question, less its constant, with only the table's sites and those of its trips that are kept.
    pub fn new(model: &SitingModel, table: &Table, keeps: impl Fn(u32, u32, f64) -> bool) -> Self {
        let siting = model.siting();
        let sites = 0..siting.costs.len() as u32;
        let mut own = Self::of_sites(siting, sites.clone().map(|site| siting.opening_cost(site)).collect());
        for site in sites.filter(|&site| table.number(site).is_none()) {
            own.program.fix(site, false);
        }
        let choices = |place: u32| {
            let kept = table.rows.of(place).iter().filter(|link| keeps(place, link.to, link.cost));
            let trips = kept.map(|link| (Some(table.sites[link.to as usize]), model.granularity.tidy(link.cost)));
            let forfeit =
                Some(model.granularity.tidy(siting.forfeit(place).nearest())).filter(|forfeit| forfeit.is_finite());
            (place, trips.chain(forfeit.map(|forfeit| (None, forfeit))).collect())
        };
        own.assign(siting, siting.place_ids().map(choices));
        own
    }

    pub fn trip_count(&self) -> usize {
        self.trips.len()
    }

    /// The variables at 1 in a plan whose trips it has.
    pub fn ones(&self, open: &[u32], served_by: &[Option<u32>]) -> Vec<u32> {
        let trips =
            (self.site_count as u32..).zip(&self.trips).filter(|(_, trip)| served_by[trip.0 as usize] == trip.1);
        open.iter().copied().chain(trips.map(|(variable, _)| variable)).collect()
    }

    pub fn plan(&self, model: &SitingModel, ones: &[u32]) -> Plan {
        let (open, trips): (Vec<u32>, Vec<u32>) =
            ones.iter().partition(|&&variable| (variable as usize) < self.site_count);
        let mut served_by = vec![None; model.place_count()];
        for (place, site) in trips.into_iter().map(|variable| self.trips[variable as usize - self.site_count]) {
            served_by[place as usize] = site;
        }
        model.plan(open, served_by)
    }
}
