//! The open sites of a search, and what the limits still allow.

use ateam_search::IndexSet;

use super::table::Table;
use crate::SitingModel;

pub(crate) struct Openings {
    /// In the table's numbering.
    pub open: IndexSet,
    /// What is left of each limit.
    rooms: Vec<f64>,
}

impl Openings {
    pub fn none(model: &SitingModel, table: &Table) -> Self {
        Self { open: IndexSet::new(table.sites.len()), rooms: model.limits.clone() }
    }

    pub fn toggle(&mut self, model: &SitingModel, table: &Table, site: u32) {
        self.take(model, table, site, if self.open.contains(site) { -1.0 } else { 1.0 });
        self.open.toggle(site);
    }

    fn take(&mut self, model: &SitingModel, table: &Table, site: u32, times: f64) {
        model.takings.line(table.sites[site as usize]).visit(|limit, amount| self.rooms[limit] -= times * amount);
    }

    /// Whether one site may close and another open: no limit that they bear on may be left broken, and worse than it was.
    pub fn allows(&self, model: &SitingModel, table: &Table, closing: Option<u32>, opening: Option<u32>) -> bool {
        let takings =
            |site: Option<u32>| site.into_iter().flat_map(|site| model.takings.line(table.sites[site as usize]).iter());
        let amount = |site: Option<u32>, limit: u32| {
            takings(site).find(|taking| taking.0 == limit).map_or(0.0, |taking| taking.1)
        };
        let holds = |limit: u32, taken: f64| taken <= self.rooms[limit as usize].max(0.0);
        closing.is_none_or(|site| model.siting().statuses[table.sites[site as usize] as usize].is_none())
            && takings(opening).all(|(limit, own)| holds(limit, own) || holds(limit, own - amount(closing, limit)))
            && takings(closing).all(|(limit, own)| holds(limit, -own) || holds(limit, amount(opening, limit) - own))
    }

    /// In the model's numbering.
    pub fn sites(&self, table: &Table) -> Vec<u32> {
        ateam_search::sparse::pick(&table.sites, self.open.members())
    }
}
